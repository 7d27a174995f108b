"""A column's numbers: their separators, limits and units."""

import re

import numpy as np

from durakit._translation import tr
from durakit.data import _rows, _stated_units, cells
from durakit.data._raw_table import RawTable
from durakit.data.cells import CELL
from durakit.units import FloatArray, InputError


def values(table: RawTable, column: int, *, open_ended: bool = False) -> list[cells.Value]:
    """A column's numbers, with the unit and detection limit that each cell may carry.

    A cell such as ">40" is refused, unless the caller can use it and says `open_ended`.
    """
    refuse_formulas(table, column)
    if cells.header_unit(table.headers[column], cells.LENGTH_WORDS) == "in":
        _write_out_fractions(table, column)
    texts = ["" if _rows.is_error(text) else text for text in table.texts(column)]
    decimal, thousands = separators(table, column)
    parsed: dict[tuple[type, str], cells.Value] = {}
    for index, text in enumerate(texts):
        if (type(text), text) not in parsed:
            try:
                parsed[type(text), text] = cells.parse(text, decimal, thousands)
            except ValueError as problem:
                raise table.cell_error(index, column, str(problem), code="not_a_number") from None
            if parsed[type(text), text].above_limit and not open_ended:
                cure = tr(
                    "{cell} is only a lower limit, and this column needs the value itself.",
                    cell=CELL,
                )
                raise table.cell_error(index, column, cure, code="lower_limit")
    return [parsed[type(text), text] for text in texts]


def _write_out_fractions(table: RawTable, column: int) -> None:
    """Under inches, 1/2 is no date."""
    for _, row in table.rows:
        if "/" in row[column] and not _rows.is_formula(row[column]):
            row[column] = type(row[column])(cells.in_decimals(row[column]))


def separators(table: RawTable, column: int) -> tuple[str, str]:
    """The marks that are decimal, and those that group thousands, in a number like "1,234"."""
    texts = table.texts(column)
    marks = cells.decimal_marks(texts)
    if not marks:
        if any(re.fullmatch(r"\d{3}", text) for text in texts):
            # Beside 850, "1,234" is more likely 1234; but only the point's use can prove it.
            return "", "," * (table._layout.separator == ",")
        if table._decimal_marks is None:
            table._decimal_marks = cells.decimal_marks(c for _, r in table._layout.rows for c in r)
        marks = table._decimal_marks or {".", *("," * (table._layout.separator == ";"))}
    grouped = " ".join(text for text in set(texts) if "," in text and "." in text)
    if re.search(r"\d\.\d{3},", grouped):
        return ",", "."
    if re.search(r"\d,\d{3}\.", grouped) or (marks == {"."} and table._layout.separator == ","):
        return ".", ","
    return "".join(marks), ""


def measure(
    table: RawTable,
    column: int,
    quantity: str,
    given: str,
    words: dict[str, str],
    scale: dict[str, float],
    open_ended: bool = False,
) -> FloatArray:
    kind = _stated_units.LENGTH if "mm" in words else _stated_units.TIME
    unit = _stated_units.of_column(table, column, kind, given)
    if (unit or cells.header_unit(given, words)) == "in":
        _write_out_fractions(table, column)
    parsed = values(table, column, open_ended=open_ended)
    parsed = _stated_units.of_cells(table, column, kind, parsed)
    numbers = np.array([v.number / 2 if v.below_limit else v.number for v in parsed])
    table.refuse(
        numbers < 0,
        column,
        tr("{cell} is negative. Correct it.", cell=CELL),
        code="negative_reading",
    )
    spelt = {
        text: next((name for name, p in words.items() if re.fullmatch(p, text.strip("."))), "")
        for text in {value.unit for value in parsed} - {""}
    }
    unknown = np.array([spelt.get(value.unit) == "" for value in parsed])
    table.refuse(
        unknown,
        column,
        tr("{cell} is not a number in {units}. Correct it.", cell=CELL, units=", ".join(words)),
        code="unknown_unit",
    )
    bare = np.array([not value.unit for value in parsed]) & (numbers > 0)
    if bare.any() and not unit:
        unit = _unnamed_unit(table, column, numbers[bare], given, words, bool(spelt))
    units = [spelt.get(value.unit, unit) for value in parsed]
    table.log(quantity, column, ", ".join(dict.fromkeys(map(tr, filter(None, units)))))
    return numbers * [scale[each] if each else 1.0 for each in units]


def _unnamed_unit(
    table: RawTable,
    column: int,
    numbers: FloatArray,
    given: str,
    words: dict[str, str],
    mixed: bool,
) -> str:
    header, choices = table.headers[column], ", ".join(words)
    if given:
        if unit := cells.header_unit(given, words):
            return unit
        raise InputError(
            tr(
                "The unit {unit} is unknown. Use one of: {choices}.",
                unit=repr(given),
                choices=choices,
            ),
            code="unknown_unit",
            parameter=table._unit_parameter,
        )
    if not mixed:
        # No cover is 25 cm deep, and laboratory ages in days are few and well known.
        if "mm" in words and numbers.max() >= 25:
            table.remark(
                "unit_assumed",
                tr(
                    "{header} names no unit. It was read as mm, the only unit that suits its "
                    "values.",
                    header=repr(header),
                ),
            )
            return "mm"
        in_days = numbers.max() > 120 or np.isin(numbers, (28, 35, 56, 90, 91)).all()
        if "years" in words and table.names[column] == "age" and not in_days:
            table.remark(
                "unit_assumed",
                tr("{header} names no unit. It was taken as years.", header=repr(header)),
            )
            return "years"
    example = f"{header.split('(')[0].strip()} ({'mm' if 'mm' in words else 'years'})"
    said = tr(
        "Column {header} names no known unit. Put one of {choices} in its header, as in {example}.",
        header=repr(header),
        choices=choices,
        example=repr(example),
    )
    if table._can_name:
        said += " " + tr(
            "If it is the wrong column, name the right one with the parameter columns."
        )
    raise table.error(said, code="no_unit")


def refuse_formulas(table: RawTable, column: int) -> None:
    table.refuse(
        np.array([_rows.is_formula(text) for text in table.texts(column)]),
        column,
        tr(
            "{cell} is a formula that was never computed. Open the file in a spreadsheet program, "
            "recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it again.",
            cell=CELL,
        ),
        code="uncomputed_formula",
    )
