import json
from pathlib import Path

import pytest

from durakit._messages import codes
from durakit.studies.design_options import EXAMPLE, DesignOptionsInputs, study_design_options
from durakit.units import InputError

A = {"name": "A", "water_cement": 0.42, "cover_mm": 60}


def study(*options, **more):
    return study_design_options(options=list(options or EXAMPLE), **{"samples": 100} | more)


def test_the_stored_runs_from_the_contracts_names_alone():
    l1 = A | {"name": "L1", "water_cement": 0.31, "fly_ash_percent": 16, "silica_fume_percent": 6}
    l2 = A | {"name": "L2", "water_cement": 0.36, "fly_ash_percent": 15}
    one, two = study(l1, l2, surface_percent_concrete=1, build_up_years=10).results["options"]
    assert [one["initiation_years"], two["initiation_years"]] == pytest.approx(
        [74.16, 19.82], rel=0.01
    )
    assert two["present_cost"] == pytest.approx(479.93, abs=0.01)
    # Life-365's calendar has L1 first repaired in year 78, for 295.26. The true one has year 80.
    repairs = sum(40 * (1.018 / 1.02) ** year for year in range(80, 151, 10))
    assert one["present_cost"] == pytest.approx(38.648 + repairs)


def test_l4s_scatter_with_the_default_samples():
    l4 = study(
        A | {"cover_mm": 50.8}, surface_percent_concrete=0.60484, build_up_years=7, samples=4000
    )
    (result,) = l4.results["options"]
    lives = result["life_percentiles_years"]
    assert list(lives.values()) == pytest.approx([5.73, 8.44, 12.68], rel=0.02)
    assert all(a < lives[p] < b for p, (a, b) in result["life_percentile_intervals_years"].items())


@pytest.mark.slow
def test_the_winner_changes_at_each_break_even():
    options = EXAMPLE[1], EXAMPLE[2], EXAMPLE[4]
    results = study(*options).results
    for key, switches in (
        ("discount_rate", "rate_switches"),
        ("repair_cost_m2", "repair_price_switches"),
    ):
        assert results[switches]
        for switch in results[switches]:
            sides = [
                study(*options, **{key: switch[key] * by}).results["cheapest"]
                for by in (0.9999, 1.0001)
            ]
            assert sides == [switch["below"], switch["above"]]


@pytest.mark.slow
def test_an_option_is_the_cheapest_just_below_its_break_even_prices():
    options = [dict(each) for each in EXAMPLE[1:3]]
    tried = 0
    for k, result in enumerate(study(*options).results["options"]):
        for key, price in result["break_even_prices"].items():
            tried += price is not None
            for value, wins in (
                [(0, False)] if price is None else [(price - 0.01, True), (price + 0.01, False)]
            ):
                changed = [*options[:k], options[k] | {key: value}, *options[k + 1 :]]
                assert (study(*changed).results["cheapest"] == result["name"]) is wins
    assert tried >= 3


def test_it_says_when_the_winner_never_changes_and_that_the_default_price_decides():
    run = study(A, A | {"name": "B", "slag_percent": 60}, design_life_years=15)
    assert run.results["rate_switches"] == run.results["repair_price_switches"] == []
    assert run.results["unbeaten"] == ["B"] and "no_rate_switch" in codes(run.findings)
    assert "same_default_price" in codes(run.warnings)


def test_stainless_steels_co2_is_flagged_until_it_is_given():
    stainless = A | {"steel": "Stainless steel", "water_cement": 0.3, "slag_percent": 60}
    run = study(stainless)
    (result,) = run.results["options"]
    assert result["co2_is_lower_bound"] and run.warnings[0].code == "co2_lower_bound"
    assert 1000 < result["initiation_years"] < 1e5 and result["repair_years"] == []
    (given,) = study(stainless, co2_factors={"Stainless steel": 5}).results["options"]
    assert not given["co2_is_lower_bound"]
    assert given["co2_kg_m2"] - result["co2_kg_m2"] == pytest.approx(18.648 * (5 - 1.99))


def test_costs_that_differ_by_rounding_do_not_take_turns():
    run = study(inflation_rate="0.2", horizon_years="500", repair_interval_years=1)
    assert len(run.results["rate_switches"]) < 6
    assert "negative_net_rate" in codes(run.warnings)


def test_never_is_null():
    run = study(A | {"stainless": True}, surface_percent_concrete=0.4)
    (result,) = json.loads(json.dumps(run.results, allow_nan=False))["options"]
    assert result["initiation_years"] is None and result["life_percentiles_years"]["90"] is None
    assert result["beta"][0] is None and result["beta_low"][0] > 1.5


def test_only_what_a_run_rests_on_is_unconfirmed():
    assert "unconfirmed" not in codes(study(A | {"steel_co2_kg_kg": 0.8}).warnings)
    tidal = study(A | {"barrier": "Sealer"}, exposure="Tidal zone")
    assert "sealer" in tidal.warnings[-1] and "tidal" in tidal.warnings[-1]
    assert "nitrite" not in tidal.warnings[-1]
    assert codes(tidal.warnings) == ["barrier_gains_nothing", "indicative_prices", "unconfirmed"]


def test_a_typed_price_or_factor_is_the_users_even_if_it_is_the_default():
    priced = A | {"concrete_cost_m3": 100, "steel_cost_kg": 1}
    untyped = study(priced)
    typed, beside = (
        study(priced, repair_cost_m2=400 * by, co2_factors={"Steel": 1.99 * by})
        for by in (1, 1 + 1e-9)
    )
    assert typed.warnings == beside.warnings and codes(typed.warnings) == ["indicative_prices"]
    assert untyped.warnings[0] != typed.warnings[0] and untyped.warnings[1].code == "unconfirmed"
    assert typed.results == untyped.results


