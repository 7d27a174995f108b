"""Where samples lie on a survey's plans. A mark in the wrong place is worse than none."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from durakit.data.positions import Positions, find_positions, never_zones
from durakit.data.profiles import Core
from durakit.units import fold

_MARGIN = 0.25  # of a plan's length: a sample farther outside is in another frame, or elsewhere
_UNIT = r"[(\[].*?[)\]]|[ _](mm|cm|m|km|in|ft)$"


class Mark(NamedTuple):
    """A sample's name, and its position in the survey's own unit."""

    name: str
    panel: str
    x: float
    y: float


def locate(
    samples: Sequence[Core], labels: Mapping[str, Sequence[str]], survey: Positions
) -> tuple[list[Mark], int]:
    """The samples that are on a survey's plans, and how many others have a position."""
    headers = dict.fromkeys(header for core in samples for header in core.labels)
    own_labels = {h: [core.labels.get(h, "") for core in samples] for h in headers}
    if (own := find_positions(own_labels)) is None:
        return [], 0
    placed = np.flatnonzero(np.isfinite(own.x + own.y)).tolist()
    units = own.metres_per_unit, survey.metres_per_unit
    if _frame(own) != _frame(survey) or (units[0] is None) != (units[1] is None):
        return [], len(placed)
    factor = (units[0] or 1) / (units[1] or 1)
    naming = {fold(header) for header in headers} - {
        fold(header) for header in (*never_zones(own_labels), *own.headers)
    }
    shared = {fold(h): np.array(texts) for h, texts in labels.items() if fold(h) in naming}
    surveyed = np.isfinite(survey.x + survey.y)
    marks, matched = [], set()
    for panel in dict.fromkeys(survey.panels[surveyed].tolist()):
        rows = surveyed & (survey.panels == panel)
        # What the whole plan has in common, such as its level, a sample on it must have too.
        held = {
            header: set(map(fold, set(texts[rows].tolist()))) for header, texts in shared.items()
        }
        common = {header: texts.pop() for header, texts in held.items() if len(texts) == 1}
        if not panel and not common and len(set(own.panels)) > 1:
            continue
        points = np.stack([survey.x[rows], survey.y[rows]])
        margin = _MARGIN * np.ptp(points, axis=1).max()
        low, high = points.min(axis=1) - margin, points.max(axis=1) + margin
        for index in placed:
            facts = {fold(h): fold(text) for h, text in samples[index].labels.items()}
            titles = {*facts.values(), *(f"{h} {text}" for h, text in facts.items())}
            point = factor * np.array([own.x[index], own.y[index]])
            if (
                (not panel or fold(panel) in titles or set(fold(panel).split(", ")) <= titles)
                and all(facts.get(header) == text for header, text in common.items())
                and np.all((low <= point) & (point <= high))
            ):
                # "Level 1, D4" is "D4" on the plan of level 1.
                *first, last = samples[index].name.split(", ")
                name = ", ".join([*(p for p in first if fold(p) not in fold(panel)), last])
                marks.append(Mark(name, panel, *point.tolist()))
                matched.add(index)
    return marks, len(placed) - len(matched)


def _frame(positions: Positions) -> list[str]:
    """The names of the coordinates, without their units."""
    return [re.sub(r"[\W_]+", "", re.sub(_UNIT, "", fold(h))) for h in positions.headers]
