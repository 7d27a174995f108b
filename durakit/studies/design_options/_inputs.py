"""The inputs of a comparison of designs, and the other spellings of their choices."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from durakit._declaration import ask, assume, column
from durakit._messages import concerning
from durakit._quantities import YEARS, Quantity
from durakit._translation import later, tr
from durakit.data._option_words import CHOICES, FIELDS, choice_of
from durakit.decisions.whole_life import Terms
from durakit.models import embodied, life365
from durakit.studies import _inputs
from durakit.units import InputError, check, check_choice, fold

MOST_OPTIONS = 100
_BASE = {"water_cement": 0.42, "cover_mm": 60}
EXAMPLE: Sequence[Mapping[str, Any]] = (
    {"name": "Plain", **_BASE},
    {"name": "Slag", **_BASE, "slag_percent": 40},
    {"name": "Nitrite", **_BASE, "calcium_nitrite_l_m3": 15},
    {"name": "Membrane", **_BASE, "barrier": "membrane"},
    {"name": "Stainless", **_BASE, "steel": "stainless"},
)
_LABELS = {key: each.label.replace("co2", "CO₂") for key, each in FIELDS.items()}
OPTION_KEYS = {
    key: column(label[:1].upper() + label[1:], FIELDS[key].unit, CHOICES.get(key, ()))
    for key, label in (_LABELS | {"water_cement": "water/cement"}).items()
}
_EXPOSURES = {  # not translated
    "tidal": r"(marine )?tidal( zone)?|marnage",
    "marine spray": r"(marine )?spray( zone)?|embruns",
    "within 800 m of the sea": r"(within )?800 ?m\b.*",
    "within 1.5 km of the sea": r"(within )?1 5 ?km\b.*",
    "parking garage": r"(parking )?garage|parking|car park",
    "urban bridge": r"urban( highway)?( bridge)?",
    "rural bridge": r"rural( highway)?( bridge)?",
}
_SIZE = Quantity("mm", 50, 10_000)
_PERIOD = replace(YEARS, low=1, high=500)
_RATE = Quantity("fraction a year", -0.05, 0.4, hint="Give a fraction: 2 % is 0.02.")
_OF_CONCRETE = (
    "It is in % of the concrete's mass: divide a % of binder by about 6.5, or kg/m³ by 23.5."
)


def _exposure(name: str, value: str) -> str:
    words = " ".join(re.findall(r"[^\W_]+", fold(value)))
    spelt = (each for each, known in _EXPOSURES.items() if re.fullmatch(known, words))
    return next(spelt, None) or check_choice(name, value, life365.EXPOSURES)


def _shape(name: str, value: str) -> str:
    return str(choice_of("shape", value) or check_choice(name, value, life365.SHAPES))


def _covs(name: str, covs: Mapping[str, float]) -> dict[str, float]:
    found = {}
    with concerning(name, always=True):
        for typed, value in covs.items():
            key = {"m": "exponent", "diffusivity": "d28"}.get(fold(typed), typed)
            key = check_choice(tr("A key of {name}", name=name), key, life365.COVS)
            check(f"{name}.{key}", value, 0, 0.6, hint=later("Give a fraction: 25 % is 0.25."))
            found[key] = value
    return found


def _co2_factors(name: str, factors: Mapping[str, float]) -> dict[str, float]:
    """The factors under the model's own names, which are those that a zero lands on."""
    with concerning(name, always=True):
        whole = embodied.factors_with(factors)
    marked = embodied.factors_with(dict.fromkeys(factors, 0))
    return {material: whole[material] for material, factor in marked.items() if not factor}


