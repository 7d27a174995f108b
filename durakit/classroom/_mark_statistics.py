"""How a class's marks are spread, for the summary."""

import statistics
from collections import Counter
from html import escape
from typing import Any

from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.classroom._marks import Marking, scaled
from durakit.data.spreadsheet import Rows

_BANDS = 10


def distribution(marking: Marking) -> tuple[Rows, str]:
    """The figures of each sheet and of the total, and the total's histogram as HTML.

    A student with no mark is left out, not taken for a 0.
    """
    totals = [marking.total(student.id) for student in marking.students]
    shares = [points / full for points, full in totals if points is not None and full]
    scale = marking.scale or sum(map(marking.out_of, marking.sheets))
    rows = [[tr("Sheet"), tr("Sheets marked"), tr("Out of")]]
    rows[0] += [tr("Mean"), tr("Median"), tr("Lowest"), tr("Highest")]
    for name in marking.sheets:
        marks = (mark for (_, sheet), mark in marking.marks.items() if sheet == name)
        own = [mark.points / mark.out_of for mark in marks if mark.out_of]
        rows.append(_figures(name, own, marking.scale or marking.out_of(name)))
    if len(marking.sheets) > 1:
        rows.append(_figures(tr("All sheets (a missing sheet counts as 0)"), shares, scale))
    return rows, _histogram(shares, marking.scale) if shares else ""


def _figures(name: str, shares: list[float], scale: float) -> list[Any]:
    measures = (statistics.mean, statistics.median, min, max)
    figures = (scaled(measure(shares), 1, scale) if shares else None for measure in measures)
    return [name, len(shares), scale, *figures]


def _histogram(shares: list[float], scale: float | None) -> str:
    counts = Counter(min(int(share * _BANDS + 1e-9), _BANDS - 1) for share in shares)
    step = (scale or 100) / _BANDS
    title = escape(tr("Mark (out of {scale})", scale=plain(scale)) if scale else tr("Mark (%)"))
    lines = [f'<table class="bars"><tr><th>{title}</th><th>{escape(tr("Students"))}</th></tr>']
    for band in reversed(range(_BANDS)):
        text = later("{low} to under {high}") if band < _BANDS - 1 else later("{low} to {high}")
        limits = escape(tr(text, low=plain(band * step), high=plain((band + 1) * step)))
        bar = f'<span style="width:{80 * counts[band] / max(counts.values()):.1f}%"></span>'
        lines.append(f"<tr><td>{limits}</td><td>{bar}{counts[band]}</td></tr>")
    return "\n".join(["<br>", *lines, "</table>"])
