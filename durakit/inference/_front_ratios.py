"""The distribution of carbonation depth over cover, from censored or paired readings."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.signal import fftconvolve
from scipy.special import ndtr, softmax

from durakit.inference.spread import Spread, fit_spread
from durakit.probability.distributions import Law
from durakit.units import FloatArray

DRAWS = 600
_EXPOSED_MM = 1.0
# Distributions are discretised on this grid of logarithms, which reaches β = 6 without sampling.
_STEP, _HALF = 0.01, 1200
_GRID = _STEP * np.arange(-_HALF, _HALF + 1)
_Z = np.linspace(-6.5, 6.5, 1301)
_WEIGHTS = softmax(-(_Z**2) / 2)


@dataclass(frozen=True, eq=False)
class Ratios:
    """The share of locations where the carbonation depth, grown by a factor, reaches the cover.

    `beyond` holds each posterior draw's survival function on the grid. `reached` is the observed
    proportion, for each point of the grid as the logarithm of the factor.
    """

    beyond: FloatArray
    reached: FloatArray
    spreads: tuple[Spread, ...]

    def modelled(self, log_growth: FloatArray) -> FloatArray:
        """The share for each posterior draw. `log_growth` broadcasts to (draw, age)."""
        place = np.clip(_HALF + 0.5 - log_growth / _STEP, 0, 2 * _HALF - 1)
        index, draws = place.astype(int), np.arange(DRAWS)[:, None]
        left, right = self.beyond[draws, index], self.beyond[draws, index + 1]
        return left + (right - left) * (place - index)

    def counted(self, log_growth: FloatArray) -> FloatArray:
        """The observed proportion, with each censored reading at its most favourable bound."""
        return np.interp(log_growth, _GRID, self.reached)


def pair_bounds(fronts: FloatArray, covers: FloatArray) -> FloatArray:
    """The (low, high) of front over cover, from those of each. An exposed bar counts as reached."""
    with np.errstate(divide="ignore"):
        low, high = fronts[0] / covers[1], fronts[1] / covers[0]
    return np.stack([np.where(_exposed(covers), np.maximum(low, 1), low), high])


def fit_ratios(
    fronts: FloatArray, covers: FloatArray | Law, partner: NDArray[np.intp], seed: int
) -> Ratios:
    """From (low, high) rows of fronts and of covers, and each front's cover or -1.

    Every place counts once. One that lacks its front or its cover takes it from the whole survey.
    """
    spreads: list[Spread] = []

    def fitted(bounds: FloatArray) -> Spread:
        spreads.append(fit_spread(bounds[0], bounds[1], seed=seed + len(spreads)))
        return spreads[-1]

    def unpaired(
        own: FloatArray, bars: FloatArray | Law
    ) -> tuple[FloatArray, FloatArray, Law | FloatArray]:
        if isinstance(bars, Law):
            law, met = Spread.known(bars.mean, bars.sd), bars
            return _quotient(fitted(own), law), own[0], met
        deepest = np.sort(np.where(_exposed(bars), -1.0, bars[1]))
        return _quotient(fitted(own), fitted(bars)), own[0], deepest

    paired = partner >= 0
    parts = []
    if not paired.all():
        parts.append((np.sum(~paired), *unpaired(fronts[:, ~paired], covers)))
    if paired.any() and not isinstance(covers, Law):
        bounds = pair_bounds(fronts[:, paired], covers[:, partner[paired]])
        parts.append((paired.sum(), _on_grid(fitted(bounds), 1e-4), bounds[0], np.ones(1)))
        if (alone := np.delete(covers, partner[paired], axis=1)).size:
            parts.append((alone.shape[1], *unpaired(fronts, alone)))
    places = sum(part[0] for part in parts)
    weights = sum(part[0] / places * part[1] for part in parts)
    beyond = np.cumsum(np.flip(weights, 1), axis=1)[:, ::-1]
    reached = sum(size / places * _reached(low, met) for size, _, low, met in parts)
    return Ratios(beyond, np.asarray(reached), tuple(spreads))


def _reached(fronts: FloatArray, covers: FloatArray | Law) -> FloatArray:
    """The share of `fronts` that reach the covers (sorted, or a `Law`) at each growth factor."""
    values, counts = np.unique(fronts * (1 + 1e-9), return_counts=True)
    shares = []
    for factors in np.array_split(np.exp(_GRID), min(1 + values.size // 500, _GRID.size)):
        grown = np.outer(factors, values)
        if isinstance(covers, Law):
            shares.append(covers.cdf(grown) @ counts)
        else:
            shares.append(np.searchsorted(covers, grown) @ counts / covers.size)
    return np.concatenate(shares) / fronts.size


def _exposed(covers: FloatArray) -> NDArray[np.bool_]:
    return (covers[0] == 0) & (covers[1] <= _EXPOSED_MM)


def _on_grid(spread: Spread, least: float) -> FloatArray:
    logs = np.log(np.maximum(spread.values(ndtr(_Z), DRAWS), least))
    place = np.clip(_HALF + logs / _STEP, 0, 2 * _HALF - 1)
    index, size = place.astype(int), 2 * _HALF + 1
    flat = (index + size * np.arange(DRAWS)[:, None]).ravel()
    upper = (place - index) * _WEIGHTS
    weights = np.bincount(flat, (_WEIGHTS - upper).ravel(), size * DRAWS)
    weights += np.bincount(flat + 1, upper.ravel(), size * DRAWS)
    return np.asarray(weights, float).reshape(DRAWS, size)


def _quotient(fronts: Spread, covers: Spread) -> FloatArray:
    # The floors put a bar with no cover behind a front of no depth.
    full = fftconvolve(_on_grid(fronts, 1e-2), _on_grid(covers, 1e-5)[:, ::-1], axes=1).clip(0)
    weights = full[:, _HALF : 3 * _HALF + 1]
    weights[:, -1] += full[:, 3 * _HALF + 1 :].sum(1)
    return weights
