"""Marks and diagnoses follow from units, roles and codes, whatever a sheet's wording."""

import ast
import itertools
from dataclasses import replace

import numpy as np
import pytest

from durakit._legacy.sheet_labels import unit_in
from durakit.classroom import Choice, Function, Given, Numeric, Sheet, Slip, _diagnosis
from durakit.classroom._diagnosis import attempt, evaluate
from durakit.classroom._sheet_files import kit_questions
from durakit.classroom.judging import judge
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.units import InputError

each_sheet = pytest.mark.parametrize("name", sheet_names())

# No two alike, and each would mislead whatever read it.
NONSENSE = (f"Mean variance {n}, left out of the last step (cm)" for n in itertools.count())


def scrambled(name):
    """The sheet with other sentences in its source, and then with every text replaced."""
    file = kit_questions(name)
    tree = ast.parse(file.read_bytes())
    units = {
        node
        for each in ast.walk(tree)
        if isinstance(each, ast.keyword) and each.arg in ("unit", "argument_units")
        for node in ast.walk(each)
    }
    for node in set(ast.walk(tree)) - units:
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and " " in node.value:
            node.value = next(NONSENSE)
    variables = {"__file__": str(file), "__name__": "builtins"}
    exec(compile(tree, file, "exec"), variables)
    sheet = variables["SHEET"]
    return replace(
        sheet,
        given={key: replace(each, label=next(NONSENSE)) for key, each in sheet.given.items()},
        questions={label: reworded(each) for label, each in sheet.questions.items()},
    )


def reworded(question):
    texts = {"title": next(NONSENSE), "hints": [next(NONSENSE)]}
    if isinstance(question, Numeric):
        texts["slips"] = [
            replace(slip, name=next(NONSENSE), advice=next(NONSENSE)) for slip in question.slips
        ]
    if isinstance(question, Function):
        texts["arguments"] = dict(zip(question.arguments, NONSENSE, strict=False))
    if isinstance(question, Choice):
        texts["reasons"] = dict(zip(question.reasons, NONSENSE, strict=False))
    return replace(question, **texts)


def listed_mistakes(question, given):
    """Each answer that the question foresees, as a student would type it, with its advice."""
    if isinstance(question, Choice):
        return [each for each in question.reasons.items() if each[0] != question.right]
    return [
        ([float(f"{value:.4g}") for value in evaluate(question, given, slip.compute)], slip.advice)
        for slip in getattr(question, "slips", ())
    ]


def other_answers(question, given):
    """The right answer, and mistakes that no slip lists: on the result, and on an input."""
    if not isinstance(question, Numeric):
        return [getattr(question, "right", "My view.")]
    right, fixed = evaluate(question, given), given._as_shown()
    used = list(_diagnosis._inputs_of(question, fixed)[0])
    changes = zip(used[::2], itertools.cycle([lambda x: 100 * x, np.square, lambda x: x - 1]))
    return [right, right / 10, right**2] + [
        attempt(
            question, fixed, lambda g, n=n, f=f: question.compute(g.but(**{n: f(getattr(g, n))}))
        )
        for n, f in itertools.islice(changes, 2)
    ]


def skip_slips_on_inputs(monkeypatch):
    """They are slow to try, and are only ever named after a question's own slip."""
    monkeypatch.setattr(_diagnosis, "_on_inputs", lambda *_: ())


def outcome(verdict):
    return verdict.state, verdict.points, verdict.code, verdict.slip_codes


@pytest.mark.slow
@each_sheet
def test_scrambled_wording_changes_no_mark_and_no_diagnosis(name, monkeypatch):
    sheet, other = find_sheet(name), scrambled(name)
    given, other_given = sheet.numbers("007"), other.numbers("007")
    for label, question in sheet.questions.items():
        mistakes = listed_mistakes(question, given)
        with_topics = {slip.advice for slip in getattr(question, "slips", ()) if slip.topics}
        for answer, advice in mistakes + [(each, "") for each in other_answers(question, given)]:
            monkeypatch.undo()
            if advice and advice not in with_topics:
                skip_slips_on_inputs(monkeypatch)
            verdict = judge(question, given, answer, lenient=True)
            again = judge(other.questions[label], other_given, answer, lenient=True)
            assert outcome(again) == outcome(verdict) and verdict.code
            if advice:
                assert advice in verdict.message and verdict.points < question.points


@pytest.mark.slow
@each_sheet
def test_each_slip_and_wrong_option_gets_its_own_message(name, monkeypatch):
    skip_slips_on_inputs(monkeypatch)
    sheet = find_sheet(name)
    given = sheet.numbers()
    for question in sheet.questions.values():
        for answer, advice in listed_mistakes(question, given):
            verdict = judge(question, given, answer, lenient=True)
            assert advice in verdict.message and verdict.points < question.points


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
    assert outcome(one_question(cover)(136)) == ("wrong", 1, "slip", ("converted_to:mm:cover",))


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


@pytest.mark.parametrize(
    ("advice", "keys", "codes"),
    [
        ("Mind the sign.", {}, ("Oops",)),
        ("Try again.", {}, ("Oops", "the_wrong_sign")),
        ("Mind the sign.", {"code": "oops"}, ("oops", "the_wrong_sign")),
        ("Le signe !", {"code": "oops", "topics": "sign"}, ("oops",)),
    ],
)
def test_a_common_slip_is_not_named_beside_one_that_says_the_same(advice, keys, codes):
    slip = Slip("Oops", advice, lambda g: -3 * g.cover - 7, **keys)
    assert one_question(Given("Cover (cm)", 4.3), [slip])(-19.9).slip_codes == codes


def test_without_lenience_only_a_slip_that_the_question_credits_earns_points():
    slip = Slip("cm for mm", "Convert.", lambda g: 1.5, credit=0.25)
    marked = one_question(Given("Cover (cm)", 4.3), [slip], lenient=False)
    assert [marked(answer).points for answer in (1.5, 1.99, 0.0199)] == [0.5, 1, 0]


def test_a_misspelt_role_is_refused():
    with pytest.raises(InputError, match="'standard_deviation'") as refused:
        Given("Spread", 1.0, unit="mm", role="standard_deviaton")
    assert (refused.value.code, refused.value.parameter) == ("not_a_choice", "role")
