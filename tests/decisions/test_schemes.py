"""Repair strategies against a worked check, and the choice under a budget against enumeration."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, milp
from scipy.special import ndtr

from durakit import InputError
from durakit.decisions.prices import PriceTable
from durakit.decisions.schemes import (
    STRATEGIES,
    Line,
    Option,
    ZoneDamage,
    choose,
    cost_options,
    cost_strategy,
)
from durakit.decisions.switching import switching_values

DEFAULT = PriceTable()
FREE = dict.fromkeys(["inspection", "make_safe", "standing_damage"], 0)
WORKED = DEFAULT.replace(FREE | {"visit": 10_000, "patch": 400, "cathodic_protection": 150})
LINEAR = 0.04 + 0.01 * np.arange(26)
ZONE = ZoneDamage(1000, LINEAR, "carbonation", {0: LINEAR.clip(max=0.1)}, {5: (50, 12.5)})


def quantities(option, item):
    return {x.year: round(x.mean_quantity, 6) for x in option.lines if x.item == item}


def simulated(median_years, depth_mm=70, area_m2=1000):
    """A 30-year-old zone with a lognormal age at cracking. A coat stops that after 12 years."""
    medians = median_years * np.exp(np.linspace(-0.4, 0.4, 9))[:, None]
    years = np.arange(51)

    def share(last):
        return ndtr(np.log((30 + years.clip(max=last)) / medians) / 0.5)

    coated = {start: share(start + 12) for start in (0, 5)}
    return ZoneDamage(area_m2, share(50), "chloride", coated, {0: (depth_mm, math.inf)})


@pytest.mark.parametrize(
    ("strategy", "start", "patches", "now", "present"),
    [
        ("patch", 0, {0: 40, 5: 50, 10: 90, 15: 100, 20: 140}, 26_000, 139_618.53),
        ("cathodic_protection", 0, {0: 40}, 176_000, 207_244.16),
        ("cathodic_protection", 5, {5: 90}, 0, 183_438.23),
    ],
)
def test_the_worked_check(strategy, start, patches, now, present):
    option = cost_strategy(ZONE, strategy, start, WORKED, 0.04)
    assert quantities(option, "patch") == patches
    assert round(option.initial_cost, 2) == now
    assert round(option.present_cost, 2) == present


def test_patches_are_redone_at_the_first_visit_after_their_life():
    anodes = cost_strategy(ZONE, "anodes", 0, WORKED, 0.04)
    expected = {0: 40, 5: 50, 10: 50, 15: 90, 20: 100}
    assert quantities(anodes, "patch") == quantities(anodes, "anodes") == expected
    early = cost_strategy(ZONE, "patch", 0, WORKED.replace({"patch": {"life_years": 12}}), 0.04)
    assert quantities(early, "patch") == expected
    assert early.standing_m2[11:16] - anodes.standing_m2[11:16] == pytest.approx([0, 40, 40, 40, 0])


def test_a_coat_is_renewed_and_what_has_started_is_still_patched():
    option = cost_strategy(ZONE, "coating", 0, WORKED, 0.04)
    assert quantities(option, "coating") == {0: 1000, 15: 1000}
    assert quantities(option, "patch") == {0: 40, 5: 50, 10: 50, 15: 50, 20: 50}
    assert set(quantities(option, "visit").values()) == {1}


def test_the_depth_of_a_break_out_sets_its_price_and_co2():
    option = cost_strategy(ZONE, "break_out", 5, WORKED, 0.04)
    assert quantities(option, "reinstatement") == {5: 50, 17: 50}
    assert not quantities(option, "patch")
    each = 10_000 + 1000 * (60 + 7 * 50)
    assert option.present_cost == pytest.approx(each * (1.04**-5 + 1.04**-17))
    assert option.co2_kg == pytest.approx(100 * (400 * 0.83 + 1750 * 0.005))


def test_standing_damage_is_charged_apart_from_cash():
    option = cost_strategy(ZONE, "monitor", 0, WORKED.replace({"standing_damage": 100}), 0.04)
    assert not option.cash_flow.any()
    charge = sum(100 * (45 + 10 * year) / 1.04 ** (year + 1) for year in range(25))
    assert option.present_cost == option.standing_charge == pytest.approx(charge)


def test_every_option_makes_safe_and_its_totals_add_up():
    zone = simulated(60)
    for option in cost_options(zone, DEFAULT, 0.03):
        assert option.make_safe_cost == pytest.approx(40 * 1000 * zone.damaged[:, 0].mean())
        assert {*range(0, option.start_years + 1, 5)} <= quantities(option, "make_safe").keys()
        assert option.cash_flow.sum() == pytest.approx(sum(x.cost for x in option.lines))
        paid = sum(cost / 1.03**year for year, cost in enumerate(option.cash_flow))
        assert option.present_cost == pytest.approx(paid + option.standing_charge)
        assert option.present_draws.mean() == pytest.approx(option.present_cost)
        assert option.initial_draws.mean() == pytest.approx(option.initial_cost)
        low, high = np.quantile(option.present_draws, [0.05, 0.95])
        assert low < option.present_cost < high


@pytest.mark.parametrize("share", [0, 1e-6])
def test_no_site_is_set_up_where_nothing_is_damaged(share):
    options = cost_options(ZoneDamage(1000, np.full(26, share)), DEFAULT, 0.04)
    for option in options:
        if option.strategy in ("monitor", "patch", "anodes"):
            assert {x.item for x in option.lines} <= {"inspection", "make_safe"}
    assert choose({"a": options}).options["a"].strategy == "monitor"


def test_a_strategy_must_fit_the_cause():
    def offered(cause, depth_mm=40):
        zone = ZoneDamage(100, LINEAR, cause, {0: LINEAR}, {0: (depth_mm, 30)})
        return {option.strategy for option in cost_options(zone, DEFAULT, 0.04)}

    assert offered("carbonation") == {*STRATEGIES}
    assert offered("chloride") == offered("both") == {*STRATEGIES} - {"realkalisation"}
    assert offered("other") == {"monitor", "patch", "coating"}
    assert "break_out" not in offered("chloride", None) | offered("chloride", 0)
    with pytest.raises(InputError) as refusal:
        cost_strategy(ZoneDamage(100, LINEAR), "realkalisation", 0, DEFAULT, 0.04)
    assert refusal.value.parameter == "strategy"


@pytest.mark.parametrize(
    ("median_years", "depth_mm", "strategy"),
    [
        (400, 20, "monitor"),
        (85, 40, "coating"),
        (45, 80, "cathodic_protection"),
        (45, 40, "break_out"),
    ],
)
def test_the_default_prices_choose_as_an_engineer_would(median_years, depth_mm, strategy):
    options = cost_options(simulated(median_years, depth_mm), DEFAULT, 0.04)
    assert choose({"a": options}).options["a"].strategy == strategy


def priced(now, later):
    lines = tuple(Line(t, "patch", np.ones(1), "m²", x) for t, x in enumerate([now, later]))
    return Option("patch", 0, lines, np.zeros(2), np.zeros(1), np.ones(2), 0)


COST = st.integers(0, 12) | st.integers(0, 10**8)
ZONES = st.lists(st.lists(st.tuples(COST, COST), min_size=1, max_size=4), min_size=1, max_size=4)


@given(ZONES, st.sampled_from([1e-9, 0.01, 1, 1e9]), st.integers(0, 255))
@example([[(0, 10**9), (10**8, 0)], [(0, 5), (1, 0)], [(0, 9), (2, 0)]], 1, 5)
def test_the_choice_is_that_of_enumeration(zones, scale, pick):
    options = {str(z): [priced(a * scale, b * scale) for a, b in x] for z, x in enumerate(zones)}
    schemes = [(sum(a for a, _ in x), sum(map(sum, x))) for x in itertools.product(*zones)]
    edge, previous = schemes[pick % len(schemes)][0], 0
    for budget in (math.inf, edge + 1, edge, max(edge - 1, 0), 0):
        choice = choose(options, budget * scale)
        within = [whole for now, whole in schemes if now <= budget]
        assert choice.within_budget == bool(within)
        assert choice.initial_cost / scale <= max(budget, min(schemes)[0]) + 1e-3
        assert round(choice.present_cost / scale) == min(within, default=min(schemes)[1])
        assert round(choice.present_cost / scale) >= previous
        previous = round(choice.present_cost / scale)


def test_equal_zones_just_over_the_budget_are_settled_at_once(capfd):
    zones = {str(z): [priced(0, 3e5), priced(1e5, 0)] for z in range(20)}
    assert choose(zones, 1e6 - 0.01).initial_cost == 9e5
    assert choose(zones, 1e6).initial_cost == 1e6
    assert not capfd.readouterr().out


@pytest.mark.parametrize("seed", range(4))
def test_the_choice_for_fifty_zones_is_that_of_integer_programming(seed):
    rng = np.random.default_rng(seed)
    now = np.sort(rng.integers(0, 1000, (50, 6)))
    whole = now + np.sort(rng.integers(0, 3000, (50, 6)))[:, ::-1]
    budget = int(now[:, seed + 1].sum())
    rows = [
        LinearConstraint(np.kron(np.eye(50), np.ones(6)), 1, 1),
        LinearConstraint(now.ravel(), ub=budget),
    ]
    peer = milp(whole.ravel(), constraints=rows, integrality=1, options={"mip_rel_gap": 0})
    zones = {str(z): list(map(priced, now[z], whole[z] - now[z])) for z in range(50)}
    choice = choose(zones, budget)
    assert choice.initial_cost <= budget
    assert choice.present_cost == round(peer.fun)


def test_fifty_zones_that_differ_in_area_alone_use_up_the_budget():
    areas = np.random.default_rng(0).uniform(100, 2000, 50)
    zones = {str(z): [priced(0, 300 * x), priced(100 * x, 0)] for z, x in enumerate(areas)}
    budget = 100 * areas[::2].sum()
    assert 0.9999 * budget < choose(zones, budget).initial_cost <= budget + 1e-3


def test_of_like_zones_the_first_are_repaired_whatever_the_prices():
    for price in np.linspace(0.9, 1.1, 9):
        zones = {str(z): [priced(0.1, 3.3), priced(price, 0.7)] for z in range(7)}
        chosen = choose(zones, 3.5 * price + 0.4).options.values()
        assert [x.initial_cost for x in chosen] == [price] * 3 + [0.1] * 4


def test_a_tie_goes_to_the_cheaper_now_and_then_to_the_first():
    options = [priced(5, 5), priced(2, 8), priced(2, 8)]
    assert choose({"a": options}).options["a"] is options[1]


def test_a_switching_price_is_the_one_found_by_hand():
    options = {"a": [cost_strategy(ZONE, x, 0, WORKED, 0.04) for x in ("patch", STRATEGIES[4])]}
    found = switching_values({"a": ZONE}, options, WORKED, 0.04)
    switch = next(x for x in found if (x.item, x.figure) == ("cathodic_protection", "price"))
    assert switch.switch_value == pytest.approx(150 - (207_244.16 - 139_618.53) / 1000, rel=0.005)
    assert switch.changes == {"a": ("cathodic_protection", 0)}


@pytest.mark.parametrize("budget", [None, 200_000])
def test_each_switching_value_changes_the_choice_and_a_nearer_one_does_not(budget):
    zones = {"a": simulated(45, 45, 400), "b": simulated(85, 40)}

    def options(prices):
        return {name: cost_options(zone, prices, 0.04, [0]) for name, zone in zones.items()}

    def chosen(prices):
        choice = choose(options(prices), budget)
        return {name: (x.strategy, x.start_years) for name, x in choice.options.items()}

    found, now = switching_values(zones, options(DEFAULT), DEFAULT, 0.04, budget), chosen(DEFAULT)
    assert {x.figure for x in found} == {"price", "life_years"}
    for x in found:
        step = 1 if x.figure == "life_years" else 0.006 * x.switch_value
        nearer = x.switch_value + math.copysign(step, x.value - x.switch_value)
        assert chosen(DEFAULT.replace({x.item: {x.figure: x.switch_value}})) == now | x.changes
        assert chosen(DEFAULT.replace({x.item: {x.figure: nearer}})) == now
