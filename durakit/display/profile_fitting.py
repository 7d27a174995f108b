"""The pages of lesson 02: a core and its slices, the fits, and the checks on them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Ellipse, Rectangle
from scipy.special import erfc

from durakit._translation import tr
from durakit.blocks import percent, plain, sig
from durakit.display._increments import depth_texts
from durakit.display.controls import Choice, Slider
from durakit.display.cores import draw_core, show_cores, table_of_fits
from durakit.display.drawing import chart, finish, shade
from durakit.display.figures import figure, literal
from durakit.display.outputs import note, record, say, table
from durakit.inference.profile_fit import ProfileFit, fit_profile
from durakit.studies.profile_fitting import FittedCores
from durakit.units import MM2_YEAR_PER_M2S

__all__ = [
    "draw_skin",
    "show_checks",
    "show_findings",
    "show_fits",
    "show_slices",
    "show_summary",
    "skin_controls",
]


def show_slices(depths_mm: Sequence[float], contents_kg_m3: Sequence[float]) -> None:
    """A core sawn into equal slices around these depths, above the reading that each one gives.

    Parameters
    ----------
    depths_mm : sequence of float
        Mid-depth of each slice [mm].
    contents_kg_m3 : sequence of float
        Chloride content of each slice [kg/m³].
    """
    thick, top = depths_mm[1] - depths_mm[0], max(contents_kg_m3)
    start, end = depths_mm[0] - thick / 2, depths_mm[-1] + thick / 2
    caption = tr(
        "A core lying on its side, and its simulated readings. Darker slices contain more chloride."
    )
    with figure(caption, (2, 1), 3.9, sharex=True) as (core, ax):
        edge: dict[str, Any] = {"edgecolor": "0.25", "linewidth": 1}
        core.add_patch(Ellipse((1.5 * end, 0), 3, 2, facecolor="0.85", **edge))
        core.add_patch(Rectangle((0, -1), 1.5 * end, 2, facecolor="0.85", linewidth=0))
        core.hlines([-1, 1], 0, 1.5 * end, **edge)
        core.add_patch(Ellipse((0, 0), 3, 2, facecolor="0.7", **edge))
        for depth, content in zip(depths_mm, contents_kg_m3, strict=True):
            tint = "C0", 0.7 * content / top
            core.add_patch(Rectangle((depth - thick / 2, -1), thick, 2, facecolor=tint, **edge))
            span = tr(
                "Slice from\n{start} to {end} mm",
                start=plain(depth - thick / 2),
                end=plain(depth + thick / 2),
            )
            core.text(depth, 0, span, ha="center", va="center")
            ax.hlines(content, depth - thick / 2, depth + thick / 2, color="C0", alpha=0.5)
        core.annotate(
            tr("Chloride"), (-1.7, 0), (-9.5, 0), va="center", arrowprops={"arrowstyle": "->"}
        )
        core.text(0, 1.15, tr("Exposed face"), ha="center")
        core.text(
            (start + 1.5) / 2, 0, tr("Convection\nzone"), ha="center", va="center", rotation=90
        )
        core.text(1.27 * end, 0, tr("Rest of the core"), ha="center", va="center")
        core.set(xlim=(-10, 1.5 * end + 3), ylim=(-1.1, 1.5))
        core.set_axis_off()
        ax.plot(depths_mm, contents_kg_m3, "o", color="black")
        ticks = np.arange(0, 1.5 * end, thick)
        finish(ax, tr("Depth (mm)"), tr("Chloride (kg/m³)"), ylim=(0, 1.2 * top), xticks=ticks)


def show_fits(study: FittedCores) -> None:
    """The table of fits, and a small plot of each core.

    Parameters
    ----------
    study : FittedCores
        The result of `fit_cores`.
    """
    say(
        tr(
            "Cs is the surface content, D the apparent diffusion coefficient and C₀ the initial "
            "chloride content. The columns “from” and “to” give the {level} confidence interval; "
            "a dash stands for an interval that is too wide to be useful. A core is poorly "
            "determined if an interval spans more than a factor of five, if Cs lies far above the "
            "first reading, if another C₀ fits equally well with half or twice the value of D, if "
            "D depends on the first increment, or if only two increments are fitted.",
            level=percent(study.confidence),
        )
    )
    unit, scale = study.profiles.unit, study.profiles.kg_m3_per_unit
    table_of_fits(study.fits, unit, scale, study.threshold_kg_m3)
    show_cores(study.fits, unit, scale, study.max_plots)


def show_checks(study: FittedCores) -> None:
    """The residuals of all fitted cores together, then the spread between the cores.

    Parameters
    ----------
    study : FittedCores
        The result of `fit_cores`.
    """
    good = [fit for fit in study.fits if fit.ok]
    if not good:
        return
    # A curve through two increments has no residuals to check.
    if checked := [fit for fit in good if fit.caution.code != "two_increments"]:
        _show_residuals(checked)
    if len(checked) < len(good):
        say(tr("A curve through only two increments has no residuals, so it cannot be checked."))
    if len(good) > 1:
        _show_spread(good, study.profiles.unit, study.profiles.kg_m3_per_unit)


def _show_residuals(good: Sequence[ProfileFit]) -> None:
    reach, half, content, residual = np.hstack([_scaled(fit) for fit in good])
    dots = {"color": "black", "markersize": 3, "alpha": 0.6 if len(good) > 3 else 1}
    caption = tr(
        "All the fitted cores on one scaled curve (left), and their residuals (right). Readings "
        "beyond a scaled depth of 4 are drawn at 4."
    )
    with figure(caption, 2) as axes:
        if (wide := (half > 0) & (reach < 4)).any():
            ends = np.minimum([reach - half, reach + half], 4)[:, wide]
            axes[0].hlines(content[wide], *ends, color="black", linewidth=0.6, alpha=0.3)
        axes[0].plot(np.linspace(0, 4, 100), erfc(np.linspace(0, 4, 100)))
        axes[1].axhline(0, color="C0")
        for ax, values, label in [
            (axes[0], content, tr("Scaled content, (C − C₀) / (Cs − C₀)")),
            (axes[1], 100 * residual, tr("Residual (% of Cs − C₀)")),
        ]:
            ax.plot(np.minimum(reach, 4), values, "o", **dots)
            finish(ax, tr("Scaled depth, x / 2√(Dt)"), label)


def _scaled(fit: ProfileFit) -> Any:
    mm2 = fit.diffusivity_m2s * MM2_YEAR_PER_M2S * fit.core.age_years
    rise = fit.surface_kg_m3 - fit.background_kg_m3
    core, residual = fit.core_without_skin(), fit.residuals_kg_m3() / rise
    fitted = (fit.fitted_kg_m3()[fit.used] - fit.background_kg_m3) / rise
    reach_mm = 2 * np.sqrt(mm2)
    return core.depths_mm / reach_mm, core.widths_mm / 2 / reach_mm, fitted + residual, residual


def _show_spread(good: Sequence[ProfileFit], unit: str, scale: float) -> None:
    caption = tr(
        "The surface content and the apparent diffusion coefficient of each core. The lines are "
        "the confidence intervals of the well determined cores."
    )
    labels = tr("Diffusion coefficient (m²/s)"), tr("Surface content ({unit})", unit=tr(unit))
    diffusivities = np.array([[f.diffusivity_m2s, *f.diffusivity_interval_m2s] for f in good])
    tops = np.array([[f.surface_kg_m3, *f.surface_interval_kg_m3] for f in good]) / scale
    fair = np.array([not fit.caution for fit in good])
    with chart(caption, *labels, 3.4, legend="outside", xscale="log", ylim=(0, None)) as ax:
        for rows, label, style in (
            (fair, tr("Well determined"), "oC0"),
            (~fair, tr("Poorly determined"), "xC1"),
        ):
            if rows.any():
                ax.plot(diffusivities[rows, 0], tops[rows, 0], style, label=label)
        ax.hlines(tops[fair, 0], *diffusivities[fair, 1:].T, color="C0", alpha=0.3, linewidth=1)
        ax.vlines(diffusivities[fair, 0], *tops[fair, 1:].T, color="C0", alpha=0.3, linewidth=1)


def skin_controls(study: FittedCores) -> dict[str, Any]:
    """The controls of `draw_skin`, set on a core with a convection zone if there is one.

    Parameters
    ----------
    study : FittedCores
        The result of `fit_cores`.

    Returns
    -------
    dict
        Keywords for `explore`.
    """
    good = [fit for fit in study.fits if fit.ok]
    example = next((fit for fit in good if not fit.used.all()), (good or study.fits)[0])
    has_skin = example.used.any() and not example.used.all()
    start = example.core.increments_mm[0][example.used][0] if has_skin else 0
    return {
        "skin": Slider(tr("Convection zone"), start, 0, max(25, np.ceil(start)), "mm", step=0.5),
        "name": Choice(tr("Core"), example.core.name, [fit.core.name for fit in study.fits]),
        "fit_background": Choice(
            tr("Fit the initial content"), isinstance(study.background_kg_m3, str)
        ),
    }


def draw_skin(ax: Any, study: FittedCores, skin: float, name: str, fit_background: bool) -> str:
    """One core fitted anew, without the readings in the convection zone.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    study : FittedCores
        The result of `fit_cores`.
    skin : float
        Depth of the convection zone [mm].
    name : str
        The core's name.
    fit_background : bool
        Whether to fit the initial chloride content too.

    Returns
    -------
    str
        The fitted values, as a sentence.
    """
    unit, scale = study.profiles.unit, study.profiles.kg_m3_per_unit
    core = next(fit.core for fit in study.fits if fit.core.name == name)
    held = 0 if isinstance(study.background_kg_m3, str) else study.background_kg_m3
    fit = fit_profile(core, skin, "fit" if fit_background else held, study.confidence)
    draw_core(ax, fit, scale)
    shade(ax, 0, skin, color="0.3")
    finish(
        ax, tr("Depth (mm)"), tr("Chloride ({unit})", unit=tr(unit)), "", title=literal(name[:70])
    )
    if not fit.ok:
        return tr("Core {name} was not fitted ({reason}).", name=name, reason=fit.status_text)
    low, high = fit.diffusivity_interval_m2s
    text = tr(
        "Cs = {surface} {unit} and D = {diffusivity} m²/s ({level} confidence interval: {low} to "
        "{high} m²/s).",
        surface=sig(fit.surface_kg_m3 / scale),
        unit=tr(unit),
        diffusivity=sig(fit.diffusivity_m2s),
        level=percent(study.confidence),
        low=sig(low),
        high=sig(high),
    )
    if fit.levels_off:
        text += " " + tr("The deep readings level off, so the initial content was fitted too.")
    if fit.caution:
        text += " " + tr("Treat this fit with caution ({reason}).", reason=fit.caution)
    return text


def show_findings(study: FittedCores) -> None:
    """The warnings, then what the cores show.

    Parameters
    ----------
    study : FittedCores
        The result of `fit_cores`.
    """
    for text in study.warnings:
        note(text)
    for text in study.findings:
        say(text)


def show_summary(study: FittedCores) -> None:
    """Sum up, record the results, and keep every reading for the spreadsheet.

    Parameters
    ----------
    study : FittedCores
        The result of `fit_cores`.
    """
    show_findings(study)
    record(**study.results)
    unit, scale = study.profiles.unit, study.profiles.kg_m3_per_unit
    rows = []
    ranges = any(fit.core.widths_mm.any() for fit in study.fits)
    for fit in study.fits:
        core = fit.core
        fitted = fit.fitted_kg_m3() if fit.ok else np.nan * core.depths_mm
        rows += [
            {
                tr("Core"): core.name,
                tr("Depth (mm)"): depth,
                tr("Chloride ({unit})", unit=tr(unit)): core.contents_kg_m3[i] / scale,
                tr("Below detection limit"): core.below_limit[i],
                tr("Above the limit given"): core.above_limit[i],
                tr("Beyond the convection zone"): fit.used[i],
                tr("Fitted ({unit})", unit=tr(unit)): fitted[i] / scale,
            }
            for i, depth in enumerate(depth_texts(core) if ranges else core.depths_mm)
        ]
    table(tr("Readings"), rows, limit=0)
