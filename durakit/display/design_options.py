"""The pages of a comparison of design options."""

from typing import Any

import numpy as np

from durakit._messages import listed
from durakit._translation import later, tr
from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.data.options import read_options
from durakit.decisions.design import Option
from durakit.decisions.whole_life import BEHIND_BAR_MM
from durakit.display import _option_figures as figures
from durakit.display._option_figures import cost_label, draw_costs, draw_mix
from durakit.display.inputs import show_reading, upload
from durakit.display.outputs import headline, notes, say, table
from durakit.models import life365
from durakit.studies.design_options import DesignStudy
from durakit.studies.design_options._appraisal import (
    PERCENTS,
    PRICED_PER,
    OptionAppraisal,
    cheapest,
)
from durakit.studies.design_options._findings import beta_text, on_default_prices, other_method

__all__ = [
    "draw_costs",
    "draw_mix",
    "offer_upload",
    "show_break_evens",
    "show_costs",
    "show_exchange",
    "show_inputs",
    "show_lives",
    "show_other_method",
    "show_summary",
    "show_trade_off",
]

_BESIDE_THE_FILE = "file_replaces_list"  # every file brings it, so it stays off the first page
_ITEMS = {
    "concrete": later("Concrete"),
    "steel": later("Steel"),
    "inhibitor": later("Inhibitor"),
    "barrier": later("Barrier"),
    "repairs": later("Repairs"),
}
_NAMES = {  # not translated
    "cement": later("cement"),
    "fly_ash": later("fly ash"),
    "slag": later("slag"),
    "silica_fume": later("silica fume"),
    "aggregate": later("aggregate"),
    "steel": later("carbon steel"),
    "stainless": later("stainless steel"),
    "epoxy": later("epoxy-coated steel"),
    "calcium nitrite": later("calcium nitrite"),
    "amines and esters": later("amines and esters"),
    "membrane": later("membrane"),
    "sealer": later("sealer"),
}
_MEMBERS = {
    "slab": later("slab, {size} mm thick"),
    "square": later("square column, {size} mm wide"),
    "circle": later("circular column, {size} mm in diameter"),
}


def show_summary(study: DesignStudy) -> None:
    """Show the first page: the cheapest option, a table of all, the findings and the cautions.

    Parameters
    ----------
    study : DesignStudy
        The result of `study_design_options`.
    """
    outcomes, best = study.outcomes, cheapest(study.outcomes)
    clear = len(outcomes) > len(best) == 1 and best[0].meets_target
    clear &= not best[0].other.misses_target
    headline(study.headline, "good" if clear and not on_default_prices(outcomes) else "caution")
    outcomes = sorted(outcomes, key=lambda each: each.expected_cost)
    columns: dict[str, list[Any]] = {
        tr("Option"): [each.option.name for each in outcomes],
        cost_label(study): [each.expected_cost for each in outcomes],
        tr("Expected CO₂ (kg/m²)"): [_co2(each) for each in outcomes],
        tr("Time to initiation (years)"): [each.life for each in outcomes],
        tr("80 % range (years)"): [_range(each) for each in outcomes],
        tr("β at {time}", time=duration(study.target.years)): list(map(beta_text, outcomes)),
        tr("Target"): [tr("Met") if each.meets_target else tr("Missed") for each in outcomes],
    }
    if any(each.other.applies for each in outcomes):
        columns[tr("β by fib 34")] = [each.other.beta_text for each in outcomes]
    if any(each.beaten_by for each in outcomes):
        columns[tr("Outperformed by")] = [listed(each.beaten_by, 3) for each in outcomes]
    table(tr("Predicted time to corrosion initiation, life-cycle cost and CO₂"), columns)
    say(
        tr(
            "The expected cost and CO₂ are those of construction and repairs, averaged over the "
            "uncertain service life. The time to initiation uses the mean inputs, and its range "
            "runs from the 10th to the 90th percentile."
        )
    )
    for finding in study.findings:
        say(finding)
    notes([each for each in study.warnings if each.code != _BESIDE_THE_FILE])


def show_inputs(study: DesignStudy) -> None:
    """Show the exposure, how the file was read, and the properties of each option.

    Parameters
    ----------
    study : DesignStudy
        The result of `study_design_options`.
    """
    say(study.site_sentence)
    if study.reading:
        show_reading(study.reading)
    notes([each for each in study.warnings if each.code == _BESIDE_THE_FILE])
    rows = [
        {
            tr("Option"): o.name,
            tr("w/c"): o.water_cement,
            tr("Cover (mm)"): o.cover_mm,
            tr("Member and protection"): _described(o),
            "D₂₈ (10⁻¹² m²/s)": 1e12 * o.d28_m2s,
            "m": o.exponent,
            tr("Critical content (%)"): o.threshold,
            tr("Propagation (years)"): o.propagation,
        }
        for o in (each.option for each in study.outcomes)
    ]
    table(tr("The options"), rows)


