"""The course's exercise on loss of steel and of bending capacity, and the first crack."""

import numpy as np

from durakit.classroom.questions import Choice, Given, Numbers, Numeric, Sheet, Slip, Written, steps
from durakit.models import cracking
from durakit.units import DAYS_PER_YEAR, FloatArray

_RADIUS = "You put the diameter where the radius belongs. The section is π d² / 4."
_ONE_SIDE = "The bar rusts all round, so its diameter loses twice the depth of 0.0116 i t."
_FROM_NEW = "The steel rusts only from initiation on, not from the day of casting."


def _diameters(g: Numbers, sides: int = 2) -> FloatArray:
    rates = np.array([g.low_rate, g.medium_rate, g.high_rate])
    return g.diameter - sides * 0.0116 * rates * (g.age - g.initiation)


def _sections(g: Numbers, sides: int = 2) -> FloatArray:
    return np.pi / 4 * _diameters(g, sides) ** 2


def _moments(g: Numbers, sides: int = 2) -> FloatArray:
    force = g.bars * np.append(np.pi / 4 * g.diameter**2, _sections(g, sides)) * g.yield_strength
    return force * (10 * g.effective_depth - 0.59 * force / (g.strength * 10 * g.width)) / 1e6


def _crack_days(g: Numbers, **changes: float) -> FloatArray:
    years = cracking.first_crack_years(g.medium_rate, g.cover, g.diameter, g.strength, **changes)
    return years * DAYS_PER_YEAR


SHEET = Sheet(
    "05_corrosion_and_cracking",
    {
        "diameter": Given("Diameter of a new bar d0 (mm)", 16.0, (14.0, 16.0, 20.0)),
        "initiation": Given("Age at initiation (years)", 15.0, steps(12, 22, 1)),
        "age": Given("Age of interest (years)", 50.0, steps(45, 60, 5)),
        "low_rate": Given("Low corrosion rate (µA/cm²)", 0.5, steps(0.3, 0.8, 0.1)),
        "medium_rate": Given("Medium corrosion rate (µA/cm²)", 2.0, steps(1.5, 2.5, 0.25)),
        "high_rate": Given("High corrosion rate (µA/cm²)", 5.0, steps(4, 6, 0.5)),
        "bars": Given("Number of bars", 3, (2, 3, 4)),
        "yield_strength": Given("Yield strength fy (MPa)", 420.0, (420.0, 460.0, 500.0)),
        "strength": Given("Concrete strength fc (MPa)", 30.0, (25.0, 30.0, 35.0)),
        "effective_depth": Given("Effective depth d (cm)", 45.0, steps(40, 55, 5)),
        "width": Given("Width b (cm)", 25.0, (25.0, 30.0)),
        "cover": Given("Cover c (mm)", 50.0, steps(35, 55, 5)),
    },
    {
        "1": Numeric(
            "The diameter that is left",
            _diameters,
            [
                Slip("one side only", _ONE_SIDE, lambda g: _diameters(g, 1)),
                Slip("rust from new", _FROM_NEW, lambda g: _diameters(g.but(initiation=0))),
                Slip(
                    "the loss for the rest",
                    "This is what the diameter has lost. The question asks what is left.",
                    lambda g: g.diameter - _diameters(g),
                ),
            ],
            ["For how many years has the bar been rusting?"],
            relative=0.005,
        ),
        "2": Numeric(
            "The section that is left",
            _sections,
            [
                Slip("diameter for radius", _RADIUS, lambda g: 4 * _sections(g)),
                Slip("one side only", _ONE_SIDE, lambda g: _sections(g, 1)),
                Slip("rust from new", _FROM_NEW, lambda g: _sections(g.but(initiation=0))),
            ],
            ["The question is about one bar. Start from the diameters of question 1."],
        ),
        "3": Numeric(
            "Bending capacity",
            _moments,
            [
                Slip("diameter for radius", _RADIUS, lambda g: _moments(g.but(bars=4 * g.bars))),
                Slip(
                    "one bar",
                    "As is the section of all the bars together.",
                    lambda g: _moments(g.but(bars=1)),
                ),
                Slip(
                    "cm for mm",
                    "A MPa is a N/mm², so d and b must be in mm too.",
                    lambda g: _moments(
                        g.but(effective_depth=g.effective_depth / 10, width=g.width / 10)
                    ),
                ),
                Slip(
                    "N·mm for kN·m",
                    "These are N·mm. A kN·m is a million of them.",
                    lambda g: _moments(g) * 1e6,
                ),
                Slip("one side only", _ONE_SIDE, lambda g: _moments(g, 1)),
            ],
            [
                "Work in N and mm throughout, and convert at the end.",
                "np.append(new_section, sections) puts the new bar first.",
            ],
        ),
        "4": Numeric(
            "The first crack",
            _crack_days,
            [
                Slip(
                    "years for days",
                    "The formula gives days, and so does the question. Do not convert.",
                    lambda g: _crack_days(g) / DAYS_PER_YEAR,
                ),
                Slip(
                    "creep left out",
                    "The pressure builds slowly, so the concrete creeps. Divide E by 1 + φ.",
                    lambda g: _crack_days(g, creep=0),
                ),
                Slip(
                    "the porous zone left out",
                    "The rust must first fill the pores round the bar. Add the term 2δ.",
                    lambda g: _crack_days(g, porous_zone_mm=0),
                ),
            ],
            ["Compute fct, E and ψ on lines of their own. All lengths are in mm."],
        ),
        "5": Choice(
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
        "6": Written(
            "When is the life over?",
            ["Put initiation, the first crack and a 10 % loss of capacity on one time axis."],
        ),
    },
)

FIRST = SHEET._as_first(defaults={}, added=[])
