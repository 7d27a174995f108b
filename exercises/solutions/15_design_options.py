"""A mix's diffusion coefficient, its clock, and the cost and CO₂ of an option over its life."""

from pathlib import Path
from typing import Any

import numpy as np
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
from durakit.units import DAYS_PER_YEAR, MM2_YEAR_PER_M2S

_START = 28 / DAYS_PER_YEAR


def _d28(g: Numbers, base: float = 10, fume: float = -0.165) -> Any:
    return (
        base ** (-12.06 + 2.40 * g.water_cement) * np.exp(fume * g.silica_fume) * MM2_YEAR_PER_M2S
    )


def _exponent(g: Numbers, limit: float = 70) -> Any:
    return 0.2 + 0.4 * g.slag / limit


def _tau(g: Numbers, start: float = _START, lower_end: float = 1) -> Any:
    d28, m = g.answer_to("1"), g.answer_to("2")
    return d28 * start**m * np.float64(g.age ** (1 - m) - lower_end * start ** (1 - m)) / (1 - m)


def _content(g: Numbers, divisor: float = 2, clock: float = 1) -> Any:
    return g.surface * special.erfc(g.cover / (divisor * np.sqrt(clock * g.answer_to("3"))))


def _co2(g: Numbers, replaced: float = 1, aggregate: float = 1) -> Any:
    cement = 100 - replaced * (g.slag + g.silica_fume)
    binder = g.binder * (0.83 * cement + 0.07 * g.slag + 0.052 * g.silica_fume) / 100
    return binder + aggregate * 0.005 * g.aggregate


def _cost(g: Numbers, yearly: Any = None, end: int = 101, skip: int = 0) -> Any:
    yearly = 1.02 / (1 + g.rate) if yearly is None else yearly
    years = np.arange(np.clip(g.first_repair, 0, 101), end, 10)[skip:]
    return g.construction + g.repair * np.sum(yearly**years)


