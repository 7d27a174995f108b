import math

import pytest
from pytest import approx
from scipy.special import erfcinv, erfinv

from durakit._messages import codes
from durakit.studies.beyond_fick import ComparisonInputs, compare_assumptions
from durakit.units import InputError


def fick_years(cover_mm, threshold_kg_m3):
    return (cover_mm / 2000 / erfcinv(threshold_kg_m3 / 5)) ** 2 / 1e-12 / (365.25 * 86400)


@pytest.mark.slow
def test_other_inputs_against_closed_forms():
    study = compare_assumptions(cover_mm=20, threshold_kg_m3=1, horizon_years=30)
    fick = fick_years(20, 1)
    exact = {
        "Fick": fick,
        "Fick, 28-day diffusivity": fick / 10,
        "Site humidity": fick * (1 + 0.8**4),
        "Corner": fick * (erfinv(0.8) / erfinv(0.8**0.5)) ** 2,
    }
    years = study.results["initiation_years"]
    assert {name: years[name] for name in exact} == approx(exact, rel=5e-3)
    assert study.warnings == []


def test_slag_in_the_tidal_zone_is_not_promised_a_millennium_in_silence():
    study = compare_assumptions(binder="slag", horizon_years=50)
    years = study.results["initiation_years"]
    assert years["DuraCrete"] > 1000 and years["fib 34"] < 20
    assert codes(study.warnings) == ["doubtful_slag_ageing", "models_disagree"]
    assert codes(study.findings) == ["initiation", "one_at_a_time", "design_models"]
    assert "over 50 years" in study.findings[-1]


@pytest.mark.slow
def test_gaps_in_the_tables_and_long_times_are_said():
    study = compare_assumptions(binder="fly ash", zone="Submerged", cover_mm=70, horizon_years=120)
    years = study.results["initiation_years"]
    assert years["Fick"] == approx(fick_years(70, 2))
    assert years["Mean climate"] == math.inf
    assert years["DuraCrete"] > 120 and "over 120 years" in study.findings[-1]
    assert {"environment_of_portland_used", "submerged_is_saturated"} <= set(codes(study.warnings))


def test_a_surface_below_the_threshold_never_corrodes():
    study = compare_assumptions(surface_kg_m3=1.5, horizon_years=10)
    assert set(study.results["initiation_years"].values()) == {math.inf}
    assert codes(study.findings) == ["never_initiates", "winter_salt"]


def test_a_choice_may_be_spelt_otherwise():
    inputs = ComparisonInputs(binder="Silica fume", zone="SPLASH", curing_days=28.0)
    assert (inputs.binder, inputs.zone, inputs.curing_days) == ("SF", "splash", 28)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"temperature_c": 288}, "out_of_range"),
        ({"relative_humidity": 75}, "out_of_range"),
        ({"humidity_swing": 5}, "out_of_range"),
        ({"surface_kg_m3": 2000}, "out_of_range"),
        ({"cover_mm": 0.05}, "out_of_range"),
        ({"migration_m2s": 5e-9, "binder": "slag"}, "out_of_range"),
        ({"zone": "moon"}, "not_a_choice"),
        ({"binder": "lime"}, "not_a_choice"),
        ({"curing_days": 5}, "not_a_choice"),
    ],
)
def test_bad_input_is_refused_under_its_own_name(changes, code):
    with pytest.raises(InputError) as refusal:
        compare_assumptions(**changes)
    assert (refusal.value.code, refusal.value.parameter) == (code, next(iter(changes)))
