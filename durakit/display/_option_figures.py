"""The figures of a comparison of design options."""

from dataclasses import replace
from typing import Any

import numpy as np

from durakit._messages import money
from durakit.blocks import duration, percent, sig
from durakit.decisions.costs import net_rate
from durakit.decisions.design import life_years
from durakit.decisions.whole_life import RATES_SEARCHED, bill_of
from durakit.display.drawing import band, chart, finish, limit
from durakit.display.figures import figure, literal
from durakit.models import life365
from durakit.studies.design_options import DesignStudy
from durakit.studies.design_options._appraisal import OptionAppraisal

_MOST_CURVES = 12


def draw_mix(ax: Any, study: DesignStudy, **changes: Any) -> str:
    """The content at the bar of the first option, as given and with some numbers changed."""
    given, site = study.outcomes[0], study.site
    option = replace(given.option, **changes)
    years = np.linspace(0, np.clip(2 * given.life, 60, 500), 150)
    for o, label, color in ((given.option, "As given", "C7"), (option, "With the sliders", "C0")):
        mix = o.cover_mm, site.surface_percent, o.d28_m2s, o.exponent, o.surface(site)
        content = life365.content_percent(years, *mix, site.temperatures_c, o.shape, o.size_mm)
        ax.plot(years, content, color=color, label=label)
    limit(ax, option.threshold, "Threshold")
    top = max(4 * option.threshold, 0.1)
    ax.set(
        xlim=(0, years[-1]), ylim=(0, min(top, 1.1 * max(site.surface_percent, option.threshold)))
    )
    ax.locator_params(nbins=5)
    finish(ax, "Years of exposure", "At the bar (% of concrete)", "upper right")
    life = float(life_years(option, site))
    starts = f"starts after {duration(life)}" if np.isfinite(life) else "never starts"
    return f"D₂₈ is {sig(option.d28_m2s)} m²/s and m is {sig(option.exponent)}: corrosion {starts}."


def draw_costs(ax: Any, study: DesignStudy, **changes: Any) -> str:
    """Each option's present cost, part by part, with some of the terms changed."""
    terms, shown = replace(study.terms, **changes), study.outcomes[:_MOST_CURVES]
    parts = [bill_of(o.option, o.life, terms).costs(terms.net_rate) for o in study.outcomes]
    totals = np.array([sum(each.values()) for each in parts])
    repairs = np.array([each["repairs"] for each in parts])[: len(shown)]
    places, built = range(len(shown)), totals[: len(shown)] - repairs
    ax.barh(places, built, label="Construction and barriers")
    bars = ax.barh(places, repairs, left=built, label="Repairs")
    ax.bar_label(bars, [sig(total) for total in totals[: len(shown)]], padding=3)
    ax.set_yticks(places, [_label(k, each) for k, each in enumerate(shown)])
    ax.set(xlabel=literal(cost_label(study)), xlim=(0, 1.12 * totals.max() or 1))
    ax.set_ylim(len(shown) - 0.5, -0.7 - 0.14 * len(shown))
    ax.grid(False, axis="y")
    ax.locator_params(axis="x", nbins=4)
    ax.tick_params(axis="y", length=0)
    ax.legend(loc="upper right", ncols=2, borderaxespad=0)
    best = study.outcomes[int(totals.argmin())].option.name
    return (
        f"At a net rate of {percent(terms.net_rate)}, “{best}” costs least: "
        f"{money(totals.min(), study.currency)}.{_first_only(study)}"
    )


def show_beta(study: DesignStudy) -> None:
    """β against age."""
    years = np.linspace(0, study.terms.horizon_years, 301)
    caption = "The reliability index for initiation, with its 95 % sampling band. "
    caption += "A curve is drawn only where the sample can tell it." + _first_only(study)
    with chart(
        caption, "Years of exposure", "β", legend="outside", xlim=(0, years[-1]), ylim=(-3, 3.5)
    ) as ax:
        for k, each in enumerate(study.outcomes[:_MOST_CURVES]):
            started = each.started(years)
            ax.plot(years, started.beta, label=_label(k, each), **_style(k))
            seen = np.isfinite(started.beta)
            band(ax, years[seen], started.beta_low[seen], started.beta_high[seen], f"C{k % 8}")


