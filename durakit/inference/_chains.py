"""Whether Markov chains have converged, after Vehtari et al. (2021), Bayesian Analysis 16(2)."""

import numpy as np
from scipy.special import ndtri
from scipy.stats import rankdata

from durakit.units import FloatArray


def diagnose(draws: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Split R-hat and effective sample size of each unknown in (step, chain, unknown) draws.

    R-hat is the worse of two: that of the draws, and that of their distance from the median, which
    sees chains that agree in the middle but not in their spread.
    """
    half = len(draws) // 2
    split = np.concatenate([draws[:half], draws[len(draws) - half :]], axis=1)
    scores, folded = _scores(split), _scores(np.abs(split - np.median(split, axis=(0, 1))))
    return np.maximum(_r_hat(scores), _r_hat(folded)), _effective(scores)


def _scores(split: FloatArray) -> FloatArray:
    total = split.shape[0] * split.shape[1]
    ranks = rankdata(split.reshape(total, -1), axis=0).reshape(split.shape)
    return ndtri((ranks - 0.375) / (total + 0.25))


def _variances(scores: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Within chains, and over all. The floor keeps a chain that never moved from dividing by 0."""
    half, within = len(scores), scores.var(axis=0, ddof=1).mean(axis=0)
    pooled = within * (half - 1) / half + scores.mean(axis=0).var(axis=0, ddof=1)
    return np.maximum(within, 1e-12), np.maximum(pooled, 1e-12)


def _r_hat(scores: FloatArray) -> FloatArray:
    within, pooled = _variances(scores)
    return np.sqrt(pooled / within)


def _effective(scores: FloatArray) -> FloatArray:
    half, chains = scores.shape[:2]
    spectrum = np.fft.rfft(scores - scores.mean(axis=0), 2 * half, axis=0)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2, axis=0)[:half].mean(axis=1) / half
    within, pooled = _variances(scores)
    correlation = 1 - (within - covariance) / pooled
    # Geyer's rule: add lags in pairs while the pairs stay positive and fall.
    pairs = correlation[: half // 2 * 2].reshape(half // 2, 2, -1).sum(axis=1)
    steps_per_draw = 2 * np.minimum.accumulate(np.maximum(pairs, 0)).sum(axis=0) - 1
    return half * chains / np.maximum(steps_per_draw, 1)
