"""An accelerated test plan: what it costs, how precise it is, and how to carry it out."""

from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from durakit._translation import tr
from durakit.blocks import plain
from durakit.decisions._plan_information import log_life_gradient, specimen_information
from durakit.inference.wiener import NATURAL_CO2_PERCENT, Wiener
from durakit.inference.wiener_fit import fit
from durakit.units import DAYS_PER_YEAR, FloatArray, InputError, check, check_count


@dataclass(frozen=True)
class Costs:
    """Prices of a chamber for a day, of a specimen, and of one reading. The defaults are ours."""

    chamber_day: float = 15.0
    specimen: float = 60.0
    reading: float = 20.0

    def __post_init__(self) -> None:
        for price in fields(self):
            check(f"Costs.{price.name}", getattr(self, price.name), 0)

    def total(
        self, levels: ArrayLike, last_day: ArrayLike, specimens: ArrayLike, readings: ArrayLike
    ) -> FloatArray:
        """The cost of a test that reads each of its `specimens` `readings` times."""
        chambers = self.chamber_day * np.multiply(levels, last_day)
        return chambers + np.multiply(
            specimens, self.specimen + self.reading * np.asarray(readings)
        )


@dataclass(frozen=True)
class Plan:
    """CO2 levels, the number of specimens at each, and the days on which all are read.

    Parameters
    ----------
    co2_percent : tuple of float
        CO2 level of each chamber [%].
    specimens : tuple of int
        Number of specimens at each level.
    days : tuple of float
        Reading days, in increasing order.

    Examples
    --------
    >>> Plan((1, 2, 3), (4, 4, 4), (7, 28, 70)).cost(Costs())
    4590.0
    """

    co2_percent: tuple[float, ...]
    specimens: tuple[int, ...]
    days: tuple[float, ...]

    def __post_init__(self) -> None:
        levels = check("co2_percent", self.co2_percent, 0, 100, unit="%", above=True).ravel()
        counts = [check_count("specimens", count) for count in np.ravel(self.specimens)]
        days = check("days", self.days, 0, 1e4, unit="days", above=True).ravel()
        if len(counts) != len(levels) or not counts:
            raise InputError(
                tr(
                    "The plan needs one count of specimens for each CO2 level. Levels: {levels}. "
                    "Counts: {counts}.",
                    levels=len(levels),
                    counts=len(counts),
                ),
                code="wrong_length",
                parameter="specimens",
            )
        if not days.size or (np.diff(days) <= 0).any():
            raise InputError(
                tr("days is {days}, but must list days in increasing order.", days=self.days),
                code="not_increasing",
                parameter="days",
            )
        object.__setattr__(self, "co2_percent", tuple(levels.tolist()))
        object.__setattr__(self, "specimens", tuple(counts))
        object.__setattr__(self, "days", tuple(days.tolist()))

    def cost(self, costs: Costs) -> float:
        """Every chamber is paid for until the last reading."""
        size = len(self.co2_percent), self.days[-1], sum(self.specimens), len(self.days)
        return float(costs.total(*size))


def information(model: Wiener, plan: Plan) -> FloatArray:
    """Fisher information of the plan on (μ_v, σ_v, b, σ_B). The reading error counts as known."""
    mean, sd = model.drift_mean, model.drift_sd
    jacobian = np.zeros((4, 4))
    jacobian[0, 0], jacobian[1, 2], jacobian[3, 3] = 1 / mean, 1, 2 * model.volatility
    jacobian[2, :2] = -2 * sd**2 / mean**3, 2 * sd / mean**2
    total = np.tensordot(
        plan.specimens, specimen_information(model, plan.co2_percent, plan.days), 1
    )
    return jacobian.T @ total @ jacobian


def precision(model: Wiener, plan: Plan, natural_co2_percent: float = NATURAL_CO2_PERCENT) -> float:
    """Asymptotic standard error of the estimated life, as a fraction of it. Smaller is better.

    Parameters
    ----------
    model : Wiener
        The process that is assumed for planning.
    plan : Plan
        The test plan.
    natural_co2_percent : float, default 0.04
        CO2 level of natural air [%].

    Returns
    -------
    float
        Relative standard error of the service life in natural air [-].
    """
    if len(set(plan.co2_percent)) < 2:
        raise InputError(
            tr(
                "The plan tests at {level} % CO2 only. A second CO2 level is needed to tell how "
                "CO2 accelerates carbonation.",
                level=plain(plan.co2_percent[0]),
            ),
            code="one_co2_level",
        )
    if len(plan.days) < 2:
        raise InputError(
            tr(
                "The plan has one reading day. A second is needed to separate the variability "
                "between specimens from the variability in time."
            ),
            code="too_few_days",
        )
    total = np.tensordot(
        plan.specimens, specimen_information(model, plan.co2_percent, plan.days), 1
    )
    gradient = log_life_gradient(model, natural_co2_percent)
    return float(np.sqrt(gradient @ np.linalg.solve(total, gradient)))


