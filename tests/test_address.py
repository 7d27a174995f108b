"""The kit's address: its links, its setup cell, and what the book makes of both."""

import importlib
import io
import shutil
import subprocess
import zipfile
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

from durakit._address import VARIABLE, parse, with_setup
from durakit._colab import pip_source
from durakit.catalogue import copy_course, lessons, sample_file
from durakit.classroom._submissions import read_all
from durakit.classroom.handout import make_handout
from durakit.cli import main
from durakit.data.survey_workbook import is_survey_workbook
from durakit.reports import runner
from durakit.units import InputError

ROOT = Path(__file__).parents[1]
GITHUB = "https://github.com/ana/kit"
SHEET = "exercises/01_chloride_profiles.ipynb"


@pytest.mark.parametrize(
    "text",
    [
        *(GITHUB + end for end in ("", "/", ".git", ".git/", "?tab=readme-ov-file", "#readme")),
        *("github.com/ana/kit", "http://www.GitHub.com/ana/kit", f"git+{GITHUB}.git"),
        *("git@github.com:ana/kit.git", "git+ssh://git@github.com/ana/kit.git"),
    ],
)
def test_every_spelling_of_a_github_repository_is_the_same(text):
    found = parse(text)
    assert (found.source, found.page) == (f"{GITHUB}/archive/HEAD.zip", GITHUB)
    assert found.binder == "https://mybinder.org/v2/gh/ana/kit/HEAD?urlpath=lab/tree/"
    assert found.colab == "https://colab.research.google.com/github/ana/kit/blob/HEAD/"


@pytest.mark.parametrize("end", ["/tree/year/2027", "/tree/year%2F2027/", ".git@year/2027"])
def test_a_branch_reaches_every_link(end):
    found = parse(GITHUB + end)
    assert found.source == f"{GITHUB}/archive/year/2027.zip"
    assert found.page == f"{GITHUB}/tree/year/2027"
    assert "/kit/year%2F2027?" in found.binder and found.colab.endswith("/blob/year%2F2027/")


@pytest.mark.parametrize(
    ("text", "source", "binder"),
    [
        ("https://u.example/a.git", "git+https://u.example/a.git", "u.example%2Fa.git/HEAD"),
        ("git@u.example:a.git", "git+https://u.example/a.git", "u.example%2Fa.git/HEAD"),
        ("git+https://u.example/a@v1", "git+https://u.example/a@v1", "u.example%2Fa/v1"),
        (
            "https://gitlab.com/a/b/-/tree/v1?ref_type=tags",
            "git+https://gitlab.com/a/b.git@v1",
            "gitlab.com%2Fa%2Fb.git/v1",
        ),
        ("https://u.example/my kit.zip?dl=1", "https://u.example/my%20kit.zip?dl=1", ""),
        (f"{GITHUB}/archive/v1.tar.gz", f"{GITHUB}/archive/v1.tar.gz", ""),
        (f"{GITHUB}/blob/main/a.whl", f"{GITHUB}/raw/main/a.whl", ""),
        ("file:///srv/a.whl", "file:///srv/a.whl", ""),
    ],
)
def test_other_addresses_get_only_the_links_that_can_work(text, source, binder):
    found = parse(text)
    assert found.source == source == pip_source(source)
    start = "https://mybinder.org/v2/git/https%3A%2F%2F"
    assert found.binder == (binder and f"{start}{binder}?urlpath=lab/tree/")
    assert not found.colab


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("https://ana:hunter2@github.com/ana/kit", "credentials"),
        ("git+https://hunter2@u.example/a.git", "credentials"),
        ("https://u.example/a.zip?private_token=hunter2", "credentials"),
        ("https://u.example/a.whl?X-Amz-Signature=hunter2", "credentials"),
        ("ana:hunter2@github.com/ana/kit", "bad_address"),
        ("https://ana:hunter2/x@u.example/a.zip", "bad_address"),
        ("durakit", "bad_address"),
        ("https://github.com/ana", "bad_address"),
        (f"{GITHUB}/issues", "bad_address"),
        (f"{GITHUB}/tree/main/notebooks", "bad_address"),
        ("https://u.example/course/view.php?id=3", "bad_address"),
        ('https://u.example/"a".zip', "bad_address"),
    ],
)
def test_a_bad_address_is_refused_unrepeated_before_anything_is_written(
    text, code, tmp_path, monkeypatch
):
    monkeypatch.setenv(VARIABLE, text)
    for write in (make_handout, lambda folder: copy_course(folder, setup=True)):
        with pytest.raises(InputError) as caught:
            write(tmp_path / "out")
        assert caught.value.code == code and "hunter2" not in str(caught.value)
    assert not list(tmp_path.iterdir())


def first_code(path):
    return next(cell for cell in runner.load(path).cells if cell.cell_type == "code")


