"""A failure rate, replacement by age, a Markov chain and a gamma process."""

from dataclasses import replace
from pathlib import Path
from typing import Any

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


def _chain(leave: FloatArray) -> FloatArray:
    return np.diag(np.append(1 - leave, 1)) + np.diag(leave, 1)


def _matrix(g: Numbers, swapped: bool = False) -> FloatArray:
    leave = 1 / np.array([g.sound_years, g.rusting_years, g.cracked_years])
    return _chain(1 - leave if swapped else leave)


def _shares(leave: FloatArray, years: float) -> FloatArray:
    return np.linalg.matrix_power(_chain(leave), int(years))[0]


def _in_place(g: Numbers) -> float:
    """Those who arrive in a state may leave it in the same year."""
    year = np.eye(len(g.stays) + 1)
    for state, stay in enumerate(g.stays):
        year = year @ _chain(np.eye(len(g.stays))[state] / stay)
    return np.linalg.matrix_power(year, int(g.years))[0, -1]


def _cases(g: Numbers) -> list[tuple[int, list[float]]]:
    stays = [g.sound_years, g.rusting_years, g.cracked_years]
    return [(70, stays), (4, stays), (25, [9, *stays[:0:-1], 3]), (11, [stays[2], 4]), (2, [5])]


def _states(g: Numbers, swapped: bool = False) -> FloatArray:
    return np.linalg.matrix_power(_matrix(g, swapped), int(g.age))[0]


def _mean_loss(g: Numbers) -> float:
    return g.a * g.age**g.b


def _density(shape: float, x: float) -> float:
    return x ** (shape - 1) * np.exp(-x) / special.gamma(shape)


def _beyond(g: Numbers, scale: float) -> float:
    return special.gammaincc(_mean_loss(g) / g.theta, g.limit / scale)


