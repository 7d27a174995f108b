"""Units of content, Fick's solution and the time to corrosion."""

from collections.abc import Callable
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
from durakit.units import SECONDS_PER_YEAR, FloatArray

_MM = "cm taken as mm"
_THOUSAND = (
    "These lengths are in cm, but you used them as mm, the lesson's unit. For metres divide by "
    "100, not by 1000; for the library's mm, multiply by 10."
)


def _percentages(g: Numbers) -> FloatArray:
    return 100 * g.content / np.array([g.cement, g.density])


def _profile(age: str) -> Numeric:
    def z(g: Numbers) -> FloatArray:
        return fick.z_of(g.depths / 100, getattr(g, age), g.diffusivity)

    def content(g: Numbers, stretch: float = 1) -> FloatArray:
        return g.surface * special.erfc(stretch * z(g))

    def product(g: Numbers) -> float:
        return g.diffusivity * getattr(g, age) * SECONDS_PER_YEAR

    return Numeric(
        f"The {age.removesuffix('_age')} profile",
        content,
        [
            Slip(
                _MM,
                _THOUSAND,
                lambda g: content(g, 0.1),
                0.5,
                code="cm_taken_as_mm",
            ),
            # Each of these empties every depth but the surface, so they share a message.
            Slip(
                "years left as seconds, or cm instead of m",
                "In your answer, no chloride enters the concrete at all. D is in m²/s: put depths "
                "in m and the age in seconds. Also check that the root of D t is taken.",
                lambda g: content(g, 100),
                code="years_left_as_seconds_or_cm_for_m",
            ),
            Slip(
                "erf instead of erfc",
                fick.ERF,
                lambda g: g.surface - content(g),
                code="erf_for_erfc",
            ),
            Slip(
                "the 2 left out",
                fick.NO_TWO,
                lambda g: content(g, 2),
                0.5,
                code="the_2_left_out",
            ),
            Slip(
                "the 2 under the root",
                fick.TWO_INSIDE,
                lambda g: content(g, 2**0.5),
                0.5,
                code="the_2_under_the_root",
            ),
            Slip(
                "a 4 outside the root",
                "The divisor is too large by a factor of 2. It is 2√(Dt), or √(4Dt), but not "
                "4√(Dt).",
                lambda g: content(g, 0.5),
                0.5,
                code="a_4_outside_the_root",
            ),
            Slip(
                "the root multiplied",
                "The content hardly falls, so z is far too small. Python reads x / 2 * root as a "
                "product: write x / (2 * root). Also check that D keeps its power of ten.",
                lambda g: content(g, product(g)),
                code="the_root_multiplied",
            ),
            Slip(
                "the surface content left out",
                "These are fractions of the surface content. Multiply them by Cs.",
                lambda g: content(g) / g.surface,
                0.5,
                code="the_surface_content_left_out",
            ),
        ],
        [
            "Convert first: depths from cm to metres, the age to seconds.",
            "special.erfc takes a whole array. At depth 0 you should find the surface content.",
        ],
        absolute=0.005,
        unit="kg/m³",
        role="",
    )


def _years(g: Numbers, cover_cm: Any, product: Callable[..., Any]) -> FloatArray:
    return product(cover_cm / 100, g.threshold / g.surface) / g.diffusivity / SECONDS_PER_YEAR


def _initiation(g: Numbers, product: Callable[..., Any] = fick.needed) -> FloatArray:
    return _years(g, np.array([g.thin_cover, g.thick_cover]), product)


def _built(g: Numbers, product: Callable[..., Any] = fick.needed) -> FloatArray:
    return _years(g, g.cover_cm, product)


def _time_slips(years: Callable[..., FloatArray], *without: str) -> list[Slip]:
    return [
        Slip(
            _MM,
            _THOUSAND,
            lambda g: years(g) / 10**2,
            0.5,
            code="cm_taken_as_mm",
        ),
        Slip(
            "seconds instead of years",
            "These are seconds. Divide by 365.25 × 86400.",
            lambda g: years(g) * SECONDS_PER_YEAR,
            0.5,
            code="seconds_for_years",
        ),
        Slip(
            "cm instead of m",
            "The covers are in cm, and D is in m²/s. Convert the covers to metres.",
            lambda g: years(g) * 100**2,
            0.5,
            code="cm_for_m",
        ),
        Slip(
            "nothing converted",
            "Two conversions are missing: the cover from cm to m, and the result to years.",
            lambda g: years(g) * 100**2 * SECONDS_PER_YEAR,
            code="nothing_converted",
        ),
        Slip(
            f"{_MM}, and seconds instead of years",
            f"{_THOUSAND} The result is also still in seconds.",
            lambda g: years(g) / 10**2 * SECONDS_PER_YEAR,
            code="cm_taken_as_mm_and_seconds_for_years",
        ),
        Slip(
            "multiplied by a year",
            "You multiplied the seconds by a year's length. Divide by it.",
            lambda g: years(g) * SECONDS_PER_YEAR**2,
            0.5,
            code="multiplied_by_a_year",
        ),
        *fick.inverse_slips(years, *without),
    ]


