"""Three families of maintenance models, each choosing its best policy for the same member."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special, stats

from durakit import units
from durakit.blocks import duration, percent, sig
from durakit.decisions import degradation, markov
from durakit.decisions.interval import pays
from durakit.decisions.replacement import RenewalTerms, age_replacement_costs
from durakit.units import FloatArray

__all__ = ["MaintenanceStudy", "Policy", "study_maintenance"]

# Keys of stored results. They look like labels, but must never be translated or respelt.
WAITING, AGE, MARKOV = "Run to failure", "Age replacement", "Markov states"
SCATTER, GAMMA = "Constant scatter", "Gamma process"


class Policy(NamedTuple):
    """A model's best policy, with its own forecast of the cost and that of the gamma process."""

    words: str
    forecast: float
    on_gamma: float


class _Search(NamedTuple):
    """Costs for each interval (rows) and each state or loss that calls for a repair (columns)."""

    triggers: Any
    costs: FloatArray
    waiting: float
    interval: float
    trigger: Any


@dataclass(frozen=True)
class MaintenanceStudy:
    """The models of one member, and their policies. `years` are the ages worth drawing."""

    terms: RenewalTerms
    deck: degradation.GammaProcess
    simple: degradation.ConstantScatter
    shape: float
    matrix: FloatArray
    years: FloatArray
    longest_interval: float
    by_state: _Search
    by_loss: _Search
    policies: dict[str, Policy]
    seed: int
    results: dict[str, Any]
    findings: list[str]
    warnings: tuple[str, ...] = ()


