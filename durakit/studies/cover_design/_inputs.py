"""The inputs of a cover's design, and the other spellings of their choices."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from durakit import units
from durakit._declaration import ask, assume
from durakit._messages import concerning
from durakit._quantities import COVER, YEARS, Quantity
from durakit._translation import tr
from durakit.blocks import plain
from durakit.decisions.fib_laws import QUANTITIES, ZONE_CLASSES
from durakit.models import cover_codes, fib
from durakit.studies import _inputs
from durakit.units import InputError

# Each zone of carbonation, with its class and its probability of driving rain (ours on a wall).
SHELTERS = {
    "sheltered": ("XC3", 0.0),
    "indoors": ("XC1", 0.0),
    "unsheltered": ("XC4", 0.25),
    "horizontal": ("XC4", 1.0),
}
_CHOICES = {
    "agent": ("chloride", "carbonation"),
    "cement": fib.CEMENTS,
    "zone": (*ZONE_CLASSES, *SHELTERS),
    "exposure_class": cover_codes.EXPOSURE_CLASSES,
}
_SYNONYMS = {  # not translated
    "chloride": "chlorides, cl, chlorure, chlorures",
    "carbonation": "co2, carbonatation",
    "CEM I": "cem 1, opc, portland, portland cement, cem i 42.5, cem i 42.5 r, cem i 52.5 n",
    "fly ash": "fa, pfa, cem i + fly ash, cem i + fa",
    "silica fume": "sf, microsilica, cem i + silica fume, cem i + sf",
    "CEM III/B": "cem 3b, slag, ggbs, ggbfs, slag cement",
    "splash": "splash zone",
    "tidal": "tidal zone, tide, intertidal",
    "spray": "spray zone",
    "submerged": "submerged zone, immersed, underwater",
    "airborne": "airborne salt, atmospheric, atmospheric zone",
    "roadside": "road, de-icing, de-icing salt",
    "sheltered": "shelter",
    "indoors": "indoor, inside, interior",
    "unsheltered": "rain, exposed",
}


def _choice(name: str, value: str) -> str:
    def key(text: str) -> str:
        return re.sub(r"[^a-z0-9]", "", units.fold(text))

    choices = _CHOICES[name]
    for choice in choices:
        if key(value) in map(key, [choice, *_SYNONYMS.get(choice, choice).split(", ")]):
            return choice
    if name == "cement" and key(value).startswith("cem"):
        raise InputError(
            tr(
                "fib 34 has no table for the cement “{cement}”. It has tables for: {choices}. "
                "Choose the nearest, and give the test results of your own concrete.",
                cement=value,
                choices=", ".join(choices),
            ),
            code="not_a_choice",
            parameter=name,
        )
    return units.check_choice(name, value, choices)


def _resistance_class(name: str, value: str) -> str:
    spelt = re.sub(r"[\s_-]", "", value).replace(",", ".").removesuffix(".0")
    return units.check_choice(name, spelt, cover_codes.RESISTANCE_CLASSES)


def _other_laws(name: str, laws: Mapping[str, list[float]]) -> dict[str, list[float]]:
    found = {}
    with concerning(name, always=True):
        for typed, moments in laws.items():
            law = units.check_choice(tr("A name in {name}", name=name), typed, QUANTITIES)
            key = f"{name}.{law}"
            if law in found:
                message = tr("{name} has {key} twice. Give it once.", name=name, key=law)
                raise InputError(message, code="conflict")
            if len(moments) not in (1, 2):
                message = tr("{name} must be a mean and a standard deviation.", name=key)
                raise InputError(message, code="wrong_type")
            units.check(tr("The mean of {name}", name=key), moments[0], **vars(_mean(law)))
            called = tr("The standard deviation of {name}", name=key)
            units.check(called, moments[1:], **vars(_sd(law)))
            found[law] = moments
    return found


def _mean(law: str, unit: str = "") -> Quantity:
    each = QUANTITIES[law]
    return Quantity(unit or each.unit, each.low, each.high, hint=each.hint)


def _sd(law: str, unit: str = "") -> Quantity:
    return replace(_mean(law, unit), low=0, high=QUANTITIES[law].widest_sd)


def _menu(name: str, default: str, label: str, **options: Any) -> Any:
    return ask(default, label, choices=_CHOICES[name], read=_choice, **options)


_FROM_ROAD = Quantity("m", 0, 100, hint="Is it in cm?")


class CoverDesignInputs(
    _inputs.TitleBlock,
    main=[
        "agent",
        "cement",
        "water_cement",
        "zone",
        "cover_mm",
        "cover_sd_mm",
        "design_life_years",
        "target_beta",
    ],
):
    """The inputs of `design_cover`, and of lesson 14."""

    agent: str = _menu("agent", "chloride", "Cause of corrosion")
    cement: str = _menu("cement", "fly ash", "Cement")  # not translated
    water_cement: float = ask(
        0.45,
        "Water/cement ratio",
        Quantity("", 0.2, 1, hint="Give a ratio, such as 0.45."),
        help="In the cement, count half of the fly ash and twice the silica fume",
    )
    zone: str = _menu(
        "zone",
        "",
        "Zone",
        help="The last four are for carbonation. If it is empty, chlorides take the zone of the "
        "exposure class, or else splash, and carbonation takes sheltered",
    )
    cover_mm: float = _inputs.cover(55.0, "Mean cover", help="It is taken as the nominal cover")
    cover_sd_mm: float = ask(
        6.0,
        "Standard deviation of the cover",
        Quantity("mm", 0, 50),
        help="It is usually 8 to 10 mm, or 6 mm with special quality control",
    )
    design_life_years: float = ask(50.0, "Design life", replace(YEARS, low=1, high=1000))
    target_beta: float = assume(
        1.3,
        "Target reliability index for depassivation",
        Quantity(
            "",
            0,
            4,
            hint="Such a target is for an ultimate limit state. For depassivation, 1.3 is usual.",
        ),
    )
    ages_years: list[float] = ask([25, 50, 100], "Ages to tabulate", replace(YEARS, high=1000))
    thickest_cover_mm: float = ask(
        80.0, "Thickest cover that can be built", replace(COVER, low=20, high=500, above=False)
    )
    both_methods: bool = ask(
        True,
        "The target must also be met by the method after Life-365",
        help="Turn it off if the specification names fib 34 alone. Both figures are still shown",
    )

    surface_mean_percent: float | None = ask(
        None, "Mean surface chloride content", _mean("surface"), section="Chlorides: the site"
    )
    surface_sd_percent: float | None = ask(
        None, "Standard deviation of the surface content", _sd("surface")
    )
    background_percent: float = assume(
        0.1, "Initial chloride content", _mean("background"), last_resort=True
    )
    temperature_c: float = assume(10.0, "Mean temperature", _mean("temperature"), last_resort=True)
    temperature_sd_c: float = assume(
        5.0, "Standard deviation of the temperature", _sd("temperature"), last_resort=True
    )
    road_distance_m: float = assume(
        0.0, "Distance from the road's edge", _FROM_ROAD, help="For the roadside zone"
    )
    road_height_m: float = assume(
        0.0, "Height above the road", _FROM_ROAD, help="For the roadside zone"
    )

    relative_humidity: float = assume(
        0.75,
        "Mean relative humidity",
        _mean("humidity", "fraction"),
        section="Carbonation: the site",
        last_resort=True,
    )
    humidity_sd: float = assume(
        0.1,
        "Standard deviation of the humidity",
        _sd("humidity", "fraction"),
        help="Unless you give it, it is at most 1 minus the mean",
        last_resort=True,
    )
    curing_days: float = assume(3.0, "Curing time", Quantity("days", 0, 1000, above=True))
    rainy_days: float = assume(
        73.0, "Days with at least 2.5 mm of rain", Quantity("days a year", 0, 300)
    )
    driving_rain_probability: float | None = ask(
        None,
        "Probability of driving rain",
        _inputs.FRACTION,
        help="It is the probability that rain hits the face. If not given: 0.25 when unsheltered, "
        "and 1 when horizontal",
    )
    co2_kg_m3: float = assume(
        fib.CO2_KG_M3[0], "Mean CO₂ in the air", _mean("co2"), last_resort=True
    )

    migration_m2s: float | None = ask(
        None,
        "Mean migration coefficient at 28 days",
        _mean("migration"),
        section="Test results, which replace the tables",
    )
    migration_sd_m2s: float | None = ask(
        None, "Standard deviation of the migration coefficient", _sd("migration")
    )
    ageing_exponent: float | None = ask(
        None,
        "Mean ageing exponent",
        _mean("ageing"),
        help="It is that of the apparent diffusion coefficient",
    )
    ageing_sd: float | None = ask(None, "Standard deviation of the ageing exponent", _sd("ageing"))
    threshold_mean_percent: float | None = ask(
        None, "Mean critical chloride content", _mean("threshold")
    )
    threshold_sd_percent: float | None = ask(
        None, "Standard deviation of the critical content", _sd("threshold")
    )
    carbonation_test_mm: float | None = ask(
        None,
        "Carbonation depth in fib's test",
        Quantity("mm", 0.2, 50, hint="It is the depth after 28 days in 2 % CO₂."),
        help="The test is 28 days in 2 % CO₂",
    )
    inverse_resistance: float | None = ask(
        None, "Inverse resistance in fib's test", _mean("inverse_resistance")
    )
    other_laws: dict[str, list[float]] = ask(
        {},
        "Mean and standard deviation of any other input",
        help="An example is convection, the depth of the convection zone",
        read=_other_laws,
    )

    exposure_class: str = _menu(
        "exposure_class",
        "",
        "Exposure class",
        help="If it is empty, the class of the zone is used",
        section="The codes",
    )
    strength_mpa: float | None = ask(
        None,
        "Characteristic cylinder strength",
        Quantity("MPa", 8, 150, hint="Give the cylinder strength in MPa: 35 for C35/45."),
        help="It is 35 for C35/45",
    )
    cement_kg_m3: float | None = ask(
        None, "Cement content, counting additions", Quantity("kg/m³", 100, 800)
    )
    bar_diameter_mm: float | None = ask(None, "Diameter of the bars", Quantity("mm", 4, 100))
    slab: bool = ask(False, "The member is a slab")
    quality_control: bool = ask(False, "The concrete is made under special quality control")
    structural_class: int | None = ask(
        None, "Structural class", choices=range(1, 7), help="Give it if a national annex sets it"
    )
    durability_cover_mm: float | None = ask(
        None,
        "Minimum cover for durability",
        replace(COVER, low=5, high=200, above=False),
        help="Give it if a national annex sets it",
    )
    allowance_mm: float = assume(
        cover_codes.ALLOWANCE_MM, "Allowance for deviation", Quantity("mm", 0, 50)
    )
    resistance_class: str = ask(
        "",
        "Resistance class of EN 1992-1-1:2023",
        choices=cover_codes.RESISTANCE_CLASSES,
        read=_resistance_class,
    )

    samples: int = ask(
        200_000, "Number of samples", Quantity("", 1000, 2_000_000), section="The simulation"
    )
    seed: int = _inputs.seed()

    def __post_init__(self) -> None:
        super().__post_init__()
        units.check("cover_mm", self.cover_mm, high=500, unit="mm")
        if self.cover_mm < 10 or self.cover_sd_mm >= self.cover_mm:
            raise InputError(
                tr(
                    "cover_mm is {cover}, but it must be at least 10 mm and greater than "
                    "cover_sd_mm, which is {sd}. Are both in mm?",
                    cover=plain(self.cover_mm),
                    sd=plain(self.cover_sd_mm),
                ),
                code="out_of_range",
                parameter="cover_mm",
            )
        if self.agent == "chloride" and self.zone in SHELTERS:
            raise InputError(
                tr(
                    "The zone “{zone}” is for carbonation, but agent is chloride. Set agent to "
                    "carbonation, or set zone to one of: {zones}.",
                    zone=self.zone,
                    zones=", ".join(ZONE_CLASSES),
                ),
                code="conflict",
                parameter="zone",
            )
