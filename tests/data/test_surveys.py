import numpy as np
import pytest
from pytest import approx

from durakit.data.accelerated import read_readings
from durakit.data.surveys import pair, read_carbonation, read_covers
from durakit.units import InputError


@pytest.fixture
def file(tmp_path):
    def write(text):
        encoding = "cp1252" if max(text) <= "ÿ" else "utf-8"
        (tmp_path / "survey.csv").write_text(text, encoding=encoding)
        return tmp_path / "survey.csv"

    return write


@pytest.mark.parametrize(
    "text",
    [
        "Enrobage (cm)\n4,25\n5\n3,8\n",
        "point;nominal cover (mm);measured cover (mm)\n1;50;42,5\n2;50;50\n3;50;\n4;50;38\n",
        "Cover survey of pier 3\n\ncover\n42.5\n50\n38\n",
        "point,cover\n1,42.5 mm\n2,5 cm\n3,38mm\nmean,43.5\n",
    ],
)
def test_covers(file, text):
    assert read_covers(file(text)).covers_mm == approx([42.5, 50, 38])


def test_a_word_among_covers_is_not_dropped_in_silence(file):
    with pytest.raises(InputError, match="row 3.*'about 42.5' is not a number") as error:
        read_covers(file("cover (mm)\n50\nabout 42.5\n38\n"))
    assert error.value.code == "not_a_number"


def test_carbonation_depths_with_their_own_ages(file):
    text = "âge (mois);profondeur de carbonatation (mm);enrobage (mm)\n120;7,5;30\n240;<1;32\n"
    survey = read_carbonation(file(text))
    assert (survey.depths_mm.tolist(), survey.ages_years.tolist()) == ([7.5, 0.5], [10, 20])


def test_a_where_meant_for_several_files_passes_over_absent_columns(file):
    path = file("bridge,cover (mm)\nA,40\nB,60\n")
    where = {"bridge": "B", "crack": "sound"}
    survey = read_covers(path, where=where, shared_where=True)
    assert survey.covers_mm.tolist() == [60]
    assert "'crack'" in survey.reading.remarks[0]
    assert survey.reading.remarks[0].code == "where_not_applied"
    with pytest.raises(InputError) as error:
        read_covers(path, where=where)
    assert error.value.code == "no_such_column"


FRONTS = "age (years),carbonation depth (mm)\n"


@pytest.mark.parametrize(
    ("cell", "value", "low", "high"),
    [
        ("12", 12, 12, 12),
        ("0", 0, 0, 0.5),
        ("<1", 0.5, 0, 1),
        *((cell, 40, 40, np.inf) for cell in (">40", "≥ 40", "40+", "40 mm+", ">4 cm", "over 40")),
    ],
)
def test_a_limit_is_a_range(file, cell, value, low, high):
    path = file(f"age (years),carbonation depth (mm),cover (mm)\n30,9,35\n30,{cell},{cell}\n")
    fronts, covers = read_carbonation(path), read_covers(path)
    assert fronts.depths_mm[1] == covers.covers_mm[1] == value
    for survey in (fronts, covers, fronts.covers):
        assert (survey.low_mm[1], survey.high_mm[1], survey.rows[1]) == (low, high, 3)


@pytest.mark.parametrize("words", ["full depth", "through", "fully carbonated", "> core", "?!"])
def test_words_for_a_deep_front_are_to_become_a_limit(file, words):
    with pytest.raises(InputError, match=">40") as caught:
        read_carbonation(file(f"{FRONTS}30,9\n30,{words}\n"))
    assert caught.value.code == "not_a_number"
    assert "empty" not in str(caught.value)


def test_a_limit_is_refused_where_it_would_pass_for_a_value(file):
    with pytest.raises(InputError, match="row 3.*only a lower limit") as error:
        read_readings(file("CO2 (%),time (days),depth (mm)\n3,28,9\n3,56,>40\n"))
    assert error.value.code == "lower_limit"
    with pytest.raises(InputError) as error:
        read_carbonation(file(f"{FRONTS}>30,9\n"))
    assert error.value.code == "lower_limit"


