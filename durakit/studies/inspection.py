"""How often to inspect: the costs of each interval, what moves the best, and whether it pays."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from durakit import units
from durakit.blocks import duration, percent, sig
from durakit.decisions.costs import Costs
from durakit.decisions.inspection import InspectionTerms, expected_costs, simulate
from durakit.decisions.interval import IntervalChoice, _paid_as_it_occurs, choose_interval
from durakit.decisions.service_life import read_lives
from durakit.probability import distributions as laws
from durakit.units import FloatArray

__all__ = ["InspectionStudy", "study_inspection"]

_Life = laws.Law | FloatArray
_LAWS = ["normal", "lognormal", "gamma", "gumbel", "uniform"]


@dataclass(frozen=True)
class InspectionStudy:
    """`cases` holds, for each change of one input, its label, its choice and whether it pays."""

    life: _Life
    life_sentence: str
    terms: InspectionTerms
    intervals_years: list[float]
    searched_years: FloatArray
    seed: int
    costs: Costs
    cases: list[tuple[str, IntervalChoice, bool]]
    results: dict[str, Any]
    findings: list[str]
    warnings: list[str]


def study_inspection(
    *,
    life_mean_years: float = 40.0,
    life_sd_years: float = 8.0,
    life_law: str = "normal",
    life_file: str = "",
    intervals_years: ArrayLike = (2, 5, 10, 15, 20),
    histories: int = 20_000,
    seed: int = 0,
    title: str = "",
    **prices: float,
) -> InspectionStudy:
    """Compare intervals between inspections. `prices` are the fields of `InspectionTerms`."""
    terms = InspectionTerms(**prices)
    horizon = terms.horizon_years
    units.check("horizon_years", horizon, 1, 1000, unit="years")
    units.check("intervals_years", intervals_years, 0, horizon, unit="years", above=True)
    if not (intervals := np.ravel(intervals_years).tolist()):
        raise units.InputError("intervals_years is empty. List at least one interval.")
    life, described = _life(life_mean_years, life_sd_years, life_law, life_file)

    costs = expected_costs(life, intervals, terms)
    runs = (simulate(life, interval, terms, histories, seed) for interval in intervals)
    simulated, errors = np.transpose([(r.costs.total.mean(), r.standard_error) for r in runs])
    longest = min(horizon, max(40, 1.25 * max(intervals)))
    grid = np.union1d(np.arange(1, longest + 0.01, np.ceil(longest / 40)), intervals)
    cases = [(label, *_judge(life, grid, changed)) for label, changed in _changes(terms)]
    _, fine, worth = cases[0]

    best = int(costs.total.argmin())
    findings = [
        f"Of the intervals listed, {duration(intervals[best])} is the cheapest. Over "
        f"{duration(horizon)}, discounted at {percent(terms.discount_rate)}, it costs "
        f"{sig(costs.total[best], 4)} €/m²: {sig(costs.inspection[best])} for inspections, "
        f"{sig(costs.repair[best])} for repairs and {sig(costs.failure[best])} for unrepaired "
        "damage."
    ]
    if worth and fine.cost < costs.total[best] * (1 - 1e-9):
        findings.append(
            f"A finer search finds {duration(fine.interval_years)}, which saves a further "
            f"{percent(1 - fine.cost / costs.total[best], 2)}."
        )
    findings.append(_advice(life, grid, terms, fine))
    warnings = []
    if worth and fine.interval_years == grid[-1] < horizon:
        warnings.append("The cost is least at the longest interval searched. List longer ones too.")
    results = {
        "total_costs": costs.total,
        "inspection_costs": costs.inspection,
        "repair_costs": costs.repair,
        "failure_costs": costs.failure,
        "simulated_total_costs": simulated,
        "simulated_standard_errors": errors,
        "best_interval_years": intervals[best],
        "best_searched_interval_years": fine.interval_years,
        "never_inspecting_cost": fine.never_cost,
        "inspection_pays": worth,
    }
    return InspectionStudy(
        life, described, terms, intervals, grid, seed, costs, cases, results, findings, warnings
    )


def describe_choice(life: _Life, choice: IntervalChoice, terms: InspectionTerms) -> str:
    """One interval beside never inspecting, quickly enough for a slider."""
    best = f"The best interval is {duration(choice.interval_years)}, at {sig(choice.cost, 4)} €/m²."
    never = f"{best} Never inspecting costs {sig(choice.never_cost, 4)} €/m²"
    if choice.pays or not terms.discount_rate:
        return f"{never}."
    prompt = _paid_as_it_occurs(life, choice.interval_years, terms, most=1000)
    return f"{never}, with the bill put off until the horizon. {_as_it_occurs(prompt)}"


def _life(mean: float, sd: float, law: str, file: str) -> tuple[_Life, str]:
    if file:
        lives = read_lives(file)
        return lives, (
            f"The life is a sample of {sig(lives.size)} values from the file; life_mean_years, "
            f"life_sd_years and life_law are not used. Its median is: {duration(np.median(lives))}."
        )
    units.check_years("life_mean_years", mean, above=True)
    units.check_years("life_sd_years", sd)
    kind = units.check_choice("life_law", law, _LAWS)
    life = getattr(laws, kind)(mean, sd, **({} if kind == "uniform" else {"low": 0}))
    return life, f"The life, in years, has this law: {life}."


def _changes(terms: InspectionTerms) -> list[tuple[str, InspectionTerms]]:
    changes: dict[str, dict[str, float]] = {
        "As given": {},
        "No discounting": {"discount_rate": 0},
        "Discount rate 4 points higher": {"discount_rate": min(terms.discount_rate + 0.04, 0.5)},
        "Inspections cost twice as much": {"inspection_cost": 2 * terms.inspection_cost},
        "Repairs cost twice as much": {"repair_cost": 2 * terms.repair_cost},
        "Damage costs twice as much": {"failure_cost_per_year": 2 * terms.failure_cost_per_year},
        "Half the horizon": {"horizon_years": terms.horizon_years / 2},
        "Detection 30 % less likely": {"detection": 0.7 * terms.detection},
        "False alarms 5 points likelier": {"false_alarm": min(terms.false_alarm + 0.05, 1)},
    }
    return [(label, replace(terms, **change)) for label, change in changes.items()]


def _judge(life: _Life, grid: ArrayLike, terms: InspectionTerms) -> tuple[IntervalChoice, bool]:
    """The cheapest interval, and whether any beats never inspecting, however damage is paid for."""
    choice = choose_interval(life, grid, terms)
    if choice.pays or np.isinf(choice.interval_years):
        return choice, choice.pays
    # The cheapest interval usually settles it, which spares simulating the others.
    tries = (choice.interval_years, grid)
    return choice, any(_paid_as_it_occurs(life, each, terms).pays for each in tries)


def _advice(life: _Life, grid: ArrayLike, terms: InspectionTerms, choice: IntervalChoice) -> str:
    never = f"{sig(choice.never_cost, 4)} €/m²"
    if choice.pays:
        return f"Inspecting pays: never inspecting would cost {never}."
    if (prompt := _paid_as_it_occurs(life, grid, terms)).pays:
        return (
            f"Inspecting pays. Never inspecting seems cheaper, at {never}, but only by putting off "
            f"the bill until the horizon. {_as_it_occurs(prompt)}"
        )
    return f"At these prices no inspection pays: never inspecting costs {never}."


def _as_it_occurs(prompt: IntervalChoice) -> str:
    return (
        "If damage is paid for as it occurs, never inspecting costs about "
        f"{sig(prompt.never_cost, 2)} €/m², against about {sig(prompt.cost, 2)} at an interval of "
        f"{duration(prompt.interval_years)}."
    )
