"""Find a table's header, which may take several rows: names, sub-headers and units."""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass

from durakit._translation import tr
from durakit.data import cells
from durakit.data._cell_types import Copied, Fault, own
from durakit.units import InputError, fold

Row = tuple[int, list[str]]  # its number as the user sees it, and its cells
Score = Callable[[list[str], list[list[str]]], float]  # of a header, given the rows below it

HEADER_WITHIN = 60

_PLAIN = re.compile(r"[-+]?\d+([.,]\d+)?")
_ORDINAL = re.compile(r"[a-z]|i{2,3}|iv|vi{1,3}|[^\W\d][^\d]{0,20}\d\d?|#\d+|\d+(st|nd|rd|th)\b.*")
_UNITS = re.compile(rf"({cells.UNIT_LABEL}):?|-+")
_COUNTER = re.compile(r"(reading|measure|mesure|lectura|leitura|messung|test|n[or°º]?\b|#|id\b).*")


@dataclass(frozen=True)
class Header:
    """The columns' names, and the rows that they take: from index `at` to just before `end`."""

    names: list[str]
    at: int
    end: int


def best_header(rows: list[Row], score: Score) -> tuple[float, int]:
    """The merit and the index of the row that is most like a header."""
    next_value: dict[int, int] = {}

    def below(at: int) -> list[list[str]]:
        """The next five rows and, for a column that is empty in those, its first with a number."""
        near, later = [row for _, row in rows[at + 1 : at + 6]], set()
        for column, name in enumerate(rows[at][1]):
            # The first two rows may hold units or sub-headers.
            texts = (row[column] for row in near[2:] if column < len(row))
            if name and all(isinstance(t, Fault) or cells.is_missing(t) for t in texts):
                if next_value.get(column, 0) <= at:
                    found = (i for i in range(at + 1, len(rows)) if _holds(rows[i][1], column))
                    next_value[column] = next(found, len(rows))
                later.add(next_value[column] if next_value[column] > at + 5 else len(rows))
        return [valued(row) for row in near + [rows[i][1] for i in sorted(later - {len(rows)})]]

    merits = [(score(own(row), below(at)), at) for at, (_, row) in enumerate(rows[:HEADER_WITHIN])]
    # The user may name a column "0", which a row of bare numbers holds too.
    worded = [m for m in merits if m[0] and not all(map(cells.looks_numeric, rows[m[1]][1]))]
    merit, at = max(worded or merits, key=lambda each: each[0], default=(0, 0))
    # A repeated header starts at its first copy, even if a column is empty under that one.
    return merit, next((i for i in range(at) if rows[i][1] == rows[at][1]), at)


def valued(row: list[str]) -> list[str]:
    """A row for scoring: a formula stands for a number, so that its column is found and named."""
    return ["0" if isinstance(cell, Fault) and cell.uncomputed else cell for cell in row]


def _holds(row: list[str], column: int) -> bool:
    cell = row[column] if column < len(row) else ""
    if isinstance(cell, Fault):
        return cell.uncomputed
    return bool(_PLAIN.search(cell)) and cells.looks_numeric(cell)


def wants_numbers(names: list[str], score: Score) -> bool:
    """Whether this is a table of readings. In one of names, any row may look like a header."""
    return not score(names, [["word"] * len(names)])


def read_header(rows: list[Row], at: int, score: Score, name: str) -> Header:
    """The header at or just above `at`. All rows are of one width."""
    readings = wants_numbers(own(rows[at][1]), score)
    header = _from(rows, at, readings, name)
    if readings and at and rows[at - 1][0] == rows[at][0] - 1 and header.end == at + 1:
        # The best row may be the lower of two, as with "from" and "to" under "Depth (mm)".
        top, low = rows[at - 1][1], rows[at][1]
        tall = any(a and (not b or isinstance(b, Copied)) for a, b in zip(top, low, strict=True))
        if tall and sum(map(bool, own(top))) > 1 and not any(map(_PLAIN.fullmatch, top)):
            body = [valued(row) for _, row in rows[at + 1 : at + 30]]
            joined = _from(rows, at - 1, readings, name)
            gain = int(score(joined.names, body)) - int(score(header.names, body))
            if joined.end > at and (gain > 0 or (gain == 0 and score(own(top), body))):
                return joined
    return header


