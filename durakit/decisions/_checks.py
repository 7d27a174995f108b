"""Checks of the rates and intervals that maintenance policies share."""

import numpy as np
from numpy.typing import ArrayLike

from durakit.units import FloatArray, InputError, check, check_years

_MAX_INSPECTIONS = 10_000


def check_discount_rate(value: ArrayLike, low: float = 0) -> FloatArray:
    return check("discount_rate", value, low, 0.5, hint="Give a fraction: 4 % is 0.04.")


def check_intervals(value: ArrayLike, horizon_years: float) -> FloatArray:
    intervals = check_years("intervals_years", value, above=True)
    if not intervals.size:
        raise InputError(
            "intervals_years is empty. Give at least one interval.",
            code="empty",
            parameter="intervals_years",
        )
    if horizon_years > _MAX_INSPECTIONS * intervals.min():
        raise InputError(
            f"An interval of {intervals.min():g} years makes more than {_MAX_INSPECTIONS:,} "
            f"inspections in {horizon_years:g} years. Give a longer one.",
            code="too_large",
            parameter="intervals_years",
        )
    return intervals


def check_whole_years(name: str, value: ArrayLike) -> FloatArray:
    years = check(name, value, 1, unit="years", infinite=True)
    broken = years[years != np.floor(years)]
    if broken.size:
        raise InputError(
            f"{name} is {broken[0]:g}, but must be a whole number of years.",
            code="wrong_type",
            parameter=name,
        )
    return years
