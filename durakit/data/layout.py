"""Find the table in a file: its sheet or separator, its header and its rows."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from durakit.data import cells, workbooks
from durakit.data._marks import Copied, Fault
from durakit.data.decoding import decode, read_bytes
from durakit.data.spreadsheet import FORMULA_STARTS
from durakit.units import InputError, check_choice, fold

__all__ = ["MAX_ROWS", "Copied", "Fault", "Layout", "Row", "Score", "find_layout"]

MAX_ROWS = 10**6

Row = tuple[int, list[str]]  # its number as the user sees it, and its cells
Score = Callable[[list[str], list[list[str]]], float]  # of a header, given the rows below it

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_HEADER_WITHIN = 60


@dataclass(frozen=True)
class Layout:
    """A file's table as text. Every row is as long as `headers`."""

    description: str
    separator: str
    preamble: list[str]
    header_row: int
    headers: list[str]
    rows: list[Row]
    remarks: list[str] = field(default_factory=list)
    hidden_columns: frozenset[int] = frozenset()
    hidden_rows: frozenset[int] = frozenset()


def find_layout(path: Path, score: Score, wanted: str, sheet: str | None = None) -> Layout:
    """The table whose header `score` rates highest, above 0. `wanted` describes such a header."""
    content = read_bytes(path)
    if workbooks.is_workbook(content):
        layout, seen = _from_workbook(content, path.name, score, sheet)
    else:
        layout, seen = _from_text(content, path.name, score)
    if layout is None:
        start = f"It starts with: {seen[:120]!r}." if seen.strip() else "It is empty."
        raise InputError(f"{path.name} has no header row with {wanted}, and values below. {start}")
    return layout


def _from_workbook(
    content: bytes, name: str, score: Score, sheet: str | None
) -> tuple[Layout | None, str]:
    grids = workbooks.read_sheets(content, name)
    if sheet is not None:
        sheet = check_choice(f"The sheet of {name}", sheet, grids)
        grids = {sheet: grids[sheet]}
    found, seen = [], ""
    for title, grid in grids.items():
        _check_size(len(grid), name)
        rows = list(_filled(enumerate(grid, 1)))
        seen = seen or (", ".join(rows[0][1]) if rows else "")
        merit, at = _best_header(rows, score)
        if merit:
            found.append((int(merit), title, _layout(rows, at, f"sheet {title!r}", "")))
    if not found:
        return None, seen
    # A cover sheet may pass for a table, but it has fewer known columns, or hardly any rows.
    _, chosen, layout = max(found, key=lambda each: (len(each[2].rows) > 1, each[0]))
    if others := [repr(title) for _, title, _ in found if title != chosen]:
        remark = (
            f"Only sheet {chosen!r} of {name} was read, not {', '.join(others)}. "
            'To choose another, set where to {"sheet": "its name"}.'
        )
        layout = replace(layout, remarks=[remark])
    return layout, seen


def _from_text(content: bytes, name: str, score: Score) -> tuple[Layout | None, str]:
    text, encoding = decode(content, name)
    text = re.sub(r"\r+\n|\r", "\n", text)
    _check_size(text.count("\n"), name)
    text = re.sub(r'\A"?sep=."?.*', "", text)  # a hint for Excel
    candidates = []
    for separator in (*_SEPARATORS, ""):
        head = list(itertools.islice(_filled(_split(text, separator, name)), 2 * _HEADER_WITHIN))
        merit, at = _best_header(head, score)
        if merit and (not separator or _fits(head, at, separator)):
            candidates.append((int(merit), separator, at))
    if not candidates:
        return None, text.strip().partition("\n")[0]
    # On a tie the first wins: commas and spaces also stand inside cells.
    _, separator, at = max(candidates, key=lambda each: each[0])
    rows = list(_filled(_split(text, separator, name)))
    width = len(rows[at][1])
    for number, row in rows[at + 1 :]:
        if any(cell.count(separator or "\n") >= max(width - 1, 1) for cell in row if "\n" in cell):
            raise InputError(f"{name}, row {number}: a quotation mark is never closed. Remove it.")
        uneven = any(row[width:]) or (separator == " " and len(row) < width)
        if uneven and not row[0].startswith("#") and any(map(cells.looks_numeric, row)):
            raise InputError(
                f"{name}, row {number}: {len(row)} cells under a header of {width}. A decimal "
                "comma or an empty cell may have shifted them: save the file as xlsx, or with "
                "semicolons between cells."
            )
    description = f"{encoding} text" + (f", split at {_SEPARATORS[separator]}" if separator else "")
    return _layout(rows, at, description, separator), ""


