"""The project's sheet, and what each estimate earns against what the student's data could tell."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from durakit._messages import listed
from durakit._translation import later, tr
from durakit.blocks import fixed
from durakit.classroom._project import NAME
from durakit.classroom._project.reference import LONGEST, Project, project
from durakit.classroom._project.structure import BAD_ZONE, DEPLETED, FEATURES
from durakit.classroom.questions import Derived, Estimate, Given, Numbers, Sheet, Written
from durakit.units import FloatArray, fold


def project_of(given: Numbers) -> Project:
    """The project of the student who has these numbers."""
    return project(given._key)


def _names(given: Numbers) -> list[str]:
    return [zone.name for zone in project_of(given).structure.zones]


def _word(answer: Any) -> str:
    return fold(answer).strip("(). ") if isinstance(answer, str) else ""


def _one_of(options: list[str], answer: Any) -> str:
    text = tr("Answer with one of these, in quotes: {options}.", options=", ".join(options))
    return text * (_word(answer) not in options)


def _worst(given: Numbers) -> str:
    return _names(given)[project_of(given).structure.worst]


def _cause(given: Numbers) -> str:
    return project_of(given).ranked[0].feature


def _cause_credit(given: Numbers, answer: Any) -> float:
    chosen = _word(answer), _cause(given)
    # Under a depleted surface the chloride is deep too: that is half of the story.
    return 0.5 if chosen == (BAD_ZONE, DEPLETED) else float(chosen[0] == chosen[1])


def _three(answer: Any) -> bool:
    return isinstance(answer, list) and len(answer) == 3 and min(answer) >= 0


def _means_fault(given: Numbers, answer: Any) -> str:
    text = tr(
        "Answer with a list of three numbers in mm, none negative, for {zones} in that order.",
        zones=listed(_names(given)),
    )
    return text * (not _three(answer))


def _interval_fault(most: float, given: Numbers, answer: Any) -> str:
    if not _three(answer) or not answer[1] <= answer[0] <= answer[2]:
        return tr(
            "Answer with a list of three numbers, none negative: [estimate, lower end, upper "
            "end]. The estimate must lie between the two ends."
        )
    if max(answer) > most:
        return tr("A proportion cannot exceed 100 %.")
    if most == 100 and 0 < max(answer) <= 1:
        return tr("These look like fractions. Give the proportions in per cent.")
    return ""


def _near(value: float, low: float, high: float) -> float:
    """1 within the interval, falling to 0 at a quarter of its width beyond either end."""
    return float(np.clip(1 - 4 * max(low - value, value - high) / (high - low), 0, 1))


def _means(title: str, name: str) -> Estimate:
    def found(given: Numbers) -> list[FloatArray]:
        return [getattr(each, name) for each in project_of(given).findings]

    def credit(given: Numbers, answer: Any) -> float:
        # Half a millimetre lets the student round.
        pairs = zip(answer, found(given), strict=True)
        return float(np.mean([_near(x, low - 0.5, high + 0.5) for x, (_, low, high) in pairs]))

    return Estimate(
        title, _means_fault, credit, lambda given: "; ".join(_shown(x, 1) for x in found(given))
    )


def _interval(
    title: str,
    found: Callable[[Project], FloatArray],
    scale: Callable[[Numbers, Any], FloatArray],
    most: float,
) -> Estimate:
    def credit(given: Numbers, answer: Any) -> float:
        slack = np.array([0, -0.02, 0.02])  # for rounding, and for ends that coincide
        value, start, end = scale(given, answer) + slack
        _, low, high = scale(given, found(project_of(given))) + slack
        overlap = (min(end, high) - max(start, low)) / (max(end, high) - min(start, low))
        return (_near(value, low, high) + float(np.clip((overlap - 0.35) / 0.15, 0, 1))) / 2

    def expected(given: Numbers) -> str:
        return _shown(found(project_of(given)), 0)

    return Estimate(title, partial(_interval_fault, most), credit, expected, points=4)


def _life(title: str, rank: int) -> Estimate:
    # The error of an age at initiation is proportional to that age.
    def scale(given: Numbers, years: Any) -> FloatArray:
        return np.log(given.age + np.minimum(years, LONGEST))

    return _interval(title, lambda each: each.ranked[rank].life, scale, np.inf)


def _shown(values: FloatArray, decimals: int) -> str:
    value, low, high = (fixed(each, decimals) for each in values)
    return tr("{value} ({low} to {high})", value=value, low=low, high=high)


SHEET = Sheet(
    NAME,
    {
        "_key": Given("", 0, range(2**30), unit=""),
        "age": Derived(later("Age (years)"), lambda g: project_of(g).structure.site.age, unit=""),
        "zones": Derived(later("Zones, in order"), lambda g: ", ".join(_names(g)), unit=""),
    },
    {
        "1": Estimate(
            later("The worst zone"),
            lambda given, answer: _one_of(_names(given), answer),
            lambda given, answer: float(_word(answer) == _worst(given)),
            _worst,
        ),
        "2": Estimate(
            later("What sets it apart"),
            lambda _, answer: _one_of(list(FEATURES), answer),
            _cause_credit,
            _cause,
        ),
        "3": _means(later("Mean covers (mm)"), "cover"),
        "4": _means(later("Mean carbonation depths (mm)"), "front"),
        "5": _interval(
            later("Area corroding in the worst zone (%)"),
            lambda each: each.ranked[0].share,
            lambda _, percent: np.array(percent) / 100,
            100,
        ),
        "6": _life(later("Remaining life of the second-worst zone (years)"), 1),
        "7": _life(later("Remaining life of the best zone (years)"), 2),
        "8": Written(later("The data"), (), 4),
        "9": Written(later("The diagnosis"), (), 5),
        "10": Written(later("The repair scheme"), (), 7),
        "11": Written(later("The letter to the owner"), (), 4),
    },
)
