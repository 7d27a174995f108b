"""Fick's solution and its inverse, with their usual slips, for any sheet on chloride ingress.

The formulas are written out because the library's models would refuse what a slip computes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from durakit.classroom.questions import Numbers, Slip
from durakit.units import SECONDS_PER_YEAR, FloatArray

ERF = "erf rises from 0 with depth. The content falls with depth: use erfc, which is 1 − erf."
ERFINV = "You inverted erf. The content over the surface content is erfc: use erfcinv."
NO_TWO = "The depth is divided by 2√(Dt). The 2 is missing, or outside the brackets."
TWO_INSIDE = "The 2 stands outside the root: 2√(Dt), not √(2Dt)."


def z_of(depth_m: Any, age_years: Any, diffusivity_m2s: Any) -> FloatArray:
    """The argument of erfc."""
    return depth_m / (2 * np.sqrt(diffusivity_m2s * age_years * SECONDS_PER_YEAR))


def needed(cover_m: Any, ratio: Any) -> FloatArray:
    """The product D t, in m², at which the content at the bar is `ratio` of the surface's."""
    return (cover_m / (2 * special.erfcinv(ratio))) ** 2


# What a slip makes of `needed`: its advice, its formula and its credit.
_INVERSES: dict[str, tuple[str, Callable[[Any, Any], Any], float]] = {
    "erf for erfc": (ERFINV, lambda c, r: needed(c, 1 - r), 0),
    "the 2 not squared": (
        "Squaring 2√(Dt) gives 4Dt, not 2Dt.",
        lambda c, r: 2 * needed(c, r),
        0.5,
    ),
    "the 2 left out": (
        "The 2 of 2√(Dt) is lost. D t is (c / 2z)², not (c / z)².",
        lambda c, r: 4 * needed(c, r),
        0.5,
    ),
    "erfc for its inverse": (
        "You took erfc of the ratio. To go from the ratio back to z, use erfcinv.",
        lambda c, r: (c / (2 * special.erfc(r))) ** 2,
        0,
    ),
    "1 / erfc for its inverse": (
        "The inverse of erfc is not 1 / erfc. Use erfcinv.",
        lambda c, r: (c * special.erfc(r) / 2) ** 2,
        0,
    ),
    "the ratio for z": (
        "Cth / Cs is erfc(z), not z. Undo erfc with erfcinv.",
        lambda c, r: (c / (2 * r)) ** 2,
        0,
    ),
    "z multiplied": (
        "The cover was multiplied by z. Python reads c / 2 * z so: write c / (2 * z).",
        lambda c, r: (c / 2 * special.erfcinv(r)) ** 2,
        0.5,
    ),
    "z not squared": (
        "z is squared too: (c / 2z)² is c² / 4z².",
        lambda c, r: needed(c, r) * special.erfcinv(r),
        0.5,
    ),
    "the square left out": (
        "c / 2z is √(Dt). Square it before you divide by D.",
        lambda c, r: np.sqrt(needed(c, r)),
        0,
    ),
    "the cover not squared": (
        "The cover is squared too. Put the whole of c / (2 * z) in brackets before ** 2.",
        lambda c, r: needed(c, r) / c,
        0.5,
    ),
}


def inverse_slips(years: Callable[..., ArrayLike], *without: str) -> list[Slip]:
    """The slips of `years(g, product)`, where `product` stands in for `needed`.

    Leave out those that some of the sheet's numbers could not tell from another.
    """

    def slip(name: str, advice: str, product: Callable[..., Any], credit: float) -> Slip:
        def compute(g: Numbers) -> ArrayLike:
            return years(g, product)

        return Slip(name, advice, compute, credit)

    return [slip(name, *each) for name, each in _INVERSES.items() if name not in without]
