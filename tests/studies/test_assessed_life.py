"""Lesson 07 on the life that an assessment stored."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from durakit._messages import codes
from durakit.studies.inspection import study_inspection
from durakit.units import InputError

PROMISES = Path(__file__).parents[1] / "promises"
STORED = [
    PROMISES / release / "reports" / name
    for release in ("ee75921", "dfc3585")
    for name in ("quay", "assessment")
]


@pytest.fixture
def curve(tmp_path):
    """Write the results of a structure of 30 years, with a curve that ends 20 years later."""

    def write(share, nested=False, **changes):
        ages = np.linspace(0, 50, 121)
        results = {
            "today_age_years": 30,
            "ages_years": ages.tolist(),
            "probability": [1] * 121,
            "cracking_probability": [float(share(age)) for age in ages],
            "cracking_probability_now": float(share(30)),
            "best_interval_years": 10,
        } | changes
        record = {"results": {"assessment": results} if nested else results}
        (tmp_path / "results.json").write_text(json.dumps(record))
        return tmp_path

    return write


def study(file, **more):
    usual = {"horizon_years": 20, "intervals_years": [10], "discount_rate": 0, "histories": 2000}
    return study_inspection(life_file=file, **usual | more)


@pytest.mark.parametrize("folder", STORED)
def test_on_the_same_costs_it_agrees_with_the_assessment(folder):
    record = json.loads((folder / "results.json").read_bytes())
    same = {name: record["parameters"][name] for name in ("horizon_years", "intervals_years")}
    done = study_inspection(life_file=folder, histories=2, **same)
    assert done.results["best_interval_years"] == record["results"]["best_interval_years"]
    assert min(done.results["total_costs"]) == approx(record["results"]["best_cost"], rel=0.01)
    assert "same_interval" in codes(done.findings) and not done.warnings


def test_another_interval_comes_with_the_inputs_that_differ():
    done = study_inspection(life_file=STORED[2], horizon_years=50, inspection_cost=60, histories=2)
    (said,) = (each for each in done.findings if each.code == "other_inputs")
    assert "inspection_cost" in said and "repair_cost" not in said


@pytest.mark.parametrize("nested", [False, True])
def test_what_has_cracked_is_damaged_from_today_and_the_rest_stays_sound(curve, nested):
    # A quarter cracked at the age of 25: it waits 10 years, and its repair outlasts the horizon.
    done = study(curve(lambda age: 0.25 * (age >= 25), nested))
    expected = 2 * 20 + 0.25 * (150 + 10 * 200)
    assert done.results["total_costs"] == approx([expected])
    assert done.results["never_inspecting_cost"] == approx(0.25 * 20 * 200)
    error = done.results["simulated_standard_errors"][0]
    assert done.results["simulated_total_costs"] == approx([expected], abs=4 * error)


def test_ages_are_turned_into_years_from_today(curve):
    # Cracking is uniform over the ages 30 to 50, so it waits 5 years on average.
    done = study(curve(lambda age: max(age - 30, 0) / 20), horizon_years=25)
    assert done.results["total_costs"] == approx([2 * 20 + 150 + 5 * 200])
    assert not done.warnings  # a complete curve serves any horizon


def test_a_curve_that_ends_early_is_not_taken_for_never(curve):
    file = curve(lambda age: 0)
    done = study(file, horizon_years=100, intervals_years=[10, 40])
    assert (done.results["horizon_years"], done.intervals_years) == (20, [10])
    assert "horizon_shortened" in codes(done.warnings) and not done.results["inspection_pays"]
    with pytest.raises(InputError) as refusal:
        study(file, horizon_years=100, intervals_years=[40])
    assert refusal.value.parameter == "intervals_years"


@pytest.mark.parametrize(
    "changes",
    [
        {"cracking_probability": None},
        {"cracking_probability": [0.1] * 7},
        {"cracking_probability": [None] * 121},
        {"cracking_probability": [40] * 121},
        {"cracking_probability_now": 0.9},
        {"today_age_years": 60},
    ],
)
def test_a_broken_curve_is_refused(curve, changes):
    with pytest.raises(InputError) as refusal:
        study(curve(lambda age: age / 100, **changes))
    assert (refusal.value.code, refusal.value.parameter) == ("no_results", "life_file")
