"""What a repair does to the chloride at the bar, and what it costs."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import erfc

from durakit.decisions.costs import discount_factor
from durakit.models import layers
from durakit.models.layers import Layer, Layered
from durakit.units import FloatArray

__all__ = ["HORIZON_YEARS", "Course", "Places", "Prices", "Repair", "follow", "profiles"]

HORIZON_YEARS = 500.0

_COLUMNS_AT_ONCE = 192  # what fits the processor's cache

Readings = tuple[FloatArray, FloatArray]


@dataclass(frozen=True, eq=False)
class Places:
    """Locations on a member as they are today, with a value of each array for each location.

    The diffusivity is today's apparent one. A place's profile is Fick's, plus its entry of
    `excesses`: depths, and what was measured there above Fick's curve. `seen_over` marks those
    where a reading shows that the bar is over the threshold.

    Parameters
    ----------
    surface_kg_m3 : ndarray
        Surface chloride content [kg/m³ of concrete].
    diffusivity_m2s : ndarray
        Apparent diffusion coefficient today [m²/s].
    background_kg_m3 : ndarray
        Initial chloride content [kg/m³ of concrete].
    ageing : ndarray
        Ageing exponent [-].
    cover_mm : ndarray
        Concrete cover [mm].
    threshold_kg_m3 : ndarray
        Critical chloride content [kg/m³ of concrete].
    seen_over : ndarray
        Whether a reading shows the critical content exceeded at the bar.
    age_years : float
        Age today [years].
    thickness_mm : float
        Thickness of the member [mm].
    excesses : dict, optional
        By index of location: depths [mm], and contents above the fitted curve [kg/m³].
    """

    surface_kg_m3: FloatArray
    diffusivity_m2s: FloatArray
    background_kg_m3: FloatArray
    ageing: FloatArray
    cover_mm: FloatArray
    threshold_kg_m3: FloatArray
    seen_over: FloatArray
    age_years: float
    thickness_mm: float
    excesses: dict[int, Readings] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        surface_kg_m3: ArrayLike,
        diffusivity_m2s: ArrayLike,
        age_years: float,
        cover_mm: ArrayLike,
        threshold_kg_m3: ArrayLike,
        *,
        background_kg_m3: ArrayLike = 0.0,
        ageing: ArrayLike = 0.0,
        seen_over: ArrayLike = False,
        thickness_mm: float = 500.0,
    ) -> "Places":
        """Places from numbers, or from arrays of one length."""
        given = [surface_kg_m3, diffusivity_m2s, background_kg_m3, ageing, cover_mm]
        given += [threshold_kg_m3, seen_over]
        arrays = np.broadcast_arrays(*(np.array(each, float, ndmin=1) for each in given))
        values: list[Any] = [*arrays, age_years, thickness_mm]
        return cls(*values)

    def __len__(self) -> int:
        return self.cover_mm.size

    def take(self, rows: ArrayLike) -> "Places":
        """Some of the places, or some of them several times."""
        index = np.asarray(rows)
        arrays = {each.name: getattr(self, each.name)[index] for each in fields(self)[:7]}
        own = {n: self.excesses[row] for n, row in enumerate(index) if row in self.excesses}
        return replace(self, **arrays, excesses=own)

    def old(self, cut_mm: ArrayLike = 0.0, after_years: float = 0.0) -> Layer:
        """The concrete that a cut leaves, some years from today."""
        left, age = self.thickness_mm - np.asarray(cut_mm), self.age_years
        return Layer(left, self.diffusivity_m2s, self.ageing, age + after_years, age)

    def profile_kg_m3(self, depths_mm: FloatArray) -> FloatArray:
        """Today's contents at a (place, depth) array of depths."""
        size = self.thickness_mm
        # The method of images, for a sealed back. At a reach of six thicknesses the member is full.
        reach = np.minimum(2 * np.sqrt(self.old().clock_mm2(0)), 6 * size)[:, None]
        x = np.clip(depths_mm, 0, size)
        share = erfc(x / reach)
        for n in range(1, int(np.ceil(1.6 * reach.max() / size + 0.5))):
            mirrored = erfc((2 * n * size - x) / reach) - erfc((2 * n * size + x) / reach)
            share -= (-1) ** n * mirrored
        inner = self.background_kg_m3[:, None]
        contents = inner + (self.surface_kg_m3[:, None] - inner) * share
        for row, (depths, excess) in self.excesses.items():
            # Beyond the last reading, an excess fades over the distance that chloride has spread.
            fading = erfc(np.maximum(x[row] - depths[-1], 0) / reach[row])
            contents[row] += np.interp(x[row], depths, excess) * fading
        return np.clip(contents, 0, 500)

    @property
    def at_bar_kg_m3(self) -> FloatArray:
        """Today's content at each bar."""
        return self.profile_kg_m3(self.cover_mm[:, None])[:, 0]

    @property
    def over_today(self) -> NDArray[np.bool_]:
        """Whether the profile or a reading puts each bar over the threshold today."""
        return (self.at_bar_kg_m3 >= self.threshold_kg_m3) | (self.seen_over > 0)


