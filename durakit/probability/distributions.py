"""Probability distributions, given the engineer's way: a mean, a spread and bounds.

`low` and `high` truncate a normal, lognormal, gamma or Gumbel distribution. The mean and spread
that you give are those before truncation; `Law.mean` and `Law.sd` are those after it.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from durakit._translation import later, tr
from durakit.blocks import plain, sig
from durakit.probability._arguments import Seed, as_generator, check_scalar
from durakit.probability._standard_forms import standard_quantile, standard_sample
from durakit.units import FloatArray, InputError, check, check_count, check_fraction

_SCIPY = {
    "normal": stats.norm,
    "lognormal": stats.lognorm,
    "gamma": stats.gamma,
    "Gumbel": stats.gumbel_r,
    "beta": stats.beta,
    "uniform": stats.uniform,
}


@dataclass(frozen=True)
class Law:
    """The distribution of a random variable. Build it with `normal`, `lognormal` and the others.

    >>> print(normal(50, cov=0.2, low=0))
    normal, mean 50, sd 10, at least 0
    """

    family: str
    mean: float
    sd: float
    low: float = -math.inf
    high: float = math.inf
    # The parent (untruncated) distribution as SciPy takes it: shapes, location and scale.
    _parameters: tuple[float, ...] = field(default=(), repr=False)
    # The parent's probability below `low`, between the bounds, and above `high`.
    _shares: tuple[float, float, float] = field(default=(0.0, 1.0, 0.0), repr=False)

    def __str__(self) -> str:
        if not self.sd:
            return tr("constant, {value}", value=sig(self.mean, 4, trim=True))
        if math.isfinite(self.low) and math.isfinite(self.high):
            text = later("{family}, mean {mean}, sd {sd}, from {low} to {high}")
        elif math.isfinite(self.high):
            text = later("{family}, mean {mean}, sd {sd}, at most {high}")
        elif math.isfinite(self.low):
            text = later("{family}, mean {mean}, sd {sd}, at least {low}")
        else:
            text = later("{family}, mean {mean}, sd {sd}")
        names = ("mean", "sd", "low", "high")
        numbers = {name: sig(getattr(self, name), 4, trim=True) for name in names}
        return tr(text, family=tr(self.family), **numbers)

    def pdf(self, x: ArrayLike) -> FloatArray:
        """The probability density at `x`. A constant's is infinite at its value, else 0."""
        x = check("x", x, infinite=True)
        inside = (x >= self.low) & (x <= self.high) & np.isfinite(x)
        if not self.sd:
            return np.where(inside, np.inf, 0.0)[()]
        density = self._parent("pdf", np.where(inside, x, self.mean))
        return np.where(inside, density / self._shares[1], 0.0)[()]

    def cdf(self, x: ArrayLike) -> FloatArray:
        """The cumulative distribution function: the probability of a value at or below `x`."""
        x = check("x", x, infinite=True)
        share = self._between(self.low, x) / self._shares[1] if self.sd else 0.0
        return np.where(x >= self.high, 1.0, np.clip(share, 0, 1))[()]

    def sf(self, x: ArrayLike) -> FloatArray:
        """The survival function 1 − cdf, accurate far into the upper tail."""
        x = check("x", x, infinite=True)
        share = self._between(x, self.high) / self._shares[1] if self.sd else 1.0
        return np.where(x >= self.high, 0.0, np.clip(share, 0, 1))[()]

    def ppf(self, probability: ArrayLike) -> FloatArray:
        """The quantile function: the value with this probability below it."""
        below = check_fraction("probability", probability)
        value = self.from_standard(special.ndtri(below))
        return np.where(below == 0, self.low, np.where(below == 1, self.high, value))[()]

    @np.errstate(divide="ignore", over="ignore", invalid="ignore")
    def from_standard(self, u: ArrayLike) -> FloatArray:
        """The isoprobabilistic transformation F⁻¹(Φ(u)) of a standard normal value `u`."""
        u = np.asarray(u, dtype=float)
        if not self.sd:
            return np.full(u.shape, self.mean)[()]
        *shapes, location, scale = self._parameters
        x = scale * standard_quantile(self.family, shapes, self._parent_standard(u))
        x += location
        # Rounding must not land on a bound: a diffusivity truncated at 0 is never 0.
        return x.clip(math.nextafter(self.low, math.inf), math.nextafter(self.high, -math.inf))

    def sample(self, count: int, seed: Seed = 0) -> FloatArray:
        """`count` independent values. Give several variables one generator, not one integer."""
        count = check_count("count", count, 0)
        generator = as_generator(seed)
        if not self.sd:
            return np.full(count, self.mean)
        *shapes, location, scale = self._parameters
        values = standard_sample(self.family, shapes, count, generator)
        values *= scale
        values += location
        if count and (values.min() <= self.low or values.max() >= self.high):
            # Those inside already follow the truncated distribution; the others come by inversion.
            outside = (values <= self.low) | (values >= self.high)
            values[outside] = self.from_standard(generator.standard_normal(outside.sum()))
        return values

    def _parent(self, method: str, x: ArrayLike) -> FloatArray:
        with np.errstate(over="ignore", divide="ignore"):
            return getattr(_SCIPY[self.family], method)(x, *self._parameters)

    def _between(self, start: ArrayLike, end: ArrayLike) -> FloatArray:
        """The parent's probability of an interval, from the tail that avoids cancellation."""
        before = self._parent("cdf", start)
        from_above = self._parent("sf", start) - self._parent("sf", end)
        return np.where(before > 0.5, from_above, self._parent("cdf", end) - before)

    def _parent_standard(self, u: FloatArray) -> FloatArray:
        """The parent's standard normal value for ours. Logarithms carry it past u = 38."""
        below, inside, above = self._shares
        if not (below or above):
            return u
        # The nearer tail keeps its digits, and the parent's median decides which that is.
        upper = u > special.ndtri(min(max((0.5 - below) / inside, 0.0), 1.0))
        sign, cut = np.where(upper, -1.0, 1.0), np.where(upper, above, below)
        u = sign * u
        tail = cut + inside * special.ndtr(u)
        z = np.asarray(special.ndtri(tail))
        if np.count_nonzero(far := tail < 1e-290):
            log_inside = math.log(inside) + special.log_ndtr(u[far])
            z[far] = special.ndtri_exp(np.logaddexp(np.log(cut[far]), log_inside))
        return sign * z


