import pytest
from pytest import approx

from durakit.reports.runner import blocks_of
from durakit.units import InputError


def test_defaults_give_the_course_values(run_lesson):
    results = run_lesson("01_chloride_profiles").results
    assert results["profiles_kg_m3"] == [
        approx([5, 2.86744, 1.30116, 0.45632, 0.12171, 0.02442], abs=1e-5),
        approx([5, 3.89178, 2.86744, 1.99228, 1.30116, 0.79669], abs=1e-5),
    ]
    assert results["initiation_years"] == approx([20.1315, 55.9207], abs=1e-4)
    assert results["threshold_percent_cement"] == approx(0.571429, abs=1e-6)
    assert results["threshold_percent_concrete"] == approx(0.0869565, abs=1e-7)


def test_corrosion_that_never_starts_is_null_and_says_never(run_lesson):
    run = run_lesson(
        "01_chloride_profiles", surface_kg_m3=1.5, ages_years=[0, 20], depths_mm=[0, 20]
    )
    assert run.results["initiation_years"] == [None, None]
    assert run.results["profiles_kg_m3"] == [[1.5, 0], approx([1.5, 0.3 * 2.86744], abs=1e-5)]
    codes = [block.get("code") for block in blocks_of(run.notebook, "text")]
    assert codes[-3:] == ["conditions", "never_initiates", "never_initiates"]


def test_a_diffusivity_in_the_wrong_unit_is_refused(run_lesson):
    with pytest.raises(InputError, match="3e-12") as caught:
        run_lesson("01_chloride_profiles", diffusivity_m2s=3)
    assert (caught.value.code, caught.value.parameter) == ("out_of_range", "diffusivity_m2s")


def test_the_work_by_hand_agrees_with_the_library(run_lesson):
    said = " ".join(run_lesson("01_chloride_profiles").sentences)
    assert said.count("2.130 kg/m³") == 2
    assert said.count("35.8 years") == 2
