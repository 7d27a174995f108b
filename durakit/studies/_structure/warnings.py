"""Warnings on a structure's evidence, which every report on it gives."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from durakit._messages import Message, listed
from durakit._translation import later, tr, trn
from durakit.blocks import duration, plain, sig
from durakit.inference.field import Field
from durakit.studies._structure.evidence import Evidence
from durakit.studies._structure.inputs import StructureInputs
from durakit.studies._structure.phrases import named
from durakit.units import FloatArray

FEW = 5  # readings, below which their variability is assumed as much as measured
YOUNG_YEARS = 5.0  # below which the surface content is still building up
_LIKELY, _POSSIBLE = 0.8, 0.2  # probabilities of a depleted outer zone


def cover_source(e: Evidence, s: StructureInputs) -> Iterator[Message]:
    """Which cover was used, where more than one source gives it."""
    if len(e.covers) and (s.given("cover_mm") or s.given("cover_sd_mm")):
        yield Message(
            "typed_cover_not_used",
            tr("The measured covers were used, and not the cover that was entered."),
        )
    if len(e.covers):
        text = later("The cover survey was used, and not the cover of {other}\xa0mm in {file}.")
    elif e.cover_stated:
        text = later(
            "The cover of {cover}\xa0mm in {source} was used, and not the cover of {other}\xa0mm "
            "in {file}."
        )
    else:
        text = later(
            "The cover that was entered, {cover}\xa0mm, was used, and not the cover of "
            "{other}\xa0mm in {file}."
        )
    cover = sig(e.mean_cover(), trim=True) if e.cover_stated else plain(s.cover_mm)
    source = e.cover_stated.file if e.cover_stated else ""
    for column in e.covers_overruled:
        if differs(column.values, e.mean_cover()):
            low, high = plain(column.values.min()), plain(column.values.max())
            other = low if low == high else tr("{low} to {high}", low=low, high=high)
            said = tr(text, cover=cover, source=source, other=other, file=column.file)
            if column.parameter == "data_file":
                said += " " + tr("A sample with a cover of its own is still read at that depth.")
            yield Message("file_cover_not_used", said)


def age_source(e: Evidence, s: StructureInputs) -> Iterator[Message]:
    """Which age was used, where a file gives one and `age_years` does too."""
    if s.age_years is None:
        return
    if not e.age_typed:
        yield Message(
            "typed_age_not_used",
            tr(
                "The ages in the file were used, and not age_years. For a later date, set "
                "today_age_years."
            ),
        )
    elif differs(e.ages, s.age_years):
        yield Message(
            "typed_age_partly_used",
            tr("age_years was used only for the readings that have no age in their file."),
        )


def differs(values: FloatArray, other: float) -> bool:
    """Whether any value differs from another by more than rounding would explain."""
    return bool(np.any(np.abs(values - other) > 0.01 * other))


def not_used(s: StructureInputs, names: Iterable[str], file: str) -> Iterator[Message]:
    """The inputs that were typed, of those that need a `file` which is not there."""
    if unused := [s.typed_name(name) for name in names if s.given(name)]:
        text = tr(
            "Without {file}, these inputs are not used: {names}.", file=file, names=listed(unused)
        )
        yield Message("inputs_not_used", text)


def mixed_ages(e: Evidence, today_years: float, advice: str = "") -> Iterator[Message]:
    """A warning if the ages are so far apart that they may be those of several structures."""
    if e.ages.max() > 1.2 * e.ages.min():
        text = tr(
            "The measurements were made at ages of {first} to {last}. They are treated as one "
            "structure, now {age} old. Parts built at different times need separate reports.",
            first=sig(float(e.ages.min()), trim=True),
            last=duration(float(e.ages.max())),
            age=duration(today_years),
        )
        yield Message("mixed_ages", f"{text} {advice}".strip())


def young_samples(age_years: float) -> Iterator[Message]:
    """A warning if the latest chloride profile is of young concrete."""
    if age_years < YOUNG_YEARS:
        text = tr(
            "The concrete was under {age} old when it was sampled. Its surface chloride content "
            "may still grow by half, so the predicted life is likely to be too long.",
            age=duration(YOUNG_YEARS),
        )
        yield Message("young_cores", text)


def outer_zone(fields: Iterable[Field]) -> Iterator[Message]:
    """What the fits made of the outer increments, where it matters to the prediction."""
    depleted, possible, surplus, depths = [], [], [], []
    for fit in dict.fromkeys(fields):
        for core, chance, depth in zip(fit.cores, fit.depletion, fit.outer_mm, strict=True):
            if chance >= _LIKELY and depth:
                depleted.append(core.name)
                depths.append(depth)
            elif chance >= _POSSIBLE:
                possible.append(core.name)
        surplus += [core.name for core, high in zip(fit.cores, fit.surplus, strict=True) if high]
    if depleted:
        text = tr(
            "The outer {depth}\xa0mm or so appear to have lost chloride, as rain or carbonation "
            "would cause ({names}). The prediction allows for this, and rests mainly on the deeper "
            "readings. Thinner increments near the bars would make it more precise.",
            depth=plain(round(float(np.median(depths)))),
            names=named([*dict.fromkeys(depleted)], 4),
        )
        yield Message("outer_zone_depleted", text)
    if possible:
        text = tr(
            "The readings cannot show whether the outer concrete has lost chloride ({names}). The "
            "prediction allows for both cases. Thinner increments would settle it.",
            names=named([*dict.fromkeys(possible)], 4),
        )
        yield Message("outer_zone_assumed", text)
    if surplus:
        text = tr(
            "The first increment holds more chloride than the deeper ones suggest ({names}). "
            "Either the face holds a deposit, or the deep chloride was cast in. The prediction "
            "takes the first case, which gives the shorter life. A sample from well behind the "
            "bars would settle it.",
            names=named([*dict.fromkeys(surplus)], 4),
        )
        yield Message("outer_zone_enriched", text)


def default_cover(cover_mm: float) -> Message:
    """The warning that no source gives the cover."""
    text = tr(
        "The cover was not given, so a default of {cover}\xa0mm was used. Every result depends on "
        "it: check it against a cover survey or the drawings.",
        cover=plain(cover_mm),
    )
    return Message("default_cover", text)


def pooled(column: str) -> Message:
    """The warning that readings which differ were taken as one zone."""
    text = tr(
        "The readings differ with the column “{column}”, but they were treated as one zone, as "
        "requested. The worst part is in a worse condition than this report shows.",
        column=column,
    )
    return Message("zones_pooled", text)


def not_converged() -> Message:
    """The warning that a fit cannot be trusted."""
    text = tr("The fit did not converge: rely on the measurements, and not on the prediction.")
    return Message("not_converged", text)


def inconclusive(names: Sequence[str]) -> Message:
    """The warning on samples whose bounds at the bar lie on either side of the critical content."""
    text = trn(
        "Sample {names} is inconclusive: its readings do not show whether the critical content is "
        "exceeded at the bar. The prediction there is extrapolated.",
        "Samples {names} are inconclusive: their readings do not show whether the critical content "
        "is exceeded at the bar. The prediction there is extrapolated.",
        len(names),
        names=named(names),
    )
    return Message("undecided_cores", text)
