"""The cover of a jetty's slab, by fib 34 and by EN 1992-1-1:2004."""

from collections.abc import Callable
from functools import partial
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
    fick,
    steps,
)
from durakit.units import DAYS_PER_YEAR, KELVIN_AT_0_C, MM2_YEAR_PER_M2S

# Each slip, by its code.
_OF_DIFFUSIVITY = {
    "no_ageing": partial(
        Slip,
        "no ageing",
        "This is the diffusion coefficient at 28 days. Multiply it by (t₀/t)^α.",
    ),
    "ageing_upside_down": partial(
        Slip,
        "ageing upside down",
        "Concrete becomes less permeable with age: the ratio is t₀/t, not t/t₀.",
    ),
    "28_years": partial(
        Slip, "28 years", "t₀ is 28 days. Beside an age in years, it is 28/365.25.", credit=0.5
    ),
    "a_reference_of_one_year": partial(
        Slip,
        "a reference of one year",
        "The migration test is made at 28 days, not at one year.",
        credit=0.5,
    ),
    "no_temperature_factor": partial(
        Slip,
        "no temperature factor",
        "The test is made at 293 K. Multiply by ke for the site.",
    ),
    "temperature_upside_down": partial(
        Slip,
        "temperature upside down",
        "Cold slows diffusion: the bracket is 1/293 − 1/T.",
        credit=0.5,
    ),
}
_OF_DEPTH = {
    "no_convection_zone": partial(
        Slip,
        "no convection zone",
        "The profile starts at the depth Δx. Add it.",
        credit=0.5,
    ),
    "no_background": partial(
        Slip,
        "the initial content left out",
        "Subtract the initial content from both the critical content and the surface content.",
        credit=0.5,
    ),
    "erfinv": partial(Slip, "erfinv", fick.ERFINV, credit=0.5),
    "no_factor_of_2": partial(
        Slip, "no factor of 2", "The profile's length is 2√(D t): the 2 is missing.", credit=0.5
    ),
    "no_root": partial(Slip, "no root", "D t is an area. Take its square root."),
}
# One number cannot tell these from the slips above. The function's several cases can.
_OF_FUNCTION = {
    "integrated_again": partial(
        Slip, "integrated again", "fib's D is already a mean over the age. Do not divide by 1 − α."
    ),
    "convection_subtracted": partial(
        Slip, "convection subtracted", "The convection zone adds to the depth reached.", credit=0.5
    ),
    "erfc": partial(
        Slip, "erfc", "To get a depth from a content, invert the profile: erfcinv, not erfc."
    ),
    "the_2_under_the_root": partial(
        Slip,
        "the 2 under the root",
        "The 2 belongs before the square root, not under it.",
        credit=0.5,
    ),
}


def _diffusivity(g: Numbers, age: float, fault: str = "") -> Any:
    """In mm² a year."""
    start = {"28_years": 28, "a_reference_of_one_year": 1}.get(fault, 28 / DAYS_PER_YEAR)
    power = {"no_ageing": 0, "ageing_upside_down": -1}.get(fault, 1) * g.alpha
    sign = {"no_temperature_factor": 0, "temperature_upside_down": -1}.get(fault, 1)
    warmth = np.exp(sign * g.slope * (1 / 293 - 1 / (g.temperature + KELVIN_AT_0_C)))
    apparent = warmth * g.migration * 1e-12 * MM2_YEAR_PER_M2S * (start / age) ** power
    return apparent / (1 - g.alpha) if fault == "integrated_again" else apparent


def _depth(g: Numbers, diffusivity: float, age: float, fault: str = "") -> Any:
    start = 0 if fault == "no_background" else g.background
    inverse = {"erfinv": special.erfinv, "erfc": special.erfc}.get(fault, special.erfcinv)
    z = inverse((g.threshold - start) / (g.surface - start))
    factor = {"no_factor_of_2": 1, "the_2_under_the_root": np.sqrt(2)}.get(fault, 2)
    length = np.power(diffusivity * age, 1 if fault == "no_root" else 0.5)
    side = {"no_convection_zone": 0, "convection_subtracted": -1}.get(fault, 1)
    return side * g.convection + factor * length * z


def _whole(g: Numbers, age: float, fault: str = "") -> Any:
    return _depth(g, _diffusivity(g, age, fault), age, fault)


