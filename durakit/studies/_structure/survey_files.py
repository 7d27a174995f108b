"""Reads each file and sheet of a survey with its own settings, and with those that all share."""

import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from durakit._messages import Message, concerning, listed
from durakit._translation import tr
from durakit.data import workbooks
from durakit.data._naming import Shared
from durakit.data.condition import (
    Damage,
    Potentials,
    condition_beside,
    read_damage,
    read_potentials,
)
from durakit.data.decoding import read_bytes
from durakit.data.profiles import Core, Profiles, read_profiles
from durakit.data.reading import Reading
from durakit.data.surveys import read_carbonation, read_covers
from durakit.studies._structure import shared_where
from durakit.studies._structure.file_settings import FILES, KEYS, Texts, paths_in, settings_of
from durakit.studies._structure.shared_options import (
    QUANTITIES_OF,
    own_columns,
    refuse_unseen,
    shared_columns,
)
from durakit.units import InputError, fold

SHEET = "sheet"  # not translated: a key of `where`, and a header that `group_by` may name
_STEEL = ("potential_file", "damage_file")
_NOTHING_THERE = ("no_header_row", "missing_column", "no_readings")


@dataclass(frozen=True, eq=False)
class Part:
    """One file, or one sheet that was chosen in it.

    `where` is what applied to it, `records` are what its reader gave, and `undated` says that it
    needed the shared `age_years`. `labels` tell it from the other parts of its survey.
    """

    parameter: str
    path: Path
    sheet: str | None = None
    where: Mapping[str, Texts] = field(default_factory=dict)
    records: Any = None
    undated: bool = False
    labels: Mapping[str, str] = field(default_factory=dict)

    def remarked(self, *remarks: Message) -> "Part":
        """The same part, with more remarks on how it was read."""
        reading = replace(self.records.reading, remarks=(*self.records.reading.remarks, *remarks))
        return replace(self, records=replace(self.records, reading=reading))


