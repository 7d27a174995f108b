"""The cost of inspecting and repairing a wall, after the course's exercise."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from durakit.classroom import (
    Choice,
    Function,
    Given,
    Numbers,
    Numeric,
    Sheet,
    Slip,
    Written,
    steps,
)
from durakit.units import FloatArray, InputError

_Compute = Callable[[Numbers], Any]
# Each slip in the rules of a history, by its code.
_FAULTS = {
    "no_discounting": partial(
        Slip,
        "no discounting",
        "A payment in year t is worth (1 + r)^−t of itself. Discount each one.",
    ),
    "compounded": partial(
        Slip, "compounded", "Late payments have grown. Divide by (1 + r)^t; do not multiply."
    ),
    "simple_interest": partial(
        Slip, "simple interest", "The divisor is (1 + r)^t, not 1 + r t: interest earns interest."
    ),
    "counted_by_inspections": partial(
        Slip,
        "counted by inspections",
        "The power of 1 + r is the year, not the inspection's number.",
    ),
    "the_lessons_rate": partial(
        Slip,
        "the lesson's rate",
        "This is discounted at 5 %, as by the lesson's today().",
        credit=0.5,
    ),
    "an_inspection_when_new": partial(
        Slip,
        "an inspection when new",
        "The first inspection comes after one interval, not at 0.",
        credit=0.5,
    ),
    "stopped_before_the_horizon": partial(
        Slip,
        "stopped before the horizon",
        "The inspection at the horizon is missing. range and np.arange leave out their end.",
        credit=0.5,
    ),
    "the_last_years_lost": partial(
        Slip,
        "the last years lost",
        "Nothing counts after the last inspection before the horizon. Include the horizon's own "
        "year, and charge for damage that is still there.",
    ),
    "damage_at_the_horizon": partial(
        Slip,
        "damage at the horizon",
        "Damage that no inspection has found is paid at the horizon.",
        credit=0.5,
    ),
    "one_life_only": partial(
        Slip,
        "one life only",
        "Too few repairs follow the first. Each must start a fresh life: that of a repaired wall.",
    ),
    "life_from_the_crack": partial(
        Slip,
        "life from the crack",
        "The next life starts at the repair, not at the crack before it.",
    ),
    "life_from_year_0": partial(
        Slip,
        "life from year 0",
        "The next crack comes at the year of the repair plus the next life.",
    ),
    "damage_paid_once": partial(
        Slip,
        "damage paid once",
        "Damage has a price for each year: multiply by the years it waited.",
    ),
    "damage_discounted_from_the_crack": partial(
        Slip,
        "damage discounted from the crack",
        "Damage is paid at the repair: use that year.",
        credit=0.5,
    ),
    "the_first_life_again": partial(
        Slip,
        "the first life again",
        "A repaired wall has a life of its own, not the new wall's.",
        credit=0.5,
    ),
    "the_lessons_prices": partial(
        Slip,
        "the lesson's prices",
        "These are the lesson's prices: 10, 100 and 80. Use given's.",
        credit=0.5,
    ),
}


def _worth(g: Numbers, years: ArrayLike, interval: float, fault: str) -> Any:
    years = np.asarray(years, float)
    if fault == "simple_interest":
        return 1 / (1 + g.rate * years)
    power = {"no_discounting": 0, "compounded": 1, "counted_by_inspections": -1 / interval}
    return (1.05 if fault == "the_lessons_rate" else 1 + g.rate) ** (power.get(fault, -1) * years)


def _dates(interval: float, horizon: float, fault: str = "") -> FloatArray:
    if not 0 <= horizon / interval < 2000:  # a slip of units can ask for billions
        raise InputError(f"An interval of {interval:g} years gives too many inspections.")
    short = fault in ("stopped_before_the_horizon", "the_last_years_lost")
    return interval * np.arange(1.0, int(horizon / interval + (-1e-9 if short else 1e-9)) + 1)


def _prices(g: Numbers, fault: str) -> Sequence[float]:
    if fault == "the_lessons_prices":
        return 10, 100, 80
    return g.inspection_cost, g.repair_cost, g.failure_cost


def _inspections(g: Numbers, interval: float, fault: str = "") -> float:
    worth = _worth(g, _dates(interval, g.horizon, fault), interval, fault).sum()
    price = 10 if fault == "the_lessons_prices" else g.inspection_cost
    return price * (worth + (fault == "an_inspection_when_new"))


def _history(g: Numbers, interval: float, lives: FloatArray, fault: str = "") -> FloatArray:
    """The three costs of these lives. If each is a row of many, the mean over the columns."""
    last = _dates(interval, g.horizon, fault).max(initial=0)
    lives = {"one_life_only": lives[:1], "the_first_life_again": lives[[0] * len(lives)]}.get(
        fault, lives
    )
    year = crack = repairs = damage = np.zeros(lives.shape[1:])
    for life in lives:
        if not np.any(going := year <= last):
            break
        crack = life + {"life_from_the_crack": crack, "life_from_year_0": 0}.get(fault, year)
        year = np.maximum(np.ceil(crack / interval - 1e-9) * interval, year + interval)
        paid = np.where(year <= last, year, g.horizon)
        waited = np.maximum(paid - crack, 0) * going
        if fault in ("the_last_years_lost", "damage_at_the_horizon"):
            waited = waited * (year <= last)
        if fault == "damage_paid_once":
            waited = (waited > 0) | (year <= last)
        worth = _worth(g, paid, interval, fault)
        repairs = repairs + worth * (year <= last)
        if fault == "damage_discounted_from_the_crack":
            worth = _worth(g, crack, interval, fault)
        damage = damage + worth * waited
    _, repair, failure = _prices(g, fault)
    return np.array(
        [_inspections(g, interval, fault), repair * repairs.mean(), failure * damage.mean()]
    )


def _first_crack(mean: float, sd: float, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The probability of a crack between neighbouring ages, and its mean wait for the later."""
    z = (ages - mean) / sd
    below = special.ndtr(z) * (ages > 0)
    waited = sd * (z * below + np.exp(-z * z / 2) / np.sqrt(2 * np.pi)) * (ages > 0)
    return below[1:] - below[:-1], waited[1:] - waited[:-1] - below[:-1] * (ages[1:] - ages[:-1])


