"""Tell the fronts of an accelerated test from those of a structure."""

import re

import numpy as np

from durakit._translation import tr
from durakit.blocks import fixed, sig
from durakit.data import cells
from durakit.data.table import Table
from durakit.units import DAYS_PER_YEAR, FloatArray, InputError, fold

# Our assumptions. Outdoor air holds 0.04 % of CO2, a crowded room 0.2 %, a chamber 1 % or more.
_MOST_NATURAL_PERCENT = 0.3
_FASTEST_NATURAL_MM_ROOT_YEAR = 15.0
_WEEKS_YEARS, _WEEKS_FRONT_MM = 0.35, 2.0

# At 20 °C and 1 atm, pure CO2 has 101 kPa and 1.83 kg/m³.
_PERCENT_PER_UNIT = {"kpa": 1, "pa": 1e-3, "kg/m3": 55, "g/m3": 0.055, "mg/m3": 5.5e-5}

_CO2 = r"(?:\bco ?2\b|carbon dioxide)"
_NOT_THE_AIR = re.compile(
    r"\b(uptake|bound|binding|absorbed|emissions?|time|days|duration|duree)\b"
)
_LEVEL = r"(\d+(?:[.,]\d+)?) ?(?:vol\.? ?)?(%|ppm|percent)"
_STATED_LEVEL = re.compile(
    rf"{_LEVEL}(?: (?:of|de|vol\.?))? ?(?:co ?2\b|carbon dioxide)|{_CO2}[a-z :=(]{{0,20}}{_LEVEL}"
)
# "Chamber" alone may be a part of a structure.
_TEST = re.compile(
    r"(?<!non.)(?<!not )\baccelere?(ated|e?s?)\b(?! (bridge|construction|curing))"
    r"|\b(carbonation|climat\w+|co ?2|test) chamber|chamber (test|carbonation)"
    r"|enceinte (de carbonatation|climatique)"
    r"|schnell[ck]arbonat|beschleunigt|\bacelerad[ao]|12390.12\b|1920.12\b"
)


def refuse_stated(table: Table, depth_column: int) -> None:
    """Refuse a table whose title, headers or cells say that it comes from a chamber."""
    for text in (*table.preamble, *table.headers):
        if _says_chamber(text):
            raise _error(table, tr("It says {text}.", text=repr(text[:80])))
    for column, header in enumerate(table.headers):
        if column == depth_column:
            continue
        name = fold(header).replace("_", " ")
        of_air = re.search(_CO2, name) and not _NOT_THE_AIR.search(name)
        of_exposure = re.search(r"expos|condition|test|essai|type|method|regime|environ", name)
        for text in dict.fromkeys(table.texts(column) if of_air or of_exposure else ()):
            if _says_chamber(text) or (of_air and _percent(text, name) > _MOST_NATURAL_PERCENT):
                raise _error(
                    table,
                    tr(
                        "Column {header} holds {text}.",
                        header=repr(header),
                        text=repr(str(text)[:40]),
                    ),
                )


def refuse_too_fast(table: Table, depths_mm: FloatArray, ages_years: FloatArray) -> None:
    """Refuse young fronts that natural air is not known to give, or that cannot be told from it."""
    for age in np.unique(ages_years[ages_years < 1]):
        depth = np.median(depths_mm[ages_years == age])
        only_weeks = ages_years.max() < _WEEKS_YEARS and depth >= _WEEKS_FRONT_MM
        if only_weeks or depth > _FASTEST_NATURAL_MM_ROOT_YEAR * np.sqrt(age):
            raise _error(
                table,
                tr(
                    "It has carbonation depths of {depth} mm after {days} days.",
                    depth=sig(depth, trim=True),
                    days=fixed(age * DAYS_PER_YEAR),
                ),
            )


def _says_chamber(text: str) -> bool:
    text = fold(text).replace("_", " ")
    levels = ("".join(found) for found in _STATED_LEVEL.findall(text))
    return bool(_TEST.search(text)) or any(_percent(x, "") > _MOST_NATURAL_PERCENT for x in levels)


def _percent(text: str, header: str) -> float:
    """A cell's CO2 level, or NaN if it is no concentration in air."""
    in_ppm = "ppm" in fold(f"{text} {header}")
    try:
        value = cells.parse(text, *(("", ".,") if in_ppm else (".,", "")))
    except ValueError:
        return np.nan
    unit = value.unit or header
    for spelt, percent in _PERCENT_PER_UNIT.items():
        if re.search(rf"\b{spelt}\b", unit):
            return value.number * percent
    if re.search(r"/ ?(m|l)|\bk?g\b|pa\b", unit):
        return np.nan
    is_ppm = "ppm" in unit or (value.number > 100 and "%" not in unit)
    return value.number * (1e-4 if is_ppm else 1)


def _error(table: Table, sign: str) -> InputError:
    return InputError(
        tr("{file} looks like an accelerated test, not a survey of a structure.", file=table.file)
        + f" {sign} "
        + tr(
            "Carbonation advances many times faster in a chamber than in natural air. Give the "
            "file to lesson 12 (test_plan), or choose its rows from natural exposure with where."
        ),
        code="accelerated_test",
    )
