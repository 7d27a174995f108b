"""Values as people type them: decimal commas, and lists without brackets."""

import ast
import json
import re
from typing import Any

from durakit._translation import later, tr
from durakit._type_hints import alternatives, item_type, parsed, type_name
from durakit.parameters import Parameter, convert
from durakit.units import InputError

_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?")
_WANTED = {
    "float": later("Enter a number, such as 2.5 or 3e-12."),
    "int": later("Enter a whole number."),
    "bool": later("Enter yes or no."),
    "dict": later('Enter JSON, such as {"name": 1}.'),
}


def kinds(kind: str) -> dict[str, str]:
    """Each alternative of a type, with the type of its items.

    >>> kinds("list[float] | None")
    {'list': 'float', 'None': 'Any'}
    """
    options = alternatives(parsed(kind))
    return {type_name(each): ast.unparse(item_type(each)) for each in options}


def as_text(value: Any) -> str:
    """A value as `from_text` reads it back.

    >>> as_text([30.0, 1e-12]), as_text(None)
    ('30; 1e-12', '')
    """
    if isinstance(value, list | tuple) and all(isinstance(v, str | int | float) for v in value):
        return "; ".join(map(as_text, value))
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)


def spelt(kind: str, value: Any) -> str:
    """As `as_text`, but in JSON where `from_text` would split an item that holds a separator.

    >>> spelt("str | list[str]", "Depth, mm"), spelt("str | list[str]", ["a", "b"])
    ('["Depth, mm"]', 'a; b')
    """
    items = value if isinstance(value, list) else [value]
    if "list" in kinds(kind) and any(
        isinstance(v, str) and re.search(r";|, |^[\[{]", v) for v in items
    ):
        return json.dumps(items, ensure_ascii=False)
    return as_text(value)


def from_text(kind: str, text: str) -> Any:
    """What was typed, in the type `kind`. Text that reads in two ways is refused with a question.

    >>> from_text("float", "2,5e-12"), from_text("list[float]", "0,5; 2")
    (2.5e-12, [0.5, 2.0])
    """
    options = kinds(kind)
    if set(options) <= {"str", "None"}:
        return text if text.strip() or "None" not in options else None
    text = text.strip()
    if "list" in options and not text.startswith(("[", "{")):
        if not text and "None" in options:
            return None
        items = _split(text, numeric=not {"str", "Any"} & set(kinds(options["list"])))
        if len(items) != 1 or not {"str", "float", "int"} & set(options):
            return [from_text(options["list"], item) for item in items]
    if {"float", "int", "Any"} & set(options):
        text = _with_point(text)
    if not text and "Any" in options:
        return None
    try:
        return convert(Parameter("", kind, None, ""), text)
    except InputError:
        wanted = next(
            (words for k, words in _WANTED.items() if k in options), later("Enter a list.")
        )
        start = tr("“{text}” cannot be read.", text=text) if text else ""
        raise InputError(f"{start} {tr(wanted)}".strip(), code="wrong_type") from None


def _with_point(text: str) -> str:
    number = text.replace("−", "-")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", number):
        whole, decimal = number.replace(",", ""), number.replace(",", ".")
        raise InputError(
            tr(
                "Is “{text}” {whole} or {decimal}? Type the one that you mean.",
                text=text,
                whole=whole,
                decimal=decimal,
            ),
            code="ambiguous_number",
        )
    if _COMMA.fullmatch(number):
        return number.replace(",", ".")
    return number if re.fullmatch(r"[-+\d.eE]+", number) else text


def _split(text: str, numeric: bool) -> list[str]:
    if ";" in text or not numeric:
        return [
            item.strip() for item in re.split(";" if ";" in text else ", ", text) if item.strip()
        ]
    items = [item for item in re.split(r"[,\s]+", text) if item]
    tight = re.search(r"\d,\d", text)
    if tight and _COMMA.fullmatch(text):
        raise InputError(
            tr(
                "Is “{text}” two numbers, or one with a decimal comma? Type {two} for two, "
                "or {one} for one.",
                text=text,
                two=text.replace(",", "; "),
                one=text.replace(",", "."),
            ),
            code="ambiguous_number",
        )
    mixed = tight and "." not in text and re.search(r"\s", text)
    if mixed or any(re.match(r"0\d", item) for item in items):
        raise InputError(
            tr(
                "“{text}” can be read in two ways. Put a semicolon between numbers, as in "
                "0,5; 1000.",
                text=text,
            ),
            code="ambiguous_number",
        )
    return items
