"""Hypotheses on the outer zone, from which rain and carbonation may have removed chloride.

A thick first increment hides the peak that would show such a zone, and a fit through it is too
flat. So the fit weighs several hypotheses, each shared by the samples of a group: that nothing was
lost, or that a share of the chloride was lost down to some depth. Behind that depth the profile is
fitted as if unchanged. It may instead start there, as behind a convection zone. The readings hardly
tell the two apart, but a shifted profile advances more slowly, so the forecast allows for both.
"""

import numpy as np
from scipy.special import ndtr

from durakit.data.profiles import Core
from durakit.units import FloatArray

# Our assumptions. Each row has the least depth of the zone in mm, its depth as a multiple of the
# carbonation depth if that is greater, and the share of its chloride that is lost.
_HYPOTHESES = np.array(
    [(0, 0, 0), (6, 0.6, 0.5), (12, 1, 0.35), (12, 1, 0.65), (20, 1.2, 0.6), (24, 1.2, 0.7)]
)
_DEEPEST_MM = 30.0
_SCATTER_OF_DEPTH, _SCATTER_OF_KEPT = 0.2, 0.2  # between locations, as coefficients of variation
_NO_LOSS = 0.5  # its prior probability, without carbonation
_HALVING_MM = 8.0  # the carbonation depth that halves it
_USUAL_DECAY_MM = 30.0  # an increment's chloride lies mostly in its outer part
_SHIFTED = 0.5  # the probability that a zone which has lost chloride also shifts the profile
_SHIFT_FACTORS = (0.7, 1.5)  # the range of that shift, over the depth of the zone
_LARGEST_SHIFT_MM = 18.0

COUNT = len(_HYPOTHESES)


def depths_mm(front_mm: float) -> FloatArray:
    """The depth of the zone under each hypothesis, given the carbonation depth (0 if unknown)."""
    return np.clip(_HYPOTHESES[:, 1] * front_mm, _HYPOTHESES[:, 0], _DEEPEST_MM)


def prior(front_mm: float) -> FloatArray:
    """The prior probability of each hypothesis."""
    none = _NO_LOSS * 0.5 ** (min(front_mm, _DEEPEST_MM) / _HALVING_MM)
    return np.array([none, *np.full(COUNT - 1, (1 - none) / (COUNT - 1))])


def shifts_mm(depths: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Draws of the depth at which diffusion starts, from draws of the depth of the zone."""
    shifts = np.minimum(depths * rng.uniform(*_SHIFT_FACTORS, depths.shape), _LARGEST_SHIFT_MM)
    return shifts * (rng.random(depths.shape) < _SHIFTED)


def delayed(
    years: FloatArray, age: float, cover_mm: FloatArray, shift_mm: FloatArray
) -> FloatArray:
    """Ages at initiation if the profile seen at `age` advances as √t from `shift_mm`."""
    ahead = np.isfinite(years) & (years > age) & (shift_mm > 0)
    reached = cover_mm * np.sqrt(age / np.where(ahead, years, age))
    shift = np.minimum(shift_mm, 0.7 * reached)
    with np.errstate(over="ignore"):
        return np.where(ahead, age * ((cover_mm - shift) / (reached - shift)) ** 2, years)


def retention(core: Core, front_mm: float) -> FloatArray:
    """(hypothesis, 2, reading): the share of chloride that a reading keeps, and its variance."""
    starts, ends = core.increments_mm
    steps = (np.arange(9) + 0.5) / 9
    within = starts[:, None] + (ends - starts)[:, None] * steps
    weights = np.exp((starts[:, None] - within) / _USUAL_DECAY_MM)
    # Three-point Gauss–Hermite quadrature over the depth of the zone at this location.
    z, chances = np.sqrt(3) * np.array([-1, 0, 1]), np.array([1, 4, 1]) / 6
    reaches = depths_mm(front_mm)[:, None] * np.exp(_SCATTER_OF_DEPTH * z)
    inside = ndtr((reaches[..., None, None] - within) / 2)
    shares = (inside * weights).sum(axis=-1) / weights.sum(axis=-1)
    mean, square = chances @ shares, chances @ shares**2
    loss = _HYPOTHESES[:, 2:]
    variance = loss**2 * np.maximum(square - mean**2, 0)
    variance += (_SCATTER_OF_KEPT * (1 - loss)) ** 2 * square * (loss > 0)
    return np.stack([1 - loss * mean, variance], axis=1)
