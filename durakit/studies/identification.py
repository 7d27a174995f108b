"""The population behind a file of cores, as lesson 09 identifies it."""

from collections.abc import Sequence
from dataclasses import dataclass

from durakit.blocks import sig
from durakit.data.profiles import Core
from durakit.inference.field import fit_field
from durakit.inference.population import Population, fit_population
from durakit.inference.profile_fit import FLAT, ProfileFit, fit_profile
from durakit.units import FloatArray, InputError

__all__ = ["Identified", "Selection", "identify", "select_cores"]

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
    """A population, and (draw, place) arrays of Cs, D and background at new places."""

    population: Population
    places: list[FloatArray]
    own_backgrounds: bool
    method: str


def select_cores(cores: Sequence[Core], skip_mm: float | str = "auto") -> Selection:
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


def identify(
    cores: Sequence[Core], *, cast_in: bool = False, skip_mm: float = 0.0, seed: int = 0
) -> Identified:
    """The hierarchical model. With `cast_in`, each core has its own background."""
    if cast_in:
        field = fit_field(cores, seed=seed)
        method = (
            "Some cores are flat or level off high, so each has its own background: cast-in "
            f"chloride must not pass for fast diffusion. The fit {_outcome(field.converged)}."
        )
        places = [each[:_PLACES] for each in field.sample(_PLACES, seed)]
        return Identified(field.as_population(), places, True, method)
    population = fit_population(cores, skip_mm=skip_mm, seed=seed)
    method = (
        f"The chains {_outcome(population.converged)}: R-hat, which is 1 when they agree, is "
        f"{population.r_hat:.2f}, and they are worth at least {population.effective_draws:.0f} "
        "independent draws."
    )
    places = [*population.sample(_PLACES, seed), population.background_kg_m3[:, None]]
    return Identified(population, [each[:_PLACES] for each in places], False, method)


def _outcome(converged: bool) -> str:
    return "converged" if converged else "did not converge"
