"""Why a numeric answer is wrong, where chance could hardly have given the match.

Only the question's own few mistakes are tried, and the plain relations to the right answer. Nothing
is searched for: among hundreds of trials, one fits by chance.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from durakit._messages import listed
from durakit._translation import tr, trn
from durakit.blocks import percent, sig
from durakit.classroom._common_slips import PART, Diagnosis, relations
from durakit.classroom.questions import Function, Numbers, Numeric, Slip
from durakit.units import FloatArray

# How closely a mistake must give the answer. The first just admits a year of 365 days. The second
# is for a slip on a few values, where chance has a try with each of the question's slips.
_CLOSE, _EXACT = 7.5e-4, 1e-4
_MODEL_ERRORS = (ValueError, ArithmeticError, LookupError, TypeError, RuntimeError, MemoryError)


def evaluate(
    question: Numeric, given: Numbers, compute: Callable[[Numbers], ArrayLike] | None = None
) -> FloatArray:
    """The right answer, or what a mistake computes, over the question's cases."""
    with np.errstate(all="ignore"):
        values = [
            np.ravel((compute or question.compute)(case)) for case in question.cases_of(given)
        ]
        return np.concatenate(values).astype(float)


def attempt(
    question: Numeric, given: Numbers, compute: Callable[[Numbers], ArrayLike] | None = None
) -> FloatArray:
    """The same with numbers that a model may refuse; empty if it does."""
    try:
        return evaluate(question, given, compute)
    except _MODEL_ERRORS:
        return np.zeros(0)


def matches(question: Numeric, values: FloatArray, target: FloatArray) -> Any:
    """Which values are as near `target` as the question asks."""
    if target.shape != values.shape:
        return np.zeros(values.shape, bool)
    with np.errstate(all="ignore"):
        return np.isfinite(target) & (np.abs(values - target) <= question.margin(target))


def diagnose(
    question: Numeric, given: Numbers, values: FloatArray, expected: FloatArray
) -> Diagnosis | None:
    """The one mistake that gives `values`, or else a fact about them; None if neither is sure."""
    if expected.shape != values.shape:
        return None
    with np.errstate(all="ignore"):
        answer = _Answer(question, values, expected)
        slips = answer.slips(given)
        fact = answer.fact(given)
    if len(slips) != 1:
        return fact
    (slip,) = slips
    # Two workings can give one result, so a value never proves which was used.
    advice = tr(
        "A common mistake gives this answer; see whether it is yours. {advice}",
        advice=tr(slip.advice),
    )
    found = Diagnosis(slip._code, tr(slip.name), advice, slip.credit, is_listed=True)
    if not question._facts_first:
        return found
    if not answer.is_few:
        # The listed share stands, so that it is the same where the numbers give no such fact.
        return replace(fact, credit=slip.credit, is_listed=True) if fact else found
    # On a few values, whether a slip is recognised hangs on the digits, so only a fact earns marks.
    if fact:
        return replace(fact, credit=min(fact.credit, slip.credit))
    is_round = answer.telling.any() and all(map(_is_round, values[answer.telling]))
    return None if is_round else replace(found, credit=0)  # a guess is a round number too


class _Answer:
    """A wrong answer, and what it takes for a mistake to explain it."""

    def __init__(self, question: Numeric, values: FloatArray, expected: FloatArray) -> None:
        self.question, self.values, self.expected = question, values, expected
        self.wrong = ~matches(question, values, expected)
        self.is_few = values.size < 4 and not isinstance(question, Function)
        self.steps = _steps(values)
        # Almost any mistake can give a 0 or a 1, and near 1 it is the rest that tells.
        self.size = np.minimum(np.abs(values), 10 * np.abs(values - 1))
        self.telling = self.wrong & (self.size > 0)

    def is_given_by(self, target: FloatArray, within: float = _CLOSE) -> bool:
        """Whether all is within the tolerance of `target`, and what is wrong is much nearer."""
        if target.shape != self.values.shape:
            return False
        gap = np.abs(self.values - target)
        close = self.telling & (gap <= within * self.size + self.steps)
        if not (self.question.sampled or close.any()):
            return False
        margin = self.question.margin(target)
        if not (np.isfinite(target).all() and np.all(close | (gap <= margin))):
            return False
        if 2 * close.sum() > self.telling.sum():
            return True
        # A simulation cannot match closely, so it takes several values that are each well placed.
        placed = self.telling & (margin < 0.2 * self.size)
        return bool(self.question.sampled and placed.sum() >= 3)

    def slips(self, given: Numbers) -> list[Slip]:
        """The question's own mistakes that give the answer."""
        question, slips = self.question, list(self.question.slips)
        found = self._closely(slips, given) if self.telling.any() else []
        is_flat = (np.abs(self.values) <= 1e-9 * np.abs(self.expected)) | (self.values == 1)
        if found or not np.all(is_flat | ~self.wrong):
            return found
        # The kit's slips for a 0 or a 1 say only that it is one, and earn nothing.
        return [
            replace(slip, credit=slip.credit * bool(self.values.all()))
            for slip in slips
            if not (slip.credit and question._facts_first)
            if matches(question, self.values, attempt(question, given, slip.compute)).all()
        ]

    def _closely(self, slips: list[Slip], given: Numbers) -> list[Slip]:
        question = self.question
        if isinstance(question, Function):
            # One case rules out nearly every mistake, at a fraction of the cost.
            at = int(np.argmax(self.telling))
            case = question.case_of(given, question.cases(given)[at])
            slips = [slip for slip in slips if self._may_give(slip, case, at)]
        within = _EXACT if self.is_few else _CLOSE
        return [s for s in slips if self.is_given_by(attempt(question, given, s.compute), within)]

    def _may_give(self, slip: Slip, case: Numbers, at: int) -> bool:
        target = self.values.copy()
        try:
            target[at] = np.ravel(slip.compute(case))[0]
        except _MODEL_ERRORS:
            return False
        gap = abs(target[at] - self.values[at])
        return bool(gap <= self.question.margin(target)[at] + self.steps[at])

    def fact(self, given: Numbers) -> Diagnosis | None:
        """How the wrong values all stand to the right ones, if that is plain."""
        question, values, expected = self.question, self.values, self.expected
        is_reversed = values.size > 1 and matches(question, values, expected[::-1]).all()
        if is_reversed and np.unique(expected).size == expected.size:
            advice = tr("The values are in reverse order.")
            return Diagnosis("reverse_order", tr("reverse order"), advice, PART)
        if not self.telling.any():
            return None
        at = int(np.argmax(self.telling))
        ratio = values[at] / expected[at]
        power = round(math.log10(ratio)) if 0 < ratio < math.inf else 0
        units = question.units_of(expected.size)
        changing = self.wrong & (np.array(units) == units[at])
        for worded, change in relations(question._roles, units[at], power):
            if self.is_given_by(np.where(changing, change(expected), expected)):
                fact = worded()
                is_alone = self.wrong.sum() == 1 and ratio > 0
                if is_alone and _is_round(values[at]) and not fact.credit:
                    return None  # 35 is half of 70 by chance as readily
                if fact.code == "power_of_ten" and _may_be_drawn(question, given, 10.0**power):
                    fact = replace(fact, credit=0)
                if not (self.wrong.all() or matches(question, values, change(expected)).all()):
                    fact = replace(fact, advice=f"{_partly_right(~self.wrong)} {fact.advice}")
                return fact
        return None


