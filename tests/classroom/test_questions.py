"""The expected answers, against the course's values; and the fairness of personal numbers."""

import json

import numpy as np
import pytest

from durakit.catalogue import lessons
from durakit.classroom import Choice, Function, Numeric, Written
from durakit.classroom._diagnosis import evaluate
from durakit.classroom.judging import clashes, judge
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.files import checksum
from durakit.inference.wiener import Wiener
from durakit.models import duracrete, saetta

each_sheet = pytest.mark.parametrize(
    "sheet", list(map(find_sheet, sheet_names())), ids=sheet_names()
)

COURSE = {
    ("01", "1"): [0.571429, 0.0869565],
    ("01", "2"): [5, 2.86744, 1.30116, 0.45632, 0.12171, 0.02442],
    ("01", "3"): [5, 3.89178, 2.86744, 1.99228, 1.30116, 0.79669],
    ("01", "4"): [20.1315, 55.9207],
    ("03", "1"): saetta.temperature_factor(10),
    ("03", "3"): duracrete.initiation_years(50, 6, 1.5, 1e-11, 0.37, 0.77),
    ("04", "1"): 113.172,
    ("04", "2"): [2.22, 1.50869, 1.27748, 1.08170, 0.86816, 0.73511],
    ("04", "3"): [3.0980, 5.7107, 7.4316, 9.6710, 13.6990, 17.8271],
    ("04", "4"): 135.346,
    ("05", "1"): [15.594, 14.376, 11.940],
    ("05", "3"): [108.953, 103.734, 88.744, 61.921],
    ("05", "4"): 410.88,
    ("06", "4"): [0.011508, 0.229932, 0.551209, 0.882335, 0.993096],
    ("07", "2"): [90.486, 35.714, 115.034, 241.234],
    ("07", "3"): [328.934, 271.298, 308.239, 335.263],
    ("07", "4"): [5, 241.234],
    ("12", "1"): 72.487,
    ("12", "4"): 4590,
}


def expected(name, label, *whose):
    sheet = find_sheet(name, format=1)
    return np.ravel(sheet.questions[label].compute(sheet.numbers(*whose)))


@pytest.mark.parametrize(("name", "label"), COURSE)
def test_at_format_1_the_default_answers_are_the_courses(name, label):
    assert expected(name, label) == pytest.approx(np.ravel(COURSE[name, label]), rel=5e-4)


def test_the_scatter_of_a_reading_is_that_of_simulated_specimens():
    depths = Wiener(0.15, 0.015, 0.6, 0.2).simulate(2.0, [70], 40_000, seed=1)
    assert expected("12", "2") == pytest.approx(np.std(depths), rel=0.015)


def test_each_lesson_has_a_sheet_but_the_start_and_the_assessment():
    assert sheet_names() == [each.stem for each in lessons() if each.stem[:2] not in ("00", "13")]


@each_sheet
def test_its_questions_teach(sheet):
    questions = list(sheet.questions.values())
    assert 3 <= len(questions) <= 9 and sheet.lenient
    assert {type(question) for question in questions} == {Numeric, Function, Choice, Written}
    for question in questions:
        assert question.hints
        if isinstance(question, Numeric):
            assert len({slip.advice for slip in question.slips}) == len(question.slips)
        if isinstance(question, Choice):
            assert len(set(question.reasons.values())) == 4


@each_sheet
def test_personal_numbers_differ_and_keep_every_slip_apart(sheet):
    answers, seen = set(), set()
    for student in map(str, range(100)):
        given = sheet.numbers(student, 7)
        drawn = {(name, str(getattr(given, name))) for name in dir(given)}
        # Sheet 07 simulates each slip, so there only students with a new value are tried.
        if not (sheet.name.startswith("07") and drawn <= seen):
            assert clashes(sheet, given) == []
        seen |= drawn
        numeric = [q for q in sheet.questions.values() if isinstance(q, Numeric)]
        answers.add(tuple(np.concatenate([evaluate(q, given) for q in numeric])))
    assert len(answers) > 80


def test_the_tolerance_admits_the_noise_of_ten_thousand_samples():
    sheet, rng = find_sheet("06", format=1), np.random.default_rng(0)
    question, given = sheet.questions["4"], sheet.numbers()
    estimates = rng.binomial(10_000, expected("06", "4"), (300, 5)) / 10_000
    assert {judge(question, given, each).state for each in estimates} == {"right"}


def test_a_students_numbers_of_format_1_never_change():
    # Sheets that are already handed out depend on it: see FORMAT.
    values = {
        name: [
            {key: np.asarray(getattr(given, key)).tolist() for key in dir(given)}
            for given in (find_sheet(name, format=1).numbers(f"é{i}", 42) for i in range(5))
        ]
        for name in sheet_names()[:12]
    }
    assert checksum(json.dumps(values).encode())[:16] == "e870bafdf714d76f"
