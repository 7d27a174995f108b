"""Figures in the course's style, drawn without pyplot so that nothing outlives a cell."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogFormatter, NullFormatter
from PIL import Image

from durakit.blocks import MIME, sig
from durakit.display import _fonts
from durakit.display._dead_widgets import advise_when_dead
from durakit.display._png import quick_png
from durakit.display.outputs import publish

# Okabe and Ito's palette, which colour-blind readers can tell apart. "C0" to "C7" name it too.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")

WIDTH_IN = 7.8
SCREEN_DPI = 100
PRINT_DPI = 160

_STYLE: Any = {
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "font.size": 9.5,
    "grid.color": "#e8e8e8",
    "image.cmap": "cividis",
    "legend.fontsize": 8.5,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
}


@contextmanager
def figure(
    caption: str, panels: int | tuple[int, int] = 1, height: float = 3.4, **subplots: Any
) -> Iterator[Any]:
    """Yield the axes of a new figure, and show it with its caption, which is also its alt text.

    Several panels come as a flat array.

    Parameters
    ----------
    caption : str
        What the figure shows.
    panels : int or (int, int), default 1
        The number of panels side by side, or their rows and columns.
    height : float, default 3.4
        Height [inches].
    **subplots
        Passed to matplotlib's `Figure.subplots`.
    """
    with styled():
        canvas, axes = new_figure(panels, height, subplots)
        yield axes
        picture = to_png(canvas, PRINT_DPI)
    show_picture(picture, caption)


def literal(text: str) -> str:
    """A user's text, made safe to draw as a label: no mathematics, and not hidden from legends.

    Parameters
    ----------
    text : str
        A user's text, such as the name of a core.

    Returns
    -------
    str
    """
    text = text.replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the course's style, leaving the user's own matplotlib settings alone."""
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        # `to_png` looks for another font, and warns once of what none has.
        warnings.filterwarnings("ignore", _fonts.MISSING)
        yield


def new_figure(
    panels: int | tuple[int, int], height: float, subplots: dict[str, Any], kind: Any = Figure
) -> tuple[Figure, Any]:
    """A figure of the course's width, and its axes."""
    canvas = kind(figsize=(WIDTH_IN, height), dpi=SCREEN_DPI, layout="constrained")
    FigureCanvasAgg(canvas)
    rows, columns = (1, panels) if isinstance(panels, int) else panels
    axes = canvas.subplots(rows, columns, squeeze=False, **subplots).ravel()
    return canvas, axes[0] if panels == 1 else axes


def to_png(canvas: Figure, dpi: int) -> bytes:
    """The figure as a PNG: compressed for print, or quickly for the screen."""
    for axes in canvas.axes:
        for axis in (axes.xaxis, axes.yaxis):
            # matplotlib typesets log ticks as mathematics, which doubles the time to draw.
            if axis.get_scale() == "log" and isinstance(axis.get_major_formatter(), LogFormatter):
                _plain_log_ticks(axis)
    canvas.set_dpi(dpi)
    agg: Any = canvas.canvas
    _fonts.draw(canvas)
    image = Image.fromarray(np.asarray(agg.buffer_rgba()))
    if dpi == SCREEN_DPI:
        return quick_png(image)
    stream = io.BytesIO()
    image.convert("RGB").save(stream, "png", compress_level=6)
    return stream.getvalue()


def show_picture(
    picture: bytes, caption: str, finding: str = "", live: dict[str, Any] | None = None
) -> None:
    """Publish a PNG or JPEG. `live` adds a widget, which JupyterLab shows in its place."""
    kind = "image/jpeg" if picture.startswith(b"\xff\xd8") else "image/png"
    bundle = {
        MIME: {"kind": "figure", "caption": caption, "finding": finding},
        kind: base64.b64encode(picture).decode(),
        "text/plain": caption,
    }
    sizes = {kind: {"width": int(WIDTH_IN * SCREEN_DPI), "alt": caption}}
    display({**(live or {}), **bundle}, metadata=sizes, raw=True)
    if live:
        advise_when_dead()
    publish({"kind": "live"}, f"<p><small>{escape(caption)}</small></p>", "")


def _plain_log_ticks(axis: Any) -> None:
    def label(value: float, _: Any = None) -> str:
        return sig(float(value), trim=True).removeprefix("1×")

    low, high = sorted(axis.get_view_interval())
    leading = "123456789" if high < 4 * low else "25"
    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_formatter(
        FuncFormatter(lambda value, _: label(value) if f"{value:.1e}"[0] in leading else "")
        if high < 60 * low
        else NullFormatter()
    )
