from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from durakit.data.accelerated import read_readings
from durakit.decisions.plans import Plan, information, simulate
from durakit.inference.wiener import LINKS, Wiener
from durakit.inference.wiener_fit import fit
from durakit.units import InputError, RangeWarning

EXAMPLE = Wiener(0.15, 0.015, 0.6, 0.2)
EVEN = Plan((1, 2, 3), (4, 4, 4), (7, 28, 70))
LARGE = Plan((1, 2, 3), (400, 400, 400), (7, 14, 28, 70))


def log_likelihood(model, readings):
    """One SciPy normal law per specimen, straight from the definition."""
    total = 0
    for _, path in readings.dropna().groupby("specimen"):
        root = np.sqrt(path["days"].to_numpy())
        mean = model.drift(path["co2_percent"].iloc[0]) * root
        covariance = (
            (model.drift_sd / model.drift_mean) ** 2 * np.outer(mean, mean)
            + model.volatility**2 * np.minimum.outer(root, root)
            + model.reading_sd_mm**2 * np.eye(root.size)
        )
        total += stats.multivariate_normal.logpdf(path["depth_mm"], mean, covariance)
    return total


@pytest.mark.parametrize("link", LINKS)
def test_a_large_test_recovers_all_five_parameters(link):
    truth = Wiener(0.4, 0.06, 0.6, 0.2, link, reading_sd_mm=0.3)
    found = fit(simulate(truth, LARGE, seed=1), link, reading_sd_mm=None)
    assert found.converged and len(found.standard_errors) == 5
    for name, error in found.standard_errors.items():
        assert getattr(found.model, name) == approx(getattr(truth, name), abs=3 * error)
        assert error < 0.15 * getattr(truth, name)


def test_standard_errors_invert_the_information():
    found = fit(simulate(EXAMPLE, LARGE, seed=2))
    names = ["drift_mean", "drift_sd", "stress_coefficient", "volatility"]
    expected = np.sqrt(np.diag(np.linalg.inv(information(found.model, LARGE))))
    assert [found.standard_errors[name] for name in names] == approx(expected)


def test_unequal_shuffled_and_missing_readings_reach_the_maximum():
    truth = Wiener(0.3, 0.06, 0.5, 0.3, "power", 0.2)
    other = simulate(truth, Plan((0.5, 5), (3, 3), (10, 40, 55, 90)), seed=4)
    other["specimen"] += "b"
    readings = pd.concat([simulate(truth, EVEN, seed=3), other], ignore_index=True)
    readings.loc[[0, 4, 5, 40], "depth_mm"] = np.nan
    found = fit(readings.sample(frac=1, random_state=0), "power", reading_sd_mm=0.2)
    assert found.log_likelihood == approx(log_likelihood(found.model, readings))
    assert found.aic == approx(8 - 2 * found.log_likelihood)
    assert len(found.standard_errors) == 4
    for name in found.standard_errors:
        for factor in (0.99, 1.01):
            near = replace(found.model, **{name: factor * getattr(found.model, name)})
            assert log_likelihood(near, readings) < found.log_likelihood


def test_specimens_may_be_numbered_afresh_at_each_level():
    readings = simulate(EXAMPLE, EVEN, seed=0)
    assert fit(readings.assign(specimen=np.arange(36) // 3 % 4)).model == fit(readings).model


def test_two_levels_cannot_tell_the_links_apart():
    readings = simulate(EXAMPLE, Plan((1, 3), (5, 5), (7, 70)), seed=0)
    assert np.ptp([fit(readings, link).aic for link in LINKS]) < 1e-6


def test_the_exponential_link_overstates_a_square_root_drift():
    truth = Wiener(0.3, 0, 0.5, 1e-4, "power")
    found = fit(simulate(truth, Plan((1, 3), (3, 3), (7, 70)), seed=0)).model
    assert found.drift(0.04) / truth.drift(0.04) == approx(3.84, abs=0.005)
    assert truth.life_years(25) / found.life_years(25) == approx(3.84**2, abs=0.04)


def test_the_interval_of_a_small_test_covers_the_truth_and_warns():
    rng = np.random.default_rng(0)
    with pytest.warns(RangeWarning, match="0.04 .*1 .*3") as caught:
        ends = np.array(
            [fit(simulate(EXAMPLE, EVEN, rng)).life_interval_years(25) for _ in range(300)]
        )
    assert {each.message.code for each in caught} == {"co2_extrapolated"}
    assert np.mean((ends[:, 0] < 72.487) & (ends[:, 1] > 72.487)) == approx(0.95, abs=0.035)


def test_the_lasers_give_the_closed_form_estimates(real_data):
    lasers = pd.read_csv(real_data / "gaas_laser.csv").query("hours > 0")
    # Squaring the hours makes Λ the time itself.
    readings = pd.DataFrame(
        {"specimen": lasers["unit"], "days": lasers["hours"] ** 2, "depth_mm": lasers["increase"]}
    ).assign(co2_percent=1)
    found = fit(readings, stress_coefficient=0, random_drift=False)
    assert found.model.drift_mean == approx(0.00203791, abs=5e-9)
    assert found.model.volatility == approx(0.0126597, abs=5e-8)
    assert set(found.standard_errors) == {"drift_mean", "volatility"}


def test_real_mixes_fit_under_every_link(real_data):
    readings, _ = read_readings(real_data / "accelerated_carbonation.csv")
    drifts = []
    for _, mix in readings.groupby("mix"):
        fits = {link: fit(mix, link) for link in LINKS}
        for found in fits.values():
            assert found.converged
            assert found.log_likelihood == approx(log_likelihood(found.model, mix))
        # Depth levels off near 50 % of CO2, which the exponential link cannot follow.
        assert fits["arrhenius"].aic < fits["power"].aic < fits["exponential"].aic
        drifts.append(fits["power"].model.drift(20))
    assert len(drifts) == 3 and drifts == sorted(drifts)


@pytest.mark.parametrize(
    ("spoil", "code", "message"),
    [
        (
            lambda r: r.query("co2_percent == 3"),
            "one_co2_level",
            "at 3 % CO2. A second CO2 level",
        ),
        (lambda r: r.query("specimen in ('S1', 'S5')"), "too_few_specimens", "at least 3"),
        (lambda r: r.assign(depth_mm=0.0), "no_carbonation", None),
        (lambda r: r.assign(days=7), "repeated_reading", "read twice on day 7"),
        (lambda r: r.drop(columns="days"), "missing_column", None),
        (lambda r: r.assign(mix=r["co2_percent"]), "several_mixes", None),
    ],
)
def test_readings_that_cannot_be_fitted(spoil, code, message):
    with pytest.raises(InputError, match=message) as error:
        fit(spoil(simulate(EXAMPLE, EVEN, seed=0)))
    assert error.value.code == code


def test_one_reading_day_at_one_level_cannot_split_the_scatter():
    readings = simulate(EXAMPLE, Plan((3,), (6,), (70,)), seed=0)
    with pytest.raises(InputError) as error:
        fit(readings, stress_coefficient=0.6)
    assert error.value.code == "too_few_days"


def test_a_wild_step_of_the_search_does_not_end_the_fit():
    rng = np.random.default_rng(0)
    # In this run of the plan, the search tries a covariance that rounds to singular.
    for _ in range(2297):
        rng.normal(size=12 * 7)
    readings = simulate(EXAMPLE, EVEN, rng)
    assert readings["depth_mm"][:3].tolist() == approx([0.6, 1.0, 1.3], abs=0.05)
    found = fit(readings)
    assert found.converged and found.log_likelihood > log_likelihood(EXAMPLE, readings)
