"""The acceleration models of the Wiener process, its moments and its Fisher information."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import later
from durakit.units import FloatArray, check

# g(S) of each acceleration model. The paper writes the power law as S^−b; here b = 0.5 is √CO2.
LINKS: dict[str, Callable[[FloatArray], FloatArray]] = {
    later("exponential"): np.positive,
    later("power"): np.log,
    later("arrhenius"): lambda co2: -1 / co2,
}


def transformed_stress(link: str, co2_percent: ArrayLike) -> FloatArray:
    """g(S): the logarithm of the drift is linear in it."""
    hint = later("Is it in ppm? 400 ppm is 0.04 %.")
    return LINKS[link](check("co2_percent", co2_percent, 0, 100, unit="%", above=True, hint=hint))


def reading_moments(
    theta: FloatArray, stress: FloatArray, root: FloatArray, gain: ArrayLike = 1
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """Mean and covariance of a specimen's readings, then their derivatives by `theta`.

    `theta` is (ln μ_v, b, (σ_v/μ_v)², σ_B², σ_ε²), which stays regular at σ_v = 0. There is one
    kind of specimen per entry of `stress` and row of `root` (Λ). A zero in `root` pads a short
    row, and stands for an independent unit normal that says nothing about `theta`. `gain`
    multiplies σ_B² for each kind.
    """
    mean = np.exp(theta[0] + theta[1] * stress)[:, None] * root
    between = mean[:, :, None] * mean[:, None, :]
    brownian = np.minimum(root[:, :, None], root[:, None, :]) * np.reshape(gain, (-1, 1, 1))
    identity = np.eye(root.shape[1])
    error = identity * (root > 0)[:, None, :]
    covariance = theta[2] * between + theta[3] * brownian + theta[4] * error + (identity - error)
    d_mean = np.zeros((len(root), 5, root.shape[1]))
    d_mean[:, 0], d_mean[:, 1] = mean, stress[:, None] * mean
    by_drift = 2 * theta[2] * between
    d_covariance = np.stack(
        [by_drift, stress[:, None, None] * by_drift, between, brownian, error], 1
    )
    return mean, covariance, d_mean, d_covariance


def fisher_information(
    theta: FloatArray, stress: FloatArray, root: FloatArray, gain: ArrayLike = 1
) -> FloatArray:
    """Fisher information on `theta` from one specimen of each kind (see `reading_moments`)."""
    _, covariance, d_mean, d_covariance = reading_moments(theta, stress, root, gain)
    inverse = np.linalg.inv(covariance)
    scaled = inverse[:, None] @ d_covariance
    return d_mean @ inverse @ d_mean.mT + np.einsum("kpij,kqji->kpq", scaled, scaled) / 2
