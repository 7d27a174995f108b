"""The pages of a cover's design. They show what `design_cover` found, and decide nothing."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.decisions.cover import Chance
from durakit.decisions.fib_laws import QUANTITIES
from durakit.display.drawing import chart, limit, shade
from durakit.display.outputs import headline, leave_out, note, say, steps, table
from durakit.models.carbonation import LONGEST_CURING_DAYS
from durakit.studies.cover_design import CoverDesign
from durakit.studies.cover_design import _wording as words

__all__ = [
    "draw_what_if",
    "show_codes",
    "show_laws",
    "show_mixes",
    "show_model_error",
    "show_reliability",
    "show_summary",
]

_MET = {True: "yes", False: "no", None: "not checked"}
_ACI = {
    "chlorides": "C2, chlorides (Unconfirmed)",
    "weather": "exposed to weather",
    "indoors": "not exposed",
}


def show_summary(d: CoverDesign) -> None:
    """The answer, what to do, and the cautions."""
    headline(*words.headline(d))
    for finding in d.findings:
        say(finding)
    steps(words.actions(d))
    for warning in d.warnings:
        note(warning)
    say(f"Unconfirmed (recalled, and not read in a source): {'; '.join(words.unconfirmed(d))}.")


def show_laws(d: CoverDesign) -> None:
    """Every input's law, and where it came from. A report loses the other agent's equations."""
    leave_out("carbonation" if d.case.agent == "chloride" else "chloride")
    family = "lognormal" if d.cover_sd_mm else "constant"
    rows = [("Cover (mm)", family, plain(d.cover_mm), plain(d.cover_sd_mm), "given")]
    for name, each in d.laws.items():
        law, (label, unit, *_) = each.law, QUANTITIES[name]
        family = law.family
        if family == "beta":
            family = f"beta, {plain(law.low)} to {plain(law.high)}"
        elif law.sd and law.mean - 4 * law.sd < law.low and family == "normal":
            family = "normal, cut at 0"
        moments = sig(law.mean, trim=True), sig(law.sd, trim=True)
        rows.append((f"{label} ({unit})" if unit else label, family, *moments, each.source))
    if d.case.agent == "carbonation":
        days = plain(min(d.case.curing_days, LONGEST_CURING_DAYS))
        rainy, driven = sig(d.case.rainy_share, trim=True), plain(d.case.driving_rain)
        rows.append(("Curing counted (days)", "constant", days, "0", "curing_days"))
        rows.append(("Chance that rain hits the face", "constant", driven, "0", "zone, or given"))
        if d.case.driving_rain:
            rows.append(("Share of rainy days", "constant", rainy, "0", "rainy_days"))
    headers = ["Input", "Law", "Mean", "Sd", "From"]
    table(
        "The law of each input. A cut law's mean and sd are those after the cut",
        [dict(zip(headers, row, strict=True)) for row in rows],
    )


def show_reliability(d: CoverDesign) -> None:
    """β against age, as a figure and a table."""
    caption = f"The reliability index against age, with a mean cover of {plain(d.cover_mm)} mm."
    with chart(caption, "Age (years)", "Reliability index β", 2.7, legend="outside") as ax:
        _draw_beta(ax, d, d.curve_ages, d.curve)
    rows = [
        {
            "Age (years)": age,
            "Chance of depassivation": words.share_text(each),
            "β": words.beta_text(each),
            "95 % interval of the sampling": " to ".join(fixed(b, 2) for b in each.beta_interval),
        }
        for age, each in zip(d.ages_years, d.chances, strict=True)
    ]
    table(f"Reliability against age, from {sig(d.samples)} simulated places", rows)


def draw_what_if(ax: Any, d: CoverDesign, **changes: Any) -> str:
    """β against age for another cover and mix, over the design's own."""
    ages, curve, needed = d.what_if(**changes)
    ax.plot(d.curve_ages, [each.beta for each in d.curve], color="0.7", label="Your design")
    _draw_beta(ax, d, ages, curve, "These settings")
    ax.set(xlabel="Age (years)", ylabel="Reliability index β", xlim=(0, ages[-1]), ylim=(-2, 5))
    ax.legend(loc="upper right", ncols=4)
    at_life = curve[int(np.searchsorted(ages, d.life_years))]
    beta = f"about {fixed(at_life.beta, 1)}" if at_life.resolved else words.beta_text(at_life)
    return f"After {duration(d.life_years)}, β is {beta}. Cover needed: {words.cover_text(needed)}."


