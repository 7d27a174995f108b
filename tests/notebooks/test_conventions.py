"""What every lesson has in common."""

import ast
import json
import re
import symtable
from collections import Counter

import nbformat
import papermill
import pytest
import ziamath

from durakit.catalogue import lessons
from durakit.parameters import declared
from durakit.reports.runner import load, parameters_of
from durakit.studies._lesson_inputs import declaration_of
from durakit.studies._write_cells import input_cells

pytestmark = pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)
COMPREHENSIONS = ("listcomp", "dictcomp", "setcomp", "genexpr")


def prose(path):
    return "\n\n".join(cell.source for cell in load(path).cells if cell.cell_type == "markdown")


def names_of(source):
    """The variables that a cell assigns, and those that it takes from the notebook: read before
    the cell has set them, or in a function, which an explorer calls long after."""
    assigned, taken, imported = set(), set(), set()

    def within(table):
        for child in table.get_children():
            if table.get_type() != "module" or child.get_name() not in COMPREHENSIONS:
                yield from (s.get_name() for s in child.get_symbols() if s.is_global())
            yield from within(child)

    for statement in ast.parse(source).body:
        table = symtable.symtable(ast.unparse(statement), "cell", "exec")
        own = {s.get_name() for s in table.get_symbols() if s.is_assigned()}
        read = {s.get_name() for s in table.get_symbols() if s.is_referenced()}
        read |= {
            s.get_name() for c in table.get_children() for s in c.get_symbols() if s.is_global()
        }
        if isinstance(statement, ast.AugAssign):
            read |= own
        # A loop or a branch reads what it has just assigned.
        taken |= read - assigned - (own if hasattr(statement, "body") else set())
        taken |= set(within(table))
        assigned |= own
        imported |= {s.get_name() for s in table.get_symbols() if s.is_imported()}
    return assigned - imported, taken


def test_it_is_valid_and_stored_without_outputs(path):
    notebook = load(path)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


def test_its_cells_of_inputs_are_those_of_its_declaration(path):
    """If not, run: python -m durakit.studies._write_cells"""
    cells = json.loads(path.read_bytes())["cells"]
    declaration = declaration_of(cells)
    found = [c for c in cells if {"parameters", "more-inputs"} & set(c["metadata"].get("tags", []))]
    for cell in found:
        cell["metadata"].pop("slideshow", None)
    assert found == input_cells(declaration)
    assert parameters_of(load(path)) == declaration.declared()
    assert "title" in declaration.declared()
    assert tuple(papermill.inspect_notebook(path)) == declaration.main


def test_a_name_that_passes_between_cells_is_assigned_in_one_only(path):
    """So an input has one place to edit, and a cell that is run again finds what it found."""
    cells = [names_of(cell.source) for cell in load(path).cells if cell.cell_type == "code"]
    owners = Counter(name for assigned, _ in cells for name in assigned)
    passed = {name for _, taken in cells for name in taken} | set(parameters_of(load(path)))
    assert sorted(name for name in passed if owners[name] > 1) == []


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
            if not {"parameters", "more-inputs"} & set(c.metadata.tags)
        ]
        for each in (True, False)
    )
    assert sum(hidden) <= 100 and max(hidden + shown) <= 35


def test_a_student_meets_at_most_eight_inputs(path):
    (met,) = [cell for cell in code(path, False) if "parameters" in cell.metadata.tags]
    assert 0 < len(declared(met.source)) <= 8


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
