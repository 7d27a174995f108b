"""Covers or carbonation depths on a grid: a matrix whose corner or title names the quantity."""

import itertools
import re
from pathlib import Path

import numpy as np

from durakit._translation import tr
from durakit.data import _choice, _matrix, _naming, _rows, cells, workbooks
from durakit.data._condition_words import volts
from durakit.data._vocabulary import mentions
from durakit.data.decoding import read_bytes
from durakit.data.positions import coordinates
from durakit.data.table import Columns, Table
from durakit.units import InputError, fold

_WORDS = {
    "cover": r"\b(covers?|covermeter|enrobages?)\b",
    "carbonation": "carbonat|^depths?$|^profondeurs?$",
}
_BRACKETS = r"[(\[][^)\]]*[)\]]"
_SIZE = r"\d[\d.,]* ?(mm|cm|m|ft|in)\b"  # as in "grid of 50 cm", which is no unit of the readings
_OF_THE_AXES = re.compile(
    r"\b([xy]|grid|maille|raster|spacing|[ck]oord\w*|positions?|distances?)\b"
)
_BREAK = re.compile(r"(?:[,;:](?! ?\d)| [-–—] )(?![^(\[]*[)\]])|(?<=[)\]])|(?=\b[xyXY] ?\\)")
_STATED = re.compile(r"(?:^|; )(?:units?|unites?|einheit|unidad\w*) ?[:=]? ?([^\s;]+) *(?:;|$)")
_MOST_ROW = 5  # a side that starts below this is no column of covers


def may_be_one(table: Table, quantity: str) -> bool:
    """Whether the corner or the title of a matrix may have passed for the header of a column."""
    rows = [table.headers, *(row for _, row in table._layout.rows[:20])]
    side = min((c for row in rows[2:] for c, cell in enumerate(row) if cell), default=0)
    if len(table.headers) == 1:  # lines that were not split, since the title is one cell
        return any(re.search(r"([,;\t|]).*\1", row[0]) for row in rows[1:])
    if (
        len(table.headers) > side + 3
        and len({header.partition(" ")[0] for header in table.headers[side:]}) == 1
    ):
        return True  # the coordinates were taken for sub-headers of the title
    if side in table.find_all(quantity):
        return any(map(_matrix.is_header, rows))
    return not table.headers[side] and any(map(_matrix.is_header, rows[1:2]))


def read_grid(
    path: Path, columns: Columns, quantity: str, sheet: str | None, named: list[str]
) -> Table | None:
    """A grid as a table of positions and readings, or None if the file holds none of these.

    `named` holds the headers that the user gives for the quantity.
    """
    sheets, grids = [sheet], {}
    if sheet is None and workbooks.is_workbook(content := read_bytes(path)):
        sheets = [t for t, s in workbooks.read_workbook(content, path.name).items() if not s.hidden]
    for title in sheets:
        if _matrix.is_in(path, title) and (grid := _read(path, columns, quantity, title, named)):
            grids[title] = grid
    if not grids:
        return None
    (first, grid), *others = grids.items()
    if others:
        grid.remark(
            "other_sheets",
            tr(
                "Only sheet {sheet} of {file} was read, not {others}.",
                sheet=repr(first),
                file=path.name,
                others=", ".join(repr(title) for title, _ in others),
            ),
        )
        grid.remark("choose_with_where", tr("To choose another, give its name as where.sheet."))
    return grid


