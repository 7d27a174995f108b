"""Lesson 14's study, against values computed by an independent program, and with bad input."""

import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from durakit._messages import codes
from durakit.blocks import percent
from durakit.studies import _two_methods
from durakit.studies.cover_design import CoverDesignInputs, _study, design_cover
from durakit.studies.cover_design import _wording as words
from durakit.studies.cover_design._case import read_case
from durakit.studies.cover_design._result import MEASURED_SURFACE
from durakit.units import InputError

SPLASH = {"water_cement": 0.45, "surface_mean_percent": 3, "surface_sd_percent": 1}
AIR = {"agent": "carbonation", "water_cement": 0.55, "cover_mm": 35, "cover_sd_mm": 8}


@pytest.fixture(autouse=True)
def small_figures(monkeypatch, request):
    """The chart of mixes takes most of the time, so a test that needs it asks for it."""
    monkeypatch.setattr(_study, "_CHART_SAMPLES", 2000)
    monkeypatch.setattr(_study, "_CURVE_SAMPLES", 1000)
    monkeypatch.setattr(_two_methods, "_LIFE365_SAMPLES", 100)
    if "chart" not in request.fixturenames:
        monkeypatch.setattr(_study, "_mixes", lambda *_: {})


@pytest.fixture
def chart():
    """Keep the chart of mixes."""


def quick(**parameters):
    design = design_cover(**{"samples": 10_000} | parameters)
    json.dumps(design.results, allow_nan=False)
    return design


def said(design):
    """Each sentence of the report by its code."""
    parts = [words.headline(design)[0], *design.findings, *words.actions(design)]
    parts += [*words.hindcast(design), *words.reservations(design), *design.warnings]
    return dict(zip(codes(parts), parts, strict=True))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parameters", "betas", "needed"),
    [
        (SPLASH | {"cement": "CEM I"}, [-0.29, -0.73, -1.10], 129.8),
        (SPLASH | {"cement": "fly ash", "temperature_c": 9.85, "seed": 1}, [1.66, 1.3, 1.0], 54.9),
        (SPLASH | {"cement": "CEM III/B", "seed": 2}, [1.78, 1.29, 0.90], 55.3),
        (AIR | {"cement": "CEM I", "seed": 3}, [2.71, 1.68, 0.76], 31.3),
        (AIR | {"cement": "CEM III/B", "zone": "unsheltered"}, [2.31, 1.62, 1.03], 30.9),
    ],
)
def test_the_reference_cases(parameters, betas, needed):
    design = design_cover(**parameters)
    assert design.results["beta"] == approx(betas, abs=0.03)
    assert design.results["needed_cover_mm"] == approx(needed, rel=0.015)
    assert not design.warnings


def test_the_cover_needed_gives_the_target():
    case = {"zone": "submerged", "target_beta": 1.8, "design_life_years": 30, "cover_sd_mm": 9}
    first = quick(**case).results
    low, high = first["needed_cover_interval_mm"]
    assert low < first["needed_cover_mm"] < high
    again = quick(cover_mm=first["needed_cover_mm"], **case).results
    assert again["design_life_beta"] == approx(1.8, abs=1e-3)


def test_a_cover_that_cannot_be_built_comes_with_a_cure(chart):
    design = quick(cement="opc", **SPLASH)
    assert not design.results["buildable"] and design.results["code_cover_mm"] == 55
    assert words.headline(design)[0].code == "not_buildable"
    assert "CEM III/B up to w/c 0.4" in said(design)["change_concrete"]
    assert "specify_cover" not in said(design)


def test_no_cover_and_any_cover():
    salted = quick(background_percent=0.6)
    assert salted.results["needed_cover_mm"] is None
    assert {"no_cover", "lower_initial_chloride"} <= set(said(salted))
    assert percent(salted.cast_in_share, 2) in said(salted)["reliability"]
    mild = quick(surface_mean_percent=0.15, surface_sd_percent=0)
    assert mild.results["needed_cover_mm"] == 0 and mild.results["beta"] == [None] * 3
    assert words.beta_text(mild.outcome.chance).startswith("above 3")
    assert codes(mild.warnings) == ["low_surface_content"]


