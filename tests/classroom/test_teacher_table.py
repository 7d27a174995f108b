"""The teacher's own marks, the two formats, the scale and the files to import."""

import csv
import json

import openpyxl
import pytest

from durakit.classroom import Numeric, open_sheet
from durakit.classroom.handout import make_handout
from durakit.classroom.marking import grade
from durakit.classroom.sheets import find_sheet
from durakit.cli import main
from durakit.data.roster import Student
from durakit.units import InputError

NAME = "01_chloride_profiles"  # at format 1 it has 9 points, and question 6 is open
IDS = ["007", "7", "c"]


class Class:
    """Three students, of whom "c" has handed nothing in."""

    def __init__(self, folder, shown):
        self.folder, self.shown, self.out = folder, shown, folder / "marks"
        self.table = self.out / "teacher_marks.xlsx"

    def hand_in(self, student, changes=(), format=1, stamp=None, name=NAME):
        self.shown.clear()
        sheet = open_sheet(name, student, format=format)
        questions = find_sheet(name, 1).questions
        right = {k: q.compute(sheet.given) for k, q in questions.items() if type(q) is Numeric}
        right |= {k: q.right for k, q in questions.items() if hasattr(q, "right")}
        for label, answer in ({"6": "My view."} | right | dict(changes)).items():
            sheet.check(label, answer)
        notebook = {
            "cells": [{"outputs": [{"data": each} for each in self.shown]}],
            "metadata": {"durakit": {"format": stamp or format, "sheet": name, "student": student}},
        }
        path = self.folder / "students" / student / f"{name}.ipynb"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(notebook))

    def mark(self, ids=IDS, **options):
        self.last = grade(self.folder / "students", list(map(Student, ids)), self.out, **options)
        return {who: (mark.points, mark.out_of) for (who, _), mark in self.last.marks.items()}

    def noted(self):
        return {(p.student, p.code) for p in self.last.problems if p.code != "missing"}

    def rows(self):
        header, *rows = openpyxl.load_workbook(self.table).active.values
        return [dict(zip(header, row, strict=True)) for row in rows]

    def enter(self, student, label, **cells):
        book = openpyxl.load_workbook(self.table)
        header, *rows = book.active.rows
        columns = [cell.value for cell in header]
        row = next(row for row in rows if (row[0].value, row[3].value) == (student, label))
        for column, value in cells.items():
            row[columns.index(column)].value = value
        book.save(self.table)
        return row[0].row

    def save_as_csv(self, entries):
        """As a French Excel does, after sorting: no zeros, semicolons and decimal commas."""
        rows = [row | entries.get((row["id"], row["question"]), {}) for row in self.rows()]
        with self.table.with_suffix(".csv").open("w", encoding="cp1252", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0])[::-1], delimiter=";")
            writer.writeheader()
            writer.writerows(row | {"id": row["id"].lstrip("0")} for row in rows[::-1])

    def text(self, name):
        return (self.out / name).read_text(encoding="utf-8-sig")


@pytest.fixture
def room(tmp_path, shown):
    room = Class(tmp_path, shown)
    room.hand_in("007")
    room.hand_in("7", {"5": "a"})
    assert room.mark() == {"007": (9, 9), "7": (8, 9)}
    return room


def test_each_sheet_is_out_of_the_total_of_its_format(room):
    room.hand_in("c", format=2)
    assert room.mark() == {"007": (9, 9), "7": (8, 9), "c": (9, find_sheet(NAME).points)}
    assert not any("format" in code for _, code in room.noted())
    room.hand_in("7", format=1, stamp=2)
    assert room.mark()["7"] == (9, find_sheet(NAME).points)
    assert room.noted() >= {("007", "earlier_format"), ("7", "mixed_formats")}


