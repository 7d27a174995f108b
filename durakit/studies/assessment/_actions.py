"""What an assessment tells the owner to do."""

from collections.abc import Iterator

import numpy as np

from durakit._messages import Message, codes, listed
from durakit._translation import later, tr, trn
from durakit.blocks import duration
from durakit.studies._structure.inputs import DEFAULT
from durakit.studies._structure.observed_proportion import OVER
from durakit.studies._structure.simulation import CHLORIDES
from durakit.studies._structure.verdict import FAR, NEAR, NEAR_YEARS, PASSED
from durakit.studies.assessment import _observations
from durakit.studies.assessment import _phrases as words
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._headline import certain
from durakit.studies.assessment._phrases import in_zones
from durakit.studies.assessment._zone_forecast import Zone

# Our assumption: steel that corrodes is looked at this often, whatever the prices say.
_LONGEST_WAIT_YEARS = 5
# By whether potentials, and whether soundings, are still lacking.
_EXAMINE = {
    (True, True): later(
        "Have the steel examined to establish the extent of corrosion: map half-cell "
        "potentials, hammer-sound the cover and expose some bars."
    ),
    (True, False): later(
        "Establish the extent of corrosion: map half-cell potentials and expose some bars."
    ),
    (False, True): later(
        "Establish the extent of corrosion: hammer-sound the cover and expose some bars."
    ),
    (False, False): later("Expose some bars to confirm the extent of corrosion."),
}


def actions(a: StructureForecast) -> list[Message]:
    """What to do, the most urgent first."""
    demanded, remedies = _observations.actions(a), _observations.remedies(a)
    local = [step for step in demanded if step.code in ("repair_locally", "confirm_active")]
    urgent = [step for step in demanded if step not in local]
    passed = [zone for zone in a.zones if _observations.corroding(zone, a)]
    steps = _repair(passed, a, remedies) + local if passed else local + remedies
    steps += words.by_zone(a, lambda zone: _protection(zone, a))
    if a.verdict == FAR:
        text = tr("Continue routine maintenance and inspections.")
        steps.append(Message("routine_maintenance", text))
    if a.evidence.cover_origin == DEFAULT:
        text = tr("Survey the cover with a cover meter, and repeat the assessment.")
        steps.insert(1 if passed else 0, Message("survey_cover", text))
    if a.evidence.cores and a.whole.counts[CHLORIDES].unknown:
        text = tr("Take samples at the depth of the bar, where the present ones are inconclusive.")
        steps.append(Message("deeper_cores", text))
    elif a.verdict != PASSED and not remedies and a.measure_next.code not in codes(steps):
        why = tr("This would reduce the uncertainty of the prediction most.")
        steps.append(Message(a.measure_next.code, f"{a.measure_next} {why}"))
    return [*urgent, *steps, _inspection(a)]


def _protection(zone: Zone, a: StructureForecast) -> Iterator[Message]:
    """What a zone needs that is approaching the limit."""
    if zone.verdict != NEAR or zone.predicted_verdict == FAR:
        return
    if zone.years_left.value <= 2 * NEAR_YEARS:
        text = tr("Decide now on protection, such as a coating, while it is cheaper than repair.")
    else:
        text = tr(
            "Consider protection, such as a coating, unless more measurements confirm a long life."
        )
    # The check of the critical content is itself a half-cell survey.
    if not zone.seen.active and (a.verdict == PASSED or a.measure_next.code != "check_threshold"):
        text += " " + tr("Confirm the state of the steel by half-cell potential mapping.")
    yield Message("protect", text)


def _repair(zones: list[Zone], a: StructureForecast, remedies: list[Message]) -> list[Message]:
    """The repair and the examination that it needs, which comes first if the repair is in doubt."""
    sure = any(certain(zone, a) for zone in zones)
    plan = [tr("Plan a repair now.") if sure else tr("Plan a repair, unless the steel is sound.")]
    known = [z.area_m2 * float(z.now.value) for z in zones if z.area_m2]
    if len(known) == len(zones) and not any(words.SHARE.says_nothing(z.now) for z in zones):
        plan.append(tr("Allow for about {area}.", area=words.area_text(sum(known))))
    repair = Message("repair_now" if sure else "plan_repair", in_zones(zones, a, " ".join(plan)))
    lacking = any(not z.seen.active for z in zones), not all(map(_sounded, zones))
    examine = list(remedies)
    if lacking[0] or not all(_observations.disagreements(zone, a) for zone in zones):
        text = " ".join([tr(_EXAMINE[lacking]), *_where_to_look(zones)])
        first = Message("examine_now", in_zones(zones, a, text))
        examine.insert(0, Message("examine_extent", text) if sure else first)
    elif lacking[1]:
        examine.append(
            Message("sound_cover", tr("Hammer-sound the cover to find any loose concrete."))
        )
    return [repair, *examine] if sure else [*examine, repair]


def _sounded(zone: Zone) -> bool:
    return bool(zone.seen.delaminated or "delaminated" in zone.seen.listed)


def _where_to_look(zones: list[Zone]) -> Iterator[str]:
    if cores := [bar.core.name for z in zones for bar in z.bars if bar.state == OVER]:
        one, many = len(cores), listed(cores, 4, quoted=any("," in name for name in cores))
        yield trn("Start at sample {names}.", "Start at samples {names}.", one, names=many)
    if not all(zone.seen.section_loss for zone in zones):
        yield tr("Where steel has been lost, have the load-bearing capacity checked.")


def _inspection(a: StructureForecast) -> Message:
    advice, horizon = a.worst_advice, a.settings.horizon_years
    cheapest = float(advice.best_interval_years.value)
    interval = cheapest if advice.pays else advice.prompt_interval_years or np.inf
    wait = min(_LONGEST_WAIT_YEARS, horizon)
    # The prices weigh predicted cracks only, and know nothing of what the survey found.
    if any("make_safe" in codes(zone.seen.actions()) for zone in a.zones):
        text = tr("Until the repair, check for loose concrete at least every year.")
        return Message("inspect_until_repair", text)
    if (
        a.verdict != PASSED
        and any(_observations.distressed(z, a) for z in a.zones)
        and interval > wait
    ):
        text = tr("Inspect for cracks at least every {time}.", time=duration(wait))
        return Message("inspect", text)
    if a.verdict == PASSED and interval > wait:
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
