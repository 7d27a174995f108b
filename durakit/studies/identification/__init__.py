"""The population behind a set of cores, and its forecast, as lesson 09 identifies it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from durakit._declaration import study
from durakit._messages import Message, concerning
from durakit._translation import tr, trn
from durakit.blocks import fixed, sig
from durakit.data.profiles import Core, Profiles, read_profiles
from durakit.data.reading import Reading
from durakit.inference._convection import is_coarse, outside_depletion, outside_skin, without_first
from durakit.inference.chloride_study import initiation_probability, simulate_cores
from durakit.inference.field import fit_field
from durakit.inference.population import Population, fit_population
from durakit.inference.profile_fit import FLAT, HANGING_FACTOR, fit_profile
from durakit.studies import _first_increment, _precedence
from durakit.studies._left_out import left_out
from durakit.studies.identification import _wording
from durakit.studies.identification._inputs import IdentificationInputs
from durakit.studies.identification._results import Identified, Selection
from durakit.units import FloatArray, InputError

__all__ = ["IdentificationInputs", "Identified", "Selection", "identify"]

# Our assumption: clean aggregates, water and cement bring less than this.
_CLEAN_KG_M3 = 0.3
_PLACES = 400
_RELEVANT_PROBABILITY = 0.1


@study(IdentificationInputs)
def identify(inputs: IdentificationInputs) -> Identified:
    """Read or simulate cores, fit the hierarchical model, and forecast corrosion initiation.

    The ages are the file's, and `age_years` serves where it has none. The cover is `cover_mm` if
    that is given. Otherwise the covers of the file's cores are a sample of the structure's, and
    the forecast is the average over them.

    Returns
    -------
    Identified
        The posterior of the population, and the probability of corrosion initiation against age,
        with 90 % credible intervals.
    """
    covers, reading, origin = np.array([inputs.cover_mm]), None, None
    if inputs.data_file:
        profiles, warnings = _read(inputs)
        with concerning("data_file"):
            reading, chosen = profiles.reading, _select(profiles.cores, inputs.skip_mm)
        warnings += _precedence.units_from_files(inputs, [reading]) + left_out([reading])
        measured = np.array([core.cover_mm for core in profiles.cores if core.cover_mm is not None])
        if not measured.size:
            warnings += _precedence.without_covers(inputs.cover_mm, inputs.given("cover_mm"))
        elif inputs.given("cover_mm"):
            warnings += _wording.of_unused_covers(measured, inputs.cover_mm)
        else:
            covers, origin = (
                measured,
                _wording.of_file_covers(measured, len(profiles.cores), inputs),
            )
    else:
        depths = inputs.depths_every(inputs.spacing_mm)
        errors = inputs.relative_error, inputs.absolute_error_kg_m3
        cores = simulate_cores(inputs.cored, depths, inputs.age_years, *errors, inputs.seed)
        chosen = Selection(cores, [], 0, False, [])
        warnings = _precedence.without_file(inputs, ["where", "columns", "depth_unit", "unit"])
    found = _identify(inputs, reading, chosen, covers)
    findings = _wording.findings(found)
    if reading and (deeper := _without_first(chosen)):
        other = _identify(inputs, reading, deeper, covers)
        found = replace(found, without_first=other)
        if _disagree(found, other):
            findings[-1] = _wording.with_rival(findings[-1], other)
            warnings.append(_wording.of_first_increment(other, hangs=True))
        elif inputs.skip_mm == "auto":
            findings.append(_wording.of_first_increment(other, hangs=False))
    return replace(
        found,
        findings=[*findings, *filter(None, [origin])],
        warnings=[*warnings, *found.population.cautions, *chosen.warnings],
    )


def _identify(
    inputs: IdentificationInputs, reading: Reading | None, chosen: Selection, covers: FloatArray
) -> Identified:
    population, places, method = _fit(chosen, inputs.skin_mm, inputs.seed)
    surface, diffusivity, background = places = [each[:_PLACES] for each in places]
    at_places = _resampled(covers, len(surface), inputs.seed)
    curves = initiation_probability(
        (surface, diffusivity), at_places, inputs.threshold, inputs.ages_years, background
    )
    band = np.quantile(curves, [0.05, 0.95], axis=1)
    return Identified(
        inputs, reading, chosen, population, places, method, curves.mean(1), band, covers
    )


def _without_first(chosen: Selection) -> Selection | None:
    """The cores without a first increment that cannot be checked, if a quarter have one."""
    trimmed = {skin.name for skin in chosen.skins}
    cores, count = [], 0
    for core in chosen.cores:
        every = np.ones(core.depths_mm.size, bool)
        # Point readings that have shown their peak need no second look.
        coarse = is_coarse(core, every) and (core.widths_mm.any() or core.name not in trimmed)
        cores.append(core.part(without_first(core, every)) if coarse else core)
        count += bool(coarse)
    deep = np.concatenate([core.contents_kg_m3[~core.below_limit] for core in cores])
    if 4 * count < len(cores) or np.unique(deep).size < 2:
        return None
    return replace(chosen, cores=cores)


def _disagree(found: Identified, other: Identified) -> bool:
    """Whether the two give very different values of D, or of the final probability."""
    a, b = (each.population.summary()["diffusivity_mean_m2s"][0] for each in (found, other))
    gap = abs(found.forecast[-1] - other.forecast[-1])
    return bool(max(a / b, b / a) > HANGING_FACTOR or gap > _RELEVANT_PROBABILITY)


def _read(inputs: IdentificationInputs) -> tuple[Profiles, list[Message]]:
    names = ("depth_unit", "where", "columns", "unit", "density_kg_m3", "cement_kg_m3")
    how = {name: getattr(inputs, name) for name in names}
    return _precedence.read_with_ages(
        lambda age: read_profiles(inputs.data_file, age_years=age, **how),
        lambda profiles: [core.age_years for core in profiles.cores],
        inputs.age_years,
        inputs.given("age_years"),
    )


def _resampled(covers_mm: FloatArray, draws: int, seed: int) -> Any:
    """The cover at each (draw, place). A balanced bootstrap, so that the interval allows for how
    few covers were measured and the mean weighs them equally."""
    rng = np.random.default_rng([seed, 1])
    samples = rng.permutation(np.tile(covers_mm, draws)).reshape(draws, -1)
    return samples[:, np.arange(_PLACES) % covers_mm.size]


def _select(cores: Sequence[Core], skip_mm: float | str) -> Selection:
    """Keep every core that falls with depth or is flat. A flat one may hold cast-in chloride."""
    used = beyond = [outside_skin(core, skip_mm) for core in cores]
    if isinstance(skip_mm, str):
        used = outside_depletion(cores, beyond)
    fits, depleted = [], []
    for core, rows, before in zip(cores, used, beyond, strict=True):
        if (rows != before).any():
            depleted.append(core.name)
        start = core.increments_mm[0][rows][0] if rows.any() else skip_mm
        fits.append(fit_profile(core, start, "fit"))
    kept = [fit for fit in fits if fit.diffusive or fit.status == FLAT]
    odd = [fit for fit in fits if not (fit.diffusive or fit.status == FLAT)]
    if len(kept) < 2:
        raise InputError(
            tr(
                "Estimating the variability needs at least 2 cores, but {usable} of the {total} "
                "can be used. The notebook profile_fitting fits each core alone, and explains why "
                "a core does not fit.",
                usable=len(kept),
                total=len(fits),
            ),
            code="too_few_cores",
        )
    warnings: list[str] = [_first_increment.left_out(depleted)] if depleted else []
    if odd:
        most = max(float(fit.core.contents_kg_m3.max()) for fit in odd)
        text = trn(
            "{count} of the {total} cores does not have the shape of a diffusion profile, and is "
            "left out. It contains up to {content} kg/m³, and this prediction does not apply to "
            "such locations. The notebook structure_assessment takes every core into account.",
            "{count} of the {total} cores do not have the shape of a diffusion profile, and are "
            "left out. They contain up to {content} kg/m³, and this prediction does not apply to "
            "such locations. The notebook structure_assessment takes every core into account.",
            len(odd),
            total=len(fits),
            content=sig(most),
        )
        warnings.append(Message("cores_left_out", text))
    return Selection(
        [fit.core_without_skin() for fit in kept],
        odd,
        sum(int((~fit.used).sum()) for fit in kept),
        any(f.status == FLAT or f.background_interval_kg_m3[0] > _CLEAN_KG_M3 for f in kept),
        warnings,
        [fit.core.part(~fit.used) for fit in kept if not fit.used.all()],
    )


def _fit(chosen: Selection, skip_mm: float, seed: int) -> tuple[Population, list[FloatArray], str]:
    if chosen.cast_in:
        field = fit_field(chosen.cores, seed=seed)
        method = tr(
            "Some profiles are flat, or level off at a high content. Each core is therefore given "
            "its own initial chloride content, so that cast-in chloride is not mistaken for fast "
            "diffusion."
        )
        method += " " + (
            tr("The fit converged.") if field.converged else tr("The fit did not converge.")
        )
        places = list(field.sample(_PLACES, seed))
        return field.as_population(), places, Message("own_backgrounds", method)
    population = fit_population(chosen.cores, skip_mm=skip_mm, seed=seed)
    outcome = (
        tr("The Markov chains converged.")
        if population.converged
        else tr("The Markov chains did not converge.")
    )
    diagnostics = tr(
        "R-hat, which is 1 when the chains agree, is {r_hat}. The effective sample size is at "
        "least {draws} independent draws.",
        r_hat=fixed(population.r_hat, 2),
        draws=fixed(population.effective_draws),
    )
    places = [*population.sample(_PLACES, seed), population.background_kg_m3[:, None]]
    return population, places, Message("shared_background", f"{outcome} {diagnostics}")
