"""The marks that differ from the last marking into the same folder, and the list of all such."""

import csv
import io
import json
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path
from typing import NamedTuple

from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.classroom._marks import WHOLE, Change, Mark, Marking
from durakit.classroom._output_folder import is_unedited
from durakit.classroom._records import shown_numbers
from durakit.classroom._teacher_entries import digest, parse_points
from durakit.classroom.questions import Written
from durakit.data import workbooks
from durakit.data._formula_guard import unguard
from durakit.data.spreadsheet import csv_bytes
from durakit.files import free_name
from durakit.units import InputError

LIST = "changes.csv"
_RECORD = ".durakit-marks.json"
_HEADER = ["marked on", "id", "name", "sheet", "question", "before", "after"]  # not translated
_HEADER += ["sheet before", "sheet after", "why"]  # not translated
_CAUSES = {
    "answer": later("The student's answer is new."),
    "earlier_answer": later("The student's answer to an earlier question is new."),
    "entry": later("Your own mark was entered, changed or removed."),
    "checker": later("The answer is the same, and the checker now marks it differently."),
    "numbers": later("The sheet's numbers are not those of the last marking."),
    "marked": later("The sheet could not be marked last time."),
    "unmarked": later("The sheet could not be marked this time: see problems.csv."),
    "out_of": later("The sheet is now out of {after} points, not {before}."),
    "unknown": later("The cause is not known."),
}


class _Answer(NamedTuple):
    automatic: float | None = None
    entered: float | None = None
    text: str = ""  # a digest of the answer as tables show it, or "" if that is not known
    exact: str = ""  # and of all its digits
    follows: bool = False

    @property
    def points(self) -> float | None:
        return self.automatic if self.entered is None else self.entered


class _Sheet(NamedTuple):
    answers: dict[str, _Answer]
    points: float | None = None
    entered: float | None = None
    out_of: float | None = None
    numbers: str = ""


_Class = dict[tuple[str, str], _Sheet]


def compare(out: Path, marking: Marking) -> tuple[dict[str, bytes], dict[Path, bytes]]:
    """Fill `marking.changes`. Returns the list by its name, and the files to write beside it."""
    beside = {}
    try:
        record = json.loads((out / _RECORD).read_bytes())
        history = list(record["changes"])
        sheets = {
            (student, name): _Sheet({k: _Answer(*each) for k, each in answers.items()}, *rest)
            for student, name, answers, *rest in record["sheets"]
        }
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        history, sheets = [], _from_tables(out)
        if (out / LIST).is_file():
            old = (out / LIST).read_bytes()
            beside[free_name(out / "earlier" / LIST, old)] = old
    today, rows = time.strftime("%Y-%m-%d %H:%M"), []
    for student in marking.students:
        for name in marking.sheets:
            before = sheets.get((student.id, name))
            after = sheets[student.id, name] = _snapshot(marking.marks.get((student.id, name)))
            if before is None:
                continue
            for label, was, now, code in _differences(before, after):
                why = tr(
                    _CAUSES[code], before=plain(before.out_of or 0), after=plain(after.out_of or 0)
                )
                change = Change(student.id, name, label, was, now, why, code)
                marking.changes.append(change)
                cells = [*astuple(change)[1:5], before.points, after.points, why]
                rows.append([today, student.id, student.name, *cells])
    history = rows + history
    record = {"changes": history, "sheets": [[*key, *each] for key, each in sheets.items()]}
    beside[out / _RECORD] = json.dumps(record).encode()
    return {LIST: csv_bytes([_HEADER, *history])} if history else {}, beside


def _snapshot(mark: Mark | None) -> _Sheet:
    if mark is None:
        return _Sheet({})
    answers = {
        label: _Answer(
            None if isinstance(mark.sheet.questions[label], Written) else verdict.points,
            mark.entered(label),
            _text(mark._texts[label]),
            digest(mark.answers.get(label)),
            bool(verdict.follows),
        )
        for label, verdict in mark.verdicts.items()
    }
    numbers = digest(shown_numbers(mark.given))
    return _Sheet(answers, mark.points, mark.entered(WHOLE), mark.out_of, numbers)


def _text(shown: str) -> str:
    return digest(shown.split())


def _differences(old: _Sheet, new: _Sheet) -> list[tuple[str, float | None, float | None, str]]:
    found = list(_by_question(old, new)) if old.answers and new.answers else []
    if old.entered != new.entered and old.points != new.points:
        code = "entry"
    elif (old.points is None) != (new.points is None):
        code = "marked" if old.points is None else "unmarked"
    elif old.out_of and old.out_of != new.out_of:
        code = "out_of"
    elif old.points != new.points and not found:
        code = "unknown"
    else:
        return found
    return [*found, (WHOLE, old.points, new.points, code)]


def _by_question(old: _Sheet, new: _Sheet) -> Iterator[tuple[str, float | None, float | None, str]]:
    any_new = False
    for label in new.answers | old.answers:
        was, now = old.answers.get(label, _Answer()), new.answers.get(label, _Answer())
        is_new = was.exact != now.exact if was.exact else was.text not in ("", now.text)
        if was.entered != now.entered:
            code = "entry"
        elif not (was.text and now.text):
            code = "unknown"
        elif is_new:
            code = "answer"
        elif any_new and (was.follows or now.follows):
            code = "earlier_answer"
        elif old.numbers not in ("", new.numbers):
            code = "numbers"
        else:
            # An earlier answer can also decide which mistake is seen in this one.
            code = "unknown" if any_new else "checker"
        any_new |= is_new
        # Old tables give 0 for an open question left blank, which has no mark.
        if was.points != now.points and (was.points or now.points or code == "entry"):
            yield label, was.points, now.points, code


def _from_tables(out: Path) -> _Class:
    """The last marks of a folder that has no record of them, as earlier versions left it."""
    book, totals = out / "marks.xlsx", out / "marks.csv"
    tabs: list[list[list[str]]] = []
    with suppress(OSError, InputError):
        found = workbooks.sheets_as_saved(book.read_bytes(), book.name, is_ours=True)
        tabs = [each.rows for each in found.values()]
    grid = tabs[0] if tabs else []
    if is_unedited(totals) or (not tabs and totals.is_file()):
        text = io.StringIO(totals.read_bytes().decode("utf-8-sig", "replace"), newline="")
        with suppress(csv.Error):
            grid = [list(map(unguard, row)) for row in csv.reader(text)]
    names = grid[0][2 : grid[0].index("total")] if grid and "total" in grid[0] else []
    sheets = {
        (row[0], name): _Sheet({}, parse_points(cell))
        for row in grid[1:]
        for name, cell in zip(names, row[2:], strict=False)
    }
    # The tabs' titles are translated, so "Answers" and "Teacher" are found by their place.
    answers, entries = (tabs[n][1:] if len(tabs) > n else [] for n in (4, 6))
    is_trusted = is_unedited(book)
    for row in answers:
        if len(row) > 6 and (sheet := sheets.get((row[0], row[1]))):
            points = parse_points(row[7] if len(row) > 7 else row[6])
            shown = _text(row[3]) * is_trusted
            sheet.answers[row[2]] = _Answer(points, None, shown, "", any(row[8:9]))
    for row in entries:
        if len(row) > 4 and (sheet := sheets.get((row[0], row[1]))):
            entered = parse_points(row[4])
            if row[2] == WHOLE:
                sheets[row[0], row[1]] = sheet._replace(entered=entered)
            else:
                was = sheet.answers.get(row[2], _Answer())
                sheet.answers[row[2]] = was._replace(entered=entered)
    return sheets
