"""The findings of a study of repairs, as an owner reads them."""

import math
from collections.abc import Iterator
from dataclasses import replace

from durakit._messages import Message, money, years_text
from durakit.blocks import duration, percent, plain, sig
from durakit.decisions.repairs import HORIZON_YEARS, Repair
from durakit.studies._structure.observed_proportion import OVER
from durakit.studies.repair_options._comparison import RepairComparison, RepairOutcome, ZoneRepairs

BEYOND = f"over {plain(HORIZON_YEARS)}"
_CLEARANCE_MM = 20.0  # our assumption


def life_text(years: float) -> str:
    """A time from today, to a tenth of a year at best."""
    return years_text(round(years, 1), most=HORIZON_YEARS)


def work(repair: Repair) -> str:
    """What a repair consists of."""
    parts = [f"cut {plain(repair.cut_mm)}\xa0mm"] * bool(repair.cut_mm)
    parts += [f"lay {plain(repair.layer_mm)}\xa0mm"] * bool(repair.layer_mm)
    if repair.coating_years:
        lasting = repair.coating_years >= HORIZON_YEARS
        parts.append("keep coated" if lasting else f"coat for {duration(repair.coating_years)}")
    later = f", in {duration(repair.delay_years)}" if repair.delay_years and parts else ""
    return (", ".join(parts) or "none") + later


def within(study: RepairComparison, zone: ZoneRepairs) -> str:
    """Words that name a zone, where there are several."""
    return f" in the zone “{zone.site.label}”" if len(study.zones) > 1 else ""


def clear_mm(study: RepairComparison, zone: ZoneRepairs) -> int:
    """The cut that leaves room to work behind the bar."""
    return round(zone.site.cover_mm + study.settings.bar_diameter_mm + _CLEARANCE_MM)


def headline(study: RepairComparison) -> Message:
    """The answer in one line."""
    wanted = duration(study.settings.wanted_life_years)
    if study.untouched.lasts:
        return Message(
            "no_repair_needed",
            f"No repair is needed to keep the bars under the threshold for {wanted}.",
        )
    if best := study.best:
        everywhere = " in every zone" * (len(study.zones) > 1)
        return Message(
            "cheapest_repair",
            f"“{best.repair.name}” is the cheapest listed repair to give {wanted}{everywhere}.",
        )
    return Message(
        "no_repair_lasts",
        f"None of the listed repairs gives {wanted}{within(study, _failing(study))}.",
    )


def _failing(study: RepairComparison) -> ZoneRepairs:
    return next((zone for zone in study.zones if not zone.best), study.zones[0])


def findings(study: RepairComparison) -> Iterator[Message]:
    """Doing nothing, the choice, the depth, and how the years are counted."""
    s, idle, worst = study.settings, study.untouched, study.zones[0]
    threshold = f"the threshold of {plain(s.threshold_kg_m3)}\xa0kg/m³"
    if study.sampled and math.isfinite(idle.years):
        where = (
            f"at core {idle.core}"
            if idle.core
            else f"on {percent(worst.site.share, 2)} of the surface"
        )
        when = f"reaches {threshold} in {life_text(idle.years)}"
        when = when if idle.years else f"has already reached {threshold}"
        read = any(bar.core.name == idle.core and bar.state == OVER for bar in worst.site.bars)
        source = "its readings" if read else "its curve" if idle.core else "the forecast"
        typical = f"takes {life_text(idle.typical_years)}" if idle.typical_years else "has too"
        yield Message(
            "left_alone",
            f"Left alone{within(study, worst)}, chloride at the bar {when} {where}"
            f", by {source}. The median place {typical}.",
        )
    elif not idle.years:
        yield Message(
            "threshold_reached",
            f"Chloride has already reached {threshold} at the bar{within(study, worst)}.",
        )
    elif math.isinf(idle.years):
        yield Message(
            "threshold_never_reached",
            f"Left alone, the bar stays under {threshold} for {life_text(idle.years)}.",
        )
    else:
        yield Message(
            "left_alone",
            f"Left alone, the bar reaches {threshold} in {life_text(idle.years)}"
            f"{within(study, worst)}. It sees {sig(idle.at_bar_kg_m3[0])}\xa0kg/m³ today.",
        )
    if not idle.lasts:
        yield from _choice(study)
        yield _depth(study)
    if study.sampled:
        yield Message(
            "how_years_count",
            f"Years are counted until {percent(worst.site.share, 2)} of the surface reaches the "
            "threshold, or any core does, whichever is first. Bands hold 90\xa0% of the places, "
            "with the doubt that the cores leave."
            + " Each repair is judged by the zone where it fails first."
            * (len(study.zones) > 1),
        )


def _choice(study: RepairComparison) -> Iterator[Message]:
    real = [each for each in study.outcomes if not each.repair.idle]
    if best := study.best:
        yield Message("chosen_repair", f"{_gives(study, best)}.")
        cheaper = [each for each in real if each.present_cost < best.present_cost]
        if cheaper:
            first = min(cheaper, key=lambda each: each.present_cost)
            cost = money(first.present_cost, study.settings.currency)
            yield Message(
                "cheaper_falls_short",
                f"“{first.repair.name}” costs less, {cost}, but "
                f"{_gain(first)}, so it is no alternative.",
            )
    elif real and (longest := max(real, key=lambda each: each.years)).gained > 0:
        yield Message("best_falls_short", f"The best falls short. {_gives(study, longest)}.")


def _gives(study: RepairComparison, o: RepairOutcome) -> str:
    return (
        f"“{o.repair.name}” keeps the bar under the threshold for {life_text(o.years)}, at a "
        f"present cost of {money(o.present_cost, study.settings.currency)}"
    )


def _gain(o: RepairOutcome) -> str:
    return f"gains only {life_text(o.gained)}" if o.gained >= 0.05 else "gains nothing"


def _depth(study: RepairComparison) -> Message:
    s, zone = study.settings, study.deepest
    wanted, depth = duration(s.wanted_life_years), zone.cut.depth_mm
    concrete = f"concrete of D = {sig(s.layer_diffusivity_m2s, trim=True)}\xa0m²/s"
    if math.isinf(depth):
        return Message(
            "no_depth_lasts",
            f"No depth of break-out gives {wanted}{within(study, zone)}, if the cut is filled back "
            f"with {concrete}. It takes a tighter concrete, more cover or a coating as well.",
        )
    cost = s.prices.present_cost(replace(s.filling, cut_mm=depth, layer_mm=depth), 0)
    text = (
        f"The least depth to break out today for {wanted} is {plain(depth)}\xa0mm"
        f"{within(study, zone)}, filled back with {concrete} and not coated. At the unit prices "
        f"it costs {money(cost, s.currency)}."
    )
    if study.sampled:
        text += f" Place by place, the depth is {depths_text(*zone.cut_band)}."
    if not zone.untouched.years and depth < (clear := clear_mm(study, zone)):
        text += (
            f" But a bar that may be corroding must be cleaned all round: cut about "
            f"{plain(clear)}\xa0mm there."
        )
    if math.isfinite(again := zone.cut.fails_again_mm):
        text += f" Deeper is not always better: a cut of {plain(again)}\xa0mm falls short again."
    return Message("least_depth", text)


def depths_text(low: float, high: float) -> str:
    """A band of depths, of which the upper end may be out of reach."""
    if math.isinf(high):
        return "out of reach" if math.isinf(low) else f"from {plain(low)}\xa0mm to out of reach"
    return f"{plain(high)}\xa0mm" if low == high else f"{plain(low)} to {plain(high)}\xa0mm"
