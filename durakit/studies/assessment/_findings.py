"""The first page of an assessment: the verdict, what to do, and what it rests on."""

from typing import Any

import numpy as np
from scipy.special import ndtr

from durakit._messages import Message, listed
from durakit.blocks import brief, duration, percent, plain, sig
from durakit.studies._structure.inputs import DEFAULT
from durakit.studies._structure.observed_proportion import OVER
from durakit.studies._structure.phrases import cores_named, counted
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES
from durakit.studies.assessment import _phrases as words
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._phrases import EXPONENT, SHARE, TIME_LEFT, in_zones
from durakit.studies.assessment._zone_forecast import FAR, NEAR, PASSED, Zone

_PLACES = {CHLORIDES: "core", CARBONATION: "front"}
# Our assumption: steel that corrodes is looked at this often, whatever the prices say.
_LONGEST_WAIT_YEARS = 5
_PRICES = {
    "inspection_cost": "an inspection",
    "repair_cost": "a repair",
    "failure_cost_per_year": "a year of damage",
}


def headline(a: StructureForecast) -> Message:
    """The verdict in one line."""
    worst = a.zones[0]
    place = in_zones([worst], a)
    if worst.verdict == PASSED:
        share = SHARE.about(float(worst.now.value))
        if _certain(worst, a):
            return Message(
                "limit_exceeded",
                f"The corrosion limit is passed{place}: {share} is corroding. Repair is needed.",
            )
        return Message(
            "limit_probably_exceeded",
            f"The corrosion limit is probably passed{place}: {share} is predicted to corrode.",
        )
    left = TIME_LEFT.about(float(worst.years_left.value))
    if worst.verdict == FAR:
        return Message("limit_far", f"No repair is due: the corrosion limit is {left} away{place}.")
    if worst.years_left.low > 0:
        return Message("limit_near", f"The corrosion limit is near{place}: it is {left} away.")
    return Message(
        "limit_may_be_reached",
        f"The corrosion limit may already be reached{place}; most likely it is {left} away.",
    )


def actions(a: StructureForecast) -> list[Message]:
    """What to do, the most urgent first."""
    passed, near, far = ([z for z in a.zones if z.verdict == v] for v in (PASSED, NEAR, FAR))
    steps = []
    if passed:
        known = [z.area_m2 * float(z.now.value) for z in passed if z.area_m2]
        size = f", for about {words.area_text(sum(known))}" if len(known) == len(passed) else ""
        cores = [bar.core.name for z in passed for bar in z.bars if bar.state == OVER]
        start = f", starting at {cores_named(cores, 4)}" if cores else ""
        how = f"map half-cell potentials, sound the cover and expose bars{start}"
        strength = "Where steel is lost, have the strength checked."
        place = in_zones(passed, a)
        if any(_certain(zone, a) for zone in passed):
            steps += [
                ("repair_now", f"Plan a repair now{place}{size}."),
                ("examine_extent", f"Have the steel examined to fix its extent: {how}. {strength}"),
            ]
        else:
            steps += [
                ("examine_now", f"Have the steel examined now{place}: {how}."),
                ("plan_repair", f"Plan a repair{size}, unless the steel proves sound. {strength}"),
            ]
    if near:
        text = (
            f"Decide now on protection{in_zones(near, a)}, such as a coating, while it is cheaper "
            "than repair. Confirm the state of the steel with a map of half-cell potentials."
        )
        steps.append(("protect", text))
    if far and not (passed or near):
        steps.append(("routine_maintenance", "Keep to routine maintenance and inspections."))
    if a.evidence.cover_origin == DEFAULT:
        text = "Survey the cover with a cover meter, and assess again."
        steps.insert(1 if passed else 0, ("survey_cover", text))
    if a.evidence.cores and a.whole.counts[CHLORIDES].unknown:
        text = "Take cores that reach the bar, where the present ones cannot tell."
        steps.append(("deeper_cores", text))
    elif not passed and a.measure_next.code not in dict(steps):
        steps.append((a.measure_next.code, f"To sharpen this forecast, first {a.measure_next}."))
    return [*(Message(*step) for step in steps), _inspection(a)]