def _split(text: str, separator: str, name: str) -> Iterator[Row]:
    if separator == " ":
        for number, line in enumerate(io.StringIO(text), 1):
            # A unit in brackets belongs to the word before it.
            yield number, re.findall(r"\S+(?: ?[(\[][^)\]]*[)\]])?", line)
        return
    reader = csv.reader(io.StringIO(text), delimiter=separator or "\x1f", skipinitialspace=True)
    number = 0
    try:
        for number, row in enumerate(reader, 1):
            yield number, [_unguard(cell) for cell in row]
    except csv.Error:
        raise InputError(
            f"{name}, row {number + 1}: a cell has no end. Is a quotation mark left open?"
        ) from None


def _unguard(cell: str) -> str:
    """Undo the ways in which CSV writers keep a spreadsheet from evaluating text."""
    if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS):
        return cell[1:]
    return cell[2:-1] if cell.startswith('="') and re.fullmatch(r'="[^"]*"', cell) else cell


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for number, row in rows:
        row = [c if isinstance(c, cells.Exact) else c.replace("\u200b", "").strip() for c in row]
        if any(row):
            yield number, row


def _fits(rows: list[Row], at: int, separator: str) -> bool:
    """Whether a separator splits the header and the rows alike."""
    width = len(rows[at][1])
    below = [row for _, row in rows[at + 1 :] if not row[0].startswith("#")]
    if separator == " ":
        # "cover mm" over "42 mm" is one column, and so is "student id" over "A 12".
        alike = [row for row in below if len(row) == width and cells.looks_numeric(row[-1])]
        named = not any(cells.is_unit(word) for word in rows[at][1] if len(word) > 1)
        return width > 1 and named and len(alike) > len(below) / 2
    return width > 1 and (not below or any(len(row) > 1 for row in below))


def _best_header(rows: list[Row], score: Score) -> tuple[float, int]:
    merits = (
        (score(row, [below for _, below in rows[at + 1 : at + 6]]), at)
        for at, (_, row) in enumerate(rows[:_HEADER_WITHIN])
    )
    return max(merits, key=lambda each: each[0], default=(0, 0))


def _layout(rows: list[Row], at: int, description: str, separator: str) -> Layout:
    number, headers = rows[at]
    width = len(headers)
    body = [(n, row[:width] + [""] * (width - len(row))) for n, row in rows[at + 1 :]]
    headers = [" ".join(header.split()) for header in headers]
    if body:
        # A cell merged downwards repeats its header in the row of units.
        units = ["" if u == h else u for h, u in zip(rows[at][1], body[0][1], strict=True)]
        if any(len(u) > 1 for u in units) and all(cells.is_unit(u) for u in units if u):
            pairs = zip(headers, units, strict=True)
            headers = [f"{h} ({u.strip('()[]')})" if h and u.strip("-") else h for h, u in pairs]
            body = body[1:]
    names = [fold(cell) for cell in rows[at][1]]
    body = [(n, row) for n, row in body if not _repeats(row, names)]
    preamble = [" ".join(filter(None, row)) for _, row in rows[:at]]
    return Layout(description, separator, preamble, number, headers, body)


def _repeats(row: list[str], names: list[str]) -> bool:
    return all(len(a) == len(b) and fold(a) == b for a, b in zip(row, names, strict=True))


def _check_size(rows: int, name: str) -> None:
    if rows > MAX_ROWS + 1:
        raise InputError(f"{name} has more than the limit of a million rows. Split it.")
