"""Chloride at the bar by Duhamel's superposition of steps in the surface content.

In the transformed time τ = ∫D dt (the clock), a D that ages and follows the seasons acts as a
constant one, so each step has a closed form and no grid is needed. Arrays have a row for each case,
such as a sample.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from durakit.units import DAYS_PER_YEAR, FloatArray

START_YEARS = 28 / DAYS_PER_YEAR  # the age at which exposure starts, and at which D28 holds
FROZEN_YEARS = 25  # the age at which D stops falling

Response = Callable[[FloatArray], FloatArray]

_MONTHS = 12 * FROZEN_YEARS
_TABLE_POINTS = 500
_HALVINGS = 22  # of a bracket in ln τ, which leaves about 1e-5 of τ


class Clock:
    """τ in mm² against the years of exposure: exact at each month's end, and straight between."""

    def __init__(self, d28_mm2_year: FloatArray, exponent: FloatArray, seasons: FloatArray) -> None:
        ages = START_YEARS + np.arange(_MONTHS + 1) / 12
        log = np.log(np.minimum(ages, FROZEN_YEARS) / START_YEARS)
        frozen = (START_YEARS / FROZEN_YEARS) ** exponent
        # ∫(t28/t)^m dt, in a form that also holds at m = 1.
        aged = START_YEARS * log * special.exprel((1 - exponent) * log)
        aged += frozen * np.maximum(ages - FROZEN_YEARS, 0)
        months = np.diff(aged) * np.tile(seasons, FROZEN_YEARS)
        self._early = d28_mm2_year * np.pad(months.cumsum(axis=1), ((0, 0), (1, 0)))
        self._year = np.append(0, seasons.cumsum()) / seasons.sum()
        self._per_year = d28_mm2_year * frozen * seasons.mean()

    def mm2(self, years: FloatArray) -> FloatArray:
        """τ after so many years."""
        early = _between(self._early, 12 * years)
        part, whole = np.modf(np.maximum(years - FROZEN_YEARS, 0))
        return early + self._per_year * (whole + np.interp(12 * part, range(13), self._year))

    def years(self, mm2: FloatArray) -> FloatArray:
        """The years that it takes to reach τ: one for each row, and with no upper limit."""
        month = np.clip((self._early <= mm2).sum(axis=1, keepdims=True) - 1, 0, _MONTHS - 1)
        start, end = (np.take_along_axis(self._early, month + k, axis=1) for k in (0, 1))
        early = month + np.minimum((mm2 - start) / np.maximum(end - start, 1e-300), 1)
        part, whole = np.modf(np.maximum(mm2 - self._early[:, -1:], 0) / self._per_year)
        return early / 12 + whole + np.interp(part, self._year, range(13)) / 12


def step_response(cover_mm: FloatArray, shape: str, size_mm: float) -> Response:
    """The share of a step in the surface content that has reached the bar, against τ."""
    half = size_mm / 2

    def face(mm2: FloatArray) -> FloatArray:
        return special.erfc(cover_mm / (2 * np.sqrt(np.maximum(mm2, 1e-12))))

    if shape == "slab":
        return face
    if cover_mm.max() < half / 200:  # too wide for its curve or far face to show
        return face if shape == "circle" else lambda mm2: 1 - (1 - face(mm2)) ** 2

    # Crank's series for a cylinder and for a plate, summed once on a table of ln τ.
    depth = np.clip(cover_mm / half, 1 / 400, 1)
    terms = int(15 / depth.min()) + 5
    if shape == "circle":
        roots = special.jn_zeros(0, terms)
        modes = 2 * special.j0(roots * (1 - depth)) / (roots * special.j1(roots))
    else:
        roots = (np.arange(terms) + 0.5) * np.pi
        modes = 2 * np.sin(roots * depth) / roots
    logs = np.linspace(np.log(depth.min() ** 2 / 100), np.log(10), _TABLE_POINTS)
    left = modes @ np.exp(-np.outer(roots**2, np.exp(logs)))
    table = np.clip(1 - left ** (1 if shape == "circle" else 2), 0, 1)
    table[:, 0] = 0

    def column(mm2: FloatArray) -> FloatArray:
        log = np.log(np.maximum(mm2, 1e-12) / half**2)
        return _between(table, (log - logs[0]) / (logs[1] - logs[0]))

    return column


def rises(scale: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
    """The middle and the height of each rise, as shares of the surface content's maximum.

    They are finest below `scale`, the threshold's share, since the first ones decide a short life.
    """
    edges = scale * ((1 + 1 / scale) ** np.linspace(0, 1, count + 1) - 1)
    return (edges[:, 1:] + edges[:, :-1]) / 2, np.diff(edges)


def crossing_mm2(
    response: Response,
    starts_mm2: FloatArray,
    heights: FloatArray,
    share: FloatArray,
    cover_mm: FloatArray,
) -> FloatArray:
    """The τ at which the sum reaches `share`, below 1, by bisection: the sum is monotonic."""
    # No bar is reached later than one behind a flat face that gets every rise with the last.
    latest = starts_mm2[:, -1:] + (cover_mm / (2 * special.erfcinv(share))) ** 2
    low, high = np.log(cover_mm**2 / 150), np.log(1.001 * latest)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        total = (heights * response(np.exp(middle) - starts_mm2)).sum(axis=1, keepdims=True)
        low, high = np.where(total < share, [middle, high], [low, middle])
    return np.exp((low + high) / 2)


def _between(table: FloatArray, place: FloatArray) -> FloatArray:
    """Each row of `table`, read at fractional places and held beyond its ends."""
    place = np.clip(place, 0, table.shape[1] - 1)
    index = np.minimum(place.astype(int), table.shape[1] - 2)
    low, high = (np.take_along_axis(table, index + k, axis=1) for k in (0, 1))
    return low + (place - index) * (high - low)
