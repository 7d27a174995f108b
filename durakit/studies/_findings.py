"""The first page of an assessment: the verdict, what to do, and what it rests on."""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import ndtr

from durakit.blocks import brief, duration, fixed, percent, plain, sig
from durakit.studies import _wording as words
from durakit.studies._count import OVER
from durakit.studies._simulation import CARBONATION, CHLORIDES
from durakit.studies._wording import about, banded, counted, listed, share_text, years_text
from durakit.studies._zone import FAR, NEAR, PASSED, Zone

if TYPE_CHECKING:
    from durakit.studies.assessment import Assessment

_PLACES = {CHLORIDES: "cores", CARBONATION: "fronts"}
# Our assumption: steel that corrodes is looked at this often, whatever the prices say.
_LONGEST_WAIT_YEARS = 5
_PRICES = {
    "inspection_cost": "an inspection",
    "repair_cost": "a repair",
    "failure_cost_per_year": "a year of damage",
}


def headline(a: "Assessment") -> str:
    """The verdict in one line."""
    worst = a.zones[0]
    place = _in([worst], a)
    if worst.verdict == PASSED:
        share = about(share_text(float(worst.now.value)))
        if _certain(worst, a):
            return f"The corrosion limit is passed{place}: {share} is corroding. Repair is needed."
        return f"The corrosion limit is probably passed{place}: {share} is predicted to corrode."
    left = about(years_text(float(worst.years_left.value)))
    if worst.verdict == FAR:
        return f"No repair is due: the corrosion limit is {left} away{place}."
    if worst.years_left.low > 0:
        return f"The corrosion limit is near{place}: it is {left} away."
    return f"The corrosion limit may already be reached{place}; most likely it is {left} away."


def actions(a: "Assessment") -> list[str]:
    """What to do, the most urgent first."""
    passed, near, far = ([z for z in a.zones if z.verdict == v] for v in (PASSED, NEAR, FAR))
    steps = []
    if passed:
        known = [z.area_m2 * float(z.now.value) for z in passed if z.area_m2]
        size = f", for about {words.area_text(sum(known))}" if len(known) == len(passed) else ""
        cores = [bar.core.name for z in passed for bar in z.bars if bar.state == OVER]
        start = f", starting at {words.cores_named(cores, 4)}" if cores else ""
        how = f"map half-cell potentials, sound the cover and expose bars{start}"
        strength = "Where steel is lost, have the strength checked."
        if any(_certain(zone, a) for zone in passed):
            steps.append(f"Plan a repair now{_in(passed, a)}{size}.")
            steps.append(f"Have the steel examined to fix its extent: {how}. {strength}")
        else:
            steps.append(f"Have the steel examined now{_in(passed, a)}: {how}.")
            steps.append(f"Plan a repair{size}, unless the steel proves sound. {strength}")
    if near:
        steps.append(
            f"Decide now on protection{_in(near, a)}, such as a coating, while it is cheaper than "
            "repair. Confirm the state of the steel with a map of half-cell potentials."
        )
    if far and not (passed or near):
        steps.append("Keep to routine maintenance and inspections.")
    cover_unknown = a.evidence.cover_origin == "default"
    if cover_unknown:
        steps.insert(1 if passed else 0, "Survey the cover with a cover meter, and assess again.")
    if a.evidence.cores and a.whole.counts[CHLORIDES].unknown:
        steps.append("Take cores that reach the bar, where the present ones cannot tell.")
    elif not passed and not (cover_unknown and "cover meter" in a.measure_next):
        steps.append(f"To sharpen this forecast, first {a.measure_next}.")
    advice, horizon = a.worst_advice, a.settings.horizon_years
    cheapest = float(advice.best_interval_years.value)
    interval = cheapest if advice.pays else advice.prompt_interval_years or np.inf
    if passed and interval > min(_LONGEST_WAIT_YEARS, horizon):
        wait = duration(min(_LONGEST_WAIT_YEARS, horizon))
        steps.append(f"Until the repair, inspect for cracks at least every {wait}.")
    elif cheapest > horizon:
        steps.append("No inspection interval listed is within the planning period: list others.")
    elif interval > horizon:
        steps.append("At these prices, no further inspection pays within the planning period.")
    else:
        longest = ", the longest interval compared" * (interval == max(a.settings.intervals_years))
        every = "year" if interval == 1 else duration(interval)
        steps.append(f"Inspect for cracks{_in(a.zones[:1], a)} every {every}{longest}.")
    return steps


