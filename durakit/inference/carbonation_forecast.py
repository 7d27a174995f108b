"""The reliability of a cover against carbonation, forecast from measured fronts.

A lognormal law serves while the readings allow it. Limits, zeros, measured covers and readings in
groups get laws of a freer shape, and the forecast is then never more hopeful than the count.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import betaincinv, ndtr, ndtri

from durakit.data.surveys import COVERS_NOT_USED, Carbonation, pair
from durakit.inference import carbonation_study as study
from durakit.inference._front_ratios import DRAWS, Ratios, fit_ratios, pair_bounds
from durakit.inference.spread import fit_spread
from durakit.probability.distributions import Law, lognormal
from durakit.units import FloatArray, InputError, check_years

__all__ = ["Count", "Forecast", "forecast_from_survey"]

_LEAST_SHARE = 1e-9
_AGES_YEARS = (1e-2, 1e4)


@dataclass(frozen=True)
class Count:
    """Of `total` fronts, those that have reached `what`, and those whose limit leaves it open."""

    reached: int
    undecided: int
    total: int
    what: str

    @property
    def share(self) -> float:
        """The share that has certainly reached it."""
        return self.reached / self.total

    @property
    def interval(self) -> tuple[float, float]:
        """Clopper and Pearson's 90 % interval. The undecided fronts count towards its top."""
        least, most, total = self.reached, self.reached + self.undecided, self.total
        low = betaincinv(least, total - least + 1, 0.05) if least else 0.0
        high = betaincinv(most + 1, total - most, 0.95) if most < total else 1.0
        return float(low), float(high)

    def sentence(self) -> str:
        """The count in words."""
        low, high = (100 * end for end in self.interval)
        maybe = f" Another {self.undecided} may have: a limit leaves it open." * (
            self.undecided > 0
        )
        return (
            f"Counted, with no model: {self.reached} of {self.total} fronts had reached "
            f"{self.what} when measured, or {100 * self.share:.3g} % (90 % interval {low:.0f} to "
            f"{high:.0f} %).{maybe}"
        )


