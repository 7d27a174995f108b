"""A notebook's parameters: what its `parameters` cell declares, and values converted to match.

papermill guesses types (`1e-12` is text to YAML, `false` is a true string) and accepts any name,
so every value goes through `convert`, whoever runs the notebook.
"""

import ast
import io
import json
import math
import numbers
import re
import tokenize
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from durakit._limits import MAX_DEPTH, check_size, echo, short_errors, too_deep
from durakit._messages import concerning, either
from durakit._translation import later, tr
from durakit._type_hints import PARSING, alternatives, item_type, parsed, spelt_with_bars, type_name
from durakit.units import InputError, suggest

_TRUE = ("true", "yes", "on", "1", "oui", "vrai")
_FALSE = ("false", "no", "off", "0", "non", "faux")
_NONE = ("", "none", "null", "~")
_WANTED = {
    "float": later("a number, such as 2.5 or 3e-12"),
    "int": later("a whole number"),
    "bool": later("true or false"),
    "str": later("text (quote it)"),
    "list": later("a JSON list, such as [30, 50]"),
    "dict": later('a JSON mapping, such as {"name": "value"}'),
    "None": "null",
}


class Expression(str):
    """The source of a default that only running the notebook can evaluate."""


@dataclass(frozen=True)
class Parameter:
    """One line of a `parameters` cell: `name: type = default  # description`."""

    name: str
    type: str
    default: Any
    description: str

    def _checked(self, value: Any) -> Any:
        """A study's declared input also knows its range and its choices."""
        return value


def declared(source: str) -> dict[str, Parameter]:
    """The parameters that a cell's source assigns. One with no annotation has its default's type.

    >>> declared("cover_mm: float = 50.0  # Cover (mm)")["cover_mm"]
    Parameter(name='cover_mm', type='float', default=50.0, description='Cover (mm)')
    """
    source = re.sub(r"(?m)^[%!].*", "", source)
    try:
        with PARSING:
            statements = ast.parse(source).body
        tokens = list(tokenize.generate_tokens(io.StringIO(source).readline))
    except (SyntaxError, tokenize.TokenError) as error:
        message = tr("The parameters cell is not valid Python: {error}", error=error)
        raise InputError(message, code="bad_notebook") from None
    comments = {t.start[0]: t.string.lstrip("# ") for t in tokens if t.type == tokenize.COMMENT}
    found = {}
    for statement in statements:
        match statement:
            case ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value):
                kind = spelt_with_bars(statement.annotation)
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                kind = ""
            case _:
                continue
        try:
            default = ast.literal_eval(value)
        except ValueError:
            default, kind = Expression(ast.unparse(value)), kind or "Any"
        # `cover = 50` must not refuse 42.5, so an undeclared whole number takes either.
        kind = kind or {int: "int | float", type(None): "Any"}.get(
            type(default), type(default).__name__
        )
        lines = range(statement.lineno, (statement.end_lineno or statement.lineno) + 1)
        description = " ".join(comments[line] for line in lines if line in comments)
        found[name] = Parameter(name, kind, default, description)
    return found


@short_errors()
def convert_all(parameters: Mapping[str, Parameter], values: Mapping[str, Any]) -> dict[str, Any]:
    """`values` in their declared types. An unknown name is refused with the nearest match.

    A name such as `where.zone` sets one key of a mapping: the one given, or else the default.

    >>> convert_all(declared("areas: dict[str, float] = {'deck': 9.0}"), {"areas.splash": "120"})
    {'areas': {'deck': 9.0, 'splash': 120.0}}
    """
    for name in (str(name).partition(".")[0] for name in values):
        if name not in parameters:
            known = (
                " " + tr("Its parameters are: {parameters}.", parameters=", ".join(parameters))
                if parameters
                else ""
            )
            nearest = suggest(name, parameters)
            message = tr("The notebook has no parameter {name}.", name=echo(name)) + (
                nearest or known
            )
            raise InputError(message, code="unknown_parameter", parameter=name)
    done = {n: convert(parameters[n], value) for n, value in values.items() if n in parameters}
    for dotted in (name for name in values if name not in parameters):
        parameter = parameters[dotted.partition(".")[0]]
        whole = done.get(parameter.name, parameter.default)
        done[parameter.name] = _with_key(parameter, whole, dotted, values[dotted])
    return done


