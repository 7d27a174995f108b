"""The inputs of a study of repairs, which are the parameters of lesson 16."""

from dataclasses import replace
from typing import Any

from durakit import units
from durakit._declaration import ask, assume
from durakit._quantities import CONTENT, DIFFUSIVITY, FRACTION, LENGTH, Quantity
from durakit._translation import later, tr
from durakit.decisions.repairs import HORIZON_YEARS, Prices, Repair
from durakit.studies import _inputs
from durakit.studies._structure.inputs import (
    AGE,
    AGEING,
    DUPRAT,
    MODELS,
    PRICE,
    STRUCTURE,
    THRESHOLD,
    StructureInputs,
)
from durakit.studies._structure.verdict import unused_seed
from durakit.studies.assessment import AssessmentInputs
from durakit.studies.repair_options import _repair_list
from durakit.studies.repair_options._site import LAYER_CARBONATION

PRICES = ("site_cost", "cut_cost_per_mm", "layer_cost_per_mm", "coating_cost")

_PRICE_PER_MM = replace(PRICE, unit="per m² and mm")
_TYPED_AGE_YEARS = 15.0
_OF_PROFILE = ("surface_kg_m3", "diffusivity_m2s", "profile_depths_mm", "profile_kg_m3")
# Beside those of every structure, the inputs of an assessment that a life depends on.
_ASSESSED = ("target_beta", "areas_m2", "cracked_share_seen", "bar_diameter_mm", "samples", "draws")
_AS_ASSESSED = later("With survey files, the default is that of an assessment")
_MAIN = ["surface_kg_m3", "diffusivity_m2s", "age_years", "cover_mm", "threshold_kg_m3"]
_USUAL_REPAIRS = [  # not translated: results store these names
    {"name": "Do nothing"},
    {"name": "Coat", "coating_years": 1000},
    {"name": "Cut 25, lay 25", "cut_mm": 25, "layer_mm": 25},
    {"name": "Cut 25, lay 25, coat", "cut_mm": 25, "layer_mm": 25, "coating_years": 1000},
    {"name": "Overlay 25", "layer_mm": 25},
    {"name": "Cut 40, lay 40", "cut_mm": 40, "layer_mm": 40},
    {"name": "Cut 25, lay 25, later", "cut_mm": 25, "layer_mm": 25, "delay_years": 8},
]


def _as_assessed(name: str) -> Any:
    each = AssessmentInputs.declared()[name]
    return assume(each.default, each.label, each.quantity, help=each.help)


