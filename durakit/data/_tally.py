"""A tally: each row gives a length or a class of lengths, and how many readings fell there."""

import itertools
import re

import numpy as np
from numpy.typing import NDArray

from durakit._messages import Message
from durakit._translation import tr
from durakit.blocks import sig
from durakit.data import _naming, _rows, cells
from durakit.data._replicates import _rough
from durakit.data._vocabulary import mentions
from durakit.data.cells import CELL
from durakit.data.table import Table
from durakit.units import fold

MOST_READINGS = 100_000

_THINGS = (
    r"(readings?|measure(ment)?s?|values?|results?|observations?|points?|bars?|covers?|depths?"
    r"|occurrences?|mesures?|lectures?|valeurs?|releves?|werte|messwerte|messungen|lecturas?)"
)
_COUNT = re.compile(
    r"(absolute )?(counts?|freq|frequency|tally|occurrences?|effectifs?|frequences?|haufigkeit"
    rf"|frecuencia|frequencia|how many)( absol\w+| n)?( (of |de |des |der )?{_THINGS})?"
    rf"|(number|no|nr|n|num|nombre|nbre|nb|numero) (of |de |d ){_THINGS}|{_THINGS} count"
)
# These may as well number the rows, or say how many readings a mean is of.
_PERHAPS = re.compile(
    rf"(n|no|nr|num|number|nombre|nbre|nb|qty|quantity|quantite|total|f)( {_THINGS})?|readings"
)
# The counts of one member among several, as in "Pier 1 count" or "n north".
_OF_A_MEMBER = re.compile(rf".+ ({_COUNT.pattern}|n)|({_COUNT.pattern}|n|nb|nombre) .+")
_RELATIVE = re.compile(r"%|\b(per ?cent\w*|pourcent\w*|share|proportion|relative?|cumul\w*)\b")
_FROM, _TO = {"from", "lower", "de", "von", "desde"}, {"to", "upper", "a", "bis", "hasta"}
_CLASS = re.compile(r"[\[\](]? ?([\d.,]+?) ?(?:;|, |-|–|to|à) ?[<≤]? ?([\d.,]+) ?[\[\])]?")


def find_counts(table: Table, quantity: str, spot: int | None) -> None:
    """Take a column as the "count" if the table is surely a tally, and ask if it may be one."""
    if "count" not in table.named:
        column = _counts(table, quantity, spot)
        if column is None:
            return
        table.named["count"] = [column]
    column = table.require("count")
    if _RELATIVE.search(fold(table.headers[column])):
        raise table.error(
            tr(
                "{header} does not say how many readings each row stands for. Give a column of "
                "counts that are neither relative nor cumulative.",
                header=repr(table.headers[column]),
            ),
            code="bad_tally",
        )
    table._measured.discard(column)
    _write_classes(table, quantity)


def repeats(table: Table) -> NDArray[np.intp]:
    """How many readings each row stands for. Rows whose count is missing are left out."""
    if "count" not in table.named:
        return np.ones(len(table.rows), np.intp)
    column = table.require("count")
    table.keep_readings([column], Message("no_reading", tr("no count")))
    counts = table.numbers(column, "count")
    table.refuse(
        (counts < 0) | (counts % 1 != 0),
        column,
        tr("{cell} is not a number of readings. Write a whole number.", cell=CELL),
        code="bad_tally",
    )
    if not 0 < counts.sum() <= MOST_READINGS:
        raise table.error(
            tr(
                "The counts in {header} must add up to between 1 and {limit} readings.",
                header=repr(table.headers[column]),
                limit=sig(MOST_READINGS),
            ),
            code="too_large" if counts.sum() else "no_readings",
        )
    table.remark(
        "tally",
        tr(
            "{file} was read as a tally. Each row counts as often as {header} says, which makes "
            "{total} readings.",
            file=table.file,
            header=repr(table.headers[column]),
            total=int(counts.sum()),
        ),
    )
    return counts.astype(np.intp)