@pytest.mark.parametrize(
    ("typed", "own", "code"),
    [
        ({"column_mm": 600}, {}, "unused_input"),
        ({"thickness_mm": 200}, {"shape": "circle"}, "unused_input"),
        ({"where": {"a": "b"}}, {}, "unused_input"),
        (
            {"exposure": "parking garage", "surface_percent_concrete": 1, "build_up_years": 5},
            {},
            "unused_input",
        ),
        ({"thickness_mm": 200}, {"size_mm": 300}, "option_replaces_input"),
        ({"column_mm": 600}, {"shape": "square", "size_mm": 400}, "option_replaces_input"),
        ({"shape": "wall"}, {"shape": "circle"}, "option_replaces_input"),
    ],
)
def test_what_was_typed_but_is_not_used_is_said_even_if_it_is_the_default(typed, own, code):
    warning = study(A | own, **typed).warnings[0]
    assert warning.code == code and next(iter(typed)) in warning


def test_a_file_says_what_it_replaces(tmp_path):
    file = tmp_path / "a.csv"
    file.write_text("Option,w/c,Cover (mm),Thickness (mm),Class\nA,0.4,50,300,C30\nB,0.4,50,,C35")
    run = study(options_file=file, thickness_mm=250)
    assert [each.option.size_mm for each in run.outcomes] == [300, 250]
    expected = ["file_replaces_list", "ignored_columns", "option_replaces_input"]
    assert codes(run.warnings[:3]) == expected
    assert "“A”" in run.warnings[2] and "“B”" not in run.warnings[2] and "a.csv" in run.warnings[2]
    alone = study_design_options(options=None, options_file=file, where=None, samples=100)
    assert set(codes(alone.warnings)) & set(expected) == {"ignored_columns"}


def test_a_stored_result_reproduces_with_none_for_the_assumed_defaults():
    file = Path(__file__).parents[1] / "promises/dfc3585/reports/options/results.json"
    stored, declared = json.loads(file.read_bytes()), DesignOptionsInputs.declared()
    typed = {n: value for n, value in stored["parameters"].items() if value != declared[n].assumed}
    results = study_design_options(**typed).results
    for old, new in zip(stored["results"]["options"], results["options"], strict=True):
        for key in ("initiation_years", "present_cost", "mean_present_cost", "co2_kg_m2"):
            assert new[key] == pytest.approx(old[key])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"water_cement": 0.7}, "water_cement is 0.7, but must be at least 0.25 and at most 0.6"),
        ({"fly_ash_percent": 50, "slag_percent": 60}, "add up to 110"),
        ({"fly_ash_percent": 30, "slag_percent": 40}, "slag_percent / 70 is 1.171"),
        ({"silica_fume_percent": 20}, "silica_fume_percent is 20"),
        ({"slag_percent": 0.4}, "write 40"),
        ({"slag_percent": -5}, "slag_percent is [-−]5"),
        ({"cover_mm": 5}, "in cm"),
        ({"cover_mm": 250}, "no room"),
        ({"cover_mm": True}, "not a single number"),
        ({"slagg_percent": 40}, "Did you mean 'slag_percent'"),
        ({"cover_cm": 6}, "both give cover_mm"),
        ({"inhibitor": "calcium nitrite"}, "inhibitor_l_m3"),
        ({"inhibitor_l_m3": 15}, "no inhibitor is named"),
        ({"membrane": True, "sealer": True}, "both 'membrane' and 'sealer'"),
        ({"concrete_cost_m3": -1}, "concrete_cost_m3 is [-−]1"),
    ],
)
def test_an_impossible_option_is_named(change, message):
    with pytest.raises(InputError, match=rf"Option 2 \('B'\): .*{message}") as refusal:
        study(A, A | {"name": "B"} | change)
    assert refusal.value.parameter == "options" and refusal.value.code != "invalid"


@pytest.mark.parametrize(
    ("setting", "name", "code", "hint"),
    [
        ({"repair_share": 10}, "repair_share", "out_of_range", "10 % is 0.1"),
        ({"discount_rate": 2}, "discount_rate", "out_of_range", "fraction"),
        ({"monthly_temperatures_c": [283] * 12}, "monthly_temperatures_c", "out_of_range", "kelv"),
        ({"monthly_temperatures_c": [10] * 11}, "monthly_temperatures_c", "wrong_length", "11"),
        ({"monthly_temperatures_c": []}, "monthly_temperatures_c", "empty", ""),
        ({"exposure": "urban bridge"}, "build_up_years", "missing", ""),
        ({"shape": "cube"}, "shape", "not_a_choice", ""),
        ({"surface_percent_concrete": 18}, "surface_percent_concrete", "out_of_range", "23.5"),
        ({"covs": {"cover": 8}}, "covs", "out_of_range", "fraction"),
        ({"covs": {"covr": 0.1}}, "covs", "not_a_choice", "'cover'"),
        ({"co2_factors": {"cement": 830}}, "co2_factors", "out_of_range", "tonne"),
    ],
)
def test_impossible_settings(setting, name, code, hint):
    with pytest.raises(InputError) as refusal:
        study(A, **setting)
    assert (refusal.value.parameter, refusal.value.code) == (name, code)
    assert hint in str(refusal.value)


def test_a_files_impossible_mix_names_the_row_and_the_column(tmp_path):
    (tmp_path / "a.csv").write_text("Option,E/C,Cover (mm)\nA,0.4,50\nB,0.75,50")
    with pytest.raises(
        InputError, match=r"a\.csv, row 3 \('B'\), column 'E/C': water_cement is"
    ) as refusal:
        study(options_file=str(tmp_path / "a.csv"))
    assert (refusal.value.parameter, refusal.value.code) == ("options_file", "out_of_range")
