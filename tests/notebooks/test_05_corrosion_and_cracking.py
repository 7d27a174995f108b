import numpy as np
from pytest import approx

from durakit.models import corrosion

NAME = "05_corrosion_and_cracking"


def test_defaults_give_the_course_values(run_lesson):
    run = run_lesson(NAME)
    results = run.results
    assert results["final_diameters_mm"] == approx([15.594, 14.376, 11.940])
    assert results["final_moments_knm"] == approx([103.734, 88.744, 61.921], abs=1e-3)
    assert results["first_crack_age_years"][1] == approx(15 + 410.88 / 365.25, abs=1e-4)
    assert results["severe_crack_age_years"][1] == approx(21.1775, abs=1e-4)
    assert not run.notes


def test_the_beam_is_just_too_weak_at_the_reported_ages(run_lesson):
    results, rates = run_lesson(NAME).results, [0.5, 2, 5]
    diameters = corrosion.diameter_mm(results["too_weak_uniform_age_years"], 15, rates, 16)
    pits = corrosion.pit_depth_mm(results["too_weak_pitted_age_years"], 15, rates)
    areas = np.append(corrosion.area_mm2(diameters, 3), corrosion.pitted_area_mm2(16, pits, 3))
    assert corrosion.moment_knm(areas) == approx(0.75 * 108.953, abs=1e-3)


def test_no_corrosion_and_total_loss_in_a_seasonal_climate(run_lesson):
    run = run_lesson(NAME, corrosion_rates_ua_cm2=[0, 2, 40], temperature_swing_c=10)
    warmth = 1 + (0.073 - 0.025) * 10 / np.pi
    assert run.results["final_diameters_mm"] == approx([16, 16 - 1.624 * warmth, 0], abs=1e-4)
    assert run.results["final_moments_knm"][2] == 0
    assert run.results["severe_crack_age_years"][0] is None
