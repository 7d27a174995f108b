"""Bayesian updating of the inputs of the carbonation model from measured depths.

The four inputs are the keys of `carbonation_paper.PRIORS`: a lognormal CO2 diffusion coefficient,
the binding capacity a, and the environment and curing factors ke and kc.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, logsumexp, ndtri, ndtri_exp, softmax

from durakit._quantities import FRACTION
from durakit._translation import tr
from durakit.inference import carbonation_paper as paper
from durakit.inference.histogram import Histogram
from durakit.inference.network import Network, build_network
from durakit.models import carbonation
from durakit.models._checks import check_cement
from durakit.models.hindcasts import growth_exponents
from durakit.probability.distributions import Law, beta, lognormal, normal
from durakit.units import (
    YEARS_PER_UNIT,
    FloatArray,
    InputError,
    check,
    check_count,
    check_length,
    check_years,
)

_DIFFUSIVITY = "diffusivity_m2s"
_OPEN_AIR_M2S = 2e-5
_CEMENT_DENSITY_KG_L = 3.15
# Grids reach this many standard deviations each way.
_REACH = 4.0


@dataclass(frozen=True)
class Front:
    """The depth √(2 ke kc C D t / a) (28 days / t)^w. `factor_two=False` drops the 2."""

    co2_kg_m3: float = paper.CO2_KG_M3
    exponent: float = paper.WEATHER_EXPONENT
    factor_two: bool = True

    def depth_mm(self, age_years: ArrayLike, inputs: Mapping[str, ArrayLike]) -> FloatArray:
        """The depth at an age, for values of the four inputs."""
        return carbonation.front_mm(age_years, *self._arguments(inputs))

    def years(self, cover_mm: ArrayLike, inputs: Mapping[str, ArrayLike]) -> FloatArray:
        """The age at which the front reaches the cover."""
        return carbonation.front_years(cover_mm, *self._arguments(inputs))

    def uncertain_exponents(
        self, count: int, seed: int = 0, *, age_ratio: ArrayLike = 10
    ) -> FloatArray:
        """Draws of n in x = x_measured (t / t_measured)^n, for the model error of the growth.

        The draws lie along the last axis, after those of `age_ratio`, which is t / t_measured.
        Measured carbonation slows less in the rain than the weather exponent w predicts. So, by our
        assumption, each draw takes only a uniform random part of w.
        """
        rng = np.random.default_rng(seed).spawn(1)[0]
        u = ndtri((rng.permutation(count) + 0.5) / count)
        # Rain slows the clock: the depth follows the square root of t^(1 − 2w).
        clock = 1 - 2 * self.exponent * rng.random(count)
        return clock * growth_exponents(u, age_ratio=np.asarray(age_ratio)[..., None] ** clock)

    def _arguments(self, inputs: Mapping[str, ArrayLike]) -> tuple[Any, ...]:
        factor = np.multiply(inputs["environment"], inputs["curing"]) / (
            1 if self.factor_two else 2
        )
        co2 = check("co2_kg_m3", self.co2_kg_m3, 0, above=True)
        reference = 28 * YEARS_PER_UNIT["days"]
        return inputs[_DIFFUSIVITY], co2, inputs["binding_kg_m3"], factor, self.exponent, reference


def paste_porosity(cement_kg_m3: float, water_kg_m3: float) -> float:
    """The porosity of the carbonated paste: its water, less what the solids have filled.

    Our assumption: each kilogram of cement fills as much as it does in the paper's mix.
    """

    def paste_litres(cement: float, water: float) -> float:
        return water + cement / _CEMENT_DENSITY_KG_L

    cement = float(check_cement(cement_kg_m3))
    water = float(check("water_kg_m3", water_kg_m3, 0.2 * cement, 1.5 * cement, unit="kg/m³"))
    pores = paper.PASTE_POROSITY * paste_litres(paper.CEMENT_KG_M3, paper.WATER_KG_M3)
    filled = (paper.WATER_KG_M3 - pores) * cement / paper.CEMENT_KG_M3
    return (water - filled) / paste_litres(cement, water)


def priors_from_mix(
    cement_kg_m3: float, water_kg_m3: float, relative_humidity: float, curing_days: float
) -> dict[str, Law]:
    """Priors with the means that the mix and the climate give, and the shapes of the paper's.

    Our assumptions: a is in proportion to the cement, and ke's bounds to its mean.
    """
    check("relative_humidity", relative_humidity, 0, 0.99, hint=FRACTION.hint)
    porosity = paste_porosity(cement_kg_m3, water_kg_m3)
    means: dict[str, Any] = {
        _DIFFUSIVITY: carbonation.papadakis_diffusivity_m2s(porosity, relative_humidity),
        "binding_kg_m3": paper.BINDING_KG_M3 * cement_kg_m3 / paper.CEMENT_KG_M3,
        "environment": carbonation.environment_factor(relative_humidity),
        "curing": carbonation.curing_factor(curing_days),
    }
    laws = {}
    for name, law in paper.PRIORS.items():
        scale = float(means[name]) / law.mean
        laws[name] = _same_family(law, scale * law.mean, scale * law.sd, scale)
    return laws


def sample_inputs(
    laws: Mapping[str, Law], count: int = 100_000, seed: int = 0
) -> dict[str, FloatArray]:
    """Independent draws of each input. No diffusion coefficient exceeds that in open air."""
    rng = np.random.default_rng(seed)
    draws = {name: law.sample(count, rng) for name, law in laws.items()}
    if _DIFFUSIVITY in draws:
        draws[_DIFFUSIVITY] = np.minimum(draws[_DIFFUSIVITY], _OPEN_AIR_M2S)
    return draws


def depth_network(
    laws: Mapping[str, Law], front: Front, age_years: float, observed_mm: Law
) -> Network:
    """The four inputs as parents of "depth_mm", discretised to suit the priors and the data."""
    age = float(check_years("age_years", age_years, above=True))
    ends = {name: law.from_standard([-_REACH, _REACH]) for name, law in laws.items()}
    seen = _check_observed(observed_mm).from_standard([-_REACH, _REACH])
    # The diffusivity has no bound, so its grid is the one to stretch as far as the data need.
    typical = {name: law.mean for name, law in laws.items()}
    depths = observed_mm.from_standard([-_REACH, 2.5, _REACH])
    needed = typical[_DIFFUSIVITY] * (depths / front.depth_mm(age, typical)) ** 2
    _check_reachable(needed[1])
    low = min(ends[_DIFFUSIVITY][0], needed[0])
    high = min(max(ends[_DIFFUSIVITY][1], needed[2]), _OPEN_AIR_M2S)
    edges = {
        _DIFFUSIVITY: np.geomspace(low, high, min(2 + int(np.log(high / low) / 0.22), 49)),
        "binding_kg_m3": np.linspace(ends["binding_kg_m3"][0], ends["binding_kg_m3"][1], 9),
        "environment": np.geomspace(laws["environment"].low, laws["environment"].high, 19),
        "curing": np.linspace(ends["curing"][0], ends["curing"][1], 21),
    }
    # Narrow states where the measurements lie, and wide ones over the rest of the prior.
    fine = np.geomspace(seen[0], seen[1], int(np.clip(np.log(seen[1] / seen[0]) / 0.03, 1, 24)) + 1)
    prior = front.depth_mm(age, sample_inputs(laws, 5000))
    wide = np.geomspace(np.quantile(prior, 0.001), np.quantile(prior, 0.999), 20)
    return build_network(
        lambda **inputs: {"depth_mm": front.depth_mm(age, inputs)},
        {name: Histogram.of_law(laws[name], edges[name], name) for name in edges},
        {"depth_mm": np.union1d(fine, wide[(wide < seen[0] / 1.05) | (wide > seen[1] * 1.05)])},
        samples=32,
    )


@dataclass(frozen=True)
class Pass:
    """The distributions after some passes, the depth they give, and the variance reductions."""

    laws: dict[str, Law]
    depth_mean_mm: float
    depth_sd_mm: float
    variance_reduction: dict[str, float]


def successive_updates(
    laws: Mapping[str, Law],
    front: Front,
    age_years: float,
    observed_mm: Law,
    passes: int = 3,
    seed: int = 0,
) -> list[Pass]:
    """The paper's method: Jeffrey's rule, then independent moment-matched marginals, repeated.

    Item 0 is the prior. Each pass reuses the same data, and drops the dependence between inputs.
    """
    steps = []
    for _ in range(check_count("passes", passes, 0, 20) + 1):
        network = depth_network(laws, front, age_years, observed_mm)
        depths = front.depth_mm(age_years, sample_inputs(laws, seed=seed))
        reduction = network.variance_reduction("depth_mm")
        steps.append(Pass(dict(laws), float(depths.mean()), float(depths.std()), reduction))
        evidence = Histogram.of_law(observed_mm, network.edges["depth_mm"])
        posterior = network.jeffrey({"depth_mm": evidence}, tolerance=0.02)
        refitted = {}
        for name, law in laws.items():
            # Only the change is taken, so that the grid's own bias does not pile up.
            old, new = network.marginal(name), posterior.marginal(name)
            mean, sd = law.mean + new.mean - old.mean, law.sd * new.sd / old.sd
            refitted[name] = _same_family(law, mean, sd)
        laws = refitted
    return steps


def joint_update(
    laws: Mapping[str, Law], front: Front, age_years: float, observed_mm: Law, seed: int = 0
) -> dict[str, FloatArray]:
    """40,000 joint draws of the inputs after one update by Jeffrey's rule, with no grid.

    For each of many depths from `observed_mm`, it draws a, ke and kc given that depth, and
    solves for the diffusivity. Keep each draw's four values together.
    """
    age = float(check_years("age_years", age_years, above=True))
    pool = sample_inputs(laws, 5000, seed)
    pool[_DIFFUSIVITY], spread = _median_and_spread(laws[_DIFFUSIVITY])
    log_median = np.log(front.depth_mm(age, pool))
    shares = (np.arange(40_000) + 0.5) / 40_000
    log_depths = np.log(_check_observed(observed_mm).from_standard(ndtri(shares)))
    rng = np.random.default_rng(seed).spawn(1)[0]
    chosen = np.concatenate(
        [
            rng.choice(
                5000, len(group), p=softmax(-2 * ((group.mean() - log_median) / spread) ** 2)
            )
            for group in np.split(log_depths, 400)
        ]
    )
    order = rng.permutation(len(chosen))
    chosen, log_depths = chosen[order], log_depths[order]
    diffusivity = pool.pop(_DIFFUSIVITY) * np.exp(2 * (log_depths - log_median[chosen]))
    _check_reachable(np.quantile(diffusivity, 0.9995))
    diffusivity = np.minimum(diffusivity, _OPEN_AIR_M2S)
    return {_DIFFUSIVITY: diffusivity} | {name: values[chosen] for name, values in pool.items()}


def independent_beta(
    laws: Mapping[str, Law], front: Front, ages_years: ArrayLike, cover_mm: Law
) -> FloatArray:
    """β = −Φ⁻¹(P(front ≥ cover)) at each age, for independent inputs and a lognormal cover.

    The diffusivity and the cover are integrated exactly, and the other three on a grid.
    """
    u = np.linspace(-6, 6, 21)
    others = [name for name in laws if name != _DIFFUSIVITY]
    inputs = dict(zip(others, np.ix_(*(laws[n].from_standard(u) for n in others)), strict=True))
    weights = softmax(-np.sum(np.square(np.meshgrid(u, u, u)), axis=0) / 2).ravel()
    inputs[_DIFFUSIVITY], spread = _median_and_spread(laws[_DIFFUSIVITY])
    cover, cover_spread = _median_and_spread(cover_mm)
    ages = check_years("ages_years", ages_years, above=True)
    margin = np.log(cover / front.depth_mm(1.0, inputs)).ravel()
    z = (margin - (0.5 - front.exponent) * np.log(ages)[..., None]) / np.hypot(
        spread / 2, cover_spread
    )
    # Only the smaller of P and 1 − P keeps its digits.
    side = np.where(z @ weights > 0, 1.0, -1.0)
    return -side * ndtri_exp(logsumexp(log_ndtr(-side[..., None] * z), axis=-1, b=weights))


def joint_beta(
    observed_mm: Law, front: Front, age_years: float, ages_years: ArrayLike, cover_mm: Law
) -> FloatArray:
    """β at each of `ages_years` under the joint posterior of `joint_update`, in closed form.

    That posterior gives the observed depths at `age_years`, and every depth grows by the same
    factor.

    Parameters
    ----------
    observed_mm : Law
        Lognormal distribution of the measured carbonation depths [mm].
    front : Front
        The carbonation model of the concrete.
    age_years : float
        Age at the inspection [years].
    ages_years : array_like
        Ages at which β is wanted [years].
    cover_mm : Law
        Lognormal distribution of the cover [mm].

    Returns
    -------
    ndarray
        Reliability index β at each age [-].
    """
    depth, spread = _median_and_spread(_check_observed(observed_mm))
    cover, cover_spread = _median_and_spread(cover_mm)
    ratio = check_years("ages_years", ages_years, above=True) / check_years(
        "age_years", age_years, above=True
    )
    return np.log(cover / (depth * ratio ** (0.5 - front.exponent))) / np.hypot(
        spread, cover_spread
    )


def joint_beta_interval(
    observed_mm: Law,
    count: int,
    front: Front,
    age_years: float,
    ages_years: ArrayLike,
    cover_mm: Law,
    seed: int = 0,
    *,
    growth_error: bool = False,
) -> FloatArray:
    """The ends of the 90 % credible interval of `joint_beta`, given only `count` depths.

    It takes the reference prior: flat in the mean of ln(depth) and in the logarithm of its standard
    deviation. With `growth_error`, the rate of growth is uncertain too.
    """
    spread, cover_spread = _median_and_spread(observed_mm)[1], _median_and_spread(cover_mm)[1]
    best = joint_beta(observed_mm, front, age_years, ages_years, cover_mm)
    count, rng = check_count("count", count, 2), np.random.default_rng(seed)
    spreads = spread * np.sqrt((count - 1) / rng.chisquare(count - 1, 4000))
    margins = best[..., None] * np.hypot(spread, cover_spread) + rng.normal(0, spreads / count**0.5)
    if growth_error:
        ratios = np.divide(ages_years, age_years)
        faster = front.uncertain_exponents(4000, seed, age_ratio=ratios) - (0.5 - front.exponent)
        margins = margins - np.log(ratios)[..., None] * faster
    return np.quantile(margins / np.hypot(spreads, cover_spread), [0.05, 0.95], axis=-1)


def _median_and_spread(law: Law) -> tuple[Any, float]:
    """The median of a lognormal variable or a constant, and the sd of its logarithm."""
    if law.sd and (law.family, law.low, law.high) != ("lognormal", 0, math.inf):
        raise InputError(
            tr(
                "The diffusion coefficient, the carbonation depth and the cover must be "
                "lognormal, but one is: {distribution}.",
                distribution=law,
            ),
            code="not_lognormal",
        )
    variance = math.log1p((law.sd / float(check(tr("The mean"), law.mean, 0, above=True))) ** 2)
    return law.mean * math.exp(-variance / 2), math.sqrt(variance)


def _same_family(law: Law, mean: float, sd: float, stretch: float = 1.0) -> Law:
    if law.family == "lognormal":
        return lognormal(mean, sd)
    if law.family == "normal":
        return normal(mean, sd, low=0)
    low, high = stretch * law.low, stretch * law.high
    mean = float(np.clip(mean, 1.01 * low, 0.99 * high))
    return beta(mean, min(sd, 0.95 * math.sqrt((mean - low) * (high - mean))), low=low, high=high)


def _check_observed(observed_mm: Law) -> Law:
    check_length(tr("The observed mean"), observed_mm.mean, above=True)
    if not observed_mm.sd:
        raise InputError(
            tr("The observed depths have no variability. Give a standard deviation above 0."),
            code="no_scatter",
        )
    return observed_mm


def _check_reachable(diffusivity_m2s: float) -> None:
    if diffusivity_m2s > _OPEN_AIR_M2S:
        raise InputError(
            tr(
                "The largest of these carbonation depths are beyond the model: CO2 would have to "
                "diffuse faster than in open air. Check the unit of the depths, their standard "
                "deviation, the age and the CO2."
            ),
            code="beyond_model",
        )
