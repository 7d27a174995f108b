from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from durakit.decisions import plan_search, plans
from durakit.decisions.plan_search import Limits
from durakit.decisions.plans import Costs, Plan
from durakit.inference.wiener import LINKS, Wiener
from durakit.units import InputError

EXAMPLE = Wiener(0.15, 0.015, 0.6, 0.2)
SMALL = Limits(9, 3, 3, 56, 4, 1, (0.5, 1, 2, 4), (7, 28, 56))


def every_plan(model, costs, natural):
    """Cost and precision of all the plans within SMALL, by brute force."""
    slope = 2 * np.array([1 / model.drift_mean, 0, LINKS[model.link](natural), 0])
    for size, readings in product((2, 3), (2, 3)):
        counts = np.array([n for n in product(range(1, 9), repeat=size) if sum(n) <= 9])
        for days in combinations(SMALL.day_choices, readings):
            one = {s: plans.information(model, Plan([s], [1], days)) for s in (0.5, 1, 2, 4)}
            for levels in combinations(one, size):
                total = np.tensordot(counts, [one[level] for level in levels], 1)
                cost = costs.total(size, days[-1], counts.sum(axis=1), readings)
                yield np.column_stack([cost, np.sqrt(np.linalg.solve(total, slope) @ slope)])


def test_the_example_matches_the_exhaustive_search():
    best = plan_search.optimal(EXAMPLE, 5000, Costs(), Limits())
    assert best == Plan((0.5, 3), (21, 2), (28, 90))
    assert best.cost(Costs()) == 5000
    assert plans.variance(EXAMPLE, best, 25) == approx(205.938, abs=5e-4)


@settings(max_examples=60)
@given(
    st.builds(
        Wiener,
        st.floats(0.05, 0.5),
        st.floats(0.001, 0.05),
        st.floats(0.1, 1),
        st.floats(0.05, 1),
        st.sampled_from(list(LINKS)),
        st.sampled_from([0, 0.5]),
    ),
    st.builds(Costs, st.sampled_from([0, 1, 15]), st.integers(0, 100), st.integers(0, 50)),
    st.sampled_from([0.04, 1.5]),
    st.floats(0, 1),
)
def test_both_searches_match_brute_force(model, costs, natural, share):
    cost, precision = np.vstack(list(every_plan(model, costs, natural))).T
    budget = np.quantile(cost, share)
    best = plan_search.optimal(model, budget, costs, SMALL, natural)
    assert best.cost(costs) <= budget + 1e-6
    assert plans.precision(model, best, natural) == approx(precision[cost <= budget + 1e-9].min())
    if (wanted := 1.0001 * np.quantile(precision, share)) <= 2:
        thrifty = plan_search.cheapest(model, wanted, costs, SMALL, natural)
        assert thrifty.cost(costs) == cost[precision <= wanted].min()


def test_a_large_plan_shares_specimens_as_elfving_says():
    model = Wiener(0.15, 0, 0, 0.2)
    limits = Limits(max_specimens=2960, co2_choices_percent=(1, 2, 3))
    best = plan_search.optimal(model, 1e7, Costs(), limits, natural_co2_percent=0.5)
    # With equal noise, each end gets a share in proportion to the other's distance from use.
    assert (best.co2_percent, best.specimens) == ((1, 3), (2467, 493))


def test_the_compromise_keeps_a_middle_level_and_pays_for_it():
    middle = plan_search.compromise(EXAMPLE, 5000, Costs(), Limits())
    low, centre, high = middle.co2_percent
    assert abs(centre - (low + high) / 2) <= 0.25
    assert middle.specimens[1] >= 0.2 * sum(middle.specimens)
    assert middle.cost(Costs()) <= 5000
    assert 205.938 < plans.variance(EXAMPLE, middle, 25) < 761.160


def test_more_money_buys_precision():
    found = plan_search.frontier(EXAMPLE, Costs(), Limits())
    assert found[0].cost(Costs()) == 2 * 14 * 15 + 4 * 100
    assert (np.diff([plans.precision(EXAMPLE, plan) for plan in found]) < 0).all()


def test_limits_bind_and_are_choices_themselves():
    best = plan_search.optimal(EXAMPLE, 1e5, Costs(), Limits(max_days=60, max_co2_percent=2.2))
    assert (best.days[-1], best.co2_percent[-1], sum(best.specimens)) == (60, 2.2, 24)


def test_a_plan_uses_only_the_levels_and_days_on_offer():
    limits = Limits(co2_choices_percent=(1, 2, 4), day_choices=(28, 56, 91))
    best = plan_search.optimal(EXAMPLE, 1e5, Costs(), limits)
    assert (best.co2_percent, best.days) == ((1, 2), (28, 56))


@pytest.mark.parametrize(
    ("search", "amount", "limits", "code", "message"),
    [
        (
            plan_search.optimal,
            500,
            {},
            "budget_too_small",
            "smallest plan costs 820.*320",
        ),
        (plan_search.optimal, 5000, {"max_levels": 1}, "one_co2_level", "Two CO2 levels"),
        (
            plan_search.optimal,
            5000,
            {"max_co2_percent": 0.5},
            "one_co2_level",
            "offers 1 up to max_co2_percent",
        ),
        (plan_search.optimal, 5000, {"max_days": 7}, "too_few_days", None),
        (
            plan_search.optimal,
            5000,
            {"max_specimens": 3},
            "too_few_specimens",
            "at least 4 specimens",
        ),
        (
            plan_search.optimal,
            5000,
            {"day_choices": tuple(range(1, 90))},
            "too_large",
            "fewer choices",
        ),
        (plan_search.compromise, 5000, {"max_levels": 2}, "one_co2_level", "Three CO2 levels"),
        (
            plan_search.cheapest,
            0.05,
            {},
            "unreachable_precision",
            "No budget reaches a precision of 5 %",
        ),
        (plan_search.cheapest, 25, {}, "out_of_range", "Give a fraction"),
    ],
)
def test_what_is_missing_is_named(search, amount, limits, code, message):
    with pytest.raises(InputError, match=message) as error:
        search(EXAMPLE, amount, Costs(), Limits(**limits))
    assert error.value.code == code
