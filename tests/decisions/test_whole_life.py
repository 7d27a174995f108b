from dataclasses import replace

import numpy as np
import pytest

from durakit.decisions.costs import discount_factor
from durakit.decisions.design import Option, Site, life_years, scatter
from durakit.decisions.inspection import InspectionTerms
from durakit.decisions.whole_life import Terms, beaten_by, bill_of
from durakit.models.life365 import COVS
from durakit.units import InputError

BASE = Option("V1", 0.42, 60)


@pytest.mark.parametrize(
    ("change", "years"),
    [
        ({}, 9.44),
        ({"slag_percent": 40}, 24.85),
        ({"inhibitor": "calcium nitrite", "inhibitor_l_m3": 15}, 26.25),
        ({"steel": "stainless"}, 115.61),
        ({"barrier": "membrane"}, 17.77),
        ({"barrier": "sealer"}, 11.80),
        ({"shape": "square", "size_mm": 600}, 7.35),
        ({"shape": "circle", "size_mm": 600}, 8.86),
    ],
)
def test_the_computed_cases(change, years):
    assert life_years(replace(BASE, **change), Site()) == pytest.approx(years, rel=0.01)


def test_the_scatter_of_l4():
    lives = life_years(Option("L4", 0.42, 50.8), Site(0.60484, 7), scatter(COVS, 10_000, 0))
    assert np.quantile(lives, [0.1, 0.5, 0.9]) == pytest.approx([5.73, 8.44, 12.68], rel=0.02)


def test_amines_act_in_three_ways():
    amines = replace(BASE, inhibitor="amines and esters")
    same = Option("", 0.42 + np.log10(0.9) / 2.4, 60, threshold_percent_concrete=0.12)
    assert life_years(amines, Site()) == pytest.approx(life_years(same, Site(0.8, 14.8)))
    assert bill_of(amines, np.inf, Terms()).cost(0) == pytest.approx(38.648 + 0.2 * 5 * 1.5)


@pytest.mark.parametrize(
    ("service", "each", "cost"),
    [(78.5, 4000, 25_699.35), (25.58, 4000, 44_167.27), (78.5, 40, 295.26), (25.58, 40, 479.93)],
)
def test_the_stored_costs_to_the_cent(service, each, cost):
    terms = Terms(repair_cost_m2=10 * each)
    assert bill_of(BASE, service - 6, terms).cost(terms.net_rate) == pytest.approx(cost, abs=0.01)
    assert bill_of(BASE, np.inf, terms).cost(terms.net_rate) == pytest.approx(38.648)


def test_a_barrier_is_reapplied_until_the_first_repair_and_epoxy_puts_that_off():
    option = replace(BASE, barrier="sealer", reapply=True, steel="epoxy")
    bill = bill_of(option, 10.5, Terms(horizon_years=50))
    assert bill.items["barrier"].years.tolist() == [0, 5, 10, 15, 20, 25]
    assert bill.items["repairs"].years.tolist() == [30, 40, 50]
    assert bill.cost(0) == pytest.approx(20 + 18.648 * 1.33 + 6 * 7 + 3 * 40)


def test_the_co2_of_repairs_counts_and_is_not_discounted():
    parts = bill_of(BASE, 72.5, Terms(discount_rate=0.1)).co2s_kg
    assert sum(parts.values()) == pytest.approx(299.75 * (0.2 + 8 * 0.1 * 0.085) + 18.648 * 1.99)


def test_an_unknown_co2_beats_nothing():
    options = [BASE, replace(BASE, steel="stainless"), replace(BASE, slag_percent=40)]
    lives = [9.4, 115.6, 24.8]
    bills = [bill_of(o, life, Terms()) for o, life in zip(options, lives, strict=True)]
    assert beaten_by(lives, bills, 0.002) == [[2], [], []]
    bills[1] = bill_of(replace(options[1], steel_co2_kg_kg=2.5), lives[1], Terms())
    assert beaten_by(lives, bills, 0.002) == [[1, 2], [], []]


def test_a_net_rate_may_be_negative_but_not_that_of_an_inspection():
    rate = Terms(discount_rate=0.01, inflation_rate=0.03).net_rate
    assert discount_factor(20, rate) == pytest.approx((1.03 / 1.01) ** 20)
    with pytest.raises(InputError, match=r"discount_rate is -0\.01") as error:
        InspectionTerms(discount_rate=-0.01)
    assert error.value.code == "out_of_range"
