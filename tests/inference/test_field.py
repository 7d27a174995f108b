"""The samplers behind the assessment, against closed forms and known populations."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import erfc

from durakit.data.profiles import Core
from durakit.inference import _groups, _smc
from durakit.inference._core_tables import integrate
from durakit.inference.field import fit_field
from durakit.inference.spread import Spread, fit_spread
from durakit.units import InputError

EVENLY = (np.arange(1000) + 0.5) / 1000


def test_the_sampler_gives_a_conjugate_posterior_and_its_evidence():
    seen, error = np.array([1.5, -0.5, 2.0]), 0.05
    found = _smc.sample(
        lambda x: stats.norm.logpdf(seen, x, error).sum(axis=1), 3, 2000, np.random.default_rng(0)
    )
    assert found.converged
    assert found.draws.mean(axis=0) == approx(seen / (1 + error**2), abs=0.005)
    assert found.draws.std(axis=0) == approx(error, rel=0.08)
    assert found.log_evidence == approx(
        stats.norm.logpdf(seen, 0, np.hypot(1, error)).sum(), abs=0.3
    )


def test_the_sampler_keeps_two_rival_explanations():
    found = _smc.sample(lambda x: -50 * (x[:, 0] ** 2 - 1) ** 2, 2, 2000, np.random.default_rng(0))
    assert np.mean(found.draws[:, 0] > 0) == approx(0.5, abs=0.06)


def test_a_cores_integral_is_the_density_of_its_readings():
    design, readings = np.array([[0.8, 0.2], [0.4, 0.6], [0.1, 0.9]]), np.array([4.0, 2.3, 0.7])
    mean, prior = np.array([5, 0.2]), np.array([[2, 0.1], [0.1, 0.3]])
    (jss, jsb), (_, jbb) = design.T @ design
    terms = np.array([jss, jsb, jbb, *design.T @ readings, readings @ readings])
    law = stats.multivariate_normal(design @ mean, design @ prior @ design.T + np.eye(3))
    log = integrate(terms, mean, [2, 0.1, 0.3])[0]
    assert log - 1.5 * np.log(2 * np.pi) == approx(law.logpdf(readings))


def test_backgrounds_that_differ_are_found_beside_the_diffusivity():
    rng, depths = np.random.default_rng(1), np.arange(5.0, 70, 10)
    backgrounds, logs = rng.normal(1.5, 0.4, 40), rng.normal(np.log(4e-13), 0.3, 40)
    cores = []
    for index, (background, log) in enumerate(zip(backgrounds, logs, strict=True)):
        reach = 2000 * np.sqrt(np.exp(log) * 20 * 3.15576e7)
        true = background + rng.lognormal(np.log(4), 0.2) * erfc(depths / reach)
        cores.append(Core(str(index), depths, rng.normal(true, 0.05 * true), 20))
    _, diffusivity, background = fit_field(cores).sample(1000, seed=3)
    assert np.log(diffusivity).mean() == approx(logs.mean(), abs=0.08)
    assert background.mean() == approx(backgrounds.mean(), abs=0.06)
    assert background.std() == approx(backgrounds.std(), rel=0.2)


def test_one_population_is_seldom_split_and_two_are():
    scores = np.random.default_rng(2).normal(0, 0.8, (200, 12, 1))
    assert np.mean([len(_groups.split(each)) > 1 for each in scores]) < 0.04
    two = np.log([[0.2], [3], [0.3], [3.3], [0.25], [2.8], [0.22]])
    assert [list(rows) for rows in _groups.split(two)] == [[1, 3, 5], [0, 2, 4, 6]]


def test_a_censored_survey_gives_the_tail_that_was_cut_off():
    law = stats.lognorm(0.4, scale=20)
    depths = law.ppf((np.arange(300) + 0.5) / 300)
    spread = fit_spread(np.minimum(depths, 25), np.where(depths > 25, np.inf, depths))
    assert np.mean(spread.values(EVENLY) > 32) == approx(law.sf(32), abs=0.03)


def test_zeros_and_a_low_group_keep_their_shares():
    usual = stats.norm(45, 4).ppf((np.arange(80) + 0.5) / 80)
    low = np.concatenate([usual, np.linspace(10, 14, 10), np.zeros(10)])
    values = fit_spread(low, np.maximum(low, 0.5)).values(EVENLY)
    assert [np.mean(values < x) for x in (1, 25, 45)] == approx([0.1, 0.2, 0.6], abs=0.025)


def test_a_known_law_is_the_lognormal_one():
    covers = Spread.known(50, 8).values(EVENLY)
    assert (covers.mean(), covers.std()) == approx((50, 8), rel=0.005)
    with pytest.raises(InputError) as error:
        fit_spread([3], [2])
    assert error.value.code == "empty"
