"""The pages of a repair scheme's report, and the explorers of lesson 18."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter

from durakit._messages import quoted_text
from durakit._translation import later, tr
from durakit.blocks import duration, fixed, percent, plain
from durakit.decisions.prices import PriceTable
from durakit.decisions.schemes import Option, ZoneDamage, cost_strategy
from durakit.display.drawing import finish, limit
from durakit.display.figures import figure, literal
from durakit.display.outputs import headline, leave_out, notes, say, steps, table
from durakit.studies._structure.phrases import STATUSES, of_zones, overview_title
from durakit.studies.assessment import _findings
from durakit.studies.assessment._phrases import accepted_text, shares_of
from durakit.studies.prices import price_rows
from durakit.studies.repair_scheme import STRATEGY_NAMES, WAIT_YEARS, RepairScheme, ZonePlan
from durakit.studies.repair_scheme._plan import interval

__all__ = [
    "draw_budget",
    "draw_waiting",
    "show_assumptions",
    "show_budgets",
    "show_cash_flow",
    "show_condition",
    "show_decisive_prices",
    "show_quantities",
    "show_strategies",
    "show_summary",
    "show_waiting",
]

_NOW, _WHOLE_LIFE, _CHARGE = later("Cost now"), later("Whole-life cost"), later("Charge for damage")
_MOST_PANELS = 12
# Findings that have a place of their own. Any other follows the actions on the first page.
_ON_BUDGET, _ON_PRICES = ("cost_of_budget", "budget_enough"), ("decisive_price", "robust_choice")


def show_summary(s: RepairScheme) -> None:
    """Show the first page: the conclusion, the scheme zone by zone, the cautions and the actions.

    Parameters
    ----------
    s : RepairScheme
        What `plan_repairs` returned.
    """
    a = s.assessment
    headline(s.headline, s.tone)
    damaged = sum(z.area_m2 * z.damage.damaged[:, 0].mean() for z in s.zones)
    worst = later(
        "In the worst zone, {zone}, corrosion is predicted to have started on {share} of the area, "
        "against an accepted {accepted}."
    )
    alone = later(
        "Corrosion is predicted to have started on {share}, against an accepted {accepted}."
    )
    text = worst if len(s.zones) > 1 else alone
    sentences = [
        tr(
            "The structure is {age} old, and damage is estimated at {share} of its area.",
            age=duration(a.today_years),
            share=shares_of(a).text(damaged / sum(z.area_m2 for z in s.zones)),
        ),
        tr(
            text,
            zone=quoted_text(s.zones[0].label),
            share=shares_of(a).banded(s.zones[0].zone.now),
            accepted=accepted_text(a),
        ),
    ]
    sentences += [tr("No budget was set.")] * (s.budget is None)
    say(" ".join([*sentences, *(x for x in s.findings if x.code in _ON_BUDGET)]))
    headers = [tr("Zone"), tr("Condition"), tr("Strategy"), tr("Start"), *_cost_headers(s)]
    rows = [
        [z.label, tr(STATUSES[z.status]), *_named(z.chosen), *_costs(z.chosen)] for z in s.zones
    ]
    if len(rows) > 1:
        totals = _rounded(s.initial_cost), _rounded(s.total_present_cost)
        span = _span(s.total_present_cost_interval)
        rows.append([tr("Total"), " ", " ", " ", *totals, span, _tonnes(s.co2_kg)])
    table(tr("The repair scheme"), _rows(headers, rows))
    legend = tr(
        "Amounts are rounded, and the cost now includes making safe. The whole-life cost is "
        "discounted at {rate} a year, and includes a charge for unrepaired damage. Its "
        "interval leaves out the uncertainty of prices.",
        rate=percent(s.settings.discount_rate),
    )
    peak = max(s.cash_flow[1:], key=lambda row: row["amount"])
    text = later("The largest later payment is about {cost}, in year {year}.")
    if peak["amount"]:
        legend += " " + tr(text, cost=s.money(peak["amount"]), year=peak["year"])
    say(legend)
    steps(s.actions)
    # With many zones the box runs onto the next page, so warnings on the data come first.
    notes(list(dict.fromkeys([*s.caveats, *a.disagreements, *a.warnings, *s.warnings])))
    rest = [x for x in s.findings if x.code not in (*_ON_BUDGET, *_ON_PRICES, "damage_charge")]
    for paragraph in rest + [x for x in _findings.basis(a, inspection=False) if x.code == "scope"]:
        say(paragraph)
    if s.settings.remarks:
        say(tr("Remarks: {remarks}", remarks=s.settings.remarks))


def show_condition(s: RepairScheme) -> None:
    """Show the assessment's table of zones, and what it rests on.

    Parameters
    ----------
    s : RepairScheme
        What `plan_repairs` returned.
    """
    table(overview_title(len(s.zones)), _findings.overview(s.assessment))
    for paragraph in _findings.basis(s.assessment):
        if paragraph.code != "scope":  # which is on the first page
            say(paragraph)


def show_strategies(s: RepairScheme) -> None:
    """Show the costs and the CO₂ of each zone's strategies, and why some were left out.

    Parameters
    ----------
    s : RepairScheme
        What `plan_repairs` returned.
    """
    compared = [_compared(zone) for zone in s.zones]
    order = [each for each in STRATEGY_NAMES if any(each not in z.left_out for z in s.zones)]
    panels = min(len(s.zones), _MOST_PANELS)
    columns = min(panels, 3 if panels != 4 else 2)
    lines = -(-panels // columns)
    caption = tr(
        "The whole-life cost of each strategy that suits the zone. A star marks the choice."
    )
    with figure(
        caption, (lines, columns), (0.17 * len(order) + 0.5) * lines + 0.7, sharey=True
    ) as axes:
        for ax, zone, options in zip(axes, s.zones, compared, strict=False):
            shown = list({x.strategy: x for x in [*options, zone.chosen]}.values())
            _draw_costs(ax, [order.index(x.strategy) for x in shown], shown)
            end = zone.chosen.present_cost + 0.07 * max(x.present_cost for x in shown)
            ax.plot(end, order.index(zone.strategy), "k*", markersize=8)
            ax.locator_params(axis="x", nbins=3, steps=[1, 2, 5, 10])
            ax.set_title(literal(zone.label[:30]))
        axes[0].set_yticks(range(len(order)), [tr(STRATEGY_NAMES[each]) for each in order])
        for ax in axes[panels:]:
            ax.remove()
        axes[0].figure.supxlabel(literal(_priced(s, _WHOLE_LIFE)), fontsize="medium")
        parts = axes[0].get_legend_handles_labels()
        axes[0].figure.legend(*parts, loc="outside upper center", ncols=3)  # not translated
    headers = [tr("Zone"), tr("Strategy"), tr("Start"), *_cost_headers(s), tr("Chosen")]
    rows = [
        [z.label, *_named(x), *_costs(x), tr("yes") if x is z.chosen else " "]
        for z, options in zip(s.zones, compared, strict=True)
        for x in options
    ]
    table(tr("Strategies compared"), _rows(headers, rows))
    say(tr("Each strategy is shown at its most economical start, and at the chosen one."))
    reasons: dict[str, list[str]] = {}
    for zone in s.zones:
        for reason in dict.fromkeys(zone.left_out.values()):
            reasons.setdefault(reason, []).append(zone.label)
    if reasons:
        say(tr("Some strategies were not compared, for these reasons:"))
        steps([of_zones(x * (len(x) < len(s.zones)), reason) for reason, x in reasons.items()])


def show_waiting(s: RepairScheme) -> None:
    """Show what a later start adds to the cost of each zone's best repair.

    Parameters
    ----------
    s : RepairScheme
        What `plan_repairs` returned.
    """
    rows = []
    for zone in s.zones:
        now = [x for x in zone.options if x.strategy != "monitor" and not x.start_years]
        if not now:
            continue
        best = min(now, key=lambda x: x.present_cost)
        row: dict[str, Any] = {tr("Zone"): zone.label, tr("Best repair to start now"): _name(best)}
        row |= {_priced(s, _WHOLE_LIFE): _rounded(best.present_cost)}
        for x in zone.options:
            if x.strategy == best.strategy and 0 < x.start_years <= 2 * WAIT_YEARS:
                header = tr("Added by a start in year {year}", year=x.start_years)
                row[header] = _rounded(x.present_cost - best.present_cost, 2)
        rows += [row] * (len(row) > 3)
    if not rows:
        leave_out("waiting")
        return
    table(tr("The cost of waiting"), rows)


def show_budgets(s: RepairScheme) -> None:
    """Show the best scheme at several budgets, from making safe alone to no limit.

    Parameters
    ----------
    s : RepairScheme
        What `plan_repairs` returned.
    """
    if s.area_assumed:
        return
    best = s.unconstrained
    budgets = np.linspace(s.make_safe_cost, best.initial_cost, 6)[:-1]
    schemes = {x.initial_cost: x for x in [*map(s.with_budget, budgets), best, s]}
    if len(schemes) == 1:
        return
    headers = [_priced(s, _NOW), _priced(s, _WHOLE_LIFE), tr("Added over the whole life")]
    headers += [tr("Zones repaired now"), tr("Chosen")]
    rows = [
        [
            _rounded(cost),
            _rounded(x.total_present_cost),
            _rounded(x.total_present_cost - best.total_present_cost, 2),
            sum(z.strategy != "monitor" and not z.start_years for z in x.zones),
            tr("yes") if x is s else " ",
        ]
        for cost, x in sorted(schemes.items())
    ]
    table(tr("What other budgets would buy"), _rows(headers, rows))


def show_quantities(s: RepairScheme) -> None:
    """Show the bill of the work to do now. The workbook gets that of every year, unrounded.

    Parameters
    ----------
    s : RepairScheme
        What `plan_repairs` returned.
    """
    for zone in s.zones:
        say(of_zones([zone.label] * (len(s.zones) > 1), zone.work))
    labels = {zone.name: zone.label for zone in s.zones}
    rate, amount = _priced(s, later("Rate")), _priced(s, later("Amount"))
    headers = [
        tr("Zone"),
        tr("Item"),
        tr("Quantity"),
        tr("90 % interval"),
        tr("Unit"),
        rate,
        amount,
    ]
    rows = [
        [
            labels[x["zone"]],
            x["description"],
            _rounded(x["quantity"], 4),
            _span(x["quantity_interval"], 2),
            x["unit"],
            x["rate"],
            round(x["amount"]),
        ]
        for x in s.bill_of_quantities
    ]
    if rows:
        total = [tr("Total"), *[" "] * 5, round(s.initial_cost)]
        table(tr("Work to do now"), _rows(headers, [*rows, total]))
    say(tr("The workbook, tables.xlsx, has the bill of quantities and the cash flow of each year."))
    headers = [tr("Year"), tr("Zone"), tr("Item"), tr("Unit"), tr("Quantity"), rate, amount]
    headers += [tr("Quantity, lower bound"), tr("Quantity, upper bound"), tr("CO₂e (kg)")]
    keys = ("year", "zone", "description", "unit", "quantity", "rate", "amount")
    rows = [[*(x[key] for key in keys), *x["quantity_interval"], x["co2_kg"]] for x in s.quantities]
    rows.sort(key=lambda row: row[0])
    table(tr("Bill of quantities"), _rows(headers, rows), limit=0)


def show_cash_flow(s: RepairScheme) -> None:
    """Show the payments of each year, and how they add up to the whole-life cost.

    Parameters
    ----------
    s : RepairScheme
        What `plan_repairs` returned.
    """
    keys = ("year", "amount", "discounted", "damage_charge", "present_cost")
    years, paid, discounted, charge, present = ([x[key] for x in s.cash_flow] for key in keys)
    payments = _priced(s, later("Payments"))
    with figure(tr("The expected payments of each year, not discounted."), height=2.2) as ax:
        ax.bar(years, paid)
        ax.yaxis.set_major_formatter(FuncFormatter(lambda x, _: plain(x)))
        finish(ax, tr("Years from today"), literal(payments))
    say(
        tr(
            "The payments add up to {paid}, which is {discounted} when discounted to today. With "
            "{charge} for unrepaired damage, the whole-life cost is {total}.",
            paid=s.money(sum(paid)),
            discounted=s.money(sum(discounted)),
            charge=s.money(sum(charge)),
            total=s.money(s.total_present_cost),
        )
    )
    columns: dict[str, Any] = {tr("Year"): years}
    if len(s.zones) > 1:
        columns |= {tr("Zone {zone}", zone=z.label): z.chosen.cash_flow for z in s.zones}
    columns |= {payments: paid, tr("Payments, discounted"): discounted}
    columns |= {tr("Charge for damage, discounted"): charge, tr(_WHOLE_LIFE): present}
    table(tr("Yearly cash flow"), columns, limit=0)


def show_decisive_prices(s: RepairScheme) -> None:
    """Show the prices and lives at which another scheme would be chosen.

    Parameters
    ----------
    s : RepairScheme
        What `plan_repairs` returned.
    """
    labels = {zone.name: zone.label for zone in s.zones}
    headers = [tr("Item"), tr("Varied"), tr("Assumed"), tr("Choice changes at"), tr("Zone")]
    headers += [tr("Strategy then"), tr("Start"), tr("Changes the cost now")]
    kinds = {"price": tr("price"), "life": tr("life (years)")}
    rows = [
        [
            x["description"],
            kinds[x["kind"]],
            x["value"],
            _rounded(x["switch_value"]),
            labels[x["zone"]],
            tr(STRATEGY_NAMES[x["strategy"]]),
            _when(x["start_years"]),
            x["changes_today"],
        ]
        for x in sorted(s.decisive_prices, key=lambda x: x["kind"] != "price")
    ]
    if rows:
        for finding in (x for x in s.findings if x.code in _ON_PRICES):
            say(finding)
        table(tr("Prices and lives that change the choice"), _rows(headers, rows))
    else:
        say(tr("No single price or life changes the choice within that range."))


def show_assumptions(s: RepairScheme) -> None:
    """Show the prices and every assumption. The workbook gets the prices as `prices` reads them.

    Parameters
    ----------
    s : RepairScheme
        What `plan_repairs` returned.
    """
    headers = [tr("Item"), tr("Unit"), _priced(s, later("Price")), tr("Origin of the price")]
    headers += [tr("Life (years)"), tr("CO₂e (kg)")]
    origins = tr("indicative"), tr("given")
    rows = [
        [x["description"], x["unit"], x["price"], origins[x["given"]], x["life_years"], x["co2_kg"]]
        for x in s.price_rows
    ]
    # The workbook has one sheet of prices, so that no edit of a copy is passed over.
    table(tr("Unit prices, lives and CO₂"), _rows(headers, rows), digits=5, sheet=False)
    table(tr("Prices to edit"), price_rows(s.prices), limit=0)
    table(tr("Assumptions and their origin"), s.shown_assumptions)


def draw_waiting(ax: Any, zone: ZoneDamage, prices: PriceTable, discount_rate: float) -> str:
    """Draw the whole-life cost of cathodic protection against its start, beside that of patching.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
    zone : ZoneDamage
        A zone with a forecast of over ten years.
    prices : PriceTable
    discount_rate : float
        As a fraction per year.

    Returns
    -------
    str
        A sentence on the cost of waiting five years.
    """
    strategy = "cathodic_protection"
    costs = [
        cost_strategy(zone, strategy, t, prices, discount_rate).present_cost for t in range(11)
    ]
    ax.plot(np.divide(costs, 1000), "o-", label=tr(STRATEGY_NAMES[strategy]))
    patching = cost_strategy(zone, "patch", 0, prices, discount_rate).present_cost
    limit(ax, patching / 1000, tr("Patching from today"))
    ylabel = tr("Whole-life cost (thousands)")
    finish(ax, tr("Year of the start"), ylabel, "lower left", ylim=(0, 500))  # not translated
    text = later("Waiting five years adds {amount} to the whole-life cost.")
    text = text if costs[5] > costs[0] else later("Waiting five years saves {amount}.")
    return tr(text, amount=fixed(abs(costs[5] - costs[0])))


def draw_budget(ax: Any, s: RepairScheme, share: float) -> str:
    """Draw the scheme that a smaller budget buys.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
    s : RepairScheme
    share : float
        The budget, as a fraction of the cost now of the scheme with no budget.

    Returns
    -------
    str
        That scheme's headline.
    """
    if s.area_assumed:
        return tr("A budget needs the area of each zone. Give them in areas_m2.")
    scheme = s.with_budget(share * s.unconstrained.initial_cost)
    zones = scheme.zones[:_MOST_PANELS]
    bars = _draw_costs(ax, range(len(zones)), [z.chosen for z in zones])
    ax.set_yticks(range(len(zones)), [literal(z.label[:20]) for z in zones])
    ax.bar_label(bars, [f"{_name(z.chosen)}, {_when(z.start_years)}" for z in zones], padding=3)
    most = max(z.chosen.present_cost for z in s.with_budget(0).zones + scheme.zones)
    finish(ax, literal(_priced(s, _WHOLE_LIFE)), "", "outside", xlim=(0, 1.7 * most or 1))
    ax.locator_params(axis="x", nbins=5)
    return scheme.headline


def _draw_costs(ax: Any, places: Sequence[int], options: Sequence[Option]) -> Any:
    """A bar for each option, in the three parts of its whole-life cost. Returns the last part."""
    parts = {
        tr(_NOW): [x.initial_cost for x in options],
        tr("Later payments, discounted"): [x.present_cash - x.initial_cost for x in options],
        tr(_CHARGE): [x.standing_charge for x in options],
    }
    left = np.zeros(len(options))
    for (label, costs), color in zip(parts.items(), ("C0", "C5", "C4"), strict=True):
        bars = ax.barh(places, costs, left=left, color=color, label=label)
        left = left + costs
    ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: fixed(x)))
    ax.yaxis.set_inverted(True)
    ax.grid(False, axis="y")
    return bars


def _compared(zone: ZonePlan) -> list[Option]:
    options = {(x.strategy, x.start_years): x for x in zone.options}
    return [options[row["strategy"], row["start_years"]] for row in zone.compared]


def _rows(headers: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(headers, row, strict=True)) for row in rows]


def _cost_headers(s: RepairScheme) -> list[str]:
    return [_priced(s, _NOW), _priced(s, _WHOLE_LIFE), tr("90 % interval"), tr("CO₂e (t)")]


def _costs(x: Option) -> list[Any]:
    costs = _rounded(x.initial_cost), _rounded(x.present_cost)
    return [*costs, _span(interval(x.present_cost, x.present_draws)), _tonnes(x.co2_kg)]


def _priced(s: RepairScheme, label: str) -> str:
    return f"{tr(label)} ({s.currency})" if s.currency else tr(label)


def _name(option: Option) -> str:
    return tr(STRATEGY_NAMES[option.strategy])


def _named(option: Option) -> list[str]:
    return [_name(option), _when(option.start_years)]


def _when(year: int) -> str:
    return tr("year\xa0{year}", year=year) if year else tr("now")


def _rounded(value: float, digits: int = 3) -> float:
    number = float(np.format_float_scientific(value, digits - 1))
    return int(number) if number.is_integer() else number  # a large int is written in full


def _tonnes(kg: float) -> float:
    return _rounded(kg, 2) / 1000


def _span(ends: Sequence[float], digits: int = 3) -> str:
    low, high = (plain(_rounded(end, digits)) for end in ends)
    return "–" if low == high else f"{low}–{high}"
