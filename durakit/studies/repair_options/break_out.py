"""Breaking out and coating a zone of an assessment, now or later, for a repair scheme."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from durakit.decisions.repairs import Repair
from durakit.studies.assessment import StructureForecast
from durakit.studies.assessment._zone_forecast import Zone
from durakit.studies.repair_options._site import site_of
from durakit.units import FloatArray


@dataclass(frozen=True)
class LastingCut:
    """`lasts_years` count from the work. If no depth lasts, they are the most that any gives."""

    depth_mm: float | None
    lasts_years: float


def break_out_depth(
    assessment: StructureForecast,
    zone: Zone,
    start_years: float,
    life_years: float,
    *,
    thickness_mm: float = 500.0,
    layer_carbonation_mm_sqrt_year: float | None = None,
    **new_concrete: float,
) -> LastingCut:
    """The least depth to break out in `start_years`, for a life of `life_years` from then.

    It is 0 if the zone lasts without it. `new_concrete` are fields of a `Repair`.
    """
    site = site_of(assessment, zone, thickness_mm, layer_carbonation_mm_sqrt_year, start_years)
    if site.years_left >= life_years:
        return LastingCut(0.0, site.years_left)
    filling = replace(Repair(), **new_concrete)  # type: ignore[arg-type]
    cut = site.least_cut(life_years, filling, until_share=1e-9)
    if math.isinf(cut.depth_mm):
        return LastingCut(None, float(cut.years.max()))
    done = site.follow(replace(filling, cut_mm=cut.depth_mm, layer_mm=cut.depth_mm))
    return LastingCut(cut.depth_mm, max(float(site.life(done.years_to_threshold)), life_years))


def coated_share(
    assessment: StructureForecast, zone: Zone, start_years: float, years: ArrayLike
) -> FloatArray:
    """The proportion that has started to corrode at each of `years` from today, under a coating.

    The coating is kept from `start_years`. It stops carbonation, but the chloride inside moves on.
    """
    times, today = np.asarray(years, float), assessment.today_years
    site = site_of(assessment, zone, after_years=start_years)
    coat, end = Repair(coating_years=math.inf), max(times.max() - start_years, 1)
    lives = site.follow(coat, end).years_to_threshold
    more = ((lives > 0) & (lives <= times[..., None] - start_years)).mean(axis=-1)
    before, bare = (zone.initiation.probability(today + t).value for t in (start_years, times))
    return np.minimum(before + more, bare)
