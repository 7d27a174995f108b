"""Chloride ingress by Fick's second law, and the published values that feed it.

Equations and tables follow E. Bastidas-Arteaga, "Approches fiabilistes appliquées à la
durabilité" (Nantes, 2013), which credits each table as noted here.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc, erfcinv

from durakit._translation import later
from durakit.units import (
    MM2_YEAR_PER_M2S,
    FloatArray,
    check,
    check_content,
    check_diffusivity,
    check_length,
    check_years,
)


@dataclass(frozen=True)
class PublishedRange:
    """The range, mean, coefficient of variation and distribution (`law`) that a source reports."""

    low: float
    high: float
    mean: float
    cov: float
    law: str


# Duprat (2007): four surveys of chloride diffusivity, in m²/s.
DUPRAT_DIFFUSIVITIES_M2S = (
    PublishedRange(0.03e-12, 0.65e-12, 0.15e-12, 0.70, "lognormal"),
    PublishedRange(0.16e-12, 1.64e-12, 0.85e-12, 0.51, "gamma"),
    PublishedRange(0.6e-12, 7.5e-12, 2e-12, 0.75, "lognormal"),
    PublishedRange(1e-12, 8.2e-12, 4.3e-12, 0.28, "lognormal"),
)

# Duprat (2007): critical content by concrete quality, in kg/m³. The course names no distribution;
# the coefficients of variation are those of a uniform one on each range.
DUPRAT_THRESHOLDS_KG_M3 = {
    "good": PublishedRange(1.5, 2.5, 2.0, 0.14, "uniform"),
    "ordinary": PublishedRange(1.0, 2.0, 1.5, 0.19, "uniform"),
    "poor": PublishedRange(0.5, 1.5, 1.0, 0.29, "uniform"),
}

# EN 206, table 10, and its French annex: most chloride in a fresh mix (% of cement), and use.
EN206_CLASSES = {
    "Cl 0.10": (0.10, later("prestressing steel")),
    "Cl 0.20": (0.20, later("reinforcing or prestressing steel (in France: prestressing)")),
    "Cl 0.40": (0.40, later("reinforcing steel")),
    "Cl 0.65": (0.65, later("reinforcing steel, with CEM III only (France)")),
    "Cl 1.0": (1.0, later("no embedded steel")),
}


def content_kg_m3(
    depth_mm: ArrayLike,
    age_years: ArrayLike,
    surface_kg_m3: ArrayLike,
    diffusivity_m2s: ArrayLike,
    background_kg_m3: ArrayLike = 0.0,
) -> FloatArray:
    """Chloride content, from the error-function solution of Fick's second law.

    C = C0 + (Cs − C0) erfc(x / 2√(Dt)), for saturated, semi-infinite concrete with a constant
    surface content and diffusion coefficient.

    Parameters
    ----------
    depth_mm : array_like
        Depth from the exposed face [mm].
    age_years : array_like
        Time of exposure [years].
    surface_kg_m3 : array_like
        Surface chloride content Cs [kg/m³ of concrete].
    diffusivity_m2s : array_like
        Apparent diffusion coefficient D [m²/s].
    background_kg_m3 : array_like, default 0.0
        Initial chloride content C0 [kg/m³ of concrete].

    Returns
    -------
    ndarray
        Total chloride content [kg/m³ of concrete].

    Examples
    --------
    >>> print(f"{content_kg_m3(10, 5, 5, 1e-12):.3f}")
    2.867
    """
    surface = check_content("surface_kg_m3", surface_kg_m3)
    background = check_content("background_kg_m3", background_kg_m3)
    return background + (surface - background) * fraction(depth_mm, age_years, diffusivity_m2s)


def fraction(depth_mm: ArrayLike, age_years: ArrayLike, diffusivity_m2s: ArrayLike) -> FloatArray:
    """The normalised chloride content (C − C0) / (Cs − C0) = erfc(x / 2√(Dt)).

    Parameters
    ----------
    depth_mm : array_like
        Depth from the exposed face [mm].
    age_years : array_like
        Time of exposure [years].
    diffusivity_m2s : array_like
        Apparent diffusion coefficient D [m²/s].

    Returns
    -------
    ndarray
        From 1 at the surface to 0 at great depth [-].
    """
    depth = check_length("depth_mm", depth_mm)
    age = check_years("age_years", age_years)
    diffusivity = check_diffusivity("diffusivity_m2s", diffusivity_m2s)
    reach_mm = 2 * np.sqrt(diffusivity * MM2_YEAR_PER_M2S * age)
    # The floor makes age 0 a step at the surface instead of 0/0.
    return erfc(depth / np.maximum(reach_mm, 1e-100))


def mean_fraction(
    depth_mm: ArrayLike, width_mm: ArrayLike, age_years: ArrayLike, diffusivity_m2s: ArrayLike
) -> FloatArray:
    """The mean of `fraction` over a depth increment, which is what a sample of it measures.

    The integral of erfc from u to infinity is exp(−u²)/√π − u erfc(u) (Crank, 1975).

    Parameters
    ----------
    depth_mm : array_like
        Depth of the middle of the increment [mm].
    width_mm : array_like
        Thickness of the increment [mm]. With 0, the result is `fraction`.
    age_years : array_like
        Time of exposure [years].
    diffusivity_m2s : array_like
        Apparent diffusion coefficient D [m²/s].

    Returns
    -------
    ndarray
        From 1 at the surface to 0 at great depth [-].

    Examples
    --------
    >>> print(f"{mean_fraction(37.5, 25, 10, 1e-12):.3f}, {fraction(37.5, 10, 1e-12):.3f}")
    0.151, 0.136
    """
    at_middle = fraction(depth_mm, age_years, diffusivity_m2s)
    half = check_length("width_mm", width_mm) / 2
    if not half.any():
        return at_middle + half
    spread = np.multiply(diffusivity_m2s, age_years) * MM2_YEAR_PER_M2S
    reach_mm = np.maximum(2 * np.sqrt(spread), 1e-100)
    start = np.maximum(np.subtract(depth_mm, half), 0) / reach_mm
    end = np.add(depth_mm, half) / reach_mm
    first, last = (np.exp(-(u**2)) / np.sqrt(np.pi) - u * erfc(u) for u in (start, end))
    # Over a very thin increment, the difference would be rounding error.
    thick = end - start > 1e-5
    return np.where(thick, np.maximum(first - last, 0) / np.where(thick, end - start, 1), at_middle)


def initiation_years(
    cover_mm: ArrayLike,
    surface_kg_m3: ArrayLike,
    threshold_kg_m3: ArrayLike,
    diffusivity_m2s: ArrayLike,
    background_kg_m3: ArrayLike = 0.0,
) -> FloatArray:
    """Time to corrosion initiation, from the error-function solution of Fick's second law.

    Inverts `content_kg_m3` at the depth of the bar.

    Parameters
    ----------
    cover_mm : array_like
        Concrete cover [mm].
    surface_kg_m3 : array_like
        Surface chloride content Cs [kg/m³ of concrete].
    threshold_kg_m3 : array_like
        Critical chloride content [kg/m³ of concrete].
    diffusivity_m2s : array_like
        Apparent diffusion coefficient D [m²/s].
    background_kg_m3 : array_like, default 0.0
        Initial chloride content C0 [kg/m³ of concrete].

    Returns
    -------
    ndarray
        Years; infinite where the surface content does not exceed the critical content, and 0 where
        the initial content already reaches it.

    Examples
    --------
    >>> print(f"{initiation_years(30, 5, 2, 1e-12):.1f}")
    20.1
    """
    cover = check_length("cover_mm", cover_mm)
    surface = check_content("surface_kg_m3", surface_kg_m3)
    threshold = check_content("threshold_kg_m3", threshold_kg_m3)
    diffusivity = check_diffusivity("diffusivity_m2s", diffusivity_m2s)
    background = check_content("background_kg_m3", background_kg_m3)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        z = erfcinv((threshold - background) / (surface - background))
        years = (cover / z) ** 2 / (4 * MM2_YEAR_PER_M2S * diffusivity)
    years = np.where(surface > threshold, years, np.inf)
    return np.where(threshold > background, years, 0.0)[()]


def mcgee_surface_kg_m3(distance_km: ArrayLike) -> FloatArray:
    """Surface chloride content against distance from the sea (McGee 2000).

    Cs = 1.15 − 1.81 log10(d) from 0.1 to 2.84 km. It is 2.95 nearer, and 0.35 farther.

    Parameters
    ----------
    distance_km : array_like
        Distance from the coast [km].

    Returns
    -------
    ndarray
        Surface chloride content [kg/m³ of concrete].

    Examples
    --------
    >>> print(f"{mcgee_surface_kg_m3(1):.2f}")
    1.15
    """
    distance = check("distance_km", distance_km, 0, 5000, unit="km", hint=later("Is it in metres?"))
    between = 1.15 - 1.81 * np.log10(np.maximum(distance, 0.1))
    return np.select([distance < 0.1, distance < 2.84], [2.95, between], 0.35)[()]
