"""Lesson 10's tables and figures: a carbonation forecast, before and after measured depths."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from durakit._messages import codes
from durakit.blocks import duration, fixed, percent, sig
from durakit.display.drawing import band, chart, finish, limit
from durakit.display.figures import figure
from durakit.display.inputs import show_reading
from durakit.display.outputs import note, record, say, table
from durakit.inference import carbonation_paper as paper
from durakit.inference.carbonation_study import independent_beta
from durakit.probability.distributions import lognormal
from durakit.studies.updating import Outlook, Update
from durakit.studies.updating._wording import BETA_AXES, LABELS

__all__ = [
    "draw_what_if",
    "show_forecast",
    "show_laws",
    "show_measurements",
    "show_priors",
    "show_summary",
]


def show_measurements(update: Update) -> None:
    """How the file was read, and what was made of the depths."""
    if update.survey:
        show_reading(update.survey.reading)
    for sentence in update.method:
        say(sentence)


def show_priors(update: Update) -> None:
    """The laws that the mix gives, and the depth that they forecast."""
    rows = [
        {"Input": LABELS[name], "Law": law.family, "Mean": law.mean, "Sd": law.sd}
        for name, law in update.priors.items()
    ]
    if update.with_study:
        printed = {name: paper.PASSES[name][0][0] for name in update.priors}
        for row, mean in zip(
            rows, (printed | {"binding_kg_m3": paper.BINDING_KG_M3}).values(), strict=True
        ):
            row["The paper's mean, for its mix"] = mean
    table("The prior laws", rows)
    depths, forecast = update.prior.depths_mm, update.forecast
    say(
        f"The paste's porosity is {fixed(update.porosity, 3)}. These laws forecast a depth of "
        f"{sig(depths.mean())} ± {sig(depths.std())} mm at {duration(forecast.age_years)}, with "
        f"{fixed(100 * np.mean(depths < forecast.observed_mm.mean), 1)} % of fronts shallower than "
        "the measured mean."
    )


def show_laws(update: Update, with_passes: bool = False) -> None:
    """The inputs and the depths before and after the update, and by the paper's method if asked."""
    observed, readings = update.forecast.observed_mm, update.forecast.readings

    def row(name: str, means: dict[str, float], mean: float, sd: float) -> dict[str, Any]:
        inputs = {LABELS[key]: value for key, value in means.items()}
        return {"Laws": name, **inputs, "Depth (mm)": mean, "Its sd (mm)": sd}

    rows = []
    for index, step in enumerate(update.passes if with_passes else update.passes[:1]):
        means = {name: law.mean for name, law in step.laws.items()}
        name = f"After pass {index}" if index else "Prior"
        rows.append(row(name, means, step.depth_mean_mm, step.depth_sd_mm))
    means = {name: draws.mean() for name, draws in update.joint.inputs.items()}
    depths = update.joint.depths_mm
    rows.append(row("Joint update", means, depths.mean(), depths.std()))
    rows.append(row("Measured", {}, observed.mean, observed.sd))
    table(f"The mean of each input, and the depth that the laws give{_by(with_passes)}", rows)
    with figure(
        "Left: the depths that each set of laws gives. Right: the inputs, one dot a place, in the "
        "same colours; the joint update keeps the tie between them.",
        2,
    ) as (left, right):
        deepest = max(float(np.quantile(update.prior.depths_mm, 0.8)), float(observed.ppf(0.995)))
        edges = np.linspace(0, deepest, 81)
        for name, color, outlook in _outlooks(update, with_passes):
            shares = np.histogram(outlook.depths_mm, edges)[0] / outlook.depths_mm.size
            left.stairs(shares / edges[1], edges, color=color, linewidth=1.5, label=name)
            few = {key: draws[:500] for key, draws in outlook.inputs.items()}
            product = few["environment"] * few["curing"] / few["binding_kg_m3"]
            right.loglog(product, few["diffusivity_m2s"], ".", color=color, markersize=3)
        if readings:
            style = {"color": "C0", "alpha": 0.2, "label": "Measured"}
            left.hist(readings.depths_mm, "sturges", density=True, **style)
        else:
            shares = np.diff(observed.cdf(edges)) / edges[1]
            left.plot(edges[:-1] + edges[1] / 2, shares, "k:", linewidth=1.2, label="Measured")
        finish(left, "Depth (mm)", "Probability density (1/mm)", xlim=(0, None))
        finish(right, "ke kc / a (m³/kg)", "D (m²/s)")


def show_forecast(update: Update, with_passes: bool = False) -> None:
    """β against age with its band, then β at 50 years and the early lives."""
    ages, count, outlooks = update.ages_years[:-1], update.count, _outlooks(update, with_passes)
    last = [outlook.betas[-2] for _, _, outlook in outlooks]
    with chart(
        "The reliability index against age, before and after updating. The band is the 90 % "
        f"interval that {sig(update.forecast.count)} depths and the error of the growth law leave.",
        *BETA_AXES,
        xlim=(0, ages[-1]),
        ylim=(min(0, min(last) - 0.3), max(6, max(last) + 1, update.target_beta + 1)),
    ) as ax:
        band(ax, ages, *update.band[:, :-1])
        for name, color, outlook in outlooks:
            ax.plot(ages, outlook.betas[:-1], color=color, label=name)
        limit(ax, update.target_beta, "Target")
        if count and 0 < count.share < 1:
            ax.plot(count.age_years, -ndtri(count.share), "o", color="black", label="Counted")
    headers = [f"{percent(share)} life (years)" for share in paper.FRACTILES[:3]]
    rows = [
        {"Laws": name, "β at 50 years": each.betas[-1], "Probability": ndtr(-each.betas[-1])}
        | dict(zip(headers, each.lives_years, strict=True))
        for name, _, each in outlooks
    ]
    table(f"The forecast{_by(with_passes)}", rows)


def draw_what_if(
    ax: Any, update: Update, mean_mm: float, sd_mm: float, count: float, cover_mm: float
) -> str:
    """The explorer: β for other lognormal depths and another mean cover."""
    old, ages = update.forecast, update.ages_years[:-1:3]
    cover = lognormal(cover_mm, cov=old.cover_mm.sd / old.cover_mm.mean)
    depths = lognormal(mean_mm, sd_mm)
    new = replace(old, count=round(count), observed_mm=depths, cover_mm=cover, ratios=None)
    band(ax, ages, *new.band(ages))
    ax.plot(ages, independent_beta(update.priors, old.front, ages, cover), "C7", label="Prior")
    ax.plot(ages, new.beta(ages), "C0", label="Joint update")
    limit(ax, update.target_beta, "Target")
    finish(ax, *BETA_AXES, "upper right", ylim=(-3, 9))
    return f"After updating, β at 50 years is {sig(new.beta(50))}."


def show_summary(update: Update) -> None:
    """The findings and the warnings. It also records the results."""
    for text, code in zip(update.findings, codes(update.findings), strict=True):
        (note if code == "fronts_at_cover" else say)(text)
    for text in update.warnings:
        note(text)
    record(**update.results)


def _by(with_passes: bool) -> str:
    return ", by both methods" if with_passes else ""


def _outlooks(update: Update, with_passes: bool) -> list[tuple[str, str, Outlook]]:
    count = len(update.passes) - 1
    passes = (f"{count} passes" if count > 1 else "1 pass", "C1", update.successive)
    return [
        ("Prior", "C7", update.prior),
        *[passes] * with_passes,
        ("Joint update", "C0", update.joint),
    ]
