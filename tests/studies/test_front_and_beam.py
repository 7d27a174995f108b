"""The studies of lessons 04 and 05, without a kernel."""

import warnings

import numpy as np
import pytest
from pytest import approx

from durakit.catalogue import lessons
from durakit.reports.runner import load, parameters_of
from durakit.studies._range_notes import range_notes
from durakit.studies.carbonation_front import follow_front
from durakit.studies.corrosion import follow_beam
from durakit.units import InputError, RangeWarning


def with_defaults(study, number):
    path = next(each for each in lessons() if each.stem.startswith(number))
    usual = {name: each.default for name, each in parameters_of(load(path)).items()}
    return lambda **changes: study(**usual | changes)


front, beam = with_defaults(follow_front, "04"), with_defaults(follow_beam, "05")


def test_the_verdict_turns_at_the_design_life():
    assert "135 years, beyond" in front(design_life_years=135).findings[0]
    assert "135 years, within" in front(design_life_years=136).findings[0]


def test_steady_co2_has_no_second_scenario():
    study = front(co2_rise_ppm_per_year=0, site="Rural")
    assert study.results["rising_co2_initiation_years"] == study.results["initiation_years"]
    assert "a rural site" in study.findings[0]
    assert not any("rises" in text for text in study.findings)


@pytest.mark.parametrize("ratio", [0.4, 0.6])
def test_an_extrapolated_mix_is_said_once(ratio):
    with warnings.catch_warnings(action="error"):
        study = front(water_cement=ratio)
        assert study.depth_mm(study.initiation_years()) == approx(20)
    assert len(study.warnings) == 1
    assert any("extrapolated" in text for text in study.findings)


def test_the_answers_to_the_predictions_hold():
    usual = front().initiation_years()
    assert round(front(cover_mm=40).initiation_years() / usual) == 6
    assert round(front(water_cement=0.45).initiation_years() / usual) == 4
    life = beam()
    _, uniform, _, pitted = life.beam.steel(np.array([[15 + 35], [15 + 70]]))
    early, late = life.new_area_mm2 - np.array([uniform[:, 1], pitted[:, 1]]).T
    assert 1.8 < late[0] / early[0] < 2 and 3 < late[1] / early[1] < 4


@pytest.mark.parametrize(
    ("kind", "key"),
    [("uniform", "final_moments_knm"), ("pitted", "final_pitted_moments_knm")],
)
def test_the_beam_has_lost_what_is_allowed_at_the_reported_age(kind, key):
    changes = {"corrosion_rates_ua_cm2": [3], "allowed_loss": 0.4, "temperature_c": 12}
    (age,) = beam(**changes).results[f"too_weak_{kind}_age_years"]
    results = beam(**changes, horizon_years=age).results
    assert results[key] == approx([0.6 * results["new_moment_knm"]])


def test_each_verdict_on_strength():
    _, low, middle, high = beam(corrosion_rates_ua_cm2=[0.5, 2.6, 5]).findings
    assert "Both are within" in low and "The worse exceeds" in middle and "Both exceed" in high


def test_both_formulas_warn_outside_their_range():
    first, second = beam(bar_diameter_mm=32, bar_count=5, cover_mm=10).warnings
    assert "over-reinforced" in first and "extrapolated" in second


@pytest.mark.parametrize(
    ("study", "name", "value"),
    [
        (front, "cover_mm", 0),
        (front, "site", "seaside"),
        (front, "ages_years", [-1]),
        (beam, "allowed_loss", 25),
        (beam, "bar_count", 0),
        (beam, "porous_zone_mm", 15),
    ],
)
def test_bad_input_is_named(study, name, value):
    with pytest.raises(InputError, match=name):
        study(**{name: value})


def test_only_range_warnings_become_notes():
    with pytest.warns(RuntimeWarning, match="other"), range_notes() as notes:
        warnings.warn("range", RangeWarning, 1)
        warnings.warn("other", RuntimeWarning, 1)
    assert notes == ["range"]
