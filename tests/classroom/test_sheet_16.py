"""Sheet 16 against the library, and against working done as a student would do it."""

import numpy as np
import pytest

from durakit.classroom._student_functions import try_function
from durakit.classroom.judging import judge_sheet
from durakit.classroom.sheets import find_sheet
from durakit.decisions.costs import discount_factor
from durakit.models import chloride

SHEET = find_sheet("16_repair_options")
pytestmark = pytest.mark.parametrize("student", ["", "3", "41"])


def stepped(share, count, *slices):
    flows = np.array([[-1, 1, 0], [1, -2, 1], [0, 1, -1]])
    return np.linalg.matrix_power(np.eye(3) + share * flows, count) @ slices


def test_independent_answers_are_right(student):
    g = SHEET.numbers(student, 7)
    share = g.diffusivity * g.step * 365.25 * 86400 / (g.slice_mm / 1000) ** 2
    answers = {
        "1": chloride.content_kg_m3([g.cut, g.cover], g.age, g.surface, g.diffusivity),
        "2": share,
        "3": stepped(share, 1, g.outer, g.middle, g.inner),
        "4": 1 / np.mean([1 / g.diffusivity, 1 / g.new_diffusivity]),
        "5": g.price * discount_factor(g.wait, g.rate),
        "7": try_function(SHEET.questions["7"], g, lambda *each: stepped(*each)[2]),
    }
    verdicts = judge_sheet(SHEET, g, answers)
    assert {verdicts[label].state for label in answers} == {"right"} and share < 0.5


def test_a_wrong_share_costs_only_its_own_question(student):
    g = SHEET.numbers(student, 7)
    answers = {"2": 0.45, "3": stepped(0.45, 1, g.outer, g.middle, g.inner)}
    verdicts = judge_sheet(SHEET, g, answers)
    assert verdicts["2"].state != "right" and verdicts["3"].points == 2
