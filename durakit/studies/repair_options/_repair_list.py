"""The parameter `repairs`: a list of mappings, each of which describes one repair."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from durakit import units
from durakit._declaration import column
from durakit._messages import Message
from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.decisions.repairs import Repair
from durakit.parameters import Parameter, convert
from durakit.studies._structure.inputs import AGEING
from durakit.units import InputError

COLUMNS = {
    "name": column("Name"),
    "cut_mm": column("Break-out", "mm"),
    "layer_mm": column("New layer", "mm"),
    "layer_diffusivity_m2s": column("Layer diffusion coefficient", "m²/s"),
    "layer_ageing_exponent": column("Layer ageing exponent"),
    "coating_years": column("Coating", "years"),
    "delay_years": column("Delay", "years"),
    "cost": column("Cost"),
}
KEYS = list(COLUMNS)

MOST_REPAIRS = 20
_LATER = ("year", "years", "in_years", "after_years", "start_years", "at_years", "later", "when")
_FOR_EVER = ("inf", "infinity", "forever", "for ever", "lasting", "permanent")  # not translated

_Entries = Sequence[Mapping[str, Any]]


def checked(parameter: str, entries: _Entries) -> _Entries:
    """The entries as they are, if each describes a repair."""
    try:
        _by_name(entries)
    except InputError as error:
        error.parameter = parameter  # the checks of a number name its key
        raise
    return entries


def read_repairs(entries: _Entries, filling: Repair) -> tuple[list[Repair], list[Message]]:
    """The repairs as they will be computed, and what the reader must know of that."""
    repairs, notes = [], []
    for name, values in _by_name(entries).items():
        usual: dict[str, Any] = {"name": name, "layer_mm": values.get("cut_mm", 0.0)}
        usual |= values
        repairs.append(repair := replace(filling, **usual))
        if repair.cut_mm and "layer_mm" not in values:
            text = tr("“{name}” gives no layer_mm, so the full depth is reinstated.", name=name)
            notes.append(Message("cut_filled_back", text))
        if repair.idle and values:
            text = tr("“{name}” has no break-out, layer or coating, so it does nothing.", name=name)
            notes.append(Message("repair_does_nothing", text))
        elif not repair.layer_mm and {"layer_diffusivity_m2s", "layer_ageing_exponent"} & {*values}:
            text = tr(
                "“{name}” adds no concrete, so its layer's properties are not used.", name=name
            )
            notes.append(Message("layer_not_used", text))
    return repairs, notes


def _by_name(entries: _Entries) -> dict[str, dict[str, float]]:
    if not 0 < len(entries) <= MOST_REPAIRS:
        raise InputError(
            tr(
                "repairs must list 1 to {most} repairs, such as {example}, but it lists {count}.",
                most=MOST_REPAIRS,
                example=[{"name": "Patch", "cut_mm": 30}],
                count=len(entries),
            ),
            code="out_of_range" if entries else "empty",
        )
    found: dict[str, dict[str, float]] = {}
    for number, entry in enumerate(entries, 1):
        given = _by_key(entry, number)
        name = " ".join(str(given.pop("name", "")).split())
        if not name:
            message = tr("Repair {number} has no name. Give each repair a name.", number=number)
            raise InputError(message, code="missing")
        if units.fold(name) in map(units.fold, found):
            message = tr("Two repairs are named {name}. Give each its own name.", name=repr(name))
            raise InputError(message, code="conflict")
        found[name] = {key: _number(name, key, value) for key, value in given.items()}
    return found


def _by_key(entry: Mapping[str, Any], number: int) -> dict[str, Any]:
    given = {}
    for typed, value in entry.items():
        key = units.fold(typed).replace(" ", "_")
        if key not in KEYS:
            guess = units.suggest("delay_years" if key in _LATER else key, KEYS)
            text = tr("Repair {number} has the unknown key {key}.", number=number, key=repr(typed))
            known = tr("The keys are: {keys}.", keys=", ".join(KEYS))
            raise InputError(f"{text}{guess} {known}", code="unknown_key")
        if key in given:
            message = tr("Repair {number} gives {key} twice. Keep one.", number=number, key=key)
            raise InputError(message, code="conflict")
        if value is not None and value != "":
            given[key] = value
    return given


def _number(repair: str, key: str, value: Any) -> float:
    name = tr("{key} of the repair {name}", key=key, name=repr(repair))
    if key == "coating_years" and units.fold(str(value)) in _FOR_EVER:
        return math.inf
    number: float = convert(Parameter(name, "float", None, ""), value)
    if key == "layer_diffusivity_m2s":
        units.check_diffusivity(name, number)
    elif key == "layer_ageing_exponent":
        units.check(name, number, AGEING.low, AGEING.high)
    elif key == "delay_years":
        hint = later("Give the years from today, not a calendar year.")
        units.check(name, number, 0, 300, hint=hint)
    elif key.endswith("_mm"):
        units.check_length(name, number)
        if 0 < number < (1 if key == "cut_mm" else 0.2):
            message = tr(
                "{name} is {value}, which is too thin. Is it in metres?",
                name=name,
                value=plain(number),
            )
            raise InputError(message, code="out_of_range")
    else:
        units.check(name, number, 0)
    return number
