"""A carbonation forecast from a mix, updated with measured depths: the job of lesson 10."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from durakit._declaration import study
from durakit._messages import Message, concerning
from durakit._translation import tr
from durakit.data.surveys import Carbonation, read_carbonation
from durakit.inference import carbonation_study as model
from durakit.inference.carbonation_forecast import Forecast, forecast_from_survey
from durakit.inference.carbonation_paper import FRACTILES
from durakit.probability.distributions import Law, lognormal
from durakit.studies import _precedence
from durakit.studies._left_out import left_out
from durakit.studies._structure.observed_proportion import Count
from durakit.studies.updating import _wording
from durakit.studies.updating._inputs import OBSERVED, UpdatingInputs
from durakit.units import FloatArray

__all__ = ["Outlook", "Update", "UpdatingInputs", "life_fractiles", "update_forecast"]

_HOW_TO_READ = ["where", "columns", "depth_unit"]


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


@study(UpdatingInputs)
def update_forecast(inputs: UpdatingInputs) -> Update:
    """Forecast carbonation from a mix, and update the forecast with measured depths.

    A file's depths, ages and covers come before those that are typed. The notebook acts on
    `xmlbif_path` and `title`.

    Returns
    -------
    Update
        The prior and the posterior forecasts. The update follows Jeffrey's rule.
    """
    seed, mix = inputs.seed, (inputs.cement_kg_m3, inputs.water_kg_m3)
    survey, forecast, sources = _from_file(inputs) if inputs.data_file else _from_summary(inputs)
    front, age = forecast.front, forecast.age_years
    observed, cover = forecast.observed_mm, forecast.cover_mm
    ages = np.append(np.geomspace(1, inputs.horizon_years, 40), 50)

    def outlook(draws: dict[str, FloatArray], betas: FloatArray, free: bool = False) -> Outlook:
        if free:
            lives = np.array([forecast.years_to(-ndtri(share)) for share in FRACTILES[:3]])
        else:
            lives = life_fractiles(front, draws, cover, seed)[:3]
        return Outlook(draws, front.depth_mm(age, draws), betas, lives)

    def independent(laws: Mapping[str, Law]) -> Outlook:
        betas = model.independent_beta(laws, front, ages, cover)
        return outlook(model.sample_inputs(laws, seed=seed), betas)

    priors = model.priors_from_mix(*mix, inputs.relative_humidity, inputs.curing_days)
    with concerning("data_file" if survey else "observed_mean_mm"):
        steps = model.successive_updates(priors, front, age, observed, inputs.passes, seed)
        draws = model.joint_update(priors, front, age, observed, seed)
    prior, band = independent(priors), forecast.band(ages)
    joint = outlook(draws, forecast.beta(ages), free=forecast.ratios is not None)

    count = None
    method: list[str] = []
    findings: list[str] = []
    warnings: list[str] = [*_wording.of_fit(forecast, prior.depths_mm), *sources]
    if survey and (readings := forecast.readings):
        reached = readings.at_cover[0] >= 1 - 1e-9
        undecided = ~reached & (readings.at_cover[1] > 1)
        count = Count(int(reached.sum()), int(undecided.sum()), reached.size, age, reached.mean())
        findings += _wording.of_count(count, forecast, readings, survey.covers is not None)
        steps_taken, cautions = _wording.of_survey(survey, forecast, readings)
        method += steps_taken
        warnings += cautions
    method.append(_wording.of_measurements(forecast))
    betas = prior.betas[-1], joint.betas[-1], band[:, -1]
    findings += [
        _wording.of_depths(forecast, prior.depths_mm, joint.depths_mm),
        _wording.of_beta(forecast, *betas, inputs.target_beta),
    ]
    outlooks = prior, joint, independent(steps[-1].laws)
    with_study = not survey if inputs.include_study is None else inputs.include_study
    return Update(
        *(survey, forecast, count, priors, model.paste_porosity(*mix), steps, ages, *outlooks),
        *(band, inputs.target_beta, with_study, method, findings, warnings),
    )


def _from_file(inputs: UpdatingInputs) -> tuple[Carbonation | None, Forecast, list[Message]]:
    how = {name: getattr(inputs, name) for name in _HOW_TO_READ}
    survey, warnings = _precedence.read_with_ages(
        lambda age: read_carbonation(inputs.data_file, age_years=age, **how),
        lambda survey: survey.ages_years,
        inputs.age_years,
        inputs.given("age_years"),
    )
    reason = tr("The depths are taken from the file.")
    warnings += _precedence.units_from_files(inputs, [survey.reading]) + left_out([survey.reading])
    warnings += _precedence.not_used("typed_depths_not_used", reason, inputs, OBSERVED)
    if survey.covers is None:
        typed = inputs.given("cover_mm")
        warnings += _precedence.without_covers(inputs.cover_mm, typed)
    else:
        reason, names = tr("The covers are taken from the file."), ["cover_mm", "cover_cov"]
        warnings += _precedence.not_used("typed_cover_not_used", reason, inputs, names)
    front, cover = _front_and_cover(inputs)
    with concerning("data_file"):
        return survey, forecast_from_survey(survey, front, cover, inputs.seed), warnings


def _from_summary(inputs: UpdatingInputs) -> tuple[Carbonation | None, Forecast, list[Message]]:
    warnings = _precedence.without_file(inputs, _HOW_TO_READ)
    borrowed = [name for name in [*OBSERVED, "age_years", "cover_mm"] if not inputs.given(name)]
    if borrowed and inputs.given("observed_mean_mm"):
        values = _precedence.with_values(inputs, borrowed)
        text = tr(
            "These inputs were not given, so they are taken from the survey of precast concrete "
            "in the paper: {values}.",
            values=values,
        )
        warnings.append(Message("survey_assumed", text))
    front, cover = _front_and_cover(inputs)
    observed = lognormal(inputs.observed_mean_mm, inputs.observed_sd_mm)
    measured = inputs.age_years, inputs.observed_count, observed
    return None, Forecast(front, *measured, cover, inputs.seed), warnings


def _front_and_cover(inputs: UpdatingInputs) -> tuple[model.Front, Law]:
    front = model.Front(inputs.co2_kg_m3, inputs.weather_exponent)
    return front, lognormal(inputs.cover_mm, cov=inputs.cover_cov)


def life_fractiles(
    front: model.Front, inputs: Mapping[str, FloatArray], cover_mm: Law, seed: int
) -> FloatArray:
    """The fractiles of the service life, at the probabilities that the paper uses."""
    covers = cover_mm.sample(len(inputs["curing"]), seed + 1)
    return np.quantile(front.years(covers, inputs), FRACTILES)
