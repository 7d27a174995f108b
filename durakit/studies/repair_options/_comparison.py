"""Each repair followed in each zone: the years that it gains, its cost, and the least cut."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from durakit._messages import Message
from durakit._translation import tr
from durakit.blocks import plain
from durakit.decisions.assessment import Estimate
from durakit.decisions.break_out import BreakOut
from durakit.decisions.repairs import HORIZON_YEARS, Repair
from durakit.studies._structure.verdict import FAR, STATUS_OF, verdict_of
from durakit.studies.assessment import Assessment
from durakit.studies.repair_options._inputs import RepairInputs
from durakit.studies.repair_options._site import Site
from durakit.studies.repair_options._sites import Condition
from durakit.units import FloatArray, InputError

_BAND = (0.05, 0.95)


@dataclass(frozen=True, eq=False)
class RepairOutcome:
    """What one repair does in one zone. Times are from today, and infinite beyond the horizon.

    With survey files, `years` is when corrosion has started on the accepted share of the surface;
    `band` holds 90 % of the places; and `at_bar_kg_m3`, at `times`, is the content that only that
    share exceeds. The peak is that within the wanted life. `core` is always empty.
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


@dataclass(frozen=True, eq=False)
class ZoneRepairs:
    """A zone left alone, under each repair, and broken out to the least depth."""

    site: Site
    untouched: RepairOutcome
    outcomes: list[RepairOutcome]
    cut: BreakOut

    @property
    def earliest_years(self) -> float:
        """The lower end of the credible interval of the life without repair."""
        return float(self.site.zone.years_left.low) if self.site.zone else self.untouched.years

    @property
    def borderline(self) -> bool:
        """Whether numerical error could have decided its status."""
        return bool(self.site.zone and self.site.zone.borderline)

    @property
    def best(self) -> RepairOutcome | None:
        """The cheapest of the listed repairs that give the wanted life."""
        return cheapest(self.outcomes)

    @property
    def status(self) -> str:
        """Without repair: "exceeded", "approaching" or "satisfactory", as in an assessment."""
        left = Estimate(*np.full(3, self.untouched.years))
        return self.site.zone.status if self.site.zone else STATUS_OF[verdict_of(left)]

    @property
    def cut_band(self) -> tuple[float, float]:
        """The least depths of 90 % of the places."""
        if self.site.drawn == 1:
            return self.cut.depth_mm, self.cut.depth_mm
        return _band(self.cut.by_place_mm, self.cut.depth_mm)


@dataclass(frozen=True, eq=False, repr=False)
class RepairComparison:
    """The numbers of a study of repairs. `zones` come worst first."""

    settings: RepairInputs
    _survey: Condition
    zones: list[ZoneRepairs]
    _notes: list[Message]

    @property
    def sampled(self) -> bool:
        """Whether the places come from survey files."""
        return self.settings.surveyed

    @property
    def assessment(self) -> Assessment | None:
        """The assessment of the survey files, if there are any."""
        return self._survey.assessment

    @property
    def weakest(self) -> ZoneRepairs:
        """The zone with the shortest life without repair."""
        return min(self.zones, key=lambda zone: zone.untouched.years)

    @cached_property
    def untouched(self) -> RepairOutcome:
        """Doing nothing. With survey files, its life is the assessment's for the whole."""
        idle, a = self.weakest.untouched, self.assessment
        years = float(a.whole.years_left.value) if a and self.sampled else idle.years
        return replace(idle, years=years, band=_band(np.array(idle.band), years))

    @cached_property
    def outcomes(self) -> list[RepairOutcome]:
        """Each repair of the whole structure. It lasts only if it does so in every zone."""
        return [
            self._of_whole(each) for each in zip(*(z.outcomes for z in self.zones), strict=True)
        ]

    def _of_whole(self, by_zone: tuple[RepairOutcome, ...]) -> RepairOutcome:
        """The whole gains the years by which its weakest zone outlives it, or bears its loss."""
        first, whole = min(by_zone, key=lambda o: (o.years, -o.peak_kg_m3)), self.untouched.years
        each = (
            max(o.years, whole + min(o.gained, 0) if o.gained > -math.inf else 0) for o in by_zone
        )
        years = whole if first.repair.idle else min(each)
        band = _band(np.array(first.band), years)
        return _against(replace(first, years=years, band=band), whole, self.settings)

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
        zones, share = [z.site.zone for z in self.zones if z.site.zone], self.zones[0].site.share
        cracked = [z for z in zones if z.unlocated_cracks and z._observed_verdict != FAR]
        return [z.label for z in zones if z.seen.status(share) or z in cracked]

    @property
    def verdict(self) -> str:
        """Whether the wanted life needs no repair ("sound"), one listed ("repair") or "more".

        It is "examine" if no repair is predicted to be needed, but the lower end of the life or
        the steel does not bear that out.
        """
        if not self.untouched.lasts:
            return "repair" if self.best else "more"
        short = self.earliest_years < self.settings.wanted_life_years
        return "examine" if short or self.corroding_zones else "sound"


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
    return [_zone(site, repairs, s) for site in found.sites]


def _zone(site: Site, repairs: list[Repair], s: RepairInputs) -> ZoneRepairs:
    untouched, *outcomes = (_outcome(site, repair, s) for repair in [Repair(), *repairs])
    outcomes = [_against(o, untouched.years, s) for o in outcomes]
    cut = site.least_cut(s.wanted_life_years, s.filling, until_share=0.97)
    return ZoneRepairs(site, untouched, outcomes, cut)


def _outcome(site: Site, repair: Repair, s: RepairInputs) -> RepairOutcome:
    course, wanted = site.follow(repair), s.wanted_life_years
    each, years, borderline = course.years_to_threshold, site.years_left, False
    if not site.in_vain(repair):
        low, life, high = (float(site.life(each, k * (years < wanted))) for k in (1, 0, -1))
        borderline = low < wanted <= high
        years = max(low, years) if borderline and life >= wanted else life
    contents = -site.life(-course.at_bar_kg_m3)
    times = np.append(course.years[course.years < wanted], wanted)
    within = np.append(contents[: times.size - 1], np.interp(wanted, course.years, contents))
    return RepairOutcome(
        repair,
        site.name,
        years,
        float(np.quantile(each[: site.drawn], 0.5, method="inverted_cdf")),
        _band(each[: site.drawn], years),
        "",
        0.0,
        years >= wanted,
        s.prices.present_cost(repair, wanted),
        math.nan,
        float(within.max()),
        float(times[within.argmax()]),
        course.years,
        contents,
        borderline,
    )


def _against(o: RepairOutcome, idle_years: float, s: RepairInputs) -> RepairOutcome:
    """With the gain over doing nothing. Only years of the wanted life are worth paying for."""
    gained = 0.0 if min(o.years, idle_years) > HORIZON_YEARS else o.years - idle_years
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
