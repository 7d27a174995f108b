"""The quantities and present costs of two repair strategies, and a choice under a budget.

Each answer has at least two values, since a single one can match a mistake by chance.
"""

import itertools
from pathlib import Path
from typing import Any

import numpy as np

from durakit.classroom import (
    Choice,
    Derived,
    Function,
    Given,
    Numbers,
    Numeric,
    Sheet,
    Slip,
    Written,
    steps,
)
from durakit.decisions.costs import discount_factor
from durakit.units import FloatArray

_VISITS = np.arange(0, 25, 5)
_RATE, _RUNNING = 0.04, 2


def _damaged(g: Numbers, years: Any) -> Any:
    return g.area * (g.damaged + g.growth * years) / 100


def _new(g: Numbers) -> FloatArray:
    return np.diff(_damaged(g, _VISITS), prepend=0)


def _patches(g: Numbers) -> FloatArray:
    return np.array([_new(g)[visit::-2].sum() for visit in range(5)])


def _patching(g: Numbers, visits: Any = 1) -> FloatArray:
    paid = g.visit * np.asarray(visits) + g.patch * np.asarray(g.answer_to("1"))
    return np.array([paid.sum(), paid @ discount_factor(_VISITS, _RATE)])


def _protection(g: Numbers, growth: int = 1) -> FloatArray:
    def present(start: int) -> Any:
        works = g.visit + g.patch * _damaged(g, growth * start) + g.protection * g.area
        running = _RUNNING * g.area * discount_factor(np.arange(start + 1, 26), _RATE).sum()
        return works * discount_factor(start, _RATE) + running

    return np.array([present(0), present(5)])


def _waiting(g: Numbers, rate: float = _RATE) -> FloatArray:
    years = np.arange(1, 6)
    charge = g.charge * _damaged(g, years - 0.5) @ discount_factor(years, rate)
    now, later = g.answer_to("3")
    return np.array([charge, later + charge - now])


def _scheme(g: Numbers, budget: float) -> FloatArray:
    repaired = np.array(list(itertools.product([0, 1], repeat=3)))
    now = repaired @ g.repair_now + (1 - repaired) @ g.safe_now
    life = repaired @ g.repair_life + (1 - repaired) @ g.safe_life
    best = np.argmin(np.where(now <= budget, life, np.inf))
    return np.array([now[best], life[best]])


def _zones(label: str, costs: list[int]) -> Derived:
    """A cost for each of three zones. The zone that saves most is never in the best scheme."""
    return Derived(label, lambda g: np.roll(costs, round(g._turn)) * g._scale, unit="€")


