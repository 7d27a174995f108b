"""The quantities and costs of a zone's repair strategies, and the choice under a budget.

The strategies follow the principles of EN 1504-9. Time is in whole years from today. Nothing is
built in the horizon's last year, and what outlasts the horizon has no residual value.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from durakit._translation import tr
from durakit.decisions.costs import discount_factor
from durakit.decisions.prices import PriceTable
from durakit.units import FloatArray, InputError, check, check_choice, check_count

__all__ = [
    "STRATEGIES",
    "Choice",
    "Line",
    "Option",
    "ZoneDamage",
    "choose",
    "cost_options",
    "cost_strategy",
]

STRATEGIES = (
    "monitor",
    "patch",
    "anodes",
    "coating",
    "cathodic_protection",
    "break_out",
    "realkalisation",
)
CAUSES = ("chloride", "carbonation", "both", "other")
VISIT_YEARS = 5
# Our assumption: no site is set up for less patching than this. It is made safe, and waits.
SMALL_PATCH_M2 = 1.0
_ROUNDING = 1e-12  # sums that differ by less than this fraction are equal
_WHOLE = 2.0**50
_MOST_SCHEMES = 20_000


@dataclass(frozen=True, eq=False)
class ZoneDamage:
    """What a zone's repairs are costed from.

    `damaged` is the proportion that is cracked or spalled if nothing is done, by (draw, year) for
    the years 0 to the horizon. `coated` gives the same for each year from which a coating could be
    kept, and `break_outs` the (depth [mm], life [years]) for each year of breaking out. `cause` is
    one of `CAUSES`: "other" is damage that corrosion does not explain.
    """

    area_m2: float
    damaged: FloatArray
    cause: str = "chloride"
    coated: Mapping[int, FloatArray] = field(default_factory=dict)
    break_outs: Mapping[int, tuple[float | None, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check("area_m2", self.area_m2, 0, unit="m²")
        object.__setattr__(self, "cause", check_choice("cause", self.cause, CAUSES))
        object.__setattr__(self, "damaged", _growing(self.damaged))
        # A coat undoes nothing, and does no harm.
        coated = {
            start: np.clip(_growing(share), self.damaged[:, [start]], None).clip(None, self.damaged)
            for start, share in self.coated.items()
        }
        object.__setattr__(self, "coated", coated)

    @property
    def horizon_years(self) -> int:
        """The last year."""
        return int(self.damaged.shape[1]) - 1

    def allows(self, strategy: str, start_years: int) -> bool:
        """Whether a strategy fits the cause, and can start in that year."""
        corrodes = self.cause != "other"
        return start_years < max(self.horizon_years, 1) and {
            "monitor": start_years == 0,
            "anodes": corrodes,
            "coating": start_years in self.coated,
            "cathodic_protection": corrodes,
            "break_out": corrodes and bool(self.break_outs.get(start_years, (None,))[0]),
            "realkalisation": self.cause == "carbonation",
        }.get(strategy, True)


def _growing(share: FloatArray) -> FloatArray:
    return np.maximum.accumulate(np.atleast_2d(check("damaged", share, 0, 1 + 1e-9)), axis=1)


@dataclass(frozen=True, eq=False)
class Line:
    """A line of a bill: an item of the price table in one year, with its quantity in each draw."""

    year: int
    item: str
    quantity: FloatArray
    unit: str
    rate: float

    @cached_property
    def mean_quantity(self) -> float:
        """The expected quantity."""
        return float(self.quantity.mean())

    @property
    def cost(self) -> float:
        """The expected cost, not discounted."""
        return self.mean_quantity * self.rate


@dataclass(frozen=True, eq=False)
class Option:
    """A strategy for one zone, with its bill. Costs are means over the draws, unless named so.

    `standing_m2` is the mean unrepaired area during each year, and `standing_draws` the present
    value of the charge for it. That charge is no payment, so it is in no line and no cash flow.
    """

    strategy: str
    start_years: int
    lines: tuple[Line, ...]
    standing_m2: FloatArray
    standing_draws: FloatArray
    discount: FloatArray
    co2_kg: float

    @cached_property
    def cash_flow(self) -> FloatArray:
        """What is paid in each year from 0 to the horizon, not discounted."""
        flow = np.zeros(self.discount.size)
        np.add.at(flow, [line.year for line in self.lines], [line.cost for line in self.lines])
        return flow

    @property
    def initial_cost(self) -> float:
        """What is paid now."""
        return float(self.cash_flow[0])

    @property
    def make_safe_cost(self) -> float:
        """The part of the cost now that removes loose concrete. All of a zone's options have it."""
        return math.fsum(x.cost for x in self.lines if (x.year, x.item) == (0, "make_safe"))

    @property
    def present_cash(self) -> float:
        """The present value of the cash flow."""
        return float(self.cash_flow @ self.discount)

    @property
    def standing_charge(self) -> float:
        """The present value of the charge for unrepaired damage."""
        return float(self.standing_draws.mean())

    @cached_property
    def present_cost(self) -> float:
        """The whole-life cost: `present_cash` and `standing_charge`."""
        return self.present_cash + self.standing_charge

    @property
    def initial_draws(self) -> FloatArray:
        """The cost now in each draw."""
        now = (x.quantity * x.rate for x in self.lines if x.year == 0)
        return sum(now, np.zeros_like(self.standing_draws))

    @property
    def present_draws(self) -> FloatArray:
        """The whole-life cost in each draw."""
        paid = (x.quantity * x.rate * self.discount[x.year] for x in self.lines)
        return sum(paid, self.standing_draws)


