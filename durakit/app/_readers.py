"""The reader of each kind of file, and what it makes of an upload."""

import copy
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from durakit._declaration import Input
from durakit._translation import later, tr
from durakit.data import (
    accelerated,
    cells,
    condition,
    options,
    profiles,
    ratings,
    scores,
    surveys,
    workbooks,
)
from durakit.data._naming import Shared
from durakit.data._option_words import FIELDS
from durakit.data.layout import find_layout
from durakit.data.reading import Reading
from durakit.data.table import Columns, read_table
from durakit.models.carbonation_models import describe
from durakit.reports._logo import read_logo
from durakit.studies._structure.file_settings import read_settings, settings_of
from durakit.studies._structure.inputs import SteelFiles
from durakit.studies._structure.survey_files import Part, SurveyFiles
from durakit.studies.prices import read_prices
from durakit.units import InputError

Values = Mapping[str, Any]
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_LABELS = {
    "core": later("core"),
    "depth": later("depth"),
    "from": later("depth from"),
    "to": later("depth to"),
    "chloride": later("chloride"),
    "age": later("age"),
    "cover": later("cover"),
    "carbonation": later("carbonation depth"),
    "spot": later("location"),
    "count": later("count of a tally"),
    "potential": later("potential"),
    "electrode": later("electrode"),
    "delamination": later("delamination"),
    "cracking": later("cracking"),
    "section_loss": later("section loss"),
    "defect": later("defect"),
    "area": later("area surveyed"),
    "time": later("time"),
    "co2": "CO₂",
    "specimen": later("specimen"),
    "mix": later("mix"),
    "structure": later("structure"),
    "year": later("year"),
    "rating": later("rating"),
    "built": later("year built"),
    "works": later("years of works"),
    "input": later("input"),
    "expert_cost": later("expert cost"),
    "expert_confidence": later("expert confidence"),
    "inspection_cost": later("inspection cost"),
    "inspection_confidence": later("inspection confidence"),
}
_FIRST_ROWS, _MOST_VALUES = 5, 300


@dataclass(frozen=True, eq=False)
class Reader:
    """A kind of file. `quantities` labels the keys of `columns`; `needs` are other parameters.

    `patterns` and `key` find the header's row as the reader itself does.
    """

    read: Callable[[Path, Values], Reading | None]
    quantities: Mapping[str, str] = field(default_factory=dict)
    needs: tuple[str, ...] = ()
    patterns: Columns = field(default_factory=dict)
    key: tuple[str, ...] = ()


@dataclass(frozen=True)
class FirstRows:
    """The top of a table as it stands in its file. Each row starts with its number."""

    sheet: str
    headers: list[str]
    rows: list[list[Any]]


@dataclass(frozen=True)
class Overview:
    """A file's sheets, if it has several, and the tables in use with each column's values."""

    sheets: list[str] = field(default_factory=list)
    tables: list[FirstRows] = field(default_factory=list)
    count: int = 0
    values: dict[str, list[str]] = field(default_factory=dict)

    @property
    def headers(self) -> list[str]:
        return list(dict.fromkeys(header for each in self.tables for header in each.headers))


@dataclass(frozen=True)
class Preview:
    """How a file was read, sheet by sheet, or why it was not.

    `stated` holds the other inputs that a survey workbook gives, each with its value.
    """

    overview: Overview
    readings: tuple[Reading, ...] = ()
    error: InputError | None = None
    stated: list[tuple[Input, Any]] = field(default_factory=list)
    warnings: tuple[str, ...] = ()


def _pick(values: Values, *names: str) -> dict[str, Any]:
    return {name: values[name] for name in (*names, "where", "columns") if name in values}


_PROFILE_NEEDS = ("unit", "depth_unit", "age_years", "density_kg_m3", "cement_kg_m3")


def _profiles(path: Path, values: Values) -> Reading:
    return profiles.read_profiles(path, **_pick(values, *_PROFILE_NEEDS)).reading


def _fronts(path: Path, values: Values) -> Reading:
    return surveys.read_carbonation(path, **_pick(values, "age_years", "depth_unit")).reading


def _covers(path: Path, values: Values) -> Reading:
    return surveys.read_covers(path, unit=values.get("depth_unit", ""), **_pick(values)).reading


def _potentials(path: Path, values: Values) -> Reading:
    return condition.read_potentials(path, **_pick(values, "electrode")).reading


def _damage(path: Path, values: Values) -> Reading:
    return condition.read_damage(path, **_pick(values)).reading


class _SurveyFiles(SurveyFiles):
    """An error stands under its own file here, so it needs no advice on how to name that file."""

    @contextmanager
    def _answering(self, part: Part) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if part.sheet and part.sheet not in str(error):
                text = later("Sheet {name} cannot be read. {problem}")
                error.args = (tr(text, name=repr(part.sheet), problem=error),)
            raise


