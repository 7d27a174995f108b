"""The reliability of a cover against carbonation, forecast from measured depths.

A lognormal distribution serves while the readings allow it. Censored readings, zeros, measured
covers and bimodal surveys get the distributions of `spread`, and the forecast is then never more
favourable than the observed proportion.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import betaincinv, ndtr, ndtri

from durakit._translation import tr
from durakit.data.surveys import Carbonation, pair
from durakit.inference import carbonation_study as study
from durakit.inference._front_ratios import DRAWS, Ratios, fit_ratios, pair_bounds
from durakit.inference.spread import fit_spread
from durakit.probability.distributions import Law, lognormal
from durakit.units import FloatArray, InputError, check_years

__all__ = ["Forecast", "Readings", "forecast_from_survey"]

_MIN_SHARE = 1e-9
_AGES_YEARS = (1e-2, 1e4)


@dataclass(frozen=True, eq=False)
class Readings:
    """What a survey held, and the flexible distributions that were `fitted` to it.

    `depths_mm` are at the forecast's age, with censored values imputed. `at_cover` holds the low
    and high bounds of depth / cover as measured: over the `paired` spots if there are any, or else
    for every depth against `typical_cover_mm`.
    """

    depths_mm: FloatArray
    fitted: Ratios
    paired: int
    at_cover: FloatArray
    typical_cover_mm: float


@dataclass(frozen=True, eq=False)
class Forecast:
    """β against age, from `count` depths at `age_years`.

    `observed_mm` and `cover_mm` are lognormal distributions with the moments of the depths and the
    covers. They give β unless there are `ratios`.
    """

    front: study.Front
    age_years: float
    count: int
    observed_mm: Law
    cover_mm: Law
    seed: int = 0
    ratios: Ratios | None = None
    readings: Readings | None = None

    def beta(self, ages_years: ArrayLike) -> FloatArray:
        """The reliability index at each age."""
        if self.ratios is None:
            laws = self.observed_mm, self.front, self.age_years, ages_years, self.cover_mm
            return study.joint_beta(*laws)
        growth = (0.5 - self.front.exponent) * self._log_ages(ages_years)
        modelled = np.median(self.ratios.modelled(growth.ravel()), axis=0).reshape(growth.shape)
        # That every reading is past its cover does not show that every place is.
        counted = np.minimum(self.ratios.counted(growth), 1 - 0.5 / self.count)
        return _beta(np.maximum(modelled, counted))

    def band(self, ages_years: ArrayLike) -> FloatArray:
        """The 90 % credible interval of β, for sampling error and the uncertain growth."""
        if self.ratios is None:
            laws = self.observed_mm, self.count, self.front, self.age_years
            return study.joint_beta_interval(
                *laws, ages_years, self.cover_mm, self.seed, growth_error=True
            )
        logs, best = self._log_ages(ages_years), self.beta(ages_years)
        exponents = self.front.uncertain_exponents(DRAWS, self.seed, age_ratio=np.exp(logs.ravel()))
        growth = exponents.T * logs.ravel()
        # The observed proportion has its own Jeffreys interval, once it holds a whole reading.
        reached = self.count * self.ratios.counted(growth).clip(0, 1)
        ranks = (np.random.default_rng(self.seed).permutation(DRAWS)[:, None] + 0.5) / DRAWS
        jeffreys = betaincinv(reached + 0.5, self.count - reached + 0.5, ranks)
        shares = self.ratios.modelled(growth), jeffreys * reached.clip(0, 1)
        ends = np.quantile(shares, [0.95, 0.05], axis=1).max(axis=1)
        low, high = _beta(ends).reshape(2, *logs.shape)
        return np.stack([np.minimum(low, best), np.maximum(high, best)])

    def years_to(self, beta: float) -> float:
        """The age at which the index falls to `beta`: 0 if always below, and `inf` if never."""
        if self.ratios is None:
            now, later = self.beta([self.age_years, math.e * self.age_years])
            with np.errstate(over="ignore"):
                return float(self.age_years * np.exp((now - beta) / (now - later)))
        first, last = self.beta(_AGES_YEARS)
        if not first > beta > last:
            return 0.0 if first <= beta else math.inf
        ends = np.log(_AGES_YEARS)
        return math.exp(brentq(lambda x: self.beta(math.exp(x)) - beta, *ends, xtol=1e-6))

    def _log_ages(self, ages_years: ArrayLike) -> FloatArray:
        return np.log(check_years("ages_years", ages_years, above=True) / self.age_years)


def forecast_from_survey(
    survey: Carbonation, front: study.Front, cover_mm: Law, seed: int = 0
) -> Forecast:
    """The forecast from a file's fronts. `cover_mm` serves if the file holds no covers."""
    age = float(np.median(survey.ages_years))
    measured = np.stack([survey.low_mm, survey.high_mm])
    fronts = measured * (age / survey.ages_years) ** (0.5 - front.exponent)
    depths = _imputed(fronts, seed)
    if np.ptp(depths) == 0:
        raise InputError(
            tr("{file} must hold at least two different depths.", file=survey.reading.file),
            code="no_scatter",
        )
    partner = np.full(depths.size, -1, np.intp)
    covers: FloatArray | Law = cover_mm
    typical = cover_mm.mean
    if survey.covers is not None:
        partner = pair(survey, survey.covers)
        covers = bounds = np.stack([survey.covers.low_mm, survey.covers.high_mm])
        cover_mm, typical = _moment_matched(_imputed(bounds, seed)), float(np.median(bounds[0]))
    paired = partner >= 0
    at_cover = measured / max(typical, 1e-9)
    if paired.any():
        at_cover = np.stack([*pair_bounds(measured[:, paired], bounds[:, partner[paired]])])
    ratios = fit_ratios(fronts, covers, partner, seed)
    readings = Readings(depths, ratios, int(paired.sum()), at_cover, typical)
    found = Forecast(
        front, age, depths.size, _moment_matched(depths), cover_mm, seed, None, readings
    )
    simple = survey.covers is None and not np.any(fronts[0] < fronts[1])
    return (
        found if simple and _lognormal_is_adequate(found, ratios) else replace(found, ratios=ratios)
    )


