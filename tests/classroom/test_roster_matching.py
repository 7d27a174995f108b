"""Whose a file is, and that nobody is marked on another's hand-in without a note."""

import shutil

import pytest

from durakit.classroom._roster_matching import RosterMatcher
from durakit.classroom.marking import grade
from durakit.data.roster import Student, read_roster

SHEET = "01_chloride_profiles"
FILE = f"{SHEET}.ipynb"
ATTEMPT = "attempt_2026-10-02-11-11-12"
BLACKBOARD = (
    "Last Name,First Name,Username,Student ID\n"
    "Surname1,Given1,user1,2201\nSurname2,Given2,user2,2202\n"
)
NAMESAKES = BLACKBOARD.replace("Surname2,Given2", "Surname1,Given1")
CLASS = [
    Student("2201", "Given1 Surname1", ("user1", "first.one@example.org")),
    Student("2202", "Givén-Two Sür'name", ("user1_b", "Participant 77")),
    Student("220", "Surname3, Given3", ("user10",)),
    *map(Student, ["1", "01", "10", "2026", "20261002", "555"]),
]


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        (f"HW_555_user1_{ATTEMPT}_{FILE}", "2201"),
        (f"HW1_user1_b_{ATTEMPT}_{FILE}", "2202"),
        (f"TP_user10_tentative_2026-10-02-11-11-12_{FILE}", "220"),
        (f"HW_555_stranger_{ATTEMPT}_{FILE}", ""),
        (f"surname1given1_9001_555_{FILE}", "2201"),
        (f"surname3given3_LATE_555_2201_{SHEET}-1.ipynb", "220"),
        (f"sürnamegivéntwo_9002_2201_{FILE}", "2202"),
        (f"srnamegivntwo_9002_2201_{FILE}", "2202"),
        (f"stranger_9003_2201_{FILE}", ""),
        (f"anon_Xk3Pq_2201_{FILE}", ""),
        (f"LATE_anon_Xk3Pq_555_{FILE}", ""),
        (f"anon_user1_9004_{FILE}", ""),
        (f"Given1 Surname1_555_assignsubmission_file_/{FILE}", "2201"),
        (f"Suername Given-Two_555_assignsubmission_file_{FILE}", "2202"),
        (f"Participant_77_assignsubmission_file/{FILE}", "2202"),
        (f"Participant_2201_assignsubmission_file/{FILE}", ""),
        (f"first.one@example.org/{FILE}", "2201"),
        ("First.One homework.ipynb", "2201"),
        (f"Given3_Surname3_{FILE}", "220"),
        (f"hw_2201_{FILE}", "2201"),
        (f"user10_2026_10_02_{FILE}", "220"),
        (f"user1_b 20261002 attempt 555_{FILE}", "2202"),
        (f"2201/1/{FILE}", "2201"),
        (f"1_{FILE}", "1"),
        (f"2026/{FILE}", "2026"),
        (f"Autumn 2026/week 1/{SHEET}-1.ipynb", ""),
        (f"2026-10-01/{SHEET} (10).ipynb", ""),
        (f"22010/user100_{FILE}", ""),
    ],
)
def test_who_a_path_names(path, expected):
    sender = RosterMatcher(CLASS, [SHEET], [path]).sender_of(path)
    assert (sender.students, sender.others) == ({expected} - {""}, set())


@pytest.mark.parametrize("folder", ["1", "2026", "CIV 220", "Course-Homework-555", "c_12_345_hw"])
def test_a_folder_over_the_class_is_no_students(folder):
    paths = [f"{folder}/10/{FILE}", f"{folder}/2201/{FILE}"]
    found = map(RosterMatcher(CLASS, [SHEET], paths).sender_of, paths)
    assert [each.students | each.others for each in found] == [{"10"}, {"2201"}]


@pytest.fixture
def mark(tmp_path, hand_out, answer):
    """Hand in, at each path, the answered sheet of an id; "" has the course's numbers."""

    def run(roster, paths, copied=False):
        (tmp_path / "roster.csv").write_text(roster, encoding="utf-8")
        personal = any(paths.values())
        blanks = hand_out([Student(each) for each in set(paths.values())])
        for blank in blanks.values() if copied else ():
            answer(blank)
        for path, owner in paths.items():
            target = tmp_path / "in" / path
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(blanks[owner], target)
            if not copied:
                answer(target)
        (tmp_path / "in" / f"HW1_user1_{ATTEMPT}.txt").write_text("Blackboard's receipt")
        students = read_roster(tmp_path / "roster.csv").students
        done = grade(tmp_path / "in", students, tmp_path / "marks", personal=personal)
        assert all(each.points == each.out_of for each in done.marks.values())
        run.details = [each.detail for each in done.problems]
        return {each for each, _ in done.marks}, {(p.student, p.code) for p in done.problems}

    return run


