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
from durakit.inference import _outer_zone
from durakit.inference._population_sampler import OUTLIER_SHARE
from durakit.models.chloride import mean_fraction
from durakit.units import FloatArray

_GRID = np.arange(np.log(3e-16), np.log(2e-9), 0.05)
# Candidate measurement errors: a relative part, and an absolute part in kg/m³.
_ERRORS = np.array(np.meshgrid(np.geomspace(0.02, 0.45, 9), np.geomspace(0.008, 0.2, 4))).reshape(
    2, -1
)
_STEPS = np.array([np.diff(np.log(np.unique(each)))[0] for each in _ERRORS])
_FEW_ERRORS = np.array([[0.05, 0.15], [0.025, 0.03]])
_CORES_FOR_ERRORS = 30
_DUST_MM = 15.0  # increments this thick are taken for drilled dust, whose error is larger

# The canonical (information) form exp(−(xᵀJx − 2hᵀx + c)/2), for x = (surface, background): Jss,
# Jsb, Jbb, hs, hb, c.
Terms = FloatArray


@dataclass(frozen=True, eq=False)
class Tables:
    """(hypothesis, core, node) arrays, with `terms` for x = (ln Cs − `log_surfaces`, background).

    The hypotheses are those of `_outer_zone`, or only its first, and `likeliest` is the one that
    suits the cores best when each is fitted on its own. `errors` holds posterior draws of the
    (relative, absolute) measurement error. `discounted` marks each core's outliers, by hypothesis.
    """

    cores: tuple[Core, ...]
    fronts_mm: FloatArray
    background_kg_m3: float | None
    nodes: FloatArray
    log_surfaces: FloatArray
    terms: Terms
    likeliest: int
    own_diffusivities: FloatArray  # each core's mean and variance of ln D, on its own
    errors: FloatArray
    discounted: tuple[NDArray[np.bool_], ...]


def tabulate(
    cores: Sequence[Core], background_kg_m3: float | None, fronts_mm: FloatArray | None = None
) -> Tables:
    """The tables of cores that share one laboratory's reading error.

    `fronts_mm` are their carbonation depths, 0 where unknown. Without it, nothing is depleted.
    """
    hypotheses = 1 if fronts_mm is None else _outer_zone.COUNT
    fronts = np.zeros(len(cores)) if fronts_mm is None else fronts_mm
    kept = [_outer_zone.retention(*each)[:hypotheses] for each in zip(cores, fronts, strict=True)]
    count = 24 if len(cores) <= 60 else 12
    shapes = [_shape(core, _GRID) for core in cores]
    chances = np.log(_outer_zone.prior(fronts.mean()))[:hypotheses]
    posterior, likeliest = _errors(cores, shapes, kept, chances, background_kg_m3)
    error = np.exp(np.log(_ERRORS) @ posterior)
    picks = np.cumsum(posterior).searchsorted((np.arange(100) + 0.5) / 100)
    nodes, logs, terms, own, discounted = zip(
        *(
            _table(*each, error, background_kg_m3, count)
            for each in zip(cores, shapes, kept, strict=True)
        ),
        strict=True,
    )
    return Tables(
        tuple(cores),
        fronts,
        background_kg_m3,
        np.stack(nodes, axis=1),
        np.stack(logs, axis=1),
        np.stack(terms, axis=2),
        likeliest,
        np.array(own)[..., likeliest],
        # Each candidate stands for its whole step of the grid.
        _ERRORS.T[picks] * np.exp(np.random.default_rng(0).uniform(-0.5, 0.5, (100, 2)) * _STEPS),
        discounted,
    )


def _errors(
    cores: Sequence[Core],
    shapes: Sequence[FloatArray],
    kept: Sequence[FloatArray],
    log_chances: FloatArray,
    background: float | None,
) -> tuple[FloatArray, int]:
    """The posterior of the candidate errors, and the likeliest hypothesis on the outer zone."""
    some = np.unique(np.linspace(0, len(cores) - 1, _CORES_FOR_ERRORS).round().astype(int))
    # A curve and its outer zone can pass through four readings, whatever their error.
    telling = [i for i in some if cores[i].depths_mm.size > 4]

    def log_posterior(rows: NDArray[np.intp], errors: FloatArray) -> FloatArray:
        logs = (
            _outlier_hypotheses(cores[i], shapes[i], kept[i][rows], errors, background)
            for i in telling
        )
        return log_chances[rows, None] + sum(logsumexp(log, axis=-1) for log in logs)

    # A few errors are enough to drop the hypotheses that have no chance, which saves much time.
    rough = log_posterior(np.arange(len(log_chances)), _FEW_ERRORS).max(axis=1)
    rows = np.flatnonzero(rough >= rough.max() - 8)
    dust = np.median([core.widths_mm.max() for core in cores]) >= _DUST_MM
    prior = -0.5 * (np.log(_ERRORS.T / [0.12 if dust else 0.07, 0.03]) ** 2).sum(axis=1)
    joint = softmax(log_posterior(rows, _ERRORS) + prior)
    return joint.sum(axis=0), int(rows[joint.sum(axis=1).argmax()])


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


def _shape(core: Core, nodes: FloatArray) -> FloatArray:
    """The normalised content that each increment would read: (..., reading, node)."""
    depths, widths = core.depths_mm[:, None], core.widths_mm[:, None]
    return mean_fraction(depths, widths, core.age_years, np.exp(nodes)[..., None, :])


