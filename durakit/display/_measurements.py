"""What was measured on a structure, as an assessment's report shows it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from durakit._translation import later, tr
from durakit.blocks import sig
from durakit.data.profiles import Core
from durakit.display._steel import list_readings
from durakit.display.figures import figure, literal
from durakit.display.inputs import show_reading
from durakit.display.outputs import say, table
from durakit.inference.field import Field
from durakit.models.chloride import content_kg_m3
from durakit.studies._structure.evidence import Survey
from durakit.studies._structure.observed_proportion import AtBar
from durakit.studies._structure.phrases import STATES, depth_text
from durakit.studies.assessment import Assessment

_MOST_PLOTS, _COLUMNS, _MOST_ROWS = 20, 4, 300


def unit_of(a: Assessment) -> tuple[str, float]:
    """The laboratory's unit, and how many of it make 1 kg/m³."""
    profiles = a.evidence.profiles
    return (tr(profiles.unit), 1 / profiles.kg_m3_per_unit) if profiles else ("kg/m³", 1.0)


def show_count(a: Assessment) -> None:
    """Show each sample's content at the bar and its profile, and histograms of the surveys.

    Parameters
    ----------
    a : Assessment
        What `assess` returned.
    """
    found = {
        bar.core.name: (bar, zone.label, zone._model.cores, index)
        for zone in a.zones[::-1]
        for index, bar in enumerate(zone.bars)
    }
    cores = sorted(
        found.values(), key=lambda each: -each[0].low_kg_m3 - min(each[0].high_kg_m3, 99)
    )
    if cores:
        _table_of_cores(a, cores)
        _profiles(a, cores)
    e = a.evidence
    if len(e.fronts) or len(e.covers):
        _histograms(a)
    if (paired := e.mates >= 0).any():
        caption = tr(
            "Carbonation depth and cover at the same locations. Above the line, carbonation "
            "has reached the bar."
        )
        with figure(caption) as ax:
            ax.plot(e.covers.values[e.mates[paired]], e.fronts.values[paired], "o")
            ax.axline((0, 0), slope=1, color="black", linestyle="--", linewidth=1)
            ax.set(xlabel=tr("Cover (mm)"), ylabel=tr("Carbonation depth (mm)"))


def show_readings(a: Assessment) -> None:
    """Show how each file was read, and every reading.

    Parameters
    ----------
    a : Assessment
        What `assess` returned.
    """
    e, (unit, per_kg) = a.evidence, unit_of(a)
    for reading in dict.fromkeys(e.readings):
        show_reading(reading)
    if e.cores:
        slices = [
            (core, row, round(float(content * per_kg), 9), "<" * int(lt) + ">" * int(gt))
            for core in e.cores
            for row, (content, lt, gt) in enumerate(
                zip(core.contents_kg_m3, core.below_limit, core.above_limit, strict=True)
            )
        ]
        texts: dict[str, list[str]] = {core.name: [] for core in e.cores}
        for core, row, content, sign in slices:
            texts[core.name].append(f"{_increment(core, row)}:\xa0{sign}{_number(content)}")
        if ranges := _has_ranges(a):
            header = tr("Each increment (mm): chloride ({unit})", unit=unit)
        else:
            header = tr("Mid-depth of each increment (mm): chloride ({unit})", unit=unit)
        rows = [
            {tr("Sample"): core.name, tr("Age (years)"): core.age_years}
            | {header: ";  ".join(texts[core.name])}
            for core in e.cores
        ]
        table(tr("Chloride readings"), rows, limit=_MOST_ROWS)
        rows = [
            {
                tr("Sample"): core.name,
                tr("Age (years)"): core.age_years,
                tr("Mid-depth (mm)"): float(core.depths_mm[row]),
            }
            | ({tr("Increment (mm)"): _increment(core, row)} if ranges else {})
            | {tr("Bound"): sign, tr("Chloride ({unit})", unit=unit): content}
            | {f"{header} ": cell for header, cell in core.labels.items()}
            for core, row, content, sign in slices
        ]
        table(tr("Chloride readings, a row each"), rows, limit=0)
    if len(e.fronts):
        _table_of_survey(tr("Carbonation depths"), tr("Carbonation depths, a row each"), e.fronts)
    if len(e.covers):
        _table_of_survey(tr("Covers"), tr("Covers, a row each"), e.covers)
    list_readings(a)