class SurveyFiles:
    """The files that a study's inputs name. `values` are those inputs."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values
        self._seen: set[str] = set()
        where = values.get("where") or {}
        self._where = {name: wanted for name, wanted in where.items() if fold(name) != SHEET}
        self._sheets = [x for name in where if fold(name) == SHEET for x in paths_in(where[name])]
        self._files = [(name, path) for name in FILES for path in self.paths(name)]
        self._leading: list[Part] = []

    def paths(self, parameter: str) -> list[Path]:
        """A parameter's files. One that is listed twice, under any name, counts once."""
        paths = [Path(path).expanduser() for path in paths_in(self._values.get(parameter))]
        return [p for at, p in enumerate(paths) if not any(same_file(p, q) for q in paths[:at])]

    def read(self, parameter: str, only: str | Path | None = None) -> list[Part]:
        """The parts of a parameter's files, or `only` of one."""
        paths = [Path(only).expanduser()] if only else self.paths(parameter)
        return [part for path in paths for part in self._parts(parameter, path)]

    def beside(self, part: Part, kinds: Collection[str]) -> tuple[Potentials | None, Damage | None]:
        """The potentials and damage that stand beside a part's own readings."""
        with self._answering(part):
            options = self._options(part, beside=True)
            electrode = self._setting(part, "electrode")
            return condition_beside(part.path, electrode=electrode, kinds=kinds, **options)

    def read_as(self, parameter: str, part: Part) -> Part:
        """The same rows, read for another kind of reading."""
        return self._read(part, parameter)

    def refuse_unseen(self) -> None:
        """Refuse a header that the shared `columns` names, and that no file has had."""
        refuse_unseen(self._values.get("columns") or {}, self._seen)

    def _parts(self, parameter: str, path: Path) -> list[Part]:
        whole, own = Part(parameter, path), settings_of(parameter, path, self._values)
        leads = self._files[:1] in ([], [(parameter, path)])
        if leads and self._leading:
            return self._leading
        with self._answering(whole):
            sheets, lacking = self._sheets_of(whole, own, leads)
            parts = [replace(whole, sheet=sheet) for sheet in sheets] or [whole]
        parts = [self._filtered(part, own, leads, lacking) for part in parts]
        if sheets and not (self._sheets or SHEET in own):
            parts[0] = _with_other_sheets(parts[0], sheets)
        if leads and self._files:
            self._leading = parts
        return parts

    def _lead(self) -> list[Part]:
        """The parts of the first file, unless it cannot be read."""
        try:
            return self._parts(*self._files[0]) if self._files else []
        except InputError:
            return []

    def _sheets_of(
        self, whole: Part, own: Mapping[str, Any], leads: bool
    ) -> tuple[list[str], bool]:
        """The sheets to read, if any are chosen, and whether the shared choice did not apply."""
        chosen = paths_in(own.get(SHEET)) or self._sheets
        by_sheet = fold(self._values.get("group_by") or "") == SHEET
        if not (chosen or by_sheet):
            self._ask_if_first_chose(whole, [] if leads else self._lead())
            return [], False
        titles = _titles(whole.path)
        if not chosen:
            return self._holding(whole, titles) if len(titles) > 1 else [], False
        if not titles:
            return [], SHEET not in own and not leads
        spelt = {fold(title): title for title in titles}
        chosen = list(dict.fromkeys(x if x in titles else spelt.get(fold(x), x) for x in chosen))
        if SHEET in own or leads:
            return chosen, False
        rest = [title for title in titles if title not in chosen]
        theirs = [p for p in self._lead() if same_file(p.path, whole.path) and p.sheet in chosen]
        if theirs and theirs[0].parameter != whole.parameter:
            # In a workbook with a sheet for each kind of reading, where.sheet names the first.
            of_first_kind = self._holding(theirs[0], rest, surely=True)
            rest = [title for title in rest if title not in of_first_kind]
        ours = self._holding(whole, [title for title in chosen if title in titles])
        if len(ours) == len(chosen) and not theirs:
            return ours, False
        others = self._holding(whole, rest)
        if len(ours) == len(chosen) and not others:
            return ours, False
        akin = any(shared_where.is_akin(title, chosen) for title in others)
        several = len(others) > 1 and whole.parameter not in _STEEL
        if akin or several or (ours and not theirs):
            titles = [*ours, *others]
            raise shared_where.ask_sheet(whole.path.name, self._key(whole), SHEET, chosen, titles)
        return others if len(others) == 1 else [], True

    def _ask_if_first_chose(self, whole: Part, first: Sequence[Part]) -> None:
        """The first file's own sheet must not meet another member's sheet of this workbook."""
        chosen = [
            part.sheet for part in first if part.sheet and not same_file(part.path, whole.path)
        ]
        titles = _titles(whole.path) if chosen else []
        alike = any(title in chosen or shared_where.is_akin(title, chosen) for title in titles)
        if alike and len(held := self._holding(whole, titles)) > 1:
            raise shared_where.ask_sheet(whole.path.name, self._key(whole), SHEET, chosen, held)

    def _holding(self, part: Part, titles: Sequence[str], surely: bool = False) -> list[str]:
        """The sheets that can be read as `part` is. Unless `surely`, also those with a fault."""
        found = []
        for title in titles:
            try:
                self._read(replace(part, sheet=title, where={}))
            except InputError as problem:
                if surely or problem.code in _NOTHING_THERE:
                    continue
            found.append(title)
        return found

    def _filtered(self, part: Part, own: Mapping[str, Any], leads: bool, no_sheet: bool) -> Part:
        """Read a part with its own `where`, and with as much of the shared one as it can take."""
        answered = "where" in own
        where = dict(own.get("where", {}))
        shared = {n: v for n, v in self._where.items() if fold(n) not in map(fold, where)}
        if answered and not where:
            shared, no_sheet = {}, False
        lacking: dict[str, Texts] = {}
        if answered or not leads:
            misfits = ("no_such_column", "no_such_value")[: 1 + answered]
            lacking = {n: v for n, v in shared.items() if self._refusal(part, {n: v}) in misfits}
        where |= {name: value for name, value in shared.items() if name not in lacking}
        if not part.sheet and self._sheets and SHEET not in own and not (no_sheet and answered):
            # A text file may have a column of that name.
            where |= {} if _titles(part.path) else {SHEET: self._sheets}
        with self._answering(part):
            part = self._read(replace(part, where=where))
        labels = labels_in(part.records)
        if no_sheet and SHEET not in map(fold, labels):
            lacking[SHEET] = self._sheets
        remarks = []
        for name, wanted in lacking.items():
            values = set(map(fold, paths_in(wanted)))
            if any(set(map(fold, set(cells))) <= values for cells in labels.values()):
                continue  # it holds nothing else
            if not answered:
                self._ask_if_of_other_members(part, name, wanted, SHEET in own)
            if shared_where.is_named(part.sheet or part.path.stem, wanted):
                continue
            if name != SHEET or self._leaves_sheets():
                remarks.append(shared_where.not_filtered(part.path.name, name, wanted))
        return part.remarked(*remarks)

    def _ask_if_of_other_members(self, part: Part, name: str, wanted: Texts, chosen: bool) -> None:
        """A part lacks the column `name`. Its sheets, its columns or its name may stand for it."""
        file, key, labels = part.path.name, self._key(part), labels_in(part.records)
        titles = (
            [] if chosen or name == SHEET else [part.sheet] if part.sheet else _titles(part.path)
        )
        akin = [
            t for t in titles if shared_where.is_akin(t, wanted) or shared_where.is_named(t, wanted)
        ]
        all_named = all(shared_where.is_named(title, wanted) for title in titles)
        if not all_named and (held := self._holding(part, akin)):
            raise shared_where.ask_sheet(file, key, name, wanted, held)
        leading = [header for each in self._lead() for header in labels_in(each.records)]
        if header := shared_where.column_to_choose_by(name, wanted, labels, leading):
            raise shared_where.ask_rows(file, key, name, wanted, header, labels[header])
        own_name = part.path.stem
        if not (chosen or akin) and shared_where.is_of_another(own_name, wanted):
            raise shared_where.ask_file(file, key, name, wanted)

    def _leaves_sheets(self) -> bool:
        """Whether the shared sheet is one of several that hold the first file's kind of reading."""
        return any(
            self._holding(
                part, [title for title in _titles(part.path) if title != part.sheet], True
            )
            for part in self._lead()[:1]
        )

    def _refusal(self, part: Part, where: Mapping[str, Texts]) -> str:
        """The code with which a part refuses `where`, if it does."""
        try:
            self._read(replace(part, where=where))
        except InputError as problem:
            return problem.code if problem.parameter == "where" else ""
        return ""

    def _read(self, part: Part, parameter: str = "") -> Part:
        parameter = parameter or part.parameter
        options = self._options(part, parameter)
        own = own_columns(part.parameter, part.path, self._values)
        # A shared name of the covers is for their own file, if this one reads it as something else.
        if (
            parameter != "cover_file"
            and "cover" in options["columns"].keys() - own.keys()
            and any(not same_file(path, part.path) for path in self.paths("cover_file"))
        ):
            rest = {q: headers for q, headers in options["columns"].items() if q != "cover"}
            try:
                plain = self._call(part, parameter, options | {"columns": Shared(rest, self._seen)})
            except InputError:
                pass
            else:
                if any(_has_used(plain.records.reading, h) for h in options["columns"]["cover"]):
                    return plain
        seen: set[str] = set()
        read = self._call(part, parameter, options | {"columns": Shared(options["columns"], seen)})
        self._seen |= seen
        for quantity, headers in own.items():
            for header in headers if quantity in QUANTITIES_OF[parameter] else ():
                if header not in seen:
                    message = tr(
                        "file_settings gives {header} for the quantity {quantity}, but {file} has "
                        "no such column. Check its spelling.",
                        header=repr(header),
                        quantity=repr(quantity),
                        file=part.path.name,
                    )
                    raise InputError(message, code="no_such_column", parameter="file_settings")
        return read

    def _call(self, part: Part, parameter: str, options: dict[str, Any]) -> Part:
        depth_unit, reader = self._setting(part, "depth_unit"), _READERS[parameter]
        if parameter == "data_file":
            mix = {
                n: self._values[n] for n in ("density_kg_m3", "cement_kg_m3") if self._values.get(n)
            }
            options = options | mix | {"unit": self._setting(part, "unit")}
        if parameter == "cover_file":
            options = options | {"unit": depth_unit}
        elif parameter == "potential_file":
            options = options | {"electrode": self._setting(part, "electrode")}
        elif parameter != "damage_file":
            age = settings_of(parameter, part.path, self._values).get("age_years")
            options = options | {"depth_unit": depth_unit, "age_years": age}
        try:
            return replace(part, records=reader(part.path, **options))
        except InputError as error:
            if error.code != "no_age" or self._values.get("age_years") is None:
                raise
        options["age_years"] = self._values["age_years"]
        return replace(part, records=reader(part.path, **options), undated=True)

    def _options(self, part: Part, parameter: str = "", beside: bool = False) -> dict[str, Any]:
        columns = Shared(
            shared_columns(parameter or part.parameter, self._values, beside), self._seen
        )
        if beside and part.records:
            # A shared name is for another file, if this one has read that column as something else.
            for quantity in columns.keys() - {*QUANTITIES_OF[part.parameter]}:
                if any(_has_used(part.records.reading, header) for header in columns[quantity]):
                    del columns[quantity]
        own = own_columns(part.parameter, part.path, self._values)
        for quantity, headers in own.items():
            if beside or quantity in QUANTITIES_OF[parameter or part.parameter]:
                self._seen.update(columns.get(quantity, ()))
                columns[quantity] = headers
        return {
            "where": {**part.where} | ({SHEET: part.sheet} if part.sheet else {}),
            "columns": columns,
        }

    def _setting(self, part: Part, name: str) -> Any:
        own = settings_of(part.parameter, part.path, self._values)
        return own.get(name) or self._values.get(name) or ""

    def _key(self, part: Part) -> str:
        """The shortest name of a part's file in `file_settings`."""
        if len(self.paths(part.parameter)) < 2:
            return part.parameter
        namesakes = {path for _, path in self._files if path.name == part.path.name}
        return part.path.name if len(namesakes) == 1 else part.path.as_posix()

    @contextmanager
    def _answering(self, part: Part) -> Iterator[None]:
        """Among several files, an error says which it is about, and how to answer for that one."""
        with concerning(part.parameter):
            try:
                yield
            except InputError as error:
                if len(self._files) > 1 or part.sheet or self._values.get("file_settings"):
                    error.args = (_for_one_file(error, part, self._key(part)),)
                raise


