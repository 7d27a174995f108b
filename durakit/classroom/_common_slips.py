"""Whole classes of slip, tried on any question from the units in the labels of its numbers.

A slip on an input changes the numbers from which the answer is computed. A slip on the output
changes the answer itself.
"""

import itertools
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from durakit.units import DAYS_PER_YEAR, KELVIN_AT_0_C, SECONDS_PER_DAY, SECONDS_PER_YEAR

# Each unit's size, among the neighbours with which it gets confused.
_FAMILIES: tuple[dict[str, float], ...] = (
    {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "µm": 1e-6},
    {"years": SECONDS_PER_YEAR, "days": SECONDS_PER_DAY, "seconds": 1, "hours": 3600}
    | {"months": SECONDS_PER_YEAR / 12},
    {"m²/s": 1, "cm²/s": 1e-4, "mm²/s": 1e-6, "10⁻¹² m²/s": 1e-12, "10⁻⁴ cm²/s": 1e-8}
    | {"mm²/year": 1e-6 / SECONDS_PER_YEAR, "m²/year": 1 / SECONDS_PER_YEAR},
    {"mm²": 1e-6, "cm²": 1e-4, "m²": 1.0},
    {"kN·m": 1e3, "N·m": 1.0, "N·mm": 1e-3, "MN·m": 1e6},
    {"MPa": 1e6, "kPa": 1e3, "Pa": 1.0, "GPa": 1e9},
    {"kJ/mol": 1e3, "J/mol": 1.0},
    {"kg/m³": 1.0, "g/m³": 1e-3},
    {"µA/cm²": 1.0, "mA/cm²": 1e3, "mA/m²": 0.1, "A/m²": 100.0},
    {"mm/√year": 1.0, "mm/√day": DAYS_PER_YEAR**0.5},
    {"mm/year": 1.0, "µm/year": 1e-3, "mm/day": DAYS_PER_YEAR},
)
# The units to which a student converts on purpose.
_WORKING = {"m", "mm", "seconds", "years", "days", "m²/s", "mm²/year", "mm²", "m²", "Pa", "MPa"}
_SPREAD = re.compile(r"(?i)deviation|scatter|spread|variance|volatility|\bsd\b|error")
_COV = re.compile(r"(?i)\bCoV\b|coefficient of variation")
_END = re.compile(r"(?i)\b(horizon|period|last|until|number|count|specimens|steps)\b")
# Numbers that a loop runs over: in seconds, it would never end.
_LOOPED = re.compile(r"(?i)horizon|period|interval|step")
_PART = 0.5  # of the points, for right working with a slip of units or of order

_Change = Callable[[Mapping[str, Any]], dict[str, Any]]


@dataclass(frozen=True)
class InputSlip:
    """A slip that gives some numbers other values. An `unlikely` one is named only for want of
    another."""

    name: str
    advice: str
    change: _Change
    credit: float = 0.0
    unlikely: bool = False


@dataclass(frozen=True)
class OutputSlip:
    """A slip that changes a value of the answer."""

    name: str
    advice: str
    change: Callable[[Any], Any]
    credit: float = 0.0


def unit_of(label: str) -> str:
    """What stands in the label's last brackets."""
    found = re.search(r"\(([^()]*)\)\s*$", label)
    return {"s": "seconds", "year": "years"}.get(found[1], found[1]) if found else ""


def on_inputs(
    labels: Mapping[str, str], values: Mapping[str, Any], every: Mapping[str, str]
) -> Iterator[InputSlip]:
    """Slips on the numbers that a question uses, the likeliest first.

    `labels` describes those numbers, and `every` all that the student can see.
    """
    groups: dict[str, list[str]] = {}
    for name, label in labels.items():
        groups.setdefault(unit_of(label), []).append(name)
    # One conversion usually serves all the values of a unit.
    chosen = [names for unit, names in groups.items() if unit and len(names) > 1]
    chosen += [[name] for name in labels]
    found = [slip for names in chosen for slip in _in_other_units(names, labels, values)]
    found.sort(key=lambda each: each[0])
    yield from (slip for rank, slip in found if rank < 2)
    for name, label in labels.items():
        yield from _as_another_statistic(name, label, values, every)
    for name, label in labels.items():
        yield from _with_an_end_lost(name, label, values[name])
    yield from _swapped(labels, values, every)
    for name, label in labels.items():
        advice = f"{_called(label)} seems to be left out."
        size = next((f[unit_of(label)] for f in _FAMILIES if unit_of(label) in f), 1.0)
        for neutral in dict.fromkeys((0.0, 1.0, 1.0 if _LOOPED.search(label) else 1 / size)):
            yield InputSlip(
                f"{_short(label)} left out", advice, _each([name], lambda x, n=neutral: 0 * x + n)
            )
    yield from (replace(slip, unlikely=True) for rank, slip in found if rank >= 2)


