"""Degradation as a random process with mean a·t^b, and the cost of repairing by measured condition.

The member fails when degradation reaches `limit`. A process has a `cdf` of its age at failure, so
it can stand wherever a life is asked for. The rules of payment are those of `replacement`.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from durakit._translation import tr
from durakit.decisions._checks import check_whole_years
from durakit.decisions._renewal import renewal_costs, stack_costs
from durakit.decisions.costs import Costs
from durakit.decisions.replacement import RenewalTerms
from durakit.probability._arguments import Seed, as_generator, check_scalar
from durakit.probability._standard_forms import standard_quantile
from durakit.units import (
    FloatArray,
    InputError,
    check,
    check_count,
    check_fraction,
    check_positive,
    check_years,
)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


@dataclass(frozen=True)
class _PowerLaw:
    a: float
    b: float
    limit: float
    sd: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, check_scalar(name, check_positive(name, value)))
        check("b", self.b, 0.1, 10)

    def mean(self, ages_years: ArrayLike) -> FloatArray:
        """a·t^b."""
        return self.a * check_years("ages_years", ages_years) ** self.b


@dataclass(frozen=True)
class ConstantScatter(_PowerLaw):
    """The course's process: normal about a·t^b, with the same `sd` at every age."""

    def ppf(self, probability: ArrayLike, ages_years: ArrayLike) -> FloatArray:
        """The degradation with this probability below it. At early ages it can be negative."""
        share = check_fraction("probability", probability)
        return self.mean(ages_years) + self.sd * special.ndtri(share)

    def cdf(self, ages_years: ArrayLike) -> FloatArray:
        """The probability that degradation has reached the limit at each age."""
        return special.ndtr((self.mean(ages_years) - self.limit) / self.sd)


@dataclass(frozen=True)
class GammaProcess(_PowerLaw):
    """Degradation that only grows, by independent gamma increments (van Noortwijk 2009).

    The variance grows with the mean; `sd` is the spread at the age when the mean is at the limit.

    >>> print(f"{GammaProcess(a=0.1, b=1.5, limit=25, sd=7.5).cdf(40):.3f}")
    0.476
    """

    def ppf(self, probability: ArrayLike, ages_years: ArrayLike) -> FloatArray:
        """The degradation with this probability below it."""
        shape, share = self._shape(ages_years), check_fraction("probability", probability)
        return np.where(shape > 0, self._scale * special.gammaincinv(shape, share), 0.0)[()]

    def cdf(self, ages_years: ArrayLike, level: ArrayLike | None = None) -> FloatArray:
        """The probability that degradation has reached the limit, or `level`, at each age."""
        reached = self.limit if level is None else check_positive("level", level)
        return special.gammaincc(self._shape(ages_years), reached / self._scale)

    def mean_years_to(self, level: ArrayLike) -> FloatArray:
        """The mean age at which degradation reaches each level."""
        reached = check_positive("level", level)[..., None] / self._scale
        # Integrate the survival function, over the ages at which it is neither 1 nor 0.
        shapes = np.maximum(reached + np.array([-9, 9]) * (np.sqrt(reached) + 2), 0)
        first, last = np.moveaxis((shapes * self._scale / self.a) ** (1 / self.b), -1, 0)
        # Nodes crowd towards age 0, where t^b has an infinite slope if b < 1.
        roots = (1 + _NODES) / 2
        ages = first[..., None] + (last - first)[..., None] * roots**2
        sound = special.gammainc(self.a * ages**self.b / self._scale, reached)
        return first + (last - first) * (sound @ (roots * _WEIGHTS))

    def paths(self, ages_years: ArrayLike, count: int, seed: Seed = 0) -> FloatArray:
        """`count` simulated histories (rows) at rising ages (columns)."""
        steps = np.diff(np.ravel(self._shape(ages_years)), prepend=0)
        if (steps < 0).any():
            raise InputError(
                tr("ages_years must be in increasing order."),
                code="not_increasing",
                parameter="ages_years",
            )
        size = (check_count("count", count, 1, 10**6), steps.size)
        return as_generator(seed).gamma(steps, self._scale, size).cumsum(axis=1)

    @property
    def _scale(self) -> float:
        return self.sd**2 / self.limit

    def _shape(self, ages_years: ArrayLike) -> FloatArray:
        return self.mean(ages_years) / self._scale


def policy_costs(
    process: GammaProcess, intervals_years: ArrayLike, repair_levels: ArrayLike, terms: RenewalTerms
) -> Costs:
    """Expected costs of measuring at an interval, and repairing from a level on. They broadcast."""
    if not isinstance(process, GammaProcess):
        raise InputError(
            tr(
                "Condition-based repair needs a GammaProcess, which is the only model here that "
                "says how degradation continues after an inspection."
            ),
            code="wrong_type",
            parameter="process",
        )
    intervals, levels = np.broadcast_arrays(
        check_whole_years("intervals_years", intervals_years),
        check("repair_levels", repair_levels, 0, process.limit, above=True),
    )
    shapes = process._shape(np.arange(terms.horizon_years + 1))
    limit = process.limit / process._scale
    rows = [
        renewal_costs(*_cycle(shapes, int(min(interval, shapes.size)), level, limit), terms)
        for interval, level in zip(intervals.flat, (levels / process._scale).flat, strict=True)
    ]
    return stack_costs(rows, intervals.shape)


def _cycle(
    shapes: FloatArray, interval: int, level: float, limit: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Each year's probability of an inspection, a repair and a failure, for a process of scale 1.

    Paths only rise, so a cycle has passed every inspection so far if it passed the last one.
    """
    years = np.arange(1, shapes.size)
    block = (years - 1) // interval
    seen = shapes[:-1:interval]
    passed = np.where(seen > 0, special.gammainc(seen, level), 1.0)
    # Average over the reading at the last inspection, in standard normal space where it is smooth.
    live = (seen > 0) & (passed > 1e-12)
    top = np.minimum(special.ndtri(passed[live, None]), 7)
    u = -7.5 + (top + 7.5) * (1 + _NODES) / 2
    readings, weights = np.zeros((2, seen.size, _NODES.size))
    for row, points in zip(np.flatnonzero(live), u, strict=True):
        readings[row] = standard_quantile("gamma", [seen[row]], points)
    weights[:], weights[live] = _WEIGHTS, _WEIGHTS * np.exp(-(u**2) / 2)
    weights *= (passed / weights.sum(axis=1))[:, None]
    room = np.maximum(limit - readings[block], 1e-300)
    crossed = special.gammaincc((shapes[1:] - seen[block])[:, None], room)
    since_inspection = np.vecdot(weights[block], crossed)
    opens, closes = (years - 1) % interval == 0, years % interval == 0
    failed = np.where(opens, since_inspection, np.diff(since_inspection, prepend=0))
    inspected = closes * np.maximum(passed[block] - since_inspection, 0)
    return (
        inspected,
        closes * np.maximum(inspected - special.gammainc(shapes[1:], level), 0),
        failed,
    )
