"""How often to inspect: the costs of each interval, what moves the best, and whether it pays."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from durakit import units
from durakit._declaration import ask, assume, study
from durakit._messages import Message, concerning, listed
from durakit._quantities import YEARS, Quantity
from durakit._translation import tr
from durakit.blocks import duration, percent, sig
from durakit.decisions._interval_choice import choose_with_accrual
from durakit.decisions.costs import Costs
from durakit.decisions.inspection import InspectionTerms, expected_costs, simulate
from durakit.decisions.interval import IntervalChoice, choose_interval
from durakit.decisions.service_life import read_lives, read_record
from durakit.probability import distributions as laws
from durakit.studies import _inputs
from durakit.studies._assessed_life import AssessedLife, assessed_life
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
        section="The lifetime",
        last_resort=True,
    )
    life_sd_years: float = assume(
        8.0, "Standard deviation of that lifetime", YEARS, last_resort=True
    )
    life_law: str = assume(
        "normal", "Distribution of the lifetime", choices=_LAWS, last_resort=True
    )
    life_file: str = ask(
        "",
        "File of simulated lifetimes",
        help="The results.json of lesson 06, 13 or 18, to use instead of a distribution",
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
        most=_inputs.MOST_INTERVALS,
    )
    detection: float = ask(
        InspectionTerms.detection,
        "Probability of detection",
        _inputs.FRACTION,
        help="It applies to each inspection of a damaged member",
    )
    false_alarm: float = ask(
        InspectionTerms.false_alarm,
        "Probability of a false alarm",
        _inputs.FRACTION,
        help="After a false alarm, a sound member is repaired",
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
    """`cases` holds, for each change of one input, its label, its choice and whether it pays.

    `first_life` is the remaining life of an assessed structure, which is not new.
    """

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
    first_life: FloatArray | None = None


@study(InspectionInputs)
def study_inspection(inputs: InspectionInputs) -> InspectionStudy:
    """The expected present cost of each interval between inspections, and the cheapest.

    Returns
    -------
    InspectionStudy
        Its `results` hold the costs [€/m²] of each of `intervals_years`, and the best interval.
    """
    terms = InspectionTerms(*(getattr(inputs, each.name) for each in fields(InspectionTerms)))
    intervals, seed, first = inputs.intervals_years, inputs.seed, None
    warnings: list[str] = []
    with concerning("life_file"):
        assessed = assessed_life(read_record(inputs.life_file)[1]) if inputs.life_file else None
    if assessed:
        if assessed.known_years < terms.horizon_years:
            terms = replace(terms, horizon_years=assessed.known_years)
            intervals = [each for each in intervals if each <= assessed.known_years]
            warnings.append(_shortened(assessed, inputs, intervals))
        life: _Life = assessed.ages_years
        first, described = assessed.remaining_years, assessed.sentence(terms.horizon_years)
    else:
        life, described = _life(inputs)
    horizon = terms.horizon_years

    try:
        costs = expected_costs(life, intervals, terms, first_life=first)
    except units.InputError as error:
        if error.code != "negative_life":
            raise
        message = tr(
            "With this life_sd_years, some lifetimes would be negative ({distribution}). Give a "
            "smaller value, or choose another life_law.",
            distribution=life,
        )
        raise units.InputError(message, code=error.code, parameter="life_sd_years") from None
    with concerning("histories"):
        runs = (
            simulate(life, each, terms, inputs.histories, seed, first_life=first)
            for each in intervals
        )
        simulated, errors = np.transpose([(r.costs.total.mean(), r.standard_error) for r in runs])
    longest = min(horizon, max(40, 1.25 * max(intervals)))
    grid = np.union1d(np.arange(1, longest + 0.01, np.ceil(longest / 40)), intervals)
    cases = [(label, *_judge(life, grid, changed, first)) for label, changed in _changes(terms)]
    _, fine, worth = cases[0]

    best = int(costs.total.argmin())
    text = tr(
        "Of the intervals listed, the cheapest is {interval}. Over {horizon}, at a discount rate "
        "of {rate}, its expected present cost is {total} €/m²: {inspection} for inspections, "
        "{repair} for repairs and {failure} for unrepaired damage.",
        interval=duration(intervals[best]),
        horizon=duration(horizon),
        rate=percent(terms.discount_rate),
        total=sig(costs.total[best], 4),
        inspection=sig(costs.inspection[best]),
        repair=sig(costs.repair[best]),
        failure=sig(costs.failure[best]),
    )
    findings: list[str] = [Message("cheapest_interval", text)]
    if worth and fine.cost < costs.total[best] * (1 - 1e-9):
        text = tr(
            "A finer search finds an interval of {interval}, which saves a further {saving}.",
            interval=duration(fine.interval_years),
            saving=percent(1 - fine.cost / costs.total[best], 2),
        )
        findings.append(Message("finer_interval", text))
    findings.append(_advice(life, grid, terms, fine, first))
    if assessed:
        findings += [described, assessed.beside(intervals[best], terms, inputs.intervals_years)]
    typed = list(filter(inputs.given, ["life_mean_years", "life_sd_years", "life_law"]))
    if inputs.life_file and typed:
        text = tr("The lifetimes in life_file were used instead of {names}.", names=listed(typed))
        warnings.append(Message("life_from_file", text))
    if worth and fine.interval_years == grid[-1] < horizon:
        text = tr(
            "The cost is lowest at the longest interval that was searched, so a longer one may be "
            "cheaper still. Add longer intervals to intervals_years."
        )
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
        "horizon_years": horizon,
    }
    return InspectionStudy(
        life,
        described,
        terms,
        intervals,
        grid,
        seed,
        costs,
        cases,
        results,
        findings,
        warnings,
        first,
    )


def describe_choice(
    life: _Life,
    choice: IntervalChoice,
    terms: InspectionTerms,
    first_life: FloatArray | None = None,
) -> str:
    """One interval beside never inspecting, quickly enough for a slider."""
    best = tr(
        "The best interval is {interval}, with an expected cost of {cost} €/m².",
        interval=duration(choice.interval_years),
        cost=sig(choice.cost, 4),
    )
    cost = sig(choice.never_cost, 4)
    if choice.pays or not terms.discount_rate:
        return " ".join([best, tr("Never inspecting costs {cost} €/m².", cost=cost)])
    never = tr(
        "Never inspecting costs {cost} €/m² if payment is deferred to the horizon.", cost=cost
    )
    prompt = choose_with_accrual(life, choice.interval_years, terms, first_life, most=1000)
    return " ".join([best, never, _as_it_occurs(prompt)])


def _shortened(assessed: AssessedLife, inputs: InspectionInputs, intervals: list[float]) -> Message:
    text = tr(
        "The assessment's prediction ends {known} from today, so costs are counted over that "
        "period and not over {horizon}, and longer intervals are left out. To go further, raise "
        "horizon_years in the assessment.",
        known=duration(assessed.known_years),
        horizon=duration(inputs.horizon_years),
    )
    if not intervals:
        raise units.InputError(text, code="out_of_range", parameter="intervals_years")
    return Message("horizon_shortened", text)


def _life(inputs: InspectionInputs) -> tuple[_Life, Message]:
    if inputs.life_file:
        with concerning("life_file"):
            lives = read_lives(inputs.life_file)
        source = tr(
            "The lifetime is drawn from the {size} values in the file, so life_mean_years, "
            "life_sd_years and life_law are not used.",
            size=sig(lives.size),
        )
        if np.isfinite(median := np.median(lives)):
            middle = tr("The median lifetime is {median}.", median=duration(median))
        else:
            middle = tr("At least half of these members never crack.")
        return lives, Message("life_sample", f"{source} {middle}")
    bounds = {} if inputs.life_law == "uniform" else {"low": 0}
    life = getattr(laws, inputs.life_law)(inputs.life_mean_years, inputs.life_sd_years, **bounds)
    text = tr("The lifetime, in years, has this distribution: {distribution}.", distribution=life)
    return life, Message("life_distribution", text)


def _changes(terms: InspectionTerms) -> list[tuple[str, InspectionTerms]]:
    changes: dict[str, dict[str, float]] = {
        tr("Inputs as given"): {},
        tr("No discounting"): {"discount_rate": 0},
        tr("Discount rate 4 points higher"): {
            "discount_rate": min(terms.discount_rate + 0.04, 0.5)
        },
        tr("Inspections cost twice as much"): {"inspection_cost": 2 * terms.inspection_cost},
        tr("Repairs cost twice as much"): {"repair_cost": 2 * terms.repair_cost},
        tr("Damage costs twice as much"): {
            "failure_cost_per_year": 2 * terms.failure_cost_per_year
        },
        tr("Half the horizon"): {"horizon_years": terms.horizon_years / 2},
        tr("Detection 30 % less likely"): {"detection": 0.7 * terms.detection},
        tr("False alarms 5 points more likely"): {"false_alarm": min(terms.false_alarm + 0.05, 1)},
    }
    return [(label, replace(terms, **change)) for label, change in changes.items()]


def _judge(
    life: _Life, grid: ArrayLike, terms: InspectionTerms, first: FloatArray | None
) -> tuple[IntervalChoice, bool]:
    """The cheapest interval, and whether any beats never inspecting, however damage is paid for."""
    choice = choose_interval(life, grid, terms, first_life=first)
    if choice.pays or np.isinf(choice.interval_years):
        return choice, choice.pays
    # The cheapest interval usually settles it, which spares simulating the others.
    tries = (choice.interval_years, grid)
    return choice, any(choose_with_accrual(life, each, terms, first).pays for each in tries)


def _advice(
    life: _Life,
    grid: ArrayLike,
    terms: InspectionTerms,
    choice: IntervalChoice,
    first: FloatArray | None,
) -> str:
    cost = sig(choice.never_cost, 4)
    if choice.pays:
        text = tr("Inspection is worthwhile: never inspecting would cost {cost} €/m².", cost=cost)
        return Message("inspection_pays", text)
    if (prompt := choose_with_accrual(life, grid, terms, first)).pays:
        text = tr(
            "Inspection is worthwhile. Never inspecting seems cheaper, at {cost} €/m², but only "
            "because payment for the damage is deferred to the horizon.",
            cost=cost,
        )
        return Message("pays_if_paid_promptly", f"{text} {_as_it_occurs(prompt)}")
    text = tr(
        "At these prices, inspection is not worthwhile: never inspecting costs {cost} €/m², and no "
        "interval costs less.",
        cost=cost,
    )
    return Message("inspection_does_not_pay", text)


def _as_it_occurs(prompt: IntervalChoice) -> str:
    return tr(
        "If damage is paid for as it occurs, never inspecting costs about {never} €/m², against "
        "about {cost} €/m² with an interval of {interval}.",
        never=sig(prompt.never_cost, 2),
        cost=sig(prompt.cost, 2),
        interval=duration(prompt.interval_years),
    )
