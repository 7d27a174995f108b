"""The table in which a teacher enters marks and comments, kept from one marking to the next.

A record beside it holds the entries, and what each file said when it was last read. So only what
the teacher has changed since is taken in, and an old copy cannot undo a newer entry.
"""

import io
import json
from collections.abc import Iterator
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

import xlsxwriter

from durakit._messages import listed
from durakit._translation import later, tr, trn
from durakit.blocks import plain
from durakit.classroom._marks import WHOLE, Entry, Mark, Marking, full_marks, worth
from durakit.classroom._teacher_entries import (
    Key,
    Row,
    conflict,
    digest,
    is_filled,
    read_rows,
    typed_in,
)
from durakit.classroom.questions import Written
from durakit.data._formula_guard import write_text
from durakit.files import checksum, free_name
from durakit.units import InputError, suggest

_TABLE = "teacher_marks.xlsx"
_RECORD = ".durakit-entries.json"
_HEADER = ["id", "name", "sheet", "question", "title", "answer", "automatic"]
_HEADER += ["out of", "mark", "comment", "note", "code"]  # not translated
_WIDTHS = [12, 16, 24, 10, 22, 55, 11, 8, 8, 36, 30, 24]
_MAX_ROWS = 1_000_000  # to a tab: a spreadsheet has little more
_CHANGED = later(
    "The answer has changed since your entry, which still counts. Edit the entry, or delete this "
    "note."
)
_UNUSED = later(
    "This entry is kept but not used: its student, sheet or answer is not in this marking."
)


def read_entries(out: Path, marking: Marking, count_open: bool) -> dict[Path, bytes]:
    """Give `marking` the teacher's entries. Returns the files to write, so that they are kept."""
    entries, record = _read_record(out / _RECORD)
    paths = list(last_saved(out))
    # Reading a large table is slow, and one that nobody has touched holds nothing new.
    is_fresh = out / _TABLE in paths and record.get("fresh") == checksum(out / _TABLE)
    if not is_fresh:
        record.pop("fresh", None)
    files = {p.name: read_rows(p) for p in paths if not (is_fresh and p.name == _TABLE)}
    changes = _changes(files, record["files"], entries)
    for key, row in changes.items():
        _check_key(key, row, marking, known=key in entries)
        entries[key] = row.entry
    entries = {key: entry for key, entry in entries.items() if is_filled(entry)}
    _count_open(marking, entries, count_open)
    rows = {key: cells for key, *cells in _rows(marking, entries, changes)}
    _apply(marking, entries)
    record["files"] |= {name: _states(each) for name, each in files.items()}
    record["entries"] = [[*key, *astuple(entry)] for key, entry in entries.items()]
    written = _rewrite(out, rows, None if is_fresh else files.get(_TABLE, {}), record, marking)
    return written | {out / _RECORD: json.dumps(record).encode()}


def last_saved(out: Path) -> dict[Path, int]:
    """Each file that holds the table, and when it was saved."""
    paths = (out / Path(_TABLE).with_suffix(end) for end in (".xlsx", ".ods", ".xls", ".csv"))
    return {path: path.stat().st_mtime_ns for path in paths if path.exists()}


def _read_record(path: Path) -> tuple[dict[Key, Entry], dict[str, Any]]:
    try:
        record = json.loads(path.read_bytes())
        entries = {(row[0], row[1], row[2]): Entry(*row[3:]) for row in record["entries"]}
        return entries, record | {"files": dict(record["files"])}
    except (OSError, ValueError, KeyError, TypeError, IndexError):
        return {}, {"files": {}}  # the table itself holds the entries too


def _state(entry: Entry, note: str) -> str:
    return digest([*typed_in(entry), bool(note)]) if is_filled(entry) else ""


def _states(rows: dict[Key, Row]) -> dict[str, str]:
    return {digest(k): state for k, row in rows.items() if (state := _state(row.entry, row.note))}


def _changes(
    files: dict[str, dict[Key, Row]], before: dict[str, dict[str, str]], entries: dict[Key, Entry]
) -> dict[Key, Row]:
    changes: dict[Key, Row] = {}
    for name, rows in files.items():
        for key, row in rows.items():
            if _state(row.entry, row.note) == before.get(name, {}).get(digest(key), ""):
                continue
            is_same = typed_in(row.entry) == typed_in(entries.get(key, Entry()))
            if is_same and (row.note or row.entry.seen == entries.get(key, Entry()).seen):
                continue
            if key in changes and typed_in(changes[key].entry) != typed_in(row.entry):
                raise conflict(changes[key], row)
            changes[key] = row
    return changes


