"""The lessons and sheets that users copied from the release run on today's library, and today's
lessons still record every result that the release's did."""

import json
import re
from pathlib import Path

import pytest

from durakit.blocks import MIME
from durakit.reports import runner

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


def outputs_of(path):
    done = runner.execute(runner.load(path))
    outputs = [output for cell in done.cells for output in cell.get("outputs", [])]
    assert [each.text for each in outputs if each.get("name") == "stderr"] == []
    return done, [each.data["text/plain"] for each in outputs if MIME in each.get("data", {})]


def lost_keys(lesson, done, promised, surface):
    return set(promised["results"][lesson]) - surface.key_paths(runner.results_of(done))


@each_lesson
def test_a_copied_lesson_runs(lesson, unpack, promised, surface):
    done, _ = outputs_of(unpack("course") / "notebooks" / f"{lesson}.ipynb")
    assert not lost_keys(lesson, done, promised, surface)


@each_lesson
def test_the_lesson_of_today_records_the_released_keys(lesson, run_lesson, promised, surface):
    assert not lost_keys(lesson, run_lesson(lesson).notebook, promised, surface)


@of_each_release("sheet", "sheets.json", list)
def test_a_copied_solution_earns_full_marks(sheet, unpack):
    _, texts = outputs_of(unpack("course") / "exercises" / "solutions" / f"{sheet}.ipynb")
    assert re.fullmatch(r"(\S+) of \1 points\. The sheet is complete\.", texts[-1])


def test_a_copied_blank_sheet_runs(unpack):
    _, texts = outputs_of(unpack("course") / "exercises" / "02_profile_fitting.ipynb")
    assert texts[-1].startswith("0 of ")
