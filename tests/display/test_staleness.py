"""After an input changes, a cell is right or says to run all cells; and it never cries wolf."""

import runpy
import warnings
from datetime import datetime
from pathlib import Path

import ipywidgets as widgets
import nbformat
import pytest

from durakit import display
from durakit._declaration import Inputs, ask
from durakit._messages import RUN_ALL
from durakit._quantities import Quantity
from durakit.blocks import MIME
from durakit.units import InputError


class Wall(Inputs, main=["cover_mm", "ages_years"]):
    cover_mm: float = ask(40.0, "Cover", Quantity("mm", 0, 500))
    ages_years: list[float] = ask([5, 20], "Ages")
    samples: int = ask(100, "Samples")
    areas_m2: dict[str, float] = ask({"deck": 9}, "Areas")
    title: str = ask("", "Title")
    gained_later: float = ask(1.0, "An input that the lesson's copy lacks")


MORE = 'samples = 1e2\nareas_m2 = {"deck": 9}\ntitle = ""'
MAIN = "cover_mm = 40.0\nages_years = [5, 20]"
TYPED = """cover_mm: float = 40.0
ages_years: list[float] = [5, 20]
samples: int = 1e2
areas_m2: dict[str, float] = {"deck": 9}
title: str = ''"""
TOOLS = "from durakit.display import Slider, begin, current_inputs, explore, say, upload\n"
STUDY = "study = dict(current_inputs())"
LIFE = "life = cover_mm**2 / 20"
SUMMARY = "say(f'{cover_mm} mm last {life} years')"
# The cells of inputs, by their tags, and the call of `begin`.
FORMS = {
    "lesson": ({"more-inputs": MORE, "parameters": MAIN}, "begin(Wall)"),
    "copied lesson": ({"parameters": TYPED, "inputs": MAIN}, "begin(restore=True)"),
    "own notebook": ({"parameters": TYPED}, "begin()"),
}
CHANGED = "inputs_changed", "cover_mm"
SKIPPED = "cell_skipped", ""


class Notebook:
    def __init__(self, kernel, form):
        self.kernel, (self.inputs, call) = kernel, FORMS[form]
        self.begin = f"{TOOLS}{call}\n{STUDY}"
        self.cells = [*self.inputs.values(), self.begin, LIFE, SUMMARY]
        kernel.variables["Wall"] = Wall

    def change(self, old, new):
        """Edit the last cell of inputs that has `old`, and run the cells of inputs."""
        index = max(n for n in range(len(self.inputs)) if old in self.cells[n])
        self.cells[index] = self.cells[index].replace(old, new)
        self.kernel.run(*self.cells[index : len(self.inputs)])

    def run_all(self, *more):
        shown = self.kernel.run(*self.cells, *more)
        assert not self.kernel.error, self.kernel.error
        return shown

    def save(self):
        tags = [[tag] for tag in self.inputs] + [[]] * 9
        cells = [
            nbformat.v4.new_code_cell(source, metadata={"tags": own})
            for source, own in zip(self.cells, tags, strict=False)
        ]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), "saved.ipynb")
        self.kernel.variables["__session__"] = "saved.ipynb"


@pytest.fixture(params=FORMS)
def unrun(request, kernel):
    return Notebook(kernel, request.param)


@pytest.fixture
def notebook(unrun):
    unrun.run_all()
    return unrun


def said(text):
    return [{"kind": "text", "text": text}]


def test_a_result_is_refused_until_it_is_computed_again(kernel, notebook):
    notebook.change("40.0", "20")
    assert kernel.advice(SUMMARY) == CHANGED
    kernel.run(notebook.begin)
    assert kernel.advice(SUMMARY) == CHANGED
    assert kernel.run(LIFE, SUMMARY) == said("20.0 mm last 20.0 years")


def test_putting_the_old_value_back_revives_the_old_results_only(kernel, notebook):
    notebook.change("40.0", "30")
    kernel.run("half = cover_mm / 2")
    notebook.change("30", "40")
    assert kernel.run(SUMMARY) == said("40.0 mm last 80.0 years")
    assert kernel.advice("half") == CHANGED


def test_only_what_follows_from_the_changed_input_is_refused(kernel, notebook):
    kernel.run("first = study['cover_mm']", "second = 2 * first; other = 3")
    notebook.change("1e2", "200")
    assert kernel.advice("second") == ("inputs_changed", "samples")
    assert kernel.value("life + other") == 83
    assert kernel.value("second = 1\n[study * second for study in (1, 2)]") == [1, 2]


