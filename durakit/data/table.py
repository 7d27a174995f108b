"""The one reader behind every table that users bring.

A reader for one kind of table names its columns, calls `read_table`, takes what it needs from the
`Table`, and passes `Table.reading()` on, so that the report can show how the file was read.
"""

import hashlib
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from durakit.blocks import brief
from durakit.data import cells
from durakit.data.layout import Layout, find_layout
from durakit.units import (
    MM_PER_UNIT,
    YEARS_PER_UNIT,
    FloatArray,
    InputError,
    fold,
    suggest,
)

# For each quantity, patterns that its header matches in full (see `cells.header_name`), best first.
Columns = Mapping[str, Sequence[str]]
Where = Mapping[str, Any]

_SUMMARY = re.compile(
    r"(grand |sub ?)?(mean|average|avg|moyenne|median|mediane|total|totals|sum|somme|count|cov"
    r"|min(imum)?|max(imum)?|std?\.? ?dev\.?|sd|std|standard deviation|ecart.type) ?[:=]?"
)


@dataclass(frozen=True)
class Reading:
    """How a file was read. `columns` holds (quantity, where from, unit); `left_out` (row, why)."""

    file: str
    layout: str
    columns: tuple[tuple[str, str, str], ...]
    rows_used: int
    left_out: tuple[tuple[int, str], ...]
    remarks: tuple[str, ...]

    def summary(self) -> str:
        """One sentence on the file."""
        return (
            f"{self.file} ({self.layout}). Rows used: {self.rows_used}. "
            f"Rows left out: {len(self.left_out) or 'none'}."
        )

    def left_out_by_reason(self) -> dict[str, str]:
        """Each reason with its rows, such as "4–9, 12"."""
        listed = {}
        by_reason = sorted(self.left_out, key=lambda each: each[::-1])
        for why, group in itertools.groupby(by_reason, key=lambda each: each[1]):
            rows = np.array([row for row, _ in group])
            runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
            text = ", ".join(f"{r[0]}–{r[-1]}" if len(r) > 1 else f"{r[0]}" for r in runs[:12])
            listed[why] = text + (f", … ({len(rows)} in all)" if len(runs) > 12 else "")
        return listed


