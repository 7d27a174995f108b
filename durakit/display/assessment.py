"""The pages of an assessment's report. They show what `assess` found, and decide nothing."""

from typing import Any

import numpy as np
from scipy.special import ndtr

from durakit._messages import money
from durakit._translation import later, tr
from durakit.blocks import duration, percent, plain
from durakit.decisions.assessment import Estimate, Lives
from durakit.display import _measurements
from durakit.display._measurements import show_count, show_readings
from durakit.display._steel import show_photographs, show_steel
from durakit.display.drawing import band, bars, limit
from durakit.display.figures import figure, literal
from durakit.display.outputs import headline, note, notes, say, steps, table
from durakit.models.hindcasts import MEASURED_THRESHOLD_KG_M3
from durakit.studies._structure.phrases import drop_if_all, overview_title
from durakit.studies.assessment import Assessment, _assumptions, _findings, _headline, _observations
from durakit.studies.assessment._phrases import (
    AGE,
    COST,
    INTERVAL,
    SHARE,
    TIME_LEFT,
    content_text,
    in_zones,
    shares_of,
)
from durakit.studies.assessment._sensitivity import DRIVER_LABELS

__all__ = [
    "draw_what_if",
    "show_assumptions",
    "show_count",
    "show_doubts",
    "show_forecast",
    "show_identified",
    "show_inspection",
    "show_photographs",
    "show_readings",
    "show_sensitivity",
    "show_steel",
    "show_summary",
]

_TONES = {"passed": "bad", "near": "caution", "far": "good"}
_MOST_PANELS = 6


def show_summary(a: Assessment) -> None:
    """Show the first page: the conclusion, the table of zones, the actions and the cautions.

    Parameters
    ----------
    a : Assessment
        What `assess` returned.
    """
    headline(a.headline, _TONES[a.verdict])
    say(_headline.reservation(a))
    notes(a.disagreements)
    if a.evidence.simulated:
        note(tr("These measurements are simulated: they describe no real structure."))
    table(overview_title(len(a.zones)), _findings.overview(a))
    legend, *paragraphs = _findings.basis(a)
    say(legend)
    steps(a.actions)
    for paragraph in paragraphs:
        say(paragraph)
    notes(a.warnings)
    if a.settings.remarks:
        say(tr("Remarks: {remarks}", remarks=a.settings.remarks))


def show_identified(a: Assessment) -> None:
    """Show the fitted means and standard deviations, with contents in the laboratory's unit.

    Parameters
    ----------
    a : Assessment
        What `assess` returned.
    """
    unit, per_kg = _measurements.unit_of(a)
    labels = {
        "surface_mean_kg_m3": (later("Surface content, mean ({unit})"), per_kg),
        "surface_sd_kg_m3": (later("Surface content, standard deviation ({unit})"), per_kg),
        "background_kg_m3": (later("Initial chloride content, mean ({unit})"), per_kg),
        "diffusivity_mean_m2s": (later("Diffusion coefficient, mean (10⁻¹² m²/s)"), 1e12),
        "diffusivity_sd_m2s": (
            later("Diffusion coefficient, standard deviation (10⁻¹² m²/s)"),
            1e12,
        ),
        "relative_error": (later("Deviation of the readings from their curve (%)"), 100),
        "carbonation_speed_mean_mm_sqrt_year": (
            later("Carbonation coefficient, mean (mm/√year)"),
            1,
        ),
        "carbonation_speed_sd_mm_sqrt_year": (
            later("Carbonation coefficient, standard deviation (mm/√year)"),
            1,
        ),
        "cover_mean_mm": (later("Cover, mean (mm)"), 1),
        "cover_sd_mm": (later("Cover, standard deviation (mm)"), 1),
    }
    if all(core.depths_mm.size <= 3 for core in a.evidence.cores):
        del labels["relative_error"]  # a curve passes through any three readings, so it is assumed
    headers = [tr("Quantity"), tr("Estimate"), tr("Lower bound"), tr("Upper bound")]
    rows = [
        dict(zip(headers, [tr(label, unit=unit), *(x * a.identified[k])], strict=True))
        for k, (label, x) in labels.items()
        if k in a.identified
    ]
    table(tr("Fitted parameters of the whole structure, with 90 % credible intervals"), rows)


