"""What the owner must be told before relying on an assessment."""

from collections.abc import Iterator

from durakit._messages import Message, listed
from durakit._translation import later, tr, trn
from durakit.blocks import fixed, plain
from durakit.studies._left_out import left_out
from durakit.studies._precedence import units_from_files
from durakit.studies._structure import warnings as shared
from durakit.studies._structure.inputs import DEFAULT
from durakit.studies._structure.observed_proportion import UNKNOWN
from durakit.studies._structure.phrases import few_samples, named, reading_text
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES
from durakit.studies._structure.warnings import FEW
from durakit.studies.assessment import _observations
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._phrases import SHARE, content_text, in_zones

_FOR_CORES = (
    *("threshold_kg_m3", "threshold_cov", "ageing_exponent"),
    *("background", "skip_mm", "unit"),
)

# Of a second group that lies above the usual readings, and of one that lies below them.
_COVER_GROUPS = (
    later("A separate group of covers ({share}) lies far above the usual {usual}\xa0mm."),
    later("A separate group of covers ({share}) lies far below the usual {usual}\xa0mm."),
)
_DEPTH_GROUPS = (
    later(
        "A separate group of carbonation depths ({share}) lies far above the usual {usual}\xa0mm."
    ),
    later(
        "A separate group of carbonation depths ({share}) lies far below the usual {usual}\xa0mm."
    ),
)


def warnings(a: StructureForecast) -> list[Message]:
    """Readings on the unsafe side come first."""
    found = [*_readings(a), *_observations.warnings(a), *_splits(a), *_too_few(a), *_inputs(a)]
    return list(dict.fromkeys(found))


def _readings(a: StructureForecast) -> Iterator[Message]:
    e = a.evidence
    fields = dict.fromkeys(zone._model.cores for zone in a.zones if zone._model.cores)
    high = [
        (core.name, core.depths_mm[row], core.contents_kg_m3[row], core.widths_mm[row])
        for field in fields
        for core, row, _ in field.high_readings()
    ]
    if high:
        high.sort(key=lambda reading: -reading[1] * reading[2])
        readings = [reading_text(n, x, content_text(e, c), width) for n, x, c, width in high]
        text = tr(
            "These readings lie well above the curve fitted to their profile, and have little "
            "weight in it: {readings}. The observed proportion uses them in full, and the "
            "prediction allows for them. Look for cracks there, or repeat the test.",
            readings=listed(readings, 12),
        )
        yield Message("readings_above_curve", text)
    yield from shared.outer_zone(fields)
    if short := [bar.core.name for bar in a.whole.bars if bar.state == UNKNOWN]:
        yield shared.inconclusive(short)
    if deep := [z for z in a.zones if z.bars and z.by_agent[CHLORIDES].probability(0).value > 0.05]:
        text = tr(
            "The chloride content stays high deep inside the concrete: it was cast in, or it "
            "entered through cracks. It is assumed to have been there from the start."
        )
        yield Message("chloride_at_depth", in_zones(deep, a, text))
    if exposed := [name for name, x in zip(e.covers.names, e.covers.high, strict=True) if x <= 1]:
        text = tr(
            "A bar is exposed at the surface ({locations}). It needs repair in any case.",
            locations=named(exposed),
        )
        yield Message("exposed_bar", text)


def _splits(a: StructureForecast) -> Iterator[Message]:
    if a.pooled_despite:
        yield shared.pooled(a.pooled_despite)
        return
    for zone in a.zones:
        model = zone._model
        if model.cores and len(model.cores.groups) > 1:
            names = [model.cores.cores[row].name for row in model.cores.groups[0]]
            text = tr(
                "The samples fall into groups that no column explains. These hold much more "
                "chloride than the others: {names}. Find out what distinguishes such locations, "
                "and assess them as a zone.",
                names=named(names),
            )
            yield Message("cores_in_groups", in_zones([zone], a, text))
        for part in model.surveyed:
            common = all(z._model.surveyed[0].cover is part.cover for z in a.zones)
            surveys = [(_COVER_GROUPS, part.cover, [] if common else [zone])]
            if part.front and part.link is None:
                surveys.append((_DEPTH_GROUPS, part.front, [zone]))
            for texts, spread, zones in surveys:
                if group := spread.second_group:
                    share, usual = SHARE.text(group[0]), fixed(group[2])
                    text = tr(texts[bool(group[1] < group[2])], share=share, usual=usual)
                    text += " " + tr("The prediction includes both groups. Find out where each is.")
                    yield Message("survey_in_groups", in_zones(zones, a, text))


def _too_few(a: StructureForecast) -> Iterator[Message]:
    e = a.evidence
    if few := [zone for zone in a.zones if len(zone.bars) == 1]:
        yield Message("few_cores", in_zones(few, a, few_samples(1)))
    if few := [zone for zone in a.zones if 1 < len(zone.bars) < FEW]:
        yield Message("few_cores", in_zones(few, a, few_samples(2)))
    if few := [z for z in a.zones if CARBONATION in z.counts and z.counts[CARBONATION].total < FEW]:
        if 0 < len(e.covers) < FEW:
            text = tr("Fewer than five carbonation depths or covers say little about variability.")
        else:
            text = tr("Fewer than five carbonation depths say little about variability.")
        yield Message("few_fronts", in_zones(few, a, text))
    elif 0 < len(e.covers) < FEW:
        text = trn(
            "One cover reading cannot reveal the lowest covers.",
            "{count} cover readings are too few to reveal the lowest covers.",
            len(e.covers),
        )
        yield Message("few_covers", text)
    if not a.converged:
        yield shared.not_converged()


def _inputs(a: StructureForecast) -> Iterator[Message]:
    e, s = a.evidence, a.settings
    if e.cover_origin == DEFAULT:
        yield shared.default_cover(e.mean_cover())
    yield from shared.cover_source(e, s)
    if e.cores:
        yield from shared.young_samples(max(core.age_years for core in e.cores))
    if e.cores and not isinstance(s.ageing_exponent, str) and s.ageing_exponent > 0.15:
        text = tr(
            "The ageing exponent of {exponent} was entered, not measured. With a constant surface "
            "content, a published exponent can overestimate the service life.",
            exponent=plain(s.ageing_exponent),
        )
        yield Message("ageing_not_measured", text)
    if s.age_years is not None and shared.differs(e.ages, s.age_years):
        yield from shared.age_source(e, s)
    yield from units_from_files(s, e.readings)
    if not e.cores:
        yield from shared.not_used(s, _FOR_CORES, "data_file")
    if not len(e.fronts):
        yield from shared.not_used(s, ["carbonation_rate_ua_cm2"], "carbonation_file")
    yield from shared.mixed_ages(e, a.today_years)
    yield from s.workbook.warnings
    yield from left_out(e.readings, a.columns)
    if any(zone._extrapolated and zone.cracked_now.value > 0.01 for zone in a.zones):
        yield Message(
            "cracking_extrapolated",
            tr("Crack growth is extrapolated to this cover and bar size, so it is approximate."),
        )
