"""Each lesson's study, found from the declaration that its notebook names."""

import importlib
import pkgutil

import durakit.studies
from durakit.catalogue import lessons
from durakit.reports.runner import load
from durakit.studies._lesson_inputs import declaration_of

_MODULES = pkgutil.iter_modules(durakit.studies.__path__, "durakit.studies.")
_FUNCTIONS = {
    each.inputs: each
    for module in _MODULES
    for each in vars(importlib.import_module(module.name)).values()
    if hasattr(each, "__wrapped__") and hasattr(each, "inputs")
}
DECLARATIONS = {path.stem[:2]: declaration_of(load(path).cells) for path in lessons()}
# Lesson 00 works its one formula in the notebook.
STUDIES = {number: _FUNCTIONS[each] for number, each in DECLARATIONS.items() if number != "00"}
