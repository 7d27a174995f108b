"""A sheet's answer key, which fits every copy in the folder, whichever handout wrote it."""

import csv
import io
import json
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from durakit._translation import tr
from durakit.blocks import brief
from durakit.classroom import _diagnosis, _output_folder
from durakit.classroom._records import shown_numbers
from durakit.classroom._sheet_files import _lines
from durakit.classroom.questions import FORMAT, Choice, Numbers, Numeric, Sheet
from durakit.data._formula_guard import unguard
from durakit.data.roster import Student
from durakit.data.spreadsheet import csv_bytes
from durakit.files import safe_name
from durakit.units import InputError

Held = dict[Path, tuple[str, int]]  # each copy's student and format


def home(out: Path, student: Student) -> Path:
    """The folder of a student's sheets."""
    return out / "students" / (safe_name(student.id) if student.id else "")


def sheets_in(out: Path, name: str, students: Sequence[Student], seed: int) -> Held:
    """The copies of a sheet that `out` holds. Refuses those of another class."""
    held: Held = {}
    # Many systems ignore the letter case of a folder's name.
    due = {home(out, each).name.casefold(): each.id for each in students}
    for folder in (out / "students", *sorted(out.glob("students/*/"))):
        path = folder / f"{name}.ipynb"
        try:
            stamp = json.loads(path.read_bytes())["metadata"]["durakit"]
            whose, found, format = (
                str(stamp["student"]),
                stamp.get("seed", seed),
                int(stamp["format"]),
            )
        except (OSError, ValueError, KeyError, TypeError):
            continue
        held[path] = whose, format
        if bool(whose) != bool(students[0].id):
            raise _refusal(
                tr("{file} has personal numbers, and this handout has the course's.", file=path)
                if whose
                else tr("{file} has the course's numbers, not personal ones.", file=path)
            )
        if whose and found != seed:
            text = tr("{file} has seed {found}, not {seed}.", file=path, found=found, seed=seed)
            raise _refusal(text)
        owner = due.get(folder.name.casefold(), whose)
        other = home(out, Student(owner))
        if _plain(owner) != _plain(whose) and other.exists() and other.samefile(folder):
            raise _refusal(
                tr(
                    "{file} has the numbers of {found}, not of {student}.",
                    file=path,
                    found=repr(whose),
                    student=repr(owner),
                )
            )
    return held


def takers(key: Path, students: Sequence[Student], held: Held) -> list[Student]:
    """All who have the sheet at today's format, or are about to."""
    before = _read(key.read_bytes()) if key.is_file() else {}
    holders = [whose for whose, format in held.values() if format == FORMAT]
    older = {whose for whose, _ in held.values()}.difference(holders)
    found = {each.id: each for each in students if each.id not in older}
    # Those in the key alone have had their sheets taken out of the folder.
    for whose in (*(before if _output_folder.is_unedited(key) else ()), *holders):
        if bool(whose) == bool(students[0].id):
            found.setdefault(whose, Student(whose, before.get(whose, {}).get("name", "")))
    return list(found.values())


def rows(
    key: Path, sheet: Sheet, students: Sequence[Student], seed: int, held: Held, own: bytes | None
) -> list[list[Any]]:
    """The table that replaces `key`, for `students` and for all who had the sheet before them.

    `own` is the file of a teacher's own questions, which may have been edited since.
    """
    before = _read(key.read_bytes()) if own and _output_folder.is_unedited(key) else {}
    holders = {whose: path for path, (whose, format) in held.items() if format == FORMAT}
    due, table = {each.id for each in students}, []
    for student in takers(key, students, held):
        whose, row = student.id, _row(sheet, student, seed)
        is_same = whose not in before or _fits(row, before[whose])
        if own is not None and whose in holders:
            beside = holders[whose].with_suffix(".py")
            if not is_same or (beside.is_file() and _lines(beside) != own.splitlines()):
                raise _refusal(
                    tr(
                        "The questions of {sheet} have changed since {file} was handed out. Undo "
                        "the change, or give the sheet a new name.",
                        sheet=sheet.name,
                        file=holders[whose],
                    )
                )
        if is_same or whose in due:
            table.append(row)
    return [list(table[0]), *(list(row.values()) for row in table)] if table else []


def _refusal(cause: str) -> InputError:
    advice = tr("Nothing was written. A different handout needs a new folder.")
    return InputError(f"{cause} {advice}", code="conflict", parameter="out")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _read(content: bytes) -> dict[str, dict[str, str]]:
    found = csv.DictReader(io.StringIO(content.decode("utf-8-sig", "replace"), newline=""))
    try:
        return {
            unguard(row["id"]): row | {"name": unguard(row["name"])} for row in found if row["seed"]
        }
    except (csv.Error, KeyError, AttributeError):
        return {}


def _fits(row: dict[str, Any], before: dict[str, str]) -> bool:
    [now] = _read(csv_bytes([list(row), list(row.values())])).values()
    return now | {"name": ""} == before | {"name": ""}


def _row(sheet: Sheet, student: Student, seed: int) -> dict[str, Any]:
    given = sheet.numbers(student.id, seed)
    row = {"id": student.id, "name": student.name, "seed": seed} | _answers(sheet, given)
    shown = shown_numbers(given).items()
    return row | {f"given.{k}": brief(v) if isinstance(v, list) else v for k, v in shown}


def _answers(sheet: Sheet, given: Numbers) -> dict[str, Any]:
    answers: dict[str, Any] = {}
    for label, question in sheet.questions.items():
        if isinstance(question, Choice):
            answers[f"Q{label}"] = question.right
        elif isinstance(question, Numeric):
            values = _diagnosis.evaluate(question, given)
            for place, value in enumerate(values, 1):
                answers[f"Q{label}" + f" ({place})" * (values.size > 1)] = float(f"{value:.6g}")
    return answers
