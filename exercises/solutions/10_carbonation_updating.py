"""From the mix to a depth, a reliability index, and an update by a survey."""

from dataclasses import replace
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
from durakit.units import DAYS_PER_YEAR, SECONDS_PER_DAY, SECONDS_PER_YEAR, FloatArray

_SPEEDS = np.linspace(0, 10, 1001)
_LAB = 1 - 0.65**5


def _factors(g: Numbers, ke: float | None = None) -> FloatArray:
    ke = np.power((1 - g.humidity**5) / _LAB, 2.5) if ke is None else ke
    return np.array([ke, *(_curings(g) / 7) ** -0.567])


def _curings(g: Numbers) -> FloatArray:
    """Format 1 has only the first, which may be 1 day: that hides a lost bracket."""
    return np.array([getattr(g, name) for name in ("curing", "longer_curing") if name in dir(g)])


def _with_kc(g: Numbers, kc: FloatArray) -> FloatArray:
    return np.array([_factors(g)[0], *kc])


def _root(g: Numbers) -> float:
    ke, kc = g.answer_to("1")[:2]
    return 1000 * np.sqrt(
        2 * ke * kc * 6.1e-4 * g.diffusivity * g.age * SECONDS_PER_YEAR / g.binding
    )


def _rain(g: Numbers) -> float:
    return (28 / DAYS_PER_YEAR / g.age) ** 0.1


def _depth(g: Numbers) -> float:
    return _root(g) * _rain(g)


def _zetas(g: Numbers) -> FloatArray:
    return np.sqrt(np.log1p(np.array([g.cover_cov, g.front_cov]) ** 2))


def _cov(zeta: float) -> float:
    return np.sqrt(np.expm1(zeta**2))


def _gap(g: Numbers, shift: float = -0.5) -> float:
    """The mean of ln(cover) − ln(carbonation depth)."""
    return np.log(g.cover / g.front) + shift * (_zetas(g) ** 2 @ [1, -1])


def _beta(g: Numbers, shift: float = -0.5) -> float:
    return _gap(g, shift) / np.hypot(*_zetas(g))


def _update(g: Numbers) -> FloatArray:
    weights = np.array([1 / g.prior_sd**2, g.count / g.reading_sd**2])
    return np.array(
        [weights @ [g.prior_mean, g.survey_mean] / weights.sum(), weights.sum() ** -0.5]
    )


def _bells(g: Numbers) -> tuple[FloatArray, FloatArray]:
    """The prior and the likelihood of each speed."""
    misses = (
        (_SPEEDS - g.speed_mean) / g.speed_sd,
        (g.reading - _SPEEDS * g.age**0.5) / g.reading_sd,
    )
    return np.exp(-(misses[0] ** 2) / 2), np.exp(-(misses[1] ** 2) / 2)


def _forecast(g: Numbers, prior_power: float = 1, reading_power: float = 1) -> float:
    prior, likelihood = _bells(g)
    product = prior**prior_power * likelihood**reading_power
    return product @ _SPEEDS / product.sum() * 50**0.5


def _unscaled(g: Numbers, by_prior: bool = False) -> float:
    prior, likelihood = _bells(g)
    return prior * likelihood @ _SPEEDS * 50**0.5 / (prior.sum() if by_prior else 1)


_BRACKETS = Slip(
    "tc / 7 without brackets",
    "Python takes the power first: tc / 7**-0.567 raises only the 7. Write (tc / 7) ** -0.567.",
    lambda g: _with_kc(g, _curings(g) / 7**-0.567),
    credit=0.5,
    code="tc_over_7_without_brackets",
)

