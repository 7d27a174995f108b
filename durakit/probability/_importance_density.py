"""The importance sampling density: a Gaussian mixture centred on the design points.

It is a defensive mixture (Hesterberg 1995, Technometrics 37(2)): its wide components bound the
weights in a failure domain that the search has missed, so that it shows in the interval.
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
_MAX_CENTRES = 100
_TUNING = 2000


@dataclass(frozen=True)
class Mixture:
    """Isotropic Gaussians in standard space, aimed at failure or, if that is rarer, survival."""

    centres: FloatArray
    scales: FloatArray
    shares: FloatArray
    aims_at_failure: bool

    def draw(
        self, count: int, generator: np.random.Generator
    ) -> tuple[FloatArray, NDArray[np.int_]]:
        """Samples, and the component that each came from."""
        components = generator.choice(self.shares.size, count, p=self.shares)
        z = generator.standard_normal((count, self.centres.shape[1]))
        return self.centres[components] + self.scales[components, None] * z, components

    def log_weights(self, u: FloatArray) -> FloatArray:
        """The log importance weights: the standard normal density over the mixture's."""
        return -np.vecdot(u, u) / 2 - np.logaddexp.reduce(self.log_components(u), axis=1)

    def log_components(self, u: FloatArray) -> FloatArray:
        """The log of each component's term in the density, up to a constant."""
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
    # A pilot sample says which event is rare. In high dimension the origin is no typical point.
    at_failure = bool(np.sum(plain <= 0) <= np.sum(plain > 0))
    side = 1.0 if at_failure else -1.0

    def rare(u: FloatArray) -> NDArray[np.bool_]:
        return g(u) <= 0 if at_failure else g(u) > 0

    origin = np.zeros((1, size))
    if rare(origin)[0]:
        scales = np.array([1, 0.85, 0.7, 0.55, 0.4, 0.25, 0.1, 1.3])
        mixture = Mixture(origin.repeat(8, axis=0), scales, np.full(8, 1 / 8), at_failure)
        # The origin is in the rare event, so there is no design point. Fit components to the
        # weighted hits (the cross-entropy method), tempering the weights while a few dominate.
        for power in (0.4, 0.6, 0.8, 1, 1):
            u = mixture.draw(_TUNING, generator)[0]
            mixture = _with_fitted_components(u[rare(u)], mixture, power)
    else:
        scales = np.repeat([1, 1.5, 2.2, 3.3, 5], _PILOT)[:, None]
        pilot = scales * generator.standard_normal((scales.size, size))
        hits = pilot[rare(pilot)]
        # Bisection brings each hit back along its ray to g = 0.
        low, high = np.zeros((len(hits), 1)), np.ones((len(hits), 1))
        for _ in range(8 if len(hits) else 0):
            middle = (low + high) / 2
            inside = rare(middle * hits)[:, None]
            low, high = np.where(inside, low, middle), np.where(inside, middle, high)
        edge = _distinct_directions(high * hits, _STARTS, 0.3)
        centres = _design_points(margin, case, side, point, edge)
        if not len(centres):
            return None
        mixture = _centred_on(centres, at_failure)

    # One adaptation step: half of each weight follows the component's share of the probability.
    u = mixture.draw(_TUNING, generator)[0]
    u = u[rare(u)]
    if not len(u):
        return mixture
    seen = special.softmax(mixture.log_weights(u)) @ special.softmax(
        mixture.log_components(u), axis=1
    )
    return replace(mixture, shares=(mixture.shares + seen) / (1 + seen.sum()))


def _with_fitted_components(hits: FloatArray, mixture: Mixture, power: float) -> Mixture:
    if len(hits) < 10:
        return mixture
    weights = special.softmax(power * mixture.log_weights(hits))
    mean = weights @ hits
    scale = max(1.1 * np.sqrt(np.mean(weights @ (hits - mean) ** 2)), 1e-3)
    # The hits are elongated along their mean, beyond the reach of one isotropic component.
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
    # SQP fails at a corner or a discontinuity of g. Its start is then the best point known.
    stuck = edge[np.isnan(found[: len(edge), 0])]
    corners = [corner(margin, case, side, start) for start in _distinct_directions(stuck, 8, 0.8)]
    points = np.vstack([point, found, stuck, *(c for c in corners if c is not None)])
    points = _distinct_directions(points[~np.isnan(points[:, 0])], _MAX_CENTRES, 0.1)
    logs = special.log_ndtr(-norm(points))
    return points[logs > logs[0] + np.log(1e-4)]


def _distinct_directions(points: FloatArray, most: int, angle: float) -> FloatArray:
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


def _centred_on(centres: FloatArray, at_failure: bool) -> Mixture:
    """A unit Gaussian and a wider one on each centre, and three defensive ones on the origin."""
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
