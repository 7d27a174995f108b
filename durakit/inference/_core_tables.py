"""Each core's likelihood of Cs, D and the initial content, tabulated on a grid of ln D.

For a given diffusion coefficient, the error-function solution is linear in the surface content and
the initial content (the background). So at each node the likelihood is Gaussian in those two, and
they can be marginalised in closed form. A flat profile, which only fixes a ridge, needs no special
case.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri, logsumexp, softmax

from durakit._quantities import CONTENT
from durakit.data.profiles import Core
from durakit.inference._population_sampler import OUTLIER_SHARE
from durakit.models.chloride import mean_fraction
from durakit.units import FloatArray

_GRID = np.arange(np.log(3e-16), np.log(2e-9), 0.05)
# Candidate measurement errors: a relative part, and an absolute part in kg/m³.
_ERRORS = np.array(np.meshgrid(np.geomspace(0.02, 0.45, 9), np.geomspace(0.008, 0.2, 4))).reshape(
    2, -1
)
_STEPS = np.array([np.diff(np.log(np.unique(each)))[0] for each in _ERRORS])
_CORES_FOR_ERRORS = 30

# The canonical (information) form exp(−(xᵀJx − 2hᵀx + c)/2), for x = (surface, background): Jss,
# Jsb, Jbb, hs, hb, c.
Terms = FloatArray


@dataclass(frozen=True, eq=False)
class Tables:
    """(core, node) arrays. The `terms` are for x = (ln Cs − `log_surfaces`, background).

    `errors` holds posterior draws of the (relative, absolute) measurement error. `discounted` marks
    the outliers of each core.
    """

    cores: tuple[Core, ...]
    background_kg_m3: float | None
    nodes: FloatArray
    log_surfaces: FloatArray
    terms: Terms
    own_diffusivities: FloatArray  # each core's mean and variance of ln D, on its own
    errors: FloatArray
    discounted: tuple[NDArray[np.bool_], ...]


def tabulate(cores: Sequence[Core], background_kg_m3: float | None) -> Tables:
    """The tables of cores that share one laboratory's reading error."""
    some = np.unique(np.linspace(0, len(cores) - 1, _CORES_FOR_ERRORS).round().astype(int))
    fit = sum(
        logsumexp(_outlier_hypotheses(cores[i], _ERRORS, background_kg_m3), axis=1) for i in some
    )
    prior = -0.5 * (np.log(_ERRORS.T / [0.07, 0.03]) ** 2).sum(axis=1)
    posterior = softmax(fit + prior)
    error = np.exp(np.log(_ERRORS) @ posterior)
    picks = np.cumsum(posterior).searchsorted((np.arange(100) + 0.5) / 100)
    count = 24 if len(cores) <= 60 else 12
    nodes, logs, terms, own, discounted = zip(
        *(_table(core, error, background_kg_m3, count) for core in cores), strict=True
    )
    return Tables(
        tuple(cores),
        background_kg_m3,
        np.array(nodes),
        np.array(logs),
        np.stack(terms, axis=1),
        np.array(own),
        # Each candidate stands for its whole step of the grid.
        _ERRORS.T[picks] * np.exp(np.random.default_rng(0).uniform(-0.5, 0.5, (100, 2)) * _STEPS),
        discounted,
    )