def on_output(title: str, unit: str, covs: list[float]) -> Iterator[OutputSlip]:
    """Slips on a value that was computed rightly. `covs` are the sheet's CoVs."""
    family = next((each for each in _FAMILIES if unit in each), {})
    for other in (each for each in family if each != unit):
        factor = family[unit] / family[other]
        advice = f"This is in {other}. The question asks for {unit}."
        yield OutputSlip(f"{other} for {unit}", advice, _times(factor), _PART)
    if unit.startswith("%"):
        advice = "This is a fraction. A percentage is 100 times as large."
        yield OutputSlip("a fraction for per cent", advice, lambda x: x / 100, _PART)
    if unit in ("", "fraction"):
        advice = "This is in per cent. The question asks for a fraction: 25 % is 0.25."
        yield OutputSlip(
            "per cent for a fraction",
            advice,
            lambda x: np.where(abs(x) <= 1, 100 * x, np.nan),
            _PART,
        )
        advice = "This is the chance of the opposite event: one minus what is asked."
        yield OutputSlip(
            "the opposite event", advice, lambda x: np.where(abs(x - 0.5) <= 0.5, 1 - x, np.nan)
        )
    if _SPREAD.search(title):
        advice = "This is a variance. The standard deviation is its square root."
        yield OutputSlip("variance for standard deviation", advice, lambda x: x**2, _PART)
        advice = (
            "This is the square root of what is asked: a root too many, or a variance is wanted."
        )
        yield OutputSlip("standard deviation for variance", advice, np.sqrt)
    for cov in covs if re.search(r"(?i)median", title) else ():
        advice = "This is the mean. A lognormal's median is lower: the mean over √(1 + CoV²)."
        yield OutputSlip("mean for median", advice, _times(np.hypot(1, cov)))
    for cov in covs if re.search(r"(?i)mean", title) else ():
        advice = "This is the median. A lognormal's mean is higher: the median times √(1 + CoV²)."
        yield OutputSlip("median for mean", advice, _times(1 / np.hypot(1, cov)))
    yield OutputSlip("the wrong sign", "The size is right, but not the sign.", np.negative)
    advice = "This is one over what is asked. Is a ratio upside down?"
    yield OutputSlip("a ratio upside down", advice, lambda x: 1 / x)


def covs_of(values: Mapping[str, Any], labels: Mapping[str, str]) -> list[float]:
    """The coefficients of variation that the numbers state, or imply as a spread over a mean."""
    single = {name: label for name, label in labels.items() if np.ndim(values[name]) == 0}
    covs = [
        values[n] / (100 if unit_of(x) == "%" else 1) for n, x in single.items() if _COV.search(x)
    ]
    for (sd, sd_label), (mean, label) in itertools.permutations(single.items(), 2):
        alike = unit_of(sd_label) == unit_of(label) and "mean" in label.lower()
        if alike and _SPREAD.search(sd_label) and not _SPREAD.search(label) and values[mean]:
            covs.append(values[sd] / values[mean])
    return covs


def _short(label: str) -> str:
    text = re.sub(r"\s*\([^()]*\)\s*$", "", label)
    return text[0].lower() + text[1:] if text[1:3].islower() else text


def _called(*labels: str) -> str:
    return " and ".join(f"“{re.sub(r' *[(][^()]*[)] *$', '', label)}”" for label in labels)


def _each(names: list[str], change: Callable[..., Any]) -> _Change:
    return lambda values: {name: change(values[name]) for name in names}


def _times(factor: float) -> Callable[[Any], Any]:
    return lambda value: factor * value


def _with(name: str, other: str, combine: np.ufunc) -> _Change:
    return lambda values: {name: combine(values[name], values[other])}


def _taken(sources: Mapping[str, str]) -> _Change:
    return lambda values: {name: values[source] for name, source in sources.items()}


def _in_other_units(
    names: list[str], labels: Mapping[str, str], values: Mapping[str, Any]
) -> Iterator[tuple[int, InputSlip]]:
    """Each slip with its rank: 0 for a value used as it stands, where it needed converting."""
    unit, called = unit_of(labels[names[0]]), _called(*(labels[name] for name in names))
    short, verb = " and ".join(_short(labels[n]) for n in names), "are" if names[1:] else "is"

    def slip(name: str, advice: str, change: Callable[..., Any]) -> InputSlip:
        return InputSlip(f"{short}: {name}", f"{called} {advice}", _each(names, change), _PART)

    family = next((each for each in _FAMILIES if unit in each), {})
    for other in (each for each in family if each != unit):
        ratio = family[other] / family[unit]
        if not 0.05 < ratio < 20 and any(_LOOPED.search(labels[name]) for name in names):
            continue
        advice = f"{verb} in {unit}, but went in as if in {other}. Check the conversion."
        yield (
            2 * (other not in _WORKING),
            slip(f"{unit} taken as {other}", advice, _times(ratio)),
        )
        advice = f"went in as {other}, where the formula needs {unit}."
        yield (
            1 + (other not in _WORKING),
            slip(f"{other} for {unit}", advice, _times(1 / ratio)),
        )
    if unit in ("years", "days") and not any(_LOOPED.search(labels[name]) for name in names):
        for lost in (24, 60):
            advice = f"lost a factor {lost} on the way to seconds: a day is 24 × 60 × 60 of them."
            yield 2, slip(f"a factor {lost} lost", advice, _times(1 / lost))
    if unit == "°C":
        advice = f"{verb} in °C. The formula needs kelvin: add 273.15."
        yield 0, slip("°C for kelvin", advice, lambda x: x - KELVIN_AT_0_C)
        advice = "went in as kelvin, where the formula needs °C."
        yield 1, slip("kelvin for °C", advice, lambda x: x + KELVIN_AT_0_C)
    if unit.startswith("%"):
        advice = f"{verb} in per cent. The formula needs a fraction: divide by 100."
        yield 0, slip("per cent for a fraction", advice, lambda x: 100 * x)
        advice = "went in as a fraction, where the formula needs per cent."
        yield 1, slip("a fraction for per cent", advice, lambda x: x / 100)
    elif not family and all(np.all(np.abs(values[name]) <= 1) for name in names):
        advice = "went in as per cent, where the formula needs a fraction: 4 % is 0.04."
        yield 1, slip("per cent for a fraction", advice, lambda x: 100 * x)
        advice = f"{verb} already a fraction, and needs no dividing by 100."
        yield 1, slip("a fraction divided by 100", advice, lambda x: x / 100)


