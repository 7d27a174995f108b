"""The options of a comparison, from a list or a table, each in its member."""

from collections.abc import Iterator, Sequence
from typing import Any

from durakit._limits import check_product
from durakit._messages import Message, concerning, listed
from durakit._translation import tr
from durakit.data.options import Entry, list_options, read_options
from durakit.data.table import Reading
from durakit.decisions.design import Option
from durakit.studies._left_out import left_out
from durakit.studies.design_options._inputs import MOST_OPTIONS, DesignOptionsInputs
from durakit.units import InputError

_MOST_LIVES = 2 * 10**7  # each option keeps every sampled life and its cost


def options_of(inputs: DesignOptionsInputs) -> tuple[list[Option], Reading | None, list[Message]]:
    """The checked options, how their file was read, and warnings about what was not used."""
    file, reading = inputs.options_file, None
    with concerning("options_file" if file else "options"):
        if file:
            entries, reading = read_options(file, where=inputs.where, columns=inputs.columns)
        else:
            entries = list_options(inputs.options)
        if len(entries) > MOST_OPTIONS:
            message = tr(
                "There are {count} options, but at most {most} can be compared.",
                count=len(entries),
                most=MOST_OPTIONS,
            )
            raise InputError(message, code="out_of_range")
        options = [_option(entry, inputs) for entry in entries]
    check_product(_MOST_LIVES, options=len(options), samples=inputs.samples)
    source = reading.file if reading else "options"
    return options, reading, [*_on_file(inputs, reading), *_on_member(inputs, entries, source)]


def _option(entry: Entry, inputs: DesignOptionsInputs) -> Option:
    values: dict[str, Any] = {"shape": inputs.shape} | entry.values
    slab = values["shape"] == "slab"
    values.setdefault("size_mm", inputs.thickness_mm if slab else inputs.column_mm)
    try:
        return Option(**values)
    except InputError as problem:
        typed = "thickness_mm" if slab else "column_mm"
        if (
            "size_mm" in entry.values
            or problem.code != "cover_too_thick"
            or not inputs.given(typed)
        ):
            raise entry.error(problem) from None
        message = f"{entry.error(problem)} " + tr("Its size_mm comes from {name}.", name=typed)
        raise InputError(message, code=problem.code, parameter=typed) from None


def _on_file(inputs: DesignOptionsInputs, reading: Reading | None) -> Iterator[Message]:
    if reading is None:
        if inputs.where or inputs.columns:
            text = tr("where and columns are not used, because there is no options_file.")
            yield Message("unused_input", text)
        return
    if inputs.options:
        text = tr(
            "The options come from {file}, so the list in the input options is not used.",
            file=reading.file,
        )
        yield Message("file_replaces_list", text)
    # The remark on ignored columns names them already, and says how to have one used.
    yield from left_out([reading], used=[header for header, *_ in reading.unused_columns])


def _on_member(
    inputs: DesignOptionsInputs, entries: Sequence[Entry], source: str
) -> Iterator[Message]:
    """Where a shape or a size was typed, the options that do not take it."""
    given = [entry.values for entry in entries]
    slabs = [each for each in given if each.get("shape", inputs.shape) == "slab"]
    columns = [each for each in given if each not in slabs]
    if inputs.given("thickness_mm") and not slabs:
        text = tr("thickness_mm is not used, because no option is a slab. Give column_mm.")
        yield Message("unused_input", text)
    if inputs.given("column_mm") and not columns:
        text = tr("column_mm is not used, because every option is a slab. Set shape.")
        yield Message("unused_input", text)
    for name, key, members in (
        ("shape", "shape", given),
        ("thickness_mm", "size_mm", slabs),
        ("column_mm", "size_mm", columns),
    ):
        if inputs.given(name) and (own := [each["name"] for each in members if key in each]):
            names = listed(own, 8, quoted=True)
            text = tr(
                "{name} is not used for {names}, whose {key} is set in {source}.",
                name=name,
                names=names,
                key=key,
                source=source,
            )
            yield Message("option_replaces_input", text)