def _read(
    path: Path, columns: Columns, quantity: str, sheet: str | None, named: list[str]
) -> Table | None:
    found = _matrix.find_matrix(path, sheet)
    corner, *top = found.headers
    titles = [corner, *reversed(found.preamble), sheet or ""]
    # A corner such as "Cover (mm) y\x (m)" speaks of the readings, and then of the axes.
    clauses = [clause.strip() for title in titles for clause in _BREAK.split(title)]
    own = next((c for c in clauses if _names(c, quantity) or _naming.called(named, c)), None)
    if own is None or any(volts(fold(title)) for title in titles):
        return None
    if not _is_top(corner, list(filter(None, top)), quantity, marked=own in corner):
        return None
    if any(sum(map(cells.looks_numeric, line.split())) > 2 for line in found.preamble[-1:]):
        return None  # a row of a plain table, whose readings happen to rise
    side = [row[0] for _, row in found.rows if any(map(_rows.is_value, row[1:]))]
    if not _is_side(side, top[0], doubtful=own in corner):
        return None
    # Under "Cover (mm), 15, 25, 35", named rows may hold the counts of those classes.
    classes = re.fullmatch(r"(?![01]\b)[\d.,]+", top[0]) and not cells.looks_numeric(side[0])
    if classes and own == corner:
        return None
    try:
        table, written = _matrix.read_matrix(path, columns, sheet, without=own)
    except InputError as problem:
        if problem.code == "bad_matrix":
            raise
        return None
    table.preamble = found.preamble
    table.headers[-1] = _header(own, written[1:] + [corner] * top[0].isalpha())
    table.named[quantity] = [len(table.headers) - 1]
    table.use(0, 1)
    name = cells.header_name(corner)
    if own not in corner and (_rows.is_label(name) or re.search(r"\b(point|spot)s?\b", name)):
        table.headers[1], table.names[1] = corner, name
        if top[0] in ("1", "A", "a"):  # repeated readings at each of these locations
            table.headers[0] = table.names[0] = "reading"  # not translated: it is read again
    return table


def _names(clause: str, quantity: str) -> bool:
    """Whether a text says that these are readings of the quantity, as "Cover: 40 mm" does not."""
    name = cells.header_name(clause)
    return (
        bool(re.search(_WORDS[quantity], name))
        and not _choice.why_not(re.sub(r"(?i)cover ?meter", "cover", clause), quantity)
        and not re.search(rf"({_WORDS[quantity]})\w*\W*{_SIZE}", fold(clause))
        and _naming.suits(clause, quantity)
    )


def _is_top(corner: str, top: list[str], quantity: str, marked: bool) -> bool:
    """Whether a header holds coordinates. `marked`: its corner names the quantity."""
    # Under "A, B, C, D" or "Cover 1, Cover 2, …", the first column holds readings too.
    whole = coordinates([corner, *top]) if corner else None
    if (whole is not None and np.all(np.diff(whole) > 0)) or any(_names(h, quantity) for h in top):
        return False
    values = coordinates(top)
    if (
        values is None
        or fold(top[0]) == "x"
        or mentions(cells.header_name(corner), "statistic")
        and not marked
    ):
        return False
    # Readings may rise too, but not from zero, and not in even steps under an empty corner.
    steps = np.diff(values)
    even = not corner and np.allclose(steps, steps[0]) and (len(top) > 3 or values[0] % 10 == 0)
    from_origin = values.min() <= 1 or not all(map(cells.looks_numeric, top))
    return bool(
        marked or from_origin or even or re.search(r"[\\/]|\b(m|ft)\b", f"{corner} {top[0]}")
    )


def _is_side(texts: list[str], top: str, doubtful: bool) -> bool:
    """Whether the first column holds coordinates. `doubtful`: its header names the quantity."""
    written = [text for text in texts if text and not _rows.summary_kind(text)[0]]
    if not any(map(cells.looks_numeric, written)):
        return bool(written)
    values = coordinates(written)
    if values is None:
        return False
    # A second matrix starts again, and is refused later.
    run = list(itertools.takewhile(lambda value: value != values[0], values[1:]))
    steps = np.diff([values[0], *run])
    if not (np.all(steps > 0) or np.all(steps < 0)):
        return False
    counting = steps.size > 1 and np.all(np.abs(steps) == 1)
    return bool(not doubtful or values.min() < _MOST_ROW or counting or cells.looks_numeric(top))


def _header(own: str, titles: list[str]) -> str:
    """The title of the readings as a header, with the unit that any title gives for them."""
    header = re.sub(rf"{_SIZE}|(?i:(?<=cover) meter)", "", own).strip()
    if re.search(_BRACKETS, header) or cells.header_unit(header, cells.LENGTH_WORDS):
        return header
    if stated := _STATED.search(fold(" ; ".join(titles))):
        return f"{header} ({stated[1]})"
    clauses = [clause.strip() for title in titles for clause in _BREAK.split(title)]
    others = [c for c in clauses if c != own and not _OF_THE_AXES.search(fold(c))]
    for clause in (re.sub(_SIZE, "", other) for other in others if "\\" not in other):
        # Metres are those of the coordinates.
        if (unit := cells.header_unit(clause, cells.LENGTH_WORDS)) not in (None, "m"):
            return f"{header} ({unit})"
    return header
