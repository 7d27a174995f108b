"""The pages of a comparison of design options."""

from typing import Any

import numpy as np

from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.data.options import read_options
from durakit.decisions.design import Option
from durakit.display import _option_figures as figures
from durakit.display._option_figures import cost_label, draw_costs, draw_mix
from durakit.display.inputs import show_reading, upload
from durakit.display.outputs import headline, notes, say, table
from durakit.models import life365
from durakit.studies.design_options import DesignStudy
from durakit.studies.design_options._appraisal import PERCENTS, PRICED_PER, OptionAppraisal

__all__ = [
    "draw_costs",
    "draw_mix",
    "offer_upload",
    "show_break_evens",
    "show_costs",
    "show_exchange",
    "show_inputs",
    "show_lives",
    "show_summary",
    "show_trade_off",
]

_BESIDE_THE_FILE = "file_replaces_list"  # every file brings it, so it stays off the first page
_ITEMS = {
    "concrete": "Concrete",
    "steel": "Steel",
    "inhibitor": "Inhibitor",
    "barrier": "Barrier",
    "repairs": "Repairs",
}


def show_summary(study: DesignStudy) -> None:
    """The first page."""
    headline(study.headline, "good")
    rows = [
        {
            "Option": each.option.name,
            "Initiation (years)": each.life,
            "10 to 90 % (years)": " to ".join(_years(each.fractile(p)[0]) for p in (10, 90)),
            cost_label(study): each.cost,
            "CO₂ (kg/m²)": _co2(each),
            "Beaten on all three by": ", ".join(
                each.beaten_by[:3] + ["…"] * (len(each.beaten_by) > 3)
            )
            or "none",
        }
        for each in study.outcomes
    ]
    table("Life, cost and CO₂ of each option", rows)
    for finding in study.findings:
        say(finding)
    notes([each for each in study.warnings if each.code != _BESIDE_THE_FILE])


def show_inputs(study: DesignStudy) -> None:
    """The exposure, how the file was read, and what each option is."""
    say(study.site_sentence)
    if study.reading:
        show_reading(study.reading)
    notes([each for each in study.warnings if each.code == _BESIDE_THE_FILE])
    rows = [
        {
            "Option": o.name,
            "w/c": o.water_cement,
            "Cover (mm)": o.cover_mm,
            "Member and protection": _described(o),
            "D₂₈ (10⁻¹² m²/s)": 1e12 * o.d28_m2s,
            "m": o.exponent,
            "Threshold (%)": o.threshold,
            "Propagation (years)": o.propagation,
        }
        for o in (each.option for each in study.outcomes)
    ]
    table("The options", rows)


def offer_upload(columns: dict[str, Any]) -> None:
    """A button for a table of options."""
    upload(lambda path: show_reading(read_options(path, columns=columns)[1]), "options_file")


def show_lives(study: DesignStudy) -> None:
    """The scatter of each life, and β against age."""
    covs = study.covs
    say(
        f"The coefficients of variation are {percent(covs['d28'])} on D₂₈, "
        f"{percent(covs['exponent'])} on m, {percent(covs['surface'])} on the surface content, "
        f"{percent(covs['threshold'])} on the threshold and {percent(covs['cover'])} on the cover. "
        f"Each option has {sig(study.outcomes[0].lives.size)} samples."
    )
    rows = [
        {"Option": each.option.name}
        | {f"{p} % (years)": _with_interval(each.fractile(p)) for p in PERCENTS}
        for each in study.outcomes
    ]
    table("The life that so many per cent fall short of, with its 95 % sampling interval", rows)
    if any(np.isinf(each.fractile(90)).any() for each in study.outcomes):
        say("“Never” stands for samples whose surface content does not exceed their threshold.")
    figures.show_beta(study)
    ages = study.results["ages_years"]
    rows = [
        {"Option": each.option.name} | {f"At {duration(age, 6)}": _beta(each, age) for age in ages}
        for each in study.outcomes
    ]
    table("β for initiation, with its 95 % sampling margin", rows)


def show_costs(study: DesignStudy) -> None:
    """The parts of each cost."""
    t = study.terms
    say(
        f"A repair mends {percent(t.repair_share)} of the area, every "
        f"{duration(t.repair_interval_years)} up to and including year {plain(t.horizon_years)}. "
        f"Steel is {plain(t.steel_percent)} % of the volume."
    )
    rows = [
        {
            "Option": each.option.name,
            "First repair (year)": next(iter(result["repair_years"]), None),
        }
        | {_ITEMS[key]: result["costs"][key] for key in _bought(study)}
        | {
            "Total": each.cost,
            "Mean over the scatter": f"{sig(result['mean_present_cost'])} ± "
            f"{fixed(1.96 * result['mean_present_cost_error'], 1)}",
        }
        for each, result in zip(study.outcomes, study.results["options"], strict=True)
    ]
    table(f"{cost_label(study)}, from indicative prices", rows)


