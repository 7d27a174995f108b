"""When the carbonation front reaches the bars of one wall, under steady and rising CO2."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from durakit import units
from durakit._declaration import ask, study
from durakit._messages import Message, range_warnings
from durakit._quantities import CEMENT, Quantity
from durakit._translation import tr
from durakit.blocks import duration, plain, sig
from durakit.models import carbonation, hindcasts
from durakit.studies import _inputs

__all__ = ["Front", "FrontInputs", "follow_front"]


class FrontInputs(
    _inputs.Title,
    main=["water_cement", "cement_kg_m3", "site", "sheltered", "cover_mm", "design_life_years"],
):
    """The inputs of `follow_front`, and of lesson 04."""

    water_cement: float = ask(
        0.55, "Water/cement ratio", Quantity("", 0.1, 1.12, hint="Give a ratio, such as 0.55.")
    )
    cement_kg_m3: float = ask(units.DEFAULT_CEMENT_KG_M3, "Cement content", CEMENT)
    site: str = ask("urban", "Site", choices=carbonation.SITE_FACTORS)
    sheltered: bool = ask(True, "Sheltered from rain")
    cover_mm: float = _inputs.cover(20.0)
    design_life_years: float = ask(100.0, "Design life", Quantity("years", 1, 1000))
    ages_years: list[float] = ask(
        [1, 5, 10, 20, 50, 100], "Ages to tabulate", Quantity("years", 0, 1000)
    )
    co2_kg_m3: float = ask(
        6.8e-4,
        "CO₂ in clean air",
        Quantity("kg/m³", 0, 1, above=True, hint="Is it in ppm? 360 ppm is 6.8e-4 kg/m³."),
    )
    co2_rise_ppm_per_year: float = ask(
        2.5, "Rise of CO₂ in the climate scenario", Quantity("ppm per year", 0, 50)
    )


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
        with range_warnings():
            return carbonation.depth_mm(age_years, **self.wall | changes)

    def initiation_years(self, **changes: Any) -> float:
        """The age at which the front reaches the bar, likewise."""
        with range_warnings():
            return float(carbonation.initiation_years(self.cover_mm, **self.wall | changes))


@study(FrontInputs)
def follow_front(inputs: FrontInputs) -> Front:
    """The carbonation depth at each age, and the age at which it equals the cover.

    Returns
    -------
    Front
        `results` holds `depths_mm` and `initiation_years`, from the DuraCrete model.
    """
    water_cement, cover, life = inputs.water_cement, inputs.cover_mm, inputs.design_life_years
    wall: dict[str, Any] = {"water_cement": water_cement, "cement_kg_m3": inputs.cement_kg_m3}
    wall |= {"co2_kg_m3": inputs.co2_kg_m3, "site": inputs.site, "sheltered": inputs.sheltered}
    rise = inputs.co2_rise_ppm_per_year * carbonation.CO2_KG_M3_PER_PPM
    rising = wall | {"co2_rise_kg_m3_per_year": rise}
    with range_warnings() as notes:
        first_year, ageing = map(float, carbonation.yoon_parameters(water_cement))
        start, sooner = (carbonation.initiation_years(cover, **w) for w in (wall, rising))
        depth, deeper = (carbonation.depth_mm(life, **w) for w in (wall, rising))
        hydration = carbonation.hydration(water_cement)
        results = {
            "depths_mm": carbonation.depth_mm(inputs.ages_years, **wall),
            "initiation_years": start,
            # The ageing model has no value at age 0.
            "diffusivities_m2s": [
                carbonation.yoon_diffusivity_m2s(age, water_cement) if age else None
                for age in inputs.ages_years
            ],
            "hydration": hydration,
            "binding_kg_m3": carbonation.binding_capacity_kg_m3(inputs.cement_kg_m3, hydration),
            "rising_co2_initiation_years": sooner,
        }

    if inputs.sheltered:
        text = tr(
            "The concrete has a water/cement ratio of {ratio} and is sheltered from rain (site: "
            "{site}).",
            ratio=plain(water_cement),
            site=tr(inputs.site),
        )
    else:
        text = tr(
            "The concrete has a water/cement ratio of {ratio} and is exposed to rain (site: "
            "{site}).",
            ratio=plain(water_cement),
            site=tr(inputs.site),
        )
    steady = tr(
        "With CO₂ constant at {ppm} ppm, the predicted carbonation depth is {depth} mm at the end "
        "of the design life of {life}.",
        ppm=sig(inputs.co2_kg_m3 / carbonation.CO2_KG_M3_PER_PPM),
        depth=sig(depth),
        life=duration(life),
    )
    code = "initiation_within_life" if start < life else "initiation_beyond_life"
    findings: list[str] = [Message(code, f"{text} {steady} {_arrival(cover, start, life)}")]
    if rise:
        code = "rising_co2_within_life" if sooner < life else "rising_co2_beyond_life"
        text = tr(
            "If CO₂ rises by {rise} ppm per year, the predicted depth at the end of the design "
            "life is {depth} mm.",
            rise=plain(inputs.co2_rise_ppm_per_year),
            depth=sig(deeper),
        )
        findings.append(Message(code, f"{text} {_arrival(cover, sooner, life)}"))
    low, *_, high = carbonation.YOON_DIFFUSIVITIES_M2S
    if not low <= water_cement <= high:
        text = tr(
            "These results are extrapolated: the published diffusion coefficients cover only "
            "water/cement ratios from {low} to {high}.",
            low=plain(low),
            high=plain(high),
        )
        findings.append(Message("extrapolated", text))
    record = hindcasts.mix_record("The course's")  # not translated
    findings.append(Message("model_validation", record))
    settings = (wall, cover, inputs.ages_years, life, rise)
    return Front(*settings, first_year, ageing, results, findings, [*notes])


def _arrival(cover_mm: float, years: units.FloatArray, life_years: float) -> str:
    values = {"cover": plain(cover_mm), "time": duration(years)}
    if years < life_years:
        return tr(
            "Carbonation is predicted to reach the steel, {cover} mm deep, after {time}, which is "
            "within the design life.",
            **values,
        )
    return tr(
        "Carbonation is predicted to reach the steel, {cover} mm deep, after {time}, which is "
        "beyond the design life.",
        **values,
    )
