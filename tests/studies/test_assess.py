"""Zones, the count, inspections and refusals, on small files written for each."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import durakit
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases" / "assessment"
QUICK = {"draws": 60, "samples": 512}


def on_cores(name, **more):
    given = {"data_file": CASES / f"{name}.csv", "cover_mean_mm": 50, "cover_sd_mm": 8}
    return durakit.assess(**given | QUICK | more)


def on_text(tmp_path, **given):
    for name in (name for name in given if name.endswith("_file")):
        (tmp_path / name).write_text(given[name], encoding="utf-8")
        given[name] = tmp_path / name
    return durakit.assess(**given | QUICK)


def test_the_count_has_the_exact_binomial_interval():
    results = on_cores("cast_in_some_pours").results
    exact = stats.binomtest(4, 10).proportion_ci(0.9)
    assert results["measured_share"] == 0.4
    assert results["measured_share_interval"] == approx([exact.low, exact.high])


def test_short_steep_cores_give_a_bound_and_no_false_alarm(tmp_path):
    rows = [f"{c},20,{x},{c * y}" for c in (4, 5, 6) for x, y in [(3, 2), (8, 1.1), (13, 0.5)]]
    text = "\n".join(["core,age (years),depth (mm),Cl (kg/m3)", *rows])
    done = on_text(tmp_path, data_file=text, cover_mean_mm=70, cover_sd_mm=5)
    assert done.results["measured_share"] is None
    assert done.results["measured_share_interval"] == [0, 1]
    assert done.verdict != "passed" and any("reach the bar" in step for step in done.actions)


def test_areas_weigh_the_zones_and_give_square_metres():
    results = on_cores("two_zones", areas_m2={"Splash": 100, "deck": 900}).results
    splash, deck = results["zones"]
    assert splash["corroding_m2"] == approx(100 * splash["probability_now"])
    whole = 0.1 * splash["probability_now"] + 0.9 * deck["probability_now"]
    assert results["probability_now"] == approx(whole, abs=0.003)
    assert results["verdict"] == "passed" and results["years_to_target"] != 0


def test_pooling_on_request_names_the_column():
    done = on_cores("two_zones", group_by="none")
    assert len(done.zones) == 1 and any("“zone” separates" in each for each in done.warnings)


def test_a_column_that_separates_nothing_makes_no_zones_unless_named(tmp_path):
    lines = (CASES / "ordinary_cores.csv").read_text().splitlines()
    rows = [f"{line},{'NS'[i // 6 % 2]}" for i, line in enumerate(lines[1:])]
    text = "\n".join([f"{lines[0]},face", *rows])
    assert len(on_text(tmp_path, data_file=text).zones) == 1
    named = on_text(tmp_path, data_file=text, group_by="Face")
    assert sorted(zone.label for zone in named.zones) == ["face N", "face S"]


def test_zones_of_the_covers_alone_share_the_fronts(tmp_path):
    covers = [f"{e},{x + i % 5}" for e, x in [("slab", 40), ("beam", 13)] for i in range(12)]
    fronts = "age (years),carbonation (mm)\n" + "\n".join(f"30,{12 + i % 6}" for i in range(12))
    done = on_text(
        tmp_path, carbonation_file=fronts, cover_file="\n".join(["element,cover (mm)", *covers])
    )
    assert [(z.name, z.verdict) for z in done.zones] == [("beam", "passed"), ("slab", "far")]
    # Of the 12 × 12 pairs on the beams, those in which the front is at least the cover.
    pairs = np.greater_equal.outer(12 + np.arange(12) % 6, 13 + np.arange(12) % 5)
    assert done.zones[0].count.share == approx(pairs.mean())


@pytest.mark.parametrize(
    ("name", "seen"), [("ordinary_cores", 0.2), ("long_past_the_target", 0.05)]
)
def test_cracks_seen_correct_the_forecast_either_way(name, seen):
    before, after = on_cores(name), on_cores(name, cracked_share_seen=seen)
    assert after.results["cracking_probability_now"] == approx(seen, rel=0.1)
    assert after.whole.now.value >= max(before.whole.now.value, seen)
    assert np.all(
        np.less_equal(after.results["cracking_probability"], after.results["probability"])
    )
    assert after.verdict == "passed"


def test_more_cores_narrow_the_band():
    widths = [age.high - age.low for _, _, age in on_cores("ordinary_cores").more_readings]
    assert widths[0] > widths[1] > widths[2] > widths[0] / 2


def test_a_published_exponent_is_not_called_cautious():
    assert any(
        "not cautious" in w for w in on_cores("ordinary_cores", ageing_exponent=0.4).warnings
    )


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"group_by": "zones"}, "Did you mean 'zone'"),
        ({"areas_m2": {"splosh": 10}}, "Did you mean 'splash'"),
        ({"areas_m2": {"splash": -1}}, "area of 'splash'"),
        ({"cracked_share_seen": 20}, "Give a fraction"),
        ({"ageing_exponent": "guess"}, "a number or 'fit'"),
        ({"cover_mean": 40}, "Did you mean 'cover_mean_mm'"),
        ({"today_age_years": 10}, "at least 25"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(InputError, match=message):
        on_cores("two_zones", **given)


def test_real_cores_lead_with_the_cracks_near_the_water(real_data):
    file = real_data / "florida_cores.csv"
    done = durakit.assess(data_file=file, where={"bridge": "SSK"}, cover_mean_mm=100, **QUICK)
    assert done.zones[0].name == "elevation 3 to 6 ft, cracked"
    assert [zone.verdict for zone in done.zones] == ["passed", "far", "far"]
