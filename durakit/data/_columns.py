"""Which of a table's columns holds a quantity: by its header, or as the user names it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from durakit._messages import Message
from durakit.data import _naming
from durakit.data._vocabulary import mentions
from durakit.units import (
    InputError,
    suggest,
)

if TYPE_CHECKING:
    from durakit.data.table import Table


def name(table: "Table", outright: dict[str, list[str]], seen: set[str] | None) -> None:
    """Take the columns that the user names. With `seen`, another file may have them."""
    table._can_name = True
    for quantity, header in ((q, h) for q, headers in outright.items() for h in headers):
        found = _naming.called(table.headers, header)
        if not found and seen is None:
            cure = suggest(header, table.headers) or f" Its columns are {table._listed()}."
            raise InputError(
                f"columns names {header!r}, but {table.file} has none such.{cure}",
                code="no_such_column",
                parameter="columns",
            )
        if found and seen is not None:
            seen.add(header)
        for column in found:
            if any(column in taken for q, taken in table.named.items() if q != quantity):
                raise table.error(
                    f"columns gives {header!r} for two quantities. Give it for one",
                    code="conflict",
                    parameter="columns",
                )
            if not _naming.suits(table.headers[column], quantity):
                raise table.error(
                    f"columns gives {table.headers[column]!r} as the {quantity}, but its unit "
                    "is of something else. Name another column, or correct the unit",
                    code="conflict",
                    parameter="columns",
                )
            table.named[quantity] = sorted({*table.named.get(quantity, ()), column})
            table.names[column] = quantity


def tiers(table: "Table", quantity: str) -> list[list[int]]:
    if quantity in table.named:
        return [table.named[quantity]]
    taken = {column for columns in table.named.values() for column in columns}
    found = _naming.tiers(table.headers, table.names, quantity, table._columns[quantity])
    every = {column for tier in found for column in tier} - taken
    # A hidden column gives way to a visible one of much the same name: "cover corrected".
    for hidden in sorted(every & table._layout.hidden_columns):
        for shown in sorted(every - table._layout.hidden_columns):
            a, b = (set(table.names[c].split()) for c in (hidden, shown))
            apart = mentions(" ".join(a ^ b), "statistic") or any(map(str.isdecimal, a ^ b))
            if (a <= b or b <= a) and not apart and any(table.texts(shown)):
                taken.add(hidden)
                why = Message("hidden_column", f"it is hidden, and {table.headers[shown]!r} is not")
                table.set_aside(hidden, why)
                table.remark(
                    "hidden_column", f"Column {table.headers[hidden]!r} was not used: {why}."
                )
    return [[column for column in tier if column not in taken] for tier in found]


def rivals(table: "Table", quantity: str, columns: Sequence[int]) -> InputError:
    """An error that asks which of several columns holds a quantity."""
    headers = [table.headers[column] for column in columns]
    cure = "Give the others another header"
    if table._can_name and len(set(headers)) > 1:
        cure = f"Say which with {_naming.how_to_name(quantity, headers[0])}"
    elif table._can_name:
        cure += f", and if need be name the right one with {_naming.how_to_name(quantity)}"
    if table._can_name and quantity in ("cover", "carbonation"):
        cure += ". If all are readings, list them there, or number their headers 1, 2, 3…"
    listed = " and ".join(map(repr, headers[:6]))
    return table.error(
        f"columns {listed} could each be the {quantity}. {cure}",
        code="ambiguous_column",
        parameter="columns" * table._can_name,
    )
