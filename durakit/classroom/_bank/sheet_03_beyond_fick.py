"""Temperature, ageing and corners."""

import numpy as np

from durakit.classroom.questions import Choice, Given, Numbers, Numeric, Sheet, Slip, Written, steps
from durakit.models import chloride
from durakit.units import DAYS_PER_YEAR, KELVIN_AT_0_C, FloatArray

_T0 = 28 / DAYS_PER_YEAR
_DAYS = "t₀ is 28 days and t is in years. Put both in one unit."


def _warmth(g: Numbers, joules: float = 1000) -> FloatArray:
    kelvin = g.temperature + KELVIN_AT_0_C
    return np.exp(g.activation * joules / 8.314 * (1 / 296 - 1 / kelvin))


def _apparent(g: Numbers, t0: float = _T0) -> float:
    return g.factor * g.migration * (t0 / g.age) ** g.exponent * 1e12


def _initiation(g: Numbers, t0: float = _T0) -> FloatArray:
    at_one_year = g.factor * g.migration * t0**g.exponent
    power = chloride.initiation_years(g.cover, g.surface, g.threshold, at_one_year)
    return power ** (1 / (1 - g.exponent))


def _face(g: Numbers) -> FloatArray:
    return chloride.fraction(g.cover, g.age, _apparent(g) * 1e-12)


SHEET = Sheet(
    "03_beyond_fick",
    {
        "temperature": Given("Temperature (°C)", 10.0, (5.0, 8.0, 10.0, 12.0, 15.0, 30.0, 35.0)),
        "activation": Given("Activation energy U (kJ/mol)", 44.6, (32.0, 41.8, 44.6)),
        "migration": Given("Diffusivity at 28 days D0 (m²/s)", 1e-11, steps(9e-12, 1.4e-11, 1e-12)),
        "factor": Given("Product k of DuraCrete's factors", 0.77, steps(0.6, 0.85, 0.05)),
        "exponent": Given("Ageing exponent n", 0.37, steps(0.3, 0.4, 0.01)),
        "age": Given("Age (years)", 50.0, steps(40, 70, 5)),
        "cover": Given("Cover (mm)", 50.0, steps(40, 55, 5)),
        "surface": Given("Surface content Cs (kg/m³)", 6.0, steps(5, 8, 0.5)),
        "threshold": Given("Threshold Cth (kg/m³)", 1.5, steps(1.2, 1.8, 0.1)),
    },
    {
        "1": Numeric(
            "Warm and cold",
            _warmth,
            [
                Slip(
                    "kJ for J",
                    "U is in kJ/mol and R in J/(mol·K). Multiply U by 1000.",
                    lambda g: _warmth(g, 1),
                ),
                Slip(
                    "the sign reversed",
                    "Warmth speeds diffusion up. The bracket is 1/296 − 1/T.",
                    lambda g: 1 / _warmth(g),
                ),
                Slip(
                    "°C for K",
                    "T is an absolute temperature. Add 273.15.",
                    lambda g: _warmth(g.but(temperature=g.temperature - KELVIN_AT_0_C)),
                ),
            ],
            ["The factor is 1 at 23 °C. Should yours be larger or smaller?"],
            relative=0.02,
        ),
        "2": Numeric(
            "An ageing concrete",
            _apparent,
            [
                Slip("days beside years", _DAYS, lambda g: _apparent(g, 28)),
                Slip(
                    "t/t₀ for t₀/t",
                    "Concrete gets tighter with age, so D must fall. The ratio is t₀/t.",
                    lambda g: _apparent(g.but(exponent=-g.exponent)),
                ),
                Slip(
                    "k left out",
                    "Multiply by k, for the exposure, the test and the curing.",
                    lambda g: _apparent(g.but(factor=1)),
                ),
            ],
            ["t₀ is 28 / 365.25 years.", "Divide the result by 1e-12."],
        ),
        "3": Numeric(
            "Initiation with ageing",
            _initiation,
            [
                Slip(
                    "ageing ignored",
                    "This is the time with the diffusivity of 28 days kept for ever.",
                    lambda g: _initiation(g.but(exponent=0)),
                ),
                Slip("days beside years", _DAYS, lambda g: _initiation(g, 28)),
                Slip(
                    "the last power left out",
                    "You have found t^(1 − n). One step is left.",
                    lambda g: _initiation(g) ** (1 - g.exponent),
                ),
            ],
            [
                "D depends on the very time that you seek, so question 2's value will not do.",
                "D(t) t = k D0 t₀ⁿ t^(1 − n). Solve for t, or let optimize.brentq find it.",
            ],
            relative=0.02,
        ),
        "4": Numeric(
            "The bar in the corner",
            lambda g: g.surface * (1 - (1 - _face(g)) ** 2),
            [
                Slip(
                    "one face only",
                    "This is the content behind a flat face. A corner is fed from two.",
                    lambda g: g.surface * _face(g),
                ),
                Slip(
                    "two faces added",
                    "Added, two faces would give 2 Cs at the edge. Multiply the two erf instead.",
                    lambda g: 2 * g.surface * _face(g),
                ),
                Slip(
                    "erfc multiplied",
                    "This is less than behind one face. It is erf that multiplies, not erfc.",
                    lambda g: g.surface * _face(g) ** 2,
                ),
            ],
            ["Use the diffusivity of question 2. Both depths equal the cover."],
        ),
        "5": Choice(
            "Binding",
            "a",
            {
                "a": "Bound chloride is taken out of the flow, and only free chloride moves on.",
                "b": "Binding raises the total near the surface, but bound chloride does not move.",
                "c": "Binding stores chloride at every depth that it has reached.",
                "d": "The paste binds only a share, so free chloride still gets through.",
            },
            ["In D* = D / (1 + (dCb/dCf) / w), is the bracket above or below 1?"],
        ),
        "6": Written(
            "The exponent",
            ["Repeat question 3 with n raised and lowered by 0.07. How would you measure n?"],
        ),
    },
)

FIRST = SHEET._as_first(defaults={}, added=[])
