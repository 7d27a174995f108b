import numpy as np
import pytest

NAME = "08_maintenance_models"


def test_running_to_failure_against_simulated_paths(run_lesson):
    rng, years = np.random.default_rng(1), np.arange(121)
    scale = 7.5**2 / 25
    paths = rng.gamma(np.diff(0.1 * years**1.5 / scale), scale, (60_000, 120)).cumsum(axis=1)
    lives = (paths >= 25).argmax(axis=1) + 1
    failures = rng.choice(lives, (200_000, 6)).cumsum(axis=1)
    cost = np.where(failures <= 100, 1500 * 1.04**-failures, 0).sum(axis=1).mean()
    results = run_lesson(NAME).results
    assert results["expected_costs"]["Run to failure"] == pytest.approx(cost, rel=0.01)
    assert results["life_mean_years"] == pytest.approx(lives.mean() - 0.5, abs=0.15)
    assert results["life_sd_years"] == pytest.approx(lives.std(), abs=0.15)


def test_measuring_beats_every_other_policy_by_default(run_lesson):
    costs = run_lesson(NAME).results["costs_on_gamma_process"]
    assert len(costs) == 5
    assert (min(costs, key=costs.get), max(costs, key=costs.get)) == (
        "Gamma process",
        "Run to failure",
    )


def test_prevention_does_not_pay_if_a_failure_costs_no_more_than_a_repair(run_lesson):
    run = run_lesson(NAME, failure_cost=150, horizon_years=60, discount_rate=0.02)
    assert set(run.results["policies"].values()) == {"Wait for failure"}
