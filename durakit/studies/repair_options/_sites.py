"""The places to repair: the zones of an assessment, or a typed profile."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from durakit import units
from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.data.profiles import Core
from durakit.decisions.repairs import Places, Readings
from durakit.inference._increments import expected_readings
from durakit.inference.profile_fit import ProfileFit, fit_profile
from durakit.studies._structure.inputs import FITTED, MEASURED
from durakit.studies._structure.observed_proportion import OVER, AtBar, at_bar
from durakit.studies._structure.zoning import WHOLE
from durakit.studies.assessment import Assessment, assessed
from durakit.studies.repair_options._inputs import RepairInputs
from durakit.studies.repair_options._site import Site, site_of
from durakit.units import FloatArray, InputError

# Our assumption: a reading stands out by a fifth of itself and a quarter of the threshold.
OF_READING, _OF_THRESHOLD = 0.2, 0.25
_REACH_MM = 15.0  # our assumption: how far from its increment a reading's excess is felt


@dataclass(frozen=True, eq=False)
class Condition:
    """The sites, the origin of each input by its name, and the assessment of any files."""

    sites: list[Site]
    origins: dict[str, str]
    assessment: Assessment | None = None


def condition(s: RepairInputs) -> Condition:
    """The places that the inputs describe."""
    names = ["surface_kg_m3", "diffusivity_m2s", "background_kg_m3", "ageing_exponent"]
    names += ["age_years", "cover_mm", "threshold_kg_m3", "thickness_mm", "layer_diffusivity_m2s"]
    origins = {name: s.origin(name) for name in names}
    found = _from_files(s, origins) if s.surveyed else _typed(s, origins)
    if (cover := max(site.cover_mm for site in found.sites)) >= s.thickness_mm:
        raise InputError(
            tr(
                "The cover is {cover} mm, but the member is only {thickness} mm thick. Correct the "
                "cover or thickness_mm.",
                cover=plain(cover),
                thickness=plain(s.thickness_mm),
            ),
            code="conflict",
            parameter="thickness_mm" if s.given("thickness_mm") else s.typed_name("cover_mm"),
        )
    return found


def _typed(s: RepairInputs, origins: dict[str, str]) -> Condition:
    curves = np.array([[s.surface_kg_m3, s.diffusivity_m2s, s.background_kg_m3]])
    bars: tuple[AtBar, ...] = ()
    if s.profile_depths_mm or s.profile_kg_m3:
        core = _typed_core(s)
        bars = (at_bar(core, s.cover_mm, s.threshold_kg_m3),)
        if not (s.given("surface_kg_m3") or s.given("diffusivity_m2s")):
            fits = _typed_fits(core, s)
            curves = np.array([_curve(fit) for fit in fits])
            origins |= dict.fromkeys(["surface_kg_m3", "diffusivity_m2s"], FITTED)
            origins |= {"background_kg_m3": FITTED} if fits[0].levels_off else {}
    ageing = 0.0 if isinstance(s.ageing_exponent, str) else s.ageing_exponent
    today, (surface, diffusivity, background) = s.today_years(s.typed_age_years), curves.T
    places = Places.of(
        surface,
        diffusivity * (s.typed_age_years / today) ** ageing,
        today,
        s.cover_mm,
        s.threshold_kg_m3,
        background_kg_m3=background,
        ageing=ageing,
        seen_over=any(bar.state == OVER for bar in bars),
        thickness_mm=s.thickness_mm,
    )
    excesses = tuple(_excess(bar.core, curves[0]) for bar in bars)
    if bars:
        own = {n: _by_depth(core, _excess(core, curve)) for n, curve in enumerate(curves)}
        places = replace(places, excesses=own)
    a, front = None, np.full(len(places), np.inf)
    if s.carbonation_file:
        a = _assessed(s)
        front[:] = min(zone.target_age.value for zone in a.zones) - max(today, a.today_years)
    bar = s.cover_mm, s.bar_diameter_mm
    site = Site(WHOLE, tr(WHOLE), places, *bar, front, s.layer_carbonation, bars, excesses)
    return Condition([site], origins, a)


def _typed_fits(core: Core, s: RepairInputs) -> list[ProfileFit]:
    """The fit, and that without a reading which stands out, if one does. The higher D is first.

    A surface deposit steepens the curve. Alone, that lower D would turn more chloride into life.
    """
    fit = fit_profile(core, background_kg_m3=s.background_kg_m3)
    if not fit.ok:
        raise InputError(
            tr(
                "No diffusion curve fits profile_kg_m3 ({status}). Give surface_kg_m3 and "
                "diffusivity_m2s, from which the future profile is predicted.",
                status=fit.status_text,
            ),
            code="no_fit",
            parameter="profile_kg_m3",
        )
    rows, others = np.flatnonzero(fit.used), []
    for left_out in (*rows[:, None], rows[:2]):
        rest = fit.used.copy()
        rest[left_out] = False
        other = fit_profile(core.part(rest), 0, s.background_kg_m3)
        if other.ok and stands_out(core, _excess(core, _curve(other)), s)[left_out].all():
            others.append(other)
    best = sorted(others, key=lambda each: each.sum_of_squares)[:1]
    return sorted([fit, *best], key=lambda each: -each.diffusivity_m2s)


def stands_out(core: Core, excess: FloatArray, s: RepairInputs) -> NDArray[np.bool_]:
    """Which of a core's readings lie markedly above a curve, given their `excess` over it."""
    return excess > np.maximum(OF_READING * core.contents_kg_m3, _OF_THRESHOLD * s.threshold_kg_m3)


