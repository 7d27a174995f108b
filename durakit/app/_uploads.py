"""The field of a file parameter: adding files, and removing them."""

import re
import shutil
import uuid
from collections.abc import Callable, Collection
from html import escape
from pathlib import Path
from typing import Any

from durakit._declaration import Input
from durakit._translation import later, tr
from durakit.app._added_file import AddedFile, Allowed
from durakit.app._fields import Field
from durakit.app._readers import READERS, WORKBOOK
from durakit.app._typed_text import kinds
from durakit.app._widgets import Changed, box, html, mark, paragraph, picker
from durakit.data.decoding import MAX_BYTES
from durakit.data.survey_workbook import is_survey_workbook
from durakit.data.template import FILE_NAME
from durakit.files import safe_name, write_atomic
from durakit.studies._structure.inputs import SteelFiles


def stored_name(name: str, taken: Collection[str]) -> str:
    """A name for an upload that is valid on every system, and none of `taken`.

    >>> stored_name("Cores.CSV", ["cores.csv"]), stored_name("../x", [])
    ('Cores (2).CSV', 'x-d6b96a97')
    """
    parts = re.fullmatch(r"(.+)(\.[A-Za-z0-9]{1,8})", name, re.DOTALL)
    stem, suffix = (safe_name(parts[1]), parts[2]) if parts else (safe_name(name), "")
    names = [stem + suffix, *(f"{stem} ({n + 2}){suffix}" for n in range(len(taken)))]
    return next(each for each in names if each.casefold() not in map(str.casefold, taken))


def store(folder: Path, name: str, content: bytes | memoryview, taken: Collection[str]) -> Path:
    """Keep an upload. It is never changed or removed, since several jobs may hold it."""
    path = folder / uuid.uuid4().hex / stored_name(name, taken)
    write_atomic(path, bytes(content))
    return path


def apart(folder: Path, path: Path, taken: Collection[str]) -> Path:
    """A stored file, or a copy under another name if its own is `taken`."""
    is_taken = path.name.casefold() in map(str.casefold, taken)
    return store(folder, path.name, path.read_bytes(), taken) if is_taken else path


def is_upload(entry: Input) -> bool:
    """Whether a parameter takes files, other than photographs."""
    is_file = entry.name.endswith("_file") or entry.holds in READERS.keys() - {""}
    return is_file and bool({"str", "Any"} & set(kinds(entry.type)))


def too_large(name: str, content: bytes | memoryview) -> str:
    """A sentence that refuses an upload for its size, or nothing."""
    if len(content) <= MAX_BYTES:
        return ""
    return tr("{name} is larger than the limit of {limit} MB.", name=name, limit=MAX_BYTES // 10**6)


class Upload(Field):
    """A parameter of one file, or of `several`. `taken` gives the names of the form's files."""

    def __init__(
        self,
        entry: Input,
        changed: Changed,
        folder: Path,
        taken: Callable[[], list[str]],
        allowed: Allowed,
    ) -> None:
        super().__init__(entry, changed)
        self.reader, self.several = READERS[entry.holds], "list" in kinds(entry.type)
        self.files: list[AddedFile] = []
        self.workbook: Upload | None = None  # the field that takes a survey workbook added here
        self._folder, self._taken, self._allowed = folder, taken, allowed
        if self.default:
            self.help += " " + tr(
                "Without a file, the notebook takes {default}.", default=self.default
            )
        self.picker = picker("", self._received, multiple=self.several)
        self._list = box("stack")
        self._top = box("tools top", [self._heading(), self.picker])  # not translated
        mark(self.widget, "file", True)
        self._ready(self._top, self.note, self._list)
        self._draw()

    def state(self) -> list[Path]:
        return [each.path for each in self.files]

    def value(self) -> str | list[str]:
        """The place of each file as seen from its report."""
        places = [each.place for each in self.files]
        return places if len(places) > 1 else "".join(places)

    def kept(self) -> list[dict[str, Any]]:
        return [each.kept() for each in self.files]

    def put(self, kept: Any) -> None:
        self.files = []
        for each in kept:
            path = apart(self._folder, Path(each["path"]), self._taken())
            self.files.append(file := self._file(path, each["name"]))
            file.put(each["settings"])
        self._keep(self.files)

    def add(self, name: str, content: bytes | memoryview) -> None:
        """Take one more file, or one in place of the earlier, which stays if this is refused."""
        self.show_error(self._take(name, content))

    def remove(self, file: AddedFile) -> None:
        self._keep([each for each in self.files if each is not file])

    def _take(self, name: str, content: bytes | memoryview) -> str:
        """Store a file, or say why not."""
        replaced = self.files[0] if self.files and not self.several else None
        stays = " " + tr("{name} is still in use.", name=replaced.path.name) if replaced else ""
        if problem := too_large(name, content):
            return f"{problem} {tr('Split it.')}{stays}"
        others = [each for each in self._taken() if not replaced or each != replaced.path.name]
        try:
            path = store(self._folder, name, content, others)
        except OSError as error:
            return f"{error}{stays}"
        if self.workbook and is_survey_workbook(path):
            shutil.rmtree(path.parent, ignore_errors=True)
            self.workbook.add(name, content)
            for each in self.workbook.files:
                mark(each.widget, "jump", True)
            return ""
        if self.reader is WORKBOOK and not is_survey_workbook(path):
            shutil.rmtree(path.parent, ignore_errors=True)
            text = tr("{name} is not the survey workbook. Add it below, as a table.", name=name)
            return text + stays
        file = self._file(path, name)
        file.earlier_names = replaced.columns.chosen if replaced else {}
        self._keep([file] if replaced else [*self.files, file])
        return ""

    def _file(self, path: Path, name: str) -> AddedFile:
        return AddedFile(path, name, self.reader, self._allowed, self._edited, self.remove)

    def _received(self, sent: list[tuple[str, Any]]) -> None:
        self.show_error("\n".join(filter(None, [self._take(*each) for each in sent])))

    def _change(self) -> str:
        return ""  # a file speaks for itself

    def _keep(self, files: list[AddedFile]) -> None:
        self.files = files
        self._draw()
        self._edited()

    def _draw(self) -> None:
        label = self.entry.heading
        if not self.files:
            self.picker.description = tr("Add file: {label}", label=label)
        elif self.several:
            self.picker.description = tr("Add another file: {label}", label=label)
        else:
            self.picker.description = tr("Replace file: {label}", label=label)
        self._list.children = [each.widget for each in self.files]
        mark(self._list, "hidden", not self.files)


class SurveyWorkbook(Upload):
    """The survey workbook: the empty one to download, and a filled-in one to add.

    It has no parameter of its own: any parameter of a survey file takes it.
    """

    def __init__(
        self,
        study: type[SteelFiles],
        changed: Changed,
        folder: Path,
        taken: Callable[[], list[str]],
    ) -> None:
        self.study = study
        entry = Input("", "str", "", "", label=later("Survey workbook"), holds="workbook")
        super().__init__(entry, changed, folder, taken, Allowed())
        label = escape(tr("Download the empty workbook"))
        link = f'<div class="dk-downloads"><a href="/{FILE_NAME}" download>{label}</a></div>'
        heading, picker = self._top.children
        self._top.children = [heading, html(link, "link"), picker]
        mark(self.widget, "workbook", True)

    def _about(self) -> str:
        return paragraph(
            tr(
                "It has a sheet for each kind of reading, and one for the title block and zones. "
                "Fill it in and add it here, and the report needs no other file. If you have "
                "tables of your own, add them below instead."
            )
        )
