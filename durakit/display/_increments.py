"""How figures and tables show a depth increment: as its range, never as its middle alone."""

from typing import Any

from durakit.blocks import sig
from durakit.data.profiles import Core


def depth_texts(core: Core) -> list[str]:
    """Each reading's depth in mm, as "5–25" for an increment."""
    ends = ([sig(depth, 4, trim=True) for depth in each.round(6)] for each in core.increments_mm)
    return [a if a == b else f"{a}–{b}" for a, b in zip(*ends, strict=True)]


def draw_increments(ax: Any, core: Core, kg_m3_per_unit: float = 1.0, **style: Any) -> None:
    """A horizontal bar over each increment, at the height of its reading."""
    wide = core.part(core.widths_mm > 0)
    if wide.depths_mm.size:
        ax.hlines(wide.contents_kg_m3 / kg_m3_per_unit, *wide.increments_mm, **style)
