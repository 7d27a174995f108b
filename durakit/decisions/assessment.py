"""Summaries of a structure's simulated lives, and the inspection interval that they call for.

The simulation is nested. Across *places*, the structure varies (aleatory uncertainty): that makes
the probability of corrosion. Across *draws* of the posterior, our knowledge of it varies (epistemic
uncertainty): that makes the credible interval.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri
from scipy.stats import qmc, rankdata

from durakit.decisions._interval_choice import (
    choose_with_accrual,
    within_horizon,
)
from durakit.decisions.inspection import InspectionTerms, expected_costs
from durakit.decisions.interval import cost_of_never, pays
from durakit.inference.population import Population
from durakit.inference.survey import SurveyLaw
from durakit.models import chloride, cracking
from durakit.probability.distributions import Law
from durakit.units import FloatArray, InputError, check, check_count, check_years

SOURCES = ("cores", "carbonation", "cover")

_VARIABLES = ("Cover", "Surface content", "Diffusivity", "Threshold", "Carbonation speed")
_BAND = (0.05, 0.95)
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
class Estimate:
    """A value over all draws together, and the 90 % credible interval, widened to hold it."""

    value: FloatArray
    low: FloatArray
    high: FloatArray

    @classmethod
    def of(cls, value: ArrayLike, by_draw: ArrayLike) -> "Estimate":
        """`value` with the credible interval of `by_draw`, whose first axis is the draws."""
        low, high = np.quantile(np.asarray(by_draw), _BAND, axis=0, method="inverted_cdf")
        middle = np.asarray(value, dtype=float)[()]
        return cls(middle, np.minimum(low, middle), np.maximum(high, middle))


@dataclass(frozen=True, eq=False)
class Lives:
    """The age at which something happens, as a (draw, place) array with sorted rows."""

    years: FloatArray

    def probability(self, ages_years: ArrayLike) -> Estimate:
        """The share of places at which it has happened by each age."""
        ages = check_years("ages_years", ages_years)
        counts = np.array([np.searchsorted(row, ages, side="right") for row in self.years])
        shares = counts / self.years.shape[1]
        return Estimate.of(shares.mean(axis=0), shares)

    def age_at(self, target_beta: float) -> Estimate:
        """The age at which the reliability index falls to `target_beta`."""
        share = float(ndtr(-check("target_beta", target_beta, -4, 4)))
        places = self.years.shape[1]
        if places * min(share, 1 - share) < 4:
            needed = 4 / min(share, 1 - share)
            raise InputError(
                f"A target_beta of {target_beta:g} needs samples above {needed:.0f}.",
                code="too_few_samples",
                parameter="samples",
            )
        by_draw = self.years[:, int(np.ceil(share * places)) - 1]
        return Estimate.of(np.quantile(self.years, share, method="inverted_cdf"), by_draw)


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


@dataclass(frozen=True, eq=False)
class InspectionAdvice:
    """The expected cost of each interval, and the cheapest interval with its cost.

    The cheapest is within the horizon if any interval is. `pays` says whether it costs less than
    `never_cost`, that of never inspecting. Where it does not, but would if damage were paid for as
    it occurs and not at the horizon, `prompt_interval_years` is the interval that then pays.
    """

    intervals_years: FloatArray
    costs: Estimate
    best_interval_years: Estimate
    best_cost: Estimate
    never_cost: float = np.inf
    pays: bool = True
    prompt_interval_years: float | None = None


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
            "An assessment needs chloride cores, carbonation depths or both.", code="missing"
        )
    draws, samples = check_count("draws", draws), check_count("samples", samples, 100)
    if draws * samples > _MOST_VALUES:
        raise InputError(
            f"draws × samples is above the limit of {_MOST_VALUES:,}. Lower one.",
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


def advise_inspection(
    damage: Lives, today_years: float, intervals_years: ArrayLike, terms: InspectionTerms
) -> InspectionAdvice:
    """The cheapest interval, with dates, discounting and the horizon counted from today.

    A repaired place starts again with the life that the structure had when new.
    """
    intervals = np.unique(check_years("intervals_years", intervals_years, above=True))
    costs = np.array(
        [
            expected_costs(row, intervals, terms, first_life=np.maximum(row - today_years, 0)).total
            for row in damage.years
        ]
    )
    left = np.maximum(damage.years - today_years, 0).ravel()
    never = cost_of_never(left, terms)
    # An interval beyond the horizon is never inspecting, under another name.
    offered = costs[:, : max(int(within_horizon(intervals, terms).sum()), 1)]
    best = int(np.argmin(offered.mean(axis=0)))
    paying, prompt = pays(offered[:, best].mean(), never), None
    if not paying:
        choice = choose_with_accrual(damage.years.ravel(), intervals, terms, left)
        prompt = choice.interval_years if choice.pays else None
    return InspectionAdvice(
        intervals,
        Estimate.of(costs.mean(axis=0), costs),
        Estimate.of(intervals[best], intervals[offered.argmin(axis=1)]),
        Estimate.of(costs[:, best].mean(), costs[:, best]),
        never,
        paying,
        prompt,
    )


def _lognormal(logs: FloatArray, low: float, high: float) -> FloatArray:
    return np.exp(np.clip(logs, np.log(low), np.log(high)))


def _shares(years: FloatArray, variables: dict[str, FloatArray]) -> dict[str, float]:
    ranks = rankdata(years, axis=1)
    ranks -= ranks.mean(axis=1, keepdims=True)
    squares = {name: float(np.mean(ranks @ (ndtr(u) - 0.5))) ** 2 for name, u in variables.items()}
    return {name: square / (sum(squares.values()) or 1) for name, square in squares.items()}
