"""The hard cases of tests/cases/assessment, against the truths that its README lists.

Those of tests/cases/structure are dust samples and profiles with gaps.
"""

import re
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import durakit
from durakit._messages import codes
from durakit.studies.assessment._findings import cause
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases" / "assessment"
AS_SAMPLED = CASES.with_name("structure")


def file(name):
    return str(CASES / f"{name}.csv")


def assess(**parameters):
    return durakit.assess(**parameters, draws=200, samples=1024)


def cores(name, cover=50, sd=8):
    return assess(data_file=file(name), cover_mean_mm=cover, cover_sd_mm=sd)


def surveys(name, **more):
    return assess(
        carbonation_file=file(f"{name}_fronts"), cover_file=file(f"{name}_covers"), **more
    )


def holds(estimate, truth):
    return estimate.low <= truth <= estimate.high


def test_ordinary_cores_raise_no_alarm():
    # At the default size: a thousand places are too few to tell 0.4 % from 0.5 %.
    given = {"data_file": file("ordinary_cores"), "cover_mean_mm": 50, "cover_sd_mm": 8}
    done = durakit.assess(**given)
    assert done.verdict == "far"
    assert done.whole.count.share < 0.02 and done.whole.now.value < 0.05
    assert holds(done.whole.now, 0.005)
    assert holds(done.whole.years_left, 24)


def test_cores_with_cast_in_chloride_are_counted_not_set_aside():
    done = cores("cast_in_some_pours")
    assert (done.verdict, len(done.evidence.cores)) == ("passed", 10)
    assert done.whole.count.share == approx(0.4, abs=0.01)
    assert done.whole.now.value == approx(0.4, abs=0.12)
    assert holds(done.whole.now, 0.4)
    assert done.whole.years_left.value == 0


def test_cast_in_chloride_everywhere():
    done = cores("cast_in_everywhere")
    assert (done.verdict, len(done.evidence.cores)) == ("passed", 10)
    assert done.whole.count.share > 0.9 and done.whole.now.value > 0.85
    assert holds(done.whole.now, 0.97)


def test_soaked_cores_that_stop_short_of_the_bar():
    done = cores("soaked_shallow_cores", 40, 7)
    assert (done.verdict, len(done.evidence.cores)) == ("passed", 12)
    assert done.whole.now.value > 0.8
    assert holds(done.whole.now, 0.95)


def test_high_readings_at_the_bar_are_named_on_page_one():
    done = cores("peak_at_the_bar")
    text = " ".join([*done.actions, *done.warnings])
    assert {"C1", "C2"} <= set(re.findall(r"\bC\d+\b", text))


def test_two_zones_are_assessed_apart_and_the_worst_leads():
    done = cores("two_zones")
    splash, deck = done.zones
    assert (splash.name, deck.name, done.verdict) == ("splash", "deck", "passed")
    assert splash.now.value == approx(0.42, abs=0.2)
    assert splash.years_left.value == 0
    assert deck.now.value < 0.02 and deck.years_left.value > 50
    assert holds(done.whole.now, 0.42 * 5 / 15)
    assert "splash" in done.headline


def test_two_dates_give_the_ageing_exponent():
    done = cores("two_dates")
    assert done.ageing_exponent.value == approx(0.5, abs=0.15)
    assert holds(done.ageing_exponent, 0.5)
    assert holds(done.whole.years_left, 63)
    assert done.verdict == "far"


def test_a_failed_structure_is_told_to_repair_not_to_wait():
    done = cores("long_past_the_target")
    assert done.verdict == "passed" and done.converged
    assert holds(done.whole.now, 0.97)
    assert codes(done.actions)[0] == "repair_now"
    assert "repeat_cores" not in codes(done.actions)


def test_a_group_of_low_covers_survives():
    done = surveys("dropped_bars")
    assert done.verdict == "passed"
    assert done.whole.now.value == approx(0.127, abs=0.04)
    assert holds(done.whole.now, 0.127)


def test_a_front_and_a_cover_from_one_spot_stay_paired():
    done = assess(carbonation_file=file("paired_survey"), cover_file=file("paired_survey"))
    assert done.verdict == "passed"
    assert done.whole.count.share == approx(5 / 40)
    assert holds(done.whole.now, 5 / 40)


