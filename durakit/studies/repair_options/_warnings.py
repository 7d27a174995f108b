"""What the owner must be told before choosing a repair."""

import math
from collections.abc import Iterator

import numpy as np

from durakit._messages import Message, listed
from durakit.blocks import duration, plain, sig
from durakit.studies._precedence import units_from_files
from durakit.studies._structure import warnings as shared
from durakit.studies._structure.inputs import DEFAULT, DUPRAT, FITTED
from durakit.studies._structure.observed_proportion import OVER, UNKNOWN
from durakit.studies._structure.phrases import cores_named, named
from durakit.studies._structure.warnings import FEW, YOUNG_YEARS
from durakit.studies.repair_options._comparison import RepairComparison
from durakit.studies.repair_options._findings import clear_mm, within
from durakit.studies.repair_options._inputs import PRICES
from durakit.studies.repair_options._sites import OF_READING, stands_out

_FOR_CORES = (
    *("where", "columns", "group_by", "unit", "depth_unit", "density_kg_m3", "cement_kg_m3"),
    *("skip_mm", "background", "cover_sd_mm", "threshold_cov", "target_beta", "draws"),
)
_FOR_TYPED_PROFILE = (
    *("surface_kg_m3", "diffusivity_m2s", "background_kg_m3"),
    *("profile_depths_mm", "profile_kg_m3"),
)


def warnings(study: RepairComparison) -> Iterator[Message]:
    """Readings on the unsafe side come first."""
    yield from _readings(study)
    yield from _work(study)
    yield from _files(study) if study.sampled else _typed(study)
    s = study.settings
    if s.carbonation_file:
        yield Message(
            "carbonation_not_used", "carbonation_file is not used: this study is of chloride alone."
        )
    priced = any(o.repair.cost is None and not o.repair.idle for o in study.outcomes)
    searched = 0 < study.deepest.cut.depth_mm < math.inf
    if (priced or searched) and not all(map(s.given, PRICES)):
        yield Message(
            "default_prices",
            "The default unit prices are indicative. Replace them with quotations.",
        )


def _readings(study: RepairComparison) -> Iterator[Message]:
    s, sites = study.settings, [zone.site for zone in study.zones]
    cores = {
        b.core.name: (b, x) for z in sites[::-1] for b, x in zip(z.bars, z.excesses, strict=True)
    }
    if over := sorted({b.core.name for z in sites for b in z.bars if b.state == OVER}):
        who = cores_named(over) if study.sampled else "the typed profile"
        yield Message(
            "readings_over_threshold",
            f"The readings are already over the threshold at the bar, or behind it, in {who}. "
            "The advice follows the readings, whatever the fitted curve says.",
        )
    cuts = [o.repair.cut_mm for o in study.outcomes] + [z.cut.depth_mm for z in study.zones]
    shallowest, high = min((cut for cut in cuts if cut), default=math.inf), []
    for name, (bar, excess) in cores.items():
        depths, read = bar.core.depths_mm, bar.core.contents_kg_m3
        marked = stands_out(bar.core, excess, s)
        marked &= depths >= min(shallowest, bar.cover_mm / 2)
        if marked.any():
            row = np.where(marked, excess, 0).argmax()
            whose = f"core {name}, " * study.sampled
            text = f"{whose}{sig(read[row])}\xa0kg/m³ at {sig(depths[row], trim=True)}\xa0mm"
            high.append((-excess[row], text))
    if high:
        yield Message(
            "readings_above_curve",
            "More chloride was measured deep in the concrete, where a cut may leave it, than the "
            f"curve holds: {listed([text for _, text in sorted(high)], 6, joint='; ')}. The "
            "years and the depth are computed from these readings.",
        )
    if short := [name for name, (bar, _) in cores.items() if bar.state == UNKNOWN]:
        who = cores_named(short) if study.sampled else "the typed profile"
        yield Message(
            "undecided_cores",
            f"The readings of {who} do not settle the content at the bar: it is extrapolated.",
        )


