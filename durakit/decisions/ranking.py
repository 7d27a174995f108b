"""Ranking models by the confidence that inspection buys for its cost.

The method is that of Rakotovao, de Larrard, Duprat, Bastidas and Schoefs, "Hiérarchisation des
modèles d'ingénierie de carbonatation, basée sur l'analyse de sensibilité" (JFMS 2014). `advise`
and `stability` are ours. Scores are a table with a row per input and the columns `SCORES`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from durakit._translation import tr
from durakit.data.scores import SCORES
from durakit.probability.sensitivity import INDICATORS
from durakit.units import FloatArray, InputError, check, check_choice, check_count, check_fraction

WEIGHTS = (0.3, 0.1, 0.2, 0.4)

# A change of cost below this is rounding, and dividing by it would invent a gain.
_NO_CHANGE = 1e-9

_Weights = Sequence[float] | Mapping[str, float]


@dataclass(frozen=True)
class Advice:
    """The model to use, and the input to measure first (None if no measurement adds confidence).

    `by_gain` is False where the gain is a poor guide, and confidence decided instead.
    """

    model: str
    measure_first: str | None
    confidence_added: float
    by_gain: bool


def normalise(weights: _Weights) -> FloatArray:
    """Weights in the order of `INDICATORS`, adding up to 1. One left out of a mapping is 0."""
    if isinstance(weights, Mapping):
        named = {
            check_choice(tr("A name in weights"), k, INDICATORS): w for k, w in weights.items()
        }
        weights = [named.get(name, 0) for name in INDICATORS]
    values = check("weights", weights, 0)
    if values.shape != (len(INDICATORS),) or not values.any():
        raise InputError(
            tr(
                "weights is {weights}, but must be four numbers, not all 0, for: {names}.",
                weights=values.tolist(),
                names=", ".join(INDICATORS),
            ),
            code="wrong_length",
            parameter="weights",
        )
    return values / values.sum()


def importance(indicators: pd.DataFrame, weights: _Weights = WEIGHTS) -> pd.Series:
    """Importance factors: each input's share of each indicator, weighted. They add up to 1.

    An indicator that is 0 for every input has no shares; its weight goes to the others.

    Parameters
    ----------
    indicators : DataFrame
        The table that `sensitivity.indicators` gives.
    weights : sequence or dict, default WEIGHTS
        The weight of each of the four indicators, in order or by name.

    Returns
    -------
    Series
        The importance factor of each input [-].
    """
    return pd.Series(_factors(indicators, normalise(weights)), indicators.index)


def hypotheses(factors: pd.Series, scores: pd.DataFrame) -> pd.DataFrame:
    """A model's cost and confidence under H1 to H5.

    Under Hk, the inputs whose expert cost is below k are inspected: none under H1, all under H5.
    """
    values = _scores_of(factors.index, scores)
    inspected = values[:, 0] < np.arange(1, 6)[:, None]
    chosen = np.where(inspected[..., None], values[:, 2:], values[:, :2])
    names = [f"H{k}" for k in range(1, 6)]
    return pd.DataFrame(factors.to_numpy() @ chosen, names, ["cost", "confidence"])


def rank(factors: Mapping[str, pd.Series], scores: pd.DataFrame) -> pd.DataFrame:
    """The models by falling gain, ΔConfidence / |ΔCost| from H1 to H5.

    `cost` and `confidence` are under H5, `expert_cost` and `expert_confidence` under H1. Where
    the cost does not change the gain is NaN, and the model comes last, as in the source.

    Parameters
    ----------
    factors : dict
        The importance factors of each model, from `importance`.
    scores : DataFrame
        The scores of each input, from 1 to 4.

    Returns
    -------
    DataFrame
        A row for each model, best first.
    """
    if not factors:
        raise InputError(tr("There is no model to rank."), code="empty", parameter="models")
    totals = np.array([f.to_numpy() @ _scores_of(f.index, scores) for f in factors.values()])
    ranked = pd.DataFrame(
        totals, columns=["expert_cost", "expert_confidence", "cost", "confidence"]
    )
    ranked.insert(0, "model", list(factors))
    ranked["gain"] = _gain(totals)
    return ranked.sort_values(
        ["gain", "confidence"], ascending=False, key=lambda c: c.round(9), ignore_index=True
    )


def advise(factors: Mapping[str, pd.Series], scores: pd.DataFrame) -> Advice:
    """The model with the highest gain, and the input whose measurement adds most confidence.

    The gain divides by a saving as it does by an expense, so it rewards saving little. Where
    some models gain confidence at no extra cost, the most confident of those is advised instead.
    """
    ranked = rank(factors, scores)
    free = ranked[
        (ranked["cost"] <= ranked["expert_cost"] + _NO_CHANGE)
        & (ranked["confidence"] > ranked["expert_confidence"] + _NO_CHANGE)
    ]
    by_gain = bool(free.empty and ranked["gain"].max() > _NO_CHANGE)
    if by_gain:
        model = ranked["model"].iloc[0]
    else:
        rivals = ranked if free.empty else free
        best = rivals[["confidence", "expert_confidence"]].max(axis=1)
        model = rivals["model"][best.round(9).idxmax()]
    values = _scores_of(factors[model].index, scores)
    added = factors[model] * (values[:, 3] - values[:, 1])
    if added.max() <= _NO_CHANGE:
        return Advice(model, None, 0.0, by_gain)
    return Advice(model, str(added.idxmax()), float(added.max()), by_gain)


def stability(
    indicators: Mapping[str, pd.DataFrame],
    scores: pd.DataFrame,
    weights: _Weights = WEIGHTS,
    *,
    weight_spread: float = 0.5,
    score_doubt: float = 0.3,
    draws: int = 4000,
    seed: int = 0,
) -> pd.DataFrame:
    """The share of draws in which each model (row) takes each rank by gain (column).

    A draw multiplies each weight by a lognormal factor whose logarithm has the standard deviation
    `weight_spread`, and moves each score one point up or down with probability `score_doubt`,
    within 1 to 4. Models that share an input share its drawn scores.
    """
    rng, draws = np.random.default_rng(seed), check_count("draws", draws, 1, 10**5)
    spread = check("weight_spread", weight_spread, 0, 5)
    doubt = float(check_fraction("score_doubt", score_doubt))
    drawn_weights = normalise(weights) * rng.lognormal(0, spread, (draws, len(INDICATORS)))
    moves = rng.choice([-1, 0, 1], (draws, len(scores), 4), p=[doubt / 2, 1 - doubt, doubt / 2])
    totals = []
    for each in indicators.values():
        given = _scores_of(each.index, scores)
        drawn = np.clip(given + moves[:, scores.index.get_indexer(each.index)], 1, 4)
        totals.append(np.einsum("di,dis->ds", _factors(each, drawn_weights), drawn))
    gains = np.nan_to_num(_gain(np.array(totals)).round(9), nan=-np.inf)
    places = np.lexsort((-np.array(totals)[..., 3].round(9), -gains), axis=0).argsort(axis=0)
    shares = [np.bincount(row, minlength=len(places)) / draws for row in places]
    return pd.DataFrame(shares, list(indicators), range(1, len(places) + 1))


def _factors(indicators: pd.DataFrame, weights: FloatArray) -> FloatArray:
    sizes = np.abs(check(tr("An indicator"), indicators[list(INDICATORS)].to_numpy()))
    sums = sizes.sum(axis=0)
    factors = weights @ (sizes / np.where(sums > 0, sums, 1)).T
    total = factors.sum(axis=-1, keepdims=True)
    if not total.all():
        raise InputError(
            tr(
                "weights counts only indicators that are 0 for every input of a model. Give some "
                "weight to another."
            ),
            code="zero_weights",
            parameter="weights",
        )
    return factors / total


def _scores_of(inputs: pd.Index, scores: pd.DataFrame) -> FloatArray:
    if missing := [name for name in inputs if name not in scores.index]:
        raise InputError(
            tr("The scores have no row for {names}. Add one for each.", names=", ".join(missing)),
            code="missing_scores",
        )
    return check(tr("A score"), scores.loc[inputs, list(SCORES)].to_numpy(), 1, 4)


def _gain(totals: FloatArray) -> FloatArray:
    change = np.abs(totals[..., 2] - totals[..., 0])
    return (totals[..., 3] - totals[..., 1]) / np.where(change > _NO_CHANGE, change, np.nan)
