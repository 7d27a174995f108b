"""Sheet 14 against the library, and against a student's slips."""

import numpy as np
import pytest
from scipy import stats

from durakit.classroom._diagnosis import evaluate
from durakit.classroom.judging import judge_sheet
from durakit.classroom.sheets import find_sheet
from durakit.decisions.cover import needed_cover_mm
from durakit.models import cover_codes, fib

SHEET = find_sheet("14_cover_design")


@pytest.mark.parametrize("student", ["", "3", "41"])
def test_the_answers_are_the_librarys(student):
    g, built = SHEET.numbers(student), SHEET.questions["7"]

    def depth(age, migration, alpha, temperature, surface):
        concrete = 1e-12 * migration, alpha, fib.temperature_factor(temperature), g.convection
        return fib.threshold_depth_mm(age, surface, g.threshold, *concrete, g.background)

    assert evaluate(built, g) == pytest.approx([depth(*case) for case in built.cases(g)])
    site = g.temperature, g.surface
    assert g.answer_to("2") == pytest.approx(depth(g.life, g.migration, g.alpha, *site))
    assert stats.norm.sf(g.answer_to("3")) == pytest.approx(g.failed / g.places)
    alphas = stats.norm.ppf(np.linspace(0.0005, 0.9995, 1000), g.alpha, g.alpha_sd)
    depths = depth(g.life, g.migration, alphas, *site)
    needed = needed_cover_mm(depths, 0, stats.norm.sf(g.target_beta))
    assert g.answer_to("4") == pytest.approx(needed, rel=0.005)
    exposure = "XS3" if g.table_cover == 45 else "XS2"
    code = cover_codes.en1992_2004(exposure, g.life, slab=True, allowance_mm=g.allowance)
    assert list(g.answer_to("5")) == [code.minimum_mm, code.nominal_mm]


def test_a_wrong_diffusivity_costs_only_its_own_question():
    g = SHEET.numbers()
    slipped = g.but(temperature=19.85)
    answers = {label: slipped.answer_to(label) for label in "124"}
    verdicts = judge_sheet(SHEET, g, answers)
    assert [verdicts[label].points for label in "124"] == [0, 2, 3]


def test_a_habitual_allowance_gets_no_name_and_no_mark_for_any_student():
    drawn = [SHEET.numbers(str(student)) for student in range(20)]
    found = [
        judge_sheet(SHEET, g, {"5": [g.table_cover + 5, g.table_cover + 15]})["5"]
        for g in drawn
        if g.allowance != 10
    ]
    assert {(each.state, each.slip, each.points) for each in found} == {("wrong", "", 0)}
