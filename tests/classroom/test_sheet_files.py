"""A sheet's file of questions: the kit's, a copy of it, and a teacher's own."""

import ast
import re
import shutil
from pathlib import Path

import pytest

from durakit.blocks import MIME
from durakit.catalogue import copy_course
from durakit.classroom import open_sheet
from durakit.classroom._sheet_files import kit_questions
from durakit.classroom.handout import make_handout
from durakit.classroom.marking import grade
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.data.roster import Student
from durakit.units import InputError

NAME = "01_chloride_profiles"


@pytest.fixture
def solutions(tmp_path, monkeypatch):
    """Work in the solutions of a copied course."""
    copy_course(tmp_path / "course", solutions=True)
    monkeypatch.chdir(tmp_path / "course" / "exercises" / "solutions")


def handed_out(out, sheet):
    make_handout(out, [Student("a")], [sheet])
    return sorted(path.name for path in (out / "students" / "a").iterdir())


@pytest.mark.parametrize("name", sheet_names())
def test_the_kits_questions_use_public_names_only(name):
    nodes = list(ast.walk(ast.parse(kit_questions(name).read_bytes())))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    names = {part for node in imports for part in node.module.split(".")}
    names |= {alias.name for node in imports for alias in node.names}
    names |= {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    assert {each for each in names if re.match("_[a-z]", each, re.I)} <= find_sheet(
        name
    ).given.keys()


@pytest.mark.parametrize("released_without", [False, True])
def test_a_copied_solution_is_still_the_kits(solutions, tmp_path, shown, released_without):
    if released_without:
        Path(f"{NAME}.py").unlink()
    for format in (1, 2):
        assert find_sheet(f"{NAME}.ipynb", format) is find_sheet(NAME, format)
    assert handed_out(tmp_path / "class", f"{NAME}.ipynb") == [f"{NAME}.ipynb"]
    open_sheet(NAME)
    assert [each[MIME]["kind"] for each in shown] == ["sheet"]


def test_an_edit_under_the_kits_name_is_not_ignored_in_silence(solutions, tmp_path, shown):
    file = Path(f"{NAME}.py")
    file.write_bytes(file.read_bytes().replace(b"lenient=True", b"lenient=False"))
    open_sheet(NAME)
    assert shown[-1][MIME]["code"] == "questions_ignored"
    with pytest.raises(InputError) as refused:
        handed_out(tmp_path / "class", f"{NAME}.ipynb")
    assert refused.value.code == "conflict"


def test_a_copy_under_a_new_name_is_a_working_sheet(tmp_path, answer, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for ending in (".py", ".ipynb"):
        shutil.copy(kit_questions(NAME).with_suffix(ending), f"01_mine{ending}")
    assert handed_out(tmp_path / "class", "01_mine.ipynb") == ["01_mine.ipynb", "01_mine.py"]
    path = tmp_path / "class" / "students" / "a" / "01_mine.ipynb"
    assert r"open_sheet(\"01_mine\", " in path.read_text(encoding="utf-8")
    answer(path)
    marking = grade("class/students", [Student("a")], "marks", ["01_mine.ipynb"])
    assert marking.problems == []
    assert marking.marks["a", "01_mine"].points == find_sheet(NAME).points
    assert not list(tmp_path.rglob("__pycache__"))


def test_a_teachers_file_is_read_again_after_an_edit(tmp_path):
    text = kit_questions(NAME).read_text(encoding="utf-8")
    for lenient in (True, False):
        (tmp_path / "mine.py").write_text(
            f"{text}\nSHEET = Sheet('mine', {{}}, {{}}, {lenient})", "utf-8"
        )
        assert find_sheet(tmp_path / "mine.ipynb").lenient is lenient
