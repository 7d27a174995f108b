"""How far a header is understood, which decides whether its column is used without asking.

A header is understood if each word is the quantity's own, a harmless qualifier, a running number
or a unit. The words are in vocabulary.toml. `sense` is a key of its `quantities`.
"""

import itertools
import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from durakit._messages import Message
from durakit._translation import later
from durakit.data import _naming, cells
from durakit.data._vocabulary import KINDS, QUANTITIES, english, mentions
from durakit.units import fold

# Why a column of numbers was not used.
LABEL = Message("label", later("it is a name, a position or a date"))
NOT_MEASURED = Message("not_measured", later("its header says that it is not a measurement"))
OTHER = Message("other_quantity", later("it holds another quantity"))
UNKNOWN = Message("not_a_reading", later("it was not taken for a reading"))
NO_HEADER = Message("no_header", later("it has no header"))

# What is read off the structure, and so differs from row to row, as an age need not.
READINGS = ("cover", "carbonation", "chloride", "potential")

_BRACKET = re.compile(r"[(\[]([^)\]]*)[)\]]?")
_TIME = "|".join(cells.TIME_WORDS.values())
_UNIT = re.compile("|".join([*cells.LENGTH_WORDS.values(), _TIME, "ft|m?v|volts?"]))
# What follows the start of a unit such as "% by mass of cement" or "mV against CSE" is part of it.
_LONG_UNIT = re.compile(
    r"((\b(masse?|weight|ma?)\W{0,2})?%"
    r"|(?<![a-z])([km]?g|lbs?|ppm|pct|pcy|percent|wt|mv|v vs)(?![a-z]))[^,;]*"
)
# These describe a measurement: "(nominal 40 mm)", "% of design cement content", "spec. 2".
_ASIDE = re.compile(
    rf"(?<=[(\[,;])[^(\[,;\d]*\b(nominal|specified|required|limit|lod|loq|threshold|error)"
    rf"[ :=<>±]+\d{{1,3}}([.,]\d+)?(?!\d| ?({_TIME})\b)"
    r"|mix design|(nominal|design|specified) (cement|binder|density)|\bspec\.? ?(\d+|[a-h])\b"
)
_CLOCK_OR_DATE = re.compile(
    r"(\d{1,4}([-/.])\d\d?\2\d{2,4}|\d\d?[- ][a-z]{3,9}\.?[- ]\d{2,4})([ t].*)?"
    r"|\d\d?(:\d\d(:\d\d(\.\d+)?)?| ?h ?\d\d|([.:]\d\d)?(?= ?[ap]\.?m))( ?([ap]\.?m\.?|h|uhr))?"
)
_STANDARD = re.compile(
    r"\b(astm|aashto|bs|din|nf|iso|en|nt build)[ a-z]{0,4}(?!(19|20)\d\d\b)\d{3,5}(-\d+)?(?!\d)"
)
_FOREIGN_UNIT = re.compile(r"[(\[] ?(ml|l|g|kg|kn|n?s|db|ft|km|[cm]?m[23]) ?[)\]]")
# "At 50 years" may be a forecast, and an "age on exposure" is when the exposure began.
_WHEN = re.compile(rf"\d ?(?![a-z]\b)({_TIME})\b")
_STARTED = re.compile(r"age .*\b(expos|immers|pond)")
_ALONE = {"co2": {"nominal", "target"}, "cover": {"min", "minimum", "mini", "meter"}}
_HARMLESS = KINDS["harmless"] | KINDS["measured"]
_PLACES = KINDS["identity"] | KINDS["place"]
_LABELS = _PLACES | KINDS["position"] | KINDS["id"] | KINDS["slice"]


def is_understood(header: str, sense: str) -> bool:
    """Whether every word of a header is known, as a header of this quantity."""
    words = _words(header)
    if _WHEN.search(fold(header)) or (sense == "age" and _STARTED.match(" ".join(words))):
        return False
    # A "pier cover" is a cover, but a "slab depth" is not that of a sample.
    known = _HARMLESS if sense == "depth" else _HARMLESS | (_PLACES - KINDS["making"])
    return not _unknown(words, known | QUANTITIES[sense]["words"])


