"""Figures and tables of an accelerated carbonation test and its plan."""

from dataclasses import replace
from typing import Any

import numpy as np

from durakit._messages import listed
from durakit.blocks import percent, plain, sig
from durakit.decisions import plan_search, plans
from durakit.display import figure, note, say, show_reading, table
from durakit.display.drawing import chart, finish, limit
from durakit.studies.accelerated import FittedMixes
from durakit.studies.accelerated._inputs import search_space
from durakit.studies.accelerated._wording import LINKS, PLACES, PLANS, source
from durakit.studies.accelerated_plans import PlannedTest
from durakit.units import DAYS_PER_YEAR

__all__ = [
    "draw_allocation",
    "draw_wrong_link",
    "show_check",
    "show_fits",
    "show_life",
    "show_links",
    "show_plans",
    "show_qualification",
    "show_schedules",
    "show_source",
    "show_summary",
]


def _note_each(texts: list[str]) -> None:
    for text in texts:
        note(text)


def show_source(f: FittedMixes) -> None:
    """Where the readings come from."""
    if f.reading:
        show_reading(f.reading)
    else:
        note("No file was given: all readings in this report are simulated from the inputs.")


def show_fits(f: FittedMixes) -> None:
    """The fitted parameters, and the reference's readings with their fit."""
    labels = {
        "drift_mean": "Mean drift μv (mm/√day)",
        "drift_sd": "Its spread σv (mm/√day)",
        "stress_coefficient": "Coefficient b",
        "volatility": "Volatility σB (mm/day^¼)",
    } | ({"reading_sd_mm": "Reading error (mm)"} if f.settings.reading_sd_mm is None else {})
    if any(found.model.volatility_exponent for found in f.fits.values()):
        labels["volatility"] = "Volatility σB at 1 % CO₂ (mm/day^¼)"
        labels["volatility_exponent"] = "Its exponent γ (no standard error)"
    rows = [
        {"Mix": name, "Parameter": label, "Estimate": getattr(found.model, key)}
        | {"Standard error": found.standard_errors.get(key)}
        | ({} if f.reading else {"True value": getattr(f.model, key)})
        for name, found in f.fits.items()
        for key, label in labels.items()
    ]
    held = "one that is held, or fitted at zero, has no standard error"
    table(f"Fitted parameters, {LINKS[f.law[0]]} link ({held})", rows)
    headers = "CO₂ (%)", "Mean drift (mm/√day)", "Its spread (mm/√day)", "Volatility (mm/day^¼)"
    if rows := [
        {"Mix": name, "Specimens": found.natural_specimens}
        | dict(zip(headers, found.model.natural or (), strict=True))
        for name, found in f.measured.items()
    ]:
        table("What the specimens kept in natural air show by themselves", rows)
    _note_each(f.warnings)
    caption = (
        f"Readings of mix {f.reference}, joined by specimen, and the fitted mean depth (dashed)."
    )
    axes = "Square root of time (√day)", "Carbonation depth (mm)"
    with chart(caption, *axes, legend="upper left", xlim=(0, None)) as ax:
        mix = f.mixes[f.reference]
        ends = np.sqrt([0, mix["days"].max()])
        for k, level in enumerate(np.unique(mix["co2_percent"])):
            chamber = mix[mix["co2_percent"] == level].sort_values("days")
            for _, path in list(chamber.groupby("specimen"))[:40]:
                ax.plot(path["days"] ** 0.5, path["depth_mm"], f"C{k % 10}.-", lw=0.7, alpha=0.7)
            label = f"{sig(level, trim=True)} % CO₂" if k < 8 else None
            ax.plot(
                ends, f.fits[f.reference].model.drift(level) * ends, f"C{k % 10}--", label=label
            )