def _has_ranges(a: Assessment) -> bool:
    return any(core.widths_mm.any() for core in a.evidence.cores)


def _increment(core: Core, row: int) -> str:
    return depth_text(float(core.depths_mm[row]), float(core.widths_mm[row]))


def _number(value: float) -> str:
    return sig(float(value), 5, trim=True)


def _table_of_survey(name: str, sheet: str, survey: Survey) -> None:
    texts = [
        f">{_number(low)}" if np.isinf(high) else f"<{_number(high)}" if low < x else _number(x)
        for x, low, high in zip(survey.values, survey.low, survey.high, strict=True)
    ]
    pairs = [f"{place}:\xa0{text}" for place, text in zip(survey.names, texts, strict=True)]
    lines = [";  ".join(pairs[start : start + 10]) for start in range(0, len(pairs), 10)]
    table(name, {tr("Location: reading (mm)"): lines}, limit=_MOST_ROWS // 3)
    columns = {
        tr("Location"): survey.names,
        tr("From (mm)"): survey.low,
        tr("To (mm)"): survey.high,
    }
    labels = {f"{header} ": cells for header, cells in survey.labels.items()}
    table(sheet, columns | labels, infinite=later("no bound"), limit=0)


def _table_of_cores(a: Assessment, cores: Sequence[tuple[AtBar, str, Any, int]]) -> None:
    (unit, per_kg), rows, ranges = unit_of(a), [], _has_ranges(a)
    last = tr("Last increment (mm)") if ranges else tr("Mid-depth of the last increment (mm)")
    for bar, zone, _, _ in cores:
        digits = 2 + (bar.low_kg_m3 > 1)
        low, high = (sig(per_kg * x, digits) for x in (bar.low_kg_m3, bar.high_kg_m3))
        content = low if low == high else tr("{low} to {high}", low=low, high=high)
        if np.isinf(bar.high_kg_m3):
            content = tr("at least {value}", value=low) if bar.low_kg_m3 else tr("not known")
        elif bar.low_kg_m3 < 0.1 and low != high:
            content = tr("at most {value}", value=high)
        rows.append(
            {tr("Sample"): bar.core.name}
            | ({tr("Zone"): zone} if len(a.zones) > 1 else {})
            | {
                tr("Age (years)"): bar.core.age_years,
                last: _increment(bar.core, -1) if ranges else round(bar.core.depths_mm[-1]),
                tr("Cover (mm)"): round(bar.cover_mm),
                tr("Chloride at the bar ({unit})", unit=unit): content,
                tr("Critical content"): tr(STATES[bar.state]),
            }
        )
    threshold = sig(per_kg * a.settings.threshold.mean, trim=True)
    title = tr(
        "Chloride at the bar, against the critical content of {content} {unit}",
        content=threshold,
        unit=unit,
    )
    table(title, rows, limit=40)
    if any(bar.low_kg_m3 < bar.high_kg_m3 for bar, *_ in cores):
        say(
            tr(
                "A range or a bound is given where no reading was taken close to the bar. It is "
                "what the neighbouring readings allow, and not a measurement."
            )
        )


def _profiles(a: Assessment, cores: Sequence[tuple[AtBar, str, Any, int]]) -> None:
    if len(cores) > _MOST_PLOTS:
        say(
            tr(
                "The worst {shown} of the {total} profiles are plotted.",
                shown=_MOST_PLOTS,
                total=len(cores),
            )
        )
    cores, (unit, per_kg) = cores[:_MOST_PLOTS], unit_of(a)
    columns = min(len(cores), _COLUMNS)
    rows = -(-len(cores) // columns)
    caption = tr(
        "Each chloride profile with its fitted curve, the bar (grey line) and the critical content "
        "(dashed). Hollow readings have little or no weight in the fit. Each panel has its own "
        "vertical scale."
    )
    if any(field.outer_mm[index] for _, _, field, index in cores):
        caption += " " + tr(
            "The shaded outer zone has probably lost chloride, so its readings lie below the curve."
        )
    if _has_ranges(a):
        caption += " " + tr("A horizontal line spans the increment whose mean a reading is.")
    with figure(caption, (rows, columns), max(1.3 * rows + 0.4, 2.6)) as axes:
        for ax, (bar, _, field, index) in zip(axes, cores, strict=False):
            _draw_core(ax, bar, field, index, per_kg)
            ax.axhline(
                per_kg * a.settings.threshold.mean, color="C1", linestyle="--", linewidth=1.2
            )
            ax.set_ylim(0, 1.1 * per_kg * max(*bar.core.contents_kg_m3, a.settings.threshold.mean))
            title = " ".join(bar.core.name.split())[: 76 // columns]
            ax.set_title(literal(title), fontsize=9, pad=4)
        for ax in axes[len(cores) :]:
            ax.remove()
        axes[0].figure.supxlabel(tr("Depth (mm)"), fontsize=9.5)
        axes[0].figure.supylabel(tr("Chloride ({unit})", unit=unit), fontsize=9.5)


def _draw_core(ax: Any, bar: AtBar, field: Field, index: int, per_kg: float) -> None:
    core, fitted = bar.core, field.cores[index]
    depths = np.linspace(0, 1.1 * max(core.increments_mm[1].max(), bar.cover_mm), 80)
    ax.plot(depths, per_kg * content_kg_m3(depths, core.age_years, *field.curves[index]), lw=1.4)
    if outer_mm := field.outer_mm[index]:
        ax.axvspan(0, outer_mm, color="C7", alpha=0.18, linewidth=0)
    full = np.isin(core.depths_mm, fitted.depths_mm[~field.discounted[index]])
    ax.hlines(per_kg * core.contents_kg_m3, *core.increments_mm, color="black", linewidth=0.9)
    for rows, face in ((full, "black"), (~full, "white")):
        readings = core.depths_mm[rows], per_kg * core.contents_kg_m3[rows]
        ax.plot(*readings, "ko", mfc=face, markersize=3.5, clip_on=False, in_layout=False)
    ax.axvline(bar.cover_mm, color="C7", linewidth=2.5, zorder=1)
    ax.set_xlim(0, depths[-1])
    ax.xaxis.set_major_locator(MaxNLocator(3))
    ax.yaxis.set_major_locator(MaxNLocator(3))


def _histograms(a: Assessment) -> None:
    e = a.evidence
    surveys = [(tr("Covers"), e.covers, "C7"), (tr("Carbonation depths"), e.fronts, "C0")]
    top = max(e.covers.values.max(initial=e.mean_cover()), e.fronts.values.max(initial=0))
    step = next((each for each in (1, 2, 5, 10, 20) if top / each < 35), 50)
    bins = np.arange(0, top + 2 * step, step) - 1e-6
    caption = tr("Histogram of the survey readings.")
    if np.isinf([*e.covers.high, *e.fronts.high]).any():
        caption += " " + tr("Those known only to exceed a value are drawn at that value.")
    with figure(caption, height=2.3) as ax:
        for label, survey, color in surveys:
            if len(survey):
                ax.hist(survey.values, bins, color=color, alpha=0.65, ec="white", label=label)
        if not len(e.covers):
            ax.axvline(e.mean_cover(), color="C7", linewidth=2.5, label=tr("Mean cover"))
        ax.set(xlabel=tr("Depth (mm)"), ylabel=tr("Readings"), xlim=(0, None))
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
        ax.legend()
