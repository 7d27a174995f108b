from pathlib import Path

import numpy as np
import pytest

from durakit.reports.runner import blocks_of

NAME = "09_chloride_identification"
CASES = Path(__file__).parents[1] / "cases"
# On one worker, so that the long default run is not made twice at once.
defaults = pytest.mark.xdist_group(NAME)


@defaults
def test_defaults_cover_the_true_laws_and_their_probability(run_lesson):
    run = run_lesson(NAME)
    found = run.results
    assert found["converged"] and found["core_count"] == 15
    true = {
        "surface_mean_kg_m3": 5.5,
        "surface_sd_kg_m3": 1.2,
        "diffusivity_mean_m2s": 4e-12,
        "diffusivity_sd_m2s": 5.2e-13,
    }
    for name, value in true.items():
        low, high = found["intervals"][name]
        assert low < value < high and low < found["identified"][name] < high
    assert np.all(np.diff(found["probability"]) >= 0)
    for age, probability in {10: 0.081, 20: 0.593, 30: 0.830, 50: 0.951}.items():
        low, high = found["probability_interval"][found["ages_years"].index(age)]
        assert low < probability < high
    assert "Network, two steps" in run.tables["The methods on the same cores"]["Method"]


@defaults
def test_the_worked_examples_give_the_numbers_of_their_prose(run_lesson):
    run = run_lesson(NAME)
    text = " ".join(run.sentences)
    assert "probability 0.60." in text and "probability 0.36." in text
    five = run.tables["ln D of five cores"]
    assert five["Pooled"][-1] == pytest.approx(1.252)
    assert five["By Bayes' theorem"] == pytest.approx(five["Pooled"])
    kinds = run.tables["The probability that the concrete is permeable, from a prior of 0.3"]
    assert kinds["By hand"] == pytest.approx(kinds["By the library"])


def test_a_file_gives_its_cover_and_turns_the_study_off(run_lesson, tmp_path):
    rising = "".join(f"up;{10 * x};{1 + x};30\n" for x in range(5))
    file = tmp_path / "cores.csv"
    file.write_text((CASES / "files" / "cores_with_cover.csv").read_text() + rising)
    run = run_lesson(NAME, data_file=str(file), age_years=25, xmlbif_path="network.xml")
    assert run.results["probability"][-1] == pytest.approx(0.308, abs=0.005)
    assert run.tables["Cores left out"]["Core"] == ["up"]
    page = (run.folder / "report.html").read_text(encoding="utf-8")
    assert "Tran et al. (2014) make" not in page and "saved in XMLBIF" in page
    assert "Errors by rule and spacing" not in run.tables
    assert "<BIF" in (run.folder / "network.xml").read_text(encoding="utf-8")
    assert sum(bool(each["finding"]) for each in blocks_of(run.notebook, "figure")) == 2
