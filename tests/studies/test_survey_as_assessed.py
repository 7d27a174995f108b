"""Lesson 17 on the files of an assessment."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from durakit._messages import codes
from durakit.studies.condition_survey import study_condition
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases"
CAR_PARK = CASES / "structure" / "car_park"
SAMPLES = {"data_file": CAR_PARK / "dust.csv", "age_years": 35, "cement_kg_m3": 320}


def by_zone(survey, key):
    return {zone["name"]: zone[key] for zone in survey.results["zones"]}


def test_the_samples_give_the_zones_that_covers_alone_would_not():
    covers = CAR_PARK / "cover.csv"
    assert len(study_condition(cover_file=covers).zones) == 1
    means = pd.read_csv(covers).groupby("Level")["Cover (mm)"].mean().to_dict()
    assert by_zone(study_condition(cover_file=covers, **SAMPLES), "cover_mean_mm") == approx(means)


def test_cracks_that_were_not_located_count_for_the_whole_and_are_told():
    survey = study_condition(cover_file=CAR_PARK / "cover.csv", cracked_share_seen=0.06, **SAMPLES)
    assert survey.results["damaged_share"] == 0.06 and "cracks_not_located" in codes(
        survey.warnings
    )
    assert set(by_zone(survey, "damaged_share").values()) == {None}


def test_a_zone_without_covers_is_lent_none(tmp_path):
    (file := tmp_path / "c.csv").write_text("Level,Cover (mm)\nLevel 1,30\nLevel 1,34\nLevel 2,40")
    found = by_zone(study_condition(cover_file=file, group_by="Level", **SAMPLES), "cover_mean_mm")
    assert found == {"Level 1": 32, "Level 2": 40, "Level 3": None}


def test_the_steel_beside_the_samples_is_read():
    file = CASES / "structure" / "low_dust_halfcell.csv"
    results = study_condition(data_file=file, age_years=35).results
    assert (results["status"], results["active_share"]) == ("exceeded", 1)
    assert results["section_loss"] == 0.25 and not results["simulated"]


def test_areas_weigh_the_whole_and_turn_square_metres_into_proportions(tmp_path):
    (file := tmp_path / "d.csv").write_text("Zone,Delaminated area (m2)\nA,6\nA,4\nB,18\n")
    survey = study_condition(damage_file=file, areas_m2={"A": 100, "B": 900})
    assert by_zone(survey, "damaged_share") == approx({"A": 0.1, "B": 0.02})
    assert survey.results["damaged_share"] == approx(0.028)


@pytest.mark.parametrize(
    ("cores", "covers", "where"),
    [("cores_two.xlsx", "covers_two.xlsx", "sheet"), ("el_cores.csv", "el_covers.csv", "Element")],
)
def test_where_keeps_the_member_that_the_assessment_keeps(cores, covers, where):
    cores, covers = CASES / "columns" / cores, CASES / "columns" / covers
    given = {"data_file": cores, "cover_file": covers, "where": {where: "Pier 2"}, "age_years": 20}
    if where == "sheet":
        mean = pd.read_excel(covers, "Pier 2", engine="openpyxl").iloc[:, -1].mean()
        assert study_condition(**given).results["cover_mean_mm"] == approx(mean)
    else:
        with pytest.raises(InputError) as question:
            study_condition(**given)
        assert question.value.code == "where_not_shared"


def test_a_fault_in_the_samples_is_told_but_stops_no_survey():
    survey = study_condition(data_file=SAMPLES["data_file"], cover_file=CAR_PARK / "cover.csv")
    assert "samples_not_used" in codes(survey.warnings) and survey.results["cover_count"] == 120


def test_samples_alone_are_never_joined_by_a_simulated_survey():
    with pytest.raises(InputError) as refusal:
        study_condition(**SAMPLES)
    assert refusal.value.code == "no_survey"
