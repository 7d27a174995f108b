import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from durakit.inference import carbonation_paper as paper
from durakit.inference import carbonation_study as study
from durakit.inference.histogram import Histogram
from durakit.probability.distributions import lognormal, normal
from durakit.probability.form import form
from durakit.units import InputError

WITH_TWO, WITHOUT_TWO = study.Front(), study.Front(factor_two=False)
SEEN = paper.OBSERVED_MM


def means(step):
    return [law.mean for law in step.laws.values()]


@pytest.fixture(scope="module")
def as_printed():
    return study.successive_updates(paper.PRIORS, WITHOUT_TWO, 7, SEEN)


@pytest.fixture(scope="module")
def joint():
    return study.joint_update(paper.PRIORS, WITH_TWO, 7, SEEN)


def test_the_papers_mix_gives_its_priors():
    laws = study.priors_from_mix(365, 165, 0.75, 1)
    assert [law.mean for law in laws.values()] == pytest.approx(
        [1.679e-8, 65.2, 0.691, 3.014], rel=1e-3
    )
    assert [law.sd / law.mean for law in laws.values()] == pytest.approx(
        [0.6, 0.16, 0.55, 0.3], abs=0.003
    )


@given(st.floats(200, 600), st.floats(0.25, 0.9), st.floats(0.2, 0.99), st.floats(1, 14))
@settings(max_examples=10)
def test_more_water_makes_any_mix_more_permeable(cement, ratio, humidity, days):
    dry, wet = (
        study.priors_from_mix(cement, cement * each, humidity, days)["diffusivity_m2s"].mean
        for each in (ratio, ratio + 0.05)
    )
    assert 0 < dry < wet


def test_without_the_two_the_passes_match_an_independent_calculation(as_printed):
    prior, last = as_printed[0], as_printed[3]
    assert (prior.depth_mean_mm, prior.depth_sd_mm) == pytest.approx((4.92, 2.37), rel=0.02)
    assert means(last) == pytest.approx([1.18e-8, 63.9, 0.178, 2.79], rel=0.02, abs=0)
    assert last.depth_mean_mm == pytest.approx(2.14, rel=0.01)
    assert last.depth_sd_mm == pytest.approx(0.76, rel=0.11)


@pytest.mark.parametrize("index", range(4))
def test_without_the_two_the_passes_match_table_3(as_printed, index):
    step = as_printed[index]
    ours = [*((law.mean, law.sd) for law in step.laws.values())]
    ours.append((step.depth_mean_mm, step.depth_sd_mm))
    for (mean, sd), printed in zip(ours, paper.PASSES.values(), strict=True):
        assert mean == pytest.approx(printed[index][0], rel=0.1, abs=0)
        assert sd == pytest.approx(printed[index][1], rel=0.15, abs=0)


def test_with_the_two_the_passes_match_an_independent_calculation_but_not_table_3():
    prior, *_, last = study.successive_updates(paper.PRIORS, WITH_TWO, 7, SEEN)
    assert (prior.depth_mean_mm, prior.depth_sd_mm) == pytest.approx((6.96, 3.35), rel=0.02)
    assert means(last) == pytest.approx([8.7e-9, 65.4, 0.137, 2.43], rel=0.02, abs=0)
    assert last.depth_mean_mm == pytest.approx(2.12, rel=0.02)
    assert last.depth_sd_mm == pytest.approx(0.68, rel=0.11)


def test_the_printed_posterior_gives_the_observed_depth_only_without_the_two():
    inputs = study.sample_inputs(paper.POSTERIORS)
    assert WITH_TWO.depth_mm(7, inputs).mean() == pytest.approx(2.98, rel=0.01)
    assert WITHOUT_TWO.depth_mm(7, inputs).mean() == pytest.approx(2.11, rel=0.01)