def test_a_test_replaces_the_table():
    tested = quick(
        cement="CEM I", migration_m2s=6.9e-12, ageing_exponent=0.6, ageing_sd=0.15, **SPLASH
    )
    assert tested.results["beta"] == approx(quick(**SPLASH).results["beta"])
    assert tested.laws["ageing"].source == "given"
    by_depth = quick(cement="CEM I", carbonation_test_mm=420e3 * 44.3e-11**0.5, **AIR)
    assert by_depth.results["beta"] == approx(quick(cement="slag", **AIR).results["beta"])
    assert not by_depth.errors


@pytest.mark.parametrize(
    ("parameters", "zone", "exposure", "cover"),
    [
        ({"zone": "Tidal zone"}, "tidal", "XS3", 55),
        ({"zone": "spray", "design_life_years": 100, "strength_mpa": 45}, "spray", "XS3", 60),
        ({"exposure_class": "xs1"}, "airborne", "XS1", 45),
        ({"exposure_class": "XS2"}, "submerged", "XS2", 50),
        ({"zone": "road", "cement_kg_m3": "400"}, "roadside", "XD3", 55),
        (AIR, "sheltered", "XC3", 35),
        (AIR | {"zone": "indoors"}, "indoors", "XC1", 25),
        (AIR | {"driving_rain_probability": 0.5}, "unsheltered", "XC4", 40),
        (AIR | {"exposure_class": "XC4"}, "sheltered", "XC4", 40),
    ],
)
def test_the_zone_and_the_class_follow_each_other(parameters, zone, exposure, cover):
    results = quick(**parameters).results
    keys = ["zone", "exposure_class", "code_cover_mm", "class_fits_zone"]
    assert [results[key] for key in keys] == [zone, exposure, cover, True]


@pytest.mark.parametrize(
    ("parameters", "code", "zone_class"),
    [
        ({"exposure_class": "XC1", "cover_mm": 70}, "class_does_not_fit", "XS3"),
        ({"exposure_class": "XS1", "zone": "splash", "cover_mm": 70}, "class_does_not_fit", "XS3"),
        (AIR | {"exposure_class": "XS3", "cover_mm": 70}, "class_does_not_fit", "XC3"),
        (AIR | {"zone": "splash", "cover_mm": 70}, "chlorides_not_checked", "XC3"),
        ({"water_cement": 0.3}, "untabulated_mix", "XS3"),
        ({"water_cement": 0.65, "cover_mm": 80}, "outside_fitted_range", "XS3"),
        ({"strength_mpa": 30, "cover_mm": 70}, "fails_en206", "XS3"),
    ],
)
def test_a_doubtful_design_is_never_called_good(parameters, code, zone_class):
    design = quick(**parameters)
    assert code in said(design) and words.headline(design)[1] != "good"
    assert design.rules.zone_class == zone_class
    if code == "class_does_not_fit":
        assert code in codes(design.warnings)
        assert design.rules.zone_cover.nominal_mm == {"XS3": 55, "XC3": 35}[zone_class]
    if code == "fails_en206":
        assert design.results["meets_en206"]["strength_mpa"] is False


SLAG = {"cement": "CEM III/B", "water_cement": 0.4}
PIER = SLAG | {"zone": "tidal", "cover_mm": 75, "cover_sd_mm": 8, "temperature_c": 12}
PIER |= {"design_life_years": 100}


@pytest.mark.parametrize(
    "parameters",
    [
        {"cover_mm": 70, "both_methods": False},
        {"cover_mm": 60, "zone": "roadside"} | SLAG,
        {"cover_mm": 60, "zone": "submerged"} | SLAG,
        {"cover_mm": 75, "zone": "airborne"} | SLAG,
    ],
)
def test_a_sound_design_is_called_good(parameters):
    headline, tone = words.headline(quick(**parameters))
    assert (headline.code, tone) == ("meets_target", "good")
    assert ("Life-365" in headline) is ("both_methods" in parameters)


