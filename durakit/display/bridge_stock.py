"""The pages of a bridge stock's report, and the explorer of lesson 19."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib import colormaps

from durakit._messages import sum_text
from durakit._translation import later, tr
from durakit.blocks import fixed, sig
from durakit.display.drawing import finish, limit
from durakit.display.figures import figure, literal
from durakit.display.inputs import show_reading
from durakit.display.outputs import headline, notes, say, steps, table
from durakit.studies.bridge_stock import StockStudy

__all__ = [
    "draw_budget",
    "show_assumptions",
    "show_forecast",
    "show_hindcast",
    "show_priorities",
    "show_stays",
    "show_summary",
]

_POLICIES = {
    "no_works": later("No works"),
    "worst_first": later("Worst first"),
    "preventive": later("Preventive"),
}
_ON_BUDGET = "holding_budget", "cannot_hold", "budget_holds", "budget_renews", "policies"


def show_summary(s: StockStudy) -> None:
    """Show the first page: the conclusion, the stock today and under each policy, the cautions.

    Parameters
    ----------
    s : StockStudy
        What `study_stock` returned.
    """
    headline(s.headline, s.tone)
    for _, paragraph in groupby(s.findings, lambda finding: finding.code in _ON_BUDGET):
        say(" ".join(paragraph))
    rows = {tr("Today ({year})", year=str(s.year)): s.counts}
    end = str(s.year + s.inputs.horizon_years)
    for key, name in _POLICIES.items():
        rows[tr("{policy}, in {year}", policy=tr(name), year=end)] = s.policies[key].counts[-1]
    table(tr("Structures in each condition state, best first"), _by_state(s, tr("Stock"), rows))
    notes(s.warnings)


def show_priorities(s: StockStudy) -> None:
    """Show the head of the list of structures to treat. The workbook has all of it.

    Parameters
    ----------
    s : StockStudy
        What `study_stock` returned.
    """
    if s.priorities.empty:
        say(tr("No structure is listed for works."))
        return
    headers = {"rank": tr("Rank"), "structure": tr("Structure"), "rating": tr("Rating")}
    headers |= {"rated_year": tr("Rated in"), "state": tr("State"), "cost": _cost(s)}
    headers["reason"] = tr("Reason")
    listed = s.priorities.assign(rated_year=s.priorities["rated_year"].astype(int).astype(str))
    table(tr("Structures to treat first"), listed[[*headers]].rename(columns=headers), limit=12)


def show_forecast(s: StockStudy) -> None:
    """Show the number of structures in each state, year by year, under each policy.

    Parameters
    ----------
    s : StockStudy
        What `study_stock` returned.
    """
    colors = colormaps["RdYlBu_r"](np.linspace(0.05, 0.95, len(s.states)))
    rows = []
    caption = tr(
        "The expected number of structures in each condition state, under each policy. Without "
        "works and under the chosen policy, dashed lines give a 90 % interval for the worst state. "
        "It covers only the uncertainty of the mean stays."
    )
    with figure(caption, 3, 2.8, sharey=True) as axes:
        for ax, (key, name) in zip(axes, _POLICIES.items(), strict=True):
            course = dict(enumerate(s.policies[key].counts, s.year))
            layers = np.transpose([*course.values()])[::-1]
            labels = [literal(state) for state in s.states[::-1]]
            ax.stackplot([*course], layers, labels=labels, colors=colors[::-1])
            if key in s.intervals:
                ax.plot([*course], s.intervals[key][:, -1], color="black", ls="--", lw=0.8)
            ax.set(title=tr(name), xlabel=tr("Year"), xmargin=0, ymargin=0)
            ax.locator_params(axis="x", nbins=3, integer=True)
            by_year = _by_state(s, tr("Year"), {str(year): x for year, x in course.items()})
            rows += [{tr("Policy"): tr(name)} | row for row in by_year]
        axes[0].set_ylabel(tr("Structures"))
        axes[-1].legend(loc="upper left", bbox_to_anchor=(1, 1), reverse=True)  # not translated
    table(tr("Forecast by year"), rows, limit=0)


def show_stays(s: StockStudy) -> None:
    """Show the mean stay in each state, for the whole stock and for each group.

    Parameters
    ----------
    s : StockStudy
        What `study_stock` returned.
    """
    spans = [
        tr("{low} to {high}", low=sig(low), high=sig(high))
        if np.isfinite(high)
        else tr("over {low}", low=sig(low))
        for low, high in s.fit.intervals_years
    ]
    stays = {
        tr("State"): s.states[:-1],
        tr("Pairs of ratings"): s.fit.counts.sum(axis=1)[:-1].astype(int),
        tr("Mean stay (years)"): s.fit.stays_years,
        tr("90 % confidence interval"): spans,
    }
    no_fall = later("no fall seen")
    table(tr("Mean stay in each state"), stays, infinite=no_fall)
    for by, found in s.groups.items():
        rows = [
            {tr("Group"): name or tr("Others"), tr("Pairs of ratings"): found.pairs[name]}
            | dict(zip(s.states, each, strict=False))
            for name, each in found.stays_years.items()
        ]
        title = tr("Mean stays by {column} (years)", column=tr("age") if by == "age" else by)
        if len(rows) > 1:
            table(title, rows, infinite=no_fall)


def show_hindcast(s: StockStudy) -> None:
    """Show the later ratings beside their forecast, and beside the forecast of no change.

    Parameters
    ----------
    s : StockStudy
        What `study_stock` returned.
    """
    if not (test := s.hindcast):
        say(tr("These ratings allow no hindcast, so the forecast is untested."))
        return
    say(
        tr(
            "The model was fitted to the ratings of {first} to {last}, and tested on structures "
            "that were rated again by {end} with no works in between. Its error (the ranked "
            "probability score, which is 0 for a perfect forecast) is {error}, against {other} "
            "if nothing changes.",
            first=str(test.from_year),
            last=str(test.to_year),
            end=str(test.last_year),
            error=sig(test.forecast_error),
            other=sig(test.no_change_error),
        )
    )
    rows = {tr("Seen by the inspectors"): test.observed, tr("Forecast"): test.forecast}
    rows[tr("If nothing changes")] = test.no_change
    table(tr("Hindcast: structures in each state"), _by_state(s, tr("Source"), rows))


def show_assumptions(s: StockStudy) -> None:
    """Show the works that are assumed in each state, the other assumptions, and the file's reading.

    Parameters
    ----------
    s : StockStudy
        What `study_stock` returned.
    """
    rows = [
        {tr("State"): s.states[state], _cost(s): round(s.costs[state])}
        for state in range(s.restored_states + 1, len(s.states))
    ]
    table(tr("Works on one structure"), rows)
    steps(s.assumptions)
    if s.reading:
        show_reading(s.reading)


def draw_budget(ax: Any, s: StockStudy, share: float) -> str:
    """Draw the stock's mean state under each policy, with another budget.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
    s : StockStudy
    share : float
        The yearly budget, as a fraction of the report's.

    Returns
    -------
    str
        How many structures each policy leaves in the worst state.
    """
    worst = {}
    for key, name in _POLICIES.items():
        budget, policy = (0, "worst_first") if key == "no_works" else (share * s.budget, key)
        plan = s.forecast(budget, policy)
        ax.plot(plan.mean_state + 1, label=tr(name))
        worst[key] = fixed(plan.counts[-1, -1])
    limit(ax, plan.mean_state[0] + 1, tr("Today"))
    finish(ax, tr("Years from now"), tr("Mean state"), "outside", ylim=(1, len(s.states)))
    return tr(
        "With {budget} per year, the number of structures that end in the worst state is "
        "{worst_first} under worst first, and {preventive} under preventive work.",
        budget=sum_text(share * s.budget, s.inputs.currency),
        worst_first=worst["worst_first"],
        preventive=worst["preventive"],
    )


def _by_state(s: StockStudy, header: str, rows: Mapping[str, Any]) -> Sequence[dict[str, Any]]:
    return [
        {header: name} | dict(zip(s.states, map(round, counts), strict=True))
        for name, counts in rows.items()
    ]


def _cost(s: StockStudy) -> str:
    return f"{tr('Cost')} ({s.inputs.currency})" if s.inputs.currency else tr("Cost")
