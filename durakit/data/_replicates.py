"""Replicate readings of one length in a row: "cover 1" to "cover 4", or "R1", "R2", "R3"."""

import re

import numpy as np

from durakit._messages import Message
from durakit._translation import tr
from durakit.data import _naming, cells
from durakit.data._vocabulary import KINDS, english, mentions
from durakit.data.table import Table
from durakit.units import FloatArray, fold

AGE_HEADERS = (
    r"(exposure |exposition )(time|age|period|duration)|(duree|temps) d exposition|exposure"
    r"|(immersion|ponding)( time| period| duration)?|(duree|temps) d immersion",
    r"(concrete |core |structure )?age( .*)?",
    r"time|temps|duration|duree|years|days|months|ans|annees|jours|mois",
    r"carbonation (time|age|period|duration)|(time|duration|duree|temps) (of |de )?carbonat\w+|t",
)
COVER_HEADERS = (
    r"(measured |actual |concrete )?covers?( depth| thickness)?|enrobages?( mesures?)?",
    r".*(cover|enrobage).*",
)
# A header such as "R1", which says that it is a reading but not of what.
REPEAT_HEADERS = (rf"({'|'.join(sorted(KINDS['repeat']))}) ?\d\d?",)


def reading_columns(table: Table, quantity: str, *, alone: bool = True) -> list[int]:
    """The columns that hold a quantity's readings. A mean or minimum beside them is not one.

    `alone` says that the table has no other quantity that columns such as "R1" might hold.
    """
    if quantity in table.named:
        return table.named[quantity]
    every = table.candidates(quantity)
    plain = [c for c in every if not mentions(table.names[c], "statistic")]
    best = table.find_all(quantity)
    series = _numbered(table, plain, quantity)
    if series and not set(series) & set(best) and quantity != "cover":
        series = series if _sums_up(table, best[0], series) else []
    if not series:
        free = [c for c in range(len(table.headers)) if _is_repeat(table, c)]
        repeats = _numbered(table, free, quantity)
        own = [c for c in every if c not in repeats]
        if repeats and (any(_sums_up(table, c, repeats) for c in own) or (alone and not own)):
            series = repeats
        elif repeats and alone and not set(own) & set(plain):
            raise table.rivals(quantity, [*own, *repeats])
    columns = series or [table.require(quantity)]
    # "x" or "depth" beside a carbonation depth is a place, but a second cover is a cover.
    for other in (c for c in (plain if quantity == "cover" else best) if c not in columns):
        if table.has_numbers(other) and not _sums_up(table, other, columns):
            raise table.rivals(quantity, [*columns, other])
    after = columns[-1] + 1
    if table.headers[after : after + 1] == [""] and table.has_numbers(after):
        raise table.error(
            tr(
                "The column after {header} has numbers but no header. If they are more readings, "
                "number the headers, as in 'cover 1 (mm)', 'cover 2 (mm)'. If not, name the one "
                "column with the parameter columns, as in {example}.",
                header=repr(table.headers[columns[-1]]),
                example=_naming.how_to_name(quantity, table.headers[columns[0]]),
            ),
            code="no_header",
        )
    for column in range(len(table.headers)) if series else ():
        if column not in series and _sums_up(table, column, series):
            table.set_aside(
                column,
                Message("summary_column", tr("it sums up the readings beside it, which were used")),
            )
    return columns


def lengths_mm(
    table: Table, columns: list[int], quantity: str, unit: str, *, open_ended: bool = False
) -> FloatArray:
    """The lengths by row and column. One header, or the title, may give the unit for all."""
    if len(columns) > 1:
        above = re.findall(r"[(\[][^)\]]*[)\]]", " ".join(table.preamble[-1:]))
        means = [h for c, h in enumerate(table.headers) if table.is_set_aside(c)]
        places = [*(table.headers[c] for c in columns), *means, *above]
        stated = {cells.header_unit(p, cells.LENGTH_WORDS) for p in places} - {None}
        unit = str(stated.pop()) if len(stated) == 1 else unit
        bracketed = any(re.search(r"[(\[]", table.headers[c]) for c in columns)
        if not (unit or stated or bracketed) and any(
            (_rough(table, c) >= 25).any() for c in columns
        ):
            table.remark(
                "unit_assumed",
                tr(
                    "The columns of the {quantity} name no unit. They were read as mm, the only "
                    "unit that suits them.",
                    quantity=tr(quantity),
                ),
            )
            unit = "mm"
    read = [table.lengths_mm(c, quantity, unit, open_ended=open_ended) for c in columns]
    if len(columns) > 1:
        headers = ", ".join(repr(table.headers[c]) for c in columns)
        used = (table.units[c] for c in columns)
        table.log(
            quantity,
            tr("columns {headers}", headers=headers),
            ", ".join(dict.fromkeys(filter(None, used))),
        )
    return np.transpose(read)


def _split(header: str) -> tuple[str, int]:
    """A header's words and its running number or letter, which is -1 if it has none."""
    text = re.sub(r"[(\[](?!\d\d?[)\]])[^)\]]*[)\]]?", " ", fold(header))
    words = english(" ".join(re.findall(r"[^\W\d_]+|\d+", text))).split()
    words = [word for word in words if word not in ("mm", "cm")]
    at = [i for i, word in enumerate(words) if word.isdecimal() and len(word) < 3]
    if len(at) == 1 and not cells.header_unit(" ".join(words[at[0] :][:2]), cells.TIME_WORDS):
        number = int(words.pop(at[0]))
    elif len(words) > 1 and re.fullmatch("[a-h]", words[-1]):
        number = ord(words.pop()) - ord("a") + 1
    else:
        number = -1
    return " ".join(words), number


def _is_repeat(table: Table, column: int) -> bool:
    header = table.headers[column]
    stem, _ = _split(header)
    return _naming.suits(header, "reading") and (not stem or stem in KINDS["repeat"])


def _numbered(table: Table, columns: list[int], quantity: str) -> list[int]:
    """Those that have the same words and count 1, 2, 3… Two such sets are an error."""
    groups: dict[str, list[tuple[int, int]]] = {}
    for column in columns:
        stem, number = _split(table.headers[column])
        if number >= 0:
            groups.setdefault(stem, []).append((number, column))
    sets = [
        [column for _, column in group]
        for group in groups.values()
        if len(group) > 1
        and sorted(n for n, _ in group) == list(range(1, len(group) + 1))
        and any(table.has_numbers(column) for _, column in group)
    ]
    if len(sets) > 1:
        raise table.rivals(quantity, [each[0] for each in sets])
    return sets[0] if sets else []


def _rough(table: Table, column: int) -> FloatArray:
    def number(text: str) -> float:
        try:
            return cells.parse(text, ".,").number
        except ValueError:
            return np.nan

    return np.array([number(text) for text in table.texts(column)])


def _sums_up(table: Table, column: int, series: list[int]) -> bool:
    """Whether a column is the mean, median, least or greatest of others, or repeats one."""
    own, others = _rough(table, column), np.transpose([_rough(table, c) for c in series])
    rows = ~np.isnan(own) & ~np.isnan(others).all(axis=1)
    # A lone value in a row must not be lost as a summary of nothing.
    if not rows.any() or (~np.isnan(own) & ~rows).any():
        return False
    rounding = 0.501 if len(series) > 1 and np.all(own[rows] % 1 == 0) else 0.051
    return any(
        np.all(np.abs(statistic(others[rows], axis=1) - own[rows]) <= rounding)
        for statistic in (np.nanmean, np.nanmedian, np.nanmin, np.nanmax)
    )
