"""Fit a simulated core by least squares."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, special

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
    fick,
    steps,
)
from durakit.models import chloride
from durakit.units import SECONDS_PER_YEAR, FloatArray


@dataclass(frozen=True)
class _Setup:
    """How a student sets the readings beside the model, which questions 1 and 2 share."""

    name: str = ""
    advice: str = ""
    first: int = 1
    middle: float = 2.5
    stretch: float = 1  # of z
    lessons_age: bool = False

    def z(self, g: Numbers, diffusivity: float) -> FloatArray:
        age = _another(g.age, 10, 20) if self.lessons_age else g.age
        depths_m = (g.tops[self.first :] + self.middle) / 1000
        return self.stretch * fick.z_of(depths_m, age, diffusivity)


_RIGHT = _Setup()
_SKIN = "The first slice is washed by rain and does not follow Fick's law. Leave it out."
_MIDDLE = "A slice's content belongs at its middle, 2.5 mm below its top"
_SETUPS = {
    "the_skin_kept": _Setup("the convection zone included", _SKIN, first=0),
    "tops_for_middles": _Setup("tops instead of middles", f"{_MIDDLE}, not at the top.", middle=0),
    "bottoms_for_middles": _Setup(
        "bottoms instead of middles", f"{_MIDDLE}, not at the bottom.", middle=5
    ),
    "the_skin_kept_and_tops_for_middles": _Setup(
        "the convection zone included, and tops of slices instead of middles",
        f"{_SKIN} {_MIDDLE}.",
        first=0,
        middle=0,
    ),
    "the_2_left_out": _Setup("the 2 left out", fick.NO_TWO, stretch=2),
    "the_2_under_the_root": _Setup("the 2 under the root", fick.TWO_INSIDE, stretch=2**0.5),
    "another_age": _Setup(
        "another age",
        "The age in your model is not given.age. Did you copy it from a lesson?",
        lessons_age=True,
    ),
}


def _another(own: float, *lessons: float) -> float:
    """The first of the lessons' values that is not the student's own."""
    return next(each for each in lessons if each != own)


def _readings(g: Numbers) -> FloatArray:
    exact = g._surface * chloride.fraction(g.tops + 2.5, g.age, g._diffusivity)
    exact[0] *= 0.45
    # A sine, since a random generator's stream may change with NumPy's version.
    return np.round(exact * (1 + 0.04 * np.sin(g._phase + 2.4 * np.arange(exact.size))), 2)


def _model(g: Numbers, setup: _Setup = _RIGHT) -> FloatArray:
    return g.trial_surface * special.erfc(setup.z(g, g.trial_diffusivity))


def _misfit(g: Numbers, setup: _Setup = _RIGHT) -> float:
    return np.sum((g.contents[setup.first :] - _model(g, setup)) ** 2)


def _fit(g: Numbers, setup: _Setup = _RIGHT) -> FloatArray:
    contents, z = g.contents[setup.first :], setup.z(g, 1e-12)
    # A slip of units moves D by powers of ten, and the search must move with it.
    scale = 100.0 ** np.round(np.log10(z[-1]))

    def best(log_d: float) -> tuple[float, float]:
        shape = special.erfc(z / np.sqrt(scale * np.exp(log_d)))
        surface = shape @ contents / (shape @ shape)
        return np.sum((contents - surface * shape) ** 2), surface

    log_d = optimize.minimize_scalar(lambda log_d: best(log_d)[0], bounds=(-3, 3)).x
    return np.array([best(log_d)[1], scale * np.exp(log_d)])


def _own_fit(g: Numbers) -> FloatArray:
    """The fit with the setup that the answer to question 1 shows, so that it costs only once."""
    misfit = g.answer_to("1")
    gaps = {each: abs(misfit / _misfit(g, each) - 1) for each in (_RIGHT, *_SETUPS.values())}
    nearest = min(gaps, key=gaps.__getitem__)
    return _fit(g, nearest if gaps[nearest] < 0.005 else _RIGHT)


def _setup_slips(compute: Callable[..., Any]) -> list[Slip]:
    return [
        Slip(s.name, s.advice, partial(compute, setup=s), 0.5, code=code)
        for code, s in _SETUPS.items()
    ]


def _sum_slips(
    measured: Callable[..., FloatArray], model: Callable[..., FloatArray], *without: str
) -> list[Slip]:
    """The mistakes of adding up, given the readings and the model's values at their depths."""

    def slip(
        name: str, advice: str, total: Callable[..., Any], credit: float = 0, **keys: Any
    ) -> Slip:
        return Slip(name, advice, lambda g: total(measured(g), model(g)), credit, **keys)

    slips = [
        slip(
            "the mean instead of the sum",
            "This is the mean of the squares. The question asks for their sum.",
            lambda c, m: np.mean((c - m) ** 2),
            0.5,
            code="the_mean_for_the_sum",
        ),
        slip(
            "the sum squared",
            "You squared the sum. Square each residual, then add.",
            lambda c, m: np.sum(c - m) ** 2,
            code="the_sum_squared",
        ),
        slip(
            "no squares",
            "Square each residual before you add, so that positive and negative residuals cannot "
            "cancel.",
            lambda c, m: np.sum(c - m),
            code="no_squares",
        ),
        slip(
            "absolute values instead of squares",
            "You added the absolute values of the residuals. Add their squares.",
            lambda c, m: np.sum(abs(c - m)),
            code="sizes_for_squares",
        ),
        slip(
            "the root taken",
            "This is the square root of S. Do not take the root.",
            lambda c, m: np.linalg.norm(c - m),
            0.5,
            code="the_root_taken",
        ),
        slip(
            "squared before subtracting",
            "Subtract first, then square: (measured - modelled) ** 2.",
            lambda c, m: np.sum(c**2 - m**2),
            code="squared_before_subtracting",
        ),
        slip(
            "only the model squared",
            "The whole residual is squared. Put it in brackets before ** 2.",
            lambda c, m: np.sum(c - m**2),
            code="only_the_model_squared",
        ),
        slip(
            "only the last square",
            "This is the last square alone. Add each one to the total: total = total + ...",
            lambda c, m: (c - m)[-1] ** 2,
            code="only_the_last_square",
        ),
        slip(
            "only the first square",
            "This is the first square alone. Is your return inside the loop?",
            lambda c, m: (c - m)[0] ** 2,
            code="only_the_first_square",
        ),
        slip(
            "the last reading lost",
            "The deepest reading is left out. Check the end of your loop or slice.",
            lambda c, m: np.sum((c - m)[:-1] ** 2),
            0.5,
            code="the_last_reading_lost",
        ),
        slip(
            "a model of zero",
            "Your model gives no chloride at any depth. With D in m²/s, the depths go in metres "
            "and the age in seconds; and D is multiplied by 1e-12 only once.",
            lambda c, m: np.sum(c**2),
            code="a_model_of_zero",
        ),
    ]
    return [each for each in slips if each.code not in without]