def cost_strategy(
    zone: ZoneDamage,
    strategy: str,
    start_years: int,
    prices: PriceTable,
    discount_rate: float,
    visit_years: int = VISIT_YEARS,
) -> Option:
    """The bill of one strategy. Until it starts, the zone is inspected and made safe.

    A patch fails at the end of its life, as the steel round it corrodes, and is redone at the next
    visit. Anodes lengthen that life; a coating only slows new damage. Cathodic protection, breaking
    out and realkalisation treat the whole zone, and stop all damage while they are renewed.

    Parameters
    ----------
    zone : ZoneDamage
        The zone and its forecast.
    strategy : str
        One of `STRATEGIES`.
    start_years : int
        When the works start [years from today].
    prices : PriceTable
        Prices, lives and CO₂.
    discount_rate : float
        Discount rate, as a fraction per year.
    visit_years : int, default 5
        Time between visits [years].

    Returns
    -------
    Option

    Examples
    --------
    >>> zone = ZoneDamage(1000, 0.04 + 0.01 * np.arange(26))
    >>> option = cost_strategy(zone, "patch", 0, PriceTable(), 0.04)
    >>> [round(line.mean_quantity) for line in option.lines if line.item == "patch"]
    [40, 50, 90, 100, 140]
    """
    strategy = check_choice("strategy", strategy, STRATEGIES)
    start = check_count("start_years", start_years, 0)
    if not zone.allows(strategy, start):
        text = tr(
            "The strategy {strategy} does not fit this zone in year {year}.",
            strategy=strategy,
            year=start,
        )
        raise InputError(text, code="conflict", parameter="strategy")
    horizon, draws = zone.horizon_years, len(zone.damaged)
    end = max(horizon, 1)
    visits = {*range(0, end, check_count("visit_years", visit_years)), start}
    works = _whole_zone_works(zone, strategy, start, prices)
    cures = strategy in ("cathodic_protection", "break_out", "realkalisation")
    share = zone.coated[start] if strategy == "coating" else zone.damaged
    # By (year, draw): the area that cracks during the year before, or has cracked by today.
    appears = np.diff(zone.area_m2 * share.T, axis=0, prepend=0)
    if cures:
        appears[start + 1 :] = 0
    patch_life = prices["patch"].life_years or math.inf
    if strategy == "anodes":
        patch_life = max(patch_life, prices["anodes"].life_years or 0)

    lines = []
    standing, failing = np.zeros((2, horizon + 1, draws))
    loose, unrepaired = np.zeros((2, draws))
    for year in range(horizon + 1):
        new = appears[year] + failing[year]
        loose, unrepaired = loose + new, unrepaired + new
        due: dict[str, float | FloatArray] = {}
        if year in visits:
            due = {"inspection": zone.area_m2 * (year > 0), "make_safe": loose}
            loose = np.zeros(draws)
            if strategy != "monitor" and year >= start:
                mended = unrepaired * ((unrepaired >= SMALL_PATCH_M2) | (year in works))
                if strategy != "break_out":  # which takes the damaged concrete with the rest
                    due |= {"visit": 1.0 * (mended > 0), "patch": mended}
                if strategy == "anodes":
                    due["anodes"] = mended
                if not cures and year + patch_life <= horizon:
                    failing[year + int(patch_life)] = mended
                unrepaired = unrepaired - mended
        if year in works:
            due |= {"visit": float(zone.area_m2 > 0), **works[year]}
        if strategy == "cathodic_protection" and year > start:
            due["cathodic_running"] = zone.area_m2
        for item, amount in due.items():
            quantity = np.full(draws, amount)
            if quantity.any():
                lines.append(Line(year, item, quantity, prices[item].unit, prices[item].price))
        if year < horizon:
            standing[year] = unrepaired + appears[year + 1] / 2

    discount = discount_factor(np.arange(horizon + 1), discount_rate)
    # As a running cost is, each year's charge is counted at its end.
    charge = prices["standing_damage"].price * (discount[1:] @ standing[:-1])
    co2_kg = math.fsum(line.mean_quantity * prices[line.item].co2_kg for line in lines)
    return Option(strategy, start, tuple(lines), standing.mean(axis=1), charge, discount, co2_kg)


