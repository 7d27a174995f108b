"""A Bayesian network as a picture: a small histogram for each node, and arrows between them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from durakit._translation import tr
from durakit.blocks import sig

if TYPE_CHECKING:
    from durakit.inference.histogram import Histogram
    from durakit.inference.network import Network

_MOST_CHILDREN = 6


def draw_network(
    axes: Any,
    network: "Network",
    labels: Mapping[str, str] | None = None,
    evidence: Mapping[str, "Histogram"] | None = None,
) -> None:
    """Draw the parents above their children, each with its histogram, mean and sd.

    Of more than six children, six are drawn. A distribution that fills little of its grid is
    enlarged, so each node has its own scale.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
    network : Network
    labels : mapping of str to str, optional
        The text to show for a node, by its name.
    evidence : mapping of str to Histogram, optional
        A child that has evidence shows it instead of its own distribution, in another colour.
    """
    labels, evidence = labels or {}, evidence or {}
    count = len(network.children)
    picks = np.linspace(0, count - 1, min(count, _MOST_CHILDREN)).round().astype(int)
    children = [network.children[pick] for pick in picks]
    width = min(0.24, 0.86 / max(len(children), len(network.parents)))
    places = {
        name: (0.5 + (index - (len(row) - 1) / 2) * min(1 / len(row), 0.36), bottom)
        for row, bottom in ((network.parents, 0.68), (children, 0.12))
        for index, name in enumerate(row)
    }
    for name, (x, y) in places.items():
        marginal = evidence.get(name) or network.marginal(name)
        left, right = x - width / 2, x + width / 2
        first, last = _window(marginal)
        shown, densities = marginal.edges[first : last + 1], marginal.densities[first:last]
        edges = left + width * (shown - shown[0]) / np.ptp(shown)
        heights = y + 0.18 * densities / densities.max()
        axes.stairs(heights, edges, baseline=y, fill=True, color="C1" if name in evidence else "C0")
        axes.plot([left, right, right, left, left], [y, y, y + 0.2, y + 0.2, y], "C7", lw=0.8)
        for end, side, edge in ((left, "left", shown[0]), (right, "right", shown[-1])):
            digits = 2 if np.ptp(shown) > abs(edge) / 3 else 3
            axes.text(end, y - 0.01, sig(edge, digits, trim=True), ha=side, va="top", fontsize=7)
        title = f"{labels.get(name, name)}\n{sig(marginal.mean)} ± {sig(marginal.sd, 2)}"
        if name in network.parents:
            axes.text(x, y + 0.21, title, ha="center", va="bottom", fontsize=8.5)
        else:
            axes.text(x, y - 0.06, title, ha="center", va="top", fontsize=8.5)
    arrow = {"arrowstyle": "-|>", "color": "0.35", "linewidth": 0.9}
    for parent in network.parents:
        for child in children:
            (x0, y0), (x1, y1) = places[parent], places[child]
            tip = (x1 + 0.15 * width * np.sign(x0 - x1) + 0.05 * (x0 - x1), y1 + 0.2)
            axes.annotate("", tip, (x0, y0 - 0.05), arrowprops=arrow)
    if count > len(children):
        text = tr("{drawn} of {total} child nodes", drawn=len(children), total=count)
        axes.text(1, 1, text, ha="right", va="top", fontsize=8)
    axes.set(xlim=(0, 1), ylim=(-0.06, 1))
    axes.set_axis_off()


def _window(marginal: "Histogram") -> tuple[int, int]:
    """The first and last edge to draw. On its whole grid, a narrow peak would be a hairline."""
    below = np.cumsum(marginal.probabilities)
    first, last = np.searchsorted(below, [0.0005, 0.9995])
    first, last = max(first - 2, 0), min(last + 3, len(below))
    narrow = marginal.edges[last] - marginal.edges[first] < np.ptp(marginal.edges) / 2
    return (int(first), int(last)) if narrow else (0, len(below))
