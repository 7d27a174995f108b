"""A job through a download, a reload and a change of lesson."""

import io
import json
import zipfile
from pathlib import Path

import pytest

from durakit.app._form import Form
from durakit.app._opening import open_job
from durakit.app._page import Page
from durakit.app._report_panel import download_name
from durakit.catalogue import find_notebook, lessons, sample_file
from durakit.files import write_atomic
from durakit.reports.report import Job
from durakit.studies.prices import read_prices
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases" / "columns"
CAR_PARK = CASES.parent / "structure" / "car_park"
ASSESSMENT, SURVEY = find_notebook("13"), find_notebook("17")
PICTURE = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'


@pytest.fixture(autouse=True)
def _at_once(tmp_path, monkeypatch):
    monkeypatch.setattr("durakit.app._form._TYPING_S", 0)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def page(tmp_path):
    return Page(ASSESSMENT, tmp_path, tmp_path)


def form_in(page):
    form = page.panels[page.choice.value].form
    form.settle()
    return form


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, each in files.items():
            bundle.writestr(name, each)
    return content.getvalue()


def held(form):
    return form.values(), {place: path.read_bytes() for place, path in form.files().items()}


def download_of(form):
    """The files of the zip that tell its job: the record is the real one, without the run."""
    values, files = held(form)
    for place, content in files.items():
        write_atomic(Path(place), content)
    record = Job.prepare(form.path, values, Path(), False, False).record
    return files | {"results.json": json.dumps(record)}


def opened(files, folder, name="job.zip"):
    job = open_job([(name, zipped(files))], lessons(), ASSESSMENT, folder)
    form = Form(Path(job.notebook), folder)
    form.put(job.of(form.path))
    form.settle()
    return form, job.notes


def car_park():
    return [(path.name, path.read_bytes()) for path in CAR_PARK.iterdir()]


@pytest.mark.slow
@pytest.mark.parametrize("lesson", lessons(), ids=lambda path: path.stem)
def test_every_lesson_reopens_its_download(lesson, tmp_path):
    form = Form(lesson, tmp_path)
    form.fields["title"].input.value = "1.10"
    if "logo_file" in form.uploads:
        form.uploads["logo_file"].add("logo.svg", PICTURE)
    for name in form.fields.keys() & {"seed", "samples"}:
        form.fields[name].input.value = "2048"
    for name in form.fields.keys() & {"repairs", "options"}:
        form.fields[name].rows[1]["name"].value = "2.50"
        form.fields[name].remove(form.fields[name].rows[-1])
    again, notes = opened(download_of(form), tmp_path)
    assert (again.path, held(again), notes) == (lesson, held(form), [])
    # Every other default must come back too, as it would from a download of an earlier version.
    for name, field in again.fields.items():
        if name not in again.uploads and field.default is not None:
            field.put(field.default)
            assert field.value() == field.default and not field.differs


@pytest.mark.slow
def test_files_come_back_with_their_sheets_columns_rows_and_captions(page, tmp_path):
    form = form_in(page)
    rows = "".join(f"{n},{30 + n % 3},{41 - n % 4}\n" for n in range(1, 9))
    form.uploads["data_file"].add("cores.xlsx", (CASES / "cores_two.xlsx").read_bytes())
    form.uploads["cover_file"].add("a.csv", f"Cover (mm),Left (mm),Right (mm)\n{rows}".encode())
    form.uploads["cover_file"].add("a.csv", b"Member,cover\nP,2.5\nQ,4.5\nQ,3.0\n")
    form.fields["photos"].add(("é.png", b"\x89PNG"))
    form.fields["photos"].photos[0].caption.value = "Pier 2"
    form.settle()
    (cores,), (wide, bare) = form.uploads["data_file"].files, form.uploads["cover_file"].files
    cores.sheets.boxes["Pier 2"].value = True
    wide.columns.questions["cover"].menu.value = "Right (mm)"
    wide.columns.questions["cover"].more["Left (mm)"].value = True
    bare.inputs["depth_unit"].input.value = "cm"
    bare.filter.rows[0][0].value, bare.filter.rows[0][1].value = "Member", "Q"
    settings = {
        "cores.xlsx": {"sheet": "Pier 2"},
        "a.csv": {"columns": {"cover": ["Right (mm)", "Left (mm)"]}},
        "a (2).csv": {"where": {"Member": "Q"}, "depth_unit": "cm"},
    }
    reopened, notes = opened(download_of(form), tmp_path)
    for again in (reopened, form_in(Page(ASSESSMENT, tmp_path, tmp_path, page.tab))):
        assert again.values()["file_settings"] == settings and held(again) == held(form)
        assert again.check() is None and not notes
        assert list(again.uploads["data_file"].files[0].sheets.boxes)[:2] == ["Pier 1", "Pier 2"]


