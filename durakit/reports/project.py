"""A project: one set of parameters for all the lessons that report on a surveyed structure."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from durakit._limits import echo
from durakit._messages import listed
from durakit._translation import tr
from durakit.catalogue import lessons
from durakit.parameters import Parameter
from durakit.reports import runner
from durakit.studies._lesson_inputs import described
from durakit.studies._structure.file_settings import FILES, names_file, paths_in, read_settings
from durakit.units import InputError, suggest

_MARK = "file_settings"  # declared by every study that reads a survey, and by no other
_UNSET: tuple[Any, ...] = (None, "", [], {})


@cache
def project_lessons() -> dict[str, dict[str, Parameter]]:
    """The lessons that share a project file, each with its parameters."""
    every = {path.stem: described(json.loads(path.read_bytes())["cells"]) for path in lessons()}
    return {name: own for name, own in every.items() if _MARK in own}


def takes_project(notebook: Path) -> bool:
    """Whether a notebook is one of those lessons, or a user's copy of one."""
    return _MARK in described(runner.load(notebook).cells)


def split_project(
    notebook: Path, values: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The values that a notebook takes, and those that it leaves to the project's other lessons.

    A name that none of them knows is refused. Any other notebook is given every value.
    """
    own = described(runner.load(notebook).cells)
    if _MARK not in own:
        return dict(values), {}
    known = dict.fromkeys(name for each in (own, *project_lessons().values()) for name in each)
    taken, left = {}, {}
    for dotted, value in values.items():
        name = str(dotted).partition(".")[0]
        if name not in known:
            message = tr(
                "None of the lessons that share a project file ({lessons}) has a parameter {name}.",
                lessons=listed(project_lessons()),
                name=echo(name),
            )
            message += suggest(name, known)
            raise InputError(message, code="unknown_parameter", parameter=name)
        if name in own:
            taken[dotted] = value
        elif value not in _UNSET:
            left[dotted] = value
    if unread := [name for name in FILES if name in left]:  # their settings go with them
        for key, settings in _pop_settings(taken).items():
            paths = (path for name in unread for path in paths_in(left[name]))
            theirs = key in unread or any(names_file(key, path) for path in paths)
            (left if theirs else taken).setdefault(_MARK, {})[key] = settings
    return taken, left


def lessons_taking(name: str) -> list[str]:
    """The lessons of a project that have a parameter."""
    return [each for each, own in project_lessons().items() if name.partition(".")[0] in own]


def is_of_project(notebook: str, parameters: Mapping[str, Any]) -> bool:
    """Whether a stored report is of a lesson of a project, or of a copy of one."""
    return notebook in project_lessons() or _MARK in parameters


def given_in(notebook: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """What such a report was given. Its lesson's defaults must not become another's inputs."""
    family = project_lessons()
    # A user's copy has another name, but much the same parameters.
    nearest = min(family.values(), key=lambda own: len(own.keys() ^ parameters.keys()))
    defaults = {name: each.default for name, each in family.get(notebook, nearest).items()}
    return {n: v for n, v in parameters.items() if v is not None and v != defaults.get(n)}


def _pop_settings(values: dict[str, Any]) -> dict[str, dict[str, Any]]:
    whole = values.pop(_MARK) if isinstance(values.get(_MARK), Mapping) else {}
    dotted = [name for name in values if name.startswith(f"{_MARK}.")]
    return read_settings(_MARK, whole | {n.partition(".")[2]: values.pop(n) for n in dotted})
