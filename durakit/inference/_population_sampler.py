"""The Markov chains behind `population.fit_population`, all advanced at once as arrays.

Every move is an exact Metropolis-Hastings step. A Gaussian sketch of each core's likelihood
only shapes the proposals, and is redrawn between runs, never during one.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from durakit._quantities import DIFFUSIVITY
from durakit.models.chloride import fraction
from durakit.units import FloatArray

# Our assumptions: wide priors. Pairs are (ln Cs in kg/m³, ln D in m²/s).
_PRIOR_CENTRES = np.log([5.0, 1e-12])
_PRIOR_WIDTHS = np.array([1.5, 2.0])
_PRIOR_SPREAD = 1.0
# Pairs are (relative error, absolute error in kg/m³). The floors let exact data be fitted.
_PRIOR_ERRORS = np.log([0.1, 0.05])
_PRIOR_ERROR_WIDTHS = np.array([1.0, 1.5])
_ERROR_FLOORS = np.array([1e-3, 1e-3])
_PRIOR_BACKGROUND_KG_M3 = 1.0
# One reading in a hundred is taken to be a blunder, with ten times the usual error.
BLUNDER_SHARE = 0.01
BLUNDER_FACTOR = 10.0


@dataclass(frozen=True)
class Readings:
    """All readings end to end, core after core."""

    core: NDArray[np.intp]
    first: NDArray[np.intp]
    depths_mm: FloatArray
    ages_years: FloatArray
    contents_kg_m3: FloatArray
    censored: NDArray[np.intp]

    def by_core(self, values: FloatArray) -> FloatArray:
        return np.add.reduceat(values, self.first, axis=-1)

    def curves(self, cores: FloatArray) -> FloatArray:
        """Cs and the erfc fraction at each reading, from (2, ..., core) logarithms."""
        surface = np.exp(np.minimum(cores[0], 50))
        diffusivity = np.minimum(np.exp(np.clip(cores[1], -80, 0)), DIFFUSIVITY.high)
        share = fraction(self.depths_mm, self.ages_years, diffusivity.take(self.core, axis=-1))
        return np.stack([surface.take(self.core, axis=-1), share])

    def predict(self, curves: FloatArray, noise: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The expected value and the standard deviation of each reading."""
        relative, absolute, background = natural_noise(noise).T[..., None]
        expected = background + (curves[0] - background) * curves[1]
        return expected, relative * expected + absolute

    def densities(self, curves: FloatArray, noise: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The likelihood of each reading as an ordinary one and as a blunder."""
        expected, sd = self.predict(curves, noise)
        z = (self.contents_kg_m3 - expected) / sd
        square = z * z
        usual = np.exp(-0.5 * np.minimum(square, 1000)) / sd
        # A Cauchy law, so that even a slipped decimal point does not drag its core along.
        blunder = np.sqrt(2 / np.pi) * BLUNDER_FACTOR / ((BLUNDER_FACTOR**2 + square) * sd)
        if self.censored.size:
            below = z[..., self.censored]
            usual[..., self.censored] = ndtr(below)
            blunder[..., self.censored] = np.arctan2(BLUNDER_FACTOR, -below) / np.pi
        return (1 - BLUNDER_SHARE) * usual, BLUNDER_SHARE * blunder

    def log_likelihood(self, curves: FloatArray, noise: FloatArray) -> FloatArray:
        usual, blunder = self.densities(curves, noise)
        return self.by_core(np.log(usual + blunder))


def natural_noise(noise: FloatArray) -> FloatArray:
    """(relative error, absolute error, background) from the scale on which the chains move."""
    natural = noise.copy()
    natural[..., :2] = np.exp(noise[..., :2]) + _ERROR_FLOORS
    return natural


def _noise_prior(noise: FloatArray) -> FloatArray:
    errors = (((noise[:, :2] - _PRIOR_ERRORS) / _PRIOR_ERROR_WIDTHS) ** 2).sum(axis=1)
    return -0.5 * (errors + (noise[:, 2] / _PRIOR_BACKGROUND_KG_M3) ** 2)


def _law_prior(law: FloatArray) -> FloatArray:
    """Log prior of rows (two means, two ln sds, atanh of the correlation), on that scale."""
    centres = (((law[:, :2] - _PRIOR_CENTRES) / _PRIOR_WIDTHS) ** 2).sum(axis=1)
    spreads = (law[:, 2:4] - 0.5 * (np.exp(law[:, 2:4]) / _PRIOR_SPREAD) ** 2).sum(axis=1)
    # The correlation has density 1 − ρ² (LKJ with shape 2).
    return -0.5 * centres + spreads - 4 * np.log(np.cosh(law[:, 4]))


def _law_density(law: FloatArray, cores: FloatArray) -> FloatArray:
    """Log density of each core's (ln Cs, ln D) in the population."""
    mean_a, mean_b, log_a, log_b, link = law.T[..., None]
    a, b = (cores[0] - mean_a) / np.exp(log_a), (cores[1] - mean_b) / np.exp(log_b)
    cosh = np.cosh(link)
    return np.log(cosh) - log_a - log_b - 0.5 * (a * a + (b * cosh - a * np.sinh(link)) ** 2)


@dataclass(frozen=True)
class _Ellipses:
    """A Gaussian for each core, as its centre and the Cholesky factor of its precision."""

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
    """Chains over the cores' own values, their population's law, and the noise."""

    def __init__(
        self, data: Readings, background_kg_m3: float | None, chains: int, rng: np.random.Generator
    ) -> None:
        self.data, self.rng, self.chains = data, rng, chains
        self.free_background = background_kg_m3 is None
        if background_kg_m3 is None:
            background_kg_m3 = max(float(np.quantile(data.contents_kg_m3, 0.05)), 0.0)
        noise = np.array([*_PRIOR_ERRORS, background_kg_m3])
        cores = self._first_guess(noise)
        law = np.array([*cores.mean(axis=1), *np.log(cores.std(axis=1) + 0.05), 0.0])
        self.law_steps = np.array([*np.exp(law[2:4]), 1, 1, 1]) / np.sqrt(cores.shape[1])
        self._sketch(cores, noise)
        # Chains start apart, or their agreement would prove nothing.
        self.law = law + self.law_steps * rng.normal(size=(chains, 5))
        self.noise = noise + rng.normal(0, [0.3, 0.3, 0], (chains, 3))
        self.cores = cores[:, None] + 0.03 * rng.normal(size=(2, chains, cores.shape[1]))
        self.curves = data.curves(self.cores)
        self.fit = data.log_likelihood(self.curves, self.noise)

    def run(self, sweeps: int) -> FloatArray:
        """(sweep, chain, 8) draws of the law and the noise; then retune for the next run."""
        draws = np.empty((sweeps, self.chains, 8))
        cores, blunders = [], []
        for sweep in range(sweeps):
            ellipses = self._ellipses(self.law)
            self._move_cores(ellipses, leap=sweep % 2 == 0)
            # Vague cores and their law hold each other still unless they move together.
            if sweep % self.together_every == 0:
                self._move_together(ellipses)
            self._move_law()
            self._move_noise()
            draws[sweep, :, :5], draws[sweep, :, 5:] = self.law, self.noise
            if sweep >= sweeps // 2 and sweep % (sweeps // 20) == 0:
                usual, blunder = self.data.densities(self.curves, self.noise)
                blunders.append((blunder / (usual + blunder)).mean(axis=0))
                cores.append(self.cores)
        late = draws[sweeps // 2 :].reshape(-1, 8)
        self.typical_cores = np.median(np.concatenate(cores, axis=1), axis=1)
        self.blunder_probability = np.mean(blunders, axis=0)
        self.law_steps = late[:, :5].std(axis=0)
        self._sketch(self.typical_cores, np.median(late[:, 5:], axis=0))
        return draws

    def _first_guess(self, noise: FloatArray) -> FloatArray:
        """Each core's best pair on a coarse grid, leaning on the prior where it is silent."""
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

    def _sketch(self, cores: FloatArray, noise: FloatArray) -> None:
        """Linearise each core about `cores`, and size the noise's steps by Fisher information."""
        data = self.data
        curves = data.curves(cores)
        expected, sd = data.predict(curves, noise)
        usual, blunder = data.densities(curves, noise)
        residual = data.contents_kg_m3 - expected
        trust = usual / (usual + blunder)
        # A censored reading tells less the further the curve lies below its limit.
        z = np.clip(residual / sd, -10, 30)[data.censored]
        hazard = np.exp(-z * z / 2) / np.sqrt(2 * np.pi) / ndtr(z)
        trust[data.censored] *= hazard * (z + hazard)
        residual[data.censored] = -sd[data.censored] / (z + hazard)
        weight = trust / sd**2
        a = curves[0] * curves[1]
        b = (data.predict(data.curves(cores + [[0], [1e-5]]), noise)[0] - expected) / 1e-5
        aa, ab, bb, ar, br = data.by_core(
            weight * np.stack([a * a, a * b, b * b, a * residual, b * residual])
        )
        self.information = aa, ab, bb
        self.pull = aa * cores[0] + ab * cores[1] + ar, ab * cores[0] + bb * cores[1] + br
        self.together_every = 1 if len(aa) <= 50 else 4

        slopes = np.exp(noise[:2, None]) * [expected / sd, 1 / sd]
        fisher = np.diag([*_PRIOR_ERROR_WIDTHS**-2, _PRIOR_BACKGROUND_KG_M3**-2])
        fisher[:2, :2] += 2 * (trust * slopes) @ slopes.T
        fisher[2, 2] += weight @ (1 - curves[1]) ** 2
        self.noise_steps = np.linalg.cholesky(np.linalg.inv(fisher)).T
        self.noise_steps[:, 2] *= self.free_background

    def _ellipses(self, law: FloatArray) -> _Ellipses:
        """Roughly where each core lies, given its readings and the population."""
        mean_a, mean_b, log_a, log_b, link = law.T[..., None]
        cosh, sd_a, sd_b = np.cosh(link), np.exp(log_a), np.exp(log_b)
        aa, ab, bb = (cosh / sd_a) ** 2, -cosh * np.sinh(link) / (sd_a * sd_b), (cosh / sd_b) ** 2
        pull_a = self.pull[0] + (aa * mean_a + ab * mean_b)
        pull_b = self.pull[1] + (ab * mean_a + bb * mean_b)
        aa, ab, bb = aa + self.information[0], ab + self.information[1], bb + self.information[2]
        determinant = aa * bb - ab * ab
        centre = np.stack([bb * pull_a - ab * pull_b, aa * pull_b - ab * pull_a]) / determinant
        root = np.sqrt(aa)
        return _Ellipses(centre, root, ab / root, np.sqrt(determinant) / root)

    def _accept(self, log_ratio: FloatArray) -> NDArray[np.bool_]:
        return log_ratio > -self.rng.standard_exponential(log_ratio.shape)

    def _move_cores(self, ellipses: _Ellipses, leap: bool) -> None:
        """Redraw each core from a Student law on its ellipse (`leap`), or step from where it is."""
        z = ellipses.standardise(self.cores)
        new_z = self.rng.normal(size=z.shape) / np.sqrt(self.rng.chisquare(4, z.shape[1:]) / 4)
        if leap:
            gain = 3 * np.log((4 + (new_z**2).sum(axis=0)) / (4 + (z**2).sum(axis=0)))
        else:
            new_z, gain = z + 1.3 * new_z, 0.0
        cores = ellipses.place(new_z)
        curves = self.data.curves(cores)
        fit = self.data.log_likelihood(curves, self.noise)
        gain += _law_density(self.law, cores) - _law_density(self.law, self.cores)
        self._keep(self._accept(gain + fit - self.fit), cores, curves, fit)

    def _move_together(self, ellipses: _Ellipses) -> None:
        """Step the law, carrying each core along at the same place within its ellipse."""
        law = self.law + 0.9 * self.law_steps * self.rng.normal(size=self.law.shape)
        moved = self._ellipses(law)
        cores = moved.place(ellipses.standardise(self.cores))
        curves = self.data.curves(cores)
        fit = self.data.log_likelihood(curves, self.noise)
        gain = fit - self.fit + _law_density(law, cores) - _law_density(self.law, self.cores)
        gain += np.log(ellipses.aa * ellipses.bb / (moved.aa * moved.bb))
        taken = self._accept(gain.sum(axis=1) + _law_prior(law) - _law_prior(self.law))
        self.law[taken] = law[taken]
        self._keep(np.broadcast_to(taken[:, None], fit.shape), cores, curves, fit)

    def _keep(
        self, taken: NDArray[np.bool_], cores: FloatArray, curves: FloatArray, fit: FloatArray
    ) -> None:
        self.cores = np.where(taken, cores, self.cores)
        self.fit = np.where(taken, fit, self.fit)
        self.curves = np.where(taken.take(self.data.core, axis=1), curves, self.curves)

    def _move_law(self) -> None:
        """Draw the covariance (inverse Wishart), then the means, and correct for our prior."""
        rng, chains, count = self.rng, self.chains, self.cores.shape[2]
        a, b = self.cores - self.law[:, :2].T[..., None]
        aa = (a * a).sum(axis=1)
        slope = (a * b).sum(axis=1) / aa
        rest = np.sqrt(((b - slope[:, None] * a) ** 2).sum(axis=1) / rng.chisquare(count, chains))
        sd_a = np.sqrt(aa / rng.chisquare(count - 1, chains))
        shared = (slope + rest / np.sqrt(aa) * rng.normal(size=chains)) * sd_a
        law = self.law.copy()
        law[:, 2] = np.log(sd_a)
        law[:, 3] = np.log(np.hypot(shared, rest))
        law[:, 4] = np.arcsinh(shared / rest)
        # On our scale the proposal is the likelihood times cosh(link).
        stretch = np.log(np.cosh(self.law[:, 4]) / np.cosh(law[:, 4]))
        taken = self._accept(_law_prior(law) - _law_prior(self.law) + stretch)
        self.law[taken] = law[taken]

        law = self.law.copy()
        z = rng.normal(size=(chains, 2)) / np.sqrt(count)
        z[:, 1] = z[:, 0] * np.tanh(law[:, 4]) + z[:, 1] / np.cosh(law[:, 4])
        law[:, :2] = self.cores.mean(axis=2).T + np.exp(law[:, 2:4]) * z
        taken = self._accept(_law_prior(law) - _law_prior(self.law))
        self.law[taken] = law[taken]

    def _move_noise(self) -> None:
        for part in ([1.4, 1.4, 1.0], [1.0, 1.0, 1.8]):
            noise = self.noise + (part * self.rng.normal(size=(self.chains, 3))) @ self.noise_steps
            # The background's step is independent of the others, so it may bounce off zero.
            noise[:, 2] = np.abs(noise[:, 2])
            fit = self.data.log_likelihood(self.curves, noise)
            gain = (fit - self.fit).sum(axis=1) + _noise_prior(noise) - _noise_prior(self.noise)
            taken = self._accept(gain)
            self.noise[taken], self.fit[taken] = noise[taken], fit[taken]