def test_a_latecomer_leaves_the_keys_of_an_earlier_format_alone(room):
    teacher = room.folder / "teacher"
    teacher.mkdir()
    (teacher / "class.json").write_text('{"format": 1, "seed": 0}')
    (teacher / f"key_{NAME}.csv").write_text("the first key")
    for _ in range(2):
        done = make_handout(room.folder, list(map(Student, IDS)), ["01"])
        assert (teacher / f"key_{NAME}.csv").read_text() == "the first key"
        assert [row[0] for row in openpyxl.load_workbook(*done.newer).active.values] == ["id", "c"]


def test_an_open_question_counts_for_all_once_one_is_marked(room):
    room.hand_in("c", {"6": None})
    room.enter("007", "6", comment="Good <b>")
    assert room.mark() == {"007": (9, 9), "7": (8, 9), "c": (9, 9)}
    assert room.mark(count_open=True)["c"] == (9, 11)
    room.enter("007", "6", mark=1.5)
    assert room.mark() == {"007": (10.5, 11), "7": (8, 9), "c": (9, 11)}
    assert room.noted() == {("7", "to_mark")}
    assert room.text("moodle.csv").split()[-2:] == ["007,10.5", "c,9.0"]
    page = room.text("feedback/007.html")
    assert "10.5 of 11" in page and "1.5/2" in page and "Good &lt;b&gt;" in page
    assert "Good &lt;b&gt;" in room.text("summary.html")


def test_entries_survive_late_work_a_changed_roster_and_a_lost_table(room):
    room.enter("7", "5", mark=1, comment="Argued well")
    room.enter("c", "all", mark=4)
    marks = {"007": (9, 9), "7": (9, 9), "c": (4, 9)}
    assert room.mark() == marks
    assert "gave 1 in place of 0" in room.text("feedback/7.html")
    assert room.mark(["007"]) == {"007": (9, 9)}
    assert ("7", "unused_entry") in room.noted()
    assert room.mark() == marks
    room.table.write_bytes(room.table.read_bytes()[:500])
    with pytest.raises(InputError, match="teacher_marks.xlsx") as refused:
        room.mark()
    assert refused.value.code == "damaged"
    room.table.unlink()
    assert room.mark() == marks
    (room.out / ".durakit-entries.json").unlink()
    assert (room.mark(), room.noted()) == (marks, set())
    room.enter("7", "5", mark=None)
    assert room.mark()["7"] == (8, 9)


def test_a_changed_answer_is_flagged_until_the_teacher_has_seen_it(room):
    room.enter("007", "6", mark=2)
    room.enter("7", "6", mark=0)
    room.enter("c", "all", mark=0)
    room.hand_in("007", {"6": "Another view."})
    room.hand_in("c")
    for _ in range(2):
        assert room.mark() == {"007": (11, 11), "7": (8, 11), "c": (0, 9)}
        assert room.noted() == {("007", "answer_changed"), ("c", "answer_changed")}
    room.enter("007", "6", note=None)
    room.enter("c", "all", mark=None)
    room.mark()
    assert room.noted() == {("c", "to_mark")}


def test_a_copy_saved_as_csv_is_read_and_cannot_undo_a_newer_entry(room):
    room.save_as_csv({("007", "1"): {"mark": "0,5", "comment": "Très; bien\nvu"}})
    assert room.mark() == {"007": (7.5, 9), "7": (8, 9)}
    assert room.rows()[0]["comment"] == "Très; bien\nvu"
    room.enter("007", "1", mark=1)
    assert [room.mark()["007"] for _ in range(2)] == [(8, 9)] * 2
    room.enter("7", "1", mark=1)
    room.save_as_csv({("7", "1"): {"mark": "0"}})
    with pytest.raises(InputError, match=r"xlsx, row \d+ and .*csv, row \d+") as refused:
        room.mark()
    assert refused.value.code == "conflict"


def test_text_in_the_table_stays_text(room):
    room.hand_in("7", {"6": "=1+1"})
    room.save_as_csv({("007", "1"): {"comment": "=A1"}})
    room.mark()
    cells = (cell for row in openpyxl.load_workbook(room.table).active.rows for cell in row)
    assert [cell.data_type for cell in cells if cell.value in ("=1+1", "=A1")] == ["s", "s"]


