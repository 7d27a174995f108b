"""The studies of lessons 04 and 05, without a kernel."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from durakit._messages import codes, range_warnings
from durakit.studies.carbonation_front import follow_front as front
from durakit.studies.corrosion import Beam
from durakit.studies.corrosion import follow_beam as beam
from durakit.units import InputError, RangeWarning


def test_the_verdict_turns_at_the_design_life():
    beyond, within = (front(design_life_years=life).findings[0] for life in (135, 136))
    assert codes([beyond, within]) == ["initiation_beyond_life", "initiation_within_life"]
    assert codes(front(design_life_years=120).findings)[1] == "rising_co2_within_life"


def test_steady_co2_has_no_second_scenario():
    study = front(co2_rise_ppm_per_year=0, site="Rural")
    assert study.results["rising_co2_initiation_years"] == study.results["initiation_years"]
    assert study.wall["site"] == "rural"
    assert codes(study.findings) == ["initiation_beyond_life", "model_validation"]


def test_an_untabulated_mix_in_the_rain():
    study = front(water_cement=0.6, site="rural", sheltered=False, ages_years=[50, 0, 1])
    old, new, first = study.results["depths_mm"]
    assert new == 0
    assert old / first == approx(50 ** ((1 - 0.24 - 0.12) / 2))
    assert "rural" in study.findings[0] and "exposed to rain" in study.findings[0]


@pytest.mark.parametrize("ratio", [0.4, 0.6])
def test_an_extrapolated_mix_is_said_once(ratio):
    with warnings.catch_warnings(action="error"):
        study = front(water_cement=ratio)
        assert study.depth_mm(study.initiation_years()) == approx(20)
    assert codes(study.warnings) == ["water_cement_outside_table"]
    assert codes(study.findings).count("extrapolated") == 1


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
    found = codes(beam(corrosion_rates_ua_cm2=[0, 0.5, 2.6, 5]).findings)
    assert found[1:] == ["no_corrosion", "loss_tolerated", "one_loss_exceeds", "both_losses_exceed"]


def test_a_beam_assessed_before_initiation_is_given_no_percentage_of_loss():
    findings = beam(horizon_years=10).findings[1:]
    assert codes(findings) == ["loss_tolerated"] * 3
    assert not any("%" in each for each in findings)


def test_both_formulas_warn_outside_their_range():
    study = beam(bar_diameter_mm=32, bar_count=5, cover_mm=10)
    assert codes(study.warnings) == ["over_reinforced", "crack_growth_extrapolated"]


def test_a_beam_is_a_dataclass_that_checks_its_fields():
    thin = replace(Beam(bar_count=1), bar_diameter_mm=10)
    assert thin.steel(0)[1] == approx([25 * np.pi] * 3)
    with pytest.raises(InputError):
        replace(thin, bar_diameter_mm=0)


@pytest.mark.parametrize(
    ("study", "changes", "code"),
    [
        (front, {"cover_mm": 0}, "out_of_range"),
        (front, {"site": "seaside"}, "not_a_choice"),
        (front, {"ages_years": [-1]}, "out_of_range"),
        (front, {"co2_kg_m3": 420}, "out_of_range"),
        (beam, {"allowed_loss": 25}, "out_of_range"),
        (beam, {"bar_count": 0}, "out_of_range"),
        (beam, {"bar_count": 100}, "section_too_small"),
        (beam, {"porous_zone_mm": 15}, "out_of_range"),
        (beam, {"corrosion_rates_ua_cm2": [2, -1]}, "out_of_range"),
        (beam, {"temperature_swing_c": 10, "temperature_c": -55}, "out_of_range"),
    ],
)
def test_bad_input_is_refused_under_its_own_name(study, changes, code):
    with pytest.raises(InputError) as refusal:
        study(**changes)
    assert (refusal.value.code, refusal.value.parameter) == (code, next(iter(changes)))


def test_only_range_warnings_become_notes():
    with pytest.warns(RuntimeWarning, match="other"), range_warnings() as notes:
        warnings.warn(RangeWarning("range", code="too_far"), stacklevel=1)
        warnings.warn("other", RuntimeWarning, 1)
    assert notes == ["range"] and codes(notes) == ["too_far"]
