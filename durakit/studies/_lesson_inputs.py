"""A lesson's two cells of inputs, which follow from the declaration that it gives to `begin`.

`python -m durakit.studies._lesson_inputs [LESSON ...]` writes them again after a change.
"""

import importlib
import json
import re
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from durakit._declaration import Input, Inputs
from durakit.catalogue import find_notebook, lessons
from durakit.files import write_atomic
from durakit.parameters import Parameter, declared

_Cells = Sequence[Mapping[str, Any]]
_WIDTH = 100


def declaration_of(cells: _Cells) -> type[Inputs] | None:
    """The class of `durakit.studies` that a notebook gives to `begin`, if it does."""
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    if not (call := re.search(r"(?m)^begin\((\w+)\)", code)):
        return None
    imports = re.findall(r"(?m)^from (durakit\.studies\.[\w.]+) import (\([^)]*\)|.*)", code)
    homes = (home for home, names in imports if call[1] in re.findall(r"\w+", names))
    try:
        return getattr(importlib.import_module(next(homes)), call[1])
    except (StopIteration, ImportError, AttributeError):
        return None  # the run will say what is wrong


def tagged(cells: _Cells, tag: str) -> str:
    """The source of the first code cell with this tag, or nothing."""
    own = (c for c in cells if tag in c["metadata"].get("tags", []))
    return next(("".join(c["source"]) for c in own if c["cell_type"] == "code"), "")


def _of_cells(cells: _Cells) -> dict[str, Parameter]:
    """What the cells tagged `parameters` and `more-inputs` declare.

    A lesson copied from an earlier release sets some defaults again, in a cell tagged `inputs`.
    """
    parameters = declared(tagged(cells, "parameters"))
    more = declared(tagged(cells, "more-inputs")) if parameters else {}
    parameters |= {name: each for name, each in more.items() if name not in parameters}
    chosen = declared(tagged(cells, "inputs")) if parameters else {}
    return {
        name: replace(each, default=chosen[name].default) if name in chosen else each
        for name, each in parameters.items()
    }


def inputs_of(cells: _Cells) -> dict[str, Parameter]:
    """A notebook's parameters. A lesson's are its study's, with the defaults that its cells set:
    a user's copy may have changed those, and may have parameters of its own."""
    declaration = declaration_of(cells)
    known = declaration.declared() if declaration else {}
    return {
        name: replace(known[name], default=each.default) if name in known else each
        for name, each in _of_cells(cells).items()
    }


def sources(declaration: type[Inputs]) -> dict[str, str]:
    """The source of each cell of inputs, by its tag."""
    inputs = declaration.declared()
    sections: dict[str, list[Input]] = {"": []}
    for each in (each for name, each in inputs.items() if name not in declaration.main):
        sections.setdefault(each.section, []).append(each)
    more = "# More inputs (click to see them). The main ones are in the next cell."
    for heading, members in sections.items():
        more += f"\n\n# --- {heading} ---" * bool(heading) + f"\n{_lines(members)}" * bool(members)
    return {"more-inputs": more, "parameters": _lines(inputs[name] for name in declaration.main)}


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
    folded = {"jupyter": {"source_hidden": True}, "tags": ["more-inputs", "hide-input"]}
    cells[old[0] : old[-1] + 1] = [
        {
            "cell_type": "code",
            "execution_count": None,
            "id": tag,
            "metadata": folded if tag in folded["tags"] else {"tags": [tag]},
            "outputs": [],
            "source": source.splitlines(keepends=True),
        }
        for tag, source in sources(declaration).items()
    ]
    write_atomic(path, f"{json.dumps(notebook, indent=1, ensure_ascii=False)}\n".encode())


if __name__ == "__main__":
    for lesson in [*map(find_notebook, sys.argv[1:])] or lessons():
        rewrite(lesson)
