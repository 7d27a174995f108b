"""Chloride profiles, from a long table (a row a slice) or a wide one (a column a core)."""

import itertools
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from durakit import units
from durakit._messages import Message
from durakit._translation import later, tr, trn
from durakit.blocks import plain, sig
from durakit.data import _naming, _rows, _undetected, cells
from durakit.data._contents import content_factors, read_contents
from durakit.data._vocabulary import mentions
from durakit.data.cells import CELL
from durakit.data.layout import Row
from durakit.data.surveys import AGE_HEADERS, COVER_HEADERS, cover_beside, cover_columns, read_ages
from durakit.data.table import Columns, Named, Reading, Table, Where, matching, read_table
from durakit.units import FloatArray

_DEPTH = r"(depths?|profondeurs?|prof)"
_MIDDLE = r"(mid|middle|mean|average|avg|centre|center|midpoint|mid point|moyenne|moy|milieu)"
_FROM = r"(from|start|top|min|de|debut|haut)"
_TO = r"(to|end|bottom|max|a|fin|bas)"
_LABEL = r"(id|no|n|nr|num|numero|number|name|nom|ref|reference|label|code)"
_NOT_CONTENT = (
    r"error|erreur|uncertainty|incertitude|sd|std|ecart|limit|limite|lod|loq|threshold|seuil"
    r"|critical|critique|background|initial|initiale|surface|diffusion|depth|profondeur|method"
)


def _labelled(word: str) -> str:
    return rf"({_LABEL} (de (la )?|d |of )?)?({word})s?( ?{_LABEL})?"


_COLUMNS: Columns = {
    "depth": (
        rf"{_MIDDLE} ?{_DEPTH}|{_DEPTH} {_MIDDLE}",
        rf"((slice|sample|layer) )?{_DEPTH}( (range|interval|x|(from|below) (the )?surface))?",
        rf"(?!.*(carbonat|cover|enrobage|water|crack|\b{_FROM}$|\b{_TO}$)).*\b{_DEPTH}\b.*",
        r"x|distance( from (the )?surface)?|tranche|slice",
    ),
    "from": (rf"({_DEPTH} )?{_FROM}( {_DEPTH})?",),
    "to": (rf"({_DEPTH} )?{_TO}( {_DEPTH})?",),
    "chloride": (
        rf"(?!.*\b({_NOT_CONTENT})\b).*(chlorid|chlorur|\bcl\b).*",
        r"content|concentration|conc|teneur|value|valeur|result|resultat",
    ),
    "core": (
        _labelled("core|carotte"),
        _labelled("profile?|specimen|eprouvette|sondage"),
        _labelled("sample|echantillon"),
        r"id|name|nom|ref|reference|label",
    ),
    "age": AGE_HEADERS[:2] + (r"time|temps|duration|duree|years|days|months|ans|jours|mois", r"t"),
    "cover": COVER_HEADERS,
}
# In a wide table, columns that are not cores.
_NOT_A_CORE = re.compile(
    rf"(.* )?({_MIDDLE}|thickness|epaisseur|mass|masse|weight|elevation|temperature|cover|enrobage"
    rf"|threshold|seuil|sd|std|ecart type|date|remarks?|comments?|notes?)|{_DEPTH}.*"
    r"|(slice|layer|tranche|couche)( no| n| number)?|no|index|row|unnamed \d+"
)