@dataclass(frozen=True, eq=False)
class Forecast:
    """β against age, from `count` depths at `age_years`.

    `observed_mm` and `cover_mm` are lognormal laws with the mean and spread of the depths and the
    covers. They give β unless there are `ratios`. `depths_mm` are a survey's depths at that age,
    with a likely value for each limit. `method` says what was done, and `notes` what to beware of.
    """

    front: study.Front
    age_years: float
    count: int
    observed_mm: Law
    cover_mm: Law
    seed: int = 0
    depths_mm: FloatArray | None = None
    counted: Count | None = None
    ratios: Ratios | None = None
    method: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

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
        """The ends of a 90 % interval on β: the readings are few, and the growth law uncertain."""
        if self.ratios is None:
            laws = self.observed_mm, self.count, self.front, self.age_years
            return study.joint_beta_interval(
                *laws, ages_years, self.cover_mm, self.seed, growth_error=True
            )
        logs, best = self._log_ages(ages_years), self.beta(ages_years)
        exponents = self.front.uncertain_exponents(DRAWS, self.seed)
        growth = np.outer(exponents, logs)
        # The count has an interval of its own, by Jeffreys's rule once it holds a whole reading.
        reached = self.count * self.ratios.counted(growth).clip(0, 1)
        ranks = (np.random.default_rng(self.seed).permutation(DRAWS)[:, None] + 0.5) / DRAWS
        luck = betaincinv(reached + 0.5, self.count - reached + 0.5, ranks)
        shares = self.ratios.modelled(growth), luck * reached.clip(0, 1)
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
    depths = _likely(fronts, seed)
    if np.ptp(depths) == 0:
        raise InputError(f"{survey.reading.file} must hold at least two different depths.")
    method, notes = [], [x for x in survey.reading.remarks if x.startswith(COVERS_NOT_USED)]
    if np.ptp(survey.ages_years):
        method.append(f"The ages differ. The growth law brings each depth to {age:.3g} years.")
    if any("parameter" in source for q, source, _ in survey.reading.columns if q == "age"):
        notes.append(f"The file gives no age, so {age:.3g} years was taken from age_years.")
    if limits := int(np.sum(fronts[0] < fronts[1])):
        method.append(
            f"Depths that are 0 or only a limit: {limits}. Each counts as a range, "
            "and the mean and spread of the depths are estimates."
        )
    if beyond := int(np.isinf(fronts[1]).sum()):
        notes.append(
            f"Fronts that lie deeper than could be measured: {beyond}. How much deeper is a guess, "
            "so the forecast may be too hopeful. Measure them on longer cores."
        )

    partner = np.full(depths.size, -1, np.intp)
    covers: FloatArray | Law = cover_mm
    if survey.covers is not None:
        partner = pair(survey, survey.covers)
        covers = bounds = np.stack([survey.covers.low_mm, survey.covers.high_mm])
        cover_mm = _stand_in(_likely(bounds, seed))
        method.append(
            f"The file's {bounds.shape[1]} covers are used, not the cover among the inputs. "
            f"{np.sum(partner >= 0)} of them stay paired with the front on the same row."
        )
    ratios = fit_ratios(fronts, covers, partner, seed)
    if not all(spread.converged for spread in ratios.spreads):
        notes.append("The fit of the readings' law did not converge: go by the count.")
    if any(spread.second_group for spread in ratios.spreads):
        notes.append(
            "The readings fall into two groups, and the forecast keeps both. If they come from "
            "different faces or elements, forecast each on its own."
        )
    counted = _count(measured, covers, partner)
    found = Forecast(front, age, depths.size, _stand_in(depths), cover_mm, seed, depths, counted)
    found = replace(found, notes=tuple(notes), method=tuple(method))
    if not limits and survey.covers is None and _lognormal_will_do(found, ratios):
        if 1 - found.observed_mm.cdf(depths.max()) ** depths.size < 0.01:
            notes.append(
                f"The deepest front, {depths.max():.3g} mm, is deeper than the lognormal law "
                "allows for. If it is no slip, the forecast is too hopeful."
            )
        return replace(found, notes=tuple(notes))
    method.append(
        "One lognormal law does not describe these readings, so β comes from laws of a freer "
        "shape. It is never higher than the readings themselves give, grown by the same factor."
    )
    fitted, read = np.median(ratios.modelled(np.zeros(1))), ratios.counted(np.zeros(1))[0]
    if read > max(1.25 * fitted, 0.01):
        notes.append(
            f"The readings put {100 * read:.3g} % of bars behind the front, and the laws fitted to "
            f"them only {100 * fitted:.2g} %. The forecast follows the readings."
        )
    return replace(found, ratios=ratios, method=tuple(method), notes=tuple(notes))


def _beta(shares: FloatArray) -> FloatArray:
    return -ndtri(np.clip(shares, _LEAST_SHARE, 1 - _LEAST_SHARE))


def _stand_in(values_mm: FloatArray) -> Law:
    return lognormal(values_mm.mean(), values_mm.std(ddof=1) if values_mm.size > 1 else 0)


def _likely(bounds: FloatArray, seed: int) -> FloatArray:
    """Each reading, or for limits, values that are spread over the range that they allow."""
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


def _count(fronts: FloatArray, covers: FloatArray | Law, partner: np.ndarray) -> Count:
    paired = partner >= 0
    if isinstance(covers, Law) or not paired.any():
        cover = covers.mean if isinstance(covers, Law) else float(np.median(covers[0]))
        kind = "mean" if isinstance(covers, Law) else "median"
        (low, high), what = fronts / max(cover, 1e-9), f"the {kind} cover of {cover:.3g} mm"
    else:
        low, high = pair_bounds(fronts[:, paired], covers[:, partner[paired]])
        what = "the cover at their own spot"
    reached = low >= 1 - 1e-9
    return Count(int(reached.sum()), int(np.sum(~reached & (high > 1))), low.size, what)


def _lognormal_will_do(found: Forecast, ratios: Ratios) -> bool:
    """Whether the freer laws and the readings leave the closed form standing, now and later."""
    if any(spread.second_group for spread in ratios.spreads):
        return False
    ages = found.age_years * np.array([1.0, 2, 4, 8])
    growth = (0.5 - found.front.exponent) * np.log(ages / found.age_years)
    shares = ndtr(-found.beta(ages))
    low, high = np.quantile(ratios.modelled(growth), [0.1, 0.9], axis=0)
    # Differences far out in a tail, or of less than half a reading, show nothing.
    agrees = (shares > low - 1e-3) & (shares < high + 1e-3)
    return bool(agrees.all() and ratios.counted(growth)[0] < shares[0] + 0.5 / found.count)
