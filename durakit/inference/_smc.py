"""Sequential Monte Carlo (SMC) with adaptive likelihood tempering (Del Moral et al. 2006).

Particles start from the prior. Each stage raises the likelihood's exponent, resamples, and applies
Metropolis–Hastings moves. So a multimodal posterior keeps all its modes, where a single Markov
chain would stay in the first that it found.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp, softmax

from durakit.units import FloatArray

_MAX_STAGES = 60
_MOVES, _LAST_MOVES = 3, 12
_DOF = 6  # degrees of freedom of the Student t proposal
_MIN_DISTINCT = 0.6


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws as rows, in random order, and the log marginal likelihood."""

    draws: FloatArray
    log_evidence: float
    converged: bool


def sample(
    log_likelihood: Callable[[FloatArray], FloatArray],
    unknowns: int,
    particles: int,
    rng: np.random.Generator,
) -> Posterior:
    """The posterior of unknowns whose prior is standard normal."""

    def evaluate(points: FloatArray) -> FloatArray:
        with np.errstate(all="ignore"):
            return np.nan_to_num(log_likelihood(points), nan=-1e300, neginf=-1e300, posinf=-1e300)

    points = rng.normal(size=(particles, unknowns))
    log_like, temperature, log_evidence = evaluate(points), 0.0, 0.0
    for stage in range(_MAX_STAGES):
        step = 1 - temperature
        if stage < _MAX_STAGES - 1:
            step = _tempering_increment(log_like, step)
        temperature += step
        log_evidence += float(logsumexp(step * log_like)) - np.log(particles)
        # Systematic resampling.
        positions = (rng.random() + np.arange(particles)) / particles
        weights = softmax(step * log_like)
        ancestors = np.cumsum(weights).searchsorted(positions).clip(max=particles - 1)
        points, log_like = points[ancestors], log_like[ancestors]
        last = temperature > 1 - 1e-9
        for move in range(_LAST_MOVES if last else _MOVES):
            propose = _differential_evolution if move % 3 == 1 else _independence_proposal
            trial, log_ratio = propose(points, rng)
            trial_log_like = evaluate(trial)
            log_prior_ratio = -((trial**2).sum(1) - (points**2).sum(1)) / 2
            log_ratio += temperature * (trial_log_like - log_like) + log_prior_ratio
            accepted = log_ratio > -rng.standard_exponential(particles)
            points[accepted], log_like[accepted] = trial[accepted], trial_log_like[accepted]
            if last and move >= _MOVES and _distinct(points) > 0.9:
                break
        if last:
            break
    return Posterior(rng.permutation(points), log_evidence, _distinct(points) >= _MIN_DISTINCT)


def _distinct(points: FloatArray) -> float:
    return np.unique(points[:, 0]).size / len(points)


def _tempering_increment(log_like: FloatArray, most: float) -> float:
    """The next tempering increment, chosen so that the effective sample size stays at 0.4 N."""

    def excess_ess(log_step: float) -> float:
        return 1 / float(np.sum(softmax(np.exp(log_step) * log_like) ** 2)) - 0.4 * log_like.size

    if excess_ess(np.log(most)) >= 0:
        return most
    if not excess_ess(-40) > 0:
        return 1e-12
    return float(np.exp(brentq(excess_ess, -40, np.log(most), xtol=0.01)))


def _independence_proposal(
    points: FloatArray, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Draws from a multivariate t fitted to the particles, and the log Hastings ratio."""
    count, size = points.shape
    centre = points.mean(axis=0)
    cholesky = np.linalg.cholesky(np.cov(points.T) + 1e-10 * np.eye(size))
    new = rng.normal(size=points.shape) / np.sqrt(rng.chisquare(_DOF, (count, 1)) / _DOF)
    old = np.linalg.solve(cholesky, (points - centre).T).T
    ratio = (_DOF + (new**2).sum(1)) / (_DOF + (old**2).sum(1))
    return centre + new @ cholesky.T, (_DOF + size) / 2 * np.log(ratio)


def _differential_evolution(
    points: FloatArray, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Steps along differences between particles (ter Braak 2006). The Hastings ratio is 1."""
    lengths = rng.uniform(0.1, 0.7, (len(points), 1))
    jitter = 1e-6 * rng.normal(size=points.shape)
    steps = lengths * (rng.permutation(points) - rng.permutation(points))
    return points + steps + jitter, np.zeros(len(points))
