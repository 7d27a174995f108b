"""Figures and tables of fitted cores, readable for one core or a thousand."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from durakit._translation import later, tr
from durakit.blocks import sig
from durakit.display._increments import depth_texts, draw_increments
from durakit.display.figures import figure, literal
from durakit.display.outputs import say, table
from durakit.inference.profile_fit import ProfileFit
from durakit.studies.profile_fitting import HIGH, LOW, MIDDLING, PARTLY, level

_COLUMNS, _ROWS = 4, 4
_LEVELS = {
    HIGH: later("at or above the critical content, even at depth"),
    PARTLY: later("above the critical content at some depths"),
    MIDDLING: later("below the critical content, but not negligible"),
    LOW: later("below half the critical content at every depth"),
}


def draw_core(ax: Any, fit: ProfileFit, kg_m3_per_unit: float = 1.0) -> None:
    """A core's readings, hollow where left out, and its fitted curve if it has one."""
    depths, contents = fit.core.depths_mm, fit.core.contents_kg_m3 / kg_m3_per_unit
    if fit.ok:
        fine = np.linspace(0, fit.core.increments_mm[1].max(), 150)
        ax.plot(
            fine, fit.predict_kg_m3(fine) / kg_m3_per_unit, color="C0", label=tr("Fitted curve")
        )
    if (other := fit.without_first) and other.ok and fit.hangs_on_first:
        fine = np.linspace(0, fit.core.increments_mm[1].max(), 150)
        curve = other.predict_kg_m3(fine) / kg_m3_per_unit
        ax.plot(fine, curve, "--", color="C1", linewidth=1, label=tr("Without the first increment"))
    for rows, color in ((fit.used, "black"), (~fit.used, "0.6")):
        draw_increments(ax, fit.core.part(rows), kg_m3_per_unit, color=color, linewidth=1)
    style = {"color": "black", "markersize": 3.5, "clip_on": False}
    if fit.used.any():
        ax.plot(depths[fit.used], contents[fit.used], "o", label=tr("Readings"), **style)
    if not fit.used.all():
        ax.plot(
            depths[~fit.used],
            contents[~fit.used],
            "o",
            mfc="white",
            label=tr("Convection zone"),
            **style,
        )
    if (limits := fit.core.above_limit).any():
        style["markersize"] = 6
        ax.plot(depths[limits], contents[limits], "^", label=tr("Lower limit"), **style)
    ax.set(xlim=(0, None), ylim=(0, 1.08 * max(ax.dataLim.y1, 1e-3)))