@dataclass(frozen=True)
class Core:
    """One core's readings, by increasing depth.

    Where `below_limit` or `above_limit`, the content is the limit. `labels` holds the file's other
    columns that are constant within the core, by header; `cover_mm` the cover measured there.

    Parameters
    ----------
    name : str
        Name, as tables show it.
    depths_mm : ndarray
        Depth of the middle of each increment [mm].
    contents_kg_m3 : ndarray
        Chloride content at each depth [kg/m³ of concrete].
    age_years : float
        Age at sampling [years].
    below_limit : ndarray, optional
        Which readings are below a detection limit.
    labels : dict, optional
        Other facts about the core, by header.
    cover_mm : float, optional
        Concrete cover [mm].
    above_limit : ndarray, optional
        Which readings are only lower limits.
    widths_mm : ndarray, optional
        Thickness of each increment [mm], over which its reading is the mean. With 0, the
        default, a reading is the content at its depth.
    """

    name: str
    depths_mm: FloatArray
    contents_kg_m3: FloatArray
    age_years: float
    below_limit: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))
    labels: Mapping[str, str] = field(default_factory=dict)
    cover_mm: float | None = None
    above_limit: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))
    widths_mm: FloatArray = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        depths = units.check_length("depths_mm", self.depths_mm)
        contents = units.check("contents_kg_m3", self.contents_kg_m3)
        below, above = (
            np.asarray(flags, bool) if np.size(flags) else np.zeros(depths.shape, bool)
            for flags in (self.below_limit, self.above_limit)
        )
        if self.cover_mm is not None:
            units.check_length("cover_mm", self.cover_mm)
        units.check_years("age_years", self.age_years, above=True)
        if depths.ndim != 1 or not depths.shape == contents.shape == below.shape == above.shape:
            raise units.InputError(
                tr("Core {name} needs one content for each depth.", name=repr(self.name)),
                code="wrong_length",
                parameter="contents_kg_m3",
            )
        widths = np.zeros(depths.shape)
        if np.size(self.widths_mm):
            widths = units.check_length("widths_mm", self.widths_mm)
        if widths.shape != depths.shape or np.any(widths > 2 * depths * (1 + 1e-9)):
            raise units.InputError(
                tr(
                    "Core {name} needs one width for each depth, of at most twice that depth.",
                    name=repr(self.name),
                ),
                code="wrong_length",
                parameter="widths_mm",
            )
        order = np.argsort(depths, kind="stable")
        object.__setattr__(self, "widths_mm", widths[order])
        object.__setattr__(self, "depths_mm", depths[order])
        object.__setattr__(self, "contents_kg_m3", contents[order])
        object.__setattr__(self, "below_limit", below[order])
        object.__setattr__(self, "above_limit", above[order])

    def part(self, keep: NDArray[np.bool_]) -> "Core":
        """The same core with only some of its readings."""
        return replace(
            self,
            depths_mm=self.depths_mm[keep],
            contents_kg_m3=self.contents_kg_m3[keep],
            below_limit=self.below_limit[keep],
            above_limit=self.above_limit[keep],
            widths_mm=self.widths_mm[keep],
        )

    @property
    def increments_mm(self) -> tuple[FloatArray, FloatArray]:
        """The depths at which each increment starts and ends [mm]."""
        half = self.widths_mm / 2
        return np.maximum(self.depths_mm - half, 0), self.depths_mm + half


@dataclass(frozen=True)
class Profiles:
    """The cores of a file. `unit` is the file's own, worth `kg_m3_per_unit` kg/m³ of concrete."""

    cores: tuple[Core, ...]
    unit: str
    kg_m3_per_unit: float
    reading: Reading


