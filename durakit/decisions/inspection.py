"""The cost of inspecting at a fixed interval and repairing what is found.

The model is that of Bastidas-Arteaga (2013), with these conventions of ours. Inspections fall at
Δt, 2Δt, … up to and including the horizon. A repair makes the member as new. The years between
damage and repair are paid for at the repair, or at the horizon if it comes first.

A life is the years until damage: a distribution, or a sample in which 0 means "already damaged" and
inf "never". `first_life` is the remaining life, where that differs from the life after a repair.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from durakit._translation import tr
from durakit.blocks import fixed
from durakit.decisions._checks import check_discount_rate, check_intervals
from durakit.decisions._life import HasCdf, Life, check_life, integrated_cdf, life_cdf
from durakit.decisions._renewal import renewal_probabilities
from durakit.decisions.costs import Costs, discount_factor
from durakit.probability._arguments import Seed, as_generator, check_scalar
from durakit.probability.distributions import Law
from durakit.units import FloatArray, InputError, check_count, check_fraction, check_years

_MAX_SIMULATED_CYCLES = 2 * 10**7


@dataclass(frozen=True)
class InspectionTerms:
    """Prices, horizon and quality of inspection. The defaults are the course's, in €/m².

    `detection` is the probability that one inspection finds damage that is there, and
    `false_alarm` that it has a sound member repaired.

    Parameters
    ----------
    horizon_years : float, default 100.0
        Length of the period studied [years].
    discount_rate : float, default 0.04
        Discount rate, as a fraction per year.
    inspection_cost : float, default 20.0
        Cost of one inspection [per m²].
    repair_cost : float, default 150.0
        Cost of one repair [per m²].
    failure_cost_per_year : float, default 200.0
        Cost of each year of unrepaired damage [per m²].
    detection : float, default 1.0
        Probability of detection [-].
    false_alarm : float, default 0.0
        Probability of a false alarm [-].
    """

    horizon_years: float = 100.0
    discount_rate: float = 0.04
    inspection_cost: float = 20.0
    repair_cost: float = 150.0
    failure_cost_per_year: float = 200.0
    detection: float = 1.0
    false_alarm: float = 0.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, check_scalar(name, value, 0))
        check_years("horizon_years", self.horizon_years, above=True)
        check_discount_rate(self.discount_rate)
        check_fraction("detection", self.detection)
        check_fraction("false_alarm", self.false_alarm)


@dataclass(frozen=True)
class Histories:
    """Simulated histories: a row for each, and a column for each cycle from new to repair.

    A date is inf where the event does not come within the horizon. A repair without damage is a
    false alarm.
    """

    inspection_years: FloatArray
    damage_years: FloatArray
    repair_years: FloatArray
    costs: Costs

    @property
    def standard_error(self) -> float:
        """The standard error of the mean total cost."""
        return float(self.costs.total.std(ddof=1) / np.sqrt(len(self.repair_years)))


def expected_costs(
    life: Life,
    intervals_years: ArrayLike,
    terms: InspectionTerms,
    *,
    first_life: Life | None = None,
) -> Costs:
    """The exact expected costs for each interval, by a renewal recursion on the inspection dates.

    The total is jagged in the interval, so take the least of a grid and do not follow a slope.

    Parameters
    ----------
    life : Law or array_like
        Time from a repair to new damage [years]: a distribution or a sample.
    intervals_years : array_like
        Inspection intervals [years].
    terms : InspectionTerms
        Prices, horizon and quality of inspection.
    first_life : Law or array_like, optional
        Time to the first damage [years], if it differs from `life`.

    Returns
    -------
    Costs
        Expected present values of inspection, repair and failure, for each interval.

    Examples
    --------
    >>> from durakit.probability.distributions import normal
    >>> print(expected_costs(normal(40, 8), [2, 5, 10], InspectionTerms()).total.round(2))
    [328.93 241.23 271.3 ]
    """
    intervals = check_intervals(intervals_years, terms.horizon_years)
    dates = [_dates(interval, terms) for interval in intervals.flat]
    later = _cycles(check_life("life", life), dates, terms)
    first = (
        later if first_life is None else _cycles(check_life("first_life", first_life), dates, terms)
    )
    at_horizon = discount_factor(terms.horizon_years, terms.discount_rate)
    rows = []
    for years, (first_ends, first_paid, first_left), (ends, paid, left) in zip(
        dates, first, later, strict=True
    ):
        worth = (1 + terms.discount_rate) ** -years[1:]
        repairs = renewal_probabilities(first_ends, ends)
        # A cycle that starts at inspection j has the remaining n − j inspections ahead of it.
        ahead = np.concatenate([[0], np.cumsum(worth * paid)])[-2::-1]
        damage = worth @ (first_paid + repairs * ahead)
        damage += at_horizon * (first_left[-1] + repairs @ left[-2::-1])
        rows.append((worth.sum(), worth @ repairs, max(damage, 0)))
    return _priced(np.array(rows).T.reshape(3, *intervals.shape), terms)


def simulate(
    life: Law | ArrayLike,
    interval_years: float,
    terms: InspectionTerms,
    histories: int = 10_000,
    seed: Seed = 0,
    *,
    first_life: Law | ArrayLike | None = None,
) -> Histories:
    """Histories of damage and repair, as the course simulates them, and what each one costs."""
    interval = check_scalar("interval_years", check_intervals(interval_years, terms.horizon_years))
    count, generator = check_count("histories", histories, 2, 10**6), as_generator(seed)
    later = check_life("life", life)
    current = later if first_life is None else check_life("first_life", first_life)
    dates, horizon = _dates(interval, terms)[1:], terms.horizon_years
    # Time is counted in inspections, so that dates compare exactly.
    start = np.zeros(count)
    damages: list[FloatArray] = []
    repairs: list[FloatArray] = []
    while np.isfinite(start).any():
        if (len(repairs) + 1) * count > _MAX_SIMULATED_CYCLES:
            raise InputError(
                tr(
                    "{number} histories hold too many repairs. Simulate fewer.", number=fixed(count)
                ),
                code="too_large",
            )
        lives = _draw(current, count, generator)
        visible = np.maximum(np.ceil(lives / interval * (1 - 1e-12)), 1)
        found = visible - 1 + _geometric(terms.detection, count, generator)
        alarm = _geometric(terms.false_alarm, count, generator)
        damage = np.where(alarm < visible, np.inf, start * interval + lives)
        start = start + np.where(alarm < visible, alarm, found)
        start[start > dates.size] = np.inf
        damages.append(np.where(damage <= horizon * (1 + 1e-12), damage, np.inf))
        repairs.append(start * interval)
        current = later
    damage_years, repair_years = np.transpose(damages), np.transpose(repairs)
    paid_years = np.minimum(repair_years, horizon)
    worth = discount_factor(paid_years, terms.discount_rate)
    amounts = [
        np.full(count, discount_factor(dates, terms.discount_rate).sum()),
        (worth * np.isfinite(repair_years)).sum(axis=1),
        (worth * np.maximum(paid_years - damage_years, 0)).sum(axis=1),
    ]
    return Histories(dates, damage_years, repair_years, _priced(np.array(amounts), terms))


def _cycles(
    life: HasCdf | FloatArray, dates: list[FloatArray], terms: InspectionTerms
) -> list[tuple[FloatArray, FloatArray, FloatArray]]:
    """One cycle from new, for each interval's dates 0, Δt, … nΔt.

    Gives the probability that it ends at each inspection; the expected years of damage paid for
    there; and those left unpaid if the horizon comes after 0, 1, … n inspections.
    """
    # The life is evaluated once for all intervals, which is what makes this fast.
    tails = [max(terms.horizon_years - years[-1], 0) for years in dates]
    every = np.concatenate(dates)
    shifted = every + np.repeat(tails, [years.size for years in dates])
    integral, shifted_integral = np.split(integrated_cdf(life, np.concatenate([every, shifted])), 2)
    # Damage that is there from the start is met at the first inspection, like any other.
    table = np.array([np.where(every > 0, life_cdf(life, every), 0), integral, shifted_integral])
    missed, cycles, start = 1 - terms.detection, [], 0
    for years, tail in zip(dates, tails, strict=True):
        share, integral, shifted_integral = table[:, start : start + years.size]
        start += years.size
        interval = years[1] if years.size > 1 else 0.0
        no_alarm = (1 - terms.false_alarm) ** np.arange(years.size)
        # At each inspection: the chance of unrepaired damage, and its expected age.
        present, waited = np.zeros((2, years.size))
        present[1:] = no_alarm[:-1] * (share[1:] - share[:-1])
        waited[1:] = no_alarm[:-1] * (integral[1:] - integral[:-1] - interval * share[:-1])
        if missed:
            present = lfilter([1.0], [1.0, -missed], present)
            waited[1:] += missed * interval * present[:-1]
            waited = lfilter([1.0], [1.0, -missed], waited)
        ends = terms.detection * present[1:] + terms.false_alarm * no_alarm[:-1] * (1 - share[1:])
        left = no_alarm * (shifted_integral - integral - tail * share)
        cycles.append(
            (ends, terms.detection * waited[1:], left + missed * (waited + tail * present))
        )
    return cycles


def _dates(interval: float, terms: InspectionTerms) -> FloatArray:
    """Today, then the inspections. Rounding must not lose the one at the horizon."""
    count = int(terms.horizon_years / interval + 1e-9)
    return np.arange(count + 1, dtype=np.float64) * interval


def _priced(amounts: FloatArray, terms: InspectionTerms) -> Costs:
    return Costs(
        terms.inspection_cost * amounts[0],
        terms.repair_cost * amounts[1],
        terms.failure_cost_per_year * amounts[2],
    )


def _draw(life: HasCdf | FloatArray, count: int, generator: np.random.Generator) -> FloatArray:
    if isinstance(life, np.ndarray):
        return generator.choice(life, count)
    if not isinstance(life, Law):
        raise InputError(
            tr("To simulate, give the life as a durakit distribution or as a sample of years."),
            code="wrong_type",
            parameter="life",
        )
    return np.maximum(life.sample(count, generator), 0)


def _geometric(probability: float, count: int, generator: np.random.Generator) -> FloatArray:
    """How many inspections it takes for an event of this probability to happen."""
    if not probability:
        return np.full(count, np.inf)
    return generator.geometric(probability, count).astype(float)
