"""Parameters from a file: YAML, JSON, a survey workbook, or a report's results.json."""

import json
import os
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from durakit._legacy.inputs import untyped_in_results
from durakit._limits import (
    MAX_DEPTH,
    MAX_VALUES,
    check_size,
    echo,
    short_errors,
    too_deep,
    too_many,
)
from durakit._translation import tr
from durakit.data.decoding import decode, read_bytes
from durakit.data.survey_workbook import is_survey_workbook
from durakit.files import checksum
from durakit.parameters import overlay
from durakit.reports.project import given_in, is_of_project, split_project, takes_project
from durakit.studies._structure.file_settings import FILES, names_file
from durakit.units import InputError

FORMAT = 1  # of a results.json
MAX_BYTES = 10**6  # a results.json may be as large as any input file, since it holds results too

# What is read from a results.json, with its type.
_PARTS: dict[str, Any] = {
    "format": int | float | str,
    "parameters": dict,
    "notebook": str,
    "assumed": dict,
    "inputs": dict,
    "left_to_others": dict,
}
_DESCRIPTION = ("path", "sha256")


class _TextLoader(yaml.BaseLoader):
    """Leaves every value as text, for the declared type to decide: YAML would read `no` as false
    and `010` as 8. A name given twice is refused, where YAML would keep the last."""

    def __init__(self, text: str, path: Path) -> None:
        super().__init__(text)
        self.name, self._depth, self._count = str(path), 0, 0
        self._sizes: dict[Any, int] = {}

    def compose_node(self, parent: Any, index: Any) -> Any:
        """Stop at a limit while reading, where an alias counts as all that it stands for."""
        if self._depth > MAX_DEPTH:
            raise too_deep(self.name)
        before = self._count
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        is_key = isinstance(parent, yaml.MappingNode) and index is None
        self._count = before + self._sizes.setdefault(node, self._count - before + (not is_key))
        if self._count > MAX_VALUES:
            raise too_many(self.name)
        return node

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        own = super().construct_mapping(node, deep)
        _refuse_repeats(self.name, (key.value for key, _ in node.value))
        merged = own.get("<<")
        bases = merged if isinstance(merged, list) else [merged]
        if not all(isinstance(base, dict) for base in bases):
            return own
        own.pop("<<")
        return {name: value for base in [*bases[::-1], own] for name, value in base.items()}

    def construct_scalar(self, node: Any) -> Any:
        return "" if not node.style and node.value in ("null", "~") else node.value


