"""What the owner must be told before relying on an assessment."""

from collections.abc import Iterator

from durakit._messages import Message, listed
from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.studies._precedence import units_from_files
from durakit.studies._structure import warnings as shared
from durakit.studies._structure.inputs import DEFAULT
from durakit.studies._structure.observed_proportion import UNKNOWN
from durakit.studies._structure.phrases import cores_named, counted, named
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES
from durakit.studies._structure.warnings import FEW, YOUNG_YEARS
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._phrases import content_text, in_zones

_FOR_CORES = (
    *("threshold_kg_m3", "threshold_cov", "ageing_exponent"),
    *("background", "skip_mm", "unit"),
)


def warnings(a: StructureForecast) -> list[Message]:
    """Readings on the unsafe side come first."""
    found = [*_readings(a), *_splits(a), *_too_few(a), *_inputs(a)]
    return list(dict.fromkeys(found))


def _readings(a: StructureForecast) -> Iterator[Message]:
    e = a.evidence
    fields = dict.fromkeys(zone._model.cores for zone in a.zones if zone._model.cores)
    high = sorted((r for f in fields for r in f.unsafe_readings()), key=lambda r: -r[2] * r[1])
    if high:
        readings = [
            f"{n} at {sig(x, trim=True)}\xa0mm ({content_text(e, c)})" for n, x, c, _ in high
        ]
        names = listed(readings, 12)
        yield Message(
            "readings_above_curve",
            f"Higher than their core's curve, and given little weight in it: {names}. "
            "The count takes them in full, and the forecast allows for them. Look for cracks "
            "there, or test again.",
        )
    if short := [bar.core.name for bar in a.whole.bars if bar.state == UNKNOWN]:
        yield Message(
            "undecided_cores",
            f"Undecided: {cores_named(short)}. The readings give only bounds at the bar, with the "
            "threshold between them. The prediction there is extrapolated.",
        )
    if deep := [z for z in a.zones if z.bars and z.by_agent[CHLORIDES].probability(0).value > 0.05]:
        yield Message(
            "chloride_at_depth",
            f"Chloride stays high deep inside the concrete{in_zones(deep, a)}. It was cast in, or "
            "cracks carry it. It is taken to have been there from the start.",
        )
    if exposed := [name for name, x in zip(e.covers.names, e.covers.high, strict=True) if x <= 1]:
        yield Message(
            "exposed_bar",
            f"A bar lies at the surface at {named(exposed)}. It needs repair in any case.",
        )


def _splits(a: StructureForecast) -> Iterator[Message]:
    if a.pooled_despite:
        yield Message(
            "zones_pooled",
            f"The column “{a.pooled_despite}” separates the readings, but they were pooled on "
            "request. The worse part is further gone than this report shows.",
        )
        return
    for zone in a.zones:
        model, place = zone._model, in_zones([zone], a)
        if model.cores and len(model.cores.groups) > 1:
            names = [model.cores.cores[row].name for row in model.cores.groups[0]]
            yield Message(
                "cores_in_groups",
                f"The cores{place} split into groups that no column explains. There is much more "
                f"chloride in {cores_named(names)} than in the others. Find out what "
                "sets such places apart, and assess them as a zone.",
            )
        for part in model.surveyed:
            shared = len(a.zones) > 1 and all(
                z._model.surveyed[0].cover is part.cover for z in a.zones
            )
            laws = [("covers", part.cover, "" if shared else place)]
            if part.front and part.link is None:
                laws.append(("carbonation depths", part.front, place))
            for name, law, where in laws:
                if group := law.second_group:
                    side = "below" if group[1] < group[2] else "beyond"
                    yield Message(
                        "survey_in_groups",
                        f"The {name}{where} split into groups that no column explains: about "
                        f"{percent(group[0], 2)} lie far {side} the usual {fixed(group[2])}\xa0mm. "
                        "The forecast keeps both. Find out where they lie.",
                    )


def _too_few(a: StructureForecast) -> Iterator[Message]:
    e = a.evidence
    if few := [zone for zone in a.zones if 0 < len(zone.bars) < FEW]:
        yield Message(
            "few_cores",
            f"Too few cores{in_zones(few, a)}: with fewer than {FEW}, the scatter between places "
            "is assumed as much as measured.",
        )
    if few := [z for z in a.zones if CARBONATION in z.counts and z.counts[CARBONATION].total < FEW]:
        what = (
            "carbonation depths"
            if len(e.covers) >= FEW or not len(e.covers)
            else "depths or covers"
        )
        yield Message(
            "few_fronts",
            f"Too few {what}{in_zones(few, a)}: fewer than {FEW} say little of the scatter.",
        )
    elif 0 < len(e.covers) < FEW:
        yield Message(
            "few_covers",
            f"Too few covers: {counted(len(e.covers), 'reading')} cannot show the low ones.",
        )
    if not a.converged:
        yield Message(
            "not_converged",
            "The fit did not converge: rely on the count, and not on the prediction.",
        )


def _inputs(a: StructureForecast) -> Iterator[Message]:
    e, s = a.evidence, a.settings
    if e.cover_origin == DEFAULT:
        yield Message(
            "default_cover",
            f"The cover was not given. A default of {plain(e.mean_cover())}\xa0mm stands in for "
            "it, and every result depends on that.",
        )
    yield from shared.cover_source(e, s)
    if e.cores and max(core.age_years for core in e.cores) < YOUNG_YEARS:
        yield Message(
            "young_cores",
            f"The cores are under {duration(YOUNG_YEARS)} old. Salt at the surface is still "
            "building up, and may yet grow by half, so the forecast is likely to be too late.",
        )
    if e.cores and not isinstance(s.ageing_exponent, str) and s.ageing_exponent > 0.15:
        yield Message(
            "ageing_not_measured",
            f"An ageing exponent of {plain(s.ageing_exponent)} was given, not measured. With "
            "the salt at the surface held constant, a published exponent is not cautious.",
        )
    if s.age_years is not None and shared.differs(e.ages, s.age_years):
        yield from shared.age_source(e, s)
    yield from units_from_files(s, e.readings)
    if not e.cores:
        yield from shared.not_used(s, _FOR_CORES, "data_file")
    if not len(e.fronts):
        yield from shared.not_used(s, ["carbonation_rate_ua_cm2"], "carbonation_file")
    yield from shared.mixed_ages(e, "measurements", a.today_years)
    yield from shared.left_out(e)
    if any(zone._extrapolated and zone.cracked_now.value > 0.01 for zone in a.zones):
        yield Message(
            "cracking_extrapolated",
            "The growth of cracks is extrapolated to this cover and bar, so it is rough.",
        )