_READERS: dict[str, Any] = {
    "data_file": read_profiles,
    "carbonation_file": read_carbonation,
    "cover_file": read_covers,
    "potential_file": read_potentials,
    "damage_file": read_damage,
}


def _with_other_sheets(part: Part, read: Sequence[str]) -> Part:
    """Where the sheets were found and not chosen, the report names those that were passed over."""
    if not (others := [repr(title) for title in _titles(part.path) if title not in read]):
        return part
    text = tr(
        "These sheets of {file} hold no such readings, and make no zone: {names}.",
        file=part.path.name,
        names=listed(others, 6),
    )
    return part.remarked(Message("other_sheets", text))


def _for_one_file(error: InputError, part: Part, key: str) -> str:
    said, name = str(error), error.parameter
    if part.sheet and repr(part.sheet) not in said:
        said = tr("Sheet {name} cannot be read. {problem}", name=repr(part.sheet), problem=said)
    if part.path.name not in said:
        said = tr("{place}: {problem}", place=part.path.name, problem=said)
    said, count = re.subn(
        r'-p ((?:columns|where)\.\w+) "([^"]*)"',
        lambda found: shared_where.option(f"{key}.{found[1]}", found[2]),
        said,
    )
    if name == "unit" and part.parameter != "data_file":
        name = "depth_unit"
    if name in KEYS and not (count and name in ("where", "columns")):
        name += {"where": ".COLUMN", "columns": ".QUANTITY"}.get(name, "")
        example = shared_where.option(f"{key}.{name}", "…")
        said += " " + tr("To answer for this file alone, use {example}.", example=example)
    return said


