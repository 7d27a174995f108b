"""What a comparison of designs finds for each option."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from durakit.decisions.design import Option, Site, life_years
from durakit.decisions.whole_life import (
    Bill,
    Terms,
    beaten_by,
    bill_of,
    break_even_price,
)
from durakit.probability.monte_carlo import Estimate, estimate
from durakit.units import FloatArray

PERCENTS = (10, 50, 90)
PRICED = {
    "concrete": "concrete_cost_m3",
    "steel": "steel_cost_kg",
    "inhibitor": "inhibitor_cost_l",
    "barrier": "barrier_cost_m2",
}
PRICED_PER = {"concrete": "m³", "steel": "kg", "inhibitor": "L", "barrier": "m²"}


@dataclass(frozen=True, eq=False)
class OptionAppraisal:
    """An option's life, bill and cost at the mean inputs, and its sampled `lives`, sorted.

    `break_evens` holds, for each item that it buys, the price below which it is the cheapest.
    """

    option: Option
    life: float
    lives: FloatArray
    bill: Bill
    cost: float
    sampled_costs: FloatArray
    beaten_by: list[str]
    break_evens: dict[str, float | None]

    @property
    def co2(self) -> float:
        """In kg/m²."""
        return sum(self.bill.co2s_kg.values())

    def fractile(self, percent: float) -> FloatArray:
        """A percentile of the life, then the ends of its 95 % confidence interval."""
        count, share = self.lives.size, percent / 100
        low, high = stats.binom.interval(0.95, count, share)
        ranks = np.array([np.ceil(count * share), low, high + 1], int)
        return self.lives[np.clip(ranks - 1, 0, count - 1)]

    def started(self, years: Sequence[float] | FloatArray) -> Estimate:
        """The probability that corrosion has started by each age."""
        return estimate(np.searchsorted(self.lives, years, side="right"), self.lives.size)

    def results(self, terms: Terms, ages_years: Sequence[float]) -> dict[str, Any]:
        """Its entry in the results."""
        started, repairs = self.started(ages_years), self.bill.items["repairs"].years
        fractiles = {str(each): self.fractile(each) for each in PERCENTS}
        return {
            "name": self.option.name,
            "initiation_years": self.life,
            "present_cost": self.cost,
            "co2_kg_m2": self.co2,
            "co2_is_lower_bound": self.bill.co2_is_lower_bound,
            "unbeaten": not self.beaten_by,
            "beaten_by": self.beaten_by,
            "service_life_years": self.life + self.option.propagation,
            "repair_years": repairs,
            "life_percentiles_years": {key: each[0] for key, each in fractiles.items()},
            "life_percentile_intervals_years": {key: each[1:] for key, each in fractiles.items()},
            "probability": started.probability,
            "probability_low": started.low,
            "probability_high": started.high,
            "beta": started.beta,
            "beta_low": started.beta_low,
            "beta_high": started.beta_high,
            "costs": self.bill.costs(terms.net_rate),
            "mean_present_cost": self.sampled_costs.mean(),
            "mean_present_cost_error": stats.sem(self.sampled_costs),
            "co2s_kg_m2": self.bill.co2s_kg,
            "break_even_prices": {PRICED[key]: each for key, each in self.break_evens.items()},
            "d28_m2s": self.option.d28_m2s,
            "ageing_exponent": self.option.exponent,
            "threshold_percent_concrete": self.option.threshold,
        }


def appraise(
    options: Sequence[Option], site: Site, terms: Terms, factors: Mapping[str, FloatArray]
) -> list[OptionAppraisal]:
    """The appraisal of each option. All share one sample, so that chance favours none."""
    rate = terms.net_rate
    lives = [float(life_years(option, site)) for option in options]
    bills = [bill_of(option, life, terms) for option, life in zip(options, lives, strict=True)]
    outcomes = []
    for k, rivals in enumerate(beaten_by(lives, bills, rate)):
        option, bill = options[k], bills[k]
        sample = life_years(option, site, factors)
        bought = [key for key in PRICED if bill.items[key].discounted(rate)]
        outcomes.append(
            OptionAppraisal(
                option,
                lives[k],
                np.sort(sample),
                bill,
                float(bill.cost(rate)),
                _costs(option, sample, terms),
                [options[rival].name for rival in rivals],
                {key: break_even_price(bills, k, key, rate) for key in bought},
            )
        )
    return outcomes


def cheapest(outcomes: Sequence[OptionAppraisal]) -> list[OptionAppraisal]:
    """The cheapest option, or those that tie."""
    least = min(each.cost for each in outcomes)
    return [each for each in outcomes if each.cost <= least * (1 + 1e-9)]


def _costs(option: Option, lives: FloatArray, terms: Terms) -> FloatArray:
    """A life counts only through the year of its first repair, so few bills are needed."""
    years = np.floor(np.minimum(lives + option.propagation, terms.horizon_years + 1))
    _, first, inverse = np.unique(years, return_index=True, return_inverse=True)
    rate = terms.net_rate
    return np.array([bill_of(option, lives[k], terms).cost(rate) for k in first])[inverse]
