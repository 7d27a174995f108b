from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from durakit._messages import codes
from durakit.data.profiles import Core, read_profiles
from durakit.inference import population
from durakit.inference.chloride_study import simulate_cores, simulate_places
from durakit.inference.population import fit_population
from durakit.probability.distributions import lognormal
from durakit.units import InputError

SURFACE, DIFFUSIVITY = lognormal(5.5, cov=0.218), lognormal(4e-12, cov=0.13)
DEPTHS_MM = np.arange(0, 151, 10)


def core(name, depths, contents, age=10.0, below=False):
    depths, contents = np.array(depths, float), np.array(contents, float)
    return Core(name, depths, contents, age, np.broadcast_to(below, depths.shape))


def medians(fit):
    return {name: values[0] for name, values in fit.summary().items()}


@pytest.fixture(scope="module")
def places():
    return simulate_places(SURFACE, DIFFUSIVITY, 15)


@pytest.fixture(scope="module")
def cores(places):
    return simulate_cores(places, DEPTHS_MM, 10)


@pytest.fixture(scope="module")
def fit(cores):
    return fit_population(cores)


@pytest.fixture
def one_run(monkeypatch):
    """For tests that do not need converged chains."""
    monkeypatch.setattr(population, "_MAX_SWEEPS", population._SWEEPS)


def test_the_posterior_is_that_of_plain_importance_sampling():
    """The model written again with SciPy, on so few readings that the prior can reach them."""
    cores = [core("a", [5], [6.0]), core("b", [15], [2.5], 20), core("c", [30], [0.6], 5, True)]
    rng, n = np.random.default_rng(0), 3_000_000
    mu = rng.normal(np.log([5, 1e-12]), [1.5, 2], (n, 2))
    sigma, rho = np.abs(rng.normal(size=(n, 2))), 2 * rng.beta(2, 2, n) - 1
    relative, absolute = rng.lognormal(np.log([0.1, 0.05]), [1, 1.5], (n, 2)).T + 1e-3
    background, weights = np.abs(rng.normal(size=n)), np.ones(n)
    for each in cores:
        a, b = rng.normal(size=(2, n))
        logs = mu + sigma * np.stack([a, rho * a + np.sqrt(1 - rho**2) * b], axis=1)
        surface, diffusivity = np.exp(logs.T)
        reach = 2000 * np.sqrt(diffusivity * each.age_years * 31_557_600)
        mean = background + (surface - background) * special.erfc(each.depths_mm / reach)
        sd, method = relative * mean + absolute, "cdf" if each.below_limit[0] else "pdf"
        usual = getattr(stats.norm, method)(each.contents_kg_m3, mean, sd)
        weights *= 0.99 * usual + 0.01 * getattr(stats.cauchy, method)(
            each.contents_kg_m3, mean, 10 * sd
        )
    fit = fit_population(cores, draws=50_000)
    noise = np.sqrt(1 / fit.effective_draws + (weights**2).sum() / weights.sum() ** 2)
    assert noise < 0.06
    theirs = [*mu.T, *sigma.T, rho, background, np.log(relative), np.log(absolute)]
    ours = [*fit.log_means.T, *fit.log_sds.T, fit.correlation, fit.background_kg_m3]
    ours += [np.log(fit.relative_error), np.log(fit.absolute_error_kg_m3)]
    for chain, prior in zip(ours, theirs, strict=True):
        mean = np.average(prior, weights=weights)
        sd = np.sqrt(np.average((prior - mean) ** 2, weights=weights))
        assert (chain.mean(), chain.std()) == pytest.approx((mean, sd), abs=4 * sd * noise)


def test_good_cores_give_nearly_students_interval_on_their_true_values(places, fit):
    assert fit.converged and not fit.cautions and not fit.few_cores
    for draws, logs in zip(fit.log_means.T, np.log(places), strict=True):
        student = stats.t.interval(0.9, 14, logs.mean(), stats.sem(logs))
        assert np.quantile(draws, [0.05, 0.95]) == pytest.approx(student, abs=0.025)
    assert pytest.approx(np.array(places), rel=0.1, abs=0) == fit.cores.T


def test_mixed_ages_and_depths_background_and_correlation_are_recovered():
    rng = np.random.default_rng(1)
    truth = simulate_places(lognormal(20, cov=0.5), lognormal(3e-13, cov=0.6), 120, -0.6)
    cores = []
    for surface, diffusivity in zip(*truth, strict=True):
        age, depths = rng.uniform(3, 40), np.sort(rng.uniform(0, [10, 15, 20, 30, 50, 90]))
        mean = 0.3 + (surface - 0.3) * special.erfc(
            depths / 2000 / (diffusivity * age * 3.156e7) ** 0.5
        )
        cores.append(core("c", depths, np.abs(rng.normal(mean, 0.1 * mean + 0.03)), age))
    fit = fit_population(cores)
    found, logs = medians(fit), np.log(truth)
    assert fit.converged
    assert np.median(fit.log_means, axis=0) == pytest.approx(logs.mean(axis=1), abs=0.03)
    assert np.median(fit.log_sds, axis=0) == pytest.approx(logs.std(axis=1), rel=0.06)
    assert found["correlation"] == pytest.approx(np.corrcoef(logs)[0, 1], abs=0.06)
    assert found["background_kg_m3"] == pytest.approx(0.3, abs=0.015)
    assert found["relative_error"] == pytest.approx(0.1, abs=0.015)
    assert found["absolute_error_kg_m3"] == pytest.approx(0.03, abs=0.01)


