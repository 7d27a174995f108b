"""The conclusion of an assessment, in sentences that can be read without the rest of the report."""

from scipy.special import ndtr

from durakit._messages import Message, listed, quoted_text
from durakit._translation import later, tr, trn
from durakit.blocks import duration
from durakit.studies._structure.simulation import CARBONATION
from durakit.studies._structure.verdict import FAR, NEAR_YEARS, PASSED, SURE_YEARS
from durakit.studies.assessment import _observations
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._phrases import TIME_LEFT, accepted_text, only_a_bound, shares_of
from durakit.studies.assessment._zone_forecast import Zone

BORDERLINE = later("The result is on the boundary of two statuses, so the more cautious is given.")
# By code: of a structure that is one zone, and of the worst of several zones.
_OPENINGS = {
    "limit_exceeded": (later("The structure needs repair."), later("Zone {zone} needs repair.")),
    "limit_probably_exceeded": (
        later("The structure probably needs repair."),
        later("Zone {zone} probably needs repair."),
    ),
    "limit_may_be_reached": (
        later("The structure needs a closer examination."),
        later("Zone {zone} needs a closer examination."),
    ),
    "limit_near": (
        later("The structure is approaching the corrosion limit."),
        later("Zone {zone} is approaching the corrosion limit."),
    ),
    "limit_may_be_near": (
        later("The structure may be approaching the corrosion limit."),
        later("Zone {zone} may be approaching the corrosion limit."),
    ),
    "local_damage": (
        later("The structure needs local repairs."),
        later("Zone {zone} needs local repairs."),
    ),
    "limit_far": (
        later("The structure needs no repair at present."),
        later("No zone needs repair at present; the least durable is zone {zone}."),
    ),
}


def headline(a: StructureForecast) -> Message:
    """What the worst zone needs, what was seen there, and what is predicted."""
    worst = a.zones[0]
    code, observed = _opening(worst, a), _observations.observed(worst, a)
    sentences = [tr(_OPENINGS[code][len(a.zones) > 1], zone=quoted_text(worst.label)), *observed]
    if _observations.distressed(worst, a) or (observed and worst.verdict == PASSED):
        sentences.append(_from_samples(worst, a))
    else:
        sentences.append(
            _extent(worst, a) if worst.verdict == PASSED else _remaining_life(worst, a)
        )
    if others := sum(zone.verdict == PASSED for zone in a.zones[1:]):
        sentences.append(
            trn(
                "The limit is also exceeded in {count} other zone.",
                "The limit is also exceeded in {count} other zones.",
                others,
            )
        )
    elsewhere = [zone.label for zone in a.zones[1:] if _observations.recorded_damage(zone)]
    if elsewhere and not _observations.recorded_damage(worst):
        names = listed(elsewhere, 3, quoted=True)
        sentences.append(
            trn(
                "Damage was seen in zone {names}.",
                "Damage was seen in zones {names}.",
                len(elsewhere),
                names=names,
            )
        )
    return Message(code, " ".join(sentences))


def _opening(zone: Zone, a: StructureForecast) -> str:
    if zone.verdict == PASSED:
        return "limit_exceeded" if certain(zone, a) else "limit_probably_exceeded"
    if _observations.damaged(zone):
        return "local_damage"
    if zone.verdict == FAR:
        return "limit_far"
    if zone.years_left.low <= 0 or zone.predicted_verdict == FAR:
        return "limit_may_be_reached"
    return "limit_near" if zone.years_left.value <= NEAR_YEARS else "limit_may_be_near"


def certain(zone: Zone, a: StructureForecast) -> bool:
    """Whether a zone that exceeds the limit needs repair without a further examination.

    Damage settles it. The concrete does if its observed proportion, or its whole credible
    interval, exceeds the limit, unless the potentials disagree. Potentials alone do not.
    """
    target = ndtr(-a.settings.target_beta)
    if _observations.damaged(zone):
        return True
    if "samples_worse_than_steel" in _observations.disagreements(zone, a):
        return False
    confirmed = _observations.active(zone, a) and zone.predicted_verdict == PASSED
    return bool(confirmed or zone.count.share >= target or zone.predicted_now.low >= target)


def _from_samples(zone: Zone, a: StructureForecast) -> str:
    """The prediction beside an observation. A remaining life would seem to contradict it."""
    now, shares = zone.predicted_now, shares_of(a)
    interval = shares.span(now.low, now.high)
    if shares.says_nothing(now):
        text = later("The concrete samples cannot show how much of its area is corroding.")
    elif _observations.unexplained(zone, a):
        text = later("The concrete samples alone predict corrosion on {share} of its area.")
    elif interval:
        text = later(
            "The concrete samples predict corrosion on {share} of its area (90\xa0% interval: "
            "{interval}), against an accepted {accepted}."
        )
    else:
        text = later(
            "The concrete samples predict corrosion on {share} of its area, against an accepted "
            "{accepted}."
        )
    return tr(text, share=shares.text(now.value), interval=interval, accepted=accepted_text(a))