SHEET = Sheet(
    Path(__file__).stem,
    {
        "water_cement": Given("Water to binder ratio w/c", 0.46, steps(0.44, 0.52, 0.01), unit=""),
        "slag": Given("Slag SG, of the binder (%)", 25.0, steps(15, 30, 5), unit="%"),
        "silica_fume": Given("Silica fume SF, of the binder (%)", 4.0, steps(3, 5, 1), unit="%"),
        "age": Given("Age t (years)", 16.0, steps(12, 22, 2), unit="years"),
        "cover": Given("Cover c (mm)", 45.0, steps(35, 50, 5), unit="mm"),
        "surface": Given(
            "Surface content Cs, of the concrete (%)", 0.7, steps(0.6, 0.9, 0.1), unit="%"
        ),
        "binder": Given("Binder content (kg/m³)", 380.0, steps(320, 420, 20), unit="kg/m³"),
        "aggregate": Given(
            "Aggregate content (kg/m³)", 1780.0, steps(1700, 1900, 20), unit="kg/m³"
        ),
    },
    {
        "1": Numeric(
            "The diffusion coefficient at 28 days",
            _d28,
            [
                Slip(
                    "left in m²/s",
                    "This is in m²/s. Multiply by 1000² for mm², and by the seconds in a year.",
                    lambda g: _d28(g) / MM2_YEAR_PER_M2S,
                    0.5,
                    code="left_in_m2_s",
                ),
                Slip(
                    "1000 instead of 1000²",
                    "This is 1000 times too small. A square metre holds 1000² mm².",
                    lambda g: _d28(g) / 1000,
                    0.5,
                    code="1000_for_10002",
                ),
                Slip(
                    "exp instead of the power of ten",
                    "The first factor is a power of 10, not of e.",
                    lambda g: _d28(g, base=np.e),
                    code="exp_for_the_power_of_ten",
                ),
                Slip(
                    "the silica fume's sign",
                    "Silica fume lowers D: its exponent is negative.",
                    lambda g: _d28(g, fume=0.165),
                    0.5,
                    code="the_silica_fumes_sign",
                ),
                Slip(
                    "the silica fume hardly counted",
                    "The silica fume has had next to no effect. Use SF as it is, in per cent.",
                    lambda g: _d28(g, fume=-0.00165),
                    0.5,
                    code="the_silica_fume_hardly_counted",
                ),
            ],
            ["The formula gives m²/s.", "1 m²/s is 1000² × 365.25 × 86400 mm²/year."],
            unit="mm²/year",
            role="",
        ),
        "2": Numeric(
            "The ageing exponent",
            _exponent,
            [
                Slip(
                    "slag taken for fly ash",
                    "Slag is divided by 70. The 50 is for fly ash.",
                    lambda g: _exponent(g, 50),
                    0.5,
                    code="slag_taken_for_fly_ash",
                ),
                Slip(
                    "the 0.2 left out",
                    "Portland cement alone already has m = 0.2. Add it.",
                    lambda g: _exponent(g) - 0.2,
                    0.5,
                    code="the_0_2_left_out",
                ),
            ],
            ["This mix has no fly ash, and silica fume does not enter m."],
            unit="",
            role="",
        ),
        "3": Numeric(
            "The time integral of the diffusion coefficient",
            _tau,
            [
                Slip(
                    "the D of the moment times the age",
                    "That is today's D times the age. D was higher before: integrate it.",
                    lambda g: _tau(g, lower_end=0) * (1 - g.answer_to("2")),
                    code="the_d_of_the_moment_times_the_age",
                ),
                Slip(
                    "no ageing",
                    "That keeps D at its value of 28 days. It falls as the concrete ages.",
                    lambda g: g.answer_to("1") * g.age,
                    code="no_ageing",
                ),
                Slip(
                    "28 days taken as 28 years",
                    "Both ages must be in years: t28 is 28 / 365.25.",
                    lambda g: _tau(g, 28),
                    code="28_days_taken_as_28_years",
                ),
            ],
            ["Put t28 in years first.", "With D28 in mm²/year, τ comes in mm²."],
            relative=0.005,
            unit="mm²",
            role="",
        ),
        "4": Numeric(
            "The content at the bar",
            _content,
            [
                Slip(
                    "erf instead of erfc",
                    "This is the surface content minus the content at the bar. Use erfc, not erf.",
                    lambda g: g.surface - _content(g),
                    code="erf_for_erfc",
                ),
                Slip(
                    "the 2 left out",
                    "The cover is divided by twice the root of τ.",
                    lambda g: _content(g, 1),
                    0.5,
                    code="the_2_left_out",
                ),
                Slip(
                    "the root left out",
                    "That is nearly the surface content. Divide the cover by twice the root of τ.",
                    lambda g: _content(g, clock=g.answer_to("3")),
                    code="the_root_left_out",
                ),
            ],
            ["τ replaces D t. With c in mm and τ in mm², nothing needs converting."],
            unit="%",
            role="",
        ),
        "5": Numeric(
            "Embodied CO₂",
            _co2,
            [
                Slip(
                    "additions on top of the cement",
                    "The additions replace cement: only the rest of the binder is cement.",
                    lambda g: _co2(g, replaced=0),
                    code="additions_on_top_of_the_cement",
                ),
                Slip(
                    "the aggregates left out",
                    "The aggregates emit little for a kg, but there are many kg. Add them.",
                    lambda g: _co2(g, aggregate=0),
                    0.5,
                    code="the_aggregates_left_out",
                ),
            ],
            ["Find the kg of cement, slag and silica fume in a cubic metre first."],
            relative=0.002,
            unit="kg/m³",
            role="",
        ),
        "6": Function(
            "A function for the present cost",
            _cost,
            [
                Slip(
                    "no inflation",
                    "Prices rise by 2 % a year: multiply by 1.02 for each year, too.",
                    lambda g: _cost(g, 1 / (1 + g.rate)),
                    0.5,
                    code="no_inflation",
                ),
                Slip(
                    "no discounting",
                    "The repairs were added at today's price. Each needs its factor.",
                    lambda g: _cost(g, 1.0),
                    code="no_discounting",
                ),
                Slip(
                    "the rates upside down",
                    "Inflation goes on top, and the discount rate below.",
                    lambda g: _cost(g, (1 + g.rate) / 1.02),
                    code="the_rates_upside_down",
                ),
                Slip(
                    "year 100 left out",
                    "A repair in year 100 counts. range stops before its end, so write 101.",
                    lambda g: _cost(g, end=100),
                    0.5,
                    code="year_100_left_out",
                ),
                Slip(
                    "the first repair left out",
                    "The first repair falls in the year first_repair itself.",
                    lambda g: _cost(g, skip=1),
                    0.5,
                    code="the_first_repair_left_out",
                ),
            ],
            [
                "range(first_repair, 101, 10) gives the years of the repairs.",
                "Each adds repair * (1.02 / (1 + rate)) ** year.",
            ],
            relative=0.002,
            arguments={
                "first_repair": "First repair (years)",
                "construction": "Cost of construction (€/m²)",
                "repair": "Cost of a repair (€/m²)",
                "rate": "Discount rate (fraction)",
            },
            argument_units={
                "first_repair": "years",
                "construction": "€/m²",
                "repair": "€/m²",
                "rate": "fraction",
            },
            cases=lambda g: [
                (20, g.binder / 10, 45.0, 0.03),
                (int(g.age), 55.0, 30.0, 0.05),
                (47, 80.0, g.cover, 0.04),
                (70, 120.0, 60.0, 0.01),
                (93, 150.0, 35.0, 0.025),
            ],
            result="Present cost",
            unit="€/m²",
            role="",
        ),
        "7": Choice(
            "Which can be dropped",
            "c",
            {
                "a": "P is the cheapest, so no option beats it on all three.",
                "b": "Q emits least, so no option beats it on all three.",
                "c": "Q lasts longer than R, costs less and emits less.",
                "d": "S is the most expensive and emits most, but no option lasts as long.",
            },
            ["Look for a row that is better than another in every column."],
        ),
        "8": Written(
            "Would you recommend the winner?",
            ["Which inputs are known least well? How far can each move before the winner changes?"],
        ),
    },
    lenient=True,
)
