"""Slips in which a number that is not the student's went in: the lesson's, or a fixed one."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from scipy.optimize import brentq

from durakit._translation import tr
from durakit.blocks import plain
from durakit.classroom._common_slips import Diagnosis, Variables, quoted, short
from durakit.units import FloatArray

Answer = Callable[[Mapping[str, Any]], FloatArray]

_FACTORS = np.geomspace(1 / 8, 8, 15)


def substituted_numbers(
    answer: Answer, used: Variables, own: Mapping[str, Any], values: FloatArray
) -> Iterator[Diagnosis]:
    """Each number whose place a round one took, found by solving for it.

    Some value always gives one answer, so only a round value that gives all its digits counts.
    """
    right = answer({})
    at = int(np.argmax(np.abs(values - right) / (np.abs(right) + np.abs(values) + 1e-300)))
    if values.size == 1 and values[0] == float(f"{values[0]:.5g}"):
        return
    for name in (name for name in used if np.ndim(own[name]) == 0 and own[name]):
        if (found := _round_root(answer, name, own[name], values, at)) is not None:
            unit = used[name].unit
            is_pure = unit in ("", "fraction", "no unit")  # not translated
            yield Diagnosis(
                f"from_elsewhere:{name}",
                tr("{quantity} from elsewhere", quantity=short(used[name])),
                tr(
                    "You used {value} for {quantity}, which is not the value on your sheet. Does "
                    "it come from the lesson, or from another cell?",
                    value=plain(found) + f" {tr(unit)}" * (not is_pure),
                    quantity=quoted(used[name]),
                ),
            )


def fixed_arguments(
    arguments: Variables, first: Mapping[str, Any], sheet: Mapping[str, Any]
) -> Iterator[tuple[Diagnosis, dict[str, Any]]]:
    """Slips of a function that reads a number of the sheet, or of one trial, for its argument."""
    for name, each in arguments.items():
        title = tr("{quantity} fixed", quantity=short(each))
        advice = tr(
            "Your function ignores its argument {name}, and uses a fixed number instead.", name=name
        )
        alike = [x for x in sheet.values() if np.shape(x) == np.shape(first[name])]
        for value in [first[name], *alike]:
            yield Diagnosis(f"argument_fixed:{name}", title, advice), {name: value}
    named = {
        name: sheet[key]
        for name in arguments
        for key in sheet
        if key in name and np.shape(sheet[key]) == np.shape(first[name])
    }
    advice = tr("Your function reads the sheet's numbers where it should use its own arguments.")
    rest = list(arguments)[1:]
    for change in (named, {n: named[n] for n in rest if n in named}, {n: first[n] for n in rest}):
        yield Diagnosis("arguments_ignored", tr("arguments ignored"), advice), change


def _round_root(answer: Answer, name: str, own: float, values: FloatArray, at: int) -> float | None:
    def gap(value: float) -> float:
        result = answer({name: value})
        return float(result[at] - values[at]) if result.shape == values.shape else np.nan

    trials = own * _FACTORS
    signs = np.sign([gap(each) for each in trials])
    for index in np.flatnonzero(signs[:-1] * signs[1:] <= 0)[:2]:
        try:
            root = brentq(gap, *trials[index : index + 2], xtol=abs(own) * 1e-4, maxiter=30)
        except (ValueError, RuntimeError):
            continue
        for digits in (2, 3):
            result = answer({name: (candidate := float(f"{root:.{digits}g}"))})
            close = 1e-3 if values.size > 2 else 2e-6
            if result.shape == values.shape and np.allclose(result, values, close, 0):
                return candidate
    return None
