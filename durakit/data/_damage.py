"""The columns of a damage survey, as proportions of an area and of a bar's section."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from durakit._messages import listed
from durakit._translation import later, tr
from durakit.blocks import sig
from durakit.data import _numbers, _rows, cells
from durakit.data._condition_words import IS_WORDY, LOOSE, PITS, REMAINING, RUST, SPALL, YEAR
from durakit.data._damage_words import answer, defects, is_blank
from durakit.data._naming import dimension
from durakit.data.cells import CELL
from durakit.data.table import Table
from durakit.units import MM_PER_UNIT, FloatArray, InputError, fold

KINDS = (later("delamination"), later("cracking"), later("section loss"))
_AREA, _DEFECT = later("area"), later("defect")
DIAMETERS = (later("measured diameter"), later("original diameter"))
_SQUARE_METRES = {
    r"(?<![a-z])(m\^?2|sq\.? ?m|square met\w+)": 1.0,
    r"(?<![a-z])(ft\^?2|sq\.? ?ft|sf|square f\w+|pi2)\b": 0.3048**2,
    r"(?<![a-z])cm\^?2": 1e-4,
}
_PERCENT = re.compile(r"%|per ?cent|pct|pour ?cent")
_FRACTION = re.compile(r"fraction|proportion|share|ratio|\(-\)|\(0 ?(-|to) ?1\)")
_COUNT = re.compile(r"\b(number|count|no of|nombre|nb|rating|grade|class|severity|score|index)\b")
_HAIRLINE_MM = 0.3  # the usual limit of width for cracks that loads and shrinkage cause

Merge = Callable[[FloatArray], FloatArray]  # from a value for each row to the worst of each record


@dataclass(frozen=True)
class Extents:
    """The fields of `condition.Damage` that come from its columns."""

    delaminated: FloatArray
    cracked: FloatArray
    section_loss: FloatArray
    weights: FloatArray
    defects_only: bool
    damaged_m2: FloatArray
    unmeasured: NDArray[np.str_]


def columns_of(table: Table) -> dict[str, list[int]]:
    """The columns of each kind of damage. A table without any gives none."""
    found = {kind: table.candidates(kind) for kind in KINDS}
    found["cracking"] = [c for c in found["cracking"] if c not in found["delamination"]]
    if _DEFECT in table._columns:
        # Remarks under "Observations" are read only where nothing else gives the damage.
        tiers = table._tiers(_DEFECT)[: 1 if any(found.values()) else None]
        found[_DEFECT] = next(filter(None, tiers), [])
    diameters = [table.find_all(each) for each in DIAMETERS]
    # The depth of a pit gives no loss by itself, so it is asked about unless a loss is given.
    losses = [c for c in found["section loss"] if not re.search(PITS, table.names[c])]
    if losses or all(diameters):
        found["section loss"] = losses
    # A cover meter's estimate of a diameter is too rough to show a loss.
    scanned = "cover" in table._columns and table.find_all("cover")
    if all(diameters) and not found["section loss"] and not scanned:
        found |= dict(zip(DIAMETERS, diameters, strict=True))
    return {kind: columns for kind, columns in found.items() if columns}


def extents(table: Table, columns: dict[str, list[int]], merge: Merge) -> Extents:
    """The damage of each record. NaN is not recorded."""
    areas, own_areas = _areas(table, listing=_DEFECT in columns)
    read: list[_Column] = []
    for kind in KINDS[:2]:
        for column in _latest(table, columns.get(kind, [])):
            values, unit = _extent(table, column, kind, areas)
            values = _blanks(table, column, merge(values))
            read.append(_Column(kind, table.headers[column], values, unit))
    for column in (c for c in columns.get("cracking", ()) if _is_width(table, c)):
        # A width says which of the cracks that another column marks are hairlines.
        widths = merge(_widths_mm(table, column))
        for each in (r for r in read if r.kind == "cracking" and not r.unit):
            if not re.search(f"{RUST}|corro", fold(each.header)):
                each.values[(widths > 0) & (widths < _HAIRLINE_MM)] = 0
    losses = [_loss(table, column) for column in _latest(table, columns.get("section loss", []))]
    if DIAMETERS[0] in columns:
        losses.append(_loss_of_diameter(table))
    loss = np.fmax.reduce([np.full(len(table.rows), np.nan), *losses])
    weights = np.ones(len(table.rows)) if areas is None or np.isnan(areas).any() else areas
    for column in columns.get(_DEFECT, ()):
        loose, cracked, unit = _listed(table, column, areas, loss)
        if own_areas is not None and areas is not None:
            shares, weights = _shares_of_parts(table, own_areas, areas, np.fmax(loose, cracked))
            loose, cracked, unit = loose * shares, cracked * shares, "share"
        read += [_Column(k, "", v, unit) for k, v in zip(KINDS, (loose, cracked), strict=False)]
    loss = merge(loss)

    def totals(*units: str) -> FloatArray:
        chosen = [[r for r in read if r.kind == k and r.unit in units] for k in KINDS[:2]]
        return np.array([_total(table, each, len(loss)) for each in chosen])

    units = {each.unit for each in read}
    sizes, marked = totals("m²"), totals("", "area", "m²") > 0
    unmeasured = np.zeros_like(marked)
    # Where nothing measured was found, the marks are all that there is of the damage.
    only_marks = "share" in units and marked.any() and not (totals("share") > 0).any()
    if only_marks:
        found = np.sign(totals("", "area", "m²", "share"))
        sizes, defects_only = np.where(found == 0, 0, sizes), True
    elif "share" in units:
        found = np.minimum(totals("share"), 1)
        unmeasured = marked & ~(found > 0)
        found[np.isnan(found) & (totals("", "area", "m²") == 0)] = 0
        # A kind that is absent here and of unknown extent there has no proportion.
        found[unmeasured.any(axis=1) & np.isnan(totals("share")).all(axis=1)] = np.nan
        defects_only = False
    else:
        found = np.sign(totals("", "area", "m²"))
        worst = np.fmax(*found)
        defects_only = bool(units - {""} or ((worst > 0).any() and not (worst == 0).any()))
    if unmeasured.any():
        said = tr(
            "Some damage is recorded without its extent, beside extents that were measured. It "
            "is not part of the damaged proportion, which may therefore be too low."
        )
        table.remark("extent_unknown", said)
    elif areas is not None and "share" not in units and not defects_only and marked.any():
        said = tr(
            "A yes counts the whole area of its row as damaged. Give a percentage or an area if "
            "only a part is."
        )
        table.remark("yes_counts_whole_area", said)
    size = np.fmax(*sizes)
    size[(size == 0) & marked.any(axis=0)] = np.nan
    kinds = np.select(list(unmeasured), ["delaminated", "cracked"], "")
    return Extents(found[0], found[1], loss, merge(weights), defects_only, size, kinds)


@dataclass(frozen=True)
class _Column:
    kind: str
    header: str  # empty for a column of defects, which may repeat any other
    values: FloatArray
    unit: str  # as `_extent` gives it


def _total(table: Table, columns: list[_Column], size: int) -> FloatArray:
    """Delaminated and spalled areas add up. Any other two columns may describe the same damage."""
    groups: dict[str, list[_Column]] = {"hollow": [], "spalled": [], "whole": []}
    for each in columns:
        name = fold(each.header)
        spalled = re.search(SPALL, name)
        hollow = re.search(LOOSE, re.sub(rf"{SPALL}", "", name))
        apart = each.kind == KINDS[0] and bool(spalled) != bool(hollow)
        groups["whole" if not apart else "spalled" if spalled else "hollow"].append(each)
    largest = []
    for group in groups.values():
        largest.append(np.fmax.reduce([np.full(size, np.nan), *(each.values for each in group)]))
        sized = [each for each in group if each.header and each.unit == "share"]
        if any((abs(each.values - sized[0].values) > 0.005).any() for each in sized):
            said = tr(
                "Columns {names} may describe the same damage, so the largest was used. If they "
                "do not overlap, give their sum in one column.",
                names=listed(repr(each.header) for each in sized),
            )
            table.remark("largest_of_columns", said)
    hollow_area, spalled_area, whole = largest
    return np.asarray(np.fmax.reduce([hollow_area + spalled_area, *largest[:2], whole]))


def _latest(table: Table, columns: list[int]) -> list[int]:
    """Of columns whose headers differ only in their year, the latest."""
    dated = {c: re.split(f"({YEAR})", fold(table.headers[c]), maxsplit=1) for c in columns}
    old = [
        c
        for c, own in dated.items()
        if any(o[::2] == own[::2] and o > own and any(table.texts(k)) for k, o in dated.items())
    ]
    if old:
        table.use(*old)
        said = tr(
            "Only the latest survey was used, and not {names}.",
            names=listed(repr(table.headers[c]) for c in old),
        )
        table.remark("several_surveys", said)
    return [c for c in columns if c not in old]


def _is_width(table: Table, column: int) -> bool:
    header = fold(table.headers[column])
    if _square_metres(header) or re.search(
        rf"%|{RUST}|corro|length|longueur|depth|profondeur|spacing", header
    ):
        return False
    return bool(re.search(r"width|opening|ouverture|largeur|breite|weite|\bmm\b", header))


def _widths_mm(table: Table, column: int) -> FloatArray:
    _, numbers, units = _cells(table, column, _yes_or_no, tr("Write a width, or n/a."))
    named = (cells.header_unit(u or table.headers[column], cells.LENGTH_WORDS) for u in units)
    return numbers * np.array([MM_PER_UNIT[unit or "mm"] for unit in named])


def _is_size(table: Table, column: int) -> bool:
    header = fold(table.headers[column])
    sized = dimension(header) == "length" or _COUNT.search(header) or re.search(r"\bft\)?$", header)
    return bool(sized or re.search("width|depth", header)) and not _square_metres(header)


def _square_metres(text: str) -> float:
    return next((scale for p, scale in _SQUARE_METRES.items() if re.search(p, text)), 0.0)


def _cells(
    table: Table, column: int, word: Callable[[str], float | None], cure: str
) -> tuple[FloatArray, FloatArray, NDArray[np.str_]]:
    """What each cell gives as a word, what it gives as a number, and that number's unit."""
    _numbers.refuse_formulas(table, column)
    texts, marks = table.texts(column), table.separators(column)
    read: dict[str, tuple[float, float, str]] = {}
    for index, text in enumerate(texts):
        if text in read:
            continue
        if is_blank(text) or _rows.is_error(text):
            read[text] = np.nan, np.nan, ""
        elif (meaning := word(text)) is not None:
            read[text] = meaning, np.nan, ""
        elif not cells.looks_numeric(text):
            raise _not_understood(table, index, column, cure)
        else:
            try:
                value = cells.parse(text, *marks)
            except ValueError as problem:
                raise table.cell_error(index, column, str(problem), code="not_a_number") from None
            known = not value.unit or _PERCENT.match(value.unit) or _square_metres(value.unit)
            if value.number < 0 or not (known or _is_size(table, column)):
                raise _not_understood(table, index, column, cure)
            read[text] = np.nan, value.number / (1 + value.below_limit), value.unit
    words, numbers, units = zip(*(read[text] for text in texts), strict=True)
    return np.array(words), np.array(numbers), np.array(units)


