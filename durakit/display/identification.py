"""Lesson 09's figures and tables on the hierarchical model."""

from typing import Any

import numpy as np

from durakit._messages import listed
from durakit._translation import later, tr, trn
from durakit.blocks import fixed
from durakit.display._increments import depth_texts, draw_increments
from durakit.display.drawing import band, chart, finish, shade
from durakit.display.figures import figure
from durakit.display.inputs import show_reading
from durakit.display.outputs import note, record, say, table
from durakit.studies.identification import Identified

__all__ = ["draw_pooling", "show_cores", "show_forecast", "show_population", "show_summary"]

NODES = {"Cs": "Cs (kg/m³)", "D": "D (m²/s)"}
MEANINGS = {
    "surface_mean_kg_m3": later("Mean of Cs (kg/m³)"),
    "surface_sd_kg_m3": later("Standard deviation of Cs (kg/m³)"),
    "diffusivity_mean_m2s": later("Mean of D (m²/s)"),
    "diffusivity_sd_m2s": later("Standard deviation of D (m²/s)"),
    "correlation": later("Correlation of ln Cs and ln D"),
    "background_kg_m3": later("Initial chloride content (kg/m³)"),
    "relative_error": later("Measurement error: proportional part"),
    "absolute_error_kg_m3": later("Measurement error: fixed part (kg/m³)"),
}
_MOST_CORES, _MOST_OUTLIERS = 60, 10


def draw_pooling(ax: Any, spread: float, error: float) -> str:
    """Twenty simulated cores: their true ln D, their separate fits, and those fits pooled.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    spread : float
        True standard deviation of ln D.
    error : float
        Standard error of each fitted ln D.
    """
    draws = np.random.default_rng(1).normal(size=(20, 2))
    # Centred and uncorrelated, so that the luck of twenty draws does not blur the point.
    location, noise = np.linalg.qr(draws - draws.mean(axis=0))[0].T * np.sqrt(19)
    true = 1 + spread * location
    fitted = true + error * noise
    pooled = 1 + (fitted - 1) * spread**2 / (spread**2 + error**2)
    ax.plot([true, fitted, pooled], [2, 1, 0], color="C7", linewidth=0.6)
    for row, values in enumerate([pooled, fitted, true]):
        ax.plot(values, np.full(20, row), "o", color=("C0", "C1", "black")[row])
    ax.set_yticks([0, 1, 2], [tr("Pooled"), tr("Fitted alone"), tr("True value")])
    ax.set(xlabel=tr("ln D, with D in 10⁻¹² m²/s"), xlim=(-1.5, 3.5), ylim=(-0.3, 2.3))
    return tr(
        "The standard deviation of the true values is {true}, and that of the separate fits is "
        "{fitted}.",
        true=fixed(spread, 2),
        fitted=fixed(fitted.std(ddof=1), 2),
    )


def show_cores(found: Identified) -> None:
    """Where the cores come from, what was left out, and their profiles.

    Parameters
    ----------
    found : Identified
        What `identify` returned.
    """
    cores, odd = found.chosen.cores, found.chosen.left_out
    if found.reading:
        show_reading(found.reading)
        say(tr("These cores come from the file, so the inputs of the simulation do not apply."))
    else:
        say(tr("These cores are simulated from known distributions, so the result can be checked."))
    if odd:
        table(
            tr("Cores left out"),
            [{tr("Core"): fit.core.name, tr("Reason"): fit.status_text} for fit in odd],
        )
    if skin := found.chosen.skin_readings:
        say(
            trn(
                "{count} reading lies in the convection zone, where Fick's law does not hold, and "
                "is left out.",
                "{count} readings lie in the convection zone, where Fick's law does not hold, and "
                "are left out.",
                skin,
            )
        )
    caption = (
        tr("The measured chloride profiles of {cores} cores.", cores=len(cores))
        if found.reading
        else tr("The simulated chloride profiles of {cores} cores.", cores=len(cores))
    )
    if len(cores) > _MOST_CORES:
        caption += " " + tr("Only the first {cores} are drawn.", cores=_MOST_CORES)
    if any(core.widths_mm.any() for core in cores):
        caption += " " + tr("A bar spans the increment over which its reading is the mean.")
    drawn = {core.name for core in cores[:_MOST_CORES]}
    if skins := [skin for skin in found.chosen.skins if skin.name in drawn]:
        caption += " " + tr("Hollow points lie in the convection zone and are left out.")
    with chart(caption, tr("Depth (mm)"), tr("Chloride content (kg/m³)"), 2.8) as ax:
        for core in cores[:_MOST_CORES]:
            style = ".:" if core.widths_mm.any() else ".-"
            ax.plot(core.depths_mm, core.contents_kg_m3, style, color="C0", alpha=0.5, linewidth=1)
            draw_increments(ax, core, color="C0", alpha=0.5, linewidth=1)
        for core in skins:
            draw_increments(ax, core, color="0.6", linewidth=1)
            ax.plot(core.depths_mm, core.contents_kg_m3, "o", color="0.4", mfc="white", ms=3.5)
        shade(ax, 0, found.settings.skin_mm, tr("Left out"))
        ax.set(xlim=(0, None), ylim=(0, None))


