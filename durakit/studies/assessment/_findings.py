"""The first page of an assessment: what to do, the table of zones, and what they rest on."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr

from durakit._messages import Message, listed
from durakit._translation import later, tr, trn
from durakit.blocks import brief, duration, fixed, percent, plain, sig
from durakit.studies._structure.inputs import DEFAULT
from durakit.studies._structure.observed_proportion import OVER
from durakit.studies._structure.phrases import STATUSES
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES
from durakit.studies.assessment import _phrases as words
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._headline import certain
from durakit.studies.assessment._phrases import EXPONENT, TIME_LEFT, in_zones
from durakit.studies.assessment._zone_forecast import FAR, NEAR, NEAR_YEARS, PASSED, Zone

# Our assumption: steel that corrodes is looked at this often, whatever the prices say.
_LONGEST_WAIT_YEARS = 5
_PRICES = ("inspection_cost", "repair_cost", "failure_cost_per_year")
# For each agent: the header of its column, and the sentence that replaces a column of zeros.
_OBSERVED = {
    CHLORIDES: (
        later("Samples over the critical content"),
        later("No sample exceeds the critical chloride content at the bar."),
    ),
    CARBONATION: (
        later("Carbonation depths at the bar"),
        later("Carbonation has reached the bars at practically none of the measured locations."),
    ),
}
_MAIN_CAUSE = {
    CHLORIDES: later("The main cause of corrosion is chloride ingress."),
    CARBONATION: later("The main cause of corrosion is carbonation."),
}
_NOT_ASSESSED = {
    CHLORIDES: later("Chloride ingress was not assessed, as no chloride profiles were given."),
    CARBONATION: later("Carbonation was not assessed, as no carbonation depths were given."),
}


def actions(a: StructureForecast) -> list[Message]:
    """What to do, the most urgent first."""
    passed, near, far = ([z for z in a.zones if z.verdict == v] for v in (PASSED, NEAR, FAR))
    steps = _repair(passed, a) if passed else []
    if near:
        text = tr(
            "Decide now on protection, such as a coating, while it is cheaper than repair. "
            "Confirm the state of the steel by half-cell potential mapping."
        )
        steps.append(("protect", in_zones(near, a, text)))
    if far and not (passed or near):
        steps.append(("routine_maintenance", tr("Continue routine maintenance and inspections.")))
    if a.evidence.cover_origin == DEFAULT:
        text = tr("Survey the cover with a cover meter, and repeat the assessment.")
        steps.insert(1 if passed else 0, ("survey_cover", text))
    if a.evidence.cores and a.whole.counts[CHLORIDES].unknown:
        text = tr("Take samples that reach the bar, where the present ones are inconclusive.")
        steps.append(("deeper_cores", text))
    elif not passed and a.measure_next.code not in dict(steps):
        why = tr("This would reduce the uncertainty of the prediction most.")
        steps.append((a.measure_next.code, f"{a.measure_next} {why}"))
    return [*(Message(*step) for step in steps), _inspection(a)]


def _repair(zones: list[Zone], a: StructureForecast) -> list[tuple[str, str]]:
    sure = any(certain(zone, a) for zone in zones)
    plan = [tr("Plan a repair now.") if sure else tr("Plan a repair, unless the steel is sound.")]
    known = [z.area_m2 * float(z.now.value) for z in zones if z.area_m2]
    if len(known) == len(zones) and not any(words.SHARE.says_nothing(z.now) for z in zones):
        plan.append(tr("Allow for about {area}.", area=words.area_text(sum(known))))
    examine = [
        tr(
            "Have the steel examined to establish the extent of corrosion: map half-cell "
            "potentials, hammer-sound the cover and expose some bars."
        )
    ]
    if cores := [bar.core.name for z in zones for bar in z.bars if bar.state == OVER]:
        one, many = len(cores), listed(cores, 4)
        examine.append(
            trn("Start at sample {names}.", "Start at samples {names}.", one, names=many)
        )
    examine.append(tr("Where steel has been lost, have the load-bearing capacity checked."))
    first, second = " ".join(plan), " ".join(examine)
    if sure:
        return [("repair_now", in_zones(zones, a, first)), ("examine_extent", second)]
    return [("examine_now", in_zones(zones, a, second)), ("plan_repair", first)]


def _inspection(a: StructureForecast) -> Message:
    advice, horizon = a.worst_advice, a.settings.horizon_years
    cheapest = float(advice.best_interval_years.value)
    interval = cheapest if advice.pays else advice.prompt_interval_years or np.inf
    if a.verdict == PASSED and interval > (wait := min(_LONGEST_WAIT_YEARS, horizon)):
        text = tr(
            "Until the repair, inspect for cracks at least every {time}.", time=duration(wait)
        )
        return Message("inspect_until_repair", text)
    if cheapest > horizon:
        text = tr("No listed inspection interval is within the planning period: list shorter ones.")
        return Message("no_interval_in_horizon", text)
    if interval > horizon:
        text = tr("At these prices, extra inspections would cost more than they save.")
        return Message("inspection_does_not_pay", text)
    if interval == 1:
        text = tr("Inspect for cracks every year.")
    else:
        text = tr("Inspect for cracks every {time}.", time=duration(interval))
    if interval == max(a.settings.intervals_years):
        text += " " + tr("This is the longest interval that was compared.")
    return Message("inspect", in_zones(a.zones[:1], a, text))


def overview(a: StructureForecast) -> list[dict[str, str]]:
    """A row for each zone, with one fact to a cell. `legend` covers the columns left out."""
    rows = []
    for zone in a.zones:
        row = {tr("Zone"): zone.label} if len(a.zones) > 1 else {}
        if any(z.area_m2 for z in a.zones):
            row[tr("Area")] = f"{plain(zone.area_m2)}\xa0m²" if zone.area_m2 else tr("not given")
        for agent in (agent for agent in a.whole.counts if not _none_observed(a, agent)):
            count = zone.counts.get(agent)
            row[tr(_OBSERVED[agent][0])] = words.count_text(count) if count else tr("not measured")
        if any(CHLORIDES in z.counts and z.counts[CHLORIDES].unknown for z in a.zones):
            count = zone.counts.get(CHLORIDES)
            row[tr("Inconclusive samples")] = fixed(count.unknown if count else 0)
        row[tr("Predicted area corroding")] = words.shares_of(a).banded(zone.now)
        if not _no_life_left(a):
            row[tr("Remaining life")] = words.left_text(zone.years_left)
        rows.append(row | {tr("Status"): tr(STATUSES[zone.status])})
    return rows


def _none_observed(a: StructureForecast, agent: str) -> bool:
    counts = [zone.counts[agent] for zone in a.zones if agent in zone.counts]
    return all(count.hits + count.unknown <= 0.5 for count in counts)


def _no_life_left(a: StructureForecast) -> bool:
    return all(zone.years_left.value <= 0 and zone.years_left.high < 1 for zone in a.zones)


def legend(a: StructureForecast) -> Iterator[str]:
    """How to read the table of zones, and what would have been a column of zeros in it."""
    yield tr(
        "The limit is corrosion initiation on {accepted} of the area (target reliability index "
        "β\xa0=\xa0{beta}); the remaining life is the predicted time to that limit. Brackets give "
        "90\xa0% credible intervals: the true value lies inside with a probability of 90\xa0%.",
        accepted=words.accepted_text(a),
        beta=plain(a.settings.target_beta),
    )
    if _no_life_left(a):
        yield tr("No service life remains before this limit.")
    if any(z.verdict == NEAR or 0 < z.years_left.value <= TIME_LEFT.most for z in a.zones):
        yield tr(
            "“Approaching the limit” means that it is predicted within {time}, or may have been "
            "reached.",
            time=duration(NEAR_YEARS),
        )
    yield from (tr(_OBSERVED[agent][1]) for agent in a.whole.counts if _none_observed(a, agent))
    if vague := [zone for zone in a.zones if TIME_LEFT.says_nothing(zone.years_left)]:
        text = tr("The measurements are too few or too variable to determine the remaining life.")
        yield in_zones(vague, a, text)


def basis(a: StructureForecast) -> list[Message]:
    """Paragraphs on the evidence, on how the prediction compares with it, and on the scope."""
    # Sentences that are headed by a zone come last, or the heading would seem to cover the rest.
    paragraphs = {
        "legend": legend(a),
        "evidence": _evidence(a),
        "check": iter([*_cracking(a), *_check(a), *cause(a)[::-1]]),
        "scope": _scope(a),
    }
    return [Message(code, " ".join(sentences)) for code, sentences in paragraphs.items()]


def _evidence(a: StructureForecast) -> Iterator[str]:
    e, s = a.evidence, a.settings
    sizes = [
        len(e.cores) and trn("{count} chloride profile", "{count} chloride profiles", len(e.cores)),
        len(e.fronts)
        and trn("{count} carbonation depth", "{count} carbonation depths", len(e.fronts)),
        len(e.covers) and trn("{count} cover reading", "{count} cover readings", len(e.covers)),
    ]
    yield tr(
        "The structure is {age} old. The assessment uses {readings}.",
        age=duration(a.today_years),
        readings=listed([size for size in sizes if size]),
    )
    if s.where:
        yield tr("Only these rows were selected: {selection}.", selection=brief(s.where))
    if e.cores:
        yield tr(
            "The mean cover is {cover}\xa0mm, and the mean critical chloride content is {content}.",
            cover=sig(e.mean_cover(), trim=True),
            content=words.content_text(e, s.threshold.mean),
        )
    if len(a.zones) > 1:
        if a.whole.area_m2:
            text = later("Predicted area corroding, over the whole structure: {share}.")
        else:
            text = later(
                "Predicted area corroding, with the zones weighted by their numbers of readings "
                "as their areas are not known: {share}."
            )
        yield tr(text, share=words.shares_of(a).banded(a.whole.now))


def cause(a: StructureForecast) -> list[Message]:
    """Which agent leads in the worst zone, and whether chloride matters at all."""
    e, agents, sentences = a.evidence, a.zones[0].by_agent, []
    if len(agents) > 1 and np.isfinite(age := float(a.zones[0].target_age.value)):
        age = min(max(age, a.today_years), 1e4)
        lead = max(agents, key=lambda agent: float(agents[agent].probability(age).value))
        sentences.append(Message("main_cause", in_zones(a.zones[:1], a, tr(_MAIN_CAUSE[lead]))))
    most = max((core.contents_kg_m3.max() for core in e.cores), default=np.inf)
    if most < a.settings.threshold.mean / 3 and not any(c.above_limit.any() for c in e.cores):
        content = words.content_text(e, most)
        text = tr("Chloride is negligible: no reading exceeds {content}.", content=content)
        sentences.append(Message("chloride_negligible", text))
    return sentences


def _check(a: StructureForecast) -> list[str]:
    """How the prediction for today compares with the observed proportion."""
    target, sentences, milder = ndtr(-a.settings.target_beta), [], []
    for zone in a.zones:
        if zone._raised:
            text = tr(
                "The measurements are worse than the model, which alone gives {share} today. The "
                "prediction was raised to agree with them.",
                share=words.shares_of(a).text(zone._unchecked.value),
            )
            sentences.append(in_zones([zone], a, text))
        elif zone.verdict == PASSED and not zone.count.share >= target:
            milder.append(zone)
        elif zone.now.high < zone.count.interval[0]:
            text = tr(
                "The observed proportion is above the prediction, which also allows for deeper "
                "bars and more tolerant steel. The status follows the worse of the two."
            )
            sentences.append(in_zones([zone], a, text))
    if milder:
        text = tr(
            "The measurements alone do not show that the limit is exceeded. The status follows the "
            "prediction, which also allows for shallow bars and for locations not sampled."
        )
        sentences.append(in_zones(milder, a, text))
    return sentences or [tr("The prediction for today agrees with the measurements.")]


def _cracking(a: StructureForecast) -> Iterator[str]:
    shares, cracked = words.shares_of(a), a.whole.cracked_now
    if (seen := a.settings.cracked_share_seen) is None:
        if cracked.high < shares.least:
            yield tr("Practically no severe cracking is predicted today.")
        elif shares.says_nothing(cracked):
            yield tr("The measurements cannot show how much of the area is severely cracked.")
        else:
            share = shares.banded(cracked)
            yield tr("Severe cracking is predicted on {share} of the whole area.", share=share)
        return
    if not seen:
        yield tr("An inspection found no corrosion cracks, and the prediction allows for that.")
        return
    yield tr(
        "An inspection found corrosion cracks on {share} of the area, and the prediction of "
        "cracking was corrected to agree with it.",
        share=percent(seen),
    )
    explained = [z._unchecked.value for z in a.zones]
    if seen > np.average(explained, weights=[z.weight for z in a.zones]):
        yield tr("That is more than the samples explain, so it raises the area corroding.")


def _scope(a: StructureForecast) -> Iterator[str]:
    e, s = a.evidence, a.settings
    yield tr("This report covers neither load-bearing safety nor parts unlike those sampled.")
    if e.cores:
        yield tr("The chloride model has not been validated against long-term measurements.")
        if a.ageing_fitted:
            exponent = EXPONENT.banded(a.ageing_exponent)
            yield tr("Samples of different ages give an ageing exponent of {m}.", m=exponent)
        elif isinstance(s.ageing_exponent, str):
            yield tr("These samples cannot show ageing of the concrete, so none is assumed.")
    if not all(map(s.given, _PRICES)):
        yield tr("The advice on inspection uses default prices: check them under Assumptions.")
    for agent, text in _NOT_ASSESSED.items():
        if without := [zone for zone in a.zones if agent not in zone.counts]:
            yield in_zones(without if len(without) < len(a.zones) else [], a, tr(text))
