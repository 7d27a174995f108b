"""The account of a table: every row and column of numbers is used, or listed with a reason."""

from typing import TYPE_CHECKING

from durakit._messages import Message
from durakit.data import _rows
from durakit.data.reading import Reading

if TYPE_CHECKING:
    from durakit.data.table import Table


def reading(table: "Table") -> Reading:
    """How the file was read, with every row and every column of numbers accounted for."""
    counted = [number for number, _ in (*table.rows, *table._left_out)] + [*table._used_rows]
    if table._measured and sorted(counted) != sorted(n for n, _ in table._layout.rows):
        raise RuntimeError(f"The rows of {table.file} do not add up. This is a fault in durakit.")
    unused = []
    for column, header in enumerate(table.headers if table._measured else ()):
        if column not in table.units and (count := sum(map(_rows.is_value, table.texts(column)))):
            why = (
                Message("not_a_reading", "it was not taken for a reading")
                if header
                else Message("no_header", "it has no header")
            )
            name = header or f"column {column + 1}"
            unused.append((name, count, table._set_aside.get(column, why)))
    return Reading(
        table.file,
        f"{table._layout.description}, header in row {table._layout.header_row}",
        tuple((quantity, *how) for quantity, how in table._used.items()),
        len(table.rows),
        tuple(sorted(table._left_out)),
        tuple(dict.fromkeys(table.remarks)),
        tuple(unused),
        tuple(sorted(set(table._left_out_cells))),
        tuple(table._harmless),
    )


def join(table: "Table", branch: "Table") -> None:
    """Add to the account what was read from a branch, and the cells that it could not use."""
    columns = [column for column in branch.units if column not in table.units]
    table.use(*columns)
    table._used |= branch._used
    table.remarks += branch.remarks
    table._left_out_cells += branch._left_out_cells
    ours = {number for number, _ in table.rows}
    table._left_out_cells += [
        (number, table.headers[column], _rows.spreadsheet_error(row[column]))
        for number, row in table._layout.rows
        for column in columns
        if number in ours and _rows.is_error(row[column])
    ]
