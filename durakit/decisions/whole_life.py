"""What a design option costs and emits over a period, and where the cheapest one changes.

All is for a square metre of exposed face. The prices are Life-365's, in undated US dollars, and
are only indicative.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import later
from durakit.decisions.costs import discount_factor, net_rate
from durakit.decisions.design import Option, Site
from durakit.models import embodied
from durakit.units import FloatArray, check

__all__ = [
    "PRICES",
    "Bill",
    "Switch",
    "Terms",
    "beaten_by",
    "bill_of",
    "break_even_price",
    "rate_switches",
    "repair_price_switches",
]

PRICES = {
    "concrete": 100.0,  # for a m³
    "black": 1.00,  # for a kg
    "epoxy": 1.33,
    "stainless": 6.60,
    "inhibitor": 1.50,  # for a litre
    "membrane": 33.0,  # for a m²
    "sealer": 7.0,
}
STEEL_KG_M3 = 7770.0
BEHIND_BAR_MM = 25.0  # how far beyond the cover a repair replaces the concrete (ours)
RATES_SEARCHED = (0.0, 0.20)


@dataclass(frozen=True)
class Terms:
    """What all options share. A repair covers `repair_share` of the area, at a price per m².

    It goes `BEHIND_BAR_MM` beyond `repair_cover_mm`, or else beyond the option's own cover.
    """

    horizon_years: float = 150.0
    discount_rate: float = 0.02
    inflation_rate: float = 0.018
    repair_cost_m2: float = 400.0
    repair_share: float = 0.10
    repair_interval_years: float = 10.0
    steel_percent: float = 1.2
    repair_co2_kg_m2: float | None = None
    co2_factors: Mapping[str, float] = field(default_factory=lambda: dict(embodied.FACTORS))
    repair_cover_mm: float | None = None

    def __post_init__(self) -> None:
        for key, value in vars(self).items():
            if isinstance(value, str):
                object.__setattr__(self, key, float(check(key, value)))
        check("horizon_years", self.horizon_years, 1, 500, unit="years")
        net_rate(self.discount_rate, self.inflation_rate)
        check("repair_cost_m2", self.repair_cost_m2, 0, 1e12)
        check("repair_share", self.repair_share, 0, 1, hint=later("Give a fraction: 10 % is 0.1."))
        check("repair_interval_years", self.repair_interval_years, 1, 500, unit="years")
        check("steel_percent", self.steel_percent, 0.1, 10, unit=later("% of the volume"))
        check("repair_co2_kg_m2", self.repair_co2_kg_m2 or 0, 0, 2000, unit="kg/m²")

    @property
    def net_rate(self) -> float:
        """The discount rate net of inflation."""
        return float(net_rate(self.discount_rate, self.inflation_rate))


@dataclass(frozen=True, eq=False)
class Item:
    """So much of something, bought in each of `years`, with the price and the CO₂ of a unit.

    `probabilities` are those of the purchase in each year.
    """

    quantity: float
    price: float
    co2_kg: float
    years: FloatArray = field(default_factory=lambda: np.zeros(1))
    probabilities: FloatArray | float = 1.0

    def discounted(self, rate: ArrayLike) -> FloatArray:
        """The quantity that, bought today, costs as much as all the purchases."""
        factors = discount_factor(self.years, np.asarray(rate)[..., None])
        return self.quantity * (self.probabilities * factors).sum(-1)

    @property
    def count(self) -> float:
        """The expected number of purchases."""
        return float(np.broadcast_to(self.probabilities, self.years.shape).sum())


@dataclass(frozen=True, eq=False)
class Bill:
    """An option's `items`: concrete, steel, inhibitor, barrier and repairs.

    `co2_is_lower_bound` says that ordinary steel's factor stands in for stainless steel's.
    """

    items: Mapping[str, Item]
    co2_is_lower_bound: bool

    def costs(self, rate: ArrayLike) -> dict[str, FloatArray]:
        """The present cost of each item, at a net rate or at several."""
        return {key: item.price * item.discounted(rate) for key, item in self.items.items()}

    def cost(self, rate: ArrayLike) -> FloatArray:
        """The whole present cost."""
        return np.sum(list(self.costs(rate).values()), axis=0)

    @property
    def co2s_kg(self) -> dict[str, float]:
        """The CO₂ of each item, which is not discounted."""
        return {key: x.quantity * x.count * x.co2_kg for key, x in self.items.items()}


@dataclass(frozen=True)
class Switch:
    """The value at which the cheapest option changes, and its index just below and just above."""

    at: float
    below: int
    above: int


def bill_of(option: Option, initiation_years: ArrayLike, terms: Terms) -> Bill:
    """What is bought, and when.

    The first repair falls in year floor(initiation + propagation), and the others follow at the
    interval, up to and including the horizon. A barrier is reapplied until the first repair.

    Parameters
    ----------
    option : Option
        The design option.
    initiation_years : float or array
        Time to corrosion initiation [years]. A sample of times gives the expected bill.
    terms : Terms
        Prices, rates and the horizon.

    Returns
    -------
    Bill
        The purchases, with their years.

    Examples
    --------
    >>> print(f"{bill_of(Option('L1', 0.31, 60), 72.5, Terms()).cost(Terms().net_rate):.2f}")
    295.26
    """
    o, factors, horizon = option, terms.co2_factors, terms.horizon_years
    lives = check("initiation_years", initiation_years, 0, infinite=True)
    firsts = np.floor(np.minimum(np.ravel(lives) + o.propagation, horizon + 1))
    interval, renewal = terms.repair_interval_years, o.surface(Site()).barrier_years
    depth_mm = _first(terms.repair_cover_mm, o.cover_mm) + BEHIND_BAR_MM

    def coats(first: float) -> FloatArray:
        if o.barrier != "none" and o.reapply:
            return np.arange(0, max(min(first, horizon), 1) - 1e-9, renewal)
        return np.zeros(int(o.barrier != "none"))

    additions = o.fly_ash_percent, o.slag_percent, o.silica_fume_percent
    mix = embodied.concrete_kg_m3(o.binder_kg_m3, o.aggregate_kg_m3, *additions, factors)
    mix_co2 = _first(o.concrete_co2_kg_m3, float(mix))
    own_steel = factors.get("stainless") if o.steel == "stainless" else factors["steel"]
    volume = o.volume_m3_m2
    items = {
        "concrete": Item(volume, _first(o.concrete_cost_m3, PRICES["concrete"]), mix_co2),
        "steel": Item(
            volume * terms.steel_percent / 100 * STEEL_KG_M3,
            _first(o.steel_cost_kg, PRICES[o.steel]),
            _first(o.steel_co2_kg_kg, own_steel, factors["steel"]),
        ),
        "inhibitor": Item(
            volume * o.inhibitor_l_m3, _first(o.inhibitor_cost_l, PRICES["inhibitor"]), 0.0
        ),
        "barrier": Item(
            1.0,
            _first(o.barrier_cost_m2, PRICES.get(o.barrier), 0.0),
            o.barrier_co2_kg_m2 or 0.0,
            *_calendar(firsts, coats),
        ),
        "repairs": Item(
            terms.repair_share,
            terms.repair_cost_m2,
            _first(terms.repair_co2_kg_m2, mix_co2 * depth_mm / 1000),
            *_calendar(firsts, lambda first: np.arange(first, horizon + 1e-9, interval)),
        ),
    }
    return Bill(items, o.steel_co2_kg_kg is None and own_steel is None)


def beaten_by(lives: Sequence[float], bills: Sequence[Bill], rate: float) -> list[list[int]]:
    """For each option, those that Pareto-dominate it on life, cost and CO₂.

    An option whose CO₂ is only a lower bound dominates none.
    """
    scores = np.array(
        [
            (-life, bill.cost(rate), sum(bill.co2s_kg.values()))
            for life, bill in zip(lives, bills, strict=True)
        ]
    ).round(9)
    known = np.array([not bill.co2_is_lower_bound for bill in bills])
    return [
        np.flatnonzero(known & (scores <= own).all(1) & (scores < own).any(1)).tolist()
        for own in scores
    ]


def rate_switches(bills: Sequence[Bill], inflation_rate: float) -> list[Switch]:
    """Each discount rate within `RATES_SEARCHED` at which the cheapest option changes."""

    def cheapest(rates: ArrayLike) -> FloatArray:
        net = net_rate(rates, inflation_rate)
        costs = np.array([bill.cost(net) for bill in bills])
        # Costs that differ by rounding alone must not take turns to win.
        return np.argmax(costs <= costs.min(axis=0) * (1 + 1e-9), axis=0)

    grid = np.linspace(*RATES_SEARCHED, 1001)
    winners, found = cheapest(grid), []
    for at in np.flatnonzero(np.diff(winners)):
        fine = np.linspace(grid[at], grid[at + 1], 1001)
        near = cheapest(fine)
        found += [
            Switch(float(fine[k : k + 2].mean()), int(near[k]), int(near[k + 1]))
            for k in np.flatnonzero(np.diff(near))
        ]
    return found


def repair_price_switches(bills: Sequence[Bill], rate: float) -> list[Switch]:
    """Each price of a repair, from 0 upwards, at which the cheapest option changes.

    Each cost is a straight line in that price, so the answer is exact.
    """
    slopes = np.array([bill.items["repairs"].discounted(rate) for bill in bills])
    starts = np.array([sum(v for k, v in b.costs(rate).items() if k != "repairs") for b in bills])
    winner, found = int(np.lexsort((slopes, starts.round(9)))[0]), []
    while (flatter := np.flatnonzero(slopes < slopes[winner] - 1e-12)).size:
        prices = (starts[flatter] - starts[winner]) / (slopes[winner] - slopes[flatter])
        next_ = np.lexsort((slopes[flatter], prices.round(9)))[0]
        found.append(Switch(float(prices[next_]), winner, int(flatter[next_])))
        winner = found[-1].above
    return found


def break_even_price(bills: Sequence[Bill], index: int, item: str, rate: float) -> float | None:
    """The price of one option's item below which it is the cheapest, all else unchanged.

    None if it has no rival, buys none of the item, or is not the cheapest even with it for free.
    """
    rivals = [float(bill.cost(rate)) for k, bill in enumerate(bills) if k != index]
    bought = bills[index].items[item]
    if not rivals or not bought.discounted(rate):
        return None
    price = bought.price + (min(rivals) - bills[index].cost(rate)) / bought.discounted(rate)
    return float(price) if price >= 0 else None


def _calendar(
    firsts: FloatArray, years_of: Callable[[float], FloatArray]
) -> tuple[FloatArray, FloatArray]:
    """The years of a purchase and their probabilities, from a sample of first repairs."""
    values, counts = np.unique(firsts, return_counts=True)
    calendars = [years_of(first) for first in values]
    years = np.concatenate(calendars)
    if values.size > 1:  # an odd interval would give every calendar its own years
        years = np.round(20 * years) / 20
    years, at = np.unique(years, return_inverse=True)
    weights = np.repeat(counts, [each.size for each in calendars])
    return years, np.bincount(at, weights) / firsts.size


def _first(*values: float | None) -> float:
    return next(value for value in values if value is not None)
