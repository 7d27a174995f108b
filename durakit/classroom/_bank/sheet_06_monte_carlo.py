"""The course's exercise on the probability of initiation, and two traps of sampling."""

import numpy as np
from scipy import special

from durakit.classroom._bank import ERFINV
from durakit.classroom.questions import Choice, Given, Numbers, Numeric, Sheet, Slip, Written, steps
from durakit.models import chloride
from durakit.units import FloatArray

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


def _noise(probability: FloatArray) -> FloatArray:
    """Four standard errors of 10,000 samples, and a little for rounding."""
    return 4 * np.sqrt(np.abs(probability * (1 - probability)) / 10_000) + 0.001


def _uniform(g: Numbers, half_width: float = 3**0.5) -> FloatArray:
    return g.threshold + half_width * g.threshold_sd * (2 * g.u - 1)


def _probability(g: Numbers, erf: bool = False) -> FloatArray:
    """By quadrature over the two uniform laws; given them, the normal D has a closed form."""
    surface = g.surface + _NODES[:, None]
    share = (g.threshold + 3**0.5 * g.threshold_sd * _NODES) / surface
    at_mean = chloride.initiation_years(10 * g.cover, 1, 1 - share if erf else share, g.diffusivity)
    # The time goes as 1/D, so a sample fails by an age if D exceeds its mean × at_mean / age.
    failed = special.ndtr((1 - at_mean / g.ages[:, None, None]) / 0.2)
    return np.clip(failed @ _WEIGHTS @ _WEIGHTS / 4, 0, 1)


def _log_sd(g: Numbers) -> float:
    return np.sqrt(np.log1p((g.rate_sd / g.rate) ** 2))


def _exceeds(g: Numbers, log_mean: float, log_sd: float) -> FloatArray:
    return special.ndtr((log_mean - np.log(g.high_rate)) / log_sd)


def _samples(beta: float, cov: float) -> float:
    return special.ndtr(beta) / special.ndtr(-beta) / cov**2


