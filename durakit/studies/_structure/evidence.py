"""All that was measured on a structure, read from its files."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from durakit import units
from durakit._translation import tr
from durakit.catalogue import sample_file
from durakit.data._joining import joined
from durakit.data.condition import Damage, Potentials
from durakit.data.positions import Positions, find_positions
from durakit.data.profiles import Core, Profiles
from durakit.data.surveys import Carbonation, Covers, pair
from durakit.data.table import Reading
from durakit.studies._structure.file_settings import FILES
from durakit.studies._structure.inputs import GIVEN, MEASURED, SIMULATED, StructureInputs
from durakit.studies._structure.steel_files import read_steel, with_worded_damage
from durakit.studies._structure.survey_files import Part, SurveyFiles, labels_in
from durakit.studies._structure.survey_files import labels_of as labels_of
from durakit.studies._structure.survey_parts import joined_profiles, placed, read_parts
from durakit.units import FloatArray, InputError

Rows = NDArray[np.intp]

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
    files = {parameter: getattr(s, parameter) for parameter in FILES}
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
    survey = SurveyFiles({**vars(s), **files})
    parts = read_parts(survey, FILES, s.group_by)
    potentials, damage, of_steel = read_steel(survey, parts)
    survey.refuse_unseen()
    profiles, fronts = joined_profiles(parts["data_file"]), parts["carbonation_file"]
    _refuse_unclear_background(s, parts["data_file"])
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
    covers, mates, columns = _covers(profiles, fronts, parts["cover_file"], covers_typed)
    # A survey outranks the cover that was typed, which outranks a column beside other readings.
    stated = columns[0] if columns and not (len(covers) or s.given("cover_mm")) else None
    if len(covers):
        origin = SIMULATED if simulated else MEASURED
    else:
        origin = GIVEN if stated else s.origin("cover_mm")
    concrete = [*parts["data_file"], *fronts, *parts["cover_file"]]
    readings = [with_worded_damage(p.records.reading, labels_in(p.records)) for p in concrete]
    return Evidence(
        profiles,
        _survey(fronts),
        np.concatenate([np.zeros(0), *(part.records.ages_years for part in fronts)]),
        covers,
        mates,
        _cover_moments(s, stated),
        origin,
        (*readings, *of_steel),
        simulated,
        stated,
        tuple(each for each in columns if each is not stated),
        any(part.undated for part in concrete),
        potentials,
        damage,
    )


def _refuse_unclear_background(s: StructureInputs, parts: Sequence[Part]) -> None:
    if s.background not in ("fit", 0) and len({part.records.unit for part in parts}) > 1:
        message = tr(
            "background is in the file's unit, but the files of chloride profiles have different "
            "units. Leave it to be fitted, or give them one unit."
        )
        raise InputError(message, code="conflict", parameter="background")


def _covers(
    profiles: Profiles | None, fronts: Sequence[Part], surveyed: Sequence[Part], typed: bool
) -> tuple[Survey, Rows, list[CoverColumn]]:
    """The covers that count as a survey, each front's own, and the columns that do not count."""
    besides: list[Part] = []
    columns, own_mates = [], []
    from_survey = _mates([part.records for part in fronts], [part.records for part in surveyed])
    for part, paired in zip(fronts, from_survey, strict=True):
        own_mates.append(np.full(len(paired), -1, np.intp))
        if not (beside := part.records.covers):
            continue
        # One value on every row is the drawing's.
        nominal = np.ptp(beside.covers_mm) == 0 and beside.covers_mm.size > 2
        if not (nominal or np.any(paired >= 0)):
            own_mates[-1] = _shifted(pair(part.records, beside), besides)
            besides.append(replace(part, records=beside))
        elif all(each.records.origin != beside.origin for each in surveyed):
            columns.append(CoverColumn("carbonation_file", part.path.name, beside.covers_mm))
    either = map(np.maximum, own_mates, (_shifted(each, besides) for each in from_survey))
    mates, surveys = np.concatenate([np.zeros(0, np.intp), *either]), [*besides, *surveyed]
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


def _mates(fronts: Sequence[Carbonation], covers: Sequence[Covers]) -> list[Rows]:
    """For each part's fronts, the cover from the same spot among all the parts of `covers`, or -1.

    A spot that several parts name, with nothing to tell them apart, pairs with none.
    """
    starts = np.cumsum([0, *(len(each.rows) for each in covers)])
    found = []
    for each in fronts:
        mates = np.array([np.full(len(each.rows), -1), *(pair(each, own) for own in covers)])
        placed_at = np.where(mates >= 0, mates + np.append(0, starts[:-1])[:, None], -1)
        found.append(np.where((mates >= 0).sum(axis=0) == 1, placed_at.max(axis=0), -1))
    claims = Counter(index for each in found for index in set(each.tolist()))
    return [np.where([claims[index] == 1 for index in each.tolist()], each, -1) for each in found]


def _shifted(mates: Rows, before: Sequence[Part]) -> Rows:
    return np.where(mates >= 0, mates + sum(len(part.records.rows) for part in before), -1)


def _survey(parts: Sequence[Part]) -> Survey:
    if not parts:
        return Survey(np.zeros(0), np.zeros(0), np.zeros(0), (), {})
    whole = joined([part.records for part in parts])
    names = tuple(
        placed(spot or tr("row {number}", number=row), p.labels)
        for p in parts
        for row, spot in zip(
            p.records.rows, p.records.spots or [""] * len(p.records.rows), strict=True
        )
    )
    values = whole.covers_mm if isinstance(whole, Covers) else whole.depths_mm
    return Survey(values, whole.low_mm, whole.high_mm, names, dict(whole.labels))