def _curve(fit: ProfileFit) -> FloatArray:
    return np.array([fit.surface_kg_m3, fit.diffusivity_m2s, fit.background_kg_m3])


def _typed_core(s: RepairInputs) -> Core:
    depths, contents = np.array(s.profile_depths_mm), np.array(s.profile_kg_m3)
    if depths.size != contents.size or depths.size < 2:
        raise InputError(
            tr(
                "The lengths of profile_depths_mm and profile_kg_m3 are {depths} and {contents}. "
                "Give a content for each depth, and at least two.",
                depths=depths.size,
                contents=contents.size,
            ),
            code="conflict",
            parameter="profile_kg_m3",
        )
    hint = later("That is deeper than thickness_mm.")
    units.check("profile_depths_mm", depths, 0, s.thickness_mm, unit="mm", hint=hint)
    order = np.argsort(depths)
    return Core(tr("as entered"), depths[order], contents[order], s.typed_age_years)


def _assessed(s: RepairInputs) -> Assessment:
    """Without cores, carbonation depths of no stated age take the default age."""
    try:
        return assessed(s.to_assess, least_cores=1)
    except InputError as error:
        if s.data_file or error.code != "no_age":
            raise
    return assessed(s.to_assess.but(age_years=s.typed_age_years))


def _from_files(s: RepairInputs, origins: dict[str, str]) -> Condition:
    a = _assessed(s)
    if not a.evidence.age_typed:
        origins["age_years"] = MEASURED
    origins |= dict.fromkeys(["surface_kg_m3", "diffusivity_m2s"], FITTED)
    origins["background_kg_m3"] = s.origin("background", FITTED)
    origins["cover_mm"] = a.evidence.cover_origin
    if a.ageing_fitted:
        origins["ageing_exponent"] = FITTED
    sites = [site_of(a, zone, s.thickness_mm, s.layer_carbonation) for zone in a.zones]
    return Condition(sites, origins, a)


def _excess(core: Core, curve: FloatArray) -> FloatArray:
    excess = core.contents_kg_m3 - expected_readings(core, curve)
    return np.where(core.below_limit, np.minimum(excess, 0), excess)


def _by_depth(core: Core, excess: FloatArray) -> Readings:
    """The highest, where a depth was read twice. A gap gets only what both its sides show."""
    depths, first = np.unique(core.depths_mm, return_index=True)
    excess, (starts, ends) = np.maximum.reduceat(excess, first), core.increments_mm
    starts, ends = starts[first][1:] - _REACH_MM, ends[first][:-1] + _REACH_MM
    gaps = starts > ends
    common = np.median([excess[:-1], excess[1:], 0 * excess[1:]], axis=0)[gaps]
    depths = np.concatenate([depths, ends[gaps], starts[gaps]])
    order = np.argsort(depths)
    return depths[order], np.concatenate([excess, common, common])[order]
