"""Ask about a column of lengths that runs as row numbers, coordinates or years do."""

import re

import numpy as np

from durakit._translation import tr
from durakit.data import _choice, _naming, cells
from durakit.data._replicates import _rough
from durakit.data.table import Table
from durakit.units import FloatArray


def ask_if_not_measured(table: Table, columns: list[int], quantity: str) -> None:
    """Measured lengths scatter. Naming their column says that these are measured all the same."""
    if quantity in table.named or "count" in table.named:
        return
    ages = table.find_all("age")
    if quantity == "carbonation":
        _ask_if_a_profile(table, columns[0])
    if quantity == "carbonation" and any(len(set(table.texts(c))) > 1 for c in ages):
        return  # it does advance with time
    others = [
        c
        for c, header in enumerate(table.headers)
        if c not in (*columns, *ages)
        # "Pier 1" is no label, but one member's readings or counts.
        and (_choice.could_hold(header, table.texts(c), quantity) or re.search(r" \d+$", header))
        and np.isfinite(numbers := _rough(table, c)).any()
        and np.nanmax(numbers) > np.nanmin(numbers)
        and not (_runs(numbers, alone=True) or np.allclose(np.diff(numbers, 2), 0))
    ]
    # A grid with a fault in its coordinates must not give its side as the readings.
    across = [
        c
        for c, header in enumerate(table.headers)
        if c > columns[-1]
        and (cells.looks_numeric(header) or re.fullmatch("[A-Ha-h]", header))
        and table.has_numbers(c)
    ]
    if len(across) > 1 and len(columns) == 1 and not any(table.headers[: columns[0]]):
        why = tr(
            "This looks like a grid, with coordinates under {header} and not readings. A grid "
            "needs three or more columns, and coordinates in order along its top and down its "
            "side. Correct them, or name all the columns of readings.",
            header=repr(table.headers[columns[0]]),
        )
        raise table.ask(quantity, [*across, *columns], why)
    for column in columns:
        if _runs(_rough(table, column), alone=not others):
            raise table.ask(
                quantity,
                [*others, *columns],
                tr(
                    "The numbers under {header} run {first}…, like row numbers, coordinates, "
                    "years or classes, and not like measurements. If the readings are in several "
                    "columns, name them all. If this is a tally, name its counts with {example}.",
                    example=_naming.how_to_name("count"),
                    header=repr(table.headers[column]),
                    first=", ".join([text for text in table.texts(column) if text][:4]),
                ),
            )


def _ask_if_a_profile(table: Table, column: int) -> None:
    """Beside chloride contents, a plain depth that rises row by row is where they were sampled."""
    contents = [h for h in table.headers if "chlor" in cells.header_name(h)]
    steps = np.diff(_rough(table, column))
    if contents and "carbonat" not in table.names[column] and (steps > 0).sum() > 0.66 * steps.size:
        why = tr(
            "{header} seems to hold the depths at which {other} was sampled, and not carbonation "
            "depths. Check that this is the right file.",
            header=repr(table.headers[column]),
            other=repr(contents[0]),
        )
        raise table.ask("carbonation", [column], why)


def _runs(numbers: FloatArray, alone: bool) -> bool:
    """With no other column that could be meant (`alone`), it takes more to doubt this one."""
    values = numbers[np.isfinite(numbers)]
    if values.size < 3:
        return False
    if np.all((values >= 1900) & (values <= 2100)):
        return True
    # Coordinates of a grid come as 1, 1, 2, 2, 3, 3 or as 1, 2, 3, 1, 2, 3.
    levels = np.array(list(dict.fromkeys(values)))
    times = values.size // levels.size
    if levels.size < 3 or not any(
        np.array_equal(values, pattern(levels, times)) for pattern in (np.repeat, np.tile)
    ):
        return False
    steps = np.diff(levels)
    even = np.isclose(steps, np.median(steps))
    if levels[0] in (0, 1) and np.all(steps == 1):
        return bool(values.size >= (5 if alone else 3))
    if alone and 1 < levels.min() < 100:
        return False  # a plausible range, and nothing else could be meant
    from_origin = levels.min() <= 1 and (np.all(steps > 0) or np.all(steps < 0))
    if not alone and (from_origin or (even.all() and values.size >= 4)):
        return True
    # Identifiers have gaps, but sorted readings have ties too.
    return bool(values.size >= 10 and np.all(steps > 0) and even.mean() >= 0.8)
