"""The hierarchical model behind `field.fit_field`, sampled by sequential Monte Carlo."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri, stdtrit

from durakit._quantities import CONTENT
from durakit.data.profiles import Core
from durakit.inference import _groups, _outer_zone, _smc
from durakit.inference._core_tables import Tables, integrate
from durakit.inference._increments import expected_readings
from durakit.inference._population_checks import FEW_CORES, posterior_cautions
from durakit.inference.population import Population
from durakit.models.chloride import fraction
from durakit.units import FloatArray

# Our priors: normal on the means of ln(Cs − C0) and ln D, the logarithms of their sds, atanh of
# their correlation, and the logarithms of the mean background and of its coefficient of variation.
# That of D spans Duprat's surveys, so a flat profile is put down to cast-in chloride sooner than to
# an implausible D.
_CENTRES = np.array([*np.log([2, 7e-13, 0.35, 0.4]), 0, *np.log([0.15, 0.3])])
_WIDTHS = np.array([2.0, 1.3, 0.7, 0.7, 0.5, 1.7, 0.9])
# Profiles that do not level off cannot show a background, and would take deep chloride for one. For
# them its prior is a narrower mixture of two normals: most concretes hold little, and a few were
# mixed with chloride. These tables turn a standard normal value into one of that mixture.
_MIXTURE = np.linspace(-9, 9, 361)
_STANDARD = ndtri(0.85 * ndtr(_MIXTURE / 0.7) + 0.15 * ndtr(_MIXTURE / 1.7))
# The posterior is inflated for model misspecification, by a factor set on simulated structures.
_INFLATION = 1.2
_LEVEL = 0.7  # the least ratio of the last reading to the third from last, in a level profile
_SHALLOWEST_BARS = 0.7  # of the mean cover: two usual standard deviations below it
_NOTABLY_LESS = 0.9  # the share of its chloride below which a reading counts as depleted
_MIN_AGE_RATIO = 1.5
_MAX_AGEING_ERROR = 0.3
_PRIOR_AGEING_SD = 0.25


@dataclass(frozen=True, eq=False)
class Field:
    """Posterior draws for some cores, with diffusion coefficients as at `age_years`.

    `groups` lists the cores of each cluster, by index. `laws` holds the hyperparameters, as (draw,
    group, unknown), and `shares` the mixture weights, as (draw, group). `curves` holds each core's
    (Cs, D, background) at its own age, before any loss from the outer zone. `depletion` is the
    probability, for each core, that its readings have lost enough to matter. `outer_mm` is the
    likeliest depth of that loss, or 0, and `kept` the share that each reading then retains.
    `surplus` marks the cores whose first reading was left out as too high for the deeper ones.
    `shifts_mm` are (draw, group) depths from which the profile advances.
    """

    cores: tuple[Core, ...]
    age_years: float
    groups: tuple[NDArray[np.intp], ...]
    laws: FloatArray
    shares: FloatArray
    curves: FloatArray
    discounted: tuple[NDArray[np.bool_], ...]
    errors: FloatArray
    converged: bool
    depletion: FloatArray = field(default_factory=lambda: np.zeros(0))
    outer_mm: FloatArray = field(default_factory=lambda: np.zeros(0))
    kept: tuple[FloatArray, ...] = ()
    surplus: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))
    shifts_mm: FloatArray = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        if not self.kept:  # built by hand, with nothing lost from the outer zone
            none = np.zeros(len(self.cores))
            whole = tuple(np.ones(core.depths_mm.size) for core in self.cores)
            vars(self).update(depletion=none, outer_mm=none, kept=whole, surplus=none > 0)

    def places(self, z: FloatArray, draws: int, doubt: float = 1.0) -> list[FloatArray]:
        """(draw, place) arrays of Cs, D and background, from standard normal `z` of (4, place).

        A `doubt` below 1 shrinks the epistemic uncertainty, as more cores would.
        """
        rows = np.arange(draws) % len(self.laws)
        middle, group = np.median(self.laws, axis=0), self._group(z, rows, doubt)
        laws = middle + _INFLATION * doubt * (self.laws[rows] - middle)
        natural = np.array(_natural(laws.transpose(2, 0, 1)))
        mean_s, mean_d, sd_s, sd_d, rho, level, spread = natural[
            :, np.arange(draws)[:, None], group
        ]
        # The fit needs only the background's mean and sd. A positive quantity has a long tail.
        sd_b = np.sqrt(np.log1p((spread / level) ** 2))
        background = np.minimum(level * np.exp(sd_b * z[2] - sd_b**2 / 2), CONTENT.high)
        surface = np.exp(np.minimum(mean_s + sd_s * z[0], 10)) + background
        log_d = mean_d + sd_d * (rho * z[0] + np.sqrt(1 - rho**2) * z[1])
        diffusivity = np.exp(np.clip(log_d, np.log(1e-20), np.log(9e-9)))
        return [np.clip(surface, 1e-6, CONTENT.high), diffusivity, background]

    def delayed(
        self, years: FloatArray, cover_mm: FloatArray, z: FloatArray, doubt: float = 1.0
    ) -> FloatArray:
        """The ages at initiation of `places`, allowing for a profile that is shifted inwards."""
        if not self.shifts_mm.any():
            return years
        rows, usual = np.arange(len(years)) % len(self.laws), self.shifts_mm.mean(axis=0)
        shifts = usual + doubt * (self.shifts_mm[rows] - usual)
        own = np.take_along_axis(shifts, self._group(z, rows, doubt), axis=1)
        return _outer_zone.delayed(years, self.age_years, cover_mm, own)

    def _group(self, z: FloatArray, rows: NDArray[np.intp], doubt: float) -> NDArray[np.intp]:
        """The cluster of each place, in each of some draws."""
        usual = self.shares.mean(axis=0)
        ends = np.cumsum(usual + doubt * (self.shares[rows] - usual), axis=1)[:, :-1, None]
        return (ndtr(z[3]) > ends).sum(axis=1) if ends.size else np.zeros((len(rows), 1), int)

    def sample(self, count: int = 1, seed: int = 0) -> list[FloatArray]:
        """`places` for `count` new places in every draw."""
        return self.places(np.random.default_rng(seed).normal(size=(4, count)), len(self.laws))

    def unsafe_readings(self) -> list[tuple[str, float, float, float]]:
        """Outliers above their curve: core, depth in mm, content and excess in kg/m³."""
        return [
            (core.name, core.depths_mm.item(row), core.contents_kg_m3.item(row), excess)
            for core, row, excess in self.high_readings()
        ]

    def high_readings(self) -> list[tuple[Core, int, float]]:
        """Outliers above their curve: the core, the reading's index, and its excess in kg/m³."""
        found = []
        for n, core in enumerate(self.cores):
            excess = core.contents_kg_m3 - self.kept[n] * expected_readings(core, self.curves[n])
            high = self.discounted[n] & (excess > 0) & ~core.below_limit
            high[0] &= not self.surplus[n]
            for row in np.flatnonzero(high):
                found.append((core, int(row), excess.item(row)))
        return found

    def excesses(self, cover_mm: float) -> tuple[float, ...]:
        """For each core that has one, the chloride near the bars that its curve does not explain.

        A high reading among or beyond the bars counts in full. One that stops short of the
        shallowest bars fades on its way there as the curve does, and counts only from halfway.
        """
        found: dict[str, float] = {}
        diffusivities = {
            core.name: d for core, d in zip(self.cores, self.curves[:, 1], strict=True)
        }
        for core, row, excess in self.high_readings():
            end = core.increments_mm[1][row]
            if core.depths_mm[row] >= cover_mm / 2:
                depths = [end, max(end, _SHALLOWEST_BARS * cover_mm)]
                here, there = fraction(depths, core.age_years, diffusivities[core.name]) + 1e-3
                found[core.name] = max(excess * float(there / here), found.get(core.name, 0))
        return tuple(found.values())

    def as_population(self) -> Population:
        """The one lognormal population that has the same logarithmic moments, for summaries."""
        surface, diffusivity, background = self.sample(2000)
        logs = np.log([np.maximum(surface, 0.01), diffusivity])
        centred = logs - logs.mean(axis=2, keepdims=True)
        sds = logs.std(axis=2) + 1e-9
        relative, absolute = self.errors[np.arange(len(surface)) % len(self.errors)].T
        cautions = posterior_cautions(len(self.cores), logs.mean(axis=2).T, relative)
        return Population(
            log_means=logs.mean(axis=2).T,
            log_sds=sds.T,
            correlation=(centred[0] * centred[1]).mean(axis=1) / (sds[0] * sds[1]),
            background_kg_m3=background.mean(axis=1),
            relative_error=relative,
            absolute_error_kg_m3=absolute,
            core_names=tuple(core.name for core in self.cores),
            cores=self.curves[:, :2],
            outliers=tuple(
                (core.name, float(depth))
                for core, outliers in zip(self.cores, self.discounted, strict=True)
                for depth in core.depths_mm[outliers]
            ),
            cautions=tuple(cautions),
            few_cores=len(self.cores) < FEW_CORES,
            converged=self.converged,
            r_hat=np.nan,
            effective_draws=np.nan,
        )


