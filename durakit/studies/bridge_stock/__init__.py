"""A stock of structures: the chain fitted to its ratings, a hindcast, and a plan of works."""

from dataclasses import replace

import numpy as np
import pandas as pd

from durakit._declaration import study
from durakit._messages import Message, concerning, listed
from durakit._translation import tr
from durakit.blocks import fixed
from durakit.data.ratings import read_ratings, simulated_ratings
from durakit.data.reading import Reading
from durakit.decisions.markov import transition_matrix
from durakit.decisions.rating_chain import compare_groups, fit_chain
from durakit.decisions.rating_histories import Histories, check_histories, hindcast, split_histories
from durakit.decisions.stock import POLICIES, forecast_stock, holding_budget
from durakit.studies._left_out import left_out
from durakit.studies._precedence import not_used
from durakit.studies.bridge_stock import _wording
from durakit.studies.bridge_stock._inputs import Scale, StockInputs, find_scale, refusal
from durakit.studies.bridge_stock._result import StockStudy
from durakit.units import FloatArray

__all__ = ["StockInputs", "StockStudy", "study_stock"]


@study(StockInputs)
def study_stock(s: StockInputs) -> StockStudy:
    """Fit a Markov chain to a stock's condition ratings, test it, and plan the works.

    Returns
    -------
    StockStudy
        The fit, the hindcast, the forecasts and the priorities, with findings and warnings.
    """
    ratings, reading, column = _ratings(s)
    scale = find_scale(ratings, s.state_limits)
    ratings, size = ratings.assign(state=scale.state, wear=scale.wear), len(scale.labels)
    histories = split_histories(ratings, size, scale.width)
    pairs = _pairs(s, histories, scale)
    fit, test = fit_chain(pairs, size), hindcast(histories, s.fit_from_year, s.fit_to_year)
    groups = {"age": compare_groups(pairs, size, "age")}
    if column:
        groups[column] = compare_groups(pairs, size, "group")

    # Works cannot be credited with a state of which the ratings say nothing.
    restored = int(np.isnan(fit.stays_years).argmin())
    matrix = transition_matrix(np.where(np.isnan(fit.stays_years), np.inf, fit.stays_years))
    year, lapse = int(ratings["year"].max()), max(6, int(3 * pairs["gap"].median()))
    today = _today(ratings, year, lapse, restored)
    counts, costs = np.bincount(today["state"], minlength=size).astype(float), _costs(s, size)
    stock = matrix, counts, costs, restored
    holding = {name: holding_budget(*stock, s.horizon_years, name) for name in POLICIES}
    idle = forecast_stock(*stock, 0, s.horizon_years, "worst_first")
    budget = holding[s.policy] if s.annual_budget is None else s.annual_budget
    if np.isinf(budget):  # a stock too new to hold: pay for what wears out
        budget = float(idle.counts[-1] @ costs / s.horizon_years)
    plans = {name: forecast_stock(*stock, budget, s.horizon_years, name) for name in POLICIES}
    first = _priorities(s, today, plans[s.policy].priority, costs, budget, scale.labels)

    fitted = histories, fit, None if isinstance(test, Message) else test, groups
    planned = budget, holding, {"no_works": idle, **plans}, first
    found = StockStudy(s, reading, ratings, scale.labels, *fitted, year, today, *stock, *planned)
    warnings = [test] if isinstance(test, Message) else []
    warnings += _wording.of_ratings(found, check_histories(histories, test), pairs["year"])
    warnings += _wording.of_plan(found, lapse) + left_out([reading])
    if not reading:
        reason = tr("No file is read, since ratings_file is empty.")
        warnings += not_used("no_file", reason, s, ["where", "columns", "group_by"])
    return replace(
        found,
        headline=_wording.headline(found),
        findings=_wording.findings(found),
        warnings=warnings,
        assumptions=_wording.assumptions(found),
    )


def _ratings(s: StockInputs) -> tuple[pd.DataFrame, Reading | None, str]:
    """The ratings, how they were read, and the header of the column to compare."""
    if not s.ratings_file:
        kinds = {"reinforced": 0.8, "prestressed": 1.3}  # not translated: they are data
        return simulated_ratings(seed=s.seed, groups=kinds), None, "material"
    with concerning("ratings_file"):
        ratings, reading = read_ratings(
            s.ratings_file, where=s.where, columns=s.columns, group_by=s.group_by or None
        )
    return ratings, reading, ratings.attrs["group_by"]


