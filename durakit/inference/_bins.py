"""The bin edges of a discretised variable, and the bin that holds a value."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from durakit.units import FloatArray, InputError, check


def check_edges(name: str, edges: ArrayLike) -> FloatArray:
    array = check(name, edges)
    if array.ndim != 1 or len(array) < 2 or (np.diff(array) <= 0).any():
        raise InputError(
            f"{name} must be two or more numbers, each above the last.",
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
            f"{name} is {off[0]:g}, which is off the grid from {edges[0]:g} to {edges[-1]:g}. "
            "Check its unit, or widen the grid.",
            code="off_grid",
            parameter=name,
        )
    return np.searchsorted(edges[1:-1], array, side="right")
