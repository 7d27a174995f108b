"""The global names that each statement of a notebook's cell uses and defines."""

import ast
import dis
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from types import CodeType


@dataclass
class Statement:
    """The names of one top-level statement.

    >>> (loop,) = statements("for age in ages: rows.append(age * speed)")
    >>> sorted(loop.reads), loop.assigns, loop.mutates
    (['ages', 'rows', 'speed'], {'age'}, {'rows'})
    """

    reads: set[str] = field(default_factory=set)  # before the statement itself assigns them
    reads_when_called: set[str] = field(default_factory=set)  # in the functions that it defines
    assigns: set[str] = field(default_factory=set)
    mutates: set[str] = field(default_factory=set)  # perhaps: as in `x[0] = 1` or `x.append(1)`
    methods: set[str] = field(default_factory=set)  # the `f` of each `x.f()`


def statements(cell: str | ast.Module) -> list[Statement]:
    """Those of a cell, or none if it is not valid Python."""
    with warnings.catch_warnings(action="ignore"):  # running the cell will give them
        try:
            return [_names(node) for node in ast.parse(cell).body]
        except (SyntaxError, TypeError, ValueError):
            return []


def _names(node: ast.stmt) -> Statement:
    found = Statement()
    # A decorator, such as `explore`, may call the function at once.
    defines_only = isinstance(getattr(node, "value", None), ast.Lambda) or (
        isinstance(node, ast.ClassDef | ast.AsyncFunctionDef | ast.FunctionDef)
        and not (isinstance(node, ast.FunctionDef) and node.decorator_list)
    )
    # Bytecode gives the order of evaluation, and tells local names from global ones.
    flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    for step in dis.get_instructions(compile(ast.Module([node], []), "cell", "exec", flags)):
        if step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            found.assigns.add(step.argval)
        elif step.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
            found.reads |= {step.argval} - found.assigns
        elif isinstance(step.argval, CodeType):
            inner = set(_globals_of(step.argval))
            found.reads_when_called |= inner
            found.reads |= set() if defines_only else inner - found.assigns
    for each in ast.walk(node):
        match each:
            case (
                ast.Expr(ast.Call(ast.Attribute(owner)))
                | ast.Attribute(owner, ctx=ast.Store() | ast.Del())
                | ast.Subscript(owner, ctx=ast.Store() | ast.Del())
            ):
                while isinstance(owner, ast.Attribute | ast.Subscript):
                    owner = owner.value
                found.mutates |= {getattr(owner, "id", "")} & found.reads
            case ast.Call(ast.Attribute(attr=method)):
                found.methods.add(method)
    return found


def _globals_of(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
            yield step.argval
        elif isinstance(step.argval, CodeType):
            yield from _globals_of(step.argval)
