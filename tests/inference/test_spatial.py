"""The effective sample size, against exact variances and the coverage of its intervals."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit
from scipy.stats import t

from benchmarks.correlated_readings import coverage, places, random_field, viaduct
from durakit.inference.spatial import effective_size
from durakit.inference.spread import fit_spread
from durakit.units import InputError

EVENLY = (np.arange(200) + 0.5) / 200


def grid(columns, rows):
    return [axis.ravel() for axis in np.mgrid[:columns, :rows]]


def test_the_viaduct_is_correlated_along_its_deck(real_data):
    covers = viaduct(real_data)
    assert (covers.mean(), covers.std(ddof=1)) == pytest.approx((62.2, 9.97), abs=0.006)
    assert np.sum(covers < 45) == 5
    lags = np.arange(1, 11)
    found = [np.corrcoef(covers[:-lag].ravel(), covers[lag:].ravel())[0, 1] for lag in lags]
    fitted, _ = curve_fit(lambda lag, c, length: c * np.exp(-lag / length), lags, found, [0.5, 5])
    assert fitted == pytest.approx([0.46, 6.7], rel=0.15)
    assert effective_size(covers, places(*grid(40, 5))) < 50


@pytest.mark.parametrize(
    ("layout", "student", "least"),
    [("scattered", 0.92, 0.9), ("patch", 0.73, 0.9), ("line", 0.6, 0.72)],
)
def test_coverage_on_the_viaduct(real_data, layout, student, least):
    covers = viaduct(real_data)
    naive, allowed, size = coverage(lambda _: covers, layout, 400)
    assert naive == pytest.approx(student, abs=0.04) and allowed >= least
    assert size > 18 if layout == "scattered" else size < 8


def test_the_deck_of_the_i5(real_data):
    table = pd.read_csv(real_data / "ltbp_i5_half_cell.csv")
    deck = table.pivot_table(index="x_ft", columns="y_ft", values="potential_mv").to_numpy()
    deck = (deck - np.nanmean(deck)) / np.nanstd(deck)
    for steps, expected in [(1, 0.68), (5, 0.56), (20, 0.42)]:
        assert np.nanmean(deck[:-steps] * deck[steps:]) == pytest.approx(expected, abs=0.005)
    # With a correlation of 0.4 over a sixth of its length, the deck is worth a few dozen at most.
    assert 3 < effective_size(table.potential_mv, places(table.x_ft, table.y_ft, 0.3048)) < 30


@pytest.mark.parametrize("layout", ["scattered", "patch", "line", "three patches"])
def test_coverage_on_simulated_covers(layout):
    naive, allowed, size = coverage(lambda rng: random_field(rng, 0.46, 6.7), layout, 60, 0.5)
    assert allowed >= 0.75
    assert size > 18 if layout == "scattered" else naive < 0.7


def test_a_large_map_against_the_exact_variance_of_its_mean():
    rng = np.random.default_rng(0)
    at = places(*grid(400, 250))
    exact = 100_000 / (0.3 + 0.7 * 2 * np.pi * 3**2)  # the integral of the correlogram
    assert exact / 2 < effective_size(random_field(rng, 0.7, 3, (400, 250)), at) < 2 * exact
    assert effective_size(rng.normal(size=100_000), at) > 20_000


def test_panels_that_differ_are_worth_about_one_reading_each():
    rng = np.random.default_rng(0)
    x, y = (np.tile(axis, 8) for axis in grid(6, 6))
    panels = np.repeat(np.arange(8), 36)
    values = np.arange(8)[panels] + rng.normal(0, 0.5, panels.size)
    assert 4 < effective_size(values, places(x, y, panels=panels)) < 16


def test_units_origin_and_order_change_nothing():
    rng = np.random.default_rng(0)
    x, y = rng.uniform(0, 3, (2, 40))
    values = x + rng.normal(size=40)
    size = effective_size(values, places(x, y, 1.0))
    assert size < 10
    moved = places(5e8 + 1000 * x[::-1], 1000 * y[::-1], 0.001)
    assert effective_size(values[::-1], moved) == pytest.approx(size, rel=1e-6)
    assert effective_size(rng.normal(size=40), places(30 * x, 30 * y, 1.0)) > 35


def test_odd_surveys():
    assert effective_size([1, 2, 3], None) == 3
    assert effective_size([1], places([0], [0])) == 1
    assert effective_size([1, 2, 3], places([0, np.nan, np.nan], [0, np.nan, np.nan])) == 3
    assert effective_size([1, 2, 3], places([0] * 3, [0] * 3, panels="abc")) == 3
    for metres in (None, 1.0):
        for x in ([0, 0, 0], [0, 0, 1], [0, 1, np.nan], [0, 1e-9, 1e6]):
            for values in ([1, 2, 3], [5, 5, 5]):
                assert 1 <= effective_size(values, places(x, [0, 0, 0], metres)) <= 3
    with pytest.raises(InputError) as refusal:
        effective_size([1, 2], places([0], [0]))
    assert refusal.value.code == "lengths_differ"


def test_a_fitted_mean_is_as_uncertain_as_the_effective_size_says():
    covers = np.random.default_rng(0).normal(50, 6, 100)
    plain = fit_spread(covers, covers)
    assert np.array_equal(plain.laws, fit_spread(covers, covers, effective=100).laws)
    means = fit_spread(covers, covers, effective=6).values(EVENLY).mean(axis=1)
    half = t.ppf(0.95, 99) * covers.std(ddof=1) / np.sqrt(6)
    assert np.quantile(means, [0.05, 0.95]) == pytest.approx(
        covers.mean() + np.array([-half, half]), abs=0.2 * half
    )


def test_correlation_does_not_hide_a_group_of_low_covers():
    rng = np.random.default_rng(0)
    covers = np.append(rng.normal(50, 4, 180), rng.normal(15, 2, 20))
    spread = fit_spread(covers, covers, effective=8)
    assert spread.second_group == pytest.approx((0.1, 15, 50), rel=0.1)
    assert np.mean(spread.values(EVENLY) < 25) == pytest.approx(0.1, abs=0.025)