def test_a_changed_input_is_converted_and_checked_before_it_is_used(kernel, notebook):
    notebook.change("[5, 20]", "50")
    assert kernel.value("ages_years, type(samples)") == ([50.0], int)
    notebook.change("= 50", "= ['old']")
    for cell in ("len(ages_years)", "study"):
        assert kernel.advice(cell) == ("wrong_type", "ages_years")
    assert kernel.value("1 + 1") == 2
    notebook.change("['old']", "[7]")
    assert notebook.run_all("study['ages_years']") and kernel.value("ages_years") == [7]


def test_inputs_that_begin_refused_are_not_used(kernel, unrun):
    unrun.change("40.0", "'thin'")
    kernel.run(*unrun.cells[:-2])
    assert type(kernel.error) is InputError
    assert kernel.advice(LIFE) == ("wrong_type", "cover_mm")


@pytest.mark.parametrize(
    ("scratch", "name"),
    [
        ("cover_mm = 20", "cover_mm"),
        ("cover_mm += 5", "cover_mm"),
        ("ages_years.append(50)", "ages_years"),
        ("areas_m2['deck'] = 1", "areas_m2"),
        ("alias = ages_years; alias[0] = 1", "ages_years"),
    ],
)
def test_an_input_changed_in_another_cell(kernel, notebook, scratch, name):
    kernel.run("say(str(study))", scratch)
    assert kernel.advice("say(str(study))") == ("inputs_reassigned", name)
    assert kernel.run(notebook.begin, "say(str(study))") == said(str(kernel.variables["study"]))


def test_in_a_lesson_an_input_has_one_cell(kernel):
    Notebook(kernel, "lesson").run_all()
    assert kernel.advice(f"cover_mm = 20\n{SUMMARY}") == ("inputs_reassigned", "cover_mm")
    assert kernel.run(f"cover_mm = 20\n{LIFE}\n{SUMMARY}") == said("20 mm last 20.0 years")
    assert kernel.advice("study") == ("inputs_reassigned", "cover_mm")


def test_a_users_own_notebook_may_change_an_input_on_its_way_down(kernel):
    notebook = Notebook(kernel, "own notebook")
    notebook.cells += [
        "import numpy as np\nages_years = np.array(ages_years)\ntitle = {'': len}[title]",
        "cover_mm = 60",
        "gain = cover_mm**2 / 20 - life",
        "say(f'{gain} {2 * ages_years} {title([1])}')",
    ]
    for _ in range(2):
        assert notebook.run_all() == kernel.run(notebook.cells[-1]) == said("100.0 [10. 40.] 1")
    kernel.run(SUMMARY)
    assert kernel.error.parameter in ("cover_mm", "title")


@pytest.mark.parametrize(
    ("cell", "use"),
    [
        ("def report(): return life", "report()"),
        ("def inner(): return life\ndef outer(): return inner()", "outer()"),
        ("report = lambda: life", "report()"),
        ("def report(cover=cover_mm): return cover", "report()"),
        ("class Pier:\n    def age(self): return life\npier = Pier()", "pier.age()"),
        ("import durakit.display as kit\nall_ = kit.current_inputs()", "all_"),
        ("rows = []\nfor n in (1, 2): rows.append(n * cover_mm)", "rows"),
        ("found = {}\nfound['life'] = life", "found"),
        ("def keep():\n    global kept\n    kept = life\nkeep()", "kept"),
        ("%time timed = 2 * life", "timed"),
        ("twice = 2 * life", "%time twice"),
        ("twice = 2 * life", "[twice for _ in 'ab']"),
    ],
)
def test_however_a_result_is_reached(kernel, cell, use):
    notebook = Notebook(kernel, "lesson")
    notebook.run_all(cell, use)
    notebook.change("40.0", "20")
    assert kernel.advice(use) == CHANGED
    notebook.run_all(cell, use)


def test_run_all_is_never_refused(kernel, unrun):
    unrun.cells.insert(len(unrun.inputs), "early = [cover_mm]")
    unrun.cells += [
        "def ahead(): return later",
        "if cover_mm > 30:\n    thick = life\n    twice = 2 * thick",
        "later = life",
        "if cover_mm > 30: print(thick, twice)",
        "import math; math.sqrt(life)",
        "say(f'{ahead()} {early[0]}')",
    ]
    unrun.save()
    for old, new, text in [("40.0", "20.0", "20.0 20.0"), ("20.0", "60.0", "180.0 60.0")]:
        unrun.change(old, new)
        assert unrun.run_all() == said(text)
    unrun.change("60.0", "10.0")
    assert kernel.advice("early") == CHANGED
    assert unrun.run_all() == said("5.0 10.0")


