"""The inputs of a condition survey, which are the parameters of lesson 17."""

from dataclasses import field, replace
from typing import Any

from scipy.special import ndtr

from durakit._declaration import ask, assume
from durakit._quantities import Quantity
from durakit._translation import later
from durakit.studies import _inputs
from durakit.studies._structure.file_settings import Texts
from durakit.studies._structure.inputs import (
    STRUCTURE,
    ConditionFiles,
    StructureInputs,
    survey_file,
)

_MAIN = ["potential_file", "electrode", "damage_file", "cover_file", "specified_cover_mm"]
_SAMPLES = later("The samples, which give the same zones as in lesson 13")


def _for_zones(name: str) -> Any:
    """One of lesson 13's inputs. Most surveys have no use for it, so no report assumes it."""
    each = replace(StructureInputs.declared()[name], section=_SAMPLES, last_resort=True)
    return field(default=each.default, metadata={"": each})


class ConditionInputs(
    ConditionFiles, _inputs.DepthTable, _inputs.TitleBlock, main=[*_MAIN, "target_beta"]
):
    """The inputs of `study_condition`, and of lesson 17."""

    _needs = ("potential_file", "damage_file", "cover_file")

    cover_file: Texts = survey_file("Table of cover readings", "covers", STRUCTURE)
    specified_cover_mm: float | None = ask(
        None,
        "Specified minimum cover",
        Quantity("mm", 5, 500),
        help="It is the nominal cover less the allowance for deviation",
    )
    accepted_low_cover: float = assume(
        0.05, "Proportion accepted under the specified cover", _inputs.FRACTION
    )
    target_beta: float = assume(
        1.3,
        "Target reliability index",
        Quantity("", -4, 4),
        help="It sets the accepted proportion of active steel: 1.3 accepts about 10 %",
    )
    group_by: str = ask(
        "",
        "Column that names the zones",
        help='If empty, one is looked for; "none" makes a single zone',
    )
    areas_m2: dict[str, float] = ask({}, "Area of each zone", Quantity("m²", 0, 1e8, above=True))
    cracked_share_seen: float | None = ask(
        None, "Proportion of the area with corrosion cracks today", _inputs.FRACTION
    )
    remarks: str = ask("", "The author's remarks, for the first page", section="The report")

    data_file: Texts = _for_zones("data_file")
    carbonation_file: Texts = _for_zones("carbonation_file")
    age_years: float | None = _for_zones("age_years")
    unit: str = _for_zones("unit")
    density_kg_m3: float = _for_zones("density_kg_m3")
    cement_kg_m3: float = _for_zones("cement_kg_m3")
    cover_mm: float = _for_zones("cover_mm")
    cover_mean_mm: float | None = _for_zones("cover_mean_mm")
    cover_sd_mm: float | None = _for_zones("cover_sd_mm")
    threshold_kg_m3: float = _for_zones("threshold_kg_m3")
    threshold_mean_kg_m3: float | None = _for_zones("threshold_mean_kg_m3")

    @property
    def of_structure(self) -> StructureInputs:
        """What an assessment of the same structure would read its files with."""
        shared = StructureInputs.declared()
        return StructureInputs.of({n: value for n, value in self.typed().items() if n in shared})

    @property
    def accepted(self) -> float:
        """The accepted proportion of active steel."""
        return float(ndtr(-self.target_beta))
