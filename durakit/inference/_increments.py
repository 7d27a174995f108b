"""A reading is the mean over its depth increment, and not the content at the middle."""

import numpy as np
from numpy.typing import ArrayLike

from durakit.data.profiles import Core
from durakit.models.chloride import mean_fraction
from durakit.units import FloatArray

_TRACE_KG_M3 = 0.02  # keeps the logarithm of a nil reading finite


def expected_readings(core: Core, curve: ArrayLike) -> FloatArray:
    """What the increments of a core would read on the curve (Cs, D, initial content)."""
    surface, diffusivity, background = np.asarray(curve, float)
    share = mean_fraction(core.depths_mm, core.widths_mm, core.age_years, diffusivity)
    return background + (surface - background) * share


def equivalent_depths(core: Core) -> FloatArray:
    """The depth at which the profile equals each reading, from the readings alone.

    Where the content falls as exp(−kx), its mean over a width w is sinh(a)/a times the content at
    the middle, with a = kw/2. So the mean is met on the outer side of the middle.
    """
    depths, first, which = np.unique(core.depths_mm, return_index=True, return_inverse=True)
    if depths.size < 2 or not core.widths_mm.any():
        return core.depths_mm
    highest = np.maximum.reduceat(np.maximum(core.contents_kg_m3, 0), first)
    decay = -np.gradient(np.log(highest + _TRACE_KG_M3), depths)[which]
    a = np.clip(decay * core.widths_mm / 2, 1e-6, 3)
    return core.depths_mm - (core.widths_mm / 2 * np.log(np.sinh(a) / a) / a).round(3)
