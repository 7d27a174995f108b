"""The one reader behind every table that users bring.

A reader for one kind of table names its columns, calls `read_table`, takes what it needs from the
`Table`, and passes `Table.reading()` on, so that the report can show how the file was read.
"""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from durakit._messages import Message
from durakit._translation import tr
from durakit.blocks import brief
from durakit.data import _choice, _naming, _numbers, _rows, _selection, cells
from durakit.data._naming import Named
from durakit.data._raw_table import SENSES, Columns, RawTable, Where
from durakit.data._selection import matching
from durakit.data.cells import CELL
from durakit.data.layout import find_layout
from durakit.data.reading import Reading
from durakit.units import (
    MM_PER_UNIT,
    YEARS_PER_UNIT,
    FloatArray,
    InputError,
    fold,
)

__all__ = ["Columns", "Named", "Reading", "Table", "Where", "matching", "read_table"]


@contextmanager
def _uncollected() -> Iterator[None]:
    """Pause the garbage collector, which would search a million new rows again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_uncollected()
def read_table(
    file: str | Path,
    columns: Columns,
    key: Sequence[str],
    *,
    numeric: bool = True,
    sheet: Any = None,
    named: Named | None = None,
    senses: Mapping[str, str] | None = None,
) -> "Table":
    """Read the table whose header has a column for one of the quantities in `key`.

    With `numeric`, that column holds numbers, and rows of notes or totals are left out. `named` is
    the user's parameter `columns`, for a reader that offers it. `senses` gives a quantity's entry
    in the vocabulary, where that has another name.
    """
    outright = _naming.by_quantity(named or {}, [q for q in columns if q != "reading"])
    name_of = cells.header_name if numeric else cells.plain_name
    judged = {q: SENSES[q] for q in columns if q in SENSES} | dict(senses or {})
    if not numeric:
        judged.pop("cover", None)  # that of a design is specified

    def tiers(row: list[str], quantity: str) -> list[list[int]]:
        given = [c for header in outright.get(quantity, ()) for c in _naming.called(row, header)]
        names = [name_of(cell) for cell in row]
        return [given, *_naming.tiers(row, names, quantity, columns[quantity])]

    def rank(row: list[str]) -> int:
        return min((i for q in key for i, tier in enumerate(tiers(row, q)) if tier), default=99)

    def only_mentions(row: list[str], strict: bool) -> bool:
        """Whether a row has the key's word, but is a title or the header of something else."""
        whys: dict[int, tuple[str, Message | None]] = {}
        for q in key:
            for place, tier in enumerate(tiers(row, q)):
                if tier and (not place or q not in judged):
                    return False
                if any(_choice.may_stand_alone(row[c], judged[q]) for c in tier):
                    return False
                whys |= {c: (q, _choice.why_not(row[c], judged[q])) for c in tier}
        if not all(why for _, why in whys.values()):
            return False
        rest = [cell for c, cell in enumerate(row) if c not in whys]
        return not any(
            not strict or any(_choice.may_head(cell, judged[q]) for cell in rest)
            for c, (q, why) in whys.items()
            if why is _choice.NOT_MEASURED and len(row[c]) <= 60
        )

    def score(header: list[str], below: list[list[str]], strict: bool = True) -> float:
        found = {q: next(filter(None, tiers(header, q)), []) for q in columns}
        if len(found.get("reading", ())) < 2:
            found["reading"] = []  # a lone "R1" names a spot
        under = (row[i] for q in key for i in found[q] for row in below if i < len(row))
        if not any(map(_rows.is_value if numeric else bool, under)):
            return 0
        if only_mentions(header, strict):
            return 0
        # Known columns count first; then a full row beats a title that happens to name one. A
        # title is long, or stands right above as good a header.
        known = len({i for indices in found.values() for i in indices[:1]})
        titled = sum(len(name_of(cell)) > 30 for cell in header)
        titled += (
            numeric
            and rank(below[0]) <= rank(header)
            and not ("reading" in key and len(tiers(below[0], "reading")[1]) == 1)
        )
        return known + 1 - 1 / (1 + sum(map(bool, header)) / (1 + titled))

    path = Path(file).expanduser()
    names = [*outright.get(key[0], ()), key[0]]
    wanted = repr(names[0])
    for name in names[1:]:
        wanted = tr("{first} or {second}", first=wanted, second=repr(name))
    typed = [header for headers in outright.values() for header in headers]
    sought = tr("a column named {name}", name=wanted), sheet and brief(sheet), typed
    try:
        try:
            layout = find_layout(path, score, *sought)
        except InputError as refusal:
            if refusal.code != "no_header_row":
                raise
            # A table of specified or predicted values is found, so that it can be asked about.
            layout = find_layout(path, partial(score, strict=False), *sought)
    except InputError as refusal:
        if named is None or refusal.code != "no_header_row":
            raise
        cure = tr(
            "Another header can be named with the parameter columns, as in {example}.",
            example=_naming.how_to_name(key[0]),
        )
        raise InputError(f"{refusal} {cure}", code=refusal.code) from None
    table = Table(path.name, layout, columns)
    table.names = [name_of(header) for header in table.headers]
    table.senses = judged
    if named is not None:
        table._assign_columns(outright, named.seen if isinstance(named, _naming.Shared) else None)
    if numeric:
        table._measured = {c for q in key for c in table.find_all(q)} or {
            c for q in key for c in table.passed_over(q)
        }
        table.drop_notes()
    return table


