"""The Fisher information of a test plan's specimens, and the gradient for the delta method."""

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import tr
from durakit.blocks import sig
from durakit.inference._wiener_likelihood import (
    fisher_information,
    transformed_stress,
)
from durakit.inference.wiener import Wiener
from durakit.units import FloatArray, InputError


def specimen_information(model: Wiener, co2_percent: ArrayLike, days: ArrayLike) -> FloatArray:
    """The Fisher information of one specimen at each level, on the first four of `_theta`."""
    fastest = np.max(model.drift(co2_percent))
    if fastest > 1e3:
        raise InputError(
            tr(
                "The drift reaches {drift} mm/√day in this test, which no concrete does. Is "
                "stress_coefficient meant for the {model} acceleration model and these CO2 "
                "levels?",
                drift=sig(fastest, trim=True),
                model=tr(model.link),
            ),
            code="implausible_drift",
            parameter="stress_coefficient",
        )
    stress = transformed_stress(model.link, co2_percent)
    root = np.tile(np.sqrt(days), (stress.size, 1))
    gain = np.power(co2_percent, 2.0 * model.volatility_exponent)
    return fisher_information(_theta(model), stress, root, gain)[:, :4, :4]


def log_life_gradient(model: Wiener, natural_co2_percent: float) -> FloatArray:
    """The gradient of ln(life) in the same parameters."""
    return -2 * np.array([1, transformed_stress(model.link, natural_co2_percent), 0, 0])


def _theta(model: Wiener) -> FloatArray:
    """The model's parameters as `reading_moments` takes them."""
    spreads = np.array([model.drift_sd / model.drift_mean, model.volatility, model.reading_sd_mm])
    return np.array([np.log(model.drift_mean), model.stress_coefficient, *spreads**2])
