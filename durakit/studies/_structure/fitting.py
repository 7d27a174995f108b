"""Fitting the distributions of each zone to its cores, carbonation depths and covers."""

import re
from collections.abc import Sequence
from functools import cache, partial

import numpy as np
from scipy.special import ndtri

from durakit import units
from durakit._quantities import CONTENT
from durakit._translation import tr
from durakit.blocks import plain
from durakit.inference import _surplus, field
from durakit.inference._core_tables import tabulate
from durakit.inference._field_model import fit_ageing, fit_tables
from durakit.inference.profile_fit import outside_skin
from durakit.models.chloride import initiation_years
from durakit.probability.distributions import lognormal
from durakit.studies._structure.evidence import Evidence, Rows
from durakit.studies._structure.inputs import StructureInputs
from durakit.studies._structure.simulation import Model, sobol_points
from durakit.studies._structure.survey_fit import fit_surveys
from durakit.studies._structure.zoning import Division
from durakit.units import FloatArray

_AGEING_DRAWS = 300
_EARLY_SHARE = 0.1


def fit_zones(
    e: Evidence,
    zones: Sequence[Division],
    s: StructureInputs,
    today: float,
    only: Sequence[int] | None = None,
) -> list[Model]:
    """A model for each zone, or `only` some. All share the reading error and ageing exponent."""
    ageing = np.array([0.0 if isinstance(s.ageing_exponent, str) else s.ageing_exponent])
    tables = inner = None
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
        carbonated = None if s.skip_mm == 0 else _fronts(e, zones)
        tables = tabulate(cores, background, carbonated)
        inner = cache(lambda: tabulate([*map(_surplus.inner, cores)], background, carbonated))
        if isinstance(s.ageing_exponent, str):
            zone_of = np.zeros(len(cores), np.intp)
            for number, zone in reversed(list(enumerate(zones))):
                zone_of[zone.rows[0]] = number
            fitted = fit_ageing(tables, zone_of, _AGEING_DRAWS, s.seed)
            ageing = ageing if fitted is None else fitted
    fields: dict[bytes, field.Field] = {}
    models = []
    for zone in zones if only is None else [zones[number] for number in only]:
        rows, fronts, covers = zone.rows
        if tables and inner and rows.size and rows.tobytes() not in fields:
            exponent, seed = float(np.median(ageing)), s.seed + int(rows[0])
            options = rows, e.mean_cover(covers), exponent, seed
            fit = fit_tables(tables, *options)
            if isinstance(s.background, str) and s.skip_mm != 0 and _surplus.suspected(fit):
                other = _surplus.restored(fit_tables(inner(), *options), fit.cores)
                fit = min(fit, other or fit, key=partial(_early_start, e, covers, s))
            fields[rows.tobytes()] = fit
        age = float(e.front_ages[fronts].max(initial=0))
        surveyed = fit_surveys(e, fronts, covers, age, s.seed)
        models.append(Model(surveyed, age, fields.get(rows.tobytes()), ageing, s.threshold, today))
    return models


def _early_start(e: Evidence, covers: Rows, s: StructureInputs, fit: field.Field) -> float:
    """The age at which a fit predicts corrosion on a tenth of the area."""
    u = sobol_points(512, s.seed)
    surface, diffusivity, background = fit.places(ndtri(u[[1, 2, 6, 7]]), 100)
    if covers.size:
        cover = np.quantile(e.covers.values[covers], u[0])
    else:
        cover = lognormal(*e.typed_cover).from_standard(ndtri(u[0]))
    threshold = np.minimum(s.threshold.from_standard(ndtri(u[3])), 500)
    years = initiation_years(cover.clip(0.5, 1000), surface, threshold, diffusivity, background)
    return float(np.quantile(years, _EARLY_SHARE, method="lower"))


def _plain(name: str) -> str:
    """A location's name without what varies in the typing: "D-03" is "d3"."""
    return re.sub(r"(?<=[^\W\d])[ _-]*0*(?=\d)", "", units.fold(name))


def _fronts(e: Evidence, zones: Sequence[Division]) -> FloatArray:
    """The carbonation depth at each core when it was taken: its own, or its zone's, or else 0."""
    speeds, names = (
        e.fronts.values / np.sqrt(e.front_ages),
        np.array([*map(_plain, e.fronts.names)]),
    )
    found = np.zeros(len(e.cores))
    for cores, fronts, _ in (zone.rows for zone in zones if zone.rows[1].size):
        usual = np.median(speeds[fronts])
        for row in cores:
            core = e.cores[row]
            own = speeds[fronts[names[fronts] == _plain(core.name)]]
            found[row] = (own.mean() if own.size else usual) * np.sqrt(core.age_years)
    return found