def read_profiles(
    file: str | Path,
    *,
    unit: str = "",
    depth_unit: str = "",
    age_years: float | None = None,
    where: Where | None = None,
    density_kg_m3: float = units.DEFAULT_DENSITY_KG_M3,
    cement_kg_m3: float = units.DEFAULT_CEMENT_KG_M3,
    columns: Named | None = None,
) -> Profiles:
    """Read chloride profiles from a table with a row for each increment, or a column for each core.

    Parameters
    ----------
    file : str or Path
        A CSV or other text file, or an xlsx, xls or ods workbook.
    unit : str, optional
        Unit of the contents, where the file gives none: "kg/m³", "lb/yd³", "% of cement", "% of
        concrete" or "ppm".
    depth_unit : str, optional
        Unit of the depths, where the file gives none: "mm", "cm", "m" or "in".
    age_years : float, optional
        Age at sampling [years], where the file gives none.
    where : dict, optional
        Keeps the rows in which each named column holds the given value, or one of a list. The key
        "sheet" chooses the sheet of a workbook.
    density_kg_m3 : float, default 2300
        Density of the concrete [kg/m³], to convert % of concrete and ppm.
    cement_kg_m3 : float, default 350
        Cement content [kg/m³], to convert % of cement.
    columns : dict, optional
        The header of "core", "depth", "from", "to", "chloride", "age" or "cover", where it is not
        recognised.

    Returns
    -------
    Profiles
        The `cores`, in mm and kg/m³ of concrete, and the `reading` that says how the file was read.
    """
    where = dict(where or {})
    factors = content_factors(density_kg_m3, cement_kg_m3)
    if unit:
        units.kg_m3_per_unit(unit)
    table = read_table(
        file, _COLUMNS, ["depth", "from"], sheet=where.get("sheet"), named=columns or {}
    )
    depth_columns = _depth_columns(table)
    held, wide = _content_columns(table, depth_columns, unit)
    core_column = None if wide else table.find("core")
    names = {column: _core_name(table.headers[column]) for column in held}
    own_ages = _age_row(table, depth_columns[0], held) if wide else {}
    if core_column is not None:
        table.fill_down(core_column)
    table.fill_blocks()
    if wide and "core" in where:
        chosen = matching(
            list(names.values()), where.pop("core"), tr("the header of {file}", file=table.file)
        )
        held = [column for column, keep in zip(held, chosen, strict=True) if keep]
        for column in names.keys() - set(held):
            table.set_aside(
                column, Message("not_chosen", tr("the parameter where chose other cores"))
            )
    table.select(where)
    _undetected.mark_contents(table, held, depth_columns[0], core_column)
    described = list(table.rows)
    table.keep_readings(held, Message("no_reading", tr("no chloride content")))
    for c in depth_columns:
        gaps_in_depth = (
            _rows.gap(text, Message("no_depth", tr("no depth"))) for text in table.texts(c)
        )
        table.leave_out_each(None if why is _rows.MERGED else why for why in gaps_in_depth)
    table.use(*held)

    depths, widths = _increments_mm(table, depth_columns, depth_unit)
    read = {column: read_contents(table, column, unit, factors) for column in held}
    file_unit = next(name for _, _, used in read.values() for name in used)
    used_units = list(dict.fromkeys(name for _, _, used in read.values() for name in used))
    source = (
        trn("{count} column, one for each core", "{count} columns, one for each core", len(held))
        if wide
        else held[0]
    )
    if max(np.nanmax(contents, initial=0) for contents, _, _ in read.values()) < 0.05:
        table.remark(
            "low_contents",
            tr(
                "No chloride content reaches 0.05 kg/m³. Is the unit really {unit}?",
                unit=tr(file_unit),
            ),
        )
    gaps = {names[c]: int(np.isnan(contents).sum()) for c, (contents, _, _) in read.items()}
    if gapped := [f"{name} ({count})" for name, count in gaps.items() if count]:
        table.remark(
            "empty_cells",
            tr(
                "Cells with no chloride content were left out of these cores: {cores}.",
                cores=", ".join(gapped[:20]),
            ),
        )
    table.log("chloride", source, ", ".join(map(tr, used_units)))
    for name in (name for name in used_units if name != "kg/m³"):
        if name == "lb/yd³":
            why = tr("definition")
        elif name.endswith("cement"):
            why = tr("cement_kg_m3 of {value}", value=plain(cement_kg_m3))
        else:
            why = tr("density_kg_m3 of {value}", value=plain(density_kg_m3))
        table.log(
            tr("conversion of {unit}", unit=tr(name)),
            why,
            tr("1 is {factor} kg/m³", factor=sig(factors[name], 4, trim=True)),
        )
    ages = np.zeros(0) if own_ages else read_ages(table, age_years)

    covers = cover_beside(table, {*depth_columns, *names}, depth_unit, described)
    cover_of = dict(zip(covers.rows.tolist(), covers.covers_mm, strict=True)) if covers else {}
    measured = {*depth_columns, *names, core_column}
    measured.update(*map(table.find_all, ("chloride", "depth", "age")))
    measured.update(cover_columns(table, covers))
    others = [c for c, header in enumerate(table.headers) if header and c not in measured]
    lost = _lost_slices(table, described, core_column)

    cores = []
    for column, (contents, limits, _) in read.items():
        if own_ages:
            ages = np.full(len(depths), own_ages[column])
        labels = [names[column] if wide else "1"] * len(depths)
        if core_column is not None:
            labels = table.texts(core_column)
            table.log("core", core_column)
        skip = {*depth_columns, *names}
        groups = _separate(table, labels, ages, depths, skip, named=wide or core_column is not None)
        for name, rows in groups.items():
            own = [table.rows[row] for row in rows] + lost.get(name, [])
            found = {float(cover_of[number]) for number, _ in own if number in cover_of}
            if len(found) > 1:
                table.remark(
                    "several_covers",
                    tr("Core {name} has several covers. The smallest is used.", name=name),
                )
            rows = rows[~np.isnan(contents[rows])]
            if rows.size:
                below, above = limits[:, rows]
                extras = _labels(table, own, others), min(found, default=None), above, widths[rows]
                cores.append(
                    Core(name, depths[rows], contents[rows], ages[rows[0]], below, *extras)
                )
    for name in (name for name, count in Counter(c.name for c in cores).items() if count > 1):
        raise table.error(
            tr("Two cores are named {name}. Rename one.", name=repr(name)), code="repeated_name"
        )
    return Profiles(tuple(cores), file_unit, factors[file_unit], table.reading())


