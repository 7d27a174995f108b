"""The bin edges of a discretised variable, and the bin that holds a value."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from durakit._translation import tr
from durakit.blocks import plain
from durakit.units import FloatArray, InputError, check


def check_edges(name: str, edges: ArrayLike) -> FloatArray:
    array = check(name, edges)
    if array.ndim != 1 or len(array) < 2 or (np.diff(array) <= 0).any():
        raise InputError(
            tr("{name} must be two or more numbers, in increasing order.", name=name),
            code="not_increasing",
            parameter=name,
        )
    return array


def states_of(name: str, values: ArrayLike, edges: FloatArray) -> NDArray[np.intp]:
    """The state that holds each value."""
    array = check(name, values)
    off = array[(array < edges[0]) | (array > edges[-1])]
    if off.size:
        raise InputError(
            tr(
                "{name} is {value}, which is off the grid from {low} to {high}. Check its unit, "
                "or widen the grid.",
                name=name,
                value=plain(off[0]),
                low=plain(edges[0]),
                high=plain(edges[-1]),
            ),
            code="off_grid",
            parameter=name,
        )
    return np.searchsorted(edges[1:-1], array, side="right")
