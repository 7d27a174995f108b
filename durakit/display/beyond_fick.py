"""The pages of lesson 03: published values, climate, binding, corners, and every case together."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from durakit._translation import later, tr
from durakit.blocks import duration, fixed, plain, sig
from durakit.display.drawing import finish, limit
from durakit.display.figures import figure
from durakit.display.outputs import note, record, say, table
from durakit.models import chloride, duracrete, fib, hindcasts, saetta, transport
from durakit.studies.beyond_fick import ISOTHERMS, Comparison

__all__ = [
    "draw_binding",
    "draw_corner",
    "show_cases",
    "show_checks",
    "show_duracrete",
    "show_fib",
    "show_saetta",
    "show_summary",
    "show_surfaces",
]

# The label of each case, by its key in the results.
_LABELS = {  # not translated: the keys
    "Fick": later("Fick's solution"),
    "Site temperature": later("Site temperature"),
    "Site humidity": later("Site humidity"),
    "Mean climate": later("Mean climate"),
    "Climate with seasons": later("Climate with seasons"),
    "Seasons and warming": later("Seasons and warming"),
    "Surface builds up": later("Surface build-up"),
    "Winter salt": later("De-icing salt"),
    "Langmuir binding": later("Langmuir binding"),
    "Freundlich binding": later("Freundlich binding"),
    "Corner": later("Corner"),
    "All four together": later("Four effects together"),
    "Fick, 28-day diffusivity": later("Fick, without ageing"),
    "fib 34": later("fib Bulletin 34"),
    "Saetta ageing": later("Saetta, with ageing"),
}


def _label(case: str) -> str:
    return tr(_LABELS.get(case, case))


def show_duracrete(study: Comparison) -> None:
    """DuraCrete's published distributions, and the means taken for this concrete.

    Parameters
    ----------
    study : Comparison
        The result of `compare_assumptions`.
    """
    for title, published in [
        (
            tr("Ageing exponent n: mean ± standard deviation (beta distribution on 0 to 1)"),
            duracrete.AGEING_EXPONENTS,
        ),
        (
            tr("Environment factor ke: mean ± standard deviation (gamma distribution)"),
            duracrete.ENVIRONMENT_FACTORS,
        ),
    ]:
        rows = [
            {tr("Binder"): code}
            | {tr(zone).capitalize(): " ± ".join(map(plain, pair)) for zone, pair in zones.items()}
            for code, zones in published.items()
        ]
        table(title, rows)
    headers = tr("First shape parameter"), tr("Second shape parameter"), tr("From"), tr("To")
    curing = [
        {tr("Curing (days)"): days, tr("Mean"): duracrete.mean_curing_factor(days)}
        | dict(zip(headers, duracrete.CURING_LAWS.get(days, ()), strict=False))
        for days in (1, 3, 7, 28)
    ]
    table(tr("Curing factor kc (beta distribution; exactly 1 at 7 days)"), curing, digits=4)
    say(study.factors)


def show_fib(study: Comparison) -> None:
    """fib's published values, and how DuraCrete's surface content compares with the sea.

    Parameters
    ----------
    study : Comparison
        The result of `compare_assumptions`.
    """
    slope = tr(
        "DuraCrete: surface content ÷ water/binder ratio, OPC, {zone} zone (% of binder)",
        zone=tr(study.zone),
    )
    published = {
        tr("fib: ageing exponent n for {binder}", binder=code): pair
        for code, pair in fib.AGEING_EXPONENTS.items()
    } | {
        tr("fib: temperature parameter be (K)"): fib.TEMPERATURE_SLOPE_K,
        tr("fib: migration coefficient divided by its mean"): (1, fib.MIGRATION_COV),
        tr("fib: convection zone Δx in the splash zone (mm)"): fib.SPLASH_CONVECTION_MM,
        tr("fib: critical chloride content (% of cement)"): fib.THRESHOLD_PERCENT_CEMENT,
        slope: duracrete.SURFACE_SLOPES[study.zone],
    }
    table(
        tr("Further published values; the critical and surface contents are for comparison only"),
        [
            {tr("Quantity"): q, tr("Mean"): m, tr("Standard deviation"): sd}
            for q, (m, sd) in published.items()
        ],
    )
    ratios = {zone: plain(ratio) for zone, ratio in hindcasts.DURACRETE_SURFACE_RATIOS.items()}
    say(
        tr(
            "On Portland concrete at sea, the mean ratio of DuraCrete's surface content to the "
            "measured one is {submerged} in the submerged zone, {tidal} in the tidal zone and "
            "{splash} in the splash zone. It has not been checked in the atmospheric zone.",
            **ratios,
        )
    )


def show_saetta() -> None:
    """The factors for temperature, age and humidity."""
    celsius, years, humidities = np.linspace(-10, 40), np.geomspace(0.02, 5), np.linspace(0.3, 1)
    caption = tr(
        "Saetta's factors on the diffusion coefficient. Cold, ageing and drying all slow the "
        "ingress of chloride."
    )
    with figure(caption, 3, 2.6) as (hot, old, wet):
        for u in sorted(saetta.ACTIVATION_KJ_MOL.values()):
            hot.plot(celsius, saetta.temperature_factor(celsius, u), label=f"{plain(u)} kJ/mol")
        for m in (0.2, 0.4, 0.6):
            old.plot(years, saetta.ageing_factor(years, m), label=f"m = {plain(m)}")
        wet.plot(humidities, saetta.humidity_factor(humidities))
        finish(hot, tr("Temperature (°C)"), "f₁", ylim=(0, 3))
        finish(old, tr("Age (years)"), "f₂", ylim=(0, 2))
        finish(wet, tr("Relative humidity"), "f₃", ylim=(0, 1.05))


def show_surfaces(study: Comparison) -> None:
    """Three histories of the surface content, and the content that each gives at the bar.

    Parameters
    ----------
    study : Comparison
        The result of `compare_assumptions`.
    """
    years = np.linspace(0, 30, 1500)
    histories = {later("Constant"): lambda years: study.surface_kg_m3 + 0 * years} | study.surfaces
    caption = tr(
        "Left: three histories of the surface content. Right: the content that each gives at the "
        "bar. The cover smooths out the seasons."
    )
    with figure(caption, 2, 2.9) as (left, right):
        for (name, history), style in zip(histories.items(), ["-", "-.", ":"], strict=True):
            left.plot(years[:500], history(years[:500]), style)
            ingress = transport.solve(30, history, study.diffusivity_m2s)
            right.plot(
                years, ingress.content_kg_m3(study.cover_mm, years), style, label=_label(name)
            )
        limit(right, study.threshold_kg_m3, tr("Critical content"))
        finish(left, tr("Age (years)"), tr("At the surface (kg/m³)"), xlim=(0, 10), ylim=(0, None))
        finish(right, tr("Age (years)"), tr("At the bar (kg/m³)"), "", xlim=(0, 30), ylim=(0, None))
        right.figure.legend(loc="outside upper center", ncols=4)  # not translated


def draw_binding(
    ax: Any, study: Comparison, age: float, surface: float, water: float, kind: str
) -> str:
    """The profile with and without binding.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    study : Comparison
        The result of `compare_assumptions`.
    age : float
        Time of exposure [years].
    surface : float
        Surface chloride content [kg/m³].
    water : float
        Volume of pore water per volume of concrete.
    kind : str
        A key of `ISOTHERMS`.

    Returns
    -------
    str
        The contents at the bar, as a sentence.
    """
    cover, diffusivity = study.cover_mm, study.diffusivity_m2s
    ingress = transport.solve(
        age, surface, diffusivity, isotherm=ISOTHERMS[kind], water_fraction=water, refinement=0.5
    )
    x = np.linspace(0, max(3 * cover, 0.6 * ingress.depths_mm[-1]), 300)
    ax.plot(x, chloride.content_kg_m3(x, age, surface, diffusivity), label=tr("No binding"))
    ax.plot(x, ingress.content_kg_m3(x, age), "-.", label=_label(kind))
    limit(ax, cover, tr("Bar"), upright=True)
    ends: dict[str, Any] = {"xlim": (0, x[-1]), "ylim": (0, 1.05 * surface)}
    labels = tr("Depth (mm)"), tr("Chloride content (kg/m³)")
    finish(ax, *labels, "upper right", **ends)  # not translated
    held, free = (
        ingress.content_kg_m3(cover, age),
        chloride.content_kg_m3(cover, age, surface, diffusivity),
    )
    return tr(
        "The content at the bar is {held} kg/m³ with binding, and {free} kg/m³ without it.",
        held=fixed(held, 2),
        free=fixed(free, 2),
    )


def draw_corner(ax: Any, study: Comparison, age: float, threshold: float) -> str:
    """A map of chloride in a corner, with a bar in it and a bar along one face.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    study : Comparison
        The result of `compare_assumptions`.
    age : float
        Time of exposure [years].
    threshold : float
        Critical chloride content [kg/m³].

    Returns
    -------
    str
        The content at each bar, as a sentence.
    """
    age, cover = min(age, study.map_years), study.cover_mm
    x, bars = np.linspace(0, 4 * cover, 70), [cover, 3.5 * cover]
    contents = study.corner.content_kg_m3(x, age, x[:, None])
    ax.pcolormesh(x, x, contents, shading="gouraud", vmin=0, vmax=study.surface_kg_m3)
    if (side := _colour_scale(ax, study.surface_kg_m3)) not in ax.child_axes:
        ax.add_child_axes(side)
    if contents.min() < threshold < contents.max():
        ax.contour(x, x, contents, [threshold], colors="white", linewidths=1.5)
    ax.plot([], [], color="white", label=tr("Critical content"))
    ax.plot(bars, [cover] * 2, "o", color="C1", markeredgecolor="white", label=tr("Edge of a bar"))
    labels = tr("Depth from the left face (mm)"), tr("Depth from the bottom face (mm)")
    finish(ax, *labels, "", aspect="equal")
    ax.legend(loc="upper right", facecolor="0.7")  # not translated
    inside, along = (fixed(each, 2) for each in study.corner.content_kg_m3(bars, age, cover))
    return tr(
        "The content is {corner} kg/m³ at the corner bar, and {face} kg/m³ at the other bar.",
        corner=inside,
        face=along,
    )


@lru_cache(maxsize=1)
def _colour_scale(ax: Any, top: float) -> Any:
    """A colorbar beside `ax`. It is kept, since making one takes a third of a slider's move."""
    side = ax.inset_axes([1.04, 0, 0.04, 1])
    scale = ScalarMappable(Normalize(0, top))
    ax.figure.colorbar(scale, cax=side, label=tr("Chloride content (kg/m³)"))
    return side


