"""Axes that cache their ticks across `Axes.clear`, since matplotlib is slow to build them."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis, YAxis
from matplotlib.figure import Figure

_KINDS: Any = ("major", "minor")


class _RecordingRenderer:
    """A proxy for a renderer, which records its draw calls as a display list."""

    def __init__(self, renderer: Any) -> None:
        self._target = renderer
        self.calls: list[tuple[str, Any, Any]] = []

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("draw_"):
            return getattr(self._target, name)
        return lambda gc, *rest, **named: self.calls.append((name, (copy(gc), *rest), named))


class TickCachingAxis(Axis):
    """An axis that caches its ticks. Cached ticks are never exposed, so none can have been edited.

    After `clearing` it holds placeholders, which are never drawn. A caller that asks for the ticks
    then gets new ones, and these are drawn. If none does, `use_cached_ticks` restores those that
    were built for the same tick parameters.
    """

    label_moved = False
    _state = "uncached"  # or "clearing", "cleared", "cached"
    _first: Any = None
    _placeholders_changed = False
    _cached_ticks: Any = None
    _display_list: Any = None

    @contextmanager
    def clearing(self) -> Iterator[None]:
        """Have no ticks while the axes are cleared, which would build them several times."""
        if self._first is None:
            self._first = self._parameters()
            self._placeholders = self.majorTicks, self.minorTicks
        self._state = "clearing"
        self._first_parameters(reset=True)
        yield
        self.majorTicks, self.minorTicks = (ticks[:1] for ticks in self._placeholders)
        if self._placeholders_changed:
            self._first_parameters(reset=False)
        self._state, self._placeholders_changed = "cleared", False

    def use_cached_ticks(self, style: Any) -> None:
        """Get ready to draw. `style` is whatever else a new tick's looks depend on."""
        if self._state == "cleared":
            looks = repr(self._parameters()), style
            if self._cached_ticks is None or self._cached_ticks[0] != looks:
                self.reset_ticks()
                self._cached_ticks = looks, self.majorTicks, self.minorTicks
                self._display_list = None
            _, self.majorTicks, self.minorTicks = self._cached_ticks
            self._state = "cached"

    def draw(self, renderer: Any) -> None:
        """Replay the last display list, if the cached ticks have not moved."""
        view = self._view() if self._state == "cached" and self._is_plain() else None
        if view is None or self._cached_ticks is None:
            super().draw(renderer)
            return
        texts = self.label, self.get_offset_text()  # anyone may have changed these
        if self._display_list is None or self._display_list[0] != view:
            recorder: Any = _RecordingRenderer(renderer)
            shown = [text.get_visible() for text in texts]
            try:
                for text in texts:
                    text.set_visible(False)
                super().draw(recorder)
            finally:
                for text, visible in zip(texts, shown, strict=True):
                    text.set_visible(visible)
            self._display_list = view, recorder.calls, [text.get_position() for text in texts]
        _, calls, places = self._display_list
        for name, arguments, keywords in calls:
            getattr(renderer, name)(*arguments, **keywords)
        texts[1].set_text(self.get_major_formatter().get_offset())
        for text, place in zip(texts, places, strict=True):
            text.set_position(place)
            text.draw(renderer)

    def reset_ticks(self) -> None:
        if self._state == "clearing":
            self.majorTicks, self.minorTicks = [], []
        else:
            self._state = "uncached"
            super().reset_ticks()

    def set_tick_params(self, *args: Any, **kwargs: Any) -> None:
        self._placeholders_changed |= self._state == "cleared"
        if self._state == "cached":
            self._cached_ticks = None
        super().set_tick_params(*args, **kwargs)

    def get_major_ticks(self, numticks: int | None = None) -> Any:
        self._invalidate(numticks)
        return super().get_major_ticks(numticks)

    def get_minor_ticks(self, numticks: int | None = None) -> Any:
        self._invalidate(numticks)
        return super().get_minor_ticks(numticks)

    def set_label_coords(self, *args: Any, **kwargs: Any) -> None:
        self.label_moved = True  # for good: matplotlib has no way back
        super().set_label_coords(*args, **kwargs)

    def _is_plain(self) -> bool:
        figure: Any = self.figure
        return self.get_visible() and not (self.get_agg_filter() or figure.labels_aligned)

    def _view(self) -> list[Any]:
        """The display list's cache key: the positions of ticks and texts, and the tick labels."""
        major: Any = self.get_majorticklocs()
        minor: Any = self.get_minorticklocs()
        places = np.concatenate([self.get_view_interval(), major, minor])
        return [
            self.get_major_formatter().format_ticks(major) if len(major) else [],
            self.get_minor_formatter().format_ticks(minor) if len(minor) else [],
            self.get_transform().transform(places).tobytes(),
            self.axes.bbox.bounds,
            list(self.axes.spines.values()),
            (self.labelpad, self.get_label_position(), self.label_moved),
            [text.get_position() for text in (self.label, self.get_offset_text())],
        ]

    def _invalidate(self, numticks: int | None) -> None:
        if self._state == "cleared":
            self.reset_ticks()
        elif self._state == "cached" and numticks is None:  # drawing asks for a number of them
            self._cached_ticks = None

    def _parameters(self) -> list[dict[str, Any]]:
        return [self.get_tick_params(kind) for kind in _KINDS]

    def _first_parameters(self, reset: bool) -> None:
        for kind, parameters in zip(_KINDS, self._first, strict=True):
            self.set_tick_params(kind, reset=reset, **parameters)


class _XAxis(TickCachingAxis, XAxis):
    pass


class _YAxis(TickCachingAxis, YAxis):
    pass


class TickCachingAxes(Axes):
    """Rectangular axes that take `TickCachingAxis` in place of matplotlib's `xaxis` and `yaxis`."""

    def __setattr__(self, name: str, value: Any) -> None:
        if type(value) is XAxis and name == "xaxis":
            value = _XAxis(self, clear=False)
        elif type(value) is YAxis and name == "yaxis":
            value = _YAxis(self, clear=False)
        super().__setattr__(name, value)


class TickCachingFigure(Figure):
    """Tells its `TickCachingAxis` when a label's place has come to depend on other axes."""

    labels_aligned = False

    def align_xlabels(self, axs: Any = None) -> None:
        self.labels_aligned = True
        super().align_xlabels(axs)

    def align_ylabels(self, axs: Any = None) -> None:
        self.labels_aligned = True
        super().align_ylabels(axs)
