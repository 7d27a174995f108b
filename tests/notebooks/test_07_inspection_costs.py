import numpy as np
import pytest

NAME = "07_inspection_costs"


def simulation_agrees(results):
    gap = np.subtract(results["simulated_total_costs"], results["total_costs"])
    return (np.abs(gap) < 4 * np.array(results["simulated_standard_errors"])).all()


def test_the_courses_exercise(run_lesson):
    results = run_lesson(NAME).results
    assert results["total_costs"] == pytest.approx(
        [328.934, 241.234, 271.298, 308.239, 335.263], abs=2e-3
    )
    assert results["best_interval_years"] == 5 and results["inspection_pays"]
    assert simulation_agrees(results)


def test_a_horizon_of_50_years(run_lesson):
    results = run_lesson(NAME, horizon_years=50).results
    assert results["total_costs"] == pytest.approx(
        [279.374, 196.933, 217.489, 225.836, 220.069], abs=2e-3
    )
    assert (results["best_interval_years"], results["best_searched_interval_years"]) == (5, 6)
    assert results["inspection_pays"] is True


def test_imperfect_inspections_of_a_lognormal_life(run_lesson):
    results = run_lesson(
        NAME, life_law="Lognormal", detection=0.6, false_alarm=0.02, intervals_years=[2.5, 7]
    ).results
    assert simulation_agrees(results)


def test_it_says_when_no_inspection_pays(run_lesson):
    run = run_lesson(NAME, horizon_years=50, inspection_cost=2000)
    assert run.results["inspection_pays"] is False
    assert run.results["best_interval_years"] == 20
    assert any(each.startswith("At these prices no inspection pays") for each in run.sentences)


def test_the_table_agrees_with_the_summary(run_lesson):
    run = run_lesson(NAME)
    (cases,) = (each for each in run.tables.values() if "Inspecting pays" in each)
    assert cases["Never inspecting (€/m²)"][0] < cases["Cost (€/m²)"][0]
    assert cases["Inspecting pays"][0] == "yes, if damage is paid for as it occurs"
