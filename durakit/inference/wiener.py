"""Carbonation depth as a Wiener process whose drift depends on CO2 and on the specimen.

    x(t) = v f(S) Λ + σ_B B(Λ),    f(S) = exp(b g(S)),    Λ = √t,    v ~ N(μ_v, σ_v²)

after Nadare, Bigaud, Kobi and Colina, "Qualification de la durabilité d'un béton soumis à la
carbonatation avec un plan d'essais accélérés optimisé". Time is in days, S is CO2 in %, and g is
the acceleration model, or `link`. Two additions are ours: σ_B may grow as S^γ, and what was
measured in natural air replaces the acceleration model there.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, ndtr

from durakit._translation import tr
from durakit.blocks import plain
from durakit.inference._wiener_likelihood import (
    LINKS,
    transformed_stress,
)
from durakit.units import (
    DAYS_PER_YEAR,
    FloatArray,
    InputError,
    check,
    check_choice,
    check_count,
    check_length,
    check_positive,
    check_years,
)

__all__ = ["LINKS", "NATURAL_CO2_PERCENT", "NaturalAir", "Wiener"]

NATURAL_CO2_PERCENT = 0.04


class NaturalAir(NamedTuple):
    """The process as measured on specimens kept in natural air, at their CO2 level."""

    co2_percent: float
    drift_mean: float
    drift_sd: float
    volatility: float


@dataclass(frozen=True)
class Wiener:
    """The process: μ_v and σ_v in mm/√day, b, σ_B in mm/day^¼, the link and the reading error.

    The volatility at S % of CO2 is σ_B S^γ, where γ is `volatility_exponent`. `natural` replaces
    the link within a factor of three of its own CO2 level, and its drift goes as √CO2 there.

    Parameters
    ----------
    drift_mean : float
        Mean drift μ_v [mm/√day].
    drift_sd : float
        Standard deviation σ_v of the drift between specimens [mm/√day].
    stress_coefficient : float
        Coefficient b of the acceleration model.
    volatility : float
        Volatility σ_B [mm/day^¼].
    link : str, default "exponential"
        Acceleration model: a key of `LINKS`.
    reading_sd_mm : float, default 0.0
        Standard deviation of the measurement error [mm].
    volatility_exponent : float, default 0.0
        Exponent γ of the CO2 level in the volatility [-].
    natural : NaturalAir, optional
        What was measured on specimens in natural air.

    Examples
    --------
    >>> print(f"{Wiener(0.15, 0.015, 0.6, 0.2).life_years(25):.3f}")
    72.487
    """

    drift_mean: float
    drift_sd: float
    stress_coefficient: float
    volatility: float
    link: str = "exponential"
    reading_sd_mm: float = 0.0
    volatility_exponent: float = 0.0
    natural: NaturalAir | None = None

    def __post_init__(self) -> None:
        check_positive("drift_mean", self.drift_mean, "mm/√day")
        check("drift_sd", self.drift_sd, 0, unit="mm/√day")
        check("stress_coefficient", self.stress_coefficient)
        check_positive("volatility", self.volatility)
        check_length("reading_sd_mm", self.reading_sd_mm)
        object.__setattr__(self, "link", check_choice("link", self.link, LINKS))
        check("volatility_exponent", self.volatility_exponent, -1, 2)
        if self.natural is not None:
            air = NaturalAir(*self.natural)
            for name in ("co2_percent", "drift_mean", "volatility"):
                check_positive(f"natural.{name}", getattr(air, name))
            check("natural.drift_sd", air.drift_sd, 0, unit="mm/√day")
            object.__setattr__(self, "natural", air)

    def measured_at(self, co2_percent: ArrayLike) -> np.ndarray:
        """Whether the process at a level is as measured in natural air, not extrapolated."""
        logs = transformed_stress("power", co2_percent)
        if self.natural is None:
            return np.zeros_like(logs, dtype=bool)
        return np.abs(logs - np.log(self.natural.co2_percent)) <= np.log(3.001)

    def drift(self, co2_percent: ArrayLike) -> FloatArray:
        """Mean drift at a CO2 level, in mm/√day."""
        return np.exp(self._log_drift(co2_percent))

    def _log_drift(self, co2_percent: ArrayLike) -> FloatArray:
        exponent = self.stress_coefficient * transformed_stress(self.link, co2_percent)
        if exponent.max(initial=0) > 300:
            raise InputError(
                tr(
                    "stress_coefficient is {value}: with the {model} acceleration model, the "
                    "drift has no finite value at this CO2 level.",
                    value=plain(self.stress_coefficient),
                    model=tr(self.link),
                ),
                code="out_of_range",
                parameter="stress_coefficient",
            )
        linked = np.log(self.drift_mean) + exponent
        if (air := self.natural) is None:
            return linked
        measured = np.log(air.drift_mean * np.sqrt(np.divide(co2_percent, air.co2_percent)))
        return np.where(self.measured_at(co2_percent), measured, linked)[()]

    def _scatter(self, co2_percent: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """The drift's CoV and the volatility at a CO2 level."""
        cov = np.asarray(self.drift_sd / self.drift_mean)
        volatility = self.volatility * np.exp(
            self.volatility_exponent * transformed_stress("power", co2_percent)
        )
        if (air := self.natural) is None:
            return cov, volatility
        near = self.measured_at(co2_percent)
        return (
            np.where(near, air.drift_sd / air.drift_mean, cov),
            np.where(near, air.volatility, volatility),
        )

    def simulate(
        self, co2_percent: float, days: ArrayLike, specimens: int, seed: int | np.random.Generator
    ) -> FloatArray:
        """Simulated readings in mm: a row per specimen, a column per day. Some can be negative."""
        root = np.sqrt(check("days", days, 0)).ravel()
        steps = np.diff(root, prepend=0)
        if (steps < 0).any():
            raise InputError(
                tr("days must be in increasing order."), code="not_increasing", parameter="days"
            )
        rng = np.random.default_rng(seed)
        shape = (check_count("specimens", specimens), root.size)
        cov, volatility = self._scatter(co2_percent)
        own = rng.normal(1, cov, (shape[0], 1))
        brownian = rng.normal(0, volatility * np.sqrt(steps), shape).cumsum(axis=1)
        error = rng.normal(0, self.reading_sd_mm, shape)
        return own * self.drift(co2_percent) * root + brownian + error

    def life_years(
        self, cover_mm: ArrayLike, co2_percent: ArrayLike = NATURAL_CO2_PERCENT
    ) -> FloatArray:
        """The life L: years until the mean depth reaches the cover. The paper uses √L, in √day."""
        cover = check_length("cover_mm", cover_mm, above=True)
        with np.errstate(divide="ignore", over="ignore"):
            return (cover / self.drift(co2_percent)) ** 2 / DAYS_PER_YEAR

    def life_probability(
        self,
        age_years: ArrayLike,
        cover_mm: ArrayLike,
        co2_percent: ArrayLike = NATURAL_CO2_PERCENT,
    ) -> FloatArray:
        """The probability that carbonation has reached the cover.

        The first-passage time is inverse Gaussian in Λ, and is averaged over the random drift.

        >>> print(f"{Wiener(0.15, 0.015, 0.6, 0.2).life_probability(50, 25):.4f}")
        0.0928
        """
        # The floor gives probability 0 at age 0 instead of 0/0.
        root = np.sqrt(np.maximum(check_years("age_years", age_years) * DAYS_PER_YEAR, 1e-100))
        cover = check_length("cover_mm", cover_mm, above=True)
        mean = self.drift(co2_percent)
        cov, volatility = self._scatter(co2_percent)
        variance = (mean * cov) ** 2
        spread = np.sqrt(volatility**2 * root + variance * root**2)
        direct = (mean * root - cover) / spread
        mirror = (mean * root + cover * (1 + 2 * variance * root / volatility**2)) / spread
        # The usual second term, exp(A) Φ(−mirror), overflows. As A = (mirror² − direct²)/2,
        # the two huge logarithms cancel on paper.
        return ndtr(direct) + erfcx(mirror / np.sqrt(2)) * np.exp(-(direct**2) / 2) / 2
