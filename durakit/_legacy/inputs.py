"""The inputs of copied lessons and stored results, from when "not given" was not yet None."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from durakit.parameters import Parameter, declared

_TITLE_LINE = re.compile(r"(?m)^title *: *str *=")  # marks the cell that declares every parameter

# Those releases took a value that equalled its default as not given. Each lesson is known here
# by a parameter that no other has.
_DEFAULTS: dict[str, dict[str, Any]] = {}


def released_defaults(names: Collection[str]) -> dict[str, Any]:
    """The former defaults that are now None, of the lesson that has these parameters."""
    return next((each for mark, each in _DEFAULTS.items() if mark in names), {})


def untyped_in_results(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The values that stand for "not given" in the results.json of an earlier release."""
    return released_defaults(parameters)


def for_copied_lesson(own: Mapping[str, Parameter], values: Mapping[str, Any]) -> dict[str, Any]:
    """`values` for a notebook whose `own` parameters may have no way to take None."""
    values = dict(values)
    for name, default in released_defaults(own).items():
        if name in own and values.get(name, default) is None and "None" not in own[name].type:
            values[name] = default
            if own[name].default == default:
                del values[name]
    return values


def inputs_of_copied_lesson(variables: Mapping[str, Any], typed: Collection[str]) -> dict[str, Any]:
    """The inputs of a notebook that names no declaration. `typed` are those given to a report."""
    cells = (source for source in reversed(variables["In"]) if _TITLE_LINE.search(source))
    values = {name: variables[name] for name in declared(next(cells, ""))}
    untyped = (
        name for name, default in released_defaults(values).items() if values.get(name) == default
    )
    return values | {name: None for name in untyped if name not in typed}
