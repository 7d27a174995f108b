"""The figures and tables of the carbonation front."""

from typing import Any

import numpy as np
from matplotlib.patches import Circle, Ellipse

from durakit._translation import tr
from durakit.blocks import duration
from durakit.display.drawing import chart, finish, limit, shade
from durakit.display.figures import figure
from durakit.display.outputs import table
from durakit.models import carbonation
from durakit.studies.carbonation_front import Front
from durakit.units import M2S_PER_CM2S, FloatArray

__all__ = ["draw_front", "show_core", "show_levers", "show_mixes", "show_rising_co2"]


def show_core() -> None:
    """A drawing of a split core, sprayed with phenolphthalein."""
    random = np.random.default_rng(3)
    across = np.linspace(0, 50, 200)
    front = 12 + 2.4 * np.sin(across / 5.5) + 1.3 * np.sin(across / 2.1 + 1) + 0.5 * np.sin(across)
    caption = tr(
        "A split core sprayed with phenolphthalein (a drawing, not a measurement). Uncarbonated "
        "concrete turns pink. The arrows are five readings of the carbonation depth; the front "
        "has not yet reached the bar."
    )
    with figure(caption, height=3.6) as ax:
        ax.fill_betweenx(across, 0, front, color="#dcd9d2")
        ax.fill_betweenx(across, front, 80, color="#e58bc0")
        for x in (5, *range(21, 78, 9)):
            for y in range(5, 50, 10) if x > 5 else range(10, 50, 10):
                spot = (x + random.uniform(-1.5, 1.5), y + random.uniform(-1.5, 1.5))
                size = random.uniform(3, 6.5, 2)
                if np.hypot(x - 33, y - 25) > 13:
                    ax.add_patch(
                        Ellipse(spot, *size, angle=random.uniform(0, 180), color="#c7b9bd")
                    )
        ax.plot(front, across, color="#8f1d62", linewidth=1.2)
        ax.add_patch(Circle((33, 25), 8, color="0.3"))
        ax.text(33, 25, tr("Bar"), color="white", ha="center", va="center")
        for i in range(20, 200, 40):
            ax.annotate("", (front[i], across[i]), (0, across[i]), arrowprops={"arrowstyle": "->"})
        ax.annotate(
            "", (0, -2.5), (25, -2.5), arrowprops={"arrowstyle": "|-|", "mutation_scale": 3}
        )
        ax.plot([25, 25], [-2.5, 25], ":", color="black", linewidth=1)
        ax.text(26.5, -2.5, tr("Cover c"), va="center")
        ax.text(-2, 25, tr("Air,\nwith CO₂"), ha="right", va="center")
        ax.text(5, 52, tr("Carbonated:\nno colour, pH about 9"), ha="center")
        ax.text(52, 52, tr("Uncarbonated:\npink, pH about 13"), ha="center")
        ax.set(xlabel=tr("Depth x (mm)"), xlim=(-20, 82), ylim=(-6, 60), aspect="equal")
        ax.set(xticks=range(0, 81, 10), yticks=[])
        ax.spines["left"].set_visible(False)
        ax.grid(False)


def show_mixes(study: Front) -> None:
    """The published diffusion coefficients, beside this concrete's.

    Parameters
    ----------
    study : Front
        The result of `follow_front`.
    """
    published = carbonation.YOON_DIFFUSIVITIES_M2S
    first, ageing = np.transpose([*published.values(), (study.first_year_m2s, study.ageing)])
    columns = {
        tr("Mix"): [tr("Yoon et al.")] * len(published) + [tr("This concrete")],
        tr("w/c"): [*published, study.wall["water_cement"]],
        "D₁ (10⁻⁴ cm²/s)": first / M2S_PER_CM2S / 1e-4,
        tr("Ageing exponent"): ageing,
    }
    table(tr("Diffusion coefficient of CO₂ at one year"), columns)


