"""The files of a survey, and the settings that each has for itself."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from durakit import units
from durakit._messages import concerning
from durakit._translation import tr
from durakit.data._potentials import electrode_named
from durakit.parameters import Parameter, convert
from durakit.studies import _inputs

# In the order in which the files lead.
FILES = ("data_file", "carbonation_file", "potential_file", "damage_file", "cover_file")
KEYS = ("sheet", "where", "columns", "unit", "depth_unit", "age_years", "electrode")

Texts = str | list[str]
# Text at every level, so that a sheet "1.10" does not become the number 1.1.
FileSettings = dict[str, Texts | dict[str, Texts | dict[str, Texts]]]

# A file's name and a header may both hold dots, so a dotted name is split at its setting.
_DOTTED = re.compile(rf"(.+?)\.(?:(where|columns)\.(.+)|({'|'.join(KEYS)}))")


def paths_in(value: Any) -> list[str]:
    """The paths that a file parameter holds: none, one or several."""
    return [str(each) for each in (value if isinstance(value, list | tuple) else [value]) if each]


def read_paths(name: str, value: Texts) -> Texts:
    """A list of one path is that path."""
    paths = list(dict.fromkeys(paths_in(value)))
    return paths if len(paths) > 1 else "".join(paths)


def read_settings(name: str, value: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Checked settings by file, also from names such as "covers.csv.where.Member"."""
    nested: dict[str, dict[str, Any]] = {}
    for dotted, given in value.items():
        file, settings = dotted, given
        parts = _DOTTED.fullmatch(dotted)
        if parts and not (parts[3] and isinstance(given, Mapping) and given):
            file = parts[1]
            settings = {parts[2]: {parts[3]: given}} if parts[2] else {parts[4]: given}
        elif not isinstance(given, Mapping):
            words = dotted.split(".")
            near = (word for word in words[1:] if units.suggest(word, KEYS))
            raise _unknown_key(dotted, next(near, words[-1]))
        own = nested.setdefault(file, {})
        for key, each in settings.items():
            if key not in KEYS:
                raise _unknown_key(f"{file}.{key}", key)
            if key in ("where", "columns"):
                own[key] = own.get(key, {}) | _checked(file, key, each)
            elif each in ("", [], {}):
                own.pop(key, None)
            else:
                own[key] = _checked(file, key, each)
    return nested


def _checked(file: str, key: str, value: Any) -> Any:
    name = f"file_settings.{file}.{key}"
    mapping = "dict[str, str | list[str]]"  # not translated
    kinds = {"sheet": "str | list[str]", "where": mapping, "columns": mapping, "age_years": "float"}
    with concerning("file_settings", always=True):
        value = convert(Parameter(name, kinds.get(key, "str"), None, ""), _bare(value))
        if key == "age_years":
            units.check(name, value, **vars(_inputs.POSITIVE_YEARS))
        elif key == "electrode":
            return electrode_named(value)
        elif key == "depth_unit" or (key == "unit" and units.fold(value) in units.MM_PER_UNIT):
            return _inputs._length_unit(name, value)
        elif key == "unit":
            return _inputs._chloride_unit(name, value)
    return value


def _bare(value: Any) -> Any:
    """Where text or a list is wanted, a number has been taken for a list of one."""
    if isinstance(value, Mapping):
        return {key: _bare(each) for key, each in value.items()}
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def _unknown_key(dotted: str, key: str) -> units.InputError:
    message = tr("file_settings has {name}, which names no setting of a file.", name=repr(dotted))
    message += units.suggest(key, KEYS) + " " + tr("The keys are: {keys}.", keys=", ".join(KEYS))
    return units.InputError(message, code="unknown_parameter", parameter="file_settings")


def refuse_unknown_files(values: Mapping[str, Any]) -> None:
    """Refuse settings for a file that the study does not read."""
    files = {name: paths for name in FILES if (paths := paths_in(values.get(name)))}
    paths = [path for each in files.values() for path in each]
    for key, settings in values["file_settings"].items():
        if settings and key not in files and not any(names_file(key, path) for path in paths):
            known = [*files, *dict.fromkeys(Path(path).name for path in paths)]
            message = tr("file_settings names {name}, but no such file is given.", name=repr(key))
            if known:
                offer = " " + tr("It may name: {names}.", names=", ".join(known))
                message += (key not in FILES and units.suggest(key, known)) or offer
            raise units.InputError(message, code="unknown_file", parameter="file_settings")


def names_file(key: str, path: str | Path) -> bool:
    """Whether `key` is a file's name, or its path, or the end of its path."""
    whole, end = Path(os.path.abspath(os.path.expanduser(path))), Path(key).parts
    return whole.parts[-len(end) :] == end or whole == Path(os.path.abspath(Path(key).expanduser()))


def settings_of(parameter: str, path: str | Path, values: Mapping[str, Any]) -> dict[str, Any]:
    """One file's own settings. Those under its name outrank those under its parameter."""
    every = values.get("file_settings") or {}
    own: dict[str, Any] = {}
    for key in [parameter, *sorted((key for key in every if names_file(key, path)), key=len)]:
        settings = dict(every.get(key, {}))
        if settings.get("unit") in units.MM_PER_UNIT:
            settings.setdefault("depth_unit", settings.pop("unit"))
        if "sheet" in settings.get("where", ()):
            where = dict(settings.pop("where"))
            settings = (
                {"sheet": where.pop("sheet")} | settings | ({"where": where} if where else {})
            )
        for name, value in settings.items():
            own[name] = own.get(name, {}) | value if isinstance(value, dict) and value else value
    return own
