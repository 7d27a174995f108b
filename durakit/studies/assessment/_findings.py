"""The first page of an assessment: the table of zones, and what it rests on."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr

from durakit._messages import Message, listed
from durakit._translation import later, tr, trn
from durakit.blocks import brief, duration, fixed, percent, plain, sig
from durakit.studies._structure.condition import WIDESPREAD
from durakit.studies._structure.phrases import STATUSES
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES
from durakit.studies._structure.verdict import NEAR, NEAR_YEARS, PASSED, SURE_YEARS
from durakit.studies.assessment import _observations
from durakit.studies.assessment import _phrases as words
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._headline import BORDERLINE
from durakit.studies.assessment._phrases import EXPONENT, TIME_LEFT, in_zones
from durakit.studies.assessment._zone_forecast import Zone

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
# The same for what was seen on the steel, by the attribute of `Seen`.
_SEEN = {
    "active": (later("Active potentials"), later("No potential is in the active class.")),
    "damaged": (later("Damaged"), later("The survey recorded no damage.")),
}
_MAIN_CAUSE = {
    CHLORIDES: later("The main cause of corrosion is chloride ingress."),
    CARBONATION: later("The main cause of corrosion is carbonation."),
}
_NOT_ASSESSED = {
    CHLORIDES: later("Chloride ingress was not assessed, as no chloride profiles were given."),
    CARBONATION: later("Carbonation was not assessed, as no carbonation depths were given."),
}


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
        for kind in (kind for kind in _SEEN if _has_column(a, kind)):
            share, listed_only = getattr(zone.seen, kind), kind == "damaged" and zone.seen.listed
            absent = tr("extent unknown") if listed_only else tr("not surveyed")
            row[tr(_SEEN[kind][0])] = words.seen_text(share.value) if share else absent
        row[tr("Predicted area corroding")] = words.shares_of(a).banded(zone.now)
        if not _no_life_left(a):
            left = tr("not determined") if _undetermined(zone, a) else words.left_text(zone)
            row[tr("Remaining life")] = left
        rows.append(row | {tr("Status"): tr(STATUSES[zone.status])})
    return rows


def _none_observed(a: StructureForecast, agent: str) -> bool:
    counts = [zone.counts[agent] for zone in a.zones if agent in zone.counts]
    return all(count.hits + count.unknown <= 0.5 for count in counts)


def _seen(a: StructureForecast, kind: str) -> list[float]:
    """The proportion that is active, or damaged, in each zone where that was surveyed."""
    return [share.value for zone in a.zones if (share := getattr(zone.seen, kind))]


def _has_column(a: StructureForecast, kind: str) -> bool:
    return any(_seen(a, kind)) or (kind == "damaged" and any(z.seen.listed for z in a.zones))


def _undetermined(zone: Zone, a: StructureForecast) -> bool:
    """Whether a zone has life left by a prediction that misses what was seen there."""
    return zone.verdict == NEAR and _observations.unexplained(zone, a)


def _no_life_left(a: StructureForecast) -> bool:
    return all(words.left_text(zone) == duration(0) for zone in a.zones)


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
            "“Approaching the limit” means that it is predicted within {time}, or may be reached "
            "within {sooner}.",
            time=duration(NEAR_YEARS),
            sooner=duration(SURE_YEARS),
        )
    by_steel = {zone.verdict for zone in a.zones if zone.verdict != zone.predicted_verdict}
    if NEAR in by_steel:
        yield tr("Local damage or active potentials also give that status.")
    if PASSED in by_steel:
        yield tr(
            "Whatever the samples predict, the limit is also exceeded by active potentials on that "
            "proportion, by damage on {share} of the area, or by any loss of bar section.",
            share=percent(WIDESPREAD),
        )
    yield from (tr(_OBSERVED[agent][1]) for agent in a.whole.counts if _none_observed(a, agent))
    for kind, (_, text) in _SEEN.items():
        if kind == "damaged" and any(map(_observations.damaged, a.zones)):
            continue
        if (shares := _seen(a, kind)) and not any(shares):
            surveyed = [zone for zone in a.zones if getattr(zone.seen, kind)]
            yield in_zones(surveyed if len(shares) < len(a.zones) else [], a, tr(text))
    if close := [zone for zone in a.zones[1:] if zone.borderline]:
        yield in_zones(close, a, tr(BORDERLINE))
    if disputed := [zone for zone in a.zones if _undetermined(zone, a)]:
        yield in_zones(disputed, a, tr("No remaining life is given while the evidence disagrees."))
    open_ended = [z for z in a.zones if z not in disputed and words.left_text(z) != duration(0)]
    if vague := [zone for zone in open_ended if TIME_LEFT.says_nothing(zone.years_left)]:
        text = tr("The measurements are too few or too variable to determine the remaining life.")
        yield in_zones(vague, a, text)


def basis(a: StructureForecast, inspection: bool = True) -> list[Message]:
    """Paragraphs on the evidence, on how the prediction compares with it, and on the scope.

    `inspection` says whether the report gives the advice on inspection.
    """
    # Sentences that are headed by a zone come last, or the heading would seem to cover the rest.
    paragraphs = {
        "legend": legend(a),
        "evidence": _evidence(a),
        "check": iter([*_cracking(a), *_check(a), *cause(a)[::-1]]),
        "scope": _scope(a, inspection),
    }
    texts = {code: " ".join(sentences) for code, sentences in paragraphs.items()}
    return [Message(code, text) for code, text in texts.items() if text]


def _evidence(a: StructureForecast) -> Iterator[str]:
    e, s = a.evidence, a.settings
    sizes = [
        len(e.cores) and trn("{count} chloride profile", "{count} chloride profiles", len(e.cores)),
        len(e.fronts)
        and trn("{count} carbonation depth", "{count} carbonation depths", len(e.fronts)),
        len(e.covers) and trn("{count} cover reading", "{count} cover readings", len(e.covers)),
        *_observations.sources(a),
    ]
    yield tr(
        "The structure is {age} old. The assessment uses {readings}.",
        age=duration(a.today_years),
        readings=listed([size for size in sizes if size]),
    )
    yield from _observations.shared_between_zones(a)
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
    age = float(a.zones[0].target_age.value)
    if len(agents) > 1 and np.isfinite(age) and not _observations.unexplained(a.zones[0], a):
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
    target, sentences, milder, seen = ndtr(-a.settings.target_beta), [], [], []
    for zone in a.zones:
        if _observations.distressed(zone, a):
            if zone.now.value > zone.predicted_now.value + 0.005:
                seen.append(zone)
        elif zone._raised:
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
    if seen:
        text = tr("The predicted area corroding was raised to agree with what was seen.")
        sentences.append(in_zones(seen, a, text))
    if milder:
        text = tr(
            "The measurements alone do not show that the limit is exceeded. The status follows the "
            "prediction, which also allows for shallow bars and for locations not sampled."
        )
        sentences.append(in_zones(milder, a, text))
    if sentences or any(map(_observations.inconclusive, a.zones)):
        return sentences
    if any(_observations.distressed(z, a) or _observations.disagreements(z, a) for z in a.zones):
        return []
    return [tr("The prediction for today agrees with the measurements.")]


def _cracking(a: StructureForecast) -> Iterator[str]:
    shares, cracked = words.shares_of(a), a.whole.cracked_now
    if (seen := a.settings.cracked_share_seen) is None:
        if any(_observations.distressed(zone, a) for zone in a.zones):
            return  # this prediction knows nothing of what the survey found
        if cracked.high < shares.least:
            yield tr("Practically no severe cracking is predicted today.")
        elif shares.says_nothing(cracked):
            yield tr("The measurements cannot show how much of the area is severely cracked.")
        else:
            share = shares.banded(cracked)
            yield tr("Severe cracking is predicted on {share} of the whole area.", share=share)
        return
    if not seen:
        if any(map(_observations.damaged, a.zones)):
            yield tr("No corrosion cracks were entered, but the survey records damage.")
        else:
            yield tr("An inspection found no corrosion cracks, and the prediction allows for that.")
        return
    yield tr(
        "An inspection found corrosion cracks on {share} of the area, and the prediction of "
        "cracking was corrected to agree with it.",
        share=percent(seen),
    )
    if len(a.zones) > 1 and any(zone.unlocated_cracks for zone in a.zones):
        yield tr("Their location was not given, so the prediction shares them between the zones.")


def _scope(a: StructureForecast, inspection: bool) -> Iterator[str]:
    e, s = a.evidence, a.settings
    yield tr("This report covers neither load-bearing safety nor parts unlike those sampled.")
    if e.cores:
        yield tr("The chloride model has not been validated against long-term measurements.")
        if a.ageing_fitted:
            exponent = EXPONENT.banded(a.ageing_exponent)
            yield tr("Samples of different ages give an ageing exponent of {m}.", m=exponent)
        elif isinstance(s.ageing_exponent, str):
            yield tr("These samples cannot show ageing of the concrete, so none is assumed.")
    if inspection and not all(map(s.given, _PRICES)):
        yield tr("The advice on inspection uses default prices: check them under Assumptions.")
    for agent, text in _NOT_ASSESSED.items():
        if without := [zone for zone in a.zones if agent not in zone.counts]:
            yield in_zones(without if len(without) < len(a.zones) else [], a, tr(text))
