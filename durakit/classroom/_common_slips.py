"""Slips that are tried on any question, from the units and roles of its numbers.

A slip on an input changes the numbers from which the answer is computed. A slip on the output
changes the answer itself.
"""

import itertools
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from durakit.classroom._variables import Variable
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
_IN_YEARS = {"years", "mm²/year", "m²/year"}
_DISPERSION = ("standard_deviation", "variance")
_LOOP_END = ("count", "horizon")
_LOOPED = ("interval", "horizon")  # in seconds, a loop over one of these would never end
PART = 0.5  # of the points, for right working with a slip of units, of order or of rounding

Change = Callable[[Mapping[str, Any]], dict[str, Any]]
Variables = Mapping[str, Variable]


@dataclass(frozen=True)
class Diagnosis:
    """A mistake that gives the student's answer, and the share of the points that it earns.

    One that is `unlikely` is named only for want of another. It is left out beside a question's
    own slip that has one of its `topics`.
    """

    code: str
    name: str
    advice: str
    topics: Collection[str] = ()
    credit: float = 0.0
    unlikely: bool = False


InputSlip = tuple[Diagnosis, Change]
OutputSlip = tuple[Diagnosis, Callable[[Any], Any]]

# Slips whose advice depends on where they are found.
END_LOST = Diagnosis("an_end_point_lost", "an end point lost", "", ["end_point"])
END_ADDED = Diagnosis("an_end_point_too_many", "an end point too many", "", ["end_point"])
_SQUARED = Diagnosis(
    "variance_for_standard_deviation", "variance for standard deviation", "", ["variance"]
)
_ROOTED = Diagnosis(
    "standard_deviation_for_variance", "standard deviation for variance", "", ["variance"]
)
_COV_FOR_SD = Diagnosis("cov_for_standard_deviation", "CoV for standard deviation", "", ["cov"])
_SD_FOR_COV = Diagnosis("standard_deviation_for_cov", "standard deviation for CoV", "", ["cov"])
_MEAN_FOR_MEDIAN = Diagnosis("mean_for_median", "mean for median", "", ["median"])
_MEDIAN_FOR_MEAN = Diagnosis("median_for_mean", "median for mean", "", ["median"])


def on_inputs(used: Variables, values: Mapping[str, Any], every: Variables) -> Iterator[InputSlip]:
    """Slips on the numbers that a question uses, the likeliest first.

    `every` holds all the numbers that the student can see.
    """
    groups: dict[str, list[str]] = {}
    for name, each in used.items():
        groups.setdefault(each.unit, []).append(name)
    # One conversion usually serves all the values of a unit.
    chosen = [names for unit, names in groups.items() if unit and len(names) > 1]
    chosen += [[name] for name in used]
    found = [slip for names in chosen for slip in _in_other_units(names, used, values)]
    found.sort(key=lambda each: each[0])
    yield from (slip for rank, slip in found if rank < 2)
    for name in used:
        yield from _as_another_statistic(name, values, every)
    for name, each in used.items():
        yield from _off_by_one(name, each, values[name])
    yield from _swapped(used, values, every)
    for name, each in used.items():
        advice = f"{quoted(each)} seems to be left out."
        left_out = Diagnosis(f"left_out:{name}", f"{short(each)} left out", advice, ["omission"])
        size = 1.0 if each.has_role(*_LOOPED) else _family(each.unit).get(each.unit, 1.0)
        for neutral in dict.fromkeys((0.0, 1.0, 1 / size)):
            yield left_out, _each([name], lambda x, n=neutral: 0 * x + n)
    yield from ((replace(slip, unlikely=True), how) for rank, (slip, how) in found if rank >= 2)


