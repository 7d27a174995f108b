"""What each core says of its surface content, diffusivity and background, as a small table.

For a given diffusivity, Fick's curve is linear in the surface content and the background. So a
core's likelihood is a Gaussian in those two at each node of a grid of ln D, whatever its shape:
a flat core, which only fixes a ridge, needs no special case.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri, logsumexp, softmax

from durakit._quantities import CONTENT
from durakit.data.profiles import Core
from durakit.inference._population_sampler import BLUNDER_SHARE
from durakit.models.chloride import fraction
from durakit.units import FloatArray

_GRID = np.arange(np.log(3e-16), np.log(2e-9), 0.05)
# Candidate reading errors: a share of the content, plus a fixed part in kg/m³.
_ERRORS = np.array(np.meshgrid(np.geomspace(0.02, 0.45, 9), np.geomspace(0.008, 0.2, 4))).reshape(
    2, -1
)
_STEPS = np.array([np.diff(np.log(np.unique(each)))[0] for each in _ERRORS])
_CORES_FOR_ERRORS = 30

# Terms of exp(−(xᵀJx − 2hᵀx + c)/2), for x = (surface, background): Jss, Jsb, Jbb, hs, hb, c.
Terms = FloatArray


@dataclass(frozen=True, eq=False)
class Tables:
    """(core, node) arrays. The `terms` are for x = (ln Cs − `log_surfaces`, background).

    `errors` holds rows of (relative, absolute) reading errors, drawn from their posterior.
    `discounted` marks the readings of each core that its curve gives little weight.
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
    fit = sum(logsumexp(_rivals(cores[i], _ERRORS, background_kg_m3), axis=1) for i in some)
    prior = -0.5 * (np.log(_ERRORS.T / [0.07, 0.03]) ** 2).sum(axis=1)
    chances = softmax(fit + prior)
    error = np.exp(np.log(_ERRORS) @ chances)
    picks = np.cumsum(chances).searchsorted((np.arange(100) + 0.5) / 100)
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
    """The log likelihood under a Gaussian prior of x, and the posterior means of x."""
    (jss, jsb, jbb, hs, hb, c), (ms, mb), (ss, sb, bb) = terms, mean, covariance
    ds, db = hs - jss * ms - jsb * mb, hb - jsb * ms - jbb * mb
    volume = ss * bb - sb * sb
    both = 1 + ss * jss + 2 * sb * jsb + bb * jbb + volume * np.maximum(jss * jbb - jsb * jsb, 0)
    cross = sb - volume * jsb
    step_s = ((ss + volume * jbb) * ds + cross * db) / both
    step_b = (cross * ds + (bb + volume * jss) * db) / both
    log = ms * (hs + ds) + mb * (hb + db) - c + ds * step_s + db * step_b - np.log(both)
    return log / 2, ms + step_s, mb + step_b


def _values(core: Core) -> tuple[FloatArray, FloatArray]:
    """The readings, and the extra variance of limits: "<x" lies from 0 to x, ">x" from x to 3x."""
    below, above = core.contents_kg_m3 * core.below_limit, core.contents_kg_m3 * core.above_limit
    return core.contents_kg_m3 - below / 2 + above, below**2 / 12 + above**2 / 3


def _parts(core: Core, nodes: FloatArray) -> FloatArray:
    """Each reading's part in the terms, at unit weight: (term, reading, node)."""
    f = fraction(core.depths_mm[:, None], core.age_years, np.exp(nodes))
    y = _values(core)[0][:, None] + 0 * f
    return np.stack([f * f, f * (1 - f), (1 - f) ** 2, f * y, (1 - f) * y, y * y])


def _alone(core: Core, terms: Terms, background: float | None) -> tuple[FloatArray, ...]:
    """`integrate` under a prior so wide that it only keeps Cs and the background sensible."""
    values = _values(core)[0]
    top, half = max(values.max(), 0.01), max(values.min(), 0) / 2
    level, doubt = (half, half + 0.1) if background is None else (background, 0.0)
    return integrate(terms, [top, level], [(3 * top + 1) ** 2, 0, doubt**2])


def _rivals(core: Core, errors: FloatArray, background: float | None) -> FloatArray:
    """(error, case) log likelihoods: each reading in turn as a blunder, and last, none."""
    values, extra = _values(core)
    weights = 1 / ((errors[0, :, None] * np.abs(values) + errors[1, :, None]) ** 2 + extra)
    # Long profiles hide no single blunder that matters, and would cost their length squared.
    cases = 1 - np.eye(values.size + 1, values.size)[-1 if values.size > 40 else 0 :]
    terms = (weights[:, None] * cases) @ _parts(core, _GRID[::2])[:, None]
    log = logsumexp(_alone(core, terms, background)[0], axis=-1)
    log += np.log(weights / (2 * np.pi)) @ cases.T / 2
    log[:, :-1] += np.log(BLUNDER_SHARE / (values.max() + 0.5)) if values.size > 4 else -np.inf
    return log


def _table(
    core: Core, error: FloatArray, background: float | None, count: int
) -> tuple[FloatArray, FloatArray, Terms, list[float], NDArray[np.bool_]]:
    values, extra = _values(core)
    rivals = _rivals(core, error[:, None], background)[0]
    blunder = np.zeros(values.size, bool)
    if rivals.argmax() < rivals.size - 1:
        blunder[rivals.argmax()] = True
    parts, curve = _parts(core, _GRID), values
    # The second pass weighs by the curve: weighing by the readings would favour the low ones.
    for _ in range(2):
        variance = (error[0] * np.abs(curve) + error[1]) ** 2 + extra
        log, surface, level = _alone(core, (~blunder / variance) @ parts, background)
        at = log.argmax()
        curve = level[at] + (surface[at] - level[at]) * np.sqrt(parts[0, :, at])
    z = (values - curve) / np.sqrt(variance)
    misfit, spare = float(np.sum(z[~blunder] ** 2)), max(int(np.sum(~blunder)) - 2, 1)
    # A core that Fick's curve cannot follow still counts, with errors as large as its misfit.
    weights = ~blunder / variance / (misfit / spare if misfit > chdtri(spare, 0.005) else 1)

    log = _alone(core, weights @ parts, background)[0]
    chances = softmax(log - 0.5 * ((_GRID - np.log(1e-12)) / 2) ** 2)
    own = [chances @ _GRID, chances @ (_GRID - chances @ _GRID) ** 2]
    within = _GRID[log > log.max() - 12]
    nodes = np.linspace(within[0] - 0.05, within[-1] + 0.05, count)
    jss, jsb, jbb, hs, hb, c = terms = weights @ _parts(core, nodes)
    floor = max(values.max() / 2, 0.005)
    s = np.clip(_alone(core, terms, background)[1], floor, max(CONTENT.high, floor))
    # Cs is s (1 + x) to first order in x = ln Cs − ln s.
    terms = [
        s * s * jss,
        s * jsb,
        jbb,
        s * (hs - s * jss),
        hb - s * jsb,
        c - s * (2 * hs - s * jss),
    ]
    return nodes, np.log(s), np.array(terms), own, blunder | (np.abs(z) > 3.5)
