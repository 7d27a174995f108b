"""One run of a report: its folder, its process, and the files to download."""

import json
import os
import shutil
import subprocess
import sys
import uuid
import zipfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from durakit._translation import tr
from durakit.catalogue import lessons
from durakit.reports.folder import FILES
from durakit.reports.runner import load, parameters_of
from durakit.units import InputError

BUNDLE = "report.zip"
_HOW_TO = "reproduce.txt"


@dataclass(frozen=True)
class RunResult:
    """A finished run has the `folder` of its downloads. A cancelled one has nothing."""

    folder: Path | None = None
    warnings: list[str] = field(default_factory=list)
    refused: InputError | None = None
    failed: str = ""


class Run:
    """A report of `notebook`, made under `folder`. `home` is where the user typed the command."""

    def __init__(
        self,
        notebook: Path,
        values: Mapping[str, Any],
        files: Mapping[str, Path],
        folder: Path,
        home: Path,
    ) -> None:
        name = uuid.uuid4().hex
        self._scratch, self._downloads = folder / "runs" / name, folder / "reports" / name
        self._work = self._scratch / "report"
        self._notebook, self._cancelled = notebook, False
        (self._work / "inputs").mkdir(parents=True)
        for place, file in files.items():
            shutil.copyfile(file, self._work / place)
        own = notebook.resolve() not in {lesson.resolve() for lesson in lessons()}
        self._called = self._bring_own(values, home) if own else notebook.stem
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "durakit.app._worker"],
            cwd=self._work,
            env=os.environ | {"TMPDIR": str(self._scratch)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        assert self._process.stdin
        request = {"notebook": str(notebook), "values": values}
        self._process.stdin.write(f"{json.dumps(request)}\n".encode())
        self._process.stdin.flush()

    def cancel(self) -> None:
        self._cancelled = True
        assert self._process.stdin
        self._process.stdin.close()

    def wait(self, on_cell: Callable[[int, int], None]) -> RunResult:
        """Follow the run to its end."""
        event: dict[str, Any] = {}
        said = ""
        try:
            with self._process:
                for line in filter(bytes.strip, self._process.stdout or ()):
                    try:
                        event = dict(json.loads(line))
                    except (ValueError, TypeError):
                        said = line.decode(errors="replace").strip()
                        continue
                    if "cells" in event and not self._cancelled:
                        on_cell(event["done"], event["cells"])
            if self._cancelled:
                return RunResult()
            if "warnings" in event:
                self._publish()
                return RunResult(self._downloads, event["warnings"])
            if "refused" in event:
                code, parameter = event["code"], event["parameter"]
                return RunResult(
                    refused=InputError(event["refused"], code=code, parameter=parameter)
                )
            return RunResult(
                failed=event.get("failed", tr("Python stopped unexpectedly. {said}", said=said))
            )
        except OSError as error:
            return RunResult(failed=str(error))
        finally:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _bring_own(self, values: Mapping[str, Any], home: Path) -> str:
        """Give a user's notebook what it finds at `home`. Returns the place of its copy.

        Files that its parameters name are copied, and so go in the zip. The rest is linked.
        """
        defaults = {n: p.default for n, p in parameters_of(load(self._notebook)).items()}
        for text in (defaults | dict(values)).values():
            if isinstance(text, str) and os.path.isfile(home / text):
                target = Path(os.path.normpath(self._work / text))
                inside = target.is_relative_to(self._work) and target.name not in FILES
                if inside and not target.exists():
                    target.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(home / text, target)
        name = self._notebook.name
        place = f"inputs/{name}" if name in FILES else name
        shutil.copyfile(self._notebook, self._work / place)
        _link(home, self._work, {*FILES, _HOW_TO})
        return place

    def _publish(self) -> None:
        command = f'durakit report "{self._called}" -f results.json'  # not translated
        how = tr(
            "To make this report again, run this in its folder:\n\n{command}\n", command=command
        )
        (self._work / _HOW_TO).write_text(how, encoding="utf-8")
        self._downloads.mkdir(parents=True)
        with zipfile.ZipFile(
            self._downloads / BUNDLE, "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as bundle:
            for folder, _, names in os.walk(self._work):
                for path in (Path(folder, name) for name in sorted(names)):
                    if not path.is_symlink() and path.suffix != ".pyc":
                        bundle.write(path, path.relative_to(self._work))
        for name in FILES:
            with suppress(FileNotFoundError):
                (self._work / name).replace(self._downloads / name)


def _link(source: Path, target: Path, skipped: set[str]) -> None:
    # Windows allows links only in developer mode.
    with suppress(OSError):
        for each in source.iterdir():
            twin = target / each.name
            if twin.is_dir() and each.is_dir():
                _link(each, twin, set())
            elif each.name not in skipped and not twin.exists():
                twin.symlink_to(each)
