"""Every text of the library and the sheets that is to be translated.

python -m durakit.locale._template durakit.pot
"""

import ast
import importlib
import io
import pkgutil
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, pofile

import durakit.studies
from durakit._declaration import Inputs
from durakit.classroom._texts import texts_of
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.files import write_atomic

_PACKAGE = Path(durakit.__file__).parent
_MARKERS = {"tr": 1, "later": 1, "trn": 2}  # how many of the first arguments are texts

_Entry = tuple[str | tuple[str, ...], str, int]  # the text, and its file and line


def template() -> Catalog:
    """The catalogue with no translation."""
    catalogue = Catalog(project="durakit", version=durakit.__version__, fuzzy=False)
    for text, file, line in [*_marked(), *_of_inputs(), *_of_sheets()]:
        if text:
            catalogue.add(text, locations=[(file, line)])
    return catalogue


def _marked() -> Iterator[_Entry]:
    for path in sorted(_PACKAGE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Call) and (count := _MARKERS.get(getattr(node.func, "id", ""))):
                texts = [str(a.value) for a in node.args[:count] if isinstance(a, ast.Constant)]
                if len(texts) == count:
                    file = path.relative_to(_PACKAGE.parent).as_posix()
                    yield tuple(texts) if count > 1 else texts[0], file, node.lineno


def _of_inputs() -> Iterator[_Entry]:
    """Declarations need no marks: their labels, help, sections, units and hints are all texts."""
    for module in pkgutil.iter_modules(durakit.studies.__path__, "durakit.studies."):
        for thing in vars(importlib.import_module(module.name)).values():
            if isinstance(thing, type) and issubclass(thing, Inputs) and thing is not Inputs:
                for name, declared in thing.declared().items():
                    for each in (declared, *declared.keys.values()):
                        kind = each.quantity
                        for text in (each.label, each.help, each.section, kind.unit, kind.hint):
                            yield text, f"{thing.__name__}.{name}", 1


def _of_sheets() -> Iterator[_Entry]:
    for name in sheet_names():
        for format in (1, 2):
            for text in texts_of(find_sheet(name, format)):
                yield text, f"exercises/solutions/{name}.py", 1


if __name__ == "__main__":
    content = io.BytesIO()
    pofile.write_po(content, template(), width=100)
    write_atomic(Path(sys.argv[1]), content.getvalue())
