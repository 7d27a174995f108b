"""A report's form with its button, its progress and its result."""

import json
import re
import threading
import time
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from durakit._translation import later, tr
from durakit.app._fields import Field
from durakit.app._form import Form
from durakit.app._run import BUNDLE, Run, RunResult
from durakit.app._widgets import Changed, box, button, html, make, mark, paragraph
from durakit.files import safe_name
from durakit.reports import _pandoc
from durakit.units import InputError

_DOWNLOADS = {
    "report.pdf": later("Download PDF"),
    "report.docx": later("Download Word"),
    "report.html": later("Download HTML"),
    "tables.xlsx": later("Download workbook"),
    BUNDLE: later("Download zip with inputs"),
}
_NO_PDF = later(
    "PDF and Word files are not available, because pandoc or typst is not installed. The HTML "
    "report has the same content, and your browser can print it. To add both tools, run "
    'pip install ".[pdf]" in the durakit folder. That does not work on Windows for ARM.'
)
# The browser holds back the last letters typed until the kernel has answered the first.
_LAST_KEYS_S = 0.4


def download_name(record: dict[str, Any]) -> str:
    """A report's title and revision, from its results.json, as a file name for every system.

    >>> download_name({"notebook": "13", "parameters": {"title": "A1/A2: pier", "revision": "B"}})
    'A1-A2 - pier, rev B'
    """
    values = record["parameters"] | record.get("from_workbook", {})

    def cleaned(name: str, most: int) -> str:
        text = re.sub(r":\s", " - ", " ".join(str(values.get(name) or "").split()))
        text = re.sub(r"[:/\\|]", "-", re.sub(r'[<>"?*]', "", text))
        return text.encode()[:most].decode(errors="ignore").strip(" ._-")

    title, revision = cleaned("title", 90) or record["notebook"], cleaned("revision", 22)
    if revision:
        said = revision.lower().startswith(("rev", "rév"))
        title = (
            f"{title}, {revision}"
            if said
            else tr("{title}, rev {revision}", title=title, revision=revision)
        )
    return safe_name(title)


