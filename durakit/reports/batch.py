"""A report for each row of a table, side by side, and only where one is missing or outdated."""

import json
import os
import sys
import threading
from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from jupyter_core.utils import ensure_event_loop
from tqdm import tqdm

from durakit._declaration import Input
from durakit._legacy.inputs import for_copied_lesson
from durakit.catalogue import find_notebook
from durakit.data.scenarios import Scenario, read_scenarios
from durakit.files import safe_name
from durakit.parameters import convert_all
from durakit.reports import folder, index, runner, word
from durakit.reports._kernels import Kernels
from durakit.reports.index import Row
from durakit.reports.parameter_file import read_files
from durakit.reports.pdf import require
from durakit.reports.report import Job, check_folder
from durakit.units import InputError, check_count, fold

# Open files: a running row holds about 25 on Linux, and its sockets take twice as many on macOS.
_FILES_A_ROW = 48
_FILES_SPARE = 64


def make_batch(
    notebook: str | Path,
    table: str | Path,
    parameters: Mapping[str, Any] | None = None,
    out: str | Path = "out",
    *,
    jobs: int | None = None,
    pdf: bool = False,
    show_code: bool = False,
    progress: bool = False,
    docx: bool = False,
    docx_template: str | Path | None = None,
    files: Sequence[str | Path] = (),
) -> list[Row]:
    """Write a folder for each row of `table`, and an index of them. A bad row stops no other.

    Parameters
    ----------
    notebook : str or Path
        A lesson's name or number, or the path of a notebook.
    table : str or Path
        A row for each report, and a column for each parameter that varies.
    parameters : mapping, optional
        They apply to every row that does not set its own.
    jobs : int, optional
        How many rows run at once; by default, one for each core.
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
    list of Row
        What became of each row.
    """
    path, out = find_notebook(notebook), Path(out)
    loaded = runner.load(path)
    declared = runner.parameters_of(loaded)
    given, left = read_files(path, files, parameters or {})
    common = convert_all(declared, for_copied_lesson(declared, given))
    workers = check_count("--jobs", _cores() if jobs is None else jobs, 1, 256)
    check_folder(out, [Path(table)], index.FILES)
    if pdf:
        require()
    template = word.prepare(docx_template) if docx or docx_template else None
    scenarios = read_scenarios(table, declared)
    stop, kernels = threading.Event(), Kernels(loaded)

    def make(scenario: Scenario, place: str) -> Row:
        row = Row(scenario.number, scenario.name or place, place, "refused", scenario.error)
        if row.error:
            return row
        values = dict(common)
        if "title" in declared and scenario.name:
            values["title"] = " – ".join(filter(None, [common.get("title"), scenario.name]))
        for name, value in scenario.values.items():
            if isinstance(value, dict):
                values |= {f"{name}.{key}": each for key, each in value.items()}
            else:
                values[name] = value
        try:
            job = Job.prepare(path, values, out / place, pdf, show_code, template, left)
            if folder.is_current(job.out, job.fingerprint):
                record = json.loads((job.out / "results.json").read_bytes())
                # not translated
                return replace(row, state="up to date", summary=index.summarise(record, job.out))
            report = job.run(stop=stop, source=kernels)
        except InputError as error:
            return replace(row, error=str(error))
        except Exception as error:  # a kernel that died, a full disk: the other rows go on
            return replace(row, state="failed", error=str(error) or type(error).__name__)
        finally:
            ensure_event_loop().close()  # papermill leaves one open in each thread
        summary = index.summarise(report.record, job.out)
        return replace(
            row, state="made", summary=summary, kept=report.kept, warnings=report.warnings
        )

    # Threads are enough: each row's work is done by its own kernel.
    pool = ThreadPoolExecutor(_room_for(min(workers, len(scenarios) or 1)))
    try:
        places = _folders(scenarios)
        futures = [pool.submit(make, *each) for each in zip(scenarios, places, strict=True)]
        for _ in tqdm(as_completed(futures), "Reports", len(futures), disable=not progress):
            pass
    finally:
        with folder.uninterrupted():
            stop.set()
            pool.shutdown(cancel_futures=True)
            kernels.close()
    rows = [future.result() for future in futures]
    labels = {name: each.heading for name, each in declared.items() if isinstance(each, Input)}
    index.write(out, path.stem, Path(table).name, rows, labels)
    return rows


def _cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _room_for(workers: int) -> int:
    """How many of `workers` fit under the limit on open files, once raised as far as allowed."""
    if sys.platform == "win32":
        return workers
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    needed = _FILES_SPARE + _FILES_A_ROW * workers
    if soft == resource.RLIM_INFINITY or soft >= needed:
        return workers
    wanted = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
    with suppress(ValueError, OSError):  # macOS has a ceiling below its hard limit
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
        soft = wanted
    return max(1, (soft - _FILES_SPARE) // _FILES_A_ROW)


def _folders(scenarios: list[Scenario]) -> list[str]:
    """A folder for each row, distinct even where the file system ignores letter case."""
    taken = Counter(fold(name) for name in index.FILES)
    names = []
    for position, scenario in enumerate(scenarios, 1):
        name = first = safe_name(scenario.name) if scenario.name else f"row-{position:03d}"
        while taken[fold(name)]:
            taken[fold(first)] += 1
            name = f"{first} ({taken[fold(first)]})"
        taken[fold(name)] += 1
        names.append(name)
    return names