def _whole_zone_works(
    zone: ZoneDamage, strategy: str, start: int, prices: PriceTable
) -> dict[int, dict[str, float]]:
    """For each year in which the whole zone is treated, or treated again, the quantities."""
    if strategy in ("monitor", "patch", "anodes"):
        return {}
    quantities, life = {strategy: zone.area_m2}, prices[strategy].life_years
    if strategy == "break_out":
        depth_mm, life = zone.break_outs[start]
        quantities["reinstatement"] = zone.area_m2 * (depth_mm or 0) / 1000
    end = max(zone.horizon_years, 1)
    return dict.fromkeys(range(start, end, int(np.clip(life or 0, 1, end))), quantities)


def cost_options(
    zone: ZoneDamage,
    prices: PriceTable,
    discount_rate: float,
    starts_years: Sequence[int] = (0, 5, 10),
    visit_years: int = VISIT_YEARS,
) -> list[Option]:
    """Every strategy that fits a zone, at each start, in the order of `STRATEGIES`.

    Parameters
    ----------
    zone, prices, discount_rate, visit_years
        As for `cost_strategy`.
    starts_years : sequence of int, default (0, 5, 10)
        When the works may start [years from today]. Today is always among them.

    Returns
    -------
    list of Option
    """
    return [
        cost_strategy(zone, strategy, start, prices, discount_rate, visit_years)
        for strategy in STRATEGIES
        for start in sorted({0, *starts_years})
        if zone.allows(strategy, start)
    ]


@dataclass(frozen=True)
class Choice:
    """An option for each zone. If it is not `within_budget`, no scheme costs less now."""

    options: Mapping[str, Option]
    within_budget: bool

    @property
    def initial_cost(self) -> float:
        """What is paid now."""
        return math.fsum(option.initial_cost for option in self.options.values())

    @property
    def present_cost(self) -> float:
        """The whole-life cost."""
        return math.fsum(option.present_cost for option in self.options.values())


def choose(options_by_zone: Mapping[str, Sequence[Option]], budget: float | None = None) -> Choice:
    """The scheme of least whole-life cost whose cost now is within the budget.

    Of a zone's options with one whole-life cost, it takes the cheapest now, and then the first.
    The choice is exact unless over 20,000 partial schemes stay in contention. They are then
    thinned, which keeps the budget and loses at most 1/10,000 of the possible saving for each zone.

    Parameters
    ----------
    options_by_zone : dict
        The options of each zone, by its name.
    budget : float, optional
        The most to spend now. By default there is no limit.

    Returns
    -------
    Choice
    """
    zones = options_by_zone.items()
    costs = [np.array([(x.initial_cost, x.present_cost) for x in options]) for _, options in zones]
    picks, within = _knapsack(costs, budget)
    return Choice({name: x[i] for (name, x), i in zip(zones, picks, strict=True)}, within)