def fit_tables(
    tables: Tables, rows: NDArray[np.intp], cover_mm: float, ageing: float, seed: int
) -> Field:
    """The field of some of the tabulated cores, brought to one age by the exponent `ageing`."""
    cores = [tables.cores[row] for row in rows]
    log_ages = np.log([core.age_years for core in cores])
    # At the mean of ln(age), the diffusivity is least affected by an error in the exponent.
    shifts = ageing * (log_ages - log_ages.mean())
    outliers = [tables.discounted[row][tables.likeliest] for row in rows]
    trusted = [core.part(~odd | odd.all()) for core, odd in zip(cores, outliers, strict=True)]
    groups = _groups.split(_groups.severities(trusted, cover_mm, ageing))
    rng = np.random.default_rng(seed)
    particles = 600 if len(cores) <= 60 else 300
    fits = [_fit_group(tables, rows[each], shifts[each], particles, rng) for each in groups]
    curves, depletion, outer = np.empty((len(cores), 3)), *np.empty((2, len(cores)))
    discounted, kept = outliers.copy(), [np.ones(0)] * len(cores)
    for group, fit in zip(groups, fits, strict=True):
        curves[group] = fit.curves
        for n, front in zip(group, tables.fronts_mm[rows[group]], strict=True):
            shares = _outer_zone.retention(cores[n], front)[: len(fit.chances), 0]
            depletion[n] = fit.chances @ (shares.min(axis=1) < _NOTABLY_LESS)
            outer[n], kept[n] = _outer_zone.depths_mm(front)[fit.likeliest], shares[fit.likeliest]
            discounted[n] = tables.discounted[rows[n]][fit.likeliest]
    return Field(
        tuple(cores),
        float(np.exp(log_ages.mean())),
        tuple(groups),
        np.stack([fit.laws for fit in fits], axis=1),
        rng.dirichlet([len(each) + 0.25 for each in groups], particles),
        curves,
        tuple(discounted),
        tables.errors,
        all(fit.converged for fit in fits),
        depletion,
        outer,
        tuple(kept),
        np.zeros(len(cores), bool),
        _outer_zone.shifts_mm(np.stack([fit.outer_mm for fit in fits], axis=1), rng),
    )


