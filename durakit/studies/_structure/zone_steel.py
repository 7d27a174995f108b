"""Each zone's area and weight, and what was seen on its steel."""

from collections.abc import Mapping, Sequence

import numpy as np

from durakit._translation import tr
from durakit.data.condition import Damage, Potentials
from durakit.studies._structure.condition import Seen, seen
from durakit.studies._structure.zoning import Division
from durakit.units import FloatArray, InputError, fold, suggest


def survey_zones(
    potentials: Potentials | None,
    damage: Damage | None,
    divisions: Sequence[Division],
    areas_m2: Mapping[str, float],
) -> tuple[list[float | None], FloatArray, list[Seen]]:
    """The zones' areas where they are given, their shares of the structure, and their steel."""
    areas = _areas(divisions, areas_m2)
    weights = np.array([each.weight for each in divisions] if None in areas else areas, float)
    seens = []
    for d in divisions:
        # Records that speak for several zones cover the area of them all.
        pairs = zip(divisions, areas, strict=True)
        covered = [area for each, area in pairs if np.array_equal(each.damage_rows, d.damage_rows)]
        area = sum(filter(None, covered)) if all(covered) else None
        seens.append(seen(potentials, damage, d.potential_rows, d.damage_rows, area))
    return areas, weights / weights.sum(), seens


def _areas(divisions: Sequence[Division], given: Mapping[str, float]) -> list[float | None]:
    if len(divisions) == 1:
        return [sum(given.values()) or None]
    names = [each.name for each in divisions]
    for name in (name for name in given if fold(name) not in map(fold, names)):
        known = " " + tr("The zones are: {names}.", names="; ".join(names))
        message = tr("areas_m2 names {name}, but there is no such zone.", name=repr(name))
        message += suggest(name, names) or known
        raise InputError(message, code="no_such_zone", parameter="areas_m2")
    areas = {fold(name): area for name, area in given.items()}
    return [areas.get(fold(name)) for name in names]
