"""A zone as a few places that the solver can follow, and what a repair does to their lives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr

from durakit.decisions.break_out import FOLLOWED, BreakOut, least_cut
from durakit.decisions.repairs import HORIZON_YEARS, Course, Places, Repair, first_crossing, follow
from durakit.studies._structure.observed_proportion import AtBar
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES, simulate
from durakit.studies.assessment import StructureForecast
from durakit.studies.assessment._steel import at_least_seen
from durakit.studies.assessment._zone_forecast import Zone
from durakit.units import FloatArray

# Our assumptions: the room that it takes to clean a corroding bar all round, and the carbonation
# coefficient of a repair concrete, in mm/√year.
CLEARANCE_MM, LAYER_CARBONATION = 20.0, 3.0

_POOL = (300, 512)  # draws, and places in each
_PLACES, _FEWEST_PLACES, _PLACES_IN_ALL = 512, 256, 2560
_LATTICE = (0.7548776662, 0.5698402910)  # steps that fill a square evenly
# Hundreds of places get a coarser grid, whose error is far below their scatter.
_FINE, _COARSE = 3.0, 0.5
_MARGIN = 0.5  # binomial standard errors; after stratification, about one of the true ones


@dataclass(frozen=True, eq=False)
class Site:
    """A zone of an assessment, or a typed profile with a place for each of its curves.

    Times are from today. `carbonation_years` is when the front reaches each bar, and is negative
    if it has. `chloride_years` is when the assessment has chloride start each place, and
    `assessed_years` the zone's remaining life; a typed profile has neither. `share` is how much of
    the surface may start to corrode. `excesses` are those of typed readings over their curve.
    """

    name: str
    label: str
    places: Places
    cover_mm: float
    diameter_mm: float
    carbonation_years: FloatArray
    layer_carbonation: float | None = None
    bars: tuple[AtBar, ...] = ()
    excesses: tuple[FloatArray, ...] = ()
    share: float = 0.0
    zone: Zone | None = None
    chloride_years: FloatArray | None = None
    assessed_years: float | None = None

    @property
    def drawn(self) -> int:
        """How many places stand for the surface."""
        return len(self.places) if self.zone else 1

    @property
    def clear_mm(self) -> float:
        """The depth of break-out that frees a corroding bar at the mean cover."""
        return self.cover_mm + self.diameter_mm + CLEARANCE_MM

    @cached_property
    def idle(self) -> Course:
        """The places left alone, until they start to corrode from any cause."""
        course = follow(self.places, Repair(), refinement=self._fineness)
        own = course.years_to_threshold if self.chloride_years is None else self.chloride_years
        years = np.where(self.places.seen_over, 0, np.minimum(own, self.carbonation_years).clip(0))
        return replace(course, years_to_threshold=np.where(years > HORIZON_YEARS, np.inf, years))

    @property
    def years_left(self) -> float:
        """The life without repair."""
        if self.assessed_years is None:
            return float(self.idle.years_to_threshold.min())
        return self.assessed_years

    def life(self, years: FloatArray, margins: float = 0.0) -> FloatArray:
        """The years until `share` of the places, which are on the last axis, have started.

        Each of `margins` lowers the share by the numerical error of so few places.
        """
        error = _MARGIN * np.sqrt(self.share * (1 - self.share) / self.drawn)
        return np.quantile(years, max(self.share - margins * error, 0), -1, method="inverted_cdf")

    def in_vain(self, repair: Repair) -> bool:
        """Whether work leaves the life as it is: there is none, it is late, or it frees no bar."""
        stays = not self.years_left and repair.cut_mm < self.clear_mm - 1e-6
        return repair.idle or stays or repair.delay_years > self.years_left

    def follow(self, repair: Repair, horizon_years: float = HORIZON_YEARS) -> Course:
        """Each place under a repair, until chloride or carbonation starts it."""
        if repair.idle:
            return self.idle
        rows = np.arange(len(self.places))
        return self._follow(repair, rows, np.full(rows.size, float(repair.cut_mm)), horizon_years)

    def least_cut(self, wanted_years: float, filling: Repair, until_share: float) -> BreakOut:
        """The least depth that gives a life, if it is broken out and reinstated today."""
        starts, margins = self.idle.years_to_threshold, self.years_left < wanted_years

        def lives(cuts: FloatArray) -> FloatArray:
            vain = np.array([self.in_vain(Repair(cut_mm=cut)) for cut in cuts])[:, None]
            years = np.where(vain & bool(self.years_left), starts, 0.0)
            freed = cuts[:, None] >= self._clear_mm
            which, rows = np.nonzero(~vain & (freed | (starts > 0)))
            if rows.size:
                done = self._follow(filling, rows, cuts[which], FOLLOWED * wanted_years)
                years[which, rows] = done.years_to_threshold
            return years

        return least_cut(
            self.places,
            wanted_years,
            filling,
            lambda years: self.life(years, margins),
            step_mm=5 if self.zone else 1,
            parts=5 if self.zone else 10,
            until_share=until_share if self.zone else None,
            lives=lives,
        )

    @cached_property
    def typical(self) -> "Site":
        """One place with the median of each quantity."""
        if not self.zone:
            first = self.places.take([0])
            return replace(self, places=first, carbonation_years=self.carbonation_years[:1])
        arrays = {k: v for k, v in vars(self.places).items() if isinstance(v, np.ndarray)}
        middles: Any = {k: np.median(v, keepdims=True) for k, v in arrays.items()}
        front = np.median(self.carbonation_years, keepdims=True)
        place = replace(self.places, **middles)
        own = place.cover_mm.item(), self.diameter_mm, front, self.layer_carbonation
        return Site(self.name, self.label, place, *own)

    @property
    def _fineness(self) -> float:
        return _COARSE if self.zone else _FINE

    @property
    def _clear_mm(self) -> FloatArray:
        return self.places.cover_mm + self.diameter_mm + CLEARANCE_MM - 1e-6

    @cached_property
    def _as_assessed(self) -> tuple[FloatArray, FloatArray]:
        """A threshold, and years to add, with which each curve starts its bar on the assessed date.

        The assessment also weighs what the curves do not explain. Chloride that they miss lowers
        the threshold. A slower advance adds years, since it does not lower the content's peak.
        """
        own, idle = self.places.threshold_kg_m3, self.idle
        if self.chloride_years is None:
            return own, np.zeros(own.size)
        dates, highest = self.chloride_years, np.maximum.accumulate(idle.at_bar_kg_m3).T
        then = [np.interp(date, idle.years, row) for date, row in zip(dates, highest, strict=True)]
        by_curve = first_crossing(idle.years, idle.at_bar_kg_m3, own, self.places.over_today)
        lag = dates.clip(0, HORIZON_YEARS) - np.minimum(by_curve, HORIZON_YEARS)
        return np.where(lag < 0, np.minimum(own, then), own), lag.clip(0)

    def _follow(self, repair: Repair, rows: Any, cut: FloatArray, horizon: float) -> Course:
        p, wait = self.places.take(rows), repair.delay_years
        starts, laid = self.idle.years_to_threshold[rows], cut + repair.layer_mm - repair.cut_mm
        started, freed = starts <= wait, cut >= self._clear_mm[rows]
        if self.zone and not self.bars:  # there is no chloride to follow
            course = Course(np.array([0, horizon]), np.zeros((2, len(p))), starts)
        else:
            filled, sizes = cut if repair.idle else None, self.diameter_mm * (started & freed)
            course = follow(p, repair, horizon, self._fineness, filled_mm=filled, diameter_mm=sizes)
        embedded = cut >= p.cover_mm + self.diameter_mm
        lowered, lag = (each[rows] for each in self._as_assessed)
        threshold = np.where(embedded, p.threshold_kg_m3, lowered)
        after = course.years > wait
        times = np.append(wait, course.years[after])
        contents = course.at_bar_kg_m3[-times.size :]
        years = first_crossing(times, contents, threshold, np.zeros(len(p), bool))
        # Nothing slows the advance through new concrete, so there the lag only prevents a loss.
        years = np.where(laid > 0, np.clip(starts, years, years + lag), years + lag)
        years = np.minimum(years, self._carbonated(repair, rows, cut, laid))
        years = np.where(started & ~freed, starts, np.where(years > horizon, np.inf, years))
        return replace(course, years_to_threshold=years)

    def _carbonated(self, repair: Repair, rows: Any, cut: Any, laid: Any) -> FloatArray:
        """When the front reaches each bar. It stands still under a coating.

        It crosses the new layer in root time, and then what is left of the sound old cover, which
        the carbon dioxide reaches through both concretes in series.
        """
        cover, age = self.places.cover_mm[rows], self.places.age_years
        if np.isinf(self.carbonation_years).all():
            return np.full(cover.size, np.inf)
        old = cover / np.sqrt(np.clip(age + self.carbonation_years[rows], 1e-6, 1e12))
        new = self.layer_carbonation or np.minimum(LAYER_CARBONATION, old)
        left, layer = np.maximum(cover - cut, 0), np.clip(cover - cut + laid, 0, laid)
        lost = np.clip(old * np.sqrt(age + repair.delay_years) - cut, 0, left)
        years = layer * (layer + 2 * (left - lost)) / new**2 + (left**2 - lost**2) / old**2
        return repair.delay_years + repair.coating_years + years


def site_of(
    a: StructureForecast,
    zone: Zone,
    thickness_mm: float = 500.0,
    layer_carbonation: float | None = None,
    after_years: float = 0.0,
) -> Site:
    """A zone of an assessment, as it will be some years from today if it is left alone."""
    s, today = a.settings, a.today_years + after_years
    share = float(ndtr(-s.target_beta))
    count = int(np.clip(_PLACES_IN_ALL // len(a.zones), _FEWEST_PLACES, _PLACES))
    v, cores = _sample(a, zone, count, share), zone._model.cores
    # A zone without chloride samples is followed as if it held none.
    age = cores.age_years if cores else today
    places = Places.of(
        v.get("surface", 0),
        np.minimum(v.get("diffusivity", 1e-12) * (age / today) ** v["ageing"], 9e-9),
        today,
        v["cover"].clip(0.5, thickness_mm - 1),
        v.get("threshold", s.threshold.mean),
        background_kg_m3=v.get("background", 0),
        ageing=v["ageing"],
        seen_over=v["first"] <= today,
        thickness_mm=thickness_mm,
    )
    never = np.full(count, np.inf)
    return Site(
        zone.name,
        zone.label,
        places,
        zone._cover_mm,
        s.bar_diameter_mm,
        v.get(CARBONATION, never) - today,
        layer_carbonation,
        zone.bars,
        share=share,
        zone=zone,
        chloride_years=v.get(CHLORIDES, never) - today,
        assessed_years=max(float(zone.years_left.value) - after_years, 0.0),
    )


def _sample(a: StructureForecast, zone: Zone, count: int, share: float) -> dict[str, FloatArray]:
    """The variables of a few places, and their ages at initiation, by agent and "first".

    The places are stratified by that age, with one at the accepted share itself. Within the strata,
    they are spread over the cover and the excess of the surface content, which govern a repair.
    """
    if (key := (count, share)) in (kept := vars(zone).setdefault("_samples", {})):
        return dict(kept[key])
    model = zone._model
    pool = simulate(model, *_POOL, a.settings.seed)
    first = at_least_seen(pool.first, zone.seen, a.today_years)
    ageing = np.broadcast_to(np.resize(model.ageing, (len(first), 1)), first.shape)
    named = pool.variables | pool.starts | {"first": first, "ageing": ageing}
    v = {name: values.ravel() for name, values in named.items()}
    keys = [v["cover"], v["surface"] / v["threshold"] if model.cores else v["cover"]]
    chosen = _spread(np.argsort(v["first"], kind="stable"), count, keys)
    v = {name: values[chosen] for name, values in v.items()}
    # The pool is smaller than the assessment's, whose date is the one that counts.
    date, rank = float(zone.initiation.age_at(a.settings.target_beta).value), share * count
    early, late = np.arange(count) < rank, np.arange(count) >= rank - 1
    pinned = np.clip(v["first"], np.where(late, date, 0), np.where(early, date, np.inf))
    for agent in pool.starts:
        v[agent] = np.where(v[agent] == v["first"], pinned, np.maximum(v[agent], pinned))
    kept[key] = v | {"first": pinned}
    return dict(kept[key])


def _spread(order: Any, count: int, keys: Sequence[FloatArray]) -> Any:
    """One index from each of `count` equal runs of `order`, on a lattice in the ranks of `keys`."""
    ends = np.linspace(0, order.size, count + 1).astype(int)
    strata, numbers = order[ends[:-1, None] + np.arange(np.diff(ends).min())], np.arange(count)
    for key, step, width in zip(keys, _LATTICE, (strata.shape[1] // 24, 1), strict=True):
        strata = np.take_along_axis(strata, np.argsort(key[strata], kind="stable"), axis=1)
        start = ((0.5 + numbers * step) % 1 * (strata.shape[1] // width)).astype(int) * width
        strata = np.take_along_axis(strata, start[:, None] + np.arange(width), axis=1)
    return strata[:, 0]