def test_variance_reduction_matches_sorted_samples_and_ranks_as_printed(as_printed):
    inputs = study.sample_inputs(paper.PRIORS, 200_000)
    order = WITHOUT_TWO.depth_mm(7, inputs).argsort()
    sampled = {k: v[order].reshape(200, -1).mean(axis=1).var() / v.var() for k, v in inputs.items()}
    assert as_printed[0].variance_reduction == pytest.approx(sampled, abs=0.025)
    for index, step in enumerate(as_printed[:3]):
        printed = [values[index] / 100 for values in paper.VARIANCE_REDUCTIONS.values()]
        ours = list(step.variance_reduction.values())
        assert np.argsort(ours).tolist() == np.argsort(printed).tolist()
        assert ours == pytest.approx(printed, abs=0.12)


def lives(laws, cover, cov):
    inputs = study.sample_inputs(laws | {"cover": lognormal(cover, cov=cov)})
    return np.quantile(WITH_TWO.years(inputs["cover"], inputs), paper.FRACTILES)


@pytest.mark.parametrize(
    ("laws", "cover", "cov", "independent"),
    [
        (paper.PRIORS, 15, 0, (10, 14, 18)),
        (paper.POSTERIORS, 15, 0, (95, 140, 180)),
        (paper.POSTERIORS, 25, 0.3, (210, 331, 449)),
    ],
)
def test_lives_match_an_independent_calculation(laws, cover, cov, independent):
    assert lives(laws, cover, cov)[:3] == pytest.approx(independent, rel=0.02, abs=1)


@pytest.mark.parametrize("case", paper.PRIOR_LIVES_YEARS)
def test_lives_match_table_4_within_its_sampling_noise(case):
    assert lives(paper.PRIORS, *case) == pytest.approx(paper.PRIOR_LIVES_YEARS[case], rel=0.25)
    assert lives(paper.POSTERIORS, *case) == pytest.approx(
        paper.POSTERIOR_LIVES_YEARS[case], rel=0.25
    )


@pytest.mark.parametrize(
    ("case", "betas", "importances"),
    [
        ((15, 0), (4.440, 2.204), (46.6, 7.8, 34.6, 11.0, 0)),
        ((15, 0.1), (4.227, 2.128), (40.4, 6.4, 34.6, 10.1, 8.5)),
        ((15, 0.3), (3.284, 1.728), (20.5, 2.7, 32.8, 6.4, 37.5)),
        ((25, 0), (6.108, 3.599), (52.8, 12.7, 24.3, 10.2, 0)),
        ((25, 0.1), (5.781, 3.442), (46.3, 9.5, 24.9, 9.6, 9.8)),
        ((25, 0.3), (4.380, 2.719), (22.8, 3.3, 25.9, 6.3, 41.7)),
    ],
)
def test_form_matches_an_independent_calculation_and_table_5(case, betas, importances):
    result = form(
        lambda age_years, cover, **inputs: cover - WITH_TWO.depth_mm(age_years, inputs),
        paper.POSTERIORS | {"cover": lognormal(case[0], cov=case[1])},
        ages_years=[7, 50],
    )
    ours = np.array([100 * shares[0] for shares in result.importance.values()])
    assert result.beta == pytest.approx(betas, abs=0.003)
    assert ours == pytest.approx(importances, abs=0.15)
    # One entry is misprinted in each column that does not add up to 100.
    printed = np.array(paper.IMPORTANCES[case])
    assert (np.abs(ours - printed) > 0.7).sum() == (abs(printed.sum() - 100) > 1)


@pytest.mark.parametrize(
    ("mean", "sd", "age"), [(2.09, 0.54, 7), (25, 15, 7), (0.4, 0.3, 30), (5, 0.01, 2), (12, 4, 40)]
)
def test_the_joint_update_returns_the_observations(mean, sd, age):
    draws = study.joint_update(paper.PRIORS, WITH_TWO, age, lognormal(mean, sd))
    depths = WITH_TWO.depth_mm(age, draws)
    assert (depths.mean(), depths.std()) == pytest.approx((mean, sd), rel=0.01)


