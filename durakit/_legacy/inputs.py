"""The inputs of copied lessons and stored results, from when "not given" was not yet None."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from durakit.parameters import declared

_TITLE_LINE = re.compile(r"(?m)^title *: *str *=")  # marks the cell that declares every parameter

# Those releases took a value that equalled its default as not given. Each lesson is known here
# by a parameter that no other has.
_DEFAULTS: dict[str, dict[str, Any]] = {}


def untyped(values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a lesson's `values` that an earlier release took as not given."""
    defaults = next((each for mark, each in _DEFAULTS.items() if mark in values), {})
    return {name: value for name, value in defaults.items() if values.get(name) == value}


def inputs_of_copied_lesson(variables: Mapping[str, Any], typed: Collection[str]) -> dict[str, Any]:
    """The inputs of a notebook that names no declaration. `typed` are those given to a report."""
    cells = (source for source in reversed(variables["In"]) if _TITLE_LINE.search(source))
    values = {name: variables[name] for name in declared(next(cells, ""))}
    return values | dict.fromkeys(untyped(values).keys() - typed)
