"""Fitting the distributions of each zone to its cores, carbonation depths and covers."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.stats import rankdata

from durakit import units
from durakit._quantities import CONTENT
from durakit._translation import tr
from durakit.blocks import plain
from durakit.inference import field
from durakit.inference._core_tables import tabulate
from durakit.inference._field_model import fit_ageing, fit_tables
from durakit.inference.profile_fit import outside_skin
from durakit.inference.spread import Spread, fit_spread
from durakit.studies._structure.evidence import Evidence, Rows
from durakit.studies._structure.inputs import StructureInputs
from durakit.studies._structure.simulation import Model, Surveyed
from durakit.studies._structure.zoning import Division
from durakit.units import FloatArray

_LEAST_PAIRS = 3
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
        surveyed = _surveyed(e, fronts, covers, age, s.seed)
        models.append(Model(surveyed, age, fields.get(rows.tobytes()), ageing, s.threshold, today))
    return models


def _surveyed(
    e: Evidence, fronts: Rows, covers: Rows, age: float, seed: int
) -> tuple[Surveyed, ...]:
    """The spots where both front and cover were read, and the rest, as far as there are any."""

    def cover(rows: Rows) -> Spread:
        if not rows.size:
            return Spread.known(*e.typed_cover)
        return _fit(tuple(e.covers.low[rows]), tuple(e.covers.high[rows]), seed + 1)

    def front(rows: Rows, per: FloatArray) -> Spread:
        bounds = np.sqrt(age / e.front_ages[rows]) * [e.fronts.low[rows], e.fronts.high[rows]]
        low, high = bounds[0] / per[1], bounds[1] / per[0]
        return _fit(tuple(low), tuple(high), seed + 2)

    if not fronts.size:
        return (Surveyed(1.0, cover(covers), None),)
    paired = fronts[e.mates[fronts] >= 0]
    if paired.size < _LEAST_PAIRS:
        return (Surveyed(1.0, cover(covers), front(fronts, np.ones(2))),)
    mates = e.mates[paired]
    lone_fronts, lone_covers = np.setdiff1d(fronts, paired), np.setdiff1d(covers, mates)
    share = paired.size / (paired.size + max(lone_fronts.size, lone_covers.size))
    own = np.clip([e.covers.low[mates], e.covers.high[mates]], 0.25, 1000)
    ratios = e.fronts.values[paired] / np.maximum(e.covers.values[mates], 0.25)
    ranks = rankdata([ratios, e.covers.values[mates]], axis=1)
    link = float(np.clip(np.corrcoef(ranks)[0, 1], -0.99, 0.99)) if ranks.std(1).all() else 0.0
    parts = [Surveyed(share, cover(mates), front(paired, own), link)]
    if share < 1:
        # The longer list of lone readings stands for the rest; the other kind lends all it has.
        more_covers = lone_covers.size >= lone_fronts.size
        rest = (lone_covers, fronts) if more_covers else (covers, lone_fronts)
        parts.append(Surveyed(1 - share, cover(rest[0]), front(rest[1], np.ones(2))))
    return tuple(parts)


@lru_cache(maxsize=8)
def _fit(low: tuple[float, ...], high: tuple[float, ...], seed: int) -> Spread:
    """Cached, since zones often share a survey."""
    return fit_spread(low, high, seed=seed)
