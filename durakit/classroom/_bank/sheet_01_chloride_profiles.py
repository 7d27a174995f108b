"""The course's exercises on units and on Fick's solution."""

import numpy as np

from durakit.classroom._bank import ERFINV
from durakit.classroom.questions import Choice, Given, Numbers, Numeric, Sheet, Slip, Written, steps
from durakit.models import chloride
from durakit.units import SECONDS_PER_YEAR, FloatArray


def _percentages(g: Numbers) -> FloatArray:
    return 100 * g.content / np.array([g.cement, g.density])


def _profile(age: str) -> Numeric:
    def content(g: Numbers, stretch: float = 1) -> FloatArray:
        return chloride.content_kg_m3(
            10 * g.depths * stretch, getattr(g, age), g.surface, g.diffusivity
        )

    return Numeric(
        f"The {age.removesuffix('_age')} profile",
        content,
        [
            # Either slip empties every depth but the surface, so they share a message.
            Slip(
                "years left as seconds, or cm for m",
                "No chloride gets in at all. D is in m²/s: put depths in m and the age in seconds.",
                lambda g: content(g, 100),
            ),
            Slip(
                "erf for erfc",
                "erf rises from 0 with depth. The content falls with depth: "
                "use erfc, which is 1 − erf.",
                lambda g: g.surface - content(g),
            ),
            Slip("the 2 left out", "The depth is divided by 2√(Dt).", lambda g: content(g, 2)),
            Slip(
                "the 2 under the root",
                "The 2 stands outside the root: 2√(Dt), not √(2Dt).",
                lambda g: content(g, 2**0.5),
            ),
        ],
        [
            "Convert first: depths to metres, the age to seconds.",
            "special.erfc takes a whole array. At depth 0 you should find the surface content.",
        ],
        absolute=0.005,
    )


def _initiation(g: Numbers) -> FloatArray:
    covers_mm = 10 * np.array([g.thin_cover, g.thick_cover])
    return chloride.initiation_years(covers_mm, g.surface, g.threshold, g.diffusivity)


SHEET = Sheet(
    "01_chloride_profiles",
    {
        "content": Given("Chloride content (kg/m³)", 2.0, steps(1.2, 3.4, 0.2)),
        "density": Given("Density of the concrete (kg/m³)", 2300.0, steps(2200, 2450, 50)),
        "cement": Given("Cement content (kg/m³)", 350.0, steps(280, 420, 10)),
        "surface": Given("Surface content Cs (kg/m³)", 5.0, steps(4.5, 7, 0.5)),
        "diffusivity": Given("Diffusivity D (m²/s)", 1e-12, steps(6e-13, 1.8e-12, 1e-13)),
        "depths": Given("Depths (cm)", [0, 1, 2, 3, 4, 5]),
        "early_age": Given("Early age (years)", 5.0, steps(3, 8, 1)),
        "late_age": Given("Late age (years)", 20.0, steps(15, 30, 1)),
        "threshold": Given("Threshold Cth (kg/m³)", 2.0, steps(1.2, 2, 0.2)),
        "thin_cover": Given("Thin cover (cm)", 3.0, steps(2.5, 3.5, 0.5)),
        "thick_cover": Given("Thick cover (cm)", 5.0, steps(4.5, 6, 0.5)),
    },
    {
        "1": Numeric(
            "Units",
            _percentages,
            [
                Slip(
                    "fractions for percentages",
                    "These are fractions. A percentage is 100 times as large.",
                    lambda g: _percentages(g) / 100,
                ),
                Slip(
                    "converted the wrong way",
                    "You went from % to kg/m³. Divide by the mass instead of multiplying.",
                    lambda g: g.content**2 / _percentages(g),
                ),
            ],
            [
                "Think of one cubic metre. How many kg of chloride, cement and concrete are in it?",
                "Divide the chloride's mass by the other mass, and multiply by 100.",
            ],
        ),
        "2": _profile("early_age"),
        "3": _profile("late_age"),
        "4": Numeric(
            "Time to initiation",
            _initiation,
            [
                Slip(
                    "seconds for years",
                    "These are seconds. Divide by 365.25 × 86400.",
                    lambda g: _initiation(g) * SECONDS_PER_YEAR,
                ),
                Slip(
                    "cm for m",
                    "The covers are in cm, and D is in m²/s. Convert the covers to metres.",
                    lambda g: _initiation(g) * 100**2,
                ),
                Slip(
                    "erf for erfc",
                    ERFINV,
                    lambda g: _initiation(g.but(threshold=g.surface - g.threshold)),
                ),
                Slip(
                    "the 2 not squared",
                    "Squaring 2√(Dt) gives 4Dt, not 2Dt.",
                    lambda g: 2 * _initiation(g),
                ),
            ],
            [
                "Set the content at the cover equal to the threshold, and solve for t.",
                "z = special.erfcinv(Cth / Cs) is the value that x / 2√(Dt) has then.",
                "t = (x / 2z)² / D, in seconds.",
            ],
        ),
        "5": Choice(
            "Cover or concrete",
            "b",
            {
                "a": "That doubles the time. One of the others does better.",
                "b": "The time grows with the square of the cover: 1.5² is 2.25.",
                "c": "Both multiply the time, but compare 1.5² with 2.",
                "d": "The threshold is still reached, only later. Look at how x and D enter t.",
            },
            ["In question 4, how does t depend on x, and how on D?"],
        ),
        "6": Written(
            "Would you promise that date?",
            ["Which inputs were measured on this structure? Which stay constant for decades?"],
        ),
    },
)

FIRST = SHEET._as_first(defaults={}, added=[])
