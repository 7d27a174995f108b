"""Potentials and damage, gathered from their own files and from columns beside other readings."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from durakit._messages import Message, listed
from durakit._translation import tr
from durakit.data._condition_words import is_condition
from durakit.data._damage_words import speaks_of_damage
from durakit.data._joining import joined
from durakit.data.condition import Damage, Potentials
from durakit.data.reading import Reading
from durakit.studies._structure.survey_files import SHEET, Part, SurveyFiles, same_file
from durakit.studies._structure.survey_parts import FILE, labelled
from durakit.units import fold

_OWN_FILES = {"potentials": "potential_file", "damage": "damage_file"}


def read_steel(
    files: SurveyFiles, parts: Mapping[str, Sequence[Part]]
) -> tuple[Potentials | None, Damage | None, list[Reading]]:
    """What all the files say of the steel, and how each part was read."""
    own = {kind: [part.records for part in parts[name]] for kind, name in _OWN_FILES.items()}
    beside: dict[str, list[Any]] = {kind: [] for kind in _OWN_FILES}
    every = [part for each in parts.values() for part in each]
    for part in every:
        same = [other for other in every if same_file(other.path, part.path)]
        kinds = [k for k, name in _OWN_FILES.items() if all(p.parameter != name for p in same)]
        if not kinds or part is not next(p for p in same if p.sheet == part.sheet):
            continue
        for kind, records in zip(_OWN_FILES, files.beside(part, kinds), strict=True):
            # A sheet of condition alone is found again beside each other sheet of its workbook.
            if records and all(records.reading != each.reading for each in beside[kind]):
                of_its_sheet = not part.sheet or repr(part.sheet) in records.reading.layout
                beside[kind].append(labelled(records, part) if of_its_sheet else records)
    potentials, damage = (_once_each(own[kind], beside[kind]) for kind in _OWN_FILES)
    return potentials, damage, [each.reading for k in _OWN_FILES for each in own[k] + beside[k]]


def with_worded_damage(reading: Reading, labels: Mapping[str, Sequence[str]]) -> Reading:
    """A file's account, with a remark on each column of free text that speaks of damage."""
    remarks = list(reading.remarks)
    for header, cells in labels.items():
        said = [cell for cell in dict.fromkeys(cells) if speaks_of_damage(cell)]
        if said and not is_condition(header):
            text = tr(
                "Column {header} says {words}. This was not counted as damage: give it in a "
                "column such as 'delaminated', or in damage_file.",
                header=repr(header),
                words=listed([repr(cell[:40]) for cell in said], 3),
            )
            remarks.append(Message("worded_damage", text))
    return replace(reading, remarks=tuple(remarks))


def _once_each(own: Sequence[Any], beside: Sequence[Any]) -> Any:
    """All records as one. One that is repeated beside its location's readings counts once."""
    met: dict[tuple[str, ...], list[Mapping[str, str]]] = {}
    keep = []
    for at, part in enumerate([*own, *beside]):
        arrays = (getattr(part, each.name) for each in fields(part) if each.name != "rows")
        read = [each.astype(str).tolist() for each in arrays if isinstance(each, np.ndarray)]
        records = list(zip(map(fold, part.spots or [""] * len(part.rows)), *read, strict=True))
        place = {
            header: part.labels[header][0] for header in (FILE, SHEET) if header in part.labels
        }
        for record in records:
            # Equal names in two parts of one survey are two locations.
            again = (all(place.get(h, x) == x for h, x in p.items()) for p in met.get(record, ()))
            keep.append(at < len(own) or not (record[0] and any(again)))
        for record in set(records):
            met.setdefault(record, []).append(place)
    return joined([*own, *beside], keep) if keep else None
