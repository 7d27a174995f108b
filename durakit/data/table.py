"""The one reader behind every table that users bring.

A reader for one kind of table names its columns, calls `read_table`, takes what it needs from the
`Table`, and passes `Table.reading()` on, so that the report can show how the file was read.
"""

import copy
import hashlib
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from durakit.blocks import brief
from durakit.data import _naming, _rows, cells
from durakit.data._naming import Named
from durakit.data._vocabulary import mentions
from durakit.data.layout import Layout, Row, find_layout
from durakit.data.reading import Reading
from durakit.units import (
    MM_PER_UNIT,
    YEARS_PER_UNIT,
    FloatArray,
    InputError,
    fold,
    suggest,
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
        if not any(map(_is_value if numeric else bool, under)):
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
        if named is None or "no header row" not in str(refusal):
            raise
        cure = f"Another header can be named with {_naming.how_to_name(key[0])}."
        raise InputError(f"{refusal} {cure}") from None
    table = Table(path.name, layout, columns)
    table.names = [name_of(header) for header in table.headers]
    if named is not None:
        table._name(outright, named.seen if isinstance(named, _naming.Shared) else None)
    if numeric:
        table._measured = {c for q in key for c in table.find_all(q)}
        table.drop_notes()
    return table


def _is_value(cell: str) -> bool:
    return cells.looks_numeric(cell) or _rows.is_formula(cell)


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
        self._left_out: list[tuple[int, str]] = []
        self._left_out_cells: list[tuple[int, str, str]] = []
        self._set_aside: dict[int, str] = {}
        self._harmless = [_rows.NOTE]
        self._titles: dict[tuple[int, int], str] = {}
        self._marks: set[str] | None = None

    def _name(self, outright: dict[str, list[str]], seen: set[str] | None) -> None:
        """Take the columns that the user names. With `seen`, another file may have them."""
        self._can_name = True
        for quantity, header in ((q, h) for q, headers in outright.items() for h in headers):
            found = _naming.called(self.headers, header)
            if not found and seen is None:
                cure = suggest(header, self.headers) or f" Its columns are {self._listed()}."
                raise InputError(f"columns names {header!r}, but {self.file} has none such.{cure}")
            if found and seen is not None:
                seen.add(header)
            for column in found:
                if any(column in taken for q, taken in self.named.items() if q != quantity):
                    raise self.error(
                        f"columns gives {header!r} for two quantities. Give it for one"
                    )
                if not _naming.suits(self.headers[column], quantity):
                    raise self.error(
                        f"columns gives {self.headers[column]!r} as the {quantity}, but its unit "
                        "is of something else. Name another column, or correct the unit"
                    )
                self.named[quantity] = sorted({*self.named.get(quantity, ()), column})
                self.names[column] = quantity

    def _listed(self) -> str:
        return ", ".join(repr(header) for header in self.headers[:20] if header)

    def _tiers(self, quantity: str) -> list[list[int]]:
        if quantity in self.named:
            return [self.named[quantity]]
        taken = {column for columns in self.named.values() for column in columns}
        found = _naming.tiers(self.headers, self.names, quantity, self._columns[quantity])
        every = {column for tier in found for column in tier} - taken
        # A hidden column gives way to a visible one of much the same name: "cover corrected".
        for hidden in sorted(every & self._layout.hidden_columns):
            for shown in sorted(every - self._layout.hidden_columns):
                a, b = (set(self.names[c].split()) for c in (hidden, shown))
                apart = mentions(" ".join(a ^ b), "statistic") or any(map(str.isdecimal, a ^ b))
                if (a <= b or b <= a) and not apart and any(self.texts(shown)):
                    taken.add(hidden)
                    why = f"it is hidden, and {self.headers[shown]!r} is not"
                    self.set_aside(hidden, why)
                    self.remarks.append(f"Column {self.headers[hidden]!r} was not used: {why}.")
        return [[column for column in tier if column not in taken] for tier in found]

    def candidates(self, quantity: str) -> list[int]:
        """Every column that matches a quantity, well or not."""
        return sorted({column for tier in self._tiers(quantity) for column in tier})

    def find_all(self, quantity: str) -> list[int]:
        """The columns that best match a quantity."""
        return next(filter(None, self._tiers(quantity)), [])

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
                f"no column is named {quantity!r}. Rename one of {self._listed()}{cure}"
            )
        return column

    def rivals(self, quantity: str, columns: Sequence[int]) -> InputError:
        """An error that asks which of several columns holds a quantity."""
        headers = [self.headers[column] for column in columns]
        cure = "Give the others another header"
        if self._can_name and len(set(headers)) > 1:
            cure = f"Say which with {_naming.how_to_name(quantity, headers[0])}"
        elif self._can_name:
            cure += f", and if need be name the right one with {_naming.how_to_name(quantity)}"
        if self._can_name and quantity in ("cover", "carbonation"):
            cure += ". If all are readings, list them there, or number their headers 1, 2, 3…"
        listed = " and ".join(map(repr, headers[:6]))
        return self.error(f"columns {listed} could each be the {quantity}. {cure}")

    def has_numbers(self, column: int) -> bool:
        """Whether a column holds a number in any row in use."""
        return any(_is_value(row[column]) for _, row in self.rows)

    def set_aside(self, column: int, why: str) -> None:
        """Give the report the reason why a column is not used."""
        self._set_aside[column] = why

    def is_set_aside(self, column: int) -> bool:
        """Whether a column has been given such a reason."""
        return column in self._set_aside

    def texts(self, column: int) -> list[str]:
        """A column's cells as they are written."""
        return [row[column] for _, row in self.rows]

    def values(self, column: int, *, open_ended: bool = False) -> list[cells.Value]:
        """A column's numbers, with the unit and detection limit that each cell may carry.

        A cell such as ">40" is refused, unless the caller can use it and says `open_ended`.
        """
        self._refuse_formulas(column)
        texts = ["" if _rows.is_error(text) else text for text in self.texts(column)]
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
            self._refuse_formulas(column)
            header, texts = self.headers[column], self.texts(column)
            keep = matching(texts, wanted, f"{self.file}, column {name!r}")
            self.use(column)
            blank = ~keep & [not text or _rows.is_error(text) for text in texts]
            read = [any(_is_value(row[c]) for c in self._measured) for _, row in self.rows]
            if _rows.is_label(self.names[column]):
                problem = "names nothing, so where cannot tell whether the row counts. Fill it in"
                self.refuse(blank & read, column, problem)
            self._harmless.append(why := f"{header} is not {brief(wanted)}")
            unsure = f"{header} is empty, so where did not choose it"
            self.leave_out_each(
                unsure if empty else "" if chosen else why
                for empty, chosen in zip(blank, keep, strict=True)
            )

    def column_named(self, name: str) -> int | None:
        """The column with this header, with or without its unit, or that holds this quantity."""
        for known, key in (([fold(h) for h in self.headers], fold(name)), (self.names, None)):
            key = key or cells.header_name(name)
            if key in known:
                return known.index(key)
        return self.find(fold(name)) if fold(name) in self._columns else None

    def leave_out(self, mask: Iterable[Any], why: str) -> NDArray[np.bool_]:
        """Drop the rows where `mask` is true, and log why. Returns the mask of those kept."""
        return self.leave_out_each(why if drop else "" for drop in mask)

    def leave_out_each(self, reasons: Iterable[str]) -> NDArray[np.bool_]:
        """Drop each row that has a reason, and log it. Returns the mask of those kept."""
        whys = list(reasons)
        keep = np.array([not why for why in whys], bool)
        self._left_out += [(n, why) for (n, _), why in zip(self.rows, whys, strict=True) if why]
        self.rows = list(itertools.compress(self.rows, keep))
        if not self.rows:
            raise self.error(f"no row is left to use ({'; '.join(list(dict.fromkeys(whys))[:3])})")
        return keep

    def keep_readings(self, columns: Sequence[int], why_empty: str) -> NDArray[np.bool_]:
        """Leave out the rows with no reading in these columns, each for its true reason.

        In the other rows, errors and the repeats of a merged cell are listed and made empty.
        """
        reasons = []
        for index, (number, row) in enumerate(self.rows):
            gaps = {column: _rows.gap(row[column], why_empty) for column in columns}
            odd = {column: why for column, why in gaps.items() if why not in ("", why_empty)}
            reasons.append(next(iter(odd.values()), why_empty) if all(gaps.values()) else "")
            if odd and not reasons[-1]:
                self._left_out_cells += [(number, self.headers[c], w) for c, w in odd.items()]
                self.rows[index] = number, ["" if c in odd else x for c, x in enumerate(row)]
        return self.leave_out_each(reasons)

    def take_row(self, index: int) -> None:
        """Count a row as used, though it holds no reading: a row of ages, say."""
        self._used_rows.add(self.rows.pop(index)[0])

    def drop_notes(self) -> None:
        """Leave out comments, footnotes and rows such as "mean", which are not measurements."""
        alone = sum(map(bool, self.headers)) == 1
        notes = [_rows.is_note(row, self._measured, alone) for _, row in self.rows]
        for at in np.flatnonzero(notes[:-1]):
            # A label on a row of its own heads the block below it.
            (_, row), (number, below) = self.rows[at : at + 2]
            for c, cell in enumerate(row):
                heads = cell and not below[c] and not re.search("[:#*]|//", cell) and len(cell) < 40
                if heads and c not in self._measured and _rows.is_label(self.names[c]):
                    below[c] = self._titles[number, c] = cell
        self.leave_out(notes, _rows.NOTE)
        self.leave_out_each(_rows.summaries(self.rows, self.names, min(self._measured, default=0)))

    def fill_blocks(self) -> None:
        """In each column of labels that is written once a block, give the label to every row."""
        written = dict(self._layout.rows)
        starts = np.zeros(len(self.rows), bool)  # of the blocks of a column further left
        for column, name in enumerate(self.names):
            if column in self._measured or not name or all(self.texts(column)):
                continue
            if _naming.dimension(self.headers[column]) == "length":
                continue
            texts = [self._titles.get((n, column), written[n][column]) for n, _ in self.rows]
            if "age" in self._columns and column in self.find_all("age"):
                name = "age"
            if not _rows.in_blocks(name, texts, column < min(self._measured, default=0)):
                continue
            begins = np.array([bool(text) for text in texts])
            inner = (begins & ~starts).any()  # then a label ends with the block that holds it
            for at, ((_, above), (_, row)) in enumerate(itertools.pairwise(self.rows), 1):
                if not row[column] and not (inner and starts[at]):
                    row[column] = above[column]
            starts |= begins
            self.remarks.append(
                f"Empty cells of {self.headers[column]!r} take the name above them."
            )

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
        if isinstance(source, int):
            self.units[source] = unit
            source = f"column {self.headers[source]!r}"
        self._used[quantity] = (source, unit)

    def use(self, *columns: int) -> None:
        """Count columns as used, though the report gives them no line of their own."""
        self.units = dict.fromkeys(columns, "") | self.units

    def reading(self) -> Reading:
        """How the file was read, with every row and every column of numbers accounted for."""
        counted = [number for number, _ in (*self.rows, *self._left_out)] + [*self._used_rows]
        if self._measured and sorted(counted) != sorted(n for n, _ in self._layout.rows):
            raise RuntimeError(
                f"The rows of {self.file} do not add up. This is a fault in durakit."
            )
        unused = []
        for column, header in enumerate(self.headers if self._measured else ()):
            if column not in self.units and (count := sum(map(_is_value, self.texts(column)))):
                why = "it was not taken for a reading" if header else "it has no header"
                name = header or f"column {column + 1}"
                unused.append((name, count, self._set_aside.get(column, why)))
        return Reading(
            self.file,
            f"{self._layout.description}, header in row {self._layout.header_row}",
            tuple((quantity, *how) for quantity, how in self._used.items()),
            len(self.rows),
            tuple(sorted(self._left_out)),
            tuple(dict.fromkeys(self.remarks)),
            tuple(unused),
            tuple(sorted(set(self._left_out_cells))),
            tuple(self._harmless),
        )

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
        columns = [column for column in branch.units if column not in self.units]
        self.use(*columns)
        self._used |= branch._used
        self.remarks += branch.remarks
        self._left_out_cells += branch._left_out_cells
        ours = {number for number, _ in self.rows}
        self._left_out_cells += [
            (number, self.headers[column], _rows.gap(row[column], ""))
            for number, row in self._layout.rows
            for column in columns
            if number in ours and _rows.is_error(row[column])
        ]

    def _refuse_formulas(self, column: int) -> None:
        self.refuse(
            np.array([_rows.is_formula(text) for text in self.texts(column)]),
            column,
            "is a formula that was never computed. Open the file in a spreadsheet program, "
            "recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it again",
        )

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
        self.refuse(numbers < 0, column, "is negative. Correct it")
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
            + ". If it is the wrong column, name the right one with the parameter columns"
            * self._can_name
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
