"""Condition surveys: half-cell potentials, and the damage that was seen."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from durakit._messages import Message
from durakit._translation import tr
from durakit.blocks import brief
from durakit.data import _condition_words as words
from durakit.data import (
    _damage,
    _locations,
    _matrix,
    _naming,
    _potentials,
    _replicates,
    _rows,
    cells,
    surveys,
    workbooks,
)
from durakit.data._potentials import ELECTRODES
from durakit.data.decoding import decode, read_bytes
from durakit.data.positions import find_positions
from durakit.data.table import Columns, Named, Reading, Table, Where, read_table
from durakit.units import FloatArray, InputError, fold

__all__ = [
    "ELECTRODES",
    "Damage",
    "Potentials",
    "condition_beside",
    "read_damage",
    "read_potentials",
]

_POTENTIALS: Columns = {
    **words.POTENTIALS,
    "reading": _replicates.REPEAT_HEADERS,
    "place": _locations.PLACE_HEADERS,
}
_DAMAGE: Columns = {**words.DAMAGE, "place": _locations.PLACE_HEADERS}
_DAMAGE_KEY = (*_damage.KINDS, "defect", _damage.DIAMETERS[0], "place")
_BESIDE: Columns = {**words.BESIDE, **_locations.OTHER_READINGS, "spot": ()}
_START = 50_000  # characters, within which a text file has its header


@dataclass(frozen=True)
class Potentials:
    """The readings of a half-cell survey.

    Parameters
    ----------
    potentials_mv : ndarray
        Potentials against copper/copper sulfate [mV].
    electrode : str
        The electrode that they were measured against, as `ELECTRODES` names it.
    reading : Reading
        How the file was read.
    rows : ndarray
        The file's row number of each reading.
    labels : mapping
        The file's other columns by header, with one cell for each reading.
    spots : tuple of str
        The names of the locations, if the file gives any.
    """

    potentials_mv: FloatArray
    electrode: str
    reading: Reading
    rows: NDArray[np.intp] = field(default_factory=lambda: np.zeros(0, np.intp))
    labels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    spots: tuple[str, ...] = ()


@dataclass(frozen=True)
class Damage:
    """The records of a survey of damage. NaN means that a kind of damage was not recorded.

    Parameters
    ----------
    delaminated, cracked : ndarray
        The proportion of each record's area, where "yes" is 1. Spalling counts as delamination,
        and rust staining as cracking.
    section_loss : ndarray
        The fraction of the bar's section that is lost.
    weights : ndarray
        The area surveyed [m²] if the file gives it for every record, and else ones.
    reading, rows, labels, spots
        As in `Potentials`.
    defects_only : bool
        Whether the file leaves out the sound concrete, as a list of defects does. It then shows
        that there is damage, but not what proportion of the area is damaged.
    damaged_m2 : ndarray
        Each record's damaged area [m²], where the file gives it without the area surveyed. It is 0
        where none was found, and NaN where it is unknown.
    """

    delaminated: FloatArray
    cracked: FloatArray
    section_loss: FloatArray
    weights: FloatArray
    reading: Reading
    rows: NDArray[np.intp] = field(default_factory=lambda: np.zeros(0, np.intp))
    labels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    spots: tuple[str, ...] = ()
    defects_only: bool = False
    damaged_m2: FloatArray = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        if not self.damaged_m2.size:
            object.__setattr__(self, "damaged_m2", np.full(len(self.weights), np.nan))


def read_potentials(
    file: str | Path,
    *,
    electrode: str = "",
    where: Where | None = None,
    shared_where: bool = False,
    columns: Named | None = None,
) -> Potentials:
    """Read half-cell potentials, from a table or from a matrix with coordinates along its sides.

    Parameters
    ----------
    file : str or Path
        A text file or a workbook.
    electrode : str, optional
        "CSE", "SCE" or "Ag/AgCl", where the file does not say. It is never guessed.
    where : mapping, optional
        Keeps the rows in which each named column holds the given value.
    shared_where : bool, optional
        Whether `where` is meant for several files, so that columns this one lacks are passed over.
    columns : mapping, optional
        Names the header of "potential", "electrode" or "spot" outright.

    Returns
    -------
    Potentials
        The readings, converted to copper/copper sulfate.
    """
    table, titles = _table_or_matrix(Path(file).expanduser(), _sheet(where, shared_where), columns)
    if _locations.has_increments(table):
        beside, _ = condition_beside(
            file,
            electrode=electrode,
            where=where,
            shared_where=shared_where,
            columns=columns,
            kinds=["potentials"],
        )
        if beside:
            return beside
    table.fill_blocks()
    surveys._choose(table, where, shared_where)
    _use_positions(table)
    own = _replicates.reading_columns(table, "potential")
    table.keep_readings(own, _no_potential())
    values, electrodes = _converted(table, own, titles, electrode)
    if _potentials.unread_zeros(raw := values - _offsets(electrodes)):
        why = Message("unread_zero", tr("0, far from every other reading, taken as no reading"))
        values[raw == 0] = np.nan
        values = values[table.leave_out(map(all, np.isnan(values)), why)]
    read = ~np.isnan(values)
    places = surveys._places(table, {*own, *table.find_all("electrode")}, np.nonzero(read)[0])
    return Potentials(values[read], _joined(electrodes), table.reading(), *places)


def read_damage(
    file: str | Path,
    *,
    where: Where | None = None,
    shared_where: bool = False,
    columns: Named | None = None,
) -> Damage:
    """Read a survey of delamination, cracking and section loss.

    Parameters
    ----------
    file : str or Path
        A text file or a workbook, with a row for each location or area. Damage is yes or no, a
        percentage, an area beside the area surveyed, or the name of a defect.
    where, shared_where
        As in `read_potentials`.
    columns : mapping, optional
        Names the header of "delamination", "cracking", "section_loss", "measured_diameter",
        "original_diameter", "defect", "area" or "spot" outright.

    Returns
    -------
    Damage
        One record for each row that records anything.
    """
    sheet = _sheet(where, shared_where)
    table = read_table(file, _DAMAGE, _DAMAGE_KEY, numeric=False, sheet=sheet, named=columns or {})
    if _locations.has_increments(table):
        _, beside = condition_beside(
            file, where=where, shared_where=shared_where, columns=columns, kinds=["damage"]
        )
        if beside:
            return beside
    if not (own := _damage.columns_of(table)):
        raise table.error(
            tr(
                "No column gives damage. Name one 'delaminated', 'cracked', 'section loss (%)' or "
                "'defect', or name it with the parameter columns, as in {example}.",
                example=_naming.how_to_name("delamination"),
            ),
            code="missing_column",
            parameter="columns",
        )
    table._measured = {column for each in own.values() for column in each}
    _locations.keep_records(table)
    # What is blank, and whether sound areas are listed, is a matter of the whole file.
    found = _damage.extents(table, own, lambda values: values)
    index = {number: at for at, (number, _) in enumerate(table.rows)}
    surveys._choose(table, where, shared_where)
    recorded = _recorded(found)[[index[number] for number, _ in table.rows]]
    table.leave_out(~recorded, Message("no_reading", tr("no damage recorded, nor its absence")))
    _use_positions(table)
    chosen = np.array([index[number] for number, _ in table.rows])
    places = surveys._places(table, _read(table), np.arange(len(chosen)))
    return _records(found, chosen, table.reading(), places, found.defects_only)


def condition_beside(
    file: str | Path,
    *,
    electrode: str = "",
    where: Where | None = None,
    shared_where: bool = False,
    columns: Named | None = None,
    kinds: Collection[str] = ("potentials", "damage"),
) -> tuple[Potentials | None, Damage | None]:
    """Read the potentials and damage that stand beside chlorides, carbonation depths or covers.

    A column that only says "cracked" is not damage here, since cores are often taken at cracks
    that corrosion did not cause.

    Parameters
    ----------
    file : str or Path
        The file of the other readings.
    electrode, where, shared_where, columns
        As in `read_potentials` and `read_damage`.
    kinds : collection of str, optional
        Which of "potentials" and "damage" to look for.

    Returns
    -------
    potentials : Potentials or None
        One reading for each location that has any, however many increments it has.
    damage : Damage or None
        One record for each location likewise.
    """
    path, sheet = Path(file).expanduser(), _sheet(where, shared_where)
    table = _table_beside(path, sheet, columns or {}, kinds)
    if table is None or (not table.find_all("chloride") and _is_matrix(table, path, sheet)):
        return None, None
    volts = [c for c in table.find_all("potential") if _gives_potentials(table, c)] or [
        c for c, header in enumerate(table.headers) if words.is_voltage(header)
    ]
    for column in range(len(table.headers)):
        if _is_a_core(table, column):
            table.names[column] = ""
    own = _damage.columns_of(table)
    if not (volts or own):
        return None, None
    table._measured |= {*volts, *(column for each in own.values() for column in each)}
    table.fill_blocks()
    surveys._choose(table, where, shared_where)
    locations = _locations.Locations(table)
    potentials = damage = None
    if "potentials" in kinds and any(_gives_potentials(table, c) for c in volts):
        potentials = _potentials_beside(table.branch(), volts, electrode, locations)
    if "damage" in kinds and own:
        branch = table.branch()
        found = _damage.extents(branch, own, locations.greatest)
        if (chosen := np.flatnonzero(_recorded(found))).size:
            places = locations.places(branch, chosen)
            damage = _records(found, chosen, _beside(branch), places, False)
    return potentials, damage


def _sheet(where: Where | None, shared: bool) -> str | None:
    sheet = None if shared else (where or {}).get("sheet")
    return brief(sheet) if sheet else None


def _use_positions(table: Table) -> None:
    """Coordinates, names and the other kind of condition are not numbers that went unused."""
    columns = [c for c in range(len(table.headers)) if c not in table._measured]
    found = find_positions({table.headers[c]: table.texts(c)[:50] for c in columns})
    headers = [*(found.headers if found else ())]
    ours = "potential" in table._columns
    for header in filter(words.is_condition, table.headers):
        headers += [header] * (bool(words.volts(fold(header))) != ours)
    table.use(
        *(c for c in columns if table.headers[c] in headers or _rows.is_label(table.names[c]))
    )


def _no_potential() -> Message:
    return Message("no_reading", tr("no potential"))


def _table_or_matrix(path: Path, sheet: str | None, named: Named | None) -> tuple[Table, list[str]]:
    """The table of potentials, and the titles and notes that may name their unit or electrode."""
    refusal = None
    try:
        table = read_table(path, _POTENTIALS, ["potential"], sheet=sheet, named=named or {})
    except InputError as problem:
        if problem.parameter:
            raise
        refusal = problem
    else:
        if not _is_matrix(table, path, sheet):
            return table, _titles(table)
    try:
        table, titles = _matrix.read_matrix(path, _POTENTIALS, sheet)
    except InputError as problem:
        raise (refusal if refusal and problem.code == "no_header_row" else problem) from None
    table.headers[-1] = tr("potential")
    table.named["potential"] = [len(table.headers) - 1]
    return table, titles


def _is_matrix(table: Table, path: Path, sheet: str | None) -> bool:
    """Whether the corner of a matrix, or its title, has passed for the header of a column."""
    if "x" in table.names and len(table.names) < 6:
        return False  # "x", "y" and "z" only happen to be letters in order
    if (width := sum(map(bool, table.headers))) == 1:
        return _matrix.is_in(path, sheet)
    tops = [row for _, row in table._layout.rows[:20] if sum(map(bool, row)) > width]
    return any(map(_matrix.is_header, tops + [table.headers] * (0 in table.find_all("potential"))))


def _titles(table: Table) -> list[str]:
    notes = {number for number, why in table._left_out if why is _rows.NOTE}
    return [*table.preamble, *(" ".join(row) for n, row in table._layout.rows if n in notes)]


def _offsets(electrodes: list[str]) -> FloatArray:
    return np.array([ELECTRODES[name] for name in electrodes])[:, None]


def _joined(electrodes: list[str]) -> str:
    return ", ".join(sorted(set(electrodes)))


def _converted(
    table: Table, columns: list[int], titles: list[str], electrode: str
) -> tuple[FloatArray, list[str]]:
    """The potentials against CSE by row and column, and the electrode of each row."""
    values = _potentials.millivolts(table, columns, titles)
    others = [table.headers[column] for column in columns[1:]]
    if len(columns) > 1:
        headers = ", ".join(repr(table.headers[column]) for column in columns)
        table.log("potential", tr("columns {headers}", headers=headers), table.units[columns[0]])
    electrodes = _potentials.electrodes(table, columns[0], [*others, *titles], electrode)
    return values + _offsets(electrodes), electrodes


def _read(table: Table) -> set[int]:
    """The columns that gave damage or areas, and so are no labels."""
    return table._measured | {column for column, unit in table.units.items() if unit}


def _recorded(found: _damage.Extents) -> NDArray[np.bool_]:
    kinds = np.array([found.delaminated, found.cracked, found.section_loss])
    return np.asarray(~np.isnan(kinds).all(axis=0))


def _records(
    found: _damage.Extents,
    chosen: NDArray[np.intp],
    reading: Reading,
    places: _locations.Places,
    defects_only: bool,
) -> Damage:
    loose, cracked, loss, weights = (
        values[chosen]
        for values in (found.delaminated, found.cracked, found.section_loss, found.weights)
    )
    return Damage(loose, cracked, loss, weights, reading, *places, defects_only, found.damaged_m2[chosen])


def _table_beside(
    path: Path, sheet: str | None, named: Named, kinds: Collection[str]
) -> Table | None:
    """The table of other readings, unless it can have no column of condition."""
    own = _naming.Shared(_ours(named, _BESIDE), getattr(named, "seen", set()))
    content = read_bytes(path)
    if not workbooks.is_workbook(content) and not own.keys() & words.BESIDE.keys():
        start = decode(content, path.name)[0][:_START]
        start = fold(re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", start))
        start = re.sub("[-_]", " ", start)
        if not any(re.search(words.HINTS[kind], start) for kind in kinds):
            return None
    keys = [*_locations.OTHER_READINGS, "potential", *_damage.KINDS]
    for numeric in (True, False):  # a wide table may have no column of numbers that we know
        try:
            return read_table(path, _BESIDE, keys, numeric=numeric, sheet=sheet, named=own)
        except InputError as problem:
            if problem.code != "no_header_row" and not _matrix.is_in(path, sheet):
                raise
    return None


def _ours(named: Named, quantities: Collection[str]) -> dict[str, list[str]]:
    """Those of the named columns that are of these quantities."""
    spelt = {str(key).replace("_", " "): value for key, value in named.items()}
    return _naming.by_quantity({q: h for q, h in spelt.items() if q in quantities}, quantities)


def _is_a_core(table: Table, column: int) -> bool:
    """Whether a column of a wide table, such as "Spalled zone", holds the chlorides of a core."""
    header = fold(table.headers[column])
    if (
        not words.is_condition(header)
        or words.volts(header)
        or column in table.find_all("potential")
    ):
        return False
    if re.search(r"chlor|\bcl\b|\b[cz]ement|ciment|binder|concrete\)|(kg|lb) ?/", header):
        return any(re.search(r"\d[.,]\d", text) for text in table.texts(column))
    wide = table.find_all("depth") and not table.find_all("chloride")
    bare = not re.search(r"[%(\[]|loss|diam", header)
    return bool(wide and bare) and any(re.fullmatch(r"\d*[.,]\d+", t) for t in table.texts(column))


def _gives_potentials(table: Table, column: int) -> bool:
    """Whether a column must be read, or refused. "Corrosion potential" may be only a rating."""
    header, texts = fold(table.headers[column]), set(table.texts(column))
    if words.volts(header) or re.search("half.?cell|demi.?pile", header):
        return not all(map(cells.is_missing, texts))
    return any(re.search(r"\d", text) for text in texts)


def _potentials_beside(
    table: Table, columns: list[int], electrode: str, locations: _locations.Locations
) -> Potentials:
    if len(columns) > 1:
        columns = _replicates.reading_columns(table, "potential", alone=False)
    values, electrodes = _converted(table, columns, _titles(table), electrode)
    least = np.transpose([-locations.greatest(-column) for column in values.T])
    if (least < np.transpose([locations.greatest(column) for column in values.T])).any():
        table.remark(
            "potentials_differ",
            tr("Where the rows of one location give several potentials, the lowest was used."),
        )
    read = ~np.isnan(least)
    places = locations.places(table, np.nonzero(read)[0])
    return Potentials(least[read], _joined(electrodes), _beside(table), *places)


def _beside(table: Table) -> Reading:
    """The account of a table whose other columns have a reader of their own."""
    table.use(*range(len(table.headers)))
    return table.reading()