def _lost_slices(table: Table, before: list[Row], core_column: int | None) -> dict[str, list[Row]]:
    """By core, the rows left out for want of a reading. One may still give its zone or cover."""
    kept = {number for number, _ in table.rows}
    lost: dict[str, list[Row]] = {}
    for number, row in before:
        if number not in kept and core_column is not None:
            lost.setdefault(row[core_column], []).append((number, row))
    return lost


def _labels(table: Table, rows: list[Row], columns: list[int]) -> dict[str, str]:
    """The columns that say one thing of these rows, on each of them or only once."""
    labels = {}
    for column in columns:
        written = list(dict.fromkeys(str(row[column]) for _, row in rows if row[column]))
        if len(set(map(units.fold, written))) <= 1:
            labels[table.headers[column]] = written[0] if written else ""
    return labels


def _depth_columns(table: Table) -> list[int]:
    if table.find_all("from") and table.find_all("to") and "depth" not in table.named:
        return [table.require("from"), table.require("to")]
    found = table.find_all("depth")
    if len(found) > 1 and len({table.headers[c] for c in found}) == len(found):
        named = {cells.header_unit(table.headers[c], cells.LENGTH_WORDS) for c in found}
        if len(named - {None}) == len(found):
            return found[:1]  # the same depths in two units
    return [table.require("depth")]


def _increments_mm(table: Table, columns: list[int], unit: str) -> tuple[FloatArray, FloatArray]:
    """The middle and the width of each increment."""
    if len(columns) == 1:
        depths = table.lengths_mm(columns[0], "depth", unit)
        relative = [v.width / v.number if v.width else 0.0 for v in table.values(columns[0])]
        return depths, depths * relative
    # "from" and "to (mm)" share a unit, which may stand in a merged cell above them.
    places = [table.headers[c] for c in columns] + [
        line for line in table.preamble[-1:] if re.search(_DEPTH, cells.header_name(line))
    ]
    unit = next(filter(None, (cells.header_unit(p, cells.LENGTH_WORDS) for p in places)), unit)
    ends = table.lengths_mm(columns[1], later("end of depth increment"), unit)
    starts = table.lengths_mm(columns[0], later("start of depth increment"), unit or "mm")
    table.refuse(
        starts > ends,
        columns[0],
        tr("{cell} is deeper than the end of its depth increment. Correct it.", cell=CELL),
        code="reversed_increment",
    )
    return (starts + ends) / 2, ends - starts


