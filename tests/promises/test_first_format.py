"""A sheet handed out at format 1 keeps its numbers, its questions and its total."""

import json

import numpy as np
import pytest

from durakit.classroom import Numeric
from durakit.classroom.judging import judge_sheet
from durakit.classroom.sheets import find_sheet, sheet_names

pytestmark = pytest.mark.parametrize("release", ["ee75921"], indirect=True)


@pytest.mark.parametrize("name", sheet_names()[:12])
def test_it_asks_and_accepts_what_the_release_did(release, name):
    then, sheet = json.loads((release / "sheets.json").read_bytes())[name], find_sheet(name, 1)
    assert sheet.points == then["points"] and not sheet.lenient
    for student, stored in then["students"].items():
        given = sheet.numbers(student, 42)
        assert {key: np.asarray(getattr(given, key)).tolist() for key in dir(given)} == stored[
            "numbers"
        ]
        assert list(sheet.questions) == list(stored["questions"])
        for label, question in sheet.questions.items():
            old = stored["questions"][label]
            assert question.points == old["points"]
            if isinstance(question, Numeric):
                right = np.ravel(question.compute(given)).astype(float)
                assert right == pytest.approx(old["right"], rel=1e-6, abs=1e-30)
                assert question.margin(right) == pytest.approx(old["margin"], rel=1e-6, abs=1e-30)
            else:
                assert getattr(question, "right", None) == old["right"]


@pytest.mark.parametrize("name", sheet_names()[:12])
def test_a_slip_still_earns_nothing(release, name):
    sheet = find_sheet(name, 1)
    given = sheet.numbers("007", 42)
    slipped = {
        label: max(question.slips, key=lambda slip: slip.credit).compute(given)
        for label, question in sheet.questions.items()
        if isinstance(question, Numeric) and question.slips
    }
    assert sum(each.points for each in judge_sheet(sheet, given, slipped).values()) == 0


def test_a_teachers_sheet_built_on_one_of_the_release_keeps_its_questions(unpack):
    folder = unpack("course")
    copied = (folder / "exercises" / "solutions" / "09_chloride_identification.ipynb").read_bytes()
    (folder / "mine.ipynb").write_bytes(copied)
    (folder / "mine.py").write_text(
        "from durakit.classroom import Sheet\n"
        "from durakit.classroom.sheets import find_sheet\n"
        "SHEET = Sheet('mine', find_sheet('09').given, find_sheet('09').questions)"
    )
    assert find_sheet("mine.ipynb").questions == find_sheet("09", 1).questions
    assert find_sheet("09").points > find_sheet("mine.ipynb").points
