"""Six engineering models of the carbonation depth, driven from one description of a structure.

A model is a plain function. Its first argument is the age in years, its others are named after
entries of `describe`, and it returns mm. The equations come from secondary sources: none has
been checked against its original. All are for CEM I: blended cements are outside their scope,
and on average carbonated deeper than any of them said (`hindcasts.MIX_RATIOS`).
"""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import atm, gas_constant
from scipy.interpolate import make_interp_spline

from durakit._translation import later, tr
from durakit.blocks import fixed, sig
from durakit.models import fib
from durakit.models._checks import (
    check_cement,
    check_curing,
    credited_curing_days,
)
from durakit.models._ranges import warn_unless_tail
from durakit.models.carbonation import (
    CO2_G_MOL,
    LONGEST_CURING_DAYS,
    binding_capacity_kg_m3,
    curing_factor,
    environment_factor,
    front_mm,
    hydration,
    papadakis_diffusivity_m2s,
)
from durakit.units import (
    DAYS_PER_YEAR,
    KELVIN_AT_0_C,
    FloatArray,
    InputError,
    check,
    check_choice,
    check_fraction,
    check_temperature,
    check_years,
    suggest,
)

Model = Callable[..., ArrayLike]

EXPOSURES = (later("indoors"), later("sheltered"), later("unsheltered"))

# Our assumption, a typical CEM I: mass fraction over molar mass (kg/mol), and density (kg/m³).
_C3S_MOL_KG, _C2S_MOL_KG, _C3A_MOL_KG = 0.60 / 0.22832, 0.15 / 0.17224, 0.08 / 0.27019
_CEMENT_DENSITY = 3150.0

_FIB_INVERSE_RESISTANCES = fib.INVERSE_RESISTANCES["CEM I"]
# DuraCrete's mean curing factor for carbonation, by days, as we read it in J. Hackl's program CORE
# (2013): two shifted lognormal distributions, then a beta distribution of shapes 1.86 and 1.10 on
# 0.35 to 1.
_DURACRETE_CURING = {1: 0.46 + 2.52, 3: 0.88 + 0.87, 7: 1.0, 28: 0.35 + 0.65 * 1.86 / (1.86 + 1.10)}
# Inverse resistances are given in this many (m²/s)/(kg/m³), as their sources print them.
_RESISTANCE_UNIT = 1e-11
_ROOM_K = KELVIN_AT_0_C + 20


def describe(
    water_cement: float = 0.55,
    cement_kg_m3: float = 350.0,
    porosity: float = 0.14,
    strength_mpa: float = 38.0,
    curing_days: float = 7.0,
    relative_humidity: float = 0.65,
    co2_percent: float = 0.04,
    temperature_c: float = 20.0,
    exposure: str = "sheltered",
) -> dict[str, Any]:
    """The inputs of all the models, by name, for a CEM I concrete and its exposure.

    To the arguments it adds estimates of what is seldom measured: `hydration_degree`,
    `paste_fraction`, `diffusivity_m2s` (CEB's relation to strength) and the two inverse
    resistances. Replace an entry if you have measured it. Two are our assumptions: DuraCrete's
    resistance is the middle of its range at w/c 0.55 and follows fib's from there, and an
    unsheltered face has rain on one day in five, driven onto it three times in ten.
    """
    degree = float(hydration(water_cement))
    paste = check_cement(cement_kg_m3) * (1 / _CEMENT_DENSITY + water_cement / 1000)
    if paste > 1:
        message = tr("cement_kg_m3 and water_cement give more paste than the concrete has volume.")
        raise InputError(message, code="conflict", parameter="cement_kg_m3")
    _paste_porosity(porosity, paste)
    check_curing(curing_days)
    _co2_mol_m3(co2_percent)
    rows, resistances = zip(*_FIB_INVERSE_RESISTANCES.items(), strict=True)
    why = later("The carbonation resistance is extrapolated from the table of fib 34.")
    warn_unless_tail(
        "water_cement",
        np.asarray(water_cement),
        rows[0],
        rows[-1],
        why,
        code="water_cement_outside_table",
    )
    resistance = float(np.exp(make_interp_spline(rows, np.log(resistances), k=1)(water_cement)))
    exposure = check_choice("exposure", exposure, EXPOSURES)
    return {
        "water_cement": water_cement,
        "cement_kg_m3": cement_kg_m3,
        "porosity": porosity,
        "strength_mpa": strength_mpa,
        "curing_days": curing_days,
        "relative_humidity": float(check_fraction("relative_humidity", relative_humidity)),
        "co2_percent": co2_percent,
        "temperature_k": float(check_temperature("temperature_c", temperature_c)) + KELVIN_AT_0_C,
        "exposure": exposure,
        "hydration_degree": degree,
        "paste_fraction": float(paste),
        "diffusivity_m2s": float(_ceb_diffusivity_m2s(strength_mpa)),
        "fib_inverse_resistance": resistance,
        "duracrete_inverse_resistance": 25 * resistance / _FIB_INVERSE_RESISTANCES[0.55],
        "wetting_share": 0.2 * 0.3 if exposure == "unsheltered" else 0.0,
    }


