"""The term project: its files read rightly, and its marks follow what the data could tell."""

import csv
import json
import runpy
from pathlib import Path

import nbformat
import numpy as np
import pytest
from scipy.special import erfc

from durakit.classroom import open_sheet
from durakit.classroom._project import laboratory, reference, structure
from durakit.classroom._project.sheet import SHEET, project_of
from durakit.classroom.handout import make_handout
from durakit.classroom.judging import judge
from durakit.classroom.marking import grade
from durakit.data.condition import read_damage, read_potentials
from durakit.data.profiles import read_profiles
from durakit.data.roster import Student
from durakit.data.surveys import read_carbonation, read_covers
from durakit.files import checksum

ADA = SHEET.numbers("ada", 7)
GUESS = {"2": "a", "3": [45] * 3, "4": [1] * 3} | dict.fromkeys("567", [50, 0, 100, 50, 0, 200])


def points(label, answer):
    return judge(SHEET.questions[label], ADA, answer).points


def hand_in(path, answers, shown):
    """Run the handed-out cells, with the answers in the gaps, and save what they show."""
    notebook, names = json.loads(path.read_bytes()), {}
    for cell in (each for each in notebook["cells"] if each["cell_type"] == "code"):
        shown.clear()
        exec("".join(cell["source"]), names)
        for label in (k for k in answers if f"check({k}," in cell["source"][-1]):
            names["sheet"].check(label, answers[label])
        cell["outputs"] = [
            {"output_type": "display_data", "data": each, "metadata": {}} for each in shown
        ]
    path.write_text(json.dumps(notebook), encoding="utf-8")


def test_a_students_data_and_right_answers_never_change():
    files = laboratory.files(project_of(ADA), ADA._key)
    surveys = [[np.ravel(x).tolist() for x in vars(s).values()] for s in project_of(ADA).surveys]
    built = project_of(ADA).structure
    assert built.site == structure.Site(
        "viaduct", 29, 320, 0.5, 50, "% of concrete", (0, 10, 20, 30, 40, 50, 60)
    )
    assert [built.budget, *(zone.area for zone in built.zones)] == [110000, 250, 300, 650]
    assert sorted(files) == [
        "carbonation.csv",
        "chloride.xlsx",
        "covers.csv",
        "damage.xlsx",
        "potentials.txt",
    ]
    assert checksum(json.dumps(surveys).encode())[:16] == "645c78a0a9515169"
    assert [SHEET.questions[label].expected(ADA) for label in "12567"] == [
        "edge beams",
        "b",
        "0 (0 to 0) %; 83 (62 to 101) years",
        "0 (0 to 2) %; 26 (14 to 38) years",
        "79 (58 to 86) %; 0 (0 to 0) years",
    ]


def check_files(key, folder):
    project = reference.project(key)
    site, paths = project.structure.site, {}
    for name, content in laboratory.files(project, key).items():
        paths[Path(name).stem] = folder / name
        (folder / name).write_bytes(content)

    def surveyed(name):
        return np.concatenate([np.atleast_1d(getattr(each, name)) for each in project.surveys])

    cores = read_profiles(paths["chloride"], age_years=site.age, cement_kg_m3=site.cement).cores
    due, read = surveyed("chloride") * site.kg_per_unit, [each.contents_kg_m3 for each in cores]
    assert np.array_equal([each.below_limit for each in cores], np.isnan(due))
    assert np.array(read)[~np.isnan(due)] == pytest.approx(due[~np.isnan(due)])
    assert cores[0].widths_mm == pytest.approx(np.diff(site.edges))
    assert read_covers(paths["covers"]).covers_mm == pytest.approx(surveyed("covers"))
    fronts = read_carbonation(paths["carbonation"], age_years=site.age)
    assert fronts.depths_mm == pytest.approx(surveyed("fronts"))
    potentials = read_potentials(paths["potentials"]).potentials_mv
    assert potentials == pytest.approx(surveyed("potentials"), abs=3)
    areas = [zone.area for zone in project.structure.zones]
    assert read_damage(paths["damage"]).delaminated * areas == pytest.approx(surveyed("damaged"))


@pytest.mark.parametrize("key", range(4))
def test_the_kit_reads_what_was_surveyed(key, tmp_path):
    check_files(key, tmp_path)


