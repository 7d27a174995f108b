"""The course in real JupyterLab."""

import os
import re
import shutil

import nbformat
import pytest
from lab import find_browser, open_lab
from playwright.sync_api import expect

from durakit._messages import RUN_ALL
from durakit.catalogue import find_notebook
from durakit.classroom import Choice
from durakit.classroom.handout import make_handout
from durakit.classroom.marking import grade
from durakit.classroom.sheets import find_sheet
from durakit.data.roster import Student
from durakit.display import duration, sig
from durakit.models import chloride

WAIT_MS = 30_000

# One server and one browser serve them all.
pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    if not find_browser():
        reason = "no Chromium on PATH; set DURAKIT_BROWSER to one"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with open_lab(tmp_path_factory.mktemp("lab")) as lab:
        yield lab


@pytest.fixture
def lab(served):
    served.outside.clear()
    yield served
    served.end_kernels()
    assert served.outside == []


def own_copy(lab, lesson, name):
    """JupyterLab saves what a test has typed, so each such test has its own file."""
    shutil.copy(find_notebook(lesson), lab.folder / "notebooks" / name)
    return f"notebooks/{name}"


def main_inputs(lesson):
    cells = nbformat.read(find_notebook(lesson), as_version=4).cells
    return next(cell.source for cell in cells if "parameters" in cell.metadata.get("tags", []))


def advice(output, *names):
    expect(output).to_contain_text(RUN_ALL, timeout=WAIT_MS)
    text = output.inner_text()
    assert all(name in text for name in names) and not re.search(r"\b\d|Error", text), text


def dead_widgets(lab, count):
    """So many widgets have given way to the advice, and none shows an error or a dead control."""
    expect(lab.page.locator(".durakit-advice:visible")).to_have_count(count, timeout=WAIT_MS)
    if count:
        expect(lab.page.locator(".durakit-widget:visible")).to_have_count(0)
    assert not re.search("displaying widget|Loading widget", lab.page.inner_text(".jp-Notebook"))


def test_a_changed_cover_and_a_restart_in_lesson_00(lab):
    lab.run(own_copy(lab, "00", "changed_cover.ipynb"))
    explorers_follow_their_sliders(lab, "00")
    dead_widgets(lab, 0)
    inputs = main_inputs("00").replace("cover_mm = 40.0", "cover_mm = 20")
    lab.run_cell("cover_mm = 40.0", inputs)
    advice(lab.run_cell("# Sum up"), "cover_mm")
    lab.run_cell("# Fetch the tools")
    advice(lab.run_cell("# Sum up"), "cover_mm")
    lab.page.locator(".noUi-handle").first.press("ArrowRight")
    expect(lab.explorers(1)[0]).to_contain_text(RUN_ALL, timeout=WAIT_MS)
    expect(lab.explorers(1)[0].locator("img")).to_be_hidden()
    lab.run_all()
    life = duration(chloride.initiation_years(20, 5, 2, 1e-12))
    expect(lab.cell("# Sum up")).to_contain_text(life)

    lab.restart()
    dead_widgets(lab, 1)
    advice(lab.run_cell("# Sum up"))
    lab.run_cell("cover_mm = 20")
    advice(lab.run_cell("# Fetch the tools"), "title")
    lab.run_cell("# More inputs")
    lab.run_cell("# Fetch the tools")
    advice(lab.run_cell("# Sum up"), "start_years")
    lab.run_all()
    assert lab.errors() == []
    lab.nudge(lab.explorers(1)[0])
    dead_widgets(lab, 0)
    lab.menu("Kernel", "kernelmenu:shutdown")
    dead_widgets(lab, 1)


def test_changed_ages_in_lesson_01(lab):
    lab.run(own_copy(lab, "01", "changed_ages.ipynb"))
    lab.run_cell("ages_years = [5, 20]", main_inputs("01").replace("[5, 20]", "[50, 100]"))
    advice(lab.run_cell("# Tabulate the profiles"), "ages_years")
    lab.run_cell("# Fetch the tools")
    table = lab.run_cell("# Tabulate the profiles")
    expect(table).to_contain_text(sig(chloride.content_kg_m3(50, 100, 5, 1e-12), 4))
    assert lab.errors() == []


