"""The explorer: a drawing function and its controls become a live figure."""

import threading
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets
from traitlets import Unicode

from durakit._messages import Message, range_warnings
from durakit._translation import tr
from durakit.display._dead_widgets import bundle_of
from durakit.display._figure_reuse import ReusedFigure
from durakit.display._staleness import guard
from durakit.display.controls import Choice, Slider
from durakit.display.figures import (
    PRINT_DPI,
    SCREEN_DPI,
    WIDTH_IN,
    new_figure,
    show_picture,
    styled,
    to_png,
)
from durakit.display.outputs import inert, note, note_html

# JupyterLab may deliver widget events on a thread of their own; matplotlib's style is global.
_DRAWING = threading.RLock()


class _Picture(widgets.Image):
    # Without a description, JupyterLab fails to show a widget that has a tooltip.
    description = Unicode("").tag(sync=True)


def explore(
    caption: str,
    *,
    panels: int | tuple[int, int] = 1,
    height: float = 3.4,
    subplots: dict[str, Any] | None = None,
    **controls: Slider | Choice,
) -> Callable[[Callable[..., str | None]], "Explorer"]:
    """Decorate `draw(axes, **values)` to show it as a live figure, with a control per keyword.

    `draw` may return a sentence, shown under the figure. If it raises for some setting, the
    message is shown in place. Reports show the figure at the controls' starting values.

    Parameters
    ----------
    caption : str
        What the figure shows.
    panels : int or (int, int), default 1
        The number of panels side by side, or their rows and columns.
    height : float, default 3.4
        Height [inches].
    subplots : dict, optional
        Passed to matplotlib's `Figure.subplots`.
    **controls : Slider or Choice
        A control for each argument of `draw`.

    Returns
    -------
    callable
        The decorator, which shows the figure and returns its `Explorer`.
    """

    def decorate(draw: Callable[..., str | None]) -> Explorer:
        explorer = Explorer(draw, controls, panels, height, subplots or {})
        explorer.show(caption)
        return explorer

    return decorate


class Explorer:
    """One figure, redrawn into one image whenever a control changes. Made by `explore`.

    The browser sends a control's next value only when the last has been drawn, so a fast drag
    skips the values between and never builds a queue.
    """

    def __init__(
        self,
        draw: Callable[..., str | None],
        controls: dict[str, Slider | Choice],
        panels: int | tuple[int, int],
        height: float,
        subplots: dict[str, Any],
    ) -> None:
        self._draw = draw
        self._settings = "; ".join(control._setting() for control in controls.values())
        self._plan = panels, height, subplots
        self._figure: ReusedFigure | None = None
        self._paused = False
        self._stale = guard()
        self.controls = {name: control._widget() for name, control in controls.items()}
        self._start = {name: widget.value for name, widget in self.controls.items()}
        for name, widget in self.controls.items():
            # ipywidgets 7, as on Google Colab, takes every description for HTML.
            title, is_text = controls[name]._title(), widget.has_trait("description_allow_html")
            widget.description = title if is_text else escape(title, quote=False)
            widget.style.description_width = "230px"
            widget.layout.width = "600px"
            widget.observe(self._update, "value")
        self.image = _Picture(width=int(WIDTH_IN * SCREEN_DPI), layout={"max_width": "100%"})
        self.message = widgets.HTML(layout={"max_width": f"{WIDTH_IN * SCREEN_DPI:.0f}px"})

    def show(self, caption: str) -> None:
        """Draw at the starting values and publish. An error here is the notebook's: it raises."""
        self._figure = None
        picture, finding, cautions = self._render()
        self.image.value, self.image.tooltip = picture, caption
        self._say(finding, [])
        button = widgets.Button(description=tr("Reset"), icon="undo", layout={"width": "90px"})
        button.on_click(lambda _: self.reset())
        controls = widgets.VBox(list(self.controls.values()))
        top = widgets.HBox([controls, button], layout={"flex_flow": "row wrap"})  # not translated
        box = widgets.VBox([top, self.image, self.message])
        box.add_class("durakit-explorer")
        finding = f"{self._settings}. {finding}".strip()
        show_picture(picture, caption, finding, bundle_of(box))
        for caution in cautions:
            note(caution)

    def reset(self) -> None:
        """Put every control back at its starting value, and redraw once."""
        self._paused = True
        try:
            for name, value in self._start.items():
                self.controls[name].value = value
        finally:
            self._paused = False
        self._update()

    def _update(self, _: Any = None) -> None:
        if self._paused:
            return
        if advice := self._stale():
            self._hide(advice)
            return
        try:
            self.image.value, finding, cautions = self._render()
        except Exception as error:
            self._hide(tr("No figure for these values. {error}", error=error))
        else:
            self.image.layout.visibility = "visible"
            self._say(finding, cautions)

    def _hide(self, reason: str) -> None:
        """The old picture would pass for the answer."""
        self.image.layout.visibility = "hidden"
        self._say("", [reason])

    def _say(self, finding: str, cautions: Sequence[str]) -> None:
        html = escape(finding) + "".join(map(note_html, cautions))
        self.message.value = inert(f'<div style="line-height:1.5">{html}</div>')

    def _render(self) -> tuple[bytes, str, list[Message]]:
        with _DRAWING, range_warnings() as cautions, styled():
            values = {name: widget.value for name, widget in self.controls.items()}
            if self._figure:
                finding = self._draw(self._figure.blank(), **values)
                picture = self._figure.picture()
            else:
                figure, axes = new_figure(*self._plan)
                panels = list(figure.axes)
                finding = self._draw(axes, **values)
                picture = to_png(figure, PRINT_DPI)
                self._figure = ReusedFigure(*self._plan, [_place(panel) for panel in panels])
        return picture, finding if isinstance(finding, str) else "", cautions


def _place(axes: Any) -> tuple[float, ...]:
    """Lay out once: a frame that stays put is easier to read, and twice as quick to draw."""
    spare = 0.02  # for tick labels that grow longer as a slider moves
    left, bottom, width, height = axes.get_position(original=True).bounds
    return left + spare, bottom, width - 1.5 * spare, height
