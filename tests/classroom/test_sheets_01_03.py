"""Sheets 01 to 03 against working done as a student would do it."""

import numpy as np
import pytest
from scipy import optimize, special

from durakit.classroom._student_functions import try_function
from durakit.classroom.judging import judge_sheet
from durakit.classroom.sheets import find_sheet
from durakit.models import chloride, duracrete

YEAR = 365.25 * 86400
pytestmark = pytest.mark.parametrize("student", ["", "3", "41"])


def opened(name, student):
    """The numbers, and a function that marks answers given as q1=..., or functions."""
    sheet = find_sheet(name)
    given = sheet.numbers(student, 7)

    def mark(**answers):
        recorded = {
            key[1:]: try_function(sheet.questions[key[1:]], given, each) if callable(each) else each
            for key, each in answers.items()
        }
        verdicts = judge_sheet(sheet, given, recorded)
        return [verdicts[label] for label in recorded]

    return given, mark


def test_01_centimetres_taken_as_millimetres_are_named_wherever_a_length_enters(student):
    g, mark = opened("01", student)

    def worked(mm):
        def years(cover, *concrete):
            return chloride.initiation_years(mm * cover, *concrete)

        return mark(
            q2=chloride.content_kg_m3(mm * g.depths, g.early_age, g.surface, g.diffusivity),
            q3=chloride.content_kg_m3(mm * g.depths, g.late_age, g.surface, g.diffusivity),
            q4=years(
                np.array([g.thin_cover, g.thick_cover]), g.surface, g.threshold, g.diffusivity
            ),
            q7=years,
        )

    assert [each.state for each in worked(10)] == ["right"] * 4
    assert all("divide by 100, not by 1000" in each.message for each in worked(1)[:2])
    assert all("100 times too small" in each.message for each in worked(1)[2:])
    assert [each.points for each in worked(1)] == [1, 1, 1, 1.5]


def fitted(g, first=1, middle=2.5, two=2):
    depths, contents = g.tops[first:] + middle, g.contents[first:]

    def model(x, surface, d):
        return surface * special.erfc(x / 1000 / (two * np.sqrt(d * 1e-12 * g.age * YEAR)))

    misfit = np.sum((contents - model(depths, g.trial_surface, g.trial_diffusivity * 1e12)) ** 2)
    best = optimize.curve_fit(model, depths, contents, p0=[4, 1], bounds=(0, np.inf))[0]
    left = chloride.initiation_years(g.cover, best[0], g.threshold, best[1] * 1e-12) - g.age
    return {"q1": misfit, "q2": best, "q3": left}


@pytest.mark.parametrize("slip", [{"first": 0}, {"middle": 0}, {"middle": 5}, {"two": 1}])
def test_02_one_early_slip_costs_only_its_own_question(student, slip):
    g, mark = opened("02", student)
    right, slipped = fitted(g), fitted(g, **slip)
    assert [(each.points, each.follows) for each in mark(**right)] == [(2, ())] * 3
    verdicts = mark(**slipped)
    assert [each.points for each in verdicts] == [0, 2, 2]
    assert verdicts[1].follows == ("1",)
    # A slip that is new in question 2 is not forgiven there.
    assert [each.points for each in mark(**slipped | {"q1": right["q1"]})] == [2, 0, 2]


def test_02_the_built_sum_of_squares(student):
    _, mark = opened("02", student)

    def residuals(d, surface, age, depths, measured):
        return measured - chloride.content_kg_m3(depths, age, surface, d * 1e-12)

    assert mark(q6=lambda *case: np.sum(residuals(*case) ** 2))[0].points == 3
    assert "squared the sum" in mark(q6=lambda *case: np.sum(residuals(*case)) ** 2)[0].message


def test_03_ageing_and_the_corner_that_follows_from_it(student):
    g, mark = opened("03", student)
    years = duracrete.initiation_years(
        g.wall_cover, g.surface, g.threshold, g.migration, g.exponent, g.factor
    )

    def worked(k):
        d = k * g.migration * (28 / 365.25 / g.age) ** g.exponent
        corner = g.surface * (1 - (1 - chloride.fraction(g.corner_cover, g.age, d)) ** 2)
        constant = chloride.initiation_years(g.wall_cover, g.surface, g.threshold, d)
        return {"q2": d * 1e12, "q3": years, "q4": corner}, constant

    right, constant = worked(g.factor)
    assert [each.points for each in mark(**right)] == [2, 2, 2]
    assert [each.points for each in mark(**worked(1)[0])] == [0, 2, 2]
    assert "holds at one age only" in mark(q3=constant)[0].message


def test_03_the_built_solver(student):
    _, mark = opened("03", student)

    def solver(copy=np.copy, lost=0):
        def content(count, step, width, diffusivity, surface):
            share, old = diffusivity * step / width**2, np.array([surface] + [0.0] * 11)
            assert share <= 0.5
            for _ in range(count - lost):
                new = copy(old)
                for i in range(1, 11):
                    new[i] = old[i] + share * (old[i - 1] - 2 * old[i] + old[i + 1])
                old = new
            return old[2]

        return mark(q7=content)[0]

    assert solver().points == 3
    assert "old values alone" in solver(copy=np.asarray).message
    assert (solver(lost=1).state, solver(lost=1).slip) == ("wrong", "")
