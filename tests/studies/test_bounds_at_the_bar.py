"""What a profile shows at the bar: a measurement where it was read there, and otherwise bounds."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import erfc

from durakit.data.profiles import Core, read_profiles
from durakit.probability.distributions import lognormal
from durakit.studies._structure.observed_proportion import OVER, UNDER, UNKNOWN, at_bar, count_cores
from durakit.studies._structure.phrases import reading_text


def sampled(profile, increments):
    means = [quad(profile, a, b)[0] / (b - a) if b > a else profile(a) for a, b in increments]
    starts, ends = np.array(increments, float).T
    return Core("A", (starts + ends) / 2, np.array(means), 30, widths_mm=ends - starts)


def points(depths, contents, **more):
    return Core("A", np.array(depths, float), np.array(contents, float), 30, **more)


@pytest.mark.parametrize(
    "increments",
    [
        [(5, 25), (25, 50), (50, 75)],
        [(0, 20), (20, 40), (40, 60), (60, 80)],
        [(x, x) for x in (5, 12, 20, 30, 150)],
        [(0, 10), (10, 20), (20, 30), (120, 130)],
    ],
)
def test_the_bounds_hold_the_true_content(increments):
    for reach in (25, 40, 60, 90):

        def profile(x, reach=reach):
            return 0.1 + 12 * erfc(x / reach)

        core = sampled(profile, increments)
        for cover in range(32, 110, 6):
            bar = at_bar(core, cover, 1.5)
            assert 0.95 * bar.low_kg_m3 - 0.05 <= profile(cover) <= 1.05 * bar.high_kg_m3 + 0.05


def test_a_gap_is_not_bridged_by_a_straight_line():
    core = points([5, 12, 20, 30, 150], [12.7, 9.3, 7.4, 4.4, 0.1])
    bar = at_bar(core, 90, 1.5)
    assert (bar.state, bar.low_kg_m3) == (UNDER, approx(0.1))
    assert at_bar(core, 55, 1.5).state == UNKNOWN
    assert at_bar(core, 34, 1.5).state == OVER
    count = count_cores([bar], np.linspace(55, 100, 50), lognormal(1.5, cov=0.19))
    assert count.scattered < 1e-6


def test_close_readings_measure_the_content_between_them():
    bar = at_bar(points([15, 30, 45, 60], [5, 3, 1.4, 0.5]), 40, 1.5)
    assert bar.low_kg_m3 == bar.high_kg_m3 == approx(3 - 1.6 * 10 / 15)


def test_a_high_reading_far_beyond_the_bar_counts():
    assert at_bar(points([5, 15, 120], [4, 1, 2]), 60, 1.5).state == OVER


def test_the_mean_of_a_thick_increment_is_not_the_content_at_its_far_end():
    core = sampled(lambda x: 15 * erfc(x / 40), [(0, 25), (25, 75), (75, 100)])
    assert core.contents_kg_m3[1] > 1.5 > 15 * erfc(50 / 40)
    assert at_bar(core, 50, 1.5).state != OVER
    assert at_bar(core, 28, 1.5).state == OVER


def test_a_detection_limit_is_no_measured_content():
    core = points([30, 40, 50], [2, 2, 2], below_limit=np.ones(3, bool))
    bar = at_bar(core, 40, 1.5)
    assert (bar.state, bar.low_kg_m3, bar.high_kg_m3) == (UNKNOWN, 0, 2)


def test_a_florida_core_with_nothing_read_near_the_bar(real_data):
    profiles = read_profiles(real_data / "florida_cores.csv", where={"bridge": "NPB"})
    bar = at_bar(next(core for core in profiles.cores if core.name == "895"), 100, 1.5)
    # The authors' fit gives 0.54 lb/yd³ at 100 mm.
    assert bar.state == UNDER
    assert bar.low_kg_m3 < 0.54 * profiles.kg_m3_per_unit < bar.high_kg_m3


def test_an_increment_is_named_by_its_range():
    assert reading_text("A", 15, "2 kg/m³", 20) == "A (2 kg/m³ at 5–25\xa0mm)"
    assert "12.7–25.4" in reading_text("A", 19.05, "2 kg/m³", 12.7)
