"""Describe the public surface of whichever durakit is imported, as plain data."""

import ast
import dataclasses
import importlib
import inspect
import pkgutil
import re
from contextlib import redirect_stdout, suppress
from io import StringIO

import durakit
from durakit.catalogue import lessons
from durakit.cli import main
from durakit.reports import runner


def public_names():
    """Each public module's own public names: those it defines, and those in its `__all__`."""
    found = {}
    for each in pkgutil.walk_packages(durakit.__path__, "durakit."):
        if "._" in each.name:
            continue
        module = importlib.import_module(each.name)
        names = set(getattr(module, "__all__", ()))
        for node in ast.parse(inspect.getsource(module)).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                names.add(node.name)
            elif isinstance(node, ast.Assign | ast.AnnAssign):
                for target in getattr(node, "targets", None) or [node.target]:
                    names |= {n.id for n in ast.walk(target) if isinstance(n, ast.Name)}
        found[each.name] = {
            name: describe(getattr(module, name)) for name in sorted(names) if name[0] != "_"
        }
    return found


def describe(thing):
    """A function's arguments; a class's arguments, fields and members; a table's keys."""
    if isinstance(thing, dict):
        return {"keys": [key for key in thing if isinstance(key, str)]}
    ours = str(getattr(thing, "__module__", "")).startswith("durakit")
    if not (ours and (inspect.isroutine(thing) or inspect.isclass(thing))):
        return {}
    found = {}
    with suppress(ValueError):  # an exception class has no signature
        found["arguments"] = arguments(thing)
    if inspect.isclass(thing):
        bases = [base for base in thing.__mro__ if base.__module__.startswith("durakit")]
        names = {name for base in bases for name in vars(base) if name[0] != "_"}
        found["members"] = {name: describe(getattr(thing, name)) for name in sorted(names)}
        if dataclasses.is_dataclass(thing):
            fields = [each.name for each in dataclasses.fields(thing) if each.name[0] != "_"]
            found["members"] |= {name: {} for name in fields}
    return found


def arguments(function):
    """Each argument as "name kind", with "optional" after it where it has a default."""
    return [
        f"{each.name} {each.kind.name}" + " optional" * (each.default is not each.empty)
        for each in inspect.signature(function).parameters.values()
    ]


def commands():
    """Each command's flags, read from its help."""
    names = re.findall(r"(?m)^ {4}(\w+) ", _help())
    pattern = r"(?m)(?:^  |, )(--?[a-z][\w-]*)"
    return {name: re.findall(pattern, _help(*name.split())) for name in ["", *names]}


def notebook_parameters():
    """Each lesson's parameters, with their defaults."""
    return {
        path.stem: {n: p.default for n, p in runner.parameters_of(runner.load(path)).items()}
        for path in lessons()
    }


def key_paths(value, prefix=""):
    """Every key in some results, nested ones as "outer/inner", through lists too."""
    if isinstance(value, list):
        return set().union(*(key_paths(each, prefix) for each in value))
    if not isinstance(value, dict):
        return set()
    nested = (key_paths(each, f"{prefix}{key}/") for key, each in value.items())
    return {f"{prefix}{key}" for key in value}.union(*nested)


def _help(*words):
    with redirect_stdout(StringIO()) as text, suppress(SystemExit):
        main([*words, "--help"])
    return text.getvalue()
