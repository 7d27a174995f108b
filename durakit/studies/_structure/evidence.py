"""All that was measured on a structure, read from its files."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from durakit import units
from durakit._messages import concerning
from durakit._translation import tr
from durakit.catalogue import sample_file
from durakit.data.condition import Damage, Potentials
from durakit.data.positions import Positions, find_positions
from durakit.data.profiles import Core, Profiles, read_profiles
from durakit.data.surveys import Carbonation, Covers, pair, read_carbonation, read_covers
from durakit.data.table import Reading
from durakit.studies._structure.inputs import GIVEN, MEASURED, SIMULATED, StructureInputs
from durakit.studies._structure.shared_options import QUANTITIES_OF, refuse_unseen, shared_options
from durakit.studies._structure.steel_files import read_steel, with_worded_damage
from durakit.units import FloatArray, InputError

Rows = NDArray[np.intp]
_Read = TypeVar("_Read")

_COVER_COV = 0.16  # our assumption, where the cover was not surveyed
_COVER_RANGE_MM = (5, 500)


@dataclass(frozen=True, eq=False)
class Survey:
    """Lengths in mm that each lie from `low` to `high`; `names` say where each was read."""

    values: FloatArray
    low: FloatArray
    high: FloatArray
    names: tuple[str, ...]
    labels: dict[str, tuple[str, ...]]

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def positions(self) -> Positions | None:
        """Where each was read, if the file says."""
        return find_positions(self.labels)


@dataclass(frozen=True, eq=False)
class CoverColumn:
    """The covers that a file of cores or of carbonation depths holds beside its readings."""

    parameter: str
    file: str
    values: FloatArray


@dataclass(frozen=True, eq=False)
class Evidence:
    """`mates` gives each front's own cover, or -1. Without covers, `typed_cover` is (mean, sd).

    `cover_stated` is the column that gave that mean, if one did, and `covers_overruled` are those
    that another source outranked. `age_typed` says whether a file needed `age_years`.
    """

    profiles: Profiles | None
    fronts: Survey
    front_ages: FloatArray
    covers: Survey
    mates: Rows
    typed_cover: tuple[float, float]
    cover_origin: str
    readings: tuple[Reading, ...]
    simulated: bool
    cover_stated: CoverColumn | None
    covers_overruled: tuple[CoverColumn, ...]
    age_typed: bool
    potentials: Potentials | None = None
    damage: Damage | None = None

    @property
    def cores(self) -> tuple[Core, ...]:
        """Every core, with every reading."""
        return self.profiles.cores if self.profiles else ()

    @property
    def ages(self) -> FloatArray:
        """The age of each core and front."""
        return np.array([*(core.age_years for core in self.cores), *self.front_ages])

    def mean_cover(self, rows: Rows | None = None) -> float:
        """The mean of some cover readings or of all, or else the mean that was typed."""
        covers = self.covers.values if rows is None else self.covers.values[rows]
        return float(covers.mean()) if covers.size else self.typed_cover[0]


def gather(s: StructureInputs, least_cores: int = 2) -> Evidence:
    """Read the files, or the simulated quay's if none is named."""
    files = {parameter: getattr(s, parameter) for parameter in QUANTITIES_OF}
    simulated = not any(files.values())
    covers_typed = s.given("cover_mm") or s.given("cover_sd_mm")
    if simulated:
        files["data_file"] = sample_file("simulated_cores.csv")
        files["carbonation_file"] = sample_file("simulated_carbonation_survey.csv")
        if not covers_typed:
            files["cover_file"] = sample_file("simulated_covers.csv")
    elif not (s.data_file or s.carbonation_file):
        raise InputError(
            tr(
                "A forecast needs chloride profiles (data_file) or carbonation depths "
                "(carbonation_file), and neither was given. For a report on covers, potentials or "
                "damage alone, use the notebook condition_survey."
            ),
            code="no_samples",
            parameter="data_file",
        )
    seen: set[str] = set()
    profiles, fronts, survey, age_typed = _read(s, files, seen)
    potentials, damage, of_steel = read_steel({**vars(s), **files}, seen)
    refuse_unseen(s.columns, seen)
    cores = profiles.cores if profiles else ()
    if not s.carbonation_file and len(cores) < least_cores:
        raise InputError(
            tr(
                "An assessment needs at least 2 chloride profiles, and preferably 5, to estimate "
                "the variability between locations. The file has {count}. To fit a single "
                "profile, use the notebook profile_fitting.",
                count=len(cores),
            ),
            code="too_few_cores",
            parameter="data_file",
        )
    covers, mates, columns = _covers(profiles, fronts, survey, covers_typed)
    # A survey outranks the cover that was typed, which outranks a column beside other readings.
    stated = columns[0] if columns and not (len(covers) or s.given("cover_mm")) else None
    if len(covers):
        origin = SIMULATED if simulated else MEASURED
    else:
        origin = GIVEN if stated else s.origin("cover_mm")
    readings = [with_worded_damage(profiles.reading, labels_of(cores))] if profiles else []
    readings += [with_worded_damage(each.reading, each.labels) for each in (fronts, survey) if each]
    return Evidence(
        profiles,
        _survey([fronts] if fronts else []),
        fronts.ages_years if fronts else np.zeros(0),
        covers,
        mates,
        _cover_moments(s, stated),
        origin,
        (*readings, *of_steel),
        simulated,
        stated,
        tuple(each for each in columns if each is not stated),
        age_typed,
        potentials,
        damage,
    )