SHEET = Sheet(
    Path(__file__).stem,
    {
        "area": Given("Area of the zone (m²)", 1000.0, steps(800, 1600, 50), unit="m²"),
        "damaged": Given("Damaged today (%)", 4.0, steps(2, 4, 0.5), unit="%"),
        "growth": Given("New damage each year (%)", 1.0, steps(1, 1.5, 0.1), unit="%"),
        "visit": Given("Cost of a visit (€)", 10000.0, steps(8000, 14000, 500), unit="€"),
        "patch": Given("Price of patching 1 m² (€)", 400.0, steps(350, 500, 10), unit="€"),
        "protection": Given("Price of protecting 1 m² (€)", 150.0, steps(130, 180, 5), unit="€"),
        "charge": Given("Yearly charge for 1 m² (€)", 200.0, steps(180, 250, 10), unit="€"),
        "_turn": Given("", 0.0, steps(0, 2, 1), unit=""),
        "_scale": Given("", 1000.0, steps(700, 1500, 50), unit=""),
        "safe_now": _zones("Making safe only: cost now (€)", [9, 4, 6]),
        "safe_life": _zones("Making safe only: whole-life cost (€)", [410, 220, 260]),
        "repair_now": _zones("Repair: cost now (€)", [150, 84, 96]),
        "repair_life": _zones("Repair: whole-life cost (€)", [190, 100, 125]),
        "budget": Derived("Budget (€)", lambda g: 200 * g._scale, unit="€"),
    },
    {
        "1": Numeric(
            "The areas to patch",
            _patches,
            [
                Slip(
                    "no patch redone",
                    "These are the new areas alone. Add what was patched ten years before.",
                    _new,
                    0.5,
                    code="no_patch_redone",
                ),
                Slip(
                    "all the damage at each visit",
                    "This is all the damage so far. A patch that is five years old is still sound.",
                    lambda g: _damaged(g, _VISITS),
                    code="all_damage_at_each_visit",
                ),
            ],
            [
                "Each visit mends five years of new damage, and the patches that have failed.",
                "Year 20 redoes all the work of year 10, which included that of year 0.",
            ],
            unit="m²",
            role="",
        ),
        "2": Numeric(
            "The present cost of patching",
            _patching,
            [
                Slip(
                    "the visits left out",
                    "These are the costs of the patches alone. Add the cost of each visit.",
                    lambda g: _patching(g, 0),
                    0.5,
                    code="the_visits_left_out",
                ),
            ],
            [
                "A visit's payment is its fixed cost, plus its area times the price of patching.",
                "Divide the payment of year t by 1.04 ** t, and add the five results.",
            ],
            unit="€",
            role="",
        ),
        "3": Numeric(
            "Cathodic protection, now or later",
            _protection,
            [
                Slip(
                    "the damage did not grow",
                    "Your first value is right. By year 5 there is more to patch than today.",
                    lambda g: _protection(g, 0),
                    0.5,
                    code="the_damage_did_not_grow",
                ),
            ],
            [
                "Pay for one visit, for patching the damaged area, and for protecting all of it.",
                "Discount the works from their year, and each year's running cost from its own.",
            ],
            relative=0.002,
            unit="€",
            role="",
        ),
        "4": Numeric(
            "The cost of waiting",
            _waiting,
            [
                Slip(
                    "the charge not discounted",
                    "You added the five charges as they are. Discount each from its year's end.",
                    lambda g: _waiting(g, 0),
                    0.5,
                    code="the_charge_not_discounted",
                ),
            ],
            [
                "The mean damaged areas of the five years are those at 0.5, 1.5, … 4.5 years.",
                "Add the charge to the later works of question 3, and subtract the works now.",
            ],
            unit="€",
            role="",
        ),
        "5": Numeric(
            "A scheme under a budget",
            lambda g: _scheme(g, g.budget),
            [
                Slip(
                    "the budget ignored",
                    "This scheme repairs every zone, and costs more now than the budget allows.",
                    lambda g: _scheme(g, np.inf),
                    code="the_budget_ignored",
                ),
            ],
            [
                "There are eight schemes. Leave out those that cost more now than the budget.",
                "The zone with the largest saving need not be in the best scheme.",
            ],
            unit="€",
            role="",
        ),
        "6": Function(
            "The equivalent annual cost",
            lambda g: g.price * _RATE / (1 - (1 + _RATE) ** -np.float64(g.life)),
            [
                Slip(
                    "no discounting",
                    "This is the price over the life. Divide by the sum of the discount factors.",
                    lambda g: g.price / g.life,
                    code="no_discounting",
                ),
            ],
            ["The discount factors of years 1 to n add up to (1 − 1.04 ** −n) / 0.04."],
            unit="€",
            role="",
            arguments={"price": "Price (€)", "life": "Life (years)"},
            argument_units={"price": "€", "life": "years"},
            cases=lambda g: [(g.patch, 10.0), (g.patch + 100, 15.0), (g.protection, 25.0)],
            result="Equivalent annual cost (€)",
        ),
        "7": Choice(
            "A strategy that fits the cause",
            "c",
            {
                "a": "A coating keeps new chloride out. It does not stop bars that have started.",
                "b": "Realkalisation treats carbonation, and this concrete is not carbonated.",
                "c": "It stops corrosion even though the chloride stays in the concrete.",
                "d": "The steel beside each patch goes on corroding, often faster than before.",
            },
            ["The chloride is already at the bars. Which strategy works in spite of it?"],
        ),
        "8": Written("Too small a budget", ["What cannot wait, and what does waiting cost?"]),
    },
    lenient=True,
)