def show_break_evens(study: DesignStudy) -> None:
    """The costs against the discount rate, and the prices at which an option is the cheapest."""
    if len(study.outcomes) == 1:
        say("With one option, there is no winner to change.")
        return
    figures.show_rates(study)
    rows = [
        {
            "Option": each.option.name,
            "Item": f"{_ITEMS[key]}, per {PRICED_PER[key]}",
            "Price used": each.bill.items[key].price,
            "Cheapest below": price,
        }
        for each in study.outcomes
        for key, price in each.break_evens.items()
        if price is not None
    ]
    table("The price below which an option is the cheapest, when only that one changes", rows)
    if len(rows) < sum(len(each.break_evens) for each in study.outcomes):
        say("No other material would make its option the cheapest, even if it came free.")


def show_trade_off(study: DesignStudy) -> None:
    """The parts of each option's CO₂, and its cost and CO₂ against its life."""
    rows = [
        {"Option": each.option.name}
        | {
            _ITEMS[key]: f"at least {sig(part)}"
            if key == "steel" and each.bill.co2_is_lower_bound
            else part
            for key, part in each.bill.co2s_kg.items()
            if key != "inhibitor" and any(o.bill.co2s_kg[key] for o in study.outcomes)
        }
        | {"Total": _co2(each)}
        for each in study.outcomes
    ]
    table("Embodied CO₂ (kg/m²), from indicative factors", rows)
    factors = (f"{key.replace('_', ' ')} {plain(x)}" for key, x in study.terms.co2_factors.items())
    say(f"Unless an option gives its own, the factors in kg per kg are: {', '.join(factors)}.")
    figures.show_criteria(study)


def show_exchange(study: DesignStudy) -> None:
    """Each option's life with its D integrated, and with the same D taken as an apparent one."""
    rows, top = [], study.site.surface_percent
    for o in (each.option for each in study.outcomes if each.option.threshold < top):
        mix = o.d28_m2s, o.exponent
        right = life365.initiation_years(
            o.cover_mm, top, o.threshold, *mix, life365.Surface(0), [20]
        )
        wrong = life365.exchanged_years(o.cover_mm, o.threshold / top, *mix)
        rows.append(
            {
                "Option": o.name,
                "m": o.exponent,
                "Integrated: right (years)": right,
                "Straight into erfc: wrong (years)": wrong,
                "Too long by": percent(wrong / right - 1, 2),
            }
        )
    if rows:
        table("What the exchange does: a bare slab at 20 °C, with the surface full at once", rows)


def _described(o: Option) -> str:
    additions = {
        "fly ash": o.fly_ash_percent,
        "slag": o.slag_percent,
        "silica fume": o.silica_fume_percent,
    }
    parts = [f"{o.shape} of {plain(o.size_mm)} mm"]
    parts += [f"{plain(share)} % {name}" for name, share in additions.items() if share]
    parts += [f"{o.steel} bars"] * (o.steel != "black")
    parts += [f"{plain(o.inhibitor_l_m3)} L/m³ of {o.inhibitor}"] * (o.inhibitor != "none")
    parts += [f"{o.barrier}, {'reapplied' if o.reapply else 'once'}"] * (o.barrier != "none")
    return "; ".join(parts)


def _bought(study: DesignStudy) -> list[str]:
    return [key for key in _ITEMS if any(o["costs"][key] for o in study.results["options"])]


def _co2(outcome: OptionAppraisal) -> float | str:
    return f"at least {sig(outcome.co2)}" if outcome.bill.co2_is_lower_bound else outcome.co2


def _years(years: float) -> str:
    return sig(years) if np.isfinite(years) else "never"


def _with_interval(values: Any) -> str:
    value, low, high = map(_years, values)
    return value if low == high else f"{value} ({low} to {high})"


def _beta(outcome: OptionAppraisal, age: float) -> str:
    started = outcome.started([age])
    beta, low, high = started.beta[0], started.beta_low[0], started.beta_high[0]
    if np.isnan(beta):
        return f"above {fixed(low, 1)}" if np.isfinite(low) else f"below {fixed(high, 1)}"
    return f"{fixed(beta, 2)} ± {fixed(max(high - beta, beta - low), 2)}"
