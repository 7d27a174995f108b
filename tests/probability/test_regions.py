"""Limit states that one design point does not describe, against their exact probabilities."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from durakit._messages import codes
from durakit.probability.distributions import gumbel, lognormal, normal
from durakit.probability.form import form
from durakit.probability.monte_carlo import importance_sampling
from durakit.units import RangeWarning, check

tail = stats.norm.sf
PAIR = {"a": normal(40, 5), "b": normal(40, 5)}
TURN = stats.ortho_group.rvs(10, random_state=1)


def standard(g, size):
    """A limit state of one array, and its standard normal variables."""
    variables = {f"x{i}": normal(0, 1) for i in range(size)}
    return lambda **x: g(np.array(list(x.values()))), variables


def any_of(*chances):
    return 1 - np.prod(1 - np.array(chances))


def over_normal(f):
    return integrate.quad(lambda x: f(x) * stats.norm.pdf(x), -10, 10, epsabs=0)[0]


def four_branches(x):
    along, across = (x[0] + x[1]) / 2**0.5, x[0] - x[1]
    return np.minimum(3 + 0.1 * across**2 - np.abs(along), 7 / 2**0.5 - np.abs(across))


def bowl(x):
    return 0.5 * (x[1:] ** 2).sum(axis=0) - 4 - x[0]


SERIES = {
    "two members": (
        lambda a, b: np.minimum(a, b) - 25,
        {"a": normal(45, 5), "b": normal(45, 5)},
        any_of(tail(4), tail(4)),
    ),
    "four branches": (*standard(four_branches, 2), 2.2228e-3),
    "either sign": (*standard(lambda x: 4.5 - np.abs(x[0]), 1), 2 * tail(4.5)),
    "product": (
        *standard(lambda x: 8 - x[0] * x[1], 2),
        integrate.quad(special.k0, 8, 60)[0] / np.pi,
    ),
    "unequal, in other units": (
        *standard(lambda x: np.min([1e3 * (4 - x[0]), 4.2 + x[1], (4.5 - x[2]) / 50], axis=0), 3),
        any_of(*tail([4, 4.2, 4.5])),
    ),
    "other laws": (
        lambda r, s: np.minimum(r - 4, 14 - s),
        {"r": lognormal(10, cov=0.2), "s": gumbel(5, 1)},
        any_of(lognormal(10, cov=0.2).cdf(4), 1 - gumbel(5, 1).cdf(14)),
    ),
    "twenty regions in ten variables": (
        *standard(lambda x: 4.5 - np.abs(TURN @ x).max(axis=0), 10),
        any_of(*10 * [2 * tail(4.5)]),
    ),
    "two regions in ten variables": (
        *standard(lambda x: np.minimum(5 - TURN[0] @ x, 20 * (5.2 - TURN[1] @ x)), 10),
        any_of(tail(5), tail(5.2)),
    ),
    "sphere": (*standard(lambda x: 25 - (x**2).sum(axis=0), 3), stats.chi2(3).sf(25)),
    "sphere in ten": (*standard(lambda x: 45 - (x**2).sum(axis=0), 10), stats.chi2(10).sf(45)),
}
OTHERS = {
    "corner": (lambda a, b: np.maximum(a - 30, 4 * (b - 33)), PAIR, tail(2) * tail(1.4)),
    "two corners": (
        *standard(lambda x: np.maximum(3 - np.abs(x[0]), 3 * (2 - x[1])), 2),
        2 * tail(3) * tail(2),
    ),
    "step": (*standard(lambda x: np.where(np.abs(x[0]) > 4, -1, 1), 2), 2 * tail(4)),
    "bowl in thirty": (*standard(bowl, 30), over_normal(lambda x: stats.chi2(29).cdf(8 + 2 * x))),
    "dome in ten": (
        *standard(lambda x: 6 - x[0] - 0.12 * (x[1:] ** 2).sum(axis=0), 10),
        over_normal(lambda x: stats.chi2(9).sf((6 - x) / 0.12)),
    ),
}


@pytest.mark.parametrize("name", SERIES | OTHERS)
def test_intervals_cover_17_times_in_20(name):
    g, variables, exact = (SERIES | OTHERS)[name]
    runs = [importance_sampling(g, variables, seed=seed) for seed in range(20)]
    assert sum(run.low <= exact <= run.high for run in runs) >= 17
    assert np.mean([run.probability for run in runs]) == pytest.approx(exact, rel=0.03)
    assert not any(run.collapsed for run in runs)


def test_collapsed_weights_are_said():
    # A slit so thin that few samples fall in it.
    g, variables = standard(lambda x: np.maximum(3 - x[0], np.abs(x[1]) - 1e-3), 2)
    with pytest.warns(RangeWarning) as caught:
        result = importance_sampling(g, variables)
    assert {each.message.code for each in caught} == {"weights_collapsed"}
    assert result.collapsed
    assert result.effective_samples < 100
    assert "not reliable" in str(result)


def test_wide_samples_may_reach_what_a_model_refuses():
    def margin(x, floor):
        return 4 - check("x", x, floor)

    result = importance_sampling(margin, {"x": normal(0, 1), "floor": -7})
    assert result.probability == pytest.approx(tail(4), rel=0.08)
    with pytest.warns(RangeWarning) as caught:
        importance_sampling(margin, {"x": normal(0, 1), "floor": -3})
    assert {each.message.code for each in caught} == {"limit_state_undefined"}


@pytest.mark.parametrize("name", SERIES)
def test_form_warns_of_a_second_design_point(name):
    with pytest.warns(RangeWarning) as caught:
        result = form(*SERIES[name][:2])
    assert {each.message.code for each in caught} == {"form_unreliable"}
    assert result.converged
    assert result.status.code == "second_design_point"


def test_a_second_design_point_that_adds_nothing_is_no_alarm():
    assert form(*standard(lambda x: np.minimum(3 - x[0], 5 - x[1]), 2)).status == "ok"


@pytest.mark.parametrize(
    ("g", "variables", "beta"),
    [
        (*OTHERS["corner"][:2], np.hypot(2, 1.4)),
        (lambda a, b: min(30 - a, 4 * (33 - b)), PAIR, -np.hypot(2, 1.4)),
        (*standard(lambda x: (2 - x).max(axis=0), 2), 8**0.5),
        (*standard(lambda x: np.max([1 - x[0], 9 * (2 - x[1]), 4 - x[2] ** 3 / 2], axis=0), 3), 3),
        (*standard(lambda x: np.maximum(np.exp(-x[0]) - np.exp(-3), 1 - x[1]), 5), 10**0.5),
        (*standard(lambda x: 3 - x[0] + 2 * np.abs(x[1] - 1), 2), 10**0.5),
    ],
)
def test_form_finds_a_corner_and_names_it(g, variables, beta):
    with pytest.warns(RangeWarning) as caught:
        result = form(g, variables)
    assert {each.message.code for each in caught} == {"form_unreliable"}
    assert result.beta == pytest.approx(beta, abs=1e-3)


@pytest.mark.parametrize(
    "g",
    [
        bowl,
        lambda x: -bowl(x),
        lambda x: 0.1 * (x[1:] ** 2).sum(axis=0) - 2 - x[0],
        lambda x: 0.5 - x[0] + 0.3 * (x[1:] ** 2).sum(axis=0),
    ],
)
def test_form_says_when_sampling_contradicts_it(g):
    with pytest.warns(RangeWarning) as caught:
        assert form(*standard(g, 30)).status.code == "contradicted_by_sampling"
    assert {each.message.code for each in caught} == {"form_unreliable"}


def test_only_the_ages_in_doubt_are_flagged():
    def g(a, b, age_years):
        return np.minimum(a - 25, b - age_years)

    with pytest.warns(RangeWarning, match="25") as caught:
        result = form(g, PAIR, ages_years=[5, 25])
    assert {each.message.code for each in caught} == {"form_unreliable"}
    assert list(result.status == "ok") == [True, False]
    assert codes(result.status) == ["ok", "second_design_point"]
