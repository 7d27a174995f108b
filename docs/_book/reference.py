"""The reference: a page for each package, from the code's signatures and docstrings.

Types are shown as the source spells them. autodoc evaluates them, and `ArrayLike` then fills
five lines.
"""

import ast
import dataclasses
import functools
import importlib
import inspect
import pkgutil
import re
import textwrap
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType
from typing import Any

import durakit
from durakit._declaration import Inputs, numpydoc_entries
from durakit.files import write_atomic

# In the order of docs/architecture.md. Any other package follows.
_ORDER = "durakit models probability data inference decisions studies display classroom reports"
_PRIVATE = re.compile(r"\b_\w")


def write_packages(source: Path) -> list[str]:
    """Write the pages, and return their names."""
    order = _ORDER.split()
    pages: dict[str, list[str]] = {name: [] for name in order}
    for module in _modules():
        package = (module.__package__ or "").removeprefix("durakit.").partition(".")[0]
        pages.setdefault(package, []).append(_module(module))
    pages["durakit"].insert(0, "# Units, files and the command\n")
    for name, parts in pages.items():
        write_atomic(source / "reference" / f"{name}.md", "\n".join(parts))
    return [f"reference/{name}" for name in pages]


def shortcuts() -> str:
    """A table of the names that `import durakit` gives."""
    rows = ["", "| Name | What it is |", "|---|---|"]
    for name in durakit.__all__:
        thing = getattr(durakit, name)
        home = thing.__name__ if inspect.ismodule(thing) else f"{thing.__module__}.{name}"
        summary = " ".join(_text(thing).partition("\n\n")[0].split()).replace("|", r"\|")
        rows.append(f"| {{py:obj}}`durakit.{name} <{home}>` | {summary} |")
    return "\n".join([*rows, "", "## Packages", ""])


def _modules(package: ModuleType = durakit) -> Iterator[ModuleType]:
    """Public modules, each after its package. Private ones are never opened."""
    for each in pkgutil.iter_modules(package.__path__):
        if not each.name.startswith("_"):
            module = importlib.import_module(f"{package.__name__}.{each.name}")
            yield module
            if each.ispkg:
                yield from _modules(module)


def _public(module: ModuleType) -> Iterator[tuple[str, Any, bool]]:
    """A module's public functions and classes, and whether each has its entry there."""
    own = [key for key, thing in vars(module).items() if _home(thing) == module.__name__]
    for key in getattr(module, "__all__", own):
        thing = getattr(module, key)
        if not key.startswith("_") and (home := _home(thing)):
            yield key, thing, home == module.__name__ or "._" in home


def _module(module: ModuleType) -> str:
    name = module.__name__
    entries, borrowed = [], []
    for key, thing, has_entry in _public(module):
        if has_entry and key != thing.__name__ and thing in _documented_classes():
            other = f"Another name for {{py:obj}}`~{_documented_classes()[thing]}`."
            entries.append(_directive("class", key, other))
        elif has_entry:
            entries.append(_entry(key, thing, _definitions(_home(thing)).get(thing.__name__)))
        else:
            borrowed.append(f"{{py:obj}}`~{_home(thing)}.{thing.__name__}`")
    is_package = hasattr(module, "__path__") and name.count(".") == 1
    if not (entries or is_package):
        return ""
    title = f"# {name}" if is_package else f"## {name.rpartition('.')[2]}"
    also = f"Also to be imported from here: {', '.join(borrowed)}." if borrowed else ""
    where = "" if is_package else f"`{name}`: "
    parts = [title, f"```{{py:module}} {name}\n```", where + _text(module), also, *entries]
    return "\n\n".join(parts) + "\n"


def _home(thing: Any) -> str:
    """The module that defines one of our functions or classes. Empty for anything else."""
    ours = inspect.isclass(thing) or inspect.isroutine(thing)
    home = getattr(thing, "__module__", None) or ""
    return home if ours and home.startswith("durakit.") else ""


@functools.cache
def _source(module: str) -> str:
    return inspect.getsource(importlib.import_module(module))


@functools.cache
def _definitions(module: str) -> dict[str, Any]:
    return _named(ast.parse(_source(module)).body)


def _named(body: list[ast.stmt]) -> dict[str, Any]:
    return {node.name: node for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)}


def _entry(name: str, thing: Any, node: Any) -> str:
    if not inspect.isclass(thing):
        return _directive("function", name + _signature(thing, node), _text(thing))
    members = _named(node.body) if node else {}
    lines = _source(thing.__module__).splitlines()
    parts = [_text(thing) if node and ast.get_docstring(node) else ""]
    if issubclass(thing, Inputs):
        parts.append(_section(f"Parameters\n----------{numpydoc_entries(thing)}"))
    fields = [
        f"- `{each.target.id}`"
        + (f": `{kind}`" if (kind := _type(each.annotation)) else "")
        + (
            f", {_prose(comment)}"
            if (comment := lines[each.lineno - 1].partition("  # ")[2])
            else ""
        )
        for each in (node.body if node else ())
        if isinstance(each, ast.AnnAssign) and isinstance(each.target, ast.Name)
        if not each.target.id.startswith("_") and not issubclass(thing, Inputs)
    ]
    parts.append("\n".join(fields))
    for key, member in members.items():
        value = getattr(thing, key)
        if key.startswith("_"):
            continue
        if callable(value):
            parts.append(_directive("method", key + _signature(value, member), _text(value), 4))
        else:
            kind = f"\n:type: {kind}" if (kind := _type(member.returns, thing.__module__)) else ""
            parts.append(_directive("property", key + kind, _text(value), 4))
    made = "__init__" in members or dataclasses.is_dataclass(thing) or issubclass(thing, tuple)
    signature = _signature(thing, members.get("__init__")) if made else ""
    signature = "(**inputs)" if issubclass(thing, Inputs) else signature
    kind = "exception" if issubclass(thing, Exception) else "class"
    return _directive(kind, name + signature.partition(" -> ")[0], "\n\n".join(parts))


