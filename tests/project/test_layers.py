"""The library's packages stand in one order, and no module depends on itself."""

import ast
import graphlib
from pathlib import Path

import pytest

import durakit

PACKAGE = Path(durakit.__file__).parent
# The modules beside these packages, such as units, come before them all.
ORDER = ["models", "probability", "data", "inference", "decisions", "studies", "display"]
ORDER += ["classroom", "reports", "app", "locale", "cli", "__main__", "__init__"]


def name_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


TREES = {name_of(p): ast.parse(p.read_text("utf-8")) for p in sorted(PACKAGE.rglob("*.py"))}


def imported(tree):
    """Pairs of a module and a name, in functions and under TYPE_CHECKING too. A module's
    `__getattr__` runs only when a caller asks for a name, and is no dependency."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield (whole, "") if whole in TREES else (node.module, alias.name)
        elif not (isinstance(tree, ast.Module) and getattr(node, "name", "") == "__getattr__"):
            yield from imported(node)


def package_of(module):
    return (module.split(".") + ["__init__"])[1]


def level(module):
    return ORDER.index(package_of(module)) if package_of(module) in ORDER else -1


# The front door loads nothing until a name is used.
GRAPH = {
    module: {other for other, _ in imported(tree) if other in TREES} - {"durakit"}
    for module, tree in TREES.items()
    if module != "durakit"
}


def reached(module):
    """What a module depends on, through what is kept for earlier releases too."""
    for other in GRAPH[module]:
        yield from reached(other) if package_of(other) == "_legacy" else [other]


def test_a_package_imports_only_those_before_it():
    today = [module for module in GRAPH if package_of(module) != "_legacy"]
    pairs = [(module, other) for module in today for other in reached(module)]
    assert len(pairs) > 500
    assert [(module, other) for module, other in pairs if level(other) > level(module)] == []
    assert ("probability", "models") not in {(package_of(a), package_of(b)) for a, b in pairs}


def test_there_is_no_circle():
    try:
        graphlib.TopologicalSorter(GRAPH).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" is imported by ".join(error.args[1]))


def test_nothing_below_display_draws():
    for module in (module for module in GRAPH if level(module) < ORDER.index("display")):
        tops = {other.partition(".")[0] for other, _ in imported(TREES[module])}
        assert not tops & {"matplotlib", "ipywidgets", "IPython"}, module


def test_no_package_imports_a_private_name_of_another():
    found = [
        (module, other, name)
        for module, tree in TREES.items()
        for other, name in imported(tree)
        if other in GRAPH and name.startswith("_") and package_of(other) != package_of(module)
        if package_of(module) != "_legacy"
    ]
    assert found == []


def test_every_error_and_range_warning_has_a_code():
    calls = [
        (module, node)
        for module, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and node.args
    ]
    made = [
        (m, n) for m, n in calls if ast.unparse(n.func).endswith(("InputError", "RangeWarning"))
    ]
    assert len(made) > 150
    assert [
        (m, n.lineno) for m, n in made if not {"code", None} & {k.arg for k in n.keywords}
    ] == []
    warned = [(m, n) for m, n in calls if ast.unparse(n.func) == "warnings.warn"]
    bare = [(m, n.lineno) for m, n in warned if "RangeWarning" in map(ast.unparse, n.args)]
    assert bare == []