def on_output(roles: frozenset[str], unit: str, covs: list[float]) -> Iterator[OutputSlip]:
    """Slips on a value that was computed rightly. `covs` are the sheet's CoVs."""
    family = _family(unit)
    for other in (each for each in family if each != unit):
        code = "_".join([*other.split(), "for", *unit.split()])
        advice = f"This is in {other}. The question asks for {unit}."
        slip = Diagnosis(code, f"{other} for {unit}", advice, _unit_topics(other, unit), PART)
        yield slip, _times(family[unit] / family[other])
    if unit.startswith("%"):
        advice = "This is a fraction. A percentage is 100 times as large."
        slip = Diagnosis(
            "a_fraction_for_per_cent", "a fraction for per cent", advice, ["percent"], PART
        )
        yield slip, lambda x: x / 100
    if unit in ("", "fraction"):
        advice = "This is in per cent. The question asks for a fraction: 25 % is 0.25."
        slip = Diagnosis(
            "per_cent_for_a_fraction", "per cent for a fraction", advice, ["percent"], PART
        )
        yield slip, lambda x: np.where(abs(x) <= 1, 100 * x, np.nan)
        advice = "This is the chance of the opposite event: one minus what is asked."
        slip = Diagnosis("the_opposite_event", "the opposite event", advice, ["complement"])
        yield slip, lambda x: np.where(abs(x - 0.5) <= 0.5, 1 - x, np.nan)
    if not roles.isdisjoint(_DISPERSION):
        advice = "This is a variance. The standard deviation is its square root."
        yield replace(_SQUARED, advice=advice, credit=PART), np.square
        advice = (
            "This is the square root of what is asked: a root too many, or a variance is wanted."
        )
        yield replace(_ROOTED, advice=advice), np.sqrt
    for cov in covs if "median" in roles else ():
        advice = "This is the mean. A lognormal's median is lower: the mean over √(1 + CoV²)."
        yield replace(_MEAN_FOR_MEDIAN, advice=advice), _times(np.hypot(1, cov))
    for cov in covs if "mean" in roles else ():
        advice = "This is the median. A lognormal's mean is higher: the median times √(1 + CoV²)."
        yield replace(_MEDIAN_FOR_MEAN, advice=advice), _times(1 / np.hypot(1, cov))
    advice = "The size is right, but not the sign."
    yield Diagnosis("the_wrong_sign", "the wrong sign", advice, ["sign"]), np.negative
    advice = "This is one over what is asked. Is a ratio upside down?"
    slip = Diagnosis("a_ratio_upside_down", "a ratio upside down", advice, ["reciprocal"])
    yield slip, lambda x: 1 / x


def covs_of(values: Mapping[str, Any], every: Variables) -> list[float]:
    """The coefficients of variation that the numbers state, or imply as a spread over a mean."""
    single = {name: each for name, each in every.items() if np.ndim(values[name]) == 0}
    covs = [
        values[name] / (100 if each.unit == "%" else 1)
        for name, each in single.items()
        if each.has_role("cov")
    ]
    for (sd, first), (mean, second) in itertools.permutations(single.items(), 2):
        is_mean = second.has_role("mean") and not second.has_role(*_DISPERSION)
        if first.has_role(*_DISPERSION) and is_mean and first.unit == second.unit and values[mean]:
            covs.append(values[sd] / values[mean])
    return covs


def short(variable: Variable) -> str:
    """Its label within a slip's name."""
    text = _without_unit(variable)
    return text[0].lower() + text[1:] if text[1:3].islower() else text


def quoted(*variables: Variable) -> str:
    """Their labels within a sentence."""
    return " and ".join(f"“{_without_unit(each)}”" for each in variables)


def _without_unit(variable: Variable) -> str:
    return re.sub(r"\s*\([^()]*\)\s*$", "", variable.label)


def _family(unit: str) -> dict[str, float]:
    return next((each for each in _FAMILIES if unit in each), {})


def _unit_topics(used: str, due: str) -> list[str]:
    return ["unit", "time_unit" if {used, due} & _IN_YEARS else used.split()[-1]]


def _each(names: list[str], change: Callable[..., Any]) -> Change:
    return lambda values: {name: change(values[name]) for name in names}


