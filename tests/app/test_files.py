"""Questions, each file's own settings and the survey workbook, as far as the study's evidence."""

import csv
import io
from pathlib import Path

import nbformat
import openpyxl
import pytest

from durakit._messages import codes
from durakit.app._form import Form
from durakit.app._opening import open_job
from durakit.catalogue import find_notebook
from durakit.data.template import template_bytes
from durakit.files import write_atomic
from durakit.studies._structure.evidence import gather
from durakit.studies._structure.inputs import StructureInputs

CASES = Path(__file__).parents[1] / "cases" / "columns"
UNCLEAR = b"Member,Cover by wand (mm),Measured (mm)\nB1,40,31\nB2,44,18\nB3,38,26\nB4,41,14\n"


@pytest.fixture
def form(tmp_path, monkeypatch):
    monkeypatch.setattr("durakit.app._form._TYPING_S", 0)
    monkeypatch.chdir(tmp_path)
    return Form(find_notebook("13"), tmp_path / "uploads")


def add(form, parameter, name, content=None):
    form.uploads[parameter].add(name, content or (CASES / name).read_bytes())
    form.settle()
    return form.uploads[parameter].files[-1]


def evidence_of(form):
    """What the report would read, from the values and the files that the form hands it."""
    assert form.check() is None
    for place, path in form.files().items():
        write_atomic(Path(place), path.read_bytes())
    return gather(StructureInputs(**form.values()))


def keep(form, file, column, value):
    file.filter.rows[0][0].value = column
    file.filter.rows[0][1].value = value
    form.settle()


def rows_of(name):
    return list(csv.DictReader((CASES / name).read_text("utf-8").splitlines()))


def test_a_question_has_a_menu_without_a_guess_and_its_answer_is_used(form):
    add(form, "carbonation_file", "fronts.csv")
    file = add(form, "cover_file", "covers.csv", UNCLEAR)
    menu = file.columns.questions["cover"].menu
    assert menu.value == "" and "file_settings" not in form.values()
    assert {value for _, value in menu.options} == {"", "Cover by wand (mm)", "Measured (mm)"}
    assert 'class="dk-marked">31<' in file.account.value and "-p " not in file.account.value
    assert form.check() is form.uploads["cover_file"]
    menu.value = "Measured (mm)"
    assert list(evidence_of(form).covers.values) == [31, 18, 26, 14]
    assert file.columns.menus["cover"].value == "Measured (mm)" and file.columns.asked.children
    menu.value = "Cover by wand (mm)"
    assert list(evidence_of(form).covers.values) == [40, 44, 38, 41]
    menu.value = ""
    assert form.check() is form.uploads["cover_file"]


def test_an_answer_may_be_several_columns(form):
    add(form, "carbonation_file", "fronts.csv")
    rows = "".join(f"{n},{30 + n % 3},{41 - n % 4}\n" for n in range(1, 9))
    content = f"Cover (mm),Left (mm),Right (mm)\n{rows}".encode()
    question = add(form, "cover_file", "covers.csv", content).columns.questions["cover"]
    question.menu.value = "Left (mm)"
    question.more["Right (mm)"].value = True
    wanted = [float(cell) for row in rows.split() for cell in row.split(",")[1:]]
    assert sorted(evidence_of(form).covers.values) == sorted(wanted)


def test_a_lesson_with_one_file_answers_through_columns_and_where(tmp_path):
    book = openpyxl.Workbook()
    for title in ("North", "South"):
        sheet = book.create_sheet(title)
        sheet.append(["Age (years)", "Carbonation by wand (mm)", "Measured (mm)"])
        for depth in (12, 17, 15):
            sheet.append([30, depth, depth + 4])
    book.save(content := io.BytesIO())
    form = Form(find_notebook("10"), tmp_path)
    file = add(form, "data_file", "fronts.xlsx", content.getvalue())
    file.columns.questions["carbonation"].menu.value = "Measured (mm)"
    file.sheets.boxes["North"].value = file.sheets.boxes["South"].value = True
    form.settle()
    assert form.values() == {
        "data_file": "inputs/fronts.xlsx",
        "columns": {"carbonation": "Measured (mm)"},
        "where": {"sheet": "South"},
    }
    assert "South" in file.preview.readings[0].layout


def test_one_header_is_the_depth_in_one_file_and_the_cover_in_another(form):
    add(form, "data_file", "el_cores.csv")
    add(form, "cover_file", "depth_cov.csv").columns.menus["cover"].value = "Depth (mm)"
    evidence = evidence_of(form)
    assert list(evidence.covers.values) == [
        float(r["Depth (mm)"]) for r in rows_of("depth_cov.csv")
    ]
    assert list(evidence.cores[0].depths_mm) == [5, 15, 25, 35, 45, 55]


def test_each_file_keeps_its_own_rows_and_a_mismatch_is_pointed_out(form):
    cores, covers = add(form, "data_file", "el_cores.csv"), add(form, "cover_file", "el_covers.csv")
    assert not covers.caution.value
    keep(form, cores, "Element", "Pier 2")
    assert "“Pier 1” in its column “Member”" in covers.caution.value
    keep(form, covers, "Member", "Pier 2")
    assert not covers.caution.value and not cores.caution.value
    evidence = evidence_of(form)
    wanted = [float(r["Cover (mm)"]) for r in rows_of("el_covers.csv") if r["Member"] == "Pier 2"]
    assert list(evidence.covers.values) == wanted
    names = {row["Core"] for row in rows_of("el_cores.csv") if row["Element"] == "Pier 2"}
    assert {core.name for core in evidence.cores} == names


