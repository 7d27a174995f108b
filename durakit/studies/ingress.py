"""Chloride profiles and times to corrosion initiation in one concrete, by Fick's solution."""

import math
from dataclasses import dataclass
from typing import Any

from durakit._declaration import ask, study
from durakit._limits import check_product
from durakit._messages import Message
from durakit._quantities import CONTENT, DIFFUSIVITY, LENGTH, YEARS
from durakit._translation import tr
from durakit.blocks import duration, plain, sig
from durakit.models import chloride
from durakit.studies import _inputs
from durakit.units import convert_chloride

__all__ = ["FirstInputs", "Ingress", "IngressInputs", "initiation_finding", "study_ingress"]

_MOST_CELLS = 200_000  # of the table of contents against depth and age
_FICK = ["surface_kg_m3", "diffusivity_m2s", "threshold_kg_m3"]


class _Fick(_inputs.Title):
    surface_kg_m3: float = ask(5.0, "Chloride content at the surface", CONTENT)
    diffusivity_m2s: float = ask(1e-12, "Apparent chloride diffusion coefficient", DIFFUSIVITY)
    threshold_kg_m3: float = _inputs.threshold(2.0)


class FirstInputs(_Fick, main=["cover_mm", *_FICK]):
    """The inputs of lesson 00."""

    cover_mm: float = _inputs.cover(40.0, "Concrete cover over the steel")


class IngressInputs(
    _inputs.Concrete,
    _Fick,
    main=[*_FICK, "depths_mm", "ages_years", "covers_mm", "density_kg_m3", "cement_kg_m3"],
):
    """The inputs of `study_ingress`, and of lesson 01."""

    depths_mm: list[float] = ask([0, 10, 20, 30, 40, 50], "Depths to tabulate", LENGTH)
    ages_years: list[float] = ask([5, 20], "Ages to tabulate", YEARS)
    covers_mm: list[float] = ask([30, 50], "Concrete covers to compare", LENGTH)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_product(_MOST_CELLS, depths_mm=len(self.depths_mm), ages_years=len(self.ages_years))


@dataclass(frozen=True)
class Ingress:
    """What `study_ingress` found. `contents` maps a unit to the surface content and threshold."""

    results: dict[str, Any]
    findings: list[str]
    contents: dict[str, Any]


@study(IngressInputs)
def study_ingress(inputs: IngressInputs) -> Ingress:
    """A chloride profile for each age, and a time to corrosion initiation for each cover.

    Returns
    -------
    Ingress
        `results` holds `profiles_kg_m3` and `initiation_years`, from Fick's second law.
    """
    surface, threshold = inputs.surface_kg_m3, inputs.threshold_kg_m3
    diffusivity, mix = inputs.diffusivity_m2s, (inputs.density_kg_m3, inputs.cement_kg_m3)
    profiles = [
        chloride.content_kg_m3(inputs.depths_mm, age, surface, diffusivity)
        for age in inputs.ages_years
    ]
    starts = chloride.initiation_years(inputs.covers_mm, surface, threshold, diffusivity)
    contents = {
        unit: convert_chloride([surface, threshold], "kg/m³", unit, *mix)
        for unit in ("kg/m³", "% of cement", "% of concrete")  # not translated
    }
    results = {
        "profiles_kg_m3": profiles,
        "initiation_years": starts,
        "threshold_percent_cement": contents["% of cement"][1],  # not translated
        "threshold_percent_concrete": contents["% of concrete"][1],  # not translated
    }
    given = Message(
        "conditions",
        tr(
            "The surface chloride content is {surface} kg/m³, the apparent diffusion coefficient "
            "is {diffusivity} m²/s and the critical chloride content is {threshold} kg/m³.",
            surface=plain(surface),
            diffusivity=sig(diffusivity, trim=True),
            threshold=plain(threshold),
        ),
    )
    return Ingress(results, [given, *map(initiation_finding, inputs.covers_mm, starts)], contents)


def initiation_finding(cover_mm: float, start_years: float) -> str:
    """The predicted time to corrosion initiation under one cover, as a sentence.

    Parameters
    ----------
    cover_mm : float
        Concrete cover [mm].
    start_years : float
        Time to corrosion initiation [years]; infinite if corrosion never starts.

    Returns
    -------
    str
        A message with the code "initiation" or "never_initiates".
    """
    cover = plain(cover_mm)
    if math.isinf(start_years):
        text = tr(
            "With {cover} mm of cover, the model predicts that corrosion never starts: the "
            "chloride content at the steel stays below the critical content.",
            cover=cover,
        )
        return Message("never_initiates", text)
    text = tr(
        "With {cover} mm of cover, corrosion is predicted to start after {time}.",
        cover=cover,
        time=duration(start_years),
    )
    return Message("initiation", text)