@short_errors()
def read_files(
    notebook: Path, files: Iterable[str | Path], typed: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """A notebook's values, with `typed` above the files, and what a project leaves to others."""
    if not (paths := [Path(file).expanduser() for file in files]):
        return dict(typed), {}
    shared = takes_project(notebook)
    stored = (read_parameters(path, notebook.stem, typed, of_project=shared) for path in paths)
    taken, left = split_project(notebook, overlay(*stored))
    return overlay(taken, typed), left


@short_errors()
def read_parameters(
    path: Path, notebook: str, overridden: Collection[str] = (), *, of_project: bool = False
) -> dict[str, Any]:
    """The parameters that `path` gives for a notebook.

    From a results.json, each input file must be found unchanged, unless it is in `overridden`.
    An input that was not given then is None. With `of_project`, the results of any lesson of a
    project give what that report was given, which `split_project` must then share out.
    """
    if is_survey_workbook(path):
        # Any file parameter carries the whole workbook, so one that is typed does not displace it.
        free = (name for name in ("data_file", *FILES[::-1]) if name not in overridden)
        return {next(free, "data_file"): str(path)}
    content = _load(path)
    if not isinstance(content, dict):
        raise InputError(
            tr("{path} must hold one `name: value` a line.", path=path), code="unreadable"
        )
    if not _is_results(content):
        check_size(path, content)
        return content
    check_size(path, {part: content[part] for part in _PARTS if part in content})
    _require(isinstance(content.get("format"), _PARTS["format"]), path, "format")
    if content["format"] not in (FORMAT, str(FORMAT)):
        raise InputError(
            tr(
                "{path} has format {content}; it needs a newer durakit.",
                path=path,
                content=content["format"],
            ),
            code="newer_format",
        )
    # Without its inputs, a report's file would be run on data that nobody has checked.
    required = ["parameters", *["notebook", "inputs"] * ("versions" in content)]
    for part, kind in (_PARTS | {"results": dict, "versions": dict}).items():
        if part in content or part in required:
            _require(isinstance(content.get(part), kind), path, part)
    source = content.get("notebook", notebook)
    if source != notebook and not (of_project and is_of_project(source, content["parameters"])):
        raise InputError(
            tr(
                "{path} holds results of {content}, not of {notebook}.",
                path=path,
                content=content["notebook"],
                notebook=notebook,
            ),
            code="conflict",
        )
    values = dict(content["parameters"])
    # A value that was edited by hand since is no longer the assumed one, and counts as given.
    assumed = content["assumed"] if "assumed" in content else untyped_in_results(values)
    values |= {name: None for name, value in assumed.items() if values.get(name) == value}
    for name, file in content.get("inputs", {}).items():
        owner, _, listed = name.partition(".")
        if owner in overridden:
            continue
        described = isinstance(file, dict) and all(_is_text(file.get(key)) for key in _DESCRIPTION)
        _require(described, path, f"inputs.{name}")
        typed = values.get(owner)
        _require(isinstance(typed, dict | list if listed else str), path, f"parameters.{owner}")
        if listed and listed not in values[owner]:
            continue
        old = listed or values[owner]
        found = _find_again(owner, old, file, path)
        values[owner] = _moved(values[owner], old, found)
        if isinstance(settings := values.get("file_settings"), dict):
            for key in [key for key in settings if names_file(key, old)]:
                if not names_file(key, found):
                    values["file_settings"] = _moved(values["file_settings"], key, found)
    if source != notebook:
        values = given_in(source, values)
    return content.get("left_to_others", {}) | values if of_project else values


def _moved(value: Any, old: str, new: str) -> Any:
    """A path, a list of paths or a mapping by path, after a file has been found elsewhere."""
    if isinstance(value, dict):
        return {_moved(key, old, new): each for key, each in value.items()}
    if isinstance(value, list):
        return [_moved(each, old, new) for each in value]
    return new if value == old else value


def _load(path: Path) -> Any:
    stored = read_bytes(path)
    large = len(stored) > MAX_BYTES
    if large and not (b'"format"' in stored and b'"parameters"' in stored):
        raise _too_large(path)
    text = decode(stored, path.name)[0]

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        _refuse_repeats(path, (name for name, _ in pairs))
        return dict(pairs)

    try:
        return json.loads(text, object_pairs_hook=mapping)
    except RecursionError:
        raise too_deep(path) from None
    except InputError:
        raise
    except ValueError:
        if large:
            raise _too_large(path) from None
    try:
        return _TextLoader(text, path).get_single_data() or {}
    except yaml.YAMLError as error:
        said = " ".join(str(error).split())
        message = tr("{path} is not valid YAML: {error}", path=path, error=said)
        raise InputError(message, code="unreadable") from None


def _too_large(path: Path) -> InputError:
    message = tr(
        "{path} is larger than the limit of {limit} MB for a parameter file.",
        path=path,
        limit=MAX_BYTES // 10**6,
    )
    return InputError(message, code="too_large")


def _refuse_repeats(path: str | Path, names: Iterable[str]) -> None:
    for name in (name for name, count in Counter(names).items() if count > 1):
        message = tr("In {path}, {name} is given twice.", path=path, name=echo(name))
        raise InputError(message, code="unreadable")


def _is_results(content: dict[str, Any]) -> bool:
    """Whether a report wrote it. A user's own notebook may have a parameter called `format`."""
    whole = "format" in content and isinstance(content.get("parameters"), dict)
    return whole or len(content.keys() & {*_PARTS, "results", "versions"}) > 2


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and "\0" not in value


def _require(sound: bool, path: Path, part: str) -> None:
    if not sound:
        message = tr(
            "{path} is not a complete results.json: {part} is missing, incomplete or of the wrong "
            "type. Use the file as the report wrote it.",
            path=path,
            part=echo(part),
        )
        raise InputError(message, code="unreadable")


def _find_again(name: str, typed: str, file: dict[str, str], results: Path) -> str:
    beside = os.path.normpath(results.resolve().parent / file["path"])
    found = [place for place in (typed, beside) if os.path.isfile(os.path.expanduser(place))]
    for place in found:
        if checksum(Path(place).expanduser()) == file["sha256"]:
            return place
    problem = tr(
        "{typed} is no longer where it was when {results} was made.", typed=typed, results=results
    )
    if found:
        problem = tr("{typed} has changed since {results} was made.", typed=typed, results=results)
    raise InputError(
        " ".join([problem, tr("To run on a file anyway, add: -p {name} FILE", name=name)]),
        code="file_changed" if found else "file_not_found",
        parameter=name,
    )
