"""Which carbonation model to use, and what to measure first."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd

from durakit import units
from durakit._declaration import ask, study
from durakit._messages import Message, concerning, listed, range_warnings
from durakit._quantities import CEMENT, TEMPERATURE, Quantity
from durakit._translation import later, tr
from durakit.blocks import duration, percent, sig
from durakit.data.scores import read_scores
from durakit.data.table import Reading
from durakit.decisions import ranking, ranking_inputs
from durakit.models import hindcasts
from durakit.models.carbonation_models import EXPOSURES, MODELS, Model, depth_mm, describe, oxand
from durakit.probability import sensitivity
from durakit.probability.distributions import Law
from durakit.studies import _inputs
from durakit.studies._left_out import left_out

__all__ = ["Ranking", "RankingInputs", "rank_models"]

# Each input's label, its unit, and its name within a sentence about one model.
_RESISTANCE = "10⁻¹¹ m⁵/kg/s", later("inverse resistance")
_NAMES = {
    "relative_humidity": (later("Relative humidity"), "", later("relative humidity")),
    "porosity": (later("Porosity"), "", later("porosity")),
    "water_cement": (later("Water-cement ratio"), "", later("water-cement ratio")),
    "cement_kg_m3": (later("Cement content"), "kg/m³", later("cement content")),
    "hydration_degree": (later("Degree of hydration"), "", later("degree of hydration")),
    "strength_mpa": (later("Strength"), "MPa", later("strength")),
    "curing_days": (later("Curing time"), later("days"), later("curing time")),
    "temperature_k": (later("Temperature"), "K", later("temperature")),
    "co2_percent": (later("CO₂ level"), "%", later("CO₂ level")),
    "diffusivity_m2s": (
        later("CO₂ diffusion coefficient"),
        "m²/s",
        later("CO₂ diffusion coefficient"),
    ),
    "duracrete_inverse_resistance": (later("Inverse resistance of DuraCrete"), *_RESISTANCE),
    "fib_inverse_resistance": (later("Inverse resistance of fib"), *_RESISTANCE),
}
LABELS = {name: f"{text} ({unit})" if unit else text for name, (text, unit, _) in _NAMES.items()}
DRAWS = 4000


def _weights(name: str, weights: Any) -> Any:
    with concerning(name, always=True):
        ranking.normalise(weights)
    return weights


class RankingInputs(
    _inputs.Columns,
    _inputs.Title,
    main=[
        "structure",
        "scores_file",
        "weights",
        "water_cement",
        "strength_mpa",
        "relative_humidity",
        "exposure",
        "age_years",
    ],
):
    """The inputs of `rank_models`, and of lesson 11."""

    structure: str = ask(
        "A",
        "Structure",
        choices=ranking_inputs.PUBLISHED_GAINS,
        help="The construction records exist for A, and are lost for B",
    )
    scores_file: str = ask(
        "",
        "Table of cost and confidence scores",
        help="Its rows replace the structure's own scores",
        holds="scores",
    )
    weights: list[float] | dict[str, float] = ask(
        list(ranking.WEIGHTS),
        "Weights of the four indicators",
        Quantity("", 0),
        read=_weights,
        most=len(ranking.WEIGHTS),
    )
    age_years: float = ask(50.0, "Age at which the models are compared", _inputs.POSITIVE_YEARS)

    water_cement: float = ask(
        0.55,
        "Water-cement ratio",
        Quantity("", 0.1, 1.5, hint=later("Give a ratio, such as 0.55.")),
        section="The concrete and its exposure",
    )
    cement_kg_m3: float = ask(350.0, "Content of CEM I cement", CEMENT)
    porosity: float = ask(0.14, "Porosity of the concrete", replace(_inputs.FRACTION, above=True))
    strength_mpa: float = ask(
        38.0, "Mean compressive strength", Quantity("MPa", 1, 400, hint=later("Is it in psi?"))
    )
    curing_days: float = ask(7.0, "Curing time", Quantity("days", 0, 1000, above=True))
    relative_humidity: float = ask(0.65, "Relative humidity", _inputs.FRACTION)
    co2_percent: float = ask(
        0.04,
        "CO₂ in the air",
        Quantity("%", 0, 100, True, later("Is it in ppm? 400 ppm is 0.04 %.")),
    )
    temperature_c: float = ask(20.0, "Temperature", TEMPERATURE)
    exposure: str = ask("sheltered", "Exposure", choices=EXPOSURES)
    measured: dict[str, float] = ask(
        {}, "Measured values", help="They replace estimated inputs, such as diffusivity_m2s"
    )

    covs: dict[str, float] = ask(
        {},
        "Coefficients of variation",
        Quantity("fraction", 0, 2, hint=later("Give a fraction: 20 % is 0.2.")),
        help="They replace the assumed ones",
        section="The uncertainty",
    )
    weight_spread: float = ask(
        0.5, "Standard deviation of the logarithm of each weight", Quantity("", 0, 5)
    )
    score_doubt: float = ask(
        0.3, "Probability that a score is wrong by one point", _inputs.FRACTION
    )
    samples: int = ask(
        8192, "Number of samples for each sensitivity analysis", Quantity("", 256, 2**20)
    )
    seed: int = _inputs.seed(1)


@dataclass(frozen=True)
class Ranking:
    """`curves` has a row an age, `history` a row for each model, age and input."""

    structure: str
    age_years: float
    weights: units.FloatArray
    concrete: dict[str, Any]
    curves: pd.DataFrame
    out_of_range: list[Message]  # the warnings about the models themselves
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
    remarks: dict[str, Message]
    results: dict[str, Any]
    findings: list[Message]
    warnings: list[Message]


def label(name: str) -> str:
    """An input's name without its unit."""
    return tr(_NAMES[name][0]) if name in _NAMES else name


