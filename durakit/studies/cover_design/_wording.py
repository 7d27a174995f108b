"""The sentences of lesson 14."""

import math

import numpy as np

from durakit._messages import Message
from durakit._translation import later, tr
from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.decisions.cover import THICKEST_MM, Chance
from durakit.models import fib, hindcasts
from durakit.studies.cover_design._result import CoverAnalysis

CEMENTS = {  # not translated
    "CEM I": later("CEM I"),
    "fly ash": later("CEM I with fly ash"),
    "silica fume": later("CEM I with silica fume"),
    "CEM III/B": later("CEM III/B"),
}
MIX_LIMITS = {
    "water_cement": later("Maximum water/cement ratio"),
    "strength_mpa": later("Minimum cylinder strength (MPa)"),
    "cement_kg_m3": later("Minimum cement content (kg/m³)"),
}
_MEET_EN206 = {
    "water_cement": later("Reduce the water/cement ratio to {limit} or less, as EN 206 requires."),
    "strength_mpa": later(
        "Raise the cylinder strength to {limit} MPa or more, as EN 206 requires."
    ),
    "cement_kg_m3": later("Raise the cement content to {limit} kg/m³ or more, as EN 206 requires."),
}
_FIBS_AGEING = ("splash", "tidal", "submerged", "roadside")  # zones with fib 34's own exponent
_EXPOSURES = {
    "splash": later("It is exposed to chlorides in the splash zone."),
    "tidal": later("It is exposed to chlorides in the tidal zone."),
    "spray": later("It is exposed to chlorides in the spray zone."),
    "submerged": later("It is exposed to chlorides under water."),
    "airborne": later("It is exposed to airborne chlorides."),
    "roadside": later("It is exposed to de-icing salt beside a road."),
    "sheltered": later("It is exposed to carbonation, and sheltered from rain."),
    "indoors": later("It is exposed to carbonation indoors."),
    "unsheltered": later("It is exposed to carbonation, on a wall that rain can reach."),
    "horizontal": later("It is exposed to carbonation, on a horizontal face that rain can reach."),
}
_RESERVATIONS = {
    "untabulated_mix": later("The water/cement ratio is outside the table of fib 34."),
    "too_thick": later("The cover is thicker than can be built."),
    "below_code_cover": later("The cover is less than EN 1992-1-1 requires."),
    "fails_en206": later("The mix does not meet EN 206."),
    "class_does_not_fit": later("The exposure class does not match the zone."),
    "chlorides_not_checked": later("The zone is exposed to chlorides, which were not checked."),
    "model_error": later("The concrete is untested, and may carbonate faster than predicted."),
}
_TO_CHECK = {
    "target_beta": later("Check the target reliability index of 1.3 against fib Bulletin 34."),
    "allowance": later(
        "Check the allowance for deviation of 10 mm against EN 1992-1-1 and its national annex."
    ),
    "temperature_distribution": later(
        "Check the normal distribution of the temperature against fib Bulletin 34."
    ),
    "humidity_distribution": later(
        "Check the beta distribution of the relative humidity against fib Bulletin 34."
    ),
    "airborne_ageing": later(
        "Check the ageing exponent for airborne chlorides against fib Bulletin 76."
    ),
    "aci_chlorides": later("Check the cover and the mix limits of class C2 against ACI 318."),
    "en206_edition": later(
        "Check the mix limits, which are those of EN 206-1:2000, against the edition in force."
    ),
}


def beta_text(chance: Chance) -> str:
    """β, or its bound where the sample does not resolve it."""
    if chance.resolved:
        return fixed(chance.beta, 2)
    low, high = chance.beta_interval
    if chance.probability < 0.5:
        return tr("above {value}", value=fixed(math.floor(10 * low) / 10, 1))
    return tr("below {value}", value=fixed(math.ceil(10 * high) / 10, 1))


def share_text(chance: Chance) -> str:
    """The probability, likewise."""
    if chance.probability > 0.995:
        return tr("over {share}", share=percent(0.99))
    if chance.resolved:
        return percent(chance.probability, 3 if chance.probability > 0.01 else 2)
    return tr("under {share}", share=percent(chance.high, 2))


def rounded_up(needed_mm: float, decimals: int = 0) -> float:
    """A cover needed, to show: rounding must not take it below the target."""
    return float(np.ceil(max(needed_mm - 0.005, 0) * 10**decimals)) / 10**decimals


def cover_text(needed_mm: float) -> str:
    """The same in whole mm, as text."""
    if math.isinf(needed_mm):
        return tr("over {cover} mm", cover=plain(THICKEST_MM))
    return tr("{cover} mm", cover=fixed(rounded_up(needed_mm)))