def _in_survey(parameter: str, path: Path, values: Values) -> tuple[Reading, ...]:
    """A file as a study of a structure reads it, with the potentials and damage beside."""
    files = _SurveyFiles(values)
    kinds = [
        kind for kind in ("potentials", "damage") if _OF_A_STRUCTURE[READERS[kind]] != parameter
    ]
    return tuple(
        _with_condition(part.records.reading, files.beside(part, kinds))
        for part in files.read(parameter, only=str(path))
    )


def _with_condition(reading: Reading, beside: Iterable[Any]) -> Reading:
    for each in (records.reading for records in beside if records):
        reading = replace(
            reading,
            columns=reading.columns + each.columns,
            remarks=tuple(dict.fromkeys(reading.remarks + each.remarks)),
            unused_columns=tuple(c for c in reading.unused_columns if not each._names(c[0])),
        )
    return reading


def _logo(path: Path, _: Values) -> None:
    read_logo(str(path))


def _prices(path: Path, _: Values) -> None:
    read_prices(path)


def _labels(*keys: str) -> dict[str, str]:
    return {key: _LABELS[key] for key in keys}


LOGO = Reader(_logo)
PROFILES = Reader(
    _profiles,
    _labels("core", "depth", "from", "to", "chloride", "age", "cover"),
    _PROFILE_NEEDS,
    profiles._COLUMNS,
    ("depth", "from"),
)
_FRONTS = Reader(
    _fronts,
    _labels("carbonation", "age", "cover", "spot", "count"),
    ("depth_unit", "age_years"),
    surveys._CARBONATION,
    ("carbonation", "reading"),
)
_COVERS = Reader(
    _covers,
    _labels("cover", "spot", "count"),
    ("depth_unit",),
    surveys._COVERS,
    ("cover", "reading"),
)
POTENTIALS = Reader(
    _potentials,
    _labels("potential", "electrode", "spot"),
    ("electrode",),
    condition._POTENTIALS,
    ("potential",),
)
DAMAGE = Reader(
    _damage,
    _labels("delamination", "cracking", "section_loss", "defect", "area", "spot"),
    patterns=condition._DAMAGE,
    key=condition._DAMAGE_KEY,
)
_TEST = Reader(
    lambda path, values: accelerated.read_readings(path, **_pick(values))[1],
    _labels("depth", "time", "co2", "specimen", "mix"),
    patterns=accelerated._COLUMNS,
    key=("depth", "co2"),
)
_SCORES = Reader(
    lambda path, values: scores.read_scores(path, list(describe()), **_pick(values))[1],
    _labels(
        "input", "expert_cost", "expert_confidence", "inspection_cost", "inspection_confidence"
    ),
    patterns=scores._COLUMNS,
    key=("expert cost", "cost"),  # not translated
)
_OPTIONS = Reader(
    lambda path, values: options.read_options(path, **_pick(values))[1],
    {key: each.label for key, each in FIELDS.items()},
    patterns=options._COLUMNS,
    key=("cover", "water cement"),  # not translated
)
_RATINGS = Reader(
    lambda path, values: ratings.read_ratings(
        path, group_by=values.get("group_by") or None, **_pick(values)
    )[1],
    _labels("structure", "year", "rating", "built", "works", "area"),
    ("group_by",),
    ratings.COLUMNS,
    ("structure",),
)
_ANY = Reader(lambda path, values: None)
WORKBOOK = Reader(lambda path, values: None)
READERS = {
    "logo": LOGO,
    "profiles": PROFILES,
    "carbonation": _FRONTS,
    "covers": _COVERS,
    "potentials": POTENTIALS,
    "damage": DAMAGE,
    "accelerated_test": _TEST,
    "scores": _SCORES,
    "options": _OPTIONS,
    "ratings": _RATINGS,
    "prices": Reader(_prices),
    "workbook": WORKBOOK,
    "": _ANY,
}
_OF_A_STRUCTURE = {
    PROFILES: "data_file",
    _FRONTS: "carbonation_file",
    _COVERS: "cover_file",
    POTENTIALS: "potential_file",
    DAMAGE: "damage_file",
}


def settings_for(
    reader: Reader,
    path: Path,
    values: Values,
    readers: Mapping[str, Reader],
    paths: Mapping[str, list[str]],
) -> Values:
    """What `reader` takes of a form's values. `readers` and `paths` are by file parameter.

    If the notebook takes several files of a structure, the result has `file_settings`.
    """
    own = _pick(values, *reader.needs)
    if reader in _OF_A_STRUCTURE and len(_OF_A_STRUCTURE.keys() & readers.values()) > 1:
        files = {_OF_A_STRUCTURE[reader]: [str(path)]}
        if own.get("where") or own.get("columns"):  # only then do the other files matter
            kinds = {name: _OF_A_STRUCTURE.get(each) for name, each in readers.items()}
            others = {kind: paths[name] for name, kind in kinds.items() if kind and paths[name]}
            files = others | files
        mine = read_settings("file_settings", values.get("file_settings") or {})
        return own | _pick(values, "electrode") | files | {"file_settings": mine}
    if sum(bool(each.quantities) for each in readers.values()) > 1:
        named = {q: h for q, h in (own.get("columns") or {}).items() if q in reader.quantities}
        own["columns"] = Shared(named, set())
    return own


