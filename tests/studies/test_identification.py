from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from durakit.catalogue import lessons
from durakit.display.identification import draw_pooling
from durakit.reports.runner import load, parameters_of
from durakit.studies import chloride_networks
from durakit.studies._identification_settings import Settings
from durakit.studies.identification import identify
from durakit.units import InputError

CAST_IN = Path(__file__).parents[1] / "cases" / "assessment" / "cast_in_everywhere.csv"


def test_the_defaults_are_the_lessons():
    (path,) = (path for path in lessons() if path.stem.startswith("09_"))
    declared = {name: each.default for name, each in parameters_of(load(path)).items()}
    assert vars(Settings()) == declared


@pytest.mark.parametrize(
    ("file", "asked", "run"),
    [("", None, True), ("a.csv", None, False), ("a.csv", True, True), ("", False, False)],
)
def test_a_file_turns_the_study_off_unless_it_is_asked_for(file, asked, run):
    assert Settings(data_file=file, include_study=asked).with_study is run


@pytest.mark.parametrize(
    ("name", "value"),
    [("true_surface_cov", 20), ("cover_mm", -1), ("horizon_years", 0), ("skip_mm", -2)],
)
def test_a_bad_input_is_named(name, value):
    with pytest.raises(InputError, match=name):
        identify(**{name: value})


def test_a_file_without_ages_is_identified_with_a_warning(tmp_path):
    from scipy.special import erfc

    lines = ["core,depth (mm),chloride (kg/m3)"]
    for core, surface in enumerate([4, 5, 6, 5.5, 4.5]):
        for x in (10, 20, 30, 40, 60):
            lines.append(f"{core},{x},{surface * erfc(x / 2000 / np.sqrt(20 * 3.15576e-5)):.2f}")
    (tmp_path / "cores.csv").write_text("\n".join(lines))
    found = identify(data_file=str(tmp_path / "cores.csv"), age_years=20)
    assert found.results["identified"]["diffusivity_mean_m2s"] == pytest.approx(1e-12, 0.03, 0)
    assert found.findings[0].startswith("From 5 measured cores")
    assert "20 years was taken from age_years" in found.warnings[0]


def test_networks_are_not_tried_on_cast_in_chloride():
    rivals = chloride_networks.rivals(identify(data_file=str(CAST_IN)))
    assert not rivals.results and "one background for all" in rivals.warnings[0]


def test_the_surface_reveals_cs_and_leaves_d_at_its_prior():
    given = Settings()
    off = chloride_networks.errors(given, chloride_networks.from_one_depth(given, 0))
    # The prior of D is flat from 2 to 8, so its mean is 5 against a true 4.
    assert abs(off[0]) < 1 and off[2] == pytest.approx(25, abs=1)


def test_the_explorers_variances_add_up():
    assert draw_pooling(Figure().subplots(), 0.3, 0.4).endswith("fits one of 0.50.")
