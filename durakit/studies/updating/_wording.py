"""What an updated carbonation forecast says: its method, its count and its cautions."""

import numpy as np
from scipy.special import ndtr

from durakit._messages import Message
from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.data.surveys import Carbonation
from durakit.inference.carbonation_forecast import Forecast, Readings
from durakit.studies._structure.observed_proportion import Count
from durakit.units import FloatArray

LABELS = {
    "diffusivity_m2s": "D (m²/s)",
    "binding_kg_m3": "a (kg/m³)",
    "environment": "ke",
    "curing": "kc",
    "depth_mm": "Depth (mm)",
}
SYMBOLS = {"diffusivity_m2s": "D", "binding_kg_m3": "a", "environment": "ke", "curing": "kc"}
BETA_AXES = "Age (years)", "Reliability index β"


def of_survey(
    survey: Carbonation, forecast: Forecast, readings: Readings
) -> tuple[list[Message], list[Message]]:
    """What was done with a file's fronts, and what to beware of."""
    age, fitted = duration(forecast.age_years), readings.fitted
    method, notes = {}, {}
    if np.ptp(survey.ages_years):
        method["ages_differ"] = f"The ages differ. The growth law brings each depth to {age}."
    if limits := np.sum(survey.low_mm < survey.high_mm):
        method["censored_depths"] = (
            f"Depths that are 0 or only a limit: {sig(limits)}. Each counts as a range, "
            "and the mean and spread of the depths are estimates."
        )
    if beyond := np.isinf(survey.high_mm).sum():
        notes["fronts_beyond_cores"] = (
            f"Fronts that lie deeper than could be measured: {sig(beyond)}. How much deeper is a "
            "guess, so the forecast may be too hopeful. Measure them on longer cores."
        )
    if survey.covers is not None:
        method["cover_from_file"] = (
            f"The file's {sig(survey.covers.low_mm.size)} covers are used, not the cover among the "
            f"inputs. {sig(readings.paired)} of them stay paired with the front on the same row."
        )
    if not all(spread.converged for spread in fitted.spreads):
        notes["not_converged"] = "The fit of the readings' law did not converge: go by the count."
    if any(spread.second_group for spread in fitted.spreads):
        notes["two_groups"] = (
            "The readings fall into two groups, and the forecast keeps both. If they come from "
            "different faces or elements, forecast each on its own."
        )
    if forecast.ratios is None:
        deepest = readings.depths_mm.max()
        if 1 - forecast.observed_mm.cdf(deepest) ** forecast.count < 0.01:
            notes["outlying_front"] = (
                f"The deepest front, {sig(deepest, trim=True)} mm, is deeper than the lognormal "
                "law allows for. If it is no slip, the forecast is too hopeful."
            )
        return _coded(method), _coded(notes)
    method["not_lognormal"] = (
        "One lognormal law does not describe these readings, so β comes from laws of a freer "
        "shape. It is never higher than the readings themselves give, grown by the same factor."
    )
    by_laws, read = np.median(fitted.modelled(np.zeros(1))), fitted.counted(np.zeros(1))[0]
    if read > max(1.25 * by_laws, 0.01):
        notes["readings_exceed_fit"] = (
            f"The readings put {percent(read)} of bars behind the front, and the laws fitted to "
            f"them only {percent(by_laws, 2)}. The forecast follows the readings."
        )
    return _coded(method), _coded(notes)


def of_fit(forecast: Forecast, prior_depths_mm: FloatArray) -> list[Message]:
    """Warnings on depths that are few, or that conflict with the prior."""
    notes = {}
    if not 0.005 < np.mean(prior_depths_mm < forecast.observed_mm.mean) < 0.995:
        notes["outside_prior"] = (
            "The measured mean lies far outside the prior forecast. Check the depths, the age and "
            "the mix. The forecast follows the measurements, but the updated inputs mean little."
        )
    if forecast.count < 10:
        notes["few_depths"] = (
            f"With only {forecast.count} depths, their spread is poorly known: go by the interval."
        )
    return _coded(notes)


def of_measurements(forecast: Forecast) -> Message:
    """The depths that update the forecast."""
    observed = forecast.observed_mm
    return Message(
        "measured_depths",
        f"The {sig(forecast.count)} depths have a mean of {sig(observed.mean)} mm and a standard "
        f"deviation of {sig(observed.sd)} mm at {duration(forecast.age_years)}.",
    )


def of_depths(forecast: Forecast, prior_mm: FloatArray, posterior_mm: FloatArray) -> Message:
    """The depths before and after the update."""
    before, after = (f"{sig(x.mean())} ± {sig(x.std())} mm" for x in (prior_mm, posterior_mm))
    observed = forecast.observed_mm
    return Message(
        "updated_depths",
        f"At {duration(forecast.age_years)}, the mix and the climate suggested a carbonation depth "
        f"of {before} (mean ± standard deviation). The {sig(forecast.count)} measurements give "
        f"{sig(observed.mean)} ± {sig(observed.sd)} mm, and the updated model {after}.",
    )


def of_count(
    count: Count, forecast: Forecast, readings: Readings, own_covers: bool
) -> list[Message]:
    """The count, and the forecast for the same age."""
    typical = f"cover of {sig(readings.typical_cover_mm, trim=True)} mm"
    what = f"the median {typical}" if own_covers else f"the mean {typical}"
    low, high = (fixed(100 * end) for end in count.interval)
    maybe = f" Another {fixed(count.unknown)} may have: a limit leaves it open."
    reached = ndtr(-forecast.beta(forecast.age_years))
    share = percent(reached) if reached > 0.001 else f"under {percent(0.001)}"
    counted = (
        f"Counted, with no model: {fixed(count.hits)} of {fixed(count.total)} fronts had reached "
        f"{'the cover at their own spot' if readings.paired else what} when measured, or "
        f"{percent(count.hits / count.total)} (90 % interval {low} to {high} %)."
        + (maybe if count.unknown else "")
    )
    modelled = f"By the forecast, the front had reached {share} of the bars at that age."
    return [
        Message("fronts_at_cover" if count.hits else "no_front_at_cover", counted),
        Message("probability_now", modelled),
    ]


def of_beta(
    forecast: Forecast, prior: float, after: float, band: FloatArray, target: float
) -> Message:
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
    return Message(
        "target_met" if after >= target else "target_missed",
        f"Under a mean cover of {sig(forecast.cover_mm.mean, trim=True)} mm, the reliability index "
        f"at 50 years goes from {sig(prior)} before updating to {sig(after)} after it (90 % "
        f"interval {sig(band[0])} to {sig(band[1])}). That {verdict} "
        f"the target of {plain(target)}{doubt}. The index {when}.",
    )


def _coded(texts: dict[str, str]) -> list[Message]:
    return [Message(code, text) for code, text in texts.items()]
