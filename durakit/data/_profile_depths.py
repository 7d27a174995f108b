"""Where a table of chlorides gives its depths: in one column, in two, or in its headers."""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from durakit import units
from durakit._translation import later, tr
from durakit.data import _choice, _naming, _profile_headers, cells
from durakit.data._profile_headers import CHLORIDE, DEPTH, FROM, TO
from durakit.data.cells import CELL
from durakit.data.table import Table
from durakit.units import FloatArray

Depth = tuple[int, ...]  # a column of depths or ranges, or those of the starts and the ends


def numbers(table: Table, column: int) -> FloatArray:
    """A column's numbers, to judge what it holds. A cell that cannot be read is NaN."""
    marks = table.separators(column)
    found = {text: _profile_headers.number_in(text, *marks) for text in set(table.texts(column))}
    return np.array([found[text] for text in table.texts(column)])


def shared(table: Table) -> Depth:
    """The depths of a table that has one set of them."""
    if "depth" not in table.named and (pair := _from_and_to(table)):
        return pair
    found, starts = table.find_all("depth"), table.find_all("from")
    # The end of "Profondeur à" reads like a unit, so that this header passes for a plain depth.
    if (
        starts
        and "depth" not in table.named
        and len(pair := _with_end(table, starts[0], ask=False)) == 2
    ):
        return pair
    if len(found) == 2 and len(pair := _with_end(table, found[0])) == 2:
        return pair
    if len(found) > 1 and len({table.headers[c] for c in found}) == len(found):
        named = {cells.header_unit(table.headers[c], cells.LENGTH_WORDS) for c in found}
        if len(named - {None}) == len(found):
            return (found[0],)  # the same depths in two units
    return _with_end(table, table.require("depth"))


def every(table: Table) -> list[Depth]:
    """Each set of depths, in a table whose cores may have their own."""
    if table.named.keys() & {"depth", "from", "to"}:
        pairs = zip(table.named.get("from", ()), table.named.get("to", ()), strict=False)
        return [*pairs] or [(c,) for c in table.named.get("depth", ())]
    found: list[Depth] = []
    depths = table.candidates("depth")
    for c, name in enumerate(table.names):
        taken = any(c in each for each in [*found, *table.named.values()])
        if taken or not (_naming.suits(table.headers[c], "depth") and table.has_numbers(c)):
            continue
        after = table.names[c + 1] if c + 1 < len(table.names) else ""
        if (
            after
            and re.search(rf"\b{FROM}\b", name)
            and re.sub(rf"\b{FROM}\b", "", name) == re.sub(rf"\b{TO}\b", "", after)
        ):
            found += [(c, c + 1)] * _are_ends(table, c, c + 1)
        elif (c in depths and re.search(DEPTH, name)) or (
            re.fullmatch(r"x( ?\w\w?)?", name)
            and _naming.dimension(table.headers[c])
            and "y" not in table.names
        ):
            found.append((c,))
    return found


def _from_and_to(table: Table) -> Depth:
    starts, ends = table.find_all("from"), table.find_all("to")
    if not (starts and ends):
        return ()
    # A core may be named "A", "Top" or "Bottom", so the place and the numbers must agree too.
    start, end = starts[0], starts[0] + 1
    if end not in ends or any(_are_ends(table, c, c + 1) for c in starts[1:] if c + 1 in ends):
        start, end = table.require("from"), table.require("to")
    if table.named.keys() & {"from", "to"} or any(
        re.search(DEPTH, table.names[c]) or _naming.dimension(table.headers[c]) == "length"
        for c in (start, end)
    ):
        return start, end
    plain = any(re.search(DEPTH, table.names[c]) for c in table.find_all("depth"))
    return () if plain and not _are_ends(table, start, end) else (start, end)


def _are_ends(table: Table, start: int, end: int) -> bool:
    """Whether two columns hold increments that follow one another, but for a rare slip."""
    starts, ends = numbers(table, start), numbers(table, end)
    both = np.isfinite(starts + ends)
    starts, ends = starts[both], ends[both]
    onward = np.diff(starts) > 0
    slips = (ends <= starts).sum() + (ends[:-1] > starts[1:])[onward].sum()
    return bool(both.any() and slips <= len(ends) / 4 and (onward.any() or len(ends) == 1))


def _with_end(table: Table, start: int, *, ask: bool = True) -> Depth:
    """A column of depths, and that of their ends if its header spans two columns."""
    end, headers = start + 1, table.headers
    if end + 1 < len(headers) and all(
        re.fullmatch(r"[-–—]|to|a|bis|", units.fold(text)) for text in table.texts(end)
    ):
        end += 1
    if end == len(headers) or not table.has_numbers(end):
        return (start,)
    blank = not headers[end] or headers[end].startswith("Unnamed: ")
    stems = {re.sub(rf"\b({FROM}|{TO}|\d)\b| ", "", table.names[c]) for c in (start, end)}
    same = len(stems) == 1 and stems != {""} or re.fullmatch(f"({DEPTH} )?to", table.names[end])
    own_units = {cells.header_unit(headers[c], cells.LENGTH_WORDS) for c in (start, end)} - {None}
    if not (blank or same) or len(own_units) > 1:
        return (start,)
    if _are_ends(table, start, end):
        if blank:
            headers[end] = headers[start]
        return start, end
    if ask and blank and "depth" not in table.named:
        why = tr(
            "The column after {header} has no header, and its numbers are not the ends of depth "
            "increments that follow one another. If they are meant to be, head the two columns "
            "'from' and 'to'.",
            header=repr(headers[start]),
        )
        raise table.ask("depth", [start], why)
    return (start,)


