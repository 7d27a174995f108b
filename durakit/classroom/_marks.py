"""The outcome of a marking."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from durakit.classroom.judging import Verdict
from durakit.classroom.questions import Numbers, Sheet
from durakit.data.roster import Student


@dataclass(frozen=True)
class Mark:
    """One student's sheet: the answer to each question, and the verdict on it."""

    file: str
    given: Numbers
    answers: dict[str, Any]
    verdicts: dict[str, Verdict]

    @property
    def points(self) -> float:
        """The points earned."""
        return sum(verdict.points for verdict in self.verdicts.values())


@dataclass(frozen=True)
class Problem:
    """Something for the teacher to look at. Student, sheet or file is empty where unknown."""

    kind: str
    student: str
    sheet: str
    file: str
    detail: str


@dataclass(frozen=True)
class Marking:
    """A class's marks, by student's id and sheet's name. `kept` are copies of edited files."""

    seed: int
    students: Sequence[Student]
    sheets: dict[str, Sheet]
    marks: dict[tuple[str, str], Mark] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)
