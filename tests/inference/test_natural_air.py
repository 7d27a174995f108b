"""Specimens kept in natural air give the life, and judge the links. All readings are simulated."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from durakit.decisions.plans import Plan, precision, refit_lives_years, simulate
from durakit.decisions.qualification import qualify
from durakit.inference.wiener import LINKS, Wiener
from durakit.inference.wiener_fit import fit, natural_rows
from durakit.units import InputError

LIFE_YEARS = (25 / 0.3) ** 2 / 365.25


def saturating(co2):
    return 0.3 * (co2 / 0.04 / (1 + co2 / 2) * 1.02) ** 0.5


def laboratory(drift, count, chambers, seed, air=0.04):
    """The wandering is in proportion to the drift."""
    rng = np.random.default_rng(seed)
    parts = [Plan([air], [count], (28, 90, 180, 365))]
    parts += [Plan([level], [3], (7, 14, 28)) for level in chambers]
    means = [drift(part.co2_percent[0]) for part in parts]
    return pd.concat(
        simulate(Wiener(mean, 0.08 * mean, 0, 0.2 * mean), part, rng)
        for mean, part in zip(means, parts, strict=True)
    )


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("chambers", [(10,), (2, 10), (1, 3, 10, 50)])
def test_whatever_the_link_the_life_is_that_of_the_natural_specimens(link, chambers):
    readings = laboratory(saturating, 6, chambers, seed=1)
    drifts = readings.query("co2_percent < 1 and days == 365")["depth_mm"] / 365**0.5
    found = fit(readings, link)
    life = (25 / drifts.mean()) ** 2 / 365.25
    reach = 2 * stats.t.ppf(0.975, 5) * stats.sem(drifts) / drifts.mean()
    assert found.converged and found.natural_specimens == 6
    assert found.model.life_years(25) == approx(life)
    assert found.life_interval_years(25) == approx(life * np.exp([-reach, reach]))
    assert found.model.life_probability([life / 2, life, 2 * life], 25) == approx(
        [0, 0.5, 1], abs=0.05
    )


@pytest.mark.parametrize("chambers", [(10,), (2, 10), (1, 3, 10, 20)])
@pytest.mark.parametrize("power", [0.3, 0.5])
def test_the_root_law_loses_when_it_is_wrong_and_only_then(chambers, power):
    readings = laboratory(lambda co2: 0.3 * (co2 / 0.04) ** power, 4, chambers, seed=2)
    gap = fit(readings, "power", stress_coefficient=0.5).aic - fit(readings, "power").aic
    assert gap < 4 if power == 0.5 else gap > 10


def test_the_likelihood_is_that_of_a_volatility_that_grows_with_co2():
    truth = Wiener(1.5, 0.15, 0.5, 0.4, "power", volatility_exponent=0.4)
    readings = simulate(truth, Plan((0.04, 1, 10), (60, 60, 60), (7, 28, 90)), seed=0)
    found = fit(readings, "power")
    model, root, total = replace(found.model, natural=None), np.sqrt([7, 28, 90]), 0
    assert (model.volatility, model.volatility_exponent) == approx((0.4, 0.4), abs=0.04)
    for level, chamber in readings.groupby("co2_percent"):
        mean = model.drift(level) * root
        covariance = (model.drift_sd / model.drift_mean) ** 2 * np.outer(mean, mean)
        covariance += (model.volatility * level**model.volatility_exponent) ** 2 * np.minimum.outer(
            root, root
        )
        depths = chamber["depth_mm"].to_numpy().reshape(-1, 3)
        total += stats.multivariate_normal.logpdf(depths, mean, covariance).sum()
    assert found.log_likelihood == approx(total)


@pytest.mark.parametrize("count", [1, 2, 8])
def test_the_interval_covers_the_truth(count):
    ends = [fit(laboratory(saturating, count, (10,), s)).life_interval_years(25) for s in range(40)]
    assert sum(low < LIFE_YEARS < high for low, high in ends) >= 36


def test_air_a_little_richer_than_the_structures_is_scaled_and_not_extrapolated():
    readings = laboratory(saturating, 4, (10,), seed=3, air=0.05)
    found = fit(readings, "arrhenius")
    assert found.model.life_years(25, 0.04) == approx(found.model.life_years(25, 0.05) * 1.25)
    low, high = found.life_interval_years(25)
    assert low < LIFE_YEARS < high


@pytest.mark.parametrize(
    ("levels", "structure", "expected"),
    [
        ([0.04, 0.045, 0.1, 3], 0.04, [0.04, 0.045]),
        ([0.04, 0.1, 3], 0.1, [0.1]),
        ([0.2, 3], 0.04, []),
        ([0.2, 3], 0.2, [0.2]),
        ([1, 3], 1, []),
    ],
)
def test_which_levels_are_natural_air(levels, structure, expected):
    table = pd.DataFrame({"co2_percent": levels})
    assert table["co2_percent"][natural_rows(table, structure)].tolist() == expected


def test_natural_specimens_decide_a_qualification_that_the_chambers_would_reverse():
    reference = laboratory(saturating, 4, (2, 10), seed=4)
    new = laboratory(lambda co2: saturating(co2) * (1.5 if co2 < 1 else 0.6), 4, (2, 10), seed=5)
    result = qualify(fit(new), fit(reference))
    assert result.verdict == "less durable" and result.low < 1.5**-2 < result.high


@pytest.mark.parametrize("chambers", [(), (3, 10)])
def test_specimens_that_are_read_only_once(chambers):
    readings = laboratory(saturating, 4, chambers, seed=1)
    once = readings.groupby(["co2_percent", "specimen"], as_index=False).last()
    once.loc[once["days"] == 365, "depth_mm"] = 6.0
    found = fit(once, "power", stress_coefficient=None if chambers else 0.5)
    assert found.model.life_years(25) == approx((25 / 6) ** 2 * 365 / 365.25)
    # Equal readings do not make the life exact: 6 mm may be anything from 5.5 to 6.5.
    low, high = found.life_interval_years(25)
    assert 1.2 < high / low < 1.5


def test_a_measured_life_is_not_compared_with_an_extrapolated_one():
    readings = laboratory(saturating, 4, (2, 10), seed=4)
    with pytest.raises(InputError) as error:
        qualify(fit(readings.query("co2_percent > 1")), fit(readings))
    assert error.value.code == "unequal_natural_exposure"


def test_refits_centre_on_the_measured_life_and_scatter_as_the_formula_says():
    model = Wiener(1.5, 0.1, 0.5, 0.4, "power", 0, 0.4, natural=(0.04, 0.6, 0.05, 0.1))
    plan = Plan((0.5, 10), (12, 12), (28, 90))
    logs = np.log(refit_lives_years(model, plan, 25, 80, seed=0) / ((25 / 0.6) ** 2 / 365.25))
    assert logs.mean() == approx(0, abs=0.05)
    assert logs.std() == approx(precision(model, plan), rel=0.25)
