"""Write each lesson's two cells of inputs from the declaration that it gives to `begin`.

python -m durakit.studies._write_cells [LESSON ...]
"""

import json
import re
import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from durakit._declaration import Input, Inputs
from durakit.catalogue import find_notebook, lessons
from durakit.files import write_atomic
from durakit.studies._lesson_inputs import declaration_of

_WIDTH = 100


def input_cells(declaration: type[Inputs]) -> list[dict[str, Any]]:
    """The folded cell, then the visible one, after which papermill puts a report's values."""
    inputs = declaration.declared()
    sections: dict[str, list[Input]] = {"": []}
    for each in (each for name, each in inputs.items() if name not in declaration.main):
        sections.setdefault(each.section, []).append(each)
    more = (
        "# More inputs (click to see them). The main ones are in the next cell."  # not translated
    )
    for heading, members in sections.items():
        more += f"\n\n# --- {heading} ---" * bool(heading) + f"\n{_lines(members)}" * bool(members)
    facts = {n: {"description": each.explanation, "type": each.type} for n, each in inputs.items()}
    folded = {
        "inputs": facts,
        "jupyter": {"source_hidden": True},
        "tags": ["more-inputs", "hide-input"],
    }
    main = _lines(inputs[name] for name in declaration.main)
    return [_cell(more, folded), _cell(main, {"tags": ["parameters"]})]


def _cell(source: str, metadata: dict[str, Any]) -> dict[str, Any]:
    return {
        "cell_type": "code",
        "execution_count": None,
        "id": metadata["tags"][0],
        "metadata": metadata,
        "outputs": [],
        "source": source.splitlines(keepends=True),
    }


def _lines(inputs: Iterable[Input]) -> str:
    lines = []
    for each in inputs:
        line = f"{each.name} = {_literal(each.default)}"
        if len(f"{line}  # {each.description}") <= _WIDTH:
            lines.append(f"{line}  # {each.description}")
            continue
        # A comment above could be read as the previous line's, so the heading stays beside it.
        if len(line) > _WIDTH:
            items = "".join(f"    {_literal(item)},\n" for item in each.default)
            line = f"{each.name} = [\n{items}]"
        notes = textwrap.wrap(". ".join(each.notes()), _WIDTH - 6)
        lines += [f"{line}  # {each.heading}", *(f"#     {note}" for note in notes)]
    return "\n".join(lines)


def _literal(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{_literal(k)}: {_literal(v)}' for k, v in value.items())}}}"
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, float) and 0 < abs(value) < 1e-3:
        return re.sub(r"\.?0*e-0*", "e-", f"{value:.12e}")
    return f"{value:_}" if type(value) is int and value >= 10_000 else repr(value)


def rewrite(path: Path) -> None:
    """Put the generated cells where a lesson's cells of inputs are."""
    notebook = json.loads(path.read_bytes())
    cells = notebook["cells"]
    if not (declaration := declaration_of(cells)):
        return
    tags = {"more-inputs", "parameters", "inputs"}
    old = [n for n, cell in enumerate(cells) if tags & set(cell["metadata"].get("tags", []))]
    slides = {cells[n].get("id"): cells[n]["metadata"].get("slideshow") for n in old}
    cells[old[0] : old[-1] + 1] = written = input_cells(declaration)
    for cell in written:
        if slide := slides.get(cell["id"]):
            cell["metadata"] = dict(sorted({**cell["metadata"], "slideshow": slide}.items()))
    write_atomic(path, f"{json.dumps(notebook, indent=1, ensure_ascii=False)}\n".encode())


if __name__ == "__main__":
    for lesson in [*map(find_notebook, sys.argv[1:])] or lessons():
        rewrite(lesson)
