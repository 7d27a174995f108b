"""Which carbonation model to use, and what to measure first."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd

from durakit import units
from durakit.blocks import duration, percent, sig
from durakit.data.scores import read_scores
from durakit.data.table import Reading
from durakit.decisions import ranking, ranking_inputs
from durakit.models import hindcasts
from durakit.models.carbonation_models import MODELS, Model, depth_mm, describe, oxand
from durakit.probability import sensitivity
from durakit.probability.distributions import Law

__all__ = ["Ranking", "rank_models"]

LABELS = {
    "relative_humidity": "Relative humidity",
    "porosity": "Porosity",
    "water_cement": "Water-cement ratio",
    "cement_kg_m3": "Cement content (kg/m³)",
    "hydration_degree": "Degree of hydration",
    "strength_mpa": "Strength (MPa)",
    "curing_days": "Curing time (days)",
    "temperature_k": "Temperature (K)",
    "co2_percent": "CO₂ level (%)",
    "diffusivity_m2s": "CO₂ diffusivity (m²/s)",
    "duracrete_inverse_resistance": "Inverse resistance of DuraCrete (10⁻¹¹ m⁵/kg/s)",
    "fib_inverse_resistance": "Inverse resistance of fib (10⁻¹¹ m⁵/kg/s)",
}
DRAWS = 4000


@dataclass(frozen=True)
class Ranking:
    """`curves` has a row an age, `history` a row for each model, age and input."""

    structure: str
    age_years: float
    weights: units.FloatArray
    concrete: dict[str, Any]
    curves: pd.DataFrame
    out_of_range: list[str]  # the warnings about the models themselves
    laws: dict[str, Law]
    indicators: dict[str, pd.DataFrame]
    factors: dict[str, pd.Series]
    own_scores: pd.DataFrame | None
    reading: Reading | None
    scores: pd.DataFrame
    ranked: pd.DataFrame
    advice: ranking.Advice
    history: pd.DataFrame
    shares: dict[str, pd.DataFrame]
    remarks: dict[str, str]
    results: dict[str, Any]
    findings: list[str]
    warnings: list[str]


def label(name: str) -> str:
    """An input's name without its unit."""
    return LABELS.get(name, name).partition(" (")[0]


def in_words(name: str) -> str:
    """An input's name within a sentence about one model."""
    text = label(name).partition(" of DuraCrete")[0].partition(" of fib")[0]
    return text if text.startswith("CO₂") else text.lower()


