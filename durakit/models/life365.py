"""Chloride ingress into new concrete, after Life-365 (a trademark of its owners).

The rules and defaults are those published with its web edition (M. Ehlen). Its calendar is not
copied: ages are true, and exposure starts on 1 January at an age of 28 days. Contents are in % of
the concrete's mass, and additions in % of the binder.

This D is instantaneous, and is integrated over time. fib's is apparent, and goes straight into
erfc. Never exchange D28 with D_RCM, nor m with α.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from durakit._translation import later, tr
from durakit.blocks import sig
from durakit.models import _superposition as sums
from durakit.units import (
    MM2_YEAR_PER_M2S,
    FloatArray,
    InputError,
    check,
    check_choice,
    check_count,
    check_diffusivity,
    check_length,
    check_years,
)

__all__ = [
    "BARRIERS",
    "COVS",
    "EXPOSURES",
    "NEW_YORK_C",
    "SHAPES",
    "STEELS",
    "Surface",
    "ageing_exponent",
    "content_percent",
    "d28_m2s",
    "exchanged_years",
    "initiation_years",
    "nitrite_threshold_percent",
    "temperature_factor",
]

NEW_YORK_C = (-0.4, 0.7, 5.3, 10.8, 16.6, 21.7, 24.7, 24.1, 20.1, 14.1, 8.6, 2.6)

# The surface content's maximum, and the years to reach it. None depends on the place. The garage's
# years are New York's. The tidal zone's "at once" is unconfirmed.
EXPOSURES: dict[str, tuple[float, float | None]] = {
    later("tidal"): (0.8, 0.0),
    later("marine spray"): (1.0, 10.0),
    later("within 800 m of the sea"): (0.6, 15.0),
    later("within 1.5 km of the sea"): (0.6, 30.0),
    later("parking garage"): (0.8, 7.4),
    later("urban bridge"): (0.7, None),
    later("rural bridge"): (0.6, None),
}
# The threshold, and the years from initiation to the first repair. 0.50 and 20 are unconfirmed.
STEELS = {
    later("black"): (0.05, 6.0),
    later("epoxy"): (0.05, 20.0),
    later("stainless"): (0.50, 6.0),
}
# The efficiency when new, and the years in which it falls to nothing. Unconfirmed.
BARRIERS = {later("membrane"): (1.0, 20.0), later("sealer"): (0.9, 5.0)}
# Amines and esters: the dose in L/m³, the threshold, and factors on D and on the years of
# build-up. Unconfirmed.
AMINES_L_M3, AMINES_THRESHOLD, AMINES_DIFFUSIVITY, AMINES_BUILD_UP = 5.0, 0.12, 0.9, 2.0
SHAPES = (later("slab"), later("square"), later("circle"))
COVS = {"d28": 0.25, "exponent": 0.25, "surface": 0.30, "threshold": 0.20, "cover": 0.08}

_CHUNK = 2000


@dataclass(frozen=True)
class Surface:
    """How the surface content rises: linearly over `build_up_years`, or at once if that is 0.

    A barrier multiplies the rate by 1 − e, where e falls from `efficiency` to 0 in `barrier_years`,
    and starts again each time if it is `reapplied`. This rule is unconfirmed.

    Parameters
    ----------
    build_up_years : float
        Time for the surface content to reach its maximum [years].
    efficiency : float, default 0.0
        Efficiency of a new barrier, from 0 to 1.
    barrier_years : float, default 1.0
        Life of the barrier [years].
    reapplied : bool, default False
        Whether the barrier is renewed at the end of each life.
    """

    build_up_years: float
    efficiency: float = 0.0
    barrier_years: float = 1.0
    reapplied: bool = False

    def __post_init__(self) -> None:
        check(
            "build_up_years",
            self.build_up_years,
            0,
            1000,
            unit="years",
            hint=later("Is it in days?"),
        )
        check("efficiency", self.efficiency, 0, 1, hint=later("Give a fraction: 90 % is 0.9."))
        check_years("barrier_years", self.barrier_years, above=True)

    def years_to(self, share: ArrayLike) -> FloatArray:
        """When the surface holds this share of its maximum.

        >>> print(f"{Surface(10, 1, 20).years_to(0.25):.1f}")
        10.0
        """
        bare = check("share", share, 0, 1) * self.build_up_years
        e, life = self.efficiency, self.barrier_years
        worth = life * (1 - e / 2)  # the bare years that one barrier's life amounts to
        spent = np.floor(bare / worth) if self.reapplied else 0.0
        rest = np.maximum(bare - spent * worth, 0)
        under = np.minimum(rest, worth)
        # The root of (1 − e) t + e t² / 2L = under, in a form that also holds at e = 0.
        root = 2 * under / np.maximum(1 - e + np.sqrt((1 - e) ** 2 + 2 * e * under / life), 1e-300)
        return spent * life + root + rest - under


def d28_m2s(water_cement: ArrayLike, silica_fume_percent: ArrayLike = 0) -> FloatArray:
    """The diffusion coefficient at 28 days and 20 °C: 10^(−12.06 + 2.40 w/cm) exp(−0.165 SF).

    Parameters
    ----------
    water_cement : array_like
        Water/cement ratio [-].
    silica_fume_percent : array_like, default 0
        Silica fume [% of the binder].

    Returns
    -------
    ndarray
        Diffusion coefficient D28 of Life-365 [m²/s].

    Examples
    --------
    >>> print(f"{d28_m2s(0.42):.3g}")
    8.87e-12
    """
    hint = later("The method is valid only in that range. Give a ratio, such as 0.45.")
    ratio = check("water_cement", water_cement, 0.25, 0.60, hint=hint)
    fume = check("silica_fume_percent", silica_fume_percent, 0, 15, unit=later("% of the binder"))
    return 10 ** (-12.06 + 2.40 * ratio) * np.exp(-0.165 * fume)


def ageing_exponent(fly_ash_percent: ArrayLike = 0, slag_percent: ArrayLike = 0) -> FloatArray:
    """m = 0.2 + 0.4 (FA/50 + SG/70), for D = D28 (28 days / age)^m up to an age of 25 years.

    Parameters
    ----------
    fly_ash_percent : array_like, default 0
        Fly ash [% of the binder].
    slag_percent : array_like, default 0
        Slag [% of the binder].

    Returns
    -------
    ndarray
        Ageing exponent m of Life-365 [-].
    """
    ash = check("fly_ash_percent", fly_ash_percent, 0, 50, unit=later("% of the binder"))
    slag = check("slag_percent", slag_percent, 0, 70, unit=later("% of the binder"))
    share = ash / 50 + slag / 70
    if np.any(share > 1 + 1e-9):
        raise InputError(
            tr(
                "fly_ash_percent / 50 + slag_percent / 70 is {value}, but must be at most 1. Use "
                "less fly ash or less slag.",
                value=sig(share.max(), 4, trim=True),
            ),
            code="conflict",
        )
    return 0.2 + 0.4 * share


def temperature_factor(temperature_c: ArrayLike) -> FloatArray:
    """Arrhenius's factor on D, with 35 kJ/mol. It is 1 at 20 °C.

    Parameters
    ----------
    temperature_c : array_like
        Temperature [°C].

    Returns
    -------
    ndarray
        Factor on the diffusion coefficient [-].
    """
    hint = later("Is it in kelvin or in °F?")
    celsius = check("monthly_temperatures_c", temperature_c, -60, 45, unit="°C", hint=hint)
    return np.exp(35_000 / 8.314 * (1 / 293 - 1 / (celsius + 273)))


def nitrite_threshold_percent(inhibitor_l_m3: ArrayLike) -> FloatArray:
    """The threshold with a dose of calcium nitrite. Unconfirmed; the interpolation is ours.

    Parameters
    ----------
    inhibitor_l_m3 : array_like
        Dose of calcium nitrite, from 10 to 30 [L/m³].

    Returns
    -------
    ndarray
        Critical chloride content [% of concrete].
    """
    dose = check("inhibitor_l_m3", inhibitor_l_m3, 10, 30, unit=later("L/m³ of calcium nitrite"))
    return np.interp(dose, (10, 15, 20, 25, 30), (0.15, 0.24, 0.32, 0.37, 0.40))


def initiation_years(
    cover_mm: ArrayLike,
    surface_percent: ArrayLike,
    threshold_percent: ArrayLike,
    diffusivity_m2s: ArrayLike,
    exponent: ArrayLike,
    surface: Surface,
    temperatures_c: Sequence[float] = NEW_YORK_C,
    shape: str = "slab",
    size_mm: float = 600.0,
    *,
    steps: int = 1000,
) -> FloatArray:
    """Time to corrosion initiation by Life-365. The first five arguments broadcast.

    `diffusivity_m2s` is D28. A slab is taken as deep; in a square of side `size_mm` the bar is at
    the corner; a circle has that diameter. The build-up is cut into `steps` rises: 40 are enough
    for a sample. The life is infinite only where the surface never exceeds the threshold.

    Parameters
    ----------
    cover_mm : array_like
        Concrete cover [mm].
    surface_percent : array_like
        Surface chloride content once it has built up [% of concrete].
    threshold_percent : array_like
        Critical chloride content [% of concrete].
    diffusivity_m2s : array_like
        Diffusion coefficient at 28 days and 20 °C [m²/s].
    exponent : array_like
        Ageing exponent [-].
    surface : Surface
        How the surface content builds up.
    temperatures_c : sequence of float, default NEW_YORK_C
        Mean temperature of each month from January, or one for all [°C]. The default is New York's.
    shape : str, default "slab"
        "slab", "square" or "circle".
    size_mm : float, default 600.0
        Thickness of a slab, side of a square or diameter of a circle [mm].
    steps : int, default 1000
        Number of steps in the build-up.

    Returns
    -------
    ndarray
        Time to corrosion initiation [years].

    Examples
    --------
    >>> print(f"{initiation_years(60, 0.8, 0.05, d28_m2s(0.42), 0.2, Surface(7.4)):.1f}")
    9.4
    """
    threshold = check("threshold_percent", threshold_percent, 0, 100, above=True)
    with np.errstate(divide="ignore"):
        share = threshold / check("surface_percent", surface_percent, 0, 100)
    arrays = np.broadcast_arrays(share, *_checked(cover_mm, diffusivity_m2s, exponent))
    seasons, shape = _seasons(temperatures_c), _shape(shape, size_mm)
    count = check_count("steps", steps, 1, 10_000) if surface.build_up_years else 1
    lives = np.full(arrays[0].size, np.inf)
    reached = np.flatnonzero(arrays[0] < 1)
    for start in range(0, reached.size, _CHUNK):
        rows = reached[start : start + _CHUNK]
        part, cover, speed, ageing = (each.flat[rows][:, None] for each in arrays)
        clock = sums.Clock(speed, ageing, seasons)
        middles, heights = sums.rises(part, count)
        starts = clock.mm2(surface.years_to(middles))
        response = sums.step_response(cover, shape, size_mm)
        lives[rows] = clock.years(sums.crossing_mm2(response, starts, heights, part, cover))[:, 0]
    return lives.reshape(arrays[0].shape)[()]


def content_percent(
    years: ArrayLike,
    cover_mm: float,
    surface_percent: float,
    diffusivity_m2s: float,
    exponent: float,
    surface: Surface,
    temperatures_c: Sequence[float] = NEW_YORK_C,
    shape: str = "slab",
    size_mm: float = 600.0,
) -> FloatArray:
    """The content at one bar after so many years. The rest is as in `initiation_years`.

    Parameters
    ----------
    years : array_like
        Time of exposure [years].
    cover_mm : float
        Concrete cover [mm].
    surface_percent : float
        Surface chloride content once it has built up [% of concrete].
    diffusivity_m2s : float
        Diffusion coefficient at 28 days and 20 °C [m²/s].
    exponent : float
        Ageing exponent [-].
    surface : Surface
        How the surface content builds up.
    temperatures_c : sequence of float, default NEW_YORK_C
        Mean temperature of each month from January, or one for all [°C]. The default is New York's.
    shape : str, default "slab"
        "slab", "square" or "circle".
    size_mm : float, default 600.0
        Thickness of a slab, side of a square or diameter of a circle [mm].

    Returns
    -------
    ndarray
        Chloride content [% of concrete].
    """
    times = check_years("years", years)
    cover, speed, ageing = (x.reshape(1, 1) for x in _checked(cover_mm, diffusivity_m2s, exponent))
    clock = sums.Clock(speed, ageing, _seasons(temperatures_c))
    middles, heights = sums.rises(np.full((1, 1), 0.1), 200)
    since = clock.mm2(times.reshape(1, -1)).T - clock.mm2(surface.years_to(middles))
    shares = sums.step_response(cover, _shape(shape, size_mm), size_mm)(since) @ heights[0]
    return check("surface_percent", surface_percent, 0, 100) * shares.reshape(times.shape)


def exchanged_years(
    cover_mm: ArrayLike, share: ArrayLike, diffusivity_m2s: ArrayLike, exponent: ArrayLike
) -> FloatArray:
    """The wrong life that comes of putting this D straight into erfc, as if it were fib's.

    It is for a slab at 20 °C with a constant surface content, of which the threshold is `share`.
    """
    cover, speed, m = _checked(cover_mm, diffusivity_m2s, check("exponent", exponent, 0, 0.9))
    z = special.erfcinv(np.minimum(check("share", share, 0, above=True, infinite=True), 1))
    with np.errstate(divide="ignore"):
        unaged = (cover / (2 * z)) ** 2 / speed
    ageing = (unaged / sums.START_YEARS**m) ** (1 / (1 - m))
    return np.minimum(ageing, unaged * (sums.FROZEN_YEARS / sums.START_YEARS) ** m)


def _checked(
    cover_mm: ArrayLike, diffusivity_m2s: ArrayLike, exponent: ArrayLike
) -> list[FloatArray]:
    return [
        check_length("cover_mm", cover_mm, above=True),
        check_diffusivity("diffusivity_m2s", diffusivity_m2s) * MM2_YEAR_PER_M2S,
        check("exponent", exponent, 0, 20),  # a sampled one may pass 1
    ]


def _shape(shape: str, size_mm: float) -> str:
    check_length("size_mm", size_mm, above=True)
    return check_choice("shape", shape, SHAPES)


def _seasons(temperatures_c: Sequence[float]) -> FloatArray:
    factors = temperature_factor(temperatures_c).ravel()
    if factors.size not in (1, 12):
        raise InputError(
            tr(
                "monthly_temperatures_c has {number} values, but needs twelve, from January.",
                number=factors.size,
            ),
            code="wrong_length",
            parameter="monthly_temperatures_c",
        )
    return np.resize(factors, 12)