def headline(d: CoverAnalysis) -> tuple[Message, str]:
    """The verdict, which can be read without the rest of the report, and its tone."""
    found, tone = [], "bad"
    if math.isinf(d.outcome.needed_mm):
        code, text = "no_cover", later("No cover is sufficient for {life} with this concrete.")
    elif not d.buildable and not d.meets_target:
        code, text = (
            "not_buildable",
            later(
                "This concrete is not suitable for {life}: it needs a cover of {needed}, and at "
                "most {thickest} mm can be built."
            ),
        )
    elif not d.meets_target:
        code, text = (
            "misses_target",
            later("A cover of {cover} mm is not sufficient for {life}: {needed} is needed."),
        )
    elif found := reservations(d):
        code, tone = "meets_target_with_reservations", "caution"
        text = later(
            "A cover of {cover} mm meets the target reliability for {life}, with reservations."
        )
    else:
        code, tone = "meets_target", "good"
        text = later("A cover of {cover} mm is sufficient for {life}, and meets EN 1992-1-1.")
    verdict = tr(
        text,
        cover=plain(d.cover_mm),
        life=duration(d.life_years),
        needed=cover_text(d.outcome.needed_mm),
        thickest=plain(d.thickest_mm),
    )
    prediction = tr(
        "With {cover} mm, the predicted probability that corrosion starts in that time is "
        "{probability}, against an accepted {target}.",
        cover=plain(d.cover_mm),
        probability=share_text(d.outcome.chance),
        target=percent(d.target_probability),
    )
    return Message(code, " ".join([verdict, prediction, *found])), tone


def reservations(d: CoverAnalysis) -> list[Message]:
    """What keeps a design that meets its target from being called good."""
    rows = fib.MIGRATION_COEFFICIENTS[d.case.cement]
    tabulated = min(rows) <= d.case.water_cement <= max(rows)
    fails_en206 = any(each.met is False for each in d.rules.mix.values())
    unsafe = any(each.needed_mm > d.cover_mm for each in d.errors.values())
    return _those_that_hold(
        _RESERVATIONS,
        untabulated_mix=not (tabulated or d.case.tested),
        too_thick=d.cover_mm > d.thickest_mm,
        below_code_cover=d.cover_mm < d.rules.governing_mm,
        fails_en206=fails_en206,
        class_does_not_fit=d.rules.zone_cover is not None,
        chlorides_not_checked=d.case.salted,
        model_error=unsafe,
    )


def _those_that_hold(texts: dict[str, str], **holds: bool) -> list[Message]:
    return [Message(code, tr(text)) for code, text in texts.items() if holds[code]]


def findings(d: CoverAnalysis) -> list[Message]:
    """The reliability, the codes' verdict, and the effect of the model's error."""
    case, chance = d.case, d.outcome.chance
    texts = [
        tr(
            "The concrete is made of {cement}, with a water/cement ratio of {ratio}.",
            cement=tr(CEMENTS[case.cement]),
            ratio=plain(case.water_cement),
        ),
        tr(_EXPOSURES[case.zone]),
        tr(
            "With a mean cover of {cover} mm, the model of fib 34 predicts that the reliability "
            "index β against corrosion initiation is {beta} after {life}. The target is {target}, "
            "and a higher β is safer.",
            cover=plain(d.cover_mm),
            beta=beta_text(chance),
            life=duration(d.life_years),
            target=plain(d.target_beta),
        ),
    ]
    if chance.low < d.target_probability < chance.high:
        texts.append(tr("The difference is smaller than the sampling error."))
    texts.append(_cover_needed(d))
    if not d.buildable and math.isfinite(d.outcome.needed_mm):
        texts.append(
            tr(
                "That cannot be built: beyond about {cover} mm, a cover develops wide cracks "
                "unless it has reinforcement of its own.",
                cover=plain(d.thickest_mm),
            )
        )
    fibs_ageing = case.zone in _FIBS_AGEING and "ageing" not in case.given
    if not d.buildable and case.cement == "CEM I" and fibs_ageing:
        texts.append(
            tr("In fib 34, Portland cement gains little resistance to chlorides with age.")
        )
    return [Message("reliability", " ".join(texts)), _code(d), *_model_error(d)]


