"""The cause of a zone's corrosion, the strategies that fit it, and their costs."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from durakit.decisions.prices import PriceTable
from durakit.decisions.schemes import STRATEGIES, Option, ZoneDamage, cost_options
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES
from durakit.studies._structure.verdict import FAR
from durakit.studies.assessment import Assessment
from durakit.studies.assessment._observations import active, unexplained
from durakit.studies.assessment._zone_forecast import Zone
from durakit.studies.repair_options.break_out import break_out_depth, coated_share
from durakit.studies.repair_scheme._damage import damaged_shares, under_coat

BOTH, UNKNOWN = "both", "unknown"
WAIT_YEARS = 5
STARTS_YEARS = (0, WAIT_YEARS, 10)
# Our assumptions. The area that is costed where none is given: on a smaller one, the site set-up
# would decide the choice.
NOMINAL_M2 = 1000.0
# The lesser agent is a cause too if it starts corrosion on this proportion within the planning
# period, or on a quarter as much as the other.
LEAST_CAUSE = 0.05
# A coat is not compared once this proportion corrodes.
TOO_LATE_TO_COAT = 0.5


@dataclass(frozen=True, eq=False)
class CostedZone:
    """A zone with its options. `seen` is the damaged proportion today, if anybody has looked.

    `unfit` holds a reason's code for each strategy that is not among the options.
    """

    zone: Zone
    cause: str
    seen: float | None
    damage: ZoneDamage
    options: list[Option]
    unfit: dict[str, str]


def cost_zone(a: Assessment, zone: Zone, seen: float | None, prices: PriceTable) -> CostedZone:
    """Every strategy that fits a zone, at each start."""
    s = a.settings
    horizon = max(round(s.horizon_years), 1)
    years = np.arange(horizon + 1.0)
    ages, area_m2 = a.today_years + years, zone.area_m2 or NOMINAL_M2
    damaged = damaged_shares(zone, seen, ages, area_m2)
    corroding = zone.initiation.probability(ages).value
    cause = _cause(a, zone, ages[-1])
    left = min(float(zone.years_left.value), horizon + WAIT_YEARS)
    due = int(left // WAIT_YEARS) * WAIT_YEARS  # the last visit before the limit is reached
    starts = sorted(year for year in {*STARTS_YEARS, due, due + WAIT_YEARS} if year < horizon)
    unfit = _unfit(a, zone, cause)
    if zone.verdict == FAR and left >= horizon and not damaged[:, 0].any():
        unfit = dict.fromkeys(STRATEGIES[1:], "sound")
    started = {
        year: coated_share(a, zone, year, years)
        for year in starts
        if "coating" not in unfit and corroding[year] < TOO_LATE_TO_COAT
    }
    cuts = {
        year: _cut(a, zone, year, horizon - year)
        for year in starts
        if "break_out" not in unfit and corroding[year] >= ndtr(-s.target_beta)
    }
    damage = ZoneDamage(
        area_m2,
        damaged,
        cause if cause in (CARBONATION, BOTH) else "chloride",
        under_coat(zone, ages, damaged, started),
        cuts,
    )
    options = cost_options(damage, prices, s.discount_rate, starts)
    options = [option for option in options if option.strategy not in unfit]
    if len(starts) > 1:  # with nothing to patch today, patching "now" is the same as later
        options = [x for x in options if x.start_years or x.strategy == "monitor" or works_now(x)]
    failed = any(depth is None for depth, _ in cuts.values())
    reasons = {"coating": "corroding", "break_out": "no_depth_lasts" if failed else "mostly_sound"}
    reasons |= unfit
    costed = {option.strategy for option in options}
    unfit = {each: reasons[each] for each in STRATEGIES if each not in costed}
    return CostedZone(zone, cause, seen, damage, options, unfit)


def works_now(option: Option) -> bool:
    """Whether more is done today than making safe."""
    return any(x.year == 0 and x.item != "make_safe" for x in option.lines)


def _cut(a: Assessment, zone: Zone, start: int, life: int) -> tuple[float | None, float]:
    """The depth and its life: to the end of the planning period, or else as long as may be."""
    cut = break_out_depth(a, zone, start, life)
    if cut.depth_mm is None and cut.lasts_years > WAIT_YEARS:
        cut = break_out_depth(a, zone, start, 0.95 * cut.lasts_years)
    return cut.depth_mm, cut.lasts_years


def _cause(a: Assessment, zone: Zone, last_age: float) -> str:
    if unexplained(zone, a):
        return UNKNOWN
    shares = {agent: float(x.probability(last_age).value) for agent, x in zone.by_agent.items()}
    if len(shares) > 1 and min(shares.values()) > min(LEAST_CAUSE, max(shares.values()) / 4):
        return BOTH
    return max(shares, key=shares.__getitem__)


def _unfit(a: Assessment, zone: Zone, cause: str) -> dict[str, str]:
    if cause in (CHLORIDES, BOTH):
        return {"realkalisation": "chlorides"}
    if cause == CARBONATION:
        return {}
    unfit = dict.fromkeys(["coating", "break_out", "realkalisation"], "cause_unknown")
    if not (active(zone, a) or zone.seen.section_loss):
        unfit |= dict.fromkeys(["anodes", "cathodic_protection"], "corrosion_not_shown")
    return unfit
