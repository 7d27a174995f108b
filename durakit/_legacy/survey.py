"""The posterior of a lognormal distribution, from a survey of a positive quantity."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import tr
from durakit.units import FloatArray, InputError, check, check_count, check_positive

_LEAST_READINGS = 3


@dataclass(frozen=True, eq=False)
class SurveyLaw:
    """Draws of the mean and standard deviation of the quantity's logarithm."""

    log_means: FloatArray
    log_sds: FloatArray

    @classmethod
    def known(cls, mean: float, sd: float) -> "SurveyLaw":
        """A distribution whose mean and standard deviation are certain: a single draw."""
        log_variance = np.log1p((check("sd", sd, 0) / check_positive("mean", mean)) ** 2)
        return cls(np.array([np.log(mean) - log_variance / 2]), np.array([np.sqrt(log_variance)]))


def fit_survey(
    readings: ArrayLike, name: str = "readings", *, draws: int = 2000, seed: int = 0
) -> SurveyLaw:
    """The exact posterior of a lognormal distribution, under the reference prior 1/σ."""
    logs = np.log(check_positive(name, readings)).ravel()
    if logs.size < _LEAST_READINGS:
        raise InputError(
            tr(
                "Too few {name}: a mean and a standard deviation need at least {needed}, and "
                "there are {number}.",
                name=tr(name),
                needed=_LEAST_READINGS,
                number=logs.size,
            ),
            code="too_few_readings",
        )
    random = np.random.default_rng(seed)
    chi_square = random.chisquare(logs.size - 1, check_count("draws", draws))
    sds = np.sqrt(np.sum((logs - logs.mean()) ** 2) / chi_square)
    return SurveyLaw(random.normal(logs.mean(), sds / np.sqrt(logs.size)), sds)
