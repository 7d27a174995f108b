"""The pages of lesson 03: published values, climate, binding, corners, and every case together."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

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

# The label of each case whose key does not say enough.
_LABELS = {"fib 34": "fib Bulletin 34"}


def show_duracrete(study: Comparison) -> None:
    """DuraCrete's published laws, and the means taken for this concrete."""
    for quantity, law, published in [
        ("Ageing exponent n", "beta law on 0 to 1", duracrete.AGEING_EXPONENTS),
        ("Environment factor ke", "gamma law", duracrete.ENVIRONMENT_FACTORS),
    ]:
        rows = [
            {"Binder": code}
            | {zone.capitalize(): " ± ".join(map(plain, pair)) for zone, pair in zones.items()}
            for code, zones in published.items()
        ]
        table(f"{quantity}: mean ± standard deviation ({law})", rows)
    headers = "First shape", "Second shape", "From", "To"
    curing = [
        {"Curing (days)": days, "Mean": duracrete.mean_curing_factor(days)}
        | dict(zip(headers, duracrete.CURING_LAWS.get(days, ()), strict=False))
        for days in (1, 3, 7, 28)
    ]
    table("Curing factor kc (beta law; exactly 1 at 7 days)", curing, digits=4)
    say(study.factors)


def show_fib(study: Comparison) -> None:
    """fib's published values, and how DuraCrete's surface content compares with the sea."""
    slope = f"DuraCrete: surface content ÷ water/binder, OPC, {study.zone} (% of binder)"
    published = {f"fib: n for {code}": pair for code, pair in fib.AGEING_EXPONENTS.items()} | {
        "fib: temperature slope be (K)": fib.TEMPERATURE_SLOPE_K,
        "fib: test value over its mean": (1, fib.MIGRATION_COV),
        "fib: Δx under splash (mm)": fib.SPLASH_CONVECTION_MM,
        "fib: threshold (% of cement)": fib.THRESHOLD_PERCENT_CEMENT,
        slope: duracrete.SURFACE_SLOPES[study.zone],
    }
    table(
        "Further published values; the threshold and surface content are for comparison only",
        [{"Quantity": q, "Mean": m, "Standard deviation": sd} for q, (m, sd) in published.items()],
    )
    ratios = hindcasts.DURACRETE_SURFACE_RATIOS.items()
    say(
        "DuraCrete's surface content, divided by that measured on Portland concrete at sea, "
        "averages "
        + ", ".join(f"{plain(ratio)} in the {zone} zone" for zone, ratio in ratios)
        + ". It is unchecked in the atmospheric zone."
    )


def show_saetta() -> None:
    """The factors for temperature, age and humidity."""
    celsius, years, humidities = np.linspace(-10, 40), np.geomspace(0.02, 5), np.linspace(0.3, 1)
    caption = "Saetta's factors on the diffusivity: cold, age and drying all slow chloride down."
    with figure(caption, 3, 2.6) as (hot, old, wet):
        for u in sorted(saetta.ACTIVATION_KJ_MOL.values()):
            hot.plot(celsius, saetta.temperature_factor(celsius, u), label=f"{plain(u)} kJ/mol")
        for m in (0.2, 0.4, 0.6):
            old.plot(years, saetta.ageing_factor(years, m), label=f"m = {plain(m)}")
        wet.plot(humidities, saetta.humidity_factor(humidities))
        finish(hot, "Temperature (°C)", "f₁", ylim=(0, 3))
        finish(old, "Age (years)", "f₂", ylim=(0, 2))
        finish(wet, "Relative humidity", "f₃", ylim=(0, 1.05))


def show_surfaces(study: Comparison) -> None:
    """Three histories of the surface content, and what the bar feels of each."""
    years = np.linspace(0, 30, 1500)
    histories = {"Constant": lambda years: study.surface_kg_m3 + 0 * years} | study.surfaces
    caption = "Left: three histories of the surface content. Right: the content that each gives "
    with figure(caption + "at the bar. Cover damps the seasons.", 2, 2.9) as (left, right):
        for (name, history), style in zip(histories.items(), ["-", "-.", ":"], strict=True):
            left.plot(years[:500], history(years[:500]), style)
            ingress = transport.solve(30, history, study.diffusivity_m2s)
            right.plot(years, ingress.content_kg_m3(study.cover_mm, years), style, label=name)
        limit(right, study.threshold_kg_m3, "Threshold")
        finish(left, "Age (years)", "At the surface (kg/m³)", xlim=(0, 10), ylim=(0, None))
        finish(right, "Age (years)", "At the bar (kg/m³)", "", xlim=(0, 30), ylim=(0, None))
        right.figure.legend(loc="outside upper center", ncols=4)