def label_with_unit(name: str) -> str:
    """An entry of `LABELS`, as it is shown."""
    unit = _NAMES[name][1] if name in _NAMES else ""
    return f"{label(name)} ({tr(unit)})" if unit else label(name)


def in_words(name: str) -> str:
    """An input's name within a sentence about one model."""
    return tr(_NAMES[name][2]) if name in _NAMES else name.lower()


@study(RankingInputs)
def rank_models(
    inputs: RankingInputs,
    models: Mapping[str, Model] = MODELS,
    own_inputs: Mapping[str, Any] | None = None,
) -> Ranking:
    """Rank carbonation models by the confidence that inspection adds, relative to its cost.

    Parameters
    ----------
    models : mapping, default the six of `carbonation_models.MODELS`
        Each model by its name: a function of the age and of named inputs, which returns mm.
    own_inputs : mapping, optional
        The values of inputs that only a model of your own takes.

    Returns
    -------
    Ranking
        The method is that of Rakotovao et al. (2014).
    """
    structure, age_years = inputs.structure, inputs.age_years
    samples, seed, shared = inputs.samples, inputs.seed, ranking.normalise(inputs.weights)
    out_of_range, curves = [], {}
    with range_warnings() as seen:
        concrete = _concrete(inputs)
        replaced = [name for name in own_inputs or {} if name in concrete]
        concrete |= own_inputs or {}
        years, depths = np.linspace(0, 1, 200) ** 2 * age_years, {}
        for name, model in models.items():
            try:
                depths[name] = float(depth_mm(model, age_years, concrete))
                curves[name] = depth_mm(model, years, concrete)
            except units.InputError as error:
                if error.parameter in inputs.measured:
                    error.parameter = "measured"
                if model is not oxand:
                    raise
                text = tr("The {model} model is left out. {reason}", model=name, reason=error)
                out_of_range.append(Message("model_left_out", text))
        with concerning("covs", always=True):
            laws = ranking_inputs.input_laws(concrete, inputs.covs)
        indicators = {}
        for name in depths:
            problem = ranking_inputs.problem(models[name], age_years, concrete, laws)
            if not problem[1]:
                message = tr(
                    "No input of the {model} model is uncertain. Give at least one of them a "
                    "coefficient of variation in covs.",
                    model=name,
                )
                raise units.InputError(message, code="missing", parameter="covs")
            sobol = sensitivity.sobol(*problem, samples, seed)
            indicators[name] = sensitivity.indicators(*problem, samples, seed).join(sobol)
    out_of_range += seen
    factors = {name: ranking.importance(each, shared.tolist()) for name, each in indicators.items()}
    used = {n: law for n, law in laws.items() if any(n in f.index for f in factors.values())}

    own, reading = None, None
    if inputs.scores_file:
        with concerning("scores_file"):
            own, reading = read_scores(inputs.scores_file, list(concrete), columns=inputs.columns)
    scores = ranking_inputs.scores(structure, own)
    if unscored := ", ".join(name for name in used if name not in scores.index):
        message = tr(
            "These uncertain inputs have no scores: {names}. Add them in scores_file.",
            names=unscored,
        )
        raise units.InputError(message, code="missing", parameter="scores_file")
    from_file = [] if own is None else list(own.index)
    cautions = [*out_of_range, *_unused(inputs, laws, used, from_file, replaced)]
    ranked, advice = ranking.rank(factors, scores), ranking.advise(factors, scores)

    ages, history, drift = age_years * np.array([0.1, 0.4, 1, 2]), {}, 0.0
    with range_warnings():  # already noted
        for name in depths:
            for age in ages:
                problem = ranking_inputs.problem(models[name], age, concrete, laws)
                history[name, age] = sensitivity.indicators(*problem, samples, seed)
            by_age = [ranking.importance(history[name, age], shared.tolist()) for age in ages]
            drift = max(drift, np.ptp(by_age, axis=0).max())
    weight_spread, score_doubt = inputs.weight_spread, inputs.score_doubt
    doubts = {"weights": (weight_spread, 0.0), "scores": (0.0, score_doubt)}
    shares = {
        what: ranking.stability(
            indicators, scores, shared.tolist(),
            weight_spread=spread, score_doubt=doubt, draws=DRAWS, seed=seed,
        )
        for what, (spread, doubt) in (doubts | {"both": (weight_spread, score_doubt)}).items()
    }  # fmt: skip

    apart = [n for n in depths if factors[n].idxmax() != indicators[n]["total"].idxmax()]
    remarks = _remarks(apart, ages, drift, advice)
    shallow, deep = min(depths, key=lambda n: depths[n]), max(depths, key=lambda n: depths[n])
    text = tr(
        "At {age}, the predicted carbonation depth ranges from {low} mm ({shallow}) to {high} mm "
        "({deep}).",
        age=duration(age_years),
        low=sig(depths[shallow]),
        shallow=shallow,
        high=sig(depths[deep]),
        deep=deep,
    )
    if len(depths) == 1:
        text = tr("Only the {model} model was studied, so nothing is compared.", model=deep)
    basis = _basis(structure, own is not None, set(used) <= set(from_file))
    findings = [
        Message("depths", text),
        _winner(ranked, shares["both"][1], basis),
        *_reasons(ranked, advice),
    ]
    hopeful = depths[advice.model] < np.median(list(depths.values()))
    depth = sig(depths[advice.model])
    text = tr("The {model} model predicts a depth of {depth} mm.", model=advice.model, depth=depth)
    if hopeful:
        text += " " + tr("This is one of the smaller predictions, so it may be on the unsafe side.")
    text += " " + tr(
        "The ranking does not say which model is right. Check the model against depths measured "
        "on the structure."
    )
    if hopeful:
        cautions.append(Message("shallow_model_advised", text))
    else:
        findings.append(Message("advised_depth", text))
    cautions += left_out([reading])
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
        {code: Message(code, text) for code, text in remarks.items()}, results, findings, cautions,
    )  # fmt: skip


