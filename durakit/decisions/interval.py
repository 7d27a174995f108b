"""Which interval between inspections to advise, and whether to inspect at all."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from durakit.blocks import duration, sig
from durakit.decisions._life import _Life
from durakit.decisions.costs import discount_factor
from durakit.decisions.inspection import (
    InspectionTerms,
    _check_intervals,
    expected_costs,
    simulate,
)
from durakit.probability.distributions import Law
from durakit.units import FloatArray

__all__ = [
    "IntervalChoice",
    "advice",
    "choose_interval",
    "cost_of_never",
    "pays",
    "worth_inspecting",
]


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

    def __str__(self) -> str:
        never = f"{sig(self.never_cost, 4)} €/m²"
        if np.isinf(self.interval_years):
            return f"No interval falls within the horizon. Never inspecting costs {never}."
        best = f"{duration(self.interval_years)}, at {sig(self.cost, 4)} €/m²"
        if self.pays:
            return f"The best interval is {best}. Never inspecting costs {never}."
        return f"The cheapest interval is {best}, but never inspecting costs only {never}."


def pays(cost: float, never_cost: float) -> bool:
    """Whether a policy is cheaper than doing nothing, which wins a tie."""
    return bool(cost < never_cost * (1 - 1e-9))


def cost_of_never(life: _Life, terms: InspectionTerms, *, first_life: _Life | None = None) -> float:
    """The expected cost without inspection or repair: all damage is paid for at the horizon."""
    return float(expected_costs(life, _never(terms), terms, first_life=first_life).total)


def choose_interval(
    life: _Life, intervals_years: ArrayLike, terms: InspectionTerms
) -> IntervalChoice:
    """The cheapest of the intervals that bring at least one inspection.

    >>> from durakit.probability.distributions import normal
    >>> print(choose_interval(normal(40, 8), [2, 5, 10], InspectionTerms(horizon_years=60)).pays)
    True
    """
    intervals = _check_intervals(intervals_years, terms).ravel()
    intervals = np.append(intervals[_within(intervals, terms)], _never(terms))
    *totals, never = expected_costs(life, intervals, terms).total.tolist()
    if not totals:
        return IntervalChoice(np.inf, never, never)
    return IntervalChoice(float(intervals[np.argmin(totals)]), min(totals), never)


def worth_inspecting(
    life: Law | ArrayLike, intervals_years: ArrayLike, terms: InspectionTerms
) -> bool:
    """Whether some interval beats never inspecting, however damage is paid for."""
    ways = (choose_interval, _paid_as_it_occurs)
    return any(way(life, intervals_years, terms).pays for way in ways)


def advice(life: Law | ArrayLike, intervals_years: ArrayLike, terms: InspectionTerms) -> str:
    """Whether inspecting pays, in words, and whether that rests on when damage is paid for."""
    choice = choose_interval(life, intervals_years, terms)
    never = f"{sig(choice.never_cost, 4)} €/m²"
    if choice.pays:
        return f"Inspecting pays: never inspecting would cost {never}."
    if np.isinf(choice.interval_years):
        return str(choice)
    if (yearly := _paid_as_it_occurs(life, intervals_years, terms)).pays:
        return (
            f"Inspecting pays. Never inspecting seems cheaper, at {never}, but only by putting off "
            "the bill until the horizon. If damage is paid for as it occurs, never inspecting "
            f"costs about {sig(yearly.never_cost, 2)} €/m², against about {sig(yearly.cost, 2)} "
            f"at an interval of {duration(yearly.interval_years)}."
        )
    return f"At these prices no inspection pays: never inspecting costs {never}."


def _paid_as_it_occurs(
    life: Law | ArrayLike,
    intervals_years: ArrayLike,
    terms: InspectionTerms,
    first_life: Law | ArrayLike | None = None,
) -> IntervalChoice:
    """The choice, by simulation, if each day of damage is discounted from its own date.

    Paying at the repair or the horizon is a loan without interest, which favours neglect.
    """
    intervals = _check_intervals(intervals_years, terms).ravel()
    intervals = np.append(intervals[_within(intervals, terms)], _never(terms))
    horizon, rate, totals = terms.horizon_years, terms.discount_rate, []
    for interval in intervals:
        histories = int(min(20_000, 500_000 * interval / horizon))
        run = simulate(life, interval, terms, histories, first_life=first_life)
        end = np.minimum(run.repair_years, horizon)
        start = np.minimum(run.damage_years, end)
        worth = discount_factor(start, rate) - discount_factor(end, rate)
        years = (worth / np.log1p(rate) if rate else end - start).sum(axis=1)
        total = run.costs.inspection + run.costs.repair + terms.failure_cost_per_year * years
        totals.append(float(total.mean()))
    if not (listed := totals[:-1]):
        return IntervalChoice(np.inf, totals[-1], totals[-1])
    return IntervalChoice(float(intervals[np.argmin(listed)]), min(listed), totals[-1])


def _within(intervals: FloatArray, terms: InspectionTerms) -> np.ndarray:
    return intervals <= terms.horizon_years * (1 + 1e-10)


def _never(terms: InspectionTerms) -> float:
    """An interval that brings no inspection."""
    return terms.horizon_years * (1 + 1e-6)
