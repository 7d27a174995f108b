"""Checks of the scalars and seeds that distributions and simulations take."""

import math
from typing import Any

import numpy as np

from durakit._translation import tr
from durakit.units import InputError, check

Seed = int | np.random.Generator | np.random.SeedSequence


def check_scalar(name: str, value: Any, low: float = -math.inf, *, infinite: bool = False) -> float:
    array = check(name, value, low, infinite=infinite)
    if array.ndim:
        raise InputError(
            tr(
                "{name} holds {number} values, but must be one number.",
                name=name,
                number=array.size,
            ),
            code="wrong_type",
            parameter=name,
        )
    return float(array)


def as_generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            tr("seed is {value}, but must be a whole number, 0 or more.", value=repr(seed)),
            code="wrong_type",
            parameter="seed",
        ) from None
