"""Metropolis-within-Gibbs MCMC for `population.fit_population`, with all chains as arrays.

Every update is an exact Metropolis–Hastings step. A Gauss–Newton (Laplace) approximation of each
core's likelihood only shapes the proposals, and is adapted between runs, never during one.

The hyperparameters `hyper` are the means of ln Cs and ln D, the logarithms of their standard
deviations, and the atanh of their correlation.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from durakit._quantities import DIFFUSIVITY
from durakit.models.chloride import mean_fraction
from durakit.units import FloatArray

# Our assumptions: weakly informative priors. Pairs are (ln Cs in kg/m³, ln D in m²/s).
_PRIOR_CENTRES = np.log([5.0, 1e-12])
_PRIOR_WIDTHS = np.array([1.5, 2.0])
_PRIOR_SPREAD = 1.0
# Pairs are (relative error, absolute error in kg/m³). The floors let exact data be fitted.
_PRIOR_ERRORS = np.log([0.1, 0.05])
_PRIOR_ERROR_WIDTHS = np.array([1.0, 1.5])
_ERROR_FLOORS = np.array([1e-3, 1e-3])
_PRIOR_BACKGROUND_KG_M3 = 1.0
# A contamination model: one reading in a hundred is an outlier, with ten times the usual error.
OUTLIER_SHARE = 0.01
OUTLIER_FACTOR = 10.0


@dataclass(frozen=True)
class Readings:
    """All readings end to end, core after core."""

    core: NDArray[np.intp]
    first: NDArray[np.intp]
    depths_mm: FloatArray
    ages_years: FloatArray
    contents_kg_m3: FloatArray
    censored: NDArray[np.intp]
    widths_mm: FloatArray | float = 0.0

    def by_core(self, values: FloatArray) -> FloatArray:
        return np.add.reduceat(values, self.first, axis=-1)

    def curves(self, cores: FloatArray) -> FloatArray:
        """Cs and the mean erfc fraction of each reading, from (2, ..., core) logarithms."""
        surface = np.exp(np.minimum(cores[0], 50))
        diffusivity = np.minimum(np.exp(np.clip(cores[1], -80, 0)), DIFFUSIVITY.high)
        diffusivity = diffusivity.take(self.core, axis=-1)
        share = mean_fraction(self.depths_mm, self.widths_mm, self.ages_years, diffusivity)
        return np.stack([surface.take(self.core, axis=-1), share])

    def predict(self, curves: FloatArray, noise: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The expected value and the standard deviation of each reading."""
        relative, absolute, background = natural_noise(noise).T[..., None]
        expected = background + (curves[0] - background) * curves[1]
        return expected, relative * expected + absolute

    def densities(self, curves: FloatArray, noise: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The two terms of each reading's mixture likelihood: as an inlier and as an outlier."""
        expected, sd = self.predict(curves, noise)
        z = (self.contents_kg_m3 - expected) / sd
        square = z * z
        inlier = np.exp(-0.5 * np.minimum(square, 1000)) / sd
        # Cauchy tails, so that even a misplaced decimal point does not bias its core.
        outlier = np.sqrt(2 / np.pi) * OUTLIER_FACTOR / ((OUTLIER_FACTOR**2 + square) * sd)
        if self.censored.size:
            below = z[..., self.censored]
            inlier[..., self.censored] = ndtr(below)
            outlier[..., self.censored] = np.arctan2(OUTLIER_FACTOR, -below) / np.pi
        return (1 - OUTLIER_SHARE) * inlier, OUTLIER_SHARE * outlier

    def log_likelihood(self, curves: FloatArray, noise: FloatArray) -> FloatArray:
        inlier, outlier = self.densities(curves, noise)
        return self.by_core(np.log(inlier + outlier))


def natural_noise(noise: FloatArray) -> FloatArray:
    """(relative error, absolute error, background), transformed back from the sampling scale."""
    natural = noise.copy()
    natural[..., :2] = np.exp(noise[..., :2]) + _ERROR_FLOORS
    return natural


def _noise_prior(noise: FloatArray) -> FloatArray:
    errors = (((noise[:, :2] - _PRIOR_ERRORS) / _PRIOR_ERROR_WIDTHS) ** 2).sum(axis=1)
    return -0.5 * (errors + (noise[:, 2] / _PRIOR_BACKGROUND_KG_M3) ** 2)


def _hyperprior(hyper: FloatArray) -> FloatArray:
    """The log prior density of rows of hyperparameters, on the sampling scale."""
    centres = (((hyper[:, :2] - _PRIOR_CENTRES) / _PRIOR_WIDTHS) ** 2).sum(axis=1)
    spreads = (hyper[:, 2:4] - 0.5 * (np.exp(hyper[:, 2:4]) / _PRIOR_SPREAD) ** 2).sum(axis=1)
    # The correlation has density 1 − ρ² (LKJ with shape 2).
    return -0.5 * centres + spreads - 4 * np.log(np.cosh(hyper[:, 4]))


def _population_density(hyper: FloatArray, cores: FloatArray) -> FloatArray:
    """Log density of each core's (ln Cs, ln D) in the population."""
    mean_a, mean_b, log_a, log_b, atanh_rho = hyper.T[..., None]
    a, b = (cores[0] - mean_a) / np.exp(log_a), (cores[1] - mean_b) / np.exp(log_b)
    cosh = np.cosh(atanh_rho)
    return np.log(cosh) - log_a - log_b - 0.5 * (a * a + (b * cosh - a * np.sinh(atanh_rho)) ** 2)


@dataclass(frozen=True)
class _Gaussians:
    """A bivariate Gaussian for each core: its mean, and the Cholesky factor of its precision."""

    centre: FloatArray
    aa: FloatArray
    ab: FloatArray
    bb: FloatArray

    def standardise(self, cores: FloatArray) -> FloatArray:
        a, b = cores - self.centre
        return np.stack([self.aa * a + self.ab * b, self.bb * b])

    def place(self, z: FloatArray) -> FloatArray:
        b = z[1] / self.bb
        return self.centre + np.stack([(z[0] - self.ab * b) / self.aa, b])


class Sampler:
    """Chains over each core's (ln Cs, ln D), the hyperparameters, and the measurement error."""

    def __init__(
        self, data: Readings, background_kg_m3: float | None, chains: int, rng: np.random.Generator
    ) -> None:
        self.data, self.rng, self.chains = data, rng, chains
        self.free_background = background_kg_m3 is None
        # A few thick increments seldom reach the background, which then trades off against D.
        few = data.core.size <= 4 * data.first.size
        self.follows_ridge = self.free_background and few and bool(np.any(data.widths_mm))
        self.ridge_step = 0.05
        if background_kg_m3 is None:
            background_kg_m3 = max(float(np.quantile(data.contents_kg_m3, 0.05)), 0.0)
        noise = np.array([*_PRIOR_ERRORS, background_kg_m3])
        cores = self._starting_values(noise)
        hyper = np.array([*cores.mean(axis=1), *np.log(cores.std(axis=1) + 0.05), 0.0])
        self.hyper_steps = np.array([*np.exp(hyper[2:4]), 1, 1, 1]) / np.sqrt(cores.shape[1])
        self._adapt(cores, noise)
        # Overdispersed starting points, without which R-hat proves nothing.
        self.hyper = hyper + self.hyper_steps * rng.normal(size=(chains, 5))
        self.noise = noise + rng.normal(0, [0.3, 0.3, 0], (chains, 3))
        self.cores = cores[:, None] + 0.03 * rng.normal(size=(2, chains, cores.shape[1]))
        self.curves = data.curves(self.cores)
        self.log_like = data.log_likelihood(self.curves, self.noise)

    def run(self, sweeps: int) -> FloatArray:
        """(sweep, chain, 8) draws of the hyperparameters and the noise, then adaptation."""
        draws = np.empty((sweeps, self.chains, 8))
        cores, outliers = [], []
        for sweep in range(sweeps):
            gaussians = self._conditionals(self.hyper)
            self._update_cores(gaussians, independent=sweep % 2 == 0)
            # With weakly informative cores, centred updates alone mix slowly (Neal's funnel).
            if sweep % self.joint_every == 0:
                self._update_jointly(gaussians)
            self._update_hyper()
            self._update_noise()
            if self.follows_ridge:
                self._update_along_ridge()
            draws[sweep, :, :5], draws[sweep, :, 5:] = self.hyper, self.noise
            if sweep >= sweeps // 2 and sweep % (sweeps // 20) == 0:
                inlier, outlier = self.data.densities(self.curves, self.noise)
                outliers.append((outlier / (inlier + outlier)).mean(axis=0))
                cores.append(self.cores)
        late = draws[sweeps // 2 :].reshape(-1, 8)
        self.typical_cores = np.median(np.concatenate(cores, axis=1), axis=1)
        self.outlier_probability = np.mean(outliers, axis=0)
        self.hyper_steps = late[:, :5].std(axis=0)
        self.ridge_step = float(late[:, 7].std())
        self._adapt(self.typical_cores, np.median(late[:, 5:], axis=0))
        return draws

    def _starting_values(self, noise: FloatArray) -> FloatArray:
        """Each core's maximum a posteriori (ln Cs, ln D) on a coarse grid."""
        data, count = self.data, len(self.data.first)
        excess = data.contents_kg_m3 - noise[2]
        weight = 1 / (0.1 * np.abs(data.contents_kg_m3) + 0.1) ** 2
        best, score = np.zeros((2, count)), np.full(count, -np.inf)
        for log_diffusivity in np.linspace(np.log(1e-16), np.log(1e-9), 65):
            cores = np.full((2, count), log_diffusivity)
            share = data.curves(cores)[1]
            slope = data.by_core(weight * share * excess) / (data.by_core(weight * share**2) + 1e-6)
            cores[0] = np.log(np.maximum(noise[2] + slope, 0.01))
            prior = (((cores.T - _PRIOR_CENTRES) / _PRIOR_WIDTHS) ** 2).sum(axis=1)
            trial = data.log_likelihood(data.curves(cores), noise) - 0.5 * prior
            best, score = np.where(trial > score, cores, best), np.maximum(trial, score)
        return best

    def _adapt(self, cores: FloatArray, noise: FloatArray) -> None:
        """Linearise each core about `cores`, and scale the noise proposal by Fisher information."""
        data = self.data
        curves = data.curves(cores)
        expected, sd = data.predict(curves, noise)
        inlier, outlier = data.densities(curves, noise)
        residual = data.contents_kg_m3 - expected
        inlier_weight = inlier / (inlier + outlier)
        # A left-censored reading is less informative the further the curve lies below its limit.
        z = np.clip(residual / sd, -10, 30)[data.censored]
        hazard = np.exp(-z * z / 2) / np.sqrt(2 * np.pi) / ndtr(z)
        inlier_weight[data.censored] *= hazard * (z + hazard)
        residual[data.censored] = -sd[data.censored] / (z + hazard)
        weight = inlier_weight / sd**2
        a = curves[0] * curves[1]
        b = (data.predict(data.curves(cores + [[0], [1e-5]]), noise)[0] - expected) / 1e-5
        aa, ab, bb, ar, br = data.by_core(
            weight * np.stack([a * a, a * b, b * b, a * residual, b * residual])
        )
        self.information = aa, ab, bb
        self.shift = aa * cores[0] + ab * cores[1] + ar, ab * cores[0] + bb * cores[1] + br
        # How each core's best (ln Cs, ln D) moves with the background, slightly damped.
        ac, bc = data.by_core(weight * (1 - curves[1]) * np.stack([a, b]))
        determinant = (aa + 1) * (bb + 1) - ab * ab
        self.ridge = np.stack([ab * bc - (bb + 1) * ac, ab * ac - (aa + 1) * bc]) / determinant
        self.joint_every = 1 if len(aa) <= 50 else 4

        slopes = np.exp(noise[:2, None]) * [expected / sd, 1 / sd]
        fisher = np.diag([*_PRIOR_ERROR_WIDTHS**-2, _PRIOR_BACKGROUND_KG_M3**-2])
        fisher[:2, :2] += 2 * (inlier_weight * slopes) @ slopes.T
        fisher[2, 2] += weight @ (1 - curves[1]) ** 2
        self.noise_steps = np.linalg.cholesky(np.linalg.inv(fisher)).T
        self.noise_steps[:, 2] *= self.free_background

    def _conditionals(self, hyper: FloatArray) -> _Gaussians:
        """The Gaussian approximation of each core's full conditional distribution."""
        mean_a, mean_b, log_a, log_b, atanh_rho = hyper.T[..., None]
        cosh, sd_a, sd_b = np.cosh(atanh_rho), np.exp(log_a), np.exp(log_b)
        aa, ab, bb = (
            (cosh / sd_a) ** 2,
            -cosh * np.sinh(atanh_rho) / (sd_a * sd_b),
            (cosh / sd_b) ** 2,
        )
        shift_a = self.shift[0] + (aa * mean_a + ab * mean_b)
        shift_b = self.shift[1] + (ab * mean_a + bb * mean_b)
        aa, ab, bb = aa + self.information[0], ab + self.information[1], bb + self.information[2]
        determinant = aa * bb - ab * ab
        centre = np.stack([bb * shift_a - ab * shift_b, aa * shift_b - ab * shift_a]) / determinant
        root = np.sqrt(aa)
        return _Gaussians(centre, root, ab / root, np.sqrt(determinant) / root)

    def _accept(self, log_ratio: FloatArray) -> NDArray[np.bool_]:
        return log_ratio > -self.rng.standard_exponential(log_ratio.shape)

    def _update_cores(self, gaussians: _Gaussians, independent: bool) -> None:
        """An independence or a random-walk Metropolis step for each core, with Student t tails."""
        z = gaussians.standardise(self.cores)
        new_z = self.rng.normal(size=z.shape) / np.sqrt(self.rng.chisquare(4, z.shape[1:]) / 4)
        if independent:
            log_ratio = 3 * np.log((4 + (new_z**2).sum(axis=0)) / (4 + (z**2).sum(axis=0)))
        else:
            new_z, log_ratio = z + 1.3 * new_z, 0.0
        cores = gaussians.place(new_z)
        curves = self.data.curves(cores)
        log_like = self.data.log_likelihood(curves, self.noise)
        log_ratio += _population_density(self.hyper, cores) - _population_density(
            self.hyper, self.cores
        )
        self._keep(self._accept(log_ratio + log_like - self.log_like), cores, curves, log_like)

    def _update_jointly(self, gaussians: _Gaussians) -> None:
        """A non-centred step: the hyperparameters move, and the standardised cores stay fixed."""
        hyper = self.hyper + 0.9 * self.hyper_steps * self.rng.normal(size=self.hyper.shape)
        moved = self._conditionals(hyper)
        cores = moved.place(gaussians.standardise(self.cores))
        curves = self.data.curves(cores)
        log_like = self.data.log_likelihood(curves, self.noise)
        log_ratio = (
            log_like
            - self.log_like
            + _population_density(hyper, cores)
            - _population_density(self.hyper, self.cores)
        )
        log_ratio += np.log(gaussians.aa * gaussians.bb / (moved.aa * moved.bb))
        accepted = self._accept(
            log_ratio.sum(axis=1) + _hyperprior(hyper) - _hyperprior(self.hyper)
        )
        self.hyper[accepted] = hyper[accepted]
        self._keep(np.broadcast_to(accepted[:, None], log_like.shape), cores, curves, log_like)

    def _keep(
        self,
        accepted: NDArray[np.bool_],
        cores: FloatArray,
        curves: FloatArray,
        log_like: FloatArray,
    ) -> None:
        self.cores = np.where(accepted, cores, self.cores)
        self.log_like = np.where(accepted, log_like, self.log_like)
        self.curves = np.where(accepted.take(self.data.core, axis=1), curves, self.curves)

    def _update_hyper(self) -> None:
        """Conjugate proposals (inverse Wishart, then normal), corrected for the hyperprior."""
        rng, chains, count = self.rng, self.chains, self.cores.shape[2]
        a, b = self.cores - self.hyper[:, :2].T[..., None]
        aa = (a * a).sum(axis=1)
        slope = (a * b).sum(axis=1) / aa
        rest = np.sqrt(((b - slope[:, None] * a) ** 2).sum(axis=1) / rng.chisquare(count, chains))
        sd_a = np.sqrt(aa / rng.chisquare(count - 1, chains))
        shared = (slope + rest / np.sqrt(aa) * rng.normal(size=chains)) * sd_a
        hyper = self.hyper.copy()
        hyper[:, 2] = np.log(sd_a)
        hyper[:, 3] = np.log(np.hypot(shared, rest))
        hyper[:, 4] = np.arcsinh(shared / rest)
        # On the sampling scale the proposal is the likelihood times cosh(atanh ρ).
        log_jacobian = np.log(np.cosh(self.hyper[:, 4]) / np.cosh(hyper[:, 4]))
        accepted = self._accept(_hyperprior(hyper) - _hyperprior(self.hyper) + log_jacobian)
        self.hyper[accepted] = hyper[accepted]

        hyper = self.hyper.copy()
        z = rng.normal(size=(chains, 2)) / np.sqrt(count)
        z[:, 1] = z[:, 0] * np.tanh(hyper[:, 4]) + z[:, 1] / np.cosh(hyper[:, 4])
        hyper[:, :2] = self.cores.mean(axis=2).T + np.exp(hyper[:, 2:4]) * z
        accepted = self._accept(_hyperprior(hyper) - _hyperprior(self.hyper))
        self.hyper[accepted] = hyper[accepted]

    def _update_along_ridge(self) -> None:
        """A random-walk step of the background that takes the cores and their means with it."""
        scale = self.ridge_step * np.exp(self.rng.uniform(-2, 0.7, self.chains))
        step = scale * self.rng.normal(size=self.chains)
        step[self.noise[:, 2] + step < 0] = 0
        noise, hyper = self.noise.copy(), self.hyper.copy()
        noise[:, 2] += step
        hyper[:, :2] += step[:, None] * self.ridge.mean(axis=1)
        cores = self.cores + step[:, None] * self.ridge[:, None]
        curves = self.data.curves(cores)
        log_like = self.data.log_likelihood(curves, noise)
        new = (log_like + _population_density(hyper, cores)).sum(axis=1)
        old = (self.log_like + _population_density(self.hyper, self.cores)).sum(axis=1)
        new += _hyperprior(hyper) + _noise_prior(noise)
        accepted = self._accept(new - old - _hyperprior(self.hyper) - _noise_prior(self.noise))
        self.hyper[accepted], self.noise[accepted] = hyper[accepted], noise[accepted]
        self._keep(np.broadcast_to(accepted[:, None], log_like.shape), cores, curves, log_like)

    def _update_noise(self) -> None:
        for part in ([1.4, 1.4, 1.0], [1.0, 1.0, 1.8]):
            noise = self.noise + (part * self.rng.normal(size=(self.chains, 3))) @ self.noise_steps
            # The background's step is independent of the others, so it can be reflected at zero.
            noise[:, 2] = np.abs(noise[:, 2])
            log_like = self.data.log_likelihood(self.curves, noise)
            log_ratio = (
                (log_like - self.log_like).sum(axis=1)
                + _noise_prior(noise)
                - _noise_prior(self.noise)
            )
            accepted = self._accept(log_ratio)
            self.noise[accepted], self.log_like[accepted] = noise[accepted], log_like[accepted]
