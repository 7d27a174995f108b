import json
import os
import re
from dataclasses import dataclass
from pathlib import Path

import nbformat
import pytest

from docs._book.runs import run_and_keep
from durakit.catalogue import find_notebook
from durakit.files import checksum, write_atomic
from durakit.reports import runner
from durakit.reports.report import Job, make_report


@dataclass
class Run:
    folder: Path
    results: dict
    notebook: nbformat.NotebookNode

    def texts(self, kind):
        return [block["text"] for block in runner.blocks_of(self.notebook, kind)]

    @property
    def notes(self):
        return self.texts("note")

    @property
    def sentences(self):
        return self.texts("text")

    @property
    def tables(self):
        """Each table by its title, as a mapping of header to column."""
        return {
            block["title"]: {
                header: [row[i] for row in block["rows"]]
                for i, header in enumerate(block["columns"])
            }
            for block in runner.blocks_of(self.notebook, "table")
        }


@pytest.fixture(scope="session")
def run_lesson(tmp_path_factory):
    """Make a lesson's report through papermill, and fail on anything a reader should not see.

    A run with the defaults also makes the PDF, and serves the book. Runs are kept by their
    parameters, where the other workers of this session find them too.
    """
    base = tmp_path_factory.getbasetemp()
    kept = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "lesson_runs"

    def run(name, /, **parameters):
        path = find_notebook(name)
        lesson = path.stem
        key = json.dumps([lesson, parameters], default=str, sort_keys=True)
        pointer = kept / checksum(key.encode())
        if not pointer.exists():
            folder = tmp_path_factory.mktemp(lesson)
            with pytest.MonkeyPatch.context() as patch:
                patch.chdir(folder)
                if parameters:
                    make_report(name, parameters, folder)
                else:
                    job = Job.prepare(path, {}, folder, with_pdf=True, show_code=False)
                    assert job._write(run_and_keep(path, run.for_book)).warnings == []
            write_atomic(pointer, os.fsencode(folder))
        folder = Path(os.fsdecode(pointer.read_bytes()))
        results = json.loads((folder / "results.json").read_bytes())["results"]
        done = Run(folder, results, nbformat.read(folder / "report.ipynb", as_version=4))
        check_outputs(done)
        return done

    run.for_book = kept / "book"
    return run


def check_outputs(run):
    for cell in run.notebook.cells:
        for output in cell.get("outputs", []):
            assert output.get("name") != "stderr", f"a stray warning: {output.text}"
            assert output.output_type == "display_data", f"raw output {output} of:\n{cell.source}"
    findings = [block["finding"] for block in runner.blocks_of(run.notebook, "figure")]
    for text in run.sentences + run.notes + findings:
        assert not re.search(r"\bnan\b|\binf\b|np\.float|array\(|\.\d{9}|(after|at|in) never", text)