def show_population(found: Identified) -> None:
    """The estimates with their intervals, how the fit went, and each core's own values.

    Parameters
    ----------
    found : Identified
        What `identify` returned.
    """
    given, population = found.settings, found.population
    summary = population.summary()
    estimate, low, high = np.transpose([summary[name] for name in MEANINGS])
    columns = {
        tr("Quantity"): [tr(label) for label in MEANINGS.values()],
        tr("Estimate"): estimate,
        tr("90 % credible: from"): low,
        tr("90 % credible: to"): high,
    }
    if not found.reading:
        errors = given.relative_error, given.absolute_error_kg_m3
        columns[tr("True value")] = [*given.truth, given.true_correlation, 0, *errors]
    if found.without_first:
        other = found.without_first.population.summary()
        columns[tr("Without the first increment")] = [other[name][0] for name in MEANINGS]
    title = tr("Posterior estimates from {cores} cores", cores=len(population.core_names))
    table(title, columns)
    say(found.method)
    cores = {core.name: core for core in found.chosen.cores}
    odd = [
        tr(
            "core {name} at {depth} mm",
            name=name,
            depth=depth_texts(cores[name])[np.abs(cores[name].depths_mm - depth).argmin()],
        )
        for name, depth in population.outliers
    ]
    if odd:
        note(
            trn(
                "This reading lies far from its fitted profile, and has little weight: {readings}.",
                "These readings lie far from their fitted profiles, and have little weight: "
                "{readings}.",
                len(odd),
                readings=listed(odd, _MOST_OUTLIERS, joint="; "),
            )
        )
    own = dict(zip(NODES.values(), population.cores.T, strict=True))
    table(tr("Estimates for each core"), {tr("Core"): population.core_names} | own, limit=0)


def show_forecast(found: Identified) -> None:
    """The cores among the locations that they predict, and the probability of initiation.

    Parameters
    ----------
    found : Identified
        What `identify` returned.
    """
    given, (surface, diffusivity, _) = found.settings, found.places
    caption = tr(
        "Left: the estimates for each core, among values predicted for other locations of the "
        "structure. Right: the predicted probability of corrosion initiation, with its 90 % "
        "credible interval shaded."
    )
    with figure(caption, 2) as (left, right):
        left.loglog(surface[:, 0], diffusivity[:, 0], ".", color="C7", ms=2, label=tr("Predicted"))
        left.plot(*found.population.cores.T, "o", color="C0", markersize=4, label=tr("Cores"))
        finish(left, NODES["Cs"], NODES["D"])
        band(right, given.ages_years, found.band[0], found.band[1])
        true = None if found.reading else given.true_curve
        curves = {tr("Hierarchical model"): found.forecast}
        if found.without_first:
            curves[tr("Without the first increment")] = found.without_first.forecast
        draw_curves(right, given.ages_years, curves, true)


def draw_curves(ax: Any, ages_years: Any, curves: dict[str, Any], true: Any) -> None:
    """Probabilities of initiation by label, and the true one if it is known."""
    for label, curve in curves.items():
        ax.plot(ages_years, curve, label=label)
    if true is not None:
        ax.plot(ages_years, true, "k--", linewidth=1.2, label=tr("True distributions"))
    finish(
        ax,
        tr("Age (years)"),
        tr("Probability of initiation"),
        xlim=(0, ages_years[-1]),
        ylim=(0, 1),
    )


def show_summary(found: Identified) -> None:
    """Say the findings and warnings, and record the results.

    Parameters
    ----------
    found : Identified
        What `identify` returned.
    """
    for finding in found.findings:
        say(finding)
    for warning in found.warnings:
        note(warning)
    record(**found.results)
