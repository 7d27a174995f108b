"""From the assessment of a zone to the damage that its repairs are costed from."""

import numpy as np
from scipy.linalg import toeplitz
from scipy.optimize import nnls
from scipy.special import betaincinv

from durakit.decisions.assessment import Lives
from durakit.decisions.schemes import SMALL_PATCH_M2
from durakit.studies._structure.condition import WIDESPREAD
from durakit.studies._structure.simulation import seen_shares
from durakit.studies._structure.verdict import FAR, PASSED
from durakit.studies.assessment import Assessment
from durakit.studies.assessment._zone_forecast import Zone
from durakit.units import FloatArray


def damage_seen(a: Assessment) -> list[float | None]:
    """Each zone's damaged proportion today, or None where nobody has looked.

    What `cracked_share_seen` holds beyond the damage file goes where the assessment put it, scaled
    so that the zones add up to it.
    """
    recorded = np.array([z.seen.damaged.value if z.seen.damaged else np.nan for z in a.zones])
    if (total := a.settings.cracked_share_seen) is not None:
        recorded, weights = np.nan_to_num(recorded), np.array([z.weight for z in a.zones])
        extra = (np.array([z.unlocated_cracks or 0.0 for z in a.zones]) - recorded).clip(0)
        if weights @ extra:
            recorded += extra * max(total - weights @ recorded, 0) / (weights @ extra)
    return [None if np.isnan(share) else min(float(share), 1.0) for share in recorded]


def without_extent(zone: Zone, seen: float | None) -> bool:
    """Whether damage was seen, but not how much."""
    return not seen and bool(zone.seen.listed or zone.seen.section_loss)


def damaged_shares(zone: Zone, seen: float | None, ages: FloatArray, area_m2: float) -> FloatArray:
    """By (draw, year): today's damage, after which the rest cracks at the forecast's rate."""
    forecast = _by_draw(zone.cracking, ages)
    today = forecast[:, 0]
    slight = today.mean() * area_m2 < SMALL_PATCH_M2  # too little to order work on a prediction
    if without_extent(zone, seen):
        today = np.maximum(today, WIDESPREAD)
    elif seen:
        today = _observed_draws(zone, seen, len(today))[np.argsort(np.argsort(today))]
    elif seen == 0 or zone.verdict == FAR or (zone.verdict != PASSED and slight):
        today = np.zeros_like(today)
    sound = 1 - forecast[:, :1]
    # A draw in which everything has cracked gives no rate, so the rest follows within a year.
    at_once = np.broadcast_to(ages > ages[0], forecast.shape).astype(float)
    later = np.divide(forecast - forecast[:, :1], sound, out=at_once, where=sound > 0)
    return today[:, None] + (1 - today[:, None]) * later


def _observed_draws(zone: Zone, seen: float, draws: int) -> FloatArray:
    """Sorted draws of the true proportion, with the survey's error and the mean that was seen."""
    shares, survey = np.sort(seen_shares(seen, draws, 0)), zone.seen.damaged
    if survey and survey.sampled and seen < 1:
        hits, misses = survey.effective * np.array([seen, 1 - seen])
        sampled = betaincinv(hits, misses, (np.arange(draws) + 0.5) / draws)
        shares = max(shares, sampled, key=np.std)
    if (mean := shares.mean()) >= seen:
        return shares * seen / mean
    return 1 - (1 - shares) * (1 - seen) / (1 - mean)


def _by_draw(lives: Lives, ages: FloatArray) -> FloatArray:
    counts = [np.searchsorted(row, ages, side="right") for row in lives.years]
    return np.array(counts) / lives.years.shape[1]


def under_coat(
    zone: Zone, ages: FloatArray, damaged: FloatArray, started: dict[int, FloatArray]
) -> dict[int, FloatArray]:
    """The damage under a coat, from the proportion that starts to corrode under it, by its start.

    A bar that has started cracks the cover as soon as it would have. The distribution of that
    delay is the one that turns the zone's curve of initiation into its curve of cracking.
    """
    if not started:
        return {}
    past = int(ages[0])
    every = ages[0] + np.arange(-past, ages.size)
    bare, cracked = (x.probability(every).value for x in (zone.initiation, zone.cracking))
    delays = nnls(toeplitz(bare, np.zeros_like(bare)), cracked, maxiter=100 * bare.size)[0]

    def cracking(share: FloatArray) -> FloatArray:
        return np.diff(np.convolve(share, delays)[past : bare.size])

    found, usual = {}, cracking(bare)
    for start, share in started.items():
        left = np.ones_like(usual)
        np.divide(cracking(np.r_[bare[:past], share]), usual, out=left, where=usual > 1e-9)
        found[start] = np.cumsum(np.c_[damaged[:, 0], np.diff(damaged) * left], axis=1)
    return {start: np.minimum(share, damaged) for start, share in found.items()}