def _knapsack(costs: Sequence[FloatArray], budget: float | None) -> tuple[list[int], bool]:
    """The multiple-choice knapsack. Each zone has a row (cost now, whole-life cost) an option."""
    limit = math.inf if budget is None else float(check("budget", budget, 0, infinite=True))
    limit *= 1 + _ROUNDING

    def spent(picks: Sequence[int]) -> float:
        return math.fsum(zone[i, 0] for zone, i in zip(costs, picks, strict=True))

    fronts = [_pareto_front(zone) for zone in costs]
    cheapest = [front[0] for front in fronts]
    spare = limit - spent(cheapest)
    if spare < 0:
        return cheapest, False
    fronts = [
        [i for i in f if c[i, 0] - c[f[0], 0] <= spare] for c, f in zip(costs, fronts, strict=True)
    ]
    picks = [front[-1] for front in fronts]
    if spent(picks) <= limit:
        return picks, True

    extras = [c[f] - c[f[0]] for c, f in zip(costs, fronts, strict=True)]
    # Whole numbers add up exactly in any order, so a tie between like zones always falls one way.
    scale = np.array([spare, -sum(extra[-1, 1] for extra in extras)])
    picks = _merge_fronts([np.floor(extra / scale * _WHOLE) for extra in extras], _WHOLE)
    return [front[i] for front, i in zip(fronts, picks, strict=True)], True


def _merge_fronts(fronts: Sequence[FloatArray], limit: float) -> list[int]:
    """Dynamic programming over the undominated schemes, zone by zone (Nemhauser and Ullmann).

    A Lagrangian bound drops those that cannot win. Each front starts with the row (0, 0).
    """
    width = max(map(len, fronts))
    now, life = np.stack([np.pad(f.T, [(0, 0), (0, width - len(f))]) for f in fronts], axis=1)
    zones = np.arange(len(fronts))

    def unspent(multiplier: float) -> float:
        return float(limit - now[zones, (life + multiplier * now).argmin(axis=1)].sum())

    low, multiplier = 1 / _WHOLE, 2 * _WHOLE
    for _ in range(24):
        middle = math.sqrt(low * multiplier)
        low, multiplier = (middle, multiplier) if unspent(middle) < 0 else (low, middle)
    gap = multiplier * unspent(multiplier) + 1e-9 * (1 + multiplier) * _WHOLE
    bounds = np.cumsum((life + multiplier * now).min(axis=1)) + gap

    schemes, steps = np.zeros((1, 2)), []
    for front, bound in zip(fronts, bounds, strict=True):
        sums = (front[:, None] + schemes).reshape(-1, 2)
        kept = np.flatnonzero((sums[:, 0] <= limit) & (sums @ [multiplier, 1] <= bound))
        kept = kept[np.lexsort(sums[kept].T[::-1])]
        best = np.minimum.accumulate(sums[kept, 1])
        if np.count_nonzero(np.diff(best)) > _MOST_SCHEMES:
            # Many zones that save alike make a subset-sum problem, which doubles with each zone.
            best = np.floor(best / np.ptp(best) * _MOST_SCHEMES)
        kept = kept[np.diff(best, prepend=np.inf) < 0]
        steps.append(np.divmod(kept, len(schemes)))
        schemes = sums[kept]
    picks, scheme = [], -1
    for options, parents in reversed(steps):
        picks.append(int(options[scheme]))
        scheme = parents[scheme]
    return picks[::-1]


def _pareto_front(costs: FloatArray) -> list[int]:
    """The options that no other beats both now and over the life, from the cheapest now."""
    front: list[int] = []
    for i in np.argsort(costs[:, 0], kind="stable").tolist():
        if not front or costs[i, 1] < costs[front[-1], 1] * (1 - _ROUNDING):
            front = [j for j in front if costs[j, 0] < costs[i, 0]] + [i]
    return front
