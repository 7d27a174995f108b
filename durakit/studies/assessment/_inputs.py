"""The inputs of an assessment, which are the parameters of lesson 13."""

from typing import Self

import numpy as np
from scipy.special import ndtr

from durakit import units
from durakit._declaration import ask, assume
from durakit._quantities import Quantity
from durakit._translation import tr
from durakit.blocks import sig
from durakit.decisions._checks import check_intervals
from durakit.decisions.inspection import InspectionTerms
from durakit.models import corrosion
from durakit.models.cracking import HAIRLINE_MM
from durakit.probability.distributions import Law, lognormal
from durakit.studies import _inputs
from durakit.studies._structure.inputs import (
    MODELS,
    PRICE,
    STRUCTURE,
    ConditionFiles,
    StructureInputs,
)
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES
from durakit.studies._structure.verdict import unused_seed

_SAMPLES, _DRAWS, _MOST_VALUES = 4096, 300, 2 * 10**7
_FILES = ["data_file", "carbonation_file", "cover_file", "potential_file", "damage_file"]


def _exposure(name: str, text: str) -> str:
    corrosion.published_rate_ua_cm2(text)  # it says why "submerged" has no rate
    return units.check_choice(name, text, corrosion.RATES_UA_CM2)


class AssessmentInputs(
    StructureInputs, ConditionFiles, main=[*_FILES, "cover_mean_mm", "cover_sd_mm", "target_beta"]
):
    """The inputs of `assess`, and of lesson 13."""

    target_beta: float = assume(
        1.3,
        "Target reliability index",
        Quantity("", -4, 4),
        help="The lowest that is acceptable for corrosion initiation",
        section=STRUCTURE,
    )
    areas_m2: dict[str, float] = ask({}, "Area of each zone", Quantity("m²", 0, 1e8, above=True))
    cracked_share_seen: float | None = ask(
        None, "Proportion of the area with corrosion cracks today", _inputs.FRACTION
    )

    exposure: str = assume(  # not translated
        "cyclic wet-dry", "Exposure", choices=corrosion.RATES_UA_CM2, section=MODELS, read=_exposure
    )
    carbonation_rate_ua_cm2: float = assume(
        0.5, "Mean corrosion rate in carbonated concrete", Quantity("µA/cm²", 0, 100, above=True)
    )
    bar_diameter_mm: float = assume(16.0, "Diameter of the bars", Quantity("mm", 1, 200))
    strength_mpa: float = assume(
        30.0,
        "Compressive strength of the concrete",
        Quantity("MPa", 0, 300, above=True, hint="Is it in Pa or psi?"),
    )
    crack_limit_mm: float = assume(
        1.0, "Width of a severe crack", Quantity("mm", HAIRLINE_MM, 10, above=True)
    )
    samples: int = ask(
        _SAMPLES, "Locations simulated in each draw", Quantity("", 100, _MOST_VALUES)
    )
    draws: int = ask(
        _DRAWS,
        "Draws from the posterior distribution",
        Quantity("", 1, _MOST_VALUES),
        help="If fewer draws or samples leave a verdict in doubt, the defaults are used",
    )
    seed: int = unused_seed()

    horizon_years: float = assume(
        50.0, "Planning period, counted from today", _inputs.POSITIVE_YEARS, section="The costs"
    )
    discount_rate: float = assume(0.04, "Discount rate", _inputs.DISCOUNT_RATE)
    currency: str = ask("", "Currency of the costs, such as EUR")
    inspection_cost: float = assume(20.0, "Cost of an inspection", PRICE)
    repair_cost: float = assume(150.0, "Cost of a repair", PRICE)
    failure_cost_per_year: float = assume(200.0, "Cost of a year with severe cracks", PRICE)
    intervals_years: list[float] = ask(
        [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25],
        "Inspection intervals",
        _inputs.POSITIVE_YEARS,
        most=_inputs.MOST_INTERVALS,
    )

    remarks: str = ask("", "The author's remarks, for the first page", section="The report")

    def __post_init__(self) -> None:
        super().__post_init__()
        check_intervals(self.intervals_years, self.terms.horizon_years)
        if self.draws * self.samples > _MOST_VALUES:
            message = tr(
                "draws × samples is above the limit of {most}. Lower one of them.",
                most=sig(_MOST_VALUES),
            )
            larger = "draws" if self.draws > self.samples else "samples"
            raise units.InputError(message, code="too_large", parameter=larger)

    @property
    def in_full(self) -> Self:
        """These inputs with at least the default effort, as far as memory allows."""
        samples = max(self.samples, _SAMPLES)
        return self.but(
            samples=samples, draws=min(max(self.draws, _DRAWS), _MOST_VALUES // samples)
        )

    @property
    def with_default_effort(self) -> Self:
        """These inputs with the default draws and samples."""
        return self.but(samples=_SAMPLES, draws=_DRAWS)

    @property
    def lowered(self) -> bool:
        """Whether the effort is too small to settle a verdict near a boundary."""
        return self.samples < _SAMPLES or self.draws < min(_DRAWS, _MOST_VALUES // self.samples)

    def samples_for(self, wanted: int) -> int:
        """The locations of a quicker forecast: `wanted`, or enough to find the target's date."""
        needed = 8 / ndtr(-abs(self.target_beta))
        return min(self.samples, int(2 ** np.ceil(np.log2(max(wanted, needed)))))

    @property
    def terms(self) -> InspectionTerms:
        """The horizon and the prices."""
        prices = (self.inspection_cost, self.repair_cost, self.failure_cost_per_year)
        return InspectionTerms(self.horizon_years, self.discount_rate, *prices)

    @property
    def rates(self) -> dict[str, Law]:
        """The distribution of the corrosion rate under each agent, in µA/cm²."""
        mean, sd = corrosion.published_rate_ua_cm2(self.exposure)
        carbonated = lognormal(self.carbonation_rate_ua_cm2, cov=sd / mean)
        return {CHLORIDES: lognormal(mean, sd), CARBONATION: carbonated}
