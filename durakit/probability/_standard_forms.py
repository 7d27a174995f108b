"""Quantiles and samples of each family of distributions, at location 0 and scale 1."""

import numpy as np
from scipy import special

from durakit.units import FloatArray


def standard_quantile(family: str, shapes: list[float], u: FloatArray) -> FloatArray:
    """The quantile at Φ(u). `scipy.stats` costs FORM ten times more per call."""
    if family == "normal":
        return u
    if family == "lognormal":
        return np.exp(shapes[0] * u)
    if family == "uniform":
        return special.ndtr(u)
    if family == "Gumbel":
        # Far up, −log Φ(u) underflows, and equals Φ(−u).
        return np.where(u > 30, -special.log_ndtr(-u), -np.log(-special.log_ndtr(u)))
    lower, upper = {
        "gamma": (special.gammaincinv, special.gammainccinv),
        "beta": (special.betaincinv, special.betainccinv),
    }[family]
    tail, above = np.asarray(special.ndtr(-np.abs(u))), np.asarray(u > 0)
    values = np.empty(u.shape)
    values[above], values[~above] = upper(*shapes, tail[above]), lower(*shapes, tail[~above])
    return values


def standard_sample(
    family: str, shapes: list[float], count: int, generator: np.random.Generator
) -> FloatArray:
    if family == "uniform":
        return generator.random(count)
    if family == "gamma":
        return generator.standard_gamma(shapes[0], count)
    if family == "beta":
        return generator.beta(shapes[0], shapes[1], count)
    if family == "Gumbel":
        return generator.gumbel(size=count)
    return standard_quantile(family, shapes, generator.standard_normal(count))
