"""A column of chloride contents, and its unit."""

import re

import numpy as np
from numpy.typing import NDArray

from durakit import units
from durakit._translation import tr
from durakit.blocks import sig
from durakit.data import _stated_units, _undetected, cells
from durakit.data._stated_units import CONTENT
from durakit.data.cells import CELL
from durakit.data.table import Table
from durakit.units import FloatArray, fold

# Our assumption: about 0.004 % of concrete, which an ordinary titration detects.
_USUAL_LIMIT_KG_M3 = 0.1
# Each salt's spellings, and the share of chloride in its mass, from the atomic weights.
_SALTS = {
    "NaCl": (r"nacl|sodium chloride|chlorure de sodium|natriumchlorid", 35.453 / 58.443),
    "CaCl₂": (r"cacl2|calcium chloride|chlorure de calcium|calciumchlorid", 70.906 / 110.984),
}
_AS = r"(?<!such )\b(?:as|als|como|(?:exprime\w*|expressed) [ie]n|equiv\w*\.?(?: en)?|eq\.?) "
_OF_THE_EXPOSURE = r"\d ?(%|g/l|m)\W|solution|expos|pond|immers|spray|bath|brine|de.?ic"


def content_factors(density_kg_m3: float, cement_kg_m3: float) -> dict[str, float]:
    """What one of each known unit is worth in kg/m³ of concrete."""
    shares = (name for _, *names in units._SHARES.values() for name in names)
    return {
        name: float(units.kg_m3_per_unit(name, density_kg_m3, cement_kg_m3))
        for name in (*units.CHLORIDE_UNITS, *shares)
    }


def read_contents(
    table: Table, column: int, given: str, factors: dict[str, float]
) -> tuple[FloatArray, NDArray[np.bool_], list[str]]:
    """A column in kg/m³, which cells are "<" and which ">", and the units it is written in."""
    is_name = table.find_all("chloride") != [column]
    stated = _stated_units.of_column(table, column, CONTENT, given, is_name=is_name)
    values = _stated_units.of_cells(table, column, CONTENT, table.values(column, open_ended=True))
    numbers = np.array([value.number for value in values])
    table.refuse(
        numbers < 0,
        column,
        tr("{cell} is negative. Write 0 or a limit such as <0.01.", cell=CELL),
        code="negative_reading",
    )
    asked = units.chloride_unit(given)
    if asked and stated and stated != asked and not asked.startswith(f"{stated} "):
        table.remark(
            "unit_from_file",
            tr("The file's own unit, {unit}, was used, not the parameter unit.", unit=tr(stated)),
        )
    undetected = np.array([isinstance(text, cells.Undetected) for text in table.texts(column)])
    measured = ~np.isnan(numbers) & ~undetected
    names: dict[str, str] = {}
    for index in np.flatnonzero(measured if measured.any() else undetected):
        if (own := values[index].unit) not in names:
            names[own] = _unit(table, column, int(index), own, stated, asked)
    scales = {
        own: factors[name] * _chloride_share(table, column, own, is_name)
        for own, name in names.items()
    }
    contents = numbers * [scales.get(value.unit, 1.0) for value in values]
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
    if undetected.any():
        name, scale = next(iter(names.values())), next(iter(scales.values()))
        contents[undetected] = _limit(table, column, contents, limits[0], name, scale, factors)
    return contents, limits, list(names.values())


