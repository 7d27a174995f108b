"""Figures and tables of an accelerated carbonation test and its plan."""

from dataclasses import replace
from typing import Any

import numpy as np

from durakit._messages import listed
from durakit._translation import later, tr
from durakit.blocks import percent, plain, sig
from durakit.decisions import plan_search, plans
from durakit.display import figure, note, say, show_reading, table
from durakit.display.drawing import chart, finish, limit
from durakit.studies.accelerated import FittedMixes
from durakit.studies.accelerated._inputs import search_space
from durakit.studies.accelerated._results import LESS_DURABLE
from durakit.studies.accelerated._wording import PLACES, PLANS, mix_name, model_name, source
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

_SCHEDULES = {
    "optimal": later("Schedule of the optimal plan"),
    "compromise": later("Schedule of the compromise plan"),
    "cheapest": later("Schedule of the cheapest plan"),
}
_VERDICTS = {
    "qualified": later("qualified"),
    LESS_DURABLE: later("less durable"),
    "undecided": later("undecided"),
}


def _note_each(texts: list[str]) -> None:
    for text in texts:
        note(text)


def show_source(f: FittedMixes) -> None:
    """Where the readings come from.

    Parameters
    ----------
    f : FittedMixes
        What `fit_mixes` returned.
    """
    if f.reading:
        show_reading(f.reading)
    else:
        note(tr("No file was given, so all the readings in this report are simulated."))


def show_fits(f: FittedMixes) -> None:
    """The fitted parameters, and the reference's readings with their fit.

    Parameters
    ----------
    f : FittedMixes
        What `fit_mixes` returned.
    """
    labels = {
        "drift_mean": tr("Mean drift μv (mm/√day)"),
        "drift_sd": tr("Standard deviation σv (mm/√day)"),
        "stress_coefficient": tr("Coefficient b"),
        "volatility": tr("Volatility σB (mm/day^¼)"),
    } | ({"reading_sd_mm": tr("Reading error (mm)")} if f.settings.reading_sd_mm is None else {})
    if any(found.model.volatility_exponent for found in f.fits.values()):
        labels["volatility"] = tr("Volatility σB at 1 % CO₂ (mm/day^¼)")
        labels["volatility_exponent"] = tr("Exponent γ of the volatility (no standard error)")
    rows = [
        {
            tr("Mix"): mix_name(name),
            tr("Parameter"): label,
            tr("Estimate"): getattr(found.model, key),
        }
        | {tr("Standard error"): found.standard_errors.get(key)}
        | ({} if f.reading else {tr("True value"): getattr(f.model, key)})
        for name, found in f.fits.items()
        for key, label in labels.items()
    ]
    title = tr(
        "Parameters fitted with the {model} acceleration model (a parameter that is fixed, or "
        "fitted as zero, has no standard error)",
        model=model_name(f.law[0]),
    )
    table(title, rows)
    headers = (
        "CO₂ (%)",
        tr("Mean drift (mm/√day)"),
        tr("Standard deviation of the drift (mm/√day)"),
        tr("Volatility (mm/day^¼)"),
    )
    if rows := [
        {tr("Mix"): mix_name(name), tr("Specimens"): found.natural_specimens}
        | dict(zip(headers, found.model.natural or (), strict=True))
        for name, found in f.measured.items()
    ]:
        table(tr("Parameters fitted to the specimens kept in natural air"), rows)
    _note_each(f.warnings)
    caption = tr(
        "Readings of mix {mix}. A thin line joins the readings of one specimen, and a dashed line "
        "is the fitted mean depth.",
        mix=mix_name(f.reference),
    )
    axes = tr("Square root of time (√day)"), tr("Carbonation depth (mm)")
    with chart(caption, *axes, legend="outside", xlim=(0, None)) as ax:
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
    """The service life under each acceleration model, and each model down to natural CO2.

    Parameters
    ----------
    f : FittedMixes
        What `fit_mixes` returned.
    """

    def shown(life: float | None) -> float | None:
        return life and (np.inf if life > 1e5 else life * (life > 1e-3))

    rows = [
        {tr("Mix"): mix_name(r.mix), tr("Acceleration model"): model_name(r.link)}
        | {"b": r.stress_coefficient, tr("ΔAIC"): r.delta_aic}
        | {tr("Service life (years)"): shown(r.life_years), tr("From (years)"): shown(r.low_years)}
        | {tr("To (years)"): shown(r.high_years)}
        for r in f.lives
    ]
    if f.chambers_alone:
        for row, r in zip(rows, f.lives, strict=True):
            row[tr("Chambers alone (years)")] = shown(f.chambers_alone.get((r.mix, r.link)))
        say(
            tr(
                "The specimens kept in natural air give the service life, so it is the same under "
                "every acceleration model. ΔAIC compares the models on all the specimens. The last "
                "column is what each model would have predicted from the chambers alone, where "
                "they are enough to fit it."
            )
        )
    title = tr(
        "Predicted service life by acceleration model, with its {level} confidence interval",
        level=percent(f.settings.confidence),
    )
    table(title, rows, infinite=f"> {sig(1e5)}")
    _note_each(f.link_notes)
    air, tested = f.settings.natural_co2_percent, f.fits[f.reference].levels_percent
    mix = f.mixes[f.reference].sort_values("days")
    mix = mix.assign(drift=mix["depth_mm"] / mix["days"] ** 0.5)
    top = 2 * mix["drift"].max()
    caption = tr(
        "Drift of mix {mix} against the CO₂ level. Acceleration models that agree in the chambers "
        "can differ widely at the natural level.",
        mix=mix_name(f.reference),
    )
    with chart(
        caption, "CO₂ (%)", tr("Drift (mm/√day)"), legend="outside", ylim=(top / 400, top)
    ) as ax:
        span = np.geomspace(0.8 * min(air, tested[0]), max(air, tested[-1]), 200)
        for rival, found in f.by_link[f.reference].items():
            ax.loglog(span, replace(found.model, natural=None).drift(span), label=model_name(rival))
        last = mix.groupby(["co2_percent", "specimen"], as_index=False).last().query("drift > 0")
        ax.plot(last["co2_percent"], last["drift"], "k.", label=tr("Specimens"))
        ax.axvline(air, color="C7", linestyle=":", label=tr("Natural CO₂"))


