"""The course's exercise on the inspection interval."""

import numpy as np
from numpy.typing import ArrayLike

from durakit.classroom.questions import Choice, Given, Numbers, Numeric, Sheet, Slip, Written, steps
from durakit.decisions.inspection import InspectionTerms, expected_costs
from durakit.probability.distributions import normal
from durakit.units import FloatArray

_UNDISCOUNTED = "A payment in year t is worth (1 + r)^−t of itself today. Discount each one."
_ONE_LIFE = "After a repair the member is as new, and can be damaged again. Draw a new life."


def _costs(g: Numbers, intervals: ArrayLike, renew: bool = True) -> FloatArray:
    terms = InspectionTerms(100, g.rate, g.inspection_cost, g.repair_cost, g.failure_cost)
    life = normal(g.life, g.life_sd)
    costs = expected_costs(life if renew else [np.inf], intervals, terms, first_life=life)
    return np.array([costs.inspection, costs.repair, costs.failure, costs.total])


def _pick(g: Numbers, row: int = 3) -> list[float]:
    intervals = np.append(g.other_intervals, g.interval)
    costs = _costs(g, intervals)
    best = np.argmin(costs[row])
    return [intervals[best], costs[3, best]]


SHEET = Sheet(
    "07_inspection_costs",
    {
        "life": Given("Mean age at severe cracking (years)", 40.0, steps(36, 42, 1)),
        "life_sd": Given("Its standard deviation (years)", 8.0, (6.0, 7.0, 8.0)),
        "inspection_cost": Given("Cost of an inspection (€/m²)", 20.0, steps(17, 21, 1)),
        "repair_cost": Given("Cost of a repair (€/m²)", 150.0, steps(120, 200, 10)),
        "failure_cost": Given("Cost of a year of damage (€/m²)", 200.0, steps(200, 230, 10)),
        "rate": Given("Discount rate r", 0.04, (0.035, 0.04)),
        "interval": Given("Inspection interval (years)", 5.0),
        "other_intervals": Given("Other intervals (years)", [2, 10, 15, 20]),
    },
    {
        "1": Numeric(
            "The inspections alone",
            lambda g: _costs(g, g.interval)[0],
            [
                Slip(
                    "no discounting", _UNDISCOUNTED, lambda g: _costs(g.but(rate=0), g.interval)[0]
                ),
                Slip(
                    "an inspection when new",
                    "The first inspection comes after one interval, not on the first day.",
                    lambda g: _costs(g, g.interval)[0] + g.inspection_cost,
                ),
            ],
            ["np.arange(5, 101, 5) lists the dates. Nothing is random here."],
        ),
        "2": Numeric(
            "The three costs and their total",
            lambda g: _costs(g, g.interval),
            [
                Slip("no discounting", _UNDISCOUNTED, lambda g: _costs(g.but(rate=0), g.interval)),
                Slip("one life only", _ONE_LIFE, lambda g: _costs(g, g.interval, renew=False)),
            ],
            [
                "Keep, for each history, the date of its next damage. Step through the dates.",
                "At each date, found = damage <= date. Those histories pay, and draw a new life.",
                "Their new date of damage is the date of the repair plus the new life.",
            ],
            relative=0.03,
            points=4,
        ),
        "3": Numeric(
            "Other intervals",
            lambda g: _costs(g, g.other_intervals)[3],
            [
                Slip(
                    "no discounting",
                    _UNDISCOUNTED,
                    lambda g: _costs(g.but(rate=0), g.other_intervals)[3],
                ),
                Slip(
                    "one life only",
                    _ONE_LIFE,
                    lambda g: _costs(g, g.other_intervals, renew=False)[3],
                ),
                Slip(
                    "damage is free",
                    "The total also holds the cost of the years of damage.",
                    lambda g: _costs(g.but(failure_cost=0), g.other_intervals)[3],
                ),
            ],
            [
                "Make question 2 a function of the interval.",
                "With 15 years the last inspection is at 90. Damage after it is paid at 100.",
            ],
            relative=0.03,
        ),
        "4": Numeric(
            "The best interval",
            _pick,
            [
                Slip("no discounting", _UNDISCOUNTED, lambda g: _pick(g.but(rate=0))),
                Slip(
                    "the fewest inspections",
                    "This interval saves on inspections, and pays for it in damage. Add all three.",
                    lambda g: _pick(g, 0),
                ),
                Slip(
                    "the least damage",
                    "This interval saves on damage, and pays for it in inspections. Add all three.",
                    lambda g: _pick(g, 2),
                ),
            ],
            ["Put the total of question 2 beside the four of question 3."],
            relative=0.03,
        ),
        "5": Choice(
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
        "6": Written(
            "A better calendar",
            ["What is the chance that the inspections of the first 20 years find anything?"],
        ),
    },
)

FIRST = SHEET._as_first(defaults={}, added=[])
