"""Which readings lie in the convection zone: by its depth, by a peak, or by their shortfall.

Rain and carbonation deplete the outer concrete. Thin slices then show a peak, but a thick first
increment may only lie under the curve that passes through the deeper ones.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtr

from durakit._translation import tr
from durakit.data.profiles import Core
from durakit.models.chloride import mean_fraction
from durakit.units import FloatArray, InputError, check_length, fold

Mask = NDArray[np.bool_]

# The error of a field reading, from 566 measurements on one bridge (10.3389/fbuil.2023.1130066).
FIELD_ERROR = 0.15
# Our assumptions. Under the floor, a reading's error no longer shrinks with its content.
ERROR_FLOOR_KG_M3 = 0.2
_MAX_CONVECTION_MM = 20.0
_TOLERATED_OVERLAP = 0.1
_SIGNIFICANCE = 0.01
_MOST_DEPLETED = 3
# A reading is depleted at this share of the curve: alone, or where the other cores show it too.
_ALONE, _TOGETHER = 0.8, 0.9
_DIFFUSIVITIES = np.geomspace(1e-15, 1e-9, 280)[:, None]


def outside_skin(core: Core, skip_mm: float | str = "auto") -> Mask:
    """Which readings lie beyond the convection zone.

    Parameters
    ----------
    core : Core
        The profile.
    skip_mm : float or "auto", default "auto"
        Depth of the zone [mm], such as the carbonation depth. An increment lies in it if more than
        a tenth of its thickness does. With "auto" the zone ends where the increment with the
        highest reading starts, if that is within 20 mm.

    Returns
    -------
    ndarray of bool
        One value for each reading.
    """
    starts = core.increments_mm[0]
    if not isinstance(skip_mm, str):
        depth = check_length("skip_mm", skip_mm)
        return starts + _TOLERATED_OVERLAP * core.widths_mm >= depth - 1e-9
    if fold(skip_mm) != "auto":
        raise InputError(
            tr("skip_mm is {value}, but must be a depth in mm or 'auto'.", value=repr(skip_mm)),
            code="wrong_type",
            parameter="skip_mm",
        )
    if not starts.size:
        return np.zeros(0, bool)
    peak = np.argmax(np.where(core.above_limit, np.inf, core.contents_kg_m3))
    beyond = core.depths_mm >= core.depths_mm[peak] - 1e-9
    # A peak in the deeper half is no convection zone: that profile rises, and must be seen to.
    shallow = starts[peak] <= _MAX_CONVECTION_MM and 2 * np.sum(~beyond) < beyond.size
    return beyond if shallow else np.ones_like(beyond)


def without_first(core: Core, used: Mask) -> Mask:
    """`used`, less the readings at its shallowest depth."""
    return used & (core.depths_mm > core.depths_mm[used][0])


def is_coarse(core: Core, used: Mask) -> bool:
    """Whether the first reading used may be depleted, with too few near it to show a peak."""
    depths = np.unique(core.depths_mm[used])
    if depths.size < 3 or core.increments_mm[0][used][0] >= _MAX_CONVECTION_MM:
        return False
    alone = bool(depths[1] > _MAX_CONVECTION_MM)
    return alone or depths.size <= 4 if core.widths_mm[used][0] else alone and bool(used.all())


def outside_depletion(
    cores: Sequence[Core], used: Sequence[Mask], background_kg_m3: float = 0.0
) -> list[Mask]:
    """`used`, less the outer increments that lie well under the curve through the deeper ones.

    A core may show that alone (a one-sided likelihood-ratio test), or the cores together (Student's
    test on their signed roots). A background that is too low hides depletion, and never feigns it.
    Point readings are all kept.
    """
    kept = list(used)
    undecided = set(range(len(cores)))
    for outer in range(_MOST_DEPLETED, 0, -1):
        tests = {
            i: test
            for i in sorted(undecided)
            if (test := _shortfall(cores[i], used[i], outer, background_kg_m3))
        }
        together = _shown_together(np.array([test[:2] for test in tests.values()]))
        for i, (share, z, deeper) in tests.items():
            if (share < _ALONE and z < ndtri(_SIGNIFICANCE)) or (together and share < _TOGETHER):
                kept[i] = deeper
                undecided.remove(i)
    return kept


def _shown_together(tests: FloatArray) -> bool:
    if len(tests) < 2:
        return False
    shares, z = tests.T
    # A few cores can agree by chance, so their standard deviation has a floor.
    t = z.mean() / max(z.std(ddof=1), 1 / 3) * math.sqrt(z.size)
    return bool(stdtr(z.size - 1, t) < _SIGNIFICANCE and np.median(shares) < _TOGETHER)


def _shortfall(
    core: Core, used: Mask, outer: int, background: float
) -> tuple[float, float, Mask] | None:
    """The `outer` first increments against the curve through the rest, if that can be drawn.

    Returns the largest share of the curve that any of them reaches, the signed root of the
    likelihood ratio for the last of them, and the readings beyond them.
    """
    depths = np.unique(core.depths_mm[used])
    if depths.size < max(outer + 2, 2 * outer) or core.above_limit[used].any():
        return None
    deeper, last = used & (core.depths_mm >= depths[outer]), core.depths_mm == depths[outer - 1]
    if not core.widths_mm[last].all() or core.increments_mm[0][last][0] >= _MAX_CONVECTION_MM:
        return None
    limits = core.contents_kg_m3 * core.below_limit
    contents = np.maximum(core.contents_kg_m3 - limits / 2, 0)
    floor = ERROR_FLOOR_KG_M3 + 2 * limits
    shapes = mean_fraction(core.depths_mm, core.widths_mm, core.age_years, _DIFFUSIVITIES)

    def fit(rows: Mask) -> tuple[FloatArray, float]:
        """Least squares on logarithms: Gauss–Newton in Cs − C0, at each D of a grid."""
        shape, y, base = shapes[:, rows], (contents + floor)[rows], (background + floor)[rows]
        rise = np.maximum(shape @ (y - base) / ((shape**2).sum(1) + 1e-12), 1e-6)[:, None]
        for _ in range(4):
            curve = base + rise * shape
            slope = 1 - base / curve
            step = (slope * np.log(y / curve)).sum(1) / ((slope**2).sum(1) + 1e-12)
            rise = rise * np.exp(np.clip(step, -1, 1))[:, None]
        squares = (np.log(y / (base + rise * shape)) ** 2).sum(1)
        best = squares.argmin()
        return background + rise[best] * shapes[best], float(squares[best])

    curve, squares = fit(deeper)
    if curve[deeper][-1] >= 0.75 * curve[deeper][0]:
        return None
    # The field error counts as one degree of freedom beside the core's own residuals.
    variance = (FIELD_ERROR**2 + squares) / (deeper.sum() - 1)
    shares = (contents + floor) / (curve + floor)
    z = math.sqrt(max(fit(deeper | last)[1] - squares, 0) / variance)
    return float(shares[used & ~deeper].max()), math.copysign(z, shares[last].mean() - 1), deeper