def draw_wrong_link(ax: Any, low: float, high: float, power: float) -> str:
    """An exponential acceleration model through two exact readings of a power model.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    low : float
        Lower CO₂ level [%].
    high : float
        Upper CO₂ level [%].
    power : float
        True exponent of CO₂.
    """
    levels = np.geomspace(0.04, high, 100)
    guess = low**power * (high / low) ** (power * (levels - low) / (high - low))
    ax.semilogx(levels, levels**power, label=tr("True drift"))
    ax.plot(levels, guess, label=tr("Exponential model"))
    ax.plot([low, high], [low**power, high**power], "ko", label=tr("Tested levels"))
    finish(ax, "CO₂ (%)", tr("Drift relative to that at 1 % CO₂"), "outside", ylim=(0, None))
    excess = guess[0] / 0.04**power
    if low <= 0.04 + 1e-9:
        return tr("One chamber is at the natural level, so the predicted service life is right.")
    return tr(
        "At {level} % CO₂, the exponential model gives {excess} times the true drift. The "
        "predicted service life is too short by a factor of {factor}.",
        level=plain(0.04),
        excess=sig(excess),
        factor=sig(excess**2),
    )


def show_life(f: FittedMixes) -> None:
    """Simulated depths in natural air, and the probability distribution of the service life.

    Parameters
    ----------
    f : FittedMixes
        What `fit_mixes` returned.
    """
    s, air, ages = f.settings, f.settings.natural_co2_percent, [30, 50, 75, 100]
    say(source(f))
    if f.reference in f.measured:
        say(tr("In natural air, the parameters are those of the specimens that were kept there."))
    reached = {
        tr("Age (years)"): ages,
        tr("Probability"): f.model.life_probability(ages, s.cover_mm, air),
    }
    table(tr("Probability that carbonation has reached the steel"), reached)
    caption = tr(
        "Simulated carbonation depths at natural CO₂, and the probability that carbonation has "
        "reached the steel. The parameters are assumed to be known exactly."
    )
    corner = "lower right"  # not translated
    with figure(caption, 2, 3, sharex=True) as (left, right):
        fine = np.linspace(0, 1, 500) ** 2 * np.clip(2.5 * f.life_years, 0.1, 1000)
        paths = replace(f.model, reading_sd_mm=0).simulate(air, fine * DAYS_PER_YEAR, 20, s.seed)
        left.plot(fine, paths.T, color="C0", linewidth=0.5, alpha=0.7)
        limit(left, s.cover_mm, tr("Cover"))
        finish(left, tr("Age (years)"), tr("Carbonation depth (mm)"), corner, ylim=(0, None))
        right.plot(fine, f.model.life_probability(fine, s.cover_mm, air))
        if f.life_years < 1000:
            limit(right, f.life_years, tr("Service life L"), upright=True)
        finish(
            right,
            tr("Age (years)"),
            tr("Probability"),
            corner,
            xlim=(0, fine[-1]),
            ylim=(0, 1.02),
        )


