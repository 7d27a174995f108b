import numpy as np
import pytest
from pytest import approx
from scipy.special import erfc

from durakit.data.profiles import Core
from durakit.inference.profile_fit import fit_profile
from durakit.studies.profile_fitting import HIGH, LOW, MIDDLING, PARTLY, fit_cores, level
from durakit.units import InputError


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
    assert "Core A has a surface content of 2.000" in study.findings[1]
    assert not any("simulated" in text for text in study.warnings)


@pytest.mark.parametrize(
    ("contents", "expected"),
    [
        ([3, 3.1, 2.9, 3], HIGH),
        ([0.2, 0.5, 1, 1.6], HIGH),
        ([1.6, 1.4, 1.4, 1.3], PARTLY),
        ([1, 1.1, 1, 1], MIDDLING),
        ([0.14, 0.1, 0.14, 0.14], LOW),
    ],
)
def test_a_core_without_a_curve_is_judged_by_its_readings(contents, expected, tmp_path):
    depths = [5, 15, 25, 35]
    assert level(fit_profile(Core("A", depths, contents, 40)), 1.5) == expected
    study = fit_cores(data_file=written(tmp_path, depths, contents), age_years=40, unit="kg/m3")
    (text,) = [text for text in study.findings + study.warnings if "core A" in text]
    assert (text in study.warnings) == (max(contents) > 1.5)


@pytest.mark.parametrize("name", ["background", "max_plots", "threshold_kg_m3"])
def test_a_negative_setting_is_refused_by_name(name):
    with pytest.raises(InputError, match=name):
        fit_cores(**{name: -1})
