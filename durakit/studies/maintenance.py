"""Three families of maintenance models, each choosing its best policy for the same member."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special, stats

from durakit import units
from durakit._declaration import ask, study
from durakit._messages import Message
from durakit._quantities import Quantity
from durakit._translation import tr
from durakit.blocks import duration, percent, plain, sig
from durakit.decisions import degradation, markov
from durakit.decisions.interval import pays
from durakit.decisions.replacement import RenewalTerms, age_replacement_costs
from durakit.studies import _inputs
from durakit.units import FloatArray

__all__ = ["MaintenanceInputs", "MaintenanceStudy", "Policy", "study_maintenance"]

# Keys of stored results. They look like labels, but must never be translated or respelt.
WAITING, AGE, MARKOV = "Run to failure", "Age replacement", "Markov states"  # not translated
SCATTER, GAMMA = "Constant scatter", "Gamma process"  # not translated

_LOSS = Quantity("% of the steel", 0, 100, above=True)


class MaintenanceInputs(
    _inputs.Title,
    main=[
        *("first_year_loss", "exponent", "loss_limit", "loss_sd"),
        *("discount_rate", "inspection_cost", "repair_cost", "failure_cost"),
    ],
):
    """The inputs of `study_maintenance`, and of lesson 08."""

    first_year_loss: float = ask(0.1, "Factor a of the mean loss a·t^b", _LOSS)
    exponent: float = ask(1.5, "Exponent b of the mean loss", Quantity("", 0.3, 4))
    loss_limit: float = ask(25.0, "Loss at which the member fails", _LOSS)
    loss_sd: float = ask(7.5, "Standard deviation of the loss when its mean is at the limit", _LOSS)
    condition_states: int = ask(4, "Number of condition states before failure", Quantity("", 2, 10))
    horizon_years: int = ask(
        RenewalTerms.horizon_years, "Period over which costs are counted", Quantity("years", 2, 300)
    )
    discount_rate: float = ask(RenewalTerms.discount_rate, "Discount rate", _inputs.DISCOUNT_RATE)
    inspection_cost: float = ask(5.0, "Cost of one inspection", _inputs.EURO_PRICE)
    repair_cost: float = ask(
        RenewalTerms.repair_cost, "Cost of a preventive repair", _inputs.EURO_PRICE
    )
    failure_cost: float = ask(
        RenewalTerms.failure_cost, "Cost of a failure, with its repair", _inputs.EURO_PRICE
    )
    seed: int = _inputs.seed()

    def __post_init__(self) -> None:
        super().__post_init__()
        limit = self.loss_limit
        units.check("loss_sd", self.loss_sd, 0.02 * limit, 0.8 * limit, unit="%")
        if not 5 <= self._years_to_limit <= 500:
            raise units.InputError(
                tr(
                    "With this first_year_loss and exponent, the mean loss reaches loss_limit "
                    "after {time}. These models work in whole years, and need that time to lie "
                    "between 5 and 500 years.",
                    time=duration(self._years_to_limit),
                ),
                code="conflict",
                parameter="first_year_loss",
            )

    @property
    def _years_to_limit(self) -> float:
        ratio = min(self.loss_limit / self.first_year_loss, 1e90)  # or its power overflows
        return ratio ** (1 / self.exponent)


class Policy(NamedTuple):
    """A model's best policy, with its own forecast of the cost and that of the gamma process.

    `words` is stored in the results, in English. `sentence` is shown, in the run's language.
    """

    words: str
    forecast: float
    on_gamma: float
    sentence: str = ""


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


@study(MaintenanceInputs)
def study_maintenance(inputs: MaintenanceInputs) -> MaintenanceStudy:
    """Find each model's cheapest policy, and price them all on the gamma process.

    Returns
    -------
    MaintenanceStudy
        Its `results` hold each model's policy and expected present cost [€/m²].
    """
    loss_limit, horizon_years = inputs.loss_limit, inputs.horizon_years
    prices = inputs.inspection_cost, inputs.repair_cost, inputs.failure_cost
    terms = RenewalTerms(horizon_years, inputs.discount_rate, *prices)
    loss = inputs.first_year_loss, inputs.exponent, loss_limit, inputs.loss_sd
    deck, simple = degradation.GammaProcess(*loss), degradation.ConstantScatter(*loss)

    mean = float(deck.mean_years_to(loss_limit))
    fine = np.linspace(0, 60 * inputs._years_to_limit, 20_000)
    sd = float(np.sqrt(np.trapezoid(2 * fine * (1 - deck.cdf(fine)), fine) - mean**2))
    shape = optimize.brentq(lambda k: weibull(k, mean).std() - sd, 0.2, 500)
    edges = np.linspace(0, loss_limit, inputs.condition_states + 1)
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
        forecast = float(costs[-1 if np.isinf(age) else int(age) - 1])
        return Policy(_stored_age(age), forecast, judged, age_policy(age))

    by_state = search(markov.policy_costs, matrix, np.arange(1, inputs.condition_states))
    levels = np.union1d(np.linspace(0.1, 0.9, 17) * loss_limit, edges[1:-1])
    by_loss = search(degradation.policy_costs, deck, levels)
    waiting = float(age_replacement_costs(deck, np.inf, terms).total)
    wait = Policy(_stored_age(np.inf), waiting, waiting, age_policy(np.inf))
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
        words = f"Inspect every {_years(every)}, repair from state {state}"  # not translated
        policies[MARKOV] = Policy(words, least, judged, state_policy(every, state))
    if pays(least := float(by_loss.costs.min()), by_loss.waiting):
        every, level = by_loss.interval, by_loss.trigger
        loss_text = f"{sig(float(level))} % of loss"  # not translated
        words = f"Measure every {_years(every)}, repair from {loss_text}"  # not translated
        policies[GAMMA] = Policy(words, least, least, loss_policy(every, level))

    best = min(policies.values(), key=lambda policy: policy.on_gamma)
    text = tr(
        "Over {horizon}, at a discount rate of {rate}, the expected present cost of repairing only "
        "after a failure is {cost} €/m².",
        horizon=duration(horizon_years),
        rate=percent(terms.discount_rate),
        cost=sig(waiting),
    )
    findings: list[str] = [Message("run_to_failure_cost", text)]
    if pays(best.on_gamma, waiting):
        findings.append(Message("prevention_pays", cheapest(best.sentence, best.on_gamma)))
    else:
        findings.append(Message("prevention_does_not_pay", tr("No preventive policy costs less.")))
    results = {
        "expected_costs": {key: each.forecast for key, each in policies.items()},
        "costs_on_gamma_process": {key: each.on_gamma for key, each in policies.items()},
        "policies": {key: each.words for key, each in policies.items()},
        "life_mean_years": mean,
        "life_sd_years": sd,
    }
    years = np.arange(np.ceil(min(mean + 3.5 * sd, 3 * mean)) + 1)
    models = (terms, deck, simple, shape, matrix, years, intervals[-1])
    return MaintenanceStudy(*models, by_state, by_loss, policies, inputs.seed, results, findings)


def weibull(shape: float, mean_years: float) -> Any:
    """The Weibull distribution with this shape and mean."""
    return stats.weibull_min(shape, scale=mean_years / special.gamma(1 + 1 / shape))


def best_age(life: Any, terms: RenewalTerms) -> tuple[float, FloatArray]:
    """The cheapest age for a repair, and the costs of 1, 2, … years and, last, of waiting.

    Waiting for failure, an age of inf, wins a tie.
    """
    ages = np.append(np.arange(1, terms.horizon_years + 1), np.inf)
    costs = age_replacement_costs(life, ages, terms).total
    return float(ages[costs.argmin() if pays(costs.min(), costs[-1]) else -1]), costs


def age_policy(age: float) -> str:
    """Age replacement, as a sentence."""
    if np.isinf(age):
        return tr("Repair only after a failure.")
    return tr("Repair at an age of {age}.", age=duration(age))


def state_policy(interval: float, state: int) -> str:
    """Repair by condition state, as a sentence."""
    return tr(
        "Inspect at intervals of {interval}, and repair in state {state} or worse.",
        interval=duration(interval),
        state=sig(state),
    )


def loss_policy(interval: float, loss: float) -> str:
    """Repair by measured loss, as a sentence."""
    return tr(
        "Measure at intervals of {interval}, and repair at a loss of {loss} or more.",
        interval=duration(interval),
        loss=percent(loss / 100),
    )


def cheapest(policy: str, cost: float) -> str:
    """The cost of the best policy, followed by the sentence that describes it."""
    text = tr("The cheapest policy found has an expected cost of {cost} €/m².", cost=sig(cost))
    return f"{text} {policy}"


def verdict(policy: str, cost: float, waiting: float) -> str:
    """The sentence of a policy of inspections, if it costs less than waiting for failure."""
    if pays(cost, waiting):
        return cheapest(policy, cost)
    return tr(
        "Inspection is not worthwhile here: the best policy costs {cost} €/m², against {waiting} "
        "€/m² for repairing only after a failure.",
        cost=sig(cost),
        waiting=sig(waiting),
    )


def _stored_age(age: float) -> str:
    return "Wait for failure" if np.isinf(age) else f"Repair at {_years(age)}"  # not translated


def _years(count: float) -> str:
    return "1 year" if count == 1 else f"{plain(count)} years"  # not translated
