"""Slips that are tried on any question, from the units and roles of its numbers.

A mistake on an input changes the numbers from which the answer is computed. A mistake on the output
changes the answer itself.
"""

import itertools
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from durakit._messages import listed
from durakit._translation import later, tr
from durakit.classroom._variables import Variable
from durakit.units import DAYS_PER_YEAR, KELVIN_AT_0_C, SECONDS_PER_DAY, SECONDS_PER_YEAR

# Each unit's size, among the neighbours with which it gets confused.
_FAMILIES: tuple[dict[str, float], ...] = (
    {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "µm": 1e-6},
    {later("years"): SECONDS_PER_YEAR, later("days"): SECONDS_PER_DAY, later("seconds"): 1}
    | {later("hours"): 3600, later("months"): SECONDS_PER_YEAR / 12},
    {"m²/s": 1, "cm²/s": 1e-4, "mm²/s": 1e-6, "10⁻¹² m²/s": 1e-12, "10⁻⁴ cm²/s": 1e-8}
    | {later("mm²/year"): 1e-6 / SECONDS_PER_YEAR, later("m²/year"): 1 / SECONDS_PER_YEAR},
    {"mm²": 1e-6, "cm²": 1e-4, "m²": 1.0},
    {"kN·m": 1e3, "N·m": 1.0, "N·mm": 1e-3, "MN·m": 1e6},
    {"MPa": 1e6, "kPa": 1e3, "Pa": 1.0, "GPa": 1e9},
    {"kJ/mol": 1e3, "J/mol": 1.0},
    {"kg/m³": 1.0, "g/m³": 1e-3},
    {"µA/cm²": 1.0, "mA/cm²": 1e3, "mA/m²": 0.1, "A/m²": 100.0},
    {later("mm/√year"): 1.0, later("mm/√day"): DAYS_PER_YEAR**0.5},
    {later("mm/year"): 1.0, later("µm/year"): 1e-3, later("mm/day"): DAYS_PER_YEAR},
)
# The units to which a student converts on purpose.
_WORKING = {"m", "mm", "seconds", "years", "days", "m²/s", "mm²/year", "mm²", "m²", "Pa", "MPa"}
_IN_YEARS = {"years", "mm²/year", "m²/year"}
_DISPERSION = ("standard_deviation", "variance")
_LOOP_END = ("count", "horizon")
_LOOPED = ("interval", "horizon")  # in seconds, a loop over one of these would never end
PART = 0.5  # of the points, for right working with a mistake of units, of order or of rounding

Change = Callable[[Mapping[str, Any]], dict[str, Any]]
Variables = Mapping[str, Variable]


@dataclass(frozen=True)
class Diagnosis:
    """A mistake that gives the student's answer, and the share of the points that it earns.

    One that is `unlikely` is named only for want of another. It is left out beside a question's
    own mistake that has one of its `topics`.
    """

    code: str
    name: str
    advice: str
    topics: Collection[str] = ()
    credit: float = 0.0
    unlikely: bool = False

    def advising(self, advice: str, credit: float = 0.0) -> "Diagnosis":
        """One of the constants below, with its name translated and this advice."""
        return replace(self, name=tr(self.name), advice=advice, credit=credit)


InputSlip = tuple[Diagnosis, Change]
OutputSlip = tuple[Diagnosis, Callable[[Any], Any]]

# Mistakes whose advice depends on where they are found.
END_LOST = Diagnosis("an_end_point_lost", later("an end point missing"), "", ["end_point"])
END_ADDED = Diagnosis("an_end_point_too_many", later("an end point too many"), "", ["end_point"])
_SQUARED = Diagnosis(
    "variance_for_standard_deviation",
    later("variance instead of standard deviation"),
    "",
    ["variance"],
)
_ROOTED = Diagnosis(
    "standard_deviation_for_variance",
    later("standard deviation instead of variance"),
    "",
    ["variance"],
)
_COV_FOR_SD = Diagnosis(
    "cov_for_standard_deviation", later("CoV instead of standard deviation"), "", ["cov"]
)
_SD_FOR_COV = Diagnosis(
    "standard_deviation_for_cov", later("standard deviation instead of CoV"), "", ["cov"]
)
_MEAN_FOR_MEDIAN = Diagnosis("mean_for_median", later("mean instead of median"), "", ["median"])
_MEDIAN_FOR_MEAN = Diagnosis("median_for_mean", later("median instead of mean"), "", ["median"])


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
        advice = tr("You seem to have left out {quantity}.", quantity=quoted(each))
        title = tr("{quantity} left out", quantity=short(each))
        left_out = Diagnosis(f"left_out:{name}", title, advice, ["omission"])
        size = 1.0 if each.has_role(*_LOOPED) else _family(each.unit).get(each.unit, 1.0)
        for neutral in dict.fromkeys((0.0, 1.0, 1 / size)):
            yield left_out, _each([name], lambda x, n=neutral: 0 * x + n)
    yield from ((replace(slip, unlikely=True), how) for rank, (slip, how) in found if rank >= 2)