def _content_columns(table: Table, depth_columns: list[int], unit: str) -> tuple[list[int], bool]:
    """The columns that hold contents, and whether each is a core of its own."""
    headers = table.headers
    found = table.find_all("chloride") or [
        c
        for c, name in enumerate(table.names)
        if name in ("", "c") and units.chloride_unit(headers[c]) and table.find_all("core")
    ]
    if "chloride" in table.named:
        if len(found) > 1 and table.find_all("core"):
            raise table.rivals("chloride", found)
        return found, len(found) > 1
    by_unit = {units.chloride_unit(headers[c]): c for c in found}
    if len(found) > 1 and len(by_unit) == len(found) and len({table.names[c] for c in found}) == 1:
        # One measurement in several units: take the one that needs the least assumed.
        order = [units.chloride_unit(unit), "kg/m³", "lb/yd³", "% of concrete", "ppm"]
        found = [next((by_unit[name] for name in order if name and name in by_unit), found[0])]
    total = [c for c in found if re.search("tota|acid", table.names[c])]
    if len(total) == 1 and any(re.search("free|libre|water|eau", table.names[c]) for c in found):
        table.remark(
            "total_chloride_used",
            tr("Of several chloride columns, {header} was used.", header=repr(headers[total[0]])),
        )
        found = total
    if len(found) == 1:
        return found, False
    names = table.texts(core) if (core := table.find("core")) is not None else []
    if len(set(names)) < len(names):
        return [table.require("chloride")], False
    known = {*depth_columns, *table.find_all("age"), *table.find_all("core")}
    numeric = [
        c
        for c, header in enumerate(headers)
        if header and c not in known and any(map(cells.looks_numeric, table.texts(c)))
    ]
    found = found or [
        c
        for c in numeric
        if not _NOT_A_CORE.fullmatch(table.names[c])
        and _naming.suits(headers[c], "chloride")
        and not any(c in named for named in table.named.values())
        and _rows.summary_kind(headers[c]) not in ((_rows.SUMMARY, ""), (_rows.SPECIFIED, ""))
    ]
    if others := [repr(h) for c, h in enumerate(headers) if h and c not in {*known, *found}]:
        table.remark(
            "columns_not_cores",
            tr("These columns were not taken for cores: {headers}.", headers=", ".join(others)),
        )
    return found or [table.require("chloride")], True


def _core_name(header: str) -> str:
    """A wide table's header without its unit."""
    name = re.sub(r"[(\[（].*?[)\]）]", lambda m: "" if units.chloride_unit(m[0]) else m[0], header)
    return name.strip() or header


def _age_row(table: Table, depth_column: int, columns: list[int]) -> dict[int, float]:
    """In a wide table, each core's age from a row such as "age (years), 10, 12"."""
    labels = table.texts(depth_column)
    is_age = [bool(re.fullmatch("|".join(AGE_HEADERS[:2]), cells.header_name(x))) for x in labels]
    if not any(is_age):
        return {}
    index = is_age.index(True)
    unit = cells.header_unit(labels[index], cells.TIME_WORDS)
    if not unit:
        raise table.cell_error(
            index,
            depth_column,
            tr("{cell} names no unit. Write 'age (years)'.", cell=CELL),
            code="no_unit",
        )
    ages = {c: table.values(c)[index].number * units.YEARS_PER_UNIT[unit] for c in columns}
    for column in (column for column, age in ages.items() if not age > 0):
        raise table.cell_error(
            index, column, tr("The age is missing, or is not above 0. Fill it in."), code="bad_age"
        )
    table.log("age", tr("row {number}", number=table.rows[index][0]), unit)
    table.take_row(index)
    return ages


