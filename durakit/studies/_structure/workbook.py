"""Turn a survey workbook into the ordinary inputs that it stands for."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from durakit import units
from durakit._declaration import Input
from durakit._messages import Message, concerning, either, listed
from durakit._translation import tr
from durakit.blocks import brief
from durakit.data._survey_form import FORMS, PROJECT
from durakit.data.survey_workbook import (
    Entry,
    ReadingSheet,
    SurveyWorkbook,
    is_survey_workbook,
    read_survey_workbook,
)
from durakit.parameters import convert
from durakit.studies._structure.file_settings import FILES, paths_in, settings_of
from durakit.units import InputError, fold

_UNSET: tuple[Any, ...] = (None, "", [], {})
_MIX = ("density_kg_m3", "cement_kg_m3")


@dataclass(frozen=True)
class Expansion:
    """`files` say where the readings are, and `values` are the other inputs that were taken.

    `warnings` name what the workbook holds that was not used.
    """

    files: dict[str, Any] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)


def expand(
    typed: Mapping[str, Any],
    declared: Mapping[str, Input],
    reads: Sequence[str] = FILES,
    needs: Sequence[str] = FILES,
) -> Expansion:
    """What a survey workbook among the files adds to the `typed` inputs, which outrank it.

    The study `reads` some file parameters, and `needs` one of some. Expanding the result again
    changes nothing.
    """
    holders = [n for n in FILES if any(map(is_survey_workbook, paths_in(typed.get(n))))]
    if not holders:
        return Expansion()
    path, *others = (each for name in holders for each in paths_in(typed[name]))
    if any(os.path.realpath(each) != os.path.realpath(path) for each in others):
        message = tr(
            "A survey workbook cannot be joined to a second one, or be in a list of files. Copy "
            "the other readings into it."
        )
        raise InputError(message, code="conflict", parameter=holders[-1])
    with concerning(holders[0]):
        book = read_survey_workbook(path)
        free = [name for name in reads if name in holders or not typed.get(name)]
        sheets = [sheet for sheet in book.sheets if sheet.parameter in free]
        files: dict[str, Any] = dict.fromkeys(holders, "") | {s.parameter: path for s in sheets}
        if not any({**typed, **files}.get(name) for name in needs):
            raise _no_readings(book, needs)
        values, warnings = _project(book, typed, declared)
        # A study that can do without the samples is not stopped by a question about them.
        spared = () if "data_file" in needs else FILES[:2]
        files["file_settings"] = _settings(sheets, path, {**typed, **values}, spared)
    unused = [tr("sheet {name}", name=repr(s.title)) for s in book.sheets if s not in sheets]
    unused += [repr(entry.label) for name, entry in book.entries.items() if name not in declared]
    if any(sheet.zones for sheet in sheets) and not typed["group_by"]:
        values["group_by"] = "zone"
    if any(book.zones.values()):
        if "areas_m2" in declared and fold(typed["group_by"]) in ("", "zone", "none"):
            values["areas_m2"] = _areas(book, sheets, typed)
            warnings += _other_areas(book, typed["areas_m2"])
        else:
            unused.append(tr("the areas of the zones"))
    warnings += _zones_without_readings(book, sheets)
    if unused := unused + book.unread:
        text = tr(
            "This report does not use these parts of {file}: {parts}.",
            file=book.file,
            parts=listed(unused, 12),
        )
        warnings.append(Message("workbook_not_used", text))
    return Expansion(files, values, warnings)


def _no_readings(book: SurveyWorkbook, needs: Sequence[str]) -> InputError:
    message = tr(
        "{file} is a survey workbook without the readings that this report needs. Fill in the "
        "sheet {sheets}.",
        file=book.file,
        sheets=either(repr(form.name) for form in FORMS if form.parameter in needs),
    )
    return InputError(message, code="empty_workbook")


def _settings(
    sheets: Sequence[ReadingSheet], path: str, typed: Mapping[str, Any], spared: Sequence[str]
) -> dict[str, Any]:
    """Each parameter's sheets and columns, under the settings that were typed."""
    settings = dict(typed["file_settings"])
    for parameter in dict.fromkeys(sheet.parameter for sheet in sheets):
        own = [sheet for sheet in sheets if sheet.parameter == parameter]
        given = {**typed, **settings_of(parameter, path, typed)}
        for answer, question in (each for sheet in own for each in sheet.unchosen):
            if not given.get(answer) and parameter not in spared:
                raise question
        # Naming the columns keeps one that the user added from rivalling them.
        columns = {
            quantity: header
            for quantity, header in own[0].columns.items()
            if quantity not in typed["columns"]
            if all(sheet.columns.get(quantity) == header for sheet in own)
        }
        first = settings.get(parameter, {})
        settings[parameter] = {"sheet": [sheet.title for sheet in own], **first}
        if columns := columns | first.get("columns", {}):
            settings[parameter]["columns"] = columns
    return settings


