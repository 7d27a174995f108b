"""One report: from a notebook and its parameters to a folder of files."""

import json
import os
import platform
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from nbformat import NotebookNode

import durakit
from durakit._declaration import assumed_values
from durakit._legacy.inputs import REPLACEABLE, for_copied_lesson, untyped_in_lesson
from durakit._translation import tr
from durakit.blocks import strict
from durakit.catalogue import find_notebook, lessons
from durakit.data.spreadsheet import Rows, sheet_name, xlsx_bytes
from durakit.files import checksum
from durakit.parameters import Expression, convert_all
from durakit.reports import _stderr, folder, html, pdf, runner, word
from durakit.reports._title_block import PARAMETERS, title_block
from durakit.reports._word_template import Template
from durakit.reports.document import Document, compose
from durakit.reports.parameter_file import FORMAT as FORMAT
from durakit.reports.parameter_file import read_files
from durakit.studies._lesson_inputs import declaration_of
from durakit.studies._structure.inputs import SteelFiles
from durakit.units import InputError

if TYPE_CHECKING:
    from durakit.reports._kernels import Kernels

_PACKAGES = ("numpy", "scipy", "pandas", "matplotlib", "pgmpy", "papermill")
_FILE_ENDINGS = ("_file", "_path", "prices")
_TEXTS = {*PARAMETERS, "remarks", "currency", "group_by", "unit", "depth_unit"}


@dataclass(frozen=True)
class Report:
    """A finished report: its folder, its results.json, and copies kept of users' own files.

    `warnings` are for its author: what the notebook wrote to standard error, and what the PDF or
    Word file could not show.
    """

    folder: Path
    record: dict[str, Any]
    kept: list[Path]
    warnings: list[str] = field(default_factory=list)


def make_report(
    notebook: str | Path,
    parameters: Mapping[str, Any] | None = None,
    out: str | Path = "out",
    *,
    pdf: bool = False,
    show_code: bool = False,
    progress: bool = False,
    docx: bool = False,
    docx_template: str | Path | None = None,
    files: Sequence[str | Path] = (),
) -> Report:
    """Run a lesson or a user's notebook and write its report. A failed run writes nothing.

    If only the PDF or Word file fails, the rest is written before the error is raised.

    Parameters
    ----------
    notebook : str or Path
        A lesson's name or number, or the path of a notebook.
    parameters : mapping, optional
        Values by name, as `durakit list` shows them.
    out : str or Path, default "out"
        The folder to write in.
    pdf, docx : bool, default False
        Whether to add a PDF, and a Word file.
    show_code, progress : bool, default False
        Whether to include the notebook's code, and to show a progress bar.
    docx_template : str or Path, optional
        A company's .docx or .dotx. It implies `docx`.
    files : list of str or Path, optional
        Parameter files, as for `-f`, such as a project file. `parameters` override them.

    Returns
    -------
    Report
        Its folder, its results.json as `record`, and warnings for its author.
    """
    path = find_notebook(notebook)
    template = word.prepare(docx_template) if docx or docx_template else None
    values, left = read_files(path, files, parameters or {})
    job = Job.prepare(path, values, Path(out), pdf, show_code, template, left)
    return job.run(progress=progress)


