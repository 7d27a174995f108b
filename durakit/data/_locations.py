"""The locations of a table whose rows are depth increments, and the rows that are records."""

import re

import numpy as np
from numpy.typing import NDArray

from durakit.data import _rows, cells, profiles, surveys
from durakit.data._vocabulary import KINDS
from durakit.data.positions import find_positions
from durakit.data.table import Columns, Table
from durakit.units import FloatArray, fold

Places = tuple[NDArray[np.intp], dict[str, tuple[str, ...]], tuple[str, ...]]

OTHER_READINGS: Columns = {
    **{quantity: profiles._COLUMNS[quantity][:3] for quantity in ("depth", "from", "to")},
    "chloride": profiles._COLUMNS["chloride"],
    "carbonation": surveys._CARBONATION["carbonation"][:1],
    "cover": surveys.COVER_HEADERS,
}
PLACE_HEADERS = (
    "|".join([*sorted(KINDS["identity"] | KINDS["place"]), *surveys._SPOT_HEADERS]),
    r"x|y|row|bay|panel|grid|chainage",
)
_OF_A_SAMPLE = re.compile(r".*\b(sample|echantillon|lab\w*|increment|slice|tranche|layer)\b.*")


class Locations:
    """The rows of a table, grouped by where they were sampled."""

    def __init__(self, table: Table) -> None:
        known: dict[tuple[str, ...], int] = {}
        self._of_row = np.array([known.setdefault(key, len(known)) for key in _keys(table)])
        self._first = np.unique(self._of_row, return_index=True)[1]

    def greatest(self, values: FloatArray) -> FloatArray:
        """The greatest value at each location, from one for each row. NaN if it has none."""
        found = np.full(len(self._first), np.nan)
        np.fmax.at(found, self._of_row, values)
        return found

    def places(self, table: Table, chosen: NDArray[np.intp]) -> Places:
        """The first row, the labels and the name of these locations."""
        varying = set()
        for column in range(len(table.headers)):
            texts = np.array(table.texts(column))
            if ((texts != texts[self._first][self._of_row]) & (texts != "")).any():
                varying.add(column)
        skip = {*table._measured, *varying, *table.find_all("electrode")}
        return surveys._places(table, skip, self._first[chosen])


def has_increments(table: Table) -> bool:
    """Whether a table's rows are the depth increments of chloride samples."""

    def has(*patterns: str) -> bool:
        return any(re.fullmatch(pattern, name) for pattern in patterns for name in table.names)

    depths = (*OTHER_READINGS["depth"][:2], *OTHER_READINGS["from"])
    return has(OTHER_READINGS["chloride"][0]) and has(*depths)


def _keys(table: Table) -> list[tuple[str, ...]]:
    """For each row, what tells its location from the others."""
    count = len(table.rows)
    if not (table.find_all("chloride") and (table.find_all("depth") or table.find_all("from"))):
        return [(str(number),) for number in range(count)]
    labels = {h: table.texts(c) for c, h in enumerate(table.headers) if c not in table._measured}
    positions = find_positions(labels)
    named = (*surveys._SPOT_HEADERS, *profiles._COLUMNS["core"], *surveys.AGE_HEADERS[:2])
    columns = [
        c
        for c, name in enumerate(table.names)
        if c not in table._measured
        and (
            _rows.is_label(name)
            or any(re.fullmatch(pattern, name) for pattern in named)
            or c in table.named.get("spot", ())
            or (positions and table.headers[c] in positions.headers)
        )
    ]
    # A laboratory's number for each increment names no location.
    columns = [c for c in columns if len(set(table.texts(c))) < count]
    depths = table.texts((table.find_all("depth") or table.find_all("from"))[0])

    def keys(used: list[int]) -> list[tuple[str, ...]]:
        return [tuple(fold(row[c]) for c in used) for _, row in table.rows]

    found = keys([c for c in columns if not _OF_A_SAMPLE.fullmatch(table.names[c])])
    if len(set(zip(found, depths, strict=True))) < count:
        found = keys(columns)
    if len(set(zip(found, depths, strict=True))) == count or len(set(found)) > 1:
        return found
    # Nothing names the locations, so another begins wherever a depth comes again.
    seen: dict[str, int] = {}
    for index, depth in enumerate(depths):
        seen[depth] = seen.get(depth, 0) + 1
        found[index] = (str(seen[depth]),)
    return found


def keep_records(table: Table) -> None:
    """Keep the records of a table of damage, which may be words alone, and fill their labels."""
    measured = table._measured

    def labels(row: list[str]) -> set[int]:
        return {c for c, cell in enumerate(row) if cell and c not in measured}

    def is_marked(row: list[str]) -> bool:
        # A note stands in the first column, whatever that holds.
        marked = any(row[c] for c in measured - {0}) or (
            0 in measured and bool(row[0] and (labels(row) or not re.search("[:*]", row[0])))
        )
        return marked and not cells.is_comment(row[0])

    named = [labels(row) for _, row in table.rows if is_marked(row)]
    usual = {c for c in range(len(table.headers)) if all(c in each for each in named)} - measured
    usual = {c for c in usual if _rows.is_label(table.names[c]) or c == min(usual)}

    def is_record(row: list[str]) -> bool:
        wordy = any(re.search(r"[:*]|^# |//|(\S+ ){4}", row[c]) for c in usual)
        return is_marked(row) or bool(usual and usual <= labels(row) and not wordy)

    # The general rules know a record by its numbers, so each lends one while they are applied.
    column, lent = min(measured), {}
    for number, row in table.rows:
        if is_record(row):
            lent[number], row[column] = row[column], "0"
    table.drop_notes()
    for number, row in table.rows:
        row[column] = lent.get(number, row[column])
    table.fill_blocks()
    # A title such as "Level 1" has given its name to the rows below, and is no sound record.
    table.leave_out((number not in lent for number, _ in table.rows), _rows.NOTE)
