import math
import tracemalloc

import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from durakit.models import chloride
from durakit.probability.distributions import beta, gamma, gumbel, lognormal, normal, uniform
from durakit.probability.monte_carlo import (
    draw,
    estimate,
    importance_sampling,
    life_probability,
    monte_carlo,
)
from durakit.units import InputError

STANDARD = {"x": normal(0, 1), "y": normal(0, 1)}
COURSE = {
    "cover_mm": 50,
    "surface_kg_m3": uniform(low=4, high=6),
    "threshold_kg_m3": uniform(2, 0.2),
    "diffusivity_m2s": normal(3e-12, 6e-13, low=0),
}
AGES = [10, 15, 20, 30, 50]
EXACT = np.array([0.011508, 0.229932, 0.551209, 0.882335, 0.993096])
both_samplings = pytest.mark.parametrize("sampling", ["random", "sobol"])


def initiation(cover_mm, surface_kg_m3, threshold_kg_m3, diffusivity_m2s, age_years):
    content = chloride.content_kg_m3(cover_mm, age_years, surface_kg_m3, diffusivity_m2s)
    return threshold_kg_m3 - content


def covers(result, exact, widen=1.0):
    p = result.probability
    return (p - widen * (p - result.low) <= exact) & (exact <= p + widen * (result.high - p))


@pytest.mark.parametrize(("sampling", "standard_errors"), [("random", 3.3), ("sobol", 1)])
def test_the_course_exercise(sampling, standard_errors):
    result = life_probability(chloride.initiation_years, COURSE, AGES, 10**6, sampling=sampling)
    random_error = np.sqrt(EXACT * (1 - EXACT) / 10**6)
    assert (abs(result.probability - EXACT) < standard_errors * random_error).all()


@given(
    lives=st.lists(st.floats(allow_nan=False) | st.integers(0, 9), min_size=1, max_size=40),
    ages=st.lists(st.floats(0, 1e5) | st.integers(0, 9), max_size=8),
)
def test_lives_are_counted_exactly_with_ties_and_infinities(lives, ages):
    lives = np.array([*lives, *np.nextafter(ages, np.inf)], dtype=float)
    result = life_probability(lambda x: lives, STANDARD, ages, lives.size)
    assert list(result.failures) == [(lives <= age).sum() for age in ages]


@both_samplings
def test_a_limit_state_and_a_life_count_the_same_failures(sampling):
    ages = np.arange(0, 60, 3)
    by_life = life_probability(chloride.initiation_years, COURSE, ages, 20_001, sampling=sampling)
    by_margin = monte_carlo(initiation, COURSE, 20_001, ages_years=ages, sampling=sampling)
    assert list(by_life.failures) == list(by_margin.failures)
    assert (np.diff(by_margin.probability) >= 0).all()


def test_correlated_and_truncated_laws_agree_with_openturns():
    variables = {
        "a": normal(10, 2),
        "b": normal(2, 0.5),
        "c": lognormal(1.5, 0.4, high=2),
        "d": beta(0.4, 0.2),
        "e": gamma(3, 1),
        "f": gumbel(8, 2),
    }
    laws = [
        ot.Normal(10, 2),
        ot.Normal(2, 0.5),
        ot.TruncatedDistribution(
            ot.LogNormalMuSigma(1.5, 0.4).getDistribution(), ot.Interval(0, 2)
        ),
        ot.BetaMuSigma(0.4, 0.2, 0, 1).getDistribution(),
        ot.GammaMuSigma(3, 1).getDistribution(),
        ot.GumbelMuSigma(8, 2).getDistribution(),
    ]
    matrix = ot.CorrelationMatrix(6)
    matrix[0, 1] = -0.7
    ot.RandomGenerator.SetSeed(0)
    sample = ot.JointDistribution(laws, ot.NormalCopula(matrix)).getSample(40_000)

    def g(a, b, c, d, e, f):
        return a * b - c * f - d * e

    theirs = np.mean(g(*np.array(sample).T) <= 0)
    ours = monte_carlo(g, variables, 40_000, correlation={("a", "b"): -0.7})
    assert covers(ours, theirs, 2.3)
    assert not covers(monte_carlo(g, variables, 40_000), theirs, 2.3)


@both_samplings
def test_a_sample_has_the_correlation_asked_for(sampling):
    variables = {"x": lognormal(1, 0.8), "y": uniform(0, 1), "z": 7}
    correlation = {("x", "y"): 0.7, ("x", "z"): 0.2}
    sample = draw(variables, 200_000, correlation=correlation, sampling=sampling)
    assert np.corrcoef(sample["x"], sample["y"])[0, 1] == pytest.approx(0.7, abs=0.006)
    assert sample["x"].mean() == pytest.approx(1, abs=0.006)
    assert set(sample["z"]) == {7}


@pytest.mark.parametrize(
    "run",
    [
        lambda g, seed: monte_carlo(g, STANDARD, 2048, seed),
        lambda g, seed: monte_carlo(g, STANDARD, 2048, seed, sampling="sobol"),
        lambda g, seed: importance_sampling(g, STANDARD, 2048, seed),
    ],
    ids=["random", "sobol", "importance"],
)
def test_intervals_cover_19_times_in_20(run):
    exact = stats.norm.sf(2 / 2**0.5)
    hits = [covers(run(lambda x, y: 2 - x - y, seed), exact) for seed in range(200)]
    assert 0.91 <= np.mean(hits) <= 0.99


def test_sobol_points_narrow_the_interval():
    plain, sobol = (
        life_probability(chloride.initiation_years, COURSE, 20, 2**16, sampling=sampling)
        for sampling in ("random", "sobol")
    )
    assert sobol.high - sobol.low < (plain.high - plain.low) / 4


