"""Condition ratings of a stock of structures, from a user's table or simulated."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from durakit._messages import Message
from durakit._translation import later, tr
from durakit.data import _numbers, _rating_words, _rows, cells
from durakit.data._rating_words import COLUMNS, NOT_RATED, YEAR
from durakit.data._vocabulary import KINDS
from durakit.data.cells import CELL
from durakit.data.table import Named, Reading, Table, Where, read_table
from durakit.units import FloatArray, InputError, fold, suggest

__all__ = ["read_ratings", "simulated_ratings"]

# Why a rating is left out. Of several reasons, the first is given.
_REASONS = (
    Message("no_rating", later("no rating")),
    Message("not_rated", later("marked as not rated or not applicable")),
    Message("spreadsheet_error", later("a spreadsheet error")),
    Message("no_structure", later("no structure is named")),
    Message("no_year", later("no year of inspection")),
    Message("zero_rating", later("a rating of 0, taken to mean not rated")),
    Message("repeated_rating", later("a repeat of the structure's rating in that year")),
    Message("rated_again", later("the structure was rated again later in that year")),
    Message("ratings_differ", later("the structure has different ratings in that year")),
)
_EMPTY, _MARKED, _ERROR, _NAMELESS, _UNDATED, _ZERO, _REPEAT, _EARLIER, _DIFFER, _USED = range(10)
_QUANTITIES = later("structure"), later("year"), later("rating"), later("built")


def read_ratings(
    file: str | Path,
    *,
    sheet: str | None = None,
    where: Where | None = None,
    columns: Named | None = None,
    group_by: str | None = "",
) -> tuple[pd.DataFrame, Reading]:
    """Read condition ratings, with a row for each inspection or a column for each year.

    A date counts as its calendar year, and a structure keeps one rating a year: the latest. The
    order of the scale is left to the caller.

    Parameters
    ----------
    file : str or Path
        A text table or a workbook.
    sheet : str, optional
        The sheet of a workbook.
    where : mapping, optional
        Keep the rows in which each named column holds this value, or one of a list.
    columns : mapping, optional
        The header of `structure`, `year`, `rating`, `built` or `works`. With a column for
        each year, the header of one year's `rating` stands for all the years.
    group_by : str or None, optional
        The header of a column that sorts the structures into groups. None takes a column of
        materials or types if there is one. `ratings.attrs["group_by"]` gives the header.

    Returns
    -------
    ratings : DataFrame
        A row for each rating, by structure and year: `structure` (text), `year`, `rating` (text
        if the scale has words or letters), `built` (NaN if unknown) and `works` (a sorted tuple of
        all the structure's years of works). Also `group` if asked for.
    reading : Reading
        How the file was read.
    """
    sheet = sheet or (where or {}).get("sheet")
    table = read_table(
        file, COLUMNS, ["structure"], numeric=False, sheet=sheet, named=columns or {}
    )
    named = table.require("structure")
    table.log("structure", named)
    table.forget_original_rows()
    names = table.texts(named)
    if 3 * names.count("") > len(names):
        table.fill_down(named)
    table.select(where)
    totals = (name.lower().rstrip(" :") in KINDS["statistic"] for name in table.texts(named))
    table.leave_out(totals, _rows.SUMMARY)
    yearly = _rating_words.yearly_columns(table)
    rated = list(yearly) or [table.require("rating")]
    rating, why = _ratings(table, rated)
    counts = (why == _USED).any(axis=1)
    if yearly:
        when = np.tile(list(yearly.values()), (len(why), 1))
    else:
        when = _dates(table, "year", counts)[:, None]
    ids, labels = pd.factorize(_structures(table, named, when))
    why[(why == _USED) & (labels[ids] == "")[:, None]] = _NAMELESS
    why[(why == _USED) & np.isnan(when)] = _UNDATED
    if rating.dtype != object:
        _judge_zeros(table, rating, why)

    facts = {"built": np.full(len(ids), np.nan)}
    if table.find("built") is not None:
        facts["built"] = _dates(table, "built", counts) // 1
    works = _works(table, ids, None if yearly else when[:, 0] // 1, facts["built"])
    if group_by is None:
        group_by = _rating_words.kind_header(table)
    if group_by:
        facts["group"] = _groups(table, group_by)

    rows, at = np.nonzero(why == _USED)
    order = np.lexsort((when[rows, at], ids[rows]))
    rows, at = rows[order], at[order]
    why[rows, at] = _one_a_year(ids[rows], when[rows, at], rating[rows, at])
    if (why == _DIFFER).sum() > max(10, len(rows) / 5):
        said = tr(
            "Many structures have different ratings in one year. If the rows are those of several "
            "elements or districts, choose one with the parameter where, or give each its own name."
        )
        raise table.error(said, code="ratings_differ")
    kept = why[rows, at] == _USED
    rows, at = rows[kept], at[kept]
    _account(table, rated, why)
    ids = ids[rows]
    frame = pd.DataFrame(
        {"structure": labels[ids], "year": when[rows, at] // 1, "rating": rating[rows, at]}
    )
    for name, values in facts.items():
        # What is written on one of a structure's rows holds for the others.
        frame[name] = pd.Series(values[rows]).groupby(ids).ffill().groupby(ids).bfill()
    frame.insert(4, "works", works[ids])
    if group_by:
        frame["group"] = frame["group"].fillna("")
    frame.attrs["group_by"] = group_by
    return frame, _reading(table, where)


def _each(table: Table, column: int, read: Callable[[str], Any], kind: type) -> NDArray[Any]:
    """What `read` makes of each cell. A stock has many rows, but few different cells."""
    codes, texts = pd.factorize(np.array(table.texts(column), object))
    if any(map(_rows.is_formula, texts)):
        _numbers.refuse_formulas(table, column)
    return np.fromiter(map(read, texts), kind, len(texts))[codes]


def _ratings(table: Table, rated: list[int]) -> tuple[NDArray[Any], NDArray[np.int8]]:
    """The ratings by row and column, and for each whether it is used or why not."""

    def gap(text: str) -> int:
        if _rows.is_error(text):
            return _ERROR
        # "None" may be the best of a scale of damage.
        missing = cells.is_missing(text) and fold(text) != "none"
        return _EMPTY if not text else _MARKED if missing or NOT_RATED.match(fold(text)) else _USED

    def across(read: Callable[[str], Any], kind: type) -> NDArray[Any]:
        return np.column_stack([_each(table, column, read, kind) for column in rated])

    why, numbers = across(gap, np.int8), across(_rating_words.number, float)
    headers = [repr(table.headers[column]) for column in rated]
    table.use(*rated)
    table.log("rating", rated[0] if len(rated) == 1 else ", ".join(headers))
    spelt: dict[str, str] = {}
    texts = across(lambda text: spelt.setdefault(fold(text).replace(" ", ""), str(text)), object)
    words = (why == _USED) & np.isnan(numbers)
    scale = set(numbers[(why == _USED) & ~words])
    if scale:
        why[words & np.isin(texts, [spelt.get("none", "")])] = _MARKED
        words &= why == _USED
    # Classes such as 2E lie between a few numbers. Any other word among numbers is a slip.
    classes = max(scale, default=0) < 10 and all(
        re.fullmatch(r"\d ?\D{1,3}", t) for t in set(texts[words])
    )
    if words.any() and (classes or words.sum() > (why == _USED).sum() / 2):
        return texts, why
    problem = tr(
        "{cell} is not a rating like the others. Correct it, or write N if the structure "
        "was not rated.",
        cell=CELL,
    )
    for at, column in enumerate(rated):
        table.refuse(words[:, at], column, problem, code="not_a_rating")
    return numbers, why


def _judge_zeros(table: Table, rating: FloatArray, why: NDArray[np.int8]) -> None:
    """On an index, a 0 far from all other ratings stands for none. Either choice is reported."""
    zeros, others = (why == _USED) & (rating == 0), rating[(why == _USED) & (rating > 0)]
    if not zeros.any():
        return
    if others.max(initial=0) > 10 and 2 * (others <= others.max() / 10).sum() < zeros.sum():
        why[zeros] = _ZERO
        said = tr("Ratings of 0 were taken to mean not rated. Write a true 0 as 0.01.")
    else:
        said = tr("Ratings of 0 were used as ratings. If 0 means not rated, empty those cells.")
    table.remark("zero_ratings", said)


def _dates(table: Table, quantity: str, counts: NDArray[np.bool_]) -> FloatArray:
    """A column of years or dates. The fraction only puts the dates of one year in order."""
    column = table.require(quantity)
    table.log(quantity, column)
    read = _rating_words.date_reader(table.headers[column], set(table.texts(column)))
    dates = _each(table, column, read, float)
    problem = tr("{cell} is not a year or a date. Write it as 2019 or 2019-06-30.", cell=CELL)
    table.refuse(counts & (dates < 0), column, problem, code="not_a_date")
    return np.where(dates < 0, np.nan, dates)


def _works(
    table: Table, ids: NDArray[np.intp], year: FloatArray | None, built: FloatArray
) -> NDArray[np.object_]:
    """Each structure's years of works, from all its rows, rated or not."""
    # A second year of construction means that the structure was replaced.
    found = [np.where(built > pd.Series(built).groupby(ids).transform("min"), built, np.nan)]
    used = [column for column in table.candidates("works") if column not in table.units]
    used = [column for column in used if not re.search("[€$£]", table.headers[column])]
    for column in used:
        header = table.headers[column]
        read = _rating_words.date_reader(header, set(table.texts(column)))
        dates = _each(table, column, read, float) // 1
        for nth in range(max(len(YEAR.findall(text)) for text in set(table.texts(column)))):
            found.append(_each(table, column, _rating_words.nth_year(nth), float))
        # A word such as "yes" or "deck replaced" takes the year of its column or row.
        own = YEAR.search(header)
        flags = _each(table, column, _rating_words.is_flag, bool) & (bool(own) or year is not None)
        listed = _each(table, column, lambda text: bool(YEAR.search(text)), bool)
        problem = tr(
            "{cell} gives no year of works. Write the year, or name the columns of works with "
            "the parameter columns.",
            cell=CELL,
        )
        table.refuse((dates < 0) & ~flags & ~listed, column, problem, code="not_a_date")
        found.append(np.where(dates > 0, dates, np.nan))
        if flags.any():
            found.append(np.where(flags, float(own[0]) if own else np.asarray(year), np.nan))
    if used:
        table.use(*used)
        table.log(later("works"), ", ".join(repr(table.headers[column]) for column in used))
    works = np.empty(ids.max() + 1, object)
    works.fill(())
    events = np.concatenate([(ids * 10_000 + each)[each > 0] for each in found])
    for event in np.unique(events).astype(int).tolist():
        works[event // 10_000] += (float(event % 10_000),)
    return works


def _groups(table: Table, header: str) -> NDArray[Any]:
    column = table.column_named(header)
    if column is None:
        said = tr("group_by names {name}, but there is no such column.", name=repr(header))
        cure = suggest(header, table.headers)
        raise table.error(said + cure, code="no_such_column", parameter="group_by")
    table.log(later("group"), column)
    spelt: dict[str, str] = {}
    return _each(
        table, column, lambda text: spelt.setdefault(fold(text), str(text)) or None, object
    )


def _structures(table: Table, named: int, when: FloatArray) -> NDArray[np.object_]:
    """The names, each with its district if two districts use it over the same years."""
    names = pd.Series(table.texts(named), dtype=object)
    for column, header in enumerate(table.names):
        if not _rating_words.DISTRICT.fullmatch(header):
            continue
        places = pd.Series(table.texts(column), dtype=object)
        places = places.groupby(places.str.lower()).transform("first")
        places = places.mask(places == "").groupby(names).ffill().fillna("")
        years = pd.Series(when[:, 0])[(places != "") & (names != "")]
        spans = years.groupby([names, places]).agg(["min", "max"]).sort_values("min")
        # A structure that passed from one district to another is still one structure.
        shared = spans.index[spans["min"] <= spans["max"].groupby(level=0).shift()]
        if len(shared):
            names = names.mask(names.isin(shared.get_level_values(0)), names + " (" + places + ")")
            table.use(column)
            table.log(later("district"), column)
    return names.to_numpy(object)


def _reading(table: Table, where: Where | None) -> Reading:
    """The account of the file. Any column that was not used could be one of works."""
    unused, chosen = [], [table.column_named(name) for name in where or ()]
    for column, header in enumerate(table.headers):
        if column not in (*table.units, *chosen) and any(texts := Counter(table.texts(column))):
            count = sum(n for text, n in texts.items() if _rows.is_value(text) or YEAR.search(text))
            unused.append((header or tr("column {number}", number=column + 1), count))
    if unused:
        said = tr(
            "These columns were not used: {headers}. If one of them records works, name it with "
            "the parameter columns.",
            headers=", ".join(repr(header) for header, _ in unused),
        )
        table.remark("other_columns", said)
    why = Message("not_a_reading", tr("it was not taken for ratings, dates or works"))
    return replace(table.reading(), unused_columns=tuple((h, n, why) for h, n in unused if n))


def _one_a_year(ids: NDArray[np.intp], when: FloatArray, rating: NDArray[Any]) -> NDArray[Any]:
    """For ratings in order of structure and date, which are used, and why the others are not."""
    if not len(ids):
        return ids
    ends = np.append((np.diff(ids) != 0) | (np.diff(when // 1) != 0), True)
    year = np.cumsum(ends) - ends
    last = np.flatnonzero(ends)[year]
    latest = when == when[last]
    differ = np.bincount(year, latest & (rating != rating[last]))[year] > 0
    return np.select([~latest, differ, ~ends], [_EARLIER, _DIFFER, _REPEAT], _USED)


def _account(table: Table, rated: list[int], why: NDArray[np.int8]) -> None:
    """Log the rows that give no rating, and the ratings left out of the other rows."""
    worst = why.max(axis=1)
    alike = ((why == worst[:, None]) | (why == _EMPTY)).all(axis=1)
    for row, at in np.argwhere((why != _EMPTY) & (why != _USED) & ~alike[:, None]).tolist():
        table.leave_out_cell(row, rated[at], _REASONS[why[row, at]])
    reasons = np.array([*_REASONS, None], object)
    table.leave_out_each(reasons[np.where(alike | (worst == _USED), worst, _EMPTY)])


def simulated_ratings(
    stays_years: Sequence[float] = (10, 8, 20, 25),
    structures: int = 600,
    seed: int = 0,
    *,
    state_limits: Sequence[float] | None = None,
    years: tuple[int, int] = (2005, 2024),
    groups: Mapping[str, float] | None = None,
    repair_rate: float = 0.08,
) -> pd.DataFrame:
    """Simulate ratings from 100 down to 0, made without error every one to three years.

    Parameters
    ----------
    stays_years : sequence of float
        The mean stay in each state but the last. A structure falls at most one state a year.
    structures : int
        The size of the stock.
    seed : int
        The seed of the random numbers.
    state_limits : sequence of float, optional
        The lowest rating of each state but the last: by default 90, 80, 70 and so on.
    years : tuple of int
        The first and last years of inspection.
    groups : mapping, optional
        For each group's name, the factor on its stays.
    repair_rate : float
        The yearly chance that works return a structure to the first state, from two years after
        it is rated in the last.

    Returns
    -------
    DataFrame
        The same columns as `read_ratings` gives.
    """
    rng, last = np.random.default_rng(seed), len(stays_years)
    limits = 100 - min(10, 90 / last) * np.arange(1, last + 1)
    edges = np.array([100, *(limits if state_limits is None else state_limits), 0], float)
    edges[-1] = 0.7 * edges[-2]
    factors = np.array(list((groups or {"": 1.0}).values()))
    if len(edges) != last + 2 or min(stays_years) * factors.min() < 1:
        said = tr("Give one limit for each stay, and stays of at least one year.")
        raise InputError(said, code="out_of_range", parameter="stays_years")
    group = rng.integers(len(factors), size=structures)
    built = years[0] - rng.integers(-5, 55, structures).clip(years[0] - years[1])
    due = np.maximum(built, years[0]) + rng.integers(0, 2, structures)
    stays, state, since = np.append(stays_years, np.inf), np.zeros(structures, int), built.copy()
    works, seen = np.empty(structures, object), []
    works.fill(())
    found = np.full(structures, np.inf)  # when each was first rated in the last state
    for year in range(built.min(), years[1] + 1):
        chance = rng.random(structures)
        mended = (year >= found + 2) & (chance < repair_rate)
        found[mended] = np.inf
        falls = (year > built) & (chance < 1 / (stays[state] * factors[group]))
        state, since = np.where(mended, 0, state + falls), np.where(mended | falls, year, since)
        for each in np.flatnonzero(mended):
            works[each] += (float(year),)
        at = np.flatnonzero(due == year)
        found[(due == year) & (state == last) & np.isinf(found)] = year
        due[at] += rng.choice([1, 2, 3], len(at), p=[0.15, 0.7, 0.15])
        # Within its state, a rating drifts from near the top towards the bottom.
        worn = 0.95 - 0.9 * np.exp((since[at] - year) / 10)
        rating = edges[state[at]] + worn * np.diff(edges)[state[at]]
        seen.append(np.column_stack([at, np.full(len(at), year), rating.round(1)]))
    rows = np.concatenate(seen)
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    ids = rows[:, 0].astype(int)
    names = np.array([f"B{each + 1:04}" for each in range(structures)], object)
    frame = pd.DataFrame({"structure": names[ids], "year": rows[:, 1], "rating": rows[:, 2]})
    frame["built"], frame["works"] = built[ids].astype(float), works[ids]
    if groups:
        frame["group"] = np.array(list(groups), object)[group[ids]]
    return frame
