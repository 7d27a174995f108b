"""The reader of each kind of file, and what it makes of an upload."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from durakit._translation import later, tr
from durakit.data import (
    accelerated,
    cells,
    condition,
    options,
    profiles,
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
from durakit.studies._structure.shared_options import shared_options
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
class Overview:
    """A table as it stands in its file: the headers, the first rows, each column's values."""

    headers: list[str] = field(default_factory=list)
    rows: list[list[Any]] = field(default_factory=list)
    count: int = 0
    values: dict[str, list[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Preview:
    """How a file was read, or why it was not."""

    overview: Overview
    reading: Reading | None = None
    error: InputError | None = None


def _pick(values: Values, *names: str) -> dict[str, Any]:
    return {name: values[name] for name in (*names, "where", "columns") if name in values}


_PROFILE_NEEDS = ("unit", "depth_unit", "age_years", "density_kg_m3", "cement_kg_m3")


def _profiles(path: Path, values: Values) -> Reading:
    return profiles.read_profiles(path, **_pick(values, *_PROFILE_NEEDS)).reading


def _fronts(path: Path, values: Values) -> Reading:
    given = _pick(values, "age_years", "depth_unit", "shared_where")
    return surveys.read_carbonation(path, **given).reading


def _covers(path: Path, values: Values) -> Reading:
    given = _pick(values, "shared_where")
    return surveys.read_covers(path, unit=values.get("depth_unit", ""), **given).reading


def _potentials(path: Path, values: Values) -> Reading:
    return condition.read_potentials(path, **_pick(values, "electrode", "shared_where")).reading


def _damage(path: Path, values: Values) -> Reading:
    return condition.read_damage(path, **_pick(values, "shared_where")).reading


def _with_condition(reader: Reader, reading: Reading, path: Path, values: Values) -> Reading:
    """The account of a file, with the potentials and damage that stand beside its readings."""
    given = _pick(values, "electrode", "shared_where")
    kinds = [kind for kind in ("potentials", "damage") if READERS[kind] is not reader]
    potentials, damage = condition.condition_beside(path, kinds=kinds, **given)
    for each in (part.reading for part in (potentials, damage) if part):
        sources = " ".join(source for _, source, _ in each.columns)
        reading = replace(
            reading,
            columns=reading.columns + each.columns,
            remarks=tuple(dict.fromkeys(reading.remarks + each.remarks)),
            unused_columns=tuple(c for c in reading.unused_columns if repr(c[0]) not in sources),
        )
    return reading


def _logo(path: Path, _: Values) -> None:
    read_logo(str(path))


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
    _labels("carbonation", "age", "cover", "spot"),
    ("depth_unit", "age_years"),
    surveys._CARBONATION,
    ("carbonation", "reading"),
)
_COVERS = Reader(
    _covers,
    _labels("cover", "spot"),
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
_ANY = Reader(lambda path, values: None)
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
    reader: Reader, values: Values, declared: list[Reader], given: list[Reader]
) -> Values:
    """What `reader` takes of a form's values. Several files share `where` and `columns`, as in
    an assessment. `declared` holds the readers of all file parameters, `given` of those in use."""
    own = _pick(values, *reader.needs)
    if sum(bool(each.quantities) for each in declared) > 1:
        named = {q: h for q, h in (own.get("columns") or {}).items() if q in reader.quantities}
        own["columns"] = Shared(named, set())
        if reader in _OF_A_STRUCTURE:
            files = {_OF_A_STRUCTURE[each]: True for each in given if each in _OF_A_STRUCTURE}
            own |= shared_options(_OF_A_STRUCTURE[reader], {**own, "columns": named, **files})
            if POTENTIALS in declared:
                own["electrode"] = values.get("electrode", "")
    return own


def preview(reader: Reader, path: Path, settings: Values) -> Preview:
    """Read a file as its report will."""
    reading, error = None, None
    try:
        reading = reader.read(path, settings)
        if reading and reader in _OF_A_STRUCTURE and "electrode" in settings:
            reading = _with_condition(reader, reading, path, settings)
    except InputError as refusal:
        reading, message = None, str(refusal).replace(str(path), path.name)
        error = InputError(message, code=refusal.code, parameter=refusal.parameter)
    if reader is LOGO or (reader is _ANY and path.suffix.lower() not in _TABLES):
        return Preview(Overview(), None, error)
    sheet = None if settings.get("shared_where") else (settings.get("where") or {}).get("sheet")
    named = (settings.get("columns") or {}) if reader.quantities else {}
    # Naming a column can move the header's row only through the quantities that find it.
    keys = {reader.quantities.get(q, q) if reader is _OPTIONS else q: h for q, h in named.items()}
    finders = tuple((q, _tuple(h)) for q, h in keys.items() if q.replace("_", " ") in reader.key)
    seen = _overview(path, reader, _tuple(sheet)[0] if sheet else None, finders)
    return Preview(seen, reading, error)


def _tuple(value: Any) -> tuple[str, ...]:
    return tuple(value) if isinstance(value, list) else (value,)


@lru_cache(maxsize=32)
def _overview(path: Path, reader: Reader, sheet: str | None, named: tuple[Any, ...]) -> Overview:
    values = _sheets(path)
    try:
        headers, rows = _table(path, reader, sheet, dict(named))
    except InputError:
        return Overview(values=values)
    for column, header in enumerate(headers[:200]):
        distinct = dict.fromkeys(str(row[column]) for _, row in rows if row[column])
        values[header] = list(distinct)[:_MOST_VALUES]
    first = [[number, *row] for number, row in rows[:_FIRST_ROWS]]
    return Overview(list(headers), first, len(rows), values)


def _table(path: Path, reader: Reader, sheet: str | None, named: Values) -> tuple[Any, Any]:
    if reader.key:
        try:
            shared, numeric = Shared(named, set()), reader not in (_OPTIONS, DAMAGE)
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


def _sheets(path: Path) -> dict[str, list[str]]:
    content = path.read_bytes()
    try:
        titles = (
            workbooks.read_workbook(content, path.name) if workbooks.is_workbook(content) else {}
        )
    except InputError:
        return {}
    return {"sheet": list(titles)} if len(titles) > 1 else {}
