"""Marks and codes depend on neither wording nor language, and no English escapes from a sheet."""

import ast
import html
import itertools
import json
import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from durakit.classroom import Choice, Function, Numeric, _diagnosis
from durakit.classroom._diagnosis import attempt, evaluate
from durakit.classroom._records import recordable
from durakit.classroom._sheet_files import kit_questions
from durakit.classroom.judging import judge, wanted
from durakit.classroom.marking import grade
from durakit.classroom.sheets import _cautious, find_sheet, sheet_names
from durakit.classroom.worksheet import Worksheet
from durakit.data.roster import Student
from tests.classroom.conftest import answer, built, hand_out, shown  # noqa: F401
from tests.classroom.test_wording import listed_mistakes, outcome
from tests.translation import pseudo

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
    sheet = _cautious(variables["SHEET"])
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


def answers_to(question, given):
    """The right answer, each listed mistake with its advice, and mistakes on the result."""
    others = [getattr(question, "right", "My view."), 1.5]
    if isinstance(question, Numeric):
        right = evaluate(question, given)
        others = [right, right / 10, right**2, right[1:], "text"]
    return listed_mistakes(question, given) + [(each, "") for each in others]


def trials(sheet, answers):
    """What each answer earns and which mistakes could be named; and all that would be said."""
    given, results, texts = sheet.numbers("007"), [], []
    for label, question in sheet.questions.items():
        for each, advice in answers[label]:
            verdict = judge(question, given, each, lenient=True)
            assert verdict.code and (not advice or verdict.points < question.points)
            results.append(outcome(verdict))
            texts += [verdict.message, verdict.slip]
        if isinstance(question, Numeric):
            results.append([slip._code for slip in question.slips])
            texts.append(wanted(question, given))
    return results, texts


def remembered(function):
    """Each wrong answer is compared with every listed mistake, which need be computed only once."""
    known = {}

    def again(question, given, compute=None):
        if (key := (id(question), given, compute)) not in known:
            known[key] = question, function(question, given, compute)
        return known[key][1]

    return again


def words_of(page):
    """The lines of text in some HTML, without code, and with its pictures' descriptions."""
    page = re.sub(r"(?s)<(style|code)>.*?</\1>", "", page)
    page = re.sub(r'<img alt="([^"]*)"[^>]*>', r"\1", page)
    return html.unescape(re.sub(r"<[^>]*>", "\n", page)).splitlines()


@each_sheet
def test_other_words_or_another_language_change_no_mark(name, speak_pseudo, monkeypatch):
    monkeypatch.setattr(_diagnosis, "evaluate", remembered(evaluate))
    sheet = find_sheet(name)
    given = sheet.numbers("007")
    answers = {label: answers_to(question, given) for label, question in sheet.questions.items()}
    english = trials(sheet, answers)[0]
    assert trials(scrambled(name), answers)[0] == english
    speak_pseudo()
    translated, texts = trials(sheet, answers)
    assert translated == english
    assert not pseudo.escaped(texts)


@each_sheet
@pytest.mark.parametrize("format", [1, 2])
def test_no_english_escapes_from_an_open_sheet(name, format, speak_pseudo, shown):  # noqa: F811
    speak_pseudo()
    sheet = Worksheet(find_sheet(name, format), "007", 0)
    sheet.show_numbers()
    sheet.score()
    for label in sheet._sheet.questions:
        sheet.check(label)
        sheet.score()
    assert not pseudo.escaped(line for each in shown for line in words_of(each["text/html"]))


def test_no_english_escapes_from_the_feedback_on_any_answer(speak_pseudo, shown, monkeypatch):  # noqa: F811
    speak_pseudo()
    figures = []
    monkeypatch.setattr(
        "matplotlib.figure.Figure.savefig", lambda self, *_, **__: figures.append(self)
    )
    sheet = Worksheet(find_sheet("01"), "", 0)
    given, questions = sheet.given, sheet._sheet.questions
    years = questions["4"].compute(given)
    unreadable = [[1, ...], [True], ["a", "b"], [1j], len, [np.nan], [np.inf], np.ones(999), {1}]
    other = [years, years[::-1], years.round(-1), years * 1.02, years * 1.7, [years[0], 1], [0, 0]]
    stale = attempt(questions["4"], given.but(threshold=1.3))
    for each in [*unreadable, *other, stale, [*years, 1], [20, 1, 55, 9]]:
        sheet.check(4, each)
    right = partial(built, questions["7"], given)
    for function in (right, lambda *_: 5, lambda _, *rest: right(3, *rest), lambda *_: [1, 2], 3):
        sheet.check(7, function)
    sheet.score()
    lines = [line for each in shown for line in words_of(each["text/html"])]
    for figure in figures:
        (ax,) = figure.axes
        lines += [ax.get_xlabel(), ax.get_ylabel(), *ax.get_legend_handles_labels()[1]]
    assert figures and not pseudo.escaped(lines)


def test_what_a_notebook_records_is_the_same_in_any_language(speak_pseudo):
    answers = [[1, ...], [True], len, np.ones(1000), {1}]
    english = list(map(recordable, answers))
    speak_pseudo()
    assert list(map(recordable, answers)) == english


def test_a_class_gets_the_same_marks_and_translated_pages(answer, hand_out, speak_pseudo, tmp_path):  # noqa: F811
    students = [Student(str(number)) for number in range(101, 107)]
    paths, sheet = hand_out(students), find_sheet("01")
    given = sheet.numbers("102")
    in_mm = evaluate(sheet.questions["2"], given.but(depths=given.depths / 10))
    answer(paths["101"])
    answer(paths["102"], {"1": None, "2": in_mm, "4": [1, ...], "5": "a"})
    answer(paths["103"], student="101")
    paths["104"].write_text("{", encoding="utf-8")
    paths["105"].unlink()

    def marked(out):
        done = grade(paths["101"].parents[1], students, out, scale=20, count_open=True)
        verdicts = [list(map(outcome, mark.verdicts.values())) for mark in done.marks.values()]
        files = [(out / f"{name}.csv").read_bytes() for name in ("marks", "moodle", "canvas")]
        entries = json.loads((out / ".durakit-entries.json").read_bytes())["entries"]
        return verdicts, [problem.code for problem in done.problems], files, entries

    english = marked(tmp_path / "english")
    speak_pseudo()
    assert marked(tmp_path / "pseudo") == english and len(set(english[1])) == 5
    pages = list((tmp_path / "pseudo").rglob("*.html"))
    lines = [line for page in pages for line in words_of(page.read_text("utf-8"))]
    assert len(pages) == 7 and not pseudo.escaped(lines, pseudo.words_in("My view"))