def test_a_table_that_is_open_is_read_and_left_alone(room):
    room.enter("7", "5", mark=1)
    (room.out / "~$teacher_marks.xlsx").touch()
    before = room.table.read_bytes()
    room.hand_in("c")
    assert room.mark()["7"] == (9, 9)
    assert (room.table.read_bytes(), room.noted()) == (before, {("", "table_open")})


@pytest.mark.parametrize(
    "cells",
    [{"mark": each} for each in (2.5, -1, "good", "1/2", "nan", True, "=1+")]
    + [{"mark": 1, "id": "70"}, {"mark": 1, "question": "60"}, {"comment": "x", "sheet": "1"}]
    + [{"comment": "#NAME?"}],
)
def test_a_bad_entry_is_refused_by_its_row(room, cells):
    number = room.enter("7", "6", **cells)
    before = room.table.read_bytes()
    with pytest.raises(InputError, match=f"teacher_marks.xlsx, row {number}:"):
        room.mark()
    assert room.table.read_bytes() == before


def test_a_scale_and_the_figures_of_the_class(room):
    room.mark(scale=20)
    rows = list(csv.DictReader(room.text("marks.csv").splitlines()))
    assert [row["mark out of 20"] for row in rows] == ["20.0", "17.78", ""]
    cells = "".join(f"<td>{each}</td>" for each in (2, 20, 18.89, 18.89, 17.78, 20))
    assert cells in room.text("summary.html")
    for scale in (0, -20, float("nan"), float("inf")):
        with pytest.raises(InputError, match="scale"):
            room.mark(scale=scale)


@pytest.mark.parametrize(
    "roster, file, expected",
    [
        (
            "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (5)\nPoints Possible,,,,,3\n"
            '"A, B",007,0042,ab,S1,1\n"C, D",8,,cd,S1,2',
            "canvas.csv",
            f"Student,ID,SIS User ID,SIS Login ID,Section,{NAME}\nPoints Possible,,,,,20.0\n"
            '"A, B",007,0042,ab,S1,20.0\n',
        ),
        ("id\n007\n8", "canvas.csv", "007,,007,007,,20.0\n"),
        (
            "First name,ID number,Email address\nA,007,A@x.example\nB,,b@x.example",
            "moodle.csv",
            f"Email address,{NAME} (out of 20)\nA@x.example,20.0\n",
        ),
        ("ID number\n007\n8", "moodle.csv", f"ID number,{NAME} (out of 20)\n007,20.0\n"),
        (
            "Identifier,ID number,Grade,Maximum Grade,Last modified (grade)\n"
            "Participant 1,007,,50.00,-\nParticipant 2,8,,50.00,-",
            "moodle_worksheet.csv",
            "Last modified (grade)\nParticipant 1,007,50.0,50.00,\n",
        ),
    ],
)
def test_the_files_to_import(room, roster, file, expected, monkeypatch):
    monkeypatch.chdir(room.folder)
    (room.folder / "roster.csv").write_text(roster)
    assert main(["grade", "students", "--roster=roster.csv", "--out=marks", "--scale=20"]) == 0
    assert room.text(file).endswith(expected)


def test_latecomers_alone_are_marked_like_the_rest_and_leave_no_old_file_to_import(room):
    room.enter("007", "6", mark=1)
    sent = room.folder / "students"
    (sent / "7").rename(sent / "7_31_assignsubmission_file")
    room.mark()
    assert (room.out / "moodle_feedback.zip").exists()
    sent.rename(room.folder / "on time")
    room.hand_in("c", {"6": None})
    assert room.mark() == {"c": (9, 11)}
    assert room.text("moodle.csv").splitlines()[1:] == ["c,9.0"]
    assert not (room.out / "moodle_feedback.zip").exists()