def on_output(roles: frozenset[str], unit: str, covs: list[float]) -> Iterator[OutputSlip]:
    """Slips on a value that was computed rightly. `covs` are the sheet's CoVs."""
    family = _family(unit)
    for other in (each for each in family if each != unit):
        code = "_".join([*other.split(), "for", *unit.split()])
        advice = tr(
            "Your answer is in {used}, but the question asks for {due}.",
            used=tr(other),
            due=tr(unit),
        )
        name = _instead(tr(other), tr(unit))
        slip = Diagnosis(code, name, advice, _unit_topics(other, unit), PART)
        yield slip, _times(family[unit] / family[other])
    if unit.startswith("%"):
        name = tr("a fraction instead of a percentage")
        advice = tr("Your answer is a fraction. Multiply it by 100 to get a percentage.")
        yield (
            Diagnosis("a_fraction_for_per_cent", name, advice, ["percent"], PART),
            lambda x: x / 100,
        )
    if unit in ("", "fraction"):
        name = tr("a percentage instead of a fraction")
        advice = tr(
            "Your answer is a percentage, but the question asks for a fraction: 25 % is 0.25."
        )
        slip = Diagnosis("per_cent_for_a_fraction", name, advice, ["percent"], PART)
        yield slip, lambda x: np.where(abs(x) <= 1, 100 * x, np.nan)
        advice = tr("This is the probability of the opposite event: one minus what is asked.")
        slip = Diagnosis("the_opposite_event", tr("the opposite event"), advice, ["complement"])
        yield slip, lambda x: np.where(abs(x - 0.5) <= 0.5, 1 - x, np.nan)
    if not roles.isdisjoint(_DISPERSION):
        advice = tr("This is a variance. The standard deviation is its square root.")
        yield _SQUARED.advising(advice, PART), np.square
        advice = tr(
            "This is the square root of what is asked. Either you took one square root too many, "
            "or the question asks for a variance."
        )
        yield _ROOTED.advising(advice), np.sqrt
    for cov in covs if "median" in roles else ():
        advice = tr(
            "This is the mean. The median of a lognormal distribution is lower: it is the mean "
            "divided by √(1 + CoV²)."
        )
        yield _MEAN_FOR_MEDIAN.advising(advice), _times(np.hypot(1, cov))
    for cov in covs if "mean" in roles else ():
        advice = tr(
            "This is the median. The mean of a lognormal distribution is higher: it is the median "
            "multiplied by √(1 + CoV²)."
        )
        yield _MEDIAN_FOR_MEAN.advising(advice), _times(1 / np.hypot(1, cov))
    advice = tr("The magnitude is right, but the sign is wrong.")
    yield Diagnosis("the_wrong_sign", tr("the wrong sign"), advice, ["sign"]), np.negative
    advice = tr("This is the reciprocal of what is asked. Is a ratio upside down?")
    slip = Diagnosis("a_ratio_upside_down", tr("a ratio upside down"), advice, ["reciprocal"])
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
    """Its label within a mistake's name."""
    text = _without_unit(variable)
    return text[0].lower() + text[1:] if text[1:3].islower() else text


def quoted(*variables: Variable) -> str:
    """Their labels within a sentence."""
    return listed(map(_without_unit, variables), quoted=True)


def _without_unit(variable: Variable) -> str:
    return re.sub(r"\s*\([^()]*\)\s*$", "", tr(variable.label))