def variance(
    model: Wiener, plan: Plan, cover_mm: float, natural_co2_percent: float = NATURAL_CO2_PERCENT
) -> float:
    """The paper's criterion: the asymptotic variance, in days, of √L, where L is the life.

    >>> even = Plan((1, 2, 3), (4, 4, 4), (7, 28, 70))
    >>> print(f"{variance(Wiener(0.15, 0.015, 0.6, 0.2), even, 25):.3f}")
    761.160
    """
    life_days = model.life_years(cover_mm, natural_co2_percent) * DAYS_PER_YEAR
    return float(life_days * (precision(model, plan, natural_co2_percent) / 2) ** 2)


def schedule(model: Wiener, plan: Plan) -> pd.DataFrame:
    """The laboratory's tasks in order: day, co2_percent, specimens, task, expected_depth_mm."""
    ends = np.cumsum(plan.specimens)
    labels = [
        tr("S{first} to S{last}", first=end - count + 1, last=end) if count > 1 else f"S{end}"
        for count, end in zip(plan.specimens, ends, strict=True)
    ]
    tasks = dict.fromkeys(plan.days, tr("Read each depth, return to the chamber"))
    tasks = {
        0.0: tr("Label, place in the chamber"),
        **tasks,
        plan.days[-1]: tr("Read each depth, stop"),
    }
    rows = [
        (day, level, label, task, float(model.drift(level) * np.sqrt(day)))
        for day, task in tasks.items()
        for level, label in zip(plan.co2_percent, labels, strict=True)
    ]
    columns = ["day", "co2_percent", "specimens", "task", "expected_depth_mm"]
    return pd.DataFrame(rows, columns=columns)


def simulate(model: Wiener, plan: Plan, seed: int | np.random.Generator) -> pd.DataFrame:
    """Simulated readings of the plan, as the table that `wiener_fit.fit` takes."""
    rng = np.random.default_rng(seed)
    total, readings = sum(plan.specimens), len(plan.days)
    chambers = zip(plan.co2_percent, plan.specimens, strict=True)
    depths = [model.simulate(level, plan.days, count, rng) for level, count in chambers]
    return pd.DataFrame(
        {
            "specimen": np.repeat([f"S{number + 1}" for number in range(total)], readings),
            "co2_percent": np.repeat(plan.co2_percent, np.multiply(plan.specimens, readings)),
            "days": np.tile(plan.days, total),
            "depth_mm": np.concatenate(depths).ravel(),
        }
    )


def refit_lives_years(
    model: Wiener,
    plan: Plan,
    cover_mm: float,
    repeats: int,
    seed: int,
    natural_co2_percent: float = NATURAL_CO2_PERCENT,
) -> FloatArray:
    """The life estimated from each of `repeats` simulated runs of the plan.

    NaN marks a run whose readings give no fit, as happens when noise hides the front.
    """
    precision(model, plan, natural_co2_percent)  # Refuses a plan that can never be fitted.
    # The plan's precision is that of the acceleration model, so the runs check that model. Their
    # lives are then scaled to `model`'s own, which specimens kept in natural air may have set.
    linked, scale = replace(model, natural=None), 1.0
    life = model.life_years(cover_mm, natural_co2_percent)
    if model.natural:
        scale = float(life / linked.life_years(cover_mm, natural_co2_percent))
    rng = np.random.default_rng(seed)
    lives = np.full(check_count("repeats", repeats, 2, 100_000), np.nan)
    for run in range(lives.size):
        try:
            found = fit(
                simulate(linked, plan, rng),
                model.link,
                reading_sd_mm=model.reading_sd_mm,
                natural_co2_percent=None,
                volatility_exponent=model.volatility_exponent,
            )
            if found.converged:
                lives[run] = found.model.life_years(cover_mm, natural_co2_percent)
        except InputError:
            continue
    return lives * scale
