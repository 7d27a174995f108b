"""The lessons and sheets that users copied from the release run on today's library, and today's
lessons still record every result that the release's did."""

import json
import re
from pathlib import Path

import pytest

from durakit.display import explorer, figures
from durakit.reports import runner
from tests.display.conftest import kernel  # noqa: F401

pytestmark = pytest.mark.slow


def of_each_release(name, file, names):
    """Parametrise a test by release, and by the `names` found in one of its files."""
    pairs = [
        (path.parent.name, each)
        for path in sorted(Path(__file__).parent.glob(f"*/{file}"))
        for each in names(json.loads(path.read_bytes()))
    ]
    return pytest.mark.parametrize(["release", name], pairs, indirect=["release"])


each_lesson = of_each_release("lesson", "surface.json", lambda surface: surface["results"])


@pytest.fixture
def run_copy(kernel, unpack, monkeypatch):  # noqa: F811
    """Run a notebook of the copied course, in this process. Returns the blocks that it shows."""
    for module in (figures, explorer):  # Figures are made; today's lessons also rasterise them.
        monkeypatch.setattr(module, "to_png", lambda *_: b"")

    def run(path):
        cells = runner.load(unpack("course") / path).cells
        blocks = []
        for cell in (cell for cell in cells if cell.cell_type == "code"):
            blocks += [each for each in kernel.run(cell.source) if isinstance(each, dict)]
            assert (kernel.error, kernel.stderr) == (None, ""), cell.source
        return blocks

    return run


@each_lesson
def test_a_copied_lesson_runs(lesson, run_copy, promised, surface):
    recorded = [b for b in run_copy(f"notebooks/{lesson}.ipynb") if b["kind"] == "results"]
    results = {key: value for block in recorded for key, value in block["values"].items()}
    assert set(promised["results"][lesson]) <= surface.key_paths(results)


@each_lesson
def test_the_lesson_of_today_records_the_released_keys(lesson, run_lesson, promised, surface):
    assert set(promised["results"][lesson]) <= surface.key_paths(run_lesson(lesson).results)


@of_each_release("sheet", "sheets.json", list)
def test_a_copied_solution_earns_full_marks(sheet, run_copy):
    score = run_copy(f"exercises/solutions/{sheet}.ipynb")[-1]["text"]
    assert re.search(r"(?<!\S)(\S+) of \1 points\. The sheet is complete\.", score)


def test_a_copied_blank_sheet_runs(run_copy):
    assert re.search(r"(?<!\S)0 of \d", run_copy("exercises/02_profile_fitting.ipynb")[-1]["text"])
