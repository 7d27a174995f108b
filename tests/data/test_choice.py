"""A column is used without asking only if its header is understood, or no other could be meant."""

import datetime
import pickle
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from durakit.data.accelerated import read_readings
from durakit.data.condition import read_potentials
from durakit.data.profiles import read_profiles
from durakit.data.question import Question
from durakit.data.scores import read_scores
from durakit.data.surveys import read_carbonation, read_covers
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases" / "columns"
TRUE, DECOY = [31, 18, 26, 14], [40, 41, 43, 47]
SPOTS, DEPTHS, DAYS = list("ABCD"), [5, 15, 25, 35], [7, 14, 28, 56]


@pytest.fixture
def table(tmp_path):
    def write(columns, suffix="csv"):
        rows, path = [list(columns), *zip(*columns.values(), strict=True)], tmp_path / f"t.{suffix}"
        if suffix == "csv":
            path.write_text("\n".join(";".join(map(str, row)) for row in rows), encoding="utf-8")
        else:
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(path)
        return path

    return write


def _core(file, **named):
    return read_profiles(file, age_years=20, unit="kg/m3", columns=named).cores[0]


def _test(file, **named):
    return read_readings(file, columns=named)[0]


CORE, SPECIMEN = {"core": ["A"] * 4}, {"specimen": ["A"] * 4}
# For each kind: its key in `columns`, the other columns, and how to get its readings.
KINDS = {
    "cover": ("cover", {"member": SPOTS}, lambda f, **n: read_covers(f, columns=n).covers_mm),
    "front": (
        "carbonation",
        {"spot": SPOTS},
        lambda f, **n: read_carbonation(f, age_years=30, columns=n).depths_mm,
    ),
    "age": (
        "age",
        {"carbonation depth (mm)": DEPTHS},
        lambda f, **n: read_carbonation(f, columns=n).ages_years,
    ),
    "chloride": (
        "chloride",
        CORE | {"depth (mm)": DEPTHS},
        lambda f, **n: _core(f, **n).contents_kg_m3,
    ),
    "test depth": (
        "depth",
        SPECIMEN | {"CO2 (%)": [3] * 4, "days": DAYS},
        lambda f, **n: _test(f, **n)["depth_mm"],
    ),
    "test time": (
        "time",
        SPECIMEN | {"CO2 (%)": [3] * 4, "depth (mm)": DEPTHS},
        lambda f, **n: _test(f, **n)["days"],
    ),
    "co2": (
        "co2",
        {"specimen": SPOTS, "days": DAYS, "depth (mm)": DEPTHS},
        lambda f, **n: _test(f, **n)["co2_percent"],
    ),
}