def normal(
    mean: float,
    sd: float | None = None,
    *,
    cov: float | None = None,
    low: float = -math.inf,
    high: float = math.inf,
) -> Law:
    """A normal distribution. Give `low=0` to a quantity that cannot be negative.

    Parameters
    ----------
    mean : float
        Mean before truncation, in the unit of the variable.
    sd : float, optional
        Standard deviation before truncation, in the unit of the variable. Give it or `cov`.
    cov : float, optional
        Coefficient of variation, sd / mean [-].
    low : float, default -inf
        Lower bound of truncation, in the unit of the variable.
    high : float, default inf
        Upper bound of truncation, in the unit of the variable.

    Returns
    -------
    Law
        Its `mean` and `sd` are those after truncation. It is a constant if the spread is 0.

    Examples
    --------
    >>> print(f"{normal(40, 8).cdf(32):.4f}")
    0.1587
    """
    mean, sd = _moments(mean, sd, cov)
    return _truncated(Law("normal", mean, sd, _parameters=(mean, sd)), low, high)


def lognormal(
    mean: float,
    sd: float | None = None,
    *,
    cov: float | None = None,
    low: float = 0.0,
    high: float = math.inf,
) -> Law:
    """A lognormal distribution, by the moments of the variable itself, not of its logarithm.

    Parameters
    ----------
    mean : float
        Mean before truncation, in the unit of the variable.
    sd : float, optional
        Standard deviation before truncation, in the unit of the variable. Give it or `cov`.
    cov : float, optional
        Coefficient of variation, sd / mean [-].
    low : float, default 0.0
        Lower bound of truncation, in the unit of the variable.
    high : float, default inf
        Upper bound of truncation, in the unit of the variable.

    Returns
    -------
    Law
        Its `mean` and `sd` are those after truncation. It is a constant if the spread is 0.
    """
    mean, sd = _moments(mean, sd, cov, positive="lognormal")
    variance = math.log1p((sd / mean) ** 2) if sd else 0.0
    parameters = (math.sqrt(variance), 0.0, mean * math.exp(-variance / 2))
    return _truncated(Law("lognormal", mean, sd, 0.0, _parameters=parameters), low, high)


