"""The Wiener model of an accelerated test: life, variability, extrapolation, cost and plans."""

from pathlib import Path

import numpy as np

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


def _levers(low: float, high: float, natural: float) -> FloatArray:
    """The weights with which a straight line carries two chambers to the natural level."""
    return np.array([high - natural, natural - low]) / (high - low)


def _log_levers(g: Numbers, natural: float = 0.04) -> FloatArray:
    return _levers(*np.log([g.low, g.high, natural]))


def _counts(g: Numbers) -> FloatArray:
    return np.array([g.n_low, g.total - g.n_low])


def _variance(g: Numbers, levers: FloatArray | None = None) -> float:
    levers = _log_levers(g) if levers is None else levers
    return g.cov**2 * np.sum(levers**2 / _counts(g))


def _plans(g: Numbers) -> list[tuple[float, ...]]:
    return [
        (g.n_low_a, g.total_a, g.low_co2_a, g.high_co2, g.drift_cov),
        (g.n_low_b, g.total_b, g.low_co2_b, g.high_co2, g.drift_cov),
    ]


def _errors(g: Numbers) -> FloatArray:
    """The two plans are the last trials of question 7, so that its mistake costs nothing here."""
    return 200 * np.sqrt(g.answer_to("7")[-2:])


def _lesson_errors(g: Numbers) -> list[float]:
    return [
        20 * np.sqrt(np.sum(_levers(low, high, 0) ** 2 / [n_low, total - n_low]))
        for n_low, total, low, high, _ in _plans(g)
    ]