def _times(factor: float) -> Callable[[Any], Any]:
    return lambda value: factor * value


def _with(name: str, other: str, combine: np.ufunc) -> Change:
    return lambda values: {name: combine(values[name], values[other])}


def _taken(sources: Mapping[str, str]) -> Change:
    return lambda values: {name: values[source] for name, source in sources.items()}


def _in_other_units(
    names: list[str], used: Variables, values: Mapping[str, Any]
) -> Iterator[tuple[int, InputSlip]]:
    """Each slip with its rank: 0 for a value used as it stands, where it needed converting."""
    variables = [used[name] for name in names]
    unit, verb = variables[0].unit, "are" if names[1:] else "is"
    subject, called = " and ".join(map(short, variables)), quoted(*variables)
    is_looped = any(each.has_role(*_LOOPED) for each in variables)

    def slip(
        code: str, name: str, advice: str, topics: list[str], change: Callable[..., Any]
    ) -> InputSlip:
        code = f"{code}:{','.join(names)}"
        found = Diagnosis(code, f"{subject}: {name}", f"{called} {advice}", topics, PART)
        return found, _each(names, change)

    family = _family(unit)
    for other in (each for each in family if each != unit):
        ratio = family[other] / family[unit]
        if is_looped and not 0.05 < ratio < 20:
            continue
        code, name = f"taken_as:{other}", f"{unit} taken as {other}"
        advice = f"{verb} in {unit}, but went in as if in {other}. Check the conversion."
        rank = 2 * (other not in _WORKING)
        yield rank, slip(code, name, advice, _unit_topics(unit, other), _times(ratio))
        code, name = f"converted_to:{other}", f"{other} for {unit}"
        advice = f"went in as {other}, where the formula needs {unit}."
        rank = 1 + (other not in _WORKING)
        yield rank, slip(code, name, advice, _unit_topics(other, unit), _times(1 / ratio))
    if unit in ("years", "days") and not is_looped:
        for lost in (24, 60):
            code, name = f"factor_lost:{lost}", f"a factor {lost} lost"
            advice = f"lost a factor {lost} on the way to seconds: a day is 24 × 60 × 60 of them."
            yield 2, slip(code, name, advice, ["unit"], _times(1 / lost))
    if unit == "°C":
        code, name, topics = "taken_as:kelvin", "°C for kelvin", _unit_topics("°C", "kelvin")
        advice = f"{verb} in °C. The formula needs kelvin: add 273.15."
        yield 0, slip(code, name, advice, topics, lambda x: x - KELVIN_AT_0_C)
        code, name, topics = "converted_to:kelvin", "kelvin for °C", _unit_topics("kelvin", "°C")
        advice = "went in as kelvin, where the formula needs °C."
        yield 1, slip(code, name, advice, topics, lambda x: x + KELVIN_AT_0_C)
    if unit.startswith("%"):
        code, name = "taken_as:fraction", "per cent for a fraction"
        advice = f"{verb} in per cent. The formula needs a fraction: divide by 100."
        yield 0, slip(code, name, advice, ["percent"], lambda x: 100 * x)
        code, name = "converted_to:fraction", "a fraction for per cent"
        advice = "went in as a fraction, where the formula needs per cent."
        yield 1, slip(code, name, advice, ["percent"], lambda x: x / 100)
    elif not family and all(np.all(np.abs(values[name]) <= 1) for name in names):
        code, name = "converted_to:%", "per cent for a fraction"
        advice = "went in as per cent, where the formula needs a fraction: 4 % is 0.04."
        yield 1, slip(code, name, advice, ["percent"], lambda x: 100 * x)
        code, name = "taken_as:%", "a fraction divided by 100"
        advice = f"{verb} already a fraction, and needs no dividing by 100."
        yield 1, slip(code, name, advice, ["percent"], lambda x: x / 100)


