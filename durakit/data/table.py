"""The one reader behind every table that users bring.

A reader for one kind of table names its columns, calls `read_table`, takes what it needs from the
`Table`, and passes `Table.reading()` on, so that the report can show how the file was read.
"""

import copy
import hashlib
import itertools
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from durakit._messages import Message
from durakit.blocks import brief
from durakit.data import _account, _columns, _naming, _numbers, _rows, _selection, cells
from durakit.data._naming import Named
from durakit.data._selection import matching
from durakit.data.layout import Layout, Row, find_layout
from durakit.data.reading import Reading
from durakit.units import (
    MM_PER_UNIT,
    YEARS_PER_UNIT,
    FloatArray,
    InputError,
    fold,
)

__all__ = ["Columns", "Named", "Reading", "Table", "Where", "matching", "read_table"]

# For each quantity, patterns that its header matches in full (see `cells.header_name`), best first.
Columns = Mapping[str, Sequence[str]]
Where = Mapping[str, Any]


def read_table(
    file: str | Path,
    columns: Columns,
    key: Sequence[str],
    *,
    numeric: bool = True,
    sheet: Any = None,
    named: Named | None = None,
) -> "Table":
    """Read the table whose header has a column for one of the quantities in `key`.

    With `numeric`, that column holds numbers, and rows of notes or totals are left out. `named` is
    the user's parameter `columns`, for a reader that offers it.
    """
    outright = _naming.by_quantity(named or {}, [q for q in columns if q != "reading"])
    name_of = cells.header_name if numeric else cells.plain_name

    def tiers(row: list[str], quantity: str) -> list[list[int]]:
        given = [c for header in outright.get(quantity, ()) for c in _naming.called(row, header)]
        names = [name_of(cell) for cell in row]
        return [given, *_naming.tiers(row, names, quantity, columns[quantity])]

    def rank(row: list[str]) -> int:
        return min((i for q in key for i, tier in enumerate(tiers(row, q)) if tier), default=99)

    def score(header: list[str], below: list[list[str]]) -> float:
        found = {q: next(filter(None, tiers(header, q)), []) for q in columns}
        if len(found.get("reading", ())) < 2:
            found["reading"] = []  # a lone "R1" names a spot
        under = (row[i] for q in key for i in found[q] for row in below if i < len(row))
        if not any(map(_rows.is_value if numeric else bool, under)):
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
    wanted = " or ".join(map(repr, [*outright.get(key[0], ()), key[0]]))
    try:
        layout = find_layout(path, score, f"a column named {wanted}", sheet and brief(sheet))
    except InputError as refusal:
        if named is None or refusal.code != "no_header_row":
            raise
        cure = f"Another header can be named with {_naming.how_to_name(key[0])}."
        raise InputError(f"{refusal} {cure}", code=refusal.code) from None
    table = Table(path.name, layout, columns)
    table.names = [name_of(header) for header in table.headers]
    if named is not None:
        _columns.name(table, outright, named.seen if isinstance(named, _naming.Shared) else None)
    if numeric:
        table._measured = {c for q in key for c in table.find_all(q)}
        table.drop_notes()
    return table


