"""The exercise on the probability of initiation: by sampling, with its traps, and by FORM."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy import special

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
from durakit.units import SECONDS_PER_YEAR, FloatArray

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)

_ERF = "The content at the bar is Cs erfc(z), not Cs erf(z)."
_MEDIAN = "ln(mean) is too large. The mean of the logarithm is λ = ln(mean) − ζ²/2."
_PLUS = "ζ²/2 is taken off: λ = ln(mean) − ζ²/2."
_ROOT = "ln(1 + CoV²) is ζ². Take its square root."
_LOG10 = "λ and ζ need the natural logarithm: np.log, not np.log10."
_SQUARE = "The CoV is squared in ζ² = ln(1 + CoV²)."
_TWO = "The 2 is missing from z = c / (2 √(D t))."


def _noise(probability: FloatArray, errors: float = 4.5, count: int = 100_000) -> FloatArray:
    """So many standard errors of `count` samples, and a little for rounding."""
    return errors * np.sqrt(np.abs(probability * (1 - probability)) / count) + 0.001


def _uniform(g: Numbers, half_width: float = 3**0.5) -> FloatArray:
    return g.threshold + half_width * g.threshold_sd * (2 * g.u - 1)


def _probability(g: Numbers, erf: bool = False, cov: float = 0.2, reach: float = 1) -> FloatArray:
    """By quadrature over the two uniform variables; given them, the normal D has a closed form."""
    # The thresholds come from the generator of question 3, a straight line in p.
    drawn = g.answer_to("3")
    slope = (drawn[-1] - drawn[0]) / (g.u[-1] - g.u[0])
    thresholds = drawn[0] + slope * ((_NODES + 1) / 2 - g.u[0])
    share = np.clip(thresholds / (g.surface + reach * _NODES[:, None]), 0, 1)
    z = special.erfinv(share) if erf else special.erfcinv(share)
    at_mean = (g.cover / 100 / (2 * z)) ** 2 / g.diffusivity / SECONDS_PER_YEAR
    # The time goes as 1/D, so a sample fails by an age if D exceeds its mean × at_mean / age.
    failed = special.ndtr((1 - at_mean / g.ages[:, None, None]) / cov)
    probability = np.clip(failed @ _WEIGHTS @ _WEIGHTS / 4, 0, 1)
    return 1 - probability if erf else probability


def _lognormal(
    mean: float,
    sd: float,
    log: Callable[[float], float] = np.log,
    power: float = 2,
    root: float = 0.5,
    shift: float = -0.5,
) -> tuple[float, float]:
    """λ and ζ. The options give the mistakes."""
    zeta = log(1 + (sd / mean) ** power) ** root
    return log(mean) + shift * zeta**2, zeta


def _exceeds(g: Numbers, law: tuple[float, float] | None = None) -> FloatArray:
    lam, zeta = law or _lognormal(g.rate, g.rate_sd)
    return special.ndtr((lam - np.log(g.high_rate)) / zeta)


def _samples(g: Numbers, cov: float = 0.1, failure: float | None = None) -> float:
    failure = special.ndtr(-g.beta) if failure is None else failure
    return (1 - failure) / failure / cov**2


def _form(
    g: Numbers,
    law: tuple[float, float] | None = None,
    *,
    count: int = 10,
    content: Callable[[float], float] = special.erfc,
) -> float:
    """The lesson's iteration. The options give the mistakes."""
    lam, zeta = law or _lognormal(g.d_mean, g.d_sd)
    cs, cth, mean, sd, t = g.cs, g.cth, g.c_mean, g.c_sd, g.t

    def margin(u1: float, u2: float) -> float:
        return cth - cs * content((mean + sd * u1) / (2 * np.sqrt(np.exp(lam + zeta * u2) * t)))

    u1 = u2 = beta = 0.0
    for _ in range(count):
        here = margin(u1, u2)
        s1, s2 = (margin(u1 + 1e-3, u2) - here) / 1e-3, (margin(u1, u2 + 1e-3) - here) / 1e-3
        steepness = np.hypot(s1, s2)
        beta = (here - s1 * u1 - s2 * u2) / steepness
        u1, u2 = -beta * s1 / steepness, -beta * s2 / steepness
    return beta


