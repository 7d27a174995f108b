"""The results of a marking: each student's marks, and the problems to look at."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from durakit._translation import later
from durakit.classroom._records import answer_text
from durakit.classroom.judging import Verdict
from durakit.classroom.questions import Numbers, Question, Sheet, Written
from durakit.data.roster import Student

WHOLE = "all"  # in place of a question's label: the sheet as a whole

# The name of each problem, by its code. It is stored in marks.csv, and translated where shown.
_PROBLEMS = {
    "missing": later("missing"),
    "corrupt": later("corrupt"),
    "not_a_sheet": later("not a sheet"),
    "later_format": later("later format"),
    "unknown_sheet": later("unknown sheet"),
    "unknown_student": later("unknown student"),
    "other_numbers": later("other numbers"),
    "two_students": later("two students"),
    "renamed": later("renamed"),
    "no_sender": later("no sender"),
    "unsure_sender": later("unsure sender"),
    "other_id": later("other id"),
    "same_work": later("same work"),
    "duplicate": later("duplicate"),
    "never_run": later("never run"),
    "partly_run": later("partly run"),
    "mixed_formats": later("mixed formats"),
    "earlier_format": later("earlier format"),
    "answer_changed": later("answer changed"),
    "unused_entry": later("unused entry"),
    "to_mark": later("to mark"),
    "table_open": later("table open"),
}


@dataclass(frozen=True)
class Entry:
    """A teacher's mark and comment. `out_of` and `seen`, a digest of the answer, are its row's."""

    mark: float | None = None
    comment: str = ""
    out_of: float | None = None
    seen: str = ""


@dataclass(frozen=True)
class Mark:
    """One student's sheet: the answer to each question, and the verdict on it.

    `sheet` is at the student's format, `entries` are the teacher's by label, and `counted` are
    the open questions that count. A sheet that only the teacher marked has no verdicts.
    """

    file: str
    given: Numbers
    answers: dict[str, Any]
    verdicts: dict[str, Verdict]
    sheet: Sheet = field(default=Sheet("", {}, {}), repr=False)
    entries: dict[str, Entry] = field(default_factory=dict)
    counted: frozenset[str] = frozenset()

    @cached_property
    def _texts(self) -> dict[str, str]:
        """Each answer as the tables show it."""
        return {label: answer_text(self.answers.get(label)) for label in self.verdicts}

    def entered(self, label: str) -> float | None:
        """The teacher's mark for a question, if there is one."""
        return self.entries.get(label, Entry()).mark

    def earned(self, label: str) -> float:
        """The points for a question: the teacher's, or else the automatic ones."""
        entered = self.entered(label)
        return self.verdicts[label].points if entered is None else entered

    @property
    def waiting(self) -> list[str]:
        """The open questions that count, and whose answer the teacher has yet to mark."""
        return [
            label
            for label, verdict in self.verdicts.items()
            if label in self.counted and verdict.state == "written"
            if self.entered(label) is None and self.entered(WHOLE) is None
        ]

    @property
    def out_of(self) -> float:
        """Full marks. An answer that waits for the teacher does not count against the student."""
        if self.entered(WHOLE) is not None and (stated := self.entries[WHOLE].out_of):
            return stated
        return full_marks(self.sheet, self.counted - set(self.waiting))

    @property
    def points(self) -> float:
        """The points earned."""
        whole = self.entered(WHOLE)
        return round(sum(map(self.earned, self.verdicts)), 6) if whole is None else whole


def worth(question: Question) -> float:
    """The most that a teacher can give for a question."""
    return question.worth if isinstance(question, Written) else question.points


def full_marks(sheet: Sheet, counted: Collection[str]) -> float:
    """A sheet's total with these open questions."""
    return sum(worth(q) if label in counted else q.points for label, q in sheet.questions.items())


@dataclass(frozen=True)
class Problem:
    """Something for the teacher to look at. Student, sheet or file is empty where unknown.

    `code` says to a program what `kind` says to the teacher.
    """

    kind: str
    student: str
    sheet: str
    file: str
    detail: str
    code: str = ""


@dataclass(frozen=True)
class Change:
    """A mark that differs from the last marking. None is no mark, and question "all" the sheet.

    `code` says to a program what `why` says to the teacher.
    """

    student: str
    sheet: str
    question: str
    before: float | None
    after: float | None
    why: str
    code: str


@dataclass(frozen=True)
class Marking:
    """A class's marks, by student's id and sheet's name. `kept` are copies of edited files.

    `sheets` are at the format that most of the class has, and `counted` holds the open questions
    that count on each. `comments` are the teacher's on whole sheets, marked or not. `changes`
    are the marks that differ from the last marking into the same folder.
    """

    seed: int
    students: Sequence[Student]
    sheets: dict[str, Sheet]
    marks: dict[tuple[str, str], Mark] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)
    scale: float | None = None
    counted: dict[str, frozenset[str]] = field(default_factory=dict)
    comments: dict[tuple[str, str], str] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)

    def _report(self, code: str, student: str, sheet: str, file: str, detail: str) -> None:
        self.problems.append(Problem(_PROBLEMS[code], student, sheet, file, detail, code))

    def out_of(self, name: str, student: str | None = None) -> float:
        """A sheet's full marks for a student, or for the class."""
        if student is not None and (mark := self.marks.get((student, name))):
            return mark.out_of
        return full_marks(self.sheets[name], self.counted.get(name, ()))

    def total(self, student: str) -> tuple[float | None, float]:
        """A student's points on all sheets, or None if none is marked; and their full marks."""
        marks = [self.marks[student, n] for n in self.sheets if (student, n) in self.marks]
        full = sum(self.out_of(name, student) for name in self.sheets)
        return round(sum(mark.points for mark in marks), 6) if marks else None, full


def scaled(points: float | None, out_of: float, scale: float, places: int = 2) -> float | None:
    """A mark on another scale. A half rounds up, as it does by hand."""
    if points is None or not out_of:
        return None
    return round(scale * points / out_of + 1e-9, places)
