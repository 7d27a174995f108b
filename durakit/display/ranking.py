"""The figures and tables of lesson 11."""

from typing import Any

import numpy as np
import pandas as pd

from durakit._translation import later, tr
from durakit.blocks import duration, plain, sig
from durakit.data.scores import SCORES, read_scores
from durakit.decisions import ranking, ranking_inputs
from durakit.display.drawing import chart, finish, limit
from durakit.display.figures import figure, literal
from durakit.display.inputs import show_reading, upload
from durakit.display.outputs import note, say, table
from durakit.models import hindcasts
from durakit.probability.sensitivity import INDICATORS
from durakit.studies.ranking import DRAWS, Ranking, in_words, label, label_with_unit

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

_ABOVE = "outside upper center"  # not translated
_NAMES = {
    "elasticity": later("Elasticity"),
    "pearson": later("Pearson's coefficient"),
    "mean_shift": later("Mean shift (mm)"),
    "sd": later("Standard deviation (mm)"),
    "first": later("First-order Sobol' index"),
    "total": later("Total Sobol' index"),
}
_SCORES = [
    later("Expert cost"),
    later("Expert confidence"),
    later("Inspection cost"),
    later("Inspection confidence"),
    later("Origin"),
]
_ORIGINS = {"published": later("published"), "assumed": later("assumed"), "yours": later("yours")}
_FIRST_IF = {
    "weights": later("First if the weights vary (%)"),
    "scores": later("First if the scores vary (%)"),
    "both": later("First if both vary (%)"),
}
_ZONES = {
    "submerged": later("DuraCrete's surface content / measured content, submerged zone"),
    "tidal": later("DuraCrete's surface content / measured content, tidal zone"),
    "splash": later("DuraCrete's surface content / measured content, splash zone"),
}


def show_depths(study: Ranking) -> None:
    """Each model's depth against age.

    Parameters
    ----------
    study : Ranking
        What `rank_models` returned.
    """
    for caution in study.out_of_range:
        note(caution)
    caption = tr("Carbonation depth predicted by each model, for the same concrete and exposure.")
    with figure(caption) as ax:
        for name, depth in study.curves.iloc[-1].sort_values(ascending=False).items():
            color = f"C{list(study.curves).index(name)}"
            ax.plot(study.curves[name], color=color, label=literal(f"{name}: {sig(depth)} mm"))
        ax.set(xlim=(0, study.age_years), ylim=(0, None))
        finish(ax, tr("Age (years)"), tr("Carbonation depth (mm)"), "outside")


