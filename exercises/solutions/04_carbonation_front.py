"""The exercise on carbonation: from the mix to the carbonation depth, and to a date."""

from collections.abc import Callable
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
from durakit.models import carbonation
from durakit.units import DAYS_PER_YEAR, M2S_PER_CM2S, SECONDS_PER_DAY, SECONDS_PER_YEAR, FloatArray

_AGEING = "D falls with age. Use D(t) = D1 t^(−n), not its value at one year."
_SIGN = "D falls with age: the power is −n."
_YEARS = "The ageing equation compares t with one year, so there t stays in years."
_TWO = "There is a 2 under the root."
_SITE = "Air in town holds more CO₂. Multiply Cs by the site factor, under the root."
_TOGETHER = "Only t is raised to the power −n. D1 multiplies the result."


def _hydration(g: Numbers) -> FloatArray:
    return 1 - np.exp(-3.38 * g.water_cement)


def _binding(g: Numbers, hydration: FloatArray | float | None = None) -> FloatArray:
    return 0.75 * g.cement * 0.65 * (_hydration(g) if hydration is None else hydration) * 44 / 56


def _diffusivity(g: Numbers) -> FloatArray:
    return g.first_diffusivity * g.ages**-g.exponent * 1e4


def _front(g: Numbers) -> FloatArray:
    spread_cm2 = g.answer_to("2") * 1e-4 * g.ages * SECONDS_PER_YEAR
    return 10 * np.sqrt(2 * g.site_factor * g.co2 * spread_cm2 / g.answer_to("1"))


def _ratio(g: Numbers) -> FloatArray:
    """The cover divided by the carbonation depth at one year."""
    return 10 * g.cover / g.answer_to("3")[0]


def _initiation(g: Numbers, factor: float = 1) -> FloatArray:
    return (factor * _ratio(g)) ** (2 / (1 - g.exponent))


def _built(g: Numbers) -> FloatArray:
    spread_cm2 = g.d1 * g.t ** (1 - g.n - g.n_m) * SECONDS_PER_YEAR
    return 10 * np.sqrt(2 * g.k_site * g.cs * spread_cm2 / g.a)


def _yoon(g: Numbers) -> tuple[float, float]:
    return carbonation.YOON_DIFFUSIVITIES_M2S[g.water_cement]


