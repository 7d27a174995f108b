"""What the page says of a file: how it was read or why it was not, and its first rows."""

from collections.abc import Callable

from durakit._messages import Message, quoted_text
from durakit._translation import tr, trn
from durakit.app._readers import Overview, Preview
from durakit.app._typed_text import as_text
from durakit.app._widgets import paragraph, table
from durakit.data.question import Question
from durakit.data.reading import Reading
from durakit.units import InputError

_MOST_COLUMNS, _MOST_LINES = 30, 20


def in_form_words(said: InputError | Message) -> str:
    """A reader advises for the command line. This adds how to do the same in the form."""
    if said.code == "choose_with_where":
        return tr("To read another sheet, choose it under “Sheets to read”.")
    if said.code == "no_electrode":
        return " ".join([str(said), tr("In this form, choose it from the menu below.")])
    if said.code in ("no_unit", "ignored_columns") or getattr(said, "parameter", "") == "columns":
        return " ".join([str(said), tr("In this form, use the menus below.")])
    return str(said)


def account(preview: Preview, worded: Callable[[InputError], str], asked: bool) -> str:
    """A preview as HTML. With `asked`, its error is a question that has a menu of its own."""
    overview, error = preview.overview, preview.error
    said = paragraph(worded(error), "error") if error and not asked else ""
    if not (error or preview.readings):
        said = paragraph(_unchecked(overview), "good")
    said += "".join(paragraph(each, "caution") for each in preview.warnings)
    if preview.stated:
        stated = [(entry.heading, _as_text(value)) for entry, value in preview.stated]
        said += table(tr("Inputs from the workbook"), [tr("Input"), tr("Value")], stated)
    tables: list[str] = []
    for reading in preview.readings:
        # The first rows join the tables of the last sheet.
        said, tables = said + _side_by_side(tables) + _verdict(reading), _tables(reading)
    choices = error.choices if asked and isinstance(error, Question) else ()
    for each in overview.tables:
        # The columns in question are shown, however far to the right they stand.
        shown = [
            c for c, header in enumerate(each.headers) if c < _MOST_COLUMNS or header in choices
        ]
        rows = [[number, *(cells[c] for c in shown)] for number, *cells in each.rows]
        caption = tr("First rows of the file")
        if each.sheet:
            caption = tr("First rows of sheet {name}", name=quoted_text(each.sheet))
        headers = [tr("Row"), *(each.headers[c] for c in shown)]
        tables.append(table(caption, headers, rows, marked=choices))
    return said + _side_by_side(tables)


def _side_by_side(tables: list[str]) -> str:
    return f'<div class="dk-tables">{"".join(tables)}</div>'


def _verdict(reading: Reading) -> str:
    remarks = (paragraph(in_form_words(each), "caution") for each in reading.remarks[:_MOST_LINES])
    return paragraph(reading.summary(), "caution" if reading.losses() else "good") + "".join(
        remarks
    )


def _as_text(value: object) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name}: {as_text(each)}" for name, each in value.items())
    return as_text(value)


def _unchecked(overview: Overview) -> str:
    if not overview.headers:
        return tr("The file was added. The report will check it further.")
    return trn(
        "The file has {count} row under its header. The report will check it further.",
        "The file has {count} rows under its header. The report will check it further.",
        overview.count,
    )


def _tables(reading: Reading) -> list[str]:
    used = reading.columns[:_MOST_COLUMNS]
    tables = [table(tr("Columns used"), [tr("Quantity"), tr("Taken from"), tr("Unit")], used)]
    if reasons := list(reading.left_out_by_reason().items())[:_MOST_LINES]:
        tables.append(table(tr("Left out"), [tr("Reason"), tr("Rows")], reasons))
    if unused := reading.unused_columns[:_MOST_LINES]:
        headers = [tr("Column"), tr("Numbers"), tr("Reason")]
        tables.append(table(tr("Columns of numbers not used"), headers, unused))
    return tables
