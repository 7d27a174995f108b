from importlib.resources import files

import pytest
from pytest import approx

from durakit._messages import codes
from durakit.data.accelerated import read_readings
from durakit.inference.wiener_fit import fit
from durakit.units import InputError

HEADER = "specimen,CO2 (%),time (days),depth (mm)\n"


@pytest.fixture
def read(tmp_path):
    def from_text(text, **options):
        (tmp_path / "lab.csv").write_text(text, encoding="utf-8")
        return read_readings(tmp_path / "lab.csv", **options)

    return from_text


def test_the_sample_gives_back_what_it_was_simulated_from():
    sample = files("durakit.data") / "samples" / "simulated_accelerated_test.csv"
    readings, _ = read_readings(sample, where={"mix": "new"})
    found = fit(readings, "power")
    assert len(readings) == 27
    assert found.model.drift_mean == approx(0.45, abs=3 * found.standard_errors["drift_mean"])


def test_a_french_file_in_other_units(read):
    readings, reading = read(
        "Béton;Éprouvette;Taux de CO₂ (ppm);Durée (semaines);Profondeur carbonatée (cm)\n"
        "B1;E1;30000;0;0,1\nB1;E1;30000;1;0,25\nb1;e1;30000;4;0,6\nB1;E1;30000;8;\n"
    )
    assert readings.to_numpy().tolist() == [["B1", "E1", 3, 7, 2.5], ["B1", "E1", 3, 28, 6]]
    assert [row for row, _ in reading.left_out] == [2, 5]
    assert reading.remarks[0].code == "carbonated_at_start"


def test_names_written_once_a_block_and_units_in_cells(read):
    readings, _ = read("specimen,CO2,days,depth (mm)\nA,1%,7,1\n,,28,2\nB,3%,7,3\n,,28,5\n")
    assert readings["specimen"].tolist() == list("AABB")
    assert readings["co2_percent"].tolist() == [1, 1, 3, 3]
    assert set(readings["mix"]) == {"lab"}


def test_what_is_assumed_or_pooled_is_remarked(read):
    _, reading = read("CO2 (%),days,depth (mm),cement\n1,7,1,CEM I\n1,28,2,CEM I\n3,7,3,CEM III\n")
    assert codes(reading.remarks) == ["one_specimen_per_level", "groups_pooled"]
    assert "'cement'" in reading.remarks[1]


@pytest.mark.parametrize(
    "header",
    [
        "specimen,CO2 (%),0 d (mm),7 d (mm),28 d (mm),strength 28 d (MPa)",
        "sample,CO2 (%),Day 0 [mm],Carbonation depth at 1 week (mm),4-week depth (mm),d1",
        ",,Profondeur (mm),,,\nÉprouvette,CO2 (%),J0,J7,28 jours,masse",
    ],
)
def test_a_column_for_each_day(read, header):
    readings, reading = read(header + "\nA,1,0,1.5,3,40\nB,3,0,,6,40\nC,3,,,,40\n")
    rows = readings.drop(columns="mix").to_numpy().tolist()
    assert rows == [["A", 1, 7, 1.5], ["A", 1, 28, 3], ["B", 3, 28, 6]]
    assert [why.code for _, why in reading.left_out] == ["no_reading"] and not reading.remarks


@pytest.mark.parametrize(
    "header",
    [
        "specimen,CO2 (%),days,depth (mm),uncarbonated depth (mm)",
        "specimen,CO2 (%),days,depth (mm),carbonation (mm/√day)",
        "specimen,CO2 (%),days,depth (mm),√t (days)",
        "specimen,CO2 (%),days,depth (mm),exposure",
        "specimen,CO2 (%),days,mean (mm),face 1 (mm)",
        "specimen,CO2 (%),Days in CO2,depth (mm),carbonation chamber",
        "specimen,CO2 (%),CO2 exposure (days),depth (mm),specimen type",
        "specimen,CO2 (%),sample age (days),depth (mm),number of specimens",
        "specimen,CO2 (%),Carbonation period (days),Carbonation depth (mm),depth 28 d (mm)",
    ],
)
def test_lookalike_columns_are_passed_over(read, header):
    readings, _ = read(header + "\nA,1,7,1.5,40\n")
    assert readings.to_numpy().tolist() == [["lab", "A", 1, 7, 1.5]]


def test_the_real_file(real_data):
    readings, reading = read_readings(real_data / "accelerated_carbonation.csv")
    assert readings.groupby("mix").size().to_dict() == {"0.35": 19, "0.45": 19, "0.55": 20}
    assert readings.iloc[-1].tolist() == ["0.55", "wc0.55-100", 100, 56, 28.5]
    assert not reading.remarks


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        (HEADER + "A,1,7,1\nA,1,7,2\n", "repeated_reading", "row 3.*repeats a reading"),
        (HEADER + "A,0.01,7,1\n", "implausible_reading", "row 2.*percent format"),
        (
            HEADER.replace("days", "√days") + "A,1,7,1\n",
            "missing_column",
            "No column gives the time itself",
        ),
        (
            HEADER.replace("days", "d½") + "A,1,7,1\n",
            "missing_column",
            "No column gives the time itself",
        ),
        (
            "CO2 (%),7 d (mm),28 d (mm)\n1,1,2\n1,2,3\n",
            "repeated_reading",
            "row 3.*repeats a reading",
        ),
        ("CO2 (%),7 d,28 d\n1,1,2\n", "no_unit", None),
        (HEADER + "A,400,7,1\n", "out_of_range", "row 2.*at most 100 %"),
        (HEADER + "A,1,7,1\nA,,28,2\n", "empty_cell", "row 3.*CO2 level is missing"),
        (HEADER + "A,1,7,1\nA,1,,2\n", "empty_cell", "row 3.*time is missing"),
        (HEADER.replace(" (%)", "") + "A,0.03,7,1\n", "unknown_unit", None),
        (HEADER.replace(" (days)", "") + "A,3,7,1\n", "no_unit", None),
        ("specimen,days,depth (mm)\nA,7,1\n", "missing_column", "No column is named 'co2'"),
    ],
)
def test_bad_files(read, text, code, message):
    with pytest.raises(InputError, match=message) as error:
        read(text)
    assert error.value.code == code