def read_table(
    file: str | Path,
    columns: Columns,
    key: Sequence[str],
    *,
    numeric: bool = True,
    sheet: Any = None,
) -> "Table":
    """Read the table whose header has a column for one of the quantities in `key`.

    With `numeric`, that column holds numbers, and rows of notes or totals are left out.
    """

    def rank(row: list[str]) -> int:
        names = [cells.header_name(cell) for cell in row]
        ranks = (i for q in key for i, p in enumerate(columns[q]) if _matches(names, [p]))
        return min(ranks, default=99)

    def score(header: list[str], below: list[list[str]]) -> float:
        names = [cells.header_name(cell) for cell in header]
        found = {quantity: _matches(names, patterns) for quantity, patterns in columns.items()}
        under = (row[i] for q in key for i in found[q] for row in below if i < len(row))
        if not any(map(cells.looks_numeric if numeric else bool, under)):
            return 0
        # Known columns count first; then a full row beats a title that happens to name one. A
        # title is long, or stands right above as good a header.
        known = len({i for indices in found.values() for i in indices[:1]})
        titled = sum(len(name) > 30 for name in names)
        titled += numeric and rank(below[0]) <= rank(header)
        return known + 1 - 1 / (1 + sum(map(bool, header)) / (1 + titled))

    path = Path(file).expanduser()
    wanted = f"a column named {key[0]!r}"
    table = Table(path.name, find_layout(path, score, wanted, sheet and brief(sheet)), columns)
    if numeric:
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
        self.rows = list(layout.rows)
        self.remarks = list(layout.remarks)
        self.names = [cells.header_name(header) for header in layout.headers]
        self._layout = layout
        self._columns = columns
        self._used: dict[str, tuple[str, str]] = {}
        self._left_out: list[tuple[int, str]] = []
        self._marks: set[str] | None = None

    def find_all(self, quantity: str) -> list[int]:
        """The columns that best match a quantity."""
        return _matches(self.names, self._columns[quantity])

    def find(self, quantity: str) -> int | None:
        """The column of a quantity, or None. Two equally likely columns are an error."""
        found = self.find_all(quantity)
        if len(found) > 1:
            listed = " and ".join(repr(self.headers[i]) for i in found[:4])
            raise self.error(f"columns {listed} could each be the {quantity}. Keep only one")
        return found[0] if found else None

    def require(self, quantity: str) -> int:
        """The column of a quantity that the table must have."""
        column = self.find(quantity)
        if column is None:
            listed = ", ".join(repr(header) for header in self.headers[:20] if header)
            raise self.error(f"no column is named {quantity!r}. Rename one of {listed}")
        return column

    def texts(self, column: int) -> list[str]:
        """A column's cells as they are written."""
        return [row[column] for _, row in self.rows]

    def values(self, column: int, *, open_ended: bool = False) -> list[cells.Value]:
        """A column's numbers, with the unit and detection limit that each cell may carry.

        A cell such as ">40" is refused, unless the caller can use it and says `open_ended`.
        """
        texts = self.texts(column)
        decimal, thousands = self.separators(column)
        parsed: dict[tuple[type, str], cells.Value] = {}
        for index, text in enumerate(texts):
            if (type(text), text) not in parsed:
                try:
                    parsed[type(text), text] = cells.parse(text, decimal, thousands)
                except ValueError as problem:
                    raise self.cell_error(index, column, str(problem)) from None
                if parsed[type(text), text].above_limit and not open_ended:
                    cure = "is only a lower limit, and this column needs the value itself"
                    raise self.cell_error(index, column, cure)
        return [parsed[type(text), text] for text in texts]

    def numbers(self, column: int, quantity: str = "", unit: str = "") -> FloatArray:
        """A column of plain numbers, NaN where empty. A cell may repeat `unit`, but no other."""
        values = self.values(column)
        for index, value in enumerate(values):
            if value.below_limit or value.unit not in ("", fold(unit)):
                raise self.cell_error(index, column, "must be a plain number. Correct it")
        if quantity:
            self.log(quantity, column, unit)
        return np.array([value.number for value in values])

    def lengths_mm(
        self, column: int, quantity: str, unit: str = "", *, open_ended: bool = False
    ) -> FloatArray:
        """A column of depths or covers, NaN where empty. `unit` serves if the file names none.

        "<1" counts as half its limit. With `open_ended`, ">40" counts as its limit.
        """
        lengths = self._measure(column, quantity, unit, cells.LENGTH_WORDS, MM_PER_UNIT, open_ended)
        self.refuse(
            lengths > 2000, column, "is over 2 m. Check its unit, or is it a date's number?"
        )
        return lengths

    def years(self, column: int, quantity: str, unit: str = "") -> FloatArray:
        """A column of ages or times, NaN where empty. `unit` serves if the file names none."""
        years = self._measure(column, quantity, unit, cells.TIME_WORDS, YEARS_PER_UNIT)
        self.refuse(years > 300, column, "is over 300 years. Give the age, not the date")
        return years

    def select(self, where: Where | None) -> None:
        """Keep the rows in which each named column holds the given value, or one of a list."""
        for name, wanted in (where or {}).items():
            if fold(name) == "sheet" and self.column_named(name) is None:
                continue  # it chose the sheet
            column = self.column_named(name)
            if column is None:
                listed = ", ".join(repr(header) for header in self.headers if header)
                cure = suggest(name, self.headers) or f" Its columns are {listed}."
                raise InputError(f"where names {name!r}, but {self.file} has no such column.{cure}")
            keep = matching(self.texts(column), wanted, f"{self.file}, column {name!r}")
            self.leave_out(~keep, f"{self.headers[column]} is not {brief(wanted)}")

    def column_named(self, name: str) -> int | None:
        """The column with this header, with or without its unit, or that holds this quantity."""
        for known, key in (([fold(h) for h in self.headers], fold(name)), (self.names, None)):
            key = key or cells.header_name(name)
            if key in known:
                return known.index(key)
        return self.find(fold(name)) if fold(name) in self._columns else None

    def leave_out(self, mask: Iterable[Any], why: str) -> NDArray[np.bool_]:
        """Drop the rows where `mask` is true, and log why. Returns the mask of those kept."""
        keep = ~np.fromiter(mask, bool, len(self.rows))
        self._left_out += [(self.rows[i][0], why) for i in np.flatnonzero(~keep)]
        self.rows = list(itertools.compress(self.rows, keep))
        if not self.rows:
            raise self.error(f"no row is left to use ({why})")
        return keep

    def drop_notes(self) -> None:
        """Leave out comments, footnotes and rows such as "mean", which are not measurements."""
        alone = sum(map(bool, self.headers)) == 1

        def is_note(row: list[str]) -> bool:
            filled = [cell for cell in row if cell]
            if not filled or re.match(r"#(?!\d)|//", filled[0]) and not cells.is_missing(filled[0]):
                return True
            if len(filled) > 1 and any(map(cells.looks_numeric, filled)):
                return False
            if alone:  # a word or two may be a mistyped number
                return ":" in filled[0] or len(re.findall(r"[^\W\d]{2,}", filled[0])) > 2
            return not cells.looks_numeric(filled[0]) and len(filled) <= len(row) / 2

        self.leave_out((is_note(row) for _, row in self.rows), "a note, not a measurement")
        labels = (next(cell for cell in row if cell) for _, row in self.rows)
        summary = (len(x) < 25 and x[0].isalpha() and _SUMMARY.fullmatch(fold(x)) for x in labels)
        self.leave_out(map(bool, summary), "a summary of other rows")

    def fill_down(self, column: int) -> None:
        """Where a name stands only on the first row of its block, give it to the other rows.

        The other columns that are written once a block are filled too.
        """
        names = self.texts(column)
        written = [name for name in names if name]
        if len(written) == len(names):
            return
        if not names[0] or len(set(written)) < len(written):
            raise self.cell_error(names.index(""), column, "is empty. Fill in the name")
        later = [row for (_, row), name in zip(self.rows, names, strict=True) if not name]
        once = [c for c in range(len(self.headers)) if not any(row[c] for row in later)]
        for (_, above), (_, row) in itertools.pairwise(self.rows):
            if not row[column]:
                for c in once:
                    row[c] = above[c]
        self.remarks.append(f"Empty cells of {self.headers[column]!r} take the name above them.")

    def refuse(self, mask: NDArray[np.bool_], column: int, problem: str) -> None:
        """Raise an error for the first row where `mask` is true."""
        if mask.any():
            raise self.cell_error(int(mask.argmax()), column, problem)

    def cell_error(self, index: int, column: int, problem: str) -> InputError:
        """An error on the `index`th row in use. `problem` continues "'the cell' …"."""
        number, row = self.rows[index]
        cell = repr(row[column][:60]) if row[column] else "the cell"
        place = f"{self.file}, row {number}, column {self.headers[column]!r}"
        return InputError(f"{place}: {cell} {problem}{'' if problem[-1] == '?' else '.'}")

    def error(self, problem: str) -> InputError:
        """An error on the table as a whole."""
        return InputError(f"{self.file} (header in row {self._layout.header_row}): {problem}.")

    def log(self, quantity: str, source: int | str, unit: str = "") -> None:
        """Note for the report that a quantity came from a column, or from elsewhere."""
        source = f"column {self.headers[source]!r}" if isinstance(source, int) else source
        self._used[quantity] = (source, unit)

    def reading(self) -> Reading:
        """How the file was read."""
        return Reading(
            self.file,
            f"{self._layout.description}, header in row {self._layout.header_row}",
            tuple((quantity, *how) for quantity, how in self._used.items()),
            len(self.rows),
            tuple(sorted(self._left_out)),
            tuple(dict.fromkeys(self.remarks)),
        )

    def digest(self) -> str:
        """A fingerprint of all the table's cells, whatever its file is named."""
        return hashlib.sha256(repr((self.headers, self._layout.rows)).encode()).hexdigest()

    def branch(self) -> "Table":
        """The rows in use as a table of their own, from which to read a second quantity."""
        other = Table(self.file, self._layout, self._columns)
        other.rows, other._left_out = list(self.rows), list(self._left_out)
        return other

    def separators(self, column: int) -> tuple[str, str]:
        """The marks that are decimal, and those that group thousands, in a number like "1,234"."""
        texts = self.texts(column)
        marks = cells.decimal_marks(texts)
        if not marks:
            if any(re.fullmatch(r"\d{3}", text) for text in texts):
                # Beside 850, "1,234" is more likely 1234; but only the point's use can prove it.
                return "", "," * (self._layout.separator == ",")
            if self._marks is None:
                self._marks = cells.decimal_marks(c for _, r in self._layout.rows for c in r)
            marks = self._marks or {".", *("," * (self._layout.separator == ";"))}
        grouped = " ".join(text for text in set(texts) if "," in text and "." in text)
        if re.search(r"\d\.\d{3},", grouped):
            return ",", "."
        if re.search(r"\d,\d{3}\.", grouped) or (marks == {"."} and self._layout.separator == ","):
            return ".", ","
        return "".join(marks), ""

    def _measure(
        self,
        column: int,
        quantity: str,
        given: str,
        words: dict[str, str],
        scale: dict[str, float],
        open_ended: bool = False,
    ) -> FloatArray:
        values = self.values(column, open_ended=open_ended)
        numbers = np.array([v.number / 2 if v.below_limit else v.number for v in values])
        self.refuse(numbers < 0, column, "is negative. Correct it, or empty the cell")
        spelt = {
            text: next((name for name, p in words.items() if re.fullmatch(p, text.strip("."))), "")
            for text in {value.unit for value in values} - {""}
        }
        unknown = np.array([spelt.get(value.unit) == "" for value in values])
        self.refuse(unknown, column, f"is not a number in {', '.join(words)}. Correct it")
        bare = np.array([not value.unit for value in values]) & (numbers > 0)
        unit = cells.header_unit(self.headers[column], words)
        if bare.any() and not unit:
            unit = self._unnamed_unit(column, numbers[bare], given, words, bool(spelt))
        units = [spelt.get(value.unit, unit) for value in values]
        self.log(quantity, column, ", ".join(dict.fromkeys(filter(None, units))))
        return numbers * [scale[each] if each else 1.0 for each in units]

    def _unnamed_unit(
        self, column: int, numbers: FloatArray, given: str, words: dict[str, str], mixed: bool
    ) -> str:
        header, choices = self.headers[column], ", ".join(words)
        foreign = re.search(r"[(\[]\s*[^\s)\]]|\b(ft|feet|[uμ]m|s|sec|min)$", fold(header))
        if given and not foreign:
            if unit := cells.header_unit(given, words):
                return unit
            raise InputError(f"The unit {given!r} is unknown. Use one of: {choices}.")
        if not (mixed or foreign):
            # No cover is 25 cm deep, and laboratory ages in days are few and well known.
            if "mm" in words and numbers.max() >= 25:
                self.remarks.append(f"{header!r} names no unit. Only mm suits its values.")
                return "mm"
            in_days = numbers.max() > 120 or np.isin(numbers, (28, 35, 56, 90, 91)).all()
            if "years" in words and self.names[column] == "age" and not in_days:
                self.remarks.append(f"{header!r} names no unit. It was taken as years.")
                return "years"
        example = f"{header.split('(')[0].strip()} ({'mm' if 'mm' in words else 'years'})"
        raise self.error(
            f"column {header!r} names no known unit. Put one of {choices} in its header, "
            f"as in {example!r}"
        )


def matching(texts: Sequence[str], wanted: Any, place: str) -> NDArray[np.bool_]:
    """Which texts equal `wanted`, or one of a list. A value that none equals is an error."""
    keep: set[str] = set()
    distinct = list(dict.fromkeys(texts))
    for value in map(str, wanted if isinstance(wanted, list | tuple) else [wanted]):
        # As written first, so that "007" is not 7 where both occur; then 11 may be "11.0".
        for same in (str, fold, _as_number):
            if found := [text for text in distinct if same(text) == same(value)]:
                break
        else:
            listed = ", ".join(map(repr, distinct[:12])) + (", …" if len(distinct) > 12 else "")
            raise InputError(f"where asks for {value!r}, but {place} holds only {listed}.")
        keep.update(found)
    return np.array([text in keep for text in texts])


def _as_number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan


def _matches(names: Sequence[str], patterns: Sequence[str]) -> list[int]:
    for pattern in patterns:
        if found := [i for i, name in enumerate(names) if re.fullmatch(pattern, name)]:
            return found
    return []