SHEET = Sheet(
    "06_monte_carlo",
    {
        "surface": Given("Mean of Cs, uniform within ±1 (kg/m³)", 5.0, (4.75, 5.0, 5.25)),
        "threshold": Given("Mean of Cth, uniform (kg/m³)", 2.0, (1.9, 2.0)),
        "threshold_sd": Given("Standard deviation of Cth (kg/m³)", 0.2, (0.15, 0.2, 0.25)),
        "diffusivity": Given(
            "Mean of D, normal with a CoV of 0.2 (m²/s)", 3e-12, steps(2.5e-12, 3.5e-12, 1e-13)
        ),
        "cover": Given("Cover (cm)", 5.0, steps(4.4, 5.4, 0.2)),
        "u": Given("Three draws between 0 and 1", [0.1, 0.5, 0.95]),
        "ages": Given("Ages (years)", [10, 15, 20, 30, 50]),
        "rate": Given("Mean corrosion rate, lognormal (µA/cm²)", 2.6, steps(2.2, 2.8, 0.1)),
        "rate_sd": Given("Its standard deviation (µA/cm²)", 1.7, steps(1.6, 2, 0.1)),
        "high_rate": Given("A high rate (µA/cm²)", 4.0, steps(3.5, 4.5, 0.25)),
        "beta": Given("Reliability index β", 3.8, steps(3, 4.3, 0.1)),
    },
    {
        "1": Choice(
            "Sources of uncertainty",
            "c",
            {
                "a": "More cores tell you the scatter better, but do not make it smaller.",
                "b": "More data of the same kind do not mend a model's assumptions.",
                "c": "That is statistical uncertainty. Natural scatter and model error remain.",
                "d": "The concrete really does vary, however well you measure it.",
            },
            ["Which uncertainty lies in the concrete, and which in what we know of it?"],
        ),
        "2": Choice(
            "The limit state",
            "a",
            {
                "a": "The threshold is the resistance, and the content at the bar is the load.",
                "b": "The sign is reversed: this is negative while the steel is safe.",
                "c": "This compares the threshold with the surface, but the bar lies deeper.",
                "d": "With erf, the content at the bar would start at Cs and fall with time.",
            },
            ["g is resistance minus load. Which content resists, and which attacks?"],
        ),
        "3": Numeric(
            "A uniform generator",
            _uniform,
            [
                Slip(
                    "sd as half the width",
                    "A uniform law reaches √3 standard deviations to each side, not one.",
                    lambda g: _uniform(g, 1),
                ),
                Slip(
                    "the whole width on each side",
                    "√12 standard deviations is the whole width. Each side has half of it.",
                    lambda g: _uniform(g, 12**0.5),
                ),
                Slip(
                    "started at the mean",
                    "u = 0 must give the lower bound, not the mean.",
                    lambda g: _uniform(g) + 3**0.5 * g.threshold_sd,
                ),
            ],
            [
                "F(x) = (x − a) / (b − a). Set it equal to u, and solve for x.",
                "The mean is (a + b) / 2, and the standard deviation (b − a) / √12.",
            ],
            relative=0.005,
        ),
        "4": Numeric(
            "The probability of initiation",
            _probability,
            [
                Slip(
                    "years left as seconds, or cm for m",
                    "Nothing ever fails. D is in m²/s: put the cover in m and the age in seconds.",
                    lambda g: _probability(g.but(cover=100 * g.cover)),
                ),
                Slip(
                    "survivors counted",
                    "You counted the safe samples. Failure is g ≤ 0.",
                    lambda g: 1 - _probability(g),
                ),
                Slip("erf for erfc", ERFINV, lambda g: _probability(g, erf=True)),
                Slip(
                    "percentages",
                    "These are percentages. Give probabilities, between 0 and 1.",
                    lambda g: 100 * _probability(g),
                ),
            ],
            [
                "Draw an array for each variable, such as rng.normal(mean, sd, 100_000).",
                "np.mean(g <= 0) is the share of samples that fail.",
                "A normal D is negative once in millions of draws: np.maximum(D, 1e-20) mends it.",
            ],
            relative=0,
            absolute=_noise,
            points=4,
        ),
        "5": Numeric(
            "A lognormal variable",
            lambda g: _exceeds(g, np.log(g.rate) - _log_sd(g) ** 2 / 2, _log_sd(g)),
            [
                Slip(
                    "the mean as the log-mean",
                    "NumPy's lognormal takes the mean and sd of the logarithm, not of the rate.",
                    lambda g: _exceeds(g, g.rate, g.rate_sd),
                ),
                Slip(
                    "the mean as the median",
                    "ln(mean) is too large. The log-mean is ln(mean) − ζ²/2.",
                    lambda g: _exceeds(g, np.log(g.rate), _log_sd(g)),
                ),
            ],
            [
                "Check your sample: do its mean and standard deviation match the table?",
                "ζ² = ln(1 + CoV²), and λ = ln(mean) − ζ²/2.",
            ],
            relative=0,
            absolute=_noise,
        ),
        "6": Numeric(
            "How many samples?",
            lambda g: _samples(g.beta, 0.1),
            [
                Slip(
                    "the CoV not squared",
                    "The error falls only as 1/√N, so the CoV enters squared.",
                    lambda g: _samples(g.beta, 0.1**0.5),
                ),
                Slip(
                    "Φ(β) for Φ(−β)",
                    "Φ(β) is the probability of surviving. That of failing is Φ(−β).",
                    lambda g: _samples(-g.beta, 0.1),
                ),
            ],
            ["P = stats.norm.cdf(-beta). Then solve the formula for N."],
            relative=0.03,
        ),
        "7": Written(
            "The mean is not enough",
            ["Compute the initiation time from the mean values. What is P at that age?"],
        ),
    },
)

FIRST = SHEET._as_first(defaults={}, added=[])
