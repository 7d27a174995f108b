"""The repair scheme on structures whose right treatment is known. All are simulated."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import yaml
from pytest import approx

from durakit._messages import codes
from durakit.decisions.assessment import Lives
from durakit.decisions.schemes import STRATEGIES
from durakit.studies.repair_scheme import plan_repairs
from durakit.studies.repair_scheme._damage import under_coat
from durakit.studies.repair_scheme._findings import _residual_value
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases" / "structure"
QUICK = {"draws": 64, "samples": 512}
slow = pytest.mark.slow


def wall(name="low_dust", **more):
    given = {"age_years": 35, "cement_kg_m3": 320, "cover_mm": 35, "cover_sd_mm": 6}
    files = {k: str(CASES / f"{v}.csv") for k, v in more.items() if k.endswith("_file")}
    return plan_repairs(data_file=str(CASES / f"{name}.csv"), **QUICK | given | more | files)


def car_park_inputs():
    given = yaml.safe_load((CASES / "car_park" / "project.yaml").read_text())
    return given | {k: str(CASES / "car_park" / v) for k, v in given.items() if "_file" in k}


@pytest.fixture(scope="module")
def car_park():
    return plan_repairs(**car_park_inputs(), **QUICK)


def billed(scheme, item):
    return sum(row["quantity"] for row in scheme.bill_of_quantities if row["item"] == item)


@slow
def test_the_car_park_is_treated_level_by_level(car_park):
    first, second, third = car_park.zones
    assert [zone.name for zone in car_park.zones] == ["Level 1", "Level 2", "Level 3"]
    assert first.chosen.initial_cost > second.chosen.initial_cost > third.chosen.initial_cost
    assert first.start_years == 0 and first.strategy in ("cathodic_protection", "anodes")
    assert codes(first.left_out.values()) == ["corroding", "chlorides"]
    assert third.strategy in ("monitor", "patch", "anodes")
    assert not any(x.strategy == "break_out" and x.start_years == 0 for x in third.options)
    # The cracks that were seen, 6 % of 7,200 m², are shared out in full.
    assert billed(car_park, "make_safe") == approx(432)
    assert codes(car_park.caveats) == ["indicative_prices", "cracks_shared"]
    assert not any(zone.measured for zone in car_park.zones) and "not measured" in third.work
    assert "renewal_after_horizon" in codes(car_park.warnings)
    assert "GBP" in car_park.caveats[0] and "GBP" in car_park.headline
    assert not {"repair_now", "protect"} & set(codes(car_park.actions))
    assert codes(car_park.actions).count("inspect") == 1
    for zone in car_park.zones:
        assert sorted({x.strategy for x in zone.options} | set(zone.left_out)) == sorted(STRATEGIES)


@slow
@pytest.mark.parametrize("budget", [None, 0, 150_000])
def test_totals_add_up(car_park, budget):
    scheme = car_park.with_budget(budget)
    results, exactly = scheme.results, lambda x: approx(x, rel=1e-12)
    now, whole = results["initial_cost"], results["total_present_cost"]
    assert sum(row["quantity"] * row["rate"] for row in scheme.bill_of_quantities) == exactly(now)
    assert sum(zone["initial_cost"] for zone in results["zones"]) == exactly(now)
    assert sum(zone["present_cost"] for zone in results["zones"]) == exactly(whole)
    assert sum(row["present_cost"] for row in results["cash_flow"]) == exactly(whole)
    assert sum(row["co2_kg"] for row in results["quantities"]) == exactly(results["co2_kg"])
    paid = sum(row["amount"] / 1.04 ** row["year"] for row in results["quantities"])
    assert paid + sum(row["damage_charge"] for row in results["cash_flow"]) == exactly(whole)
    low, high = results["total_present_cost_interval"]
    assert low < whole < high


@slow
def test_budgets(car_park):
    safe, best = 432 * car_park.prices["make_safe"].price, car_park.initial_cost
    for budget in (0, 10, safe - 1):
        short = car_park.with_budget(budget)
        assert not short.within_budget and short.headline.code == "budget_too_small"
        assert short.initial_cost == short.make_safe_cost == approx(safe)
    assert short.money(1) in short.headline
    just = car_park.with_budget(safe)
    assert just.within_budget and just.headline.code == "works_deferred"
    assert "inspect_until_repair" in codes(just.actions)
    part = car_park.with_budget(100_000)
    others = sum(z.chosen.make_safe_cost for z in part.zones if z.start_years)
    assert others and f"{part.money(others)} is for making other zones safe" in part.headline
    for budget in (best, 1e12):
        enough = car_park.with_budget(budget)
        assert [z.chosen for z in enough.zones] == [z.chosen for z in car_park.zones]
    schemes = [car_park.with_budget(x) for x in np.linspace(safe, best, 25)]
    assert all(x.initial_cost <= x.budget * (1 + 1e-9) for x in schemes)
    assert all(billed(x, "make_safe") == approx(432) for x in schemes)
    costs = [x.total_present_cost for x in schemes]
    assert costs == sorted(costs, reverse=True) and costs[0] > costs[-1]
    assert codes(just.findings)[:2] == ["cost_of_budget", "waits_for_money"]


@slow
def test_recorded_damage_stays_in_its_zone_and_the_rest_is_shared(tmp_path):
    (file := tmp_path / "damage.csv").write_text(
        "Level,Area surveyed (m2),Cracked area (m2)\nLevel 3,2400,240\n"
    )
    scheme = plan_repairs(**car_park_inputs(), **QUICK, damage_file=str(file), today_age_years=38)
    assert "damage_outdated" in codes(scheme.caveats)
    assert billed(scheme, "make_safe") == approx(432)
    assert {zone.name: zone.seen for zone in scheme.zones}["Level 3"] == approx(0.1)
    assert [zone.name for zone in scheme.zones if zone.measured] == ["Level 3"]


@slow
def test_carbonation_alone_may_be_realkalised():
    scheme = wall(carbonation_file="deep_carb")
    (zone,) = scheme.zones
    assert (zone.cause, zone.strategy, zone.start_years) == ("carbonation", "realkalisation", 0)
    assert zone.left_out["coating"].code == "corroding"
    assert "damage_predicted" in codes(scheme.caveats) and "prestressing" in codes(scheme.warnings)
    assert "residual_value" not in codes(scheme.warnings)
    assert scheme.area_assumed and billed(scheme, "realkalisation") == 1000
    with pytest.raises(InputError) as refused:
        scheme.with_budget(1e5)
    assert (refused.value.code, refused.value.parameter) == ("no_area", "areas_m2")


def test_delamination_is_made_safe_whatever_the_samples_and_the_budget_say():
    scheme = wall("low_dust_halfcell", areas_m2={"wall": 200}, budget=0)
    assert billed(scheme, "make_safe") == approx(200) and not scheme.within_budget
    assert codes(scheme.actions)[:2] == ["make_safe", "structural_check"]
    assert scheme.zones[0].left_out["coating"].code == "cause_unknown"
    assert scheme.unconstrained.zones[0].start_years == 0 and "strengthening" in codes(
        scheme.warnings
    )


def test_unexplained_cracks_are_patched_at_the_price_that_was_typed():
    prices = {"inspection": 2, "visit": 1000}
    scheme = wall(cracked_share_seen=0.03, repair_cost=300, inspection_cost=9, prices=prices)
    assert {x.strategy for x in scheme.zones[0].options} == {"monitor", "patch"}
    assert scheme.initial_cost == approx(30 * (300 + scheme.prices["make_safe"].price) + 1000)
    assert scheme.prices["inspection"].price == 2 and "price_overruled" in codes(scheme.warnings)


def test_no_repair_is_never_an_all_clear_where_the_limit_is_exceeded():
    scheme = wall(cracked_share_seen=0.03, horizon_years=1)
    assert (scheme.headline.code, scheme.tone) == ("repair_can_wait", "bad")
    assert billed(scheme, "make_safe") == approx(30) and scheme.actions[0].code == "make_safe"


@slow
def test_a_sound_structure_is_monitored():
    scheme = wall("gap", age_years=15, cover_mm=90, cement_kg_m3=None, horizon_years=20)
    assert (scheme.zones[0].strategy, scheme.initial_cost) == ("monitor", 0)
    assert (scheme.headline.code, scheme.tone) == ("monitor_only", "good")
    assert {row["item"] for row in scheme.quantities} <= {"inspection", "make_safe"}


@slow
def test_a_satisfactory_zone_has_the_repairs_that_it_needs_later():
    scheme = wall("gap", age_years=15, cover_mm=90, cement_kg_m3=None, horizon_years=60)
    (zone,) = scheme.zones
    assert (zone.status, scheme.initial_cost) == ("satisfactory", 0)
    assert scheme.headline.code == "works_later" and zone.start_years >= 20
    assert "patch" in {row["item"] for row in scheme.quantities}
    now = {x.strategy for x in zone.options if not x.start_years}
    assert "coating" in now and not now & {"patch", "anodes", "break_out"}


@slow
def test_a_trace_of_predicted_damage_needs_no_money_now():
    given = {"age_years": 15, "cover_mm": 70, "cement_kg_m3": None, "areas_m2": {"wall": 1000}}
    scheme = wall("gap", **given, horizon_years=5, budget=0)
    assert 0 < scheme.assessment.whole.cracked_now.value < 0.001
    assert scheme.within_budget and scheme.initial_cost == 0


@slow
def test_a_choice_that_rests_on_the_end_of_the_period_is_pointed_out(car_park):
    options = {(x.strategy, x.start_years): x for x in car_park.zones[0].options}
    anodes, protection = options["anodes", 0], options["cathodic_protection", 0]
    # Of their 15 years, the patches of years 15 and 20 have 5 and 10 left. The protection has none.
    paid = {x.year: x.mean_quantity * 600 for x in anodes.lines if x.item == "patch"}
    credit = (paid[15] / 3 + paid[20] * 2 / 3) / 1.04**25
    assert _residual_value(car_park, anodes) == approx(credit)
    assert anodes.present_cost - credit < protection.present_cost < anodes.present_cost
    assert "Level 1" in next(x for x in car_park.warnings if x.code == "residual_value")


def test_a_coat_never_adds_damage():
    starts = (np.arange(1000)[None] + 0.5) / 10
    zone = SimpleNamespace(initiation=Lives(starts), cracking=Lives(starts + 10))
    ages, damaged = 30 + np.arange(26.0), np.linspace(0, 1, 26)[None]
    # The solver's proportion under the coat comes out a little above the simulated one.
    assert (under_coat(zone, ages, damaged, {0: ages / 98})[0] <= damaged).all()


@slow
def test_the_simulated_garage_says_so_and_needs_different_strategies():
    scheme = plan_repairs(**QUICK)
    chosen = {zone.name: (zone.strategy, zone.start_years) for zone in scheme.zones}
    assert chosen["entrance deck"] == ("cathodic_protection", 0)
    assert chosen["facade"] == ("realkalisation", 0) and chosen["top deck"] == ("monitor", 0)
    assert scheme.caveats[0].code == "simulated"
    assert "measured" not in {row["origin"] for row in scheme.assumptions}


def test_a_coat_prevents_only_the_cracks_of_bars_that_have_not_started():
    # 1 % starts each year and cracks ten years later. A coat at age 30 stops new starts.
    starts = (np.arange(1000)[None] + 0.5) / 10
    zone = SimpleNamespace(initiation=Lives(starts), cracking=Lives(starts + 10))
    ages = 30 + np.arange(26.0)
    coated = under_coat(zone, ages, (ages[None] - 10) / 100, {0: np.full(26, 0.3)})
    assert coated[0][0] == approx(np.minimum(ages - 10, 30) / 100, abs=1e-6)
