import json
import shutil

import openpyxl
import pytest

from durakit.classroom._sheet_files import kit_questions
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


def key_of(out, name="01_chloride_profiles"):
    return list(openpyxl.load_workbook(out / "teacher" / f"key_{name}.xlsx").active.values)[1:]


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("loss", ["", "key", "sheet"])
def test_a_roster_of_latecomers_leaves_the_others_in_the_key(tmp_path, loss):
    first, late = [Student("007", "Ann"), Student("=1", "Bo")], [Student("c", "Cy")]
    make_handout(tmp_path / "at once", late + first, ["01"], 5)
    make_handout(out := tmp_path / "class", first, ["01"], 5)
    if loss:
        next(out.glob("teacher/key*.csv" if loss == "key" else "students/007/*")).unlink()
    make_handout(out, late, ["01"])
    start = 2 * (loss == "key")  # the names went with the key
    for row, due in zip(key_of(out), key_of(tmp_path / "at once"), strict=True):
        assert (row[0], *row[start:]) == (due[0], *due[start:])


@pytest.mark.parametrize(
    ("first", "second", "seed", "cause"),
    [
        ([], [Student("a")], 5, "the course's numbers, not personal"),
        ([Student("a")], [], 5, "has personal numbers"),
        ([Student("a")], [Student("b")], 6, "seed 5, not 6"),
        ([Student("a")], [Student("b")], None, "seed 5, not 0"),
    ],
)
def test_another_class_is_refused_even_without_its_record(tmp_path, first, second, seed, cause):
    make_handout(tmp_path, first, ["01"], 5)
    (tmp_path / "teacher" / "class.json").unlink()
    before = contents(tmp_path)
    with pytest.raises(InputError, match=cause):
        make_handout(tmp_path, second, ["01"], seed)
    assert contents(tmp_path) == before


def test_a_folder_that_holds_another_students_sheet_is_refused(tmp_path):
    make_handout(tmp_path, [Student("a")], ["01"])
    (tmp_path / "students" / "a").rename(tmp_path / "students" / "b")
    with pytest.raises(InputError, match="numbers of 'a', not of 'b'"):
        make_handout(tmp_path, [Student("b")], ["01"])


@pytest.mark.parametrize("travels", [True, False])
def test_an_edited_sheet_of_ones_own_is_refused(tmp_path, travels):
    out, source = tmp_path / "class", kit_questions("01_chloride_profiles")
    own = shutil.copy(source.with_suffix(".ipynb"), tmp_path / "mine.ipynb")
    (questions := tmp_path / "mine.py").write_bytes(source.read_bytes())
    for each in "ab":
        make_handout(out, [Student(each)], [own])
    assert [row[0] for row in key_of(out, "mine")] == ["b", "a"]
    for path in [] if travels else out.rglob("*.py"):
        path.unlink()
    questions.write_text(source.read_text("utf-8").replace("2200, 2450", "2210, 2460"), "utf-8")
    before = contents(out)
    with pytest.raises(InputError, match="questions of mine have changed"):
        make_handout(out, [Student("c")], [own])
    assert contents(out) == before
