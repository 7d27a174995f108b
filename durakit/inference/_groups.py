"""Clustering of cores into subpopulations, from their readings alone."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from durakit.data.profiles import Core
from durakit.inference._increments import equivalent_depths
from durakit.units import FloatArray

# Our assumptions. Differences among traces of chloride make no cluster, and clusters must differ by
# a relevant factor as well as significantly.
_TRACE_KG_M3 = 0.15
_MIN_FACTOR = 2.5
_SIGNIFICANCE = 0.005


def severities(cores: Sequence[Core], cover_mm: float, ageing: float = 0.3) -> FloatArray:
    """(core, 3) logarithms of the content near the face, halfway in, and near the bar.

    Cores of different ages are compared at equal x/√(Dt).
    """
    ages = np.array([core.age_years for core in cores])
    reach = (ages / ages.max()) ** ((1 - ageing) / 2)
    deepest = min(cover_mm, float(np.median([core.depths_mm[-1] for core in cores])))
    depths = np.outer(reach, [0.2, 0.55, 1.0]) * deepest
    scores = []
    for at, core in zip(depths, cores, strict=True):
        points = equivalent_depths(core)
        order, logs = points.argsort(), np.log(np.maximum(core.contents_kg_m3, 0) + _TRACE_KG_M3)
        scores.append(np.interp(at, points[order], logs[order]))
    return np.array(scores)


def split(scores: FloatArray, most: int = 3) -> list[NDArray[np.intp]]:
    """The rows of each cluster, the highest first, by monothetic divisive clustering."""
    rows = np.arange(len(scores))
    if len(scores) < 4 or most < 2:
        return [rows]
    ordered = np.sort(scores, axis=0).T
    cuts, contrast, gap, difference = _best_cuts(ordered)
    critical_contrast, critical_gap = _critical_values(min(len(scores), 200))
    merit = np.maximum(contrast / critical_contrast, gap / critical_gap)
    merit *= difference > np.log(_MIN_FACTOR)
    if merit.max() <= 1:
        return [rows]
    column = int(merit.argmax())
    high = scores[:, column] >= ordered[column, cuts[column]]
    upper = [rows[high][part] for part in split(scores[high], most - 1)]
    return upper + [rows[~high][part] for part in split(scores[~high], most - len(upper))]


def _best_cuts(ordered: FloatArray) -> tuple[NDArray[np.intp], FloatArray, FloatArray, FloatArray]:
    """For each sorted row: the two-means cut, its contrast, gap and difference of means."""
    count, rows = ordered.shape[1], np.arange(len(ordered))
    below = np.arange(1, count)
    sums = np.cumsum(ordered - ordered.mean(axis=1, keepdims=True), axis=1)[:, :-1]
    differences = -sums * count / (below * (count - below))
    between = -sums * differences
    at = between.argmax(axis=1)
    within = np.maximum(count * ordered.var(axis=1) - between[rows, at], 0) / (count - 2)
    sd = np.sqrt(within + 0.05**2)
    gap = ordered[rows, at + 1] - ordered[rows, at]
    contrast = np.sqrt(np.abs(between[rows, at]) / count) / sd
    return at + 1, contrast, gap / sd, differences[rows, at]


@cache
def _critical_values(count: int) -> FloatArray:
    """Critical values of the contrast and the gap, simulated for one normal population."""
    ordered = np.sort(np.random.default_rng(0).normal(size=(4000, count)), axis=1)
    return np.quantile(_best_cuts(ordered)[1:3], 1 - _SIGNIFICANCE, axis=1)
