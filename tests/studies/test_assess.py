"""Zones, the count, inspections and refusals, on small files written for each."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import durakit
from durakit._messages import codes
from durakit.decisions.assessment import Estimate
from durakit.studies.assessment._phrases import COST, SHARE, TIME_LEFT
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases" / "assessment"
QUICK = {"draws": 60, "samples": 512}


def on_cores(name, **more):
    given = {"data_file": CASES / f"{name}.csv", "cover_mean_mm": 50, "cover_sd_mm": 8}
    return durakit.assess(**given | QUICK | more)


as_read = cache(on_cores)


def on_text(tmp_path, **given):
    for name in (name for name in given if name.endswith("_file")):
        (tmp_path / name).write_text(given[name], encoding="utf-8")
        given[name] = tmp_path / name
    return durakit.assess(**given | QUICK)


def test_the_count_has_the_exact_binomial_interval():
    count = on_cores("cast_in_some_pours").whole.count
    exact = stats.binomtest(4, 10).proportion_ci(0.9)
    assert count.share == 0.4
    assert count.interval == approx([exact.low, exact.high])


@pytest.mark.slow
def test_short_steep_cores_give_a_bound_and_no_false_alarm(tmp_path):
    rows = [f"{c},20,{x},{c * y}" for c in (4, 5, 6) for x, y in [(3, 2), (8, 1.1), (13, 0.5)]]
    text = "\n".join(["core,age (years),depth (mm),Cl (kg/m3)", *rows])
    done = on_text(tmp_path, data_file=text, cover_mean_mm=70, cover_sd_mm=5)
    assert done.results["measured_share"] is None
    assert done.results["measured_share_interval"] == [0, 1]
    assert done.verdict != "passed" and "deeper_cores" in codes(done.actions)


@pytest.mark.slow
def test_areas_weigh_the_zones_and_give_square_metres():
    results = on_cores("two_zones", areas_m2={"Splash": 100, "deck": 900}).results
    splash, deck = results["zones"]
    assert splash["corroding_m2"] == approx(100 * splash["probability_now"])
    whole = 0.1 * splash["probability_now"] + 0.9 * deck["probability_now"]
    assert results["probability_now"] == approx(whole, abs=0.003)
    assert results["verdict"] == "passed" and results["years_to_target"] != 0


def test_pooling_on_request_names_the_column():
    done = on_cores("two_zones", group_by="none")
    assert len(done.zones) == 1 and done.pooled_despite == "zone"
    assert "zones_pooled" in codes(done.warnings)


@pytest.mark.slow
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
@pytest.mark.slow
def test_cracks_seen_correct_the_forecast_either_way(name, seen):
    before, after = as_read(name), on_cores(name, cracked_share_seen=seen)
    assert after.whole.cracked_now.value == approx(seen, rel=0.1)
    assert after.whole.now.value >= max(before.whole.now.value, seen)
    started, cracked = after.whole.initiation, after.whole.cracking
    ages = after.ages_years
    assert np.all(cracked.probability(ages).value <= started.probability(ages).value)
    assert after.verdict == "passed"


def test_more_cores_narrow_the_band():
    widths = [age.high - age.low for _, _, age in as_read("ordinary_cores").more_readings]
    assert widths[0] > widths[1] > widths[2] > widths[0] / 2


def test_a_published_exponent_is_not_called_cautious():
    assert "ageing_not_measured" in codes(on_cores("ordinary_cores", ageing_exponent=0.4).warnings)


def test_a_cover_survey_is_asked_for_once(tmp_path):
    fronts = "age (years),carbonation (mm)\n" + "\n".join(f"30,{35 + i % 4}" for i in range(20))
    done = on_text(tmp_path, carbonation_file=fronts)
    assert done.verdict != "passed" and done.measure_next.code == "survey_cover"
    assert codes(done.actions).count("survey_cover") == 1


@pytest.mark.parametrize(
    ("given", "code", "named"),
    [
        ({"group_by": "zones"}, "no_such_column", "'zone'"),
        ({"areas_m2": {"splosh": 10}}, "no_such_zone", "'splash'"),
        ({"areas_m2": {"splash": -1}}, "out_of_range", "-1"),
        ({"cracked_share_seen": 20}, "out_of_range", "0.75"),
        ({"ageing_exponent": "guess"}, "not_a_choice", "'fit'"),
        ({"cover_mean": 40}, "unknown_parameter", "'cover_mean_mm'"),
        ({"today_age_years": 10}, "out_of_range", "25"),
        ({"horizon_years": 1e5, "intervals_years": [50]}, "out_of_range", "100.000"),
        ({"skip_mm": 400}, "out_of_range", "400"),
        ({"background": 600}, "out_of_range", "600"),
        ({"exposure": "dry"}, "not_a_choice", "tidal"),
        ({"samples": 10**6}, "too_large", "20.000.000"),
    ],
)
def test_bad_input_is_named(given, code, named):
    with pytest.raises(InputError, match=named) as refusal:
        on_cores("two_zones", **given)
    assert (refusal.value.code, refusal.value.parameter) == (code, next(iter(given)))


def test_one_core_is_too_few():
    with pytest.raises(InputError) as refusal:
        durakit.assess(where={"core": "P01"})
    assert refusal.value.code == "too_few_cores"


@pytest.mark.parametrize("name", ["cover_mm", "threshold_kg_m3", "ageing"])
def test_another_forecast_refuses_a_value_by_its_own_name(name):
    with pytest.raises(InputError, match=f"^{name} is -3,") as refusal:
        as_read("ordinary_cores").what_if(**{name: -3})
    assert refusal.value.parameter == name


@pytest.mark.parametrize(
    ("kind", "numbers", "text"),
    [
        (SHARE, (0.2, 0.12, 0.3), "20 % (12–30)"),
        (SHARE, (0.5, 1e-4, 0.999), "not determined"),
        (SHARE, (0.995, 0.9, 1), "over 99 % (90–100)"),
        (SHARE, (0, 0, 1e-4), "under 1 %"),
        (TIME_LEFT, (100.3, 1, 140), "over 100 years (at least 1)"),
        (TIME_LEFT, (2.34, 1, 7.6), "2 years (1–8)"),
        (COST, (15_000, 12_000, 18_000), "15 000 (12 000–18 000)"),
    ],
)
def test_an_estimate_is_written_no_finer_than_it_is_known(kind, numbers, text):
    assert kind.banded(Estimate(*numbers)).split() == text.split()


def test_the_sound_cores_of_every_florida_bridge(real_data):
    file = real_data / "florida_cores.csv"
    bridges = sorted(set(np.loadtxt(file, str, delimiter=",", skiprows=1, usecols=1)))
    common = {"data_file": file, "cover_mean_mm": 100, "draws": 40, "samples": 256}
    done = [durakit.assess(**common, where={"crack": "sound", "bridge": b}) for b in bridges]
    assert len(done) == 10 and all(0 <= each.whole.now.value < 1 for each in done)
    few = [each for each in done if len(each.evidence.cores) < 5]
    assert few and all("few_cores" in codes(each.warnings) for each in few)
    assert few[0].results["few_cores"]


def test_real_cores_lead_with_the_cracks_near_the_water(real_data):
    file = real_data / "florida_cores.csv"
    done = durakit.assess(data_file=file, where={"bridge": "SSK"}, cover_mean_mm=100, **QUICK)
    assert done.zones[0].name == "elevation 3 to 6 ft, cracked"
    assert [zone.verdict for zone in done.zones] == ["passed", "far", "far"]


def test_a_washed_out_first_increment_is_said_unless_that_is_turned_off(tmp_path):
    means = {"5-25": 0.35, "25-50": 0.45, "50-75": 0.17}
    rows = [f"D{n},{x},{y * (0.8 + n / 10):.2f}" for n in range(5) for x, y in means.items()]
    text = "\n".join(["Location,Depth (mm),Chloride (% of cement)", *rows])
    for skip_mm, allowed in [("auto", True), (0, False)]:
        done = on_text(tmp_path, data_file=text, age_years=35, cover_mm=35, skip_mm=skip_mm)
        assert (
            any(row["assumption"] == "Loss from the outer zone" for row in done.assumptions)
            == allowed
        )
        assert (
            bool({"outer_zone_depleted", "outer_zone_assumed"} & set(codes(done.warnings)))
            == allowed
        )
