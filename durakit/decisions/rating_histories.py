"""Histories of ratings: their pairs, a hindcast on them, and checks of what a chain assumes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import xlogy
from scipy.stats import hypergeom

from durakit._messages import Message
from durakit._translation import tr
from durakit.decisions.rating_chain import best_stays, later_states
from durakit.units import FloatArray

_FEWEST_PAIRS = 10
_NEEDED = ["year", "start", "end", "gap"]  # the other columns would double the memory


@dataclass(frozen=True)
class Histories:
    """The usable ratings in order, with a `history` number that changes at works and big rises.

    `counts` says how often each rule applied. Ratings were left out as `before_built`,
    `near_works` or `repeated`. Of the `successive` ratings with no works between them, `rises`
    rose, `big_rises` of them enough to cut the history, and `small_rises` to a better state without
    cutting it. `fast_falls` fell by more than a state a year, and `impossible_falls` of them by
    two states more than that. `cut_at_works` counts the ratings that follow works.
    """

    ratings: pd.DataFrame
    states: int
    counts: dict[str, int]

    def pairs(self, from_year: float | None = None, to_year: float | None = None) -> pd.DataFrame:
        """Successive ratings within these calendar years: `start`, `end`, `gap` and `age`.

        The other columns are those of the second rating. A small rise counts as a stay, and no pair
        starts until the rating is back where it was, so that one fall is not counted twice. A fall
        of one state more than the years allow is ordinary on a fine scale, and is kept. A faster
        one is taken for a slip or an accident, and is left out.
        """
        rows = self.ratings[_within(self.ratings["year"], from_year, to_year)]
        end = rows.groupby("history")["state"].cummax()
        before = rows["year"].shift()
        pairs = rows.assign(
            start=end.shift(fill_value=0),
            end=end,
            gap=rows["year"] - before,
            age=before - rows["built"],
        )
        follows = (rows["history"].diff() == 0) & (rows["state"].shift() == pairs["start"])
        return pairs[follows & (end - pairs["start"] <= np.ceil(pairs["gap"]) + 1)]


@dataclass(frozen=True)
class Hindcast:
    """Later ratings against a chain fitted from `from_year` to `to_year`, as counts by state.

    Each structure goes from its last rating in those years to the last of the same history, by
    `last_year`. The errors are mean ranked probability scores: 0 is perfect. `unknown_states` had
    no stay in those years, and are forecast not to change. `lost` counts, by their last state, the
    structures that could not be followed.
    """

    from_year: int
    to_year: int
    last_year: int
    structures: int
    stays_years: FloatArray
    forecast: FloatArray
    observed: FloatArray
    no_change: FloatArray
    forecast_error: float
    no_change_error: float
    unknown_states: list[int]
    lost: FloatArray


def _within(years: pd.Series, first: float | None, last: float | None) -> pd.Series:
    return np.floor(years).between(first or -np.inf, last or np.inf)


def split_histories(ratings: pd.DataFrame, states: int, big_rise: float | None = None) -> Histories:
    """Leave out ratings before construction or within a year of works, and cut the histories.

    Parameters
    ----------
    ratings : DataFrame
        As from `read_ratings`, with a column `state` (0 is best). Only `structure`, `year` and
        `state` are needed. Of two ratings with the same date, the last is used.
    states : int
        Number of states on the scale.
    big_rise : float, optional
        A rise of more than this, in the ratings' own numbers, is taken for works that were not
        recorded: give the width of a state. Otherwise it takes a rise of two states.

    Returns
    -------
    Histories
        The ratings, and a count for each rule.
    """
    rows = ratings.assign(
        number=pd.factorize(ratings["structure"])[0], built=ratings.get("built", np.nan)
    ).sort_values(["number", "year"], ignore_index=True)
    # One axis for all structures, each with its own stretch, lets one search find all the works.
    clock = (rows["number"] * 1e5 + rows["year"]).to_numpy()
    dates = rows.get("works", pd.Series()).explode().dropna().astype(float)
    works = np.unique(rows["number"].to_numpy()[dates.index.astype(int)] * 1e5 + dates.to_numpy())
    done = np.searchsorted(works, np.floor(clock) - 1)
    early = (rows["year"] < rows["built"]).to_numpy()
    near = ~early & (np.searchsorted(works, np.floor(clock) + 2) > done)
    repeated = ~early & ~near & (np.diff(clock, append=np.inf) == 0)
    rows = rows.assign(done=done)[~(early | near | repeated)].reset_index(drop=True)
    same = rows["number"].diff() == 0
    follows = same & (rows.pop("done").diff() == 0)
    fall = rows["state"].diff()
    rise, big, excess = -fall, fall < -1, fall - np.ceil(rows["year"].diff())
    if "rating" in rows and pd.api.types.is_numeric_dtype(rows["rating"]) and len(rows):
        ends = rows.groupby("state")["rating"].first()  # some scales count upwards from the best
        rise = rows["rating"].diff() * np.sign(ends.iloc[0] - ends.iloc[-1])
        big = big if big_rise is None else rise > big_rise * (1 + 1e-9)
    rules = {
        "before_built": early,
        "near_works": near,
        "repeated": repeated,
        "cut_at_works": same & ~follows,
        "successive": follows,
        "rises": follows & (rise > 0),
        "big_rises": follows & big,
        "small_rises": follows & ~big & (fall < 0),
        "fast_falls": follows & (excess > 0),
        "impossible_falls": follows & (excess > 1),
    }
    counts = {rule: int(applies.sum()) for rule, applies in rules.items()}
    return Histories(rows.assign(history=(~follows | big).cumsum()), states, counts)


def hindcast(
    histories: Histories, from_year: int | None = None, to_year: int | None = None
) -> Hindcast | Message:
    """Fit on the earlier years, and forecast the later ratings of the same structures.

    Parameters
    ----------
    histories : Histories
        From `split_histories`.
    from_year, to_year : int, optional
        The years to fit. If `to_year` is not given, or too little follows it, the fit ends with
        the year that comes closest to leaving a third of the pairs for the test.

    Returns
    -------
    Hindcast or Message
        The comparison, or why the data allow none.
    """
    pairs, states = histories.pairs(from_year)[_NEEDED], histories.states
    ended = np.floor(pairs["year"]).value_counts().sort_index().cumsum()
    candidates = (ended - len(pairs) * 2 / 3).abs().sort_values(kind="stable").index
    rows = histories.ratings[_within(histories.ratings["year"], from_year, None)]
    rows = rows[["number", "history", "year", "state"]]
    final = rows.drop_duplicates("history", keep="last").set_index("history")
    for year in [to_year, *candidates[candidates < to_year]] if to_year else candidates:
        fitted = pairs[_within(pairs["year"], None, year)]
        start = rows[_within(rows["year"], None, year)].drop_duplicates("number", keep="last")
        end = final.loc[start["history"]]
        gaps = end["year"].to_numpy() - start["year"].to_numpy()
        followed = gaps > 0
        fell = (fitted["end"] > fitted["start"]).any()  # or the model is "nothing changes" itself
        if fell and min(len(fitted), followed.sum()) >= _FEWEST_PAIRS:
            break
    else:
        return Message(
            "no_hindcast",
            tr(
                "The ratings are too few for a hindcast. It needs {count} pairs of successive "
                "ratings up to some year, with a fall among them, and {count} structures that "
                "were rated again after it.",
                count=_FEWEST_PAIRS,
            ),
        )
    stays = best_stays(fitted, states)
    first, each = start["state"].to_numpy(int), np.eye(states)
    forecast = later_states(np.where(np.isnan(stays), np.inf, stays), first, gaps)[followed]
    seen, unchanged = each[end["state"].to_numpy(int)[followed]], each[first[followed]]

    def score(chances: FloatArray) -> float:
        return float(((chances - seen).cumsum(axis=1) ** 2).sum(axis=1).mean())

    return Hindcast(
        int(rows["year"].min()),
        int(year),
        int(end["year"].max()),
        len(seen),
        stays,
        forecast.sum(axis=0),
        seen.sum(axis=0),
        unchanged.sum(axis=0),
        score(forecast),
        score(unchanged),
        np.flatnonzero(np.isnan(stays)).tolist(),
        each[first[~followed]].sum(axis=0),
    )


def check_histories(histories: Histories, test: Hindcast | Message) -> dict[str, dict[str, float]]:
    """Signs that the ratings do not follow one chain, over all their years.

    Parameters
    ----------
    histories : Histories
        From `split_histories`.
    test : Hindcast or Message
        From `hindcast`, which knows the structures that dropped out.

    Returns
    -------
    dict
        The figures of each check that fired, under its code.

        - `practice_changed`: from `from_year` to `to_year`, ratings fell `ratio` times as fast as
          in the other years, for the same states and gaps. It is 2 or more, or a half or less.
        - `ratings_rise`: `count` successive ratings, a `share` of over 2 %, rose without works.
        - `dropped_out`: of the `count` structures lost after `year`, `share` were in `state` or
          worse, against `others_share` of those that were followed.
        - `fast_falls`: `count` falls, a `share` of them all, were faster than a state a year, and
          `left_out` of them are not fitted. With over 10 % fast, or 2 % left out, the stays
          come out too long: the scale is too fine for a yearly chain.
    """
    pairs, counts = histories.pairs()[_NEEDED], histories.counts
    rises = counts["rises"] / max(counts["successive"], 1)
    count, left_out = counts["fast_falls"], counts["impossible_falls"]
    falls = max(int((pairs["end"] > pairs["start"]).sum()) + left_out, count, 1)
    fast = {"count": count, "share": count / falls, "left_out": left_out}
    found = {
        "practice_changed": _changed_practice(pairs, histories.states) if len(pairs) else {},
        "ratings_rise": {"count": counts["rises"], "share": rises} if rises > 0.02 else {},
        "dropped_out": _dropped_out(test) if isinstance(test, Hindcast) else {},
        "fast_falls": fast if count > 0.1 * falls or left_out > 0.02 * falls else {},
    }
    return {code: figures for code, figures in found.items() if figures}


def _changed_practice(pairs: pd.DataFrame, states: int) -> dict[str, float]:
    """The run of years whose falls differ most from the others', by a Poisson likelihood ratio."""
    stays = best_stays(pairs, states)
    chances = later_states(np.where(np.isnan(stays), np.inf, stays), pairs["start"], pairs["gap"])
    falls = pd.DataFrame({"seen": pairs["end"], "expected": chances @ np.arange(states)})
    falls = falls.sub(pairs["start"], axis=0).groupby(np.floor(pairs["year"])).sum()
    sums = np.vstack([[0, 0], falls.cumsum()])
    first, after = np.triu_indices(len(sums), 1)
    inside = sums[after] - sums[first]
    seen, expected = np.array([inside, sums[-1] - inside]).transpose(2, 0, 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        rates = seen / expected
        gain = xlogy(seen, rates * sums[-1, 1] / sums[-1, 0]).sum(axis=0)
        ratio = rates[0] / rates[1]
    # Of a run and its complement, which tie, name the faster.
    gain = np.where(expected.min(axis=0) >= 5, gain + 1e-6 * (ratio > 1), 0)
    run = gain.argmax()
    if gain[run] < np.log(1000 * len(gain)) or 0.5 < ratio[run] < 2:
        return {}
    years = falls.index.astype(int).tolist()
    return {
        "from_year": years[first[run]],
        "to_year": years[after[run] - 1],
        "ratio": float(ratio[run]),
    }


def _dropped_out(test: Hindcast) -> dict[str, float]:
    """Fisher's test, at the state where the lost structures differ most from the others."""
    lost, kept = (counts[::-1].cumsum()[::-1] for counts in (test.lost, test.no_change))
    shares, others = lost / max(lost[0], 1), kept / kept[0]
    state = int((shares - others).argmax())
    p_value = hypergeom.sf(lost[state] - 1, lost[0] + kept[0], lost[state] + kept[state], lost[0])
    if p_value > 0.001 or shares[state] < others[state] + 0.05:
        return {}
    return {
        "count": int(lost[0]),
        "year": test.to_year,
        "state": state,
        "share": float(shares[state]),
        "others_share": float(others[state]),
    }
