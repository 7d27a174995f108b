"""Least-squares fits of a table of chloride profiles, and findings on those that do not fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from durakit._declaration import ask, study
from durakit._messages import Message, concerning, listed, years_text
from durakit._quantities import CONTENT, Quantity
from durakit._translation import later, tr, trn
from durakit.blocks import sig
from durakit.catalogue import sample_file
from durakit.data.profiles import Core, Profiles, read_profiles
from durakit.data.reading import DOUBTFUL
from durakit.inference.profile_fit import UNTOLD, ProfileFit, fit_profiles
from durakit.studies import _first_increment, _inputs, _precedence
from durakit.studies._left_out import left_out
from durakit.units import check, check_content

__all__ = ["HIGH", "LOW", "MIDDLING", "PARTLY", "FitInputs", "FittedCores", "fit_cores", "level"]

# Values of stored results. They look like labels, but must never be translated or respelt.
HIGH = "high: at or over the threshold at depth"  # not translated
PARTLY = "over the threshold in part of the core"  # not translated
MIDDLING = "not over the threshold, but not negligible"  # not translated
LOW = "low: under half the threshold at every depth"  # not translated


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
        help="It is used where the file gives no age",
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
    max_plots: int = ask(32, "Largest number of cores to plot individually", Quantity("", 0, 1000))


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
        `results["cores"]` holds each core's Cs and D, with their confidence intervals.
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
    evidence = _of_first_increments(fits, profiles, inputs.skip_mm)
    evidence += _evidence(fits, inputs.threshold_kg_m3)
    findings = _overview(fits, profiles) + [text for text, warns in evidence if not warns]
    findings += [
        Message(
            "not_fitted",
            tr(
                "Core {name} was not fitted ({reason}).",
                name=fit.core.name,
                reason=fit.status_text,
            ),
        )
        for fit in [fit for fit in fits if not fit.ok][:5]
    ]
    simulated = Message(
        "simulated", tr("These cores are simulated: they describe no real structure.")
    )
    warnings: list[str] = [] if inputs.data_file else [simulated]
    warnings += [text for text, warns in evidence if warns] + _not_used(inputs, profiles)
    warnings += left_out([profiles.reading])
    if any(remark.code not in DOUBTFUL for remark in profiles.reading.remarks):
        text = tr("There are remarks on how the file was read: see the section “The data”.")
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
            text = tr(
                "Where the file gives an age ({ages}), that age was used instead of the {typed} "
                "given as age_years.",
                ages=listed(map(years_text, ages), 3),
                typed=years_text(age),
            )
            found.append(Message("age_from_file", text))
    found += _precedence.units_from_files(inputs, [profiles.reading])
    if any(core.cover_mm is not None for core in profiles.cores):
        text = tr(
            "The covers in the file are not used, because a fit does not depend on them. The "
            "notebook structure_assessment compares them with the chloride profiles."
        )
        found.append(Message("cover_not_used", text))
    return found


def _result(fit: ProfileFit, scale: float, threshold_kg_m3: float) -> dict[str, Any]:
    other = fit.without_first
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
        "depleted": fit.depleted,
        "hangs_on_first": fit.hangs_on_first,
        "surface_without_first_kg_m3": other.surface_kg_m3 if other and other.ok else None,
        "diffusivity_without_first_m2s": other.diffusivity_m2s if other and other.ok else None,
        "level": level(fit, threshold_kg_m3),
        "age_years": fit.core.age_years,
        "points": fit.used.sum(),
        **(numbers if fit.ok else dict.fromkeys(numbers)),
    }


def _overview(fits: Sequence[ProfileFit], profiles: Profiles) -> list[str]:
    good = [fit for fit in fits if fit.ok]
    surfaces = [fit.surface_kg_m3 / profiles.kg_m3_per_unit for fit in good]
    diffusivities = [fit.diffusivity_m2s for fit in good]
    unit = tr(profiles.unit)
    text = tr(
        "Cores read: {read}. Fitted: {fitted}, of which poorly determined: {poor}. Not fitted: "
        "{refused}.",
        read=sig(len(fits)),
        fitted=sig(len(good)),
        poor=sig(sum(bool(fit.caution) for fit in good)),
        refused=sig(len(fits) - len(good)),
    )
    found: list[str] = [Message("cores_read", text)]
    if len(good) == 1:
        text = tr(
            "Core {name} has a fitted surface content of {surface} {unit} and an apparent "
            "diffusion coefficient of {diffusivity} m²/s.",
            name=good[0].core.name,
            surface=sig(surfaces[0], 4),
            unit=unit,
            diffusivity=sig(diffusivities[0], 4),
        )
        found.append(Message("single_fit", text))
    elif good:
        text = tr(
            "The median surface content is {median} {unit}; the cores range from {low} to {high} "
            "{unit}.",
            unit=unit,
            **_spread(surfaces),
        )
        found.append(Message("median_surface", text))
        text = tr(
            "The median apparent diffusion coefficient is {median} m²/s; the cores range from "
            "{low} to {high} m²/s.",
            **_spread(diffusivities),
        )
        found.append(Message("median_diffusivity", text))
    return found


def _spread(values: Sequence[float]) -> dict[str, str]:
    return {"median": sig(np.median(values)), "low": sig(min(values)), "high": sig(max(values))}


def level(fit: ProfileFit, threshold_kg_m3: float) -> str:
    """`HIGH`, `PARTLY`, `MIDDLING` or `LOW`, from a core's readings alone."""
    threshold = float(check_content("threshold_kg_m3", threshold_kg_m3))
    core = fit.core
    sure = np.where(core.below_limit, 0.0, core.contents_kg_m3)
    # The deepest reading may dip under the threshold by its error, but by no more.
    if sure[-1] >= threshold or (_deep_median(core) >= threshold and sure[-1] >= 0.7 * threshold):
        return HIGH
    if sure.max() >= threshold:
        return PARTLY
    low = core.contents_kg_m3.max() < threshold / 2 and not core.above_limit.any()
    return LOW if low else MIDDLING


