"""The whole page of one tab: the choice of report, and a panel for each that was chosen."""

from html import escape
from pathlib import Path

import ipywidgets as widgets
from IPython.display import display

from durakit._translation import tr
from durakit.app._outline import title_of
from durakit.app._report_panel import ReportPanel
from durakit.app._widgets import box, control, html, paragraph
from durakit.catalogue import lessons
from durakit.units import InputError


class Page:
    """`folder` is the server's temporary one, and `home` where the user typed the command."""

    def __init__(self, notebook: Path, folder: Path, home: Path) -> None:
        self._folder, self._home = folder, home
        self.panels: dict[Path, ReportPanel] = {}
        titles = {path: title_of(path) for path in lessons()}
        chosen = next((path for path in titles if path.samefile(notebook)), notebook)
        if chosen not in titles:
            titles = {chosen: f"{title_of(chosen)} ({chosen.name})"} | titles
        options = [(title, path) for path, title in titles.items()]
        self.choice = control(
            widgets.Dropdown, tr("Report"), self._open, options=options, value=chosen
        )
        self._place = box("stack")
        kept = paragraph(
            tr(
                "Nothing leaves this computer, and your own files are not changed. Copies of "
                "them, and the reports, are kept on disk in {folder} until you stop durakit "
                "app, which deletes that folder. Download what you want to keep: reloading "
                "the page empties it.",
                folder=folder,
            )
        )
        about = tr("Reports on the durability of reinforced concrete")
        # not translated
        parts = [
            html(f"<h1>durakit</h1><p>{escape(about)}</p>", "header"),
            box("card choice", [self.choice]),
            self._place,
        ]
        self.widget = box("page stack", [*parts, html(kept)])  # not translated
        self._open()

    def _open(self) -> None:
        path = self.choice.value
        try:
            if path not in self.panels:
                self.panels[path] = ReportPanel(path, self._folder, self._home)
            self._place.children = [self.panels[path].widget]
        except (InputError, OSError) as error:
            self._place.children = [html(paragraph(str(error), "error"))]


def show(notebook: str, folder: str, home: str) -> None:
    """Display the page, in the kernel that Voilà started for a tab."""
    display(Page(Path(notebook), Path(folder), Path(home)).widget)
