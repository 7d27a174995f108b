"""What a comparison of designs finds for each option."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

from durakit.decisions.design import Option, Site, life_years
from durakit.decisions.whole_life import (
    Bill,
    Terms,
    beaten_by,
    bill_of,
    break_even_price,
)
from durakit.probability.monte_carlo import Estimate, estimate
from durakit.studies._two_methods import OtherMethod
from durakit.units import FloatArray

PERCENTS = (10, 50, 90)
PRICED = {
    "concrete": "concrete_cost_m3",
    "steel": "steel_cost_kg",
    "inhibitor": "inhibitor_cost_l",
    "barrier": "barrier_cost_m2",
}
PRICED_PER = {"concrete": "m³", "steel": "kg", "inhibitor": "L", "barrier": "m²"}
NEGLIGIBLE = 0.01  # of a cost: no price is known better


@dataclass(frozen=True)
class Target:
    """The reliability index for initiation that an option must keep for so many years."""

    beta: float
    years: float


@dataclass(frozen=True, eq=False)
class OptionAppraisal:
    """An option's `life`, `bill` and `cost` at the mean inputs, and its sampled `lives`, sorted.

    The choice rests on `ranking_lives`, which no seed changes. They give the `expected` bill, the
    `reliability` at the design life, `beaten_by` and `break_evens`. The last holds, for each item
    that the option buys, the price below which it is the cheapest. `other` is fib 34's answer.
    """

    option: Option
    life: float
    lives: FloatArray
    bill: Bill
    cost: float
    sampled_costs: FloatArray
    beaten_by: list[str]
    break_evens: dict[str, float | None]
    ranking_lives: FloatArray
    ranking_costs: FloatArray
    expected: Bill
    expected_cost: float
    reliability: Estimate
    meets_target: bool
    other: OtherMethod

    @property
    def co2(self) -> float:
        """At the mean inputs, in kg/m²."""
        return sum(self.bill.co2s_kg.values())

    @property
    def expected_co2(self) -> float:
        """In kg/m²."""
        return sum(self.expected.co2s_kg.values())

    @property
    def unbeaten(self) -> bool:
        """Whether it meets the target, and no other option outperforms it."""
        return self.meets_target and not self.beaten_by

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
            "expected_cost": self.expected_cost,
            "expected_costs": self.expected.costs(terms.net_rate),
            "expected_repairs": self.expected.items["repairs"].count,
            "expected_co2_kg_m2": self.expected_co2,
            "expected_co2s_kg_m2": self.expected.co2s_kg,
            "beta_at_design_life": self.reliability.beta,
            "meets_target": self.meets_target,
            "other_method": self.other.results,
            "initiation_years": self.life,
            "present_cost": self.cost,
            "co2_kg_m2": self.co2,
            "co2_is_lower_bound": self.bill.co2_is_lower_bound,
            "unbeaten": self.unbeaten,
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
    options: Sequence[Option],
    site: Site,
    terms: Terms,
    target: Target,
    factors: Mapping[str, FloatArray],
    ranking: Mapping[str, FloatArray],
    by_other: Callable[..., OtherMethod],
) -> list[OptionAppraisal]:
    """The appraisal of each option. All share their samples, so that chance favours none."""
    rate = terms.net_rate
    lives = [float(life_years(option, site)) for option in options]
    samples = [life_years(option, site, ranking) for option in options]
    bills = [bill_of(o, sample, terms) for o, sample in zip(options, samples, strict=True)]
    started = [estimate((each <= target.years).sum(), each.size) for each in samples]
    meets = [bool(each.probability <= special.ndtr(-target.beta)) for each in started]
    outcomes = []
    for k, rivals in enumerate(beaten_by(lives, bills, rate)):
        option, expected = options[k], bills[k]
        bill, costs = bill_of(option, lives[k], terms), _costs(option, samples[k], terms)
        sample = samples[k] if factors is ranking else life_years(option, site, factors)
        bought = [key for key in PRICED if expected.items[key].discounted(rate)]
        outcomes.append(
            OptionAppraisal(
                option,
                lives[k],
                np.sort(sample),
                bill,
                float(bill.cost(rate)),
                costs if factors is ranking else _costs(option, sample, terms),
                [options[rival].name for rival in rivals if meets[rival] or not meets[k]],
                {key: break_even_price(bills, k, key, rate) for key in bought},
                samples[k],
                costs,
                expected,
                float(expected.cost(rate)),
                started[k],
                meets[k],
                by_other(
                    option, life_years=target.years, own_probability=float(started[k].probability)
                ),
            )
        )
    return outcomes


def cheapest(outcomes: Sequence[OptionAppraisal]) -> list[OptionAppraisal]:
    """The option of least expected cost, then those that are too close to it to call."""
    ranked = sorted(outcomes, key=lambda each: (round(each.expected_cost, 9), -each.life))
    best = ranked[0]

    def close(each: OptionAppraisal) -> bool:
        noise = 2 * stats.sem(each.ranking_costs - best.ranking_costs)
        gap = each.expected_cost - best.expected_cost
        return bool(gap <= max(noise, NEGLIGIBLE * best.expected_cost))

    return list(filter(close, ranked))


def least_co2(outcomes: Sequence[OptionAppraisal]) -> list[OptionAppraisal]:
    """Of the options that meet the target, that of least expected CO₂, or those that tie."""
    fit = [each for each in outcomes if each.meets_target]
    least = min((each.expected_co2 for each in fit), default=0)
    return [each for each in fit if each.expected_co2 <= least * (1 + 1e-9)]


def _costs(option: Option, lives: FloatArray, terms: Terms) -> FloatArray:
    """A life counts only through the year of its first repair, so few bills are needed."""
    years = np.floor(np.minimum(lives + option.propagation, terms.horizon_years + 1))
    _, first, inverse = np.unique(years, return_index=True, return_inverse=True)
    rate = terms.net_rate
    return np.array([bill_of(option, lives[k], terms).cost(rate) for k in first])[inverse]