def _concrete(inputs: RankingInputs) -> dict[str, Any]:
    """The inputs of the models, with what was measured in place of its estimate."""
    mix = {name: getattr(inputs, name) for name in signature(describe).parameters}
    with concerning("porosity"):  # the only one that can contradict the others
        concrete = describe(**mix)
    estimated = [name for name in concrete if name not in mix]
    with concerning("measured", always=True):
        return concrete | {
            units.check_choice(tr("A name in measured"), name, estimated): value
            for name, value in inputs.measured.items()
        }


def _unused(
    inputs: RankingInputs,
    laws: Mapping[str, Law],
    used: Mapping[str, Law],
    scored: list[str],
    replaced: list[str],
) -> Iterator[Message]:
    """What was typed or read, but changes nothing."""
    if idle := ", ".join(name for name in laws if name in inputs.covs and name not in used):
        text = tr(
            "No model uses these inputs, so their entries in covs have no effect: {names}.",
            names=idle,
        )
        yield Message("unused_cov", text)
    if idle := ", ".join(name for name in scored if name not in used):
        text = tr(
            "These inputs have scores in the file, but are not uncertain in any model: {names}.",
            names=idle,
        )
        yield Message("unused_scores", text)
    if inputs.columns and not inputs.scores_file:
        yield Message("unused_input", tr("columns is not used, because there is no scores_file."))
    if replaced:
        text = tr(
            "own_inputs replaces the value of {names} in every model.", names=listed(replaced)
        )
        yield Message("own_inputs_replace", text)


