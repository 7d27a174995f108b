"""The Wiener process of specimens in natural exposure, estimated with no acceleration model."""

import numpy as np
from scipy import stats
from scipy.optimize import minimize_scalar

from durakit.inference.wiener import NaturalAir
from durakit.units import FloatArray

# The readings of one specimen: its CO2 level, then Λ and the depth on each day.
Path = tuple[float, FloatArray, FloatArray]

# Up to three specimens say little of the between-specimen variance. This CoV, our assumption,
# stands in for a lone one and moderates Student's factor (12.7 for two) for the others.
_PRIOR_COV = 0.15


def in_natural_air(levels: FloatArray, natural_co2_percent: float) -> np.ndarray:
    """Which levels are natural air: the one nearest to the structure's, and its close neighbours.

    Any level up to 0.1 % can be, and up to 0.3 % if the structure's air is about as rich.
    """
    air = levels <= np.clip(2 * natural_co2_percent, 0.1, 0.3)
    if not air.any():
        return air
    nearest = levels[air][np.abs(np.log(levels[air] / natural_co2_percent)).argmin()]
    return air & (np.abs(np.log(levels / nearest)) <= np.log(1.7))


def measure(paths: list[Path]) -> tuple[NaturalAir, float, int] | None:
    """The process in natural air, the standard error of ln(drift), and its degrees of freedom.

    A specimen's drift is its last depth over Λ. None if there is no carbonation yet.
    """
    levels = np.array([level for level, _, _ in paths])
    level = float(np.median(levels))
    last = np.array([root[-1] for _, root, _ in paths])
    drifts = np.array([depth[-1] for _, _, depth in paths]) / last * np.sqrt(level / levels)
    if drifts.mean() <= 0:
        return None
    squares, steps = _brownian_residuals(paths).sum(axis=1)
    # Specimens read once give no volatility, and depths rounded to 1 mm can all be equal.
    brownian = max(squares / steps, 1e-8 * drifts.mean() ** 2) if steps else 1 / 12 / last.mean()
    lone = len(paths) == 1
    between = (_PRIOR_COV * drifts[0]) ** 2
    if not lone:
        between = max(drifts.var(ddof=1) - np.mean(brownian / last), 0)
    weights = 1 / (between + brownian / last) if steps else last
    mean = float(np.average(drifts, weights=weights))
    if mean <= 0:
        return None
    if lone:
        variance = between + brownian / last[0]
        dof = int(np.clip(steps * (variance * last[0] / brownian) ** 2, 1, 30)) if steps else 30
    else:
        dof = len(paths) - 1
        seen = np.average((drifts - mean) ** 2, weights=weights) / dof
        error = seen, dof
        if len(paths) <= 3:
            usual = (_PRIOR_COV * mean) ** 2 / len(paths) + brownian / last.sum()
            error = min(error, (max(seen, usual), dof + 4), key=_half_width)
        # A few specimens can agree by chance, more closely than their Brownian noise allows.
        variance, dof = max(error, (brownian / last.sum(), int(steps) or dof), key=_half_width)
    air = NaturalAir(level, mean, float(np.sqrt(between)), float(np.sqrt(brownian)))
    return air, float(np.sqrt(variance) / mean), dof


def volatility_exponent(paths: list[Path]) -> float:
    """The maximum-likelihood γ in σ_B S^γ, from each specimen's residuals about its own drift.

    No acceleration model enters, so a wrong one cannot pass its lack of fit off as volatility.
    """
    squares, steps = _brownian_residuals(paths)
    logs = np.log([level for level, _, _ in paths])
    if not squares[steps > 0].any() or np.ptp(logs[steps > 0]) < np.log(3):
        return 0.25  # Nothing to go by: the variance grows like a drift that follows √CO2.
    logs -= np.average(logs, weights=steps)
    best = minimize_scalar(lambda power: squares @ np.exp(-2 * power * logs), bounds=(-0.5, 1))
    return float(best.x)


def _half_width(error: tuple[float, int]) -> float:
    """The half-width of the 95 % Student interval, for a variance and its degrees of freedom."""
    return float(np.sqrt(error[0]) * stats.t.ppf(0.975, error[1]))


def _brownian_residuals(paths: list[Path]) -> FloatArray:
    """Two rows: each specimen's sum of squares, which is σ_B² χ², and its degrees of freedom."""
    rows = []
    for _, root, depth in paths:
        steps, gains = np.diff(root, prepend=0), np.diff(depth, prepend=0)
        rows.append((np.sum((gains - depth[-1] / root[-1] * steps) ** 2 / steps), len(root) - 1))
    return np.transpose(rows)
