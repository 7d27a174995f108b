"""Lesson 09's figures and tables on the hierarchical model."""

from typing import Any

import numpy as np

from durakit._messages import listed
from durakit.blocks import fixed, sig
from durakit.display.drawing import band, chart, finish, shade
from durakit.display.figures import figure
from durakit.display.inputs import show_reading
from durakit.display.outputs import note, record, say, table
from durakit.studies.identification import Identified

__all__ = ["draw_pooling", "show_cores", "show_forecast", "show_population", "show_summary"]

NODES = {"Cs": "Cs (kg/m³)", "D": "D (m²/s)"}
MEANINGS = {
    "surface_mean_kg_m3": "Mean of Cs (kg/m³)",
    "surface_sd_kg_m3": "Sd of Cs (kg/m³)",
    "diffusivity_mean_m2s": "Mean of D (m²/s)",
    "diffusivity_sd_m2s": "Sd of D (m²/s)",
    "correlation": "Correlation of ln Cs and ln D",
    "background_kg_m3": "Background (kg/m³)",
    "relative_error": "Reading error: share of the content",
    "absolute_error_kg_m3": "Reading error: fixed part (kg/m³)",
}
_MOST_CORES, _MOST_OUTLIERS = 60, 10


def draw_pooling(ax: Any, spread: float, error: float) -> str:
    """Twenty simulated cores: their true ln D, their separate fits, and those fits pooled."""
    draws = np.random.default_rng(1).normal(size=(20, 2))
    # Centred and uncorrelated, so that the luck of twenty draws does not blur the point.
    place, slip = np.linalg.qr(draws - draws.mean(axis=0))[0].T * np.sqrt(19)
    true = 1 + spread * place
    fitted = true + error * slip
    pooled = 1 + (fitted - 1) * spread**2 / (spread**2 + error**2)
    ax.plot([true, fitted, pooled], [2, 1, 0], color="C7", linewidth=0.6)
    for row, values in enumerate([pooled, fitted, true]):
        ax.plot(values, np.full(20, row), "o", color=("C0", "C1", "black")[row])
    ax.set_yticks([0, 1, 2], ["Pooled", "Fitted alone", "True"])
    ax.set(xlabel="ln D, with D in 10⁻¹² m²/s", xlim=(-1.5, 3.5), ylim=(-0.3, 2.3))
    return (
        f"The true values have a standard deviation of {fixed(spread, 2)}, and the separate "
        f"fits one of {fixed(fitted.std(ddof=1), 2)}."
    )


def show_cores(found: Identified) -> None:
    """Where the cores come from, what was left out, and their profiles."""
    cores, odd = found.chosen.cores, found.chosen.left_out
    if found.reading:
        show_reading(found.reading)
        say("These cores are the file's: the inputs of the simulation do not apply to them.")
    else:
        say("These cores are simulated from known lognormal laws, so the answer can be checked.")
    if odd:
        table("Cores left out", [{"Core": fit.core.name, "Reason": fit.status} for fit in odd])
    if skin := found.chosen.skin_readings:
        say(f"Readings in the skin, which does not follow Fick's law, are left out: {skin} in all.")
    which = "The" if len(cores) <= _MOST_CORES else f"The first {_MOST_CORES} of the"
    caption = f"{which} {len(cores)} {found.kind} profiles."
    with chart(caption, "Depth (mm)", "Chloride content (kg/m³)", 2.8) as ax:
        for core in cores[:_MOST_CORES]:
            ax.plot(core.depths_mm, core.contents_kg_m3, ".-", color="C0", alpha=0.5, linewidth=1)
        shade(ax, 0, found.settings.skin_mm, "Left out")
        ax.set(xlim=(0, None), ylim=(0, None))


def show_population(found: Identified) -> None:
    """The estimates with their intervals, how the fit went, and each core's own values."""
    given, population = found.settings, found.population
    summary = population.summary()
    estimate, low, high = np.transpose([summary[name] for name in MEANINGS])
    columns = {"Quantity": [*MEANINGS.values()], "Estimate": estimate, "90 % from": low}
    columns["90 % to"] = high
    if not found.reading:
        errors = given.relative_error, given.absolute_error_kg_m3
        columns["True"] = [*given.truth, given.true_correlation, 0, *errors]
    table(f"The population behind the {len(population.core_names)} {found.kind} cores", columns)
    say(found.method)
    if odd := [f"core {name} at {sig(x, trim=True)} mm" for name, x in population.outliers]:
        which = listed(odd, _MOST_OUTLIERS, joint="; ")
        note(f"Far from their core's curve, and so given little weight: {which}.")
    own = dict(zip(NODES.values(), population.cores.T, strict=True))
    table("Each core's own values", {"Core": population.core_names} | own, limit=0)


def show_forecast(found: Identified) -> None:
    """The cores among the places that they predict, and the probability of initiation."""
    given, (surface, diffusivity, _) = found.settings, found.places
    caption = (
        "Left: each core's own values, among places that the identified population predicts. "
        "Right: the probability of initiation, with its 90 % band."
    )
    with figure(caption, 2) as (left, right):
        left.loglog(surface[:, 0], diffusivity[:, 0], ".", color="C7", ms=2, label="Predicted")
        left.plot(*found.population.cores.T, "o", color="C0", markersize=4, label="Cores")
        finish(left, NODES["Cs"], NODES["D"])
        band(right, given.ages_years, found.band[0], found.band[1])
        true = None if found.reading else given.true_curve
        draw_curves(right, given.ages_years, {"Hierarchical": found.forecast}, true)


def draw_curves(ax: Any, ages_years: Any, curves: dict[str, Any], true: Any) -> None:
    """Probabilities of initiation by label, and the true one if it is known."""
    for label, curve in curves.items():
        ax.plot(ages_years, curve, label=label)
    if true is not None:
        ax.plot(ages_years, true, "k--", linewidth=1.2, label="True laws")
    finish(ax, "Age (years)", "Probability of initiation", xlim=(0, ages_years[-1]), ylim=(0, 1))


def show_summary(found: Identified) -> None:
    """Say the findings and warnings, and record the results."""
    for finding in found.findings:
        say(finding)
    for warning in found.warnings:
        note(warning)
    record(**found.results)