def _remarks(
    apart: list[str], ages: units.FloatArray, drift: float, advice: ranking.Advice
) -> dict[str, str]:
    """The sentences under the figures, by code."""
    leaders = tr(
        "In every model, the importance factor and the total Sobol' index agree on the most "
        "important input."
    )
    if apart:
        leaders = tr(
            "The importance factor and the total Sobol' index disagree on the most important "
            "input for {models}.",
            models=listed(apart),
        )
    age = tr(
        "From {first} to {last}, no importance factor of any model changes by more than {change}.",
        first=duration(ages[0]),
        last=duration(ages[-1]),
        change=sig(0.001, 1) if drift < 0.001 else sig(drift, 2),
    )
    use = tr(
        "Use the {model} model. Measuring its inputs would add no confidence.", model=advice.model
    )
    if advice.measure_first:
        use = tr(
            "Use the {model} model, and measure the {input} first.",
            model=advice.model,
            input=in_words(advice.measure_first),
        )
    return {"leaders": leaders, "age": age, "advice": use}


def _basis(structure: str, from_file: bool, complete: bool) -> str:
    """Whose scores were used."""
    if not from_file:
        return tr(
            "The scores are those of structure {name}, and some of them are assumed.",
            name=structure,
        )
    if complete:
        return tr(
            "The file's scores are used in place of those of structure {name}.", name=structure
        )
    return tr("The file's scores are used, completed by those of structure {name}.", name=structure)


def _winner(ranked: pd.DataFrame, first_share: pd.Series, basis: str) -> Message:
    model, gain = ranked.iloc[0][["model", "gain"]]
    if np.isnan(gain):
        text = tr("Inspection does not change the cost of any model, so no gain is defined.")
        return Message("no_gain", f"{text} {basis}")
    text = tr(
        "The {model} model has the highest gain from inspection, {gain}.",
        model=model,
        gain=sig(gain),
    )
    if tied := list(ranked["model"][1:][np.isclose(ranked["gain"][1:], gain)]):
        text += " " + tr("It is tied with {models}.", models=listed(tied))
    text += " " + tr(
        "When the weights and scores are varied at random, it comes first in {share} of the cases.",
        share=percent(first_share[model], 2),
    )
    if first_share[model] < 2 / 3:
        text += " " + tr("The ranking is therefore not robust.")
    return Message("highest_gain", f"{text} {basis}")


def _reasons(ranked: pd.DataFrame, advice: ranking.Advice) -> list[Message]:
    its = ranked.set_index("model").loc[advice.model]
    if advice.by_gain:
        text = tr(
            "We recommend the {model} model, because inspection adds the most confidence to it "
            "for the cost.",
            model=advice.model,
        )
    elif its.confidence > its.expert_confidence and its.cost <= its.expert_cost + 1e-9:
        text = tr(
            "We recommend the {model} model. Among the models that inspection improves at no "
            "extra cost, it reaches the highest confidence. For such models, the gain is a poor "
            "guide.",
            model=advice.model,
        )
    else:
        text = tr(
            "We recommend the {model} model. Inspection improves no model overall, and this one "
            "has the highest confidence in its inputs.",
            model=advice.model,
        )
    text += " " + tr(
        "On a scale of 1 to 4, its confidence is {before} with expert estimates and {after} with "
        "a full inspection. Its cost is {cost_before} and {cost_after} respectively.",
        before=sig(its.expert_confidence),
        after=sig(its.confidence),
        cost_before=sig(its.expert_cost),
        cost_after=sig(its.cost),
    )
    reasons = [Message("advice", text)]
    if advice.measure_first:
        text = tr(
            "Measure the {input} first. That alone adds {added} to the confidence.",
            input=in_words(advice.measure_first),
            added=sig(advice.confidence_added, 2),
        )
        reasons.append(Message("measure_first", text))
    else:
        text = tr("Measuring its inputs would add no confidence.")
        reasons.append(Message("measure_nothing", text))
    better = ranked[(ranked["confidence"] > its.confidence + 0.01) & (ranked["cost"] <= its.cost)]
    if len(better):
        rival = better.loc[better["confidence"].idxmax()]
        text = tr(
            "The gain measures the improvement, and not the final result. An owner who wants the "
            "highest confidence at no higher cost should prefer the {model} model. After a full "
            "inspection, it has a confidence of {confidence} and a cost of {cost}.",
            model=rival.model,
            confidence=sig(rival.confidence),
            cost=sig(rival.cost),
        )
        reasons.append(Message("more_trusted_rival", text))
    return reasons
