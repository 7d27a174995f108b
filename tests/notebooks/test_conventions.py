"""What every lesson has in common."""

import ast
import re

import nbformat
import papermill
import pytest
import ziamath

from durakit.catalogue import lessons
from durakit.parameters import declared
from durakit.reports.runner import load, parameters_of

pytestmark = pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)


def prose(path):
    return "\n\n".join(cell.source for cell in load(path).cells if cell.cell_type == "markdown")


def test_it_is_valid_and_stored_without_outputs(path):
    notebook = load(path)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


def test_papermill_sees_each_parameter_typed_and_described(path):
    ours, theirs = parameters_of(load(path)), papermill.inspect_notebook(path)
    assert list(ours) == list(theirs)
    assert "title" in ours
    assert all(each.description for each in ours.values())
    assert all(each["inferred_type_name"] != "None" for each in theirs.values())


def test_it_has_the_parts_of_a_lesson(path):
    for part in ("You will learn", "Predict first", "## Limits", "## Summary", "## References"):
        assert part in prose(path)
    assert any("@explore(" in cell.source for cell in load(path).cells)


def test_its_links_lead_somewhere(path):
    links = re.findall(r"\]\((?!https?:)([^)#\s]+)\)", prose(path))
    assert links
    assert [link for link in links if not (path.parent / link).exists()] == []


def test_its_equations_use_only_macros_that_reports_know(path):
    # ziamath prints an unknown macro's name instead of failing.
    for latex in re.findall(r"\$\$?([^$]+)\$\$?", prose(path)):
        assert "\\" not in "".join(ziamath.Latex(latex.strip()).mathml.itertext()), latex


def code(path, folded):
    cells = (cell for cell in load(path).cells if cell.cell_type == "code")
    return [c for c in cells if c.metadata.get("jupyter", {}).get("source_hidden", False) == folded]


def test_it_is_thin(path):
    hidden, shown = (
        [
            len(c.source.splitlines())
            for c in code(path, each)
            if "parameters" not in c.metadata.tags
        ]
        for each in (True, False)
    )
    assert sum(hidden) <= 100 and max(hidden + shown) <= 35


def test_a_student_meets_at_most_eight_inputs(path):
    cells = [c for c in code(path, False) if {"parameters", "inputs"} & set(c.metadata.tags)]
    (met,) = cells
    assert 0 < len(declared(met.source)) <= 8
    if "inputs" in met.metadata.tags:
        full = next(c for c in code(path, True) if "parameters" in c.metadata.tags)
        usual = {name: each.default for name, each in declared(full.source).items()}
        assert all(usual[name] == each.default for name, each in declared(met.source).items())
        assert any("begin(restore=True)" in cell.source for cell in load(path).cells)


def test_no_plumbing_is_in_sight(path):
    for cell in code(path, False):
        assert not re.search(r"\btry:|noqa|strict=True|Optional\[|Union\[", cell.source), (
            cell.source
        )
        unions = (n for n in ast.walk(ast.parse(cell.source)) if isinstance(n, ast.BitOr))
        assert not any(unions), cell.source


def test_its_numbers_go_through_the_formatter(path):
    for cell in code(path, False) + code(path, True):
        specs = (getattr(node, "format_spec", None) for node in ast.walk(ast.parse(cell.source)))
        assert not any(specs), cell.source


def test_it_links_the_glossary(path):
    assert "(../docs/glossary.md)" in prose(path)
