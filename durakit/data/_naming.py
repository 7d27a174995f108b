"""Which column holds which quantity: by its header's words and unit, or as the user names it."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any

from durakit._translation import tr
from durakit.blocks import brief
from durakit.data import cells
from durakit.units import InputError, fold, suggest

Named = Mapping[str, Any]  # the parameter `columns`: for each quantity, a header or a list of them

_MEASURED_IN = {
    **dict.fromkeys(("depth", "from", "to", "cover", "carbonation", "reading"), "length"),
    **dict.fromkeys(("age", "time"), "time"),
    **dict.fromkeys(("chloride", "co2"), "share"),
}
_OTHER_UNITS = re.compile(
    r"°|\bdeg(rees?)?\b|celsius|ω|\bohm|√"
    r"|[(\[] ?(k|o?c|[kmg]pa|psi|m?v|n/mm2|hh:mm|[cm]?m2?/.+) ?[)\]]"
)


class Shared(dict[str, list[str]]):
    """Named columns that are meant for several files. `seen` gathers the headers that one has."""

    def __init__(self, named: Mapping[str, list[str]], seen: set[str]) -> None:
        super().__init__(named)
        self.seen = seen


def by_quantity(named: Named, quantities: Collection[str]) -> dict[str, list[str]]:
    """The headers named for each quantity. A pair may also be given as header and quantity."""
    known = {cells.plain_name(quantity): quantity for quantity in quantities}
    headers: dict[str, list[str]] = {}
    for key, value in named.items():
        values = [str(each) for each in (value if isinstance(value, list | tuple) else [value])]
        if quantity := known.get(fold(str(key).replace("_", " "))):
            headers.setdefault(quantity, []).extend(values)
        elif len(values) == 1 and (quantity := known.get(fold(values[0].replace("_", " ")))):
            headers.setdefault(quantity, []).append(str(key))
        else:
            raise InputError(
                tr("columns names {name}, which is not a quantity.", name=brief(key))
                + suggest(str(key), known)
                + " "
                + tr("Give a header for one of: {quantities}.", quantities=", ".join(quantities)),
                code="not_a_choice",
                parameter="columns",
            )
    return headers


def called(headers: Sequence[str], wanted: str) -> list[int]:
    """The columns with this header, or else with it but for the unit, or but for a number."""
    for same in (str, fold, cells.plain_name):
        key = same(wanted)
        if found := [c for c, header in enumerate(headers) if key and same(header) == key]:
            return found
    numbered = re.compile(rf"{re.escape(cells.plain_name(wanted))} ?[a-z]?\d\d?")
    return [c for c, h in enumerate(headers) if key and numbered.fullmatch(cells.plain_name(h))]


def tiers(
    headers: Sequence[str], names: Sequence[str], quantity: str, patterns: Sequence[str]
) -> list[list[int]]:
    """For each pattern, the columns that match it and whose unit suits the quantity."""
    # Among columns named by letters, "T" is one more core.
    lettered = quantity == "age" and sum(len(header) == 1 for header in headers) > 3
    names = ["" if lettered and len(h) == 1 else n for h, n in zip(headers, names, strict=True)]
    return [
        [c for c, name in enumerate(names) if re.fullmatch(p, name) and suits(headers[c], quantity)]
        for p in patterns
    ]


def suits(header: str, quantity: str) -> bool:
    """Whether a header's unit allows the quantity: °C is no age, and years are no depth."""
    return quantity not in _MEASURED_IN or dimension(header) in ("", _MEASURED_IN[quantity])


@lru_cache(maxsize=2**12)
def dimension(header: str) -> str:
    """What a header's unit measures: "length", "time", "share", "other", or "" if it has none."""
    text = fold(header)
    # "28 days", "0-10 mm" and "20 °C" say when, where or how; "A" in "Cover A" is a name.
    bare = re.sub(r"(?<![a-z\d])\d[\d.,]* ?(%|°? ?[a-z]+)|[ _][a-z]$", " ", text)
    if re.search(r"[(\[][A-Z][)\]]", header) and not re.search(r"\b(t|temp\w*)\b", text):
        bare = re.sub(r"[(\[][a-z][)\]]", "", bare)
    units = {"length": cells.LENGTH_WORDS, "time": cells.TIME_WORDS}
    for inside in re.findall(r"[(\[]([^)\]]*)", bare):
        for kind, words in units.items():
            if re.fullmatch("|".join(words.values()), inside.strip(" .")):
                return kind
    if _OTHER_UNITS.search(bare):
        return "other"
    if re.search(r"%|\bppm\b|kg ?/", bare):
        return "share"
    last = re.split("[ _]", bare.strip())[-1]
    if len(text) <= 2 and last not in ("mm", "cm"):
        return ""  # a core named "A" or "D"
    return next((k for k, w in units.items() if re.fullmatch("|".join(w.values()), last)), "")


def how_to_name(quantity: str, header: str = "") -> str:
    """An example of the parameter `columns`, for a refusal that it would settle."""
    key, header = quantity.replace(" ", "_"), header or tr("its header")
    return f'-p columns.{key} "{header}"'  # not translated
