"""A stock under a budget, against closed forms, a search and a simulation of each structure."""

import itertools

import numpy as np
import pytest

from durakit.decisions.markov import state_probabilities, transition_matrix
from durakit.decisions.stock import POLICIES, forecast_stock, holding_budget
from durakit.units import InputError

CHAIN = transition_matrix([10, 5, 25, 30])
STOCK = CHAIN, [100, 150, 500, 200, 50], [0, 1, 3, 10, 30], [0, 0, 1, 1, 0]


@pytest.mark.parametrize("policy", POLICIES)
def test_no_budget_is_the_plain_chain(policy):
    plan = forecast_stock(CHAIN, [7, 0, 0, 0, 0], *STOCK[2:], 0, 30, policy)
    assert plan.counts == pytest.approx(7 * state_probabilities(CHAIN, 30))


@pytest.mark.parametrize("policy", POLICIES)
def test_two_states_follow_the_closed_form(policy):
    # With 4 repairs a year, good' = 0.9 (good + 4), which tends to 36.
    stock = transition_matrix([10]), [60, 40], [0, 5], 0
    plan = forecast_stock(*stock, 20, 15, policy)
    assert plan.counts[:, 0] == pytest.approx(36 + 24 * 0.9 ** np.arange(16))
    assert holding_budget(*stock, 15, policy) == pytest.approx(5 * (60 / 0.9 - 60), rel=2e-4)


def test_worst_first_matches_a_simulation_of_each_structure():
    rng, scale = np.random.default_rng(0), 100
    _, counts, costs, after = map(np.array, STOCK)
    states = np.repeat(np.arange(5), counts * scale)
    for _ in range(15):
        states = np.sort(states)[::-1]
        states = np.where(costs[states].cumsum() <= 400 * scale, after[states], states)
        states += rng.random(states.size) < 1 / np.array([10, 5, 25, 30, np.inf])[states]
    plan = forecast_stock(*STOCK, 400, 15, "worst_first")
    assert plan.counts[-1] == pytest.approx(np.bincount(states) / scale, abs=4)


def test_no_split_of_the_budget_beats_the_preventive_policy():
    chain, today = transition_matrix([4, 2]), np.array([20.0, 40, 40])
    totals = []
    for splits in itertools.product(np.linspace(0, 1, 5), repeat=3):
        stock, total = today, 0
        for split in splits:
            fair, poor = min(12 * split, stock[1]), 12 * (1 - split) / 3
            stock = (stock + np.array([fair + poor, -fair, -poor])) @ chain
            total += stock @ [0, 1, 2] / 100
        totals.append(total)
    plan = forecast_stock(chain, today, [0, 1, 3], 0, 12, 3)
    assert plan.mean_state[1:].sum() == pytest.approx(min(totals))


@pytest.mark.parametrize("seed", range(6))
def test_what_holds_for_any_stock(seed):
    rng = np.random.default_rng(seed)
    counts, costs = rng.integers(1, 500, 5), np.sort(rng.uniform(1e4, 1e6, 5))
    stock = transition_matrix(rng.uniform(2, 30, 4)), counts, costs, rng.integers(0, 2)
    means = []
    for budget, policy in itertools.product([0, 1e6, 1e7, 1e8, 1e12], POLICIES):
        plan = forecast_stock(*stock, budget, 20, policy)
        assert plan.counts.sum(axis=1) == pytest.approx(counts.sum())
        assert plan.counts.min() >= 0 and (plan.treated @ costs).max() <= budget * (1 + 1e-12)
        # This year's money reaches a state only when those before it are wholly treated.
        shares = (plan.treated[0] / counts)[list(plan.priority)]
        assert all(a > 1 - 1e-6 or b < 1e-6 for a, b in itertools.pairwise(shares))
        means.append(plan.mean_state.mean())
    worst_first, preventive = np.reshape(means, (-1, 2)).T
    assert (preventive <= worst_first + 1e-7).all()
    assert (np.diff([worst_first, preventive]) <= 1e-7).all()


@pytest.mark.parametrize("policy", POLICIES)
def test_the_holding_budget_holds_and_less_does_not(policy):
    budget = holding_budget(*STOCK, 20, policy)
    for share, holds in (0.5, False), (0.99, False), (1, True), (1.5, True):
        mean = forecast_stock(*STOCK, share * budget, 20, policy).mean_state
        assert (mean.max() <= mean[0] + 1e-8) == holds


def test_a_new_stock_cannot_be_held_and_a_ruined_one_needs_nothing():
    assert holding_budget(CHAIN, [9, 0, 0, 0, 0], *STOCK[2:], 10) == np.inf
    assert holding_budget(CHAIN, [0, 0, 0, 0, 9], *STOCK[2:], 10) == 0


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("counts", [1, 2]),
        ("counts", [0] * 5),
        ("costs", [0, 0, 1, 1, 1]),
        ("restored_states", 5),
        ("budget", -1),
        ("policy", "best"),
    ],
)
def test_impossible_input_is_refused_by_name(name, value):
    given = dict(zip(["matrix", "counts", "costs", "restored_states"], STOCK, strict=True))
    with pytest.raises(InputError) as error:
        forecast_stock(**given | {"budget": 1, "years": 5, name: value})
    assert error.value.parameter == name