@dataclass(frozen=True)
class Repair:
    """Work done `delay_years` from today: break out, reinstate, and seal for `coating_years`.

    The layer's diffusion coefficient is the apparent one at 28 days. `cost` is paid when the work
    is done.

    Parameters
    ----------
    name : str, default ""
        Name, as tables show it.
    cut_mm : float, default 0.0
        Depth of concrete broken out [mm].
    layer_mm : float, default 0.0
        Thickness of the new layer [mm].
    layer_diffusivity_m2s : float, default 2.5e-13
        Diffusion coefficient of the new layer [m²/s].
    layer_ageing_exponent : float, default 0.0
        Ageing exponent of the new layer [-].
    coating_years : float, default 0.0
        Time for which a coating seals the face [years].
    delay_years : float, default 0.0
        Time until the work is done [years].
    cost : float, optional
        Cost of the work [per m²]. Without it, `Prices` gives the cost.
    """

    name: str = ""
    cut_mm: float = 0.0
    layer_mm: float = 0.0
    layer_diffusivity_m2s: float = 0.25e-12
    layer_ageing_exponent: float = 0.0
    coating_years: float = 0.0
    delay_years: float = 0.0
    cost: float | None = None

    @property
    def idle(self) -> bool:
        """Whether it leaves the member as it is."""
        return not (self.cut_mm or self.layer_mm or self.coating_years)


@dataclass(frozen=True)
class Prices:
    """Prices per m². A coating is bought anew every `renewal_years`, for as long as it is kept.

    Parameters
    ----------
    site : float
        Fixed cost of the work [per m²].
    cut_per_mm : float
        Price of breaking out [per m² and mm].
    layer_per_mm : float
        Price of reinstating [per m² and mm].
    coating : float
        Price of one coating [per m²].
    renewal_years : float
        Time between coatings [years].
    discount_rate : float
        Discount rate, as a fraction per year.
    """

    site: float
    cut_per_mm: float
    layer_per_mm: float
    coating: float
    renewal_years: float
    discount_rate: float

    def present_cost(self, repair: Repair, period_years: float) -> float:
        """The cost of the work, and of the new coats that fall within a period, worth today."""
        start = repair.delay_years
        price, kept = repair.cost, min(repair.coating_years, period_years - start)
        if price is None:
            price = self.cut_per_mm * repair.cut_mm + self.layer_per_mm * repair.layer_mm
            price += self.site * (price > 0)
            if repair.coating_years:
                coats = np.arange(0, max(kept - 1e-9, 1e-9), self.renewal_years)
                price += self.coating * discount_factor(coats, self.discount_rate).sum()
        return float(price * discount_factor(start, self.discount_rate))


@dataclass(frozen=True, eq=False)
class Course:
    """The content at each bar, as (step, place), at `years` from today.

    `years_to_threshold` is each place's first crossing: infinite if none is within the horizon.
    """

    years: FloatArray
    at_bar_kg_m3: FloatArray
    years_to_threshold: FloatArray


