"""The population behind a set of cores, and its forecast, as lesson 09 identifies it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from durakit.blocks import duration, fixed, plain, sig
from durakit.data.profiles import Core, read_profiles
from durakit.data.table import Reading
from durakit.inference.chloride_study import initiation_probability, simulate_cores
from durakit.inference.field import fit_field
from durakit.inference.population import Population, fit_population
from durakit.inference.profile_fit import FLAT, ProfileFit, fit_profile
from durakit.studies._identification_settings import Settings
from durakit.units import FloatArray, InputError

__all__ = ["Identified", "Selection", "identify"]

# Our assumption: clean aggregates, water and cement bring less than this.
_CLEAN_KG_M3 = 0.3
_PLACES = 400


@dataclass(frozen=True, eq=False)
class Selection:
    """The cores to identify, without their skins, and those that diffusion cannot have made."""

    cores: list[Core]
    left_out: list[ProfileFit]
    skin_readings: int
    cast_in: bool
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class Identified:
    """A population of cores, and the probability that corrosion has started.

    `places` holds (draw, place) arrays of Cs, D and background at new places. `band` holds the
    two ends of the 90 % interval of `forecast`. `reading` is None for simulated cores.
    """

    settings: Settings
    reading: Reading | None
    chosen: Selection
    population: Population
    places: list[FloatArray]
    method: str
    forecast: FloatArray
    band: FloatArray

    @property
    def kind(self) -> str:
        """A word for where the cores come from."""
        return "measured" if self.reading else "simulated"

    @property
    def results(self) -> dict[str, Any]:
        """What a report's results.json holds."""
        summary = self.population.summary()
        return {
            "identified": {name: values[0] for name, values in summary.items()},
            "intervals": {name: values[1:] for name, values in summary.items()},
            "converged": self.population.converged,
            "core_count": len(self.population.core_names),
            "ages_years": self.settings.ages_years,
            "probability": self.forecast,
            "probability_interval": self.band.T,
        }

    @property
    def findings(self) -> list[str]:
        """The summary, in sentences."""
        summary = self.population.summary()

        def told(name: str, unit: str) -> str:
            middle, low, high = map(sig, summary[name])
            return f"{middle} {unit} ({low} to {high})"

        end, low, high = (fixed(100 * each, 1) for each in (self.forecast[-1], *self.band[:, -1]))
        return [
            f"From {len(self.population.core_names)} {self.kind} cores, by the hierarchical "
            "method, with 90 % intervals: the surface content has a mean of "
            f"{told('surface_mean_kg_m3', 'kg/m³')} and a standard deviation of "
            f"{told('surface_sd_kg_m3', 'kg/m³')}.",
            f"The diffusivity has a mean of {told('diffusivity_mean_m2s', 'm²/s')} and a "
            f"standard deviation of {told('diffusivity_sd_m2s', 'm²/s')}.",
            f"Under {plain(self.settings.cover_mm)} mm of cover, the probability that corrosion "
            f"has started by {duration(self.settings.horizon_years)} is {end} % ({low} to "
            f"{high} %).",
        ]

    @property
    def warnings(self) -> list[str]:
        """What a reader of the summary must not miss."""
        sources = self.reading.columns if self.reading else []
        ageless = any(name == "age" and "parameter" in source for name, source, _ in sources)
        age = duration(self.settings.age_years)
        assumed = [f"The file gives no age, so {age} was taken from age_years."] if ageless else []
        return [*assumed, *self.population.cautions, *self.chosen.warnings]


def identify(**inputs: Any) -> Identified:
    """Read or simulate cores and fit the hierarchical model, from lesson 09's parameters."""
    given = Settings(**inputs)
    reading, chosen = _gather(given)
    population, places, method = _fit(chosen, given.skin_mm, given.seed)
    surface, diffusivity, background = places = [each[:_PLACES] for each in places]
    curves = initiation_probability(
        (surface, diffusivity), given.cover_mm, given.threshold, given.ages_years, background
    )
    band = np.quantile(curves, [0.05, 0.95], axis=1)
    return Identified(given, reading, chosen, population, places, method, curves.mean(1), band)


def _gather(given: Settings) -> tuple[Reading | None, Selection]:
    if not given.data_file:
        depths = given.depths_every(given.spacing_mm)
        errors = given.relative_error, given.absolute_error_kg_m3
        cores = simulate_cores(given.cored, depths, given.age_years, *errors, given.seed)
        return None, Selection(cores, [], 0, False, [])
    how = ("age_years", "depth_unit", "where", "columns", "unit", "density_kg_m3", "cement_kg_m3")
    profiles = read_profiles(given.data_file, **{name: getattr(given, name) for name in how})
    automatic = str(given.skip_mm).lower() == "auto"
    return profiles.reading, _select(profiles.cores, "auto" if automatic else given.skin_mm)


def _select(cores: Sequence[Core], skip_mm: float | str) -> Selection:
    """Keep every core that falls with depth or is flat. A flat one may hold cast-in chloride."""
    fits = [fit_profile(core, skip_mm, "fit") for core in cores]
    kept = [fit for fit in fits if fit.diffusive or fit.status == FLAT]
    odd = [fit for fit in fits if not (fit.diffusive or fit.status == FLAT)]
    if len(kept) < 2:
        raise InputError(
            f"{len(kept)} of the {len(fits)} cores can be used, but their scatter needs at least "
            "2. The notebook profile_fitting fits single cores, and says why one does not fit."
        )
    warnings = []
    if odd:
        most = max(float(fit.core.contents_kg_m3.max()) for fit in odd)
        warnings.append(
            f"{len(odd)} of {len(fits)} cores do not look like diffusion, and are left out. They "
            f"read up to {sig(most)} kg/m³, and this forecast does not cover such places. The "
            "notebook structure_assessment counts every core."
        )
    return Selection(
        [fit.core_without_skin() for fit in kept],
        odd,
        sum(int((~fit.used).sum()) for fit in kept),
        any(f.status == FLAT or f.background_interval_kg_m3[0] > _CLEAN_KG_M3 for f in kept),
        warnings,
    )


def _fit(chosen: Selection, skip_mm: float, seed: int) -> tuple[Population, list[FloatArray], str]:
    if chosen.cast_in:
        field = fit_field(chosen.cores, seed=seed)
        method = (
            "Some cores are flat or level off high, so each has its own background: cast-in "
            f"chloride must not pass for fast diffusion. The fit {_outcome(field.converged)}."
        )
        places = list(field.sample(_PLACES, seed))
        return field.as_population(), places, method
    population = fit_population(chosen.cores, skip_mm=skip_mm, seed=seed)
    method = (
        f"The chains {_outcome(population.converged)}: R-hat, which is 1 when they agree, is "
        f"{fixed(population.r_hat, 2)}, and they are worth at least "
        f"{fixed(population.effective_draws)} independent draws."
    )
    places = [*population.sample(_PLACES, seed), population.background_kg_m3[:, None]]
    return population, places, method


def _outcome(converged: bool) -> str:
    return "converged" if converged else "did not converge"
