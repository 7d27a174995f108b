"""What was seen on the steel, as a lower bound on a zone's verdict and on its forecast."""

from collections.abc import Sequence

import numpy as np
from scipy.special import betaincinv

from durakit.studies._structure.condition import WIDESPREAD, Seen, Share
from durakit.studies._structure.simulation import Model, simulate
from durakit.studies._structure.verdict import FAR, NEAR, PASSED
from durakit.studies.assessment._inputs import AssessmentInputs
from durakit.units import FloatArray

_MOST_LOCATIONS = 1e6  # stands for an area that was measured, and not sampled


def cracks_verdict(share: float | None) -> str:
    """The best verdict that `cracked_share_seen` allows: it is damage like any other."""
    return FAR if not share else PASSED if share >= WIDESPREAD else NEAR


def corroding(seen: Seen) -> Share | None:
    """The larger of the active and the damaged proportion, unless nothing was seen to corrode."""
    shares = [each for each in (seen.active, seen.damaged) if each and each.value > 0]
    return max(shares, key=lambda each: each.value, default=None)


def cracked(seen: Seen) -> float | None:
    """The proportion with severe cracks. Sound hammer tests alone do not show that it is zero."""
    delaminated = seen.delaminated.value if seen.delaminated else 0.0
    return max(seen.cracked.value, delaminated) if seen.cracked else delaminated or None


def at_least_seen(first: FloatArray, seen: Seen, today: float) -> FloatArray:
    """Let the places that were to start next have started, up to the proportion seen to corrode."""
    if not (share := corroding(seen)):
        return first
    draws, samples = first.shape
    # The draws keep their order, so the interval is the worse of the model's and the survey's.
    levels = (_ranks((first <= today).sum(axis=1)) + 0.5) / draws
    hits, misses = min(share.effective, _MOST_LOCATIONS) * np.array([share.value, 1 - share.value])
    shares = betaincinv(hits, max(misses, 1e-9), levels)
    shares += max(share.value - shares.mean(), 0) / max(1 - shares.mean(), 1e-12) * (1 - shares)
    counts, ranks = np.ceil(shares * samples).clip(1, samples)[:, None], _ranks(first) + 1
    return np.where(ranks <= counts, np.minimum(first, today * np.sqrt(ranks / counts)), first)


def _ranks(values: FloatArray) -> FloatArray:
    return np.argsort(np.argsort(values, kind="stable")).astype(float)


def place_cracks(
    models: Sequence[Model], seens: Sequence[Seen], weights: FloatArray, s: AssessmentInputs
) -> list[tuple[float | None, str]]:
    """Each zone's part of `cracked_share_seen`, and the best verdict that this allows.

    The cracks are put down to the zones as each is predicted to corrode. What that cannot explain
    could be anywhere, so it is spread evenly, and then no zone is cleared.
    """
    total, located = s.cracked_share_seen, np.array([cracked(each) or 0.0 for each in seens])
    if total is None:
        return [(None, FAR)] * len(models)
    verdict = cracks_verdict(total)
    if len(models) == 1 or total in (0, 1):
        return [(total, verdict)] * len(models)
    if weights @ located >= total:
        return [(None, FAR)] * len(models)
    starts = [simulate(model, 300, 256, s.seed).first for model in models]
    today = models[0].today_years
    shares = np.array(
        [np.mean(at_least_seen(*each, today) <= today) for each in zip(starts, seens, strict=True)]
    )
    explained = float(weights @ shares)
    if explained >= total:
        shares, elsewhere = shares * total / explained, FAR
    else:
        shares, elsewhere = shares + (total - explained) * (1 - shares) / (1 - explained), NEAR
    # The parts average to the total, so at least one zone has as much. Near ties share its verdict.
    return [(float(x), verdict if x >= 0.9 * total else elsewhere) for x in shares]
