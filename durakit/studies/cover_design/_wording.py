"""The sentences of lesson 14."""

import math

import numpy as np

from durakit._messages import Message, listed
from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.decisions.cover import THICKEST_MM, Chance
from durakit.models import fib, hindcasts
from durakit.studies.cover_design._result import CoverAnalysis

CEMENTS = {
    "CEM I": "CEM I",
    "fly ash": "CEM I with fly ash",
    "silica fume": "CEM I with silica fume",
    "CEM III/B": "CEM III/B",
}
MIX_LIMITS = {
    "water_cement": "Highest w/c",
    "strength_mpa": "Least cylinder strength (MPa)",
    "cement_kg_m3": "Least cement content (kg/m³)",
}
_FIBS_AGEING = ("splash", "tidal", "submerged", "roadside")  # zones with fib 34's own exponent
_PLACES = {
    "splash": "chlorides in the splash zone",
    "tidal": "chlorides in the tidal zone",
    "spray": "chlorides in the spray zone",
    "submerged": "chlorides under water",
    "airborne": "airborne salt",
    "roadside": "de-icing salt beside a road",
    "sheltered": "carbonation under shelter",
    "indoors": "carbonation indoors",
    "unsheltered": "carbonation of a wall in the rain",
    "horizontal": "carbonation of a horizontal face in the rain",
}


def beta_text(chance: Chance) -> str:
    """β, or its bound where the sample does not resolve it."""
    if chance.resolved:
        return fixed(chance.beta, 2)
    low, high = chance.beta_interval
    if chance.probability < 0.5:
        return f"above {fixed(math.floor(10 * low) / 10, 1)}"
    return f"below {fixed(math.ceil(10 * high) / 10, 1)}"


def share_text(chance: Chance) -> str:
    """The probability, likewise."""
    if chance.probability > 0.995:
        return f"over {percent(0.99)}"
    if chance.resolved:
        return percent(chance.probability, 3 if chance.probability > 0.01 else 2)
    return f"under {percent(chance.high, 2)}"


def rounded_up(needed_mm: float, decimals: int = 0) -> float:
    """A cover needed, to show: rounding must not take it below the target."""
    return float(np.ceil(max(needed_mm - 0.005, 0) * 10**decimals)) / 10**decimals


def cover_text(needed_mm: float) -> str:
    """The same in whole mm, as text."""
    if math.isinf(needed_mm):
        return f"over {plain(THICKEST_MM)} mm"
    return f"{fixed(rounded_up(needed_mm))} mm"


def headline(d: CoverAnalysis) -> tuple[Message, str]:
    """The verdict and its tone."""
    needed, life = d.outcome.needed_mm, duration(d.life_years)
    given = f"A cover of {plain(d.cover_mm)} mm"
    if math.isinf(needed):
        text = f"No cover reaches the target for {life} with this concrete."
        return Message("no_cover", text), "bad"
    if not d.buildable and not d.meets_target:
        text = (
            f"This concrete needs {cover_text(needed)} of cover for {life}, which cannot be built."
        )
        return Message("not_buildable", text), "bad"
    if not d.meets_target:
        text = f"{given} misses the target for {life}: {cover_text(needed)} is needed."
        return Message("misses_target", text), "bad"
    if found := reservations(d):
        text = f"{given} meets the target for {life}, but {listed(found)}."
        return Message("meets_target_with_reservations", text), "caution"
    text = f"{given} meets the target for {life}, and the code's cover."
    return Message("meets_target", text), "good"


def reservations(d: CoverAnalysis) -> list[Message]:
    """What keeps a design that meets its target from being called good."""
    rows = fib.MIGRATION_COEFFICIENTS[d.case.cement]
    tabulated = min(rows) <= d.case.water_cement <= max(rows)
    fails_en206 = any(each.met is False for each in d.rules.mix.values())
    unsafe = any(each.needed_mm > d.cover_mm for each in d.errors.values())
    return _those_that_hold(
        ("untabulated_mix", "the w/c is outside fib's table", not (tabulated or d.case.tested)),
        ("too_thick", "it is thicker than can be built", d.cover_mm > d.thickest_mm),
        ("below_code_cover", "it is below the code's cover", d.cover_mm < d.rules.governing_mm),
        ("fails_en206", "the mix fails EN 206", fails_en206),
        ("class_does_not_fit", "the exposure class does not fit", d.rules.zone_cover is not None),
        ("chlorides_not_checked", "the zone's chlorides are not checked", d.case.salted),
        ("model_error", "the model may be unsafe without a test", unsafe),
    )


def _those_that_hold(*statements: tuple[str, str, bool]) -> list[Message]:
    return [Message(code, text) for code, text, holds in statements if holds]


