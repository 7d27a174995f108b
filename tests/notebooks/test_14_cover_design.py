from pytest import approx

from durakit.reports.runner import blocks_of

NAME = "14_cover_design"


def test_the_defaults_just_miss_the_target(run_lesson):
    run = run_lesson(NAME)
    assert 1.1 < run.results["beta"][1] < 1.3 and 55 < run.results["needed_cover_mm"] < 60
    assert run.results["code_cover_mm"] == 55
    assert [block["code"] for block in blocks_of(run.notebook, "headline")] == ["misses_target"]
    (note,) = blocks_of(run.notebook, "note")
    checks = ["target_beta", "allowance", "temperature_distribution", "aci_chlorides"]
    assert note["codes"] == [*checks, "en206_edition"]


def test_carbonation_from_the_mix_alone(run_lesson):
    mix = {"cement": "CEM I", "water_cement": 0.55, "resistance_class": "XRC5"}
    run = run_lesson(NAME, agent="carbonation", cover_mm=35, cover_sd_mm=8, **mix)
    assert run.results["beta"] == approx([2.71, 1.68, 0.76], abs=0.03)
    assert run.results["needed_cover_mm"] == approx(31.3, rel=0.015)
    assert run.results["code_cover_mm"] == run.results["code_cover_2023_mm"] == 35
    assert "model_bias" in [block.get("code") for block in blocks_of(run.notebook, "text")]
    assert "convection zone" not in (run.folder / "report.html").read_text("utf-8")
