"""The discrete renewal equation, and the expected discounted cost of a renewal process."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from durakit.decisions._checks import check_discount_rate
from durakit.decisions.costs import Costs, discount_factor
from durakit.probability._arguments import check_scalar
from durakit.units import FloatArray, check_count


@dataclass(frozen=True)
class RenewalTerms:
    """Horizon and prices. `failure_cost` is all that one failure costs, its repair included."""

    horizon_years: int = 100
    discount_rate: float = 0.04
    inspection_cost: float = 20.0
    repair_cost: float = 150.0
    failure_cost: float = 1500.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, check_scalar(name, value, 0))
        horizon = check_count("horizon_years", self.horizon_years, 1, 1000)
        object.__setattr__(self, "horizon_years", horizon)
        check_discount_rate(self.discount_rate)


def renewal_probabilities(first: FloatArray, later: FloatArray) -> FloatArray:
    """The probability of a renewal at steps 1, 2, …, from the distributions of the cycle lengths.

    The delayed renewal equation r(k) = first(k) + Σ r(j) later(k − j), as a recursive filter.
    """
    return lfilter([1.0], np.concatenate([[1.0], -later]), first) if first.size else np.zeros(0)


def renewal_costs(
    inspected: FloatArray, repaired: FloatArray, failed: FloatArray, terms: RenewalTerms
) -> FloatArray:
    """The three costs, from the probability of each event in years 1, 2, … of one cycle."""
    ends = repaired + failed
    worth = discount_factor(np.arange(ends.size + 1), terms.discount_rate)
    starts = np.concatenate([[1], renewal_probabilities(ends, ends)[:-1]]) * worth[:-1]
    # A cycle that starts in year j has the horizon less j years ahead of it.
    ahead = np.cumsum(np.array([inspected, repaired, failed]) * worth[1:], axis=1)[:, ::-1]
    return ahead @ starts * [terms.inspection_cost, terms.repair_cost, terms.failure_cost]


def stack_costs(rows: list[FloatArray], shape: tuple[int, ...]) -> Costs:
    return Costs(*np.transpose(rows).reshape(3, *shape))