@lru_cache(maxsize=2**12)
def why_not(header: str, sense: str) -> Message | None:
    """Why a header that mentions a quantity does not give measurements of it, if so."""
    if is_not_measured(header, sense):
        return NOT_MEASURED
    others, name = QUANTITIES[sense]["not"], cells.header_name(header)
    in_brackets = {" ".join(_words(text)) for text in _BRACKET.findall(header)}
    return OTHER if others & in_brackets or any(f" {w} " in f" {name} " for w in others) else None


def may_stand_alone(header: str, sense: str) -> bool:
    """Whether a column that gives way to any rival is the reading where it has none.

    A chamber holds the level that was set, and a survey may record each location's least cover.
    """
    words, allowed = cells.header_name(header).split(), _ALONE.get(sense, set())
    rest = " ".join(word for word in words if word not in allowed)
    return (
        not allowed.isdisjoint(words)
        and is_understood(rest, sense)
        and not is_not_measured(" ".join(word for word in _words(header) if word not in allowed))
    )


def is_not_measured(header: str, sense: str = "") -> bool:
    """Whether a header says that its values were specified, predicted or worked out."""
    kinds = ("predicted",) if sense == "damage" else ("specified", "predicted", "derived")
    text = _ASIDE.sub(" ", fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header)))
    return mentions(english(" ".join(re.findall(r"[^\W\d_]+", text))), *kinds)


def is_no_core(header: str) -> bool:
    """Whether a column of a wide table holds something other than one core's contents."""
    words = [word for word in _words(header) if not word.isdecimal()]
    is_slice = bool(words) and set(words) <= KINDS["slice"]
    named = any(_names(header, sense) for sense in ("cover", "depth", "carbonation"))
    # The last word says what a column is: "Sample mass" is no core, and "Mass concrete" is one.
    last = cells.header_name(header).rpartition(" ")[2]
    is_other = last in KINDS["other"] | KINDS["statistic"] and last in words and last != "total"
    return is_slice or named or is_other or is_not_measured(header)


def is_clock_or_date(texts: Sequence[str]) -> bool:
    """Whether most of a column's cells are clock times or dates."""
    written = [fold(text) for text in texts[:200] if not cells.is_missing(text)]
    return 2 * sum(bool(_CLOCK_OR_DATE.fullmatch(text)) for text in written) > len(written)


def what_else(header: str, texts: Sequence[str], sense: str = "") -> Message | None:
    """What a column is known to be, other than readings of this quantity. None if it may be."""
    if _is_label(header, texts):
        return LABEL
    if is_not_measured(header):
        return NOT_MEASURED
    if sense and _names(header, sense):
        return why_not(header, sense)
    name = " ".join(_words(header))
    if mentions(name, "other", "mix") or (name in KINDS["identity"] and "kg" in fold(header)):
        return OTHER
    if _FOREIGN_UNIT.search(fold(header)):
        return OTHER
    if _naming.dimension(header) == "other" and not _is_voltage(header):
        return OTHER
    if sense and any(_names(header, other) for other in QUANTITIES if other != "depth"):
        return OTHER
    return None


def could_hold(header: str, texts: Sequence[str], sense: str) -> bool:
    """Whether a column has numbers in a unit that suits, and is not known as something else."""
    written = [text for text in texts[:200] if not cells.is_missing(text)]
    numbers = [text for text in written if cells.looks_numeric(text)]
    if 2 * len(numbers) <= len(written) or what_else(header, texts, sense):
        return False
    words = _words(header)
    if not _has_unit(header) and KINDS["id"] & {*words[:1], *words[-1:]}:
        return False
    if sense == "potential":
        return _is_voltage(header) or not _naming.dimension(header)
    if cells.header_unit(header, cells.LENGTH_WORDS) == "m" and any(
        re.match("[1-9]", text) for text in numbers
    ):
        return False  # no reading is a metre deep
    in_cell = re.sub(r"^[^a-zA-Z%°]*", "", numbers[0])
    return all(_naming.suits(text, sense) for text in (header, f"({in_cell})"))


