"""Read the marks and comments that a teacher has typed, however the table was saved."""

import csv
import io
import json
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from durakit._translation import tr
from durakit.classroom._marks import Entry
from durakit.data import decoding, workbooks
from durakit.data._formula_guard import unguard
from durakit.files import checksum
from durakit.units import InputError, fold

Key = tuple[str, str, str]  # student, sheet, question

_NEEDED = ("id", "sheet", "question", "mark", "comment")
_folded = lru_cache(4096)(fold)  # most cells repeat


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
                tr(
                    "{place}: the comment is a spreadsheet error, {error}. Type the comment "
                    "again, starting with an apostrophe.",
                    place=place,
                    error=comment,
                ),
                code="spreadsheet_error",
            )
        whose, _, seen = cells.get("code", "").partition("-")
        typed = (cells["id"], cells["sheet"], cells["question"])
        # Excel drops the zeros of 007 from a CSV file. The row's code tells how many there were.
        padded = ((typed[0].zfill(size), *typed[1:]) for size in range(len(typed[0]), 24))
        ours = next((key for key in padded if digest(key) == whose), None)
        out_of = parse_points(cells.get("out of", "")) if ours else None  # not translated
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
        tr(
            "{first} and {second} give different entries for the same answer. Make them agree.",
            first=first.place,
            second=second.place,
        ),
        code="conflict",
    )


def _cells(path: Path) -> list[tuple[str, dict[str, str]]]:
    content = path.read_bytes()  # marking wrote it, so no size is too large
    try:
        if workbooks.is_workbook(content):
            tabs = workbooks.sheets_as_saved(content, path.name, is_ours=True).values()
            found = [row for tab in tabs for row in _under_header(tab.rows, path.name)]
        else:
            text = decoding.decode(content, path.name)[0]
            found = next(filter(None, (_from_text(text, each, path.name) for each in ",;\t")), [])
        if not found:
            raise InputError(
                tr(
                    "{file} has no rows under the headers {headers}.",
                    file=path.name,
                    headers=", ".join(_NEEDED),
                ),
                code="empty",
            )
    except (InputError, csv.Error) as error:
        damaged = tr("{file} is damaged: {reason}.", file=path.name, reason=error)
        advice = tr(
            "Nothing was changed. Correct the file, or move it out of {folder}: the entries that "
            "were read at the last marking will then be restored.",
            folder=path.parent,
        )
        raise InputError(
            f"{error if isinstance(error, InputError) else damaged} {advice}",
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
        place = tr("{file}, row {row}", file=name, row=number)
        texts = [unicodedata.normalize("NFC", str(cell)).strip() for cell in row]
        if {_folded(text) for text in texts if len(text) < 20}.issuperset(_NEEDED):
            headers = list(map(fold, texts))
            if twice := [each for each in _NEEDED if headers.count(each) > 1]:
                raise InputError(
                    tr("{place}: two columns are named {name}.", place=place, name=repr(twice[0])),
                    code="duplicate_column",
                )
        elif headers and any(texts):
            if any(texts[len(headers) :]):
                raise InputError(
                    tr(
                        "{place}: the row has more cells than the header. Is there a decimal "
                        "comma outside quotes?",
                        place=place,
                    ),
                    code="extra_cells",
                )
            cells = dict.fromkeys(headers, "") | dict(zip(headers, texts, strict=False))
            found.append((place, cells))
    return found


def parse_points(text: str) -> float | None:
    """A number of points, with either decimal mark; None for any other text."""
    is_number = re.fullmatch(r"[0-9]+([.,][0-9]*)?|[.,][0-9]+", text)
    return float(text.replace(",", ".")) if is_number else None


def _mark(text: str, place: str) -> float | None:
    if text and parse_points(text) is None:
        raise InputError(
            tr(
                "{place}: the mark {mark} must be a number of points, 0 or more, such as 1.5. Put "
                "any words in the comment.",
                place=place,
                mark=repr(text[:40]),
            ),
            code="wrong_type",
        )
    return parse_points(text)
