"""Row numbers, written as ranges."""

from collections.abc import Iterable

from durakit._translation import tr, trn

_MOST_RANGES = 12


def as_ranges(numbers: Iterable[int]) -> str:
    """The numbers, with consecutive ones joined.

    >>> as_ranges([12, 4, 5, 6])
    '4–6, 12'
    """
    rows = sorted(set(numbers))
    runs: list[list[int]] = []
    for number in rows:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    text = ", ".join(f"{a}–{b}" if b > a else f"{a}" for a, b in runs[:_MOST_RANGES])
    return (
        tr("{ranges}, … ({total} in all)", ranges=text, total=len(rows))
        if len(runs) > _MOST_RANGES
        else text
    )


def row_ranges(numbers: Iterable[int]) -> str:
    """Such as "row 3" or "rows 4–9, 12"."""
    rows = set(numbers)
    return trn("row {ranges}", "rows {ranges}", len(rows), ranges=as_ranges(rows))