def test_a_lesson_with_one_table_shows_its_columns_under_the_file(tmp_path):
    form = Form(find_notebook("02"), tmp_path)
    form.uploads["data_file"].add("c.csv", sample_file("simulated_cores.csv").read_bytes())
    form.settle()
    (file,) = form.uploads["data_file"].files
    file.columns.menus["core"].value = "condition"
    form.fields["where"].put({"condition": "sound"})
    again, _ = opened(download_of(form), tmp_path)
    assert held(again) == held(form) and "columns" not in again.fields


def test_an_earlier_download_keeps_what_it_set_for_all_files_and_says_what_is_missing(tmp_path):
    shared = {"columns": {"cover": "Depth, mm"}, "where": {"Member": "P"}, "depth_unit": "mm"}
    parameters = {"data_file": "inputs/gone.csv", "cover_file": "inputs/c.csv", "obsolete": 1}
    parameters |= {"carbonation_rate_ua_cm2": 0.5, "target_beta": 1.3, "horizon_years": 30.0}
    inputs = {"cover_file": {"path": "inputs/c.csv", "sha256": "0"}}
    record = {"format": 1, "notebook": ASSESSMENT.stem, "parameters": parameters | shared}
    files = {"a/results.json": json.dumps(record | {"inputs": inputs}), "a/inputs/c.csv": "1"}
    form, notes = opened(files, tmp_path)
    columns = {"columns": {"cover": ["Depth, mm"]}}
    assert form.values() == shared | columns | {"cover_file": "inputs/c.csv", "horizon_years": 30}
    assert any(form.fields["where"].widget in fold.body.children for fold in form.folds.values())
    assert all(w in n for w, n in zip(["obsolete", "gone.csv", "c.csv"], notes, strict=True))


def test_a_path_in_a_job_is_not_followed_on_this_computer(tmp_path):
    (own := tmp_path / "own.csv").write_text("cover (mm)\n30\n")
    rest = "title: T\nfile_settings: {own.csv: {sheet: North}}"
    form, notes = opened({"p.yaml": f"cover_file: [{own}, own.csv]\n{rest}"}, tmp_path)
    assert held(form) == ({"title": "T"}, {}) and len(notes) == 2 and "North" in notes[1]


