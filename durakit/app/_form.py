"""The inputs of one report: its fields, their places, and the previews that follow them."""

import threading
import time
from html import escape
from pathlib import Path
from typing import Any

from durakit._declaration import Input
from durakit._translation import tr
from durakit.app import _readers
from durakit.app._fields import Field, field_for, with_labels
from durakit.app._outline import outline_of
from durakit.app._photos import Photos
from durakit.app._typed_text import kinds
from durakit.app._uploads import Upload, Where, in_form_words
from durakit.app._widgets import Changed, Fold, box, html, mark, paragraph
from durakit.parameters import Expression
from durakit.units import InputError

_BESIDE_FILES = ("unit", "depth_unit", "age_years", "electrode", "where")
_TYPING_S = 0.2


class Form:
    """The fields of the notebook at `path`. Uploads go in `folder`; any edit calls `changed`."""

    def __init__(self, path: Path, folder: Path, changed: Changed = lambda: None) -> None:
        self.path, self.outline, self._changed = path, outline_of(path), changed
        self._lock = threading.RLock()
        self._asked: dict[str, str] = {}
        self._queue: dict[str, tuple[Path, _readers.Values]] = {}
        self._reading: threading.Thread | None = None
        self._refused: Field | None = None
        entries = self.outline.entries
        self.uploads = {
            name: Upload(entry, self._edited, folder, self._file_names, _maps(entries, "columns"))
            for name, entry in entries.items()
            if name.endswith("_file") and {"str", "Any"} & set(kinds(entry.type))
        }
        self._photos = {
            name: Photos(entry, self._edited, folder, self._file_names)
            for name, entry in entries.items()
            if entry.holds == "photos" and not entry.default
        }
        # What was seen on the steel can decide a report, so its files are never folded away.
        self._in_view = [
            name
            for name, each in self.uploads.items()
            if name in self.outline.main or each.reader in (_readers.POTENTIALS, _readers.DAMAGE)
        ] + list(self._photos)
        self._needs = {name for each in self.uploads.values() for name in each.reader.needs}
        self._menus = _maps(entries, "columns") and any(
            each.reader.quantities for each in self.uploads.values()
        )
        self.fields: dict[str, Field] = {
            name: self.uploads.get(name) or self._photos.get(name) or self._field(entry)
            for name, entry in entries.items()
            if not (name == "columns" and self._menus)
        }
        self.folds = {heading: Fold(tr(heading)) for heading in self.outline.sections}
        self._main, self._beside = box("grid"), box("grid beside")  # not translated
        self.widget = box("stack", self._cards())
        self._arrange()

    def values(self) -> dict[str, Any]:
        """The parameters that were changed. A field that cannot be read raises InputError."""
        values = {n: f.value() for n, f in self.fields.items() if f.touched and self._counts(n)}
        return values | self._columns()

    def files(self) -> dict[str, Path]:
        """Each upload, by the place that `values` gives for it."""
        files = {each.value(): each.path for each in self.uploads.values() if each.path}
        return files | {k: v for each in self._photos.values() for k, v in each.files().items()}

    def state(self) -> str:
        """Differs whenever an input does."""
        return repr([[each.state() for each in self.fields.values()], self._columns()])

    def check(self) -> Field | None:
        """Clear the last run's error, and point to the first field that cannot be read."""
        self._clear_refusal()
        for field in self.fields.values():
            try:
                if field.touched:
                    field.value()
            except InputError as error:
                return self._point_to(field, with_labels(error, self.outline.entries))
        return None

    def show_refusal(self, error: InputError) -> Field | None:
        """Put a run's error beside its parameter's field, or else by the file that it names."""
        files = {name: each.path.name for name, each in self.uploads.items() if each.path}
        quoted = sorted((n for n in files if files[n] in str(error)), key=lambda n: -len(files[n]))
        named = [n for n in files if error.parameter == "columns" and self.uploads[n].named()]
        candidates = (n for n in (error.parameter, *quoted, *named) if n in self.fields)
        if not (name := next(filter(self._counts, candidates), None)):
            return None
        self._refused = self._point_to(self.fields[name], self.worded(error))
        return self._refused

    def worded(self, error: InputError) -> str:
        """An error as the form shows it, with labels in place of the parameters' names."""
        text = with_labels(error, self.outline.entries)
        return in_form_words(InputError(text, code=error.code, parameter=error.parameter))

    def settle(self) -> None:
        """Wait until the previews are up to date."""
        while reading := self._reading:
            reading.join()

    def _field(self, entry: Input) -> Field:
        name = entry.name
        tables = any(each.reader is not _readers.LOGO for each in self.uploads.values())
        if name == "where" and tables and _maps(self.outline.entries, name):
            return Where(entry, self._edited)
        return field_for(entry, self._edited)

    def _cards(self) -> list[Any]:
        def card(heading: str, lead: str, children: list[Any]) -> Any:
            return box("card", [html(f"<h2>{escape(heading)}</h2>{paragraph(lead)}"), *children])

        files = [self.fields[name].widget for name in self._in_view if name in self.uploads]
        photos = [each.widget for each in self._photos.values()]
        lead = tr("Tables may be CSV, text, Excel or OpenDocument, of up to 50 MB each.")
        inputs = [self._main, *(fold.widget for fold in self.folds.values())]
        if not files:
            return [
                card(
                    tr("Inputs"),
                    "" if self.fields else tr("This notebook has none."),
                    [*inputs, self._beside, *photos],
                )
            ]
        files += [self._beside, *photos]
        return [card(tr("Files"), lead, files), card(tr("Inputs"), "", inputs)]

    def _arrange(self) -> None:
        """Once there is a table, the inputs that say how to read it move next to it."""
        needs = {n for each in self.uploads.values() if each.path for n in each.reader.needs}
        if isinstance(self.fields.get("where"), Where) and self._counts("where"):
            needs.add("where")
        previews = (each.preview for each in self.uploads.values() if each.preview)
        if any(each.error and each.error.parameter == "electrode" for each in previews) or (
            "electrode" in self.fields and self.fields["electrode"].widget in self._beside.children
        ):
            needs.add("electrode")  # for potentials that stand beside other readings
        moved = [name for name in _BESIDE_FILES if name in needs and name in self.fields]

        def staying(names: list[str]) -> tuple[Any, ...]:
            names = [n for n in names if n in self.fields and n not in (*moved, *self._in_view)]
            return tuple(self.fields[n].widget for n in names if self._counts(n))

        self._main.children = staying(self.outline.main)
        for heading, fold in self.folds.items():
            fold.body.children = staying(self.outline.sections[heading])
            mark(fold.widget, "hidden", not fold.body.children)
        self._beside.children = [self.fields[name].widget for name in moved]
        mark(self._beside, "hidden", not moved)

    def _counts(self, name: str) -> bool:
        """Rows that were chosen from a file must not go on to filter the lesson's example."""
        field = self.fields[name]
        tables = (e.path for e in self.uploads.values() if e.reader is not _readers.LOGO)
        return not isinstance(field, Where) or bool(field.default) or any(tables)

    def _file_names(self) -> list[str]:
        return [path.name for path in self.files().values()]

    def _columns(self) -> dict[str, Any]:
        named: dict[str, list[str]] = {}
        for upload in (each for each in self.uploads.values() if each.path):
            for quantity, header in upload.named().items():
                named[quantity] = list(dict.fromkeys([*named.get(quantity, []), header]))
        if not named:
            return {}
        chosen = {q: headers if len(headers) > 1 else headers[0] for q, headers in named.items()}
        return {"columns": (self.outline.entries["columns"].default or {}) | chosen}

    def _point_to(self, field: Field, message: str) -> Field:
        field.show_error(message, jump=True)
        for fold in self.folds.values():
            if field.widget in fold.body.children:
                fold.open()
        return field

    def _clear_refusal(self) -> None:
        if self._refused:
            self._refused.show_error("")
        self._refused = None

    def _edited(self) -> None:
        with self._lock:
            if self._refused and not self._refused.error:
                self._refused = None
            self._arrange()
            self._ask_for_previews()
        self._changed()

    def _ask_for_previews(self) -> None:
        entries = self.outline.entries.values()
        values = {e.name: e.default for e in entries if type(e.default) is not Expression}
        for name in (*self._needs, "where", "columns"):
            try:
                if name in self.fields and self.fields[name].touched:
                    values[name] = self.fields[name].value()
            except InputError:
                continue  # its own field says so
        values |= {e.name: e.assumed for e in entries if values.get(e.name) is None and e.assumed}
        values |= self._columns()
        declared = [each.reader for each in self.uploads.values()]
        given = [each.reader for each in self.uploads.values() if each.path]
        for name, upload in self.uploads.items():
            settings = _readers.settings_for(upload.reader, values, declared, given)
            asked = repr([upload.path, settings])
            if self._asked.get(name) != asked:
                self._asked[name] = asked
                self._queue.pop(name, None)
                if upload.path:
                    self._queue[name] = upload.path, settings
                    upload.wait()
        if self._queue and not self._reading:
            # A large file takes seconds to read, and the page must go on answering.
            self._reading = threading.Thread(target=self._read, daemon=True)
            self._reading.start()

    def _read(self) -> None:
        time.sleep(_TYPING_S)
        while True:
            with self._lock:
                if not self._queue:
                    self._reading = None
                    return
                name = next(iter(self._queue))
                (path, settings), upload = self._queue.pop(name), self.uploads[name]
            try:
                preview = _readers.preview(upload.reader, path, settings)
            except Exception as error:  # whatever it is, the page must not wait for ever
                preview = _readers.Preview(
                    _readers.Overview(),
                    error=InputError(
                        tr("It cannot be read: {error}", error=error), code="unreadable"
                    ),
                )
            with self._lock:
                if name not in self._queue and upload.path == path:
                    self._show(upload, preview)

    def _show(self, upload: Upload, preview: _readers.Preview) -> None:
        if upload is self._refused:
            self._clear_refusal()
        upload.show(preview, self.worded)
        self._arrange()
        if isinstance(where := self.fields.get("where"), Where):
            values: dict[str, list[str]] = {}
            for each in (e.preview for e in self.uploads.values() if e.preview):
                for header, found in each.overview.values.items():
                    values[header] = [*values.get(header, []), *found]
            where.offer(values)


def _maps(entries: dict[str, Input], name: str) -> bool:
    """Whether the notebook has this parameter, as a mapping that the form can add to."""
    entry = entries.get(name)
    return bool(entry and "dict" in kinds(entry.type) and isinstance(entry.default, dict | None))
