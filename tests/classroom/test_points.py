"""The table of points in docs/marking.md holds for every sheet, and a bare question works."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from durakit.classroom import Choice, Function, Numeric, Written
from durakit.classroom._diagnosis import evaluate
from durakit.classroom._sheet_files import kit_questions
from durakit.classroom.handout import make_handout
from durakit.classroom.judging import judge
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.classroom.worksheet import Worksheet
from durakit.data.roster import Student

PAGE = (Path(__file__).parents[2] / "docs" / "marking.md").read_text(encoding="utf-8")
ROWS = {Numeric: "A right number", Function: "A right function", Choice: "A right multiple choice"}


def stated_points(kind, number):
    text = re.search(rf"\| {ROWS[kind]} \| (.*) \|", PAGE)[1]
    for points, numbers in re.findall(r"(\d) for (?:questions? )?((?:\d\d\.\d(?: and )?)+)", text):
        if number in numbers:
            return int(points)
    return int(text[0])


@pytest.mark.parametrize("name", sheet_names())
def test_each_row_holds(name):
    sheet = find_sheet(name)
    given = sheet.numbers("007")
    for label, question in sheet.questions.items():
        if isinstance(question, Written):
            assert (question.points, question.worth) == (0, 2)
            continue
        assert question.points == stated_points(type(question), f"{name[:2]}.{label}")
        if isinstance(question, Choice):
            continue

        def share(answer, question=question):
            return judge(question, given, answer, lenient=sheet.lenient).points / question.points

        right = evaluate(question, given)
        assert (share(right), share(1.37 * right)) == (1, 0)
        if len(set(question.units_of(right.size))) == 1:
            assert share(1e7 * right) == (0 if question.sampled else 0.5)
        assert share([float(f"{each:.1g}") for each in right]) in (0, 1)
        for slip in question.slips:
            earned = share(evaluate(question, given, slip.compute))
            assert slip.credit in (0, 0.5) and not (question.sampled and earned)
            is_long = right.size >= 4 or isinstance(question, Function)
            assert earned == slip.credit if is_long else earned <= slip.credit


def test_a_teachers_questions_need_no_slips_and_no_hints(tmp_path, shown):
    solution = kit_questions("14_cover_design").with_suffix(".ipynb").read_text(encoding="utf-8")
    notebook = tmp_path / "bare.ipynb"
    notebook.write_text(solution.replace(r"\"14_cover_design\"", r"\"bare\""), encoding="utf-8")
    (tmp_path / "bare.py").write_text(
        "from dataclasses import replace\n"
        "from durakit.classroom import Function, Numeric, Written\n"
        "from durakit.classroom.sheets import find_sheet\n"
        "base = find_sheet('14')\n"
        "root = Function('Root', lambda g: g.t**0.5, arguments={'t': 'Age'}, result='Root',\n"
        "    cases=lambda g: [(4,), (9,)])\n"
        "own = {'1': Numeric('Life', lambda g: g.life), '7': root, '8': Written('Why')}\n"
        "SHEET = replace(base, name='bare', questions={**base.questions, **own})"
    )
    make_handout(tmp_path / "class", [Student("007")], [notebook], 1)
    (copy,) = (tmp_path / "class" / "students").rglob("bare.ipynb")
    assert json.loads(copy.read_bytes())["metadata"]["durakit"]["sheet"] == "bare"
    sheet = Worksheet(find_sheet(notebook), "007", 1)
    for label, answer in [(1, 3), (1, sheet.given.life), (7, np.sqrt)]:
        sheet.check(label, answer)
    assert ["✓" in each["text/plain"] for each in shown] == [False, True, True]
    assert "Check each step" in shown[0]["text/plain"]