def rank_models(
    models: Mapping[str, Model] = MODELS,
    own_inputs: Mapping[str, Any] | None = None,
    *,
    structure: str,
    scores_file: str,
    columns: Mapping[str, str | list[str]],
    weights: Sequence[float] | Mapping[str, float],
    measured: Mapping[str, float],
    covs: Mapping[str, float],
    age_years: float,
    weight_spread: float,
    score_doubt: float,
    samples: int,
    seed: int,
    title: str = "",
    **mix: Any,
) -> Ranking:
    """The study of lesson 11, from its parameters. `mix` goes to `carbonation_models.describe`.

    `own_inputs` holds the values of inputs that only a model of your own takes.
    """
    structure = units.check_choice("structure", structure, ranking_inputs.PUBLISHED_GAINS)
    shared = ranking.normalise(weights)
    units.check_years("age_years", age_years, above=True)
    cautions, curves = [], {}
    with warnings.catch_warnings(record=True, action="always", category=units.RangeWarning) as seen:
        concrete = describe(**mix)
        estimated = [name for name in concrete if name not in signature(describe).parameters]
        for name, value in measured.items():
            concrete[units.check_choice("A name in measured", name, estimated)] = value
        concrete |= own_inputs or {}
        years, depths = np.linspace(0, 1, 200) ** 2 * age_years, {}
        for name, model in models.items():
            try:
                depths[name] = float(depth_mm(model, age_years, concrete))
                curves[name] = depth_mm(model, years, concrete)
            except units.InputError as error:
                if model is not oxand:
                    raise
                cautions.append(f"{name} is left out: {error}")
        laws = ranking_inputs.input_laws(concrete, covs)
        indicators = {}
        for name in depths:
            problem = ranking_inputs.problem(models[name], age_years, concrete, laws)
            if not problem[1]:
                raise units.InputError(
                    f"No input of {name} is uncertain. Give one a spread in covs."
                )
            sobol = sensitivity.sobol(*problem, samples, seed)
            indicators[name] = sensitivity.indicators(*problem, samples, seed).join(sobol)
    cautions += dict.fromkeys(str(each.message) for each in seen)
    out_of_range = list(cautions)
    factors = {name: ranking.importance(each, shared.tolist()) for name, each in indicators.items()}
    used = {n: law for n, law in laws.items() if any(n in f.index for f in factors.values())}
    if idle := ", ".join(name for name in laws if name in covs and name not in used):
        cautions.append(
            f"No model takes {idle} as an input, so its spread in covs changes nothing."
        )

    own, reading = None, None
    if scores_file:
        own, reading = read_scores(scores_file, list(concrete), columns=columns)
    scores = ranking_inputs.scores(structure, own)
    if unscored := ", ".join(name for name in used if name not in scores.index):
        raise units.InputError(
            f"{unscored} is uncertain but has no scores. Add them in scores_file."
        )
    if own is not None and (idle := ", ".join(name for name in own.index if name not in used)):
        cautions.append(
            f"These inputs are scored in the file, but no model has them as uncertain: {idle}."
        )
    ranked, advice = ranking.rank(factors, scores), ranking.advise(factors, scores)

    ages, history, drift = age_years * np.array([0.1, 0.4, 1, 2]), {}, 0.0
    with warnings.catch_warnings(action="ignore", category=units.RangeWarning):  # already noted
        for name in depths:
            for age in ages:
                problem = ranking_inputs.problem(models[name], age, concrete, laws)
                history[name, age] = sensitivity.indicators(*problem, samples, seed)
            by_age = [ranking.importance(history[name, age], shared.tolist()) for age in ages]
            drift = max(drift, np.ptp(by_age, axis=0).max())
    doubts = {"weights": (weight_spread, 0.0), "scores": (0.0, score_doubt)}
    shares = {
        what: ranking.stability(
            indicators, scores, shared.tolist(),
            weight_spread=spread, score_doubt=doubt, draws=DRAWS, seed=seed,
        )
        for what, (spread, doubt) in (doubts | {"both": (weight_spread, score_doubt)}).items()
    }  # fmt: skip

    apart = [n for n in depths if factors[n].idxmax() != indicators[n]["total"].idxmax()]
    moved = f"as much as {sig(0.001, 1)}" if drift < 0.001 else f"more than {sig(drift, 2)}"
    first = "none of its inputs: that would add no confidence"
    if advice.measure_first:
        first = f"the {in_words(advice.measure_first)} first"
    remarks = {
        "leaders": f"The two measures name a different leading input for: {', '.join(apart)}."
        if apart
        else "The two measures name the same leading input in every model.",
        "age": f"From {duration(ages[0])} to {duration(ages[-1])}, no importance factor of any "
        f"model changes by {moved}.",
        "advice": f"Use the {advice.model} model, and measure {first}.",
    }
    basis = f"the scores of structure {structure}, some of them assumed"
    if scores_file:
        basis = f"the file's scores, completed by those of structure {structure}"
    shallow, deep = min(depths, key=lambda n: depths[n]), max(depths, key=lambda n: depths[n])
    findings = [
        f"At {duration(age_years)}, the models put the carbonation depth between "
        f"{sig(depths[shallow])} mm ({shallow}) and {sig(depths[deep])} mm ({deep}).",
        _winner(ranked, shares["both"][1], basis),
        *_reasons(ranked, advice),
    ]
    hopeful = depths[advice.model] < np.median(list(depths.values()))
    risk = ", one of the shallower results, so it may be on the unsafe side" if hopeful else ""
    (cautions if hopeful else findings).append(
        f"The {advice.model} model gives {sig(depths[advice.model])} mm{risk}. The ranking does "
        "not say which model is right: check it against depths measured on the structure."
    )
    findings.append(hindcasts.mix_record(advice.model, concrete["curing_days"]))
    results = {
        "ranking": ranked.to_dict("records"),
        "advice": vars(advice),
        "depths_mm": depths,
        "importance": {name: each.to_dict() for name, each in factors.items()},
        "first_place_share": shares["both"][1].to_dict(),
    }
    return Ranking(
        structure, age_years, shared, concrete, pd.DataFrame(curves, years), out_of_range, used,
        indicators, factors, own, reading, scores, ranked, advice, pd.concat(history), shares,
        remarks, results, findings, cautions,
    )  # fmt: skip


def _winner(ranked: pd.DataFrame, first_share: pd.Series, basis: str) -> str:
    model, gain = ranked.iloc[0][["model", "gain"]]
    if np.isnan(gain):
        return f"With {basis}, inspection changes no model's cost, so no gain is defined."
    tied = ", ".join(ranked["model"][1:][np.isclose(ranked["gain"][1:], gain)])
    return (
        f"With {basis}, {model} has the highest gain from inspection, {sig(gain)}"
        f"{', level with ' + tied if tied else ''}. It comes first in "
        f"{percent(first_share[model], 2)} of the draws when weights and scores are doubted"
        + (", so the ranking is not firm." if first_share[model] < 2 / 3 else ".")
    )


def _reasons(ranked: pd.DataFrame, advice: ranking.Advice) -> list[str]:
    its = ranked.set_index("model").loc[advice.model]
    if advice.by_gain:
        why = "inspection buys it the most confidence for the effort"
    elif its.confidence > its.expert_confidence and its.cost <= its.expert_cost + 1e-9:
        why = (
            "it ends with the most confidence among the models that inspection improves at no "
            "extra cost (for these, the gain is a poor guide)"
        )
    else:
        why = "inspection improves no model as a whole, and this one has the most trusted inputs"
    reasons = [
        f"Advice: use the {advice.model} model, since {why}. On scales of 1 to 4, full inspection "
        f"takes its confidence from {sig(its.expert_confidence)} to {sig(its.confidence)}, and "
        f"its cost from {sig(its.expert_cost)} to {sig(its.cost)}.",
        f"Measure the {in_words(advice.measure_first)} first: that alone adds "
        f"{sig(advice.confidence_added, 2)} to the confidence."
        if advice.measure_first
        else "Measuring its inputs would add no confidence.",
    ]
    better = ranked[(ranked["confidence"] > its.confidence + 0.01) & (ranked["cost"] <= its.cost)]
    if len(better):
        rival = better.loc[better["confidence"].idxmax()]
        reasons.append(
            "The gain rates the improvement, not the result. An owner who wants the most trusted "
            f"inputs for no more effort should prefer {rival.model}: fully inspected, it has a "
            f"confidence of {sig(rival.confidence)} for a cost of {sig(rival.cost)}."
        )
    return reasons
