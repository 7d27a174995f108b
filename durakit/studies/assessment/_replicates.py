"""Verdicts that do not depend on the random numbers.

The streams are fixed, so the user's seed decides nothing. That alone would only hide the noise. So
a zone near a boundary is fitted and simulated again from independent streams, and it gets the
better verdict only if every run gives it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from durakit.decisions.assessment import Lives
from durakit.studies._structure.evidence import Evidence
from durakit.studies._structure.fitting import fit_zones
from durakit.studies._structure.simulation import simulate
from durakit.studies._structure.verdict import (
    FAR,
    NEAR_YEARS,
    PASSED,
    STREAMS,
    SURE_YEARS,
    VERDICTS,
    end_in_doubt,
    mean_in_doubt,
    verdict_of,
    worst,
    years_left,
)
from durakit.studies._structure.zoning import Division
from durakit.studies.assessment._inputs import AssessmentInputs
from durakit.studies.assessment._memory import check_fits, fits
from durakit.studies.assessment._steel import at_least_seen
from durakit.studies.assessment._zone_forecast import Zone, forecast_zone, plan_zones

_SCREENING_SAMPLES = 1024


def assess_zones(
    e: Evidence, divisions: Sequence[Division], s: AssessmentInputs, today: float
) -> tuple[AssessmentInputs, list[Zone]]:
    """The inputs as they were used, and the zones, worst first."""
    check_fits(s, len(divisions))
    s = s.but(seed=STREAMS[0])
    full = s.in_full if fits(s.in_full, len(divisions)) else s.with_default_effort
    models = fit_zones(e, divisions, s, today)
    plans = plan_zones(e, divisions, models, s)
    zones = [forecast_zone(e, *each, s) for each in zip(plans, models, strict=True)]
    if s.lowered and any(_needs_full_effort(zone, full) for zone in zones):
        check_fits(s := full, len(divisions))
        zones = [forecast_zone(e, *each, s) for each in zip(plans, models, strict=True)]
    doubtful = [n for n, z in enumerate(zones) if not s.lowered and _in_doubt(z, z.initiation, s)]
    for stream in STREAMS[1:]:
        if not (doubtful := [n for n in doubtful if not zones[n].borderline]):
            break
        again = s.but(seed=stream)
        refitted = fit_zones(e, divisions, again, today, only=doubtful)
        for n, model in zip(doubtful, refitted, strict=True):
            other = forecast_zone(e, plans[n], model, again)
            if other.verdict != zones[n].verdict:
                # The whole run is kept, so that its figures agree with its verdict.
                zones[n] = replace(min(zones[n], other, key=_rank), borderline=True)
    return s, sorted(zones, key=_rank)


def _rank(zone: Zone) -> tuple[int, float, float]:
    return VERDICTS.index(zone.verdict), float(zone.years_left.value), -float(zone.now.value)


def _in_doubt(zone: Zone, lives: Lives, s: AssessmentInputs) -> bool:
    """Whether the forecast is near a boundary that the observations have not already passed."""
    target, today = float(ndtr(-s.target_beta)), zone._model.today_years
    if zone._observed_verdict == PASSED:
        return False
    if mean_in_doubt(lives, today, target):
        return True
    return zone._observed_verdict == FAR and bool(
        end_in_doubt(lives, today + SURE_YEARS, target)
        or (zone.years_left.low > SURE_YEARS and mean_in_doubt(lives, today + NEAR_YEARS, target))
    )


def _needs_full_effort(zone: Zone, full: AssessmentInputs) -> bool:
    """Few draws can miss a whole tail, so the check takes all the draws, at fewer places."""
    if zone._observed_verdict == PASSED:
        return False
    samples, today = full.samples_for(_SCREENING_SAMPLES), zone._model.today_years
    first = simulate(zone._model, full.draws, samples, full.seed).first
    lives = Lives(np.sort(at_least_seen(first, zone.seen, today)))
    verdict = worst(verdict_of(years_left(lives, today, full.target_beta)), zone._observed_verdict)
    return verdict != zone.verdict or _in_doubt(zone, lives, full)