def _not_understood(table: Table, index: int, column: int, cure: str) -> InputError:
    problem = tr("{cell} is not understood.", cell=CELL)
    return table.cell_error(index, column, f"{problem} {cure}", code="unknown_word")


def _yes_or_no(text: str) -> float | None:
    if (said := answer(text)) is not None:
        return float(said)
    return None if (named := defects(text)) is None else float(bool(named))


def _extent(
    table: Table, column: int, kind: str, areas: FloatArray | None
) -> tuple[FloatArray, str]:
    """A column as proportions, and whether it gave a "share", an "area" of unknown size, or only
    answers. Areas of no known whole stay in "m²"."""
    cure = tr("Write yes or no, a percentage of the area, or n/a if it was not surveyed.")
    words, numbers, units = _cells(table, column, _yes_or_no, cure)
    header, given = fold(table.headers[column]), ~np.isnan(numbers)
    stated = {unit or header for unit in units[given & (numbers > 0)]} or {header}
    scales = {"%" if _PERCENT.search(text) else _square_metres(text) for text in stated}
    is_width = kind == "cracking" and _is_width(table, column) and _is_size(table, column)
    if is_width or any("hairline" in fold(text) for text in set(table.texts(column))):
        said = tr(
            "Hairline cracks, taken as those under {width}\xa0mm wide, were not counted as "
            "corrosion damage.",
            width=sig(_HAIRLINE_MM, trim=True),
        )
        table.remark("hairline_cracks", said)
    if is_width:
        _log(table, kind, column, "")
        return np.where(given, _widths_mm(table, column) >= _HAIRLINE_MM, words), ""
    if _is_size(table, column):
        _log(table, kind, column, "")
        table.remark(
            "no_extent",
            tr(
                "{header} gives no area, so any value above 0 was read as damage.",
                header=repr(table.headers[column]),
            ),
        )
        by_point = re.search(r"width|depth|ouverture|largeur|profondeur|mm", header)
        return np.where(given, numbers > 0, words), "" if by_point else "area"
    scale = scales.pop()
    if not (scale or scales or _FRACTION.search(header)) and np.isin(numbers[given], (0, 1)).all():
        _log(table, kind, column, later("yes or no"))
        return np.where(given, numbers, words), ""
    if scales or not (scale or _FRACTION.search(header)):
        raise table.error(
            tr(
                "Column {header} needs one unit for its numbers. Put (%) or (m²) in its header.",
                header=repr(table.headers[column]),
            ),
            code="no_unit",
        )
    table.refuse(words == 1, column, tr("{cell} gives no extent. Write a number.", cell=CELL))
    if isinstance(scale, str) or not scale:
        shares = numbers / (100 if scale else 1)
    elif areas is None:
        _log(table, kind, column, "m²")
        return np.where(given, numbers * scale, words), "m²"
    else:
        table.refuse(
            (numbers > 0) & np.isnan(areas),
            column,
            tr("The area that was surveyed is missing from this row. Fill it in."),
            code="empty_cell",
        )
        shares = np.where(numbers == 0, 0, numbers * scale / areas)
    _refuse_over_all(table, column, shares)
    _log(table, kind, column, "%" if scale == "%" else "m²" if scale else "")
    return np.where(given, np.minimum(shares, 1), words), "share"


