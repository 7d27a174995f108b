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
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES
from durakit.studies._structure.verdict import NEAR_YEARS, SURE_YEARS
from durakit.studies.repair_options._comparison import RepairComparison, RepairOutcome, ZoneRepairs
from durakit.studies.repair_options._site import CLEARANCE_MM, Site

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


def headline(study: RepairComparison) -> Message:
    """Whether to repair, why, and how, in sentences that stand alone."""
    wanted, several = duration(study.settings.wanted_life_years), len(study.zones) > 1
    if study.verdict == "examine":
        return _examine(study, wanted)
    if study.untouched.lasts and study.assessment:
        text = tr(
            "No repair is needed. Corrosion is predicted to stay within the accepted limit for the "
            "required {life}.",
            life=wanted,
        )
        return Message("no_repair_needed", text)
    if study.untouched.lasts:
        text = tr(
            "No repair is needed. Chloride at the bars is predicted to stay below the critical "
            "content for the required {life}.",
            life=wanted,
        )
        return Message("no_repair_needed", text)
    site = study.weakest.site
    years, zone, cause = site.years_left, quoted_text(site.label), _cause(site)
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
        if cause == CARBONATION:
            why = later("Without it, carbonation is predicted to reach the bars in about {time}.")
            if years < 1:
                why = later("Without it, carbonation is predicted to reach the bars within a year.")
    else:
        need = later("Zone {zone} needs repair.") if several else later("Repair is needed.")
        why = later("Chloride at the bars has probably reached the critical content already.")
        if site.zone and site.zone.predicted_years_left.value > 0:
            why = later("Damage or half-cell potentials show that the bars are corroding.")
        elif cause == CARBONATION:
            why = later("Carbonation has probably reached the bars already.")
        elif any(bar.state == OVER for bar in site.bars):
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
    if several and study.weakest.best:
        text = tr("No listed repair is predicted to last {life} in every zone.", life=wanted)
    return Message("no_repair_lasts", f"{opening} {text}")


def _cause(site: Site) -> str:
    """The agent that is the first to start corrosion on the accepted share of a zone."""
    chloride = site.chloride_years
    if chloride is None:
        return (
            CARBONATION if site.carbonation_years.min() <= site.years_left < math.inf else CHLORIDES
        )
    return CARBONATION if site.life(site.carbonation_years) < site.life(chloride) else CHLORIDES


def _examine(study: RepairComparison, wanted: str) -> Message:
    if study.corroding_zones:
        text = tr(
            "The half-cell potentials or the damage show corrosion, although no repair of the "
            "whole surface is predicted to be needed. Examine those locations, and repair them."
        )
        return Message("steel_corroding", text)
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
            "A predicted life ends when corrosion has started on {share} of the area, as in an "
            "assessment. Intervals are 90\xa0% prediction intervals for a single location: "
            "they include both variability and epistemic uncertainty.",
            share=limit_text(study.zones[0].site.share),
        )
        if len(study.zones) > 1:
            text += " " + tr(
                "Without repair, the structure as a whole has {time} left. A repair gains only the "
                "years by which its weakest zone outlives that, and it must last in every zone.",
                time=life_text(study.untouched.years),
            )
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
    if study.sampled:
        return _as_assessed(study)
    idle = study.untouched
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
    elif idle.years:
        today = sig(idle.at_bar_kg_m3[0], 2)
        text = later("The content at the bars is about {content}\xa0kg/m³ today.")
        if idle.at_bar_kg_m3[0] < 0.01:
            text = later("There is practically no chloride at the bars today.")
        sentences.append(tr(text, content=today))
    elif _cause(study.weakest.site) == CHLORIDES:
        code = "threshold_reached"
    return Message(code, " ".join(sentences))


def _as_assessed(study: RepairComparison) -> Message:
    idle = study.weakest.untouched
    sentences = [
        tr("The zones, their status and their life without repair are those of the assessment.")
    ]
    if any(zone.site.bars for zone in study.zones):
        text = later("The mean critical chloride content is {content}\xa0kg/m³.")
        sentences.append(tr(text, content=sig(study.settings.threshold_kg_m3, trim=True)))
    if not idle.typical_years:
        text = later("A typical (median) location has probably started to corrode.")
    elif math.isinf(idle.typical_years):
        text = later("A typical (median) location is not predicted to corrode within {horizon}.")
    else:
        text = later("A typical (median) location is predicted to start corroding in {time}.")
    text = tr(text, time=life_text(idle.typical_years), horizon=duration(HORIZON_YEARS))
    code = "threshold_never_reached" if math.isinf(idle.years) else "left_alone"
    return Message(code, " ".join([*sentences, within(study, study.weakest, text)]))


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
    elif (
        real
        and (longest := max(real, key=lambda o: _shortest(study, o))).gained >= _LEAST_GAIN_YEARS
    ):
        text = tr("Even the best listed repair falls short.")
        yield Message("best_falls_short", f"{text} {_gives(study, longest)}")


def _shortest(study: RepairComparison, o: RepairOutcome) -> float:
    """A repair's life in the zone where it fails first."""
    return min(x.years for zone in study.zones for x in zone.outcomes if x.repair == o.repair)


def _gives(study: RepairComparison, o: RepairOutcome) -> str:
    return tr(
        "“{repair}” is predicted to last {time}, at a present cost of {cost}.",
        repair=o.repair.name,
        time=life_text(_shortest(study, o)),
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
    if not zone.untouched.years:
        text = later("This goes at least {depth}\xa0mm behind the bars, which may be corroding.")
        sentences.append(tr(text, depth=plain(CLEARANCE_MM)))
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
        if zone.site.label in study.corroding_zones:
            row[choice] = row[depth] = tr("to be assessed")
        if not idle.lasts:
            row[choice] = zone.best.repair.name if zone.best else tr("none of those listed")
            found = math.isfinite(zone.cut.depth_mm)
            row[depth] = f"{plain(zone.cut.depth_mm)}\xa0mm" if found else tr("no depth is enough")
        rows.append(row | {tr("Status"): tr(STATUSES[zone.status])})
    text = later("The limit is the critical content at the bars; the required life is {life}.")
    if study.assessment:
        text = later("The limit is the start of corrosion; the required life is {life}.")
    sentences = [tr(text, life=duration(study.settings.wanted_life_years))]
    text = later(
        "The status is that of today: it is satisfactory if the remaining life is over {time}, and "
        "its lower end over {sooner}."
    )
    if study.untouched.years > 0 or len(rows) > 1:
        sentences.append(tr(text, time=duration(NEAR_YEARS), sooner=duration(SURE_YEARS)))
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
            tr("No listed repair is predicted to stop the corrosion that has started.")
        )
    elif drop_if_all(rows, gained, 0) and not all(o.lasts for o in outcomes):
        sentences.append(tr("No listed repair is predicted to gain any time."))
    if any(o.years >= s.wanted_life_years and not o.lasts for o in outcomes):
        text = later("These lives are of the whole area. A repair must also last in every zone.")
        sentences.append(tr(text))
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