def integrate(
    terms: Terms, mean: Sequence[Any], covariance: Sequence[Any]
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The log marginal likelihood under a Gaussian prior of x, and the posterior mean of x."""
    (jss, jsb, jbb, hs, hb, c), (ms, mb), (ss, sb, bb) = terms, mean, covariance
    ds, db = hs - jss * ms - jsb * mb, hb - jsb * ms - jbb * mb
    volume = ss * bb - sb * sb
    determinant = (
        1 + ss * jss + 2 * sb * jsb + bb * jbb + volume * np.maximum(jss * jbb - jsb * jsb, 0)
    )
    cross = sb - volume * jsb
    step_s = ((ss + volume * jbb) * ds + cross * db) / determinant
    step_b = (cross * ds + (bb + volume * jss) * db) / determinant
    log = ms * (hs + ds) + mb * (hb + db) - c + ds * step_s + db * step_b - np.log(determinant)
    return log / 2, ms + step_s, mb + step_b


def _values(core: Core) -> tuple[FloatArray, FloatArray]:
    """The readings and the added variance of censored ones: uniform on 0 to x, or x to 3x."""
    below, above = core.contents_kg_m3 * core.below_limit, core.contents_kg_m3 * core.above_limit
    return core.contents_kg_m3 - below / 2 + above, below**2 / 12 + above**2 / 3


def _design_terms(core: Core, nodes: FloatArray) -> FloatArray:
    """Each reading's contribution to the terms, at unit weight: (term, reading, node)."""
    f = mean_fraction(
        core.depths_mm[:, None], core.widths_mm[:, None], core.age_years, np.exp(nodes)
    )
    y = _values(core)[0][:, None] + 0 * f
    return np.stack([f * f, f * (1 - f), (1 - f) ** 2, f * y, (1 - f) * y, y * y])


def _under_vague_prior(
    core: Core, terms: Terms, background: float | None
) -> tuple[FloatArray, ...]:
    """`integrate` under a vague prior, which only keeps Cs and the background plausible."""
    values = _values(core)[0]
    top, half = max(values.max(), 0.01), max(values.min(), 0) / 2
    level, level_sd = (half, half + 0.1) if background is None else (background, 0.0)
    return integrate(terms, [top, level], [(3 * top + 1) ** 2, 0, level_sd**2])


def _outlier_hypotheses(core: Core, errors: FloatArray, background: float | None) -> FloatArray:
    """(error, case) log likelihoods: each reading in turn as an outlier, and last, none."""
    values, extra = _values(core)
    weights = 1 / ((errors[0, :, None] * np.abs(values) + errors[1, :, None]) ** 2 + extra)
    # In a long profile one outlier matters little, and the cost would be quadratic.
    cases = 1 - np.eye(values.size + 1, values.size)[-1 if values.size > 40 else 0 :]
    terms = (weights[:, None] * cases) @ _design_terms(core, _GRID[::2])[:, None]
    log = logsumexp(_under_vague_prior(core, terms, background)[0], axis=-1)
    log += np.log(weights / (2 * np.pi)) @ cases.T / 2
    log[:, :-1] += np.log(OUTLIER_SHARE / (values.max() + 0.5)) if values.size > 4 else -np.inf
    return log


def _table(
    core: Core, error: FloatArray, background: float | None, count: int
) -> tuple[FloatArray, FloatArray, Terms, list[float], NDArray[np.bool_]]:
    values, extra = _values(core)
    hypotheses = _outlier_hypotheses(core, error[:, None], background)[0]
    outlier = np.zeros(values.size, bool)
    if hypotheses.argmax() < hypotheses.size - 1:
        outlier[hypotheses.argmax()] = True
    parts, curve = _design_terms(core, _GRID), values
    # Reweighted least squares: weights from the readings themselves would bias the fit low.
    for _ in range(2):
        variance = (error[0] * np.abs(curve) + error[1]) ** 2 + extra
        log, surface, level = _under_vague_prior(core, (~outlier / variance) @ parts, background)
        at = log.argmax()
        curve = level[at] + (surface[at] - level[at]) * np.sqrt(parts[0, :, at])
    z = (values - curve) / np.sqrt(variance)
    chi_square, dof = float(np.sum(z[~outlier] ** 2)), max(int(np.sum(~outlier)) - 2, 1)
    # A core that fails the χ² test still counts, with its variance scaled by the reduced χ².
    weights = ~outlier / variance / (chi_square / dof if chi_square > chdtri(dof, 0.005) else 1)

    log = _under_vague_prior(core, weights @ parts, background)[0]
    posterior = softmax(log - 0.5 * ((_GRID - np.log(1e-12)) / 2) ** 2)
    own = [posterior @ _GRID, posterior @ (_GRID - posterior @ _GRID) ** 2]
    within = _GRID[log > log.max() - 12]
    nodes = np.linspace(within[0] - 0.05, within[-1] + 0.05, count)
    jss, jsb, jbb, hs, hb, c = terms = weights @ _design_terms(core, nodes)
    floor = max(values.max() / 2, 0.005)
    s = np.clip(_under_vague_prior(core, terms, background)[1], floor, max(CONTENT.high, floor))
    # Cs is s (1 + x) to first order in x = ln Cs − ln s.
    terms = [
        s * s * jss,
        s * jsb,
        jbb,
        s * (hs - s * jss),
        hb - s * jsb,
        c - s * (2 * hs - s * jss),
    ]
    return nodes, np.log(s), np.array(terms), own, outlier | (np.abs(z) > 3.5)