class DesignOptionsInputs(
    _inputs.Table,
    _inputs.TitleBlock,
    main=[
        "options",
        "options_file",
        "exposure",
        "surface_percent_concrete",
        "build_up_years",
        "horizon_years",
        "discount_rate",
        "repair_cost_m2",
    ],
):
    """The inputs of `study_design_options`, and of lesson 15."""

    # The example stays in sight for students, so a run with a file always says that it is unused.
    options: list[dict] = ask(
        list(EXAMPLE),
        "Design options",
        help="Each needs name, water_cement and cover_mm, and may have further keys",
        keys=OPTION_KEYS,
        most=MOST_OPTIONS,
    )
    options_file: str = ask(
        "",
        "Table of options",
        help="It has a row for each option, and replaces the list",
        holds="options",
    )

    exposure: str = assume(
        "parking garage",  # not translated
        "Exposure",
        choices=life365.EXPOSURES,
        section="The site",
        read=_exposure,
        last_resort=True,
    )
    surface_percent_concrete: float | None = ask(
        None,
        "Maximum surface chloride content, if known",
        Quantity("% of concrete", 0, 3, hint=_OF_CONCRETE),
    )
    build_up_years: float | None = ask(
        None,
        "Time to reach that maximum, if known",
        replace(YEARS, high=1000, hint="Is it in days?"),
        help="0 means immediately",
    )
    monthly_temperatures_c: list[float] = assume(
        list(life365.NEW_YORK_C),
        "Monthly mean temperatures, from January",
        Quantity("°C", -60, 45, hint="Is it in kelvin or in °F?"),
        most=12,
    )

    shape: str = assume(
        "slab",
        "Shape",
        choices=life365.SHAPES,
        section="The member, for options that do not give their own",
        read=_shape,
        last_resort=True,
    )
    thickness_mm: float = assume(200.0, "Thickness of a slab", _SIZE, last_resort=True)
    column_mm: float = assume(
        600.0, "Side of a square, or diameter of a circle", _SIZE, last_resort=True
    )
    steel_percent: float = ask(
        Terms.steel_percent, "Reinforcement", Quantity("% of the volume", 0.1, 10)
    )

    design_life_years: float | None = ask(
        None,
        "Design life",
        _PERIOD,
        help="If you leave it out, it is the analysis period, kept between 50 and 100 years",
        section="The durability target",
    )
    target_beta: float = ask(
        1.3,
        "Target reliability index for initiation, at the design life",
        Quantity("", 0, 3, hint="For corrosion initiation, 1.3 is usual."),
    )

    horizon_years: float = ask(
        Terms.horizon_years,
        "Analysis period for costs and CO₂",
        _PERIOD,
        section="The costs and the CO₂",
    )
    discount_rate: float = ask(
        Terms.discount_rate,
        "Discount rate",
        _RATE,
        help="It is the nominal rate, which includes inflation",
    )
    inflation_rate: float = ask(Terms.inflation_rate, "Inflation", replace(_RATE, high=0.2))
    repair_cost_m2: float = assume(
        Terms.repair_cost_m2, "Price of a repair", Quantity("per m² repaired", 0, 1e12)
    )
    repair_share: float = ask(
        Terms.repair_share,
        "Share of the area in each repair",
        replace(_inputs.FRACTION, hint="Give a fraction: 10 % is 0.1."),
    )
    repair_interval_years: float = ask(Terms.repair_interval_years, "Time between repairs", _PERIOD)
    currency: str = ask(
        "",
        "Currency of your prices",
        help="An example is EUR. The default prices are not converted",
    )
    co2_factors: dict[str, float] = ask(
        {},
        "CO₂ by material",
        Quantity("kg/kg", 0, 20),
        help="Examples of materials are cement and stainless",
        read=_co2_factors,
    )
    repair_co2_kg_m2: float | None = ask(
        None, "CO₂ of a repair, if known", Quantity("kg per m² repaired", 0, 2000)
    )

    ages_years: list[float] = ask(
        [25, 50, 100], "Times of exposure at which β is given", YEARS, section="The variability"
    )
    covs: dict[str, float] = ask(
        {},
        "Coefficients of variation",
        Quantity("fraction", 0, 0.6),
        help="The keys are d28, exponent, surface, threshold and cover",
        read=_covs,
    )
    samples: int = ask(4000, "Number of samples for each option", Quantity("", 100, 10**6))
    seed: int = _inputs.seed()

    def __post_init__(self) -> None:
        if self.options is None:  # as beside a file
            vars(self)["options"] = []
        super().__post_init__()
        if (months := len(self.monthly_temperatures_c)) not in (1, 12):
            raise InputError(
                tr(
                    "monthly_temperatures_c needs twelve values, from January, but has {count}.",
                    count=months,
                ),
                code="wrong_length" if months else "empty",
                parameter="monthly_temperatures_c",
            )
        if self.build_up_years is None and life365.EXPOSURES[self.exposure][1] is None:
            raise InputError(
                tr(
                    "For the exposure “{exposure}”, the build-up of chloride depends on how much "
                    "de-icing salt is spread. Give build_up_years.",
                    exposure=self.exposure,
                ),
                code="missing",
                parameter="build_up_years",
            )