# The book's tests move every control of every lesson. These show that JupyterLab carries the moves.
def test_the_explorers_of_lesson_16_follow_their_sliders(lab):
    lab.run(f"notebooks/{find_notebook('16').name}")
    explorers_follow_their_sliders(lab, "16")


def explorers_follow_their_sliders(lab, lesson):
    cells = nbformat.read(find_notebook(lesson), as_version=4).cells
    count = sum(cell.source.count("@explore(") for cell in cells if cell.cell_type == "code")
    assert lab.errors() == []
    for explorer in lab.explorers(count):
        # The first picture is drawn for print, so it differs from any other in any case.
        lab.nudge(explorer)
        before = lab.pixels(explorer)
        lab.nudge(explorer)
        assert lab.pixels(explorer) != before
    assert lab.errors() == []


def test_reset_and_upload_and_the_lesson_reopened(lab, tmp_path):
    lab.run(path := own_copy(lab, "02", "reopened.ipynb"))
    explorer = lab.explorers(2)[0]
    finding = explorer.get_by_text("S is").inner_text()
    lab.nudge(explorer)
    expect(explorer).not_to_contain_text(finding, timeout=30_000)
    explorer.get_by_role("button", name="Reset").click()
    expect(explorer).to_contain_text(finding, timeout=30_000)

    name = "$x^2$ <b>mine</b>"
    rows = [
        f"{name};10;{depth};{content}" for depth, content in [(5, 4), (15, 2), (25, 1), (35, 0)]
    ]
    text = "\n".join(["carotte;âge (ans);profondeur (mm);chlorures (kg/m3)", *rows])
    (tmp_path / "labo.csv").write_text(text, encoding="cp1252")
    with lab.page.expect_file_chooser() as chooser:
        lab.page.get_by_role("button", name="Upload a table").click()
    chooser.value.set_files(tmp_path / "labo.csv")
    cells = lab.page.get_by_role("cell", name=name, exact=True)
    expect(cells.first).to_be_visible(timeout=60_000)
    assert (lab.folder / "notebooks" / "uploads" / "labo.csv").is_file()

    # Opened with a new kernel: as it was saved, and then as if it came from someone else.
    lab.save()
    saved = nbformat.read(lab.folder / path, as_version=4)
    saved.cells[0].source += " Changed, and so no longer trusted."
    nbformat.write(saved, lab.folder / "untrusted.ipynb")
    for each in (path, "untrusted.ipynb"):
        lab.end_kernels()
        lab.open(each)
        dead_widgets(lab, 3)


def test_a_sheet_saved_by_jupyterlab_is_marked(lab, tmp_path):
    students, sheet = [Student("007")], "class/students/007/02_profile_fitting.ipynb"
    make_handout(lab.folder / "class", students, ["02"], seed=12)
    text = (lab.folder / sheet).read_text(encoding="utf-8")
    questions = find_sheet("02").questions.values()
    letter = next(each.right for each in questions if isinstance(each, Choice))
    text = text.replace(r"\"...\"  #", rf"\"{letter}\"  #")
    (lab.folder / sheet).write_text(text, encoding="utf-8")
    lab.run(sheet)
    assert lab.errors() == []
    expect(lab.page.get_by_text(f"1 of {find_sheet('02').points:g} points")).to_be_visible()
    lab.save()
    marking = grade(lab.folder / "class" / "students", students, tmp_path, seed=12)
    assert marking.problems == []
    assert [mark.points for mark in marking.marks.values()] == [1]


def test_an_upload_at_the_limit_arrives_and_a_larger_one_is_told(lab, tmp_path):
    code = "from durakit.display import upload\nupload(lambda p: print(p.stat().st_size, 'bytes'))"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)], metadata=kernel)
    nbformat.write(notebook, lab.folder / "big.ipynb")
    lab.run("big.ipynb")
    for size, answer in [(60_000_000, "limit of 50 MB"), (50_000_000, "50000000 bytes")]:
        (tmp_path / f"{size}.csv").write_bytes(b"1" * size)
        with lab.page.expect_file_chooser() as chooser:
            lab.page.get_by_role("button", name="Upload a table").click()
        chooser.value.set_files(tmp_path / f"{size}.csv")
        expect(lab.page.get_by_text(answer)).to_be_visible(timeout=90_000)
    assert [path.name for path in (lab.folder / "uploads").iterdir()] == ["50000000.csv"]
