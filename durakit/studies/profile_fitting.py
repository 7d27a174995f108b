"""A table of cores, fitted one by one, and what they say where a diffusivity does not say it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from durakit._declaration import ask, study
from durakit._messages import Message, concerning, listed, years_text
from durakit._quantities import CONTENT, Quantity
from durakit.blocks import sig
from durakit.catalogue import sample_file
from durakit.data.profiles import Profiles, read_profiles
from durakit.inference.profile_fit import UNTOLD, ProfileFit, fit_profiles
from durakit.studies import _inputs, _precedence
from durakit.units import check, check_content

__all__ = ["HIGH", "LOW", "MIDDLING", "PARTLY", "FitInputs", "FittedCores", "fit_cores", "level"]

# Values of stored results. They look like labels, but must never be translated or respelt.
HIGH = "high: at or over the threshold at depth"
PARTLY = "over the threshold in part of the core"
MIDDLING = "not over the threshold, but not negligible"
LOW = "low: under half the threshold at every depth"

_MEANINGS = {
    HIGH: Message(
        "over_threshold_at_depth",
        "Chloride is at or over the threshold of {} down to the deepest slices of {}. Whatever D "
        "is, take bars within that depth as corroding.",
    ),
    PARTLY: Message(
        "partly_over_threshold",
        "Chloride is over the threshold of {} in part of {}, to which no curve was fitted. "
        "Compare the readings with the cover.",
    ),
    MIDDLING: Message(
        "under_threshold",
        "Chloride is not shown to reach the threshold of {} in {}, but is not negligible.",
    ),
    LOW: Message(
        "negligible_chloride",
        "Chloride is under half the threshold of {} at every depth of {}: it is negligible "
        "there today.",
    ),
}


class FitInputs(
    _inputs.ProfileTable,
    _inputs.Title,
    main=["data_file", "age_years", "unit", "skip_mm", "background", "threshold_kg_m3"],
):
    """The inputs of `fit_cores`, and of lesson 02."""

    data_file: str = ask(
        "",
        "Table of chloride profiles",
        help="Leave it empty for simulated cores",
        holds="profiles",
    )
    age_years: float | None = ask(
        None,
        "Time of exposure",
        _inputs.POSITIVE_YEARS,
        help="It serves where the file does not say",
    )
    background: float | str = ask(
        0.0, "Initial chloride content", Quantity("in the file's unit", 0), choices=["fit"]
    )
    threshold_kg_m3: float = _inputs.threshold(1.5)
    confidence: float = ask(
        0.95,
        "Confidence level of the intervals",
        Quantity("fraction", 0.5, 0.999, hint="Give a fraction: 95 % is 0.95."),
    )
    max_plots: int = ask(32, "Most cores to plot one by one", Quantity("", 0, 1000))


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


@study(FitInputs)
def fit_cores(inputs: FitInputs) -> FittedCores:
    """Fit Fick's solution to each core of a table, by least squares.

    Returns
    -------
    FittedCores
    """
    with concerning("data_file"):
        profiles = read_profiles(
            inputs.data_file or sample_file("simulated_cores.csv"),
            unit=inputs.unit,
            depth_unit=inputs.depth_unit,
            age_years=inputs.age_years,
            where=inputs.where,
            density_kg_m3=inputs.density_kg_m3,
            cement_kg_m3=inputs.cement_kg_m3,
            columns=inputs.columns,
        )
    scale, background = profiles.kg_m3_per_unit, inputs.background
    if not isinstance(background, str):
        check("background", background, 0, CONTENT.high / scale, unit=profiles.unit)
        background *= scale
    fits = fit_profiles(profiles.cores, inputs.skip_mm, background, inputs.confidence)
    good = [fit for fit in fits if fit.ok]
    evidence = _evidence(fits, inputs.threshold_kg_m3)
    findings = _overview(fits, profiles) + [text for text, warns in evidence if not warns]
    findings += [
        Message("not_fitted", f"Core {fit.core.name} was not fitted ({fit.status}).")
        for fit in [fit for fit in fits if not fit.ok][:5]
    ]
    simulated = Message("simulated", "These cores are simulated: they describe no real structure.")
    warnings: list[str] = [] if inputs.data_file else [simulated]
    warnings += [text for text, warns in evidence if warns] + _not_used(inputs, profiles)
    if profiles.reading.remarks:
        text = "Reading the file raised remarks: see “The data”."
        warnings.append(Message("reading_remarks", text))
    results = {
        "cores": [_result(fit, scale, inputs.threshold_kg_m3) for fit in fits],
        "unit": profiles.unit,
        "fitted_count": len(good),
        "median_surface_kg_m3": np.median([f.surface_kg_m3 for f in good]) if good else None,
        "median_diffusivity_m2s": np.median([f.diffusivity_m2s for f in good]) if good else None,
    }
    settings = background, inputs.threshold_kg_m3, inputs.confidence, inputs.max_plots
    return FittedCores(profiles, fits, *settings, results, findings, warnings)


def _not_used(inputs: FitInputs, profiles: Profiles) -> list[str]:
    """What was typed but gave way to the file, and what was read but has no part in a fit."""
    found: list[str] = []
    if age := inputs.age_years:
        ages = sorted({c.age_years for c in profiles.cores if not math.isclose(c.age_years, age)})
        if ages:
            text = (
                f"Where the file gives an age ({listed(map(years_text, ages), 3)}), that was used, "
                f"and not the {years_text(age)} of age_years."
            )
            found.append(Message("age_from_file", text))
    found += _precedence.units_from_files(inputs, [profiles.reading])
    if any(core.cover_mm is not None for core in profiles.cores):
        text = (
            "The file's covers are not used: a fit does not depend on them. The notebook "
            "structure_assessment compares them with the chloride."
        )
        found.append(Message("cover_not_used", text))
    return found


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
    diffusivities = [fit.diffusivity_m2s for fit in good]
    text = (
        f"Cores read: {len(fits)}. Fitted: {len(good)}, of which poorly determined: "
        f"{sum(bool(fit.caution) for fit in good)}. Not fitted: {len(fits) - len(good)}."
    )
    found: list[str] = [Message("cores_read", text)]
    if len(good) == 1:
        text = (
            f"Core {good[0].core.name} has a surface content of {sig(surfaces[0], 4)} "
            f"{profiles.unit} and a diffusivity of {sig(diffusivities[0], 4)} m²/s."
        )
        found.append(Message("single_fit", text))
    elif good:
        found += [
            Message(
                code,
                f"The median {label} is {sig(np.median(values))} {unit}; the cores range from "
                f"{sig(min(values))} to {sig(max(values))}.",
            )
            for code, label, values, unit in [
                ("median_surface", "surface content", surfaces, profiles.unit),
                ("median_diffusivity", "diffusivity", diffusivities, "m²/s"),
            ]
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
    found: list[tuple[str, bool]] = []
    for name, meaning in _MEANINGS.items():
        pairs = zip(fits, levels, strict=True)
        if group := [fit for fit, its in pairs if its == name and (name == HIGH or not fit.ok)]:
            text = meaning.format(f"{sig(threshold_kg_m3, trim=True)} kg/m³", _named(group))
            found.append((Message(meaning.code, text), name in (HIGH, PARTLY)))
    if group := [fit for fit in fits if fit.levels_off]:
        typical = np.median([fit.background_kg_m3 for fit in group])
        text = (
            f"The deep readings of {_named(group)} level off above the assumed background, as "
            "cast-in chloride does. The background was fitted there: about "
            f"{sig(typical, 2, trim=True)} kg/m³."
        )
        found.append((Message("background_fitted", text), True))
    if group := [fit for fit in fits if fit.status.code == UNTOLD.code]:
        text = (
            f"D cannot be told for {_named(group)}: chloride that was cast in explains the deep "
            "readings as well as fast diffusion does. Measure the background in a deep or "
            "sheltered sample."
        )
        found.append((Message("diffusivity_undetermined", text), True))
    if group := [fit for fit in fits if fit.rests_on_background]:
        text = (
            f"The readings of {_named(group)} stop short of the background, so D is right only if "
            "the assumed background is. If more chloride was cast in, D is smaller."
        )
        found.append((Message("rests_on_background", text), True))
    return found


def _named(fits: Sequence[ProfileFit]) -> str:
    names = ", ".join(fit.core.name for fit in fits[:12]) + (", …" if len(fits) > 12 else "")
    return f"core {names}" if len(fits) == 1 else f"{len(fits)} cores ({names})"