def show_rates(study: DesignStudy) -> None:
    """The costs against the discount rate."""
    terms = study.terms
    last = max([0.08, *(1.2 * each.at for each in study.rate_switches)])
    rates = np.linspace(
        min(0, terms.discount_rate), max(min(last, RATES_SEARCHED[1]), terms.discount_rate), 200
    )
    caption = f"Present costs against the discount rate, with {percent(terms.inflation_rate)} "
    caption += "inflation. The lowest curve is the cheapest option." + _first_only(study)
    label, nets = literal(cost_label(study)), net_rate(rates, terms.inflation_rate)
    with chart(caption, "Discount rate (%)", label, legend="outside") as ax:
        for k, each in enumerate(study.outcomes[:_MOST_CURVES]):
            ax.plot(100 * rates, each.bill.cost(nets), label=_label(k, each), **_style(k))
        limit(ax, 100 * terms.discount_rate, "This report's rate", upright=True)
        if switches := study.rate_switches:
            costs = [
                study.outcomes[s.below].bill.cost(net_rate(s.at, terms.inflation_rate))
                for s in switches
            ]
            ax.plot([100 * s.at for s in switches], costs, "ko", label="The winner changes")
        if min(each.cost for each in study.outcomes) > 0:
            ax.set_yscale("log")


def show_criteria(study: DesignStudy) -> None:
    """Cost and CO₂ against life."""
    lives = np.array([each.life for each in study.outcomes])
    edge = 2 * lives[np.isfinite(lives)].max(initial=1 if np.isfinite(lives).any() else 100)
    caption = "Lower and further right is better. No option beats a filled mark on all three."
    caption += " A triangle's CO₂ is only a lower bound." * any(
        o.bill.co2_is_lower_bound for o in study.outcomes
    )
    caption += " Options that never corrode stand on the dashed line." * bool(np.isinf(lives).any())
    with figure(caption + _first_only(study), 2, 3.0) as (left, right):
        for k, each in enumerate(study.outcomes[:_MOST_CURVES]):
            x, color = min(each.life, edge), f"C{k % 8}"
            look = {
                "color": color,
                "markersize": 8,
                "markerfacecolor": "white" if each.beaten_by else color,
            }
            mark = "^" if each.bill.co2_is_lower_bound else "o"
            for ax, y in ((left, each.cost), (right, each.co2)):
                ax.plot(x, y, mark, label=_label(k, each), **look)
                ax.annotate(sig(k + 1), (x, y), xytext=(6, 3), textcoords="offset points")
        for ax, label in ((left, literal(cost_label(study))), (right, "CO₂ (kg/m²)")):
            if np.isinf(lives).any():
                limit(ax, edge, upright=True)
            style = {"xscale": "log", "xlim": (0.6 * min(lives.min(), edge), 1.3 * edge)}
            ax.set_ylim(0, 1.12 * ax.get_ylim()[1])
            finish(ax, "Initiation (years)", label, "outside" if ax is right else "", **style)


def cost_label(study: DesignStudy) -> str:
    """The heading of a present cost."""
    return f"Present cost ({study.currency}/m²)" if study.currency else "Present cost (per m²)"


def _label(index: int, outcome: OptionAppraisal) -> str:
    name = outcome.option.name
    return literal(f"{index + 1}. {name if len(name) <= 24 else name[:23] + '…'}")


def _style(index: int) -> dict[str, str]:
    return {"color": f"C{index % 8}", "linestyle": "-" if index < 8 else ":"}


def _first_only(study: DesignStudy) -> str:
    return f" The first {_MOST_CURVES} options are drawn." * (len(study.outcomes) > _MOST_CURVES)