class Table(RawTable):
    """The rows of a user's table that are still in use, and a log of what was done with them.

    Columns are known by index. Arrays have one entry for each row in use at the time of the call.
    """

    def values(self, column: int, *, open_ended: bool = False) -> list[cells.Value]:
        """A column's numbers, with the unit and detection limit that each cell may carry."""
        return _numbers.values(self, column, open_ended=open_ended)

    def numbers(self, column: int, quantity: str = "", unit: str = "") -> FloatArray:
        """A column of plain numbers, NaN where empty. A cell may repeat `unit`, but no other."""
        values = self.values(column)
        for index, value in enumerate(values):
            if value.below_limit or value.unit not in ("", fold(unit)):
                raise self.cell_error(
                    index,
                    column,
                    tr("{cell} must be a plain number. Correct it.", cell=CELL),
                    code="not_a_number",
                )
        if quantity:
            self.log(quantity, column, unit)
        return np.array([value.number for value in values])

    def lengths_mm(
        self, column: int, quantity: str, unit: str = "", *, open_ended: bool = False
    ) -> FloatArray:
        """A column of depths or covers, NaN where empty. `unit` serves if the file names none.

        "<1" counts as half its limit. With `open_ended`, ">40" counts as its limit.
        """
        lengths = _numbers.measure(
            self, column, quantity, unit, cells.LENGTH_WORDS, MM_PER_UNIT, open_ended
        )
        self.refuse(
            lengths > 2000,
            column,
            tr(
                "{cell} is over 2 m. Check its unit, and that it is not a date stored as a number.",
                cell=CELL,
            ),
            code="implausible_reading",
        )
        return lengths

    def years(self, column: int, quantity: str, unit: str = "") -> FloatArray:
        """A column of ages or times, NaN where empty. `unit` serves if the file names none."""
        years = _numbers.measure(self, column, quantity, unit, cells.TIME_WORDS, YEARS_PER_UNIT)
        self.refuse(
            years > 300,
            column,
            tr("{cell} is over 300 years. Give the age, not the date.", cell=CELL),
            code="implausible_reading",
        )
        return years

    def select(self, where: Where | None) -> None:
        """Keep the rows in which each named column holds the given value, or one of a list."""
        _selection.select(self, where)

    def drop_notes(self) -> None:
        """Leave out comments, footnotes and rows such as "mean", which are not measurements."""
        _selection.drop_notes(self)

    def fill_blocks(self) -> None:
        """In each column of labels that is written once a block, give the label to every row."""
        _selection.fill_blocks(self)

    def fill_down(self, column: int) -> None:
        """Where a name stands only on the first row of its block, give it to the other rows."""
        _selection.fill_down(self, column)

    def separators(self, column: int) -> tuple[str, str]:
        """The marks that are decimal, and those that group thousands, in a number like "1,234"."""
        return _numbers.separators(self, column)
