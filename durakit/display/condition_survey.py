"""The pages of a condition survey's report, and the explorers of lesson 17."""

from typing import Any, cast

import numpy as np
from matplotlib.ticker import MaxNLocator
from scipy.stats import norm

from durakit._translation import tr
from durakit.blocks import fixed, percent, plain, sig
from durakit.data.positions import find_positions
from durakit.display._photographs import photographs
from durakit.display._plans import show_plans
from durakit.display.drawing import chart, finish, limit, shade
from durakit.display.inputs import show_reading
from durakit.display.outputs import headline, leave_out, note, notes, say, steps, table
from durakit.inference.half_cell import ACTIVE_MV, PASSIVE_MV, Populations
from durakit.studies._structure.condition import Share
from durakit.studies._structure.phrases import EXCEEDED, of_zones, overview_title
from durakit.studies.condition_survey import ConditionSurvey, _wording
from durakit.studies.condition_survey._results import UNSEEN, SurveyZone
from durakit.studies.condition_survey._wording import by_zone, share_cell, share_text

__all__ = [
    "draw_bayes",
    "draw_effective_size",
    "show_covers",
    "show_damage",
    "show_photographs",
    "show_potentials",
    "show_readings",
    "show_sample_sizes",
    "show_summary",
    "show_survey_plans",
]


def show_summary(survey: ConditionSurvey) -> None:
    """Show the first page: the conclusion, the actions, the table of zones and the cautions.

    Parameters
    ----------
    survey : ConditionSurvey
        What `study_condition` returned.
    """
    # Green needs a remaining service life, which no survey gives.
    bad = survey.worst.status == EXCEEDED or any(zone.low_cover for zone in survey.zones)
    headline(survey.headline, "bad" if bad else "caution")
    say(_wording.reservation(survey))
    if survey.readings.simulated:
        note(tr("These measurements are simulated: they describe no real structure."))
    steps(survey.actions)
    title = tr("Cover") if survey.worst.finding == UNSEEN else overview_title(len(survey.zones))
    table(title, _wording.overview(survey))
    say(_wording.legend(survey))
    notes(survey.warnings)
    if survey.inputs.remarks:
        say(tr("Remarks: {remarks}", remarks=survey.inputs.remarks))


def show_survey_plans(survey: ConditionSurvey) -> None:
    """Show the readings that have positions as plans, or leave that section out of the report.

    Parameters
    ----------
    survey : ConditionSurvey
        What `study_condition` returned.
    """
    r = survey.readings
    if any(kind and find_positions(kind.labels) for kind in (r.potentials, r.damage, r.covers)):
        limit_mv = survey.whole.seen.limit_mv
        show_plans(potentials=r.potentials, damage=r.damage, covers=r.covers, limit_mv=limit_mv)
    else:
        _absent("plans", tr("No reading has a position, so there are no plans."))


def show_potentials(survey: ConditionSurvey) -> None:
    """Show the histogram of the potentials, their classes and their two populations.

    Parameters
    ----------
    survey : ConditionSurvey
        What `study_condition` returned.
    """
    if survey.readings.potentials is None:
        return _absent("potentials", tr("This survey has no half-cell potentials."))

    def classes(zone: SurveyZone) -> dict[str, Any] | None:
        seen = zone.seen
        return seen.astm and {
            tr("Readings"): seen.potentials_mv.size,
            tr("Most negative (mV)"): round(seen.potentials_mv.min()),
            tr("Active class"): share_text(seen.astm["active"]),
            tr("Uncertain class"): share_text(seen.astm["uncertain"]),
            tr("Passive class"): share_text(seen.astm["passive"]),
        }

    def populations(zone: SurveyZone) -> dict[str, Any] | None:
        fit = zone.seen.populations
        if fit is None or fit.limit_mv is None:
            return None
        return {
            tr("Active proportion"): share_text(fit.share),
            tr("Active steel (mV)"): f"{fixed(fit.lower_mv)} ± {fixed(fit.lower_sd_mv)}",
            tr("Passive steel (mV)"): f"{fixed(fit.upper_mv)} ± {fixed(fit.upper_sd_mv)}",
            tr("Limit potential (mV)"): round(fit.limit_mv),
        }

    _potential_histogram(survey.whole)
    table(tr("The potentials against CSE, by the classes of ASTM C876"), by_zone(survey, classes))
    if rows := by_zone(survey, populations):
        table(tr("The two populations: mean ± standard deviation"), rows)
    if by_class := [z for z in survey.rows if z.seen.astm and z.seen.limit_mv is None]:
        text = tr(
            "The readings do not show an active and a passive population, so there is no limit "
            "potential, and the classes are used."
        )
        say(of_zones([z.label for z in by_class] if rows else [], text))


