import numpy as np
import pytest
from pytest import approx

from durakit.decisions import plans
from durakit.decisions.plans import Costs, Plan
from durakit.inference.wiener import Wiener
from durakit.units import InputError

EXAMPLE = Wiener(0.15, 0.015, 0.6, 0.2)
EVEN = Plan((1, 2, 3), (4, 4, 4), (7, 28, 70))


def test_the_even_plan_gives_the_independent_values():
    assert EVEN.cost(Costs()) == 4590
    assert plans.variance(EXAMPLE, EVEN, 25) == approx(761.160, abs=5e-4)
    assert plans.precision(EXAMPLE, EVEN) == approx(2 * np.sqrt(761.160) / 162.714, rel=1e-5)


def test_information_is_the_curvature_of_the_expected_log_likelihood():
    root, truth = np.sqrt(EVEN.days), np.array([0.15, 0.03, 0.6, 0.2])

    def law(theta, level):
        shape = np.exp(theta[2] * level) * root
        wander = theta[3] ** 2 * np.minimum.outer(root, root)
        return theta[0] * shape, theta[1] ** 2 * np.outer(shape, shape) + wander + 0.09 * np.eye(3)

    def loss(theta):
        total = 0
        for level in EVEN.co2_percent:
            (mean, covariance), (true_mean, true_covariance) = law(theta, level), law(truth, level)
            squares = true_covariance + np.outer(mean - true_mean, mean - true_mean)
            total += np.linalg.slogdet(covariance)[1] + np.linalg.solve(covariance, squares).trace()
        return 4 * total / 2

    steps = 1e-5 * np.eye(4)
    curvature = [
        [
            loss(truth + a + b) - loss(truth + a - b) - loss(truth - a + b) + loss(truth - a - b)
            for a in steps
        ]
        for b in steps
    ]
    found = plans.information(Wiener(*truth, reading_sd_mm=0.3), EVEN)
    assert found == approx(np.array(curvature) / 4e-10, rel=1e-4, abs=1e-3)


def test_variance_is_the_papers_quadratic_form():
    slope = -162.7144 * np.array([1 / 0.15, 0, 0.04, 0])
    expected = slope @ np.linalg.solve(plans.information(EXAMPLE, EVEN), slope)
    assert plans.variance(EXAMPLE, EVEN, 25) == approx(expected, rel=1e-5)


def test_identical_specimens_give_the_variance_of_a_two_point_line():
    model, plan = Wiener(0.15, 0, 0.6, 0.2), Plan((1, 3), (5, 2), (16, 64))
    of_log_drift = 0.2**2 / (np.array([5, 2]) * 8 * model.drift([1, 3]) ** 2)
    assert plans.precision(model, plan) == approx(2 * np.sqrt(of_log_drift @ [1.48**2, 0.48**2]))


def test_refitting_a_large_plan_gives_the_asymptotic_variance():
    large = Plan((0.5, 3), (210, 20), (28, 90))
    roots = np.sqrt(365.25 * plans.refit_lives_years(EXAMPLE, large, 25, 600, seed=0))
    assert roots.mean() == approx(162.714, rel=0.005)
    assert roots.var(ddof=1) == approx(plans.variance(EXAMPLE, large, 25), rel=0.15)


def test_runs_in_which_noise_hides_the_front_are_marked():
    lives = plans.refit_lives_years(Wiener(0.15, 0.015, 0.6, 5), EVEN, 25, 60, seed=0)
    assert 0 < np.isnan(lives).sum() < 60


def test_the_schedule_names_every_specimen_on_every_day():
    found = plans.schedule(EXAMPLE, Plan((0.5, 3), (21, 1), (28, 90)))
    assert found["day"].tolist() == [0, 0, 28, 28, 90, 90]
    assert found["specimens"].tolist() == ["S1 to S21", "S22"] * 3
    assert found["expected_depth_mm"].iloc[-1] == approx(0.15 * np.exp(1.8) * np.sqrt(90))


@pytest.mark.parametrize(
    ("make", "code", "message"),
    [
        (
            lambda: plans.precision(EXAMPLE, Plan((3,), (9,), (7, 28))),
            "one_co2_level",
            "second CO2 level",
        ),
        (lambda: plans.precision(EXAMPLE, Plan((1, 3), (4, 4), (7,))), "too_few_days", None),
        (
            lambda: plans.precision(EXAMPLE, Plan((1, 50), (4, 4), (7, 28))),
            "implausible_drift",
            None,
        ),
        (lambda: Plan((1, 2), (4,), (7, 28)), "wrong_length", None),
        (lambda: Plan((1, 2), (4, 2.5), (7, 28)), "wrong_type", "whole number"),
        (lambda: Plan((1, 2), (4, 4), (28, 7)), "not_increasing", None),
        (lambda: Costs(reading=-1), "out_of_range", "Costs.reading"),
    ],
)
def test_bad_input(make, code, message):
    with pytest.raises(InputError, match=message) as error:
        make()
    assert error.value.code == code
