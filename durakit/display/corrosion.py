"""The figures and tables of a corroding beam."""

from typing import Any

import numpy as np
from matplotlib.patches import Circle, Rectangle

from durakit._translation import tr
from durakit.blocks import duration, percent, plain, sig
from durakit.display.drawing import chart, finish, limit
from durakit.display.figures import figure
from durakit.display.outputs import say, table
from durakit.models import corrosion
from durakit.studies.corrosion import BeamLife

__all__ = [
    "draw_sections",
    "show_capacity",
    "show_cracked_cover",
    "show_rates",
    "show_stages",
    "show_steel",
    "show_timeline",
]

_STEEL, _RUST = "0.4", "C4"


def show_cracked_cover() -> None:
    """A drawing of a rusting bar, in three stages up to a cracked cover."""
    caption = tr(
        "A rusting bar in section (a drawing: the porous zone and the rust are far thinner than "
        "shown). Steel is dark grey, rust is orange, and the face of the concrete is at the top."
    )
    titles = [
        tr("1. Rust fills the porous zone"),
        tr("2. It presses on the concrete"),
        tr("3. The cover cracks"),
    ]
    span = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
    with figure(caption, 3, 2.9) as axes:
        for ax, title, rust, steel in zip(axes, titles, (9, 11, 12), (8, 7.4, 6.6), strict=True):
            ax.add_patch(Rectangle((-34, -33), 68, 63, color="#dcd9d2"))
            for radius, color in [(10.5, "white"), (rust, _RUST), (steel, _STEEL)]:
                ax.add_patch(Circle((0, 0), radius, color=color))
            ax.plot([-34, 34], [30, 30], color="black", linewidth=1)
            ax.set(title=title, xlim=(-35, 35), ylim=(-34, 38), aspect="equal")
            ax.axis("off")
        first, second, third = axes
        first.annotate("", (0, 8), (0, 30), arrowprops=span)
        first.text(2, 19, tr("Cover c"))
        first.annotate("", (-8, 0), (8, 0), arrowprops={**span, "color": "white"})
        first.text(0, 2, "d₀", color="white", ha="center")
        first.annotate(tr("Porous zone δ₀"), (-4, -9), (-30, -25), arrowprops={"arrowstyle": "-"})
        second.add_patch(Circle((0, 0), 30, fill=False, linestyle="--"))
        for angle in np.arange(8) * np.pi / 4:
            way = np.array([np.cos(angle), np.sin(angle)])
            second.annotate("", 20 * way, 11 * way, arrowprops={"arrowstyle": "->"})
        second.text(0, 22, tr("Pressure q"), ha="center")
        heights, sway = np.linspace(11, 30, 7), np.array([0, 1, -0.8, 0.9, -0.5, 0.8, 0])
        gap = np.linspace(0.4, 1.7, 7)
        third.fill_betweenx(heights, sway - gap, sway + gap, color="#6b3410", zorder=3)
        for side in (-1, 1):
            third.plot(side * (heights[:5] + 1), sway[:5] - 1, color="#6b3410", linewidth=1)
        third.plot([-9, 9], [30.6, 30.6], color=_RUST, linewidth=2.5)
        third.text(0, 33, tr("Crack of width w, and a stain"), ha="center")


def show_rates(study: BeamLife) -> None:
    """The published rates, how warmth changes them, and the factor for this climate.

    Parameters
    ----------
    study : BeamLife
        The result of `follow_beam`.
    """
    means, sds = np.transpose(list(corrosion.RATES_UA_CM2.values()))
    columns = {
        tr("Exposure"): [tr(name).capitalize() for name in corrosion.RATES_UA_CM2],
        tr("Mean (µA/cm²)"): means,
        tr("Standard deviation (µA/cm²)"): sds,
        tr("Mean penetration (mm per year)"): corrosion.penetration_mm(1, 0, means).round(4),
    }
    table(tr("Published corrosion rates at 20 °C"), columns, digits=4)
    celsius = np.arange(-10, 41)
    caption = tr(
        "Mean published corrosion rate against temperature. "
        "The line for cyclic wetting and drying also applies to airborne sea water."
    )
    labels = (tr("Temperature (°C)"), tr("Corrosion rate (µA/cm²)"))
    with chart(caption, *labels, 2.6, xlim=(-10, 40), ylim=(0, None)) as ax:
        for name in ["tidal", "cyclic wet-dry", "wet, rarely dry"]:  # not translated
            mean, _ = corrosion.RATES_UA_CM2[name]
            ax.plot(
                celsius, mean * corrosion.temperature_factor(celsius), label=tr(name).capitalize()
            )
    say(
        tr(
            "At this site, the temperature factor on the rates at 20 °C is {factor}.",
            factor=sig(study.beam.warmth),
        )
    )


