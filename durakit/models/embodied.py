"""Embodied CO₂, from cradle to gate. The factors are indicative: prefer a supplier's declaration.

Those of the concrete are the published inputs of the study "Risk-sensitive optimization of
low-carbon concrete under chloride transport uncertainty", which does not give their sources.
"""

from collections.abc import Mapping

from numpy.typing import ArrayLike

from durakit._translation import later, tr
from durakit.units import FloatArray, check, check_choice

__all__ = ["FACTORS", "concrete_kg_m3", "factors_with"]

# kg of CO₂e for a kg. Steel's is ICE 3.0's world average, unconfirmed. Stainless steel has none.
FACTORS = {
    "cement": 0.83,
    "fly_ash": 0.02,
    "slag": 0.07,
    "silica_fume": 0.052,
    "aggregate": 0.005,
    "steel": 1.99,
}


def factors_with(changes: Mapping[str, float]) -> dict[str, float]:
    """`FACTORS` with some replaced, or with one added for "stainless"."""
    factors = dict(FACTORS)
    for typed, value in changes.items():
        key = "_".join(typed.lower().replace("aggregates", "aggregate").replace("-", " ").split())
        key = {"stainless_steel": "stainless", "portland_cement": "cement"}.get(key, key)
        key = check_choice(tr("A key of co2_factors"), key, [*FACTORS, "stainless"])
        hint = later("Is the value for a tonne? Give it in kg of CO₂ per kg.")
        factors[key] = float(check(f"co2_factors.{key}", value, 0, 20, hint=hint))
    return factors


def concrete_kg_m3(
    binder_kg_m3: ArrayLike = 350,
    aggregate_kg_m3: ArrayLike = 1850,
    fly_ash_percent: ArrayLike = 0,
    slag_percent: ArrayLike = 0,
    silica_fume_percent: ArrayLike = 0,
    factors: Mapping[str, float] = FACTORS,
) -> FloatArray:
    """The CO₂ of a cubic metre. Additions replace cement, in % of the binder.

    Parameters
    ----------
    binder_kg_m3 : array_like, default 350
        Binder content [kg/m³].
    aggregate_kg_m3 : array_like, default 1850
        Aggregate content [kg/m³].
    fly_ash_percent : array_like, default 0
        Fly ash [% of the binder].
    slag_percent : array_like, default 0
        Slag [% of the binder].
    silica_fume_percent : array_like, default 0
        Silica fume [% of the binder].
    factors : dict, default FACTORS
        Embodied CO₂ of each material [kg/kg]: see `factors_with`.

    Returns
    -------
    ndarray
        Embodied CO₂ [kg per m³ of concrete].

    Examples
    --------
    >>> print(f"{concrete_kg_m3(350, 1850, slag_percent=50):.2f}")
    166.75
    """
    binder = check("binder_kg_m3", binder_kg_m3, 100, 1000, unit="kg/m³")
    aggregate = check("aggregate_kg_m3", aggregate_kg_m3, 300, 5000, unit="kg/m³")
    given = {"fly_ash": fly_ash_percent, "slag": slag_percent, "silica_fume": silica_fume_percent}
    parts = {key: check(f"{key}_percent", value, 0, 100) for key, value in given.items()}
    parts["cement"] = 100 - check(
        tr("The sum of the additions"), sum(parts.values()), 0, 100, unit="%"
    )
    per_kg = sum(share / 100 * factors[key] for key, share in parts.items())
    return binder * per_kg + aggregate * factors["aggregate"]
