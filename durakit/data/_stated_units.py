"""The unit that a file states for a column: in its header, its cells, beside them or in the title.

A unit that is stated and not understood is refused here. It is never taken for "no unit", so that
neither a parameter nor a guess can overrule it.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from durakit import units
from durakit._translation import tr
from durakit.data import _rows, cells
from durakit.data._raw_table import RawTable
from durakit.data._vocabulary import english, mentions
from durakit.units import InputError, fold


@dataclass(frozen=True)
class Kind:
    """The units of one kind of quantity."""

    read: Callable[[str], str | None]  # the known unit in a text
    known: Sequence[str]
    other: str  # a pattern for the units of this kind that are not converted
    subject: str  # a pattern for the words by which a title speaks of such a column


_ANY = r"\b(units?|unites?|all|values?|valeurs?|readings?|results?|resultats?|mesures?|measurem)"
LENGTH = Kind(
    lambda text: cells.header_unit(text, cells.LENGTH_WORDS),
    tuple(cells.LENGTH_WORDS),
    cells.OTHER_LENGTHS,
    rf"depth|profondeur|cover|enrobage|carbonat|dimension|{_ANY}",
)
TIME = Kind(
    lambda text: cells.header_unit(text, cells.TIME_WORDS),
    tuple(cells.TIME_WORDS),
    cells.OTHER_TIMES,
    r"\b(ages?|times?|temps|durations?|durees?|exposure)\b",
)
CONTENT = Kind(
    units.chloride_unit,
    (*units.CHLORIDE_UNITS, "mg/g"),
    cells.OTHER_CONTENTS,
    rf"chlor|\bcl\b|content|teneur|concentration|{_ANY}",
)
CO2 = Kind(
    lambda text: (
        "ppm" if "ppm" in text else "%" if re.search("%|percent|pct|pour ?c", text) else None
    ),
    ("%", "ppm"),
    rf"{cells.OTHER_CONTENTS}|[hk]?pa|m?bar|atm|‰|by (mass|weight)|w/w",
    r"co ?2",
)

# A word alone in brackets is a unit, unless it is one of these or of the vocabulary.
_QUALIFIER = re.compile(
    r"measured|mesuree?s?|actual|corrected|corrigee?s?|raw|net|approx|mid\w*|milieu|centre|center"
    r"|top|bottom|left|right|north|south|east|west|free|libres?|bound|lies|totaux|totale?s?"
    r"|(acid|water)\W?(soluble)?|soluble|cl\W?|ions?|chlorides?|nacl|lab\w*|titration|rct|xrf"
    r"|astm|aashto|phenol\w+|\w*meter|radar|gpr|binder|dust|powder"
)
_WORDS_OF = ("statistic", "specified", "identity", "place", "remark")
_OF_A_POSITION = re.compile(
    r"\b(station\w*|elevations?|chainages?|grid|spacing|positions?|coordinates|offsets?|heights?)\b"
)
_MULTIPLIER = re.compile(
    r"(?:[x×*] ?10[\d^-]*|(?<![\w.,])(?:10(?:\^-?|-)\d|1e-?\d)(?![\d.,]))(?![\d.,])"
    r"|^ ?(?:0[.,]0*1|1/\d+(?:ths?)?|1000)(?![\d.,])"
)
# Outside the unit's brackets, "10-2" and a leading "X10" are names, and "10 x 10" is a size.
_FACTOR = re.compile(
    r"((?<=.)(?<![^\W_])(?<!\d )[x*/]|(?<!\d)(?<!\d )[×÷]|(?<=[cm]m)[x*/]) ?(10+|0[.,]0*1)"
    r"(\^?[-+]?\d)?(?![\d.,/])|^x ?10+(-\d|(?= [a-z]))|(?<![\w.,])(10\^[-+(]*\d|1e[-+]\d)"
)
_SHARE = r"%|‰|\bppm\b|\b[mμk]?g ?/"


def of_column(
    table: RawTable, column: int, kind: Kind, given: str = "", *, is_name: bool = False
) -> str | None:
    """The unit in a column's header, or else in the title. None if the file states none there.

    `given` is the unit that would serve otherwise.
    With `is_name`, the header names a core, and any word may stand in its brackets.
    """
    header = table.headers[column]
    if unknown := _unknown(_fold(header, kind, is_name), kind, any_word=not is_name):
        raise _refusal(table, column, kind, unknown)
    if unit := kind.read(fold(header)):
        return unit
    texts = [text for text in dict.fromkeys(table.texts(column)) if cells.looks_numeric(text)]
    if _beside(table, column, kind) is not None or all(re.search(r"[^\d.,]$", t) for t in texts):
        return None  # each cell has its own
    found = set()
    for phrase in title_phrases(table, kind):
        if unknown := _unknown(phrase, kind, any_word=False):
            raise _refusal(table, column, kind, unknown)
        found.add(kind.read(phrase))
    found -= {None}
    if len(found) > 1:
        found -= {"%"}
    if len(found) != 1:
        return None
    unit = str(found.pop())
    if unit not in ("%", kind.read(given)):
        table.remark(
            "unit_from_title",
            tr(
                "The unit, {unit}, was taken from the text above or below the table.", unit=tr(unit)
            ),
        )
    return unit


def of_cells(
    table: RawTable, column: int, kind: Kind, values: list[cells.Value]
) -> list[cells.Value]:
    """A column's values, with the units that a column of units gives them."""
    beside = _beside(table, column, kind)
    if beside is None:
        return values
    texts = [fold(text).strip("()[]") for text in table.texts(beside)]
    if len(set(texts) - {""}) == 1:
        texts = [max(texts)] * len(texts)  # it may be written once
    return [replace(v, unit=v.unit or text) for v, text in zip(values, texts, strict=True)]


