"""Read the marks and comments that a teacher has typed, however the table was saved."""

import csv
import io
import json
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from durakit.classroom._marks import Entry
from durakit.data import decoding, workbooks
from durakit.data._formula_guard import unguard
from durakit.files import checksum
from durakit.units import InputError, fold

Key = tuple[str, str, str]  # student, sheet, question

_NEEDED = ("id", "sheet", "question", "mark", "comment")


@dataclass(frozen=True)
class Row:
    """A row of the table. `is_ours` says that marking wrote it, for this very key."""

    place: str
    entry: Entry
    note: str
    is_ours: bool


def digest(value: object) -> str:
    """A short fingerprint. Its letter keeps a spreadsheet from taking it for a number."""
    return "k" + checksum(json.dumps(value, sort_keys=True).encode())[:10]


def read_rows(path: Path) -> dict[Key, Row]:
    """The table's rows, whatever their order and that of the columns."""
    rows: dict[Key, Row] = {}
    for place, cells in _cells(path):
        mark, comment = _mark(cells["mark"], place), cells["comment"]
        if re.fullmatch(r"#(N/A|[A-Z/0]+[!?])|Err:\d+", comment):
            raise InputError(
                f"{place}: the comment is a spreadsheet's error, {comment}. Type it again after an "
                "apostrophe.",
                code="spreadsheet_error",
            )
        whose, _, seen = cells.get("code", "").partition("-")
        typed = (cells["id"], cells["sheet"], cells["question"])
        # Excel drops the zeros of 007 from a CSV file. The row's code tells how many there were.
        padded = ((typed[0].zfill(size), *typed[1:]) for size in range(len(typed[0]), 24))
        ours = next((key for key in padded if digest(key) == whose), None)
        out_of = parse_points(cells.get("out of", "")) if ours else None
        entry = Entry(mark, comment, out_of, seen if ours else "")
        row, key = Row(place, entry, cells.get("note", ""), bool(ours)), ours or typed
        if key in rows and is_filled(rows[key].entry):
            if is_filled(entry) and typed_in(entry) != typed_in(rows[key].entry):
                raise conflict(rows[key], row)
        else:
            rows[key] = row
    return rows


def typed_in(entry: Entry) -> tuple[float | None, str]:
    """What the teacher typed."""
    return entry.mark, entry.comment


def is_filled(entry: Entry) -> bool:
    """Whether the teacher typed anything."""
    return typed_in(entry) != (None, "")


def conflict(first: Row, second: Row) -> InputError:
    """The error for two rows that disagree."""
    return InputError(
        f"{first.place} and {second.place} give different entries for one answer. Make them agree.",
        code="conflict",
    )


def _cells(path: Path) -> list[tuple[str, dict[str, str]]]:
    content = decoding.read_bytes(path)
    try:
        if workbooks.is_workbook(content):
            grids = [each.rows for each in workbooks.read_workbook(content, path.name).values()]
            found = [row for grid in grids for row in _under_header(grid, path.name) or ()]
        else:
            text = decoding.decode(content, path.name)[0]
            found = next(filter(None, (_from_text(text, each, path.name) for each in ",;\t")), [])
        if not found:
            raise InputError(
                f"{path.name} has no rows under the headers {', '.join(_NEEDED)}.", code="empty"
            )
    except (InputError, csv.Error) as error:
        reason = error if isinstance(error, InputError) else f"{path.name} is damaged: {error}."
        raise InputError(
            f"{reason} Nothing was changed. Mend it, or move it out of {path.parent}: the entries "
            "that the last marking read are then restored.",
            code="damaged",
        ) from None
    return found


def _from_text(text: str, separator: str, name: str) -> list[tuple[str, dict[str, str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    return _under_header([[unguard(cell) for cell in row] for row in reader], name)


def _under_header(grid: list[list[str]], name: str) -> list[tuple[str, dict[str, str]]]:
    headers: list[str] = []
    found = []
    for number, row in enumerate(grid, 1):
        texts = [unicodedata.normalize("NFC", str(cell)).strip() for cell in row]
        if texts and {fold(text) for text in texts if len(text) < 20} >= set(_NEEDED):
            headers = list(map(fold, texts))
            if twice := [each for each in _NEEDED if headers.count(each) > 1]:
                raise InputError(
                    f"{name}, row {number}: two columns are named {twice[0]!r}.",
                    code="duplicate_column",
                )
        elif headers and any(texts):
            if any(texts[len(headers) :]):
                raise InputError(
                    f"{name}, row {number} has more cells than the header. Is a decimal comma "
                    "outside quotes?",
                    code="extra_cells",
                )
            cells = dict.fromkeys(headers, "") | dict(zip(headers, texts, strict=False))
            found.append((f"{name}, row {number}", cells))
    return found


def parse_points(text: str) -> float | None:
    """A number of points, with either decimal mark; None for any other text."""
    is_number = re.fullmatch(r"[0-9]+([.,][0-9]*)?|[.,][0-9]+", text)
    return float(text.replace(",", ".")) if is_number else None


def _mark(text: str, place: str) -> float | None:
    if text and parse_points(text) is None:
        raise InputError(
            f"{place}: the mark {text[:40]!r} must be a number of points, 0 or more, such as 1.5. "
            "Words go in the comment.",
            code="wrong_type",
        )
    return parse_points(text)
