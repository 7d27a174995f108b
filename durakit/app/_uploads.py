"""The fields of a user's files: adding one, how it was read, its columns and its rows."""

import re
import shutil
import uuid
from collections.abc import Callable, Collection, Mapping
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from durakit._declaration import Input
from durakit._messages import Message
from durakit._translation import tr, trn
from durakit.app._fields import Field
from durakit.app._readers import READERS, Preview
from durakit.app._widgets import (
    Changed,
    Fold,
    box,
    button,
    control,
    html,
    make,
    mark,
    offer,
    paragraph,
    table,
)
from durakit.data.decoding import MAX_BYTES
from durakit.files import safe_name, write_atomic
from durakit.units import InputError

_MOST_COLUMNS = 30
_UNNAMED = ("no_header_row", "no_unit")  # what naming a column may cure


def stored_name(name: str, taken: Collection[str]) -> str:
    """A name for an upload that is valid on every system, and none of `taken`.

    >>> stored_name("Cores.CSV", ["cores.csv"]), stored_name("../x", [])
    ('Cores (2).CSV', 'x-d6b96a97')
    """
    parts = re.fullmatch(r"(.+)(\.[A-Za-z0-9]{1,8})", name, re.DOTALL)
    stem, suffix = (safe_name(parts[1]), parts[2]) if parts else (safe_name(name), "")
    names = [stem + suffix, *(f"{stem} ({n + 2}){suffix}" for n in range(len(taken)))]
    return next(each for each in names if each.casefold() not in map(str.casefold, taken))