def test_the_joint_update_is_jeffreys_rule(joint):
    prior = study.sample_inputs(paper.PRIORS, 400_000, seed=1)
    edges = np.geomspace(0.5, 8, 40)
    state = np.digitize(WITH_TWO.depth_mm(7, prior), edges)
    target = np.diff(SEEN.cdf([0, *edges, np.inf]))
    weights = target[state] / np.bincount(state)[state]
    network = study.depth_network(paper.PRIORS, WITH_TWO, 7, SEEN)
    posterior = network.jeffrey({"depth_mm": Histogram.of_law(SEEN, network.edges["depth_mm"])})
    for name, values in joint.items():
        reweighted = np.average(prior[name], weights=weights)
        assert values.mean() == pytest.approx(reweighted, rel=0.03, abs=0)
        assert posterior.marginal(name).mean == pytest.approx(reweighted, rel=0.05, abs=0)


def test_shuffling_the_joint_draws_loses_the_observed_spread(joint):
    rng = np.random.default_rng(0)
    shuffled = {name: rng.permutation(values) for name, values in joint.items()}
    assert WITH_TWO.depth_mm(7, shuffled).std() > 1.8 * SEEN.sd


def test_joint_beta_is_that_of_the_joint_draws(joint):
    cover = lognormal(8, cov=0.3)
    failed = [cover.cdf(WITH_TWO.depth_mm(age, joint)).mean() for age in (7, 50, 400)]
    assert study.joint_beta(SEEN, WITH_TWO, 7, [7, 50, 400], cover) == pytest.approx(
        stats.norm.isf(failed), abs=0.01
    )


@pytest.mark.parametrize("cov", [0, 0.3])
def test_independent_beta_matches_monte_carlo(cov):
    cover, inputs = lognormal(15, cov=cov), study.sample_inputs(paper.PRIORS, 400_000)
    failed = [cover.cdf(WITH_TWO.depth_mm(age, inputs)).mean() for age in (7, 50, 500)]
    assert study.independent_beta(paper.PRIORS, WITH_TWO, [7, 50, 500], cover) == pytest.approx(
        stats.norm.isf(failed), abs=0.015
    )


def test_the_interval_on_beta_is_the_noncentral_t_interval_for_a_fixed_cover():
    arguments = (WITH_TWO, 7, 50, lognormal(8, 0))
    best = study.joint_beta(SEEN, *arguments)
    ends = study.joint_beta_interval(SEEN, 12, *arguments)
    assert stats.nct.cdf(best * 12**0.5, 11, ends * 12**0.5) == pytest.approx(
        [0.95, 0.05], abs=0.01
    )


@pytest.mark.parametrize(
    ("call", "code", "message"),
    [
        (
            lambda: study.joint_update(paper.PRIORS, WITH_TWO, 7, lognormal(2, 0)),
            "no_scatter",
            None,
        ),
        (
            lambda: study.joint_update(paper.PRIORS, WITH_TWO, 0, SEEN),
            "out_of_range",
            "age_years is 0",
        ),
        (
            lambda: study.joint_update(paper.PRIORS, WITH_TWO, 7, lognormal(2090, 540)),
            "beyond_model",
            None,
        ),
        (
            lambda: study.depth_network(paper.PRIORS, WITH_TWO, 7, lognormal(900, 90)),
            "beyond_model",
            None,
        ),
        (lambda: study.joint_beta(SEEN, WITH_TWO, 7, 50, normal(15, 2)), "not_lognormal", None),
        (lambda: study.priors_from_mix(365, 165, 75, 1), "out_of_range", "75 % is 0.75"),
        (lambda: study.priors_from_mix(365, 0.45, 0.75, 1), "out_of_range", "water_kg_m3 is 0.45"),
    ],
)
def test_bad_input_names_its_cause(call, code, message):
    with pytest.raises(InputError, match=message) as error:
        call()
    assert error.value.code == code
