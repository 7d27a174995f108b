"""`durakit handout --pdf`, read back from the PDF files."""

import csv
import json
import re
import shutil

import pytest
from pypdf import PdfReader

from durakit.catalogue import course_folder
from durakit.classroom import _blank, _feedback, open_sheet
from durakit.classroom._sheet_files import solution_file
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.cli import main
from durakit.reports import _pandoc

NAME = "01_chloride_profiles"
CLASS = {"#let": "$x$ *b* @r \\ ] <a>", "007": "Zoé"}


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def squeezed(text):
    return "".join(text.split())


def hand_out(folder, *more, sheet="01"):
    return main(["handout", "--out", str(folder / "class"), "--sheet", str(sheet), "--pdf", *more])


def with_roster(folder, students=CLASS):
    with (folder / "roster.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("id", "name"), *students.items()])
    return hand_out(folder, "--roster", str(folder / "roster.csv"), "--seed", "7")


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("papers")
    assert with_roster(folder) == 0
    return folder / "class"


@pytest.mark.parametrize("student", CLASS)
def test_a_paper_has_the_numbers_of_the_notebook_and_no_answers(out, student, monkeypatch):
    shown = []
    monkeypatch.setattr(_feedback, "publish", lambda block, html, text: shown.append(text))
    given = open_sheet(NAME, student, 7).given
    paper = text_of(out / "students" / student / f"{NAME}.pdf")
    rows = [row.split("\t") for row in shown[0].splitlines()[1:]]
    assert len(rows) == 11
    for label, name, value in rows:
        assert squeezed(label + name[6:].replace("_", "") + value) in squeezed(paper)
    assert squeezed(f"{CLASS[student]} · {student}") in squeezed(paper)
    assert squeezed(f"at {given.late_age:g} years") in squeezed(paper)
    assert squeezed(f"reports {given.content:g} kg of chloride") in squeezed(paper)
    assert "Making the cover 1.5 times as thick" in paper and "you need a computer" in paper
    assert "0.1573" in paper  # erfc(1), from Abramowitz and Stegun's table
    for hidden in ("sheet.", "given.", "Shift", "score", "he check", "erfcinv", "guarantee"):
        assert hidden not in paper


def test_the_key_has_the_answers_of_the_csv_key(out):
    key = text_of(out / "teacher" / f"key_{NAME}.pdf")
    with (out / "teacher" / f"key_{NAME}.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    parts = re.split(r"Seed 7", key)[1:]
    assert len(parts) == len(rows) == 2
    powers = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
    for row, part in zip(rows, parts, strict=True):
        found = re.findall(r"([\d.]+(?:×10\S+)?) ± (\S+)", part)
        values = [[float(x.replace("×10", "e").translate(powers)) for x in pair] for pair in found]
        expected = [float(v) for name, v in row.items() if re.match(r"Q[1-4]", name)]
        assert [value for value, _ in values] == expected
        assert values[-1][1] == pytest.approx(expected[-1] / 100, rel=0.01)
        assert f"{row['Q5']}: The time grows" in part and "years 2 points" in part
    assert "not a guarantee" in key and "erfcinv" in key


def test_in_the_class_file_each_student_starts_a_leaf(out):
    pages = [p.extract_text() for p in PdfReader(out / "teacher" / f"papers_{NAME}.pdf").pages]
    starts = [number for number, text in enumerate(pages) if "Seed 7" in text]
    assert len(starts) == 2 and not any(start % 2 for start in starts)


@pytest.mark.slow
def test_a_latecomer_changes_no_paper(out, tmp_path, capsys):
    shutil.copytree(out, tmp_path / "class")
    annotated = tmp_path / "class" / "students" / "007" / f"{NAME}.pdf"
    annotated.write_bytes(b"my working")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.pdf")}
    assert with_roster(tmp_path, CLASS | {"late": "Ann"}) == 0
    assert all(path.read_bytes() == content for path, content in before.items())
    assert capsys.readouterr().err.count("left as it was") == 1
    assert "Ann" in text_of(tmp_path / "class" / "teacher" / f"key_{NAME} (2).pdf")


def test_a_teachers_sheet_without_a_roster(tmp_path, capsys):
    kit = course_folder() / "exercises" / "solutions" / NAME
    shutil.copy(kit.with_suffix(".py"), tmp_path / "mine.py")
    notebook = json.loads(kit.with_suffix(".ipynb").read_bytes())
    cell = {"cell_type": "code", "metadata": {}, "source": "print(readings := [3.25, 4.75])"}
    notebook["cells"].insert(4, cell)
    (tmp_path / "mine.ipynb").write_text(json.dumps(notebook))
    assert hand_out(tmp_path, sheet=tmp_path / "mine.ipynb") == 0
    paper = text_of(tmp_path / "class" / "students" / "mine.pdf")
    assert "Name:" in paper and "[3.25, 4.75]" in paper and "reports 2.6 kg" in paper
    assert "but not its output" in capsys.readouterr().err


@pytest.mark.slow
def test_each_student_gets_their_own_brief(tmp_path):
    (tmp_path / "roster.csv").write_text("id\na\nb\n")
    roster, out = str(tmp_path / "roster.csv"), tmp_path / "class"
    assert main(["handout", "--roster", roster, "--out", str(out), "--project", "--pdf"]) == 0
    for brief in (out / "students" / who / "term_project" / "brief.md" for who in "ab"):
        numbers = re.findall(r"\d+", brief.read_text("utf-8"))
        printed = re.findall(r"\d+", text_of(brief.with_suffix(".pdf")))
        assert printed == ["0", *numbers, "1"]  # the seed, and the page's number


def test_without_the_extra_nothing_is_written(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(_pandoc, "installed", lambda: False)
    assert hand_out(tmp_path) == 2
    assert "pdf extra" in capsys.readouterr().err and not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", sheet_names())
def test_no_paper_of_the_kit_speaks_of_the_checks(name):
    cells = [
        cell for cell, _, _ in _blank.worked_cells(solution_file(name, name), find_sheet(name))
    ]
    prose = [c for c in cells if c["cell_type"] == "markdown" and not c["metadata"].get("tags")]
    words = r"(?i)\b(the|its|each) check\b|\bcell\b(?<!half-cell)|<span"
    assert prose and not [c["source"] for c in prose if re.search(words, c["source"])]
