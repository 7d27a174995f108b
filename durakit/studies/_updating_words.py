"""What an updated carbonation forecast says: its method, its count and its cautions."""

import numpy as np
from scipy.special import ndtr

from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.data.surveys import COVERS_NOT_USED, Carbonation
from durakit.inference.carbonation_forecast import Forecast, Readings
from durakit.studies._count import Count
from durakit.units import FloatArray


def mean_and_sd(values: FloatArray) -> str:
    return f"{sig(values.mean())} ± {sig(values.std())} mm"


def of_survey(
    survey: Carbonation, forecast: Forecast, readings: Readings
) -> tuple[list[str], list[str]]:
    """What was done with a file's fronts, and what to beware of."""
    age, fitted = duration(forecast.age_years), readings.fitted
    method, notes = [], [x for x in survey.reading.remarks if x.startswith(COVERS_NOT_USED)]
    if np.ptp(survey.ages_years):
        method.append(f"The ages differ. The growth law brings each depth to {age}.")
    if any("parameter" in source for q, source, _ in survey.reading.columns if q == "age"):
        notes.append(f"The file gives no age, so {age} was taken from age_years.")
    if limits := np.sum(survey.low_mm < survey.high_mm):
        method.append(
            f"Depths that are 0 or only a limit: {sig(limits)}. Each counts as a range, "
            "and the mean and spread of the depths are estimates."
        )
    if beyond := np.isinf(survey.high_mm).sum():
        notes.append(
            f"Fronts that lie deeper than could be measured: {sig(beyond)}. How much deeper is a "
            "guess, so the forecast may be too hopeful. Measure them on longer cores."
        )
    if survey.covers is not None:
        method.append(
            f"The file's {sig(survey.covers.low_mm.size)} covers are used, not the cover among the "
            f"inputs. {sig(readings.paired)} of them stay paired with the front on the same row."
        )
    if not all(spread.converged for spread in fitted.spreads):
        notes.append("The fit of the readings' law did not converge: go by the count.")
    if any(spread.second_group for spread in fitted.spreads):
        notes.append(
            "The readings fall into two groups, and the forecast keeps both. If they come from "
            "different faces or elements, forecast each on its own."
        )
    if forecast.ratios is None:
        deepest = readings.depths_mm.max()
        if 1 - forecast.observed_mm.cdf(deepest) ** forecast.count < 0.01:
            notes.append(
                f"The deepest front, {sig(deepest, trim=True)} mm, is deeper than the lognormal "
                "law allows for. If it is no slip, the forecast is too hopeful."
            )
        return method, notes
    method.append(
        "One lognormal law does not describe these readings, so β comes from laws of a freer "
        "shape. It is never higher than the readings themselves give, grown by the same factor."
    )
    by_laws, read = np.median(fitted.modelled(np.zeros(1))), fitted.counted(np.zeros(1))[0]
    if read > max(1.25 * by_laws, 0.01):
        notes.append(
            f"The readings put {percent(read)} of bars behind the front, and the laws fitted to "
            f"them only {percent(by_laws, 2)}. The forecast follows the readings."
        )
    return method, notes


def of_count(count: Count, forecast: Forecast, readings: Readings, own_covers: bool) -> list[str]:
    """The count, and the forecast for the same age."""
    typical = f"cover of {sig(readings.typical_cover_mm, trim=True)} mm"
    what = f"the median {typical}" if own_covers else f"the mean {typical}"
    low, high = (fixed(100 * end) for end in count.interval)
    maybe = f" Another {fixed(count.unknown)} may have: a limit leaves it open."
    reached = ndtr(-forecast.beta(forecast.age_years))
    share = percent(reached) if reached > 0.001 else f"under {percent(0.001)}"
    return [
        f"Counted, with no model: {fixed(count.hits)} of {fixed(count.total)} fronts had reached "
        f"{'the cover at their own spot' if readings.paired else what} when measured, or "
        f"{percent(count.hits / count.total)} (90 % interval {low} to {high} %)."
        + (maybe if count.unknown else ""),
        f"By the forecast, the front had reached {share} of the bars at that age.",
    ]


def of_beta(forecast: Forecast, prior: float, after: float, band: FloatArray, target: float) -> str:
    """The index at 50 years against the target, and when it gets there."""
    years, age = forecast.years_to(target), forecast.age_years
    if years <= age:
        when = f"was already below the target when the depths were measured, at {duration(age)}"
    elif years < 200:
        when = f"reaches the target at an age of about {duration(years, 2)}"
    else:
        when = "stays above the target for over 200 years"
    verdict = "meets" if after >= target else "misses"
    doubt = ", though the interval lies on both sides" if band[0] < target < band[1] else ""
    return (
        f"Under a mean cover of {sig(forecast.cover_mm.mean, trim=True)} mm, the reliability index "
        f"at 50 years goes from {sig(prior)} before updating to {sig(after)} after it (90 % "
        f"interval {sig(band[0])} to {sig(band[1])}). That {verdict} "
        f"the target of {plain(target)}{doubt}. The index {when}."
    )