SHEET = Sheet(
    Path(__file__).stem,
    {
        "content": Given("Chloride content (kg/m³)", 2.6, steps(1.2, 3.4, 0.2), unit="kg/m³"),
        "density": Given(
            "Density of the concrete (kg/m³)", 2350.0, steps(2200, 2450, 50), unit="kg/m³"
        ),
        "cement": Given("Cement content (kg/m³)", 320.0, steps(280, 420, 10), unit="kg/m³"),
        "surface": Given("Surface content Cs (kg/m³)", 6.5, steps(4.5, 7, 0.5), unit="kg/m³"),
        "diffusivity": Given(
            "Diffusion coefficient D (m²/s)", 1.4e-12, steps(6e-13, 1.8e-12, 1e-13), unit="m²/s"
        ),
        "depths": Given("Depths (cm)", [0, 1, 2, 3, 4, 5], unit="cm"),
        "early_age": Given("Early age (years)", 6.0, steps(3, 8, 1), unit="years"),
        "late_age": Given("Late age (years)", 27.0, steps(15, 30, 1), unit="years"),
        "threshold": Given(
            "Critical chloride content Cth (kg/m³)", 1.8, steps(1.2, 2, 0.2), unit="kg/m³"
        ),
        "thin_cover": Given("Thin cover (cm)", 3.5, steps(2.5, 3.5, 0.5), unit="cm"),
        "thick_cover": Given("Thick cover (cm)", 5.5, steps(4.5, 6, 0.5), unit="cm"),
    },
    {
        "1": Numeric(
            "Units",
            _percentages,
            [
                Slip(
                    "fractions instead of percentages",
                    "These are fractions. A percentage is 100 times as large.",
                    lambda g: _percentages(g) / 100,
                    0.5,
                    code="fractions_for_percentages",
                ),
                Slip(
                    "converted the wrong way",
                    "You went from % to kg/m³. Divide by the mass instead of multiplying.",
                    lambda g: g.content**2 / _percentages(g),
                    code="converted_the_wrong_way",
                ),
                Slip(
                    "divided by 1000",
                    "These are 1000 times too small. All three masses are in kg/m³, "
                    "so nothing needs dividing by 1000.",
                    lambda g: _percentages(g) / 1000,
                    0.5,
                    code="divided_by_1000",
                ),
                Slip(
                    "the masses upside down",
                    "The chloride's mass goes on top, and the cement's or concrete's below.",
                    lambda g: 100**2 / _percentages(g),
                    code="the_masses_upside_down",
                ),
                Slip(
                    "the cement taken off the concrete",
                    "The concrete's mass includes its cement. Divide by the whole density.",
                    lambda g: _percentages(g.but(density=g.density - g.cement)),
                    code="the_cement_taken_off_the_concrete",
                ),
            ],
            [
                "Think of one cubic metre. How many kg of chloride, cement and concrete are in it?",
                "Divide the chloride's mass by the other mass, and multiply by 100.",
            ],
            unit="%",
            role="",
        ),
        "2": _profile("early_age"),
        "3": _profile("late_age"),
        "4": Numeric(
            "Time to initiation",
            _initiation,
            # Where Cth / Cs is 0.356, losing the 2 gives what erfinv gives.
            _time_slips(_initiation, "the_2_left_out"),
            [
                "Set the content at the cover c equal to the critical chloride content, and solve "
                "for t.",
                "z = special.erfcinv(Cth / Cs) is the value that c / 2√(Dt) has then.",
                "t = (c / 2z)² / D, in seconds.",
            ],
            unit="years",
            role="",
        ),
        "5": Choice(
            "Cover or concrete",
            "b",
            {
                "a": "That doubles the time. One of the others does better.",
                "b": "The time grows with the square of the cover: 1.5² is 2.25.",
                "c": "Both multiply the time, but compare 1.5² with 2.",
                "d": (
                    "The critical chloride content is still reached, only later. Look at how c "
                    "and D enter t."
                ),
            },
            ["In question 4, how does t depend on c, and how on D?"],
        ),
        "6": Written(
            "Would you promise that date?",
            ["Which inputs were measured on this structure? Which stay constant for decades?"],
        ),
        "7": Function(
            "A function for any cover",
            _built,
            _time_slips(_built),
            [
                "Use the four arguments, and nothing from given: the check tries other values.",
                "The cover is passed in cm. (c / 2z)² / D needs it in metres, and gives seconds.",
            ],
            unit="years",
            role="",
            arguments={
                "cover_cm": "Cover (cm)",
                "surface": "Surface content Cs (kg/m³)",
                "threshold": "Critical chloride content Cth (kg/m³)",
                "diffusivity": "Diffusion coefficient D (m²/s)",
            },
            argument_units={
                "cover_cm": "cm",
                "surface": "kg/m³",
                "threshold": "kg/m³",
                "diffusivity": "m²/s",
            },
            cases=lambda g: [
                (2.0, g.surface, g.threshold, g.diffusivity),
                (g.thin_cover, 9.0, 0.8, 2.5e-12),
                (4.2, 5.5, g.threshold + 0.5, 8e-13),
                (g.thick_cover, g.surface + 2, 2.4, 3 * g.diffusivity),
                (7.5, 11.0, 1.1, 7e-13),
            ],
            result="Time to initiation",
        ),
    },
    lenient=True,
)

# The sheet as it went out at format 1. In a copy of your own, delete all from here on.
FIRST = SHEET.at_first_format(
    defaults={
        "content": 2.0,
        "density": 2300.0,
        "cement": 350.0,
        "surface": 5.0,
        "diffusivity": 1e-12,
        "early_age": 5.0,
        "late_age": 20.0,
        "threshold": 2.0,
        "thin_cover": 3.0,
        "thick_cover": 5.0,
    },
    added=["7"],
)