def draw_sections(ax: Any, years: float, rate: float, factor: float, bar: float) -> str:
    """The cross-section of a bar under uniform corrosion, and at its deepest pit.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    years : float
        Time since corrosion initiation [years].
    rate : float
        Corrosion current density [µA/cm²].
    factor : float
        Pitting factor.
    bar : float
        Diameter of the new bar [mm].

    Returns
    -------
    str
        Both losses of cross-section, as a sentence.
    """
    diameter = float(corrosion.diameter_mm(years, 0, rate, bar))
    pit = min(float(corrosion.pit_depth_mm(years, 0, rate, factor)), bar)
    areas = np.array([corrosion.area_mm2(diameter), corrosion.pitted_area_mm2(bar, pit)])
    lost = (1 - areas / corrosion.area_mm2(bar)).round(9)
    ax.add_patch(Circle((0, 0), bar / 2, color=_RUST, linewidth=0))
    ax.add_patch(Circle((0, 0), diameter / 2, color=_STEEL, linewidth=0))
    steel = ax.add_patch(Circle((1.5 * bar, 0), bar / 2, color=_STEEL, linewidth=0))
    ax.add_patch(Circle((1.5 * bar, bar / 2), pit, color=_RUST, linewidth=0)).set_clip_path(steel)
    ax.text(
        0, 0.56 * bar, tr("Uniform: diameter {diameter} mm", diameter=sig(diameter)), ha="center"
    )
    ax.text(1.5 * bar, 0.56 * bar, tr("Pit: depth {depth} mm", depth=sig(pit)), ha="center")
    ax.set(xlim=(-bar, 2.5 * bar), ylim=(-0.6 * bar, 0.7 * bar), aspect="equal")
    ax.set(xlabel=tr("Width (mm)"), ylabel=tr("Height (mm)"))
    ax.grid(False)
    return tr(
        "The loss of cross-section is {uniform} with uniform corrosion, and {pitted} at the pit.",
        uniform=percent(lost[0]),
        pitted=percent(lost[1]),
    )


def show_steel(study: BeamLife) -> None:
    """The steel that is left at the horizon.

    Parameters
    ----------
    study : BeamLife
        The result of `follow_beam`.
    """
    age = study.beam.horizon_years
    diameter, uniform, pit, pitted = study.beam.steel(age)
    columns = {tr("Diameter, uniform (mm)"): diameter, tr("Area, uniform (mm²)"): uniform}
    columns |= {tr("Pit depth (mm)"): pit, tr("Area, pitting (mm²)"): pitted}
    title = tr(
        "Remaining steel at {age} (the new bars have {area} mm²)",
        age=duration(age, 6),
        area=sig(study.new_area_mm2, 4),
    )
    _by_rate(study, title, columns, 4)


