"""What marking a class again changes, and tables of any size."""

import csv
from dataclasses import replace

import openpyxl
import pytest

from durakit.classroom import _mark_files, _teacher_table, marking
from durakit.cli import main
from durakit.units import InputError
from tests.classroom.test_teacher_table import NAME, room  # noqa: F401

# ruff: noqa: F811


def changed(room, **options):
    room.mark(**options)
    return [(c.student, c.question, c.before, c.after, c.code) for c in room.last.changes]


@pytest.mark.parametrize("has_record", [True, False])
def test_each_change_is_listed_with_its_cause(room, monkeypatch, has_record):
    def again():
        if not has_record:
            (room.out / ".durakit-marks.json").unlink()
        return changed(room)

    assert again() == [] and not (room.out / "changes.csv").exists()
    room.hand_in("7")
    room.hand_in("c")
    room.enter("007", "1", mark=0.5)
    assert again() == [
        ("007", "1", 2, 0.5, "entry"),
        ("7", "5", 0, 1, "answer"),
        ("c", "all", None, 9, "marked"),
    ]
    judge = marking.judge_sheet

    def stricter(*arguments):
        verdicts = judge(*arguments)
        return verdicts | {"1": replace(verdicts["1"], points=1)}

    monkeypatch.setattr(marking, "judge_sheet", stricter)
    (room.folder / "students" / "c" / f"{NAME}.ipynb").unlink()
    # The teacher's mark hides the checker's for 007.
    assert again() == [("7", "1", 2, 1, "checker"), ("c", "all", 9, None, "unmarked")]
    assert again() == []
    lists = [room.out / "changes.csv", *room.out.glob("earlier/changes*")]
    lines = {line for each in lists for line in each.read_text("utf-8-sig").splitlines()[1:]}
    assert len(lines) == 5


def test_the_list_is_counted_and_outlives_further_markings(room, capsys):
    (roster := room.folder / "roster.csv").write_text("id\n007\n7\nc\n")
    command = ["grade", str(room.folder / "students"), "--roster", str(roster)]
    room.enter("007", "all", mark=4)
    for count in ("1 mark has", "0 marks have"):
        assert main([*command, "--out", str(room.out)]) == 0
        assert f"{count} changed" in capsys.readouterr().out
        [row] = csv.DictReader(room.text("changes.csv").splitlines())
        assert [row[k] for k in ("id", "sheet", "question")] == ["007", NAME, "all"]
        assert (float(row["before"]), float(row["after"])) == (9, 4)


def test_an_open_question_that_starts_to_count_changes_the_mark_of_a_blank_too(room):
    room.hand_in("7", {"5": "a", "6": None})
    room.enter("007", "6", mark=1)
    assert changed(room) == [
        ("007", "6", None, 1, "entry"),
        ("007", "all", 9, 10, "out_of"),
        ("7", "all", 8, 8, "out_of"),
    ]


def test_a_table_over_every_limit_is_read_back(room, monkeypatch):
    monkeypatch.setattr("durakit.data.workbooks.MAX_BYTES", 1000)
    monkeypatch.setattr("durakit.data.decoding._MAX_ON_DISK", 1000)
    monkeypatch.setattr(_teacher_table, "_MAX_ROWS", 7)
    room.table.unlink()
    room.mark()
    book = openpyxl.load_workbook(room.table)
    assert [tab.max_row for tab in book] == [8, 8, 2]
    book.worksheets[2]["I2"] = 3
    book.save(room.table)
    assert room.mark()["c"] == (3, 9)


def test_a_table_saved_during_the_marking_is_not_overwritten(room, monkeypatch):
    render = _mark_files.render
    room.hand_in("c")
    with monkeypatch.context() as patch, pytest.raises(InputError, match="saved during"):
        patch.setattr(_mark_files, "render", lambda m: room.enter("7", "1", mark=1) and render(m))
        room.mark()
    assert room.mark()["7"] == (7, 9)
