"""The figures of a comparison of design options."""

from dataclasses import replace
from typing import Any

import numpy as np

from durakit._messages import money, quoted_text
from durakit._translation import later, tr
from durakit.blocks import duration, percent, sig
from durakit.decisions.costs import net_rate
from durakit.decisions.design import life_years
from durakit.decisions.whole_life import RATES_SEARCHED, bill_of
from durakit.display.drawing import band, chart, finish, limit
from durakit.display.figures import figure, literal
from durakit.models import life365
from durakit.studies.design_options import DesignStudy
from durakit.studies.design_options._appraisal import NEGLIGIBLE, OptionAppraisal

_MOST_CURVES = 12
_OFFSET = "offset points"  # not translated


def draw_mix(ax: Any, study: DesignStudy, **changes: Any) -> str:
    """Draw the chloride content at the bar of the first option, as given and as changed.

    Parameters
    ----------
    ax : Axes
    study : DesignStudy
        The result of `study_design_options`.
    **changes
        Keys of an option, such as `cover_mm` [mm] or `slag_percent` [% of binder].

    Returns
    -------
    str
        A sentence with the changed option's time to initiation.
    """
    given, site = study.outcomes[0], study.site
    option = replace(given.option, **changes)
    life = float(life_years(option, site))
    last = max(2 * given.life, 1.2 * life if np.isfinite(life) else 0)
    years, top = np.linspace(0, np.clip(last, 40, 500), 150), 2 * option.threshold
    curves = (given.option, tr("As given"), "C7"), (option, tr("These settings"), "C0")
    for o, label, color in curves:
        mix = o.cover_mm, site.surface_percent, o.d28_m2s, o.exponent, o.surface(site)
        content = life365.content_percent(years, *mix, site.temperatures_c, o.shape, o.size_mm)
        ax.plot(years, content, color=color, label=label)
        top = max(top, float(np.max(content)))
    limit(ax, option.threshold, tr("Critical chloride content"))
    ax.locator_params(nbins=5)
    labels = tr("Years of exposure"), tr("Chloride (% of concrete)")
    finish(ax, *labels, "", xlim=(0, years[-1]), ylim=(0, 1.2 * top))
    ax.legend(loc="upper left", ncols=3, borderaxespad=0)  # not translated
    if np.isfinite(life):
        text = later(
            "D₂₈ is {d28} m²/s and m is {m}. Corrosion is predicted to start after {time}."
        )
    else:
        text = later("D₂₈ is {d28} m²/s and m is {m}. Corrosion is predicted never to start.")
    return tr(text, d28=sig(option.d28_m2s), m=sig(option.exponent), time=duration(life))


def draw_costs(ax: Any, study: DesignStudy, **changes: Any) -> str:
    """Draw each option's expected life-cycle cost, split into construction and repairs.

    Parameters
    ----------
    ax : Axes
    study : DesignStudy
        The result of `study_design_options`.
    **changes
        Terms to change, such as `discount_rate` [fraction a year] or `horizon_years`.

    Returns
    -------
    str
        A sentence that names the cheapest option.
    """
    terms, shown = replace(study.terms, **changes), study.outcomes[:_MOST_CURVES]
    parts = [
        bill_of(o.option, o.ranking_lives, terms).costs(terms.net_rate) for o in study.outcomes
    ]
    totals = np.array([sum(each.values()) for each in parts])
    repairs = np.array([each["repairs"] for each in parts])[: len(shown)]
    places, built = range(len(shown)), totals[: len(shown)] - repairs
    ax.barh(places, built, label=tr("Construction and barriers"))
    bars = ax.barh(places, repairs, left=built, label=tr("Expected repairs"))
    ax.bar_label(bars, [sig(total) for total in totals[: len(shown)]], padding=3)
    ax.set_yticks(places, [_label(k, each) for k, each in enumerate(shown)])
    ax.set(xlabel=literal(cost_label(study)), xlim=(0, 1.12 * totals.max() or 1))
    ax.set_ylim(len(shown) - 0.5, -0.7 - 0.14 * len(shown))
    ax.grid(False, axis="y")
    ax.locator_params(axis="x", nbins=4)
    ax.tick_params(axis="y", length=0)
    ax.legend(loc="upper right", ncols=2, borderaxespad=0)  # not translated
    best = study.outcomes[int(totals.argmin())].option.name
    text = tr(
        "At a real rate of {rate}, {name} has the lowest expected cost: {cost}.",
        rate=percent(terms.net_rate),
        name=quoted_text(best),
        cost=money(totals.min(), study.currency),
    )
    if np.sum(totals <= (1 + NEGLIGIBLE) * totals.min()) > 1:
        text += " " + tr("The cheapest options are too close to call.")
    return text + _first_only(study)


