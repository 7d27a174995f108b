"""Chloride profiles, from a table with a row for each slice or location, or a column a core."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from durakit import units
from durakit._messages import Message
from durakit._translation import tr, trn
from durakit.blocks import plain, sig
from durakit.data import (
    _profile_depths,
    _profile_headers,
    _profile_names,
    _profile_rows,
    _rows,
    _undetected,
    cells,
)
from durakit.data._contents import content_factors, read_contents
from durakit.data._cores import Core, Profiles
from durakit.data._profile_layout import ProfileLayout, open_profiles
from durakit.data.cells import CELL
from durakit.data.layout import Row
from durakit.data.surveys import AGE_HEADERS, cover_beside, cover_columns, read_ages
from durakit.data.table import Named, Table, Where, matching
from durakit.units import FloatArray

__all__ = ["Core", "Profiles", "read_profiles"]

_COLUMNS = _profile_headers.COLUMNS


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
    """Read chloride profiles from a long, a wide or a sideways table.

    A long table has a row for each increment, and a wide one a column for each core. A sideways
    table has a row for each location, and its headers give the increments: "Cl 5-25 mm".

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
    table, layout = open_profiles(file, where.get("sheet"), columns or {}, unit)
    held, names = list(layout.depths), layout.names
    own_ages = _age_row(table, layout.depths[held[0]][0], held) if names else {}
    core_column = _profile_names.name_column(table, layout)
    table.fill_blocks()
    if names and "core" in where:
        chosen = matching(
            list(names.values()), where.pop("core"), tr("the header of {file}", file=table.file)
        )
        held = [column for column, keep in zip(held, chosen, strict=True) if keep]
        for column in names.keys() - set(held):
            table.set_aside(
                column, Message("not_chosen", tr("the parameter where chose other cores"))
            )
    elif "core" in where and core_column is not None and table.column_named("core") is None:
        where[table.headers[core_column]] = where.pop("core")
    table.select(where)
    chosen_by = {c for name in where if (c := table.column_named(name)) is not None}
    _profile_rows.keep_chloride(table, layout.columns | chosen_by, core_column)
    _mark_undetected(table, layout, held, core_column)
    described = list(table.rows)
    table.keep_readings(held, Message("no_reading", tr("no chloride content")))
    table.use(*held)
    increments = _increments(table, layout, held, depth_unit)
    read = {column: read_contents(table, column, unit, factors) for column in held}
    used_units = list(dict.fromkeys(name for _, _, used in read.values() for name in used))
    _log_contents(table, layout, held, used_units)
    _log_conversions(table, used_units, factors, cement_kg_m3, density_kg_m3)
    if max(np.nanmax(contents, initial=0) for contents, _, _ in read.values()) < 0.05:
        table.remark(
            "low_contents",
            tr(
                "No chloride content reaches 0.05 kg/m³. Is the unit really {unit}?",
                unit=tr(used_units[0]),
            ),
        )
    ages = _ages(table, held, own_ages, age_years)

    covers = cover_beside(table, layout.columns, depth_unit, described)
    cover_of = dict(zip(covers.rows.tolist(), covers.covers_mm, strict=True)) if covers else {}
    measured = {*layout.columns, *cover_columns(table, covers)}
    measured.update(*map(table.find_all, ("chloride", "age", "core")))
    measured.update(() if layout.is_sideways else table.find_all("depth"))
    if core_column is None and not names:
        measured -= {*table.find_all("core")}
    others = [
        c
        for c, header in enumerate(table.headers)
        if header and c not in measured and not table.is_set_aside(c)
    ]
    lost = _lost_slices(table, described, core_column)
    labels = None
    if core_column is not None:
        labels = table.texts(core_column)
        table.log("core", core_column)
    elif layout.is_sideways:
        labels = [f"row {number}" for number, _ in table.rows]  # not translated: a core's name

    cores, gaps, sampled = [], [], []
    # In a wide table each column is read by itself. In any other, a core may span the columns.
    for group in [[column] for column in held] if names else [held]:
        depths, widths = np.hstack([increments[column] for column in group])
        contents = np.hstack([read[column][0] for column in group])
        limits = np.hstack([read[column][1] for column in group])
        at = np.flatnonzero(np.isfinite(depths))
        years = np.hstack([ages[column] for column in group])
        slices = _profile_names.Slices(at % len(table.rows), depths[at], years[at])
        if names:
            labels = [names[group[0]]] * len(table.rows)
        for name, piece in _profile_names.separate(table, slices, labels, layout.columns).items():
            own = [table.rows[row] for row in slices.rows[piece]] + lost.get(name, [])
            found = {float(cover_of[number]) for number, _ in own if number in cover_of}
            if len(found) > 1:
                table.remark(
                    "several_covers",
                    tr("Core {name} has several covers. The smallest is used.", name=name),
                )
            kept = at[piece][~np.isnan(contents[at[piece]])]
            gaps += [f"{name} ({piece.size - kept.size})"] * (kept.size < piece.size)
            if kept.size:
                below, above = limits[:, kept]
                extras = _labels(table, own, others), min(found, default=None), above, widths[kept]
                cores.append(
                    Core(name, depths[kept], contents[kept], years[kept[0]], below, *extras)
                )
                sampled.append(np.append(depths[at[piece]], [-1.0] * len(lost.get(name, []))))
    if gaps:
        table.remark(
            "empty_cells",
            tr(
                "Cells with no chloride content were left out of these cores: {cores}.",
                cores=", ".join(gaps[:20]),
            ),
        )
    _profile_names.check_profiles(table, layout, core_column, sampled)
    for name in (name for name, count in Counter(c.name for c in cores).items() if count > 1):
        raise table.error(
            tr("Two cores are named {name}. Rename one.", name=repr(name)), code="repeated_name"
        )
    return Profiles(tuple(cores), used_units[0], factors[used_units[0]], table.reading())


