"""Temperature, ageing, corners, and a solver built by hand."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special

from durakit.classroom import (
    Choice,
    Derived,
    Function,
    Given,
    Numbers,
    Numeric,
    Question,
    Sheet,
    Slip,
    Written,
    fick,
    steps,
)
from durakit.units import (
    DAYS_PER_YEAR,
    KELVIN_AT_0_C,
    SECONDS_PER_DAY,
    SECONDS_PER_YEAR,
    FloatArray,
)

_T0 = 28 / DAYS_PER_YEAR
_DAYS = "t₀ is 28 days and t is in years. Put both in one unit."
_POINTS, _BAR = 12, 2  # of the solver's grid, and the bar's place in it


def _warmth(g: Numbers, joules: float = 1000, reference: float = 296) -> FloatArray:
    kelvin = g.temperature + KELVIN_AT_0_C
    return np.exp(g.activation * joules / 8.314 * (1 / reference - 1 / kelvin))


def _apparent(g: Numbers, t0: float = _T0) -> float:
    return g.factor * g.migration * (t0 / g.age) ** g.exponent * 1e12


def _power(g: Numbers, product: Callable[..., Any] = fick.needed, t0: float = _T0) -> FloatArray:
    """The age at initiation, to the power 1 − n."""
    at_one_year = g.factor * g.migration * t0**g.exponent * SECONDS_PER_YEAR
    return product(g.wall_cover / 1000, g.threshold / g.surface) / at_one_year


def _initiation(
    g: Numbers, product: Callable[..., Any] = fick.needed, t0: float = _T0
) -> FloatArray:
    return _power(g, product, t0) ** (1 / (1 - g.exponent))


# These two covers suit the student's concrete. At others, slips give one another's values or pass.
def _wall_cover(g: Numbers) -> float:
    """Just under the cover at which t^(1 − n) is 7, so that t is far from `age`."""
    return float(5 * np.floor(np.sqrt(7 / _power(g.but(wall_cover=5)))))


def _corner_cover(g: Numbers) -> float:
    """Just over the cover at which z is 0.92."""
    return float(5 * np.ceil(0.92 / fick.z_of(0.005, g.age, _apparent(g) * 1e-12)))


def _slipped(g: Numbers, **changes: float) -> Numbers:
    """The numbers with a mistake, which does not move the wall's cover."""
    return g.but(wall_cover=g.wall_cover, **changes)


def _face(g: Numbers, stretch: float = 1) -> FloatArray:
    return special.erfc(stretch * fick.z_of(g.corner_cover / 1000, g.age, g.answer_to("2") * 1e-12))


def _corner(g: Numbers, stretch: float = 1) -> FloatArray:
    return g.surface * (1 - (1 - _face(g, stretch)) ** 2)


def _marched(
    g: Numbers,
    times: float = 1,
    left: float = 1,
    right: float = 1,
    bar: int = _BAR,
    in_place: bool = False,
) -> float:
    """Explicit steps as powers of one matrix. `left` and `right` weigh the two neighbours."""
    share = times * g.diffusivity * g.step_years / g.slice_mm**2
    step = np.eye(_POINTS)
    old = step if in_place else step.copy()
    for i in range(1, _POINTS - 1):
        step[i] = old[i] + share * (left * (old[i - 1] - old[i]) + right * (old[i + 1] - old[i]))
    return g.surface * np.linalg.matrix_power(step, int(g.count))[bar, 0]


