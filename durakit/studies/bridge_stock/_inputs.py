"""Lesson 19's inputs, and the scale of condition states that they give to the ratings."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from durakit._declaration import ask
from durakit._messages import listed
from durakit._quantities import Quantity
from durakit._translation import tr
from durakit.blocks import plain
from durakit.decisions.stock import POLICIES
from durakit.studies import _inputs
from durakit.units import InputError, fold

_YEAR = Quantity("", 1800, 2200)
_MOST_STATES = 12


class StockInputs(
    _inputs.Table,
    _inputs.TitleBlock,
    main=[
        "ratings_file",
        "state_limits",
        "fit_from_year",
        "fit_to_year",
        "horizon_years",
        "annual_budget",
    ],
):
    """The inputs of `study_stock`, and of lesson 19."""

    ratings_file: str = ask(
        "",
        "Condition ratings",
        help="A row for each inspection, or a column for each year. Leave it empty to simulate",
        holds="ratings",
    )
    state_limits: list[float | str] = ask(
        [],
        "Worst rating of each state but the last, best first",
        help="Such as [90, 80, 70, 60], or [1, 2, 3, 4] if 1 is best. List words best first",
        most=_MOST_STATES,
    )
    fit_from_year: int | None = ask(None, "First year of the ratings to fit", _YEAR)
    fit_to_year: int | None = ask(None, "Last year of the ratings to fit", _YEAR)
    group_by: str = ask("", "Column to compare", help="If empty, a material or a type is sought")
    seed: int = _inputs.seed()

    horizon_years: int = ask(20, "Planning period", Quantity("years", 1, 100), section="The works")
    annual_budget: float | None = ask(
        None,
        "Most to spend each year",
        Quantity("", 0, 1e15),
        help="If not given, it is the budget that holds today's condition",
    )
    works_costs: list[float] = ask(
        [],
        "Cost of restoring one structure from each state but the best",
        Quantity("", 0, 1e15, above=True),
        help="If not given, the costs are indicative",
    )
    policy: str = ask("worst_first", "Policy of the forecast and the priorities", choices=POLICIES)
    currency: str = ask("", "Currency of the costs, such as EUR")


@dataclass(frozen=True)
class Scale:
    """The states' labels and each rating's state. `wear` rises as a rating gets worse.

    `width` is that of a state in the ratings' own numbers, where a state holds many ratings.
    """

    labels: list[str]
    state: pd.Series
    wear: pd.Series
    width: float | None = None


def refusal(code: str, text: str, parameter: str = "state_limits") -> InputError:
    return InputError(text, code=code, parameter=parameter)


def find_scale(ratings: pd.DataFrame, limits: list[float | str]) -> Scale:
    """Sort the ratings into states, by the limits or else by an evident scale."""
    rating = ratings["rating"]
    in_numbers = pd.api.types.is_numeric_dtype(rating)
    scale = _numbered(ratings, limits) if in_numbers else _worded(rating, limits)
    if scale.state.nunique() < 2:
        text = tr(
            "Every rating is in the state {state}, so no deterioration can be fitted. Give "
            "state_limits that divide the ratings, which run from {low} to {high}.",
            state=scale.labels[scale.state.iloc[0]],
            low=listed([rating.min()]),
            high=listed([rating.max()]),
        )
        raise refusal("one_state", text)
    return scale


def _worded(rating: pd.Series, limits: list[float | str]) -> Scale:
    labels = [listed([each]) for each in limits]
    keys = [fold(label).replace(" ", "") for label in labels]
    found = {word: fold(word).replace(" ", "") for word in rating.unique()}
    others = [word for word, key in found.items() if key not in keys]
    # The last state may go unnamed, as on a scale of numbers, unless a word was misspelt.
    if len(others) > (bool(keys) and set(keys) <= {*found.values()}) or len({*keys}) < len(keys):
        text = tr(
            "The ratings are {words}. List each of them once in state_limits, best first.",
            words=listed(sorted(found), 15, quoted=True),
        )
        raise refusal("scale_needed", text)
    order = keys + [found[word] for word in others]
    state = rating.map({word: order.index(key) for word, key in found.items()})
    return Scale(labels + others, state, state)


def _numbered(ratings: pd.DataFrame, typed: list[float | str]) -> Scale:
    rating, values = ratings["rating"], np.unique(ratings["rating"])
    whole = len(values) <= _MOST_STATES and not (values % 1).any()
    changes = np.sign(rating.diff()[ratings["structure"].duplicated()]).to_numpy()
    # Most changes are for the worse. The sign counts if it is two standard errors from zero.
    sign = np.sign(changes.sum()) * (changes.sum() ** 2 >= 4 * abs(changes).sum())
    limits = [each for each in typed if not isinstance(each, str)]
    steps = set(np.sign(np.diff(limits)))
    if len(limits) < len(typed) or len(steps) > 1 or 0 in steps:
        text = tr(
            "The ratings are numbers, so state_limits must be numbers in order, best first: such "
            "as [90, 80, 70, 60], or [1, 2, 3, 4] if 1 is best."
        )
        raise refusal("limits_not_ordered", text)
    if steps:
        sign = steps.pop()
        # The end of a scale, as in [1, 2, 3, 4, 5], has no state beyond it.
        ends = (0, 1) if sign < 0 else (5, 10, 100)
        if limits[-1] in ends and (sign * values <= sign * limits[-1]).all():
            limits.pop()
    elif not typed and sign < 0 and 50 < values[-1] <= 100 and not whole:
        limits = [90, 80, 70, 60] if rating.median() >= 60 else [80, 60, 40, 20]
    elif not typed and sign and whole:
        limits = values[:: int(sign)][:-1].tolist()
        if sign < 0 and 7 <= values[-1] <= 9:  # in the US inventory, 4 and under is poor
            limits = [each for each in limits if each >= 5] or limits
    if not (sign and limits):
        text = tr(
            "The ratings run from {low} to {high}, and their scale is not evident. Give at least "
            "two state_limits: the worst rating of each state but the last, best first.",
            low=plain(values[0]),
            high=plain(values[-1]),
        )
        raise refusal("scale_needed", text)
    state = pd.Series(np.searchsorted(sign * np.array(limits), sign * rating), rating.index)
    first, last = ("≥ ", "< ") if sign < 0 else ("≤ ", "> ")
    spans = ["–".join(map(plain, sorted(ends))) for ends in pairwise(limits)]
    labels = [first + plain(limits[0]), *spans, last + plain(limits[-1])]
    if whole:
        for each, held in rating.groupby(state).unique().items():
            labels[each] = "–".join(map(plain, sorted({min(held), max(held)})))
    width = np.median(abs(np.diff(limits))) if len(limits) > 1 else np.ptp(values) / 5
    return Scale(labels, state, sign * rating, None if whole else float(width))