@pytest.mark.parametrize(("life", "more"), [(50, 0), (100, 10)])
@pytest.mark.parametrize(
    ("exposure", "minimum"),  # Table 4.4N, at S4
    [("XC1", 15), ("XC2", 25), ("XC3", 25), ("XC4", 30)]
    + [(f"X{salt}{k}", 30 + 5 * k) for salt in "SD" for k in (1, 2, 3)],
)
def test_the_minimum_cover_is_not_the_nominal_one(exposure, minimum, life, more):
    case = {"exposure_class": exposure, "design_life_years": life, "samples": 1000}
    case |= {"surface_mean_percent": 0.3, "both_methods": False}
    if exposure.startswith("XC"):
        case |= {"agent": "carbonation", "zone": "indoors" if exposure == "XC1" else ""}
    design = quick(water_cement=0.4, cover_mm=minimum + more + 9, **case)
    assert design.meets_target and words.headline(design)[1] == "bad"
    assert design.results["verdict"] == "below_code_cover"
    assert design.results["recommended_cover_mm"] == minimum + more + 10


def test_no_advice_is_below_the_codes_cover(chart):
    later_edition = quick(cover_mm=60, resistance_class="XRDS4", both_methods=False, **SLAG)
    assert later_edition.results["verdict"] == "below_code_cover"
    assert later_edition.results["recommended_cover_mm"] == 70
    thin = quick(cement="CEM I", zone="airborne", cover_mm=15)
    assert 15 < thin.outcome.needed_mm < 45 and "45 mm is needed" in said(thin)["misses_target"]
    assert "45 mm" in said(thin)["change_concrete"] and "45 mm" in said(thin)["specify_cover"]


def test_carbonation_is_checked_beside_chlorides():
    wall = {"cement": "CEM III/B", "water_cement": 0.5, "cover_mm": 45, "relative_humidity": 0.6}
    salted, alone = quick(zone="airborne", **wall), quick(agent="carbonation", **wall)
    assert salted.meets_target and salted.meets_code and not salted.warnings
    assert salted.results["verdict"] == "carbonation_governs"
    assert salted.carbonation == {"predicted": alone.outcome, "hindcast": alone.errors["hindcast"]}
    assert 0 <= salted.results["recommended_cover_mm"] - alone.outcome.needed_mm < 5
    tested = quick(zone="airborne", carbonation_test_mm=3, both_methods=False, **wall)
    assert tested.results["verdict"] == "meets_target"


@pytest.mark.parametrize(
    "faulty",
    [
        {"carbonation_test_mm": 3, "inverse_resistance": 3},
        {"relative_humidity": 0.95, "humidity_sd": 0.3},
        {"rainy_days": 0.2},
    ],
)
def test_faulty_inputs_for_carbonation_do_not_stop_a_design_against_chlorides(faulty):
    case, (warning,) = read_case(CoverDesignInputs(**faulty))
    assert case == read_case(CoverDesignInputs())[0]
    assert warning.code == "unused_input" and list(faulty)[-1] in warning
    with pytest.raises(InputError):
        read_case(CoverDesignInputs(agent="carbonation", zone="unsheltered", **faulty))


def test_the_measured_surface_contents_are_those_of_the_data(real_data):
    rows = pd.read_csv(real_data / "marine_surface_chloride.csv").query("age_years >= 5")
    binder = rows.filter(regex="^(cement|fly_ash|silica_fume|slag)_").sum(axis=1)
    concrete = binder + rows.filter(regex="^(fine|coarse|water)_kg").sum(axis=1)
    zones = (rows.surface_percent_concrete * concrete / binder).groupby(rows.zone)
    found = {zone: (round(x.mean(), 1), round(x.std(), 1), len(x)) for zone, x in zones}
    assert found == MEASURED_SURFACE


def test_the_measured_surface_content_needs_more_cover():
    pier = PIER | {"cover_mm": 65, "samples": 30_000, "both_methods": False}
    results = quick(**pier).results
    covers = results["needed_cover_mm"], results["measured_surface_cover_mm"]
    assert covers == approx((62, 75), abs=1.5) and results["reservations"] == ["measured_surface"]
    assert quick(surface_mean_percent=2.6, **pier).results["verdict"] == "meets_target"


@pytest.mark.parametrize("parameters", [PIER, {"cement": "CEM I", "zone": "submerged"}, {}])
def test_the_migration_limit_just_meets_the_target(parameters):
    limit = quick(**parameters).results["migration_limit_m2s"]
    again = quick(migration_m2s=limit, **parameters)
    assert again.meets_target and again.outcome.chance.beta == approx(1.3, abs=1e-3)


