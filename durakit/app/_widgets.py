"""Small widgets. Users' text goes only into values and escaped HTML."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from html import escape
from typing import Any

import ipywidgets as widgets

from durakit._translation import trn

Changed = Callable[[], None]


@cache
def _shared(kind: type) -> Any:
    return kind()


def make(kind: Any, classes: str = "", **options: Any) -> Any:
    """A widget styled by CSS classes. All share a layout and a style, so a form loads sooner."""
    if style := kind.class_traits().get("style"):
        options["style"] = _shared(style.klass)
    widget = kind(layout=_shared(widgets.Layout), **options)
    for name in classes.split():
        widget.add_class(f"dk-{name}")
    return widget


def box(classes: str, children: Iterable[Any] = ()) -> Any:
    return make(widgets.Box, classes, children=list(children))


def picker(label: str, take: Callable[[list[tuple[str, Any]]], None], **options: Any) -> Any:
    """A button that hands the chosen files to `take`, each as its name and content."""

    def received(_: Any) -> None:
        if sent := made.value:
            made.value = ()  # frees the memory, and lets the same file be sent again
            take([(each["name"], each["content"]) for each in sent])

    made = make(widgets.FileUpload, "upload", description=label, **options)
    made.observe(received, "value")
    return made


def html(value: str = "", classes: str = "") -> Any:
    return make(widgets.HTML, classes, value=value)


def button(label: str, action: Changed, classes: str = "") -> Any:
    made = make(widgets.Button, classes, description=label)
    made.on_click(lambda _: action())
    return made


def control(kind: Any, label: str, changed: Changed, classes: str = "", **options: Any) -> Any:
    """An input with its label, which calls `changed`."""
    made = make(kind, classes, description=label, **options)
    made.observe(lambda _: changed(), "value")
    return made


def mark(widget: Any, name: str, on: object) -> None:
    """Add or remove a class, such as `hidden`."""
    if on:
        widget.add_class(f"dk-{name}")
    else:
        widget.remove_class(f"dk-{name}")


def offer(menu: Any, empty: str, values: Iterable[str]) -> None:
    """Set a menu's options. What was chosen stays, even if it is no longer among them."""
    chosen = menu.value or ""
    options = ((empty, ""), *((v, v) for v in dict.fromkeys([*values, chosen]) if v))
    if options != tuple(menu.options):
        menu.options = options
        menu.value = chosen


def paragraph(text: str, classes: str = "help") -> str:
    role = ' role="alert"' if "error" in classes else ""
    names = " ".join(f"dk-{name}" for name in classes.split())
    return f'<p class="{names}"{role}>{escape(text)}</p>' if text else ""


def table(
    caption: str, headers: Sequence[Any], rows: Iterable[Sequence[Any]], marked: Sequence[Any] = ()
) -> str:
    """A table as HTML. The columns whose headers are `marked` stand out."""
    marks = [' class="dk-marked"' * (header in marked) for header in headers]

    def line(tag: str, cells: Sequence[Any]) -> str:
        pairs = zip(marks, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{m}>{escape(str(c)[:200])}</{tag}>' for m, c in pairs)}</tr>"

    body = line("th", headers) + "".join(line("td", row) for row in rows)
    return f'<div class="dk-table"><table><caption>{escape(caption)}</caption>{body}</table></div>'


class Fold:
    """A heading that shows or hides what is under it. It is a button, for the keyboard's sake."""

    def __init__(self, heading: str, children: Iterable[Any] = ()) -> None:
        self.is_open, self._heading = False, heading
        self.body = box("grid hidden", children)  # not translated
        self._head = button(heading, lambda: self.open(not self.is_open), "head")
        self.widget = box("fold", [self._head, self.body])

    def count(self, changed: int) -> None:
        """Say how many of the inputs under it differ from their defaults."""
        text = trn(
            "{title} ({count} changed)", "{title} ({count} changed)", changed, title=self._heading
        )
        self._head.description = text if changed else self._heading
        mark(self._head, "counted", changed)

    def open(self, on: bool = True) -> None:
        self.is_open = on
        mark(self.body, "hidden", not on)
        mark(self._head, "open", on)
