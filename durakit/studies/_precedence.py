"""Where a file and a parameter can both give a value: which serves, and a warning that says so."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from durakit._declaration import Inputs
from durakit._messages import Message, concerning, listed
from durakit._translation import tr, trn
from durakit.blocks import brief, duration
from durakit.data.reading import Reading
from durakit.units import InputError, chloride_unit

_Data = TypeVar("_Data")


def read_with_ages(
    read: Callable[[float | None], _Data],
    ages_of: Callable[[_Data], ArrayLike],
    age_years: float,
    typed: bool,
) -> tuple[_Data, list[Message]]:
    """Read `data_file`, whose own ages come first. `read` takes the age for rows that lack one."""
    age = duration(age_years)

    def differs(data: _Data) -> bool:
        return not np.allclose(ages_of(data), age_years, rtol=0.01)

    with concerning("data_file"):
        try:
            data = read(None)
        except InputError as error:
            if error.code != "no_age":
                raise
            data = read(age_years)
            if typed:
                text = tr("Where the file gives no age, {age} was taken from age_years.", age=age)
                return data, [Message("age_from_parameter", text)]
            if differs(data):
                raise  # Beside ages that the file gives, the lesson's example is no fair guess.
            text = tr("The file gives no age, so {age} was assumed. Set age_years.", age=age)
            return data, [Message("age_assumed", text)]
    if typed and differs(data):
        text = tr("The file's ages are used, not the {age} of age_years.", age=age)
        return data, [Message("age_not_used", text)]
    return data, []


def without_covers(cover_mm: float, typed: bool) -> list[Message]:
    """The warning for a file from which no cover was read."""
    text = tr(
        "No cover was read from the file, so {cover_mm} mm was assumed. Set cover_mm.",
        cover_mm=brief(cover_mm),
    )
    return [] if typed else [Message("cover_assumed", text)]


def units_from_files(inputs: Inputs, readings: Sequence[Reading]) -> list[Message]:
    """A warning for a unit that was typed, if the files state others."""
    used = {each for r in readings for *_, units in r.columns for each in units.split(", ")}
    unit, depth_unit = getattr(inputs, "unit", ""), getattr(inputs, "depth_unit", "")
    found = []
    if unit and chloride_unit(unit) not in used:
        text = tr(
            "The file gives its own unit of chloride content, so unit ({unit}) was not used.",
            unit=unit,
        )
        found.append(Message("unit_from_file", text))
    if depth_unit and depth_unit not in used:
        text = tr(
            "The file gives its own unit of depth, so depth_unit ({depth_unit}) was not used.",
            depth_unit=depth_unit,
        )
        found.append(Message("depth_unit_from_file", text))
    return found


def not_used(code: str, reason: str, inputs: Inputs, names: Iterable[str]) -> list[Message]:
    """A warning that names those of `names` that were typed, if any was."""
    typed = [name for name in names if inputs.given(name)]
    text = trn(
        "This input was not used: {inputs}.",
        "These inputs were not used: {inputs}.",
        len(typed),
        inputs=with_values(inputs, typed),
    )
    return [Message(code, f"{reason} {text}")] if typed else []


def without_file(inputs: Inputs, names: Iterable[str]) -> list[Message]:
    """A warning if any of `names`, which say how to read a file, was typed without one."""
    return not_used("no_file", tr("No file is read, since data_file is empty."), inputs, names)


def with_values(inputs: Inputs, names: Iterable[str]) -> str:
    """Inputs in a sentence: "cover_mm (30) and cover_cov (0.2)"."""
    return listed(f"{name} ({brief(getattr(inputs, name))})" for name in names)