def test_copies_gain_one_cell_and_keep_their_inputs(tmp_path, monkeypatch):
    monkeypatch.setenv(VARIABLE, GITHUB)
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    for name in (SHEET, f"notebooks/{lessons()[1].name}"):
        copy, original = runner.load(tmp_path / name), runner.load(ROOT / name)
        nbformat.validate(copy)
        assert runner.parameters_of(copy) == runner.parameters_of(original)
        cell = copy.cells.pop(1)
        assert copy == original and f"{GITHUB}/archive/HEAD.zip" in cell.source
        assert "live-only" in cell.metadata.tags and cell.metadata.slideshow.slide_type == "skip"
    content = (tmp_path / SHEET).read_bytes()
    assert with_setup(content, parse(GITHUB)) == content
    assert copy_course(tmp_path, setup=True) == copy_course(tmp_path) == ([], [])
    (tmp_path / SHEET).write_bytes(content.replace(b"early = ...", b"early = 1"))
    assert copy_course(tmp_path) == ([], [tmp_path / SHEET])


def test_a_handout_gains_the_cell_and_is_marked_alike(tmp_path, monkeypatch):
    plain, ready = tmp_path / "plain", tmp_path / "ready"
    make_handout(plain, sheets=["01"])
    monkeypatch.setenv(VARIABLE, GITHUB)
    make_handout(ready, sheets=["01"])
    sheet = Path("students", Path(SHEET).name)
    assert GITHUB in first_code(ready / sheet).source
    assert "parameters" in first_code(plain / sheet).metadata.tags
    assert read_all(ready / "students", tmp_path) == read_all(plain / "students", tmp_path)
    assert make_handout(plain, sheets=["01"]).untouched == [plain / sheet]  # it lacks the cell
    monkeypatch.delenv(VARIABLE)
    assert make_handout(ready, sheets=["01"]).untouched == []


@pytest.fixture
def downloads(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs")
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    return importlib.import_module("_book.downloads")


def shown(markdown):
    return BeautifulSoup(MarkdownIt().render(markdown), "html.parser")


@pytest.mark.parametrize(
    ("text", "binder", "colab", "upload"),
    [
        (GITHUB, True, True, True),
        ("https://u.example/a.git", True, False, True),
        ("https://u.example/a.zip", False, False, True),
        ("file:///srv/a.zip", False, False, False),
        ("", False, False, False),
    ],
)
def test_a_page_offers_what_its_address_allows(downloads, tmp_path, text, binder, colab, upload):
    page = shown(downloads.notebook_links(ROOT / SHEET, tmp_path, parse(text) if text else None))
    links = [link["href"] for link in page.select("a")]
    assert links[0] == f"../_made/{SHEET}" and len(links) == 1 + binder + colab + upload
    assert any(link.endswith(f"?urlpath=lab/tree/{SHEET}") for link in links) == binder
    assert any(link.endswith(f"/blob/HEAD/{SHEET}") for link in links) == colab
    cell = first_code(tmp_path / SHEET).source
    assert ("google.colab" in cell) == bool(text)
    assert [each.get_text().strip() for each in page.select("pre")] == [cell] * colab


def test_the_book_leads_to_the_address_and_offers_the_samples(downloads, tmp_path):
    assert shown(downloads.kit_links(ROOT, tmp_path, parse(GITHUB))).a["href"] == GITHUB
    assert not list(tmp_path.iterdir())
    links = shown(downloads.sample_links(tmp_path)).select("a")
    *tables, workbook = (tmp_path / link["href"].removeprefix("_made/") for link in links)
    assert {path.name for path in tables} == {path.name for path in sample_file("").iterdir()}
    assert all(path.read_bytes() == sample_file(path.name).read_bytes() for path in tables)
    assert is_survey_workbook(workbook)
    manual = (ROOT / "docs/install.md").read_text("utf-8")
    assert "\n## Get the kit\n" in manual and "\n## Setting the address\n" in manual


@pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs git")
def test_with_no_address_the_book_carries_the_whole_kit(downloads, tmp_path):
    assert shown(downloads.kit_links(ROOT, tmp_path, None)).a["href"] == "_made/durakit.zip"
    tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT).decode().split("\0")
    wanted = {name for name in tracked if name and not name.startswith((".", "tests", "bench"))}
    with zipfile.ZipFile(tmp_path / "durakit.zip") as archive:
        assert wanted <= {name.removeprefix("durakit/") for name in archive.namelist()}
    assert (tmp_path / "durakit.zip").stat().st_size < 3e6


def test_the_books_kit_holds_nothing_of_the_teachers(downloads, tmp_path):
    own = "class.csv class/teacher/key.csv exercises/solutions/exam.py notebooks/mine.ipynb"
    for name in ["start.py", "durakit/__pycache__/a.pyc", *own.split()]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    with zipfile.ZipFile(io.BytesIO(downloads._archive(tmp_path))) as archive:
        assert archive.namelist() == ["durakit/start.py"]
