"""Surveys of a structure: carbonation depths and concrete covers, one reading a row or several."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from durakit._messages import Message
from durakit._translation import later, tr
from durakit.blocks import brief
from durakit.data import _chamber, _grid, _header_ages, _naming, _replicates, _runs, _tally, cells
from durakit.data._replicates import AGE_HEADERS as AGE_HEADERS
from durakit.data._replicates import COVER_HEADERS as COVER_HEADERS
from durakit.data.cells import CELL
from durakit.data.layout import Row
from durakit.data.question import Question
from durakit.data.table import Columns, Named, Reading, Table, Where, read_table
from durakit.units import FloatArray, InputError, check_years, fold

_ID = r"(id|no|n|nr|num|numero|number|name|nom|ref|reference|label|code)"
_SPOT_HEADERS = (
    rf"({_ID} (de |du |of )?)?((test|survey|measuring|measurement) )?(spot|point)s?( ?{_ID})?",
    rf"({_ID} (de (la )?|of )?)?(core|carotte|sample|echantillon|sondage|test|hole)( ?{_ID})?",
    _ID,
    rf"((test|survey) )?(location|position|place|emplacement|localisation|repere)( ?{_ID})?",
)
_COVERS: Columns = {
    "cover": COVER_HEADERS,
    "age": AGE_HEADERS,
    "spot": (),
    "count": (),
    "reading": _replicates.REPEAT_HEADERS,
}
_CARBONATION: Columns = {
    "carbonation": (
        r".*carbonat.*",
        r"((mean |average )?depths?( mean)?|profondeurs?( moyenne)?|front|x ?c|d ?k)"
        r"(( reading| mesure)? ?r?\d\d?| [a-h])?|x",
    ),
    **_COVERS,
}
# Columns in which two surveys of one spot may differ.
_OF_THE_VISIT = re.compile(
    r".*\b(date|year|time|operat\w+|inspector|by|method\w*|instrument|device|remar\w+|comment\w*"
    r"|notes?|observations?|photo)\b.*"
)
COVERS_NOT_USED = later("The file's covers were not used.")
# How a grid is refused when it is read as a plain table.
_AS_A_GRID_IS = ("no_header_row", "ambiguous_header", "ragged_row", "two_tables", "no_readings")
_ZERO_MM = 0.5  # a reading of 0 is one that rounds to it


@dataclass(frozen=True)
class Origin:
    """What `pair` needs to know of a whole table, before any of its rows were chosen.

    `numbered` is its length if its spots are bare running numbers, and else 0.
    """

    digest: str = ""
    numbered: int = 0


def _unset() -> Any:
    return field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True)
class Covers:
    """The readings of a cover survey.

    Each lies between `low_mm` and `high_mm`, which are equal where it is exact: "<1" is 0 to 1,
    ">40" is 40 to infinity, 0 is 0 to 0.5, and a tally's class "20-25" is 20 to 25. `covers_mm`
    holds the middle, or the limit for ">". `rows` are the file's row numbers, `labels` its other
    columns by header, `spots` the names of the places if it gives any, and `header` that of the
    covers' first column. The readings of one row share its number, labels and spot.
    """

    covers_mm: FloatArray
    reading: Reading
    low_mm: FloatArray = _unset()
    high_mm: FloatArray = _unset()
    rows: NDArray[np.intp] = _unset()
    labels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    spots: tuple[str, ...] = ()
    origin: Origin | None = None
    header: str = ""

    def __post_init__(self) -> None:
        _complete(self, self.covers_mm)


@dataclass(frozen=True)
class Carbonation:
    """Carbonation depths, each with the age at which it was measured.

    `covers` holds the covers of the same file, if it has any. The other fields are as in `Covers`.
    """

    depths_mm: FloatArray
    ages_years: FloatArray
    reading: Reading
    low_mm: FloatArray = _unset()
    high_mm: FloatArray = _unset()
    rows: NDArray[np.intp] = _unset()
    labels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    spots: tuple[str, ...] = ()
    covers: Covers | None = None
    origin: Origin | None = None

    def __post_init__(self) -> None:
        _complete(self, self.depths_mm)


def _complete(survey: Carbonation | Covers, values_mm: FloatArray) -> None:
    """Fill in the fields that a survey built by hand leaves out."""
    values = np.asarray(values_mm, float)
    defaults = {
        "low_mm": values,
        "high_mm": np.where(values == 0, _ZERO_MM, values),
        "rows": np.arange(1, values.size + 1),
    }
    for name, default in defaults.items():
        if not np.size(getattr(survey, name)):
            object.__setattr__(survey, name, default)
    if survey.origin is None:
        object.__setattr__(survey, "origin", Origin("", _numbered(survey.spots)))


def read_carbonation(
    file: str | Path,
    *,
    age_years: float | None = None,
    depth_unit: str = "",
    where: Where | None = None,
    shared_where: bool = False,
    columns: Named | None = None,
) -> Carbonation:
    """Read carbonation depths. `age_years` and `depth_unit` serve where the file does not say.

    With `shared_where`, `where` is meant for several files, and columns that this one lacks are
    passed over. Readings from an accelerated test are refused: they say nothing of a structure.
    `columns` names the header of "carbonation" (or "depth"), "age", "cover", "spot" or "count"
    outright. The file may also be a grid or a tally, as for `read_covers`, or have a column for
    each age, as in "Carbonation 4 years (mm)".
    """
    named = columns or {}
    if not isinstance(named, _naming.Shared):
        named = _naming.by_quantity(
            named, ["carbonation", "depth", "age", "cover", "spot", "count"]
        )
        if "depth" in named:
            named.setdefault("carbonation", named.pop("depth"))
    table, origin = _open(file, _CARBONATION, "carbonation", where, shared_where, named)
    _unname_exposure_classes(table)
    if not (own := _header_ages.series(table)):
        own = _replicates.reading_columns(table, "carbonation", alone=not table.find_all("cover"))
        _runs.ask_if_not_measured(table, own, "carbonation")
    every_row = list(table.rows)
    _chamber.refuse_stated(table, own[0])
    at, across, depths, low, high = _lengths(
        table, own, later("carbonation depth"), depth_unit, Message("no_reading", tr("no depth"))
    )
    stated = _header_ages.read(table, own, age_years)
    ages = read_ages(table, age_years)[at] if stated is None else stated[across]
    _chamber.refuse_too_fast(table, depths, ages)
    covers = cover_beside(table, own, depth_unit, every_row, origin)
    places = _places(table, {*own, *(cover_columns(table, covers))}, at)
    return Carbonation(depths, ages, table.reading(), low, high, *places, covers, origin)


def read_covers(
    file: str | Path,
    *,
    unit: str = "",
    where: Where | None = None,
    shared_where: bool = False,
    columns: Named | None = None,
) -> Covers:
    """Read a cover survey. `unit` serves where the file does not say.

    `columns` names the header of "cover", "spot" or "count" outright. A grid, whose corner or
    title names the cover, gives its coordinates as labels. A tally gives each row as many times as
    its count says.
    """
    table, origin = _open(file, _COVERS, "cover", where, shared_where, columns or {})
    table._unit_parameter = "unit"
    fronts = {c for c, name in enumerate(table.names) if _is_front(name)}
    if "y" in table.names or any(re.search(r"[ _(\[](m|ft)\W?$", table.headers[c]) for c in fronts):
        fronts -= {c for c in fronts if table.names[c] == "x"}  # a position
    own = _replicates.reading_columns(table, "cover", alone=not fronts)
    _runs.ask_if_not_measured(table, own, "cover")
    return _covers(table, own, unit, fronts, origin)


def pair(fronts: Carbonation, covers: Covers) -> NDArray[np.intp]:
    """For each front, the index of the cover from the same spot, or -1.

    In one table, that is the same row. In two, it is the same spot name, once in each, where the
    label columns that both have agree too. Running numbers in tables of unlike length name nothing.
    A spot's fronts and covers pair in order if they are as many. If not, its least cover serves.
    """
    ours, theirs = fronts.origin or Origin(), covers.origin or Origin()
    keys: list[list[Any]]
    if covers is fronts.covers or (ours.digest and ours.digest == theirs.digest):
        keys = [fronts.rows.tolist(), covers.rows.tolist()]
    elif not (fronts.spots and covers.spots) or 0 < ours.numbered != theirs.numbered > 0:
        return np.full(len(fronts.depths_mm), -1, np.intp)
    else:
        surveys: list[Carbonation | Covers] = [fronts, covers]
        labels = [{cells.header_name(h): c for h, c in each.labels.items()} for each in surveys]
        shared = [n for n in labels[0] if n in labels[1] and not _OF_THE_VISIT.fullmatch(n)]
        keys = []
        for survey, columns in zip(surveys, labels, strict=True):
            places = zip(survey.spots, *(columns[name] for name in shared), strict=True)
            keys.append([tuple(map(_plain, place)) if place[0] else None for place in places])
    ours_at, theirs_at = _by_spot(keys[0], fronts.rows), _by_spot(keys[1], covers.rows)
    mates = np.full(len(fronts.depths_mm), -1, np.intp)
    for key in ours_at.keys() & theirs_at.keys():
        own, beside = ours_at[key], theirs_at[key]
        least = min(beside, key=lambda index: covers.covers_mm[index])
        mates[own] = beside if len(own) == len(beside) else least
    return mates


def _by_spot(keys: list[Any], rows: NDArray[np.intp]) -> dict[Any, list[int]]:
    """The readings of each spot that is named on one row only."""
    found: dict[Any, list[int]] = {}
    for index, key in enumerate(keys):
        found.setdefault(key, []).append(index)
    return {k: at for k, at in found.items() if k is not None and rows[at[0]] == rows[at[-1]]}


def cover_columns(table: Table, covers: Covers | None) -> set[int]:
    """The columns of a table that `cover_beside` took its covers from."""
    kept = covers.labels if covers else table.headers
    return {c for c in table.units if table.headers[c] not in kept} - {*table.find_all("age")}


def cover_beside(
    table: Table,
    measured: Collection[int],
    unit: str,
    rows: list[Row],
    origin: Origin | None = None,
) -> Covers | None:
    """The covers in `rows` of a table that is read for its `measured` columns, if it has any.

    Covers that cannot be read do not stop the rest: the table gets a remark that says why.
    """
    own = table.branch(rows)
    for column in measured:
        own.names[column] = ""
    own.ask_if_passed_over("cover")
    if all(cells.is_missing(text) for c in own.find_all("cover") for text in own.texts(c)):
        return None
    try:
        columns = _replicates.reading_columns(own, "cover", alone=False)
        covers = _covers(own, columns, unit, measured, origin)
    except InputError as problem:
        # Unanswered, a question on an unclear header would let a typed cover replace measured ones.
        if isinstance(problem, Question) and len(own.find_all("cover")) < 2:
            raise
        table.remark("covers_not_used", f"{tr(COVERS_NOT_USED)} {problem}")
        return None
    table.join(own)
    return covers


def read_ages(table: Table, age_years: float | None) -> FloatArray:
    """The age of each row: from the table's column, or else `age_years`."""
    if age_years is not None:
        check_years("age_years", age_years, above=True)
    _unname_exposure_classes(table)
    column = table.find("age")
    if column is None:
        if age_years is None:
            raise table.error(
                tr(
                    "No column gives the age. Add 'age (years)', or set age_years, or name the "
                    "column with the parameter columns, as in {example}.",
                    example=_naming.how_to_name("age"),
                ),
                code="no_age",
                parameter="age_years",
            )
        table.log("age", tr("parameter age_years"), "years")
        return np.full(len(table.rows), float(age_years))
    ages = table.years(column, "age")
    table.refuse(
        ages == 0,
        column,
        tr("{cell} is not a possible age for a measurement. Correct it.", cell=CELL),
        code="bad_age",
    )
    if age_years is None:
        table.refuse(
            np.isnan(ages),
            column,
            tr("The age is missing. Fill it in, or set age_years."),
            code="no_age",
            parameter="age_years",
        )
        return ages
    if np.any(np.abs(ages / age_years - 1) > 0.01):
        table.remark(
            "ages_from_file", tr("The ages in {file} were used, not age_years.", file=table.file)
        )
    return np.where(np.isnan(ages), age_years, ages)