def _as_another_statistic(
    name: str, label: str, values: Mapping[str, Any], every: Mapping[str, str]
) -> Iterator[InputSlip]:
    called = _called(label)
    if _SPREAD.search(label) or _COV.search(label):
        advice = f"{called} was squared where it should not be: that is a variance."
        yield InputSlip("variance for standard deviation", advice, _each([name], np.square))
        advice = f"{called} was taken for a variance. It must be squared to give one."
        yield InputSlip("standard deviation for variance", advice, _each([name], np.sqrt))
        for mean in (m for m, x in every.items() if "mean" in x.lower() and not np.ndim(values[m])):
            if _COV.search(label):
                advice = f"{called} was taken for a standard deviation, which is CoV × mean."
                yield InputSlip("CoV for standard deviation", advice, _with(name, mean, np.divide))
            elif mean != name and unit_of(every[mean]) == unit_of(label):
                advice = (
                    f"{called} was taken for a CoV, which is the standard deviation over the mean."
                )
                yield InputSlip(
                    "standard deviation for CoV", advice, _with(name, mean, np.multiply)
                )
    elif words := re.search(r"(?i)mean|median", label):
        other, power = ("median", 1) if words[0].lower() == "mean" else ("mean", -1)
        advice = (
            f"{called} was taken for the {other}. A lognormal's mean is its median × √(1 + CoV²)."
        )
        for cov in covs_of(values, every):
            change = _each([name], _times(np.hypot(1, cov) ** power))
            yield InputSlip(f"{words[0].lower()} for {other}", advice, change)


def _with_an_end_lost(name: str, label: str, value: Any) -> Iterator[InputSlip]:
    called = _called(label)
    if np.ndim(value):
        for end, kept in (("last", slice(-1)), ("first", slice(1, None))):
            advice = f"The {end} value of {called} is lost. Check the ends of your loop or slice."
            yield InputSlip("an end point lost", advice, _each([name], lambda x, k=kept: x[k]))
    elif _END.search(label):
        advice = f"You stop one short of {called}. range and np.arange leave their end out."
        yield InputSlip("an end point lost", advice, _each([name], lambda x: x - 1))
        yield InputSlip("an end point lost", advice, _each([name], lambda x: x * (1 - 1e-6)))
        advice = f"You go one past {called}. Check the ends of your loop."
        yield InputSlip("an end point too many", advice, _each([name], lambda x: x + 1))


def _swapped(
    labels: Mapping[str, str], values: Mapping[str, Any], every: Mapping[str, str]
) -> Iterator[InputSlip]:
    """Siblings have one unit and one shape."""
    siblings = [
        (a, b)
        for a, b in itertools.product(labels, every)
        if a != b
        and unit_of(every[a]) == unit_of(every[b])
        and np.shape(values[a]) == np.shape(values[b])
    ]
    for a, b in siblings:
        if b in labels and a < b:
            name, advice = (
                f"{_short(every[a])} and {_short(every[b])} swapped",
                _called(every[a], every[b]),
            )
            yield InputSlip(name, f"{advice} are swapped.", _taken({a: b, b: a}))
    # Such as the mean and the spread of one life, for those of another.
    for (a, b), (c, d) in itertools.combinations(siblings, 2):
        spreads = [bool(_SPREAD.search(every[name])) for name in (a, b, c, d)]
        if spreads[0] == spreads[1] != spreads[2] == spreads[3]:
            advice = f"{_called(every[b], every[d])} went in for {_called(every[a], every[c])}."
            yield InputSlip(
                f"{_short(every[b])} for {_short(every[a])}", advice, _taken({a: b, c: d})
            )
    for a, b in siblings:
        advice = f"{_called(every[b])} went in where {_called(every[a])} belongs."
        yield InputSlip(f"{_short(every[b])} for {_short(every[a])}", advice, _taken({a: b}))
