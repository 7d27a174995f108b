import json
import subprocess
import sys
import zipfile

import nbformat
import pytest

from durakit.app._form import Form
from durakit.app._readers import READERS
from durakit.app._report_panel import ReportPanel
from durakit.app._typed_text import from_text
from durakit.catalogue import find_notebook, lessons, sample_file
from durakit.data.profiles import read_profiles
from durakit.reports.runner import load
from durakit.studies._lesson_inputs import declaration_of
from durakit.units import InputError


def form_of(name, folder):
    return Form(find_notebook(name), folder)


@pytest.mark.parametrize("lesson", lessons(), ids=lambda path: path.stem)
def test_an_untouched_form_passes_nothing_and_shows_the_defaults(lesson, tmp_path):
    form = Form(lesson, tmp_path)
    assert form.values() == {}
    under_files = {"file_settings", "where", "columns", "unit", "depth_unit", "electrode"}
    hidden = set(form.outline.entries) - set(form.fields)
    if "file_settings" in form.outline.entries:
        # Where data_file takes only the survey workbook, the workbook's field stands for it.
        assert hidden - {"data_file"} == under_files & set(form.outline.entries) and form.workbook
    else:
        assert hidden <= {"columns"}
    assert {n: f.value() for n, f in form.fields.items()} == {
        n: f.default for n, f in form.fields.items()
    }


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        ("float", "1,5e-12", 1.5e-12),
        ("float", "0,125", 0.125),
        ("float | None", " ", None),
        ("float | str", "2,5", 2.5),
        ("str", "007", "007"),
        ("list[float]", "30, 50", [30, 50]),
        ("list[float]", "30,50,70", [30, 50, 70]),
        ("list[float]", "0,5; 2", [0.5, 2]),
    ],
)
def test_typed_values(kind, text, value):
    assert from_text(kind, text) == value


@pytest.mark.parametrize(
    ("kind", "text"),
    [("list[float]", t) for t in ("30,50", "0,5 2", "1 000")] + [("int", "1,000"), ("float", "")],
)
def test_what_is_unclear_is_refused(kind, text):
    with pytest.raises(InputError):
        from_text(kind, text)


@pytest.mark.parametrize(
    ("lesson", "name", "sample"),
    [
        ("02", "data_file", "simulated_cores.csv"),
        ("10", "data_file", "simulated_carbonation_survey.csv"),
        ("11", "scores_file", "simulated_scores.csv"),
        ("12", "data_file", "simulated_accelerated_test.csv"),
        ("13", "cover_file", "simulated_covers.csv"),
        ("15", "options_file", "example_options.csv"),
    ],
)
def test_each_file_finds_its_reader(lesson, name, sample, tmp_path):
    form = form_of(lesson, tmp_path)
    form.uploads[name].add(sample, sample_file(sample).read_bytes())
    form.settle()
    preview = form.uploads[name].files[0].preview
    assert preview.error is None
    assert preview.readings[0].rows_used and preview.overview.tables[0].rows


def test_the_preview_follows_the_rows_chosen(tmp_path):
    form, sample = form_of("02", tmp_path), sample_file("simulated_cores.csv")
    (upload := form.uploads["data_file"]).add(sample.name, sample.read_bytes())
    form.settle()
    column, value = form.fields["where"].filter.rows[0]
    column.value = "condition"
    value.value = "sound"
    form.settle()
    where = {"condition": "sound"}
    assert form.values()["where"] == where
    assert upload.files[0].preview.readings == (read_profiles(sample, where=where).reading,)
    upload.remove(upload.files[0])
    assert form.values() == {}


@pytest.mark.parametrize("name", ["../x", "é" * 400 + ".csv", "A.CSV"], ids=["up", "long", "case"])
def test_two_files_of_one_awkward_name_both_stay(name, tmp_path):
    form = form_of("13", tmp_path)
    form.uploads["data_file"].add(name, b"1")
    form.uploads["cover_file"].add(name, b"2")
    form.uploads["cover_file"].add("big.csv", bytes(50 * 10**6 + 1))
    form.settle()
    assert "50 MB" in form.uploads["cover_file"].error
    assert [path.read_bytes() for path in form.files().values()] == [b"1", b"2"]
    assert all(path.resolve().is_relative_to(tmp_path) for path in form.files().values())


