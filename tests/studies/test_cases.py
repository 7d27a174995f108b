"""The hard cases of tests/cases/assessment, against the truths that its README lists."""

import json
import math
import re
from pathlib import Path

import pytest
from pytest import approx

import durakit
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases" / "assessment"


def file(name):
    return str(CASES / f"{name}.csv")


def assess(**parameters):
    results = durakit.assess(**parameters, draws=200, samples=1024).results
    return json.loads(json.dumps(results, allow_nan=False))


def cores(name, cover=50, sd=8):
    return assess(data_file=file(name), cover_mean_mm=cover, cover_sd_mm=sd)


def surveys(name, **more):
    return assess(
        carbonation_file=file(f"{name}_fronts"), cover_file=file(f"{name}_covers"), **more
    )


def years(value):
    return math.inf if value is None else value


def holds(results, key, truth):
    low, high = map(years, results[f"{key}_interval"])
    return low <= truth <= high


def page_one(results):
    return " ".join(results["summary"])


def test_ordinary_cores_raise_no_alarm():
    # At the default size: a thousand places are too few to tell 0.4 % from 0.5 %.
    given = {"data_file": file("ordinary_cores"), "cover_mean_mm": 50, "cover_sd_mm": 8}
    results = durakit.assess(**given).results
    assert results["verdict"] == "far"
    assert results["measured_share"] < 0.02 and results["probability_now"] < 0.05
    assert holds(results, "probability_now", 0.005)
    assert holds(results, "years_to_target", 24)


def test_cores_with_cast_in_chloride_are_counted_not_set_aside():
    results = cores("cast_in_some_pours")
    assert (results["verdict"], results["core_count"]) == ("passed", 10)
    assert results["measured_share"] == approx(0.4, abs=0.01)
    assert results["probability_now"] == approx(0.4, abs=0.12)
    assert holds(results, "probability_now", 0.4)
    assert results["years_to_target"] == 0


def test_cast_in_chloride_everywhere():
    results = cores("cast_in_everywhere")
    assert (results["verdict"], results["core_count"]) == ("passed", 10)
    assert results["measured_share"] > 0.9 and results["probability_now"] > 0.85
    assert holds(results, "probability_now", 0.97)


def test_soaked_cores_that_stop_short_of_the_bar():
    results = cores("soaked_shallow_cores", 40, 7)
    assert (results["verdict"], results["core_count"]) == ("passed", 12)
    assert results["probability_now"] > 0.8
    assert holds(results, "probability_now", 0.95)


def test_high_readings_at_the_bar_are_named_on_page_one():
    text = page_one(cores("peak_at_the_bar"))
    assert {"C1", "C2"} <= set(re.findall(r"\bC\d+\b", text))


def test_two_zones_are_assessed_apart_and_the_worst_leads():
    results = cores("two_zones")
    splash, deck = results["zones"]
    assert (splash["name"], deck["name"], results["verdict"]) == ("splash", "deck", "passed")
    assert splash["probability_now"] == approx(0.42, abs=0.2)
    assert splash["years_to_target"] == 0
    assert deck["probability_now"] < 0.02 and years(deck["years_to_target"]) > 50
    assert holds(results, "probability_now", 0.42 * 5 / 15)
    assert "splash" in page_one(results)


def test_two_dates_give_the_ageing_exponent():
    results = cores("two_dates")
    assert results["ageing_exponent"] == approx(0.5, abs=0.15)
    assert holds(results, "ageing_exponent", 0.5)
    assert holds(results, "years_to_target", 63)
    assert results["verdict"] == "far"


def test_a_failed_structure_is_told_to_repair_not_to_wait():
    results = cores("long_past_the_target")
    assert results["verdict"] == "passed" and results["converged"]
    assert holds(results, "probability_now", 0.97)
    assert "repair" in " ".join(results["actions"][:2]).lower()
    assert not re.search(r"(?i)\bcores?\b.*\bagain\b", " ".join(results["actions"]))


def test_a_group_of_low_covers_survives():
    results = surveys("dropped_bars")
    assert results["verdict"] == "passed"
    assert results["probability_now"] == approx(0.127, abs=0.04)
    assert holds(results, "probability_now", 0.127)


def test_a_front_and_a_cover_from_one_spot_stay_paired():
    results = assess(carbonation_file=file("paired_survey"), cover_file=file("paired_survey"))
    assert results["verdict"] == "passed"
    assert results["measured_share"] == approx(5 / 40)
    assert holds(results, "probability_now", 5 / 40)


def test_fronts_off_the_core_are_past_the_bar():
    results = assess(carbonation_file=file("fronts_off_the_core"), cover_mean_mm=30, cover_sd_mm=4)
    assert results["verdict"] == "passed"
    assert results["measured_share"] == approx(0.2, abs=0.02)
    assert results["probability_now"] == approx(0.2, abs=0.07)
    assert holds(results, "probability_now", 0.2)


def test_fronts_of_zero_do_not_make_the_structure_worse():
    results = surveys("wet_spots")
    assert results["verdict"] == "far"
    assert results["measured_share"] == 0 and results["probability_now"] < 0.01
    assert years(results["years_to_target"]) > 100


def test_clean_cores_do_not_hide_deep_carbonation():
    results = surveys("clean_building", data_file=file("clean_building_cores"))
    assert results["verdict"] == "passed"
    assert results["probability_now"] == approx(0.83, abs=0.08)
    assert holds(results, "probability_now", 0.83)
    assert re.search(r"(?i)chloride[^.]*negligible|negligible[^.]*chloride", page_one(results))


def test_fronts_from_a_chamber_are_no_structure():
    with pytest.raises(InputError, match=r"(?i)lesson 12|test[_ ]plan"):
        assess(carbonation_file=file("chamber_fronts"), cover_mean_mm=30, cover_sd_mm=4)
