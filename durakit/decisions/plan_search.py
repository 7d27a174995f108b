"""The most precise test plan for a budget, and the cheapest for a precision.

Every choice of levels and days is considered. The variance is convex in the numbers of specimens,
so within a choice they are moved between levels, in shrinking steps, for as long as that helps.
The choices still in the running then have every split tried, unless there are thousands.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, permutations

import numpy as np

from durakit._translation import later, tr
from durakit.blocks import fixed, plain, sig
from durakit.decisions._plan_information import log_life_gradient, specimen_information
from durakit.decisions.plans import Costs, Plan, precision
from durakit.inference._wiener_likelihood import (
    transformed_stress,
)
from durakit.inference.wiener import NATURAL_CO2_PERCENT, Wiener
from durakit.units import FloatArray, InputError, check, check_count

_MAX_CHOICES = 200_000
_MAX_SPLITS = 2000
_USUAL_LEVELS_PERCENT = (0.5, 1, 1.5, 2, 2.5, 3)
_USUAL_DAYS = (7, 14, 28, 42, 56, 70, 90)


@dataclass(frozen=True)
class Limits:
    """What a laboratory can do. The defaults are our example.

    Levels and days are picked among the choices up to their limit. With none given, the choices
    are 0.5 to 3 % by 0.5, days 7, 14, 28, 42, 56, 70 and 90, and the limit itself.
    """

    max_specimens: int = 24
    max_levels: int = 3
    max_readings: int = 4
    max_days: float = 90
    max_co2_percent: float = 3
    min_specimens_per_level: int = 2
    co2_choices_percent: tuple[float, ...] = ()
    day_choices: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        for name in ("max_specimens", "max_levels", "max_readings", "min_specimens_per_level"):
            object.__setattr__(self, name, check_count(name, getattr(self, name), 1, 100_000))
        for name in ("max_co2_percent", "co2_choices_percent"):
            check(
                name, getattr(self, name), 0, 100, unit="%", above=True, hint=later("Is it in ppm?")
            )
        for name in ("max_days", "day_choices"):
            check(name, getattr(self, name), 0, 1e4, unit="days", above=True)

    @property
    def levels_percent(self) -> FloatArray:
        """The CO2 levels that a plan may use."""
        return _up_to(self.co2_choices_percent, _USUAL_LEVELS_PERCENT, self.max_co2_percent)

    @property
    def days(self) -> FloatArray:
        """The reading days that a plan may use."""
        return _up_to(self.day_choices, _USUAL_DAYS, self.max_days)


def optimal(
    model: Wiener,
    budget: float,
    costs: Costs,
    limits: Limits,
    natural_co2_percent: float = NATURAL_CO2_PERCENT,
) -> Plan:
    """The plan within the budget and limits that estimates the life most precisely.

    >>> optimal(Wiener(0.15, 0.015, 0.6, 0.2), 5000, Costs(), Limits())
    Plan(co2_percent=(0.5, 3.0), specimens=(21, 2), days=(28.0, 90.0))
    """
    return _Search(model, costs, limits, natural_co2_percent).best(budget)


def compromise(
    model: Wiener,
    budget: float,
    costs: Costs,
    limits: Limits,
    natural_co2_percent: float = NATURAL_CO2_PERCENT,
    middle_share: float = 0.2,
) -> Plan:
    """The best plan that can also test its acceleration model, by a third level.

    That level is the choice nearest to halfway on the model's scale, and holds at least
    `middle_share` of the specimens.
    """
    share = float(check("middle_share", middle_share, 0, 1 / 3, above=True))
    return _Search(model, costs, limits, natural_co2_percent, share).best(budget)


def cheapest(
    model: Wiener,
    wanted_precision: float,
    costs: Costs,
    limits: Limits,
    natural_co2_percent: float = NATURAL_CO2_PERCENT,
) -> Plan:
    """The cheapest plan whose `plans.precision` is `wanted_precision` or better."""
    hint = later("Give a fraction: 25 % is 0.25.")
    wanted = check("wanted_precision", wanted_precision, 0, 2, above=True, hint=hint)
    search = _Search(model, costs, limits, natural_co2_percent)
    budgets = search.budgets()
    plan = search.best(budgets[-1])
    if (reached := precision(model, plan, natural_co2_percent)) > wanted:
        raise InputError(
            tr(
                "No budget reaches a precision of {wanted} % within these limits: the best is "
                "{best} %. Allow more specimens, a longer test or a lower CO2 level.",
                wanted=sig(100 * wanted, trim=True),
                best=sig(100 * reached, 4, trim=True),
            ),
            code="unreachable_precision",
        )
    low, high = 0, len(budgets) - 1
    while low < high:
        middle = (low + high) // 2
        trial = search.best(budgets[middle])
        if precision(model, trial, natural_co2_percent) <= wanted:
            plan, high = trial, middle
        else:
            low = middle + 1
    return plan


def frontier(
    model: Wiener,
    costs: Costs,
    limits: Limits,
    natural_co2_percent: float = NATURAL_CO2_PERCENT,
    points: int = 30,
) -> list[Plan]:
    """The distinct optimal plans of `points` budgets, from the least to the most one can spend."""
    search = _Search(model, costs, limits, natural_co2_percent)
    budgets = search.budgets()
    spread = np.linspace(budgets[0], budgets[-1], check_count("points", points, 2, 1000))
    return list(dict.fromkeys(search.best(budget) for budget in spread))


class _Search:
    """The choices of one problem and their information, worked out once for all budgets."""

    def __init__(
        self, model: Wiener, costs: Costs, limits: Limits, natural: float, middle_share: float = 0
    ) -> None:
        self.costs, self.limits, self.middle_share = costs, limits, middle_share
        self.gradient = log_life_gradient(model, natural)
        self.levels, days = limits.levels_percent, limits.days
        fewest = 3 if middle_share else 2
        _check_room(limits, fewest)

        room = limits.max_specimens // limits.min_specimens_per_level
        sizes = range(2, min(limits.max_levels, len(self.levels), room) + 1)
        counts = range(2, min(limits.max_readings, len(days)) + 1)
        _check_size(sum(math.comb(len(days), count) for count in counts))
        # Under a micrometre of reading error, round-off would choose between the schedules.
        self.schedules = _schedules(days, counts, exact_readings=model.reading_sd_mm < 1e-3)
        _check_size(len(self.schedules) * sum(math.comb(len(self.levels), n) for n in sizes))
        if middle_share:
            self.level_sets = [
                np.array(list(_with_middle(transformed_stress(model.link, self.levels))))
            ]
        else:
            indices = range(len(self.levels))
            self.level_sets = [np.array(list(combinations(indices, size))) for size in sizes]
        self.last_day = np.array([when[-1] for when in self.schedules])
        self.readings = np.array([len(when) for when in self.schedules])
        self.information = np.array(
            [specimen_information(model, self.levels, d) for d in self.schedules]
        )

    def budgets(self) -> FloatArray:
        """Every amount that a plan can cost, in increasing order."""
        amounts = []
        last_day, readings = np.unique([self.last_day, self.readings], axis=1)
        for size in (sets.shape[1] for sets in self.level_sets):
            least = size * self.limits.min_specimens_per_level
            totals = np.arange(least, self.limits.max_specimens + 1)[:, None]
            amounts.append(self.costs.total(size, last_day, totals, readings).ravel())
        return np.unique(np.concatenate(amounts))

    def best(self, budget: float) -> Plan:
        budget = float(check("budget", budget, 0))
        least = self.limits.min_specimens_per_level
        plan, record = None, np.inf
        for sets in self.level_sets:
            size = sets.shape[1]
            # One more specimen never hurts, so each schedule takes all that it can pay for.
            fixed = self.costs.total(size, self.last_day, 0, self.readings)
            each = np.maximum(self.costs.total(0, 0, 1, self.readings), 1e-100)
            totals = np.floor((budget + 1e-12 * (1 + budget) - fixed) / each)
            totals = np.minimum(totals, self.limits.max_specimens)
            if not (affordable := np.flatnonzero(totals >= size * least)).size:
                continue
            when, where = np.repeat(affordable, len(sets)), np.tile(sets, (affordable.size, 1))
            floors = np.full(where.shape, least)
            floors[:, 1] = np.maximum(least, np.ceil(self.middle_share * totals[when] - 1e-9))
            information = self.information[when[:, None], where]
            counts, variances = _allocate(information, self.gradient, totals[when], floors, record)
            if variances[k := variances.argmin()] < record:
                record = variances[k]
                levels = tuple(self.levels[where[k]])
                plan = Plan(levels, tuple(counts[k]), self.schedules[when[k]])
        if plan is None:
            size, smallest = self.level_sets[0].shape[1], self.budgets()[0]
            raise InputError(
                tr(
                    "The budget is {budget}, but the smallest plan costs {cost}. It has {levels} "
                    "CO2 levels and {specimens} specimens in all, read twice in {days} days. The "
                    "shortfall is {missing}.",
                    budget=plain(budget),
                    cost=plain(smallest),
                    levels=size,
                    specimens=size * least,
                    days=plain(self.last_day.min()),
                    missing=plain(smallest - budget),
                ),
                code="budget_too_small",
                parameter="budget",
            )
        return plan


def _allocate(
    information: FloatArray,
    gradient: FloatArray,
    totals: FloatArray,
    floors: np.ndarray,
    record: float,
) -> tuple[FloatArray, FloatArray]:
    """Whole specimens per level, and the variance, for each choice (a row of every argument).

    A choice that provably cannot beat the best one, or `record`, is left unfinished.
    """

    def solve(counts: FloatArray, rows: np.ndarray) -> FloatArray:
        total = np.einsum("ck,ckpq->cpq", counts, information[rows])
        return np.linalg.solve(total, gradient)

    size = floors.shape[1]
    spare = totals - floors.sum(axis=1)
    counts = floors + (spare[:, None] + np.arange(size)) // size
    alive = np.arange(len(counts))
    variances = solve(counts, alive) @ gradient
    step = 2 ** int(np.log2(max(spare.max() / size, 1)))
    while step and alive.size:
        # For any u, the variance is at least (u·G)² / uᵀIu (Cauchy-Schwarz), and uᵀIu is
        # greatest with every spare specimen at one level.
        u = solve(counts[alive], alive)
        worth = np.einsum("cp,ckpq,cq->ck", u, information[alive], u)
        most = (floors[alive] * worth).sum(axis=1) + spare[alive] * worth.max(axis=1)
        alive = alive[variances[alive] ** 2 / most <= min(record, variances.min()) * (1 + 1e-9)]
        moved = False
        for giver, taker in permutations(range(size), 2):
            rows = alive[counts[alive, giver] - step >= floors[alive, giver]]
            trial = counts[rows]
            trial[:, giver] -= step
            trial[:, taker] += step
            tried = solve(trial, rows) @ gradient
            better = tried < variances[rows] * (1 - 1e-12)
            counts[rows[better]], variances[rows[better]] = trial[better], tried[better]
            moved |= bool(better.any())
        if not moved:
            step //= 2
    # Among three levels or more, moves between two can stall a specimen short of the best.
    for row in alive if size > 2 else ():
        slots = int(spare[row]) + size - 1
        if math.comb(slots, size - 1) <= _MAX_SPLITS:
            cuts = np.array(list(combinations(range(slots), size - 1)))
            trial = floors[row] + np.diff(cuts, prepend=-1, append=slots) - 1
            tried = solve(trial, np.full(len(trial), row)) @ gradient
            counts[row], variances[row] = trial[tried.argmin()], tried.min()
    return counts, variances


def _up_to(given: tuple[float, ...], usual: tuple[float, ...], limit: float) -> FloatArray:
    choices = np.unique(given if len(given) else [*usual, limit]).astype(float)
    choices = choices[choices <= limit]
    # Two levels a hair apart make the information matrix singular, and so look the best.
    return choices[np.diff(choices, append=np.inf) > 1e-4 * choices]


def _schedules(days: FloatArray, counts: range, exact_readings: bool) -> list[tuple[float, ...]]:
    """The sets of reading days that are worth trying."""
    every = [when for count in counts for when in combinations(days.tolist(), count)]
    if not exact_readings:
        return every
    # Without reading error only the last day and the number of readings matter. Of equals, keep
    # the most even in √t, which best shows whether depth does grow as √t.
    every.sort(key=lambda when: -np.sum(np.diff(np.sqrt(when), prepend=0) ** 2))
    return sorted({(when[-1], len(when)): when for when in every}.values())


def _with_middle(stress: FloatArray) -> Iterator[tuple[int, int, int]]:
    for low, high in combinations(range(len(stress)), 2):
        if high > low + 1:
            off_centre = np.abs(stress[low + 1 : high] - (stress[low] + stress[high]) / 2)
            yield low, low + 1 + int(off_centre.round(12).argmin()), high


def _check_room(limits: Limits, fewest: int) -> None:
    if fewest == 3:
        lacks_level = tr("Three CO2 levels are needed to test the acceleration model.")
    else:
        lacks_level = tr("Two CO2 levels are needed to tell how CO2 accelerates carbonation.")
    lacks_day = tr("A plan needs two reading days.")
    if limits.max_levels < fewest:
        raise InputError(
            f"{lacks_level} " + tr("max_levels is only {number}.", number=limits.max_levels),
            code="one_co2_level",
            parameter="max_levels",
        )
    if (levels := len(limits.levels_percent)) < fewest:
        raise InputError(
            f"{lacks_level} "
            + tr(
                "co2_choices_percent offers {number} up to max_co2_percent, which is {limit}.",
                number=levels,
                limit=plain(limits.max_co2_percent),
            ),
            code="one_co2_level",
            parameter="co2_choices_percent",
        )
    if limits.max_readings < 2:
        raise InputError(
            f"{lacks_day} " + tr("max_readings is only {number}.", number=limits.max_readings),
            code="too_few_days",
            parameter="max_readings",
        )
    if (days := len(limits.days)) < 2:
        raise InputError(
            f"{lacks_day} "
            + tr(
                "day_choices offers {number} up to max_days, which is {limit}.",
                number=days,
                limit=plain(limits.max_days),
            ),
            code="too_few_days",
            parameter="day_choices",
        )
    if limits.max_specimens < (needed := fewest * limits.min_specimens_per_level):
        raise InputError(
            tr(
                "max_specimens is {limit}, but {levels} CO2 levels need at least {needed} "
                "specimens.",
                limit=limits.max_specimens,
                levels=fewest,
                needed=needed,
            ),
            code="too_few_specimens",
            parameter="max_specimens",
        )


def _check_size(choices: int) -> None:
    if choices > _MAX_CHOICES:
        raise InputError(
            tr(
                "These limits leave {number} choices of levels and days, and the search takes at "
                "most {limit}. Offer fewer choices, or lower max_levels or max_readings.",
                number=fixed(choices),
                limit=fixed(_MAX_CHOICES),
            ),
            code="too_large",
        )