def test_repairs_are_edited_as_a_table(tmp_path):
    form = form_of("16", tmp_path)
    repairs = form.fields["repairs"]
    repairs.more.value = "Cost"
    repairs.add()
    repairs.rows[-1]["name"].value, repairs.rows[-1]["cost"].value = "1.10", "12,5"
    repairs.remove(repairs.rows[0])
    assert form.values() == {"repairs": [*repairs.default[1:], {"name": "1.10", "cost": 12.5}]}


@pytest.mark.parametrize("lesson", lessons(), ids=lambda path: path.stem)
def test_the_form_follows_the_declaration(lesson, tmp_path):
    form, declaration = Form(lesson, tmp_path), declaration_of(load(lesson).cells)
    assert form.outline.main == ["title", *declaration.main]
    for name, each in declaration.declared().items():
        if each.is_menu and name in form.fields:
            offered = {value for _, value in form.fields[name].input.options}
            assert offered - {""} == set(map(str, each.choices))
        if name.endswith("_file") and each.holds:
            assert form.uploads[name].reader is not READERS[""]


def test_a_range_is_checked_as_it_is_typed_and_a_typed_default_counts(tmp_path):
    form = form_of("16", tmp_path)
    cover = form.fields["cover_mm"]
    cover.input.value = "-3"
    assert cover.error.startswith("“Concrete cover (mm)” is -3") and form.check() is cover
    both = InputError("cover_mm and cover_mean_mm differ in 'a_b.csv'.", parameter="cover_mm")
    assert "_mm" not in form.worded(both) and "'a_b.csv'" in form.worded(both)
    cover.input.value = "50"
    assert (cover.error, form.values()) == ("", {"cover_mm": 50})


def test_the_choices_of_an_option_are_menus(tmp_path):
    form = form_of("15", tmp_path)
    steel = form.fields["options"].rows[0]["steel"]
    assert steel.options == ("", "black", "epoxy", "stainless")
    steel.value = "epoxy"
    assert form.values()["options"][0]["steel"] == "epoxy"


@pytest.mark.parametrize(
    ("message", "parameter", "name"),
    [
        ("Option 2 : cover_mm est négatif.", "options", "options"),
        ("a.csv, ligne 3 : illisible.", "", "options_file"),
        ("a.csv ne dit pas l'épaisseur.", "thickness_mm", "thickness_mm"),
        ("Give thickness_mm.", "", None),
    ],
)
def test_an_error_finds_its_field_whatever_its_wording(message, parameter, name, tmp_path):
    form = form_of("15", tmp_path)
    form.uploads["options_file"].add("a.csv", b"1")
    form.settle()
    field = form.show_refusal(InputError(message, parameter=parameter))
    assert field is form.fields.get(name)
    assert not field or field.error.startswith(message[:10])


def test_a_users_own_notebook_is_described_by_its_comments(tmp_path):
    source = (
        'cores_file: str = ""  # Table of chloride profiles\n'
        'site: str = "urban"  # Site (rural, suburban or urban)\n'
        'unit: str = ""\n\n# The costs\n'
        'jobs: list[dict] = [{"name": "a"}]  # Jobs, with any of cut_mm and cost\n'
    )
    cell = nbformat.v4.new_code_cell(source, metadata={"tags": ["parameters"]})
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "mine.ipynb")
    form = Form(tmp_path / "mine.ipynb", tmp_path)
    entries = form.outline.entries
    assert form.uploads["cores_file"].reader is READERS["profiles"]
    assert entries["site"].choices == ("rural", "suburban", "urban") and entries["unit"].is_menu
    assert (entries["jobs"].section, entries["jobs"].keys["cut_mm"].heading) == (
        "The costs",
        "Cut (mm)",
    )


