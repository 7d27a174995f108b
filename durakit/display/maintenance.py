"""Figures and tables of the maintenance models."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.ticker import FixedLocator

from durakit._translation import later, tr
from durakit.blocks import sig
from durakit.decisions import degradation, markov
from durakit.decisions.replacement import failure_rate
from durakit.display.drawing import band, chart, finish, limit
from durakit.display.figures import figure
from durakit.display.inspection import COST_LABEL, cost_parts, draw_costs
from durakit.display.outputs import table
from durakit.studies import maintenance
from durakit.studies.maintenance import MaintenanceStudy, age_policy, best_age, verdict, weibull

__all__ = ["draw_ages", "draw_losses", "draw_states", "show_matrix", "show_paths", "show_policies"]

_AGE = later("Age (years)")
_LABELS = {
    maintenance.WAITING: later("Run to failure"),
    maintenance.AGE: later("Age replacement"),
    maintenance.MARKOV: later("Markov chain"),
    maintenance.SCATTER: later("Constant variance"),
    maintenance.GAMMA: later("Gamma process"),
}


def draw_ages(axes: Any, study: MaintenanceStudy, shape: float, failure_cost: float) -> str:
    """The failure rate of a Weibull life, and the cost of repairing at each age.

    Parameters
    ----------
    axes : array of Axes
        The panels to draw in.
    study : MaintenanceStudy
        What `study_maintenance` returned.
    shape : float
        Weibull shape.
    failure_cost : float
        Cost of a failure [€/m²].
    """
    life = weibull(shape, study.results["life_mean_years"])
    axes[0].plot(study.years, failure_rate(life, study.years))
    axes[0].set(xlabel=tr(_AGE), ylabel=tr("Failure rate (per year)"))
    axes[0].set_ylim(0, 1.05 * axes[0].get_ylim()[1])
    age, costs = best_age(life, replace(study.terms, failure_cost=failure_cost))
    axes[1].plot(np.arange(1, costs.size), costs[:-1], label=tr("Repair at this age"))
    limit(axes[1], costs[-1], tr(_LABELS[maintenance.WAITING]))
    axes[1].plot(age, costs.min(), "o", color="black")
    top = 1.8 * costs[-1] or 1
    # not translated
    finish(axes[1], tr("Age at repair (years)"), tr(COST_LABEL), "upper right", ylim=(0, top))
    return maintenance.cheapest(age_policy(age), costs.min())


def show_matrix(study: MaintenanceStudy) -> None:
    """The yearly transition matrix.

    Parameters
    ----------
    study : MaintenanceStudy
        What `study_maintenance` returned.
    """
    states = _states(study)
    columns = dict(zip(states, study.matrix.T, strict=True))
    table(
        tr("Yearly transition matrix"), {tr("From (row) to (column)"): states} | columns, digits=2
    )


def draw_states(axes: Any, study: MaintenanceStudy, interval: float) -> str:
    """The shares of the states with age, and the cost of repairing from each.

    Parameters
    ----------
    axes : array of Axes
        The panels to draw in.
    study : MaintenanceStudy
        What `study_maintenance` returned.
    interval : float
        Time between inspections [years].
    """
    (left, right), search, count = axes, study.by_state, len(study.matrix) - 1
    greys = [str(0.92 - 0.6 * i / count) for i in range(count)]
    left.stackplot(study.years, _shares(study).T, labels=_states(study), colors=[*greys, "C2"])
    left.set(
        xlabel=tr(_AGE), ylabel=tr("Proportion of members"), xlim=(0, study.years[-1]), ylim=(0, 1)
    )
    left.legend(loc="upper right", reverse=True)  # not translated
    costs, bottom = markov.policy_costs(study.matrix, interval, search.triggers, study.terms), 0
    for label, part in cost_parts(costs).items():
        right.bar(search.triggers, part, bottom=bottom, label=label)
        bottom = bottom + part
    right.set(xlabel=tr("First state that is repaired"), ylabel=tr(COST_LABEL))
    right.xaxis.set_major_locator(FixedLocator(search.triggers))  # `set_xticks` builds them anew
    right.set_ylim(0, 1.25 * search.costs.max() or 1)
    right.legend(loc="upper center", ncols=3, columnspacing=0.8, handlelength=1)  # not translated
    state = search.triggers[costs.total.argmin()]
    return verdict(maintenance.state_policy(interval, state), costs.total.min(), search.waiting)


def show_paths(study: MaintenanceStudy) -> None:
    """The two processes side by side.

    Parameters
    ----------
    study : MaintenanceStudy
        What `study_maintenance` returned.
    """
    caption = tr(
        "The steel loss under the two models. At each age, 90 % of the members lie in the shaded "
        "area. The thin lines are simulated paths of single members."
    )
    years, deck = study.years, study.deck
    processes: dict[str, Any] = {maintenance.SCATTER: study.simple, maintenance.GAMMA: deck}
    with figure(caption, 2, 3, sharey=True) as axes:
        for ax, (key, process) in zip(axes, processes.items(), strict=True):
            band(ax, years, process.ppf(0.05, years), process.ppf(0.95, years))
            ax.plot(years, process.mean(years), label=tr("Mean"))
            limit(ax, deck.limit, tr("Failure limit"))
            ax.set(title=tr(_LABELS[key]), xlabel=tr(_AGE), xlim=(0, years[-1]))
        axes[1].plot(years, deck.paths(years, 8, study.seed).T, color="black", linewidth=0.5)
        span = (-1.8 * deck.sd, 1.6 * deck.limit)
        finish(axes[0], tr(_AGE), tr("Steel loss (%)"), "upper left", ylim=span)  # not translated


def draw_losses(ax: Any, study: MaintenanceStudy, interval: float, inspection_cost: float) -> str:
    """The cost of repairing from each measured loss.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    study : MaintenanceStudy
        What `study_maintenance` returned.
    interval : float
        Time between inspections [years].
    inspection_cost : float
        Cost of an inspection [€/m²].
    """
    search, terms = study.by_loss, replace(study.terms, inspection_cost=inspection_cost)
    shown = np.union1d(search.triggers[::2], search.trigger)
    costs = degradation.policy_costs(study.deck, interval, shown, terms)
    best = draw_costs(ax, shown, costs)
    ax.set(xlabel=tr("Steel loss that triggers a repair (%)"))
    ax.legend(loc="upper center", ncols=4)  # not translated
    return verdict(
        maintenance.loss_policy(interval, shown[best]), costs.total[best], search.waiting
    )


def show_policies(study: MaintenanceStudy) -> None:
    """Each model's best policy, and its distribution of the lifetime.

    Parameters
    ----------
    study : MaintenanceStudy
        What `study_maintenance` returned.
    """
    rows = [
        {
            tr("Model"): tr(_LABELS[key]),
            tr("Best policy"): policy.sentence,
            tr("By its own model (€/m²)"): policy.forecast,
            tr("By the gamma process (€/m²)"): policy.on_gamma,
        }
        for key, policy in study.policies.items()
    ]
    table(tr("Expected present cost of each model's best policy"), rows)
    years, life = study.years, weibull(study.shape, study.results["life_mean_years"])
    caption = tr("The cumulative distribution of the lifetime under each model, without repair.")
    with chart(
        caption, tr(_AGE), tr("Probability of failure"), xlim=(0, years[-1]), ylim=(0, 1)
    ) as ax:
        ax.plot(years, life.cdf(years), label=tr("Weibull"))
        ax.plot(years, _shares(study)[:, -1], label=tr(_LABELS[maintenance.MARKOV]))
        ax.plot(years, study.simple.cdf(years), label=tr(_LABELS[maintenance.SCATTER]))
        ax.plot(years, study.deck.cdf(years), "k--", label=tr(_LABELS[maintenance.GAMMA]))


def _states(study: MaintenanceStudy) -> list[str]:
    working = [tr("State {number}", number=sig(i)) for i in range(len(study.matrix) - 1)]
    return [*working, tr("Failed")]


def _shares(study: MaintenanceStudy) -> Any:
    return markov.state_probabilities(study.matrix, study.years.size - 1)
