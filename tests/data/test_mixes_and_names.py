"""Mixes given by mass, and rosters whose headers say whose name it is."""

from pathlib import Path

import pytest

from durakit.data.options import list_options, read_options
from durakit.data.question import Question
from durakit.data.roster import read_roster
from durakit.data.scenarios import read_scenarios
from durakit.decisions.design import Option, Site, life_years
from durakit.parameters import declared
from durakit.units import InputError
from tests.data.sheets import Sheet, xlsx

CASES = Path(__file__).parents[1] / "cases" / "columns"


@pytest.fixture
def read(tmp_path):
    def read(headers, *rows, **more):
        lines = [f"Mix;Cover (mm);{headers}", *(f"M{n};50;{row}" for n, row in enumerate(rows))]
        (tmp_path / "mixes.csv").write_text("\n".join(lines), encoding="utf-8")
        return read_options(tmp_path / "mixes.csv", **more)

    return read


def mix(entry):
    option = Option(**entry.values)
    added = option.fly_ash_percent + option.slag_percent + option.silica_fume_percent
    return pytest.approx((added, option.water_cement, option.binder_kg_m3), rel=1e-3)


def test_kilograms_without_a_unit():
    entries, reading = read_options(CASES / "mix_in_kg.csv")
    _, ash, slag = (Option(**entry.values) for entry in entries)
    assert (ash.fly_ash_percent, slag.slag_percent, slag.binder_kg_m3) == (10, 15, 400)
    assert [round(float(life_years(each, Site())), 1) for each in (ash, slag)] == [9.2, 9.4]
    assert not reading.unused_columns and not reading.remarks


def test_kilograms_that_are_stated():
    entries, _ = read_options(CASES / "mix_stated_kg.csv")
    assert [entry.values["fly_ash_percent"] for entry in entries] == [0, 25]


@pytest.mark.parametrize(
    ("headers", "row", "expected"),
    [
        ("Ciment;Laitier;Eau efficace", "300;100;180", (25, 0.45, 400)),
        ("Ciment (kg.m-3);Cendres volantes (kg.m-3);Eau (L/m³)", "280;70;157,5", (20, 0.45, 350)),
        ("Zement [kg/m³];Flugasche;w/z", "270;30;0,5", (10, 0.5, 300)),
        ("OPC;GGBS;Silica fume;Free water", "200;180;20;160", (50, 0.4, 400)),
        ("Cement (lb/yd3);Fly ash (lb/yd³);Water (pcy)", "480;120;270", (20, 0.45, 355.97)),
        ("Cement (lb/cy);Fly ash;Water", "540;60;270", (10, 0.45, 355.97)),
        ("Binder;Slag;w/b", "400;160;0.4", (40, 0.4, 400)),
        ("Binder;Silica fume;w/b", "400;32;0.4", (8, 0.4, 400)),
        ("Binder;Fly ash;w/b", "400;40 kg/m3;0.4", (10, 0.4, 400)),
        ("Binder;Cement;Fly ash;w/b", "400;360;40;0.4", (10, 0.4, 400)),
        ("Cement;Slag (kg/m3);Slag (%);w/b", "300;100;25;0.4", (25, 0.4, 400)),
        ("Cement;Slag;w/b", "90;210;0.4", (70, 0.4, 300)),
        # These are in per cent.
        ("Cover CV;Aggregate SG;Thickness (h);w/b", "0.2;2.65;250;0.4", (0, 0.4, 350)),
        ("Binder;Cement;Fly ash;w/b", "400;240;40;0.4", (40, 0.4, 400)),
        ("Binder;Fly ash;w/b", "400;25;0.4", (25, 0.4, 400)),
        ("Binder;Fly ash (%);Water", "400;40;180", (40, 0.45, 400)),
        ("Cement;Slag;w/b", "60;40;0.4", (40, 0.4, 350)),
        ("Cement (%);Slag (GGBS);w/b", "60;40;0.4", (40, 0.4, 350)),
        ("Cement;Fly ash;Water;w/b", "CEM I 42.5;40;tap;0.4", (40, 0.4, 350)),
        ("Cement;Fly ash (%);w/b", "400;40;0.4", (40, 0.4, 350)),
    ],
)
def test_other_ways_to_give_a_mix(read, headers, row, expected):
    assert mix(read(headers, row)[0][0]) == expected


def test_a_workbook_with_a_row_of_units(tmp_path):
    rows = [["Mix", "Cement", "Slag", "Water", "Cover"], [None, *["kg/m³"] * 3, "mm"]]
    xlsx(tmp_path / "a.xlsx", Sheet([*rows, ["A", 340, 60, 168, 50]]))
    assert mix(read_options(tmp_path / "a.xlsx")[0][0]) == (15, 0.42, 400)


