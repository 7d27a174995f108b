"""The layout of a table of chlorides: which columns hold contents, and at which depths.

A long table has a row for each increment, a wide one a column for each core, and a sideways one a
row for each location and a column for each increment.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from durakit import units
from durakit._translation import tr
from durakit.blocks import brief
from durakit.data import (
    _naming,
    _profile_contents,
    _profile_depths,
    _profile_headers,
    _rows,
    cells,
)
from durakit.data._profile_depths import Depth, numbers
from durakit.data._profile_headers import COLUMNS, DEPTH, LOCATION, meaning
from durakit.data.layout import find_layout
from durakit.data.table import Named, Table, read_table
from durakit.units import InputError


@dataclass(frozen=True)
class ProfileLayout:
    """For each column of contents, its depths' columns; in a wide table, also its core's name."""

    depths: dict[int, Depth]
    names: dict[int, str] = field(default_factory=dict)

    @property
    def is_sideways(self) -> bool:
        """Whether the depths stand in the headers."""
        return not any(self.depths.values())

    @property
    def columns(self) -> set[int]:
        """The columns of contents and of depths."""
        return {*self.depths, *(c for depth in self.depths.values() for c in depth)}


def open_profiles(
    file: str | Path, sheet: Any, named: Named, unit: str
) -> tuple[Table, ProfileLayout]:
    """A file's table of chlorides and its layout. `unit` is preferred where it has several."""
    try:
        table = read_table(file, COLUMNS, ["depth", "from"], sheet=sheet, named=named)
    except InputError as refusal:
        if refusal.code != "no_header_row" or not (turned := _sideways_table(file, sheet, named)):
            raise
        table = turned
    else:
        if not _is_sideways(table):
            return _opened(table, _upright(table, unit))
        table = _sideways_table(file, sheet, named) or table
    return _opened(table, _sideways(table, unit))


def _opened(table: Table, layout: ProfileLayout) -> tuple[Table, ProfileLayout]:
    table._measured |= layout.columns  # so that no gap in "Core A" is filled like a label
    if not table.find_all("cover"):
        for column, name in enumerate(table.names):
            if re.fullmatch(_profile_headers.BAR_DEPTH, name):
                table.names[column] = "cover"
    return table, layout


def _is_sideways(table: Table) -> bool:
    """Whether the headers give the depths, though a column is named for a depth too."""
    stated = _profile_depths.in_headers(table.headers)
    if not stated or table.named.keys() & {"depth", "from", "to"}:
        return False
    found = [c for c in table.find_all("depth") if c not in stated]
    if any(
        re.search(r"[^\W\d]{3} ?[\\/] ?(depth|prof)", units.fold(table.headers[c])) for c in found
    ):
        return True  # a corner such as "Core \ Depth (mm)"
    # Beside a true column of depths, "1, 2, 3", "1-1, 1-2" and "40 mm, 60 mm" name cores.
    own = [_profile_headers.increment(table.headers[c]) for c in stated]
    if not all(each and each[1] for each in own) or table.find_all("from"):
        return not (found or table.find_all("from"))
    ranges = all(each and re.search(r"\d ?([-–—~]|to|[aà]|bis) ?\d", each[0]) for each in own)
    plain = any(
        re.fullmatch("|".join(COLUMNS["depth"][:2]), table.names[c])
        or not (re.search(DEPTH, table.names[c]) or _spots(table) or "y" in table.names)
        for c in found
    )
    return ranges or not plain


def _sideways_table(file: str | Path, sheet: Any, named: Named) -> Table | None:
    def score(header: list[str], below: list[list[str]]) -> float:
        stated = _profile_depths.in_headers(header)
        others = [cell for c, cell in enumerate(header) if c not in stated]
        if any(re.fullmatch(r"[\d.,]+", cell) for cell in others):
            return 0  # a row of readings
        return any(_rows.is_value(row[c]) for row in below for c in stated if c < len(row))

    path = Path(file).expanduser()
    try:
        table = Table(path.name, find_layout(path, score, "", sheet and brief(sheet)), COLUMNS)
    except InputError as refusal:
        if refusal.code == "no_header_row":
            return None
        raise
    seen = named.seen if isinstance(named, _naming.Shared) else None
    table._assign_columns(_naming.by_quantity(named, list(COLUMNS)), seen)
    table._measured = set(_profile_depths.in_headers(table.headers))
    if not table._measured:
        return None
    table.drop_notes()
    return table


def _sideways(table: Table, unit: str) -> ProfileLayout:
    stated = _profile_depths.in_headers(table.headers)
    if named := table.named.get("chloride"):
        for column in (c for c in named if c not in stated):
            why = tr("Column {header} states no depth.", header=repr(table.headers[column]))
            raise table.ask("chloride", list(stated), why)
        return ProfileLayout(dict.fromkeys(named, ()))
    held = _profile_contents.measured(table, list(stated), unit)
    if 0 not in stated and len(table.rows) > 1 and not _spots(table):
        is_length = cells.header_unit(table.headers[0], cells.LENGTH_WORDS) in ("mm", "cm", "in")
        known = 0 in table.find_all("cover") or "y" in table.names
        if is_length and not known and (np.diff(numbers(table, 0)) > 0).all():
            why = tr(
                "Both the headers and column {header} could give the depths. If the headers do, "
                "add a column 'location' that names each row.",
                header=repr(table.headers[0]),
            )
            raise table.ask("depth", [0], why)
    places = [(stated[c][:2], _profile_headers.age(table.headers[c])) for c in held]
    if len(set(places)) < len(places):
        why = tr("Several columns hold contents at one depth. List those of one profile.")
        raise table.ask("chloride", held, why)
    return ProfileLayout(dict.fromkeys(held, ()))


