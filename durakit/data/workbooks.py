"""The sheets of an xlsx, xls or ods file, with each cell as its user sees it."""

import datetime
import io
import itertools
import re
import zipfile
from dataclasses import dataclass, replace
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from durakit._translation import tr
from durakit.data import _number_formats, _sheet_details, _survey_sheets
from durakit.data._cell_types import Fault, lend, marked
from durakit.data._sheet_details import Details, Place
from durakit.data.cells import Exact, looks_numeric
from durakit.data.decoding import MAX_BYTES
from durakit.units import InputError

__all__ = ["Sheet", "is_workbook", "read_sheets", "read_workbook"]

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    """A sheet's cells, and what its user does not see. Rows count from 1, and columns from 0.

    `covered` holds the rows in which a merged cell hides another value, and `zeros` those in which
    a formula gives 0.
    """

    rows: list[list[str]]
    hidden: bool
    hidden_rows: frozenset[int]
    hidden_columns: frozenset[int]
    covered: frozenset[int]
    zeros: frozenset[int]
    in_survey_workbook: bool = False


def is_workbook(content: bytes) -> bool:
    """Judged by content, since a file's ending often lies."""
    return content.startswith((_ZIP, _XLS))


def may_hold(content: bytes, words: str) -> bool:
    """Whether a workbook may hold some plain words, by a search far quicker than reading it."""
    if not content.startswith(_ZIP):
        return is_workbook(content) and any(
            words.encode(e) in content for e in ("ascii", "utf-16-le")
        )
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        fits = sum(member.file_size for member in archive.infolist()) <= MAX_BYTES
        return fits and any(words.encode() in archive.read(each) for each in archive.infolist())
    except Exception:  # whatever the damage is, the reader will say
        return False


def read_sheets(content: bytes, name: str) -> dict[str, list[list[str]]]:
    """The rows of each visible sheet."""
    return {title: s.rows for title, s in read_workbook(content, name).items() if not s.hidden}


def read_workbook(content: bytes, name: str) -> dict[str, Sheet]:
    """Every sheet, hidden or not, by its title. Those of a survey workbook are plain tables."""
    sheets = sheets_as_saved(content, name)
    grids = {title: each.rows for title, each in sheets.items()}
    for title, table in _survey_sheets.tables(grids, name).items():
        # An empty column would look like the gap between two tables.
        kept = [c for c, cells in enumerate(zip(*table.rows, strict=True)) if any(cells)]
        hidden = frozenset(i for i, c in enumerate(kept) if c in sheets[title].hidden_columns)
        rows = [[row[c] for c in kept] for row in table.rows]
        sheets[title] = replace(
            sheets[title], rows=rows, hidden_columns=hidden, in_survey_workbook=True
        )
    return sheets


def sheets_as_saved(content: bytes, name: str, *, is_ours: bool = False) -> dict[str, Sheet]:
    """Every sheet, with all its cells. A workbook that the kit began may be of any size."""
    try:
        details = _details(content, name, is_ours)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return {
            each.name: _sheet(
                book.get_sheet_by_name(each.name),
                details.get(each.name) or Details(),
                each.visible != SheetVisibleEnum.Visible,
            )
            for each in book.sheets_metadata
            if each.typ == SheetTypeEnum.WorkSheet
        }
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each of four libraries has its own errors
        raise InputError(
            tr(
                "{file} cannot be read as a spreadsheet: it is damaged, protected by a password, "
                "or another kind of file ({error}). Save it again as xlsx or CSV.",
                file=name,
                error=error,
            ),
            code="unreadable_file",
        ) from None


def _details(content: bytes, name: str, is_ours: bool) -> dict[str, Details]:
    """Refuses at once a file that would fill the memory."""
    if content.startswith(_XLS):
        return _sheet_details.of_xls(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if not is_ours and sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise InputError(
            tr(
                "{file} unpacks to more than the limit of {limit} MB.",
                file=name,
                limit=MAX_BYTES // 10**6,
            ),
            code="too_large",
        )
    if "content.xml" in archive.namelist():
        return _sheet_details.of_ods(archive.read("content.xml"))
    for member in (m for m in archive.namelist() if re.search(r"worksheets/[^/]*\.xml$", m)):
        rows, columns = 0, set()
        for place in re.finditer(rb'<c r="([A-Z]+)(\d+)"[^>/]*>', archive.read(member)):
            rows = max(rows, int(place[2]))
            columns.add(place[1])
        letters = max(columns, key=lambda x: (len(x), x), default=b"")
        if rows * (_sheet_details.column_index(letters.decode()) + 1) > MAX_BYTES:
            raise InputError(
                tr(
                    "{file} has cells as far out as {column}{row}, beyond the limit. Copy the "
                    "table alone to a new workbook.",
                    file=name,
                    column=letters.decode(),
                    row=rows,
                ),
                code="too_large",
            )
    return _sheet_details.of_xlsx(archive)


def _sheet(source: CalamineSheet, details: Details, hidden: bool) -> Sheet:
    values = source.to_python(skip_empty_area=False)
    rows = [[_text(cell) for cell in row] for row in values]
    # calamine takes a faulty cell for an empty one, so its grid may stop short of it.
    height = max([len(rows), *(row + 1 for row, _ in details.faults)])
    width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in details.faults)])
    if details.faults:
        rows += [[] for _ in range(height - len(rows))]
        rows = [row + [""] * (width - len(row)) for row in rows]
    for (row, column), style in details.formats.items():
        if row < height and column < width and isinstance(rows[row][column], Exact):
            text = _number_formats.shown(float(rows[row][column]), style)
            rows[row][column] = text or rows[row][column]
    for (row, column), text in details.faults.items():
        rows[row][column] = Fault(text)
    covered = _merge(rows, details.merges or source.merged_cell_ranges or [])
    return Sheet(
        rows,
        hidden,
        frozenset(i + 1 for i in _within(details.hidden_rows, height)),
        frozenset(_within(details.hidden_columns, width)),
        covered,
        frozenset(row + 1 for row in details.zeros),
    )


def _within(spans: list[range], size: int) -> list[int]:
    return [i for span in spans for i in range(span.start, min(span.stop, size))]


def _merge(rows: list[list[str]], merges: list[tuple[Place, Place]]) -> frozenset[int]:
    """Lend each merged cell's text to those it covers. Returns the rows where that hid a value."""
    covered = set()
    for (top, left), (bottom, right) in merges:
        if top >= len(rows) or left >= len(rows[top]) or not (text := rows[top][left]):
            continue
        down, across = lend(text, across=False), lend(text, across=True)
        columns = range(left, min(right + 1, len(rows[top])))
        for row, column in itertools.product(range(top, min(bottom + 1, len(rows))), columns):
            if (row, column) != (top, left):
                if rows[row][column] not in ("", text) and looks_numeric(rows[row][column]):
                    covered.add(row + 1)
                rows[row][column] = across if column > left else down
    return frozenset(covered)


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell and marked(cell)
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, int | float):
        return Exact(int(cell) if float(cell).is_integer() and abs(cell) < 1e16 else repr(cell))
    return cell.isoformat() if isinstance(cell, datetime.date) else str(cell)
