"""What ranking the carbonation models starts from: the distributions of inputs, and scores.

Rakotovao et al. (2014) print no distributions, and scores for the four inputs of Papadakis's model
only. All the distributions and the other scores are our assumptions.
"""

from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import pandas as pd

from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.data.scores import SCORES
from durakit.models.carbonation_models import Model, depth_mm, inputs_of
from durakit.probability.distributions import Law, beta, lognormal
from durakit.units import FloatArray, InputError, check, check_choice, check_years

# Our assumptions, but for fib's resistance: 0.69 × mean^0.78 is a CoV of 0.42 at w/c 0.55.
ASSUMED_COVS = {
    "relative_humidity": 0.10,
    "porosity": 0.10,
    "cement_kg_m3": 0.05,
    "hydration_degree": 0.05,
    "strength_mpa": 0.12,
    "curing_days": 0.40,
    "temperature_k": 0.01,
    "diffusivity_m2s": 0.40,
    "duracrete_inverse_resistance": 0.40,
    "fib_inverse_resistance": 0.42,
}
_FRACTIONS = ("relative_humidity", "porosity", "hydration_degree", "wetting_share")

# The four `SCORES` on structure A (with its records), then on structure B (without).
_PUBLISHED_SCORES = {
    "relative_humidity": ((2, 2, 4, 3), (4, 1, 4, 3)),
    "porosity": ((2, 2, 3, 3), (4, 1, 3, 3)),
    "cement_kg_m3": ((1, 4, 4, 4), (4, 1, 4, 4)),
    "hydration_degree": ((2, 2, 4, 4), (4, 1, 4, 4)),
}
_ASSUMED_SCORES = {
    "water_cement": ((1, 4, 4, 3), (4, 1, 4, 3)),
    "strength_mpa": ((1, 3, 2, 4), (4, 1, 2, 4)),
    "curing_days": ((3, 2, 4, 2), (4, 1, 4, 2)),
    "temperature_k": ((1, 4, 1, 4), (1, 4, 1, 4)),
    "co2_percent": ((1, 3, 2, 4), (1, 3, 2, 4)),
    "diffusivity_m2s": ((3, 2, 4, 3), (4, 1, 4, 3)),
    "duracrete_inverse_resistance": ((3, 2, 4, 4), (4, 1, 4, 4)),
    "fib_inverse_resistance": ((3, 2, 4, 4), (4, 1, 4, 4)),
}

# Gains on structures A and B as printed. The source writes 0 where the cost does not change.
PUBLISHED_GAINS = {
    "A": {
        "DuraCrete": 1.80,
        "Ying-Yu": 1.37,
        "Miragliotta": 1.07,
        "Hyvert": 0.84,
        "Papadakis": 0.57,
        "Oxand": 0.52,
        "CEB": 0.06,
    },
    "B": {
        "Hyvert": 7.23,
        "Papadakis": 5.79,
        "Miragliotta": 3.44,
        "Ying-Yu": 3.13,
        "Oxand": 1.0,
        "DuraCrete": 0.0,
        "CEB": 0.0,
    },
}


def scores(structure: str, own: pd.DataFrame | None = None) -> pd.DataFrame:
    """The scores of structure "A" or "B" and their `origin`; rows of `own` replace or add.

    Parameters
    ----------
    structure : str
        "A" or "B", of Rakotovao et al. (2014).
    own : DataFrame, optional
        Your own scores, with a row for each input.

    Returns
    -------
    DataFrame
        A row for each input, with the columns `SCORES` and `origin`.
    """
    column = "AB".index(check_choice("structure", structure, PUBLISHED_GAINS))
    rows: dict[str, tuple[Any, ...]] = {}
    for origin, given in (
        (later("published"), _PUBLISHED_SCORES),
        (later("assumed"), _ASSUMED_SCORES),
    ):
        rows |= {name: (*both[column], origin) for name, both in given.items()}
    if own is not None:
        rows |= {name: (*row, later("yours")) for name, *row in own[list(SCORES)].itertuples()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=[*SCORES, "origin"])


def input_laws(
    description: Mapping[str, Any], covs: Mapping[str, float] | None = None
) -> dict[str, Law]:
    """A distribution around each uncertain entry: beta for a fraction, else lognormal.

    `covs` replaces or adds to `ASSUMED_COVS`; 0 makes an entry certain.
    """
    numbers = [name for name, value in description.items() if isinstance(value, Real)]
    own = {check_choice(tr("A name in covs"), name, numbers): c for name, c in (covs or {}).items()}
    laws = {}
    for name, cov in (ASSUMED_COVS | own).items():
        if check(
            tr("The CoV of {name}", name=name),
            cov,
            0,
            2,
            hint=later("Give a fraction: 20 % is 0.2."),
        ):
            try:
                laws[name] = (beta if name in _FRACTIONS else lognormal)(description[name], cov=cov)
            except InputError as error:
                raise InputError(
                    tr("{name} cannot have a CoV of {cov}.", name=name, cov=plain(cov))
                    + f" {error}",
                    code=error.code,
                    parameter="covs",
                ) from None
    return laws


def problem(
    model: Model, age_years: float, description: Mapping[str, Any], laws: Mapping[str, Law]
) -> tuple[Callable[..., FloatArray], dict[str, Law]]:
    """A model's depth as a function of its uncertain inputs, and those, for `sensitivity`."""
    check_years("age_years", age_years, above=True)

    def depth(**inputs: FloatArray) -> FloatArray:
        return depth_mm(model, age_years, {**description, **inputs})

    return depth, {name: laws[name] for name in inputs_of(model, description) if name in laws}
