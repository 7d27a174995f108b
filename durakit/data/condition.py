"""Condition surveys: half-cell potentials, and the damage that was seen."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from durakit._messages import Message, listed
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
    _sheets,
    cells,
    surveys,
    workbooks,
)
from durakit.data._potentials import ELECTRODES
from durakit.data._vocabulary import mentions
from durakit.data.decoding import decode, read_bytes
from durakit.data.layout import find_layout
from durakit.data.positions import find_positions, never_zones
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
    unmeasured : ndarray of str
        "delaminated" or "cracked" where a record shows that damage without its extent, in a file
        that measures other extents. Otherwise empty.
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
    unmeasured: NDArray[np.str_] = field(default_factory=lambda: np.zeros(0, str))

    def __post_init__(self) -> None:
        if not self.unmeasured.size:
            object.__setattr__(self, "unmeasured", np.full(len(self.weights), ""))
        if not self.damaged_m2.size:
            object.__setattr__(self, "damaged_m2", np.full(len(self.weights), np.nan))


_Survey = TypeVar("_Survey", Potentials, Damage)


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
    path = Path(file).expanduser()
    return _of_each_sheet(
        path,
        _sheet(where, shared_where),
        lambda sheet: _potentials_of(path, sheet, electrode, where, shared_where, columns),
    )


def _potentials_of(
    path: Path,
    sheet: str | None,
    electrode: str,
    where: Where | None,
    shared_where: bool,
    columns: Named | None,
) -> Potentials:
    table, titles = _table_or_matrix(path, sheet, columns)
    if _locations.has_increments(table):
        options = where, shared_where, columns
        beside, _ = _condition_of(path, sheet, electrode, ["potentials"], *options)
        if beside:
            return beside
        raise table.error(tr("No column gives half-cell potentials."), code="missing_column")
    table.fill_blocks()
    surveys._choose(table, where, shared_where)
    _use_positions(table)
    _sheets.check_dates(table, where)
    own = table.find_all("potential")
    if len(own) != 2 or len(own := _potentials.against_cse(table, own)) > 1:
        own = _replicates.reading_columns(table, "potential")
    table.keep_readings(own, _no_potential())
    values, electrodes = _converted(table, own, titles, electrode)
    if _potentials.unread_zeros(raw := values - _offsets(electrodes)):
        why = Message("unread_zero", tr("0, far from every other reading, taken as no reading"))
        values[raw == 0] = np.nan
        values = values[table.leave_out(map(all, np.isnan(values)), why)]
    read = ~np.isnan(values)
    places = surveys._places(table, {*own, *table.find_all("electrode")}, np.nonzero(read)[0])
    parts = [re.sub(r"\s*[(\[].*", "", table.headers[column]) for column in own]
    if len(own) > 1 and not all(re.match(rf"{words.POTENTIAL}|\w ?\d", fold(p)) for p in parts):
        _sheets.label(places[1], [parts[column] for column in np.nonzero(read)[1]])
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
    path = Path(file).expanduser()
    return _of_each_sheet(
        path,
        _sheet(where, shared_where),
        lambda sheet: _damage_of(path, sheet, where, shared_where, columns),
    )


def _damage_of(
    path: Path, sheet: str | None, where: Where | None, shared_where: bool, columns: Named | None
) -> Damage:
    table = read_table(path, _DAMAGE, _DAMAGE_KEY, numeric=False, sheet=sheet, named=columns or {})
    if _locations.has_increments(table):
        _, beside = _condition_of(path, sheet, "", ["damage"], where, shared_where, columns)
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
    _sheets.check_dates(table, where)
    recorded = _recorded(found)[[index[number] for number, _ in table.rows]]
    table.leave_out(~recorded, Message("no_reading", tr("no damage recorded, nor its absence")))
    _use_positions(table)
    chosen = np.array([index[number] for number, _ in table.rows])
    places = surveys._places(table, _read(table), np.arange(len(chosen)))
    return _records(found, chosen, _with_unused(table, places[1]), places, found.defects_only)


def _with_unused(table: Table, labels: Mapping[str, tuple[str, ...]]) -> Reading:
    """A column of numbers that we do not know may record damage, so the report names it."""
    known = r".*\b(cover|carbonation|chloride|date|year|age|photo)\b.*"
    aside = never_zones(labels) - {h for h in labels if re.search("(?i)rating|sever|dia", h)}
    reading = table.reading()
    unused = [h for h, *_ in reading.unused_columns if h not in aside]
    if unused := [h for h in unused if not re.fullmatch(known, cells.header_name(h))]:
        said = tr(
            "The numbers under {names} were not used. If they record damage that is still "
            "there, name them with the parameter columns.",
            names=listed(map(repr, unused)),
        )
        return replace(reading, remarks=(*reading.remarks, Message("numbers_not_used", said)))
    return reading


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
    path, chosen = Path(file).expanduser(), _sheet(where, shared_where)
    options = where, shared_where, columns
    if not (sheets := _sheets.titles(path)) or (chosen and not _has_others(path, chosen, columns)):
        return _condition_of(path, chosen, electrode, kinds, *options)

    def read(kind: str, sheet: str) -> Potentials | Damage | None:
        if _has_others(path, sheet, columns):
            if chosen and fold(chosen) != fold(sheet):
                return None
            return _condition_of(path, sheet, electrode, [kind], *options)[kind == "damage"]
        if not sheets[sheet]:
            return None
        if kind == "damage":
            return _damage_of(path, sheet, where, True, _only(columns, _DAMAGE))
        return _potentials_of(path, sheet, electrode, where, True, _only(columns, _POTENTIALS))

    potentials, damage = (
        _sheets.read_all(sheets, partial(read, kind)) if kind in kinds else None
        for kind in ("potentials", "damage")
    )
    return potentials, damage


def _has_others(path: Path, sheet: str, columns: Named | None) -> bool:
    """Whether a sheet holds chlorides, carbonation depths or covers."""
    keys = ["chloride", "carbonation", "cover"]
    try:
        read_table(path, _BESIDE, keys, sheet=sheet, named=_only(columns, keys))
    except InputError as problem:
        return problem.code != "no_header_row"
    return True


def _only(named: Named | None, quantities: Collection[str]) -> Named:
    return _naming.Shared(_ours(named or {}, quantities), getattr(named, "seen", set()))


def _condition_of(
    path: Path,
    sheet: str | None,
    electrode: str,
    kinds: Collection[str],
    where: Where | None,
    shared_where: bool,
    columns: Named | None,
) -> tuple[Potentials | None, Damage | None]:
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
    volts = [c for c in volts if not _is_of_the_laboratory(table, c, locations)]

    def branch() -> Table:
        _sheets.check_dates(own_table := table.branch(), where, ask=False)
        return own_table

    if "potentials" in kinds and any(_gives_potentials(table, c) for c in volts):
        potentials = _potentials_beside(branch(), volts, electrode, locations)
    if "damage" in kinds and own:
        found = _damage.extents(part := branch(), own, locations.greatest)
        if (chosen := np.flatnonzero(_recorded(found))).size:
            places = locations.places(part, chosen)
            damage = _records(found, chosen, _beside(part), places, False)
    return potentials, damage


def _of_each_sheet(path: Path, sheet: str | None, read: Callable[[str | None], _Survey]) -> _Survey:
    """The chosen sheet, or else all that hold such a survey. If none does, `read` says why."""
    found: _Survey | None = None if sheet else _sheets.read_all(_sheets.titles(path), read)
    return found or read(sheet)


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
    if refusal and not _matrix.is_in(path, sheet) and (wide := _voltage_headers(path, sheet)):
        table = read_table(path, _POTENTIALS, ["potential"], sheet=sheet, named={"potential": wide})
        names = [cells.header_name(header) for header in wide]
        if len(wide) > 1 and any(
            re.search(words.YEAR, n) or mentions(n, "statistic") for n in names
        ):
            raise table.rivals("potential", table.named["potential"])
        return table, _titles(table)
    try:
        table, titles = _matrix.read_matrix(path, _POTENTIALS, sheet)
    except InputError as problem:
        raise (refusal if refusal and problem.code == "no_header_row" else problem) from None
    table.headers[-1] = tr("potential")
    table.named["potential"] = [len(table.headers) - 1]
    return table, titles


def _voltage_headers(path: Path, sheet: str | None) -> list[str]:
    """Headers such as "Pier 1 (mV CSE)", which give potentials by their unit alone."""
    try:
        found = find_layout(path, lambda row, _: sum(map(words.is_voltage, row)), "", sheet)
    except InputError:
        return []
    return list(filter(words.is_voltage, found.headers))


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
    if len({name for c in columns for name in _potentials._named(table.headers[c])}) > 1 and others:
        raise table.rivals("potential", columns)
    electrodes = _potentials.electrodes(table, columns[0], [*others, *titles], electrode)
    return values + _offsets(electrodes), electrodes


def _read(table: Table) -> set[int]:
    """The columns that gave damage or areas, and so are no labels."""
    return table._measured | {column for column, unit in table.units.items() if unit}


def _recorded(found: _damage.Extents) -> NDArray[np.bool_]:
    kinds = np.array([found.delaminated, found.cracked, found.section_loss])
    return np.asarray(~np.isnan(kinds).all(axis=0) | (found.unmeasured != ""))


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
    sizes = found.damaged_m2[chosen], found.unmeasured[chosen]
    return Damage(loose, cracked, loss, weights, reading, *places, defects_only, *sizes)


def _table_beside(
    path: Path, sheet: str | None, named: Named, kinds: Collection[str]
) -> Table | None:
    """The table of other readings, unless it can have no column of condition."""
    own = _only(named, _BESIDE)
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


def _is_of_the_laboratory(table: Table, column: int, locations: _locations.Locations) -> bool:
    """The ion electrode that measures chlorides also reads mV, but anew for each increment."""
    header = table.headers[column]
    if re.search(words.POTENTIAL, table.names[column]) or _potentials._named(header):
        return False
    texts = np.array(table.texts(column))
    codes = np.where(texts == "", np.nan, np.unique(texts, return_inverse=True)[1])
    return bool((locations.greatest(codes) > -locations.greatest(-codes)).any())


def _potentials_beside(
    table: Table, columns: list[int], electrode: str, locations: _locations.Locations
) -> Potentials:
    if len(columns := _potentials.against_cse(table, columns)) > 1:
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
