"""How the models did against later measurements, and the model error that follows from it.

A ratio is forecast over measured, as a geometric mean. `benchmarks/hindcast.py` computes them.

Carbonation: prisms of 30 concretes in Chennai, sheltered and in the rain, last measured at 8 to
11.5 years (Hule, Rathnarajan, Pillai, Gettu and Santhanam, Data in Brief, 2024). Surface contents:
a collection from marine sites, probably that of Cai et al., Cement and Concrete Research (2020).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from durakit._messages import Message
from durakit._translation import later, tr
from durakit.blocks import fixed
from durakit.units import FloatArray, check

__all__ = [
    "DURACRETE_SURFACE_RATIOS",
    "EARLY_SURFACE_RATIOS",
    "GROWTH_SPREAD",
    "MEASURED_THRESHOLD_KG_M3",
    "MIX_RATIOS",
    "ROOT_TIME_RATIOS",
    "MixRatios",
    "arrival_ratios",
    "growth_exponents",
    "mix_record",
]

# The standard deviation of ln m in `arrival_ratios`. It gives the 90 % interval on the logarithm of
# the date its best interval score.
GROWTH_SPREAD = 0.6
# Our cautious assumption: from this ratio of ages on, a fast concrete keeps its exponent of time.
# Otherwise the error would stop growing, and a forecast far beyond the prisms' ages would be bold.
_LASTING_RATIO = 4

# Root time from a survey, by the survey's age: the ratio, and the sd of its logarithm.
ROOT_TIME_RATIOS = {later("1–3 years"): (1.02, 0.25), later("4–5 years"): (1.04, 0.17)}


class MixRatios(NamedTuple):
    """A model's depth from the mix alone, over the measured one: 10 series of CEM I, 47 of blends.

    The prisms waited 7 to 104 days before exposure, which is taken as curing, except in the fields
    that count only 7.
    """

    portland: float
    portland_7_days: float
    blends: float
    blends_7_days: float


_COURSE = later("The course's")
MIX_RATIOS = {
    "Papadakis": MixRatios(1.41, 1.41, 0.89, 0.89),
    "DuraCrete": MixRatios(0.72, 0.83, 0.45, 0.51),
    "CEB": MixRatios(0.57, 0.57, 0.38, 0.38),
    "Oxand": MixRatios(1.30, 1.30, 0.82, 0.82),
    "Hyvert": MixRatios(0.77, 0.93, 0.50, 0.60),
    "fib 34": MixRatios(0.60, 0.73, 0.37, 0.45),
    _COURSE: MixRatios(1.17, 1.17, 0.66, 0.66),
}

# A surface content first measured from this many years on, over that at twice the age or more.
EARLY_SURFACE_RATIOS = {0.5: 0.65, 2.0: 0.75, 5.0: 0.87}

# DuraCrete's surface content for Portland cement, over that measured from 2 years on.
DURACRETE_SURFACE_RATIOS = {"submerged": 1.53, "tidal": 0.97, "splash": 2.08}

# Mean and CoV of 63 critical contents of bars cored from uncracked Swiss structures, at 300 kg of
# cement a cubic metre: Boschmann Käthler, Angst et al., Data in Brief 27 (2019).
MEASURED_THRESHOLD_KG_M3 = (3.8, 0.84)


def arrival_ratios(u: ArrayLike, depth_ratio: ArrayLike) -> FloatArray:
    """The age at which carbonation reaches a depth, over the age at which it was measured.

    The square of the depth grows in proportion to time, but after a survey at m times its mean rate
    until then: (x / x_measured)² = 1 + m (t / t_measured − 1). The factor m is lognormal with a
    median of 1, which is root time. It belongs to the concrete, not to a spot on it. Before the
    survey the same holds with both ratios inverted. Where m exceeds 1, the exponent of time that it
    gives at four times the age is kept from then on.

    Parameters
    ----------
    u : array_like
        Standard normal values, one for each state of knowledge. A larger one is a faster growth.
    depth_ratio : array_like
        The depth to be reached over the measured one, from 0 to infinity [-].

    Returns
    -------
    ndarray
        t / t_measured, with `u` and `depth_ratio` broadcast together [-].

    Examples
    --------
    >>> print(arrival_ratios([1.645, 0, -1.645], 2).round(1))
    [2.1 4.  9. ]
    """
    factors = _rate_factors(u, GROWTH_SPREAD)
    ratios = check("depth_ratio", depth_ratio, 0, infinite=True)
    with np.errstate(divide="ignore", over="ignore"):
        growth = np.maximum(ratios, 1 / ratios)
        ages = 1 + (growth**2 - 1) / factors
        lasting = growth ** (1 / _exponents(factors, np.log(_LASTING_RATIO)))
    ages = np.where(ages > _LASTING_RATIO, np.minimum(ages, lasting), ages)
    return np.where(ratios < 1, 1 / ages, ages)


def growth_exponents(
    u: ArrayLike, spread: float = GROWTH_SPREAD, *, age_ratio: ArrayLike = 10
) -> FloatArray:
    """The growth of `arrival_ratios`, as the exponent n of x = x_measured (t / t_measured)^n.

    Parameters
    ----------
    u : array_like
        Standard normal values, one for each state of knowledge.
    spread : float, default 0.6
        Standard deviation of the logarithm of the factor on the rate [-].
    age_ratio : array_like, default 10
        t / t_measured [-].

    Returns
    -------
    ndarray
        The exponents, whose median is 0.5, with `u` and `age_ratio` broadcast together [-].

    Examples
    --------
    >>> print(growth_exponents([-1.645, 0, 1.645]).round(2))
    [0.32 0.5  0.79]
    """
    # At a ratio of 1 the exponent is the limit of 0 / 0.
    logs = np.maximum(np.abs(np.log(check("age_ratio", age_ratio, 0, above=True))), 1e-12)
    factors, lasting = _rate_factors(u, spread), np.minimum(logs, np.log(_LASTING_RATIO))
    return np.maximum(_exponents(factors, logs), _exponents(factors, lasting))


def _exponents(factors: FloatArray, log_ages: FloatArray) -> FloatArray:
    return np.log1p(factors * np.expm1(log_ages)) / (2 * log_ages)


def _rate_factors(u: ArrayLike, spread: float) -> FloatArray:
    return np.exp(check("spread", spread, 0, 2) * check("u", u).clip(-6, 6))


def mix_record(model: str, curing_days: float = 7) -> Message:
    """How a carbonation model did against measured depths, and on what, in words for a report."""
    if model not in MIX_RATIOS:
        return Message(
            "model_not_validated",
            tr("The {model} model has not been checked against measured depths.", model=model),
        )
    ratios = MIX_RATIOS[model]
    portland = ratios.portland if curing_days > 7 else ratios.portland_7_days
    blends = ratios.blends if curing_days > 7 else ratios.blends_7_days
    if model == _COURSE:
        said = [
            tr(
                "The course's model gave on average {ratio} times the carbonation depth measured "
                "on Portland concretes after 8 to 11.5 years in Chennai.",
                ratio=fixed(portland, 2),
            )
        ]
    else:
        said = [
            tr(
                "The {model} model gave on average {ratio} times the carbonation depth measured "
                "on Portland concretes after 8 to 11.5 years in Chennai.",
                model=model,
                ratio=fixed(portland, 2),
            )
        ]
    if curing_days <= 7 and ratios.portland != ratios.portland_7_days:
        said.append(tr("These figures assume 7 days of curing."))
    if portland < ratios.portland_7_days:
        said.append(
            tr(
                "With only 7 days of curing assumed, it gave {ratio}.",
                ratio=fixed(ratios.portland_7_days, 2),
            )
        )
    said.append(
        tr(
            "Cements blended with limestone, slag, fly ash or pozzolan are outside its scope: for "
            "them it gave {ratio} times the measured depth, which is on the unsafe side.",
            ratio=fixed(blends, 2),
        )
    )
    return Message("model_bias", " ".join(said))
