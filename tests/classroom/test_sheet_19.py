"""Sheet 19 against counting and closed forms."""

from collections import Counter

import pytest

from durakit.classroom.judging import judge_sheet
from durakit.classroom.sheets import find_sheet

SHEET = find_sheet("19_bridge_stock")


@pytest.mark.parametrize("student", ["", *map(str, range(12))])
def test_answers_worked_by_hand_are_right(student):
    g = SHEET.numbers(student, 7)
    seen = Counter(zip(g.before, g.after, strict=True))
    p, q = seen[1, 2] / list(g.before).count(1), seen[2, 3] / list(g.before).count(2)
    good, fair, poor = g.good, g.fair, g.poor
    for _ in range(10):
        good, fair, poor = good * (1 - p), fair * (1 - q) + good * p, poor + fair * q
    answers = {
        "1": [seen[1, 1], seen[1, 2], seen[2, 2], seen[2, 3]],
        "2": [1 / p, 1 / q],
        "3": [(1 - p) ** 2, p * (2 - p - q), p * q],
        "4": [good, fair, poor],
    }
    verdicts = judge_sheet(SHEET, g, answers)
    assert {verdicts[label].state for label in answers} == {"right"} and seen[3, 3] == 2