@pytest.mark.parametrize(
    ("kind", "decoy", "true"),
    [
        ("cover", "Cover (design)", "Reading"),
        ("cover", "Cover (mm)", "Measured (mm)"),
        ("cover", "Cover (mm)", "As found (mm)"),
        ("cover", "Enrobage (mm)", "Relevé (mm)"),
        ("front", "Carbonation depth (mm)", "Actual (mm)"),
        ("chloride", "Chloride (kg/m3)", "Measured (kg/m3)"),
        ("cover", "Enrobage théorique (mm)", "Mesuré (mm)"),
        ("cover", "Sollbetondeckung (mm)", "Messwert (mm)"),
        ("cover", "Recubrimiento de proyecto (cm)", "Lectura (mm)"),
        ("cover", "Cover BIM (in)", "Ferroscan (mm)"),
        ("cover", "Cover by wand (mm)", "Probe (mm)"),
        ("cover", "Cover to EC2 (mm)", "Depth to bar (mm)"),
        ("front", "Predicted carbonation depth (mm)", "Measured (mm)"),
        ("front", "Carbonation depth at 50 years (mm)", "Depth (mm)"),
        ("front", "Carbonation depth in 2050 (mm)", "Measured (mm)"),
        ("front", "Carbonatation prévue (mm)", "Relevé (mm)"),
        ("front", "Carbonatation en 2050 (mm)", "Relevé (mm)"),
        ("front", "Carbonation headroom (mm)", "Depth (mm)"),
        ("age", "Age of coating (years)", "In service (years)"),
        ("age", "Age (years, design)", "Standing (years)"),
        ("age", "Âge à l'immersion (jours)", "Trempage (ans)"),
        ("age", "Age on exposure (days)", "Outdoors (years)"),
        ("chloride", "Chloride by hand (kg/m3)", "Measured (kg/m3)"),
        ("chloride", "Chloride Life-365 (lb/yd3)", "Titration (kg/m3)"),
        ("chloride", "Chloride (kg/m3, tidied)", "Titration (kg/m3)"),
        ("chloride", "Chloride in the mix (kg/m3)", "Titration (kg/m3)"),
        ("chloride", "Chlorures (% ciment) modèle", "Dosage (kg/m3)"),
        ("test depth", "Predicted carbonation depth (mm)", "Measured (mm)"),
        ("test time", "Age at exposure (days)", "In chamber (days)"),
        ("test time", "Time in oven (days)", "Chamber (days)"),
        ("co2", "Target CO2 (%)", "Logged (%)"),
    ],
)
def test_a_doubtful_header_beside_other_numbers_brings_a_question(table, kind, decoy, true):
    key, others, read = KINDS[kind]
    file = table(others | {decoy: DECOY, true: TRUE})
    with pytest.raises(Question) as asked:
        read(file)
    assert (asked.value.quantity, set(asked.value.choices)) == (key, {decoy, true})
    assert list(read(file, **{key: true})) == approx(TRUE)


@pytest.mark.parametrize(
    ("kind", "other", "true"),
    [
        # The other is plainly no measurement.
        ("cover", "Cover (design) (mm)", "Cover (mm)"),
        ("cover", "Betondeckung Soll (mm)", "Betondeckung Ist (mm)"),
        ("front", "Predicted carbonation depth (mm)", "Carbonation depth (mm)"),
        ("front", "Marge de carbonatation (cm)", "Profondeur (mm)"),
        ("age", "Age at exposure (days)", "Age at test (years)"),
        ("chloride", "Fitted chloride (kg/m3)", "Chloride (kg/m3)"),
        ("chloride", "Fitted chloride (kg/m3)", "Measured (kg/m3)"),
        ("test depth", "Fitted carbonation depth (mm)", "Depth (mm)"),
        ("co2", "Target CO2 (%)", "Measured CO2 (%)"),
        # The header is understood.
        ("cover", "Schmidt value", "Cover (mm)"),
        ("chloride", "Year built", "Chloride (kg/m3)"),
        ("cover", "Built", "Cover (mm)"),
        ("cover", "Raw reading (mm)", "Actual cover (mm)"),
        ("cover", "Schmidt", "Measured concrete cover to outer bar (mm)"),
        ("front", "Notch (mm)", "Profondeur de carbonatation moyenne (mm)"),
        ("front", "Notch (mm)", "Carbonation depth, EN 14630 (mm)"),
        ("chloride", "Extract", "Total chloride content (kg/m3)"),
        # No other column could be meant.
        ("cover", "Bar diameter (mm)", "Cover by radar (mm)"),
        ("cover", "Distance from joint (m)", "Cover by radar (mm)"),
        ("cover", "Lab no", "Cover left (mm)"),
        ("front", "Lab no", "Carbonation depth at age 30 (mm)"),
        ("cover", "Lab no", "Cover (mm, nominal 40 mm)"),
        ("front", "Temperature", "Carbonation by thymol blue (mm)"),
        ("chloride", "AgNO3 (ml)", "Chloride by Volhard (kg/m3)"),
        ("chloride", "Cement content (kg/m3)", "Chloride (kg/m3, detection limit 0.1)"),
    ],
)
def test_what_is_clear_is_read_outright(table, kind, other, true):
    _, others, read = KINDS[kind]
    assert list(read(table(others | {other: DECOY, true: TRUE}))) == approx(TRUE)


