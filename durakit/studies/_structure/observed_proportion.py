"""The observed proportion of locations where corrosion has started, from readings alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betaincinv

from durakit.data.profiles import Core
from durakit.probability.distributions import Law, lognormal
from durakit.studies._structure.evidence import Evidence, Rows
from durakit.units import FloatArray

OVER, UNDER, UNKNOWN = "over", "under", "unknown"


@dataclass(frozen=True)
class AtBar:
    """What a core shows at the bar: bounds on the content, equal where it reaches that deep."""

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
    depths, contents = _profile(core)
    low = float(_least(core, np.array([cover]), between="straight")[0])
    high = max(low, float(np.interp(cover, depths, contents)))
    nearest = np.argsort(np.abs(core.depths_mm - cover))[:2]
    if core.above_limit[nearest].any() or cover < depths[0] / 2:
        high = np.inf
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


def _profile(core: Core) -> tuple[FloatArray, FloatArray]:
    """One content for each depth: the highest, where a depth was read twice."""
    depths, first = np.unique(core.depths_mm, return_index=True)
    return depths, np.maximum.reduceat(core.contents_kg_m3, first)


def _least(core: Core, covers_mm: FloatArray, between: str = "curved") -> FloatArray:
    """The least content that the readings allow at each cover.

    Chloride found beyond a bar has passed it. Beyond the last slice a profile flattens, so the
    steepest straight line through its last readings is a lower bound.
    """
    depths, contents = _profile(core)
    if between == "straight":
        inside = np.interp(covers_mm, depths, contents)
    else:
        inside = np.exp(np.interp(covers_mm, depths, np.log(np.maximum(contents, 1e-3))))
    slopes = (contents[-3:-1] - contents[-1]) / (depths[-1] - depths[-3:-1])
    fall = max(slopes.max(), 0) if slopes.size else 1e6
    beyond = np.maximum(contents[-1] - fall * (covers_mm - depths[-1]), 0)
    deeper = np.append(np.maximum.accumulate(contents[::-1])[::-1], 0)
    passed = deeper[depths.searchsorted(covers_mm)]
    return np.where(covers_mm > depths[-1], beyond, np.maximum(inside, passed))
