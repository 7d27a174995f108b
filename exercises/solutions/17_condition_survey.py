"""Half-cell potentials, the effective size of a survey, and the loss of a bar's section.

Each answer has at least two values, since a single one can match a mistake by chance.
"""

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
    Sheet,
    Slip,
    Written,
    steps,
)
from durakit.units import FloatArray

_CALOMEL_MV, _SILVER_MV = -75, -118
_ACTIVE_MV, _PASSIVE_MV = -350, -200
# Against CSE. However they are shifted, none is near a limit, and the conversion changes the class
# of four.
_POTENTIALS_MV = np.array([-238, -471, -143, -392, -309, -251, -377, -172])


def _readings(g: Numbers) -> FloatArray:
    return np.roll(_POTENTIALS_MV, round(g._turn)) + g._shift - _CALOMEL_MV


def _classes(potentials: Any) -> FloatArray:
    return 1.0 + (potentials <= _PASSIVE_MV) + (potentials < _ACTIVE_MV)


def _doubtful(g: Numbers) -> FloatArray:
    """Two potentials on either side of even odds, so that neither probability is near 0 or 1."""
    trials = np.arange(g.passive_mean, g.active_mean, -1)
    odds = _odds(g.but(doubtful=trials))
    return np.array([trials[np.argmax(odds > each)] for each in (g._low_odds, g._high_odds)])


def _odds(g: Numbers) -> FloatArray:
    active = np.exp(-(((g.doubtful - g.active_mean) / g.active_sd) ** 2) / 2) / g.active_sd
    passive = np.exp(-(((g.doubtful - g.passive_mean) / g.passive_sd) ** 2) / 2) / g.passive_sd
    return g.share * active / ((1 - g.share) * passive)


def _probability(odds: FloatArray) -> FloatArray:
    return odds / (1 + odds)


def _active_areas(g: Numbers, limit: float = _ACTIVE_MV) -> FloatArray:
    below = special.ndtr((limit - g.active_mean) / np.float64(g.active_sd))
    return g.area * g.share * np.array([below, 1 - below])


def _effective(g: Numbers) -> Any:
    return g.count / np.float64(1 + (g.count - 1) * g.correlation)


def _interval(g: Numbers, divisor: Any = None, factor: float = 1.645) -> FloatArray:
    divisor = np.sqrt(_effective(g)) if divisor is None else divisor
    return np.array([_effective(g), factor * g.cover_sd / divisor])


def _ratio(g: Numbers) -> Any:
    return g.diameter / np.float64(g.original)