def offer_upload(columns: dict[str, Any]) -> None:
    """Show a button that uploads a table of options, and says how it was read.

    Parameters
    ----------
    columns : dict
        The header of each quantity that is not recognised by itself.
    """
    upload(lambda path: show_reading(read_options(path, columns=columns)[1]), "options_file")


def show_lives(study: DesignStudy) -> None:
    """Show the percentiles of each time to initiation, and the reliability index against age.

    Parameters
    ----------
    study : DesignStudy
        The result of `study_design_options`.
    """
    say(
        tr(
            "The coefficients of variation are {d28} for D₂₈, {exponent} for m, {surface} for the "
            "surface content, {threshold} for the critical content and {cover} for the cover. Each "
            "option is simulated {samples} times.",
            **{name: percent(cov) for name, cov in study.covs.items()},
            samples=sig(study.outcomes[0].lives.size),
        )
    )
    rows = [
        {tr("Option"): each.option.name}
        | {
            tr("{share} (years)", share=percent(p / 100)): _with_interval(each.fractile(p))
            for p in PERCENTS
        }
        for each in study.outcomes
    ]
    table(tr("Percentiles of the time to initiation, with 95 % confidence intervals"), rows)
    if any(np.isinf(each.fractile(90)).any() for each in study.outcomes):
        say(tr("“Never” means that the surface content does not exceed the critical content."))
    if not np.array_equal(study.outcomes[0].lives, np.sort(study.outcomes[0].ranking_lives)):
        say(
            tr(
                "The expected costs and the check of the target use {samples} other simulations, "
                "which are the same whatever the seed. Their β can differ from that below.",
                samples=sig(study.outcomes[0].ranking_lives.size),
            )
        )
    figures.show_beta(study)
    ages = study.results["ages_years"]
    rows = [
        {tr("Option"): each.option.name}
        | {tr("After {time}", time=duration(age, 6)): _beta(each, age) for age in ages}
        for each in study.outcomes
    ]
    table(tr("The reliability index β for initiation, with its 95 % confidence interval"), rows)


def show_other_method(study: DesignStudy) -> None:
    """Show each option's reliability index by fib 34, where that applies, and why it differs.

    Parameters
    ----------
    study : DesignStudy
        The result of `study_design_options`.
    """
    outcomes = study.outcomes
    if any(each.other.applies for each in outcomes):
        columns = {
            tr("Option"): [each.option.name for each in outcomes],
            tr("After Life-365"): list(map(beta_text, outcomes)),
            tr("By fib 34"): [each.other.beta_text for each in outcomes],
        }
        table(tr("β at {time}, by both methods", time=duration(study.target.years)), columns)
    elif len({each.other.figure for each in outcomes}) == 1:
        say(outcomes[0].other.figure)
        return
    for each in outcomes:
        say(other_method(each))


def show_costs(study: DesignStudy) -> None:
    """Tabulate the parts of each expected cost, and the cost with the mean inputs.

    Parameters
    ----------
    study : DesignStudy
        The result of `study_design_options`.
    """
    t = study.terms
    say(
        tr(
            "Each repair covers {share} of the area. Repairs are repeated every {interval}, up to "
            "and including year {last}. The steel is {steel} % of the volume.",
            share=percent(t.repair_share),
            interval=duration(t.repair_interval_years),
            last=plain(t.horizon_years),
            steel=plain(t.steel_percent),
        )
    )
    results = study.results["options"]
    columns: dict[str, list[Any]] = {tr("Option"): [each["name"] for each in results]}
    if any(each["expected_repairs"] for each in results):
        columns[tr("Number of repairs")] = [fixed(each["expected_repairs"], 2) for each in results]
    for key in _ITEMS:
        if any(parts := [each["expected_costs"][key] for each in results]):
            columns[tr(_ITEMS[key])] = parts
    columns[tr("Total")] = [each.expected_cost for each in study.outcomes]
    table(cost_label(study), columns)
    rows = [
        {
            tr("Option"): each["name"],
            tr("First repair (year)"): next(map(plain, each["repair_years"]), tr("none")),
            tr("Cost with the mean inputs"): each["present_cost"],
            tr("Expected cost"): each["expected_cost"],
        }
        for each in results
    ]
    table(tr("The deterministic cost, after Life-365, beside the expected cost"), rows)
    say(
        tr(
            "The deterministic cost follows one service life, that of the mean inputs. It leaves "
            "out the risk of an earlier repair, so it is not used to rank the options."
        )
    )


def show_break_evens(study: DesignStudy) -> None:
    """Show the costs against the discount rate, and each option's break-even prices.

    Parameters
    ----------
    study : DesignStudy
        The result of `study_design_options`.
    """
    if len(study.outcomes) == 1:
        say(tr("There is only one option, so there is no ranking that could change."))
        return
    figures.show_rates(study)
    rows = [
        {
            tr("Option"): each.option.name,
            tr("Item"): tr("{item}, per {unit}", item=tr(_ITEMS[key]), unit=PRICED_PER[key]),
            tr("Price used"): each.bill.items[key].price,
            tr("Break-even price"): price,
        }
        for each in study.outcomes
        for key, price in each.break_evens.items()
        if price is not None
    ]
    if rows:
        table(
            tr("The price below which an option is the cheapest, if no other price changes"), rows
        )
    if len(rows) < sum(len(each.break_evens) for each in study.outcomes):
        say(tr("No other material would make its option the cheapest, even if it cost nothing."))


