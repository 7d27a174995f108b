"""The numbers of a repair scheme: the choice under a budget, its bill and its cash flow."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from durakit._messages import Message, sum_text
from durakit._translation import tr
from durakit.decisions.assessment import Estimate
from durakit.decisions.prices import PriceTable
from durakit.decisions.schemes import Choice, Option, choose
from durakit.studies.assessment import Assessment
from durakit.studies.repair_scheme import _phrases as words
from durakit.studies.repair_scheme._inputs import SchemeInputs
from durakit.studies.repair_scheme._zones import WAIT_YEARS, CostedZone
from durakit.units import FloatArray, InputError


def interval(value: float, by_draw: FloatArray) -> list[float]:
    """The 90 % interval, widened to hold the mean."""
    estimate = Estimate.of(value, by_draw)
    return [float(estimate.low), float(estimate.high)]


@dataclass(frozen=True, eq=False)
class ZonePlan(CostedZone):
    """A zone's `options`, and the one that is `chosen`."""

    chosen: Option

    @property
    def name(self) -> str:
        """The zone's label in the file."""
        return self.zone.name

    @property
    def label(self) -> str:
        """Its name, as a report shows it."""
        return self.zone.label

    @property
    def status(self) -> str:
        """The assessment's status."""
        return self.zone.status

    @property
    def area_m2(self) -> float:
        """The area that is costed, which is nominal if none was given."""
        return self.damage.area_m2

    @property
    def strategy(self) -> str:
        """The chosen strategy."""
        return self.chosen.strategy

    @property
    def start_years(self) -> int:
        """When it starts, in years from today."""
        return self.chosen.start_years

    @property
    def measured(self) -> bool:
        """Whether today's damage was seen here, and is no prediction or share of a total."""
        own = self.zone.seen.damaged.value if self.zone.seen.damaged else 0.0
        return bool(self.seen and (self.zone.weight == 1 or math.isclose(self.seen, own)))

    @property
    def work(self) -> Message:
        """What is to be done, and when."""
        return words.work(self.chosen, self.damage, self.measured)

    @property
    def left_out(self) -> dict[str, Message]:
        """Why each other strategy was not compared."""
        return {each: Message(code, tr(words.REASONS[code])) for each, code in self.unfit.items()}

    def figures(self, option: Option | None = None) -> dict[str, Any]:
        """The costs of an option, or of the chosen one.

        `cost_of_waiting` is what starting five years later adds to its whole-life cost.
        """
        x = option or self.chosen
        when = x.strategy, x.start_years + WAIT_YEARS
        later = [each for each in self.options if (each.strategy, each.start_years) == when]
        return {
            "strategy": x.strategy,
            "start_years": x.start_years,
            "initial_cost": x.initial_cost,
            "initial_cost_interval": interval(x.initial_cost, x.initial_draws),
            "present_cost": x.present_cost,
            "present_cost_interval": interval(x.present_cost, x.present_draws),
            "co2_kg": x.co2_kg,
            "cost_of_waiting": later[0].present_cost - x.present_cost if later else None,
        }

    @cached_property
    def compared(self) -> list[dict[str, Any]]:
        """Each strategy at its best start, and the chosen option. The cheapest comes first."""
        ranked = sorted(self.options, key=lambda x: (x.present_cost, x.initial_cost))
        best = {x.strategy: x for x in reversed(ranked)}
        return [
            self.figures(x)
            | {"label": tr(words.STRATEGY_NAMES[x.strategy]), "chosen": x is self.chosen}
            for x in ranked
            if x is self.chosen or x is best[x.strategy]
        ]


