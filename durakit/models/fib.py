"""fib Bulletin 34 (2006), the Model Code for Service Life Design: its tables, and chloride ingress.

That is DuraCrete's ageing law with a temperature factor, below a convection zone. The carbonation
equation is `carbonation_models.fib34`. All was read in secondary sources, chiefly the JCSS
Probabilistic Model Code. Each pair is a mean and a standard deviation.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline
from scipy.special import erfcinv

from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.models import duracrete
from durakit.units import (
    KELVIN_AT_0_C,
    MM2_YEAR_PER_M2S,
    MM_PER_M,
    FloatArray,
    InputError,
    RangeWarning,
    check,
    check_choice,
    check_length,
    check_temperature,
    check_years,
    warn_outside,
)

# The ageing exponent α, a beta distribution on 0 to 1, for CEM I, fly ash and CEM III/B.
AGEING_EXPONENTS = {"OPC": (0.30, 0.12), "PFA": (0.60, 0.15), "GGBS": (0.45, 0.20)}

# b of the temperature factor, a normal distribution.
TEMPERATURE_SLOPE_K = (4800.0, 700.0)

# The convection zone Δx under splash, a beta distribution on 0 to 50 mm.
SPLASH_CONVECTION_MM = (8.9, 5.6)

# The threshold, a beta distribution on 0.2 to 2 % of cement.
THRESHOLD_PERCENT_CEMENT = (0.6, 0.15)

MIGRATION_COV = 0.2

# α under airborne salt, for any cement. Unconfirmed: read in one program, and recalled as fib 76's.
AIRBORNE_AGEING_EXPONENT = (0.65, 0.12)

# The two tables are for orientation. Their ratio is the equivalent one, w/(c + k × addition): k is
# 0.5 for fly ash (22 % of the cement) and 2 for silica fume (5 %).
# D_RCM at 28 days, in 1e-12 m²/s.
MIGRATION_COEFFICIENTS = {
    "CEM I": {0.40: 8.9, 0.45: 10.0, 0.50: 15.8, 0.55: 19.7, 0.60: 25.0},
    later("fly ash"): {0.40: 5.6, 0.45: 6.9, 0.50: 9.0, 0.55: 10.9, 0.60: 14.9},
    later("silica fume"): {0.35: 4.4, 0.40: 4.8, 0.55: 5.3},
    "CEM III/B": {0.40: 1.4, 0.45: 1.9, 0.50: 2.8, 0.55: 3.0, 0.60: 3.4},
}
# The inverse resistance in the accelerated carbonation test, in 1e-11 (m²/s)/(kg/m³).
INVERSE_RESISTANCES = {
    "CEM I": {0.40: 3.1, 0.45: 5.2, 0.50: 6.8, 0.55: 9.8, 0.60: 13.4},
    later("fly ash"): {0.40: 0.3, 0.45: 1.9, 0.50: 2.4, 0.55: 6.5, 0.60: 8.3},
    later("silica fume"): {0.35: 3.5, 0.40: 5.5, 0.55: 16.5},
    "CEM III/B": {0.40: 8.3, 0.45: 16.9, 0.50: 26.6, 0.55: 44.3, 0.60: 80.0},
}
CEMENTS = tuple(MIGRATION_COEFFICIENTS)
# Water over all the binder, for an equivalent ratio of 1.
WATER_BINDER_FACTORS = dict(zip(CEMENTS, (1.0, 1.11 / 1.22, 1.10 / 1.05, 1.0), strict=True))

# The normal distributions of carbonation: kt, εt (in the table's unit), bc, bw and the air's CO2.
TEST_FACTOR = (1.25, 0.35)
TEST_ERROR = (1.0, 0.152)
CURING_EXPONENT = (-0.567, 0.024)
WEATHER_EXPONENT = (0.446, 0.163)
CO2_KG_M3 = (8.2e-4, 1.0e-4)

# JCSS's marine surface content, a normal distribution: a factor for the cement, and a factor and a
# CoV for the exposure class.
MARINE_CEMENT_FACTORS = dict(zip(CEMENTS, (1.0, 1.2, 1.2, 1.05), strict=True))
MARINE_CLASSES = {"XS1": (0.4, 0.30), "XS2": (2.0, 0.15), "XS3": (1.0, 0.25)}
ROADSIDE_COV = 0.75


def migration_m2s(cement: str, water_cement: ArrayLike) -> FloatArray:
    """The table's mean D_RCM. We interpolate its logarithm, and warn outside the table.

    Parameters
    ----------
    cement : str
        "CEM I", "fly ash", "silica fume" or "CEM III/B".
    water_cement : array_like
        Water/cement ratio [-].

    Returns
    -------
    ndarray
        Mean chloride migration coefficient of fib Bulletin 34 [m²/s].

    Examples
    --------
    >>> print(f"{migration_m2s('fly ash', 0.45):.2e}")
    6.90e-12
    """
    return 1e-12 * _from_table(MIGRATION_COEFFICIENTS, cement, water_cement)


def inverse_resistance(cement: str, water_cement: ArrayLike) -> FloatArray:
    """The table's mean R_ACC⁻¹, interpolated as in `migration_m2s`.

    Parameters
    ----------
    cement : str
        "CEM I", "fly ash", "silica fume" or "CEM III/B".
    water_cement : array_like
        Water/cement ratio [-].

    Returns
    -------
    ndarray
        Mean inverse carbonation resistance of fib Bulletin 34 [1e-11 (m²/s)/(kg/m³)].
    """
    return _from_table(INVERSE_RESISTANCES, cement, water_cement)


def inverse_resistance_from_test(test_depth_mm: ArrayLike) -> FloatArray:
    """R_ACC⁻¹ in the table's unit, from the depth in fib's accelerated test: (x / 420)² in SI.

    >>> print(f"{inverse_resistance_from_test(8):.1f}")
    36.3
    """
    depth = check("test_depth_mm", test_depth_mm, 0, 100, unit="mm", above=True)
    return (depth / MM_PER_M / 420) ** 2 / 1e-11


def marine_surface_percent(cement: str, water_cement: ArrayLike, exposure_class: str) -> FloatArray:
    """JCSS's mean surface content by the sea: 2.5 × 2.5 (w/c) × two factors, in % of binder.

    JCSS prints it as % of concrete. Only % of binder is plausible, and we read it so.

    Parameters
    ----------
    cement : str
        "CEM I", "fly ash", "silica fume" or "CEM III/B".
    water_cement : array_like
        Water/cement ratio [-].
    exposure_class : str
        "XS1", "XS2" or "XS3".

    Returns
    -------
    ndarray
        Mean surface chloride content [% of binder].
    """
    factor = MARINE_CEMENT_FACTORS[check_choice("cement", cement, CEMENTS)]
    share, _ = MARINE_CLASSES[check_choice("exposure_class", exposure_class, MARINE_CLASSES)]
    return 2.5 * 2.5 * _check_mix(water_cement) * factor * share


def roadside_surface_percent_concrete(distance_m: ArrayLike, height_m: ArrayLike) -> FloatArray:
    """Mean surface content beside a de-iced road, in % of concrete; 0 beyond the formula's reach.

    0.465 − 0.051 ln(a + 1) − 0.00065 (a + 1)^−0.187 h, with distance a and height h in cm.

    Parameters
    ----------
    distance_m : array_like
        Horizontal distance from the road [m].
    height_m : array_like
        Height above the road [m].

    Returns
    -------
    ndarray
        Mean surface chloride content [% of concrete].
    """
    hint = later("Is it in cm?")
    a = 100 * check("distance_m", distance_m, 0, 100, unit="m", hint=hint) + 1
    h = 100 * check("height_m", height_m, 0, 100, unit="m", hint=hint)
    return np.maximum(0.465 - 0.051 * np.log(a) - 0.00065 * a**-0.187 * h, 0)


def mean_exponent(binder: str) -> float:
    """The mean ageing exponent α. For silica fume we assume that of Portland cement, and warn."""
    code = duracrete.binder_code(binder)
    if code not in AGEING_EXPONENTS:
        message = tr(
            "fib 34 has no ageing exponent for silica fume, so that of Portland cement is used."
        )
        warnings.warn(RangeWarning(message, code="ageing_of_portland_used"), stacklevel=2)
        code = "OPC"
    return AGEING_EXPONENTS[code][0]


def temperature_factor(
    temperature_c: ArrayLike, slope_k: ArrayLike = TEMPERATURE_SLOPE_K[0]
) -> FloatArray:
    """exp[b (1/293 − 1/T)], with T in kelvin.

    >>> print(f"{temperature_factor(10):.3f}")
    0.566
    """
    kelvin = check_temperature("temperature_c", temperature_c) + KELVIN_AT_0_C
    return np.exp(check("slope_k", slope_k, 0, 20_000, unit="K") * (1 / 293 - 1 / kelvin))


def content_kg_m3(
    depth_mm: ArrayLike,
    age_years: ArrayLike,
    surface_kg_m3: ArrayLike,
    migration_m2s: ArrayLike,
    exponent: ArrayLike,
    factor: ArrayLike = 1.0,
    convection_mm: ArrayLike = 0.0,
    background_kg_m3: ArrayLike = 0.0,
) -> FloatArray:
    """C0 + (Cs − C0) erfc((x − Δx) / 2√(D t)), with D = `temperature_factor` × D_RCM (t0/t)^α.

    `surface_kg_m3` is the content at depth Δx. The model is silent above that depth, where we
    hold the same content.
    """
    below = _below("depth_mm", depth_mm, convection_mm)
    return duracrete.content_kg_m3(
        below, age_years, surface_kg_m3, migration_m2s, exponent, factor, background_kg_m3
    )


def initiation_years(
    cover_mm: ArrayLike,
    surface_kg_m3: ArrayLike,
    threshold_kg_m3: ArrayLike,
    migration_m2s: ArrayLike,
    exponent: ArrayLike,
    factor: ArrayLike = 1.0,
    convection_mm: ArrayLike = 0.0,
    background_kg_m3: ArrayLike = 0.0,
) -> FloatArray:
    """Years until the threshold reaches the bar; 0 for a bar inside the convection zone."""
    below = _below("cover_mm", cover_mm, convection_mm)
    return duracrete.initiation_years(
        below, surface_kg_m3, threshold_kg_m3, migration_m2s, exponent, factor, background_kg_m3
    )


def threshold_depth_mm(
    age_years: ArrayLike,
    surface: ArrayLike,
    threshold: ArrayLike,
    migration_m2s: ArrayLike,
    exponent: ArrayLike,
    factor: ArrayLike = 1.0,
    convection_mm: ArrayLike = 0.0,
    background: ArrayLike = 0.0,
) -> FloatArray:
    """The depth of the critical content: Δx + 2 √(D t) erfc⁻¹((Cth − C0) / (Cs − C0)).

    The three contents share any one unit. The depth is 0 where the surface stays below the
    threshold, and infinite where the concrete was cast with as much.

    Parameters
    ----------
    age_years : array_like
        Age [years].
    surface : array_like
        Chloride content Cs at the depth of the convection zone.
    threshold : array_like
        Critical chloride content Cth.
    migration_m2s : array_like
        Chloride migration coefficient D_RCM [m²/s].
    exponent : array_like
        Ageing exponent [-].
    factor : array_like, default 1.0
        Factor on the diffusion coefficient, such as that for temperature [-].
    convection_mm : array_like, default 0.0
        Depth Δx of the convection zone [mm].
    background : array_like, default 0.0
        Initial chloride content C0.

    Returns
    -------
    ndarray
        Depth at which the content equals the critical chloride content [mm].

    Examples
    --------
    >>> print(f"{threshold_depth_mm(50, 3, 0.6, 1e-12, 0):.1f}")
    72.0
    """
    age, start = check_years("age_years", age_years), check("background", background, 0)
    room, drive = check("threshold", threshold, 0) - start, check("surface", surface, 0) - start
    diffusivity = duracrete.apparent_diffusivity_m2s(
        np.where(age > 0, age, 1), migration_m2s, exponent, factor
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        depth = 2 * np.sqrt(diffusivity * MM2_YEAR_PER_M2S * age) * erfcinv(room / drive)
    depth = np.where(drive > room, depth + check_length("convection_mm", convection_mm), 0.0)
    return np.where(room > 0, depth, np.inf)[()]


def _check_mix(water_cement: ArrayLike) -> FloatArray:
    ratio = check("water_cement", water_cement, high=1.5, hint=later("Give a ratio, such as 0.45."))
    if ratio.size and not 0.2 <= ratio.min() <= ratio.max() <= 1:
        worst = ratio.min() if ratio.min() < 0.2 else ratio.max()
        raise InputError(
            tr(
                "water_cement is {value}, which is not a structural concrete: below 0.2 a mix "
                "cannot be placed, and above 1 it segregates. Usual ratios are 0.35 to 0.65.",
                value=plain(worst),
            ),
            code="out_of_range",
            parameter="water_cement",
        )
    return ratio


def _from_table(
    table: dict[str, dict[float, float]], cement: str, water_cement: ArrayLike
) -> FloatArray:
    cement, ratio = check_choice("cement", cement, CEMENTS), _check_mix(water_cement)
    rows, values = zip(*table[cement].items(), strict=True)
    why = tr(
        "fib 34's table for {cement} is extrapolated, so test this concrete", cement=tr(cement)
    )
    warn_outside("water_cement", ratio, rows[0], rows[-1], why=why)
    return np.exp(make_interp_spline(rows, np.log(values), k=1)(ratio))


def _below(name: str, depth_mm: ArrayLike, convection_mm: ArrayLike) -> FloatArray:
    convection = check_length("convection_mm", convection_mm)
    return np.maximum(check_length(name, depth_mm) - convection, 0)
