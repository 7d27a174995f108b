"""A job from what a user opens: a download, or a project file with the files that it names.

Only what was sent is read. No path in it is followed on this computer, and nothing in it is run.
"""

import io
import json
import posixpath
import unicodedata
import zipfile
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any

import yaml

from durakit._declaration import Input
from durakit._legacy.inputs import for_copied_lesson
from durakit._limits import echo
from durakit._translation import tr
from durakit.app._added_file import own_inputs
from durakit.app._job import Job, group_of
from durakit.app._outline import outline_of
from durakit.app._readers import READERS
from durakit.app._uploads import is_upload, store, too_large
from durakit.data.decoding import MAX_BYTES
from durakit.data.survey_workbook import is_survey_workbook
from durakit.files import checksum
from durakit.parameters import convert_all
from durakit.reports.parameter_file import read_parameters
from durakit.reports.project import takes_project
from durakit.studies._structure.file_settings import FILES, names_file, paths_in, settings_of
from durakit.units import InputError

MAX_UNPACKED = 10**9
Contents = dict[str, Callable[[], bytes]]


class _EveryName(frozenset[str]):
    """With every parameter overridden, `read_parameters` looks for no file on this computer."""

    def __contains__(self, name: object) -> bool:
        return True


def open_job(
    sent: Sequence[tuple[str, Any]], notebooks: Sequence[Path], current: Path, folder: Path
) -> Job:
    """The job in the files `sent`, by name and content, for one of `notebooks`.

    A parameter file names no notebook, so it is for the `current` one if that can take it.
    """
    contents: Contents = {_plain(name): partial(bytes, content) for name, content in sent}
    if is_zip := len(sent) == 1 and sent[0][0].lower().endswith(".zip"):
        contents = _unpacked(sent[0][1])
    place = _parameter_file(contents)
    path = store(folder, posixpath.basename(place), _content(contents, place), ())
    try:
        record, notebook, values = _read(path, notebooks, current)
    except InputError as error:
        raise InputError(str(error).replace(str(path), path.name), code=error.code) from None
    family = [each for each in notebooks if group_of(each) == group_of(notebook)]
    entries = {n: e for each in [*family, notebook] for n, e in outline_of(each).entries.items()}
    if values and not entries.keys() & {str(name).partition(".")[0] for name in values}:
        raise _no_job()
    home = posixpath.dirname(place) if is_zip else None
    opening = _Opening(entries, contents, home, record.get("inputs", {}), folder)
    inputs = opening.inputs(for_copied_lesson(entries, values))
    if posixpath.join(home or "", notebook.name) in contents:
        text = tr("The zip's own copy of {name} is not used, but this form's.", name=notebook.name)
        opening.notes.append(text)
    return Job(str(notebook), {group_of(notebook): inputs}, notes=opening.notes)


def _read(
    path: Path, notebooks: Sequence[Path], current: Path
) -> tuple[dict[str, Any], Path, dict[str, Any]]:
    """A report's record, or nothing for another parameter file; its notebook; and its values."""
    try:
        record = json.loads(path.read_bytes())
    except (ValueError, RecursionError):  # YAML, or else read_parameters says what is wrong
        record = None
    is_report = isinstance(record, dict) and "format" in record and "parameters" in record
    stem = record.get("notebook", current.stem) if is_report else current.stem
    values = read_parameters(path, stem, _EveryName(), of_project=is_report)
    if not is_report:
        if not values or path.name == "results.json":
            raise _no_job()
        names = {str(name).partition(".")[0] for name in values}
        if not takes_project(current):
            project = next(filter(takes_project, notebooks))
            current = min(current, project, key=lambda n: len(names - outline_of(n).entries.keys()))
        return {}, current, values
    for notebook in (each for each in notebooks if each.stem == stem):
        return record, notebook, values
    message = tr(
        "It is a report of the notebook {name}, which this form does not have. Start durakit app "
        "with the path of that notebook, and open the job there.",
        name=echo(stem),
    )
    raise InputError(message, code="not_a_choice")


