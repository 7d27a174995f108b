"""The FORM design point: the point of g = 0 nearest the origin of standard normal space.

Many cases are solved at once, by sequential quadratic programming (SQP) with damped BFGS updates
(Nocedal and Wright 2006, chapter 18). The first step is that of Hasofer, Lind, Rackwitz and
Fiessler (HL-RF); later ones approximate the Hessian, without which HL-RF can oscillate.
"""

import itertools
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from durakit._messages import Message
from durakit._translation import later
from durakit.units import FloatArray

Cases = NDArray[np.intp]
# The limit state in standard space: (cases, points, variables) to (cases, points), NaN if
# undefined. Points of shape (1, points, variables) serve every case, and are transformed once.
Margin = Callable[[FloatArray, Cases], FloatArray]

OK = Message("ok", later("ok"))
_UNDEFINED = Message("undefined_at_medians", later("the limit state is undefined at the medians"))
_TANGENT = Message("no_sign_change", later("the limit state touches 0 without changing sign"))
_NOT_NEAREST = Message("nearer_point", later("a nearer failure point exists"))
_UNFINISHED = Message("too_few_iterations", later("too few iterations"))
_NO_ROOT = Message("no_design_point", later("the search found no way to g = 0"))
_OUTCOMES = np.array([_NO_ROOT, _UNFINISHED, OK], dtype=object)
STEP = 1e-4
_BACKTRACKING = 0.5 ** np.arange(12)
_RADII = 2.0 ** np.arange(8)
# Beyond this first-order β, the gradient at the origin is a poor guide: a ray search starts
# instead.
_TRUSTED_BETA = 4.0
_RESTARTS = 3


def find_design_points(
    margin: Margin, count: int, size: int, max_iterations: int
) -> tuple[FloatArray, FloatArray, NDArray[np.object_], NDArray[np.int_], FloatArray]:
    """For each case: the design point, its gradient, a status, the iterations, the sign of g(0)."""
    cases, u = np.arange(count), np.zeros((count, size))
    at_origin, first_gradient = _value_and_gradient(margin, u[:1], cases)
    side = np.sign(at_origin)
    gradient, iterations = first_gradient.copy(), np.zeros(count, dtype=int)
    status = np.array([_UNDEFINED] * count, dtype=object)
    cases = cases[~np.isnan(side)]
    searched = ~(np.abs(at_origin) < _TRUSTED_BETA * norm(gradient))
    far = cases[searched[cases]]
    u[far] = np.nan_to_num(_ray_search(margin, far, side[far], first_gradient[far]))
    for _ in range(1 + _RESTARTS):
        if not cases.size:
            break
        descend(margin, cases, u, gradient, status, iterations, max_iterations)
        solved, stuck = cases[status[cases] == OK], cases[status[cases] != OK]
        crosses, nearer = _verify(margin, solved, side[solved], u[solved], gradient[solved])
        status[solved[~crosses]] = _TANGENT
        beaten = ~np.isnan(nearer[:, 0])
        status[solved[beaten]] = _NOT_NEAREST
        u[solved[beaten]] = nearer[beaten]
        stuck = np.sort(stuck[~searched[stuck]])
        searched[stuck] = True
        u[stuck] = _ray_search(margin, stuck, side[stuck], first_gradient[stuck])
        cases = np.concatenate([solved[beaten], stuck[~np.isnan(u[stuck, 0])]])
    return u, gradient, status, iterations, side


