"""Covers and carbonation depths on a grid or in a tally, and columns that only count."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from durakit.data.positions import find_positions, never_zones
from durakit.data.question import Question
from durakit.data.surveys import pair, read_carbonation, read_covers
from durakit.units import InputError
from tests.data import sheets

CASES = Path(__file__).parents[1] / "cases" / "columns"
SIX = [31, 18, 26, 14, 35, 22]


@pytest.fixture
def file(tmp_path):
    def write(text):
        path = tmp_path / "survey.csv"
        path.write_text(text.replace("|", "\n") + "\n", "utf-8")
        return path

    return write


def test_a_grid_gives_each_cover_its_position():
    covers = read_covers(CASES / "cover_grid.csv")
    assert list(covers.covers_mm) == [*SIX, 17, 29, 24, 12, 33, 20]
    positions = find_positions(covers.labels)
    assert list(positions.x) == [1, 2, 3] * 4
    assert list(positions.y) == [1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4]
    assert positions.metres_per_unit is None
    assert never_zones(covers.labels) == set(covers.labels)
    assert not covers.reading.unused_columns


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("Cover (mm)|y\\x (m),0,0.5,1|0,31,18,26|0.25,14,35,22", 1),
        ("Cover (mm),,,|y\\x (m),0,0.5,1|0,31,18,26|0.25,14,35,22", 1),
        ("Cover (mm) y\\x (m),0,0.5,1|0,31,18,26|0.25,14,35,22", 1),
        ("Cover (mm),0 m,0.5 m,1 m|0 m,31,18,26|0.25 m,14,35,22", 1),
        ("Cover (mm),0,0.5,1|0,31,18,26|0.25,14,35,22", None),
        ("Cover survey|,0,0.5,1|0,3.1,1.8,2.6|0.25,1.4,3.5,2.2|All values in cm", None),
        ("Cover survey|(cm),0,0.5,1|0,31,18,26|0.25,14,35,22", 0.01),
        ("Enrobages en cm;;;|Coordonnées en m;;;|;0;0,5;1|0;3,1;1,8;2,6|0,25;1,4;3,5;2,2", 1),
        ("Betondeckung [cm]|;0;0,5;1|0;3,1;1,8;2,6|0,25;1,4;3,5;2,2", None),
        ("Cover survey on a grid of 50 cm|Unit: mm|,0,0.5,1|0,31,18,26|0.25,14,35,22", None),
        ("Cover meter survey - pier 3 (cm)|,,0,0.5,1|,0,3.1,1.8,2.6|,0.25,1.4,3.5,2.2", None),
        ("Cover (mm),0,0.5,1|0,31,18,26|0.25,14,35,22|Mean,22.5,26.5,24", None),
    ],
)
def test_a_grid_with_coordinates(file, text, metres):
    covers = read_covers(file(text))
    positions = find_positions(covers.labels)
    assert covers.covers_mm == approx(SIX)
    assert (list(positions.x), list(positions.y)) == ([0, 0.5, 1] * 2, [0] * 3 + [0.25] * 3)
    assert positions.metres_per_unit == metres


@pytest.mark.parametrize(
    "text",
    [
        "Cover (mm),1,2,3|A,31,18,26|B,14,35,22",
        "Cover (mm),Line 1,Line 2,Line 3|1,31,18,26|2,14,35,22",
        "Cover (mm)|Row,A,B,C|7,31,18,26|8,14,35,22",
        "Cover (mm),,,|y\\x,A,B,C|1,31,18,26|2,14,35,22",
        "Cover (mm),100,200,300|100,31,18,26|200,14,35,22",
        ",Cover (mm),,|,0,2,4|1,31,18,26|2,14,35,22",
        "Cover (mm)|y/x,12.5,13,14|7,31,18,26|8,14,35,22",
    ],
)
def test_a_grid_with_named_lines(file, text):
    covers = read_covers(file(text))
    positions = find_positions(covers.labels)
    assert list(covers.covers_mm) == SIX
    assert len(set(zip(positions.x, positions.y, strict=True))) == 6


@pytest.mark.parametrize("write", sheets.WORKBOOKS)
def test_a_grid_of_carbonation_depths_in_a_workbook(tmp_path, write):
    rows = [
        ["Profondeur de carbonatation (mm)"],
        [],
        [None, "y\\x (m)", 0, 1.5, 3],
        [None, 2, 12, ">40", None],
        [None, 1, "<1", 9, 14],
    ]
    write(tmp_path / "grid", sheets.Sheet(rows, [(0, 0, 0, 4)]))
    found = read_carbonation(tmp_path / "grid", age_years=30)
    assert list(found.low_mm) == [12, 40, 0, 9, 14]
    assert list(found.high_mm) == [12, np.inf, 1, 9, 14]
    assert list(find_positions(found.labels).x) == [0, 1.5, 0, 1.5, 3]


def test_every_lettered_column_of_depths_is_read(file):
    path = file("Point,Depth a (mm),Depth b (mm),Depth c (mm)|P1,31,18,26|P2,14,35,22")
    assert list(read_carbonation(path, age_years=30).depths_mm) == SIX


def test_repeated_readings_at_a_point_are_no_positions(file):
    covers = read_covers(file("Cover (mm)|Point,1,2,3|1,31,18,26|2,14,35,22"))
    assert (list(covers.covers_mm), covers.spots) == (SIX, tuple("111222"))
    assert find_positions(covers.labels) is None


@pytest.mark.parametrize(
    "title",
    ["Potential (mV)", "Rebound number", "Nominal cover (mm)", "Predicted cover", "Cover: 40 mm"],
)
def test_a_grid_of_something_else_is_refused(file, title):
    with pytest.raises(InputError):
        read_covers(file(f"{title},,,|,A,B,C|1,31,18,26|2,14,35,22|3,17,29,24"))


@pytest.mark.parametrize(
    "rows", ["North,31,33,35|South,22,41,30", "N,40,22,31|S,31,33,35|E,9,8,20"]
)
def test_readings_that_happen_to_rise_are_no_coordinates(file, rows):
    with pytest.raises(InputError):
        read_covers(file(f"Cover survey (mm),,,|Face,top,middle,foot|{rows}"))


@pytest.mark.parametrize(
    "text",
    [
        "NaN,0.5,1|0,31,18,26|0.25,14,35,22",
        "0,5,1|0,31,18,26|0.25,14,35,22",
        "0,0.5,1|20,31,18,26|50,14,35,22|30,17,29,24",
        "A,B|1,31,18|2,14,35",
        "North,South|0,31,18|1.5,14,35|4,17,29",
    ],
)
def test_the_side_of_a_faulty_grid_is_never_read(file, text):
    with pytest.raises(Question):
        read_covers(file(f"Cover (mm),{text}"))


@pytest.mark.parametrize(
    "text",
    [
        "Cover survey|Units: furlongs|,A,B,C|1,31,18,26|2,14,35,22",
        "Cover (mm),15,25,35,45|Pier 1,1,4,22,51|Pier 2,3,9,12,2",
        "Cover (mm),Pier 1,Pier 2|10-20,1,0|20-30,4,5|30-40,22,12|40-50,3,3",
        "Cover (mm),Hits|15,1|25,4|35,22|45,51",
        "Cover (mm),Number of readings|35,4|25,6|45,5|41,3",
    ],
)
def test_doubtful_grids_and_tallies_are_not_guessed(file, text):
    with pytest.raises(InputError):
        read_covers(file(text))


def test_a_count_that_numbers_the_readings_makes_no_tally(file):
    assert list(read_covers(file("Count,Cover (mm)|1,31|2,18|3,26")).covers_mm) == SIX[:3]


def test_two_grids_are_refused(file):
    with pytest.raises(InputError):
        read_covers(file("Cover (mm),0,1,2|0,31,18,26|1,14,35,22|,0,2,4|0,17,29,24"))


def test_an_accelerated_test_on_a_grid_is_refused(file):
    path = file("Accelerated test|Carbonation (mm),A,B,C|1,3,8,6|2,4,5,2")
    with pytest.raises(InputError, match="ccelerated"):
        read_carbonation(path, age_years=30)


def test_a_tally_gives_each_cover_as_often_as_it_was_counted():
    covers = read_covers(CASES / "cover_tally.csv")
    assert Counter(covers.covers_mm) == {15: 1, 25: 4, 35: 22, 45: 51, 55: 22}
    assert not covers.labels
    assert not covers.reading.unused_columns


@pytest.mark.parametrize(
    "text",
    [
        "Cover (mm),Frequency|15,2|25,0|35,3|50,1",
        "Cover (mm),Number of readings|15,2|35,3|50,1|Total,6",
        "No. of readings,Cover (cm)|2,1.5|3,3.5|1,5",
        "Enrobage (mm);Effectif;Fréquence (%)|15;2;33,3|35;3;50|50;1;16,7",
        "Enrobage (mm);Nombre de mesures|15;2|25;-|35;3|50;1",
        "Betondeckung (mm);Anzahl|15;2|35;3|50;1",
        "Betondeckung (mm);Häufigkeit|50;1|35;3|15;2",
        "Class,Cover (mm),Count|low,15,2|fair,35,3|good,50,1",
        "Cover (mm),Count|15,2|35,3|50,1|n/a,4",
        "cover_mm,count|35,3|15,2|50,1",
        "No.,Cover (mm),Count,Cumulative count|1,15,2,2|2,35,3,5|3,50,1,6",
        "Zone,Cover (mm),Count|N,15,2|N,35,1|S,35,2|S,50,1",
    ],
)
def test_tallies(file, text):
    assert Counter(read_covers(file(text)).covers_mm) == {15: 2, 35: 3, 50: 1}


@pytest.mark.parametrize(
    "text",
    [
        "Cover (mm),Count|<20,1|20-25,2|25-30,1|>30,1",
        "Cover class (cm),n|<2,1|2 to 2.5,2|2.5 to <3,1|3+,1",
        "Enrobage (mm)\tEffectif|<20\t1|[20;25[\t2|[25 ; 30[\t1|≥30\t1",
        "Cover from (mm),Cover to (mm),Count|,20,1|20,25,2|25,30,1|30,,1",
    ],
)
def test_classes_are_bounds(file, text):
    covers = read_covers(file(text))
    assert covers.low_mm == approx([0, 20, 20, 25, 30])
    assert covers.high_mm == approx([20, 25, 25, 30, np.inf])
    assert covers.covers_mm == approx([10, 22.5, 22.5, 27.5, 30])


def test_a_tally_of_carbonation_depths_keeps_its_pairs_and_zones(file):
    path = file("Zone,Carbonation (mm),Cover (mm),Count|N,5,30,2|N,12,20,3|S,7,25,1|S,9,40,4")
    found = read_carbonation(path, age_years=30, where={"Zone": "N"})
    assert list(found.depths_mm) == [5, 5, 12, 12, 12]
    assert list(found.covers.covers_mm[pair(found, found.covers)]) == [30, 30, 20, 20, 20]
    assert (list(found.ages_years), found.labels) == ([30] * 5, {"Zone": ("N",) * 5})


@pytest.mark.parametrize(
    "text",
    [
        "No.,Cover (mm)|1,18|2,26|3,31",
        "n,Cover (mm)|12,18|7,26|30,31",
        "Cover (mm),No.|18,1|26,2|31,3",
        "Cover (mm),n|18,5|26,5|31,5",
        "Mean cover (mm),Number of readings|18,5|26,8|31,6",
        "Member,Cover (mm),Count|B1,18,5|B2,26,8|B3,31,6",
        "Point,Cover (mm),n|1,18,5|2,26,8|3,31,6",
        "Cover (mm),SD (mm),Count|18,3,5|26,4,8|31,2,6",
        "Cover (mm),Frequency (MHz)|18,900|26,1600|31,900",
    ],
)
def test_other_counts_make_no_tally(file, text):
    assert list(read_covers(file(text)).covers_mm) == [18, 26, 31]


@pytest.mark.parametrize("header", ["n", "No.", "Nombre", "Qty"])
def test_an_unclear_count_brings_a_question_that_can_be_answered_either_way(file, header):
    path = file(f"Cover (mm),{header}|15,2|35,3|50,1")
    with pytest.raises(Question) as asked:
        read_covers(path)
    assert (asked.value.quantity, asked.value.choices) == ("count", (header,))
    assert read_covers(path, columns={"count": header}).covers_mm.size == 6
    each_once = read_covers(path, columns={"cover": "Cover (mm)"})
    assert each_once.covers_mm.size == 3
    assert "counts_not_used" in [remark.code for remark in each_once.reading.remarks]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Count|15,2|35,1000000000000", "too_large"),
        ("Count|15,0|35,0", "no_readings"),
        ("Count|15,2|35,-3", "bad_tally"),
        ("Frequency|15,0.25|35,0.75", "bad_tally"),
        ("Frequency (%)|15,25|35,75", "bad_tally"),
        ("Cumulative count|15,25|35,75", "bad_tally"),
    ],
)
def test_impossible_counts_are_refused(file, text, code):
    with pytest.raises(InputError) as refusal:
        read_covers(file(f"Cover (mm),{text}"))
    assert refusal.value.code == code


@pytest.mark.parametrize(
    "run",
    [
        [1, 2, 3, 4, 5, 6],
        [1, 2, 3, 1, 2, 3],
        [0, 0, 500, 500, 1000, 1000],
        [101, 102, 103, 104, 105, 106],
        [1987, 1987, 1992, 1987, 1990, 1987],
    ],
)
@pytest.mark.parametrize("quantity", ["cover", "carbonation"])
def test_lengths_that_run_like_numbers_bring_a_question(file, quantity, run):
    rows = "|".join(f"{a},{b}" for a, b in zip(run, SIX, strict=True))
    path = file(f"{quantity} (mm),North face (mm)|{rows}")

    def read(**named):
        if quantity == "cover":
            return list(read_covers(path, **named).covers_mm)
        return list(read_carbonation(path, age_years=30, **named).depths_mm)

    with pytest.raises(Question) as asked:
        read()
    assert (asked.value.quantity, asked.value.choices[0]) == (quantity, "North face (mm)")
    assert read(columns={quantity: "North face (mm)"}) == SIX
    assert read(columns={quantity: f"{quantity} (mm)"}) == run


@pytest.mark.parametrize(
    "covers", [[30, 40, 50, 60], [31, 32, 33], [40] * 8, [28, 29, 29, 30, 31, 32, 33, 33, 34, 36]]
)
def test_sorted_covers_bring_no_question(file, covers):
    rows = "|".join(f"{spot},{cover}" for spot, cover in enumerate(covers, 1))
    assert list(read_covers(file(f"Point,Cover (mm)|{rows}")).covers_mm) == covers


@pytest.mark.parametrize("run", [range(1, 7), range(301, 313), [1998, 2000, 1998]])
def test_a_lone_column_of_numbers_brings_a_question_too(file, run):
    with pytest.raises(Question):
        read_covers(file("|".join(["Cover (mm)", *map(str, run)])))


def test_the_depths_of_a_chloride_profile_are_no_carbonation_depths(file):
    head = "Core,Depth (mm),Chloride (kg/m3)"
    with pytest.raises(Question):
        read_carbonation(file(f"{head}|A,5,6|A,20,3|A,45,1|B,5,7|B,20,4|B,45,1"), age_years=30)
    found = read_carbonation(file(f"{head}|A,12,6|B,9,3|C,15,1|D,7,2"), age_years=30)
    assert list(found.depths_mm) == [12, 9, 15, 7]


def test_a_depth_may_advance_evenly_with_age(file):
    path = file("Age (years),Carbonation (mm)|1,1|4,2|9,3|16,4|25,5")
    assert list(read_carbonation(path).depths_mm) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Cover (mm),0,0.5,1.0,Mean|0,31,18,26,25|0.5,14,35,22,24", "'Mean'"),
        ("Cover (mm),A,B,C,Min,Average|1,31,18,26,18,25|2,14,35,22,14,24", "'Min' and 'Average'"),
        ("Cover (mm)|y\\x (m),0,0.5,1,Mean|0,31,18,26,25|0.5,14,35,22,24", "'Mean'"),
        ("Enrobage (mm);A;B;C;;Moyenne|1;31;18;26;;25|2;14;35;22;;23,7", "'Moyenne'"),
        ("Cover (mm),A,B,C,Mean|1,31,18,26,25|2,14,35,22,24|Mean,22.5,26.5,24,24.3", "'Mean'"),
    ],
)
def test_summaries_beside_a_grid_are_left_out_by_name(file, text, named):
    covers = read_covers(file(text))
    assert list(covers.covers_mm) == SIX
    assert [named in r for r in covers.reading.remarks if r.code == "summary_column"] == [True]


def test_a_row_of_means_under_a_grid_is_left_out(file):
    covers = read_covers(file("Cover (mm),0,0.5,1|0,31,18,26|0.5,14,35,22|Mean,22.5,26.5,24"))
    assert list(covers.covers_mm) == SIX
    assert [row for row, _ in covers.reading.left_out] == [4]


@pytest.mark.parametrize(
    "headers",
    [
        ("Pier 1 count", "Pier 2 count"),
        ("Count north", "Count south"),
        ("Effectif pile 1", "Effectif pile 2"),
        ("n Pier A", "n Pier B"),
        ("Deck frequency", "Soffit frequency"),
    ],
)
def test_a_tally_of_several_members_asks_whose_counts_to_read(file, headers):
    path = file(f"Cover (mm),{','.join(headers)}|15,1,3|25,4,9|35,22,12|45,11,2")
    with pytest.raises(Question) as asked:
        read_covers(path)
    assert (asked.value.quantity, asked.value.choices) == ("count", headers)
    covers = read_covers(path, columns={"count": headers[1]})
    assert Counter(covers.covers_mm) == {15: 3, 25: 9, 35: 12, 45: 2}


def test_counts_of_other_things_beside_scattered_covers_are_no_tally(file):
    path = file("Cover (mm),Crack count,Spall count|31,1,3|18,4,0|26,2,2|14,0,2")
    assert list(read_covers(path).covers_mm) == SIX[:4]


@pytest.mark.parametrize(
    "headers",
    [
        [f"Carbonation {age} (mm)" for age in ("1 year", "4 years", "9 years")],
        [f"Carbonatation à {age} (mm)" for age in ("1 an", "4 ans", "9 ans")],
        [f"Carbonation depth after {age} (mm)" for age in ("12 months", "4 years", "9 years")],
    ],
)
@pytest.mark.parametrize("listed", [False, True])
def test_each_column_of_depths_has_the_age_in_its_header(file, headers, listed):
    path = file(f"Specimen,{','.join(headers)}|A,3,6,9|B,4,,12")
    fronts = read_carbonation(path, age_years=30, columns={"depth": headers} if listed else None)
    assert list(fronts.depths_mm) == [3, 6, 9, 4, 12]
    assert fronts.ages_years == approx([1, 4, 9, 1, 9])
    assert "ages_from_file" in [remark.code for remark in fronts.reading.remarks]
    assert list(read_carbonation(path, columns={"depth": headers[1]}).ages_years) == [4]


def test_depths_of_which_only_some_state_an_age_are_not_given_one_age(file):
    headers = ["Carbonation (mm)", "Carbonation 4 years (mm)"]
    path = file(f"{','.join(headers)}|3,6|4,9")
    with pytest.raises(InputError) as refused:
        read_carbonation(path, age_years=9, columns={"depth": headers})
    assert refused.value.code == "bad_age"


def test_naming_columns_by_their_coordinates_makes_no_header_of_a_row_of_readings(file):
    path = file("Cover (mm),0,0.5|0,31,18|0.5,26,14|1.0,35,22")
    assert list(read_covers(path, unit="mm", columns={"cover": ["0", "0.5"]}).covers_mm) == SIX
