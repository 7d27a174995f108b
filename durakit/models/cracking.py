"""Cracking of the cover by rust: the first crack, its growth, and the age at severe cracking.

Equations follow E. Bastidas-Arteaga, "Approches fiabilistes appliquées à la durabilité"
(Nantes, 2013). A corrosion rate of 0 gives infinite times.
"""

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import later, tr
from durakit.models._checks import (
    check_bar,
    check_initiation,
    check_rate,
    check_strength,
)
from durakit.models._ranges import warn_unless_tail
from durakit.units import DAYS_PER_YEAR, FloatArray, check, check_length

# The width at which a crack is first seen.
HAIRLINE_MM = 0.05

# The course's chart of corrosion products. Trust the order, not the ratios: they make the
# bulkiest rust 13 times its iron, twice what is usually quoted.
RUST_VOLUMES_CM3 = {
    "Fe": 0.5,
    "FeO": 1.0,
    "Fe₂O₃": 1.5,
    "Fe(OH)₂": 2.5,
    "Fe(OH)₃": 4.0,
    "Fe(OH)₃·3H₂O": 6.5,
}


def tensile_strength_mpa(strength_mpa: ArrayLike) -> FloatArray:
    """Tensile from compressive strength, as the course takes it: 0.94 √fc."""
    return 0.94 * np.sqrt(check_strength(strength_mpa))


def effective_modulus_mpa(strength_mpa: ArrayLike, creep: ArrayLike = 2.35) -> FloatArray:
    """Young's modulus softened by creep: 4500 √fc / (1 + φ)."""
    return 4500 * np.sqrt(check_strength(strength_mpa)) / (1 + check("creep", creep, 0, 10))


def first_crack_years(
    rate_ua_cm2: ArrayLike,
    cover_mm: ArrayLike,
    bar_diameter_mm: ArrayLike,
    strength_mpa: ArrayLike = 30.0,
    porous_zone_mm: ArrayLike = 0.015,
    poisson: ArrayLike = 0.18,
    creep: ArrayLike = 2.35,
) -> FloatArray:
    """Years from initiation to the first crack (El Maaddawy and Soudki 2007).

    Rust fills the porous zone round the bar, then presses on a thick ring of concrete. The model
    is calibrated on accelerated tests and runs early at natural rates.

    Parameters
    ----------
    rate_ua_cm2 : array_like
        Corrosion current density [µA/cm²].
    cover_mm : array_like
        Concrete cover [mm].
    bar_diameter_mm : array_like
        Diameter of the bar [mm].
    strength_mpa : array_like, default 30.0
        Compressive strength of the concrete, on cylinders [MPa].
    porous_zone_mm : array_like, default 0.015
        Thickness of the porous zone around the bar [mm].
    poisson : array_like, default 0.18
        Poisson's ratio of the concrete [-].
    creep : array_like, default 2.35
        Creep coefficient [-].

    Returns
    -------
    ndarray
        Time from corrosion initiation to the first crack [years].

    Examples
    --------
    >>> print(f"{first_crack_years(2, 50, 16) * 365.25:.1f} days")
    410.9 days
    """
    cover = check_length("cover_mm", cover_mm, above=True)
    bar = check_bar(bar_diameter_mm)
    hint = later("Is it in micrometres? 15 µm is 0.015 mm.")
    porous = check("porous_zone_mm", porous_zone_mm, 0, 1, unit="mm", hint=hint)
    hole = bar + 2 * porous
    ring = 1 + check("poisson", poisson, 0, 0.5) + hole**2 / (2 * cover * (cover + hole))
    pressure_mpa = 2 * cover * tensile_strength_mpa(strength_mpa) / bar
    room_mm = hole * ring * pressure_mpa / effective_modulus_mpa(strength_mpa, creep) + 2 * porous
    with np.errstate(divide="ignore", over="ignore"):
        return 7117.5 * room_mm / check_rate(rate_ua_cm2) / DAYS_PER_YEAR