def _separate(
    table: Table,
    labels: list[str],
    ages: FloatArray,
    depths: FloatArray,
    skip: set[int],
    named: bool,
) -> dict[str, NDArray[np.intp]]:
    """The rows of each profile. One name may cover several: at two ages, or on two structures."""
    profiles = {}
    for label, rows in _group(labels, np.arange(len(labels))).items():
        parts = _group([f"{age:.6g} years" for age in ages[rows]], rows)  # not translated
        for when, part in parts.items():
            name = label if len(parts) == 1 else f"{label} ({when})"
            for values, piece in _tell_apart(table, part, depths, skip, named).items():
                told = ", ".join(values)
                own = name if not told else f"{name} ({told})" if named or len(parts) > 1 else told
                repeats = len(set(depths[piece])) < len(piece)
                falls = np.flatnonzero(np.diff(depths[piece]) < 0) + 1
                again = falls.size and (repeats or np.diff([0, *falls, len(piece)]).min() >= 3)
                if again and not named:
                    raise table.error(
                        tr(
                            "The depths start again, but no column is named 'core'. Add one, or "
                            "name it with the parameter columns, as in {example}.",
                            example=_naming.how_to_name("core"),
                        ),
                        code="missing_column",
                        parameter="columns",
                    )
                if repeats:
                    table.remark(
                        "repeated_depth",
                        tr("Core {name} repeats a depth. Every reading is used.", name=own),
                    )
                profiles[own] = piece
    return profiles


def _tell_apart(
    table: Table, rows: NDArray[np.intp], depths: FloatArray, skip: set[int], named: bool
) -> dict[tuple[str, ...], NDArray[np.intp]]:
    """The profiles into which other columns divide these rows, by what those columns say."""
    others = [c for c, header in enumerate(table.headers) if header and c not in skip]
    for column in sorted(others, key=lambda c: not _rows.is_label(table.names[c])):
        spelt: dict[str, str] = {}
        texts = (table.rows[row][1][column] for row in rows)
        pieces = _group([spelt.setdefault(units.fold(text), text) for text in texts], rows)
        if len(pieces) > 1 and _are_profiles(table.names[column], pieces, rows, depths, named):
            table.remark(
                "split_profiles",
                tr(
                    "Column {header} was used to separate the profiles.",
                    header=repr(table.headers[column]),
                ),
            )
            table.use(column)
            return {
                (value, *more): part
                for value, piece in pieces.items()
                for more, part in _tell_apart(table, piece, depths, skip, named).items()
            }
    return {(): rows}


def _are_profiles(
    name: str,
    pieces: dict[str, NDArray[np.intp]],
    rows: NDArray[np.intp],
    depths: FloatArray,
    named: bool,
) -> bool:
    """Whether a column's values mark profiles, and not the layers of one or remarks on slices."""
    sizes = [len(piece) for piece in pieces.values()]
    repeats = len(rows) - len(set(depths[rows]))
    if repeats and all(2 <= len(p) == len(set(depths[p])) for p in pieces.values()):
        return True
    if 2 * len(pieces) > len(rows):
        return False
    spans = sorted((depths[piece].min(), depths[piece].max()) for piece in pieces.values())
    overlap = any(b[0] <= a[1] for a, b in itertools.pairwise(spans))
    if _rows.is_label(name) and "" not in pieces:
        return overlap or not named or mentions(name, "identity")
    if not overlap or min(sizes) < 3:
        return False
    one_after_another = np.array_equal(np.concatenate(list(pieces.values())), rows)
    worded = all(value and not cells.looks_numeric(value) for value in pieces)
    return one_after_another or (worded and not mentions(name, "remark"))


def _group(labels: list[str], rows: NDArray[np.intp]) -> dict[str, NDArray[np.intp]]:
    groups: dict[str, list[int]] = {}
    for label, row in zip(labels, rows, strict=True):
        groups.setdefault(str(label), []).append(row)
    return {label: np.array(members) for label, members in groups.items()}