def _cover_needed(d: CoverAnalysis) -> str:
    needed = d.outcome.needed_mm
    if d.cast_in_share > d.target_probability:
        return tr(
            "No cover meets the target, because the initial chloride content is predicted to be "
            "critical already at {share} of the locations. Lower the initial content, or choose a "
            "steel with a higher critical chloride content.",
            share=percent(d.cast_in_share, 2),
        )
    if math.isinf(needed):
        return tr("No cover up to {cover} mm meets the target.", cover=plain(THICKEST_MM))
    if not needed:
        return tr("The exposure is so mild that any cover meets the target, so the code governs.")
    return tr(
        "The target requires a mean cover of {needed}, with the same standard deviation of {sd} "
        "mm.",
        needed=cover_text(needed),
        sd=plain(d.cover_sd_mm),
    )


def _code(d: CoverAnalysis) -> Message:
    rules = d.rules
    nominal = rules.cover.nominal_mm
    texts = [
        tr(
            "EN 1992-1-1:2004 requires a nominal cover of {cover} mm in exposure class {exposure}.",
            cover=plain(nominal),
            exposure=rules.exposure_class,
        )
    ]
    met = d.cover_mm >= nominal
    texts.append(tr("The design provides it.") if met else tr("The design provides less."))
    if rules.zone_cover:
        texts.append(
            tr(
                "However, the exposure that was modelled is class {exposure}.",
                exposure=rules.zone_class,
            )
        )
    if nominal != d.cover_mm:
        texts.append(
            tr("With the code's cover, the predicted β is {beta}.", beta=beta_text(d.code_chance))
        )
    texts += [each for each in rules.basis if each.code == "untabulated_life"]
    states = [each.met for each in rules.mix.values()]
    if False in states:
        texts.append(tr("The mix does not meet the limits of EN 206."))
    elif None not in states:
        texts.append(tr("The mix meets the limits of EN 206."))
    else:
        texts.append(tr("The mix meets those limits of EN 206 that could be checked."))
    if rules.mix["strength_mpa"].met is None:
        texts.append(tr("Its strength was not given."))
    if rules.mix["cement_kg_m3"].met is None:
        texts.append(tr("Its cement content was not given."))
    return Message("code_cover", " ".join(texts))


def _model_error(d: CoverAnalysis) -> list[Message]:
    if not d.errors:
        return []
    worst = max(d.errors.values(), key=lambda each: each.factor)
    text = tr(
        "No test of this concrete was given. From the mix alone, the model can underestimate "
        "the carbonation depth by a factor of two or more. If the depth were {factor} times "
        "the prediction, the cover needed would be {needed}, and β with the present cover would "
        "be {beta}.",
        factor=sig(worst.factor, 2, trim=True),
        needed=cover_text(worst.needed_mm),
        beta=beta_text(worst.chance),
    )
    return [Message("model_error", text)]


def hindcast(d: CoverAnalysis) -> list[Message]:
    """What is known of the model's own error."""
    if d.case.agent == "chloride":
        text = tr(
            "The chloride model of this report has not been validated against one concrete "
            "followed over time. Its least certain input is the ageing exponent, which "
            "extrapolates a test at 28 days over decades."
        )
        return [Message("no_hindcast", text)]
    texts = [_mix_record(d.case.curing_days)]
    if not d.errors:
        text = tr(
            "Those predictions were made from the mix alone. This one uses a carbonation "
            "resistance that was given. How much that reduces the error has not been measured."
        )
        texts.append(Message("hindcast_without_test", text))
    elif d.case.cement != "CEM I":
        text = tr(
            "Those blended cements were modelled as CEM I. This report uses the values of fib 34 "
            "for {cement}, which have not been validated. To match the measurements on blended "
            "cements, its carbonation depth must be multiplied by {factor}.",
            cement=tr(CEMENTS[d.case.cement]),
            factor=sig(d.errors["hindcast"].factor, 2),
        )
        if d.case.cement == "silica fume":  # not translated
            text += " " + tr("None of those cements contained silica fume.")
        texts.append(Message("hindcast_of_blends", text))
    return texts


def _mix_record(curing_days: float) -> Message:
    """Unlike `hindcasts.mix_record`, it does not put blends outside the model: fib has rows."""
    ratios = hindcasts.MIX_RATIOS["fib 34"]
    portland, blends = ratios.portland_7_days, ratios.blends_7_days
    curing = tr("These figures count 7 days of curing.")
    if curing_days > 7:
        curing = tr(
            "With only 7 days of curing counted, the ratio for Portland cement was {ratio}.",
            ratio=fixed(portland, 2),
        )
        portland, blends = ratios.portland, ratios.blends
    text = tr(
        "On Portland cement concretes exposed for 8 to 11.5 years in Chennai, the fib 34 model "
        "predicted on average {portland} times the measured carbonation depth. For cements "
        "blended with limestone, slag, fly ash or pozzolan, which its values for CEM I do not "
        "cover, it predicted {blends} times the measured depth. A ratio below 1 is unsafe.",
        portland=fixed(portland, 2),
        blends=fixed(blends, 2),
    )
    return Message("model_bias", f"{text} {curing}")