def _extent(zone: Zone, a: StructureForecast) -> str:
    now, shares, accepted = zone.now, shares_of(a), accepted_text(a)
    interval = shares.span(now.low, now.high)
    if shares.says_nothing(now):
        text = later(
            "Corrosion has probably started on more than the accepted {accepted} of its area, but "
            "the measurements cannot show on how much."
        )
    elif now.value > shares.most:
        text = later(
            "Corrosion has probably started on almost all of its area, against an accepted "
            "{accepted}."
        )
    elif now.value < max(1.1 * ndtr(-a.settings.target_beta), shares.least):
        text = later("Corrosion has probably just reached the accepted {accepted} of its area.")
    elif interval:
        text = later(
            "Corrosion has probably started on about {share} of its area (90\xa0% interval: "
            "{interval}), against an accepted {accepted}."
        )
    else:
        text = later(
            "Corrosion has probably started on about {share} of its area, against an accepted "
            "{accepted}."
        )
    return tr(text, share=shares.text(now.value), interval=interval, accepted=accepted)


def _remaining_life(zone: Zone, a: StructureForecast) -> str:
    left = zone.years_left
    interval = TIME_LEFT.span(left.low, left.high)
    if TIME_LEFT.says_nothing(left) and left.low > 0:
        text = later(
            "Corrosion is predicted to affect less than the accepted {accepted} of its area today, "
            "but the measurements cannot show for how long."
        )
    elif TIME_LEFT.says_nothing(left):
        text = later(
            "The measurements are too few or too variable to show that corrosion affects less than "
            "the accepted {accepted} of its area, so no remaining service life can be given."
        )
    elif only_a_bound(left):
        text = later(
            "The measurements are too few or too variable to rule out that corrosion reaches the "
            "accepted {accepted} of its area in as little as {earliest}."
        )
    elif left.value > TIME_LEFT.most and interval:
        text = later(
            "Corrosion is predicted to stay within the accepted {accepted} of its area for more "
            "than {horizon} (the 90\xa0% interval starts at {earliest})."
        )
    elif left.value > TIME_LEFT.most:
        text = later(
            "Corrosion is predicted to stay within the accepted {accepted} of its area for more "
            "than {horizon}."
        )
    elif left.value < TIME_LEFT.least:
        text = later(
            "Corrosion is predicted to reach the accepted {accepted} of its area within a year."
        )
    elif left.high > TIME_LEFT.most and interval:
        text = later(
            "Corrosion is predicted to reach the accepted {accepted} of its area in about {life} "
            "(the 90\xa0% interval starts at {earliest})."
        )
    elif interval:
        text = later(
            "Corrosion is predicted to reach the accepted {accepted} of its area in about {life} "
            "(90\xa0% interval: {interval})."
        )
    else:
        text = later(
            "Corrosion is predicted to reach the accepted {accepted} of its area in about {life}."
        )
    return tr(
        text,
        accepted=accepted_text(a),
        life=TIME_LEFT.text(left.value),
        interval=interval,
        earliest=TIME_LEFT.text(left.low),
        horizon=duration(TIME_LEFT.most),
    )


def reservation(a: StructureForecast) -> Message:
    """What the headline's prediction rests on, and why its status is the cautious one."""
    worst = a.zones[0]
    if any(map(_observations.examined, a.zones)):
        code, sentences = "prediction_basis", _with_steel(worst)
    else:
        code, sentences = "prediction_only", [_without_steel(worst)]
    if _opening(worst, a) == "limit_may_be_near" and worst.years_left.low <= SURE_YEARS:
        text = later("The status follows the shortest likely life, which is {time} or less.")
        sentences.append(tr(text, time=duration(SURE_YEARS)))
    if worst.borderline:
        sentences.append(tr(BORDERLINE))
    return Message(code, " ".join(sentences))


def _with_steel(worst: Zone) -> list[str]:
    count = len(worst.bars)
    sources = [trn("one chloride sample", "{count} chloride samples", count)] * bool(count)
    sources += [tr("the carbonation survey")] * (CARBONATION in worst.counts)
    sentences = [tr("The prediction rests on {sources}.", sources=listed(sources))]
    if not _observations.examined(worst):
        sentences.append(tr("The steel was examined in other zones, but not in this one."))
    return sentences


def _without_steel(worst: Zone) -> str:
    if len(worst.bars) == 1 and CARBONATION in worst.counts:
        text = tr(
            "This is a prediction from one chloride sample and the carbonation survey; the steel "
            "has not been examined."
        )
    elif worst.bars and CARBONATION in worst.counts:
        text = trn(
            "This is a prediction from {count} chloride sample and the carbonation survey; the "
            "steel has not been examined.",
            "This is a prediction from {count} chloride samples and the carbonation survey; the "
            "steel has not been examined.",
            len(worst.bars),
        )
    elif worst.bars:
        text = trn(
            "This is a prediction from one chloride sample; the steel has not been examined.",
            "This is a prediction from {count} chloride samples; the steel has not been examined.",
            len(worst.bars),
        )
    else:
        text = tr(
            "This is a prediction from the carbonation survey; the steel has not been examined."
        )
    return text
