"""Which columns of a table of chlorides hold the measured contents of cores."""

import re
from collections.abc import Sequence

import numpy as np

from durakit import units
from durakit._messages import Message, listed
from durakit._translation import tr
from durakit.data import _choice, _naming, _profile_headers, cells
from durakit.data._profile_depths import Depth, numbers
from durakit.data._profile_headers import meaning
from durakit.data.table import Table


def is_long(table: Table) -> bool:
    """Whether a column names the cores, so that the headers do not."""
    if (core := table.find("core")) is None:
        return False
    return "chloride" in table.named or len(set(table.texts(core))) < len(table.rows)


def candidates(table: Table, depths: Sequence[int]) -> list[int]:
    """The columns that could hold contents: those that say so, or else all that could be cores."""
    found = [c for c in table.find_all("chloride") if c not in depths]
    if "chloride" in table.named:
        return found
    # The last letter before the age in "Chlorures à 6 mois" passes for a unit of time.
    aged = [
        c
        for c, header in enumerate(table.headers)
        if _naming.dimension(header) == "time" and _profile_headers.age(header)
    ]
    found = sorted(
        found + [c for c in aged if re.search(_profile_headers.CHLORIDE, table.names[c])]
    )
    kinds = {meaning(table.headers[c])[0] for c in found}
    known = {*depths, *table.find_all("age"), *table.find_all("core")}
    known.update(*table.named.values(), table.passed_over("chloride"))
    others = [
        c
        for c, header in enumerate(table.headers)
        if header
        and c not in known
        and not _choice.is_no_core(header)
        and (c in aged or _naming.suits(header, "chloride"))
        and any(
            cells.looks_numeric(t) or cells.says_undetected(t) or cells.says_nd(t)
            for t in table.texts(c)
        )
        and not _choice.is_clock_or_date(table.texts(c))
    ]
    with_unit = [c for c in others if units.chloride_unit(table.headers[c])]
    if kinds & {"", "free"}:
        _check_rivals(table, found, [c for c in with_unit if c not in found])
        return found
    if found or (with_unit and table.find_all("core")):
        others = with_unit
    elif len(with_unit) > 1:
        # A header with no unit is one more core only if it is written like theirs.
        forms = {_form(table.headers[c]) for c in with_unit}
        others = [
            c
            for c in others
            if c in with_unit
            or len(others) >= 2 * len(with_unit)
            or _form(table.headers[c]) in forms
        ]
    # Beside a mean, one more column is no set of cores: it may be the cement content.
    return (
        found if kinds == {"mean"} and len({*others} - {*found}) < 2 else sorted({*found, *others})
    )


def _form(header: str) -> str:
    """The same for "Core A" and "Core 12"."""
    return re.sub(r"\d+|\b[a-z]\b", "0", _profile_headers.words(header))


def _check_rivals(table: Table, found: list[int], others: list[int]) -> None:
    """Ask if columns that do not say "chloride" may be the cores, and not those that do."""
    others = [
        c
        for c in others
        if len(set(table.texts(c))) > 1
        and not meaning(table.headers[c])[0]
        and _choice.could_hold(table.headers[c], table.texts(c), "chloride")
    ]
    named = any(meaning(table.headers[c])[1] for c in found)
    constant = all(len(set(table.texts(c))) == 1 for c in found)
    if others and (constant or ((named or len(others) > 1) and not is_long(table))):
        why = tr(
            "Columns {names} have a unit of chloride content too. List the columns that are cores.",
            names=listed(repr(table.headers[c]) for c in others[:6]),
        )
        raise table.ask("chloride", others + found, why)


