"""Classes of slip, follow-through and built functions, on a sheet that lists no slip at all."""

import math
import re

import numpy as np
import pytest

from durakit._messages import RUN_ALL
from durakit.blocks import MIME
from durakit.classroom import Derived, Function, Given, Numeric, Sheet, Slip, _blank
from durakit.classroom.judging import judge_sheet
from durakit.classroom.worksheet import Worksheet


def worth(g):
    return sum(g.cost / (1 + g.rate) ** year for year in np.arange(5, g.horizon + 1e-9, 5))


SHEET = Sheet(
    "own",
    {
        "depth": Given("Depth (cm)", 2.7),
        "cover": Given("Mean cover (cm)", 4.3),
        "cover_sd": Given("Standard deviation of the cover (cm)", 0.9),
        "age": Given("Age (years)", 13.0),
        "rate": Given("Discount rate", 0.035),
        "cost": Given("Cost (€)", 170.0),
        "horizon": Given("Horizon (years)", 30.0),
        "readings": Derived("Readings (mm)", lambda g: [g.age, 17, 22, 31]),
    },
    {
        "1": Numeric("Speed", lambda g: 10 * g.depth / g.age**0.5, [], [], unit="mm/√year"),
        "2": Numeric(
            "Life", lambda g: (10 * g.cover / g.answer_to("1")) ** 2, [], [], unit="years"
        ),
        "3": Numeric("Index", lambda g: (g.cover - g.depth) / g.cover_sd, [], []),
        "4": Numeric("Worth", worth, [], [], unit="€"),
        "5": Numeric(
            "Mean and scatter", lambda g: [g.readings.mean(), g.readings.std()], [], [], unit="mm"
        ),
        "6": Numeric(
            "Median cover", lambda g: g.cover / np.hypot(1, g.cover_sd / g.cover), [], [], unit="cm"
        ),
        "7": Function(
            "Front",
            lambda g: g.speed * g.time**0.5,
            [Slip("no root", "The front slows.", lambda g: g.speed * g.time, credit=1 / 3)],
            [],
            unit="mm",
            arguments={"time": "Age (years)", "speed": "Speed (mm/√year)"},
            cases=lambda g: [(4, 3.0), (25, 2.5), (g.age, 1.5)],
            result="Depth",
        ),
    },
    lenient=True,
)
SPEED, READINGS = 27 / 13**0.5, np.array([13, 17, 22, 31])


def verdicts(**answers):
    return judge_sheet(SHEET, SHEET.numbers(), {k[1:]: v for k, v in answers.items()})


@pytest.mark.parametrize(
    ("label", "answer", "said", "points"),
    [
        ("1", 2.7 / 13**0.5, "10 times too small", 1),
        ("1", SPEED * 1e6, "10⁶ times too large", 1),
        ("1", 27 / (13 * 365) ** 0.5, "right in mm/√day", 1),
        ("1", 2 * SPEED, "twice the right one. Check each step", 0),
        ("2", (43 / SPEED) ** 2 * 365.25, "right in days", 1),
        ("3", -1.6 / 0.9, "sign is wrong", 0),
        ("5", [READINGS.mean(), READINGS.var()], "number 2 is wrong.*square", 1),
        ("5", [READINGS.mean()], "last one is missing", 0),
    ],
)
def test_a_plain_relation_is_stated_as_a_fact(label, answer, said, points):
    verdict = verdicts(**{f"q{label}": answer})[label]
    assert re.search(said, verdict.message) and verdict.points == points


@pytest.mark.parametrize("answer", [27, 43 / 13**0.5, 27 / 20**0.5, 7, 7.4, 15, 1, 0])
def test_a_stray_input_a_rounding_or_a_guess_gets_no_name_and_no_mark(answer):
    verdict = verdicts(q1=answer)["1"]
    assert (verdict.state, verdict.slip, verdict.points) == ("wrong", "", 0)


def test_an_arbitrary_number_is_seldom_given_a_diagnosis():
    answers = SPEED * np.random.default_rng(0).lognormal(0, 2, 400)
    assert np.mean([bool(verdicts(q1=each)["1"].slip) for each in answers]) < 0.01


def test_a_power_of_ten_that_some_students_draw_earns_nobody_a_mark():
    given = {"age": Given("Age (years)", 10.0, (10.0, 15.0)), "rate": Given("Rate", 0.37)}
    sheet = Sheet("own", given, {"1": Numeric("Loss", lambda g: g.rate * g.age)}, lenient=True)
    assert judge_sheet(sheet, sheet.numbers(), {"1": 0.37})["1"].points == 0
    assert judge_sheet(sheet, sheet.numbers(), {"1": 3700})["1"].points == 1


def test_a_number_may_have_very_many_choices():
    sheet = Sheet("own", {"draw": Given("Draw", 1, range(10**12))}, {})
    assert 0 <= sheet.numbers("007").draw < 10**12


def test_each_new_unexplained_answer_gets_the_next_hint(shown):
    question = Numeric("Speed", lambda g: g.depth, hints=["One.", "Two."])
    sheet = Worksheet(Sheet("own", SHEET.given, {"1": question}), "", 0)
    for answer in (7, 7, 8, 9):
        sheet.check(1, answer)
    hints = [re.search(r"Hint: (\w+)", each["text/plain"])[1] for each in shown]
    assert hints == ["One", "One", "Two", "Two"]