def labels_of(cores: Sequence[Core]) -> dict[str, tuple[str, ...]]:
    """The cores' other columns, with a cell for each core."""
    headers = dict.fromkeys(header for core in cores for header in core.labels)
    return {header: tuple(core.labels.get(header, "") for core in cores) for header in headers}


def labels_in(records: Any) -> Mapping[str, tuple[str, ...]]:
    """The other columns of any reader's records."""
    return labels_of(records.cores) if isinstance(records, Profiles) else records.labels


def same_file(first: Path, second: Path) -> bool:
    """Whether two paths lead to one file, which need not exist."""
    return os.path.realpath(first) == os.path.realpath(second) or (
        first.exists() and second.exists() and first.samefile(second)
    )


def _has_used(reading: Reading, header: str) -> bool:
    header = re.escape(fold(header))
    return any(
        re.search(rf"['\"]{header}( ?[(\[].*)?['\"]", fold(x)) for _, x, _ in reading.columns
    )


def _titles(path: Path) -> list[str]:
    """The visible sheets of a workbook that hold anything. A text file has none."""
    content = read_bytes(path)
    sheets = workbooks.read_workbook(content, path.name) if workbooks.is_workbook(content) else {}
    return [title for title, each in sheets.items() if not each.hidden and any(map(any, each.rows))]
