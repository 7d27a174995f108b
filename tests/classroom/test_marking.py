import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from durakit.classroom.marking import grade
from durakit.classroom.sheets import find_sheet
from durakit.data.roster import Student
from durakit.units import InputError

NAME = "01_chloride_profiles"
FULL = find_sheet(NAME).points


@pytest.fixture
def mark(tmp_path):
    def run(students, **options):
        return grade(tmp_path / "class" / "students", students, tmp_path / "marks", **options)

    return run


def points(marking):
    return {student: each.points for (student, _), each in marking.marks.items()}


def problems(marking):
    return {(problem.student, problem.code) for problem in marking.problems}


def test_troubled_submissions_are_listed_and_the_rest_marked(hand_out, answer, mark):
    ids = [
        "good",
        "renamed",
        "twice",
        "differ",
        "missing",
        "corrupt",
        "unrun",
        "copied",
        "borrowed",
        "edited",
    ]
    students = [Student(each) for each in ids]
    files = hand_out(students)
    for each in ("good", "renamed", "twice", "corrupt", "edited"):
        answer(files[each])
    files["renamed"].rename(files["renamed"].parents[1] / "Untitled.ipynb")
    shutil.copy(files["twice"], files["twice"].with_stem("copy"))
    answer(Path(shutil.copy(files["differ"], files["differ"].with_stem("old"))), {"5": "a"})
    answer(files["differ"])
    files["missing"].unlink()
    files["corrupt"].write_bytes(files["corrupt"].read_bytes()[:900])
    shutil.copy(files["good"], files["copied"])
    answer(files["borrowed"], student="good")
    text = files["edited"].read_text(encoding="utf-8")
    files["edited"].write_text(text.replace('"depths": [0.0', '"depths": [9.0'), encoding="utf-8")

    marking = mark(students)
    assert points(marking) == {"good": FULL, "renamed": FULL, "twice": FULL}
    assert problems(marking) == {
        ("renamed", "renamed"),
        ("twice", "duplicate"),
        ("differ", "duplicate"),
        ("missing", "missing"),
        ("corrupt", "corrupt"),
        ("unrun", "never_run"),
        ("copied", "other_numbers"),
        ("borrowed", "other_numbers"),
        ("edited", "other_numbers"),
    }


def test_no_code_is_run_and_no_recorded_verdict_is_trusted(hand_out, answer, mark, tmp_path):
    path = answer(hand_out([Student("a")])["a"], {"1": [1, 2], "5": "a"})
    notebook = json.loads(path.read_text(encoding="utf-8").replace("Not right", "Right"))
    notebook["cells"][3]["source"] = f"open({str(tmp_path / 'ran')!r}, 'w')"
    for output in notebook["cells"][2]["outputs"]:
        for block in output["data"].values():
            if isinstance(block, dict):
                block.update(points=2, verdict="right", state="right")
    path.write_text(json.dumps(notebook))
    assert points(mark([Student("a")])) == {"a": FULL - 3}
    assert not (tmp_path / "ran").exists()


def test_a_forgotten_seed_stops_the_marking(hand_out, answer, mark, tmp_path):
    students = [Student("a"), Student("b")]
    for path in hand_out(students, seed=11).values():
        answer(path)
    with pytest.raises(InputError, match="--seed 11") as refused:
        mark(students)
    assert (refused.value.code, refused.value.parameter) == ("conflict", "seed")
    assert not (tmp_path / "marks").exists()
    assert points(mark(students, seed=11)) == {"a": FULL, "b": FULL}


def test_sheets_with_the_courses_numbers_are_told_apart_by_their_path(hand_out, answer, mark):
    path = answer(hand_out([])[""])
    path.rename(path.with_name("s001_sheet.ipynb"))
    with pytest.raises(InputError, match="--course-numbers"):
        mark([Student("s001")])
    assert points(mark([Student("s001")], personal=False)) == {"s001": FULL}


def test_the_files_of_a_marking(hand_out, answer, mark, tmp_path):
    students = [Student("007", "é <i>"), Student("=1+1", "=2+2"), Student("../x"), Student("d")]
    files, sheet = hand_out(students), find_sheet(NAME)
    slip = next(each for each in sheet.questions["2"].slips if each.code == "erf_for_erfc")
    for student in students[:3]:
        erf = slip.compute(sheet.numbers(student.id))
        answer(files[student.id], {"2": erf, "6": "=A1 <script>"})
    files["d"].unlink()
    mark(students)

    book = openpyxl.load_workbook(tmp_path / "marks" / "marks.xlsx")
    assert [row[:3] for row in book["Marks"].values][1:] == [
        ("007", "é <i>", FULL - 2),
        ("=1+1", "=2+2", FULL - 2),
        ("../x", "", FULL - 2),
        ("d", "", None),
    ]
    assert not any(cell.data_type == "f" for page in book for row in page.rows for cell in row)
    assert list(book["Mistakes"].values)[1][:4] == (
        3,
        NAME,
        "2. The early profile",
        "erf instead of erfc",
    )
    assert "erf instead of erfc" in (tmp_path / "marks" / "summary.html").read_text(
        encoding="utf-8"
    )
    assert len(list((tmp_path / "marks" / "feedback").iterdir())) == 4
    page = (tmp_path / "marks" / "feedback" / "007.html").read_text(encoding="utf-8")
    assert f"{FULL - 2} of {FULL} points" in page and "Use erfc" in page
    assert "&lt;script&gt;" in page and "<i>" not in page


def test_marking_again_keeps_a_mark_sheet_that_was_edited(hand_out, answer, mark, tmp_path):
    answer(hand_out([Student("a")])["a"])
    assert mark([Student("a")]).kept == []
    (tmp_path / "marks" / "marks.csv").write_text("my marks")
    assert [path.read_text() for path in mark([Student("a")]).kept] == ["my marks"]
