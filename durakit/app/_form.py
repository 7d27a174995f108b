"""The inputs of one report: its fields, their places, and the previews that follow them."""

import threading
import time
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

from durakit._declaration import Input
from durakit._translation import tr
from durakit.app import _readers
from durakit.app._account import in_form_words
from durakit.app._added_file import AddedFile, Allowed
from durakit.app._fields import Field, field_for, with_labels
from durakit.app._menus import Where
from durakit.app._outline import outline_of
from durakit.app._photos import Photos
from durakit.app._typed_text import kinds
from durakit.app._uploads import SurveyWorkbook, Upload, is_upload
from durakit.app._widgets import Changed, Fold, box, html, mark, paragraph
from durakit.parameters import Expression
from durakit.studies._structure.file_settings import FILES, paths_in
from durakit.studies._structure.inputs import SteelFiles
from durakit.units import InputError

_BESIDE_FILES = ("unit", "depth_unit", "age_years", "electrode", "where")
_SET_FOR_EACH_FILE = ("where", "columns", "unit", "depth_unit", "electrode")
_TYPING_S = 0.2


class Form:
    """The fields of the notebook at `path`. Uploads go in `folder`; any edit calls `changed`."""

    def __init__(self, path: Path, folder: Path, changed: Changed = lambda: None) -> None:
        self.path, self.outline, self._changed = path, outline_of(path), changed
        self._lock = threading.RLock()
        self._asked: dict[AddedFile, str] = {}
        self._queue: dict[AddedFile, _readers.Values] = {}
        self._reading: threading.Thread | None = None
        self._refused: Field | None = None
        self._putting = False
        entries = self.outline.entries
        self._per_file = _maps(entries, "file_settings")
        allowed = Allowed(_maps(entries, "columns"), _maps(entries, "where"), self._per_file)
        self.uploads = {
            name: Upload(entry, self._edited, folder, self._file_names, allowed)
            for name, entry in entries.items()
            if is_upload(entry)
        }
        self.workbook: SurveyWorkbook | None = None
        under_files = {"file_settings"} if self._per_file else set()
        if self._per_file and (study := self.outline.study) and issubclass(study, SteelFiles):
            self.workbook = SurveyWorkbook(study, self._edited, folder, self._file_names)
            for name in self.uploads.keys() & set(FILES):
                self.uploads[name].workbook = self.workbook
                if not self.uploads[name].reader.quantities:  # it takes the workbook alone
                    under_files.add(self.uploads.pop(name).name)
        self._all_uploads = [*filter(None, [self.workbook]), *self.uploads.values()]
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
        if self._per_file:
            # What a user's copy of the lesson sets for all files must stay in sight.
            under_files |= {
                n for n in _SET_FOR_EACH_FILE if n in entries and not entries[n].default
            }
        elif allowed.columns and any(each.reader.quantities for each in self.uploads.values()):
            under_files.add("columns")
        self.fields: dict[str, Field] = {
            name: self.uploads.get(name) or self._photos.get(name) or self._field(entry)
            for name, entry in entries.items()
            if name not in under_files
        }
        self.folds = {heading: Fold(tr(heading)) for heading in self.outline.sections}
        self._main, self._beside = box("grid"), box("grid beside")  # not translated
        self.widget = box("stack", self._cards())
        self._arrange()

    def values(self) -> dict[str, Any]:
        """The parameters that were changed. A field that cannot be read raises InputError."""
        values = {n: f.value() for n, f in self.fields.items() if f.touched and self._counts(n)}
        if self.workbook and self.workbook.files:
            values |= self._with_workbook(values, self.workbook.files[0].place)
        return values | self._from_files(self._added(), values)

    def files(self) -> dict[str, Path]:
        """Each upload, by the place that `values` gives for it."""
        files = {each.place: each.path for each in self._added()}
        return files | {k: v for each in self._photos.values() for k, v in each.files().items()}

    def kept(self) -> dict[str, Any]:
        """What a job keeps of each field that was changed. The survey workbook's name is empty."""
        return {name: each.kept() for name, each in self._named().items() if each.touched}

    def put(self, kept: Mapping[str, Any]) -> None:
        """Show what a job keeps, and the defaults elsewhere. Other lessons' inputs are ignored."""
        with self._lock:
            self._putting = True
            try:
                self._clear_refusal()
                # What a job sets for all its files together needs a field, to stay in sight.
                for name in (n for n in _SET_FOR_EACH_FILE if n in kept and n not in self.fields):
                    if name in self.outline.entries:
                        self.fields[name] = self._field(self.outline.entries[name])
                fields = self._named()
                stale = [n for n, f in fields.items() if f.kept() != kept.get(n)]
                for name in (each for each in stale if fields[each].touched):
                    fields[name].reset()  # first, which frees the names of its files
                for name in (each for each in stale if each in kept):
                    fields[name].put(kept[name])
            finally:
                self._putting = False
        self._edited()

    def state(self) -> str:
        """Differs whenever an input does."""
        return repr(sorted(self.kept().items()))

    def check(self) -> Field | None:
        """Clear the last run's error, and point to the first field that cannot be read."""
        self._clear_refusal()
        for field in self._all_fields():
            try:
                if field.touched:
                    field.value()
            except InputError as error:
                return self._point_to(field, with_labels(error, self.outline.entries))
        self.settle()
        for upload in self.uploads.values():
            for file in (each for each in upload.files if each.is_asking):
                text = tr("Answer the question on {file} first.", file=file.path.name)
                self._refused = self._point_to(upload, text)
                return upload
        return None

    def show_refusal(self, error: InputError) -> Field | None:
        """Put a run's error beside its parameter's field, or else by the file that it names."""
        files = [(file, upload) for upload in self._all_uploads for file in upload.files]
        files.sort(key=lambda each: -len(each[0].path.name))
        quoted = [upload for file, upload in files if file.path.name in str(error)]
        named = [u for file, u in files if error.parameter == "columns" and file.columns.named]
        name = error.parameter
        own = [self.fields[name]] if name in self.fields and self._counts(name) else []
        if self.workbook and self.workbook.files and name in FILES and self.workbook in quoted:
            own = []  # the file of that parameter is a sheet of the workbook
        candidates: list[Field] = [*own, *quoted, *named]
        if not candidates:
            return None
        self._refused = self._point_to(candidates[0], self.worded(error))
        return self._refused

    def worded(self, error: InputError) -> str:
        """An error as the form shows it, with labels in place of the parameters' names."""
        text = with_labels(error, self.outline.entries)
        return in_form_words(InputError(text, code=error.code, parameter=error.parameter))

    def settle(self) -> None:
        """Wait until the previews are up to date."""
        while True:
            with self._lock:  # a thread that is held here has been started
                reading = self._reading
            if not reading:
                return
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
        files = [self.workbook.widget, *files] if self.workbook else files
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
        moved = [] if self._per_file else self._shared_beside_files()

        def staying(names: list[str]) -> tuple[Any, ...]:
            names = [n for n in names if n in self.fields and n not in (*moved, *self._in_view)]
            return tuple(self.fields[n].widget for n in names if self._counts(n))

        self._main.children = staying(self.outline.main)
        for heading, fold in self.folds.items():
            fold.body.children = staying(self.outline.sections[heading])
            mark(fold.widget, "hidden", not fold.body.children)
            fold.count(
                sum(f.differs for f in self.fields.values() if f.widget in fold.body.children)
            )
        for file in self._added():
            file.count_changes()
        self._beside.children = [self.fields[name].widget for name in moved]
        mark(self._beside, "hidden", not moved)

    def _shared_beside_files(self) -> list[str]:
        needs = {name for each in self._added() for name in each.reader.needs}
        if isinstance(self.fields.get("where"), Where) and self._counts("where"):
            needs.add("where")
        previews = (each.preview for each in self._added() if each.preview)
        if any(each.error and each.error.parameter == "electrode" for each in previews) or (
            "electrode" in self.fields and self.fields["electrode"].widget in self._beside.children
        ):
            needs.add("electrode")  # for potentials that stand beside other readings
        return [name for name in _BESIDE_FILES if name in needs and name in self.fields]

    def _compare_files(self) -> None:
        if self._per_file:
            for file in (added := self._added()):
                file.compare_with([each for each in added if each is not file])

    def _counts(self, name: str) -> bool:
        """Rows that were chosen from a file must not go on to filter the lesson's example."""
        field = self.fields[name]
        tables = any(each.reader is not _readers.LOGO for each in self._added())
        return not isinstance(field, Where) or bool(field.default) or tables

    def _added(self) -> list[AddedFile]:
        return [file for each in self._all_uploads for file in each.files]

    def _named(self) -> dict[str, Field]:
        return self.fields | ({"": self.workbook} if self.workbook else {})

    def _all_fields(self) -> list[Field]:
        return [*self.fields.values(), *(f for each in self._added() for f in each.inputs.values())]

    def _file_names(self) -> list[str]:
        return [path.name for path in self.files().values()]

    def _with_workbook(self, values: _readers.Values, place: str) -> dict[str, Any]:
        """The survey workbook goes in the first parameter that has no file of its own."""
        names = [name for name in FILES if name in self.outline.entries]
        name = next((each for each in names if not values.get(each)), names[0])
        others = paths_in(values.get(name))
        return {name: [place, *others] if others else place}

    def _from_files(self, files: list[AddedFile], values: _readers.Values) -> dict[str, Any]:
        """The parameters that the menus under these files set, on top of `values`."""
        own = {file.path.name: settings for file in files if (settings := file.settings())}
        chosen: dict[str, dict[str, Any]] = {"file_settings": own}
        if not self._per_file:
            named: dict[str, list[str]] = {}
            for quantity, header in (pair for f in files for pair in f.columns.named.items()):
                named[quantity] = list(dict.fromkeys([*named.get(quantity, []), *paths_in(header)]))
            sheets = [each["sheet"] for each in own.values() if "sheet" in each]
            chosen = {
                "columns": {q: each if len(each) > 1 else each[0] for q, each in named.items()},
                "where": {"sheet": sheets[0]} if sheets else {},
            }
        return {
            name: (values.get(name, self.outline.entries[name].default) or {}) | value
            for name, value in chosen.items()
            if value
        }

    def _point_to(self, field: Field, message: str) -> Field:
        field.show_error(message, jump=True)
        for fold in self.folds.values():
            if field.widget in fold.body.children:
                fold.open()
        for file in self._added():
            if field.widget in file.fold.body.children:
                file.fold.open()
        return field

    def _clear_refusal(self) -> None:
        if self._refused:
            self._refused.show_error("")
        self._refused = None

    def _edited(self) -> None:
        with self._lock:
            if self._putting:
                return
            if self._refused and not self._refused.error:
                self._refused = None
            self._arrange()
            self._compare_files()
            self._ask_for_previews()
        self._changed()

    def _ask_for_previews(self) -> None:
        entries = self.outline.entries.values()
        values = {e.name: e.default for e in entries if type(e.default) is not Expression}
        typed = {}
        # A survey workbook may state any of the inputs, and what was typed outranks it.
        for name in (n for n, f in self.fields.items() if not isinstance(f, Upload | Photos)):
            try:
                if self.fields[name].touched:
                    typed[name] = self.fields[name].value()
            except InputError:
                continue  # its own field says so
        previews = (each.preview for each in self._added() if each.preview)
        values |= {entry.name: value for each in previews for entry, value in each.stated} | typed
        values |= {e.name: e.assumed for e in entries if values.get(e.name) is None and e.assumed}
        readers = {name: each.reader for name, each in self.uploads.items()}
        paths = {name: [str(f.path) for f in each.files] for name, each in self.uploads.items()}
        added = self._added()
        self._asked = {file: asked for file, asked in self._asked.items() if file in added}
        self._queue = {file: queued for file, queued in self._queue.items() if file in added}
        for file in added:
            own = values | self._from_files([file] if self._per_file else added, values)
            if self.workbook and file in self.workbook.files:
                given = typed | {name: each for name, each in paths.items() if each}
                settings: _readers.Values = given | self._with_workbook(given, str(file.path))
            else:
                settings = _readers.settings_for(file.reader, file.path, own, readers, paths)
            if self._asked.get(file) != repr(settings):
                self._asked[file], self._queue[file] = repr(settings), settings
                file.wait()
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
                file = next(iter(self._queue))
                settings = self._queue.pop(file)
            try:
                if self.workbook and file.reader is _readers.WORKBOOK:
                    preview = _readers.workbook_preview(file.path, settings, self.workbook.study)
                else:
                    preview = _readers.preview(file.reader, file.path, settings)
            except Exception as error:  # whatever it is, the page must not wait for ever
                preview = _readers.Preview(
                    _readers.Overview(),
                    error=InputError(
                        tr("It cannot be read: {error}", error=error), code="unreadable"
                    ),
                )
            with self._lock:
                if file not in self._queue and file in self._added():
                    self._show(file, preview)

    def _show(self, file: AddedFile, preview: _readers.Preview) -> None:
        if isinstance(self._refused, Upload) and file in self._refused.files:
            self._clear_refusal()
        file.show(preview, self.worded)
        if file.reader is _readers.WORKBOOK:
            self._ask_for_previews()  # its age and mix serve the other files too
        self._compare_files()
        self._arrange()
        if isinstance(where := self.fields.get("where"), Where):
            values: dict[str, list[str]] = {}
            for each in (e.preview for e in self._added() if e.preview):
                for header, found in each.overview.values.items():
                    values[header] = [*values.get(header, []), *found]
            where.filter.offer(values)


def _maps(entries: dict[str, Input], name: str) -> bool:
    """Whether the notebook has this parameter, as a mapping that the form can add to."""
    entry = entries.get(name)
    return bool(entry and "dict" in kinds(entry.type) and isinstance(entry.default, dict | None))
