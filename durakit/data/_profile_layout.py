"""The layout of a table of chlorides: which columns hold contents, and at which depths.

A long table has a row for each increment, a wide one a column for each core, and a sideways one a
row for each location and a column for each increment.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from durakit import units
from durakit._messages import Message, listed
from durakit._translation import tr
from durakit.blocks import brief
from durakit.data import _choice, _naming, _profile_depths, _profile_headers, _rows, cells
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
    plain = any(re.fullmatch("|".join(COLUMNS["depth"][:2]), table.names[c]) for c in found)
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
    held = _measured(table, list(stated), unit)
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
    found = _contents(table, depth)
    held = found if "chloride" in table.named else _measured(table, found, unit)
    is_long = _is_long(table)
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
    _check_wide(table, held, depth)
    known = {*depth, *held, *table.find_all("age"), *table.find_all("core")}
    if others := [repr(h) for c, h in enumerate(table.headers) if h and c not in known]:
        table.remark(
            "columns_not_cores",
            tr("These columns were not taken for cores: {headers}.", headers=", ".join(others)),
        )
    return ProfileLayout(
        dict.fromkeys(held, depth), {c: _profile_headers.core_name(table.headers[c]) for c in held}
    )


def _is_long(table: Table) -> bool:
    """Whether a column names the cores, so that the headers do not."""
    if (core := table.find("core")) is None:
        return False
    return "chloride" in table.named or len(set(table.texts(core))) < len(table.rows)


def _contents(table: Table, depths: Sequence[int]) -> list[int]:
    """The columns that could hold contents: those that say so, or else all that could be cores."""
    found = [c for c in table.find_all("chloride") if c not in depths]
    if "chloride" not in table.named:
        # The "à" of "Chlorures à 6 mois" passes for a unit of time.
        found += [
            c
            for c, header in enumerate(table.headers)
            if re.search(_profile_headers.CHLORIDE, table.names[c])
            and _naming.dimension(header) == "time"
            and _profile_headers.age(header)
            and not _choice.why_not(header, "chloride")
        ]
        found.sort()
    kinds = {meaning(table.headers[c])[0] for c in found}
    if "chloride" in table.named or kinds & {"", "free"}:
        return found
    known = {*depths, *table.find_all("age"), *table.find_all("core")}
    known.update(*table.named.values(), table.passed_over("chloride"))
    others = [
        c
        for c, header in enumerate(table.headers)
        if header
        and c not in known
        and not _choice.is_no_core(header)
        and _naming.suits(header, "chloride")
        and any(map(cells.looks_numeric, table.texts(c)))
    ]
    if found or table.find_all("core"):
        with_unit = [c for c in others if units.chloride_unit(table.headers[c])]
        others = with_unit if found or with_unit else others
    # Beside a mean, one more column is no set of cores: it may be the cement content.
    return (
        found if kinds == {"mean"} and len({*others} - {*found}) < 2 else sorted({*found, *others})
    )


def _measured(table: Table, columns: list[int], unit: str) -> list[int]:
    """Of these columns, those of measured contents, each in one unit."""
    kinds = {c: meaning(table.headers[c])[0] for c in columns}
    whose = {c: meaning(table.headers[c])[1] for c in columns}
    best = next((kind for kind in ("", "mean", "free") if kind in kinds.values()), None)
    held = [c for c in columns if kinds[c] == best]
    others = [c for c in columns if c not in held]
    known = {"", *(whose[c] for c in held)}
    # "Free end" may be a core, and free chloride beside bound is only a part of the total.
    unsure = [c for c in others if whose[c] not in known and kinds[c] != "computed"]
    if columns and (not held or unsure or (best == "free" and "bound" in kinds.values())):
        why = tr(
            "It is not clear whether {headers} should count as measured total chloride. If "
            "several columns are cores, list them all.",
            headers=listed(repr(table.headers[c]) for c in (unsure or columns)[:6]),
        )
        raise table.ask("chloride", held + others, why)
    for column in others:
        why = tr("it is not the measured total chloride of a core")
        table.set_aside(column, Message("not_measured_chloride", why))
    # Of one measurement in several units, take the one that needs the least assumed.
    order = [units.chloride_unit(unit), "kg/m³", "lb/yd³", "% of concrete", "ppm"]
    for name in known:
        same = [c for c in held if whose[c] == name]
        by_unit = {units.chloride_unit(table.headers[c]): c for c in same}
        if len(by_unit) == len(same) > 1:
            chosen = next((by_unit[each] for each in order if each and each in by_unit), same[0])
            held = [c for c in held if c == chosen or c not in same]
    if len(held) == 1 and others:
        header = repr(table.headers[held[0]])
        table.remark(
            "total_chloride_used",
            tr("Of several chloride columns, {header} was used.", header=header),
        )
    return held


def _own_depths(table: Table, sets: list[Depth], unit: str) -> ProfileLayout | None:
    """The layout in which each core has its own depths, named like it or standing beside it."""
    columns = _contents(table, [c for each in sets for c in each])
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
    held = columns if "chloride" in table.named else _measured(table, columns, unit)
    depths = {c: depths[c] for c in held}
    if not all(depths.values()):
        raise table.rivals("depth", [d[0] for d in sets])
    if len(held) == 1:
        return ProfileLayout(depths)
    if _is_long(table):
        raise table.rivals("chloride", held)
    names = {}
    for number, column in enumerate(held, 1):
        _check_wide(table, [column], depths[column])
        header = table.headers[column]
        if not meaning(header)[1]:
            own = re.sub(rf"(?i)[(\[].*|\b{DEPTH}\b", "", table.headers[depths[column][0]]).strip()
            header = own if whose[depths[column]] else str(number)
        names[column] = _profile_headers.core_name(header)
    return ProfileLayout(depths, names)


def _check_wide(table: Table, held: list[int], depth: Depth) -> None:
    """Ask about columns that would make cores, but do not look like them."""
    depths = numbers(table, depth[0])
    steps = np.diff(depths[np.isfinite(depths)])
    spots = [c for c, name in enumerate(table.names) if re.fullmatch(LOCATION, name)]
    if (
        not table.named.keys() & {"depth", "from"}
        and (steps < 0).any()
        and (steps > 0).any()
        and any(
            len(set(table.texts(c))) == len(table.rows) for c in spots + table.find_all("core")[:1]
        )
    ):
        why = tr(
            "Each row seems to be a location, and {header} is in no order, so the columns may not "
            "be cores. If each is a depth increment, say so in its header, as in 'Cl 5-25 mm'.",
            header=repr(table.headers[depth[0]]),
        )
        raise table.ask("depth", depth[:1], why)
    if "chloride" in table.named:
        return
    whose = [meaning(table.headers[c])[1] for c in held]
    if len(held) > 1 and all(re.fullmatch(r"(year )?(19[5-9]|20[0-4])\d", name) for name in whose):
        why = tr(
            "The headers seem to be the years of surveys. If so, write the age in each, as in "
            "'Cl 12 years'. If they name cores of one age, list them all."
        )
        raise table.ask("chloride", held, why)
    odd = [c for c, name in zip(held, whose, strict=True) if _profile_headers.TREATED.search(name)]
    if len(held) > 1 and (odd or ("" in whose and any(re.search("[a-z]", n) for n in whose))):
        why = tr(
            "Columns {names} may be several values of one sample. If each is a core, list them "
            "all.",
            names=listed(repr(table.headers[c]) for c in held[:6]),
        )
        raise table.ask("chloride", held, why)
    if odd := _implausible(table, held, depths):
        why = tr(
            "The numbers of {names} do not fall with depth as a chloride profile does. List the "
            "columns that are cores.",
            names=listed(repr(table.headers[c]) for c in odd[:6]),
        )
        raise table.ask("chloride", sorted(held, key=odd.__contains__), why)


def _implausible(table: Table, held: list[int], depths: units.FloatArray) -> list[int]:
    """The columns that neither fall with depth, nor stay low as those of a sound core do."""
    order = np.argsort(depths)[: np.isfinite(depths).sum()]
    if len(set(depths[order])) < len(order):
        return []  # several profiles stand one below the other
    read = {c: x[np.isfinite(x)] for c in held for x in [numbers(table, c)[order]]}
    read = {c: x for c, x in read.items() if len(x) > 2}
    falling = [c for c, x in read.items() if x[-1] < 0.85 * x.max()]
    rising = [c for c, x in read.items() if (np.diff(x) > 0).all() and x[-1] > 1.5 * x[0]]
    if len(held) > 1 and rising == held and len(order) > 3:
        return rising
    top = max((read[c].max() for c in falling), default=np.inf)
    return [
        c
        for c, x in read.items()
        if c not in falling
        and not (units.chloride_unit(table.headers[c]) or c in table.candidates("chloride"))
        and not re.match(r"(core|carotte|profile?|specimen) ", table.names[c])
        and (x.min() > top / 2 or (c in rising and (len(x) > 3 or (x % 1 == 0).all())))
    ]