def fit_ageing(tables: Tables, zones: NDArray[np.intp], draws: int, seed: int) -> FloatArray | None:
    """Draws of m in D ∝ age^−m, from cores of one zone at different ages; None if unidentifiable.

    A random-effects meta-regression of each core's ln D on ln(age), with an intercept for each
    zone.
    """
    log_ages = np.log([core.age_years for core in tables.cores])
    logs, variances = tables.own_diffusivities.T
    levels = zones[:, None] == np.unique(zones)
    dof = len(logs) - levels.shape[1] - 1
    if dof < 2 or max(np.ptp(log_ages[each]) for each in levels.T) < np.log(_MIN_AGE_RATIO):
        return None
    design, scatter = np.column_stack([-log_ages, levels]), 0.1
    for _ in range(10):
        weights = 1 / (variances + scatter)
        covariance = np.linalg.inv(design.T * weights @ design)
        slopes = covariance @ (design.T * weights) @ logs
        scatter = max(scatter * weights @ (logs - design @ slopes) ** 2 / dof, 0.01)
    error = np.sqrt(covariance[0, 0])
    if error > _MAX_AGEING_ERROR:
        return None
    # A positive estimate is shrunk towards no ageing, which is the conservative side.
    shrinkage = _PRIOR_AGEING_SD**2 / (_PRIOR_AGEING_SD**2 + error**2) if slopes[0] > 0 else 1.0
    spaced = np.random.default_rng(seed).permutation(np.arange(draws) + 0.5) / draws
    return np.clip(shrinkage * slopes[0] + error * stdtrit(dof, spaced), -0.5, 0.9)


def _natural(laws: FloatArray) -> list[FloatArray]:
    """Mean ln(Cs − C0) and ln D, their sds and correlation, and the background's mean and sd."""
    level = np.exp(np.minimum(laws[5], 5))
    spread = level * np.minimum(np.exp(laws[6]), 1.2)
    return [laws[0], laws[1], np.exp(laws[2]), np.exp(laws[3]), np.tanh(laws[4]), level, spread]


