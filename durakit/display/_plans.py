"""Plans of potentials, damage and covers, with the locations that were sampled."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import ListedColormap, to_hex
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from durakit._translation import tr, trn
from durakit.blocks import fixed
from durakit.data.condition import Damage, Potentials
from durakit.data.positions import Positions, find_positions
from durakit.data.profiles import Core
from durakit.display._plan_samples import Mark, locate
from durakit.display.figures import WIDTH_IN, figure, literal
from durakit.inference.half_cell import ACTIVE_MV, PASSIVE_MV
from durakit.units import FloatArray

MOST_PANELS = 12
_MOST_NAMES = 30  # on one panel
_MOST_MARKERS = 2000
_MOST_CELLS = 500  # along the page: fewer than its pixels, so that no cell is lost
_MOST_OUTLINED = 10_000
_MOST_ELONGATED = 12
_TALLEST_IN = 7.0
_MARK: Any = {"marker": "^", "ms": 7, "mfc": "white", "mec": "black", "mew": 1.3, "ls": ""}
_LIMIT: Any = {"color": "black", "linewidth": 1, "linestyle": "--"}


@dataclass(frozen=True, eq=False)
class _Scale:
    """Bands of a quantity whose lowest values are the worst. A band includes its lower edge.

    The colours grow lighter from band to band, so they can be read in grey and without hues.
    """

    title: str
    edges: Sequence[float]
    colors: Sequence[str]
    names: Sequence[str]
    limit: float | None = None
    measured: bool = True  # and not a list of kinds

    def bands(self, values: FloatArray) -> Any:
        return np.ma.masked_array(np.searchsorted(self.edges, values, "right"), np.isnan(values))


def show_plans(
    *,
    potentials: Potentials | None = None,
    damage: Damage | None = None,
    covers: Any = None,
    samples: Sequence[Core] = (),
    limit_mv: float | None = None,
) -> None:
    """Show a plan of each survey whose readings have positions.

    Parameters
    ----------
    potentials : Potentials, optional
        A half-cell survey.
    damage : Damage, optional
        A survey of damage.
    covers : Covers, optional
        A cover survey: anything with `labels`, and `covers_mm` or `values` [mm].
    samples : sequence of Core, optional
        Marked on each plan whose coordinates their labels share.
    limit_mv : float, optional
        The fitted limit between active and passive steel [mV against CSE].
    """
    if potentials is not None:
        caption = tr(
            "Half-cell potentials against copper/copper sulfate, in the classes of ASTM C876."
        )
        scale = _potential_scale(limit_mv)
        _show(caption, potentials.labels, potentials.potentials_mv, scale, samples)
    if damage is not None:
        kinds = np.stack([damage.section_loss, damage.delaminated, damage.cracked])
        worst = np.where((kinds > 0).any(axis=0), (kinds > 0).argmax(axis=0), 3.0)
        worst[np.isnan(kinds).all(axis=0)] = np.nan
        caption = tr("The most serious kind of damage recorded at each location.")
        _show(caption, damage.labels, worst, _damage_scale(), samples)
    if covers is not None:
        values = covers.covers_mm if hasattr(covers, "covers_mm") else covers.values
        if len(values):
            _show(tr("Measured covers."), covers.labels, values, _cover_scale(values), samples)


def _potential_scale(limit_mv: float | None) -> _Scale:
    edges = [-500, ACTIVE_MV, -275, PASSIVE_MV, -100]
    ranges = _range_names(edges, "mV")
    names = [tr("Active: {range}", range=each) for each in ranges[:2]]
    names += [tr("Uncertain: {range}", range=each) for each in ranges[2:4]]
    names += [tr("Passive: {range}", range=each) for each in ranges[4:]]
    edges[3] += 1e-9  # −200 mV itself is uncertain
    colors = ["#571a02", "#a03303", "#cc7a00", "#e6a22c", "#b5daf0", "#dfeef8"]
    return _Scale(tr("Potential (mV)"), edges, colors, names, limit_mv)


def _damage_scale() -> _Scale:
    names = [tr("Lost section"), tr("Delaminated"), tr("Cracked"), tr("No damage")]
    colors = ["#571a02", "#b84404", "#e6a22c", "#dfeef8"]
    return _Scale(tr("Damage"), [1, 2, 3], colors, names, measured=False)


def _cover_scale(covers_mm: FloatArray) -> _Scale:
    low, high = np.percentile(covers_mm, [0, 98])
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10], integer=True).tick_values(low, max(high, low + 1))
    edges = [float(tick) for tick in ticks if low < tick <= high] or [math.floor(low)]
    colors = [to_hex(each) for each in mpl.colormaps["cividis"](np.linspace(0, 1, len(edges) + 1))]
    return _Scale(tr("Cover (mm)"), edges, colors, _range_names(edges, "mm"))


def _range_names(edges: Sequence[float], unit: str) -> list[str]:
    ends = [fixed(edge) for edge in edges]
    return [
        tr("below {high}\xa0{unit}", high=ends[0], unit=unit),
        *(tr("{low} to {high}\xa0{unit}", low=a, high=b, unit=unit) for a, b in pairwise(ends)),
        tr("{low}\xa0{unit} and above", low=ends[-1], unit=unit),
    ]


def _show(
    caption: str,
    labels: Mapping[str, Sequence[str]],
    values: FloatArray,
    scale: _Scale,
    samples: Sequence[Core],
) -> None:
    if (positions := find_positions(labels)) is None:
        return
    placed = np.isfinite(positions.x + positions.y + values)
    if placed.sum() < 2:
        return
    names = list(dict.fromkeys(positions.panels[placed].tolist()))
    rows = {name: np.flatnonzero(placed & (positions.panels == name)) for name in names}
    tenths = {name: np.sort(values[at])[: at.size // 10 + 1].mean() for name, at in rows.items()}
    worst = sorted(names, key=tenths.__getitem__)[:MOST_PANELS]
    parts = {name: positions.part(rows[name]) for name in names if name in worst}
    marks, unmatched = locate(samples, labels, positions)
    marks = [mark for mark in marks if mark.panel in parts]

    notes = [caption]
    if len(names) > len(parts):
        text = tr(
            "Of {count} plans, the {shown} with the worst readings are shown.",
            count=len(names),
            shown=len(parts),
        )
        notes.append(text)
    if missing := int(np.sum(np.isfinite(values) & ~placed)):
        text = trn(
            "{count} reading has no position, and is not shown.",
            "{count} readings have no position, and are not shown.",
            missing,
        )
        notes.append(text)
    if unmatched:
        text = trn(
            "{count} sample is not marked, since its position could not be matched to this survey.",
            "{count} samples are not marked, since their positions could not be matched to this "
            "survey.",
            unmatched,
        )
        notes.append(text)
    shapes = [_shape(part) for part in parts.values()]
    if any(shape and not _to_scale(shape) for shape in shapes):
        notes.append(tr("The two axes are at different scales."))
    grid, height = _layout(shapes)
    most_cells = _MOST_CELLS // grid[1]
    for name, part in parts.items():
        raster = _raster(part, values[rows[name]], most_cells) if _shape(part) else None
        if raster and np.isfinite(raster[0]).sum() < len(rows[name]):
            notes.append(tr("Where readings share a cell, the worst is shown."))
            break

    with figure(" ".join(notes), grid, height) as axes:
        outlined = False
        for ax, (name, part) in zip(axes, parts.items(), strict=False):
            here = [mark for mark in marks if mark.panel == name]
            outlined |= _draw(ax, part, values[rows[name]], scale, most_cells, here)
            _letter_ticks(ax, part, [labels[h][rows[name][0]] for h in positions.headers])
            ax.set_title(literal(name))
        for index, ax in enumerate(axes):
            ax.set_visible(index < len(parts))
            if all(shapes) and index % grid[1]:
                ax.set_ylabel("")
            if all(shapes) and index + grid[1] < len(parts):
                ax.set_xlabel("")
        handles = _handles(scale, outlined, marked=bool(marks))
        place = "outside lower center"  # not translated
        tight = {"columnspacing": 1.0, "handlelength": 1.3, "handletextpad": 0.5}
        axes[0].figure.legend(handles=handles, loc=place, ncols=(len(handles) + 1) // 2, **tight)


def _shape(part: Positions) -> float:
    """Height over width, or 0 for a line."""
    if not (np.ptp(part.x) and np.ptp(part.y)):
        return 0.0
    return float((np.ptp(part.y) + _step(part.y)) / (np.ptp(part.x) + _step(part.x)))


def _to_scale(shape: float) -> bool:
    return 1 / _MOST_ELONGATED <= shape <= _MOST_ELONGATED


def _layout(shapes: Sequence[float]) -> tuple[tuple[int, int], float]:
    """The rows and columns that give the largest panels, and the figure's height [inches]."""
    shape = float(np.clip(max(each or 0.3 for each in shapes), 1 / _MOST_ELONGATED, 4))
    tallest = min(_TALLEST_IN, 3.5 + len(shapes))

    def panel(columns: int) -> float:
        rows = math.ceil(len(shapes) / columns)
        return min(shape * (WIDTH_IN / columns - 0.5), (tallest - 0.8) / rows - 0.5)

    columns = max(range(1, len(shapes) + 1), key=panel)
    rows = math.ceil(len(shapes) / columns)
    return (rows, columns), 0.8 + rows * (max(panel(columns), 0.5) + 0.5)


