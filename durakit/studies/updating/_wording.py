"""What an updated carbonation forecast says: its method, its findings and its warnings."""

import numpy as np
from scipy.special import ndtr

from durakit._messages import Message
from durakit._translation import later, tr, trn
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
    "depth_mm": later("Depth (mm)"),
}
SYMBOLS = {"diffusivity_m2s": "D", "binding_kg_m3": "a", "environment": "ke", "curing": "kc"}
_AT_MEDIAN_COVER = later(
    "The carbonation depth had reached the median cover of {cover} mm at {hits} of {total} "
    "locations."
)
_AT_MEAN_COVER = later(
    "The carbonation depth had reached the mean cover of {cover} mm at {hits} of {total} locations."
)


def labels() -> dict[str, str]:
    """`LABELS` as they are shown."""
    return {name: tr(text) for name, text in LABELS.items()}


def beta_axes() -> tuple[str, str]:
    """The labels of the axes of β against age."""
    return tr("Age (years)"), tr("Reliability index β")


def of_survey(
    survey: Carbonation, forecast: Forecast, readings: Readings
) -> tuple[list[Message], list[Message]]:
    """What was done with a file's depths, and the warnings on them."""
    fitted = readings.fitted
    method, notes = {}, {}
    if np.ptp(survey.ages_years):
        method["ages_differ"] = tr(
            "The depths were measured at different ages. The growth model converts each of them "
            "to an age of {age}.",
            age=duration(forecast.age_years),
        )
    if limits := int(np.sum(survey.low_mm < survey.high_mm)):
        method["censored_depths"] = trn(
            "{count} depth is 0 or is known only as a limit. It is treated as a range (a censored "
            "value), so the mean and standard deviation of the depths are estimates.",
            "{count} depths are 0 or are known only as a limit. Each is treated as a range (a "
            "censored value), so the mean and standard deviation of the depths are estimates.",
            limits,
        )
    if beyond := int(np.isinf(survey.high_mm).sum()):
        notes["fronts_beyond_cores"] = trn(
            "At {count} location, carbonation was deeper than could be measured. Its true depth "
            "is unknown, so the forecast may be too optimistic. Measure it on a longer core.",
            "At {count} locations, carbonation was deeper than could be measured. Its true depth "
            "is unknown, so the forecast may be too optimistic. Measure it on longer cores.",
            beyond,
        )
    if survey.covers is not None:
        method["cover_from_file"] = tr(
            "The covers are taken from the file, and not from the inputs. Number of covers: "
            "{covers}, of which {paired} with a carbonation depth at the same location.",
            covers=sig(survey.covers.low_mm.size),
            paired=sig(readings.paired),
        )
    if not all(spread.converged for spread in fitted.spreads):
        notes["not_converged"] = tr(
            "The fit of a distribution to the readings did not converge. Rely on the observed "
            "proportion instead."
        )
    if any(spread.second_group for spread in fitted.spreads):
        notes["two_groups"] = tr(
            "The readings fall into two groups, and the forecast keeps both. If they come from "
            "different faces or elements, make a separate forecast for each."
        )
    if forecast.ratios is None:
        deepest = readings.depths_mm.max()
        if 1 - forecast.observed_mm.cdf(deepest) ** forecast.count < 0.01:
            notes["outlying_front"] = tr(
                "The largest carbonation depth, {depth} mm, is larger than the lognormal "
                "distribution can explain. Unless it is a mistake, the forecast is too optimistic.",
                depth=sig(deepest, trim=True),
            )
        return _coded(method), _coded(notes)
    method["not_lognormal"] = tr(
        "A single lognormal distribution does not describe these readings, so β is calculated "
        "from more flexible distributions. It is never higher than the value obtained by "
        "projecting the readings themselves to the same age."
    )
    by_laws, read = np.median(fitted.modelled(np.zeros(1))), fitted.counted(np.zeros(1))[0]
    if read > max(1.25 * by_laws, 0.01):
        notes["readings_exceed_fit"] = tr(
            "According to the readings, {observed} of the steel is in carbonated concrete. The "
            "fitted distributions give only {fitted}, so the forecast follows the readings.",
            observed=percent(read),
            fitted=percent(by_laws, 2),
        )
    return _coded(method), _coded(notes)


