"""What the owner must be told before choosing a repair."""

import math
from collections.abc import Iterator

import numpy as np

from durakit._messages import Message, listed, quoted_text
from durakit._translation import later, tr, trn
from durakit.blocks import plain, sig
from durakit.studies._left_out import left_out
from durakit.studies._precedence import units_from_files
from durakit.studies._structure import warnings as shared
from durakit.studies._structure.inputs import DEFAULT, DUPRAT, FITTED
from durakit.studies._structure.observed_proportion import OVER, UNKNOWN
from durakit.studies._structure.phrases import few_samples, named, of_zones, reading_text
from durakit.studies._structure.warnings import FEW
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
    yield from _steel(study)
    yield from _readings(study)
    yield from _work(study)
    yield from _files(study) if study.sampled else _typed(study)
    s = study.settings
    if carbonating := study._survey.carbonating:
        text = tr(
            "Carbonation may reach the bars within the required life, and the repairs are compared "
            "for chloride only. Lesson 13, the notebook structure_assessment, covers both."
        )
        yield Message("carbonation_not_used", _of(study, carbonating, text))
    elif s.carbonation_file and not study.sampled:
        yield Message(
            "carbonation_not_used",
            tr("carbonation_file is not used: this study covers chloride only."),
        )
    priced = any(o.repair.cost is None and not o.repair.idle for o in study.outcomes)
    searched = 0 < study.deepest.cut.depth_mm < math.inf
    if (priced or searched) and not all(map(s.given, PRICES)):
        yield Message(
            "default_prices",
            tr("The default unit prices are only indicative. Replace them with quotations."),
        )


def _of(study: RepairComparison, labels: list[str], text: str) -> str:
    return of_zones(labels * (len(study._survey.models) > 1), text)


def _steel(study: RepairComparison) -> Iterator[Message]:
    if not (labels := study.corroding_zones):
        return
    text = tr(
        "The half-cell potentials or the damage show corrosion. The lives of the repairs rest on "
        "chloride alone, and do not hold where the bars already corrode. Lesson 13, the notebook "
        "structure_assessment, weighs all the evidence."
    )
    yield Message("corrosion_seen", _of(study, labels, text))
    zones: dict[Message, list[str]] = {}
    for label in labels:
        for action in study._survey.steel[label].actions():
            zones.setdefault(action, []).append(label)
    for action, where in zones.items():
        if action.code in ("make_safe", "structural_check"):
            yield Message(action.code, _of(study, where, action))


def _readings(study: RepairComparison) -> Iterator[Message]:
    s, sites = study.settings, [zone.site for zone in study.zones]
    cores = {
        b.core.name: (b, x) for z in sites[::-1] for b, x in zip(z.bars, z.excesses, strict=True)
    }
    if over := sorted({b.core.name for z in sites for b in z.bars if b.state == OVER}):
        if study.sampled:
            text = trn(
                "Sample {names} already exceeds the critical content at the bar, or behind it.",
                "Samples {names} already exceed the critical content at the bar, or behind it.",
                len(over),
                names=named(over),
            )
        else:
            text = tr("The profile already exceeds the critical content at the bar, or behind it.")
        text += " " + tr("The advice follows these readings, and not the fitted curve.")
        yield Message("readings_over_threshold", text)
    cuts = [o.repair.cut_mm for o in study.outcomes] + [z.cut.depth_mm for z in study.zones]
    shallowest, high = min((cut for cut in cuts if cut), default=math.inf), []
    for name, (bar, excess) in cores.items():
        depths, read = bar.core.depths_mm, bar.core.contents_kg_m3
        marked = stands_out(bar.core, excess, s)
        marked &= depths >= min(shallowest, bar.cover_mm / 2)
        if marked.any():
            row = np.where(marked, excess, 0).argmax()
            content, depth = f"{sig(read[row])}\xa0kg/m³", sig(depths[row], trim=True)
            if study.sampled:
                text = reading_text(name, depths[row], content, bar.core.widths_mm[row])
            else:
                text = tr("{content} at {depth}\xa0mm", content=content, depth=depth)
            high.append((-excess[row], text))
    if high:
        text = tr(
            "Deep in the concrete, where a repair may leave it, more chloride was measured than "
            "the fitted curve gives: {readings}. The lives and the depth are computed from these "
            "readings.",
            readings=listed([text for _, text in sorted(high)], 6),
        )
        yield Message("readings_above_curve", text)
    if short := [name for name, (bar, _) in cores.items() if bar.state == UNKNOWN]:
        text = tr("The readings do not determine the content at the bar, so it is extrapolated.")
        yield shared.inconclusive(short) if study.sampled else Message("undecided_cores", text)