def _unname_exposure_classes(table: Table) -> None:
    """A column "exposure" that holds words, such as "sheltered", is a label and not a time."""
    for column, name in enumerate(table.names):
        if name in ("exposure", "exposition") and not any(
            map(cells.looks_numeric, table.texts(column))
        ):
            table.names[column] = ""


def _is_front(name: str) -> bool:
    return any(re.fullmatch(pattern, name) for pattern in _CARBONATION["carbonation"])


def _lengths(
    table: Table, columns: list[int], quantity: str, unit: str, why_empty: Message
) -> tuple[NDArray[np.intp], NDArray[np.intp], FloatArray, FloatArray, FloatArray]:
    """Each reading's index in the rows and in `columns`, value and bounds. Rows with none go."""
    table.keep_readings(columns, why_empty)
    counts = _tally.repeats(table)
    lengths = _replicates.lengths_mm(table, columns, quantity, unit, open_ended=True)
    if "count" not in table.named and _ends_in_bare_summary(table, columns, lengths):
        last = np.arange(len(lengths)) == len(lengths) - 1
        lengths = lengths[
            table.leave_out(
                last,
                Message("summary_row", tr("a summary of other rows: their mean or sum, unnamed")),
            )
        ]
    values = [table.values(column, open_ended=True) for column in columns]
    below, above = np.transpose([[(v.below_limit, v.above_limit) for v in vs] for vs in values])
    low = np.where(below, 0.0, lengths)
    high = np.select([above, lengths == 0, below], [np.inf, _ZERO_MM, 2 * lengths], lengths)
    if "count" in table.named:
        half = (
            np.transpose([[v.width / 2 / (v.number or 1) for v in vs] for vs in values]) * lengths
        )
        low, high = low - half, high + half
    at, across = np.nonzero(~np.isnan(lengths))
    at, across = np.repeat(at, counts[at]), np.repeat(across, counts[at])
    return at, across, lengths[at, across], low[at, across], high[at, across]