SHEET = Sheet(
    Path(__file__).stem,
    {
        "scale": Given("Weibull scale η (years)", 43.0, steps(42, 46, 1), unit="years"),
        "shape": Given("Weibull shape k (no unit)", 3.5, (3.0, 3.5, 4.0), unit="no unit"),
        "age": Given("Age T (years)", 36.0, steps(35, 38, 1), unit="years"),
        "planned_cost": Given(
            "Cost of a planned renewal (€/m²)", 170.0, steps(120, 200, 10), unit="€/m²"
        ),
        "failure_cost": Given(
            "Whole cost of a failure (€/m²)", 1200.0, steps(1000, 2000, 100), unit="€/m²"
        ),
        "sound_years": Given(
            "Mean stay when sound (years)", 16.0, steps(16, 25, 1), unit="years", role="mean"
        ),
        "rusting_years": Given(
            "Mean stay when rusting (years)", 13.0, steps(10, 14, 1), unit="years", role="mean"
        ),
        "cracked_years": Given(
            "Mean stay when cracked (years)", 6.0, steps(5, 9, 1), unit="years", role="mean"
        ),
        "a": Given("Coefficient a (% of steel)", 0.095, (0.095, 0.1), unit="% of steel"),
        "b": Given("Exponent b (no unit)", 1.5, unit="no unit"),
        "theta": Given(
            "Gamma scale θ (% of steel)", 1.75, steps(1.5, 2.5, 0.25), unit="% of steel"
        ),
        "limit": Given("Loss at failure (% of steel)", 26.0, (25.0, 26.0), unit="% of steel"),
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
                    code="the_density",
                ),
                Slip(
                    "the probability so far",
                    "This is F, the share that has failed up to now. The rate is f / (1 − F).",
                    lambda g: 1 - _survival(g),
                    code="the_probability_so_far",
                ),
                Slip(
                    "the cumulative rate",
                    "This is (T/η)^k, the rate summed over the years so far. "
                    "The rate is its slope.",
                    lambda g: (g.age / g.scale) ** g.shape,
                    code="the_cumulative_rate",
                ),
                Slip(
                    "F over the survivors",
                    "This is F / (1 − F). The density f belongs on top: pdf, not cdf.",
                    lambda g: 1 / _survival(g) - 1,
                    code="f_over_the_survivors",
                ),
                Slip(
                    "the power k instead of k − 1",
                    "Differentiating lowers the power: the rate is (k/η) (T/η)^(k − 1).",
                    lambda g: _rate(g) * g.age / g.scale,
                    0.5,
                    code="the_power_k_for_k_minus_1",
                ),
                Slip(
                    "the factor 1/η lost",
                    "The chain rule gives a factor 1/η: the rate is (k/η) (T/η)^(k − 1).",
                    lambda g: _rate(g) * g.scale,
                    0.5,
                    code="the_factor_1_eta_lost",
                ),
                Slip(
                    "the factor k lost",
                    "The power comes down as a factor: the rate is (k/η) (T/η)^(k − 1).",
                    lambda g: _rate(g) / g.shape,
                    0.5,
                    code="the_factor_k_lost",
                ),
                Slip(
                    "brackets lost",
                    "This is f / 1 − F. Put brackets round 1 − F.",
                    lambda g: (_rate(g) + 1) * _survival(g) - 1,
                    0.5,
                    code="brackets_lost",
                ),
            ],
            ["Differentiate F, or use the pdf and sf of stats.weibull_min(k, scale=eta)."],
            relative=0.002,
            unit="per year",
            role="",
        ),
        "2": Numeric(
            "Replacement by age",
            lambda g: _cycle_cost(g) / _cycle_years(g),
            [
                Slip(
                    "every cycle lasts T",
                    "A failure ends a cycle early, so the mean cycle is shorter than T.",
                    lambda g: _cycle_cost(g) / g.age,
                    code="every_cycle_lasts_t",
                ),
                Slip(
                    "the cost of a cycle",
                    "This is the cost of one cycle. Divide by its mean length.",
                    _cycle_cost,
                    code="the_cost_of_a_cycle",
                ),
                Slip(
                    "the renewal always paid",
                    "A cycle that fails pays the failure alone. "
                    "Weigh the planned cost by 1 − F(T).",
                    lambda g: (
                        (_cycle_cost(g) + g.planned_cost * (1 - _survival(g))) / _cycle_years(g)
                    ),
                    code="the_renewal_always_paid",
                ),
                Slip(
                    "every cycle lasts a whole life",
                    "This divides by the mean life. "
                    "A cycle ends at T at the latest: integrate up to T.",
                    lambda g: _cycle_cost(g) / (g.scale * special.gamma(1 + 1 / g.shape)),
                    code="every_cycle_lasts_a_whole_life",
                ),
                Slip(
                    "the area under F",
                    "The mean length is the area under 1 − F, not under F: use sf.",
                    lambda g: _cycle_cost(g) / (g.age - _cycle_years(g)),
                    0.5,
                    code="the_area_under_f",
                ),
                Slip(
                    "only the survivors' years",
                    "T (1 − F) leaves out the years of those that fail. Integrate 1 − F.",
                    lambda g: _cycle_cost(g) / (g.age * _survival(g)),
                    code="only_the_survivors_years",
                ),
                Slip(
                    "the density instead of F",
                    "A cycle fails with the probability F(T), not f(T): use cdf.",
                    lambda g: (
                        (g.planned_cost + g.failure_cost * _rate(g))
                        * _survival(g)
                        / _cycle_years(g)
                    ),
                    code="the_density_for_f",
                ),
                Slip(
                    "brackets lost",
                    "Only the failure's cost is divided by the length. Put brackets round the sum.",
                    lambda g: (
                        g.planned_cost * _survival(g)
                        + g.failure_cost * (1 - _survival(g)) / _cycle_years(g)
                    ),
                    0.5,
                    code="brackets_lost",
                ),
            ],
            [
                "A cycle ends in failure with probability F(T), and otherwise in a renewal at T.",
                "Its mean length is the integral of 1 − F from 0 to T: use integrate.quad.",
            ],
            relative=0.002,
            unit="€/m² a year",
            role="",
        ),
        "3": Numeric(
            "Condition states",
            _states,
            [
                Slip(
                    "a power of each entry, or the first column",
                    "Use np.linalg.matrix_power, not **, and read the first row, not the column.",
                    lambda g: _matrix(g)[0] ** g.age,
                    code="a_power_of_each_entry_or_the_first_column",
                ),
                Slip(
                    "staying and leaving swapped",
                    "1 / stay is the probability of leaving a state, not of remaining in it.",
                    lambda g: _states(g, swapped=True),
                    code="staying_and_leaving_swapped",
                ),
                Slip(
                    "a year short",
                    "This is one year early. range(1, T) makes only T − 1 steps.",
                    lambda g: _states(g.but(age=g.age - 1)),
                    code="a_year_short",
                ),
                Slip(
                    "a year too many",
                    "This is one year late. range(T + 1) makes T + 1 steps.",
                    lambda g: _states(g.but(age=g.age + 1)),
                    code="a_year_too_many",
                ),
                Slip(
                    "one year only",
                    "These are the shares after one year. Feed each year's shares into the next.",
                    lambda g: _matrix(g)[0],
                    code="one_year_only",
                ),
                Slip(
                    "the failed vanish",
                    "The shares do not add up to 1. Failed members stay failed: end the last row "
                    "with 1.",
                    lambda g: np.append(
                        _states(g)[:3], _states(g.but(age=g.age - 1))[2] / g.cracked_years
                    ),
                    0.5,
                    code="the_failed_vanish",
                ),
                Slip(
                    "the last column",
                    "This is the last column: the probability of failure from each start. Read "
                    "the first row.",
                    lambda g: np.linalg.matrix_power(_matrix(g), int(g.age))[:, -1],
                    code="the_last_column",
                ),
            ],
            [
                "Row i holds 1 − 1/stay on the diagonal, and 1/stay just to the right of it.",
                "A failed member stays failed. Each row adds up to 1, and so does your answer.",
            ],
            relative=0.002,
            absolute=0.0005,
            unit="",
            role="probability",
        ),
        "4": Numeric(
            "The gamma process",
            lambda g: _beyond(g, g.theta),
            [
                Slip(
                    "the scale lost",
                    "Pass θ by name, as scale=theta. SciPy's next plain argument is a shift.",
                    lambda g: _beyond(g.but(limit=g.limit - g.theta), 1),
                    code="the_scale_lost",
                ),
                Slip(
                    "the mean instead of the shape",
                    "The shape is the mean over θ, not the mean itself.",
                    lambda g: _beyond(g.but(a=g.a * g.theta), g.theta),
                    code="the_mean_for_the_shape",
                ),
                Slip(
                    "shape and scale swapped",
                    "The shape, the mean over θ, comes first. θ is the scale.",
                    lambda g: special.gammaincc(g.theta, g.limit * g.theta / _mean_loss(g)),
                    0.5,
                    code="shape_and_scale_swapped",
                ),
                Slip(
                    "the density",
                    "This is the density at the limit. The probability of lying beyond it is sf.",
                    lambda g: _density(_mean_loss(g) / g.theta, g.limit / g.theta) / g.theta,
                    code="the_density",
                ),
                Slip(
                    "the mean loss",
                    "This is the mean loss. Now use the gamma distribution to find the "
                    "probability that the limit is exceeded.",
                    lambda g: _mean_loss(g),
                    code="the_mean_loss",
                ),
                Slip(
                    "the power of a t",
                    "The mean is a × t^b. The power belongs to t alone, not to a t.",
                    lambda g: _beyond(g.but(a=g.a**g.b), g.theta),
                    0.5,
                    code="the_power_of_a_t",
                ),
                Slip(
                    "t times b",
                    "The mean is a t^b: write t ** b, not t * b.",
                    lambda g: _beyond(g.but(a=g.a * g.b, b=1), g.theta),
                    0.5,
                    code="t_times_b",
                ),
            ],
            [
                "Check that the mean of your distribution is a T^b.",
                "Use stats.gamma(shape, scale=theta).sf.",
            ],
            relative=0.002,
            unit="",
            role="probability",
        ),
        "5": Choice(
            "More states",
            "c",
            {
                "a": "The mean life is the sum of the mean stays, which has not changed.",
                "b": (
                    "Variances add, so the sum of many short stays varies less than the sum of a "
                    "few long ones."
                ),
                "c": "Long and short stays even out, so the lives lie closer round the same mean.",
                "d": "The mean is the same, but the variability depends on the number of states.",
            },
            ["To fail young, a member must be unlucky in every state."],
        ),
        "6": Written(
            "Which family?",
            ["What must be recorded at each inspection to fit each of the three models?"],
        ),
        "7": Function(
            "A chain of any length",
            lambda g: _shares(1 / g.stays, g.years)[-1],
            [
                Slip(
                    "a year short",
                    "This is one year early. range(1, years) makes one step too few.",
                    lambda g: _shares(1 / g.stays, g.years - 1)[-1],
                    code="a_year_short",
                ),
                Slip(
                    "a year too many",
                    "This is one year late. range(years + 1) makes one step too many.",
                    lambda g: _shares(1 / g.stays, g.years + 1)[-1],
                    code="a_year_too_many",
                ),
                Slip(
                    "staying and leaving swapped",
                    "1 / stay is the probability of leaving a state, not of remaining in it.",
                    lambda g: _shares(1 - 1 / g.stays, g.years)[-1],
                    code="staying_and_leaving_swapped",
                ),
                Slip(
                    "the failed vanish",
                    "This is the last year's failures alone. Failed members stay failed: end the "
                    "last row with 1.",
                    lambda g: _shares(1 / g.stays, g.years - 1)[-2] / g.stays[-1],
                    0.5,
                    code="the_failed_vanish",
                ),
                Slip(
                    "the state before failure",
                    "This is the last state before failure. "
                    "There is one state more than there are stays.",
                    lambda g: _shares(1 / g.stays, g.years)[-2],
                    0.5,
                    code="the_state_before_failure",
                ),
                Slip(
                    "the sound share",
                    "This is the first state, the sound one. The failed state is the last.",
                    lambda g: _shares(1 / g.stays, g.years)[0],
                    0.5,
                    code="the_sound_share",
                ),
                Slip(
                    "all but the sound",
                    "This counts every member that is no longer sound. "
                    "Only the last state has failed.",
                    lambda g: 1 - _shares(1 / g.stays, g.years)[0],
                    code="all_but_the_sound",
                ),
                Slip(
                    "no step beyond the first",
                    "Nobody gets past one step. Use matrix_power, not **, and read its first row.",
                    lambda g: _chain(1 / g.stays)[0, -1] ** g.years,
                    code="no_step_beyond_the_first",
                ),
                Slip(
                    "one year only",
                    "This is the share after one year. Feed each year's shares into the next.",
                    lambda g: _shares(1 / g.stays, 1)[-1],
                    code="one_year_only",
                ),
                Slip(
                    "shares overwritten during the step",
                    "Members pass several states in one year. "
                    "Compute the new shares from last year's only.",
                    lambda g: _in_place(g),
                    0.5,
                    code="shares_changed_in_place",
                ),
                Slip(
                    "the sheet's stays",
                    "This uses the three stays of given. Use the argument stays.",
                    lambda g: np.linalg.matrix_power(_matrix(g), int(g.years))[0, -1],
                    code="the_sheets_stays",
                ),
                Slip(
                    "the sheet's age",
                    "This uses given.age. Use the argument years.",
                    lambda g: _shares(1 / g.stays, g.age)[-1],
                    0.5,
                    code="the_sheets_age",
                ),
            ],
            [
                "With n stays there are n + 1 states. Start from np.zeros((n + 1, n + 1)).",
                "For each i in range(n), set matrix[i, i] and matrix[i, i + 1]. "
                "Then matrix[n, n] = 1.",
            ],
            relative=0.002,
            absolute=1e-6,
            unit="",
            role="probability",
            arguments={"years": "Age (years)", "stays": "Mean stays (years)"},
            argument_units={"years": "years", "stays": "years"},
            argument_roles={"stays": "mean"},
            cases=_cases,
            result="Share that has failed",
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
    defaults={"scale": 44.0, "shape": 4.0, "age": 35.0, "a": 0.1, "theta": 2.0, "limit": 25.0}
    | {"planned_cost": 150.0, "failure_cost": 1500.0}
    | {"sound_years": 20.0, "rusting_years": 12.0, "cracked_years": 8.0},
    added=["7"],
    q1=_first("1"),
    q2=_first("2"),
    q3=_first("3", absolute=0.002),
    q4=replace(
        _first("4"),
        slips=[
            Slip(
                "survivors counted",
                "This is the probability of staying below the limit. Use sf, not cdf.",
                lambda g: 1 - _beyond(g, g.theta),
                code="survivors_counted",
            ),
            *_first("4").slips[:1],
        ],
    ),
    q5=Choice(
        "A constant failure rate",
        "b",
        {
            "a": "At any age, the new member is no safer than the one that it replaces.",
            "b": "With a constant rate, an old member is as good as a new one.",
            "c": "Each renewal costs money, and lowers the rate by nothing.",
            "d": "A more expensive failure cannot help, since renewal prevents none.",
        },
        ["Compare next year's risk for an old member and a new one."],
    ),
)
