"""The audit trail of a file: what was used, what was not, and why."""

import itertools
from collections import Counter
from dataclasses import dataclass

from durakit._messages import Message
from durakit.data._row_numbers import as_ranges

__all__ = ["Reading"]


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

    def summary(self) -> str:
        """A few short sentences on the file."""
        more = {
            "Cells left out": self.left_out_cells,
            "Columns of numbers not used": self.unused_columns,
        }
        return (
            f"{self.file} ({self.layout}). Rows used: {self.rows_used}. "
            f"Rows left out: {len(self.left_out) or 'none'}."
        ) + "".join(f" {what}: {len(items)}." for what, items in more.items() if items)

    def left_out_by_reason(self) -> dict[str, str]:
        """Each reason with its rows, such as "4–9, 12". That of single cells names their column."""
        single = [(row, f"only in {header!r}: {why}") for row, header, why in self.left_out_cells]
        by_reason = sorted([*self.left_out, *single], key=lambda each: each[::-1])
        groups = itertools.groupby(by_reason, key=lambda each: each[1])
        return {why: as_ranges(row for row, _ in group) for why, group in groups}

    def losses(self) -> list[str]:
        """What was left out other than notes and by `where`, such as "2 rows (no cover)"."""
        lost = Counter(("row", why) for _, why in self.left_out if why not in self.harmless)
        lost.update(("cell", why) for *_, why in self.left_out_cells)
        return [f"{n} {what}{'s' * (n > 1)} ({why})" for (what, why), n in lost.items()]
