"""A failure rate, replacement by age, a Markov chain and a gamma process."""

import numpy as np
from scipy import special

from durakit.classroom.questions import Choice, Given, Numbers, Numeric, Sheet, Slip, Written, steps
from durakit.units import FloatArray


def _survival(g: Numbers) -> float:
    return np.exp(-((g.age / g.scale) ** g.shape))


def _rate(g: Numbers) -> float:
    return g.shape / g.scale * (g.age / g.scale) ** (g.shape - 1)


def _cycle_cost(g: Numbers) -> float:
    return g.planned_cost * _survival(g) + g.failure_cost * (1 - _survival(g))


def _cycle_years(g: Numbers) -> float:
    share = special.gammainc(1 / g.shape, (g.age / g.scale) ** g.shape)
    return g.scale * special.gamma(1 + 1 / g.shape) * share


def _matrix(g: Numbers, swapped: bool = False) -> FloatArray:
    leave = 1 / np.array([g.sound_years, g.rusting_years, g.cracked_years])
    leave = 1 - leave if swapped else leave
    return np.diag(np.append(1 - leave, 1)) + np.diag(leave, 1)


def _states(g: Numbers, swapped: bool = False) -> FloatArray:
    return np.linalg.matrix_power(_matrix(g, swapped), int(g.age))[0]


def _beyond(g: Numbers, scale: float) -> float:
    return special.gammaincc(g.a * g.age**g.b / g.theta, g.limit / scale)


SHEET = Sheet(
    "08_maintenance_models",
    {
        "scale": Given("Weibull scale η (years)", 44.0, steps(42, 46, 1)),
        "shape": Given("Weibull shape k", 4.0, (3.0, 3.5, 4.0)),
        "age": Given("Age T (years)", 35.0, steps(35, 38, 1)),
        "planned_cost": Given("Cost of a planned renewal (€/m²)", 150.0, steps(120, 200, 10)),
        "failure_cost": Given("Whole cost of a failure (€/m²)", 1500.0, steps(1000, 2000, 100)),
        "sound_years": Given("Mean stay when sound (years)", 20.0, steps(16, 25, 1)),
        "rusting_years": Given("Mean stay when rusting (years)", 12.0, steps(10, 14, 1)),
        "cracked_years": Given("Mean stay when cracked (years)", 8.0, steps(5, 9, 1)),
        "a": Given("Coefficient a (% of steel)", 0.1, (0.095, 0.1)),
        "b": Given("Exponent b", 1.5),
        "theta": Given("Gamma scale θ (% of steel)", 2.0, steps(1.5, 2.5, 0.25)),
        "limit": Given("Loss at failure (% of steel)", 25.0, (25.0, 26.0)),
    },
    {
        "1": Numeric(
            "The failure rate",
            _rate,
            [
                Slip(
                    "the density",
                    "This is f. The rate counts only members still standing: divide by 1 − F.",
                    lambda g: _rate(g) * _survival(g),
                ),
                Slip(
                    "the probability so far",
                    "This is F, the share that has failed up to now. The rate is f / (1 − F).",
                    lambda g: 1 - _survival(g),
                ),
            ],
            ["Differentiate F, or use the pdf and sf of stats.weibull_min(k, scale=eta)."],
        ),
        "2": Numeric(
            "Replacement by age",
            lambda g: _cycle_cost(g) / _cycle_years(g),
            [
                Slip(
                    "every cycle lasts T",
                    "A failure ends a cycle early, so the mean cycle is shorter than T.",
                    lambda g: _cycle_cost(g) / g.age,
                ),
                Slip(
                    "the cost of a cycle",
                    "This is the cost of one cycle. Divide by its mean length.",
                    _cycle_cost,
                ),
            ],
            [
                "A cycle ends in failure with probability F(T), and otherwise in a renewal at T.",
                "Its mean length is the integral of 1 − F from 0 to T: use integrate.quad.",
            ],
        ),
        "3": Numeric(
            "Condition states",
            _states,
            [
                Slip(
                    "a power of each entry, or the first column",
                    "Use np.linalg.matrix_power, not **, and read the first row, not the column.",
                    lambda g: _matrix(g)[0] ** g.age,
                ),
                Slip(
                    "staying and leaving swapped",
                    "1 / stay is the probability of leaving a state, not of remaining in it.",
                    lambda g: _states(g, swapped=True),
                ),
            ],
            [
                "Row i holds 1 − 1/stay on the diagonal, and 1/stay just to the right of it.",
                "A failed member stays failed. Each row adds up to 1, and so does your answer.",
            ],
            absolute=0.002,
        ),
        "4": Numeric(
            "The gamma process",
            lambda g: _beyond(g, g.theta),
            [
                Slip(
                    "survivors counted",
                    "This is the probability of staying below the limit. Use sf, not cdf.",
                    lambda g: 1 - _beyond(g, g.theta),
                ),
                Slip(
                    "the scale lost",
                    "Pass θ by name, as scale=theta. SciPy's next plain argument is a shift.",
                    lambda g: _beyond(g.but(limit=g.limit - g.theta), 1),
                ),
            ],
            ["Check that your law's mean is a T^b.", "Use stats.gamma(shape, scale=theta).sf."],
        ),
        "5": Choice(
            "A constant failure rate",
            "b",
            {
                "a": "At any age, the new member is no safer than the one that it replaces.",
                "b": "With a constant rate, an old member is as good as a new one.",
                "c": "Each renewal costs money, and lowers the rate by nothing.",
                "d": "A dearer failure cannot help, since renewal prevents none.",
            },
            ["Compare next year's risk for an old member and a new one."],
        ),
        "6": Written(
            "Which family?",
            ["What must be recorded at each inspection to fit each of the three models?"],
        ),
    },
)

FIRST = SHEET._as_first(defaults={}, added=[])
