"""The survey workbook, filled in as a stranger's script would: by its visible labels alone."""

import datetime
import io
import json
import math
from pathlib import Path

import openpyxl
import pytest

from durakit._messages import codes
from durakit.catalogue import find_notebook
from durakit.cli import main
from durakit.data._potentials import ELECTRODES
from durakit.data._survey_form import ITEMS
from durakit.data.profiles import read_profiles
from durakit.data.survey_workbook import is_survey_workbook
from durakit.data.template import template_bytes
from durakit.reports.parameter_file import read_parameters
from durakit.reports.report import Job
from durakit.studies._left_out import left_out
from durakit.studies._structure.evidence import gather
from durakit.studies.assessment import AssessmentInputs
from durakit.studies.condition_survey import ConditionInputs, study_condition
from durakit.studies.repair_options import RepairInputs
from durakit.units import InputError

STEEL = "Half-cell potentials"
CORES = {"1": ("Splash", 2.4), "2": ("Splash", 2.0), "3-4": ("Deck", 0.9), "#5": ("Deck", 0.7)}
COVERS = [41, 52, 47, 55, 38, 49]
FRONTS = [8, 12.5, 9, 14, 11, 7]
POTENTIALS = [-120, -160, -310, -95, -140, -180]
ZONES = ["Splash"] * 3 + ["Deck"] * 3


def content(surface, top):
    return round(surface * math.erfc((top + 5) / 40), 3)


def find(sheet, label):
    return next(cell for row in sheet.iter_rows() for cell in row if cell.value == label)


def put(sheet, label, value, offset=1):
    find(sheet, label).offset(0, offset).value = value


def add(sheet, **cells):
    headers = [
        str(c.value).split(" (")[0].replace(" ", "_") for c in sheet[find(sheet, "zone").row]
    ]
    sheet.append([cells.get(header) for header in headers])