def _as_another_statistic(
    name: str, values: Mapping[str, Any], every: Variables
) -> Iterator[InputSlip]:
    own, called = every[name], quoted(every[name])
    if own.has_role(*_DISPERSION, "cov"):
        advice = f"{called} was squared where it should not be: that is a variance."
        yield replace(_SQUARED, advice=advice), _each([name], np.square)
        advice = f"{called} was taken for a variance. It must be squared to give one."
        yield replace(_ROOTED, advice=advice), _each([name], np.sqrt)
        for mean in (m for m, x in every.items() if x.has_role("mean") and not np.ndim(values[m])):
            if own.has_role("cov"):
                advice = f"{called} was taken for a standard deviation, which is CoV × mean."
                yield replace(_COV_FOR_SD, advice=advice), _with(name, mean, np.divide)
            elif mean != name and every[mean].unit == own.unit:
                advice = (
                    f"{called} was taken for a CoV, which is the standard deviation over the mean."
                )
                yield replace(_SD_FOR_COV, advice=advice), _with(name, mean, np.multiply)
    elif own.has_role("mean", "median"):
        is_mean = own.has_role("mean")
        slip, other = (_MEAN_FOR_MEDIAN, "median") if is_mean else (_MEDIAN_FOR_MEAN, "mean")
        advice = (
            f"{called} was taken for the {other}. A lognormal's mean is its median × √(1 + CoV²)."
        )
        for cov in covs_of(values, every):
            factor = np.hypot(1, cov) ** (1 if is_mean else -1)
            yield replace(slip, advice=advice), _each([name], _times(factor))


def _off_by_one(name: str, variable: Variable, value: Any) -> Iterator[InputSlip]:
    called = quoted(variable)
    if np.ndim(value):
        for end, kept in (("last", slice(-1)), ("first", slice(1, None))):
            advice = f"The {end} value of {called} is lost. Check the ends of your loop or slice."
            yield replace(END_LOST, advice=advice), _each([name], lambda x, k=kept: x[k])
    elif variable.has_role(*_LOOP_END):
        advice = f"You stop one short of {called}. range and np.arange leave their end out."
        yield replace(END_LOST, advice=advice), _each([name], lambda x: x - 1)
        yield replace(END_LOST, advice=advice), _each([name], lambda x: x * (1 - 1e-6))
        advice = f"You go one past {called}. Check the ends of your loop."
        yield replace(END_ADDED, advice=advice), _each([name], lambda x: x + 1)


def _swapped(used: Variables, values: Mapping[str, Any], every: Variables) -> Iterator[InputSlip]:
    """Slips among numbers of one unit and one shape."""
    pairs = [
        (a, b)
        for a, b in itertools.product(used, every)
        if a != b and every[a].unit == every[b].unit and np.shape(values[a]) == np.shape(values[b])
    ]

    def substituted(a: str, b: str, advice: str) -> Diagnosis:
        name = f"{short(every[b])} for {short(every[a])}"
        return Diagnosis(f"substituted:{b},{a}", name, advice, ["substitution", b])

    for a, b in pairs:
        if b in used and a < b:
            name = f"{short(every[a])} and {short(every[b])} swapped"
            advice = f"{quoted(every[a], every[b])} are swapped."
            yield Diagnosis(f"swapped:{a},{b}", name, advice, ["order"]), _taken({a: b, b: a})
    # Such as the mean and the standard deviation of one life, for those of another.
    for (a, b), (c, d) in itertools.combinations(pairs, 2):
        spreads = [every[name].has_role(*_DISPERSION) for name in (a, b, c, d)]
        if spreads[0] == spreads[1] != spreads[2] == spreads[3]:
            advice = f"{quoted(every[b], every[d])} went in for {quoted(every[a], every[c])}."
            yield substituted(a, b, advice), _taken({a: b, c: d})
    for a, b in pairs:
        advice = f"{quoted(every[b])} went in where {quoted(every[a])} belongs."
        yield substituted(a, b, advice), _taken({a: b})
