"""The observed proportion of locations where corrosion has started, from readings alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betaincinv

from durakit.data.profiles import Core
from durakit.inference._increments import equivalent_depths
from durakit.probability.distributions import Law, lognormal
from durakit.studies._structure.evidence import Evidence, Rows
from durakit.units import FloatArray

OVER, UNDER, UNKNOWN = "over", "under", "unknown"

_CLOSE_MM = 16.0  # readings up to 15 mm or 5/8 inch apart measure the content between them
_ERROR = 0.15  # of the ratio of two readings


@dataclass(frozen=True)
class AtBar:
    """What a core shows at the bar: bounds on the content, equal where it was measured there."""

    core: Core
    cover_mm: float
    low_kg_m3: float
    high_kg_m3: float
    state: str


@dataclass(frozen=True)
class Count:
    """An observed proportion.

    Of `total` locations seen by `age_years`, `hits` had started and `unknown` could not tell.
    `scattered` is the share that the same readings give over all covers and thresholds, where
    the count takes the mean of each. Unless `exact`, fronts were compared with every cover.
    """

    hits: float
    unknown: float
    total: float
    age_years: float
    scattered: float
    exact: bool = True

    @property
    def share(self) -> float:
        """The share that has certainly started; NaN if no place could tell."""
        return np.nan if self.unknown > 0.999 * self.total else self.hits / self.total

    @property
    def interval(self) -> tuple[float, float]:
        """Clopper and Pearson's 90 % interval, with the unknown places on either side."""
        most = self.hits + self.unknown
        low = betaincinv(self.hits, self.total - self.hits + 1, 0.05) if self.hits > 1e-3 else 0
        high = betaincinv(most + 1, self.total - most, 0.95) if self.total - most > 1e-3 else 1
        return float(low), float(high)


def at_bar(core: Core, cover_mm: float, threshold_kg_m3: float) -> AtBar:
    """A core's content at its own cover, or else at `cover_mm`, against the threshold."""
    cover = cover_mm if core.cover_mm is None else core.cover_mm
    low = float(_least(core, np.array([cover]), between="straight")[0])
    high = _most(core, cover)
    high = high if high > low + 1e-9 else low
    state = OVER if low >= threshold_kg_m3 else UNDER if high < threshold_kg_m3 else UNKNOWN
    return AtBar(core, cover, low, high, state)


def count_cores(bars: Sequence[AtBar], covers_mm: FloatArray, threshold: Law) -> Count:
    """`covers_mm` are evenly spread over the distribution of the cover."""
    shares = np.array([threshold.cdf(_least(bar.core, covers_mm)).mean() for bar in bars])
    over, unknown = (np.array([bar.state == state for bar in bars]) for state in (OVER, UNKNOWN))
    ages = np.array([bar.core.age_years for bar in bars])
    return _latest_or_all(ages, over, unknown, shares)


def count_fronts(evidence: Evidence, fronts: Rows, covers: Rows) -> Count:
    """Each front against its own cover, or else against every cover."""
    e, mates = evidence, evidence.mates[fronts]
    low, high, paired = e.fronts.low[fronts], e.fronts.high[fronts], mates >= 0
    if len(covers):
        surely = np.sort(e.covers.high[covers]).searchsorted(low, "right") / len(covers)
        perhaps = np.sort(e.covers.low[covers]).searchsorted(high, "right") / len(covers)
        surely[paired] = low[paired] >= e.covers.high[mates[paired]]
        perhaps[paired] = high[paired] >= e.covers.low[mates[paired]]
    else:
        law = lognormal(*e.typed_cover)
        surely, perhaps = law.cdf(low), law.cdf(np.minimum(high, 1e9))
    count = _latest_or_all(e.front_ages[fronts], surely, perhaps - surely, surely)
    if paired.all():
        return count
    # Comparing every front with every cover gives no more places than the shorter survey has.
    factor = min(len(covers) / count.total, 1) or 1
    sizes = {name: factor * getattr(count, name) for name in ("hits", "unknown", "total")}
    return replace(count, **sizes, exact=False)