def _from(rows: list[Row], at: int, readings: bool, name: str) -> Header:
    top = rows[at][1]
    names = [" ".join(cell.split()) for cell in own(top)]
    end, subs = at + 1, dict[int, str]()
    groups, units = _groups(top), [""] * len(top)
    while end < min(len(rows), at + 4):
        row = ["" if isinstance(c, Copied) else c for c in rows[end][1]]
        row = [
            "" if c == t and not _PLAIN.fullmatch(c) else c for c, t in zip(row, top, strict=True)
        ]
        if not any(row):  # the header is merged downwards, or written twice
            pass
        elif any(len(c) > 1 or c == "%" for c in row) and all(cells.is_unit(c) for c in row if c):
            units = [
                c.strip("()[]") if c.strip("-") else u for c, u in zip(row, units, strict=True)
            ]
        elif readings and _reached(rows, end, groups):
            spread = {c for group in groups if any(row[c] for c in group) for c in group}
            for c, cell in enumerate(rows[end][1]):
                if c in spread and (cell or isinstance(top[c], Copied)):
                    lent = isinstance(cell, Copied) and not cell.across
                    subs[c] = f"{subs.get(c, '')} {'' if lent else cell}"
                elif len(row[c]) > 1 and cells.is_unit(row[c]):
                    units[c] = row[c].strip("()[]")
                elif row[c]:
                    names[c] = _join(names[c], row[c]).strip()
        elif readings and not subs and (subs := _sub_headers(rows, end, row, groups, name)):
            spread = {c for group in groups if group[0] in subs for c in group}
            for c in set(range(len(row))) - spread:
                if cells.is_unit(row[c]) and len(row[c]) > 1:
                    units[c] = row[c].strip("()[]")
                names[c] = names[c] or row[c]
        elif readings and not any(units) and _states_units(row):
            units = ["" if _UNITS.fullmatch(fold(c)) else c.strip("()[]") for c in row]
        else:
            break
        end += 1
    if readings and end + 1 < len(rows):
        _refuse_counters(rows, end, groups, name)
    for group in groups:
        head, unit = names[group[0]], units[group[0]]
        merged = [c for c in group if c == group[0] or isinstance(top[c], Copied)]
        if group[0] in subs:
            parts = {c: subs[c] for c in group if c in subs}
        elif len(merged) > 1:
            used = [c for c in merged if any(own(row)[c] for _, row in rows[end:])] or merged[:1]
            parts = {c: str(i) if len(used) > 1 else "" for i, c in enumerate(used, 1)}
            names[group[0]] = ""
        else:
            continue
        for c, part in parts.items():
            names[c], units[c] = _join(head, part), units[c] or unit
    return Header(
        [f"{n} ({u})" if n and u else n for n, u in zip(names, units, strict=True)], at, end
    )


def _states_units(row: list[str]) -> bool:
    """Whether a row is one of units, of which some are unknown: those must not pass for a note."""
    filled = [cell for cell in row if cell]
    if any(cells.looks_numeric(c) or isinstance(c, Fault) or len(c) > 30 for c in filled):
        return False
    worded = (c for c in filled if len(c.strip("-")) > 1 and not cells.is_unit(c))
    if any(cells.is_missing(c) or cells.stands_for_reading(c) or c[-1].isdigit() for c in worded):
        return False  # a spot without a number
    if _UNITS.fullmatch(fold(filled[0])) or all(re.fullmatch(r"[(\[]\S+[)\]]", c) for c in filled):
        return True
    return any(len(c.strip("-")) > 1 and cells.is_unit(c) for c in filled)


def _reached(rows: list[Row], index: int, groups: list[range]) -> bool:
    """Whether a column's header is merged down to this row, which then holds no readings.

    A box of notes beside the table proves nothing: it is long, and has no values under it.
    """
    row, spread = own(rows[index][1]), {c for group in groups for c in group}
    lent = [c for c, cell in enumerate(row) if isinstance(cell, Copied)]
    if any(cells.looks_numeric(row[c]) for c in set(range(len(row))) - spread - set(lent)):
        return False
    under = [each for _, each in rows[index + 1 : index + 4]]
    return any(each[c] and not isinstance(each[c], Copied) for c in lent for each in under)


def _groups(top: list[str]) -> list[range]:
    """The columns that each header may span: its own, and the empty or equal ones after it."""
    starts = [
        c
        for c, cell in enumerate(own(top))
        if cell and not (c and (cell == top[c - 1] or cell.startswith("Unnamed: ")))
    ]
    return [range(a, b) for a, b in itertools.pairwise([*starts, len(top)]) if b - a > 1]


