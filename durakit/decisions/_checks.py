"""Checks of the rates and intervals that maintenance policies share."""

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import later, tr
from durakit.blocks import fixed, plain
from durakit.units import FloatArray, InputError, check, check_years

_MAX_INSPECTIONS = 10_000


def check_discount_rate(value: ArrayLike, low: float = 0) -> FloatArray:
    return check("discount_rate", value, low, 0.5, hint=later("Give a fraction: 4 % is 0.04."))


def check_intervals(value: ArrayLike, horizon_years: float) -> FloatArray:
    intervals = check_years("intervals_years", value, above=True)
    if not intervals.size:
        raise InputError(
            tr("intervals_years is empty. Give at least one interval."),
            code="empty",
            parameter="intervals_years",
        )
    if horizon_years > _MAX_INSPECTIONS * intervals.min():
        raise InputError(
            tr(
                "An interval of {interval} years gives more than {limit} inspections in {horizon} "
                "years. Give a longer one.",
                interval=plain(intervals.min()),
                limit=fixed(_MAX_INSPECTIONS),
                horizon=plain(horizon_years),
            ),
            code="too_large",
            parameter="intervals_years",
        )
    return intervals


def check_whole_years(name: str, value: ArrayLike) -> FloatArray:
    years = check(name, value, 1, unit="years", infinite=True)
    broken = years[years != np.floor(years)]
    if broken.size:
        raise InputError(
            tr(
                "{name} is {value}, but must be a whole number of years.",
                name=name,
                value=plain(broken[0]),
            ),
            code="wrong_type",
            parameter=name,
        )
    return years