def draw_allocation(ax: Any, f: FittedMixes, money: float, chamber: float, noise: float) -> str:
    """The optimal plan for a budget, a chamber's daily cost and a volatility.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    f : FittedMixes
        What `fit_mixes` returned.
    money : float
        Budget of the test.
    chamber : float
        Cost of one chamber for a day.
    noise : float
        Volatility [mm/day^¼].
    """
    s, (costs, limits, air) = f.settings, search_space(f.settings)
    model, costs = replace(f.model, volatility=noise), replace(costs, chamber_day=chamber)
    plan = plan_search.optimal(model, money, costs, limits, air)
    bars = ax.bar(plan.co2_percent, plan.specimens, width=s.max_co2_percent / 15)
    ax.bar_label(bars, [plain(count) for count in plan.specimens])
    ax.set(xlim=(0, 1.1 * s.max_co2_percent), ylim=(0, 1.1 * s.max_specimens))
    reach = percent(plans.precision(model, plan, air))
    title = tr("Standard error of the service life: {error}", error=reach)
    finish(ax, "CO₂ (%)", tr("Specimens"), title=title)
    return tr(
        "The specimens are measured on days {days}. The test costs {cost}.",
        days=listed(plan.days),
        cost=sig(plan.cost(costs)),
    )


def show_plans(p: PlannedTest, with_variance: bool = True) -> None:
    """The plans side by side, with Avar(√L) if asked, and the standard error by budget.

    Parameters
    ----------
    p : PlannedTest
        What `plan_test` returned.
    with_variance : bool, default True
        Whether to show the asymptotic variance.
    """
    model, (costs, limits, air) = p.fitted.model, search_space(p.fitted.settings)
    say(
        tr(
            "The plans are chosen from CO₂ levels of {levels} %, and from the reading days {days}.",
            levels=listed(limits.levels_percent),
            days=listed(limits.days),
        )
    )
    if p.fitted.law[1] is not None:
        say(tr("The plans are designed to estimate b, although it was fixed in the fit."))
    rows = [
        {
            tr("Plan"): tr(PLANS[key]),
            "CO₂ (%)": ", ".join(sig(level, trim=True) for level in plan.co2_percent),
            tr("Specimens"): ", ".join(map(plain, plan.specimens)),
            tr("Reading days"): ", ".join(map(plain, plan.days)),
            tr("Cost"): plan.cost(costs),
            **({tr("Avar(√L) (days)"): p.variance[key]} if with_variance else {}),
            tr("Standard error (%)"): 100 * p.precision[key],
        }
        for key, plan in p.options.items()
    ]
    table(tr("The plans compared"), rows, infinite="∞")
    _note_each(p.plan_notes)
    curve = plan_search.frontier(model, costs, limits, air, points=60)
    curve += [p.options[key] for key in ("optimal", "cheapest") if key in p.options]
    points = sorted((each.cost(costs), 100 * plans.precision(model, each, air)) for each in curve)
    cost, error = np.transpose(points)
    caption = tr(
        "The smallest standard error of the service life for each budget. The curve ends where "
        "the limits of the plan allow no further improvement."
    )
    with chart(
        caption, tr("Cost"), tr("Standard error (%)"), legend="outside", ylim=(0, None)
    ) as ax:
        ax.step(cost, error, where="post", color="C7", label=tr("Best for the budget"))
        for (key, plan), marker in zip(p.options.items(), "osD^", strict=False):
            point = plan.cost(costs), 100 * p.precision[key]
            ax.plot(*point, marker, markersize=7, label=tr(PLANS[key]))
        limit(ax, 100 * p.fitted.settings.wanted_precision, tr("Target"))
    table(
        tr("Standard error against budget"),
        {tr("Cost"): cost, tr("Standard error (%)"): error},
        limit=0,
    )


