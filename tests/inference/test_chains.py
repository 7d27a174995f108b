import warnings

import numpy as np
import pytest
from scipy.signal import lfilter

from durakit.inference._chains import diagnose


@pytest.mark.parametrize("memory", [0, 0.5, 0.9])
def test_effective_size_of_an_autoregression(memory):
    draws = lfilter([1], [1, -memory], np.random.default_rng(0).normal(size=(8000, 4, 1)), axis=0)
    r_hat, effective = diagnose(draws)
    assert r_hat < 1.01
    assert effective == pytest.approx(32_000 * (1 - memory) / (1 + memory), rel=0.15)


@pytest.mark.parametrize(
    "fault", [np.array([0, 0, 0, 2])[:, None], np.linspace(0, 3, 400)[:, None, None]]
)
def test_a_stray_chain_or_a_drift_is_seen(fault):
    assert diagnose(np.random.default_rng(0).normal(size=(400, 4, 1)) + fault)[0] > 1.1


def test_a_chain_with_the_right_middle_and_the_wrong_spread_is_seen():
    draws = np.random.default_rng(0).normal(size=(1000, 4, 1)) * np.array([1, 1, 1, 0.2])[:, None]
    assert diagnose(draws)[0] > 1.1


@pytest.mark.parametrize("steps", [400, 1001])
def test_both_figures_equal_arviz(steps):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        arviz = pytest.importorskip("arviz")
    rng = np.random.default_rng(steps)
    draws = lfilter([1], [1, -0.6], rng.normal(size=(steps, 4, 5)), axis=0)
    draws[..., 1] = rng.standard_cauchy((steps, 4))
    draws[:, 0, 2] *= 4
    draws[:, 0, 3] += 2
    draws[..., 4] = draws[..., 4].round()
    r_hat, effective = diagnose(draws)
    assert r_hat == pytest.approx([arviz.rhat(each) for each in draws.T], rel=1e-9)
    assert effective == pytest.approx([arviz.ess(each) for each in draws.T], rel=0.1)
