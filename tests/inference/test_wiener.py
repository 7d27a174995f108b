import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.integrate import quad

from durakit.inference.wiener import Wiener
from durakit.units import InputError

EXAMPLE = Wiener(0.15, 0.015, 0.6, 0.2)


def test_the_example_gives_the_independent_values():
    assert np.sqrt(EXAMPLE.life_years(25) * 365.25) == approx(162.714, abs=5e-4)
    assert EXAMPLE.life_years(25) == approx(72.487, abs=5e-4)
    assert EXAMPLE.life_probability([0, 30, 50, 75, 100], 25) == approx(
        [0, 3.46891e-4, 0.0928018, 0.561685, 0.868436], rel=2e-6
    )


@pytest.mark.parametrize(
    ("link", "factor"), [("exponential", np.e**2), ("power", 2), ("Arrhenius", np.exp(-1 / 8))]
)
def test_links(link, factor):
    assert Wiener(3, 0, 0.5, 1, link).drift(4) == approx(3 * factor)


@pytest.mark.parametrize("years", [5, 40, 300])
def test_the_life_is_an_inverse_gaussian_mixed_over_the_drift(years):
    def passage(drift):
        shape = (25 / 0.6) ** 2
        return stats.invgauss.cdf(np.sqrt(365.25 * years), 25 / drift / shape, scale=shape)

    mixed = quad(lambda a: passage(a) * stats.norm.pdf(a, 0.2, 0.03), 1e-6, 0.5)[0]
    assert Wiener(0.2, 0.03, 0, 0.6).life_probability(years, 25) == approx(mixed, rel=1e-6)
    assert Wiener(0.2, 0, 0, 0.6).life_probability(years, 25) == approx(passage(0.2))


def test_without_wandering_the_life_follows_the_drift():
    expected = stats.norm.sf(25 / np.sqrt(365.25 * 60), 0.15, 0.015)
    assert Wiener(0.15, 0.015, 0, 1e-9).life_probability(60, 25) == approx(expected)


@given(st.floats(1e-3, 5), st.floats(0, 1), st.floats(1e-6, 5), st.floats(1, 100))
def test_the_life_has_a_distribution_function(drift, cov, volatility, cover):
    found = Wiener(drift, cov * drift, 0.6, volatility).life_probability(
        np.geomspace(1e-3, 1e5, 50), cover
    )
    assert found.min() >= 0 and found.max() <= 1 + 1e-12 and np.diff(found).min() > -1e-12


def test_simulated_readings_have_the_stated_moments():
    root, factor = np.array([2.0, 5, 9]), np.exp(1.2)
    paths = Wiener(0.15, 0.03, 0.6, 0.2, reading_sd_mm=0.4).simulate(2, root**2, 100_000, seed=1)
    covariance = (0.03 * factor) ** 2 * np.outer(root, root) + 0.04 * np.minimum.outer(root, root)
    assert paths.mean(axis=0) == approx(0.15 * factor * root, rel=0.005)
    assert np.cov(paths.T) == approx(covariance + 0.16 * np.eye(3), rel=0.03)


def test_a_life_beyond_the_floats_is_infinite():
    assert Wiener(2, 0, 40, 1, "arrhenius").life_years(25) == np.inf


@pytest.mark.parametrize(
    ("make", "code", "message"),
    [
        (lambda: Wiener(0, 0, 1, 1), "out_of_range", "drift_mean"),
        (lambda: Wiener(1, 0, 1, 1, "powre"), "not_a_choice", "Did you mean 'power'"),
        (lambda: EXAMPLE.drift(400), "out_of_range", "ppm"),
        (lambda: Wiener(1, 0, 9, 1).drift(100), "out_of_range", "no finite value"),
        (lambda: EXAMPLE.simulate(1, [28, 7], 2, 0), "not_increasing", None),
    ],
)
def test_bad_input(make, code, message):
    with pytest.raises(InputError, match=message) as error:
        make()
    assert error.value.code == code
