"""The assessment of a structure: what was observed, what is predicted, and how they compare."""

from functools import cached_property
from typing import Any

from durakit._declaration import study
from durakit._messages import Message
from durakit._quantities import YEARS
from durakit._translation import tr
from durakit.blocks import brief, duration, strict
from durakit.decisions.assessment import Estimate
from durakit.studies._structure.condition import refuse_photos_alone
from durakit.studies._structure.evidence import gather
from durakit.studies._structure.simulation import seen_shares
from durakit.studies._structure.verdict import STATUS_OF
from durakit.studies._structure.zoning import divide
from durakit.studies.assessment import (
    _actions,
    _assumptions,
    _findings,
    _headline,
    _observations,
    _warnings,
)
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._inputs import AssessmentInputs
from durakit.studies.assessment._replicates import assess_zones
from durakit.studies.assessment._zone_forecast import Zone, combine
from durakit.units import InputError

__all__ = ["Assessment", "AssessmentInputs", "StructureForecast", "assess"]

_SIMULATED_AREAS_M2 = {"sound": 1180.0, "cracked": 20.0}


@study(AssessmentInputs)
def assess(s: AssessmentInputs) -> "Assessment":
    """Assess a structure from its chloride profiles, carbonation depths and covers.

    Half-cell potentials and damage, where they are given, can only make a status worse. With no
    file, a simulated quay is assessed.

    Returns
    -------
    Assessment
        With `headline`, `actions`, `warnings` and `results`. `results["zones"]` lists the zones,
        worst first, each with the keys below. But for `name`, `results` has the same keys for the
        whole structure, whose `status` and `verdict` are those of its worst zone.

        name
            The zone's label in the file.
        status, verdict
            "exceeded" (verdict "passed"), "approaching" ("near") or "satisfactory" ("far").
            The last needs the lower end of the remaining life to be over 10 years.
        predicted_status
            The status from the concrete alone, without potentials, damage and cracks.
        borderline
            Whether independent runs gave different statuses, so that the cautious one was taken.
        active_share, damaged_share
            Observed proportions with active potentials, and with delamination, corrosion cracks or
            section loss; None if not surveyed. `cracked_share_seen` counts for the whole only.
        measured_share
            Observed proportion of locations at the limit; None if all samples are inconclusive.
        probability_now, cracking_probability_now
            Predicted proportions of the area where corrosion has started, and with severe cracks.
            In a zone, the first is never below `active_share` or `damaged_share`.
        years_to_target
            Remaining service life [years]: 0 if the limit is exceeded, None if it is never reached.
        area_m2, corroding_m2
            Area and predicted corroding area [m²], where `areas_m2` gives the area.

        A key plus `_interval` holds a 90 % interval: a confidence interval for the three observed
        proportions, and a credible interval for the three predictions.
    """
    return assessed(s)


def assessed(s: AssessmentInputs, least_cores: int = 2) -> "Assessment":
    """What `assess` returns, for a study that builds on it."""
    evidence = gather(s, least_cores)
    refuse_photos_alone(s.photos, evidence.simulated)
    if evidence.simulated and not (s.areas_m2 or s.where or s.group_by):
        s = s.but(areas_m2=_SIMULATED_AREAS_M2)
    today = s.today_years(float(evidence.ages.max()))
    if today + s.horizon_years > YEARS.high:
        name = "age_years" if s.given("age_years") and today > s.horizon_years else "horizon_years"
        message = tr(
            "{name} is too large: the prediction must end by an age of {age}.",
            name=name,
            age=duration(YEARS.high),
        )
        raise InputError(message, code="out_of_range", parameter=name)
    divisions, columns = divide(evidence, s.group_by, s.areas_m2, s.threshold.mean)
    s, zones = assess_zones(evidence, divisions, s, today)
    return Assessment(s, evidence, today, columns, zones, combine(evidence, zones, s))


