"""The numbers of an assessment, for the whole structure. Each is computed on first use."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from durakit import units
from durakit._messages import Message
from durakit.decisions.assessment import Estimate, InspectionAdvice, Lives, advise_inspection
from durakit.decisions.next_measurement import Doubt
from durakit.models.hindcasts import MEASURED_THRESHOLD_KG_M3
from durakit.probability.distributions import lognormal
from durakit.studies._structure.evidence import Evidence
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES, Model
from durakit.studies.assessment import _sensitivity
from durakit.studies.assessment._inputs import AssessmentInputs
from durakit.studies.assessment._zone_forecast import Zone
from durakit.units import FloatArray


@dataclass(frozen=True, eq=False, repr=False)
class StructureForecast:
    """`zones` come worst first, and `columns` are the headers that tell them apart."""

    settings: AssessmentInputs
    evidence: Evidence
    today_years: float
    columns: list[str]
    zones: list[Zone]
    whole: Zone

    @property
    def verdict(self) -> str:
        """For the worst zone: "passed" (the limit is exceeded), "near" or "far"."""
        return self.zones[0].verdict

    @property
    def status(self) -> str:
        """The verdict as "exceeded", "approaching" or "satisfactory"."""
        return self.zones[0].status

    @property
    def pooled_despite(self) -> str:
        """A column that separates the readings, where pooling was asked for."""
        return "".join(self.columns) if self.settings.pooled else ""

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
        """The epistemic uncertainties of the worst zone, the most useful to reduce first."""
        return _sensitivity.rank_uncertainties(self.zones[0], self.settings)

    @property
    def measure_next(self) -> Message:
        """The measurement that would sharpen the forecast most."""
        return cast(Message, self.doubts[0].remedy)

    @cached_property
    def more_readings(self) -> list[tuple[int, Estimate, Estimate]]:
        """The worst zone's share today and age at the target, with 0, 5 and 10 more readings."""
        zone = self.zones[0]
        readings = len(zone.bars) or round(zone.counts[CARBONATION].total)
        return _sensitivity.more_readings(zone, self.settings, readings)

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

        return _sensitivity.whole(self.zones, self.settings, change)

    def what_if(
        self,
        *,
        cover_mm: float | None = None,
        threshold_kg_m3: float | None = None,
        ageing: float | None = None,
        **effort: int,
    ) -> Lives:
        """The whole forecast with another mean cover, mean threshold or ageing exponent.

        Parameters
        ----------
        cover_mm, threshold_kg_m3, ageing : float, optional
            Mean cover [mm], mean critical chloride content [kg/m³] and ageing exponent. Each
            defaults to that of the assessment.
        **effort : int
            `draws` and `samples`, which may be lowered for speed.

        Returns
        -------
        Lives
            The simulated ages at corrosion initiation.
        """
        changes: dict[str, Any] = {}
        if cover_mm is not None:
            units.check_length("cover_mm", cover_mm, above=True)
            changes["cover_factor"] = cover_mm / self.evidence.mean_cover()
        if threshold_kg_m3 is not None:
            changes["threshold"] = self.settings.but(
                threshold_kg_m3=threshold_kg_m3, threshold_mean_kg_m3=None
            ).threshold
        if ageing is not None:
            changes["ageing"] = units.check("ageing", [ageing], -0.5, 0.9)
        return _sensitivity.whole(
            self.zones, self.settings, lambda m: replace(m, **changes), **effort
        )

    @cached_property
    def identified(self) -> dict[str, FloatArray]:
        """Means and standard deviations over the whole structure: (median, low, high) of each."""
        errors = next((z._model.cores.errors for z in self.zones if z._model.cores), None)
        surveyed = len(self.evidence.covers)
        variables = {k: v for k, v in self._variables[1].items() if surveyed or k != "cover"}
        return _sensitivity.identified(variables, errors)

    @cached_property
    def drivers(self) -> dict[str, float]:
        """How much of the variability between locations each random variable explains."""
        return _sensitivity.drivers(*self._variables)

    @cached_property
    def _variables(self) -> tuple[FloatArray, dict[str, FloatArray]]:
        return _sensitivity.variables(self.zones, self.settings)

    def _advise(self, zone: Zone) -> InspectionAdvice:
        s, damage = self.settings, Lives(zone.cracking.years[:120])
        return advise_inspection(damage, self.today_years, s.intervals_years, s.terms)
