"""The field of a report's photographs: several files, each with its caption."""

from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from durakit._declaration import Input
from durakit._translation import tr
from durakit.app._fields import Field
from durakit.app._uploads import apart, store, too_large
from durakit.app._widgets import Changed, box, button, control, html, picker
from durakit.data._pictures import is_raster


@dataclass(frozen=True, eq=False)
class _Photo:
    path: Path
    caption: Any
    line: Any


class Photos(Field):
    """A mapping of files to captions. `taken` gives the names of the form's files."""

    def __init__(
        self, entry: Input, changed: Changed, folder: Path, taken: Callable[[], list[str]]
    ) -> None:
        super().__init__(entry, changed)
        self.help = tr("JPEG or PNG files. They appear in the report in this order.")
        self.photos: list[_Photo] = []
        self._folder, self._taken = folder, taken
        self.picker = picker(
            tr("Add photographs"),
            lambda sent: self.add(*sent),
            multiple=True,
            accept=".jpg,.jpeg,.png",
        )
        self._lines = box("rows")
        top = box("tools top", [self._heading(), self.picker])  # not translated
        self._ready(top, self._lines, self.note)

    def state(self) -> dict[Path, str]:
        return {each.path: each.caption.value.strip() for each in self.photos}

    def value(self) -> dict[str, str]:
        """The captions, by each file's place as seen from its report."""
        return {f"inputs/{path.name}": caption for path, caption in self.state().items()}

    def kept(self) -> list[dict[str, str]]:
        return [{"path": str(path), "caption": text} for path, text in self.state().items()]

    def put(self, kept: Any) -> None:
        self.photos = []
        for each in kept:
            self._append(apart(self._folder, Path(each["path"]), self._taken()), each["caption"])
        self._draw()

    def files(self) -> dict[str, Path]:
        """Each photograph, by the place that `value` gives for it."""
        return {f"inputs/{each.path.name}": each.path for each in self.photos}

    def add(self, *files: tuple[str, bytes | memoryview]) -> None:
        """Take files by name and content. One that is refused stops no other."""
        problems = [self._take(name, content) for name, content in files]
        self._draw()
        self.show_error("\n".join(filter(None, problems)))

    def remove(self, path: Path) -> None:
        self.photos = [each for each in self.photos if each.path != path]
        self._draw()

    def _take(self, name: str, content: bytes | memoryview) -> str:
        """Store a file, or say why not."""
        if problem := too_large(name, content):
            return problem
        if not is_raster(bytes(content[:4])):
            return tr("{name} is not a JPEG or PNG file. Save it as one.", name=name)
        try:
            self._append(store(self._folder, name, content, self._taken()), "")
        except OSError as error:
            return str(error)
        return ""

    def _append(self, path: Path, text: str) -> None:
        label = tr("Caption of {name}", name=path.name)
        caption = control(
            widgets.Text, label, self._edited, "cell", value=text, placeholder=tr("Caption")
        )
        remover = button(tr("Remove {name}", name=path.name), lambda: self.remove(path), "remove")
        line = box("line photo", [html(escape(path.name)), caption, remover])  # not translated
        self.photos.append(_Photo(path, caption, line))

    def _draw(self) -> None:
        self._lines.children = [each.line for each in self.photos]
        self._edited()

    def _change(self) -> str:
        return ""  # a photograph speaks for itself
