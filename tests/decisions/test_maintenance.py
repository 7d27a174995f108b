"""Age replacement, Markov states and degradation processes, against year-by-year simulation."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from durakit.decisions import degradation, markov
from durakit.decisions.costs import DISCOUNT_RATES, discount_factor
from durakit.decisions.degradation import ConstantScatter, GammaProcess
from durakit.decisions.replacement import RenewalTerms, age_replacement_costs, failure_rate
from durakit.probability.distributions import gamma, normal, uniform
from durakit.units import InputError

TERMS = RenewalTerms(horizon_years=90)
PROCESS = GammaProcess(0.1, 1.5, 25, 7.5)
CHAIN = markov.transition_matrix([15, 10, 8, 7])
COUNT = 20_000


def parts(costs):
    return np.array([costs.inspection, costs.repair, costs.failure])


def assert_as_simulated(costs, worsen, limit, interval, level):
    """`worsen(condition, age, generator)` gives the condition a year on."""
    generator = np.random.default_rng(0)
    condition, age, paid = np.zeros(COUNT), np.zeros(COUNT), np.zeros((3, COUNT))
    for year in range(1, 91):
        condition, age = worsen(condition, age, generator), age + 1
        failed = condition >= limit
        inspected = ~failed & (age % interval == 0)
        repaired = inspected & (condition >= level)
        paid += np.array([20 * inspected, 150 * repaired, 1500 * failed]) / 1.04**year
        condition[failed | repaired] = age[failed | repaired] = 0
    error = abs(paid.mean(axis=1) - parts(costs))
    assert (error < 4 * paid.std(axis=1) / COUNT**0.5 + 0.05).all()


def test_discounting():
    assert discount_factor([0, 2], 0.25) == pytest.approx([1, 0.64])
    assert len(DISCOUNT_RATES) == 20
    assert all(0.03 <= low <= high <= 0.12 for low, high, _ in DISCOUNT_RATES.values())


def test_failure_rates_in_closed_form():
    assert failure_rate(gamma(20, 20), [0, 7, 90]) == pytest.approx(1 - np.exp(-1 / 20))
    rates = failure_rate(uniform(low=0, high=10), [0, 5, 9, 10])
    assert rates == pytest.approx([0.1, 0.2, 1, np.nan], nan_ok=True)
    assert failure_rate([1.5, 2.5, 9, np.inf], 2) == pytest.approx(1 / 3)
    assert failure_rate(normal(40, 2), 9) == pytest.approx(stats.norm.cdf(-15), rel=1e-3, abs=0)


def test_a_known_life_costs_what_a_ledger_says():
    costs = age_replacement_costs([39.5], [30, 40, np.inf], TERMS)
    assert costs.repair == pytest.approx([150 * (1.04**-30 + 1.04**-60 + 1.04**-90), 0, 0])
    assert costs.failure == pytest.approx(np.array([0, 1500, 1500]) * (1.04**-40 + 1.04**-80))


def test_replacing_what_does_not_age_prevents_nothing():
    costs = age_replacement_costs(gamma(30, 30), [5, 20, np.inf], TERMS)
    assert costs.failure == pytest.approx(1500 * (1 - np.exp(-1 / 30)) * (1 - 1.04**-90) / 0.04)


def test_a_long_horizon_gives_barlow_and_proschans_cost():
    life, years = stats.weibull_min(3, scale=40), np.arange(1, 26)
    ends = -np.diff(life.sf(np.arange(26)))
    cycle = 1500 * ends @ 1.04**-years + 150 * life.sf(25) * 1.04**-25
    expected = cycle / (1 - ends @ 1.04**-years - life.sf(25) * 1.04**-25)
    costs = age_replacement_costs(life, 25, replace(TERMS, horizon_years=1000))
    assert costs.total == pytest.approx(expected, rel=1e-10)


def test_equal_stays_give_binomial_states():
    shares = markov.state_probabilities(markov.transition_matrix([5, 5, 5]), 12)[12]
    law = stats.binom(12, 0.2)
    assert shares == pytest.approx([*law.pmf([0, 1, 2]), law.sf(2)])


def test_the_mean_life_of_a_chain_is_the_sum_of_its_stays():
    assert (1 - markov.state_probabilities(CHAIN, 1000)[:, -1]).sum() == pytest.approx(40)


@pytest.mark.parametrize(("interval", "state"), [(1, 3), (7, 2), (25, 0), (10, 4), (np.inf, 1)])
def test_markov_costs_agree_with_simulation(interval, state):
    def worsen(state, age, generator):
        return state + (generator.random(COUNT) < 1 / np.array([15, 10, 8, 7])[state.astype(int)])

    costs = markov.policy_costs(CHAIN, interval, state, TERMS)
    assert_as_simulated(costs, worsen, 4, interval, state)


@pytest.mark.parametrize(
    ("a", "b", "sd", "interval", "level"),
    [(0.1, 1.5, 7.5, 12, 10), (0.1, 1.5, 7.5, 1, 24), (4, 0.5, 20, 3, 5), (1, 1, 0.5, 8, 16)],
)
def test_gamma_process_costs_agree_with_simulation(a, b, sd, interval, level):
    def worsen(condition, age, generator):
        scale = sd**2 / 25
        return condition + generator.gamma(a * ((age + 1) ** b - age**b) / scale, scale)

    costs = degradation.policy_costs(GammaProcess(a, b, 25, sd), interval, level, TERMS)
    assert_as_simulated(costs, worsen, 25, interval, level)


def test_extreme_repair_levels_are_age_replacement():
    by_age = age_replacement_costs(PROCESS, [25, np.inf], TERMS)
    by_level = degradation.policy_costs(PROCESS, [25, 4], [1e-9, 25], TERMS)
    assert parts(by_level)[1:] == pytest.approx(parts(by_age)[1:], rel=1e-4, abs=2e-3)


def test_gamma_paths_rise_and_have_the_stated_moments():
    at_limit = 250 ** (1 / 1.5)
    paths = PROCESS.paths([0, 10, at_limit], 100_000, 1)
    assert (np.diff(paths) >= 0).all()
    assert paths.mean(axis=0) == pytest.approx([0, 0.1 * 10**1.5, 25], rel=0.01)
    assert paths[:, 2].std() == pytest.approx(7.5, rel=0.01)
    assert PROCESS.cdf([0, at_limit]) == pytest.approx([0, (paths[:, 2] >= 25).mean()], abs=0.005)
    assert PROCESS.ppf(0.9, [0, 10]) == pytest.approx(np.quantile(paths, 0.9, 0)[:2], rel=0.02)


@pytest.mark.parametrize(
    "process", [PROCESS, GammaProcess(4, 0.5, 25, 15), GammaProcess(1, 1, 25, 1)]
)
def test_mean_time_to_a_level_equals_quadrature(process):
    def sound(age, level):
        return 1 - process.cdf(age, level)

    exact = [integrate.quad(sound, 0, 5000, (x,), points=[5, 10, 20, 30, 99])[0] for x in (6, 25)]
    assert process.mean_years_to([6, 25]) == pytest.approx(exact, rel=1e-4)


def test_constant_scatter_on_a_line_is_a_normal_life():
    process = ConstantScatter(0.5, 1, 20, 4)
    assert process.cdf([10, 32, 55]) == pytest.approx(normal(40, 8).cdf([10, 32, 55]))
    assert process.ppf(stats.norm.cdf(-1), [0, 40]) == pytest.approx([-4, 16])


@pytest.mark.parametrize(
    ("call", "code", "message"),
    [
        (lambda: RenewalTerms(horizon_years=50.5), "wrong_type", "whole number"),
        (lambda: RenewalTerms(discount_rate=4), "out_of_range", "4 % is 0.04"),
        (
            lambda: age_replacement_costs(PROCESS, 12.5, TERMS),
            "wrong_type",
            "whole number of years",
        ),
        (lambda: markov.transition_matrix([0.5]), "out_of_range", "stays_years is 0.5"),
        (lambda: markov.state_probabilities(CHAIN.T, 5), "not_stochastic", "Rows are this year's"),
        (lambda: markov.state_probabilities([1, 0], 5), "wrong_shape", None),
        (lambda: markov.policy_costs(CHAIN, 5, 5, TERMS), "out_of_range", "repair_states is 5"),
        (lambda: GammaProcess(0.1, 1.5, 25, 0), "out_of_range", "sd is 0"),
        (lambda: PROCESS.paths([5, 2], 1), "not_increasing", None),
        (lambda: degradation.policy_costs(PROCESS, 5, 30, TERMS), "out_of_range", "at most 25"),
        (
            lambda: degradation.policy_costs(ConstantScatter(1, 1, 9, 1), 5, 3, TERMS),
            "wrong_type",
            "Gamma",
        ),
    ],
)
def test_bad_input_is_refused(call, code, message):
    with pytest.raises(InputError, match=message) as error:
        call()
    assert error.value.code == code
