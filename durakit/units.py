"""Unit conversions and input checks.

The kit works in mm, years, m²/s and kg/m³ of concrete, with humidity as a fraction.
"""

import difflib
import math
import re
import unicodedata
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from durakit import _quantities
from durakit._quantities import Quantity
from durakit._translation import later, tr
from durakit.blocks import as_typed, sig

FloatArray = NDArray[np.float64]

DAYS_PER_YEAR = 365.25
SECONDS_PER_DAY = 86_400.0
SECONDS_PER_YEAR = DAYS_PER_YEAR * SECONDS_PER_DAY
MM_PER_M = 1000.0
MM2_YEAR_PER_M2S = MM_PER_M**2 * SECONDS_PER_YEAR
M2S_PER_CM2S = 1e-4
KELVIN_AT_0_C = 273.15
KG_M3_PER_LB_YD3 = 0.45359237 / 0.9144**3

MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "m": MM_PER_M, "in": 25.4}
YEARS_PER_UNIT = {
    "hours": 1 / (24 * DAYS_PER_YEAR),
    "days": 1 / DAYS_PER_YEAR,
    "weeks": 7 / DAYS_PER_YEAR,
    "months": 1 / 12,
    "years": 1.0,
}
CHLORIDE_UNITS = ("kg/m³", "lb/yd³", later("% of cement"), later("% of concrete"), "ppm")
# Each share by mass: how many of it make the whole, and its names for concrete and for cement.
_SHARES = {
    "%": (100, "% of concrete", "% of cement"),
    "mg/g": (1000, later("mg/g of concrete"), later("mg/g of cement")),
    "ppm": (10**6, "ppm", later("ppm of cement")),
}

# The concrete of the course's unit exercise (Bastidas-Arteaga 2013).
DEFAULT_DENSITY_KG_M3 = 2300.0
DEFAULT_CEMENT_KG_M3 = 350.0

MAX_SAMPLES = 10**8


class InputError(ValueError):
    """Input that cannot be right. The message names the cause, and the cure where one is known.

    `code` says to a program what kind of fault it is, and `parameter` which input has it.
    """

    def __init__(self, *message: object, code: str = "invalid", parameter: str = "") -> None:
        super().__init__(*message)
        self.code, self.parameter = code, parameter

    def _render_traceback_(self) -> list[str]:
        # Jupyter calls this: a student needs the message, not our call stack.
        return [f"{type(self).__name__}: {self}"]


class RangeWarning(UserWarning):
    """A result stands, but its input is outside what the model or method is known to handle.

    `code` says to a program which limit it is.
    """

    def __init__(self, *message: object, code: str = "outside_range") -> None:
        super().__init__(*message)
        self.code = code


def check(
    name: str,
    value: ArrayLike,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    unit: str = "",
    above: bool = False,
    infinite: bool = False,
    hint: str = "",
) -> FloatArray:
    """Return `value` as a float array, or raise `InputError` if any of it is outside low..high.

    `above` excludes `low` itself, `infinite` admits infinity, and `hint` is the likely mistake
    behind a value that is too high. NaN never passes.

    >>> check("cover_mm", -3, 0, 1000, unit="mm")
    Traceback (most recent call last):
    durakit.units.InputError: cover_mm is -3, but must be at least 0 and at most 1000 mm.
    """
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        message = tr("{name} is {value}, but must be a number.", name=name, value=repr(value))
        raise InputError(message, code="wrong_type", parameter=name) from None
    if not array.size:
        return array
    for extreme in (float(array.min()), float(array.max())):
        inside = (extreme > low if above else extreme >= low) and extreme <= high
        if inside and (infinite or math.isfinite(extreme)):
            continue
        message = Quantity(unit, low, high, above, hint).refusal(name, extreme)
        raise InputError(message, code="out_of_range", parameter=name)
    return array


def _check_as(kind: Quantity, name: str, value: ArrayLike, above: bool = False) -> FloatArray:
    above = above or kind.above
    return check(name, value, kind.low, kind.high, unit=kind.unit, above=above, hint=kind.hint)


def check_positive(name: str, value: ArrayLike, unit: str = "") -> FloatArray:
    """A finite quantity above zero."""
    return check(name, value, 0, unit=unit, above=True)


def check_length(name: str, value: ArrayLike, *, above: bool = False) -> FloatArray:
    """A depth, cover or size in mm.

    Parameters
    ----------
    name : str
        What an error calls it.
    value : array_like
        Length [mm].
    above : bool, default False
        Whether zero is refused.

    Returns
    -------
    ndarray
    """
    return _check_as(_quantities.LENGTH, name, value, above)