_PROBABILITY = Numeric(
    "The probability of initiation",
    _probability,
    [
        Slip(
            "nothing fails",
            "Nothing ever fails. D is in m²/s: put the cover in m and the age in seconds.",
            lambda g: np.zeros(g.ages.size),
            code="nothing_fails",
        ),
        Slip(
            "everything fails",
            "Every sample fails. Check that the cover went from cm to m. "
            "Then check the brackets in c / (2 * np.sqrt(D * t)), and that g is Cth minus "
            "the content.",
            lambda g: np.ones(g.ages.size),
            code="everything_fails",
        ),
        Slip(
            "survivors counted",
            "You counted the safe samples. Failure is g ≤ 0.",
            lambda g: 1 - _probability(g),
            0.5,
            code="survivors_counted",
        ),
        Slip(
            "erf instead of erfc",
            _ERF,
            lambda g: _probability(g, erf=True),
            0.5,
            code="erf_for_erfc",
        ),
        Slip(
            "percentages",
            "These are percentages. Give probabilities, between 0 and 1.",
            lambda g: 100 * _probability(g),
            0.5,
            code="percentages",
        ),
        Slip(
            "counts",
            "These are counts of failures. Divide by the number of samples.",
            lambda g: 1e5 * _probability(g),
            0.5,
            code="counts",
        ),
        Slip(
            "the 2 left out",
            _TWO,
            lambda g: _probability(g.but(cover=2 * g.cover)),
            0.5,
            code="the_2_left_out",
        ),
        Slip(
            "the 2 under the root",
            "The 2 belongs outside the square root: c / (2 √(D t)).",
            lambda g: _probability(g.but(cover=2**0.5 * g.cover)),
            0.5,
            code="the_2_under_the_root",
        ),
        Slip(
            "D does not vary",
            "D hardly varies in your sample. Its standard deviation is 0.2 times its mean, not "
            "squared.",
            lambda g: _probability(g, cov=0.03),
            code="d_does_not_scatter",
        ),
        Slip(
            "CoV instead of standard deviation",
            "0.2 is the CoV of D. Its standard deviation is 0.2 times its mean.",
            lambda g: _probability(g, cov=0.2 / g.diffusivity),
            0.5,
            code="cov_for_standard_deviation",
        ),
        Slip(
            "±1 as a standard deviation",
            "Cs is uniform, and ±1 gives its ends, not its standard deviation.",
            lambda g: _probability(g, reach=3**0.5),
            0.5,
            code="1_as_a_standard_deviation",
        ),
        Slip(
            "the upper end as SciPy's width",
            "stats.uniform takes the lower end and the width, not the two ends.",
            lambda g: _probability(g.but(surface=1.5 * g.surface - 0.5), reach=(g.surface + 1) / 2),
            0.5,
            code="the_upper_end_as_scipys_width",
        ),
    ],
    [
        "Draw an array for each variable, such as rng.normal(mean, sd, 100_000).",
        "np.mean(g <= 0) is the share of samples that fail.",
        "A normal D is negative once in millions of samples: np.maximum(D, 1e-20) corrects that.",
    ],
    relative=0,
    absolute=_noise,
    points=4,
    sampled=True,
    unit="",
    role="probability",
)

_LOGNORMAL = Numeric(
    "A lognormal variable",
    _exceeds,
    [
        Slip(
            "the mean as the log-mean",
            "NumPy's lognormal takes the mean and sd of the logarithm, not of the rate.",
            lambda g: _exceeds(g, (g.rate, g.rate_sd)),
            code="the_mean_as_the_log_mean",
        ),
        Slip(
            "the mean as the median",
            _MEDIAN,
            lambda g: _exceeds(g, _lognormal(g.rate, g.rate_sd, shift=0)),
            0.5,
            code="the_mean_as_the_median",
        ),
        Slip(
            "ζ²/2 added",
            _PLUS,
            lambda g: _exceeds(g, _lognormal(g.rate, g.rate_sd, shift=0.5)),
            0.5,
            code="zeta_2_2_added",
        ),
        Slip(
            "ζ² instead of ζ",
            _ROOT,
            lambda g: _exceeds(g, _lognormal(g.rate, g.rate_sd, root=1)),
            0.5,
            code="zeta_2_for_zeta",
        ),
        Slip(
            "ζ² as the standard deviation",
            "The generator takes ζ, not ζ².",
            lambda g: _exceeds(
                g, (_lognormal(g.rate, g.rate_sd)[0], _lognormal(g.rate, g.rate_sd, root=1)[1])
            ),
            0.5,
            code="zeta_2_as_the_scatter",
        ),
        Slip(
            "log10 instead of ln",
            _LOG10,
            lambda g: _exceeds(g, _lognormal(g.rate, g.rate_sd, np.log10)),
            0.5,
            code="log10_for_ln",
        ),
    ],
    [
        "Check your sample: do its mean and standard deviation match the table?",
        "ζ² = ln(1 + CoV²), and λ = ln(mean) − ζ²/2.",
    ],
    relative=0,
    absolute=_noise,
    sampled=True,
    unit="",
    role="probability",
)

