"""Maximum likelihood for the Wiener process, from the readings of an accelerated test."""

import warnings
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import compress

import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import Bounds, minimize
from threadpoolctl import ThreadpoolController

from durakit._quantities import LENGTH
from durakit._translation import later, tr, trn
from durakit.blocks import plain
from durakit.inference import _natural_air
from durakit.inference._wiener_likelihood import (
    fisher_information,
    reading_moments,
    transformed_stress,
)
from durakit.inference.wiener import LINKS, NATURAL_CO2_PERCENT, Wiener
from durakit.units import FloatArray, InputError, RangeWarning, check, check_choice, check_length

_COLUMNS = ("specimen", "co2_percent", "days", "depth_mm")
_MAX_READINGS_PER_SPECIMEN = 200


@dataclass(frozen=True)
class WienerFit:
    """A fitted process.

    `standard_errors` are asymptotic, by field of `Wiener`. A parameter that was held has none, nor
    has a variance estimated at zero. `freedom`, the degrees of freedom, is the number of specimens
    less the number of drift parameters: readings of one specimen are not independent.

    `natural_specimens` were kept in natural air. They alone give the life there, whatever the
    acceleration model, while the likelihood judges that model on all the specimens.
    """

    model: Wiener
    standard_errors: dict[str, float]
    log_likelihood: float
    aic: float
    converged: bool
    levels_percent: tuple[float, ...]
    specimens: int
    freedom: int
    _drift_covariance: FloatArray = field(repr=False, compare=False)
    natural_specimens: int = 0
    _natural_error: float = field(default=0.0, repr=False, compare=False)
    _natural_freedom: int = field(default=0, repr=False, compare=False)

    def _freedom_at(self, co2_percent: float) -> int:
        return self._natural_freedom if self.model.measured_at(co2_percent) else self.freedom

    def log_life_error(self, co2_percent: float = NATURAL_CO2_PERCENT) -> float:
        """The delta-method standard error of ln(life), corrected for the degrees of freedom."""
        if self.model.measured_at(co2_percent):
            return 2 * self._natural_error
        gradient = 2 * np.array([1, transformed_stress(self.model.link, co2_percent)])
        variance = gradient @ self._drift_covariance @ gradient
        return float(np.sqrt(variance * self.specimens / self.freedom))

    def life_interval_years(
        self, cover_mm: float, co2_percent: float = NATURAL_CO2_PERCENT, confidence: float = 0.95
    ) -> tuple[float, float]:
        """The Student confidence interval of the life. Extrapolation warns.

        It takes the acceleration model as true, unless specimens kept in natural air give the life.
        """
        level = check(
            "confidence", confidence, 0.5, 0.9999, hint=later("Give a fraction: 95 % is 0.95.")
        )
        freedom = self._freedom_at(co2_percent)
        reach = stats.t.ppf((1 + level) / 2, freedom) * self.log_life_error(co2_percent)
        low, high = self.levels_percent[0], self.levels_percent[-1]
        if not (low <= co2_percent <= high or self.model.measured_at(co2_percent)):
            if low < high:
                fact = tr(
                    "The service life at {level} % CO2 is extrapolated from tests at {low} to "
                    "{high} %.",
                    level=plain(co2_percent),
                    low=plain(low),
                    high=plain(high),
                )
            else:
                fact = tr(
                    "The service life at {level} % CO2 is extrapolated from tests at {tested} %.",
                    level=plain(co2_percent),
                    tested=plain(low),
                )
            why = tr(
                "It depends on the acceleration model, which the readings cannot check that far, "
                "and its confidence interval leaves out that uncertainty."
            )
            warnings.warn(RangeWarning(f"{fact} {why}", code="co2_extrapolated"), stacklevel=2)
        with np.errstate(over="ignore"):
            ends = np.exp(np.log(self.model.life_years(cover_mm, co2_percent)) + [-reach, reach])
        return float(ends[0]), float(ends[1])


def natural_rows(
    readings: pd.DataFrame, natural_co2_percent: float = NATURAL_CO2_PERCENT
) -> np.ndarray:
    """Which rows `fit` takes as kept in natural air."""
    transformed_stress("power", natural_co2_percent)
    levels = np.exp(transformed_stress("power", readings["co2_percent"].to_numpy()))
    return _natural_air.in_natural_air(levels.round(12), natural_co2_percent)


