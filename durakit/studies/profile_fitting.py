"""A table of cores, fitted one by one, and what they say where a diffusivity does not say it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from durakit.blocks import sig
from durakit.catalogue import sample_file
from durakit.data.profiles import Profiles, read_profiles
from durakit.inference.profile_fit import UNTOLD, ProfileFit, fit_profiles
from durakit.units import check, check_content, check_count

__all__ = ["HIGH", "LOW", "MIDDLING", "PARTLY", "FittedCores", "fit_cores", "level"]

HIGH = "high: at or over the threshold at depth"
PARTLY = "over the threshold in part of the core"
MIDDLING = "not over the threshold, but not negligible"
LOW = "low: under half the threshold at every depth"

_MEANINGS = {
    HIGH: "Chloride is at or over the threshold of {} down to the deepest slices of {}. Whatever D "
    "is, take bars within that depth as corroding.",
    PARTLY: "Chloride is over the threshold of {} in part of {}, to which no curve was fitted. "
    "Compare the readings with the cover.",
    MIDDLING: "Chloride is not shown to reach the threshold of {} in {}, but is not negligible.",
    LOW: "Chloride is under half the threshold of {} at every depth of {}: it is negligible "
    "there today.",
}


@dataclass(frozen=True)
class FittedCores:
    """The fit of each core, with the settings that its figures and tables need."""

    profiles: Profiles
    fits: Sequence[ProfileFit]
    background_kg_m3: float | str
    threshold_kg_m3: float
    confidence: float
    max_plots: int
    results: dict[str, Any]
    findings: list[str]
    warnings: list[str]


def fit_cores(
    *,
    data_file: str | Path = "",
    skip_mm: float | str = "auto",
    background: float | str = 0.0,
    threshold_kg_m3: float = 1.5,
    confidence: float = 0.95,
    max_plots: int = 32,
    title: str = "",
    **reading: Any,
) -> FittedCores:
    """Lesson 02's job, from its parameters. Those not named here go to `read_profiles`.

    Without a file, the cores are simulated. `background` is in the file's unit, or "fit".
    """
    check_count("max_plots", max_plots, 0, 1000)
    profiles = read_profiles(data_file or sample_file("simulated_cores.csv"), **reading)
    scale = profiles.kg_m3_per_unit
    if not isinstance(background, str):
        background = float(check("background", background, 0)) * scale
    fits = fit_profiles(profiles.cores, skip_mm, background, confidence)
    good = [fit for fit in fits if fit.ok]
    evidence = _evidence(fits, threshold_kg_m3)
    findings = _overview(fits, profiles) + [text for text, warns in evidence if not warns]
    refused = [fit for fit in fits if not fit.ok][:5]
    findings += [f"Core {fit.core.name} was not fitted ({fit.status})." for fit in refused]
    warnings = [] if data_file else ["These cores are simulated: they describe no real structure."]
    warnings += [text for text, warns in evidence if warns]
    if profiles.reading.remarks:
        warnings.append("Reading the file raised remarks: see “The data”.")
    results = {
        "cores": [_result(fit, scale, threshold_kg_m3) for fit in fits],
        "unit": profiles.unit,
        "fitted_count": len(good),
        "median_surface_kg_m3": np.median([f.surface_kg_m3 for f in good]) if good else None,
        "median_diffusivity_m2s": np.median([f.diffusivity_m2s for f in good]) if good else None,
    }
    settings = background, threshold_kg_m3, confidence, max_plots
    return FittedCores(profiles, fits, *settings, results, findings, warnings)


def _result(fit: ProfileFit, scale: float, threshold_kg_m3: float) -> dict[str, Any]:
    numbers = {
        "surface": fit.surface_kg_m3 / scale,
        "surface_interval": np.divide(fit.surface_interval_kg_m3, scale),
        "surface_kg_m3": fit.surface_kg_m3,
        "surface_interval_kg_m3": fit.surface_interval_kg_m3,
        "diffusivity_m2s": fit.diffusivity_m2s,
        "diffusivity_interval_m2s": fit.diffusivity_interval_m2s,
        "background": fit.background_kg_m3 / scale,
        "background_interval": np.divide(fit.background_interval_kg_m3, scale),
        "background_kg_m3": fit.background_kg_m3,
        "sum_of_squares": fit.sum_of_squares / scale**2,
    }
    return {
        "core": fit.core.name,
        "status": fit.status,
        "caution": fit.caution,
        "levels_off": fit.levels_off,
        "level": level(fit, threshold_kg_m3),
        "age_years": fit.core.age_years,
        "points": fit.used.sum(),
        **(numbers if fit.ok else dict.fromkeys(numbers)),
    }


def _overview(fits: Sequence[ProfileFit], profiles: Profiles) -> list[str]:
    good = [fit for fit in fits if fit.ok]
    surfaces = [fit.surface_kg_m3 / profiles.kg_m3_per_unit for fit in good]
    speeds = [fit.diffusivity_m2s for fit in good]
    found = [
        f"Cores read: {len(fits)}. Fitted: {len(good)}, of which poorly determined: "
        f"{sum(bool(fit.caution) for fit in good)}. Not fitted: {len(fits) - len(good)}."
    ]
    if len(good) == 1:
        found.append(
            f"Core {good[0].core.name} has a surface content of {sig(surfaces[0], 4)} "
            f"{profiles.unit} and a diffusivity of {sig(speeds[0], 4)} m²/s."
        )
    elif good:
        quantities = ("surface content", surfaces, profiles.unit), ("diffusivity", speeds, "m²/s")
        found += [
            f"The median {label} is {sig(np.median(values))} {unit}; the cores range from "
            f"{sig(min(values))} to {sig(max(values))}."
            for label, values, unit in quantities
        ]
    return found


def level(fit: ProfileFit, threshold_kg_m3: float) -> str:
    """`HIGH`, `PARTLY`, `MIDDLING` or `LOW`, from a core's readings alone."""
    threshold = float(check_content("threshold_kg_m3", threshold_kg_m3))
    core = fit.core
    sure = np.where(core.below_limit, 0.0, core.contents_kg_m3)
    if sure[-1] >= threshold or np.median(sure[sure.size // 2 :][-3:]) >= threshold:
        return HIGH
    if sure.max() >= threshold:
        return PARTLY
    low = core.contents_kg_m3.max() < threshold / 2 and not core.above_limit.any()
    return LOW if low else MIDDLING


def _evidence(fits: Sequence[ProfileFit], threshold_kg_m3: float) -> list[tuple[str, bool]]:
    """Sentences on the cores that a D does not describe, each with whether it is a warning."""
    levels = [level(fit, threshold_kg_m3) for fit in fits]
    found = []
    for name, meaning in _MEANINGS.items():
        pairs = zip(fits, levels, strict=True)
        if group := [fit for fit, its in pairs if its == name and (name == HIGH or not fit.ok)]:
            text = meaning.format(f"{sig(threshold_kg_m3, trim=True)} kg/m³", _named(group))
            found.append((text, name in (HIGH, PARTLY)))
    if group := [fit for fit in fits if fit.levels_off]:
        typical = np.median([fit.background_kg_m3 for fit in group])
        text = (
            f"The deep readings of {_named(group)} level off above the assumed background, as "
            "cast-in chloride does. The background was fitted there: about "
            f"{sig(typical, 2, trim=True)} kg/m³."
        )
        found.append((text, True))
    if group := [fit for fit in fits if fit.status == UNTOLD]:
        text = (
            f"D cannot be told for {_named(group)}: chloride that was cast in explains the deep "
            "readings as well as fast diffusion does. Measure the background in a deep or "
            "sheltered sample."
        )
        found.append((text, True))
    if group := [fit for fit in fits if fit.rests_on_background]:
        text = (
            f"The readings of {_named(group)} stop short of the background, so D is right only if "
            "the assumed background is. If more chloride was cast in, D is smaller."
        )
        found.append((text, True))
    return found


def _named(fits: Sequence[ProfileFit]) -> str:
    names = ", ".join(fit.core.name for fit in fits[:12]) + (", …" if len(fits) > 12 else "")
    return f"core {names}" if len(fits) == 1 else f"{len(fits)} cores ({names})"