def findings(d: CoverAnalysis) -> list[Message]:
    case, chance, needed = d.case, d.outcome.chance, d.outcome.needed_mm
    first = (
        f"The concrete is {CEMENTS[case.cement]} at w/c {plain(case.water_cement)}, and the attack "
        f"is {_PLACES[case.zone]}. With a mean cover of {plain(d.cover_mm)} mm, the chance that "
        f"the steel has lost its protection after {duration(d.life_years)} is "
        f"{share_text(chance)}, so the reliability index β is {beta_text(chance)}. The target is "
        f"{plain(d.target_beta)}, a chance of {percent(d.target_probability)}."
    )
    if chance.low < d.target_probability < chance.high:
        first += " The two are closer than the sampling can tell apart."
    if d.cast_in_share > d.target_probability:
        second = (
            f"No cover reaches the target: at {percent(d.cast_in_share, 2)} of the places the "
            "concrete is cast with as much chloride as the threshold. Lower the background "
            "content, or choose a steel with a higher threshold."
        )
    elif math.isinf(needed):
        second = f"No cover up to {plain(THICKEST_MM)} mm reaches the target."
    elif not needed:
        second = "Any cover meets the target: the attack is too weak to govern, and the code does."
    else:
        second = (
            f"The target needs a mean cover of {cover_text(needed)}, with the same standard "
            f"deviation of {plain(d.cover_sd_mm)} mm."
        )
        if not d.buildable:
            second += (
                f" That cannot be built: beyond about {plain(d.thickest_mm)} mm, a cover cracks "
                "widely unless it has reinforcement of its own."
            )
    fibs_ageing = case.zone in _FIBS_AGEING and "ageing" not in case.given
    if not d.buildable and case.cement == "CEM I" and fibs_ageing:
        second += " fib 34 is hard on Portland cement, which tightens little with age."
    return [Message("reliability", f"{first} {second}"), _code(d), *_model_error(d)]


def _code(d: CoverAnalysis) -> Message:
    rules = d.rules
    nominal = rules.cover.nominal_mm
    side = "meets" if d.cover_mm >= nominal else "is below"
    text = (
        f"EN 1992-1-1:2004 asks for a nominal cover of {plain(nominal)} mm in class "
        f"{rules.exposure_class}, and the mean cover {side} it."
    )
    if rules.zone_cover:
        text += f" But the attack studied here is that of class {rules.zone_class}."
    if nominal != d.cover_mm:
        text += f" At the code's cover, β is {beta_text(d.code_chance)}."
    names = {"water_cement": "w/c", "strength_mpa": "strength", "cement_kg_m3": "cement content"}
    failed, unknown = (
        " and ".join(names[key] for key, each in rules.mix.items() if each.met is state)
        for state in (False, None)
    )
    verdict = f"fails EN 206 on its {failed}" if failed else "meets EN 206's limits"
    if unknown and not failed:
        verdict = f"meets EN 206 as far as it is known: give its {unknown} to check the rest"
    life = [each for each in rules.basis if each.code == "untabulated_life"]
    return Message("code_cover", " ".join([text, *life, f"The mix {verdict}."]))


def _model_error(d: CoverAnalysis) -> list[Message]:
    if not d.errors:
        return []
    worst = max(d.errors.values(), key=lambda each: each.factor)
    text = (
        "No test of this concrete was given. From the mix alone, the model can be out by a factor "
        "of two or more, on the unsafe side, as real concretes have shown. A front "
        f"{sig(worst.factor, 2, trim=True)} times as deep would need "
        f"{cover_text(worst.needed_mm)} of cover. With the present one, β would be "
        f"{beta_text(worst.chance)}."
    )
    return [Message("model_error", text)]


def hindcast(d: CoverAnalysis) -> list[Message]:
    """What is known of the model's own error."""
    if d.case.agent == "chloride":
        text = (
            "The chloride model has not been checked against one concrete followed over time. "
            "The ageing exponent carries a test at 28 days over decades, and is the least known "
            "of its inputs."
        )
        return [Message("no_hindcast", text)]
    texts = [_mix_record(d.case.curing_days)]
    if not d.errors:
        text = (
            "Those forecasts were from the mix alone. This one rests on a resistance that was "
            "given, and how much of the error that removes has not been measured."
        )
        texts.append(Message("hindcast_without_test", text))
    elif d.case.cement != "CEM I":
        text = (
            "Those blends were forecast as if they were CEM I. This report uses fib's own row for "
            f"{CEMENTS[d.case.cement]}, which has not been checked. To reach the depths measured "
            f"on blends, its front must be multiplied by {sig(d.errors['hindcast'].factor, 2)}."
        )
        text += " None of them held silica fume." * (d.case.cement == "silica fume")
        texts.append(Message("hindcast_of_blends", text))
    return texts


