"""Parameters from a file: YAML, JSON, or the results.json of a report to reproduce."""

import json
import os
from collections.abc import Collection
from pathlib import Path
from typing import Any

import yaml

from durakit._legacy.inputs import untyped_in_results
from durakit._translation import tr
from durakit.data.decoding import decode, read_bytes
from durakit.files import checksum
from durakit.reports.report import FORMAT
from durakit.units import InputError


class _TextLoader(yaml.BaseLoader):
    """Leaves every value as text, for the declared type to decide: YAML would read `no` as false
    and `010` as 8. A name given twice is refused, where YAML would keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        names = [key.value for key, _ in node.value]
        for name in (name for name in names if names.count(name) > 1):
            raise yaml.YAMLError(tr("{name} is given twice", name=repr(name)))
        return super().construct_mapping(node, deep)

    def construct_scalar(self, node: Any) -> Any:
        return "" if not node.style and node.value in ("null", "~") else node.value


def read_parameters(path: Path, notebook: str, overridden: Collection[str] = ()) -> dict[str, Any]:
    """The parameters that `path` gives for a notebook.

    From a results.json, each input file must be found unchanged, unless it is in `overridden`.
    An input that was not given then is None.
    """
    text = decode(read_bytes(path), path.name)[0]
    try:
        content = json.loads(text)
    except ValueError:
        try:
            content = yaml.load(text, _TextLoader) or {}
        except yaml.YAMLError as error:
            raise InputError(
                tr(
                    "{path} is not valid YAML: {error}",
                    path=path,
                    error=" ".join(str(error).split()),
                ),
                code="unreadable",
            ) from None
    if not isinstance(content, dict):
        raise InputError(
            tr("{path} must hold one `name: value` a line.", path=path), code="unreadable"
        )
    if "format" not in content or not isinstance(content.get("parameters"), dict):
        return content
    if content["format"] not in (FORMAT, str(FORMAT)):
        raise InputError(
            tr(
                "{path} has format {content}; it needs a newer durakit.",
                path=path,
                content=content["format"],
            ),
            code="newer_format",
        )
    if content.get("notebook", notebook) != notebook:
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
        owner, _, photo = name.partition(".")
        if owner in overridden:
            continue
        if not photo:
            values[name] = _find_again(name, values[name], file, path)
        elif photo in values[owner]:
            found = _find_again(owner, photo, file, path)
            values[owner] = {found if k == photo else k: v for k, v in values[owner].items()}
    return values


def _find_again(name: str, typed: str, file: dict[str, str], results: Path) -> str:
    beside = os.path.normpath(results.resolve().parent / file["path"])
    found = [place for place in (typed, beside) if Path(place).expanduser().is_file()]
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
