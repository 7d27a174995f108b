import time

import numpy as np
import pytest

from durakit.data.condition import condition_beside, read_damage, read_potentials
from durakit.data.positions import find_positions, never_zones
from durakit.data.spreadsheet import xlsx_bytes
from durakit.units import InputError

nan = np.nan


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "survey.csv").write_text(text.replace("|", "\n") + "\n", "utf-8")
        return path

    return write


def codes(found):
    return {remark.code for remark in found.reading.remarks}


def same(found, expected):
    np.testing.assert_allclose(found, expected, atol=1e-9)


@pytest.mark.parametrize(
    ("text", "electrode", "offset"),
    [
        ("Location,Half-cell potential (mV CSE)|A,-420|B,-150", "", 0),
        ("x,y,potential_mv|0,0,−420|1,0,–150", "Cu/CuSO₄", 0),
        ("Point;Potentiel (V/ECS)|1;-0,420|2;-0,150", "", -75),
        ("E (mV vs. Ag/AgCl)|-420|-150", "", -118),
        ("Ecorr,Reference electrode|-420 mV,calomel|-0.15 V,", "", -75),
        ("Half-cell survey in volts, copper sulfate||Point,Reading|1,-0.42|2,-0.15", "", 0),
        ("Point,Potential|,mV|1,-420|2,-150|Mean,-285|# Electrode: SCE", "", -75),
        ("Point,Potential|1,-0.42|2,-0.15|3,n/a", "cse", 0),
        ("Point,Potential (-mV)|1,420|2,150", "CSE", 0),
        ("Point,Potential (-mV)|1,-420|2,-150", "CSE", 0),
        ("Point,Potential 1 (mV),Potential 2 (mV)|1,-420,-150", "SCE", -75),
        (
            "Point,Potential (mV),Potential gradient (mV/m),Risk|1,-420,5,high|2,-150,9,low",
            "CSE",
            0,
        ),
        ("Point,Potential (mV)|1,-420|2,0|3,-150|4,0", "CSE", 0),
        ("Messpunkt;Potenzial [mV CSE]|1;-420|2;-150", "", 0),
        ("Électrode : sulfate de cuivre||Point;Potentiel (mV)|1;-420|2;-150", "", 0),
        ("Silver/silver chloride||Point,HCP (mV)|1,-420|2,-150", "", -118),
        ("Potential map CSE||Point,HCP (mV)|1,-420|2,-150", "", 0),
        ("Point,mV (SCE)|1,-420|2,-150", "", -75),
        ("Potential (mV CSE),x,y,z|-420,0,0,0|-150,1,0,0", "", 0),
    ],
)
def test_potentials_come_as_millivolts_against_copper_sulfate(file, text, electrode, offset):
    same(read_potentials(file(text), electrode=electrode).potentials_mv - offset, [-420, -150])


def test_each_row_may_have_its_own_electrode(file):
    found = read_potentials(file("potential (mV),electrode|-300,CSE|-300,SCE"))
    assert found.potentials_mv.tolist() == [-300, -375] and found.electrode == "CSE, SCE"