def _mix_record(curing_days: float) -> Message:
    """Unlike `hindcasts.mix_record`, it does not put blends outside the model: fib has rows."""
    ratios = hindcasts.MIX_RATIOS["fib 34"]
    portland, blends = ratios.portland_7_days, ratios.blends_7_days
    curing = "These figures count 7 days of curing."
    if curing_days > 7:
        curing = f"Counting only 7 days of curing, it gave {fixed(portland, 2)}."
        portland, blends = ratios.portland, ratios.blends
    return Message(
        "model_bias",
        f"The fib 34 model gave on average {fixed(portland, 2)} times the depth measured on "
        f"Portland concretes after 8 to 11.5 years in Chennai. {curing} Cements blended with "
        "limestone, slag, fly ash or pozzolan are outside CEM I's row: for them it gave "
        f"{fixed(blends, 2)} times the measured depth, which is on the unsafe side.",
    )


def actions(d: CoverAnalysis) -> list[Message]:
    """What to do, most pressing first."""
    todo, salt = [], d.case.agent == "chloride"
    wanted = max(d.outcome.needed_mm, d.rules.governing_mm)
    if d.buildable and d.cover_mm < wanted:
        text = (
            f"Specify a nominal cover of {plain(5 * math.ceil(wanted / 5 - 1e-3))} mm: the larger "
            "of the target's and the code's, rounded up to 5 mm."
        )
        todo.append(Message("specify_cover", text))
    if (not d.meets_target or not d.buildable) and d.cast_in_share <= d.target_probability:
        lead = "Or change the concrete" if todo else "Change the concrete"
        within = min(d.cover_mm, d.thickest_mm)
        for limit in (within, d.thickest_mm):
            if mixes := _mixes_within(d, limit):
                text = (
                    f"{lead}. By fib's tables, and within EN 206's w/c, {plain(limit)} mm is "
                    f"enough for {mixes}."
                )
                todo.append(Message("change_concrete", text))
                break
        if not d.buildable and not mixes:
            other = "stainless bars or a barrier" if salt else "longer curing or a coating"
            text = (
                f"No mix of fib's tables will do with {plain(d.thickest_mm)} mm either. Consider "
                f"a better concrete proved by a test, {other}, or a planned repair."
            )
            todo.append(Message("no_mix_will_do", text))
    elif not d.buildable:
        text = "Lower the chloride in the mix's water, aggregates and admixtures."
        todo.append(Message("lower_initial_chloride", text))
    for key, each in d.rules.mix.items():
        if each.met is False:
            text = f"Bring the mix within EN 206. {MIX_LIMITS[key]}: {plain(each.limit)}."
            todo.append(Message("meet_en206", text))
    if not d.case.tested:
        test = "a rapid migration test" if salt else "an accelerated carbonation test"
        text = f"Confirm the concrete by {test}: fib's table is for orientation only."
        if (careful := max((e.needed_mm for e in d.errors.values()), default=0)) > d.cover_mm:
            text += f" Until then, it may need as much as {cover_text(careful)}."
        todo.append(Message("test_concrete", text))
    return todo


def _mixes_within(d: CoverAnalysis, limit_mm: float) -> str:
    highest, found = d.rules.mix["water_cement"].limit or 1, []
    for cement, covers in d.mixes.items():
        ratios = [ratio for ratio, mm in covers.items() if mm <= limit_mm and ratio <= highest]
        if cement == d.case.cement:
            # Neither the table nor its smaller sample may overrule this concrete's own result.
            ratios = [ratio for ratio in ratios if ratio < d.case.water_cement]
        if ratios:
            found.append(f"{CEMENTS[cement]} up to w/c {fixed(max(ratios), 2)}")
    return "; ".join(found)


def unconfirmed(d: CoverAnalysis) -> list[Message]:
    """What this design rests on that was recalled, and not read in a source."""

    def scattered(name: str) -> bool:
        return name in d.laws and d.laws[name].law.sd > 0

    mean, sd = d.case.given.get("ageing", (None, None))
    published_ageing = mean is None or (sd is None and scattered("ageing"))
    airborne = d.case.zone == "airborne" and published_ageing
    return _those_that_hold(
        ("target_beta", "the target β of 1.3", "target_beta" not in d.typed),
        ("allowance", "the allowance of 10 mm for deviation", "allowance_mm" not in d.typed),
        ("temperature_distribution", "the normal law of temperature", scattered("temperature")),
        ("humidity_distribution", "the beta law of humidity", scattered("humidity")),
        ("airborne_ageing", "the ageing exponent under airborne salt", airborne),
        ("aci_chlorides", "ACI's cover and mix for chlorides", d.rules.aci_contact == "chlorides"),
        ("en206_edition", "that EN 206 kept its limits of 2000 in 2013", True),
    )