@pytest.mark.parametrize(
    ("kind", "header"),
    [
        ("cover", "Cover (mm), specified"),
        ("cover", "Enrobage selon plan (mm)"),
        ("front", "Modelled carbonation depth (mm)"),
        ("chloride", "Chloride (kg/m3) fitted"),
        ("test depth", "Predicted carbonation depth (mm)"),
    ],
)
def test_what_is_no_measurement_is_used_only_when_named(table, kind, header):
    key, others, read = KINDS[kind]
    file = table(others | {header: TRUE}, "xlsx")
    with pytest.raises(Question) as asked:
        read(file)
    assert asked.value.choices == (header,)
    assert list(read(file, **{key: header})) == approx(TRUE)


def test_a_table_of_something_else_brings_no_question(table):
    file = table({"age (years)": DECOY, "carbonation depth (mm)": TRUE})
    with pytest.raises(InputError) as refused:
        read_profiles(file)
    assert refused.value.code == "no_header_row"


def test_a_question_shows_the_rows_and_its_answer():
    with pytest.raises(Question) as asked:
        read_covers(CASES / "cover_from_drawing.csv")
    question = pickle.loads(pickle.dumps(asked.value))
    assert (question.code, question.parameter) == ("ambiguous_column", "columns")
    assert (question.file, question.choices[0]) == ("cover_from_drawing.csv", "Measured (mm)")
    lines = [" ".join(line.split()) for line in str(question).splitlines()]
    assert "B2 | 40 | 18" in lines and '-p columns.cover "Measured (mm)"' in lines
    covers = read_covers(CASES / "cover_from_drawing.csv", columns={"cover": "Measured (mm)"})
    assert covers.covers_mm[:4].tolist() == [31, 18, 26, 14]


def test_the_margin_is_not_the_front():
    survey = read_carbonation(CASES / "front_margin.csv")
    assert survey.depths_mm[:4].tolist() == [17, 21, 14, 19]
    assert [why.code for *_, why in survey.reading.unused_columns] == ["not_measured"]


def test_the_age_at_exposure_is_not_the_time_of_exposure():
    try:
        cores = read_profiles(CASES / "age_at_exposure.csv").cores
    except Question as question:
        cores = read_profiles(
            CASES / "age_at_exposure.csv", columns={"age": question.choices[0]}
        ).cores
    assert cores[0].age_years * 365.25 == approx(180, rel=1e-3)


def test_the_time_of_day_is_no_age():
    survey = read_carbonation(CASES / "time_of_day.csv", age_years=35)
    assert survey.ages_years.tolist() == [35] * 5
    assert survey.depths_mm[:4].tolist() == [17, 21, 14, 19]


@pytest.mark.parametrize(
    ("header", "cell", "suffix"),
    [
        ("Temps", "9h10", "csv"),
        ("Time (h)", "09:10:30", "csv"),
        ("Time", "2:15 PM", "csv"),
        ("Zeit", "14.05.2024 09:10", "csv"),
        ("Time", "14 May 2024", "csv"),
        ("Time", datetime.time(9, 10), "xlsx"),
        ("Time", datetime.datetime(2024, 5, 14, 9, 10), "xlsx"),
    ],
)
def test_no_clock_time_or_date_is_an_age(table, header, cell, suffix):
    file = table({"spot": SPOTS, header: [cell] * 4, "carbonation (mm)": TRUE}, suffix)
    survey = read_carbonation(file, age_years=35)
    assert (survey.depths_mm.tolist(), set(survey.ages_years)) == (TRUE, {35})


def test_a_specified_cover_beside_fronts_is_not_their_cover(table):
    file = table({"Cover (design) (mm)": DECOY, "carbonation (mm)": TRUE})
    survey = read_carbonation(file, age_years=35)
    assert survey.covers is None
    assert [why.code for *_, why in survey.reading.unused_columns] == ["not_measured"]


def test_potentials_follow_the_rule(table):
    measured = [-210, -350, -120, -400]
    file = table({"spot": SPOTS, "Potential of rod (mV)": [-200] * 4, "Reading (mV)": measured})
    with pytest.raises(Question) as asked:
        read_potentials(file, electrode="CSE")
    answer = {"potential": asked.value.choices[0]}
    assert read_potentials(file, electrode="CSE", columns=answer).potentials_mv.tolist() == measured