def actions(d: CoverAnalysis) -> list[Message]:
    """What to do, most pressing first."""
    todo = []
    wanted = max(d.outcome.needed_mm, d.rules.governing_mm)
    if d.buildable and d.cover_mm < wanted:
        text = tr(
            "Specify a nominal cover of {cover} mm. This is the larger of the covers that the "
            "target and the code require, rounded up to 5 mm.",
            cover=plain(5 * math.ceil(wanted / 5 - 1e-3)),
        )
        todo.append(Message("specify_cover", text))
    if (not d.meets_target or not d.buildable) and d.cast_in_share <= d.target_probability:
        todo += _other_concretes(d, alternative=bool(todo))
    elif not d.buildable:
        text = tr("Lower the chloride content of the mixing water, aggregates and admixtures.")
        todo.append(Message("lower_initial_chloride", text))
    for key, each in d.rules.mix.items():
        if each.met is False:
            todo.append(Message("meet_en206", tr(_MEET_EN206[key], limit=plain(each.limit))))
    if not d.case.tested:
        if d.case.agent == "chloride":
            texts = [tr("Confirm the concrete by a rapid chloride migration test.")]
        else:
            texts = [tr("Confirm the concrete by an accelerated carbonation test.")]
        texts.append(tr("The tabulated values of fib 34 are for guidance only."))
        if (careful := max((e.needed_mm for e in d.errors.values()), default=0)) > d.cover_mm:
            texts.append(
                tr("Until then, allow for a cover of {needed}.", needed=cover_text(careful))
            )
        todo.append(Message("test_concrete", " ".join(texts)))
    return todo


def _other_concretes(d: CoverAnalysis, *, alternative: bool) -> list[Message]:
    for limit in (min(d.cover_mm, d.thickest_mm), d.thickest_mm):
        if mixes := _mixes_within(d, limit):
            lead = (
                tr("Alternatively, change the concrete.")
                if alternative
                else tr("Change the concrete.")
            )
            text = tr(
                "By the tables of fib 34, a cover of {cover} mm is sufficient with these mixes, "
                "whose water/cement ratio (w/c) also meets EN 206: {mixes}.",
                cover=plain(limit),
                mixes=mixes,
            )
            return [Message("change_concrete", f"{lead} {text}")]
    if d.buildable:
        return []
    text = tr(
        "No mix in the tables of fib 34 is sufficient with {cover} mm of cover.",
        cover=plain(d.thickest_mm),
    )
    if d.case.agent == "chloride":
        advice = tr(
            "Consider a better concrete proved by a test, stainless steel bars, a surface "
            "barrier or a planned repair."
        )
    else:
        advice = tr(
            "Consider a better concrete proved by a test, longer curing, a coating or a planned "
            "repair."
        )
    return [Message("no_mix_will_do", f"{text} {advice}")]


def _mixes_within(d: CoverAnalysis, limit_mm: float) -> str:
    highest, found = d.rules.mix["water_cement"].limit or 1, []
    for cement, covers in d.mixes.items():
        ratios = [ratio for ratio, mm in covers.items() if mm <= limit_mm and ratio <= highest]
        if cement == d.case.cement:
            # Neither the table nor its smaller sample may overrule this concrete's own result.
            ratios = [ratio for ratio in ratios if ratio < d.case.water_cement]
        if ratios:
            name, ratio = tr(CEMENTS[cement]), fixed(max(ratios), 2)
            found.append(tr("{cement} up to w/c {ratio}", cement=name, ratio=ratio))
    return "; ".join(found)


def unconfirmed(d: CoverAnalysis) -> list[Message]:
    """The values of this design that were not verified in a source, each with its standard."""

    def varies(name: str) -> bool:
        return name in d.laws and d.laws[name].law.sd > 0

    mean, sd = d.case.given.get("ageing", (None, None))
    published_ageing = mean is None or (sd is None and varies("ageing"))
    return _those_that_hold(
        _TO_CHECK,
        target_beta="target_beta" not in d.typed,
        allowance="allowance_mm" not in d.typed,
        temperature_distribution=varies("temperature"),
        humidity_distribution=varies("humidity"),
        airborne_ageing=d.case.zone == "airborne" and published_ageing,
        aci_chlorides=d.rules.aci_contact == "chlorides",
        en206_edition=True,
    )