@pytest.mark.parametrize(
    ("text", "electrode", "code"),
    [
        ("potential (mV)|-420", "", "no_electrode"),
        ("potential (mV),electrode|-420,CSE|-420,SCE|-400,", "", "no_electrode"),
        (
            "Silver Street (north), half-cell survey||point,potential (mV)|1,-420",
            "",
            "no_electrode",
        ),
        ("Surveyed by ECS Ltd||point,potential (mV)|1,-420", "", "no_electrode"),
        ("Measured with Ag/AgCl||point,potential (mV CSE)|1,-420", "", "conflict"),
        ("potential (mV vs MnO2)|-420", "CSE", "unknown_electrode"),
        ("potential (mV vs MnO2)|-420", "", "unknown_electrode"),
        ("potential (mV),electrode|-420,lead", "CSE", "unknown_electrode"),
        ("potential (mV)|-420", "gold", "not_a_choice"),
        ("potential (mV)|300|450|600", "CSE", "sign_of_potentials"),
        ("potential (mV)|120|180|260|300|-10", "CSE", "sign_of_potentials"),
        ("potential (mV)|-300|450|-500", "CSE", "sign_of_potentials"),
        ("potential (mV)|-0.42|-0.15", "CSE", "implausible_reading"),
        ("potential (mV)|-420|-0.15", "CSE", "implausible_reading"),
        ("potential (V)|-420", "CSE", "implausible_reading"),
        ("potential (mV)|-120|-999", "CSE", "implausible_reading"),
        ("potential (mV)|-120|9999", "CSE", "implausible_reading"),
        ("potential|-42|-15", "CSE", "no_unit"),
        ("potential (mV)|<-500", "CSE", "not_a_number"),
        (",0,1,2|0,45,50,110|1,44,51,60", "CSE", "no_unit"),
        ("Cover (mm),0,1,2|0,45,50,110|1,44,51,60", "CSE", "no_unit"),
        (",0,1,2|0,-145,-150,-110|,3,4,5|0,-144,-151,-160", "CSE", "bad_matrix"),
        ("-145,-150,-155|-144,-151,-160", "CSE", "no_header_row"),
        ("point,cover (mm)|1,40", "CSE", "no_header_row"),
    ],
)
def test_doubtful_potentials_are_refused(file, text, electrode, code):
    with pytest.raises(InputError) as refusal:
        read_potentials(file(text), electrode=electrode)
    assert refusal.value.code == code
    if code in ("no_electrode", "conflict", "not_a_choice"):
        assert refusal.value.parameter == "electrode"


def test_positive_potentials_are_read_if_mild_or_confirmed(file):
    mild = read_potentials(file("potential (mV CSE)|16|60|190"))
    assert mild.potentials_mv.tolist() == [16, 60, 190] and "no_negative_potential" in codes(mild)
    assert read_potentials(file("potential (+mV CSE)|400")).potentials_mv == [400]


@pytest.mark.parametrize(
    ("top", "x", "metres"),
    [
        (",0,0.5,1", [0, 0.5, 1], None),
        ("Potential (mV),0,0.5,1", [0, 0.5, 1], None),
        ("Half-cell potentials (mV)|y\\x (m),0,0.5,1", [0, 0.5, 1], 1),
        ("Quantity:,Potential (mV),,|Date:,2024-05-01,,|,A,B,C", [1, 2, 3], None),
        ("Row,C1,C2,C3", [1, 2, 3], None),
        (",0 m,2 m,4 m", [0, 2, 4], 1),
        (",0,1,5", [0, 1, 5], None),
    ],
)
def test_a_matrix(file, top, x, metres):
    path = file(f"{top}|1,-100,-200,-300|2,-400,,-600|Mean,-250,-200,-450")
    found = read_potentials(path, electrode="CSE")
    assert found.potentials_mv.tolist() == [-100, -200, -300, -400, -600]
    at = find_positions(found.labels)
    same([at.x, at.y], [[*x, x[0], x[2]], [1, 1, 1, 2, 2]])
    assert at.metres_per_unit == metres
    assert condition_beside(path) == (None, None)


def test_matrices_under_titles_are_separate_plans(file):
    block = ",0,1,2|0,-100,-200,-300|1,-110,-210,-310"
    found = read_potentials(file(f"Level 1|{block}||Level 2|{block}"), electrode="CSE")
    assert find_positions(found.labels).panels.tolist() == ["Level 1"] * 6 + ["Level 2"] * 6


def test_a_matrix_in_a_workbook(tmp_path):
    rows = [["V vs SCE", 0, 1, 2], [0, -0.1, -0.2, -0.3], [1, -0.4, -0.5, -0.6]]
    (path := tmp_path / "map.xlsx").write_bytes(xlsx_bytes({"Map": rows}))
    same(read_potentials(path).potentials_mv, -75 - np.arange(100, 700, 100))


