"""Fick's solution and its inverse, with their usual mistakes, for any sheet on chloride ingress.

The formulas are written out because the library's models would refuse what a mistake computes.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from durakit._translation import later
from durakit.classroom.questions import Slip
from durakit.units import SECONDS_PER_YEAR, FloatArray

ERF = later(
    "erf rises from 0 with depth, but the chloride content falls. Use erfc, which is 1 − erf."
)
ERFINV = later(
    "You inverted erf. The ratio of the content to the surface content is erfc(z): use erfcinv."
)
NO_TWO = later("The depth is divided by 2√(Dt). The 2 is missing, or is outside the brackets.")
TWO_INSIDE = later("Half of Dt went in. Check D and t, and that the 2 is outside the root: 2√(Dt).")


def z_of(depth_m: Any, age_years: Any, diffusivity_m2s: Any) -> FloatArray:
    """The argument of erfc."""
    return depth_m / (2 * np.sqrt(diffusivity_m2s * age_years * SECONDS_PER_YEAR))


def needed(cover_m: Any, ratio: Any) -> FloatArray:
    """The product D t, in m², at which the content at the bar is `ratio` of the surface's."""
    return (cover_m / (2 * special.erfcinv(ratio))) ** 2


# Each mistake by its code, with what it makes of `needed`.
_INVERSES: dict[str, tuple[partial[Slip], Callable[[Any, Any], Any]]] = {
    "erf_for_erfc": (
        partial(Slip, later("erf instead of erfc"), ERFINV),
        lambda c, r: needed(c, 1 - r),
    ),
    "the_2_not_squared": (
        partial(
            Slip,
            later("the 2 not squared"),
            later("Squaring 2√(Dt) gives 4Dt, not 2Dt."),
            credit=0.5,
        ),
        lambda c, r: 2 * needed(c, r),
    ),
    "the_2_left_out": (
        partial(
            Slip,
            later("the 2 left out"),
            later("The 2 of 2√(Dt) is missing. D t is (c / 2z)², not (c / z)²."),
            credit=0.5,
        ),
        lambda c, r: 4 * needed(c, r),
    ),
    "erfc_for_its_inverse": (
        partial(
            Slip,
            later("erfc instead of its inverse"),
            later("You took erfc of the ratio. To go from the ratio back to z, use erfcinv."),
        ),
        lambda c, r: (c / (2 * special.erfc(r))) ** 2,
    ),
    "1_over_erfc_for_its_inverse": (
        partial(
            Slip,
            later("1 / erfc instead of its inverse"),
            later("The inverse of erfc is not 1 / erfc. Use erfcinv."),
        ),
        lambda c, r: (c * special.erfc(r) / 2) ** 2,
    ),
    "the_ratio_for_z": (
        partial(
            Slip,
            later("the ratio instead of z"),
            later("Cth / Cs is erfc(z), not z. Undo erfc with erfcinv."),
        ),
        lambda c, r: (c / (2 * r)) ** 2,
    ),
    "z_multiplied": (
        partial(
            Slip,
            later("z multiplied"),
            later(
                "The cover was multiplied by z. Python reads c / 2 * z as (c / 2) * z. Write c / "
                "(2 * z)."
            ),
            credit=0.5,
        ),
        lambda c, r: (c / 2 * special.erfcinv(r)) ** 2,
    ),
    "z_not_squared": (
        partial(
            Slip,
            later("z not squared"),
            later("z is squared too: (c / 2z)² is c² / 4z²."),
            credit=0.5,
        ),
        lambda c, r: needed(c, r) * special.erfcinv(r),
    ),
    "the_square_left_out": (
        partial(
            Slip,
            later("the square left out"),
            later("c / 2z is √(Dt). Square it before you divide by D."),
        ),
        lambda c, r: np.sqrt(needed(c, r)),
    ),
    "the_cover_not_squared": (
        partial(
            Slip,
            later("the cover not squared"),
            later(
                "The cover is squared too. Put the whole of c / (2 * z) in brackets before ** 2."
            ),
            credit=0.5,
        ),
        lambda c, r: needed(c, r) / c,
    ),
}


def inverse_slips(years: Callable[..., ArrayLike], *without: str) -> list[Slip]:
    """The mistakes of `years(g, product=...)`, where `product` stands in for `needed`.

    Leave out, by their codes, those that some of the sheet's numbers could not tell from another.
    """
    return [
        slip(partial(years, product=product), code=code)
        for code, (slip, product) in _INVERSES.items()
        if code not in without
    ]