def _work(study: RepairComparison) -> Iterator[Message]:
    s, zone = study.settings, study.zones[0]
    idle, cover = zone.untouched.years, zone.site.cover_mm
    repairs = [o.repair for o in study.outcomes if not o.repair.idle]
    cuts = {quoted_text(r.name): r.cut_mm for r in repairs if not r.delay_years}
    cuts[tr("the minimum depth")] = zone.cut.depth_mm if math.isfinite(zone.cut.depth_mm) else 0
    clear = plain(clear_mm(study, zone))
    if not idle:
        text = tr(
            "Corrosion may have started. A coating, an overlay or a break-out that stops short of "
            "the bar will not stop it."
        )
        yield Message("corrosion_started", within(study, zone, text))
        if freed := [name for name, cut in cuts.items() if cut > cover]:
            text = tr(
                "A bar that is exposed by the break-out is assumed to become passive again "
                "({repairs}). That holds only if it has enough steel left and is cleaned all "
                "round, which needs a depth of about {depth}\xa0mm. Corrosion may also start "
                "beside the patch.",
                repairs=named(freed),
                depth=clear,
            )
            yield Message("bar_cut_free", text)
    elif half := [n for n, cut in cuts.items() if cover <= cut < cover + s.bar_diameter_mm]:
        text = tr(
            "The break-out ends at the bar ({repairs}), so the back of the bar stays in old "
            "concrete. The predicted life is that of its outer face. Exposing it all round needs a "
            "depth of about {depth}\xa0mm.",
            repairs=named(half),
            depth=clear,
        )
        yield Message("cut_ends_at_bar", text)
    if late := [quoted_text(r.name) for r in repairs if r.delay_years > idle]:
        text = later(
            "Work that starts after the critical content is reached is too late: {repairs}."
        )
        yield Message("too_late", tr(text, repairs=named(late)))
    if thinner := [quoted_text(r.name) for r in repairs if r.layer_mm < r.cut_mm]:
        text = later("Less is reinstated than is broken out, which reduces the cover: {repairs}.")
        yield Message("less_cover", tr(text, repairs=named(thinner)))
    deepest = max([*cuts.values(), *(r.cut_mm for r in repairs)])
    if deepest > s.thickness_mm / 3:
        text = tr(
            "Breaking out {depth}\xa0mm removes more than a third of the member. Check its "
            "load-bearing capacity during the work.",
            depth=plain(deepest),
        )
        yield Message("deep_cut", text)
    if coated := [quoted_text(r.name) for r in repairs if r.coating_years]:
        text = tr(
            "A coating is assumed to be perfect while it lasts ({repairs}). Real coatings leak and "
            "must be renewed, so these lives are upper limits.",
            repairs=named(coated),
        )
        yield Message("perfect_coating", text)
    p = zone.site.typical
    reach = 3 * math.sqrt(p.old().clock_mm2(s.wanted_life_years).item())
    if 2 * s.thickness_mm - cover < 1.5 * reach:
        text = tr(
            "Chloride is predicted to reach the back face, {thickness}\xa0mm deep, within the "
            "required life. That face is assumed to be sealed, so chloride builds up against it. "
            "If both faces are exposed and repaired alike, give half the thickness.",
            thickness=plain(s.thickness_mm),
        )
        yield Message("back_face_reached", text)


def _typed(study: RepairComparison) -> Iterator[Message]:
    s, site = study.settings, study.zones[0].site
    if isinstance(s.ageing_exponent, str):
        text = tr("An ageing exponent can only be fitted to samples of two ages. It is taken as 0.")
        yield Message("ageing_not_fitted", text)
    yield from shared.not_used(s, _FOR_CORES, "data_file")
    if len(site.places) > 1:
        low, high = (sig(each, 2) for each in np.sort(site.places.diffusivity_m2s))
        text = tr(
            "One reading lies far above the curve of the others. The fits with and without it give "
            "diffusion coefficients of {low} and {high}\xa0m²/s. Each repair was computed with "
            "both, and the shorter life is reported. The inputs shown are those of the higher "
            "coefficient.",
            low=low,
            high=high,
        )
        yield Message("two_curves", text)
    if site.bars and study._survey.origins["surface_kg_m3"] != FITTED:
        miss, most = np.abs(site.excesses[0]).max(), site.bars[0].core.contents_kg_m3.max()
        if miss > OF_READING * most:
            text = tr(
                "The readings differ by up to {content}\xa0kg/m³ from the curve given by "
                "surface_kg_m3 and diffusivity_m2s. The readings give today's profile, but those "
                "two inputs govern its future: check them, or leave both out to have them fitted.",
                content=sig(miss, 2),
            )
            yield Message("readings_off_curve", text)


def _files(study: RepairComparison) -> Iterator[Message]:
    s, found = study.settings, study._survey
    e, origins = found.evidence, found.origins
    assert e
    yield from shared.age_source(e, s)
    yield from units_from_files(s, e.readings)
    if origins["cover_mm"] == DEFAULT:
        yield shared.default_cover(s.cover_mm)
    yield from shared.cover_source(e, s)
    if origins["threshold_kg_m3"] == DEFAULT:
        text = tr(
            "The critical chloride content was not given, so a default of {content}\xa0kg/m³ was "
            "used. The assessment of a structure has a different default, a mean of "
            "{other}\xa0kg/m³: give the same value to both.",
            content=plain(s.threshold_kg_m3),
            other=sig(DUPRAT.mean, trim=True),
        )
        yield Message("default_threshold", text)
    if unused := [name for name in _FOR_TYPED_PROFILE if s.given(name)]:
        text = tr("The profiles in the file were used, and not {names}.", names=listed(unused))
        yield Message("typed_profile_not_used", text)
    for least, most in [(1, 1), (2, FEW - 1)]:
        if few := [z.site.label for z in study.zones if least <= len(z.site.bars) <= most]:
            yield Message("few_cores", of_zones(few * (len(study.zones) > 1), few_samples(least)))
    if found.without_cores:
        text = tr("There are no chloride samples, so no prediction is made.")
        yield Message("zone_without_cores", of_zones(found.without_cores, text))
    if found.columns and len(found.models) == 1 and s.pooled:
        yield shared.pooled(found.columns[0])
    if not all(model.cores.converged for model in found.models if model.cores):
        yield shared.not_converged()
    yield from shared.outer_zone(model.cores for model in found.models if model.cores)
    yield from shared.young_samples(float(e.ages.max()))
    advice = tr('Set ageing_exponent to "fit" to estimate the ageing from them.')
    unasked = s.typed()["ageing_exponent"] is None
    yield from shared.mixed_ages(e, found.sites[0].places.age_years, advice * unasked)
    yield from s.workbook.warnings
    yield from left_out(e.readings, found.columns)
