"""A posterior of a few unknowns by tempered sequential Monte Carlo (Del Moral et al. 2006).

Particles start from the prior and meet the likelihood by degrees, so two rival explanations of
the data are both kept, where a Markov chain would stay with the first that it found.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp, softmax

from durakit.units import FloatArray

_MOST_STAGES = 60
_MOVES, _LAST_MOVES = 3, 12
_FREEDOM = 6  # of the Student law that proposes leaps
_LEAST_DISTINCT = 0.6


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws as rows, in random order, and the log of the data's probability under the model."""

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

    def fit_of(points: FloatArray) -> FloatArray:
        with np.errstate(all="ignore"):
            return np.nan_to_num(log_likelihood(points), nan=-1e300, neginf=-1e300, posinf=-1e300)

    points = rng.normal(size=(particles, unknowns))
    fit, power, evidence = fit_of(points), 0.0, 0.0
    for stage in range(_MOST_STAGES):
        step = _step(fit, 1 - power) if stage < _MOST_STAGES - 1 else 1 - power
        power += step
        evidence += float(logsumexp(step * fit)) - np.log(particles)
        marks = (rng.random() + np.arange(particles)) / particles
        picks = np.cumsum(softmax(step * fit)).searchsorted(marks).clip(max=particles - 1)
        points, fit = points[picks], fit[picks]
        last = power > 1 - 1e-9
        for move in range(_LAST_MOVES if last else _MOVES):
            trial, gain = _walk(points, rng) if move % 3 == 1 else _leap(points, rng)
            trial_fit = fit_of(trial)
            gain += power * (trial_fit - fit) - ((trial**2).sum(1) - (points**2).sum(1)) / 2
            taken = gain > -rng.standard_exponential(particles)
            points[taken], fit[taken] = trial[taken], trial_fit[taken]
            if last and move >= _MOVES and _distinct(points) > 0.9:
                break
        if last:
            break
    return Posterior(rng.permutation(points), evidence, _distinct(points) >= _LEAST_DISTINCT)


def _distinct(points: FloatArray) -> float:
    return np.unique(points[:, 0]).size / len(points)


def _step(fit: FloatArray, most: float) -> float:
    """How much more of the likelihood the particles can take and keep two fifths of their worth."""

    def spare(log_step: float) -> float:
        return 1 / float(np.sum(softmax(np.exp(log_step) * fit) ** 2)) - 0.4 * fit.size

    if spare(np.log(most)) >= 0:
        return most
    return float(np.exp(brentq(spare, -40, np.log(most), xtol=0.01))) if spare(-40) > 0 else 1e-12


def _leap(points: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """Fresh points from a Student law fitted to the particles, with the Hastings correction."""
    count, size = points.shape
    centre = points.mean(axis=0)
    root = np.linalg.cholesky(np.cov(points.T) + 1e-10 * np.eye(size))
    new = rng.normal(size=points.shape) / np.sqrt(rng.chisquare(_FREEDOM, (count, 1)) / _FREEDOM)
    old = np.linalg.solve(root, (points - centre).T).T
    ratio = (_FREEDOM + (new**2).sum(1)) / (_FREEDOM + (old**2).sum(1))
    return centre + new @ root.T, (_FREEDOM + size) / 2 * np.log(ratio)


def _walk(points: FloatArray, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """Steps along the differences between particles, which follow a ridge (ter Braak 2006)."""
    lengths = rng.uniform(0.1, 0.7, (len(points), 1))
    jitter = 1e-6 * rng.normal(size=points.shape)
    steps = lengths * (rng.permutation(points) - rng.permutation(points))
    return points + steps + jitter, np.zeros(len(points))