def _check_key(key: Key, row: Row, marking: Marking, known: bool) -> None:
    """A row that marking wrote may outlive its student. One that was typed must name somebody."""
    if row.is_ours or known or not is_filled(row.entry):
        return
    student, name, _ = key
    mark = marking.marks.get((student, name))
    for text, typed, options in (
        (
            later("{place}: there is no student {name} to mark."),
            student,
            [each.id for each in marking.students],
        ),
        (later("{place}: there is no sheet {name} to mark."), name, list(marking.sheets)),
    ):
        if typed not in options:
            message = tr(text, place=row.place, name=repr(typed)) + suggest(typed, options)
            raise InputError(message, code="not_a_choice")
    if key[2] not in (WHOLE, *(mark.verdicts if mark else ())):
        raise InputError(
            tr(
                "{place}: there is no question {name} to mark. To mark a whole sheet, write "
                "{whole} as the question.",
                place=row.place,
                name=repr(key[2]),
                whole=repr(WHOLE),
            ),
            code="not_a_choice",
        )


def _count_open(marking: Marking, entries: dict[Key, Entry], every: bool) -> None:
    """An open question counts for the whole class or for nobody."""
    students = {student.id for student in marking.students}
    # Also the entries of students whose sheets are not in this marking.
    entered = {key[1:] for key, e in entries.items() if e.mark is not None and key[0] in students}
    for name in marking.sheets:
        marking.counted[name] = frozenset(
            label
            for (_, sheet), mark in marking.marks.items()
            if sheet == name
            for label, question in mark.sheet.questions.items()
            if isinstance(question, Written)
            if every or (name, label) in entered
        )
    for (student, name), mark in marking.marks.items():
        marking.marks[student, name] = replace(mark, counted=marking.counted[name])


def _markable(marking: Marking) -> Iterator[tuple[Key, str, str, float | None, float, str]]:
    """Each key with its title, answer, automatic points, full marks and the answer's digest."""
    for student in marking.students:
        for name in marking.sheets:
            mark = marking.marks.get((student.id, name))
            if not mark:
                full = marking.out_of(name)
                yield (student.id, name, WHOLE), tr("Not marked"), "", None, full, "k"
                continue
            for label, question in mark.sheet.questions.items():
                answer = mark.answers.get(label)
                points = None if isinstance(question, Written) else mark.verdicts[label].points
                shown = tr(question.title), mark._texts[label], points, worth(question)
                yield (student.id, name, label), *shown, digest(answer)
            shown = tr("The whole sheet"), "", mark.points, full_marks(mark.sheet, mark.counted)
            yield (student.id, name, WHOLE), *shown, digest(mark.answers)


def _rows(
    marking: Marking, entries: dict[Key, Entry], changes: dict[Key, Row]
) -> Iterator[list[Any]]:
    """Each key, followed by its cells. Checks the entries, and lists those to look at."""
    names = {student.id: student.name for student in marking.students}
    unused = dict(entries)
    for key, title, answer, points, out_of, seen in _markable(marking):
        student, name, label = key
        entry, note = unused.pop(key, Entry()), ""
        if label == WHOLE and entry.mark is not None:
            out_of = entry.out_of or out_of  # 7 of 9 stays so when an open question is added
        if entry.mark is not None and entry.mark > out_of:
            place = changes[key].place if key in changes else f"{_TABLE}, {', '.join(key)}"
            raise InputError(
                tr(
                    "{place}: the mark {mark} is more than the maximum of {maximum}.",
                    place=place,
                    mark=plain(entry.mark),
                    maximum=plain(out_of),
                ),
                code="out_of_range",
            )
        if key in entries:
            entries[key] = entry = replace(entry, out_of=out_of, seen=entry.seen or seen)
            if entry.seen != seen:
                note = tr(_CHANGED)
                detail = (
                    tr("The sheet has changed since your entry, which still counts.")
                    if label == WHOLE
                    else tr(
                        "The answer to question {question} has changed since your entry, which "
                        "still counts.",
                        question=label,
                    )
                )
                marking._report("answer_changed", student, name, _TABLE, detail)
        cells = [student, names[student], name, label, title, answer, points, out_of]
        yield [key, *cells, entry.mark, entry.comment, note, f"{digest(key)}-{seen}"]
    for key, entry in unused.items():
        student, name, label = key
        if name in marking.sheets:
            detail = tr(
                "Your entry for question {question} no longer matches a student or an answer. It "
                "is kept.",
                question=label,
            )
            marking._report("unused_entry", student, name, _TABLE, detail)
        cells = [student, names.get(student, ""), name, label, "", "", None, entry.out_of]
        yield [key, *cells, entry.mark, entry.comment, tr(_UNUSED), f"{digest(key)}-{entry.seen}"]