@pytest.mark.slow
def test_each_file_has_its_own_sheets(form):
    add(form, "data_file", "cores_two.xlsx").sheets.boxes["Pier 2"].value = True
    covers = add(form, "cover_file", "covers_two.xlsx")
    assert "not ticked" in covers.caution.value
    book = openpyxl.load_workbook(CASES / "covers_two.xlsx")
    for titles in (["Pier 2"], ["Pier 1", "Pier 2"]):
        covers.sheets.boxes[titles[0]].value = True
        evidence = evidence_of(form)
        wanted = [row[-1] for title in titles for row in list(book[title].values)[1:]]
        assert list(evidence.covers.values) == wanted
        assert len(covers.preview.readings) == len(titles)
        assert "Pier 2" in evidence.profiles.reading.layout and not covers.caution.value


def test_several_files_in_unlike_units_make_one_survey(form):
    add(form, "carbonation_file", "fronts.csv")
    add(form, "cover_file", "covers.csv", b"cover (mm)\n31\n18\n26\n")
    second = add(form, "cover_file", "covers.csv", b"cover\n2.5\n4.5\n3.0\n")
    assert second.inputs["depth_unit"].widget in second._needed.children
    second.inputs["depth_unit"].input.value = "cm"
    assert list(evidence_of(form).covers.values) == [31, 18, 26, 25, 45, 30]
    form.uploads["cover_file"].remove(second)
    assert list(evidence_of(form).covers.values) == [31, 18, 26]
    assert "file_settings" not in form.values()


def test_the_age_that_a_file_lacks_is_asked_for_under_it(form):
    file = add(form, "carbonation_file", "fronts.csv", b"carbonation depth (mm)\n17\n21\n14\n")
    age = file.inputs["age_years"]
    assert age.widget in file._needed.children
    age.input.value = "old"
    assert form.check() is age
    age.input.value = "32,5"
    assert list(evidence_of(form).front_ages) == [32.5] * 3


def filled_workbook():
    book = openpyxl.load_workbook(io.BytesIO(template_bytes()))
    items = {"Client": "Harbour board", "Age when measured": 35}
    for label, value, *_ in book["Project"].iter_rows():
        if label.value in items:
            value.value = items[label.value]
    for title, header in [("Carbonation", "carbonation depth"), ("Cover", "cover")]:
        top = next(cell for row in book[title] for cell in row if cell.value == header)
        for row, value in enumerate([17, 21, 14] if title == "Carbonation" else [31, 18, 26], 1):
            top.offset(row).value = value
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.slow
def test_the_survey_workbook_stands_alone_wherever_it_is_added(form):
    form.workbook.add("covers.csv", UNCLEAR)
    assert "not the survey workbook" in form.workbook.error and not form.files()
    form.uploads["cover_file"].add("survey.xlsx", filled_workbook())
    evidence, (file,) = evidence_of(form), form.workbook.files
    assert form.values() == {"data_file": "inputs/survey.xlsx"}
    assert [each.rows_used for each in file.preview.readings] == [3, 3]
    assert "Harbour board" in file.account.value
    assert (list(evidence.covers.values), list(evidence.front_ages)) == ([31, 18, 26], [35] * 3)
    sent = [("p.yaml", b"cover_file: survey.xlsx"), ("survey.xlsx", file.path.read_bytes())]
    form.put(open_job(sent, [form.path], form.path, Path.cwd()).of(form.path))
    (file,) = form.workbook.files
    form.fields["client"].input.value = "The county"
    add(form, "data_file", "el_cores.csv")
    assert codes(file.preview.warnings) == ["workbook_value_not_used"]
    evidence = evidence_of(form)
    assert evidence.cores and list(evidence.covers.values) == [31, 18, 26]
    undated = add(form, "carbonation_file", "fronts.csv", b"carbonation depth (mm)\n9\n12\n11\n")
    assert undated.preview.error is None and list(evidence_of(form).front_ages) == [35] * 3


def test_a_notebook_without_file_settings_shares_its_columns(tmp_path):
    source = (
        'data_file: str = ""  # Table of chloride profiles\n'
        'cover_file: str = ""  # Table of cover readings\n'
        "where: dict = {}\ncolumns: dict = {}\n"
    )
    cell = nbformat.v4.new_code_cell(source, metadata={"tags": ["parameters"]})
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "mine.ipynb")
    form = Form(tmp_path / "mine.ipynb", tmp_path)
    cores, covers = (
        add(form, "data_file", "el_cores.csv"),
        add(form, "cover_file", "c.csv", UNCLEAR),
    )
    covers.columns.questions["cover"].menu.value = "Measured (mm)"
    form.settle()
    assert form.workbook is None and form.values()["columns"] == {"cover": "Measured (mm)"}
    assert cores.preview.error is None and covers.preview.readings[0].rows_used == 4
