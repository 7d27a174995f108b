"""Sheets 10 to 12, against closed forms and the library."""

import numpy as np
import pytest

from durakit.classroom._diagnosis import evaluate
from durakit.classroom.judging import judge_sheet
from durakit.classroom.sheets import find_sheet
from durakit.decisions.plans import Plan, precision
from durakit.inference.wiener import Wiener
from durakit.models import carbonation

UPDATING, RANKING, PLANS = map(
    find_sheet, ["10_carbonation_updating", "11_model_ranking", "12_test_plan"]
)
each_student = pytest.mark.parametrize("student", ["", "1", "2", "3"])


def right(sheet, label, given):
    return evaluate(sheet.questions[label], given)


def test_a_lost_bracket_in_kc_is_named_whatever_the_curing():
    curings = set()
    for student in ["", *map(str, range(12))]:
        g = UPDATING.numbers(student, 7)
        curings.add(g.curing)
        slipped = [right(UPDATING, "1", g)[0], g.curing / 7**-0.567, g.longer_curing / 7**-0.567]
        verdict = judge_sheet(UPDATING, g, {"1": slipped})["1"]
        assert verdict.state == "wrong" and "without brackets" in verdict.slip
    assert 1 in curings


@each_student
def test_the_factors_and_the_depth_are_the_librarys(student):
    g = UPDATING.numbers(student)
    ke = carbonation.environment_factor(g.humidity)
    kc = carbonation.curing_factor([g.curing, g.longer_curing])
    assert right(UPDATING, "1", g) == pytest.approx([ke, *kc])
    depth = carbonation.front_mm(
        g.age, g.diffusivity, 6.1e-4, g.binding, ke * kc[0], 0.1, 28 / 365.25
    )
    assert right(UPDATING, "2", g) == pytest.approx(depth)


@each_student
def test_the_grid_gives_the_conjugate_mean(student):
    g, exact = UPDATING.numbers(student), []
    for reading, age, mean, sd, noise in UPDATING.questions["7"].cases(g):
        pull = sd**2 * age / (sd**2 * age + noise**2)
        exact.append((mean + pull * (reading / age**0.5 - mean)) * 50**0.5)
    assert right(UPDATING, "7", g) == pytest.approx(exact, rel=1e-3)


@each_student
def test_the_importance_agrees_with_finite_differences(student):
    def log_depth(rh, porosity, binding):
        return np.log(porosity**1.8 * (1 - rh) ** 2.2 / binding) / 2

    g, found = RANKING.numbers(student), []
    for rh, *covs, weight in RANKING.questions["7"].cases(g):
        at = np.array([rh, 0.2, 80])
        e = np.abs([log_depth(*at * (1 + step)) - log_depth(*at) for step in 1e-7 * np.eye(3)])
        found.append(weight * e[0] / e.sum() + (1 - weight) * e[0] * covs[0] / (e @ covs))
    assert right(RANKING, "7", g) == pytest.approx(found, rel=1e-4)


@each_student
def test_the_plans_have_the_precision_that_fishers_information_gives(student):
    g = PLANS.numbers(student)
    errors = []
    for n_low, total, low, high, cov in PLANS.questions["7"].cases(g):
        steady = Wiener(0.2, 0.2 * cov, 0.5, volatility=1e-4, link="power")
        plan = Plan([low, high], [n_low, total - n_low], [16, 64])
        errors.append(precision(steady, plan, natural_co2_percent=0.04))
    # The library also learns a little of b from the scatter, which grows with the drift.
    assert 2 * np.sqrt(right(PLANS, "7", g)) == pytest.approx(errors, rel=0.03)
    a, b = right(PLANS, "8", g)
    assert [a / 100, b / 100] == pytest.approx(errors[-2:], rel=0.03) and b < a


def follows(sheet, answers):
    first, second = (judge_sheet(sheet, sheet.numbers(), answers)[label] for label in answers)
    return first.state == "wrong" and second.state == "right" and len(second.follows) == 1


def test_a_wrong_factor_costs_only_its_question():
    g = UPDATING.numbers()
    factors, depth = right(UPDATING, "1", g), right(UPDATING, "2", g)
    assert follows(UPDATING, {"1": factors * [1, 4, 4], "2": 2 * depth})


def test_wrong_elasticities_and_importances_cost_only_their_questions():
    g = RANKING.numbers()
    parts = ([-1.1, 0.9, -0.5] * g.covs) ** 2
    assert follows(RANKING, {"1": [-1.1, 0.9, -0.5], "2": parts / parts.sum()})
    assert follows(RANKING, {"3": [0.2, 0.5, 0.3], "4": 2.3 / 2.2})


def test_a_wrong_function_does_not_cost_the_comparison_of_plans():
    variances = 3 * right(PLANS, "7", PLANS.numbers())
    assert follows(PLANS, {"7": variances, "8": 200 * np.sqrt(variances[-2:])})
