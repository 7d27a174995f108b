"""A zone's forecast, checked against its observed proportion, and its verdict."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import ndtr

from durakit._translation import tr
from durakit.decisions.assessment import Estimate, Lives
from durakit.studies._structure import observed_proportion as observed
from durakit.studies._structure.condition import Seen, overall
from durakit.studies._structure.evidence import Evidence
from durakit.studies._structure.observed_proportion import AtBar, Count
from durakit.studies._structure.simulation import (
    CARBONATION,
    CHLORIDES,
    Floor,
    Model,
    at_least_cracked,
    simulate,
)
from durakit.studies._structure.verdict import (
    FAR,
    PASSED,
    STATUS_OF,
    seen_verdict,
    verdict_of,
    worst,
    years_left,
)
from durakit.studies._structure.zone_steel import survey_zones
from durakit.studies._structure.zoning import WHOLE, Division
from durakit.studies.assessment import _steel
from durakit.studies.assessment._cracking import crack
from durakit.studies.assessment._inputs import AssessmentInputs
from durakit.units import FloatArray

_NEGLIGIBLE = 0.005  # a difference between two shares
_ZERO = np.zeros(())[()]


@dataclass(frozen=True, eq=False)
class Zone:
    """What was counted and what is forecast, for one zone or for the whole structure.

    `now` and `cracked_now` are shares of the surface. `weight` is its share of the structure.
    The fields named `predicted_…` rest on the concrete alone, and the others also on what was
    `seen` on the steel and on `unlocated_cracks`, the zone's part of `cracked_share_seen`.
    `borderline` says that independent runs gave different verdicts, and this is the cautious one.
    """

    name: str
    label: str
    weight: float
    area_m2: float | None
    counts: dict[str, Count]
    bars: tuple[AtBar, ...]
    initiation: Lives
    by_agent: dict[str, Lives]
    cracking: Lives
    now: Estimate
    cracked_now: Estimate
    target_age: Estimate
    years_left: Estimate
    verdict: str
    borderline: bool
    seen: Seen
    unlocated_cracks: float | None
    predicted_now: Estimate
    predicted_years_left: Estimate
    predicted_verdict: str
    _predicted: Lives = field(repr=False)
    _observed_verdict: str = field(repr=False)
    _model: Model = field(repr=False)
    _unchecked: Estimate = field(repr=False)
    _raised: bool = field(repr=False)
    _extrapolated: bool = field(repr=False)
    _cover_mm: float = field(repr=False)
    _pooled: Count | None = field(default=None, repr=False)

    @property
    def status(self) -> str:
        """The verdict as "exceeded", "approaching" or "satisfactory"."""
        return STATUS_OF[self.verdict]

    @property
    def count(self) -> Count:
        """The observed proportion, for the agent whose proportion is highest in each zone."""
        return self._pooled or observed.worst(list(self.counts.values()))


@dataclass(frozen=True, eq=False)
class Plan:
    """What every run of a zone shares. `least` is the best verdict that its steel allows."""

    division: Division
    weight: float
    area_m2: float | None
    seen: Seen
    unlocated_cracks: float | None
    least: str


def plan_zones(
    e: Evidence, divisions: Sequence[Division], models: Sequence[Model], s: AssessmentInputs
) -> list[Plan]:
    """Each zone's weight, and what was seen on its steel."""
    areas, weights, seens = survey_zones(e.potentials, e.damage, divisions, s.areas_m2)
    target = float(ndtr(-s.target_beta))
    cracks = _steel.place_cracks(models, seens, weights, s)
    return [
        Plan(division, float(weight), area, own, part, worst(least, seen_verdict(own, target)))
        for division, weight, area, own, (part, least) in zip(
            divisions, weights, areas, seens, cracks, strict=True
        )
    ]


