"""The layout of a notebook's form: its inputs, the main ones, and the sections of the others."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from durakit._declaration import Input, Inputs
from durakit._translation import later, tr
from durakit.app._comments import inputs_from_comments
from durakit.parameters import declared
from durakit.reports.runner import load, parameters_of
from durakit.studies._lesson_inputs import declaration_of, tagged

_FEW = 8


@dataclass(frozen=True)
class Outline:
    """`sections` maps each heading to the names folded under it. `study` declares the inputs."""

    entries: dict[str, Input]
    main: list[str]
    sections: dict[str, list[str]]
    study: type[Inputs] | None


def title_of(path: Path) -> str:
    """A notebook's first heading, or else its file's name."""
    prose = (cell.source for cell in load(path).cells if cell.cell_type == "markdown")
    heading = re.search(r"(?m)^#+ +(\S.*)", next(prose, ""))
    return heading[1].strip() if heading else path.stem


def outline_of(path: Path) -> Outline:
    """The form of the notebook at `path`."""
    notebook = load(path)
    first, more = (tagged(notebook.cells, tag) for tag in ("parameters", "more-inputs"))
    entries = inputs_from_comments(parameters_of(notebook), first)
    counts = Counter(entry.heading for entry in entries.values())
    sections: dict[str, list[str]] = {}
    for name, entry in entries.items():
        sections.setdefault(entry.section or later("More inputs"), []).append(name)
        if counts[entry.heading] > 1:
            entries[name] = replace(entry, label=f"{tr(entry.label)} [{name}]")
    in_view = first if more else tagged(notebook.cells, "inputs")
    main = [name for name in declared(in_view) if name in entries]
    if not main:
        main = list(entries) if len(entries) <= _FEW else next(iter(sections.values()))[:_FEW]
    if "title" in entries:
        main = ["title", *(name for name in main if name != "title")]
    rest = {heading: [n for n in names if n not in main] for heading, names in sections.items()}
    order = sorted(rest, key=lambda heading: bool(entries[sections[heading][0]].section))
    folded = {heading: rest[heading] for heading in order if rest[heading]}
    return Outline(entries, main, folded, declaration_of(notebook.cells))