def inputs_of(model: Model, description: Mapping[str, Any]) -> dict[str, Any]:
    """The entries of `description` that a model names as arguments."""
    if not callable(model):
        message = tr("A model must be a function, but one is {model}.", model=repr(model))
        raise InputError(message, code="wrong_type", parameter="models")
    _, *arguments = inspect.signature(model).parameters.values()
    for argument in arguments:
        if argument.name not in description and argument.default is argument.empty:
            raise InputError(
                tr(
                    "The model takes {name}, which the description lacks: add it there.",
                    name=repr(argument.name),
                )
                + suggest(argument.name, description),
                code="missing",
                parameter="description",
            )
    return {a.name: description[a.name] for a in arguments if a.name in description}


def depth_mm(model: Model, age_years: ArrayLike, description: Mapping[str, Any]) -> FloatArray:
    """The depth that a model gives for a description.

    >>> print(f"{depth_mm(oxand, 50, describe()):.1f}")
    26.6
    """
    depth = model(check_years("age_years", age_years), **inputs_of(model, description))
    return check(tr("The model's depth"), depth, 0, unit="mm")[()]


def papadakis(
    age_years: ArrayLike,
    relative_humidity: ArrayLike,
    porosity: ArrayLike,
    cement_kg_m3: ArrayLike,
    hydration_degree: ArrayLike,
    paste_fraction: ArrayLike,
    co2_percent: ArrayLike,
) -> FloatArray:
    """Papadakis et al. (1991): √(2 D [CO2] t / ([CH] + 3[CSH] + 3[C3S] + 2[C2S])).

    `porosity` is the concrete's, all of it in the paste. The model knows nothing of rain.
    """
    humidity = check_fraction("relative_humidity", relative_humidity)
    why = later("Papadakis's model ignores the fact that dry concrete hardly carbonates.")
    warn_unless_tail("relative_humidity", humidity, 0.5, 1, why, code="humidity_outside_range")
    diffusivity = papadakis_diffusivity_m2s(_paste_porosity(porosity, paste_fraction), humidity)
    portlandite, gel, _, unhydrated = _calcium_mol_m3(cement_kg_m3, hydration_degree)
    return _molar_front(
        age_years, diffusivity, _co2_mol_m3(co2_percent), portlandite + gel + unhydrated
    )


def duracrete(
    age_years: ArrayLike,
    duracrete_inverse_resistance: ArrayLike,
    curing_days: ArrayLike,
    co2_percent: ArrayLike,
    exposure: str,
) -> FloatArray:
    """DuraCrete (2000): √(2 ke kc kt Cs R⁻¹ t) (1 year / t)ⁿ, with kt = 0.983.

    Our assumption: between the rows of its curing table, kc is a power of the days.
    """
    environment, exponent = _by_exposure(exposure, (1, 0), (0.85, 0.199), (0.85, 0.265))
    resistance = _check_resistance("duracrete_inverse_resistance", duracrete_inverse_resistance)
    factor = environment * _duracrete_curing(curing_days) * 0.983
    return front_mm(age_years, resistance, _co2_kg_m3(co2_percent), 1, factor, exponent)


def ceb(
    age_years: ArrayLike,
    strength_mpa: ArrayLike,
    cement_kg_m3: ArrayLike,
    hydration_degree: ArrayLike,
    co2_percent: ArrayLike,
    exposure: str,
) -> FloatArray:
    """CEB (1997): √(2 k1 k2 k3 D Cs t / a) (1 year / t)ⁿ, with D = 1e-7 × 10^(−0.025 fc)."""
    factor, exponent = _by_exposure(exposure, (1, 0), (0.6, 0.05), (0.48, 0.2))
    binding = binding_capacity_kg_m3(cement_kg_m3, hydration_degree)
    diffusivity = _ceb_diffusivity_m2s(strength_mpa)
    return front_mm(age_years, diffusivity, _co2_kg_m3(co2_percent), binding, factor, exponent)


