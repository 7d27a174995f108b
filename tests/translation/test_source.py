"""Every sentence in the library is in the catalogue, whole, and free of number formats."""

import ast
import re
import string
from pathlib import Path

import pytest

import durakit
from durakit.locale._template import template

PACKAGE = Path(durakit.__file__).parent
FILES = [p for p in sorted(PACKAGE.rglob("*.py")) if p.parent.name != "locale"]
# On or above its line, or its statement's first, this says that a text is never shown as a
# sentence: it is a stored value, a header that a reader recognises, markup or code.
UNTRANSLATED = "# not translated"
PROSE = re.compile(r"[A-Za-z]{2,}[,:;]? (\S+ )?[a-z]{2,}|\{\} [a-z]{3,}|[A-Za-z]{3,} \{\}")
PATTERN = re.compile(r"[|\\^]|\(\?|\)[?*+]|\[[^]]*\][?*+]")

each_file = pytest.mark.parametrize("path", FILES, ids=lambda p: p.relative_to(PACKAGE).as_posix())


@pytest.fixture(scope="module")
def known():
    ids = [message.id for message in template()]
    return {text for each in ids for text in ([each] if isinstance(each, str) else each)}


def literals(node, lines):
    """The string literals under a node, but for docstrings and what only a developer meets."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    line = getattr(node, "lineno", 0)
    if isinstance(node, ast.Assert) or UNTRANSLATED in lines[line]:
        return
    if line and lines[line - 1].strip() == UNTRANSLATED:
        return
    if isinstance(node, ast.Raise) and re.match(
        r"raise (Type|Attribute|Runtime|Key|Assertion|NotImplemented)Error", ast.unparse(node)
    ):
        return
    if isinstance(node, ast.JoinedStr):
        parts = (each.value if isinstance(each, ast.Constant) else "{}" for each in node.values)
        yield node.lineno, "".join(parts)
        for each in (each for each in node.values if isinstance(each, ast.FormattedValue)):
            yield from literals(each.value, lines)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.lineno, node.value
    else:
        for name, value in ast.iter_fields(node):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST) and name not in ("annotation", "returns"):
                    yield from literals(child, lines)


@each_file
def test_no_sentence_is_left_out_of_the_catalogue(path, known):
    source = path.read_text("utf-8")
    left = [
        f"{line}: {text}"
        for line, text in literals(ast.parse(source), ["", *source.splitlines()])
        if text not in known and not PATTERN.search(text)
        if PROSE.search(re.sub(r"<[^>]*>?", "", text))
    ]
    assert not left, "\n".join(left)


def calls(node, in_function=False):
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "trn"):
        yield node, in_function
    is_function = isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda)
    for child in ast.iter_child_nodes(node):
        is_default = isinstance(child, ast.arguments)
        yield from calls(child, in_function or (is_function and not is_default))


@each_file
def test_a_text_is_translated_when_it_is_shown_and_gets_its_placeholders(path):
    for call, in_function in calls(ast.parse(path.read_text("utf-8"))):
        assert in_function, f"line {call.lineno} would be translated on import: use later()"
        assert not isinstance(call.args[0], ast.JoinedStr | ast.BinOp | ast.IfExp), call.lineno
        given = {each.arg for each in call.keywords}
        texts = [a.value for a in call.args if isinstance(a, ast.Constant) and type(a.value) is str]
        fields = [each for text in texts for each in string.Formatter().parse(text) if each[1]]
        if texts and None not in given:
            counted = {"count"} if call.func.id == "trn" else set()
            assert {name for _, name, _, _ in fields} | counted == given | counted, call.lineno
        assert not any(spec or how for _, _, spec, how in fields), call.lineno
        for each in call.keywords:
            specs = [n for n in ast.walk(each.value) if getattr(n, "format_spec", None)]
            assert not specs, f"line {call.lineno}: use a formatter of durakit.blocks"
