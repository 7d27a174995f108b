"""The pages of a report on repairs. They show what `compare_repairs` found."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from durakit.blocks import duration, plain, sig
from durakit.decisions.break_out import FOLLOWED
from durakit.decisions.repairs import Course, follow, profiles
from durakit.display.drawing import finish, limit, shade
from durakit.display.figures import figure, literal
from durakit.display.inputs import show_reading
from durakit.display.outputs import headline, notes, say, table
from durakit.studies._structure.observed_proportion import OVER, UNDER
from durakit.studies.repair_options import RepairOutcome, RepairStudy
from durakit.studies.repair_options import _findings as words

__all__ = [
    "draw_repair",
    "show_courses",
    "show_depth",
    "show_readings",
    "show_summary",
    "show_today",
]

_TONES = {"sound": "good", "repair": "caution", "more": "bad"}
_CONTENT = "Chloride content (kg/m³)"
_AT_BAR = "Content at the bar (kg/m³)"
_MOST_LINES, _MOST_TABLES = 6, 3


def show_summary(study: RepairStudy) -> None:
    """The first page."""
    headline(study.headline, _TONES[study.verdict])
    for finding in study.findings:
        say(finding)
    _table(study, "The repairs, in years from today", study.outcomes)
    notes(study.warnings)


def _table(study: RepairStudy, title: str, outcomes: list[RepairOutcome], limit: int = 150) -> None:
    s, rows = study.settings, []
    gains = not all(math.isnan(o.cost_per_year) for o in outcomes)
    for o in outcomes:
        row: dict[str, Any] = {"Repair": o.repair.name, "Years to threshold": round(o.years, 1)}
        if study.sampled:
            low, high = (words.BEYOND if math.isinf(x) else plain(round(x)) for x in o.band)
            row["Band"] = (low if low == high else f"{low} to {high}").replace(" ", "\xa0")
        row |= {
            "Years gained": "all" if o.gained == math.inf else _gain(o.gained),
            f"Gives {duration(s.wanted_life_years)}": o.lasts,
            f"Present cost ({s.currency}/m²)"
            if s.currency
            else "Present cost per m²": o.present_cost,
        }
        if gains:
            row["Cost per year gained"] = None if math.isnan(o.cost_per_year) else o.cost_per_year
        rows.append(row)
    table(title, rows, infinite=words.BEYOND, limit=limit)


def _gain(years: float) -> float | str:
    return round(years, 1) if math.isfinite(years) else "a loss"


def show_today(study: RepairStudy) -> None:
    """Today's profile in the worst zone with its readings, and where each input came from."""
    zone, s = study.zones[0], study.settings
    site, where = zone.site, words.within(study, zone)
    reach = max([2 * site.cover_mm, *(bar.core.depths_mm.max() for bar in site.bars)])
    depths = np.linspace(0, min(reach, s.thickness_mm), 200)
    drawn = site.places.take(np.arange(site.drawn))
    contents = drawn.profile_kg_m3(np.tile(depths, (site.drawn, 1)))
    with figure(f"The chloride today{where}.", height=2.7) as ax:
        ax.plot(depths, np.median(contents, axis=0), label="Median" if study.sampled else "Today")
        if study.sampled:
            low, high = np.quantile(contents, [0.05, 0.95], axis=0)
            ax.fill_between(depths, low, high, alpha=0.18, linewidth=0, label="90 % of places")
        for n, core in enumerate(bar.core for bar in site.bars):
            label = None if n else "Readings"
            ax.plot(core.depths_mm, core.contents_kg_m3, ".-", color="0.4", lw=0.4, label=label)
        limit(ax, s.threshold_kg_m3, "Threshold")
        ax.axvline(site.cover_mm, color="C7", linewidth=3, label="Bar")
        finish(ax, "Depth (mm)", _CONTENT, "upper right", xlim=(0, depths[-1]), ylim=(0, None))
    medians = f"; fitted values are medians{where}" if study.sampled else ""
    table(f"What the answer rests on{medians}", study.assumptions)