def oxand(
    age_years: ArrayLike,
    strength_mpa: ArrayLike,
    relative_humidity: ArrayLike,
    co2_percent: ArrayLike,
    exposure: str,
) -> FloatArray:
    """Oxand (Petre-Lazar 2001): 10 γ f(RH) √365 (1/(2.1 √fc) − 0.06) √t.

    It turns negative above 63 MPa, so such a concrete is refused; in the tail of a sample the
    depth is 0. Our assumptions: it is doubtful from 55 MPa, indoors is sheltered, and its "high
    CO2" starts at 0.1 %.
    """
    strength = _check_strength(strength_mpa)
    limit = (2.1 * 0.06) ** -2
    if strength.size and np.median(strength) >= limit:
        raise InputError(
            tr(
                "strength_mpa is {strength}, but Oxand's model gives a negative depth above "
                "{limit} MPa.",
                strength=sig(np.median(strength), trim=True),
                limit=fixed(limit),
            ),
            code="out_of_range",
            parameter="strength_mpa",
        )
    warn_unless_tail(
        "strength_mpa",
        strength,
        0,
        55,
        tr(
            "In Oxand's model, the carbonation depth falls to 0 at {limit} MPa.", limit=fixed(limit)
        ),
        code="strength_outside_range",
    )
    humidity = check_fraction("relative_humidity", relative_humidity)
    high_co2 = _co2_mol_m3(co2_percent) > _co2_mol_m3(0.1)
    gamma = np.where(high_co2, 1.5, _by_exposure(exposure, 1.2, 1.2, 0.9))
    moisture = -3.5833 * humidity**2 + 3.4833 * humidity + 0.2
    rate = np.maximum(1 / (2.1 * np.sqrt(strength)) - 0.06, 0)
    return 10 * gamma * moisture * rate * np.sqrt(365 * check_years("age_years", age_years))


def hyvert(
    age_years: ArrayLike,
    diffusivity_m2s: ArrayLike,
    relative_humidity: ArrayLike,
    curing_days: ArrayLike,
    cement_kg_m3: ArrayLike,
    hydration_degree: ArrayLike,
    temperature_k: ArrayLike,
    paste_fraction: ArrayLike,
    co2_percent: ArrayLike,
) -> FloatArray:
    """Hyvert (2009): √(2 ke kc D (P/RT) t / [(1 + α1 C2 pⁿ)(Q1 + C2′ pⁿ/(n + 1))]).

    More of the C-S-H carbonates as the pressure p of CO2 rises, with n = 0.67 and α1 = 23.5
    L/mol. Our reading of the units: C2 is per litre of paste, C2′ and Q1 per m³ of concrete.
    """
    co2 = _co2_mol_m3(co2_percent, temperature_k)
    portlandite, gel, aluminate, _ = _calcium_mol_m3(cement_kg_m3, hydration_degree)
    reacting = gel * (np.asarray(co2_percent) / 100) ** 0.67
    paste_litres = 1000 * check_fraction("paste_fraction", paste_fraction, above=True)
    calcium = (1 + 23.5 * reacting / paste_litres) * (portlandite + aluminate + reacting / 1.67)
    factor = environment_factor(relative_humidity) * curing_factor(curing_days)
    return _molar_front(age_years, diffusivity_m2s, co2, calcium, factor)


def fib34(
    age_years: ArrayLike,
    fib_inverse_resistance: ArrayLike,
    relative_humidity: ArrayLike,
    curing_days: ArrayLike,
    co2_percent: ArrayLike,
    wetting_share: ArrayLike,
    k_t: ArrayLike = fib.TEST_FACTOR[0],
    epsilon_t: ArrayLike = fib.TEST_ERROR[0],
    b_c: ArrayLike = fib.CURING_EXPONENT[0],
    b_w: ArrayLike = fib.WEATHER_EXPONENT[0],
    longest_days: float = LONGEST_CURING_DAYS,
) -> FloatArray:
    """fib Bulletin 34 (2006): √(2 ke kc (kt R⁻¹ + εt) Cs t) (28 days / t)^w.

    w = (p_SR ToW)^bw / 2, and `wetting_share` is p_SR ToW. The regression coefficients default to
    their means; `epsilon_t` is in the resistance's unit, 1e-11 (m²/s)/(kg/m³). Curing beyond
    `longest_days` earns no credit.
    """
    accelerated = _check_resistance("fib_inverse_resistance", fib_inverse_resistance)
    error = check("epsilon_t", epsilon_t, 0, 100, unit="× 1e-11 (m²/s)/(kg/m³)")
    natural = check("k_t", k_t, 0, 100) * accelerated + error * _RESISTANCE_UNIT
    factor = environment_factor(relative_humidity) * curing_factor(curing_days, b_c, longest_days)
    power = check("b_w", b_w, 0, 10, above=True)
    weather = check_fraction("wetting_share", wetting_share) ** power / 2
    co2 = _co2_kg_m3(co2_percent)
    return front_mm(age_years, natural, co2, 1, factor, weather, 28 / DAYS_PER_YEAR)


