"""Tell the profiles of a table apart, and name them."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from durakit import units
from durakit._messages import listed
from durakit._translation import tr
from durakit.data import _naming, _rows, cells
from durakit.data._profile_headers import COLUMNS, LOCATION
from durakit.data._profile_layout import ProfileLayout
from durakit.data._vocabulary import mentions
from durakit.data.question import Question
from durakit.data.table import Table
from durakit.units import FloatArray

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Slices:
    """For each slice, the index of its row, its depth [mm] and its age [years]."""

    rows: Indices
    depths: FloatArray
    ages: FloatArray


def name_column(table: Table, layout: ProfileLayout) -> int | None:
    """The column that names the cores, with a name on every row and one spelling for each."""
    if layout.names:
        return None
    column = table.find("core")
    if column is None and layout.is_sideways:
        column = _row_names(table, layout)
    if column is None:
        return None
    if not layout.is_sideways and _numbers_the_slices(table, layout, column):
        table.remark(
            "names_of_slices",
            tr("Column {header} names slices, and not cores.", header=repr(table.headers[column])),
        )
        table.use(column)
        return None
    table.fill_down(column)
    _respell(table, layout, column)
    return column


def _row_names(table: Table, layout: ProfileLayout) -> int | None:
    """In a sideways table, the column that is likeliest to name its rows."""

    def merit(column: int) -> tuple[bool, int, bool]:
        name = table.names[column]
        return (
            bool(re.fullmatch(LOCATION, name)),
            len(set(table.texts(column))),
            _rows.is_label(name),
        )

    columns = [
        c
        for c, name in enumerate(table.names)
        if all(table.texts(c))
        and (c < min(layout.depths) or (c not in layout.depths and _rows.is_label(name)))
        and c not in table.find_all("age")
        and not mentions(name, "remark")
        and (
            _rows.is_label(name)
            or not all(map(cells.looks_numeric, table.texts(c)))
            or c == 0
            and not _naming.dimension(table.headers[c])
        )
    ]
    best = max(columns, key=merit, default=None)
    return (
        best if best is not None and (merit(best)[0] or merit(best)[1] == len(table.rows)) else None
    )


def _numbers_the_slices(table: Table, layout: ProfileLayout, column: int) -> bool:
    """Whether a column holds a laboratory's number for each slice, and another names the place."""
    if "core" in table.named or len(set(table.texts(column)) - {""}) <= 0.8 * len(table.rows):
        return False
    is_core = re.fullmatch(COLUMNS["core"][0], table.names[column])
    depths = table.texts(next(iter(layout.depths.values()))[0])
    for other, name in enumerate(table.names):
        if other != column and (re.fullmatch(LOCATION, name) or _rows.is_label(name)):
            places = [""]
            for text in table.texts(other):  # a place may be written once for its block
                places.append(_key(text) or places[-1])
            del places[0]
            own = [
                tuple(depths[row] for row in rows)
                for rows in _group(places, np.arange(len(places))).values()
            ]
            # Single samples of one zone are no profile. A series of depths at each place is.
            alike = len(own) > 1 and len({frozenset(each) for each in own}) == 1
            is_spot = re.fullmatch("|".join([LOCATION, *COLUMNS["core"][:2]]), name)
            if (alike or (is_spot and not is_core)) and np.median([len(set(x)) for x in own]) > 1:
                return True
    return False


def _key(name: str) -> str:
    """A name without its case and spacing. A space between two numbers still parts them."""
    return re.sub(r"(?<!\d) | (?!\d)|[\u200b\u2060\ufeff]", "", units.fold(name))


def _respell(table: Table, layout: ProfileLayout, column: int) -> None:
    """Give one spelling to names that differ only in spacing or case."""
    texts = table.texts(column)
    spellings: dict[str, list[str]] = {}
    for text, _ in Counter(texts).most_common():
        spellings.setdefault(_key(text), []).append(text)
    apart = [c for c, name in enumerate(table.names) if mentions(name, "identity") and c != column]
    apart += [*table.find_all("age"), *(c for depth in layout.depths.values() for c in depth)]
    for same in (each for each in spellings.values() if len(each) > 1):
        rows = [row for _, row in table.rows if row[column] in same]
        slices = {(row[column], *(_key(row[c]) for c in apart)) for row in rows}
        names = listed(map(repr, same))
        if len({each[1:] for each in slices}) == len(slices):
            for row in rows:
                row[column] = same[0]
            table.remark(
                "names_joined",
                tr(
                    "{names} differ only in spacing or case, and were read as one name.",
                    names=names,
                ),
            )
        elif "core" not in table.named:
            why = tr(
                "{names} differ only in spacing or case, but as one core they would repeat a "
                "depth. If they are one core, spell them alike. If not, name their column.",
                names=names,
            )
            raise table.ask("core", [column], why)


