"""The inputs of a study of repairs, which are the parameters of lesson 16."""

from dataclasses import replace

from durakit import units
from durakit._declaration import ask, assume
from durakit._quantities import CONTENT, DIFFUSIVITY, FRACTION, LENGTH, Quantity
from durakit._translation import tr
from durakit.decisions.repairs import HORIZON_YEARS, Prices, Repair
from durakit.studies import _inputs
from durakit.studies._structure.file_settings import Texts
from durakit.studies._structure.inputs import (
    AGE,
    AGEING,
    MODELS,
    PRICE,
    STRUCTURE,
    THRESHOLD,
    StructureInputs,
    survey_file,
)
from durakit.studies._structure.verdict import unused_seed
from durakit.studies.repair_options import _repair_list

DRAWS = 256
PRICES = ("site_cost", "cut_cost_per_mm", "layer_cost_per_mm", "coating_cost")

_PRICE_PER_MM = replace(PRICE, unit="per m² and mm")
_TYPED_AGE_YEARS = 15.0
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


class RepairInputs(StructureInputs, main=[*_MAIN, "wanted_life_years", "data_file", "repairs"]):
    """The inputs of `compare_repairs`, and of lesson 16."""

    _needs = ("data_file",)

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
    threshold_kg_m3: float = assume(0.6, "Critical chloride content", THRESHOLD, last_resort=True)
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
    bar_diameter_mm: float = assume(16.0, "Diameter of the bars", Quantity("mm", 1, 100))
    background_kg_m3: float = assume(
        0.0, "Initial chloride content, without a file", CONTENT, last_resort=True
    )
    ageing_exponent: float | str = assume(
        0.0, "Ageing exponent of the old concrete", AGEING, choices=["fit"]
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

    carbonation_file: Texts = survey_file(
        "Table of carbonation depths, whose repair this study does not cover",
        "carbonation",
        STRUCTURE,
    )

    threshold_cov: float = assume(
        0.0, "Coefficient of variation of the critical content", FRACTION, section=MODELS
    )
    target_beta: float = assume(
        1.3,
        "Target reliability index",
        Quantity("", 0, 2.5),
        help="The lowest that is acceptable for corrosion initiation",
    )
    draws: int = assume(
        DRAWS,
        "Locations simulated in a zone",
        Quantity("", 32, 1024),
        help="Fewer are used if there are more than two zones",
    )
    seed: int = unused_seed()

    def __post_init__(self) -> None:
        super().__post_init__()
        units.check(self.typed_name("cover_mm"), self.cover_mm, 1, 500, unit="mm")
        if self.cover_file and not self.data_file:
            raise units.InputError(
                tr("cover_file can only be used with data_file. Without that file, give cover_mm."),
                code="conflict",
                parameter="cover_file",
            )
        for name in ("potential_file", "damage_file"):
            if getattr(self, name) and not self.data_file:
                message = tr("{name} can only be used with data_file.", name=name)
                raise units.InputError(message, code="conflict", parameter=name)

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
    def filling(self) -> Repair:
        """No work, but with the new concrete that a repair has unless it names its own."""
        return Repair("", 0, 0, self.layer_diffusivity_m2s, self.layer_ageing_exponent)