def _deep_median(core: Core) -> float:
    sure = np.where(core.below_limit, 0.0, core.contents_kg_m3)
    return float(np.median(sure[sure.size // 2 :][-3:]))


def _of_first_increments(
    fits: Sequence[ProfileFit], profiles: Profiles, skip_mm: float | str
) -> list[tuple[str, bool]]:
    """Sentences on outer increments that are or may be depleted, each with whether it warns."""
    found: list[tuple[str, bool]] = []
    if names := [fit.core.name for fit in fits if fit.depleted]:
        found.append((_first_increment.left_out(names), True))
    if group := [fit for fit in fits if fit.caution.code == "two_increments"]:
        text = trn(
            "Core {names} has only two increments beyond the convection zone. Its curve passes "
            "through both, so nothing checks it, and its intervals assume an error of 15 % in "
            "each reading. If chloride was cast in, D is smaller.",
            "{count} cores ({names}) have only two increments beyond the convection zone. Each "
            "curve passes through both, so nothing checks it, and its intervals assume an error "
            "of 15 % in each reading. If chloride was cast in, D is smaller.",
            len(group),
            names=_names(group),
        )
        found.append((Message("two_increments", text), True))
    hanging = [fit for fit in fits if fit.hangs_on_first]
    # A depth that was typed settles the matter, unless the readings contradict it.
    unchecked = [f for f in fits if f.ok and f.without_first and isinstance(skip_mm, str)]
    if hanging:
        text = trn(
            "The result for core {names} depends on its first increment, which may be depleted or "
            "enriched: the increments are too few to tell.",
            "The results for {count} cores ({names}) depend on their first increment, which may be "
            "depleted or enriched: the increments are too few to tell.",
            len(hanging),
            names=_names(hanging),
        )
        sentences = [text, *_compared(hanging, profiles), _first_increment.what_settles_it()]
        found.append((Message("hangs_on_first", " ".join(sentences)), True))
    if group := [fit for fit in unchecked if not fit.hangs_on_first]:
        text = trn(
            "In core {names}, the first increment agrees with the deeper ones, but they are too "
            "few to rule out that it is depleted.",
            "In {count} cores ({names}), the first increment agrees with the deeper ones, but they "
            "are too few to rule out that it is depleted.",
            len(group),
            names=_names(group),
        )
        sentences = [text, *_compared(group, profiles)]
        sentences += [] if hanging else [_first_increment.what_settles_it()]
        found.append((Message("first_unchecked", " ".join(sentences)), False))
    return found


def _compared(fits: Sequence[ProfileFit], profiles: Profiles) -> list[str]:
    """The median Cs and D of these cores with their first increment, and without it."""
    others = [fit.without_first for fit in fits if fit.without_first]
    texts = (
        later("With it, the median Cs is {surface} {unit} and the median D is {diffusivity} m²/s."),
        later(
            "Without it, the median Cs is {surface} {unit} and the median D is {diffusivity} m²/s."
        ),
    )
    return [
        tr(
            text,
            surface=sig(np.median([fit.surface_kg_m3 for fit in good]) / profiles.kg_m3_per_unit),
            unit=tr(profiles.unit),
            diffusivity=sig(np.median([fit.diffusivity_m2s for fit in good])),
        )
        for text, group in zip(texts, (fits, others), strict=True)
        if (good := [fit for fit in group if fit.ok])
    ]


def _falls_under(fits: Sequence[ProfileFit], threshold_kg_m3: float) -> Message:
    """Between which readings these cores fall under the threshold. Nothing is interpolated."""
    over, under = [], []
    for core in (fit.core for fit in fits):
        last = np.flatnonzero((core.contents_kg_m3 >= threshold_kg_m3) & ~core.below_limit)[-1]
        # A mean says only that some part of its increment is as high, or as low.
        over.append(core.increments_mm[0][last])
        under.append(core.increments_mm[1][last + 1])
    text = trn(
        "In core {names}, the chloride content is at or above the critical content of {threshold} "
        "kg/m³ to a depth of at least {over} mm, and falls below it by {under} mm. Between these "
        "depths, the readings give only bounds on the content at a bar.",
        "In {count} cores ({names}), the chloride content is at or above the critical content of "
        "{threshold} kg/m³ to a depth of at least {over} mm, and falls below it by {under} mm. "
        "Between these depths, the readings give only bounds on the content at a bar.",
        len(fits),
        names=_names(fits),
        threshold=sig(threshold_kg_m3, trim=True),
        over=sig(min(over), trim=True),
        under=sig(max(under), trim=True),
    )
    return Message("over_threshold_to_depth", text)


def _evidence(fits: Sequence[ProfileFit], threshold_kg_m3: float) -> list[tuple[str, bool]]:
    """Sentences on the cores that a D does not describe, each with whether it is a warning."""
    levels = [level(fit, threshold_kg_m3) for fit in fits]
    found: list[tuple[str, bool]] = []
    for name in (HIGH, PARTLY, MIDDLING, LOW):
        pairs = zip(fits, levels, strict=True)
        if group := [fit for fit, its in pairs if its == name and (name == HIGH or not fit.ok)]:
            found.append((_meaning(name, group, threshold_kg_m3), name in (HIGH, PARTLY)))
    pairs = zip(fits, levels, strict=True)
    if group := [
        f for f, its in pairs if its == PARTLY and _deep_median(f.core) >= threshold_kg_m3
    ]:
        found.append((_falls_under(group, threshold_kg_m3), True))
    if group := [fit for fit in fits if fit.levels_off]:
        typical = np.median([fit.background_kg_m3 for fit in group])
        text = trn(
            "The deep readings of core {names} level off above the assumed initial chloride "
            "content, which suggests cast-in chloride. Its initial content was therefore fitted: "
            "about {content} kg/m³.",
            "The deep readings of {count} cores ({names}) level off above the assumed initial "
            "chloride content, which suggests cast-in chloride. Their initial content was "
            "therefore fitted: about {content} kg/m³.",
            len(group),
            names=_names(group),
            content=sig(typical, 2, trim=True),
        )
        found.append((Message("background_fitted", text), True))
    if group := [fit for fit in fits if fit.status.code == UNTOLD.code]:
        text = trn(
            "The diffusion coefficient of core {names} cannot be determined: cast-in chloride "
            "explains the deep readings as well as fast diffusion does. Measure the initial "
            "chloride content in a deep or sheltered sample.",
            "The diffusion coefficient of {count} cores ({names}) cannot be determined: cast-in "
            "chloride explains the deep readings as well as fast diffusion does. Measure the "
            "initial chloride content in a deep or sheltered sample.",
            len(group),
            names=_names(group),
        )
        found.append((Message("diffusivity_undetermined", text), True))
    if group := [fit for fit in fits if fit.rests_on_background]:
        text = trn(
            "The readings of core {names} are not deep enough to show the initial chloride "
            "content, so the diffusion coefficient depends on the value assumed for it. If more "
            "chloride was cast in, the coefficient is smaller.",
            "The readings of {count} cores ({names}) are not deep enough to show the initial "
            "chloride content, so the diffusion coefficient depends on the value assumed for it. "
            "If more chloride was cast in, the coefficient is smaller.",
            len(group),
            names=_names(group),
        )
        found.append((Message("rests_on_background", text), True))
    return found


def _meaning(name: str, fits: Sequence[ProfileFit], threshold_kg_m3: float) -> Message:
    """What the `level` of this name means for the steel behind these cores."""
    values = {"names": _names(fits), "threshold": sig(threshold_kg_m3, trim=True)}
    if name == HIGH:
        text = trn(
            "In core {names}, the chloride content is at or above the critical content of "
            "{threshold} kg/m³ down to the deepest slices. Whatever the diffusion coefficient, "
            "assume that bars within that depth are corroding.",
            "In {count} cores ({names}), the chloride content is at or above the critical content "
            "of {threshold} kg/m³ down to the deepest slices. Whatever the diffusion coefficient, "
            "assume that bars within that depth are corroding.",
            len(fits),
            **values,
        )
        return Message("over_threshold_at_depth", text)
    if name == PARTLY:
        text = trn(
            "No curve was fitted to core {names}, but its chloride content reaches the critical "
            "content of {threshold} kg/m³ at some depths. Compare those depths with the cover.",
            "No curve was fitted to {count} cores ({names}), but their chloride content reaches "
            "the critical content of {threshold} kg/m³ at some depths. Compare those depths with "
            "the cover.",
            len(fits),
            **values,
        )
        return Message("partly_over_threshold", text)
    if name == MIDDLING:
        text = trn(
            "In core {names}, no reading is known to reach the critical content of {threshold} "
            "kg/m³, but the chloride content is not negligible.",
            "In {count} cores ({names}), no reading is known to reach the critical content of "
            "{threshold} kg/m³, but the chloride content is not negligible.",
            len(fits),
            **values,
        )
        return Message("under_threshold", text)
    text = trn(
        "In core {names}, every reading is below half the critical content of {threshold} kg/m³: "
        "the chloride content there is negligible today.",
        "In {count} cores ({names}), every reading is below half the critical content of "
        "{threshold} kg/m³: the chloride content there is negligible today.",
        len(fits),
        **values,
    )
    return Message("negligible_chloride", text)


def _names(fits: Sequence[ProfileFit]) -> str:
    return listed([fit.core.name for fit in fits], 12)