def show_capacity(study: BeamLife) -> None:
    """The bending capacity at the horizon, and against age.

    Parameters
    ----------
    study : BeamLife
        The result of `follow_beam`.
    """
    beam, new, age = study.beam, study.results["new_moment_knm"], study.beam.horizon_years
    columns = {
        tr("Capacity, uniform (kN·m)"): study.results["final_moments_knm"],
        tr("Loss, uniform (%)"): 100 * study.uniform_loss,
        tr("Capacity, pitting (kN·m)"): study.results["final_pitted_moments_knm"],
        tr("Loss, pitting (%)"): 100 * study.pitted_loss,
    }
    title = tr(
        "Bending capacity at {age} (the new beam has {moment} kN·m)",
        age=duration(age, 6),
        moment=sig(new, 4),
    )
    _by_rate(study, title, columns, 4)
    ages = np.linspace(0, age, 200)[:, None]
    _, thinned, _, pitted = beam.steel(ages)
    caption = tr("Bending capacity against age, for each corrosion rate.")
    with figure(caption, 2, 3.1, sharey=True) as (left, right):
        for ax, areas in [(left, thinned), (right, pitted)]:
            for curve, label in zip(beam.moment_knm(areas).T, _labels(study), strict=True):
                ax.plot(ages, curve, label=label)
            limit(ax, (1 - beam.allowed_loss) * new, tr("Acceptable minimum"))
            ax.set(xlim=(0, age), ylim=(0, 1.05 * new))
        finish(
            left,
            tr("Age (years)"),
            tr("Bending capacity (kN·m)"),
            "",
            title=tr("Uniform corrosion"),
        )
        finish(right, tr("Age (years)"), "", "outside", title=tr("A pit in every bar"))


def show_stages(study: BeamLife) -> None:
    """How long each stage of cracking lasts.

    Parameters
    ----------
    study : BeamLife
        The result of `follow_beam`.
    """
    columns = {
        tr("Initiation to first crack (years)"): study.to_crack_years,
        tr("First to severe crack (years)"): study.to_widen_years,
    }
    _by_rate(study, tr("Duration of each stage of cracking"), columns)


def show_timeline(study: BeamLife) -> None:
    """The age at each event, as a table and as a bar for each rate.

    Parameters
    ----------
    study : BeamLife
        The result of `follow_beam`.
    """
    beam, rates = study.beam, study.beam.rates_ua_cm2
    keys = ["first_crack", "severe_crack", "too_weak_pitted", "too_weak_uniform"]
    names = [
        tr("First crack"),
        tr("Severe crack"),
        tr("Capacity limit, pitting"),
        tr("Capacity limit, uniform"),
    ]
    dates = np.array([study.results[f"{key}_age_years"] for key in keys])
    columns = {tr("{event} (years)", event=name): dates[i] for i, name in enumerate(names)}
    _by_rate(study, tr("Predicted age of the beam at each event"), columns)
    last = 1.08 * dates[dates < 3 * beam.horizon_years].max(initial=beam.horizon_years)
    start = np.where(rates > 0, beam.initiation_years, np.inf)
    edges = np.minimum([0 * rates, start, dates[0], dates[1], 0 * rates + last], last)
    stages = [
        tr("Steel protected"),
        tr("Corroding, uncracked"),
        tr("Cracked"),
        tr("Severely cracked"),
    ]
    rows = np.arange(len(rates))
    caption = tr(
        "The life of the beam at each corrosion rate. "
        "Events beyond the right edge are given in the table."
    )
    with figure(caption, height=min(1.7 + 0.45 * len(rates), 9)) as ax:
        for i, color in enumerate(["C2", "C5", "C4", "C1"]):
            ax.barh(rows, edges[i + 1] - edges[i], 0.55, edges[i], color=color, label=stages[i])
        for i, marker in [(2, "wv"), (3, "wo")]:
            ax.plot(dates[i], rows, marker, markeredgecolor="black", markersize=8, label=names[i])
        limit(ax, beam.horizon_years, tr("Age at assessment"), upright=True)
        ax.set(xlabel=tr("Age (years)"), ylabel=tr("Rate at 20 °C"), xlim=(0, last))
        ax.set_yticks(rows, _labels(study))
        ax.invert_yaxis()
        ax.figure.legend(loc="outside upper center", ncols=4)  # not translated


def _by_rate(study: BeamLife, title: str, columns: dict[str, Any], digits: int = 3) -> None:
    rates = {tr("Rate at 20 °C (µA/cm²)"): study.beam.corrosion_rates_ua_cm2}
    table(title, rates | columns, digits=digits)


def _labels(study: BeamLife) -> list[str]:
    return [f"{plain(rate)} µA/cm²" for rate in study.beam.corrosion_rates_ua_cm2]
