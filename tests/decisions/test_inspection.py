from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from durakit.decisions.inspection import InspectionTerms, expected_costs, simulate
from durakit.probability.distributions import gamma, lognormal, normal, uniform
from durakit.units import InputError

LIFE, TERMS = normal(40, 8, low=0), InspectionTerms()
INTERVALS = [2, 5, 10, 15, 20]


def parts(costs):
    return np.array([costs.inspection, costs.repair, costs.failure])


def test_the_course_exercise():
    costs = expected_costs(LIFE, INTERVALS, TERMS)
    assert costs.inspection == pytest.approx([240.245, 90.486, 40.821, 24.239, 16.458], abs=1e-3)
    assert costs.repair == pytest.approx([38.305, 35.714, 31.935, 28.014, 26.112], abs=1e-3)
    assert costs.failure == pytest.approx([50.384, 115.034, 198.543, 255.987, 292.692], abs=1e-3)
    assert costs.total == pytest.approx([328.934, 241.234, 271.298, 308.239, 335.263], abs=1e-3)


def test_a_horizon_of_50_years_moves_the_best_whole_interval_to_6():
    terms = replace(TERMS, horizon_years=50)
    totals = expected_costs(LIFE, INTERVALS, terms).total
    assert totals == pytest.approx([279.374, 196.933, 217.489, 225.836, 220.069], abs=1e-3)
    assert expected_costs(LIFE, np.arange(1, 31), terms).total.argmin() + 1 == 6


def test_a_known_life_costs_what_a_ledger_says():
    # Damaged today, repaired at 10; damaged at 33, repaired at 40; damaged at 63; horizon 65.
    terms = replace(TERMS, horizon_years=65)
    worth = 1.04 ** -np.arange(66.0)
    ledger = [
        20 * worth[10::10].sum(),
        150 * (worth[10] + worth[40]),
        200 * (10 * worth[10] + 7 * worth[40] + 2 * worth[65]),
    ]
    assert parts(expected_costs(normal(23, 0), 10, terms, first_life=[0])) == pytest.approx(ledger)
    narrow = expected_costs(normal(23, 1e-3), 10, terms, first_life=0)
    assert parts(narrow) == pytest.approx(ledger)
    histories = simulate([23], 10, terms, 2, first_life=[0])
    assert parts(histories.costs)[:, 0] == pytest.approx(ledger)
    assert list(histories.damage_years[0]) == [0, 33, 63]
    assert list(histories.repair_years[0]) == [10, 40, np.inf]


def test_a_life_without_memory_has_a_closed_form():
    found = 1 - np.exp(-5 / 30)
    annuity = (1.04 ** -np.arange(5.0, 101, 5)).sum()
    expected = annuity * np.array([20, 150 * found, 200 * (5 - 30 * found)])
    for life in (gamma(30, 30), stats.expon(scale=30)):
        assert parts(expected_costs(life, 5, TERMS)) == pytest.approx(expected, rel=1e-9)


def test_damage_that_never_comes_costs_only_inspections():
    costs = expected_costs(LIFE, 5, TERMS, first_life=[np.inf])
    assert parts(costs) == pytest.approx([90.486, 0, 0], abs=1e-3)


def test_blind_inspections_are_as_good_as_none():
    none = expected_costs(LIFE, 150, TERMS)
    assert parts(none) == pytest.approx([0, 0, 200 * 60 * 1.04**-100])
    assert expected_costs(LIFE, 7, replace(TERMS, detection=0)).failure == pytest.approx(none.total)


def test_rounding_loses_neither_an_inspection_nor_a_repair():
    terms = InspectionTerms(0.9, 0, 1, 1, 1)
    assert parts(expected_costs([0.9], 0.3, terms)) == pytest.approx([3, 1, 0])
    assert parts(simulate([0.9], 0.3, terms, 2).costs)[:, 0] == pytest.approx([3, 1, 0])
    assert expected_costs([5], 0.1, replace(terms, horizon_years=0.3)).total == pytest.approx(3)


def test_a_sample_costs_what_its_law_does():
    law = lognormal(35, 15)
    sample = law.ppf((np.arange(50_000) + 0.5) / 50_000)
    exact = parts(expected_costs(law, INTERVALS, TERMS))
    assert parts(expected_costs(sample, INTERVALS, TERMS)) == pytest.approx(exact, rel=2e-4)


@pytest.mark.parametrize("interval", INTERVALS)
def test_the_course_simulation_agrees(interval):
    histories = simulate(LIFE, interval, TERMS, 100_000)
    error = histories.costs.total.mean() - expected_costs(LIFE, interval, TERMS).total
    assert abs(error) < 3.5 * histories.standard_error < 2.5


@given(
    life=st.sampled_from([LIFE, lognormal(15, 12), uniform(low=0, high=30), [0, 7, 30, np.inf]]),
    first=st.sampled_from([None, gamma(5, 7), [0, 0, 12.5, np.inf]]),
    interval=st.floats(1, 40),
    horizon=st.floats(60, 120),
    rate=st.floats(0, 0.1),
    detection=st.sampled_from([1, 0.8, 0.3]),
    false_alarm=st.sampled_from([0, 0.05, 0.4]),
)
def test_simulation_agrees_on_every_cost(
    life, first, interval, horizon, rate, detection, false_alarm
):
    terms = InspectionTerms(horizon, rate, detection=detection, false_alarm=false_alarm)
    simulated = parts(simulate(life, interval, terms, 10_000, first_life=first).costs)
    exact = parts(expected_costs(life, interval, terms, first_life=first))
    assert (abs(simulated.mean(axis=1) - exact) < 4.5 * simulated.std(axis=1) / 100 + 0.05).all()


@pytest.mark.parametrize(
    ("call", "code", "message"),
    [
        (lambda: InspectionTerms(discount_rate=4), "out_of_range", "4 % is 0.04"),
        (lambda: InspectionTerms(repair_cost=-1), "out_of_range", "repair_cost is -1"),
        (lambda: InspectionTerms(horizon_years=0), "out_of_range", "horizon_years is 0"),
        (lambda: InspectionTerms(detection=80), "out_of_range", "detection is 80"),
        (lambda: expected_costs(LIFE, [0, 5], TERMS), "out_of_range", "intervals_years is 0"),
        (lambda: expected_costs(LIFE, [], TERMS), "empty", None),
        (lambda: expected_costs(LIFE, 1e-6, TERMS), "too_large", "more than 10.000"),
        (lambda: expected_costs(normal(10, 8), 5, TERMS), "negative_life", "low=0"),
        (lambda: expected_costs([3, np.nan], 5, TERMS), "out_of_range", "life is nan"),
        (
            lambda: expected_costs(LIFE, 5, TERMS, first_life=[-2]),
            "out_of_range",
            "first_life is -2",
        ),
        (lambda: expected_costs([], 5, TERMS), "wrong_type", "list of years"),
        (lambda: simulate(stats.expon(), 5, TERMS), "wrong_type", "durakit distribution"),
    ],
)
def test_bad_input_is_refused(call, code, message):
    with pytest.raises(InputError, match=message) as error:
        call()
    assert error.value.code == code