_FACTORS = Numeric(
    "Climate and curing",
    _factors,
    [
        _BRACKETS,
        Slip(
            "the power 2.5 left out",
            "In ke, the whole ratio is raised to the power 2.5.",
            lambda g: _factors(g, (1 - g.humidity**5) / _LAB),
            code="the_power_2_5_left_out",
        ),
        Slip(
            "2.5 on the denominator alone",
            "The power 2.5 reached only the denominator. Put brackets round the ratio.",
            lambda g: _factors(g, (1 - g.humidity**5) / _LAB**2.5),
            credit=0.5,
            code="2_5_on_the_denominator_alone",
        ),
        Slip(
            "(1 − RH)⁵ instead of 1 − RH⁵",
            "The power 5 belongs to RH alone, not to 1 − RH.",
            lambda g: _factors(g, ((1 - g.humidity) / 0.35) ** 12.5),
            code="1_minus_rh_5_for_1_minus_rh5",
        ),
        Slip(
            "the curing exponent's sign",
            "kc is upside down. Short curing leaves a more permeable concrete, so kc is above 1.",
            lambda g: _with_kc(g, (_curings(g) / 7) ** 0.567),
            credit=0.5,
            code="the_curing_exponents_sign",
        ),
        Slip(
            "a product instead of the power",
            "−0.567 is a power, written with two stars, not a factor.",
            lambda g: _with_kc(g, _curings(g) / 7 * -0.567),
            code="a_product_for_the_power",
        ),
    ],
    ["Both factors are 1 in the laboratory: RH 0.65, and 7 days of curing."],
    unit="",
    role="",
)

