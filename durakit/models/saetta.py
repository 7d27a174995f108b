"""Saetta et al. (1993): chloride diffusivity D = D_ref f1(T) f2(t) f3(h).

The course names these factors and plots them, but prints no formula; the forms here are not
confirmed against the original. D is instantaneous: integrate it over time, as `transport` does,
and never put it straight into erfc.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import gas_constant

from durakit._translation import later
from durakit.models._checks import (
    check_exponent,
)
from durakit.models.duracrete import REFERENCE_YEARS
from durakit.units import (
    KELVIN_AT_0_C,
    FloatArray,
    check,
    check_fraction,
    check_temperature,
    check_years,
)

# Activation energy of chloride diffusion in cement paste, by w/c.
ACTIVATION_KJ_MOL = {0.4: 41.8, 0.5: 44.6, 0.6: 32.0}


def temperature_factor(
    temperature_c: ArrayLike, activation_kj_mol: ArrayLike = ACTIVATION_KJ_MOL[0.5]
) -> FloatArray:
    """f1 = exp[(U/R)(1/296 − 1/T)], with T in kelvin.

    >>> print(f"{temperature_factor(40):.2f}")
    2.70
    """
    kelvin = check_temperature("temperature_c", temperature_c) + KELVIN_AT_0_C
    hint = later("Is it in J/mol?")
    energy = check("activation_kj_mol", activation_kj_mol, 0, 200, unit="kJ/mol", hint=hint)
    return np.exp(1000 * energy / gas_constant * (1 / 296 - 1 / kelvin))


def ageing_factor(age_years: ArrayLike, exponent: ArrayLike) -> FloatArray:
    """f2 = (28 days / t)^m."""
    age = check_years("age_years", age_years, above=True)
    return (REFERENCE_YEARS / age) ** check_exponent(exponent)


def humidity_factor(relative_humidity: ArrayLike) -> FloatArray:
    """f3 = 1 / [1 + ((1 − h)/0.25)⁴], where h is the humidity in the pores.

    >>> print(humidity_factor(0.75))
    0.5
    """
    dryness = 1 - check_fraction("relative_humidity", relative_humidity)
    return 1 / (1 + (dryness / 0.25) ** 4)
