"""Elasticities, shares of variance, importance factors and the gain."""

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
from durakit.units import FloatArray

_WEIGHTS = np.array([0.3, 0.1, 0.2, 0.4])


def _elasticities(g: Numbers) -> FloatArray:
    return np.array([-1.1 * g.humidity / (1 - g.humidity), 0.9, -0.5])


def _shares(parts: FloatArray) -> FloatArray:
    return parts / parts.sum(axis=-1, keepdims=True)


def _indicators(g: Numbers) -> FloatArray:
    return np.array([g.elasticity, g.pearson, g.mean_shift, g.sd])


def _importance(g: Numbers) -> FloatArray:
    return _WEIGHTS @ _shares(np.abs(_indicators(g)))


def _gain(g: Numbers, factors: FloatArray) -> float:
    gained = factors @ (g.inspection_confidence - g.expert_confidence)
    return gained / abs(factors @ (g.inspection_cost - g.expert_cost))


def _scatters(g: Numbers) -> FloatArray:
    return g.answer_to("1") * g.covs


def _changes(g: Numbers) -> FloatArray:
    """What inspection adds to each input's confidence, and to its cost."""
    return np.array(
        [g.inspection_confidence - g.expert_confidence, g.inspection_cost - g.expert_cost]
    )


def _pair(g: Numbers, e: float | None = None) -> FloatArray:
    """The elasticities, and their products with the CoVs; `e` replaces the humidity's."""
    first = np.array([-1.1 * g.rh / (1 - g.rh) if e is None else e, 0.9, -0.5])
    return np.array([first, first * [g.rh_cov, g.porosity_cov, g.binding_cov]])


def _merged(g: Numbers, shares: FloatArray) -> float:
    return g.weight * shares[0, 0] + (1 - g.weight) * shares[1, 0]


def _of_humidity(g: Numbers, e: float | None = None) -> float:
    return _merged(g, _shares(np.abs(_pair(g, e))))


