"""The statistics of a cover survey, with intervals at its effective sample size."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from durakit.data.positions import Positions
from durakit.data.surveys import Covers
from durakit.inference.spatial import effective_size
from durakit.studies._structure.condition import Share, share_of

FRACTILE = 0.05
LEAST_FOR_FRACTILE = 20  # of fewer readings, even the lowest is expected above the fractile


@dataclass(frozen=True)
class CoverSummary:
    """The covers of a zone [mm], with 90 % confidence intervals. What is not known is None.

    `under` is the proportion below the specified cover. `bounded` counts the readings that are
    only bounds, such as ">80".
    """

    count: int
    effective: float
    mean_mm: float
    mean_interval: tuple[float, float] | None
    sd_mm: float | None
    least_mm: float
    fractile_mm: float | None
    fractile_interval: tuple[float | None, float] | None
    under: Share | None
    bounded: int


def summarise(
    covers: Covers, positions: Positions | None, rows: NDArray[np.intp], specified_mm: float | None
) -> CoverSummary:
    """The summary of some rows. No distribution is assumed for the low readings."""
    values, low, high = covers.covers_mm[rows], covers.low_mm[rows], covers.high_mm[rows]
    count, mean = values.size, float(values.mean())
    effective = effective_size(values, positions.part(rows) if positions else None)
    sd = float(values.std(ddof=1)) if count > 1 else None
    interval = None
    if sd and np.ptp(values):
        half = float(stdtrit(max(effective - 1, 1), 0.95) * sd / np.sqrt(effective))
        interval = max(mean - half, 0), mean + half

    fractile, span = None, None
    if count >= LEAST_FOR_FRACTILE:
        # Woodruff's interval: the readings at the ends of the interval on the proportion.
        levels = share_of(FRACTILE, count, effective, (FRACTILE, FRACTILE))
        first, fractile, last = np.quantile(
            values, [levels.low, FRACTILE, levels.high], method="weibull"
        ).tolist()
        span = first if levels.low * (count + 1) >= 1 else None, last

    under = None
    if specified_mm is not None:
        # A bound that may lie under the specified cover is counted as under it.
        perhaps = low < specified_mm
        surely, value = float(np.mean(perhaps & (high <= specified_mm))), float(perhaps.mean())
        under = share_of(value, count, effective, (surely, value))
    bounded = int(np.sum((low < high) & (values > 0)))
    least = float(values.min())
    return CoverSummary(count, effective, mean, interval, sd, least, fractile, span, under, bounded)
