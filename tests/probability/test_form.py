import math
from unittest import mock

import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from durakit.models import chloride
from durakit.probability.distributions import beta, gamma, gumbel, lognormal, normal, uniform
from durakit.probability.form import form
from durakit.units import InputError, check

STANDARD = {"x": normal(0, 1), "y": normal(0, 1)}
COURSE = {
    "surface": uniform(low=4, high=6),
    "threshold": uniform(2, 0.2),
    "diffusivity": normal(3e-12, 6e-13, low=0),
    "cover": 50,
}


def initiation(surface, threshold, diffusivity, cover, age_years):
    return threshold - chloride.content_kg_m3(cover, age_years, surface, diffusivity)


def test_the_sum_of_two_standard_normals():
    result = form(lambda x, y: 5 - x - y, STANDARD)
    assert result.probability == pytest.approx(2.03476e-4, rel=1e-6)
    assert result.design_point == pytest.approx({"x": 2.5, "y": 2.5})
    assert result.importance == pytest.approx({"x": 0.5, "y": 0.5})
    assert (result.converged, result.status) == (True, "ok")


def test_the_course_exercise_mixes_sizes_of_1e_minus_12_and_50():
    result = form(initiation, COURSE, ages_years=[10, 15, 20, 30, 50])
    assert result.beta == pytest.approx([1.9987, 0.5681, -0.1686, -1.0830, -2.2875], abs=1e-4)
    assert sum(result.importance.values()) == pytest.approx(1)
    assert list(result.design_point["cover"]) == [50] * 5


def test_every_age_converges_and_the_way_g_is_written_does_not_matter():
    def in_log_time(surface, threshold, diffusivity, cover, age_years):
        return np.log(chloride.initiation_years(cover, surface, threshold, diffusivity) / age_years)

    ages, spy = np.arange(1, 101), mock.create_autospec(initiation, side_effect=initiation)
    result = form(spy, COURSE, ages_years=ages)
    assert spy.call_count <= 52  # The speed comes from few calls, each for all the ages.
    assert result.converged.all()
    assert (np.diff(result.beta) < 0).all()
    assert result.beta == pytest.approx(form(in_log_time, COURSE, ages_years=ages).beta, abs=1e-6)
    assert result.beta[2] == pytest.approx(form(initiation, COURSE | {"age_years": 3}).beta)


def test_an_age_that_cannot_fail_is_flagged_and_spares_the_others():
    result = form(initiation, COURSE, ages_years=[0, 10])
    assert list(result.converged) == [False, True]
    assert result.beta == pytest.approx([np.nan, 1.9987], abs=1e-4, nan_ok=True)


@given(scale=st.floats(-15, 15), unit=st.floats(-15, 15), margin=st.floats(-9, 9))
def test_a_plane_is_exact_in_any_units_and_on_either_side(scale, unit, margin):
    variables = {"r": normal((7 + 5 * margin) * 10**scale, 3 * 10**scale), "s": normal(7, 4)}
    result = form(lambda r, s: 10**unit * (r / 10**scale - s), variables)
    assert result.beta == pytest.approx(margin, abs=1e-6)
    assert result.importance["r"] == pytest.approx(0.36, abs=1e-6)


@pytest.mark.parametrize("g", [lambda x, y: 5 - x - y, lambda x, y, idle: 5 - x - y])
@pytest.mark.parametrize("correlation", [None, {("idle", "x"): 0.6}])
def test_an_ignored_variable_changes_nothing(g, correlation):
    result = form(g, {"idle": gumbel(50, 5), **STANDARD}, correlation=correlation)
    assert result.beta == pytest.approx(5 / 2**0.5)
    assert result.importance == pytest.approx({"idle": 0, "x": 0.5, "y": 0.5}, abs=1e-9)


def test_a_negative_mean_with_a_cov():
    assert form(lambda x: -x, {"x": normal(-10, cov=0.25)}).beta == pytest.approx(4)


@pytest.mark.parametrize(
    "g",
    [
        lambda x: np.log(3 - x),
        lambda x: math.log(3 - x),
        lambda x: np.log(check("room", 3 - x, 0, above=True)),
        lambda x: np.where((x > 0.5) & (x < 1.5), np.nan, np.exp(-x) - np.exp(-2)),
        lambda x: np.where(x > 2.00005, np.nan, 8 - x**3),
        lambda x: np.where(x < 0, np.nan, 2 - x),
    ],
)
def test_undefined_zones_on_the_way(g):
    assert form(g, {"x": normal(0, 1)}).beta == pytest.approx(2, abs=1e-6)