def _needed(g: Numbers, sds: float) -> Any:
    """The depth where α is `sds` standard deviations below its mean."""
    growth = (g.life * DAYS_PER_YEAR / 28) ** (sds * g.alpha_sd)
    return _depth(g, g.answer_to("1") * growth, g.life)


def _code(g: Numbers) -> list[float]:
    least = g.table_cover + 5
    return [least, least + g.allowance]


def _slips(compute: Callable[..., Any], faults: dict[str, partial[Slip]]) -> list[Slip]:
    return [faults[code](partial(compute, fault=code), code=code) for code in faults]


SHEET = Sheet(
    Path(__file__).stem,
    {
        "migration": Given(
            "Migration coefficient D_RCM (10⁻¹² m²/s)", 5.4, steps(4.6, 6.2, 0.2), unit="10⁻¹² m²/s"
        ),
        "alpha": Given(
            "Mean ageing exponent α", 0.56, steps(0.54, 0.6, 0.02), unit="", role="mean"
        ),
        "alpha_sd": Given(
            "Standard deviation of the ageing exponent",
            0.11,
            (0.1, 0.11, 0.12),
            unit="",
            role="standard_deviation",
        ),
        "temperature": Given("Temperature (°C)", 12.0, (11.0, 12.0, 13.0), unit="°C"),
        "slope": Given("Temperature slope b_e (K)", 4800.0, unit="K"),
        "life": Given("Design life (years)", 80.0, (70.0, 80.0, 90.0), unit="years"),
        "surface": Given(
            "Surface content (% of binder)", 3.4, steps(3.2, 4.0, 0.2), unit="% of binder"
        ),
        "background": Given("Initial chloride content (% of binder)", 0.2, unit="% of binder"),
        "threshold": Given(
            "Critical chloride content (% of binder)", 0.55, (0.5, 0.55), unit="% of binder"
        ),
        "convection": Given("Convection zone Δx (mm)", 7.0, (6.0, 7.0, 8.0), unit="mm"),
        "places": Given("Locations simulated", 8000, unit="", role="count"),
        "failed": Given(
            "Locations where the steel is depassivated",
            1240,
            steps(1100, 1500, 20),
            unit="",
            role="count",
        ),
        "target_beta": Given("Target reliability index", 1.7, (1.6, 1.7, 1.8), unit=""),
        "table_cover": Given(
            "Minimum cover in structural class S4 (mm)", 45.0, (40.0, 45.0), unit="mm"
        ),
        "allowance": Given("Allowance for deviation (mm)", 15.0, (10.0, 15.0), unit="mm"),
    },
    {
        "1": Numeric(
            "The apparent diffusion coefficient",
            lambda g: _diffusivity(g, g.life),
            _slips(lambda g, fault: _diffusivity(g, g.life, fault), _OF_DIFFUSIVITY),
            [
                "D = ke × D_RCM × (t₀/t)^α, with t₀ and t in one unit, and T in kelvin.",
                "10⁻¹² m²/s is 10⁻⁶ mm² a second, and a year has 365.25 × 86,400 seconds.",
            ],
            unit="mm²/year",
            role="",
        ),
        "2": Numeric(
            "The depth of the critical chloride content",
            lambda g: _depth(g, g.answer_to("1"), g.life),
            _slips(lambda g, fault: _depth(g, g.answer_to("1"), g.life, fault), _OF_DEPTH),
            [
                "What fraction of the way from the initial content to the surface content is the "
                "critical content?",
                "With D in mm² a year and t in years, 2√(D t) is in mm.",
            ],
            relative=0.005,
            unit="mm",
            role="",
        ),
        "3": Numeric(
            "The reliability index",
            lambda g: -special.ndtri(g.failed / g.places),
            [
                Slip(
                    "the probability",
                    "This is P. The index is −Φ⁻¹(P).",
                    lambda g: g.failed / g.places,
                    code="the_probability",
                ),
                Slip(
                    "Φ instead of its inverse",
                    "Φ turns an index into a probability. You need its inverse, norm.ppf.",
                    lambda g: -special.ndtr(g.failed / g.places),
                    code="phi_for_its_inverse",
                ),
                Slip(
                    "failed over sound",
                    "Divide the failed locations by all the locations, not by the sound ones.",
                    lambda g: -special.ndtri(g.failed / (g.places - g.failed)),
                    0.5,
                    code="failed_over_sound",
                ),
                Slip(
                    "two tails",
                    "Failure lies on one side only. Do not halve P.",
                    lambda g: -special.ndtri(g.failed / g.places / 2),
                    0.5,
                    code="two_tails",
                ),
            ],
            ["P is the proportion of locations that failed. scipy.stats.norm.ppf is Φ⁻¹."],
            points=1,
            unit="",
            role="",
        ),
        "4": Numeric(
            "The cover needed",
            lambda g: _needed(g, g.target_beta),
            [
                Slip(
                    "the typical location",
                    "At half of the locations, the critical content lies deeper than this. The "
                    "target allows far fewer.",
                    lambda g: _needed(g, 0),
                    code="the_typical_place",
                ),
                Slip(
                    "the wrong tail",
                    "At most locations, the critical content lies deeper than this. The deep ones "
                    "are those that age least.",
                    lambda g: _needed(g, -g.target_beta),
                    code="the_wrong_tail",
                ),
                Slip(
                    "the lesson's one in ten",
                    "This lets one location in ten fail. Here the share is Φ(−β), with your "
                    "target.",
                    lambda g: _needed(g, -special.ndtri(0.1)),
                    code="the_lessons_one_in_ten",
                ),
            ],
            [
                "Draw 100,000 exponents, and compute the depth of question 2 for each.",
                "The share allowed to fail is norm.cdf(−β). Thicken the cover by 0.1 mm at a time.",
                "On paper: the chloride penetrates deepest at the locations with a low α. How "
                "many standard deviations low?",
            ],
            relative=0.02,
            points=3,
            unit="mm",
            role="",
            sampled=True,
        ),
        "5": Numeric(
            "The code's minimum and nominal covers",
            _code,
            [],  # the covers lie 5 mm apart, so many mistakes lead to each pair
            [
                "Find the structural class first. Each class is 5 mm. Then add the allowance that "
                "your sheet gives.",
                "Start from S4, with your sheet's cover. A life above 50 years takes the cover for "
                "100, two classes up, and a slab goes one class down.",
            ],
            unit="mm",
            role="",
        ),
        "6": Choice(
            "Better placing",
            "b",
            {
                "a": "The mean is not what fails: the shallow bars do, and there are now fewer.",
                "b": (
                    "Fewer bars are shallow. But the depth of chloride penetration varies as much "
                    "as before."
                ),
                "c": (
                    "The margin also covers the uncertainty in the concrete and the chloride, "
                    "which is unchanged."
                ),
                "d": "Thick covers are lost too, but only thin ones make failures.",
            },
            [
                "Two things vary: the cover, and the depth of chloride penetration. Which has "
                "changed?"
            ],
        ),
        "7": Function(
            "The depth at any age",
            lambda g: _whole(g, g.age),
            _slips(
                lambda g, fault: _whole(g, g.age, fault), _OF_DIFFUSIVITY | _OF_DEPTH | _OF_FUNCTION
            ),
            [
                "Combine questions 1 and 2, and use the arguments instead of the numbers of given.",
                "The age appears twice: in the ageing equation, and under the square root.",
            ],
            relative=0.005,
            unit="mm",
            role="",
            arguments={
                "age": "Age (years)",
                "migration": "Migration coefficient D_RCM (10⁻¹² m²/s)",
                "alpha": "Ageing exponent α",
                "temperature": "Temperature (°C)",
                "surface": "Surface content (% of binder)",
            },
            argument_units={
                "age": "years",
                "migration": "10⁻¹² m²/s",
                "alpha": "",
                "temperature": "°C",
                "surface": "% of binder",
            },
            cases=lambda g: [
                (g.life, g.migration, 0.45, 8.0, 2.5),
                (10.0, 15.8, 0.3, g.temperature, 4.5),
                (120.0, 1.9, g.alpha, 27.0, 3.0),
                (35.0, 9.0, 0.65, 4.0, g.surface),
                (5.0, g.migration, 0.2, 16.0, 1.8),
            ],
            result="Depth of the critical content",
        ),
        "8": Written(
            "Advice to the owner",
            ["Which input set the cover of question 4, and can a test at 28 days measure it?"],
        ),
    },
    lenient=True,
)
