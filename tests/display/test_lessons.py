"""In every lesson, a cell that is run out of turn is right, or says to run all cells."""

import ast
import importlib
import inspect
import pickle

import pytest

from durakit.catalogue import lessons
from durakit.display import explorer, figures
from durakit.display._staleness import StaleError
from durakit.files import checksum
from durakit.reports.runner import load
from durakit.studies._lesson_inputs import declaration_of

# Neither precision nor the repeats of published studies are the point here.
FEW = {"samples": 1000, "draws": 32, "histories": 200, "repeats": 20, "include_study": False}


def plotted(figure, _):
    """In place of a picture, which takes long to render: the curves and the words in it."""
    lines = [[line.get_xydata().tobytes() for line in axes.lines] for axes in figure.axes]
    texts = [[text.get_text() for text in axes.texts] for axes in figure.axes]
    return checksum(repr([lines, texts]).encode()).encode()


def memoised(study):
    known = {}

    def run(*arguments, **inputs):
        key = pickle.dumps([*map(id, arguments), inputs | {"progress": None}])
        if key not in known:
            known[key] = study(*arguments, **inputs), arguments
        return known[key][0]

    return run


def make_quick(monkeypatch, cells):
    """Nothing is rendered, and each study runs once for each set of inputs."""
    for module in (figures, explorer):
        monkeypatch.setattr(module, "to_png", plotted)
    for line in ast.parse("\n".join(cells)).body:
        home = getattr(line, "module", "")
        if home == "durakit" or home.startswith("durakit.studies."):
            module = importlib.import_module(home)
            for name in (each.name for each in line.names):
                if inspect.isfunction(study := getattr(module, name)):
                    monkeypatch.setattr(module, name, memoised(study))


def a_change(declaration):
    """The first of the main inputs that is a number, and a fifth less than its value."""
    names = [*declaration.main, "discount_rate"]  # those of lesson 18 have no default number
    main = (each for name in names if (each := declaration.declared().get(name)))
    values = {each.name: each.default or each.assumed for each in main}
    changes = ((n, 0.8 * value) for n, value in values.items() if type(value) is float)
    return next(changes, ("horizon_years", 16))  # lesson 19 has only whole numbers


@pytest.mark.slow
@pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)
def test_a_cell_is_right_or_says_to_run_all(kernel, monkeypatch, path):
    notebook = load(path)
    declaration = declaration_of(notebook.cells)
    more, main, *later = cells = [c.source for c in notebook.cells if c.cell_type == "code"]
    main += "".join(f"\n{name} = {FEW[name]}" for name in FEW if name in declaration.declared())
    make_quick(monkeypatch, cells)

    def run(cell):
        shown = kernel.run(cell)
        assert not kernel.error, f"{kernel.error!r} in:\n{cell}"
        return shown

    kernel.run(more, main)
    old = {cell: run(cell) for cell in later}
    # Backwards, so that each cell finds what the cells after it have left.
    for cell in reversed(later):
        assert run(cell) == old[cell], cell

    name, value = a_change(declaration)
    kernel.run(f"{main}\n{name} = {value}")
    alone = {}
    for cell in reversed(later):
        shown = kernel.run(cell)
        if isinstance(error := kernel.error, StaleError):
            assert (error.code, error.parameter, shown) == ("inputs_changed", name, [])
        else:
            alone[cell] = error or shown
    new = {cell: run(cell) for cell in later}
    for cell, shown in alone.items():
        assert shown == new[cell], cell
    assert any(new[cell] != old[cell] for cell in later if cell not in alone)
