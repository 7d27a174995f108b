"""Potentials and damage, gathered from their own files and from columns beside other readings."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from durakit._messages import Message, concerning, listed
from durakit._translation import tr
from durakit.data._condition_words import is_condition
from durakit.data._damage_words import speaks_of_damage
from durakit.data.condition import (
    Damage,
    Potentials,
    condition_beside,
    read_damage,
    read_potentials,
)
from durakit.data.reading import Reading
from durakit.studies._structure.shared_options import QUANTITIES_OF, shared_options
from durakit.units import fold

_Records = TypeVar("_Records", Potentials, Damage)
_OWN_FILES = {"potentials": "potential_file", "damage": "damage_file"}


def read_steel(
    values: Mapping[str, Any], seen: set[str]
) -> tuple[Potentials | None, Damage | None, list[Reading]]:
    """What all the files say of the steel, and how each part was read.

    `values` are a study's inputs by name, and `seen` is as in `shared_options`.
    """
    files = {name: Path(values[name]).expanduser() for name in QUANTITIES_OF if values.get(name)}
    electrode = values.get("electrode", "")
    potentials, damage = [], []
    if "potential_file" in files:
        with concerning("potential_file"):
            options = shared_options("potential_file", values, seen)
            potentials.append(
                read_potentials(files["potential_file"], electrode=electrode, **options)
            )
    if "damage_file" in files:
        with concerning("damage_file"):
            options = shared_options("damage_file", values, seen)
            damage.append(read_damage(files["damage_file"], **options))
    for name, file in files.items():
        same = [other for other, path in files.items() if path.samefile(file)]
        kinds = [kind for kind, own in _OWN_FILES.items() if own not in same]
        if name != same[0] or not kinds:
            continue
        with concerning(name):
            options = shared_options(name, values, seen, beside=True)
            volts, defects = condition_beside(file, electrode=electrode, kinds=kinds, **options)
        potentials += [volts] if volts else []
        damage += [defects] if defects else []
    readings = [each.reading for parts in (potentials, damage) for each in parts]
    return _joined(potentials), _joined(damage), readings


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


def _joined(parts: Sequence[_Records]) -> _Records | None:
    """Several files' records as one. One that a later file repeats for a location counts once."""
    if len(parts) < 2:
        return parts[0] if parts else None
    arrays = [f.name for f in fields(parts[0]) if isinstance(getattr(parts[0], f.name), np.ndarray)]
    met: set[tuple[str, ...]] = set()
    kept = []
    for part in parts:
        read = [getattr(part, name).astype(str).tolist() for name in arrays if name != "rows"]
        records = list(zip(map(fold, part.spots or [""] * len(part.rows)), *read, strict=True))
        kept += [not (record[0] and record in met) for record in records]
        met.update(records)

    def texts(cells: Sequence[Sequence[str]]) -> tuple[str, ...]:
        whole = (x for own, p in zip(cells, parts, strict=True) for x in own or [""] * len(p.rows))
        return tuple(cell for cell, keep in zip(whole, kept, strict=True) if keep)

    changes: dict[str, Any] = {
        n: np.concatenate([getattr(p, n) for p in parts])[kept] for n in arrays
    }
    labels = [{fold(header): cells for header, cells in part.labels.items()} for part in parts]
    headers = {fold(header): header for part in parts[::-1] for header in part.labels}
    changes["labels"] = {
        h: texts([own.get(key, ()) for own in labels]) for key, h in headers.items()
    }
    changes["spots"] = texts([part.spots for part in parts]) * any(part.spots for part in parts)
    if electrodes := {part.electrode for part in parts if isinstance(part, Potentials)}:
        changes["electrode"] = ", ".join(sorted(electrodes))
    if any(isinstance(part, Damage) and part.defects_only for part in parts):
        changes["defects_only"] = True
    return replace(parts[0], **changes)
