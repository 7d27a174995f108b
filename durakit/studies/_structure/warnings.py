"""Warnings on a structure's evidence, which every report on it gives."""

from collections.abc import Iterable, Iterator

import numpy as np

from durakit._messages import Message, codes, listed
from durakit.blocks import duration, plain, sig
from durakit.studies._structure.evidence import Evidence
from durakit.studies._structure.inputs import StructureInputs
from durakit.studies._structure.phrases import named
from durakit.units import FloatArray

FEW = 5  # readings, below which their variability is assumed as much as measured
YOUNG_YEARS = 5.0  # below which the surface content is still building up


def cover_source(e: Evidence, s: StructureInputs) -> Iterator[Message]:
    """Which cover was used, where more than one source gives it."""
    if len(e.covers) and (s.given("cover_mm") or s.given("cover_sd_mm")):
        yield Message(
            "typed_cover_not_used",
            "The measured covers were used, and not the cover that was typed.",
        )
    mean = f"{sig(e.mean_cover(), trim=True)}\xa0mm"
    if len(e.covers):
        used = "The cover survey"
    elif e.cover_stated:
        used = f"The cover of {mean} in {e.cover_stated.file}"
    else:
        used = f"The cover that was typed, {plain(s.cover_mm)}\xa0mm,"
    for column in e.covers_overruled:
        if differs(column.values, e.mean_cover()):
            ends = dict.fromkeys(plain(x) for x in (column.values.min(), column.values.max()))
            own = " A core with a cover of its own is still read at that depth."
            yield Message(
                "file_cover_not_used",
                f"{used} was used, and not the cover of {' to '.join(ends)}\xa0mm in {column.file}."
                + own * (column.parameter == "data_file"),
            )


def age_source(e: Evidence, s: StructureInputs) -> Iterator[Message]:
    """Which age was used, where a file gives one and `age_years` does too."""
    if s.age_years is None:
        return
    if not e.age_typed:
        yield Message(
            "typed_age_not_used",
            "The file's ages were used, not age_years. For a later date, set today_age_years.",
        )
    elif differs(e.ages, s.age_years):
        yield Message(
            "typed_age_partly_used",
            "age_years was used only where a file gives no age. Elsewhere the file's were used.",
        )


def differs(values: FloatArray, other: float) -> bool:
    """Whether any value differs from another by more than rounding would explain."""
    return bool(np.any(np.abs(values - other) > 0.01 * other))


def not_used(s: StructureInputs, names: Iterable[str], file: str) -> Iterator[Message]:
    """The inputs that were typed, of those that need a `file` which is not there."""
    if unused := [s.typed_name(name) for name in names if s.given(name)]:
        yield Message("inputs_not_used", f"Not used without {file}: {listed(unused)}.")


def mixed_ages(e: Evidence, what: str, today_years: float, cure: str = "") -> Iterator[Message]:
    """A warning if the ages are so far apart that they may be those of several structures."""
    if e.ages.max() > 1.2 * e.ages.min():
        yield Message(
            "mixed_ages",
            f"The {what} date from ages of {sig(float(e.ages.min()), trim=True)} to "
            f"{duration(float(e.ages.max()))}. They are taken as one structure, now "
            f"{duration(today_years)} old. Parts built at different times need a report each."
            + cure,
        )


def left_out(e: Evidence) -> Iterator[Message]:
    """A warning for each file with rows, covers or sheets that were not used."""
    for reading in e.readings:
        if lost := reading.losses():
            yield Message(
                "rows_left_out",
                f"Left out of {reading.file}: {named(lost)}. The appendix says which.",
            )
        if {"covers_not_used", "other_sheets"} & set(codes(reading.remarks)):
            yield Message(
                "file_partly_used",
                f"Part of {reading.file} was not used. The appendix says which, and why.",
            )
