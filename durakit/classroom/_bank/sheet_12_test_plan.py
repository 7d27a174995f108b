"""The Wiener model of an accelerated test: life, scatter, extrapolation and cost."""

import numpy as np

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
from durakit.units import DAYS_PER_YEAR, FloatArray


def _life(g: Numbers, co2: float = 0.04) -> float:
    return (g.cover / (g.drift * np.exp(g.b * co2))) ** 2 / DAYS_PER_YEAR


def _scatter(g: Numbers) -> FloatArray:
    """The standard deviations due to the specimen's drift, and to the Brownian term."""
    return np.array([g.drift_sd * np.exp(g.b * g.co2) * g.day**0.5, g.volatility * g.day**0.25])


def _natural(g: Numbers, co2: float = 0.04) -> FloatArray:
    ratio = g.drift_at_3 / g.drift_at_1
    return g.drift_at_1 * ratio ** np.array([(co2 - 1) / 2, np.log(co2) / np.log(3)])


def _cost(g: Numbers, chambers: int = 3, read: int | None = None) -> float:
    readings = (read or 3 * g.specimens) * len(g.days)
    return 15 * chambers * g.days[-1] + 60 * 3 * g.specimens + 20 * readings


SHEET = Sheet(
    "12_test_plan",
    {
        "drift": Given("Mean of a (mm/√day)", 0.15, steps(0.12, 0.2, 0.01)),
        "drift_sd": Given("Standard deviation of a (mm/√day)", 0.015, steps(0.012, 0.02, 0.001)),
        "b": Given("Stress coefficient b (per % of CO₂)", 0.6, steps(0.5, 0.7, 0.05)),
        "volatility": Given("Volatility σB (mm/day^¼)", 0.2, steps(0.18, 0.26, 0.02)),
        "cover": Given("Cover w (mm)", 25.0, steps(20, 35, 5)),
        "co2": Given("CO₂ in the chamber (%)", 2.0, (1.5, 2.0, 2.5)),
        "day": Given("Day of a reading", 70.0, (56.0, 70.0, 90.0)),
        "drift_at_1": Given("Drift measured at 1 % (mm/√day)", 0.75, steps(0.65, 0.8, 0.01)),
        "drift_at_3": Given("Drift measured at 3 % (mm/√day)", 1.3, steps(1.2, 1.45, 0.01)),
        "specimens": Given("Specimens at each level", 4, (3, 4, 5, 6)),
        "days": Derived("Days of the readings", lambda g: [7, 28, g.day]),
    },
    {
        "1": Numeric(
            "The life",
            _life,
            [
                Slip(
                    "√t for t",
                    "w / drift is a root of days. Square it to get a time.",
                    lambda g: np.sqrt(_life(g) / DAYS_PER_YEAR),
                ),
                Slip(
                    "days for years",
                    "These are days. Divide by 365.25.",
                    lambda g: _life(g) * DAYS_PER_YEAR,
                ),
                Slip(
                    "no CO₂ at all",
                    "Natural air has S = 0.04. Multiply the drift by exp(0.04 b).",
                    lambda g: _life(g, 0),
                ),
            ],
            ["Set the mean depth equal to the cover, and solve for t."],
        ),
        "2": Numeric(
            "The scatter of a reading",
            lambda g: np.hypot(*_scatter(g)),
            [
                Slip(
                    "standard deviations added",
                    "The two terms are independent, so add their variances.",
                    lambda g: _scatter(g).sum(),
                ),
                Slip(
                    "identical specimens",
                    "Each specimen has its own a, which adds scatter too.",
                    lambda g: _scatter(g)[1],
                ),
                Slip(
                    "t for √t in the noise",
                    "The Brownian motion runs on the clock √t, so its variance is σB² √t.",
                    lambda g: np.hypot(*_scatter(g) * [1, g.day**0.25]),
                ),
            ],
            ["The variance of c × a is c² times that of a. The variance of B(Λ) is Λ."],
        ),
        "3": Numeric(
            "Back to natural air",
            _natural,
            [
                Slip(
                    "a fraction beside percentages",
                    "The chamber's levels are in %, so natural air is 0.04, not 0.0004.",
                    lambda g: _natural(g, 0.0004),
                ),
                Slip(
                    "400 ppm as 0.4 %",
                    "400 ppm is 0.04 %.",
                    lambda g: _natural(g, 0.4),
                ),
            ],
            [
                "Take logarithms: ln(drift) is a straight line in S, or in ln S.",
                "np.polyfit(x, y, 1) gives the line through two points, and np.polyval extends it.",
            ],
        ),
        "4": Numeric(
            "The bill",
            _cost,
            [
                Slip("one chamber", "Each level needs its own chamber.", lambda g: _cost(g, 1)),
                Slip(
                    "one fee a date",
                    "A reading is paid for each specimen, on each date.",
                    lambda g: _cost(g, read=1),
                ),
            ],
            ["Add three terms: chambers, specimens and readings."],
            relative=0.001,
        ),
        "5": Choice(
            "A middle level",
            "b",
            {
                "a": "If the link is right, the two extreme levels are the more precise plan.",
                "b": "Any link passes through two points. A third can show that it is wrong.",
                "c": "A third chamber is a cost, not a saving.",
                "d": "Two levels are enough to estimate b, as question 3 shows.",
            },
            ["In question 3, which link fitted the two measured drifts better?"],
        ),
        "6": Written(
            "A supplier's claim",
            ["Square the ratio of your two drifts of question 3. What would you test beside it?"],
        ),
    },
)

FIRST = SHEET._as_first(defaults={}, added=[])
