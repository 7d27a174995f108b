"""Fit a simulated core by least squares."""

import numpy as np
from scipy import optimize

from durakit.classroom._bank import ERFINV
from durakit.classroom.questions import (
    Choice,
    Derived,
    Given,
    Numbers,
    Numeric,
    Sheet,
    Slip,
    Written,
    steps,
)
from durakit.models import chloride
from durakit.units import SECONDS_PER_YEAR, FloatArray

_SKIN = "The first slice is washed by rain and does not follow Fick's law. Leave it out."


def _readings(g: Numbers) -> FloatArray:
    exact = g._surface * chloride.fraction(g.tops + 2.5, g.age, g._diffusivity)
    exact[0] *= 0.45
    # A sine, since a random generator's stream may change with NumPy's version.
    return np.round(exact * (1 + 0.04 * np.sin(g._phase + 2.4 * np.arange(exact.size))), 2)


def _residuals(g: Numbers, first: int = 1) -> FloatArray:
    model = g.trial_surface * chloride.fraction(g.tops + 2.5, g.age, g.trial_diffusivity)
    return (g.contents - model)[first:]


def _fit(g: Numbers, first: int = 1, middle: float = 2.5) -> FloatArray:
    depths, contents = g.tops[first:] + middle, g.contents[first:]

    def best(log_d: float) -> tuple[float, float]:
        shape = chloride.fraction(depths, g.age, np.exp(log_d) * 1e-12)
        surface = shape @ contents / (shape @ shape)
        return np.sum((contents - surface * shape) ** 2), surface

    log_d = optimize.minimize_scalar(lambda log_d: best(log_d)[0], bounds=(-3, 3)).x
    return np.array([best(log_d)[1], np.exp(log_d)])


def _years_left(g: Numbers) -> FloatArray:
    surface, diffusivity = _fit(g)
    return chloride.initiation_years(g.cover, surface, g.threshold, diffusivity * 1e-12) - g.age


SHEET = Sheet(
    "02_profile_fitting",
    {
        "_surface": Given("", 6.0, steps(5, 8, 0.25)),
        "_diffusivity": Given("", 8e-13, steps(6e-13, 1e-12, 5e-14)),
        "_phase": Given("", 1.0, steps(0, 6, 0.5)),
        "age": Given("Age at coring (years)", 12.0, steps(10, 15, 1)),
        "tops": Given("Top of each 5 mm slice (mm)", [0, 5, 10, 15, 20, 25, 30, 35]),
        "contents": Derived("Simulated chloride contents (kg/m³)", _readings),
        "trial_surface": Given("Trial surface content (kg/m³)", 10.0, steps(10, 12, 0.5)),
        "trial_diffusivity": Given("Trial diffusivity (m²/s)", 1e-12),
        "cover": Given("Cover (mm)", 55.0, steps(55, 70, 5)),
        "threshold": Given("Threshold (kg/m³)", 1.5, steps(1.2, 1.8, 0.1)),
    },
    {
        "1": Numeric(
            "The misfit of a guess",
            lambda g: np.sum(_residuals(g) ** 2),
            [
                Slip("the skin kept", _SKIN, lambda g: np.sum(_residuals(g, 0) ** 2)),
                Slip(
                    "the mean for the sum",
                    "This is the mean of the squares. The question asks for their sum.",
                    lambda g: np.mean(_residuals(g) ** 2),
                ),
            ],
            [
                "A slice's content belongs at its middle, 2.5 mm below its top.",
                "given.contents[1:] is every slice but the first.",
            ],
        ),
        "2": Numeric(
            "The best fit",
            _fit,
            [
                Slip("the skin kept", _SKIN, lambda g: _fit(g, 0)),
                Slip(
                    "tops for middles",
                    "A slice's content belongs at its middle, not at its top.",
                    lambda g: _fit(g, middle=0),
                ),
                Slip(
                    "years left as seconds",
                    "D is per second, so the age must be in seconds too: "
                    "a year has 365.25 × 86400.",
                    lambda g: _fit(g) * [1, SECONDS_PER_YEAR],
                ),
                Slip(
                    "D in m²/s",
                    "The fit is good. Give D as a multiple of 1e-12 m²/s.",
                    lambda g: _fit(g) * [1, 1e-12],
                ),
            ],
            [
                "Write model(depth_mm, surface, d), and multiply d by 1e-12 inside it.",
                "optimize.curve_fit(model, depths, contents, p0=[5, 1])[0] holds both values.",
            ],
        ),
        "3": Numeric(
            "The years that are left",
            _years_left,
            [
                Slip(
                    "the age not subtracted",
                    "This is the age at initiation. Some of those years have already passed.",
                    lambda g: _years_left(g) + g.age,
                ),
                Slip(
                    "erf for erfc",
                    ERFINV,
                    lambda g: _years_left(g.but(threshold=_fit(g)[0] - g.threshold)),
                ),
            ],
            ["Use the formula of sheet 01, question 4, with your fitted Cs and D."],
            relative=0.02,
        ),
        "4": Choice(
            "A flat profile",
            "c",
            {
                "a": "The optimiser stopped somewhere. Any larger D fits a flat line as well.",
                "b": "A small D gives a steep profile, not a flat one.",
                "c": "Without a fall there is nothing to measure D by. Look for the cause instead.",
                "d": "A low misfit says that the curve passes the points, not that D is known.",
            },
            ["Draw the curve for D, 10 D and 100 D. Could the readings tell them apart?"],
        ),
        "5": Written(
            "One core, one bridge",
            ["What differs between two cores of one pier? What changes in the next 40 years?"],
        ),
    },
)

FIRST = SHEET._as_first(defaults={}, added=[])
