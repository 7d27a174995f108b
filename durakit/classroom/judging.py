"""Judge an answer. A sheet and the marking both come here, so they cannot disagree."""

import itertools
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from durakit._messages import listed, quoted_text
from durakit._translation import tr, trn
from durakit.blocks import sig
from durakit.classroom import _diagnosis
from durakit.classroom._common_slips import END_ADDED, END_LOST
from durakit.classroom._records import explained, recordable
from durakit.classroom._variables import ANSWER
from durakit.classroom.questions import (
    Choice,
    Estimate,
    Function,
    Numbers,
    Numeric,
    Question,
    Sheet,
)
from durakit.units import FloatArray


@dataclass(frozen=True)
class Verdict:
    """What an answer earns, and what to tell the student.

    `slip` names the mistake, if known, and `follows` the wrong answers from which it follows.
    `code` says to a program what the message says, and `slip_codes` which mistakes it names.
    """

    state: Literal["right", "wrong", "unreadable", "blank", "written"]
    message: str
    points: float = 0
    slip: str = ""
    follows: tuple[str, ...] = ()
    code: str = ""
    slip_codes: tuple[str, ...] = ()


def judge_sheet(
    sheet: Sheet, given: Numbers, answers: Mapping[str, Any], *, tries: int = 0
) -> dict[str, Verdict]:
    """The verdict on each question, in the light of the student's earlier answers."""
    verdicts: dict[str, Verdict] = {}
    wrong: dict[str, Any] = {}
    for label, question in sheet.questions.items():
        answer = recordable(answers.get(label))
        verdict = verdicts[label] = judge(
            question, given, answer, wrong, sheet.lenient, tries=tries
        )
        if verdict.state == "wrong" and sheet._format == 1:
            verdicts[label] = replace(verdict, points=0)  # marks once given must not change
        if verdict.state == "wrong" or verdict.follows:
            wrong[label] = answer
    return verdicts


def judge(
    question: Question,
    given: Numbers,
    answer: Any,
    earlier: Mapping[str, Any] | None = None,
    lenient: bool = False,
    *,
    tries: int = 0,
) -> Verdict:
    """The verdict on any value that a student may pass, or that a notebook may hold.

    `earlier` holds the student's wrong answers to other questions. `tries` counts those that
    they gave to this one before, and chooses the hint.
    """
    answer = recordable(answer)
    if answer is None:
        return Verdict("blank", tr("Not answered yet."), code="blank")
    if isinstance(question, Numeric):
        # Wrong numbers go through the solution, and a warning would quote its line to the student.
        with warnings.catch_warnings(action="ignore"):
            verdict = _judge_numbers(question, given, answer, earlier or {}, lenient)
        return _with_hint(verdict, question, tries)
    if isinstance(question, Choice):
        return _judge_letter(question, answer)
    if isinstance(question, Estimate):
        return _judge_estimate(question, given, answer)
    if not isinstance(answer, str):
        return Verdict(
            "unreadable",
            tr('Write your answer between triple quotes: """like this""".'),
            code="not_text",
        )
    return Verdict(
        "written",
        tr(
            "Your answer is recorded. An open question is read by a person, and is not marked here."
        ),
        code="written",
    )


def echo(question: Question, answer: Any) -> str:
    """A numeric answer as the student gave it, with its units; else ""."""
    values = recordable(answer)
    if not isinstance(question, Numeric) or not isinstance(values, list):
        return ""
    texts = [sig(value, 4, trim=True) for value in values[:12]] + ["…"] * (len(values) > 12)
    if isinstance(question.unit, str):
        return f"{', '.join(texts)} {tr(question.unit)}".strip()
    pairs = itertools.zip_longest(texts, question.unit[: len(texts)], fillvalue="")
    return ", ".join(f"{text} {tr(unit)}".strip() for text, unit in pairs)


def wanted(question: Question, given: Numbers, *, form: bool = True) -> str:
    """What a numeric question asks for, and how exactly; else "".

    `form` includes whether it is a number, a list or a function.
    """
    if not isinstance(question, Numeric):
        return ""
    expected = _diagnosis.evaluate(question, given)
    units = [tr(unit) for unit in dict.fromkeys(question.units_of(expected.size)) if unit]
    parts = [_wanted(question, expected.size)] * form
    if units:
        names = listed(units, quoted=True)
        parts.append(trn("The unit is {units}.", "The units are {units}.", len(units), units=names))
    return " ".join([*parts, _diagnosis.precision(question, expected)])