def draw_front(ax: Any, study: Front, cover_mm: float, **changes: Any) -> str:
    """The carbonation depth against age, in the study's wall with `changes`.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    study : Front
        The result of `follow_front`.
    cover_mm : float
        Concrete cover [mm].
    **changes
        Keywords of `carbonation.depth_mm`.

    Returns
    -------
    str
        The time to corrosion initiation, as a sentence.
    """
    wall = study.wall | changes
    start = float(carbonation.initiation_years(cover_mm, **wall))
    ages = _ages(study, 1.2 * start if start < 500 else 0)
    curve = carbonation.depth_mm(ages, **wall)
    ax.plot(ages, curve, label=tr("Carbonation depth"))
    limit(ax, cover_mm, tr("Cover"))
    shade(ax, start, ages[-1], tr("Steel depassivated"))
    top = 1.25 * max(cover_mm, curve[-1])
    ax.set(xlabel=tr("Age (years)"), ylabel=tr("Depth (mm)"), xlim=(0, ages[-1]), ylim=(0, top))
    ax.legend(loc="upper left", ncols=3)  # not translated
    return tr("Carbonation is predicted to reach the bar after {time}.", time=duration(start))


def show_levers(study: Front) -> None:
    """What the site, the shelter and the mix each change.

    Parameters
    ----------
    study : Front
        The result of `follow_front`.
    """
    rows = [
        {
            tr("Site"): tr(site),
            tr("Site factor"): factor,
            tr("CoV"): cov,
            tr("Sheltered (years)"): study.initiation_years(site=site, sheltered=True),
            tr("Exposed to rain (years)"): study.initiation_years(site=site, sheltered=False),
        }
        for site, (factor, cov) in carbonation.SITE_FACTORS.items()
    ]
    table(tr("Predicted time for carbonation to reach the bar"), rows)
    life, ratios = study.design_life_years, np.linspace(0.45, 0.55, 41)
    caption = tr("Carbonation depth at the end of the design life, against the water/cement ratio.")
    ylabel = tr("Depth at {age} (mm)", age=duration(life))
    with chart(caption, tr("Water/cement ratio"), ylabel, legend="outside", ylim=(0, None)) as ax:
        for roof, name in [(True, tr("Sheltered")), (False, tr("Exposed to rain"))]:
            curve = study.depth_mm(life, water_cement=ratios, sheltered=roof)
            ax.plot(ratios, curve, "o-", markevery=20, label=name)
        here = (study.wall["water_cement"], study.depth_mm(life))
        ax.plot(*here, "ks", fillstyle="none", markersize=10, label=tr("This concrete"))
        limit(ax, study.cover_mm, tr("Cover"))
        ax.margins(y=0.15)


def show_rising_co2(study: Front) -> None:
    """The air and the front, under steady and rising CO2.

    Parameters
    ----------
    study : Front
        The result of `follow_front`.
    """
    start = study.results["initiation_years"]
    ages = _ages(study, 1.1 * start if start < 300 else 0)
    caption = tr(
        "Left: the CO₂ content of clean air, constant or rising. Right: the carbonation depth in "
        "each case."
    )
    with figure(caption, 2, 3) as (left, right):
        for name, rise, style in [
            (tr("Constant"), 0, "-"),
            (tr("Rising"), study.rise_kg_m3_per_year, "-."),
        ]:
            ppm = (study.wall["co2_kg_m3"] + rise * ages) / carbonation.CO2_KG_M3_PER_PPM
            left.plot(ages, ppm, style, label=name)
            right.plot(ages, study.depth_mm(ages, co2_rise_kg_m3_per_year=rise), style, label=name)
        limit(right, study.cover_mm, tr("Cover"))
        for ax, ylabel in [(left, "CO₂ (ppm)"), (right, tr("Depth (mm)"))]:
            top = 1.1 * ax.get_ylim()[1]
            ax.set(xlim=(0, ages[-1]), ylim=(0, top))
            finish(ax, tr("Age (years)"), ylabel, "lower right")  # not translated


def _ages(study: Front, at_least: float) -> FloatArray:
    """Ages to draw, closest where the front is steepest."""
    last = max(*study.ages_years, study.design_life_years, at_least)
    return last * np.linspace(0, 1, 150) ** 2
