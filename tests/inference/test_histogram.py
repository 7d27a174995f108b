import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from durakit.inference.histogram import Histogram
from durakit.units import InputError


def test_moments_of_equal_states_are_those_of_a_discrete_uniform_law():
    law = Histogram.uniform(1, 17, 16)
    assert (law.mean, law.sd) == pytest.approx((9, np.sqrt((16**2 - 1) / 12)))


def test_values_are_counted_as_numpy_counts_them():
    values, edges = [0, 1, 1, 2.5, 4, 4], [0, 1, 2, 4]
    assert Histogram.of_values(values, edges).densities == pytest.approx(
        np.histogram(values, edges, density=True)[0]
    )


def test_a_law_keeps_both_far_tails():
    shares = Histogram.of_law(stats.norm(), [-12, -11, 0, 11, 12]).probabilities
    assert shares[[0, -1]] == pytest.approx(stats.norm.sf(11) - stats.norm.sf(12), abs=0)


@given(st.lists(st.integers(0, 5), min_size=1, max_size=8).filter(any), st.floats(0, 1))
def test_quantile_inverts_scipys_histogram_law(weights, probability):
    edges = np.arange(len(weights) + 1.0) ** 2
    peer = stats.rv_histogram((weights, edges), density=False)
    assert peer.cdf(Histogram(edges, weights).quantile(probability)) == pytest.approx(probability)


@pytest.mark.parametrize(
    ("make", "code", "message"),
    [
        (lambda: Histogram([0, 1, 1], [1, 1]), "not_increasing", None),
        (lambda: Histogram([0, 1, 2], [1]), "wrong_length", "need 2 weights"),
        (lambda: Histogram([0, 1, 2], [0, 0]), "wrong_length", "not all zero"),
        (lambda: Histogram([0, 1, 2], [1, -1]), "out_of_range", "at least 0"),
        (
            lambda: Histogram.of_values([0.5, 3], [0, 1], "Depth"),
            "off_grid",
            "Depth is 3, which is off",
        ),
        (lambda: Histogram.of_values([np.nan], [0, 1]), "out_of_range", "nan"),
        (lambda: Histogram.of_law(stats.norm(), [0, 9]), "off_grid", "50 % of its probability off"),
    ],
)
def test_bad_input_names_its_cause(make, code, message):
    with pytest.raises(InputError, match=message) as error:
        make()
    assert error.value.code == code
