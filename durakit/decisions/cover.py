"""The reliability of a cover by fib 34, and the cover that a target needs.

Each sampled location has a depth that the attack has reached, and the steel is depassivated where
the cover is less. The cover is lognormal, and is not sampled but integrated exactly (conditional
Monte Carlo). That reduces the variance, and one sample serves every cover.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.optimize import brentq

from durakit.decisions.fib_laws import Input
from durakit.models import carbonation, carbonation_models, fib
from durakit.units import FloatArray, check, check_count, check_length

__all__ = [
    "THICKEST_MM",
    "Chance",
    "carbonation_depths_mm",
    "chance",
    "chloride_depths_mm",
    "draw",
    "needed_cover_mm",
]

THICKEST_MM = 1000.0
_TAIL = 0.025
# With fewer places than this behind it, a probability is only bounded.
_FEWEST = 5

_Places = Mapping[str, FloatArray]


class Chance(NamedTuple):
    """A probability with its 95 % interval. `resolved` is false where too few places carry it."""

    probability: float
    low: float
    high: float
    resolved: bool

    @property
    def beta(self) -> float:
        """−Φ⁻¹(P), or NaN where the sample only bounds it."""
        return -float(special.ndtri(self.probability)) if self.resolved else math.nan

    @property
    def beta_interval(self) -> tuple[float, float]:
        """The 95 % interval on β."""
        return -float(special.ndtri(self.high)), -float(special.ndtri(self.low))


def draw(laws: Mapping[str, Input], samples: int, seed: int = 0) -> dict[str, FloatArray]:
    """A sample of locations, with common random numbers for all mixes: a stream per variable."""
    streams = np.random.SeedSequence(check_count("seed", seed, 0, 2**63)).spawn(len(laws))
    pairs = zip(laws.items(), streams, strict=True)
    return {name: each.law.sample(samples, stream) for (name, each), stream in pairs}


def chloride_depths_mm(places: _Places, age_years: ArrayLike) -> FloatArray:
    """How deep the threshold has come at each place drawn from `chloride_laws`."""
    # A normal distribution is unbounded, and the models' ranges are not.
    warmth = fib.temperature_factor(
        places["temperature"].clip(-60, 100), places["temperature_slope"]
    )
    contents = places["surface"], places["threshold"]
    concrete = places["migration"], places["ageing"], warmth, places["convection"]
    return fib.threshold_depth_mm(age_years, *contents, *concrete, places["background"])


def carbonation_depths_mm(
    places: _Places,
    age_years: ArrayLike,
    curing_days: float,
    wetting_share: float = 0.0,
    longest_days: float = carbonation.LONGEST_CURING_DAYS,
) -> FloatArray:
    """The front at each place drawn from `carbonation_laws`. `wetting_share` is p_SR ToW."""
    return carbonation_models.fib34(
        age_years,
        places["inverse_resistance"],
        places["humidity"],
        curing_days,
        places["co2"] / carbonation_models._co2_kg_m3(1),
        wetting_share,
        places["test_factor"],
        places["test_error"],
        places["curing_exponent"],
        # Nearer to 0 than this, rounding would stop the front.
        np.maximum(places["weather_exponent"], 1e-9),
        longest_days,
    )


def chance(depths_mm: ArrayLike, cover_mm: float, cover_sd_mm: float) -> Chance:
    """The probability that the cover is no more than the depth.

    The interval is Clopper–Pearson's, for the crude Monte Carlo sample size of equal variance.

    >>> print(chance(np.arange(1, 1001), 900.5, 0).probability)
    0.1
    """
    check_length("cover_mm", cover_mm, above=True)
    shares = _shares(_logs(depths_mm), cover_mm, float(check_length("cover_sd_mm", cover_sd_mm)))
    count, mean = float(shares.size), float(shares.mean())
    rare = shares if mean < 0.5 else 1 - shares
    squares = float(np.square(rare).sum())
    resolved = bool(squares > 0 and rare.sum() ** 2 >= _FEWEST * squares and 0 < mean < 1)
    if resolved:
        count *= mean * (1 - mean) / max(float(shares.var()), 1e-6 * mean * (1 - mean))
    failed, sound = mean * count, (1 - mean) * count
    low = special.betaincinv(failed, sound + 1, _TAIL) if failed > 1e-3 else 0.0
    high = special.betaincinv(failed + 1, sound, 1 - _TAIL) if sound > 1e-3 else 1.0
    return Chance(mean, float(low), float(high), resolved)


def needed_cover_mm(depths_mm: ArrayLike, cover_sd_mm: float, probability: float) -> float:
    """The least mean cover of this sd whose `chance` is at most `probability`.

    It is 0 where any cover would do, and infinite where `THICKEST_MM` would not.

    Parameters
    ----------
    depths_mm : array_like
        A sample of the depth that carbonation or the critical chloride content reaches [mm].
    cover_sd_mm : float
        Standard deviation of the cover [mm].
    probability : float
        Accepted probability of depassivation [-].

    Returns
    -------
    float
        Mean cover [mm].

    Examples
    --------
    >>> print(f"{needed_cover_mm(np.arange(0.05, 100, 0.1), 0, 0.1):.0f}")
    90
    """
    logs, sd = _logs(depths_mm), float(check_length("cover_sd_mm", cover_sd_mm))
    wanted = float(check("probability", probability, 0, 1))

    def excess(cover_mm: float) -> float:
        return float(_shares(logs, cover_mm, sd).mean()) - wanted

    if excess(THICKEST_MM) > 0:
        return math.inf
    if excess(0.01) <= 0:
        return 0.0
    # The cover's scatter only adds a little to the quantile of the depths: look there first.
    with np.errstate(invalid="ignore"):
        guess = float(np.exp(np.quantile(logs, 1 - wanted, method="higher")))
    low, high = max(0.9 * guess, 0.01), min(guess + 4 * sd + 1, THICKEST_MM)
    if not (low < high and excess(low) > 0 >= excess(high)):
        low, high = 0.01, THICKEST_MM
    return float(brentq(excess, low, high, xtol=0.005))


def _logs(depths_mm: ArrayLike) -> FloatArray:
    with np.errstate(divide="ignore"):
        return np.log(check("depths_mm", depths_mm, 0, infinite=True)).ravel()


def _shares(logs: FloatArray, cover_mm: float, sd_mm: float) -> FloatArray:
    variance = math.log1p((sd_mm / cover_mm) ** 2)
    if not variance:
        return (logs >= math.log(cover_mm)).astype(float)
    return special.ndtr((logs - math.log(cover_mm) + variance / 2) / math.sqrt(variance))