class RepairInputs(StructureInputs, main=[*_MAIN, "wanted_life_years", "data_file", "repairs"]):
    """The inputs of `compare_repairs`, and of lesson 16."""

    surface_kg_m3: float = assume(3.0, "Surface content, without a file", CONTENT, last_resort=True)
    diffusivity_m2s: float = assume(
        1e-12, "Apparent diffusion coefficient, without a file", DIFFUSIVITY, last_resort=True
    )
    age_years: float | None = ask(
        None,
        "Age, where no file gives it",
        AGE,
        help="Without a file, the default is 15",
    )
    threshold_kg_m3: float = assume(
        0.6, "Critical chloride content", THRESHOLD, help=_AS_ASSESSED, last_resort=True
    )
    wanted_life_years: float = ask(
        50.0, "Required life without corrosion, from today", Quantity("years", 1, HORIZON_YEARS)
    )
    repairs: list[dict] = ask(
        _USUAL_REPAIRS,
        "Repairs to compare",
        help="Each has a name and any of cut_mm, layer_mm, layer_diffusivity_m2s, "
        "layer_ageing_exponent, coating_years, delay_years and cost",
        read=_repair_list.checked,
        keys=_repair_list.COLUMNS,
        most=_repair_list.MOST_REPAIRS,
    )

    thickness_mm: float = assume(
        500.0,
        "Thickness",
        Quantity("mm", 20, 5000),
        help="Give half of it if both faces are exposed",
        section="The member",
    )
    bar_diameter_mm: float = assume(16.0, "Diameter of the bars", Quantity("mm", 1, 200))
    background_kg_m3: float = assume(
        0.0, "Initial chloride content, without a file", CONTENT, last_resort=True
    )
    ageing_exponent: float | str = assume(
        0.0,
        "Ageing exponent of the old concrete",
        AGEING,
        choices=["fit"],
        help=_AS_ASSESSED,
        last_resort=True,
    )
    profile_depths_mm: list[float] = ask([], "Depths of a measured profile", LENGTH)
    profile_kg_m3: list[float] = ask([], "Contents at those depths", CONTENT)

    layer_diffusivity_m2s: float = assume(
        0.25e-12,
        "Apparent diffusion coefficient of new concrete, at 28 days",
        DIFFUSIVITY,
        section="The new concrete, where a repair does not name its own",
    )
    layer_ageing_exponent: float = ask(0.0, "Ageing exponent of new concrete", AGEING)
    layer_carbonation_mm_sqrt_year: float = assume(
        LAYER_CARBONATION,
        "Carbonation coefficient of new concrete",
        Quantity("mm/√year", 0, 30, above=True),
        help="It needs carbonation depths. The default is lowered to that of the old concrete",
        last_resort=True,
    )

    site_cost: float = assume(
        60.0,
        "Access and preparation for a break-out or an overlay",
        PRICE,
        section="Indicative prices, where a repair has no cost of its own",
    )
    cut_cost_per_mm: float = assume(4.0, "Breaking out", _PRICE_PER_MM)
    layer_cost_per_mm: float = assume(3.0, "New concrete", _PRICE_PER_MM)
    coating_cost: float = assume(40.0, "One coat", PRICE)
    coating_renewal_years: float = ask(
        15.0, "Time between coats, while a coating is kept", Quantity("years", 1)
    )
    discount_rate: float = assume(0.04, "Discount rate", replace(_inputs.DISCOUNT_RATE, low=-0.5))
    currency: str = ask("", "Currency of the costs, such as EUR")

    areas_m2: dict[str, float] = ask(
        {}, "Area of each zone", Quantity("m²", 0, 1e8, above=True), section=STRUCTURE
    )
    cracked_share_seen: float | None = ask(
        None, "Proportion of the area with corrosion cracks today", _inputs.FRACTION
    )

    threshold_cov: float = assume(
        0.0,
        "Coefficient of variation of the critical content",
        FRACTION,
        help=_AS_ASSESSED,
        section=MODELS,
        last_resort=True,
    )
    target_beta: float = assume(
        1.3,
        "Target reliability index",
        Quantity("", 0, 2.5),
        help="The lowest that is acceptable for corrosion initiation",
    )
    samples: int = _as_assessed("samples")
    draws: int = _as_assessed("draws")
    seed: int = unused_seed()

    def __post_init__(self) -> None:
        super().__post_init__()
        units.check(self.typed_name("cover_mm"), self.cover_mm, 1, 500, unit="mm")
        if self.surveyed:
            values = {"threshold_kg_m3": DUPRAT.mean, "threshold_cov": DUPRAT.cov}
            vars(self).update({name: x for name, x in values.items() if not self.given(name)})
            return
        for name in ("cover_file", "potential_file", "damage_file", "cracked_share_seen"):
            if getattr(self, name):
                message = tr(
                    "{name} can only be used with a survey (data_file or carbonation_file), and "
                    "not with a profile that is entered directly.",
                    name=name,
                )
                raise units.InputError(message, code="conflict", parameter=name)

    @property
    def surveyed(self) -> bool:
        """Whether files describe the structure, and not a typed profile."""
        typed = any(map(self.given, _OF_PROFILE))
        return bool(self.data_file or (self.carbonation_file and not typed))

    @property
    def to_assess(self) -> AssessmentInputs:
        """What was typed of the structure. The rest takes the defaults of an assessment."""
        typed, names = self.typed(), [*StructureInputs.declared(), *_ASSESSED]
        return AssessmentInputs.of({name: typed[name] for name in names if typed[name] is not None})

    @property
    def typed_age_years(self) -> float:
        """The age of a typed profile. Cores never take the example's."""
        return _TYPED_AGE_YEARS if self.age_years is None else self.age_years

    @property
    def prices(self) -> Prices:
        """The prices of the repairs that have no `cost` of their own."""
        each = (self.site_cost, self.cut_cost_per_mm, self.layer_cost_per_mm, self.coating_cost)
        return Prices(*each, self.coating_renewal_years, self.discount_rate)

    @property
    def layer_carbonation(self) -> float | None:
        """The carbonation coefficient of new concrete, if one was typed."""
        return self.typed()["layer_carbonation_mm_sqrt_year"]

    @property
    def filling(self) -> Repair:
        """No work, but with the new concrete that a repair has unless it names its own."""
        return Repair("", 0, 0, self.layer_diffusivity_m2s, self.layer_ageing_exponent)