def gamma(
    mean: float,
    sd: float | None = None,
    *,
    cov: float | None = None,
    low: float = 0.0,
    high: float = math.inf,
) -> Law:
    """A gamma distribution. The arguments are those of `lognormal`."""
    mean, sd = _moments(mean, sd, cov, positive="gamma")
    parameters = ((mean / sd) ** 2, 0.0, sd**2 / mean) if sd else ()
    return _truncated(Law("gamma", mean, sd, 0.0, _parameters=parameters), low, high)


def gumbel(
    mean: float,
    sd: float | None = None,
    *,
    cov: float | None = None,
    low: float = -math.inf,
    high: float = math.inf,
) -> Law:
    """The Gumbel distribution of maxima, such as the deepest pit. Arguments as for `normal`.

    Parameters
    ----------
    mean : float
        Mean, in the unit of the variable.
    sd : float, optional
        Standard deviation, in the unit of the variable.
    cov : float, optional
        Coefficient of variation, sd / mean [-]. Give it or `sd`.
    low : float, default -inf
        Lower bound of the truncation.
    high : float, default inf
        Upper bound of the truncation.

    Returns
    -------
    Law
        A constant if the spread is 0.
    """
    mean, sd = _moments(mean, sd, cov)
    scale = sd * math.sqrt(6) / math.pi
    parameters = (mean - np.euler_gamma * scale, scale)
    return _truncated(Law("Gumbel", mean, sd, _parameters=parameters), low, high)


def beta(
    mean: float,
    sd: float | None = None,
    *,
    cov: float | None = None,
    low: float = 0.0,
    high: float = 1.0,
) -> Law:
    """A beta distribution on `low` to `high`, with exactly this mean and spread."""
    mean, sd = _moments(mean, sd, cov)
    low, high = check_scalar("low", low), check_scalar("high", high)
    _check_order(low, high)
    check("mean", mean, low, high)
    if not sd:
        return _constant(mean)
    widest = math.sqrt((mean - low) * (high - mean))
    if sd >= widest:
        raise InputError(
            tr(
                "sd is {sd}, but a beta distribution from {low} to {high} with mean {mean} must "
                "have an sd below {limit}.",
                sd=plain(sd),
                low=plain(low),
                high=plain(high),
                mean=plain(mean),
                limit=sig(widest, 4, trim=True),
            ),
            code="out_of_range",
            parameter="sd",
        )
    total, position = (widest / sd) ** 2 - 1, (mean - low) / (high - low)
    shapes = (total * position, total * (1 - position))
    return Law("beta", mean, sd, low, high, (*shapes, low, high - low))


