"""Shares, dates and contents as an owner reads them."""

from collections.abc import Callable, Sequence

import numpy as np

from durakit.blocks import duration, fixed, percent, sig
from durakit.decisions.assessment import Estimate
from durakit.studies._count import Count
from durakit.studies._evidence import Evidence


def share_text(share: float) -> str:
    """A share of the surface, no finer than a forecast can know it."""
    if not 0.001 <= share <= 0.99:
        return "under 0.1\N{NO-BREAK SPACE}%" if share < 0.001 else "over 99\N{NO-BREAK SPACE}%"
    return percent(share, 2 if share >= 0.01 else 1)


def years_text(years: float) -> str:
    """A time ahead, no finer than a forecast can know it."""
    if years > 100:
        return "over 100 years"
    return duration(round(years) if years >= 3 else round(years, 1))


def about(text: str) -> str:
    """ "about 4 %", but not "about over 100 years"."""
    return text if text.startswith(("over", "under")) else f"about {text}"


def span(low: float, high: float, text: Callable[[float], str]) -> str:
    """A range such as "12 to 30 %"; "" if its ends read the same."""
    first, last = text(float(low)), text(float(high))
    if first == last:
        return ""
    if first.startswith("under") or low == 0:
        return f"up to {last.replace('over 99', '100')}"
    if last.startswith("over"):
        return f"at least {first}"
    return f"{first.split()[0]} to {last}"


def banded(estimate: Estimate, text: Callable[[float], str]) -> str:
    """A value with its 90 % band."""
    band = span(float(estimate.low), float(estimate.high), text)
    return text(float(estimate.value)) + (f" ({band})" if band else "")


def left_text(left: Estimate, years_ago: float = 0) -> str:
    """The time left until the target, or since it was passed."""
    if left.value > 0:
        return banded(left, years_text)
    if left.high > 0:
        return f"none (at best {years_text(float(left.high))})"
    return f"none: passed about {years_text(years_ago)} ago" if years_ago >= 1 else "none"


def count_text(count: Count, places: str) -> str:
    """Such as "4 of 10 cores (15 to 70 %)"."""
    band = span(*count.interval, share_text)
    if not count.exact:
        share = "none" if not count.hits else share_text(count.hits / count.total)
        return f"{share} of the {places} ({band})"
    unknown = f", {fixed(count.unknown)} undecided" if count.unknown else ""
    places = places.removesuffix("s") if count.total == 1 else places
    return f"{fixed(count.hits)} of {fixed(count.total)} {places}{unknown} ({band})"


def content_text(e: Evidence, kg_m3: float) -> str:
    """A chloride content in the laboratory's own unit."""
    unit, factor = (e.profiles.unit, e.profiles.kg_m3_per_unit) if e.profiles else ("kg/m³", 1)
    return f"{sig(float(kg_m3 / factor), trim=True)}\N{NO-BREAK SPACE}{unit}"


def area_text(m2: float) -> str:
    """An area to two significant digits."""
    return f"{sig(float(np.format_float_positional(m2, 2, fractional=False)), 2, trim=True)}\xa0m²"


def listed(names: Sequence[str], most: int = 8, joint: str = ", ") -> str:
    """ "A, B and C", cut after `most`."""
    if len(names) > most:
        return f"{joint.join(names[:most])} and {len(names) - most} more"
    return " and ".join(filter(None, [joint.join(names[:-1]), *names[-1:]]))


def cores_named(names: Sequence[str], most: int = 8) -> str:
    """ "core A", "cores A and B"."""
    return f"core{'s' * (len(names) > 1)} {listed(names, most)}"


def counted(number: int, thing: str) -> str:
    """ "1 core", "2 cores"."""
    return f"{number} {thing}{'' if number == 1 else 's'}"
