"""Sheets 04 to 06 against the library's models, and against a student's slips."""

import numpy as np
import pytest
from scipy import special

from durakit.classroom._diagnosis import evaluate
from durakit.classroom.judging import judge_sheet
from durakit.classroom.sheets import find_sheet
from durakit.models import carbonation, corrosion, cracking
from durakit.probability import distributions as laws
from durakit.probability.form import form

FRONT, BEAM, PIER = map(
    find_sheet, ["04_carbonation_front", "05_corrosion_and_cracking", "06_monte_carlo"]
)
YEAR = 365.25 * 86400
students = pytest.mark.parametrize("student", ["", "3", "41"])


def verdicts(sheet, **answers):
    return judge_sheet(sheet, sheet.numbers(), {k[1:]: v for k, v in answers.items()})


@students
def test_the_fronts_are_the_librarys(student):
    g, built = FRONT.numbers(student), FRONT.questions["7"]
    expected = [
        carbonation.front_mm(t, 1e-4 * d1 * t**-n, cs, a, k, wetting / 2)
        for t, d1, n, cs, a, k, wetting in built.cases(g)
    ]
    assert evaluate(built, g) == pytest.approx(expected)
    site = "urban" if g.site_factor == 1.14 else "suburban"
    years = carbonation.initiation_years(
        10 * g.cover, g.water_cement, g.cement, g.co2, site=site, sheltered=True
    )
    assert g.answer_to("4") == pytest.approx(years)


@students
def test_the_capacities_and_the_crack_are_the_librarys(student):
    g, built = BEAM.numbers(student), BEAM.questions["7"]
    expected = []
    for t, start, rate, d0, count, fy, fc, d, b in built.cases(g):
        radius = d0 / 2 - 0.0116 * rate * max(t - start, 0)
        assert radius > 0
        expected.append(
            corrosion.moment_knm(
                count * np.pi * radius**2, fy, fc, effective_depth_mm=d, width_mm=b
            )
        )
    assert evaluate(built, g) == pytest.approx(expected, rel=1e-3)
    years = cracking.first_crack_years(g.medium_rate, g.cover, g.diameter, g.strength)
    assert g.answer_to("4") == pytest.approx(365.25 * years)


def test_twice_the_rate_saves_less_than_a_year_even_with_the_slowest_crack():
    slowest = BEAM.numbers().but(medium_rate=1.5, cover=55)
    assert all(slowest.but(diameter=d).answer_to("4") / 2 < 365 for d in (14, 16, 20))


def test_the_iteration_finds_the_librarys_beta():
    g, built = PIER.numbers(), PIER.questions["8"]

    def beta(t, c_mean, c_sd, d_mean, d_sd, cs, cth):
        variables = {"c": laws.normal(c_mean, c_sd), "d": laws.lognormal(d_mean, d_sd)}
        return form(lambda c, d: cth - cs * special.erfc(c / (2 * np.sqrt(d * t))), variables).beta

    expected = [beta(*case) for case in built.cases(g)]
    assert min(expected) < 0 < max(expected)
    assert evaluate(built, g) == pytest.approx(expected, abs=2e-3)


def test_a_wrong_binding_capacity_costs_only_its_own_question():
    g = FRONT.numbers()
    front = g.answer_to("3") * np.sqrt(g.answer_to("1") / 150)
    years = (10 * g.cover / front[0]) ** (2 / (1 - g.exponent))
    found = verdicts(FRONT, q1=150, q2=g.answer_to("2"), q3=front, q4=years)
    assert [found[k].points for k in "1234"] == [0, 2, 2, 2]


def test_the_lessons_thousand_is_told_as_a_factor():
    assert "100 times" in verdicts(FRONT, q3=100 * FRONT.numbers().answer_to("3"))["3"].message


@pytest.mark.parametrize(
    ("sides", "shape", "points"), [(1, np.pi / 4, [0, 2, 2]), (2, np.pi, [2, 0, 2])]
)
def test_a_slip_on_the_bar_costs_only_its_own_question(sides, shape, points):
    g = BEAM.numbers()
    rates = np.array([0, g.low_rate, g.medium_rate, g.high_rate])
    diameters = g.diameter - sides * 0.0116 * rates * (g.age - g.initiation)
    sections = shape * diameters**2
    force = g.bars * sections * g.yield_strength
    moments = force * (10 * g.effective_depth - 0.059 * force / (g.strength * g.width)) / 1e6
    found = verdicts(BEAM, q1=diameters[1:], q2=sections[1:], q3=moments)
    assert [found[k].points for k in "123"] == points


@pytest.mark.parametrize(("reach", "points", "follows"), [(3**0.5, 2, ()), (12**0.5, 0, ("3",))])
def test_a_simulation_is_judged_with_the_students_own_generator(reach, points, follows):
    g, rng, count = PIER.numbers(), np.random.default_rng(5), 100_000

    def threshold(p):
        return g.threshold + reach * g.threshold_sd * (2 * p - 1)

    diffusivity = np.abs(rng.normal(1, 0.2, count)) * g.diffusivity
    z = g.cover / 200 / np.sqrt(diffusivity * g.ages[:, None] * YEAR)
    content = (g.surface + rng.uniform(-1, 1, count)) * special.erfc(z)
    found = verdicts(
        PIER, q3=threshold(g.u), q4=np.mean(content >= threshold(rng.random(count)), axis=1)
    )
    assert (found["3"].points, found["4"].points, found["4"].follows) == (points, 4, follows)
