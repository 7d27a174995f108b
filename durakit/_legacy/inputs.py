"""The inputs of copied lessons and stored results, from when "not given" was not yet None."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from durakit.parameters import Parameter, declared

_TITLE_LINE = re.compile(r"(?m)^title *: *str *=")  # marks the cell that declares every parameter

# Those releases took a value that equalled its default as not given. Each lesson is known here
# by a parameter that no other has.
_DEFAULTS: dict[str, dict[str, Any]] = {
    # Lesson 07
    "life_law": {"life_mean_years": 40.0, "life_sd_years": 8.0, "life_law": "normal"},
    # Lesson 09
    "true_surface_mean_kg_m3": {"age_years": 10.0, "cover_mm": 60.0},
    # Lesson 10
    "observed_count": {
        "observed_mean_mm": 2.09,
        "observed_sd_mm": 0.54,
        "observed_count": 470,
        "age_years": 7.0,
        "cover_mm": 15.0,
        "cover_cov": 0.1,
    },
    # Lesson 12
    "drift_mean": {
        "drift_mean": 0.15,
        "drift_sd": 0.015,
        "stress_coefficient": 0.6,
        "volatility": 0.2,
        "new_drift_ratio": 0.75,
    },
    # Lesson 13
    "carbonation_rate_ua_cm2": {
        "target_beta": 1.3,
        "density_kg_m3": 2300.0,
        "cement_kg_m3": 350.0,
        "exposure": "cyclic wet-dry",  # not translated
        "carbonation_rate_ua_cm2": 0.5,
        "bar_diameter_mm": 16.0,
        "strength_mpa": 30.0,
        "crack_limit_mm": 1.0,
        "horizon_years": 50.0,
        "discount_rate": 0.04,
        "inspection_cost": 20.0,
        "repair_cost": 150.0,
        "failure_cost_per_year": 200.0,
    },
    # Lesson 14
    "thickest_cover_mm": {
        "target_beta": 1.3,
        "background_percent": 0.1,
        "temperature_c": 10.0,
        "temperature_sd_c": 5.0,
        "road_distance_m": 0.0,
        "road_height_m": 0.0,
        "relative_humidity": 0.75,
        "humidity_sd": 0.1,
        "curing_days": 3.0,
        "rainy_days": 73.0,
        "co2_kg_m3": 0.00082,
        "allowance_mm": 10.0,
    },
    # Lesson 15
    "surface_percent_concrete": {
        "exposure": "parking garage",  # not translated
        "monthly_temperatures_c": [
            -0.4,
            0.7,
            5.3,
            10.8,
            16.6,
            21.7,
            24.7,
            24.1,
            20.1,
            14.1,
            8.6,
            2.6,
        ],
        "shape": "slab",
        "thickness_mm": 200.0,
        "column_mm": 600.0,
        "repair_cost_m2": 400.0,
    },
    # Lesson 16
    "wanted_life_years": {
        "bar_diameter_mm": 16.0,
        "surface_kg_m3": 3.0,
        "diffusivity_m2s": 1e-12,
        "cover_mm": 50.0,
        "threshold_kg_m3": 0.6,
        "thickness_mm": 500.0,
        "background_kg_m3": 0.0,
        "ageing_exponent": 0.0,
        "layer_diffusivity_m2s": 2.5e-13,
        "site_cost": 60.0,
        "cut_cost_per_mm": 4.0,
        "layer_cost_per_mm": 3.0,
        "coating_cost": 40.0,
        "discount_rate": 0.04,
        "density_kg_m3": 2300.0,
        "cement_kg_m3": 350.0,
        "threshold_cov": 0.0,
        "target_beta": 1.3,
        "draws": 256,
    },
}
# A file or another input may give these, so a report must not record them as assumed.
REPLACEABLE = {
    *_DEFAULTS["life_law"],
    *_DEFAULTS["observed_count"],
    *_DEFAULTS["drift_mean"],
    *("surface_kg_m3", "diffusivity_m2s", "threshold_kg_m3", "background_kg_m3", "humidity_sd"),
}
# Lessons 09 and 10 computed with these whatever a file said, or where it was silent.
_USED = {"true_surface_mean_kg_m3": ["age_years", "cover_mm"], "observed_count": ["age_years"]}


def released_defaults(names: Collection[str]) -> dict[str, Any]:
    """The former defaults that are now None, of the lesson that has these parameters."""
    return next((each for mark, each in _DEFAULTS.items() if mark in names), {})


def untyped_in_results(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The values that stand for "not given" in the results.json of an earlier release."""
    used = [name for mark, names in _USED.items() if mark in parameters for name in names]
    return {
        name: value for name, value in released_defaults(parameters).items() if name not in used
    }


def for_copied_lesson(own: Mapping[str, Parameter], values: Mapping[str, Any]) -> dict[str, Any]:
    """`values` for a notebook whose `own` parameters may have no way to take None."""
    values = dict(values)
    for name, default in released_defaults(own).items():
        if name in own and values.get(name, default) is None and "None" not in own[name].type:
            values[name] = default
            if own[name].default == default:
                del values[name]
    return values


def inputs_of_copied_lesson(variables: Mapping[str, Any], typed: Collection[str]) -> dict[str, Any]:
    """The inputs of a notebook that names no declaration. `typed` are those given to a report."""
    cells = (source for source in reversed(variables["In"]) if _TITLE_LINE.search(source))
    values = {name: variables[name] for name in declared(next(cells, ""))}
    return values | dict.fromkeys(untyped_in_lesson(values, typed))


def untyped_in_lesson(values: Mapping[str, Any], typed: Collection[str]) -> dict[str, Any]:
    """Those of a copied lesson's values that are still its defaults, and so are not given."""
    defaults = released_defaults(values).items()
    return {name: each for name, each in defaults if values.get(name) == each and name not in typed}