def show_trade_off(study: DesignStudy) -> None:
    """Show the parts of each option's CO₂, and its cost and CO₂ against its time to initiation.

    Parameters
    ----------
    study : DesignStudy
        The result of `study_design_options`.
    """
    rows = [
        {tr("Option"): each.option.name}
        | {
            tr(_ITEMS[key]): tr("at least {value}", value=sig(part))
            if key == "steel" and each.bill.co2_is_lower_bound
            else part
            for key, part in each.expected.co2s_kg.items()
            if key != "inhibitor" and any(o.expected.co2s_kg[key] for o in study.outcomes)
        }
        | {tr("Total"): _co2(each)}
        for each in study.outcomes
    ]
    table(tr("Expected embodied CO₂ (kg/m²), from indicative factors"), rows)
    factors = (f"{tr(_NAMES[key])} {plain(x)}" for key, x in study.terms.co2_factors.items())
    say(
        tr(
            "Unless an option gives its own, the factors in kg of CO₂ per kg are: {factors}.",
            factors=", ".join(factors),
        )
    )
    if study.terms.repair_co2_kg_m2 is None:
        depth = plain((study.terms.repair_cover_mm or 0) + BEHIND_BAR_MM)
        say(tr("In every option, a repair replaces {depth} mm of its concrete.", depth=depth))
    figures.show_criteria(study)


def show_exchange(study: DesignStudy) -> None:
    """Tabulate the error made by taking each instantaneous diffusion coefficient as apparent.

    Parameters
    ----------
    study : DesignStudy
        The result of `study_design_options`.
    """
    rows, top = [], study.site.surface_percent
    for o in (each.option for each in study.outcomes if each.option.threshold < top):
        mix = o.d28_m2s, o.exponent
        right = life365.initiation_years(
            o.cover_mm, top, o.threshold, *mix, life365.Surface(0), [20]
        )
        wrong = life365.exchanged_years(o.cover_mm, o.threshold / top, *mix)
        rows.append(
            {
                tr("Option"): o.name,
                "m": o.exponent,
                tr("Correct: D integrated (years)"): right,
                tr("Wrong: D taken as apparent (years)"): wrong,
                tr("Overestimate"): percent(wrong / right - 1, 2),
            }
        )
    if rows:
        table(
            tr("Time to initiation of a bare slab at 20 °C, with a constant surface content"), rows
        )


def _described(o: Option) -> str:
    additions = {
        "fly_ash": o.fly_ash_percent,
        "slag": o.slag_percent,
        "silica_fume": o.silica_fume_percent,
    }
    parts = [tr(_MEMBERS[o.shape], size=plain(o.size_mm))]
    parts += [f"{plain(share)} % {tr(_NAMES[key])}" for key, share in additions.items() if share]
    if o.steel != "black":
        parts.append(tr(_NAMES[o.steel]))
    if o.inhibitor != "none":
        parts.append(f"{tr(_NAMES[o.inhibitor])}, {plain(o.inhibitor_l_m3)} L/m³")
    if o.barrier != "none":
        text = later("{barrier}, reapplied") if o.reapply else later("{barrier}, applied once")
        parts.append(tr(text, barrier=tr(_NAMES[o.barrier])))
    return "; ".join(parts)


def _co2(outcome: OptionAppraisal) -> float | str:
    if outcome.bill.co2_is_lower_bound:
        return tr("at least {value}", value=sig(outcome.expected_co2))
    return outcome.expected_co2


def _years(years: float) -> str:
    return sig(years) if np.isfinite(years) else tr("never")


def _span(low: float, high: float) -> str:
    if _years(low) == _years(high):
        return _years(low)
    if np.isinf(high):
        return tr("{low} or more", low=sig(low))
    return tr("{low} to {high}", low=sig(low), high=sig(high))


def _range(outcome: OptionAppraisal) -> str:
    return _span(outcome.fractile(10)[0], outcome.fractile(90)[0])


def _with_interval(values: Any) -> str:
    value, span = _years(values[0]), _span(*values[1:])
    # A lower bound of thousands of years adds nothing to "never".
    return (
        value
        if value == span or (np.isinf(values[0]) and values[1] > 1000)
        else f"{value} ({span})"
    )


def _beta(outcome: OptionAppraisal, age: float) -> str:
    started = outcome.started([age])
    beta, low, high = started.beta[0], started.beta_low[0], started.beta_high[0]
    if not np.isnan(beta):
        return f"{fixed(beta, 2)} ± {fixed(max(high - beta, beta - low), 2)}"
    if np.isfinite(low):
        return tr("above {value}", value=fixed(low, 1))
    return tr("below {value}", value=fixed(high, 1))
