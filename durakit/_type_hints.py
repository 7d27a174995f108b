"""The parts of a type as a notebook spells it, such as `list[float] | None`."""

import ast
import threading

# Python 3.11 can fail when two threads parse at once, as those of a batch would (gh-106905).
PARSING = threading.RLock()


def parsed(kind: str) -> ast.expr:
    """A type's syntax tree."""
    with PARSING:
        return ast.parse(kind, mode="eval").body


def spelt_with_bars(kind: ast.expr) -> str:
    """Notebooks write Optional and Union, since papermill overlooks a line with | in its type."""
    if not isinstance(kind, ast.Subscript):
        return ast.unparse(kind)
    inner = kind.slice.elts if isinstance(kind.slice, ast.Tuple) else [kind.slice]
    name, parts = type_name(kind).removeprefix("typing."), [*map(spelt_with_bars, inner)]
    if name in ("Optional", "Union"):
        return " | ".join(parts + ["None"] * (name == "Optional"))
    return f"{name.lower() if name in ('List', 'Dict') else name}[{', '.join(parts)}]"


def alternatives(kind: ast.expr) -> list[ast.expr]:
    if isinstance(kind, ast.BinOp):
        return alternatives(kind.left) + alternatives(kind.right)
    return [kind]


def type_name(kind: ast.expr) -> str:
    return ast.unparse(kind.value if isinstance(kind, ast.Subscript) else kind)


def item_type(kind: ast.expr) -> ast.expr:
    """The type of a list's items or of a mapping's values."""
    inner = kind.slice if isinstance(kind, ast.Subscript) else ast.Name("Any")
    return inner.elts[-1] if isinstance(inner, ast.Tuple) else inner