SHEET = Sheet(
    Path(__file__).stem,
    {
        "drift": Given(
            "Mean drift μv (mm/√day)", 0.17, steps(0.12, 0.2, 0.01), unit="mm/√day", role="mean"
        ),
        "drift_sd": Given(
            "Standard deviation of the drift σv (mm/√day)",
            0.019,
            steps(0.012, 0.02, 0.001),
            unit="mm/√day",
            role="standard_deviation",
        ),
        "b": Given(
            "Stress coefficient b (per % of CO₂)", 0.65, steps(0.5, 0.7, 0.05), unit="per % of CO₂"
        ),
        "volatility": Given(
            "Volatility σB (mm/day^¼)",
            0.24,
            steps(0.18, 0.26, 0.02),
            unit="mm/day^¼",
            role="standard_deviation",
        ),
        "cover": Given("Cover c (mm)", 30.0, steps(20, 35, 5), unit="mm"),
        "co2": Given("CO₂ in the chamber (%)", 2.5, (1.5, 2.0, 2.5), unit="%"),
        "day": Given("Time of a reading (days)", 56.0, (56.0, 70.0, 90.0), unit="days"),
        "drift_at_1": Given(
            "Drift measured at 1 % (mm/√day)", 0.72, steps(0.65, 0.8, 0.01), unit="mm/√day"
        ),
        "drift_at_3": Given(
            "Drift measured at 3 % (mm/√day)", 1.37, steps(1.2, 1.45, 0.01), unit="mm/√day"
        ),
        "specimens": Given("Specimens at each level", 5, (3, 4, 5, 6), unit="", role="count"),
        "days": Derived("Times of the readings (days)", lambda g: [7, 28, g.day], unit="days"),
        "drift_cov": Given(
            "CoV of the drift in plans A and B", 0.12, (0.07, 0.08, 0.12, 0.14), unit="", role="cov"
        ),
        "high_co2": Given("Upper level of both plans (%)", 4.0, (3.5, 4.0, 4.5), unit="%"),
        "low_co2_a": Given("Lower level of plan A (%)", 1.2, (1.2, 1.3, 1.5), unit="%"),
        "low_co2_b": Given("Lower level of plan B (%)", 0.3, (0.2, 0.25, 0.3), unit="%"),
        "total_a": Given("All specimens of plan A", 20, (19, 20, 21), unit="", role="count"),
        "total_b": Given("All specimens of plan B", 11, (10, 11), unit="", role="count"),
        "n_low_a": Given(
            "Specimens at the lower level of plan A", 13, (12, 13, 14), unit="", role="count"
        ),
        "n_low_b": Given(
            "Specimens at the lower level of plan B", 7, (7, 8), unit="", role="count"
        ),
    },
    {
        "1": Numeric(
            "The life L",
            _life,
            [
                Slip(
                    "√t instead of t",
                    "c / drift is in √days. Square it to get a time.",
                    lambda g: np.sqrt(_life(g) / DAYS_PER_YEAR),
                    code="root_t_for_t",
                ),
                Slip(
                    "days instead of years",
                    "These are days. Divide by 365.25.",
                    lambda g: _life(g) * DAYS_PER_YEAR,
                    credit=0.5,
                    code="days_for_years",
                ),
                Slip(
                    "no CO₂ at all",
                    "S is in %: natural air has 0.04, not 0 or 0.0004. The acceleration factor is "
                    "exp(0.04 b).",
                    lambda g: _life(g, 0),
                    credit=0.5,
                    code="no_co2_at_all",
                ),
                Slip(
                    "400 ppm as 0.4 %",
                    "400 ppm is 0.04 %.",
                    lambda g: _life(g, 0.4),
                    credit=0.5,
                    code="400_ppm_as_0_4_percent",
                ),
                Slip(
                    "the chamber's CO₂",
                    "This is the life in the chamber. Natural air has S = 0.04 %.",
                    lambda g: _life(g, g.co2),
                    code="the_chambers_co2",
                ),
                Slip(
                    "the acceleration factor upside down",
                    "The acceleration factor multiplies the drift, so it belongs in the "
                    "denominator with it.",
                    lambda g: _life(g, -0.04),
                    credit=0.5,
                    code="the_link_upside_down",
                ),
                Slip(
                    "neither squared nor in years",
                    "c / drift is in √days. Square it, then divide by 365.25.",
                    lambda g: np.sqrt(_life(g) * DAYS_PER_YEAR),
                    code="neither_squared_nor_in_years",
                ),
                Slip(
                    "only the drift squared",
                    "The square covers the whole ratio, the cover too.",
                    lambda g: _life(g) / g.cover,
                    credit=0.5,
                    code="only_the_drift_squared",
                ),
                Slip(
                    "the power acceleration model",
                    "This sheet's acceleration model is exp(bS), not the power of S.",
                    lambda g: _life(g, np.log(0.04)),
                    code="the_power_link",
                ),
            ],
            ["Set the mean depth equal to the cover, and solve for t: that is L."],
            unit="years",
            role="",
        ),
        "2": Numeric(
            "The standard deviation of a reading",
            lambda g: np.hypot(*_scatter(g)),
            [
                Slip(
                    "standard deviations added",
                    "The two terms are independent, so add their variances.",
                    lambda g: _scatter(g).sum(),
                    code="standard_deviations_added",
                ),
                Slip(
                    "identical specimens",
                    "Each specimen has its own drift v, which adds variability too.",
                    lambda g: _scatter(g)[1],
                    code="identical_specimens",
                ),
                Slip(
                    "t instead of √t in the noise",
                    "The Brownian motion runs on the transformed time √t, so its variance is σB² "
                    "√t.",
                    lambda g: np.hypot(*_scatter(g) * [1, g.day**0.25]),
                    code="t_for_root_t_in_the_noise",
                ),
                Slip(
                    "t instead of √t throughout",
                    "The transformed time Λ is √t, not t, in both terms of the variance.",
                    lambda g: np.hypot(*_scatter(g.but(day=g.day**2))),
                    code="t_for_root_t_throughout",
                ),
            ],
            ["The variance of k × v is k² times that of v. The variance of B(Λ) is Λ."],
            unit="mm",
            role="standard_deviation",
        ),
        "3": Numeric(
            "Back to natural air",
            _natural,
            [
                Slip(
                    "a fraction beside percentages",
                    "The chamber's levels are in %, so natural air is 0.04, not 0.0004.",
                    lambda g: _natural(g, 0.0004),
                    credit=0.5,
                    code="a_fraction_beside_percentages",
                ),
                Slip(
                    "400 ppm as 0.4 %",
                    "400 ppm is 0.04 %.",
                    lambda g: _natural(g, 0.4),
                    credit=0.5,
                    code="400_ppm_as_0_4_percent",
                ),
                Slip(
                    "logarithms instead of drifts",
                    "These are the logarithms of the drifts. Take np.exp of them.",
                    lambda g: np.log(_natural(g)),
                    credit=0.5,
                    code="logarithms_for_drifts",
                ),
                Slip(
                    "the coefficients b",
                    "These are the slopes b. Read each line at the natural level.",
                    lambda g: np.log(g.drift_at_3 / g.drift_at_1) / np.array([2, np.log(3)]),
                    code="the_coefficients_b",
                ),
                Slip(
                    "S instead of ln S",
                    "The power acceleration model is a straight line in ln S, so read it at "
                    "ln(0.04), not at 0.04.",
                    lambda g: [_natural(g)[0], _natural(g, np.exp(0.04))[1]],
                    credit=0.5,
                    code="s_for_ln_s",
                ),
                Slip(
                    "the first drift as μv",
                    "Under the exponential acceleration model, μv is the drift at S = 0, not the "
                    "one at 1 %.",
                    lambda g: [_natural(g, 1.04)[0], _natural(g)[1]],
                    credit=0.5,
                    code="the_first_drift_as_mu_v",
                ),
                Slip(
                    "the gap of 2 % lost",
                    "The exponential's b is the rise of ln(drift) over the gap, 3 − 1.",
                    lambda g: [_natural(g, -0.92)[0], _natural(g)[1]],
                    credit=0.5,
                    code="the_gap_of_2_percent_lost",
                ),
            ],
            [
                "Take logarithms: ln(drift) is a straight line in S, or in ln S.",
                "np.polyfit(x, y, 1) gives the line through two points, and np.polyval extends it.",
            ],
            unit="mm/√day",
            role="",
        ),
        "4": Numeric(
            "The cost of a plan",
            _cost,
            [
                Slip(
                    "one chamber",
                    "Each level needs its own chamber.",
                    lambda g: _cost(g, 1),
                    code="one_chamber",
                ),
                Slip(
                    "one fee a date",
                    "A reading is paid for each specimen, on each date.",
                    lambda g: _cost(g, read=1),
                    code="one_fee_a_date",
                ),
                Slip(
                    "one level's specimens",
                    "given.specimens is the number at each level. There are three times as many.",
                    lambda g: _cost(g.but(specimens=g.specimens / 3)),
                    code="one_levels_specimens",
                ),
                Slip(
                    "one level",
                    "This is the cost of one level. The plan has three.",
                    lambda g: _cost(g) / 3,
                    credit=0.5,
                    code="one_level",
                ),
                Slip(
                    "the days added up",
                    "A chamber runs until the last reading, not for the sum of the days.",
                    lambda g: _cost(g) + 45 * g.days[:-1].sum(),
                    credit=0.5,
                    code="the_days_added_up",
                ),
                Slip(
                    "too few readings",
                    "Your readings are a third of the true number: 3 levels × specimens × 3 dates.",
                    lambda g: _cost(g, read=g.specimens),
                    credit=0.5,
                    code="too_few_readings",
                ),
                Slip(
                    "a chamber paid by the reading",
                    "A chamber is paid for every day up to the last, not only on reading days.",
                    lambda g: _cost(g) - 45 * (g.days[-1] - len(g.days)),
                    code="a_chamber_paid_by_the_reading",
                ),
            ],
            ["Add three terms: chambers, specimens and readings."],
            relative=0.001,
            unit="",
            role="",
        ),
        "5": Choice(
            "A middle level",
            "b",
            {
                "a": (
                    "The acceleration models differ in how CO₂ acts. At one level, every day "
                    "gives the same drift."
                ),
                "b": (
                    "The two acceleration models agree at 1 % and 3 %, and differ in between. A "
                    "reading there can tell."
                ),
                "c": (
                    "Both acceleration models pass through the drifts at 1 % and 3 %, however "
                    "precise they are."
                ),
                "d": (
                    "A longer test only gives better estimates of the same two drifts, which both "
                    "acceleration models fit exactly."
                ),
            },
            [
                "In question 3, which acceleration model fitted the two measured drifts better? "
                "Where do they differ?"
            ],
        ),
        "6": Written(
            "A supplier's claim",
            ["Square the ratio of your two drifts of question 3. What would you test beside it?"],
        ),
        "7": Function(
            "The variance of a plan",
            _variance,
            [
                Slip(
                    "the exponential acceleration model",
                    "These weights are for a line in S. The power acceleration model is a line in "
                    "ln S.",
                    lambda g: _variance(g, _levers(g.low, g.high, 0.04)),
                    code="the_exponential_link",
                ),
                Slip(
                    "the lesson's weights",
                    "These are the lesson's weights, for a line in S read at 0. Use "
                    "ln S, and 0.04 %.",
                    lambda g: _variance(g, _levers(g.low, g.high, 0)),
                    code="the_lessons_weights",
                ),
                Slip(
                    "S₀ without its logarithm",
                    "The natural level needs its logarithm too: ln(0.04).",
                    lambda g: _variance(g, _log_levers(g, np.exp(0.04))),
                    credit=0.5,
                    code="s0_without_its_logarithm",
                ),
                Slip(
                    "a fraction beside percentages",
                    "The levels are in %, so natural air is 0.04, not 0.0004.",
                    lambda g: _variance(g, _log_levers(g, 0.0004)),
                    credit=0.5,
                    code="a_fraction_beside_percentages",
                ),
                Slip(
                    "weights not squared",
                    "Each variance is multiplied by its weight squared.",
                    lambda g: g.cov**2 * np.sum(_log_levers(g) / _counts(g)),
                    code="weights_not_squared",
                ),
                Slip(
                    "weights swapped",
                    "The lower level has the greater weight, 1 − h, and n_low specimens.",
                    lambda g: _variance(g, _log_levers(g)[::-1]),
                    credit=0.5,
                    code="weights_swapped",
                ),
                Slip(
                    "1 + h instead of 1 − h",
                    "h is negative, and the lower level's weight is 1 − h. The two add up to 1.",
                    lambda g: _variance(g, _log_levers(g)[1] + np.array([1, 0])),
                    credit=0.5,
                    code="1_plus_h_for_1_minus_h",
                ),
                Slip(
                    "all specimens at the upper level",
                    "The upper level has total − n_low specimens, not total.",
                    lambda g: _variance(g.but(total=g.total + g.n_low)),
                    credit=0.5,
                    code="all_specimens_at_the_upper_level",
                ),
                Slip(
                    "single specimens",
                    "A mean of N specimens has the variance cov² / N.",
                    lambda g: _variance(g.but(n_low=1, total=2)),
                    code="single_specimens",
                ),
                Slip(
                    "the CoV not squared",
                    "The variance of one specimen's ln(drift) is cov squared.",
                    lambda g: _variance(g) / g.cov,
                    credit=0.5,
                    code="the_cov_not_squared",
                ),
                Slip(
                    "the lesson's CoV",
                    "0.1 is the lesson's CoV. Use the argument cov.",
                    lambda g: _variance(g.but(cov=0.1)),
                    credit=0.5,
                    code="the_lessons_cov",
                ),
                Slip(
                    "the life's error",
                    "This is the relative error of the life. Return the variance of y₀.",
                    lambda g: 2 * np.sqrt(_variance(g)),
                    credit=0.5,
                    code="the_lifes_error",
                ),
            ],
            [
                "y₀ = (1 − h) y_low + h y_high. Variances add, each times its weight squared.",
                "The mean of N logarithms has the variance cov² / N.",
            ],
            unit="",
            role="variance",
            arguments={
                "n_low": "Specimens at the lower level",
                "total": "All specimens",
                "low": "Lower level (%)",
                "high": "Upper level (%)",
                "cov": "CoV of the drift",
            },
            argument_units={"n_low": "", "total": "", "low": "%", "high": "%", "cov": ""},
            argument_roles={
                "n_low": "count",
                "total": "count",
                "high": "probability",
                "cov": "cov",
            },
            cases=lambda g: [
                (3, 24, g.low_co2_a, 5.0, g.drift_cov),
                (21, 24, 0.5, g.co2, 0.15),
                (g.specimens, 16, 2.0, 10.0, 0.05),
                *_plans(g),
            ],
            result="Variance of y₀",
        ),
        "8": Numeric(
            "Two plans compared",
            _errors,
            [
                Slip(
                    "the drift's error",
                    "This is the error of the drift. L is proportional to its inverse square, so "
                    "double it.",
                    lambda g: _errors(g) / 2,
                    credit=0.5,
                    code="the_drifts_error",
                ),
                Slip(
                    "the drift's error, as a fraction",
                    "This is the error of the drift, as a fraction. Double it for L, "
                    "and give it in %.",
                    lambda g: _errors(g) / 200,
                    code="the_drifts_error_as_a_fraction",
                ),
                Slip(
                    "the variances",
                    "These are the variances of y₀. A standard error is a root, and "
                    "L's is doubled.",
                    lambda g: (_errors(g) / 200) ** 2,
                    code="the_variances",
                ),
                Slip(
                    "the root left out",
                    "Take the root of the variance before you double it.",
                    lambda g: _errors(g) ** 2 / 200,
                    credit=0.5,
                    code="the_root_left_out",
                ),
                Slip(
                    "the 2 under the root",
                    "It is the standard error that doubles. Take the root first.",
                    lambda g: _errors(g) / 2**0.5,
                    credit=0.5,
                    code="the_2_under_the_root",
                ),
                Slip(
                    "the lesson's function",
                    "The lesson's life_error has another acceleration model and CoV. Use your own "
                    "plan_variance.",
                    _lesson_errors,
                    code="the_lessons_function",
                ),
            ],
            [
                "The root of the variance of a logarithm is a relative error.",
                "L is proportional to the inverse square of the drift. What does that do to a "
                "small error?",
            ],
            unit="%",
            role="",
        ),
    },
    lenient=True,
)

# The sheet as it went out at format 1. In a copy of your own, delete all from here on.
FIRST = SHEET.at_first_format(
    defaults={"drift": 0.15, "drift_sd": 0.015, "b": 0.6, "volatility": 0.2, "cover": 25.0}
    | {"co2": 2.0, "day": 70.0, "drift_at_1": 0.75, "drift_at_3": 1.3, "specimens": 4},
    added=[
        "drift_cov",
        "high_co2",
        "low_co2_a",
        "low_co2_b",
        "total_a",
        "total_b",
        "n_low_a",
        "n_low_b",
        "7",
        "8",
    ],
    q5=Choice(
        "A middle level",
        "b",
        {
            "a": (
                "If the acceleration model is right, the two extreme levels are the more precise "
                "plan."
            ),
            "b": (
                "Any acceleration model passes through two points. A third can show that it is "
                "wrong."
            ),
            "c": "A third chamber is a cost, not a saving.",
            "d": "Two levels are enough to estimate b, as question 3 shows.",
        },
        ["In question 3, which acceleration model fitted the two measured drifts better?"],
    ),
)
