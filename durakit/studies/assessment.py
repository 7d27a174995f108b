"""The assessment of a structure: count first, then forecast, then check one against the other."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from durakit import units
from durakit.blocks import brief, strict
from durakit.decisions.assessment import Estimate, InspectionAdvice, Lives, advise_inspection
from durakit.decisions.next_measurement import Doubt
from durakit.models.hindcasts import MEASURED_THRESHOLD_KG_M3
from durakit.probability.distributions import lognormal
from durakit.studies import _assumptions, _cautions, _findings, _modelling, _what_if, _zone, _zones
from durakit.studies._evidence import Evidence, gather
from durakit.studies._settings import Settings
from durakit.studies._simulation import CARBONATION, CHLORIDES, Model
from durakit.studies._zone import Zone
from durakit.units import FloatArray

__all__ = ["Assessment", "assess"]

_SIMULATED_AREAS_M2 = {"sound": 1180.0, "cracked": 20.0}


def assess(**parameters: Any) -> "Assessment":
    """Assess a structure from its chloride cores, carbonation depths and covers.

    The parameters are those of lesson 13, which `durakit list structure_assessment` describes.
    With no file, a simulated quay is assessed.
    """
    s = Settings.of(parameters)
    evidence = gather(s)
    if evidence.simulated and not (s.areas_m2 or s.where or s.group_by):
        s = replace(s, areas_m2=_SIMULATED_AREAS_M2)
    today = float(evidence.ages.max())
    if s.today_age_years is not None:
        units.check("today_age_years", s.today_age_years, today - 1e-6, 300, unit="years")
        today = max(today, s.today_age_years)
    divisions, columns = _zones.divide(evidence, s.group_by, s.areas_m2, s.threshold.mean)
    models = _modelling.build(evidence, divisions, s, today)
    zones = _zone.assess_zones(evidence, divisions, models, s)
    return Assessment(s, evidence, today, columns, zones, _zone.combine(evidence, zones, s))


@dataclass(frozen=True, eq=False, repr=False)
class Assessment:
    """`zones` come worst first, and `columns` are the headers that tell them apart.

    `results` holds what a report's results.json does. It, and the rest, is computed on first use.
    """

    settings: Settings
    evidence: Evidence
    today_years: float
    columns: list[str]
    zones: list[Zone]
    whole: Zone

    def __repr__(self) -> str:
        return f"<Assessment: {self.headline}>"

    @property
    def verdict(self) -> str:
        """Whether the target is "passed", "near" or "far", in the worst zone."""
        return self.zones[0].verdict

    @property
    def headline(self) -> str:
        """The verdict in one line."""
        return _findings.headline(self)

    @cached_property
    def actions(self) -> list[str]:
        """What to do, in order."""
        return _findings.actions(self)

    @cached_property
    def warnings(self) -> list[str]:
        """What the owner must be told."""
        return _cautions.cautions(self)

    @property
    def pooled_despite(self) -> str:
        """A column that separates the readings, where pooling was asked for."""
        return "".join(self.columns) if units.fold(self.settings.group_by) == "none" else ""

    @property
    def converged(self) -> bool:
        """Whether every fit converged."""
        models = [zone._model for zone in self.zones]
        fits = [[m.cores, *(x for p in m.surveyed for x in (p.cover, p.front))] for m in models]
        return all(fit.converged for each in fits for fit in each if fit)

    @property
    def ageing_fitted(self) -> bool:
        """Whether cores of different ages gave the ageing exponent."""
        return self.whole._model.ageing.size > 1

    @property
    def ageing_exponent(self) -> Estimate:
        """The exponent m of D ∝ age^−m."""
        return Estimate.of(np.median(self.whole._model.ageing), self.whole._model.ageing)

    @cached_property
    def ages_years(self) -> FloatArray:
        """The ages of the curves in `results`."""
        return np.linspace(0, self.today_years + self.settings.horizon_years, 121)

    @cached_property
    def advice(self) -> InspectionAdvice:
        """The cost of each interval between inspections, for the whole structure."""
        return self._advise(self.whole)

    @cached_property
    def worst_advice(self) -> InspectionAdvice:
        """The same for the worst zone."""
        return self.advice if len(self.zones) == 1 else self._advise(self.zones[0])

    @cached_property
    def doubts(self) -> list[Doubt]:
        """What moves the worst zone's date most, of what can be measured in time."""
        return _what_if.doubts(self.zones[0], self.settings)

    @property
    def measure_next(self) -> str:
        """The measurement that would sharpen the forecast most."""
        return self.doubts[0].remedy

    @cached_property
    def more_readings(self) -> list[tuple[int, Estimate, Estimate]]:
        """The worst zone's share today and age at the target, with 0, 5 and 10 more readings."""
        zone = self.zones[0]
        readings = len(zone.bars) or round(zone.counts[CARBONATION].total)
        return _what_if.more_readings(zone, self.settings, readings)

    @cached_property
    def by_ageing(self) -> dict[float, Lives]:
        """The whole structure's forecast under several ageing exponents."""
        used = round(float(self.ageing_exponent.value), 2)
        exponents = sorted({0.0, 0.2, 0.4, 0.6, used}) if self.evidence.cores else []
        return {
            m: self.whole.initiation
            if m == used and not self.ageing_fitted
            else self.what_if(ageing=m, samples=2048)
            for m in exponents
        }

    @cached_property
    def by_measured_threshold(self) -> Lives:
        """The whole structure's forecast under the thresholds measured on bars from structures."""
        law = lognormal(MEASURED_THRESHOLD_KG_M3[0], cov=MEASURED_THRESHOLD_KG_M3[1])

        def change(model: Model) -> Model:
            # The count of cores was made against the other threshold.
            floors = {agent: each for agent, each in model.floors.items() if agent != CHLORIDES}
            return replace(model, threshold=law, floors=floors)

        return _what_if.whole(self.zones, self.settings, change)

    def what_if(
        self,
        *,
        cover_mm: float | None = None,
        threshold_kg_m3: float | None = None,
        ageing: float | None = None,
        **effort: int,
    ) -> Lives:
        """The whole forecast with another mean cover, mean threshold or ageing exponent.

        `draws` and `samples` may be lowered for speed.
        """
        changes: dict[str, Any] = {}
        if cover_mm is not None:
            changes["cover_factor"] = cover_mm / self.evidence.mean_cover()
        if threshold_kg_m3 is not None:
            changes["threshold"] = replace(
                self.settings, threshold_mean_kg_m3=threshold_kg_m3
            ).threshold
        if ageing is not None:
            changes["ageing"] = units.check("ageing", [ageing], -0.5, 0.9)
        return _what_if.whole(self.zones, self.settings, lambda m: replace(m, **changes), **effort)

    @cached_property
    def identified(self) -> dict[str, FloatArray]:
        """Means and standard deviations over the whole structure: (median, low, high) of each."""
        errors = next((z._model.cores.errors for z in self.zones if z._model.cores), None)
        found = _what_if.identified(self._variables[1], errors)
        return {k: v for k, v in found.items() if len(self.evidence.covers) or "cover" not in k}

    @cached_property
    def drivers(self) -> dict[str, float]:
        """How much of the difference between places each variable explains."""
        return _what_if.drivers(*self._variables)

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
        results = {"verdict": self.verdict} | _zone_results(whole)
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
                {"name": z.name, "verdict": z.verdict} | _zone_results(z) for z in self.zones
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

    @cached_property
    def _variables(self) -> tuple[FloatArray, dict[str, FloatArray]]:
        return _what_if.variables(self.zones, self.settings)

    def _advise(self, zone: Zone) -> InspectionAdvice:
        s, damage = self.settings, Lives(zone.cracking.years[:120])
        return advise_inspection(damage, self.today_years, s.intervals_years, s.terms)


def _with_intervals(**estimates: Estimate) -> dict[str, Any]:
    results: dict[str, Any] = {}
    for name, each in estimates.items():
        results |= {name: each.value, f"{name}_interval": [each.low, each.high]}
    return results


def _zone_results(zone: Zone) -> dict[str, Any]:
    results = _with_intervals(
        probability_now=zone.now,
        years_to_target=zone.years_left,
        cracking_probability_now=zone.cracked_now,
    )
    results |= {"measured_share": zone.count.share, "measured_share_interval": zone.count.interval}
    if zone.area_m2:
        results |= {"area_m2": zone.area_m2, "corroding_m2": zone.area_m2 * zone.now.value}
    return results