@pytest.mark.parametrize(
    ("text", "delaminated", "cracked"),
    [
        ("Bay,Delaminated,Cracked|A,Yes,no|B,N,TRUE|C,,none", [1, 0, nan], [0, 1, 0]),
        ("Zone;Éclatement;Fissures|A;oui;non|B;non;oui|C;non;non", [1, 0, 0], [0, 1, 0]),
        ("Bay,Hollow|Bay A,|Bay B,|C,|D,|E,|F,|G,x", [0] * 6 + [1], [nan] * 7),
        ("Bay,Spalled|1,1|2,0|Total,1", [1, 0], [nan] * 2),
        ("Bay,Delaminated (%),Spalled (%),Rust staining|A,4,1,no|B,0,0,yes", [0.05, 0], [nan, nan]),
        ("Bay,Delamination|A,12 %|B,0|C,none", [0.12, 0, 0], [nan] * 3),
        ("Bay,Area (m²),Delaminated area (m²)|A,200,5|B,50,0", [0.025, 0], [nan] * 2),
        ("Bay,Area (m2),Delaminated (ft2)|A,9.290304,10", [0.1], [nan]),
        ("Bay,Crack width (mm)|A,0.3|B,0", [nan] * 2, [1, 0]),
        ("Bay,Cracked,Crack width (mm)|A,yes,0.3|B,no,", [nan] * 2, [1, 0]),
        ("Bay,Damaged (%)|A,3|B,0", [0.03, 0], [nan] * 2),
        ("Bay,Delaminated|A,no delamination|B,severe|C,sound", [0, 1, 0], [nan] * 3),
        (
            "ID,Defect|1,Spalling and rust staining|2,none|3,minor cracks|4,honeycombing"
            "|5,No cracks or spalls|6,no cracks; hollow|7,shrinkage cracks|8,exposed rebar",
            [1, 0, 0, 0, 0, 1, 0, 1],
            [1, 0, 1, 0, 0, 0, 0, 0],
        ),
        ("Repère;Désordre|1;Épaufrure|2;RAS|3;fissure", [1, 0, 0], [0, 0, 1]),
        ("Bay,Spalled|Level 1: A,yes|Level 1: B,no|Note: by hammer,", [1, 0], [nan] * 2),
        ("Defect|spalling and rust staining|none", [1, 0], [1, 0]),
        ("Defect,Photo,Remark|spalling,,|none,,|Note: by hammer,,", [1, 0], [0, 0]),
        ("Level,Bay,Spalled|Level 1,,|,A,x|,B,|Level 2,,|,A,", [1, 0, 0], [nan] * 3),
        ("Bay,Area,Delaminated|,m²,%|A,200,5|B,50,0", [0.05, 0], [nan] * 2),
        ("Bay,Spalled,Corroded|A,no,yes|B,no,no", [0, 0], [1, 0]),
        ("Survey of delamination||Bay,Defect|A,spall|B,|C,", [1, 0, 0], [0, 0, 0]),
    ],
)
def test_damage_comes_as_proportions(file, text, delaminated, cracked):
    found = read_damage(file(text))
    same([found.delaminated, found.cracked], [delaminated, cracked])
    assert not found.defects_only


@pytest.mark.parametrize(
    "text",
    [
        "Bar,Section loss (%)|1,19|2,none|3,",
        "Bar,Rebar loss (%)|1,19|2,0",
        "Bar,Loss of bar area (%)|1,19|2,0",
        "Bar,Loss of section|1,19%|2,0",
        "Bar,Original diameter (mm),Measured diameter (mm)|1,20,18|2,20,20.3",
        "Barre;Perte de diamètre (%)|1;10|2;0",
    ],
)
def test_section_loss_comes_as_a_fraction(file, text):
    same(read_damage(file(text)).section_loss, [0.19, 0])


def test_what_a_blank_was_taken_for_is_said(file):
    assert "blank_is_sound" in codes(read_damage(file("Bay,Spalled|A,yes|B,")))
    for text in ("Bay,Spalled|A,yes|B,|C,no", "Bay,Spalled|A,yes|B,n/a|C,yes"):
        found = read_damage(file(text))
        assert found.rows.tolist() == [2, 4] and "blank_not_surveyed" in codes(found)


def test_a_yes_for_a_whole_area_is_said_to_count_all_of_it(file):
    found = read_damage(file("Bay,Area (m2),Cracked|A,900,yes|B,100,no"))
    assert found.weights @ found.cracked == 900 and "yes_counts_whole_area" in codes(found)


