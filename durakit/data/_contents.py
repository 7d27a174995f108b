"""A column of chloride contents, and its unit."""

import re

import numpy as np
from numpy.typing import NDArray

from durakit import units
from durakit._translation import tr
from durakit.data.cells import CELL
from durakit.data.table import Table
from durakit.units import FloatArray


def read_contents(
    table: Table, column: int, given: str, factors: dict[str, float]
) -> tuple[FloatArray, NDArray[np.bool_], list[str]]:
    """A column in kg/m³, which cells are "<" and which ">", and the units it is written in."""
    header, values = table.headers[column], table.values(column, open_ended=True)
    numbers = np.array([value.number for value in values])
    table.refuse(
        numbers < 0,
        column,
        tr("{cell} is negative. Write 0 or a limit such as <0.01.", cell=CELL),
        code="negative_reading",
    )
    stated = units.chloride_unit(header)
    if stated is None and not re.search(r"/|ppm|‰|mol", header.partition("(")[2].lower()):
        # A wide table's unit often stands in the title above it.
        above = {units.chloride_unit(line) for line in table.preamble} - {None}
        stated = above.pop() if len(above) == 1 and not given else None
        if stated and stated != "%":
            table.remark(
                "unit_from_title",
                tr("The unit, {unit}, was taken from the text above the header.", unit=tr(stated)),
            )
    elif stated is None:
        known = ", ".join(units.CHLORIDE_UNITS)
        raise table.error(
            tr(
                "The unit of column {header} is unknown. Convert it to one of {units}.",
                header=repr(header),
                units=known,
            ),
            code="unknown_unit",
        )
    asked = units.chloride_unit(given)
    if asked and stated not in (None, "%", asked):
        table.remark(
            "unit_from_file",
            tr(
                "The file's own unit, {unit}, was used, not the parameter unit.",
                unit=tr(stated or ""),
            ),
        )
    names: dict[str, str] = {}
    for index, value in enumerate(values):
        if value.unit in names or np.isnan(value.number):
            continue
        own = units.chloride_unit(value.unit)
        if value.unit and own is None:
            raise table.cell_error(
                index,
                column,
                tr("{cell} is not a chloride content in a known unit. Correct it.", cell=CELL),
                code="unknown_unit",
            )
        if own == "%" and stated is None and units.chloride_unit(f"% {header}") != "%":
            own = units.chloride_unit(f"% {header}")
        said = [name for name in (own, stated, asked) if name]
        name = next((name for name in said if name != "%"), None)
        if name is None or (said[0] == "%" and not name.startswith("%")):
            if said:
                problem = tr(
                    "{cell} is in a bare %, which is ambiguous by a factor of about six. Say '% "
                    "of cement' or '% of concrete' in the header, or set unit.",
                    cell=CELL,
                )
            else:
                problem = tr(
                    "{cell} has no unit; it may be {units}. Name it in the header, or set unit.",
                    cell=CELL,
                    units=", ".join(units.CHLORIDE_UNITS),
                )
            code = "ambiguous_unit" if said else "no_unit"
            raise table.cell_error(index, column, problem, code=code, parameter="unit")
        names[value.unit] = name
    contents = numbers * [factors[names[v.unit]] if v.unit in names else 1.0 for v in values]
    table.refuse(
        contents > 200,
        column,
        tr(
            "{cell} is over 200 kg/m³, which is more than concrete holds. Check its unit.",
            cell=CELL,
        ),
        code="implausible_reading",
    )
    limits = np.transpose([(value.below_limit, value.above_limit) for value in values])
    return contents, limits, list(names.values())