def _unit(
    table: Table, column: int, index: int, text: str, stated: str | None, asked: str | None
) -> str:
    """A cell's unit: its own, the column's, or the parameter's. A later one may say "of what"."""
    own = units.chloride_unit(text)
    if text and (own is None or _stated_units.is_unknown(text, CONTENT)):
        raise table.cell_error(
            index,
            column,
            tr(
                "{cell} is in {unit}, which is not a known unit of chloride content. Convert it "
                "to one of {units}.",
                cell=CELL,
                unit=repr(text),
                units=", ".join(CONTENT.known),
            ),
            code="unknown_unit",
        )
    said = [name for name in (own, stated, asked) if name]
    if not said:
        problem = tr(
            "{cell} has no unit; it may be {units}. Name it in the header, or set unit.",
            cell=CELL,
            units=", ".join(units.CHLORIDE_UNITS),
        )
        raise table.cell_error(index, column, problem, code="no_unit", parameter="unit")
    if (share := said[0]) not in units._SHARES:
        return share
    with_header = units.chloride_unit(f"{share} {table.headers[column]}")
    above = map(units.chloride_unit, _stated_units.title_phrases(table, CONTENT))
    bases = {name for name in above if name and name.startswith(f"{share} ")}
    for name in (with_header, stated, bases.pop() if len(bases) == 1 else None, asked):
        if name and name.startswith(f"{share} "):
            return name
    if share == "ppm":
        return share
    problem = tr(
        "{cell} is in a bare {share}, which is ambiguous by a factor of about six. Say '{share} "
        "of cement' or '{share} of concrete' in the header, or set unit.",
        cell=CELL,
        share=share,
    )
    raise table.cell_error(index, column, problem, code="ambiguous_unit", parameter="unit")


def _chloride_share(table: Table, column: int, own: str, is_name: bool) -> float:
    """The share of chloride in what was weighed: under 1 if the contents are stated as a salt."""
    header = fold(table.headers[column]).replace("_", " ")
    unit = " ".join(x for x in re.findall(r"[(\[]([^)\]]*)", header) if units.chloride_unit(x))
    alone = not is_name or sum(bool(units.chloride_unit(h)) for h in table.headers) == 1
    around = [fold(line) for line in (*table.preamble, *_stated_units.notes(table))]
    for salt, (spelt, share) in _SALTS.items():
        as_salt = re.compile(rf"{_AS}({spelt})|({spelt})[ -]eq")
        named = re.search(spelt, header) and not re.search(_OF_THE_EXPOSURE, header)
        plain = re.match(rf"(total )?({spelt})|.* en ({spelt})", header)
        if (
            re.search(spelt, own)
            or any(as_salt.search(text) for text in (header, *around))
            or (named and (re.search(spelt, unit) or (alone and plain)))
        ) and not re.search(r"\bas (cl|chloride)\b", header):
            if not re.search(r"h2o|hydrat", header):
                text = tr(
                    "The contents are stated as {salt}. They were multiplied by {share} to give "
                    "chloride, which is what the report shows.",
                    salt=salt,
                    share=sig(share, 4),
                )
                table.remark("stated_as_salt", text)
                return share
        elif not (named and alone) or re.search(r"\bas (cl|chloride)\b", header):
            continue
        raise table.error(
            tr(
                "Is column {header} the mass of chloride, or that of {salt}? Write 'as Cl' in its "
                "header, or 'as {salt}' for the dry salt.",
                header=repr(table.headers[column]),
                salt=salt,
            ),
            code="ambiguous_unit",
        )
    return 1.0


def _limit(
    table: Table,
    column: int,
    contents: FloatArray,
    below: NDArray[np.bool_],
    unit: str,
    scale: float,
    factors: dict[str, float],
) -> float:
    """The content [kg/m³] that "not detected" lies below. One `unit` is worth `scale` kg/m³."""
    if stated := _undetected.stated_limit(table, column):
        own = units.chloride_unit(stated[1])
        if own and not unit.startswith(own):
            limit = stated[0] * factors.get(own, 0.0)
        else:
            limit = stated[0] * scale * (not _stated_units.is_unknown(stated[1], CONTENT))
    elif (written := contents[below & (contents > 0)]).size:
        limit = float(written.min())
    else:
        limit = 0.0
    if 0 < limit < 10 * _USUAL_LIMIT_KG_M3:  # a greater number is no detection limit
        text = tr(
            "'Not detected' was read as below {limit} {unit}, the limit that the file gives.",
            limit=sig(limit / factors[unit], trim=True),
            unit=tr(unit),
        )
    else:
        limit = float(contents[contents > 0].min(initial=_USUAL_LIMIT_KG_M3))
        text = tr(
            "'Not detected' was read as below {limit} {unit}: the smallest reading, or at most "
            "{usual} kg/m³. To set the detection limit, write it in those cells, as in <0.01.",
            limit=sig(limit / factors[unit], trim=True),
            unit=tr(unit),
            usual=sig(_USUAL_LIMIT_KG_M3, trim=True),
        )
    table.remark("undetected_as_limit", text)
    return limit
