"""Lesson 09's inputs, and the simulated structure that they describe."""

from functools import cached_property

import numpy as np

from durakit import units
from durakit._declaration import ask, assume
from durakit._quantities import CONTENT, DIFFUSIVITY, Quantity
from durakit._translation import later
from durakit.inference.chloride_study import initiation_probability, simulate_places
from durakit.probability.distributions import Law, lognormal, normal
from durakit.studies import _inputs
from durakit.units import FloatArray

Places = tuple[FloatArray, FloatArray]

_AGE = Quantity("years", 0.01, 1000)
_COV = Quantity("", 0.01, 1.5, hint=later("Give a fraction: 20 % is 0.2."))


class IdentificationInputs(
    _inputs.ProfileTable,
    _inputs.Title,
    main=[
        "data_file",
        "age_years",
        "profile_count",
        "true_diffusivity_cov",
        "relative_error",
        "cover_mm",
        "horizon_years",
        "include_study",
    ],
):
    """The inputs of `identify`, and of lesson 09."""

    data_file: str = ask(
        "", "Table of chloride profiles", help="Leave it empty to simulate them", holds="profiles"
    )
    age_years: float = assume(
        10.0,
        "Age at inspection",
        _AGE,
        help="It is used if the file gives no age",
        last_resort=True,
    )
    cover_mm: float = _inputs.assumed_cover(60.0)
    horizon_years: float = ask(50.0, "Last age of the prediction", _AGE)
    threshold_mean_kg_m3: float = ask(
        2.0, "Critical chloride content: mean", Quantity("kg/m³", 0, 50, above=True)
    )
    threshold_sd_kg_m3: float = ask(0.4, "Critical chloride content: standard deviation", CONTENT)
    seed: int = _inputs.seed()

    profile_count: int = ask(
        15, "Number of simulated cores", Quantity("", 2, 5000), section="The simulated structure"
    )
    spacing_mm: float = ask(
        10.0, "Spacing of the simulated readings", Quantity("mm", 0, 1000, above=True)
    )
    max_depth_mm: float = ask(150.0, "Depth of the simulated cores", Quantity("mm", 1, 1000))
    true_surface_mean_kg_m3: float = ask(
        5.5, "Simulated surface content: mean", Quantity("kg/m³", 0.05, 60)
    )
    true_surface_cov: float = ask(
        0.218, "Simulated surface content: coefficient of variation", _COV
    )
    true_diffusivity_mean_m2s: float = ask(
        4e-12, "Simulated diffusion coefficient: mean", DIFFUSIVITY
    )
    true_diffusivity_cov: float = ask(
        0.13, "Simulated diffusion coefficient: coefficient of variation", _COV
    )
    true_correlation: float = ask(
        0.0, "Simulated correlation between ln Cs and ln D", Quantity("", -1, 1)
    )
    relative_error: float = ask(
        0.05, "Simulated measurement error: proportional part", _inputs.FRACTION
    )
    absolute_error_kg_m3: float = ask(0.02, "Simulated measurement error: fixed part", CONTENT)

    include_study: bool | None = ask(
        None,
        "Repeat the published study",
        help="If not given: only without a file",
        section="The published study",
    )
    second_visit_years: float = ask(10.0, "Time until a simulated second inspection", _AGE)
    xmlbif_path: str = ask(
        "", "Where to save the network as XMLBIF", help="If it is empty, nothing is saved"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        deepest = self.max_depth_mm
        units.check("spacing_mm", self.spacing_mm, deepest / 150, deepest, unit="mm")

    @property
    def with_study(self) -> bool:
        return not self.data_file if self.include_study is None else self.include_study

    @property
    def skin_mm(self) -> float:
        return 0.0 if self.skip_mm == "auto" else float(self.skip_mm)

    @property
    def ages_years(self) -> FloatArray:
        return np.linspace(0, self.horizon_years, 26)

    @cached_property
    def threshold(self) -> Law:
        return normal(self.threshold_mean_kg_m3, self.threshold_sd_kg_m3, low=0)

    @cached_property
    def laws(self) -> tuple[Law, Law]:
        """The true distributions of Cs and D."""
        return (
            lognormal(self.true_surface_mean_kg_m3, cov=self.true_surface_cov, high=500),
            lognormal(self.true_diffusivity_mean_m2s, cov=self.true_diffusivity_cov, high=1e-8),
        )

    @property
    def truth(self) -> FloatArray:
        """The true mean and sd of Cs, then those of D."""
        return np.ravel([(law.mean, law.sd) for law in self.laws])

    @cached_property
    def cored(self) -> Places:
        """Cs and D where the simulated cores are taken."""
        return simulate_places(*self.laws, self.profile_count, self.true_correlation, self.seed)

    @cached_property
    def many(self) -> Places:
        """Cs and D at enough other locations to stand for the whole structure."""
        return simulate_places(*self.laws, 50_000, self.true_correlation, self.seed + 1)

    @cached_property
    def true_curve(self) -> FloatArray:
        return initiation_probability(self.many, self.cover_mm, self.threshold, self.ages_years)

    def depths_every(self, step_mm: float) -> FloatArray:
        return np.arange(0, self.max_depth_mm + 1e-6, step_mm, dtype=float)