class ReportPanel:
    """Everything on the page for the notebook at `path`. An edit or a report calls `changed`."""

    def __init__(
        self, path: Path, folder: Path, home: Path, changed: Changed = lambda: None
    ) -> None:
        self._changed = changed
        self.form = Form(path, folder / "uploads", self._review)
        self.result = RunResult()  # the last that gave a report
        self._folder, self._home, self._lock = folder, home, threading.RLock()
        self._thread: threading.Thread | None = None
        self._run: Run | None = None
        self._made_from, self._since, self._cancelled = "", "", False
        self.make = button(tr("Make the report"), self.start, "primary")
        self._cancel = button(tr("Cancel"), self.cancel, "hidden")
        self._bar = make(widgets.FloatProgress, "hidden", max=1, description=tr("Progress"))
        self.status, self.standing = html(classes="status"), html()
        self.links, self._frame = html(), html()
        self._card = box("card hidden", [self.standing, self.links, self._frame])  # not translated
        hint = html("" if _pandoc.installed() else paragraph(tr(_NO_PDF)))
        actions = box(
            "card", [box("tools", [self.make, self._cancel, self._bar]), self.status, hint]
        )
        self.widget = box("stack", [self.form.widget, actions, self._card])

    def kept(self) -> list[Any]:
        """What a job keeps of the last report: its folder, its warnings and its inputs."""
        folder = self.result.folder
        return [str(folder), self.result.warnings, self._made_from] if folder else []

    def put(self, kept: list[Any]) -> None:
        """Show the report that `kept` gave."""
        if kept:
            folder, warnings, self._made_from = kept
            self.result = RunResult(Path(folder), warnings)
            self._show(Path(folder))
            self._review()

    def start(self) -> None:
        """Make the report, unless one is being made."""
        with self._lock:
            if not self._thread:
                self._cancelled = False
                self._thread = threading.Thread(target=self._work, daemon=True)
                self._busy(True)
                self._say(tr("Starting…"))
                self._thread.start()

    def cancel(self) -> None:
        with self._lock:
            if self._thread:
                self._cancelled = True
                self._say(tr("Cancelling…"))
                if self._run:
                    self._run.cancel()

    def settle(self) -> None:
        """Wait for the run to end."""
        if thread := self._thread:
            thread.join()

    def _work(self) -> None:
        time.sleep(_LAST_KEYS_S)
        state, result = "", RunResult()
        try:
            # It waits for the previews, and Cancel must answer meanwhile.
            field = self.form.check()
            with self._lock:
                state = self.form.state()
                if not field and not self._cancelled:
                    inputs = self.form.values(), self.form.files()
                    self._run = Run(self.form.path, *inputs, self._folder, self._home)
            if self._run:
                result = self._run.wait(self._progress)
        except InputError as error:
            field, result = None, RunResult(refused=error)
        except Exception as error:  # whatever it is, the button must come back
            field, result = None, RunResult(failed=str(error))
        if result.refused:
            field = self.form.show_refusal(result.refused)
        with self._lock:
            self._finish(state, result, field)
            self._thread = self._run = None
            self._busy(False)

    def _progress(self, done: int, cells: int) -> None:
        self._bar.value = (done + 1) / (cells + 3)
        self._say(
            tr("Computing: step {done} of {cells}…", done=done + 1, cells=cells)
            if done < cells
            else tr("Writing the files…")
        )

    def _finish(self, state: str, result: RunResult, field: Field | None) -> None:
        self._since = tr("The last run made no report.")
        if result.folder:
            self.result, self._made_from, self._since = result, state, ""
            self._show(result.folder)
            self._say(tr("The report is ready."), "good")
        elif field:
            self._say(
                tr("No report was made. See the message at “{label}”.", label=field.entry.heading),
                "caution",
            )
        elif problem := self.form.worded(result.refused) if result.refused else result.failed:
            self._say(tr("No report was made. {problem}", problem=problem), "error")
        else:
            self._since = tr("The last run was cancelled.")
            self._say(tr("Cancelled."))

    def _show(self, folder: Path) -> None:
        address = f"/reports/{folder.name}"
        stem = download_name(json.loads((folder / "results.json").read_bytes()))
        links = "".join(
            f'<a href="{address}/{name}" download="{escape(stem + Path(name).suffix)}">'
            f"{escape(tr(label))}</a>"
            for name, label in _DOWNLOADS.items()
            if (folder / name).exists()
        )
        warnings = "".join(paragraph(each, "caution") for each in self.result.warnings)
        self.links.value = f'<div class="dk-downloads">{links}</div>{warnings}'
        self._frame.value = f'<iframe title="Report" sandbox src="{address}/report.html"></iframe>'
        mark(self._card, "hidden", False)

    def _busy(self, on: bool) -> None:
        self.make.disabled, self._bar.value = on, 0
        for each in (self._cancel, self._bar):
            mark(each, "hidden", not on)
        self._review()

    def _review(self) -> None:
        """An earlier report stays at hand, but must not pass for the current one."""
        self._changed()
        if not self.result.folder:
            return
        changed = self.form.state() != self._made_from
        why = self._since or tr("The inputs have changed since it was made.") * changed
        why = tr("A new one is being made.") if self._thread else why
        warning = paragraph(
            tr("This report and its downloads are out of date. {why}", why=why), "caution"
        )
        heading = tr("Earlier report") if why else tr("Report")
        self.standing.value = f"<h2>{escape(heading)}</h2>{warning if why else ''}"
        mark(self._card, "stale", why)
        if not self._thread and not self._since:
            self._say("" if changed else tr("The report is ready."), "good")

    def _say(self, text: str, tone: str = "plain") -> None:
        self.status.value = paragraph(text, tone)
