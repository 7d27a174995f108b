"""The project's sheet, and what each estimate earns against what the student's data could tell."""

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
    return project_of(given).structure.feature  # which the survey is sure to show


def _cause_credit(given: Numbers, answer: Any) -> float:
    chosen = _word(answer), _cause(given)
    # Under a depleted surface the chloride is deep too: that is half of the story.
    return 0.5 if chosen == (BAD_ZONE, DEPLETED) else float(chosen[0] == chosen[1])


def _is_list(answer: Any, size: int) -> bool:
    return isinstance(answer, list) and len(answer) == size and min(answer) >= 0


def _means_fault(given: Numbers, answer: Any) -> str:
    text = tr(
        "Answer with a list of three numbers in mm, none negative, for {zones} in that order.",
        zones=listed(_names(given)),
    )
    return text * (not _is_list(answer, 3))


def _state_fault(_: Numbers, answer: Any) -> str:
    if not _is_list(answer, 6):
        return tr(
            "Answer with six numbers, none negative: [estimate, lower end, upper end] for the area "
            "corroding, and the same for the remaining life."
        )
    if not all(low <= value <= high for value, low, high in (answer[:3], answer[3:])):
        return tr("Give each estimate first, then the lower and the upper end of its interval.")
    return tr("A proportion cannot exceed 100 %.") * (answer[2] > 100)


def _near(value: float, low: float, high: float) -> float:
    """1 within the interval, falling to 0 at an eighth of its width beyond either end."""
    return float(np.clip(1 - 8 * max(low - value, value - high) / (high - low), 0, 1))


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


def _state(title: str, zone: int) -> Estimate:
    """A zone's area corroding and remaining life, each with its interval."""

    def credit(given: Numbers, answer: Any) -> float:
        def scaled(share: Any, life: Any) -> FloatArray:
            # The error of an age at initiation is proportional to that age.
            rows = [np.array(share) / 100, np.log(given.age + np.minimum(life, LONGEST))]
            return np.array(rows) + [0, -0.02, 0.02]  # for rounding, and for ends that coincide

        found = project_of(given).findings[zone]
        theirs, ours = scaled(answer[:3], answer[3:]), scaled(found.share, found.life)
        near = min(_near(theirs[row, 0], *ours[row, 1:]) for row in (0, 1))
        # Past the limit the life is 0, and before it the area is nearly 0: judge the other one.
        row = int(found.life[0] > 0)
        (_, start, end), (_, low, high) = theirs[row], ours[row]
        overlap = (min(end, high) - max(start, low)) / (max(end, high) - min(start, low))
        return near * (1 + float(np.clip((overlap - 0.4) / 0.1, 0, 1))) / 2

    def expected(given: Numbers) -> str:
        found = project_of(given).findings[zone]
        return tr("{share} %; {life} years", share=_shown(found.share), life=_shown(found.life))

    return Estimate(title, _state_fault, credit, expected, points=4)


def _shown(values: FloatArray, decimals: int = 0) -> str:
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
        "5": _state(later("The state of the first zone"), 0),
        "6": _state(later("The state of the second zone"), 1),
        "7": _state(later("The state of the third zone"), 2),
        "8": Written(later("The data"), (), 4),
        "9": Written(later("The diagnosis"), (), 5),
        "10": Written(later("The repair scheme"), (), 7),
        "11": Written(later("The letter to the owner"), (), 4),
    },
)