def worst(counts: Sequence[Count]) -> Count:
    """The count with the largest share."""
    return max(counts, key=lambda each: (each.hits / each.total, each.unknown / each.total))


def _latest_or_all(
    ages: FloatArray, hits: FloatArray, unknown: FloatArray, scattered: FloatArray
) -> Count:
    """Places that were sound years ago must not thin out what the latest visit found."""
    recent = ages >= 0.8 * ages.max()
    choices = [recent] * int(recent.sum() >= 3) + [np.ones_like(recent)]
    return worst(
        [
            Count(
                float(hits[rows].sum()),
                float(unknown[rows].sum()),
                float(rows.sum()),
                float(ages.max()),
                float(scattered[rows].mean()),
            )
            for rows in choices
        ]
    )


def _profile(core: Core, contents: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The readings as points, one for each depth: the highest, where a depth was read twice."""
    depths, which = np.unique(equivalent_depths(core), return_inverse=True)
    highest = np.zeros(depths.size)
    np.maximum.at(highest, which, contents)
    return depths, highest


def _least(core: Core, covers_mm: FloatArray, between: str = "curved") -> FloatArray:
    """The least content that the readings allow at each cover.

    Chloride found beyond a bar has passed it. Close readings are interpolated. Elsewhere a profile
    flattens with depth, so a straight line through neighbouring readings, extended into a gap or
    beyond the last reading, is a lower bound.
    """
    depths, contents = _profile(core, core.contents_kg_m3 * ~core.below_limit)
    after = depths.searchsorted(covers_mm)
    before, last = np.maximum(after - 1, 0), depths.size - 1
    # The steeper of the lines from the two readings before: one low reading must not raise it.
    falls = np.full(depths.size, 1e6)
    falls[1:] = -np.diff(contents) / np.diff(depths)
    falls[2:] = np.maximum(falls[2:], (contents[:-2] - contents[2:]) / (depths[2:] - depths[:-2]))
    onward = contents[before] - np.maximum(falls[before], 0) * (covers_mm - depths[before])
    rises = np.append(-np.diff(contents) / np.diff(depths), 0)
    at = np.minimum(after, last)
    backward = contents[at] + rises[at] * (depths[at] - covers_mm)
    curved = np.exp(np.interp(covers_mm, depths, np.log(np.maximum(contents, 1e-3))))
    inside = np.where(
        depths[at] - depths[before] > _CLOSE_MM,
        np.minimum(np.maximum(onward, backward), curved),
        np.interp(covers_mm, depths, contents) if between == "straight" else curved,
    )
    passed = np.maximum.accumulate(contents[::-1])[::-1][at]
    return np.where(after > last, np.maximum(onward, 0), np.maximum(inside, passed))


def _most(core: Core, cover_mm: float) -> float:
    """The greatest content that the readings allow at a cover.

    A profile sags below the straight line between two readings. It also falls ever faster in
    proportion, so across a gap it keeps at least the slowest rate of decay seen since its peak.
    """
    depths, contents = _profile(core, core.contents_kg_m3)
    nearest = np.argsort(np.abs(core.depths_mm - cover_mm))[:2]
    if core.above_limit[nearest].any() or cover_mm < max(depths[0] / 2, depths[0] - _CLOSE_MM / 4):
        return np.inf
    line = float(np.interp(cover_mm, depths, contents))
    after, peak = int(depths.searchsorted(cover_mm)), int(contents.argmax())
    if not peak + 1 < after < depths.size or depths[after] - depths[after - 1] <= _CLOSE_MM:
        return line
    above = contents[peak:after] - contents[after]
    if above.min() <= 0:
        return line
    decay = (np.log(above[:-1] / above[-1]) - _ERROR) / (
        depths[after - 1] - depths[peak : after - 1]
    )
    left = np.exp(-max(decay.min(), 0) * (cover_mm - depths[after - 1]))
    return min(line, float(contents[after] + above[-1] * left))