def clashes(sheet: Sheet, given: Numbers) -> list[str]:
    """Where one answer would match both a mistake and the right value, or two mistakes."""
    found = []
    for label, question in sheet.questions.items():
        if not isinstance(question, Numeric):
            continue
        right = _diagnosis.evaluate(question, given)
        named = [(tr("the right answer"), right)]
        named += [
            (quoted_text(tr(slip.name)), _diagnosis.evaluate(question, given, slip.compute))
            for slip in question.slips
        ]
        if broken := [n for n, v in named if v.shape != right.shape or not np.isfinite(v).all()]:
            found.append(
                trn(
                    "In question {question}, {answer} does not give {count} finite number.",
                    "In question {question}, {answer} does not give {count} finite numbers.",
                    right.size,
                    question=label,
                    answer=broken[0],
                )
            )
            continue
        for (first, a), (second, b) in itertools.combinations(named, 2):
            if np.all(np.abs(a - b) <= question.margin(a) + question.margin(b)):
                found.append(
                    tr(
                        "In question {question}, {second} cannot be distinguished from {first}.",
                        question=label,
                        first=first,
                        second=second,
                    )
                )
    return found


def _judge_estimate(question: Estimate, given: Numbers, answer: Any) -> Verdict:
    if fault := question.fault(given, answer):
        return Verdict("unreadable", fault, code="wrong_form")
    points = round(question.points * question.credit(given, answer), 1)
    if points == question.points:
        return Verdict("right", "", points, code="right")
    message = tr("Compare your answer with the expected one, which is what your data could tell.")
    return Verdict("wrong", message, points, code="far_from_data")


def _judge_letter(question: Choice, answer: Any) -> Verdict:
    letter = answer.strip("(). ").lower() if isinstance(answer, str) else ""
    if letter not in question.reasons:
        letters = ", ".join(f'"{each}"' for each in question.reasons)
        message = tr("Answer with one letter in quotes: {letters}.", letters=letters)
        return Verdict("unreadable", message, code="not_a_choice")
    if letter == question.right:
        return Verdict("right", tr(question.reasons[letter]), question.points, code="right")
    return Verdict(
        "wrong",
        tr(question.reasons[letter]),
        slip=tr("option {letter}", letter=letter),
        code="wrong_option",
        slip_codes=(f"option_{letter}",),
    )


def _judge_numbers(
    question: Numeric, given: Numbers, answer: Any, earlier: Mapping[str, Any], lenient: bool
) -> Verdict:
    expected = _diagnosis.evaluate(question, given)
    wanted = _wanted(question, expected.size)
    if isinstance(answer, str):
        example = "2.5" if expected.size == 1 else "[2.5, 3e-12]"
        advice = tr(
            "Your answer is text. Write it without quotes or units, like this: {example}.",
            example=example,
        )
        return Verdict("unreadable", f"{wanted} {advice}", code="not_a_number")
    if isinstance(answer, dict):
        return Verdict("unreadable", f"{wanted} {explained(answer['not'])}", code="not_a_number")
    values = np.array(answer)
    if values.size != expected.size:
        return _judge_length(question, values, expected, wanted)
    if _diagnosis.matches(question, values, expected).all():
        return Verdict("right", "", question.points, code="right")
    own = list(_own_numbers(question, given, earlier))
    for labels, theirs in own:
        target = _diagnosis.attempt(question, theirs)
        if _diagnosis.matches(question, values, target).all() and _is_mostly_nonzero(target):
            if lenient:
                message = trn(
                    "This follows correctly from your wrong answer to question {questions}, so it "
                    "earns its points.",
                    "This follows correctly from your wrong answers to questions {questions}, so "
                    "it earns its points.",
                    len(labels),
                    questions=listed(labels),
                )
                return Verdict(
                    "right", message, question.points, follows=labels, code="follow_through"
                )
            message = trn(
                "Your working is right, but it starts from your wrong answer to question "
                "{questions}.",
                "Your working is right, but it starts from your wrong answers to questions "
                "{questions}.",
                len(labels),
                questions=listed(labels),
            )
            return Verdict(
                "wrong",
                message,
                slip=tr("an earlier mistake"),
                follows=labels,
                code="follow_through",
                slip_codes=("an_earlier_error",),
            )
    found = _diagnosis.diagnose(question, given, values, expected)
    if not found and own:
        theirs = own[0][1]
        found = _diagnosis.diagnose(question, theirs, values, _diagnosis.attempt(question, theirs))
    if not found:
        said = _diagnosis.general_advice(question, values, expected)
        return Verdict("wrong", said.advice, code=said.code)
    points = (
        question.points * found.credit * (found.is_listed or (lenient and not question.sampled))
    )
    if found.code == "power_of_ten":
        return Verdict("wrong", found.advice, points, found.name, code=found.code)
    return Verdict("wrong", found.advice, points, found.name, code="slip", slip_codes=(found.code,))