SHEET = Sheet(
    Path(__file__).stem,
    {
        "surface": Given(
            "Mean of Cs, uniform within ±1 (kg/m³)",
            4.75,
            (4.75, 5.0, 5.25),
            unit="kg/m³",
            role="mean",
        ),
        "threshold": Given(
            "Mean of Cth, uniform (kg/m³)", 1.9, (1.9, 2.0), unit="kg/m³", role="mean"
        ),
        "threshold_sd": Given(
            "Standard deviation of Cth (kg/m³)",
            0.25,
            (0.15, 0.2, 0.25),
            unit="kg/m³",
            role="standard_deviation",
        ),
        "diffusivity": Given(
            "Mean of D, normal (m²/s)",
            2.7e-12,
            steps(2.5e-12, 3.5e-12, 1e-13),
            unit="m²/s",
            role="mean",
        ),
        "cover": Given("Cover (cm)", 4.6, steps(4.4, 5.4, 0.2), unit="cm"),
        "u": Given("Three draws p between 0 and 1", [0.01, 0.4, 0.85], unit=""),
        "ages": Given("Ages (years)", [12, 16, 22, 32, 60], unit="years"),
        "rate": Given(
            "Mean corrosion rate, lognormal (µA/cm²)",
            2.4,
            steps(2.2, 2.8, 0.1),
            unit="µA/cm²",
            role="mean",
        ),
        "rate_sd": Given(
            "Standard deviation of the corrosion rate (µA/cm²)",
            1.6,
            steps(1.6, 2, 0.1),
            unit="µA/cm²",
            role="standard_deviation",
        ),
        "high_rate": Given("A high rate (µA/cm²)", 4.5, steps(3.5, 4.5, 0.25), unit="µA/cm²"),
        "beta": Given("Reliability index β", 3.4, steps(3, 4.3, 0.1), unit=""),
    },
    {
        "1": Choice(
            "Sources of uncertainty",
            "c",
            {
                "a": (
                    "The sampling error is already tiny. More samples only repeat the same "
                    "distributions."
                ),
                "b": "Sobol' points reduce the sampling error, which is already tiny.",
                "c": (
                    "The confidence interval covers only the sampling error. The distributions, "
                    "fitted to five cores, are far more uncertain."
                ),
                "d": (
                    "Another seed gives nearly the same number, from the same uncertain "
                    "distributions."
                ),
            },
            ["Which uncertainty does the interval cover, and which does it leave out?"],
        ),
        "2": Choice(
            "The limit state",
            "a",
            {
                "a": "The time to corrosion is the resistance, and the age is the load.",
                "b": "The sign is reversed: this is negative while the steel is safe.",
                "c": (
                    "This compares the critical content with the surface content, but the bar "
                    "lies deeper."
                ),
                "d": "This ratio falls below 1 at failure, but never to 0.",
            },
            ["Try each on a location that is still safe, and on one that corrodes."],
        ),
        "3": Numeric(
            "A uniform generator",
            _uniform,
            [
                Slip(
                    "sd as half the width",
                    "A uniform distribution extends √3 standard deviations to each side of its "
                    "mean, not one.",
                    lambda g: _uniform(g, 1),
                    0.5,
                    code="sd_as_half_the_width",
                ),
                Slip(
                    "the whole width on each side",
                    "√12 standard deviations is the whole width. Each side has half of it.",
                    lambda g: _uniform(g, 12**0.5),
                    0.5,
                    code="the_whole_width_on_each_side",
                ),
                Slip(
                    "3 instead of √3",
                    "The ends lie √3 standard deviations from the mean, not 3.",
                    lambda g: _uniform(g, 3),
                    0.5,
                    code="3_for_root_3",
                ),
                Slip(
                    "sd as the width",
                    "The width is 2√3 standard deviations, not one.",
                    lambda g: _uniform(g, 0.5),
                    code="sd_as_the_width",
                ),
                Slip(
                    "half the width in all",
                    "The distribution extends √3 standard deviations to each side, so its width "
                    "is twice that.",
                    lambda g: _uniform(g, 3**0.5 / 2),
                    0.5,
                    code="half_the_width_in_all",
                ),
                Slip(
                    "started at the mean",
                    "p = 0 must give the lower end, not the mean.",
                    lambda g: _uniform(g) + 3**0.5 * g.threshold_sd,
                    0.5,
                    code="started_at_the_mean",
                ),
                Slip(
                    "only the upper half",
                    "p = 0 must give the lower end, not the mean. The width is 2√3 sd.",
                    lambda g: g.threshold + 3**0.5 * g.threshold_sd * g.u,
                    code="only_the_upper_half",
                ),
                Slip(
                    "only the lower half",
                    "p = 1 must give the upper end, not the mean. The width is 2√3 sd.",
                    lambda g: g.threshold + 3**0.5 * g.threshold_sd * (g.u - 1),
                    0.5,
                    code="only_the_lower_half",
                ),
                Slip(
                    "mean + sd × p",
                    "Find the two ends first: the mean ± √3 sd. Then go from one to the other.",
                    lambda g: g.threshold + g.threshold_sd * g.u,
                    code="mean_plus_sd_times_p",
                ),
                Slip(
                    "the upper end as the width",
                    "p multiplies the width: the upper end minus the lower.",
                    lambda g: _uniform(g) + (g.threshold - 3**0.5 * g.threshold_sd) * g.u,
                    0.5,
                    code="the_upper_end_as_the_width",
                ),
                Slip(
                    "the lower end left out",
                    "Add the lower end: p = 0 must give it.",
                    lambda g: 12**0.5 * g.threshold_sd * g.u,
                    0.5,
                    code="the_lower_end_left_out",
                ),
                Slip(
                    "the ends swapped",
                    "p = 0 must give the lower end, and p = 1 the upper.",
                    lambda g: _uniform(g, -(3**0.5)),
                    0.5,
                    code="the_ends_swapped",
                ),
                Slip(
                    "a normal distribution",
                    "These come from a normal distribution. The critical chloride content is "
                    "uniform.",
                    lambda g: g.threshold + g.threshold_sd * special.ndtri(g.u),
                    code="a_normal_law",
                ),
            ],
            [
                "F(x) = (x − low) / (high − low). Set it equal to p, and solve for x.",
                "The ends lie √3 standard deviations to each side of the mean.",
            ],
            relative=0.005,
            unit="kg/m³",
            role="",
        ),
        "4": _PROBABILITY,
        "5": _LOGNORMAL,
        "6": Numeric(
            "How many samples?",
            _samples,
            [
                Slip(
                    "the CoV not squared",
                    "The error falls only as 1/√N, so the CoV enters squared.",
                    lambda g: _samples(g, 0.1**0.5),
                    0.5,
                    code="the_cov_not_squared",
                ),
                Slip(
                    "the root of the CoV",
                    "To undo the root, square the CoV. Do not take its root.",
                    lambda g: _samples(g, 0.1**0.25),
                    code="the_root_of_the_cov",
                ),
                Slip(
                    "the CoV left out",
                    "This many samples hold about one failure. Divide by CoV², with a CoV of 0.1.",
                    lambda g: _samples(g, 1),
                    code="the_cov_left_out",
                ),
                Slip(
                    "times CoV²",
                    "CoV² divides: (1 - P) / (P * cov**2), with the brackets.",
                    lambda g: _samples(g, 10),
                    0.5,
                    code="times_cov2",
                ),
                Slip(
                    "a CoV of 0.01",
                    "100 times too many. The CoV is 0.1, and is squared once.",
                    lambda g: _samples(g, 0.01),
                    0.5,
                    code="a_cov_of_0_01",
                ),
                Slip(
                    "Φ(β) instead of Φ(−β)",
                    "Φ(β) is the probability of surviving. That of failing is Φ(−β).",
                    lambda g: _samples(g.but(beta=-g.beta)),
                    0.5,
                    code="phi_beta_for_phi_minus_beta",
                ),
                Slip(
                    "the density instead of Φ",
                    "Φ is the cumulative distribution function: norm.cdf, not norm.pdf.",
                    lambda g: _samples(g, failure=np.exp(-(g.beta**2) / 2) / np.sqrt(2 * np.pi)),
                    0.5,
                    code="the_density_for_phi",
                ),
                Slip(
                    "both tails",
                    "Failure lies in one tail only: P = Φ(−β).",
                    lambda g: _samples(g, failure=2 * special.ndtr(-g.beta)),
                    0.5,
                    code="both_tails",
                ),
                Slip(
                    "β instead of P",
                    "β is not a probability. First find P = Φ(−β).",
                    lambda g: _samples(g, failure=g.beta),
                    code="beta_for_p",
                ),
                Slip(
                    "the probability alone",
                    "This is P. Go on, and solve the formula for N.",
                    lambda g: special.ndtr(-g.beta),
                    code="the_probability_alone",
                ),
            ],
            ["P = stats.norm.cdf(-beta). Then solve the formula for N."],
            relative=0.03,
            unit="samples",
            role="count",
        ),
        "7": Written(
            "The mean is not enough",
            ["Compute the initiation time from the mean values. What is P at that age?"],
        ),
        "8": Function(
            "Your own FORM",
            _form,
            [
                Slip(
                    "one step only",
                    "This is β after the first step. Update u1 and u2 inside the loop, and return "
                    "after it.",
                    partial(_form, count=1),
                    0.5,
                    code="one_step_only",
                ),
                Slip(
                    "the sign dropped",
                    "Keep the sign: β is negative where the origin itself fails.",
                    lambda g: abs(_form(g)),
                    0.5,
                    code="the_sign_dropped",
                ),
                Slip(
                    "the margin reversed",
                    "β has the wrong sign. The limit state function g is the critical content "
                    "minus the content at the bar.",
                    lambda g: -_form(g),
                    0.5,
                    code="the_margin_reversed",
                ),
                Slip(
                    "the probability instead of β",
                    "This is Φ(−β). Return β itself.",
                    lambda g: special.ndtr(-_form(g)),
                    0.5,
                    code="the_probability_for_beta",
                ),
                Slip(
                    "erf instead of erfc",
                    _ERF,
                    partial(_form, content=special.erf),
                    0.5,
                    code="erf_for_erfc",
                ),
                Slip(
                    "the mean as the median",
                    _MEDIAN,
                    lambda g: _form(g, _lognormal(g.d_mean, g.d_sd, shift=0)),
                    0.5,
                    code="the_mean_as_the_median",
                ),
                Slip(
                    "ζ²/2 added",
                    _PLUS,
                    lambda g: _form(g, _lognormal(g.d_mean, g.d_sd, shift=0.5)),
                    0.5,
                    code="zeta_2_2_added",
                ),
                Slip(
                    "ζ² instead of ζ",
                    _ROOT,
                    lambda g: _form(g, _lognormal(g.d_mean, g.d_sd, root=1)),
                    0.5,
                    code="zeta_2_for_zeta",
                ),
                Slip(
                    "the CoV not squared",
                    _SQUARE,
                    lambda g: _form(g, _lognormal(g.d_mean, g.d_sd, power=1)),
                    0.5,
                    code="the_cov_not_squared",
                ),
                Slip(
                    "the CoV instead of ζ",
                    "ζ is only close to the CoV. Use ζ = √ln(1 + CoV²).",
                    lambda g: _form(
                        g, (np.log(g.d_mean) - (g.d_sd / g.d_mean) ** 2 / 2, g.d_sd / g.d_mean)
                    ),
                    0.5,
                    code="the_cov_for_zeta",
                ),
                Slip(
                    "the lesson's age",
                    "20 years is the age of the lesson's wall. Use the argument t.",
                    lambda g: _form(g.but(t=20)),
                    0.5,
                    code="the_lessons_age",
                ),
                Slip(
                    "the lesson's contents",
                    "4 and 1.5 kg/m³ are the lesson's. Use the arguments cs and cth.",
                    lambda g: _form(g.but(cs=4, cth=1.5)),
                    0.5,
                    code="the_lessons_contents",
                ),
                Slip(
                    "the lesson's cover",
                    "45 ± 6 mm is the lesson's cover. Use the arguments c_mean and c_sd.",
                    lambda g: _form(g.but(c_mean=45, c_sd=6)),
                    0.5,
                    code="the_lessons_cover",
                ),
                Slip(
                    "the sheet's contents",
                    "Use the arguments cs and cth, not the numbers in given.",
                    lambda g: _form(g.but(cs=g.surface, cth=g.threshold)),
                    0.5,
                    code="the_sheets_contents",
                ),
            ],
            [
                "Try it on the lesson's wall: form_beta(20, 45, 6, 30, 9, 4, 1.5).",
                "D is in mm²/year and the cover in mm, so nothing needs converting.",
                "NaN means that the iteration diverged. Check np.log, the 2 in g, and the root in "
                "s.",
                "Print β in the loop. If it does not converge, check each minus sign, and that β "
                "has its terms in s1 u1 and s2 u2.",
            ],
            relative=0.002,
            absolute=0.005,
            points=4,
            unit="",
            role="",
            arguments={
                "t": "Age (years)",
                "c_mean": "Mean cover (mm)",
                "c_sd": "Standard deviation of the cover (mm)",
                "d_mean": "Mean diffusion coefficient (mm²/year)",
                "d_sd": "Standard deviation of the diffusion coefficient (mm²/year)",
                "cs": "Surface content (kg/m³)",
                "cth": "Critical chloride content (kg/m³)",
            },
            argument_units={
                "t": "years",
                "c_mean": "mm",
                "c_sd": "mm",
                "d_mean": "mm²/year",
                "d_sd": "mm²/year",
                "cs": "kg/m³",
                "cth": "kg/m³",
            },
            argument_roles={
                "c_mean": "mean",
                "c_sd": "standard_deviation",
                "d_mean": "mean",
                "d_sd": "standard_deviation",
            },
            cases=lambda g: [
                (18.0, 10 * g.cover, 7.0, 40.0, 14.0, g.surface, g.threshold),
                (12.0, 42.0, 5.0, 50.0, 25.0, 4.5, g.threshold),
                (30.0, 60.0, 9.0, 28.0, 11.0, g.surface, 1.6),
                (45.0, 10 * g.cover, 8.0, 22.0, 6.0, 3.5, 1.2),
                (70.0, 50.0, 6.5, 35.0, 16.0, 5.5, 2.2),
            ],
            result="Reliability index β",
        ),
    },
    lenient=True,
)

