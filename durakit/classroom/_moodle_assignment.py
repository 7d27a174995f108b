"""What a Moodle assignment takes back: its grading worksheet, and a zip of feedback files."""

import io
import re
import zipfile
from collections.abc import Mapping
from typing import Any

from durakit._translation import tr
from durakit.classroom._marks import Marking, scaled
from durakit.classroom._roster_matching import MOODLE
from durakit.classroom._teacher_entries import parse_points
from durakit.data import _roster_words as words
from durakit.data.roster import Student
from durakit.data.spreadsheet import Rows
from durakit.files import safe_name
from durakit.units import fold

WORKSHEET, FEEDBACK = "moodle_worksheet.csv", "moodle_feedback.zip"
_DOUBTS = ("no_sender", "unsure_sender", "two_students", "duplicate")


def participant(student: Student) -> tuple[str, str]:
    """The header and the number of a student's identifier in a worksheet, or two empty texts."""
    found = ((h, re.fullmatch(words.PARTICIPANT, fold(cell))) for h, cell in student.columns)
    return next(((header, match[1]) for header, match in found if match), ("", ""))


def is_from_worksheet(student: Student) -> bool:
    """In any language, a worksheet starts with a word and a number, and has "date (of what)"."""
    numbered = student.columns and re.fullmatch(r"\D{4,}\d+", student.columns[0][1])
    dated = any(re.search(r"\(\D+\)$", header) for header, _ in student.columns)
    return bool(participant(student)[0] or (numbered and dated))


def _headers(student: Student) -> list[str]:
    """The roster's own words for the grade, its maximum and its date; "" for one not found."""
    return [
        next((header for header, _ in student.columns if re.fullmatch(each, fold(header))), "")
        for each in words.WORKSHEET
    ]


def _downloaded(marking: Marking) -> dict[str, set[str]]:
    """Each student's numbers in the names of Moodle's download, where the sender is sure."""
    doubted = {(each.student, each.sheet) for each in marking.problems if each.code in _DOUBTS}
    numbers: dict[str, set[str]] = {}
    for (student, sheet), mark in marking.marks.items():
        # Moodle wrote the outermost name, and the student those within it.
        match = next(filter(None, map(MOODLE.fullmatch, mark.file.split("/"))), None)
        if match and match[2] and (student, sheet) not in doubted:
            numbers.setdefault(student, set()).add(match[2])
    return numbers


def obstacle(marking: Marking) -> str:
    """Why the roster cannot go back to Moodle as a worksheet, or "" if it can."""
    students = marking.students
    if not students or not all(participant(s)[0] and all(_headers(s)) for s in students):
        return tr(
            "The roster must be the assignment's grading worksheet, in English, French, German, "
            "Spanish or Portuguese, with its columns Identifier, Grade, Maximum grade and Last "
            "modified (grade). An assignment that is graded on a scale of words has no maximum."
        )
    for student in students:
        if not parse_points(cell := dict(student.columns)[_headers(student)[1]]):
            return tr("The maximum grade {cell} is not a positive number.", cell=repr(cell))
    if all(final_total(marking, student, 1) is None for student in students):
        return tr("It holds totals, and no student has a final mark for every sheet.")
    sent = _downloaded(marking)
    if sent and not any(participant(s)[1] in sent.get(s.id, ()) for s in students):
        return tr(
            "The roster is the worksheet of another assignment than these submissions, so Moodle "
            "would skip every row. Import moodle.csv instead."
        )
    return ""


def final_total(marking: Marking, student: Student, scale: float) -> float | None:
    """A total that is safe to import. A sheet that is not here may be in the gradebook already."""
    marks = (marking.marks.get((student.id, name)) for name in marking.sheets)
    is_whole = all(mark and not mark.waiting for mark in marks)
    return scaled(*marking.total(student.id), scale) if is_whole else None


def worksheet(marking: Marking) -> Rows:
    """The roster with its grades filled in, for a marking that has no `obstacle`."""
    first = marking.students[0]
    grade, maximum, modified = _headers(first)
    headers = [header for header, _ in first.columns]
    # Comments follow the date. Our old copy of them would replace those written in Moodle since.
    end = max(map(headers.index, (participant(first)[0], grade, maximum, modified))) + 1
    headers = [each for each in headers[:end] if not re.search(words.COMMENTS, fold(each))]
    rows: list[list[Any]] = [headers]
    for student in marking.students:
        row: dict[str, Any] = dict(student.columns)
        if (mark := final_total(marking, student, parse_points(row[maximum]) or 0)) is not None:
            # In English, Moodle would read 17,5 as 17.
            comma = "," in row[maximum] and fold(grade) != "grade"
            row[grade] = str(mark).replace(".", ",") if comma else mark
            # Moodle writes "-" for no date, to which a CSV file's guard would add an apostrophe.
            rows.append([None if row[each] == "-" else row[each] for each in headers])
    return rows


def recipients(marking: Marking) -> dict[Student, set[str]]:
    """The participant numbers of those who have a mark. Moodle skips another assignment's."""
    sent = _downloaded(marking)
    return {
        student: (sent.get(student.id, set()) | {participant(student)[1]}) - {""}
        for student in marking.students
        # A page that says "not marked" would replace the one from an earlier round.
        if any((student.id, name) in marking.marks for name in marking.sheets)
    }


def feedback_zip(marking: Marking, files: Mapping[str, bytes]) -> bytes:
    """The pages of feedback among `files`, under the names that Moodle reads; or nothing."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for student, numbers in recipients(marking).items():
            # Moodle splits the name at underscores, and skips one that starts with "." or "~".
            name = "-".join(re.findall(r"[a-z0-9]+", fold(student.name)))[:60] or "participant"
            page = files[f"feedback/{safe_name(student.id)}.html"]
            for number in sorted(numbers):
                entry = zipfile.ZipInfo(f"{name}_{number}_assignsubmission_file_feedback.html")
                archive.writestr(entry, page, zipfile.ZIP_DEFLATED)
    return stream.getvalue() if archive.namelist() else b""