@dataclass(frozen=True, eq=False, repr=False)
class Scheme:
    """The scheme of least whole-life cost within `budget`. Its `zones` come worst first."""

    settings: SchemeInputs
    assessment: Assessment
    prices: PriceTable
    costed: list[CostedZone]
    budget: float | None

    def __post_init__(self) -> None:
        if self.budget is not None and self.area_assumed:
            message = tr("A budget needs the area of each zone. Give them in areas_m2.")
            raise InputError(message, code="no_area", parameter="areas_m2")

    def with_budget(self, budget: float | None) -> Self:
        """The scheme under another budget, or under none. Nothing is simulated again."""
        return replace(self, budget=budget)

    @cached_property
    def unconstrained(self) -> Self:
        """The scheme without a budget."""
        return self if self.budget is None else self.with_budget(None)

    @cached_property
    def _choice(self) -> Choice:
        return choose({each.zone.name: each.options for each in self.costed}, self.budget)

    @cached_property
    def zones(self) -> list[ZonePlan]:
        """Each zone with its choice."""
        chosen = self._choice.options
        return [ZonePlan(**vars(each), chosen=chosen[each.zone.name]) for each in self.costed]

    @property
    def area_assumed(self) -> bool:
        """Whether no area was given, so that a nominal one is costed."""
        return not self.assessment.whole.area_m2

    @property
    def horizon_years(self) -> int:
        """The planning period, in whole years."""
        return self.costed[0].damage.horizon_years

    @property
    def currency(self) -> str:
        """The currency of every sum, if it was named."""
        return self.settings.currency.strip()

    def money(self, amount: float) -> str:
        """A sum to three significant digits, with its currency."""
        return sum_text(amount, self.currency)

    @property
    def within_budget(self) -> bool:
        """False if the budget cannot pay even for making safe."""
        return self._choice.within_budget

    @property
    def initial_cost(self) -> float:
        """What is paid now."""
        return self._choice.initial_cost

    @property
    def make_safe_cost(self) -> float:
        """The part of it that removes loose concrete, which no budget can put off."""
        return math.fsum(zone.chosen.make_safe_cost for zone in self.zones)

    @property
    def total_present_cost(self) -> float:
        """The whole-life cost, with the charge for unrepaired damage."""
        return self._choice.present_cost

    @property
    def initial_cost_interval(self) -> list[float]:
        """Its 90 % interval, from the quantities alone."""
        return _of_sum(self.initial_cost, [zone.chosen.initial_draws for zone in self.zones])

    @property
    def total_present_cost_interval(self) -> list[float]:
        """Its 90 % interval, from the quantities alone."""
        return _of_sum(self.total_present_cost, [zone.chosen.present_draws for zone in self.zones])

    @property
    def co2_kg(self) -> float:
        """The CO₂e of all the works within the planning period."""
        return math.fsum(zone.chosen.co2_kg for zone in self.zones)

    @cached_property
    def quantities(self) -> list[dict[str, Any]]:
        """A row for each zone, year and item. An amount is not discounted."""
        return [
            {
                "zone": zone.name,
                "item": line.item,
                "description": tr(self.prices[line.item].label),
                "year": line.year,
                "quantity": line.mean_quantity,
                "quantity_interval": interval(line.mean_quantity, line.quantity),
                "unit": tr(line.unit),
                "rate": line.rate,
                "amount": line.cost,
                "co2_kg": line.mean_quantity * self.prices[line.item].co2_kg,
            }
            for zone in self.zones
            for line in zone.chosen.lines
        ]

    @property
    def bill_of_quantities(self) -> list[dict[str, Any]]:
        """The rows of the work that is done now. Their amounts add up to `initial_cost`."""
        return [row for row in self.quantities if row["year"] == 0]

    @cached_property
    def cash_flow(self) -> list[dict[str, Any]]:
        """A row for each year. Their `present_cost` adds up to `total_present_cost`.

        `damage_charge` is the discounted charge for the past year's unrepaired damage. It is paid
        to nobody, so it is not in `amount`.
        """
        standing = np.sum([zone.chosen.standing_m2[:-1] for zone in self.zones], axis=0)
        charges = np.r_[0, standing] * self.prices["standing_damage"].price
        rows = []
        for year, factor in enumerate(self.zones[0].chosen.discount.tolist()):
            paid = {zone.name: float(zone.chosen.cash_flow[year]) for zone in self.zones}
            amount, charge = math.fsum(paid.values()), float(charges[year]) * factor
            rows.append(
                {
                    "year": year,
                    "zones": paid,
                    "amount": amount,
                    "discounted": amount * factor,
                    "damage_charge": charge,
                    "present_cost": amount * factor + charge,
                }
            )
        return rows

    @property
    def price_rows(self) -> list[dict[str, Any]]:
        """The price table as it was used. `given` says that a price was the user's."""
        return [
            {
                "item": item,
                "description": tr(x.label),
                "unit": tr(x.unit),
                "price": x.price,
                "life_years": x.life_years,
                "co2_kg": x.co2_kg,
                "given": (item, "price") in self.prices.given,
            }
            for item, x in self.prices.items.items()
        ]


def _of_sum(total: float, parts: list[FloatArray]) -> list[float]:
    """Zones share their models and their inspector, so their errors are taken to go together."""
    return interval(total, np.sort(parts).sum(axis=0))