def _inspection(a: StructureForecast) -> Message:
    advice, horizon = a.worst_advice, a.settings.horizon_years
    cheapest = float(advice.best_interval_years.value)
    interval = cheapest if advice.pays else advice.prompt_interval_years or np.inf
    if a.verdict == PASSED and interval > (wait := min(_LONGEST_WAIT_YEARS, horizon)):
        text = f"Until the repair, inspect for cracks at least every {duration(wait)}."
        return Message("inspect_until_repair", text)
    if cheapest > horizon:
        text = "No inspection interval listed is within the planning period: list others."
        return Message("no_interval_in_horizon", text)
    if interval > horizon:
        text = "At these prices, no further inspection pays within the planning period."
        return Message("inspection_does_not_pay", text)
    longest = ", the longest interval compared" * (interval == max(a.settings.intervals_years))
    place, every = in_zones(a.zones[:1], a), "year" if interval == 1 else duration(interval)
    return Message("inspect", f"Inspect for cracks{place} every {every}{longest}.")


def overview(a: StructureForecast) -> list[dict[str, Any]]:
    """A row for each zone, with what was measured beside what is predicted."""
    rows = []
    for zone in a.zones + [a.whole] * (len(a.zones) > 1):
        counts = [words.count_text(each, _PLACES[agent]) for agent, each in zone.counts.items()]
        now = SHARE.banded(zone.now)
        if zone.area_m2:
            area = words.area_text(zone.area_m2 * float(zone.now.value))
            now += f", {area} of {sig(zone.area_m2, 6, trim=True)}\xa0m²"
        # A date in the past is the model's alone, and cast-in chloride has none.
        dated = zone.target_age.low > 0 and not (zone._raised or zone._model.cracked_seen)
        ago = a.today_years - float(zone.target_age.value) if dated else 0
        rows.append(
            {
                "Zone": zone.label,
                "Measured: reached the bar": "; ".join(counts),
                "Predicted: corroding today": now,
                "Predicted: time left": words.left_text(zone.years_left, ago),
            }
        )
    return rows


def basis(a: StructureForecast) -> list[Message]:
    """Paragraphs on the evidence, the check against the count, and what was left out."""
    e, s = a.evidence, a.settings
    sizes = {
        "chloride core": len(e.cores),
        "carbonation depth": len(e.fronts),
        "cover reading": len(e.covers),
    }
    evidence = listed([counted(size, name) for name, size in sizes.items() if size])
    evidence += f" ({brief(s.where)})" if s.where else ""
    cover = f"{sig(e.mean_cover(), trim=True)}\xa0mm"
    opening = [
        f"The structure is {duration(a.today_years)} old. The evidence: {evidence}.",
        f"The limit accepts corrosion on {percent(ndtr(-s.target_beta), 2)} of the surface "
        f"(β\xa0=\xa0{plain(s.target_beta)}). Brackets hold nine chances in ten.",
    ]
    if e.cores:
        threshold = words.content_text(e, s.threshold.mean)
        opening.append(f"Cores are read at the bar (mean cover {cover}), against {threshold}.")
    if len(a.zones) > 1:
        weighed = "area" if a.whole.area_m2 else "number of readings, as their areas are not known"
        opening.append(f"The whole weighs the zones by their {weighed}.")
    paragraphs = {"evidence": opening, "check": [*cause(a), *_check(a)], "scope": _scope(a)}
    return [Message(code, " ".join(sentences)) for code, sentences in paragraphs.items()]


def _certain(zone: Zone, a: StructureForecast) -> bool:
    """Whether the count, or the whole band, puts a zone past the target."""
    target = ndtr(-a.settings.target_beta)
    return bool(zone.count.share >= target or zone.now.low >= target)