def show_cores(fits: Sequence[ProfileFit], unit: str, kg_m3_per_unit: float, most: int) -> None:
    """A small plot of each core. Of more than `most`, the troublesome ones are plotted first."""
    if len(fits) > most:
        say(
            tr(
                "Cores plotted: {shown} of {total}. Those with a poor fit or no fit come first.",
                shown=sig(most),
                total=sig(len(fits)),
            )
        )
        fits = sorted(fits, key=lambda fit: (fit.ok, not fit.caution))[:most]
    for start in range(0, len(fits), _COLUMNS * _ROWS):
        page = fits[start : start + _COLUMNS * _ROWS]
        columns = min(len(page), _COLUMNS)
        rows = -(-len(page) // columns)
        caption = tr(
            "Readings and fitted curves. Hollow points lie in the convection zone and are left "
            "out of the fit. Each plot has its own scales."
        )
        if any(fit.core.widths_mm.any() for fit in page):
            caption += " " + tr("A bar spans the increment over which its reading is the mean.")
        if any(f.hangs_on_first and f.without_first and f.without_first.ok for f in page):
            caption += " " + tr("A dashed curve is the fit without the first increment.")
        if any(fit.core.above_limit.any() for fit in page):
            caption += " " + tr("A triangle marks a reading that is only a lower limit.")
        with figure(caption, (rows, columns), max(1.45 * rows + 0.4, 2.8)) as axes:
            for ax, fit in zip(axes, page, strict=False):
                draw_core(ax, fit, kg_m3_per_unit)
                room = 76 // columns
                name = fit.core.name if len(fit.core.name) <= room else f"{fit.core.name[:room]}…"
                ax.set_title(literal(" ".join(name.split())), fontsize=9, pad=4)
                flag = tr("not fitted") if not fit.ok else tr("poor fit") if fit.caution else ""
                ends_high = fit.core.contents_kg_m3[-1] > 0.6 * ax.get_ylim()[1] * kg_m3_per_unit
                y, side = (0.03, "bottom") if ends_high else (0.97, "top")
                ax.text(1, y, flag, color="C1", ha="right", va=side, transform=ax.transAxes)
                ax.xaxis.set_major_locator(MaxNLocator(3))
                ax.yaxis.set_major_locator(MaxNLocator(3))
            for ax in axes[len(page) :]:
                ax.remove()
            axes[0].figure.supxlabel(tr("Depth (mm)"), fontsize=9.5)
            axes[0].figure.supylabel(tr("Chloride ({unit})", unit=tr(unit)), fontsize=9.5)


def table_of_fits(
    fits: Sequence[ProfileFit],
    unit: str,
    kg_m3_per_unit: float,
    threshold_kg_m3: float | None = None,
) -> None:
    """The fitted values with their intervals, then the cores that were not fitted and why.

    Given a threshold, those cores are judged by their readings.
    """

    def span(interval: tuple[float, float], scale: float, *headers: str) -> dict[str, float]:
        # Over three orders of magnitude, the ends of an interval mean nothing.
        low, high = interval if interval[1] < 1000 * interval[0] else (np.nan, np.nan)
        return dict(zip(headers, (low / scale, high / scale), strict=True))

    rows = [
        {
            tr("Core"): fit.core.name,
            tr("Age (years)"): fit.core.age_years,
            f"Cs ({tr(unit)})": fit.surface_kg_m3 / kg_m3_per_unit,
            **span(fit.surface_interval_kg_m3, kg_m3_per_unit, tr("Cs from"), tr("Cs to")),
            "D (10⁻¹² m²/s)": fit.diffusivity_m2s * 1e12,
            **span(fit.diffusivity_interval_m2s, 1e-12, tr("D from"), tr("D to")),
            f"C₀ ({tr(unit)})": fit.background_kg_m3 / kg_m3_per_unit,
            tr("Determined"): tr("poorly") if fit.caution else tr("well"),
        }
        for fit in fits
        if fit.ok
    ]
    if rows:
        table(tr("Fitted cores"), rows)
    if compared := [
        {
            tr("Core"): fit.core.name,
            tr("First increment (mm)"): depth_texts(fit.core_without_skin())[0],
            tr("Cs with it ({unit})", unit=tr(unit)): fit.surface_kg_m3 / kg_m3_per_unit,
            tr("Cs without"): other.surface_kg_m3 / kg_m3_per_unit,
            tr("D with it (10⁻¹² m²/s)"): fit.diffusivity_m2s * 1e12,
            tr("D without"): other.diffusivity_m2s * 1e12,
        }
        for fit in fits
        if (other := fit.without_first) and (fit.ok or other.ok)
    ]:
        table(tr("The fits with and without the first increment"), compared, limit=12)
    if poor := [
        {tr("Core"): fit.core.name, tr("Reason"): fit.caution} for fit in fits if fit.caution
    ]:
        table(tr("Cores that are poorly determined"), poor, limit=12)
    refused = [
        {tr("Core"): fit.core.name, tr("Reason"): fit.status_text}
        | (
            {}
            if threshold_kg_m3 is None
            else {tr("Chloride content"): tr(_LEVELS[level(fit, threshold_kg_m3)])}
        )
        for fit in fits
        if not fit.ok
    ]
    if refused:
        table(tr("Cores that were not fitted"), refused, limit=60)
