"""From the mix to a depth, a reliability index, and an update by a survey."""

import numpy as np
from scipy import special

from durakit.classroom.questions import Choice, Given, Numbers, Numeric, Sheet, Slip, Written, steps
from durakit.models import carbonation
from durakit.units import DAYS_PER_YEAR, SECONDS_PER_YEAR, FloatArray


def _factors(g: Numbers) -> FloatArray:
    ke, kc = carbonation.environment_factor(g.humidity), carbonation.curing_factor(g.curing)
    return np.array([ke, kc])


def _depth(g: Numbers, t0: float = 28 / DAYS_PER_YEAR) -> FloatArray:
    return carbonation.front_mm(
        g.age, g.diffusivity, 6.1e-4, g.binding, _factors(g).prod(), 0.1, t0
    )


def _beta(g: Numbers) -> float:
    cover, front = np.log1p(np.array([g.cover_cov, g.front_cov]) ** 2)
    return (np.log(g.cover / g.front) - cover / 2 + front / 2) / np.sqrt(cover + front)


def _update(g: Numbers) -> FloatArray:
    weights = np.array([1 / g.prior_sd**2, g.count / g.reading_sd**2])
    return np.array(
        [weights @ [g.prior_mean, g.survey_mean] / weights.sum(), weights.sum() ** -0.5]
    )


SHEET = Sheet(
    "10_carbonation_updating",
    {
        "humidity": Given("Relative humidity RH", 0.75, steps(0.7, 0.82, 0.01)),
        "curing": Given("Curing tc (days)", 1.0, (1.0, 2.0, 3.0, 4.0)),
        "diffusivity": Given("CO₂ diffusivity D (m²/s)", 1.7e-8, steps(1.2e-8, 2.4e-8, 1e-9)),
        "binding": Given("Binding capacity a (kg/m³)", 62.5, steps(55, 80, 2.5)),
        "age": Given("Age t (years)", 7.0, steps(5, 12, 1)),
        "cover": Given("Mean cover (mm)", 25.0, steps(24, 30, 1)),
        "cover_cov": Given("CoV of the cover", 0.2, (0.15, 0.2)),
        "front": Given("Mean depth of the front at 50 years (mm)", 10.0, steps(8, 11, 0.5)),
        "front_cov": Given("CoV of that depth", 0.5, (0.45, 0.5, 0.55)),
        "prior_mean": Given("Prior guess of the mean depth (mm)", 7.0, steps(6, 9, 0.5)),
        "prior_sd": Given("Standard deviation of that guess (mm)", 2.0, (1.5, 2.0, 2.5)),
        "count": Given("Number of readings n", 4, (3, 4, 5, 6)),
        "survey_mean": Given("Mean of the readings (mm)", 3.0, steps(2.5, 4, 0.1)),
        "reading_sd": Given("Standard deviation of one reading (mm)", 1.5, (1.25, 1.5, 1.75)),
    },
    {
        "1": Numeric(
            "Climate and curing",
            _factors,
            [
                Slip(
                    "the power 2.5 left out",
                    "In ke, the whole ratio is raised to the power 2.5.",
                    lambda g: _factors(g) ** [0.4, 1],
                ),
                Slip(
                    "the curing exponent's sign",
                    "Short curing leaves a more open concrete, so kc is above 1.",
                    lambda g: _factors(g) ** [1, -1],
                ),
            ],
            ["Both factors are 1 in the laboratory: RH 0.65, and 7 days of curing."],
        ),
        "2": Numeric(
            "The predicted depth",
            _depth,
            [
                Slip(
                    "the 2 left out",
                    "There is a 2 under the root. The paper's Table 3 lacks it too.",
                    lambda g: _depth(g) / 2**0.5,
                ),
                Slip(
                    "years left as seconds",
                    "D is per second, so the t under the root must be in seconds.",
                    lambda g: _depth(g) / SECONDS_PER_YEAR**0.5,
                ),
                Slip(
                    "days beside years",
                    "t₀ is 28 days and t is in years. Put both in one unit.",
                    lambda g: _depth(g, 28),
                ),
                Slip(
                    "the weather left out",
                    "Multiply the root by (t₀/t)^0.1.",
                    lambda g: _depth(g, g.age),
                ),
            ],
            ["With SI units the root is in metres. The last factor has no unit."],
        ),
        "3": Numeric(
            "The reliability index",
            _beta,
            [
                Slip(
                    "normal for lognormal",
                    "That formula holds for normal variables. Apply it to the logarithms.",
                    lambda g: (
                        (g.cover - g.front) / np.hypot(g.cover * g.cover_cov, g.front * g.front_cov)
                    ),
                ),
                Slip(
                    "the means as log-means",
                    "The mean of the logarithm is ln(mean) − ζ²/2, not the mean itself.",
                    lambda g: (g.cover - g.front) / np.hypot(g.cover_cov, g.front_cov),
                ),
                Slip(
                    "P for β",
                    "This is the probability of failure. β is −Φ⁻¹(P).",
                    lambda g: special.ndtr(-_beta(g)),
                ),
            ],
            [
                "ln(cover) − ln(front) is normal, and failure is where it falls below 0.",
                "For each, ζ² = ln(1 + CoV²) and λ = ln(mean) − ζ²/2.",
            ],
        ),
        "4": Numeric(
            "An update by hand",
            _update,
            [
                Slip(
                    "one reading",
                    "The mean of n readings has the variance σ²/n.",
                    lambda g: _update(g.but(count=1)),
                ),
                Slip(
                    "the prior left out",
                    "This is the survey alone. The prior guess has a weight too.",
                    lambda g: _update(g.but(prior_sd=np.inf)),
                ),
                Slip(
                    "variance for sd",
                    "The second value is a variance. Take its root.",
                    lambda g: _update(g) ** [1, 2],
                ),
            ],
            ["Give each source the weight 1 / variance. The weights add up to 1 / new variance."],
        ),
        "5": Choice(
            "Three passes",
            "c",
            {
                "a": "The same readings, used again, are not new evidence.",
                "b": "The tables are fixed once they are simulated. A pass does not refine them.",
                "c": "A high D needs a low ke to give the same depth, and marginals forget that.",
                "d": "One update of the joint law returns the observed histogram at once.",
            },
            ["The depth fixes a product of the inputs. What does that do to their independence?"],
        ),
        "6": Written(
            "Seven years, or a hundred?",
            ["Which part of the model can depths of a single age not check?"],
        ),
    },
)

FIRST = SHEET._as_first(defaults={}, added=[])