def descend(
    margin: Margin,
    cases: Cases,
    points: FloatArray,
    gradients: FloatArray,
    status: NDArray[np.object_],
    iterations: NDArray[np.int_],
    max_iterations: int,
    known: FloatArray | None = None,
) -> None:
    """SQP from the rows `cases` of `points` to a local design point. Fills the other arrays.

    A row that comes close to its `known` design point is stopped, since it would converge there.
    """
    u = points[cases]
    g, gradient = _value_and_gradient(margin, u, cases)
    hessian = np.tile(np.eye(u.shape[1]), (len(cases), 1, 1))
    for updated in itertools.count():  # The first Hessian is the identity, and needs no solving.
        slope, radius = norm(gradient), norm(u)
        off_normal = norm(u - gradient * (np.vecdot(u, gradient) / slope**2)[:, None])
        usable = np.isfinite(g) & np.isfinite(slope) & (slope > 0) & (radius < 2 * _RADII[-1])
        done = usable & (np.abs(g) < 1e-7 * slope) & (off_normal < 1e-5 * np.maximum(radius, 1))
        going = usable & ~done & (iterations[cases] < max_iterations)
        if known is not None:
            going &= norm(u - known[cases]) > 0.3 + 0.15 * radius
        (rows,) = going.nonzero()
        if rows.size < cases.size or not rows.size:
            points[cases], gradients[cases] = u, gradient
            status[cases] = _OUTCOMES[usable.astype(int) + done]
            if not rows.size:
                return
            state = cases, u, g, gradient, hessian, slope
            cases, u, g, gradient, hessian, slope = (a.take(rows, axis=0) for a in state)
        iterations[cases] += 1
        # Normalising by the gradient's norm makes each step independent of the unit of g.
        distance, normal = g / slope, gradient / slope[:, None]
        inward, across = u, normal
        if updated:
            inward, across = np.linalg.solve(hessian, np.array([u, normal]).transpose(1, 2, 0)).T.mT
        multiplier = (distance - np.vecdot(normal, inward)) / np.vecdot(normal, across)
        direction = -inward - multiplier[:, None] * across
        step, g, gradient = _line_search(
            margin, cases, u, distance, normal, slope, direction, multiplier
        )
        u = u + step
        change = step + multiplier[:, None] * (gradient / slope[:, None] - normal)
        hessian = _bfgs_update(hessian, step, change)


def _line_search(
    margin: Margin,
    cases: Cases,
    u: FloatArray,
    distance: FloatArray,
    normal: FloatArray,
    slope: FloatArray,
    direction: FloatArray,
    multiplier: FloatArray,
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A step that lowers the merit |u|²/2 + c|g| (NaN if none does); g and its gradient there."""
    radius = norm(u)
    weight = 2 * np.maximum(np.abs(multiplier), radius)
    before = np.vecdot(u, u) / 2 + weight * np.abs(distance)
    share = np.minimum(1, (_TRUSTED_BETA + radius) / norm(direction))
    step = share[:, None] * direction
    # Most full steps are accepted, so the call that tries one also gives the next gradient.
    g, gradient = _value_and_gradient(margin, end := u + step, cases)
    reached = g / slope
    (poor,) = (~(np.vecdot(end, end) / 2 + weight * np.abs(reached) < before)).nonzero()
    if not poor.size:
        return step, g, gradient
    # Backtrack, with and without a second-order correction towards g = 0 (the Maratos effect).
    overshoot, length = reached - (1 - share) * distance, norm(step)
    overshoot = np.where(np.isfinite(overshoot), overshoot, 0).clip(-length, length)
    correction = -overshoot[poor, None, None] * normal[poor, None]
    straight = _BACKTRACKING[:, None] * step[poor, None]
    steps = np.concatenate(
        [straight[:, :4] + _BACKTRACKING[:4, None] ** 2 * correction, straight[:, 1:]], 1
    )
    trials = u[poor, None] + steps
    penalty = (weight / slope)[poor, None] * np.abs(margin(trials, cases[poor]))
    merit = np.fmin(np.vecdot(trials, trials) / 2 + penalty, np.inf)  # NaN becomes infinite
    best = steps[np.arange(len(steps)), merit.argmin(axis=1)]
    step[poor] = np.where((merit.min(axis=1) < before[poor])[:, None], best, np.nan)
    g[poor], gradient[poor] = _value_and_gradient(margin, u[poor] + step[poor], cases[poor])
    return step, g, gradient


def _bfgs_update(hessian: FloatArray, step: FloatArray, change: FloatArray) -> FloatArray:
    """Powell's damped BFGS update, which keeps the matrix positive definite."""
    image = np.vecdot(hessian, step[:, None])
    expected, seen = np.vecdot(step, image), np.vecdot(step, change)
    if np.count_nonzero(flat := seen < 0.2 * expected):
        damping = np.where(flat, 0.8 * expected / (expected - seen), 1.0)[:, None]
        change = damping * change + (1 - damping) * image
    hessian = hessian - image[:, :, None] * (image / expected[:, None])[:, None]
    hessian += change[:, :, None] * (change / np.vecdot(step, change)[:, None])[:, None]
    identity = np.eye(step.shape[1])
    if np.count_nonzero(moderate := np.abs(hessian) < 1e6) < hessian.size:
        hessian[~moderate.all(axis=(1, 2))] = identity
    return hessian + 1e-8 * identity


def _value_and_gradient(
    margin: Margin, u: FloatArray, cases: Cases
) -> tuple[FloatArray, FloatArray]:
    """g and its gradient by central differences, or one-sided ones where g is undefined."""
    size = u.shape[1]
    # Adding whole rows is quicker than broadcasting over the short last axis.
    points = u[:, None].repeat(2 * size + 1, axis=1)
    points += differences(size)
    values = margin(points, cases)
    g = values[:, :1]
    ahead, behind = values[:, 1 : size + 1] - g, g - values[:, size + 1 :]
    central = (ahead + behind) / 2
    if np.count_nonzero(defined := np.isfinite(central)) < central.size:
        central = np.where(defined, central, np.where(np.isfinite(ahead), ahead, behind))
    return g[:, 0], central / STEP


@cache
def differences(size: int) -> FloatArray:
    """The offsets of central differences: none, a step along each axis, and a step back."""
    return STEP * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])


