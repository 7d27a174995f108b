"""An explorer reuses one matplotlib figure, as long as clearing it gives the state of a new one."""

from contextlib import ExitStack
from typing import Any

import matplotlib as mpl

from durakit.display._text_cache import TextCachingCanvas
from durakit.display._tick_cache import TickCachingAxes, TickCachingAxis, TickCachingFigure
from durakit.display.figures import SCREEN_DPI, new_figure, to_png

# What `Axes.clear` leaves as it is.
# not translated
_ARTIST = "visible alpha zorder animated rasterized path_effects agg_filter sketch_params clip_on"
# not translated
_PATCH = f"{_ARTIST} facecolor edgecolor linewidth linestyle hatch antialiased capstyle snap"
_AXES = (
    f"{_ARTIST} facecolor frame_on axisbelow box_aspect axes_locator subplotspec"  # not translated
)
_AXIS = f"{_ARTIST} label_position remove_overlapping_locs"  # not translated
# not translated
_TEXT = f"{_ARTIST} transform bbox_patch rotation horizontalalignment verticalalignment"


class ReusedFigure:
    """The figure that `new_figure` makes, with its axes at the fixed positions `places`."""

    def __init__(
        self, panels: int | tuple[int, int], height: float, subplots: dict[str, Any], places: Any
    ) -> None:
        each = subplots.get("subplot_kw") or {}
        if not {"projection", "polar", "axes_class"} & set(each):
            subplots = subplots | {"subplot_kw": each | {"axes_class": TickCachingAxes}}
        self._plan, self._places = (panels, height, subplots), places
        self._ticks: list[TickCachingAxis] = []
        self._style: Any = None
        self._canvas: TextCachingCanvas | None = None

    def blank(self) -> Any:
        """The axes, with no trace of the last picture."""
        if not (self._ticks and self._cleared()):
            self._renew()
        return self._axes

    def picture(self) -> bytes:
        """What has been drawn since `blank`, as a PNG."""
        assert self._canvas is not None
        if (style := _settings()) != self._style:
            self._style, self._canvas.cached_renderer = style, None
        for axis in self._ticks:
            axis.use_cached_ticks(style)
        return to_png(self._figure, SCREEN_DPI)

    def _renew(self) -> None:
        self._figure, self._axes = new_figure(*self._plan, TickCachingFigure)
        self._figure.set_layout_engine("none")
        renderer = self._canvas.cached_renderer if self._canvas else None
        self._canvas = TextCachingCanvas(self._figure)
        self._canvas.cached_renderer = renderer
        self._panels = list(self._figure.axes)
        self._frames = [(a.get_aspect(), a.get_adjustable(), a.get_anchor()) for a in self._panels]
        every = (axis for axes in self._panels for axis in (axes.xaxis, axes.yaxis))
        self._ticks = [axis for axis in every if isinstance(axis, TickCachingAxis)]
        self._clear()
        self._new = self._persistent_state() if self._ticks else None

    def _cleared(self) -> bool:
        """Clear the figure, and tell whether that has made it as new."""
        if self._figure.axes != self._panels:
            return False  # a twin or a colorbar changes its parent for good
        self._figure.legends.clear()
        self._clear()
        return self._persistent_state() == self._new

    def _clear(self) -> None:
        with ExitStack() as stack:
            for axis in self._ticks:
                stack.enter_context(axis.clearing())
            for axes, place, frame in zip(self._panels, self._places, self._frames, strict=True):
                axes.clear()
                axes.set_position(place)
                if self._ticks:
                    axes.relim()
                    axes.set_aspect(*frame)
                    for spine in axes.spines.values():
                        spine.get_position()  # settles it, which would later build the ticks again

    def _persistent_state(self) -> list[Any]:
        """What a drawing can change and clearing does not put back."""
        figure: Any = self._figure
        found = [
            figure.get_children(),
            figure.canvas,
            figure.labels_aligned,
            figure.get_layout_engine(),
            tuple(figure.get_size_inches()),
            vars(figure.subplotpars).copy(),
            _read(figure, _ARTIST),
            _read(figure.patch, _PATCH),
            _settings(),
        ]
        for axes in self._panels:
            found += [_read(axes, _AXES), axes.patch.get_visible()]
            # not translated
            found += [_read(spine, f"{_PATCH} bounds") for spine in axes.spines.values()]
            for shared in (axes.get_shared_x_axes(), axes.get_shared_y_axes()):
                found.append(set(shared.get_siblings(axes)))
        for axis in self._ticks:
            found += [axis.label_moved, _read(axis, _AXIS), _read(axis.label, _TEXT)]
            found += [_read(axis.get_offset_text(), _TEXT)]
        return found


def _read(artist: Any, names: str) -> list[Any]:
    values = (getattr(artist, f"get_{name}")() for name in names.split())
    return [value.tolist() if hasattr(value, "tolist") else value for value in values]


def _settings() -> str:
    # Asking for the backend would start pyplot.
    return repr([mpl.rcParams[name] for name in mpl.rcParams if name != "backend"])
