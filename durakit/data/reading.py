"""The audit trail of a file: what was used, what was not, and why."""

import itertools
from collections import Counter
from dataclasses import dataclass

from durakit._messages import Message
from durakit._translation import tr, trn
from durakit.data._row_numbers import as_ranges

__all__ = ["Reading"]

# The codes of remarks that could change a result, which reports put on their first page.
DOUBTFUL = (
    "other_sheets",
    "hidden_sheets",
    "other_table",
    "numbers_above_header",
    "columns_apart",
    "covers_not_used",
    "ignored_columns",
    "empty_cells",
    "where_not_applied",
    "names_joined",
    "worded_damage",
    "yes_counts_whole_area",
    "blank_is_sound",
    "damage_of_no_kind",
    "extent_unknown",
    "largest_of_columns",
    "hairline_cracks",
    "numbers_not_used",
    "several_surveys",
    "sheets_joined",
    "parts_unmatched",
    "sheet_not_read",
    "electrode_of_file",
    "no_negative_potential",
    "counts_not_used",
    "marked_rows_read",
    "nd_as_low",
    "nd_as_missing",
    "months_or_metres",
    "zero_ratings",
)


@dataclass(frozen=True)
class Reading:
    """How a file was read. `columns` holds (quantity, where from, unit); `left_out` (row, why).

    In the rows that were used, `unused_columns` holds (header, how many numbers, why) and
    `left_out_cells` (row, header, why). `harmless` lists the reasons that lose no reading unasked.
    """

    file: str
    layout: str
    columns: tuple[tuple[str, str, str], ...]
    rows_used: int
    left_out: tuple[tuple[int, Message], ...]
    remarks: tuple[Message, ...]
    unused_columns: tuple[tuple[str, int, Message], ...] = ()
    left_out_cells: tuple[tuple[int, str, Message], ...] = ()
    harmless: tuple[Message, ...] = ()

    def _names(self, header: str) -> bool:
        """Whether a quantity was taken from this column. Several readers may share one file."""
        return any(repr(header) in source for _, source, _ in self.columns)

    def summary(self) -> str:
        """A few short sentences on the file."""
        said = [
            tr(
                "{file} ({layout}). Rows used: {rows}.",
                file=self.file,
                layout=self.layout,
                rows=self.rows_used,
            )
        ]
        if self.left_out:
            said.append(tr("Rows left out: {number}.", number=len(self.left_out)))
        else:
            said.append(tr("Rows left out: none."))
        if self.left_out_cells:
            said.append(tr("Cells left out: {number}.", number=len(self.left_out_cells)))
        if self.unused_columns:
            said.append(
                tr("Columns of numbers not used: {number}.", number=len(self.unused_columns))
            )
        return " ".join(said)

    def left_out_by_reason(self) -> dict[str, str]:
        """Each reason with its rows, such as "4–9, 12". That of single cells names their column."""
        single = [
            (row, tr("only in {header}: {reason}", header=repr(header), reason=why))
            for row, header, why in self.left_out_cells
        ]
        by_reason = sorted([*self.left_out, *single], key=lambda each: each[::-1])
        groups = itertools.groupby(by_reason, key=lambda each: each[1])
        return {why: as_ranges(row for row, _ in group) for why, group in groups}

    def losses(self) -> list[str]:
        """What was left out other than notes and by `where`, such as "2 rows (no cover)"."""
        rows = Counter(why for _, why in self.left_out if why not in self.harmless)
        cells = Counter(why for *_, why in self.left_out_cells)
        return [
            trn("{count} row ({reason})", "{count} rows ({reason})", n, reason=why)
            for why, n in rows.items()
        ] + [
            trn("{count} cell ({reason})", "{count} cells ({reason})", n, reason=why)
            for why, n in cells.items()
        ]
