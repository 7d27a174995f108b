"""Run the lessons, the sheets' first cells and the sample report, or reuse an earlier run."""

import ast
import base64
import contextlib
import copy
import gzip
import json
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache, partial
from pathlib import Path
from typing import Any

import nbformat
from sphinx.errors import SphinxError
from sphinx.util import logging

import durakit
from durakit.files import checksum, write_atomic
from durakit.reports import runner
from durakit.reports.batch import _cores
from durakit.reports.report import Job, versions

from . import frames

SAMPLE_FILES = ("report.html", "tables.xlsx", "results.json")
_MOST_KERNELS = 8  # each takes a few hundred MB
_LOG = logging.getLogger(__name__)


class RunError(SphinxError):
    category = "A notebook failed"


def run_all(lessons: list[Path], sheets: list[Path], sample: Path, kept: Path) -> dict[str, Any]:
    """Each lesson's cells under its stem, with the keys "sheets" and "sample"."""
    jobs: dict[str, tuple[list[Path], Callable[[threading.Event], Any]]] = {
        "sample": ([sample], partial(_sample, sample)),
        # The later lessons are the longer ones, so they start first.
        **{path.stem: ([path], partial(_lesson, path)) for path in reversed(lessons)},
        "sheets": (sheets, partial(_numbers, sheets)),
    }
    done, missing = {}, {}
    for name, (sources, job) in jobs.items():
        key = _key(sources)
        try:
            done[name] = json.loads(gzip.decompress((kept / name).read_bytes()))[key]
        except Exception:  # absent, outdated or damaged: running it again mends all three
            missing[name] = key, job
    _LOG.info("notebooks: %d runs reused, %d to make", len(done), len(missing))

    stop = threading.Event()
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        contextlib.chdir(folder),
        ThreadPoolExecutor(min(_cores(), _MOST_KERNELS)) as pool,
    ):
        names = {pool.submit(job, stop): name for name, (_, job) in missing.items()}
        try:
            for future in as_completed(names):
                name = names[future]
                try:
                    done[name] = future.result()
                except (runner.NotebookError, durakit.InputError) as error:
                    raise RunError(f"{name}: {error}") from None
                _keep(kept / name, missing[name][0], done[name])
                _LOG.info("ran %s", name)
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    return done


def run_and_keep(lesson: Path, kept: Path) -> nbformat.NotebookNode:
    """Run a lesson for a later build, and return it as a report would have run it.

    The tests call this, so that one run serves both.
    """
    done = runner.execute(_with_frames(lesson))
    _keep(kept / lesson.stem, _key([lesson]), _cells(copy.deepcopy(done)))
    done.cells = [cell for cell in done.cells if "frames" not in cell.metadata.tags]
    return done


def _key(sources: list[Path]) -> str:
    return checksum(json.dumps([_library(), *((s.name, checksum(s)) for s in sources)]).encode())


def _keep(file: Path, key: str, run: Any) -> None:
    write_atomic(file, gzip.compress(json.dumps({key: run}).encode(), 1))


@cache
def _library() -> list[Any]:
    """Whatever a run depends on, besides its notebook."""
    package = Path(durakit.__file__).parent
    files = sorted(
        path
        for path in package.rglob("*")
        if path.is_file() and not {"__pycache__", "course"} & set(path.relative_to(package).parts)
    )
    return [versions(), *map(checksum, [*files, Path(__file__), Path(frames.__file__)])]


def _lesson(path: Path, stop: threading.Event) -> list[dict[str, Any]]:
    return _cells(runner.execute(_with_frames(path), stop=stop))


def _with_frames(path: Path) -> nbformat.NotebookNode:
    """The lesson, with a cell after each explorer that draws its frames."""
    notebook = runner.load(path)
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        for name in _explorers(cell.source) if cell.cell_type == "code" else ():
            call = f"__import__('runpy').run_path({frames.__file__!r})['publish']"
            source = f"{call}({name}, {path.stem!r})"
            cells.append(nbformat.v4.new_code_cell(source, metadata={"tags": ["frames"]}))
    notebook.cells = cells
    return notebook


def _cells(done: nbformat.NotebookNode) -> list[dict[str, Any]]:
    """The lesson's own cells, each with its outputs and the frames of its explorers."""
    kept: list[dict[str, Any]] = []
    for cell in done.cells:
        # Standard error holds this machine's paths and chatter, such as a font cache being built.
        outputs = [each for each in cell.get("outputs", []) if each.get("name") != "stderr"]
        for data in (each.get("data", {}) for each in outputs):
            if "image/png" in data:
                data["image/png"] = frames.palette(base64.b64decode(data["image/png"]))
        tags = cell.metadata.tags
        if "frames" in tags:
            shown = (each.get("data", {}) for each in outputs)
            kept[-1]["explorers"] += [data[frames.MIME] for data in shown if frames.MIME in data]
        elif "injected-parameters" not in tags:
            facts = {"type": cell.cell_type, "source": cell.source, "tags": tags}
            kept.append(facts | {"outputs": outputs, "explorers": []})
    return kept


def _explorers(source: str) -> list[str]:
    """The names of the functions that a cell decorates with `explore`."""
    if "explore(" not in source:
        return []
    functions = (node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef))
    return [
        node.name
        for node in functions
        if any("explore(" in ast.unparse(decorator) for decorator in node.decorator_list)
    ]


def _numbers(sheets: list[Path], stop: threading.Event) -> dict[str, str]:
    """Each sheet's table of numbers as HTML, all from one kernel. No question is run."""
    cells = []
    for path in sheets:
        code = [cell.source for cell in runner.load(path).cells if cell.cell_type == "code"]
        last = next(index for index, source in enumerate(code) if "open_sheet(" in source)
        cells.append(nbformat.v4.new_code_cell("\n".join(code[: last + 1]), metadata={"tags": []}))
    done = runner.execute(nbformat.v4.new_notebook(cells=cells), stop=stop)
    return {
        path.stem: "".join(each.get("data", {}).get("text/html", "") for each in cell.outputs)
        for path, cell in zip(sheets, done.cells, strict=True)
    }


def _sample(lesson: Path, stop: threading.Event) -> dict[str, str]:
    """The files of the lesson's report with no input given, as base64."""
    report = Job.prepare(lesson, {}, Path("sample"), with_pdf=False, show_code=False).run(stop=stop)
    return {
        name: base64.b64encode((report.folder / name).read_bytes()).decode()
        for name in SAMPLE_FILES
    }
