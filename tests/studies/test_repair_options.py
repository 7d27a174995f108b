"""Repairs against reference values and closed forms, with typed profiles and with cores."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import erfc

import durakit
from durakit._messages import codes
from durakit.data.profiles import Core
from durakit.decisions.repairs import Places, Repair, follow
from durakit.models import chloride
from durakit.studies.repair_options import compare_repairs
from durakit.studies.repair_options._findings import comparison
from durakit.studies.repair_options._sites import _by_depth, _excess
from durakit.studies.repair_options.break_out import break_out_depth, coated_share
from durakit.units import MM2_YEAR_PER_M2S, InputError

CASES = Path(__file__).parents[1] / "cases" / "assessment"
STRUCTURE = CASES.parent / "structure"
CUT = {"cut_mm": 25, "layer_mm": 25}
# Contents at 10, 25 and 50 years, and years to the threshold, from an independent solver.
REFERENCE = {
    "R0": ({}, [0.6244, 0.9590, 1.3051], 9.1),
    "R1": ({"coating_years": 1000}, [0.5924, 0.7058, 0.6862], 10.4),
    "R2": (CUT, [0.3269, 0.3625, 0.5454], 58.1),
    "R3": (CUT | {"coating_years": 1000}, [0.3212, 0.2456, 0.1944], None),
    "R4": ({"layer_mm": 25}, [0.5567, 0.6056, 0.6631], 21.1),
    "R5": ({"cut_mm": 40, "layer_mm": 40}, [0.1529, 0.1516, 0.2945], "over 100"),
}


def run(*repairs, **more):
    return compare_repairs(repairs=[{"name": f"r{n}"} | r for n, r in enumerate(repairs)], **more)


def years(study):
    return [each.years for each in study.outcomes]


def says(study, code, *details):
    found = [study.headline, *study.findings, *study.warnings]
    return code in codes(found) and all(each in found[codes(found).index(code)] for each in details)


def on_cores(name, *repairs, **more):
    given = {"data_file": CASES / f"{name}.csv", "threshold_kg_m3": 1.5, "draws": 64}
    return run(*repairs or [{}], **given | more)


@pytest.fixture(scope="module")
def reference():
    return compare_repairs(repairs=[{"name": name} | each[0] for name, each in REFERENCE.items()])


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_repairs(reference, name):
    (row,) = (each for each in reference.results["repairs"] if each["name"] == name)
    _, contents, expected = REFERENCE[name]
    assert row["at_bar_kg_m3"] == approx([0.3125, *contents], abs=0.003)
    if expected == "over 100":
        assert 100 < row["years_to_threshold"] < 120
    else:
        assert row["years_to_threshold"] == (expected and approx(expected, rel=0.02))


def test_a_perfect_coating_gains_little_and_the_cheapest_must_last(reference):
    results = json.loads(json.dumps(reference.results, allow_nan=False))
    _, coated, _, both, *_ = results["repairs"]
    assert coated["years_gained"] == approx(1.3, abs=0.05)
    assert (both["peak_kg_m3"], round(both["peak_years"])) == (approx(0.370, abs=0.003), 3)
    assert coated["present_cost"] == approx(40 * sum(1.04**-t for t in (0, 15, 30, 45)))
    assert results["cheapest_lasting"] == "R2" and says(reference, "default_prices")


def test_a_cut_alone_is_filled_back_and_numbers_may_be_text():
    study = run({"Cut_mm": "25", "layer_diffusivity_m2s": "0.25e-12", "cost": "90"})
    assert years(study) == approx([58.1], rel=0.02) and says(study, "cut_filled_back")
    assert study.outcomes[0].present_cost == 90


@pytest.mark.slow
def test_later_work_is_todays_work_on_an_older_wall_and_is_discounted():
    later, late = run(CUT | {"delay_years": 4, "cost": 100}), run({"cut_mm": 70, "delay_years": 12})
    assert years(later)[0] == approx(4 + years(run(CUT, age_years=19))[0], rel=2e-3)
    assert later.outcomes[0].present_cost == approx(100 / 1.04**4)
    assert years(late) == [late.untouched.years] and says(late, "too_late")


def test_the_surface_content_returns_when_a_coating_ends():
    study = run({"coating_years": 20}, {"coating_years": "lasting"}, age_years=1e-6)
    assert years(study) == [approx(20 + chloride.initiation_years(50, 3, 0.6, 1e-12), 2e-3), np.inf]


def test_a_bar_over_the_threshold_is_cured_only_by_cutting_it_free():
    cuts = ({"cut_mm": depth} for depth in (70, 86))
    study = run({"coating_years": 99}, *cuts, {"cut_mm": 86, "delay_years": 1}, age_years=40)
    assert [each > 0 for each in years(study)] == [False, False, True, False]
    assert says(study, "bar_cut_free") and study.results["least_cut_mm"] == 50 + 16 + 20


@pytest.mark.parametrize("diameter", [10, 25, 40])
def test_a_cut_that_leaves_old_concrete_against_a_corroding_bar_does_not_last(diameter):
    wall = {"surface_kg_m3": 8, "diffusivity_m2s": 6e-13, "age_years": 35, "cover_mm": 35}
    cuts = [36, 35 + diameter, 55 + diameter]
    repairs = [{"layer_mm": 40}, *({"cut_mm": cut} for cut in cuts)]
    study = run(
        *repairs, **wall, threshold_kg_m3=1.5, bar_diameter_mm=diameter, wanted_life_years=25
    )
    assert years(study)[:3] == [0, 0, 0] and study.results["least_cut_mm"] == cuts[-1]
    assert study.outcomes[3].lasts


def test_chloride_comes_back_to_the_far_side_of_a_freed_bar():
    cast_in = {"surface_kg_m3": 4, "background_kg_m3": 4}
    study = run({"cut_mm": 86, "coating_years": 1000}, **cast_in, wanted_life_years=1)
    assert years(study) == approx([chloride.initiation_years(20, 4 / 1.5, 0.6, 0.25e-12)], 0.01)


def test_chloride_comes_back_from_behind_a_bar_in_new_concrete():
    wall = Places.of(2, 1e-12, 30, 50, 0.6, background_kg_m3=2)
    (found,) = follow(wall, Repair("", 60, 60, coating_years=1000)).years_to_threshold
    assert found == approx(chloride.initiation_years(10, 2 / 1.5, 0.6, 0.25e-12), rel=0.01)


def test_ageing_continues_ficks_curve():
    study = run({}, ageing_exponent=0.4)
    assert 15 + years(study)[0] == approx(15 * (24.1176 / 15) ** (1 / 0.6), rel=2e-3)


@pytest.mark.parametrize(
    "given", [{}, {"wanted_life_years": 100}, {"age_years": 22, "layer_diffusivity_m2s": 4e-13}]
)
@pytest.mark.slow
def test_the_least_depth_is_the_least(given):
    study = run({}, **given)
    depth, wanted = study.results["least_cut_mm"], study.settings.wanted_life_years
    shallower = [{"cut_mm": cut} for cut in np.linspace(1, depth - 0.1, 8)]
    *short, enough = years(run(*shallower, {"cut_mm": depth}, **given))
    assert max(short) < wanted <= enough


@pytest.mark.slow
def test_a_deeper_cut_can_fall_short_and_no_cut_may_do():
    study = run({}, wanted_life_years=100)
    again = study.deepest.cut.fails_again_mm
    assert study.results["least_cut_mm"] < again and years(run({"cut_mm": again}))[0] < 100
    none = run({}, wanted_life_years=200)
    assert none.results["least_cut_mm"] is None and says(none, "no_depth_lasts")


def test_a_threshold_at_or_above_the_surface_content_is_never_reached():
    for threshold in (3, 4):
        results = run({}, CUT, threshold_kg_m3=threshold, thickness_mm=80).results
        assert [each["years_to_threshold"] for each in results["repairs"]] == [None, None]
        assert (results["verdict"], results["least_cut_mm"]) == ("sound", 0)


def test_a_thin_member_fills_up_as_fouriers_series_says():
    study, odd = run({}, thickness_mm=60, threshold_kg_m3=2), np.arange(1, 99, 2) * np.pi / 120

    def exact(age):
        return 3 - 3 * np.sum(np.sin(50 * odd) / odd / 30 * np.exp(-(odd**2) * age * 31.5576))

    assert study.results["repairs"][0]["at_bar_kg_m3"] == approx(
        [exact(15 + t) for t in (0, 10, 25, 50)], abs=0.003
    )
    assert says(study, "back_face_reached")


@pytest.mark.slow
def test_a_typed_list_is_fitted_and_its_readings_outrank_the_curve():
    depths = np.arange(5.0, 80, 10)
    contents = 5 * erfc(depths / (2 * np.sqrt(15 * 0.6e-12 * MM2_YEAR_PER_M2S)))
    listed = run({}, CUT, profile_depths_mm=depths, profile_kg_m3=contents)
    typed = {"surface_kg_m3": 5, "diffusivity_m2s": 0.6e-12}
    assert years(listed) == approx(years(run({}, CUT, **typed)), rel=0.01)
    contents[5] = 0.9
    study = run({}, CUT, profile_depths_mm=depths, profile_kg_m3=contents, **typed)
    assert years(study) == [0, 0] and says(study, "readings_over_threshold")


def on_profile(rows=(), factor=1):
    depths = np.array([5.0, 15, 25, 35, 45, 55, 70])
    contents = 3 * erfc(depths / (2 * np.sqrt(15 * 1e-12 * MM2_YEAR_PER_M2S)))
    contents[list(rows)] *= factor
    repairs = [repair for repair, *_ in REFERENCE.values()]
    return run(*repairs, profile_depths_mm=depths, profile_kg_m3=contents)


@pytest.fixture(scope="module")
def clean():
    return on_profile()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "factor"), [([0], 1.5), ([0], 4.6), ([1], 1.9), ([0, 1], 2.5), ([3], 2)]
)
def test_a_typed_reading_far_above_the_others_lengthens_no_life(clean, rows, factor):
    study = on_profile(rows, factor)
    assert np.all(np.array(years(study)) <= 1.001 * np.array(years(clean)))
    assert study.deepest.cut.depth_mm >= clean.deepest.cut.depth_mm
    assert says(study, "two_curves") and not says(clean, "two_curves")


@pytest.mark.parametrize(
    ("repairs", "code", "named"),
    [
        ([], "empty", "1 to 20"),
        ([{"cut_mm": 5}], "missing", "Repair 1"),
        ([{"name": "A"}, {"name": "a"}], "conflict", "'a'"),
        ([{"name": "A", "cut": 5}], "unknown_key", r"'cut_mm'\?"),
        ([{"name": "A", "year": 5}], "unknown_key", r"'delay_years'\?"),
        ([{"name": "A", "cut_mm": "deep"}], "wrong_type", "cut_mm of the repair 'A'"),
        ([{"name": "A", "cut_mm": -5}], "out_of_range", "-5"),
        ([{"name": "A", "cut_mm": 0.03}], "out_of_range", "metres"),
        ([{"name": "A", "delay_years": 2040}], "out_of_range", "calendar year"),
        ([{"name": "A", "layer_mm": 9, "layer_diffusivity_m2s": 0.25}], "out_of_range", "3e-12"),
        ([{"name": "A", "cut_mm": 200}], "cut_too_deep", "180"),
        ([{"name": "A", "cut_mm": 60, "layer_mm": 10}], "no_cover_left", "50"),
    ],
)
def test_a_bad_repair_is_named(repairs, code, named):
    with pytest.raises(InputError, match=named) as refusal:
        compare_repairs(repairs=repairs, thickness_mm=180)
    assert (refusal.value.code, refusal.value.parameter) == (code, "repairs")


@pytest.mark.parametrize(
    ("given", "code", "parameter"),
    [
        ({"thickness_mm": 40}, "conflict", "thickness_mm"),
        ({"cover_mean_mm": 500}, "conflict", "cover_mean_mm"),
        ({"discount_rate": 4}, "out_of_range", "discount_rate"),
        ({"profile_depths_mm": [5, 15]}, "conflict", "profile_kg_m3"),
        ({"cover_file": "covers.csv"}, "conflict", "cover_file"),
        ({"damage_file": "damage.csv"}, "conflict", "damage_file"),
    ],
)
def test_bad_input_is_named(given, code, parameter):
    with pytest.raises(InputError) as refusal:
        compare_repairs(**given)
    assert (refusal.value.code, refusal.value.parameter) == (code, parameter)


def test_a_typed_curve_is_used_even_if_it_is_the_examples():
    profile = {
        "profile_depths_mm": [5, 15, 25, 35, 45],
        "profile_kg_m3": [2.2, 0.9, 0.25, 0.06, 0.02],
    }
    typed, beside = (
        run({}, **profile, surface_kg_m3=3, diffusivity_m2s=d) for d in (1e-12, 1.0000001e-12)
    )
    assert years(typed) == approx(years(beside)) and years(typed) == approx([20.6], abs=0.05)
    assert typed.results["origins"]["diffusivity_m2s"] == "given"
    assert run({}, **profile).results["origins"]["diffusivity_m2s"] == "fitted"


def test_what_only_cores_need_is_not_ignored_in_silence():
    study = run({}, target_beta=1.3, draws=256, skip_mm="auto")
    (warning,) = (each for each in study.warnings if each.code == "inputs_not_used")
    assert "target_beta" in warning and "draws" in warning and "skip_mm" not in warning


@pytest.mark.slow
def test_left_alone_every_zone_and_the_whole_are_the_assessments():
    files = {"data_file": "dust.csv", "cover_file": "cover.csv", "carbonation_file": "carb.csv"}
    given = {name: STRUCTURE / "car_park" / file for name, file in files.items()}
    given |= {"age_years": 35, "cement_kg_m3": 320, "draws": 60, "samples": 512}
    given |= {"areas_m2": {"Level 1": 100, "Level 2": 100, "Level 3": 9000}}
    study = run({}, {"coating_years": 1000}, wanted_life_years=5, **given)
    assessed, results = durakit.assess(**given).results, study.results
    pairs = zip([results, *results["zones"]], [assessed, *assessed["zones"]], strict=True)
    for own, other in pairs:
        left, (idle, coated) = other["years_to_target"], own["repairs"]
        assert (own["years_without_repair"], own["status"]) == (left, other["status"])
        assert (idle["years_to_threshold"], idle["years_gained"]) == (left, 0)
        assert coated["years_gained"] is None or coated["years_gained"] >= 0
    # The large sound level outweighs the others in the whole, but must not clear them.
    assert results["years_without_repair"] > 5 and results["verdict"] == "more"
    _, sentences = comparison(study, study.outcomes, study.untouched.years)
    assert "every zone" in " ".join(sentences)


@pytest.mark.slow
def test_the_least_depth_for_cores_gives_the_wanted_life():
    results = on_cores("ordinary_cores", draws=256).results
    depth, (low, high) = results["least_cut_mm"], results["least_cut_mm_interval"]
    cuts = {"cut_mm": depth - 1}, {"cut_mm": depth}
    short, enough = years(on_cores("ordinary_cores", *cuts, draws=256))
    assert short < 50 <= enough and low <= depth <= high


@pytest.mark.slow
def test_the_worst_zone_decides():
    results = on_cores("two_zones").results
    splash, deck = results["zones"]
    assert (splash["name"], results["repairs"][0]["zone"]) == ("splash", "splash")
    assert results["years_without_repair"] == 0 and deck["years_without_repair"] > 500
    assert results["least_cut_mm"] is splash["least_cut_mm"] is None and deck["least_cut_mm"] == 0


@pytest.mark.slow
def test_a_core_that_reads_over_the_threshold_outranks_the_fit():
    study = on_cores("peak_at_the_bar", {"coating_years": 1000}, CUT)
    assert years(study) == [0, 0] and study.outcomes[0].typical_years > 50
    assert says(study, "readings_over_threshold", "C1", "C2") and study.results["least_cut_mm"] > 50


@pytest.mark.slow
def test_chloride_found_behind_the_cut_shortens_the_repair(tmp_path):
    def with_extra(extra):
        depths, file = np.arange(5.0, 70, 10), tmp_path / "cores.csv"
        read = chloride.content_kg_m3(depths, 15, 3 + np.arange(8)[:, None] / 20, 6e-13)
        read[0, 3] += extra
        rows = [f"{n},{depths[k]},{content}" for (n, k), content in np.ndenumerate(read)]
        file.write_text("\n".join(["core,depth (mm),chloride (kg/m3)", *rows]), encoding="utf-8")
        return run(CUT, data_file=file, age_years=15, cover_sd_mm=0, draws=64)

    plain, pocket = with_extra(0), with_extra(2.5)
    assert years(pocket)[0] < 0.7 * years(plain)[0]
    assert says(pocket, "readings_above_curve", "35\xa0mm")
    assert not says(plain, "readings_above_curve")
    with pytest.raises(InputError) as refusal:
        run(CUT, data_file=next(tmp_path.glob("*.csv")))
    assert (refusal.value.code, refusal.value.parameter) == ("no_age", "age_years")


def on_eight(*repairs, **more):
    given = {"data_file": STRUCTURE / "eight_cores.csv", "cover_mm": 60, "threshold_kg_m3": 1.2}
    return run(*repairs, **given | more)


@pytest.mark.slow
def test_a_repair_that_lasts_by_a_hair_does_not_count_with_any_seed():
    cut = {"cut_mm": 30}
    life = years(on_eight(cut, wanted_life_years=1))[0]
    study = on_eight(cut, wanted_life_years=life - 0.01)
    assert study.verdict == "more" and says(study, "cautious_side", "r0")
    assert 0.8 * life < years(study)[0] < life - 0.01 and study.results["least_cut_mm"] > 30
    short = on_eight(cut, wanted_life_years=life + 0.01, seed=2)
    assert years(short) == [life] and says(short, "cautious_side", "r0")


@pytest.mark.slow
def test_no_repair_is_needed_only_if_the_lower_end_says_so():
    given = {"cover_mm": 90, "threshold_cov": 0.2}
    assessed = durakit.assess(
        data_file=STRUCTURE / "eight_cores.csv", threshold_kg_m3=1.2, **given
    ).whole.years_left
    doubtful = on_eight({}, wanted_life_years=(assessed.low + assessed.value) / 2, **given)
    assert doubtful.verdict == "examine" and says(doubtful, "repair_not_ruled_out")
    assert doubtful.untouched.years == approx(assessed.value, rel=0.05)
    assert doubtful.earliest_years == approx(assessed.low, rel=0.05)
    assert on_eight({}, wanted_life_years=assessed.low / 2, **given).verdict == "sound"


@pytest.mark.slow
def test_corrosion_beside_low_chlorides_is_no_all_clear():
    given = {"age_years": 35, "cement_kg_m3": 320, "cover_mm": 50, "threshold_kg_m3": 1.5}
    low, seen = (
        run({}, data_file=STRUCTURE / f"{name}.csv", wanted_life_years=10, draws=32, **given)
        for name in ("low_dust", "low_dust_halfcell")
    )
    assert (low.verdict, seen.verdict, seen.zones[0].status) == ("sound", "more", "exceeded")
    assert seen.results["least_cut_mm"] >= 50 + 16 + 20
    assert codes(seen.warnings)[:3] == ["corrosion_seen", "make_safe", "structural_check"]


@pytest.mark.parametrize(
    "chlorides",
    [
        pytest.param({"data_file": STRUCTURE / "low_dust.csv"}, marks=pytest.mark.slow),
        {"surface_kg_m3": 0.3},
    ],
)
def test_carbonation_at_the_bars_needs_a_cut_behind_them(chlorides):
    given = {"age_years": 35, "cover_mm": 35, "draws": 32, "samples": 256, **chlorides}
    repairs = {"coating_years": 1000}, {"cut_mm": 45}, {"cut_mm": 90}
    study = run(*repairs, carbonation_file=STRUCTURE / "deep_carb.csv", **given)
    assert [each.lasts for each in study.outcomes] == [False, False, True]
    assert study.zones[0].status == "exceeded" and study.results["least_cut_mm"] >= 35 + 16 + 20


@pytest.mark.slow
@pytest.mark.parametrize("profile", [{}, {"surface_kg_m3": 0.3}])
def test_carbonation_depths_take_the_default_age_only_if_they_have_none(profile, tmp_path):
    dated = tmp_path / "dated.csv"
    pd.read_csv(STRUCTURE / "washed_carb.csv").assign(age_years=35).to_csv(dated, index=False)
    for file, age in [(STRUCTURE / "washed_carb.csv", 15), (dated, 35)]:
        study = run({}, carbonation_file=file, cover_mm=70, wanted_life_years=5, **profile)
        assert study.assessment.today_years == age
        assert says(study, "default_age", "15") is (age == 15)
        assert not says(study, "typed_age_not_used")


def test_carbonation_alone_stops_under_a_coat_and_crosses_new_concrete_in_root_time():
    given = {"age_years": 35, "cover_mm": 28, "cover_sd_mm": 0, "draws": 32, "samples": 256}
    given |= {"carbonation_file": STRUCTURE / "washed_carb.csv", "wanted_life_years": 45}
    study = run(
        {}, {"coating_years": 10}, {"cut_mm": 30}, layer_carbonation_mm_sqrt_year=4, **given
    )
    idle, coated, renewed = years(study)
    assert 0 < idle < 45 and (coated, renewed) == approx((idle + 10, (28 / 4) ** 2))

    a, (zone,) = study.assessment, study.assessment.zones
    bare = zone.initiation.probability(35 + np.array([2, 5, 40])).value
    assert coated_share(a, zone, 5, [2, 5, 40]) == approx(bare[[0, 1, 1]]) and bare[2] > bare[1]
    now, late = (
        break_out_depth(a, zone, t, 45, layer_carbonation_mm_sqrt_year=4) for t in (0, idle + 1)
    )
    assert (now.depth_mm, late.depth_mm) == (study.results["least_cut_mm"], 28 + 16 + 20)


def test_a_high_reading_is_not_carried_across_a_gap():
    core = Core("A", np.array([10.0, 30, 190]), np.array([9.0, 5, 0.1]), 15)
    depths, excess = _by_depth(core, np.array([0, 2.0, 0.05]))
    assert np.interp([20, 30, 100], depths, excess) == approx([1, 2, 0.05])


def test_the_means_of_exact_increments_lie_on_their_curve():
    curve, edges = (6, 3e-13, 0.1), np.array([0.0, 25, 50, 75])
    fine = np.linspace(edges[:-1], edges[1:], 2001)
    means = chloride.content_kg_m3(fine, 20, *curve).mean(axis=0)
    core = Core("A", edges[1:] - 12.5, means, 20, widths_mm=np.diff(edges))
    assert _excess(core, np.array(curve)) == approx(0, abs=1e-3)


@pytest.mark.slow
def test_real_cores_lead_with_the_cracks_near_the_water(real_data):
    given = {"where": {"bridge": "SSK"}, "cover_mm": 100, "threshold_kg_m3": 1.5, "draws": 64}
    results = run({}, data_file=real_data / "florida_cores.csv", **given).results
    assert results["zones"][0]["name"] == "elevation 3 to 6 ft, cracked"
    assert results["today_age_years"] == 11 and results["verdict"] == "more"
