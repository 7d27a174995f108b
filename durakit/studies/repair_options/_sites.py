"""Today's chloride, as the places to repair: from a typed profile, or zone by zone from cores."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from durakit import units
from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.data.profiles import Core
from durakit.decisions.assessment import Lives
from durakit.decisions.repairs import Places, Readings
from durakit.inference._increments import expected_readings
from durakit.inference.profile_fit import ProfileFit, fit_profile
from durakit.studies._structure.condition import Seen, seen
from durakit.studies._structure.evidence import Evidence, gather
from durakit.studies._structure.fitting import fit_zones
from durakit.studies._structure.inputs import FITTED, GIVEN, MEASURED
from durakit.studies._structure.observed_proportion import OVER, AtBar, at_bar
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES, Model, simulate
from durakit.studies._structure.simulation import Places as Simulated
from durakit.studies._structure.verdict import (
    FAR,
    STREAMS,
    lower_end,
    seen_verdict,
    verdict_of,
    worst,
    years_left,
)
from durakit.studies._structure.zoning import WHOLE, Division, divide
from durakit.studies.repair_options._inputs import RepairInputs
from durakit.units import FloatArray, InputError

_ZONES_AT_FULL_DRAWS, _FEWEST_DRAWS = 2, 48
# Our assumption: a reading stands out by a fifth of itself and a quarter of the threshold.
OF_READING, _OF_THRESHOLD = 0.2, 0.25
_REACH_MM = 15.0  # our assumption: how far from its increment a reading's excess is felt
_POOL = (300, 1024)  # draws, and places in each
_MARGIN = 1.0  # binomial standard errors; after stratification, one to two of the true ones


@dataclass(frozen=True, eq=False)
class Site:
    """A zone. Its first `drawn` places come from its fit, and each of `bars` follows as a place.

    `share` is how much of the surface may reach the threshold. `excesses` hold, for each of
    `bars`, how far its readings lie above its fitted curve. A typed profile has a place for each
    of its one or two curves. `earliest` is the lower end of the credible interval of the life
    without repair, and that end less its numerical error. `least` is the best verdict that the
    steel and the carbonation depths allow.
    """

    name: str
    label: str
    places: Places
    cover_mm: float
    drawn: int = 1
    share: float = 0.5
    bars: tuple[AtBar, ...] = ()
    excesses: tuple[FloatArray, ...] = ()
    earliest: tuple[float, float] = (np.inf, np.inf)
    seen: Seen = field(default_factory=Seen)
    least: str = FAR

    def life(self, years: FloatArray, margins: float = 0.0) -> FloatArray:
        """The years until `share` of the drawn places reach the threshold, or any core does.

        Each of `margins` lowers the share by the numerical error of so few places.
        """
        error = _MARGIN * np.sqrt(self.share * (1 - self.share) / self.drawn)
        share = max(self.share - margins * error, 0)
        drawn = np.quantile(years[..., : self.drawn], share, -1, method="inverted_cdf")
        return np.minimum(drawn, years[..., self.drawn :].min(axis=-1, initial=np.inf))

    def content(self, contents: FloatArray, margins: float = 0.0) -> FloatArray:
        """The content that only `share` of the drawn places exceed, or that of the worst core."""
        return -self.life(-contents, margins)

    @property
    def typical(self) -> Places:
        """One place with the median of each quantity."""
        if self.drawn == 1:
            return self.places.take([0])
        arrays = {k: v for k, v in vars(self.places).items() if isinstance(v, np.ndarray)}
        middles: Any = {k: np.median(v[: self.drawn], keepdims=True) for k, v in arrays.items()}
        return replace(self.places, **middles, excesses={})


@dataclass(frozen=True, eq=False)
class Condition:
    """The sites, and the origin of each input by its name. `evidence` is None without a file.

    By the labels of zones, `steel` is what was seen there, and `carbonating` are those where
    carbonation may reach the bars within the required life.
    """

    sites: list[Site]
    origins: dict[str, str]
    evidence: Evidence | None = None
    models: list[Model] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    without_cores: list[str] = field(default_factory=list)
    steel: dict[str, Seen] = field(default_factory=dict)
    carbonating: list[str] = field(default_factory=list)


def condition(s: RepairInputs) -> Condition:
    """The places that the inputs describe."""
    names = ["surface_kg_m3", "diffusivity_m2s", "background_kg_m3", "ageing_exponent"]
    names += ["age_years", "cover_mm", "threshold_kg_m3", "thickness_mm", "layer_diffusivity_m2s"]
    origins = {name: s.origin(name) for name in names}
    found = _from_files(s, origins) if s.data_file else _typed(s, origins)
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
    site = Site(WHOLE, tr(WHOLE), places, s.cover_mm, bars=bars, excesses=excesses)
    return Condition([site], origins)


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


def _from_files(s: RepairInputs, origins: dict[str, str]) -> Condition:
    e = gather(s, least_cores=1)
    today = s.today_years(float(e.ages.max()))
    divisions, columns = divide(e, s.group_by, {}, s.threshold_kg_m3)
    models = fit_zones(e, divisions, s.but(seed=STREAMS[0]), today)
    origins["age_years"] = GIVEN if e.age_typed else MEASURED
    origins |= dict.fromkeys(["surface_kg_m3", "diffusivity_m2s"], FITTED)
    origins["background_kg_m3"] = s.origin("background", FITTED)
    origins["cover_mm"] = e.cover_origin
    if models[0].ageing.size > 1:
        origins["ageing_exponent"] = FITTED
    cored = sum(bool(model.cores) for model in models)
    shared_out = max(s.draws * _ZONES_AT_FULL_DRAWS // cored, _FEWEST_DRAWS)
    sites, steel, carbonating = [], {}, []
    for zone, model in zip(divisions, models, strict=True):
        pool = simulate(model, *_POOL, STREAMS[0])
        steel[zone.label] = seen(e.potentials, e.damage, zone.potential_rows, zone.damage_rows)
        least = seen_verdict(steel[zone.label], float(ndtr(-s.target_beta)))
        if CARBONATION in pool.starts:
            left = years_left(Lives(np.sort(pool.starts[CARBONATION])), today, s.target_beta)
            least = worst(least, verdict_of(left))
            if left.low < s.wanted_life_years:
                carbonating.append(zone.label)
        if model.cores:
            cover, count = e.mean_cover(zone.rows[2]), min(s.draws, shared_out)
            site = _site(s, zone, model, pool, cover, count)
            sites.append(replace(site, seen=steel[zone.label], least=least))
    bare = [zone.label for zone in divisions if not zone.rows[0].size]
    return Condition(sites, origins, e, models, columns, bare, steel, carbonating)


def _site(
    s: RepairInputs, zone: Division, model: Model, pool: Simulated, cover: float, count: int
) -> Site:
    """Places from the zone's posterior predictive distribution; then its cores.

    The solver is slow, so it gets few places. They are taken evenly from a large `pool` in order
    of their lives without repair (stratified sampling), with one at the accepted share itself.
    """
    assert model.cores
    fit, today, share = model.cores, model.today_years, float(ndtr(-s.target_beta))
    starts = pool.starts[CHLORIDES]
    levels = share + (np.arange(1, count + 1) - np.ceil(share * count)) / count
    ranks = (levels * (starts.size - 1)).astype(int)
    chosen = np.unravel_index(np.argsort(starts, None, kind="stable")[ranks], starts.shape)
    names = ("cover", "threshold", "surface", "diffusivity", "background")
    covers, thresholds, *drawn = (pool.variables[name][chosen] for name in names)
    bars = tuple(at_bar(core, cover, s.threshold_kg_m3) for core in fit.cores)
    surface, diffusivity, background = np.hstack([drawn, fit.curves.T])
    ages = np.append(np.full(count, fit.age_years), [core.age_years for core in fit.cores])
    ageing = np.resize(model.ageing, len(starts))[chosen[0]]
    ageing = np.append(ageing, np.full(len(bars), np.median(model.ageing)))
    excesses = tuple(_excess(*each) for each in zip(fit.cores, fit.curves, strict=True))
    places = Places.of(
        surface,
        np.minimum(diffusivity * (ages / today) ** ageing, 9e-9),
        today,
        np.append(covers, [bar.cover_mm for bar in bars]).clip(0.5, s.thickness_mm - 1),
        np.append(thresholds, np.full(len(bars), s.threshold_kg_m3)),
        background_kg_m3=background,
        ageing=ageing,
        seen_over=[False] * count + [bar.state == OVER for bar in bars],
        thickness_mm=s.thickness_mm,
    )
    # A core starts from its curve or its readings, whichever is higher.
    above = {
        count + n: _by_depth(core, np.maximum(excess, 0))
        for n, (core, excess) in enumerate(zip(fit.cores, excesses, strict=True))
    }
    places = replace(places, excesses=above)
    earliest = lower_end(Lives(np.sort(starts)), today, share)
    return Site(zone.name, zone.label, places, cover, count, share, bars, excesses, earliest)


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
