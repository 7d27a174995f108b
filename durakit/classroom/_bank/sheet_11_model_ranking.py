"""Elasticities, shares of variance, importance factors and the gain."""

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


SHEET = Sheet(
    "11_model_ranking",
    {
        "humidity": Given("Relative humidity RH", 0.65, steps(0.6, 0.78, 0.01)),
        "_porosity_cov": Given("", 0.12, steps(0.1, 0.16, 0.01)),
        "_elasticity": Given("", -2.0, steps(-2.8, -1.6, 0.2)),
        "_sd": Given("", 3.0, steps(2.4, 4, 0.2)),
        "_cost": Given("", 4, (3, 4)),
        "covs": Derived("CoV of RH, ε and a", lambda g: [0.1, g._porosity_cov, 0.08]),
        "elasticity": Derived("Elasticities, invented", lambda g: [g._elasticity, 1.2, -0.9]),
        "pearson": Given("Correlations with the depth, invented", [-0.6, 0.7, -0.3]),
        "mean_shift": Given("Shifts of the mean depth, invented (mm)", [0.1, -0.02, 0.08]),
        "sd": Derived("Standard deviations of the depth, invented (mm)", lambda g: [g._sd, 1, 0.4]),
        "expert_cost": Given("Cost scores, from an expert", [1, 2, 1]),
        "expert_confidence": Given("Confidence scores, from an expert", [3, 1, 1]),
        "inspection_cost": Derived("Cost scores, by inspection", lambda g: [4, g._cost, 3]),
        "inspection_confidence": Given("Confidence scores, by inspection", [4, 4, 3]),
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
                ),
                Slip(
                    "1 − RH for RH",
                    "1.1 belongs to 1 − RH. By how many % does that fall when RH rises by 1 %?",
                    lambda g: [-1.1, 0.9, -0.5],
                ),
                Slip(
                    "signs dropped",
                    "Keep the signs: two of these inputs slow the front.",
                    lambda g: np.abs(_elasticities(g)),
                ),
            ],
            [
                "Raise one input by 0.1 %, and see by how many times 0.1 % the depth changes.",
                "The constants cancel, so any values of ε and a will do.",
            ],
            relative=0.02,
        ),
        "2": Numeric(
            "Shares of the variance",
            lambda g: _shares((_elasticities(g) * g.covs) ** 2),
            [
                Slip(
                    "not squared",
                    "It is variances that add. Square each product first.",
                    lambda g: _shares(np.abs(_elasticities(g) * g.covs)),
                ),
                Slip(
                    "the model left out",
                    "An input's scatter counts only as far as the depth responds: use e × CoV.",
                    lambda g: _shares(g.covs**2),
                ),
            ],
            ["Compute (e × CoV)² for each input, and divide by the sum."],
            absolute=0.005,
        ),
        "3": Numeric(
            "Importance factors",
            _importance,
            [
                Slip(
                    "equal weights",
                    "The four indicators have different weights: 0.3, 0.1, 0.2 and 0.4.",
                    lambda g: _shares(np.abs(_indicators(g))).mean(axis=0),
                ),
                Slip(
                    "not made shares",
                    "The indicators have different units. Make each a share before weighting.",
                    lambda g: _WEIGHTS @ np.abs(_indicators(g)),
                ),
                Slip(
                    "signs kept",
                    "An input that slows the front matters as much. Take absolute values.",
                    lambda g: _WEIGHTS @ (_indicators(g) / np.abs(_indicators(g)).sum(1)[:, None]),
                ),
            ],
            ["For one indicator, the shares are np.abs(values) / np.abs(values).sum()."],
            relative=0.005,
            absolute=0.001,
        ),
        "4": Numeric(
            "The gain",
            lambda g: _gain(g, _importance(g)),
            [
                Slip(
                    "plain means",
                    "Weight each input's score by its importance factor.",
                    lambda g: _gain(g, np.ones(3)),
                ),
                Slip(
                    "upside down",
                    "This is the cost of a point of confidence. The gain is its inverse.",
                    lambda g: 1 / _gain(g, _importance(g)),
                ),
            ],
            ["You need four weighted sums: cost and confidence, by expert and by inspection."],
        ),
        "5": Choice(
            "What the ranking says",
            "d",
            {
                "a": "No measured depth enters the ranking, so it cannot judge predictions.",
                "b": "The gain is a ratio of changes. A dear model can have a high one.",
                "c": "The scores are judgements, and other scores can change the order.",
                "d": "It tells where inspection pays best, and nothing about which model is right.",
            },
            ["List what goes into the gain. Is a measured depth among it?"],
        ),
        "6": Written(
            "One measurement",
            ["Compare, input by input, importance × the confidence that inspection adds."],
        ),
    },
)

FIRST = SHEET._as_first(defaults={}, added=[])
