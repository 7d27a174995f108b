"""benchmarks/calibration.py in small: two structures of each family, judged together."""

import numpy as np
import pytest
from pytest import approx

from benchmarks import calibration
from benchmarks.structures import FAMILIES, TIDY, simulate

pytestmark = pytest.mark.slow


def test_the_band_holds_the_truth_and_is_not_needlessly_wide():
    trials = {(name, seed): calibration.trial(name, seed) for name in FAMILIES for seed in (0, 1)}
    assert not [each.refusal for each in trials.values() if each.refusal]
    missed = {key: each for key, each in trials.items() if not each.held}
    assert 1 - len(missed) / len(trials) >= calibration.LEAST_HELD, missed
    assert np.mean([each.below for each in trials.values()]) <= calibration.MOST_BELOW, missed
    widenings = [each.widening for (name, _), each in trials.items() if name in TIDY]
    assert np.median(widenings) <= calibration.MOST_WIDENING


@pytest.mark.parametrize("family, passes", [("tidy_fronts", True), ("paired_survey", False)])
def test_the_check_tells_where_one_lognormal_law_is_wrong(family, passes):
    trials = [calibration.trial(family, seed, calibration.released_now) for seed in range(12)]
    assert calibration.row(family, trials)[1] == passes


def test_the_readings_written_agree_with_the_truth_returned(tmp_path):
    past, expected = 0, 0
    for seed in range(30):
        given, truth = simulate("paired_survey", seed, tmp_path)
        _, _, front, cover = np.loadtxt(given["cover_file"], delimiter=",", skiprows=2).T
        past += np.sum(front > cover) + np.sum(front == cover) / 2
        expected += truth * front.size
    assert past == approx(expected, abs=3 * np.sqrt(expected))
