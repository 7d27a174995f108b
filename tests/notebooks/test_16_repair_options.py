from pathlib import Path

import pytest

NAME = "16_repair_options"
CORES = Path(__file__).parents[1] / "cases" / "assessment" / "two_zones.csv"


def test_the_reference_wall(run_lesson):
    run = run_lesson(NAME)
    years = [each["years_to_threshold"] for each in run.results["repairs"]]
    assert years.pop(3) is None
    assert years[:4] == pytest.approx([9.1, 10.4, 58.1, 21.1], rel=0.02)
    assert run.results["cheapest_lasting"] == "Cut 25, lay 25"


def test_cores_in_two_zones_with_awkward_names(run_lesson):
    names = ["=1+1", "<b>$x$", "_a", "long " * 19 + "name"]
    repairs = [{"name": name, "cut_mm": 30 * n} for n, name in enumerate(names)]
    run = run_lesson(NAME, data_file=str(CORES), repairs=repairs, threshold_kg_m3=1.5, draws=64)
    assert [each["name"] for each in run.results["repairs"]] == names
    assert [zone["name"] for zone in run.results["zones"]] == ["splash", "deck"]
    assert [each["years_to_threshold"] > 0 for each in run.results["repairs"]] == [0, 0, 0, 1]