def fit(
    readings: pd.DataFrame,
    link: str = "exponential",
    *,
    reading_sd_mm: float | None = 0.0,
    stress_coefficient: float | None = None,
    random_drift: bool = True,
    natural_co2_percent: float | None = NATURAL_CO2_PERCENT,
    volatility_exponent: float | None = None,
) -> WienerFit:
    """Fit a table with the columns specimen, co2_percent, days and depth_mm, in any row order.

    Each specimen may have its own days, and a depth of NaN is a missing reading. A number holds
    `reading_sd_mm` or `stress_coefficient`, and None estimates it. Without `random_drift`, σ_v is
    0. Day 0 is not a reading: the process starts from no depth.

    Specimens kept in natural air (`natural_rows`) give `model.natural`; a `natural_co2_percent` of
    None treats them as one more chamber. Their volatility is far less than a chamber's, and one
    value for both would drown them. So `volatility_exponent`, unless it is held, is estimated when
    there are both, and is 0 otherwise.

    Parameters
    ----------
    readings : DataFrame
        One row for each reading, as `read_readings` gives.
    link : str, default "exponential"
        Acceleration model: a key of `LINKS`.
    reading_sd_mm : float, default 0.0
        Standard deviation of the measurement error [mm].
    stress_coefficient : float, optional
        Coefficient b of the acceleration model.
    random_drift : bool, default True
        Whether the drift varies between specimens.
    natural_co2_percent : float, default 0.04
        CO2 level of natural air [%].
    volatility_exponent : float, optional
        Exponent γ of the CO2 level in the volatility [-].

    Returns
    -------
    WienerFit
        The maximum-likelihood model, its standard errors and its AIC.
    """
    link = check_choice("link", link, LINKS)
    paths = _paths(readings)
    co2, root, counts, means, scatters = _summarise(paths)
    natural = []
    if natural_co2_percent is not None:
        each = pd.DataFrame({"co2_percent": [level for level, _, _ in paths]})
        natural = list(compress(paths, natural_rows(each, natural_co2_percent)))
    mixed = volatility_exponent is None and 0 < len(natural) < len(paths)
    exponent = _natural_air.volatility_exponent(paths) if mixed else volatility_exponent or 0.0
    gain = np.exp(
        2 * check("volatility_exponent", exponent, -1, 2) * transformed_stress("power", co2)
    )
    levels = tuple(np.unique(co2).tolist())
    if len(natural) == len(paths) and root.shape[1] == 1:
        random_drift = False  # One reading day cannot separate the variance components.
    free = np.array([True, stress_coefficient is None, random_drift, True, reading_sd_mm is None])
    if free[1] and len(levels) == 1:
        raise InputError(
            tr(
                "All the readings are at {level} % CO2. A second CO2 level is needed to tell how "
                "CO2 accelerates carbonation. Add one, or hold stress_coefficient at a known "
                "value.",
                level=plain(levels[0]),
            ),
            code="one_co2_level",
        )
    freedom = int(counts.sum() - free[:2].sum())
    if freedom < 1:
        raise InputError(
            trn(
                "The readings come from {count} specimen, but the fit needs at least {needed} to "
                "estimate their variability.",
                "The readings come from {count} specimens, but the fit needs at least {needed} to "
                "estimate their variability.",
                counts.sum(),
                needed=free[:2].sum() + 1,
            ),
            code="too_few_specimens",
        )

    # Centring the stress makes the drift and its slope nearly independent.
    stress = transformed_stress(link, co2)
    centre = np.average(stress, weights=counts)
    stress = stress - centre
    start = _starting_values(
        stress, root, counts, means, scatters, stress_coefficient, reading_sd_mm
    )
    start[2] *= random_drift
    start[3] /= np.average(gain, weights=counts)
    # Each variable is scaled by its standard error, so that one tolerance suits them all.
    unit = (
        np.diag(np.tensordot(counts, fisher_information(start, stress, root, gain), 1))[free]
        ** -0.5
    )
    # Where noise hides the front, the drift would tend to 0 and make the information singular.
    reach = np.array([6, 6 / max(np.abs(stress).max(), 1e-12)])
    floor = np.array([*(start[:2] - reach), 0, start[3] * 1e-6, 0])[free] / unit
    ceiling = np.array([*(start[:2] + reach), 1e3, np.inf, np.inf])[free] / unit

    def unpack(scaled: FloatArray) -> FloatArray:
        theta = start.copy()
        theta[free] = scaled * unit
        return theta

    def objective(scaled: FloatArray) -> tuple[float, FloatArray]:
        mean, covariance, d_mean, d_covariance = reading_moments(unpack(scaled), stress, root, gain)
        # A line search can try values at which rounding makes the covariance singular.
        covariance *= 1 + 1e-12 * np.eye(root.shape[1])
        inverse = np.linalg.inv(covariance)
        gap = means - mean
        weighted = inverse @ (scatters + gap[:, :, None] * gap[:, None, :])
        value = np.linalg.slogdet(covariance)[1] + np.trace(weighted, axis1=1, axis2=2)
        slope = np.einsum("kpij,kij->kp", d_covariance, inverse - weighted @ inverse)
        slope -= 2 * np.einsum("kpi,kij,kj->kp", d_mean, inverse, gap)
        return counts @ value / 2, (counts @ slope)[free] * unit / 2

    bounds = Bounds(floor, ceiling)
    options = {"ftol": 1e-13, "gtol": 1e-5}
    # With few specimens the likelihood can be bimodal: the variance is put down either to the
    # Brownian motion, or to the specimens and the measurement error.
    starts = [start, start * [1, 1, 4, 0.01 if start[4] else 0.3, 1]]
    if free[4]:
        starts.append(start * [1, 1, 0.1, 1, 0.01])
    # On a busy machine, threads that wait for each other make these tiny steps 20 times slower.
    with _thread_pools().limit(limits=1):
        optima = [
            minimize(objective, each[free] / unit, jac=True, bounds=bounds, options=options)
            for each in starts
        ]
    best = min(optima, key=lambda optimum: optimum.fun)
    theta = unpack(best.x)
    at_floor = np.zeros(5, dtype=bool)
    at_floor[free] = best.x <= floor
    if at_floor[:2].any() or (best.x >= ceiling).any() or abs(theta[0] - centre * theta[1]) > 150:
        raise InputError(
            tr(
                "The {model} acceleration model has no finite fit to these readings. Does noise "
                "hide the carbonation depth at one of the CO2 levels, or are the levels too close "
                "together?",
                model=tr(link),
            ),
            code="no_fit",
        )

    covariance = np.zeros((5, 5))
    information = np.tensordot(counts, fisher_information(theta, stress, root, gain), 1)
    covariance[np.ix_(free, free)] = _invert(information[np.ix_(free, free)])
    uncentre = np.eye(5)
    uncentre[0, 1] = -centre
    model, errors = _report(uncentre @ theta, uncentre @ covariance @ uncentre.T, link)
    log_likelihood = float(-best.fun - counts @ (root > 0).sum(axis=1) * np.log(2 * np.pi) / 2)
    measured = _natural_air.measure(natural) if natural else None
    air, natural_error, natural_freedom = measured or (None, 0.0, 0)
    return WienerFit(
        model=replace(model, volatility_exponent=float(exponent), natural=air),
        standard_errors={
            name: error
            for (name, error), kept in zip(errors.items(), free & ~at_floor, strict=True)
            if kept
        },
        log_likelihood=log_likelihood,
        aic=float(2 * (free.sum() + mixed) - 2 * log_likelihood),
        # The line search can stop on rounding at the very top, so judge by the slope as well.
        converged=bool(best.success or np.abs(best.jac[best.x > floor]).max() < 1e-3),
        levels_percent=levels,
        specimens=int(counts.sum()),
        freedom=freedom,
        _drift_covariance=(uncentre @ covariance @ uncentre.T)[:2, :2],
        natural_specimens=len(natural) if air else 0,
        _natural_error=natural_error,
        _natural_freedom=natural_freedom,
    )


