"""The figure that each lesson of design shows for the other is what the other gives."""

import pytest
from pytest import approx

from durakit.decisions import design, fib_laws
from durakit.studies._two_methods import by_fib34, by_life365
from durakit.studies.cover_design import _study, design_cover
from durakit.studies.design_options import study_design_options

SITE = design.Site(0.8, 0, [12])
SLAG = {"name": "Slag", "water_cement": 0.4, "cover_mm": 75, "slag_percent": 70}
PIER = {"cement": "CEM III/B", "water_cement": 0.4, "zone": "tidal", "cover_mm": 75}
PIER |= {"cover_sd_mm": 8, "temperature_c": 12, "design_life_years": 100, "samples": 60_000}


@pytest.fixture(autouse=True)
def no_chart(monkeypatch):
    monkeypatch.setattr(_study, "_mixes", lambda *_: {})


def lesson_15(**parameters):
    return study_design_options(**parameters).results["options"][0]["beta"][0]


@pytest.mark.slow
def test_one_pier_in_both_lessons():
    own = design_cover(**PIER).results
    site = {"exposure": "tidal", "monthly_temperatures_c": [12] * 12, "ages_years": [100]}
    theirs, other = lesson_15(options=[SLAG], **site), own["other_method"]
    assert other["beta"] == approx(theirs) and theirs == approx(0.18, abs=0.05)
    assert own["meets_target"] and "other_method_misses" in own["reservations"]
    assert sum(other["causes"].values()) == approx(theirs - own["design_life_beta"])
    assert next(iter(other["causes"])) == "diffusion" and abs(other["causes"]["rest"]) < 0.3
    back = by_fib34(design.Option(**SLAG), SITE, "tidal", 100, 0.43)
    assert back.chance.beta == approx(own["design_life_beta"]) == approx(1.67, abs=0.01)
    assert back.causes["diffusion"] == approx(-other["causes"]["diffusion"])


def test_inputs_that_both_methods_share_cause_no_difference():
    same = {"surface": (4.0, 1.2), "migration": (design.Option(**SLAG).d28_m2s, None)}
    laws = fib_laws.chloride_laws("CEM III/B", 0.4, "spray", same)
    other = by_life365("CEM III/B", 0.4, "spray", laws, (60, 8), 50, 0.3, binder_kg_m3=400)
    assert other.inputs["surface_percent_concrete"] == approx(4 * 400 / 2350)
    assert [other.causes["surface"], other.causes["diffusion"]] == approx([0, 0], abs=0.03)
    assert other.causes["threshold"] < -0.2
    assert lesson_15(**other.inputs) == approx(other.chance.beta)


@pytest.mark.slow
def test_what_is_known_of_the_site_is_carried_to_fib_34():
    option = design.Option("A", 0.4, 60, fly_ash_percent=30, threshold_percent_concrete=0.1)
    other = by_fib34(option, design.Site(0.5, 10, [5, 15] * 6), "marine spray", 50, 0.5)
    assert other.inputs["water_cement"] == approx(0.4 / (0.7 + 0.3 / 2), abs=1e-3)
    assert other.inputs["surface_mean_percent"] == approx(0.5 * 2350 / 350)
    assert design_cover(**other.inputs).results["design_life_beta"] == approx(other.chance.beta)


@pytest.mark.parametrize(
    ("changes", "exposure"),
    [
        ({}, "parking garage"),
        ({"slag_percent": 40}, "tidal"),
        ({"silica_fume_percent": 5}, "tidal"),
        ({"steel": "stainless"}, "tidal"),
        ({"barrier": "sealer"}, "tidal"),
        ({"inhibitor": "amines and esters"}, "tidal"),
    ],
)
def test_what_fib_34_does_not_cover_gets_no_figure(changes, exposure):
    other = by_fib34(design.Option(**SLAG | changes), SITE, exposure, 100, 0.5)
    assert not (other.applies or other.misses_target) and other.results is None


@pytest.mark.parametrize(("ratio", "zone"), [(0.4, "submerged"), (0.4, "roadside"), (0.7, "tidal")])
def test_what_life_365_does_not_cover_gets_no_figure(ratio, zone):
    laws = fib_laws.chloride_laws("CEM I", 0.5, zone)
    assert not by_life365("CEM I", ratio, zone, laws, (60, 8), 50, 0.3).applies
