"""Cells that say "not detected", which are low readings, and the limit that they lie below."""

import math
import re
from collections.abc import Sequence

from durakit._translation import tr
from durakit.data import cells
from durakit.data._raw_table import RawTable
from durakit.data._row_numbers import row_ranges
from durakit.data._stated_units import notes
from durakit.data._vocabulary import mentions
from durakit.units import fold

_LIMIT = (
    r"\b(?:lo[dq]|l[dq]|m?dl|(?:detection|reporting|quantification) limit|nachweisgrenze"
    r"|(?:limite?|seuil) (?:of|de) (?:detection|quantification))\b"
)
_STATED = re.compile(
    rf"(?:{_LIMIT}|\bn\.?d\b|not detected)[^\d;]{{0,25}}?(?<![a-z])(\d*[.,]?\d+) ?([^;,()]*)"
)


def mark_contents(table: RawTable, columns: Sequence[int], depth: int, core: int | None) -> None:
    """Make low readings of the cells in these columns that say "not detected".

    "n.d." may also mean "not determined", and is left so above a high reading of the same core.
    """
    apart = [c for c, name in enumerate(table.names) if mentions(name, "identity")]
    apart += [*table.find_all("age"), *([] if core is None else [core])]
    apart = [c for c in apart if c not in (*columns, depth)]
    low, missing = set(), set()
    for column in columns:
        texts = set(table.texts(column))
        sure, unsure = (set(filter(f, texts)) for f in (cells.says_undetected, cells.says_nd))
        if not sure | unsure:
            continue
        high = max((x for x in map(_rough, texts) if x > 0), default=0) / 10
        deepest_high: dict[tuple[str, ...], float] = {}
        for _, row in table.rows:
            if _rough(row[column]) > high and _rough(row[depth]) >= 0:
                key = tuple(row[c] for c in apart)
                deepest_high[key] = max(deepest_high.get(key, 0), _rough(row[depth]))
        for number, row in table.rows:
            if row[column] in unsure:
                if _rough(row[depth]) < deepest_high.get(tuple(row[c] for c in apart), 0):
                    missing.add(number)
                    row[column] = "n.d."
                    continue
                low.add(number)
            if row[column] in sure or row[column] in unsure:
                row[column] = cells.Undetected(row[column])
    if low:
        text = tr(
            "'n.d.' was read as 'not detected', a low chloride content, in {rows}. If it means "
            "'not determined', write n/a.",
            rows=row_ranges(low),
        )
        table.remark("nd_as_low", text)
    if missing:
        text = tr(
            "'n.d.' was read as 'not determined', and left out, in {rows}, because a deeper "
            "reading is high. If it means 'not detected', write the limit, such as <0.01.",
            rows=row_ranges(missing),
        )
        table.remark("nd_as_missing", text)


def mark_carbonation(table: RawTable) -> None:
    """Read a carbonation depth that was not detected as 0. An undetected bar has no such value."""
    if "carbonation" not in table._columns:
        return
    found = set()
    for column in table._measured:
        for number, row in table.rows:
            if row[column][-1:] not in "0123456789" and cells.says_undetected(row[column]):
                row[column] = "0"
                found.add(number)
    if found:
        text = tr("Carbonation that was not detected counts as 0: {rows}.", rows=row_ranges(found))
        table.remark("undetected_as_zero", text)


def stated_limit(table: RawTable, column: int) -> tuple[float, str] | None:
    """The detection limit in the header, the title, a note or a column, and the text after it."""
    lines = [table.headers[column], *table.preamble, *notes(table)]
    for other, header in enumerate(table.headers):
        if other != column and re.search(_LIMIT, fold(header)):
            limits = [x for x in map(_rough, table.texts(other)) if x > 0]
            if limits:
                return max(limits), fold(header)
    found = next(filter(None, (_STATED.search(fold(line)) for line in lines)), None)
    return (float(found[1].replace(",", ".")), found[2]) if found else None


def _rough(text: str) -> float:
    try:
        value = cells.parse(cells.in_decimals(text), ".,")
    except ValueError:
        return math.nan
    return 0.0 if value.below_limit else value.number