def of_fit(forecast: Forecast, prior_depths_mm: FloatArray) -> list[Message]:
    """Warnings on depths that are few, or that conflict with the prior."""
    notes = {}
    if not 0.005 < np.mean(prior_depths_mm < forecast.observed_mm.mean) < 0.995:
        notes["outside_prior"] = tr(
            "The measured mean depth lies far outside the prior forecast. Check the depths, the "
            "age and the mix. The forecast follows the measurements, but the updated inputs are "
            "not reliable."
        )
    if forecast.count < 10:
        notes["few_depths"] = tr(
            "With only {count} depths, their variability is poorly known. Rely on the credible "
            "interval, and not on the single value of β.",
            count=plain(forecast.count),
        )
    return _coded(notes)


def of_measurements(forecast: Forecast) -> Message:
    """The depths that update the forecast."""
    text = tr(
        "At an age of {age}, the {count} measured depths have a mean of {mean} mm and a standard "
        "deviation of {sd} mm.",
        age=duration(forecast.age_years),
        count=sig(forecast.count),
        mean=sig(forecast.observed_mm.mean),
        sd=sig(forecast.observed_mm.sd),
    )
    return Message("measured_depths", text)


def of_depths(forecast: Forecast, prior_mm: FloatArray, posterior_mm: FloatArray) -> Message:
    """The depths before and after the update."""
    before, after = (f"{sig(x.mean())} ± {sig(x.std())}" for x in (prior_mm, posterior_mm))
    text = tr(
        "From the mix and the climate, the model predicted a carbonation depth of {before} mm at "
        "{age} (mean ± standard deviation). The {count} measurements give {measured} mm, and the "
        "updated model gives {after} mm.",
        before=before,
        age=duration(forecast.age_years),
        count=sig(forecast.count),
        measured=f"{sig(forecast.observed_mm.mean)} ± {sig(forecast.observed_mm.sd)}",
        after=after,
    )
    return Message("updated_depths", text)


def of_count(
    count: Count, forecast: Forecast, readings: Readings, own_covers: bool
) -> list[Message]:
    """The observed proportion, and the prediction for the same age."""
    numbers = {"hits": fixed(count.hits), "total": fixed(count.total)}
    if readings.paired:
        counted = tr("Carbonation had reached the steel at {hits} of {total} locations.", **numbers)
    else:
        numbers["cover"] = sig(readings.typical_cover_mm, trim=True)
        text = _AT_MEDIAN_COVER if own_covers else _AT_MEAN_COVER
        counted = tr(text, **numbers)
    counted += " " + tr(
        "This observed proportion is {share} (90 % confidence interval: {low} to {high} %).",
        share=percent(count.hits / count.total),
        low=fixed(100 * count.interval[0]),
        high=fixed(100 * count.interval[1]),
    )
    if count.unknown:
        counted += " " + trn(
            "{count} other reading is only a limit, and may also have reached the cover.",
            "{count} other readings are only limits, and may also have reached the cover.",
            count.unknown,
        )
    reached = ndtr(-forecast.beta(forecast.age_years))
    modelled = tr(
        "For the same age, the model predicts that carbonation has reached {share} of the steel.",
        share=percent(reached) if reached > 0.001 else tr("under {share}", share=percent(0.001)),
    )
    return [
        Message("fronts_at_cover" if count.hits else "no_front_at_cover", counted),
        Message("probability_now", modelled),
    ]


def of_beta(
    forecast: Forecast, prior: float, after: float, band: FloatArray, target: float
) -> Message:
    """The index at 50 years against the target, and when it falls to the target."""
    years, age = forecast.years_to(target), forecast.age_years
    sentences = [
        tr(
            "With a mean cover of {cover} mm, the predicted reliability index at 50 years is "
            "{prior} before updating and {after} after updating (90 % credible interval: {low} to "
            "{high}).",
            cover=sig(forecast.cover_mm.mean, trim=True),
            prior=sig(prior),
            after=sig(after),
            low=sig(band[0]),
            high=sig(band[1]),
        ),
        tr("The target of {target} is met.", target=plain(target))
        if after >= target
        else tr("The target of {target} is not met.", target=plain(target)),
    ]
    if band[0] < target < band[1]:
        sentences.append(tr("This is not certain, because the interval includes the target."))
    if years <= age:
        when = tr(
            "The index was already below the target when the depths were measured, at {age}.",
            age=duration(age),
        )
    elif years < 200:
        when = tr(
            "The index is predicted to fall to the target at an age of about {age}.",
            age=duration(years, 2),
        )
    else:
        when = tr("The index is predicted to stay above the target for over 200 years.")
    code = "target_met" if after >= target else "target_missed"
    return Message(code, " ".join([*sentences, when]))


def _coded(texts: dict[str, str]) -> list[Message]:
    return [Message(code, text) for code, text in texts.items()]