def _slips_of_a_front(
    front: Callable[[Numbers], FloatArray], age: str, d1: str, n: str, site: str
) -> list[Slip]:
    """The mistakes of the square-root law, given the names of the numbers that `front` reads."""

    def scaled(name: str, advice: str, factor: float, credit: float = 0.5, **keys: Any) -> Slip:
        return Slip(name, advice, lambda g: factor * front(g), credit, **keys)

    seconds = "D is per second, so the t that multiplies it must be in seconds"
    root_year = SECONDS_PER_YEAR**0.5
    return [
        scaled("years left as seconds", f"{seconds}.", 1 / root_year, code="years_left_as_seconds"),
        scaled(
            "days instead of seconds",
            f"{seconds}, not days.",
            SECONDS_PER_DAY**-0.5,
            code="days_for_seconds",
        ),
        scaled(
            "hours instead of seconds", f"{seconds}, not hours.", 1 / 60, code="hours_for_seconds"
        ),
        scaled(
            "a day instead of a year",
            f"{seconds}: a year is 365.25 × 86,400.",
            DAYS_PER_YEAR**-0.5,
            code="a_day_for_a_year",
        ),
        scaled(
            "neither conversion",
            f"{seconds}. And the root is in cm, not mm.",
            0.1 / root_year,
            0,
            code="neither_conversion",
        ),
        scaled(
            "years, and the lesson's 1000",
            f"{seconds}. And check that D is in cm²/s and the root in cm.",
            100 / root_year,
            0,
            code="years_and_the_lessons_1000",
        ),
        scaled(
            "cm instead of mm",
            "The size is that of a depth in cm. The question asks for mm.",
            0.1,
            code="cm_for_mm",
        ),
        scaled(
            "D in the wrong unit, or the lesson's 1000",
            "100 times too deep. D must be in cm²/s, with its 10⁻⁴. The root is then in cm, so "
            "multiply by 10: the lesson's 1000 is for metres.",
            100,
            code="d_in_the_wrong_unit_or_the_lessons_1000",
        ),
        scaled("the 2 left out", _TWO, 2**-0.5, code="the_2_left_out"),
        scaled(
            "the 2 outside the root",
            "The 2 belongs under the root.",
            2**0.5,
            code="the_2_outside_the_root",
        ),
        Slip(
            "the root left out",
            "The depth is the square root of this.",
            lambda g: front(g) ** 2 / 10,
            code="the_root_left_out",
        ),
        Slip(
            "**1/2 instead of a root",
            "x**1/2 is half of x. Write np.sqrt(x).",
            lambda g: front(g) ** 2 / 20,
            code="1_2_for_a_root",
        ),
        Slip(
            "t outside the root",
            "The age belongs under the root.",
            lambda g: front(g) * np.sqrt(getattr(g, age) * SECONDS_PER_YEAR),
            code="t_outside_the_root",
        ),
        Slip(
            "the age left out",
            "Under the root, D is multiplied by the age in seconds.",
            lambda g: front(g) / np.sqrt(getattr(g, age)),
            code="the_age_left_out",
        ),
        Slip("ageing ignored", _AGEING, lambda g: front(g.but(**{n: 0})), code="ageing_ignored"),
        Slip(
            "ageing twice",
            "The factor t^(−n) appears once, under the root. D(t) already includes it.",
            lambda g: front(g.but(**{n: 2 * getattr(g, n)})),
            code="ageing_twice",
        ),
        Slip(
            "the exponent's sign",
            _SIGN,
            lambda g: front(g.but(**{n: -getattr(g, n)})),
            0.5,
            code="the_exponents_sign",
        ),
        Slip(
            "seconds in the ageing equation",
            _YEARS,
            lambda g: front(g) * root_year ** -getattr(g, n),
            0.5,
            code="seconds_in_the_ageing_law",
        ),
        Slip(
            "D1 raised to the power too",
            _TOGETHER,
            lambda g: front(g) * getattr(g, d1) ** (-(1 + getattr(g, n)) / 2),
            code="d1_raised_to_the_power_too",
        ),
        Slip(
            "the site left out",
            _SITE,
            lambda g: front(g.but(**{site: 1})),
            code="the_site_left_out",
        ),
    ]


