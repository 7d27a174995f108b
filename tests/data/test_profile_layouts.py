"""Layouts of chloride tables that are read outright, and those that bring a question."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy.special import erfc

from durakit._messages import codes
from durakit.data.profiles import read_profiles
from durakit.data.question import Question
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases" / "columns"
YEAR_S = 365.25 * 86400


@pytest.fixture
def read(tmp_path):
    """Read rows that "|" parts. The age is 20 years and the unit kg/m³, unless stated."""

    def read(text, **options):
        (tmp_path / "cores.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        options = {"age_years": 20, "unit": "kg/m3"} | options
        return read_profiles(tmp_path / "cores.csv", **options)

    return read


def shown(profiles):
    """For each core's name, its pairs of a depth and a content in the file's unit."""
    return {
        core.name: [
            (round(x, 3), round(c / profiles.kg_m3_per_unit, 3))
            for x, c in zip(core.depths_mm, core.contents_kg_m3, strict=True)
        ]
        for core in profiles.cores
    }


def fick(core, surface, diffusion):
    """Fick's solution at the middle of each of a core's increments."""
    depths = core.depths_mm / 1000
    return surface * erfc(depths / np.sqrt(4 * diffusion * core.age_years * YEAR_S))


def workbook(path, rows, *merged):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(path / "cores.xlsx")
    return read_profiles(path / "cores.xlsx", age_years=20)


def test_a_row_for_each_location():
    profiles = read_profiles(CASES / "sideways_with_bar_depth.csv", age_years=25)
    assert [core.name for core in profiles.cores] == ["T1", "T2", "T3", "T4", "T5", "T6"]
    assert [core.cover_mm for core in profiles.cores] == [32, 45, 28, 52, 38, 41]
    assert shown(profiles)["T2"] == [(15, 1.51), (37.5, 0.773), (62.5, 0.28)]
    assert {tuple(core.widths_mm) for core in profiles.cores} == {(20, 25, 25)}
    assert profiles.unit == "% of cement" and not profiles.reading.unused_columns


@pytest.mark.parametrize(
    ("header", "depths", "widths"),
    [
        ("Location,Cl 0-10 mm,Cl 10-30 mm", (5, 20), (10, 20)),
        ("Hole,Chloride at 10 mm (kg/m3),Chloride at 25 mm (kg/m3)", (10, 25), (0, 0)),
        ("Core,Cl at depth 10mm,Cl at depth 25mm", (10, 25), (0, 0)),
        ("Carotte;Chlorures 0 à 1,5 cm;Chlorures 1,5 à 3 cm", (7.5, 22.5), (15, 15)),
        ("Messstelle;Chlorid 0 bis 20 mm;Chlorid 20 bis 40 mm", (10, 30), (20, 20)),
        ("Sample,0-10 mm,10-30 mm", (5, 20), (10, 20)),
        ("Ref,Cl (0–10 mm) (kg/m3),Cl (10–30 mm) (kg/m3)", (5, 20), (10, 20)),
        ("Location,Cl 0 10 mm,Cl 10 30 mm", (5, 20), (10, 20)),
        ("id,cl_0_10mm,cl_10_30mm", (5, 20), (10, 20)),
        ("Core,Cl 0.5 in,Cl 1.5 in", (12.7, 38.1), (0, 0)),
        ("Depth (mm),5,15", (5, 15), (0, 0)),
        ("Core \\ Depth (cm),0-1,1-3", (5, 20), (10, 20)),
        ("Chlorides of pier 2|Location,10 mm,25 mm", (10, 25), (0, 0)),
    ],
)
def test_depths_in_headers(read, header, depths, widths):
    profiles = read(header + "|P1,4,2|P2,3,1".replace(",", ";" if ";" in header else ","))
    near, far = depths
    assert shown(profiles) == {"P1": [(near, 4), (far, 2)], "P2": [(near, 3), (far, 1)]}
    assert profiles.cores[0].widths_mm == approx(widths)


def test_columns_beside_the_increments(read):
    text = (
        "Zone,Location,Age (years),Rebar depth (cm),Cl 5-25 mm,Cl 25-50 mm,Sulfate 5-25 mm (%),"
        "Half-cell potential (mV),Delaminated|"
        "Deck,1,30,3,4,2,3.1,-410,yes|Deck,2,30,4,3,,3.0,-150,no|Pier,3,12,5,1,<0.1,2.9,-90,no"
    )
    profiles = read(text)
    assert shown(profiles) == {
        "1": [(15, 4), (37.5, 2)],
        "2": [(15, 3)],
        "3": [(15, 1), (37.5, 0.1)],
    }
    first, _, last = profiles.cores
    assert (first.age_years, first.cover_mm, last.age_years, last.cover_mm) == (30, 30, 12, 50)
    assert last.below_limit.tolist() == [False, True]
    assert first.labels.items() >= {"Zone": "Deck", "Delaminated": "yes"}.items()
    assert "empty_cells" in codes(profiles.reading.remarks)
    assert list(shown(read(text, where={"Zone": "Deck"}))) == ["1", "2"]
    assert list(shown(read(text, where={"core": 3}))) == ["3"]


def test_increments_under_a_merged_header(tmp_path):
    rows = [["Location", "Chloride (kg/m3)"], [None, "0-10 mm", "10-30 mm"]]
    profiles = workbook(tmp_path, [*rows, ["P1", 4, 2], ["P2", 3, 1]], "A1:A2", "B1:C1")
    assert shown(profiles) == {"P1": [(5, 4), (20, 2)], "P2": [(5, 3), (20, 1)]}


def test_a_depth_in_a_header_needs_a_unit_and_an_end(read):
    text = "Location,Cl 0-1,Cl 1-3|P1,4,2"
    assert shown(read(text, depth_unit="cm")) == {"P1": [(5, 4), (20, 2)]}
    for slip, code in [(text, "no_unit"), ("Location,Cl 0-10 mm,Cl >10 mm|P1,4,2", "bad_value")]:
        with pytest.raises(InputError) as error:
            read(slip)
        assert error.value.code == code


def test_ages_in_headers_outrank_the_parameter():
    for age in (None, 25):
        profiles = read_profiles(CASES / "ages_in_headers.csv", age_years=age)
        assert [core.age_years for core in profiles.cores] == [1, 4, 10]
        assert ("ages_from_file" in codes(profiles.reading.remarks)) == bool(age)


@pytest.mark.parametrize(
    ("headers", "ages"),
    [
        ("28 days,90 days", (28 / 365.25, 90 / 365.25)),
        ("Cl 6 months,Cl 2 yr", (0.5, 2)),
        ("Chlorures à 6 mois,Chlorures après 2 ans", (0.5, 2)),
        ("Cl_28d,Cl_90d", (28 / 365.25, 90 / 365.25)),
        ("t = 0.5 a,t = 2 a", (0.5, 2)),
        ("Age 1 year,Age 4 years", (1, 4)),
        ("Year 1,Year 5", (1, 5)),
        ("A (5 years),B (12 years)", (5, 12)),
        ("Chlorid 1 Jahr,Chlorid 3 Jahre", (1, 3)),
        ("Cl 1Y,Cl 90D", (1, 90 / 365.25)),
        ("Cl 1/2 year,Cl 18 mths", (0.5, 1.5)),
        ("Mix A 28 d,Mix B 1000 h", (28 / 365.25, 1000 / 8766)),
        ("Cl (1 year; kg/m3),Cl (4 years; kg/m3)", (1, 4)),
        ("Day 1,Day 2", (20, 20)),
        ("Cl 0-1 m,Cl 1-2 m", (20, 20)),
        ("Cl water side,Cl land side", (20, 20)),
        ("Concrete,Mortar", (20, 20)),
        ("1A,2A", (20, 20)),
        ("3D,4D", (20, 20)),
        ("1a,2a", (20, 20)),
        ("7 days curing,28 days curing", (20, 20)),
    ],
)
def test_ages_in_headers(read, headers, ages):
    cores = read(f"Depth (mm),{headers}|5,3,4|15,1,2|25,0.2,1").cores
    assert [core.age_years for core in cores] == approx(ages, rel=1e-3)


def test_ages_in_the_headers_of_a_long_table(read):
    cores = read("Core,Depth (mm),Cl 1 year,Cl 4 years|A,5,3,4|A,15,1,2|B,5,5,6|B,15,2,3").cores
    found = [(core.name[0], core.age_years, *core.contents_kg_m3) for core in cores]
    assert found == [("A", 1, 3, 1), ("A", 4, 4, 2), ("B", 1, 5, 2), ("B", 4, 6, 3)]


def test_a_depth_for_each_core():
    _, second = read_profiles(CASES / "a_depth_for_each_core.csv", age_years=20).cores
    assert second.depths_mm.tolist() == [5, 15, 25, 35, 50]
    assert second.contents_kg_m3 == approx(fick(second, 7, 1e-12), abs=0.002)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Depth (mm),A,Depth (mm),B|2,4,5,3|6,2,15,1|,,25,0.5", ["A", "B"]),
        ("Depth (mm),C1,Depth (cm),C2|2,4,0.5,3|6,2,1.5,1|,,2.5,0.5", ["C1", "C2"]),
        ("Depth 1 (mm),Depth 2 (mm),Cl 1,Cl 2|2,5,4,3|6,15,2,1|,25,,0.5", ["Cl 1", "Cl 2"]),
        ("Cl N,Depth N (mm),Cl S,Depth S (mm)|4,2,3,5|2,6,1,15|,,0.5,25", ["Cl N", "Cl S"]),
        (
            "Profondeur P1 (mm);Chlorures;Profondeur P2 (mm);Chlorures|2;4;5;3|6;2;15;1|;;25;0,5",
            ["P1", "P2"],
        ),
        ("From,To (mm),A,From,To (mm),B|0,4,4,0,10,3|4,8,2,10,20,1|,,,20,30,0.5", ["A", "B"]),
        ("x (mm),A,x (mm),B|2,4,5,3|6,2,15,1|,,25,0.5", ["A", "B"]),
    ],
)
def test_cores_with_depths_of_their_own(read, text, names):
    expected = [[(2, 4), (6, 2)], [(5, 3), (15, 1), (25, 0.5)]]
    profiles = read(text)
    assert shown(profiles) == dict(zip(names, expected, strict=True))
    assert "empty_cells" not in codes(profiles.reading.remarks)


def test_a_depth_over_two_columns(tmp_path):
    [core] = read_profiles(CASES / "depth_over_two_columns.csv", age_years=20).cores
    assert core.contents_kg_m3 == approx(fick(core, 8, 5e-13), abs=0.001)
    assert set(core.widths_mm) == {10}
    rows = [["Core", "Depth (cm)", None, "Cl (kg/m3)"], ["A", 0, 1, 4], ["A", 1, 3, 2]]
    assert shown(workbook(tmp_path, rows, "B1:C1")) == {"A": [(5, 4), (20, 2)]}


@pytest.mark.parametrize(
    "text",
    [
        "Depth (mm),Depth (mm),Cl|0,10,4|10,30,2",
        "Depth (mm),Unnamed: 1,Cl|0,10,4|10,30,2",
        "Profondeur (cm);;Chlorures|0;1;4|1;3;2",
        "Depth (mm),,,Cl|0,-,10,4|10,-,30,2",
        "Depth (mm),to,Cl|0,10,4|10,30,2",
        "Profondeur de (mm);Profondeur à (mm);Chlorures|0;10;4|10;30;2",
        "From (mm),To (mm),A|0,10,4|10,30,2",
        "De (mm);À;A|0;10;4|10;30;2",
    ],
)
def test_starts_and_ends(read, text):
    [core] = read(text).cores
    assert (core.depths_mm.tolist(), core.widths_mm.tolist()) == ([5, 20], [10, 20])
    assert core.contents_kg_m3.tolist() == [4, 2]


@pytest.mark.parametrize(
    "names",
    ["A,B,C", "Top,Middle,Bottom", "North bound,South bound,Mean tide", "1-1,1-2,2-1", "1,2,3"],
)
def test_cores_named_like_something_else(read, names):
    expected = [[(5, c), (15, c / 2), (25, c / 4)] for c in (4, 6, 8)]
    for head, ends in [
        ("Depth (mm)", ["5", "15", "25"]),
        ("From,To (mm)", ["0,10", "10,20", "20,30"]),
    ]:
        text = "{},{}|{},4,6,8|{},2,3,4|{},1,1.5,2".format(head, names, *ends)
        assert shown(read(text)) == dict(zip(names.split(","), expected, strict=True))


def test_a_location_after_its_increments(read):
    assert shown(read("Cl 30 mm,Cl 10 mm,Location|1,3,P1")) == {"P1": [(10, 3), (30, 1)]}


def test_a_last_column_named_start(read):
    text = "Core,Depth (mm),Cl,Start|A,5,3,9h00|A,15,1,9h20"
    assert shown(read(text)) == {"A": [(5, 3), (15, 1)]}


def test_nd_in_a_row_of_increments(read):
    first, second = read("Location,Cl 10 mm,Cl 20 mm,Cl 30 mm|A,3,n.d.,2|B,3,1,n.d.").cores
    assert first.depths_mm.tolist() == [10, 30]
    assert second.below_limit.tolist() == [False, False, True]


def test_a_gap_in_a_column_named_core_is_not_filled(read):
    profiles = read("Depth (mm),Core A,Core B|5,4,5|15,2,3|25,,2|35,,1")
    assert shown(profiles)["Core A"] == [(5, 4), (15, 2)]


def test_total_and_bound():
    profiles = read_profiles(CASES / "total_and_bound.csv", age_years=20)
    [core] = profiles.cores
    assert core.contents_kg_m3[0] == 7.105
    assert [each[0] for each in profiles.reading.unused_columns] == ["Bound chloride (kg/m3)"]


@pytest.mark.parametrize(
    "headers",
    [
        "Free Cl,Total Cl,Bound Cl",
        "Chlorures libres,Chlorures totaux,Chlorures liés",
        "Water-soluble chloride,Acid-soluble chloride,Cl SD",
        "Fitted chloride,Chloride,Modelled chloride",
        "Cl fitted (kg/m3),Measured (kg/m3),Residual (kg/m3)",
        "Free (kg/m3),Total (kg/m3),Bound (kg/m3)",
        "Cl (free) (kg/m3),Cl (total) (kg/m3),Cl (bound) (kg/m3)",
        "Min Cl,Mean Cl,Max Cl",
        "Fit A,A,Predicted A",
    ],
)
def test_only_the_measured_total_is_a_core(read, headers):
    profiles = read(f"Depth (mm),{headers}|5,3,4,5|15,1,2,3|25,0.5,1,2")
    assert list(shown(profiles).values()) == [[(5, 4), (15, 2), (25, 1)]]
    assert len(profiles.reading.unused_columns) == 2


@pytest.mark.parametrize(
    "headers",
    ["A,Mean,B,SD", "Cl A,Cl mean,Cl B,Cl std dev", "A total,A free,B total,B free", "A,Fit,B,pH"],
)
def test_what_is_worked_out_from_cores_is_none(read, headers):
    profiles = read(f"Depth (mm),{headers}|5,3,4,5,1.4|15,1,2,3,1.4")
    assert list(shown(profiles).values()) == [[(5, 3), (15, 1)], [(5, 5), (15, 3)]]


def test_a_laboratory_number_for_each_slice():
    profiles = read_profiles(CASES / "lab_number_for_each_slice.csv", age_years=25)
    assert list(shown(profiles)) == ["P1", "P2", "P3", "P4", "P5", "P6"]
    assert shown(profiles)["P2"] == [(10, 1.702), (30, 0.99), (50, 0.483), (70, 0.195)]


@pytest.mark.parametrize(
    "headers",
    [
        "Sample no,Hole",
        "N° échantillon,Emplacement",
        "ID,Test point",
        "Ref,Pier",
        "Specimen,Position",
    ],
)
def test_slices_with_numbers_of_their_own(read, headers):
    profiles = read(f"{headers},Depth (mm),Cl|71,N,5,4|72,N,15,2|73,S,5,3|74,S,15,1")
    assert shown(profiles) == {"N": [(5, 4), (15, 2)], "S": [(5, 3), (15, 1)]}


def test_a_name_that_was_typed_again(read):
    profiles = read_profiles(
        CASES / "core_name_retyped.csv", age_years=20, where={"core": "Pier 1"}
    )
    assert [(core.name, core.depths_mm.size) for core in profiles.cores] == [("Pier 1", 5)]
    assert "names_joined" in codes(profiles.reading.remarks)
    for name in ("pier 1", "Pier1", "Pier  1", "PIER\u202f1", "Pier 1\u200b"):
        text = f"core,depth (mm),Cl|Pier 1,5,4|{name},15,2|Pier 1,25,1"
        assert shown(read(text)) == {"Pier 1": [(5, 4), (15, 2), (25, 1)]}


@pytest.mark.parametrize(
    ("text", "quantity", "answer", "sizes"),
    [
        ("Core,Depth (mm),Cl|a,5,4|a,15,2|A,5,3|A,15,1", "core", "Core", [2, 2]),
        ("Sample,Depth (mm),Cl|S1,5,4|S2,15,2|S3,25,1", "core", "Sample", [1, 1, 1]),
        ("Zone,Sample,Depth (mm),Cl|N,1,30,4|N,2,40,2|S,3,35,1|S,4,45,1", "core", "Zone", [2, 2]),
        (
            "Core,Depth (mm),z (mm),Cl|A,90,5,4|A,90,15,2|B,80,5,3|B,80,15,1",
            "depth",
            "z (mm)",
            [2, 2],
        ),
        ("Depth (mm),A,Alkalinity|5,4,12.1|15,2,12.6|25,1,12.5", "chloride", "A", [3]),
        ("Depth (mm),A,Order|5,9,1|15,2,2|25,1,3", "chloride", "A", [3]),
        ("Location,Depth (mm),Cl|A,40,3|B,35,2|C,50,1", "core", "Location", [1, 1, 1]),
        ("Hole,Depth (mm),Cl 10 mm,Cl 25 mm|1,30,3,1|2,40,2,1", "depth", "Depth (mm)", [2, 2]),
        ("Depth (mm),5,15|1,4,2|2,5,3|3,4,1", "depth", "Depth (mm)", [3, 3]),
        ("z (mm),Cl 40 mm,Cl 60 mm|5,4,5|15,2,3", "depth", "z (mm)", [2, 2]),
        ("Hole,Cl 0-10 mm,Cl 0-30 mm|A,4,3", "chloride", "Cl 0-10 mm", [1]),
        ("Depth (mm),Ct,Cf|5,4,3|15,2,1", "chloride", "Ct", [2]),
        ("Depth (mm),Before,4 years|5,0.1,3|15,0.1,1", "chloride", "4 years", [2]),
        ("Depth (mm),Cl A,Cl B,Cl blank|5,4,5,1|15,2,3,1", "chloride", ["Cl A", "Cl B"], [2, 2]),
        ("Depth (mm),A (ppm),Cl in the mix (ppm)|5,900,80|15,400,80", "chloride", "A (ppm)", [2]),
        ("Depth (mm),Free Cl,Bound Cl|5,4,2|15,2,1", "chloride", "Free Cl", [2]),
        ("Depth (mm),Fitted chloride|5,4|15,2", "chloride", "Fitted chloride", [2]),
        ("Depth (mm),Cl raw,Cl corrected|5,4,5|15,2,3", "chloride", "Cl corrected", [2]),
        ("Depth (mm),Cl,Cl blank|5,4,0.1|15,2,0.1", "chloride", "Cl", [2]),
        ("Depth (mm),Pier,Free end|5,4,5|15,2,3", "chloride", ["Pier", "Free end"], [2, 2]),
        ("Depth (mm),Cl 2010,Cl 2020|5,4,5|15,2,3", "chloride", "Cl 2020", [2]),
        ("Depth (mm),Cl 0 days,Cl 90 days|5,0.1,5|15,0.1,3", "chloride", "Cl 90 days", [2]),
        ("Depth (mm),,Cl|5,80,4|15,75,2|25,90,1", "depth", "Depth (mm)", [3]),
        (
            "Hole,Depth (mm),Cl outer,Cl inner|1,32,4,2|2,45,3,1|3,28,5,2",
            "depth",
            "Depth (mm)",
            [3, 3],
        ),
        (
            "Hole,Cl N 5 mm,Cl N 15 mm,Cl S 5 mm|1,4,2,3",
            "chloride",
            ["Cl N 5 mm", "Cl N 15 mm"],
            [2],
        ),
    ],
)
def test_an_implausible_result_brings_a_question_that_can_be_answered(
    read, text, quantity, answer, sizes
):
    with pytest.raises(Question) as asked:
        read(text)
    assert asked.value.quantity == quantity and set(np.atleast_1d(answer)) <= {*asked.value.choices}
    assert [core.depths_mm.size for core in read(text, columns={quantity: answer}).cores] == sizes


def test_a_sound_core_beside_others_brings_no_question(read):
    assert len(read("Depth (mm),A,B|5,4,0.1|15,2,0.12|25,1,0.11").cores) == 2


@pytest.mark.parametrize(
    ("places", "names"),
    [
        (["1,D11", "1,D12", "2,D21"], ["D11", "D12", "D21"]),
        (["1,D1", "1,D2", "2,D1", "2,D2"], ["1, D1", "1, D2", "2, D1", "2, D2"]),
    ],
)
def test_one_column_names_the_profiles_if_it_can(read, places, names):
    rows = "|".join(f"{place},{x},{30 / x}" for place in places for x in (5, 15, 30))
    cores = read(f"Level,Location,Depth (mm),Cl|{rows}").cores
    assert [core.name for core in cores] == names and cores[0].labels["Level"] == "1"


def labelled(header, labels, core="A,"):
    """A long table in which the first label has 3 and 1 kg/m³, and any other 9 and 8."""
    rows = [
        f"{core}{depth},{label},{other if at else first}"
        for depth, first, other in ((5, 3, 9), (15, 1, 8))
        for at, label in enumerate(labels)
    ]
    return "|".join([f"{'Core,' * bool(core)}Depth (mm),{header},Result", *rows])


@pytest.mark.parametrize("core", ["A,", ""])
@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("Analyte", ["Chloride", "Sulfate"]),
        ("Determinand", ["Cl", "Total alkalis", "Cement content"]),
        ("Paramètre", ["Chlorures totaux", "Chlorures libres", "Sulfates"]),
        ("Test", ["Water-soluble chloride", "SO3"]),
        ("Fraction", ["Total", "Free", "Bound"]),
        ("Series", ["Measured", "Fitted"]),
        ("Method", ["Acid-soluble ASTM C1152", "Water-soluble ASTM C1218"]),
    ],
)
def test_rows_of_other_substances_and_fractions_are_left_out(read, header, labels, core):
    profiles = read(labelled(header, labels, core))
    assert shown(profiles) == {"A" if core else "1": [(5, 3), (15, 1)]}
    losses = " ".join(profiles.reading.losses())
    assert all(repr(label) in losses for label in labels[1:])


def test_where_may_choose_another_fraction(read):
    text = labelled("Fraction", ["Total", "Free"])
    assert shown(read(text, where={"Fraction": "Free"})) == {"A": [(5, 9), (15, 8)]}
    assert len(read(text, where={"Fraction": ["Total", "Free"]}).cores) == 2


def two_cores(header, first, second):
    rows = f"{first},5,3|{first},15,2|{first},25,1|{second},5,4|{second},15,3|{second},25,2"
    return f"{header},Depth (mm),Cl|{rows}"


@pytest.mark.parametrize(
    "name", ["Mean", "Average", "SD", "Standard deviation", "Fitted", "A (fit)", "Moyenne", "Max"]
)
def test_a_summary_among_the_cores_is_left_out(read, name):
    profiles = read(two_cores("Core", "A", name))
    assert shown(profiles) == {"A": [(5, 3), (15, 2), (25, 1)]}
    assert [row for row, _ in profiles.reading.left_out] == [5, 6, 7]
    assert repr(name) in profiles.reading.losses()[0]


@pytest.mark.parametrize(
    "table",
    [
        ("Core", "Shoulder", "Median"),
        ("Core", "SD1", "ND1"),
        ("Core", "High tide", "Mean tide"),
        ("Core,Exposure", "A,Chloride", "B,Sulfate"),
        ("Core,Remarks", "A,high chloride", "B,moisture"),
        ("Core,End", "A,Free", "B,Fixed"),
    ],
)
def test_labels_that_only_resemble_those_lose_no_core(read, table):
    assert len(read(two_cores(*table)).cores) == 2


@pytest.mark.parametrize(
    "headers",
    [
        "Acid-soluble chloride ASTM C1152,Water-soluble chloride ASTM C1218",
        "Total chloride to EN 14629,Free chloride by titration",
        "Chlorures totaux (NF EN 14629),Chlorures libres",
    ],
)
def test_the_standard_of_a_test_names_no_core(read, headers):
    assert shown(read(f"Core,Depth (mm),{headers}|A,5,3,2|A,15,1,0.5")) == {"A": [(5, 3), (15, 1)]}


@pytest.mark.parametrize(
    "headers", ["90 d,6 m,1 y", "Cl 90d,Cl 6M,Cl 1y", "Age 90 d,Age 6 m,Age 1 y"]
)
@pytest.mark.parametrize(("more", "age"), [("", ""), (",Age (years)", ",20")])
def test_m_beside_other_ages_may_be_months(read, headers, more, age):
    text = f"Depth (mm),{headers}{more}|5,3,4,5{age}|15,1,2,3{age}|25,0.2,1,2{age}"
    with pytest.raises(Question, match="months or metres"):
        read(text)


def test_m_in_a_listed_column_is_remarked_on(read):
    text = "Depth (mm),6 m,1 y|5,3,4|15,1,2|25,0.2,1"
    profiles = read(text, columns={"chloride": ["6 m", "1 y"]})
    assert [core.age_years for core in profiles.cores] == [20, 1]
    assert "months_or_metres" in codes(profiles.reading.remarks)
