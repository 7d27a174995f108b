"""The distribution of a surveyed length, such as a cover or a carbonation depth.

It is Box–Cox normal, so its skewness is free. A second, lognormal component is included by Bayesian
model averaging. Readings that are only bounds are interval-censored.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import boxcox, expit, inv_boxcox, ndtr, ndtri

from durakit._translation import tr
from durakit.inference import _smc
from durakit.units import FloatArray, InputError, check, check_positive

__all__ = ["Spread", "fit_spread"]

_PARTICLES = 600
# Our priors, for readings divided by their median. One survey in five holds a second group.
_PRIOR_OF_TWO = 0.2
# A tempered likelihood, for model misspecification: a reading counts for a little less than one.
_LIKELIHOOD_POWER = 0.8
_MIN_SD = 0.02
_FARTHEST = 100.0


@dataclass(frozen=True, eq=False)
class Spread:
    """Posterior draws of a distribution, as rows of `laws`, for lengths divided by `scale`.

    The columns are the main component's location, scale and Box–Cox power; the share of zeros; and
    the second component's weight, and the mean and standard deviation of its logarithm. Where
    correlated readings make the zone less certain than the surveyed spots, `as_read` holds the
    draws for those spots.
    """

    scale: float
    laws: FloatArray
    converged: bool = True
    as_read: FloatArray | None = field(default=None, repr=False)

    @classmethod
    def known(cls, mean: float, sd: float) -> "Spread":
        """A lognormal distribution that is taken as certain: a single draw."""
        log_variance = np.log1p((check("sd", sd, 0) / check_positive("mean", mean)) ** 2)
        median = float(np.exp(np.log(mean) - log_variance / 2))
        return cls(median, np.array([[0, np.sqrt(log_variance), 0, 0, 0, 0, 1]]))

    @property
    def second_group(self) -> tuple[float, float, float] | None:
        """If the readings clearly form two groups: the second's share, its median, the first's."""
        laws = self.laws if self.as_read is None else self.as_read
        two = laws[laws[:, 4] > 0]
        if len(two) < 0.95 * len(self.laws):
            return None
        centres = np.stack([inv_boxcox(two[:, 0], two[:, 2]), np.exp(two[:, 5])])
        # Label switching: the second group is the one of smaller weight.
        swapped = two[:, 4] > 0.5
        main, second = self.scale * np.nanmedian(np.where(swapped, centres[::-1], centres), axis=1)
        share = float(np.median(np.minimum(two[:, 4], 1 - two[:, 4])))
        return (share, float(second), float(main)) if abs(np.log(second / main)) > 0.4 else None

    def values(self, u: ArrayLike, draws: int | None = None) -> FloatArray:
        """A (draw, place) array of lengths from uniform `u`, one for each place."""
        laws = self.laws if draws is None else self.laws[: min(draws, len(self.laws))]
        u = np.atleast_1d(u)
        normal, lengths = _standard(u), np.empty((len(laws), u.size))
        # Draw by draw, since most have one group and no zeros, and so share their normal scores.
        for row, (centre, sd, power, zeros, share, centre_2, sd_2) in zip(
            lengths, laws.tolist(), strict=True
        ):
            if not (zeros or share):
                row[:] = _from_boxcox(centre + sd * normal, power)
                continue
            rest = np.maximum(u - zeros, 0) / (1 - zeros)
            # The lower group takes the lower u, so that a length grows with u.
            low = centre_2 < centre
            second = rest < share if low else rest > 1 - share
            z = _standard((rest[~second] - share * low) / (1 - share))
            row[~second] = _from_boxcox(centre + sd * z, power)
            z = _standard((rest[second] - (0 if low else 1 - share)) / share)
            row[second] = np.exp(centre_2 + sd_2 * z)
            row[u < zeros] = 0
        lengths = self.scale * np.minimum(lengths, _FARTHEST)
        return lengths if draws in (None, len(laws)) else np.resize(lengths, (draws or 0, u.size))


def _standard(u: FloatArray) -> FloatArray:
    return ndtri(u.clip(1e-12, 1 - 1e-12))


def _from_boxcox(x: FloatArray, power: float) -> FloatArray:
    """As `inv_boxcox`, in a third of its time, and 0 or infinity beyond the transform's range."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.exp(np.log1p(np.maximum(power * x, -1)) / power if power else x)