class Table:
    """The rows of a user's table that are still in use, and a log of what was done with them.

    Columns are known by index. Arrays have one entry for each row in use at the time of the call.
    """

    def __init__(self, file: str, layout: Layout, columns: Columns) -> None:
        self.file = file
        self.headers = layout.headers
        self.preamble = layout.preamble
        self.rows = [(number, list(row)) for number, row in layout.rows]
        self.remarks = list(layout.remarks)
        self.names = [cells.header_name(header) for header in layout.headers]
        self.named: dict[str, list[int]] = {}
        self.units: dict[int, str] = {}  # of each column that was used
        self._layout = layout
        self._columns = columns
        self._can_name = False
        self._measured: set[int] = set()
        self._used: dict[str, tuple[str, str]] = {}
        self._used_rows: set[int] = set()
        self._left_out: list[tuple[int, Message]] = []
        self._left_out_cells: list[tuple[int, str, Message]] = []
        self._set_aside: dict[int, Message] = {}
        self._harmless = [_rows.NOTE]
        self._titles: dict[tuple[int, int], str] = {}
        self._marks: set[str] | None = None

    def _listed(self) -> str:
        return ", ".join(repr(header) for header in self.headers[:20] if header)

    def candidates(self, quantity: str) -> list[int]:
        """Every column that matches a quantity, well or not."""
        return sorted({column for tier in _columns.tiers(self, quantity) for column in tier})

    def find_all(self, quantity: str) -> list[int]:
        """The columns that best match a quantity."""
        return next(filter(None, _columns.tiers(self, quantity)), [])

    def find(self, quantity: str) -> int | None:
        """The column of a quantity, or None. Two equally likely columns are an error."""
        found = self.find_all(quantity)
        if len(found) > 1:
            raise self.rivals(quantity, found)
        return found[0] if found else None

    def require(self, quantity: str) -> int:
        """The column of a quantity that the table must have."""
        column = self.find(quantity)
        if column is None:
            cure = f", or name it with {_naming.how_to_name(quantity)}" * self._can_name
            raise self.error(
                f"no column is named {quantity!r}. Rename one of {self._listed()}{cure}",
                code="missing_column",
                parameter="columns" * self._can_name,
            )
        return column

    def rivals(self, quantity: str, columns: Sequence[int]) -> InputError:
        """An error that asks which of several columns holds a quantity."""
        return _columns.rivals(self, quantity, columns)

    def has_numbers(self, column: int) -> bool:
        """Whether a column holds a number in any row in use."""
        return any(_rows.is_value(row[column]) for _, row in self.rows)

    def set_aside(self, column: int, why: Message) -> None:
        """Give the report the reason why a column is not used."""
        self._set_aside[column] = why

    def is_set_aside(self, column: int) -> bool:
        """Whether a column has been given such a reason."""
        return column in self._set_aside

    def texts(self, column: int) -> list[str]:
        """A column's cells as they are written."""
        return [row[column] for _, row in self.rows]

    def values(self, column: int, *, open_ended: bool = False) -> list[cells.Value]:
        """A column's numbers, with the unit and detection limit that each cell may carry."""
        return _numbers.values(self, column, open_ended=open_ended)

    def numbers(self, column: int, quantity: str = "", unit: str = "") -> FloatArray:
        """A column of plain numbers, NaN where empty. A cell may repeat `unit`, but no other."""
        values = self.values(column)
        for index, value in enumerate(values):
            if value.below_limit or value.unit not in ("", fold(unit)):
                raise self.cell_error(
                    index, column, "must be a plain number. Correct it", code="not_a_number"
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
            "is over 2 m. Check its unit, or is it a date's number?",
            code="implausible_reading",
        )
        return lengths

    def years(self, column: int, quantity: str, unit: str = "") -> FloatArray:
        """A column of ages or times, NaN where empty. `unit` serves if the file names none."""
        years = _numbers.measure(self, column, quantity, unit, cells.TIME_WORDS, YEARS_PER_UNIT)
        self.refuse(
            years > 300,
            column,
            "is over 300 years. Give the age, not the date",
            code="implausible_reading",
        )
        return years

    def select(self, where: Where | None) -> None:
        """Keep the rows in which each named column holds the given value, or one of a list."""
        _selection.select(self, where)

    def column_named(self, name: str) -> int | None:
        """The column with this header, with or without its unit, or that holds this quantity."""
        for known, key in (([fold(h) for h in self.headers], fold(name)), (self.names, None)):
            key = key or cells.header_name(name)
            if key in known:
                return known.index(key)
        return self.find(fold(name)) if fold(name) in self._columns else None

    def leave_out(self, mask: Iterable[Any], why: Message) -> NDArray[np.bool_]:
        """Drop the rows where `mask` is true, and log why. Returns the mask of those kept."""
        return self.leave_out_each(why if drop else None for drop in mask)

    def leave_out_each(self, reasons: Iterable[Message | None]) -> NDArray[np.bool_]:
        """Drop each row that has a reason, and log it. Returns the mask of those kept."""
        whys = list(reasons)
        keep = np.array([not why for why in whys], bool)
        self._left_out += [(n, why) for (n, _), why in zip(self.rows, whys, strict=True) if why]
        self.rows = list(itertools.compress(self.rows, keep))
        if not self.rows:
            raise self.error(
                f"no row is left to use ({'; '.join(list(dict.fromkeys(filter(None, whys)))[:3])})",
                code="no_readings",
            )
        return keep

    def keep_readings(self, columns: Sequence[int], why_empty: Message) -> NDArray[np.bool_]:
        """Leave out the rows with no reading in these columns, each for its true reason.

        In the other rows, errors and the repeats of a merged cell are listed and made empty.
        """
        reasons = []
        for index, (number, row) in enumerate(self.rows):
            gaps = {column: _rows.gap(row[column], why_empty) for column in columns}
            odd = {column: why for column, why in gaps.items() if why and why is not why_empty}
            reasons.append(next(iter(odd.values()), why_empty) if all(gaps.values()) else None)
            if odd and not reasons[-1]:
                self._left_out_cells += [(number, self.headers[c], w) for c, w in odd.items()]
                self.rows[index] = number, ["" if c in odd else x for c, x in enumerate(row)]
        return self.leave_out_each(reasons)

    def take_row(self, index: int) -> None:
        """Count a row as used, though it holds no reading: a row of ages, say."""
        self._used_rows.add(self.rows.pop(index)[0])

    def drop_notes(self) -> None:
        """Leave out comments, footnotes and rows such as "mean", which are not measurements."""
        _selection.drop_notes(self)

    def fill_blocks(self) -> None:
        """In each column of labels that is written once a block, give the label to every row."""
        _selection.fill_blocks(self)

    def fill_down(self, column: int) -> None:
        """Where a name stands only on the first row of its block, give it to the other rows."""
        _selection.fill_down(self, column)

    def refuse(
        self,
        mask: NDArray[np.bool_],
        column: int,
        problem: str,
        *,
        code: str = "bad_value",
        parameter: str = "",
    ) -> None:
        """Raise an error for the first row where `mask` is true."""
        if mask.any():
            raise self.cell_error(
                int(mask.argmax()), column, problem, code=code, parameter=parameter
            )

    def cell_error(
        self, index: int, column: int, problem: str, *, code: str = "bad_value", parameter: str = ""
    ) -> InputError:
        """An error on the `index`th row in use. `problem` continues "'the cell' …"."""
        number, row = self.rows[index]
        cell = repr(row[column][:60]) if row[column] else "the cell"
        place = f"{self.file}, row {number}, column {self.headers[column]!r}"
        return InputError(
            f"{place}: {cell} {problem}{'' if problem[-1] == '?' else '.'}",
            code=code,
            parameter=parameter,
        )

    def error(self, problem: str, *, code: str = "bad_table", parameter: str = "") -> InputError:
        """An error on the table as a whole."""
        return InputError(
            f"{self.file} (header in row {self._layout.header_row}): {problem}.",
            code=code,
            parameter=parameter,
        )

    def remark(self, code: str, text: str) -> None:
        """Note for the report something that the user should know of the reading."""
        self.remarks.append(Message(code, text))

    def log(self, quantity: str, source: int | str, unit: str = "") -> None:
        """Note for the report that a quantity came from a column, or from elsewhere."""
        if isinstance(source, int):
            self.units[source] = unit
            source = f"column {self.headers[source]!r}"
        self._used[quantity] = (source, unit)

    def use(self, *columns: int) -> None:
        """Count columns as used, though the report gives them no line of their own."""
        self.units = dict.fromkeys(columns, "") | self.units

    def reading(self) -> Reading:
        """How the file was read, with every row and every column of numbers accounted for."""
        return _account.reading(self)

    def digest(self) -> str:
        """A fingerprint of all the table's cells, whatever its file is named."""
        return hashlib.sha256(repr((self.headers, self._layout.rows)).encode()).hexdigest()

    def branch(self, rows: Sequence[Row] | None = None) -> "Table":
        """The rows in use, or those of earlier, as a table from which to read a second quantity."""
        other = copy.copy(self)
        other.rows = list(self.rows if rows is None else rows)
        back = {number for number, _ in other.rows}
        other._left_out = [each for each in self._left_out if each[0] not in back]
        other.names, other.remarks = list(self.names), list(self._layout.remarks)
        other._used, other.units, other._left_out_cells = {}, dict(self.units), []
        return other

    def join(self, branch: "Table") -> None:
        """Add to the account what was read from a branch, and the cells that it could not use."""
        _account.join(self, branch)

    def separators(self, column: int) -> tuple[str, str]:
        """The marks that are decimal, and those that group thousands, in a number like "1,234"."""
        return _numbers.separators(self, column)
