"""The classes of ASTM C876 and the two-population fit, on real maps and on simulated ones."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.stats import norm

from durakit.inference.half_cell import Populations, astm_shares, fit_populations
from durakit.units import InputError


def mixture(*groups, seed=0):
    rng = np.random.default_rng(seed)
    return np.concatenate([rng.normal(*group) for group in groups]).round()


@pytest.mark.parametrize(
    ("file", "slab", "classes", "share", "populations", "limit"),
    [
        ("fhwa_slabs", None, (28.7, 48.0, 23.3), 0.341, (-449.3, 87.4, -211.0, 38.4), -303),
        ("fhwa_slabs", 2, (24.1, 31.8, 44.1), 0.239, (-518.7, 56.0, -185.9, 55.4), -362),
        ("fhwa_slabs", 4, (26.8, 49.4, 23.8), 0.323, (-418.7, 62.7, -204.8, 38.5), -300),
        ("ltbp_i5", None, (0, 0, 100), 0.514, (16.1, 8.6, 97.9, 65.2), None),
    ],
)
def test_real_maps(real_data, file, slab, classes, share, populations, limit):
    table = pd.read_csv(real_data / f"{file}_half_cell.csv")
    values = table.potential_mv[table.slab == slab] if slab else table.potential_mv
    assert [100 * each for each in astm_shares(values).values()] == pytest.approx(classes, abs=0.05)
    fit = fit_populations(values)
    assert fit.converged and fit.share == pytest.approx(share, abs=6e-4)
    found = fit.lower_mv, fit.lower_sd_mv, fit.upper_mv, fit.upper_sd_mv
    assert found == pytest.approx(populations, abs=0.1)
    assert fit.limit_mv == (limit and pytest.approx(limit, abs=0.5))
    assert fit.probability_active(values).mean() == pytest.approx(share if limit else 0, abs=1e-3)


def test_the_fit_is_the_maximum_that_a_general_optimiser_finds():
    values = mixture((-440, 70, 300), (-170, 45, 700))

    def cost(p):
        return -np.log(
            p[0] * norm.pdf(values, *p[1:3]) + (1 - p[0]) * norm.pdf(values, *p[3:])
        ).sum()

    best = minimize(cost, [0.3, -440, 70, -170, 45], method="Nelder-Mead", tol=1e-5).x
    fit = fit_populations(values)
    found = [fit.share, fit.lower_mv, fit.lower_sd_mv, fit.upper_mv, fit.upper_sd_mv]
    assert found == pytest.approx(best, rel=1e-3)
    odds = best[0] / (1 - best[0]) * norm.pdf(fit.limit_mv, *best[1:3])
    assert odds / norm.pdf(fit.limit_mv, *best[3:]) == pytest.approx(1, abs=0.01)
    assert fit_populations(values[::-1]).limit_mv == fit.limit_mv


@pytest.mark.parametrize("share", [0.002, 0.05, 0.5, 0.98])
def test_an_active_population_is_found_in_a_large_map(share):
    active = round(100_000 * share)
    fit = fit_populations(mixture((-450, 50, active), (-140, 40, 100_000 - active)))
    assert fit.share == pytest.approx(share, abs=3e-4) and -400 < fit.limit_mv < -200


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, n: rng.normal(-120, 50, n),
        lambda rng, n: rng.normal(-270, 60, n),
        lambda rng, n: rng.normal(-480, 70, n),
        lambda rng, n: -100 - rng.lognormal(4.6, 0.5, n),
        lambda rng, n: -150 - rng.exponential(60, n),
        lambda rng, n: -rng.gumbel(210, 50, n),
        lambda rng, n: rng.gumbel(-470, 50, n),
    ],
    ids=["passive", "uncertain", "active", "lognormal", "exponential", "gumbel", "skewed active"],
)
def test_one_population_is_not_split(draw):
    rng = np.random.default_rng(1)
    assert fit_populations(draw(rng, 20_000)).limit_mv is None


@pytest.mark.slow
def test_a_small_skewed_sample_is_seldom_split():
    samples = -100 - np.random.default_rng(0).lognormal(4.6, 0.5, (200, 50))
    assert np.mean([fit_populations(each).limit_mv is not None for each in samples]) <= 0.03


@pytest.mark.parametrize(
    ("groups", "active"),
    [
        ([(-120, 15, 500), (80, 40, 500)], 0),
        ([(-600, 30, 500), (-420, 15, 500)], 1),
        ([(-260, 15, 500), (-60, 30, 500)], 0.25),
    ],
    ids=["dry and moist", "all active", "uncertain"],
)
def test_two_populations_need_not_be_active_and_passive(groups, active):
    values = mixture(*groups)
    fit = fit_populations(values)
    assert fit.distinct and fit.limit_mv is None
    assert fit.probability_active(values).mean() == pytest.approx(active, abs=0.002)


@pytest.mark.parametrize("sds", [(20, 90), (90, 20), (50, 50)])
def test_the_odds_never_turn_back(sds):
    fit = Populations(0.3, -450, sds[0], -150, sds[1], limit_mv=-300)
    probability = fit.probability_active(np.arange(-1500, 500))
    assert np.all(np.diff(probability) <= 0) and probability[0] > 0.99 and probability[-1] < 0.01


def test_no_fit_without_enough_to_fit():
    assert fit_populations([-450] * 200) is None
    assert fit_populations([-450, -100] * 10) is None
    assert fit_populations([-450] + [-100] * 99).limit_mv is None
    assert -450 < fit_populations([-450, -100] * 50).limit_mv < -100
    for impossible in ([], [np.nan]):
        with pytest.raises(InputError):
            astm_shares(impossible)