def test_the_cover_for_both_methods_clears_the_reservation():
    first = quick(zone="airborne", cover_mm=45, **SLAG).results
    assert first["reservations"] == ["other_method_misses"]
    both = first["cover_for_both_methods_mm"]
    verdicts = [quick(zone="airborne", cover_mm=mm, **SLAG).results for mm in (both - 5, both)]
    assert [each["verdict"] == "meets_target" for each in verdicts] == [False, True]


def test_carbonation_from_the_mix_shows_the_models_error():
    design = quick(cement="CEM I", **AIR)
    error = design.results["model_error"]
    assert error["hindcast"]["factor"] == approx(1 / 0.73)
    assert error["doubled"]["needed_cover_mm"] > 1.7 * design.results["needed_cover_mm"]
    # Under shelter, twice the depth is four times the age.
    later = quick(cement="CEM I", ages_years=[200], **AIR)
    assert error["doubled"]["beta"] == approx(later.results["beta"][0])
    assert "model_error" in codes(design.findings) and "0.73 times" in said(design)["model_bias"]
    assert words.headline(design)[1] == "caution"


def test_only_what_is_used_and_was_not_typed_is_unconfirmed():
    always = ["humidity_distribution", "en206_edition"]
    assert codes(quick(**AIR).results["unconfirmed"]) == ["target_beta", "allowance", *always]
    assert codes(quick(target_beta=1.3, allowance_mm=10, **AIR).results["unconfirmed"]) == always


@pytest.mark.parametrize(
    ("typed", "unconfirmed"),
    [
        ({}, True),
        ({"ageing_exponent": 0.5}, True),
        ({"ageing_sd": 0.1}, True),
        ({"ageing_exponent": 0.5, "ageing_sd": 0.1}, False),
    ],
)
def test_the_airborne_exponent_is_unconfirmed_until_both_moments_are_given(typed, unconfirmed):
    design = quick(zone="airborne", samples=1000, **typed)
    assert ("airborne_ageing" in codes(design.results["unconfirmed"])) is unconfirmed


def test_a_typed_sd_is_used_even_if_it_is_the_default():
    humid = {"agent": "carbonation", "relative_humidity": 0.92, "samples": 50_000}
    typed, beside, untyped = (quick(humidity_sd=sd, **humid) for sd in (0.1, 0.1000001, None))
    assert typed.laws["humidity"].law.sd == approx(0.1)
    assert typed.outcome.needed_mm == approx(beside.outcome.needed_mm, rel=1e-4)
    assert typed.outcome.needed_mm == approx(11.5, abs=0.1)
    assert untyped.laws["humidity"].law.sd == approx(0.08)
    assert untyped.outcome.needed_mm == approx(11.0, abs=0.1)


@pytest.mark.parametrize(
    ("name", "agent", "law"),
    [
        ("background_percent", "chloride", "background"),
        ("temperature_c", "chloride", "temperature"),
        ("temperature_sd_c", "chloride", "temperature"),
        ("road_distance_m", "chloride", ""),
        ("road_height_m", "chloride", ""),
        ("relative_humidity", "carbonation", "humidity"),
        ("humidity_sd", "carbonation", "humidity"),
        ("co2_kg_m3", "carbonation", "co2"),
        ("curing_days", "carbonation", ""),
        ("rainy_days", "carbonation", ""),
    ],
)
def test_a_typed_default_counts_as_given(name, agent, law):
    typed = {name: CoverDesignInputs.declared()[name].assumed}
    assert law == "" or law in read_case(CoverDesignInputs(agent=agent, **typed))[0].given
    (other,) = {"chloride", "carbonation"} - {agent}
    zone = "submerged" if other == "chloride" else ""  # elsewhere, carbonation is checked too
    _, (warning,) = read_case(CoverDesignInputs(agent=other, zone=zone, **typed))
    assert warning.code == "unused_input" and name in warning


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        (AIR | {"temperature_c": 25}, ["unused_input"]),
        (AIR | {"rainy_days": 73}, ["unused_input"]),
        ({"road_height_m": 0}, ["unused_input"]),
        ({"structural_class": 4, "durability_cover_mm": 40}, ["unused_input"]),
        (AIR | {"zone": "indoors", "relative_humidity": 0.75}, []),
        (AIR | {"zone": "indoors", "humidity_sd": 0.05}, ["outdoor_humidity"]),
        ({"exposure_class": "XD2", "surface_sd_percent": 1}, ["marine_surface_content"]),
        ({"zone": "roadside", "surface_mean_percent": 0, "ageing_sd": 0.1}, []),
        ({"cover_sd_mm": 1, "target_beta": 0.1}, ["small_cover_sd", "lax_target"]),
        ({"target_beta": 2.5}, ["sample_raised"]),
    ],
)
def test_warnings(parameters, expected):
    assert codes(quick(samples=1000, **parameters).warnings) == expected


