"""The study of a stock, on small files of each kind of scale."""

import json

import numpy as np
import pytest

from durakit._messages import codes
from durakit.app._form import Form
from durakit.blocks import strict
from durakit.catalogue import find_notebook
from durakit.data.question import Question
from durakit.studies.bridge_stock import study_stock
from durakit.studies.bridge_stock._wording import _TEXTS
from durakit.units import InputError

# Yearly states. State 0 is left in 2 of its 7 pairs, and state 1 in 2 of its 8.
HISTORIES = ["00011", "00001", "11122", "11112"] * 6
STAYS = [7 / 2, 8 / 2]
SCALES = {
    "index": ([95, 72.5, 40], [80, 60]),
    "us": ([7, 6, 4], [7, 5]),
    "high is bad": ([1, 2, 3], [1, 2]),
    "the last state listed too": ([1, 3, 5], [1, 3, 5]),
    "down to zero": ([95, 72.5, 40], [80, 60, 0]),
    "words": (["Good", "Fair", "Poor"], ["good", "fair", "poor"]),
    "letters, the last unnamed": ("ABC", ["A", "B"]),
}


def run(folder, marks=(95, 72.5, 40), extra="", **inputs):
    rows = [
        f"S{number},{2020 + year},{marks[int(state)]},"
        for number, history in enumerate(HISTORIES)
        for year, state in enumerate(history)
    ]
    path = folder / "ratings.csv"
    path.write_text("\n".join(["bridge,year,rating,rehab", *rows, extra]))
    return study_stock(ratings_file=str(path), horizon_years=2, **inputs)


@pytest.mark.parametrize(("marks", "limits"), SCALES.values(), ids=SCALES)
def test_every_scale_gives_the_stays_counted_by_hand(tmp_path, marks, limits):
    stock = run(tmp_path, marks, state_limits=limits, annual_budget=0)
    results = json.loads(json.dumps(strict(stock.results), allow_nan=False))
    assert results["mean_stays_years"] == pytest.approx(STAYS, rel=1e-3)
    assert results["forecast"][0].items() >= {"year": 2024, "structures": [0, 12, 12]}.items()
    assert results["forecast"][1]["structures"] == pytest.approx([0, 9, 15], rel=1e-3)
    assert results["priorities"] == []


@pytest.mark.parametrize("marks", [(7, 6, 4), (1, 2, 3), (3, 2, 1)])
def test_an_evident_scale_is_used_and_named(tmp_path, marks):
    stock = run(tmp_path, marks)
    assert stock.fit.stays_years == pytest.approx(STAYS, rel=1e-3)
    assert "scale_assumed" in codes(stock.warnings)


@pytest.mark.parametrize(
    ("marks", "inputs", "code"),
    [
        ((7, 6, 4), {"state_limits": [90, 80]}, "one_state"),
        ((1, 2, 3), {"state_limits": [3, 2]}, "scale_reversed"),
        ("ABC", {"state_limits": ["C", "B", "A"]}, "scale_reversed"),
        ("ABC", {"state_limits": ["A", "BB", "C"]}, "scale_needed"),
        ("ABC", {}, "scale_needed"),
        ((1.2, 2.5, 3.1), {}, "scale_needed"),
        ((7, 6, 4), {"state_limits": [7, 5, 6]}, "limits_not_ordered"),
        ((7, 6, 4), {"fit_from_year": 2030}, "no_falls"),
        ((7, 6, 4), {"works_costs": [1]}, "wrong_shape"),
    ],
)
def test_inputs_that_do_not_suit_the_file_are_refused(tmp_path, marks, inputs, code):
    with pytest.raises(InputError) as refusal:
        run(tmp_path, marks, **inputs)
    assert refusal.value.code == code


def test_todays_stock_counts_later_works_and_the_priorities_fit_the_budget(tmp_path):
    extra = "mended,2021,10,2023\nplanned,2023,20,2030\nstale,2022,20,\ngone,2005,5,"
    inputs = {"state_limits": [80, 60], "works_costs": [10, 100], "annual_budget": 315}
    stock = run(tmp_path, extra=extra, **inputs)
    assert stock.counts.tolist() == [1, 12, 14]
    assert "not_in_stock" in codes(stock.warnings)
    assert stock.priorities["structure"].tolist()[:2] == ["stale", "planned"]
    assert stock.priorities["cost"].tolist() == [100, 100, 100, 10]