def test_areas_weigh_the_records_and_where_chooses_them(file):
    text = "Level,Bay,Area (m2),Spalled (%)|1,A,100,2|,B,300,0|2,A,50,10|,B,70,4"
    found = read_damage(file(text), where={"Level": 2})
    same([found.weights, found.delaminated], [[50, 70], [0.1, 0.04]])
    assert found.labels == {"Level": ("2", "2"), "Bay": ("A", "B")}


@pytest.mark.parametrize(
    "text",
    [
        "ID,Defect,Area (m2)|1,spall,0.4|2,delamination,1.2",
        "ID,Defect,Area (m2)|1,spall,0.4|2,honeycombing,1.2",
        "ID,Defect|1,spall|2,efflorescence",
        "Bay,Delaminated|A,yes|B,yes",
        "Bay,Delaminated (m2)|A,3|B,0",
        "Bay,Crack length (m)|A,3|B,0",
        "Bay,Number of spalls|A,3|B,0",
    ],
)
def test_a_list_of_defects_gives_no_proportion(file, text):
    assert read_damage(file(text)).defects_only


def test_defects_beside_the_area_surveyed_give_one(file):
    rows = "1,Pier 1,spall,60,100|2,Pier 1,delamination,1,100|3,Pier 2,crack,4,300"
    found = read_damage(file(f"ID,Element,Defect,Area (m2),Element area (m2)|{rows}"))
    same([found.weights @ found.delaminated, found.weights @ found.cracked], [61, 4])
    assert found.weights.sum() == pytest.approx(400) and not found.defects_only


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Bay,Delaminated|A,no|B,perhaps", "unknown_word"),
        ("Bay,Delaminated|A,no|B,see photo: 12", "unknown_word"),
        ("Bay,Defect|A,none|B,blown", "unknown_word"),
        ("Bay,Defect|A,none|B,spalling?", "unknown_word"),
        ("Bay,Defect|A,none|B,section loss", "no_section_loss"),
        ("Bay,Section loss|A,yes", "unknown_word"),
        ("Bay,Section loss|A,0.2", "no_unit"),
        ("Bay,Section loss (mm)|A,2", "no_unit"),
        ("Bay,Delaminated|A,3|B,0", "no_unit"),
        ("Bay,Delaminated (%)|A,130", "implausible_reading"),
        ("Bay,Delaminated (%)|A,-3", "unknown_word"),
        ("Bay,Delaminated (%)|A,3|B,yes", "bad_value"),
        ("Bay,Area (m2),Spalled (m2)|A,10,30", "implausible_reading"),
        ("Bay,Cover (mm)|A,30", "missing_column"),
    ],
)
def test_doubtful_damage_is_refused(file, text, code):
    with pytest.raises(InputError) as refusal:
        read_damage(file(text))
    assert refusal.value.code == code


def test_any_header_can_be_named(file):
    path = file("Bay,U1,Tap|A,-420,yes|B,-150,no")
    same(read_damage(path, columns={"delamination": "Tap"}).delaminated, [1, 0])
    found = read_potentials(path, electrode="CSE", columns={"potential": "U1"})
    same(found.potentials_mv, [-420, -150])


HEAD = "Depth (mm),Chloride (% cement),Potential (mV CSE),Delaminated"