def _paths(readings: pd.DataFrame) -> list[_natural_air.Path]:
    """CO2, Λ and depths of each specimen."""
    if missing := [name for name in _COLUMNS if name not in readings]:
        raise InputError(
            tr("The readings lack these columns: {columns}.", columns=", ".join(missing)),
            code="missing_column",
        )
    if "mix" in readings and readings["mix"].nunique() > 1:
        raise InputError(
            tr("The readings hold several mixes. Fit one mix at a time."), code="several_mixes"
        )
    read = readings["depth_mm"].notna().to_numpy()
    names, co2, days, depth = (readings[name].to_numpy()[read] for name in _COLUMNS)
    days = check("days", days, 0, unit="days", above=True)
    depth = check("depth_mm", depth, -LENGTH.high, LENGTH.high, unit="mm")
    if not (depth > 0).any():
        raise InputError(
            tr("No reading has a depth above 0, so there is no carbonation to fit."),
            code="no_carbonation",
        )

    # Laboratories often number their specimens afresh in each chamber.
    paths: dict[tuple[object, float], dict[float, float]] = defaultdict(dict)
    for name, level, day, value in zip(names, co2, days, depth, strict=True):
        if day in paths[name, level]:
            raise InputError(
                tr(
                    "Specimen {name} is read twice on day {day} at {level} % CO2. Average the "
                    "readings, or give each specimen its own name.",
                    name=name,
                    day=plain(day),
                    level=plain(level),
                ),
                code="repeated_reading",
            )
        paths[name, level][day] = value
    return [
        (level, np.sqrt(sorted(path)), np.array([path[day] for day in sorted(path)]))
        for (_, level), path in paths.items()
    ]