def test_a_caret_in_the_cell_of_a_wrong_answer_is_pointed_out(shown, monkeypatch):
    sheet = Worksheet(SHEET, "", 0)
    for cell, answer in [("x = 10^3", 9), ("x = 9  # mm^2", 9), ("x = (a < 1) ^ (b < 1)", 9)]:
        monkeypatch.setattr("durakit.classroom.worksheet.running_cell", lambda cell=cell: cell)
        sheet.check(1, answer)
    assert ["**" in each["text/plain"] for each in shown] == [True, False, False]


def no_return(t, k):
    k * np.sqrt(t)


def one_branch(t, k):
    if t > 5:
        return k * np.sqrt(t)


def whole_caret(t, k):
    return k * np.sqrt(t) * 1000 / (10 ^ 3)


def test_an_answer_that_follows_from_a_wrong_one_earns_its_points():
    found = verdicts(q1=5.0, q2=(43 / 5) ** 2)
    assert (found["1"].points, found["2"].points, found["2"].follows) == (0, 2, ("1",))
    assert "question 1" in found["2"].message
    assert verdicts(q1=SPEED, q2=(43 / 5) ** 2)["2"].points == 0
    assert verdicts(q1=5.0, q2=(43 / SPEED) ** 2)["2"].points == 2
    assert verdicts(q1=1e200, q2=0)["2"].points == 0


@pytest.mark.parametrize("root", [math.sqrt, np.sqrt], ids=["raises", "warns"])
def test_a_wrong_answer_that_another_question_cannot_take_does_not_stop_the_diagnosis(root):
    questions = {
        "1": SHEET.questions["1"],
        "2": Numeric("Root", lambda g: root(g.answer_to("1")), [], []),
        "3": Numeric("Front", lambda g: g.answer_to("1") * g.age**0.5, [], [], unit="mm"),
    }
    sheet = Sheet("own", SHEET.given, questions)
    found = judge_sheet(sheet, sheet.numbers(), {"1": -5.3, "3": -530 * 13**0.5})
    assert found["3"].code == "power_of_ten"


@pytest.mark.parametrize(("right", "answer"), [(1e12, 5e-324), (1e-290, 1e90)])
def test_an_answer_whose_ratio_to_the_right_one_is_no_float_is_just_wrong(right, answer):
    sheet = Sheet("own", SHEET.given, {"1": Numeric("D", lambda g: right * g.depth, [], [])})
    assert judge_sheet(sheet, sheet.numbers(), {"1": answer})["1"].state == "wrong"


def test_a_wrong_answer_says_when_its_source_has_not_been_checked(shown):
    sheet = Worksheet(SHEET, "", 0)
    for label, answer in [(2, (43 / 5) ** 2), (1, SPEED), (2, (43 / 5) ** 2)]:
        sheet.check(label, answer)
    assert [RUN_ALL in each["text/plain"] for each in shown] == [True, False, False]


def test_the_sheet_shows_the_value_and_rejudges_what_followed(shown):
    sheet = Worksheet(SHEET, "", 0)
    sheet.check(1, 5.0)
    assert "You answered 5 mm/√year" in shown[0]["text/plain"]
    assert "within 1\xa0%" in shown[0]["text/plain"]
    sheet.check(2, (43 / 5) ** 2)
    sheet.check(1, SPEED)
    sheet.score()
    assert re.search("2 of 15 points. Questions 2,", shown[-1]["text/plain"])


@pytest.mark.parametrize(
    ("function", "points", "said"),
    [
        (lambda t, k: k * np.sqrt(t), 3, "Right"),
        (lambda t, k: k * t, 1, "The front slows"),
        (lambda t, k: 3.0 * np.sqrt(t), 0, "Values number 2 and 3 are wrong"),
        (no_return, 0, "returns nothing. End it with return"),
        (one_branch, 0, "Each branch"),
        (lambda t, k: k * t ^ 0.5, 0, "Write **"),
        (lambda t, k: k * np.sqrt(t) ^ 1, 0, "Write **"),
        (whole_caret, 0, "Write **"),
        (lambda t, k: k * np.sqrt(t) / 1000, 1.5, "times too small"),
        (lambda t, k: ... * t, 0, "Not answered"),
        (lambda t, k: None, 0, "Not answered"),
        (lambda t: t, 0, "TypeError"),
        ([6.0, 12.5, 5.408], 0, "without brackets"),
    ],
)
def test_a_built_function_is_tried_drawn_and_marked_from_its_record(shown, function, points, said):
    Worksheet(SHEET, "", 0).check(7, function)
    (output,) = shown
    assert said in output["text/plain"]
    assert verdicts(q7=output[MIME]["answer"])["7"].points == points
    assert ("image/png" in output) == isinstance(output[MIME]["answer"], list)


def test_a_skeleton_keeps_the_comments_and_the_steps():
    solution = """def front(t, k):
    ### BEGIN SOLUTION
    # The root of the age
    root = np.sqrt(t)
    return k * root
    ### END SOLUTION
"""
    skeleton = _blank._emptied(solution, [("7", "front")], SHEET, "own.ipynb")
    assert skeleton.split("\n    ") == [
        "def front(t, k):",
        "# The root of the age",
        "root = ...",
        "return ...\n",
    ]
