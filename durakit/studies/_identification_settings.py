"""Lesson 09's inputs, checked, and the simulated structure that they describe."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from durakit import units
from durakit.inference.chloride_study import initiation_probability, simulate_places
from durakit.probability.distributions import Law, lognormal, normal
from durakit.units import FloatArray

Places = tuple[FloatArray, FloatArray]


@dataclass(frozen=True, eq=False, kw_only=True)
class Settings:
    """The lesson's parameters, which its `parameters` cell describes."""

    data_file: str = ""
    where: dict[str, str | list[str]] = field(default_factory=dict)
    columns: dict[str, str | list[str]] = field(default_factory=dict)
    depth_unit: str = ""
    unit: str = ""
    density_kg_m3: float = 2300.0
    cement_kg_m3: float = 350.0
    skip_mm: float | str = "auto"
    age_years: float = 10.0
    profile_count: int = 15
    spacing_mm: float = 10.0
    max_depth_mm: float = 150.0
    true_surface_mean_kg_m3: float = 5.5
    true_surface_cov: float = 0.218
    true_diffusivity_mean_m2s: float = 4e-12
    true_diffusivity_cov: float = 0.13
    true_correlation: float = 0.0
    relative_error: float = 0.05
    absolute_error_kg_m3: float = 0.02
    second_visit_years: float = 10.0
    cover_mm: float = 60.0
    threshold_mean_kg_m3: float = 2.0
    threshold_sd_kg_m3: float = 0.4
    horizon_years: float = 50.0
    xmlbif_path: str = ""
    include_study: bool | None = None
    seed: int = 0
    title: str = ""

    def __post_init__(self) -> None:
        check, deepest = units.check, self.max_depth_mm
        units.check_count("profile_count", self.profile_count, 2, 5000)
        units.check_length("cover_mm", self.cover_mm)
        check("max_depth_mm", deepest, 1, 1000, unit="mm")
        check("spacing_mm", self.spacing_mm, deepest / 150, deepest, unit="mm")
        check("true_surface_mean_kg_m3", self.true_surface_mean_kg_m3, 0.05, 60, unit="kg/m³")
        units.check_diffusivity("true_diffusivity_mean_m2s", self.true_diffusivity_mean_m2s)
        check("true_correlation", self.true_correlation, -1, 1)
        check("threshold_mean_kg_m3", self.threshold_mean_kg_m3, 0, 50, unit="kg/m³", above=True)
        units.check_content("threshold_sd_kg_m3", self.threshold_sd_kg_m3)
        for name in ("true_surface_cov", "true_diffusivity_cov"):
            check(name, getattr(self, name), 0.01, 1.5, hint="Give a fraction: 20 % is 0.2.")
        for name in ("age_years", "second_visit_years", "horizon_years"):
            check(name, getattr(self, name), 0.01, 1000, unit="years")

    @property
    def with_study(self) -> bool:
        return not self.data_file if self.include_study is None else self.include_study

    @property
    def skin_mm(self) -> float:
        automatic = str(self.skip_mm).lower() == "auto"
        return 0.0 if automatic else float(units.check_length("skip_mm", self.skip_mm))

    @property
    def ages_years(self) -> FloatArray:
        return np.linspace(0, self.horizon_years, 26)

    @cached_property
    def threshold(self) -> Law:
        return normal(self.threshold_mean_kg_m3, self.threshold_sd_kg_m3, low=0)

    @cached_property
    def laws(self) -> tuple[Law, Law]:
        """The true laws of Cs and D."""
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
        """Cs and D at enough other places to stand for the whole structure."""
        return simulate_places(*self.laws, 50_000, self.true_correlation, self.seed + 1)

    @cached_property
    def true_curve(self) -> FloatArray:
        return initiation_probability(self.many, self.cover_mm, self.threshold, self.ages_years)

    def depths_every(self, step_mm: float) -> FloatArray:
        return np.arange(0, self.max_depth_mm + 1e-6, step_mm, dtype=float)
