import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.special import erfc

from durakit.data.profiles import Core, read_profiles
from durakit.inference import profile_fit
from durakit.inference.profile_fit import fit_profile, fit_profiles

DEPTHS = np.array([2.5, 7.5, 12.5, 17.5, 25, 35, 45, 55])


def fick(surface, diffusivity, background=0, depths=DEPTHS, years=20):
    shape = erfc(depths / 1000 / (2 * math.sqrt(diffusivity * years * 31_557_600)))
    return background + (surface - background) * shape


@given(st.floats(1, 30), st.floats(-13, -11.5), st.floats(0, 0.2))
def test_exact_readings_give_back_their_parameters(surface, log_diffusivity, background):
    core = Core("A", DEPTHS, fick(surface, 10**log_diffusivity, background), 20)
    fit = fit_profile(core, background_kg_m3="fit")
    assert fit.surface_kg_m3 == approx(surface, rel=1e-5)
    assert fit.diffusivity_m2s == approx(10**log_diffusivity, rel=1e-5, abs=0)
    assert fit.background_kg_m3 == approx(background, abs=1e-4)


@pytest.mark.parametrize(
    ("depth_unit", "per_mm", "unit", "per_percent", "age_unit", "age"),
    [
        ("mm", 1, "% concrete", 1, "days", 365),
        ("m", 1e-3, "kg/m3", 23, "years", 365 / 365.25),
        ("in", 1 / 25.4, "lb/yd3", 23 / 0.593276421, "months", 12 * 365 / 365.25),
        ("cm", 0.1, "ppm", 1e4, "days", 365),
        ("mm", 1, "% cement", 23 / 3.5, "days", 365),
    ],
)
def test_astm_example_in_any_units(
    real_data, tmp_path, depth_unit, per_mm, unit, per_percent, age_unit, age
):
    example = np.loadtxt(real_data / "astm_c1556_profile.csv", delimiter=",", skiprows=1)
    header = f"depth ({depth_unit}),chloride ({unit}),age ({age_unit})"
    rows = np.column_stack([example * [per_mm, per_percent], np.full(len(example), age)])
    np.savetxt(tmp_path / "astm.csv", rows, delimiter=",", header=header, comments="")
    (core,) = read_profiles(tmp_path / "astm.csv").cores
    for skip_mm in (2, "auto"):
        fit = fit_profile(core, skip_mm, 0.085 * 23)
        assert fit.surface_kg_m3 / 23 == approx(0.60484, abs=1e-5)
        assert fit.diffusivity_m2s == approx(4.8593e-13, abs=1e-17)


def test_florida_fits_are_no_worse_than_the_listed_ones(real_data):
    profiles = read_profiles(real_data / "florida_cores.csv")
    fits = {core.name: fit_profile(core, 2.5, "fit") for core in profiles.cores}
    with (real_data / "florida_fits.csv").open() as stream:
        listed = {row["core"]: float(row["lsq_sse"]) for row in csv.DictReader(stream)}
    assert len(listed) == 69
    for name, squares in listed.items():
        assert fits[name].sum_of_squares / profiles.kg_m3_per_unit**2 <= 1.001 * squares + 5e-6
    assert fits["857"].status == profile_fit.RISING
    assert sum(fit.ok for fit in fits.values()) == 98


def test_intervals_cover_the_truth_as_often_as_they_claim():
    random = np.random.default_rng(0)
    hits = []
    for _ in range(400):
        readings = fick(6, 5e-13, 0.6) + random.normal(0, 0.12, DEPTHS.size)
        fit = fit_profile(Core("A", DEPTHS, readings, 20), 0, "fit")
        intervals = [
            fit.surface_interval_kg_m3,
            fit.diffusivity_interval_m2s,
            fit.background_interval_kg_m3,
        ]
        truths = (6, 5e-13, 0.6)
        hits.append([a <= truth <= b for truth, (a, b) in zip(truths, intervals, strict=True)])
    assert np.mean(hits, axis=0) == approx([0.95] * 3, abs=0.03)


