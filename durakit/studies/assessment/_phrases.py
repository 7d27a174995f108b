"""Proportions, times and contents as an owner reads them."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import ndtr

from durakit._messages import Message
from durakit._translation import tr
from durakit.blocks import duration, fixed, percent, sig
from durakit.decisions.assessment import Estimate
from durakit.studies._structure.evidence import Evidence
from durakit.studies._structure.observed_proportion import Count
from durakit.studies._structure.phrases import limit_text, of_zones, out_of
from durakit.studies._structure.verdict import FAR, NEAR_YEARS, PASSED
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._zone_forecast import Zone


@dataclass(frozen=True)
class Format:
    """How a quantity is written: with its unit, or as a bare `number`.

    Outside `least` to `most` only a bound is given. `ceiling` is the greatest value, if any.
    """

    with_unit: Callable[[float], str]
    number: Callable[[float], str]
    least: float = -math.inf
    most: float = math.inf
    ceiling: float | None = None

    def text(self, value: float | np.ndarray) -> str:
        """One value, or the bound that it lies beyond."""
        if value < self.least:
            return tr("under {value}", value=self.with_unit(self.least))
        if value > self.most:
            return tr("over {value}", value=self.with_unit(self.most))
        return self.with_unit(float(value))

    def says_nothing(self, estimate: Estimate) -> bool:
        """Whether the interval spans every value that can be written."""
        return bool(estimate.low < self.least and estimate.high > self.most)

    def span(self, low: float | np.ndarray, high: float | np.ndarray, *, cell: bool = False) -> str:
        """Such as "12 to 30 %", or "12–30" for a cell; "" if the ends are written alike."""
        if self.text(low) == self.text(high):
            return ""
        first = 0.0 if low < self.least else float(low)
        last = self.ceiling if high > self.most else float(high)
        if last is None:
            if not first:
                return tr("not determined")
            return tr("at least {value}", value=(self.number if cell else self.with_unit)(first))
        if cell:
            return f"{self.number(first)}–{self.number(last)}"
        return tr("{low} to {high}", low=self.number(first), high=self.with_unit(last))

    def banded(self, estimate: Estimate) -> str:
        """A value with its 90 % interval, for a table."""
        if self.says_nothing(estimate):
            return tr("not determined")
        span = self.span(estimate.low, estimate.high, cell=True)
        return self.text(estimate.value) + (f" ({span})" if span else "")


def _shares(least: float) -> Format:
    def rounded(share: float) -> float:
        return round(share, 2) if share >= 0.01 else float(np.format_float_scientific(share, 0))

    return Format(
        lambda x: percent(rounded(x)), lambda x: sig(100 * rounded(x), trim=True), least, 0.99, 1
    )


def _years(most: float) -> Format:
    return Format(lambda years: duration(round(years)), fixed, 1, most)


# No finer than a prediction can know them.
SHARE, TIME_LEFT, AGE = _shares(0.01), _years(100), _years(300)
INTERVAL = Format(duration, partial(sig, trim=True))
COST = Format(sig, sig)
EXPONENT = Format(lambda m: fixed(m, 2), lambda m: fixed(m, 2))


def shares_of(a: StructureForecast) -> Format:
    """Whole percentages, unless the target is so strict that they would hide it."""
    return SHARE if a.settings.target_beta < 2 else _shares(0.001)


def accepted_text(a: StructureForecast) -> str:
    """The proportion of the area on which corrosion is accepted."""
    return limit_text(ndtr(-a.settings.target_beta))


def in_zones(zones: list[Zone], a: StructureForecast, text: str) -> str:
    """Sentences, headed by the zones that they concern where the structure has several."""
    return of_zones([zone.label for zone in zones if len(a.zones) > 1], text)


def by_zone(a: StructureForecast, said: Callable[[Zone], Iterable[Message]]) -> list[Message]:
    """Each zone's messages. One that several zones share is given once."""
    found: dict[tuple[str, str], list[Zone]] = {}
    for zone in a.zones:
        for message in said(zone):
            found.setdefault((message.code, message), []).append(zone)
    return [Message(code, in_zones(zones, a, text)) for (code, text), zones in found.items()]


def seen_text(share: float) -> str:
    """An observed proportion, which may be exactly none or all."""
    return percent(share) if share in (0, 1) else SHARE.text(share)


def only_a_bound(left: Estimate) -> bool:
    """Whether a life that may end within a few years is most likely beyond the horizon."""
    return bool(TIME_LEFT.least <= left.low <= NEAR_YEARS and left.value > TIME_LEFT.most)


def left_text(zone: Zone) -> str:
    """The remaining service life, for a table."""
    left = zone.years_left
    if zone.verdict == PASSED and zone.predicted_verdict != PASSED:
        return duration(0)
    if only_a_bound(left) and zone.verdict != FAR:
        return tr("at least {value}", value=TIME_LEFT.text(left.low))
    if left.value > 0:
        return TIME_LEFT.banded(left)
    if left.high > TIME_LEFT.most:
        return tr("probably 0 years")
    span = TIME_LEFT.span(0, left.high, cell=True)
    return duration(0) + (f" ({span})" if span else "")


def count_text(count: Count) -> str:
    """Such as "4 of 10": whole readings, and never a proportion finer than they allow."""
    if np.isnan(count.share):
        return tr("inconclusive")
    hits, total = fixed(count.hits), fixed(count.total)
    if count.exact:
        return out_of(hits, total)
    return tr("about {part} of {total}", part=hits, total=total)


def content_text(e: Evidence, kg_m3: float) -> str:
    """A chloride content in the laboratory's own unit."""
    unit, factor = (e.profiles.unit, e.profiles.kg_m3_per_unit) if e.profiles else ("kg/m³", 1)
    return f"{sig(float(kg_m3 / factor), trim=True)}\N{NO-BREAK SPACE}{tr(unit)}"


def area_text(m2: float) -> str:
    """An area to two significant digits."""
    return f"{sig(float(np.format_float_positional(m2, 2, fractional=False)), 2, trim=True)}\xa0m²"
