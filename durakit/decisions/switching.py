"""Switching values: how far one price or life must move to change the choice of a scheme."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from durakit.decisions.prices import PriceTable
from durakit.decisions.schemes import VISIT_YEARS, Option, ZoneDamage, _knapsack, cost_strategy
from durakit.units import FloatArray

__all__ = ["Switch", "switching_values"]


@dataclass(frozen=True)
class Switch:
    """With an item's `figure` at `switch_value`, `changes` gives zones a new (strategy, start).

    `figure` is "price" or "life_years", and `value` is the one in use.
    """

    item: str
    figure: str
    value: float
    switch_value: float
    changes: Mapping[str, tuple[str, int]]


def switching_values(
    zones: Mapping[str, ZoneDamage],
    options_by_zone: Mapping[str, Sequence[Option]],
    prices: PriceTable,
    discount_rate: float,
    budget: float | None = None,
    visit_years: int = VISIT_YEARS,
) -> list[Switch]:
    """The prices and lives that change the choice when halved or doubled, one at a time.

    Each switching value is found by bisection: to 0.5 % for a price, and to a year for a life.
    A change that is undone again before the half or the double is not found.

    Parameters
    ----------
    zones : dict
        Each zone's `ZoneDamage`, by its name.
    options_by_zone, budget
        As for `choose`.
    prices, discount_rate, visit_years
        Those with which the options were costed.

    Returns
    -------
    list of Switch
        The smallest relative change first.
    """
    names, options = list(options_by_zone), list(options_by_zone.values())
    costs = [np.array([(x.initial_cost, x.present_cost) for x in zone]) for zone in options]
    chosen = _knapsack(costs, budget)[0]
    parts = [[_costs_by_item(option) for option in zone] for zone in options]

    def changes(item: str, figure: str, value: float) -> dict[str, tuple[str, int]]:
        moved = [each.copy() for each in costs]
        table = prices.replace({item: {figure: value}})
        for z, zone in enumerate(options):
            for i, x in enumerate(zone):
                if figure == "price":  # costs are linear in a price
                    moved[z][i] += (value / prices[item].price - 1) * parts[z][i].get(item, 0)
                elif x.strategy == item or (
                    item == "patch" and x.strategy in ("anodes", "coating")
                ):
                    plan = zones[names[z]], x.strategy, x.start_years
                    again = cost_strategy(*plan, table, discount_rate, visit_years)
                    moved[z][i] = again.initial_cost, again.present_cost
        return {
            name: (zone[i].strategy, zone[i].start_years)
            for name, zone, i, was in zip(
                names, options, _knapsack(moved, budget)[0], chosen, strict=True
            )
            if i != was
        }

    found = []
    for item, each in prices.items.items():
        for figure, value in (("price", each.price), ("life_years", each.life_years)):
            whole = figure == "life_years"
            for factor in (0.5, 2) if value else ():
                assert value is not None
                same, other = value, value * factor
                if whole:
                    same, other = math.floor(same), min(math.ceil(other), 1000)
                if not (changed := changes(item, figure, other)):
                    continue
                while abs(other - same) > (1 if whole else 0.005 * other):
                    middle = (same + other) // 2 if whole else (same + other) / 2
                    if there := changes(item, figure, middle):
                        other, changed = middle, there
                    else:
                        same = middle
                found.append(Switch(item, figure, value, float(other), changed))
    return sorted(found, key=lambda each: abs(math.log(each.switch_value / each.value)))


def _costs_by_item(option: Option) -> dict[str, FloatArray]:
    """Each item's part of the cost now, and of the whole-life cost."""
    parts = {"standing_damage": np.array([0, option.standing_charge])}
    for line in option.lines:
        part = line.cost * np.array([line.year == 0, option.discount[line.year]])
        parts[line.item] = parts.get(line.item, 0) + part
    return parts