def increments_mm(table: Table, columns: Depth, unit: str) -> tuple[FloatArray, FloatArray]:
    """The middle and the width of each row's increment."""
    if len(columns) == 1:
        depths = table.lengths_mm(columns[0], "depth", unit)
        relative = [v.width / v.number if v.width else 0.0 for v in table.values(columns[0])]
        return depths, depths * relative
    # "from" and "to (mm)" share a unit, which may stand in a merged cell above them.
    unit = _unit_above(table, [table.headers[c] for c in columns]) or unit
    ends = table.lengths_mm(columns[1], later("end of depth increment"), unit)
    starts = table.lengths_mm(columns[0], later("start of depth increment"), unit or "mm")
    table.refuse(
        starts > ends,
        columns[0],
        tr("{cell} is deeper than the end of its depth increment. Correct it.", cell=CELL),
        code="reversed_increment",
    )
    return (starts + ends) / 2, ends - starts


def _unit_above(table: Table, headers: Sequence[str]) -> str:
    lines = [line for line in table.preamble[-1:] if re.search(DEPTH, cells.header_name(line))]
    found = (cells.header_unit(place, cells.LENGTH_WORDS) for place in [*headers, *lines])
    return next(filter(None, found), "")


def in_headers(headers: Sequence[str]) -> dict[int, tuple[str, str, str]]:
    """The columns of contents whose headers state a depth, as `increment` gives it.

    There are none unless the depths differ.
    """
    found = {c: each for c, h in enumerate(headers) if (each := _profile_headers.increment(h))}
    corner = [c for c, h in enumerate(headers) if re.search(rf"\b{DEPTH}\b", cells.header_name(h))]
    if corner and not re.fullmatch(
        _profile_headers.BAR_DEPTH, cells.header_name(headers[corner[0]])
    ):
        # A table turned on its side: "Depth (mm), 5, 15, 25".
        unit = cells.header_unit(headers[corner[0]], cells.LENGTH_WORDS) or ""
        bare = [c for c, h in enumerate(headers) if re.fullmatch(r"\d+([.,]\d+)?", h)]
        found |= {c: (headers[c], unit, "") for c in bare if c > corner[0]}
    said = {c: re.sub(DEPTH, "", _profile_headers.words(rest)) for c, (*_, rest) in found.items()}
    own = [
        c
        for c in found
        if re.search(CHLORIDE, said[c]) and not _choice.why_not(said[c], "chloride")
    ]
    own = own or [c for c in found if _profile_headers.meaning(said[c])[1] in ("", "c", "d", "x")]
    counted = [found[c][0] for c in own] == [str(n + 1) for n in range(len(own))]
    if counted and not any(
        re.search(rf"\d ?{found[c][1]}\b|\d ?\"", headers[c].lower()) and found[c][1] for c in own
    ):
        return {}  # "Depth 1 (mm), Depth 2 (mm)"
    return {c: found[c] for c in own} if len({found[c][:2] for c in own}) > 1 else {}


def of_headers_mm(table: Table, columns: Sequence[int], unit: str) -> list[tuple[float, float]]:
    """The middle and the width of the increment that each of these columns' headers states."""
    stated = in_headers(table.headers)
    corner = [h for c, h in enumerate(table.headers[:1]) if re.search(DEPTH, table.names[c])]
    own = {stated[c][1] for c in columns} - {""}
    common = own.pop() if len(own) == 1 else _unit_above(table, corner)
    common = common or cells.header_unit(unit, cells.LENGTH_WORDS) or ""
    found, used = [], []
    for column in columns:
        text, name = stated[column][0], stated[column][1] or common
        header = repr(table.headers[column])
        try:
            value = cells.parse(cells.in_decimals(text), ".,")
        except ValueError:
            value = cells.Value(np.nan)
        scale = units.MM_PER_UNIT[name] if name else 1.0
        if value.above_limit or not value.number * scale <= 2000:
            problem = tr(
                "The depth in {header} cannot be used. Write a depth or a range, such as 5-25 mm.",
                header=header,
            )
            raise table.error(problem, code="bad_value")
        if not name:
            problem = tr(
                "The depth in {header} has no unit. Add it, as in 5-25 mm, or set depth_unit.",
                header=header,
            )
            raise table.error(problem, code="no_unit", parameter="depth_unit")
        middle, width = value.number * scale, value.width * scale
        found.append((middle / 2, middle) if value.below_limit else (middle, width))
        used.append(tr(name))
    for (a, a_width), (b, b_width) in itertools.pairwise(sorted(set(found))):
        if (
            a_width
            and b_width
            and a + a_width / 2 > b - b_width / 2 + 1e-6
            and "chloride" not in table.named
        ):
            why = tr(
                "The depth increments in the headers overlap. Correct them, or list those to use."
            )
            raise table.ask("chloride", columns, why)
    table.log("depth", tr("the headers"), ", ".join(dict.fromkeys(used)))
    return found
