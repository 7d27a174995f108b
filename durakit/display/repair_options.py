"""The pages of a report on repairs. They show what `compare_repairs` found."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from durakit._translation import later, tr
from durakit.blocks import duration, sig
from durakit.decisions.break_out import FOLLOWED
from durakit.decisions.repairs import profiles
from durakit.display.drawing import finish, limit, shade
from durakit.display.figures import figure, literal
from durakit.display.inputs import show_reading
from durakit.display.outputs import headline, notes, say, table
from durakit.studies._structure.phrases import (
    EXCEEDED,
    SATISFACTORY,
    STATES,
    drop_if_all,
    overview_title,
)
from durakit.studies.repair_options import RepairStudy, ZoneRepairs
from durakit.studies.repair_options import _findings as words

__all__ = [
    "draw_repair",
    "show_courses",
    "show_depth",
    "show_readings",
    "show_summary",
    "show_today",
]

_TONES = {"sound": "good", "examine": "caution", "repair": "caution", "more": "bad"}
_CONTENT = later("Chloride content (kg/m³)")
_AT_BAR = later("Content at the bar (kg/m³)")
_CRITICAL = later("Critical content")
_MOST_LINES, _MOST_TABLES = 6, 3


def show_summary(study: RepairStudy) -> None:
    """Show the first page: the conclusion, the zones, the repairs and the cautions.

    Parameters
    ----------
    study : RepairStudy
        What `compare_repairs` returned.
    """
    statuses = {zone.status for zone in study.zones}
    # A short required life can be met by a zone that is near its limit.
    near = study.verdict == "sound" and statuses != {SATISFACTORY}
    tone = "caution" if near else _TONES[study.verdict]
    exceeded = study.verdict == "examine" and EXCEEDED in statuses
    headline(study.headline, "bad" if exceeded else tone)
    basis, *findings = study.findings
    say(basis)
    rows, sentences = words.overview(study)
    table(overview_title(len(study.zones)), rows)
    say(" ".join(sentences))
    _table(study, tr("The repairs compared"), study)
    for finding in findings:
        say(finding)
    notes(study.warnings)


def _table(study: RepairStudy, title: str, of: RepairStudy | ZoneRepairs, limit: int = 150) -> None:
    rows, sentences = words.comparison(study, of.outcomes, of.untouched.years)
    table(title, rows, infinite=words.beyond(), limit=limit)
    if sentences and limit:
        say(" ".join(sentences))


def show_today(study: RepairStudy) -> None:
    """Show today's profile in the worst zone with its readings, and the origin of each input.

    Parameters
    ----------
    study : RepairStudy
        What `compare_repairs` returned.
    """
    zone = study.zones[0]
    if zone.site.bars or not study.sampled:
        _draw_today(study, zone)
    title = tr("The inputs and their origin")
    if study.sampled:
        title = words.within(
            study, zone, tr("The inputs and their origin; fitted values are medians")
        )
    table(title, [{tr(key): cell for key, cell in row.items()} for row in study.assumptions])


def _draw_today(study: RepairStudy, zone: ZoneRepairs) -> None:
    site, s = zone.site, study.settings
    reach = max([2 * site.cover_mm, *(bar.core.increments_mm[1].max() for bar in site.bars)])
    depths = np.linspace(0, min(reach, s.thickness_mm), 200)
    drawn = site.places.take(np.arange(site.drawn))
    contents = drawn.profile_kg_m3(np.tile(depths, (site.drawn, 1)))
    with figure(words.within(study, zone, tr("The chloride profile today.")), height=2.7) as ax:
        ax.plot(
            depths,
            np.median(contents, axis=0),
            label=tr("Median") if study.sampled else tr("Today"),
        )
        if study.sampled:
            low, high = np.quantile(contents, [0.05, 0.95], axis=0)
            ax.fill_between(
                depths, low, high, alpha=0.18, linewidth=0, label=tr("90 % of locations")
            )
        for n, core in enumerate(bar.core for bar in site.bars):
            label = None if n else tr("Readings")
            ax.plot(core.depths_mm, core.contents_kg_m3, ".-", color="0.4", lw=0.4, label=label)
            ax.hlines(core.contents_kg_m3, *core.increments_mm, color="0.4", lw=0.8)
        limit(ax, s.threshold_kg_m3, tr(_CRITICAL))
        ax.axvline(site.cover_mm, color="C7", linewidth=3, label=tr("Bar"))
        finish(ax, tr("Depth (mm)"), tr(_CONTENT), "outside", xlim=(0, depths[-1]), ylim=(0, None))


def show_courses(study: RepairStudy) -> None:
    """Show the content at the bar under each repair, its peak, and each zone's results.

    Parameters
    ----------
    study : RepairStudy
        What `compare_repairs` returned.
    """
    if not study.sampled or any(zone.site.bars for zone in study.zones):
        _show_contents(study)
    for number, zone in enumerate(study.zones if len(study.zones) > 1 else []):
        shown = 150 if number < _MOST_TABLES else 0
        _table(study, words.within(study, zone, tr("The repairs compared")), zone, shown)
    if len(study.zones) > _MOST_TABLES:
        say(tr("A report's tables.xlsx holds this table for the other zones too."))


def _show_contents(study: RepairStudy) -> None:
    s = study.settings
    end = 1.5 * s.wanted_life_years
    caption = tr("The predicted chloride content at the bar. The required life is shaded.")
    if study.sampled:
        caption += " " + tr(
            "Each curve is the content that only the accepted proportion of the area exceeds. The "
            "critical content varies about the mean that is drawn, so a life can end sooner."
        )
    with figure(caption, height=max(3.2, 0.2 * len(study.outcomes) + 0.6)) as ax:
        for n, o in enumerate(study.outcomes):
            style = {"color": f"C{n % 8}", "linestyle": ("-", "-.", ":")[n // 8]}
            ax.plot(o.times, o.at_bar_kg_m3, label=_label(o.repair.name), **style)
        highest = max(np.interp(end, o.times, o.at_bar_kg_m3) for o in study.outcomes)
        top = 1.1 * max(highest, s.threshold_kg_m3, *(o.peak_kg_m3 for o in study.outcomes))
        limit(ax, s.threshold_kg_m3, tr(_CRITICAL))
        shade(ax, 0, s.wanted_life_years, color="C7")
        finish(ax, tr("Years from today"), tr(_AT_BAR), "outside", xlim=(0, end), ylim=(0, top))
    rows = [
        {tr("Repair"): o.repair.name, tr("Work"): words.work(o.repair)}
        | {tr("Peak (kg/m³)"): round(o.peak_kg_m3, 3), tr("Year of the peak"): round(o.peak_years)}
        | ({tr("Weakest zone"): o.zone} if len(study.zones) > 1 else {})
        for o in study.outcomes
    ]
    today = drop_if_all(rows, tr("Year of the peak"), 0)
    if drop_if_all(rows, tr("Peak (kg/m³)"), 0):
        say(tr("Practically no chloride is predicted at the bar within the required life."))
    elif today:
        say(tr("Under every repair, the content at the bar is highest today."))
    table(tr("The work, and the highest content at the bar within the required life"), rows)


def _label(name: str) -> str:
    return literal(name if len(name) <= 32 else f"{name[:20]}…{name[-11:]}")


def show_depth(study: RepairStudy) -> None:
    """Show the predicted life against the depth of break-out.

    Parameters
    ----------
    study : RepairStudy
        What `compare_repairs` returned.
    """
    s, several = study.settings, len(study.zones) > 1
    zones = sorted(study.zones, key=lambda zone: -zone.cut.depth_mm)[:_MOST_LINES]
    found = [z.cut.depth_mm for z in zones if math.isfinite(z.cut.depth_mm)]
    end = min(1.3 * max([*found, *(z.site.cover_mm + 15 for z in zones)]), s.thickness_mm)
    top = FOLLOWED * s.wanted_life_years
    caption = tr(
        "The predicted life after breaking out and reinstating today. A dot marks the minimum "
        "depth. Lives longer than the axis are drawn at its top."
    )
    with figure(caption, height=2.8) as ax:
        for n, zone in enumerate(zones):
            cuts, years = zone.cut.cuts_mm, np.minimum(zone.cut.years, 0.99 * top)
            ax.plot(cuts, years, color=f"C{n}", label=_label(zone.site.label) if several else None)
            if zone.cut.depth_mm:
                ax.plot(zone.cut.depth_mm, s.wanted_life_years, "o", color=f"C{n}")
        limit(ax, s.wanted_life_years, tr("Required life"))
        ax.axvline(zones[0].site.cover_mm, color="C7", linewidth=3, label=tr("Bar"), zorder=1)
        label = tr("Predicted life (years)")
        finish(ax, tr("Depth of break-out (mm)"), label, "outside", xlim=(0, end), ylim=(0, top))


def show_readings(study: RepairStudy) -> None:
    """Show how the files were read, and what each sample shows at the bar.

    Parameters
    ----------
    study : RepairStudy
        What `compare_repairs` returned.
    """
    if not study.assessment:
        say(tr("The profile was entered directly: no file was read."))
        return
    for reading in dict.fromkeys(study.assessment.evidence.readings):
        show_reading(reading)
    most = tr("At the bar, at most (kg/m³)")
    rows = [
        {
            tr("Zone"): zone.site.label,
            tr("Sample"): bar.core.name,
            tr("Age (years)"): bar.core.age_years,
            tr("Cover (mm)"): bar.cover_mm,
            tr("At the bar, at least (kg/m³)"): bar.low_kg_m3,
            most: bar.high_kg_m3 if math.isfinite(bar.high_kg_m3) else None,
            tr(_CRITICAL): tr(STATES[bar.state]),
        }
        for zone in study.zones
        for bar in zone.site.bars
    ]
    if not rows:
        return
    drop_if_all(rows, tr("At the bar, at least (kg/m³)"), 0)
    drop_if_all(rows, most, None)
    table(tr("The chloride content of each sample at the bar"), rows)


def draw_repair(
    axes: Any, study: RepairStudy, cut: float, extra: float, coating: float, delay: float
) -> str:
    """Draw one repair at a typical location: the profiles after it, and the content at the bar.

    Parameters
    ----------
    axes : pair of matplotlib.axes.Axes
    study : RepairStudy
    cut, extra : float
        Depth broken out and reinstated, and thickness of an overlay on top [mm].
    coating, delay : float
        Life of the coating, and time before the work [years].

    Returns
    -------
    str
        The predicted life, in a sentence or two.
    """
    s, zone, (left, right) = study.settings, study.zones[0], axes
    site = zone.site.typical
    place, end = site.places, max(1.5 * s.wanted_life_years, delay + 25)
    cover, cut = place.cover_mm.item(), min(cut, s.thickness_mm - 1)
    repair = replace(
        s.filling, cut_mm=cut, layer_mm=cut + extra, coating_years=coating, delay_years=delay
    )
    after = [0.0, 5.0, 25.0]
    for years, (depths, contents) in zip(after, profiles(place, repair, after), strict=True):
        label = tr("After {time}", time=duration(years)) if years else tr("Just repaired")
        left.plot(depths, contents, label=label)
    shade(left, -extra, cut, tr("New concrete"), "C7")
    left.axvline(cover, color="C7", linewidth=3)
    limit(left, s.threshold_kg_m3)
    top = 1.1 * max(place.surface_kg_m3.item(), place.background_kg_m3.item(), s.threshold_kg_m3)
    span = (-extra, min(max(2 * cover, cut + 30), s.thickness_mm))
    depth = tr("Depth from the original surface (mm)")
    finish(left, depth, tr(_CONTENT), "upper right", xlim=span, ylim=(0, top))  # not translated
    idle, done = site.idle, site.follow(repair, end)
    right.plot(idle.years, idle.at_bar_kg_m3, color="C7", label=tr("Without repair"))
    right.plot(done.years, done.at_bar_kg_m3, color="C3", label=tr("Repaired"))
    limit(right, s.threshold_kg_m3)
    top = 1.15 * max(np.interp(end, idle.years, idle.at_bar_kg_m3[:, 0]), s.threshold_kg_m3)
    time, corner = tr("Years from today"), "upper left"  # not translated
    finish(right, time, tr(_AT_BAR), corner, xlim=(0, end), ylim=(0, top))
    before, years = site.years_left, done.years_to_threshold.item()
    years = before if site.in_vain(repair) else years
    sentences = [tr("This is for a typical location.")] * study.sampled
    if not years:
        text = later("Corrosion has probably started, and this work does not stop it.")
    elif math.isinf(years):
        text = later(
            "The content at the bar is predicted to stay below the critical content for all {end}, "
            "with a peak of {peak} kg/m³."
        )
    else:
        text = later("The bar is predicted to start corroding in {life}.")
    peak = sig(done.at_bar_kg_m3.max())
    sentences.append(tr(text, end=duration(end), peak=peak, life=words.life_text(years)))
    if 0 < years < math.inf and 0 < before < math.inf and not repair.idle:
        sentences.append(tr("Without repair, that takes {life}.", life=words.life_text(before)))
    return " ".join(sentences)