def draw_binding(
    ax: Any, study: Comparison, age: float, surface: float, water: float, kind: str
) -> str:
    """The profile with and without binding. `kind` is a key of `ISOTHERMS`."""
    cover, diffusivity = study.cover_mm, study.diffusivity_m2s
    ingress = transport.solve(
        age, surface, diffusivity, isotherm=ISOTHERMS[kind], water_fraction=water, refinement=0.5
    )
    x = np.linspace(0, max(3 * cover, 0.6 * ingress.depths_mm[-1]), 300)
    ax.plot(x, chloride.content_kg_m3(x, age, surface, diffusivity), label="No binding")
    ax.plot(x, ingress.content_kg_m3(x, age), "-.", label=_LABELS.get(kind, kind))
    limit(ax, cover, "Bar", upright=True)
    ends: dict[str, Any] = {"xlim": (0, x[-1]), "ylim": (0, 1.05 * surface)}
    finish(ax, "Depth (mm)", "Chloride content (kg/m³)", "upper right", **ends)
    held, free = (
        ingress.content_kg_m3(cover, age),
        chloride.content_kg_m3(cover, age, surface, diffusivity),
    )
    return f"At the bar: {fixed(held, 2)} kg/m³ with binding, {fixed(free, 2)} without."


def draw_corner(ax: Any, study: Comparison, age: float, threshold: float) -> str:
    """A map of chloride in a corner, with a bar in it and a bar along one face."""
    age, cover = min(age, study.map_years), study.cover_mm
    x, bars = np.linspace(0, 4 * cover, 70), [cover, 3.5 * cover]
    contents = study.corner.content_kg_m3(x, age, x[:, None])
    ax.pcolormesh(x, x, contents, shading="gouraud", vmin=0, vmax=study.surface_kg_m3)
    if (side := _colour_scale(ax, study.surface_kg_m3)) not in ax.child_axes:
        ax.add_child_axes(side)
    if contents.min() < threshold < contents.max():
        ax.contour(x, x, contents, [threshold], colors="white", linewidths=1.5)
    ax.plot([], [], color="white", label="Threshold")
    ax.plot(bars, [cover] * 2, "o", color="C1", markeredgecolor="white", label="Edge of a bar")
    labels = "Depth from the left face (mm)", "Depth from the bottom face (mm)"
    finish(ax, *labels, "", aspect="equal")
    ax.legend(loc="upper right", facecolor="0.7")
    inside, along = (fixed(each, 2) for each in study.corner.content_kg_m3(bars, age, cover))
    return f"The corner bar sees {inside} kg/m³, and the bar along the face {along}."


@lru_cache(maxsize=1)
def _colour_scale(ax: Any, top: float) -> Any:
    """A colorbar beside `ax`. It is kept, since making one takes a third of a slider's move."""
    side = ax.inset_axes([1.04, 0, 0.04, 1])
    scale = ScalarMappable(Normalize(0, top))
    ax.figure.colorbar(scale, cax=side, label="Chloride content (kg/m³)")
    return side


def show_checks(study: Comparison) -> None:
    """The solver's errors where an exact solution exists."""
    errors, lost = np.transpose(study.checks)
    columns = {
        "Case": ["One face", "Corner"],
        "Largest error (% of the surface content)": 100 * errors,
        "Chloride unaccounted for (fraction)": lost,
    }
    table(f"The solver against exact solutions, at {duration(study.map_years)}", columns, digits=2)


def show_cases(study: Comparison) -> None:
    """The time to corrosion of every case, drawn and tabulated."""
    horizon, times = study.results["searched_years"], study.results["initiation_years"]
    beyond = f"over {plain(horizon)}"
    least = 0.5 * min([years for years in times.values() if years > 0] + [horizon])
    most = min(max(times.values()), horizon)
    room = 1.1 * (most / least) ** 0.2  # for the labels
    caption = "Time to corrosion under each assumption. Each line starts from Fick's answer for "
    caption += "its group; the scale is logarithmic."
    rows, heights = [], [len(study.long_term), len(study.test)]
    with figure(caption, (2, 1), 5.4, sharex=True, height_ratios=heights) as (top, bottom):
        top.set(xscale="log", xlim=(least / room, most * room))
        bottom.set_xlabel("Time to corrosion (years)")
        for ax, group, source, heading, color in [
            (top, study.long_term, "long-term", "From the long-term diffusivity", "C0"),
            (bottom, study.test, "28-day test", "From the 28-day test", "C1"),
        ]:
            names = [_LABELS.get(key, key) for key in group]
            places = np.clip(list(group.values()), least, horizon)
            limit(ax, places[0], upright=True)
            ax.hlines(names, places[0], places, color=color)
            for i, years in enumerate(group.values()):
                within = years <= horizon
                ax.plot(places[i], i, "o" if within else ">", color=color)
                shift, side = (-7, "right") if places[i] < 0.99 * places[0] else (7, "left")
                style = {"textcoords": "offset points", "va": "center", "ha": side}
                ax.annotate(sig(years) if within else beyond, (places[i], i), (shift, 0), **style)
                shown = years if within else np.inf
                rows.append({"Case": names[i], "Diffusivity": source, "Initiation (years)": shown})
            ax.set(title=heading, ylim=(len(group) - 0.4, -0.6))
    table("Time to corrosion under each assumption", rows, infinite=beyond)


def show_summary(study: Comparison) -> None:
    """Sum up, and record the results."""
    for text in study.findings:
        say(text)
    for text in study.warnings:
        note(text)
    record(**study.results)