def _time_slips() -> list[Slip]:
    return [
        Slip(
            "ageing ignored",
            "This is the time if the diffusion coefficient stayed at k D0 for ever.",
            lambda g: _initiation(_slipped(g, exponent=0)),
            code="ageing_ignored",
        ),
        Slip(
            "ageing and k ignored",
            "This is the time with the test's D0 kept for ever, without k or ageing.",
            lambda g: _initiation(_slipped(g, exponent=0, factor=1)),
            code="ageing_and_k_ignored",
        ),
        Slip(
            "the D of question 2",
            "Question 2's D holds at one age only. Here D depends on the very time that you seek.",
            lambda g: _power(g) * g.age**g.exponent,
            code="the_d_of_question_2",
        ),
        Slip(
            "days beside years",
            _DAYS,
            lambda g: _initiation(g, t0=28),
            0.5,
            code="days_beside_years",
        ),
        Slip(
            "the last power left out",
            "You have found t^(1 − n). One step is left.",
            _power,
            0.5,
            code="the_last_power_left_out",
        ),
        Slip(
            "the power not inverted",
            "To undo the power 1 − n, raise to 1 / (1 − n), not to 1 − n.",
            lambda g: _power(g) ** (1 - g.exponent),
            0.5,
            code="the_power_not_inverted",
        ),
        Slip(
            "the power's brackets lost",
            "Python reads x ** 1 / (1 - n) as a division. Write x ** (1 / (1 - n)).",
            lambda g: _power(g) / (1 - g.exponent),
            0.5,
            code="the_powers_brackets_lost",
        ),
        Slip(
            "t₀ left out",
            "The factor t₀ⁿ is missing from k D0 t₀ⁿ t^(1 − n).",
            lambda g: _initiation(g, t0=1),
            code="t0_left_out",
        ),
        Slip(
            "the year left out",
            "D0 is per second, and t₀ is in years. Multiply D0 by the seconds in a year.",
            lambda g: _initiation(_slipped(g, migration=g.migration / SECONDS_PER_YEAR)),
            0.5,
            code="the_year_left_out",
        ),
        Slip(
            "converted after the power",
            "Seconds and years are mixed under the power. Turn D0 into m²/year first, "
            "and keep t₀ in years.",
            lambda g: _initiation(g, t0=_T0 / SECONDS_PER_YEAR),
            0.5,
            code="converted_after_the_power",
        ),
        *fick.inverse_slips(
            _initiation,
            "z_not_squared",
            "z_multiplied",
            "erfc_for_its_inverse",
            "1_over_erfc_for_its_inverse",
            "the_square_left_out",
            "the_cover_not_squared",
        ),
    ]


_TIME = Numeric(
    "Initiation with ageing",
    _initiation,
    _time_slips(),
    [
        "D depends on the very time that you seek, so question 2's value will not do.",
        "D(t) t = k D0 t₀ⁿ t^(1 − n), and it must reach (c / 2z)². Solve for t.",
    ],
    unit="years",
    role="",
)


def _at_one_cover(question: Question, *slips: str, relative: float = 0.01) -> Numeric:
    """The question at format 1: one cover serves wall and corner, so fewer mistakes differ."""
    assert isinstance(question, Numeric)

    def at_cover(compute: Callable[[Numbers], Any]) -> Callable[[Numbers], Any]:
        return lambda g: compute(g.extended(wall_cover=g.cover, corner_cover=g.cover))

    kept = [replace(s, compute=at_cover(s.compute)) for s in question.slips if s.code in slips]
    return replace(question, compute=at_cover(question.compute), slips=kept, relative=relative)