def says_reading(header: str) -> bool:
    """Whether a header says that it is a measurement, as "Measured" does."""
    return mentions(" ".join(_words(header)), "measured")


def claims_to_be(header: str, sense: str) -> bool:
    """Whether a header says that it is a measurement, and its unit or words suit this quantity."""
    words, dimension = _words(header), _naming.dimension(header)
    if "built" in words and dimension != "length":
        return False  # a year
    plain = sense in READINGS and not _unknown(words, _HARMLESS)  # not "Schmidt value"
    return says_reading(header) and bool(plain or dimension)


def looks_measured(header: str) -> bool:
    """Whether a header has a unit, or says that it is a measurement."""
    return not cells.looks_numeric(header) and bool(
        _naming.dimension(header) or says_reading(header)
    )


def may_head(cell: str, sense: str) -> bool:
    """Whether a cell, with no more known of its column, could head readings of this quantity."""
    return looks_measured(cell) and could_hold(cell, ["0"], sense)


def is_twin(hidden: str, shown: str) -> bool:
    """Whether two headers are of one reading, as "cover" and "cover corrected" are."""
    a, b = set(hidden.split()), set(shown.split())
    apart = mentions(" ".join(a ^ b), "statistic") or any(map(str.isdecimal, a ^ b))
    return (a <= b or b <= a) and not apart


def _is_label(header: str, texts: Sequence[str]) -> bool:
    """Whether a column is wholly understood as a position, a name, a running number or a date."""
    words = set(_words(header))
    if is_clock_or_date(texts) or header.strip() == "#" or (words and words <= KINDS["position"]):
        return True
    if _has_unit(header) or words & {"age", "co2"}:
        return False
    return _counts(texts) or bool(words & _LABELS and not _unknown(words, _LABELS | _HARMLESS))


def _counts(texts: Sequence[str]) -> bool:
    """Whether cells are a running number. It may start again at 1, and skip rows left out."""
    if len(texts) < 3 or not all(re.fullmatch(r"\d{1,12}", text) for text in texts):
        return False
    steps = [(a, b) for a, b in itertools.pairwise(map(int, texts)) if not a > b == 1]
    return all(a < b for a, b in steps) and 2 * sum(b == a + 1 for a, b in steps) > len(steps) > 1


def _has_unit(header: str) -> bool:
    return bool(
        _naming.dimension(header) or re.search(r"[(\[]", header) or _LONG_UNIT.search(fold(header))
    )


def _is_voltage(header: str) -> bool:
    return bool(re.search(r"(?<![a-z])(mv|v|volts?)(?![a-z/])", fold(header)))


def _names(header: str, sense: str) -> bool:
    """Whether a header has a word that names this quantity and no other."""
    return not QUANTITIES[sense]["names"].isdisjoint(_words(header))


@lru_cache(maxsize=2**12)
def _words(header: str) -> tuple[str, ...]:
    """A header's words in English, those in brackets too, without its unit."""
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header))
    parts = [_LONG_UNIT.sub("", part) for part in _BRACKET.split(_STANDARD.sub("", text))]
    words = english(" ".join(re.findall(r"co2|[^\W\d_]+|\d+", " ".join(parts)))).split()
    # A header that is one such word, as "y" or "days" is, is a name.
    named = [word for word in words if not _UNIT.fullmatch(word)]
    return tuple(named or (words[:1] if re.search(r"\w", parts[0]) else ()))


def _unknown(words: Collection[str], known: Collection[str]) -> list[str]:
    """The words that are neither known nor a running number or letter."""
    return [w for w in words if w not in known and not re.fullmatch(r"\d\d?|[a-z]", w)]