@pytest.mark.slow
def test_the_zip_of_a_made_up_notebook_reproduces_its_report(tmp_path):
    parameters = 'notes_file: str = ""  # Notes\nscale: float = 2.0  # Scale, if known (mm)'
    work = "from durakit.display import record\nrecord(size=scale * len(open(notes_file).read()))"
    cells = [nbformat.v4.new_code_cell(source) for source in (parameters, work)]
    cells[0].metadata["tags"] = ["parameters"]
    (home := tmp_path / "home").mkdir()
    nbformat.write(nbformat.v4.new_notebook(cells=cells), home / "mine.ipynb")
    panel = ReportPanel(home / "mine.ipynb", tmp_path / "app", home)
    panel.form.uploads["notes_file"].add("a b.txt", b"four")
    panel.form.fields["scale"].input.value = "1,5"
    panel.start()
    panel.cancel()
    panel.settle()
    assert "Cancelled" in panel.status.value
    panel.start()
    panel.settle()
    assert "ready" in panel.status.value
    with zipfile.ZipFile(panel.result.folder / "report.zip") as bundle:
        bundle.extractall(away := tmp_path / "away")
    for name in ("results.json", "report.html", "report.ipynb"):
        assert tmp_path.name not in (away / name).read_text("utf-8")
    command = [sys.executable, "-m", "durakit", "report", "mine.ipynb", "-f", "results.json"]
    subprocess.run(command, cwd=away, check=True, capture_output=True)
    for folder in (away, away / "out/mine"):
        assert json.loads((folder / "results.json").read_bytes())["results"] == {"size": 6}
    panel.form.fields["scale"].input.value = "3"
    assert "out of date" in panel.standing.value


def test_the_form_asks_for_the_electrode_beside_the_file(tmp_path):
    form = form_of("13", tmp_path)
    beside = b"core,age (years),depth (mm),chloride (kg/m3),potential (mV)\nA,20,10,3,-400\n"
    for name, content in [
        ("data_file", beside + b"A,20,30,2,\nA,20,50,1,\n"),
        ("potential_file", b",0,1,2\n0,-400,-300,-200\n1,-410,-310,-210\n"),
    ]:
        (upload := form.uploads[name]).add(f"{name}.csv", content)
        form.settle()
        file, electrode = upload.files[0], upload.files[0].inputs["electrode"]
        assert file.preview.error.parameter == "electrode"
        assert electrode.widget in file._needed.children
        electrode.input.value = "SCE"
        form.settle()
        assert "potential" in [quantity for quantity, *_ in file.preview.readings[0].columns]
        assert form.values()["file_settings"][f"{name}.csv"] == {"electrode": "SCE"}


def test_a_column_of_damage_can_be_named(tmp_path):
    form = form_of("17", tmp_path)
    (upload := form.uploads["damage_file"]).add("bays.csv", b"Bay,Lost (%)\nA,10\nB,0\n")
    form.settle()
    (file,) = upload.files
    assert file.preview.error.parameter == "columns" and file.fold.is_open
    file.columns.menus["section_loss"].value = "Lost (%)"
    form.settle()
    assert file.preview.readings[0].rows_used == 2
    assert form.values()["file_settings"] == {"bays.csv": {"columns": {"section_loss": "Lost (%)"}}}


def test_photographs_are_added_together_and_each_has_a_caption(tmp_path):
    form = form_of("13", tmp_path)
    field = form.fields["photos"]
    field.add(("a.png", b"\x89PNG one"), ("notes.png", b"text"), ("a.png", b"\x89PNG two"))
    assert "notes.png" in field.error
    field.photos[1].caption.value = "Pier 3"
    assert form.values() == {"photos": {"inputs/a.png": "", "inputs/a (2).png": "Pier 3"}}
    field.remove(field.photos[0].path)
    assert [path.read_bytes() for path in form.files().values()] == [b"\x89PNG two"]