def test_the_truth_is_the_proportion_of_locations_that_corrode():
    built, random = structure.simulate(1), np.random.default_rng(0)
    site, zone = built.site, built.zones[built.worst]
    cover, surface, reach, front = random.lognormal(
        np.log(zone.medians)[:, None], structure._SPREADS, (4, 100_000)
    )
    threshold = random.lognormal(np.log(site.threshold / 1.04**0.5), 0.198, cover.size)
    corroding = (surface * erfc(cover / reach) > threshold) | (front > cover)
    assert zone.share == pytest.approx(corroding.mean(), abs=0.015)


def test_an_estimate_is_marked_against_the_data_and_its_interval_by_its_width():
    for label, found in zip("567", project_of(ADA).findings, strict=True):
        (share, *ends), (life, low, high) = found.share, found.life
        assert points(label, [found.share.round(), found.life.round()]) == 4
        assert points(label, [ends[0], *ends, high, low, high]) == 4
        assert points(label, [share, 0, 100, life, 0, 200]) == 2
        assert points(label, [share] * 3 + [life] * 3) == 2
        assert points(label, [share, *ends, 2 * high + 20, low, 400]) == 0


def test_the_hidden_truth_plays_no_part(monkeypatch):
    project = project_of(ADA)
    unlucky = reference.Project(project.structure, project.surveys, project.findings[::-1])
    monkeypatch.setattr("durakit.classroom._project.sheet.project", lambda _: unlucky)
    assert points("5", [project.findings[2].share, project.findings[2].life]) == 4


def test_the_sheet_says_the_same_of_a_right_and_a_wrong_answer(shown):
    sheet, found = open_sheet("term_project", "ada", 7), project_of(ADA).findings[0]

    def told(label, answer):
        sheet.check(label, answer)
        sheet.score()
        return [each["text/html"] for each in shown[-2:]]

    assert told(5, [found.share, found.life]) == told(5, GUESS["5"]) != told(5, [1, 2, 3])
    assert told(2, "a") == told(2, "B") == told(2, "c") == told(2, "d") != told(2, "e")


@pytest.mark.parametrize(
    "answer", [[5, 1, 9], [1, 5, 9, 1, 5, 9], [5, 1, 109, 0, 0, 0], [5, 1, 9, 0, -1, 0], "5", True]
)
def test_a_badly_formed_estimate_is_sent_back(answer):
    assert judge(SHEET.questions["5"], ADA, answer).code == "wrong_form"


def test_a_second_handout_changes_nothing_and_the_folder_names_no_truth(tmp_path):
    for sheets, project in (((), True), (["term_project"], False)):
        done = make_handout(tmp_path, [Student("ada")], sheets, 7, project=project)
        assert (done.sheets, done.untouched) == (["term_project"], [])
    nbformat.validate(nbformat.read(tmp_path / "students/ada/term_project.ipynb", 4))
    brief = (tmp_path / "students/ada/term_project/brief.md").read_text("utf-8")
    assert "simulated" in brief
    assert [brief.count(zone) for zone in ADA.zones.split(", ")] == [1, 1, 1]


@pytest.mark.slow
def test_a_round_for_three_students(tmp_path, shown):
    students = [Student("ada"), Student("ben"), Student("cyd")]
    make_handout(tmp_path, students, seed=7, project=True)
    home = tmp_path / "students"
    assessed = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/project.py"))["assessed"]
    good = assessed(home / "ada/term_project") | {"2": "b", "10": "Protect the worst zone."}
    for student, answers in (("ada", good), ("ben", GUESS)):
        hand_in(home / student / "term_project.ipynb", answers, shown)
        (tmp_path / "in" / student).mkdir(parents=True)
        (home / student / "term_project.ipynb").rename(
            tmp_path / "in" / student / "term_project.ipynb"
        )
    marking = grade(tmp_path / "in", students, tmp_path / "marks", seed=7)
    with (tmp_path / "marks/marks.csv").open(encoding="utf-8-sig") as file:
        ada, ben, cyd = (row["total"] for row in csv.DictReader(file))
    assert float(ada) >= 19
    assert float(ben) <= 4
    assert cyd == ""
    assert [(each.student, each.code) for each in marking.problems] == [("cyd", "missing")]
    feedback = (tmp_path / "marks/feedback/ben.html").read_text("utf-8")
    assert SHEET.questions["5"].expected(SHEET.numbers("ben", 7)) in feedback
