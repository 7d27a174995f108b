"""Discounting, and the expected costs that every maintenance policy is judged by."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from durakit._translation import later
from durakit.decisions._checks import check_discount_rate
from durakit.units import FloatArray, check, check_years

# PIARC committee C9 (2003), as Bastidas-Arteaga (2013) quotes it: the lowest and highest rate that
# each body uses for road projects, and the period in years that it considers.
DISCOUNT_RATES = {
    later("Australia"): (0.06, 0.07, later("20 to 30")),
    later("Canada"): (0.05, 0.10, later("20 to 50")),
    later("Czech Republic"): (0.07, 0.07, later("20 to 30")),
    later("Denmark"): (0.06, 0.07, "30"),
    later("France"): (0.08, 0.08, "30"),
    later("Germany"): (0.03, 0.03, later("variable")),
    later("Hungary"): (0.06, 0.06, "30"),
    later("Italy"): (0.05, 0.05, later("not given")),
    later("Japan"): (0.04, 0.04, "40"),
    later("Mexico"): (0.12, 0.12, "30"),
    later("Netherlands"): (0.04, 0.04, "30"),
    later("New Zealand"): (0.10, 0.10, "25"),
    later("Norway"): (0.05, 0.05, "25"),
    later("Portugal"): (0.03, 0.03, later("20 to 30")),
    later("South Africa"): (0.08, 0.08, later("20 to 40")),
    later("Sweden"): (0.04, 0.04, later("15 to 60")),
    later("United Kingdom"): (0.035, 0.035, "30"),
    later("United States"): (0.03, 0.07, later("variable")),
    later("European Commission"): (0.05, 0.05, later("not given")),
    later("World Bank, developing countries"): (0.10, 0.12, later("not given")),
}


@dataclass(frozen=True)
class Costs:
    """Present values in the currency of the prices: one for each policy, or for each history."""

    inspection: FloatArray
    repair: FloatArray
    failure: FloatArray

    @property
    def total(self) -> FloatArray:
        """The sum of the three."""
        return self.inspection + self.repair + self.failure


def discount_factor(years: ArrayLike, discount_rate: ArrayLike) -> FloatArray:
    """What 1 paid in `years` is worth today: (1 + r)^−t. A rate net of inflation may be negative.

    >>> print(f"{discount_factor(40, 0.04):.4f}")
    0.2083
    """
    return (1 + check_discount_rate(discount_rate, -0.5)) ** -check_years("years", years)


def net_rate(discount_rate: ArrayLike, inflation_rate: ArrayLike) -> FloatArray:
    """The rate that discounts a cost given at today's prices: (1 + r)/(1 + i) − 1.

    Parameters
    ----------
    discount_rate : array_like
        Discount rate, as a fraction per year.
    inflation_rate : array_like
        Inflation rate, as a fraction per year.

    Returns
    -------
    ndarray
        Net discount rate, as a fraction per year.

    Examples
    --------
    >>> print(f"{net_rate(0.02, 0.018):.5f}")
    0.00196
    """
    hint = later("Give a fraction: 2 % is 0.02.")
    inflation = check("inflation_rate", inflation_rate, -0.05, 0.2, hint=hint)
    return (1 + check("discount_rate", discount_rate, -0.05, 0.4, hint=hint)) / (1 + inflation) - 1