@pytest.mark.parametrize(
    "path",
    [
        f"HW1_user2_{ATTEMPT}_{FILE}",
        f"HW1_user2_{ATTEMPT}_2201_{FILE}",
        f"HW1_user2_{ATTEMPT}_HW1_user1_{ATTEMPT}_{FILE}",
        f"HW1_user2_{ATTEMPT}_Given1 Surname1_5_assignsubmission_file_{FILE}",
        f"Given2 Surname2_5_assignsubmission_file/2201/{FILE}",
        f"surname2given2_9002_777_user1_{FILE}",
        f"surname2given2_9002_777_HW1_user1_{ATTEMPT}_{FILE}",
        f"gradebook_C_Homework_2026-10-03-09-00-00/HW1_user2_{ATTEMPT}_{FILE}",
        f"course_2026_2027_homework/user2/{FILE}",
        f"2202/2201/{FILE}",
    ],
)
def test_handing_in_anothers_sheet(mark, path):
    expected = {("2202", "other_numbers"), ("2201", "missing")}
    assert mark(BLACKBOARD, {path: "2201"}) == (set(), expected)


@pytest.mark.parametrize(
    ("roster", "path", "code"),
    [
        (BLACKBOARD, FILE, "no_sender"),
        (BLACKBOARD, f"HW1_stranger_{ATTEMPT}_2201_{FILE}", "no_sender"),
        (BLACKBOARD, f"2201_user2_{FILE}", "two_students"),
        (NAMESAKES, f"Given1 Surname1_5_assignsubmission_file/{FILE}", "two_students"),
    ],
)
@pytest.mark.parametrize("owner", ["2201", ""])
def test_a_path_that_names_nobody_or_two(mark, roster, path, code, owner):
    marked, problems = mark(roster, {path: owner})
    if owner:
        assert (marked, problems) == ({"2201"}, {("2201", code), ("2202", "missing")})
    else:
        assert not marked and ("", code.replace("no_sender", "unknown_student")) in problems
        assert "in a folder whose name is only the sender's id" in mark.details[0]


@pytest.mark.parametrize("owner", ["2201", ""])
@pytest.mark.parametrize(
    ("path", "code"),
    [
        (f"2201/user2_{FILE}", "two_students"),
        (f"submission_2201/{FILE}", "unsure_sender"),
        (f"Other-Given1 Surname1_5_assignsubmission_file/{FILE}", "unsure_sender"),
        (f"stranger_2201_777_{FILE}", "unsure_sender"),
    ],
)
def test_a_doubtful_path_is_marked_with_a_note(mark, path, code, owner):
    assert mark(BLACKBOARD, {path: owner}) == ({"2201"}, {("2201", code), ("2202", "missing")})


def test_a_strangers_username_that_ends_like_a_students(mark):
    paths = {f"HW1_x_user1_{ATTEMPT}_{FILE}": "2201", f"HW1_user2_{ATTEMPT}_{FILE}": "2202"}
    assert mark(BLACKBOARD, paths) == ({"2201", "2202"}, {("2201", "unsure_sender")})


@pytest.mark.parametrize("personal", [True, False])
def test_canvass_id_tells_namesakes_apart(mark, personal):
    roster = 'Student,ID,SIS User ID,SIS Login ID\n"S, G",3011,3012,u1\n"S, G",3012,S2,u2\n'
    paths = {f"sg_3011_3012_{FILE}": "3011" * personal, f"sg_3012_9_{FILE}": "3012" * personal}
    assert mark(roster, paths) == ({"3011", "3012"}, set())


@pytest.mark.parametrize("copied", [False, True])
def test_one_file_handed_in_by_two_with_the_courses_numbers(mark, copied):
    paths = {f"HW1_user{n}_{ATTEMPT}_{FILE}": "" for n in (1, 2)}
    notes = {("2201", "same_work"), ("2202", "same_work")} if copied else set()
    assert mark(BLACKBOARD, paths, copied) == ({"2201", "2202"}, notes)


def test_a_sheets_folder_is_not_silently_a_students(mark):
    assert mark("id\n01\n", {f"01/{FILE}": ""}) == ({"01"}, {("01", "unsure_sender")})


def test_an_id_that_was_filled_in_after_the_handout(mark):
    paths = {f"user1/{FILE}": "user1", f"user2/{FILE}": "user1"}
    assert mark(BLACKBOARD, paths) == ({"2201"}, {("2201", "other_id"), ("2202", "other_numbers")})
