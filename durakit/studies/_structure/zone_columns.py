"""Each kind of reading as zoning sees it: its columns of labels, and how bad each reading is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from durakit.data.cells import header_name
from durakit.data.condition import Damage, Potentials
from durakit.data.positions import never_zones
from durakit.data.surveys import Covers
from durakit.inference._groups import severities
from durakit.inference.half_cell import ACTIVE_MV
from durakit.studies._structure.evidence import Evidence, Survey, labels_of
from durakit.studies._structure.observed_proportion import OVER, at_bar
from durakit.units import FloatArray, fold

BLANK = "not stated"  # not translated: a stored name
ANYWHERE = ""  # of a record on the steel that names no zone, and so speaks for all

# Our assumptions: the least differences between the mean scores of two zones.
_CORES, _FRONTS, _COVERS = np.log([1.5, 1.25, 1.15])
_STEEL, _SCORE_MV, _SCORE_DAMAGED, _LEAST_ACTIVE = 1.0, 50, 0.05, 0.01

Column = tuple[str, NDArray[np.str_]]  # its header, and a name for each reading


@dataclass(frozen=True, eq=False)
class Source:
    """One kind of reading. `columns` are by `key_of` their headers.

    `scores` has a row for each reading, and zones differ by `least_difference` in it. `started`
    tells where corrosion has. On the steel, `seen` is the proportion that corrodes at each reading,
    and a zone stands out from `least_seen` on.
    """

    columns: dict[str, Column] = field(default_factory=dict)
    scores: FloatArray = field(default_factory=lambda: np.zeros((0, 1)))
    least_difference: float = 0.0
    started: NDArray[np.bool_] | None = None
    ages: FloatArray | None = None
    seen: FloatArray | None = None
    least_seen: float = 0.0

    def __len__(self) -> int:
        return len(self.scores)


def key_of(header: str) -> str:
    """What headers have in common that name one column in several files."""
    return header_name(header) or fold(header)


class Sources:
    """Makes the sources of one structure, in which "Splash" and "splash" are one zone.

    Positions and a meter's settings are left out, unless `asked` is the key of one.
    """

    def __init__(self, asked: str) -> None:
        self._asked = asked
        self._spelling: dict[str, str] = {}

    def of_structure(self, e: Evidence, threshold_kg_m3: float) -> list[Source]:
        """Cores, carbonation depths, covers, potentials and damage."""
        cover = e.mean_cover()
        own = np.full(len(e.fronts), cover)
        own[e.mates >= 0] = e.covers.values[e.mates[e.mates >= 0]]
        fronts = e.fronts.values * np.sqrt(e.front_ages.max(initial=0) / e.front_ages)
        over = [at_bar(core, cover, threshold_kg_m3).state == OVER for core in e.cores]
        concrete = [
            Source(
                self._columns(labels_of(e.cores)),
                severities(e.cores, cover) if e.cores else np.zeros((0, 3)),
                _CORES,
                np.array(over, bool),
                np.array([core.age_years for core in e.cores]),
            ),
            Source(
                self._columns(e.fronts.labels),
                np.log(fronts + 1)[:, None],
                _FRONTS,
                e.fronts.low >= own,
                e.front_ages,
            ),
            self._covers(e.covers.values, e.covers.labels),
        ]
        steel = self._steel(e.potentials, e.damage)
        locations = [[core.name for core in e.cores], e.fronts.names, e.covers.names]
        for source, records in zip(steel, (e.potentials, e.damage), strict=True):
            for lender, names in zip(concrete, locations, strict=True):
                _borrow(source, records.spots if records else (), lender, names)
        return concrete + steel

    def of_survey(
        self, potentials: Potentials | None, damage: Damage | None, covers: Covers | Survey | None
    ) -> list[Source]:
        """The same for a survey without samples."""
        sources = [Source(), Source(), Source(), *self._steel(potentials, damage)]
        if covers is not None:
            values = covers.covers_mm if isinstance(covers, Covers) else covers.values
            sources[2] = self._covers(values, covers.labels)
        _borrow(sources[4], (), sources[3], ())
        return sources

    def _covers(self, values_mm: FloatArray, labels: Mapping[str, Sequence[str]]) -> Source:
        return Source(self._columns(labels), np.log(values_mm + 1)[:, None], _COVERS)

    def _steel(self, potentials: Potentials | None, damage: Damage | None) -> list[Source]:
        sources = [Source(), Source()]
        if potentials:
            mv = potentials.potentials_mv
            scores, active = mv[:, None] / _SCORE_MV, (mv < ACTIVE_MV).astype(float)
            sources[0] = Source(
                self._columns(potentials.labels, ANYWHERE),
                scores,
                _STEEL,
                seen=active,
                least_seen=_LEAST_ACTIVE,
            )
        if damage:
            kinds = [damage.delaminated, damage.cracked, damage.section_loss > 0]
            seen = np.nan_to_num(kinds).max(axis=0)
            scores = seen[:, None] / _SCORE_DAMAGED
            sources[1] = Source(self._columns(damage.labels, ANYWHERE), scores, _STEEL, seen=seen)
        return sources

    def _columns(
        self, labels: Mapping[str, Sequence[str]], blank: str = BLANK
    ) -> dict[str, Column]:
        found, barred = {}, never_zones(labels)
        for header, cells in labels.items():
            if header not in barred or key_of(header) == self._asked:
                names = {
                    cell: self._spelling.setdefault(fold(cell), " ".join(cell.split())) or blank
                    for cell in dict.fromkeys(cells)
                }
                found[key_of(header)] = header, np.array([names[cell] for cell in cells])
        return found


def _borrow(source: Source, spots: Sequence[str], lender: Source, locations: Sequence[str]) -> None:
    """Give a source the columns that it lacks, where it names the lender's zones or locations.

    Bare numbers name neither, since they may match by chance.
    """
    lacking = {key: each for key, each in lender.columns.items() if key not in source.columns}
    if not (len(source) and lacking):
        return
    own = [cells for _, cells in source.columns.values()]
    wanted = {spot: fold(spot) for spot in set(spots)}
    theirs = [locations, *(cells.tolist() for _, cells in lender.columns.values())]
    folded = ([fold(name) for name in names] for names in theirs if wanted)
    known = {name for name in wanted.values() if name and not name.isdecimal()}
    named = max(folded, key=lambda names: len(known.intersection(names)), default=[])
    for key, (header, names) in lacking.items():
        zones = set(names.tolist()) - {BLANK}
        alike = [cells for cells in own if set() < set(cells.tolist()) - {ANYWHERE} <= zones]
        zone_at = dict(zip(named, names, strict=False))
        in_one_zone = len(zone_at) == len(set(zip(named, names, strict=False)))
        if alike and not all(map(str.isdecimal, zones)):
            source.columns[key] = header, alike[0]
        elif known.intersection(named) and in_one_zone:
            cells = [zone_at.get(wanted[spot], ANYWHERE) if spot else ANYWHERE for spot in spots]
            source.columns[key] = header, np.array(cells)
