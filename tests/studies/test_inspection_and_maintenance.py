import json

import numpy as np
import pytest

from durakit._messages import codes
from durakit.decisions.inspection import InspectionTerms
from durakit.decisions.interval import choose_interval
from durakit.studies.inspection import describe_choice, study_inspection
from durakit.studies.maintenance import best_age, study_maintenance, weibull
from durakit.units import InputError


@pytest.fixture(scope="module")
def usual():
    return study_inspection(histories=100)


@pytest.mark.slow
def test_a_bill_put_off_is_no_saving(usual):
    _, choice, worth = usual.cases[0]
    assert choice.never_cost == pytest.approx(200 * 60 / 1.04**100, rel=1e-4)
    assert choice.never_cost < choice.cost
    assert worth is usual.results["inspection_pays"] is True
    assert codes(usual.findings)[-1] == "pays_if_paid_promptly"
    assert "deferred" in describe_choice(usual.life, choice, usual.terms)


@pytest.mark.slow
def test_without_discounting_no_bill_is_said_to_be_put_off(usual):
    terms = InspectionTerms(discount_rate=0, inspection_cost=50_000)
    assert "deferred" not in describe_choice(
        usual.life, choose_interval(usual.life, 5, terms), terms
    )


@pytest.mark.parametrize(
    "prices",
    [
        {"failure_cost_per_year": 0},
        {"inspection_cost": 5000},
        {"repair_cost": 50_000},
        {"detection": 0},
        {"inspection_cost": 0, "repair_cost": 0, "failure_cost_per_year": 0},
    ],
)
def test_no_inspection_pays(prices):
    study = study_inspection(
        life_mean_years=2,
        life_sd_years=0.5,
        life_law="uniform",
        horizon_years=4,
        intervals_years=[1, 2],
        histories=100,
        **prices,
    )
    assert study.results["inspection_pays"] is False
    assert codes(study.findings)[-1] == "inspection_does_not_pay"


@pytest.mark.slow
def test_dear_inspections_are_cheapest_at_the_longest_interval_and_do_not_pay():
    results = study_inspection(horizon_years=50, inspection_cost=2000, histories=100).results
    assert (results["inspection_pays"], results["best_interval_years"]) == (False, 20)


def test_a_horizon_of_50_years():
    results = study_inspection(horizon_years=50, histories=100).results
    assert results["total_costs"] == pytest.approx(
        [279.374, 196.933, 217.489, 225.836, 220.069], abs=2e-3
    )
    assert (results["best_interval_years"], results["best_searched_interval_years"]) == (5, 6)
    assert results["inspection_pays"] is True


@pytest.mark.slow
def test_imperfect_inspections_of_a_lognormal_life():
    results = study_inspection(
        life_law="Lognormal", detection=0.6, false_alarm=0.02, intervals_years=[2.5, 7]
    ).results
    gap = results["simulated_total_costs"] - results["total_costs"]
    assert (np.abs(gap) < 4 * results["simulated_standard_errors"]).all()


@pytest.mark.parametrize(
    "typed", [{}, {"life_mean_years": 40}, {"life_sd_years": 0, "life_law": "normal"}]
)
def test_a_life_from_a_file_costs_what_is_worked_by_hand_and_overrides_aloud(tmp_path, typed):
    file = tmp_path / "results.json"
    file.write_text(json.dumps({"results": {"life_years": [17, 17]}}))
    study = study_inspection(
        life_file=file,
        horizon_years=20,
        discount_rate=0.05,
        intervals_years=[10],
        histories=100,
        **typed,
    )
    assert study.results["total_costs"] == pytest.approx([20 / 1.05**10 + 770 / 1.05**20])
    assert study.life_sentence.code == "life_sample"
    assert codes(study.warnings) == ["life_from_file"] * bool(typed)
    assert all(name in study.warnings[0] for name in typed)


@pytest.mark.parametrize(
    ("run", "changes", "code"),
    [
        (study_inspection, {"intervals_years": []}, "empty"),
        (study_inspection, {"intervals_years": [150]}, "out_of_range"),
        (study_inspection, {"intervals_years": [0.001]}, "too_large"),
        (study_inspection, {"life_law": "weibul"}, "not_a_choice"),
        (study_inspection, {"life_sd_years": 30, "life_law": "uniform"}, "negative_life"),
        (study_inspection, {"life_file": __file__}, "unreadable_file"),
        (study_inspection, {"discount_rate": 4}, "out_of_range"),
        (study_maintenance, {"first_year_loss": 10}, "conflict"),
        (study_maintenance, {"first_year_loss": 1e-300, "exponent": 0.3}, "conflict"),
        (study_maintenance, {"loss_sd": 24}, "out_of_range"),
        (study_maintenance, {"condition_states": 1}, "out_of_range"),
    ],
)
def test_bad_input_is_refused_under_its_own_name(run, changes, code):
    with pytest.raises(InputError) as refusal:
        run(**changes)
    assert (refusal.value.code, refusal.value.parameter) == (code, next(iter(changes)))


def test_prevention_does_not_pay_if_a_failure_costs_no_more_than_a_repair():
    study = study_maintenance(failure_cost=150, horizon_years=60, discount_rate=0.02)
    assert codes(study.findings) == ["run_to_failure_cost", "prevention_does_not_pay"]


def test_maintenance_keeps_its_released_keys_and_fits_weibull_to_the_deck():
    study = study_maintenance(horizon_years=50)
    assert list(study.results["expected_costs"]) == [
        "Run to failure",
        "Age replacement",
        "Markov states",
        "Constant scatter",
        "Gamma process",
    ]
    assert codes(study.findings)[-1] == "prevention_pays"
    life = weibull(study.shape, study.results["life_mean_years"])
    assert life.std() == pytest.approx(study.results["life_sd_years"])
    assert best_age(life, study.terms)[0] < life.mean()
    assert best_age(weibull(1, 40), study.terms)[0] == np.inf
