import numpy as np
import pytest

from durakit.decisions._interval_choice import choose_with_accrual
from durakit.decisions.assessment import Lives, advise_inspection
from durakit.decisions.inspection import InspectionTerms
from durakit.decisions.interval import choose_interval
from durakit.probability.distributions import normal

LIFE = normal(40, 8, low=0)


def test_never_inspecting_pays_for_all_damage_at_the_horizon():
    choice = choose_interval(LIFE, [2, 5, 10], InspectionTerms())
    assert choice.never_cost == pytest.approx(200 * 60 / 1.04**100, rel=1e-4)
    assert (choice.interval_years, choice.pays) == (5, False)


def test_damage_paid_as_it_occurs_has_a_closed_form():
    choice = choose_with_accrual([33.0], [10], InspectionTerms(50, 0.05, 10, 100, 50))
    worth = 1.05 ** -np.arange(51.0)
    per_year = 50 / np.log(1.05)
    inspected = 10 * worth[10::10].sum() + 100 * worth[40] + per_year * (worth[33] - worth[40])
    assert choice.cost == pytest.approx(inspected)
    assert choice.never_cost == pytest.approx(per_year * (worth[33] - worth[50]))


@pytest.mark.parametrize(
    "terms",
    [
        InspectionTerms(horizon_years=15),
        InspectionTerms(failure_cost_per_year=0),
        InspectionTerms(inspection_cost=5000),
        InspectionTerms(repair_cost=50_000),
        InspectionTerms(detection=0),
        InspectionTerms(100, 0, 0, 0, 0),
    ],
)
def test_no_inspection_pays(terms):
    intervals = [2, 10, 20, 150]
    assert choose_interval(LIFE, intervals, terms).interval_years <= terms.horizon_years
    assert not choose_interval(LIFE, intervals, terms).pays
    assert not choose_with_accrual(LIFE, intervals, terms).pays


def test_no_interval_within_the_horizon():
    choice = choose_interval(LIFE, [20, 30], InspectionTerms(horizon_years=10))
    assert (choice.interval_years, choice.pays) == (np.inf, False)


@pytest.mark.parametrize(("life", "paying"), [(33.0, True), (500.0, False)])
def test_an_assessment_advises_nothing_beyond_its_horizon(life, paying):
    terms = InspectionTerms(20, 0.05, 10, 100, 50)
    found = advise_inspection(Lives(np.full((2, 50), life)), 30, [4, 10, 25], terms)
    assert found.best_interval_years.high <= 20
    assert (found.pays, found.prompt_interval_years) == (paying, None)
    assert found.never_cost == pytest.approx(50 * max(50 - life, 0) / 1.05**20)
