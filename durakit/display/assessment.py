"""The pages of an assessment's report. They show what `assess` found, and decide nothing."""

from typing import Any

import numpy as np
from scipy.special import ndtr

from durakit.blocks import duration, percent, plain, sig
from durakit.decisions.assessment import Estimate, Lives
from durakit.display import _measurements
from durakit.display._measurements import show_count, show_readings
from durakit.display.drawing import band, bars, limit
from durakit.display.figures import figure, literal
from durakit.display.outputs import headline, note, notes, say, steps, table
from durakit.models.hindcasts import MEASURED_THRESHOLD_KG_M3
from durakit.studies.assessment import Assessment, _findings
from durakit.studies.assessment._phrases import AGE, COST, INTERVAL, SHARE, TIME_LEFT, content_text

__all__ = [
    "draw_what_if",
    "show_assumptions",
    "show_count",
    "show_doubts",
    "show_forecast",
    "show_identified",
    "show_inspection",
    "show_readings",
    "show_sensitivity",
    "show_summary",
]

_TONES = {"passed": "bad", "near": "caution", "far": "good"}
_MOST_PANELS = 6


def show_summary(a: Assessment) -> None:
    """The first page."""
    headline(a.headline, _TONES[a.verdict])
    if a.evidence.simulated:
        note("These measurements are simulated: they describe no real structure.")
    steps(a.actions)
    table("What was measured, and what is predicted", _findings.overview(a))
    for paragraph in _findings.basis(a):
        say(paragraph)
    notes(a.warnings)
    if a.settings.remarks:
        say(f"Remarks: {a.settings.remarks}")


def show_identified(a: Assessment) -> None:
    """The means and spreads behind the forecast, with contents in the laboratory's unit."""
    unit, per_kg = _measurements.unit_of(a)
    labels = {
        "surface_mean_kg_m3": (f"Surface content, mean ({unit})", per_kg),
        "surface_sd_kg_m3": (f"Surface content, standard deviation ({unit})", per_kg),
        "background_kg_m3": (f"Background content, mean ({unit})", per_kg),
        "diffusivity_mean_m2s": ("Diffusivity, mean (10⁻¹² m²/s)", 1e12),
        "diffusivity_sd_m2s": ("Diffusivity, standard deviation (10⁻¹² m²/s)", 1e12),
        "relative_error": ("Scatter of readings about their curve (%)", 100),
        "carbonation_speed_mean_mm_sqrt_year": ("Carbonation speed, mean (mm/√year)", 1),
        "carbonation_speed_sd_mm_sqrt_year": (
            "Carbonation speed, standard deviation (mm/√year)",
            1,
        ),
        "cover_mean_mm": ("Cover, mean (mm)", 1),
        "cover_sd_mm": ("Cover, standard deviation (mm)", 1),
    }
    rows = [
        (label, *(x * a.identified[k])) for k, (label, x) in labels.items() if k in a.identified
    ]
    columns = dict(
        zip(["Quantity", "Estimate", "From", "To"], zip(*rows, strict=True), strict=True)
    )
    table("What the measurements say of the whole structure", columns)


