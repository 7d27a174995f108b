"""The law that importance sampling draws from: normal clouds on every design point, and wide ones.

A mixture is defensive (Hesterberg 1995, Technometrics 37(2)): its wide clouds bound the weight of
a region that the search has missed, so that it shows in the interval.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import special

from durakit.probability._design_point import Margin, axis_rays, norm
from durakit.probability._form_checks import corner, descend_from
from durakit.units import FloatArray

_PILOT = 500
_STARTS = 48
_MOST_CENTRES = 100
_TUNING = 2000


@dataclass(frozen=True)
class Mixture:
    """Round normal clouds in standard space, aimed at failure or, if that is rarer, at survival."""

    centres: FloatArray
    scales: FloatArray
    shares: FloatArray
    aims_at_failure: bool

    def draw(
        self, count: int, generator: np.random.Generator
    ) -> tuple[FloatArray, NDArray[np.int_]]:
        """Points, and the cloud that each came from."""
        clouds = generator.choice(self.shares.size, count, p=self.shares)
        z = generator.standard_normal((count, self.centres.shape[1]))
        return self.centres[clouds] + self.scales[clouds, None] * z, clouds

    def log_weights(self, u: FloatArray) -> FloatArray:
        """The standard normal density over the mixture's."""
        return -np.vecdot(u, u) / 2 - np.logaddexp.reduce(self.log_parts(u), axis=1)

    def log_parts(self, u: FloatArray) -> FloatArray:
        """Each cloud's term in the density, up to a constant."""
        squares = np.vecdot(u, u)[:, None] - 2 * u @ self.centres.T + norm(self.centres) ** 2
        return np.log(self.shares) - u.shape[1] * np.log(self.scales) - squares / self.scales**2 / 2


def fit(
    margin: Margin, case: int, point: FloatArray, generator: np.random.Generator
) -> Mixture | None:
    """The mixture for one case, given FORM's `point` or NaN. None if g = 0 is nowhere found."""
    size = point.size

    def g(u: FloatArray) -> FloatArray:
        return margin(u[None], np.array([case]))[0]

    plain = g(generator.standard_normal((_PILOT, size)))
    # The sample says which event is rare. With many variables the medians are no typical point.
    at_failure = bool(np.sum(plain <= 0) <= np.sum(plain > 0))
    side = 1.0 if at_failure else -1.0

    def rare(u: FloatArray) -> NDArray[np.bool_]:
        return g(u) <= 0 if at_failure else g(u) > 0

    origin = np.zeros((1, size))
    if rare(origin)[0]:
        scales = np.array([1, 0.85, 0.7, 0.55, 0.4, 0.25, 0.1, 1.3])
        mixture = Mixture(origin.repeat(8, axis=0), scales, np.full(8, 1 / 8), at_failure)
        # No design point leads there, so clouds are fitted to the weighted hits, with
        # the weights softened at first, while a few of them are all that counts.
        for power in (0.4, 0.6, 0.8, 1, 1):
            u = mixture.draw(_TUNING, generator)[0]
            mixture = _with_clouds_on(u[rare(u)], mixture, power)
    else:
        scales = np.repeat([1, 1.5, 2.2, 3.3, 5], _PILOT)[:, None]
        pilot = scales * generator.standard_normal((scales.size, size))
        hits = pilot[rare(pilot)]
        # Halving brings each hit back along its ray to g = 0.
        low, high = np.zeros((len(hits), 1)), np.ones((len(hits), 1))
        for _ in range(8 if len(hits) else 0):
            middle = (low + high) / 2
            inside = rare(middle * hits)[:, None]
            low, high = np.where(inside, low, middle), np.where(inside, middle, high)
        edge = _apart(high * hits, _STARTS, 0.3)
        centres = _design_points(margin, case, side, point, edge)
        if not len(centres):
            return None
        mixture = _around(centres, at_failure)

    # One trial run moves half of the samples to the clouds in which the probability lies.
    u = mixture.draw(_TUNING, generator)[0]
    u = u[rare(u)]
    if not len(u):
        return mixture
    seen = special.softmax(mixture.log_weights(u)) @ special.softmax(mixture.log_parts(u), axis=1)
    return replace(mixture, shares=(mixture.shares + seen) / (1 + seen.sum()))


def _with_clouds_on(hits: FloatArray, mixture: Mixture, power: float) -> Mixture:
    if len(hits) < 10:
        return mixture
    weights = special.softmax(power * mixture.log_weights(hits))
    mean = weights @ hits
    scale = max(1.1 * np.sqrt(np.mean(weights @ (hits - mean) ** 2)), 1e-3)
    # The hits stretch along their mean, farther than one round cloud reaches.
    return Mixture(
        np.vstack([mixture.centres, np.outer([0.3, 1, 1.8], mean)]),
        np.append(mixture.scales, scale * np.array([1, 1, 1.1])),
        np.append(0.7 * mixture.shares, [0.06, 0.18, 0.06]),
        mixture.aims_at_failure,
    )


def _design_points(
    margin: Margin, case: int, side: float, point: FloatArray, edge: FloatArray
) -> FloatArray:
    """The distinct design points that matter, nearest first, from `edge` and from each axis."""
    known = np.vstack([point, edge])
    known = known[~np.isnan(known[:, 0])]
    if not len(known):
        return known
    starts = np.vstack([edge, norm(known).min() * axis_rays(1, point.size)[0]])
    found = descend_from(margin, np.full(len(starts), case), starts)[0]
    # A descent fails at a corner or a step of g. Its start is then the best that is known.
    stuck = edge[np.isnan(found[: len(edge), 0])]
    corners = [corner(margin, case, side, start) for start in _apart(stuck, 8, 0.8)]
    points = np.vstack([point, found, stuck, *(c for c in corners if c is not None)])
    points = _apart(points[~np.isnan(points[:, 0])], _MOST_CENTRES, 0.1)
    logs = special.log_ndtr(-norm(points))
    return points[logs > logs[0] + np.log(1e-4)]


def _apart(points: FloatArray, most: int, angle: float) -> FloatArray:
    """The nearest points to the origin whose directions differ by `angle`, in radians."""
    points = points[norm(points).argsort()]
    rays = points / np.maximum(norm(points), 1e-300)[:, None]
    kept: list[int] = []
    free = np.ones(len(points), dtype=bool)
    while free.any() and len(kept) < most:
        kept.append(i := int(free.argmax()))
        free &= rays @ rays[i] < np.cos(angle)
        free[i] = False
    return points[kept]


def _around(centres: FloatArray, at_failure: bool) -> Mixture:
    """A unit cloud and a wider one on each centre, and three on the origin."""
    count, size = centres.shape
    betas = norm(centres)
    shares = 0.8 * special.softmax(special.log_ndtr(-betas)) + 0.2 / count
    # The scale that suits a sphere of failure, where every direction is a design point.
    wide = np.sqrt(1 + betas[0] ** 2 / size)
    return Mixture(
        np.vstack([centres, centres, np.zeros((3, size))]),
        np.concatenate(
            [np.repeat([1, 1 + 1 / np.sqrt(size + 2)], count), [1, (1 + wide) / 2, wide]]
        ),
        np.concatenate([0.7 * shares, 0.15 * shares, [0.02, 0.04, 0.09]]),
        at_failure,
    )
