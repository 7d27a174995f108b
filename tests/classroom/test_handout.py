import json

import openpyxl
import pytest

from durakit.classroom.handout import make_handout
from durakit.classroom.sheets import find_sheet
from durakit.cli import main
from durakit.data.roster import Student
from durakit.units import InputError

IDS = ["007", "7", "=SUM(A1)", "../../up", "Zoé", 'a"b\\', "CON", "teacher"]


def test_each_id_gets_its_own_folder_and_stays_what_it_is(hand_out, tmp_path):
    files = hand_out([Student(each) for each in IDS], seed=5)
    assert sorted(files) == sorted(IDS)
    assert {path.parents[1] for path in files.values()} == {tmp_path / "class" / "students"}
    assert [path.name for path in tmp_path.iterdir()] == ["class"]
    for student, path in files.items():
        names = {}
        exec("".join(json.loads(path.read_bytes())["cells"][2]["source"]), names)
        assert (names["student"], names["class_seed"]) == (student, 5)
        assert "solution" not in path.read_text(encoding="utf-8").replace("function solution", "")

    key = openpyxl.load_workbook(tmp_path / "class/teacher/key_01_chloride_profiles.xlsx").active
    header, *rows = key.iter_rows()
    assert [(row[0].value, row[0].data_type) for row in rows] == [(each, "s") for each in IDS]
    first = {name.value: cell.value for name, cell in zip(header, rows[0], strict=True)}
    assert first["Q1 (1)"] == pytest.approx(
        100 * first["given.content"] / first["given.cement"], 1e-5
    )


def test_numbers_follow_id_and_seed_alone():
    def drawn(*whose):
        given = find_sheet("01", 1).numbers(*whose)
        return given.content, given.cement, given.surface, given.diffusivity, given.late_age

    assert drawn("Zoé", 1) == drawn("Zoe\u0301", 1)
    assert len({drawn("007", 1), drawn("7", 1), drawn("007", 2)}) == 3
    assert drawn("", 9) == (2, 350, 5, 1e-12, 20)


def test_without_a_roster_there_is_one_set_of_all_sheets(tmp_path):
    assert main(["handout", "--out", str(tmp_path)]) == 0
    assert len(list((tmp_path / "students").glob("*.ipynb"))) == 18
    assert not list(tmp_path.rglob("*.py"))


def test_a_second_handout_adds_latecomers_and_loses_nothing(hand_out, answer, tmp_path):
    path = answer(hand_out([Student("a")], seed=5)["a"])
    before, key = path.read_bytes(), tmp_path / "class/teacher/key_01_chloride_profiles.csv"
    key.write_text("my notes")
    done = make_handout(tmp_path / "class", [Student("a"), Student("b")], ["01"])
    assert (done.seed, done.untouched, path.read_bytes()) == (5, [path], before)
    assert [each.read_text() for each in done.kept] == ["my notes"]
    with pytest.raises(InputError, match="seed 5, not 6") as refused:
        make_handout(tmp_path / "class", [Student("a")], ["01"], 6)
    assert refused.value.code == "conflict"


def test_a_misspelt_sheet_is_refused_before_anything_is_written(tmp_path):
    with pytest.raises(InputError, match="Did you mean '06_monte_carlo'"):
        make_handout(tmp_path / "class", sheets=["01", "06_monte_karlo"])
    assert list(tmp_path.iterdir()) == []