def _draw(
    ax: Any,
    part: Positions,
    values: FloatArray,
    scale: _Scale,
    most_cells: int,
    marks: Sequence[Mark] = (),
) -> bool:
    """Draw one panel, and say whether the limit is on it."""
    placed = np.isfinite(part.x + part.y + values)
    part, values = part.part(placed), values[placed]
    if not values.size:
        return False
    style = {"cmap": ListedColormap(scale.colors), "vmin": -0.5, "vmax": len(scale.colors) - 0.5}
    if not (shape := _shape(part)):
        return _profile(ax, part, values, scale, style, marks)
    outlined = False
    ax.grid(False)
    if (raster := _raster(part, values, most_cells)) is None:
        order = np.argsort(-values)  # the worst on top
        size = float(np.clip(30 * most_cells / values.size, 9, 70))
        bands = scale.bands(values[order])
        ax.scatter(
            *(a[order] for a in (part.x, part.y)),
            size,
            bands,
            marker="s",
            ec="0.4",
            lw=0.3,
            **style,
        )
    else:
        cells, extent = raster
        place = {"extent": extent, "origin": "lower"}
        ax.imshow(scale.bands(cells), interpolation="nearest", **place, **style)
        crossed = scale.limit is not None and np.nanmin(cells) < scale.limit < np.nanmax(cells)
        if outlined := bool(crossed and cells.size <= _MOST_OUTLINED and min(cells.shape) > 1):
            ax.contour(cells, [scale.limit], colors="black", linewidths=1, linestyles="--", **place)
    ax.set_aspect("equal" if _to_scale(shape) else "auto")
    ax.set(xlabel=literal(part.x_label), ylabel=literal(part.y_label))
    for axis, along in ((ax.xaxis, part.x), (ax.yaxis, part.y)):
        whole = bool(np.all(along == np.round(along)))
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole))
    for mark in marks:
        ax.plot(mark.x, mark.y, clip_on=False, **_MARK)
        if len(marks) <= _MOST_NAMES:
            _name(ax, mark.name, (mark.x, mark.y), "data")
    return outlined


