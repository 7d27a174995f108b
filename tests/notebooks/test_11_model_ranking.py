from pathlib import Path

from pytest import approx

from durakit.reports.report import make_report
from durakit.reports.runner import blocks_of, load

ROOT = Path(__file__).parents[2]


def test_defaults_rank_six_models_and_advise(run_lesson):
    run = run_lesson("11_model_ranking")
    ranking = run.results["ranking"]
    gains = [row["gain"] for row in ranking]
    assert len(gains) == 6 and gains == sorted(gains, reverse=True)
    # From the published scores of structure A, whatever the importance factors.
    f = run.results["importance"]["Papadakis"]
    papadakis = next(row for row in ranking if row["model"] == "Papadakis")
    assert papadakis["cost"] == approx(4 - f["porosity"])
    assert papadakis["confidence"] == approx(4 - f["porosity"] - f["relative_humidity"])
    assert run.results["advice"]["model"] == ranking[0]["model"]
    assert "Use the DuraCrete model, and measure the inverse resistance first." in run.sentences
    assert any("changes by more than 0.001." in s for s in run.sentences)
    shown = run.tables["The ranking, beside the gains published for structure A"]
    assert shown["Model"][-2:] == ["Ying-Yu", "Miragliotta"]
    assert shown["Gain"][-2:] == [None, None] and shown["Published gain"][-2:] == [1.37, 1.07]


def test_own_model_scores_and_weights_on_a_strong_concrete(tmp_path):
    lesson = (ROOT / "notebooks" / "11_model_ranking.ipynb").read_text(encoding="utf-8")
    (tmp_path / "mine.ipynb").write_text(lesson.replace("# models[", "models["), encoding="utf-8")
    (tmp_path / "scores.csv").write_text(
        "paramètre;coût expert;confiance expert;coût inspection;confiance inspection\n"
        "porosité;1;1;2;4\n",
        encoding="utf-8",
    )
    parameters = {
        "structure": "B",
        "scores_file": str(tmp_path / "scores.csv"),
        "weights": {"elasticity": 1},
        "strength_mpa": 70,
        "samples": 512,
    }
    report = make_report(tmp_path / "mine.ipynb", parameters, tmp_path / "out")
    gains = {row["model"]: row["gain"] for row in report.record["results"]["ranking"]}
    # Elasticities are 1 for porosity and 0.65/0.35 for humidity: factors of 0.35 and 0.65.
    assert gains["Mine"] == approx((0.35 * 3 + 0.65 * 2) / 0.35)
    assert gains["DuraCrete"] is None and "Oxand" not in gains
    notes = blocks_of(load(tmp_path / "out" / "report.ipynb"), "note")
    assert "model_left_out" in [note.get("code") for note in notes]