def overview(a: "Assessment") -> list[dict[str, Any]]:
    """A row for each zone, with what was measured beside what is predicted."""
    rows = []
    for zone in a.zones + [a.whole] * (len(a.zones) > 1):
        counts = [words.count_text(each, _PLACES[agent]) for agent, each in zone.counts.items()]
        now = banded(zone.now, share_text)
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


def basis(a: "Assessment") -> list[str]:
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
    return [" ".join(part) for part in (opening, _cause(a) + _check(a), _scope(a))]


def _certain(zone: Zone, a: "Assessment") -> bool:
    """Whether the count, or the whole band, puts a zone past the target."""
    target = ndtr(-a.settings.target_beta)
    return bool(zone.count.share >= target or zone.now.low >= target)


def _in(zones: list[Zone], a: "Assessment") -> str:
    if len(a.zones) == 1:
        return ""
    return f" in zone{'s' * (len(zones) > 1)} {listed([f'“{z.label}”' for z in zones], 4)}"


def _cause(a: "Assessment") -> list[str]:
    """Which agent leads in the worst zone, and whether chloride matters at all."""
    e, agents, sentences = a.evidence, a.zones[0].by_agent, []
    if len(agents) > 1 and np.isfinite(age := float(a.zones[0].target_age.value)):
        age = min(max(age, a.today_years), 1e4)
        lead = max(agents, key=lambda agent: float(agents[agent].probability(age).value))
        sentences.append(f"The main cause{_in(a.zones[:1], a)} is {lead}.")
    most = max((core.contents_kg_m3.max() for core in e.cores), default=np.inf)
    if most < a.settings.threshold.mean / 3 and not any(c.above_limit.any() for c in e.cores):
        sentences.append(
            f"Chloride is negligible: no reading exceeds {words.content_text(e, most)}."
        )
    return sentences


def _check(a: "Assessment") -> list[str]:
    """How the forecast for today compares with the count, and with what an inspection saw."""
    target, sentences, milder = ndtr(-a.settings.target_beta), [], []
    for zone in a.zones:
        count = zone.count
        if zone._raised:
            sentences.append(
                f"The measurements and the model disagree{_in([zone], a)}: the model alone gives "
                f"{share_text(float(zone._unchecked.value))} today. The measurements are worse, "
                "so they set the verdict, and the prediction was raised to meet them."
            )
        elif zone.verdict == PASSED and not count.share >= target:
            milder.append(zone)
        elif zone.now.high < count.interval[0]:
            sentences.append(
                f"The count is above the prediction{_in([zone], a)}, which also allows for deeper "
                "bars and more tolerant steel. The worse of the two sets the verdict."
            )
    if milder:
        sentences.append(
            f"The count alone does not show the limit passed{_in(milder, a)}. The prediction, "
            "which allows for shallow bars and places not sampled, is worse and sets the verdict."
        )
    sentences = sentences or ["The prediction for today agrees with the count."]
    cracked = banded(a.whole.cracked_now, share_text)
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


def _scope(a: "Assessment") -> list[str]:
    e, s = a.evidence, a.settings
    missing = []
    for agent, readings in [(CHLORIDES, "cores"), (CARBONATION, "depths")]:
        without = [zone for zone in a.zones if agent not in zone.counts]
        if without:
            place = _in(without, a) if len(without) < len(a.zones) else ""
            missing.append(f"{agent}{place} (no {readings} were given)")
    missing += ["load-bearing safety", "any part unlike those sampled"]
    sentences = [f"Not assessed: {listed(missing)}."]
    if e.cores:
        sentences.append("The chloride forecast has not been checked against time.")
        if a.ageing_fitted:
            exponent = banded(a.ageing_exponent, lambda m: fixed(m, 2))
            sentences.append(f"Cores of different ages give an ageing exponent of {exponent}.")
        elif isinstance(s.ageing_exponent, str):
            sentences.append("These cores cannot show ageing, so none is assumed.")
    if defaults := [what for name, what in _PRICES.items() if s.is_default(name)]:
        verb = "is a default" if len(defaults) == 1 else "are defaults"
        prices = f"price{'s' * (len(defaults) > 1)} of {listed(defaults)}"
        sentences.append(f"The {prices} {verb}; the inspection interval rests on that.")
    return sentences
