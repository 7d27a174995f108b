"""Which repair: the years that each one gains, its cost, and the least depth to break out."""

from functools import cached_property
from typing import Any

import numpy as np

from durakit._declaration import study
from durakit._messages import Message
from durakit.blocks import strict
from durakit.decisions.repairs import HORIZON_YEARS
from durakit.studies.repair_options import _assumptions, _findings, _warnings
from durakit.studies.repair_options._comparison import (
    RepairComparison,
    RepairOutcome,
    ZoneRepairs,
    cheapest,
    follow_zones,
)
from durakit.studies.repair_options._inputs import RepairInputs
from durakit.studies.repair_options._repair_list import read_repairs
from durakit.studies.repair_options._sites import condition

__all__ = [
    "Outcome",
    "RepairComparison",
    "RepairInputs",
    "RepairOutcome",
    "RepairStudy",
    "ZoneRepairs",
    "compare_repairs",
]

Outcome = RepairOutcome  # its released name

_RECORDED_YEARS = (0.0, 10.0, 25.0, 50.0)


@study(RepairInputs)
def compare_repairs(s: RepairInputs) -> "RepairStudy":
    """Compare repairs of concrete that holds chloride or is carbonating.

    With survey files, the zones, their statuses and the life without repair are those of `assess`.

    >>> patch = {"name": "Patch", "cut_mm": 25}
    >>> print(f"{compare_repairs(repairs=[patch]).outcomes[0].years:.1f}")
    58.1

    Returns
    -------
    RepairStudy
        With `headline`, `findings`, `warnings` and `results`. `results["repairs"]` holds each
        repair's `years_to_threshold` (None beyond the horizon), `years_gained`, `present_cost` and
        whether it `lasts`; `least_cut_mm` is the minimum depth to break out [mm]. `zones` repeats
        these for each zone, worst first, with its `status` as in `assess`. `verdict` is "repair"
        (a listed repair lasts), "more" (none does), "sound" (none is needed) or "examine": none is
        predicted to be needed, but the steel, or the lower end of the life without repair,
        `earliest_years_without_repair`, does not bear that out. `borderline` says that
        numerical error could have decided, so the cautious side was taken.
    """
    repairs, notes = read_repairs(s.repairs, s.filling)
    found = condition(s)
    return RepairStudy(s, found, follow_zones(found, repairs, s), notes)


class RepairStudy(RepairComparison):
    """A `RepairComparison` with its findings. `results` is a report's results.json."""

    def __repr__(self) -> str:
        return f"<RepairStudy: {self.headline}>"

    @property
    def headline(self) -> Message:
        """The conclusion, in sentences that stand alone."""
        return _findings.headline(self)

    @cached_property
    def findings(self) -> list[Message]:
        """The answer in a few sentences."""
        return list(_findings.findings(self))

    @cached_property
    def warnings(self) -> list[Message]:
        """What the owner must be told, with the readings first."""
        return list(dict.fromkeys([*_warnings.warnings(self), *self._notes]))

    @cached_property
    def assumptions(self) -> list[dict[str, str]]:
        """Each input with its value and its origin."""
        return _assumptions.assumptions(self)

    @cached_property
    def results(self) -> dict[str, Any]:
        """Strict JSON values, in which a time beyond the horizon, or no depth at all, is None."""
        results: dict[str, Any] = {"verdict": self.verdict, "borderline": self.borderline}
        results["status"] = self.zones[0].status
        results["earliest_years_without_repair"] = self.earliest_years
        results |= self._summary(self.outcomes, self.untouched, self.deepest)
        results |= self._context()
        return dict(strict(results))

    def _context(self) -> dict[str, Any]:
        return {
            "wanted_life_years": self.settings.wanted_life_years,
            "horizon_years": HORIZON_YEARS,
            "today_age_years": self.zones[0].site.places.age_years,
            "at_bar_years": _RECORDED_YEARS,
            "zones": [
                {"name": z.site.name, "status": z.status}
                | self._summary(z.outcomes, z.untouched, z)
                for z in self.zones
            ],
            "origins": self._survey.origins,
            "summary": [self.headline, *self.findings],
            "warnings": self.warnings,
        }

    def _summary(
        self, outcomes: list[RepairOutcome], idle: RepairOutcome, zone: ZoneRepairs
    ) -> dict[str, Any]:
        best = cheapest(outcomes)
        return {
            "repairs": [self._row(each) for each in outcomes],
            "cheapest_lasting": best.repair.name if best else None,
            "years_without_repair": idle.years,
            "least_cut_mm": zone.cut.depth_mm,
        } | ({"least_cut_mm_interval": zone.cut_band} if self.sampled else {})

    def _row(self, o: RepairOutcome) -> dict[str, Any]:
        row = {
            "name": o.repair.name,
            "years_to_threshold": o.years,
            "present_cost": o.present_cost,
            "years_gained": o.gained,
            "lasts": o.lasts,
            "cost_per_year_gained": o.cost_per_year,
            "peak_kg_m3": o.peak_kg_m3,
            "peak_years": o.peak_years,
            "at_bar_kg_m3": np.interp(_RECORDED_YEARS, o.times, o.at_bar_kg_m3),
            "cut_mm": o.repair.cut_mm,
            "layer_mm": o.repair.layer_mm,
        }
        if self.sampled:
            row |= {"years_to_threshold_interval": o.band, "typical_years": o.typical_years}
            row |= {"zone": o.zone, "deciding_core": o.core or None}
        return row
