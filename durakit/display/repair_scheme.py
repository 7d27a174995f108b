"""The pages of a repair scheme's report, and the explorers of lesson 18."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter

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
from durakit.studies.repair_scheme import STRATEGY_NAMES, RepairScheme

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


def show_summary(s: RepairScheme) -> None:
    """Show the first page: the conclusion, the scheme zone by zone, the cautions and the actions.

    Parameters
    ----------
    s : RepairScheme
        What `plan_repairs` returned.
    """
    a = s.assessment
    headline(s.headline, s.tone)
    say(
        tr(
            "The structure is {age} old. Corrosion is predicted to have started on {share} of its "
            "area, against an accepted {accepted}, and about {area}\xa0m² is damaged today.",
            age=duration(a.today_years),
            share=shares_of(a).banded(a.whole.now),
            accepted=accepted_text(a),
            area=fixed(
                _rounded(sum(z.area_m2 * z.damage.damaged[:, 0].mean() for z in s.zones), 2)
            ),
        )
    )
    headers = [tr("Zone"), tr("Condition"), tr("Strategy"), tr("Start"), *_cost_headers(s)]
    rows = [
        [z.label, tr(STATUSES[z.status]), _name(z.chosen), _when(z.start_years), *_costs(z.chosen)]
        for z in s.zones
    ]
    if len(rows) > 1:
        totals = _rounded(s.initial_cost), _rounded(s.total_present_cost)
        span = _span(s.total_present_cost_interval)
        rows.append([tr("Total"), " ", " ", " ", *totals, span, _tonnes(s.co2_kg)])
    table(tr("The repair scheme"), _rows(headers, rows))
    say(
        tr(
            "The whole-life cost covers {time}, discounted at {rate} a year, and includes a charge "
            "for unrepaired damage. Intervals are 90\xa0% credible intervals, for the quantities "
            "alone. Amounts are rounded.",
            time=duration(s.horizon_years),
            rate=percent(s.settings.discount_rate),
        )
    )
    for finding in s.findings:
        if finding.code != "damage_charge":  # which is given with the cash flow
            say(finding)
    notes([*s.caveats, *a.disagreements, *s.warnings])
    steps(s.actions)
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
        say(paragraph)


def show_strategies(s: RepairScheme) -> None:
    """Show the costs and the CO₂ of each zone's strategies, and why some were left out.

    Parameters
    ----------
    s : RepairScheme
        What `plan_repairs` returned.
    """
    # Each strategy at its best start, unless the budget chose another.
    compared = [
        [z.chosen if x.strategy == z.strategy else x for x in _best_starts(z.options)]
        for z in s.zones
    ]
    columns = 2 if len(s.zones) > 1 else 1
    lines = -(-min(len(s.zones), _MOST_PANELS) // columns)
    caption = tr("The whole-life cost of each strategy. The chosen one is in bold.")
    with figure(caption, (lines, columns), 1.4 * lines + 0.7) as axes:
        for ax, zone, options in zip(axes, s.zones, compared, strict=False):
            _draw_costs(ax, [_name(x) for x in options], options)
            ax.get_yticklabels()[options.index(zone.chosen)].set_fontweight("bold")
            ax.set_title(literal(zone.label[:40]))
        for ax in axes[len(s.zones) :]:
            ax.remove()
        axes[0].figure.supxlabel(literal(_priced(s, _WHOLE_LIFE)), fontsize="medium")
        parts = axes[0].get_legend_handles_labels()
        axes[0].figure.legend(*parts, loc="outside upper center", ncols=3)  # not translated
    headers = [tr("Zone"), tr("Strategy"), tr("Start"), *_cost_headers(s), tr("Chosen")]
    rows = [
        [z.label, _name(x), _when(x.start_years), *_costs(x), tr("yes") if x is z.chosen else " "]
        for z, options in zip(s.zones, compared, strict=True)
        for x in options
    ]
    table(tr("Strategies compared"), _rows(headers, rows))
    say(tr("Each strategy that was not chosen is shown at its most economical start."))
    reasons: dict[str, list[str]] = {}
    for zone in s.zones:
        for reason in dict.fromkeys(zone.left_out.values()):
            reasons.setdefault(reason, []).append(zone.label)
    for reason, labels in reasons.items():
        say(of_zones(labels * (len(labels) < len(s.zones)), reason))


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
        row = {tr("Zone"): zone.label, tr("Best repair to start now"): _name(best)}
        row |= {_priced(s, _WHOLE_LIFE): _rounded(best.present_cost)}
        for x in zone.options:
            if x.strategy == best.strategy and x.start_years:
                header = tr("Added by a start in year {year}", year=x.start_years)
                row[header] = _rounded(x.present_cost - best.present_cost, 2)
        rows.append(row)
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
            *(x[key] for key in ("zone", "description", "quantity")),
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
    columns = {tr("Year"): years}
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
    steps([each["text"] for each in s.decisive_prices])
    if not s.decisive_prices:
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
    table(tr("Unit prices, lives and CO₂"), _rows(headers, rows), digits=5)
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
    bars = _draw_costs(ax, [literal(z.label[:20]) for z in zones], [z.chosen for z in zones])
    ax.bar_label(bars, [f"{_name(z.chosen)}, {_when(z.start_years)}" for z in zones], padding=3)
    most = max(z.chosen.present_cost for z in s.with_budget(0).zones + scheme.zones)
    finish(ax, literal(_priced(s, _WHOLE_LIFE)), "", "outside", xlim=(0, 1.7 * most or 1))
    return scheme.headline


def _draw_costs(ax: Any, names: Sequence[str], options: Sequence[Option]) -> Any:
    """A bar for each option, in the three parts of its whole-life cost. Returns the last part."""
    parts = {
        tr(_NOW): [x.initial_cost for x in options],
        tr("Later payments"): [x.present_cash - x.initial_cost for x in options],
        tr(_CHARGE): [x.standing_charge for x in options],
    }
    places, left = range(len(options)), np.zeros(len(options))
    for (label, costs), color in zip(parts.items(), ("C0", "C5", "C4"), strict=True):
        bars = ax.barh(places, costs, left=left, color=color, label=label)
        left = left + costs
    ax.set_yticks(places, names)
    ax.locator_params(axis="x", nbins=3)
    ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: fixed(x)))
    ax.invert_yaxis()
    ax.grid(False, axis="y")
    return bars


def _best_starts(options: Sequence[Option]) -> list[Option]:
    """Each strategy at the start that costs least over the whole life, the cheapest first."""
    best: dict[str, Option] = {}
    for option in sorted(options, key=lambda x: x.present_cost):
        best.setdefault(option.strategy, option)
    return list(best.values())


def _rows(headers: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(headers, row, strict=True)) for row in rows]


def _cost_headers(s: RepairScheme) -> list[str]:
    return [_priced(s, _NOW), _priced(s, _WHOLE_LIFE), tr("90 % interval"), tr("CO₂e (t)")]


def _costs(x: Option) -> list[Any]:
    costs = _rounded(x.initial_cost), _rounded(x.present_cost)
    return [*costs, _span(x.present_interval), _tonnes(x.co2_kg)]


def _priced(s: RepairScheme, label: str) -> str:
    return f"{tr(label)} ({s.currency})" if s.currency else tr(label)


def _name(option: Option) -> str:
    return tr(STRATEGY_NAMES[option.strategy])


def _when(year: int) -> str:
    return tr("year {year}", year=year) if year else tr("now")


def _rounded(value: float, digits: int = 3) -> int:
    return round(float(np.format_float_scientific(value, digits - 1)))


def _tonnes(kg: float) -> float:
    return _rounded(kg, 2) / 1000


def _span(ends: Sequence[float], digits: int = 2) -> str:
    low, high = (fixed(_rounded(end, digits)) for end in ends)
    return "–" if low == high else f"{low}–{high}"