def separate(
    table: Table, slices: Slices, labels: Sequence[str] | None, skip: set[int]
) -> dict[str, Indices]:
    """The slices of each profile. One label may cover several: at two ages, or on two structures.

    `labels` holds a name for each row, if the table gives any.
    """
    every = np.arange(len(slices.rows))
    others = [c for c, header in enumerate(table.headers) if header and c not in skip]
    others.sort(key=lambda c: not _rows.is_label(table.names[c]))
    profiles: dict[str, Indices] = {}
    for label, own in _group([labels[r] if labels else "1" for r in slices.rows], every).items():
        parts = _group([f"{age:.6g} years" for age in slices.ages[own]], own)  # not translated
        found = [
            (when, said, piece)
            for when, part in parts.items()
            for said, piece in _tell_apart(table, slices, part, others, bool(labels))
        ]
        used = list(dict.fromkeys(column for _, said, _ in found for column in said))
        alone = None
        if len(used) + (len(parts) > 1) > 1 and (len(parts) == 1 or not labels):
            alone = _sole_column(table, slices, [piece for *_, piece in found], used, others)
        for column in used if alone is None else [alone]:
            header = repr(table.headers[column])
            table.remark(
                "split_profiles",
                tr("Column {header} was used to separate the profiles.", header=header),
            )
            table.use(column)
        for when, said, piece in found:
            name = label if len(parts) == 1 or alone is not None else f"{label} ({when})"
            told = ", ".join(said.values())
            if alone is not None:
                told = table.rows[slices.rows[piece[0]]][1][alone]
            if told:
                name = f"{name} ({told})" if labels or name != label else told
            _check_order(table, name, slices.depths[piece], bool(labels))
            profiles[name] = piece
    return profiles


def _sole_column(
    table: Table, slices: Slices, pieces: list[Indices], used: list[int], others: list[int]
) -> int | None:
    """A column that alone has one value for each profile, and another for each of the others."""
    spots = [c for c in others if re.fullmatch(LOCATION, table.names[c])]
    for column in spots + used[::-1]:
        texts = table.texts(column)
        said = [{_key(texts[row]) for row in slices.rows[piece]} for piece in pieces]
        if all(len(each) == 1 for each in said) and len(set().union(*said) - {""}) == len(pieces):
            return column
    return None


def _check_order(table: Table, name: str, depths: FloatArray, named: bool) -> None:
    repeats = len(set(depths)) < len(depths)
    falls = np.flatnonzero(np.diff(depths) < 0) + 1
    again = falls.size and (repeats or np.diff([0, *falls, len(depths)]).min() >= 3)
    if again and not named:
        raise table.error(
            tr(
                "The depths start again, but no column is named 'core'. Add one, or name it with "
                "the parameter columns, as in {example}.",
                example=_naming.how_to_name("core"),
            ),
            code="missing_column",
            parameter="columns",
        )
    if repeats:
        table.remark(
            "repeated_depth", tr("Core {name} repeats a depth. Every reading is used.", name=name)
        )


def _tell_apart(
    table: Table, slices: Slices, own: Indices, others: list[int], named: bool
) -> list[tuple[dict[int, str], Indices]]:
    """The profiles into which other columns divide these slices, with what those columns say."""
    for column in others:
        spelt: dict[str, str] = {}
        texts = (table.rows[row][1][column] for row in slices.rows[own])
        pieces = _group([spelt.setdefault(_key(text), text) for text in texts], own)
        name = table.names[column]
        if len(pieces) > 1 and _are_profiles(name, pieces, own, slices.depths, named):
            return [
                ({column: value, **more}, part)
                for value, piece in pieces.items()
                for more, part in _tell_apart(table, slices, piece, others, named)
            ]
    return [({}, own)]


def check_profiles(
    table: Table, layout: ProfileLayout, column: int | None, depths: Sequence[FloatArray]
) -> None:
    """Ask if no core has two depths, or if the one core is made of single samples."""
    if layout.is_sideways:
        return
    if column is None and not layout.names and len(depths) == 1:
        steps = np.diff(depths[0])
        spots = [c for c, name in enumerate(table.names) if re.fullmatch(LOCATION, name)]
        spots = [c for c in spots if len(set(table.texts(c))) == len(table.rows)]
        if spots and not ((steps > 0).all() or (steps < 0).all()):
            raise _single_slices(table, spots[0])
    if any(len(set(each)) > 1 for each in depths):
        return
    own = next(iter(layout.depths.values()))
    if any(len(each) > 1 for each in depths) and not table.named.keys() & {"depth", "from"}:
        rivals = [
            c
            for c, header in enumerate(table.headers)
            if c not in {*layout.columns, column}
            and _naming.suits(header, "depth")
            and table.has_numbers(c)
        ]
        why = tr(
            "Column {header} is the same throughout each core, so it may not be the depth of the "
            "slices.",
            header=repr(table.headers[own[0]]),
        )
        raise table.ask("depth", [*rivals, own[0]], why)
    single = len(depths) > 1 and all(len(each) == 1 for each in depths)
    if single and column is not None and "core" not in table.named:
        raise _single_slices(table, column)


def _single_slices(table: Table, column: int) -> Question:
    rivals = [c for c, name in enumerate(table.names) if _rows.is_label(name) and c != column]
    why = tr(
        "By column {header}, every core has only one slice. If its names are those of slices, "
        "name or add a column that says which core each is from. If each row is a location of "
        "its own, name this column.",
        header=repr(table.headers[column]),
    )
    return table.ask("core", [*rivals, column], why)


def _are_profiles(
    name: str,
    pieces: dict[str, Indices],
    rows: Indices,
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


def _group(labels: list[str], rows: Indices) -> dict[str, Indices]:
    groups: dict[str, list[int]] = {}
    for label, row in zip(labels, rows, strict=True):
        groups.setdefault(str(label), []).append(row)
    return {label: np.array(members) for label, members in groups.items()}