def filled():
    book = openpyxl.load_workbook(io.BytesIO(template_bytes()))
    project = book["Project"]
    items = {"Title of the report": "North quay", "Client": "Port & Co", "Revision": "1.10"}
    for label, value in (items | {"Age when measured": 25, "Cement content": 300}).items():
        put(project, label, value)
    put(project, "Critical chloride content", 0.4)
    put(project, "Critical chloride content", "% of cement", 2)
    add(project, zone="Splash", area=200)
    add(project, zone="Deck", area=1800)
    put(book["Chloride"], "Unit of chloride content", "% of cement")
    put(book[STEEL], "Reference electrode", "SCE")
    put(book["Damage"], "Unit of delaminated and cracked", "%")
    for name, (zone, surface) in CORES.items():
        for top in range(0, 50, 10):
            depths = {"from": top, "to": top + 10}
            add(
                book["Chloride"], zone=zone, location=name, chloride=content(surface, top), **depths
            )
    for i, zone in enumerate(ZONES):
        add(book["Carbonation"], zone=zone, location=f"K{i}", carbonation_depth=FRONTS[i])
        add(book["Cover"], zone=zone, cover=COVERS[i])
        add(book[STEEL], zone=zone, x=i % 3, y=i // 3, potential=POTENTIALS[i])
        add(book["Damage"], zone=zone, area=10, delaminated=20 * (i == 0))
    return book


@pytest.fixture
def book():
    return filled()


@pytest.fixture
def saved(book, tmp_path):
    def save():
        book.save(tmp_path / "any name.xlsx")
        return str(tmp_path / "any name.xlsx")

    return save


def warned(inputs):
    return {each.code: str(each) for each in inputs.workbook.warnings}


def check_whole(path):
    s = AssessmentInputs(data_file=path)
    assert (s.title, s.client, s.revision, s.age_years) == ("North quay", "Port & Co", "1.10", 25)
    assert s.threshold_kg_m3 == pytest.approx(1.2) and s.given("cement_kg_m3")
    assert (s.group_by, s.areas_m2) == ("zone", {"Splash": 200, "Deck": 1800})
    e = gather(s)
    assert not e.simulated and [core.name for core in e.cores] == list(CORES)
    for core, (zone, surface) in zip(e.cores, CORES.values(), strict=True):
        assert core.labels["zone"] == zone and list(core.depths_mm) == [5, 15, 25, 35, 45]
        expected = [3 * content(surface, top) for top in range(0, 50, 10)]
        assert core.contents_kg_m3 == pytest.approx(expected)
    assert set(e.ages) == {25}
    assert list(e.fronts.values) == FRONTS and list(e.covers.values) == COVERS
    assert list(e.potentials.potentials_mv) == [each - 75 for each in POTENTIALS]
    assert list(e.damage.delaminated) == [0.2, 0, 0, 0, 0, 0]
    return s, e


def test_the_workbook_alone_gives_every_input_and_reading(saved):
    s, e = check_whole(saved())
    assert warned(s) == {} and left_out(e.readings) == []
    assert s.but().typed() == s.typed()


def test_the_template_has_lists_text_formats_and_no_numbers():
    book = openpyxl.load_workbook(io.BytesIO(template_bytes()))
    for sheet in book:
        assert sheet.freeze_panes
        assert all(isinstance(c, str | None) for row in sheet.values for c in row)
    lists = {
        (sheet.title, str(rule.sqref).split(":")[0]): rule.formula1.strip('"').split(",")
        for sheet in book
        for rule in sheet.data_validations.dataValidation
    }
    electrode = find(book[STEEL], "Reference electrode").offset(0, 1)
    unit = find(book["Chloride"], "Unit of chloride content").offset(0, 1)
    assert electrode.value is None and lists[STEEL, electrode.coordinate] == list(ELECTRODES)
    assert unit.value is None and "% of concrete" in lists["Chloride", unit.coordinate]
    first_zone = find(book["Project"], "zone").row + 1
    assert book.defined_names["zones"].value.startswith(f"Project!$A${first_zone}:")
    assert lists["Cover", find(book["Cover"], "zone").offset(1, 0).coordinate] == ["zones"]
    assert book["Chloride"].column_dimensions["B"].number_format == "@"


def test_the_items_are_declared_inputs():
    declared = ConditionInputs.declared() | AssessmentInputs.declared()
    for item in ITEMS:
        each = declared[item.parameter]
        assert each.label.startswith(item.label)
        assert each.quantity.unit == "".join(item.units[:1])


def test_it_survives_rearranging_and_decimal_commas(book, saved):
    for sheet in book:
        for row in sheet.iter_rows():
            for cell in (cell for cell in row if isinstance(cell.value, float)):
                cell.value = str(cell.value).replace(".", ",")
        sheet.unmerge_cells(str(*sheet.merged_cells))
        header = find(sheet, "zone").row
        sheet.insert_rows(header + 2)
        sheet.insert_rows(header, 2)
        sheet.insert_rows(1)
        sheet.insert_cols(1)
    sheet = book["Cover"]
    sheet.title, header = "Enrobages", find(sheet, "zone").row
    sheet.cell(header, 1, "cover as per drawing (mm)")
    sheet.cell(header + 1, 1, 60)
    book.create_sheet("Invoice").append(["total", 1200])
    s, e = check_whole(saved())
    assert "'Invoice'" in warned(s)["workbook_not_used"] and "cell" not in str(warned(s))
    assert "as per drawing" in str(left_out(e.readings))


def test_other_units_and_a_copied_sheet(book, saved):
    copy = book.copy_worksheet(book["Cover"])
    put(copy, "Unit of covers", "cm")
    for cell in copy["E"][find(copy, "zone").row :]:
        cell.value /= 10
    put(book["Chloride"], "Unit of chloride content", "kg/m3")
    put(book["Damage"], "Unit of delaminated and cracked", "m²")
    find(book["Damage"], "delaminated").offset(1, 0).value = 3
    e = gather(AssessmentInputs(data_file=saved()))
    assert e.covers.values == pytest.approx(COVERS * 2)
    assert e.cores[0].contents_kg_m3[0] == content(2.4, 0) and e.damage.delaminated[0] == 0.3


def test_empty_and_deleted_sheets_are_absent(book, saved):
    del book["Damage"], book[STEEL]
    for sheet in (book["Chloride"], book["Cover"]):
        sheet.delete_rows(find(sheet, "zone").row + 1, 99)
    add(book["Cover"], zone="Deck", location="planned", x=1, y=2)
    put(book["Project"], "Concrete cover", "35 mm")
    path = saved()
    e = gather(AssessmentInputs(data_file=path))
    assert not (e.simulated or e.cores or e.potentials or e.damage or len(e.covers))
    assert list(e.fronts.values) == FRONTS and e.mean_cover() == 35
    assert RepairInputs(data_file=path).surveyed
    with pytest.raises(InputError) as refusal:
        ConditionInputs(data_file=path)
    assert refusal.value.code == "empty_workbook"


@pytest.mark.parametrize("study", [AssessmentInputs, RepairInputs, ConditionInputs])
@pytest.mark.parametrize("parameter", ["data_file", "cover_file"])
def test_an_untouched_template_is_refused(tmp_path, study, parameter):
    (tmp_path / "survey.xlsx").write_bytes(template_bytes())
    with pytest.raises(InputError) as refusal:
        study(**{parameter: tmp_path / "survey.xlsx"})
    assert (refusal.value.code, refusal.value.parameter) == ("empty_workbook", parameter)


def test_typed_inputs_outrank_the_workbook_and_are_said_to(saved, tmp_path):
    (tmp_path / "covers.csv").write_text("cover (mm)\n30\n33\n")
    typed = {"cement_kg_m3": 400, "client": "Port & Co", "areas_m2": {"deck": 900}}
    s = AssessmentInputs(data_file=saved(), cover_file=tmp_path / "covers.csv", **typed)
    assert s.threshold_kg_m3 == pytest.approx(1.6) and s.areas_m2 == {"Splash": 200, "deck": 900}
    assert list(gather(s).covers.values) == [30, 33]
    cement, area, sheet = s.workbook.warnings
    assert "400" in cement and "300" in cement and "900" in area and "'Cover'" in sheet
    other_name = AssessmentInputs(data_file=saved(), threshold_mean_kg_m3=2)
    assert other_name.threshold_kg_m3 == 2 and "workbook_value_not_used" in warned(other_name)


def test_a_zone_without_readings_lends_its_area_to_no_other(book, saved):
    add(book["Project"], zone="Fender", area=5000)
    s = AssessmentInputs(data_file=saved(), where={"zone": "deck"})
    assert s.areas_m2 == {"Deck": 1800} and "Fender" in warned(s)["zones_without_readings"]


@pytest.mark.parametrize(
    ("sheet", "label", "offset", "value", "code"),
    [
        ("Project", "Cement content", 1, "about 300", "not_a_number"),
        ("Project", "Cement content", 1, "300-350", "not_a_number"),
        ("Project", "Cement content", 1, 3, "out_of_range"),
        ("Project", "Cement content", 1, "=B2*2", "bad_value"),
        ("Project", "Cement content", 2, "lb/yd³", "unknown_unit"),
        ("Project", "Cement content", 0, "Water content", "unknown_parameter"),
        ("Project", "Cement content", 6, 320, "not_understood"),
        ("Project", "Age when measured", 1, "300 days", "not_a_number"),
        ("Project", "Age when measured", 1, datetime.date(1999, 5, 1), "not_a_number"),
        ("Project", "Age when measured", 1, 1999, "out_of_range"),
        ("Project", "Critical chloride content", 2, None, "no_unit"),
        ("Project", "Critical chloride content", 2, "%", "unknown_unit"),
        ("Project", "Exposure", 1, "salty", "not_a_choice"),
        ("Project", "Deck", 1, "1,800", "not_a_number"),
        ("Project", "Deck", 0, "splash", "conflict"),
        ("Project", "area (m²)", 0, "area (ft²)", "unknown_unit"),
        ("Chloride", "Unit of chloride content", 1, None, "no_unit"),
        ("Chloride", "Unit of chloride content", 1, "%", "unknown_unit"),
        ("Cover", "Unit of covers", 1, "furlongs", "unknown_unit"),
        ("Cover", "Deck", 0, "Dekc", "no_such_zone"),
        ("Damage", "Unit of delaminated and cracked", 1, None, "no_unit"),
        (STEEL, "Reference electrode", 1, None, "no_electrode"),
        (STEEL, "Reference electrode", 1, "MnO2", "not_a_choice"),
    ],
)
def test_a_cell_that_is_not_understood_is_named(book, saved, sheet, label, offset, value, code):
    cell = find(book[sheet], label).offset(0, offset)
    cell.value = value
    with pytest.raises(InputError, match=rf"'{sheet}', cell {cell.coordinate}:") as refusal:
        AssessmentInputs(data_file=saved())
    assert refusal.value.code == code


def test_a_parameter_answers_for_an_empty_unit(book, saved):
    put(book["Chloride"], "Unit of chloride content", None)
    put(book[STEEL], "Reference electrode", None)
    e = gather(AssessmentInputs(data_file=saved(), unit="kg/m³", electrode="CSE"))
    assert e.cores[0].contents_kg_m3[0] == content(2.4, 0)
    assert list(e.potentials.potentials_mv) == POTENTIALS


def test_an_empty_age_is_the_projects_and_not_the_one_above(book, saved):
    for sheet in (book["Chloride"], book["Carbonation"]):
        find(sheet, "age (years)").offset(1, 0).value = 20
    e = gather(AssessmentInputs(data_file=saved()))
    assert [(core.age_years, len(core.depths_mm)) for core in e.cores] == [(20, 5)] + [(25, 5)] * 3
    assert list(e.front_ages) == [20] + [25] * 5


def test_a_reader_alone_says_that_the_project_was_not_read(saved):
    profiles = read_profiles(saved(), age_years=25)
    assert len(profiles.cores) == 4 and codes(left_out([profiles.reading])) == ["other_sheets"]


def test_a_changed_header_and_a_newer_format_are_refused(book, saved):
    put(book["Cover"], "cover", "Enrobage", 0)
    with pytest.raises(InputError, match="'Cover'") as refusal:
        AssessmentInputs(data_file=saved())
    assert refusal.value.code == "missing_column"
    book["Project"]["A1"] = book["Project"]["A1"].value.replace("1", "2")
    with pytest.raises(InputError) as refusal:
        AssessmentInputs(data_file=saved())
    assert refusal.value.code == "newer_format"


def test_it_is_recognised_by_its_content(book, saved, tmp_path):
    assert is_survey_workbook(Path(saved()).rename(tmp_path / "no ending"))
    for sheet in book:
        sheet["A1"] = None
    assert not any(map(is_survey_workbook, [saved(), tmp_path, tmp_path / "absent.xlsx", __file__]))


def test_the_other_two_studies_take_it(book, saved):
    put(book["Project"], "Diameter of the bars", 25)
    path = saved()
    assert RepairInputs(data_file=path).bar_diameter_mm == 25
    assert RepairInputs(data_file=path, bar_diameter_mm=16).bar_diameter_mm == 16
    survey = study_condition(data_file=path)
    assert [zone["name"] for zone in survey.results["zones"]] == ["Splash", "Deck"]
    assert "workbook_not_used" in codes(survey.warnings) and not survey.results["simulated"]


def test_a_condition_survey_weighs_by_its_areas_and_can_do_without_its_samples(book, saved):
    # A fifteenth of the splash zone is delaminated, and that zone is a tenth of the quay.
    survey = study_condition(data_file=saved())
    assert survey.results["damaged_share"] == pytest.approx(1 / 150)
    put(book["Chloride"], "Unit of chloride content", None)
    survey = study_condition(data_file=saved())
    assert "samples_not_used" in codes(survey.warnings) and len(survey.zones) == 2


def test_a_report_records_what_was_typed_apart_from_the_workbook(saved, tmp_path):
    values = read_parameters(Path(saved()), "13_structure_assessment") | {"author": "A. B."}
    record = Job.prepare(find_notebook("13"), values, tmp_path / "out", False, False).record
    assert record["from_workbook"]["cement_kg_m3"] == 300
    assert record["parameters"]["client"] == "" and "cement_kg_m3" not in record["assumed"]


def test_the_command_never_replaces_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["template"]) == 0 and is_survey_workbook("survey.xlsx")
    Path("survey.xlsx").write_text("mine")
    assert main(["template"]) == main(["template", "--out", "a.csv"]) == 2
    assert main(["template", "--out", "jobs/quay"]) == 0 and is_survey_workbook("jobs/quay.xlsx")
    assert Path("survey.xlsx").read_text() == "mine" and len([*tmp_path.iterdir()]) == 2


@pytest.mark.slow
def test_the_workbook_alone_makes_the_report(saved, tmp_path):
    path, out = saved(), tmp_path / "out"
    quick = ["-p", "draws", "20", "-p", "samples", "256", "-p", "revision", "B"]
    assert main(["report", "structure_assessment", "-f", path, *quick, "--out", str(out)]) == 0
    page = (out / "report.html").read_text("utf-8")
    assert "North quay" in page and "Port &amp; Co" in page and "not 1.10 from" in page
    zones = json.loads((out / "results.json").read_bytes())["results"]["zones"]
    assert {zone["name"]: zone["area_m2"] for zone in zones} == {"Splash": 200, "Deck": 1800}
    again = read_parameters(out / "results.json", "13_structure_assessment")
    check = AssessmentInputs.of(again)
    assert (check.client, check.revision, check.cement_kg_m3) == ("Port & Co", "B", 300)
