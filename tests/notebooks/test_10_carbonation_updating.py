import re
from pathlib import Path

import pytest
from scipy import stats

NAME = "10_carbonation_updating"
CASES = Path(__file__).parents[1] / "cases" / "assessment"


def test_defaults_return_the_measured_depths(run_lesson):
    found = run_lesson(NAME).results
    assert found["posterior_depth_mean_mm"] == pytest.approx(2.09, rel=0.01)
    assert found["posterior_depth_sd_mm"] == pytest.approx(0.54, rel=0.01)
    assert found["prior_depth_mean_mm"] == pytest.approx(6.96, rel=0.02)
    assert found["prior_depth_sd_mm"] == pytest.approx(3.35, rel=0.03)
    assert found["prior_beta_50_years"] < 1.3 < found["successive_beta_50_years"]
    assert found["successive_beta_50_years"] < found["posterior_beta_50_years"]


def test_the_worked_examples_agree_with_the_text_and_the_library(run_lesson):
    run = run_lesson(NAME)
    assert run.tables["Two readings"]["After 14 mm"] == [0.01, 0.71, 0.28]
    sentences = "\n".join(run.sentences).replace("\nThe grid:", " The grid:").splitlines()
    pairs = [text for text in sentences if re.search(r"By the library:|The grid:", text)]
    assert len(pairs) == 5
    for text in pairs:
        numbers = [float(each) for each in re.findall(r"\d+\.\d+", text)]
        half = len(numbers) // 2
        assert numbers[:half] == pytest.approx(numbers[half:], rel=0.05)
    assert sum("paper's Table" in title for title in run.tables) == 4


def test_a_paired_survey_agrees_with_its_own_count_and_turns_the_study_off(run_lesson):
    run = run_lesson(NAME, data_file=CASES / "paired_survey.csv", xmlbif_path="network.xml")
    assert any("5 of 40" in note for note in run.notes)
    assert run.results["measured_share"] == 0.125
    assert run.results["probability_now"] == pytest.approx(0.125, abs=0.03)
    assert run.results["posterior_beta_50_years"] <= stats.norm.isf(0.125) + 1e-9
    assert run.results["years_to_target"] < 35
    assert "Variance reduction in %" not in run.tables
    assert not any("paper's Table" in title for title in run.tables)
    page = (run.folder / "report.html").read_text(encoding="utf-8")
    assert "Successive updates" not in page and "outside its scope" in page
    assert (run.folder / "network.xml").is_file()
