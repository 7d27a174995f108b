import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import special, stats

from durakit._messages import codes
from durakit.display.reliability import draw_events
from durakit.studies.reliability import ReliabilityInputs, rare_event, study_reliability
from durakit.units import InputError


def run(**changes):
    return study_reliability(**{"samples": 20_000} | changes)


@pytest.fixture(scope="module")
def study():
    return run()


def test_a_scattered_cover_has_a_closed_form():
    found = run(
        cover_sd_mm=8,
        diffusivity_sd_m2s=1e-18,
        surface_low_kg_m3=5,
        surface_high_kg_m3=5,
        threshold_sd_kg_m3=0,
        ages_years=[20, 10],
    )
    reached = 2000 * special.erfcinv(0.4) * np.sqrt(3e-12 * np.array([20, 10]) * 365.25 * 86400)
    beta = (50 - reached) / 8
    assert found.results["form_beta"] == pytest.approx(beta, abs=1e-3)
    assert found.results["probability"] == pytest.approx(stats.norm.cdf(-beta), abs=0.015)
    assert codes(found.findings) == ["years_to_target", "probabilities", "dominant_variable"]
    assert "20 years" in found.findings[1] and "Cover" in found.findings[2]


def test_a_closed_form_with_fixed_contents():
    # With a cover that hardly scatters, corrosion has started wherever D exceeds one value.
    found = run(
        cover_mm=40,
        cover_sd_mm=1e-6,
        surface_low_kg_m3=5,
        surface_high_kg_m3=5,
        threshold_sd_kg_m3=0,
        ages_years=[1, 10, 14],
        samples=50_000,
        sampling="sobol",
    )
    seconds = np.array([1, 10, 14]) * 365.25 * 86400
    beta = ((0.04 / (2 * special.erfcinv(0.4))) ** 2 / seconds - 3e-12) / 6e-13
    assert found.results["probability"] == pytest.approx(stats.norm.cdf(-beta), abs=1e-3)
    assert found.results["form_beta"][1:] == pytest.approx(beta[1:], abs=1e-3)
    assert 0 < found.results["probability_high"][0] < 1e-4
    assert codes(found.gaps["sampling"]) == ["no_failures"]


def test_importance_sampling_sees_what_plain_sampling_misses(study):
    _, counted, weighted, by_form = rare_event(study)
    assert counted.failures == 0
    assert 0 < weighted.low < weighted.high < by_form < counted.high


def test_what_never_starts_is_said_and_not_quoted_as_zero():
    found = run(surface_low_kg_m3=0.5, surface_high_kg_m3=1)
    assert codes(found.findings) == ["target_always_met", "probabilities"]
    assert found.findings[1].count("under ") == 3
    assert codes(found.gaps["sampling"] + found.gaps["form"]) == ["no_failures"] + 5 * [
        "form_failed"
    ]


def test_no_band_reaches_zero_so_a_log_scale_draws_no_wedge(study):
    ax = Figure().subplots()
    draw_events(ax, study)
    assert study.events["initiation"].failures[study.curve][0] == 0
    heights = [path.vertices[:, 1] for band in ax.collections for path in band.get_paths()]
    assert len(ax.collections) == 3 and np.concatenate(heights).min() > 0


def test_a_choice_may_be_in_any_letter_case():
    inputs = ReliabilityInputs(exposure="Tidal", sampling="Sobol")
    assert (inputs.exposure, inputs.sampling) == ("tidal", "sobol")


def test_two_variables_must_be_random():
    with pytest.raises(InputError) as refusal:
        run(threshold_sd_kg_m3=0, diffusivity_sd_m2s=0)
    assert refusal.value.code == "too_few_random_variables"


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"threshold_sd_kg_m3": 1.5}, "out_of_range"),
        ({"surface_high_kg_m3": 3}, "out_of_range"),
        ({"diffusivity_mean_m2s": 3}, "out_of_range"),
        ({"diffusivity_sd_m2s": 4e-9, "diffusivity_mean_m2s": 5e-9}, "out_of_range"),
        ({"cover_sd_mm": 8000}, "out_of_range"),
        ({"exposure": "submerged"}, "no_published_rate"),
        ({"bar_count": 100}, "section_too_small"),
    ],
)
def test_bad_input_is_refused_under_its_own_name(changes, code):
    with pytest.raises(InputError) as refusal:
        run(**changes)
    assert (refusal.value.code, refusal.value.parameter) == (code, next(iter(changes)))
