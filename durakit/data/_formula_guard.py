"""Keep a spreadsheet program from evaluating text (formula injection), and undo that on reading."""

import re
from typing import Any

from durakit.data._cell_types import marked

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def unguard(cell: str) -> str:
    """Undo the ways in which CSV writers keep a spreadsheet from evaluating text."""
    if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS):
        return cell[1:].strip()
    if cell.startswith('="') and re.fullmatch(r'="[^"]*"', cell):
        return cell[2:-1].strip()
    return marked(cell)


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Write a cell of an XlsxWriter sheet as literal text."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own rich-text markup; in pieces it is escaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