def check_years(name: str, value: ArrayLike, *, above: bool = False) -> FloatArray:
    """An age or duration in years.

    Parameters
    ----------
    name : str
        What an error calls it.
    value : array_like
        Time [years].
    above : bool, default False
        Whether zero is refused.

    Returns
    -------
    ndarray
    """
    return _check_as(_quantities.YEARS, name, value, above)


def check_fraction(name: str, value: ArrayLike, *, above: bool = False) -> FloatArray:
    """A humidity, probability or rate between 0 and 1."""
    return _check_as(_quantities.FRACTION, name, value, above)


def check_content(name: str, value: ArrayLike) -> FloatArray:
    """A chloride content in kg/m³ of concrete."""
    return _check_as(_quantities.CONTENT, name, value)


def check_diffusivity(name: str, value: ArrayLike) -> FloatArray:
    """A chloride diffusivity in m²/s."""
    return _check_as(_quantities.DIFFUSIVITY, name, value)


def check_temperature(name: str, value: ArrayLike) -> FloatArray:
    """A temperature in °C."""
    return _check_as(_quantities.TEMPERATURE, name, value)


def check_count(name: str, value: Any, low: int = 1, high: int = MAX_SAMPLES) -> int:
    """A whole number, such as a count of samples."""
    number = float(check(name, value, low, high))
    if not number.is_integer():
        message = tr(
            "{name} is {value}, but must be a whole number.", name=name, value=as_typed(number)
        )
        raise InputError(message, code="wrong_type", parameter=name)
    return int(number)


def check_choice(name: str, value: str, options: Iterable[str]) -> str:
    """The option that `value` names, in any letter case; else an error with the nearest one."""
    by_key = {fold(option): option for option in options}
    if fold(str(value)) in by_key:
        return by_key[fold(str(value))]
    text = later("{name} is {value}, but must be one of: {choices}.")
    raise InputError(
        tr(text, name=name, value=repr(value), choices=", ".join(by_key.values()))
        + suggest(str(value), by_key.values()),
        code="not_a_choice",
        parameter=name,
    )


def suggest(word: str, options: Iterable[str]) -> str:
    """' Did you mean …?' with the option nearest to `word`, or '' if none is near."""
    by_key = {fold(option): option for option in options}
    nearest = difflib.get_close_matches(fold(word), by_key, n=1, cutoff=0.5)
    return " " + tr("Did you mean {name}?", name=repr(by_key[nearest[0]])) if nearest else ""


def warn_outside(
    name: str, value: ArrayLike, low: float, high: float, *, unit: str = "", why: str
) -> None:
    """Issue a `RangeWarning` if any of `value` is outside the range that a model was fitted on."""
    array = np.asarray(value, dtype=float)
    if array.size and (array.min() < low or array.max() > high):
        worst = array.min() if array.min() < low else array.max()
        message = tr(
            "{name} of {value} is outside {low} to {high}: {reason}.",
            name=name,
            value=sig(worst, trim=True),
            low=as_typed(low),
            high=f"{as_typed(high)} {tr(unit)}".strip(),
            reason=tr(why),
        )
        warnings.warn(RangeWarning(message, code="outside_fitted_range"), stacklevel=3)


def fold(text: str) -> str:
    """`text` in lower case, without accents or repeated spaces, for comparing names.

    >>> fold(" Âge  (kg/m³) ")
    'age (kg/m3)'
    """
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join("".join(letters).casefold().split())


# German writes "M.-% b. a. Z." or "M.-%/z". Its "b. a. B." may be concrete or binder.
_OF_CEMENT = (
    r"[cz]ement|ciment|binder|liant|bindemittel|ligante|glomerante|\b([cz]em|bwoc)\b"
    r"|%[^a-z]*((b|bez|v)\b[. ]*)?((a|auf|d)\b[. ]*)?(z|zg|baz)\b"
)
_OF_CONCRETE = r"concret[eo]|beton|betao|hormigon|sample|echantillon|muestra|amostra|\bprobe"
_CL = r"(?:\s*(?:cl-?|(?:of )?chlorides?|nacl|cacl2))?"
_PER = r"\s*(?:/|per|par|pro)\s*"
_CONTENT_SPELLINGS = {
    "kg/m³": rf"kg{_CL}\s*(/|per|par|[.·])?\s*m\s*\^?-?3",
    "lb/yd³": r"lbs?\s*(/|per)?\s*(yd\s*\^?3|cu\.? ?yd|cy\b|cubic yard)|\bpcy\b",
    "ppm": rf"(?<![a-z])(ppm[wm]?\b|mg{_CL}({_PER}|[ .·])kg(-1)?|(μ|u|mc)g{_CL}({_PER}|[ .·])g\b)",
    "mg/g": rf"‰|\b(per|pro) ?mille?\b|\bpour mille"
    rf"|\b(mg{_CL}({_PER}|[ .·])|g{_CL}({_PER}|[ .·])k)g\b",
    "%": rf"%|percent|per cent|\bpct\b|pour ?cent|prozent|por ?ci?ento|\bg{_CL}{_PER}100 ?g\b",
}
_OF_A_LIQUID = r"\bpore|\bporen|interstiti|\b(of|in|de|dans la) (the )?(solution|extract|leachate)"
# After a share, what it is a share of, if that is neither concrete nor cement.
_OF_ANOTHER = (
    r"\b(solution|losung|paste|pate|water(?!.sol)|eau|vol|volume|v/v|aggregates?|sand)\b",
    r"\b(mortar|mortier|mortel)\b"
    r"|\b(of|de|du) (?!(the |la )?(dry|mass|weight|wt|poids|total|chlor|cl\b|nacl|cacl"
    r"|powder|poudre|dust|specimen|core|material))",
)


