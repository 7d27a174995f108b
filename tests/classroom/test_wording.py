"""Marks and diagnoses follow from units, roles and codes.

tests/translation/test_sheets.py tries every sheet with other wording.
"""

from dataclasses import replace

import pytest

from durakit._legacy.sheet_labels import unit_in
from durakit.classroom import Choice, Function, Given, Numeric, Sheet, Slip
from durakit.classroom._diagnosis import evaluate
from durakit.classroom.judging import judge
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.units import InputError

each_sheet = pytest.mark.parametrize("name", sheet_names())


def listed_mistakes(question, given):
    """Each answer that the question foresees, as a student would type it, with its advice."""
    if isinstance(question, Choice):
        return [each for each in question.reasons.items() if each[0] != question.right]
    return [
        ([float(f"{value:.4g}") for value in evaluate(question, given, slip.compute)], slip.advice)
        for slip in getattr(question, "slips", ())
    ]


def outcome(verdict):
    return verdict.state, verdict.points, verdict.code, verdict.slip_codes


@pytest.mark.slow
@each_sheet
def test_each_slip_and_wrong_option_gets_its_own_message_and_no_other(name):
    sheet = find_sheet(name)
    given = sheet.numbers()
    for question in sheet.questions.values():
        codes = {slip.code for slip in getattr(question, "slips", ())}
        for answer, advice in listed_mistakes(question, given):
            verdict = judge(question, given, answer, lenient=True)
            assert verdict.state == "wrong" and verdict.points < question.points
            # A plain relation is stated in place of its cause, and round numbers name nothing.
            is_fact = "would be right in" in verdict.message
            is_fact |= bool(verdict.slip) and codes.isdisjoint(verdict.slip_codes)
            is_silent = not verdict.slip and any(x == float(f"{x:.2g}") for x in answer)
            assert advice in verdict.message or is_fact or is_silent


@each_sheet
@pytest.mark.parametrize("format", [1, 2])
def test_the_kit_states_every_unit_role_and_code_and_its_labels_agree(name, format):
    sheet = find_sheet(name, format)
    for each in sheet.given.values():
        assert each.unit == unit_in(each.label) if each.label else each.unit is not None
    for question in sheet.questions.values():
        if isinstance(question, Numeric):
            assert question.role is not None
            assert len({slip.code for slip in question.slips} - {None}) == len(question.slips)
        if isinstance(question, Function):
            assert question.argument_units == {k: unit_in(v) for k, v in question.arguments.items()}


def one_question(cover, slips=(), title="Twice", lenient=True, **options):
    question = Numeric(title, lambda g: 3 * g.cover + 7, slips, [], unit="mm", **options)
    given = Sheet("own", {"cover": cover}, {"1": question}).numbers()
    return lambda answer: judge(question, given, answer, lenient=lenient)


@pytest.mark.parametrize(
    "cover",
    [
        Given("Cover (cm)", 4.3),
        Given("Enrobage en centimètres", 4.3, unit="cm"),
        replace(Given("Cover (years)", 4.3), label="Cover (cm)"),
    ],
)
def test_a_unit_is_stated_or_else_read_from_the_label(cover):
    assert cover._variable.unit == "cm"


@pytest.mark.parametrize(
    ("options", "points"),
    [
        ({"title": "The scatter"}, 1),
        ({"title": "L'écart type", "role": "standard_deviation"}, 1),
        ({"title": "The scatter", "role": ""}, 0),
    ],
)
def test_a_role_is_stated_or_else_read_from_the_title(options, points):
    assert one_question(Given("Cover (cm)", 4.3), **options)(19.9**2).points == points


@pytest.mark.parametrize(("keys", "code"), [({}, "Oops"), ({"code": "x", "topics": "sign"}, "x")])
def test_a_teachers_slip_comes_before_a_plain_relation(keys, code):
    slip = Slip("Oops", "Mind the sign.", lambda g: -3 * g.cover - 7, **keys)
    assert one_question(Given("Cover (cm)", 4.3), [slip])(-19.9).slip_codes == (code,)


def test_without_lenience_only_a_slip_that_the_question_credits_earns_points():
    slip = Slip("cm for mm", "Convert.", lambda g: 1.5, credit=0.25)
    marked = one_question(Given("Cover (cm)", 4.3), [slip], lenient=False)
    assert [marked(answer).points for answer in (1.5, 1.99, 0.0199)] == [0.5, 0, 0]


def test_a_misspelt_role_is_refused():
    with pytest.raises(InputError, match="'standard_deviation'") as refused:
        Given("Spread", 1.0, unit="mm", role="standard_deviaton")
    assert (refused.value.code, refused.value.parameter) == ("not_a_choice", "role")
