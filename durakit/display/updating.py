"""Lesson 10's tables and figures: a carbonation forecast, before and after measured depths."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from durakit._messages import codes
from durakit._translation import tr, trn
from durakit.blocks import duration, fixed, percent, sig
from durakit.display.drawing import band, chart, finish, limit
from durakit.display.figures import figure
from durakit.display.inputs import show_reading
from durakit.display.outputs import note, record, say, table
from durakit.inference import carbonation_paper as paper
from durakit.inference.carbonation_study import independent_beta
from durakit.probability.distributions import lognormal
from durakit.studies.updating import Outlook, Update
from durakit.studies.updating._wording import beta_axes, labels

__all__ = [
    "draw_what_if",
    "show_forecast",
    "show_laws",
    "show_measurements",
    "show_priors",
    "show_summary",
]


def show_measurements(update: Update) -> None:
    """How the file was read, and what was made of the depths.

    Parameters
    ----------
    update : Update
        What `update_forecast` returned.
    """
    if update.survey:
        show_reading(update.survey.reading)
    for sentence in update.method:
        say(sentence)


def show_priors(update: Update) -> None:
    """The prior distributions that the mix gives, and the depth that they forecast.

    Parameters
    ----------
    update : Update
        What `update_forecast` returned.
    """
    rows = [
        {
            tr("Input"): labels()[name],
            tr("Distribution"): tr(law.family),
            tr("Mean"): law.mean,
            tr("Standard deviation"): law.sd,
        }
        for name, law in update.priors.items()
    ]
    if update.with_study:
        printed = {name: paper.PASSES[name][0][0] for name in update.priors}
        for row, mean in zip(
            rows, (printed | {"binding_kg_m3": paper.BINDING_KG_M3}).values(), strict=True
        ):
            row[tr("Mean in the paper")] = mean
    table(tr("The prior distributions"), rows)
    depths, forecast = update.prior.depths_mm, update.forecast
    say(
        tr(
            "The porosity of the paste is {porosity}. The prior model predicts a depth of {mean} ± "
            "{sd} mm at {age} (mean ± standard deviation). It gives a probability of {share} % to "
            "a depth smaller than the measured mean.",
            porosity=fixed(update.porosity, 3),
            mean=sig(depths.mean()),
            sd=sig(depths.std()),
            age=duration(forecast.age_years),
            share=fixed(100 * np.mean(depths < forecast.observed_mm.mean), 1),
        )
    )


def show_laws(update: Update, with_passes: bool = False) -> None:
    """The inputs and the depths before and after the update, and by the paper's method if asked.

    Parameters
    ----------
    update : Update
        What `update_forecast` returned.
    with_passes : bool, default False
        Whether to add the paper's successive updates.
    """
    observed, readings = update.forecast.observed_mm, update.forecast.readings

    def row(name: str, means: dict[str, float], mean: float, sd: float) -> dict[str, Any]:
        inputs = {labels()[key]: value for key, value in means.items()}
        return {
            tr("Stage"): name,
            **inputs,
            tr("Depth (mm)"): mean,
            tr("Standard deviation (mm)"): sd,
        }

    rows = []
    for index, step in enumerate(update.passes if with_passes else update.passes[:1]):
        means = {name: law.mean for name, law in step.laws.items()}
        name = tr("After pass {number}", number=index) if index else tr("Prior")
        rows.append(row(name, means, step.depth_mean_mm, step.depth_sd_mm))
    means = {name: draws.mean() for name, draws in update.joint.inputs.items()}
    depths = update.joint.depths_mm
    rows.append(row(tr("Joint update"), means, depths.mean(), depths.std()))
    rows.append(row(tr("Measured"), {}, observed.mean, observed.sd))
    table(
        tr("The mean of each input and the resulting depth, by both methods")
        if with_passes
        else tr("The mean of each input and the resulting depth"),
        rows,
    )
    with figure(
        tr(
            "Left: the distribution of the carbonation depth. Right: the inputs, in the same "
            "colours, with one dot for each location. The joint update keeps the dependence "
            "between the inputs."
        ),
        2,
    ) as (left, right):
        deepest = max(float(np.quantile(update.prior.depths_mm, 0.8)), float(observed.ppf(0.995)))
        edges = np.linspace(0, deepest, 81)
        for name, color, outlook in _outlooks(update, with_passes, tr("Joint update")):
            shares = np.histogram(outlook.depths_mm, edges)[0] / outlook.depths_mm.size
            left.stairs(shares / edges[1], edges, color=color, linewidth=1.5, label=name)
            few = {key: draws[:500] for key, draws in outlook.inputs.items()}
            product = few["environment"] * few["curing"] / few["binding_kg_m3"]
            right.loglog(product, few["diffusivity_m2s"], ".", color=color, markersize=3)
        if readings:
            style = {"color": "C0", "alpha": 0.2, "label": tr("Measured")}
            left.hist(readings.depths_mm, "sturges", density=True, **style)
        else:
            shares = np.diff(observed.cdf(edges)) / edges[1]
            left.plot(edges[:-1] + edges[1] / 2, shares, "k:", linewidth=1.2, label=tr("Measured"))
        finish(left, tr("Depth (mm)"), tr("Probability density (1/mm)"), xlim=(0, None))
        finish(right, "ke kc / a (m³/kg)", "D (m²/s)")  # not translated


def show_forecast(update: Update, with_passes: bool = False) -> None:
    """β against age with its credible interval, then β at 50 years and fractiles of the life.

    Parameters
    ----------
    update : Update
        What `update_forecast` returned.
    with_passes : bool, default False
        Whether to add the paper's successive updates.
    """
    ages, count = update.ages_years[:-1], update.count
    outlooks = _outlooks(
        update, with_passes, tr("Joint update") if with_passes else tr("Posterior")
    )
    last = [outlook.betas[-2] for _, _, outlook in outlooks]
    # The credible interval is narrowest at the age of the survey, so that age is kept in view.
    surveyed = min(float(update.forecast.beta(update.forecast.age_years)), 9)
    with chart(
        tr(
            "The reliability index against age, before updating (prior) and after it (posterior). "
            "The shaded area is the 90 % credible interval. It allows for the limited number of "
            "depths, {count}, and for the uncertain rate of growth.",
            count=sig(update.forecast.count),
        ),
        *beta_axes(),
        xlim=(0, ages[-1]),
        ylim=(min(0, min(last) - 0.3), 1 + max(5, *last, update.target_beta, surveyed)),
        legend="outside",
    ) as ax:
        band(ax, ages, *update.band[:, :-1])
        for name, color, outlook in outlooks:
            ax.plot(ages, outlook.betas[:-1], color=color, label=name)
        limit(ax, update.target_beta, tr("Target"))
        if count and 0 < count.share < 1:
            ax.plot(
                count.age_years,
                -ndtri(count.share),
                "o",
                color="black",
                label=tr("Observed proportion"),
            )
    headers = [
        tr("{share} fractile of the life (years)", share=percent(share))
        for share in paper.FRACTILES[:3]
    ]
    rows = [
        {
            tr("Stage"): name,
            tr("β at 50 years"): each.betas[-1],
            tr("Probability"): ndtr(-each.betas[-1]),
        }
        | dict(zip(headers, each.lives_years, strict=True))
        for name, _, each in outlooks
    ]
    table(tr("The forecast, by both methods") if with_passes else tr("The forecast"), rows)


def draw_what_if(
    ax: Any, update: Update, mean_mm: float, sd_mm: float, count: float, cover_mm: float
) -> str:
    """The explorer: β for other lognormal depths and another mean cover.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    update : Update
        What `update_forecast` returned.
    mean_mm : float
        Mean of the carbonation depths [mm].
    sd_mm : float
        Their standard deviation [mm].
    count : float
        How many were measured.
    cover_mm : float
        Mean cover [mm].
    """
    old, ages = update.forecast, update.ages_years[:-1:3]
    cover = lognormal(cover_mm, cov=old.cover_mm.sd / old.cover_mm.mean)
    depths = lognormal(mean_mm, sd_mm)
    new = replace(old, count=round(count), observed_mm=depths, cover_mm=cover, ratios=None)
    prior, posterior = independent_beta(update.priors, old.front, ages, cover), new.beta(ages)
    low, high = new.band(ages)
    band(ax, ages, low, high, label=tr("90 % credible interval"))
    ax.plot(ages, prior, "C7", label=tr("Prior"))
    ax.plot(ages, posterior, "C0", label=tr("Posterior"))
    limit(ax, update.target_beta, tr("Target"))
    # The axis stays still for ordinary values, and widens only to keep the curves in view.
    late = np.clip([prior[-1], posterior[-1], new.beta(50)], -40, 40)
    finish(ax, *beta_axes(), "outside", ylim=(min(-3, late.min() - 1), max(9, late.max() + 3)))
    return tr("After updating, β at 50 years is {beta}.", beta=sig(new.beta(50)))


def show_summary(update: Update) -> None:
    """The findings and the warnings. It also records the results.

    Parameters
    ----------
    update : Update
        What `update_forecast` returned.
    """
    for text, code in zip(update.findings, codes(update.findings), strict=True):
        (note if code == "fronts_at_cover" else say)(text)
    for text in update.warnings:
        note(text)
    record(**update.results)


def _outlooks(update: Update, with_passes: bool, joint: str) -> list[tuple[str, str, Outlook]]:
    passes = trn("{count} pass", "{count} passes", len(update.passes) - 1), "C1", update.successive
    return [(tr("Prior"), "C7", update.prior), *[passes] * with_passes, (joint, "C0", update.joint)]