def show_sensitivities(study: Ranking) -> None:
    """The distributions of the inputs, their indicators and their importance factors.

    Parameters
    ----------
    study : Ranking
        What `rank_models` returned.
    """
    rows = [
        {tr("Input"): label_with_unit(n), tr("Distribution"): tr(law.family)}
        | {tr("Mean"): law.mean, tr("CoV"): law.sd / law.mean}
        for n, law in study.laws.items()
    ]
    table(tr("Probability distributions of the uncertain inputs"), rows)
    say(
        tr(
            "The weights are {elasticity} for elasticity, {pearson} for Pearson's coefficient, "
            "{mean_shift} for the mean shift and {sd} for the standard deviation.",
            **{key: sig(w, trim=True) for key, w in zip(INDICATORS, study.weights, strict=True)},
        )
    )
    found = pd.concat(study.indicators)
    keys = {
        tr("Model"): [m for m, _ in found.index],
        tr("Input"): [label(n) for _, n in found.index],
    }
    exact = {tr(header): found[key] for key, header in _NAMES.items()}
    table(
        tr(
            "Sensitivity of the depth at {age} (values under {least} are shown as 0)",
            age=duration(study.age_years),
            least=plain(0.001),
        ),
        keys | {header: each.where(each.abs() >= 0.001, 0) for header, each in exact.items()},
    )
    errors = {
        tr("{indicator}: standard error", indicator=tr(_NAMES[k])): found[f"{k}_error"]
        for k in list(_NAMES)[1:]
    }
    table(tr("Sensitivities and their standard errors"), keys | exact | errors, limit=0)
    worst = sig(found[["pearson_error", "first_error", "total_error"]].to_numpy().max(), 1)
    say(
        tr(
            "Sampling leaves a standard error of at most {error} on Pearson's coefficients and on "
            "the Sobol' indices.",
            error=worst,
        )
    )
    count, caption = len(study.factors), tr("Importance factors beside total Sobol' indices.")
    with figure(caption, (-(-count // 2), 2), 0.85 * count, sharex=True) as axes:
        for ax, (name, factors) in zip(axes, study.factors.items(), strict=False):
            order, y = factors.sort_values().index, np.arange(len(factors))
            ax.barh(y + 0.18, factors[order], 0.36, label=tr("Importance factor"))
            ax.barh(
                y - 0.18, study.indicators[name]["total"][order], 0.36, label=tr(_NAMES["total"])
            )
            ax.set_yticks(y, [literal(in_words(n)) for n in order])
            ax.set(title=literal(name), xlim=(0, 1.05))
        for ax in axes[count:]:
            ax.set_axis_off()
        for ax in axes[count - 2 : count]:
            ax.set_xlabel(tr("Share"))
            ax.tick_params(labelbottom=True)
        axes[0].figure.legend(*axes[0].get_legend_handles_labels(), loc=_ABOVE, ncols=2)
    table(
        tr("Importance factors"),
        keys | {tr("Importance factor"): pd.concat(study.factors)},
        limit=0,
    )
    say(study.remarks["leaders"])


def show_scores(study: Ranking) -> None:
    """The scores of the uncertain inputs, and how a file of them was read.

    Parameters
    ----------
    study : Ranking
        What `rank_models` returned.
    """
    if study.reading:
        show_reading(study.reading)
    scores = study.scores.loc[list(study.laws), [*SCORES, "origin"]]
    scores["origin"] = [tr(_ORIGINS[origin]) for origin in scores["origin"]]
    table(
        tr("Scores for structure {name}", name=study.structure),
        {tr("Input"): map(label, study.laws), **scores.set_axis(list(map(tr, _SCORES)), axis=1)},
    )


def offer_upload(study: Ranking, columns: dict[str, Any]) -> None:
    """A button for the user's own scores.

    Parameters
    ----------
    study : Ranking
        What `rank_models` returned.
    columns : dict
        Headers that the reader does not recognise, by quantity.
    """
    inputs = list(study.concrete)
    upload(lambda path: show_reading(read_scores(path, inputs, columns=columns)[1]), "scores_file")


def show_ranking(study: Ranking) -> None:
    """Cost and confidence under each hypothesis, and the gains.

    Parameters
    ----------
    study : Ranking
        What `rank_models` returned.
    """
    steps = {name: ranking.hypotheses(each, study.scores) for name, each in study.factors.items()}
    caption = tr(
        "Cost and confidence of each model, from expert estimates alone (H1) to full inspection "
        "(H5)."
    )
    with figure(caption, 2, 3.1, sharey=True) as axes:
        for name, each in steps.items():
            axes[0].plot(each["cost"], "o-")
            axes[1].plot(each["confidence"], "o-", label=literal(name))
        finish(axes[0], tr("Hypothesis"), tr("Cost (1 to 4)"), ylim=(0.9, 4.1))
        finish(axes[1], tr("Hypothesis"), tr("Confidence (1 to 4)"), "outside")
    headers = [tr("Model"), tr("Hypothesis"), tr("Cost"), tr("Confidence")]
    long = pd.concat(steps).reset_index().set_axis(headers, axis=1)
    table(tr("Cost and confidence under each hypothesis"), long, limit=0)
    published = ranking_inputs.PUBLISHED_GAINS[study.structure]
    headers = [
        tr("Model"),
        tr("Cost, H1"),
        tr("Confidence, H1"),
        tr("Cost, H5"),
        tr("Confidence, H5"),
        tr("Gain"),
    ]
    rows = study.ranked.set_axis(headers, axis=1).to_dict("records")
    absent = [name for name in published if name not in steps]
    rows += [{headers[0]: name} for name in absent]
    gains = map(published.get, [*study.ranked["model"], *absent])
    table(
        tr("The ranking, beside the gains published for structure {name}", name=study.structure),
        [row | {tr("Published gain"): gain} for row, gain in zip(rows, gains, strict=True)],
    )


def draw_gains(ax: Any, study: Ranking, weights: list[float], structure: str) -> str:
    """The gains under other weights, or on the other structure.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    study : Ranking
        What `rank_models` returned.
    weights : list
        Weights of the four sensitivity indicators.
    structure : str
        The structure whose scores are used, A or B.
    """
    factors = {name: ranking.importance(each, weights) for name, each in study.indicators.items()}
    ranked = ranking.rank(factors, ranking_inputs.scores(structure, study.own_scores))
    gains = ranked.set_index("model")["gain"][list(factors)]
    colors = [f"C{k}" for k in range(len(gains))]
    bars = ax.bar(list(map(literal, factors)), gains.fillna(0), color=colors)
    ax.bar_label(bars, [tr("undefined") if np.isnan(gain) else sig(gain) for gain in gains])
    ax.set(xlabel=tr("Model"), ylabel=tr("Gain"), ymargin=0.15)
    return tr("From the highest gain to the lowest: {models}.", models=", ".join(ranked["model"]))


def show_ages(study: Ranking) -> None:
    """The indicators against age.

    Parameters
    ----------
    study : Ranking
        What `rank_models` returned.
    """
    model, history = study.advice.model, study.history[list(INDICATORS)]
    inputs = study.factors[model].index
    caption = tr("The four indicators against age, for the {model} model.", model=model)
    with figure(caption, (2, 2), 4.2, sharex=True) as axes:
        for k, (ax, key) in enumerate(zip(axes, INDICATORS, strict=True)):
            lines = ax.plot(history[key][model].unstack()[inputs], "o-")
            ax.axhline(0, color="C7", linewidth=0.8)
            ax.set(ylabel=tr(_NAMES[key]), xlabel=tr("Age (years)") if k > 1 else "")
        names = [literal(label(n)) for n in inputs]
        ax.figure.legend(lines, names, loc=_ABOVE, ncols=3)
    long = history.rename(columns=lambda key: tr(_NAMES[key]))
    long = long.rename_axis([tr("Model"), tr("Age (years)"), tr("Input")])
    table(tr("The indicators against age"), long.reset_index(), limit=0)
    say(study.remarks["age"])


def show_stability(study: Ranking) -> None:
    """How often each model comes first when opinions vary.

    Parameters
    ----------
    study : Ranking
        What `rank_models` returned.
    """
    order, both = study.ranked["model"], study.shares["both"]
    firsts = {
        tr(_FIRST_IF[what]): (100 * each.loc[order, 1]).round().astype(int)
        for what, each in study.shares.items()
    }
    table(
        tr(
            "How often each model has the highest gain, in {draws} random draws (the standard "
            "error is under 1 percentage point)",
            draws=sig(DRAWS),
        ),
        {
            tr("Model"): order,
            **firsts,
            tr("Mean rank if both vary"): (both @ both.columns.values)[order],
        },
    )


def show_advice(study: Ranking) -> None:
    """The measurements in order of use.

    Parameters
    ----------
    study : Ranking
        What `rank_models` returned.
    """
    factors = study.factors[study.advice.model]
    its = study.scores.loc[factors.index]
    added = factors * (its["inspection_confidence"] - its["expert_confidence"])
    order = added.sort_values(ascending=False).index
    worth = {
        tr("Input"): map(label, order),
        tr("Importance factor"): factors[order],
        tr("Confidence added"): added[order],
        tr("Inspection cost"): its["inspection_cost"][order],
    }
    table(
        tr(
            "The confidence added by measuring each input of the {model} model",
            model=study.advice.model,
        ),
        worth,
    )
    say(study.remarks["advice"])


def show_mix_hindcasts() -> None:
    """Forecasts from the mix alone, over the measured depths."""
    groups = ["CEM I", tr("CEM I, 7 days' curing"), tr("Blends"), tr("Blends, 7 days' curing")]
    ratios = pd.DataFrame(hindcasts.MIX_RATIOS, groups).T.rename(index=tr)
    caption = tr(
        "Predicted depth divided by measured depth, by model. Each marker is the mean of 10 series "
        "for CEM I, or of 47 series for blended cements. Open markers count only 7 days of curing. "
        "Every model underestimates the depth for blended cements."
    )
    with chart(caption, tr("Predicted depth / measured depth"), "", 3.3, legend="") as ax:
        for k, group in enumerate(groups):
            hollow = {"fillstyle": "none", "markersize": 11} if k % 2 else {}
            mark = "oC0" if k < 2 else "sC1"
            ax.plot(ratios.iloc[:, k], ratios.index, mark, label=group, **hollow)
        limit(ax, 1, upright=True)
        ax.set(xlim=(0, 1.6), ylim=(len(ratios) - 0.5, -0.5))
        ax.figure.legend(loc=_ABOVE, ncols=4)
    table(
        tr("Predicted depth / measured depth, from the mix"),
        ratios.reset_index(names=tr("Model")),
        limit=0,
    )


def show_survey_hindcasts() -> None:
    """Forecasts by root time from a survey, over the measured depths."""
    rows = [
        {tr("Age at the survey"): tr(age), tr("Mean ratio"): ratio}
        | {tr("Geometric standard deviation"): np.exp(log_sd)}
        for age, (ratio, log_sd) in hindcasts.ROOT_TIME_RATIOS.items()
    ]
    table(tr("Predicted depth / measured depth, from a survey and √t (57 series)"), rows)
    # After the survey, root time takes three times the age to double the depth.
    low, high = (hindcasts.arrival_ratios([1.645, -1.645], 2) - 1) / 3
    say(
        tr(
            "Growth with the square root of time is right on average, but not for each concrete. "
            "The assessment of lesson 13 therefore treats the rate after the survey as uncertain. "
            "With a probability of 90 %, the time from the survey until the depth has doubled "
            "is between {low} and {high} times what the square root predicts.",
            low=sig(low, 2),
            high=sig(high, 2),
        )
    )


def show_chloride_checks() -> None:
    """What is known of the inputs of the chloride forecast."""
    checks = {
        tr("Surface content at {age} or more / its later value", age=duration(age)): ratio
        for age, ratio in hindcasts.EARLY_SURFACE_RATIOS.items()
    } | {tr(_ZONES[zone]): ratio for zone, ratio in hindcasts.DURACRETE_SURFACE_RATIOS.items()}
    columns = {tr("Check"): list(checks), tr("Mean ratio"): list(checks.values())}
    table(tr("Chloride at the surface of marine concrete"), columns)
    mean, cov = hindcasts.MEASURED_THRESHOLD_KG_M3
    say(
        tr(
            "The surface content keeps rising with age, so cores from young concrete "
            "underestimate it. Critical chloride contents measured on bars from Swiss structures "
            "have a mean of {mean} kg/m³ and a CoV of {cov}. They are higher than design values, "
            "and much more variable.",
            mean=plain(mean),
            cov=plain(cov),
        )
    )
