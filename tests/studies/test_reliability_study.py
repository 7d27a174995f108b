import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import special, stats

from durakit.catalogue import lessons
from durakit.display.reliability import draw_events
from durakit.reports.runner import load, parameters_of
from durakit.studies.reliability import rare_event, study_reliability
from durakit.units import InputError

(LESSON,) = (path for path in lessons() if path.stem == "06_monte_carlo")
USUAL = {name: each.default for name, each in parameters_of(load(LESSON)).items()}


def run(**changes):
    return study_reliability(**USUAL | {"samples": 20_000} | changes)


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
    assert found.findings[1].startswith("At 20 years")
    assert "the cover carries the largest share" in found.findings[2]


def test_importance_sampling_sees_what_plain_sampling_misses(study):
    _, counted, weighted, by_form = rare_event(study)
    assert counted.failures == 0
    assert 0 < weighted.low < weighted.high < by_form < counted.high


def test_what_never_starts_is_said_and_not_quoted_as_zero():
    found = run(surface_low_kg_m3=0.5, surface_high_kg_m3=1)
    assert "never falls to 1.3" in found.findings[0]
    assert found.findings[1].count("under ") == 3
    assert len(found.gaps["form"]) == 5 and "upper bound" in found.gaps["sampling"][0]


def test_no_band_reaches_zero_so_a_log_scale_draws_no_wedge(study):
    ax = Figure().subplots()
    draw_events(ax, study)
    assert study.events["initiation"].failures[study.curve][0] == 0
    heights = [path.vertices[:, 1] for band in ax.collections for path in band.get_paths()]
    assert len(ax.collections) == 3 and np.concatenate(heights).min() > 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"threshold_sd_kg_m3": 1.5}, "negative thresholds"),
        ({"surface_high_kg_m3": 3}, "surface_high_kg_m3"),
        ({"threshold_sd_kg_m3": 0, "diffusivity_sd_m2s": 0}, "At least two"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        run(**changes)
