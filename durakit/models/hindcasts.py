"""How the models did against later measurements, and the model error that follows from it."""

from numpy.typing import ArrayLike
from scipy.special import expit

from durakit.units import FloatArray, check

__all__ = ["GROWTH_SPREAD", "MEASURED_THRESHOLD_KG_M3", "growth_exponents"]

# The standard deviation of ln(n / (1 − n)), which is about four times that of n.
GROWTH_SPREAD = 0.65

# Mean and CoV of 63 critical contents of bars cored from uncracked Swiss structures, at 300 kg of
# cement a cubic metre: Boschmann Käthler, Angst et al., Data in Brief 27 (2019).
MEASURED_THRESHOLD_KG_M3 = (3.8, 0.84)


def growth_exponents(u: ArrayLike, spread: float = GROWTH_SPREAD) -> FloatArray:
    """The exponent n of a carbonation front x(t) = x_measured (t / t_measured)^n.

    `u` holds standard normal values, one for each state of knowledge: n belongs to the concrete,
    not to a spot on it. The law is logit-normal, our choice: its median is root time, and it lies
    between 0 and 1, since a front neither stops nor speeds up.

    >>> print(growth_exponents(0))
    0.5
    """
    return expit(check("spread", spread, 0, 2) * check("u", u).clip(-6, 6))
