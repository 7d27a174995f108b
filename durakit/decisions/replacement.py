"""The failure (hazard) rate, and age replacement (Barlow and Proschan 1965).

Here, unlike in `inspection`, a failure shows itself and is repaired at the end of its year. Time
runs in whole years, each renewal makes the member as new, and the clock of its policy starts again.
Whatever falls at the horizon is paid. `markov` and `degradation` keep the same rules, so that their
costs compare.
"""

import numpy as np
from numpy.typing import ArrayLike

from durakit.decisions._checks import check_whole_years
from durakit.decisions._life import Life, check_life, life_cdf
from durakit.decisions._renewal import (
    RenewalTerms,
    renewal_costs,
    stack_costs,
)
from durakit.decisions.costs import Costs
from durakit.units import FloatArray, check_years

__all__ = ["RenewalTerms", "age_replacement_costs", "failure_rate"]


def failure_rate(life: Life, ages_years: ArrayLike) -> FloatArray:
    """The probability that a member sound at each age fails within the next year.

    NaN at an age that almost no member reaches.

    >>> from durakit.probability.distributions import normal
    >>> print(f"{failure_rate(normal(40, 8), 40):.4f}")
    0.0995
    """
    law, ages = check_life("life", life), check_years("ages_years", ages_years)
    failed = life_cdf(law, ages)
    return (life_cdf(law, ages + 1) - failed) / np.where(failed < 1 - 1e-9, 1 - failed, np.nan)


def age_replacement_costs(life: Life, ages_years: ArrayLike, terms: RenewalTerms) -> Costs:
    """Expected costs of renewing at each age, or at failure if sooner. inf waits for failure."""
    ages = check_whole_years("ages_years", ages_years)
    years = np.arange(1.0, terms.horizon_years + 1)
    failed = life_cdf(check_life("life", life), years)
    failing, never = np.diff(failed, prepend=0), np.zeros(years.size)
    rows = [
        renewal_costs(never, (years == age) * (1 - failed), (years <= age) * failing, terms)
        for age in ages.flat
    ]
    return stack_costs(rows, ages.shape)
