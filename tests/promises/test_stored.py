"""What users stored with the release still opens whole."""

import csv
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
from pytest import approx

from durakit.cli import main


@pytest.fixture
def again(release, tmp_path, monkeypatch, surface):
    """Make a stored report again with -f, from a folder that has moved. Returns both results."""

    def run(name, source):
        shutil.copytree(release / "reports", tmp_path / "moved")
        monkeypatch.chdir(tmp_path / "moved" if source.endswith(".yaml") else tmp_path)
        old = json.loads((tmp_path / "moved" / name / "results.json").read_bytes())
        file = tmp_path / "moved" / source
        assert main(["report", old["notebook"], "-f", str(file), "--out", "again"]) == 0
        new = json.loads(Path("again", "results.json").read_bytes())
        assert surface.key_paths(old) <= surface.key_paths(new)
        for key, file in old["inputs"].items():
            assert new["inputs"][key]["sha256"] == file["sha256"]
        # A YAML file leaves the rest to the defaults of the day; results.json names them all.
        text = (tmp_path / "moved" / source).read_text(encoding="utf-8")
        stated = old["parameters"].keys() & set(re.findall(r"\w+", text)) - old["inputs"].keys()
        assert [new["parameters"][key] for key in stated] == [old["parameters"][k] for k in stated]
        return old["results"], new["results"]

    return run


@pytest.mark.slow
def test_the_fits_of_lesson_02(again):
    old, new = again("fits", "fits/results.json")
    assert [core["core"] for core in new["cores"]] == [core["core"] for core in old["cores"]]
    pairs = [
        pair for pair in zip(old["cores"], new["cores"], strict=True) if pair[0]["status"] == "ok"
    ]
    assert len(pairs) >= 10
    for before, after in pairs:
        for key in ("surface_kg_m3", "diffusivity_m2s"):
            assert after[key] == approx(before[key], rel=0.01, abs=0), before["core"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "name, source", [("assessment", "assessment/results.json"), ("quay", "quay.yaml")]
)
def test_an_assessment(again, name, source):
    old, new = again(name, source)
    assert new["today_age_years"] == old["today_age_years"]
    # The method may be corrected, so the numbers need only agree within their bands.
    for key in ("probability_now_interval", "years_to_target_interval"):
        lows, highs = zip(old[key], new[key], strict=True)
        assert max(lows) <= min(high for high in highs if high is not None), key


def table(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def assert_same_cells(old, new):
    """New columns may be added to a table."""
    assert old and [{key: row[key] for key in old[0]} for row in new] == old


def test_answered_sheets_get_the_same_marks(unpack):
    unpack("class")
    assert main(shlex.split("grade handed_in --roster roster.csv --out again --seed 5")) == 0
    assert_same_cells(table("marks/marks.csv"), table("again/marks.csv"))
    assert table("again/problems.csv") == []


def test_a_handout_takes_a_late_student_and_keeps_its_numbers(unpack):
    folder = unpack("class") / "handout"
    sheets = {path: path.read_bytes() for path in folder.glob("students/*/*.ipynb")}
    keys = {path: table(path) for path in folder.glob("teacher/key_*.csv")}
    Path("roster.csv").write_text("id\n007\n2202\n2203\n", encoding="utf-8")
    assert main(shlex.split("handout --roster roster.csv --out handout --sheet 01 --sheet 06")) == 0
    assert (len(sheets), len(keys)) == (4, 2)
    assert len(list(folder.glob("students/2203/*.ipynb"))) == 2
    assert {path: path.read_bytes() for path in sheets} == sheets
    for path, rows in keys.items():
        assert_same_cells(rows, table(path)[:2])
