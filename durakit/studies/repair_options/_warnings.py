"""What the owner must be told before choosing a repair."""

import math
from collections.abc import Iterator

import numpy as np

from durakit._messages import Message, listed, quoted_text
from durakit._translation import later, tr, trn
from durakit.blocks import duration, plain, sig
from durakit.studies._structure import warnings as shared
from durakit.studies._structure.inputs import FITTED
from durakit.studies._structure.observed_proportion import OVER, UNKNOWN
from durakit.studies._structure.phrases import named, of_zones
from durakit.studies.repair_options._comparison import RepairComparison
from durakit.studies.repair_options._findings import within
from durakit.studies.repair_options._inputs import PRICES
from durakit.studies.repair_options._site import CLEARANCE_MM
from durakit.studies.repair_options._sites import OF_READING, stands_out

_FOR_SURVEYS = (
    *("where", "columns", "group_by", "depth_unit", "cover_sd_mm", "areas_m2", "target_beta"),
    *("draws", "samples", "layer_carbonation_mm_sqrt_year"),
)
_FOR_CORES = ("unit", "density_kg_m3", "cement_kg_m3", "skip_mm", "background", "threshold_cov")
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
    if a := study.assessment:
        # Beside a typed profile, the inputs that it finds no use for belong to that profile.
        others = ["cracking_extrapolated", *["inputs_not_used"] * (not study.sampled)]
        yield from (each for each in a.warnings if each.code not in others)
    if a and a.evidence.age_typed and not s.given("age_years"):
        text = tr(
            "The carbonation depths have no age, so {age} is assumed. Give age_years, because "
            "every predicted life depends on it.",
            age=duration(s.typed_age_years),
        )
        yield Message("default_age", text)
    if a and len(a.evidence.fronts) and s.layer_carbonation is None:
        text = tr(
            "New concrete is assumed to carbonate at {rate}\xa0mm/√year, or as the old concrete "
            "does if that is slower. Give layer_carbonation_mm_sqrt_year for your product.",
            rate=plain(s.layer_carbonation_mm_sqrt_year),
        )
        yield Message("default_layer_carbonation", text)
    priced = any(o.repair.cost is None and not o.repair.idle for o in study.outcomes)
    searched = 0 < study.deepest.cut.depth_mm < math.inf
    if (priced or searched) and not all(map(s.given, PRICES)):
        yield Message(
            "default_prices",
            tr("The default unit prices are only indicative. Replace them with quotations."),
        )


def _of(study: RepairComparison, labels: list[str], text: str) -> str:
    return of_zones(labels * (len(study.zones) > 1), text)


def _steel(study: RepairComparison) -> Iterator[Message]:
    if not (a := study.assessment):
        return
    if labels := study.corroding_zones:
        text = tr(
            "The half-cell potentials or the damage show corrosion. The repairs here treat the "
            "whole surface; the notebook repair_scheme also compares patching and protection."
        )
        yield Message("corrosion_seen", _of(study, labels, text))
        yield from (each for each in a.actions if each.code in ("make_safe", "structural_check"))
    yield from a.disagreements


def _readings(study: RepairComparison) -> Iterator[Message]:
    s, site = study.settings, study.zones[0].site
    over = sorted({b.core.name for z in study.zones for b in z.site.bars if b.state == OVER})
    if study.sampled:
        if over:
            text = trn(
                "Sample {names} already exceeds the critical content at the bar, or behind it.",
                "Samples {names} already exceed the critical content at the bar, or behind it.",
                len(over),
                names=named(over),
            )
            yield Message("readings_over_threshold", text)
        return
    if over:
        text = tr("The profile already exceeds the critical content at the bar, or behind it.")
        text += " " + tr("The advice follows these readings, and not the fitted curve.")
        yield Message("readings_over_threshold", text)
    cuts = [o.repair.cut_mm for o in study.outcomes] + [z.cut.depth_mm for z in study.zones]
    shallowest = min((cut for cut in cuts if cut), default=math.inf)
    for bar, excess in zip(site.bars, site.excesses, strict=True):
        depths, read = bar.core.depths_mm, bar.core.contents_kg_m3
        marked = stands_out(bar.core, excess, s) & (depths >= min(shallowest, bar.cover_mm / 2))
        if marked.any():
            row = np.where(marked, excess, 0).argmax()
            text = tr(
                "Deep in the concrete, where a repair may leave it, more chloride was measured "
                "than the fitted curve gives: {content}\xa0kg/m³ at {depth}\xa0mm. The lives and "
                "the depth are computed from these readings.",
                content=sig(read[row]),
                depth=sig(depths[row], trim=True),
            )
            yield Message("readings_above_curve", text)
        if bar.state == UNKNOWN:
            text = later(
                "The readings do not determine the content at the bar, so it is extrapolated."
            )
            yield Message("undecided_cores", tr(text))


def _work(study: RepairComparison) -> Iterator[Message]:
    s, zone = study.settings, study.weakest
    idle, cover = zone.untouched.years, zone.site.cover_mm
    repairs = [o.repair for o in study.outcomes if not o.repair.idle]
    cuts = {quoted_text(r.name): r.cut_mm for r in repairs if not r.delay_years}
    cuts[tr("the minimum depth")] = zone.cut.depth_mm if math.isfinite(zone.cut.depth_mm) else 0
    clear = plain(math.ceil(zone.site.clear_mm))
    if not idle:
        text = tr(
            "Corrosion may have started. A coating or an overlay will not stop it, and nor will a "
            "break-out of less than {depth}\xa0mm, which is {room}\xa0mm behind the bar: the bar "
            "must be cleaned all round.",
            depth=clear,
            room=plain(CLEARANCE_MM),
        )
        yield Message("corrosion_started", within(study, zone, text))
        if freed := [name for name, cut in cuts.items() if cut >= zone.site.clear_mm - 1e-6]:
            text = tr(
                "A bar that is freed by the break-out is assumed to become passive again "
                "({repairs}). That holds only if it has enough steel left. Corrosion may also "
                "start beside the patch.",
                repairs=named(freed),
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
        text = later("Work that starts after corrosion has started is too late: {repairs}.")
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
    p = zone.site.typical.places
    reach = 3 * math.sqrt(p.old().clock_mm2(s.wanted_life_years).item())
    if p.surface_kg_m3.item() and 2 * s.thickness_mm - cover < 1.5 * reach:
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
    unused = _FOR_CORES if s.carbonation_file else [*_FOR_SURVEYS, *_FOR_CORES]
    yield from shared.not_used(s, unused, "data_file")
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
    s, cored = study.settings, any(zone.site.bars for zone in study.zones)
    if unused := [name for name in _FOR_TYPED_PROFILE if s.given(name)]:
        text = tr("The readings in the files were used, and not {names}.", names=listed(unused))
        yield Message("typed_profile_not_used", text)
    if cored and not s.given("threshold_kg_m3"):
        text = tr(
            "The critical chloride content was not given, so the default of an assessment was "
            "used: a mean of {content}\xa0kg/m³.",
            content=sig(s.threshold_kg_m3, trim=True),
        )
        yield Message("default_threshold", text)
    if bare := [zone.site.label for zone in study.zones if not zone.site.bars]:
        text = tr("There are no chloride samples, so only carbonation is counted.")
        yield Message("zone_without_cores", _of(study, bare, text))
    yield from s.workbook.warnings