SHEET = Sheet(
    Path(__file__).stem,
    {
        "temperature": Given(
            "Temperature (°C)", 8.0, (5.0, 8.0, 10.0, 12.0, 15.0, 30.0, 35.0), unit="°C"
        ),
        "activation": Given(
            "Activation energy U (kJ/mol)", 41.8, (32.0, 41.8, 44.6), unit="kJ/mol"
        ),
        "migration": Given(
            "Diffusion coefficient at 28 days D0 (m²/s)",
            1.3e-11,
            steps(9e-12, 1.4e-11, 1e-12),
            unit="m²/s",
        ),
        "factor": Given("Product k of DuraCrete's factors", 0.65, steps(0.6, 0.85, 0.05), unit=""),
        "exponent": Given("Ageing exponent n", 0.33, steps(0.3, 0.4, 0.01), unit=""),
        "age": Given("Age (years)", 60.0, steps(40, 70, 5), unit="years"),
        "cover": Given("Cover in the solver (mm)", 55.0, steps(40, 55, 5), unit="mm"),
        "surface": Given("Surface content Cs (kg/m³)", 7.0, steps(5, 8, 0.5), unit="kg/m³"),
        "threshold": Given(
            "Critical chloride content Cth (kg/m³)", 1.6, steps(1.2, 1.8, 0.1), unit="kg/m³"
        ),
        "wall_cover": Derived("Cover of the wall (mm)", _wall_cover, unit="mm"),
        "corner_cover": Derived("Cover at the corner (mm)", _corner_cover, unit="mm"),
    },
    {
        "1": Numeric(
            "Warm and cold",
            _warmth,
            [
                Slip(
                    "kJ instead of J",
                    "U is in kJ/mol and R in J/(mol·K). Multiply U by 1000.",
                    lambda g: _warmth(g, 1),
                    0.5,
                    code="kj_for_j",
                ),
                Slip(
                    "the sign reversed",
                    "Warmth speeds diffusion up. The bracket is 1/296 − 1/T.",
                    lambda g: 1 / _warmth(g),
                    code="the_sign_reversed",
                ),
                Slip(
                    "°C instead of K",
                    "T is an absolute temperature. Add 273.15.",
                    lambda g: _warmth(g.but(temperature=g.temperature - KELVIN_AT_0_C)),
                    code="c_for_k",
                ),
                Slip(
                    "293 instead of 296",
                    "293 K is fib's reference. Saetta's factor is 1 at 296 K.",
                    lambda g: _warmth(g, reference=293),
                    0.5,
                    code="293_for_296",
                ),
                Slip(
                    "exp left out",
                    "This is the exponent alone. Take np.exp of it.",
                    lambda g: np.log(_warmth(g)),
                    0.5,
                    code="exp_left_out",
                ),
                Slip(
                    "10 instead of e",
                    "exp is a power of e, not of 10. Use np.exp.",
                    lambda g: 10 ** np.log(_warmth(g)),
                    0.5,
                    code="10_for_e",
                ),
                Slip(
                    "R left out",
                    "U is divided by the gas constant R.",
                    lambda g: _warmth(g, 8314),
                    0.5,
                    code="r_left_out",
                ),
                Slip(
                    "the bracket lost",
                    "U / R multiplies both fractions. Keep the brackets round 1/296 − 1/T.",
                    lambda g: np.exp(
                        g.activation * 1000 / 8.314 / 296 - 1 / (g.temperature + KELVIN_AT_0_C)
                    ),
                    0.5,
                    code="the_bracket_lost",
                ),
            ],
            ["The factor is 1 at 23 °C. Should yours be larger or smaller?"],
            relative=0.02,
            unit="",
            role="",
        ),
        "2": Numeric(
            "An ageing concrete",
            _apparent,
            [
                Slip(
                    "days beside years",
                    _DAYS,
                    lambda g: _apparent(g, 28),
                    0.5,
                    code="days_beside_years",
                ),
                Slip(
                    "t/t₀ instead of t₀/t",
                    "Concrete becomes less permeable with age, so D must fall. The ratio is t₀/t.",
                    lambda g: _apparent(g.but(exponent=-g.exponent)),
                    code="t_t0_for_t0_t",
                ),
                Slip(
                    "k left out",
                    "Multiply by k, for the exposure, the test and the curing.",
                    lambda g: _apparent(g.but(factor=1)),
                    0.5,
                    code="k_left_out",
                ),
                Slip(
                    "days beside seconds",
                    "You used t₀ in days, but t in seconds. Put both in one unit.",
                    lambda g: _apparent(g, _T0 / SECONDS_PER_DAY),
                    0.5,
                    code="days_beside_seconds",
                ),
                Slip(
                    "the ratio's brackets lost",
                    "The power n is on the whole ratio. Write (t0 / t) ** n.",
                    lambda g: _apparent(g) * _T0 ** (1 - g.exponent),
                    0.5,
                    code="the_ratios_brackets_lost",
                ),
                Slip(
                    "multiplied by n",
                    "n is a power, not a factor. Python writes a power as **.",
                    lambda g: _apparent(g.but(exponent=1)) * g.exponent,
                    code="multiplied_by_n",
                ),
                Slip(
                    "days beside years, and D in m²/s",
                    f"{_DAYS} Then give D as a multiple of 1e-12 m²/s.",
                    lambda g: _apparent(g, 28) * 1e-12,
                    code="days_beside_years_and_d_in_m2_s",
                ),
                Slip(
                    "multiplied by 1e-12",
                    "To count how many times 1e-12 goes into D, divide by it.",
                    lambda g: _apparent(g) * 1e-24,
                    0.5,
                    code="multiplied_by_1e_12",
                ),
            ],
            ["t₀ is 28 / 365.25 years.", "Divide the result by 1e-12."],
            unit="10⁻¹² m²/s",
            role="",
        ),
        "3": _TIME,
        "4": Numeric(
            "The bar in the corner",
            _corner,
            [
                Slip(
                    "one face only",
                    "This is the content behind a flat face. At a corner, chloride enters from "
                    "two faces.",
                    lambda g: g.surface * _face(g),
                    code="one_face_only",
                ),
                Slip(
                    "two faces added",
                    "Added, two faces would give 2 Cs at the edge. Multiply the two erf instead.",
                    lambda g: 2 * g.surface * _face(g),
                    code="two_faces_added",
                ),
                Slip(
                    "erfc multiplied",
                    "This is less than behind one face. It is erf that multiplies, not erfc.",
                    lambda g: g.surface * _face(g) ** 2,
                    code="erfc_multiplied",
                ),
                Slip(
                    "the surface content left out",
                    "This is the ratio C / Cs. Multiply it by Cs.",
                    lambda g: _corner(g) / g.surface,
                    0.5,
                    code="the_surface_content_left_out",
                ),
                Slip(
                    "erfc instead of erf",
                    "The formula multiplies two erf, and you multiplied two erfc. Use special.erf.",
                    lambda g: g.surface * (1 - _face(g) ** 2),
                    code="erfc_for_erf",
                ),
                Slip(
                    "the unfilled share",
                    "The product of the two erf is 1 − C / Cs. Subtract it from 1.",
                    lambda g: g.surface - _corner(g),
                    code="the_unfilled_share",
                ),
                Slip(
                    "the 2 left out",
                    fick.NO_TWO,
                    lambda g: _corner(g, 2),
                    0.5,
                    code="the_2_left_out",
                ),
                Slip(
                    "nothing arrives",
                    "In your answer, no chloride enters the concrete at all. Put the cover in m, "
                    "the age in seconds, and D in m²/s.",
                    lambda g: 0,
                    code="nothing_arrives",
                ),
            ],
            [
                "Use the diffusion coefficient of question 2, times 1e-12. Both depths equal the "
                "cover."
            ],
            unit="kg/m³",
            role="",
        ),
        "5": Choice(
            "How much binding delays",
            "a",
            {
                "a": (
                    "D* is D / (1 + 0.3 / 0.1), a quarter of D, and the time is proportional to 1 "
                    "/ D*."
                ),
                "b": "That counts the paste's share alone. The pore water must be filled too.",
                "c": "The slope 0.3 is per m³ of concrete. Divide it by the share of pore water.",
                "d": "The time is proportional to the square of the cover, but only to 1 / D.",
            },
            ["Work out the divisor in D* = D / (1 + (dCb/dCf) / we). How does t depend on D?"],
        ),
        "6": Written(
            "The exponent",
            ["Repeat question 3 with n raised and lowered by 0.07. How would you measure n?"],
        ),
        "7": Function(
            "A solver of your own",
            _marched,
            [
                Slip(
                    "δx not squared",
                    "The distance counts twice: F is D δt / δx², with a square.",
                    lambda g: _marched(g, g.slice_mm),
                    0.5,
                    code="delta_x_not_squared",
                ),
                Slip(
                    "δx doubled",
                    "δx is squared, not doubled. Python writes a square as ** 2.",
                    lambda g: _marched(g, g.slice_mm / 2),
                    0.5,
                    code="delta_x_doubled",
                ),
                Slip(
                    "the lesson's F",
                    "F is 0.25 only for the lesson's numbers. Compute it from the arguments.",
                    lambda g: _marched(g.but(diffusivity=25, step_years=1, slice_mm=10)),
                    code="the_lessons_f",
                ),
                Slip(
                    "the lesson's surface",
                    "The surface is at 4 kg/m³ only in the lesson. Use the argument.",
                    lambda g: _marched(g.but(surface=4)),
                    0.5,
                    code="the_lessons_surface",
                ),
                Slip(
                    "new values reused",
                    "Each new value comes from old values alone. Read old, and write into "
                    "a copy of it.",
                    lambda g: _marched(g, in_place=True),
                    0.5,
                    code="new_values_reused",
                ),
                Slip(
                    "one neighbour only",
                    "A slice also exchanges chloride with its deeper neighbour. Add F × (right − "
                    "old).",
                    lambda g: _marched(g, right=0),
                    code="one_neighbour_only",
                ),
                Slip(
                    "a flow reversed",
                    "One flow has the wrong sign. Both are F × (neighbour − old).",
                    lambda g: _marched(g, right=-1),
                    code="a_flow_reversed",
                ),
                Slip(
                    "both flows reversed",
                    "Chloride flows from a high content to a low one: a slice gains F × "
                    "(neighbour − old).",
                    lambda g: _marched(g, -1),
                    code="both_flows_reversed",
                ),
                Slip(
                    "a slice too shallow",
                    "This is one slice deep. The surface is number 0, so the bar is number 2.",
                    lambda g: _marched(g, bar=1),
                    0.5,
                    code="a_slice_too_shallow",
                ),
                Slip(
                    "a slice too deep",
                    "This is three slices deep. Python counts from 0, so the bar is number 2.",
                    lambda g: _marched(g, bar=3),
                    0.5,
                    code="a_slice_too_deep",
                ),
                Slip(
                    "nothing arrives",
                    "No chloride reaches the bar. Is the surface set, and does each step start "
                    "from the last? The arguments are in mm and years, and need no converting.",
                    lambda g: 0,
                    code="nothing_arrives",
                ),
            ],
            [
                "F is D δt / δx². With D in mm²/year, nothing needs converting.",
                "new[i] is old[i], plus F times its difference from each of its two neighbours.",
            ],
            unit="kg/m³",
            role="",
            arguments={
                "count": "Number of steps",
                "step_years": "Time step (years)",
                "slice_mm": "Thickness of a slice (mm)",
                "diffusivity": "Diffusion coefficient (mm²/year)",
                "surface": "Surface content (kg/m³)",
            },
            argument_units={
                "count": "",
                "step_years": "years",
                "slice_mm": "mm",
                "diffusivity": "mm²/year",
                "surface": "kg/m³",
            },
            argument_roles={"count": "horizon", "step_years": "interval"},
            cases=lambda g: [
                (3, 2.0, g.cover / 2, 60.0, g.surface),
                (8, 0.5, 6.0, 22.0, 3.5),
                (15, 1.5, 12.0, 100 * g.exponent, 9.0),
                (30, 0.25, 8.0, 45.0, g.surface + 1),
            ],
            result="Content at the bar",
        ),
    },
    lenient=True,
)

# The sheet as it went out at format 1. In a copy of your own, delete all from here on.
FIRST = SHEET.at_first_format(
    defaults={
        "temperature": 10.0,
        "activation": 44.6,
        "migration": 1e-11,
        "factor": 0.77,
        "exponent": 0.37,
        "age": 50.0,
        "cover": 50.0,
        "surface": 6.0,
        "threshold": 1.5,
    },
    added=["wall_cover", "corner_cover", "7"],
    q3=_at_one_cover(
        _TIME, "ageing_ignored", "days_beside_years", "the_last_power_left_out", relative=0.02
    ),
    q4=_at_one_cover(SHEET.questions["4"], "one_face_only", "two_faces_added", "erfc_multiplied"),
    q5=Choice(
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
)
