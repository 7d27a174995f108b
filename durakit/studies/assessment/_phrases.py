"""Shares, dates and contents as an owner reads them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from durakit._messages import listed, years_text
from durakit.blocks import duration, fixed, percent, sig
from durakit.decisions.assessment import Estimate
from durakit.studies._structure.evidence import Evidence
from durakit.studies._structure.observed_proportion import Count
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._zone_forecast import Zone


@dataclass(frozen=True)
class Format:
    """How a quantity is written: as `text` with its unit, or as a bare `number`.

    Outside `least` to `most`, `text` gives only a bound. `ceiling` is the greatest value, if any.
    """

    text: Callable[[float], str]
    number: Callable[[float], str]
    least: float = -math.inf
    most: float = math.inf
    ceiling: str = ""

    def about(self, value: float) -> str:
        """ "about 4 %", but not "about over 100 years"."""
        return f"about {self.text(value)}" if self.least <= value <= self.most else self.text(value)

    def span(self, low: float, high: float) -> str:
        """A range such as "12 to 30 %"; "" if its ends round alike."""
        first, last = self.text(float(low)), self.text(float(high))
        if first == last:
            return ""
        if low < self.least or low == 0:
            return f"up to {self.ceiling if self.ceiling and high > self.most else last}"
        return f"at least {first}" if high > self.most else f"{self.number(float(low))} to {last}"

    def banded(self, estimate: Estimate) -> str:
        """A value with its 90 % interval."""
        band = self.span(float(estimate.low), float(estimate.high))
        return self.text(float(estimate.value)) + (f" ({band})" if band else "")


def _shares(least: float, most: float) -> Format:
    def digits(share: float) -> int:
        return 2 if share >= 0.01 else 1

    def text(share: float) -> str:
        if least <= share <= most:
            return percent(share, digits(share))
        return f"under {percent(least)}" if share < least else f"over {percent(most)}"

    return Format(text, lambda x: sig(100 * x, digits(x), trim=True), least, most, percent(1))


def _years(most: float) -> Format:
    def rounded(years: float) -> float:
        return years if years > most else round(years, 0 if years >= 3 else 1)

    return Format(
        lambda years: years_text(rounded(years), most=most),
        lambda years: sig(rounded(years), trim=True),
        most=most,
    )


# No finer than a forecast can know them.
SHARE, TIME_LEFT, AGE = _shares(0.001, 0.99), _years(100), _years(300)
INTERVAL = Format(duration, partial(sig, trim=True))
COST = Format(sig, sig)
EXPONENT = Format(lambda m: fixed(m, 2), lambda m: fixed(m, 2))


def in_zones(zones: list[Zone], a: StructureForecast) -> str:
    """Words that name some zones, where the structure has several."""
    if len(a.zones) == 1:
        return ""
    return f" in zone{'s' * (len(zones) > 1)} {listed([z.label for z in zones], 4, quoted=True)}"


def left_text(left: Estimate, years_ago: float = 0) -> str:
    """The time left until the target, or since it was passed."""
    if left.value > 0:
        return TIME_LEFT.banded(left)
    if left.high > 0:
        return f"none (at best {TIME_LEFT.text(float(left.high))})"
    return f"none: passed {TIME_LEFT.about(years_ago)} ago" if years_ago >= 1 else "none"


def count_text(count: Count, place: str) -> str:
    """Such as "4 of 10 cores (15 to 70 %)"."""
    band = SHARE.span(*count.interval)
    if not count.exact:
        share = "none" if not count.hits else SHARE.text(count.hits / count.total)
        return f"{share} of the {place}s ({band})"
    unknown = f", {fixed(count.unknown)} undecided" if count.unknown else ""
    places = place if count.total == 1 else f"{place}s"
    return f"{fixed(count.hits)} of {fixed(count.total)} {places}{unknown} ({band})"


def content_text(e: Evidence, kg_m3: float) -> str:
    """A chloride content in the laboratory's own unit."""
    unit, factor = (e.profiles.unit, e.profiles.kg_m3_per_unit) if e.profiles else ("kg/m³", 1)
    return f"{sig(float(kg_m3 / factor), trim=True)}\N{NO-BREAK SPACE}{unit}"


def area_text(m2: float) -> str:
    """An area to two significant digits."""
    return f"{sig(float(np.format_float_positional(m2, 2, fractional=False)), 2, trim=True)}\xa0m²"
