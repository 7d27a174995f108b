"""Lesson 12's inputs, and the costs, limits and fit that they describe."""

import pandas as pd
from numpy.linalg import LinAlgError

from durakit import units
from durakit._declaration import ask, assume
from durakit._quantities import LENGTH, Quantity
from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.decisions import plan_search, plans
from durakit.inference.wiener import LINKS
from durakit.inference.wiener_fit import WienerFit, fit
from durakit.studies import _inputs

LinkModel = tuple[str, float | None]  # An acceleration model, and its coefficient if that is fixed
SIMULATED = ["drift_mean", "drift_sd", "stress_coefficient", "volatility", "new_drift_ratio"]

_PPM = later("Is it in ppm?")
_CO2 = Quantity("%", 0, 100, above=True, hint=_PPM)
_COST = Quantity("", 0)
_COUNT = Quantity("", 1, 100_000)
_DAYS = Quantity("days", 0, 1e4, above=True)
_DRIFT = Quantity("mm/√day", 0, 100)


class AcceleratedInputs(
    _inputs.Table,
    _inputs.Title,
    main=[
        "data_file",
        "link",
        "cover_mm",
        "budget",
        "max_days",
        "max_co2_percent",
        "wanted_precision",
    ],
):
    """The inputs of `fit_mixes` and `study_test_plan`, and of lesson 12."""

    data_file: str = ask(
        "",
        "Readings of an accelerated test",
        help="Specimen, CO₂, time, depth and optionally mix. Leave it empty to simulate readings",
        holds="accelerated_test",
    )
    cover_mm: float = _inputs.cover(25.0)
    natural_co2_percent: float = ask(
        0.04, "CO₂ around the structure", Quantity("%", 0, 10, above=True, hint=_PPM)
    )
    confidence: float = ask(
        0.95,
        "Confidence level of the intervals and of the qualification",
        Quantity("", 0.5, 0.9999, hint=later("95 % is 0.95.")),
    )
    repeats: int = ask(
        250, "Number of simulated tests that check the plan", Quantity("", 20, 100_000)
    )
    seed: int = _inputs.seed(1)

    link: str = ask("exponential", "Acceleration model", choices=LINKS, section="The fit")
    reference_mix: str = ask("", "Reference mix in the file", help="If empty, it is the first mix")
    known_coefficient: float | None = ask(
        None, "Fixed value of the coefficient b", help="If not given, it is estimated"
    )
    reading_sd_mm: float | None = ask(
        0.0, "Standard deviation of the reading error", LENGTH, help="With None, it is estimated"
    )

    drift_mean: float = assume(
        0.15,
        "Mean drift",
        _DRIFT,
        section="The simulated concrete, without a file",
        last_resort=True,
    )
    drift_sd: float = assume(0.015, "Standard deviation of the drift", _DRIFT, last_resort=True)
    stress_coefficient: float = assume(
        0.6, "Coefficient b of the acceleration model", last_resort=True
    )
    volatility: float = assume(0.2, "Volatility", Quantity("mm/day^¼", 0, 100), last_resort=True)
    new_drift_ratio: float = assume(
        0.75,
        "Ratio of the new mix's drift to the reference's",
        Quantity("", 0.1, 10),
        last_resort=True,
    )

    budget: float = ask(5000.0, "Budget of the test", _COST, section="Costs, in your currency")
    chamber_day_cost: float = ask(15.0, "Cost of one chamber for one day", _COST)
    specimen_cost: float = ask(60.0, "Cost of one specimen", _COST)
    reading_cost: float = ask(20.0, "Cost of reading one specimen once", _COST)

    max_specimens: int = ask(
        24, "Maximum number of specimens", _COUNT, section="Limits of the plan"
    )
    min_specimens_per_level: int = ask(2, "Minimum number of specimens at a CO₂ level", _COUNT)
    max_levels: int = ask(3, "Maximum number of CO₂ levels", _COUNT)
    max_readings: int = ask(4, "Maximum number of reading days", _COUNT)
    max_days: float = ask(90.0, "Maximum duration of the test", _DAYS)
    max_co2_percent: float = ask(3.0, "Highest CO₂ level", _CO2)
    co2_choices_percent: list[float] = ask(
        [], "Available CO₂ levels", _CO2, help="If empty, the usual levels and the highest are used"
    )
    day_choices: list[float] = ask(
        [], "Available reading days", _DAYS, help="If empty, the usual days and the last are used"
    )
    wanted_precision: float = ask(
        0.25,
        "Target standard error of the service life",
        Quantity("fraction", 0, 2, above=True, hint=later("25 % is 0.25.")),
    )
    middle_share: float = ask(
        0.2,
        "Minimum share of specimens at the compromise plan's middle level",
        Quantity("fraction", 0, 1 / 3, above=True),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.data_file:
            return
        units.check_positive("drift_mean", self.drift_mean, _DRIFT.unit)
        units.check_positive("volatility", self.volatility)
        for name in filter(self.given, ("where", "reference_mix")):
            message = tr("where and reference_mix select rows of a file, but data_file is empty.")
            raise units.InputError(message, code="conflict", parameter=name)


def search_space(s: AcceleratedInputs) -> tuple[plans.Costs, plan_search.Limits, float]:
    """The costs, the limits and the natural CO2 level, as `plan_search` takes them."""
    most = s.max_specimens, s.max_levels, s.max_readings, s.max_days
    choices = tuple(s.co2_choices_percent), tuple(s.day_choices)
    return (
        plans.Costs(s.chamber_day_cost, s.specimen_cost, s.reading_cost),
        plan_search.Limits(*most, s.max_co2_percent, s.min_specimens_per_level, *choices),
        s.natural_co2_percent,
    )


def even_plan(s: AcceleratedInputs) -> plans.Plan:
    """The customary plan: three levels that share the specimens equally."""
    levels = tuple(s.max_co2_percent * k / 3 for k in (1, 2, 3))
    return plans.Plan(levels, (4, 4, 4), (7, 28, 70))


def fit_readings(s: AcceleratedInputs, readings: pd.DataFrame, law: LinkModel) -> WienerFit:
    """The fit of one mix under one acceleration model."""
    air = s.natural_co2_percent if s.data_file else None
    try:
        return fit(
            readings,
            law[0],
            stress_coefficient=law[1],
            reading_sd_mm=s.reading_sd_mm,
            natural_co2_percent=air,
        )
    except LinAlgError:
        if law != (s.link, s.known_coefficient) or law[1] is None:
            raise
        message = tr(
            "known_coefficient is {value}. With that value, the acceleration model cannot be "
            "fitted to the readings.",
            value=plain(law[1]),
        )
        raise units.InputError(message, code="no_fit", parameter="known_coefficient") from None