def _instead(used: str, due: str) -> str:
    return tr("{used} instead of {due}", used=used, due=due)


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
    """Each mistake with its rank: 0 for a value used as it stands, where it needed converting."""
    variables = [used[name] for name in names]
    unit, shown = variables[0].unit, tr(variables[0].unit)
    subject, called = listed(map(short, variables)), quoted(*variables)
    is_looped = any(each.has_role(*_LOOPED) for each in variables)

    def slip(
        code: str, name: str, advice: str, topics: list[str], change: Callable[..., Any]
    ) -> InputSlip:
        code = f"{code}:{','.join(names)}"
        name = tr("{quantity}: {mistake}", quantity=subject, mistake=name)
        found = Diagnosis(code, name, advice, topics, PART)
        return found, _each(names, change)

    family = _family(unit)
    for other in (each for each in family if each != unit):
        ratio = family[other] / family[unit]
        if is_looped and not 0.05 < ratio < 20:
            continue
        code, name = f"taken_as:{other}", tr("{due} taken as {used}", due=shown, used=tr(other))
        advice = tr(
            "The sheet gives {quantity} in {due}, but you took the unit to be {used}. Check the "
            "conversion.",
            quantity=called,
            due=shown,
            used=tr(other),
        )
        rank = 2 * (other not in _WORKING)
        yield rank, slip(code, name, advice, _unit_topics(unit, other), _times(ratio))
        code, name = f"converted_to:{other}", _instead(tr(other), shown)
        advice = tr(
            "You used {quantity} in {used}, but the formula needs {due}.",
            quantity=called,
            used=tr(other),
            due=shown,
        )
        rank = 1 + (other not in _WORKING)
        yield rank, slip(code, name, advice, _unit_topics(other, unit), _times(1 / ratio))
    if unit in ("years", "days") and not is_looped:
        for lost in (24, 60):
            code, name = f"factor_lost:{lost}", tr("a factor of {factor} missing", factor=lost)
            advice = tr(
                "A factor of {factor} is missing from your conversion of {quantity} to seconds. A "
                "day has 24 × 60 × 60 seconds.",
                factor=lost,
                quantity=called,
            )
            yield 2, slip(code, name, advice, ["unit"], _times(1 / lost))
    if unit == "°C":
        code, name = "taken_as:kelvin", tr("°C instead of kelvin")
        advice = tr(
            "You used {quantity} in °C, but the formula needs kelvin: add 273.15.", quantity=called
        )
        yield 0, slip(code, name, advice, _unit_topics("°C", "kelvin"), lambda x: x - KELVIN_AT_0_C)
        code, name = "converted_to:kelvin", tr("kelvin instead of °C")
        advice = tr("You used {quantity} in kelvin, but the formula needs °C.", quantity=called)
        yield 1, slip(code, name, advice, _unit_topics("kelvin", "°C"), lambda x: x + KELVIN_AT_0_C)
    if unit.startswith("%"):
        code, name = "taken_as:fraction", tr("a percentage instead of a fraction")
        advice = tr(
            "You used {quantity} in per cent, but the formula needs a fraction: divide by 100.",
            quantity=called,
        )
        yield 0, slip(code, name, advice, ["percent"], lambda x: 100 * x)
        code, name = "converted_to:fraction", tr("a fraction instead of a percentage")
        advice = tr(
            "You used {quantity} as a fraction, but the formula needs a percentage.",
            quantity=called,
        )
        yield 1, slip(code, name, advice, ["percent"], lambda x: x / 100)
    elif not family and all(np.all(np.abs(values[name]) <= 1) for name in names):
        code, name = "converted_to:%", tr("a percentage instead of a fraction")
        advice = tr(
            "You used {quantity} in per cent, but the formula needs a fraction: 4 % is 0.04.",
            quantity=called,
        )
        yield 1, slip(code, name, advice, ["percent"], lambda x: 100 * x)
        code, name = "taken_as:%", tr("a fraction divided by 100")
        advice = tr(
            "The sheet already gives {quantity} as a fraction, so do not divide by 100.",
            quantity=called,
        )
        yield 1, slip(code, name, advice, ["percent"], lambda x: x / 100)


