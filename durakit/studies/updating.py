"""A carbonation forecast from a mix, updated with measured depths: the job of lesson 10."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from durakit import units
from durakit.blocks import duration, sig
from durakit.data.surveys import Carbonation, read_carbonation
from durakit.inference import carbonation_study as model
from durakit.inference.carbonation_forecast import Forecast, forecast_from_survey
from durakit.inference.carbonation_paper import FRACTILES
from durakit.probability.distributions import Law, lognormal
from durakit.studies import _updating_words as words
from durakit.studies._count import Count
from durakit.units import FloatArray

__all__ = ["Outlook", "Update", "update_forecast"]


@dataclass(frozen=True, eq=False)
class Outlook:
    """Draws of the inputs, and what they give: depths when measured, β by age, and early lives."""

    inputs: dict[str, FloatArray]
    depths_mm: FloatArray
    betas: FloatArray
    lives_years: FloatArray


@dataclass(frozen=True, eq=False)
class Update:
    """The outlook before the measurements, after one joint update, and by the paper's `passes`.

    The last of `ages_years` is 50. Where there is a `count`, it is the first of the `findings`.
    """

    survey: Carbonation | None
    forecast: Forecast
    count: Count | None
    priors: dict[str, Law]
    porosity: float
    passes: list[model.Pass]
    ages_years: FloatArray
    prior: Outlook
    joint: Outlook
    successive: Outlook
    band: FloatArray
    target_beta: float
    with_study: bool
    method: list[str]
    findings: list[str]
    warnings: list[str]

    @property
    def results(self) -> dict[str, Any]:
        """What a report records."""
        forecast, count = self.forecast, self.count
        return {
            "posterior_depth_mean_mm": self.joint.depths_mm.mean(),
            "posterior_depth_sd_mm": self.joint.depths_mm.std(),
            "prior_depth_mean_mm": self.prior.depths_mm.mean(),
            "prior_depth_sd_mm": self.prior.depths_mm.std(),
            "prior_beta_50_years": self.prior.betas[-1],
            "posterior_beta_50_years": self.joint.betas[-1],
            "posterior_beta_50_years_interval": self.band[:, -1],
            "successive_beta_50_years": self.successive.betas[-1],
            "years_to_target": forecast.years_to(self.target_beta),
            "probability_now": ndtr(-forecast.beta(forecast.age_years)),
            "measured_share": count and count.hits / count.total,
            "measured_share_interval": count and count.interval,
        }


def update_forecast(
    *,
    data_file: str,
    observed_mean_mm: float,
    observed_sd_mm: float,
    observed_count: int,
    where: Mapping[str, str | list[str]],
    columns: Mapping[str, str | list[str]],
    depth_unit: str,
    age_years: float,
    cover_mm: float,
    cover_cov: float,
    cement_kg_m3: float,
    water_kg_m3: float,
    curing_days: float,
    relative_humidity: float,
    co2_kg_m3: float,
    weather_exponent: float,
    passes: int,
    target_beta: float,
    horizon_years: float,
    seed: int,
    include_study: bool | None = None,
    xmlbif_path: str = "",
    title: str = "",
) -> Update:
    """Lesson 10's parameters in, its forecast out. The last two are the notebook's to act on."""
    units.check("cover_mm", cover_mm, 1, 500, unit="mm")
    units.check("cover_cov", cover_cov, 0, 0.7, hint="Give a fraction: 10 % is 0.1.")
    units.check("weather_exponent", weather_exponent, 0, 0.4)
    units.check("target_beta", target_beta, 0, 6)
    units.check("horizon_years", horizon_years, 2, 1000, unit="years")
    units.check("age_years", age_years, 0, 1000, unit="years", above=True)
    units.check_count("passes", passes, 1, 10)
    front, cover = model.Front(co2_kg_m3, weather_exponent), lognormal(cover_mm, cov=cover_cov)
    survey, count = None, None
    if data_file:
        survey = read_carbonation(
            data_file, age_years=age_years, depth_unit=depth_unit, where=where, columns=columns
        )
        forecast = forecast_from_survey(survey, front, cover, seed)
    else:
        units.check_length("observed_mean_mm", observed_mean_mm, above=True)
        units.check_length("observed_sd_mm", observed_sd_mm, above=True)
        units.check_count("observed_count", observed_count, 2)
        observed = lognormal(observed_mean_mm, observed_sd_mm)
        forecast = Forecast(front, age_years, observed_count, observed, cover, seed)
    age, observed, cover = forecast.age_years, forecast.observed_mm, forecast.cover_mm
    ages = np.append(np.geomspace(1, horizon_years, 40), 50)

    def outlook(inputs: dict[str, FloatArray], betas: FloatArray, free: bool = False) -> Outlook:
        if free:
            lives = np.array([forecast.years_to(-ndtri(share)) for share in FRACTILES[:3]])
        else:
            lives = life_fractiles(front, inputs, cover, seed)[:3]
        return Outlook(inputs, front.depth_mm(age, inputs), betas, lives)

    def independent(laws: Mapping[str, Law]) -> Outlook:
        betas = model.independent_beta(laws, front, ages, cover)
        return outlook(model.sample_inputs(laws, seed=seed), betas)

    priors = model.priors_from_mix(cement_kg_m3, water_kg_m3, relative_humidity, curing_days)
    steps = model.successive_updates(priors, front, age, observed, passes, seed)
    draws = model.joint_update(priors, front, age, observed, seed)
    prior, band = independent(priors), forecast.band(ages)
    joint = outlook(draws, forecast.beta(ages), free=forecast.ratios is not None)

    method: list[str] = []
    findings: list[str] = []
    warnings: list[str] = []
    if survey and (readings := forecast.readings):
        reached = readings.at_cover[0] >= 1 - 1e-9
        undecided = ~reached & (readings.at_cover[1] > 1)
        count = Count(int(reached.sum()), int(undecided.sum()), reached.size, age, reached.mean())
        findings = words.of_count(count, forecast, readings, survey.covers is not None)
        method, warnings = words.of_survey(survey, forecast, readings)
    method.append(
        f"The {sig(forecast.count)} depths have a mean of {sig(observed.mean)} mm and a standard "
        f"deviation of {sig(observed.sd)} mm at {duration(age)}."
    )
    findings += [
        f"At {duration(age)}, the mix and the climate suggested a carbonation depth of "
        f"{words.mean_and_sd(prior.depths_mm)} (mean ± standard deviation). The "
        f"{sig(forecast.count)} measurements give {sig(observed.mean)} ± {sig(observed.sd)} mm, "
        f"and the updated model {words.mean_and_sd(joint.depths_mm)}.",
        words.of_beta(forecast, prior.betas[-1], joint.betas[-1], band[:, -1], target_beta),
    ]
    if not 0.005 < np.mean(prior.depths_mm < observed.mean) < 0.995:
        warnings.insert(
            0,
            "The measured mean lies far outside the prior forecast. Check the depths, the age and "
            "the mix. The forecast follows the measurements, but the updated inputs mean little.",
        )
    if forecast.count < 10:
        warnings.append(
            f"With only {forecast.count} depths, their spread is poorly known: go by the interval."
        )
    porosity = model.paste_porosity(cement_kg_m3, water_kg_m3)
    outlooks = prior, joint, independent(steps[-1].laws)
    with_study = not data_file if include_study is None else include_study
    return Update(
        *(survey, forecast, count, priors, porosity, steps, ages, *outlooks, band),
        *(target_beta, with_study, method, findings, warnings),
    )


def life_fractiles(
    front: model.Front, inputs: Mapping[str, FloatArray], cover_mm: Law, seed: int
) -> FloatArray:
    """The ages by which the front has reached the cover at each of the paper's shares of places."""
    covers = cover_mm.sample(len(inputs["curing"]), seed + 1)
    return np.quantile(front.years(covers, inputs), FRACTILES)
