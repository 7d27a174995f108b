"""The empty survey workbook, for an engineer to fill in."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import xlsxwriter

from durakit._translation import tr
from durakit.data import _survey_form as form

__all__ = ["FILE_NAME", "template_bytes"]

FILE_NAME = "survey.xlsx"

_LAST_ROW, _ZONES = 1_048_575, 200
_TEXT = {"num_format": "@"}
_ENTRY = {"bg_color": "#FFF9E5", "border": 1, "border_color": "#BFBFBF", "align": "left"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "note": {"font_color": "#595959", "valign": "top"},
    "instructions": {"text_wrap": True, "valign": "top"},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F4E79"},
    "text": _TEXT,
    "left": {"align": "left"},
    "number_entry": _ENTRY,
    "text_entry": _ENTRY | _TEXT,
}


def template_bytes() -> bytes:
    """The empty survey workbook: a sheet for the project, and one for each kind of reading.

    Once it is filled in, it is the `data_file` of an assessment, which then needs nothing else.

    Returns
    -------
    bytes
        The content of an xlsx file.
    """
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        # A fixed date makes every copy the same, byte for byte.
        book.set_properties({"created": datetime(2000, 1, 1, tzinfo=UTC)})
        styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        _project(book, styles)
        for each in form.FORMS:
            _readings(book, styles, each)
    return stream.getvalue()


def _sheet(book: Any, styles: dict[str, Any], name: str, instructions: str, width: int) -> Any:
    """A sheet whose first two rows say what it is and how to fill it in."""
    sheet = book.add_worksheet(name)
    sheet.write_string(0, 0, f"{name} ({form.MARK} {form.FORMAT})", styles["title"])
    sheet.merge_range(1, 0, 1, width - 1, instructions, styles["instructions"])
    sheet.set_row(1, 48)
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    return sheet


def _menu(sheet: Any, row: int, column: int, choices: Sequence[str]) -> None:
    sheet.data_validation(row, column, row, column, {"validate": "list", "source": list(choices)})


def _project(book: Any, styles: dict[str, Any]) -> None:
    instructions = tr(
        "Fill in the shaded cells that you know, list the zones below, and type the readings on "
        "the other sheets. The report states what it assumed for an empty cell. Leave empty the "
        "sheets that you do not need. Then run: {command}",
        command=f"durakit report structure_assessment -f {FILE_NAME}",  # not translated
    )
    sheet = _sheet(book, styles, form.PROJECT, instructions, len(form.ITEM_HEADERS))
    sheet.set_column(0, 0, 40, styles["text"])
    sheet.set_column(1, 1, 36, styles["left"])
    for column, width in enumerate([15, 44, 18], 2):
        sheet.set_column(column, column, width)
    sheet.write_row(2, 0, form.ITEM_HEADERS, styles["header"])
    sheet.freeze_panes(3, 0)
    for row, item in enumerate(form.ITEMS, 3):
        sheet.write_string(row, 0, item.label)
        sheet.write_blank(row, 1, None, styles["number_entry" if item.units else "text_entry"])
        if item.choices:
            _menu(sheet, row, 1, item.choices)
        if len(item.units) > 1:
            sheet.write_blank(row, 2, None, styles["text_entry"])
            _menu(sheet, row, 2, item.units)
        elif item.units:
            sheet.write_string(row, 2, item.units[0])
        sheet.write_row(row, 3, [tr(item.note), item.parameter], styles["note"])
    row = len(form.ITEMS) + 4
    note = tr("List below each part that has one concrete and one exposure.")
    sheet.write_row(row, 0, form.ZONE_HEADERS, styles["header"])
    sheet.write_string(row, 3, note, styles["note"])
    book.define_name("zones", f"={form.PROJECT}!$A${row + 2}:$A${row + 1 + _ZONES}")


def _readings(book: Any, styles: dict[str, Any], each: form.Form) -> None:
    sheet = _sheet(book, styles, each.name, tr(each.instructions), len(each.headers))
    # Whole columns are formatted, and no cells, so that a script can append its rows.
    for column, header in enumerate(each.headers):
        width = {"zone": 32, "location": 16, "remarks": 40}.get(header, max(11, len(header) + 3))
        sheet.set_column(column, column, width, styles["text"] if header in form.NAMES else None)
    for row, setting in enumerate(each.settings, 2):
        sheet.write_string(row, 0, setting.label)
        sheet.write(row, 1, setting.default, styles["text_entry"])
        _menu(sheet, row, 1, setting.choices)
    row = len(each.settings) + 3
    sheet.write_row(row, 0, each.headers, styles["header"])
    sheet.freeze_panes(row + 1, 0)
    sheet.repeat_rows(row)
    zones = {
        "validate": "list",
        "source": "=zones",
        "error_type": "warning",
        "error_message": tr("This zone is not listed on the sheet {sheet}.", sheet=form.PROJECT),
    }
    sheet.data_validation(row + 1, 0, _LAST_ROW, 0, zones)
