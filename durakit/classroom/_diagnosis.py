"""Why a numeric answer is wrong: the question's own mistakes, and the common ones."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from durakit._messages import listed
from durakit._translation import tr, trn
from durakit.blocks import percent, sig
from durakit.classroom import _common_slips, _substituted_inputs
from durakit.classroom._common_slips import PART, Change, Diagnosis, Variables
from durakit.classroom.questions import Function, Numbers, Numeric
from durakit.units import FloatArray

_MOST_NAMED = 3
# Hundreds of mistakes are tried, so one must match much more closely than a right answer need.
_CLOSE = 2e-3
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


def matches(
    question: Numeric, values: FloatArray, target: FloatArray, closely: bool = False
) -> Any:
    """Which values are as near `target` as the question asks, or `closely`, as near as typed."""
    if target.shape != values.shape:
        return np.zeros(values.shape, bool)
    with np.errstate(all="ignore"):
        margin = question.margin(target)
        if closely and not question.sampled:
            fixed_part = margin - question.relative * np.abs(target)
            margin = np.minimum(margin, _CLOSE * np.abs(target) + 0.1 * fixed_part + _steps(values))
        return np.isfinite(target) & (np.abs(values - target) <= margin)


def diagnose(question: Numeric, given: Numbers, values: FloatArray) -> list[Diagnosis]:
    """The likeliest mistakes that give `values`. Where several give the same, each is named."""
    expected = attempt(question, given)
    found: list[Diagnosis] = []
    roughly: list[Diagnosis] = []  # named only if nothing fits better
    for slip in question.slips:
        target = attempt(question, given, slip.compute)
        if matches(question, values, target).all():
            close = matches(question, values, target, closely=True).all()
            own = Diagnosis(slip._code, tr(slip.name), tr(slip.advice), slip._topics, slip.credit)
            (found if close else roughly).append(own)
    if not found and expected.shape == values.shape and _is_rounded(values, expected, question):
        advice = tr(
            "Your working looks right, but the answer is rounded too far. Keep more digits."
        )
        return [Diagnosis("rounded_too_far", tr("rounded too far"), advice, credit=PART)]
    shared = itertools.chain(
        _on_output(question, given, values, expected), _on_inputs(question, given, values, expected)
    )
    covered = {topic for each in found for topic in each.topics}
    for common in shared:
        if len(found) >= _MOST_NAMED or (found and common.unlikely):
            break
        if common.code not in (each.code for each in found) and covered.isdisjoint(common.topics):
            found.append(common)
    if found or expected.shape != values.shape or not values.any():
        return found or roughly
    return list(itertools.islice(_substitutions(question, given, values, expected), 2)) or roughly


def _inputs_of(question: Numeric, given: Numbers) -> tuple[Variables, dict[str, Any], Variables]:
    """The variables that a question reads, the values of all, and all that are numeric."""
    case = question.cases_of(given)[0]
    values = {}
    for name in case._variables:
        # Another question's model may refuse the student's earlier answer.
        with suppress(*_MODEL_ERRORS):
            values[name] = getattr(case, name)
    every = {n: case._variables[n] for n, x in values.items() if np.asarray(x).dtype.kind in "fi"}
    probe = case._unread()
    question.compute(probe)
    return {name: each for name, each in every.items() if name in probe._used}, values, every


def _changed(question: Numeric, given: Numbers, change: Change) -> FloatArray:
    return attempt(question, given, lambda g: question.compute(g.but(**change(_Values(g)))))


def _substitutions(
    question: Numeric, given: Numbers, values: FloatArray, expected: FloatArray
) -> Iterator[Diagnosis]:
    fixed = given._as_shown()
    used, own, _ = _inputs_of(question, fixed)

    def answer(changes: Mapping[str, Any]) -> FloatArray:
        return _changed(question, fixed, lambda _: dict(changes))

    if isinstance(question, Function):
        sheet = {name: getattr(fixed, name) for name in dir(fixed)}
        for slip, changes in _substituted_inputs.fixed_arguments(question._variables, own, sheet):
            if matches(question, values, answer(changes), closely=True).all():
                yield slip
                return
    if not question.sampled:
        yield from _substituted_inputs.substituted_numbers(answer, used, own, values)
    if values.size > 2 and np.ptp(values) == 0 < np.ptp(expected):
        advice = tr("All your values are the same. Is the quantity that should vary held fixed?")
        yield Diagnosis("nothing_varies", tr("nothing varies"), advice)


def general_advice(question: Numeric, values: FloatArray, expected: FloatArray) -> Diagnosis:
    """What can be said of an answer that no mistake explains."""
    near = matches(question, values, expected)
    wrong = ~near & (values != 0) & (expected != 0)
    if wrong.any() and not np.any(~near & ~wrong):
        ratios = values[wrong] / expected[wrong]
        power = round(math.log10(np.clip(abs(ratios[0]), 1e-30, 1e30)))
        if 0 < abs(power) < 30 and np.allclose(ratios, 10.0**power, 0.01, 0):
            advice = tr("The digits are right, but the power of ten is wrong. Check the units.")
            return Diagnosis("power_of_ten", tr("a power of ten"), advice)
    if np.all(np.abs(values - expected) <= 3 * question.margin(expected)):
        advice = tr("You are close, but not close enough. Check each term, and keep more digits.")
        return Diagnosis("close", "", advice)
    if near.any():
        return Diagnosis("partly_right", "", _partly_right(near))
    if wrong.sum() > 1 and wrong.all() and np.allclose(ratios, ratios[0], _CLOSE, 0):
        advice = tr("Every value is wrong by the same factor. Check the constants and the units.")
        return Diagnosis("same_factor", "", advice)
    advice = tr("This does not match any of the common mistakes. Check each step and its units.")
    return Diagnosis("unexplained", "", advice)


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


class _Values(dict[str, Any]):
    def __init__(self, numbers: Numbers) -> None:
        self.numbers = numbers

    def __missing__(self, name: str) -> Any:
        return getattr(self.numbers, name)


def _on_inputs(
    question: Numeric, given: Numbers, values: FloatArray, expected: FloatArray
) -> Iterator[Diagnosis]:
    # Almost any mistake can give nothing at all.
    if not expected.size or not values.any():
        return
    fixed, trials = given._as_shown(), [(question, values)]
    if isinstance(question, Function):
        # One case rules out nearly every mistake, at a fraction of the cost.
        last = question.cases(fixed)[-1:]
        trials.insert(0, (replace(question, cases=lambda _: last), values[-1:]))
    for slip, change in _common_slips.on_inputs(*_inputs_of(question, fixed)):
        targets = ((own, _changed(each, fixed, change)) for each, own in trials)
        if all(matches(question, own, target, closely=True).all() for own, target in targets):
            yield slip


def _on_output(
    question: Numeric, given: Numbers, values: FloatArray, expected: FloatArray
) -> Iterator[Diagnosis]:
    if expected.shape != values.shape:
        return
    right, units = matches(question, values, expected), question.units_of(expected.size)
    shown = {name: each for name, each in given._variables.items() if not name.startswith("_")}
    covs = _common_slips.covs_of(_Values(given), shown)
    if values.size > 1 and matches(question, values, expected[::-1]).all():
        advice = tr("The values are in reverse order.")
        yield Diagnosis("reverse_order", tr("reverse order"), advice, ["order"], PART)
    # The wrong values must share one mistake, and so one unit.
    for unit in {units[index] for index in np.flatnonzero(~right)}:
        own = np.array(units) == unit
        for slip, change in _common_slips.on_output(question._roles, unit, covs):
            with np.errstate(all="ignore"):
                slipped = matches(question, values, change(expected), closely=True)
            if np.all(right | (slipped & own)):
                where = f"{_partly_right(right)} " * bool(np.any(right & ~slipped))
                yield replace(slip, advice=where + slip.advice)


def _steps(values: FloatArray) -> FloatArray:
    """Half a unit in the last digit of values typed with three or four digits, else 0."""
    steps = np.zeros(values.shape)
    for digits in (4, 3):
        typed = np.array([value == float(f"{value:.{digits}g}") != 0 for value in values], bool)
        steps[typed] = 0.5 * 10.0 ** (np.floor(np.log10(np.abs(values[typed]))) + 1 - digits)
    return steps


def _is_rounded(values: FloatArray, expected: FloatArray, question: Numeric) -> bool:
    """Whether each value is right, or is the right one to fewer digits; and not just zeros."""
    right = matches(question, values, expected)
    rounded = [
        value in {float(f"{true:.{n}g}") for n in (1, 2, 3)} | {round(true, n) for n in range(5)}
        for value, true in zip(values.tolist(), expected.tolist(), strict=True)
    ]
    # 0.65 does round to 1, but a mistake gives 1 as readily.
    near = (values == 0) | (np.abs(values - expected) <= 0.2 * np.abs(expected))
    return bool(np.all(right | (rounded & near)) and 2 * np.count_nonzero(values) > values.size)