def _ends_in_bare_summary(table: Table, columns: list[int], lengths: FloatArray) -> bool:
    """Whether the last row alone names no spot, and holds the mean or the sum of the others."""
    spots, (_, last) = _spots(table), table.rows[-1]
    if (
        len(spots) < 4
        or not all(spots[:-1])
        or any(x for c, x in enumerate(last) if c not in columns)
    ):
        return False
    total, count = np.nansum(lengths[:-1], axis=0), np.isfinite(lengths[:-1]).sum(axis=0)
    return any(np.allclose(lengths[-1], x, 0, 0.051) for x in (total, total / np.maximum(count, 1)))


def _covers(
    table: Table, columns: list[int], unit: str, measured: Collection[int], origin: Origin | None
) -> Covers:
    at, _, covers, low, high = _lengths(
        table, columns, "cover", unit, Message("no_reading", tr("no cover"))
    )
    places = _places(table, {*columns, *measured}, at)
    return Covers(covers, table.reading(), low, high, *places, origin, table.headers[columns[0]])


def _places(
    table: Table, measured: set[int], at: NDArray[np.intp]
) -> tuple[NDArray[np.intp], dict[str, tuple[str, ...]], tuple[str, ...]]:
    """The row number, labels and spot of each reading. `at` gives the index of its row."""
    _unname_exposure_classes(table)
    skip = {*measured, *(table.find_all("age") if "age" in table._columns else ())}
    skip.update(table.named.get("count", ()))
    rows = [table.rows[index] for index in at]
    labels = {
        header: tuple(str(row[column]) for _, row in rows)
        for column, header in enumerate(table.headers)
        if header and column not in skip and not table.is_set_aside(column)
    }
    spots = _spots(table)
    numbers = np.array([number for number, _ in rows], np.intp)
    return numbers, labels, tuple(spots[index] for index in at) if spots else ()


