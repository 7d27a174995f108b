"""The sentences of lesson 14."""

import math

import numpy as np

from durakit._messages import Message, codes
from durakit._translation import later, tr
from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.decisions.cover import THICKEST_MM, Chance
from durakit.models import fib, hindcasts
from durakit.studies._two_methods import CEMENTS as CEMENTS
from durakit.studies._two_methods import beta_text as beta_text
from durakit.studies.cover_design._result import MEASURED_SURFACE, CoverAnalysis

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
    "measured_surface": later("It misses the target with the surface content measured elsewhere."),
    "other_method_misses": later("It misses the target by the method after Life-365."),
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
            later("A cover of {cover} mm is not sufficient for {life}: {required} is needed."),
        )
    elif not d.meets_code:
        code, text = (
            "below_code_cover",
            later("A cover of {cover} mm is less than EN 1992-1-1 requires: {required} is needed."),
        )
    elif d.cover_mm < d.carbonation_mm:
        code, text = (
            "carbonation_governs",
            later(
                "A cover of {cover} mm is not sufficient against carbonation for {life}: "
                "{required} is needed."
            ),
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
        required=cover_text(d.required_mm),
        thickest=plain(d.thickest_mm),
    )
    chance, more = d.outcome.chance, []
    if d.carbonation and d.carbonation["predicted"].chance.probability > chance.probability:
        chance = d.carbonation["predicted"].chance
        more.append(tr("That figure is for carbonation, which is a likelier cause than chlorides."))
    if d.other_method and d.other_method.misses_target and not d.both_methods:
        more.append(tr("It misses the target by the method after Life-365, which was set aside."))
    prediction = tr(
        "With {cover} mm, the predicted probability that corrosion starts within {life} is "
        "{probability}, against an accepted {target}.",
        cover=plain(d.cover_mm),
        life=duration(d.life_years),
        probability=share_text(chance),
        target=percent(d.target_probability),
    )
    return Message(code, " ".join([verdict, prediction, *more, *found])), tone


def reservations(d: CoverAnalysis) -> list[Message]:
    """What keeps a design that meets its target from being called good."""
    rows = fib.MIGRATION_COEFFICIENTS[d.case.cement]
    tabulated = min(rows) <= d.case.water_cement <= max(rows)
    fails_en206 = any(each.met is False for each in d.rules.mix.values())
    site_unknown = d.case.mean("surface") is None
    return _those_that_hold(
        _RESERVATIONS,
        untabulated_mix=not (tabulated or d.case.tested),
        too_thick=d.cover_mm > d.thickest_mm,
        below_code_cover=not d.meets_code,
        fails_en206=fails_en206,
        class_does_not_fit=d.rules.zone_cover is not None,
        chlorides_not_checked=d.case.salted,
        model_error=_careful_mm(d) > d.cover_mm,
        measured_surface=bool(site_unknown and d.measured and d.measured.needed_mm > d.cover_mm),
        other_method_misses=bool(
            d.both_methods and d.other_method and d.other_method.misses_target
        ),
    )


def _careful_mm(d: CoverAnalysis) -> float:
    """The cover needed if an untested concrete carbonates faster than predicted, or 0."""
    checks = [*d.errors.values(), d.carbonation.get("hindcast")]
    return max((each.needed_mm for each in checks if each), default=0)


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
    found = [Message("reliability", " ".join(texts)), _code(d), *_model_error(d)]
    if other := d.other_method:
        found += [other.figure, *([other.why] if other.why else [])]
        if d.cast_in_share <= d.target_probability:
            found += [_surface(d), _migration(d)]
        found.append(_carbonation(d))
    return found


def _surface(d: CoverAnalysis) -> Message:
    law = d.laws["surface"].law
    text = tr(
        "The surface chloride content used is {mean} ± {sd} % of binder.",
        mean=sig(law.mean, trim=True),
        sd=sig(law.sd, 2, trim=True),
    )
    if not d.measured:
        unknown = tr("No measurements in this zone are at hand to compare it with.")
        return Message("no_measured_surface", f"{text} {unknown}")
    mean, sd, count = MEASURED_SURFACE[d.case.zone]
    beside = tr(
        "Concretes exposed in this zone for 5 years or more had {mean} ± {sd} % ({count} values, "
        "probably compiled by Cai et al., 2020). With that content, β is {beta} and the target "
        "requires {needed}.",
        mean=fixed(mean, 1),
        sd=fixed(sd, 1),
        count=count,
        beta=beta_text(d.measured.chance),
        needed=cover_text(mm) if (mm := d.measured.needed_mm) else tr("no particular cover"),
    )
    return Message("measured_surface_content", f"{text} {beside}")