def combine(e: Evidence, zones: Sequence[Zone], s: AssessmentInputs) -> Zone:
    """The whole structure. Its verdict is that of its worst zone."""
    if len(zones) == 1:
        return zones[0]
    weights, today = [zone.weight for zone in zones], zones[0]._model.today_years
    never = Lives(np.full((s.draws, 1), np.inf))
    agents = [agent for agent in (CHLORIDES, CARBONATION) if any(agent in z.counts for z in zones)]
    sizes = {CHLORIDES: len(e.cores), CARBONATION: len(e.fronts)}
    leading = {a for z in zones for a, count in z.counts.items() if count is z.count}
    initiation = mix([zone.initiation for zone in zones], weights)
    cracking = mix([zone.cracking for zone in zones], weights)
    predicted = mix([zone._predicted for zone in zones], weights)
    areas = [zone.area_m2 for zone in zones if zone.area_m2]
    steel = overall([zone.seen for zone in zones], weights)
    least = worst(
        seen_verdict(steel, float(ndtr(-s.target_beta))),
        _steel.cracks_verdict(s.cracked_share_seen),
    )
    return replace(
        zones[0],
        name=WHOLE,
        label=tr(WHOLE),
        weight=1.0,
        area_m2=sum(areas) if len(areas) == len(zones) else None,
        counts={a: _pool([z.counts.get(a) for z in zones], weights, sizes[a]) for a in agents},
        _pooled=_pool([z.count for z in zones], weights, sum(sizes[a] for a in leading)),
        bars=tuple({bar.core.name: bar for zone in zones[::-1] for bar in zone.bars}.values()),
        by_agent={a: mix([z.by_agent.get(a, never) for z in zones], weights) for a in agents},
        borderline=all(zone.borderline for zone in zones if zone.verdict == zones[0].verdict),
        seen=steel,
        unlocated_cracks=s.cracked_share_seen,
        predicted_now=predicted.probability(today),
        predicted_years_left=years_left(predicted, today, s.target_beta),
        predicted_verdict=worst(*(zone.predicted_verdict for zone in zones)),
        _predicted=predicted,
        **_dates(initiation, cracking, steel, least, FAR, today, s),
    )


def mix(lives: Sequence[Lives], weights: Sequence[float]) -> Lives:
    """The places of several zones together, each in proportion to its weight."""
    if len(lives) == 1:
        return lives[0]
    size, parts = max(each.years.shape[1] for each in lives), []
    for each, weight in zip(lives, weights, strict=True):
        count = max(round(weight * size), 1)
        parts.append(
            each.years[:, ((np.arange(count) + 0.5) / count * each.years.shape[1]).astype(int)]
        )
    return Lives(np.sort(np.hstack(parts)))


