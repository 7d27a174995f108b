"""Two-level Monte Carlo simulation of the age at corrosion initiation in one zone.

Across *places* the zone varies (aleatory uncertainty), which makes the share that corrodes. Across
*draws* our knowledge of it varies (epistemic uncertainty), which makes the credible interval.
Arrays are (draw, place).
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy.special import betaincinv, expit, logit, ndtr, ndtri
from scipy.stats import qmc

from durakit.inference.field import Field
from durakit.inference.spread import Spread
from durakit.models import chloride
from durakit.models.hindcasts import arrival_ratios
from durakit.probability.distributions import Law
from durakit.units import FloatArray

CHLORIDES, CARBONATION = "chlorides", "carbonation"

# Our assumptions: an inspection judges the cracked share to about a fifth; the odds of corroding
# are then one to two times those of being cracked, or more.
_ERROR_OF_SEEN, _MOST_UNSEEN = 0.2, 2.0
_SCATTER_OF_EXCESS = 0.25  # of its logarithm, until several cores show otherwise


@dataclass(frozen=True, eq=False)
class Surveyed:
    """The cover and the front over a `share` of the places.

    If they were read at the same spots, `front` is the distribution of front / cover, and `link`
    its correlation with the cover. Otherwise `link` is None.
    """

    share: float
    cover: Spread
    front: Spread | None
    link: float | None = None


@dataclass(frozen=True)
class Floor:
    """A share, counted on `total` places at some age, that the forecast may not fall below."""

    share: float
    total: float
    age_years: float


@dataclass(frozen=True, eq=False)
class Model:
    """All that a zone's forecast needs. `ageing` holds draws of the exponent, or its one value.

    `excesses` are, for each core that has one, the chloride near the bar that its curve does not
    explain. `uncertainty` scales the epistemic uncertainty of "cores", "fronts", "cover", "ageing"
    or "growth": 0 holds it at its median.
    """

    surveyed: tuple[Surveyed, ...]
    front_age_years: float
    cores: Field | None
    ageing: FloatArray
    threshold: Law
    today_years: float
    excesses: tuple[float, ...] = ()
    floors: Mapping[str, Floor] = field(default_factory=dict)
    cracked_seen: float | None = None
    cover_factor: float = 1.0
    uncertainty: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Places:
    """The age at initiation under each agent and under the first, and the variables behind it."""

    starts: dict[str, FloatArray]
    first: FloatArray
    variables: dict[str, FloatArray]


def simulate(model: Model, draws: int, samples: int, seed: int) -> Places:
    """Initiation at `samples` places for each of `draws` states of knowledge."""
    u = sobol_points(samples, seed)
    z, scale = ndtri(u), lambda source: model.uncertainty.get(source, 1.0)
    cover, front = np.empty((2, draws, samples))
    ends = np.cumsum([0, *(part.share for part in model.surveyed)])
    for number, part in enumerate(model.surveyed):
        own = (u[8] >= ends[number]) & (u[8] < ends[number + 1] + 1e-12)
        own = slice(None) if own.all() else own  # a mask is far slower to write through
        cover[:, own] = _scaled(part.cover.values(u[0, own], draws), scale("cover")).clip(0.5, 1000)
        if part.front:
            link = part.link or 0.0
            at = ndtr(link * z[0, own] + np.sqrt(1 - link**2) * z[4, own])
            front[:, own] = _scaled(part.front.values(at, draws), scale("fronts"))
            if part.link is not None:
                front[:, own] *= cover[:, own]
    cover *= model.cover_factor
    variables, starts = {"cover": cover}, {}
    if cores := model.cores:
        surface, diffusivity, background = cores.places(z[[1, 2, 6, 7]], draws, scale("cores"))
        threshold = np.minimum(model.threshold.from_standard(z[3]), 500)
        years = chloride.initiation_years(cover, surface, threshold, diffusivity, background)
        if model.excesses:
            excess = _excess(model.excesses, len(cores.cores), draws, seed, scale("cores"), u)
            less = np.maximum(threshold - excess, 0)
            sooner = chloride.initiation_years(cover, surface, less, diffusivity, background)
            years = np.minimum(years, np.maximum(sooner, cores.age_years * np.sqrt(u[10])))
        years = cores.delayed(years, cover, z[[1, 2, 6, 7]], scale("cores"))
        ageing = _scaled(np.resize(model.ageing, (draws, 1)), scale("ageing"))
        with np.errstate(over="ignore"):
            starts[CHLORIDES] = cores.age_years * (years / cores.age_years) ** (1 / (1 - ageing))
        variables |= {
            "surface": surface,
            "diffusivity": diffusivity,
            "threshold": np.broadcast_to(threshold, cover.shape),
            "background": background,
        }
    if model.surveyed[0].front:
        growth = scale("growth") * ndtri(_stratified(draws, seed))[:, None]
        with np.errstate(divide="ignore", over="ignore"):
            starts[CARBONATION] = model.front_age_years * arrival_ratios(growth, cover / front)
        variables["carbonation_speed"] = front / np.sqrt(model.front_age_years)
    for agent, floor in model.floors.items():
        # The draws keep their order, so the interval is the worse of the model's and the data's.
        ranks = np.argsort(np.argsort((starts[agent] <= floor.age_years).sum(1), kind="stable"))
        hits, misses = floor.share * floor.total, max((1 - floor.share) * floor.total, 0.5)
        shares = betaincinv(hits, misses, (ranks + 0.5) / draws)
        shares = _scaled(shares, scale("cores" if agent == CHLORIDES else "fronts"))
        starts[agent] = _at_least(starts[agent], shares, floor.age_years, u)
    first = np.minimum.reduce(list(starts.values()))
    return Places(starts, at_least_cracked(first, model, seed), variables)


def at_least_cracked(first: FloatArray, model: Model, seed: int) -> FloatArray:
    """What rust has cracked corrodes, whatever the cores say."""
    if not model.cracked_seen:
        return first
    draws, samples = first.shape
    unseen = np.log(_MOST_UNSEEN) * _stratified(draws, seed + 2) ** 3
    shares = expit(logit(seen_shares(model.cracked_seen, draws, seed)) + unseen)
    return _at_least(first, shares, model.today_years, sobol_points(samples, seed))


def _excess(
    found: tuple[float, ...], cores: int, draws: int, seed: int, scale: float, u: FloatArray
) -> FloatArray:
    """Unexplained chloride at each place: as often as the cores show it, and about as much."""
    logs, count = np.log(found), len(found)
    shares = betaincinv(count + 0.25, cores - count + 0.25, _stratified(draws, seed + 3))
    sd = np.sqrt((count * logs.var() + 2 * _SCATTER_OF_EXCESS**2) / (count + 1))
    centres = logs.mean() + scale * sd / np.sqrt(count) * ndtri(_stratified(draws, seed + 4))
    chosen = u[11] < _scaled(shares, scale)[:, None]
    return chosen * np.exp(centres[:, None] + sd * ndtri(u[12]))


def seen_shares(share: float, draws: int, seed: int) -> FloatArray:
    """Draws of the true cracked share, given the one that an inspection saw."""
    return expit(logit(share) + _ERROR_OF_SEEN * ndtri(_stratified(draws, seed + 1)))


def _at_least(start: FloatArray, shares: FloatArray, age: float, u: FloatArray) -> FloatArray:
    """Let places that the model missed have started by `age`, up to each draw's share."""
    order, ages, raised = np.argsort(u[9]), age * np.sqrt(u[10]), start.copy()
    missing = np.ceil(shares * start.shape[1]) - (~(start > age)).sum(axis=1)
    for draw in np.flatnonzero(missing > 0):
        chosen = order[start[draw, order] > age][: int(missing[draw])]
        raised[draw, chosen] = ages[chosen]
    return raised


def _scaled(values: FloatArray, factor: float) -> FloatArray:
    if factor == 1:
        return values
    middle = np.median(values, axis=0)
    return middle + factor * (values - middle)


def _stratified(draws: int, seed: int) -> FloatArray:
    return np.random.default_rng([seed, 1]).permutation(np.arange(draws) + 0.5) / draws


@lru_cache(maxsize=4)
def sobol_points(samples: int, seed: int) -> FloatArray:
    """Common random numbers for every draw, so that the interval is not sampling noise."""
    points = qmc.Sobol(13, seed=seed).random_base2(int(np.ceil(np.log2(samples))))[:samples]
    return np.clip(points.T, 1e-12, 1 - 1e-12)
