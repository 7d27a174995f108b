import json

import numpy as np
import pytest

from durakit.decisions.interval import choose_interval
from durakit.studies.inspection import describe_choice, study_inspection
from durakit.studies.maintenance import best_age, study_maintenance, weibull
from durakit.units import InputError


@pytest.fixture(scope="module")
def usual():
    return study_inspection(histories=100)


def test_a_bill_put_off_is_no_saving(usual):
    _, choice, worth = usual.cases[0]
    assert choice.never_cost == pytest.approx(200 * 60 / 1.04**100, rel=1e-4)
    assert choice.never_cost < choice.cost
    assert worth is usual.results["inspection_pays"] is True
    assert "putting off the bill" in usual.findings[-1]
    assert "with the bill put off" in describe_choice(usual.life, choice, usual.terms)


def test_without_discounting_no_bill_is_said_to_be_put_off(usual):
    terms = type(usual.terms)(discount_rate=0, inspection_cost=50_000)
    assert "put off" not in describe_choice(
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
    assert study.findings[-1].startswith("At these prices no inspection pays")


def test_a_known_life_from_a_file_costs_what_is_worked_by_hand(tmp_path):
    file = tmp_path / "results.json"
    file.write_text(json.dumps({"results": {"life_years": [17, 17]}}))
    study = study_inspection(
        life_file=str(file), horizon_years=20, discount_rate=0.05, intervals_years=[10]
    )
    assert study.results["total_costs"] == pytest.approx([20 / 1.05**10 + 770 / 1.05**20])


@pytest.mark.parametrize(
    ("run", "name", "value"),
    [
        (study_inspection, "intervals_years", []),
        (study_inspection, "intervals_years", [150]),
        (study_inspection, "life_law", "weibul"),
        (study_maintenance, "first_year_loss", 10),
        (study_maintenance, "condition_states", 1),
    ],
)
def test_bad_input_is_named(run, name, value):
    with pytest.raises(InputError, match=name):
        run(**{name: value})


def test_maintenance_keeps_its_released_keys_and_fits_weibull_to_the_deck():
    study = study_maintenance(horizon_years=50)
    assert list(study.results["expected_costs"]) == [
        "Run to failure",
        "Age replacement",
        "Markov states",
        "Constant scatter",
        "Gamma process",
    ]
    life = weibull(study.shape, study.results["life_mean_years"])
    assert life.std() == pytest.approx(study.results["life_sd_years"])
    assert best_age(life, study.terms)[0] < life.mean()
    assert best_age(weibull(1, 40), study.terms)[0] == np.inf