def fit_spread(
    low: ArrayLike, high: ArrayLike, *, seed: int = 0, effective: float | None = None
) -> Spread:
    """The posterior distribution of readings that each lie from `low` to `high`.

    An exact reading has equal bounds, "<1" runs from 0 to 1, and ">40" from 40 to infinity.
    `effective` is the number of independent readings that they are worth, if that is fewer: see
    `spatial.effective_size`.
    """
    lows, highs = check("low", low, 0).ravel(), check("high", high, 0, infinite=True).ravel()
    if not lows.size or lows.shape != highs.shape or np.any(lows > highs):
        raise InputError(
            tr("A survey needs at least one reading, each with a low and a high bound."),
            code="empty",
        )
    unseen = (
        0.0 if effective is None else 1 / float(check("effective", effective, 1)) - 1 / lows.size
    )
    sized = lows[lows > 0] if lows.any() else highs[np.isfinite(highs) & (highs > 0)]
    scale = float(np.median(sized)) if sized.size else 1.0
    bounds = np.stack([lows, np.where(highs > 0, highs, 1e-3 * scale)]) / scale
    # Readings within half a per cent are one, so a large survey costs no more than a small one.
    with np.errstate(divide="ignore"):
        bounds = np.exp(np.round(np.log(bounds) * 200) / 200)
    (lows, highs), counts = np.unique(bounds, axis=1, return_counts=True)
    exact, zeros = lows == highs, bool(np.any(lows == 0))

    def log_likelihood(points: FloatArray) -> FloatArray:
        centre, sd, power, zero, share, centre_2, sd_2 = _laws(points, zeros).T[..., None]

        def likelihoods(centre: FloatArray, sd: FloatArray, power: FloatArray) -> FloatArray:
            x = lows[exact]
            z = (boxcox(x, power) - centre) / sd
            density = np.exp((power - 1) * np.log(x) - z * z / 2) / (sd * np.sqrt(2 * np.pi))
            a, b = ((boxcox(end[~exact], power) - centre) / sd for end in (lows, highs))
            a = np.where(lows[~exact] > 0, a, -np.inf)
            b = np.where(np.isfinite(highs[~exact]), b, np.inf)
            return np.hstack([density, np.where(a > 0, ndtr(-a) - ndtr(-b), ndtr(b) - ndtr(a))])

        likelihood = (1 - share) * likelihoods(centre, sd, power)
        if share.any():
            likelihood += share * likelihoods(centre_2, sd_2, np.zeros_like(power))
        order = np.argsort(~exact, kind="stable")
        likelihood = (1 - zero) * likelihood + zero * (lows[order] == 0)
        return _LIKELIHOOD_POWER * np.log(likelihood + 1e-300) @ counts[order]

    rng = np.random.default_rng(seed)
    one, two = (_smc.sample(log_likelihood, size, _PARTICLES, rng) for size in (4, 7))
    log_odds = two.log_evidence - one.log_evidence + np.log(_PRIOR_OF_TWO / (1 - _PRIOR_OF_TWO))
    split = round(_PARTICLES * float(expit(log_odds)))
    laws = np.vstack([_laws(two.draws[:split], zeros), _laws(one.draws[split:], zeros)])
    laws, converged = rng.permutation(laws), (two if log_odds > 0 else one).converged
    if unseen < 1e-9:
        return Spread(scale, laws, converged)
    return Spread(scale, _beyond_survey(laws, unseen, rng), converged, as_read=laws)


def _beyond_survey(laws: FloatArray, unseen: float, rng: np.random.Generator) -> FloatArray:
    """Draws for the whole zone, whose mean differs from the survey's by `unseen` × its variance.

    Tempering the likelihood instead would let the prior hide a group of low covers that was read.
    """
    centre, sd, power, zeros, share, centre_2, sd_2 = laws.T
    shift, stretch = np.sqrt(unseen) * rng.standard_normal((2, len(laws)))
    # The readings miss that part of the variance too, and their own is less certain.
    wider = np.sqrt(1 + unseen) * np.exp(stretch / 2)
    size = max(1 / unseen - 1, 0.1)
    zeros, share = (
        np.where(p > 0, rng.beta(size * p + 1e-9, size * (1 - p) + 1e-9).clip(1e-6, 0.999), 0)
        for p in (zeros, share)
    )
    moved = [centre + shift * sd, sd * wider, power, zeros, share, centre_2 + shift * sd_2]
    return np.stack([*moved, sd_2 * wider], axis=1)


def _laws(points: FloatArray, zeros: bool) -> FloatArray:
    """Rows of `Spread.laws` from standard normal unknowns: four for one group, seven for two."""
    u = np.pad(points, [(0, 0), (0, 7 - points.shape[1])]).T
    columns = [
        0.7 * u[0],
        _MIN_SD + 0.2 * np.exp(0.8 * u[1]),
        0.1 + 0.35 * u[2],
        zeros * expit(1.5 * u[3] - 2),
        (points.shape[1] > 4) * expit(1.1 * u[4] - 1.4),
        u[5],
        _MIN_SD + 0.17 * np.exp(0.6 * u[6]),
    ]
    return np.stack(columns, axis=1)
