import compileall
import re

import pytest

from durakit.catalogue import copy_course, find_notebook
from durakit.units import InputError


@pytest.mark.parametrize(
    "name", ["02_profile_fitting", "profile_fitting", "2", "02", "02_Profile_Fitting.ipynb"]
)
def test_a_lesson_has_several_names(name):
    assert find_notebook(name).name == "02_profile_fitting.ipynb"


def test_an_unknown_lesson_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean '02_profile_fitting'") as refused:
        find_notebook("profile_fiting")
    assert refused.value.code == "not_a_choice"


def test_copying_again_restores_what_is_missing_and_keeps_what_changed(tmp_path):
    copy_course(tmp_path)
    edited, lost = sorted((tmp_path / "notebooks").iterdir())[:2]
    edited.write_text("my work")
    lost.unlink()
    assert copy_course(tmp_path) == ([lost], [edited])
    assert edited.read_text() == "my work"


def test_solutions_are_copied_only_on_request(tmp_path):
    copy_course(tmp_path)
    assert not (tmp_path / "exercises" / "solutions").exists()
    assert not list(tmp_path.rglob("*.py"))
    written, _ = copy_course(tmp_path, solutions=True)
    assert {path.parent for path in written} == {tmp_path / "exercises" / "solutions"}
    notebooks = [path for path in written if path.suffix == ".ipynb"]
    assert set(written) == {*notebooks, *(path.with_suffix(".py") for path in notebooks)}


def test_the_bytecode_that_an_installer_compiles_is_not_copied(tmp_path, monkeypatch):
    kit = tmp_path / "kit"
    copy_course(kit, solutions=True)
    compileall.compile_dir(kit, quiet=1)
    assert list(kit.rglob("*.pyc"))
    monkeypatch.setattr("durakit.catalogue.course_folder", lambda: kit)
    copy_course(tmp_path / "course", solutions=True)
    assert not list((tmp_path / "course").rglob("*.pyc"))


def test_the_links_of_the_copied_lessons_lead_somewhere(tmp_path):
    copy_course(tmp_path)
    for path in (tmp_path / "notebooks").glob("*.ipynb"):
        links = re.findall(r"\]\(([\w./]+\.(?:md|ipynb))\)", path.read_text(encoding="utf-8"))
        assert [link for link in links if not (path.parent / link).is_file()] == []
