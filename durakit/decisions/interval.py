"""Which interval between inspections to advise, and whether to inspect at all."""

import numpy as np
from numpy.typing import ArrayLike

from durakit.decisions._checks import check_intervals
from durakit.decisions._interval_choice import (
    IntervalChoice,
    interval_of_never,
    pays,
    within_horizon,
)
from durakit.decisions._life import Life
from durakit.decisions.inspection import InspectionTerms, expected_costs

__all__ = ["IntervalChoice", "choose_interval", "cost_of_never", "pays"]


def cost_of_never(life: Life, terms: InspectionTerms, *, first_life: Life | None = None) -> float:
    """The expected cost without inspection or repair: all damage is paid for at the horizon."""
    return float(expected_costs(life, interval_of_never(terms), terms, first_life=first_life).total)


def choose_interval(
    life: Life,
    intervals_years: ArrayLike,
    terms: InspectionTerms,
    *,
    first_life: Life | None = None,
) -> IntervalChoice:
    """The cheapest of the intervals that bring at least one inspection.

    >>> from durakit.probability.distributions import normal
    >>> print(choose_interval(normal(40, 8), [2, 5, 10], InspectionTerms(horizon_years=60)).pays)
    True
    """
    intervals = check_intervals(intervals_years, terms.horizon_years).ravel()
    intervals = np.append(intervals[within_horizon(intervals, terms)], interval_of_never(terms))
    *totals, never = expected_costs(life, intervals, terms, first_life=first_life).total.tolist()
    if not totals:
        return IntervalChoice(np.inf, never, never)
    return IntervalChoice(float(intervals[np.argmin(totals)]), min(totals), never)