def test_fronts_off_the_core_are_past_the_bar():
    done = assess(carbonation_file=file("fronts_off_the_core"), cover_mean_mm=30, cover_sd_mm=4)
    assert done.verdict == "passed"
    assert done.whole.count.share == approx(0.2, abs=0.02)
    assert done.whole.now.value == approx(0.2, abs=0.07)
    assert holds(done.whole.now, 0.2)


def test_fronts_of_zero_do_not_make_the_structure_worse():
    done = surveys("wet_spots")
    assert done.verdict == "far"
    assert done.whole.count.share == 0 and done.whole.now.value < 0.01
    assert done.whole.years_left.value > 100


def test_clean_cores_do_not_hide_deep_carbonation():
    done = surveys("clean_building", data_file=file("clean_building_cores"))
    assert done.verdict == "passed"
    assert done.whole.now.value == approx(0.83, abs=0.08)
    assert holds(done.whole.now, 0.83)
    assert "chloride_negligible" in codes(cause(done))


def test_fronts_from_a_chamber_are_no_structure():
    with pytest.raises(InputError, match=r"(?i)lesson 12|test[_ ]plan") as refusal:
        assess(carbonation_file=file("chamber_fronts"), cover_mean_mm=30, cover_sd_mm=4)
    assert refusal.value.parameter == "carbonation_file"


def dust(name, **more):
    given = {"age_years": 35, "cement_kg_m3": 320, "cover_mean_mm": 50, "cover_sd_mm": 5}
    return durakit.assess(data_file=str(AS_SAMPLED / name), **given | more)


@pytest.mark.slow
@pytest.mark.parametrize("surveyed", [False, True])
def test_a_washed_out_first_increment_does_not_lengthen_the_life(surveyed):
    survey = {"carbonation_file": str(AS_SAMPLED / "washed_carb.csv")} if surveyed else {}
    done = dust("washed.csv", **survey)
    assert done.whole.years_left.value == approx(15, abs=5)
    assert holds(done.whole.years_left, 15) and done.status == "approaching"
    assert "outer_zone_depleted" in codes(done.warnings)


def test_an_intact_first_increment_is_not_called_depleted():
    done = dust("plain.csv")
    assert done.whole.years_left.value == approx(15, abs=5)
    assert not [code for code in codes(done.warnings) if code.startswith("outer_zone")]


def test_a_convection_zone_of_nothing_turns_the_allowance_off():
    done = dust("washed.csv", skip_mm=0, draws=200, samples=1024)
    assert not [code for code in codes(done.warnings) if code.startswith("outer_zone")]


@pytest.mark.slow
def test_more_chloride_in_the_first_increment_shortens_the_life(tmp_path):
    table = pd.read_csv(AS_SAMPLED / "first_0.6.csv")
    table.loc[table["Depth (mm)"] == "5-25", table.columns[-1]] *= 0.5
    table.to_csv(tmp_path / "halved.csv", index=False)
    half, usual, high = map(dust, [tmp_path / "halved.csv", "first_0.6.csv", "first_2.5.csv"])
    assert half.whole.years_left.value > usual.whole.years_left.value > high.whole.years_left.value
    assert "outer_zone_enriched" in codes(high.warnings)


@pytest.mark.slow
def test_nothing_sampled_near_the_bar():
    given = {"age_years": 15, "cover_mean_mm": 90, "cover_sd_mm": 6}
    deep, short = (
        durakit.assess(data_file=str(AS_SAMPLED / name), **given)
        for name in ("gap.csv", "gap_without_deep.csv")
    )
    assert deep.status == "satisfactory" and deep.whole.now.value < 0.01
    assert deep.whole.count.share == 0
    assert all(bar.low_kg_m3 < bar.high_kg_m3 for bar in deep.whole.bars)
    # Without the deep reading, the initial content is unknown: less certain, but no alarm.
    # The runs then disagree, and the most cautious one is reported.
    assert short.status != "exceeded" and short.whole.now.value < 0.07
    assert short.whole.years_left.value == approx(deep.whole.years_left.value, rel=0.35)
