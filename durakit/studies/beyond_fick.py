"""The time to corrosion initiation when Fick's assumptions are dropped, one at a time."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from durakit import units
from durakit._declaration import ask, study
from durakit._messages import Message, range_warnings, years_text
from durakit._quantities import CONTENT, DIFFUSIVITY, TEMPERATURE, Quantity
from durakit._translation import tr
from durakit.blocks import percent, plain
from durakit.models import agreement, binding, chloride, duracrete, fib, saetta, transport
from durakit.studies import _inputs

__all__ = ["ISOTHERMS", "Comparison", "ComparisonInputs", "compare_assumptions"]

# The names of the cases are keys of the results, so they are never translated.
ISOTHERMS: dict[str, Callable[..., Any]] = {  # not translated
    "Langmuir binding": binding.langmuir_kg_m3,
    "Freundlich binding": binding.freundlich_kg_m3,
}


_CONTENT = replace(CONTENT, high=200, above=True)


class ComparisonInputs(
    _inputs.Title,
    main=[
        *("cover_mm", "surface_kg_m3", "diffusivity_m2s", "migration_m2s"),
        *("binder", "zone", "temperature_c", "relative_humidity"),
    ],
):
    """The inputs of `compare_assumptions`, and of lesson 03."""

    cover_mm: float = _inputs.cover(30.0)
    surface_kg_m3: float = ask(5.0, "Chloride content at the surface", _CONTENT)
    threshold_kg_m3: float = ask(2.0, "Critical chloride content", _CONTENT)
    horizon_years: float = ask(
        1000.0, "Longest time within which to search for initiation", Quantity("years", 10, 2000)
    )
    diffusivity_m2s: float = ask(
        1e-12,
        "Long-term diffusion coefficient, saturated at 23 °C",
        DIFFUSIVITY,
        section="The concrete",
    )
    migration_m2s: float = ask(1e-11, "Coefficient from a migration test at 28 days", DIFFUSIVITY)
    binder: str = ask(
        "OPC", "Binder", choices=duracrete.BINDERS, read=lambda _, text: duracrete.binder_code(text)
    )
    curing_days: int = ask(
        7, "Curing", Quantity("days"), choices=sorted([7, *duracrete.CURING_LAWS])
    )
    activation_kj_mol: float = ask(
        saetta.ACTIVATION_KJ_MOL[0.5],
        "Activation energy of diffusion",
        Quantity("kJ/mol", 0, 200, hint="Is it in J/mol?"),
    )
    water_fraction: float = ask(
        0.1, "Volume of pore water per volume of concrete", replace(_inputs.FRACTION, above=True)
    )
    zone: str = ask("tidal", "Exposure zone", choices=duracrete.ZONES, section="The exposure")
    temperature_c: float = ask(
        15.0, "Annual mean temperature", replace(TEMPERATURE, low=-20, high=50)
    )
    relative_humidity: float = ask(
        0.8, "Annual mean relative humidity in the pores", _inputs.FRACTION
    )
    temperature_swing_c: float = ask(
        8.0, "Seasonal amplitude of the temperature", Quantity("°C", 0, 30)
    )
    humidity_swing: float = ask(
        0.05,
        "Seasonal amplitude of the relative humidity",
        Quantity("fraction", 0, 0.5, hint="Give a fraction: 5 % is 0.05."),
    )
    warming_c: float = ask(3.0, "Warming over the first century", Quantity("°C", 0, 15))
    build_up_years: float = ask(
        5.0, "Time constant of the surface content's build-up", _inputs.POSITIVE_YEARS
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        units.check("cover_mm", self.cover_mm, 1, 500, unit="mm")  # what the solver resolves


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


@study(ComparisonInputs)
def compare_assumptions(inputs: ComparisonInputs) -> Comparison:
    """The time to initiation with ageing, climate, binding, a corner or a varying surface.

    Returns
    -------
    Comparison
        `results["initiation_years"]` holds the time to corrosion initiation of each case.
    """
    bar = cover, surface, threshold = inputs.cover_mm, inputs.surface_kg_m3, inputs.threshold_kg_m3
    diffusivity, migration = inputs.diffusivity_m2s, inputs.migration_m2s
    temperature, humidity = inputs.temperature_c, inputs.relative_humidity
    binder, zone, horizon = inputs.binder, inputs.zone, inputs.horizon_years

    def start(diffusivity: Any = diffusivity, surface: Any = surface, **options: Any) -> float:
        return transport.initiation_years(
            cover, surface, threshold, diffusivity, horizon_years=horizon, **options
        )

    def in_climate(celsius: Any, humidity: Any) -> Any:
        warmth = saetta.temperature_factor(celsius, inputs.activation_kj_mol)
        return diffusivity * warmth * saetta.humidity_factor(np.clip(humidity, 0, 1))

    def seasons(years: Any, warming: float = 0) -> Any:
        summer, trend = np.sin(2 * np.pi * years), warming * np.minimum(years / 100, 1)
        celsius = temperature + inputs.temperature_swing_c * summer + trend
        return in_climate(celsius, humidity - inputs.humidity_swing * summer)

    def ageing(years: Any) -> Any:
        return migration * saetta.ageing_factor(years + duracrete.REFERENCE_YEARS, exponent)

    surfaces: dict[str, Callable[..., Any]] = {  # not translated
        "Surface builds up": lambda years: surface * (1 - np.exp(-years / inputs.build_up_years)),
        "Winter salt": lambda years: surface * (1 - np.sin(2 * np.pi * years)),
    }
    warmer = partial(seasons, warming=inputs.warming_c)
    bound = partial(start, water_fraction=inputs.water_fraction)
    with range_warnings() as caught:
        exponent = duracrete.mean_exponent(binder, zone)
        factor = duracrete.mean_factor(binder, zone, inputs.curing_days)
        fib_factor = fib.temperature_factor(temperature)
        # The models would refuse the corrected value, and name it diffusivity_m2s.
        most = DIFFUSIVITY.high / max(factor, float(fib_factor))
        units.check("migration_m2s", migration, 0, most, unit="m²/s", hint=DIFFUSIVITY.hint)
        long_term = {  # not translated
            "Fick": float(chloride.initiation_years(*bar, diffusivity)),
            "Site temperature": start(in_climate(temperature, 1)),
            "Site humidity": start(diffusivity * saetta.humidity_factor(humidity)),
            "Mean climate": start(in_climate(temperature, humidity)),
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
            migration,
            exponent=fib.mean_exponent(binder),
            factor=fib_factor,
            convection_mm=fib.SPLASH_CONVECTION_MM[0] if zone in ("splash", "tidal") else 0,
        )
        by_duracrete = duracrete.initiation_years(*bar, migration, exponent, factor)
        design = {"DuraCrete": float(by_duracrete), "fib 34": float(by_fib)}
        unaged = float(chloride.initiation_years(*bar, migration))
        test = {  # not translated
            "Fick, 28-day diffusivity": unaged,
            **design,
            "Saetta ageing": start(ageing),
        }
    cautions: list[str] = [*caught]
    if caution := agreement.tenfold_caution(design, horizon):
        cautions.append(Message("models_disagree", caution))
    if zone == "submerged" and humidity < 1:
        text = tr(
            "Submerged concrete is saturated, so the climate cases are too optimistic. Set "
            "relative_humidity to 1 and humidity_swing to 0."
        )
        cautions.append(Message("submerged_is_saturated", text))
    map_years = float(np.clip(np.ceil(2 * long_term["Fick"]), 1, 200))
    corner, checks = _check_solver(map_years, surface, diffusivity)
    results = {
        "initiation_years": long_term | test,
        "searched_years": horizon,
        "solver_error": max(error for error, _ in checks),
        "mass_error": max(lost for _, lost in checks),
    }
    exposure = {"binder": tr(duracrete.BINDERS[binder]), "zone": tr(zone)}
    factors = tr(
        "For {binder} concrete in the {zone} zone, the ageing exponent n is {exponent} and the "
        "product k of the three factors is {factor}.",
        exponent=plain(exponent),
        factor=plain(round(factor, 3)),
        **exposure,
    )
    findings = _findings(inputs, long_term | test, exposure)
    return Comparison(
        *bar,
        diffusivity,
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
    years: float, surface: float, diffusivity: float
) -> tuple[transport.Ingress, list[tuple[float, float]]]:
    face, corner = (
        transport.solve(years, surface, diffusivity, corner=each) for each in (False, True)
    )
    x = np.linspace(0, face.depths_mm[-1], 200)
    share = chloride.fraction(x, years, diffusivity)
    flat = face.content_kg_m3(x, years) / surface - share
    square = corner.content_kg_m3(x, years, x[:, None]) / surface - 1
    square += np.outer(1 - share, 1 - share)
    return corner, [(abs(flat).max(), face.mass_error), (abs(square).max(), corner.mass_error)]


def _findings(
    inputs: ComparisonInputs, years: dict[str, float], exposure: dict[str, str]
) -> list[str]:
    times = {name: years_text(each, most=inputs.horizon_years) for name, each in years.items()}
    if inputs.surface_kg_m3 <= inputs.threshold_kg_m3:
        never = tr(
            "The mean surface content does not exceed the critical chloride content, so the "
            "models predict no corrosion under constant exposure."
        )
        winter = tr(
            "If de-icing salt raises the surface content to twice that mean each winter, the "
            "predicted time to initiation is {time}.",
            time=times["Winter salt"],  # not translated
        )
        return [Message("never_initiates", never), Message("winter_salt", winter)]
    fick = tr(
        "With {cover} mm of cover and the long-term diffusion coefficient, Fick's solution "
        "predicts a time to corrosion initiation of {time}.",
        cover=plain(inputs.cover_mm),
        time=times["Fick"],
    )
    changes = tr(  # not translated: the keys of the cases
        "When one assumption is changed at a time, the prediction is {corner} for a corner bar, "
        "{climate} at {temperature} °C and {humidity} relative humidity, {binding} with Langmuir "
        "binding, and {build_up} if the surface content builds up slowly. With all four changes, "
        "and with seasons and warming, it is {together}.",
        corner=times["Corner"],
        climate=times["Mean climate"],
        temperature=plain(inputs.temperature_c),
        humidity=percent(inputs.relative_humidity),
        binding=times["Langmuir binding"],
        build_up=times["Surface builds up"],
        together=times["All four together"],
    )
    design = tr(
        "From the 28-day migration test, for {binder} concrete in the {zone} zone, DuraCrete "
        "predicts {duracrete} and fib Bulletin 34 predicts {fib}. These times are computed from "
        "mean inputs: they are not design values.",
        duracrete=times["DuraCrete"],
        fib=times["fib 34"],
        **exposure,
    )
    return [
        Message("initiation", fick),
        Message("one_at_a_time", changes),
        Message("design_models", design),
    ]
