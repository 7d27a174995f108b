"""What can be said for a fact of any answer, from how it stands to the right one.

Several mistakes give each of these, so the advice states the relation and names no cause.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.units import DAYS_PER_YEAR, SECONDS_PER_DAY, SECONDS_PER_YEAR

# Each unit's size, among the neighbours that differ from it by more than a power of ten.
_FAMILIES: tuple[dict[str, float], ...] = (
    {later("years"): SECONDS_PER_YEAR, later("days"): SECONDS_PER_DAY, later("seconds"): 1},
    {"m²/s": 1, "cm²/s": 1e-4, "mm²/s": 1e-6, "10⁻¹² m²/s": 1e-12, "10⁻⁴ cm²/s": 1e-8}
    | {later("mm²/year"): 1e-6 / SECONDS_PER_YEAR, later("m²/year"): 1 / SECONDS_PER_YEAR},
    {later("mm/√year"): 1.0, later("mm/√day"): DAYS_PER_YEAR**0.5},
    {later("mm/year"): 1.0, later("mm/day"): DAYS_PER_YEAR},
)
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
PART = 0.5  # of the points, for right working in another unit or order


@dataclass(frozen=True)
class Diagnosis:
    """What is wrong with an answer, and the share of the points that it earns.

    It `is_listed` if one of the question's own mistakes gives the answer.
    """

    code: str
    name: str
    advice: str
    credit: float = 0.0
    is_listed: bool = False


Relation = tuple[Callable[[], Diagnosis], Callable[[Any], Any]]

END_LOST = Diagnosis("an_end_point_lost", later("an end point missing"), "")
END_ADDED = Diagnosis("an_end_point_too_many", later("an end point too many"), "")


def relations(roles: frozenset[str], unit: str, power: int) -> Iterator[Relation]:
    """Each with what it makes of the right value. `power` is the answer's nearest power of ten.

    A diagnosis is worded only once it fits, since wording takes longer than trying.
    """
    if 0 < abs(power) < 30:
        yield lambda: _power_of_ten(power), _times(10.0**power)
    family = next((each for each in _FAMILIES if unit in each), {})
    for other in family:
        if abs(np.log10(ratio := family[unit] / family[other]) - power) > 1e-9 and other != unit:
            yield lambda other=other: _other_unit(other, unit), _times(ratio)  # type: ignore[misc]
    yield _worded(_TWICE), _times(2)
    yield _worded(_HALF), _times(0.5)
    yield _worded(_SIGN), np.negative
    yield _worded(_RECIPROCAL), lambda x: 1 / x
    if unit in ("", "fraction"):
        yield _worded(_OPPOSITE), lambda x: np.where(abs(x - 0.5) <= 0.5, 1 - x, np.nan)
    if not roles.isdisjoint(("standard_deviation", "variance")):
        yield _worded(_SQUARED), np.square
        yield _worded(_ROOTED), np.sqrt


_TWICE = Diagnosis(
    "twice_too_large",
    later("twice the right value"),
    later("Your value is twice the right one."),
)
_HALF = Diagnosis(
    "half_the_value",
    later("half the right value"),
    later("Your value is half the right one."),
)
_SIGN = Diagnosis(
    "the_wrong_sign",
    later("the wrong sign"),
    later("The magnitude is right, but the sign is wrong."),
)
_RECIPROCAL = Diagnosis(
    "a_ratio_upside_down",
    later("the reciprocal"),
    later("Your value is the reciprocal of what is asked."),
)
_OPPOSITE = Diagnosis(
    "the_opposite_event",
    later("one minus the right value"),
    later("Your value is one minus what is asked."),
)
_SQUARED = Diagnosis(
    "variance_for_standard_deviation",
    later("the square of the right value"),
    later("Your value is the square of what is asked, as a variance is of a standard deviation."),
    PART,
)
_ROOTED = Diagnosis(
    "standard_deviation_for_variance",
    later("the root of the right value"),
    later("Your value is the square root of what is asked."),
)


def _worded(fact: Diagnosis) -> Callable[[], Diagnosis]:
    return lambda: Diagnosis(fact.code, tr(fact.name), tr(fact.advice), fact.credit)


def _times(factor: float) -> Callable[[Any], Any]:
    return lambda value: factor * value


def _power_of_ten(power: int) -> Diagnosis:
    size = abs(power)
    factor = plain(10**size) if size < 4 else "10" + str(size).translate(_RAISED)
    advice = (
        later("Your value is {factor} times too large. Check the units and the constants.")
        if power > 0
        else later("Your value is {factor} times too small. Check the units and the constants.")
    )
    return Diagnosis("power_of_ten", tr("a power of ten"), tr(advice, factor=factor), PART)


def _other_unit(used: str, due: str) -> Diagnosis:
    units = {"used": tr(used), "due": tr(due)}
    return Diagnosis(
        "_".join([*used.split(), "for", *due.split()]),
        tr("{used} instead of {due}", **units),
        tr("Your value would be right in {used}, but the question asks for {due}.", **units),
        PART,
    )
