"""Findings and warnings as sentences that carry a code, and the phrases that they share."""

import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Self

from durakit._translation import later, tr
from durakit.blocks import duration, fixed, plain, sig
from durakit.units import InputError, RangeWarning

RUN_ALL = later("Run all cells: in the menu, choose Run ▸ Run All Cells.")


class Message(str):
    """A sentence for people, with a code for programs: branch and test on the code alone.

    >>> Message("few_cores", "Three cores are too few.").code
    'few_cores'
    """

    code: str

    def __new__(cls, code: str, text: str) -> Self:
        message = super().__new__(cls, text)
        message.code = code
        return message

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.code, str(self)


def codes(messages: Iterable[str]) -> list[str]:
    """The code of each message. A sentence without one is a fault, and raises."""
    return [message.code for message in messages]  # type: ignore[attr-defined]


@contextmanager
def concerning(parameter: str, *, always: bool = False) -> Iterator[None]:
    """Attribute to `parameter`, such as a file, any `InputError` that names no parameter.

    `always` suits a list or a mapping, since the checks of its items name their keys.
    """
    try:
        yield
    except InputError as error:
        error.parameter = parameter if always else error.parameter or parameter
        raise


@contextmanager
def range_warnings() -> Iterator[list[Message]]:
    """Yield a list that, on leaving, holds each range warning once. Other warnings pass on."""
    found: list[Message] = []
    with warnings.catch_warnings(record=True, action="always", category=RangeWarning) as caught:
        yield found
    for each in caught:
        if not isinstance(each.message, RangeWarning):
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
        elif str(each.message) not in found:
            found.append(Message(each.message.code, str(each.message)))


def listed(
    items: Iterable[str | float],
    most: int | None = None,
    *,
    quoted: bool = False,
    joint: str = ", ",
) -> str:
    """Names or numbers in a sentence, cut after `most`.

    >>> listed(["A", "B", 2.50]), listed("ABCD", 2, quoted=True)
    ('A, B and 2.5', '“A”, “B” and 2 more')
    """
    texts = [item if isinstance(item, str) else plain(item) for item in items]
    texts = [quoted_text(text) if quoted else text for text in texts]
    if most is not None and len(texts) > most:
        return tr(
            "{items} and {count} more", items=joint.join(texts[:most]), count=len(texts) - most
        )
    if len(texts) < 2:
        return "".join(texts)
    return tr("{items} and {last}", items=joint.join(texts[:-1]), last=texts[-1])


def either(texts: Iterable[str]) -> str:
    """Alternatives in a sentence.

    >>> either("ABC"), either("A")
    ('A, B or C', 'A')
    """
    *first, last = texts
    return tr("{items} or {last}", items=", ".join(first), last=last) if first else last


def quoted_text(text: object) -> str:
    """A user's name for something, in the language's quotation marks."""
    return tr("“{text}”", text=text)


def years_text(years: float, *, least: float = 0, most: float = math.inf) -> str:
    """A time, which is only bounded where it is outside what the method can resolve.

    >>> years_text(20.13), years_text(140, most=100), years_text(0.001, least=0.01)
    ('20.1 years', 'over 100 years', 'under 0.01 years')
    """
    if years > most:
        return tr("over {time}", time=duration(most))
    return tr("under {time}", time=duration(least)) if years < least else duration(years)


def money(amount: float, currency: str, per: str = "m²") -> str:
    """A price or a cost, with its unit.

    >>> money(152.34, "EUR"), money(40, "", "m³")
    ('152\\xa0EUR per m²', '40 per m³')
    """
    parts = [sig(amount, trim=True), currency.strip()]
    return tr("{price} per {unit}", price="\N{NO-BREAK SPACE}".join(filter(None, parts)), unit=per)


def rounded(amount: float, digits: int = 3) -> float:
    """A sum to some significant digits."""
    return round(amount, digits - 1 - math.floor(math.log10(abs(amount)))) if amount else 0.0


def sum_text(amount: float, currency: str, digits: int = 3) -> str:
    """A sum to some significant digits, and no finer than a whole unit unless it is very small."""
    cents = abs(amount) < 10 and amount != round(amount)
    return f"{fixed(rounded(amount, digits), 2 * cents)}\xa0{currency}".rstrip()
