"""A zone's forecast, checked against its observed proportion, and its verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from durakit._translation import tr
from durakit.decisions.assessment import Estimate, Lives
from durakit.studies._structure import observed_proportion as observed
from durakit.studies._structure.evidence import Evidence
from durakit.studies._structure.observed_proportion import AtBar, Count
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES, Floor, Model, simulate
from durakit.studies._structure.verdict import FAR as FAR
from durakit.studies._structure.verdict import NEAR as NEAR
from durakit.studies._structure.verdict import NEAR_YEARS as NEAR_YEARS
from durakit.studies._structure.verdict import PASSED as PASSED
from durakit.studies._structure.verdict import STATUS_OF, VERDICTS, verdict_of
from durakit.studies._structure.zoning import WHOLE, Division
from durakit.studies.assessment._cracking import crack
from durakit.studies.assessment._inputs import AssessmentInputs
from durakit.units import FloatArray, InputError, fold, suggest

_NEGLIGIBLE = 0.005  # a difference between two shares


@dataclass(frozen=True, eq=False)
class Zone:
    """What was counted and what is forecast, for one zone or for the whole structure.

    `now` and `cracked_now` are shares of the surface. `weight` is its share of the structure.
    `predicted_verdict` rests on the concrete alone, and `verdict` on the steel too. `borderline`
    says that numerical error could have decided the verdict, so the cautious one was taken.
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
    predicted_verdict: str
    borderline: bool
    _model: Model = field(repr=False)
    _unchecked: Estimate = field(repr=False)
    _raised: bool = field(repr=False)
    _extrapolated: bool = field(repr=False)

    @property
    def status(self) -> str:
        """The verdict as "exceeded", "approaching" or "satisfactory"."""
        return STATUS_OF[self.verdict]

    @property
    def count(self) -> Count:
        """The observed proportion, for the agent whose proportion is highest."""
        return observed.worst(list(self.counts.values()))


def assess_zones(
    e: Evidence, divisions: Sequence[Division], models: Sequence[Model], s: AssessmentInputs
) -> list[Zone]:
    """The zones, worst first."""
    areas = _areas(divisions, s.areas_m2)
    weights = np.array([each.weight for each in divisions] if None in areas else areas, float)
    weights /= weights.sum()
    if s.cracked_share_seen is not None:
        shares = _share_out(s.cracked_share_seen, models, weights, s)
        models = [replace(m, cracked_seen=x) for m, x in zip(models, shares, strict=True)]
    zones = [_zone(e, *each, s) for each in zip(divisions, models, weights, areas, strict=True)]
    return sorted(
        zones, key=lambda z: (VERDICTS.index(z.verdict), z.years_left.value, -z.now.value)
    )


