"""One file of parameters for all the lessons on a structure."""

import json
import shutil
from pathlib import Path

import nbformat
import pytest

from durakit.catalogue import find_notebook, lessons
from durakit.cli import main
from durakit.reports import runner
from durakit.reports.parameter_file import read_files
from durakit.reports.project import project_lessons
from durakit.reports.report import Job, make_report
from durakit.studies._lesson_inputs import declaration_of
from durakit.studies._structure.inputs import SteelFiles
from durakit.units import InputError

CAR_PARK = Path(__file__).parents[1] / "cases" / "structure" / "car_park"
MORE = "surface_kg_m3: 4\nspecified_cover_mm: 30\nfile_settings.carb.csv.depth_unit: mm\n"


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(CAR_PARK, tmp_path / "job"))
    file = Path("project.yaml")
    file.write_text(file.read_text() + MORE)


def prepared(notebook, file="project.yaml", **typed):
    path = find_notebook(notebook)
    values, left = read_files(path, [file], typed)
    return Job.prepare(path, values, Path("out"), False, False, left=left)


def stored(job):
    Path("out").mkdir(exist_ok=True)
    Path("out/results.json").write_text(json.dumps(job.record))
    return "out/results.json"


def test_the_lessons_are_those_whose_study_reads_a_survey():
    studies = {path.stem: declaration_of(runner.load(path).cells) for path in lessons()}
    reading = [name for name, each in studies.items() if each and issubclass(each, SteelFiles)]
    assert list(project_lessons()) == reading and len(reading) >= 4


@pytest.mark.parametrize("lesson", project_lessons())
def test_each_name_is_taken_or_said_to_be_left(lesson):
    job = prepared(lesson)
    left = job.record["left_to_others"]
    names = {
        line.split(":")[0].split(".")[0] for line in Path("project.yaml").read_text().splitlines()
    }
    assert {*job.given, *left} == names and not job.given.keys() & left.keys()
    assert ("surface_kg_m3" in left) == (lesson[:2] != "16")
    assert ("specified_cover_mm" in left) == (lesson[:2] != "17")


def test_a_name_that_no_lesson_has_is_refused_with_that_of_any_lesson():
    Path("typo.yaml").write_text("wanted_life_yaers: 30")
    with pytest.raises(InputError, match="wanted_life_years") as refusal:
        prepared("13", "typo.yaml")
    assert (refusal.value.code, refusal.value.parameter) == (
        "unknown_parameter",
        "wanted_life_yaers",
    )


def test_a_typed_name_or_another_kind_of_lesson_is_spared_nothing():
    for attempt in (lambda: prepared("13", surface_kg_m3=4), lambda: prepared("09")):
        with pytest.raises(InputError) as refusal:
            attempt()
        assert refusal.value.code == "unknown_parameter"
    with pytest.raises(InputError) as refusal:
        prepared("07", stored(prepared("13")))
    assert refusal.value.code == "conflict"


@pytest.mark.parametrize("first", ["16", "17"])
def test_another_lessons_results_give_the_project_and_none_of_its_defaults(first):
    direct, second = prepared("13").record, prepared("13", stored(prepared(first))).record
    assert second["parameters"] == direct["parameters"] and second["assumed"] == direct["assumed"]
    assert second["left_to_others"].keys() == direct["left_to_others"].keys()


def test_a_copy_that_reads_fewer_files_leaves_their_settings_too():
    notebook = runner.load(find_notebook("17"))
    for cell in notebook.cells:
        cell.source = cell.source.replace('carbonation_file = ""', "my_own = 1")
    nbformat.write(notebook, "mine.ipynb")
    job = prepared("mine.ipynb", my_own=2)
    assert job.record["left_to_others"]["file_settings"] == {"carb.csv": {"depth_unit": "mm"}}
    assert job.given["my_own"] == 2 and job.given["cover_file"] == "cover.csv"
    del job.record["parameters"]["my_own"]
    assert prepared("13", stored(job)).record["parameters"] == prepared("13").record["parameters"]


def test_a_report_and_a_batch_list_what_they_left():
    report = make_report("17", files=["project.yaml"])
    assert len(report.record["results"]["zones"]) == 3
    assert "surface_kg_m3" in Path("out/report.html").read_text(encoding="utf-8")
    Path("rows.csv").write_text("name,specified_cover_mm\nA,25\n")
    assert (
        main(["report", "17", "-f", "out/results.json", "--batch", "rows.csv", "--out", "b"]) == 0
    )
    row = json.loads(Path("b/A/results.json").read_bytes())
    assert row["left_to_others"] == report.record["left_to_others"]