def show_links(f: FittedMixes) -> None:
    """The life under each link, and the links drawn down to natural CO2."""

    def shown(life: float | None) -> float | None:
        return life and (np.inf if life > 1e5 else life * (life > 1e-3))

    rows = [
        {"Mix": r.mix, "Link": LINKS[r.link], "b": r.stress_coefficient, "ΔAIC": r.delta_aic}
        | {"Life (years)": shown(r.life_years), "From (years)": shown(r.low_years)}
        | {"To (years)": shown(r.high_years)}
        for r in f.lives
    ]
    if f.chambers_alone:
        for row, r in zip(rows, f.lives, strict=True):
            row["Chambers alone (years)"] = shown(f.chambers_alone.get((r.mix, r.link)))
        say(
            "Specimens kept in natural air give the life, so it is the same under every link. "
            "ΔAIC judges each link on all the specimens. The last column is what the link would "
            "have forecast without them, where the chambers suffice to fit it."
        )
    title = f"The life under each link, with its {percent(f.settings.confidence)} interval"
    table(title, rows, infinite=f"> {sig(1e5)}")
    _note_each(f.link_notes)
    air, tested = f.settings.natural_co2_percent, f.fits[f.reference].levels_percent
    mix = f.mixes[f.reference].sort_values("days")
    mix = mix.assign(drift=mix["depth_mm"] / mix["days"] ** 0.5)
    top = 2 * mix["drift"].max()
    caption = (
        f"Drift of mix {f.reference} against CO₂. Links that agree in the chambers can part on "
        "the way to the natural level."
    )
    with chart(
        caption, "CO₂ (%)", "Drift (mm/√day)", legend="outside", ylim=(top / 400, top)
    ) as ax:
        span = np.geomspace(0.8 * min(air, tested[0]), max(air, tested[-1]), 200)
        for rival, found in f.by_link[f.reference].items():
            ax.loglog(span, replace(found.model, natural=None).drift(span), label=LINKS[rival])
        last = mix.groupby(["co2_percent", "specimen"], as_index=False).last().query("drift > 0")
        ax.plot(last["co2_percent"], last["drift"], "k.", label="Specimens")
        ax.axvline(air, color="C7", linestyle=":", label="Natural CO₂")


def draw_wrong_link(ax: Any, low: float, high: float, power: float) -> str:
    """An exponential link through two perfect readings of a power law."""
    levels = np.geomspace(0.04, high, 100)
    guess = low**power * (high / low) ** (power * (levels - low) / (high - low))
    ax.semilogx(levels, levels**power, label="Truth")
    ax.plot(levels, guess, label="Exponential link")
    ax.plot([low, high], [low**power, high**power], "ko", label="Tested")
    finish(ax, "CO₂ (%)", "Drift over the drift at 1 %", "upper left", ylim=(0, None))
    excess = guess[0] / 0.04**power
    return (
        f"At {plain(0.04)} % the link gives {sig(excess)} times the true drift, which divides "
        f"the life by {sig(excess**2)}."
    )


def show_life(f: FittedMixes) -> None:
    """Simulated fronts in natural air, and the law of the life."""
    s, air, ages = f.settings, f.settings.natural_co2_percent, [30, 50, 75, 100]
    say(
        f"From here on, the parameters are those {source(f)}, with the {LINKS[f.law[0]]} link."
        + " In natural air they are those of the specimens kept there."
        * (f.reference in f.measured)
    )
    reached = {"Age (years)": ages, "Probability": f.model.life_probability(ages, s.cover_mm, air)}
    table("Probability that the front has reached the cover", reached)
    caption = (
        "Simulated fronts at natural CO₂, and the probability that a front has reached the "
        "cover. The parameters are taken as exact."
    )
    with figure(caption, 2, 3, sharex=True) as (left, right):
        fine = np.linspace(0, 1, 500) ** 2 * np.clip(2.5 * f.life_years, 0.1, 1000)
        paths = replace(f.model, reading_sd_mm=0).simulate(air, fine * DAYS_PER_YEAR, 20, s.seed)
        left.plot(fine, paths.T, color="C0", linewidth=0.5, alpha=0.7)
        limit(left, s.cover_mm, "Cover")
        finish(left, "Age (years)", "Carbonation depth (mm)", "lower right", ylim=(0, None))
        right.plot(fine, f.model.life_probability(fine, s.cover_mm, air))
        if f.life_years < 1000:
            limit(right, f.life_years, "Life L", upright=True)
        finish(
            right, "Age (years)", "Probability", "lower right", xlim=(0, fine[-1]), ylim=(0, 1.02)
        )


def draw_allocation(ax: Any, f: FittedMixes, money: float, chamber: float, noise: float) -> str:
    """The optimal plan for a budget, a chamber's daily cost and a volatility."""
    s, (costs, limits, air) = f.settings, search_space(f.settings)
    model, costs = replace(f.model, volatility=noise), replace(costs, chamber_day=chamber)
    plan = plan_search.optimal(model, money, costs, limits, air)
    bars = ax.bar(plan.co2_percent, plan.specimens, width=s.max_co2_percent / 15)
    ax.bar_label(bars, [plain(count) for count in plan.specimens])
    ax.set(xlim=(0, 1.1 * s.max_co2_percent), ylim=(0, 1.1 * s.max_specimens))
    reach = percent(plans.precision(model, plan, air))
    title = f"A budget of {sig(money)} gives the life a standard error of {reach}"
    finish(ax, "CO₂ (%)", "Specimens", title=title)
    return f"Read on days {listed(plan.days)}, at a cost of {sig(plan.cost(costs))}."


