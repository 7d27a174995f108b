"""The probabilities of initiation, cracking and bending failure, by sampling and by FORM."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from durakit import units
from durakit.blocks import duration, percent, plain, sig
from durakit.decisions.service_life import ServiceLife, years_to_target
from durakit.models import chloride, corrosion, cracking
from durakit.probability import distributions as laws
from durakit.probability import monte_carlo as mc
from durakit.probability.form import FormResult, form
from durakit.units import FloatArray

__all__ = ["Reliability", "rare_event", "study_reliability"]

LABELS = {
    "cover_mm": ("Cover", "mm"),
    "threshold_kg_m3": ("Threshold", "kg/m³"),
    "surface_kg_m3": ("Surface content", "kg/m³"),
    "diffusivity_m2s": ("Diffusivity", "m²/s"),
    "rate": ("Corrosion rate", "µA/cm²"),
    "steel": ("Yield strength", "MPa"),
    "load": ("Largest moment", "kN·m"),
}
RARE_SAMPLES = 20_000


@dataclass(frozen=True)
class Reliability:
    """Each estimate has a value for each of `ages`: the `listed` ones, then those of a `curve`."""

    variables: dict[str, laws.Law]
    scattered: list[str]
    beam: dict[str, laws.Law]
    ages: FloatArray
    listed: slice
    curve: slice
    sampled: mc.Estimate
    first_order: FormResult
    events: dict[str, mc.Estimate]
    target_beta: float
    seed: int
    gaps: dict[str, list[str]]  # why a method has no number at some listed age
    results: dict[str, Any]
    findings: list[str]
    warnings: list[str]


def limit_state(
    age_years: ArrayLike,
    cover_mm: ArrayLike,
    threshold_kg_m3: FloatArray,
    surface_kg_m3: ArrayLike,
    diffusivity_m2s: ArrayLike,
) -> FloatArray:
    """The threshold less the content at the bar."""
    at_bar = chloride.content_kg_m3(cover_mm, age_years, surface_kg_m3, diffusivity_m2s)
    return threshold_kg_m3 - at_bar


def study_reliability(
    *,
    cover_mm: float,
    cover_sd_mm: float,
    diffusivity_mean_m2s: float,
    diffusivity_sd_m2s: float,
    surface_low_kg_m3: float,
    surface_high_kg_m3: float,
    threshold_mean_kg_m3: float,
    threshold_sd_kg_m3: float,
    ages_years: Sequence[float],
    samples: int,
    sampling: str,
    exposure: str,
    bar_diameter_mm: float,
    bar_count: int,
    load_mean_knm: float,
    load_cov: float,
    target_beta: float,
    seed: int,
    title: str = "",
    progress: Callable[[float], None] | None = None,
) -> Reliability:
    """The study of lesson 06, from its parameters."""
    units.check_length("cover_mm", cover_mm, above=True)
    units.check_length("cover_sd_mm", cover_sd_mm)
    units.check_diffusivity("diffusivity_mean_m2s", diffusivity_mean_m2s)
    units.check("diffusivity_sd_m2s", diffusivity_sd_m2s, 0, 3 * diffusivity_mean_m2s, unit="m²/s")
    units.check_content("surface_low_kg_m3", surface_low_kg_m3)
    units.check("surface_high_kg_m3", surface_high_kg_m3, surface_low_kg_m3, 500, unit="kg/m³")
    units.check("threshold_mean_kg_m3", threshold_mean_kg_m3, 0, 500, unit="kg/m³", above=True)
    why = "A wider uniform law would hold negative thresholds."
    units.check(
        "threshold_sd_kg_m3", threshold_sd_kg_m3, 0, threshold_mean_kg_m3 / 3**0.5, hint=why
    )
    units.check("ages_years", ages_years, 0, 1000, unit="years")
    units.check_count("samples", samples, 100)
    units.check_count("bar_count", bar_count, 1, 1000)
    units.check_positive("load_mean_knm", load_mean_knm, "kN·m")
    units.check_fraction("load_cov", load_cov)
    units.check("target_beta", target_beta, 0, 3.5)
    variables = {
        "cover_mm": laws.normal(cover_mm, cover_sd_mm, low=0),
        "threshold_kg_m3": laws.uniform(threshold_mean_kg_m3, threshold_sd_kg_m3),
        "surface_kg_m3": laws.uniform(low=surface_low_kg_m3, high=surface_high_kg_m3),
        "diffusivity_m2s": laws.normal(diffusivity_mean_m2s, diffusivity_sd_m2s, low=0),
    }
    scattered = [name for name, law in variables.items() if law.sd]
    if len(scattered) < 2:
        raise units.InputError(
            "At least two of the cover, threshold, surface content and diffusivity must scatter. "
            "For fixed inputs, use 01_chloride_profiles."
        )
    beam = {
        "rate": laws.lognormal(*corrosion.published_rate_ua_cm2(exposure)),
        "steel": laws.lognormal(420, cov=0.06),
        "load": laws.gumbel(load_mean_knm, cov=load_cov),
    }
    ages = np.concatenate([ages_years, np.linspace(0, max([*ages_years, 1]), 101)[1:]])
    listed, curve = slice(len(ages_years)), slice(len(ages_years), None)
    kept = min(max(samples, 20_000), 200_000)

    with warnings.catch_warnings(record=True, action="always", category=units.RangeWarning) as seen:
        years = chloride.initiation_years
        sampled = mc.life_probability(
            years, variables, ages, samples, seed, sampling=sampling, progress=progress
        )
        first_order = form(limit_state, variables, ages_years=ages)
        x = mc.draw(variables | beam, kept, seed)
        starts = years(**{name: x[name] for name in variables})
        cracks = cracking.severe_crack_age_years(starts, x["rate"], x["cover_mm"], bar_diameter_mm)
        counts = []
        for age in ages:
            diameter = corrosion.diameter_mm(age, starts, x["rate"], bar_diameter_mm)
            moment = corrosion.moment_knm(corrosion.area_mm2(diameter, bar_count), x["steel"])
            counts.append([np.sum(f) for f in (starts <= age, cracks <= age, moment <= x["load"])])
        started, cracked, broken = (mc.estimate(each, kept) for each in np.transpose(counts))
        life, last = years_to_target(starts, target_beta), int(np.argmax(ages_years))
        findings = _at_target(life, target_beta, variables)
    findings.insert(
        1,
        f"At {duration(ages[last])}, the probability is {_chance(sampled, last)} for initiation, "
        f"{_chance(cracked, last)} for severe cracking and {_chance(broken, last)} for bending "
        "failure.",
    )
    unseen = "Where no sample fails, the probability is not 0: only its upper bound is known."
    gaps = {
        "sampling": [] if sampled.failures[listed].all() else [unseen],
        "form": [
            f"At {duration(age)} FORM gives no result: {first_order.status[i]}."
            for i, age in enumerate(ages_years)
            if not first_order.converged[i]
        ],
    }
    cautions = list(dict.fromkeys(str(each.message) for each in seen))
    results = {
        "probability": sampled.probability[listed],
        "probability_low": sampled.low[listed],
        "probability_high": sampled.high[listed],
        "form_beta": first_order.beta[listed],
        "form_converged": first_order.converged[listed],
        "importance": {name: first_order.importance[name][listed] for name in variables},
        "cracking_probability": cracked.probability[listed],
        "bending_probability": broken.probability[listed],
        "years_to_target": life.years,
        # A thousand evenly spaced quantiles of the age at severe cracking, for lesson 07
        "life_years": np.sort(cracks)[((np.arange(1000) + 0.5) * kept / 1000).astype(int)].round(3),
    }
    events = {"initiation": started, "cracking": cracked, "bending": broken}
    return Reliability(
        variables, scattered, beam, ages, listed, curve, sampled, first_order, events,
        target_beta, seed, gaps, results, findings, cautions,
    )  # fmt: skip


def rare_event(study: Reliability) -> tuple[float, mc.Estimate, mc.Estimate, float] | None:
    """An age at which β is near 4.8, and its probability by plain sampling, by importance sampling
    and by FORM. None if FORM finds no design point at any age.
    """
    young = np.geomspace(study.ages[-1] / 300, study.ages[-1], 120)
    betas = form(limit_state, study.variables, ages_years=young).beta
    if np.isnan(betas).all():
        return None
    age = float(young[np.nanargmin(np.abs(betas - 4.8))])
    age = round(age, 1 - int(np.floor(np.log10(age))))
    counted, weighted = (
        method(limit_state, study.variables, RARE_SAMPLES, study.seed, ages_years=age)
        for method in (mc.monte_carlo, mc.importance_sampling)
    )
    by_form = form(limit_state, study.variables, ages_years=age)
    return age, counted, weighted, float(by_form.probability)


def _at_target(life: ServiceLife, beta: float, variables: dict[str, laws.Law]) -> list[str]:
    if not np.isfinite(life.years):
        return [f"The reliability index for initiation never falls to {plain(beta)}."]
    findings = [
        f"The reliability index for initiation falls to {plain(beta)}, where "
        f"{percent(ndtr(-beta), 2)} of the steel corrodes, after {duration(life.years)} "
        f"(95 % interval from sampling: {sig(life.low_years)} to {sig(life.high_years)})."
    ]
    found = form(limit_state, variables, ages_years=life.years)
    if found.converged:
        main = max(variables, key=lambda name: float(found.importance[name]))
        findings.append(
            f"At the target, the {LABELS[main][0].lower()} carries the largest share of the "
            f"scatter: {percent(found.importance[main], 2)}."
        )
    return findings


def _chance(estimate: mc.Estimate, i: int) -> str:
    if estimate.failures[i] >= 100:
        return percent(estimate.probability[i])
    if estimate.failures[i]:  # too few to quote one number
        return f"between {percent(estimate.low[i], 2)} and {percent(estimate.high[i], 2)}"
    return f"under {percent(estimate.high[i], 2)}"
