"""The codes' answers for one case of lesson 14."""

from dataclasses import dataclass
from typing import NamedTuple

from durakit._messages import Message, concerning
from durakit._translation import later, tr
from durakit.blocks import duration, plain
from durakit.decisions.fib_laws import ZONE_CLASSES
from durakit.models import cover_codes as codes
from durakit.studies.cover_design._case import Case, unused
from durakit.studies.cover_design._inputs import SHELTERS, CoverDesignInputs

# Beside a zone's own class, those that can describe it too.
_ALSO = {
    "splash": ("XD3",),
    "tidal": ("XD3",),
    "spray": ("XD3",),
    "submerged": ("XD2",),
    "airborne": ("XD1",),
    "indoors": ("XC3",),
}


class Limit(NamedTuple):
    """A limit of EN 206, the mix's value if it is known, and whether that meets it."""

    limit: float | None
    value: float | None
    met: bool | None


@dataclass(frozen=True)
class Rules:
    """`zone_cover` is the cover in the zone's own class, where the class given is not that."""

    exposure_class: str
    cover: codes.Cover
    cover_2023: codes.Cover | None
    aci_contact: str
    aci_mm: float
    mix: dict[str, Limit]
    zone_class: str
    zone_cover: codes.Cover | None
    allowance_mm: float
    basis: list[Message]
    notes: list[Message]

    @property
    def governing_mm(self) -> float:
        """The largest nominal cover of EN 1992-1-1: in either class, and in either edition."""
        covers = self.cover, self.zone_cover, self.cover_2023
        return max(each.nominal_mm for each in covers if each)


def apply_rules(case: Case, inputs: CoverDesignInputs) -> Rules:
    chloride, life = case.agent == "chloride", inputs.design_life_years
    own = ZONE_CLASSES[case.zone] if chloride else SHELTERS[case.zone][0]
    exposure, notes = inputs.exposure_class or own, []
    bar, allowance = inputs.bar_diameter_mm, inputs.allowance_mm

    def by_2004(name: str) -> codes.Cover:
        return codes.en1992_2004(
            name,
            life,
            strength_mpa=inputs.strength_mpa,
            slab=inputs.slab,
            quality_control=inputs.quality_control,
            bar_diameter_mm=bar,
            allowance_mm=allowance,
            structural_class=inputs.structural_class,
            durability_mm=inputs.durability_cover_mm,
        )

    cover, zone_cover, cover_2023 = by_2004(exposure), None, None
    if inputs.resistance_class:
        with concerning("resistance_class"):
            cover_2023 = codes.en1992_2023(
                exposure, inputs.resistance_class, life, bar_diameter_mm=bar, allowance_mm=allowance
            )

    if not chloride and exposure.startswith("XC") and exposure != own and not inputs.zone:
        text = tr(
            "The exposure class is {exposure}, but a class does not set the weather of the model, "
            "which uses the zone “{zone}”. Give a zone and a relative_humidity to match the class.",
            exposure=exposure,
            zone=case.zone,
        )
        notes.append(Message("class_sets_no_weather", text))
    elif exposure not in (own, *_ALSO.get(case.zone, ())):
        zone_cover = by_2004(own)
        text = tr(
            "Exposure class {exposure} does not match the agent “{agent}” in the zone “{zone}”, "
            "which is class {own}. The nominal cover is {own_cover} mm in {own}, against {cover} "
            "mm in {exposure}. Correct exposure_class, zone or agent. If both classes apply, the "
            "larger cover governs.",
            exposure=exposure,
            agent=case.agent,
            zone=case.zone,
            own=own,
            own_cover=plain(zone_cover.nominal_mm),
            cover=plain(cover.nominal_mm),
        )
        notes.append(Message("class_does_not_fit", text))
    elif exposure.startswith("XD") and case.zone != "roadside" and case.mean("surface") is None:
        text = tr(
            "Class {exposure} is for chlorides that do not come from sea water, but the model uses "
            "a marine surface chloride content. Give surface_mean_percent.",
            exposure=exposure,
        )
        notes.append(Message("marine_surface_content", text))
    if inputs.durability_cover_mm is not None:
        text = later("{names} is not used, because durability_cover_mm replaces the tables.")
        notes += unused(inputs, ["structural_class"], text)

    contact = "chlorides" if chloride else "indoors" if case.zone == "indoors" else "weather"
    aci = codes.aci318_mm(contact, slab=inputs.slab, bar_diameter_mm=bar)
    limits = codes.en206(exposure)
    mix = {
        "water_cement": _limit(limits.water_cement, case.water_cement, -1),
        "strength_mpa": _limit(limits.strength_mpa, inputs.strength_mpa),
        "cement_kg_m3": _limit(limits.cement_kg_m3, inputs.cement_kg_m3),
    }
    basis = _basis(cover, inputs)
    return Rules(
        exposure, cover, cover_2023, contact, aci, mix, own, zone_cover, allowance, basis, notes
    )


def _limit(limit: float | None, value: float | None, side: int = 1) -> Limit:
    if limit is None:
        return Limit(None, value, True)
    return Limit(limit, value, None if value is None else side * (value - limit) >= -1e-9)


def _basis(cover: codes.Cover, inputs: CoverDesignInputs) -> list[Message]:
    """How the cover was read from the code."""
    life, unusual = inputs.design_life_years, ""
    if inputs.durability_cover_mm is not None:
        how = [tr("The minimum cover for durability was given, and replaces the tables of 2004.")]
    elif inputs.structural_class is not None:
        how = [
            tr(
                "The structural class {row} was given, so the design life does not change it.",
                row=cover.row,
            )
        ]
    else:
        how = [
            tr(
                "The structural class starts at S4 and rises by two for a design life of 100 "
                "years. It falls by one each for a slab, for special quality control and for a "
                "high strength."
            )
        ]
        if inputs.strength_mpa is None:
            how.append(tr("No strength was given."))
        if life > 100:
            unusual = tr(
                "EN 1992-1-1 gives no cover for a design life of {life}. This report assumes its "
                "minimum cover for 100 years, multiplied by √(life/100) and rounded up to 5 mm.",
                life=duration(life),
            )
        elif life not in (50, 100):
            unusual = tr(
                "EN 1992-1-1 gives no cover for a design life of {life}. The cover for {longer} is "
                "shown, which is on the safe side.",
                life=duration(life),
                longer=duration(50 if life < 50 else 100),
            )
    if inputs.bar_diameter_mm is None:
        how.append(
            tr("No bar diameter was given. The minimum cover must be at least that diameter.")
        )
    reading = Message("code_basis", " ".join(how))
    return [Message("untabulated_life", unusual), reading] if unusual else [reading]