def show_plans(p: PlannedTest) -> None:
    """The plans side by side, and the precision that each budget buys."""
    model, (costs, limits, air) = p.fitted.model, search_space(p.fitted.settings)
    say(
        f"The search picks among CO₂ levels of {listed(limits.levels_percent)} %, and days "
        f"{listed(limits.days)}."
        + " The plans measure b afresh, although the fit held it."
        * (p.fitted.law[1] is not None)
    )
    rows = [
        {
            "Plan": PLANS[key],
            "CO₂ (%)": ", ".join(sig(level, trim=True) for level in plan.co2_percent),
            "Specimens": ", ".join(map(plain, plan.specimens)),
            "Reading days": ", ".join(map(plain, plan.days)),
            "Cost": plan.cost(costs),
            "Avar(√L) (days)": p.variance[key],
            "Precision (%)": 100 * p.precision[key],
        }
        for key, plan in p.options.items()
    ]
    table("The plans compared", rows, infinite="∞")
    _note_each(p.plan_notes)
    curve = plan_search.frontier(model, costs, limits, air, points=60)
    curve += [p.options[key] for key in ("optimal", "cheapest") if key in p.options]
    points = sorted((each.cost(costs), 100 * plans.precision(model, each, air)) for each in curve)
    cost, error = np.transpose(points)
    caption = (
        "The best precision that each budget buys. The curve ends where the limits leave nothing "
        "more to buy."
    )
    with chart(
        caption, "Cost", "Standard error of the life (%)", legend="outside", ylim=(0, None)
    ) as ax:
        ax.step(cost, error, where="post", color="C7", label="Best for the budget")
        for (key, plan), marker in zip(p.options.items(), "osD^", strict=False):
            point = plan.cost(costs), 100 * p.precision[key]
            ax.plot(*point, marker, markersize=7, label=PLANS[key])
        limit(ax, 100 * p.fitted.settings.wanted_precision, "Wanted")
    table("Precision against budget", {"Cost": cost, "Precision (%)": error}, limit=0)


def show_schedules(p: PlannedTest) -> None:
    """The laboratory's tasks under each plan that was searched for."""
    headers = ["Day", "CO₂ (%)", "Specimens", "Task", "Expected depth (mm)"]
    for key, plan in p.options.items():
        if key != "even":
            tasks = plans.schedule(p.fitted.model, plan).set_axis(headers, axis=1)
            table(f"Schedule of the {PLANS[key].lower()} plan", tasks)


def show_check(p: PlannedTest) -> None:
    """The lives from simulated runs, against the spread that the formula predicts."""
    lives, repeats = p.run_lives_years, p.fitted.settings.repeats
    if len(lives) < repeats:
        note(f"{repeats - len(lives)} of {repeats} runs gave no usable life, and are left out.")
    if p.variance_ratio is not None:
        caption = (
            "The life estimated from each simulated run, and the spread that the formula predicts."
        )
        with chart(caption, "Estimated life (years)", "Runs", 2.8) as ax:
            shifts = np.linspace(-4, 4, 41)
            edges = p.fitted.life_years * np.exp(p.precision["optimal"] * shifts)
            ax.hist(lives.clip(edges[0], edges[-1]), edges, alpha=0.6, label="Simulated runs")
            expected = len(lives) * 0.2 * np.exp(-(shifts**2) / 2) / np.sqrt(2 * np.pi)
            ax.semilogx(edges, expected, label="Formula")
    say(p.check)


def show_qualification(p: PlannedTest) -> None:
    """Each mix against the reference."""
    f, s = p.fitted, p.fitted.settings
    if not s.data_file:
        say(
            "The optimal plan is simulated once for the reference, and once for a new mix with "
            f"{plain(s.new_drift_ratio)} times its drift. The true ratio of lives is "
            f"{sig(s.new_drift_ratio**-2)}."
        )
    _note_each(p.not_compared)
    if rows := [
        {"Mix": name, "Compared": PLACES[place], "Ratio": q.life_ratio, "At least": q.low}
        | {"At most": q.high, "Confidence that it is as durable (%)": 100 * q.confidence}
        | {"Verdict": q.verdict}
        for name, place, q in p.verdicts
    ]:
        bounds = f"with one-sided bounds at {percent(s.confidence)}"
        table(f"Life over that of mix {f.reference}, {bounds}", rows, infinite="∞")
    elif s.data_file and len(f.mixes) == 1:
        say(
            "The readings hold one mix, so none is qualified. For that, give both mixes in one "
            "file with a column named mix."
        )


def show_summary(p: PlannedTest) -> None:
    """The findings, each followed by its warnings."""
    for text, warns in p.summary:
        (note if warns else say)(text)