def too_large(name: str, content: bytes | memoryview) -> str:
    """A sentence that refuses an upload for its size, or nothing."""
    if len(content) <= MAX_BYTES:
        return ""
    return tr("{name} is larger than the limit of {limit} MB.", name=name, limit=MAX_BYTES // 10**6)


def in_form_words(said: InputError | Message) -> str:
    """A reader advises for the command line. This adds how to do the same in the form."""
    if said.code == "choose_with_where":
        return tr("To choose another sheet, keep rows by the column “sheet”.")
    if said.code == "no_electrode":
        return " ".join([str(said), tr("In this form, choose it from the menu under the files.")])
    if said.code in ("no_unit", "ignored_columns") or getattr(said, "parameter", "") == "columns":
        return " ".join([str(said), tr("In this form, use the menus under “Name the columns”.")])
    return str(said)


class Upload(Field):
    """A file parameter. `taken` gives the names of the form's files."""

    def __init__(
        self,
        entry: Input,
        changed: Changed,
        folder: Path,
        taken: Callable[[], list[str]],
        can_name: bool,
    ) -> None:
        super().__init__(entry, changed)
        self.reader = READERS[entry.holds]
        self.path: Path | None = None
        self.preview: Preview | None = None
        self.menus: dict[str, Any] = {}
        self._folder, self._taken, self._can_name, self._quiet = folder, taken, can_name, False
        if self.default:
            self.help += " " + tr(
                "Without a file, the notebook takes {default}.", default=self.default
            )
        self.picker = make(widgets.FileUpload, "upload")
        self.picker.observe(self._received, "value")
        # not translated
        self._remove = button(
            tr("Remove file: {label}", label=entry.heading), self.remove, "short drop"
        )
        self._title, self.account = html(classes="name"), html()
        self.naming = Fold(tr("Name the columns"))
        top = box("tools top", [self._heading(), self.picker, self._remove])  # not translated
        mark(self.widget, "file", True)
        self._ready(top, self._title, self.note, self.account, self.naming.widget)
        self._show_file("")

    def state(self) -> Path | None:
        return self.path

    def value(self) -> str:
        """The file's place as seen from its report."""
        return f"inputs/{self.path.name}" if self.path else ""

    def named(self) -> dict[str, str]:
        """The header that was chosen for each quantity."""
        return {quantity: menu.value for quantity, menu in self.menus.items() if menu.value}

    def add(self, name: str, content: bytes | memoryview) -> None:
        """Take a file in place of the earlier one, which stays if this one is refused."""
        stays = " " + tr("{name} is still in use.", name=self.path.name) if self.path else ""
        if problem := too_large(name, content):
            self.show_error(f"{problem} {tr('Split it.')}{stays}")
            return
        others = [each for each in self._taken() if not self.path or each != self.path.name]
        path = self._folder / uuid.uuid4().hex / stored_name(name, others)
        try:
            write_atomic(path, bytes(content))
        except OSError as error:
            self.show_error(f"{error}{stays}")
            return
        self._take(path, name)

    def remove(self) -> None:
        self._take(None, "")

    def wait(self) -> None:
        """Say that what is shown is about to change."""
        mark(self.account, "waiting", True)
        if not self.preview:
            self.account.value = paragraph(tr("Reading the file…"))

    def show(self, preview: Preview, worded: Callable[[InputError], str]) -> None:
        """Show how the file was read, and offer its headers."""
        first, self.preview = self.preview is None, preview
        self.account.value = _account(preview, worded)
        mark(self.account, "waiting", False)
        headers, before = preview.overview.headers, self.named()
        if self._can_name and headers and self.reader.quantities:
            self._offer(headers, forget=first)
            mark(self.naming.widget, "hidden", False)
            error = preview.error
            if self.named() or (error and (error.parameter == "columns" or error.code in _UNNAMED)):
                self.naming.open()
        if self.named() != before:
            self._changed()

    def _offer(self, headers: list[str], forget: bool) -> None:
        self._quiet = True
        for quantity, label in self.reader.quantities.items():
            if quantity not in self.menus:
                self.menus[quantity] = control(
                    widgets.Dropdown, tr("Column for {quantity}", quantity=tr(label)), self._named
                )
            menu = self.menus[quantity]
            if forget and menu.value and menu.value not in headers:
                menu.value = ""  # it was a column of the file before
            offer(menu, tr("Automatic"), headers)
        self.naming.body.children = list(self.menus.values())
        self._quiet = False

    def _named(self) -> None:
        if not self._quiet:
            self._edited()

    def _received(self, _: Any) -> None:
        if self.picker.value:
            sent = self.picker.value[-1]
            self.picker.value = ()  # frees the memory, and lets the same file be sent again
            self.add(sent["name"], sent["content"])

    def _take(self, path: Path | None, name: str) -> None:
        earlier, self.path, self.preview = self.path, path, None
        self._show_file(name)
        self._edited()
        if earlier:
            shutil.rmtree(earlier.parent, ignore_errors=True)

    def _show_file(self, name: str) -> None:
        self.picker.description = (
            tr("Replace file: {label}", label=self.entry.heading)
            if self.path
            else tr("Add file: {label}", label=self.entry.heading)
        )
        mark(self._remove, "hidden", not self.path)
        mark(self.naming.widget, "hidden", True)
        self.account.value = self._title.value = ""
        if self.path:
            size = self.path.stat().st_size
            about = f"{round(size / 1e6, 1)} MB" if size > 1e6 else f"{-(-size // 1000)} kB"
            if name != self.path.name:
                about = tr("{size}, called {name} in the report", size=about, name=self.path.name)
            self._title.value = f"<b>{escape(name)}</b> <span>({escape(about)})</span>"


def _account(preview: Preview, worded: Callable[[InputError], str]) -> str:
    overview, reading = preview.overview, preview.reading
    parts = [paragraph(worded(preview.error), "error")] if preview.error else []
    tables = []
    if reading:
        parts.append(paragraph(reading.summary(), "caution" if reading.losses() else "good"))
        parts += [paragraph(in_form_words(remark), "caution") for remark in reading.remarks[:20]]
        used = reading.columns[:_MOST_COLUMNS]
        tables.append(
            table(tr("Columns used"), [tr("Quantity"), tr("Taken from"), tr("Unit")], used)
        )
        if reasons := list(reading.left_out_by_reason().items()):
            tables.append(table(tr("Left out"), [tr("Reason"), tr("Rows")], reasons[:20]))
        if unused := reading.unused_columns[:20]:
            tables.append(
                table(
                    tr("Columns of numbers not used"),
                    [tr("Column"), tr("Numbers"), tr("Reason")],
                    unused,
                )
            )
    elif not preview.error:
        said = tr("The file was added. The report will check it further.")
        if overview.headers:
            said = trn(
                "The file has {count} row under its header. The report will check it further.",
                "The file has {count} rows under its header. The report will check it further.",
                overview.count,
            )
        parts.append(paragraph(said, "good"))
    if overview.headers:
        rows = [row[: _MOST_COLUMNS + 1] for row in overview.rows]
        tables.append(
            table(
                tr("First rows of the file"), [tr("Row"), *overview.headers[:_MOST_COLUMNS]], rows
            )
        )
    return f'{"".join(parts)}<div class="dk-tables">{"".join(tables)}</div>'


class Where(Field):
    """The parameter `where`, as menus of the files' columns and values."""

    def __init__(self, entry: Input, changed: Changed) -> None:
        super().__init__(entry, changed)
        self.help = tr("Choose a column twice to keep two of its values.")
        self.rows: list[tuple[Any, Any]] = []
        self._values: Mapping[str, list[str]] = {}
        self._lines, self._quiet = box("pairs-of-menus"), False
        for column, wanted in (self.default or {}).items():
            for value in wanted if isinstance(wanted, list) else [wanted]:
                self._append(column, str(value))
        self.offer({})
        self._ready(self._heading(), self._lines, self.note)

    def state(self) -> dict[str, Any]:
        kept: dict[str, list[str]] = {}
        for column, value in self.rows:
            if column.value and value.value:
                kept.setdefault(column.value, []).append(value.value)
        return {name: each if len(each) > 1 else each[0] for name, each in kept.items()}

    def offer(self, values: Mapping[str, list[str]]) -> None:
        """Offer these columns, each with its values, and keep one row free."""
        self._values, self._quiet = values, True
        if all(column.value and value.value for column, value in self.rows):
            self._append("", "")
        for column, value in self.rows:
            offer(column, tr("All rows"), values)
            offer(value, tr("Choose…"), values.get(column.value, []))
            value.disabled = not column.value
        self._quiet = False

    def _append(self, name: str, wanted: str) -> None:
        def chosen(reset: bool) -> None:
            if not self._quiet:
                if reset and value.value:
                    value.value = ""
                self.offer(self._values)
                self._edited()

        more = f" ({len(self.rows) + 1})" * bool(self.rows)
        labels = tr("Keep rows by column") + more, tr("Value to keep") + more
        column = control(widgets.Dropdown, labels[0], lambda: chosen(True), options=[name])
        value = control(widgets.Dropdown, labels[1], lambda: chosen(False), options=[wanted])
        self.rows.append((column, value))
        self._lines.children += (column, value)