def _potential_histogram(whole: SurveyZone) -> None:
    values, fit = whole.seen.potentials_mv, whole.seen.populations
    step = 10 if values.size > 1000 else 20
    low, high = min(values.min(), ACTIVE_MV - 100), max(values.max(), PASSIVE_MV + 100)
    bins = step * np.arange(np.floor(low / step), high / step + 2) - 0.5
    caption = tr("Histogram of all the potentials.")
    with chart(caption, tr("Potential against CSE (mV)"), tr("Readings"), 2.8) as ax:
        shade(ax, ACTIVE_MV, PASSIVE_MV, tr("Uncertain class"), "C4")
        ax.hist(values, bins, color="C7", alpha=0.7, ec="white", linewidth=0.4)
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
        if fit and fit.distinct:
            x, size = np.linspace(bins[0], bins[-1], 300), values.size * step
            lower = size * fit.share * norm.pdf(x, fit.lower_mv, fit.lower_sd_mv)
            upper = size * (1 - fit.share) * norm.pdf(x, fit.upper_mv, fit.upper_sd_mv)
            if fit.limit_mv is None:
                ax.plot(x, lower + upper, "k", lw=1, label=tr("Fit of two populations"))
            else:
                ax.plot(x, lower, "C1", label=tr("Active steel"))
                ax.plot(x, upper, "C0", label=tr("Passive steel"))
                limit(ax, fit.limit_mv, tr("Limit potential"), upright=True)


def show_damage(survey: ConditionSurvey) -> None:
    """Show the delaminated and cracked proportions, and the section loss.

    Parameters
    ----------
    survey : ConditionSurvey
        What `study_condition` returned.
    """
    if survey.readings.damage is None:
        return _absent("damage", tr("This survey has no records of damage."))

    def cells(zone: SurveyZone) -> dict[str, Any] | None:
        seen, loss = zone.seen, zone.seen.section_loss
        if seen.damaged is None and loss is None and not seen.listed:
            return None
        listed = dict.fromkeys(seen.listed, tr("extent unknown"))
        return {
            tr("Records"): seen.damaged and seen.damaged.count,
            tr("Delaminated"): listed.get("delaminated", share_cell(seen.delaminated)),
            tr("Cracked"): listed.get("cracked", share_cell(seen.cracked)),
            tr("Any damage"): share_cell(seen.damaged),
            tr("Largest section loss"): None if loss is None else percent(loss),
        }

    table(
        tr("Damage, as a proportion of the area or the locations surveyed"), by_zone(survey, cells)
    )


def show_covers(survey: ConditionSurvey) -> None:
    """Show the histogram of the covers, and their statistics.

    Parameters
    ----------
    survey : ConditionSurvey
        What `study_condition` returned.
    """
    covers, specified = survey.readings.covers, survey.inputs.specified_cover_mm
    if covers is None:
        return _absent("covers", tr("This survey has no cover readings."))

    def cells(zone: SurveyZone) -> dict[str, Any] | None:
        cover, fractile = zone.cover, None
        if cover is None:
            return None
        if cover.fractile_interval:
            low, high = cover.fractile_interval
            span = tr("up to {value}", value=fixed(high))
            span = span if low is None else f"{fixed(low)}–{fixed(high)}"
            fractile = f"{fixed(cover.fractile_mm)} ({span})"
        return {
            tr("Readings"): cover.count,
            tr("Mean (mm)"): _wording.mean_cell(cover),
            tr("Standard deviation (mm)"): None if cover.sd_mm is None else fixed(cover.sd_mm, 1),
            tr("Lowest (mm)"): cover.least_mm,
            tr("5\xa0% fractile (mm)"): fractile,
            _wording.under_header(survey): share_cell(cover.under),
        }

    values = covers.covers_mm
    step = next((each for each in (2, 5, 10, 20) if values.max() / each < 45), 50)
    bins = np.arange(0, values.max() + 2 * step, step) - 1e-6
    caption = tr("Histogram of all the cover readings.")
    with chart(caption, tr("Cover (mm)"), tr("Readings"), 2.4, xlim=(0, None)) as ax:
        ax.hist(values, bins, color="C7", alpha=0.7, ec="white")
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
        if specified is not None:
            limit(ax, specified, tr("Specified minimum"), upright=True)
    table(tr("The covers, with 90 % confidence intervals"), by_zone(survey, cells))


