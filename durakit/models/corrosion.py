"""Active corrosion: its rate, the steel that it removes, and the bending capacity that is left.

Equations and rates follow E. Bastidas-Arteaga, "Approches fiabilistes appliquées à la
durabilité" (Nantes, 2013). Rates are current densities in µA/cm². An infinite initiation time
means that the bar never corrodes.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import later, tr
from durakit.models._checks import (
    check_bar,
    check_initiation,
    check_rate,
    check_strength,
)
from durakit.models._ranges import more_than_a_tail
from durakit.units import (
    FloatArray,
    InputError,
    RangeWarning,
    check,
    check_choice,
    check_temperature,
    check_years,
)

# DuraCrete (1998), chloride-induced corrosion at 20 °C: mean and sd of a lognormal distribution.
RATES_UA_CM2 = {
    later("wet, rarely dry"): (0.345, 0.259),
    later("cyclic wet-dry"): (2.586, 1.724),
    later("airborne sea water"): (2.586, 1.724),
    later("tidal"): (6.035, 3.448),
}

# Faraday's law for iron: the depth of steel that 1 µA/cm² removes in a year.
MM_YEAR_PER_UA_CM2 = 0.0116

# Deepest pit over mean penetration (Val and Melchers 1997): mean and CoV of a Gumbel distribution.
PITTING_FACTOR = (6.2, 0.18)


def published_rate_ua_cm2(exposure: str) -> tuple[float, float]:
    """Mean and standard deviation of the lognormal corrosion rate at 20 °C in an exposure.

    >>> published_rate_ua_cm2("tidal")
    (6.035, 3.448)
    """
    if str(exposure).strip().casefold() == "submerged":
        raise InputError(
            tr(
                "DuraCrete gives no rate for submerged concrete, where it expects no corrosion "
                "unless the concrete is poor or the cover thin. Give a rate of your own."
            ),
            code="no_published_rate",
        )
    return RATES_UA_CM2[check_choice("exposure", exposure, RATES_UA_CM2)]


def temperature_factor(temperature_c: ArrayLike) -> FloatArray:
    """The rate over the rate at 20 °C: 1 + Kc (T − 20), floored at 0 (DuraCrete 2000).

    Kc is 0.025 below 20 °C and 0.073 above.

    >>> print(f"{temperature_factor(30):.2f}")
    1.73
    """
    excess = check_temperature("temperature_c", temperature_c) - 20
    return np.maximum(1 + np.where(excess < 0, 0.025, 0.073) * excess, 0)


def penetration_mm(
    age_years: ArrayLike, initiation_years: ArrayLike, rate_ua_cm2: ArrayLike
) -> FloatArray:
    """Mean depth of steel lost: 0.0116 i (t − t_ini). Of a rate that varies, give the mean."""
    age = check_years("age_years", age_years)
    active_years = np.maximum(age - check_initiation(initiation_years), 0)
    return MM_YEAR_PER_UA_CM2 * check_rate(rate_ua_cm2) * active_years


def diameter_mm(
    age_years: ArrayLike,
    initiation_years: ArrayLike,
    rate_ua_cm2: ArrayLike,
    bar_diameter_mm: ArrayLike,
) -> FloatArray:
    """Diameter left by uniform corrosion: d0 − 0.0232 i (t − t_ini), floored at 0.

    >>> print(f"{diameter_mm(50, 15, 2, 16):.3f}")
    14.376
    """
    lost_mm = 2 * penetration_mm(age_years, initiation_years, rate_ua_cm2)
    return np.maximum(check_bar(bar_diameter_mm) - lost_mm, 0)


def pit_depth_mm(
    age_years: ArrayLike,
    initiation_years: ArrayLike,
    rate_ua_cm2: ArrayLike,
    pitting_factor: ArrayLike = PITTING_FACTOR[0],
) -> FloatArray:
    """Depth of the deepest pit: 0.0116 α i (t − t_ini). It may exceed the bar's diameter."""
    factor = check("pitting_factor", pitting_factor, 1, 100)
    return factor * penetration_mm(age_years, initiation_years, rate_ua_cm2)


