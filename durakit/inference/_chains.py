"""MCMC convergence diagnostics, after Vehtari et al. (2021), Bayesian Analysis 16(2)."""

import numpy as np
from scipy.special import ndtri
from scipy.stats import rankdata

from durakit.units import FloatArray


def diagnose(draws: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Rank-normalised split R-hat and bulk effective sample size of (step, chain, unknown) draws.

    R-hat is the larger of the bulk and the folded statistic. The second detects chains that agree
    in location but not in scale.
    """
    half = len(draws) // 2
    split = np.concatenate([draws[:half], draws[len(draws) - half :]], axis=1)
    scores, folded = (
        _rank_normalise(split),
        _rank_normalise(np.abs(split - np.median(split, axis=(0, 1)))),
    )
    return np.maximum(_r_hat(scores), _r_hat(folded)), _effective_sample_size(scores)


def _rank_normalise(split: FloatArray) -> FloatArray:
    total = split.shape[0] * split.shape[1]
    ranks = rankdata(split.reshape(total, -1), axis=0).reshape(split.shape)
    return ndtri((ranks - 0.375) / (total + 0.25))


def _variances(scores: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The within-chain and pooled variances. The floor keeps a stuck chain from dividing by 0."""
    half, within = len(scores), scores.var(axis=0, ddof=1).mean(axis=0)
    pooled = within * (half - 1) / half + scores.mean(axis=0).var(axis=0, ddof=1)
    return np.maximum(within, 1e-12), np.maximum(pooled, 1e-12)


def _r_hat(scores: FloatArray) -> FloatArray:
    within, pooled = _variances(scores)
    return np.sqrt(pooled / within)


def _effective_sample_size(scores: FloatArray) -> FloatArray:
    half, chains = scores.shape[:2]
    spectrum = np.fft.rfft(scores - scores.mean(axis=0), 2 * half, axis=0)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2, axis=0)[:half].mean(axis=1) / half
    within, pooled = _variances(scores)
    correlation = 1 - (within - covariance) / pooled
    # Geyer's initial monotone sequence estimator.
    pairs = correlation[: half // 2 * 2].reshape(half // 2, 2, -1).sum(axis=1)
    autocorrelation_time = 2 * np.minimum.accumulate(np.maximum(pairs, 0)).sum(axis=0) - 1
    return half * chains / np.maximum(autocorrelation_time, 1)
