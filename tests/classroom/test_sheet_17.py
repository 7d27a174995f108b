"""Sheet 17 against the library, and against working done as a student would do it."""

import math
from statistics import NormalDist

import numpy as np
import pytest

from durakit.classroom._student_functions import try_function
from durakit.classroom.judging import judge, judge_sheet
from durakit.classroom.sheets import find_sheet
from durakit.data.condition import ELECTRODES
from durakit.inference.half_cell import astm_shares

SHEET = find_sheet("17_condition_survey")
each_student = pytest.mark.parametrize("student", ["", "3", "41"])


def classes(potentials):
    numbers = {"passive": 1, "uncertain": 2, "active": 3}
    return [sum(numbers[k] * x for k, x in astm_shares([each]).items()) for each in potentials]


def lost(diameter, original):
    return (math.pi * original**2 / 4 - math.pi * diameter**2 / 4) / (math.pi * original**2 / 4)


def worked(g):
    active, passive = (
        NormalDist(g.active_mean, g.active_sd),
        NormalDist(g.passive_mean, g.passive_sd),
    )
    terms = [(g.share * active.pdf(e), (1 - g.share) * passive.pdf(e)) for e in g.doubtful]
    found = g.area * g.share * active.cdf(-350)
    # The variance of a mean is the mean of the covariance matrix.
    correlations = np.full((int(g.count),) * 2, g.correlation)
    np.fill_diagonal(correlations, 1)
    error = math.sqrt(np.mean(g.cover_sd**2 * correlations))
    potentials = g.readings + ELECTRODES["SCE"]
    return {
        "1": potentials,
        "2": classes(potentials),
        "3": [a / (a + p) for a, p in terms],
        "4": [found, g.area * g.share - found],
        "5": [(g.cover_sd / error) ** 2, NormalDist().inv_cdf(0.95) * error],
    }


@each_student
def test_independent_answers_are_right(student):
    g = SHEET.numbers(student, 7)
    answers = worked(g) | {"6": try_function(SHEET.questions["6"], g, lost)}
    verdicts = judge_sheet(SHEET, g, answers)
    assert {verdicts[label].state for label in answers} == {"right"}


def test_what_the_sheet_says_of_the_numbers_is_true_for_every_student():
    for student in map(str, range(100)):
        g = SHEET.numbers(student, 7)
        answers = worked(g)
        assert np.sum(np.greater(answers["2"], classes(g.readings))) == 4
        assert np.abs(answers["1"][:, None] - [-350, -200]).min() > 10
        assert classes(g.doubtful) == [2, 2]
        assert 0.1 < answers["3"][0] < 0.4 and 0.6 < answers["3"][1] < 0.9
        assert answers["5"][0] < g.count / 2


@each_student
def test_a_wrong_conversion_costs_only_its_own_question(student):
    g = SHEET.numbers(student, 7)
    verdicts = judge_sheet(SHEET, g, {"1": g.readings + 75, "2": classes(g.readings + 75)})
    assert verdicts["1"].slip_codes == ("the_conversion_reversed",)
    assert (verdicts["2"].code, verdicts["2"].points) == ("follow_through", 2)


@each_student
def test_one_location_in_the_wrong_class_is_not_taken_for_a_named_mistake(student):
    g = SHEET.numbers(student, 7)
    for spot in range(8):
        answer = worked(g)["2"]
        answer[spot] = answer[spot] % 3 + 1
        assert judge(SHEET.questions["2"], g, answer).code == "partly_right"


@pytest.mark.parametrize("label", ["3", "4", "5"])
def test_an_answer_that_is_wrong_by_chance_gets_no_diagnosis(label):
    random = np.random.default_rng(0)
    for student in map(str, range(8)):
        g = SHEET.numbers(student, 7)
        answer = worked(g)[label] * random.lognormal(0, 0.4, 2)
        assert judge(SHEET.questions[label], g, answer).slip_codes == ()
