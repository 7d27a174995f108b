"""The exercise on loss of steel and of bending capacity, and the first crack."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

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
from durakit.units import DAYS_PER_YEAR, FloatArray

_RADIUS = "You put the diameter where the radius belongs. The section is π d² / 4."
_ONE_SIDE = "The bar rusts all round, so its diameter loses twice the depth of 0.0116 i t."
_FROM_NEW = "The steel rusts only from initiation on, not from the day of casting."
_ALL_BARS = "As is the section of all the bars together."
_BRACKETS = "Put the time of rusting in brackets: rate * (age - initiation)."


def _rates(g: Numbers) -> FloatArray:
    return np.array([g.low_rate, g.medium_rate, g.high_rate])


def _loss(g: Numbers) -> FloatArray:
    return 2 * 0.0116 * _rates(g) * (g.age - g.initiation)


def _diameters(g: Numbers, factor: float = 1) -> FloatArray:
    return g.diameter - factor * _loss(g)


def _sections(g: Numbers) -> FloatArray:
    return np.pi / 4 * g.answer_to("1") ** 2


def _beam(g: Numbers) -> tuple[FloatArray, float, float, float, float]:
    """The steel of the new and the rusted beams, then fy, fc, d and b, in mm and MPa."""
    # A student with a wrong formula for the section uses it on the new bar too.
    shape = g.answer_to("2") / g.answer_to("1") ** 2
    new = (shape[0] if np.allclose(shape, shape[0], 0.01, 0) else np.pi / 4) * g.diameter**2
    steel = g.bars * np.append(new, g.answer_to("2"))
    return steel, g.yield_strength, g.strength, 10 * g.effective_depth, 10 * g.width


def _built_beam(
    g: Numbers, years: float | None = None
) -> tuple[FloatArray, float, float, float, float]:
    years = max(g.t - g.t_ini, 0) if years is None else years
    return g.count * np.pi / 4 * (g.d0 - 2 * 0.0116 * g.rate * years) ** 2, g.fy, g.fc, g.d, g.b


def _moment(steel: FloatArray, fy: float, fc: float, d: float, b: float) -> FloatArray:
    return steel * fy * (d - 0.59 * steel * fy / (fc * b)) / 1e6


def _moments(g: Numbers) -> FloatArray:
    return _moment(*_beam(g))


def _capacity(g: Numbers, years: float | None = None) -> FloatArray:
    return _moment(*_built_beam(g, years))


def _slips_of_a_moment(
    beam: Callable[[Numbers], tuple[FloatArray, float, float, float, float]],
) -> list[Slip]:
    def slip(
        name: str, advice: str, formula: Callable[..., FloatArray], credit: float = 0, **keys: Any
    ) -> Slip:
        return Slip(name, advice, lambda g: formula(*beam(g)), credit, **keys)

    return [
        slip(
            "diameter instead of radius",
            _RADIUS,
            lambda s, *rest: _moment(4 * s, *rest),
            0.5,
            code="diameter_for_radius",
        ),
        slip(
            "N·mm instead of kN·m",
            "These are N·mm. A kN·m is a million of them.",
            lambda *x: 1e6 * _moment(*x),
            0.5,
            code="n_mm_for_kn_m",
        ),
        slip(
            "no brackets round fc b",
            "Divide by the whole product: / (fc * b).",
            lambda s, fy, fc, d, b: _moment(s, fy, fc, d, 1 / b),
            0.5,
            code="no_brackets_round_fc_b",
        ),
        slip(
            "d as the lever arm",
            "The lever arm is shorter than d: take off 0.59 As fy / (fc b).",
            lambda s, fy, fc, d, b: s * fy * d / 1e6,
            code="d_as_the_lever_arm",
        ),
        slip(
            "the lever arm's sign",
            "The lever arm is d minus the second term, not plus.",
            lambda s, fy, fc, d, b: _moment(s, fy, -fc, d, b),
            0.5,
            code="the_lever_arms_sign",
        ),
        slip(
            "0.59 left out",
            "The second term of the lever arm has the factor 0.59.",
            lambda s, fy, fc, d, b: _moment(s, fy, 0.59 * fc, d, b),
            0.5,
            code="0_59_left_out",
        ),
    ]


def _crack_days(
    g: Numbers,
    *,
    zones: float = 2,
    creep: float = 2.35,
    poisson: float = 0.18,
    psi_times: float = 1,
    stretch_times: float = 1,
) -> FloatArray:
    hole = g.diameter + 2 * 0.015
    pressure = 2 * g.cover * 0.94 * np.sqrt(g.strength) / g.diameter
    psi = psi_times * hole**2 / (2 * g.cover * (g.cover + hole))
    stretch = hole * (1 + poisson + psi) * pressure * (1 + creep) / (4500 * np.sqrt(g.strength))
    return 7117.5 * (zones * 0.015 + stretch_times * stretch) / g.medium_rate


_MOMENTS = Numeric(
    "Bending capacity",
    _moments,
    [
        *_slips_of_a_moment(_beam),
        Slip("one bar", _ALL_BARS, lambda g: _moments(g.but(bars=1)), 0.5, code="one_bar"),
        Slip(
            "cm instead of mm",
            "A MPa is a N/mm², so d and b must be in mm too.",
            lambda g: _moments(g.but(effective_depth=g.effective_depth / 10, width=g.width / 10)),
            0.5,
            code="cm_for_mm",
        ),
        Slip(
            "cm, and N·mm",
            "Put d and b in mm. Then divide the N·mm by a million.",
            lambda g: (
                1e6 * _moments(g.but(effective_depth=g.effective_depth / 10, width=g.width / 10))
            ),
            code="cm_and_n_mm",
        ),
        Slip(
            "the bar's diameter instead of d",
            "Here d is the effective depth of the beam, not the diameter of a bar.",
            lambda g: _moments(g.but(effective_depth=g.diameter / 10)),
            code="the_bars_diameter_for_d",
        ),
        Slip(
            "diameters instead of sections",
            "As is a section in mm², not a diameter.",
            lambda g: _moment(g.bars * np.append(g.diameter, g.answer_to("1")), *_beam(g)[1:]),
            code="diameters_for_sections",
        ),
        Slip(
            "the new beam last",
            "The new beam comes first in the list.",
            lambda g: np.roll(_moments(g), -1),
            0.5,
            code="the_new_beam_last",
        ),
    ],
    [
        "Work in N and mm throughout, and convert at the end.",
        "np.append(new_section, sections) puts the new bar first.",
    ],
    relative=0.004,
    unit="kN·m",
    role="",
)

_CRACK = Numeric(
    "The first crack",
    _crack_days,
    [
        Slip(
            "years instead of days",
            "The formula gives days, and so does the question. Do not convert.",
            lambda g: _crack_days(g) / DAYS_PER_YEAR,
            0.5,
            code="years_for_days",
        ),
        Slip(
            "days converted again",
            "The formula already gives days. Do not multiply by 365.25.",
            lambda g: _crack_days(g) * DAYS_PER_YEAR,
            0.5,
            code="days_converted_again",
        ),
        Slip(
            "counted from casting",
            "Count the days from initiation, not from casting.",
            lambda g: _crack_days(g) + g.initiation * DAYS_PER_YEAR,
            0.5,
            code="counted_from_casting",
        ),
        Slip(
            "creep left out",
            "The pressure builds slowly, so the concrete creeps. Divide E by (1 + φ), in brackets.",
            lambda g: _crack_days(g, creep=0),
            0.5,
            code="creep_left_out",
        ),
        Slip(
            "E multiplied by 1 + φ",
            "Creep softens the concrete: divide E by 1 + φ, do not multiply.",
            lambda g: _crack_days(g, stretch_times=3.35**-2),
            0.5,
            code="e_multiplied_by_1_plus_phi",
        ),
        Slip(
            "the porous zone left out",
            "The rust must first fill the pores round the bar. Add the term 2δ₀.",
            lambda g: _crack_days(g, zones=0),
            0.5,
            code="the_porous_zone_left_out",
        ),
        Slip(
            "one porous zone",
            "The porous zone lies on both sides of the bar: 2δ₀.",
            lambda g: _crack_days(g, zones=1),
            0.5,
            code="one_porous_zone",
        ),
        Slip(
            "the stretch left out",
            "After the porous zone, the rust must also fill the radial expansion u.",
            lambda g: _crack_days(g, stretch_times=0),
            code="the_stretch_left_out",
        ),
        Slip(
            "ν left out",
            "The bracket is 1 + ν + ψ. Poisson's ratio is missing.",
            lambda g: _crack_days(g, poisson=0),
            0.5,
            code="nu_left_out",
        ),
        Slip(
            "ψ left out",
            "The bracket is 1 + ν + ψ. Your ψ is missing or far too small: is the hole's "
            "diameter squared?",
            lambda g: _crack_days(g, psi_times=0),
            0.5,
            code="psi_left_out",
        ),
        Slip(
            "the root of fc lost in fct",
            "The tensile strength is 0.94 √fc. The root is missing.",
            lambda g: _crack_days(g, stretch_times=g.strength**0.5),
            0.5,
            code="the_root_of_fc_lost_in_fct",
        ),
        Slip(
            "the root of fc lost in E",
            "E is 4500 √fc over 1 + φ. The root is missing.",
            lambda g: _crack_days(g, stretch_times=g.strength**-0.5),
            0.5,
            code="the_root_of_fc_lost_in_e",
        ),
        Slip(
            "no brackets under ψ",
            "Divide by the whole product: / (2 * c * (c + hole)).",
            lambda g: _crack_days(g, psi_times=(g.cover * (g.cover + g.diameter + 0.03)) ** 2),
            0.5,
            code="no_brackets_under_psi",
        ),
    ],
    ["Compute q, ψ, E and u on lines of their own. All lengths are in mm."],
    relative=0.005,
    unit="days",
    role="",
)

SHEET = Sheet(
    Path(__file__).stem,
    {
        "diameter": Given("Diameter of a new bar d0 (mm)", 14.0, (14.0, 16.0, 20.0), unit="mm"),
        "initiation": Given("Age at initiation (years)", 18.0, steps(12, 22, 1), unit="years"),
        "age": Given("Age of interest (years)", 55.0, steps(45, 60, 5), unit="years"),
        "low_rate": Given("Low corrosion rate (µA/cm²)", 0.7, steps(0.3, 0.8, 0.1), unit="µA/cm²"),
        "medium_rate": Given(
            "Medium corrosion rate (µA/cm²)", 1.75, steps(1.5, 2.5, 0.25), unit="µA/cm²"
        ),
        "high_rate": Given("High corrosion rate (µA/cm²)", 4.5, steps(4, 6, 0.5), unit="µA/cm²"),
        "bars": Given("Number of bars", 5, (2, 3, 4), unit="", role="count"),
        "yield_strength": Given(
            "Yield strength fy (MPa)", 460.0, (420.0, 460.0, 500.0), unit="MPa"
        ),
        "strength": Given("Concrete strength fc (MPa)", 35.0, (25.0, 30.0, 35.0), unit="MPa"),
        "effective_depth": Given("Effective depth d (cm)", 40.0, steps(40, 55, 5), unit="cm"),
        "width": Given("Width b (cm)", 28.0, (25.0, 30.0), unit="cm"),
        "cover": Given("Cover c (mm)", 45.0, steps(35, 55, 5), unit="mm"),
    },
    {
        "1": Numeric(
            "The diameter that is left",
            _diameters,
            [
                Slip(
                    "one side only",
                    _ONE_SIDE,
                    lambda g: _diameters(g, 0.5),
                    0.5,
                    code="one_side_only",
                ),
                Slip(
                    "the 2 twice",
                    "The diameter loses 2 × 0.0116 i t. You took off twice that.",
                    lambda g: _diameters(g, 2),
                    0.5,
                    code="the_2_twice",
                ),
                Slip(
                    "rust from new",
                    _FROM_NEW,
                    lambda g: _diameters(g.but(initiation=0)),
                    0.5,
                    code="rust_from_new",
                ),
                Slip(
                    "the loss instead of what remains",
                    "This is what the diameter has lost. The question asks what is left.",
                    _loss,
                    0.5,
                    code="the_loss_for_the_rest",
                ),
                Slip(
                    "the lost layer instead of the remaining steel",
                    "This is the layer of steel that is lost. Take twice that from the new "
                    "diameter.",
                    lambda g: _loss(g) / 2,
                    code="the_skin_for_the_rest",
                ),
                Slip(
                    "the radius instead of the diameter",
                    "This is the radius. The question asks for the diameter.",
                    lambda g: _diameters(g) / 2,
                    0.5,
                    code="the_radius_for_the_diameter",
                ),
                Slip(
                    "no brackets round the time",
                    _BRACKETS,
                    lambda g: _diameters(g.but(initiation=0)) - g.initiation,
                    0.5,
                    code="no_brackets_round_the_time",
                ),
                Slip(
                    "0.116 instead of 0.0116",
                    "The loss is ten times too large. The constant is 0.0116.",
                    lambda g: _diameters(g, 10),
                    0.5,
                    code="0_116_for_0_0116",
                ),
                Slip(
                    "0.0116 left out",
                    "The rate is a current. Multiply it by 0.0116 for mm a year.",
                    lambda g: _diameters(g, 1 / 0.0116),
                    code="0_0116_left_out",
                ),
                Slip(
                    "a pit instead of even rusting",
                    "These bars corrode uniformly, so the pitting factor R does not apply.",
                    lambda g: _diameters(g, 6.2 / 2),
                    code="a_pit_for_even_rusting",
                ),
            ],
            ["For how many years has the bar been rusting?"],
            relative=0.005,
            unit="mm",
            role="",
        ),
        "2": Numeric(
            "The section that is left",
            _sections,
            [
                Slip(
                    "diameter instead of radius",
                    "Four times too large. Give the section of one bar, which is π d² / 4, or π "
                    "r².",
                    lambda g: 4 * _sections(g),
                    0.5,
                    code="diameter_for_radius",
                ),
                Slip(
                    "the radius over 4",
                    "The section is π r², or π d² / 4. You halved d and also divided by 4.",
                    lambda g: _sections(g) / 4,
                    0.5,
                    code="the_radius_over_4",
                ),
                Slip(
                    "π left out",
                    "The section is π d² / 4. π is missing.",
                    lambda g: _sections(g) / np.pi,
                    0.5,
                    code="pi_left_out",
                ),
                Slip(
                    "the square left out",
                    "The diameter is squared: d**2.",
                    lambda g: _sections(g) / g.answer_to("1"),
                    code="the_square_left_out",
                ),
                Slip(
                    "d*2 instead of d**2",
                    "A square is written d**2, with two stars.",
                    lambda g: 2 * _sections(g) / g.answer_to("1"),
                    code="d_2_for_d_2",
                ),
                Slip(
                    "the perimeter",
                    "π d is the circumference of the bar. Its section is π d² / 4.",
                    lambda g: np.pi * g.answer_to("1"),
                    code="the_perimeter",
                ),
                Slip(
                    "the loss instead of what remains",
                    "This is the section lost. The question asks what is left.",
                    lambda g: np.pi / 4 * g.diameter**2 - _sections(g),
                    0.5,
                    code="the_loss_for_the_rest",
                ),
                Slip(
                    "the share instead of the section",
                    "This is the share that is left. Give the section in mm².",
                    lambda g: (g.answer_to("1") / g.diameter) ** 2,
                    0.5,
                    code="the_share_for_the_section",
                ),
                Slip(
                    "one side only",
                    _ONE_SIDE,
                    lambda g: np.pi / 4 * _diameters(g, 0.5) ** 2,
                    0.5,
                    code="one_side_only",
                ),
                Slip(
                    "rust from new",
                    _FROM_NEW,
                    lambda g: _sections(g.but(initiation=0)),
                    0.5,
                    code="rust_from_new",
                ),
                Slip(
                    "all the bars",
                    "This counts all the bars. Give the section of one bar, π d² / 4.",
                    # Four bars give the value of the first slip, so there this is both together.
                    lambda g: (16 if g.bars == 4 else g.bars) * _sections(g),
                    0.5,
                    code="all_the_bars",
                ),
            ],
            ["The question is about one bar. Start from the diameters of question 1."],
            unit="mm²",
            role="",
        ),
        "3": _MOMENTS,
        "4": _CRACK,
        "5": Choice(
            "Twice the rate",
            "b",
            {
                "a": "Only the time after initiation is halved, and that is the short part.",
                "b": "Only the year or so between initiation and the crack is halved.",
                "c": "The rate divides the time to the crack once, and leaves initiation alone.",
                "d": "Rust that forms faster fills the same space sooner.",
            },
            ["Compare your answer to question 4 with the age at initiation."],
        ),
        "6": Written(
            "When is the life over?",
            ["Put initiation, the first crack and a 10 % loss of capacity on one time axis."],
        ),
        "7": Function(
            "The capacity at any age",
            _capacity,
            [
                *_slips_of_a_moment(_built_beam),
                Slip(
                    "the bar grows before initiation",
                    "Before initiation, the time of rusting is 0, not negative: max(t - t_ini, 0).",
                    lambda g: _capacity(g, g.t - g.t_ini),
                    0.5,
                    code="the_bar_grows_before_initiation",
                ),
                Slip(
                    "rust before initiation",
                    "Before initiation nothing rusts. Use max(t - t_ini, 0), not abs.",
                    lambda g: _capacity(g, abs(g.t - g.t_ini)),
                    0.5,
                    code="rust_before_initiation",
                ),
                Slip(
                    "min instead of max",
                    "The time of rusting is the larger of t − t_ini and 0: max, not min.",
                    lambda g: _capacity(g, min(g.t - g.t_ini, 0)),
                    0.5,
                    code="min_for_max",
                ),
                Slip(
                    "rust from new",
                    _FROM_NEW,
                    lambda g: _capacity(g, g.t),
                    0.5,
                    code="rust_from_new",
                ),
                Slip(
                    "no rust",
                    "The capacity never falls. Use the diameter that is left.",
                    lambda g: _capacity(g, 0),
                    code="no_rust",
                ),
                Slip(
                    "one side only",
                    _ONE_SIDE,
                    lambda g: _capacity(g.but(rate=g.rate / 2)),
                    0.5,
                    code="one_side_only",
                ),
                Slip(
                    "one bar", _ALL_BARS, lambda g: _capacity(g.but(count=1)), 0.5, code="one_bar"
                ),
                Slip(
                    "mm converted again",
                    "Here d and b are already in mm. Do not multiply them by 10.",
                    lambda g: _capacity(g.but(d=10 * g.d, b=10 * g.b)),
                    0.5,
                    code="mm_converted_again",
                ),
                Slip(
                    "the sheet's own beam",
                    "Use the function's arguments, not the numbers in given.",
                    lambda g: _capacity(
                        g.but(
                            fy=g.yield_strength,
                            fc=g.strength,
                            d=10 * g.effective_depth,
                            b=10 * g.width,
                        )
                    ),
                    code="the_sheets_own_beam",
                ),
                Slip(
                    "the sheet's number of bars",
                    "Use the argument count, not given.bars.",
                    lambda g: _capacity(g.but(count=g.bars)),
                    0.5,
                    code="the_sheets_number_of_bars",
                ),
            ],
            [
                "max(t - t_ini, 0) is the time of rusting, also before it starts.",
                "With the sheet's numbers, it must give your capacities of question 3.",
            ],
            unit="kN·m",
            role="",
            arguments={
                "t": "Age (years)",
                "t_ini": "Age at initiation (years)",
                "rate": "Corrosion rate (µA/cm²)",
                "d0": "Diameter of a new bar (mm)",
                "count": "Number of bars",
                "fy": "Yield strength (MPa)",
                "fc": "Concrete strength (MPa)",
                "d": "Effective depth (mm)",
                "b": "Width (mm)",
            },
            argument_units={
                "t": "years",
                "t_ini": "years",
                "rate": "µA/cm²",
                "d0": "mm",
                "count": "",
                "fy": "MPa",
                "fc": "MPa",
                "d": "mm",
                "b": "mm",
            },
            argument_roles={"count": "count"},
            cases=lambda g: [
                (
                    80.0,
                    g.initiation,
                    g.high_rate,
                    g.diameter,
                    g.bars,
                    g.yield_strength,
                    g.strength,
                    10 * g.effective_depth,
                    10 * g.width,
                ),
                (3.0, 25.0, 4.0, 12.0, 6, 500.0, 25.0, 350.0, 220.0),
                (g.age, 10.0, g.medium_rate, 25.0, 4, 400.0, 40.0, 600.0, 300.0),
                (35.0, g.initiation, 6.5, 20.0, 7, 550.0, 30.0, 480.0, 350.0),
                (70.0, 30.0, g.low_rate, 32.0, 3, 420.0, 45.0, 700.0, 260.0),
            ],
            result="Bending capacity",
        ),
    },
    lenient=True,
)

# The sheet as it went out at format 1. In a copy of your own, delete all from here on.
FIRST = SHEET.at_first_format(
    defaults={
        "diameter": 16.0,
        "initiation": 15.0,
        "age": 50.0,
        "low_rate": 0.5,
        "medium_rate": 2.0,
        "high_rate": 5.0,
        "bars": 3,
        "yield_strength": 420.0,
        "strength": 30.0,
        "effective_depth": 45.0,
        "width": 25.0,
        "cover": 50.0,
    },
    added=["7"],
    q3=replace(_MOMENTS, relative=0.01),
    q4=replace(_CRACK, relative=0.01),
    q5=Choice(
        "Pits",
        "b",
        {
            "a": "A bar breaks at its weakest section, whatever its mean section.",
            "b": "A pit is several times deeper than the mean loss, and makes little rust.",
            "c": "It is the other way round: a pit makes little rust, so it may give no sign.",
            "d": "A pit takes steel from one spot, and that spot decides the bar's strength.",
        },
        ["Where does a chain break?"],
    ),
)