@pytest.mark.parametrize(
    "text",
    [
        f"Location,{HEAD}|A,10,1,-450,yes|A,30,1,-450,yes|B,10,1,-100,no|B,30,1,-100,no",
        f"Location,{HEAD}|A,10,1,-450,yes|,30,1,,|B,10,1,-100,no|,30,1,,",
        f"Location,{HEAD}|A,10,1,-450,yes|A,30,1,,|B,10,1,-100,|B,30,1,,",
        f"Core,{HEAD}|A,10,1,-300,no|B,10,1,-100,no|A,30,1,-450,yes|B,30,1,-100,no",
        f"Sample,Core,{HEAD}|a,1,10,1,-450,x|b,1,30,1,,|a,2,10,1,-100,|b,2,30,1,,",
        f"Pier,Core,{HEAD}|1,A,10,1,-450,y|1,A,30,1,-450,y|2,A,10,1,-100,n|2,A,30,1,-100,n",
        f"Hole,{HEAD}|A,10,1,-450,yes|A,30,1,,|B,12,1,-100,no|B,33,1,,",
        "Location,5-25,25-50,50-75,Potential (mV CSE),Spalled|A,3,2,1,-450,yes|B,3,2,1,-100,no",
        "Spot,Carbonation (mm),E (V CSE),Spalling|1,10,-0.45,oui|2,12,-0.1,non",
        "Point,Cover (mm),Reading (mV CSE),Hollow|1,10,-450,1|2,12,-100,0",
    ],
)
def test_condition_beside_other_readings_counts_each_location_once(file, text):
    potentials, damage = condition_beside(file(text))
    same([potentials.potentials_mv, damage.delaminated], [[-450, -100], [1, 0]])
    assert not damage.defects_only and potentials.rows.tolist() == damage.rows.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "core,crack,depth (mm),chloride (%)|1,cracked,10,1|1,cracked,20,1",
        "Chlorides and half-cell potentials||core,depth (mm),chloride (%)|1,10,1|1,20,1",
        "Corrosion survey|depth (mm),A,B,C|10,1,2,3|20,1,2,3",
        "core,depth (mm),chloride (%),remarks|1,10,1,no spalling|1,20,1,rust",
        "core,depth (mm),chloride (%),Potential (mV),Spalled|1,10,1,,|1,20,1,,",
        "point,cover (mm),Nominal diameter (mm),Measured diameter (mm)|1,30,16,14",
        "core,depth (mm),chloride (%),Corrosion potential|1,10,1,high",
        "depth (mm),Spalled zone,Sound zone|10,1.2,0.4|20,0.8,0.1",
        "depth (mm),Delaminated (% cement),Sound (% cement)|10,1.2,0.4|20,0.8,0.1",
        "core,depth (mm),chloride (%),Hollow core slab|1,10,1,north",
        "core,depth (mm),chloride (%),Crust,Thrust block|1,10,1,a,b",
    ],
)
def test_an_ordinary_file_has_no_condition_beside_it(file, text):
    assert condition_beside(file(text)) == (None, None)


def test_beside_chlorides_the_electrode_is_asked_for_and_only_corrosion_cracks_count(file):
    path = file("core,depth (mm),chloride (%),potential (mV),crack,corrosion cracks|1,9,1,-90,y,n")
    with pytest.raises(InputError) as refusal:
        condition_beside(path)
    assert refusal.value.parameter == "electrode"
    _, damage = condition_beside(path, electrode="CSE")
    assert damage.cracked == [0] and damage.labels == {"core": ("1",), "crack": ("y",)}


@pytest.mark.slow
@pytest.mark.parametrize("shape", ["table", "matrix"])
def test_a_large_map_is_read_in_seconds(file, shape):
    values = np.random.default_rng(0).integers(-600, -100, (250, 400))
    if shape == "table":
        rows = [f"{x / 2},{y / 2},{v}" for (y, x), v in np.ndenumerate(values)]
        path = file("|".join(["x (m),y (m),potential (mV CSE)", *rows]))
    else:
        rows = [",".join(map(str, [y, *row])) for y, row in enumerate(values)]
        path = file("|".join([",".join(["mV CSE", *map(str, range(400))]), *rows]))
    start = time.process_time()
    found = read_potentials(path)
    assert len(find_positions(found.labels).x) == 100_000
    assert time.process_time() - start < 10
    same(found.potentials_mv, values.ravel())


def test_real_maps(real_data):
    slabs = read_potentials(real_data / "fhwa_slabs_half_cell.csv", electrode="CSE")
    at = find_positions(slabs.labels)
    assert len(set(at.panels)) == 8 and (len(set(at.x)), len(set(at.y))) in ((9, 29), (29, 9))
    deck = read_potentials(real_data / "ltbp_i5_half_cell.csv", electrode="CSE")
    assert len(deck.potentials_mv) == 2611 and not deck.reading.remarks
    assert find_positions(deck.labels).metres_per_unit == 0.3048


