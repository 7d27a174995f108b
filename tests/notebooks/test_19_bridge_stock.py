import numpy as np
import pytest
from matplotlib.figure import Figure

from durakit.display.bridge_stock import draw_budget
from durakit.studies.bridge_stock import study_stock

NAME = "19_bridge_stock"


def test_the_library_agrees_with_the_search_in_the_lesson(run_lesson):
    said = " ".join(run_lesson(NAME).sentences).replace("\xa0", " ")
    assert "stays are 3.1 years in good, and 8.6 in fair" in said
    assert "state 0 is 3.1 years" in said and "state 1 is 8.6 years" in said


def test_the_first_page_shows_the_recorded_forecast(run_lesson):
    run = run_lesson(NAME)
    results, shown = run.results, run.tables["Structures in each condition state, best first"]
    ends = [results["policies"][key]["forecast"][-1] for key in ("worst_first", "preventive")]
    for state, label in enumerate(results["states"]):
        today, _, *later = shown[label]
        assert today == results["forecast"][0]["structures"][state]
        assert later == pytest.approx([end["structures"][state] for end in ends], abs=0.5)


def test_the_explorer_states_a_yearly_budget_and_without_one_the_plain_chain():
    stock = study_stock(annual_budget=2e6, currency="EUR", horizon_years=5)
    assert "40 000 000 EUR" in " ".join(draw_budget(Figure().subplots(), stock, 20).split())
    assert "1 000 000 EUR per year" in draw_budget(Figure().subplots(), stock, 0.5).replace(
        "\xa0", " "
    )
    worst = round((stock.counts @ np.linalg.matrix_power(stock.matrix, 5))[-1])
    assert draw_budget(Figure().subplots(), stock, 0).count(f" {worst} under") == 2
