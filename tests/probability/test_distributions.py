import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from durakit.probability.distributions import beta, gamma, gumbel, lognormal, normal, uniform
from durakit.units import InputError


def cut(law, low, high):
    return ot.TruncatedDistribution(law, ot.Interval(low, high))


PAIRS = [
    (normal(-3, cov=0.5), ot.Normal(-3, 1.5)),
    (lognormal(2, cov=0.75), ot.LogNormalMuSigma(2, 1.5).getDistribution()),
    (gamma(0.777, 1.292), ot.GammaMuSigma(0.777, 1.292).getDistribution()),
    (gumbel(6.2, cov=0.18), ot.GumbelMuSigma(6.2, 1.116).getDistribution()),
    (beta(0.6, 0.15, low=0.2, high=2), ot.BetaMuSigma(0.6, 0.15, 0.2, 2).getDistribution()),
    (beta(0.3, 0.3), ot.BetaMuSigma(0.3, 0.3, 0, 1).getDistribution()),
    (uniform(low=4, high=6), ot.Uniform(4, 6)),
    (uniform(0, 3**-0.5), ot.Uniform(-1, 1)),
    (normal(1, 2, low=0), ot.TruncatedNormal(1, 2, 0, 100)),
    (normal(0, 1, low=4, high=5), ot.TruncatedNormal(0, 1, 4, 5)),
    (lognormal(2, 1, low=1, high=3), cut(ot.LogNormalMuSigma(2, 1).getDistribution(), 1, 3)),
    (gamma(2, 1, high=2), cut(ot.GammaMuSigma(2, 1).getDistribution(), 0, 2)),
    (gumbel(2, 1, low=1, high=9), cut(ot.GumbelMuSigma(2, 1).getDistribution(), 1, 9)),
]
each_law = pytest.mark.parametrize(("law", "peer"), PAIRS, ids=[str(law) for law, _ in PAIRS])


@each_law
def test_law_equals_openturns(law, peer):
    shares = np.array([0.01, 0.2, 0.5, 0.9, 0.999])
    x = np.array([peer.computeQuantile(p)[0] for p in shares])
    assert law.mean == pytest.approx(peer.getMean()[0], rel=1e-6, abs=1e-12)
    assert law.sd == pytest.approx(peer.getStandardDeviation()[0], rel=1e-6)
    assert law.ppf(shares) == pytest.approx(x, rel=1e-6, abs=1e-12)
    assert law.cdf(x) == pytest.approx(shares, rel=1e-6)
    assert law.sf(x) == pytest.approx(1 - shares, rel=1e-6)
    assert law.pdf(x) == pytest.approx([peer.computePDF(value) for value in x], rel=1e-6)
    assert list(law.cdf([-np.inf, law.low - 1, law.high + 1])) == [0, 0, 1]
    assert list(law.sf([-np.inf, law.low - 1, law.high + 1])) == [1, 1, 0]
    assert list(law.pdf([law.low - 1, law.high + 1])) == [0, 0]
    assert list(law.ppf([0, 1])) == [law.low, law.high]


@each_law
def test_samples_follow_the_law_and_the_seed(law, peer):
    sample = law.sample(5000, 1)
    assert stats.kstest(np.ravel(peer.computeCDF(sample[:, None])), "uniform").pvalue > 1e-3
    assert law.low < sample.min() < sample.max() < law.high
    assert np.array_equal(sample, law.sample(5000, 1))


@pytest.mark.parametrize("make", [normal, lognormal, gamma, gumbel])
@given(u=st.floats(0, 30), cov=st.floats(0.05, 2))
def test_the_upper_tail_keeps_its_digits(make, u, cov):
    law = make(3e-12, cov=cov, low=0)
    assert law.sf(law.from_standard(u)) == pytest.approx(stats.norm.sf(u), rel=1e-7, abs=0)


def test_truncation_holds_where_probabilities_underflow():
    law = normal(3e-12, 6e-13, low=0)
    assert law.from_standard(60) == pytest.approx(3e-12 + 60 * 6e-13, rel=1e-8, abs=0)
    assert law.from_standard(-60) >= 5e-324
    u = np.array([10, 36, 37, 38, 60])
    assert law.from_standard(u) == pytest.approx(3e-12 + u * 6e-13, rel=1e-8, abs=0)


@pytest.mark.parametrize("make", [normal, lognormal, gamma, gumbel, beta, uniform])
def test_no_spread_is_a_constant(make):
    law = make(0.5, cov=0)
    assert (law.mean, law.sd, law.ppf(0.3), law.from_standard(4)) == (0.5, 0, 0.5, 0.5)
    assert list(law.sample(2, 0)) == [0.5, 0.5]
    assert list(law.cdf([0.4, 0.5])) == [0, 1]
    assert list(law.sf([0.4, 0.5])) == [1, 0]


@pytest.mark.parametrize(
    ("build", "code", "message"),
    [
        (lambda: normal(1), "conflict", "either sd, or cov"),
        (lambda: normal(1, 1, cov=1), "conflict", "either sd, or cov"),
        (lambda: normal(1, -1), "out_of_range", "sd is -1"),
        (lambda: normal(np.nan, 1), "out_of_range", "mean is nan"),
        (lambda: normal([1, 2], 1), "wrong_type", "one number"),
        (lambda: normal(1, cov=20), "out_of_range", "20 % is 0.2"),
        (lambda: normal(0, cov=0.2), "conflict", "Give sd instead"),
        (lambda: normal(3e-12, 1e-12, low=1), "empty_truncation", None),
        (lambda: normal(1, 1, low=2, high=0), "conflict", "must not exceed high"),
        (lambda: normal(-1, 0, low=0), "out_of_range", "mean is -1"),
        (lambda: lognormal(-1, cov=0.1), "out_of_range", "above 0 for a lognormal"),
        (lambda: gamma(0, 1), "out_of_range", "above 0 for a gamma"),
        (lambda: beta(0.62, 0.5), "out_of_range", "sd below 0.4854"),
        (lambda: beta(2, 0.1), "out_of_range", "mean is 2"),
        (lambda: uniform(5, 0.57, low=4, high=6), "conflict", "either low and high"),
        (lambda: normal(0, 1).sample(3, -1), "wrong_type", "seed is -1"),
        (lambda: normal(0, 1).ppf(95), "out_of_range", "Give a fraction"),
    ],
)
def test_impossible_laws_are_refused(build, code, message):
    with pytest.raises(InputError, match=message) as error:
        build()
    assert error.value.code == code