def test_a_stored_result_reproduces_with_none_for_the_assumed_defaults():
    file = Path(__file__).parents[1] / "promises/dfc3585/reports/humid_wall/results.json"
    stored, declared = json.loads(file.read_bytes()), CoverDesignInputs.declared()
    typed = {n: value for n, value in stored["parameters"].items() if value != declared[n].assumed}
    results = design_cover(**typed).results
    for key in ("needed_cover_mm", "probability", "code_cover_mm"):
        assert results[key] == approx(stored["results"][key])
    assert len(results["unconfirmed"]) == len(stored["results"]["unconfirmed"])


def test_other_spellings_and_none_for_what_is_empty():
    inputs = CoverDesignInputs(
        agent="Chlorures",
        cement="CEM 3B",
        zone=None,
        exposure_class="xs-3",
        resistance_class="xrds 1,0",
        structural_class=4.0,
        other_laws=None,
    )
    assert (inputs.agent, inputs.cement, inputs.zone) == ("chloride", "CEM III/B", "")
    assert (inputs.exposure_class, inputs.resistance_class) == ("XS3", "XRDS1")
    assert (inputs.structural_class, inputs.other_laws) == (4, {})


@pytest.mark.parametrize(
    ("parameters", "code", "hint"),
    [
        ({"water_cement": 45}, "out_of_range", "Give a ratio"),
        ({"water_cement": 0.1}, "out_of_range", "0.2"),
        ({"cement": "CEM II/A"}, "not_a_choice", "no table"),
        ({"cement": "fly ahs"}, "not_a_choice", "Did you mean 'fly ash'"),
        ({"zone": "sheltered"}, "conflict", ""),
        ({"temperature_c": 283}, "out_of_range", "kelvin"),
        ({"migration_m2s": 10}, "out_of_range", "10e-12"),
        ({"cover_mm": 5.5}, "out_of_range", "in mm"),
        ({"cover_mm": 600}, "out_of_range", "500"),
        ({"target_beta": 13}, "out_of_range", ""),
        ({"ages_years": []}, "empty", ""),
        ({"durability_cover_mm": 1}, "out_of_range", "durability_cover_mm"),
        ({"structural_class": 7}, "not_a_choice", ""),
        ({"road_height_m": 50, "zone": "roadside"}, "out_of_range", "in metres"),
        ({"other_laws": {"convexion": [5, 2]}}, "not_a_choice", "Did you mean 'convection'"),
        ({"other_laws": {"convection": [50, 2]}}, "out_of_range", "convection"),
        ({"other_laws": {"co2": [8e-4]}}, "not_a_choice", "co2"),
        ({"other_laws": {"ageing": [0.5]}, "ageing_sd": 0.1}, "conflict", ""),
        ({"other_laws": {"temperature": [20]}, "temperature_c": 10}, "conflict", ""),
        ({"resistance_class": "XRDS6"}, "no_tabulated_cover", ""),
        ({"relative_humidity": 75} | AIR, "out_of_range", "fraction"),
        ({"humidity_sd": 0.1, "relative_humidity": 0.99} | AIR, "out_of_range", "humidity_sd"),
        ({"rainy_days": 0.2, "zone": "rain"} | AIR, "out_of_range", "73 days"),
        ({"carbonation_test_mm": 4, "inverse_resistance": 9} | AIR, "conflict", ""),
    ],
)
def test_a_mistake_is_refused_under_the_name_of_the_first_parameter(parameters, code, hint):
    with pytest.raises(InputError) as refusal:
        quick(**parameters)
    assert (refusal.value.code, refusal.value.parameter) == (code, next(iter(parameters)))
    assert hint in str(refusal.value)
