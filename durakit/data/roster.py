"""A class's roster, typed or as Canvas, Moodle or Blackboard exports it."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from durakit._messages import Message
from durakit._translation import tr, trn
from durakit.data import _roster_words as words
from durakit.data import _rows
from durakit.data._student_ids import Student, id_text
from durakit.data.cells import CELL
from durakit.data.table import Columns, Reading, Table, read_table
from durakit.units import fold

__all__ = ["Roster", "Student", "read_roster"]

_COLUMNS: Columns = {kind: (pattern,) for kind, pattern in words.IDS.items()} | words.NAMES


@dataclass(frozen=True)
class Roster:
    """The students of a class, in the table's order."""

    students: tuple[Student, ...]
    reading: Reading


def read_roster(file: str | Path) -> Roster:
    """Read a table with a column of ids, such as `id`, `student id`, `login` or `matricule`.

    A student whose cell is empty takes their id from the next best column.
    """
    table = read_table(file, _COLUMNS, list(words.IDS), numeric=False)
    notes = (re.match(r"#(\s|$)|```", next(filter(None, row), "#")) for _, row in table.rows)
    table.leave_out(map(bool, notes), Message("note", tr("a comment")))
    _leave_out_non_students(table)
    columns = _id_columns(table)
    blanks = {column: _blanks(table, column) for column in columns}
    named = _name_columns(table, columns)
    students, sources = [], []
    seen: dict[str, int] = {}
    for index, (_, row) in enumerate(table.rows):
        own = {c: id_text(row[c]) for c in columns if id_text(row[c]) not in blanks[c]}
        column, student = next(iter(own.items()), (columns[0], ""))
        if problem := _problem(student):
            raise table.cell_error(index, column, problem, code=problem.code)
        # Windows and macOS would give "ab" and "AB" one folder.
        first = seen.setdefault(student.casefold(), index)
        if first != index:
            repeated = tr(
                "{cell} is also the id in row {row}. Give each student their own.",
                cell=CELL,
                row=table.rows[first][0],
            )
            raise table.cell_error(index, column, repeated, code="repeated_name")
        name = " ".join(" ".join(row[c] for c in named).split())
        identifiers = tuple(dict.fromkeys(each for each in own.values() if not _problem(each)))
        cells = tuple(zip(table.headers, map(str, row), strict=True))
        students.append(Student(student, name, identifiers, cells))
        sources.append(column)
    _log_sources(table, columns, sources)
    return Roster(tuple(students), table.reading())


def _id_columns(table: Table) -> list[int]:
    """Every column that identifies students, best first."""
    found = {
        # Of two that rank alike, the one that outlasts an assignment.
        kind: sorted(table.find_all(kind), key=lambda column: _is_participant(table, column))
        for kind in words.IDS
    }
    ranked = list(dict.fromkeys(column for each in found.values() for column in each))
    # Below a better column, "Student" holds names, and a name must not stand in for an id.
    people = {column for kind in words.PEOPLE for column in found[kind]} - {ranked[0]}
    columns = [column for column in ranked if column not in people]
    return columns if any(any(table.texts(column)) for column in columns) else ranked


def _is_participant(table: Table, column: int) -> bool:
    return all(re.fullmatch(words.PARTICIPANT, fold(text)) for text in table.texts(column))


def _blanks(table: Table, column: int) -> set[str]:
    """What stands for "none" in a column. A lone "NA" may be somebody's initials."""
    counts = Counter(map(id_text, table.texts(column)))
    marks = (text for text in counts if re.fullmatch(r"[-–—?0]|n/?a|none|null", text.lower()))
    return {"", *(text for text in marks if counts[text] > 1)}


def _name_columns(table: Table, id_columns: list[int]) -> list[int]:
    full, first, last, second = (
        [column for column in table.find_all(quantity) if column not in id_columns][:1]
        for quantity in words.NAMES
    )
    # Beside a first name, a column called "name" is the family name.
    if first and (last or not full or re.fullmatch(words.BARE_NAME, table.names[full[0]])):
        return first + (last or full) + second
    return full or last + second


def _leave_out_non_students(table: Table) -> None:
    ids = _id_columns(table)
    names = _name_columns(table, ids)
    canvas = "sis login id" in table.names  # not translated

    def cell(row: list[str], header: str) -> str:
        return row[table.names.index(header)] if header in table.names else ""

    def is_heading(row: list[str]) -> bool:
        if any(row[c] for c in ids):
            return False
        labelled = any(re.fullmatch(words.CANVAS_HEADINGS, fold(each)) for each in row)
        return labelled or (canvas and not any(row[c] for c in names))

    def is_total(row: list[str]) -> bool:
        known = [fold(row[c]) for c in ids + names if row[c]]
        label = fold(next(filter(None, row)))
        labels = [each for each in known or [label] if re.fullmatch(words.TOTAL, each)]
        counts = (re.fullmatch(r"\d{1,3}( \w+)?", each) for each in known if each not in labels)
        return bool(labels) and all(counts)

    def is_trial(row: list[str]) -> bool:
        if any(row[c].lower().endswith("_previewuser") for c in ids):
            return True
        if not canvas or cell(row, "sis user id"):  # not translated
            return False
        # Canvas gives its test student a hash for a login, and a name in the teacher's language.
        name = fold(" ".join(row[c] for c in names))
        made_up = re.fullmatch(r"[0-9a-f]{12,}|", cell(row, "sis login id"))  # not translated
        return bool(made_up and re.fullmatch(words.TEST_STUDENT, name))

    for test, why in (
        (is_heading, Message("gradebook_heading", tr("a heading of the gradebook"))),
        (is_total, _rows.SUMMARY),
        (is_trial, Message("test_student", tr("the learning platform's test student"))),
    ):
        table.leave_out([test(row) for _, row in table.rows], why)


def _log_sources(table: Table, columns: list[int], sources: list[int]) -> None:
    used = [column for column in columns if column in sources]
    table.log("id", used[0])
    if used[0] != columns[0]:
        table.remark(
            "empty_id_column",
            tr("Column {header} is empty.", header=repr(table.headers[columns[0]])),
        )
    for column in used[1:]:
        rows = [str(n) for (n, _), each in zip(table.rows, sources, strict=True) if each == column]
        table.remark(
            "id_from_other_column",
            trn(
                "Where {first} is empty, the id is from {second}: row {rows}.",
                "Where {first} is empty, the id is from {second}: rows {rows}.",
                len(rows),
                first=repr(table.headers[used[0]]),
                second=repr(table.headers[column]),
                rows=", ".join(rows),
            ),
        )
    if _is_participant(table, used[0]):
        table.remark(
            "moodle_participants",
            tr(
                "Moodle gives its participants new numbers for each assignment. Mark with the "
                "same roster that you used to hand out the sheets."
            ),
        )


def _problem(student: str) -> Message | None:
    if not student:
        return Message(
            "empty_cell", tr("The cell is empty. Give the student an id, or remove the row.")
        )
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", student):
        return Message(
            "lost_digits",
            tr(
                "{cell} has lost digits to a spreadsheet. Format the column as text and enter it "
                "again.",
                cell=CELL,
            ),
        )
    if re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", student):
        return Message(
            "spreadsheet_error",
            tr("{cell} is a spreadsheet error, not an id. Correct it.", cell=CELL),
        )
    if re.search(r"[\x00-\x1f]", student):
        return Message("bad_value", tr("{cell} holds a line break or a tab. Remove it.", cell=CELL))
    return None
