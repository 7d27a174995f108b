"""Three kinds of evidence in a tiny network, and true scatter beside reading error."""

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
from durakit.units import FloatArray


def _after(g: Numbers, likelihood: FloatArray) -> FloatArray:
    return g.prior * likelihood / (g.prior @ likelihood)


def _jeffrey(g: Numbers) -> FloatArray:
    return g.share * _after(g, g.high) + (1 - g.share) * _after(g, 1 - g.high)


SHEET = Sheet(
    "09_chloride_identification",
    {
        "_tight": Given("", 0.5, steps(0.45, 0.6, 0.05)),
        "_high_if_tight": Given("", 0.1, (0.05, 0.1, 0.15)),
        "_high_if_ordinary": Given("", 0.4, steps(0.3, 0.45, 0.05)),
        "_high_if_porous": Given("", 0.8, steps(0.75, 0.9, 0.05)),
        "prior": Derived(
            "Prior of tight, ordinary and porous",
            lambda g: [g._tight, 0.3, round(0.7 - g._tight, 2)],
        ),
        "high": Derived(
            "Probability of a high reading, in each",
            lambda g: [g._high_if_tight, g._high_if_ordinary, g._high_if_porous],
        ),
        "share": Given("Share of high readings in a large survey", 0.7, steps(0.55, 0.75, 0.05)),
        "fitted_sd": Given("Standard deviation of the fitted ln D", 0.45, steps(0.4, 0.55, 0.01)),
        "error_sd": Given("Standard error of each fitted ln D", 0.25, steps(0.2, 0.3, 0.01)),
    },
    {
        "1": Numeric(
            "Hard evidence",
            lambda g: _after(g, g.high),
            [
                Slip(
                    "not normalised",
                    "These do not add up to 1. Divide by their sum.",
                    lambda g: g.prior * g.high,
                ),
                Slip(
                    "the prior left out",
                    "A rare state stays less likely. Multiply by the prior.",
                    lambda g: g.high / g.high.sum(),
                ),
            ],
            ["Bayes' rule: multiply prior and likelihood, state by state, and normalise."],
            absolute=0.002,
        ),
        "2": Numeric(
            "Two readings",
            lambda g: _after(g, g.high * (1 - g.high)),
            [
                Slip(
                    "the readings cancel",
                    "This is the prior. A mixed result is itself evidence, for the middle state.",
                    lambda g: g.prior,
                ),
                Slip(
                    "the prior used twice",
                    "You multiplied two posteriors. The prior enters once only.",
                    lambda g: _after(g, g.prior * g.high * (1 - g.high)),
                ),
            ],
            ["A low reading has the likelihood 1 − given.high."],
            absolute=0.002,
        ),
        "3": Numeric(
            "Jeffrey's rule",
            _jeffrey,
            [
                Slip(
                    "the shares as likelihoods",
                    "That is likelihood evidence. Normalise each posterior first, then average.",
                    lambda g: _after(g, g.share * g.high + (1 - g.share) * (1 - g.high)),
                ),
                Slip(
                    "the majority as hard evidence",
                    "The low readings count too, with their share.",
                    lambda g: _after(g, g.high),
                ),
            ],
            ["You need two posteriors: after one high reading, and after one low reading."],
            absolute=0.002,
        ),
        "4": Numeric(
            "Scatter or error?",
            lambda g: np.sqrt(g.fitted_sd**2 - g.error_sd**2),
            [
                Slip(
                    "standard deviations subtracted",
                    "Independent variances add. Standard deviations do not.",
                    lambda g: g.fitted_sd - g.error_sd,
                ),
                Slip(
                    "the error added",
                    "The fitted values already hold the error. Take it away.",
                    lambda g: np.hypot(g.fitted_sd, g.error_sd),
                ),
            ],
            ["A fitted value is the true value plus an independent error. What of its variance?"],
        ),
        "5": Choice(
            "Ever finer slices",
            "a",
            {
                "a": "The slices of one core share its Cs and D, so they are not new witnesses.",
                "b": "Finer slices describe each core better. They cannot make the cores alike.",
                "c": "The simulated readings have no error, and the spread collapses all the same.",
                "d": "More states refine the grid, but the evidence is still counted many times.",
            },
            ["How many independent draws of Cs and D are there in 15 cores of 50 slices?"],
        ),
        "6": Written(
            "Sixty analyses",
            ["What do more slices tell you, and what do more cores? A fit has two unknowns."],
        ),
    },
)

FIRST = SHEET._as_first(defaults={}, added=[])