def _ray_search(margin: Margin, cases: Cases, side: FloatArray, gradient: FloatArray) -> FloatArray:
    """The nearest sign change of g along the axes, diagonals and steepest descent, or NaN."""
    count, size = gradient.shape
    if not count:
        return gradient
    downhill = -side[:, None] * np.nan_to_num(gradient, posinf=0, neginf=0)
    rays = np.concatenate(
        [
            axis_rays(count, size),
            downhill[:, None],
            np.sign(downhill)[:, None],
            diagonal_rays(count, size),
        ],
        axis=1,
    )
    rays = rays / norm(rays)[..., None]
    reach = np.full(rays.shape[:2], np.nan)
    looking = np.arange(count)
    # Radii up to 4, which any step may reach, share a call. So do those from 32, rarely needed.
    for radii in np.split(_RADII[:, None], [3, 4, 5]):
        if not looking.size:
            break
        trials = radii[..., None] * rays[looking, None]
        g = margin(trials.reshape(looking.size, -1, size), cases[looking])
        crossed = (side[looking, None] * g <= 0).reshape(trials.shape[:3])
        found = np.count_nonzero(crossed, axis=2) > 0
        first = found.argmax(axis=1)
        reach[looking] = np.where(crossed[np.arange(looking.size), first], radii[first], np.nan)
        looking = looking[~found.any(axis=1)]
    shares = np.linspace(0.5, 1, 17)[1:, None, None]
    trials = (shares * (reach[..., None] * rays)[:, None]).reshape(count, 16 * rays.shape[1], size)
    return _nearest(trials, side[:, None] * margin(trials, cases) <= 0)


def _verify(
    margin: Margin, cases: Cases, side: FloatArray, u: FloatArray, gradient: FloatArray
) -> tuple[NDArray[np.bool_], FloatArray]:
    """Whether g changes sign at `u`, and a nearer point across g = 0 if a probe finds one.

    SQP also stops at saddle points and at local minima. The probes lie just inside the sphere of
    radius β: beside `u`, opposite it and on the axes.
    """
    count, size = u.shape
    radius, axes = norm(u)[:, None, None], axis_rays(count, size)
    own = u[:, None] / radius
    rays = np.concatenate([own, -own, own + 0.3 * axes, axes, diagonal_rays(count, size)], axis=1)
    inside = rays / norm(rays)[..., None] * np.maximum(0.999 * radius - 1e-4, 0)
    across = 1e-3 * (gradient / norm(gradient)[:, None])[:, None] * [[1], [-1]]
    values = margin(np.concatenate([u[:, None] + across, inside], axis=1), cases)
    crosses = ~(values[:, 0] * values[:, 1] > 0)
    return crosses, _nearest(inside, side[:, None] * values[:, 2:] < 0)


def _nearest(points: FloatArray, wanted: NDArray[np.bool_]) -> FloatArray:
    best = np.where(wanted, norm(points), np.inf).argmin(axis=1)
    return np.where(wanted.any(axis=1, keepdims=True), points[np.arange(len(points)), best], np.nan)


@lru_cache
def axis_rays(count: int, size: int) -> FloatArray:
    return np.broadcast_to(np.vstack([np.eye(size), -np.eye(size)]), (count, 2 * size, size))


@lru_cache
def diagonal_rays(count: int, size: int) -> FloatArray:
    """A few rays off the axes, for products such as x·y that no single variable moves."""
    rays = np.vstack([np.ones(size), (-1.0) ** np.arange(size)])
    return np.broadcast_to(np.vstack([rays, -rays]), (count, 4, size))


def norm(a: FloatArray) -> FloatArray:
    return np.sqrt(np.vecdot(a, a))