def _pairs(s: StockInputs, histories: Histories, scale: Scale) -> pd.DataFrame:
    """The pairs to fit, unless the scale is upside down or the years show no deterioration."""
    rows, rises = histories.ratings, histories.counts["rises"]
    falls = int((rows["wear"].diff()[rows["history"].duplicated()] > 0).sum())
    # Noisy ratings may rise a little more often than they fall by chance. That only warns.
    if rises - falls > min(falls, 2 * (rises + falls) ** 0.5):
        text = tr(
            "With the states {states}, best first, ratings improve without works more often than "
            "they worsen ({rises} against {falls}). Check the order of state_limits, and that the "
            "years of works are in the file.",
            states=listed(scale.labels),
            rises=fixed(rises),
            falls=fixed(falls),
        )
        raise refusal("scale_reversed", text)
    pairs = histories.pairs(s.fit_from_year, s.fit_to_year)
    if not (pairs["end"] > pairs["start"]).any():
        text = tr(
            "No structure falls to a worse state between two ratings in the years to fit. The "
            "ratings run from {first} to {last}. Check fit_from_year, fit_to_year and "
            "state_limits, or add the ratings of other years.",
            first=rows["year"].min().astype(int) if len(rows) else "?",
            last=rows["year"].max().astype(int) if len(rows) else "?",
        )
        years = (name for name in ("fit_from_year", "fit_to_year") if s.given(name))
        raise refusal("no_falls", text, next(years, "ratings_file"))
    return pairs


def _today(ratings: pd.DataFrame, year: int, lapse: int, restored: int) -> pd.DataFrame:
    """Each structure's last rating, and its state after any later works."""
    rose = ratings["structure"].duplicated() & (ratings["state"].diff() < 0)
    last = ratings.assign(rose=rose).drop_duplicates("structure", keep="last")
    dates = zip(last["works"], last["built"], strict=True)
    done = [max((y for y in (*works, built) if y <= year), default=0) for works, built in dates]
    # A rating in the year of the works came after them only if it rose.
    since = (last["year"] < done) | ((last["year"] == done) & ~last.pop("rose"))
    last = last.assign(state=last["state"].mask(since, last["state"].clip(upper=restored)))
    return last.assign(works_since=since)[np.maximum(last["year"], done) >= year - lapse]


def _costs(s: StockInputs, size: int) -> FloatArray:
    if not s.works_costs:
        return np.round(1e6 * np.linspace(0, 1, size) ** 2, -3)
    if len(s.works_costs) != size - 1:
        text = tr(
            "works_costs has {count} values, but needs {needed}: one for each state but the best.",
            count=len(s.works_costs),
            needed=size - 1,
        )
        raise refusal("wrong_shape", text, "works_costs")
    return np.array([0, *s.works_costs], float)


def _priorities(
    s: StockInputs,
    today: pd.DataFrame,
    order: tuple[int, ...],
    costs: FloatArray,
    budget: float,
    labels: list[str],
) -> pd.DataFrame:
    """Whole structures, state by state in the policy's order, while the year's money lasts."""
    # Of equal ratings, the older has had longer to worsen; then comes the older structure.
    queue = today.sort_values(
        ["wear", "year", "built", "structure"], ascending=[False, *[True] * 3]
    )
    rows: list[tuple[object, ...]] = []
    for state in order:
        taken = queue[queue["state"] == state][: int(max(budget, 0) / costs[state] + 1e-9)]
        budget -= len(taken) * costs[state]
        reason = _wording.reason(s.policy, labels[state], state == order[0])
        for name, rating, year in taken[["structure", "rating", "year"]].to_numpy():
            rows.append(
                (len(rows) + 1, name, rating, int(year), labels[state], costs[state], reason)
            )
    return pd.DataFrame(
        rows, columns=["rank", "structure", "rating", "rated_year", "state", "cost", "reason"]
    )
