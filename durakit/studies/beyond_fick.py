"""The time to corrosion when Fick's assumptions are dropped, one at a time."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from durakit import units
from durakit.blocks import duration, percent, plain
from durakit.models import agreement, binding, chloride, duracrete, fib, saetta, transport

__all__ = ["ISOTHERMS", "Comparison", "compare_assumptions"]

# The names of the cases are keys of the results, so they are never translated.
ISOTHERMS: dict[str, Callable[..., Any]] = {
    "Langmuir binding": binding.langmuir_kg_m3,
    "Freundlich binding": binding.freundlich_kg_m3,
}


@dataclass(frozen=True)
class Comparison:
    """Years to corrosion by case, from the `long_term` diffusivity and from the 28-day `test`.

    `corner` is solved up to `map_years`. `checks` holds the solver's largest error and its loss
    of chloride, as fractions, for one face and then for the corner.
    """

    cover_mm: float
    surface_kg_m3: float
    threshold_kg_m3: float
    diffusivity_m2s: float
    zone: str
    long_term: dict[str, float]
    test: dict[str, float]
    factors: str
    surfaces: dict[str, Callable[..., Any]]
    corner: transport.Ingress
    map_years: float
    checks: list[tuple[float, float]]
    results: dict[str, Any]
    findings: list[str]
    warnings: list[str]


def compare_assumptions(
    *,
    cover_mm: float = 30.0,
    surface_kg_m3: float = 5.0,
    threshold_kg_m3: float = 2.0,
    diffusivity_m2s: float = 1e-12,
    migration_m2s: float = 1e-11,
    binder: str = "OPC",
    zone: str = "tidal",
    curing_days: int = 7,
    temperature_c: float = 15.0,
    relative_humidity: float = 0.8,
    temperature_swing_c: float = 8.0,
    humidity_swing: float = 0.05,
    warming_c: float = 3.0,
    activation_kj_mol: float = 44.6,
    water_fraction: float = 0.1,
    build_up_years: float = 5.0,
    horizon_years: float = 1000.0,
    title: str = "",
) -> Comparison:
    """Lesson 03's job, from its parameters."""
    binder = duracrete.binder_code(binder)
    zone = units.check_choice("zone", zone, duracrete.ZONES)
    units.check("cover_mm", cover_mm, 1, 500, unit="mm")
    for name, content in ("surface_kg_m3", surface_kg_m3), ("threshold_kg_m3", threshold_kg_m3):
        units.check(name, content, 0, 200, unit="kg/m³", above=True, hint="Is it in ppm?")
    units.check_diffusivity("migration_m2s", migration_m2s)
    units.check("temperature_c", temperature_c, -20, 50, unit="°C", hint="Is it in kelvin?")
    units.check_fraction("relative_humidity", relative_humidity)
    units.check("temperature_swing_c", temperature_swing_c, 0, 30, unit="°C")
    units.check("humidity_swing", humidity_swing, 0, 0.5, hint="Give a fraction: 5 % is 0.05.")
    units.check("warming_c", warming_c, 0, 15, unit="°C")
    units.check_years("build_up_years", build_up_years, above=True)
    units.check("horizon_years", horizon_years, 10, 2000, unit="years")
    bar = cover_mm, surface_kg_m3, threshold_kg_m3

    def start(speed: Any = diffusivity_m2s, surface: Any = surface_kg_m3, **options: Any) -> float:
        return transport.initiation_years(
            cover_mm, surface, threshold_kg_m3, speed, horizon_years=horizon_years, **options
        )

    def in_climate(celsius: Any, humidity: Any) -> Any:
        warmth = saetta.temperature_factor(celsius, activation_kj_mol)
        return diffusivity_m2s * warmth * saetta.humidity_factor(np.clip(humidity, 0, 1))

    def seasons(years: Any, warming: float = 0) -> Any:
        summer, trend = np.sin(2 * np.pi * years), warming * np.minimum(years / 100, 1)
        celsius = temperature_c + temperature_swing_c * summer + trend
        return in_climate(celsius, relative_humidity - humidity_swing * summer)

    def ageing(years: Any) -> Any:
        return migration_m2s * saetta.ageing_factor(years + duracrete.REFERENCE_YEARS, exponent)

    surfaces: dict[str, Callable[..., Any]] = {
        "Surface builds up": lambda years: surface_kg_m3 * (1 - np.exp(-years / build_up_years)),
        "Winter salt": lambda years: surface_kg_m3 * (1 - np.sin(2 * np.pi * years)),
    }
    warmer = partial(seasons, warming=warming_c)
    bound = partial(start, water_fraction=water_fraction)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", units.RangeWarning)
        exponent = duracrete.mean_exponent(binder, zone)
        factor = duracrete.mean_factor(binder, zone, curing_days)
        long_term = {
            "Fick": float(chloride.initiation_years(*bar, diffusivity_m2s)),
            "Site temperature": start(in_climate(temperature_c, 1)),
            "Site humidity": start(diffusivity_m2s * saetta.humidity_factor(relative_humidity)),
            "Mean climate": start(in_climate(temperature_c, relative_humidity)),
            "Climate with seasons": start(seasons),
            "Seasons and warming": start(warmer),
            **{name: start(surface=each) for name, each in surfaces.items()},
            **{name: bound(isotherm=each) for name, each in ISOTHERMS.items()},
            "Corner": start(corner=True),
            "All four together": bound(
                warmer, surfaces["Surface builds up"], corner=True, isotherm=binding.langmuir_kg_m3
            ),
        }
        by_fib = fib.initiation_years(
            *bar,
            migration_m2s,
            exponent=fib.mean_exponent(binder),
            factor=fib.temperature_factor(temperature_c),
            convection_mm=fib.SPLASH_CONVECTION_MM[0] if zone in ("splash", "tidal") else 0,
        )
        by_duracrete = duracrete.initiation_years(*bar, migration_m2s, exponent, factor)
        design = {"DuraCrete": float(by_duracrete), "fib 34": float(by_fib)}
        unaged = float(chloride.initiation_years(*bar, migration_m2s))
        test = {"Fick, 28-day diffusivity": unaged, **design, "Saetta ageing": start(ageing)}
    cautions = list(dict.fromkeys(str(each.message) for each in caught))
    if caution := agreement.tenfold_caution(design, horizon_years):
        cautions.append(caution)
    if zone == "submerged" and relative_humidity < 1:
        cautions.append(
            "Submerged concrete is saturated, so the climate cases are too hopeful: set "
            "relative_humidity to 1 and humidity_swing to 0."
        )
    map_years = float(np.clip(np.ceil(2 * long_term["Fick"]), 1, 200))
    corner, checks = _check_solver(map_years, surface_kg_m3, diffusivity_m2s)
    results = {
        "initiation_years": long_term | test,
        "searched_years": horizon_years,
        "solver_error": max(error for error, _ in checks),
        "mass_error": max(lost for _, lost in checks),
    }
    concrete = f"{duracrete.BINDERS[binder]} concrete in the {zone} zone"
    factors = (
        f"For {concrete}, n is {plain(exponent)} and the three factors multiply to "
        f"{plain(round(factor, 3))}."
    )
    climate = f"{plain(temperature_c)} °C and {percent(relative_humidity)} humidity"
    findings = _findings(long_term | test, horizon_years, *bar, climate, concrete)
    return Comparison(
        *bar,
        diffusivity_m2s,
        zone,
        long_term,
        test,
        factors,
        surfaces,
        corner,
        map_years,
        checks,
        results,
        findings,
        cautions,
    )


