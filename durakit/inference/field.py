"""The spatial distribution of Cs, D and the initial content, from cores as the field gives them.

The chloride that came from outside, Cs − C0, and D are jointly lognormal across locations. Each
location also has its own initial content C0 (the background), so cast-in chloride is not mistaken
for fast diffusion. Cores that form separate clusters get a distribution for each. Flat profiles and
cores of different ages all count: no core is set aside. A reading is fitted as the mean over its
increment.
"""

from collections.abc import Sequence

import numpy as np

from durakit._translation import tr
from durakit.data.profiles import Core
from durakit.inference._core_tables import tabulate
from durakit.inference._field_model import Field, fit_tables
from durakit.units import InputError

__all__ = ["Field", "fit_field"]


def fit_field(
    cores: Sequence[Core], *, background_kg_m3: float | None = None, seed: int = 0
) -> Field:
    """The posterior of the population of `cores`. Each has its own background, if not given."""
    if not cores:
        raise InputError(
            tr("There are no cores from which to identify the parameters."),
            code="empty",
            parameter="cores",
        )
    return fit_tables(tabulate(cores, background_kg_m3), np.arange(len(cores)), np.inf, 0.0, seed)
