"""A function that the front door, the manual or a lesson uses says what its arguments are."""

import ast
import inspect
import re

import durakit
from durakit.catalogue import course_folder
from durakit.reports.runner import load
from tests.project.test_docs import PAGES, blocks


def sources():
    for path in sorted((course_folder() / "notebooks").glob("*.ipynb")):
        yield "\n".join(cell.source for cell in load(path).cells if cell.cell_type == "code")
    for page in PAGES:
        yield "\n".join(text for language, _, text in blocks(page) if language == "python")


def used_in(source):
    """What a source imports from durakit, and what it takes from the modules among that."""
    names, nodes = {}, list(ast.walk(ast.parse(source)))
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and re.fullmatch(r"durakit(\.[a-z]\w*)*", node.module):
            for alias in node.names:
                module = __import__(node.module, fromlist=[alias.name])
                names[alias.asname or alias.name] = getattr(module, alias.name)
    yield from names.values()
    for node in nodes:
        home = names.get(getattr(getattr(node, "value", None), "id", None))
        if isinstance(node, ast.Attribute) and inspect.ismodule(home):
            yield getattr(home, node.attr)


def test_each_lists_its_arguments():
    things = [getattr(durakit, name) for name in durakit.__all__]
    things += [thing for source in sources() for thing in used_in(source)]
    functions = {each for each in things if inspect.isfunction(each)}
    assert len(functions) > 100
    lacking = {}
    for function in functions:
        section = (inspect.getdoc(function) or "").partition("Parameters\n----------\n")[2]
        listed = re.findall(r"\w+", " ".join(re.findall(r"(?m)^\S[^:\n]*", section)))
        described = set(re.findall(r"(?m)^(\w+) : ", section.partition("\n\n")[0]))
        arguments = inspect.signature(function).parameters.values()
        if not any(each.kind is each.VAR_KEYWORD for each in arguments):
            assert described <= {each.name for each in arguments}, function.__name__
        if missing := set(inspect.signature(function).parameters) - set(listed):
            lacking[f"{function.__module__}.{function.__name__}"] = sorted(missing)
    assert not lacking, "\n".join(f"{name}: {each}" for name, each in sorted(lacking.items()))
