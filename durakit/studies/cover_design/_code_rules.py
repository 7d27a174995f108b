"""The codes' answers for one case of lesson 14."""

from dataclasses import dataclass
from typing import NamedTuple

from durakit._messages import Message, concerning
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
        """The larger of the two classes' covers."""
        return max(self.cover.nominal_mm, (self.zone_cover or self.cover).nominal_mm)


def apply_rules(case: Case, inputs: CoverDesignInputs) -> Rules:
    salt, life = case.agent == "chloride", inputs.design_life_years
    own = ZONE_CLASSES[case.zone] if salt else SHELTERS[case.zone][0]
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

    if not salt and exposure.startswith("XC") and exposure != own and not inputs.zone:
        text = (
            f"The class is {exposure}, but the model takes the face as {case.zone}, since the "
            "class does not set its weather. Give zone and relative_humidity to match."
        )
        notes.append(Message("class_sets_no_weather", text))
    elif exposure not in (own, *_ALSO.get(case.zone, ())):
        zone_cover = by_2004(own)
        text = (
            f"The class {exposure} does not describe what the model was given: {case.agent}, "
            f"{case.zone}. That is class {own}, with a nominal cover of "
            f"{plain(zone_cover.nominal_mm)} mm against {plain(cover.nominal_mm)} mm in "
            f"{exposure}. Correct exposure_class, zone or agent; if both apply, the larger governs."
        )
        notes.append(Message("class_does_not_fit", text))
    elif exposure.startswith("XD") and case.zone != "roadside" and case.mean("surface") is None:
        text = (
            f"Class {exposure} is for salt that is not the sea's, but the surface content is a "
            "marine one. Give surface_mean_percent."
        )
        notes.append(Message("marine_surface_content", text))
    if inputs.durability_cover_mm is not None:
        notes += unused(inputs, ["structural_class"], "durability_cover_mm replaces the tables")

    contact = "chlorides" if salt else "indoors" if case.zone == "indoors" else "weather"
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
        how = "The least cover for durability was given, and replaces the tables of 2004."
    elif inputs.structural_class is not None:
        how = f"The structural class {cover.row} was given, so the life does not change it."
    else:
        how = (
            "The structural class starts at S4, rises by two for 100 years, and falls by one each "
            "for a slab, special quality control and a high strength"
            f"{' (none was given)' * (inputs.strength_mpa is None)}."
        )
        if life > 100:
            unusual = (
                f"The code has no cover for {duration(life)}. By our own rule, its least cover "
                "for 100 years is multiplied by √(life/100), and rounded up to 5 mm."
            )
        elif life not in (50, 100):
            unusual = (
                f"The code has no cover for {duration(life)}, so that for "
                f"{duration(50 if life < 50 else 100)} is shown, on the safe side."
            )
    bar = " No bar diameter was given: a bar thicker than the least cover would govern it."
    reading = Message("code_basis", how + bar * (inputs.bar_diameter_mm is None))
    return [Message("untabulated_life", unusual), reading] if unusual else [reading]
