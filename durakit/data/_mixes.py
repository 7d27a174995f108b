"""A mix given by mass: its binder, its additions in per cent, and its water/binder ratio."""

import math
from collections.abc import Collection, Mapping, MutableMapping, Sequence
from typing import Any

from durakit._translation import tr
from durakit.blocks import sig
from durakit.units import InputError, check

ADDITIONS = ("fly_ash", "slag", "silica_fume")
MASSES = tuple(f"{each}_kg_m3" for each in (*ADDITIONS, "water", "cement", "binder", "aggregate"))

# The shares of a binder, in per cent, between which each addition is commonly used. They only
# tell per cent from kilograms where one of the two readings is outside them.
_USUAL_PERCENT = {"fly_ash": (8, 70), "slag": (8, 95), "silica_fume": (2.5, 15)}
_RATIO_ROUNDING = 0.011  # a stated ratio has two decimals, and may have been cut and not rounded
_MASS_ROUNDING = 0.015

# A row's numbers by key. An addition whose unit is not stated stands under its bare name.
Amounts = Mapping[str, float]


def unit_of(bare: Collection[str], rows: Sequence[Amounts]) -> str | None:
    """The unit of the `bare` additions: "percent", "kg_m3", or None if it could be either."""
    rows = [row for row in rows if any(row.get(each) for each in bare)]
    masses = {key for row in rows for key in row if key in MASSES[:-1]}
    if any(sum(row.get(each, 0) for each in bare) > 100 for row in rows):
        return "kg_m3"
    if not masses - {"water_kg_m3"}:
        return "percent"
    if not masses & {"cement_kg_m3", "binder_kg_m3"}:
        return None
    if "cement_kg_m3" in masses and "binder_kg_m3" not in masses:
        return "kg_m3"
    fitting = [u for u in ("percent", "kg_m3") if all(_fits(u, bare, row) for row in rows)]
    return fitting[0] if len(fitting) == 1 else None


def may_hold_additions(rows: Sequence[Amounts], bare: Collection[str]) -> bool:
    """Whether the cement may be the whole binder: it stays the same as the additions change."""
    added = [sum(row.get(each, 0) for each in bare) for row in rows]
    if len({row.get("cement_kg_m3") for row in rows}) > 1 or len(set(added)) < 2:
        return False
    settled = (
        "binder_kg_m3" in row or _gives_ratio(row, row.get("cement_kg_m3", 0) + more)
        for row, more in zip(rows, added, strict=True)
    )
    return "cement_kg_m3" in rows[0] and max(added) <= 100 and not all(settled)


def _fits(unit: str, bare: Collection[str], row: Amounts) -> bool:
    """Whether a row makes sense with its bare additions in this unit."""
    if not (binder := row.get("binder_kg_m3")):
        return True
    shares = {each: row.get(each, 0) * (1 if unit == "percent" else 100 / binder) for each in bare}
    if (cement := row.get("cement_kg_m3", binder)) == binder:
        limits = ((share, *_USUAL_PERCENT[each]) for each, share in shares.items() if share)
        return all(
            low <= share if unit == "kg_m3" else share <= high for share, low, high in limits
        )
    percent = sum(shares.values()) + sum(row.get(f"{each}_percent", 0) for each in ADDITIONS)
    mass = cement + sum(row.get(f"{each}_kg_m3", 0) for each in ADDITIONS)
    return math.isclose(mass + binder * percent / 100, binder, rel_tol=_MASS_ROUNDING)


def _gives_ratio(row: Amounts, binder: float) -> bool:
    ratio = row.get("water_kg_m3", math.nan) / (binder or math.nan)
    return agree(row.get("water_cement", math.nan), ratio)


def to_shares(values: MutableMapping[str, Any]) -> float | None:
    """Replace an option's masses by its binder and percentages. Returns water over binder."""
    for key in (key for key in MASSES[:-2] if key in values):
        check(key, values[key], 0, 1500, unit="kg/m³", above=key in MASSES[3:])
    masses = {each: values.pop(f"{each}_kg_m3") for each in ADDITIONS if f"{each}_kg_m3" in values}
    binder, water = _binder(values, masses), values.pop("water_kg_m3", None)
    if binder is None:
        for each in (e for e, mass in masses.items() if mass and f"{e}_percent" not in values):
            text = tr("An addition in kg/m³ needs cement_kg_m3 or binder_kg_m3 beside it.")
            raise InputError(text, code="missing", parameter=f"{each}_kg_m3")
        return None
    values["binder_kg_m3"] = round(binder, 9)
    for each, mass in masses.items():
        share = round(100 * mass / binder, 9)
        if abs(values.setdefault(f"{each}_percent", share) - share) > 1:
            text = tr(
                "{key} is {stated}, but the masses give {share}. Correct one of them.",
                key=f"{each}_percent",
                stated=sig(values[f"{each}_percent"], trim=True),
                share=sig(share, trim=True),
            )
            raise InputError(text, code="conflict", parameter=f"{each}_kg_m3")
    return None if water is None else round(water / binder, 9)


def agree(stated: float, computed: float) -> bool:
    """Whether a stated water/binder ratio is that of the masses, but for rounding."""
    return abs(stated - computed) <= _RATIO_ROUNDING


def _binder(values: MutableMapping[str, Any], masses: Amounts) -> float | None:
    cement, binder = values.pop("cement_kg_m3", None), values.get("binder_kg_m3")
    by_share = any(values.get(f"{each}_percent") for each in ADDITIONS if each not in masses)
    added = sum(masses.values())
    if binder is None:
        if cement is not None and by_share:
            text = tr(
                "cement_kg_m3 may or may not include the additions. Give the cement and the "
                "additions together, as binder_kg_m3."
            )
            raise InputError(text, code="ambiguous_cement", parameter="cement_kg_m3")
        return None if cement is None else cement + added
    check("binder_kg_m3", binder, 0, unit="kg/m³", above=True)
    total = binder if cement is None or by_share or not added else cement + added
    if not math.isclose(total, binder, rel_tol=_MASS_ROUNDING):
        text = tr(
            "The binder is {binder} kg/m³, but the cement and the additions come to {total}. "
            "Correct one of them, or leave out the cement if the binder is right.",
            binder=sig(binder, trim=True),
            total=sig(total, trim=True),
        )
        raise InputError(text, code="conflict", parameter="binder_kg_m3")
    return float(binder)