def _terms(shape: FloatArray, values: FloatArray, weights: FloatArray) -> Terms:
    """(term, hypothesis, case, node), from (hypothesis, case, reading) weights.

    `values` are the (hypothesis, reading) contents before any loss.
    """
    f, g, weighted = shape, 1 - shape, weights * values[:, None]
    terms = [weights @ (f * f), weights @ (f * g), weights @ (g * g), weighted @ f, weighted @ g]
    return np.array([*terms, np.broadcast_to(weighted @ values[..., None], terms[0].shape)])


def _under_vague_prior(
    core: Core, terms: Terms, background: float | None
) -> tuple[FloatArray, ...]:
    """`integrate` under a vague prior, which only keeps Cs and the background plausible."""
    values = _values(core)[0]
    top, half = max(values.max(), 0.01), max(values.min(), 0) / 2
    level, level_sd = (half, half + 0.1) if background is None else (background, 0.0)
    # The deeper the first reading ends, the further the surface content may lie above it.
    spread = (3 * top + 1) * np.clip(core.increments_mm[1][0] / 8, 1, 4)
    return integrate(terms, [top, level], [spread**2, 0, level_sd**2])


def _log_outlier(values: FloatArray) -> float:
    """The log density of an outlier. A short profile cannot tell which of its readings is one."""
    return float(np.log(OUTLIER_SHARE / (values.max() + 0.5))) if values.size > 4 else -1e9


def _outlier_hypotheses(
    core: Core, shape: FloatArray, kept: FloatArray, errors: FloatArray, background: float | None
) -> FloatArray:
    """(hypothesis, error, case) log likelihoods: each reading in turn as an outlier, then none."""
    values, extra = _values(core)
    share, scatter = kept[:, :1], kept[:, 1:]
    variance = (errors[0, :, None] * np.abs(values) + errors[1, :, None]) ** 2 + extra
    variance = variance + scatter * (values / share) ** 2
    # In a long profile one outlier matters little, and the cost would be quadratic.
    cases = 1 - np.eye(values.size + 1, values.size)[0 if 4 < values.size <= 40 else -1 :]
    weights = ((share**2 / variance)[:, :, None] * cases).reshape(len(kept), -1, values.size)
    terms = _terms(shape[:, ::2], values / share[:, 0], weights)
    log = _under_vague_prior(core, terms, background)[0]
    top = log.max(axis=-1, keepdims=True)
    log = (top[..., 0] + np.log(np.exp(log - top).sum(axis=-1))).reshape(len(kept), -1, len(cases))
    log -= np.log(2 * np.pi * variance) @ cases.T / 2
    log[..., :-1] += _log_outlier(values)
    return log


def _table(
    core: Core,
    shape: FloatArray,
    kept: FloatArray,
    error: FloatArray,
    background: float | None,
    count: int,
) -> tuple[FloatArray, FloatArray, Terms, list[FloatArray], NDArray[np.bool_]]:
    """One core's part of `Tables`. Arrays have a row for each hypothesis."""
    values, extra = _values(core)
    share, scatter, rows = kept[:, 0], kept[:, 1], np.arange(len(kept))
    cases = _outlier_hypotheses(core, shape, kept, error[:, None], background)[:, 0]
    odd = cases.argmax(axis=1)[:, None]
    outlier = (odd == np.arange(values.size)) & (odd < cases.shape[1] - 1)

    def terms_of(shape: FloatArray, variance: FloatArray) -> Terms:
        return _terms(shape, values / share, (~outlier * share**2 / variance)[:, None])[:, :, 0]

    curve = values / share
    # Reweighted least squares: weights from the readings themselves would bias the fit low.
    for _ in range(2):
        variance = (error[0] * np.abs(share * curve) + error[1]) ** 2 + extra + scatter * curve**2
        log, surface, level = _under_vague_prior(core, terms_of(shape, variance), background)
        at = log.argmax(axis=1)
        curve = level[rows, at, None] + (surface - level)[rows, at, None] * shape.T[at]
    z = (values - share * curve) / np.sqrt(variance)
    chi_square, dof = (z**2 * ~outlier).sum(axis=1), np.maximum((~outlier).sum(axis=1) - 2, 1)
    # A core that fails the χ² test still counts, with its variance scaled by the reduced χ².
    variance *= np.where(chi_square > chdtri(dof, 0.005), chi_square / dof, 1)[:, None]

    log = _under_vague_prior(core, terms_of(shape, variance), background)[0]
    posterior = softmax(log - 0.5 * ((_GRID - np.log(1e-12)) / 2) ** 2, axis=1)
    mean = posterior @ _GRID
    own = [mean, (posterior * (_GRID - mean[:, None]) ** 2).sum(axis=1)]
    within = np.where(log > log.max(axis=1, keepdims=True) - 12, _GRID, np.nan)
    nodes = np.linspace(np.nanmin(within, 1) - 0.05, np.nanmax(within, 1) + 0.05, count, axis=1)
    jss, jsb, jbb, hs, hb, c = terms = terms_of(_shape(core, nodes), variance)
    floor = max(values.max() / 2, 0.005)
    s = np.clip(_under_vague_prior(core, terms, background)[1], floor, max(CONTENT.high, floor))
    # The factors that differ between hypotheses: the densities' scales, and the step of the grid.
    densities = np.where(outlier, _log_outlier(values), -np.log(2 * np.pi * variance) / 2)
    c = c - 2 * (densities.sum(axis=1) + np.log(nodes[:, 1] - nodes[:, 0]))[:, None]
    # Cs is s (1 + x) to first order in x = ln Cs − ln s.
    linearised = [
        s * s * jss,
        s * jsb,
        jbb,
        s * (hs - s * jss),
        hb - s * jsb,
        c - s * (2 * hs - s * jss),
    ]
    return nodes, np.log(s), np.array(linearised), own, outlier | (np.abs(z) > 3.5)
