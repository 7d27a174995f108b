"""Why a numeric answer is wrong: the question's own slips, and the classes that all share."""

import itertools
import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from durakit.blocks import percent, sig
from durakit.classroom import _classes
from durakit.classroom.questions import Numbers, Numeric
from durakit.units import FloatArray

_MOST_NAMED = 3
# Hundreds of slips are tried, so one must match much more closely than a right answer need.
_CLOSE = 2e-3


@dataclass(frozen=True)
class Finding:
    """A slip that gives the student's answer, and the share of the points that it earns."""

    name: str
    advice: str
    credit: float = 0.0


def evaluate(
    question: Numeric, given: Numbers, compute: Callable[[Numbers], ArrayLike] | None = None
) -> FloatArray:
    """The right answer, or what a slip computes, over the question's cases."""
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
        with warnings.catch_warnings(action="ignore"):
            return evaluate(question, given, compute)
    except (ValueError, ArithmeticError, LookupError, TypeError, RuntimeError, MemoryError):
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


def diagnose(question: Numeric, given: Numbers, values: FloatArray) -> list[Finding]:
    """The likeliest slips that give `values`. Where several give the same, each is named."""
    expected = attempt(question, given)
    found = [
        Finding(slip.name, slip.advice, slip.credit)
        for slip in question.slips
        if matches(question, values, attempt(question, given, slip.compute)).all()
    ]
    if not found and expected.shape == values.shape and _is_rounded(values, expected, question):
        advice = "Your working looks right, but the answer is rounded too far. Keep more digits."
        return [Finding("rounded too far", advice, 0.5)]
    shared = itertools.chain(
        _on_output(question, given, values, expected), _on_inputs(question, given, values, expected)
    )
    for finding in shared:
        if len(found) >= _MOST_NAMED:
            break
        if finding.name not in (each.name for each in found):
            found.append(finding)
    return found


def variants(question: Numeric, given: Numbers) -> Iterator[tuple[_classes.OnInputs, FloatArray]]:
    """Each shared slip on the inputs, with the answer that it leads to."""
    fixed = given._as_shown()
    case = question.cases_of(fixed)[0]
    every = {
        n: x for n, x in case._labels.items() if np.asarray(getattr(case, n)).dtype.kind in "fi"
    }
    values = {name: getattr(case, name) for name in every}
    probe = case._unread()
    question.compute(probe)
    used = {name: label for name, label in every.items() if name in probe._used}
    for slip in _classes.on_inputs(used, values, every):

        def compute(g: Numbers, slip: _classes.OnInputs = slip) -> ArrayLike:
            return question.compute(g.but(**slip.change(_Values(g))))

        yield slip, attempt(question, fixed, compute)


def vague(question: Numeric, values: FloatArray, expected: FloatArray) -> Finding:
    """What can be said of an answer that no slip explains."""
    near = matches(question, values, expected)
    wrong = ~near & (values != 0) & (expected != 0)
    if wrong.any() and not np.any(~near & ~wrong):
        ratios = values[wrong] / expected[wrong]
        power = round(math.log10(abs(ratios[0])))
        if 0 < abs(power) < 30 and np.allclose(ratios, 10.0**power, 0.01, 0):
            advice = "The digits are right, but not the power of ten. Check the units."
            return Finding("a power of ten", advice)
    if np.all(np.abs(values - expected) <= 3 * question.margin(expected)):
        return Finding("", "You are close. Keep more digits along the way.")
    if near.any():
        places = ", ".join(str(index + 1) for index in np.flatnonzero(~near))
        return Finding("", f"Some values are right. Look again at number {places}.")
    if wrong.sum() > 1 and wrong.all() and np.allclose(ratios, ratios[0], _CLOSE, 0):
        return Finding("", "Every value is off by the same factor. Look for a constant or a unit.")
    return Finding("", "This is none of the usual slips. Check each step and its units.")


def precision(question: Numeric, expected: FloatArray) -> str:
    """How exact an answer must be."""
    if question.sampled:
        return "within the noise of the sample size that the question names"
    fixed_part = float(np.max(question.margin(expected) - question.relative * np.abs(expected)))
    parts = [percent(question.relative)] * bool(question.relative)
    parts += [sig(fixed_part, 1, trim=True)] * bool(fixed_part > 1e-12 * np.abs(expected).max())
    return f"within {' plus '.join(parts)}" if parts else "exactly"


class _Values(dict[str, Any]):
    def __init__(self, numbers: Numbers) -> None:
        self.numbers = numbers

    def __missing__(self, name: str) -> Any:
        return getattr(self.numbers, name)


def _on_inputs(
    question: Numeric, given: Numbers, values: FloatArray, expected: FloatArray
) -> Iterator[Finding]:
    # Almost any slip can give nothing at all.
    if not expected.size or not values.any():
        return
    for slip, target in variants(question, given):
        if matches(question, values, target, closely=True).all():
            yield Finding(slip.name, slip.advice, slip.credit)


def _on_output(
    question: Numeric, given: Numbers, values: FloatArray, expected: FloatArray
) -> Iterator[Finding]:
    if expected.shape != values.shape:
        return
    right, units = matches(question, values, expected), question.units_of(expected.size)
    shown = {name: label for name, label in given._labels.items() if not name.startswith("_")}
    covs = _classes.covs_of(_Values(given), shown)
    if values.size > 1 and matches(question, values, expected[::-1]).all():
        yield Finding("reverse order", "The values are in reverse order.", 0.5)
    # The wrong values must share one slip, and so one unit.
    for unit in {units[index] for index in np.flatnonzero(~right)}:
        own = np.array(units) == unit
        for slip in _classes.on_output(question.title, unit, covs):
            with np.errstate(all="ignore"):
                slipped = matches(question, values, slip.change(expected), closely=True)
            if np.all(right | (slipped & own)):
                places = ", ".join(str(index + 1) for index in np.flatnonzero(~right))
                where = f"Number {places}: " * bool(np.any(right & ~slipped))
                yield Finding(slip.name, where + slip.advice, slip.credit)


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
    return bool(np.all(right | rounded) and 2 * np.count_nonzero(values) > values.size)
