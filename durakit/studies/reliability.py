"""The probabilities of initiation, cracking and bending failure, by sampling and by FORM."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from durakit import units
from durakit._declaration import ask, study
from durakit._messages import Message, concerning, quoted_text, range_warnings
from durakit._quantities import CONTENT, COVER, DIFFUSIVITY, LENGTH, YEARS, Quantity
from durakit._translation import later, tr
from durakit.blocks import duration, percent, plain, sig
from durakit.decisions.service_life import ServiceLife, years_to_target
from durakit.models import chloride, corrosion, cracking
from durakit.probability import distributions as laws
from durakit.probability import monte_carlo as mc
from durakit.probability.form import FormResult, form
from durakit.studies import _inputs
from durakit.studies._bars import Bars, moment_knm
from durakit.units import FloatArray

__all__ = ["Reliability", "ReliabilityInputs", "rare_event", "study_reliability"]

LABELS = {
    "cover_mm": (later("Cover"), "mm"),
    "threshold_kg_m3": (later("Critical content"), "kg/m³"),
    "surface_kg_m3": (later("Surface content"), "kg/m³"),
    "diffusivity_m2s": (later("Diffusion coefficient"), "m²/s"),
    "rate": (later("Corrosion rate"), "µA/cm²"),
    "steel": (later("Yield strength"), "MPa"),
    "load": (later("Largest moment"), "kN·m"),
}
RARE_SAMPLES = 20_000


def _exposure(name: str, text: str) -> str:
    with concerning(name):
        corrosion.published_rate_ua_cm2(text)  # it says why "submerged" has none
    return units.check_choice(name, text, corrosion.RATES_UA_CM2)


class ReliabilityInputs(
    Bars,
    _inputs.Title,
    main=[
        *("cover_mm", "cover_sd_mm", "diffusivity_mean_m2s", "diffusivity_sd_m2s"),
        *("ages_years", "samples", "target_beta"),
    ],
):
    """The inputs of `study_reliability`, and of lesson 06."""

    cover_mm: float = _inputs.cover(50.0, "Mean concrete cover")
    cover_sd_mm: float = ask(0.0, "Standard deviation of the cover", LENGTH)
    diffusivity_mean_m2s: float = ask(3e-12, "Mean diffusion coefficient", DIFFUSIVITY)
    diffusivity_sd_m2s: float = ask(
        6e-13, "Standard deviation of that coefficient", replace(DIFFUSIVITY, above=False)
    )
    ages_years: list[float] = ask(
        [10, 15, 20, 30, 50], "Ages to tabulate", Quantity("years", 0, 1000)
    )
    target_beta: float = _inputs.target_beta(0, 3.5)
    surface_low_kg_m3: float = ask(
        4.0, "Lowest surface content", CONTENT, section="Chloride contents, uniformly distributed"
    )
    surface_high_kg_m3: float = ask(6.0, "Highest surface content", CONTENT)
    threshold_mean_kg_m3: float = ask(
        2.0, "Mean critical chloride content", replace(CONTENT, above=True)
    )
    threshold_sd_kg_m3: float = ask(0.2, "Standard deviation of the critical content", CONTENT)
    samples: int = ask(
        1_000_000,
        "Number of Monte Carlo samples",
        Quantity("", 100, units.MAX_SAMPLES),
        section="The simulation",
    )
    sampling: str = ask("random", "Sampling method", choices=["random", "sobol"])
    seed: int = _inputs.seed()
    exposure: str = ask(
        "cyclic wet-dry",  # not translated
        "Exposure of the bars",
        choices=corrosion.RATES_UA_CM2,
        section="The beam",
        read=_exposure,
    )
    load_mean_knm: float = ask(
        56.0, "Mean of the largest bending moment in service", Quantity("kN·m", 0, above=True)
    )
    load_cov: float = ask(
        0.12,
        "Coefficient of variation of that moment",
        _inputs.FRACTION,
        help="It has a Gumbel distribution",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        low, high = self.surface_low_kg_m3, self.surface_high_kg_m3
        units.check("surface_high_kg_m3", high, low, CONTENT.high, unit=CONTENT.unit)
        # Each sample must be a possible value too: to four standard deviations, if it is normal.
        units.check("cover_sd_mm", self.cover_sd_mm, 0, (COVER.high - self.cover_mm) / 4, unit="mm")
        mean = self.diffusivity_mean_m2s
        most = min(3 * mean, (DIFFUSIVITY.high - mean) / 4)
        units.check("diffusivity_sd_m2s", self.diffusivity_sd_m2s, 0, most, unit=DIFFUSIVITY.unit)
        mean, sd = self.threshold_mean_kg_m3, self.threshold_sd_kg_m3
        why = later("A wider uniform distribution would include negative contents.")
        units.check("threshold_sd_kg_m3", sd, 0, mean / 3**0.5, hint=why)
        units.check("threshold_mean_kg_m3", mean, 0, CONTENT.high - sd * 3**0.5, unit=CONTENT.unit)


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
    """The limit state function: the critical chloride content minus the content at the bar."""
    at_bar = chloride.content_kg_m3(cover_mm, age_years, surface_kg_m3, diffusivity_m2s)
    return threshold_kg_m3 - at_bar


@study(ReliabilityInputs)
def study_reliability(
    inputs: ReliabilityInputs, *, progress: Callable[[float], None] | None = None
) -> Reliability:
    """The probabilities of initiation, severe cracking and bending failure, against age.

    Parameters
    ----------
    progress : callable, optional
        It is called with the fraction of the samples done.

    Returns
    -------
    Reliability
        Its `results` hold the probabilities and FORM's β at each of `ages_years`.
    """
    variables = {
        "cover_mm": laws.normal(inputs.cover_mm, inputs.cover_sd_mm, low=0),
        "threshold_kg_m3": laws.uniform(inputs.threshold_mean_kg_m3, inputs.threshold_sd_kg_m3),
        "surface_kg_m3": laws.uniform(low=inputs.surface_low_kg_m3, high=inputs.surface_high_kg_m3),
        "diffusivity_m2s": laws.normal(
            inputs.diffusivity_mean_m2s, inputs.diffusivity_sd_m2s, low=0
        ),
    }
    scattered = [name for name, law in variables.items() if law.sd]
    if len(scattered) < 2:
        raise units.InputError(
            tr(
                "At least two of the cover, the critical chloride content, the surface content and "
                "the diffusion coefficient must be random. If they are all fixed, use "
                "01_chloride_profiles."
            ),
            code="too_few_random_variables",
        )
    beam = {
        "rate": laws.lognormal(*corrosion.published_rate_ua_cm2(inputs.exposure)),
        "steel": laws.lognormal(420, cov=0.06),
        "load": laws.gumbel(inputs.load_mean_knm, cov=inputs.load_cov),
    }
    ages_years, samples, seed = inputs.ages_years, inputs.samples, inputs.seed
    bar, target_beta = inputs.bar_diameter_mm, inputs.target_beta
    ages = np.concatenate([ages_years, np.linspace(0, max([*ages_years, 1]), 101)[1:]])
    listed, curve = slice(len(ages_years)), slice(len(ages_years), None)
    kept = min(max(samples, 20_000), 200_000)

    with range_warnings() as cautions:
        years = chloride.initiation_years
        sampled = mc.life_probability(
            years, variables, ages, samples, seed, sampling=inputs.sampling, progress=progress
        )
        first_order = form(limit_state, variables, ages_years=ages)
        x = mc.draw(variables | beam, kept, seed)
        starts = years(**{name: x[name] for name in variables})
        cracks = cracking.severe_crack_age_years(starts, x["rate"], x["cover_mm"], bar)
        counts = []
        for age in ages:
            diameter = corrosion.diameter_mm(age, starts, x["rate"], bar)
            moment = moment_knm(corrosion.area_mm2(diameter, inputs.bar_count), x["steel"])
            counts.append([np.sum(f) for f in (starts <= age, cracks <= age, moment <= x["load"])])
        started, cracked, broken = (mc.estimate(each, kept) for each in np.transpose(counts))
        life, last = years_to_target(starts, target_beta), int(np.argmax(ages_years))
        findings = _at_target(life, target_beta, variables)
    text = tr(
        "At {age}, the predicted probability is {initiation} for corrosion initiation, {cracking} "
        "for severe cracking and {bending} for failure in bending.",
        age=duration(ages[last]),
        initiation=_chance(sampled, last),
        cracking=_chance(cracked, last),
        bending=_chance(broken, last),
    )
    findings.insert(1, Message("probabilities", text))
    unseen = tr(
        "At some ages, no sample fails. This does not prove that the probability is 0: read the "
        "upper end of its confidence interval."
    )
    gaps: dict[str, list[str]] = {
        "sampling": [] if sampled.failures[listed].all() else [Message("no_failures", unseen)],
        "form": [
            Message(
                "form_failed",
                tr(
                    "FORM gives no result at {age} ({reason}).",
                    age=duration(age),
                    reason=tr(status),
                ),
            )
            for age, status, converged in zip(
                ages_years, first_order.status, first_order.converged, strict=False
            )
            if not converged
        ],
    }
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
        target_beta, seed, gaps, results, findings, [*cautions],
    )  # fmt: skip


def rare_event(study: Reliability) -> tuple[float, mc.Estimate, mc.Estimate, float] | None:
    """The probability of initiation by three methods, at an age at which β is near 4.8.

    Parameters
    ----------
    study : Reliability

    Returns
    -------
    tuple or None
        The age [years], and the estimates of crude Monte Carlo, importance sampling and FORM. None
        if FORM finds no design point at any age.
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
        text = tr(
            "The reliability index for corrosion initiation is predicted to stay above its target "
            "of {beta} at every age.",
            beta=plain(beta),
        )
        return [Message("target_always_met", text)]
    if life.years:
        text = tr(
            "The reliability index for corrosion initiation is predicted to fall to its target of "
            "{beta}, a probability of {probability}, after {age} (95 % confidence interval: {low} "
            "to {high}).",
            beta=plain(beta),
            probability=percent(ndtr(-beta), 2),
            age=duration(life.years),
            low=sig(life.low_years),
            high=duration(life.high_years),
        )
    else:
        text = tr(
            "The target reliability index of {beta} is not met even when the structure is new.",
            beta=plain(beta),
        )
    findings: list[str] = [Message("years_to_target", text)]
    if life.years > YEARS.high:
        return findings
    found = form(limit_state, variables, ages_years=life.years)
    if found.converged:
        main = max(variables, key=lambda name: float(found.importance[name]))
        text = tr(
            "When the index reaches its target, the variable with the largest sensitivity factor "
            "is {variable} (α² = {share}).",
            variable=quoted_text(tr(LABELS[main][0])),
            share=percent(found.importance[main], 2),
        )
        findings.append(Message("dominant_variable", text))
    return findings


def _chance(estimate: mc.Estimate, i: int) -> str:
    if estimate.failures[i] >= 100:
        return percent(estimate.probability[i])
    low, high = percent(estimate.low[i], 2), percent(estimate.high[i], 2)
    if estimate.failures[i]:  # too few to quote one number
        return tr("between {low} and {high}", low=low, high=high)
    return tr("under {probability}", probability=high)
