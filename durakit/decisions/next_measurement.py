"""Which epistemic uncertainty moves a forecast most, and so what is worth measuring next."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from durakit.decisions.assessment import Estimate, Structure, forecast
from durakit.inference.survey import SurveyLaw
from durakit.probability.distributions import lognormal

# Our assumptions of how wrong an unmeasured input may be. A third either way spans Duprat's
# thresholds for poor and good concrete; 0.4 is about DuraCrete's ageing for Portland cement.
COVER_DOUBT = 0.2
THRESHOLD_DOUBT = 1 / 3
AGEING_DOUBT = (0.0, 0.4)


@dataclass(frozen=True)
class Doubt:
    """The ages at which β reaches its target as one uncertain input alone runs over its range."""

    name: str
    range: str
    earliest_years: float
    latest_years: float
    remedy: str


def rank_doubts(
    structure: Structure, target_beta: float, *, samples: int = 4096, seed: int = 0
) -> list[Doubt]:
    """The doubts, widest first by the ratio of latest to earliest age."""

    def age(uncertain: str = "", **changes: Any) -> Estimate:
        draws = 100 if uncertain else 1
        changed = replace(structure, **changes)
        ahead = forecast(changed, draws=draws, samples=samples, seed=seed, uncertain=[uncertain])
        return ahead.initiation.age_at(target_beta)

    def sampled(source: str, name: str, remedy: str) -> Doubt:
        band = age(source)
        return Doubt(name, "90 % interval", float(band.low), float(band.high), remedy)

    def assumed(name: str, span: str, remedy: str, field: str, values: list[Any]) -> Doubt:
        ages = [float(age(**{field: value}).value) for value in values]
        return Doubt(name, span, min(ages), max(ages), remedy)

    cover, threshold = structure.cover, structure.threshold_kg_m3
    if cover.log_means.size > 1:
        doubts = [sampled("cover", "Few cover readings", "extend the cover survey")]
    else:
        shifts = np.log([1 - COVER_DOUBT, 1 + COVER_DOUBT])
        covers = [SurveyLaw(cover.log_means + shift, cover.log_sds) for shift in shifts]
        span, remedy = f"mean ± {100 * COVER_DOUBT:.0f} %", "survey the cover with a cover meter"
        doubts = [assumed("Cover without a survey", span, remedy, "cover", covers)]
    if structure.carbonation is not None:
        remedy = "measure the carbonation depth at more places"
        doubts.append(sampled("carbonation", "Few carbonation depths", remedy))
    if structure.cores is not None:
        factors = (1 - THRESHOLD_DOUBT, 1 + THRESHOLD_DOUBT)
        exponents = [AGEING_DOUBT[0], max(AGEING_DOUBT[1], structure.ageing_exponent)]
        doubts += [
            sampled("cores", "Few cores", "take more chloride cores"),
            assumed(
                "Chloride threshold",
                f"mean ± {100 * THRESHOLD_DOUBT:.0f} %",
                "check the threshold: map half-cell potentials, and expose bars beside cores",
                "threshold_kg_m3",
                [lognormal(f * threshold.mean, f * threshold.sd) for f in factors],
            ),
            assumed(
                "Ageing of the concrete",
                f"exponent {exponents[0]:g} to {exponents[1]:g}",
                "core again at the same places in five to ten years, to measure the ageing",
                "ageing_exponent",
                exponents,
            ),
        ]
    return _widest_first(doubts)


def _widest_first(doubts: list[Doubt]) -> list[Doubt]:
    def width(doubt: Doubt) -> float:
        # Under a year and over a thousand, one date is as good as another.
        earliest, latest = np.clip([doubt.earliest_years, doubt.latest_years], 1, 1000)
        return float(latest / earliest)

    return sorted(doubts, key=width, reverse=True)