def is_unknown(text: str, kind: Kind) -> bool:
    """Whether a folded text states a unit of this kind that is not understood."""
    return bool(_unknown(text, kind, any_word=False))


def _fold(text: str, kind: Kind, has_names: bool) -> str:
    """Only their capitals tell the molar units M and mM from metres and millimetres."""
    molar = r"(?<![^\W_])([mµμ])M\b" if has_names else r"(?<=[(\[,/_]) ?([mµμ]?)M(?=[)\]]|$)"
    text = re.sub("(?<=10)(?=[⁻¹²³⁴⁵⁶])", "^", text)  # folding lowers an exponent
    return fold(re.sub(molar, r"\1mol/L", text) if kind is CONTENT else text)


def _beside(table: RawTable, column: int, kind: Kind) -> int | None:
    """The column that gives this one's unit, row by row."""
    labelled = (c for c, n in enumerate(table.names) if re.search(rf"\b({cells.UNIT_LABEL})$", n))
    for other in sorted(labelled, key=lambda c: (c < column, abs(c - column))):
        texts = {fold(text) for text in table.texts(other)} - {""}
        # "Unit" may also be a part of the structure, such as A or M.
        spelt = [t for t in texts if len(t) > 1 or not t.isalpha()]
        if any(kind.read(t) or is_unknown(t, kind) for t in spelt) and (
            other == column + 1 or not kind.read(fold(table.headers[column]))
        ):
            return other
    return None


def _unknown(text: str, kind: Kind, any_word: bool) -> str:
    """The unit that a folded text states and that is not understood, or ""."""
    text = text.replace("_", " ").replace("\N{MINUS SIGN}", "-")
    brackets = [each.strip() for each in re.findall(r"[(\[]([^)\]]*)", text)]
    known = kind.read(text)
    # After a number, a unit belongs to that number: "at 3 ft", "in 165 g/L of salt".
    other = re.compile(rf"(?<![\w/'’])(?<!\d )(?:{kind.other})(?![\w/])|(?<=/)(?:{kind.other})$")
    for place in brackets:
        if (
            known
            and _MULTIPLIER.search(place)
            and (kind.read(place) or not re.search("[a-df-wyz]", place))
        ):
            return place
    if (known or any_word) and (factor := _FACTOR.search(text)):
        return factor[0]
    own = [place for place in brackets if kind.read(f"({place})") or other.fullmatch(place)]
    for place in own or [text] if known else [text]:
        for found in other.finditer(place):
            if not kind.read(found[0]) and not (known and found[0] in ("min", "s")):
                return found[0]
    if known:
        return ""
    if kind is CONTENT and (share := re.search(rf"({_SHARE})[^)\]]*", text)):
        return share[0]  # of something else than concrete or cement
    for place in brackets if any_word else ():
        word = english(place)
        ordinary = _QUALIFIER.fullmatch(word) or mentions(word, *_WORDS_OF)
        is_ratio = re.search(r"[^\W\d] ?/ ?\w|['′°√]", place)
        if is_ratio or (re.fullmatch(r"[^\s\d]*[^\W\d][^\s\d]*|-", place) and not ordinary):
            return place
    return ""


def title_phrases(table: RawTable, kind: Kind) -> list[str]:
    """The parts of the title and of the notes that may state the unit of such a column."""
    lines = [_fold(line, kind, True) for line in table.preamble]
    below = (_fold(line, kind, True) for line in notes(table))
    lines += [line for line in below if re.search(kind.subject, line)]
    if kind is CONTENT:
        # A threshold, or the strength of a bath or an acid, does not give the unit of the results.
        figure = rf"(?<![\w/^-])\d[\d.,]* ?(?:{kind.other}|{_SHARE})[^,;)]*"
        return [re.sub(figure, "", part) for line in lines for part in line.split(";")]
    phrases = []
    for line in lines:
        # A comma before a lone word leads to a unit; any other ends a phrase.
        for part in re.split(r";|\. |,(?! ?\w+\.?$)| and | et ", line):
            stated = re.findall(
                r"(?:[(\[:,/]|\b(?:in|en|em) ) ?([^\W\d]+)\.?(?= ?[)\]]|$| from)", part
            )
            about = re.search(kind.subject, english(" ".join(re.findall(r"\w+", part))))
            if (about or len(part.split()) == 1) and not _OF_A_POSITION.search(part):
                phrases += [f"({word})" for word in stated if len(word) > 1 or word == "m"]
    return phrases


def notes(table: RawTable) -> list[str]:
    """The rows that were left out as notes, each as one text."""
    numbers = {
        number for number, why in table._left_out if why in (_rows.NOTE, _rows.NUMBER_IN_NOTE)
    }
    rows = table._layout.rows if numbers else ()
    return [" ".join(filter(None, row)) for number, row in rows if number in numbers]


def _refusal(table: RawTable, column: int, kind: Kind, stated: str) -> InputError:
    return table.error(
        tr(
            "The file gives {unit} as the unit of column {header}, and that unit is unknown. "
            "Convert the values if need be, and put one of {units} in the header.",
            unit=repr(stated),
            header=repr(table.headers[column]),
            units=", ".join(kind.known),
        ),
        code="unknown_unit",
    )
