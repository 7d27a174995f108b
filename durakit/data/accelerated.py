"""The readings of an accelerated carbonation test: one a row, or a column for each day."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from durakit._messages import Message
from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.data import _choice, _naming, _replicates, _stated_units, cells
from durakit.data._vocabulary import english
from durakit.data.cells import CELL
from durakit.data.table import Columns, Named, Reading, Table, Where, read_table
from durakit.units import DAYS_PER_YEAR, YEARS_PER_UNIT, FloatArray, fold

_TIMES = r"time|temps|duration|duree|period|days?|jours?|weeks?|semaines?"
_NO_TIME = rf"(?!.*\b({_TIMES}|age|exposure|exposition)\b)"
_SPECIMEN = r"(specimen|sample|eprouvette|echantillon|prisme?|cube)s?"
_COLUMNS: Columns = {
    "depth": (
        r"(?=.*\bcarbonat).*\b(depths?|profondeurs?|front|epaisseur)\b.*",
        r"(mean |average )?depths?( mean)?|profondeurs?( moyenne)?|front|x ?c|x|d ?k",
        rf"{_NO_TIME}.*\bcarbonat.*",
        r"mean|average|moyenne",
        r"(depth|profondeur|front) ?\d",
    ),
    "time": (
        rf"(exposure|test|carbonation|co2) ({_TIMES})|({_TIMES}) (in|of|under|sous) .*"
        r"|(duree|temps) (?!de cure)d\w? .*|echeance|time (carbonation|co2)",
        rf"{_TIMES}|t",
        r"(co2 )?exposure|exposition",
        rf"({_SPECIMEN} )?age( at (exposure|start))?",
    ),
    "co2": (
        r".*\b(co ?2|carbon dioxide)\b.*",
        r"stress|level|niveau",
    ),
    "specimen": (
        rf"((n|no|nom|id|ref) )?{_SPECIMEN}( (id|no|n|number|name|ref|code))?",
        rf"(?!number of|nombre){_NO_TIME}(.* )?{_SPECIMEN}( .*)?",
        r"id",
    ),
    "mix": (
        r"(concrete )?mix(ture)?( name| id| no)?|concrete|beton|formul\w*|melange",
        r"w ?[cb]( ratio)?|(rapport )?e ?[cl]|water (cement|binder)( ratio)?",
    ),
}
_PERCENT_PER_UNIT = {"%": 1.0, "ppm": 1e-4}

# Laboratories often add √t and depth over √t, which must not pass for time and depth.
_DERIVED = re.compile(r"√|sqrt|\broot|racine|\^|1⁄2|0[.,]5\)|\b[cm]m ?/")
# The header of a column of depths on one day, without its unit: "28 d", "depth at day 28", "J28".
_FILLER = r"(?:(?:mean|depths?|profondeurs?|carbonat\w+|de|at|a|after|apres|nach|aos|xc?)\b ?)*"
_SPANS = "|".join(cells.TIME_WORDS[unit] for unit in ("days", "weeks", "months"))
_DATED = re.compile(
    rf"{_FILLER}(?:(?P<n>\d+(?:[.,]\d+)?)[ -]?(?P<u>{_SPANS})"
    rf"|(?P<v>(?!d ?\d)(?:{_SPANS})) ?(?P<m>\d+))\b ?{_FILLER}(?:[(\[].*|[cm]m)?"
)
_CARBONATED_AT_START = later(
    "Some specimens were already carbonated on day 0. That depth is not subtracted, so the drift "
    "is overestimated."
)


def read_readings(
    file: str | Path, *, where: Where | None = None, columns: Named | None = None
) -> tuple[pd.DataFrame, Reading]:
    """A table with the columns mix, specimen, co2_percent, days and depth_mm, and how it was read.

    Time counts from the start of the exposure. A file with no mix column holds one mix, named
    after the file. With no specimen column, each mix and level is taken as one specimen.
    `columns` names the header of "depth", "time", "co2", "specimen" or "mix" outright.

    Parameters
    ----------
    file : str or Path
        A CSV or other text file, or an xlsx, xls or ods workbook.
    where : dict, optional
        Keeps the rows in which each named column holds the given value, or one of a list.
    columns : dict, optional
        The header of a quantity, where it is not recognised.

    Returns
    -------
    tuple[DataFrame, Reading]
        The readings, and how the file was read.
    """
    table = read_table(
        file,
        _COLUMNS,
        ["depth", "co2"],
        sheet=(where or {}).get("sheet"),
        named=columns or {},
        senses={"depth": "carbonation"},
    )
    mix, specimen = table.find("mix"), table.find("specimen")
    for column in (specimen, mix):
        if column is not None:
            table.fill_down(column)
    table.fill_blocks()
    table.select(where)
    derived = [c for c, header in enumerate(table.headers) if _DERIVED.search(fold(header))]
    for column in derived:
        table.names[column] = ""
    dated = _dated_columns(table)
    if len(dated) > 1 or (dated and not table.find_all("time")):
        rows, days, depths = _column_per_day(table, dated)
        used = list(dated)
        del table.senses["depth"]  # each of these headers is understood, with its day
    else:
        used = [_require(table, "time", derived)]
        several = len(table.find_all("depth")) > 1
        used += (
            _replicates.reading_columns(table, "depth")
            if several
            else [_require(table, "depth", derived)]
        )
        rows, days, depths = _row_per_reading(table, used[0], used[1:])
    co2 = table.require("co2")

    paths = pd.DataFrame(
        {
            "mix": Path(file).stem if mix is None else _names(table, mix, "mix"),
            "specimen": "1" if specimen is None else _names(table, specimen, "specimen"),
            "co2_percent": _levels_percent(table, co2),
        }
    )
    table.ask_if_unsure()
    # Rounding undoes the trip through years, so that day 28 is 28.
    readings = paths.iloc[rows].assign(days=days.round(9), depth_mm=depths)
    if (depths[days == 0] > 0).any():
        table.remark("carbonated_at_start", tr(_CARBONATED_AT_START))
    readings = readings[days > 0].dropna(subset="depth_mm")
    if readings.empty:
        raise table.error(tr("No depth is given after day 0."), code="no_readings")
    repeated = readings.index[readings.drop(columns="depth_mm").duplicated()]
    table.refuse(
        paths.index.isin(repeated),
        used[0],
        tr(
            "{cell} repeats a reading of the same specimen. Name each specimen in a column "
            "'specimen' and each mix in a column 'mix'.",
            cell=CELL,
        ),
        code="repeated_reading",
    )
    if specimen is None:
        table.remark(
            "one_specimen_per_level",
            tr("No column names the specimens, so each CO2 level is taken as one specimen."),
        )
    _remark_on_groups(table, paths, {mix, specimen, co2, *used, *derived})
    return readings.reset_index(drop=True), table.reading()


def _require(table: Table, quantity: str, derived: list[int]) -> int:
    if derived and not table.find_all(quantity):
        raise table.error(
            tr(
                "No column gives the {quantity} itself: {header} looks like a root or a rate. "
                "Give the time in days and the depth in mm, or name another column with the "
                "parameter columns, as in {example}.",
                quantity=tr(quantity),
                header=repr(table.headers[derived[0]]),
                example=_naming.how_to_name(quantity),
            ),
            code="missing_column",
            parameter="columns",
        )
    return table.require(quantity)


def _row_per_reading(table: Table, time: int, faces: list[int]) -> tuple[np.ndarray, ...]:
    """The row, day and depth of each reading."""
    table.keep_readings(faces, Message("no_reading", tr("no depth")))
    depths = np.nanmean(_replicates.lengths_mm(table, faces, "depth", ""), axis=1)
    if len(faces) > 1:
        table.remark(
            "faces_averaged",
            tr("The depths in one row belong to one specimen, so their mean is used."),
        )
    at_start = table.years(time, "time") == 0
    if (depths[at_start] > 0).any():
        table.remark("carbonated_at_start", tr(_CARBONATED_AT_START))
    table.leave_out(
        at_start, Message("day_zero", tr("day 0, where the model starts from no depth"))
    )
    days = table.years(time, "time") * DAYS_PER_YEAR
    table.refuse(np.isnan(days), time, tr("The time is missing. Fill it in."), code="empty_cell")
    if table.names[time].endswith("age"):
        table.remark(
            "age_as_exposure",
            tr("{header} was taken as the time under CO2.", header=repr(table.headers[time])),
        )
    return np.arange(len(days)), days, depths[~at_start]


def _dated_columns(table: Table) -> dict[int, float]:
    """The day of each column whose header gives one."""
    days = {}
    for column, header in enumerate(table.headers):
        text = fold(header).replace("_", " ")
        if (
            table.names[column]
            and not _choice.is_not_measured(header)
            and (found := _DATED.fullmatch(text) or _DATED.fullmatch(english(text)))
        ):
            unit = str(cells.header_unit(found["u"] or found["v"], cells.TIME_WORDS))
            number = float((found["n"] or found["m"]).replace(",", "."))
            days[column] = number * YEARS_PER_UNIT[unit] * DAYS_PER_YEAR
    return days


def _column_per_day(table: Table, dated: dict[int, float]) -> tuple[np.ndarray, ...]:
    """The row, day and depth of each reading. An empty cell gives a depth of NaN."""
    # One unit may stand above all the columns.
    above = re.findall(r"[(\[]([cm]m)[)\]]", fold(" ".join(table.preamble[-1:])))
    unit = above[0] if len(set(above)) == 1 else ""
    table.keep_readings(list(dated), Message("no_reading", tr("no depth")))
    depths = np.transpose(
        [
            table.lengths_mm(column, tr("depth on day {day}", day=plain(day)), unit)
            for column, day in dated.items()
        ]
    )
    rows, columns = np.indices(depths.shape).reshape(2, -1)
    return rows, np.array(list(dated.values()))[columns], depths.ravel()


def _names(table: Table, column: int, quantity: str) -> list[str]:
    """A column of names, each as it is first spelt: case, spacing and a final stop aside."""
    table.log(quantity, column)
    first: dict[str, str] = {}
    return [
        first.setdefault(re.sub(r"(?<!\d) | (?!\d)|[\u200b\ufeff]|\.$", "", fold(text)), str(text))
        for text in table.texts(column)
    ]


def _levels_percent(table: Table, column: int) -> FloatArray:
    named = _stated_units.of_column(table, column, _stated_units.CO2)
    values = _stated_units.of_cells(table, column, _stated_units.CO2, table.values(column))
    units = [value.unit or named or "" for value in values]
    numbers = np.array([np.nan if value.below_limit else value.number for value in values])
    table.refuse(
        np.isnan(numbers), column, tr("The CO2 level is missing. Fill it in."), code="empty_cell"
    )
    unknown = np.array([unit not in _PERCENT_PER_UNIT for unit in units])
    table.refuse(
        unknown,
        column,
        tr("{cell} is not in % or ppm. Name the unit in the header: 'CO2 (%)'.", cell=CELL),
        code="unknown_unit",
    )
    levels = (numbers * [_PERCENT_PER_UNIT[unit] for unit in units]).round(12)
    table.refuse(
        (levels <= 0) | (levels > 100),
        column,
        tr("{cell} is not above 0 and at most 100 %.", cell=CELL),
        code="out_of_range",
    )
    # A spreadsheet stores a cell that shows 3 % as 0.03.
    fraction = tr("Is it a fraction, or a cell in the percent format? Type 3 for 3 %.")
    table.refuse(
        levels < 0.03,
        column,
        tr("{cell} is less CO2 than in outdoor air.", cell=CELL) + f" {fraction}",
        code="implausible_reading",
    )
    if levels.max() <= 0.2:
        table.remark(
            "low_co2",
            tr("The highest CO2 level is only {level} %.", level=plain(levels.max()))
            + f" {fraction}",
        )
    table.log("CO2", column, ", ".join(dict.fromkeys(units)))
    return levels


def _remark_on_groups(table: Table, paths: pd.DataFrame, used: set[int | None]) -> None:
    """Point out a column, such as the cement type, that splits a mix into unlike groups."""
    path = paths.groupby(["mix", "specimen", "co2_percent"]).ngroup()
    for column in sorted(set(range(len(table.headers))) - used):
        texts = pd.Series(table.texts(column), dtype=object)
        constant = texts.groupby(path).nunique().max() == 1
        if constant and 1 < texts.groupby(paths["mix"]).nunique().max() <= 6:
            table.remark(
                "groups_pooled",
                tr(
                    "Specimens that differ in {header} are fitted together. If it matters, pick "
                    "one value with where.",
                    header=repr(table.headers[column]),
                ),
            )
