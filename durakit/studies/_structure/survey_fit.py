"""Fitting the distributions of a zone's covers and carbonation depths."""

from functools import lru_cache

import numpy as np
from scipy.stats import rankdata

from durakit.inference.spatial import effective_size
from durakit.inference.spread import Spread, fit_spread
from durakit.studies._structure.evidence import Evidence, Rows, Survey
from durakit.studies._structure.simulation import Surveyed
from durakit.units import FloatArray

_LEAST_PAIRS = 3


def fit_surveys(
    e: Evidence, fronts: Rows, covers: Rows, age: float, seed: int
) -> tuple[Surveyed, ...]:
    """The spots where both front and cover were read, and the rest, as far as there are any."""

    def cover(rows: Rows) -> Spread:
        if not rows.size:
            return Spread.known(*e.typed_cover)
        effective = _effective(e.covers, rows, e.covers.values[rows])
        return _fit(tuple(e.covers.low[rows]), tuple(e.covers.high[rows]), seed + 1, effective)

    def front(rows: Rows, per: FloatArray) -> Spread:
        bounds = np.sqrt(age / e.front_ages[rows]) * [e.fronts.low[rows], e.fronts.high[rows]]
        low, high = bounds[0] / per[1], bounds[1] / per[0]
        return _fit(tuple(low), tuple(high), seed + 2, _effective(e.fronts, rows, low))

    if not fronts.size:
        return (Surveyed(1.0, cover(covers), None),)
    paired = fronts[e.mates[fronts] >= 0]
    if paired.size < _LEAST_PAIRS:
        return (Surveyed(1.0, cover(covers), front(fronts, np.ones(2))),)
    mates = e.mates[paired]
    lone_fronts, lone_covers = np.setdiff1d(fronts, paired), np.setdiff1d(covers, mates)
    share = paired.size / (paired.size + max(lone_fronts.size, lone_covers.size))
    own = np.clip([e.covers.low[mates], e.covers.high[mates]], 0.25, 1000)
    ratios = e.fronts.values[paired] / np.maximum(e.covers.values[mates], 0.25)
    ranks = rankdata([ratios, e.covers.values[mates]], axis=1)
    link = float(np.clip(np.corrcoef(ranks)[0, 1], -0.99, 0.99)) if ranks.std(1).all() else 0.0
    parts = [Surveyed(share, cover(mates), front(paired, own), link)]
    if share < 1:
        # The longer list of lone readings stands for the rest; the other kind lends all it has.
        more_covers = lone_covers.size >= lone_fronts.size
        rest = (lone_covers, fronts) if more_covers else (covers, lone_fronts)
        parts.append(Surveyed(1 - share, cover(rest[0]), front(rest[1], np.ones(2))))
    return tuple(parts)


def _effective(survey: Survey, rows: Rows, values: FloatArray) -> float | None:
    """What the readings are worth, if they have positions. Ranks, so that no outlier decides."""
    positions = survey.positions
    return None if positions is None else effective_size(rankdata(values), positions.part(rows))


@lru_cache(maxsize=8)
def _fit(
    low: tuple[float, ...], high: tuple[float, ...], seed: int, effective: float | None
) -> Spread:
    """Cached, since zones often share a survey."""
    return fit_spread(low, high, seed=seed, effective=effective)
