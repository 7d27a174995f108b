"""A job: a report's inputs and files. It is what a reload, a download and another lesson bring."""

import json
import re
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from durakit.files import write_atomic
from durakit.reports.project import takes_project


@dataclass
class Job:
    """`notebook` is the path of the one in view. `notes` say what opening the job left out.

    `inputs` has a `Form.kept` for each `group_of`, and `reports` a `ReportPanel.kept` for each
    notebook.
    """

    notebook: str
    inputs: dict[str, dict[str, Any]] = field(default_factory=dict)
    reports: dict[str, list[Any]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not any([*self.inputs.values(), *self.reports.values()])

    def of(self, notebook: Path) -> dict[str, Any]:
        """The inputs of a notebook, among those of the lessons that share them."""
        return self.inputs.setdefault(group_of(notebook), {})


@cache
def group_of(notebook: Path) -> str:
    """The lessons on a surveyed structure share their inputs. Any other has its own."""
    return "project" if takes_project(notebook) else str(notebook)


def save(folder: Path, tab: str, jobs: list[Job]) -> None:
    """Keep the jobs of a tab, for the page that a reload brings."""
    write_atomic(folder / "jobs" / f"{tab}.json", json.dumps([asdict(each) for each in jobs]))


def saved(folder: Path, tab: str) -> list[Job]:
    """The jobs that `save` kept, or none."""
    if re.fullmatch("[0-9a-f]{32}", tab):
        with suppress(FileNotFoundError):
            stored = json.loads((folder / "jobs" / f"{tab}.json").read_bytes())
            return [Job(**each) for each in stored]
    return []
