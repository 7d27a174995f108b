"""The conclusion of an assessment, in sentences that can be read without the rest of the report."""

from scipy.special import ndtr

from durakit._messages import Message, quoted_text
from durakit._translation import later, tr, trn
from durakit.blocks import duration
from durakit.studies._structure.simulation import CARBONATION
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._phrases import TIME_LEFT, accepted_text, shares_of
from durakit.studies.assessment._zone_forecast import FAR, PASSED, Zone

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
    "limit_far": (
        later("The structure needs no repair at present."),
        later("No zone needs repair at present; the least durable is zone {zone}."),
    ),
}


def headline(a: StructureForecast) -> Message:
    """What the worst zone needs, and the prediction that says so."""
    worst = a.zones[0]
    if worst.verdict == PASSED:
        code = "limit_exceeded" if certain(worst, a) else "limit_probably_exceeded"
    elif worst.verdict == FAR:
        code = "limit_far"
    else:
        code = "limit_near" if worst.years_left.low > 0 else "limit_may_be_reached"
    sentences = [
        tr(_OPENINGS[code][len(a.zones) > 1], zone=quoted_text(worst.label)),
        _extent(worst, a) if worst.verdict == PASSED else _remaining_life(worst, a),
    ]
    if others := sum(zone.verdict == PASSED for zone in a.zones[1:]):
        sentences.append(
            trn(
                "The limit is also exceeded in {count} other zone.",
                "The limit is also exceeded in {count} other zones.",
                others,
            )
        )
    return Message(code, " ".join(sentences))


def certain(zone: Zone, a: StructureForecast) -> bool:
    """Whether the observed proportion, or the whole credible interval, exceeds the limit."""
    target = ndtr(-a.settings.target_beta)
    return bool(zone.count.share >= target or zone.now.low >= target)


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
    """What the headline's prediction rests on."""
    worst = a.zones[0]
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
    return Message("prediction_only", text)