def _refuse_over_all(table: Table, column: int, shares: FloatArray) -> None:
    table.refuse(
        shares > 1 + 1e-9,
        column,
        tr("{cell} is more than the whole. Check it and its unit.", cell=CELL),
        code="implausible_reading",
    )


def _log(table: Table, kind: str, column: int, unit: str) -> None:
    earlier = table._used.get(kind)
    table.log(kind, column, unit)
    if earlier:
        source, units = zip(earlier, table._used[kind], strict=True)
        table._used[kind] = ", ".join(source), ", ".join(dict.fromkeys(filter(None, units)))


def _blanks(table: Table, column: int, values: FloatArray) -> FloatArray:
    """Where only damage is ever marked, an empty cell means none. Beside a "no", it is a gap."""
    blank, header = np.isnan(values), repr(table.headers[column])
    if not blank.any() or blank.all():
        return values
    unsurveyed = any(is_blank(text) and text.strip("-–— ") for text in set(table.texts(column)))
    if (values == 0).any() or unsurveyed:
        said = tr("Empty cells of {header} were read as not surveyed.", header=header)
        table.remark("blank_not_surveyed", said)
        return values
    said = tr(
        "{header} marks only damage, so its empty cells were read as no damage. Write n/a where "
        "nothing was surveyed.",
        header=header,
    )
    table.remark("blank_is_sound", said)
    return np.where(blank, 0.0, values)


