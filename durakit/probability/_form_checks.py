"""Checks on FORM: a non-smooth limit state, multiple design points, a contradicting sample.

The probes are a fixed sample, so that FORM needs no seed and always gives the same answer.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special
from scipy.optimize import nnls

from durakit.probability._design_point import (
    OK,
    STEP,
    Cases,
    Margin,
    axis_rays,
    descend,
    diagonal_rays,
    differences,
    norm,
)
from durakit.units import FloatArray

_SAMPLES = 128
# A second design point counts if its probability is this share of the first one's.
_SECOND_SHARE = 0.05
_STARTS = 4
# Beyond this β the probability is negligible, however many failure modes there are.
_FARTHEST = 9.0


@cache
def fixed_sample(count: int, size: int) -> FloatArray:
    """A reproducible sample of antithetic standard normal points."""
    half = np.random.default_rng(0).standard_normal((count // 2, size))
    return np.vstack([half, -half])


def descend_from(
    margin: Margin,
    owners: Cases,
    starts: FloatArray,
    max_iterations: int = 40,
    known: FloatArray | None = None,
) -> tuple[FloatArray, FloatArray]:
    """The local design point and gradient reached from each start; the point is NaN if none is."""
    u, gradient, rows = starts.copy(), np.empty_like(starts), np.arange(len(starts))
    status, used = np.empty(rows.size, dtype=object), np.zeros(rows.size, dtype=int)
    descend(
        lambda v, i: margin(v, owners[i]), rows, u, gradient, status, used, max_iterations, known
    )
    u[status != OK] = np.nan
    return u, gradient


def seek_corner(margin: Margin, case: int, side: float, size: int) -> FloatArray | None:
    """`corner`, from the nearest point across g = 0 of a wide sample, or else from the origin."""
    wide = np.vstack([scale * fixed_sample(_SAMPLES, size) for scale in (2, 4)])
    across = wide[side * margin(wide[None], np.array([case]))[0] < 0]
    for start in [*across[norm(across).argsort()[:1]], np.zeros(size)]:
        if (point := corner(margin, case, side, start)) is not None:
            return point
    return None


def corner(margin: Margin, case: int, side: float, start: FloatArray) -> FloatArray | None:
    """The design point, if it is a corner between branches of g, as in a parallel system.

    No single gradient leads there. Each step of this gradient-sampling method goes to the nearest
    point beyond all the tangent planes of a shrinking stencil (least distance programming, Lawson
    and Hanson 1974).
    """
    size, u, reach, small = start.size, start, 1.0, 1e-4
    stencil = fixed_sample(8 * size + 16, size) / np.sqrt(size)
    offsets = 1e-7 * np.vstack([np.zeros(size), np.eye(size)])
    target = np.append(np.zeros(size), 1)
    earlier, longest = np.empty((size + 1, 0)), 4.0
    for _ in range(60):
        points = u + reach * stencil
        g = side * margin((points[:, None] + offsets).reshape(1, -1, size), np.array([case]))
        g = g.reshape(-1, size + 1)
        gradient = (g[:, 1:] - g[:, :1]) / 1e-7
        slope = norm(gradient)
        usable = np.isfinite(slope) & (slope > 0)
        if not usable.any():
            return None
        normals = -gradient[usable] / slope[usable, None]
        distances = np.vecdot(normals, points[usable]) + g[usable, 0] / slope[usable]
        # A steep branch hides the others from the stencil, so the last active planes are kept.
        earlier = earlier[:, (normals @ earlier[:-1]).max(axis=0) < 0.95]
        planes = np.hstack([np.vstack([normals.T, distances]), earlier])
        try:
            multipliers = nnls(planes, target)[0]
        except RuntimeError:
            return None
        residual = planes @ multipliers - target
        if -residual[-1] < 1 / (1 + 4 * _FARTHEST**2):
            # The constraints are infeasible nearby: g curves within the stencil, or has no corner.
            if reach < 0.1:
                return None
            reach, earlier = reach / 4, earlier[:, :0]
            continue
        step = -residual[:-1] / residual[-1] - u
        length = float(norm(step))
        u = u + step * min(1, longest / max(length, small))
        if norm(u) > _FARTHEST + 3:
            return None
        active = multipliers > 1e-3 * multipliers.max()
        earlier = planes[:, active]
        if reach == small and length < small / 10:
            if not active[len(normals) :].any():
                return u if (earlier[:-1].T @ earlier[:-1]).min(initial=1) < 0.999 else None
            # An old plane of a curved branch may hold the point too far out: drop it, and damp the
            # step.
            earlier, longest = earlier[:, :0], longest / 8
        reach = max(small, reach / 5, min(reach, length))
    return None


def on_kink(margin: Margin, cases: Cases, u: FloatArray, slope: FloatArray) -> NDArray[np.bool_]:
    """Whether the gradient of g is discontinuous at `u`. SQP can stop at a symmetric kink."""
    size = u.shape[1]
    g = margin(u[:, None] + differences(size), cases)
    jumps = np.abs(g[:, 1 : size + 1] + g[:, size + 1 :] - 2 * g[:, :1]) / STEP
    return np.where(np.isfinite(jumps), jumps, 0).max(axis=1) > 0.05 * slope


def second_point(
    margin: Margin, cases: Cases, side: FloatArray, u: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """A second design point of significant probability, and its gradient; NaN if there is none.

    It is sought from probes that lie across g = 0 though the linearisation says that they do not. A
    convex failure domain has none, and then costs one call of the limit state.
    """
    count, size = u.shape
    second, gradients = np.full((2, count, size), np.nan)
    beta = norm(u)
    matters = -special.ndtri(_SECOND_SHARE * special.ndtr(-beta))
    own = (u / beta[:, None])[:, None]
    fixed = np.vstack(
        [axis_rays(1, size)[0], diagonal_rays(1, size)[0], fixed_sample(4 * size, size)]
    )
    rays = np.concatenate([-own, np.broadcast_to(fixed, (count, *fixed.shape))], axis=1)
    rays = matters[:, None, None] * rays / norm(rays)[..., None]
    # With more variables, the nearest ray is farther off a region's direction and must be longer.
    probes = np.concatenate([1.1 * rays, np.sqrt(1 + size / 3) * rays], axis=1)
    probes -= np.maximum(np.vecdot(probes, own) - 0.8 * beta[:, None], 0)[..., None] * own
    crossed = (side[:, None] * margin(probes, cases) < 0) & (beta < _FARTHEST)[:, None]
    # Those that point away from the first design point are the least likely to lead back to it.
    order = np.where(crossed, np.vecdot(probes, own), np.inf).argsort(axis=1)
    picks = np.linspace(0, 1, _STARTS) * np.maximum(crossed.sum(axis=1) - 1, 0)[:, None]
    rows = np.repeat(np.flatnonzero(crossed.any(axis=1)), _STARTS)
    if not rows.size:
        return second, gradients
    columns = order[rows, picks[rows[::_STARTS]].astype(int).ravel()]
    # With few probes across, some are picked twice.
    distinct = np.append(True, (np.diff(rows) != 0) | (np.diff(columns) != 0))
    rows, columns = rows[distinct], columns[distinct]
    found, gradient = descend_from(margin, cases[rows], probes[rows, columns], 20, u[rows])
    new = (norm(found) < matters[rows]) & (norm(found - u[rows]) > 0.3)
    new &= np.vecdot(found, own[rows, 0]) < beta[rows] - 0.02
    new &= side[rows] * np.vecdot(found, gradient) < 0
    for i in sorted(np.flatnonzero(new), key=lambda i: -norm(found[i])):
        second[rows[i]], gradients[rows[i]] = found[i], gradient[i]
    return second, gradients


def contradicting_share(margin: Margin, cases: Cases, beta: FloatArray, size: int) -> FloatArray:
    """The failed share of a small sample where a binomial test rejects Φ(−β); else NaN."""
    g = margin(fixed_sample(_SAMPLES, size)[None], cases)
    failed, total = (g <= 0).sum(axis=1), (~np.isnan(g)).sum(axis=1)
    rare, p = np.where(beta >= 0, failed, total - failed), special.ndtr(-np.abs(beta))
    # A curved limit state is often off by a factor of two or three: that is no contradiction.
    most, least = np.minimum(4 * p + 0.005, p + 0.15), np.maximum(p / 4, p - 0.2)
    chance = np.minimum(special.bdtrc(rare - 1, total, most), special.bdtr(rare, total, least))
    return np.where(chance < 1e-3, failed / total, np.nan)
