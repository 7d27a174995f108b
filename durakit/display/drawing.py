"""Plot elements that many figures share: labels, limit lines, bands and bars."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from numpy.typing import ArrayLike

from durakit.blocks import fixed
from durakit.display.figures import figure

__all__ = ["band", "bars", "chart", "finish", "limit", "shade"]


@contextmanager
def chart(
    caption: str, xlabel: str, ylabel: str, height: float = 3.0, **style: Any
) -> Iterator[Any]:
    """A figure of one panel, which `finish` completes once it is drawn."""
    with figure(caption, height=height) as ax:
        yield ax
        finish(ax, xlabel, ylabel, **style)


def finish(ax: Any, xlabel: str, ylabel: str, legend: str = "best", **style: Any) -> None:
    """Label the axes, and add a legend if anything has a label.

    `legend` is a place of matplotlib's, "outside", or "" for none. `style` goes to `ax.set`.
    """
    ax.set(xlabel=xlabel, ylabel=ylabel, **style)
    if legend and ax.get_legend_handles_labels()[0]:
        outside = {"loc": "upper left", "bbox_to_anchor": (1, 1)}  # not translated
        ax.legend(**(outside if legend == "outside" else {"loc": legend}))


def limit(ax: Any, level: float, label: str | None = None, *, upright: bool = False) -> None:
    """A dashed line at a threshold, a cover or a target."""
    line = ax.axvline if upright else ax.axhline
    line(level, color="black", linestyle="--", linewidth=1, label=label)


def band(
    ax: Any,
    x: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    color: str = "C0",
    label: str | None = None,
) -> None:
    """A pale band between two curves."""
    ax.fill_between(x, low, high, color=color, alpha=0.18, linewidth=0, label=label)


def shade(ax: Any, start: float, end: float, label: str | None = None, color: str = "C1") -> None:
    """A pale stretch of the horizontal axis, if `start` comes before `end`."""
    if start < end:
        ax.axvspan(start, end, color=color, alpha=0.12, linewidth=0, label=label)


def bars(ax: Any, names: Sequence[str], percents: Sequence[float], xlabel: str) -> None:
    """Horizontal bars in per cent, the first on top, each with its value."""
    drawn = ax.barh(list(names), percents)
    ax.bar_label(drawn, [f"{fixed(each)} %" for each in percents], padding=3)
    ax.set(xlabel=xlabel, xlim=(0, 108))
    ax.invert_yaxis()
    ax.grid(False, axis="y")