def _upright(table: Table, unit: str) -> ProfileLayout:
    for column in table.candidates("age") if "age" not in table.named else ():
        if _profile_headers.age(table.headers[column]):
            table.names[column] = ""  # "Age 4 years" heads contents, and not ages
    sets = _profile_depths.every(table)
    if len(sets) > 1 and (layout := _own_depths(table, sets, unit)):
        return layout
    depth = _profile_depths.shared(table)
    found = _profile_contents.candidates(table, depth)
    held = found if "chloride" in table.named else _profile_contents.measured(table, found, unit)
    is_long = _profile_contents.is_long(table)
    # "Measured" beside "Fitted" is understood. Any other lone header names a core, if any may.
    if len(held) == 1 and (
        held[0] in table.candidates("chloride") or not meaning(table.headers[held[0]])[1]
    ):
        return ProfileLayout({held[0]: depth})
    if not held or (len(held) == 1 and (is_long or table.find_all("chloride"))):
        return ProfileLayout({table.require("chloride"): depth})
    if is_long:
        ages = {_profile_headers.age(table.headers[c]) for c in held} - {None}
        if len(ages) < len(held):
            raise table.rivals("chloride", held)
        return ProfileLayout(dict.fromkeys(held, depth))
    _check_upright(table, held, depth)
    _profile_contents.check_cores(table, held, depth)
    known = {*depth, *held, *table.find_all("age"), *table.find_all("core")}
    if others := [repr(h) for c, h in enumerate(table.headers) if h and c not in known]:
        table.remark(
            "columns_not_cores",
            tr("These columns were not taken for cores: {headers}.", headers=", ".join(others)),
        )
    return ProfileLayout(
        dict.fromkeys(held, depth), {c: _profile_headers.core_name(table.headers[c]) for c in held}
    )


def _own_depths(table: Table, sets: list[Depth], unit: str) -> ProfileLayout | None:
    """The layout in which each core has its own depths, named like it or standing beside it."""
    columns = _profile_contents.candidates(table, [c for each in sets for c in each])
    if len(columns) < 2:
        return None
    ends = rf"\b({_profile_headers.FROM}|x)\b"
    whose = {d: re.sub(ends, "", meaning(table.headers[d[0]])[1]).strip() for d in sets}
    by_name = {name: d for d, name in whose.items() if [*whose.values()].count(name) == 1}
    depths = {c: by_name.get(meaning(table.headers[c])[1], ()) for c in columns}
    if not all(depths.values()) or len(set(depths.values())) < 2:
        if columns[0] > sets[0][0]:
            depths = {c: max(d for d in sets if d[0] < c) for c in columns}
        else:
            depths = {c: min((d for d in sets if d[0] > c), default=()) for c in columns}
    if len(set(depths.values())) < 2:
        return None
    held = (
        columns if "chloride" in table.named else _profile_contents.measured(table, columns, unit)
    )
    depths = {c: depths[c] for c in held}
    if not all(depths.values()):
        raise table.rivals("depth", [d[0] for d in sets])
    if len(held) == 1:
        return ProfileLayout(depths)
    if _profile_contents.is_long(table):
        raise table.rivals("chloride", held)
    names = {}
    for number, column in enumerate(held, 1):
        _profile_contents.check_cores(table, [column], depths[column])
        header = table.headers[column]
        if not meaning(header)[1]:
            own = re.sub(rf"(?i)[(\[].*|\b{DEPTH}\b", "", table.headers[depths[column][0]]).strip()
            header = own if whose[depths[column]] else str(number)
        names[column] = _profile_headers.core_name(header)
    return ProfileLayout(depths, names)


def _spots(table: Table) -> list[int]:
    """The columns that name another location or sample on every row."""
    spots = [c for c, name in enumerate(table.names) if re.fullmatch(LOCATION, name)]
    return [
        c for c in spots + table.find_all("core") if len(set(table.texts(c))) == len(table.rows)
    ]


def _check_upright(table: Table, held: list[int], depth: Depth) -> None:
    """Ask about a table that would be read as wide, if its rows may be locations."""
    if table.named.keys() & {"depth", "from"} or len(held) < 2:
        return
    depths = numbers(table, depth[0])
    steps = np.diff(depths[np.isfinite(depths)])
    stated = _profile_depths.in_headers(table.headers)
    if _spots(table):
        in_mm = any(unit and rest for _, unit, rest in stated.values())
        doubtful = in_mm or bool((steps < 0).any() and (steps > 0).any())
    else:
        # "Depth (mm), 5, 15, 25" over cores that are numbered 1, 2, 3.
        across = np.diff([numbers(table, c) for c in held], axis=0)
        doubtful = bool(stated and depths[0] == 1 and (steps == 1).all() and (across < 0).all())
    if doubtful:
        why = tr(
            "Each row may be a location, and each column a depth increment. If so, write the "
            "increments as in 'Cl 5-25 mm', and give {header} another name, such as 'cover' or "
            "'core'. If the columns are cores, name the column of depths.",
            header=repr(table.headers[depth[0]]),
        )
        raise table.ask("depth", depth[:1], why)