def test_typed_masses():
    typed = {"name": "A", "cover_mm": 50, "cement_kg_m3": 300, "slag_kg_m3": 100}
    assert mix(list_options([typed | {"water_kg_m3": 160}])[0]) == (25, 0.4, 400)
    with pytest.raises(InputError) as error:
        list_options([typed | {"water_kg_m3": 160, "w/b": 0.5}])
    assert error.value.code == "conflict"


@pytest.mark.parametrize(
    ("headers", "rows", "code"),
    [
        ("Binder (kg/m3);Slag;w/b", ["400;60;0.4"], "ambiguous_unit"),
        ("Cement;Slag;w/b", ["400;0;0.4", "400;40;0.4"], "ambiguous_unit"),
        ("Fly ash (kg/m3);Slag;w/b", ["40;40;0.4"], "ambiguous_unit"),
        ("Cement (pcy);Slag (kg/m3);Water", ["500;60;200"], "ambiguous_unit"),
        ("Slag;w/b", ["140;0.4"], "missing"),
        ("Binder;Cement;Slag (kg);w/b", ["400;250;100;0.4"], "conflict"),
        ("Cement;Slag (kg);Slag (%);w/b", ["300;100;40;0.4"], "conflict"),
        ("Cement (kg/m3);Slag (%);w/b", ["300;25;0.4"], "ambiguous_cement"),
        ("Propagation (d);w/b", ["60;0.4"], "wrong_unit"),
        ("Slag (parts);w/b", ["3;0.4"], "wrong_unit"),
        ("Slag (% by volume);w/b", ["30;0.4"], "wrong_unit"),
        ("Binder [sacks];w/b", ["6;0.4"], "wrong_unit"),
        ("Cement (kg/yd3);w/b", ["300;0.4"], "wrong_unit"),
        ("Cement;Water (gal/yd3)", ["300;32"], "wrong_unit"),
        ("Slag from Dunkirk;w/b", ["30;0.4"], "ambiguous_column"),
    ],
)
def test_what_cannot_be_told_is_asked_or_refused(read, headers, rows, code):
    with pytest.raises(InputError) as error:
        read(headers, *rows)
    assert error.value.code == code


@pytest.mark.parametrize(("key", "percent"), [("slag_percent", 60), ("slag_kg_m3", 15)])
def test_columns_says_the_unit(read, key, percent):
    entries, _ = read("Binder;Slag;w/b", "400;60;0.4", columns={key: "Slag"})
    assert entries[0].values["slag_percent"] == percent


def test_a_ratio_that_the_masses_contradict(read):
    table = "Cement;Slag;Water;w/c", "300;100;168;0.56"
    with pytest.raises(Question, match=r"0\.56.*0\.42") as asked:
        read(*table)
    answer = {asked.value.quantity: asked.value.choices[0]}
    assert read(*table, columns=answer)[0][0].values["water_cement"] == 0.56


def test_unused_columns_are_recorded(read):
    _, reading = read("w/c;Slump (mm);Water", "0.4;120;160", "0.5;150;")
    assert [each[:2] for each in reading.unused_columns] == [("Slump (mm)", 2), ("Water", 1)]


def test_the_campus_roster():
    students = read_roster(CASES / "campus_roster.csv").students
    assert [each.name for each in students] == ["Test Alpha", "Test Beta"]
    # A student's numbers follow from the id, which has always been the address in such a roster.
    assert students[0].id == "a@example.org" and "0400001" in students[0].identifiers


@pytest.mark.parametrize(
    "headers",
    [
        "Student last name;Student first name",
        "Student's Surname;Student's Given Names",
        "StudentFamilyName;StudentForename",
        "Surname of the candidate;Legal first name",
        "Name of student;First name of student",
        "NOM_ETUDIANT;PRENOM_ETUDIANT",
        "Nom de famille de l'étudiant(e);Prénom de l’étudiant(e)",
        "Nom d'usage;Prénom usuel",
        "Nom de l'élève;Prénoms de l'élève",
    ],
)
def test_other_headers_of_names(tmp_path, headers):
    text = f"Matricule;First name of tutor;{headers}\n007;Ann;Alpha;Test"
    (tmp_path / "r.csv").write_text(text, encoding="utf-8")
    (student,) = read_roster(tmp_path / "r.csv").students
    assert (student.id, student.name) == ("007", "Test Alpha")


def test_the_fence_of_a_pasted_table_is_no_student_and_no_scenario(tmp_path):
    (tmp_path / "r.csv").write_text("```csv\nid,cover_mm\n007,50\n```\n")
    assert [each.id for each in read_roster(tmp_path / "r.csv").students] == ["007"]
    scenarios = read_scenarios(tmp_path / "r.csv", declared("cover_mm = 1.0"))
    assert [each.name for each in scenarios] == ["007"]