def _as_another_statistic(
    name: str, values: Mapping[str, Any], every: Variables
) -> Iterator[InputSlip]:
    own, called = every[name], quoted(every[name])
    if own.has_role(*_DISPERSION, "cov"):
        advice = tr(
            "You squared {quantity} where it should not be squared: that gives a variance.",
            quantity=called,
        )
        yield _SQUARED.advising(advice), _each([name], np.square)
        advice = tr(
            "You used {quantity} as a variance. Square it to get the variance.", quantity=called
        )
        yield _ROOTED.advising(advice), _each([name], np.sqrt)
        for mean in (m for m, x in every.items() if x.has_role("mean") and not np.ndim(values[m])):
            if own.has_role("cov"):
                advice = tr(
                    "You used {quantity} as a standard deviation. The standard deviation is the "
                    "coefficient of variation (CoV) multiplied by the mean.",
                    quantity=called,
                )
                yield _COV_FOR_SD.advising(advice), _with(name, mean, np.divide)
            elif mean != name and every[mean].unit == own.unit:
                advice = tr(
                    "You used {quantity} as a coefficient of variation (CoV). The CoV is the "
                    "standard deviation divided by the mean.",
                    quantity=called,
                )
                yield _SD_FOR_COV.advising(advice), _with(name, mean, np.multiply)
    elif own.has_role("mean", "median"):
        if is_mean := own.has_role("mean"):
            slip = _MEAN_FOR_MEDIAN.advising(
                tr(
                    "You used {quantity} as the median. The median of a lognormal distribution is "
                    "its mean divided by √(1 + CoV²).",
                    quantity=called,
                )
            )
        else:
            slip = _MEDIAN_FOR_MEAN.advising(
                tr(
                    "You used {quantity} as the mean. The mean of a lognormal distribution is its "
                    "median multiplied by √(1 + CoV²).",
                    quantity=called,
                )
            )
        for cov in covs_of(values, every):
            factor = np.hypot(1, cov) ** (1 if is_mean else -1)
            yield slip, _each([name], _times(factor))


def _off_by_one(name: str, variable: Variable, value: Any) -> Iterator[InputSlip]:
    called = quoted(variable)
    if np.ndim(value):
        advice = tr(
            "The last value of {quantity} is missing. Check the ends of your loop or slice.",
            quantity=called,
        )
        yield END_LOST.advising(advice), _each([name], lambda x: x[:-1])
        advice = tr(
            "The first value of {quantity} is missing. Check the ends of your loop or slice.",
            quantity=called,
        )
        yield END_LOST.advising(advice), _each([name], lambda x: x[1:])
    elif variable.has_role(*_LOOP_END):
        advice = tr(
            "You stop one short of {quantity}. Both range and np.arange leave out their end value.",
            quantity=called,
        )
        yield END_LOST.advising(advice), _each([name], lambda x: x - 1)
        yield END_LOST.advising(advice), _each([name], lambda x: x * (1 - 1e-6))
        advice = tr(
            "You go one step beyond {quantity}. Check the ends of your loop.", quantity=called
        )
        yield END_ADDED.advising(advice), _each([name], lambda x: x + 1)


def _swapped(used: Variables, values: Mapping[str, Any], every: Variables) -> Iterator[InputSlip]:
    """Slips among numbers of one unit and one shape."""
    pairs = [
        (a, b)
        for a, b in itertools.product(used, every)
        if a != b and every[a].unit == every[b].unit and np.shape(values[a]) == np.shape(values[b])
    ]

    def substituted(a: str, b: str, taken: list[Variable], due: list[Variable]) -> Diagnosis:
        name = _instead(short(every[b]), short(every[a]))
        advice = tr("You used {used} instead of {due}.", used=quoted(*taken), due=quoted(*due))
        return Diagnosis(f"substituted:{b},{a}", name, advice, ["substitution", b])

    for a, b in pairs:
        if b in used and a < b:
            name = tr("{first} and {second} swapped", first=short(every[a]), second=short(every[b]))
            advice = tr(
                "You have swapped {first} and {second}.",
                first=quoted(every[a]),
                second=quoted(every[b]),
            )
            yield Diagnosis(f"swapped:{a},{b}", name, advice, ["order"]), _taken({a: b, b: a})
    # Such as the mean and the standard deviation of one life, for those of another.
    for (a, b), (c, d) in itertools.combinations(pairs, 2):
        spreads = [every[name].has_role(*_DISPERSION) for name in (a, b, c, d)]
        if spreads[0] == spreads[1] != spreads[2] == spreads[3]:
            yield (
                substituted(a, b, [every[b], every[d]], [every[a], every[c]]),
                _taken({a: b, c: d}),
            )
    for a, b in pairs:
        yield substituted(a, b, [every[b]], [every[a]]), _taken({a: b})