def cause(a: StructureForecast) -> list[Message]:
    """Which agent leads in the worst zone, and whether chloride matters at all."""
    e, agents, sentences = a.evidence, a.zones[0].by_agent, []
    if len(agents) > 1 and np.isfinite(age := float(a.zones[0].target_age.value)):
        age = min(max(age, a.today_years), 1e4)
        lead = max(agents, key=lambda agent: float(agents[agent].probability(age).value))
        sentences.append(
            Message("main_cause", f"The main cause{in_zones(a.zones[:1], a)} is {lead}.")
        )
    most = max((core.contents_kg_m3.max() for core in e.cores), default=np.inf)
    if most < a.settings.threshold.mean / 3 and not any(c.above_limit.any() for c in e.cores):
        sentences.append(
            Message(
                "chloride_negligible",
                f"Chloride is negligible: no reading exceeds {words.content_text(e, most)}.",
            )
        )
    return sentences


def _check(a: StructureForecast) -> list[str]:
    """How the forecast for today compares with the count, and with what an inspection saw."""
    target, sentences, milder = ndtr(-a.settings.target_beta), [], []
    for zone in a.zones:
        count, place = zone.count, in_zones([zone], a)
        if zone._raised:
            sentences.append(
                f"The measurements and the model disagree{place}: the model alone gives "
                f"{SHARE.text(float(zone._unchecked.value))} today. The measurements are worse, "
                "so they set the verdict, and the prediction was raised to meet them."
            )
        elif zone.verdict == PASSED and not count.share >= target:
            milder.append(zone)
        elif zone.now.high < count.interval[0]:
            sentences.append(
                f"The count is above the prediction{place}, which also allows for deeper "
                "bars and more tolerant steel. The worse of the two sets the verdict."
            )
    if milder:
        sentences.append(
            f"The count alone does not show the limit passed{in_zones(milder, a)}. The "
            "prediction, which allows for shallow bars and places not sampled, is worse and sets "
            "the verdict."
        )
    sentences = sentences or ["The prediction for today agrees with the count."]
    cracked = SHARE.banded(a.whole.cracked_now)
    if (seen := a.settings.cracked_share_seen) is None:
        return [*sentences, f"Severe cracking is predicted on {cracked} of the whole surface."]
    sentences.append(
        f"An inspection saw corrosion cracks on {percent(seen)} of the surface, and the forecast "
        "of cracking is corrected to that."
    )
    if seen > np.average(
        [z._unchecked.value for z in a.zones], weights=[z.weight for z in a.zones]
    ):
        sentences.append("That is more than the samples explain, so it raises the share corroding.")
    return sentences


def _scope(a: StructureForecast) -> list[str]:
    e, s = a.evidence, a.settings
    missing = []
    for agent, readings in [(CHLORIDES, "cores"), (CARBONATION, "depths")]:
        without = [zone for zone in a.zones if agent not in zone.counts]
        if without:
            place = in_zones(without, a) if len(without) < len(a.zones) else ""
            missing.append(f"{agent}{place} (no {readings} were given)")
    missing += ["load-bearing safety", "any part unlike those sampled"]
    sentences = [f"Not assessed: {listed(missing)}."]
    if e.cores:
        sentences.append("The chloride forecast has not been checked against time.")
        if a.ageing_fitted:
            exponent = EXPONENT.banded(a.ageing_exponent)
            sentences.append(f"Cores of different ages give an ageing exponent of {exponent}.")
        elif isinstance(s.ageing_exponent, str):
            sentences.append("These cores cannot show ageing, so none is assumed.")
    if defaults := [what for name, what in _PRICES.items() if not s.given(name)]:
        verb = "is a default" if len(defaults) == 1 else "are defaults"
        prices = f"price{'s' * (len(defaults) > 1)} of {listed(defaults)}"
        sentences.append(f"The {prices} {verb}; the inspection interval rests on that.")
    return sentences
