"""The rule that turns a remaining service life into a verdict, and when noise could decide it."""

from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from durakit._declaration import ask
from durakit._quantities import Quantity
from durakit._translation import later
from durakit.decisions.assessment import Estimate, Lives
from durakit.studies._structure.condition import Seen
from durakit.studies._structure.phrases import APPROACHING, EXCEEDED, SATISFACTORY
from durakit.units import FloatArray

PASSED, NEAR, FAR = VERDICTS = ("passed", "near", "far")  # worst first
STATUS_OF = {PASSED: EXCEEDED, NEAR: APPROACHING, FAR: SATISFACTORY}
# A satisfactory life is predicted to be over the first, and 95 % sure to be over the second.
NEAR_YEARS, SURE_YEARS = 10.0, 5.0

# Seeds of independent runs. Five that agree put the median run on their side, at 97 % confidence.
STREAMS = (0, 10_000, 20_000, 30_000, 40_000)
# Three standard errors. The particles of a fit are correlated, which makes each 1.4 times as large.
_STANDARD_ERRORS, _PARTICLES = 3 * 1.4, 600
_OF_QUANTILE = 2.11  # the standard error of a normal sample's 5 % quantile, over that of its mean


def unused_seed() -> Any:
    """The field `seed` of a study that takes its random numbers from `STREAMS`."""
    text = later("It changes no result: the random numbers are fixed, so they decide no verdict")
    return ask(0, "Seed of the random numbers", Quantity("", 0, 2**63), help=text)


def years_left(lives: Lives, today_years: float, target_beta: float) -> Estimate:
    """The remaining service life: the time until the target is reached, and 0 once it is."""
    ages = vars(lives.age_at(target_beta)).values()
    return Estimate(*(np.maximum(age - today_years, 0) for age in ages))


def verdict_of(left: Estimate) -> str:
    """The limit is far only if the lower end of the remaining life supports it."""
    if left.value <= 0:
        return PASSED
    return FAR if left.value > NEAR_YEARS and left.low > SURE_YEARS else NEAR


def seen_verdict(seen: Seen, accepted: float) -> str:
    """The best verdict that the potentials and the damage allow."""
    return {EXCEEDED: PASSED, APPROACHING: NEAR, None: FAR}[seen.status(accepted)]


def worst(*verdicts: str) -> str:
    """The most cautious of some verdicts."""
    return min(verdicts, key=VERDICTS.index)


def mean_in_doubt(lives: Lives, age_years: float, share: float) -> bool:
    """Whether numerical error could carry the predicted proportion at an age across `share`."""
    shares, slack = _shares(lives, age_years, share)
    return bool(abs(shares.mean() - share) <= _reach(lives) * shares.std() + slack)


def end_in_doubt(lives: Lives, age_years: float, share: float) -> bool:
    """The same for the upper end of its credible interval, which is the lower end of the life."""
    shares, slack = _shares(lives, age_years, share)
    levels = ndtr(ndtri(0.95) + np.array([-1, 1]) * _OF_QUANTILE * _reach(lives))
    low, high = np.quantile(shares, levels)
    return bool(low - slack <= share <= high + slack)


def _shares(lives: Lives, age_years: float, share: float) -> tuple[FloatArray, float]:
    """Each draw's proportion, and a bound on the error that their common Sobol points leave."""
    slack = np.sqrt(share * (1 - share) / lives.years.shape[1])
    return (lives.years <= age_years).mean(axis=1), float(slack)


def _reach(lives: Lives) -> float:
    return _STANDARD_ERRORS / np.sqrt(min(len(lives.years), _PARTICLES))
