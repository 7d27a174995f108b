"""The range warning for models that are also called on random samples."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import tr
from durakit.blocks import plain, sig
from durakit.units import FloatArray, RangeWarning

# Some tail of a large sample always leaves a fitted range; that alone is not worth a warning.
_TOLERATED_SHARE = 0.1


def more_than_a_tail(outside: ArrayLike) -> bool:
    return bool(np.any(outside) and np.mean(np.asarray(outside)) >= _TOLERATED_SHARE)


def warn_unless_tail(
    name: str, value: FloatArray, low: float, high: float, why: str, *, code: str
) -> None:
    """Issue a `RangeWarning` if a tenth or more of `value` is outside low..high.

    `why` is a whole sentence that says what follows from it.
    """
    if more_than_a_tail((value < low) | (value > high)):
        # One text for every sample, so that Python shows it once however many chunks are drawn.
        if value.size == 1:
            fact = tr(
                "{name} of {value} is outside {low} to {high}.",
                name=name,
                value=sig(value.item(), trim=True),
                low=plain(low),
                high=plain(high),
            )
        else:
            fact = tr(
                "{name} is often outside {low} to {high}.",
                name=name,
                low=plain(low),
                high=plain(high),
            )
        warnings.warn(RangeWarning(f"{fact} {tr(why)}", code=code), stacklevel=3)