def preview(reader: Reader, path: Path, settings: Values) -> Preview:
    """Read a file as its report will."""
    readings: tuple[Reading, ...] = ()
    error, own = None, {}
    try:
        if "file_settings" in settings:
            own = settings_of(_OF_A_STRUCTURE[reader], path, settings)
            readings = _in_survey(_OF_A_STRUCTURE[reader], path, settings)
        elif reading := reader.read(path, settings):
            readings = (reading,)
    except InputError as refusal:
        error = _without_folder(refusal, path)
    if reader is LOGO or (not reader.key and path.suffix.lower() not in _TABLES):
        return Preview(Overview(), (), error)
    sheets = own.get("sheet") or (settings.get("where") or {}).get("sheet")
    named = {**(settings.get("columns") or {}), **own.get("columns", {})}
    # Naming a column can move the header's row only through the quantities that find it.
    keys = {reader.quantities.get(q, q) if reader is _OPTIONS else q: h for q, h in named.items()}
    finders = tuple((q, _tuple(h)) for q, h in keys.items() if q.replace("_", " ") in reader.key)
    return Preview(_overview(path, reader, _tuple(sheets or ""), finders), readings, error)


def workbook_preview(path: Path, values: Values, study: type[SteelFiles]) -> Preview:
    """Read each sheet of the survey workbook at `path`, which is among a study's `values`."""
    declared = study.declared()
    try:
        inputs = study.of({name: value for name, value in values.items() if name in declared})
        found = inputs.workbook
        parameters = [name for name in _OF_A_STRUCTURE.values() if found.files.get(name)]
        readings = tuple(x for name in parameters for x in _in_survey(name, path, vars(inputs)))
    except InputError as refusal:
        return Preview(Overview(), (), _without_folder(refusal, path))
    stated = [(declared[name], value) for name, value in found.values.items()]
    return Preview(Overview(), readings, None, stated, tuple(found.warnings))


def _without_folder(refusal: InputError, path: Path) -> InputError:
    """The same error, without the temporary folder or the frames that hold a large table."""
    error = copy.copy(refusal)
    error.args = (str(refusal).replace(str(path), path.name),)
    return error


def _tuple(value: Any) -> tuple[str, ...]:
    return tuple(value) if isinstance(value, list) else (value,)


@lru_cache(maxsize=32)
def _overview(
    path: Path, reader: Reader, sheets: tuple[str, ...], named: tuple[Any, ...]
) -> Overview:
    tables, count = [], 0
    values: dict[str, list[str]] = {}
    for sheet in sheets:
        try:
            headers, rows = _table(path, reader, sheet or None, dict(named))
        except InputError:
            continue
        for column, header in enumerate(headers[:200]):
            found = (str(row[column]) for _, row in rows if row[column])
            values[header] = list(dict.fromkeys([*values.get(header, []), *found]))[:_MOST_VALUES]
        first = [[number, *row] for number, row in rows[:_FIRST_ROWS]]
        tables.append(FirstRows(sheet, list(headers), first))
        count += len(rows)
    return Overview(_sheets(path), tables, count, values)


def _table(path: Path, reader: Reader, sheet: str | None, named: Values) -> tuple[Any, Any]:
    if reader.key:
        try:
            shared, numeric = Shared(named, set()), reader not in (_OPTIONS, DAMAGE, _RATINGS)
            found = read_table(
                path, reader.patterns, reader.key, numeric=numeric, sheet=sheet, named=shared
            )
            return found.headers, found.rows
        except InputError:
            pass  # the headers are needed most when the reader knows none of them
    layout = find_layout(path, _like_a_header, tr("names"), sheet)
    return layout.headers, layout.rows


def _like_a_header(row: list[str], below: list[list[str]]) -> float:
    words = sum(bool(cell) and not cells.looks_numeric(cell) for cell in row)
    numbers = any(cells.looks_numeric(cell) for each in below for cell in each if cell)
    return words + numbers if words and below else 0


def _sheets(path: Path) -> list[str]:
    content = path.read_bytes()
    try:
        titles = (
            workbooks.read_workbook(content, path.name) if workbooks.is_workbook(content) else {}
        )
    except InputError:
        return []
    return list(titles) if len(titles) > 1 else []