def show_sample_sizes(survey: ConditionSurvey) -> None:
    """Show how many independent readings each kind of reading is worth.

    Parameters
    ----------
    survey : ConditionSurvey
        What `study_condition` returned.
    """
    r, whole, rows = survey.readings, survey.whole, []
    kinds = [
        (tr("Active steel"), r.potentials, whole.seen.active),
        (tr("Damaged"), r.damage, whole.seen.damaged),
        (tr("Mean cover (mm)"), r.covers, whole.cover),
    ]
    for label, kind, found in kinds:
        if kind and found and np.isfinite(found.effective):
            placed = find_positions(kind.labels) is not None
            rows.append(
                {
                    tr("Quantity"): label,
                    tr("Estimate (90\xa0% interval)"): (
                        share_cell(found, always=True)
                        if isinstance(found, Share)
                        else _wording.mean_cell(found)
                    ),
                    tr("Readings"): found.count,
                    tr("Effective sample size"): round(found.effective),
                    tr("Positions"): tr("known") if placed else tr("unknown: taken as scattered"),
                }
            )
    if rows:
        table(tr("All the readings, as a sample of the structure"), rows)
    else:
        say(tr("These records are not a sample of locations, so no sampling error is given."))


def show_photographs(survey: ConditionSurvey) -> None:
    """Show the photographs, or leave that section out of the report.

    Parameters
    ----------
    survey : ConditionSurvey
        What `study_condition` returned.
    """
    if not survey.inputs.photos:
        return _absent("photos", tr("No photographs were given. To add some, set photos."))
    photographs(cast(dict[str, str], survey.inputs.photos))


def show_readings(survey: ConditionSurvey) -> None:
    """Show how each file was read.

    Parameters
    ----------
    survey : ConditionSurvey
        What `study_condition` returned.
    """
    for reading in survey.readings.readings:
        show_reading(reading)


def _absent(tag: str, text: str) -> None:
    say(text)
    leave_out(tag)


def draw_bayes(
    axes: Any,
    share: float,
    active_mv: tuple[float, float],
    passive_mv: tuple[float, float],
    reading_mv: float,
) -> str:
    """Draw two populations of potentials, and the posterior probability of active steel.

    Parameters
    ----------
    axes : pair of Axes
        For the populations, and for the probability.
    share : float
        The active proportion, which is the prior.
    active_mv, passive_mv : (float, float)
        The mean and the standard deviation of each population [mV].
    reading_mv : float
        A potential to mark [mV].

    Returns
    -------
    str
        The probability at that potential, and the limit potential.
    """
    x = np.arange(-750, 101.0)
    # Any limit marks the populations as active and passive steel; the true one is found next.
    posterior = Populations(share, *active_mv, *passive_mv, ACTIVE_MV).probability_active(x)
    limit_mv, at_reading = np.interp(-0.5, -posterior, x), np.interp(reading_mv, x, posterior)
    left, right = axes
    left.plot(x, 1000 * share * norm.pdf(x, *active_mv), "C1", label=tr("Active steel"))
    left.plot(x, 1000 * (1 - share) * norm.pdf(x, *passive_mv), "C0", label=tr("Passive steel"))
    right.plot(x, 100 * posterior, "C1")
    right.plot(reading_mv, 100 * at_reading, "ko", label=tr("The reading"))
    limit(left, limit_mv, upright=True)
    limit(right, limit_mv, tr("Limit potential"), upright=True)
    label = tr("Potential against CSE (mV)")
    finish(left, label, tr("Readings in each 10 mV (%)"), ylim=(0, 7.5))
    finish(right, label, tr("Probability of active steel (%)"), ylim=(-3, 103))
    return tr(
        "At {reading} mV, the probability of active steel is {probability}. The limit potential "
        "is {limit} mV.",
        reading=fixed(reading_mv),
        probability=share_text(float(at_reading)),
        limit=fixed(limit_mv),
    )


def draw_effective_size(ax: Any, count: int, line_m: float, correlation_m: float) -> str:
    """Draw the effective sample size of evenly spaced readings against their number.

    Parameters
    ----------
    ax : Axes
        Where to draw.
    count : int
        The number of readings to mark.
    line_m, correlation_m : float
        The length of the line, and the distance at which the correlation is 1/e [m].

    Returns
    -------
    str
        What the marked readings are worth.
    """

    def effective(n: int) -> float:
        lags = np.arange(1, n)
        return float(n**2 / (n + 2 * (n - lags) @ np.exp(-lags * line_m / n / correlation_m)))

    counts = range(1, max(count, 100) + 1)
    sizes = [effective(n) for n in counts]
    top = max(25, 1.4 * sizes[-1])
    ax.plot([0, top], [0, top], "C7:", label=tr("Independent readings"))
    ax.plot(counts, sizes, label=tr("Correlated readings"))
    ax.plot(count, effective(count), "ko", clip_on=False)
    frame = {"xlim": (0, counts[-1]), "ylim": (0, top)}
    finish(ax, tr("Readings"), tr("Effective sample size"), "outside", **frame)
    return tr(
        "{count} readings over {length} m are worth {effective} independent ones.",
        count=count,
        length=plain(line_m),
        effective=sig(effective(count), 2),
    )