@pytest.mark.parametrize(
    ("extra", "limits", "warning"),
    [("", [80, 60, 20], "stay_unknown"), ("S0,2091,50,", [80, 60], "not_in_stock")],
)
def test_the_headline_carries_a_doubt_that_spoils_its_numbers(tmp_path, extra, limits, warning):
    stock = run(tmp_path, extra=extra, state_limits=limits, annual_budget=0)
    assert warning in codes(stock.warnings)
    assert _TEXTS["too_hopeful" if len(limits) > 2 else "most_gone"] in stock.headline


def test_the_forecast_has_the_interval_of_its_one_stay(tmp_path):
    stock = run(tmp_path, state_limits=[80, 60], annual_budget=0)
    # Of the 12 in the middle state, one in each mean stay joins the 12 in the worst.
    expected = 12 + 12 / stock.fit.intervals_years[1, ::-1]
    today, later = (row["structures_interval"] for row in stock.results["forecast"][:2])
    assert today == [[0, 0], [12, 12], [12, 12]]
    assert later[-1] == pytest.approx(expected, abs=0.25)
    assert "forecast_interval" in codes(stock.findings)


def test_the_holding_budget_says_what_becomes_of_the_worst_state(tmp_path):
    inputs = {"state_limits": [80, 60], "works_costs": [1, 1000], "policy": "preventive"}
    # Restoring the cheap ones alone holds the mean, so the 12 in the worst state are left.
    stock = run(tmp_path, **inputs)
    left = round(stock.policies["preventive"].counts[-1, -1])
    said = next(each for each in stock.findings if each.code == "holding_budget")
    assert left > 12 and f"from 12 to {left} and" in said


def test_the_simulated_stock_says_so_and_its_budget_holds_the_condition():
    stock = study_stock(horizon_years=5)
    assert "simulated" in codes(stock.warnings)
    assert stock.groups["material"].matters and stock.better_than_no_change
    means = [np.average(range(5), weights=y["structures"]) for y in stock.results["forecast"]]
    assert max(means[1:]) == pytest.approx(means[0], rel=1e-3)


def test_ontario_fails_its_hindcast_until_the_early_years_are_left_out(real_data):
    inputs = {"ratings_file": str(real_data / "ontario_concrete_bci.csv"), "horizon_years": 2}
    whole = study_stock(**inputs)
    assert whole.headline.code == "no_better"
    assert {"practice_changed", "ratings_rise", "dropped_out"} <= set(codes(whole.warnings))
    late = study_stock(**inputs, state_limits=[90, 80, 70, 60], fit_from_year=2005)
    assert late.fit.stays_years == pytest.approx([9.7, 5.1, 27.9, 32.5], rel=0.15)
    assert late.groups["age"].matters and "material" in late.groups


def test_the_hindcast_is_that_of_the_years_asked_for(real_data):
    path = str(real_data / "ontario_concrete_bci.csv")
    stock = study_stock(ratings_file=path, fit_from_year=2005, fit_to_year=2009, horizon_years=1)
    assert stock.hindcast.stays_years == pytest.approx(stock.fit.stays_years)
    assert stock.fit.stays_years == pytest.approx([7.5, 3.4, 24.2, 32.1], rel=0.15)
    # No rating falls from 2011 to 2012, which leaves no model to test.
    stock = study_stock(ratings_file=path, fit_from_year=2011, horizon_years=1)
    assert stock.headline.code == "untested"


def test_the_form_previews_an_upload_and_asks_which_rating_is_meant(tmp_path):
    form = Form(find_notebook("19"), tmp_path)
    upload = form.uploads["ratings_file"]
    upload.add("a.csv", b"bridge,year,deck rating,pier rating\nA,2020,good,fair\nA,2022,fair,poor")
    form.settle()
    found = upload.files[0].preview
    assert isinstance(found.error, Question)
    assert found.overview.headers == ["bridge", "year", "deck rating", "pier rating"]
    upload.add("b.csv", b"bridge,2020,2022\nA,good,fair\nB,fair,fair")
    form.settle()
    assert upload.files[0].preview.readings[0].rows_used == 2