def overlay(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Values from several sources, the last winning. A whole mapping also replaces earlier keys.

    >>> overlay({"where.zone": "a", "seed": 1}, {"where": "{}"}, {"where.pier": "3"})
    {'seed': 1, 'where': '{}', 'where.pier': '3'}
    """
    values: dict[str, Any] = {}
    for layer in layers:
        values = {n: v for n, v in values.items() if n.partition(".")[0] not in layer} | {**layer}
    return values


def _with_key(parameter: Parameter, whole: Any, dotted: str, value: Any) -> dict[str, Any]:
    name, key = parameter.name, dotted.partition(".")[2].strip()
    kinds = alternatives(parsed(parameter.type))
    kind = next((kind for kind in kinds if type_name(kind) in ("dict", "Any")), None)
    if kind is None:
        raise InputError(
            tr(
                "{dotted} sets one key of a mapping, but {name} is not a mapping: its type is "
                "{type}. Set {name} itself.",
                dotted=repr(dotted),
                name=name,
                type=parameter.type,
            ),
            code="wrong_type",
            parameter=name,
        )
    if not key:
        message = tr("{dotted} names no key. Write the key after the dot.", dotted=repr(dotted))
        raise InputError(message, code="wrong_type", parameter=name)
    if not isinstance(whole, Mapping | None):
        message = tr(
            "Cannot set one key of {name}, which is {whole}. Give it whole, as JSON.",
            name=name,
            whole=whole,
        )
        raise InputError(message, code="wrong_type", parameter=name)
    item = Parameter(dotted, ast.unparse(item_type(kind)), None, "")
    return parameter._checked({**(whole or {}), key: convert(item, value)})


@short_errors()
def convert(parameter: Parameter, value: Any) -> Any:
    """`value`, which may be text from a command line or a spreadsheet, in the declared type.

    >>> convert(Parameter("covers_mm", "list[float]", [], ""), "[30, 4.5e1]")
    [30.0, 45.0]
    """
    with concerning(parameter.name.partition(".")[0]):
        check_size(parameter.name, value)
        converted = _converted(parameter, value)
        check_size(parameter.name, converted)  # text may have held a list
    return parameter._checked(converted)


def _converted(parameter: Parameter, value: Any) -> Any:
    kind = parsed(parameter.type)
    try:
        return _convert(kind, value)
    except RecursionError:
        raise too_deep(parameter.name) from None
    except (ValueError, OverflowError):
        wanted = either(tr(_WANTED.get(type_name(k), type_name(k))) for k in alternatives(kind))
        message = tr(
            "{name} is {value}, but must be {wanted}.",
            name=parameter.name,
            value=echo(value),
            wanted=wanted,
        )
        if isinstance(kind, ast.Subscript):
            message += " " + tr("Its type is {type}.", type=parameter.type)
        if type(value).__name__ in {"list", "dict"} & set(map(type_name, alternatives(kind))):
            message = tr(
                "{name} is {value}, with an item that does not suit its type, {type}.",
                name=parameter.name,
                value=echo(value),
                type=parameter.type,
            )
        raise InputError(message, code="wrong_type") from None


def _convert(kind: ast.expr, value: Any) -> Any:
    if isinstance(kind, ast.BinOp):
        # Anything reads as text, and one value as a list of one: try those last.
        order = {"None": 0, "list": 2, "str": 3}
        options = sorted(alternatives(kind), key=lambda k: order.get(type_name(k), 1))
        if "str" in map(type_name, options) and isinstance(value, str) and value[:1] != "[":
            options = [k for k in options if type_name(k) != "list"]
        for option in options:
            try:
                return _convert(option, value)
            except ValueError:
                continue
        raise ValueError
    item = item_type(kind)
    if hasattr(value, "tolist"):
        value = value.tolist()
    word = str(value).strip().lower()
    match type_name(kind):
        case "None" if word in _NONE:
            return None
        case "bool" if word in _TRUE + _FALSE:
            return word in _TRUE
        case "float":
            return _number(value)
        case "int" if re.fullmatch(r"[-+]?\d+", word):
            return int(word)
        case "int" if _number(value).is_integer():
            return int(_number(value))
        case "str" if isinstance(value, str | PurePath | numbers.Real) and type(value) is not bool:
            return str(value)
        case "list":
            if isinstance(value, str) and word.startswith(("[", "(")):
                value = _structure(value, item)
            values = value if isinstance(value, list | tuple | range) else [value]
            return [_convert(item, each) for each in values]
        case "dict":
            value = _structure(value.strip() or "{}", item) if isinstance(value, str) else value
            if isinstance(value, Mapping):
                return {str(key): _entry(key, item, each) for key, each in value.items()}
        case name if name not in _WANTED:
            return _untyped(value)
    raise ValueError


def _entry(key: Any, kind: ast.expr, value: Any) -> Any:
    """Where no type says otherwise a name is text, or option "1.10" would become 1.1."""
    is_name = key == "name" and isinstance(value, str) and type_name(kind) == "Any"
    return value if is_name else _convert(kind, value)


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        raise ValueError
    if not math.isfinite(number := float(value)):
        raise ValueError
    return number


def _structure(text: str, item: ast.expr) -> Any:
    if re.match(rf"(\s*[(\[]){{{MAX_DEPTH + 1}}}", text):
        raise RecursionError
    try:
        # Where the items are text, 1.10 must not come back as "1.1".
        return json.loads(text, parse_float=str if type_name(item) == "str" else float)
    except ValueError:
        # papermill turns a tuple into its Python spelling.
        try:
            with PARSING:
                return ast.literal_eval(text.strip())
        except (SyntaxError, TypeError, MemoryError):  # the last is the parser's own limit
            raise ValueError from None


def _untyped(value: Any) -> Any:
    """With no type to go by, text that is JSON is read as JSON."""
    try:
        return json.loads(value) if isinstance(value, str) else value
    except ValueError:
        return value
