"""Figures and tables of inspection costs."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import later, tr
from durakit.blocks import duration, percent, sig
from durakit.decisions.costs import DISCOUNT_RATES, Costs, discount_factor
from durakit.decisions.inspection import expected_costs, simulate
from durakit.decisions.interval import IntervalChoice, cost_of_never
from durakit.display.drawing import finish
from durakit.display.figures import figure
from durakit.display.outputs import table
from durakit.studies.inspection import InspectionStudy, describe_choice

__all__ = ["draw_histories", "draw_optimum", "show_cases", "show_costs", "show_discounting"]

COST_LABEL = later("Present cost (€/m²)")
_SHORT_LABELS = {later("World Bank, developing countries"): later("World Bank")}


def cost_parts(costs: Costs) -> dict[str, Any]:
    """The three costs, by their labels."""
    return {
        tr("Inspection"): costs.inspection,
        tr("Repair"): costs.repair,
        tr("Failure"): costs.failure,
    }


def draw_costs(ax: Any, x: ArrayLike, costs: Costs) -> int:
    """Draw the three costs and their total, and give the index of the least, which is marked."""
    for label, part in cost_parts(costs).items():
        ax.plot(x, part, linewidth=1.3, label=label)
    best = int(costs.total.argmin())
    ax.plot(x, costs.total, "-o", color="black", markevery=[best], label=tr("Total"))
    top = max(2.4 * costs.total[best], 1.3 * np.median(costs.total))
    ax.set(ylabel=tr(COST_LABEL), ylim=(0, top or 1))
    return best


def show_discounting(study: InspectionStudy) -> None:
    """The discount factor, beside published rates.

    Parameters
    ----------
    study : InspectionStudy
        What `study_inspection` returned.
    """
    caption = tr(
        "Left: the present value of a cost of 1, for several discount rates. Right: the rates used "
        "for road projects (PIARC 2003)."
    )
    years, own = np.linspace(0, study.terms.horizon_years, 200), study.terms.discount_rate
    with figure(caption, 2, 4) as (left, right):
        for rate in sorted({0.02, 0.08, own}):
            width = 2.8 if rate == own else 1.2
            left.plot(years, discount_factor(years, rate), linewidth=width, label=percent(rate))
        finish(left, tr("Year of the cost"), tr("Present value"), ylim=(0, 1.02))
        for name, (low, high, _) in sorted(DISCOUNT_RATES.items(), key=lambda item: item[1][:2]):
            label = tr(_SHORT_LABELS.get(name, name))
            right.plot([100 * low, 100 * high], 2 * [label], "-o", color="C0")
        right.set(xlabel=tr("Discount rate (%)"), xlim=(0, 13))
        right.tick_params(axis="y", labelsize=8)
    rows = [
        {
            tr("Country or institution"): tr(name),
            tr("From (%)"): 100 * low,
            tr("To (%)"): 100 * high,
            tr("Period (years)"): tr(period),
        }
        for name, (low, high, period) in DISCOUNT_RATES.items()
    ]
    table(tr("Published discount rates"), rows, limit=0)


def draw_histories(ax: Any, study: InspectionStudy, interval: float, detection: float) -> str:
    """Twelve histories of damage and repair, and how long damage waits.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    study : InspectionStudy
        What `study_inspection` returned.
    interval : float
        Time between inspections [years].
    detection : float
        Probability that an inspection finds damage.
    """
    horizon = study.terms.horizon_years
    terms = replace(study.terms, detection=detection)
    run = simulate(study.life, interval, terms, 2000, study.seed, first_life=study.first_life)
    damage, repair = run.damage_years[:12], run.repair_years[:12]
    rows = np.indices(damage.shape)[0] + 1
    hit, mended, ends = np.isfinite(damage), np.isfinite(repair), np.minimum(repair, horizon)
    ax.vlines(run.inspection_years, 0.4, 12.6, color="0.85", linewidth=0.8)
    ax.hlines(range(1, 13), 0, horizon, color="C2", linewidth=1, label=tr("Sound"))
    ax.hlines(rows[hit], damage[hit], ends[hit], color="C1", linewidth=6, label=tr("Damaged"))
    ax.plot(repair[mended], rows[mended], "v", color="black", clip_on=False, label=tr("Repair"))
    ax.set(
        xlabel=tr("Year"),
        ylabel=tr("History"),
        xlim=(0, horizon),
        ylim=(0.4, 14),
        yticks=[1, 4, 8, 12],
    )
    ax.grid(False)
    ax.legend(loc="upper left", ncols=3)  # not translated
    both = np.isfinite(run.damage_years) & np.isfinite(run.repair_years)
    if not both.any():
        return tr("No damage is repaired within the horizon.")
    wait = np.mean(run.repair_years[both] - run.damage_years[both])
    return tr(
        "In {histories} simulated histories, the mean delay from damage to repair is {delay}.",
        histories=sig(len(both)),
        delay=duration(wait, 2),
    )


def show_costs(study: InspectionStudy) -> None:
    """The exact and simulated costs of the listed intervals.

    Parameters
    ----------
    study : InspectionStudy
        What `study_inspection` returned.
    """
    columns = {
        tr("Interval (years)"): study.intervals_years,
        **cost_parts(study.costs),
        tr("Total"): study.costs.total,
        tr("Simulated total"): study.results["simulated_total_costs"],
        "±": (1.96 * study.results["simulated_standard_errors"]).round(1),
    }
    title = tr(
        "Expected present costs (€/m²): exact, and simulated with a 95 % confidence interval"
    )
    table(title, columns, digits=4)


def draw_optimum(ax: Any, study: InspectionStudy, **prices: float) -> str:
    """The costs against the interval, with some fields of the study's terms changed.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    study : InspectionStudy
        What `study_inspection` returned.
    **prices : float
        Fields of `InspectionTerms` to change.
    """
    terms, grid = replace(study.terms, **prices), study.searched_years
    costs = expected_costs(study.life, grid, terms, first_life=study.first_life)
    never = cost_of_never(study.life, terms, first_life=study.first_life)
    best = draw_costs(ax, grid, costs)
    ax.axhline(never, color="C7", linestyle="--", label=tr("Never inspecting"))
    ax.set(xlabel=tr("Interval (years)"), xlim=(0, grid[-1]))
    ax.legend(loc="upper center", ncols=5, columnspacing=1)  # not translated
    choice = IntervalChoice(grid[best], costs.total[best], never)
    return describe_choice(study.life, choice, terms, study.first_life)


def show_cases(study: InspectionStudy) -> None:
    """The best interval when one input changes.

    Parameters
    ----------
    study : InspectionStudy
        What `study_inspection` returned.
    """
    put_off = tr("yes, if damage is paid for as it occurs")
    rows = [
        {
            tr("Case"): label,
            tr("Interval (years)"): choice.interval_years,
            tr("Cost (€/m²)"): choice.cost,
            tr("Never inspecting (€/m²)"): choice.never_cost,
            tr("Inspection is worthwhile"): tr("yes")
            if choice.pays
            else put_off
            if worth
            else tr("no"),
        }
        for label, choice, worth in study.cases
    ]
    longest = duration(study.searched_years[-1])
    table(
        tr("The cheapest interval of up to {longest}, when one input is changed", longest=longest),
        rows,
    )
