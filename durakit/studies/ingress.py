"""Chloride profiles and times to corrosion in one concrete, by Fick's solution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from durakit.blocks import duration, plain, sig
from durakit.models import chloride
from durakit.units import convert_chloride

__all__ = ["Ingress", "initiation_finding", "study_ingress"]


@dataclass(frozen=True)
class Ingress:
    """What `study_ingress` found. `contents` maps a unit to the surface content and threshold."""

    results: dict[str, Any]
    findings: list[str]
    contents: dict[str, Any]


def study_ingress(
    *,
    surface_kg_m3: float,
    diffusivity_m2s: float,
    threshold_kg_m3: float,
    depths_mm: Sequence[float],
    ages_years: Sequence[float],
    covers_mm: Sequence[float],
    density_kg_m3: float,
    cement_kg_m3: float,
    title: str = "",
) -> Ingress:
    """A profile for each age and a time for each cover. `title` is the report's, and unused."""
    profiles = [
        chloride.content_kg_m3(depths_mm, age, surface_kg_m3, diffusivity_m2s) for age in ages_years
    ]
    starts = chloride.initiation_years(covers_mm, surface_kg_m3, threshold_kg_m3, diffusivity_m2s)
    both = [surface_kg_m3, threshold_kg_m3]
    contents = {
        unit: convert_chloride(both, "kg/m³", unit, density_kg_m3, cement_kg_m3)
        for unit in ("kg/m³", "% of cement", "% of concrete")
    }
    results = {
        "profiles_kg_m3": profiles,
        "initiation_years": starts,
        "threshold_percent_cement": contents["% of cement"][1],
        "threshold_percent_concrete": contents["% of concrete"][1],
    }
    given = (
        f"With {plain(surface_kg_m3)} kg/m³ of chloride at the surface, a diffusivity of "
        f"{sig(diffusivity_m2s, trim=True)} m²/s and a threshold of {plain(threshold_kg_m3)} kg/m³:"
    )
    return Ingress(results, [given, *map(initiation_finding, covers_mm, starts)], contents)


def initiation_finding(cover_mm: float, start_years: float) -> str:
    """When corrosion starts under a cover, as a sentence."""
    outcome = "never starts" if math.isinf(start_years) else f"starts after {duration(start_years)}"
    return f"Under {plain(cover_mm)} mm of cover, corrosion {outcome}."
