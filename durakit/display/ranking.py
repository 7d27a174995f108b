"""The figures and tables of lesson 11."""

from typing import Any

import numpy as np
import pandas as pd

from durakit.blocks import duration, plain, sig
from durakit.data.scores import SCORES, read_scores
from durakit.decisions import ranking, ranking_inputs
from durakit.display.drawing import chart, finish, limit
from durakit.display.figures import figure, literal
from durakit.display.inputs import show_reading, upload
from durakit.display.outputs import note, say, table
from durakit.models import hindcasts
from durakit.probability.sensitivity import INDICATORS
from durakit.studies.ranking import DRAWS, LABELS, Ranking, in_words, label

__all__ = [
    "draw_gains",
    "offer_upload",
    "show_advice",
    "show_ages",
    "show_chloride_checks",
    "show_depths",
    "show_mix_hindcasts",
    "show_ranking",
    "show_scores",
    "show_sensitivities",
    "show_stability",
    "show_survey_hindcasts",
]

_NAMES = {
    "elasticity": "Elasticity",
    "pearson": "Pearson",
    "mean_shift": "Mean shift (mm)",
    "sd": "Sd (mm)",
    "first": "Sobol' first",
    "total": "Sobol' total",
}
_SCORES = ["Expert cost", "Expert confidence", "Inspection cost", "Inspection confidence", "Origin"]
_DOUBTS = {"weights": "weights vary", "scores": "scores vary", "both": "both vary"}


def show_depths(study: Ranking) -> None:
    """Each model's depth against age."""
    for caution in study.out_of_range:
        note(caution)
    caption = "Carbonation depth by each model, for the same concrete and exposure."
    with figure(caption) as ax:
        for name, depth in study.curves.iloc[-1].sort_values(ascending=False).items():
            color = f"C{list(study.curves).index(name)}"
            ax.plot(study.curves[name], color=color, label=literal(f"{name}: {sig(depth)} mm"))
        ax.set(xlim=(0, study.age_years), ylim=(0, None))
        finish(ax, "Age (years)", "Carbonation depth (mm)", "outside")


