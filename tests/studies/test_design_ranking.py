"""Design options are ranked on expected values, and none wins by failing early."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from durakit._messages import codes
from durakit.decisions.design import Option
from durakit.decisions.whole_life import Terms, bill_of
from durakit.display._option_figures import draw_costs
from durakit.studies.cover_design import design_cover
from durakit.studies.design_options import study_design_options

LEAN = {"name": "Lean", "water_cement": 0.40, "cover_mm": 70, "slag_percent": 70}
RICH = {"name": "Rich", "water_cement": 0.35, "cover_mm": 80, "slag_percent": 60}
FLIP = {
    "options": [
        LEAN | {"concrete_cost_m3": 120},
        RICH | {"silica_fume_percent": 6, "concrete_cost_m3": 160},
    ],
    "exposure": "tidal",
    "monthly_temperatures_c": [6, 6, 8, 10, 13, 16, 18, 18, 16, 13, 9, 7],
    "horizon_years": 100,
}
COVERS = [{"name": str(mm), "water_cement": 0.42, "cover_mm": mm} for mm in (20, 40, 60)]


def test_the_expected_bill_is_the_mean_of_the_bills():
    option = Option("A", 0.4, 50, barrier="sealer", reapply=True, barrier_co2_kg_m2=2)
    lives, terms = [3.2, 3.4, 41.0, 77.7, np.inf], Terms(90, 0.05, repair_interval_years=7.5)
    bills, expected = [bill_of(option, x, terms) for x in lives], bill_of(option, lives, terms)
    for key in expected.items:
        assert expected.costs(0.03)[key] == approx(np.mean([b.costs(0.03)[key] for b in bills]))
        assert expected.co2s_kg[key] == approx(np.mean([b.co2s_kg[key] for b in bills]))


def test_an_option_with_no_repair_at_the_mean_inputs_does_not_win_on_that():
    run = study_design_options(**FLIP)
    lean, rich = run.results["options"]
    assert lean["present_cost"] == approx(42.648) and lean["present_cost"] < rich["present_cost"]
    calendars = (np.arange(min(x + 6, 101) // 1, 101, 10) for x in run.outcomes[0].lives)
    repairs = [40 * np.sum((1.018 / 1.02) ** years) for years in calendars]
    assert lean["expected_cost"] == approx(42.648 + np.mean(repairs))
    assert run.results["cheapest"] == run.results["least_co2"] == "Rich"
    assert run.results["unbeaten"] == ["Rich"] and not run.results["too_close_to_call"]
    assert "cheapest_at_mean_inputs" in codes(run.findings)
    assert "“Rich”" in run.headline and "“Rich”" in draw_costs(Figure().subplots(), run)


def test_no_seed_changes_a_close_ranking():
    slag, nitrite = {"name": "S", "slag_percent": 40}, {"name": "N", "calcium_nitrite_l_m3": 15}
    options = [COVERS[2] | slag | {"concrete_cost_m3": 76}, COVERS[2] | nitrite]
    one, two = (study_design_options(options=options, samples=100, seed=k) for k in (1, 2))
    assert one.headline == two.headline and len(one.results["too_close_to_call"]) == 1
    assert one.results["options"][0]["beta"] != two.results["options"][0]["beta"]


@pytest.mark.parametrize(
    ("more", "winner"),
    [
        ({}, None),
        ({"horizon_years": 2}, None),
        ({"design_life_years": 5, "repair_cost_m2": 0, "repair_co2_kg_m2": 0}, "60"),
        ({"design_life_years": 5, "repair_share": 1e-4, "discount_rate": 0.3}, "60"),
        ({"design_life_years": 1}, "60"),
    ],
)
def test_no_option_wins_by_failing_early(more, winner):
    results = study_design_options(options=COVERS, **more).results
    assert results["least_co2"] == winner and results["unbeaten"] == [winner] * bool(winner)
    assert results["cheapest"] == "60"
    for key in ("expected_co2_kg_m2", "co2_kg_m2"):
        thin, middle, thick = (each[key] for each in results["options"])
        assert thin >= middle >= thick


def test_a_lean_option_that_misses_the_target_is_not_named_for_its_co2():
    options = [FLIP["options"][0] | {"binder_kg_m3": 250}, FLIP["options"][1]]
    run = study_design_options(**FLIP | {"options": options, "repair_cost_m2": 0})
    lean, rich = run.results["options"]
    assert lean["expected_co2_kg_m2"] < rich["expected_co2_kg_m2"]
    assert run.results["cheapest"] == "Lean" and "“Rich”" in run.headline
    assert run.results["least_co2"] == "Rich" and run.results["unbeaten"] == ["Rich"]


def test_the_other_methods_figure_is_that_of_lesson_14():
    pier = {"exposure": "tidal", "monthly_temperatures_c": [12], "horizon_years": 100}
    run = study_design_options(options=[LEAN | {"cover_mm": 75}], **pier)
    (result,) = run.results["options"]
    other = result["other_method"]
    assert other["beta"] == approx(1.67, abs=0.03) and not result["meets_target"]
    design = design_cover(**other["inputs"], ages_years=[100])
    assert np.ravel(design.results["beta"])[0] == approx(other["beta"], abs=0.01)
    assert run.findings[0].code == "other_method" and "fib 34" in run.headline
