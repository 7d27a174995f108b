import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from durakit.data.scores import SCORES
from durakit.decisions import ranking
from durakit.decisions.ranking_inputs import input_laws, problem, scores
from durakit.models.carbonation_models import MODELS, describe
from durakit.probability.sensitivity import INDICATORS, indicators
from durakit.units import InputError

INFERRED = pd.Series(
    [0.42, 0.38, 0.1, 0.1], ["relative_humidity", "porosity", "cement_kg_m3", "hydration_degree"]
)
BY_HAND = pd.DataFrame([[3, -0.5, 0, 1], [-1, 0.5, 0, 3]], ["a", "b"], INDICATORS)


def table(**rows):
    return pd.DataFrame.from_dict(rows, orient="index", columns=SCORES)


def alone(*names):
    return {name.upper(): pd.Series({name: 1.0}) for name in names}


@pytest.fixture(scope="module")
def found():
    concrete = describe()
    laws = input_laws(concrete)
    return {name: indicators(*problem(m, 50, concrete, laws)) for name, m in MODELS.items()}


@pytest.mark.parametrize(("structure", "gain"), [("A", 0.5814), ("b", 5.7895)])
def test_the_published_papadakis_scores_give_the_published_gains(structure, gain):
    assert ranking.rank({"P": INFERRED}, scores(structure))["gain"][0] == approx(gain, abs=5e-5)


def test_hypotheses_inspect_from_the_cheapest_expert_estimate_up():
    steps = ranking.hypotheses(INFERRED, scores("A"))
    assert steps["cost"].tolist() == approx([1.9, 2.2, 3.62, 3.62, 3.62])
    assert steps["confidence"].tolist() == approx([2.2, 2.2, 3.2, 3.2, 3.2])
    assert ranking.hypotheses(INFERRED, scores("B"))["cost"].tolist() == approx([4] * 4 + [3.62])


def test_importance_by_hand_passes_on_the_weight_of_an_empty_indicator():
    first = (0.3 * 0.75 + 0.1 * 0.5 + 0.4 * 0.25) / 0.8
    assert ranking.importance(BY_HAND).tolist() == approx([first, 1 - first])
    assert ranking.importance(BY_HAND, {"SD": 2}).tolist() == approx([0.25, 0.75])


def test_elasticities_of_the_models_are_their_exponents(found):
    assert found["Papadakis"]["elasticity"].tolist()[:3] == approx([-1.1 * 0.65 / 0.35, 0.9, -0.5])
    # Seven days is a row of DuraCrete's curing table: the slope is the mean of its two sides.
    curing = (np.log(1.75) / np.log(3 / 7) + np.log(0.758) / np.log(4)) / 2
    assert found["DuraCrete"]["elasticity"].tolist() == approx([0.5, curing / 2], abs=1e-3)
    assert found["CEB"]["elasticity"].tolist() == approx([-0.0125 * 38 * np.log(10), -0.5, -0.5])


@given(st.lists(st.floats(0.01, 9), min_size=4, max_size=4), st.sampled_from("AB"))
def test_without_doubt_the_stability_is_the_ranking(found, weights, structure):
    factors = {name: ranking.importance(each, weights) for name, each in found.items()}
    ranked = ranking.rank(factors, scores(structure))
    shares = ranking.stability(
        found, scores(structure), weights, weight_spread=0, score_doubt=0, draws=2
    )
    assert (shares.loc[ranked["model"]].to_numpy() == np.eye(6)).all()
    assert ranked[["cost", "confidence"]].stack().between(1, 4 + 1e-9).all()


def test_equal_rivals_share_first_place_when_scores_are_doubted():
    rivals = {name: BY_HAND.loc[[name]] for name in "ab"}
    shares = ranking.stability(rivals, table(a=(1, 2, 4, 3), b=(1, 2, 4, 3)), score_doubt=1)
    # The exact chance of a tie, which goes to the first, is 1/8.
    assert shares[1].tolist() == approx([0.5 + 1 / 16, 0.5 - 1 / 16], abs=0.04)


def test_an_unchanged_cost_has_no_gain_and_comes_last():
    ranked = ranking.rank(alone("a", "b"), table(a=(4, 1, 4, 4), b=(1, 3, 3, 2)))
    assert ranked["model"].tolist() == ["B", "A"]
    assert ranked["gain"][0] == -0.5 and np.isnan(ranked["gain"][1])


@pytest.mark.parametrize(
    ("rows", "advice"),
    [
        ({"a": (1, 1, 4, 4), "b": (1, 1, 2, 3)}, ("B", "b", 2, True)),
        # A saves more and ends more confident, yet B has the higher gain.
        ({"a": (4, 1, 1, 4), "b": (4, 1, 3, 3)}, ("A", "a", 3, False)),
        ({"a": (1, 3, 2, 3), "b": (1, 4, 2, 1)}, ("B", None, 0, False)),
    ],
)
def test_advice(rows, advice):
    assert ranking.advise(alone("a", "b"), table(**rows)) == ranking.Advice(*advice)


def test_own_scores_and_spreads_replace_ours():
    mine = scores("A", table(porosity=(1, 1, 1, 4), slump=(1, 2, 3, 4)))
    assert mine.loc["porosity"].tolist() == [1, 1, 1, 4, "yours"]
    assert mine["origin"][["slump", "cement_kg_m3"]].tolist() == ["yours", "published"]
    laws = input_laws(describe(), {"porosity": 0, "co2_percent": 0.25})
    assert "porosity" not in laws and laws["co2_percent"].sd == approx(0.01)


@pytest.mark.parametrize(
    ("make", "code", "message"),
    [
        (lambda: ranking.importance(BY_HAND, [1, 1]), "wrong_length", None),
        (lambda: ranking.importance(BY_HAND, [0, 0, 1, 0]), "zero_weights", None),
        (
            lambda: ranking.importance(BY_HAND, {"elastic": 1}),
            "not_a_choice",
            "Did you mean 'elasticity'",
        ),
        (lambda: ranking.rank(alone("a"), scores("A")), "missing_scores", None),
        (lambda: ranking.rank(alone("a"), table(a=(1, 2, 3, 9))), "out_of_range", "at most 4"),
        (lambda: scores("C"), "not_a_choice", "one of: A, B"),
        (lambda: input_laws(describe(), {"porosity": 10}), "out_of_range", "Give a fraction"),
        (
            lambda: input_laws(describe(relative_humidity=1)),
            "out_of_range",
            "relative_humidity cannot",
        ),
    ],
)
def test_bad_input(make, code, message):
    with pytest.raises(InputError, match=message) as error:
        make()
    assert error.value.code == code
