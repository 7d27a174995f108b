"""A notebook's parameters: what its cells assign, and what its study declares of them."""

import importlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from durakit._declaration import Inputs
from durakit.parameters import Parameter, declared

_Cells = Sequence[Mapping[str, Any]]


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


def described(cells: _Cells) -> dict[str, Parameter]:
    """As `inputs_of`, from what the cells record: `durakit list` need not load a study."""
    known = {n: facts for cell in cells for n, facts in cell["metadata"].get("inputs", {}).items()}
    return {name: replace(each, **known.get(name, {})) for name, each in _of_cells(cells).items()}
