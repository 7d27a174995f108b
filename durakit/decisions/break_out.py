"""The least break-out depth that gives a required service life."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from durakit.decisions.repairs import Places, Repair, follow
from durakit.units import FloatArray

__all__ = ["FOLLOWED", "BreakOut", "least_cut"]

FOLLOWED = 2.0  # times the wanted life; a longer life counts as infinite
_EVENLY_BEYOND_MM = 40.0  # behind the bar; further in, little changes from one depth to the next
_GROWTH = 1.25


@dataclass(frozen=True, eq=False)
class BreakOut:
    """`depth_mm` is infinite if no cut gives the wanted life.

    `years` is the life that each of `cuts_mm` gives, and `by_place_mm` the first of them that is
    enough at each place. `fails_again_mm` is the first deeper cut that is not enough, if any.
    """

    depth_mm: float
    fails_again_mm: float
    cuts_mm: FloatArray
    years: FloatArray
    by_place_mm: FloatArray


def least_cut(
    places: Places,
    wanted_years: float,
    filling: Repair,
    life: Callable[[FloatArray], FloatArray] = lambda years: years.min(axis=-1),
    *,
    step_mm: float = 1.0,
    parts: int = 10,
    until_share: float | None = None,
    refinement: float = 3.0,
    lives: Callable[[FloatArray], FloatArray] | None = None,
) -> BreakOut:
    """The least cut that lasts `wanted_years`, once filled back with the concrete of `filling`.

    `life` turns the years of the places, on the last axis, into the one figure that must be
    enough. A deeper cut is not always better, so every `step_mm` is tried from the face inwards;
    the first step that is enough is then divided into `parts`. With `until_share`, the search
    goes no deeper once it has an answer, and that share of the places have had theirs. `lives`
    gives the years by (cut, place), where more than the chloride at a point decides them.

    >>> print(least_cut(Places.of(3, 1e-12, 15, 50, 0.6), 58, Repair()).depth_mm)
    25.0
    """

    def by_chloride(cuts: FloatArray) -> FloatArray:
        repeated = places.take(np.tile(np.arange(len(places)), cuts.size))
        filled, years = np.repeat(cuts, len(places)), np.zeros(len(repeated))
        # A bar that is over the threshold and stays in its concrete needs no solving.
        rows = np.flatnonzero(~repeated.over_today | (filled > repeated.cover_mm))
        if rows.size:
            horizon = FOLLOWED * wanted_years
            course = follow(
                repeated.take(rows), filling, horizon, refinement, filled_mm=filled[rows]
            )
            years[rows] = course.years_to_threshold
        return years.reshape(cuts.size, -1)

    lives, deepest = lives or by_chloride, places.thickness_mm - 1
    even = np.arange(0, np.median(places.cover_mm) + _EVENLY_BEYOND_MM, step_mm)
    cuts = np.append(even, np.round(even[-1] * _GROWTH ** np.arange(1, 30)))
    cuts = np.append(cuts[cuts < deepest], deepest)
    by_place = np.zeros((0, len(places)))
    for batch in np.array_split(cuts, min(cuts.size, cuts.size * len(places) // 300 + 1)):
        by_place = np.vstack([by_place, lives(batch)])
        years = life(by_place)
        enough, each = years >= wanted_years, by_place >= wanted_years
        if until_share and enough.any() and each.any(axis=0).mean() >= until_share:
            break
    cuts = cuts[: years.size]
    own = np.where(each.any(axis=0), cuts[each.argmax(axis=0)], np.inf)
    if not enough.any():
        return BreakOut(np.inf, np.inf, cuts, years, own)
    first = int(enough.argmax())
    depth, low, fine = cuts[first], cuts[max(first - 1, 0)], step_mm / parts
    while (count := min(round((depth - low) / fine), parts)) > 1:
        between = np.round(np.linspace(low, depth, count + 1) / fine) * fine
        found = int(np.append(life(lives(between[1:-1])) >= wanted_years, True).argmax())
        low, depth = between[found], min(between[found + 1], depth)
    again = cuts[first:][~enough[first:]].min(initial=np.inf)
    return BreakOut(round(float(depth), 6), float(again), cuts, years, own)