def _years_left(g: Numbers, product: Callable[..., Any] = fick.needed) -> FloatArray:
    surface, scaled_d = g.answer_to("2")
    seconds = product(g.cover / 1000, g.threshold / surface) / (scaled_d * 1e-12)
    return seconds / SECONDS_PER_YEAR - g.age


def _curve(g: Numbers, stretch: float = 1) -> FloatArray:
    z = fick.z_of(g.depths_mm / 1000, g.age_years, g.scaled_d * 1e-12)
    return g.surface * special.erfc(stretch * z)


def _built(g: Numbers, stretch: float = 1) -> float:
    return np.sum((g.measured - _curve(g, stretch)) ** 2)


_MISFIT = Numeric(
    "The misfit of a guess",
    _misfit,
    [
        *_setup_slips(_misfit),
        *_sum_slips(
            lambda g: g.contents[1:],
            _model,
            "only_the_first_square",
            "only_the_last_square",
            "sizes_for_squares",
            "the_last_reading_lost",
        ),
    ],
    [
        f"{_MIDDLE}.",
        "given.contents[1:] is every slice but the first.",
    ],
    relative=0.005,
    unit="(kg/m³)²",
    role="",
)

_FIT = Numeric(
    "The best fit",
    _own_fit,
    [
        *_setup_slips(_fit),
        Slip(
            "years left as seconds",
            "D is per second, so the age must be in seconds too: a year has 365.25 × 86400.",
            lambda g: _fit(g) * [1, SECONDS_PER_YEAR],
            0.5,
            code="years_left_as_seconds",
        ),
        Slip(
            "D in m²/s",
            "The fit is good. Give D as a multiple of 1e-12 m²/s.",
            lambda g: _fit(g) * [1, 1e-12],
            0.5,
            code="d_in_m2_s",
        ),
        Slip(
            "mm taken as cm",
            "These depths are in mm: for metres, divide by 1000, not by 100.",
            lambda g: _fit(g) * [1, 100],
            0.5,
            code="mm_taken_as_cm",
        ),
        Slip(
            "mm instead of m",
            "The depths are in mm, and D is in m²/s. Convert the depths to metres.",
            lambda g: _fit(g) * [1, 1e6],
            0.5,
            code="mm_for_m",
        ),
    ],
    [
        "Write model(depth_mm, surface, scaled_d), and multiply scaled_d by 1e-12 inside it.",
        "optimize.curve_fit(model, depths, contents, p0=[4, 1])[0] holds both values.",
    ],
    unit=["kg/m³", "10⁻¹² m²/s"],
    role="",
)

