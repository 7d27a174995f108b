"""Lessons 02 and 09 on dust samples whose first increment is, or may be, depleted."""

from pathlib import Path

import pytest
from pytest import approx

from durakit._messages import codes
from durakit.display._increments import depth_texts
from durakit.studies.identification import identify
from durakit.studies.profile_fitting import PARTLY, fit_cores

CASES = Path(__file__).parents[1] / "cases" / "structure"
DOUBTS = {"depleted_left_out", "hangs_on_first", "first_unchecked", "depleted_but_fitted"}


def run(study, name, **inputs):
    return study(data_file=CASES / f"{name}.csv", age_years=35, cement_kg_m3=320, **inputs)


def doubts(messages):
    return DOUBTS & set(codes(messages))


@pytest.mark.parametrize(("skip_mm", "said"), [("auto", {"depleted_left_out"}), (20, set())])
def test_washed_samples_fit_as_their_control_does(skip_mm, said):
    washed, plain = run(fit_cores, "washed", skip_mm=skip_mm), run(fit_cores, "plain")
    for key in ("median_surface_kg_m3", "median_diffusivity_m2s"):
        assert washed.results[key] == approx(plain.results[key], rel=0.1, abs=0)
    assert doubts(washed.warnings) == said and "two_increments" in codes(washed.warnings)
    assert not doubts(plain.warnings) and doubts(plain.findings) == {"first_unchecked"}
    assert depth_texts(washed.fits[0].core) == ["5–25", "25–50", "50–75"]


def test_a_typed_depth_is_obeyed_but_questioned_if_the_readings_contradict_it():
    washed, plain = (run(fit_cores, name, skip_mm=3) for name in ("washed", "plain"))
    assert all(fit.used.all() for fit in washed.fits)
    assert doubts(washed.warnings) == {"hangs_on_first"}
    assert not doubts(plain.warnings + plain.findings)


def test_a_high_first_increment_lowers_d_only_with_a_warning():
    low, high = run(fit_cores, "first_0.6"), run(fit_cores, "first_2.5")
    assert doubts(high.warnings) == {"hangs_on_first"} and not doubts(low.warnings)
    key = "diffusivity_without_first_m2s"
    for a, b in zip(low.results["cores"], high.results["cores"], strict=True):
        assert a[key] == b[key] > 4 * b["diffusivity_m2s"]


def test_a_gap_gives_bounds():
    study = run(fit_cores, "gap")
    assert {core["level"] for core in study.results["cores"]} == {PARTLY}
    (text,) = (each for each in study.warnings if each.code.startswith("over_threshold"))
    assert text.code == "over_threshold_to_depth" and "30 mm" in text and "150 mm" in text


def test_thin_slices_raise_no_doubt():
    study = fit_cores()
    assert not doubts(study.warnings + study.findings)


def test_nor_does_the_profile_of_astm_c1556(real_data):
    study = fit_cores(data_file=real_data / "astm_c1556_profile.csv", age_years=1)
    assert not doubts(study.warnings + study.findings)


@pytest.mark.slow
def test_the_population_of_washed_samples_is_that_of_their_control():
    inputs = {"cover_mm": 50, "threshold_mean_kg_m3": 1.28}
    washed, plain = (run(identify, name, **inputs) for name in ("washed", "plain"))
    for key in ("surface_mean_kg_m3", "diffusivity_mean_m2s"):
        low, high = plain.results["intervals"][key]
        assert 0.95 * low < washed.results["identified"][key] < high
    assert washed.forecast[-1] == approx(plain.forecast[-1], abs=0.03)
    assert washed.population.converged and plain.population.converged
    assert doubts(washed.warnings) == {"depleted_left_out"} and not doubts(plain.warnings)
    assert plain.results["without_first"]["identified"] == washed.results["identified"]