class _Opening:
    """Turns parameters into what a form keeps. `notes` say what could not be taken.

    Paths start from `home` in a zip. Loose files have no folder, and are known by their names.
    """

    def __init__(
        self,
        entries: Mapping[str, Input],
        contents: Contents,
        home: str | None,
        described: Mapping[str, Any],
        folder: Path,
    ) -> None:
        self.notes: list[str] = []
        self._entries, self._contents, self._home = entries, contents, home
        self._described, self._folder = described, folder
        self._taken: list[str] = []
        self._named: dict[str, str] = {}

    def inputs(self, given: Mapping[str, Any]) -> dict[str, Any]:
        values = self._converted(given)
        settings = {"file_settings": values.pop("file_settings", {})}
        kept: dict[str, Any] = {}
        tables: list[tuple[dict[str, Any], Input]] = []
        used = set()
        for name, value in values.items():
            entry = self._entries[name]
            if entry.holds == "photos":
                found = ((self._file(entry, typed), text) for typed, text in value.items())
                kept[name] = [{"path": str(path), "caption": text} for path, text in found if path]
            elif not is_upload(entry):
                kept[name] = value
            elif isinstance(value, dict):  # such as prices, which the form takes as a file
                text = yaml.safe_dump(value, allow_unicode=True, sort_keys=False)
                path = self._store(f"{name}.yaml", text.encode())
                kept[name] = [{"path": str(path), "name": path.name, "settings": {}}]
            else:
                for typed in paths_in(value):
                    used |= {
                        k for k in settings["file_settings"] if k == name or names_file(k, typed)
                    }
                    own = settings_of(name, typed, settings)
                    if file := self._file(entry, typed):
                        tables.append((self._table(kept, entry, file, own), entry))
                    elif own:
                        text = json.dumps(own, ensure_ascii=False)
                        self.notes[-1] += " " + tr("Its settings were: {text}", text=text)
        for key in settings["file_settings"].keys() - used:
            self._left_out(f"file_settings.{key}")
        if "file_settings" not in self._entries:
            _move_under_file(kept, [each for each in tables if READERS[each[1].holds].quantities])
        return kept

    def _converted(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The values that differ from their defaults. One that is refused stops no other."""
        values: dict[str, Any] = {}
        for name in dict.fromkeys(str(each).partition(".")[0] for each in given):
            own = {n: v for n, v in given.items() if str(n).partition(".")[0] == name}
            if name not in self._entries:
                self._left_out(name)
            elif own != {name: self._entries[name].default}:
                try:
                    values |= convert_all(self._entries, own)
                except InputError as error:
                    self.notes.append(tr("{error} It was left out.", error=error))
        return values

    def _table(
        self, kept: dict[str, Any], entry: Input, path: Path, settings: dict[str, Any]
    ) -> dict[str, Any]:
        """Add a file to its field, with the settings that the form has for its kind."""
        name, takes = entry.name, {"sheet", "where", "columns", *own_inputs(READERS[entry.holds])}
        if name in FILES and "file_settings" in self._entries and is_survey_workbook(path):
            name, takes = "", set()
        for key in (key for key, value in settings.items() if key not in takes or not value):
            self._left_out(f"file_settings.{path.name}.{key}")
        own = {key: value for key, value in settings.items() if key in takes}
        file = {"path": str(path), "name": path.name, "settings": own}
        kept[name] = [*kept.get(name, []), file] if name else [file]
        return file

    def _file(self, entry: Input, typed: str) -> Path | None:
        """Store the file that a parameter names, or say that it is missing."""
        place = _plain(posixpath.join(self._home or "", typed.replace("\\", "/")))
        name = posixpath.basename(place)
        # Of north/cores.csv and south/cores.csv, nothing tells which a loose cores.csv is.
        if self._home is None and self._named.setdefault(name, place) == place:
            place = name
        elif self._home is None:
            message = tr("Two of its files are called {name}. Open a zip of its folder.", name=name)
            raise InputError(message, code="conflict")
        if place not in self._contents:
            text = tr(
                "The file {name} was not among those opened. Add it under “{label}”.",
                name=typed,
                label=entry.heading,
            )
            self.notes.append(text)
            return None
        content = _content(self._contents, place)
        record = self._described.get(f"{entry.name}.{typed}", self._described.get(entry.name))
        if isinstance(record, dict) and record.get("sha256") != checksum(content):
            self.notes.append(tr("{name} has changed since the report was made.", name=name))
        return self._store(name, content)

    def _store(self, name: str, content: bytes) -> Path:
        path = store(self._folder, name, content, self._taken)
        self._taken.append(path.name)
        return path

    def _left_out(self, name: str) -> None:
        self.notes.append(
            tr("The form has no place for {name}, so it was left out.", name=echo(name))
        )


def _move_under_file(kept: dict[str, Any], tables: list[tuple[dict[str, Any], Input]]) -> None:
    """A lesson with one table shows its column names and its sheet under that file."""
    if len(tables) == 1:
        ((file, entry),) = tables
        if kept.get("columns") and kept["columns"].keys() <= READERS[entry.holds].quantities.keys():
            file["settings"]["columns"] = kept.pop("columns")
        if isinstance((kept.get("where") or {}).get("sheet"), str):
            file["settings"]["sheet"] = kept["where"].pop("sheet")


def _unpacked(content: Any) -> Contents:
    """A zip's files by their paths. None is read until it is needed, or written under its path."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except Exception:  # zipfile has many errors for a damaged file
        raise _damaged() from None
    members = archive.infolist()
    for path in (PureWindowsPath(each.filename) for each in members):
        if path.anchor or ".." in path.parts:
            message = tr(
                "It holds a path that leaves its folder: {path}.", path=echo(path.as_posix())
            )
            raise InputError(message, code="unsafe_path")
    if sum(each.file_size for each in members) > MAX_UNPACKED:
        message = tr(
            "Unpacked, it is larger than the limit of {limit} MB.", limit=MAX_UNPACKED // 10**6
        )
        raise InputError(message, code="too_large")

    def read(member: zipfile.ZipInfo) -> bytes:
        # Other methods unpack without a limit, whatever size the zip declares.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise _damaged()
        try:
            with archive.open(member) as stream:
                return stream.read(MAX_BYTES + 1)
        except Exception:
            raise _damaged() from None

    return {_plain(each.filename): partial(read, each) for each in members if not each.is_dir()}


def _content(contents: Contents, place: str) -> bytes:
    if problem := too_large(place, content := contents[place]()):
        raise InputError(problem, code="too_large")
    return content


def _parameter_file(contents: Contents) -> str:
    """The one nearest the top: a results.json, or else a YAML or JSON file that no other names."""
    found = [
        place
        for place in contents
        if place.lower().endswith((".yaml", ".yml", ".json"))
        and not posixpath.basename(place).startswith(".")
    ]
    top = min((place.count("/") for place in found), default=0)
    found = [place for place in found if place.count("/") == top]
    found = [place for place in found if posixpath.basename(place) == "results.json"] or found
    if len(found) > 1:
        texts = {place: _content(contents, place) for place in found[:10]}
        found = [
            place
            for place in found
            if not any(posixpath.basename(place).encode() in texts[p] for p in texts if p != place)
        ] or found
    if len(found) > 1:
        message = tr("It holds several parameter files. Open one, with the files that it names.")
        raise InputError(message, code="conflict")
    if not found:
        raise _no_job()
    return found[0]


def _plain(place: str) -> str:
    """macOS spells the accents of a file's name in another way."""
    return posixpath.normpath(unicodedata.normalize("NFC", place.replace("\\", "/")))


def _damaged() -> InputError:
    message = tr("It is damaged or locked, or is not an ordinary zip file. Download it again.")
    return InputError(message, code="unreadable")


def _no_job() -> InputError:
    message = tr(
        "It holds no job. Open the zip that this form made, or a project file together with the "
        "files that it names. A table or a survey workbook is added under “Files”."
    )
    return InputError(message, code="not_a_job")