GOOD = {"p.yaml": "title: T\ncover_file: c.csv", "c.csv": "cover (mm)\n" + "30\n41\n" * 99}


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"text", "unreadable"),
        (zipped(GOOD)[:-30], "unreadable"),
        (zipped(GOOD).replace(b"c.csvK", b"c.csv\xff"), "unreadable"),
        (zipped({"notes.txt": "x"}), "not_a_job"),
        (zipped({"results.json": '{"score": 1}'}), "not_a_job"),
        (zipped({"config.yaml": "colour: red"}), "not_a_job"),
        (zipped({"results.json": '{"format": 9, "parameters": {}}'}), "newer_format"),
        (zipped({"results.json": '{"format":1,"parameters":{},"notebook":"x"}'}), "not_a_choice"),
        (zipped(GOOD | {"q.yaml": "title: U"}), "conflict"),
        (zipped(GOOD | {"../x": ""}), "unsafe_path"),
        (zipped(GOOD | {"C:\\x": ""}), "unsafe_path"),
        (zipped(GOOD | {"/x": ""}), "unsafe_path"),
        (zipped(GOOD | {"big": bytes(10**5)}), "too_large"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_is_not_a_sound_job_is_refused(content, code, tmp_path, monkeypatch):
    monkeypatch.setattr("durakit.app._opening.MAX_UNPACKED", 10**5)
    with pytest.raises(InputError) as refusal:
        open_job([("job.zip", content)], lessons(), ASSESSMENT, tmp_path)
    assert refusal.value.code == code and str(tmp_path) not in str(refusal.value)


@pytest.mark.slow
def test_no_work_is_lost_by_opening_a_job_or_starting_one(page):
    form_in(page).fields["client"].input.value = "Mine"
    page.open([("bad.zip", b"")])
    assert "bad.zip" in page.notice.value and form_in(page).values() == {"client": "Mine"}
    page.open(car_park())
    values, files = held(form_in(page))
    assert "client" not in values and values["areas_m2"]["Level 3"] == 2400
    assert files[values["data_file"]] == (CAR_PARK / "dust.csv").read_bytes()
    page.start_anew()
    assert held(form_in(page)) == ({}, {})
    page.back.value = 2
    assert form_in(page).values() == {"client": "Mine"}
    page.back.value = 1
    assert held(form_in(page)) == (values, files) and len(page.earlier) == 1


def test_a_reload_keeps_even_a_mistake_and_tabs_stay_apart(page, tmp_path):
    form_in(page).fields["age_years"].input.value = "3o"
    form_in(page).fields["areas_m2"].rows[0]["name"].value = "Deck"
    assert Page(find_notebook("00"), tmp_path, tmp_path).job.is_empty
    twin = form_in(Page(find_notebook("00"), tmp_path, tmp_path, page.tab))
    assert twin.fields["age_years"].error and twin.fields["areas_m2"].state() == [{"name": "Deck"}]
    twin.fields["age_years"].input.value = "31"
    again = form_in(Page(ASSESSMENT, tmp_path, tmp_path, page.tab))
    assert again.fields["age_years"].input.value == "3o"


@pytest.mark.slow
def test_the_lessons_on_one_structure_share_the_job(page):
    page.open(car_park())
    values, files = held(form_in(page))
    page.choice.value = find_notebook("16")
    assert held(form_in(page))[1] == files and form_in(page).values()["age_years"] == 35
    form_in(page).fields["wanted_life_years"].input.value = "20"
    page.choice.value = SURVEY
    form_in(page).fields["revision"].input.value = "B"
    form_in(page).fields["title"].input.value = ""
    page.choice.value = find_notebook("01")
    assert form_in(page).values() == {}
    page.choice.value = ASSESSMENT
    del values["title"]
    assert held(form_in(page)) == (values | {"revision": "B"}, files)
    page.choice.value = find_notebook("16")
    assert form_in(page).values()["wanted_life_years"] == 20


def test_what_differs_from_its_default_is_marked_and_counted(page):
    form = form_in(page)
    seed = form.fields["seed"]
    (fold,) = (each for each in form.folds.values() if seed.widget in each.body.children)
    seed.input.value, form.fields["draws"].input.value = "7", "300.0"
    assert "dk-changed" in seed.widget._dom_classes and "default, 0." in seed.note.value
    assert "(1 changed)" in fold._head.description
    seed.input.value = "0"
    assert "dk-changed" not in seed.widget._dom_classes and "(" not in fold._head.description


@pytest.mark.parametrize(
    ("title", "revision", "name"),
    [
        ("Car park", "B", "Car park, rev B"),
        ("", "", "13_x"),
        (" ?* ", "Rev. 2", "13_x, Rev. 2"),
        ('../A1: "pier" 3|4.', "", "A1 - pier 3-4"),
        ("立体駐車場", "Б", "立体駐車場, rev Б"),
        ("橋" * 200, "C", "橋" * 30 + ", rev C"),
    ],
)
def test_a_download_is_named_by_title_and_revision(title, revision, name):
    record = {"notebook": "13_x", "parameters": {"title": title, "revision": revision}}
    assert download_name(record) == name


def test_a_name_that_windows_reserves_is_changed():
    record = {"parameters": {"title": ""}, "from_workbook": {"title": "CON"}}
    assert download_name(record).startswith("_CON")


def test_the_prices_of_a_project_become_a_file_that_the_scheme_reads(tmp_path):
    project = "budget: 1e5\nprices: {patch: 450, coating: {life_years: 7}}"
    job = open_job([("p.yaml", project.encode())], lessons(), ASSESSMENT, tmp_path)
    form = Form(find_notebook("18"), tmp_path)
    form.put(job.of(form.path))
    again, notes = opened(download_of(form), tmp_path)
    prices = read_prices(again.files()[again.values()["prices"]])
    assert (prices["patch"].price, prices["coating"].life_years) == (450, 7)
    assert again.values()["budget"] == 100000 and not notes