def measured(table: Table, columns: list[int], unit: str) -> list[int]:
    """Of these columns, those of measured contents, each in one unit."""
    kinds = {c: meaning(table.headers[c])[0] for c in columns}
    whose = {c: meaning(table.headers[c])[1] for c in columns}
    best = next((kind for kind in ("", "mean", "free") if kind in kinds.values()), None)
    held = [c for c in columns if kinds[c] == best]
    others = [c for c in columns if c not in held]
    known = {"", *(whose[c] for c in held)}
    # "Free end" may be a core, and free chloride beside bound is only a part of the total.
    bare = {c: meaning(_profile_headers.without_method(table.headers[c]))[1] for c in others}
    unsure = [c for c in others if not {whose[c], bare[c]} & known and kinds[c] != "computed"]
    if columns and (not held or unsure or (best == "free" and "bound" in kinds.values())):
        why = tr(
            "It is not clear whether {headers} should count as measured total chloride. If "
            "several columns are cores, list them all.",
            headers=listed(repr(table.headers[c]) for c in (unsure or columns)[:6]),
        )
        raise table.ask("chloride", held + others, why)
    for column in others:
        why = tr("it is not the measured total chloride of a core")
        table.set_aside(column, Message("not_measured_chloride", why))
    # Of one measurement in several units, take the one that needs the least assumed.
    order = [units.chloride_unit(unit), "kg/m³", "lb/yd³", "% of concrete", "ppm"]
    for name in known:
        same = [c for c in held if whose[c] == name]
        by_unit = {units.chloride_unit(table.headers[c]): c for c in same}
        if len(by_unit) == len(same) > 1:
            chosen = next((by_unit[each] for each in order if each and each in by_unit), same[0])
            held = [c for c in held if c == chosen or c not in same]
    if len(held) == 1 and others:
        header = repr(table.headers[held[0]])
        table.remark(
            "total_chloride_used",
            tr("Of several chloride columns, {header} was used.", header=header),
        )
    return held


def check_cores(table: Table, held: list[int], depth: Depth) -> None:
    """Ask about columns that would make cores, but do not look like them."""
    if "chloride" in table.named:
        return
    whose = [meaning(table.headers[c])[1] for c in held]
    if len(held) > 1 and all(re.fullmatch(r"(year )?(19[5-9]|20[0-4])\d", name) for name in whose):
        why = tr(
            "The headers seem to be the years of surveys. If so, write the age in each, as in "
            "'Cl 12 years'. If they name cores of one age, list them all."
        )
        raise table.ask("chloride", held, why)
    bare = any(
        not name and (c in table.candidates("chloride") or "tota" in table.names[c])
        for c, name in zip(held, whose, strict=True)
    )
    odd = [c for c, name in zip(held, whose, strict=True) if _profile_headers.TREATED.search(name)]
    if len(held) > 1 and (odd or (bare and any(re.search("[a-z]", n) for n in whose))):
        why = tr(
            "Columns {names} may be several values of one sample. If each is a core, list them "
            "all.",
            names=listed(repr(table.headers[c]) for c in held[:6]),
        )
        raise table.ask("chloride", held, why)
    forms = [_form(table.headers[c]) for c in held]
    usual = max(forms, key=forms.count)
    odd = [
        c
        for c, form in zip(held, forms, strict=True)
        if form != usual
        and not _profile_headers.age(table.headers[c])
        and (
            len(set(table.texts(c))) == 1
            or (
                c in table.candidates("chloride")
                and not _choice.is_understood(table.headers[c], "chloride")
            )
        )
    ]
    if odd and 2 * forms.count(usual) > len(held) and "0" in usual:
        why = tr(
            "Column {header} is unlike the others, and may not be a core. List those that are.",
            header=repr(table.headers[odd[0]]),
        )
        raise table.ask("chloride", sorted(held, key=odd.__contains__), why)
    if odd := _implausible(table, held, numbers(table, depth[0])):
        why = tr(
            "The numbers of {names} do not fall with depth as a chloride profile does. List the "
            "columns that are cores.",
            names=listed(repr(table.headers[c]) for c in odd[:6]),
        )
        raise table.ask("chloride", sorted(held, key=odd.__contains__), why)


def _implausible(table: Table, held: list[int], depths: units.FloatArray) -> list[int]:
    """The columns that neither fall with depth, nor stay low as those of a sound core do."""
    order = np.argsort(depths)[: np.isfinite(depths).sum()]
    if len(set(depths[order])) < len(order):
        return []  # several profiles stand one below the other
    read = {c: x[np.isfinite(x)] for c in held for x in [numbers(table, c)[order]]}
    read = {c: x for c, x in read.items() if len(x) > 2}
    falling = [c for c, x in read.items() if x[-1] < 0.85 * x.max()]
    rising = [c for c, x in read.items() if (np.diff(x) > 0).all() and x[-1] > 1.5 * x[0]]
    if len(held) > 1 and rising == held and len(order) > 3:
        return rising
    top = max((read[c].max() for c in falling), default=np.inf)
    return [
        c
        for c, x in read.items()
        if c not in falling
        and not (units.chloride_unit(table.headers[c]) or c in table.candidates("chloride"))
        and not re.match(r"(core|carotte|profile?|specimen) ", table.names[c])
        and (x.min() > top / 2 or (c in rising and (len(x) > 3 or (x % 1 == 0).all())))
    ]