def study_maintenance(
    *,
    first_year_loss: float = 0.1,
    exponent: float = 1.5,
    loss_limit: float = 25.0,
    loss_sd: float = 7.5,
    condition_states: int = 4,
    horizon_years: int = 100,
    discount_rate: float = 0.04,
    inspection_cost: float = 5.0,
    repair_cost: float = 150.0,
    failure_cost: float = 1500.0,
    seed: int = 0,
    title: str = "",
) -> MaintenanceStudy:
    """Find each model's cheapest policy, and price them all on the gamma process."""
    units.check_positive("first_year_loss", first_year_loss)
    units.check("exponent", exponent, 0.3, 4)
    units.check("loss_limit", loss_limit, 0, 100, unit="%", above=True)
    units.check("loss_sd", loss_sd, 0.02 * loss_limit, 0.8 * loss_limit, unit="%")
    units.check_count("condition_states", condition_states, 2, 10)
    units.check_count("horizon_years", horizon_years, 2, 300)
    typical = (loss_limit / first_year_loss) ** (1 / exponent)
    if not 5 <= typical <= 500:
        raise units.InputError(
            f"With this first_year_loss and exponent, the mean loss reaches loss_limit after "
            f"{duration(typical)}. These yearly models need 5 to 500."
        )
    terms = RenewalTerms(horizon_years, discount_rate, inspection_cost, repair_cost, failure_cost)
    deck = degradation.GammaProcess(first_year_loss, exponent, loss_limit, loss_sd)
    simple = degradation.ConstantScatter(first_year_loss, exponent, loss_limit, loss_sd)

    mean, fine = float(deck.mean_years_to(loss_limit)), np.linspace(0, 60 * typical, 20_000)
    sd = float(np.sqrt(np.trapezoid(2 * fine * (1 - deck.cdf(fine)), fine) - mean**2))
    shape = optimize.brentq(lambda k: weibull(k, mean).std() - sd, 0.2, 500)
    edges = np.linspace(0, loss_limit, condition_states + 1)
    stays = np.maximum(np.diff(deck.mean_years_to(edges[1:]), prepend=0), 1)
    matrix = markov.transition_matrix(stays)
    intervals = np.unique(np.geomspace(1, min(horizon_years, 0.75 * mean), 24).round())

    def search(price: Any, model: Any, triggers: Any) -> _Search:
        costs = price(model, intervals[:, None], triggers, terms).total
        row, column = np.unravel_index(costs.argmin(), costs.shape)
        waiting = float(price(model, horizon_years + 1, triggers[-1], terms).total)
        return _Search(triggers, costs, waiting, float(intervals[row]), triggers[column])

    def by_age(life: Any) -> Policy:
        age, costs = best_age(life, terms)
        judged = float(age_replacement_costs(deck, age, terms).total)
        return Policy(age_policy(age), float(costs[-1 if np.isinf(age) else int(age) - 1]), judged)

    by_state = search(markov.policy_costs, matrix, np.arange(1, condition_states))
    levels = np.union1d(np.linspace(0.1, 0.9, 17) * loss_limit, edges[1:-1])
    by_loss = search(degradation.policy_costs, deck, levels)
    waiting = float(age_replacement_costs(deck, np.inf, terms).total)
    wait = Policy(age_policy(np.inf), waiting, waiting)
    policies = {
        WAITING: wait,
        AGE: by_age(weibull(shape, mean)),
        MARKOV: wait._replace(forecast=by_state.waiting),
        SCATTER: by_age(simple),
        GAMMA: wait,
    }
    if pays(least := float(by_state.costs.min()), by_state.waiting):
        every, state = by_state.interval, by_state.trigger
        judged = float(degradation.policy_costs(deck, every, edges[state], terms).total)
        words = f"Inspect every {duration(every)}, repair from state {sig(state)}"
        policies[MARKOV] = Policy(words, least, judged)
    if pays(least := float(by_loss.costs.min()), by_loss.waiting):
        every, loss = by_loss.interval, by_loss.trigger
        words = f"Measure every {duration(every)}, repair from {sig(loss)} % of loss"
        policies[GAMMA] = Policy(words, least, least)

    best = min(policies.values(), key=lambda policy: policy.on_gamma)
    findings = [
        f"Over {duration(horizon_years)}, discounted at {percent(discount_rate)}, waiting for "
        f"failure costs {sig(waiting)} €/m².",
        f"The cheapest policy found costs {sig(best.on_gamma)} €/m²: {best.words.lower()}."
        if pays(best.on_gamma, waiting)
        else "No preventive policy does better.",
    ]
    results = {
        "expected_costs": {key: each.forecast for key, each in policies.items()},
        "costs_on_gamma_process": {key: each.on_gamma for key, each in policies.items()},
        "policies": {key: each.words for key, each in policies.items()},
        "life_mean_years": mean,
        "life_sd_years": sd,
    }
    years = np.arange(np.ceil(min(mean + 3.5 * sd, 3 * mean)) + 1)
    models = (terms, deck, simple, shape, matrix, years, intervals[-1])
    return MaintenanceStudy(*models, by_state, by_loss, policies, seed, results, findings)


def weibull(shape: float, mean_years: float) -> Any:
    """The Weibull law with this shape and mean."""
    return stats.weibull_min(shape, scale=mean_years / special.gamma(1 + 1 / shape))


def best_age(life: Any, terms: RenewalTerms) -> tuple[float, FloatArray]:
    """The cheapest age for a repair, and the costs of 1, 2, … years and, last, of waiting.

    Waiting for failure, an age of inf, wins a tie.
    """
    ages = np.append(np.arange(1, terms.horizon_years + 1), np.inf)
    costs = age_replacement_costs(life, ages, terms).total
    return float(ages[costs.argmin() if pays(costs.min(), costs[-1]) else -1]), costs


def age_policy(age: float) -> str:
    """Replacement at this age, in words."""
    return f"Repair at {duration(age)}" if np.isfinite(age) else "Wait for failure"


def verdict(policy: str, cost: float, waiting: float) -> str:
    """A policy of inspections, in words, if it beats waiting for failure."""
    if pays(cost, waiting):
        return f"Best: {policy}, for {sig(cost)} €/m²."
    return (
        f"Inspecting does not pay here: {sig(cost)} €/m², against {sig(waiting)} for waiting for "
        "failure."
    )
