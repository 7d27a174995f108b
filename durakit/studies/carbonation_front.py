"""When the carbonation front reaches the bars of one wall, under steady and rising CO2."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from durakit import units
from durakit.blocks import duration, plain, sig
from durakit.models import carbonation, hindcasts
from durakit.studies._range_notes import range_notes

__all__ = ["Front", "follow_front"]

_SITES = {"rural": "a rural site", "suburban": "a suburban site", "urban": "an urban site"}


@dataclass(frozen=True)
class Front:
    """A wall's front. `wall` holds the keywords of `carbonation.depth_mm`."""

    wall: dict[str, Any]
    cover_mm: float
    ages_years: Sequence[float]
    design_life_years: float
    rise_kg_m3_per_year: float
    first_year_m2s: float
    ageing: float
    results: dict[str, Any]
    findings: list[str]
    warnings: list[str]

    def depth_mm(self, age_years: ArrayLike, **changes: Any) -> units.FloatArray:
        """The depth in this wall, or in one with `changes`. It does not repeat `warnings`."""
        with range_notes():
            return carbonation.depth_mm(age_years, **self.wall | changes)

    def initiation_years(self, **changes: Any) -> float:
        """The age at which the front reaches the bar, likewise."""
        with range_notes():
            return float(carbonation.initiation_years(self.cover_mm, **self.wall | changes))


def follow_front(
    *,
    water_cement: float,
    cement_kg_m3: float,
    co2_kg_m3: float,
    site: str,
    sheltered: bool,
    cover_mm: float,
    ages_years: Sequence[float],
    co2_rise_ppm_per_year: float,
    design_life_years: float,
    title: str = "",
) -> Front:
    """The study of lesson 04, from its parameters. `title` is the report's, and is not used."""
    site = units.check_choice("site", site, carbonation.SITE_FACTORS)
    units.check_length("cover_mm", cover_mm, above=True)
    units.check("ages_years", ages_years, 0, 1000, unit="years")
    units.check("design_life_years", design_life_years, 1, 1000, unit="years")
    units.check("co2_rise_ppm_per_year", co2_rise_ppm_per_year, 0, 50, unit="ppm a year")
    hint = "Is it in ppm? 360 ppm is 6.8e-4 kg/m³."
    units.check("co2_kg_m3", co2_kg_m3, 0, 1, unit="kg/m³", above=True, hint=hint)

    wall: dict[str, Any] = {"water_cement": water_cement, "cement_kg_m3": cement_kg_m3}
    wall |= {"co2_kg_m3": co2_kg_m3, "site": site, "sheltered": sheltered}
    rise = co2_rise_ppm_per_year * carbonation.CO2_KG_M3_PER_PPM
    rising = wall | {"co2_rise_kg_m3_per_year": rise}
    with range_notes() as notes:
        first_year, ageing = map(float, carbonation.yoon_parameters(water_cement))
        start, sooner = (carbonation.initiation_years(cover_mm, **w) for w in (wall, rising))
        depth, deeper = (carbonation.depth_mm(design_life_years, **w) for w in (wall, rising))
        hydration = carbonation.hydration(water_cement)
        results = {
            "depths_mm": carbonation.depth_mm(ages_years, **wall),
            "initiation_years": start,
            # The ageing law has no value at age 0.
            "diffusivities_m2s": [
                carbonation.yoon_diffusivity_m2s(age, water_cement) if age else None
                for age in ages_years
            ],
            "hydration": hydration,
            "binding_kg_m3": carbonation.binding_capacity_kg_m3(cement_kg_m3, hydration),
            "rising_co2_initiation_years": sooner,
        }

    def verdict(years: units.FloatArray) -> str:
        side = "within" if years < design_life_years else "beyond"
        return f"after {duration(years)}, {side} the design life"

    findings = [
        f"For w/c {plain(water_cement)} on {_SITES[site]}, "
        f"{'under shelter' if sheltered else 'in the rain'}, with CO₂ steady at "
        f"{sig(co2_kg_m3 / carbonation.CO2_KG_M3_PER_PPM)} ppm, the carbonation front is "
        f"{sig(depth)} mm deep at the design life of {duration(design_life_years)}. "
        f"It crosses {plain(cover_mm)} mm of cover {verdict(start)}."
    ]
    if rise:
        findings.append(
            f"If CO₂ rises by {plain(co2_rise_ppm_per_year)} ppm a year, that depth is "
            f"{sig(deeper)} mm, and the front crosses the cover {verdict(sooner)}."
        )
    low, *_, high = carbonation.YOON_DIFFUSIVITIES_M2S
    if not low <= water_cement <= high:
        findings.append(
            "These figures are extrapolated: the published diffusivities cover w/c from "
            f"{plain(low)} to {plain(high)}."
        )
    findings.append(hindcasts.mix_record("The course's"))
    settings = (wall, cover_mm, ages_years, design_life_years, rise)
    return Front(*settings, first_year, ageing, results, findings, notes)