def _listed(
    table: Table, column: int, areas: FloatArray | None, loss: FloatArray
) -> tuple[FloatArray, FloatArray, str]:
    """Delamination and cracking from a column that names defects, or only says "damaged"."""
    texts = table.texts(column)
    named = {text: defects(text) for text in set(texts) if not is_blank(text)}
    unnamed = any(answer(text) or cells.looks_numeric(text) for text in named)
    general = not IS_WORDY.fullmatch(table.names[column]) or "damage" in table.names[column]
    if unnamed and not any(named.values()) and (general or _DEFECT in table.names[column]):
        values, unit = _extent(table, column, _DEFECT, areas)
        table.remark(
            "damage_of_no_kind",
            tr(
                "{header} does not say what kind of damage was seen. It was counted as "
                "delamination, which is the cautious choice.",
                header=repr(table.headers[column]),
            ),
        )
        return _blanks(table, column, values), np.full(len(texts), np.nan), unit
    _numbers.refuse_formulas(table, column)
    for index, text in enumerate(texts):
        if text in named and named[text] is None:
            cure = tr(
                "Write delamination, spalling, cracking, rust staining or none. Other remarks "
                "belong in a column of their own."
            )
            raise _not_understood(table, index, column, cure)

    def has(*kinds: str) -> FloatArray:
        found = {text: float(bool({*kinds} & (each or set()))) for text, each in named.items()}
        return np.array([found.get(text, np.nan) for text in texts])

    table.refuse(
        (has("section loss") == 1) & ~(loss > 0),
        column,
        tr("{cell} does not say how much is lost. Add a column 'section loss (%)'.", cell=CELL),
        code="no_section_loss",
    )
    table.log(_DEFECT, column)
    if others := [text for text, each in named.items() if not each and not _says_none(text)]:
        table.remark(
            "other_defects",
            tr(
                "These defects were not counted as corrosion damage: {names}.",
                names=", ".join(map(repr, sorted(others)[:8])),
            ),
        )
    # A honeycomb in a list of defects does not show that sound areas are listed too.
    listing = not any(map(_says_none, named)) and all(text in named for text in texts)
    said = np.array([text not in others for text in texts])
    marked = np.where(said, has(*KINDS), 1.0)
    sound = np.isnan(marked) & (_blanks(table, column, marked) == 0)
    loose, cracked = (np.where(sound, 0.0, has(kind)) for kind in KINDS[:2])
    return loose, cracked, "area" if listing else ""