def test_a_chloride_file_given_as_the_survey_counts_each_location_once(file):
    path = file(f"Location,{HEAD}|A,10,1,-450,yes|A,30,1,-450,yes|B,10,1,-100,no")
    same(read_potentials(path).potentials_mv, [-450, -100])
    same(read_damage(path).delaminated, [1, 0])


@pytest.mark.parametrize("cell", ["(450)", "450-", "active"])
def test_a_potential_that_cannot_be_read_is_not_passed_over(file, cell):
    with pytest.raises(InputError) as refusal:
        condition_beside(file(f"Core,{HEAD}|A,10,1,{cell},no"))
    assert refusal.value.code == "not_a_number"


@pytest.mark.parametrize(
    ("text", "share", "remark"),
    [
        ("Area (m2),Delaminated (m2),Delaminated (%)|200,30,15", 0.15, ""),
        ("Delaminated (m2),Delaminated (%)|30,15", 0.15, ""),
        ("Delaminated (%),Spalled (%),Total delaminated and spalled (%)|4,2,6", 0.06, ""),
        ("Delaminated (%),Hollow (%)|4,6", 0.06, "largest_of_columns"),
        ("Delaminated 2025 (%),Delaminated 2015 (%)|10,20", 0.1, "several_surveys"),
        ("Delaminated (%),Previously repaired spalls (%)|0,5", 0, "numbers_not_used"),
        ("Delaminated (%),Unrepaired spalls (%)|1,5", 0.06, ""),
        ("Delaminated (%),Loss of bond (m2)|0,5", 0, "numbers_not_used"),
        ("Point,Delaminated,Spall depth (mm)|1,no,30", 1, "no_extent"),
        ("Location,Hammer test|1,hollow", 1, ""),
    ],
)
def test_each_damage_counts_once_and_none_is_dropped_in_silence(file, text, share, remark):
    found = read_damage(file(text))
    same(found.delaminated, [share])
    assert codes(found) == {remark} - {""}


def test_the_remaining_section_gives_the_loss(file):
    same(read_damage(file("Location,Remaining section (%)|1,70|2,100")).section_loss, [0.3, 0])


def test_pits_are_asked_about_unless_a_loss_is_given(file):
    with pytest.raises(InputError, match="Pit depth"):
        read_damage(file("Point,Delaminated,Pit depth (mm)|1,no,5"))
    same(read_damage(file("Point,Section loss (%),Pit depth (mm)|1,8,5")).section_loss, [0.08])


def test_a_yes_beside_measured_extents_is_no_area(file):
    found = read_damage(file("Zone,Area (m2),Delaminated (m2),Rust staining|A,1000,2,yes|B,9,0,no"))
    same([found.delaminated, found.cracked], [[0.002, 0], [nan, nan]])
    assert found.unmeasured.tolist() == ["cracked", ""]


def test_areas_without_an_area_surveyed_are_carried(file):
    found = read_damage(file("Zone,Delaminated (m2),Spalled (m2)|A,30,5|B,0,0"))
    same(found.damaged_m2, [35, 0])
    assert found.defects_only


@pytest.mark.parametrize(
    "text",
    [
        "Point,Crack width (mm)|1,0.1|2,0.3|3,0",
        "Point,Crack width (in)|1,0.004|2,0.02|3,0",
        "Point,Cracked,Crack width (mm)|1,yes,0.1|2,yes,0.5|3,no,0",
        "Point,Cracking|1,hairline|2,wide|3,none",
    ],
)
def test_hairline_cracks_are_no_corrosion_damage(file, text):
    found = read_damage(file(text))
    same(found.cracked, [0, 1, 0])
    assert "hairline_cracks" in codes(found)


@pytest.mark.parametrize(
    ("header", "old", "new"),
    [("Year", "2010", "2024"), ("Date", "2023-01-05", "2023-11-05"), ("Date", "1/5/19", "1/5/24")],
)
def test_surveys_far_apart_are_not_pooled(file, header, old, new):
    path = file(f"Point,{header},Potential (mV CSE),Spalled|1,{old},-100,no|1,{new},-400,yes")
    for read in (read_potentials, read_damage):
        with pytest.raises(InputError) as refusal:
            read(path)
        assert refusal.value.code == "several_surveys"
    same(read_potentials(path, where={header: new}).potentials_mv, [-400])