@pytest.mark.parametrize(
    ("g", "status"),
    [
        (lambda x, y: np.sqrt(x - 1), "undefined_at_medians"),
        (lambda x, y: np.where(x > 1, np.nan, 2 - x), "no_design_point"),
        (lambda x, y: 1 + x**2, "no_design_point"),
        (lambda x, y: np.exp(x / 9), "no_design_point"),
        (lambda x, y: 1.0, "no_design_point"),
    ],
)
def test_no_design_point_gives_no_number(g, status):
    result = form(g, STANDARD)
    assert not result.converged
    assert result.status.code == status
    numbers = [result.beta, result.probability, result.design_point["x"], result.importance["y"]]
    assert np.isnan(numbers).all()


def test_touching_zero_is_not_failing():
    assert not form(lambda x, y: (x - 2.7) ** 2, STANDARD).converged


def test_too_few_iterations_are_flagged():
    result = form(initiation, COURSE, ages_years=10, max_iterations=2)
    assert (result.converged, result.iterations) == (False, 2)
    assert result.status.code == "too_few_iterations"
    assert np.isnan([result.beta, result.probability]).all()


@pytest.mark.filterwarnings("ignore:FORM.*second design point")
@pytest.mark.parametrize(
    ("g", "expected"),
    [
        (lambda x, y: 3 - x - y**2 / 2, 5**0.5),  # a saddle at (3, 0)
        (lambda x, y: 3 - x + 4 * y**2, 3),
        (lambda x, y: 3 - x * y, 6**0.5),  # flat at the origin
        (lambda x, y: 9 - x**2 - y**2, 3),
        (lambda x, y: min(4 - x, 10 * (2 + y)), 2),  # the slope leads to the farther branch
        (lambda x, y: 3 - abs(x), 3),
        # Liu and Der Kiureghian's quartic, on which the classical iteration never settles.
        (lambda x, y: (10 + 5 * x) ** 4 + 2 * (10 + 5 * y) ** 4 - 20, 2.3655),
    ],
)
def test_awkward_surfaces(g, expected):
    assert form(g, STANDARD).beta == pytest.approx(expected, abs=1e-4)


@pytest.mark.filterwarnings("ignore:FORM.*is not the probability")
@given(st.lists(st.floats(-0.4, 0.4), min_size=5, max_size=5), st.floats(1, 4))
def test_a_converged_beta_is_the_least_distance_to_a_quadric(k, offset):
    def g(x, y):
        return offset - x + k[0] * x * x + k[1] * y * y + k[2] * x * y + k[3] * y + k[4] * x

    # Along each ray g is a quadratic in the radius, whose first root has a closed form.
    angles = np.linspace(0, 2 * np.pi, 20_000)
    ahead, behind = g(np.cos(angles), np.sin(angles)), g(-np.cos(angles), -np.sin(angles))
    linear, square = (ahead - behind) / 2, (ahead + behind) / 2 - offset
    with np.errstate(all="ignore"):
        roots = 2 * offset / (-linear + np.sqrt(linear**2 - 4 * square * offset))
    nearest = roots[roots > 0].min(initial=np.inf)
    result = form(g, STANDARD)
    assert result.converged or nearest > 8
    assert not result.converged or result.beta == pytest.approx(nearest, rel=2e-3)


def test_correlated_lognormals_have_a_closed_form():
    variables = {"r": lognormal(10, cov=0.3), "s": lognormal(3, cov=0.8)}
    r, s, shared = np.log1p([0.3**2, 0.8**2, 0.5 * 0.3 * 0.8])
    exact = (np.log(10 / 3) - r / 2 + s / 2) / np.sqrt(r + s - 2 * shared)
    result = form(lambda r, s: r - s, variables, correlation={("s", "r"): 0.5})
    assert result.beta == pytest.approx(exact, abs=1e-6)


