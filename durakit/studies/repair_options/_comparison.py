"""Each repair followed in each zone: the years that it gains, its cost, and the least cut."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from durakit._messages import Message
from durakit._translation import tr
from durakit.blocks import plain
from durakit.decisions.assessment import Estimate
from durakit.decisions.break_out import BreakOut, least_cut
from durakit.decisions.repairs import Course, Repair, follow
from durakit.studies._structure.verdict import (
    STATUS_OF,
    SURE_YEARS,
    verdict_of,
    worst,
)
from durakit.studies.repair_options._inputs import DRAWS, RepairInputs
from durakit.studies.repair_options._sites import Condition, Site
from durakit.units import FloatArray, InputError

_BAND = (0.05, 0.95)
# Hundreds of drawn places get a coarser grid, whose error is far below their scatter.
_FINE, _COARSE, _COARSEST, _MANY_ZONES = 3.0, 0.7, 0.45, 5
_CLEAR_MARGINS = 3.0


@dataclass(frozen=True, eq=False)
class RepairOutcome:
    """What one repair does in one zone. Times are from today, and infinite beyond the horizon.

    With cores, `years` is when the accepted share of the surface reaches the threshold, or the
    first core does, which is then `core`; `band` holds 90 % of the places; and `at_bar_kg_m3`,
    at `times`, is the content by the same rule. The peak is that within the wanted life.
    `borderline` says that its life is within numerical error of the wanted one. It then counts as
    falling short, and its figures are lowered by that error if they would say otherwise.
    """

    repair: Repair
    zone: str
    years: float
    typical_years: float
    band: tuple[float, float]
    core: str
    gained: float
    lasts: bool
    present_cost: float
    cost_per_year: float
    peak_kg_m3: float
    peak_years: float
    times: FloatArray = field(repr=False)
    at_bar_kg_m3: FloatArray = field(repr=False)
    borderline: bool = False
    _clear: bool = field(default=True, repr=False)


@dataclass(frozen=True, eq=False)
class ZoneRepairs:
    """A zone left alone, under each repair, and broken out to the least depth.

    `earliest_years` is the lower end of its life without repair. `borderline` says that this was
    lowered by its numerical error, which could have decided the status or the verdict; or that
    no depth is enough only because of such an error's margin.
    """

    site: Site
    untouched: RepairOutcome
    outcomes: list[RepairOutcome]
    cut: BreakOut
    earliest_years: float = math.inf
    borderline: bool = False

    @property
    def best(self) -> RepairOutcome | None:
        """The cheapest of the listed repairs that give the wanted life."""
        return cheapest(self.outcomes)

    @property
    def status(self) -> str:
        """Without repair: "exceeded", "approaching" or "satisfactory", as in an assessment."""
        left = Estimate(*np.array([self.untouched.years, self.earliest_years, np.inf]))
        return STATUS_OF[worst(verdict_of(left), self.site.least)]

    @property
    def cut_band(self) -> tuple[float, float]:
        """The least depths of 90 % of the places."""
        if self.site.drawn == 1:
            return self.cut.depth_mm, self.cut.depth_mm
        return _band(self.cut.by_place_mm[: self.site.drawn], self.cut.depth_mm)


@dataclass(frozen=True, eq=False, repr=False)
class RepairComparison:
    """The numbers of a study of repairs. `zones` come worst first."""

    settings: RepairInputs
    _survey: Condition
    zones: list[ZoneRepairs]
    _notes: list[Message]

    @property
    def sampled(self) -> bool:
        """Whether the places come from a file of cores."""
        return self._survey.evidence is not None

    @property
    def untouched(self) -> RepairOutcome:
        """Doing nothing, in the worst zone."""
        return self.zones[0].untouched

    @cached_property
    def outcomes(self) -> list[RepairOutcome]:
        """Each repair in the zone where it fails first."""
        by_repair = zip(*(zone.outcomes for zone in self.zones), strict=True)
        first = (min(each, key=lambda o: (o.years, -o.peak_kg_m3)) for each in by_repair)
        return [_against(each, self.untouched.years, self.settings) for each in first]

    @property
    def best(self) -> RepairOutcome | None:
        """The cheapest of the listed repairs that give the wanted life in every zone."""
        return cheapest(self.outcomes)

    @property
    def deepest(self) -> ZoneRepairs:
        """The zone that needs the deepest cut."""
        return max(self.zones, key=lambda zone: zone.cut.depth_mm)

    @property
    def earliest_years(self) -> float:
        """The lower end of the life without repair, in the zone where it is lowest."""
        return min(zone.earliest_years for zone in self.zones)

    @property
    def borderline(self) -> bool:
        """Whether numerical error could have decided a status, or whether something lasts."""
        return any(z.borderline or any(o.borderline for o in z.outcomes) for z in self.zones)

    @property
    def corroding_zones(self) -> list[str]:
        """The labels of the zones whose potentials or damage show corrosion."""
        share = self.zones[0].site.share
        return [label for label, seen in self._survey.steel.items() if seen.status(share)]

    @property
    def verdict(self) -> str:
        """Whether the wanted life needs no repair ("sound"), one listed ("repair") or "more".

        It is "examine" if chloride is predicted to need no repair, but the lower end of the life,
        the steel or the carbonation depths do not bear that out.
        """
        if not self.untouched.lasts:
            return "repair" if self.best else "more"
        short = self.earliest_years < self.settings.wanted_life_years
        return "examine" if short or self.corroding_zones or self._survey.carbonating else "sound"


def needs_more_places(zones: list[ZoneRepairs], s: RepairInputs) -> bool:
    """Whether `draws` was lowered, and a repair lasts that might not with the default."""
    outcomes = (o for zone in zones for o in zone.outcomes)
    return s.draws < DRAWS and not all(o._clear for o in outcomes)


def follow_zones(found: Condition, repairs: list[Repair], s: RepairInputs) -> list[ZoneRepairs]:
    """Every zone under every repair, with the worst zone first."""
    cover = min(site.cover_mm for site in found.sites)
    for each in repairs:
        if each.cut_mm >= s.thickness_mm:
            raise InputError(
                tr(
                    "The repair {name} breaks out {depth} mm, but the member is only {thickness} "
                    "mm thick. Lower cut_mm, or correct thickness_mm.",
                    name=repr(each.name),
                    depth=plain(each.cut_mm),
                    thickness=plain(s.thickness_mm),
                ),
                code="cut_too_deep",
                parameter="repairs",
            )
        if each.cut_mm - each.layer_mm >= cover:
            raise InputError(
                tr(
                    "The repair {name} leaves the bar with no cover: it breaks out {depth} mm and "
                    "reinstates {layer} mm, and the cover is {cover} mm. Raise layer_mm, or leave "
                    "it out to reinstate the full depth.",
                    name=repr(each.name),
                    depth=plain(each.cut_mm),
                    layer=plain(each.layer_mm),
                    cover=plain(cover),
                ),
                code="no_cover_left",
                parameter="repairs",
            )
    coarse = _COARSE if len(found.sites) < _MANY_ZONES else _COARSEST
    zones = [_zone(site, repairs, s, coarse if found.evidence else _FINE) for site in found.sites]
    zones.sort(key=lambda z: (z.untouched.years, -z.cut.depth_mm, -z.untouched.at_bar_kg_m3[0]))
    return zones


def _zone(site: Site, repairs: list[Repair], s: RepairInputs, fineness: float) -> ZoneRepairs:
    typed = site.drawn == 1
    idle = follow(site.places, Repair(), refinement=fineness)
    untouched = _outcome(site, Repair(), idle, s, 0)
    # The places are stratified by this life, so it needs no margin: its lower end is what counts.
    margins = 0 if untouched.lasts else 1
    outcomes = []
    for repair in repairs:
        course = idle if repair.idle else follow(site.places, repair, refinement=fineness)
        # The wait has steps of its own, which must not move a crossing that falls within it.
        before = idle.years_to_threshold
        years = np.where(before < repair.delay_years, before, course.years_to_threshold)
        course = replace(course, years_to_threshold=years)
        outcomes.append(_outcome(site, repair, course, s, margins))
    without_margin = []

    def life(years: FloatArray) -> FloatArray:
        without_margin.append(site.life(years).max())
        return site.life(years, margins)

    cut = least_cut(
        site.places,
        s.wanted_life_years,
        s.filling,
        life,
        step_mm=1 if typed else 5,
        parts=10 if typed else 5,
        until_share=None if typed else 0.97,
        refinement=fineness,
    )
    end, least = (min(each, untouched.years) for each in site.earliest)
    lowered = least <= SURE_YEARS < end or least < s.wanted_life_years <= end
    no_depth = math.isinf(cut.depth_mm) and bool(max(without_margin) >= s.wanted_life_years)
    outcomes = [_against(o, untouched.years, s) for o in outcomes]
    return ZoneRepairs(
        site, untouched, outcomes, cut, least if lowered else end, lowered or no_depth
    )


def _outcome(
    site: Site, repair: Repair, course: Course, s: RepairInputs, margins: int
) -> RepairOutcome:
    each, wanted = course.years_to_threshold, s.wanted_life_years
    borderline = bool(site.life(each, margins) < wanted <= site.life(each, -margins))
    lowered = margins if borderline and site.life(each) >= wanted else 0
    years, drawn, cored = float(site.life(each, lowered)), each[: site.drawn], each[site.drawn :]
    decides = cored.size and math.isfinite(years) and cored.min() == years
    contents = site.content(course.at_bar_kg_m3, lowered)
    times = np.append(course.years[course.years < wanted], wanted)
    within = np.append(contents[: times.size - 1], np.interp(wanted, course.years, contents))
    return RepairOutcome(
        repair,
        site.name,
        years,
        float(np.quantile(drawn, 0.5, method="inverted_cdf")),
        _band(drawn, years),
        site.bars[cored.argmin()].core.name if decides else "",
        0.0,
        years >= wanted,
        s.prices.present_cost(repair, wanted),
        math.nan,
        float(within.max()),
        float(times[within.argmax()]),
        course.years,
        contents,
        borderline,
        years < wanted or bool(site.life(each, margins * _CLEAR_MARGINS) >= wanted),
    )


def _against(o: RepairOutcome, idle_years: float, s: RepairInputs) -> RepairOutcome:
    """With the gain over doing nothing. Only years of the wanted life are worth paying for."""
    gained = 0.0 if o.years == idle_years else o.years - idle_years
    useful = min(o.years, s.wanted_life_years) - idle_years
    return replace(
        o, gained=gained, cost_per_year=o.present_cost / useful if useful > 0 else math.nan
    )


def cheapest(outcomes: list[RepairOutcome]) -> RepairOutcome | None:
    """The cheapest of the repairs that give the wanted life."""
    lasting = (each for each in outcomes if each.lasts)
    return min(lasting, key=lambda each: (each.present_cost, -each.years), default=None)


def _band(values: FloatArray, including: float) -> tuple[float, float]:
    low, high = np.quantile(values, _BAND, method="inverted_cdf")
    return float(min(low, including)), float(max(high, including))
