"""What a kernel can learn of its notebook, of which it is sent one cell at a time."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from durakit.catalogue import lessons
from durakit.parameters import Expression, Parameter, declared
from durakit.units import InputError

_Cells = list[tuple[str, list[str]]]  # the source and the tags of each

_TYPED_LINE = re.compile(r"(?m)^(\w+) *: *[\w\[\], |]+=")
_INJECTED = "# Parameters\n"  # how papermill starts the cell that it adds
_INPUT_TAGS = {"parameters", "more-inputs", "inputs"}


def parameters_run(
    history: list[str], is_lesson: bool
) -> tuple[dict[str, Parameter], dict[str, Parameter]]:
    """The parameters that the cells run so far declare, and those that papermill injected."""
    parameters: dict[str, Parameter] = {}
    injected: dict[str, Parameter] = {}
    for source, following in zip(history, [*history[1:], ""], strict=True):
        if is_injected(source):
            injected = declared(source)
        elif _TYPED_LINE.search(source) or (is_lesson and is_injected(following)):
            try:
                parameters |= declared(source)
            except InputError:
                continue  # a mistake that the user has since corrected
    return parameters, injected


def is_injected(source: str) -> bool:
    """Whether papermill added this cell."""
    return source.startswith(_INJECTED) and not _TYPED_LINE.search(source)


def skipped_inputs(source: str, variables: Mapping[str, Any]) -> set[str]:
    """The names in the cells of inputs that stand above a cell, and have never been run."""
    run = {line for each in variables["In"] for line in assignments(each)}
    above = (assignments(c) for c, tags in cells_above(source, variables) if _INPUT_TAGS & {*tags})
    return {name for cell in above if not cell & run for name, _ in cell}


def assignments(source: str) -> set[tuple[str, bool]]:
    """Each name that a cell gives a type or a literal value, and whether it gives a type.

    >>> sorted(assignments("cover_mm: float = 2 * 20\\nseed = 0\\nlife = model(cover_mm)"))
    [('cover_mm', True), ('seed', False)]
    """
    try:
        found = declared(source)
    except InputError:
        return set()
    typed = _TYPED_LINE.findall(source)
    literal = {name for name, each in found.items() if type(each.default) is not Expression}
    return {(name, name in typed) for name in found if name in typed or name in literal}


def cells_above(source: str, variables: Mapping[str, Any], *, or_all: bool = False) -> _Cells:
    """The code above a cell, in the kernel's saved notebook or else in the lesson that has it.

    With `or_all`, a cell that is new or edited since the last save has the whole notebook above.
    """
    saved = _code_cells(Path(variables.get("__session__", "")))
    for cells in [saved] if saved else map(_code_cells, lessons()):
        sources = [each.strip() for each, _ in cells]
        if source.strip() in sources:
            return cells[: sources.index(source.strip())]
    return saved if or_all else []


def _code_cells(path: Path) -> _Cells:
    try:
        cells = [c for c in json.loads(path.read_bytes())["cells"] if c["cell_type"] == "code"]
        return [("".join(cell["source"]), cell["metadata"].get("tags", [])) for cell in cells]
    except (OSError, ValueError, LookupError, TypeError):  # renamed, or a console
        return []
