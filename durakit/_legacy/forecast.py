"""The forecast that lesson 13 assembled in its own cells, before `durakit.assess`."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats import qmc, rankdata

from durakit._legacy.survey import SurveyLaw
from durakit._translation import later, tr
from durakit.blocks import fixed, plain
from durakit.decisions._uncertainty_ranking import widest_first
from durakit.decisions.assessment import Estimate, Lives
from durakit.decisions.next_measurement import AGEING_DOUBT, COVER_DOUBT, THRESHOLD_DOUBT, Doubt
from durakit.inference.population import Population
from durakit.models import chloride, cracking
from durakit.probability.distributions import Law, lognormal
from durakit.units import FloatArray, InputError, check, check_count, check_years

SOURCES = ("cores", "carbonation", "cover")

_VARIABLES = (
    later("Cover"),
    later("Surface content"),
    later("Diffusivity"),
    later("Threshold"),
    later("Carbonation speed"),
)
_MOST_VALUES = 2 * 10**7


@dataclass(frozen=True, eq=False)
class Structure:
    """All that a forecast needs. `cores` or `carbonation` (the law of x/√t, mm/√year) may be None.

    The apparent diffusivity falls as t^−`ageing_exponent` from its value at `cored_age_years`.
    """

    cover: SurveyLaw
    cores: Population | None
    carbonation: SurveyLaw | None
    cored_age_years: float
    ageing_exponent: float
    threshold_kg_m3: Law
    chloride_rate_ua_cm2: Law
    carbonation_rate_ua_cm2: Law
    bar_diameter_mm: float = 16.0
    strength_mpa: float = 30.0
    crack_limit_mm: float = 1.0


@dataclass(frozen=True, eq=False)
class Forecast:
    """Ages at initiation, by whichever agent comes first and by each alone, and at cracking.

    `shares` says how much of the difference between places each variable explains: squared rank
    correlations with the age at initiation, scaled to add up to 1.
    """

    initiation: Lives
    by_agent: dict[str, Lives]
    cracking: Lives
    shares: dict[str, float]


def forecast(
    structure: Structure,
    *,
    draws: int = 300,
    samples: int = 4096,
    seed: int = 0,
    uncertain: Collection[str] = SOURCES,
) -> Forecast:
    """Simulate `samples` places for each of `draws` states of knowledge.

    Sources of `SOURCES` left out of `uncertain` are held at their medians.
    """
    if structure.cores is None and structure.carbonation is None:
        raise InputError(
            tr("An assessment needs chloride cores, carbonation depths or both."), code="missing"
        )
    draws, samples = check_count("draws", draws), check_count("samples", samples, 100)
    if draws * samples > _MOST_VALUES:
        raise InputError(
            tr(
                "draws × samples is above the limit of {limit}. Lower one.",
                limit=fixed(_MOST_VALUES),
            ),
            code="too_large",
            parameter="samples",
        )
    random = np.random.default_rng(seed)
    # Every draw meets the same evenly spread places, so that the band is not sampling noise.
    points = qmc.Sobol(6, seed=random).random_base2(int(np.ceil(np.log2(samples))))[:samples]
    u = ndtri(np.clip(points.T, 1e-12, 1 - 1e-12))

    def known(source: str, *posterior: FloatArray) -> list[FloatArray]:
        if source not in uncertain:
            return [np.full((draws, 1), np.median(each)) for each in posterior]
        rows = np.resize(random.permutation(len(posterior[0])), draws)
        return [each[rows, None] for each in posterior]

    # Few readings leave tails far beyond anything physical; the caps keep the models in range.
    mean, sd = known("cover", structure.cover.log_means, structure.cover.log_sds)
    cover = _lognormal(mean + sd * u[0], 0.5, 1000)
    starts, rates = {}, {}
    if (cores := structure.cores) is not None:
        laws = (*cores.log_means.T, *cores.log_sds.T, cores.correlation, cores.background_kg_m3)
        surface, diffusivity, surface_sd, diffusivity_sd, rho, background = known("cores", *laws)
        years = chloride.initiation_years(
            cover,
            _lognormal(surface + surface_sd * u[1], 1e-6, 499),
            structure.threshold_kg_m3.from_standard(u[3]),
            _lognormal(
                diffusivity + diffusivity_sd * (rho * u[1] + np.sqrt(1 - rho**2) * u[2]),
                1e-20,
                9e-9,
            ),
            background,
        )
        ageing = check("ageing_exponent", structure.ageing_exponent, 0, 0.9)
        cored = check_years("cored_age_years", structure.cored_age_years, above=True)
        starts["chlorides"] = cored * (years / cored) ** (1 / (1 - ageing))
        rates["chlorides"] = structure.chloride_rate_ua_cm2.from_standard(u[5])
    if (front := structure.carbonation) is not None:
        mean, sd = known("carbonation", front.log_means, front.log_sds)
        starts["carbonation"] = (cover / _lognormal(mean + sd * u[4], 1e-6, 1000)) ** 2
        rates["carbonation"] = structure.carbonation_rate_ua_cm2.from_standard(u[5])
    member = (cover, structure.bar_diameter_mm, structure.strength_mpa, structure.crack_limit_mm)
    cracks = [cracking.severe_crack_age_years(starts[a], rates[a], *member) for a in starts]
    first = np.minimum.reduce(list(starts.values()))
    present = [True, *[cores is not None] * 3, front is not None]
    return Forecast(
        Lives(np.sort(first)),
        {agent: Lives(np.sort(years)) for agent, years in starts.items()},
        Lives(np.sort(np.minimum.reduce(cracks))),
        _shares(first[:20], {n: u[i] for i, n in enumerate(_VARIABLES) if present[i]}),
    )


def rank_doubts(
    structure: Structure, target_beta: float, *, samples: int = 4096, seed: int = 0
) -> list[Doubt]:
    """The uncertain inputs, widest first by the ratio of latest to earliest age."""

    def age(uncertain: str = "", **changes: Any) -> Estimate:
        draws = 100 if uncertain else 1
        changed = replace(structure, **changes)
        ahead = forecast(changed, draws=draws, samples=samples, seed=seed, uncertain=[uncertain])
        return ahead.initiation.age_at(target_beta)

    def sampled(source: str, name: str, remedy: str) -> Doubt:
        band = age(source)
        return Doubt(name, tr("90 % credible interval"), float(band.low), float(band.high), remedy)

    def assumed(name: str, span: str, remedy: str, field: str, values: list[Any]) -> Doubt:
        ages = [float(age(**{field: value}).value) for value in values]
        return Doubt(name, span, min(ages), max(ages), remedy)

    def mean_within(share: float) -> str:
        return tr("mean ± {percent} %", percent=fixed(100 * share))

    cover, threshold = structure.cover, structure.threshold_kg_m3
    if cover.log_means.size > 1:
        doubts = [sampled("cover", later("Few cover readings"), tr("extend the cover survey"))]
    else:
        shifts = np.log([1 - COVER_DOUBT, 1 + COVER_DOUBT])
        covers = [SurveyLaw(cover.log_means + shift, cover.log_sds) for shift in shifts]
        span, remedy = mean_within(COVER_DOUBT), tr("survey the cover with a cover meter")
        doubts = [assumed(later("Cover without a survey"), span, remedy, "cover", covers)]
    if structure.carbonation is not None:
        remedy = tr("measure the carbonation depth at more locations")
        doubts.append(sampled("carbonation", later("Few carbonation depths"), remedy))
    if structure.cores is not None:
        factors = (1 - THRESHOLD_DOUBT, 1 + THRESHOLD_DOUBT)
        exponents = [AGEING_DOUBT[0], max(AGEING_DOUBT[1], structure.ageing_exponent)]
        doubts += [
            sampled("cores", later("Few cores"), tr("take more chloride cores")),
            assumed(
                later("Chloride threshold"),
                mean_within(THRESHOLD_DOUBT),
                tr(
                    "check the critical chloride content: map half-cell potentials, and expose "
                    "bars beside cores"
                ),
                "threshold_kg_m3",
                [lognormal(f * threshold.mean, f * threshold.sd) for f in factors],
            ),
            assumed(
                later("Ageing of the concrete"),
                tr("exponent {low} to {high}", low=plain(exponents[0]), high=plain(exponents[1])),
                tr("core again at the same locations in five to ten years, to measure the ageing"),
                "ageing_exponent",
                exponents,
            ),
        ]
    return widest_first(doubts)


def _lognormal(logs: FloatArray, low: float, high: float) -> FloatArray:
    return np.exp(np.clip(logs, np.log(low), np.log(high)))


def _shares(years: FloatArray, variables: dict[str, FloatArray]) -> dict[str, float]:
    ranks = rankdata(years, axis=1)
    ranks -= ranks.mean(axis=1, keepdims=True)
    squares = {name: float(np.mean(ranks @ (ndtr(u) - 0.5))) ** 2 for name, u in variables.items()}
    return {name: square / (sum(squares.values()) or 1) for name, square in squares.items()}
