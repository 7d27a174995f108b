"""The carbonation paper's study with its own distributions, and its network for any inputs."""

from dataclasses import dataclass

import numpy as np

from durakit.inference import carbonation_paper as paper
from durakit.inference import carbonation_study as model
from durakit.inference.histogram import Histogram
from durakit.inference.network import Network
from durakit.probability.distributions import Law, lognormal
from durakit.probability.form import FormResult, form
from durakit.studies.updating import Update, life_fractiles
from durakit.units import FloatArray

__all__ = ["PaperStudy", "network_of", "repeat_paper"]

AGES_YEARS = np.geomspace(7, 100, 15)
# By stage: the distributions, and the mean depth and the lives that the paper prints for them.
PRINTED = {
    "prior": (paper.PRIORS, paper.PASSES["depth_mm"][0][0], paper.PRIOR_LIVES_YEARS),
    "posterior": (paper.POSTERIORS, paper.PASSES["depth_mm"][3][0], paper.POSTERIOR_LIVES_YEARS),
}
_WITH_TWO, _WITHOUT_TWO = model.Front(), model.Front(factor_two=False)


@dataclass(frozen=True, eq=False)
class PaperStudy:
    """The network for an update's inputs, then our values for the paper's tables.

    A key is a stage of `PRINTED`, a cover as (mean in mm, CoV), or both. `forms` holds the mean
    "depth" and the 5 % "life" without the factor 2, with it, and as printed.
    """

    network: Network
    evidence: Histogram
    updated: Network
    passes: list[model.Pass]
    forms: dict[tuple[str, str], tuple[float, float, float]]
    lives_years: dict[tuple[str, int, float], FloatArray]
    importances: dict[tuple[int, float], list[float]]
    betas: dict[tuple[str, int, float], FloatArray]


def network_of(update: Update) -> Network:
    """The paper's network, before evidence, for the mix and the depths of `update`.

    Parameters
    ----------
    update : Update
        From `update_forecast`.

    Returns
    -------
    Network
        A Bayesian network in which D, a, ke and kc are the parents of the depth.
    """
    forecast = update.forecast
    return model.depth_network(
        update.priors, forecast.front, forecast.age_years, forecast.observed_mm
    )


def repeat_paper(update: Update) -> PaperStudy:
    """Recalculate Tables 3 to 5 of the paper on carbonation updating (see lesson 10).

    Parameters
    ----------
    update : Update
        From `update_forecast`. It gives only the network and the seed.

    Returns
    -------
    PaperStudy
    """
    network, seed, age = network_of(update), update.forecast.seed, paper.AGE_YEARS
    evidence = Histogram.of_law(update.forecast.observed_mm, network.edges["depth_mm"])
    updated = network.jeffrey({"depth_mm": evidence}, tolerance=0.02)
    passes = model.successive_updates(paper.PRIORS, _WITHOUT_TWO, age, paper.OBSERVED_MM, seed=seed)
    forms, lives, betas = {}, {}, {}
    for stage, (laws, depth, printed) in PRINTED.items():
        inputs, fronts = model.sample_inputs(laws, seed=seed), (_WITHOUT_TWO, _WITH_TWO)
        depths = [float(front.depth_mm(age, inputs).mean()) for front in fronts]
        early = [float(np.quantile(front.years(15, inputs), 0.05)) for front in fronts]
        forms["depth", stage] = depths[0], depths[1], depth
        forms["life", stage] = early[0], early[1], float(printed[15, 0][0])
        for mean, cov in printed:
            cover = lognormal(mean, cov=cov)
            lives[stage, mean, cov] = life_fractiles(_WITH_TWO, inputs, cover, seed)
            if cov:
                betas[stage, mean, cov] = np.asarray(_by_form(laws, cover, AGES_YEARS).beta)
    importances = {}
    for mean, cov in paper.IMPORTANCES:
        shares = _by_form(paper.POSTERIORS, lognormal(mean, cov=cov), age).importance
        importances[mean, cov] = [100 * float(share) for share in shares.values()]
    return PaperStudy(network, evidence, updated, passes, forms, lives, importances, betas)


def _by_form(laws: dict[str, Law], cover_mm: Law, ages_years: FloatArray | float) -> FormResult:
    def margin(age_years: FloatArray, cover: FloatArray, **inputs: FloatArray) -> FloatArray:
        return cover - _WITH_TWO.depth_mm(age_years, inputs)

    return form(margin, laws | {"cover": cover_mm}, ages_years=ages_years)