MODELS: dict[str, Model] = {
    "Papadakis": papadakis,
    "DuraCrete": duracrete,
    "CEB": ceb,
    "Oxand": oxand,
    "Hyvert": hyvert,
    "fib 34": fib34,
}


def _duracrete_curing(curing_days: ArrayLike) -> FloatArray:
    rows, factors = zip(*_DURACRETE_CURING.items(), strict=True)
    days = credited_curing_days(curing_days, rows[-1], "DuraCrete")
    return np.exp(make_interp_spline(np.log(rows), np.log(factors), k=1)(np.log(days)))


def _calcium_mol_m3(cement_kg_m3: ArrayLike, hydration_degree: ArrayLike) -> tuple[FloatArray, ...]:
    """Calcium in portlandite, C-S-H, AFm and unhydrated silicates, per m³ of concrete.

    Our assumption: all phases hydrate alike, the silicates to C3S2H3, and C3A with one
    portlandite to an AFm phase. Ferrite and ettringite are left out.
    """
    cement = check_cement(cement_kg_m3)
    hydrated = cement * check_fraction("hydration_degree", hydration_degree, above=True)
    return (
        hydrated * (1.5 * _C3S_MOL_KG + 0.5 * _C2S_MOL_KG - _C3A_MOL_KG),
        hydrated * 1.5 * (_C3S_MOL_KG + _C2S_MOL_KG),
        hydrated * 4 * _C3A_MOL_KG,
        (cement - hydrated) * (3 * _C3S_MOL_KG + 2 * _C2S_MOL_KG),
    )


def _molar_front(
    age_years: ArrayLike,
    diffusivity_m2s: ArrayLike,
    co2_mol_m3: FloatArray,
    calcium_mol_m3: FloatArray,
    factor: ArrayLike = 1.0,
) -> FloatArray:
    kg_mol = CO2_G_MOL / 1000
    return front_mm(
        age_years, diffusivity_m2s, co2_mol_m3 * kg_mol, calcium_mol_m3 * kg_mol, factor
    )


def _co2_mol_m3(co2_percent: ArrayLike, temperature_k: ArrayLike = _ROOM_K) -> FloatArray:
    hint = later("Is it in ppm? 400 ppm is 0.04 %.")
    share = check("co2_percent", co2_percent, 0, 100, unit="%", above=True, hint=hint) / 100
    return share * atm / (gas_constant * check("temperature_k", temperature_k, 150, 450, unit="K"))


def _co2_kg_m3(co2_percent: ArrayLike) -> FloatArray:
    return _co2_mol_m3(co2_percent) * CO2_G_MOL / 1000


def _ceb_diffusivity_m2s(strength_mpa: ArrayLike) -> FloatArray:
    return 1e-7 * 10 ** (-0.025 * _check_strength(strength_mpa))


def _paste_porosity(porosity: ArrayLike, paste_fraction: ArrayLike) -> FloatArray:
    paste = check_fraction("paste_fraction", paste_fraction, above=True)
    ratio = check_fraction("porosity", porosity, above=True) / paste
    if ratio.size and np.median(ratio) >= 1:
        raise InputError(
            tr(
                "porosity is {porosity}, but the paste that holds the pores is only {paste} of "
                "the volume. Give the porosity of the concrete.",
                porosity=sig(np.median(ratio * paste), trim=True),
                paste=sig(np.median(paste), trim=True),
            ),
            code="out_of_range",
            parameter="porosity",
        )
    warn_unless_tail(
        tr("The paste's porosity"),
        ratio,
        0,
        1,
        later("Values above 1 are taken as 1."),
        code="paste_porosity_capped",
    )
    return np.minimum(ratio, 1)


def _by_exposure(exposure: str, *values: Any) -> Any:
    return values[EXPOSURES.index(check_choice("exposure", exposure, EXPOSURES))]


def _check_strength(value: ArrayLike) -> FloatArray:
    return check("strength_mpa", value, 1, 400, unit="MPa", hint=later("Is it in psi?"))


def _check_resistance(name: str, value: ArrayLike) -> FloatArray:
    return _RESISTANCE_UNIT * check(name, value, 1e-3, 1e5, unit="× 1e-11 (m²/s)/(kg/m³)")