def _beta(shares: FloatArray) -> FloatArray:
    return -ndtri(np.clip(shares, _MIN_SHARE, 1 - _MIN_SHARE))


def _moment_matched(values_mm: FloatArray) -> Law:
    return lognormal(values_mm.mean(), values_mm.std(ddof=1) if values_mm.size > 1 else 0)


def _imputed(bounds: FloatArray, seed: int) -> FloatArray:
    """The readings, with censored ones imputed at evenly spaced quantiles of their intervals."""
    values = bounds[0].copy()
    ranges = np.unique(bounds[:, bounds[0] < bounds[1]], axis=1).T
    law = np.zeros(0)
    if any(low > 0 for low, _ in ranges):
        law = fit_spread(*bounds, seed=seed).values((np.arange(200) + 0.5) / 200).ravel()
    for low, high in ranges:
        same = (bounds[0] == low) & (bounds[1] == high)
        shares = (np.arange(same.sum()) + 0.5) / same.sum()
        if np.isfinite(high):
            values[same] = low + shares * (high - low)
        elif (inside := law[(law > low) & (law < 2 * low)]).size:
            values[same] = np.quantile(inside, shares)
    return values


def _lognormal_is_adequate(found: Forecast, ratios: Ratios) -> bool:
    """Whether the closed form agrees with the flexible fit and the readings, now and later."""
    if any(spread.second_group for spread in ratios.spreads):
        return False
    ages = found.age_years * np.array([1.0, 2, 4, 8])
    growth = (0.5 - found.front.exponent) * np.log(ages / found.age_years)
    shares = ndtr(-found.beta(ages))
    low, high = np.quantile(ratios.modelled(growth), [0.1, 0.9], axis=0)
    # Differences far out in a tail, or of less than half a reading, show nothing.
    agrees = (shares > low - 1e-3) & (shares < high + 1e-3)
    return bool(agrees.all() and ratios.counted(growth)[0] < shares[0] + 0.5 / found.count)
