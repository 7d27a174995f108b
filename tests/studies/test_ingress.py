import math

import pytest
from pytest import approx

from durakit.studies.ingress import study_ingress
from durakit.units import InputError

INPUTS = {
    "surface_kg_m3": 4.0,
    "diffusivity_m2s": 2e-12,
    "threshold_kg_m3": 1.0,
    "depths_mm": [0, 25],
    "ages_years": [3, 30],
    "covers_mm": [42.5],
    "density_kg_m3": 2400.0,
    "cement_kg_m3": 300.0,
}


def content(depth_mm, years):
    return 4 * math.erfc(depth_mm / 2000 / math.sqrt(2e-12 * years * 365.25 * 86400))


def test_it_follows_the_closed_form():
    results = study_ingress(**INPUTS).results
    assert [each[1] for each in results["profiles_kg_m3"]] == approx(
        [content(25, 3), content(25, 30)]
    )
    assert content(42.5, results["initiation_years"][0]) == approx(1)
    assert results["threshold_percent_cement"] == approx(1 / 3)
    assert results["threshold_percent_concrete"] == approx(1 / 24)


@pytest.mark.parametrize(("threshold", "code"), [(1, "initiation"), (4, "never_initiates")])
def test_it_words_each_cover(threshold, code):
    study = study_ingress(**INPUTS | {"threshold_kg_m3": threshold})
    (finding,) = study.findings[1:]
    assert finding.code == code and "42.5 mm" in finding
    assert ("10.8 years" in finding) == (code == "initiation")


def test_a_negative_cover_is_refused():
    with pytest.raises(InputError, match="covers_mm"):
        study_ingress(**INPUTS | {"covers_mm": [30, -5]})
