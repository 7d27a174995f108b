import csv
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.special import erfc

from durakit._messages import codes
from durakit.data.profiles import Core
from durakit.inference.profile_fit import fit_profile
from durakit.studies.profile_fitting import HIGH, LOW, MIDDLING, PARTLY, fit_cores, level
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases" / "assessment"
SLICES = "5,3\n15,2\n25,1.1\n35,0.5"


def written(folder, depths, contents):
    rows = [f"A,{depth},{content}" for depth, content in zip(depths, contents, strict=True)]
    (folder / "cores.csv").write_text("\n".join(["core,depth (mm),chloride", *rows]))
    return folder / "cores.csv"


def test_an_exact_profile_comes_back_in_the_files_unit(tmp_path):
    depths = np.arange(5, 60, 10)
    contents = 0.1 + 1.9 * erfc(depths / 1000 / (2 * np.sqrt(2e-12 * 8 * 365.25 * 86400)))
    file = written(tmp_path, depths, contents)
    study = fit_cores(data_file=file, age_years=8, unit="% cement", background=0.1)
    (core,) = study.results["cores"]
    found = core["surface"], core["surface_kg_m3"], core["diffusivity_m2s"] * 1e12
    assert found == approx((2, 7, 2), rel=1e-4)
    assert core["background_kg_m3"] == approx(0.35)
    assert codes(study.findings) == ["cores_read", "single_fit"] and "2.000" in study.findings[1]
    assert study.warnings == []


@pytest.mark.parametrize(
    ("contents", "expected", "code"),
    [
        ([3, 3.1, 2.9, 3], HIGH, "over_threshold_at_depth"),
        ([0.2, 0.5, 1, 1.6], HIGH, "over_threshold_at_depth"),
        ([1.6, 1.4, 1.4, 1.3], PARTLY, "partly_over_threshold"),
        ([1, 1.1, 1, 1], MIDDLING, "under_threshold"),
        ([0.14, 0.1, 0.14, 0.14], LOW, "negligible_chloride"),
    ],
)
def test_a_core_without_a_curve_is_judged_by_its_readings(contents, expected, code, tmp_path):
    depths = [5, 15, 25, 35]
    assert level(fit_profile(Core("A", depths, contents, 40)), 1.5) == expected
    study = fit_cores(data_file=written(tmp_path, depths, contents), age_years=40, unit="kg/m3")
    assert codes(study.findings + study.warnings).count(code) == 1
    assert (code in codes(study.warnings)) == (max(contents) > 1.5)


def test_cast_in_chloride_is_not_a_large_diffusivity():
    study = fit_cores(data_file=CASES / "cast_in_everywhere.csv")
    assert all((core["diffusivity_m2s"] or 0) < 1e-12 for core in study.results["cores"])
    assert [core["level"] for core in study.results["cores"]] == [HIGH] * 10
    assert {"over_threshold_at_depth", "diffusivity_undetermined"} <= set(codes(study.warnings))


@pytest.mark.parametrize(
    ("table", "typed", "code"),
    [
        ("depth (mm),A\nage (years),10\n" + SLICES, {}, "age_from_file"),
        (
            "depth (mm),chloride,age (years)\n" + SLICES.replace("\n", ",20.1\n") + ",20.1",
            {},
            "age_from_file",
        ),
        ("depth (mm),chloride (% cement)\n" + SLICES, {}, "unit_from_file"),
        ("depth (mm),chloride\n" + SLICES.replace("\n", " ppm\n") + " ppm", {}, "unit_from_file"),
        ("depth (mm),chloride\n" + SLICES, {"depth_unit": "cm"}, "depth_unit_from_file"),
        (
            "depth (mm),chloride,cover (mm)\n" + SLICES.replace("\n", ",30\n") + ",30",
            {},
            "cover_not_used",
        ),
        ("depth,chloride\n" + SLICES, {"depth_unit": "cm"}, None),
        ("depth (mm),A (kg/m³)\nage (years),20\n" + SLICES, {"depth_unit": "mm"}, None),
    ],
)
def test_nothing_typed_or_read_is_ignored_in_silence(table, typed, code, tmp_path):
    (tmp_path / "core.csv").write_text(table, "utf-8")
    study = fit_cores(data_file=tmp_path / "core.csv", age_years=20, unit="kg/m3", **typed)
    unused = {"age_from_file", "unit_from_file", "depth_unit_from_file", "cover_not_used"}
    assert unused & set(codes(study.warnings)) == {code} - {None}


def test_the_astm_example(real_data):
    file = real_data / "astm_c1556_profile.csv"
    study = fit_cores(data_file=file, age_years=365 / 365.25, background=0.085, skip_mm=2)
    (core,) = study.results["cores"]
    assert core["surface"] == approx(0.60484, abs=1e-5)
    assert core["surface_kg_m3"] == approx(0.60484 * 23, abs=1e-3)
    assert core["diffusivity_m2s"] == approx(4.8593e-13, abs=1e-17)


def test_a_hundred_real_cores(real_data):
    study = fit_cores(data_file=real_data / "florida_cores.csv", skip_mm="2.5", background="fit")
    cores = {core["core"]: core for core in study.results["cores"]}
    assert len(cores) == 102
    assert cores["857"]["status"].code == "rising"
    with (real_data / "florida_fits.csv").open() as stream:
        for row in csv.DictReader(stream):
            assert cores[row["core"]]["sum_of_squares"] <= 1.001 * float(row["lsq_sse"]) + 5e-6


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        ("background", -1, "out_of_range"),
        ("background", 600, "out_of_range"),
        ("background", "fitted", "not_a_choice"),
        ("max_plots", -1, "out_of_range"),
        ("threshold_kg_m3", -1, "out_of_range"),
        ("confidence", 95, "out_of_range"),
    ],
)
def test_bad_input_is_refused_under_its_own_name(name, value, code):
    with pytest.raises(InputError) as refusal:
        fit_cores(**{name: value})
    assert (refusal.value.code, refusal.value.parameter) == (code, name)


def test_a_missing_file_is_put_down_to_its_parameter(tmp_path):
    with pytest.raises(InputError) as refusal:
        fit_cores(data_file=tmp_path / "absent.csv")
    assert refusal.value.parameter == "data_file"
