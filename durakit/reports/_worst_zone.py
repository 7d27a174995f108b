"""The worst zone of a report on a structure, which stands for it in the index of a batch."""

import math
from collections.abc import Mapping
from typing import Any

from durakit._translation import later, tr
from durakit.blocks import percent, sig
from durakit.studies._structure.phrases import STATUSES

# The results of a zone that an index shows, where a lesson has them.
FIGURES = {
    "damaged_share": later("Damaged"),
    "active_share": later("Active potentials"),
    "probability_now": later("Predicted to be corroding today"),
    "low_cover_share": later("Low cover"),
    "years_to_target": later("Predicted years to the limit"),
    "years_without_repair": later("Predicted years without repair"),
    "least_cut_mm": later("Least depth to remove (mm)"),
}
_SHARES = ("damaged_share", "active_share", "probability_now")
_HORIZON_YEARS = 100  # reports give no longer time as a number


def worst_zone(results: Mapping[str, Any]) -> dict[str, Any]:
    """Its name, status and figures, or nothing if the results have no zones."""
    zones = results.get("zones")
    zones = [each for each in zones if isinstance(each, dict)] if isinstance(zones, list) else []
    if not zones:
        return {}
    # A report lists its zones worst first. Only pooled readings can be worse than all of them.
    zone = min([*zones, {**results, "name": "whole structure"}], key=_rank)  # not translated
    figures = {key: zone[key] for key in FIGURES if key in zone}
    ends = {f"{key}_interval": zone.get(f"{key}_interval") for key in figures}
    known = {
        k: v
        for k, v in figures.items()
        if isinstance(v, int | float) or (v is None and "years" in k)
    }
    spans = {k: v for k, v in ends.items() if isinstance(v, list) and len(v) == 2}
    return {"name": zone.get("name"), "status": zone.get("status"), **known, **spans}


def urgency(zone: Mapping[str, Any]) -> tuple[int, float, float]:
    """Sorts by status, then by the years left, and then by the extent of corrosion."""
    years = [zone[key] for key in FIGURES if "years" in key and zone.get(key) is not None]
    left = 0.0 if _rank(zone) == 0 else min(years, default=math.inf)
    return _rank(zone), left, -max(zone.get(key) or 0.0 for key in _SHARES)


def status_text(zone: Mapping[str, Any]) -> str:
    """The zone's status in plain words, if it has one."""
    return tr(STATUSES[zone["status"]]) if _rank(zone) < len(STATUSES) else ""


def figure_text(key: str, value: float | None) -> str:
    """A figure, or an end of its interval, for people."""
    if "years" in key and (value is None or value > _HORIZON_YEARS):
        return tr("over {years}", years=sig(_HORIZON_YEARS, 3, trim=True))
    if value is None:
        return "–"
    if key.endswith(("_share", "_now")):
        return percent(round(value, 2 if value >= 0.095 else 3), 2)
    return sig(round(value), 3, trim=True)


def _rank(zone: Mapping[str, Any]) -> int:
    ranks = (rank for rank, status in enumerate(STATUSES) if zone.get("status") == status)
    return next(ranks, len(STATUSES))
