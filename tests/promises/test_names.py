"""Every public name, argument, flag and parameter of the release still works as it did."""

import dataclasses
import importlib

import pytest

from durakit.catalogue import find_notebook
from durakit.parameters import convert_all
from durakit.reports import runner

BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
BY_NAME = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")


def broken_calls(old, new):
    """Why a call that suited the `old` arguments might not suit the `new` ones."""
    old, new = (
        [(*each.split()[:2], "optional" in each.split()[2:]) for each in a] for a in (old, new)
    )
    places = [name for name, kind, _ in new if kind in BY_POSITION]
    kinds = {name: kind for name, kind, _ in new}
    for place, (name, kind, _) in enumerate(old):
        if kind.startswith("VAR") and kind not in kinds.values():
            yield f"no longer takes any number of {name}"
        elif kind in BY_POSITION and places[place : place + 1] != [name]:
            yield f"{name} is no longer argument {place + 1}"
        elif kind in BY_NAME and kinds.get(name) not in BY_NAME:
            yield f"{name} can no longer be given by name"
    required = {name for name, _, optional in old if not optional}
    for name, kind, optional in new:
        if not (optional or kind.startswith("VAR") or name in required):
            yield f"{name} is now required"


def broken(path, old, thing, surface):
    if "arguments" in old:
        calls = broken_calls(old["arguments"], surface.arguments(thing))
        yield from (f"{path}: {reason}" for reason in calls)
    yield from (f"{path} lost the key {key!r}" for key in old.get("keys", ()) if key not in thing)
    fields = [f.name for f in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    for name, member in old.get("members", {}).items():
        if hasattr(thing, name):
            yield from broken(f"{path}.{name}", member, getattr(thing, name), surface)
        elif name not in fields:
            yield f"{path}.{name} is gone"


def test_public_names_and_their_arguments(promised, surface):
    faults = []
    for name, members in promised["names"].items():
        faults += broken(name, {"members": members}, importlib.import_module(name), surface)
    assert faults == []


def test_commands_and_their_flags(promised, surface):
    today = surface.commands()
    lost = {name: set(flags) - set(today[name]) for name, flags in promised["commands"].items()}
    assert not any(lost.values()), lost


def test_notebook_parameters_still_take_their_released_defaults(promised):
    for lesson, defaults in promised["parameters"].items():
        declared = runner.parameters_of(runner.load(find_notebook(lesson)))
        assert set(defaults) <= set(declared), lesson
        assert set(convert_all(declared, defaults)) == set(defaults), lesson


@pytest.mark.parametrize(
    "today, compatible",
    [
        (lambda a, b=1, *, c=2: 0, True),
        (lambda a=0, b=1, d=3, *, c=2, e=4: 0, True),
        (lambda a, b=1, c=2: 0, True),
        (lambda a, d=3, b=1, *, c=2: 0, False),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, /, b=1, *, c=2: 0, False),
        (lambda a, b=1: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
    ],
)
def test_the_comparison_notices_a_break(today, compatible, surface):
    before = surface.arguments(lambda a, b=1, *, c=2: 0)
    assert (not list(broken_calls(before, surface.arguments(today)))) == compatible