def _spots(table: Table) -> tuple[str, ...]:
    column = _spot_column(table)
    if column is None:
        return ()
    table.use(column)
    return tuple(map(str, table.texts(column)))


def _spot_column(table: Table) -> int | None:
    likely = (c for p in _SPOT_HEADERS for c, n in enumerate(table.names) if re.fullmatch(p, n))
    for column in (*table.named.get("spot", ()), *likely):
        if any(table.texts(column)) and column not in table.named.get("count", ()):
            return column
    return None


def _plain(cell: str) -> str:
    """A name without what varies in the typing: "P-03" is "p3", and "4.0" is "4"."""
    text = re.sub(r"(?<=[a-z])[ _-]+(?=\d)|^#", "", fold(cell))
    return re.sub(r"(?<![\d.,])0+(?=\d)|(?<=\d)[.,]0$", "", text)


def _numbered(spots: Sequence[str]) -> int:
    """How many spots there are, if they run 1, 2, 3… with hardly a gap. Else 0."""
    names = {_plain(spot) for spot in spots if spot}
    if not names or not all(name.isdecimal() and len(name) < 9 for name in names):
        return 0
    return len(spots) if max(map(int, names)) <= 1.25 * len(names) else 0


def _open(
    file: str | Path, columns: Columns, key: str, where: Where | None, shared: bool, named: Named
) -> tuple[Table, Origin]:
    sheet = None if shared else (where or {}).get("sheet")
    table = _table_or_grid(Path(file).expanduser(), columns, key, sheet, named)
    _tally.find_counts(table, key, _spot_column(table))
    origin = Origin(table.digest(), _numbered(_spots(table)))
    _choose(table, where, shared)
    return table, origin


def _table_or_grid(path: Path, columns: Columns, key: str, sheet: Any, named: Named) -> Table:
    def grid() -> Table | None:
        given = _naming.by_quantity(named, columns).get(key, [])
        return _grid.read_grid(path, columns, key, sheet and brief(sheet), given)

    try:
        table = read_table(path, columns, [key, "reading"], sheet=sheet, named=named)
    except InputError as refusal:
        if refusal.code in _AS_A_GRID_IS and (found := grid()):
            return found
        raise
    if _grid.may_be_one(table, key) and (found := grid()):
        return found
    table.fill_blocks()
    return table


def _choose(table: Table, where: Where | None, shared: bool) -> None:
    where = dict(where or {})
    if shared:
        absent = [name for name in where if table.column_named(name) is None]
        for name in absent:
            del where[name]
            if name != "sheet":
                table.remark(
                    "where_not_applied",
                    tr(
                        "{file} has no column {name} to choose rows by.",
                        file=table.file,
                        name=repr(name),
                    ),
                )
    table.select(where)