@dataclass(frozen=True)
class Job:
    """A report whose inputs have been checked, and which has yet to be run."""

    path: Path
    notebook: NotebookNode
    given: dict[str, Any]
    record: dict[str, Any]
    out: Path
    with_pdf: bool
    show_code: bool
    word_template: Template | None = None  # None: no Word file

    @classmethod
    def prepare(
        cls,
        path: Path,
        values: Mapping[str, Any],
        out: Path,
        with_pdf: bool,
        show_code: bool,
        word_template: Template | None = None,
        left: Mapping[str, Any] | None = None,
    ) -> "Job":
        """Check everything that can be checked without starting a kernel.

        `left` holds the values of a project that are for its other lessons.
        """
        notebook = runner.load(path)
        declared = runner.parameters_of(notebook)
        given = convert_all(declared, for_copied_lesson(declared, values))
        defaults = {n: p.default for n, p in declared.items() if type(p.default) is not Expression}
        parameters = defaults | given
        inputs = declaration_of(notebook.cells)
        untyped = {} if inputs else untyped_in_lesson(parameters, given)
        assumed = {name: value for name, value in untyped.items() if name not in REPLACEABLE}
        assumed |= assumed_values(declared, parameters)
        parameters |= dict.fromkeys(untyped)
        taken: dict[str, Any] = {}
        if inputs:  # which also checks one against another
            checked = inputs.of({n: parameters[n] for n in inputs.declared() if n in parameters})
            taken = checked.workbook.values if isinstance(checked, SteelFiles) else {}
        assumed = {name: value for name, value in assumed.items() if name not in taken}
        title_block(parameters)  # refuses a bad logo
        files = _input_files(parameters, path)
        company = [word_template.source] if word_template and word_template.source else []
        check_folder(out, [path, *files.values(), *company], folder.FILES)
        if with_pdf:
            pdf.require()
        record = {
            "format": FORMAT,
            "notebook": path.stem,
            "parameters": strict(parameters | assumed),
            "assumed": strict(assumed),
            "results": {},
            "versions": versions(),
            "inputs": {name: _describe(file, out) for name, file in files.items()},
        }
        if taken:  # apart from the parameters, or they would outrank a corrected workbook
            record["from_workbook"] = strict(taken)
        if left:
            record["left_to_others"] = strict(left)
        return cls(path, notebook, given, record, out, with_pdf, show_code, word_template)

    @property
    def fingerprint(self) -> str:
        """Changes whenever the report would."""
        parts = [folder.cells_checksum(self.notebook), self.record, self.with_pdf, self.show_code]
        if self.word_template:
            parts.append(self.word_template.checksum)
        return checksum(json.dumps(parts).encode())

    def run(
        self,
        *,
        progress: bool = False,
        stop: threading.Event | None = None,
        on_cell: Callable[[int, int], None] | None = None,
        source: "Kernels | None" = None,
    ) -> Report:
        """Run the notebook, and only when every file is ready put them in the folder."""
        done = runner.execute(
            self.notebook, self.given, progress=progress, stop=stop, on_cell=on_cell, source=source
        )
        return self._write(done)

    def _write(self, done: NotebookNode) -> Report:
        warnings = _stderr.take(done)
        record = self.record | {"results": runner.results_of(done)}
        document = compose(done, record, self.path.parent, show_code=self.show_code)
        text = json.dumps(record, indent=2, ensure_ascii=False, allow_nan=False)
        files = {
            "report.html": html.render(document).encode(),
            "tables.xlsx": _workbook(document),
            "results.json": f"{text}\n".encode(),
        }
        extras: dict[str, Callable[[], bytes]] = {}
        if self.with_pdf:
            extras["report.pdf"] = partial(pdf.render, document, warnings)
        if self.word_template:
            extras["report.docx"] = partial(word.render, document, self.word_template, warnings)
        failures = []
        for name, render in extras.items():
            try:
                files[name] = render()
            except Exception as error:  # whatever it is, it must not cost the other files
                failures.append(tr("{name} was not written. {error}", name=name, error=error))
        # Without its fingerprint, a batch takes the report up again.
        fingerprint = "" if failures else self.fingerprint
        kept = folder.publish(self.out, folder.seal(done, files, fingerprint))
        warnings = list(dict.fromkeys(warnings))
        if failures:
            rest = [
                tr("The rest of the report is whole: {folder}", folder=self.out / "report.html")
            ]
            rest += [
                tr("A file that you had changed is kept as {copy}", copy=copy) for copy in kept
            ]
            raise runner.NotebookError("\n".join([*failures, *rest, *warnings]))
        return Report(self.out, record, kept, warnings)


@cache
def versions() -> dict[str, str]:
    """The versions that a result may depend on."""
    ours = {"durakit": durakit.__version__, "python": platform.python_version()}
    return ours | {name: metadata.version(name) for name in _PACKAGES}


def _input_files(parameters: Mapping[str, Any], notebook: Path) -> dict[str, Path]:
    """A lesson's parameter says in its name that it is a file. A user's own notebook need not."""
    own = notebook.resolve() not in {lesson.resolve() for lesson in lessons()}
    names = [n for n in parameters if n.endswith(_FILE_ENDINGS) or (own and n not in _TEXTS)]
    texts = {name: parameters[name] for name in names if isinstance(parameters[name], str)}
    for name in (n for n in names if n.endswith("_file") and isinstance(parameters[n], list)):
        texts |= {f"{name}.{file}": file for file in parameters[name] if isinstance(file, str)}
    if not own:
        texts |= {f"photos.{file}": file for file in parameters.get("photos") or ()}
    paths = {name: os.path.expanduser(text) for name, text in texts.items()}
    return {name: Path(path) for name, path in paths.items() if os.path.isfile(path)}


def _describe(file: Path, out: Path) -> dict[str, str]:
    """A file's checksum, and its place as seen from the report, so that both can move together."""
    try:
        place = Path(os.path.relpath(file.resolve(), out.resolve()))
    except ValueError:  # on another drive
        place = file.resolve()
    return {"path": place.as_posix(), "sha256": checksum(file)}


def check_folder(out: Path, inputs: list[Path], names: tuple[str, ...]) -> None:
    """Refuse a folder that cannot be written, or in which `names` would replace an input."""
    nearest = next(path for path in (out.absolute(), *out.absolute().parents) if path.exists())
    if not nearest.is_dir():
        message = tr(
            "Cannot write the report to {folder}: {nearest} is a file, not a folder.",
            folder=out,
            nearest=nearest,
        )
        raise InputError(message, code="cannot_write")
    if not os.access(nearest, os.W_OK):
        raise InputError(
            tr("Cannot write the report to {folder}: permission denied.", folder=out),
            code="cannot_write",
        )
    outputs = {(out / name).resolve() for name in names}
    for path in inputs:
        if path.resolve() in outputs:
            raise InputError(
                tr(
                    "The report would replace its own input {path}. Choose another --out.",
                    path=path,
                ),
                code="conflict",
            )


def _workbook(document: Document) -> bytes:
    contents: list[list[str]] = [[tr("Sheet"), tr("Table"), tr("In the report")]]
    sheets: dict[str, Rows] = {tr("Contents"): contents}
    tables = (b for b in document.blocks if b["kind"] == "table" and b.get("sheet", True))
    for number, block in enumerate(tables, 1):
        name = sheet_name(f"{number} {block['title']}")
        contents.append([name, block["title"], block.get("label", tr("not shown")).strip(". ")])
        sheets[name] = [block["columns"], *block["rows"]]
    return xlsx_bytes(sheets)
