"""What users stored with the release still opens whole."""

import csv
import json
import re
import shlex
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from durakit._legacy.inputs import released_defaults
from durakit.blocks import strict
from durakit.catalogue import find_notebook
from durakit.cli import main
from durakit.data.profiles import read_profiles
from durakit.inference.profile_fit import fit_profiles
from durakit.reports.parameter_file import read_parameters
from durakit.reports.runner import load, parameters_of
from tests.studies.lessons import STUDIES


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
def test_the_fits_of_lesson_02(again, release):
    old, new = again("fits", "fits/results.json")
    assert [core["core"] for core in new["cores"]] == [core["core"] for core in old["cores"]]
    pairs = [
        pair for pair in zip(old["cores"], new["cores"], strict=True) if pair[0]["status"] == "ok"
    ]
    assert len(pairs) >= 10
    # The releases took each reading at the middle of its increment. So taken, it fits as it did.
    cores = read_profiles(next(release.glob("reports/**/simulated_cores.csv"))).cores
    middles = {f.core.name: f for f in fit_profiles([replace(c, widths_mm=[]) for c in cores])}
    for before, after in pairs:
        for key in ("surface_kg_m3", "diffusivity_m2s"):
            assert getattr(middles[before["core"]], key) == approx(before[key], rel=1e-4, abs=0)
            assert after[key] == approx(before[key], rel=0.03, abs=0), before["core"]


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


def numbers(value, path=""):
    """Each number and verdict of some results, by its path. Sentences may be reworded."""
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers(each, f"{path}/{key}")
    elif not (isinstance(value, str) and " " in value):
        yield path, value


def assert_same_numbers(old, new):
    old, new = dict(numbers(old)), dict(numbers(new))
    assert len(old) > 10
    for path, value in old.items():
        assert new[path] == (approx(value, rel=1e-4) if type(value) is float else value), path


@pytest.mark.parametrize("release", ["dfc3585"], indirect=True)
@pytest.mark.parametrize(
    "name",
    [
        "profile_alone",
        "other_threshold",
        "humid_wall",
        "options",
        pytest.param("identification", marks=pytest.mark.slow),
    ],
)
def test_results_in_which_a_default_stood_for_not_given(release, name):
    stored = release / "reports" / name / "results.json"
    old = json.loads(stored.read_bytes())
    values = read_parameters(stored, old["notebook"])
    if name == "options":
        # The release ranked on the cost of one life, and with no target. That has been corrected.
        ranking = {"unbeaten", "beaten_by", "break_even_prices"}
        ranking |= {"rate_switches", "repair_price_switches"}
        for entry in old["results"], *old["results"]["options"]:
            for key in ranking & entry.keys():
                del entry[key]
    assert_same_numbers(old["results"], strict(STUDIES[old["notebook"][:2]](**values).results))


@pytest.mark.slow
@pytest.mark.parametrize("release", ["dfc3585"], indirect=True)
@pytest.mark.parametrize("name", ["assessment", "quay", "cover_of_the_cores"])
def test_such_results_of_cores_keep_their_keys_origins_and_verdict(release, name):
    # The fit of cores has been corrected, so the numbers need only lie in their old intervals.
    stored = release / "reports" / name / "results.json"
    record = json.loads(stored.read_bytes())
    study, old = STUDIES[record["notebook"][:2]], record["results"]
    new = strict(study(**read_parameters(stored, record["notebook"])).results)
    assert old.keys() <= new.keys() and old["zones"][0].keys() <= new["zones"][0].keys()
    assert (new["verdict"], new.get("origins")) == (old["verdict"], old.get("origins"))
    given = [[e["origin"] for e in r.get("assumptions", ())].count("given") for r in (old, new)]
    assert given[0] == given[1]
    for key in old.keys() & {"probability_now", "age_at_target_years", "years_to_target"}:
        low, high = old[f"{key}_interval"]
        assert low <= new[key] <= high, key


@pytest.mark.slow
@pytest.mark.parametrize("release", ["dfc3585"], indirect=True)
@pytest.mark.parametrize("copied", [False, True], ids=["today's lesson", "the copied lesson"])
def test_such_results_reproduce_as_a_report_and_so_do_the_new_ones(release, unpack, copied):
    unpack("course")
    lesson = "notebooks/16_repair_options.ipynb" if copied else "16"
    stored = release / "reports" / "other_threshold" / "results.json"
    assert main(["report", lesson, "-f", str(stored), "--out", "again"]) == 0
    old, new = (json.loads(path.read_bytes()) for path in (stored, Path("again/results.json")))
    assert_same_numbers(old["results"], new["results"])
    values = read_parameters(Path("again/results.json"), old["notebook"])
    assert_same_numbers(old["results"], strict(STUDIES["16"](**values).results))


def test_each_default_that_became_none_is_migrated(promised):
    for lesson, released in promised["parameters"].items():
        today = parameters_of(load(find_notebook(lesson)))
        changed = {n: v for n, v in released.items() if v is not None and today[n].default is None}
        assert changed.items() <= released_defaults(released).items(), lesson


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


@pytest.mark.parametrize("release", ["dfc3585"], indirect=True)
def test_the_teachers_table_of_marks_still_counts(unpack):
    unpack("class")
    before = table("own_marks/marks.csv")
    assert before != table("marks/marks.csv")
    # The table alone must do, without what durakit keeps beside it.
    Path("again").mkdir()
    shutil.copy("own_marks/teacher_marks.xlsx", "again")
    for out in ("own_marks", "again"):
        assert main(shlex.split(f"grade handed_in --roster roster.csv --out {out} --seed 5")) == 0
        assert_same_cells(before, table(f"{out}/marks.csv"))
        assert "Remark 1" in Path(out, "feedback", "007.html").read_text("utf-8")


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


def test_marking_again_into_a_releases_folder_lists_just_what_changed(unpack):
    folder = unpack("class")
    for out in folder.glob("*marks"):
        assert (
            main(shlex.split(f"grade handed_in --roster roster.csv --out {out.name} --seed 5")) == 0
        )
    assert not list(folder.glob("*/changes.csv"))
    shutil.rmtree("marks")
    unpack("class")
    before = float(table("marks/marks.csv")[0]["01_chloride_profiles"])
    path = Path("handed_in/007/01_chloride_profiles.ipynb")
    notebook = json.loads(path.read_bytes())
    for output in (each for cell in notebook["cells"] for each in cell.get("outputs", ())):
        for record in output.get("data", {}).values():
            if isinstance(record, dict) and record.get("question") == "1":
                record["answer"] = None
    path.write_text(json.dumps(notebook))
    for _ in range(2):
        assert main(shlex.split("grade handed_in --roster roster.csv --out marks --seed 5")) == 0
        [row] = table("marks/changes.csv")
        assert (row["id"], row["question"], float(row["after"])) == ("007", "1", 0)
        assert float(row["before"]) == before - float(row["sheet after"]) > 0
        assert "answer is new" in row["why"]
