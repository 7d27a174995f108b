"""The pages of a cover's design. They show what `design_cover` found, and decide nothing."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from durakit._translation import later, tr
from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.decisions.cover import Chance
from durakit.decisions.fib_laws import QUANTITIES
from durakit.display.drawing import chart, finish, limit, shade
from durakit.display.outputs import headline, leave_out, note, notes, say, steps, table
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

_MET = {True: later("Met"), False: later("Not met"), None: later("Not checked")}
_ACI = {
    "chlorides": later("Class C2 (chlorides)"),
    "weather": later("Exposed to weather"),
    "indoors": later("Not exposed to weather"),
}
_FAMILIES = {
    "normal": later("normal"),
    "lognormal": later("lognormal"),
    "constant": later("constant"),
}
_NO_COVER = later("No cover is sufficient")
_ERRORS = {"hindcast": later("With the error found in Chennai"), "doubled": later("Twice as deep")}
# The first page has these in its table of checks, and no room for more.
_LATER = {"measured_surface_content", "no_measured_surface", "carbonation_check", "no_carbonation"}


def show_summary(d: CoverDesign) -> None:
    """Show the first page: the verdict, the checks, what to do, and the values to verify.

    Parameters
    ----------
    d : CoverDesign
        The result of `design_cover`.
    """
    headline(*words.headline(d))
    _show_checks(d)
    steps(words.actions(d))
    for finding in (each for each in d.findings if each.code not in _LATER):
        say(finding)
    for warning in d.warnings:
        note(warning)
    say(tr("Some values have not been verified in their source. Before the design is issued:"))
    notes(words.unconfirmed(d))


def _show_checks(d: CoverDesign) -> None:
    chance, needed, code = d.outcome.chance, d.outcome.needed_mm, d.rules.governing_mm
    cover = tr("{cover} mm", cover=plain(d.cover_mm))
    rows: list[tuple[str, str, str, bool | None]] = [
        (
            tr("Predicted probability of initiation by chlorides")
            if d.carbonation
            else tr("Predicted probability of corrosion initiation"),
            tr("at most {share}", share=percent(d.target_probability)),
            words.share_text(chance),
            d.meets_target,
        ),
        (
            tr("Predicted reliability index β"),
            tr("at least {value}", value=plain(d.target_beta)),
            words.beta_text(chance),
            d.meets_target,
        ),
        (
            tr("Mean cover for the target (fib 34)"),
            _required(needed),
            cover,
            d.meets_target,
        ),
        (
            tr("Nominal cover (EN 1992-1-1)"),
            tr("{cover} mm", cover=plain(code)),
            cover,
            d.meets_code,
        ),
    ]
    if (other := d.other_method) and other.applies:
        label = tr("β by the method after Life-365")
        rows.append((label, rows[1][1], other.beta_text, not other.misses_target))
    for label, check in (
        (tr("Mean cover against carbonation"), d.carbonation.get("predicted")),
        (
            tr("Mean cover with measured surface contents"),
            d.measured if d.case.mean("surface") is None else None,
        ),
    ):
        if check:
            mm = check.needed_mm
            rows.append((label, _required(mm), cover, d.cover_mm >= mm))
    rows += [
        (tr(words.MIX_LIMITS[key]), plain(each.limit), plain(each.value), each.met)
        for key, each in d.rules.mix.items()
        if each.limit is not None and each.value is not None
    ]
    headers = [tr("Check"), tr("Required"), tr("This design"), tr("Status")]
    table(
        tr("Checks for a design life of {life}", life=duration(d.life_years)),
        [dict(zip(headers, (*row, tr(_MET[met])), strict=True)) for *row, met in rows],
    )


def _required(needed_mm: float) -> str:
    if math.isinf(needed_mm):
        return tr(_NO_COVER)
    return words.cover_text(needed_mm) if needed_mm else tr("Any cover")


def show_laws(d: CoverDesign) -> None:
    """Tabulate each input's distribution and source. A report keeps only its agent's equations.

    Parameters
    ----------
    d : CoverDesign
        The result of `design_cover`.
    """
    leave_out("carbonation" if d.case.agent == "chloride" else "chloride")
    constant = tr("constant")
    family = tr("lognormal") if d.cover_sd_mm else constant
    rows = [(tr("Cover (mm)"), family, plain(d.cover_mm), plain(d.cover_sd_mm), tr("given"))]
    for name, each in d.laws.items():
        law, (label, unit, *_) = each.law, QUANTITIES[name]
        family = tr(_FAMILIES.get(law.family, law.family))
        if law.family == "beta":
            family = tr("beta, {low} to {high}", low=plain(law.low), high=plain(law.high))
        elif law.sd and law.mean - 4 * law.sd < law.low and law.family == "normal":
            family = tr("normal, truncated at 0")
        label = f"{tr(label)} ({tr(unit)})" if unit else tr(label)
        rows.append((label, family, sig(law.mean, trim=True), sig(law.sd, trim=True), each.source))
    if d.case.agent == "carbonation":
        days = plain(min(d.case.curing_days, LONGEST_CURING_DAYS))
        rainy, driven = sig(d.case.rainy_share, trim=True), plain(d.case.driving_rain)
        rows.append((tr("Curing time counted (days)"), constant, days, "0", "curing_days"))
        rows.append(
            (tr("Probability of driving rain"), constant, driven, "0", tr("zone, or given"))
        )
        if d.case.driving_rain:
            rows.append((tr("Proportion of rainy days"), constant, rainy, "0", "rainy_days"))
    headers = [tr("Input"), tr("Distribution"), tr("Mean"), tr("Standard deviation"), tr("Source")]
    table(
        tr("The distribution of each input, with its mean and standard deviation after truncation"),
        [dict(zip(headers, row, strict=True)) for row in rows],
    )


def show_reliability(d: CoverDesign) -> None:
    """Show the reliability index against age, as a figure and a table.

    Parameters
    ----------
    d : CoverDesign
        The result of `design_cover`.
    """
    caption = tr(
        "The predicted reliability index against age, with a mean cover of {cover} mm.",
        cover=plain(d.cover_mm),
    )
    with chart(caption, tr("Age (years)"), tr("Reliability index β"), 2.7, legend="outside") as ax:
        _draw_beta(ax, d, d.curve_ages, d.curve, tr("This design"))
    rows = [
        {
            tr("Age (years)"): age,
            tr("Probability of depassivation"): words.share_text(each),
            "β": words.beta_text(each),
            tr("95 % confidence interval of β"): _interval_text(each),
        }
        for age, each in zip(d.ages_years, d.chances, strict=True)
    ]
    table(
        tr("Predicted reliability, from {samples} Monte Carlo samples", samples=sig(d.samples)),
        rows,
    )


def _interval_text(chance: Chance) -> str:
    low, high = (fixed(end, 2) for end in chance.beta_interval)
    return tr("{low} to {high}", low=low, high=high) if chance.resolved else words.beta_text(chance)


def draw_what_if(ax: Any, d: CoverDesign, **changes: Any) -> str:
    """Draw the reliability index against age for another cover and mix, beside the design's.

    Parameters
    ----------
    ax : Axes, or a pair of Axes
        A second panel shows the cover needed, which is known even where β is only bounded.
    d : CoverDesign
        The result of `design_cover`.
    **changes
        `cement`, `water_cement`, `cover_mm` and `cover_sd_mm` [mm].

    Returns
    -------
    str
        A sentence with β and the cover needed at the end of the design life.
    """
    ages, curve, needed = d.what_if_by_age(**changes)
    left, *others = np.ravel(ax)
    if known := [
        (t, c.beta)
        for t, c in zip(d.curve_ages, d.curve, strict=True)
        if c.resolved and t <= ages[-1]
    ]:
        left.plot(*zip(*known, strict=True), color="0.7", label=tr("Your design"))
    _draw_beta(left, d, ages, curve, tr("These settings"))
    _finish_below_legend(left, tr("Reliability index β"))
    for right in others:
        if np.isfinite(needed).any():
            right.plot(ages, needed, ".-", color="C1", label=tr("Cover needed"))
        limit(right, changes["cover_mm"], tr("Mean cover"))
        right.axvline(d.life_years, color="0.4", linestyle=":")
        top = max(mm for mm in (*needed, changes["cover_mm"]) if mm < math.inf)
        right.set(xlim=(0, ages[-1]), ylim=(0, 1.05 * top))
        _finish_below_legend(right, tr("Cover (mm)"))
    end = int(np.searchsorted(ages, d.life_years))
    beta = fixed(curve[end].beta, 1) if curve[end].resolved else words.beta_text(curve[end])
    text = tr("After {life}, the predicted β is {beta}.", life=duration(d.life_years), beta=beta)
    if math.isinf(needed[end]):
        return text + " " + tr("No cover meets the target.")
    if needed[end] < d.rules.governing_mm:
        text += " " + tr("The code requires {cover} mm.", cover=plain(d.rules.governing_mm))
    if not needed[end]:
        return text + " " + tr("Any cover meets the target.")
    return (
        text + " " + tr("The cover needed is about {needed}.", needed=words.cover_text(needed[end]))
    )


def _finish_below_legend(ax: Any, ylabel: str) -> None:
    """The legend gets a strip of its own, since a curve can be anywhere."""
    low, high = ax.get_ylim()
    finish(ax, tr("Age (years)"), ylabel, "", ylim=(low, high + 0.42 * (high - low)))
    tight = {"borderaxespad": 0, "columnspacing": 1, "labelspacing": 0.3}
    legend = ax.legend(loc="upper right", ncols=2, **tight)  # not translated
    legend.set_in_layout(False)  # or long labels would squeeze the panel


def show_mixes(d: CoverDesign) -> None:
    """Show the cover needed with this concrete, and with each concrete in the tables of fib 34.

    Parameters
    ----------
    d : CoverDesign
        The result of `design_cover`.
    """
    needed, (low, high) = d.outcome.needed_mm, d.needed_interval_mm
    if 0 < needed < math.inf:
        say(
            tr(
                "This concrete needs a cover of {needed}, rounded up. Before rounding, the 95 % "
                "confidence interval is {low} to {high} mm. It covers only the sampling error: "
                "the uncertainty of the model is much larger.",
                needed=words.cover_text(needed),
                low=fixed(low, 1),
                high=fixed(high, 1),
            )
        )
    covers = [mm for each in d.mixes.values() for mm in each.values() if mm < math.inf]
    if not covers:
        say(tr("No cover meets the target with any mix in the tables of fib 34."))
        return
    if not any(mm for each in d.mixes.values() for mm in each.values()):
        say(tr("Any cover meets the target with every mix in the tables of fib 34."))
        return
    caption = tr(
        "The mean cover needed for β = {target} after {life} in this exposure, with the concretes "
        "tabulated in fib 34. Test results, if any were given, apply only to the square.",
        target=plain(d.target_beta),
        life=duration(d.life_years),
    )
    if d.case.agent == "carbonation":
        caption += " " + tr("Without a test, the cover really needed can be twice this, or more.")
    elif d.case.zone != "airborne":
        caption += " " + tr(
            "fib 34 has no ageing exponent for silica fume, so that of CEM I is used."
        )
    code = d.rules.cover.nominal_mm
    top = 1.12 * max(*covers, code, needed if needed < math.inf else 0)
    labels = tr("Water/cement ratio, counting additions"), tr("Cover needed (mm)")
    with chart(caption, *labels, 3.2, legend="outside", ylim=(0, top)) as ax:
        for (cement, each), mark in zip(d.mixes.items(), "o^vD", strict=True):
            ax.plot(list(each), list(each.values()), marker=mark, label=tr(words.CEMENTS[cement]))
        if needed < math.inf:
            here = d.case.water_cement, needed
            ax.plot(*here, "ks", fillstyle="none", markersize=11, label=tr("This concrete"))
        limit(ax, code, tr("Cover of EN 1992"))
        if d.thickest_mm < top:
            ax.axhspan(
                d.thickest_mm, top, color="0.5", alpha=0.15, lw=0, label=tr("Cannot be built")
            )
        left, right = ax.get_xlim()
        shade(ax, d.rules.mix["water_cement"].limit or right, right, tr("Not allowed by EN 206"))
        ax.set(xlim=(left, right))
    ratios = sorted({ratio for each in d.mixes.values() for ratio in each})
    columns = {
        f"{tr(words.CEMENTS[name])} (mm)": [each.get(ratio) for ratio in ratios]
        for name, each in d.mixes.items()
    }
    table(tr("Cover needed by mix"), {tr("w/c"): ratios} | columns, infinite=_NO_COVER, limit=0)


def show_codes(d: CoverDesign) -> None:
    """Tabulate the covers of the codes beside that of fib 34, and the mix against EN 206.

    Parameters
    ----------
    d : CoverDesign
        The result of `design_cover`.
    """
    rules = d.rules
    covers = [("EN 1992-1-1:2004", rules.exposure_class, rules.cover)]
    if rules.zone_cover:
        own = tr("{exposure} (class of the zone)", exposure=rules.zone_class)
        covers.append(("EN 1992-1-1:2004", own, rules.zone_cover))
    if rules.cover_2023:
        covers.append(("EN 1992-1-1:2023", rules.exposure_class, rules.cover_2023))
    rows: list[tuple[str, str, float | None, float]] = [
        (name, f"{exposure}, {each.row}", each.minimum_mm, each.nominal_mm)
        for name, exposure, each in covers
    ]
    rows.append(("ACI 318", tr(_ACI[rules.aci_contact]), None, rules.aci_mm))
    target = tr(
        "β = {target} after {life}", target=plain(d.target_beta), life=duration(d.life_years)
    )
    rows.append((tr("fib 34 (2006)"), target, None, words.rounded_up(d.outcome.needed_mm, 1)))
    met = [d.cover_mm >= row[-1] for row in rows[:-1]] + [d.meets_target]
    headers = [tr("Standard"), tr("Basis"), tr("Minimum cover (mm)"), tr("Nominal cover (mm)")]
    lines = dict(zip(headers, zip(*rows, strict=True), strict=True))
    title = tr("The cover of {cover} mm against each standard", cover=plain(d.cover_mm))
    table(title, lines | {tr("Status"): [tr(_MET[each]) for each in met]}, infinite=_NO_COVER)
    allowance = tr(
        "The allowance for deviation is {allowance} mm.", allowance=plain(rules.allowance_mm)
    )
    say(" ".join([*rules.basis, allowance]))
    if rules.cover_2023:
        say(
            tr(
                "The covers of the 2023 edition allow for some corrosion, so their reliability "
                "cannot be compared with that of fib 34."
            )
        )
    if rules.aci_contact == "chlorides":
        say(
            tr(
                "In class C2, ACI 318 also requires a water/binder ratio of at most 0.40 and a "
                "strength of 5000 psi. Check these limits and the cover against the edition in "
                "force."
            )
        )
    mix = [
        {
            tr("Requirement"): tr(words.MIX_LIMITS[key]),
            tr("Limit"): each.limit,
            tr("This mix"): each.value,
            tr("Status"): tr(_MET[each.met]),
        }
        for key, each in rules.mix.items()
    ]
    table(
        tr("The mix against EN 206-1:2000, in class {exposure}", exposure=rules.exposure_class), mix
    )


def show_model_error(d: CoverDesign) -> None:
    """Say how the model did on real concretes, and what that error would do to this design.

    Parameters
    ----------
    d : CoverDesign
        The result of `design_cover`.
    """
    for text in [*(each for each in d.findings if each.code in _LATER), *words.hindcast(d)]:
        say(text)
    if d.errors:
        cases = [
            (tr("As predicted"), d.outcome),
            *((tr(_ERRORS[k]), e) for k, e in d.errors.items()),
        ]
        rows = [
            {
                tr("Carbonation depth"): name,
                tr("Factor on the depth"): round(each.factor, 2),
                tr("Probability of depassivation"): words.share_text(each.chance),
                "β": words.beta_text(each.chance),
                tr("Cover needed"): words.cover_text(each.needed_mm),
            }
            for name, each in cases
        ]
        title = tr(
            "The effect of model error after {life}, against an accepted probability of {target}",
            life=duration(d.life_years),
            target=percent(d.target_probability),
        )
        table(title, rows)


def _draw_beta(ax: Any, d: CoverDesign, ages: Any, curve: Sequence[Chance], label: str) -> None:
    """Where too few samples fail, or too few survive, a triangle marks the bound on β."""
    known, above, below = [], [], []
    for age, each in zip(ages, curve, strict=True):
        if each.resolved:
            known.append((age, each.beta))
        elif each.probability < 0.5:
            above.append((age, each.beta_interval[0]))
        else:
            below.append((age, each.beta_interval[1]))
    series = (
        (known, ".-", label),
        (above, "^", tr("β is above this")),
        (below, "v", tr("β is below this")),
    )
    for points, style, name in series:
        if points:
            ax.plot(*zip(*points, strict=True), style, color="C0", label=name, clip_on=False)
    limit(ax, d.target_beta, tr("Target"))
    ax.axvline(d.life_years, color="0.4", linestyle=":", label=tr("Design life"))
    ax.set(xlim=(0, ages[-1]))