@both_samplings
def test_no_failure_gives_a_bound_and_no_infinite_beta(sampling):
    result = monte_carlo(lambda x: 50 - x, STANDARD, 1000, sampling=sampling)
    assert (result.probability, result.high) == pytest.approx((0, 1 - 0.025 ** (1 / 1000)))
    assert np.isnan(result.beta)
    assert str(result) == "P < 0.00368, β > 2.68 (no failure in 1000 samples)"
    assert str(estimate(1000, 1000)) == "1 − P < 0.00368, β < −2.68 (all 1000 samples fail)"


def test_the_interval_is_clopper_and_pearsons():
    result, exact = estimate(7, 200), stats.binomtest(7, 200).proportion_ci()
    assert (result.low, result.high) == pytest.approx(exact)
    assert (result.beta_high, result.beta_low) == pytest.approx(stats.norm.isf(exact))


@pytest.mark.parametrize("exact", [1e-3, 1e-7, 1e-12])
def test_importance_sampling_reaches_small_probabilities(exact):
    offset = stats.norm.isf(exact) * 2**0.5
    result = importance_sampling(lambda x, y: offset - x - y, STANDARD)
    assert covers(result, exact, 1.7)
    assert result.high - result.low < 0.13 * exact
    mirrored = importance_sampling(lambda x, y: x + y - offset, STANDARD)
    assert 1 - mirrored.probability == pytest.approx(result.probability, rel=1e-3, abs=0)


def test_importance_sampling_corrects_form_on_the_course_exercise():
    def given_contents(surface, threshold):
        needed = 3e-12 * chloride.initiation_years(50, surface, threshold, 3e-12) / 6
        return stats.norm.sf(needed, 3e-12, 6e-13)

    half = 0.2 * 3**0.5
    total = integrate.cubature(lambda x: given_contents(*x.T), [4, 2 - half], [6, 2 + half])
    exact = [total.estimate / (4 * half), *EXACT]
    assert exact[0] < 1e-7
    result = importance_sampling(initiation, COURSE, 20_000, ages_years=[6, *AGES])
    assert covers(result, exact, 1.7).all()


def test_importance_sampling_gives_no_number_that_it_cannot_stand_by():
    result = importance_sampling(initiation, COURSE, 1000, ages_years=[0, 1])
    assert np.isnan(result.beta).all()
    assert str(result) == "no estimate: FORM found no design point\nP < 1×10⁻³⁰⁰, β > 37.05"


def in_place(x, y):
    x += y
    return 1 - x


@pytest.mark.parametrize(
    "g",
    [
        lambda x, y: math.erf(1 - x - y),
        lambda x, y: -1 if x + y >= 1 else 1,
        lambda x, y: 1 - np.sum([x, y]),
        lambda **named: 1 - sum(named.values()),
        in_place,
    ],
)
def test_any_way_of_writing_a_limit_state_gives_the_same_count(g):
    expected = monte_carlo(lambda x, y: 1 - x - y, STANDARD, 2000, 3).failures
    assert monte_carlo(g, STANDARD, 2000, 3).failures == expected
    assert monte_carlo(g, STANDARD, 2000, 4).failures != expected


def test_a_students_own_error_is_not_hidden():
    with pytest.raises(TypeError, match="has no len"):
        monte_carlo(lambda x: len(3), STANDARD)


def test_constants_alone_give_certainty():
    result = life_probability(lambda life: life, {"life": normal(5, 0)}, [4, 5], sampling="sobol")
    assert list(result.probability) == [0, 1]


def test_memory_does_not_grow_with_the_sample_and_progress_is_told():
    told = []
    tracemalloc.start()
    life_probability(chloride.initiation_years, COURSE, AGES, 4 * 10**6, progress=told.append)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8e6
    assert told == pytest.approx(np.arange(1, 101) / 100, abs=0.01)


THREE = STANDARD | {"z": lognormal(1, 2)}


@pytest.mark.parametrize(
    ("call", "code", "message"),
    [
        (lambda: monte_carlo(lambda x: np.sqrt(x), STANDARD), "function_undefined", "x = −"),
        (
            lambda: monte_carlo(initiation, COURSE | {"cover_mm": normal(9, 9)}, ages_years=5),
            "out_of_range",
            "low=",
        ),
        (lambda: monte_carlo(lambda x: x, STANDARD, 10**9), "out_of_range", "samples is 1e"),
        (
            lambda: monte_carlo(lambda x: x, STANDARD, sampling="sobel"),
            "not_a_choice",
            "Did you mean 'sobol'",
        ),
        (lambda: estimate(0.2, 10), "wrong_type", "whole numbers"),
        (lambda: draw(THREE, 5, correlation={("x", "w"): 0.5}), "not_a_choice", "must be one of"),
        (
            lambda: draw(THREE, 5, correlation={("x", "y"): 0.5, ("y", "x"): 0.4}),
            "conflict",
            "twice",
        ),
        (
            lambda: draw(THREE, 5, correlation={("x", "z"): 0.9}),
            "out_of_range",
            "between −0.634 and 0.634",
        ),
        (lambda: draw(THREE, 5, correlation=np.eye(3)), "wrong_type", "pairs of different names"),
        (
            lambda: draw(THREE, 5, correlation={("x", "y"): 0.9, ("x", "z"): 0.6}),
            "not_positive_definite",
            None,
        ),
    ],
)
def test_bad_input_is_refused(call, code, message):
    with pytest.raises(InputError, match=message) as error:
        call()
    assert error.value.code == code