class Assessment(StructureForecast):
    """A `StructureForecast` with its findings. `results` is a report's results.json."""

    def __repr__(self) -> str:
        return f"<Assessment: {self.headline}>"

    @property
    def headline(self) -> Message:
        """The conclusion, in sentences that stand alone."""
        return _headline.headline(self)

    @cached_property
    def disagreements(self) -> list[Message]:
        """Where the concrete samples, the potentials and the damage disagree."""
        return _observations.conflicts(self)

    @cached_property
    def actions(self) -> list[Message]:
        """What to do, in order."""
        return _actions.actions(self)

    @cached_property
    def warnings(self) -> list[Message]:
        """What the owner must be told."""
        return _warnings.warnings(self)

    @cached_property
    def assumptions(self) -> list[dict[str, str]]:
        """Each assumption with its value, origin and basis."""
        return _assumptions.assumptions(self)

    @cached_property
    def results(self) -> dict[str, Any]:
        """Strict JSON values, in which an infinite time is None. They describe the whole."""
        whole, beta, cores = self.whole, self.settings.target_beta, len(self.evidence.cores)
        started, cracked = (
            x.probability(self.ages_years) for x in (whole.initiation, whole.cracking)
        )
        rows = [brief(row) for row in _findings.overview(self)]
        typed = self.settings.cracked_share_seen
        results = _zone_results(whole, typed)
        results |= _with_intervals(
            best_interval_years=self.advice.best_interval_years,
            best_cost=self.advice.best_cost,
            age_at_target_years=whole.target_age,
            ageing_exponent=self.ageing_exponent,
        )
        results |= {
            "inspection_pays": bool(self.advice.pays or self.advice.prompt_interval_years),
            "today_age_years": self.today_years,
            "core_count": cores,
            "few_cores": 0 < cores < 5,
            "converged": self.converged,
            "zones": [
                {"name": z.name} | _zone_results(z, typed if z is whole else None)
                for z in self.zones
            ],
            "identified": {name: values[0] for name, values in self.identified.items()},
            "identified_intervals": {name: values[1:] for name, values in self.identified.items()},
            "drivers": self.drivers,
            "measure_next": self.measure_next,
            "ageing": [
                {"exponent": m, "age_at_target_years": lives.age_at(beta).value}
                for m, lives in self.by_ageing.items()
            ],
            "assumptions": self.assumptions,
            "actions": self.actions,
            "summary": [
                self.headline,
                _headline.reservation(self),
                *self.disagreements,
                *self.actions,
                *rows,
                *_findings.basis(self),
                *self.warnings,
            ],
            "warnings": self.warnings,
            "ages_years": self.ages_years,
            "probability": started.value,
            "probability_band": [started.low, started.high],
            "cracking_probability": cracked.value,
            "cracking_probability_band": [cracked.low, cracked.high],
        }
        return dict(strict(results))


def _with_intervals(**estimates: Estimate) -> dict[str, Any]:
    results: dict[str, Any] = {}
    for name, each in estimates.items():
        results |= {name: each.value, f"{name}_interval": [each.low, each.high]}
    return results


def _zone_results(zone: Zone, cracked_share_seen: float | None) -> dict[str, Any]:
    results: dict[str, Any] = {
        "verdict": zone.verdict,
        "status": zone.status,
        "predicted_status": STATUS_OF[zone.predicted_verdict],
        "borderline": zone.borderline,
    }
    results |= _with_intervals(
        probability_now=zone.now,
        years_to_target=zone.years_left,
        cracking_probability_now=zone.cracked_now,
    )
    results |= {"measured_share": zone.count.share, "measured_share_interval": zone.count.interval}
    for name, share in (("active_share", zone.seen.active), ("damaged_share", zone.seen.damaged)):
        results[name] = share.value if share else None
        results[f"{name}_interval"] = [share.low, share.high] if share else None
    recorded = zone.seen.damaged
    if cracked_share_seen is not None and (not recorded or cracked_share_seen > recorded.value):
        judged = Estimate.of(cracked_share_seen, seen_shares(cracked_share_seen, 300, 0))
        results |= _with_intervals(damaged_share=judged)
    if zone.area_m2:
        results |= {"area_m2": zone.area_m2, "corroding_m2": zone.area_m2 * zone.now.value}
    return results
