"""The whole page of one tab: its job, the choice of report, and a panel for each one chosen."""

import os
import threading
import uuid
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs

import ipywidgets as widgets
from IPython.display import display

from durakit._messages import listed
from durakit._translation import tr
from durakit.app._job import Job, save, saved
from durakit.app._opening import open_job
from durakit.app._outline import title_of
from durakit.app._report_panel import ReportPanel
from durakit.app._widgets import box, button, control, html, mark, paragraph, picker
from durakit.catalogue import lessons
from durakit.units import InputError


class Page:
    """`folder` is the server's temporary one, and `home` where the user typed the command.

    It starts from a copy of the jobs of the tab `before`, so two tabs never write to one job.
    """

    def __init__(self, notebook: Path, folder: Path, home: Path, before: str = "") -> None:
        self._folder, self._home, self.tab = folder, home, uuid.uuid4().hex
        self._saving = threading.Lock()
        self.panels: dict[Path, ReportPanel] = {}
        self._shown: tuple[ReportPanel, dict[str, Any]] | None = None  # with what it last held
        titles = {path: title_of(path) for path in lessons()}
        chosen = next((path for path in titles if path.samefile(notebook)), notebook)
        if chosen not in titles:
            titles = {chosen: f"{title_of(chosen)} ({chosen.name})"} | titles
        self._titles = titles
        self.job, *self.earlier = (found := saved(folder, before)) or [Job(str(chosen))]
        options = [(title, path) for path, title in titles.items()]
        self.choice = control(
            widgets.Dropdown, tr("Report"), self._chosen, options=options, value=chosen
        )
        self.back = control(widgets.Dropdown, tr("Go back to an earlier job"), self._go_back)
        self.notice, self._place = html(), box("stack")
        kept = paragraph(
            tr(
                "Nothing leaves this computer, and your own files are not changed. This tab's "
                "job survives a reload: its inputs, files and reports are kept on disk in "
                "{folder} until you stop durakit app, which deletes that folder. To go on "
                "another day, download the zip, and open it here.",
                folder=folder,
            )
        )
        about = tr("Reports on the durability of reinforced concrete")
        opener = picker(tr("Open a job"), self.open, multiple=True)
        tools = box("tools", [self.choice, opener, button(tr("Start a new job"), self.start_anew)])
        # not translated
        parts = [
            html(f'<h1 data-job="{self.tab}">durakit</h1><p>{escape(about)}</p>', "header"),
            box("card choice", [tools, self.notice, self.back]),
            self._place,
        ]
        self.widget = box("page stack", [*parts, html(kept)])  # not translated
        self._begin(self.job)
        if before and not found:
            text = tr("The job at this address is gone, since the form was stopped. Open its zip.")
            self.notice.value = paragraph(text, "caution")

    def open(self, sent: Sequence[tuple[str, Any]]) -> None:
        """Take up the job in these files, by name and content. A refusal changes nothing."""
        names = listed([name for name, _ in sent], 4)
        try:
            job = open_job(sent, list(self._titles), self.choice.value, self._folder / "uploads")
        except (InputError, OSError) as error:
            text = tr(
                "{name} could not be opened, and the form is as it was. {error}",
                name=names,
                error=error,
            )
            self.notice.value = paragraph(text, "error")
        else:
            self._replace(job, tr("Opened {name}.", name=names))

    def start_anew(self) -> None:
        self._replace(Job(self.job.notebook), tr("This is a new job."))

    def _go_back(self) -> None:
        if self.back.value:
            self._replace(self.earlier.pop(self.back.value - 1), tr("The earlier job is back."))

    def _replace(self, job: Job, said: str) -> None:
        """The work in the form is set aside, and never discarded."""
        if not self.job.is_empty:
            self.earlier.insert(0, self.job)
            said += " " + tr("The work that was in the form is under “Go back to an earlier job”.")
        self._begin(job, said)

    def _begin(self, job: Job, said: str = "") -> None:
        with self._saving:
            panels, self.panels, self._shown, self.job = self.panels, {}, None, job
        for panel in panels.values():
            panel.cancel()
        # Until the new form is built, what is typed into the old one would be lost.
        self._place.children, self.notice.value = [html(paragraph(tr("Opening…")))], ""
        self.back.index = None
        labels = (f"{n}. {self._label(each)}" for n, each in enumerate(self.earlier, 1))
        self.back.options = [(text, n) for n, text in enumerate([tr("Choose…"), *labels])]
        self.back.index = 0
        mark(self.back, "hidden", not self.earlier)
        if self.choice.value == Path(job.notebook):
            self._chosen()
        else:
            self.choice.value = Path(job.notebook)
        notes = "\n".join([tr("When this job was opened:"), *job.notes]) if job.notes else ""
        self.notice.value += paragraph(said, "good") + paragraph(notes, "caution")

    def _label(self, job: Job) -> str:
        inputs = job.of(notebook := Path(job.notebook))
        rows = (row for each in inputs.values() if isinstance(each, list) for row in each)
        files = [row["name"] for row in rows if isinstance(row, dict) and "settings" in row]
        parts = [inputs.get("title"), inputs.get("revision"), self._titles[notebook], *files[:3]]
        return ", ".join(str(each) for each in parts if each)

    def _chosen(self) -> None:
        path, self._shown = self.choice.value, None
        self.job.notebook = str(path)
        try:
            if path not in self.panels:
                panel = ReportPanel(path, self._folder, self._home, self._keep)
                panel.put(self.job.reports.get(str(path), []))
                self.panels[path] = panel
            panel = self.panels[path]
            panel.form.put(self.job.of(path))
            self._shown = panel, panel.form.kept()
            self._place.children = [panel.widget]
        except (InputError, OSError) as error:
            self._place.children = [html(paragraph(str(error), "error"))]
        self._keep()

    def _keep(self) -> None:
        """Only what was edited enters the job: a value may be one lesson's default only."""
        with self._saving:
            if shown := self._shown:
                panel, before = shown
                now, inputs = panel.form.kept(), self.job.of(panel.form.path)
                for name in before.keys() - now.keys():
                    inputs.pop(name, None)
                inputs |= {name: each for name, each in now.items() if each != before.get(name)}
                before.clear()
                before |= now
            self.job.reports |= {str(path): each.kept() for path, each in list(self.panels.items())}
            try:
                save(self._folder, self.tab, [self.job, *self.earlier])
            except OSError as error:
                text = tr("This job will not survive a reload. {error}", error=error)
                self.notice.value = paragraph(text, "error")


def show(notebook: str, folder: str, home: str) -> None:
    """Display the page, in the kernel that Voilà started for a tab."""
    before = parse_qs(os.environ.get("QUERY_STRING", "")).get("job", [""])[0]
    display(Page(Path(notebook), Path(folder), Path(home), before).widget)