def rate_factor(rate_ua_cm2: ArrayLike, test_rate_ua_cm2: ArrayLike = 100.0) -> FloatArray:
    """kR, which carries crack growth from an accelerated test over to a natural rate.

    Mullard and Stewart (2011). It is clipped to the stated 0.25 to 1: unbounded, it is negative
    below 0.13 µA/cm².
    """
    test_rate = check("test_rate_ua_cm2", test_rate_ua_cm2, 0, 10_000, unit="µA/cm²", above=True)
    with np.errstate(divide="ignore", over="ignore"):
        speed_up = test_rate / check_rate(rate_ua_cm2)
    return np.clip(0.95 * (np.exp(-0.3 * speed_up) - speed_up / 2500 + 0.3), 0.25, 1)


def crack_growth_years(
    rate_ua_cm2: ArrayLike,
    cover_mm: ArrayLike,
    bar_diameter_mm: ArrayLike,
    strength_mpa: ArrayLike = 30.0,
    crack_limit_mm: ArrayLike = 1.0,
    confinement: ArrayLike = 1.0,
    test_rate_ua_cm2: ArrayLike = 100.0,
) -> FloatArray:
    """Years from the first crack to a crack `crack_limit_mm` wide (Mullard and Stewart 2011).

    `confinement` is 1 for a bar in the middle of a member and more at an edge. The cover parameter
    c / (d0 fct) was fitted from 0.1 to 1; beyond that the model is extrapolated, and warns.

    Parameters
    ----------
    rate_ua_cm2 : array_like
        Corrosion current density [µA/cm²].
    cover_mm : array_like
        Concrete cover [mm].
    bar_diameter_mm : array_like
        Diameter of the bar [mm].
    strength_mpa : array_like, default 30.0
        Compressive strength of the concrete, on cylinders [MPa].
    crack_limit_mm : array_like, default 1.0
        Limit crack width [mm].
    confinement : array_like, default 1.0
        Confinement factor [-].
    test_rate_ua_cm2 : array_like, default 100.0
        Corrosion current density of the accelerated tests [µA/cm²].

    Returns
    -------
    ndarray
        Time from the first crack to the limit width [years].

    Examples
    --------
    >>> print(f"{crack_growth_years(2, 50, 16):.2f}")
    5.05
    """
    cover = check_length("cover_mm", cover_mm, above=True)
    limit = check("crack_limit_mm", crack_limit_mm, HAIRLINE_MM, 10, unit="mm", above=True)
    edge = check("confinement", confinement, 0, 10, above=True)
    psi = cover / (check_bar(bar_diameter_mm) * tensile_strength_mpa(strength_mpa))
    name = tr("The cover parameter cover / (bar diameter × tensile strength)")
    warn_unless_tail(
        name,
        psi,
        0.1,
        1,
        later("The growth of the crack is extrapolated."),
        code="crack_growth_extrapolated",
    )
    with np.errstate(divide="ignore", over="ignore"):
        test_hours = (limit - HAIRLINE_MM) / (edge * 0.0008 * np.exp(-1.7 * psi))
        scale = rate_factor(rate_ua_cm2, test_rate_ua_cm2) * 0.0114 / check_rate(rate_ua_cm2)
        return scale * test_hours


def severe_crack_age_years(
    initiation_years: ArrayLike,
    rate_ua_cm2: ArrayLike,
    cover_mm: ArrayLike,
    bar_diameter_mm: ArrayLike,
    strength_mpa: ArrayLike = 30.0,
    crack_limit_mm: ArrayLike = 1.0,
) -> FloatArray:
    """The structure's age at severe cracking: initiation, plus first crack, plus growth.

    >>> print(f"{severe_crack_age_years(15, 2, 50, 16):.2f}")
    21.18
    """
    member = (rate_ua_cm2, cover_mm, bar_diameter_mm, strength_mpa)
    return (
        check_initiation(initiation_years)
        + first_crack_years(*member)
        + crack_growth_years(*member, crack_limit_mm)
    )
