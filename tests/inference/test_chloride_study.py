import numpy as np
import pytest
from scipy import stats

from durakit.data.profiles import Core
from durakit.inference import chloride_study as study
from durakit.models.chloride import content_kg_m3
from durakit.probability.distributions import lognormal, normal
from durakit.units import InputError

SURFACE, DIFFUSIVITY = lognormal(5.5, cov=0.218), lognormal(4e-12, cov=0.13)
TRUTH = np.array([SURFACE.mean, SURFACE.sd, DIFFUSIVITY.mean, DIFFUSIVITY.sd])


@pytest.fixture(scope="module")
def places():
    return study.simulate_places(SURFACE, DIFFUSIVITY, 100_000)


def errors(design, places, *how):
    return 100 * (study.moments(design.identify(design.read(places), *how)) / TRUTH - 1)


@pytest.mark.parametrize(
    ("depths", "rule", "independent"),
    [
        ([0], "one Jeffrey pass", (0, 3, 25, 233)),
        ([70], "one Jeffrey pass", (25, 221, 6, 226)),
        ([110], "one Jeffrey pass", (31, 282, 5, 166)),
        ([150], "one Jeffrey pass", (40, 290, -5, 140)),
        (range(0, 151, 30), "likelihoods", (-5, -28, 0, 10)),
        (range(0, 151, 2), "likelihoods", (-1, -82, -7, -69)),
        (range(0, 151, 10), "one Jeffrey pass", (-7, -28, 2, 36)),
        (range(0, 151, 10), "100 Jeffrey passes", (0.5, 2, 0.1, 9)),
    ],
)
def test_errors_match_an_independent_reproduction(places, depths, rule, independent):
    found = errors(study.design(depths, 10), places, rule)
    assert found[::2] == pytest.approx(independent[::2], abs=1)
    assert found[1::2] == pytest.approx(independent[1::2], abs=2)


def test_initiation_under_the_true_laws_matches_an_independent_calculation(places):
    found = study.initiation_probability(places, 60, normal(2, 0.4), [10, 15, 20, 30, 50])
    assert found == pytest.approx([0.081, 0.351, 0.593, 0.830, 0.951], abs=0.003)


def test_two_steps_keep_the_surface_law_of_the_first(places):
    one_depth = errors(study.design(0, 10), places, "one Jeffrey pass")
    two_step = errors(study.design(range(0, 151, 30), 10), places, "likelihoods", True)
    assert two_step[:2] == pytest.approx(one_depth[:2])
    assert abs(two_step[2]) < 3 < one_depth[2]


def test_a_later_reading_equals_a_shallower_one(places):
    later, shallower = study.design([[40], [80]], [10, 40]), study.design([40, 20, 80], 10)
    assert later.network.children == ("C_40mm_10y", "C_40mm_40y", "C_80mm_10y", "C_80mm_40y")
    assert later.network.tables["C_40mm_40y"] == pytest.approx(
        shallower.network.tables["C_20mm_10y"]
    )


def test_grids_follow_values_that_the_papers_cannot_hold():
    surface, diffusivity = lognormal(25, cov=0.3), lognormal(1e-13, cov=0.3)
    places = study.simulate_places(surface, diffusivity, 5000)
    design = study.design([0, 5, 10, 15, 20], 10, places)
    found = study.moments(design.identify(design.read(places), "100 Jeffrey passes"))
    assert found == pytest.approx([25, 7.5, 1e-13, 3e-14], rel=0.1, abs=0)
    with pytest.raises(InputError) as error:
        study.design(0, 10).read(places)
    assert error.value.code == "off_grid"


def test_simulated_cores_have_the_stated_correlation_and_error():
    places = study.simulate_places(SURFACE, DIFFUSIVITY, 4000, correlation=-0.5)
    assert np.corrcoef(np.log(places))[0, 1] == pytest.approx(-0.5, abs=0.03)
    cores = study.simulate_cores(places, [30, 400], 10)
    exact = content_kg_m3(30, 10, *places)
    z = ([core.contents_kg_m3[0] for core in cores] - exact) / (0.05 * exact + 0.02)
    assert stats.kstest(z, "norm").pvalue > 0.01
    below = np.mean([core.below_limit[1] for core in cores])
    assert below == pytest.approx(stats.norm.cdf(0.5), abs=0.02)


def test_places_drawn_from_a_network_follow_its_histograms():
    surface, diffusivity = study.sample_places(study.design(0, 10).network)
    assert stats.kstest(surface, "uniform", (1, 16)).pvalue > 0.01
    assert stats.kstest(diffusivity, "uniform", (2e-12, 6e-12)).pvalue > 0.01


def straight(depths, age):
    depths = np.array(depths, float)
    return Core("a", depths, 10 - depths / 10, age, np.zeros(len(depths), bool))


def test_common_readings_interpolate_within_each_age_and_never_extrapolate():
    cores = [straight([1, 10, 30], 5), straight([1, 15, 40], 5), straight([10, 20], 9)]
    depths, ages, readings = study.common_readings(cores, skip_mm=2)
    assert depths.tolist() == [15, 30] and ages.tolist() == [5, 5]
    assert np.array(readings) == pytest.approx(np.array([[8.5, 8.5], [7, 7]]))
    with pytest.raises(InputError) as error:
        study.common_readings(cores[1:])
    assert error.value.code == "too_few_cores"


def test_bad_designs_are_refused():
    with pytest.raises(InputError) as error:
        study.design([10, 10], 10)
    assert error.value.code == "repeated_depth"
    with pytest.raises(InputError, match="each of 2 points") as error:
        study.design([0, 10], 10).evidence([[1]])
    assert error.value.code == "wrong_length"
    with pytest.raises(InputError, match="Did you mean 'likelihoods'") as error:
        study.design(0, 10).identify({}, "likelihood")
    assert error.value.code == "not_a_choice"