SHEET = Sheet(
    Path(__file__).stem,
    {
        "_surface": Given("", 6.0, steps(5, 8, 0.25), unit="kg/m³"),
        "_diffusivity": Given("", 8e-13, steps(6e-13, 1e-12, 5e-14), unit="m²/s"),
        "_phase": Given("", 1.0, steps(0, 6, 0.5), unit=""),
        "age": Given("Age at coring (years)", 13.0, steps(10, 15, 1), unit="years"),
        "tops": Given("Top of each 5 mm slice (mm)", [0, 5, 10, 15, 20, 25, 30, 35], unit="mm"),
        "contents": Derived("Simulated chloride contents (kg/m³)", _readings, unit="kg/m³"),
        "trial_surface": Given(
            "Trial surface content (kg/m³)", 10.0, steps(10, 12, 0.5), unit="kg/m³"
        ),
        # A poor guess: near the truth, slips would give one another's sums.
        "trial_diffusivity": Given("Trial diffusion coefficient (m²/s)", 6e-12, unit="m²/s"),
        "cover": Given("Cover (mm)", 60.0, steps(55, 70, 5), unit="mm"),
        "threshold": Given(
            "Critical chloride content (kg/m³)", 1.7, steps(1.2, 1.8, 0.1), unit="kg/m³"
        ),
    },
    {
        "1": _MISFIT,
        "2": _FIT,
        "3": Numeric(
            "The remaining service life",
            _years_left,
            [
                Slip(
                    "the age not subtracted",
                    "This is the age at initiation. Some of those years have already passed.",
                    lambda g: _years_left(g) + g.age,
                    0.5,
                    code="the_age_not_subtracted",
                ),
                Slip(
                    "the age added",
                    "The years up to the coring have passed: subtract them, do not add them.",
                    lambda g: _years_left(g) + 2 * g.age,
                    0.5,
                    code="the_age_added",
                ),
                Slip(
                    "seconds instead of years",
                    "The formula gives seconds. Divide by 365.25 × 86400, then subtract the age.",
                    lambda g: (_years_left(g) + g.age) * SECONDS_PER_YEAR,
                    0.5,
                    code="seconds_for_years",
                ),
                *fick.inverse_slips(
                    _years_left,
                    "erfc_for_its_inverse",
                    "the_cover_not_squared",
                    "z_multiplied",
                    "z_not_squared",
                    "the_square_left_out",
                    "the_ratio_for_z",
                ),
            ],
            ["Use the formula of sheet 01, question 4, with your fitted Cs and D."],
            relative=0.02,
            unit="years",
            role="",
        ),
        "4": Choice(
            "The wrong age",
            "c",
            {
                "a": "The readings fix the product D t. With a larger t, D must change.",
                "b": (
                    "The same chloride took longer to get in, so it moved more slowly, not faster."
                ),
                "c": "The readings fix Cs and the product D t, so twice the age halves D.",
                "d": (
                    "D and t are under the same square root. It is their product that stays the "
                    "same."
                ),
            },
            ["The curve through the readings does not change. Where do D and t appear in it?"],
        ),
        "5": Written(
            "One core, one bridge",
            ["What differs between two cores of one pier? What changes in the next 40 years?"],
        ),
        "6": Function(
            "The misfit of any core",
            _built,
            [
                *_sum_slips(lambda g: g.measured, _curve),
                Slip(
                    "erf instead of erfc",
                    fick.ERF,
                    lambda g: np.sum((g.measured - g.surface + _curve(g)) ** 2),
                    code="erf_for_erfc",
                ),
                Slip(
                    "the 2 left out",
                    fick.NO_TWO,
                    lambda g: _built(g, 2),
                    0.5,
                    code="the_2_left_out",
                ),
                Slip(
                    "the 2 under the root",
                    fick.TWO_INSIDE,
                    lambda g: _built(g, 2**0.5),
                    0.5,
                    code="the_2_under_the_root",
                ),
                Slip(
                    "a second slice left out",
                    "You left out the first reading, but the convection zone has already been "
                    "removed. Use them all.",
                    lambda g: _built(g.but(depths_mm=g.depths_mm[1:], measured=g.measured[1:])),
                    0.5,
                    code="a_second_skin_left_out",
                ),
                Slip(
                    "middles moved again",
                    "depths_mm already holds the middles of the slices. Add nothing to it.",
                    lambda g: _built(g.but(depths_mm=g.depths_mm + 2.5)),
                    0.5,
                    code="middles_moved_again",
                ),
                Slip(
                    "the sheet's age",
                    "Your function uses given.age, perhaps through your model. Use age_years.",
                    lambda g: _built(g.but(age_years=g.age)),
                    0.5,
                    code="the_sheets_age",
                ),
                Slip(
                    "the surface content everywhere",
                    "Your model hardly falls with depth. Multiply scaled_d by 1e-12, and put the "
                    "whole of 2√(Dt) in brackets.",
                    lambda g: _built(g, 0),
                    code="the_surface_content_everywhere",
                ),
            ],
            [
                "Use the five arguments, and nothing from given: the check tries other cores.",
                "With arrays no loop is needed: np.sum(residuals**2) adds all the squares.",
            ],
            unit="(kg/m³)²",
            role="",
            arguments={
                "scaled_d": "Diffusion coefficient (10⁻¹² m²/s)",
                "surface": "Surface content (kg/m³)",
                "age_years": "Age (years)",
                "depths_mm": "Depths (mm)",
                "measured": "Measured contents (kg/m³)",
            },
            argument_units={
                "scaled_d": "10⁻¹² m²/s",
                "surface": "kg/m³",
                "age_years": "years",
                "depths_mm": "mm",
                "measured": "kg/m³",
            },
            cases=lambda g: [
                (0.3, 6.5, g.age, g.tops[1:] + 2.5, g.contents[1:]),
                (0.7, g.trial_surface, g.age + 9, g.tops[2:] + 2.5, g.contents[2:]),
                (1.4, 3.5, 6.0, [8, 16, 24], [2.9, 1.4, 0.3]),
                (2.0, 8.0, 25.0, [10, 25, 40, 60], [6.1, 4.9, 2.6, 1.2]),
            ],
            result="Sum of squares S",
        ),
    },
    lenient=True,
)

# The sheet as it went out at format 1. In a copy of your own, delete all from here on.
FIRST = SHEET.at_first_format(
    defaults={"age": 12.0, "trial_diffusivity": 1e-12, "threshold": 1.5, "cover": 55.0},
    added=["6"],
    q1=replace(
        _MISFIT,
        slips=[s for s in _MISFIT.slips if s.code in ("the_skin_kept", "the_mean_for_the_sum")],
        relative=0.01,
    ),
    q2=replace(_FIT, compute=_fit),
    q4=Choice(
        "A flat profile",
        "c",
        {
            "a": "The optimiser stopped somewhere. Any larger D fits a flat line as well.",
            "b": "A small D gives a steep profile, not a flat one.",
            "c": "Without a fall there is nothing to measure D by. Look for the cause instead.",
            "d": "A low misfit shows that the curve fits the points, not that D is well known.",
        },
        ["Draw the curve for D, 10 D and 100 D. Could the readings tell them apart?"],
    ),
)