def show_schedules(p: PlannedTest, only: str = "") -> None:
    """The laboratory's tasks under each plan that was searched for, or `only` under that one.

    Parameters
    ----------
    p : PlannedTest
        What `plan_test` returned.
    only : str, optional
        The key of one plan; empty for all.
    """
    headers = [tr("Day"), "CO₂ (%)", tr("Specimens"), tr("Task"), tr("Expected depth (mm)")]
    for key, plan in p.options.items():
        if key in _SCHEDULES and only in ("", key):
            tasks = plans.schedule(p.fitted.model, plan)
            tasks["task"] = tasks["task"].map(tr)
            table(tr(_SCHEDULES[key]), tasks.set_axis(headers, axis=1))


def show_check(p: PlannedTest) -> None:
    """The lives from simulated runs, against the spread that the formula predicts.

    Parameters
    ----------
    p : PlannedTest
        What `plan_test` returned.
    """
    lives, repeats = p.run_lives_years, p.fitted.settings.repeats
    if len(lives) < repeats:
        note(
            tr(
                "Simulated tests that gave no usable service life are left out: {lost} of {total}.",
                lost=plain(repeats - len(lives)),
                total=plain(repeats),
            )
        )
    if p.variance_ratio is not None:
        caption = tr(
            "The service life estimated from each simulated test, and the distribution that the "
            "asymptotic variance predicts."
        )
        with chart(caption, tr("Estimated service life (years)"), tr("Number of tests"), 2.8) as ax:
            shifts = np.linspace(-4, 4, 41)
            edges = p.fitted.life_years * np.exp(p.precision["optimal"] * shifts)
            ax.hist(lives.clip(edges[0], edges[-1]), edges, alpha=0.6, label=tr("Simulated tests"))
            expected = len(lives) * 0.2 * np.exp(-(shifts**2) / 2) / np.sqrt(2 * np.pi)
            ax.semilogx(edges, expected, label=tr("Formula"))
    say(p.check)


def show_qualification(p: PlannedTest) -> None:
    """Each mix against the reference.

    Parameters
    ----------
    p : PlannedTest
        What `plan_test` returned.
    """
    f, s = p.fitted, p.fitted.settings
    if not s.data_file:
        say(
            tr(
                "The optimal plan is simulated once for the reference mix R, and once for a new "
                "mix N with {drift} times its drift. The true ratio of their service lives is "
                "{ratio}.",
                drift=plain(s.new_drift_ratio),
                ratio=sig(s.new_drift_ratio**-2),
            )
        )
    _note_each(p.not_compared)
    if rows := [
        {tr("Mix"): mix_name(name), tr("Compared"): tr(PLACES[place])}
        | {tr("Ratio"): q.life_ratio, tr("Lower bound"): q.low}
        | {
            tr("Upper bound"): q.high,
            tr("Confidence that it is as durable (%)"): 100 * q.confidence,
        }
        | {tr("Verdict"): tr(_VERDICTS[q.verdict])}
        for name, place, q in p.verdicts
    ]:
        title = tr(
            "Service life relative to mix {mix}, with one-sided {level} confidence bounds",
            mix=mix_name(f.reference),
            level=percent(s.confidence),
        )
        table(title, rows, infinite="∞")
    elif s.data_file and len(f.mixes) == 1:
        say(
            tr(
                "The file holds only one mix, so there is nothing to qualify. To compare mixes, "
                "put them in one file with a column named mix."
            )
        )


def show_summary(p: PlannedTest) -> None:
    """The findings, each followed by its warnings.

    Parameters
    ----------
    p : PlannedTest
        What `plan_test` returned.
    """
    for text, warns in p.summary:
        (note if warns else say)(text)