def chloride_unit(text: str) -> str | None:
    """The unit of chloride content that `text` spells, or None.

    It is one of `CHLORIDE_UNITS`, "mg/g of concrete", "mg/g of cement" or "ppm of cement"; or a
    bare "%" or "mg/g", which does not say of what. A bare ppm is of concrete, by custom.

    >>> chloride_unit("Cl (% masse de ciment)"), chloride_unit("g/kg binder")
    ('% of cement', 'mg/g of cement')
    """
    words = fold(text).replace("_", " ").replace("\N{MINUS SIGN}", "-")
    spelt = ((name, re.search(pattern, words)) for name, pattern in _CONTENT_SPELLINGS.items())
    name, found = next((each for each in spelt if each[1]), ("", None))
    if not found:
        return None
    after = re.split(r"[)\];,]", words[found.end() :])[0]
    of_cement, of_concrete = (bool(re.search(p, words)) for p in (_OF_CEMENT, _OF_CONCRETE))
    if name not in _SHARES:
        return None if re.search(f"{_OF_A_LIQUID}|solution", words) else name
    if re.search(_OF_ANOTHER[0], after):
        return None
    if of_cement != of_concrete:
        return _SHARES[name][2] if of_cement else _SHARES[name][1]
    if of_cement:
        return None if name == "ppm" else name
    return None if re.search(_OF_A_LIQUID, words) or re.search(_OF_ANOTHER[1], after) else name


def kg_m3_per_unit(
    unit: str,
    density_kg_m3: ArrayLike = DEFAULT_DENSITY_KG_M3,
    cement_kg_m3: ArrayLike = DEFAULT_CEMENT_KG_M3,
) -> FloatArray:
    """The chloride content, in kg/m³ of concrete, that one `unit` stands for."""
    density = _check_as(_quantities.DENSITY, "density_kg_m3", density_kg_m3)
    cement = _check_as(_quantities.CEMENT, "cement_kg_m3", cement_kg_m3)
    name = chloride_unit(unit)
    if name in ("%", "mg/g"):
        raise InputError(
            tr(
                "The unit {unit} is ambiguous by a factor of about six: say '{share} of cement' or "
                "'{share} of concrete'.",
                unit=repr(unit),
                share=name,
            ),
            code="ambiguous_unit",
            parameter="unit",
        )
    if name is None:
        message = tr(
            "The unit {unit} is unknown. Use one of: {units}.",
            unit=repr(unit),
            units=", ".join(CHLORIDE_UNITS),
        )
        raise InputError(message, code="unknown_unit", parameter="unit")
    factors: dict[str, ArrayLike] = {"kg/m³": 1.0, "lb/yd³": KG_M3_PER_LB_YD3}
    for parts, of_concrete, of_cement in _SHARES.values():
        factors |= {of_concrete: density / parts, of_cement: cement / parts}
    return np.asarray(factors[name], dtype=float)


def convert_chloride(
    content: ArrayLike,
    from_unit: str,
    to_unit: str,
    density_kg_m3: ArrayLike = DEFAULT_DENSITY_KG_M3,
    cement_kg_m3: ArrayLike = DEFAULT_CEMENT_KG_M3,
) -> FloatArray:
    """A chloride content in another of `CHLORIDE_UNITS`.

    Parameters
    ----------
    content : array_like
        Chloride content, in `from_unit`.
    from_unit, to_unit : str
        Units, in any usual spelling.
    density_kg_m3 : array_like, default 2300
        Density of the concrete [kg/m³].
    cement_kg_m3 : array_like, default 350
        Cement content [kg/m³].

    Returns
    -------
    ndarray
        The content in `to_unit`.

    Examples
    --------
    >>> print(f"{convert_chloride(2, 'kg/m3', '% cement'):.3f}")
    0.571
    """
    return (
        check("content", content, 0)
        * kg_m3_per_unit(from_unit, density_kg_m3, cement_kg_m3)
        / kg_m3_per_unit(to_unit, density_kg_m3, cement_kg_m3)
    )
