"""The places behind cores as they come from the field: flat ones, cast-in chloride, two dates.

The salt that came from outside, Cs − C0, and D are lognormal across places. Each place also has its
own background C0, so chloride that was cast in is not mistaken for fast diffusion, and cores that
form separate groups get a law for each. No core is set aside.
"""

from collections.abc import Sequence

import numpy as np

from durakit.data.profiles import Core
from durakit.inference._core_tables import tabulate
from durakit.inference._field_model import Field, fit_ageing, fit_tables
from durakit.units import InputError

__all__ = ["Field", "fit_field"]


def fit_field(
    cores: Sequence[Core], *, background_kg_m3: float | None = None, seed: int = 0
) -> Field:
    """Identify the places that `cores` come from. Each has its own background, if not given."""
    if not cores:
        raise InputError("There are no cores to identify.", code="empty", parameter="cores")
    return fit_tables(tabulate(cores, background_kg_m3), np.arange(len(cores)), np.inf, 0.0, seed)


_fit, _ageing = fit_tables, fit_ageing  # former names