def _directive(kind: str, head: str, body: str, ticks: int = 5) -> str:
    # A dataclass or a study lists its inputs below, so its bare names may run on in one paragraph.
    option = "\n:single-line-parameter-list:" if ": " not in head else ""
    return f"{'`' * ticks}{{py:{kind}}} {head}{option}\n\n{body}\n{'`' * ticks}"


class _Spelt(str):
    """Text that a signature shows as it is."""

    __repr__ = str.__str__


def _signature(thing: Any, node: ast.FunctionDef | None) -> str:
    arguments = [n for n in ast.walk(node.args) if isinstance(n, ast.arg)] if node else []
    types = {each.arg: _type(each.annotation, thing.__module__) for each in arguments}
    empty = inspect.Parameter.empty
    parameters = [
        each.replace(
            annotation=_Spelt(types[name]) if types.get(name) else empty,
            default=empty if each.default is empty else _Spelt(_default(each.default)),
        )
        for name, each in inspect.signature(thing).parameters.items()
        # A study takes `**unknown` only to refuse it.
        if name != "self" and not name.startswith("_") and str(each) != "**unknown"
    ]
    result = _type(node.returns, thing.__module__) if node else ""
    return str(inspect.Signature(parameters)) + (f" -> {result}" if result else "")


def _type(annotation: ast.expr | None, module: str = "") -> str:
    """A type as it is spelt. With its `module`, our classes get the full names that links need."""
    if annotation is None:
        return ""
    text = re.sub(r"(?<!Literal\[)'([A-Z][\w.]*)'", r"\1", ast.unparse(annotation)).strip("'")

    def in_full(match: re.Match[str]) -> str:
        name = match[0].rpartition(".")[2]
        classes = _documented_classes()
        if name not in {each.__name__ for each in classes}:
            return match[0]
        # Sphinx would link a bare name to any class so called. A full name that has no entry
        # stays plain text.
        return "~" + classes.get(_meaning(match[0], module), f"unlisted.{name}")

    if _PRIVATE.search(text):
        return ""
    return re.sub(r"(?<![.'])\b(?:\w+\.)*[A-Z]\w+", in_full, text) if module else text


@functools.cache
def _documented_classes() -> dict[Any, str]:
    """Each class that has an entry, with the full name of that entry."""
    return {
        thing: f"{module.__name__}.{key}"
        for module in _modules()
        for key, thing, has_entry in _public(module)
        if has_entry and inspect.isclass(thing) and key == thing.__name__
    }


def _meaning(name: str, module: str) -> Any:
    """What a dotted name stands for in a module, even if it is imported only for type checkers."""
    first, *rest = name.split(".")
    home = importlib.import_module(module)
    if hasattr(home, first):
        return functools.reduce(getattr, rest, getattr(home, first))
    for node in ast.walk(ast.parse(_source(module))):
        if isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), home.__package__)
            for each in node.names:
                if (each.asname or each.name) == first:
                    return pkgutil.resolve_name(".".join([origin, each.name, *rest]))
    return None


def _default(value: Any) -> str:
    """A short literal as it is. Anything else could be long, or show an address or a path."""
    text = repr(value)
    try:
        ast.literal_eval(text.replace("inf", "0"))
    except (ValueError, SyntaxError):
        return "..."
    return text if len(text) <= 60 else "..."


def _text(thing: Any) -> str:
    """A docstring as Markdown, with its examples fenced."""
    paragraphs = inspect.cleandoc(thing.__doc__ or "").split("\n\n")
    return "\n\n".join(
        f"```pycon\n{textwrap.dedent(each)}\n```"
        if each.lstrip().startswith(">>>")
        else each
        if each.startswith("    ")
        else _section(each)
        if re.match(r".+\n-{3,}\n", each)
        else _prose(each)
        for each in paragraphs
    )


def _section(text: str) -> str:
    """A numpydoc section as a list: an item for each line that is not indented."""
    title, _, body = text.split("\n", 2)
    if body.startswith(">>>"):
        return f"```pycon\n{body}\n```"
    if title not in ("Parameters", "Returns", "Attributes", "Raises"):
        return f"**{title}**\n\n{_prose(body)}"
    items = []
    for head, meaning in re.findall(r"(?m)^(\S.*)((?:\n +.*)*)", body):
        name, _, kind = head.partition(" : ")
        kind = f" ({_prose(textwrap.shorten(kind, 80, placeholder=' …'))})" * bool(kind)
        items.append(f"- `{name}`{kind}{': ' * bool(meaning)}{_prose(' '.join(meaning.split()))}")
    return "\n".join([f"**{title}**", "", *items])


def _prose(text: str) -> str:
    """Only code spans are markup in a docstring."""
    return re.sub(r"(`[^`]*`)|([\\<*$_\[])", lambda match: match[1] or f"\\{match[2]}", text)
