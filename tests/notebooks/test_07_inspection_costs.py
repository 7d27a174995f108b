import json

import numpy as np
import pytest

NAME = "07_inspection_costs"


def test_the_courses_exercise(run_lesson):
    results = run_lesson(NAME).results
    assert results["total_costs"] == pytest.approx(
        [328.934, 241.234, 271.298, 308.239, 335.263], abs=2e-3
    )
    assert results["best_interval_years"] == 5 and results["inspection_pays"]
    gap = np.subtract(results["simulated_total_costs"], results["total_costs"])
    assert (np.abs(gap) < 4 * np.array(results["simulated_standard_errors"])).all()


def test_lives_from_a_file_that_no_inspection_pays_for_are_drawn(run_lesson, tmp_path):
    (tmp_path / "results.json").write_text(json.dumps({"results": {"life_years": [30, 45, None]}}))
    run = run_lesson(
        NAME, life_file=tmp_path, horizon_years=50, inspection_cost=2000, histories=100
    )
    assert run.results["inspection_pays"] is False
    assert not run.notes


def test_the_table_agrees_with_the_summary(run_lesson):
    run = run_lesson(NAME)
    (cases,) = (each for each in run.tables.values() if "Inspection is worthwhile" in each)
    assert cases["Never inspecting (€/m²)"][0] < cases["Cost (€/m²)"][0]
    assert cases["Inspection is worthwhile"][0] == "yes, if damage is paid for as it occurs"