def _sub_headers(
    rows: list[Row], index: int, row: list[str], groups: list[range], name: str
) -> dict[int, str]:
    """The sub-headers in `row` by column, or none if it holds readings."""
    later = (valued(each) for _, each in itertools.islice(rows, index + 1, None))
    body = list(itertools.islice((r for r in later if any(map(cells.looks_numeric, r))), 40))
    runs = [list(itertools.takewhile(row.__getitem__, group)) for group in groups]
    runs = [run for run in runs if len({row[c] for c in run}) == len(run) > 1]
    subs = {c: row[c] for run in runs for c in run}
    under = [each[c] for each in body for c in subs if cells.looks_numeric(each[c])]
    if not under or all(map(cells.is_missing, subs.values())):
        return {}
    if any(isinstance(text, Fault) for text in subs.values()):
        return {}
    others = [c for c in range(len(row)) if c not in subs and any(each[c] for each in body)]
    labels = [c for c in others if row[c] and not (cells.is_unit(row[c]) and len(row[c]) > 1)]
    if any(cells.looks_numeric(row[c]) for c in labels):
        return {}
    nameless = not labels and any(body[0][c] for c in others)
    if not any(map(cells.looks_numeric, subs.values())):
        ordinal = all(_ORDINAL.fullmatch(fold(text)) for text in subs.values())
        return subs if ordinal or not labels else {}
    numbers = [[_number(row[c]) for c in run if cells.looks_numeric(row[c])] for run in runs]
    flat = [number for run in numbers for number in run]
    counted = flat == list(range(1, len(flat) + 1)) or all(
        run == list(range(1, len(run) + 1)) for run in numbers
    )
    if all(re.fullmatch(r"\d+ ?(st|nd|rd|th|er|re|e)\b.*", fold(text)) for text in subs.values()):
        return subs
    if labels and (not counted or _shape(row[labels[0]]) == _shape(body[0][labels[0]])):
        return {}
    if counted and (nameless or any(_COUNTER.fullmatch(fold(row[c])) for c in labels[:1])):
        return subs
    rising = all(a < b for run in numbers for a, b in itertools.pairwise(run))
    if not counted and not (nameless and rising):
        return {}
    raise _ask(name, rows[index][0], list(subs.values()))


def _refuse_counters(rows: list[Row], index: int, groups: list[range], name: str) -> None:
    """Ask about a first row without a name, such as "1, 2, 1, 2" or "1, 2, , 4"."""
    (number, row), (_, following) = rows[index : index + 2]
    spread = {c for group in groups for c in group}
    others = [c for c in range(len(row)) if c not in spread]
    texts = [row[c] for c in sorted(spread) if row[c]]
    small = all(text.isdecimal() and 0 < int(text) <= len(spread) for text in texts)
    nameless = not any(row[c] for c in others) and any(following[c] for c in others)
    if len(texts) > 1 and small and nameless:
        raise _ask(name, number, texts)


def _ask(name: str, number: int, texts: list[str]) -> InputError:
    return InputError(
        tr(
            "{file}, row {row}: Are {texts} sub-headers or readings? If they name the columns, "
            "write a word before each, as in 'reading 1'. If they are readings, give each of "
            "their columns a header of its own.",
            file=name,
            row=number,
            texts=", ".join(texts[:6]),
        ),
        code="ambiguous_header",
    )


def _number(text: str) -> float:
    match = _PLAIN.match(text)
    return float(match[0].replace(",", ".")) if match else float("nan")


def _shape(label: str) -> str:
    """The same for "P1" and "P12"."""
    return re.sub(r"\d+|^[a-z]$", "0", fold(label))


def _join(head: str, part: str) -> str:
    """A header with a sub-header before its unit: "cover 1 (mm)"."""
    part = re.sub(r"^(\d+)[.,]0$", r"\1", " ".join(part.split()))
    if not part:
        return head
    if match := re.search(r" ?([(\[]|%)", head):
        return f"{head[: match.start()]} {part} {head[match.start() :].strip()}".strip()
    match = re.fullmatch(r"(.+?)(?: (?:in|en|em))?[ _,/]+(\w+)", head)
    if match and len(match[2]) > 1 and cells.is_unit(match[2]):
        return f"{match[1]} {part} ({match[2]})"
    return f"{head} {part}"