def _profile(
    ax: Any,
    part: Positions,
    values: FloatArray,
    scale: _Scale,
    style: dict[str, Any],
    marks: Sequence[Mark],
) -> bool:
    """Readings along a line, against their position."""
    across = bool(np.ptp(part.y))
    along = part.y if across else part.x
    order = np.argsort(along)
    along, values, few = along[order], values[order], values.size <= _MOST_MARKERS / 4
    if scale.measured and few:
        ax.plot(along, values, color="0.7", linewidth=0.6, zorder=1)
    if not scale.measured:
        ax.set(yticks=range(len(scale.names)), yticklabels=scale.names)
        ax.set_ylim(len(scale.names) - 0.5, -0.5)
    marker = {"s": 24, "ec": "0.3", "lw": 0.4} if few else {"s": 3, "lw": 0}
    ax.scatter(along, values, c=scale.bands(values), zorder=2, **marker, **style)
    if scale.limit is not None:
        ax.axhline(scale.limit, **_LIMIT)
    ax.set(xlabel=literal(part.y_label if across else part.x_label), ylabel=scale.title)
    for mark in marks:
        at, frame = mark.y if across else mark.x, ax.get_xaxis_transform()
        ax.axvline(at, color="0.4", linewidth=0.6)
        ax.plot(at, 0.04, transform=frame, **_MARK)
        if len(marks) <= _MOST_NAMES:
            _name(ax, mark.name, (at, 0.04), frame)
    return scale.limit is not None