def _says_none(text: str) -> bool:
    return answer(text) is False or bool(re.match(r"(no|not|sans|pas|aucune?)\b", fold(text)))


def _areas(table: Table, listing: bool) -> tuple[FloatArray | None, FloatArray | None]:
    """The area surveyed, and in a list of defects that gives both, each defect's own [m²]."""
    if _AREA not in table._columns:
        return None, None
    read: list[FloatArray] = []
    for tier in table._tiers(_AREA):
        # Without a unit, "Area" may be the name of a place.
        sized = [c for c in tier if _AREA in table.named or _area_unit(table, c)]
        if len(sized) > 1:
            raise table.rivals(_AREA, sized)
        read += [_area(table, column) for column in sized if listing or not read]
    return (read[0] if read else None), (read[1] if len(read) > 1 else None)


def _area_unit(table: Table, column: int) -> float:
    texts = (table.headers[column], *table.texts(column)[:1])
    return _square_metres(fold(" ".join(texts)))


def _area(table: Table, column: int) -> FloatArray:
    _, numbers, _ = _cells(table, column, lambda _: None, tr("Write an area, or n/a."))
    _log(table, _AREA, column, "m²")
    return np.where(numbers > 0, numbers * (_area_unit(table, column) or 1), np.nan)


def _shares_of_parts(
    table: Table, own: FloatArray, areas: FloatArray, damaged: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Each defect's proportion and weight, where the rows of one part repeat its area."""
    places = [
        table.texts(c)
        for c, name in enumerate(table.names)
        if _rows.is_label(name) and c not in table.units and not re.search(r"\b(id|defect)", name)
    ]
    keys = list(zip(areas.tolist(), *places, strict=True))
    counts = Counter(keys)
    table.refuse(
        np.isnan(areas) | ((damaged > 0) & np.isnan(own)),
        table.find_all(_AREA)[0],
        tr("An area is missing from this row. Fill it in."),
        code="empty_cell",
    )
    # A defect larger than its row's part of the area takes the weight that it needs.
    sizes = np.where(damaged > 0, own, 0.0)
    taken: Counter[tuple[object, ...]] = Counter()
    for key, size in zip(keys, sizes, strict=True):
        taken[key] += size
    totals = np.array([taken[key] for key in keys], float)
    _refuse_over_all(table, table.find_all(_AREA)[0], totals / areas)
    weights = np.maximum(sizes + (areas - totals) / [counts[key] for key in keys], 1e-12)
    return sizes / weights, weights


def _loss(table: Table, column: int) -> FloatArray:
    cure = tr("Write the loss as a percentage of the bar's section, or n/a if it is not known.")
    words, numbers, units = _cells(
        table, column, lambda text: 0.0 if answer(text) is False else None, cure
    )
    header = fold(table.headers[column])
    percent = np.array([bool(_PERCENT.search(unit or header)) for unit in units])
    bare = ~percent & (numbers > 0)
    if bare.any() and not _FRACTION.search(header):
        raise table.error(
            tr(
                "Column {header} does not give a percentage of the bar's section. Put (%) in its "
                "header if it is one. Otherwise give 'section loss (%)', or the measured and the "
                "original diameter.",
                header=repr(table.headers[column]),
            ),
            code="no_unit",
        )
    loss = np.where(np.isnan(numbers), words, numbers / np.where(percent, 100, 1))
    _refuse_over_all(table, column, loss)
    if re.search(REMAINING, table.names[column]) or re.search(REMAINING, header):
        loss = np.where(np.isnan(numbers), np.nan, 1 - loss)
    _log(table, "section loss", column, "%" if percent.any() else "")
    return 1 - (1 - loss) ** 2 if "diamet" in header else loss


def _loss_of_diameter(table: Table) -> FloatArray:
    columns = [table.require(each) for each in DIAMETERS]
    units = (cells.header_unit(table.headers[c], cells.LENGTH_WORDS) for c in columns)
    unit = next(filter(None, units), "mm")  # only their ratio counts
    left, built = (table.lengths_mm(c, q, unit) for c, q in zip(columns, DIAMETERS, strict=True))
    table.refuse(
        ~np.isnan(left) & ~(left <= 1.25 * built) | (built == 0),
        columns[1],
        tr("The original diameter is missing, or well under the measured one. Correct it."),
        code="implausible_reading",
    )
    return np.maximum(1 - (left / built) ** 2, 0)