def _summarise(paths: list[_natural_air.Path]) -> tuple[np.ndarray, ...]:
    """Sufficient statistics by level and schedule: CO2, Λ, count, mean and scatter matrix."""
    groups = defaultdict(list)
    for level, roots, depths in paths:
        groups[level, tuple(roots)].append(depths)

    width = max(len(depths) for _, _, depths in paths)
    check(tr("The number of readings of one specimen"), width, high=_MAX_READINGS_PER_SPECIMEN)
    root, means = np.zeros((2, len(groups), width))
    scatters = np.zeros((len(groups), width, width))
    for k, ((_, when), rows) in enumerate(groups.items()):
        size = len(when)
        root[k, :size], means[k, :size] = when, np.mean(rows, axis=0)
        centred = np.array(rows) - means[k, :size]
        scatters[k, :size, :size] = centred.T @ centred / len(rows)
    counts = np.array([len(rows) for rows in groups.values()])
    return np.array([level for level, _ in groups]), root, counts, means, scatters


def _starting_values(
    stress: FloatArray,
    root: FloatArray,
    counts: FloatArray,
    means: FloatArray,
    scatters: FloatArray,
    stress_coefficient: float | None,
    reading_sd_mm: float | None,
) -> FloatArray:
    """A start from each group's slope against Λ, and from the scatter about those slopes."""
    slopes = (means * root).sum(axis=1) / (root**2).sum(axis=1)
    logs = np.log(np.maximum(slopes, np.abs(slopes).max() / 100))
    if stress_coefficient is None:
        stress_coefficient = np.polyfit(stress, logs, 1, w=np.sqrt(counts))[0]
    trend = check("stress_coefficient", stress_coefficient) * stress
    log_drift = np.average(logs - trend, weights=counts)
    squares = ((means - slopes[:, None] * root) ** 2).sum(axis=1) + np.einsum("kii->k", scatters)
    noise = max(counts @ squares / (counts @ root.sum(axis=1)), 1e-4 * np.exp(2 * log_drift))
    misfit = np.average((logs - trend - log_drift) ** 2, weights=counts)
    error = noise if reading_sd_mm is None else check_length("reading_sd_mm", reading_sd_mm) ** 2
    return np.array([log_drift, stress_coefficient, 0.01 + min(misfit, 1), noise, error])


def _invert(information: FloatArray) -> FloatArray:
    scale = np.outer(*2 * [np.sqrt(np.diag(information))])
    if np.linalg.cond(information / scale) > 1e12:
        raise InputError(
            tr(
                "These readings cannot separate the sources of variability. Read each specimen on "
                "at least two days, or on three to estimate the reading error."
            ),
            code="too_few_days",
        )
    return np.linalg.inv(information / scale) / scale


def _report(
    theta: FloatArray, covariance: FloatArray, link: str
) -> tuple[Wiener, dict[str, float]]:
    """The model and its standard errors in the paper's parameters, in the order of `theta`."""
    mean = float(np.exp(theta[0]))
    cov, volatility, error = np.sqrt(theta[2:]).tolist()
    halves = 0.5 / np.maximum([cov, volatility, error], 1e-30)
    jacobian = np.diag([mean, 1, mean * halves[0], *halves[1:]])
    jacobian[2, 0] = mean * cov
    errors = np.sqrt(np.diag(jacobian @ covariance @ jacobian.T)).tolist()
    names = ("drift_mean", "stress_coefficient", "drift_sd", "volatility", "reading_sd_mm")
    model = Wiener(mean, mean * cov, float(theta[1]), volatility, link, error)
    return model, dict(zip(names, errors, strict=True))


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