def test_one_table_pairs_by_row_whatever_its_name(tmp_path):
    text = "face,age (years),carbonation depth (mm),cover (mm)\nN,30,9,\nN,30,,20\nS,30,12,25\n"
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text(text)
    fronts = read_carbonation(tmp_path / "a.csv")
    assert fronts.covers.covers_mm.tolist() == [20, 25]
    assert fronts.labels == fronts.covers.labels == {"face": ("N", "S")}
    for covers in (fronts.covers, read_covers(tmp_path / "b.csv")):
        assert pair(fronts, covers).tolist() == [-1, 1]
    (tmp_path / "a.csv").write_text(text.replace("25", "26"))
    assert pair(fronts, read_covers(tmp_path / "a.csv")).tolist() == [-1, -1]


@pytest.mark.parametrize(
    ("of_fronts", "of_covers", "expected"),
    [
        ("N,P1 N,P2 N,P9", "N,p-02 N,P1 N,P3 N,P4", [1, 0, -1]),
        ("N,1 N,2 N,3", "N,3 N,2 N,1", [2, 1, 0]),
        ("N,1 N,2 N,3", "N,1 N,2 N,3 N,4", [-1, -1, -1]),
        ("N,2 N,4", "N,1 N,2 N,3 N,4", [1, 3]),
        ("N,A S,A", "S,A N,A N,B", [1, 0]),
        ("N,A N,B N,", "N,A N,A N,B N,", [-1, 2, -1]),
    ],
)
def test_two_tables_pair_by_name(tmp_path, of_fronts, of_covers, expected):
    for name, places in (("carbonation depth", of_fronts), ("cover", of_covers)):
        rows = "".join(f"{place},30,{name}\n" for place in places.split())
        (tmp_path / f"{name}.csv").write_text(f"face,spot,{name} (mm),method\n{rows}")
    fronts = read_carbonation(tmp_path / "carbonation depth.csv", age_years=30)
    assert pair(fronts, read_covers(tmp_path / "cover.csv")).tolist() == expected


def test_covers_that_cannot_be_read_are_said_and_the_fronts_kept(file):
    survey = read_carbonation(file(f"{FRONTS.strip()},cover (mm)\n30,9,35\n30,8,exposed\n"))
    assert survey.covers is None
    assert "Write 0" in survey.reading.remarks[0]
    assert survey.reading.remarks[0].code == "covers_not_used"


@pytest.mark.parametrize(
    "text",
    [
        "CO2 (%),carbonation depth (mm)\n3,8\n3,9\n",
        'CO₂ (ppm),carbonation depth (mm)\n"30,000",8\n"30,000",9\n',
        "Prisms at 4 % CO2\nspot,carbonation depth (mm)\n1,8\n2,9\n",
        "Essai de carbonatation accélérée\npoint,profondeur (mm)\n1,8\n2,9\n",
        "exposure,carbonation depth (mm)\nnatural,2\naccelerated,9\n",
        "age (weeks),carbonation depth (mm)\n8,3\n8,4\n",
        "age (days),carbonation depth (mm)\n180,18\n180,21\n",
    ],
)
def test_fronts_from_a_chamber_are_sent_to_the_test_plan(file, text):
    with pytest.raises(InputError, match="lesson 12 .test_plan") as error:
        read_carbonation(file(text), age_years=20)
    assert error.value.code == "accelerated_test"


@pytest.mark.parametrize(
    "text",
    [
        "CO2 (%),carbonation depth (mm)\n0.04,8\n0.1,9\n",
        "CO2 (ppm),carbonation depth (mm)\n420,8\n1200,9\n",
        "CO2 (g/m3),carbonation depth (mm)\n0.7,8\n0.7,9\n",
        "Valve chamber 3, not accelerated\nspot,carbonation depth (mm)\n1,8\n2,9\n",
        "exposure,age (years),carbonation depth (mm)\nsheltered,1,8\nrain,20,9\n",
    ],
)
def test_natural_exposure_is_not_taken_for_a_chamber(file, text):
    assert read_carbonation(file(text), age_years=20).depths_mm.tolist() == [8, 9]
