"""Discounting, and the expected costs that every maintenance policy is judged by."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from durakit.decisions._checks import check_discount_rate
from durakit.units import FloatArray, check, check_years

# PIARC committee C9 (2003), as Bastidas-Arteaga (2013) quotes it: the lowest and highest rate that
# each body uses for road projects, and the period in years that it considers.
DISCOUNT_RATES = {
    "Australia": (0.06, 0.07, "20 to 30"),
    "Canada": (0.05, 0.10, "20 to 50"),
    "Czech Republic": (0.07, 0.07, "20 to 30"),
    "Denmark": (0.06, 0.07, "30"),
    "France": (0.08, 0.08, "30"),
    "Germany": (0.03, 0.03, "variable"),
    "Hungary": (0.06, 0.06, "30"),
    "Italy": (0.05, 0.05, "not given"),
    "Japan": (0.04, 0.04, "40"),
    "Mexico": (0.12, 0.12, "30"),
    "Netherlands": (0.04, 0.04, "30"),
    "New Zealand": (0.10, 0.10, "25"),
    "Norway": (0.05, 0.05, "25"),
    "Portugal": (0.03, 0.03, "20 to 30"),
    "South Africa": (0.08, 0.08, "20 to 40"),
    "Sweden": (0.04, 0.04, "15 to 60"),
    "United Kingdom": (0.035, 0.035, "30"),
    "United States": (0.03, 0.07, "variable"),
    "European Commission": (0.05, 0.05, "not given"),
    "World Bank, developing countries": (0.10, 0.12, "not given"),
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

    >>> print(f"{net_rate(0.02, 0.018):.5f}")
    0.00196
    """
    hint = "Give a fraction: 2 % is 0.02."
    inflation = check("inflation_rate", inflation_rate, -0.05, 0.2, hint=hint)
    return (1 + check("discount_rate", discount_rate, -0.05, 0.4, hint=hint)) / (1 + inflation) - 1
