"""Figures and tables of chloride ingress by Fick's solution."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from durakit._translation import later, tr
from durakit.blocks import duration
from durakit.display.drawing import chart, finish, limit, shade
from durakit.display.figures import figure
from durakit.display.outputs import table
from durakit.models import chloride

__all__ = [
    "draw_at_bar",
    "draw_cover",
    "show_classes",
    "show_contents",
    "show_profiles",
    "show_published",
    "show_section",
    "show_stages",
]

_CONTENT = later("Chloride content (kg/m³)")
# The words of Duprat's tables, for the catalogue.
_DUPRAT = later("good"), later("ordinary"), later("poor"), later("lognormal"), later("gamma")


def show_stages() -> None:
    """Sketch Tuutti's model of service life."""
    caption = tr(
        "A sketch of Tuutti's model: damage against time. The propagation period is divided in "
        "two at severe cracking."
    )
    with chart(caption, tr("Time"), tr("Damage"), 2.3, xlim=(0, 10), xticks=[], yticks=[]) as ax:
        ax.plot([0, 5, 8, 10], [0, 0, 1, 3.2], color="black")
        ax.set_ylim(-0.1, 4.1)
        for start, end, name, color in [
            (0, 5, tr("1. Initiation"), "C2"),
            (5, 8, tr("2. Propagation"), "C4"),
            (8, 10, tr("3. After severe\ncracking"), "C1"),
        ]:
            shade(ax, start, end, color=color)
            ax.text(start + 0.15, 3.9, name, va="top")


def show_section() -> None:
    """Sketch a section through a wall in the sea, to name the depth and the cover."""
    caption = tr("A section through a wall in the sea. Darker concrete contains more chloride.")
    with chart(caption, tr("Depth x (mm)"), "", 2.2, xlim=(-20, 100), yticks=[]) as ax:
        shares = chloride.fraction(np.linspace(0, 100, 200), 10, 1e-12)
        ax.imshow([shares], "Oranges", extent=(0, 100, 0, 30), vmin=-0.1, vmax=1.6)
        shade(ax, -20, 0, color="C0")
        ax.plot(48, 15, "o", markersize=52, color="0.3")
        ax.annotate("", (0, 15), (40, 15), arrowprops={"arrowstyle": "<->"})
        for x, y, name, color in [
            (-10, 15, tr("Sea"), "k"),
            (20, 18, tr("Cover c"), "k"),
            (48, 15, tr("Bar"), "w"),
        ]:
            ax.text(x, y, name, color=color, ha="center", va="center")
        ax.set_xticks(range(0, 101, 20))
        ax.grid(False)


def draw_cover(
    ax: Any, age: float, cover: float, surface: float, threshold: float, diffusivity: float
) -> str:
    """Draw the profile at one age with the bar in it, and say whether the bar corrodes.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    age : float
        Time of exposure [years].
    cover : float
        Concrete cover [mm].
    surface, threshold : float
        Surface and critical chloride contents [kg/m³].
    diffusivity : float
        Apparent diffusion coefficient [m²/s].

    Returns
    -------
    str
        The sentence to show under the figure.
    """
    depths = np.linspace(0, max(100, 1.2 * cover), 200)
    contents = chloride.content_kg_m3(depths, age, surface, diffusivity)
    corroding = age >= chloride.initiation_years(cover, surface, threshold, diffusivity)
    ax.fill_between(depths, contents, alpha=0.25)
    ax.plot(depths, contents, label=tr("Chloride"))
    limit(ax, threshold, tr("Critical content"))
    ax.plot(cover, threshold, "o", markersize=16, color="C1" if corroding else "C7")
    above = {"textcoords": "offset points", "ha": "center"}  # not translated
    ax.annotate(tr("Steel"), (cover, threshold), (0, 13), **above)
    top = 1.15 * max(surface, threshold)
    ax.set(xlim=(0, depths[-1]), ylim=(0, top))
    finish(ax, tr("Depth (mm)"), tr(_CONTENT), "upper right")  # not translated
    return (
        tr("The model predicts that the steel is corroding.")
        if corroding
        else tr("The model predicts that the steel is still protected.")
    )