def _counts(table: Table, quantity: str, spot: int | None) -> int | None:
    def called(pattern: re.Pattern[str]) -> list[int]:
        return [
            c
            for c, header in enumerate(table.headers)
            if any(map(pattern.fullmatch, (table.names[c], cells.plain_name(header))))
            and not _naming.dimension(header)
            and not re.search(r"hz\b|/", fold(header))
            and not _RELATIVE.search(fold(header))
            and not any(c in named for named in table.named.values())
            and table.has_numbers(c)
        ]

    clear, perhaps = called(_COUNT), called(_PERHAPS)
    members = [c for c in called(_OF_A_MEMBER) if c not in clear + perhaps]
    if len(members) > 1 or any(re.search(r"\d", table.names[c]) for c in members):
        perhaps += members
    own = [c for c in table.find_all(quantity) if c not in clear + perhaps]
    if not own:
        return None
    # A first column of distinct numbers under "No." names the rows, in whatever order.
    perhaps = [c for c in perhaps if not _numbers_rows(table, c, c < own[0])]
    relative = [
        c
        for c, header in enumerate(table.headers)
        if _RELATIVE.search(fold(header))
        and _COUNT.fullmatch(_RELATIVE.sub("", table.names[c]).strip() or "count")
        and c > own[0]
        and table.has_numbers(c)
    ]
    columns = [c for c in clear or perhaps or relative if (_rough(table, c) != 1).any()]
    # Running numbers may number classes, but a name is that of a location.
    spotted = spot is not None and not _PERHAPS.fullmatch(table.names[spot])
    of_means = any(
        mentions(name, "statistic") and (c in own or _naming.dimension(header) == "length")
        for c, (name, header) in enumerate(zip(table.names, table.headers, strict=True))
    ) or any(name in ("sd", "std", "stdev") for name in table.names)
    if not columns or spotted or of_means:
        return None
    labels = [
        c
        for c in range(len(table.headers))
        if c not in own
        and any(table.texts(c))
        and not table.has_numbers(c)
        and not re.fullmatch(r"[ck]lasse?|bin|range|interval|category", table.names[c])
    ]
    groups: dict[tuple[str, ...], list[float]] = {}
    for (_, row), length in zip(table.rows, _rough(table, own[0]), strict=True):
        if not np.isnan(length):
            groups.setdefault(tuple(row[c] for c in labels), []).append(length)
    if labels and len(groups) > len(table.rows) / 2:
        return None  # a row for each member, and the count is that behind its mean
    distinct = all(len(set(each)) == len(each) for each in groups.values())
    ordered = bool(groups) and all(
        abs(np.sign(np.diff(each)).sum()) == len(each) - 1 for each in groups.values()
    )
    ranges = sum(bool(_CLASS.match(text)) for text in table.texts(own[0]))
    classes = bool(_bounds(table, quantity)) or ranges >= max(len(table.rows) - 2, 1)
    bare = sum(map(bool, table.headers)) == 2
    steps = np.diff(_rough(table, columns[0]))
    # A meter's "Count" numbers its readings. A tally is in order of length, or of frequency.
    running = steps.size > 1 and np.all(steps == 1)
    if running and not (ordered or classes):
        return None
    sure = clear and not running and (ordered or (bare and distinct and np.all(steps <= 0)))
    if not (clear or perhaps):
        # It is then refused, unless the user says that each row is a reading.
        if quantity not in table.named and (classes or ordered):
            return columns[0]
        if not (classes or ordered):
            return None
    elif len(columns) == 1 and (classes or sure):
        return columns[0]
    if not (classes or clear or ordered or (bare and distinct)) or (
        not clear and np.ptp(_rough(table, columns[0])) == 0
    ):
        return None
    header = repr(table.headers[columns[0]])
    if quantity in table.named:
        table.remark(
            "counts_not_used",
            tr(
                "Each row of {file} was taken as one reading. If {header} says how many readings "
                "a row stands for, name it with {example}.",
                file=table.file,
                header=header,
                example=_naming.how_to_name("count", table.headers[columns[0]]),
            ),
        )
        return None
    raise table.ask(
        "count",
        columns,
        tr(
            "Is this a tally, in which {header} says how many readings each row stands for? If "
            "each row is one reading instead, say so with {example}.",
            header=header,
            example=_naming.how_to_name(quantity, table.headers[own[0]]),
        ),
    )


def _numbers_rows(table: Table, column: int, leads: bool) -> bool:
    numbers = _rough(table, column)
    steps = np.diff(numbers)
    distinct = len(set(table.texts(column))) == len(numbers)
    counting = np.all((steps == 1) | (numbers[1:] == 1) & leads)  # perhaps afresh for each member
    return bool(counting or (leads and (distinct or np.all(steps >= 0))))


def _bounds(table: Table, quantity: str) -> tuple[int, int] | None:
    """Two columns such as "Cover from" and "Cover to"."""
    for low, high in itertools.pairwise(range(len(table.headers))):
        first, last = (set(re.findall(r"[^\W\d_]+", fold(table.headers[c]))) for c in (low, high))
        if low in table.candidates(quantity) and (first - last) & _FROM and (last - first) & _TO:
            return low, high
    return None


def _write_classes(table: Table, quantity: str) -> None:
    """Write as "20-25" the classes given as "[20;25[" or "20 to <25", or in two columns."""
    if bounds := _bounds(table, quantity):
        low, high = bounds
        for _, row in table.rows:
            if _rows.is_value(row[low]):
                closed = _rows.is_value(row[high])
                row[low] = f"{row[low]}-{row[high]}" if closed else f">{row[low]}"
            elif _rows.is_value(row[high]):
                row[low] = f"<{row[high]}"
        table.named[quantity] = [low]
        table.use(high)
        table.set_aside(high, Message("class_bound", tr("it closes the classes")))
    for column in table.find_all(quantity):
        for _, row in table.rows:
            if found := _CLASS.fullmatch(row[column]):
                row[column] = "-".join(found.groups())
