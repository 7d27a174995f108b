"""A sheet in a new kernel, whose cells are run out of order."""

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from durakit._messages import RUN_ALL
from durakit.blocks import MIME
from durakit.classroom._sheet_files import kit_questions
from durakit.classroom.marking import grade
from durakit.classroom.sheets import find_sheet
from durakit.data.roster import Student

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("reopened_sheet")]

NAME = "01_chloride_profiles"
FULL = find_sheet(NAME).points


@pytest.fixture(scope="module")
def outputs():
    """The outputs of each step of one sitting, by the step's name."""
    solution = nbformat.read(kit_questions(NAME).with_suffix(".ipynb"), 4)
    parameters, opening, *checks, score = (
        c.source for c in solution.cells if c.cell_type == "code"
    )
    steps = {
        "no parameters": opening,
        "parameters": parameters,
        "opening": opening,
        "no checks": score,
        "skipped": checks[3],  # it needs `year` from question 2
        "skipped, in a function": "sheet.check(7, lambda *_: year)",
        "own type error": "sheet.check(4, len(3))",
        "own typo": "sheet.check(1, gievn.content)",
        "one check": checks[4],
        "partly run": score,
        "blank": "year = ...\nsheet.check(2, year)",
        "still blank": checks[3],
        "own dots": "sheet.check(3, 2 * ...)",
        **{f"check {n}": source for n, source in enumerate(checks)},
        "score": score,
        "late typo": "sheet.check(4, yaers)",
        "opening again": opening,
        **{f"check {n} again": source for n, source in list(enumerate(checks))[:2]},
        "score again": score,
        "another student": f"student = 'b'\n{opening}\n{score}",
    }
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, steps.values())))
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    NotebookClient(notebook, km=manager, allow_errors=True).execute(cleanup_kc=True)
    return {step: cell.outputs for step, cell in zip(steps, notebook.cells, strict=True)}


def block(outputs):
    return outputs[-1].data[MIME]


def test_the_score_waits_for_the_checks(outputs):
    none, some = block(outputs["no checks"]), block(outputs["partly run"])
    assert (none["code"], some["code"]) == ("checks_not_run", "checks_partly_run")
    assert RUN_ALL in none["text"] and str(FULL) not in none["text"]
    assert RUN_ALL in some["text"] and "1, 2, 3, 4, 6 and 7" in some["text"]


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ("no parameters", "'student'"),
        ("skipped", "'year'"),
        ("skipped, in a function", "'year'"),
        ("still blank", "TypeError"),
    ],
)
def test_advice_replaces_the_traceback_of_a_skipped_cell(outputs, step, cause):
    (error,) = outputs[step]
    advice, said = error.traceback
    assert RUN_ALL in advice and cause in said


@pytest.mark.parametrize("step", ["own type error", "own typo", "own dots", "late typo"])
def test_a_students_own_mistake_keeps_its_traceback(outputs, step):
    (error,) = outputs[step]
    assert "Traceback" in (text := "".join(error.traceback)) and RUN_ALL not in text


def test_running_a_cell_twice_changes_nothing(outputs):
    assert f" {FULL} of {FULL} " in block(outputs["score"])["text"]
    for step in ("opening", "check 0", "check 1", "score"):
        first, second = (outputs[each][-1].data["text/html"] for each in (step, f"{step} again"))
        assert first == second
    assert block(outputs["another student"])["code"] == "checks_not_run"


@pytest.mark.parametrize(
    ("changed", "points", "problems"),
    [
        ({}, FULL, []),
        ({"check 3": "skipped"}, FULL - 2, ["partly_run"]),
        ({"check 6": "skipped, in a function"}, FULL - 3, ["partly_run"]),
        ({f"check {n}": "parameters" for n in range(7)}, None, ["never_run"]),
    ],
    ids=["yesterday's outputs", "a cell failed", "a function failed", "outputs cleared"],
)
def test_handed_in_so_it_is_marked_rightly_or_listed(outputs, tmp_path, changed, points, problems):
    steps = ["opening", *(f"check {n}" for n in range(7)), "no checks"]
    cells = [nbformat.v4.new_code_cell(outputs=outputs[changed.get(s, s)]) for s in steps]
    (folder := tmp_path / "students" / "ann").mkdir(parents=True)
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / f"{NAME}.ipynb")
    marking = grade(folder.parent, [Student("ann")], tmp_path / "marks", personal=False)
    assert marking.total("ann")[0] == points
    assert [problem.code for problem in marking.problems] == problems
