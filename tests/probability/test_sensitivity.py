import numpy as np
import pytest
from pytest import approx

from durakit.probability.distributions import lognormal, normal, uniform
from durakit.probability.sensitivity import indicators, sobol
from durakit.units import InputError


def test_a_product_of_powers_of_lognormals_has_closed_forms():
    powers, covs = np.array([0.5, -1.5]), np.array([0.3, 0.1])
    laws = {"a": lognormal(1, cov=0.3), "b": lognormal(1, cov=0.1)}
    found = indicators(lambda a, b: a**0.5 * b**-1.5, laws, 2**16)

    def moment(k):
        return (1 + covs**2) ** (k * (k - 1) / 2)

    mean = moment(powers).prod()
    sd = np.sqrt(moment(2 * powers).prod() - mean**2)
    covariances = mean * (moment(powers + 1) / moment(powers) - 1)
    expected = {
        "elasticity": powers,
        "pearson": covariances / (covs * sd),
        "mean_shift": mean - mean / moment(powers),
        "sd": np.sqrt(moment(2 * powers) - moment(powers) ** 2),
    }
    for name, values in expected.items():
        assert found[name].to_numpy() == approx(values, rel=2e-3)
    assert (abs(found["sd"] - expected["sd"]) < 5 * found["sd_error"]).all()


def test_a_linear_function_shifts_no_mean_and_an_unused_input_counts_for_nothing():
    laws = {"a": normal(5, 1), "b": lognormal(2, 1), "idle": normal(1, 1)}
    found = indicators(lambda a, b, idle: 3 * a - b, laws)
    assert found["mean_shift"].tolist() == [0, 0, 0]
    assert found["sd"].tolist() == approx([3, 1, 0], rel=0.01)


def test_sobol_indices_of_the_ishigami_function():
    laws = dict.fromkeys("abc", uniform(low=-np.pi, high=np.pi))
    found = sobol(lambda a, b, c: np.sin(a) * (1 + 0.1 * c**4) + 7 * np.sin(b) ** 2, laws, 2**15)
    assert found["first"].tolist() == approx([0.3139, 0.4424, 0], abs=0.01)
    assert found["total"].tolist() == approx([0.5576, 0.4424, 0.2437], abs=0.01)
    assert found["total_error"].between(0, 0.01, inclusive="neither").all()


@pytest.mark.parametrize(("method", "column"), [(sobol, "total"), (indicators, "pearson")])
def test_one_input_explains_everything_and_the_seed_fixes_the_result(method, column):
    first, again = (method(lambda a: 2 * a, {"a": normal(1, 1)}, seed=3) for _ in range(2))
    assert first[column].tolist() == approx([1], abs=0.01)
    assert first.equals(again)


@pytest.mark.parametrize(
    ("function", "laws", "code", "message"),
    [
        (lambda: 1, {}, "no_random_variable", None),
        (lambda a: a, {"a": normal(1, 0)}, "constant_variable", None),
        (lambda a: a, {"a": normal(0, 1)}, "no_sensitivity", "0 at the mean"),
        (lambda a: a * np.nan, {"a": normal(1, 1)}, "out_of_range", "result is nan"),
    ],
)
def test_bad_problems(function, laws, code, message):
    with pytest.raises(InputError, match=message) as error:
        indicators(function, laws)
    assert error.value.code == code
