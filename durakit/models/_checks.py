"""Range checks of the arguments that several models share."""

import numpy as np
from numpy.typing import ArrayLike

from durakit._quantities import CEMENT
from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.models._ranges import warn_unless_tail
from durakit.units import FloatArray, check


def check_cement(value: ArrayLike) -> FloatArray:
    return check("cement_kg_m3", value, CEMENT.low, CEMENT.high, unit=CEMENT.unit)


def check_water_cement(value: ArrayLike, name: str = "water_cement") -> FloatArray:
    return check(name, value, 0.1, 1.5, hint=later("Give a ratio, such as 0.55."))


def check_curing(value: ArrayLike) -> FloatArray:
    return check("curing_days", value, 0, 1000, unit="days", above=True)


def credited_curing_days(curing_days: ArrayLike, longest_days: float, source: str) -> FloatArray:
    """The curing time, capped where the table of `source` ends. It warns outside that table."""
    days, longest = check_curing(curing_days), float(check("longest_days", longest_days, 1))
    why = tr(
        "The table of {source} ends there, so longer curing counts as {days} days.",
        source=source,
        days=plain(longest),
    )
    if np.any(days < 1) and np.median(days) < 7:
        why = tr(
            "The effect of shorter curing is extrapolated from the table of {source}.",
            source=source,
        )
    warn_unless_tail("curing_days", days, 1, longest, why, code="curing_outside_range")
    return np.minimum(days, longest)


def check_exponent(value: ArrayLike) -> FloatArray:
    return check("exponent", value, 0, 1)


def check_initiation(value: ArrayLike) -> FloatArray:
    return check("initiation_years", value, 0, unit="years", infinite=True)


def check_rate(value: ArrayLike) -> FloatArray:
    return check("rate_ua_cm2", value, 0, 10_000, unit="µA/cm²")


def check_bar(value: ArrayLike) -> FloatArray:
    return check("bar_diameter_mm", value, 1, 200, unit="mm")


def check_strength(value: ArrayLike) -> FloatArray:
    hint = later("Is it in Pa or psi?")
    return check("strength_mpa", value, 0, 300, unit="MPa", above=True, hint=hint)