def test_all_six_laws_equal_openturns():
    variables = {
        "a": normal(10, 2, low=5),
        "b": lognormal(2, 0.5),
        "c": uniform(low=1, high=2),
        "d": beta(0.4, 0.2),
        "e": gamma(3, 1),
        "f": gumbel(4, 1),
    }
    laws = [
        ot.TruncatedNormal(10, 2, 5, 100),
        ot.LogNormalMuSigma(2, 0.5).getDistribution(),
        ot.Uniform(1, 2),
        ot.BetaMuSigma(0.4, 0.2, 0, 1).getDistribution(),
        ot.GammaMuSigma(3, 1).getDistribution(),
        ot.GumbelMuSigma(4, 1).getDistribution(),
    ]
    joint = ot.JointDistribution(laws)
    g = ot.SymbolicFunction(list(variables), ["a * b - c * f - d * e"])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(g, ot.RandomVector(joint)), ot.Less(), 0)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    peer = ot.FORM(solver, event)
    peer.run()
    theirs = peer.getResult()
    ours = form(lambda a, b, c, d, e, f: a * b - c * f - d * e, variables)
    assert ours.beta == pytest.approx(theirs.getHasoferReliabilityIndex(), abs=1e-5)
    point = list(theirs.getPhysicalSpaceDesignPoint())
    assert list(ours.design_point.values()) == pytest.approx(point, rel=1e-3)
    assert list(ours.importance.values()) == pytest.approx(theirs.getImportanceFactors(), abs=1e-3)


def carbonation(deff, a, ke, kc, cover, age_years):
    seconds = age_years * 365.25 * 86400
    wetting = (28 / 365.25 / age_years) ** 0.1
    return cover - 1000 * np.sqrt(2 * ke * kc * 6.1e-4 * deff * seconds / a) * wetting


POSTERIOR = {
    "deff": lognormal(1.19e-8, 5.42e-9),
    "a": normal(63.9, 9.3),
    "ke": beta(0.18, 0.11, low=0.1, high=1.1),
    "kc": normal(2.75, 0.84),
}


@pytest.mark.parametrize(
    ("cover", "cov", "betas", "importances"),
    [
        (15, 0, [4.440, 2.204], [46.6, 7.8, 34.6, 11.0, 0]),
        (15, 0.1, [4.227, 2.128], [40.4, 6.4, 34.6, 10.1, 8.5]),
        (15, 0.3, [3.284, 1.728], [20.5, 2.7, 32.8, 6.4, 37.5]),
        (25, 0, [6.108, 3.599], [52.8, 12.7, 24.3, 10.2, 0]),
        (25, 0.1, [5.781, 3.442], [46.3, 9.5, 24.9, 9.6, 9.8]),
        (25, 0.3, [4.380, 2.719], [22.8, 3.3, 25.9, 6.3, 41.7]),
    ],
)
def test_carbonation_with_a_beta_law_of_shape_below_one(cover, cov, betas, importances):
    variables = POSTERIOR | {"cover": lognormal(cover, cov=cov)}
    result = form(carbonation, variables, ages_years=[7, 50])
    assert result.beta == pytest.approx(betas, abs=1e-3)
    assert [100 * v[0] for v in result.importance.values()] == pytest.approx(importances, abs=0.1)


def test_a_u_shaped_beta_law_equals_a_search_along_the_surface():
    law = stats.beta(0.3, 0.4)

    def distance(u):
        return np.hypot(u, 9 - 4 * law.ppf(stats.norm.cdf(u)))

    exact = optimize.minimize_scalar(distance, bounds=(0, 3), options={"xatol": 1e-9}).fun
    variables = {"x": beta(law.mean(), law.std()), "y": normal(0, 1)}
    assert form(lambda x, y: 9 - 4 * x - y, variables).beta == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize(
    ("call", "code", "message"),
    [
        (
            lambda: form(initiation, COURSE | {"diffusivity": 3}, ages_years=5),
            "out_of_range",
            "Write 3e-12",
        ),
        (lambda: form(initiation, COURSE), "missing", "Give ages_years"),
        (lambda: form(initiation, COURSE, ages_years=-1), "out_of_range", "ages_years is -1"),
        (lambda: form(initiation, COURSE | {"age_years": 1}, ages_years=1), "conflict", "not both"),
        (lambda: form(lambda x: x, STANDARD, ages_years=1), "conflict", "no argument age_years"),
        (
            lambda: form(lambda x, cover_mm=5: x, STANDARD | {"cover": 3}),
            "missing",
            "'cover' misspelt",
        ),
        (lambda: form(lambda x: x > 1, STANDARD), "bad_function_result", "True or False"),
        (lambda: form(lambda x: None, STANDARD), "bad_function_result", "one number"),
        (lambda: form(lambda x: x, {"x": 3}), "no_random_variable", None),
        (lambda: form(lambda x: x, {"x": "wide"}), "wrong_type", "must be a number"),
    ],
)
def test_bad_input_is_refused(call, code, message):
    with pytest.raises(InputError, match=message) as error:
        call()
    assert error.value.code == code
