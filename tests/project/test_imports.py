import ast
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import durakit

PACKAGE = Path(durakit.__file__).parent


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}".split(".") for alias in node.names)


def test_every_third_party_import_is_declared():
    project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["pdf"]
    declared = {canonicalize_name(Requirement(line).name) for line in wanted}
    providers = packages_distributions()
    tops = {top for path in PACKAGE.rglob("*.py") for top, *_ in imports(path)}
    foreign = tops - sys.stdlib_module_names - {"durakit"}
    assert "numpy" in foreign
    undeclared = {t for t in foreign if declared.isdisjoint(map(canonicalize_name, providers[t]))}
    assert undeclared == set()


def test_the_launcher_needs_only_the_standard_library():
    files = [PACKAGE.parent / "start.py", *PACKAGE.parent.glob("_launcher/*.py")]
    tops = {top for path in files for top, *_ in imports(path)}
    assert tops - sys.stdlib_module_names == {"_launcher"}


def test_importing_the_package_or_its_command_loads_nothing_heavy(tmp_path):
    code = "import sys, durakit.cli; print({'numpy', 'IPython', 'pgmpy'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, cwd=tmp_path)
    assert (done.stdout.strip(), done.stderr) == (b"set()", b"")
    assert not list(tmp_path.iterdir())


def test_the_front_door_has_a_dozen_names_that_open():
    assert len(durakit.__all__) == 12
    assert all(getattr(durakit, name).__name__.endswith(name) for name in durakit.__all__)
    assert round(float(durakit.chloride.initiation_years(30, 5, 2, 1e-12)), 1) == 20.1


def test_shown_numbers_go_through_one_formatter():
    for path in [*(PACKAGE / "studies").rglob("*.py"), *(PACKAGE / "display").glob("*.py")]:
        tree = ast.parse(path.read_text(encoding="utf-8"))
        errors = {
            n
            for raised in ast.walk(tree)
            if isinstance(raised, ast.Raise)
            for n in ast.walk(raised)
        }
        specs = [n.lineno for n in set(ast.walk(tree)) - errors if getattr(n, "format_spec", None)]
        # These write numbers into code, attributes and styles, or pick a tick by its first digit.
        assert not specs or path.name in (
            "explorer.py",
            "figures.py",
            "outputs.py",
            "_write_cells.py",
        ), (
            path.name,
            specs,
        )