def _carbonation(d: CoverAnalysis) -> Message:
    if not d.case.in_air:
        return Message("no_carbonation", tr("Concrete that stays under water does not carbonate."))
    check = d.carbonation["predicted"]
    text = tr(
        "Against carbonation, checked as in the zone “{zone}”, the predicted β is {beta} and the "
        "target requires {needed}.",
        zone=d.case.in_air.zone,
        beta=beta_text(check.chance),
        needed=cover_text(check.needed_mm),
    )
    if (careful := rounded_up(_careful_mm(d))) > rounded_up(check.needed_mm):
        text += " " + tr(
            "If the model errs as it did on real concretes, it requires {needed}.",
            needed=cover_text(careful),
        )
    return Message("carbonation_check", text)


def _migration(d: CoverAnalysis) -> Message:
    limit, law, cover = d.migration_limit_m2s, d.laws["migration"].law, plain(d.cover_mm)
    if not limit:
        text = tr("With {cover} mm, no migration coefficient meets the target.", cover=cover)
        return Message("no_migration_limit", text)
    if math.isinf(limit):
        text = tr("With {cover} mm, any migration coefficient meets the target.", cover=cover)
        return Message("any_migration", text)
    step = 10 ** (math.floor(math.log10(limit)) - 1)
    text = tr(
        "With {cover} mm and this cement, the migration coefficient to specify is at most {limit} "
        "m²/s at 28 days, by NT Build 492. That is a mean, not a characteristic value, with a "
        "coefficient of variation of {cov}. This design uses {used} m²/s.",
        cover=cover,
        limit=sig(step * math.floor(limit / step), 2),
        cov=sig(law.sd / law.mean, 2, trim=True),
        used=sig(law.mean, trim=True),
    )
    if d.cover_mm < max(d.rules.governing_mm, d.carbonation_mm):
        text += " " + tr("No such limit makes this cover sufficient: raise the cover first.")
    return Message("migration_limit", text)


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
    text = tr(
        "The target requires a mean cover of {needed}, with the same standard deviation of {sd} "
        "mm.",
        needed=cover_text(needed),
        sd=plain(d.cover_sd_mm),
    )
    if rounded_up(needed) < d.rules.governing_mm:
        text += " " + tr("The code requires more, and so governs.")
    return text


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
    for name, mm in (
        ("EN 1992-1-1:2023", rules.cover_2023.nominal_mm if rules.cover_2023 else 0),
        ("ACI 318", rules.aci_mm),
    ):
        if mm > d.cover_mm:
            texts.append(tr("Where {code} applies, it requires {mm} mm.", code=name, mm=plain(mm)))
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
    if d.buildable and d.cover_mm < d.required_mm < math.inf:
        text = tr(
            "Specify a nominal cover of {cover} mm. This is the larger of the covers that the "
            "target and the code require, rounded up to 5 mm.",
            cover=plain(d.recommended_mm),
        )
        if d.recommended_mm > d.thickest_mm:
            text += " " + tr(_RESERVATIONS["too_thick"])
        todo.append(Message("specify_cover", text))
    if (not d.meets_target or not d.buildable) and d.cast_in_share <= d.target_probability:
        todo += _other_concretes(d, alternative=bool(todo))
    elif not d.buildable:
        text = tr("Lower the chloride content of the mixing water, aggregates and admixtures.")
        todo.append(Message("lower_initial_chloride", text))
    for key, each in d.rules.mix.items():
        if each.met is False:
            todo.append(Message("meet_en206", tr(_MEET_EN206[key], limit=plain(each.limit))))
    if d.cover_for_both_mm == math.inf:
        text = tr(
            "No cover up to {cover} mm meets the target by both methods. Compare better mixes and "
            "protections in lesson 15. If the client agrees that fib 34 alone governs, turn "
            "both_methods off.",
            cover=plain(d.thickest_mm),
        )
        todo.append(Message("settle_methods", text))
    elif d.cover_for_both_mm:
        text = tr(
            "To meet the target by both methods, specify {cover} mm.",
            cover=plain(d.cover_for_both_mm),
        )
        todo.append(Message("cover_for_both", text))
    if "measured_surface" in codes(reservations(d)):
        text = tr("Measure the surface content on a structure nearby: give surface_mean_percent.")
        todo.append(Message("measure_surface", text))
    texts, careful = [], _careful_mm(d)
    if d.case.agent == "chloride" and not d.case.tested:
        texts.append(tr("Confirm the concrete by a rapid chloride migration test."))
    if d.errors or careful > d.cover_mm:
        texts.append(tr("Confirm the concrete by an accelerated carbonation test."))
    if texts:
        texts.append(tr("The tabulated values of fib 34 are for guidance only."))
        if careful > max(d.cover_mm, d.required_mm):
            texts.append(
                tr("Until then, allow for a cover of {needed}.", needed=cover_text(careful))
            )
        todo.append(Message("test_concrete", " ".join(texts)))
    return todo


def _other_concretes(d: CoverAnalysis, *, alternative: bool) -> list[Message]:
    for thin in (min(d.cover_mm, d.thickest_mm), d.thickest_mm):
        limit = max(thin, d.rules.governing_mm)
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