def _may_be_drawn(question: Numeric, given: Numbers, factor: float) -> bool:
    """Whether some students' numbers give this factor, if one is left out or taken for another.

    A mark for it would then go to some of those who make that mistake, and not to the rest.
    """
    probe = given._unread()
    attempt(question, probe)
    every = given._variables
    for own in (every[name] for name in probe._used if name in every):
        alike = (each for each in every.values() if each is not own and each.unit == own.unit)
        for others in ((1,), *(each.choices for each in alike)):
            ratios = np.divide.outer(own.choices, others)
            if ratios.size > 1 and np.isclose([ratios / factor, ratios * factor], 1).any():
                return True
    return False


def general_advice(question: Numeric, values: FloatArray, expected: FloatArray) -> Diagnosis:
    """What can be said of an answer that no mistake explains. It earns nothing."""
    near = matches(question, values, expected)
    with np.errstate(all="ignore"):
        ratios = values / expected
        is_scaled = values.size > 1 and values.all() and np.ptp(ratios) < _CLOSE * abs(ratios[0])
    if np.all(near | (np.abs(values) <= 1e-9 * np.abs(expected))):
        advice = tr("You have 0, or nearly, where the right value is not 0. Check the units.")
        return Diagnosis("zero", "", advice)
    if near.any():
        return Diagnosis("partly_right", "", _partly_right(near))
    if np.all(np.abs(values - expected) <= 3 * question.margin(expected)):
        advice = tr("You are close, but not within the tolerance.")
        return Diagnosis("close", "", advice)
    if is_scaled:
        return Diagnosis("same_factor", "", tr("Every value is wrong by the same factor."))
    if values.size > 2 and np.ptp(values) == 0 < np.ptp(expected):
        advice = tr("All your values are the same, but they should differ.")
        return Diagnosis("nothing_varies", "", advice)
    return Diagnosis("unexplained", "", tr("The answer alone does not show what went wrong."))


def _partly_right(right: Any) -> str:
    wrong = (np.flatnonzero(~right) + 1).tolist()
    return trn(
        "Value number {positions} is wrong, and the rest is right.",
        "Values number {positions} are wrong, and the rest is right.",
        len(wrong),
        positions=listed(wrong),
    )


def precision(question: Numeric, expected: FloatArray) -> str:
    """A sentence that says how exact an answer must be."""
    if question.sampled:
        return tr("The tolerance is the sampling error for the sample size in the question.")
    fixed_part = float(np.max(question.margin(expected) - question.relative * np.abs(expected)))
    parts = [percent(question.relative)] * bool(question.relative)
    parts += [sig(fixed_part, 1, trim=True)] * bool(fixed_part > 1e-12 * np.abs(expected).max())
    if not parts:
        return tr("The answer must be exact.")
    return tr("The answer must be right to within {tolerance}.", tolerance=" + ".join(parts))


def _is_round(value: float) -> bool:
    return bool(value == float(f"{value:.2g}"))


def _steps(values: FloatArray) -> FloatArray:
    """Half a unit in the last digit of values typed with three or four digits, else 0."""
    steps = np.zeros(values.shape)
    for at, value in enumerate(values.tolist()):
        digits = next((n for n in (3, 4) if value == float(f"{value:.{n}g}")), 0)
        if digits and value:
            steps[at] = 0.5 * 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits)
    return steps
