"""The files of a condition survey, or those of the simulated deck if none is named."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path
from typing import Any

from durakit._messages import Message
from durakit._translation import tr
from durakit.catalogue import sample_file
from durakit.data._joining import joined
from durakit.data.cells import header_name
from durakit.data.condition import Damage, Potentials
from durakit.data.positions import find_positions
from durakit.data.reading import Reading
from durakit.data.surveys import COVER_HEADERS, Covers
from durakit.studies._left_out import left_out
from durakit.studies._structure.condition import refuse_photos_alone
from durakit.studies._structure.evidence import gather
from durakit.studies._structure.file_settings import paths_in
from durakit.studies._structure.shared_options import own_columns, shared_columns
from durakit.studies._structure.steel_files import read_steel, with_worded_damage
from durakit.studies._structure.survey_files import Part, SurveyFiles
from durakit.studies._structure.survey_parts import labelled, read_parts
from durakit.studies._structure.zoning import Division, divide, divide_survey
from durakit.studies.condition_survey._inputs import ConditionInputs
from durakit.units import InputError

_SAMPLES = {
    "potential_file": "simulated_deck_potentials.csv",
    "damage_file": "simulated_deck_damage.csv",
    "cover_file": "simulated_deck_covers.csv",
}


@dataclass(frozen=True, eq=False)
class Readings:
    """Each kind of reading, or None; how each was read; and what could not be.

    `parts` are the zones, and `columns` the headers that made them. If `weighted`, the whole weighs
    the zones as an assessment does, by `areas_m2` or else by their samples.
    """

    potentials: Potentials | None
    damage: Damage | None
    covers: Covers | None
    readings: tuple[Reading, ...]
    simulated: bool
    warnings: list[Message]
    parts: list[Division]
    columns: list[str]
    areas_m2: Mapping[str, float]
    weighted: bool


def read_survey(inputs: ConditionInputs) -> Readings:
    """Read the files and find the zones. With samples, both are done as in an assessment."""
    if not (inputs.data_file or inputs.carbonation_file):
        return _without_samples(inputs, inputs.areas_m2)
    try:
        return _with_samples(inputs)
    except InputError as error:
        # The survey stands without its samples, so a fault in them must not stop its report.
        if any(getattr(inputs, name) for name in _SAMPLES):
            text = tr(
                "The samples were not used, nor the areas, so the zones and the proportions may "
                "differ from those of an assessment. {problem}",
                problem=error,
            )
            with suppress(InputError):
                found = _without_samples(inputs, {})
                return replace(found, warnings=[Message("samples_not_used", text), *found.warnings])
        raise


def _with_samples(inputs: ConditionInputs) -> Readings:
    s = inputs.of_structure
    e = gather(s, least_cores=1)
    if not (e.potentials or e.damage or len(e.covers)):
        message = tr(
            "The files hold no potentials, damage or cover survey. Give one of them as "
            "potential_file, damage_file or cover_file. For a report on samples alone, use the "
            "notebook structure_assessment."
        )
        raise InputError(message, code="no_survey", parameter="potential_file")
    parts, columns = divide(e, s.group_by, inputs.areas_m2, s.threshold.mean)
    covers = None
    if len(c := e.covers):
        names = [Path(path).name for path in paths_in(s.cover_file or s.carbonation_file)]
        reading = next((r for r in e.readings if r.file in names), e.readings[0])
        covers = Covers(c.values, reading, c.low, c.high, labels=c.labels)
    # A forecast lends its neighbours' covers to a zone that has none. A survey does not.
    held = [set(part.rows[2].tolist()) for part in parts]
    parts = [
        replace(part, rows=(*part.rows[:2], part.rows[2][:0]))
        if any(set() < other < own for other in held)
        else part
        for part, own in zip(parts, held, strict=True)
    ]
    readings = _with_covers(list(e.readings), covers) if covers else e.readings
    kinds = (e.potentials, e.damage, covers, tuple(dict.fromkeys(readings)))
    return Readings(*kinds, False, [], parts, columns, inputs.areas_m2, True)


def _without_samples(inputs: ConditionInputs, areas_m2: Mapping[str, float]) -> Readings:
    """One file of the user's is enough to keep every simulated one out."""
    values = vars(inputs) | {"data_file": "", "carbonation_file": ""}
    if simulated := not any(values[name] for name in _SAMPLES):
        values |= {name: sample_file(file) for name, file in _SAMPLES.items()}
    refuse_photos_alone(inputs.photos, simulated)
    files = SurveyFiles(values)
    parts = read_parts(files, list(_SAMPLES), inputs.group_by)
    potentials, damage, readings = read_steel(files, parts)
    surveys, warnings = [part.records for part in parts["cover_file"]], list[Message]()
    if not surveys:
        surveys, warnings = _covers_beside(files, parts, values)
    files.refuse_unseen()
    covers = joined(surveys) if surveys else None
    for each in surveys:
        readings = _with_covers(readings, each)
    warnings += _worded_damage(covers, potentials, damage)
    zones = divide_survey(potentials, damage, covers, inputs.group_by, areas_m2)
    kinds = (potentials, damage, covers, tuple(dict.fromkeys(readings)))
    return Readings(*kinds, simulated, warnings, *zones, areas_m2, bool(areas_m2))


def _worded_damage(
    covers: Covers | None, potentials: Potentials | None, damage: Damage | None
) -> Iterator[Message]:
    """The remarks that speak of damage, each once, but for those beside damage that was counted."""
    known: set[str] = set()
    if damage:
        counted = (damage.delaminated > 0) | (damage.cracked > 0) | (damage.section_loss > 0)
        known.update(*(compress(cells, counted) for cells in damage.labels.values()))
    for kind in (each for each in (covers, potentials, damage) if each):
        new = {h: [cell for cell in cells if cell not in known] for h, cells in kind.labels.items()}
        known.update(*new.values())
        said = left_out([with_worded_damage(kind.reading, new)])
        yield from (each for each in said if each.code == "worded_damage")


def _with_covers(readings: list[Reading], covers: Covers) -> list[Reading]:
    """All the accounts, none of which calls a column unused if another reader or a plan used it."""
    positions = find_positions(covers.labels)
    placed = positions.headers if positions else ()
    every = [*readings, covers.reading]

    def idle(reading: Reading, header: str) -> bool:
        taken = any(r._names(header) for r in every if r.file == reading.file)
        return header not in placed and not taken

    return [
        replace(r, unused_columns=tuple(each for each in r.unused_columns if idle(r, each[0])))
        for r in every
    ]


def _covers_beside(
    files: SurveyFiles, parts: dict[str, list[Part]], values: dict[str, Any]
) -> tuple[list[Covers], list[Message]]:
    """The covers in the files of potentials, or else of damage, and why any could not be used."""
    shared = shared_columns("cover_file", values).get("cover", ())
    covers, warnings = [], []
    for name in ("potential_file", "damage_file"):
        for part in parts[name]:
            headers = part.records.labels
            named = own_columns(name, part.path, values).get("cover") or set(shared) & set(headers)
            if named or any(
                re.fullmatch(p, header_name(h)) for p in COVER_HEADERS for h in headers
            ):
                try:
                    covers.append(labelled(files.read_as("cover_file", part).records, part))
                except InputError as error:
                    text = tr("The covers beside the other readings were not used.")
                    warnings.append(Message("covers_not_used", f"{text} {error}"))
        if covers or warnings:
            break
    return covers, warnings