def test_a_predicted_day_of_an_accelerated_test_is_not_read(table):
    days = {"7 d (mm)": DEPTHS, "28 d (mm)": TRUE, "365 d (mm, predicted)": DECOY}
    assert set(_test(table({"specimen": SPOTS, "CO2 (%)": [3] * 4} | days))["days"]) == {7, 28}


def test_a_mix_retyped_is_one_mix(table):
    mixes = {"mix": ["Ref 1", "REF1", "ref 1.", "Ｒｅｆ 1"], "CO2 (%)": [3] * 4}
    assert set(_test(table(mixes | {"days": DAYS, "depth (mm)": DEPTHS}))["mix"]) == {"Ref 1"}


def test_scores_follow_the_rule(table):
    inputs = ["relative_humidity", "porosity"]
    rest = {"input": inputs, "expert confidence": [2, 2], "inspection cost": [3, 3]}
    rest["inspection confidence"] = [4, 4]
    file = table(
        rest | {"Expert cost (EUR)": [2, 4], "Target expert cost": [4, 4], "Expert cost": [1, 3]}
    )
    assert read_scores(file, inputs)[0]["expert_cost"].tolist() == [1, 3]
    file = table(rest | {"Expert cost last time": [4, 4], "Now": [1, 3]})
    with pytest.raises(Question) as asked:
        read_scores(file, inputs)
    answer = {asked.value.quantity: "Now"}
    assert read_scores(file, inputs, columns=answer)[0]["expert_cost"].tolist() == [1, 3]


def test_each_unused_column_has_its_reason(table):
    reasons = {
        "x (m)": "label",
        "Lab no": "label",
        "Level": "label",
        "Nominal cover (mm)": "not_measured",
        "Rebound number": "other_quantity",
        "Number of cracks": "not_a_reading",
    }
    file = table(dict.fromkeys(reasons, DECOY) | {"cover (mm)": TRUE})
    unused = read_covers(file).reading.unused_columns
    assert {header: why.code for header, _, why in unused} == reasons


@pytest.mark.parametrize(
    ("kind", "header"),
    [
        ("cover", "Minimum cover (mm)"),
        ("cover", "Cover meter reading (mm)"),
        ("co2", "Nominal CO2 (%)"),
    ],
)
def test_a_column_that_nothing_else_could_replace_is_read(table, kind, header):
    _, others, read = KINDS[kind]
    assert list(read(table(others | {header: TRUE}))) == approx(TRUE)


@pytest.mark.parametrize("kind", ["cover", "front"])
def test_one_value_on_every_row_is_doubted_beside_a_column_that_varies(table, kind):
    key, others, read = KINDS[kind]
    fixed = others | {f"{key} (mm)": [40] * 4}
    with pytest.raises(Question) as asked:
        read(table(fixed | {"Wand (mm)": TRUE}))
    assert asked.value.choices == ("Wand (mm)", f"{key} (mm)")
    assert list(read(table(fixed | {"Bar diameter (mm)": TRUE}))) == [40] * 4


@pytest.mark.parametrize("numbers", [[101, 102, 103, 104], [7, 8, 10, 11], [1, 2, 1, 2]])
def test_a_running_number_is_no_rival(table, numbers):
    _, others, read = KINDS["chloride"]
    file = table({"Item": numbers} | others | {"Chloride by Volhard (kg/m3)": TRUE})
    assert list(read(file)) == approx(TRUE)


def test_the_mean_of_two_runs_is_among_the_choices(table):
    _, others, read = KINDS["chloride"]
    runs = {"Cl run 1 (kg/m3)": [30, 17, 25, 13], "Cl run 2 (kg/m3)": [32, 19, 27, 15]}
    file = table(others | runs | {"Mean Cl (kg/m3)": TRUE})
    with pytest.raises(Question) as asked:
        read(file)
    assert set(asked.value.choices) == {*runs, "Mean Cl (kg/m3)"}
    assert list(read(file, chloride="Mean Cl (kg/m3)")) == approx(TRUE)
