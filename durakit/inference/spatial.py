"""The effective sample size of readings whose neighbours are correlated.

The correlogram is c·exp(−distance/range) within a panel, and zero between panels. A small patch
cannot show a correlation that reaches beyond it, since its own mean is removed. So the fit compares
semivariances, which need no mean, and averages over every correlogram that the readings allow.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree

from durakit._translation import tr
from durakit.data.positions import Positions
from durakit.units import FloatArray, InputError, check

__all__ = ["effective_size"]

# Our assumption: readings on a tenth of their grid's points or fewer, or at most one in 10 m², were
# spread over the whole zone. Closer ones are a test area, and the zone is that much larger.
_SCATTERED = 0.1
# Our prior: c is one of these, weighted by 1 − c. The range is lognormal, with a median in metres,
# or else in spacings of the readings.
_SILLS = np.array([0, 0, *np.linspace(0.03, 0.97, 24)])
_RANGE_M, _RANGE_SPACINGS, _RANGE_LOG_SD = 3.0, 8.0, 0.8
_RANGES = 64
_ALL_PAIRS = 600  # readings, above which pairs are sampled
_PAIRS = 200_000
_NEIGHBOURS = 8

_Pairs = NDArray[np.intp]


def effective_size(values: ArrayLike, positions: Positions | None) -> float:
    """The number of independent readings that would give the zone's mean as precisely.

    Parameters
    ----------
    values : array_like
        The readings. For a proportion, give ones and zeros.
    positions : Positions or None
        Where each was taken. A reading without a position counts as independent.

    Returns
    -------
    float
        From 1 to the number of readings. The standard error of the mean is the readings' own
        standard deviation over its square root.
    """
    readings = check("values", values).ravel()
    size = readings.size
    if positions is not None and len(positions.x) != size:
        raise InputError(
            tr("Each reading needs one position."), code="lengths_differ", parameter="positions"
        )
    if positions is None or size < 2:
        return float(size)
    points = np.column_stack([positions.x, positions.y]) * (positions.metres_per_unit or 1)
    placed = np.isfinite(positions.x + positions.y)
    panels = np.unique(positions.panels, return_inverse=True)[1]
    # Sorted, so that the order of a file's rows changes nothing.
    rows = np.lexsort([readings, *points.T, panels])
    rows = rows[placed[rows]]
    if np.unique(panels[rows]).size == rows.size:
        return float(size)
    metres = positions.metres_per_unit is not None
    effective = _effective(readings[rows], points[rows], panels[rows], metres)
    return float(size**2 / (rows.size**2 / effective + size - rows.size))


def _effective(values: FloatArray, points: FloatArray, panels: _Pairs, metres: bool) -> float:
    """For readings that all have a position, sorted by panel."""
    size = values.size
    _, first, counts = np.unique(panels, return_index=True, return_counts=True)
    points = points - np.repeat(np.minimum.reduceat(points, first), counts, axis=0)
    sides = counts @ np.maximum.reduceat(points, first) / size
    steps = np.concatenate([np.diff(np.unique(axis.round(6))) for axis in points.T])
    step = 1.0 if metres or not steps.size else float(steps.min())
    covered = min(_SCATTERED * len(counts) * np.prod(sides / step + 1) / size, 1)
    # Panels lie side by side, so far apart that nothing correlates.
    span = max(float(np.hypot(*points.max(axis=0))), step)
    apart = 1e4 * span
    points = np.column_stack([points, apart * panels])
    fair, near = _pairs(points)
    pairs = np.hstack([fair, near])
    lags = np.linalg.norm(points[pairs[0]] - points[pairs[1]], axis=1)
    lags = np.clip(lags, 1e-6 * span, apart)
    shortest = float(np.clip(np.median(KDTree(points).query(points, [2])[0]), 1e-4 * span, span))
    # Nor do a few clusters cover the area between them: Clark and Evans's nearest-neighbour ratio.
    each_panel = size / len(counts)
    at_random = max(0.47 * np.sqrt(sides.prod() / each_panel), 0.35 * sides.max() / each_panel)
    covered *= (shortest / max(shortest, 0.8 * at_random)) ** 2
    typical = _RANGE_M if metres else _RANGE_SPACINGS * shortest
    ranges = np.geomspace(min(shortest, typical) / 4, max(span, 8 * typical), _RANGES)

    # Lags are rounded to 2 %, and gathered in classes that grow by a factor of √2.
    levels, level = np.unique(np.round(32 * np.log2(lags / shortest)), return_inverse=True)
    decay = np.exp(-shortest * 2 ** (levels / 32) / ranges[:, None])
    member = np.unique((levels + 8) // 16)[:, None] == (levels + 8) // 16
    in_class = member @ np.bincount(level)
    by_class = decay * np.bincount(level) @ member.T / in_class
    among_readings = (
        decay @ np.bincount(level[: fair.shape[1]], minlength=levels.size) / fair.shape[1]
    )
    sills = _SILLS[:, None]
    variance = 1 - sills * among_readings  # what the readings show of the variance
    log_weights = np.log1p(-sills) - (np.log(ranges / typical) / _RANGE_LOG_SD) ** 2 / 2
    if np.ptp(values) > 0:
        halves = np.diff(values[pairs], axis=0)[0] ** 2 / (2 * values.var(ddof=1))
        found = member @ np.bincount(level, halves) / in_class
        expected = (1 - sills[..., None] * by_class) / variance[..., None]
        # Each class is a χ² variable. Its pairs share readings, which caps its degrees of freedom.
        freedom = 1 / (1 / in_class + 1 / (2 * size))
        log_weights -= (found / expected + np.log(expected)) @ freedom / 2
    same_panel = counts @ (counts - 1) / (size * (size - 1))
    in_zone = covered * same_panel * _mean_decay(sides, ranges)
    inverse = np.maximum((1 - sills * in_zone) / variance - 1, 0) + 1 / size
    weights = np.exp(log_weights - log_weights.max())
    return float(max(1 / np.average(inverse, weights=weights), 1))


def _pairs(points: FloatArray) -> tuple[_Pairs, _Pairs]:
    """A fair sample of all pairs, and the pairs of near neighbours that it would miss."""
    size = len(points)
    if size <= _ALL_PAIRS:
        return np.array(np.triu_indices(size, 1)), np.empty((2, 0), dtype=np.intp)
    rng = np.random.default_rng(0)  # a fixed design, so the result is not random
    first = rng.integers(size, size=_PAIRS)
    fair = np.stack([first, (first + rng.integers(1, size, size=_PAIRS)) % size])
    centres = rng.permutation(size)[: _PAIRS // _NEIGHBOURS]
    others = KDTree(points).query(points[centres], _NEIGHBOURS + 1)[1]
    near = np.stack([np.repeat(centres, _NEIGHBOURS + 1), others.ravel()])
    return fair, near[:, near[0] < near[1]]


def _mean_decay(sides: FloatArray, ranges: FloatArray) -> FloatArray:
    """The mean of exp(−distance/range) between two random points of a rectangle."""
    edges = np.append(0, np.geomspace(1e-4, 1, 80))
    middles, mass = (edges[1:] + edges[:-1]) / 2, -np.diff((1 - edges) ** 2)
    distances = np.hypot(sides[0] * middles[:, None], sides[1] * middles)
    return np.exp(-distances / ranges[:, None, None]) @ mass @ mass