def test_a_survey_may_run_over_the_new_year(file):
    path = file("Date,Potential (mV CSE)|2023-12-20,-100|2024-01-08,-400")
    same(read_potentials(path).potentials_mv, [-100, -400])


@pytest.mark.parametrize("filling", ["/0.5M KCl", " (1 M KCl)", " seawater"])
def test_an_unsaturated_electrode_is_not_converted(file, filling):
    with pytest.raises(InputError) as refusal:
        read_potentials(file(f"Potential mV vs Ag/AgCl{filling}|-420"), electrode="Ag/AgCl")
    assert refusal.value.code == "unknown_electrode"


def test_the_file_overrules_the_parameter_electrode(file):
    found = read_potentials(file("Potential (mV CSE)|-420"), electrode="SCE")
    same(found.potentials_mv, [-420])
    assert "electrode_of_file" in codes(found)


def test_raw_and_converted_potentials_count_once(file):
    text = "Potential (mV Ag/AgCl),Potential (mV CSE)|-32,-150|-302,-420"
    same(read_potentials(file(text)).potentials_mv, [-150, -420])


def test_a_column_for_each_element(file):
    found = read_potentials(file("Point,Pier 1 (mV CSE),Pier 2 (mV CSE)|1,-120,-480|2,-80,"))
    same(found.potentials_mv, [-120, -480, -80])
    assert found.labels["Element"] == ("Pier 1", "Pier 2", "Pier 1")
    for other in ("Pier 2 (mV SCE)", "2015 (mV CSE)"):
        with pytest.raises(InputError):
            read_potentials(file(f"Point,Pier 1 (mV CSE),{other}|1,-120,-480|2,-80,-300"))


def test_the_voltage_of_an_ion_electrode_is_no_potential(file):
    text = "Location,Depth (mm),Chloride (% cement),mV|A,5-25,0.2,20|A,25-50,0.1,50"
    assert condition_beside(file(text)) == (None, None)


def workbook(path, **sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in rows:
            sheet.append(row)
    book.save(path / "survey.xlsx")
    return path / "survey.xlsx"


def test_every_sheet_of_a_workbook_is_read(tmp_path):
    path = workbook(
        tmp_path,
        Chlorides=[["Core", "Depth (mm)", "Chloride (% cement)"], ["A", 10, 0.4], ["A", 30, 0.1]],
        Pier_1=[["Point", "Potential (mV CSE)"], [1, -100]],
        Pier_2=[["Point", "Potential (mV CSE)"], [1, -460]],
        Damage=[["Zone", "Area (m2)", "Delaminated (m2)"], ["Deck", 200, 30]],
    )
    for potentials, damage in [
        (read_potentials(path), read_damage(path)),
        condition_beside(path),
        condition_beside(path, where={"sheet": "Chlorides"}),
    ]:
        same(potentials.potentials_mv, [-100, -460])
        assert potentials.labels["Element"] == ("Pier 1", "Pier 2")
        same(damage.delaminated, [0.15])
    same(read_potentials(path, where={"sheet": "Pier 2"}).potentials_mv, [-460])


def test_sheets_of_different_years_are_asked_about(tmp_path):
    rows = [["Point", "Potential (mV CSE)"], [1, -100]]
    with pytest.raises(InputError) as refusal:
        read_potentials(workbook(tmp_path, Deck_2015=rows, Deck_2024=rows))
    assert refusal.value.code == "several_surveys"


def test_ratings_are_never_zones_but_names_are():
    ratings = dict.fromkeys(("Corrosion risk", "Severity", "Class", "Probability"), ("High", "Low"))
    names = {"Station": ("Central", "Harbour"), "Exposure class": ("XD1", "XD3")}
    assert never_zones(ratings | names) == set(ratings)
    assert never_zones({"Station": ("1+250", "1+300")}) == {"Station"}


def test_a_yes_beside_extents_of_zero_still_shows_damage(file):
    found = read_damage(file("Zone,Delaminated (%),Rust staining|A,0,yes|B,0,no"))
    same([found.cracked, found.damaged_m2], [[1, 0], [nan, 0]])
    assert found.defects_only
