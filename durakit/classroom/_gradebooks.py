"""The marks as Moodle and Canvas import them. Both take a blank for "erase this grade"."""

from collections.abc import Mapping
from typing import Any

from durakit._messages import Message, listed
from durakit._translation import later, tr, trn
from durakit.blocks import plain
from durakit.classroom import _moodle_assignment as assignment
from durakit.classroom._marks import Marking, Problem, scaled
from durakit.data._student_ids import identifying
from durakit.data.roster import Student
from durakit.data.spreadsheet import Rows, csv_bytes

# Canvas finds these by their place.
_CANVAS = ("Student", "ID", "SIS User ID", "SIS Login ID", "Section")
_WARNINGS = {
    "blank_marks": later("blank marks"),
    "no_worksheet": later("no worksheet"),
    "no_feedback_file": later("no feedback file"),
}


def render(marking: Marking, pages: Mapping[str, bytes]) -> dict[str, bytes]:
    """Each file by its name. `pages` holds the students' feedback."""
    files = {"moodle.csv": csv_bytes(_moodle(marking)), "canvas.csv": csv_bytes(_canvas(marking))}
    if not assignment.obstacle(marking):
        files[assignment.WORKSHEET] = csv_bytes(assignment.worksheet(marking))
    if archive := assignment.feedback_zip(marking, pages):
        files[assignment.FEEDBACK] = archive
    return files


def review(marking: Marking) -> None:
    """List among the problems what an import would erase, and what it would lack."""

    def warn(code: str, detail: str, sheet: str = "") -> None:
        marking.problems.append(Problem(_WARNINGS[code], "", sheet, "", detail, code))

    marks = _marks(marking)
    for name in marking.sheets:
        if blank := [student.id for student, own in marks.items() if name not in own]:
            warn("blank_marks", _blank_warning(marking, name, blank), name)
    if any(map(assignment.is_from_worksheet, marking.students)) and (
        why := assignment.obstacle(marking)
    ):
        warn("no_worksheet", _unwritten(assignment.WORKSHEET, why))
    numbers = assignment.recipients(marking)
    if any(numbers.values()) and (lacking := [s.id for s, own in numbers.items() if not own]):
        detail = tr(
            "moodle_feedback.zip has no page for {students}: no Moodle participant number is known "
            "for certain. Send the page from the folder feedback.",
            students=listed(map(repr, lacking)),
        )
        warn("no_feedback_file", detail)


def _blank_warning(marking: Marking, name: str, students: list[str]) -> str:
    if name not in _maxima(marking):
        return tr(
            "Nobody has a final mark for {sheet}, so the files to import have neither that sheet "
            "nor a total.",
            sheet=name,
        )
    return trn(
        "In moodle.csv and canvas.csv, {sheet} is blank for {count} student ({students}), and so "
        "is the total. Importing a blank erases the grade that is already there. To avoid that, "
        "mark one sheet at a time with --sheet, or give the missing mark in teacher_marks.xlsx. "
        "A Moodle worksheet leaves out a student who has no total.",
        "In moodle.csv and canvas.csv, {sheet} is blank for {count} students ({students}), and so "
        "is the total. Importing a blank erases the grade that is already there. To avoid that, "
        "mark one sheet at a time with --sheet, or give the missing marks in teacher_marks.xlsx. "
        "A Moodle worksheet leaves out a student who has no total.",
        len(students),
        sheet=name,
        students=", ".join(students[:10] + ["…"] * (len(students) > 10)),
    )


def _unwritten(file: str, why: str) -> str:
    return tr("{file} was not written. {reason}", file=file, reason=why)


def advice(marking: Marking) -> list[Message]:
    """What to know before importing the files of a marking that has been reviewed."""
    said = {"import_files": tr("To import the marks, use moodle.csv or canvas.csv.")}
    if absent := len(marking.students) - len(_marks(marking)):
        said["left_out"] = trn(
            "{count} student has no final mark and is left out, so that no grade is erased.",
            "{count} students have no final mark and are left out, so that no grade is erased.",
            absent,
        )
    if maxima := dict.fromkeys(map(plain, _maxima(marking).values())):
        said["not_rescaled"] = tr(
            "Canvas does not rescale marks to an existing assignment, nor does moodle.csv. These "
            "are out of {maxima}: if your assignment has another maximum, give it with --scale.",
            maxima=listed(maxima),
        )
    if not assignment.obstacle(marking):
        said["stale_worksheet"] = tr(
            "In the Moodle assignment, upload moodle_worksheet.csv before the feedback. Moodle "
            "skips a student who was graded there after you downloaded the roster. To replace "
            'those grades, tick "Allow updating records that have been modified more recently in '
            'Moodle than in the spreadsheet".'
        )
    if any(assignment.recipients(marking).values()):
        said["feedback_zip"] = tr(
            'Return moodle_feedback.zip with "Upload multiple feedback files in a zip".'
        )
    elif marking.marks:
        why = tr(
            "It needs Moodle's download of the submissions, with its names unchanged, or the "
            "assignment's grading worksheet as the roster."
        )
        said["no_feedback_zip"] = _unwritten(assignment.FEEDBACK, why)
    warnings = [Message(p.code, p.detail) for p in marking.problems if p.code in _WARNINGS]
    return [*(Message(code, text) for code, text in said.items()), *warnings]


def _maxima(marking: Marking) -> dict[str, float]:
    """The maximum of each sheet for which anybody has a final mark."""
    final = {name for (_, name), mark in marking.marks.items() if not mark.waiting}
    return {name: marking.scale or marking.out_of(name) for name in marking.sheets if name in final}


def _marks(marking: Marking) -> dict[Student, dict[str, float]]:
    """The final marks of each student who has any, brought to their column's one maximum."""
    marks: dict[Student, dict[str, float]] = {}
    maxima = _maxima(marking)
    for student in marking.students:
        for name, top in maxima.items():
            mark = marking.marks.get((student.id, name))
            value = scaled(mark.points, mark.out_of, top) if mark and not mark.waiting else None
            if value is not None:
                marks.setdefault(student, {})[name] = value
    return marks


def _moodle(marking: Marking) -> Rows:
    ids = [identifying(student) for student in marking.students]
    # Moodle gives the marks of a row with an empty id to the student of the row before.
    headers = [header for header in (ids[0] if ids else ()) if all(header in each for each in ids)]
    maxima, marks = _maxima(marking), _marks(marking)
    items = [f"{name} (out of {top:g})" for name, top in maxima.items()]  # not translated
    top = marking.scale or sum(maxima.values())
    has_total = any(len(own) == len(marking.sheets) > 1 for own in marks.values())
    items += [f"total (out of {top:g})"] * has_total  # not translated
    rows: list[list[Any]] = [[*(headers or ["id"]), *items]]
    for student, own in marks.items():
        cells = identifying(student)
        who = [cells[header][1] for header in headers] or [student.id]
        total = [assignment.final_total(marking, student, top)] * has_total
        rows.append([*who, *map(own.get, maxima), *total])
    return rows


def _canvas(marking: Marking) -> Rows:
    maxima = _maxima(marking)
    rows: list[list[Any]] = [[*_CANVAS, *maxima]]
    rows.append(["Points Possible", "", "", "", "", *maxima.values()])
    for student, own in _marks(marking).items():
        rows.append([*_canvas_student(student), *map(own.get, maxima)])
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
