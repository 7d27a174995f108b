"""Inspection intervals set against never inspecting, also when damage costs accrue daily."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from durakit.decisions._checks import check_intervals
from durakit.decisions.costs import discount_factor
from durakit.decisions.inspection import InspectionTerms, simulate
from durakit.probability.distributions import Law
from durakit.units import FloatArray


@dataclass(frozen=True)
class IntervalChoice:
    """The cheapest interval within the horizon, beside never inspecting.

    If none is within the horizon, the interval is inf and the cost is that of never inspecting.
    """

    interval_years: float
    cost: float
    never_cost: float

    @property
    def pays(self) -> bool:
        """Whether inspecting at that interval is cheaper than never inspecting."""
        return pays(self.cost, self.never_cost)


def pays(cost: float, never_cost: float) -> bool:
    """Whether a policy is cheaper than doing nothing, which wins a tie."""
    return bool(cost < never_cost * (1 - 1e-9))


def choose_with_accrual(
    life: Law | ArrayLike,
    intervals_years: ArrayLike,
    terms: InspectionTerms,
    first_life: Law | ArrayLike | None = None,
    most: int = 20_000,
) -> IntervalChoice:
    """The choice, by simulation, if each day of damage is discounted from its own date.

    Paying at the repair or the horizon is a loan without interest, which favours neglect.
    Each interval gets at `most` so many histories.
    """
    intervals = check_intervals(intervals_years, terms.horizon_years).ravel()
    intervals = np.append(intervals[within_horizon(intervals, terms)], interval_of_never(terms))
    horizon, rate, totals = terms.horizon_years, terms.discount_rate, []
    for interval in intervals:
        histories = int(min(most, 500_000 * interval / horizon))
        run = simulate(life, interval, terms, histories, first_life=first_life)
        end = np.minimum(run.repair_years, horizon)
        start = np.minimum(run.damage_years, end)
        worth = discount_factor(start, rate) - discount_factor(end, rate)
        years = (worth / np.log1p(rate) if rate else end - start).sum(axis=1)
        total = run.costs.inspection + run.costs.repair + terms.failure_cost_per_year * years
        totals.append(float(total.mean()))
    if not (inspected := totals[:-1]):
        return IntervalChoice(np.inf, totals[-1], totals[-1])
    return IntervalChoice(float(intervals[np.argmin(inspected)]), min(inspected), totals[-1])


def within_horizon(intervals: FloatArray, terms: InspectionTerms) -> np.ndarray:
    return intervals <= terms.horizon_years * (1 + 1e-10)


def interval_of_never(terms: InspectionTerms) -> float:
    """An interval that brings no inspection."""
    return terms.horizon_years * (1 + 1e-6)
