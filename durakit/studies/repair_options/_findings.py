"""The first page of a study of repairs, as an owner reads it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from durakit._messages import Message, listed, money, quoted_text, years_text
from durakit._translation import later, tr, trn
from durakit.blocks import duration, fixed, plain, sig
from durakit.decisions.repairs import HORIZON_YEARS, Repair
from durakit.studies._structure.observed_proportion import OVER, UNKNOWN
from durakit.studies._structure.phrases import STATUSES, drop_if_all, limit_text, of_zones, out_of
from durakit.studies._structure.verdict import FAR, NEAR_YEARS, SURE_YEARS
from durakit.studies.repair_options._comparison import RepairComparison, RepairOutcome, ZoneRepairs

_CLEARANCE_MM = 20.0  # our assumption
_LEAST_GAIN_YEARS = 0.1  # below which a gain is within the error of the solver

Rows = list[dict[str, Any]]


def beyond() -> str:
    """A number of years past the horizon, for a table."""
    return tr("over {value}", value=plain(HORIZON_YEARS))


def life_text(years: float) -> str:
    """A time from today, to a tenth of a year at best."""
    if 0 < years < 0.1:
        return years_text(years, least=0.1)
    return years_text(round(years, 1), most=HORIZON_YEARS)


def work(repair: Repair) -> str:
    """What a repair consists of, as a list."""
    parts = []
    if repair.cut_mm:
        parts.append(tr("break out {depth}\xa0mm", depth=plain(repair.cut_mm)))
    if repair.layer_mm:
        text = later("reinstate {depth}\xa0mm") if repair.cut_mm else later("overlay {depth}\xa0mm")
        parts.append(tr(text, depth=plain(repair.layer_mm)))
    if repair.coating_years >= HORIZON_YEARS:
        parts.append(tr("keep coated"))
    elif repair.coating_years:
        parts.append(tr("keep coated for {time}", time=duration(repair.coating_years)))
    if repair.delay_years and parts:
        parts.append(tr("starting in {time}", time=duration(repair.delay_years)))
    return ", ".join(parts) or tr("no work")


def within(study: RepairComparison, zone: ZoneRepairs, text: str) -> str:
    """Sentences, headed by the zone that they concern where there are several."""
    return of_zones([zone.site.label] * (len(study.zones) > 1), text)


def clear_mm(study: RepairComparison, zone: ZoneRepairs) -> int:
    """The break-out depth that leaves room to work behind the bar."""
    return round(zone.site.cover_mm + study.settings.bar_diameter_mm + _CLEARANCE_MM)


def headline(study: RepairComparison) -> Message:
    """Whether to repair, why, and how, in sentences that stand alone."""
    wanted, several = duration(study.settings.wanted_life_years), len(study.zones) > 1
    if study.verdict == "examine":
        return _examine(study, wanted)
    if study.untouched.lasts:
        text = tr(
            "No repair is needed. Chloride at the bars is predicted to stay below the critical "
            "content for the required {life}.",
            life=wanted,
        )
        return Message("no_repair_needed", text)
    years, zone = study.untouched.years, quoted_text(study.zones[0].site.label)
    if years:
        need = (
            later("Zone {zone} will need repair.") if several else later("Repair will be needed.")
        )
        why = later(
            "Without it, chloride at the bars is predicted to reach the critical content in about "
            "{time}."
        )
        if years < 1:
            why = later(
                "Without it, chloride at the bars is predicted to reach the critical content "
                "within a year."
            )
    else:
        need = later("Zone {zone} needs repair.") if several else later("Repair is needed.")
        why = later("Chloride at the bars has probably reached the critical content already.")
        if any(bar.state == OVER for bar in study.zones[0].site.bars):
            why = later("Chloride above the critical content has been measured at the bars.")
    # A life just short of the required one must not be rounded up to it.
    whole = min(round(years), math.ceil(study.settings.wanted_life_years) - 1)
    opening = f"{tr(need, zone=zone)} {tr(why, time=duration(whole))}"
    if best := study.best:
        text = tr(
            "“{repair}” ({work}) is the cheapest listed repair that is predicted to last the "
            "required {life}.",
            repair=best.repair.name,
            work=work(best.repair),
            life=wanted,
        )
        return Message("cheapest_repair", f"{opening} {text}")
    text = tr("No listed repair is predicted to last the required {life}.", life=wanted)
    if several and study.zones[0].best:
        text = tr("No listed repair is predicted to last {life} in every zone.", life=wanted)
    return Message("no_repair_lasts", f"{opening} {text}")


def _examine(study: RepairComparison, wanted: str) -> Message:
    if study.corroding_zones:
        text = tr(
            "The half-cell potentials or the damage show corrosion, which the chloride profiles do "
            "not explain. Assess the structure before choosing a repair."
        )
        return Message("steel_corroding", text)
    if study._survey.carbonating:
        text = tr(
            "Chloride is predicted to need no repair for the required {life}, but carbonation may "
            "reach the bars sooner. Assess the structure before choosing a repair.",
            life=wanted,
        )
        return Message("carbonation_sooner", text)
    text = later(
        "Repair is probably not needed for the required {life}, but the samples cannot confirm it: "
        "the 90\xa0% credible interval of the remaining life starts at {earliest}. Take more "
        "samples before relying on it."
    )
    earliest = duration(math.floor(study.earliest_years))
    return Message("repair_not_ruled_out", tr(text, life=wanted, earliest=earliest))


def findings(study: RepairComparison) -> Iterator[Message]:
    """What happens without repair, the choice, the depth, and how the years are counted."""
    yield _without_repair(study)
    if not study.untouched.lasts:
        yield from _choice(study)
        yield _depth(study)
    if study.borderline:
        yield _cautious_side(study)
    if study.sampled:
        text = tr(
            "A predicted life ends when the critical content is reached on {share} of the area, or "
            "at any sample, whichever comes first. Intervals are 90\xa0% prediction intervals for "
            "a single location: they include both variability and epistemic uncertainty.",
            share=limit_text(study.zones[0].site.share),
        )
        if len(study.zones) > 1:
            text += " " + tr("Each repair is judged by the zone where it fails first.")
        yield Message("how_years_count", text)


def _cautious_side(study: RepairComparison) -> Message:
    text = tr(
        "The numerical error of the simulation could decide this result, so the cautious side was "
        "taken."
    )
    short = [o.repair.name for o in study.outcomes if o.borderline]
    if short:
        text += " " + trn(
            "{names} may just last the required life, but is counted as falling short.",
            "{names} may just last the required life, but are counted as falling short.",
            len(short),
            names=listed(short, 4, quoted=True),
        )
    return Message("cautious_side", text)


def _without_repair(study: RepairComparison) -> Message:
    idle, worst = study.untouched, study.zones[0]
    if worst.site.seen.active or worst.site.seen.damaged or study.corroding_zones:
        first = trn(
            "This is a prediction from one chloride sample alone.",
            "This is a prediction from {count} chloride samples alone.",
            len(worst.site.bars),
        )
    elif study.sampled:
        first = trn(
            "This is a prediction from one chloride sample; the steel has not been examined.",
            "This is a prediction from {count} chloride samples; the steel has not been examined.",
            len(worst.site.bars),
        )
    else:
        first = tr(
            "This is a prediction for one location, from the chloride profile that the inputs "
            "describe; the steel has not been examined."
        )
    critical = plain(study.settings.threshold_kg_m3)
    sentences = [
        first,
        tr("The critical chloride content is {content}\xa0kg/m³.", content=critical),
    ]
    code = "left_alone"
    if math.isinf(idle.years):
        code = "threshold_never_reached"
        text = later("Even without repair, it is not predicted to be reached within {time}.")
        sentences.append(tr(text, time=duration(HORIZON_YEARS)))
    elif study.sampled:
        sentences += _where_first(study)
    elif idle.years:
        today = sig(idle.at_bar_kg_m3[0], 2)
        text = later("The content at the bars is about {content}\xa0kg/m³ today.")
        if idle.at_bar_kg_m3[0] < 0.01:
            text = later("There is practically no chloride at the bars today.")
        sentences.append(tr(text, content=today))
    else:
        code = "threshold_reached"
    return Message(code, " ".join(sentences))


def _where_first(study: RepairComparison) -> Iterator[str]:
    idle = study.untouched
    if any(b.core.name == idle.core and b.state == OVER for b in study.zones[0].site.bars):
        yield tr("The readings of sample {name} already exceed it.", name=idle.core)
    elif idle.core:
        yield tr("The curve fitted to sample {name} reaches it first.", name=idle.core)
    if not idle.typical_years:
        yield tr("A typical (median) location has probably reached it already.")
    elif math.isinf(idle.typical_years):
        text = later("A typical (median) location is not predicted to reach it within {time}.")
        yield tr(text, time=duration(HORIZON_YEARS))
    else:
        text = later("A typical (median) location is predicted to reach it in {time}.")
        yield tr(text, time=life_text(idle.typical_years))


def _choice(study: RepairComparison) -> Iterator[Message]:
    real = [each for each in study.outcomes if not each.repair.idle]
    if best := study.best:
        yield Message("chosen_repair", _gives(study, best))
        if cheaper := [each for each in real if each.present_cost < best.present_cost]:
            first = min(cheaper, key=lambda each: each.present_cost)
            if first.gained >= _LEAST_GAIN_YEARS:
                text = later("“{repair}” costs less, {cost}, but is predicted to gain only {time}.")
            else:
                text = later("“{repair}” costs less, {cost}, but is predicted to gain no time.")
            cost, time = money(first.present_cost, study.settings.currency), life_text(first.gained)
            text = tr(text, repair=first.repair.name, cost=cost, time=time)
            yield Message("cheaper_falls_short", text)
    elif real and (longest := max(real, key=lambda each: each.years)).gained >= _LEAST_GAIN_YEARS:
        text = tr("Even the best listed repair falls short.")
        yield Message("best_falls_short", f"{text} {_gives(study, longest)}")


def _gives(study: RepairComparison, o: RepairOutcome) -> str:
    return tr(
        "“{repair}” is predicted to keep chloride at the bars below the critical content "
        "for {time}, at a present cost of {cost}.",
        repair=o.repair.name,
        time=life_text(o.years),
        cost=money(o.present_cost, study.settings.currency),
    )


def _depth(study: RepairComparison) -> Message:
    s, zone = study.settings, study.deepest
    wanted, depth = duration(s.wanted_life_years), zone.cut.depth_mm
    concrete = sig(s.layer_diffusivity_m2s, trim=True)
    if math.isinf(depth):
        text = tr(
            "No depth of break-out is predicted to give {life}, if the new concrete has a "
            "diffusion coefficient of {coefficient}\xa0m²/s. A less permeable concrete, more cover "
            "or a coating is needed as well.",
            life=wanted,
            coefficient=concrete,
        )
        return Message("no_depth_lasts", within(study, zone, text))
    cost = s.prices.present_cost(replace(s.filling, cut_mm=depth, layer_mm=depth), 0)
    sentences = [
        tr(
            "The minimum depth to break out today for a life of {life} is {depth}\xa0mm, with new "
            "concrete of diffusion coefficient {coefficient}\xa0m²/s and no coating. At the unit "
            "prices, this costs {cost}.",
            life=wanted,
            depth=plain(depth),
            coefficient=concrete,
            cost=money(cost, s.currency),
        )
    ]
    low, high = zone.cut_band
    if math.isinf(high):
        sentences.append(tr("At the worst locations, no depth is enough."))
    elif low < high:
        text = later("The 90\xa0% interval for a single location is {low} to {high}\xa0mm.")
        sentences.append(tr(text, low=plain(low), high=plain(high)))
    if not zone.untouched.years and depth < (clear := clear_mm(study, zone)):
        text = later(
            "However, a bar that may be corroding must be cleaned all round: break out about "
            "{depth}\xa0mm there."
        )
        sentences.append(tr(text, depth=plain(clear)))
    if math.isfinite(again := zone.cut.fails_again_mm):
        text = later("Deeper is not always better: a depth of {depth}\xa0mm falls short again.")
        sentences.append(tr(text, depth=plain(again)))
    return Message("least_depth", within(study, zone, " ".join(sentences)))


def overview(study: RepairComparison) -> tuple[Rows, list[str]]:
    """A row for each zone, with one fact to a cell, and the sentences that go under the table."""
    over, life = tr("Samples over the critical content"), tr("Remaining life without repair")
    choice, depth = tr("Cheapest adequate repair"), tr("Minimum break-out")
    rows, needless = [], tr("not needed")
    for zone in study.zones:
        idle, states = zone.untouched, [bar.state for bar in zone.site.bars]
        row = {tr("Zone"): zone.site.label} if len(study.zones) > 1 else {}
        if any(bar.state == OVER for z in study.zones for bar in z.site.bars):
            known = set(states) != {UNKNOWN}
            count = out_of(fixed(states.count(OVER)), fixed(len(states)))
            row[over] = count if known else tr("inconclusive")
        row |= {life: life_text(idle.years), choice: needless, depth: needless}
        if (earliest := life_text(zone.earliest_years)) != row[life]:
            row[life] = tr("{life} (lower end: {earliest})", life=row[life], earliest=earliest)
        if zone.earliest_years < study.settings.wanted_life_years:
            row[choice] = row[depth] = tr("probably not needed")
        if zone.site.label in [*study.corroding_zones, *study._survey.carbonating]:
            row[choice] = row[depth] = tr("to be assessed")
        if not idle.lasts:
            row[choice] = zone.best.repair.name if zone.best else tr("none of those listed")
            found = math.isfinite(zone.cut.depth_mm)
            row[depth] = f"{plain(zone.cut.depth_mm)}\xa0mm" if found else tr("no depth is enough")
        rows.append(row | {tr("Status"): tr(STATUSES[zone.status])})
    text = later("The limit is the critical content at the bars; the required life is {life}.")
    sentences = [tr(text, life=duration(study.settings.wanted_life_years))]
    text = later(
        "The status is that of today: it is satisfactory if the remaining life is over {time}, and "
        "its lower end over {sooner}."
    )
    if study.untouched.years > 0 or len(rows) > 1:
        sentences.append(tr(text, time=duration(NEAR_YEARS), sooner=duration(SURE_YEARS)))
    if any(zone.site.least != FAR for zone in study.zones):
        text = later(
            "The lives rest on chloride alone; the status also allows for any carbonation depths, "
            "half-cell potentials and damage."
        )
        sentences.append(tr(text))
    if drop_if_all(rows, life, life_text(0)):
        sentences.append(tr("No service life remains before this limit."))
    for header in (choice, depth):
        drop_if_all(rows, header, needless)
    return rows, sentences


def comparison(
    study: RepairComparison, outcomes: list[RepairOutcome], idle_years: float
) -> tuple[Rows, list[str]]:
    """A row for each repair, and the sentences that stand for columns with nothing to show."""
    s, rows, sentences = study.settings, [], []
    life, interval, gained = tr("Predicted life (years)"), tr("90 % interval"), tr("Years gained")
    cost, yearly = tr("Present cost per m²"), tr("Cost per year gained")
    if s.currency:
        cost = tr("Present cost ({currency}/m²)", currency=s.currency)
    for o in outcomes:
        # Only the years within the required life count, and a sliver of one has no price.
        useful = (
            o.gained >= _LEAST_GAIN_YEARS and o.cost_per_year * _LEAST_GAIN_YEARS <= o.present_cost
        )
        rows.append(
            {
                tr("Repair"): o.repair.name,
                life: round(o.years, 1),
                interval: _interval(*o.band) if study.sampled else beyond(),
                gained: _gain(o.gained, idle_years),
                tr("Lasts {time}", time=duration(s.wanted_life_years)): o.lasts,
                cost: o.present_cost,
                yearly: o.cost_per_year if useful else None,
            }
        )
    for header, cell in [(interval, beyond()), (cost, 0), (yearly, None)]:
        drop_if_all(rows, header, cell)
    if drop_if_all(rows, life, 0):
        drop_if_all(rows, gained, 0)
        sentences.append(
            tr("No listed repair brings the chloride at the bars back below the critical content.")
        )
    elif drop_if_all(rows, gained, 0) and not all(o.lasts for o in outcomes):
        sentences.append(tr("No listed repair is predicted to gain any time."))
    if len(rows) > 1 and interval in rows[0]:
        drop_if_all(rows, interval, fixed(0))
    if vague := [o.repair.name for o in outcomes if o.band[0] < 0.5 and math.isinf(o.band[1])]:
        text = later(
            "The life varies too widely between locations to give an interval for {names}."
        )
        sentences.append(tr(text, names=listed(vague, 4, quoted=True)))
    return rows, sentences


def _interval(low: float, high: float) -> str:
    if math.isinf(low):
        return beyond()
    if math.isinf(high):
        return tr("not determined") if low < 0.5 else tr("at least {value}", value=fixed(low))
    return "–".join(dict.fromkeys([fixed(low), fixed(high)]))


def _gain(years: float, idle_years: float) -> float | str:
    if years == math.inf:
        return tr("over {value}", value=fixed(math.floor(HORIZON_YEARS - idle_years)))
    return round(years, 1) if math.isfinite(years) else tr("a loss")
