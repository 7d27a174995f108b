"""What a condition survey found in each zone, and in all of them."""

from dataclasses import dataclass
from typing import Any

from durakit.studies._structure.condition import Seen, Share
from durakit.studies._structure.phrases import APPROACHING, EXCEEDED
from durakit.studies.condition_survey._covers import CoverSummary
from durakit.studies.condition_survey._inputs import ConditionInputs
from durakit.studies.condition_survey._readings import Readings

# A survey says nothing of the remaining life, so no finding is "satisfactory". The worst first.
INCONCLUSIVE, LOCAL, NONE_FOUND, UNSEEN = "inconclusive", "local", "none_found", "not_examined"
FINDINGS = (EXCEEDED, APPROACHING, INCONCLUSIVE, LOCAL, NONE_FOUND, UNSEEN)


@dataclass(frozen=True)
class SurveyZone:
    """The steel and the covers of one zone, or of all the readings pooled."""

    name: str
    label: str
    seen: Seen
    cover: CoverSummary | None
    inputs: ConditionInputs

    @property
    def status(self) -> str | None:
        """Lesson 13's "exceeded" or "approaching", where the steel demands it."""
        return self.seen.status(self.inputs.accepted)

    @property
    def finding(self) -> str:
        """The status, or else why there is none."""
        active = self.seen.active
        if status := self.status:
            return status
        if active and active.bounds and active.bounds[1] >= self.inputs.accepted:
            return INCONCLUSIVE
        if active and active.value > 0:
            return LOCAL
        examined = active or self.seen.damaged or self.seen.section_loss is not None
        return NONE_FOUND if examined else UNSEEN

    @property
    def damage_seen(self) -> bool:
        """Whether any damage was recorded, with or without its extent."""
        seen = self.seen
        return bool(seen.listed or seen.section_loss or (seen.damaged and seen.damaged.value))

    @property
    def low_cover(self) -> bool:
        """Whether more readings are under the specified cover than is accepted."""
        under = self.cover.under if self.cover else None
        return under is not None and under.value > self.inputs.accepted_low_cover + 1e-6

    @property
    def rank(self) -> tuple[float, ...]:
        """Least for the worst zone."""
        seen, cover = self.seen, self.cover
        shares = (seen.damaged, seen.active, cover.under if cover else None)
        return (
            FINDINGS.index(self.finding),
            -(seen.section_loss or 0),
            *(-share.value if share else 0 for share in shares),
            cover.mean_mm if cover else float("inf"),
        )

    @property
    def results(self) -> dict[str, Any]:
        """The keys that a zone and the whole share."""
        seen, cover, fit = self.seen, self.cover, self.seen.populations
        fitted = ("share", "lower_mv", "lower_sd_mv", "upper_mv", "upper_sd_mv", "converged")
        return {
            "status": self.status,
            "finding": self.finding,
            "astm_shares": seen.astm,
            **_with_interval("active_share", seen.active),
            "limit_mv": seen.limit_mv,
            "populations": fit and {name: getattr(fit, name) for name in fitted},
            "potential_count": seen.potentials_mv.size,
            "potential_effective_count": seen.active and seen.active.effective,
            **_with_interval("damaged_share", seen.damaged),
            **_with_interval("delaminated_share", seen.delaminated),
            **_with_interval("cracked_share", seen.cracked),
            "section_loss": seen.section_loss,
            "cover_count": cover.count if cover else 0,
            "cover_effective_count": cover and cover.effective,
            "cover_mean_mm": cover and cover.mean_mm,
            "cover_mean_mm_interval": cover and cover.mean_interval,
            "cover_sd_mm": cover and cover.sd_mm,
            "cover_least_mm": cover and cover.least_mm,
            "cover_fractile_mm": cover and cover.fractile_mm,
            "cover_fractile_mm_interval": cover and cover.fractile_interval,
            **_with_interval("low_cover_share", cover.under if cover else None),
        }


@dataclass(frozen=True, eq=False)
class SurveyFindings:
    """The readings, their `zones` with the worst first, and the `whole` of them pooled.

    `columns` are the headers that made the zones, or that would have. `unzoned` names the files
    that lack them, whose readings therefore stand for every zone.
    """

    inputs: ConditionInputs
    readings: Readings
    columns: list[str]
    zones: list[SurveyZone]
    whole: SurveyZone
    unzoned: list[str]

    @property
    def worst(self) -> SurveyZone:
        """The worst zone, unless only the pooled readings are enough to show a worse finding."""
        return min(self.zones[0], self.whole, key=lambda zone: FINDINGS.index(zone.finding))

    @property
    def estimated_cracks(self) -> float | None:
        """`cracked_share_seen`, where it stands for the whole, as in an assessment."""
        typed, recorded = self.inputs.cracked_share_seen, self.whole.seen.damaged
        return None if typed is None or (recorded and typed <= recorded.value) else typed

    @property
    def rows(self) -> list[SurveyZone]:
        """The zones, and the whole if there are several."""
        return self.zones + [self.whole] * (len(self.zones) > 1)


def _with_interval(name: str, share: Share | None) -> dict[str, Any]:
    return {name: share and share.value, f"{name}_interval": share and [share.low, share.high]}