@lru_cache(maxsize=1024)
def _renewals(
    interval: float, horizon: float, new: tuple[float, float], repaired: tuple[float, float]
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """By the renewal equation: the years, each one's repair probability, and the years of damage.

    No price enters, so most of the mistakes that are tried share one solution.
    """
    starts = np.append(0, _dates(interval, horizon))
    years, count = np.append(starts, horizon), len(starts) - 1
    repairs, damage = _first_crack(*new, years)
    repairs[-1] = 0
    if count:
        again, wait = _first_crack(*repaired, starts)
        for k in range(1, count):
            repairs[k] += repairs[:k].dot(again[k - 1 :: -1])
        damage[1:count] += np.convolve(repairs[:count], wait)[: count - 1]
        ends = _first_crack(*repaired, years[-2:, None] - starts[1:])[1]
        damage[-1] += ends[0] @ repairs[:count]
    return years[1:], repairs, damage


@cache
def _scores() -> FloatArray:
    """Evenly spread normal scores: a mistake's costs come out alike on every machine."""
    return special.ndtri(np.outer(np.sqrt([2, 3, 5, 7, 11, 13, 17]), np.arange(1, 4001)) % 1)


def _costs(g: Numbers, interval: float, fault: str = "") -> FloatArray:
    """The expected costs of inspection, repair and failure, and their total."""
    new, repaired = (g.life, g.life_sd), (g.repaired_life, g.repaired_sd)
    if fault:
        laws = np.array([new] + [repaired] * 6)
        costs = _history(g, interval, laws[:, :1] + laws[:, 1:] * _scores(), fault).tolist()
    else:
        years, repairs, damage = _renewals(interval, g.horizon, new, repaired)
        worth = (1 + g.rate) ** -years
        costs = [
            g.inspection_cost * worth[:-1].sum(),
            g.repair_cost * worth.dot(repairs),
            g.failure_cost * worth.dot(damage),
        ]
    return np.array([*costs, sum(costs)])


def _four_costs(g: Numbers) -> list[float]:
    costs = [g.answer_to("1"), *_costs(g, g.interval)[1:3]]
    return [*costs, sum(costs)]


def _others(g: Numbers, fault: str = "") -> FloatArray:
    return np.array([_costs(g, each, fault) for each in g.other_intervals]).T


def _pick(g: Numbers, choose: Callable[[FloatArray, FloatArray], Any]) -> list[float]:
    intervals = np.append(g.other_intervals, g.interval)
    totals = np.append(g.answer_to("3"), g.answer_to("2")[3])
    best = choose(intervals, totals)
    return [intervals[best], totals[best]]


def _best(g: Numbers) -> list[float]:
    return _pick(g, lambda _, totals: totals.argmin())


def _slips(compute: Callable[..., Any], *codes: str) -> list[Slip]:
    return [_FAULTS[code](partial(compute, fault=code), code=code) for code in codes]


def _cases(g: Numbers) -> list[tuple[Any, ...]]:
    # The third cracks in a year of inspection; the second and fifth end with damage unseen.
    first, later = g.life, g.repaired_life
    return [
        (5, [first - 20.5, later, 9.5, 12, 14, 11, 13, 16], 60, g.rate),
        (20, [first - 9, 6.5, later, 12, 14, 11, 13, 16], 55, 0.02),
        (2, [12, later - 4.5, 7.5, 12, 14, 11, 13, 16], 30, 0.06),
        (10, [first + 0.5, later - 7, 30, 12, 14, 11, 13, 16], 70, 0.01),
        (8, [later + 0.25, 10.5, 3, 12, 14, 11, 13, 16], 46, 0.03),
        (15, [first + 20, later, 9, 12, 14, 11, 13, 16], 45, 0.025),
    ]


_SIMULATED = (
    "no_discounting",
    "one_life_only",
    "compounded",
    "counted_by_inspections",
    "the_last_years_lost",
    "life_from_the_crack",
    "life_from_year_0",
    "damage_paid_once",
    "damage_discounted_from_the_crack",
    "the_lessons_prices",
    "the_lessons_rate",
    "an_inspection_when_new",
)

SHEET = Sheet(
    Path(__file__).stem,
    {
        "life": Given(
            "Mean life of the new wall (years)", 37.0, steps(36, 42, 1), unit="years", role="mean"
        ),
        "life_sd": Given(
            "Standard deviation of the new wall's life (years)",
            7.0,
            (6.0, 7.0, 8.0),
            unit="years",
            role="standard_deviation",
        ),
        "repaired_life": Given(
            "Mean life after a repair (years)", 13.0, (12.0, 13.0, 14.0), unit="years", role="mean"
        ),
        "repaired_sd": Given(
            "Standard deviation of the life after a repair (years)",
            3.0,
            unit="years",
            role="standard_deviation",
        ),
        "inspection_cost": Given(
            "Cost of an inspection (€/m²)", 18.0, steps(17, 21, 1), unit="€/m²"
        ),
        "repair_cost": Given("Cost of a repair (€/m²)", 170.0, steps(120, 200, 10), unit="€/m²"),
        "failure_cost": Given(
            "Cost of a year of damage (€/m²)", 220.0, steps(200, 230, 10), unit="€/m²"
        ),
        "rate": Given("Discount rate r (fraction)", 0.035, (0.035, 0.04), unit="fraction"),
        # Near enough for its own inspection to weigh more than the noise of a simulation.
        "horizon": Given("Horizon (years)", 60, unit="years", role="horizon"),
        "interval": Given("Inspection interval (years)", 10, unit="years", role="interval"),
        "other_intervals": Given(
            "Other intervals (years)", [1, 4, 15, 22], unit="years", role="interval"
        ),
    },
    {
        "1": Numeric(
            "The inspections alone",
            lambda g: _inspections(g, g.interval),
            [
                *_slips(
                    lambda g, fault: _inspections(g, g.interval, fault),
                    "no_discounting",
                    "an_inspection_when_new",
                    "stopped_before_the_horizon",
                    "compounded",
                    "simple_interest",
                    "counted_by_inspections",
                    "the_lessons_rate",
                ),
                Slip(
                    "every inspection an interval early",
                    "Your dates start at 0 and stop before the horizon. Move each one interval on.",
                    lambda g: _inspections(g, g.interval) * (1 + g.rate) ** g.interval,
                    0.5,
                    code="every_inspection_an_interval_early",
                ),
                Slip(
                    "an inspection every year",
                    "This pays for an inspection every year. Step by the interval.",
                    lambda g: _inspections(g, 1),
                    code="an_inspection_every_year",
                ),
                Slip(
                    "continuous discounting",
                    "This uses exp(−r t). Here interest is yearly: (1 + r)^−t.",
                    lambda g: _inspections(g.but(rate=np.expm1(g.rate)), g.interval),
                    0.5,
                    code="continuous_discounting",
                ),
                Slip(
                    "1 − r instead of 1 / (1 + r)",
                    "The factor is (1 + r)^−t, which is not quite (1 − r)^t.",
                    lambda g: _inspections(g.but(rate=g.rate / (1 - g.rate)), g.interval),
                    0.5,
                    code="1_minus_r_for_1_over_1_plus_r",
                ),
                Slip(
                    "the last inspection alone",
                    "This is the last inspection alone. Add them up, with += or np.sum.",
                    lambda g: g.inspection_cost * (1 + g.rate) ** -g.horizon,
                    code="the_last_inspection_alone",
                ),
            ],
            ["List the dates first: the last is the horizon itself. Nothing is random here."],
            relative=0.003,
            unit="€/m²",
            role="",
        ),
        "2": Numeric(
            "The three costs and their total",
            _four_costs,
            _slips(
                lambda g, fault: _costs(g, g.interval, fault),
                *_SIMULATED,
                "stopped_before_the_horizon",
            ),
            [
                "Keep, for each history, the date of its next damage. Step through the dates.",
                "At each date, found = damage <= date. Those histories pay, and draw a new life.",
                "Their new date of damage is the date of the repair plus the new life.",
            ],
            relative=0.012,
            points=4,
            unit="€/m²",
            role="",
            sampled=True,
        ),
        "3": Numeric(
            "Other intervals",
            lambda g: _others(g)[3],
            [
                *_slips(
                    lambda g, fault: _others(g, fault)[3],
                    *_SIMULATED,
                    "stopped_before_the_horizon",
                    "damage_at_the_horizon",
                ),
                Slip(
                    "damage is free",
                    "The total also holds the cost of the years of damage.",
                    lambda g: _others(g.but(failure_cost=0))[3],
                    code="damage_is_free",
                ),
                Slip(
                    "the total counted twice",
                    "Each is twice the total. Did you add the three costs and their total?",
                    lambda g: 2 * _others(g)[3],
                    0.5,
                    code="the_total_counted_twice",
                ),
            ],
            [
                "Make question 2 a function of the interval.",
                "If the last inspection comes before the horizon, damage after it is still paid.",
            ],
            relative=0.008,
            unit="€/m²",
            role="",
            sampled=True,
        ),
        "4": Numeric(
            "The best interval",
            _best,
            [
                Slip(
                    "the longest interval",
                    "This is the longest interval, but its total is not the lowest.",
                    lambda g: _pick(g, lambda intervals, _: intervals.argmax()),
                    code="the_longest_interval",
                ),
                Slip(
                    "the shortest interval",
                    "This is the shortest interval, but its total is not the lowest.",
                    lambda g: _pick(g, lambda intervals, _: intervals.argmin()),
                    code="the_shortest_interval",
                ),
            ],
            ["Put the total of question 2 beside the four of question 3."],
            relative=0.008,
            unit=["years", "€/m²"],
            role="",
            sampled=True,
        ),
        "5": Choice(
            "Prices that double",
            "c",
            {
                "a": (
                    "More expensive inspections alone would do that. Here damage is more "
                    "expensive too."
                ),
                "b": (
                    "More expensive damage alone would do that. Here inspections are more "
                    "expensive too."
                ),
                "c": "Every total doubles, so their order stays. Only ratios of prices matter.",
                "d": "A present value is a price times a factor, so it doubles with the price.",
            },
            ["Write a total as a sum of prices times factors. What does doubling do to it?"],
        ),
        "6": Written(
            "A better schedule",
            ["What is the probability that the inspections of the first 20 years find anything?"],
        ),
        "7": Function(
            "The cost of one history",
            lambda g: _history(g, g.interval, g.lives).sum(),
            _slips(
                lambda g, fault: _history(g, g.interval, g.lives, fault).sum(),
                *_FAULTS,
            ),
            [
                "Start from the lesson's history(), and replace each of its fixed numbers.",
                "range(interval, horizon + 1, interval) includes the horizon.",
                "After the loop, a crack before the horizon has not been paid for yet.",
            ],
            relative=0.001,
            unit="€/m²",
            role="",
            arguments={
                "interval": "Inspection interval (years)",
                "lives": "Lives (years)",
                "horizon": "Horizon (years)",
                "rate": "Discount rate r (fraction)",
            },
            argument_units={
                "interval": "years",
                "lives": "years",
                "horizon": "years",
                "rate": "fraction",
            },
            argument_roles={"interval": "interval", "horizon": "horizon"},
            cases=_cases,
            result="Present cost",
        ),
    },
    lenient=True,
)


# The sheet as it went out at format 1. In a copy of your own, delete all from here on.
def _as_new(compute: _Compute) -> _Compute:
    """At format 1 the horizon is 100 years, and a repair makes the wall as new."""
    return lambda g: compute(g.extended(horizon=100, repaired_life=g.life, repaired_sd=g.life_sd))


@lru_cache(maxsize=1024)
def _at_unit_prices(life: float, sd: float, rate: float, interval: float) -> FloatArray:
    # Imported here, since they would add a second to the marking of format 2.
    from durakit.decisions.inspection import InspectionTerms, expected_costs
    from durakit.probability.distributions import normal

    costs = expected_costs(normal(life, sd), interval, InspectionTerms(100, rate, 1, 1, 1))
    return np.ravel([costs.inspection, costs.repair, costs.failure])


def _released(g: Numbers, interval: float) -> list[float]:
    """Format 1's answers are the library's, to the last digit."""
    costs = _at_unit_prices(g.life, g.life_sd, g.rate, interval) * _prices(g, "")
    return [*costs, costs.sum()]


def _first(label: str, compute: _Compute, relative: float, *kept: str) -> Numeric:
    question = SHEET.questions[label]
    assert isinstance(question, Numeric)
    slips = [
        replace(s, compute=_as_new(s.compute), credit=0) for s in question.slips if s.code in kept
    ]
    return replace(question, compute=_as_new(compute), slips=slips, relative=relative)


FIRST = SHEET.at_first_format(
    defaults={"life": 40.0, "life_sd": 8.0, "rate": 0.04, "interval": 5.0}
    | {"inspection_cost": 20.0, "repair_cost": 150.0, "failure_cost": 200.0}
    | {"other_intervals": [2, 10, 15, 20]},
    added=["repaired_life", "repaired_sd", "horizon", "7"],
    q1=_first(
        "1", lambda g: _inspections(g, g.interval), 0.01, "no_discounting", "an_inspection_when_new"
    ),
    q2=_first("2", lambda g: _released(g, g.interval), 0.03, "no_discounting", "one_life_only"),
    q3=_first(
        "3",
        lambda g: [_released(g, each)[3] for each in g.other_intervals],
        0.03,
        "no_discounting",
        "one_life_only",
        "damage_is_free",
    ),
    q4=_first("4", _best, 0.03, "the_fewest_inspections", "the_least_damage"),
    q5=Choice(
        "A higher discount rate",
        "d",
        {
            "a": "A higher rate makes late payments count for less, not for more.",
            "b": "The payments fall on different dates, so they shrink by different factors.",
            "c": "The rate changes what a payment is worth today, not when damage comes.",
            "d": "Damage comes after decades and shrinks most. Early inspections shrink least.",
        },
        ["When is the first inspection paid, and when the first damage?"],
    ),
)