def show_sensitivities(study: Ranking) -> None:
    """The laws of the inputs, their indicators and their importance factors."""
    rows = [
        {"Input": LABELS.get(n, n), "Law": law.family, "Mean": law.mean, "CoV": law.sd / law.mean}
        for n, law in study.laws.items()
    ]
    table("Laws of the uncertain inputs", rows)
    say(
        "The weights are {} for elasticity, {} for Pearson's coefficient, {} for the mean shift "
        "and {} for the standard deviation.".format(*(sig(w, trim=True) for w in study.weights))
    )
    found = pd.concat(study.indicators)
    keys = {"Model": [m for m, _ in found.index], "Input": [label(n) for _, n in found.index]}
    exact = {header: found[key] for key, header in _NAMES.items()}
    table(
        f"Sensitivity of the depth at {duration(study.age_years)} (0: under {plain(0.001)})",
        keys | {header: each.where(each.abs() >= 0.001, 0) for header, each in exact.items()},
    )
    errors = {f"Standard error of {_NAMES[k]}": found[f"{k}_error"] for k in list(_NAMES)[1:]}
    table("Sensitivities and their standard errors", keys | exact | errors, limit=0)
    worst = sig(found[["pearson_error", "first_error", "total_error"]].to_numpy().max(), 1)
    say(
        f"The standard error from sampling is at most {worst} on Pearson's coefficients and "
        "Sobol' indices."
    )
    count, caption = len(study.factors), "Importance factors beside total Sobol' indices."
    with figure(caption, (-(-count // 2), 2), 0.85 * count, sharex=True) as axes:
        for ax, (name, factors) in zip(axes, study.factors.items(), strict=False):
            order, y = factors.sort_values().index, np.arange(len(factors))
            ax.barh(y + 0.18, factors[order], 0.36, label="Importance factor")
            ax.barh(y - 0.18, study.indicators[name]["total"][order], 0.36, label="Sobol' total")
            ax.set_yticks(y, [literal(in_words(n)) for n in order])
            ax.set(title=literal(name), xlim=(0, 1.05))
        for ax in axes[count:]:
            ax.set_axis_off()
        for ax in axes[count - 2 : count]:
            ax.set_xlabel("Share")
            ax.tick_params(labelbottom=True)
        axes[0].legend(loc="lower right")
    table("Importance factors", keys | {"Importance factor": pd.concat(study.factors)}, limit=0)
    say(study.remarks["leaders"])


def show_scores(study: Ranking) -> None:
    """The scores of the uncertain inputs, and how a file of them was read."""
    if study.reading:
        show_reading(study.reading)
    scores = study.scores.loc[list(study.laws), [*SCORES, "origin"]].set_axis(_SCORES, axis=1)
    table(f"Scores for structure {study.structure}", {"Input": map(label, study.laws), **scores})


def offer_upload(study: Ranking, columns: dict[str, Any]) -> None:
    """A button for the user's own scores."""
    inputs = list(study.concrete)
    upload(lambda path: show_reading(read_scores(path, inputs, columns=columns)[1]), "scores_file")


def show_ranking(study: Ranking) -> None:
    """Cost and confidence under each hypothesis, and the gains."""
    steps = {name: ranking.hypotheses(each, study.scores) for name, each in study.factors.items()}
    caption = (
        "Cost and confidence of each model, from expert estimates alone (H1) to full inspection "
        "(H5)."
    )
    with figure(caption, 2, 3.1, sharey=True) as axes:
        for name, each in steps.items():
            axes[0].plot(each["cost"], "o-")
            axes[1].plot(each["confidence"], "o-", label=literal(name))
        finish(axes[0], "Hypothesis", "Cost (1 to 4)", ylim=(0.9, 4.1))
        finish(axes[1], "Hypothesis", "Confidence (1 to 4)", "outside")
    headers = ["Model", "Hypothesis", "Cost", "Confidence"]
    long = pd.concat(steps).reset_index().set_axis(headers, axis=1)
    table("Cost and confidence under each hypothesis", long, limit=0)
    published = ranking_inputs.PUBLISHED_GAINS[study.structure]
    headers = ["Model", "Cost, H1", "Confidence, H1", "Cost, H5", "Confidence, H5", "Gain"]
    rows = study.ranked.set_axis(headers, axis=1).to_dict("records")
    absent = [name for name in published if name not in steps]
    rows += [{headers[0]: name} for name in absent]
    gains = map(published.get, [*study.ranked["model"], *absent])
    table(
        f"The ranking, beside the gains published for structure {study.structure}",
        [row | {"Published gain": gain} for row, gain in zip(rows, gains, strict=True)],
    )


def draw_gains(ax: Any, study: Ranking, weights: list[float], structure: str) -> str:
    """The gains under other weights, or on the other structure."""
    factors = {name: ranking.importance(each, weights) for name, each in study.indicators.items()}
    ranked = ranking.rank(factors, ranking_inputs.scores(structure, study.own_scores))
    gains = ranked.set_index("model")["gain"][list(factors)]
    colors = [f"C{k}" for k in range(len(gains))]
    bars = ax.bar(list(map(literal, factors)), gains.fillna(0), color=colors)
    ax.bar_label(bars, ["undefined" if np.isnan(gain) else sig(gain) for gain in gains])
    ax.set(xlabel="Model", ylabel="Gain", ymargin=0.15)
    return f"From first to last: {', '.join(ranked['model'])}."


def show_ages(study: Ranking) -> None:
    """The indicators against age."""
    model, history = study.advice.model, study.history[list(INDICATORS)]
    inputs = study.factors[model].index
    caption = f"The four indicators against age, for the {model} model."
    with figure(caption, (2, 2), 4.2, sharex=True) as axes:
        for k, (ax, key) in enumerate(zip(axes, INDICATORS, strict=True)):
            lines = ax.plot(history[key][model].unstack()[inputs], "o-")
            ax.axhline(0, color="C7", linewidth=0.8)
            ax.set(ylabel=_NAMES[key], xlabel="Age (years)" if k > 1 else "")
        names = [literal(label(n)) for n in inputs]
        ax.figure.legend(lines, names, loc="outside upper center", ncols=3)
    long = history.rename(columns=_NAMES).rename_axis(["Model", "Age (years)", "Input"])
    table("The indicators against age", long.reset_index(), limit=0)
    say(study.remarks["age"])


def show_stability(study: Ranking) -> None:
    """How often each model comes first when opinions vary."""
    order, both = study.ranked["model"], study.shares["both"]
    firsts = {
        f"First if {_DOUBTS[what]} (%)": (100 * each.loc[order, 1]).round().astype(int)
        for what, each in study.shares.items()
    }
    table(
        f"How often each model has the highest gain, in {sig(DRAWS)} draws (standard error under "
        "1 point)",
        {"Model": order, **firsts, "Mean rank if both vary": (both @ both.columns.values)[order]},
    )


def show_advice(study: Ranking) -> None:
    """The measurements in order of use."""
    factors = study.factors[study.advice.model]
    its = study.scores.loc[factors.index]
    added = factors * (its["inspection_confidence"] - its["expert_confidence"])
    order = added.sort_values(ascending=False).index
    worth = {
        "Input": map(label, order),
        "Importance factor": factors[order],
        "Confidence added": added[order],
        "Inspection cost": its["inspection_cost"][order],
    }
    table(f"What measuring each input of the {study.advice.model} model adds", worth)
    say(study.remarks["advice"])


def show_mix_hindcasts() -> None:
    """Forecasts from the mix alone, over the measured depths."""
    groups = ["CEM I", "CEM I, 7 days' curing", "Blends", "Blends, 7 days' curing"]
    ratios = pd.DataFrame(hindcasts.MIX_RATIOS, groups).T
    caption = (
        "Forecast over measured depth, by model: the mean of 10 series of CEM I and of 47 of "
        "blends. Open marks count only 7 days of curing. Every model is too shallow for blends."
    )
    with chart(caption, "Forecast depth / measured depth", "", 3.3, legend="") as ax:
        for k, group in enumerate(groups):
            hollow = {"fillstyle": "none", "markersize": 11} if k % 2 else {}
            mark = "oC0" if k < 2 else "sC1"
            ax.plot(ratios.iloc[:, k], ratios.index, mark, label=group, **hollow)
        limit(ax, 1, upright=True)
        ax.set(xlim=(0, 1.6), ylim=(len(ratios) - 0.5, -0.5))
        ax.figure.legend(loc="outside upper center", ncols=4)
    table("Forecast over measured depth, from the mix", ratios.reset_index(names="Model"), limit=0)


def show_survey_hindcasts() -> None:
    """Forecasts by root time from a survey, over the measured depths."""
    rows = [
        {"Survey at": age, "Mean ratio": ratio, "Scatter, as a factor": np.exp(log_sd)}
        for age, (ratio, log_sd) in hindcasts.ROOT_TIME_RATIOS.items()
    ]
    table("Forecast over measured depth, by root time from a survey (57 series)", rows)
    low, high = hindcasts.growth_exponents([-1.645, 1.645])
    say(
        "Root time is right on average, but not for each concrete. So the assessment of lesson 13 "
        f"lets the depth grow as a power of time that lies between {sig(low, 2)} and "
        f"{sig(high, 2)}, nine times in ten."
    )


def show_chloride_checks() -> None:
    """What is known of the inputs of the chloride forecast."""
    checks = {
        f"Surface content from the age of {duration(age)}, over its later value": ratio
        for age, ratio in hindcasts.EARLY_SURFACE_RATIOS.items()
    } | {
        f"DuraCrete's surface content over the measured one, {zone} zone": ratio
        for zone, ratio in hindcasts.DURACRETE_SURFACE_RATIOS.items()
    }
    columns = {"Check": list(checks), "Mean ratio": list(checks.values())}
    table("Chloride at the surface of marine concrete", columns)
    mean, cov = hindcasts.MEASURED_THRESHOLD_KG_M3
    say(
        "The surface content keeps rising, so young cores understate it. Thresholds measured on "
        f"bars from Swiss structures average {plain(mean)} kg/m³ with a CoV of {plain(cov)}: "
        "higher than design values, and far more scattered."
    )
