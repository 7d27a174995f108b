"""Figures and tables of chloride ingress by Fick's solution."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from durakit.blocks import duration
from durakit.display.drawing import chart, finish, limit, shade
from durakit.display.figures import figure
from durakit.display.outputs import table
from durakit.models import chloride

__all__ = [
    "draw_at_bar",
    "draw_cover",
    "show_classes",
    "show_profiles",
    "show_published",
    "show_section",
    "show_stages",
]

_CONTENT = "Chloride content (kg/m³)"


def show_stages() -> None:
    """Sketch the three stages of service life."""
    caption = "A sketch of damage against time in the three stages of service life."
    with chart(caption, "Time", "Damage", 2.3, xlim=(0, 10), xticks=[], yticks=[]) as ax:
        ax.plot([0, 5, 8, 10], [0, 0, 1, 3.2], color="black")
        ax.set_ylim(-0.1, 4.1)
        for start, end, name, color in [
            (0, 5, "1. Initiation", "C2"),
            (5, 8, "2. Active corrosion", "C4"),
            (8, 10, "3. After severe\ncracking", "C1"),
        ]:
            shade(ax, start, end, color=color)
            ax.text(start + 0.15, 3.9, name, va="top")


def show_section() -> None:
    """Sketch a cut through a wall in the sea, to name the depth and the cover."""
    caption = "A cut through a wall in the sea. The darker the concrete, the more salt it holds."
    with chart(caption, "Depth x (mm)", "", 2.2, xlim=(-20, 100), yticks=[]) as ax:
        salt = chloride.fraction(np.linspace(0, 100, 200), 10, 1e-12)
        ax.imshow([salt], "Oranges", extent=(0, 100, 0, 30), vmin=-0.1, vmax=1.6)
        shade(ax, -20, 0, color="C0")
        ax.plot(48, 15, "o", markersize=52, color="0.3")
        ax.annotate("", (0, 15), (40, 15), arrowprops={"arrowstyle": "<->"})
        for x, y, name, color in [
            (-10, 15, "Sea", "k"),
            (20, 18, "Cover c", "k"),
            (48, 15, "Bar", "w"),
        ]:
            ax.text(x, y, name, color=color, ha="center", va="center")
        ax.set_xticks(range(0, 101, 20))
        ax.grid(False)


def draw_cover(
    ax: Any, age: float, cover: float, surface: float, threshold: float, diffusivity: float
) -> str:
    """Draw the profile at one age with the bar in it, and say whether the bar corrodes."""
    depths = np.linspace(0, max(100, 1.2 * cover), 200)
    contents = chloride.content_kg_m3(depths, age, surface, diffusivity)
    corroding = age >= chloride.initiation_years(cover, surface, threshold, diffusivity)
    ax.fill_between(depths, contents, alpha=0.25)
    ax.plot(depths, contents, label="Chloride")
    limit(ax, threshold, "Threshold")
    ax.plot(cover, threshold, "o", markersize=16, color="C1" if corroding else "C7")
    ax.annotate("Steel", (cover, threshold), (0, 13), textcoords="offset points", ha="center")
    top = 1.15 * max(surface, threshold)
    finish(ax, "Depth (mm)", _CONTENT, "upper right", xlim=(0, depths[-1]), ylim=(0, top))
    return "The steel is corroding." if corroding else "The steel is still protected."


def draw_at_bar(ax: Any, cover: float, surface: float, threshold: float, diffusivity: float) -> str:
    """Draw the content at the bar against age, and say when corrosion starts."""
    start = float(chloride.initiation_years(cover, surface, threshold, diffusivity))
    last = 1.3 * start if 90 < start < 1000 else 120
    ages = np.linspace(0, last, 300)
    ax.plot(ages, chloride.content_kg_m3(cover, ages, surface, diffusivity), label="At the bar")
    limit(ax, threshold, "Threshold")
    shade(ax, start, last, "Corroding")
    top = 1.1 * max(surface, threshold)
    finish(ax, "Age (years)", _CONTENT, "upper left", xlim=(0, last), ylim=(0, top))
    return f"Time to corrosion: {duration(start)}."


def show_profiles(depths_mm: Sequence[float], ages_years: Sequence[float], profiles: Any) -> None:
    """Tabulate a profile for each age."""
    headers = (f"At {duration(age, 6)} (kg/m³)" for age in ages_years)
    columns = dict(zip(headers, profiles, strict=True))
    table("Chloride content against depth", {"Depth (mm)": depths_mm} | columns, digits=4)


def show_published(diffusivity_m2s: float) -> None:
    """McGee's surface contents and Duprat's surveys, beside this concrete's diffusivity."""
    surveys = dict(enumerate(chloride.DUPRAT_DIFFUSIVITIES_M2S, 1))
    with figure(
        "Left: McGee's surface content. Right: the range and mean of four surveys of diffusivity.",
        2,
        2.9,
    ) as (left, right):
        distances = np.geomspace(0.01, 10, 200)
        left.semilogx(distances, chloride.mcgee_surface_kg_m3(distances))
        finish(left, "Distance from the sea (km)", "Surface content (kg/m³)", ylim=(0, 3.2))
        for row, survey in surveys.items():
            right.semilogx([survey.low, survey.high], [row, row], color="C0")
            right.plot(survey.mean, row, "o", color="C0")
        limit(right, diffusivity_m2s, "This concrete", upright=True)
        finish(right, "Diffusivity (m²/s)", "Survey", "upper left", yticks=list(surveys))
    rows = [{"Survey": row} | _range(each) | {"Law": each.law} for row, each in surveys.items()]
    table("Published diffusivities (m²/s)", rows)
    thresholds = chloride.DUPRAT_THRESHOLDS_KG_M3.items()
    table("Published thresholds (kg/m³)", [{"Concrete": k} | _range(v) for k, v in thresholds])


def show_classes(cement_kg_m3: float) -> None:
    """Tabulate the chloride classes of EN 206, also in kg/m³ of this concrete."""
    rows = [
        {
            "Class": name,
            "Limit (% of cement)": most,
            "In this concrete (kg/m³)": most / 100 * cement_kg_m3,
            "For concrete with": use,
        }
        for name, (most, use) in chloride.EN206_CLASSES.items()
    ]
    table("Chloride classes of EN 206", rows)


def _range(values: Any) -> dict[str, Any]:
    return {"From": values.low, "To": values.high, "Mean": values.mean, "CoV": values.cov}