# The sheet as it went out at format 1. In a copy of your own, delete all from here on.
_FIRST_NOISE = partial(_noise, errors=4, count=10_000)

FIRST = SHEET.at_first_format(
    defaults={
        "surface": 5.0,
        "threshold": 2.0,
        "threshold_sd": 0.2,
        "cover": 5.0,
        "ages": [10, 15, 20, 30, 50],
        "rate": 2.6,
        "rate_sd": 1.7,
        "high_rate": 4.0,
        "beta": 3.8,
    },
    added=["8"],
    q1=Choice(
        "Sources of uncertainty",
        "c",
        {
            "a": (
                "More cores give a better estimate of the variability, but do not make it smaller."
            ),
            "b": "More data of the same kind do not correct a model's assumptions.",
            "c": "That is statistical uncertainty. Natural variability and model error remain.",
            "d": "The concrete really does vary, however well you measure it.",
        },
        ["Which uncertainty lies in the concrete, and which in what we know of it?"],
    ),
    q2=Choice(
        "The limit state",
        "a",
        {
            "a": (
                "The critical chloride content is the resistance, and the content at the bar is "
                "the load."
            ),
            "b": "The sign is reversed: this is negative while the steel is safe.",
            "c": (
                "This compares the critical content with the surface content, but the bar lies "
                "deeper."
            ),
            "d": "With erf, the content at the bar would start at Cs and fall with time.",
        },
        ["g is resistance minus load. Which content resists, and which attacks?"],
    ),
    q4=replace(_PROBABILITY, absolute=_FIRST_NOISE),
    q5=replace(_LOGNORMAL, absolute=_FIRST_NOISE),
)
# A sheet of format 1 keeps two labels: its text has no p, and does not state the CoV of D.
_P = Given("Three draws between 0 and 1", [0.1, 0.5, 0.95], unit="")
_D = Given(
    "Mean of D, normal with a CoV of 0.2 (m²/s)",
    3e-12,
    steps(2.5e-12, 3.5e-12, 1e-13),
    unit="m²/s",
    role="mean",
)
FIRST = replace(FIRST, given={**FIRST.given, "diffusivity": _D, "u": _P})