def _work(study: RepairComparison) -> Iterator[Message]:
    s, zone = study.settings, study.zones[0]
    idle, cover = zone.untouched.years, zone.site.cover_mm
    repairs = [o.repair for o in study.outcomes if not o.repair.idle]
    cuts = {f"“{r.name}”": r.cut_mm for r in repairs if not r.delay_years}
    cuts["the least depth"] = zone.cut.depth_mm if math.isfinite(zone.cut.depth_mm) else 0
    clear = f"{plain(clear_mm(study, zone))}\xa0mm"
    if not idle:
        yield Message(
            "corrosion_started",
            f"Corrosion may have started{within(study, zone)}. No coating, overlay or cut that "
            "stops short of the bar cures that.",
        )
        if freed := [name for name, cut in cuts.items() if cut > cover]:
            yield Message(
                "bar_cut_free",
                f"A bar that is cut free is taken to start afresh ({named(freed)}). That holds "
                "only if it is cleaned all round and has enough steel left, which takes a cut of "
                f"about {clear}. Corrosion may also start beside the patch.",
            )
    elif half := [n for n, cut in cuts.items() if cover <= cut < cover + s.bar_diameter_mm]:
        yield Message(
            "cut_ends_at_bar",
            f"The cut ends at the bar ({named(half)}), whose back stays in old concrete. The "
            f"years are those of its front. Freeing it takes a cut of about {clear}.",
        )
    if late := [f"“{r.name}”" for r in repairs if r.delay_years > idle]:
        yield Message(
            "too_late",
            f"Too late: {named(late)}. Work done after the first crossing does not undo it.",
        )
    if thinner := [f"“{r.name}”" for r in repairs if r.layer_mm < r.cut_mm]:
        yield Message(
            "less_cover",
            f"Less is laid than is cut, which leaves less cover than today: {named(thinner)}.",
        )
    deepest = max([*cuts.values(), *(r.cut_mm for r in repairs)])
    if deepest > s.thickness_mm / 3:
        yield Message(
            "deep_cut",
            f"A cut of {plain(deepest)}\xa0mm takes over a third of the member. Check its "
            "strength during the work.",
        )
    if coated := [f"“{r.name}”" for r in repairs if r.coating_years]:
        yield Message(
            "perfect_coating",
            f"A coating is taken as perfect while it lasts ({named(coated)}). Real ones leak "
            "and must be renewed, so these years are upper limits.",
        )
    p = zone.site.typical
    reach = 3 * math.sqrt(p.old().clock_mm2(s.wanted_life_years).item())
    if 2 * s.thickness_mm - cover < 1.5 * reach:
        yield Message(
            "back_face_reached",
            f"Chloride reaches the back of this member, {plain(s.thickness_mm)}\xa0mm in, within "
            "the wanted life. The back is taken as closed, so chloride builds up against it. If "
            "both faces are exposed and repaired alike, give half the thickness.",
        )


def _typed(study: RepairComparison) -> Iterator[Message]:
    s, site = study.settings, study.zones[0].site
    if isinstance(s.ageing_exponent, str):
        yield Message(
            "ageing_not_fitted",
            "An ageing exponent can be fitted only to cores of two ages. It is taken as 0.",
        )
    yield from shared.not_used(s, _FOR_CORES, "data_file")
    if len(site.places) > 1:
        low, high = (sig(each, 2) for each in np.sort(site.places.diffusivity_m2s))
        yield Message(
            "two_curves",
            "A typed reading lies far above the curve of the others. The fits with and without it "
            f"put D between {low} and {high}\xa0m²/s. Both were followed from all the readings, "
            "and each repair has the shorter life. The inputs shown are those of the higher D.",
        )
    if site.bars and study._survey.origins["surface_kg_m3"] != FITTED:
        miss, most = np.abs(site.excesses[0]).max(), site.bars[0].core.contents_kg_m3.max()
        if miss > OF_READING * most:
            yield Message(
                "readings_off_curve",
                f"The typed readings lie up to {sig(miss, 2)}\xa0kg/m³ from the curve of "
                "surface_kg_m3 and diffusivity_m2s. Today's profile is the readings', but those "
                "two carry it forward: check them, or leave both out to have them fitted.",
            )


def _files(study: RepairComparison) -> Iterator[Message]:
    s, found = study.settings, study._survey
    e, origins = found.evidence, found.origins
    assert e
    yield from shared.age_source(e, s)
    yield from units_from_files(s, e.readings)
    if origins["cover_mm"] == DEFAULT:
        yield Message(
            "default_cover",
            f"No file gives the cover. {plain(s.cover_mm)}\xa0mm, the default of cover_mm, stands "
            "in for it, and every result depends on that.",
        )
    yield from shared.cover_source(e, s)
    if origins["threshold_kg_m3"] == DEFAULT:
        yield Message(
            "default_threshold",
            f"The threshold is the default, {plain(s.threshold_kg_m3)}\xa0kg/m³, and does not come "
            "from the files. The assessment of a structure has another default, a mean of "
            f"{sig(DUPRAT.mean, trim=True)}\xa0kg/m³: set both alike.",
        )
    if unused := [name for name in _FOR_TYPED_PROFILE if s.given(name)]:
        yield Message("typed_profile_not_used", f"The cores were used, and not {listed(unused)}.")
    if few := [z for z in study.zones if len(z.site.bars) < FEW]:
        where = f" ({listed([z.site.label for z in few], 4, joint='; ')})" * (len(study.zones) > 1)
        yield Message(
            "few_cores",
            f"Too few cores{where}: with fewer than {FEW}, the scatter between places is assumed "
            "as much as measured.",
        )
    if found.without_cores:
        yield Message(
            "zone_without_cores",
            f"No core comes from {named(found.without_cores)}, so nothing is said of it.",
        )
    if found.columns and len(found.models) == 1 and s.pooled:
        yield Message(
            "zones_pooled",
            f"The column “{found.columns[0]}” separates the cores, but they were pooled.",
        )
    if not all(model.cores.converged for model in found.models if model.cores):
        yield Message(
            "not_converged", "The fit did not converge: rely on the cores, and not on the bands."
        )
    if e.ages.max() < YOUNG_YEARS:
        yield Message(
            "young_cores",
            f"The cores are under {duration(YOUNG_YEARS)} old. Salt at the surface is still "
            "building up, so the years are likely to be too many.",
        )
    cure = ' With ageing_exponent "fit" they may show how D falls.'
    today = found.sites[0].places.age_years
    unasked = s.typed()["ageing_exponent"] is None
    yield from shared.mixed_ages(e, "cores", today, cure * unasked)
    yield from shared.left_out(e)