def _apply(marking: Marking, entries: dict[Key, Entry]) -> None:
    students = {student.id for student in marking.students}
    for (student, name, label), entry in entries.items():
        if student not in students or name not in marking.sheets:
            continue
        if label == WHOLE:
            marking.comments[student, name] = entry.comment
            if entry.mark is not None:
                sheet = marking.sheets[name]
                alone = Mark("", sheet.numbers(student, marking.seed), {}, {}, sheet)
                marking.marks.setdefault((student, name), alone)
        if (mark := marking.marks.get((student, name))) and label in (WHOLE, *mark.verdicts):
            mark.entries[label] = entry
    for (student, name), mark in marking.marks.items():
        if mark.waiting:
            detail = trn(
                "Open question {questions} is waiting for your mark. Until then it is left out of "
                "the total, and the sheet has no mark in the files for Moodle and Canvas.",
                "Open questions {questions} are waiting for your marks. Until then they are left "
                "out of the total, and the sheet has no mark in the files for Moodle and Canvas.",
                len(mark.waiting),
                questions=listed(mark.waiting),
            )
            marking._report("to_mark", student, name, mark.file, detail)


def _rewrite(
    out: Path,
    rows: dict[Key, list[Any]],
    present: dict[Key, Row] | None,
    record: dict[str, Any],
    marking: Marking,
) -> dict[Path, bytes]:
    """The table, unless it is up to date or open; and a copy of the one that it replaces.

    `present` are its rows, or None if it is as it was written.
    """
    path = out / _TABLE
    states = {
        digest(key): state
        for key, row in rows.items()
        if (state := _state(Entry(*row[8:10]), row[10]))
    }
    frame = digest([row[:8] + row[10:] for row in rows.values()])
    is_whole = present is None or (
        {key: f"{digest(key)}-{row.entry.seen}" for key, row in present.items()}
        == {key: row[-1] for key, row in rows.items()}
    )
    if is_whole and frame == record.get("frame") and states == record["files"].get(_TABLE):
        return {}
    if path.exists() and any((out / n).exists() for n in (f"~${_TABLE}", f".~lock.{_TABLE}#")):
        detail = tr(
            "The table is open in another program, so it was read as last saved and was not "
            "updated. Close it."
        )
        marking._report("table_open", "", "", _TABLE, detail)
        return {}
    written = {path: _workbook(list(rows.values()))}
    if path.exists() and checksum(old := path.read_bytes()) != record.get("written"):
        written[free_name(out / "earlier" / _TABLE, old)] = old
    record["files"][_TABLE] = states
    record.update(frame=frame, written=checksum(written[path]), fresh=checksum(written[path]))
    return written


def _workbook(rows: list[list[Any]]) -> bytes:
    """Made to be read and typed in: answers wrap, and the two columns to fill in are tinted."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for tab, start in enumerate(range(0, len(rows) or 1, _MAX_ROWS), 1):
            name = "Your marks" + f" ({tab})" * (tab > 1)  # not translated
            _add_tab(book, name, rows[start : start + _MAX_ROWS])
    return stream.getvalue()


def _add_tab(book: Any, name: str, rows: list[list[Any]]) -> None:
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, _HEADER, book.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows), len(_HEADER) - 1)
    for column, (header, width) in enumerate(zip(_HEADER, _WIDTHS, strict=True)):
        style = book.add_format({"text_wrap": True, "valign": "top"})
        if header not in ("automatic", "out of", "mark"):  # not translated
            style.set_num_format("@")  # so that a comment such as "- units" is no formula
        if header in ("mark", "comment"):
            style.set_bg_color("#FFF6D6")
        sheet.set_column(column, column, width, style)
        for number, row in enumerate(rows, 1):
            if isinstance(row[column], int | float):
                sheet.write_number(number, column, row[column], style)
            elif row[column]:
                write_text(sheet, number, column, row[column], style)