def draw_at_bar(ax: Any, cover: float, surface: float, threshold: float, diffusivity: float) -> str:
    """Draw the content at the bar against age, and say when corrosion starts.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    cover : float
        Concrete cover [mm].
    surface, threshold : float
        Surface and critical chloride contents [kg/m³].
    diffusivity : float
        Apparent diffusion coefficient [m²/s].

    Returns
    -------
    str
        The sentence to show under the figure.
    """
    start = float(chloride.initiation_years(cover, surface, threshold, diffusivity))
    last = 1.3 * start if 90 < start < 1000 else 120
    ages = np.linspace(0, last, 300)
    ax.plot(
        ages,
        chloride.content_kg_m3(cover, ages, surface, diffusivity),
        label=tr("Content at the bar"),
    )
    limit(ax, threshold, tr("Critical content"))
    shade(ax, start, last, tr("Corroding"))
    top = 1.25 * max(surface, threshold)  # with room for the legend
    finish(ax, tr("Age (years)"), tr(_CONTENT), "", xlim=(0, last), ylim=(0, top))
    ax.legend(loc="upper left", ncols=3)  # not translated
    if np.isinf(start):
        return tr("The content at the bar never reaches the critical content.")
    return tr("Corrosion is predicted to start after {time}.", time=duration(start))


def show_profiles(depths_mm: Sequence[float], ages_years: Sequence[float], profiles: Any) -> None:
    """Tabulate a profile for each age.

    Parameters
    ----------
    depths_mm, ages_years : sequence of float
        Depths [mm] and ages [years].
    profiles : array_like
        Chloride contents [kg/m³], with a row for each age.
    """
    headers = (tr("At {age} (kg/m³)", age=duration(age, 6)) for age in ages_years)
    columns = dict(zip(headers, profiles, strict=True))
    table(tr("Chloride content against depth"), {tr("Depth (mm)"): depths_mm} | columns, digits=4)


def show_contents(contents: Mapping[str, Any]) -> None:
    """Tabulate the surface and critical contents in each unit.

    Parameters
    ----------
    contents : mapping
        The `contents` of the result of `study_ingress`.
    """
    names = {tr("Chloride content"): [tr("At the surface"), tr("Critical")]}
    columns = {tr(unit): values for unit, values in contents.items()}
    table(tr("The same contents in three units"), names | columns)


def show_published(diffusivity_m2s: float) -> None:
    """McGee's surface contents and Duprat's surveys, beside this concrete's diffusion coefficient.

    Parameters
    ----------
    diffusivity_m2s : float
        Apparent diffusion coefficient [m²/s].
    """
    surveys = dict(enumerate(chloride.DUPRAT_DIFFUSIVITIES_M2S, 1))
    with figure(
        tr(
            "Left: McGee's surface chloride content. Right: the range and the mean of the "
            "diffusion coefficient in four surveys."
        ),
        2,
        2.9,
    ) as (left, right):
        distances = np.geomspace(0.01, 10, 200)
        left.semilogx(distances, chloride.mcgee_surface_kg_m3(distances))
        finish(left, tr("Distance from the sea (km)"), tr("Surface content (kg/m³)"), ylim=(0, 3.2))
        for row, survey in surveys.items():
            right.semilogx([survey.low, survey.high], [row, row], color="C0")
            right.plot(survey.mean, row, "o", color="C0")
        limit(right, diffusivity_m2s, tr("This concrete"), upright=True)
        finish(
            right,
            tr("Diffusion coefficient (m²/s)"),
            tr("Survey"),
            "upper left",  # not translated
            yticks=list(surveys),
        )
    rows = [
        {tr("Survey"): row} | _range(each) | {tr("Distribution"): tr(each.law)}
        for row, each in surveys.items()
    ]
    table(tr("Published diffusion coefficients (m²/s)"), rows)
    thresholds = chloride.DUPRAT_THRESHOLDS_KG_M3.items()
    table(
        tr("Published critical chloride contents (kg/m³)"),
        [{tr("Concrete quality"): tr(k)} | _range(v) for k, v in thresholds],
    )


def show_classes(cement_kg_m3: float) -> None:
    """Tabulate the chloride classes of EN 206, also in kg/m³ of this concrete.

    Parameters
    ----------
    cement_kg_m3 : float
        Cement content [kg/m³].
    """
    rows = [
        {
            tr("Class"): name,
            tr("Limit (% of cement)"): most,
            tr("In this concrete (kg/m³)"): most / 100 * cement_kg_m3,
            tr("Embedded steel"): tr(use),
        }
        for name, (most, use) in chloride.EN206_CLASSES.items()
    ]
    table(tr("Chloride classes of EN 206"), rows)


def _range(values: Any) -> dict[str, Any]:
    return {
        tr("From"): values.low,
        tr("To"): values.high,
        tr("Mean"): values.mean,
        tr("CoV"): values.cov,
    }
