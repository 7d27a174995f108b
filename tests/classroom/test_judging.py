import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given as any_of
from hypothesis import strategies as st

from durakit.blocks import MIME
from durakit.classroom import open_sheet
from durakit.classroom.judging import judge
from durakit.classroom.sheets import find_sheet
from durakit.units import InputError

SHEET = find_sheet("01", format=1)


def verdict(label, answer):
    return judge(SHEET.questions[label], SHEET.numbers(), answer)


@pytest.mark.parametrize(
    "answer",
    [[20.1, 55.9], (20, 56), np.array([[20.13], [55.92]]), pd.Series([20.13, 55.92])],
    ids=["list", "tuple", "column", "series"],
)
def test_the_right_numbers_in_any_container(answer):
    assert verdict("4", answer).points == 2


@pytest.mark.parametrize(
    ("answer", "code", "said"),
    [
        (..., "blank", "Not answered yet"),
        ([..., ...], "blank", "Not answered yet"),
        ([20.1, ...], "not_a_number", "has a gap"),
        ("20.1, 55.9", "not_a_number", "is text"),
        (20.1, "wrong_length", "2 numbers. You gave 1 "),
        ([20, 1, 55, 9], "wrong_length", "decimal mark"),
        ([np.nan, 1], "not_a_number", "NaN"),
        ([np.inf, 1], "not_a_number", "infinite"),
        (np.sqrt, "not_a_number", "is a function"),
        (np.ones(1000), "not_a_number", "a whole sample"),
        ([55.9, 20.1], "slip", "reverse order"),
        ([20.1, 30], "partly_right", "number 2"),
        ([201.3, 559.2], "power_of_ten", "10 times too large"),
        ([20.5, 57], "close", "close"),
        ([0, 0], "zero", "You have 0"),
        ([3, 90], "unexplained", "Hint: "),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_answer_earns_nothing_and_is_told_why(answer, code, said):
    found = verdict("4", answer)
    assert (found.points, found.code) == (0, code)
    assert said in found.message


def test_letters():
    assert [verdict("5", each).points for each in ("b", " B) ", ["b"], "a")] == [1, 1, 1, 0]
    assert {verdict("5", each).state for each in ("ab", "e", 2, ["a", "b"])} == {"unreadable"}


VALUES = st.recursive(st.none() | st.floats() | st.integers() | st.text(), st.lists, max_leaves=4)


@any_of(VALUES, st.sampled_from(list(SHEET.questions)))
def test_any_value_gets_a_verdict(answer, label):
    assert 0 <= verdict(label, answer).points <= SHEET.questions[label].points


def test_hints_open_one_at_a_time_and_no_answer_is_given_away(shown):
    sheet = open_sheet("01_chloride_profiles", "<b>$x$</b>", format=1)
    sheet.check(4, [1, np.nan])
    assert "<b>$x$" not in shown[0]["text/html"]
    html = shown[1]["text/html"]
    assert html.count("<details") == 3 and "</details>" * 3 in html and " open" not in html
    years = SHEET.questions["4"].compute(sheet.given)[0]
    assert f"{years:.1f}" not in json.dumps(shown[1][MIME] | {"time": 0}, allow_nan=False) + html


def test_the_numbers_cannot_be_changed_by_accident(shown):
    sheet = open_sheet("01_chloride_profiles", format=1)
    with pytest.raises(InputError) as refused:
        sheet.given.surface = 4
    assert refused.value.code == "read_only"
    depths = sheet.given.depths
    depths /= 100
    assert sheet.given.depths[1] == 1
    with pytest.raises(AttributeError, match="Did you mean 'surface'"):
        _ = sheet.given.surfase
    with pytest.raises(InputError, match="7") as refused:
        open_sheet("01_chloride_profiles", 7)
    assert (refused.value.code, refused.value.parameter) == ("wrong_type", "student")