def combine(e: Evidence, zones: Sequence[Zone], s: AssessmentInputs) -> Zone:
    """The whole structure. Its verdict is that of its worst zone."""
    if len(zones) == 1:
        return zones[0]
    weights, today = [zone.weight for zone in zones], zones[0]._model.today_years
    never = Lives(np.full((s.draws, 1), np.inf))
    agents = [agent for agent in (CHLORIDES, CARBONATION) if any(agent in z.counts for z in zones)]
    sizes = {CHLORIDES: len(e.cores), CARBONATION: len(e.fronts)}
    initiation = mix([zone.initiation for zone in zones], weights)
    cracking = mix([zone.cracking for zone in zones], weights)
    areas = [zone.area_m2 for zone in zones if zone.area_m2]
    return replace(
        zones[0],
        name=WHOLE,
        label=tr(WHOLE),
        weight=1.0,
        area_m2=sum(areas) if len(areas) == len(zones) else None,
        counts={a: _pool([z.counts[a] for z in zones if a in z.counts], sizes[a]) for a in agents},
        bars=tuple({bar.core.name: bar for zone in zones[::-1] for bar in zone.bars}.values()),
        by_agent={a: mix([z.by_agent.get(a, never) for z in zones], weights) for a in agents},
        **_dates(initiation, cracking, today, s),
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


def _zone(
    e: Evidence,
    division: Division,
    model: Model,
    weight: float,
    area: float | None,
    s: AssessmentInputs,
) -> Zone:
    cores, fronts, covers = division.rows
    target, today = float(ndtr(-s.target_beta)), model.today_years
    places = simulate(replace(model, cracked_seen=None), s.draws, s.samples, s.seed)
    unchecked = _share(places.first, today)
    bars = [observed.at_bar(e.cores[row], e.mean_cover(covers), s.threshold.mean) for row in cores]
    counts = {}
    if bars:
        spread = e.covers.values[covers] if covers.size else places.variables["cover"][0]
        evenly = np.quantile(spread, (np.arange(200) + 0.5) / 200)
        counts[CHLORIDES] = observed.count_cores(bars, evenly, s.threshold)
    if fronts.size:
        counts[CARBONATION] = observed.count_fronts(e, fronts, covers)
    if excesses := _excesses(model, e.mean_cover(covers)):
        model = replace(model, excesses=excesses)
        places = simulate(replace(model, cracked_seen=None), s.draws, s.samples, s.seed)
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
    model = replace(model, floors=floors)
    if floors or model.cracked_seen:
        places = simulate(model, s.draws, s.samples, s.seed)
    cracked, extrapolated = crack(model, places, s)
    dates = _dates(Lives(np.sort(places.first)), Lives(np.sort(cracked)), today, s)
    left = dates["years_left"]
    if any(count.share >= target for count in counts.values()) and left.value > 0:
        # The raised forecast can fall a hair short of the count that raised it.
        dates["years_left"] = left = replace(left, value=0 * left.value, low=0 * left.low)
    verdict = verdict_of(left)
    return Zone(
        division.name,
        division.label,
        float(weight),
        area,
        counts,
        tuple(bars),
        by_agent={agent: Lives(np.sort(years)) for agent, years in places.starts.items()},
        verdict=verdict,
        predicted_verdict=verdict,
        borderline=False,
        _model=model,
        _unchecked=unchecked,
        _raised=bool(raised or floors),
        _extrapolated=extrapolated,
        **dates,
    )


def _dates(initiation: Lives, cracking: Lives, today: float, s: AssessmentInputs) -> dict[str, Any]:
    age = initiation.age_at(s.target_beta)
    return {
        "initiation": initiation,
        "cracking": cracking,
        "now": initiation.probability(today),
        "cracked_now": cracking.probability(today),
        "target_age": age,
        "years_left": Estimate(*(np.maximum(each - today, 0) for each in vars(age).values())),
    }


def _share(starts: FloatArray, age: float) -> Estimate:
    shares = (starts <= age).mean(axis=1)
    return Estimate.of(shares.mean(), shares)


def _excesses(model: Model, cover_mm: float) -> tuple[float, ...]:
    """Each core's largest reading above its curve, of those at least halfway to the bar."""
    found: dict[str, float] = {}
    for name, depth, _, excess in model.cores.unsafe_readings() if model.cores else ():
        if depth >= cover_mm / 2:
            found[name] = max(excess, found.get(name, 0))
    return tuple(found.values())


def _pool(counts: Sequence[Count], readings: int) -> Count:
    """The zones' counts as one. A survey that several zones share is counted once."""
    hits, unknown, total = np.sum([(c.hits, c.unknown, c.total) for c in counts], axis=0)
    factor = min(readings / total, 1)
    return replace(
        counts[0],
        hits=float(factor * hits),
        unknown=float(factor * unknown),
        total=float(factor * total),
        exact=factor == 1 and all(count.exact for count in counts),
    )


def _areas(divisions: Sequence[Division], given: Mapping[str, float]) -> list[float | None]:
    if len(divisions) == 1:
        return [sum(given.values()) or None]
    names = [each.name for each in divisions]
    for name in (name for name in given if fold(name) not in map(fold, names)):
        known = " " + tr("The zones are: {names}.", names="; ".join(names))
        message = tr("areas_m2 names {name}, but there is no such zone.", name=repr(name))
        message += suggest(name, names) or known
        raise InputError(message, code="no_such_zone", parameter="areas_m2")
    areas = {fold(name): area for name, area in given.items()}
    return [areas.get(fold(name)) for name in names]


def _share_out(
    seen: float, models: Sequence[Model], weights: FloatArray, s: AssessmentInputs
) -> list[float]:
    """The cracks seen on the whole structure, put down to the zones as each corrodes."""
    if len(models) == 1 or seen in (0, 1):
        return [seen] * len(models)
    shares = np.array(
        [np.mean(simulate(m, 50, 512, s.seed).first <= m.today_years) + 1e-3 for m in models]
    )
    factor = brentq(lambda k: weights @ np.minimum(k * shares, 1) - seen, 0, 1001)
    return np.minimum(factor * shares, 1).tolist()