def show_forecast(a: Assessment) -> None:
    """The share that corrodes and that is cracked against age, with the count beside it."""
    zones = a.zones[:_MOST_PANELS]
    columns = min(len(zones), 3 if len(zones) != 4 else 2)
    rows = -(-len(zones) // columns)
    caption = "The predicted share of the surface with its 90 % band, and the count with its own."
    with figure(caption, (rows, columns), 2.4 * rows + 0.7, sharey=True) as axes:
        for ax, zone in zip(axes, zones, strict=False):
            _draw_band(ax, a, zone.initiation, "C0", "Corroding")
            _draw_band(ax, a, zone.cracking, "C1", "Severely cracked")
            count, (low, high) = zone.count, 100 * np.array(zone.count.interval)
            ax.plot([count.age_years] * 2, [low, high], color="black", linewidth=2.2)
            ax.plot(count.age_years, 100 * count.share, "ko", clip_on=False, label="Counted")
            _draw_frame(ax, a)
            ax.set(title=literal(zone.label[:40]) * (len(a.zones) > 1), ylim=(0, 100))
            ax.label_outer()
        for ax in axes[len(zones) :]:
            ax.remove()
        lines = axes[0].get_legend_handles_labels()
        axes[0].figure.legend(*lines, loc="outside lower center", ncols=5)
    ahead = [year for year in (0, 10, 20, 30, 50) if year < a.settings.horizon_years]
    dates = a.today_years + np.array([*ahead, a.settings.horizon_years])
    lines = []
    for zone in a.zones + [a.whole] * (len(a.zones) > 1):
        for age in dates:
            line = {"Zone": zone.label} if len(a.zones) > 1 else {}
            started, cracked = (x.probability(age) for x in (zone.initiation, zone.cracking))
            lines.append(
                line
                | {
                    "Years from today": round(age - a.today_years, 6),
                    "Corroding": SHARE.banded(started),
                    "Severely cracked": SHARE.banded(cracked),
                }
            )
    table("The predicted share of the surface", lines, limit=40)
    curves: dict[str, Any] = {"Age (years)": a.ages_years}
    for name, lives in [("Corroding", a.whole.initiation), ("Cracked", a.whole.cracking)]:
        ends = zip(
            ("", ", from", ", to"), vars(lives.probability(a.ages_years)).values(), strict=True
        )
        curves |= {f"{name}{end} (%)": 100 * values for end, values in ends}
    table("The whole structure against age", curves, limit=0)
    if len(a.whole.by_agent) > 1:
        shares = {agent: x.probability(dates[-1]).value for agent, x in a.whole.by_agent.items()}
        alone = "; ".join(f"{agent} {SHARE.text(float(x))}" for agent, x in shares.items())
        say(f"By an age of {duration(dates[-1])}, each cause alone would give: {alone}.")


def show_sensitivity(a: Assessment) -> None:
    """What other ageing exponents, and the thresholds measured on real bars, would change."""
    if not a.evidence.cores:
        return
    mean, cov = MEASURED_THRESHOLD_KG_M3
    say(
        "Two assumptions weigh on the chloride forecast. Concrete tightens as it ages: its "
        "apparent diffusivity falls as the age to the power −m. And the threshold varies far more "
        f"than is usually assumed: 63 bars cored from Swiss structures gave "
        f"{content_text(a.evidence, mean)} on average, with a scatter of {percent(cov)}. A "
        "higher mean and a wider scatter partly cancel."
    )
    cases = {"As assessed": a.whole.initiation}
    cases |= {
        f"Ageing exponent m = {plain(m)}": x
        for m, x in a.by_ageing.items()
        if x is not a.whole.initiation
    }
    cases["The measured thresholds"] = a.by_measured_threshold
    horizon, rows = a.settings.horizon_years, []
    for name, lives in cases.items():
        now, later = lives.probability([a.today_years, a.today_years + horizon]).value
        left = float(lives.age_at(a.settings.target_beta).value) - a.today_years
        rows.append(
            {
                "Case": name,
                "Corroding today": SHARE.text(now),
                f"In {duration(horizon)}": SHARE.text(later),
                "Time left": TIME_LEFT.text(left) if left > 0 else "none",
            }
        )
    table("The whole structure under other assumptions", rows)


def show_doubts(a: Assessment) -> None:
    """Why places differ, which doubt moves the date most, and what more readings would gain."""
    caption = (
        "Scatter: each variable's share in the differences between places (rank correlations)."
    )
    with figure(caption, height=0.26 * len(a.drivers) + 0.7) as ax:
        percents = [100 * share for share in a.drivers.values()]
        bars(ax, list(a.drivers), percents, "Share of the scatter in the age at initiation (%)")
    place = f" in zone “{a.zones[0].label}”" * (len(a.zones) > 1)

    def ages(low: Any, high: Any) -> str:
        return AGE.span(low, high) or (AGE.text(float(low)) if low else "from the start")

    rows = [
        {
            "Doubt": each.name,
            "Range": each.range,
            "Age at the limit": ages(each.earliest_years, each.latest_years),
        }
        | ({} if a.verdict == "passed" else {"To reduce it": each.remedy})
        for each in a.doubts
    ]
    table(f"Doubt: when the limit is reached{place}, as each doubt alone runs over its range", rows)
    kind = "Cores" if a.zones[0].bars else "Carbonation depths"
    rows = [
        {
            kind: f"{more} more" if more else "as now",
            "Corroding today": SHARE.span(float(now.low), float(now.high))
            or SHARE.text(float(now.value)),
            "Age at the limit": ages(age.low, age.high),
        }
        for more, now, age in a.more_readings
    ]
    table(f"The 90 % bands{place} with more readings, if they are like the present ones", rows)


def show_inspection(a: Assessment) -> None:
    """The expected cost of each interval between inspections."""
    advice, s = a.advice, a.settings
    unit = f"{s.currency} per m²".strip()
    best, cost = advice.best_interval_years, advice.best_cost
    if best.value > s.horizon_years:
        plan = "No interval listed is within the planning period."
    else:
        plan = f"For the whole structure, the cheapest interval is {INTERVAL.banded(best)}."
    say(
        f"{plan} The expected cost over {duration(s.horizon_years)}, with repairs and damage, is "
        f"{COST.banded(cost)} {unit}. Never inspecting costs {sig(advice.never_cost)}."
    )
    if advice.prompt_interval_years:
        say(
            "That is less only because it puts off the bill for damage to the end of the period. "
            "If damage is paid for as it occurs, inspecting pays, at an interval of "
            f"{duration(advice.prompt_interval_years)}."
        )
    elif not advice.pays and best.value <= s.horizon_years:
        say("At these prices, no inspection pays for itself within the planning period.")
    with figure("Expected cost over the planning period, with its 90 % band.", height=2.5) as ax:
        costs = advice.costs
        band(ax, advice.intervals_years, costs.low, costs.high)
        ax.plot(advice.intervals_years, costs.value, "o-")
        ax.plot(best.value, cost.value, "o", color="C1", markersize=9, label="Cheapest")
        ax.axhline(advice.never_cost, color="C7", linestyle="--", label="Never inspecting")
        ax.set(xlabel="Interval between inspections (years)", xlim=(0, None), ylim=(0, None))
        ax.set_ylabel(literal(f"Cost ({unit})"))
        ax.legend()
    columns = {"Interval (years)": advice.intervals_years, f"Cost ({unit})": costs.value}
    table(
        "Expected cost of each interval", columns | {"From": costs.low, "To": costs.high}, limit=0
    )


def show_assumptions(a: Assessment) -> None:
    """Every assumption, with its origin."""
    rows = [{key.capitalize(): value for key, value in row.items()} for row in a.assumptions]
    table("Assumptions and their origin", rows)


def draw_what_if(ax: Any, a: Assessment, **changes: Any) -> str:
    """A quick forecast with the `changes` of `Assessment.what_if`, beside the assessment's own."""
    lives = a.what_if(draws=40, samples=512, **changes)
    end = _draw_band(ax, a, lives, "C0", "With these values").value[-1]
    own = 100 * np.array(a.results["probability"])
    ax.plot(a.ages_years, own, color="C1", linewidth=1, label="The assessment")
    _draw_frame(ax, a)
    ax.set_ylim(0, 100)
    ax.legend(loc="upper left")
    share = SHARE.about(end)
    return f"Corroding at an age of {duration(a.ages_years[-1])}: {share}."


def _draw_band(ax: Any, a: Assessment, lives: Lives, color: str, label: str) -> Estimate:
    share = lives.probability(a.ages_years)
    band(ax, a.ages_years, 100 * share.low, 100 * share.high, color)
    ax.plot(a.ages_years, 100 * share.value, color=color, label=label)
    return share


def _draw_frame(ax: Any, a: Assessment) -> None:
    limit(ax, 100 * ndtr(-a.settings.target_beta), "Limit")
    ax.axvline(a.today_years, color="C7", linewidth=1.2, label="Today", zorder=1)
    ax.set(xlabel="Age (years)", ylabel="Share of the surface (%)", xlim=(0, a.ages_years[-1]))