def _step(along: FloatArray) -> float:
    """The usual distance between grid lines."""
    return float(np.quantile(np.diff(np.unique(along)), 0.5, method="lower"))


def _raster(
    part: Positions, values: FloatArray, most_cells: int
) -> tuple[FloatArray, list[float]] | None:
    """The worst reading of each cell, and the cells' extent. None for a few scattered readings."""
    points = np.stack([part.x, part.y])
    starts, sides = points.min(axis=1), np.ptp(points, axis=1)
    steps = np.array([_step(along) for along in points])
    lines = (points - starts[:, None]) / steps[:, None]
    on_grid = np.abs(lines - lines.round()).max() < 0.25
    if not on_grid or np.prod(sides / steps + 1) > 4 * values.size:
        if values.size <= _MOST_MARKERS:
            return None
        if not on_grid or np.prod(sides / steps + 1) > 100 * values.size:
            steps = np.maximum(steps, 2 * np.sqrt(sides.prod() / values.size))
    merged = np.ceil((sides / steps + 1) / most_cells)
    at = (((points.T - starts) / steps).round() // merged).astype(int)
    cells = np.full(at.max(axis=0)[::-1] + 1, np.nan)
    np.fmin.at(cells, (at[:, 1], at[:, 0]), values)
    low = starts - steps / 2
    high = low + steps * merged * cells.shape[::-1]
    return cells, [low[0], high[0], low[1], high[1]]


def _letter_ticks(ax: Any, part: Positions, written: Sequence[str]) -> None:
    """Show grid lines that the file names by letters as letters again."""

    def letters(number: float, _: Any = None) -> str:
        first, last = divmod(int(number) - 1, 26)
        return chr(64 + first) * bool(first) + chr(65 + last) if 1 <= number <= 702 else ""

    axes = (
        [ax.xaxis, ax.yaxis] if _shape(part) else [None, ax.xaxis] if np.ptp(part.y) else [ax.xaxis]
    )
    for axis, text in zip(axes, written, strict=False):
        # A reference such as "B4" gives both coordinates, and its letter is the first.
        lettered = text.isalpha() or (len(written) == 1 and part.y.any())
        if axis and lettered:
            axis.set_major_locator(MaxNLocator("auto", integer=True))
            axis.set_major_formatter(letters)


def _name(ax: Any, name: str, at: tuple[float, float], frame: Any) -> None:
    halo = [withStroke(linewidth=2.5, foreground="white")]
    # Towards the middle, so that a name does not run off the plan.
    side, align = (-4, "right") if at[0] > np.mean(ax.get_xlim()) else (4, "left")
    offset = {"xytext": (side, 4), "textcoords": "offset points", "ha": align}  # not translated
    text = ax.annotate(literal(name), at, xycoords=frame, size=8, path_effects=halo, **offset)
    text.set_in_layout(False)


def _handles(scale: _Scale, outlined: bool, *, marked: bool) -> list[Any]:
    handles: list[Any] = [
        Patch(facecolor=color, edgecolor="0.4", linewidth=0.4, label=name)
        for color, name in zip(scale.colors, scale.names, strict=True)
    ]
    if outlined and scale.limit is not None:
        label = tr("Limit: {limit}\xa0mV", limit=fixed(scale.limit))
        handles.append(Line2D([], [], label=label, **_LIMIT))
    if marked:
        handles.append(Line2D([], [], label=tr("Sample"), **_MARK))
    return handles
