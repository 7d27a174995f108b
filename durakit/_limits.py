"""The limits on what a parameter may hold, and on how much of it an error repeats."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from durakit._translation import tr
from durakit.blocks import fixed
from durakit.units import InputError

MAX_DEPTH = 20  # of lists and mappings within one another
MAX_VALUES = 50_000
MAX_CHARACTERS = 10**6
MAX_ITEMS = 1000  # of a lesson's list or mapping, unless it declares its own limit

_ECHOED, _MAX_MESSAGE = 100, 2000


def check_size(name: object, value: Any) -> None:
    """Refuse a value beyond the limits, in a time that does not depend on how far beyond it is.

    A list that appears several times, as through a YAML alias, counts each time.
    """
    waiting, values, characters = [(value, 0)], 0, 0
    while waiting:
        each, depth = waiting.pop()
        if isinstance(each, str):
            characters += len(each)
        elif isinstance(each, Mapping | list | tuple | range):
            if depth >= MAX_DEPTH:
                raise too_deep(name)
            values += len(each[: MAX_VALUES + 1] if isinstance(each, range) else each)
            if values > MAX_VALUES:
                raise too_many(name)
            inner = [*each, *each.values()] if isinstance(each, Mapping) else each
            waiting += [(item, depth + 1) for item in inner]
        if characters > MAX_CHARACTERS:
            message = tr(
                "{name} holds more text than the limit of {limit} characters.",
                name=name,
                limit=fixed(MAX_CHARACTERS),
            )
            raise InputError(message, code="too_large")


def check_product(limit: int, **sizes: int) -> None:
    """Refuse parameters that are each within their own limit, but too much together."""
    if math.prod(sizes.values()) > limit:
        message = tr(
            "{names} is {sizes}, which is above the limit of {limit}. Lower one of them.",
            names=" × ".join(sizes),
            sizes=" × ".join(map(fixed, sizes.values())),
            limit=fixed(limit),
        )
        raise InputError(message, code="too_large", parameter=max(sizes, key=sizes.__getitem__))


def too_deep(name: object) -> InputError:
    """The refusal of a file or a parameter that is nested beyond `MAX_DEPTH`."""
    message = tr(
        "{name} has lists or mappings nested deeper than the limit of {limit} levels.",
        name=name,
        limit=fixed(MAX_DEPTH),
    )
    return InputError(message, code="too_large")


def too_many(name: object) -> InputError:
    """The refusal of a file or a parameter that holds more than `MAX_VALUES`."""
    message = tr(
        "{name} holds more than the limit of {limit} values. A repeated list counts each time.",
        name=name,
        limit=fixed(MAX_VALUES),
    )
    return InputError(message, code="too_large")


def echo(value: Any) -> str:
    """A user's value as an error repeats it: its start and its end, if it is long.

    >>> echo("cover"), len(echo("x" * 10**6))
    ("'cover'", 103)
    """
    return _cut(repr(value), _ECHOED)


@contextmanager
def short_errors() -> Iterator[None]:
    """Cut the middle out of an `InputError` that a long value has made unreadable."""
    try:
        yield
    except InputError as error:
        if len(str(error)) > _MAX_MESSAGE:
            error.args = (_cut(str(error), _MAX_MESSAGE // 4),)
        raise


def _cut(text: str, kept: int) -> str:
    return text if len(text) <= kept + 3 else f"{text[: kept // 2]} … {text[-kept // 2 :]}"