def _mark_undetected(
    table: Table, layout: ProfileLayout, held: list[int], core: int | None
) -> None:
    """Make low readings of the cells that say "not detected"."""
    if not layout.is_sideways:
        for depth in dict.fromkeys(layout.depths[column] for column in held):
            own = [column for column in held if layout.depths[column] == depth]
            _undetected.mark_contents(table, own, depth[0], core)
        return
    # Before a high reading of the same row, "n.d." means "not determined".
    stated = _profile_depths.in_headers(table.headers)
    held = sorted(held, key=lambda c: _profile_headers.number_in(stated[c][0]))
    contents = np.nan_to_num([_profile_depths.numbers(table, column) for column in held])
    for at, column in enumerate(held):
        high = (contents[at + 1 :] > contents.max() / 10).any(axis=0)
        for (_, row), is_gap in zip(table.rows, high, strict=True):
            if is_gap and cells.says_nd(row[column]):
                row[column] = "n/a"
        _undetected.mark_contents(table, [column], column, core)


def _increments(
    table: Table, layout: ProfileLayout, held: list[int], unit: str
) -> dict[int, FloatArray]:
    """For each column of contents, the middles and the widths of its increments, row by row."""
    if layout.is_sideways:
        stated = zip(held, _profile_depths.of_headers_mm(table, held, unit), strict=True)
        return {column: np.outer(each, np.ones(len(table.rows))) for column, each in stated}
    sets = list(dict.fromkeys(layout.depths[column] for column in held))
    why = Message("no_depth", tr("no depth"))
    for column in sets[0] if len(sets) == 1 else ():
        gaps = (_rows.gap(text, why) for text in table.texts(column))
        table.leave_out_each(None if gap is _rows.MERGED else gap for gap in gaps)
    read = {depth: np.array(_profile_depths.increments_mm(table, depth, unit)) for depth in sets}
    for column in held:
        table.refuse(
            np.isnan(read[layout.depths[column]][0]) & [*map(_rows.is_value, table.texts(column))],
            column,
            tr("{cell} has no depth beside it. Fill it in.", cell=CELL),
            code="empty_cell",
        )
    if len(sets) > 1:
        source = ", ".join(repr(table.headers[c]) for depth in sets for c in depth)
        used = dict.fromkeys(table.units[depth[0]] for depth in sets)
        table.log("depth", tr("columns {headers}", headers=source), ", ".join(used))
    return {column: read[layout.depths[column]] for column in held}


def _log_contents(table: Table, layout: ProfileLayout, held: list[int], used: list[str]) -> None:
    source: int | str = held[0]
    if layout.names:
        source = trn(
            "{count} column, one for each core", "{count} columns, one for each core", len(held)
        )
    elif len(held) > 1:
        source = tr("columns {headers}", headers=", ".join(repr(table.headers[c]) for c in held))
    table.log("chloride", source, ", ".join(map(tr, used)))


def _log_conversions(
    table: Table,
    used: list[str],
    factors: dict[str, float],
    cement_kg_m3: float,
    density_kg_m3: float,
) -> None:
    for name in (name for name in used if name != "kg/m³"):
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


def _ages(
    table: Table, held: list[int], own: dict[int, float], age_years: float | None
) -> dict[int, FloatArray]:
    """For each column of contents, each row's age. A header that states it comes first."""
    stated = {c: age for c in held if (age := _profile_headers.age(table.headers[c]))}
    # An age that all headers share may be that of a standard test, as in "28-day mix".
    shared = len(stated) == len(held) and len(set(stated.values())) == 1
    if own or "age" in table.named or (shared and table.find_all("age")):
        stated = {}
    for column in (column for column, (years, _) in stated.items() if not 0 < years <= 300):
        why = tr(
            "Column {header} does not state one possible age. Correct it, or list the other "
            "columns.",
            header=repr(table.headers[column]),
        )
        raise table.ask("chloride", sorted(held, key=lambda c: c == column), why)
    for column in [*held, *table.find_all("age")] if stated else ():
        if column not in stated and re.search(
            r"\d[ _-]?m(?![a-z/\d³²])", table.headers[column], re.I
        ):
            why = tr(
                "The 'm' in {header} may be months or metres, and is not read as an age. If it is "
                "one, write 'months'.",
                header=repr(table.headers[column]),
            )
            if "chloride" not in table.named:
                raise table.ask("chloride", sorted(held, key=lambda c: c == column), why)
            table.remark("months_or_metres", why)
    if 0 < len(stated) < len(held) and not (table.find_all("age") or "chloride" in table.named):
        why = tr(
            "Only some headers state an age. Add it to the others, or list the columns that are "
            "cores: those without one then take age_years."
        )
        raise table.ask("chloride", sorted(held, key=lambda c: c not in stated), why)
    own = own or {column: years for column, (years, _) in stated.items()}
    common = read_ages(table, age_years) if any(c not in own for c in held) else np.zeros(0)
    if stated:
        used = dict.fromkeys(tr(unit) for _, unit in stated.values())
        table.log("age", tr("the headers"), ", ".join(used))
    if age_years and any(abs(years / age_years - 1) > 0.01 for years in own.values()):
        table.remark(
            "ages_from_file", tr("The ages in {file} were used, not age_years.", file=table.file)
        )
    return {c: np.full(len(table.rows), own[c]) if c in own else common for c in held}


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
