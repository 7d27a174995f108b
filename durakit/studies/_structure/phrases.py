"""Phrases that the reports on a structure share."""

from collections.abc import Sequence
from typing import Any

from durakit._messages import listed
from durakit._translation import later, tr, trn
from durakit.blocks import percent, sig
from durakit.studies._structure.observed_proportion import OVER, UNDER, UNKNOWN

EXCEEDED, APPROACHING, SATISFACTORY = "exceeded", "approaching", "satisfactory"
STATUSES = {
    EXCEEDED: later("Limit exceeded"),
    APPROACHING: later("Approaching the limit"),
    SATISFACTORY: later("Satisfactory"),
}
STATES = {OVER: later("exceeded"), UNKNOWN: later("inconclusive"), UNDER: later("not exceeded")}


def named(names: Sequence[str], most: int = 8) -> str:
    """As many names as a sentence can bear."""
    return listed(names, most)


def of_zones(labels: Sequence[str], text: str) -> str:
    """Whole sentences, headed by the zones that they concern, if any are named."""
    if not labels:
        return text
    zones = listed(labels, 4, quoted=True)
    return trn("Zone {zones}: {text}", "Zones {zones}: {text}", len(labels), zones=zones, text=text)


def overview_title(zones: int) -> str:
    """The title of the table of zones."""
    return tr("Condition of each zone today") if zones > 1 else tr("Condition today")


def limit_text(share: float) -> str:
    """The accepted proportion of the area: 10 %, and not 9.68 %, for the usual target."""
    return percent(round(share, 2) if 0.05 < share < 0.99 else share, 2)


def out_of(part: str, total: str) -> str:
    """Such as "1 of 11"."""
    return tr("{part} of {total}", part=part, total=total)


def few_samples(count: int) -> str:
    """The warning on a zone with fewer than five chloride samples."""
    if count == 1:
        return tr(
            "One chloride sample cannot show the variability between locations, so this is assumed."
        )
    return tr(
        "There are fewer than five chloride samples, so the variability between locations is "
        "partly assumed."
    )


def depth_text(depth_mm: float, width_mm: float = 0.0) -> str:
    """An increment as its range in mm, such as "5–25", or its middle if the width is not known."""
    ends = [max(depth_mm - width_mm / 2, 0), depth_mm + width_mm / 2] if width_mm else [depth_mm]
    return "–".join(sig(round(float(end), 6), trim=True) for end in ends)


def reading_text(name: str, depth_mm: float, content: str, width_mm: float = 0.0) -> str:
    """One reading, with its increment. Without a width, the depth is called a mid-depth."""
    if width_mm:
        text = later("{name} ({content} at {depth}\xa0mm)")
    else:
        text = later("{name} ({content} at a mid-depth of {depth}\xa0mm)")
    return tr(text, name=name, content=content, depth=depth_text(depth_mm, width_mm))


def drop_if_all(rows: list[dict[str, Any]], header: str, cell: object) -> bool:
    """Remove a column in which every row has this cell, so that a sentence can replace it."""
    if uniform := all(row[header] == cell for row in rows):
        for row in rows:
            del row[header]
    return uniform