def lacks_cause(verdict: Verdict) -> bool:
    """Whether a wrong answer is told nothing that points to its cause."""
    is_factor = verdict.slip_codes in (("twice_too_large",), ("half_the_value",))
    return verdict.state == "wrong" and (is_factor or not verdict.slip)


def _with_hint(verdict: Verdict, question: Question, tries: int) -> Verdict:
    """Where no mistake is named, the hint that is due after so many other wrong answers."""
    if not lacks_cause(verdict):
        return verdict
    advice = tr("Check each step and its units.")
    if question.hints:
        advice = tr("Hint: {hint}", hint=tr(question.hints[min(tries, len(question.hints) - 1)]))
    return replace(verdict, message=f"{verdict.message} {advice}")


def _judge_length(
    question: Numeric, values: FloatArray, expected: FloatArray, wanted: str
) -> Verdict:
    comma = values.size == 2 * expected.size and not np.any(values % 1)
    cure, slip = tr("The decimal mark in Python is a point: 2.5, not 2,5.") * bool(comma), None
    for kept, missing, extra in (
        (
            slice(-1),
            tr("Your values are right, but the last one is missing."),
            tr("The last value is one too many; the others are right."),
        ),
        (
            slice(1, None),
            tr("Your values are right, but the first one is missing."),
            tr("The first value is one too many; the others are right."),
        ),
    ):
        whole = np.array(expected)
        if values.size == expected.size - 1:
            whole[kept] = values
            if _diagnosis.matches(question, whole, expected).all():
                cure, slip = missing, END_LOST
        elif (
            values.size == expected.size + 1
            and _diagnosis.matches(question, values[kept], expected).all()
        ):
            cure, slip = extra, END_ADDED
    got = trn("You gave {count} number.", "You gave {count} numbers.", values.size)
    verdict = Verdict("unreadable", f"{wanted} {got} {cure}".strip(), code="wrong_length")
    return replace(verdict, slip=tr(slip.name), slip_codes=(slip.code,)) if slip else verdict


def _own_numbers(
    question: Numeric, given: Numbers, earlier: Mapping[str, Any]
) -> Iterator[tuple[tuple[str, ...], Numbers]]:
    """The numbers with the student's own wrong answers in place: all of them, then fewer."""
    if not earlier:
        return
    probe = given._unread()
    _diagnosis.evaluate(question, probe)
    wrong = {}
    for label, answer in earlier.items():
        name = ANSWER + label
        if name in probe._used and isinstance(answer, list):
            right = getattr(given, name)
            if len(answer) == np.size(right) and _is_mostly_nonzero(np.array(answer)):
                wrong[label] = np.reshape(answer, np.shape(right))
    for count in range(len(wrong), 0, -1):
        for labels in itertools.combinations(wrong, count):
            yield labels, given.but(**{ANSWER + label: wrong[label] for label in labels})


def _is_mostly_nonzero(values: FloatArray) -> bool:
    return bool(2 * np.count_nonzero(np.abs(values) > 1e-30) >= values.size)


def _wanted(question: Numeric, size: int) -> str:
    if isinstance(question, Function):
        return tr("This question needs a function that returns one number.")
    return trn(
        "This question needs one number.", "This question needs a list of {count} numbers.", size
    )
