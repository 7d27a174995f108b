"""A sheet handed out at format 2 keeps its numbers, its questions and its total."""

import json

import numpy as np
import pytest

from durakit.classroom import Function, Numeric
from durakit.classroom.sheets import find_sheet

pytestmark = pytest.mark.parametrize("release", ["dfc3585"], indirect=True)


@pytest.mark.parametrize("number", [*range(1, 13), 14, 15, 16])
def test_it_asks_and_accepts_what_the_release_did(release, number):
    sheet = find_sheet(str(number), 2)
    then = json.loads((release / "sheets.json").read_bytes())[sheet.name]
    assert sheet.points == then["points"]
    for student, stored in then["students"].items():
        given = sheet.numbers(student, 42)
        assert dir(given) == list(stored["numbers"])
        for key, value in stored["numbers"].items():
            assert np.ravel(getattr(given, key)) == pytest.approx(np.ravel(value), rel=1e-9, abs=0)
        assert list(sheet.questions) == list(stored["questions"])
        for label, question in sheet.questions.items():
            old = stored["questions"][label]
            assert question.points == old["points"]
            if isinstance(question, Numeric):
                cases = question.cases_of(given) if isinstance(question, Function) else [given]
                right = np.ravel([question.compute(case) for case in cases]).astype(float)
                assert right == pytest.approx(old["right"], rel=1e-6, abs=1e-30)
                assert question.margin(right) == pytest.approx(old["margin"], rel=1e-6, abs=1e-30)
            else:
                assert getattr(question, "right", None) == old["right"]