def forecast_zone(e: Evidence, plan: Plan, model: Model, s: AssessmentInputs) -> Zone:
    """One run of a zone: the prediction from its concrete, raised to what its steel shows."""
    cores, fronts, covers = plan.division.rows
    target, today = float(ndtr(-s.target_beta)), model.today_years
    places = simulate(model, s.draws, s.samples, s.seed)
    unchecked = _share(places.first, today)
    bars = [observed.at_bar(e.cores[row], e.mean_cover(covers), s.threshold.mean) for row in cores]
    counts = {}
    if bars:
        spread = e.covers.values[covers] if covers.size else places.variables["cover"][0]
        evenly = np.quantile(spread, (np.arange(200) + 0.5) / 200)
        counts[CHLORIDES] = observed.count_cores(bars, evenly, s.threshold)
    if fronts.size:
        counts[CARBONATION] = observed.count_fronts(e, fronts, covers)
    if model.cores and (excesses := model.cores.excesses(e.mean_cover(covers))):
        model = replace(model, excesses=excesses)
        places = simulate(model, s.draws, s.samples, s.seed)
    raised = _share(places.first, today).value > unchecked.value + _NEGLIGIBLE
    floors = {}
    for agent, count in counts.items():
        own, share = _share(places.starts[agent], count.age_years), 0.0
        if count.scattered > own.high + _NEGLIGIBLE:
            share = count.scattered
        if count.share >= target > _share(places.first, count.age_years).value:
            share = max(share, count.share)
        if share:
            floors[agent] = Floor(share, count.total, count.age_years)
    if floors:
        model = replace(model, floors=floors)
        places = simulate(model, s.draws, s.samples, s.seed)
    # The raised forecast can fall a hair short of the count that raised it.
    counted = PASSED if any(count.share >= target for count in counts.values()) else FAR
    predicted = initiation = Lives(np.sort(places.first))
    predicted_left = years_left(predicted, today, s.target_beta)
    if counted == PASSED:
        predicted_left = replace(predicted_left, value=_ZERO, low=_ZERO)

    cracks = [x for x in (plan.unlocated_cracks, _steel.cracked(plan.seen)) if x is not None]
    model = replace(model, cracked_seen=max(cracks, default=None))
    if model.cracked_seen or _steel.corroding(plan.seen):
        first = at_least_cracked(places.first, model, s.seed)
        places = replace(places, first=_steel.at_least_seen(first, plan.seen, today))
        initiation = Lives(np.sort(places.first))
    cracked, extrapolated = crack(model, places, s)
    least = worst(counted, plan.least)
    dates = _dates(initiation, Lives(np.sort(cracked)), plan.seen, plan.least, counted, today, s)
    return Zone(
        plan.division.name,
        plan.division.label,
        plan.weight,
        plan.area_m2,
        counts,
        tuple(bars),
        by_agent={agent: Lives(np.sort(years)) for agent, years in places.starts.items()},
        verdict=worst(verdict_of(dates["years_left"]), least),
        borderline=False,
        seen=plan.seen,
        unlocated_cracks=plan.unlocated_cracks,
        predicted_now=predicted.probability(today),
        predicted_years_left=predicted_left,
        predicted_verdict=verdict_of(predicted_left),
        _predicted=predicted,
        _observed_verdict=least,
        _model=model,
        _unchecked=unchecked,
        _raised=bool(raised or floors),
        _extrapolated=extrapolated,
        _cover_mm=e.mean_cover(covers),
        **dates,
    )


def _dates(
    initiation: Lives,
    cracking: Lives,
    steel: Seen,
    least: str,
    counted: str,
    today: float,
    s: AssessmentInputs,
) -> dict[str, Any]:
    """The figures of a forecast, in agreement with the verdicts of the steel and of the count."""
    now, age = initiation.probability(today), initiation.age_at(s.target_beta)
    if share := _steel.corroding(steel):
        # Where every reading is active, every draw is at 100 %, but few readings do not prove that.
        now = replace(now, low=np.minimum(now.low, share.low) if share.value == 1 else now.low)
    if PASSED in (least, counted):
        # Damage ends the life even where the predicted proportion is nowhere near the limit.
        high = age.high if least != PASSED and age.low <= today else np.minimum(age.high, today)
        age = Estimate(np.minimum(age.value, today), np.minimum(age.low, today), high)
    return {
        "initiation": initiation,
        "cracking": cracking,
        "now": now,
        "cracked_now": cracking.probability(today),
        "target_age": age,
        "years_left": Estimate(*(np.maximum(each - today, 0) for each in vars(age).values())),
    }


def _share(starts: FloatArray, age: float) -> Estimate:
    shares = (starts <= age).mean(axis=1)
    return Estimate.of(shares.mean(), shares)


def _pool(counts: Sequence[Count | None], weights: Sequence[float], readings: int) -> Count:
    """The counts of the zones that have one, weighted as their forecasts are.

    The total is Kish's effective sample size, so that a large zone with few readings widens the
    interval. It is at most the number of `readings`, since zones may share theirs.
    """
    known = [count for count in counts if count]
    parts = np.array([w for w, count in zip(weights, counts, strict=True) if count])
    parts /= parts.sum()
    sizes = np.array([(c.hits, c.unknown, c.total) for c in known])
    total = min(1 / (parts**2 @ (1 / sizes[:, 2])), readings)
    pooled = total * parts @ (sizes / sizes[:, 2:])
    # Zones that weigh by their own readings add up to a plain count.
    plain = bool(np.allclose(pooled, sizes.sum(axis=0)))
    hits, unknown, total = map(float, sizes.sum(axis=0) if plain else pooled)
    age, scattered = max(c.age_years for c in known), float(parts @ [c.scattered for c in known])
    return Count(hits, unknown, total, age, scattered, plain and all(c.exact for c in known))
