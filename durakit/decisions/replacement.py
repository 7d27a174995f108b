"""The failure rate, and replacement at a fixed age (Barlow and Proschan 1965).

Here, unlike in `inspection`, a failure shows itself and is mended at the end of its year. Time
runs in whole years, each renewal makes the member as new, and the clock of its policy starts again.
Whatever falls at the horizon is paid. `markov` and `degradation` keep the same rules, so that their
costs compare.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from durakit.decisions._life import _checked, _damaged, _Life
from durakit.decisions.costs import Costs, _check_rate, _renewals, discount_factor
from durakit.probability.distributions import _number
from durakit.units import FloatArray, InputError, check, check_count, check_years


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
            object.__setattr__(self, name, _number(name, value, 0))
        horizon = check_count("horizon_years", self.horizon_years, 1, 1000)
        object.__setattr__(self, "horizon_years", horizon)
        _check_rate(self.discount_rate)


def failure_rate(life: _Life, ages_years: ArrayLike) -> FloatArray:
    """The probability that a member sound at each age fails within the next year.

    NaN at an age that almost no member reaches.

    >>> from durakit.probability.distributions import normal
    >>> print(f"{failure_rate(normal(40, 8), 40):.4f}")
    0.0995
    """
    law, ages = _checked("life", life), check_years("ages_years", ages_years)
    failed = _damaged(law, ages)
    return (_damaged(law, ages + 1) - failed) / np.where(failed < 1 - 1e-9, 1 - failed, np.nan)


def age_replacement_costs(life: _Life, ages_years: ArrayLike, terms: RenewalTerms) -> Costs:
    """Expected costs of renewing at each age, or at failure if sooner. inf waits for failure."""
    ages = _whole_years("ages_years", ages_years)
    years = np.arange(1.0, terms.horizon_years + 1)
    failed = _damaged(_checked("life", life), years)
    failing, never = np.diff(failed, prepend=0), np.zeros(years.size)
    rows = [
        _cycle_costs(never, (years == age) * (1 - failed), (years <= age) * failing, terms)
        for age in ages.flat
    ]
    return _stacked(rows, ages.shape)


def _cycle_costs(
    inspected: FloatArray, repaired: FloatArray, failed: FloatArray, terms: RenewalTerms
) -> FloatArray:
    """The three costs, from the probability of each event in years 1, 2, … of one cycle."""
    ends = repaired + failed
    worth = discount_factor(np.arange(ends.size + 1), terms.discount_rate)
    starts = np.concatenate([[1], _renewals(ends, ends)[:-1]]) * worth[:-1]
    # A cycle that starts in year j has the horizon less j years ahead of it.
    ahead = np.cumsum(np.array([inspected, repaired, failed]) * worth[1:], axis=1)[:, ::-1]
    return ahead @ starts * [terms.inspection_cost, terms.repair_cost, terms.failure_cost]


def _stacked(rows: list[FloatArray], shape: tuple[int, ...]) -> Costs:
    return Costs(*np.transpose(rows).reshape(3, *shape))


def _whole_years(name: str, value: ArrayLike) -> FloatArray:
    years = check(name, value, 1, unit="years", infinite=True)
    broken = years[years != np.floor(years)]
    if broken.size:
        raise InputError(
            f"{name} is {broken[0]:g}, but must be a whole number of years.",
            code="wrong_type",
            parameter=name,
        )
    return years
