"""Summaries of a structure's simulated lives, and the inspection interval that they call for.

The simulation is nested. Across *places*, the structure varies (aleatory uncertainty): that makes
the probability of corrosion. Across *draws* of the posterior, our knowledge of it varies (epistemic
uncertainty): that makes the credible interval.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from durakit._translation import tr
from durakit.blocks import fixed, plain
from durakit.decisions._interval_choice import choose_with_accrual, within_horizon
from durakit.decisions.inspection import InspectionTerms, expected_costs
from durakit.decisions.interval import cost_of_never, pays
from durakit.units import FloatArray, InputError, check, check_years

_BAND = (0.05, 0.95)


@dataclass(frozen=True, eq=False)
class Estimate:
    """A value over all draws together, and the 90 % credible interval, widened to hold it."""

    value: FloatArray
    low: FloatArray
    high: FloatArray

    @classmethod
    def of(cls, value: ArrayLike, by_draw: ArrayLike) -> "Estimate":
        """`value` with the credible interval of `by_draw`, whose first axis is the draws."""
        low, high = np.quantile(np.asarray(by_draw), _BAND, axis=0, method="inverted_cdf")
        middle = np.asarray(value, dtype=float)[()]
        return cls(middle, np.minimum(low, middle), np.maximum(high, middle))


@dataclass(frozen=True, eq=False)
class Lives:
    """The age at which something happens, as a (draw, place) array with sorted rows."""

    years: FloatArray

    def probability(self, ages_years: ArrayLike) -> Estimate:
        """The share of places at which it has happened by each age."""
        ages = check_years("ages_years", ages_years)
        counts = np.array([np.searchsorted(row, ages, side="right") for row in self.years])
        shares = counts / self.years.shape[1]
        return Estimate.of(shares.mean(axis=0), shares)

    def age_at(self, target_beta: float) -> Estimate:
        """The age at which the reliability index falls to `target_beta`."""
        share = float(ndtr(-check("target_beta", target_beta, -4, 4)))
        places = self.years.shape[1]
        if places * min(share, 1 - share) < 4:
            needed = 4 / min(share, 1 - share)
            raise InputError(
                tr(
                    "A target_beta of {beta} needs samples above {needed}.",
                    beta=plain(target_beta),
                    needed=fixed(needed),
                ),
                code="too_few_samples",
                parameter="samples",
            )
        by_draw = self.years[:, int(np.ceil(share * places)) - 1]
        return Estimate.of(np.quantile(self.years, share, method="inverted_cdf"), by_draw)


@dataclass(frozen=True, eq=False)
class InspectionAdvice:
    """The expected cost of each interval, and the cheapest interval with its cost.

    The cheapest is within the horizon if any interval is. `pays` says whether it costs less than
    `never_cost`, that of never inspecting. Where it does not, but would if damage were paid for as
    it occurs and not at the horizon, `prompt_interval_years` is the interval that then pays.
    """

    intervals_years: FloatArray
    costs: Estimate
    best_interval_years: Estimate
    best_cost: Estimate
    never_cost: float = np.inf
    pays: bool = True
    prompt_interval_years: float | None = None


def advise_inspection(
    damage: Lives, today_years: float, intervals_years: ArrayLike, terms: InspectionTerms
) -> InspectionAdvice:
    """The cheapest interval, with dates, discounting and the horizon counted from today.

    A repaired place starts again with the life that the structure had when new.
    """
    intervals = np.unique(check_years("intervals_years", intervals_years, above=True))
    costs = np.array(
        [
            expected_costs(row, intervals, terms, first_life=np.maximum(row - today_years, 0)).total
            for row in damage.years
        ]
    )
    left = np.maximum(damage.years - today_years, 0).ravel()
    never = cost_of_never(left, terms)
    # An interval beyond the horizon is never inspecting, under another name.
    offered = costs[:, : max(int(within_horizon(intervals, terms).sum()), 1)]
    best = int(np.argmin(offered.mean(axis=0)))
    paying, prompt = pays(offered[:, best].mean(), never), None
    if not paying:
        choice = choose_with_accrual(damage.years.ravel(), intervals, terms, left)
        prompt = choice.interval_years if choice.pays else None
    return InspectionAdvice(
        intervals,
        Estimate.of(costs.mean(axis=0), costs),
        Estimate.of(intervals[best], intervals[offered.argmin(axis=1)]),
        Estimate.of(costs[:, best].mean(), costs[:, best]),
        never,
        paying,
        prompt,
    )


def __getattr__(name: str) -> Any:
    if name not in ("SOURCES", "Forecast", "Structure", "forecast"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from durakit._legacy import forecast

    return getattr(forecast, name)