def follow(
    places: Places,
    repair: Repair,
    horizon_years: float = HORIZON_YEARS,
    refinement: float = 3.0,
    *,
    filled_mm: FloatArray | None = None,
    diameter_mm: ArrayLike = 0.0,
) -> Course:
    """Follow the chloride at the bars through a repair.

    A bar that is over the threshold today has no years left, unless a cut made today frees it.
    `filled_mm` gives each place its own cut, filled back to the old face, for the repair's.
    A bar is a point. With `diameter_mm`, the content after the work is that of its worse side.

    >>> wall = Places.of(3, 1e-12, 15, 50, 0.6)
    >>> print(f"{follow(wall, Repair(coating_years=100)).years_to_threshold[0]:.1f}")
    10.4
    """
    every = np.ones(len(places))
    cut = repair.cut_mm * every if filled_mm is None else filled_mm
    laid = repair.layer_mm * every if filled_mm is None else filled_mm
    parts, sizes = [], np.asarray(diameter_mm, float) * every
    for rows in np.array_split(np.arange(len(places)), -(-len(places) // _COLUMNS_AT_ONCE)):
        some = places.take(rows)
        stages = list(_stages(some, repair, cut[rows], laid[rows], horizon_years, refinement))
        years = np.concatenate([start + done.years for start, done, _ in stages])
        *fronts, front = (done.history_kg_m3(bar) for _, done, bar in stages)
        if sizes.any():
            _, done, bar = stages[-1]
            front = np.maximum(front, done.history_kg_m3(bar + sizes[rows]))
        parts.append(np.vstack([*fronts, front]))
    at_bar = np.hstack(parts)
    freed = (cut > places.cover_mm) & (not repair.delay_years)
    at_bar[0] = np.where(freed, 0, places.at_bar_kg_m3)
    over = ~freed & places.over_today
    return Course(years, at_bar, first_crossing(years, at_bar, places.threshold_kg_m3, over))


def first_crossing(
    years: FloatArray, at_bar: FloatArray, threshold: FloatArray, at_first: NDArray[np.bool_]
) -> FloatArray:
    """When (step, place) contents first pass the threshold. `at_first` marks those already over."""
    # A content that only tends to the threshold must not cross it by a rounding error.
    over = at_bar > threshold * (1 + 1e-6)
    over[0] = at_first
    after, columns = over.argmax(axis=0), np.arange(threshold.size)
    before = np.maximum(after - 1, 0)
    low, high = at_bar[before, columns], at_bar[after, columns]
    share = np.clip((threshold - low) / np.maximum(high - low, 1e-300), 0, 1)
    crossing = years[before] + share * (years[after] - years[before])
    return np.where(over.any(axis=0), crossing, np.inf)


def profiles(place: Places, repair: Repair, after_years: list[float]) -> list[Readings]:
    """One location's depths from the old face, and its contents, at some times after the work.

    Parameters
    ----------
    place : Places
        One location on the member.
    repair : Repair
        The repair.
    after_years : list of float
        Times after the work [years].

    Returns
    -------
    list of Readings
        Depths [mm] and chloride contents [kg/m³] at each time.
    """
    cut, laid = np.array([[repair.cut_mm], [repair.layer_mm]], float)
    horizon = repair.delay_years + max(*after_years, 1)
    *_, (_, done, _) = _stages(place, repair, cut, laid, horizon, 0.75)
    depths = done.depths_mm[0] + repair.cut_mm - repair.layer_mm
    return [(depths, done.profile_kg_m3(min(t, done.years[-1]))[0]) for t in after_years]


def _stages(
    p: Places, repair: Repair, cut: FloatArray, laid: FloatArray, horizon: float, fineness: float
) -> Iterator[tuple[float, Layered, FloatArray]]:
    """The wait and the time after the work: each one's start, its solution and the bars' depths."""
    wait, found = repair.delay_years, p.profile_kg_m3
    if wait:
        waited = layers.solve(
            min(wait, horizon),
            p.surface_kg_m3,
            [p.old()],
            found,
            watch_mm=p.cover_mm,
            refinement=fineness,
        )
        yield 0.0, waited, p.cover_mm
        if wait >= horizon:
            return

    def left(depths: FloatArray) -> FloatArray:
        old = depths + (cut - laid)[:, None]
        if wait:
            rows = zip(old, waited.depths_mm, waited.contents_kg_m3[-1], strict=True)
            contents = np.array([np.interp(*row) for row in rows])
        else:
            contents = found(old)
        return np.where(depths < laid[:, None], 0, contents)

    new = Layer(laid, repair.layer_diffusivity_m2s, repair.layer_ageing_exponent)
    bars = np.maximum(p.cover_mm - cut + laid, 0)
    done = layers.solve(
        horizon - wait,
        p.surface_kg_m3,
        [new] * bool(laid.any()) + [p.old(cut, wait)],
        left,
        sealed_years=repair.coating_years,
        watch_mm=bars,
        refinement=fineness,
    )
    yield wait, done, bars
