"""The tension bars of the beam that lessons 05 and 06 follow."""

from numpy.typing import ArrayLike

from durakit._declaration import Inputs, ask
from durakit._quantities import Quantity
from durakit._translation import tr
from durakit.models import corrosion
from durakit.units import FloatArray, InputError


class Bars(Inputs):
    """Their size and number."""

    bar_diameter_mm: float = ask(
        16.0, "Diameter of the new bars", Quantity("mm", 1, 200), section="The beam"
    )
    bar_count: int = ask(3, "Number of tension bars", Quantity("", 1, 1000))


def moment_knm(area_mm2: ArrayLike, *section: ArrayLike) -> FloatArray:
    """`corrosion.moment_knm`, whose refusal of too much steel names what the user typed."""
    try:
        return corrosion.moment_knm(area_mm2, *section)
    except InputError as error:
        if error.code != "section_too_small":
            raise
        raise InputError(
            tr(
                "The steel needs more concrete in compression than the section has. Check "
                "bar_count and bar_diameter_mm, and check that every size is in mm, not cm."
            ),
            code=error.code,
            parameter="bar_count",
        ) from None