SHEET = Sheet(
    Path(__file__).stem,
    {
        "water_cement": Given("Water/cement ratio", 0.5, (0.5, 0.55), unit=""),
        "cement": Given("Cement content Ce (kg/m³)", 320.0, steps(280, 380, 10), unit="kg/m³"),
        "co2": Given(
            "CO₂ in clean air Cs (kg/m³)", 7.4e-4, steps(6.6e-4, 8.4e-4, 2e-5), unit="kg/m³"
        ),
        "site_factor": Given("Site factor k_site", 1.14, (1.07, 1.14), unit=""),
        "first_diffusivity": Derived(
            "CO₂ diffusion coefficient at one year D1 (cm²/s)",
            lambda g: round(_yoon(g)[0] / M2S_PER_CM2S, 9),
            unit="cm²/s",
        ),
        "exponent": Derived("Ageing exponent n", lambda g: _yoon(g)[1], unit=""),
        "ages": Given("Ages (years)", [1, 4, 12, 35, 60, 80], unit="years"),
        "cover": Given("Cover (cm)", 1.7, steps(1.2, 2, 0.1), unit="cm"),
    },
    {
        "1": Numeric(
            "Binding capacity",
            _binding,
            [
                Slip(
                    "hydration left out",
                    "Only hydrated cement binds CO₂. Multiply by the degree of hydration.",
                    lambda g: _binding(g, 1),
                    code="hydration_left_out",
                ),
                Slip(
                    "the 1 − left out",
                    "The degree of hydration is one minus the exponential.",
                    lambda g: _binding(g, 1 - _hydration(g)),
                    0.5,
                    code="the_1_minus_left_out",
                ),
                Slip(
                    "the exponent's sign",
                    "The exponent is negative: αH lies between 0 and 1.",
                    lambda g: _binding(g, 1 - np.exp(3.38 * g.water_cement)),
                    0.5,
                    code="the_exponents_sign",
                ),
                Slip(
                    "the hydration alone",
                    "This is the degree of hydration. Go on to a.",
                    _hydration,
                    code="the_hydration_alone",
                ),
                Slip(
                    "the molar masses swapped",
                    "56 g of lime bind 44 g of CO₂, so the ratio is 44/56.",
                    lambda g: _binding(g) * (56 / 44) ** 2,
                    0.5,
                    code="the_molar_masses_swapped",
                ),
                Slip(
                    "44/56 left out",
                    "This is the lime that reacts. Multiply by 44/56 for the CO₂ that it binds.",
                    lambda g: _binding(g) * 56 / 44,
                    0.5,
                    code="44_56_left_out",
                ),
                Slip(
                    "0.75 left out",
                    "Only three quarters of the hydrated lime can react: multiply by 0.75.",
                    lambda g: _binding(g) / 0.75,
                    0.5,
                    code="0_75_left_out",
                ),
                Slip(
                    "the lime left out",
                    "Only 65 % of the cement is lime: multiply by 0.65.",
                    lambda g: _binding(g) / 0.65,
                    0.5,
                    code="the_lime_left_out",
                ),
                Slip(
                    "the cement twice",
                    "CaO is the share 0.65, not a mass. The cement content appears only once.",
                    lambda g: _binding(g) * g.cement,
                    code="the_cement_twice",
                ),
                Slip(
                    "65 instead of 0.65",
                    "The lime content is a fraction of the cement: 0.65.",
                    lambda g: 100 * _binding(g),
                    0.5,
                    code="65_for_0_65",
                ),
                Slip(
                    "the lesson's hydration",
                    "That degree of hydration is for the lesson's w/c of 0.45. Use your own.",
                    lambda g: _binding(g.but(water_cement=0.45)),
                    code="the_lessons_hydration",
                ),
            ],
            ["Compute the degree of hydration first. It lies between 0 and 1."],
            unit="kg/m³",
            role="",
        ),
        "2": Numeric(
            "Ageing of the diffusion coefficient",
            _diffusivity,
            [
                Slip(
                    "the exponent's sign",
                    _SIGN,
                    lambda g: _diffusivity(g.but(exponent=-g.exponent)),
                    0.5,
                    code="the_exponents_sign",
                ),
                Slip(
                    "seconds in the ageing equation",
                    _YEARS,
                    lambda g: _diffusivity(g.but(ages=g.ages * SECONDS_PER_YEAR)),
                    0.5,
                    code="seconds_in_the_ageing_law",
                ),
                Slip(
                    "D in cm²/s",
                    "Nearly. Give D as a multiple of 1e-4 cm²/s.",
                    lambda g: _diffusivity(g) * 1e-4,
                    0.5,
                    code="d_in_cm2_s",
                ),
                Slip(
                    "times 1e-4, or m²/s",
                    "To count D in multiples of 1e-4 cm²/s, divide its value in cm²/s by 1e-4.",
                    lambda g: _diffusivity(g) * 1e-8,
                    0.5,
                    code="times_1e_4_or_m2_s",
                ),
                Slip(
                    "10e-4 instead of 1e-4",
                    "Ten times too small. 10⁻⁴ is written 1e-4; 10e-4 is 0.001.",
                    lambda g: _diffusivity(g) / 10,
                    0.5,
                    code="10e_4_for_1e_4",
                ),
                Slip(
                    "D1 raised to the power too",
                    _TOGETHER,
                    lambda g: (g.first_diffusivity * g.ages) ** -g.exponent * 1e4,
                    code="d1_raised_to_the_power_too",
                ),
                Slip(
                    "a product instead of a power",
                    "t is raised to the power −n: write ** and not *.",
                    lambda g: g.first_diffusivity * g.ages * -g.exponent * 1e4,
                    code="a_product_for_a_power",
                ),
                Slip(
                    "an exponential instead of a power",
                    "The ageing equation is a power of t, not an exponential.",
                    lambda g: g.first_diffusivity * np.exp(-g.exponent * g.ages) * 1e4,
                    code="an_exponential_for_a_power",
                ),
                Slip(
                    "the lesson's exponent",
                    "0.218 is the n of the lesson's mix. Use given.exponent.",
                    lambda g: _diffusivity(g.but(exponent=0.218)),
                    code="the_lessons_exponent",
                ),
            ],
            ["At one year you should find D1 itself."],
            unit="10⁻⁴ cm²/s",
            role="",
        ),
        "3": Numeric(
            "The carbonation depth",
            _front,
            [
                *_slips_of_a_front(_front, "ages", "first_diffusivity", "exponent", "site_factor"),
                Slip(
                    "the site outside the root",
                    "The site factor multiplies Cs, so it belongs under the root.",
                    lambda g: _front(g) * g.site_factor**0.5,
                    0.5,
                    code="the_site_outside_the_root",
                ),
                Slip(
                    "rain under shelter",
                    "This wall is sheltered, so the wetting exponent is 0, not 0.12.",
                    lambda g: _front(g) * g.ages**-0.06,
                    0.5,
                    code="rain_under_shelter",
                ),
            ],
            [
                "Cs and a are both in kg/m³, so their ratio has no unit.",
                "With D in cm²/s and t in seconds, the root comes out in cm.",
            ],
            unit="mm",
            role="",
        ),
        "4": Numeric(
            "Time to initiation",
            _initiation,
            [
                Slip(
                    "ageing ignored",
                    "D falls with age, so the power is 2/(1 − n), not 2.",
                    lambda g: _ratio(g) ** 2,
                    code="ageing_ignored",
                ),
                Slip(
                    "cm beside mm",
                    "The cover is in cm, and your carbonation depth is in mm.",
                    lambda g: _initiation(g, 0.1),
                    0.5,
                    code="cm_beside_mm",
                ),
                Slip(
                    "the 2 left out",
                    _TWO,
                    lambda g: _initiation(g, 2**0.5),
                    0.5,
                    code="the_2_left_out",
                ),
                Slip(
                    "the power not undone",
                    "The carbonation depth is proportional to t^((1 − n)/2). To undo that, raise "
                    "to 2/(1 − n).",
                    lambda g: _ratio(g) ** ((1 - g.exponent) / 2),
                    code="the_power_not_undone",
                ),
                Slip(
                    "the exponent's sign",
                    "The power is 2/(1 − n), not 2/(1 + n).",
                    lambda g: _ratio(g) ** (2 / (1 + g.exponent)),
                    0.5,
                    code="the_exponents_sign",
                ),
                Slip(
                    "no brackets round the power",
                    "Put the whole power in brackets: ratio ** (2 / (1 - n)).",
                    lambda g: _ratio(g) ** 2 / (1 - g.exponent),
                    0.5,
                    code="no_brackets_round_the_power",
                ),
                Slip(
                    "no brackets round 1 − n",
                    "2 / 1 - n is 2 − n. Write 2 / (1 - n).",
                    lambda g: _ratio(g) ** (2 - g.exponent),
                    0.5,
                    code="no_brackets_round_1_minus_n",
                ),
                Slip(
                    "the root not undone",
                    "The power is 2/(1 − n): the 2 undoes the root.",
                    lambda g: _ratio(g) ** (1 / (1 - g.exponent)),
                    code="the_root_not_undone",
                ),
                Slip(
                    "a constant rate of carbonation",
                    "Carbonation slows down with time. Raise this ratio to the power 2/(1 − n).",
                    _ratio,
                    code="a_steady_front",
                ),
            ],
            [
                "The carbonation depth is its value at one year, multiplied by a power of t. "
                "Which power?",
                "x(t) = x1 t^((1 − n)/2). Set it equal to the cover.",
            ],
            relative=0.02,
            unit="years",
            role="",
        ),
        "5": Choice(
            "A car park",
            "d",
            {
                "a": (
                    "The supply of CO₂ is four times as large, but it weakens as the carbonation "
                    "depth grows."
                ),
                "b": "The concrete sets what is needed, but the air sets what is supplied.",
                "c": "Cs is under the square root. It is not squared.",
                "d": "Cs is under the square root, and the root of 4 is 2.",
            },
            ["Where does Cs appear in the formula of question 3?"],
        ),
        "6": Written(
            "Deep carbonation, no rust",
            ["What does steel need in order to rust, once it has lost its protection?"],
        ),
        "7": Function(
            "The carbonation depth of any wall",
            _built,
            [
                *_slips_of_a_front(_built, "t", "d1", "n", "k_site"),
                Slip(
                    "the site outside the root",
                    "The site factor multiplies Cs, so it belongs under the root.",
                    lambda g: _built(g) * g.k_site**0.5,
                    0.5,
                    code="the_site_outside_the_root",
                ),
                Slip(
                    "rain left out",
                    "The sheltered walls are right. Multiply the time by (1/t)^n_m.",
                    lambda g: _built(g.but(n_m=0)),
                    0.5,
                    code="rain_left_out",
                ),
                Slip(
                    "the bracket upside down",
                    "Rain shortens the time: the bracket is t0/t, not t/t0.",
                    lambda g: _built(g.but(n_m=-g.n_m)),
                    0.5,
                    code="the_bracket_upside_down",
                ),
                Slip(
                    "the bracket outside the root",
                    "The bracket for rain belongs under the root.",
                    lambda g: _built(g.but(n_m=2 * g.n_m)),
                    0.5,
                    code="the_bracket_outside_the_root",
                ),
                Slip(
                    "seconds in the bracket",
                    "In the bracket, t0 is 1 year, so t is in years too.",
                    lambda g: _built(g) * SECONDS_PER_YEAR ** (-g.n_m / 2),
                    0.5,
                    code="seconds_in_the_bracket",
                ),
                Slip(
                    "always in the rain",
                    "Use the argument n_m, not 0.12: it is 0 under shelter.",
                    lambda g: _built(g.but(n_m=0.12)),
                    0.5,
                    code="always_in_the_rain",
                ),
                Slip(
                    "the sheet's binding capacity",
                    "Use the argument a, not your answer to question 1.",
                    lambda g: _built(g.but(a=g.answer_to("1"))),
                    0.5,
                    code="the_sheets_binding_capacity",
                ),
                Slip(
                    "the sheet's own wall",
                    "Use the function's arguments, not the numbers in given.",
                    lambda g: _built(
                        g.but(d1=g.first_diffusivity, n=g.exponent, cs=g.co2, k_site=g.site_factor)
                    ),
                    code="the_sheets_own_wall",
                ),
            ],
            [
                "With n_m = 0 and the sheet's numbers, it must give your depths of question 3.",
                "t is in years in both powers, and in seconds only where it multiplies D.",
            ],
            unit="mm",
            role="",
            arguments={
                "t": "Age (years)",
                "d1": "Diffusion coefficient at one year (cm²/s)",
                "n": "Ageing exponent",
                "cs": "CO₂ in clean air (kg/m³)",
                "a": "Binding capacity (kg/m³)",
                "k_site": "Site factor",
                "n_m": "Wetting exponent",
            },
            argument_units={
                "t": "years",
                "d1": "cm²/s",
                "n": "",
                "cs": "kg/m³",
                "a": "kg/m³",
                "k_site": "",
                "n_m": "",
            },
            cases=lambda g: [
                (90.0, g.first_diffusivity, g.exponent, g.co2, 105.0, g.site_factor, 0.12),
                (2.0, 2.0e-4, 0.24, 9e-4, 0.3 * g.cement, 1.25, 0.0),
                (25.0, 0.7e-4, 0.2, 1.5 * g.co2, 130.0, 1.05, 0.12),
                (45.0, 3.1e-4, 0.28, 7e-4, 85.0, 1.14, 0.0),
                (70.0, 1.5e-4, 0.15, g.co2, 0.4 * g.cement, 1.2, 0.3),
            ],
            result="Carbonation depth",
        ),
    },
    lenient=True,
)

# The sheet as it went out at format 1. In a copy of your own, delete all from here on.
FIRST = SHEET.at_first_format(
    defaults={
        "water_cement": 0.55,
        "cement": 350.0,
        "co2": 6.8e-4,
        "ages": [1, 5, 10, 20, 50, 100],
        "cover": 2.0,
    },
    added=["7"],
    q5=Choice(
        "Rain",
        "d",
        {
            "a": "Rain carries very little CO₂. What matters is the gas in the pores.",
            "b": "The air is the same, but the pores that it must cross are not.",
            "c": (
                "Carbonation stops while the pores are full of water, and continues when they dry."
            ),
            "d": "CO₂ moves far more slowly through water than through air.",
        },
        ["How does CO₂ reach the uncarbonated concrete?"],
    ),
)
