"""The findings, warnings and assumptions of a stock's report."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from durakit._messages import Message, listed, quoted_text, sum_text
from durakit._translation import later, tr
from durakit.blocks import fixed, percent, sig
from durakit.studies.bridge_stock._result import StockStudy

_POLICIES = {"preventive": later("preventive work"), "worst_first": later("worst-first work")}
_TEXTS = {
    "forecast": later(
        "In {year}, the number of structures in the worst state ({worst}) is {poor} of {total}. "
        "The forecast for {end} is {idle} without works, and {planned} with {budget} of {policy}."
    ),
    "forecast_without_works": later(
        "In {year}, the number of structures in the worst state ({worst}) is {poor} of {total}. "
        "The forecast for {end} is {idle} without works."
    ),
    "forecast_interval": later(
        "The forecast without works has a 90 % interval of {low} to {high}, which covers only the "
        "uncertainty of the mean stays."
    ),
    "untested": later("The forecast could not be tested on these ratings."),
    "no_better": later(
        "Treat this with caution: in a hindcast, the model did no better than assuming that "
        "nothing changes."
    ),
    "too_hopeful": later("These numbers are too low, since some mean stays could not be fitted."),
    "most_gone": later("Most structures have no recent rating, and are left out. Check the years."),
    "simulated": later("These ratings are simulated: they describe no real structures."),
    "hindcast": later(
        "Fitted on {from_year}–{to_year}, the model forecast {forecast} of {count} structures in "
        "the states {states} at their last rating, which is from {next_year} to {last_year}. "
        "Inspectors found {observed}, and assuming that nothing changes gives {no_change}."
    ),
    "holding_budget": later(
        "Holding today's mean condition until {end} takes {preventive} with preventive work, and "
        "{worst_first} if the worst structures are treated first. The number in the worst "
        "state then goes from {poor} to {preventive_poor} and to {worst_first_poor}, respectively."
    ),
    "cannot_hold": later(
        "No budget holds today's mean condition, because so much of the stock is as new."
    ),
    "policies": later(
        "With {budget}, the number in the worst state in {end} is {preventive} under preventive "
        "work, and {worst_first} under worst-first work. The mean states are then "
        "{preventive_mean} and {worst_first_mean}, where 1 is the best."
    ),
    "matters": later("The mean stays differ with {by} (likelihood-ratio test at 1 %)."),
    "no_difference": later("The ratings show no clear difference with {by}."),
    "not_compared": later("The file has too little information to show whether {by} matters."),
    "scale_assumed": later(
        "No state_limits were given. From the ratings and the way they change, the states were "
        "taken as {states}, best first."
    ),
    "practice_changed": later(
        "Ratings of {from_year}–{to_year} fell {ratio} times as fast as those of the other years, "
        "which suggests a change in rating practice. The fit mixes both periods. If so, set "
        "fit_from_year to {advised}."
    ),
    "practice_apart": later(
        "Ratings of {from_year}–{to_year} fell {ratio} times as fast as those of the other years, "
        "which suggests a change in rating practice. The fit uses only one of the two periods."
    ),
    "ratings_rise": later(
        "{share} of successive ratings rise with no works recorded. A small rise counts as a stay, "
        "and a large one as unrecorded works."
    ),
    "dropped_out": later(
        "After {year}, {count} of the structures could not be followed, because of works or a lack "
        "of ratings. Of them, {share} were in state {state} or worse, against {others_share} of "
        "the others. The survivors may make the stock look more durable than it is."
    ),
    "fast_falls": later(
        "{share} of the falls are faster than the model's one state a year, so the mean stays come "
        "out too long. Use wider states."
    ),
    "stay_unknown": later(
        "No structure was seen to leave these states in the years fitted: {states}. The forecast "
        "lets none leave them, which is optimistic. Use wider states or more years."
    ),
    "empty_states": later("No rating is in these states: {states}. Check state_limits."),
    "wide_interval": later(
        "The mean stay is not known within a factor of three in these states: {states}."
    ),
    "not_converged": later("The fit did not converge, so the mean stays may be wrong."),
    "not_in_stock": later(
        "Structures with no rating or works from {since} to {year} are taken to have left the "
        "stock, and are in the fit but not in the forecast. Their number is {count}: {names}."
    ),
    "indicative_costs": later(
        "The costs of works are indicative ({costs} for a structure, from the second state to the "
        "worst). The budgets and priorities depend on them, so give your own in works_costs."
    ),
    "worst_left": later(
        "Preventive work gives the best mean condition, but leaves structures in the worst state "
        "untreated. Check their safety separately, or set policy to worst_first."
    ),
    "none_funded": later("The first year's budget pays for no whole structure."),
    "budget_holds": later("No annual_budget was given, so the plan uses the holding budget."),
    "budget_renews": later(
        "No annual_budget was given, so the plan spreads over the period the cost of restoring "
        "the stock at its end."
    ),
    "today": later(
        "Each structure's last rating stands for {year}. Later works count as restoring it, which "
        "applies to {count} of them."
    ),
    "works": later(
        "Works restore a structure to state {state}. Their cost depends on its state, and not on "
        "its size. Costs are not discounted, and unspent money is not carried over."
    ),
    "one_chain": later(
        "One Markov chain serves the whole stock, whatever a structure's age or type. The forecast "
        "gives expected numbers. Its interval covers the uncertainty of the mean stays, and not "
        "the chance of single structures or an error of the model."
    ),
}


def _say(code: str, /, **values: object) -> Message:
    return Message(code, tr(_TEXTS[code], **values))


def _yearly(stock: StockStudy, amount: float) -> str:
    return tr("{amount} a year", amount=sum_text(amount, stock.inputs.currency))


def headline(stock: StockStudy) -> Message:
    s, plans = stock.inputs, stock.policies
    said = _say(
        "forecast" if stock.budget else "forecast_without_works",
        total=fixed(len(stock.today)),
        poor=fixed(stock.counts[-1]),
        worst=stock.states[-1],
        year=stock.year,
        end=stock.year + s.horizon_years,
        idle=fixed(plans["no_works"].counts[-1, -1]),
        planned=fixed(plans[s.policy].counts[-1, -1]),
        budget=_yearly(stock, stock.budget),
        policy=tr(_POLICIES[s.policy]),
    )
    doubts = {
        "no_better" if stock.hindcast else "untested": not stock.better_than_no_change,
        "too_hopeful": _never_left(stock).any(),
        "most_gone": 2 * len(stock.today) < stock.ratings["structure"].nunique(),
    }
    parts = [said, *(_say(code) for code, applies in doubts.items() if applies)]
    return Message(parts[:2][-1].code, " ".join(parts))


def _never_left(stock: StockStudy) -> NDArray[np.bool_]:
    """The states that the forecast may fill, but that no structure was seen to leave."""
    first = min(stock.restored_states, stock.today["state"].min())
    return np.asarray(
        ~np.isfinite(stock.fit.stays_years) & (np.arange(len(stock.states) - 1) >= first)
    )


def findings(stock: StockStudy) -> list[Message]:
    end = stock.year + stock.inputs.horizon_years
    low, high = map(fixed, stock.intervals["no_works"][-1, -1])
    found = [_say("forecast_interval", low=low, high=high)] * (low != high)
    if test := stock.hindcast:
        worse = (len(stock.states) + 1) // 2
        values = vars(test) | {"count": fixed(test.structures), "next_year": test.to_year + 1}
        for name in "forecast", "observed", "no_change":
            values[name] = fixed(getattr(test, name)[worse:].sum())
        found.append(_say("hindcast", states=listed(stock.states[worse:]), **values))
    if np.isfinite(list(stock.holding_budgets.values())).all():
        budgets = {name: _yearly(stock, each) for name, each in stock.holding_budgets.items()}
        for name, least in stock.holding_budgets.items():
            budgets[f"{name}_poor"] = fixed(stock.forecast(least, name).counts[-1, -1])
        found.append(_say("holding_budget", end=end, poor=fixed(stock.counts[-1]), **budgets))
    else:
        found.append(_say("cannot_hold"))
    if stock.inputs.annual_budget is None:
        found.append(_say("budget_renews" if stock.holding_budget is None else "budget_holds"))
    if stock.budget:
        ends = {name: fixed(plan.counts[-1, -1]) for name, plan in stock.policies.items()}
        ends |= {f"{n}_mean": fixed(p.mean_state[-1] + 1, 2) for n, p in stock.policies.items()}
        found.append(_say("policies", budget=_yearly(stock, stock.budget), end=end, **ends))
    for by, each in stock.groups.items():
        code = "matters" if each.matters else "no_difference"
        name = tr("age") if by == "age" else quoted_text(by)
        found.append(_say("not_compared" if np.isnan(each.p_value) else code, by=name))
    return found


def of_ratings(
    stock: StockStudy, checks: dict[str, dict[str, float]], fitted_years: pd.Series
) -> list[Message]:
    """Warnings on the scale, the histories and the fit."""
    found, labels = [], np.array(stock.states, object)
    if not stock.reading:
        found.append(_say("simulated"))
    elif not stock.inputs.state_limits:
        found.append(_say("scale_assumed", states=listed(stock.states)))
    for code, figures in checks.items():
        values: dict[str, object] = {**figures, "state": labels[int(figures.get("state", 0))]}
        values |= {name: percent(x, 2) for name, x in figures.items() if name.endswith("share")}
        values |= {
            "count": fixed(figures.get("count", 0)),
            "ratio": sig(figures.get("ratio", 1), 2),
        }
        mixed = True
        if code == "practice_changed":
            first, last = figures["from_year"], figures["to_year"]
            mixed = fitted_years.between(first, last).nunique() > 1
            values["advised"] = last if last < stock.year - 1 else first
        found.append(_say(code if mixed else "practice_apart", **values))
    low, high = stock.fit.intervals_years.T
    known, index = np.isfinite(stock.fit.stays_years), np.arange(len(labels))
    for code, which in (
        ("empty_states", labels[~np.isin(index, stock.ratings["state"].unique())]),
        ("stay_unknown", labels[:-1][_never_left(stock)]),
        ("wide_interval", labels[:-1][known & (high > 3 * low)]),
    ):
        found += [_say(code, states=listed(which))] * bool(len(which))
    return found + [_say("not_converged")] * (not stock.fit.converged)


def of_plan(stock: StockStudy, lapse: int) -> list[Message]:
    """Warnings on today's stock, the costs and the priorities."""
    found, names = [], stock.ratings["structure"].drop_duplicates()
    if len(gone := names[~names.isin(stock.today["structure"])]):
        years = {"since": stock.year - lapse, "year": stock.year}
        found.append(_say("not_in_stock", count=fixed(len(gone)), names=listed(gone, 3), **years))
    if not stock.inputs.works_costs:
        found.append(_say("indicative_costs", costs=listed(map(fixed, stock.costs[1:]))))
    if stock.budget and stock.priorities.empty:
        found.append(_say("none_funded"))
    treated = stock.policies[stock.inputs.policy].treated[0]
    if stock.inputs.policy == "preventive" and treated[:-1].any():
        found += [_say("worst_left")] * bool(treated[-1] < stock.counts[-1] - 0.5)
    return found


def assumptions(stock: StockStudy) -> list[Message]:
    return [
        _say("today", year=stock.year, count=fixed(stock.today["works_since"].sum())),
        _say("works", state=stock.states[stock.restored_states]),
        _say("one_chain"),
    ]


def reason(policy: str, state: str, first: bool) -> str:
    """Why a structure in this state is treated this year."""
    if not first:
        return tr("State {state} is next in order, and money is left.", state=state)
    if policy == "preventive":
        return tr("Works in state {state} gain the most for their cost.", state=state)
    return tr("State {state} is the worst.", state=state)