SHEET = Sheet(
    Path(__file__).stem,
    {
        "_turn": Given("", 0.0, steps(0, 7, 1), unit=""),
        "_shift": Given("", 0.0, steps(-14, 14, 1), unit=""),
        "_low_odds": Given("", 0.3, steps(0.2, 0.45, 0.05), unit=""),
        "_high_odds": Given("", 3.0, steps(2, 4, 0.5), unit=""),
        "readings": Derived("Potentials against calomel (mV)", _readings, unit="mV"),
        "share": Given(
            "Share w of the active population",
            0.25,
            steps(0.16, 0.28, 0.01),
            unit="",
            role="probability",
        ),
        "active_mean": Given(
            "Mean of the active population (mV)",
            -410.0,
            steps(-430, -390, 5),
            unit="mV",
            role="mean",
        ),
        "active_sd": Given(
            "Standard deviation of the active population (mV)",
            80.0,
            steps(72, 90, 2),
            unit="mV",
            role="standard_deviation",
        ),
        "passive_mean": Given(
            "Mean of the passive population (mV)",
            -180.0,
            steps(-195, -160, 5),
            unit="mV",
            role="mean",
        ),
        "passive_sd": Given(
            "Standard deviation of the passive population (mV)",
            45.0,
            steps(38, 48, 2),
            unit="mV",
            role="standard_deviation",
        ),
        "doubtful": Derived("Two doubtful potentials, against CSE (mV)", _doubtful, unit="mV"),
        "area": Given("Area of the deck (m²)", 1200.0, steps(800, 1800, 50), unit="m²"),
        "count": Given("Number of cover readings", 72.0, steps(66, 96, 6), unit="", role="count"),
        "cover_sd": Given(
            "Standard deviation of the cover (mm)",
            9.0,
            steps(7, 11, 0.5),
            unit="mm",
            role="standard_deviation",
        ),
        "correlation": Given(
            "Mean correlation of the cover readings", 0.04, steps(0.035, 0.055, 0.005), unit=""
        ),
        "_corroded": Given("", 13.4, steps(12.6, 14.4, 0.2), unit=""),
    },
    {
        "1": Numeric(
            "From calomel to copper sulfate",
            lambda g: g.readings + _CALOMEL_MV,
            [
                Slip(
                    "the conversion reversed",
                    "You added 75 mV. Against CSE the same steel reads more negative, so subtract.",
                    lambda g: g.readings - _CALOMEL_MV,
                    code="the_conversion_reversed",
                ),
                Slip(
                    "the wrong electrode",
                    "You subtracted 118 mV, which is for Ag/AgCl. This survey used calomel.",
                    lambda g: g.readings + _SILVER_MV,
                    0.5,
                    code="the_wrong_electrode",
                ),
                Slip(
                    "nothing converted",
                    "These are the readings against calomel. They still need to be converted.",
                    lambda g: g.readings,
                    code="nothing_converted",
                ),
            ],
            [
                "A change of electrode shifts every reading by the same number of millivolts.",
                "Subtract 75 from the whole array at once.",
            ],
            relative=0,
            absolute=1,
            points=1,
            unit="mV",
            role="",
        ),
        "2": Numeric(
            "The classes of ASTM C876",
            lambda g: _classes(g.answer_to("1")),
            [
                Slip(
                    "classed before converting",
                    "These are the classes of the readings against calomel. The limits hold "
                    "against CSE, so use your answer to question 1.",
                    lambda g: _classes(g.readings),
                    0.5,
                    code="classed_before_converting",
                ),
                Slip(
                    "active and passive swapped",
                    "The most negative potentials are the active ones, which are class 3.",
                    lambda g: 4 - _classes(g.answer_to("1")),
                    code="active_and_passive_swapped",
                ),
            ],
            [
                "Compare each potential of question 1 with −200 mV and with −350 mV.",
                "−400 mV is below −350 mV, so it is active. −150 mV is passive.",
            ],
            relative=0,
            unit="",
            role="",
        ),
        "3": Numeric(
            "The probability that the steel is active",
            lambda g: _probability(_odds(g)),
            [
                Slip(
                    "the prior left out",
                    "You compared the two densities alone. Multiply each by the share of its "
                    "population first: w and 1 − w.",
                    lambda g: _probability(_odds(g) * (1 - g.share) / g.share),
                    code="the_prior_left_out",
                ),
                Slip(
                    "the densities not divided by σ",
                    "Each normal density has its own factor 1/σ. The two standard deviations "
                    "differ, so these factors do not cancel.",
                    lambda g: _probability(_odds(g) * g.active_sd / g.passive_sd),
                    0.5,
                    code="the_densities_not_divided_by_sd",
                ),
                Slip(
                    "odds instead of a probability",
                    "These are the odds, active over passive. For a probability, divide the "
                    "active term by the sum of both terms.",
                    _odds,
                    0.5,
                    code="odds_for_probability",
                ),
                Slip(
                    "the passive density not weighted",
                    "The passive density needs its prior too. Multiply it by 1 − w.",
                    lambda g: _probability(_odds(g) * (1 - g.share)),
                    0.5,
                    code="the_passive_density_not_weighted",
                ),
            ],
            [
                "Use Bayes' theorem. The prior is the share w, and the likelihood is the normal "
                "density at the reading.",
                "P = w φa / (w φa + (1 − w) φp). stats.norm.pdf(E, mean, sd) gives a density.",
            ],
            unit="",
            role="probability",
        ),
        "4": Numeric(
            "The active area that a fixed limit misses",
            _active_areas,
            [
                Slip(
                    "the whole deck taken as active",
                    "Your two areas add up to the whole deck. Only the share w of it is active.",
                    lambda g: _active_areas(g.but(share=1)),
                    code="the_whole_deck_taken_as_active",
                ),
                Slip(
                    "shares instead of areas",
                    "These are shares of the deck. Multiply them by its area.",
                    lambda g: _active_areas(g.but(area=1)),
                    0.5,
                    code="shares_for_areas",
                ),
                Slip(
                    "the passive limit used",
                    "You divided the active area at −200 mV. The active class ends at −350 mV.",
                    lambda g: _active_areas(g, _PASSIVE_MV),
                    code="the_passive_limit_used",
                ),
            ],
            [
                "The active area is w times the deck's. Divide it into two parts at −350 mV.",
                "The part below the limit is Φ((−350 − μa) / σa) of it. Φ is stats.norm.cdf.",
            ],
            unit="m²",
            role="",
        ),
        "5": Numeric(
            "The effective sample size",
            _interval,
            [
                Slip(
                    "the readings taken as independent",
                    "The effective sample size is right. Use it in the standard error, in place "
                    "of the number of readings.",
                    lambda g: _interval(g, np.sqrt(g.count)),
                    0.5,
                    code="the_readings_taken_as_independent",
                ),
                Slip(
                    "the root left out",
                    "The effective sample size is right. Divide the standard deviation by its "
                    "square root.",
                    lambda g: _interval(g, _effective(g)),
                    0.5,
                    code="the_root_left_out",
                ),
                Slip(
                    "the standard error alone",
                    "Your second value is the standard error. The half-width is 1.645 times that.",
                    lambda g: _interval(g, factor=1),
                    0.5,
                    code="the_standard_error_alone",
                ),
                Slip(
                    "the whole width",
                    "Your second value is the whole width of the interval. Give half of it.",
                    lambda g: _interval(g, factor=2 * 1.645),
                    0.5,
                    code="the_whole_width",
                ),
            ],
            [
                "The effective sample size is n / (1 + (n − 1) ρ), with the mean correlation ρ.",
                "The standard error of the mean is s over the square root of that size.",
            ],
            unit=("", "mm"),
            role="",
        ),
        "6": Function(
            "The loss of section",
            lambda g: 1 - _ratio(g) ** 2,
            [
                Slip(
                    "the loss of diameter",
                    "This is the loss of diameter. The section goes with the diameter squared.",
                    lambda g: 1 - _ratio(g),
                    code="the_loss_of_diameter",
                ),
                Slip(
                    "the difference squared",
                    "Square each diameter before you subtract, not their difference.",
                    lambda g: (1 - _ratio(g)) ** 2,
                    code="the_difference_squared",
                ),
                Slip(
                    "divided by what remains",
                    "Divide the lost section by the original one, not by the one that remains.",
                    lambda g: _ratio(g) ** -2 - 1,
                    0.5,
                    code="divided_by_what_remains",
                ),
                Slip(
                    "the section that remains",
                    "This is the fraction of the section that remains. The loss is 1 minus that.",
                    lambda g: _ratio(g) ** 2,
                    0.5,
                    code="the_section_that_remains",
                ),
            ],
            [
                "A bar's section is π d² / 4. Divide the section that is lost by the original one.",
                "The π / 4 cancels, which leaves 1 − (d / d₀)².",
            ],
            unit="",
            role="",
            arguments={"diameter": "Remaining diameter (mm)", "original": "Original diameter (mm)"},
            argument_units={"diameter": "mm", "original": "mm"},
            cases=lambda g: [
                (g._corroded, 16.0),
                (g._corroded - 4, 12.0),
                (g._corroded + 5, 20.0),
                (23.5, 25.0),
                (6.5, 10.0),
            ],
            result="Section loss",
        ),
        "7": Choice(
            "Two populations on another deck",
            "b",
            {
                "a": "A fit always has a lower population. This one is not negative enough to be "
                "corroding steel.",
                "b": "Both populations lie far above −200 mV. Moisture or a coating can divide a "
                "passive deck in two.",
                "c": "The uncertain class lies between −350 and −200 mV, not between the two "
                "populations.",
                "d": "Passive steel in dry concrete can read positive against CSE.",
            },
            ["Compare both means with the limits of question 2."],
        ),
        "8": Written(
            "When the evidence disagrees",
            ["What does each method measure, and where? Which finding is a danger today?"],
        ),
    },
    lenient=True,
)
