"""A survey of half-cell potentials, damage and covers, without any cores."""

from functools import cached_property
from typing import Any

import numpy as np

from durakit._declaration import study
from durakit._messages import Message
from durakit._translation import tr
from durakit.blocks import brief, strict
from durakit.data.positions import find_positions
from durakit.decisions.assessment import Estimate
from durakit.studies._structure.condition import Seen, overall, seen
from durakit.studies._structure.simulation import seen_shares
from durakit.studies._structure.zone_steel import survey_zones
from durakit.studies._structure.zoning import WHOLE, Division
from durakit.studies.condition_survey import _wording
from durakit.studies.condition_survey._covers import summarise
from durakit.studies.condition_survey._inputs import ConditionInputs
from durakit.studies.condition_survey._readings import read_survey
from durakit.studies.condition_survey._results import SurveyFindings, SurveyZone

__all__ = ["ConditionInputs", "ConditionSurvey", "study_condition"]


@study(ConditionInputs)
def study_condition(inputs: ConditionInputs) -> "ConditionSurvey":
    """Report on half-cell potentials, damage and covers. Any one of the three is enough.

    With no file, a simulated deck is reported on. With the samples of an assessment, the zones
    and the observed proportions are the assessment's.

    Returns
    -------
    ConditionSurvey
        With `headline`, `actions`, `warnings` and `results`. `results["zones"]` lists the zones,
        worst first, each with its `name` and the keys below. `results` has the same keys for all
        the readings pooled, but its `status` and `finding` are the worst. With samples or areas,
        its proportions of the steel weigh the zones as `assess` does. What was not measured is
        None.

        status
            "exceeded", "approaching" or None. A survey cannot show that a zone is satisfactory.
        finding
            The status, or else "inconclusive", "local", "none_found" or "not_examined".
        astm_shares
            The proportions of `active`, `uncertain` and `passive` potentials, by ASTM C876.
        active_share, limit_mv
            The proportion of active steel, and the potential of even odds [mV against CSE]. Without
            an active and a passive population there is no limit, and ASTM's proportion is given.
        damaged_share, delaminated_share, cracked_share, section_loss
            Proportions of the surveyed area (of the locations, for records of yes or no), and the
            largest fraction of a bar's section lost.
        cover_mean_mm, cover_sd_mm, cover_least_mm, cover_fractile_mm, low_cover_share
            The covers [mm], their 5 % fractile, and the proportion under `specified_cover_mm`.

        A key plus `_interval` holds a 90 % confidence interval that allows for correlation.
    """
    readings = read_survey(inputs)
    potentials, damage, covers = readings.potentials, readings.damage, readings.covers
    positions = find_positions(covers.labels) if covers else None

    def zone(part: Division, steel: Seen) -> SurveyZone:
        rows, cover = part.rows[2], None
        if covers and rows.size:
            cover = summarise(covers, positions, rows, inputs.specified_cover_mm)
        return SurveyZone(part.name, part.label, steel, cover, inputs)

    parts, columns = readings.parts, readings.columns
    _, weights, seens = survey_zones(potentials, damage, parts, readings.areas_m2)
    zones = sorted(map(zone, parts, seens), key=lambda each: each.rank)
    if len(zones) == 1:
        return ConditionSurvey(inputs, readings, columns, zones, zones[0], [])
    kinds = (covers, potentials, damage)
    none, every = np.arange(0), np.arange(len(covers.rows) if covers else 0)
    steel = overall(seens, weights) if readings.weighted else seen(potentials, damage)
    whole = zone(Division(WHOLE, tr("all zones"), (none, none, every)), steel)
    by_kind = zip(*((p.rows[2], p.potential_rows, p.damage_rows) for p in parts), strict=True)
    unzoned = [
        kind.reading.file
        for kind, rows in zip(kinds, by_kind, strict=True)
        if kind and sum(map(len, rows)) > len(kind.rows)
    ]
    return ConditionSurvey(inputs, readings, columns, zones, whole, list(dict.fromkeys(unzoned)))


class ConditionSurvey(SurveyFindings):
    """What a survey found, and what to tell its owner. `results` is a report's results.json."""

    def __repr__(self) -> str:
        return f"<ConditionSurvey: {self.headline}>"

    @property
    def headline(self) -> Message:
        """The conclusion, in sentences that stand alone."""
        return _wording.headline(self)

    @cached_property
    def actions(self) -> list[Message]:
        """What to do, the most urgent first."""
        return _wording.actions(self)

    @cached_property
    def warnings(self) -> list[Message]:
        """Where the evidence disagrees, what limits it, and what was not used."""
        return _wording.warnings(self)

    @cached_property
    def results(self) -> dict[str, Any]:
        """Strict JSON values."""
        said = [self.headline, _wording.reservation(self), *self.actions]
        results = self.whole.results | {
            "status": self.worst.status,
            "finding": self.worst.finding,
            "accepted_share": self.inputs.accepted,
            "simulated": self.readings.simulated,
            "zones": [{"name": zone.name} | zone.results for zone in self.zones],
            "actions": self.actions,
            "warnings": self.warnings,
            "summary": [*said, *map(brief, _wording.overview(self)), *self.warnings],
        }
        if (share := self.estimated_cracks) is not None:
            judged = Estimate.of(share, seen_shares(share, 300, 0))
            results |= {"damaged_share": share, "damaged_share_interval": [judged.low, judged.high]}
        return dict(strict(results))
