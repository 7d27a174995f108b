"""One-at-a-time sensitivities of a forecast, in the order of a tornado diagram."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Doubt:
    """The ages at which β reaches its target as one uncertain input alone runs over its range."""

    name: str
    range: str
    earliest_years: float
    latest_years: float
    remedy: str


def widest_first(doubts: list[Doubt]) -> list[Doubt]:
    """Sorted by the ratio of the latest to the earliest age."""

    def width(doubt: Doubt) -> float:
        # Under a year and over a thousand, one date is as good as another.
        earliest, latest = np.clip([doubt.earliest_years, doubt.latest_years], 1, 1000)
        return float(latest / earliest)

    return sorted(doubts, key=width, reverse=True)