def show_checks(study: Comparison) -> None:
    """The solver's errors where an exact solution exists.

    Parameters
    ----------
    study : Comparison
        The result of `compare_assumptions`.
    """
    errors, lost = np.transpose(study.checks)
    columns = {
        tr("Case"): [tr("One face"), tr("Corner")],
        tr("Largest error (% of the surface content)"): 100 * errors,
        tr("Mass balance error (fraction)"): lost,
    }
    table(
        tr("The solver compared with exact solutions, at {age}", age=duration(study.map_years)),
        columns,
        digits=2,
    )


def show_cases(study: Comparison) -> None:
    """The time to corrosion of every case, drawn and tabulated.

    Parameters
    ----------
    study : Comparison
        The result of `compare_assumptions`.
    """
    horizon, times = study.results["searched_years"], study.results["initiation_years"]
    beyond = tr("over {years}", years=plain(horizon))
    least = 0.5 * min([years for years in times.values() if years > 0] + [horizon])
    most = min(max(times.values()), horizon)
    room = 1.1 * (most / least) ** 0.2  # for the labels
    caption = tr(
        "Predicted time to corrosion initiation under each assumption. Each line starts from "
        "Fick's solution for its group. The scale is logarithmic."
    )
    rows, heights = [], [len(study.long_term), len(study.test)]
    with figure(caption, (2, 1), 5.4, sharex=True, height_ratios=heights) as (top, bottom):
        top.set(xscale="log", xlim=(least / room, most * room))
        bottom.set_xlabel(tr("Time to corrosion initiation (years)"))
        for ax, group, source, heading, color in [
            (
                top,
                study.long_term,
                tr("long-term"),
                tr("From the long-term diffusion coefficient"),
                "C0",
            ),
            (bottom, study.test, tr("28-day test"), tr("From the 28-day migration test"), "C1"),
        ]:
            names = [_label(key) for key in group]
            places = np.clip(list(group.values()), least, horizon)
            limit(ax, places[0], upright=True)
            ax.hlines(names, places[0], places, color=color)
            for i, years in enumerate(group.values()):
                within = years <= horizon
                ax.plot(places[i], i, "o" if within else ">", color=color)
                shift, side = (-7, "right") if places[i] < 0.99 * places[0] else (7, "left")
                style = {"textcoords": "offset points", "va": "center"}  # not translated
                ax.annotate(
                    sig(years) if within else beyond, (places[i], i), (shift, 0), ha=side, **style
                )
                shown = years if within else np.inf
                rows.append(
                    {
                        tr("Case"): names[i],
                        tr("Diffusion coefficient"): source,
                        tr("Initiation (years)"): shown,
                    }
                )
            ax.set(title=heading, ylim=(len(group) - 0.4, -0.6))
    table(tr("Time to corrosion initiation under each assumption"), rows, infinite=beyond)


def show_summary(study: Comparison) -> None:
    """Sum up, and record the results.

    Parameters
    ----------
    study : Comparison
        The result of `compare_assumptions`.
    """
    for text in study.findings:
        say(text)
    for text in study.warnings:
        note(text)
    record(**study.results)
