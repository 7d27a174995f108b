import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from durakit.units import InputError

NAME = "10_carbonation_updating"
CASES = Path(__file__).parents[1] / "cases" / "assessment"


def simulated_beta(mean_mm, sd_mm, age_years, cover_mm, cover_cov):
    """At 50 years, from lognormal depths that grow as t^0.4."""
    rng = np.random.default_rng(0)

    def draw(mean, cov):
        return mean / np.sqrt(1 + cov**2) * rng.lognormal(0, np.sqrt(np.log1p(cov**2)), 10**6)

    front = draw(mean_mm, sd_mm / mean_mm) * (50 / age_years) ** 0.4
    return stats.norm.isf(np.mean(front >= draw(cover_mm, cover_cov)))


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


def test_a_mean_and_a_spread_of_ones_own(run_lesson):
    given = {"observed_mean_mm": 12, "observed_sd_mm": 4, "age_years": 20, "cover_mm": 30}
    run = run_lesson(NAME, **given, cover_cov=0.2, include_study=False)
    assert run.results["posterior_depth_mean_mm"] == pytest.approx(12, rel=0.03)
    assert run.results["posterior_depth_sd_mm"] == pytest.approx(4, rel=0.03)
    expected = simulated_beta(*given.values(), 0.2)
    assert run.results["posterior_beta_50_years"] == pytest.approx(expected, abs=0.01)
    assert "Variance reduction in %" not in run.tables


def test_a_file_of_depths(run_lesson, tmp_path):
    depths = [6.5, 8, 9.5, 7, 12, 10.5, 8.5, 11]
    rows = [f"15;{depth}".replace(".", ",") for depth in depths]
    text = "\n".join(["âge (ans);profondeur de carbonatation (mm)", *rows])
    (tmp_path / "relevé.csv").write_text(text, encoding="cp1252")
    run = run_lesson(
        NAME, data_file=str(tmp_path / "relevé.csv"), cover_mm=25, xmlbif_path="network.xml"
    )
    mean, sd = np.mean(depths), np.std(depths, ddof=1)
    assert run.results["posterior_depth_mean_mm"] == pytest.approx(mean, rel=0.03)
    assert run.results["posterior_depth_sd_mm"] == pytest.approx(sd, rel=0.03)
    low, high = run.results["posterior_beta_50_years_interval"]
    assert low < simulated_beta(mean, sd, 15, 25, 0.1) < high
    assert any("only 8 depths" in note for note in run.notes)
    assert np.isfinite(run.results["successive_beta_50_years"])
    assert not any("paper's Table" in title for title in run.tables)
    page = (run.folder / "report.html").read_text(encoding="utf-8")
    assert "Successive updates" not in page and "outside its scope" in page
    assert (run.folder / "network.xml").is_file()


def test_a_humidity_in_percent_is_refused(run_lesson):
    with pytest.raises(InputError, match="relative_humidity"):
        run_lesson(NAME, relative_humidity=75)


def test_a_paired_survey_agrees_with_its_own_count(run_lesson):
    run = run_lesson(NAME, data_file=CASES / "paired_survey.csv")
    assert any("5 of 40" in note for note in run.notes)
    assert run.results["measured_share"] == 0.125
    assert run.results["probability_now"] == pytest.approx(0.125, abs=0.03)
    assert run.results["posterior_beta_50_years"] <= stats.norm.isf(0.125) + 1e-9
    assert run.results["years_to_target"] < 35