def _read(
    s: StructureInputs, files: Mapping[str, Any], seen: set[str]
) -> tuple[Profiles | None, Carbonation | None, Covers | None, bool]:
    """The three files, and whether one of them needed `age_years`."""
    undated = []

    def read(parameter: str, reader: Callable[..., _Read], **own: Any) -> _Read | None:
        if not files[parameter]:
            return None
        with concerning("columns"):
            own |= shared_options(parameter, {**vars(s), **files}, seen)
        with concerning(parameter):
            try:
                return reader(files[parameter], **own)
            except InputError as error:
                if error.code != "no_age" or s.age_years is None:
                    raise
            undated.append(parameter)
            return reader(files[parameter], age_years=s.age_years, **own)

    mix = {"density_kg_m3": s.density_kg_m3, "cement_kg_m3": s.cement_kg_m3}
    profiles = read("data_file", read_profiles, unit=s.unit, depth_unit=s.depth_unit, **mix)
    fronts = read("carbonation_file", read_carbonation, depth_unit=s.depth_unit)
    survey = read("cover_file", read_covers, unit=s.depth_unit)
    return profiles, fronts, survey, bool(undated)


def _covers(
    profiles: Profiles | None, fronts: Carbonation | None, survey: Covers | None, typed: bool
) -> tuple[Survey, Rows, list[CoverColumn]]:
    """The covers that count as a survey, each front's own, and the columns that do not count."""
    surveys, columns = [survey] if survey else [], []
    mates = np.full(len(fronts.depths_mm) if fronts else 0, -1, np.intp)
    if fronts and survey:
        mates = pair(fronts, survey)
    if fronts and (beside := fronts.covers):
        # One value on every row is the drawing's.
        nominal = np.ptp(beside.covers_mm) == 0 and beside.covers_mm.size > 2
        if not (nominal or np.any(mates >= 0)):
            surveys.insert(0, beside)
            mates = pair(fronts, beside)
        elif not (survey and survey.origin == beside.origin):
            columns.append(CoverColumn("carbonation_file", fronts.reading.file, beside.covers_mm))
    cored = [core for core in profiles.cores if core.cover_mm is not None] if profiles else []
    if not (profiles and cored):
        return _survey(surveys), mates, columns
    values = np.array([core.cover_mm for core in cored], float)
    if surveys or typed or np.ptp(values) == 0:
        of_cores = CoverColumn("data_file", profiles.reading.file, values)
        return _survey(surveys), mates, [of_cores, *columns]
    names = tuple(tr("sample {name}", name=core.name) for core in cored)
    return Survey(values, values, np.maximum(values, 0.5), names, labels_of(cored)), mates, columns


def _cover_moments(s: StructureInputs, stated: CoverColumn | None) -> tuple[float, float]:
    """The cover's mean and standard deviation, where there is no survey."""
    name, mean = s.typed_name("cover_mm"), s.cover_mm
    if stated:
        # Equal readings must give their value exactly, which their sum would round.
        least = stated.values.min()
        name = tr("The cover in {file}", file=stated.file)
        mean = float(least + np.mean(stated.values - least))
    try:
        units.check(name, mean, *_COVER_RANGE_MM, unit="mm")
    except InputError as error:
        error.parameter = stated.parameter if stated else name
        raise
    sd = _COVER_COV * mean if s.cover_sd_mm is None else s.cover_sd_mm
    units.check("cover_sd_mm", sd, 0, mean, unit="mm")
    return mean, sd


def labels_of(cores: Sequence[Core]) -> dict[str, tuple[str, ...]]:
    """The cores' other columns, with a cell for each core."""
    headers = dict.fromkeys(header for core in cores for header in core.labels)
    return {header: tuple(core.labels.get(header, "") for core in cores) for header in headers}


def _survey(parts: Sequence[Carbonation | Covers]) -> Survey:
    arrays = [
        [p.covers_mm if isinstance(p, Covers) else p.depths_mm, p.low_mm, p.high_mm] for p in parts
    ]
    values, low, high = np.concatenate([np.zeros((3, 0)), *arrays], axis=1)
    names = tuple(
        spot or tr("row {number}", number=row)
        for p in parts
        for row, spot in zip(p.rows, p.spots or [""] * len(p.rows), strict=True)
    )
    labels = {
        header: tuple(cell for p in parts for cell in p.labels.get(header, [""] * len(p.rows)))
        for header in dict.fromkeys(header for p in parts for header in p.labels)
    }
    return Survey(values, low, high, names, labels)
