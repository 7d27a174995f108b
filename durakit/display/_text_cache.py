"""A least-recently-used cache of rasterised text, valid while the background is the same."""

from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg

from durakit.display import _fonts

_CACHE_SIZE = 400  # texts, of some 20 kB each


class TextCachingRenderer(RendererAgg):
    """Its caches are valid while matplotlib's rcParams stay the same."""

    def __init__(self, width: int, height: int, dpi: float) -> None:
        super().__init__(width, height, dpi)
        self._sizes: dict[Any, Any] = {}
        self._bitmaps: dict[Any, tuple[bytes, Any]] = {}

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        font = hash(prop)
        plain = not ismath and angle in (0, 90) and gc.get_clip_path()[0] is None
        if not plain or _is_shaped(mtext) or not (size := self._size(s, prop, font)):
            return super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
        back, ahead, up, down = size
        box = (
            (y - ahead, y + back, x - up, x + down)
            if angle
            else (y - up, y + down, x - back, x + ahead)
        )
        top, bottom, left, right = (max(0, int(edge)) for edge in box)
        pixels = np.asarray(self.buffer_rgba())[top:bottom, left:right]
        clip = gc.get_clip_rectangle()
        ink = tuple(gc.get_rgb()), gc.get_alpha(), gc.get_forced_alpha(), gc.get_antialiased()
        key = s, font, x, y, angle, ink, None if clip is None else tuple(clip.bounds)
        under = pixels.tobytes()
        before, after = self._bitmaps.pop(key, (None, None))
        if under == before:
            pixels[:] = after
        else:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            after = pixels.copy()
        self._bitmaps[key] = under, after
        if len(self._bitmaps) > _CACHE_SIZE:
            del self._bitmaps[next(iter(self._bitmaps))]
        return None

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        key = s, hash(prop), ismath
        if key not in self._sizes:
            if len(self._sizes) > 10 * _CACHE_SIZE:
                self._sizes.clear()
            self._sizes[key] = super().get_text_width_height_descent(s, prop, ismath)
        return self._sizes[key]

    def _size(self, s: str, prop: Any, font: int) -> tuple[float, ...]:
        """The text's bounding box about its origin; empty if a missing glyph must be warned of."""
        if (s, font) not in self._sizes:
            width, height, descent = self.get_text_width_height_descent(s, prop, False)
            em = self.points_to_pixels(prop.get_size_in_points())
            reach = em, width + em, height - descent + 3, descent + 4
            self._sizes[s, font] = reach if s == s.strip() and _fonts.has(prop, s) else ()
        return tuple(self._sizes[s, font])


def _is_shaped(text: Any) -> bool:
    """Whether a text chooses among its font's glyphs, as it can from matplotlib 3.11 on."""
    return hasattr(text, "get_language") and bool(text.get_language() or text.get_fontfeatures())


class TextCachingCanvas(FigureCanvasAgg):
    """Draws with `cached_renderer`, whenever that has the figure's size."""

    cached_renderer: TextCachingRenderer | None = None

    def get_renderer(self) -> RendererAgg:
        size = *self.get_width_height(physical=True), self.figure.dpi
        cached = self.cached_renderer
        if cached is None or (cached.width, cached.height, cached.dpi) != size:
            cached = TextCachingRenderer(*size)
        self.renderer = self.cached_renderer = cached
        return cached
