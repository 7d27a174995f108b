"""Sheets 07 to 09: their answers against independent working, follow-through, and lost ends."""

import numpy as np
import pytest
from scipy import integrate, stats

from durakit.classroom._diagnosis import evaluate
from durakit.classroom._student_functions import try_function
from durakit.classroom.judging import judge, judge_sheet
from durakit.classroom.sheets import find_sheet
from durakit.decisions.inspection import InspectionTerms, expected_costs
from durakit.models.chloride import content_kg_m3
from durakit.probability.distributions import normal

COSTS = find_sheet("07_inspection_costs")
MODELS = find_sheet("08_maintenance_models")
CORES = find_sheet("09_chloride_identification")
each_student = pytest.mark.parametrize("student", ["", "1", "2"])


def right(sheet, label, given):
    return evaluate(sheet.questions[label], given)


def tried(sheet, label, given, function):
    question = sheet.questions[label]
    return judge(question, given, try_function(question, given, function), lenient=True)


def simulated(g, interval, end, count=100_000):
    rng = np.random.default_rng(1)
    crack, costs = rng.normal(g.life, g.life_sd, count), np.zeros(3)
    for year in np.arange(interval, end, interval):
        found = crack <= year
        waited = np.maximum(year - crack, 0).mean()
        bills = [g.inspection_cost, g.repair_cost * found.mean(), g.failure_cost * waited]
        costs += np.array(bills) / (1 + g.rate) ** year
        crack[found] = year + rng.normal(g.repaired_life, g.repaired_sd, found.sum())
    costs[2] += g.failure_cost * np.maximum(g.horizon - crack, 0).mean() / (1 + g.rate) ** g.horizon
    return [*costs, costs.sum()]


@each_student
def test_the_costs_are_the_librarys(student):
    g = COSTS.numbers(student, 7)
    terms = InspectionTerms(g.horizon, g.rate, g.inspection_cost, g.repair_cost, g.failure_cost)
    laws = normal(g.repaired_life, g.repaired_sd, low=0), normal(g.life, g.life_sd, low=0)
    costs = expected_costs(laws[0], g.other_intervals, terms, first_life=laws[1])
    assert right(COSTS, "3", g) == pytest.approx(costs.total, rel=2e-4)


def test_no_students_sum_may_stop_before_the_horizon():
    for student in ["", *map(str, range(100))]:
        given = COSTS.numbers(student, 7)
        for label in "1234":
            question, expected = COSTS.questions[label], right(COSTS, label, given)
            short = right(COSTS, label, given.but(horizon=given.horizon - 1e-6))
            # Half as much again as the margin, so that noise does not carry it in.
            assert np.any(np.abs(short - expected) > 1.5 * question.margin(expected))


@each_student
@pytest.mark.parametrize(("past", "slip"), [(1, ""), (0, "stopped before the horizon")])
def test_a_simulation_is_right_only_up_to_and_including_the_horizon(student, past, slip):
    g = COSTS.numbers(student, 7)
    costs = simulated(g, g.interval, g.horizon + past)
    totals = [simulated(g, each, g.horizon + past)[3] for each in g.other_intervals]
    for label, answer in {"1": costs[0], "2": costs, "3": totals}.items():
        verdict = judge(COSTS.questions[label], g, answer)
        assert verdict.state == ("wrong" if slip else "right")
        assert verdict.slip == slip or (COSTS.questions[label].sampled and not verdict.slip)


@each_student
@pytest.mark.parametrize(("past", "slip"), [(1, ""), (0, "stopped before the horizon")])
def test_a_history_is_priced_as_the_lessons_loop_does(student, past, slip):
    g = COSTS.numbers(student, 7)

    def cost(interval, lives, horizon, rate):
        lives = iter(lives)
        total, crack = 0, next(lives)
        for year in range(interval, horizon + past, interval):
            total += g.inspection_cost / (1 + rate) ** year
            if crack <= year:
                total += (g.repair_cost + g.failure_cost * (year - crack)) / (1 + rate) ** year
                crack = year + next(lives)
        return total + g.failure_cost * max(horizon - crack, 0) / (1 + rate) ** horizon

    verdict = tried(COSTS, "7", g, cost)
    assert verdict.state == ("wrong" if slip else "right") and slip in verdict.slip


def test_wrong_costs_are_carried_forward():
    g = COSTS.numbers()
    costs = right(COSTS, "2", g) + np.array([50, 0, 0, 50])
    answers = {"1": costs[0], "2": costs, "3": [700, 650, 300, 800], "4": [15, 300]}
    verdicts = judge_sheet(COSTS, g, answers)
    assert [verdicts[label].state for label in "1234"] == ["wrong", "right", "wrong", "right"]


@each_student
def test_a_chain_fails_after_a_sum_of_geometric_stays(student):
    def failed(years, stays):
        life = [1]
        for stay in stays:
            life = np.convolve(life, stats.geom.pmf(np.arange(years + 1), 1 / stay))
        return life[: years + 1].sum()

    g = MODELS.numbers(student, 7)
    assert tried(MODELS, "7", g, failed).state == "right"
    assert "a year short" in tried(MODELS, "7", g, lambda t, stays: failed(t - 1, stays)).slip
    assert failed(15, [5] * 8) < failed(15, [20, 20])  # question 5


def likelihood(diffusivity, sd, depths, readings, age, surface):
    contents = content_kg_m3(depths, age, surface, np.reshape(diffusivity, (-1, 1)) * 1e-12)
    return stats.norm.pdf(readings, contents, sd).prod(axis=1)


@each_student
def test_the_posterior_of_a_core(student):
    g = CORES.numbers(student, 7)
    core = g.reading_sd, g.depths, g.readings, g.age, g.surface
    products = g.candidate_prior * likelihood(g.candidates, *core)
    assert right(CORES, "7", g) == pytest.approx(products / products.sum())

    def mean(*core):
        # Each of the 200 values stands for a band of D, 0.05 wide.
        grid = np.linspace(0.025, 10.025, 2001)
        heights = likelihood(grid, *core)
        return integrate.simpson(grid * heights, x=grid) / integrate.simpson(heights, x=grid)

    assert tried(CORES, "8", g, mean).state == "right"


def test_a_wrong_first_posterior_costs_only_its_own_question():
    g = CORES.numbers()
    first, low = g.high / g.high.sum(), 1 - g.high
    after_low = g.prior * low / (g.prior @ low)
    answers = {"1": first, "2": first * low / (first @ low)}
    answers["3"] = g.share * first + (1 - g.share) * after_low
    verdicts = judge_sheet(CORES, g, answers)
    assert [verdicts[label].points for label in "123"] == [0, 2, 2]