def _check_solver(
    years: float, surface: float, speed: float
) -> tuple[transport.Ingress, list[tuple[float, float]]]:
    face, corner = (transport.solve(years, surface, speed, corner=each) for each in (False, True))
    x = np.linspace(0, face.depths_mm[-1], 200)
    share = chloride.fraction(x, years, speed)
    flat = face.content_kg_m3(x, years) / surface - share
    square = corner.content_kg_m3(x, years, x[:, None]) / surface - 1
    square += np.outer(1 - share, 1 - share)
    return corner, [(abs(flat).max(), face.mass_error), (abs(square).max(), corner.mass_error)]


def _findings(
    years: dict[str, float],
    horizon: float,
    cover: float,
    surface: float,
    threshold: float,
    climate: str,
    concrete: str,
) -> list[str]:
    def wait(name: str) -> str:
        return duration(years[name]) if years[name] <= horizon else f"over {plain(horizon)} years"

    if surface <= threshold:
        return [
            "The mean surface content does not exceed the threshold, so under steady exposure "
            "corrosion never starts.",
            "With salt that peaks each winter at twice that mean, the time to corrosion is "
            f"{wait('Winter salt')}.",
        ]
    return [
        f"Under {plain(cover)} mm of cover, Fick's solution with the long-term diffusivity gives "
        f"{wait('Fick')} to corrosion.",
        f"Changing one thing at a time, the time is {wait('Corner')} for a corner bar, "
        f"{wait('Mean climate')} at {climate}, {wait('Langmuir binding')} with Langmuir binding, "
        f"and {wait('Surface builds up')} if the surface content builds up slowly. With all four, "
        f"and seasons and warming, it is {wait('All four together')}.",
        f"From the 28-day test, for {concrete}, DuraCrete gives {wait('DuraCrete')} and fib "
        f"Bulletin 34 gives {wait('fib 34')}. These are times for mean inputs, not design values.",
    ]