SHEET = Sheet(
    Path(__file__).stem,
    {
        "humidity": Given(
            "Relative humidity RH (fraction)", 0.79, steps(0.7, 0.82, 0.01), unit="fraction"
        ),
        "curing": Given("Curing tc (days)", 3.0, (1.0, 2.0, 3.0, 4.0), unit="days"),
        "longer_curing": Given(
            "A longer curing (days)", 12.0, (10.0, 11.0, 12.0, 13.0), unit="days"
        ),
        "diffusivity": Given(
            "CO₂ diffusion coefficient D (m²/s)", 2.1e-8, steps(1.2e-8, 2.4e-8, 1e-9), unit="m²/s"
        ),
        "binding": Given("Binding capacity a (kg/m³)", 72.5, steps(55, 80, 2.5), unit="kg/m³"),
        "age": Given("Age t (years)", 11.0, steps(5, 12, 1), unit="years"),
        "cover": Given("Mean cover (mm)", 27.0, steps(24, 30, 1), unit="mm", role="mean"),
        "cover_cov": Given("CoV of the cover", 0.2, (0.15, 0.2), unit="", role="cov"),
        "front": Given(
            "Mean carbonation depth at 50 years (mm)",
            9.5,
            steps(8, 11, 0.5),
            unit="mm",
            role="mean",
        ),
        "front_cov": Given("CoV of that depth", 0.45, (0.45, 0.5, 0.55), unit="", role="cov"),
        "prior_mean": Given(
            "Prior estimate of the mean depth (mm)", 7.5, steps(6, 9, 0.5), unit="mm", role="mean"
        ),
        "prior_sd": Given(
            "Standard deviation of that estimate (mm)",
            2.5,
            (1.5, 2.0, 2.5),
            unit="mm",
            role="standard_deviation",
        ),
        "count": Given("Number of readings n", 6, (3, 4, 5, 6), unit="", role="count"),
        "survey_mean": Given(
            "Mean of the readings (mm)", 3.4, steps(2.5, 4, 0.1), unit="mm", role="mean"
        ),
        "reading_sd": Given(
            "Standard deviation of one reading (mm)",
            1.75,
            (1.25, 1.5, 1.75),
            unit="mm",
            role="standard_deviation",
        ),
    },
    {
        "1": _FACTORS,
        "2": Numeric(
            "The predicted depth",
            _depth,
            [
                Slip(
                    "the 2 left out",
                    "There is a 2 under the root. The paper's Table 3 lacks it too.",
                    lambda g: _depth(g) / 2**0.5,
                    credit=0.5,
                    code="the_2_left_out",
                ),
                Slip(
                    "years left as seconds",
                    "D is per second, so the t under the root must be in seconds.",
                    lambda g: _depth(g) / SECONDS_PER_YEAR**0.5,
                    credit=0.5,
                    code="years_left_as_seconds",
                ),
                Slip(
                    "days left as seconds",
                    "The t under the root is in days. D is per second: multiply by 86400 too.",
                    lambda g: _depth(g) / SECONDS_PER_DAY**0.5,
                    credit=0.5,
                    code="days_left_as_seconds",
                ),
                Slip(
                    "neither time nor depth converted",
                    "The t under the root must be in seconds, and the root is then in m, not mm.",
                    lambda g: _depth(g) / SECONDS_PER_YEAR**0.5 / 1000,
                    code="neither_time_nor_depth_converted",
                ),
                Slip(
                    "days beside years",
                    "t₀ is 28 days and t is in years. Put both in one unit.",
                    lambda g: _depth(g) * DAYS_PER_YEAR**0.1,
                    credit=0.5,
                    code="days_beside_years",
                ),
                Slip(
                    "days beside seconds",
                    "t₀ is 28 days and your t is in seconds. Put both in one unit.",
                    lambda g: _depth(g) / SECONDS_PER_DAY**0.1,
                    credit=0.5,
                    code="days_beside_seconds",
                ),
                Slip(
                    "the weather left out",
                    "Multiply the root by (t₀/t)^0.1.",
                    _root,
                    code="the_weather_left_out",
                ),
                Slip(
                    "t/t₀ instead of t₀/t",
                    "The last factor is upside down. Rain slows carbonation, so it is below 1.",
                    lambda g: _root(g) / _rain(g),
                    credit=0.5,
                    code="t_t0_for_t0_t",
                ),
                Slip(
                    "the root left out",
                    "The fraction is a depth squared. Take its root.",
                    lambda g: _root(g) ** 2 / 1000 * _rain(g),
                    code="the_root_left_out",
                ),
            ],
            ["With SI units the root is in metres. The last factor has no unit."],
            unit="mm",
            role="",
        ),
        "3": Numeric(
            "The reliability index",
            _beta,
            [
                Slip(
                    "normal instead of lognormal",
                    "That formula holds for normal variables. Apply it to the logarithms.",
                    lambda g: (
                        (g.cover - g.front) / np.hypot(g.cover * g.cover_cov, g.front * g.front_cov)
                    ),
                    code="normal_for_lognormal",
                ),
                Slip(
                    "the means as log-means",
                    "The mean of the logarithm is ln(mean) − ζ²/2, not the mean itself.",
                    lambda g: (g.cover - g.front) / np.hypot(g.cover_cov, g.front_cov),
                    code="the_means_as_log_means",
                ),
                Slip(
                    "P instead of β",
                    "This is the probability of failure. β is −Φ⁻¹(P).",
                    lambda g: special.ndtr(-_beta(g)),
                    credit=0.5,
                    code="p_for_beta",
                ),
                Slip(
                    "the means as medians",
                    "The table gives means, so λ is ln(mean) − ζ²/2. You left out the ζ²/2.",
                    lambda g: _beta(g, 0),
                    credit=0.5,
                    code="the_means_as_medians",
                ),
                Slip(
                    "the CoVs as ζ",
                    "A CoV is only roughly the ζ of the logarithm. Use ζ² = ln(1 + CoV²).",
                    lambda g: _beta(
                        g.but(cover_cov=_cov(g.cover_cov), front_cov=_cov(g.front_cov))
                    ),
                    credit=0.5,
                    code="the_covs_as_zeta",
                ),
                Slip(
                    "log10 instead of ln",
                    "λ and ζ need natural logarithms: np.log, not np.log10.",
                    lambda g: _beta(g) / np.log(10) ** 0.5,
                    credit=0.5,
                    code="log10_for_ln",
                ),
                Slip(
                    "standard deviations added",
                    "It is the variances ζ² that add. Take the root of their sum.",
                    lambda g: _gap(g) / _zetas(g).sum(),
                    code="standard_deviations_added",
                ),
                Slip(
                    "divided by the variance",
                    "Divide by the standard deviation: the root of the sum of the two ζ².",
                    lambda g: _beta(g) / np.hypot(*_zetas(g)),
                    credit=0.5,
                    code="divided_by_the_variance",
                ),
            ],
            [
                "ln(cover) − ln(carbonation depth) is normal, and failure is where it falls below "
                "0.",
                "For each, ζ² = ln(1 + CoV²) and λ = ln(mean) − ζ²/2.",
            ],
            unit="",
            role="",
        ),
        "4": Numeric(
            "An update by hand: mean and standard deviation",
            _update,
            [
                Slip(
                    "one reading",
                    "The mean of n readings has the variance σ²/n.",
                    lambda g: _update(g.but(count=1)),
                    code="one_reading",
                ),
                Slip(
                    "the prior left out",
                    "This is the survey alone. The prior has a weight too.",
                    lambda g: _update(g.but(prior_sd=np.inf)),
                    code="the_prior_left_out",
                ),
                Slip(
                    "variance instead of sd",
                    "The second value is a variance. Take its root.",
                    lambda g: _update(g) ** [1, 2],
                    credit=0.5,
                    code="variance_for_sd",
                ),
                Slip(
                    "1/s² instead of s",
                    "The second value is 1/s², the weights' sum. Invert it and take the root.",
                    lambda g: _update(g) ** [1, -2],
                    credit=0.5,
                    code="1_s2_for_s",
                ),
                Slip(
                    "m/s² instead of m",
                    "The first value is m/s². Multiply it by s².",
                    lambda g: _update(g) / [_update(g)[1] ** 2, 1],
                    credit=0.5,
                    code="m_s2_for_m",
                ),
                Slip(
                    "n left out of the mean",
                    "n appears in both formulas: the survey's term in the second is n x̄ / σ².",
                    lambda g: _update(g.but(survey_mean=g.survey_mean / g.count)),
                    code="n_left_out_of_the_mean",
                ),
            ],
            ["Give each source the weight 1 / variance. The weights add up to 1 / new variance."],
            unit="mm",
            role=["mean", "standard_deviation"],
        ),
        "5": Choice(
            "Inputs drawn independently",
            "c",
            {
                "a": (
                    "That is the survey's own standard deviation. It needs the correlation "
                    "between the inputs."
                ),
                "b": "Independent inputs would no longer offset each other, so nothing narrows.",
                "c": (
                    "A high D came with a low ke. If they are drawn independently, two high "
                    "values can occur together."
                ),
                "d": "Each input still has a spread of its own, and so has their product.",
            },
            ["The depth fixes a product of the inputs. What does that do to their independence?"],
        ),
        "6": Written(
            "Seven years, or a hundred?",
            ["Which part of the model can depths of a single age not check?"],
        ),
        "7": Function(
            "A forecast from one reading",
            _forecast,
            [
                Slip(
                    "the prior left out",
                    "This is the reading alone. Multiply the likelihood by the prior.",
                    lambda g: _forecast(g, prior_power=0),
                    code="the_prior_left_out",
                ),
                Slip(
                    "the reading left out",
                    "This is the prior's forecast. Weight the speeds by the posterior.",
                    lambda g: _forecast(g, reading_power=0),
                    code="the_reading_left_out",
                ),
                Slip(
                    "the likelihood's 2 lost",
                    "The reading has twice its proper weight. Each normal density is proportional "
                    "to exp(−z²/2), with the 2.",
                    lambda g: _forecast(g, reading_power=2),
                    credit=0.5,
                    code="the_likelihoods_2_lost",
                ),
                Slip(
                    "the prior's 2 lost",
                    "The prior has twice its proper weight. Each normal density is proportional "
                    "to exp(−z²/2), with the 2.",
                    lambda g: _forecast(g, prior_power=2),
                    credit=0.5,
                    code="the_priors_2_lost",
                ),
                Slip(
                    "the product not scaled",
                    "Divide the product by its sum, so that the posterior adds up to 1.",
                    _unscaled,
                    code="the_product_not_scaled",
                ),
                Slip(
                    "only the prior scaled",
                    "The prior adds up to 1, but the product does not. Divide it by its own sum.",
                    lambda g: _unscaled(g, by_prior=True),
                    code="only_the_prior_scaled",
                ),
                Slip(
                    "a plain mean of the rows",
                    "The posterior holds the weights already. Use np.sum, not np.mean.",
                    lambda g: _forecast(g) / _SPEEDS.size,
                    credit=0.5,
                    code="a_plain_mean_of_the_rows",
                ),
                Slip(
                    "the lesson's wall",
                    "The lesson's bayes has 16 years and 2 mm built in. Use age and reading_sd.",
                    lambda g: _forecast(g.but(age=16, reading_sd=2)),
                    code="the_lessons_wall",
                ),
                Slip(
                    "the lesson's age",
                    "16 years is the age of the lesson's wall. Use the argument age.",
                    lambda g: _forecast(g.but(age=16)),
                    credit=0.5,
                    code="the_lessons_age",
                ),
                Slip(
                    "the lesson's standard deviation",
                    "2 mm is the standard deviation of the lesson's readings. Use the argument "
                    "reading_sd.",
                    lambda g: _forecast(g.but(reading_sd=2)),
                    credit=0.5,
                    code="the_lessons_scatter",
                ),
                Slip(
                    "t instead of √t in the residual",
                    "A speed K gives the depth K √t at the reading, not K t.",
                    lambda g: _forecast(g.but(age=g.age**2)),
                    code="t_for_root_t_in_the_miss",
                ),
                Slip(
                    "K instead of the depth",
                    "This is the mean of K. The depth at 50 years is K √50.",
                    lambda g: _forecast(g) / 50**0.5,
                    credit=0.5,
                    code="k_for_the_depth",
                ),
                Slip(
                    "50 instead of √50",
                    "The depth grows with the root of time: multiply by √50, not by 50.",
                    lambda g: _forecast(g) * 50**0.5,
                    credit=0.5,
                    code="50_for_root_50",
                ),
                Slip(
                    "today's depth",
                    "This is the depth at the age of the reading. The forecast is for 50 years.",
                    lambda g: _forecast(g) * (g.age / 50) ** 0.5,
                    credit=0.5,
                    code="todays_depth",
                ),
            ],
            [
                "The prior and the likelihood are both normal densities, np.exp(-(z**2) / 2), "
                "each with its own z.",
                "A posterior mean is a weighted sum: np.sum(posterior * speeds).",
            ],
            unit="mm",
            role="",
            arguments={
                "reading": "Depth read (mm)",
                "age": "Age at the reading (years)",
                "speed_mean": "Prior mean of K (mm/√year)",
                "speed_sd": "Prior standard deviation of K (mm/√year)",
                "reading_sd": "Standard deviation of the reading (mm)",
            },
            argument_units={
                "reading": "mm",
                "age": "years",
                "speed_mean": "mm/√year",
                "speed_sd": "mm/√year",
                "reading_sd": "mm",
            },
            argument_roles={
                "speed_mean": "mean",
                "speed_sd": "standard_deviation",
                "reading_sd": "standard_deviation",
            },
            cases=lambda g: [
                (g.survey_mean, g.age, 2.6, 0.6, g.reading_sd),
                (g.prior_mean, g.age + 20, 3.2, 0.5, 3.0),
                (g.front + 4, g.age + 1.5, 2.1, 0.4, g.reading_sd),
                (g.cover - 7, 3 * g.age, 1.8, 0.45, 2.5),
                (g.cover, 40.0, 2.4, 0.8, 4.0),
            ],
            result="Mean depth at 50 years",
        ),
    },
    lenient=True,
)

# The sheet as it went out at format 1. In a copy of your own, delete all from here on.
FIRST = SHEET.at_first_format(
    defaults={"humidity": 0.75, "curing": 1.0, "diffusivity": 1.7e-8, "binding": 62.5, "age": 7.0}
    | {"cover": 25.0, "front": 10.0, "front_cov": 0.5, "prior_mean": 7.0, "prior_sd": 2.0}
    | {"count": 4, "survey_mean": 3.0, "reading_sd": 1.5},
    added=["longer_curing", "7"],
    q1=replace(_FACTORS, slips=[slip for slip in _FACTORS.slips if slip is not _BRACKETS]),
    q5=Choice(
        "Three passes",
        "c",
        {
            "a": "The same readings, used again, are not new evidence.",
            "b": "The tables are fixed once they are simulated. A pass does not refine them.",
            "c": "A high D needs a low ke to give the same depth, and marginals forget that.",
            "d": "One update of the joint distribution returns the observed histogram at once.",
        },
        ["The depth fixes a product of the inputs. What does that do to their independence?"],
    ),
)