@pytest.mark.parametrize(
    ("contents", "background", "reason"),
    [
        ([3, 3.1, 2.9, 3, 3.05, 2.95, 3, 2.9], 0, profile_fit.FLAT),
        ([0] * 8, 0, profile_fit.BELOW_BACKGROUND),
        ([1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5], 0, profile_fit.RISING),
        ([0.5, 0.3, 0.2, 0.2, 0.1, 0.1, 0.1, 0.1], 0.4, profile_fit.BELOW_BACKGROUND),
        ([9, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1], "fit", profile_fit.TOO_STEEP),
        ([6, 0.2, 5, 0.2, 5, 0.2, 1, 0.2], 0, profile_fit.MISFIT),
        ([5, 3], 0, profile_fit.TOO_FEW),
        ([5, 3, 1], "fit", profile_fit.TOO_FEW),
    ],
)
def test_a_core_that_cannot_be_fitted_gets_a_reason_and_no_number(contents, background, reason):
    fit = fit_profile(Core("A", DEPTHS[: len(contents)], contents, 20), "auto", background)
    assert fit.status.code == reason.code
    assert np.isnan([fit.surface_kg_m3, fit.diffusivity_m2s, *fit.surface_interval_kg_m3]).all()


def test_the_skin_is_found_and_does_not_bias_the_fit():
    contents = fick(6, 1e-12)
    contents[:2] = [2, 3.5]
    fit = fit_profile(Core("A", DEPTHS, contents, 20))
    assert fit.used.tolist() == [False] * 2 + [True] * 6
    assert fit.surface_kg_m3 == approx(6, rel=1e-5)


def test_three_noisy_readings_are_poorly_determined():
    fit = fit_profile(Core("A", [5, 15, 25], [5, 2.4, 1.9], 20))
    assert fit.ok
    assert fit.caution.code == "rests_on_background" and fit.rests_on_background


def noisy(count, *arguments, depths=DEPTHS):
    errors = np.random.default_rng(1).lognormal(0, 0.05, (count, len(depths)))
    return [Core("A", depths, fick(*arguments, depths, 40) * each, 40) for each in errors]


def test_readings_that_level_off_have_their_background_fitted():
    fit = fit_profile(Core("A", DEPTHS, fick(6, 2e-13, 2), 20))
    assert fit.levels_off
    assert (fit.background_kg_m3, fit.diffusivity_m2s * 1e13) == approx((2, 2), rel=1e-4)


@pytest.mark.parametrize("truth", [(3, 5e-13, 2), (5, 5e-13, 2), (5, 3e-13, 1), (3, 1e-12, 1)])
@pytest.mark.parametrize("slices", [4, 6])
def test_cast_in_chloride_gives_no_wrong_d_that_is_called_well_determined(truth, slices):
    fits = fit_profiles(noisy(20, *truth, depths=5 + 10.0 * np.arange(slices)))
    well = [fit.diffusivity_m2s / truth[1] for fit in fits if fit.ok and not fit.caution]
    assert [ratio for ratio in well if not 0.5 < ratio < 2] == []


def test_cores_together_show_a_background_that_few_show_alone():
    cores = noisy(12, 5, 5e-13, 2, depths=5 + 10.0 * np.arange(6))
    together = np.nanmedian([fit.diffusivity_m2s for fit in fit_profiles(cores)])
    assert together == approx(5e-13, rel=0.4, abs=0)


def test_sound_cores_that_reach_the_background_stay_well_determined():
    fits = fit_profiles(noisy(30, 5, 2e-13, 0.05))
    assert [(fit.ok, fit.caution, fit.levels_off) for fit in fits] == [(True, "", False)] * 30


def test_a_soaked_core_is_diffusive_however_flat():
    fits = fit_profiles(noisy(30, 5, 8e-12, 0, depths=np.array([5.0, 15, 25, 35])))
    assert any(fit.status == profile_fit.FLAT for fit in fits)
    assert all(fit.diffusive for fit in fits)


def test_a_lower_limit_does_not_flatten_the_curve():
    contents = fick(6, 5e-13)
    capped = contents > 4
    core = Core("A", DEPTHS, contents.clip(0, 4), 20, labels={"zone": "a"}, above_limit=capped)
    fit = fit_profile(core)
    assert (fit.surface_kg_m3, fit.diffusivity_m2s * 1e13) == approx((6, 5), rel=1e-4)
    assert fit.residuals_kg_m3() == approx(0, abs=1e-4)
    assert fit.core_without_skin().labels == {"zone": "a"}
    assert fit.core_without_skin().above_limit.tolist() == capped.tolist()