def show_beta(study: DesignStudy) -> None:
    """β against age."""
    years = np.linspace(0, study.terms.horizon_years, 301)
    if not any(np.isfinite(each.started(years).beta).any() for each in study.outcomes):
        return  # the table gives the bounds on β
    caption = tr(
        "The reliability index for corrosion initiation, with its 95 % confidence interval. A "
        "curve is not drawn where corrosion has started in none of the simulations, or in all."
    ) + _first_only(study)
    with chart(
        caption,
        tr("Years of exposure"),
        tr("Reliability index β"),
        legend="outside",
        xlim=(0, years[-1]),
        ylim=(-3, 3.5),
    ) as ax:
        for k, each in enumerate(study.outcomes[:_MOST_CURVES]):
            started = each.started(years)
            ax.plot(years, started.beta, label=_label(k, each), **_style(k))
            seen = np.isfinite(started.beta)
            band(ax, years[seen], started.beta_low[seen], started.beta_high[seen], f"C{k % 8}")
        limit(ax, study.target.beta, tr("Target"))


def show_rates(study: DesignStudy) -> None:
    """The costs against the discount rate."""
    terms = study.terms
    last = max([0.08, *(1.2 * each.at for each in study.rate_switches)])
    rates = np.linspace(
        min(0, terms.discount_rate), max(min(last, RATES_SEARCHED[1]), terms.discount_rate), 200
    )
    caption = tr(
        "Expected life-cycle costs against the discount rate, with {inflation} inflation. The "
        "lowest curve is the cheapest option.",
        inflation=percent(terms.inflation_rate),
    ) + _first_only(study)
    label, nets = literal(cost_label(study)), net_rate(rates, terms.inflation_rate)
    with chart(caption, tr("Discount rate (%)"), label, legend="outside") as ax:
        for k, each in enumerate(study.outcomes[:_MOST_CURVES]):
            ax.plot(100 * rates, each.expected.cost(nets), label=_label(k, each), **_style(k))
        limit(ax, 100 * terms.discount_rate, tr("Rate used"), upright=True)
        if switches := study.rate_switches:
            costs = [
                study.outcomes[s.below].expected.cost(net_rate(s.at, terms.inflation_rate))
                for s in switches
            ]
            ax.plot([100 * s.at for s in switches], costs, "ko", label=tr("Break-even rate"))
        if min(each.expected_cost for each in study.outcomes) > 0:
            ax.set_yscale("log")


def show_criteria(study: DesignStudy) -> None:
    """Cost and CO₂ against life."""
    lives = np.array([each.life for each in study.outcomes])
    edge = 2 * lives[np.isfinite(lives)].max(initial=1 if np.isfinite(lives).any() else 100)
    caption = tr(
        "Expected cost and CO₂ against the time to initiation. Lower and further right is better. "
        "A hollow mark is an option that misses the durability target, or is outperformed."
    )
    if any(each.bill.co2_is_lower_bound for each in study.outcomes):
        caption += " " + tr("A triangle means that the CO₂ is only a lower bound.")
    if np.isinf(lives).any():
        caption += " " + tr("Options in which corrosion never starts are on the dashed line.")
    with figure(caption + _first_only(study), 2, 3.0) as (left, right):
        for k, each in enumerate(study.outcomes[:_MOST_CURVES]):
            x, color = min(each.life, edge), f"C{k % 8}"
            look = {
                "color": color,
                "markersize": 8,
                "markerfacecolor": color if each.unbeaten else "white",
            }
            mark = "^" if each.bill.co2_is_lower_bound else "o"
            for ax, y in ((left, each.expected_cost), (right, each.expected_co2)):
                ax.plot(x, y, mark, label=_label(k, each), **look)
                ax.annotate(sig(k + 1), (x, y), (6, 3), textcoords=_OFFSET)
        for ax, label in ((left, literal(cost_label(study))), (right, tr("Expected CO₂ (kg/m²)"))):
            if np.isinf(lives).any():
                limit(ax, edge, upright=True)
            style = {"xscale": "log", "xlim": (0.6 * min(lives.min(), edge), 1.3 * edge)}
            ax.set_ylim(0, 1.12 * ax.get_ylim()[1])
            legend = "outside" if ax is right else ""
            finish(ax, tr("Time to initiation (years)"), label, legend, **style)


def cost_label(study: DesignStudy) -> str:
    """The heading of an expected cost."""
    if study.currency:
        return tr("Expected cost ({currency}/m²)", currency=study.currency)
    return tr("Expected cost (per m²)")


def _label(index: int, outcome: OptionAppraisal) -> str:
    name = outcome.option.name
    return literal(f"{index + 1}. {name if len(name) <= 24 else name[:23] + '…'}")


def _style(index: int) -> dict[str, str]:
    return {"color": f"C{index % 8}", "linestyle": "-" if index < 8 else ":"}


def _first_only(study: DesignStudy) -> str:
    if len(study.outcomes) <= _MOST_CURVES:
        return ""
    return " " + tr("Only the first {count} options are drawn.", count=_MOST_CURVES)
