"""Fitting the distributions of each zone to its cores, carbonation depths and covers."""

from collections.abc import Sequence

import numpy as np

from durakit import units
from durakit._quantities import CONTENT
from durakit._translation import tr
from durakit.blocks import plain
from durakit.inference import field
from durakit.inference._core_tables import tabulate
from durakit.inference._field_model import fit_ageing, fit_tables
from durakit.inference.profile_fit import outside_skin
from durakit.studies._structure.evidence import Evidence
from durakit.studies._structure.inputs import StructureInputs
from durakit.studies._structure.simulation import Model
from durakit.studies._structure.survey_fit import fit_surveys
from durakit.studies._structure.zoning import Division

_AGEING_DRAWS = 300


def fit_zones(
    e: Evidence, zones: Sequence[Division], s: StructureInputs, today: float
) -> list[Model]:
    """A model for each zone. They share the reading error and the ageing exponent."""
    ageing = np.array([0.0 if isinstance(s.ageing_exponent, str) else s.ageing_exponent])
    tables = None
    if e.profiles:
        kept = [outside_skin(core, s.skip_mm) for core in e.cores]
        if not any(each.any() for each in kept):
            message = tr(
                "skip_mm is {depth}, but no profile has a reading that deep.",
                depth=plain(s.skip_mm),
            )
            raise units.InputError(message, code="out_of_range", parameter="skip_mm")
        # A core that lies wholly in the convection zone is still evidence.
        cores = [core.part(each | ~each.any()) for core, each in zip(e.cores, kept, strict=True)]
        background = None
        if not isinstance(s.background, str):
            unit, factor = e.profiles.unit, e.profiles.kg_m3_per_unit
            units.check("background", s.background, 0, CONTENT.high / factor, unit=unit)
            background = s.background * factor
        tables = tabulate(cores, background)
        if isinstance(s.ageing_exponent, str):
            zone_of = np.zeros(len(cores), np.intp)
            for number, zone in reversed(list(enumerate(zones))):
                zone_of[zone.rows[0]] = number
            fitted = fit_ageing(tables, zone_of, _AGEING_DRAWS, s.seed)
            ageing = ageing if fitted is None else fitted
    fields: dict[bytes, field.Field] = {}
    models = []
    for zone in zones:
        rows, fronts, covers = zone.rows
        if tables and rows.size and rows.tobytes() not in fields:
            exponent, seed = float(np.median(ageing)), s.seed + int(rows[0])
            fields[rows.tobytes()] = fit_tables(tables, rows, e.mean_cover(covers), exponent, seed)
        age = float(e.front_ages[fronts].max(initial=0))
        surveyed = fit_surveys(e, fronts, covers, age, s.seed)
        models.append(Model(surveyed, age, fields.get(rows.tobytes()), ageing, s.threshold, today))
    return models