SHEET = Sheet(
    Path(__file__).stem,
    {
        "humidity": Given(
            "Relative humidity RH (fraction)", 0.73, steps(0.6, 0.78, 0.01), unit="fraction"
        ),
        "_porosity_cov": Given("", 0.15, steps(0.1, 0.16, 0.01), unit="", role="cov"),
        "_elasticity": Given("", -2.4, steps(-2.8, -1.6, 0.2), unit=""),
        "_sd": Given("", 3.4, steps(2.4, 4, 0.2), unit="mm", role="standard_deviation"),
        "_cost": Given("", 4, (3, 4), unit=""),
        "covs": Derived(
            "CoV of RH, ε and a", lambda g: [0.1, g._porosity_cov, 0.08], unit="", role="cov"
        ),
        "elasticity": Derived(
            "Elasticities, invented", lambda g: [g._elasticity, 1.2, -0.9], unit=""
        ),
        "pearson": Given("Correlations with the depth, invented", [-0.6, 0.7, -0.3], unit=""),
        "mean_shift": Given(
            "Shifts of the mean depth, invented (mm)", [0.1, -0.02, 0.08], unit="mm"
        ),
        "sd": Derived(
            "Standard deviations of the depth, invented (mm)",
            lambda g: [g._sd, 1, 0.4],
            unit="mm",
            role="standard_deviation",
        ),
        "expert_cost": Given("Cost scores, from an expert", [1, 2, 1], unit=""),
        "expert_confidence": Given("Confidence scores, from an expert", [3, 1, 1], unit=""),
        "inspection_cost": Derived(
            "Cost scores, by inspection", lambda g: [4, g._cost, 3], unit=""
        ),
        "inspection_confidence": Given("Confidence scores, by inspection", [4, 4, 3], unit=""),
    },
    {
        "1": Numeric(
            "Elasticities",
            _elasticities,
            [
                Slip(
                    "the root left out",
                    "These are the elasticities of x². The root halves them.",
                    lambda g: 2 * _elasticities(g),
                    code="the_root_left_out",
                ),
                Slip(
                    "1 − RH instead of RH",
                    "1.1 belongs to 1 − RH. By how many % does that fall when RH rises by 1 %?",
                    lambda g: [-1.1, 0.9, -0.5],
                    code="1_minus_rh_for_rh",
                ),
                Slip(
                    "signs dropped",
                    "Keep the signs: two of these inputs slow carbonation.",
                    lambda g: np.abs(_elasticities(g)),
                    credit=0.5,
                    code="signs_dropped",
                ),
                Slip(
                    "the exponents as they stand",
                    "The root halves each exponent, and 2.2 belongs to 1 − RH, not to RH.",
                    lambda g: [-2.2, 1.8, -1],
                    code="the_exponents_as_they_stand",
                ),
                Slip(
                    "the halved exponents",
                    "1.1 is the elasticity to 1 − RH. When RH rises by 1 %, how does "
                    "1 − RH change?",
                    lambda g: [1.1, 0.9, -0.5],
                    code="the_halved_exponents",
                ),
                Slip(
                    "the humidity's sign",
                    "Damp air slows carbonation: when RH rises, 1 − RH falls.",
                    lambda g: _elasticities(g) * [-1, 1, 1],
                    credit=0.5,
                    code="the_humiditys_sign",
                ),
                Slip(
                    "the binding's sign",
                    "a is in the denominator, so more of it slows carbonation.",
                    lambda g: _elasticities(g) * [1, 1, -1],
                    credit=0.5,
                    code="the_bindings_sign",
                ),
                Slip(
                    "an absolute step in RH",
                    "The first value lacks the factor RH. An elasticity compares relative "
                    "changes: RH is multiplied by 1.001.",
                    lambda g: _elasticities(g) / [g.humidity, 1, 1],
                    credit=0.5,
                    code="an_absolute_step_in_rh",
                ),
                Slip(
                    "not divided by the step",
                    "These are the depth's relative changes. Divide by the input's, 0.01.",
                    lambda g: _elasticities(g) / 100,
                    credit=0.5,
                    code="not_divided_by_the_step",
                ),
                Slip(
                    "porosity first",
                    "The order is humidity, porosity, binding capacity.",
                    lambda g: _elasticities(g)[[1, 0, 2]],
                    credit=0.5,
                    code="porosity_first",
                ),
            ],
            [
                "Raise one input by 0.1 %, and see by how many times 0.1 % the depth changes.",
                "The constants cancel, so any values of ε and a will do.",
            ],
            relative=0.02,
            unit="",
            role="",
        ),
        "2": Numeric(
            "Shares of the variance",
            lambda g: _shares(_scatters(g) ** 2),
            [
                Slip(
                    "not squared",
                    "It is variances that add. Square each product first.",
                    lambda g: _shares(np.abs(_scatters(g))),
                    code="not_squared",
                ),
                Slip(
                    "the model left out",
                    "An input's variability matters only as far as the depth responds to it: use "
                    "e × CoV.",
                    lambda g: _shares(g.covs**2),
                    code="the_model_left_out",
                ),
                Slip(
                    "neither squared nor unsigned",
                    "A share cannot be negative. Square each e × CoV before adding.",
                    lambda g: _shares(_scatters(g)),
                    code="neither_squared_nor_unsigned",
                ),
                Slip(
                    "not divided by the sum",
                    "These are the terms (e × CoV)². Divide each by their sum.",
                    lambda g: _scatters(g) ** 2,
                    credit=0.5,
                    code="not_divided_by_the_sum",
                ),
                Slip(
                    "the sum squared",
                    "Divide by the sum of the squares, not by the square of the sum.",
                    lambda g: _shares(np.abs(_scatters(g))) ** 2,
                    credit=0.5,
                    code="the_sum_squared",
                ),
                Slip(
                    "divided by the root",
                    "Divide by the sum of the squares itself, without taking its root.",
                    lambda g: _scatters(g) ** 2 / np.linalg.norm(_scatters(g)),
                    credit=0.5,
                    code="divided_by_the_root",
                ),
            ],
            ["Compute (e × CoV)² for each input, and divide by the sum."],
            absolute=0.005,
            unit="",
            role="variance",
        ),
        "3": Numeric(
            "Importance factors",
            _importance,
            [
                Slip(
                    "equal weights",
                    "The four indicators have different weights: 0.3, 0.1, 0.2 and 0.4.",
                    lambda g: _shares(np.abs(_indicators(g))).mean(axis=0),
                    code="equal_weights",
                ),
                Slip(
                    "not made shares",
                    "The indicators have different units. Make each a share before weighting.",
                    lambda g: _WEIGHTS @ np.abs(_indicators(g)),
                    code="not_made_shares",
                ),
                Slip(
                    "signs kept",
                    "An input that slows carbonation matters as much. Take absolute values.",
                    lambda g: _WEIGHTS @ (_indicators(g) / np.abs(_indicators(g)).sum(1)[:, None]),
                    code="signs_kept",
                ),
                Slip(
                    "no absolute values",
                    "Opposite signs cancel in your sums. Take absolute values before "
                    "anything else.",
                    lambda g: _WEIGHTS @ _shares(_indicators(g)),
                    code="no_absolute_values",
                ),
                Slip(
                    "shares made last",
                    "Make each indicator a share before weighting, or the largest unit wins.",
                    lambda g: _shares(_WEIGHTS @ np.abs(_indicators(g))),
                    code="shares_made_last",
                ),
                Slip(
                    "shares across the indicators",
                    "A share compares the three inputs within one indicator. Sum "
                    "along the other axis.",
                    lambda g: _WEIGHTS @ _shares(np.abs(_indicators(g)).T).T,
                    code="shares_across_the_indicators",
                ),
                Slip(
                    "weights left out",
                    "The shares are added as they stand. Multiply each by its indicator's weight.",
                    lambda g: _shares(np.abs(_indicators(g))).sum(axis=0),
                    code="weights_left_out",
                ),
                Slip(
                    "divided by four",
                    "The weights add up to 1 already, so take the sum and not the mean.",
                    lambda g: _importance(g) / 4,
                    credit=0.5,
                    code="divided_by_four",
                ),
                Slip(
                    "weights in reverse",
                    "The weights go in the order: elasticity, correlation, mean shift, sd.",
                    lambda g: _WEIGHTS[::-1] @ _shares(np.abs(_indicators(g))),
                    credit=0.5,
                    code="weights_in_reverse",
                ),
            ],
            ["For one indicator, the shares are np.abs(values) / np.abs(values).sum()."],
            relative=0.005,
            absolute=0.001,
            unit="",
            role="",
        ),
        "4": Numeric(
            "The gain",
            lambda g: _gain(g, g.answer_to("3")),
            [
                Slip(
                    "plain means",
                    "Weight each input's score by its importance factor.",
                    lambda g: _gain(g, np.ones(3)),
                    code="plain_means",
                ),
                Slip(
                    "not divided by the cost",
                    "This is the increase in confidence. Divide it by the change in cost.",
                    lambda g: g.answer_to("3") @ _changes(g)[0],
                    code="not_divided_by_the_cost",
                ),
            ],
            ["You need four weighted sums: cost and confidence, by expert and by inspection."],
            unit="",
            role="",
        ),
        "5": Choice(
            "What the ranking says",
            "d",
            {
                "a": "No measured depth enters the ranking, so it cannot judge predictions.",
                "b": (
                    "Only the changes in cost are known. Q may have been expensive from the start."
                ),
                "c": "Only the changes in confidence are known, and P's is four times as large.",
                "d": "Its gain is 3 against 0.8, only because its cost hardly moves.",
            },
            ["Compute both gains. Then list what goes into a gain, and what does not."],
        ),
        "6": Written(
            "One measurement",
            ["Compare, input by input, importance × the confidence that inspection adds."],
        ),
        "7": Function(
            "The importance of the humidity",
            _of_humidity,
            [
                Slip(
                    "signs kept",
                    "An input that slows carbonation matters as much. Take absolute values.",
                    lambda g: _merged(g, _shares(_pair(g))),
                    code="signs_kept",
                ),
                Slip(
                    "not made shares",
                    "Divide each indicator by its sum over the three inputs before weighting.",
                    lambda g: _merged(g, np.abs(_pair(g))),
                    code="not_made_shares",
                ),
                Slip(
                    "shares of the variance",
                    "This indicator is the standard deviation, so |e| × CoV is not squared here.",
                    lambda g: _merged(g, _shares(np.abs(_pair(g)) ** [[1], [2]])),
                    credit=0.5,
                    code="shares_of_the_variance",
                ),
                Slip(
                    "the CoVs alone",
                    "The variability that an input causes in the depth is |e| × CoV, not the CoV "
                    "alone.",
                    lambda g: _merged(g, _shares(np.abs(_pair(g) / [np.ones(3), _pair(g)[0]]))),
                    code="the_covs_alone",
                ),
                Slip(
                    "weights swapped",
                    "weight belongs to the elasticity, and 1 − weight to the standard deviation.",
                    lambda g: _of_humidity(g.but(weight=1 - g.weight)),
                    credit=0.5,
                    code="weights_swapped",
                ),
                Slip(
                    "the lesson's weights",
                    "0.3 and 0.7 are the lesson's weights. Use weight and 1 − weight.",
                    lambda g: _of_humidity(g.but(weight=0.3)),
                    credit=0.5,
                    code="the_lessons_weights",
                ),
                Slip(
                    "one weight for both",
                    "The standard deviation's weight is 1 − weight.",
                    lambda g: g.weight * _shares(np.abs(_pair(g)))[:, 0].sum(),
                    credit=0.5,
                    code="one_weight_for_both",
                ),
                Slip(
                    "1 − RH instead of RH",
                    "The humidity's elasticity is not the exponent 1.1. It changes with rh.",
                    lambda g: _of_humidity(g, -1.1),
                    code="1_minus_rh_for_rh",
                ),
                Slip(
                    "the humidity of question 1",
                    "Your elasticities are those at given.humidity. Compute them again at rh.",
                    lambda g: _of_humidity(g, _elasticities(g)[0]),
                    credit=0.5,
                    code="the_humidity_of_question_1",
                ),
                Slip(
                    "the binding left out",
                    "The sums run over all three inputs, the binding capacity too.",
                    lambda g: _merged(g, _shares(np.abs(_pair(g)[:, :2]))),
                    credit=0.5,
                    code="the_binding_left_out",
                ),
            ],
            [
                "Do question 1 again inside the function, at rh. Only the first "
                "elasticity changes.",
                "The sd from one input is |e| × CoV × depth, and the depth cancels in a share.",
            ],
            unit="",
            role="",
            arguments={
                "rh": "Relative humidity (fraction)",
                "rh_cov": "CoV of the humidity",
                "porosity_cov": "CoV of the porosity",
                "binding_cov": "CoV of the binding capacity",
                "weight": "Weight of the elasticity",
            },
            argument_units={
                "rh": "fraction",
                "rh_cov": "",
                "porosity_cov": "",
                "binding_cov": "",
                "weight": "",
            },
            argument_roles={"rh_cov": "cov", "porosity_cov": "cov", "binding_cov": "cov"},
            cases=lambda g: [
                (g.humidity, *g.covs, 0.4),
                (0.3, 0.05, g.covs[1], 0.2, 0.25),
                (0.45, 0.15, 0.06, 0.1, 0.8),
                (g.humidity - 0.05, 0.03, 0.25, g.covs[1], 0.6),
                (0.85, 0.02, 0.2, 0.12, 0.15),
            ],
            result="Importance of the humidity",
        ),
    },
    lenient=True,
)

# The sheet as it went out at format 1. In a copy of your own, delete all from here on.
FIRST = SHEET.at_first_format(
    defaults={"humidity": 0.65, "_porosity_cov": 0.12, "_elasticity": -2.0, "_sd": 3.0},
    added=["7"],
    q5=Choice(
        "What the ranking says",
        "d",
        {
            "a": "No measured depth enters the ranking, so it cannot judge predictions.",
            "b": "The gain is a ratio of changes. An expensive model can have a high one.",
            "c": "The scores are judgements, and other scores can change the order.",
            "d": "It tells where inspection pays best, and nothing about which model is right.",
        },
        ["List what goes into the gain. Is a measured depth among it?"],
    ),
)
