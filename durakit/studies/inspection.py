"""How often to inspect: the costs of each interval, what moves the best, and whether it pays."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from durakit import units
from durakit._declaration import ask, assume, study
from durakit._messages import Message, concerning, listed
from durakit._quantities import YEARS, Quantity
from durakit.blocks import duration, percent, sig
from durakit.decisions._interval_choice import choose_with_accrual
from durakit.decisions.costs import Costs
from durakit.decisions.inspection import InspectionTerms, expected_costs, simulate
from durakit.decisions.interval import IntervalChoice, choose_interval
from durakit.decisions.service_life import read_lives
from durakit.probability import distributions as laws
from durakit.studies import _inputs
from durakit.units import FloatArray

__all__ = ["InspectionInputs", "InspectionStudy", "study_inspection"]

_Life = laws.Law | FloatArray
_LAWS = ["normal", "lognormal", "gamma", "gumbel", "uniform"]


class InspectionInputs(
    _inputs.Title,
    main=[
        *("life_mean_years", "life_sd_years", "horizon_years", "discount_rate"),
        *("inspection_cost", "repair_cost", "failure_cost_per_year", "intervals_years"),
    ],
):
    """The inputs of `study_inspection`, and of lesson 07."""

    life_mean_years: float = assume(
        40.0,
        "Mean time from new to severe cracking",
        _inputs.POSITIVE_YEARS,
        section="The life",
        last_resort=True,
    )
    life_sd_years: float = assume(8.0, "Standard deviation of that life", YEARS, last_resort=True)
    life_law: str = assume("normal", "Distribution of the life", choices=_LAWS, last_resort=True)
    life_file: str = ask(
        "",
        "File of simulated lives",
        help="The results.json of a 06_monte_carlo report, to use instead of a distribution",
    )
    horizon_years: float = ask(
        InspectionTerms.horizon_years,
        "Period over which costs are counted",
        Quantity("years", 1, 1000),
        section="The costs",
    )
    discount_rate: float = ask(
        InspectionTerms.discount_rate, "Discount rate", _inputs.DISCOUNT_RATE
    )
    inspection_cost: float = ask(
        InspectionTerms.inspection_cost, "Cost of one inspection", _inputs.EURO_PRICE
    )
    repair_cost: float = ask(InspectionTerms.repair_cost, "Cost of one repair", _inputs.EURO_PRICE)
    failure_cost_per_year: float = ask(
        InspectionTerms.failure_cost_per_year,
        "Cost of each year of unrepaired damage",
        _inputs.EURO_PRICE,
    )
    intervals_years: list[float] = ask(
        [2, 5, 10, 15, 20],
        "Intervals to compare",
        _inputs.POSITIVE_YEARS,
        section="The inspections",
    )
    detection: float = ask(
        InspectionTerms.detection,
        "Probability of detection",
        _inputs.FRACTION,
        help="One inspection finds damage that is there",
    )
    false_alarm: float = ask(
        InspectionTerms.false_alarm,
        "Probability of a false alarm",
        _inputs.FRACTION,
        help="A sound member is repaired",
    )
    histories: int = ask(
        20_000, "Number of simulated histories", Quantity("", 2, 10**6), section="The simulation"
    )
    seed: int = _inputs.seed()

    def __post_init__(self) -> None:
        super().__post_init__()
        intervals, horizon = self.intervals_years, self.horizon_years
        units.check("intervals_years", intervals, 0, horizon, unit="years", above=True)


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


@study(InspectionInputs)
def study_inspection(inputs: InspectionInputs) -> InspectionStudy:
    """The expected present cost of each interval between inspections, and the cheapest.

    Returns
    -------
    InspectionStudy
    """
    terms = InspectionTerms(*(getattr(inputs, each.name) for each in fields(InspectionTerms)))
    horizon, intervals, seed = terms.horizon_years, inputs.intervals_years, inputs.seed
    life, described = _life(inputs)

    try:
        costs = expected_costs(life, intervals, terms)
    except units.InputError as error:
        if error.code != "negative_life":
            raise
        message = (
            f"With this life_sd_years, some lives are negative ({life}). Give a smaller one, or "
            "another life_law."
        )
        raise units.InputError(message, code=error.code, parameter="life_sd_years") from None
    with concerning("histories"):
        runs = (simulate(life, interval, terms, inputs.histories, seed) for interval in intervals)
        simulated, errors = np.transpose([(r.costs.total.mean(), r.standard_error) for r in runs])
    longest = min(horizon, max(40, 1.25 * max(intervals)))
    grid = np.union1d(np.arange(1, longest + 0.01, np.ceil(longest / 40)), intervals)
    cases = [(label, *_judge(life, grid, changed)) for label, changed in _changes(terms)]
    _, fine, worth = cases[0]

    best = int(costs.total.argmin())
    text = (
        f"Of the intervals listed, {duration(intervals[best])} is the cheapest. Over "
        f"{duration(horizon)}, discounted at {percent(terms.discount_rate)}, it costs "
        f"{sig(costs.total[best], 4)} €/m²: {sig(costs.inspection[best])} for inspections, "
        f"{sig(costs.repair[best])} for repairs and {sig(costs.failure[best])} for unrepaired "
        "damage."
    )
    findings: list[str] = [Message("cheapest_interval", text)]
    if worth and fine.cost < costs.total[best] * (1 - 1e-9):
        text = (
            f"A finer search finds {duration(fine.interval_years)}, which saves a further "
            f"{percent(1 - fine.cost / costs.total[best], 2)}."
        )
        findings.append(Message("finer_interval", text))
    findings.append(_advice(life, grid, terms, fine))
    warnings: list[str] = []
    typed = list(filter(inputs.given, ["life_mean_years", "life_sd_years", "life_law"]))
    if inputs.life_file and typed:
        text = f"The lives of life_file were used, and not {listed(typed)}."
        warnings.append(Message("life_from_file", text))
    if worth and fine.interval_years == grid[-1] < horizon:
        text = "The cost is least at the longest interval searched. List longer ones too."
        warnings.append(Message("optimum_at_edge", text))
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
    prompt = choose_with_accrual(life, choice.interval_years, terms, most=1000)
    return f"{never}, with the bill put off until the horizon. {_as_it_occurs(prompt)}"


def _life(inputs: InspectionInputs) -> tuple[_Life, str]:
    if inputs.life_file:
        with concerning("life_file"):
            lives = read_lives(inputs.life_file)
        text = (
            f"The life is a sample of {sig(lives.size)} values from the file; life_mean_years, "
            f"life_sd_years and life_law are not used. Its median is: {duration(np.median(lives))}."
        )
        return lives, Message("life_sample", text)
    bounds = {} if inputs.life_law == "uniform" else {"low": 0}
    life = getattr(laws, inputs.life_law)(inputs.life_mean_years, inputs.life_sd_years, **bounds)
    return life, Message("life_distribution", f"The life, in years, has this law: {life}.")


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
    return choice, any(choose_with_accrual(life, each, terms).pays for each in tries)


def _advice(life: _Life, grid: ArrayLike, terms: InspectionTerms, choice: IntervalChoice) -> str:
    never = f"{sig(choice.never_cost, 4)} €/m²"
    if choice.pays:
        return Message("inspection_pays", f"Inspecting pays: never inspecting would cost {never}.")
    if (prompt := choose_with_accrual(life, grid, terms)).pays:
        return Message(
            "pays_if_paid_promptly",
            f"Inspecting pays. Never inspecting seems cheaper, at {never}, but only by putting off "
            f"the bill until the horizon. {_as_it_occurs(prompt)}",
        )
    text = f"At these prices no inspection pays: never inspecting costs {never}."
    return Message("inspection_does_not_pay", text)


def _as_it_occurs(prompt: IntervalChoice) -> str:
    return (
        "If damage is paid for as it occurs, never inspecting costs about "
        f"{sig(prompt.never_cost, 2)} €/m², against about {sig(prompt.cost, 2)} at an interval of "
        f"{duration(prompt.interval_years)}."
    )