def show_courses(study: RepairStudy) -> None:
    """The content at the bar under each repair, its peak, and the zones."""
    s = study.settings
    end = 1.5 * s.wanted_life_years
    rule = ", at the places that decide" if study.sampled else ""
    caption = f"The chloride at the bar under each repair{rule}. The wanted life is shaded."
    with figure(caption, height=max(3.2, 0.2 * len(study.outcomes) + 0.6)) as ax:
        for n, o in enumerate(study.outcomes):
            style = {"color": f"C{n % 8}", "linestyle": ("-", "-.", ":")[n // 8]}
            ax.plot(o.times, o.at_bar_kg_m3, label=_label(o.repair.name), **style)
        highest = max(np.interp(end, o.times, o.at_bar_kg_m3) for o in study.outcomes)
        top = 1.1 * max(highest, s.threshold_kg_m3, *(o.peak_kg_m3 for o in study.outcomes))
        limit(ax, s.threshold_kg_m3, "Threshold")
        shade(ax, 0, s.wanted_life_years, color="C7")
        finish(ax, "Years from today", _AT_BAR, "outside", xlim=(0, end), ylim=(0, top))
    rows = [
        {"Repair": o.repair.name, "Work": words.work(o.repair)}
        | {"Peak (kg/m³)": o.peak_kg_m3, "In year": round(o.peak_years)}
        | ({"Decided by": _decider(study, o)} if study.sampled else {})
        for o in study.outcomes
    ]
    table("The work, and the highest content at the bar within the wanted life", rows)
    for number, zone in enumerate(study.zones if len(study.zones) > 1 else []):
        shown = 150 if number < _MOST_TABLES else 0
        _table(study, f"The repairs{words.within(study, zone)}", zone.outcomes, shown)
    if len(study.zones) > _MOST_TABLES:
        say("A report's tables.xlsx holds this table for the other zones too.")


def _decider(study: RepairStudy, o: RepairOutcome) -> str:
    zone = f"{o.zone}: " * (len(study.zones) > 1)
    return "" if math.isinf(o.years) else zone + (f"core {o.core}" if o.core else "the forecast")


def _label(name: str) -> str:
    return literal(name if len(name) <= 32 else f"{name[:20]}…{name[-11:]}")


def show_depth(study: RepairStudy) -> None:
    """The life against the depth of the cut, and each zone's answer."""
    s, several = study.settings, len(study.zones) > 1
    zones = sorted(study.zones, key=lambda zone: -zone.cut.depth_mm)[:_MOST_LINES]
    found = [z.cut.depth_mm for z in zones if math.isfinite(z.cut.depth_mm)]
    end = min(1.3 * max([*found, *(z.site.cover_mm + 15 for z in zones)]), s.thickness_mm)
    top = FOLLOWED * s.wanted_life_years
    caption = (
        "The life after a cut that is made today and filled back. A dot marks the least depth. "
        "Longer lives than the axis holds are drawn at its top."
    )
    with figure(caption, height=2.8) as ax:
        for n, zone in enumerate(zones):
            cuts, years = zone.cut.cuts_mm, np.minimum(zone.cut.years, 0.99 * top)
            ax.plot(cuts, years, color=f"C{n}", label=_label(zone.site.label) if several else None)
            if zone.cut.depth_mm:
                ax.plot(zone.cut.depth_mm, s.wanted_life_years, "o", color=f"C{n}")
        limit(ax, s.wanted_life_years, "Wanted life")
        ax.axvline(zones[0].site.cover_mm, color="C7", linewidth=3, label="Bar", zorder=1)
        label = "Years to the threshold"
        finish(ax, "Depth of the cut (mm)", label, "outside", xlim=(0, end), ylim=(0, top))
    if several:
        rows = [
            {
                "Zone": zone.site.label,
                "Cores": len(zone.site.bars),
                "Years if left alone": words.life_text(zone.untouched.years),
                "Cheapest that lasts": zone.best.repair.name if zone.best else "none listed",
                "Least depth (mm)": zone.cut.depth_mm,
                "Band": words.depths_text(*zone.cut_band),
            }
            for zone in study.zones
        ]
        table("Zone by zone, worst first", rows, infinite="none does")


def show_readings(study: RepairStudy) -> None:
    """How the files were read, and what each core shows at the bar."""
    if not (evidence := study._survey.evidence):
        say("The profile was typed: no file was read.")
        return
    for reading in dict.fromkeys(evidence.readings):
        show_reading(reading)
    states = {OVER: "over", UNDER: "under"}
    rows = [
        {"Zone": zone.site.label, "Core": bar.core.name, "Age (years)": bar.core.age_years}
        | {"Cover (mm)": bar.cover_mm, "At the bar, at least (kg/m³)": bar.low_kg_m3}
        | {"Threshold": states.get(bar.state, "undecided")}
        for zone in study.zones
        for bar in zone.site.bars
    ]
    table("The cores at the bar", rows)


@lru_cache(maxsize=1)
def _left_alone(study: RepairStudy) -> Course:
    return follow(study.zones[0].site.typical, study.settings.filling)


def draw_repair(
    axes: Any, study: RepairStudy, cut: float, extra: float, coating: float, delay: float
) -> str:
    """One repair at a typical place: profiles after the work, and the content at the bar."""
    s, zone, (left, right) = study.settings, study.zones[0], axes
    place, end = zone.site.typical, max(1.5 * s.wanted_life_years, delay + 25)
    cover, cut = place.cover_mm.item(), min(cut, s.thickness_mm - 1)
    repair = replace(
        s.filling, cut_mm=cut, layer_mm=cut + extra, coating_years=coating, delay_years=delay
    )
    after = [0.0, 5.0, 25.0]
    for years, (depths, contents) in zip(after, profiles(place, repair, after), strict=True):
        left.plot(depths, contents, label=f"{duration(years)} on" if years else "At the work")
    shade(left, -extra, cut, "New concrete", "C7")
    left.axvline(cover, color="C7", linewidth=3)
    limit(left, s.threshold_kg_m3)
    top = 1.1 * max(place.surface_kg_m3.item(), place.background_kg_m3.item(), s.threshold_kg_m3)
    span = (-extra, min(max(2 * cover, cut + 30), s.thickness_mm))
    finish(left, "Depth from the old face (mm)", _CONTENT, "upper right", xlim=span, ylim=(0, top))
    idle, done = _left_alone(study), follow(place, repair, end)
    right.plot(idle.years, idle.at_bar_kg_m3, color="C7", label="Left alone")
    right.plot(done.years, done.at_bar_kg_m3, color="C3", label="Repaired")
    limit(right, s.threshold_kg_m3)
    top = 1.15 * max(np.interp(end, idle.years, idle.at_bar_kg_m3[:, 0]), s.threshold_kg_m3)
    finish(right, "Years from today", _AT_BAR, "upper left", xlim=(0, end), ylim=(0, top))
    before, years = idle.years_to_threshold.item(), done.years_to_threshold.item()
    start = "At a typical place, the bar" if study.sampled else "The bar"
    if not years:
        return f"{start} is over the threshold today, and this does not cure it."
    if math.isinf(years):
        peak = sig(done.at_bar_kg_m3.max())
        return f"{start} stays under the threshold for all {duration(end)}: at most {peak} kg/m³."
    text = f"{start} reaches the threshold in {words.life_text(years)}."
    compared = math.isfinite(before) and not repair.idle
    return f"{text} Left alone: {words.life_text(before)}." if compared else text
