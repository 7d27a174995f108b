"""A map as meters export it: a matrix of readings, with coordinates along its top and side."""

import re
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

import numpy as np

from durakit._messages import Message, listed
from durakit._translation import tr
from durakit.data import _rows, cells
from durakit.data._condition_words import volts
from durakit.data.layout import Layout, Row, find_layout
from durakit.data.positions import coordinates
from durakit.data.table import Columns, Table
from durakit.units import InputError, fold

_LEAST_COLUMNS = 3


def is_header(row: list[str]) -> bool:
    """Whether a row holds no number in its corner, and then coordinates in order."""
    return _corner(row) is not None


def _corner(row: list[str]) -> int | None:
    """The column of the corner, which is empty or the first that is not."""
    first = next((c for c, cell in enumerate(row) if cell), 0)
    return next((c for c in (first - 1, first) if c >= 0 and _heads(row[c:])), None)


def _summaries(row: list[str]) -> list[int]:
    """The columns such as "Mean" or "Min" that close a header."""
    filled = [c for c, cell in enumerate(row) if cell][1:]
    return [*takewhile(lambda c: _rows.summary_kind(row[c])[0], reversed(filled))][::-1]


def _heads(row: list[str]) -> bool:
    row = row[: min(_summaries(row), default=len(row))]
    texts = [cell for cell in row[1:] if cell]
    if len(texts) < _LEAST_COLUMNS or not all(row[1 : len(texts) + 1]):
        return False
    if cells.looks_numeric(row[0]) or (values := coordinates(texts)) is None:
        return False
    steps = np.diff(values)
    # A few readings may happen to rise, but hardly in even steps.
    is_corner = not row[0] or re.search(r"\\|\b[xyXY] ?/ ?[xyXY]\b", row[0]) or volts(fold(row[0]))
    regular = is_corner or len(texts) > 6 or np.allclose(steps, steps[0], rtol=0.05)
    return bool(regular and ((steps > 0).all() or (steps < 0).all()))


def _score(header: list[str], below: list[list[str]]) -> float:
    return is_header(header) and any(_rows.is_value(cell) for row in below for cell in row[1:])


def is_in(path: Path, sheet: str | None) -> bool:
    """Whether a file holds a matrix."""
    try:
        return bool(find_layout(path, _score, "", sheet))
    except InputError:
        return False


def find_matrix(path: Path, sheet: str | None) -> Layout:
    """A matrix as it is written, without empty columns on its left or summaries on its right."""
    found = find_layout(path, _score, tr("coordinates"), sheet)
    if summaries := _summaries(found.headers[: -(found.headers[-1] == "block") or None]):
        found = _without(found, summaries)
    margin = _corner(found.headers) or 0
    if any(_rows.is_value(cell) for _, row in found.rows for cell in row[:margin]):
        margin = 0
    rows = [
        (n, row[margin:] if any(row[margin:]) else row[: len(row) - margin])
        for n, row in found.rows
    ]
    return replace(found, headers=found.headers[margin:], rows=rows, hidden_columns=frozenset())


def _without(found: Layout, summaries: list[int]) -> Layout:
    def rest(row: list[str]) -> list[str]:
        return [cell for c, cell in enumerate(row) if c not in summaries]

    said = tr(
        "The summaries beside the grid were not used: {headers}.",
        headers=listed(repr(found.headers[c]) for c in summaries),
    )
    return replace(
        found,
        headers=rest(found.headers),
        rows=[(number, rest(row)) for number, row in found.rows],
        remarks=[*found.remarks, Message("summary_column", said)],
    )


def read_matrix(
    path: Path, columns: Columns, sheet: str | None, without: str = ""
) -> tuple[Table, list[str]]:
    """The matrix as a table of x, y and the value, with the text of its corner and titles.

    The rows of the table keep the numbers of the file's rows, so several share each number.
    `without` is a text of the titles whose unit is not that of the coordinates.
    """
    found = find_matrix(path, sheet)
    wide = Table(path.name, found, {})
    has_blocks = found.headers[-1] == "block"
    across = [c for c, header in enumerate(found.headers) if c and header][: -has_blocks or None]
    wide._measured = set(across)
    notes = [" ".join(row) for _, row in wide.rows if not any(map(_rows.is_value, row[1:]))]
    wide.drop_notes()
    _check_sides(wide, across, has_blocks)
    titles = [found.headers[0], *found.preamble, *notes]
    of_axes = [title.replace(without, "").strip() for title in titles]
    headers = [*_axes(of_axes, found.headers[1], wide.rows[0][1][0]), *["block"] * has_blocks, ""]
    kept = {number for number, _ in wide.rows}
    rows: list[Row] = [
        (number, [found.headers[c], row[0], *row[-1:] * has_blocks, row[c]])
        for number, row in found.rows
        for c in (across if number in kept else across[:1])
        if row[c] or number not in kept
    ]
    description = tr("{description}, read as a matrix", description=found.description)
    layout = Layout(
        description, found.separator, [], found.header_row, headers, rows, found.remarks
    )
    table = Table(path.name, layout, columns)
    table.rows = [each for each in table.rows if each[0] in kept]
    table._left_out = wide._left_out
    table._measured = {len(headers) - 1}
    return table, titles


def _check_sides(wide: Table, across: list[int], has_blocks: bool) -> None:
    """Refuse a second matrix under the first, whose coordinates would pass for readings."""
    seen = set()
    for index, (_, row) in enumerate(wide.rows):
        if not any(row[c] for c in across):
            continue
        place = row[0], row[-1] * has_blocks
        stray = any(
            cell for cell, header in zip(row[1:], wide.headers[1:], strict=True) if not header
        )
        if not row[0] or place in seen or stray:
            raise wide.cell_error(
                index,
                0,
                tr(
                    "Each row and each column of a matrix needs a coordinate of its own. Fill it "
                    "in, or give each matrix a sheet or a file of its own."
                ),
                code="bad_matrix",
            )
        seen.add(place)


def _axes(titles: list[str], top: str, side: str) -> list[str]:
    """The headers of the coordinates along the top and down the side."""
    unit = re.search(r"[(\[] ?(mm|cm|m|ft|in) ?[)\]]|\b(mm|cm|m|ft)$", titles[0]) or re.search(
        r"\b(?:[xyXY]|(?i:[ck]oord\w*|positions?|distances?))\b.*?"
        r"(?:[(\[] ?(mm|cm|m|ft|in) ?[)\]]|\b(?:in|en) (mm|cm|m|ft)(?:etres|eters)?\b)",
        " ".join(titles[1:]),
    )
    if not unit and any(re.match(r"[^\W\dxyXY]", text) for text in (top, side)):
        return ["column", "row"]  # not translated: headers, which are read again
    names = ["y", "x"] if re.match(r"(?i)x\b[^\\]*\\ ?y\b", titles[0]) else ["x", "y"]
    return [f"{name} ({unit[unit.lastindex or 0]})" if unit else name for name in names]