class _GroupFit(NamedTuple):
    """Draws of a cluster's hyperparameters and outer zone, and each hypothesis's probability.

    `curves` are the cores' likeliest ones, under the hypothesis `likeliest`.
    """

    laws: FloatArray
    outer_mm: FloatArray
    chances: FloatArray
    likeliest: int
    curves: FloatArray
    converged: bool


def _fit_group(
    tables: Tables,
    rows: NDArray[np.intp],
    shifts: FloatArray,
    particles: int,
    rng: np.random.Generator,
) -> _GroupFit:
    nodes, terms = tables.nodes[:, rows], tables.terms[:, :, rows]
    at_one_age, log_surfaces = nodes + shifts[:, None], tables.log_surfaces[:, rows]
    # Each node stands for its whole step of the grid.
    cell_variance = (nodes[..., 1:2] - nodes[..., :1]) ** 2 / 4
    # One more standard normal unknown, cut at these values, picks the hypothesis.
    front = float(tables.fronts_mm[rows].mean())
    cuts = ndtri(np.cumsum(_outer_zone.prior(front))[: len(nodes) - 1])

    profiles = (tables.cores[row].contents_kg_m3 for row in rows)
    levels_off = (
        np.mean([each.size > 4 and each[-1] > _LEVEL * each[-3] for each in profiles]) >= 0.5
    )

    def laws_of(points: FloatArray) -> FloatArray:
        laws = _CENTRES + _WIDTHS * points[:, : len(_CENTRES)]
        if not levels_off:
            laws[:, 5] = _CENTRES[5] + np.interp(points[:, 5], _STANDARD, _MIXTURE)
        if tables.background_kg_m3 is not None:
            laws[:, 5:] = np.log(tables.background_kg_m3 + 1e-12), -30
        return laws

    def by_node(laws: FloatArray, k: int) -> tuple[FloatArray, FloatArray, FloatArray]:
        mean_s, mean_d, sd_s, sd_d, rho, level, spread = _natural(laws.T[..., None, None])
        # The tables are in ln Cs, which includes the background: convert by the delta method.
        total = np.exp(mean_s) + level
        mean_s, sd_s, link = np.log(total), sd_s * (1 - level / total), spread / total
        variance, offset = sd_d**2 + cell_variance[k], at_one_age[k] - mean_d
        slope = rho * sd_s * sd_d / variance
        covariance = [sd_s**2 - slope**2 * variance + link**2, link * spread, spread**2]
        log, x, own = integrate(
            terms[:, k], [mean_s + slope * offset - log_surfaces[k], level], covariance
        )
        return log - (offset**2 / variance + np.log(variance)) / 2, x, own

    def log_likelihood(points: FloatArray) -> FloatArray:
        laws, picked, sums = (
            laws_of(points),
            cuts.searchsorted(points[:, -1]),
            np.empty(len(points)),
        )
        for k in np.unique(picked):
            own = np.flatnonzero(picked == k)
            # In pieces that fit the processor's cache.
            for piece in np.array_split(own, min(own.size, own.size * nodes[k].size // 14_400 + 1)):
                log = by_node(laws[piece], k)[0]
                top = log.max(axis=2)
                sums[piece] = (top + np.log(np.exp(log - top[..., None]).sum(axis=2))).sum(axis=1)
        return sums

    posterior = _smc.sample(log_likelihood, len(_CENTRES) + bool(cuts.size), particles, rng)
    laws, picked = laws_of(posterior.draws), cuts.searchsorted(posterior.draws[:, -1])
    chances = np.bincount(picked, minlength=len(nodes)) / particles
    k = int(chances.argmax())
    log, x, own = by_node(laws[picked == k][:40], k)
    weights = np.exp(log - log.max(axis=2, keepdims=True)) + 1e-300
    weights /= weights.sum(axis=2, keepdims=True)
    best = np.arange(len(rows)), weights.sum(axis=0).argmax(axis=1)
    x, own = (np.average(each, axis=0, weights=weights)[best] for each in (x, own))
    surfaces = np.clip(np.exp(log_surfaces[k][best]) * (1 + x), 1e-6, CONTENT.high)
    curves = np.column_stack([surfaces, np.exp(nodes[k][best]), own.clip(0, CONTENT.high)])
    return _GroupFit(
        laws, _outer_zone.depths_mm(front)[picked], chances, k, curves, posterior.converged
    )
