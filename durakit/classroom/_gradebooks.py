"""The marks as Moodle and Canvas import them."""

from typing import Any

from durakit.classroom._marks import Marking, scaled
from durakit.classroom._teacher_entries import parse_points
from durakit.data._student_ids import identifying
from durakit.data.roster import Student
from durakit.data.spreadsheet import Rows, csv_bytes

# Canvas finds these by their place.
_CANVAS = ("Student", "ID", "SIS User ID", "SIS Login ID", "Section")


def render(marking: Marking) -> dict[str, bytes]:
    """Each file by its name."""
    tables = {"moodle.csv": _moodle(marking), "canvas.csv": _canvas(marking)}
    if worksheet := _worksheet(marking):
        tables["moodle_worksheet.csv"] = worksheet
    return {name: csv_bytes(rows) for name, rows in tables.items()}


def _maxima(marking: Marking) -> dict[str, float]:
    return {name: marking.scale or marking.out_of(name) for name in marking.sheets}


def _marks(marking: Marking, student: Student) -> list[float | None]:
    """A column has one maximum, so a sheet with another total is brought to it."""
    found = ((marking.marks.get((student.id, n)), top) for n, top in _maxima(marking).items())
    return [scaled(m.points, m.out_of, top) if m and not m.waiting else None for m, top in found]


def _total(marking: Marking, student: Student, top: float) -> float | None:
    found = (marking.marks.get((student.id, name)) for name in marking.sheets)
    waits = any(mark.waiting for mark in found if mark)
    return None if waits else scaled(*marking.total(student.id), top)


def _worksheet(marking: Marking) -> Rows:
    """A roster that is an assignment's grading worksheet, with its grades filled in."""
    rows = []
    for student in marking.students:
        row: dict[str, Any] = dict(student.columns)
        named = {header.lower(): header for header in row}
        column = named.get("maximum grade", "")  # not translated
        top = parse_points(row.get(column, ""))
        if not top or not named.keys() >= {"identifier", "grade"}:
            return []
        rows.append(row | {named["grade"]: _total(marking, student, top)})
    # Moodle writes "-" for no date, which would not come back whole from a CSV file's guard.
    cells = ([None if cell == "-" else cell for cell in row.values()] for row in rows)
    return [list(rows[0]), *cells] if rows else []


def _moodle(marking: Marking) -> Rows:
    ids = [identifying(student) for student in marking.students]
    # Moodle gives the marks of a row with an empty id to the student of the row before.
    headers = [header for header in (ids[0] if ids else ()) if all(header in each for each in ids)]
    items = [f"{name} (out of {top:g})" for name, top in _maxima(marking).items()]  # not translated
    top = marking.scale or sum(_maxima(marking).values())
    items += [f"total (out of {top:g})"] * (len(items) > 1)  # not translated
    rows: list[list[Any]] = [[*(headers or ["id"]), *items]]
    for student, own in zip(marking.students, ids, strict=True):
        marks = _marks(marking, student)
        if len(marks) > 1:
            marks.append(_total(marking, student, top))
        rows.append([*([own[header][1] for header in headers] or [student.id]), *marks])
    return rows


def _canvas(marking: Marking) -> Rows:
    rows: list[list[Any]] = [[*_CANVAS, *marking.sheets]]
    rows.append(["Points Possible", "", "", "", "", *_maxima(marking).values()])
    for student in marking.students:
        rows.append([*_canvas_student(student), *_marks(marking, student)])
    return rows


def _canvas_student(student: Student) -> list[str]:
    row = dict(student.columns)
    name = row.get("Student") or student.name or student.id
    if row.keys() & {"SIS User ID", "SIS Login ID"} or row.keys() >= {"Student", "ID", "Section"}:
        return [name, *(row.get(header, "") for header in _CANVAS[1:])]
    # "ID" is Canvas's own number: another system's id there could name somebody else.
    cells = identifying(student).values()
    logins = (cell for word in ("login", "e-mail") for kind, cell in cells if word in kind)
    return [name, "", student.id, next(logins, student.id), ""]