def _project(
    book: SurveyWorkbook, typed: Mapping[str, Any], declared: Mapping[str, Input]
) -> tuple[dict[str, Any], list[Message]]:
    """The items that were not typed, and a warning on each that was typed otherwise."""
    values: dict[str, Any] = {}
    warnings = []
    # The critical content comes last, since its conversion needs the mix.
    for name in sorted(book.entries, key=lambda name: name == "threshold_kg_m3"):
        if name not in declared:
            continue
        value = _value(book.entries[name], declared, name, {**typed, **values})
        if typed[name] in _UNSET:
            values[name] = value
        elif typed[name] != value:
            warnings.append(_outranked(book, declared[name].heading, typed[name], value))
    return values, warnings


def _value(entry: Entry, declared: Mapping[str, Input], name: str, known: Mapping[str, Any]) -> Any:
    value = entry.value
    try:
        if name == "threshold_kg_m3":
            mix = (known[each] or declared[each].assumed for each in _MIX)
            value = round(float(value) * float(units.kg_m3_per_unit(entry.unit, *mix)), 9)
        return convert(declared[name], value)
    except InputError as error:
        raise entry.cell.error(str(error), error.code) from None


def _outranked(book: SurveyWorkbook, label: str, typed: Any, value: Any) -> Message:
    text = tr(
        "{label}: the value that was entered, {typed}, was used, and not {value} from {file}.",
        label=label,
        typed=brief(typed),
        value=brief(value),
        file=book.file,
    )
    return Message("workbook_value_not_used", text)


def _with_readings(sheets: Sequence[ReadingSheet]) -> set[str]:
    return {fold(cell.text) for sheet in sheets for cell in sheet.zones}


def _areas(
    book: SurveyWorkbook, sheets: Sequence[ReadingSheet], typed: Mapping[str, Any]
) -> dict[str, float]:
    """The areas of the zones that are assessed. A single zone need not be named on each row."""
    kept = _with_readings(sheets) or {fold(zone) for zone in book.zones if len(book.zones) == 1}
    for header, chosen in typed["where"].items():
        if fold(header) == "zone":
            kept &= set(map(fold, [chosen] if isinstance(chosen, str) else chosen))
    kept -= set(map(fold, typed["areas_m2"]))
    own = {zone: area for zone, area in book.zones.items() if area and fold(zone) in kept}
    return own | dict(typed["areas_m2"])


def _other_areas(book: SurveyWorkbook, typed: Mapping[str, float]) -> Iterator[Message]:
    given = {fold(zone): area for zone, area in typed.items()}
    for zone, area in book.zones.items():
        if area and given.get(fold(zone), area) != area:
            label = tr("Area of zone {name} (m²)", name=repr(zone))
            yield _outranked(book, label, given[fold(zone)], area)


def _zones_without_readings(book: SurveyWorkbook, sheets: Sequence[ReadingSheet]) -> list[Message]:
    named = _with_readings(sheets)
    empty = [repr(zone) for zone in book.zones if fold(zone) not in named]
    if not empty or (not named and len(book.zones) == 1):
        return []
    text = tr(
        "No reading that was used names these zones of the sheet {sheet} of {file}, so they have "
        "no result of their own: {zones}.",
        sheet=repr(PROJECT),
        file=book.file,
        zones=listed(empty, 12),
    )
    return [Message("zones_without_readings", text)]