def test_a_parameter_that_a_user_added_is_an_input(kernel):
    notebook = Notebook(kernel, "lesson")
    notebook.cells[1] += "\nsafety = 1.5"
    notebook.run_all("design = life / safety")
    notebook.change("1.5", "2")
    assert kernel.advice("design") == ("inputs_changed", "safety")


def test_a_cell_that_failed_half_way_leaves_its_results_stale(kernel, notebook):
    cell = "rows = [cover_mm]\nrows.append(1 / (cover_mm - 20))\nlast = rows[-1]"
    kernel.run(cell)
    notebook.change("40.0", "20")
    kernel.run(cell)
    assert type(kernel.error) is ZeroDivisionError
    assert kernel.advice("rows") == kernel.advice("last") == CHANGED
    notebook.change("= 20", "= 40")
    assert kernel.advice("rows") == CHANGED and kernel.value("last") == 0.05


def test_a_widget_does_not_mix_old_and_new(kernel):
    notebook = Notebook(kernel, "lesson")
    notebook.run_all(
        "@explore('', height=1, x=Slider('x', 1, 0, 9, step=1))\n"
        "def draw(ax, x): return f'{x} {cover_mm} {life}'",
    )
    explorer = kernel.variables["draw"]

    def moved():
        explorer.controls["x"].value += 1
        return explorer.image.layout.visibility, RUN_ALL in explorer.message.value

    notebook.change("40.0", "20")
    assert moved() == ("hidden", True) and "cover_mm" in explorer.message.value
    kernel.run(LIFE)
    notebook.change("= 20", "= 40")
    assert moved() == ("hidden", True)
    kernel.run(LIFE)
    assert moved() == ("visible", False) and "4 40.0 80.0" in explorer.message.value


def test_an_upload_is_not_shown_with_old_results(kernel, notebook, monkeypatch, shown):
    button = widgets.FileUpload()
    monkeypatch.setattr(widgets, "FileUpload", lambda **_: button)
    kernel.run("upload(lambda path: say(f'{life}'))")
    file = {"name": "a.csv", "content": memoryview(b"1"), "type": "", "size": 1}
    file["last_modified"] = datetime.now()
    button.value = [file]
    assert [shown[-1][MIME]] == said("80.0")
    notebook.change("40.0", "20")
    button.value = [file]
    assert shown[-1][MIME]["code"] == "inputs_changed"


def test_a_reset_forgets_the_notebook(kernel):
    Notebook(kernel, "lesson").run_all()
    kernel.shell.reset()
    kernel.run("cover_mm = -1")
    assert kernel.value("cover_mm") == -1


def test_a_skipped_cell_is_told_from_a_typo(kernel, unrun):
    unrun.save()
    kernel.run(*unrun.cells[:-2])
    assert kernel.advice(SUMMARY) == kernel.advice("life + 1") == SKIPPED
    assert "life" in str(kernel.error)
    kernel.run("lfie + 1")
    assert type(kernel.error) is NameError


def test_no_cell_of_inputs_can_be_skipped(kernel, unrun):
    unrun.save()
    *others, last = reversed(unrun.inputs.values())
    kernel.run(*others, "pass")
    assert kernel.advice(unrun.begin) == kernel.advice(SUMMARY) == SKIPPED
    assert unrun.run_all() == said("40.0 mm last 80.0 years")


@pytest.mark.parametrize("form", ["lesson", "copied lesson"])
def test_nor_the_cell_of_main_inputs(kernel, form):
    notebook = Notebook(kernel, form)
    notebook.save()
    kernel.run(notebook.cells[0])
    assert kernel.advice(notebook.begin) == SKIPPED


def test_a_kernel_of_durakit_lab_advises_before_begin(kernel, unrun):
    unrun.save()
    runpy.run_path(Path(display.__file__).with_name("_startup.py"))
    assert kernel.advice(SUMMARY) == kernel.advice(LIFE) == SKIPPED
    kernel.run(*unrun.cells[:-2])
    assert kernel.advice(SUMMARY) == SKIPPED
    assert unrun.run_all() == said("40.0 mm last 80.0 years")


def test_beginning_again_adds_nothing(kernel, notebook):
    def hooks():
        events = kernel.shell.events.callbacks.values()
        return len(kernel.shell.ast_transformers), [*map(len, events)], warnings.showwarning._usual

    before = hooks()
    assert kernel.run(notebook.begin) == kernel.run(notebook.begin) and hooks() == before
    warn = "from durakit.units import warn_outside\nwarn_outside('x', 5, 0, 1, why='untested')"
    for _ in range(2):
        assert [block["code"] for block in kernel.run(warn)] == ["outside_fitted_range"]
    assert kernel.run(SUMMARY) == said("40.0 mm last 80.0 years")
