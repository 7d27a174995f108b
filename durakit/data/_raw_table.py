"""A table's cells as text: its columns by header, its rows in use, and the audit trail."""

import copy
import hashlib
import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from durakit._messages import Message, listed
from durakit._translation import later, tr
from durakit.data import _choice, _naming, _rows, cells
from durakit.data._vocabulary import QUANTITIES, mentions
from durakit.data.cells import CELL
from durakit.data.layout import Layout, Row
from durakit.data.question import Question
from durakit.data.reading import Reading
from durakit.units import InputError, fold, suggest

# For each quantity, patterns that its header matches in full (see `cells.header_name`), best first.
Columns = Mapping[str, Sequence[str]]
Where = Mapping[str, Any]

SENSES = {
    **{quantity: quantity for quantity in QUANTITIES},
    "time": "age",
    **dict.fromkeys(("delamination", "cracking", "section loss"), "damage"),
}


class RawTable:
    """The part of `table.Table` that parses no number and chooses no row."""

    def __init__(self, file: str, layout: Layout, columns: Columns) -> None:
        self.file = file
        self.headers = layout.headers
        self.preamble = layout.preamble
        self.rows = [(number, list(row)) for number, row in layout.rows]
        self.remarks = list(layout.remarks)
        self.names = [cells.header_name(header) for header in layout.headers]
        self.named: dict[str, list[int]] = {}
        self.units: dict[int, str] = {}  # of each column that was used
        # For each measured quantity, the entry of the vocabulary by which its headers are judged.
        self.senses = {quantity: SENSES[quantity] for quantity in columns if quantity in SENSES}
        self._read: set[int] = set()
        self._layout = layout
        self._columns = columns
        self._can_name = False
        self._unit_parameter = "depth_unit"  # the reader's argument for a unit of length
        self._measured: set[int] = set()
        self._used: dict[str, tuple[str, str]] = {}
        self._used_rows: set[int] = set()
        self._left_out: list[tuple[int, Message]] = []
        self._left_out_cells: list[tuple[int, str, Message]] = []
        self._set_aside: dict[int, Message] = {}
        self._harmless = [_rows.NOTE]
        self._titles: dict[tuple[int, int], str] = {}
        self._decimal_marks: set[str] | None = None

    def forget_original_rows(self) -> None:
        """Halve the memory of a large table, for a reader that never looks back at the file."""
        self._layout = replace(self._layout, rows=self.rows)

    def _header_list(self) -> str:
        return ", ".join(repr(header) for header in self.headers[:20] if header)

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
        self.ask_if_passed_over(quantity)
        return found[0] if found else None

    def require(self, quantity: str) -> int:
        """The column of a quantity that the table must have."""
        self.ask_if_passed_over(quantity, needed=True)
        column = self.find(quantity)
        if column is None:
            said = tr(
                "No column is named {quantity}. Rename one of {headers}.",
                quantity=repr(quantity),
                headers=self._header_list(),
            )
            if self._can_name:
                said += " " + tr(
                    "You can also name it with the parameter columns, as in {example}.",
                    example=_naming.how_to_name(quantity),
                )
            raise self.error(said, code="missing_column", parameter="columns" * self._can_name)
        return column

    def rivals(self, quantity: str, columns: Sequence[int]) -> Question:
        """The question which of several columns holds a quantity."""
        names = listed(repr(self.headers[column]) for column in columns[:6])
        why = tr(
            "Columns {names} could each be the {quantity}.", names=names, quantity=tr(quantity)
        )
        if self._can_name and quantity in ("cover", "carbonation"):
            why += " " + tr("If all are readings, list them all, or number their headers 1, 2, 3…")
        means = [c for c in self.candidates(quantity) if mentions(self.names[c], "statistic")]
        return self.ask(quantity, [*dict.fromkeys([*columns, *means])], why)

    def ask(self, quantity: str, columns: Sequence[int], why: str) -> Question:
        """A question on a quantity's column. `why` is whole sentences; the likeliest is first."""
        headers = [self.headers[column] for column in columns]
        choices = [header for header in dict.fromkeys(headers) if header]
        options = [_naming.how_to_name(quantity, header) for header in choices[:6] or [""]]
        if not self._can_name:
            cure, options = tr("Give the others another header."), []
        elif len(choices) < len(headers):
            cure = tr(
                "Give each column a header of its own, and if need be name the right one with the "
                "parameter columns:"
            )
        else:
            cure = tr("Say which column is meant with the parameter columns:")
        lines = [str(self.error(why)), *self._first_rows(columns), cure]
        return Question(
            "\n".join([*lines, *(f"  {option}" for option in options)]),
            file=self.file,
            quantity=quantity.replace(" ", "_"),
            choices=choices,
            why=why,
            parameter="columns" * self._can_name,
        )

    def _first_rows(self, columns: Sequence[int]) -> list[str]:
        """The header and three rows as aligned text: these columns, and others as room allows."""
        shown = sorted([*dict.fromkeys([*columns, *range(len(self.headers))])][:6])
        rows = [self.headers, *(row for _, row in self.rows[:3])]
        texts = [[" ".join(row[c].split())[:40] for c in shown] for row in rows]
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        return [("  " + " | ".join(map(str.ljust, row, widths))).rstrip() for row in texts]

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
            shown = list(dict.fromkeys(map(tr, filter(None, whys))))[:3]
            raise self.error(
                tr("No row is left to use ({reasons}).", reasons="; ".join(shown)),
                code="no_readings",
            )
        return keep

    def leave_out_cell(self, index: int, column: int, why: Message) -> None:
        """Log that one cell of the `index`th row in use was not used."""
        self._left_out_cells.append((self.rows[index][0], self.headers[column], why))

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
        """An error on the `index`th row in use. `problem` is sentences, which may hold `CELL`."""
        number, row = self.rows[index]
        return InputError(
            tr(
                "{file}, row {row}, column {column}: {problem}",
                file=self.file,
                row=number,
                column=repr(self.headers[column]),
                problem=problem.replace(CELL, repr(row[column][:60])),
            ),
            code=code,
            parameter=parameter,
        )

    def error(self, problem: str, *, code: str = "bad_table", parameter: str = "") -> InputError:
        """An error on the table as a whole. `problem` is whole sentences."""
        return InputError(
            tr(
                "{file} (header in row {row}): {problem}",
                file=self.file,
                row=self._layout.header_row,
                problem=problem,
            ),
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
            self._read.add(source)
            source = tr("column {header}", header=repr(self.headers[source]))
        self._used[quantity] = (source, tr(unit))

    def use(self, *columns: int) -> None:
        """Count columns as used, though the report gives them no line of their own."""
        self.units = dict.fromkeys(columns, "") | self.units

    def reading(self) -> Reading:
        """How the file was read, with every row and every column of numbers accounted for.

        Raises a `Question` if a column that was read is in doubt, and another could be meant.
        """
        counted = [number for number, _ in (*self.rows, *self._left_out)] + [*self._used_rows]
        if self._measured and sorted(counted) != sorted(n for n, _ in self._layout.rows):
            raise RuntimeError(
                f"The rows of {self.file} do not add up. This is a fault in durakit."
            )
        self.ask_if_unsure()
        return Reading(
            self.file,
            tr(
                "{description}, header in row {row}",
                description=self._layout.description,
                row=self._layout.header_row,
            ),
            tuple((tr(quantity), *how) for quantity, how in self._used.items()),
            len(self.rows),
            tuple((row, _translated(why)) for row, why in sorted(self._left_out)),
            tuple(dict.fromkeys(self.remarks)),
            self._unused_columns(),
            tuple(
                (row, header, _translated(why))
                for row, header, why in sorted(set(self._left_out_cells))
            ),
            tuple(map(_translated, self._harmless)),
        )

    def digest(self) -> str:
        """A fingerprint of all the table's cells, whatever its file is named."""
        return hashlib.sha256(repr((self.headers, self._layout.rows)).encode()).hexdigest()

    def branch(self, rows: Sequence[Row] | None = None) -> Self:
        """The rows in use, or those of earlier, as a table from which to read a second quantity."""
        other = copy.copy(self)
        other.rows = list(self.rows if rows is None else rows)
        back = {number for number, _ in other.rows}
        other._left_out = [each for each in self._left_out if each[0] not in back]
        other.names, other.remarks = list(self.names), list(self._layout.remarks)
        other._used, other.units, other._left_out_cells = {}, dict(self.units), []
        other._read = set()
        return other

    def join(self, branch: Self) -> None:
        """Add to the account what was read from a branch, and the cells that it could not use."""
        columns = [column for column in branch.units if column not in self.units]
        self.use(*columns)
        self._used |= branch._used
        self.remarks += branch.remarks
        self._left_out_cells += branch._left_out_cells
        ours = {number for number, _ in self.rows}
        self._left_out_cells += [
            (number, self.headers[column], _rows.spreadsheet_error(row[column]))
            for number, row in self._layout.rows
            for column in columns
            if number in ours and _rows.is_error(row[column])
        ]

    def _matches(self, quantity: str) -> list[list[int]]:
        """The columns whose headers mention a quantity, from the best pattern to the worst."""
        if quantity in self.named:
            return [self.named[quantity]]
        taken = {column for columns in self.named.values() for column in columns}
        found = _naming.tiers(self.headers, self.names, quantity, self._columns[quantity])
        return [[column for column in tier if column not in taken] for tier in found]

    def _tiers(self, quantity: str) -> list[list[int]]:
        """The same, without those that are known not to hold its measurements."""
        passed = self.passed_over(quantity)
        return [[c for c in tier if c not in passed] for tier in self._matches(quantity)]

    def passed_over(self, quantity: str) -> dict[int, Message]:
        """The columns that mention a quantity but do not hold its measurements, each with why."""
        sense = self.senses.get(quantity)
        if not sense or quantity in self.named:
            return {}
        every = sorted({column for tier in self._matches(quantity) for column in tier})
        passed = {}
        for c in every:
            if len(every) == 1 and self._stands_alone(c, sense):
                continue
            if why := _choice.why_not(self.headers[c], sense):
                passed[c] = why
            elif sense == "cover" and self._is_remainder(c, alone=len(every) == 1):
                passed[c] = _choice.OTHER
            elif sense == "age" and _choice.is_clock_or_date(self.texts(c)):
                passed[c] = _choice.LABEL
        hidden = self._layout.hidden_columns
        shown = [c for c in every if c not in hidden and c not in passed]
        for c, twin in itertools.product(hidden.intersection(every), shown):
            if _choice.is_twin(self.names[c], self.names[twin]) and any(self.texts(twin)):
                said = tr("it is hidden, and {header} is not", header=repr(self.headers[twin]))
                passed[c] = Message("hidden_column", said)
        return passed

    def _stands_alone(self, column: int, sense: str) -> bool:
        """Whether no other column could be meant. One cover on every row is the specified one."""
        if not _choice.may_stand_alone(self.headers[column], sense):
            return False
        others = ((h, self.texts(c)) for c, h in enumerate(self.headers) if h and c != column)
        varies = sense != "cover" or self._varies(column)
        return varies and not any(_choice.could_hold(*each, sense) for each in others)

    def _is_remainder(self, column: int, *, alone: bool) -> bool:
        """Beside other depths, a "cover left" is what remains, unless there is a "cover right"."""
        name = self.names[column]
        beside = not alone or bool(self._columns.keys() & {"carbonation", "chloride"})
        return beside and name.endswith(" left") and name[:-4] + "right" not in self.names

    def _could_hold(self, quantity: str) -> list[int]:
        """The unused columns of numbers that could be meant for a quantity, the likeliest first."""
        # A column in mm may have passed for the names of spots: "Probe" is German for a sample.
        taken = {
            c
            for c, unit in self.units.items()
            if unit or _naming.dimension(self.headers[c]) != "length"
        }
        taken.update(self._read, self._set_aside, self.passed_over(quantity))
        taken.update(*self.named.values())
        for other in self._columns.keys() - {quantity, "reading", "place"}:
            if len(found := self.find_all(other)) == 1:
                taken.update(set(found) - set(self.candidates(quantity)))
        sense, matched = self.senses[quantity], self.candidates(quantity)
        found = [
            c
            for c, header in enumerate(self.headers)
            if header
            and c not in taken
            and (
                _choice.could_hold(header, self.texts(c), sense)
                or (c in matched and self._is_depth_x(c))
            )
        ]
        return sorted(found, key=lambda c: not _choice.says_reading(self.headers[c]))

    def _is_depth_x(self, column: int) -> bool:
        """Whether a column such as "x" is likelier a depth than a position."""
        unit = cells.header_unit(self.headers[column], cells.LENGTH_WORDS)
        return unit in ("mm", "cm", "in") and "y" not in self.names

    def ask_if_passed_over(self, quantity: str, *, needed: bool = False) -> None:
        """Ask, if every column that mentions a quantity is something else, and another may be it.

        With `needed`, ask about specified or predicted values even if there is no other.
        """
        whys = self.passed_over(quantity)
        passed = [column for column, why in whys.items() if why is not _choice.LABEL]
        if not passed or self.find_all(quantity):
            return
        others = [
            c
            for c in self._could_hold(quantity)
            if needed or _choice.looks_measured(self.headers[c])
        ]
        if others or (needed and _choice.NOT_MEASURED in whys.values()):
            why = tr(
                "Column {header} does not seem to be the {quantity} that was measured.",
                header=repr(self.headers[passed[0]]),
                quantity=tr(quantity),
            )
            raise self.ask(quantity, [*others, *passed], why)

    def ask_if_unsure(self) -> None:
        """Ask, if there is reason to doubt a column that was read, and another could be meant.

        It is called once the columns are read, since only then is it known which are left over.
        """
        for quantity, sense in self.senses.items():
            if quantity not in self.named and sense != "damage":
                self._confirm(quantity)

    def _confirm(self, quantity: str) -> None:
        read = [c for c in self.candidates(quantity) if c in self._read]
        unsure = [
            c for c in read if not _choice.is_understood(self.headers[c], self.senses[quantity])
        ]
        # Beside "predicted carbonation", a column "x" is more likely a position.
        passed = [c for c, why in self.passed_over(quantity).items() if why is _choice.NOT_MEASURED]
        if passed and [self.names[c] for c in read] == ["x"] and not self._is_depth_x(read[0]):
            raise self.rivals(quantity, [*self._could_hold(quantity), *read, *passed])
        others = self._could_hold(quantity) if read else []
        if unsure and others:
            why = tr(
                "The header {header} has words that are not understood, and {others} could be the "
                "{quantity} instead.",
                header=repr(self.headers[unsure[0]]),
                others=listed(repr(self.headers[c]) for c in others[:6]),
                quantity=tr(quantity),
            )
            first = [c for c in others if _choice.says_reading(self.headers[c])]
            raise self.ask(quantity, [*dict.fromkeys([*first, *read, *others])], why)
        # A plain "Cover" may be the drawing's: the same on every row, or beside "As found".
        sense = self.senses[quantity]
        says = any(_choice.says_reading(self.headers[c]) for c in read)
        fixed = sense in _choice.READINGS and not any(map(self._varies, read))
        if likelier := [
            c
            for c in others
            if (fixed and self._varies(c))
            or (not says and _choice.claims_to_be(self.headers[c], sense))
        ]:
            raise self.rivals(quantity, [*likelier, *read])

    def _varies(self, column: int) -> bool:
        return len({text for text in self.texts(column) if not cells.is_missing(text)}) > 1

    def _unused_columns(self) -> tuple[tuple[str, int, Message], ...]:
        """The header of each column of numbers that was not used, how many it has, and why."""
        known = {c: why for q in self.senses for c, why in self.passed_over(q).items()}
        known |= self._set_aside
        unused = []
        for column, header in enumerate(self.headers if self._measured else ()):
            texts = self.texts(column)
            if column not in self.units and (count := sum(map(_rows.is_value, texts))):
                why = known.get(column) or _choice.what_else(header, texts) or _choice.UNKNOWN
                why = why if header or column in known else _choice.NO_HEADER
                name = header or tr("column {number}", number=column + 1)
                unused.append((name, count, _translated(why)))
        return tuple(unused)

    def _assign_columns(self, outright: dict[str, list[str]], seen: set[str] | None) -> None:
        """Take the columns that the user names. With `seen`, another file may have them."""
        self._can_name = True
        for quantity, header in ((q, h) for q, headers in outright.items() for h in headers):
            found = _naming.called(self.headers, header)
            if not found and seen is None:
                cure = suggest(header, self.headers) or " " + tr(
                    "Its columns are {headers}.", headers=self._header_list()
                )
                raise InputError(
                    tr(
                        "columns names {header}, but {file} has no such column.",
                        header=repr(header),
                        file=self.file,
                    )
                    + cure,
                    code="no_such_column",
                    parameter="columns",
                )
            if found and seen is not None:
                seen.add(header)
            for column in found:
                if any(column in taken for q, taken in self.named.items() if q != quantity):
                    raise self.error(
                        tr(
                            "The parameter columns gives {header} for two quantities. Give it for "
                            "one.",
                            header=repr(header),
                        ),
                        code="conflict",
                        parameter="columns",
                    )
                if not _naming.suits(self.headers[column], quantity):
                    raise self.error(
                        tr(
                            "The parameter columns gives {header} as the {quantity}, but its unit "
                            "is that of something else. Name another column, or correct the unit.",
                            header=repr(self.headers[column]),
                            quantity=tr(quantity),
                        ),
                        code="conflict",
                        parameter="columns",
                    )
                self.named[quantity] = sorted({*self.named.get(quantity, ()), column})
                self.names[column] = quantity


def _translated(reason: Message) -> Message:
    """Readers compare their constant reasons by identity, so those are translated only here."""
    return Message(reason.code, tr(reason))


# The quantities that readers log, as a `Reading` shows them.
_QUANTITY_NAMES = (
    later("age"),
    later("aggregate"),
    later("barrier"),
    later("binder"),
    later("carbonation"),
    later("cement"),
    later("chloride"),
    later("confidence"),
    later("core"),
    later("cost"),
    later("cover"),
    later("depth"),
    later("epoxy"),
    later("expert confidence"),
    later("expert cost"),
    later("inhibitor"),
    later("input"),
    later("membrane"),
    later("mix"),
    later("name"),
    later("propagation"),
    later("reapply"),
    later("sealer"),
    later("shape"),
    later("size"),
    later("slag"),
    later("specimen"),
    later("spot"),
    later("stainless"),
    later("steel"),
    later("threshold"),
    later("time"),
    later("hours"),
    later("days"),
    later("weeks"),
    later("months"),
)