def show_forecast(a: Assessment) -> None:
    """Show the predicted area corroding and cracked against age, and the observed proportion.

    Parameters
    ----------
    a : Assessment
        What `assess` returned.
    """
    zones, shares = a.zones[:_MOST_PANELS], shares_of(a)
    if unexplained := [zone for zone in a.zones if _observations.unexplained(zone, a)]:
        text = tr(
            "The concrete samples do not explain what was seen, so the predictions below may be "
            "too favourable. Rely on the first page until the cause is known."
        )
        note(in_zones(unexplained, a, text))
    distressed = any(_observations.distressed(zone, a) for zone in a.zones)
    columns = min(len(zones), 3 if len(zones) != 4 else 2)
    rows = -(-len(zones) // columns)
    caption = tr(
        "The predicted proportion of the area, with its 90 % credible interval shaded, and the "
        "observed proportion, with its 90 % confidence interval."
    )
    corroding, cracked = tr("Corroding"), tr("Severely cracked")
    with figure(caption, (rows, columns), 2.4 * rows + 0.7, sharey=True) as axes:
        for ax, zone in zip(axes, zones, strict=False):
            _draw_band(ax, a, zone.initiation, "C0", corroding)
            _draw_band(ax, a, zone.cracking, "C1", cracked)
            count, (low, high) = zone.count, 100 * np.array(zone.count.interval)
            ax.plot([count.age_years] * 2, [low, high], color="black", linewidth=2.2)
            ax.plot(count.age_years, 100 * count.share, "ko", clip_on=False, label=tr("Observed"))
            _draw_frame(ax, a)
            ax.set(title=literal(zone.label[:40]) * (len(a.zones) > 1), ylim=(0, 100))
            ax.label_outer()
        for ax in axes[len(zones) :]:
            ax.remove()
        lines = axes[0].get_legend_handles_labels()
        axes[0].figure.legend(*lines, loc="outside lower center", ncols=5)  # not translated
    ahead = [year for year in (0, 10, 20, 30, 50) if year < a.settings.horizon_years]
    dates = a.today_years + np.array([*ahead, a.settings.horizon_years])
    lines = [
        ({tr("Zone"): zone.label} if len(a.zones) > 1 else {})
        | {
            tr("Years from today"): round(age - a.today_years, 6),
            corroding: shares.banded(zone.initiation.probability(age)),
            cracked: shares.banded(zone.cracking.probability(age)),
        }
        for zone in a.zones + [a.whole] * (len(a.zones) > 1)
        for age in dates
    ]
    title = tr("Predicted proportion of the area, with 90 % credible intervals")
    if drop_if_all(lines, corroding, shares.text(0)):
        if not distressed:
            say(tr("Practically no corrosion is predicted within the planning period."))
    else:
        if drop_if_all(lines, cracked, shares.text(0)) and not distressed:
            say(tr("Practically no severe cracking is predicted within the planning period."))
        table(title, lines, limit=40)
    started, damaged = (x.probability(a.ages_years) for x in (a.whole.initiation, a.whole.cracking))
    curves = {
        tr("Age (years)"): a.ages_years,
        tr("Corroding (%)"): 100 * started.value,
        tr("Corroding, from (%)"): 100 * started.low,
        tr("Corroding, to (%)"): 100 * started.high,
        tr("Cracked (%)"): 100 * damaged.value,
        tr("Cracked, from (%)"): 100 * damaged.low,
        tr("Cracked, to (%)"): 100 * damaged.high,
    }
    table(tr("The whole structure against age"), curves, limit=0)
    if len(a.whole.by_agent) > 1:
        alone = {
            k: shares.text(x.probability(dates[-1]).value) for k, x in a.whole.by_agent.items()
        }
        text = later(
            "By an age of {age}, chloride alone is predicted to start corrosion on {chlorides} of "
            "the area, and carbonation alone on {carbonation}."
        )
        say(tr(text, age=duration(dates[-1]), **alone))


def show_sensitivity(a: Assessment) -> None:
    """Show the effect of other ageing exponents, and of critical contents measured on real bars.

    Parameters
    ----------
    a : Assessment
        What `assess` returned.
    """
    if not a.evidence.cores:
        return
    mean, cov = MEASURED_THRESHOLD_KG_M3
    say(
        tr(
            "Two assumptions strongly affect the chloride prediction. The first is ageing: the "
            "apparent diffusion coefficient falls as the age to the power −m. The second is the "
            "critical chloride content, which varies far more than is usually assumed: 63 bars "
            "cored from Swiss structures gave {mean} on average, with a coefficient of variation "
            "of {cov}. The higher mean and the greater variability partly cancel.",
            mean=content_text(a.evidence, mean),
            cov=percent(cov),
        )
    )
    cases = {tr("As assessed"): a.whole.initiation}
    cases |= {
        tr("Ageing exponent m = {m}", m=plain(m)): x
        for m, x in a.by_ageing.items()
        if x is not a.whole.initiation
    }
    cases[tr("Measured critical contents")] = a.by_measured_threshold
    horizon, shares, life, rows = a.settings.horizon_years, shares_of(a), tr("Remaining life"), []
    today, end = tr("Corroding today"), tr("Corroding in {time}", time=duration(horizon))
    for name, lives in cases.items():
        now, then = lives.probability([a.today_years, a.today_years + horizon]).value
        left = float(lives.age_at(a.settings.target_beta).value) - a.today_years
        rows.append(
            {tr("Case"): name, today: shares.text(now), end: shares.text(then)}
            | {life: TIME_LEFT.text(left) if left > 0 else duration(0)}
        )
    if drop_if_all(rows, life, duration(0)):
        say(tr("The limit is already exceeded under each of these assumptions."))
    if drop_if_all(rows, end, shares.text(0)):
        say(tr("Under none of them is appreciable corrosion predicted in the planning period."))
        return
    if drop_if_all(rows, today, shares.text(0)):
        say(tr("Under none of them is appreciable corrosion predicted today."))
    table(tr("Predictions for the whole structure under other assumptions"), rows)


def show_doubts(a: Assessment) -> None:
    """Show the sources of variability and of epistemic uncertainty, and what more readings gain.

    Parameters
    ----------
    a : Assessment
        What `assess` returned.
    """
    caption = tr(
        "Variability: the contribution of each random variable to the differences between "
        "locations, from rank correlations."
    )
    with figure(caption, height=0.26 * len(a.drivers) + 0.7) as ax:
        names = [tr(DRIVER_LABELS[name]) for name in a.drivers]
        percents = [100 * share for share in a.drivers.values()]
        bars(
            ax, names, percents, tr("Contribution to the variability of the age at initiation (%)")
        )

    if _observations.unexplained(a.zones[0], a):
        text = tr(
            "The main uncertainty is why the concrete samples do not explain what was seen. The "
            "first page says what would settle it."
        )
        say(in_zones(a.zones[:1], a, text))
        return

    def ages(low: Any, high: Any) -> str:
        return AGE.span(low, high) or (AGE.text(low) if low else tr("from the start"))

    at_limit, shares = tr("Age at the limit"), shares_of(a)
    rows = [
        {
            tr("Source of uncertainty"): each.name,
            tr("Range"): each.range,
            at_limit: ages(each.earliest_years, each.latest_years),
        }
        | ({} if a.verdict == "passed" else {tr("How to reduce it"): each.remedy})
        for each in a.doubts
    ]
    title = tr("Predicted age at the limit, as each epistemic uncertainty alone is varied")
    if drop_if_all(rows, at_limit, ages(0, 0)):
        text = tr("The limit is exceeded whichever of the uncertain quantities is varied.")
        say(in_zones(a.zones[:1], a, text))
    elif drop_if_all(rows, at_limit, ages(np.inf, np.inf)):
        text = later("Whichever uncertain quantity is varied, the limit is not reached by {age}.")
        say(in_zones(a.zones[:1], a, tr(text, age=duration(AGE.most))))
    else:
        table(in_zones(a.zones[:1], a, title), rows)
    kind = tr("Additional samples") if a.zones[0].bars else tr("Additional carbonation depths")
    rows = [
        {
            kind: str(more),
            tr("Corroding today"): shares.span(now.low, now.high) or shares.text(now.value),
            at_limit: ages(age.low, age.high),
        }
        for more, now, age in a.more_readings
    ]
    title = tr("The 90 % credible intervals with more readings, if they are like the present ones")
    for header in list(rows[0])[1:]:
        drop_if_all(rows, header, rows[0][header])
    if len(rows[0]) > 1:
        table(in_zones(a.zones[:1], a, title), rows)
    else:
        say(tr("More readings like the present ones would not change this conclusion."))


def show_inspection(a: Assessment) -> None:
    """Show the expected cost of each interval between inspections.

    Parameters
    ----------
    a : Assessment
        What `assess` returned.
    """
    advice, s = a.advice, a.settings
    unit = tr("{price} per {unit}", price=s.currency, unit="m²").strip()
    best, cost = advice.best_interval_years, advice.best_cost
    if best.value > s.horizon_years:
        plan = tr("No listed interval is within the planning period.")
    else:
        interval = INTERVAL.banded(best)
        plan = tr("For the whole structure, the cheapest interval is {time}.", time=interval)
    costs_text = tr(
        "The expected cost over {time}, including repairs and damage, is {cost} {unit}. Without "
        "any inspection it is {never}.",
        time=duration(s.horizon_years),
        cost=COST.banded(cost),
        unit=unit,
        never=money(advice.never_cost, s.currency),
    )
    say(f"{plan} {costs_text}")
    if any(_observations.distressed(zone, a) for zone in a.zones):
        say(tr("What the survey found needs the actions on the first page, whatever these costs."))
    if advice.prompt_interval_years:
        text = later(
            "That is less only because the cost of damage is postponed to the end of the period. "
            "If damage is paid for as it occurs, it is worth inspecting at an interval of {time}."
        )
        say(tr(text, time=duration(advice.prompt_interval_years)))
    elif not advice.pays and best.value <= s.horizon_years:
        say(tr("At these prices, extra inspections would cost more than they save."))
    caption = tr("Expected cost over the planning period, with its 90 % credible interval.")
    costs, priced = advice.costs, tr("Cost ({unit})", unit=unit)
    with figure(caption, height=2.5) as ax:
        band(ax, advice.intervals_years, costs.low, costs.high)
        ax.plot(advice.intervals_years, costs.value, "o-")
        ax.plot(best.value, cost.value, "o", color="C1", markersize=9, label=tr("Cheapest"))
        ax.axhline(advice.never_cost, color="C7", linestyle="--", label=tr("No inspection"))
        ax.set(xlabel=tr("Interval between inspections (years)"), xlim=(0, None), ylim=(0, None))
        ax.set_ylabel(literal(priced))
        ax.legend()
    columns = {tr("Interval (years)"): advice.intervals_years, priced: costs.value}
    columns |= {tr("From"): costs.low, tr("To"): costs.high}
    table(tr("Expected cost of each interval"), columns, limit=0)


def show_assumptions(a: Assessment) -> None:
    """Show every assumption, with its origin.

    Parameters
    ----------
    a : Assessment
        What `assess` returned.
    """
    table(tr("Assumptions and their origin"), _assumptions.shown(a))


def draw_what_if(ax: Any, a: Assessment, **changes: Any) -> str:
    """Draw a quick prediction with other values, beside the assessment's own.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
    a : Assessment
    **changes : float
        Any of `cover_mm`, `threshold_kg_m3` and `ageing`, as for `Assessment.what_if`.

    Returns
    -------
    str
        A sentence on the area corroding at the end of the planning period.
    """
    lives = a.what_if(draws=40, samples=512, **changes)
    end = _draw_band(ax, a, lives, "C0", tr("With these values")).value[-1]
    own = 100 * a.whole.initiation.probability(a.ages_years).value
    ax.plot(a.ages_years, own, color="C1", linewidth=1, label=tr("As assessed"))
    _draw_frame(ax, a)
    ax.set_ylim(-2, 102)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))  # not translated
    return tr(
        "At an age of {age}, corrosion is predicted on {share} of the area.",
        age=duration(a.ages_years[-1]),
        share=SHARE.text(end),
    )


def _draw_band(ax: Any, a: Assessment, lives: Lives, color: str, label: str) -> Estimate:
    share = lives.probability(a.ages_years)
    band(ax, a.ages_years, 100 * share.low, 100 * share.high, color)
    ax.plot(a.ages_years, 100 * share.value, color=color, label=label)
    return share


def _draw_frame(ax: Any, a: Assessment) -> None:
    limit(ax, 100 * ndtr(-a.settings.target_beta), tr("Limit"))
    ax.axvline(a.today_years, color="C7", linewidth=1.2, label=tr("Today"), zorder=1)
    ax.set(
        xlabel=tr("Age (years)"),
        ylabel=tr("Proportion of the area (%)"),
        xlim=(0, a.ages_years[-1]),
    )
