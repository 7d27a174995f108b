"""Evidence in a tiny network, variability beside reading error, and D from a core's profile."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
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
from durakit.units import SECONDS_PER_YEAR, FloatArray

_GRID = np.linspace(0.05, 10, 200)  # 10⁻¹² m²/s, as in the lesson
# Each slip in updating a grid, by its code.
_FAULTS = {
    "not_normalised": partial(
        Slip, "not normalised", "The products were not divided by their sum.", credit=0.5
    ),
    "the_last_reading_alone": partial(
        Slip,
        "the last reading alone",
        "Only the last reading counts here. Each must update what the one before left.",
    ),
    "the_first_reading_alone": partial(
        Slip,
        "the first reading alone",
        "Only the first reading counts here. Update with each of them in turn.",
    ),
    "likelihoods_added": partial(
        Slip,
        "likelihoods added",
        "The likelihoods of independent readings multiply. They do not add.",
    ),
    "the_2_of_the_bell_lost": partial(
        Slip,
        "the 2 of the normal density missing",
        "The exponent of the normal density is divided by 2 e². The 2 is missing.",
        credit=0.5,
    ),
    "the_2_of_ficks_law_lost": partial(
        Slip,
        "the 2 of Fick's law missing",
        "Fick's law divides the depth by 2 √(D t). The 2 is missing.",
        credit=0.5,
    ),
    "erf_for_erfc": partial(
        Slip,
        "erf instead of erfc",
        "The content falls with depth: use erfc, or 1 − erf.",
        credit=0.5,
    ),
    "the_lessons_age": partial(
        Slip, "the lesson's age", "This uses the lesson's age of 10 years.", credit=0.5
    ),
    "the_lessons_core": partial(
        Slip, "the lesson's core", "This uses the lesson's 10 years and 5 kg/m³.", credit=0.5
    ),
    "the_lessons_error": partial(
        Slip, "the lesson's error", "This uses the lesson's reading error of 0.3 kg/m³."
    ),
    "the_lessons_function": partial(
        Slip,
        "the lesson's function",
        "This uses the lesson's 10 years, 5 kg/m³ and error of 0.3 kg/m³.",
        credit=0.5,
    ),
    "cdf_for_pdf": partial(
        Slip,
        "cdf instead of pdf",
        "The likelihood is the value of the normal density: use norm.pdf, not norm.cdf.",
        credit=0.5,
    ),
}


def _scaled(products: FloatArray) -> FloatArray:
    return products / products.sum()


def _after(g: Numbers, likelihood: FloatArray) -> FloatArray:
    return _scaled(g.prior * likelihood)


def _jeffrey(g: Numbers) -> FloatArray:
    return g.share * g.answer_to("1") + (1 - g.share) * _after(g, 1 - g.high)


def _scaled_depths(depths_mm: Any, age_years: float, diffusivity: Any) -> FloatArray:
    """The argument of erfc, with D in 10⁻¹² m²/s."""
    return depths_mm / (2 * np.sqrt(diffusivity * 1e-6 * age_years * SECONDS_PER_YEAR))


def _readings(g: Numbers) -> FloatArray:
    """A simulated core, with errors of the stated size."""
    contents = g.surface * special.erfc(_scaled_depths(g.depths, g.age, g._diffusivity))
    return np.round(contents + g.reading_sd * np.array([0.6, -1.1, 0.9, -0.4]), 2)


def _posterior(g: Numbers, grid: FloatArray, prior: Any, fault: str = "") -> FloatArray:
    whole = fault in ("the_lessons_core", "the_lessons_function")
    age = 10 if whole or fault == "the_lessons_age" else g.age
    sd = 0.3 if fault in ("the_lessons_error", "the_lessons_function") else g.reading_sd
    # zip pairs what it can, as a student's loop does.
    depths, readings = np.array(list(zip(g.depths, g.readings, strict=False))).T[:, :, None]
    x = _scaled_depths(depths, age, grid) * (2 if fault == "the_2_of_ficks_law_lost" else 1)
    law = special.erf if fault == "erf_for_erfc" else special.erfc
    z = (readings - (5 if whole else g.surface) * law(x)) / sd
    logs = -z * z / (1 if fault == "the_2_of_the_bell_lost" else 2)
    logs = special.log_ndtr(z) if fault == "cdf_for_pdf" else logs - np.log(sd * np.sqrt(2 * np.pi))
    total = {
        "the_last_reading_alone": logs[-1],
        "the_first_reading_alone": logs[0],
        "likelihoods_added": np.logaddexp.reduce(logs),
    }.get(fault, logs.sum(axis=0))
    if fault == "not_normalised":
        return prior * np.exp(total)
    return _scaled(prior * np.exp(total - total.max()))


def _on_candidates(g: Numbers, fault: str = "") -> FloatArray:
    return _posterior(g, g.candidates, g.candidate_prior, fault)


def _on_grid(g: Numbers, fault: str = "") -> FloatArray:
    return _posterior(g, _GRID, 1 / _GRID.size, fault)


def _slips(compute: Callable[..., Any], *left_out: str) -> list[Slip]:
    return [
        _FAULTS[code](partial(compute, fault=code), code=code)
        for code in _FAULTS
        if code not in left_out
    ]


def _cases(g: Numbers) -> list[tuple[Any, ...]]:
    depths, readings = g.depths.tolist(), g.readings.tolist()
    return [
        (0.1, depths, readings, g.age, g.surface),
        (1.5, depths, readings, g.age, g.surface),
        (0.5, [10, 25, 40], [4.4, 2.1, 0.9], g.age / 2, 6.5),
        (0.25, [20, 45], [2.6, 1.1], 30, g.surface - 0.5),
        (0.8, [5, 15, 30, 45, 60], [7.1, 5.2, 3.3, 1.2, 0.6], 6, 8),
    ]


SHEET = Sheet(
    Path(__file__).stem,
    {
        "_tight": Given("", 0.5, steps(0.45, 0.6, 0.05), unit="fraction", role="probability"),
        "_high_if_tight": Given("", 0.1, (0.05, 0.1, 0.15), unit="fraction", role="probability"),
        "_high_if_ordinary": Given(
            "", 0.4, steps(0.3, 0.45, 0.05), unit="fraction", role="probability"
        ),
        "_high_if_porous": Given(
            "", 0.8, steps(0.75, 0.9, 0.05), unit="fraction", role="probability"
        ),
        "prior": Derived(
            "Prior probabilities of low, ordinary and high permeability (fraction)",
            lambda g: [g._tight, 0.3, round(0.7 - g._tight, 2)],
            unit="fraction",
            role="probability",
        ),
        "high": Derived(
            "Probability of a high reading, in each (fraction)",
            lambda g: [g._high_if_tight, g._high_if_ordinary, g._high_if_porous],
            unit="fraction",
            role="probability",
        ),
        "share": Given(
            "Share of high readings in a large survey (fraction)",
            0.65,
            steps(0.55, 0.75, 0.05),
            unit="fraction",
        ),
        "fitted_sd": Given(
            "Standard deviation of the fitted ln D (no unit)",
            0.47,
            steps(0.4, 0.55, 0.01),
            unit="no unit",
            role="standard_deviation",
        ),
        "error_sd": Given(
            "Standard error of each fitted ln D (no unit)",
            0.26,
            steps(0.2, 0.3, 0.01),
            unit="no unit",
            role="standard_deviation",
        ),
        "_diffusivity": Given("", 2.1, steps(1.9, 2.2, 0.05), unit="10⁻¹² m²/s"),
        "age": Given("Age of the core (years)", 16.0, steps(14, 18, 1), unit="years"),
        "surface": Given("Surface content Cs (kg/m³)", 4.2, steps(3.8, 4.4, 0.1), unit="kg/m³"),
        "reading_sd": Given(
            "Standard deviation e of a reading's error (kg/m³)",
            0.27,
            (0.26, 0.27),
            unit="kg/m³",
            role="standard_deviation",
        ),
        "depths": Given("Depths of the slices (mm)", [15, 30, 45, 65], unit="mm"),
        "readings": Derived("Simulated readings (kg/m³)", _readings, unit="kg/m³"),
        "candidates": Given(
            "Candidate values of D (10⁻¹² m²/s)", [1.4, 1.8, 2.2, 2.6, 3.0], unit="10⁻¹² m²/s"
        ),
        "candidate_prior": Given(
            "Prior of each candidate (fraction)",
            [0.35, 0.3, 0.2, 0.1, 0.05],
            unit="fraction",
            role="probability",
        ),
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
                    code="not_normalised",
                ),
                Slip(
                    "the prior left out",
                    "A rare state stays less likely. Multiply by the prior.",
                    lambda g: g.high / g.high.sum(),
                    code="the_prior_left_out",
                ),
                Slip(
                    "a low reading",
                    "This is the posterior after a low reading. "
                    "The reading is high: use given.high.",
                    lambda g: _after(g, 1 - g.high),
                    0.5,
                    code="a_low_reading",
                ),
                Slip(
                    "the likelihoods",
                    "These are the likelihoods: the probabilities of the reading in each "
                    "concrete. Bayes' theorem turns them into posterior probabilities.",
                    lambda g: g.high,
                    code="the_likelihoods",
                ),
                Slip(
                    "no update",
                    "This is still the prior. Multiply it by the likelihoods, and normalise.",
                    lambda g: g.prior,
                    code="no_update",
                ),
                Slip(
                    "divided by the wrong sum",
                    "Divide by the sum of the products, not by that of the likelihoods.",
                    lambda g: g.prior * g.high / g.high.sum(),
                    0.5,
                    code="divided_by_the_wrong_sum",
                ),
            ],
            [
                "Use Bayes' theorem: multiply the prior by the likelihood, state by state, and "
                "normalise."
            ],
            relative=0.001,
            absolute=0.0005,
            unit="",
            role="probability",
        ),
        "2": Numeric(
            "Two readings",
            lambda g: _scaled(g.answer_to("1") * (1 - g.high)),
            [
                Slip(
                    "the readings cancel",
                    "This is the prior. A mixed result is itself evidence, for the middle state.",
                    lambda g: g.prior,
                    code="the_readings_cancel",
                ),
                Slip(
                    "not normalised",
                    "These do not add up to 1. Divide by their sum.",
                    lambda g: g.answer_to("1") * (1 - g.high),
                    0.5,
                    code="not_normalised",
                ),
                Slip(
                    "never normalised",
                    "These products are not normalised. Divide by their sum.",
                    lambda g: g.prior * g.high * (1 - g.high),
                    0.5,
                    code="never_normalised",
                ),
                Slip(
                    "the first reading forgotten",
                    "This uses only the low reading. Start from the posterior of question 1.",
                    lambda g: _after(g, 1 - g.high),
                    code="the_first_reading_forgotten",
                ),
                Slip(
                    "two high readings",
                    "This takes the second reading as high. "
                    "A low one has the likelihood 1 − given.high.",
                    lambda g: _scaled(g.answer_to("1") * g.high),
                    0.5,
                    code="two_high_readings",
                ),
                Slip(
                    "the prior left out",
                    "Both likelihoods are there, but not the prior. Multiply by it.",
                    lambda g: _scaled(g.high * (1 - g.high)),
                    code="the_prior_left_out",
                ),
            ],
            ["A low reading has the likelihood 1 − given.high."],
            relative=0.001,
            absolute=0.0005,
            unit="",
            role="probability",
        ),
        "3": Numeric(
            "Jeffrey's rule",
            _jeffrey,
            [
                Slip(
                    "the shares as likelihoods",
                    "That is likelihood evidence. Normalise each posterior first, then average.",
                    lambda g: _after(g, g.share * g.high + (1 - g.share) * (1 - g.high)),
                    code="the_shares_as_likelihoods",
                ),
                Slip(
                    "the majority as hard evidence",
                    "The low readings count too, with their share.",
                    lambda g: _after(g, g.high),
                    code="the_majority_as_hard_evidence",
                ),
                Slip(
                    "both readings instead of the low one",
                    "P(D | low) starts from the prior. "
                    "Question 2's posterior holds a high reading too.",
                    lambda g: g.share * g.answer_to("1") + (1 - g.share) * g.answer_to("2"),
                    code="both_readings_for_the_low_one",
                ),
                Slip(
                    "not normalised",
                    "These do not add up to 1. Normalise each posterior before you average.",
                    lambda g: g.prior * (g.share * g.high + (1 - g.share) * (1 - g.high)),
                    code="not_normalised",
                ),
                Slip(
                    "one minus the posterior",
                    "P(D | low) is not 1 − P(D | high). Update the prior with 1 − given.high.",
                    lambda g: g.share * g.answer_to("1") + (1 - g.share) * (1 - g.answer_to("1")),
                    code="one_minus_the_posterior",
                ),
                Slip(
                    "the likelihoods averaged",
                    "This averages the likelihoods. The rule averages the two posteriors.",
                    lambda g: g.share * g.high + (1 - g.share) * (1 - g.high),
                    code="the_likelihoods_averaged",
                ),
                Slip(
                    "the low readings left out",
                    "This is the first term alone. Add the low readings, with their share.",
                    lambda g: g.share * g.answer_to("1"),
                    code="the_low_readings_left_out",
                ),
            ],
            ["You need two posteriors: after one high reading, and after one low reading."],
            relative=0.001,
            absolute=0.0005,
            unit="",
            role="probability",
        ),
        "4": Numeric(
            "The true standard deviation",
            lambda g: np.sqrt(g.fitted_sd**2 - g.error_sd**2),
            [
                Slip(
                    "standard deviations subtracted",
                    "Independent variances add. Standard deviations do not.",
                    lambda g: g.fitted_sd - g.error_sd,
                    code="standard_deviations_subtracted",
                ),
                Slip(
                    "the error added",
                    "The fitted values already hold the error. Take it away.",
                    lambda g: np.hypot(g.fitted_sd, g.error_sd),
                    code="the_error_added",
                ),
                Slip(
                    "the error ignored",
                    "This is the standard deviation of the fitted values, which includes their "
                    "error. Take the error's variance out.",
                    lambda g: g.fitted_sd,
                    code="the_error_ignored",
                ),
            ],
            ["A fitted value is the true value plus an independent error. What is its variance?"],
            relative=0.003,
            unit="",
            role="standard_deviation",
        ),
        "5": Choice(
            "A better core",
            "b",
            {
                "a": (
                    "That is the poorer fit: with a larger error, a core is pulled more towards "
                    "the others."
                ),
                "b": "Its weight w is nearer 1, so it keeps more of its distance from the mean.",
                "c": "Their weights differ, since each holds that core's own error.",
                "d": "Only a structure with no true variability would pull both all the way.",
            },
            ["Work out the weight w for a small error and a large one."],
        ),
        "6": Written(
            "Sixty analyses",
            ["What do more slices tell you, and what do more cores? A fit has two unknowns."],
        ),
        "7": Numeric(
            "D from a core",
            _on_candidates,
            [
                *_slips(_on_candidates, "erf_for_erfc", "the_2_of_ficks_law_lost"),
                Slip(
                    "Fick's law misapplied",
                    "The largest D takes nearly all, so the predictions are far off. "
                    "Check erfc, the 2 of 2 √(D t), and the units.",
                    lambda g: _on_candidates(g, "the_2_of_ficks_law_lost"),
                    code="ficks_law_misapplied",
                ),
                Slip(
                    "a flat prior",
                    "This takes all five as equally likely at first. "
                    "Start from given.candidate_prior.",
                    lambda g: _posterior(g, g.candidates, 1),
                    code="a_flat_prior",
                ),
                Slip(
                    "the prior at every reading",
                    "The prior enters once, not once for each reading.",
                    lambda g: _posterior(g, g.candidates, g.candidate_prior ** len(g.depths)),
                    code="the_prior_at_every_reading",
                ),
            ],
            [
                "For one D, predict the four contents. "
                "Each reading has the likelihood norm.pdf(y, C, e).",
                "Multiply the four, then by that D's prior. "
                "Do so for each D, and divide by the sum.",
                "content_kg_m3 wants D in m²/s: multiply by 1e-12.",
            ],
            relative=0.001,
            absolute=0.0005,
            points=3,
            unit="",
            role="probability",
        ),
        "8": Function(
            "The expected D of any core",
            lambda g: _GRID @ _on_grid(g),
            [
                *_slips(lambda g, fault: _GRID @ _on_grid(g, fault)),
                Slip(
                    "the peak instead of the mean",
                    "This is the most probable D. The mean is the sum of each D times its "
                    "probability.",
                    lambda g: _GRID[_on_grid(g).argmax()],
                    0.5,
                    code="the_peak_for_the_mean",
                ),
                Slip(
                    "np.mean instead of np.sum",
                    "The probabilities already add up to 1. "
                    "Sum D times probability; do not average it.",
                    lambda g: _GRID @ _on_grid(g) / _GRID.size,
                    0.5,
                    code="np_mean_for_np_sum",
                ),
                Slip(
                    "the mean of the grid",
                    "This is the prior's mean. Weigh each D by its posterior probability.",
                    lambda g: _GRID.mean(),
                    code="the_mean_of_the_grid",
                ),
                Slip(
                    "the mean of the probabilities",
                    "This is the mean of the probabilities. "
                    "Weigh each D by its probability, and sum.",
                    lambda g: 1 / _GRID.size,
                    code="the_mean_of_the_probabilities",
                ),
            ],
            [
                "This is question 7 with 200 candidates, all equally likely at first.",
                "content_kg_m3 and norm.pdf take the whole grid at once: loop over the "
                "readings only.",
                "The mean is np.sum(grid * belief).",
            ],
            relative=0.002,
            unit="10⁻¹² m²/s",
            role="mean",
            arguments={
                "reading_sd": "Standard deviation e of a reading's error (kg/m³)",
                "depths": "Depths of the slices (mm)",
                "readings": "Readings (kg/m³)",
                "age": "Age of the core (years)",
                "surface": "Surface content Cs (kg/m³)",
            },
            argument_units={
                "reading_sd": "kg/m³",
                "depths": "mm",
                "readings": "kg/m³",
                "age": "years",
                "surface": "kg/m³",
            },
            argument_roles={"reading_sd": "standard_deviation"},
            cases=_cases,
            result="Mean of D",
        ),
    },
    lenient=True,
)


# The sheet as it went out at format 1. In a copy of your own, delete all from here on.
def _first(label: str, **tolerance: Any) -> Numeric:
    """The question with format 1's tolerance, and its first two mistakes."""
    question = SHEET.questions[label]
    assert isinstance(question, Numeric)
    return replace(question, slips=question.slips[:2], relative=0.01, **tolerance)


FIRST = SHEET.at_first_format(
    defaults={"share": 0.7, "fitted_sd": 0.45, "error_sd": 0.25},
    added=[
        *("_diffusivity", "age", "surface", "reading_sd", "depths", "readings"),
        *("candidates", "candidate_prior", "7", "8"),
    ],
    q1=_first("1", absolute=0.002),
    q2=replace(
        _first("2", absolute=0.002),
        slips=[
            *_first("2").slips[:1],
            Slip(
                "the prior used twice",
                "You multiplied two posteriors. The prior enters once only.",
                lambda g: _after(g, g.prior * g.high * (1 - g.high)),
                code="the_prior_used_twice",
            ),
        ],
    ),
    q3=_first("3", absolute=0.002),
    q4=_first("4"),
    q5=Choice(
        "Ever finer slices",
        "a",
        {
            "a": "The slices of one core share its Cs and D, so they are not independent evidence.",
            "b": "Finer slices describe each core better. They cannot make the cores alike.",
            "c": "The simulated readings have no error, and the spread shrinks all the same.",
            "d": "More states refine the grid, but the evidence is still counted many times.",
        },
        ["How many independent draws of Cs and D are there in 15 cores of 50 slices?"],
    ),
)