def uniform(
    mean: float | None = None,
    sd: float | None = None,
    *,
    cov: float | None = None,
    low: float | None = None,
    high: float | None = None,
) -> Law:
    """A uniform distribution, by its bounds or by its mean and spread.

    Write `uniform(low=4, high=6)` for bounds: `uniform(2, 0.2)` has mean 2 and sd 0.2.

    Parameters
    ----------
    mean : float, optional
        Mean, in the unit of the variable. Give it with `sd` or `cov`, and no bounds.
    sd : float, optional
        Standard deviation, in the unit of the variable.
    cov : float, optional
        Coefficient of variation, sd / mean [-].
    low : float, optional
        Lower bound, in the unit of the variable. Give it with `high` alone.
    high : float, optional
        Upper bound, in the unit of the variable.

    Returns
    -------
    Law
        A constant if the spread is 0.

    Examples
    --------
    >>> print(uniform(2, 0.2))
    uniform, mean 2, sd 0.2, from 1.654 to 2.346
    """
    if mean is not None and low is None and high is None:
        mean, sd = _moments(mean, sd, cov)
        low, high = mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd
    elif low is not None and high is not None and (mean, sd, cov) == (None, None, None):
        low, high = check_scalar("low", low), check_scalar("high", high)
        _check_order(low, high)
        mean, sd = (low + high) / 2, (high - low) / math.sqrt(12)
    else:
        raise InputError(
            tr("Give a uniform distribution either low and high, or a mean with sd or cov."),
            code="conflict",
        )
    return Law("uniform", mean, sd, low, high, (low, high - low)) if sd else _constant(mean)


def _constant(value: float) -> Law:
    return Law("constant", value, 0.0, value, value)


def _check_order(low: float, high: float) -> None:
    if low > high:
        raise InputError(
            tr(
                "low is {low}, but must not exceed high, which is {high}.",
                low=plain(low),
                high=plain(high),
            ),
            code="conflict",
            parameter="low",
        )


def _moments(
    mean: float, sd: float | None, cov: float | None, positive: str = ""
) -> tuple[float, float]:
    mean = check_scalar("mean", mean)
    if (sd is None) == (cov is None):
        raise InputError(
            tr(
                "Give the spread once: either sd, or cov (the standard deviation divided by the "
                "mean)."
            ),
            code="conflict",
        )
    if cov is not None:
        check("cov", cov, 0, 10, hint=later("Give a fraction: 20 % is 0.2."))
        if check_scalar("cov", cov) and not mean:
            raise InputError(
                tr("A mean of 0 has no coefficient of variation. Give sd instead."),
                code="conflict",
                parameter="cov",
            )
        sd = abs(mean) * cov
    sd = check_scalar("sd", sd, 0)
    if positive and (mean < 0 or (sd and not mean)):
        raise InputError(
            tr(
                "mean is {mean}, but must be above 0 for a {family} distribution.",
                mean=plain(mean),
                family=tr(positive),
            ),
            code="out_of_range",
            parameter="mean",
        )
    return mean, sd


def _truncated(parent: Law, low: float, high: float) -> Law:
    low, high = check_scalar("low", low, infinite=True), check_scalar("high", high, infinite=True)
    _check_order(low, high)
    low = max(low, parent.low)
    if not parent.sd:
        check("mean", parent.mean, low, high)
        return _constant(parent.mean)
    if (low, high) == (parent.low, parent.high):
        return parent
    inside = float(parent._between(low, high))
    if not inside > 1e-9:
        raise InputError(
            tr(
                "The bounds {low} and {high} leave almost nothing of the distribution "
                "({distribution}). Are they in the same unit as the mean?",
                low=plain(low),
                high=plain(high),
                distribution=parent,
            ),
            code="empty_truncation",
        )
    shares = (float(parent.cdf(low)), inside, float(parent.sf(high)))
    law = replace(parent, low=low, high=high, _shares=shares)
    # The trapezoid rule converges geometrically under a normal weight.
    u = np.linspace(-14, 14, 281)
    values, weights = law.from_standard(u), np.exp(-(u**2) / 2)
    mean = float(np.average(values, weights=weights))
    return replace(law, mean=mean, sd=math.sqrt(np.average((values - mean) ** 2, weights=weights)))


# The families as `Law.family` spells them. Whatever shows one calls `tr` on it.
_FAMILY_NAMES = (
    later("constant"),
    later("normal"),
    later("lognormal"),
    later("beta"),
    later("uniform"),
    later("gamma"),
    later("Gumbel"),
)
