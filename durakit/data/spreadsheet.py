"""Spreadsheets written so that numbers stay numbers and text stays text."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from durakit.data._formula_guard import FORMULA_STARTS, write_text

__all__ = ["FORMULA_STARTS", "Rows", "csv_bytes", "sheet_name", "xlsx_bytes"]

Rows = Sequence[Sequence[Any]]


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """A workbook with a sheet for each name. The first row of each is its header."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        tiny = book.add_format({"num_format": "0.000E+00"})
        text = book.add_format({"num_format": "@"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(sheet_name(name))
            sheet.freeze_panes(1, 0)
            widths: dict[int, int] = {}
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, bool):
                        sheet.write_boolean(r, c, cell)
                    elif isinstance(cell, int | float):
                        sheet.write_number(r, c, cell, tiny if 0 < abs(cell) < 1e-4 else None)
                    elif cell is not None:
                        write_text(sheet, r, c, str(cell), text if r else bold)
                        widths[c] = max(widths.get(c, 10), len(str(cell)))
            for c, width in widths.items():
                sheet.set_column(c, c, min(width + 2, 70))
    return stream.getvalue()


def sheet_name(title: str) -> str:
    """`title` within Excel's rules: 31 characters at most, and none of []:*?/\\."""
    return re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)[:31].strip("' ") or "Sheet"


def csv_bytes(rows: Rows) -> bytes:
    """CSV in UTF-8, with the byte-order mark that Excel needs to show accents.

    CSV cannot mark a cell as text, so text that a spreadsheet would run as a formula gets a
    leading apostrophe. The kit's own reader removes it again.
    """
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [f"'{c}" if isinstance(c, str) and c.startswith(FORMULA_STARTS) else c for c in row]
        for row in rows
    )
    return stream.getvalue().encode("utf-8-sig")
