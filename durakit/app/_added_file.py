"""One file that was added to the form: how it was read, its questions, and its own settings."""

import filecmp
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from durakit._messages import listed, quoted_text
from durakit._translation import tr
from durakit.app._account import account
from durakit.app._fields import Field, Single
from durakit.app._menus import ColumnNames, RowFilter, Sheets
from durakit.app._readers import POTENTIALS, Preview, Reader
from durakit.app._widgets import Changed, Fold, box, button, html, mark, paragraph
from durakit.data.cells import looks_numeric
from durakit.data.question import Question
from durakit.studies._structure.file_settings import paths_in
from durakit.studies._structure.inputs import StructureInputs
from durakit.units import InputError

OWN_INPUTS = ("unit", "depth_unit", "age_years", "electrode")
_UNNAMED = ("no_header_row", "no_unit")  # what naming a column may cure


@dataclass(frozen=True)
class Allowed:
    """What a notebook lets a file say: `columns`, `where.sheet`, or all of `file_settings`."""

    columns: bool = False
    sheet: bool = False
    settings: bool = False


def own_inputs(reader: Reader) -> list[str]:
    """The inputs that a file of this kind may set for itself."""
    return [key for key in OWN_INPUTS if reader.key and key in (*reader.needs, "electrode")]


class AddedFile:
    """The file that the user called `name`, stored at `path`."""

    def __init__(
        self,
        path: Path,
        name: str,
        reader: Reader,
        allowed: Allowed,
        changed: Changed,
        remove: Callable[["AddedFile"], None],
    ) -> None:
        self.path, self.reader, self._allowed, self._changed = path, reader, allowed, changed
        self.name = name
        self.preview: Preview | None = None
        self.is_asking = False
        self.earlier_names: dict[str, str] = {}  # those of the file that this one replaced
        self.sheets, self.filter = Sheets(changed, allowed.settings), RowFilter(changed)
        self.columns = ColumnNames(reader.quantities, changed)
        declared = StructureInputs.declared()
        self.inputs: dict[str, Field] = {
            key: Single(declared[key], changed) for key in own_inputs(reader) if allowed.settings
        }
        self.account, self.caution = html(), html()
        heading = tr("Rows, units and columns") if allowed.settings else tr("Name the columns")
        self.fold = Fold(heading)
        mark(self.fold.widget, "hidden", True)
        self._needed = box("grid beside hidden")  # not translated
        # not translated
        drop = button(tr("Remove file: {label}", label=name), lambda: remove(self), "short drop")
        top = box("tools top", [html(_title(path, name), "name"), drop])  # not translated
        parts = [self.sheets.widget, self.caution, self.columns.asked, self.account, self._needed]
        self.widget = box("added", [top, *parts, self.fold.widget])

    @property
    def place(self) -> str:
        """The file's place as seen from its report."""
        return f"inputs/{self.path.name}"

    def settings(self) -> dict[str, Any]:
        """This file's entry in `file_settings`, without an input that cannot be read."""
        sheets = self.sheets.chosen()
        own: dict[str, Any] = {
            "sheet": sheets[0] if len(sheets) == 1 else sheets,
            "where": self.filter.chosen(),
            "columns": self.columns.named,
        }
        own = {key: value for key, value in own.items() if value}
        return own | {k: f.value() for k, f in self.inputs.items() if f.touched and not f.error}

    def kept(self) -> dict[str, Any]:
        """What a job keeps of it: its settings are as they were typed."""
        typed = {key: field.kept() for key, field in self.inputs.items() if field.touched}
        return {"path": str(self.path), "name": self.name, "settings": self.settings() | typed}

    def put(self, settings: dict[str, Any]) -> None:
        self.sheets.put(paths_in(settings.get("sheet")))
        self.filter.put(settings.get("where", {}))
        self.columns.put(settings.get("columns", {}))
        for key in self.inputs.keys() & settings.keys():
            self.inputs[key].put(settings[key])

    def count_changes(self) -> None:
        folded = (f for f in self.inputs.values() if f.widget not in self._needed.children)
        self.fold.count(
            len(self.filter.chosen()) + len(self.columns.chosen) + sum(f.differs for f in folded)
        )

    def wait(self) -> None:
        """Say that what is shown is about to change."""
        mark(self.account, "waiting", True)
        if not self.preview:
            self.account.value = paragraph(tr("Reading the file…"))

    def show(self, preview: Preview, worded: Callable[[InputError], str]) -> None:
        """Show how the file was read, and offer what it holds."""
        self.preview, error, overview = preview, preview.error, preview.overview
        can_name = self._allowed.columns and bool(self.reader.quantities)
        question = error if isinstance(error, Question) else None
        if question and not (can_name and question.parameter and question.choices):
            question = None  # no menu could answer it
        self.is_asking = bool(question)
        self.account.value = account(preview, worded, self.is_asking)
        mark(self.account, "waiting", False)
        kept = {q: header for q, header in self.earlier_names.items() if header in overview.headers}
        self.columns.chosen, self.earlier_names = kept | self.columns.chosen, {}
        if self._allowed.sheet:
            self.sheets.offer(overview.sheets)
        self.filter.offer(overview.values)
        if can_name:
            self.columns.offer(overview.headers)
            self.columns.ask(question)
            self._arrange(None if question else error)
            mark(self.fold.widget, "hidden", not (overview.headers or self.settings()))
        if kept or (question and question.quantity == "count"):
            self.fold.open()
        if kept:
            self._changed()

    def compare_with(self, others: Sequence["AddedFile"]) -> None:
        """Warn if another file keeps one part of the structure, and this one keeps others too."""
        values = self.preview.overview.values if self.preview else {}
        mine = self.filter.chosen()
        warnings = (
            tr(
                "{other} keeps only {kept}, but this file also holds {rest} in its column "
                "{column}. To match, keep rows by that column under “Rows, units and columns”.",
                other=other.path.name,
                kept=listed(kept, 3, quoted=True),
                rest=listed([each for each in found if each not in kept], 3, quoted=True),
                column=quoted_text(column),
            )
            for other in others
            for kept in other.parts_kept()
            for column, found in values.items()
            if column not in mine and set(kept) < set(found)
        )
        self.caution.value = paragraph(next(warnings, ""), "caution")
        for other in (each for each in others if self._reads_other_sheets(each)):
            text = tr(
                "{other} is read from {sheets}. This file has that name too, but it is not ticked.",
                other=other.path.name,
                sheets=listed(other.sheets.chosen(), 3, quoted=True),
            )
            self.caution.value = paragraph(text, "caution")

    def _reads_other_sheets(self, other: "AddedFile") -> bool:
        """One workbook may be added twice, for its sheets of different readings. One kind of
        reading may also come from one part's sheet in each of two files."""
        theirs = set(other.sheets.chosen())
        return bool(
            theirs
            and other.reader is not self.reader
            and theirs <= self.sheets.boxes.keys()
            and theirs.isdisjoint(self.sheets.chosen())
            and not filecmp.cmp(self.path, other.path, shallow=False)
        )

    def parts_kept(self) -> list[list[str]]:
        """The chosen sheets, and each filter's values. A number may mean anything elsewhere."""
        filters = (
            each if isinstance(each, list) else [each] for each in self.filter.chosen().values()
        )
        parts = (self.sheets.chosen(), *filters)
        return [each for each in parts if each and not any(map(looks_numeric, each))]

    def _arrange(self, error: InputError | None) -> None:
        """An input that the file lacks comes out of the fold, and stays in view."""
        lacking = error.parameter if error else ""
        if error and error.code == "no_unit" and lacking not in self.inputs:
            lacking = "depth_unit"
        needed = [
            field.widget
            for name, field in self.inputs.items()
            if name == lacking or field.widget in self._needed.children
        ]
        # Potentials may stand beside any readings, but most files have none.
        folded = [
            field.widget
            for name, field in self.inputs.items()
            if field.widget not in needed
            and (name != "electrode" or self.reader is POTENTIALS or field.touched)
        ]
        rows = [self.filter.widget] if self._allowed.settings else []
        self.fold.body.children = [*rows, *folded, self.columns.widget]
        self._needed.children = needed
        mark(self._needed, "hidden", not needed)
        if (
            error
            and lacking not in self.inputs
            and (lacking == "columns" or error.code in _UNNAMED)
        ):
            self.fold.open()


def _title(path: Path, name: str) -> str:
    size = path.stat().st_size
    about = f"{round(size / 1e6, 1)} MB" if size > 1e6 else f"{-(-size // 1000)} kB"
    if name != path.name:
        about = tr("{size}, called {name} in the report", size=about, name=path.name)
    return f"<b>{escape(name)}</b> <span>({escape(about)})</span>"