def area_mm2(diameter_mm: ArrayLike, bar_count: ArrayLike = 1) -> FloatArray:
    """Section of `bar_count` round bars."""
    diameter = check("diameter_mm", diameter_mm, 0, 200, unit="mm")
    return check("bar_count", bar_count, 0, above=True) * np.pi / 4 * diameter**2


def pitted_area_mm2(
    bar_diameter_mm: ArrayLike, pit_depth_mm: ArrayLike, bar_count: ArrayLike = 1
) -> FloatArray:
    """Section left where each bar has one pit (Val and Melchers 1997).

    The pit is a circle of radius `pit_depth_mm`, centred on the bar's surface.

    >>> print(f"{area_mm2(16) - pitted_area_mm2(16, 4):.3f}")
    22.449
    """
    bar = check_bar(bar_diameter_mm)
    ratio = np.minimum(check("pit_depth_mm", pit_depth_mm, 0, unit="mm") / bar, 1)
    # The lens between two circles; this one form replaces the paper's three cases.
    left = (1 - 2 * ratio**2) * np.arccos(ratio) + ratio * np.sqrt(1 - ratio**2)
    return area_mm2(bar, bar_count) * np.clip(2 / np.pi * left, 0, 1)


def moment_knm(
    steel_area_mm2: ArrayLike,
    yield_mpa: ArrayLike = 420.0,
    strength_mpa: ArrayLike = 30.0,
    effective_depth_mm: ArrayLike = 450.0,
    width_mm: ArrayLike = 250.0,
) -> FloatArray:
    """Bending capacity of a rectangular section: As fy (d − 0.59 As fy / (fc b)).

    The defaults are the course's beam. The formula needs the steel to yield before the concrete
    crushes, and warns where it would not.

    Parameters
    ----------
    steel_area_mm2 : array_like
        Area As of the tension steel [mm²].
    yield_mpa : array_like, default 420.0
        Yield strength fy of the steel [MPa].
    strength_mpa : array_like, default 30.0
        Compressive strength of the concrete, on cylinders [MPa].
    effective_depth_mm : array_like, default 450.0
        Effective depth d [mm].
    width_mm : array_like, default 250.0
        Width b [mm].

    Returns
    -------
    ndarray
        Bending capacity [kN·m].

    Examples
    --------
    >>> print(f"{moment_knm(area_mm2(16, 3)):.2f}")
    108.95
    """
    steel = check("yield_mpa", yield_mpa, 10, 3000, unit="MPa", hint=later("Is it in Pa or psi?"))
    force_n = check("steel_area_mm2", steel_area_mm2, 0, unit="mm²") * steel
    depth = check("effective_depth_mm", effective_depth_mm, 20, 10_000, unit="mm")
    width = check("width_mm", width_mm, 20, 100_000, unit="mm")
    half_block_mm = 0.59 * force_n / (check_strength(strength_mpa) * width)
    block_share = 2 * half_block_mm / depth
    if block_share.size and block_share.max() > 1:
        raise InputError(
            tr(
                "The steel needs more concrete in compression than the section has. Check "
                "steel_area_mm2, and that effective_depth_mm and width_mm are in mm, not cm."
            ),
            code="section_too_small",
        )
    # Balanced failure: concrete at a strain of 0.003, steel of 200 GPa, block 0.85 of the axis.
    if more_than_a_tail(block_share > 0.85 * 600 / (600 + steel)):
        warnings.warn(
            RangeWarning(
                tr(
                    "The section is over-reinforced: the concrete crushes before the steel "
                    "yields, so the bending capacity is overestimated."
                ),
                code="over_reinforced",
            ),
            stacklevel=2,
        )
    return force_n * (depth - half_block_mm) / 1e6