def show_mixes(d: CoverDesign) -> None:
    """The cover needed, for this concrete and for each of the tables'."""
    needed, (low, high) = d.outcome.needed_mm, d.needed_interval_mm
    if 0 < needed < math.inf:
        say(
            f"This concrete needs {words.cover_text(needed)}, rounded up. The sampling alone puts "
            f"it between {fixed(low, 1)} and {fixed(high, 1)} mm (95 %); the model is far less "
            "sure."
        )
    covers = [mm for each in d.mixes.values() for mm in each.values() if mm < math.inf]
    if not covers:
        say("No cover reaches the target with any mix of fib's tables.")
        return
    caption = (
        f"The mean cover that β = {plain(d.target_beta)} needs for {duration(d.life_years)}, "
        "with the concretes of fib's tables in this exposure. Only the square uses tests of "
        "this concrete."
    )
    if d.case.agent == "carbonation":
        caption += " From the mix alone, the need can be twice as great or more."
    elif d.case.zone != "airborne":
        caption += " fib has no ageing exponent for silica fume, which is given CEM I's."
    code = d.rules.cover.nominal_mm
    top = 1.12 * max(*covers, code, needed if needed < math.inf else 0)
    labels = "Water/cement ratio, counting additions", "Cover needed (mm)"
    with chart(caption, *labels, 3.2, legend="outside", ylim=(0, top)) as ax:
        for (cement, each), mark in zip(d.mixes.items(), "o^vD", strict=True):
            ax.plot(list(each), list(each.values()), marker=mark, label=words.CEMENTS[cement])
        if needed < math.inf:
            here = d.case.water_cement, needed
            ax.plot(*here, "ks", fillstyle="none", markersize=11, label="This concrete")
        limit(ax, code, "EN 1992 cover")
        if d.thickest_mm < top:
            ax.axhspan(d.thickest_mm, top, color="0.5", alpha=0.15, lw=0, label="Cannot be built")
        left, right = ax.get_xlim()
        shade(ax, d.rules.mix["water_cement"].limit or right, right, "w/c above EN 206's")
        ax.set(xlim=(left, right))
    ratios = sorted({ratio for each in d.mixes.values() for ratio in each})
    columns = {f"{name} (mm)": [each.get(r) for r in ratios] for name, each in d.mixes.items()}
    table("Cover needed by mix", {"w/c": ratios} | columns, infinite="none", limit=0)


def show_codes(d: CoverDesign) -> None:
    """The codes' covers beside fib's, and EN 206's limits beside the mix."""
    rules = d.rules
    covers = [("EN 1992-1-1:2004", rules.exposure_class, rules.cover)]
    if rules.zone_cover:
        covers.append(("EN 1992-1-1:2004", f"the zone's {rules.zone_class}", rules.zone_cover))
    if rules.cover_2023:
        covers.append(("EN 1992-1-1:2023", rules.exposure_class, rules.cover_2023))
    rows: list[tuple[str, str, float | None, float]] = [
        (name, f"{exposure}, {each.row}", each.minimum_mm, each.nominal_mm)
        for name, exposure, each in covers
    ]
    rows.append(("ACI 318", _ACI[rules.aci_contact], None, rules.aci_mm))
    target = f"β = {plain(d.target_beta)} for {duration(d.life_years)}"
    rows.append(("fib 34 (2006)", target, None, words.rounded_up(d.outcome.needed_mm, 1)))
    met = [d.cover_mm >= row[-1] for row in rows[:-1]] + [d.meets_target]
    headers = ["Rule", "For", "Least cover (mm)", "Nominal cover (mm)"]
    lines = dict(zip(headers, zip(*rows, strict=True), strict=True))
    title = f"The cover of {plain(d.cover_mm)} mm against each rule"
    table(title, lines | {"Met": [_MET[each] for each in met]}, infinite="none will do")
    say(f"{' '.join(rules.basis)} The allowance is {plain(rules.allowance_mm)} mm.")
    if rules.cover_2023:
        say("The covers of 2023 allow for some corrosion, so their reliability is not fib's.")
    if rules.aci_contact == "chlorides":
        say("In class C2, ACI also asks for a w/cm of at most 0.40, and 5000 psi (Unconfirmed).")
    mix = [
        {
            "Requirement": words.MIX_LIMITS[key],
            "Limit": each.limit,
            "This mix": each.value,
            "Met": _MET[each.met],
        }
        for key, each in rules.mix.items()
    ]
    table(f"The mix against EN 206-1:2000, in class {rules.exposure_class}", mix)


def show_model_error(d: CoverDesign) -> None:
    """How the model did on real concretes, and what that would do to this design."""
    for text in words.hindcast(d):
        say(text)
    if d.errors:
        names = {"hindcast": "As measured in Chennai", "doubled": "Twice as deep"}
        cases = [("As the model says", d.outcome), *((names[k], e) for k, e in d.errors.items())]
        rows = [
            {
                "The front": name,
                "Factor on its depth": round(each.factor, 2),
                "Chance of depassivation": words.share_text(each.chance),
                "β": words.beta_text(each.chance),
                "Cover needed": words.cover_text(each.needed_mm),
            }
            for name, each in cases
        ]
        title = f"What that error does after {duration(d.life_years)}"
        table(f"{title}, against a target of {percent(d.target_probability)}", rows)


def _draw_beta(
    ax: Any, d: CoverDesign, ages: Any, curve: Sequence[Chance], label: str = "This design"
) -> None:
    betas = np.array([each.beta for each in curve])
    ax.plot(ages, betas, color="C0", label=label)
    limit(ax, d.target_beta, "Target")
    ax.axvline(d.life_years, color="0.4", linestyle=":", label="Design life")
    ax.set(xlim=(0, ages[-1]))
    if np.isnan(betas).all():
        text = f"β is {words.beta_text(curve[-1])} at every age"
        ax.text(0.75, 0.75, text, ha="center", transform=ax.transAxes)