def test_a_high_detection_limit_is_not_taken_for_chloride(cores, fit):
    blunt = [
        replace(c, contents_kg_m3=np.maximum(c.contents_kg_m3, 1), below_limit=c.contents_kg_m3 < 1)
        for c in cores
    ]
    found = medians(fit_population(blunt, background_kg_m3=0))
    assert found["background_kg_m3"] == 0
    name = "diffusivity_mean_m2s"
    assert found[name] == pytest.approx(medians(fit)[name], rel=0.04, abs=0)


def test_a_slipped_decimal_point_is_named_and_does_no_harm(cores, fit):
    slipped = replace(cores[2], contents_kg_m3=cores[2].contents_kg_m3 * 10.0 ** (DEPTHS_MM == 40))
    spoilt = fit_population([*cores[:2], slipped, *cores[3:]])
    assert spoilt.outliers == ((slipped.name, 40),)
    for name in ("surface_mean_kg_m3", "diffusivity_sd_m2s", "relative_error"):
        assert medians(spoilt)[name] == pytest.approx(medians(fit)[name], rel=0.05, abs=0)


def test_the_skin_is_skipped_and_a_core_that_is_all_skin_is_named(cores, one_run):
    washed = [replace(c, contents_kg_m3=c.contents_kg_m3 * (DEPTHS_MM > 0)) for c in cores[:3]]
    with_skin = fit_population([*washed, core("stub", [1], [9])], skip_mm=5)
    assert np.array_equal(with_skin.log_means, fit_population(cores[:3], skip_mm=5).log_means)
    assert with_skin.few_cores and "stub" not in with_skin.core_names
    assert codes(with_skin.cautions)[:2] == ["cores_left_out", "few_cores"]
    assert "stub" in with_skin.cautions[0]


def test_surface_readings_alone_are_said_not_to_fix_the_diffusivity(places, one_run):
    cautions = fit_population(simulate_cores(places, [0], 10)).cautions
    assert any(
        each.code == "wide_interval" and "diffusion coefficient" in each for each in cautions
    )


def test_chains_that_stop_short_say_so(cores, monkeypatch):
    monkeypatch.setattr(population, "_SWEEPS", 20)
    monkeypatch.setattr(population, "_MAX_SWEEPS", 20)
    fit = fit_population(cores, draws=100)
    assert not fit.converged and fit.cautions[-1].code == "not_converged"


def test_new_places_follow_each_draws_own_law(fit):
    logs = np.log(fit.sample(1000))
    assert pytest.approx(fit.log_means, abs=0.06) == logs.mean(axis=2).T
    assert pytest.approx(fit.log_sds, rel=0.11) == logs.std(axis=2).T
    a, b = stats.zscore(logs, axis=2)
    assert (a * b).mean(axis=1) == pytest.approx(fit.correlation, abs=0.15)
    assert np.exp(logs[0]).std(axis=1) == pytest.approx(fit.draws()["surface_sd_kg_m3"], rel=0.2)


@pytest.mark.parametrize(
    ("cores", "options", "code", "message"),
    [
        ([], {}, "too_few_cores", "Too few cores"),
        ([core("a", [5, 10], [3, 1])], {}, "too_few_cores", "at least 2 .* and 1 can"),
        ([core("a", [5], [3])] * 2, {"skip_mm": 6}, "too_few_cores", "2 cores had no reading"),
        ([core("a", [5, 9], [0.1, 0.2], below=True)] * 2, {}, "no_profile", None),
        (
            [core("a", [5, 9], [3, 1])] * 2,
            {"background_kg_m3": -1},
            "out_of_range",
            "background_kg_m3 is -1",
        ),
        ([core("a", [5, 9], [3, 1])] * 2, {"seed": -1}, "out_of_range", "seed is -1"),
    ],
)
def test_bad_input_names_its_cause(cores, options, code, message):
    with pytest.raises(InputError, match=message) as error:
        fit_population(cores, **options)
    assert error.value.code == code


@pytest.mark.parametrize("bridge", ["BCB", "BSB", "DPE"])
def test_half_a_florida_bridge_predicts_the_other_half(real_data, bridge):
    where = {"bridge": bridge, "crack": "sound"}
    cores = read_profiles(real_data / "florida_cores.csv", where=where).cores
    fit = fit_population(cores[::2], skip_mm=2.54)
    inside = []
    for left_out in cores[1::2]:
        band = np.quantile(
            fit.predict_kg_m3(left_out.depths_mm, left_out.age_years), [0.05, 0.95], 0
        )
        inside += [*(band[0] <= left_out.contents_kg_m3) & (left_out.contents_kg_m3 <= band[1])]
    assert fit.converged
    assert np.mean(inside) >= 0.7
