"""What a cell or a header says: a number, a range, a detection limit, a unit."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from durakit._translation import tr
from durakit.data._vocabulary import MISSING, english, with_spellings
from durakit.units import chloride_unit, fold

LENGTH_WORDS = with_spellings(
    {
        "mm": r"mm|millimet(?:er|re)s?",
        "cm": r"cm|centimet(?:er|re)s?",
        "m": r"m|met(?:er|re)s?",
        "in": r"in|inch(?:es)?|pouces?|po|\"|′′",
    }
)
TIME_WORDS = with_spellings(
    {
        "hours": r"h|hrs?|hours?|heures?",
        "days": r"d|j|days?|jours?",
        "weeks": r"wks?|weeks?|semaines?",
        "months": r"mo|months?|mois",
        "years": r"a|y|yrs?|years?|ans?|annees?",
    }
)

_MISSING = re.compile(
    r"|[-–—.?/x*]+|n\.?/?[admr]\.?|nan|none|null|missing|lost|manquante?|#[a-z/0]+[!?]?"
    r"|not (measured|available|tested|detected)|non (mesure|dose)e?|<? ?(lod|loq|ld|lq|b?dl)|"
    + "|".join(map(re.escape, sorted(MISSING)))
)
# Stands in a message for the text of a cell, which whoever knows the cell's place fills in.
CELL = "{cell}"

_MONTHS = (  # not translated
    "january february march april may june july august september october november december "
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre "
    "marz mrz juni juli oktober dezember enero febrero marzo abril mayo junio julio agosto "
    "septiembre octubre noviembre diciembre janeiro fevereiro marco maio junho julho novembro "
    "dezembro"
)
# A month's name or its start, and no other word: "deck" and "marine" are labels.
_MONTH = "|".join(sorted({name[:n] for name in _MONTHS.split() for n in range(3, 11)}))
_DATE = re.compile(
    r"\d+([-/.])\d\d?\1\d\d+([ t][\d:.]+)?|\d\d?/\d+"
    rf"|(?=.*\d)(\d+[-/ ])?({_MONTH})\.?([-/ ]\d+)*"
)
_NUMBER = r"(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)(?:[.,]\d*)?|\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?"
_CELL = re.compile(
    rf"(?:(?P<limit><=?|≤)|(?P<beyond>>=?|≥))? ?(?P<first>[-+]?{_NUMBER})"
    rf"(?: ?(?P<early>[a-z\"]*?) ?(?:[-–—~]|to|a|bis|hasta|ate) ?(?P<last>{_NUMBER}))?"
    r" ?(?P<unit>[a-z%\"′].*)?"
)
_OR_MORE = re.compile(rf"({_NUMBER}) ?([a-z\"]*) ?(?:\+|or more|ou plus) ?([a-z\"]*)")
_MORE_THAN = re.compile(r"^(?:⩾|=>|more than|greater than|over|at least|plus de) ?(?=[\d.,])")
_LESS_THAN = re.compile(r"^(?:⩽|=<|less than|under|moins de) ?(?=[\d.,])")
# Words for the worst readings of a survey, which must not be lost.
_THROUGH = re.compile(
    r">|≥|\b(full\w*|through\w*|thru|complete\w*|total\w*|entire\w*|whole|all|beyond|past|behind"
    r"|exceed\w*|deeper|off|over|travers\w*|entier\w*|tout\w*|carbonat\w*)\b"
)
_EXPOSED = re.compile(r"\b(exposed|visible|bare|spall\w*|apparent\w*|nil|zero|no cover|a nu)\b")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


class Exact(str):
    """A number that a spreadsheet stored as one, so its point is certainly a decimal point."""


@dataclass(frozen=True)
class Value:
    """A cell's number: the middle of a range, or the limit in "<1" or ">40". NaN if empty.

    `width` is the length of a range.
    """

    number: float
    unit: str = ""
    below_limit: bool = False
    above_limit: bool = False
    width: float = 0.0


def is_missing(text: str) -> bool:
    """Whether a cell is empty or says that there is no value."""
    return bool(_MISSING.fullmatch(_tidy(text)))


def looks_numeric(text: str) -> bool:
    """Whether a cell holds a number or range, or a date that may once have been a range."""
    return bool(_CELL.fullmatch(_tidy(text)) or _DATE.fullmatch(_tidy(text)))


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these cells certainly use: "1,234" proves nothing, "0,5" does."""
    marks = set()
    for text in {text for text in texts if not isinstance(text, Exact)}:
        match = _CELL.fullmatch(_tidy(text))
        for token in filter(None, match.group("first", "last") if match else ()):
            used = re.findall("[.,]", token)
            if used and used.count(used[-1]) == 1 and not _GROUPED.fullmatch(token):
                marks.add(used[-1])
    return marks


def parse(text: str, decimal: str = ".", thousands: str = "") -> Value:
    """Read a cell. `decimal` and `thousands` list the marks that settle a case like "1,234".

    Raises ValueError with sentences on `CELL` that say what is wrong and how to correct it.

    >>> parse("10 à 15 mm").number, parse("<0,01%").below_limit, parse("40+").above_limit
    (12.5, True, True)
    """
    if isinstance(text, Exact):
        return Value(float(text.rstrip("%")), "%" if text.endswith("%") else "")
    tidy = _tidy(text)
    if _MISSING.fullmatch(tidy):
        return Value(math.nan)
    if _DATE.fullmatch(tidy):
        raise ValueError(
            tr(
                "{cell} is a date. Spreadsheets turn a range such as 5-10 into one: format the "
                "column as text and type it again, or write '5 to 10'.",
                cell=CELL,
            )
        )
    match = _CELL.fullmatch(tidy)
    if not match or (match["early"] and match["early"] != match["unit"]):
        raise ValueError(tr("{cell} is not a number.", cell=CELL) + f" {_cure(tidy)}")
    number, width = _number(match["first"], decimal, thousands), 0.0
    if match["last"]:
        last = _number(match["last"], decimal, thousands)
        if not 0 <= number <= last:
            raise ValueError(
                tr(
                    "{cell} is not a range from a smaller to a larger number. Correct it.",
                    cell=CELL,
                )
            )
        number, width = (number + last) / 2, last - number
    return Value(number, match["unit"] or "", bool(match["limit"]), bool(match["beyond"]), width)


def header_unit(header: str, words: dict[str, str]) -> str | None:
    """The unit among `words` that a header or cell names.

    >>> [header_unit(h, LENGTH_WORDS) for h in ("Depth in mm", "depth_in", "x [cm]", "depth")]
    ['mm', 'in', 'cm', None]
    """
    text = fold(header).replace("_", " ").rstrip(" .:*")
    # In brackets or at the end only: elsewhere "in", "a" and "d" are ordinary words.
    places = [*re.findall(r"[(\[]([^)\]]*)", text), re.split(r"[(\[]", text)[0]]
    for place in places:
        last = re.split(r"[ ,/]|(?=\")", place.strip(" ."))[-1]
        for name, pattern in words.items():
            if re.fullmatch(pattern, last):
                return name
    # "Depth (mm from the surface)"
    long_words = (word for word in re.findall("[a-z]+", text) if len(word) > 2 or word[1:] == "m")
    named = {n for word in long_words for n, p in words.items() if re.fullmatch(p, word)}
    return named.pop() if len(named) == 1 else None


def header_name(header: str) -> str:
    """A header's `plain_name`, with German, Spanish and Portuguese words put into English.

    >>> header_name("Tiefe [mm]"), header_name("Edad en años")
    ('depth', 'age')
    """
    return english(plain_name(header))


@lru_cache(maxsize=2**14)
def plain_name(header: str) -> str:
    """A header without its unit, in lower case, for recognising a column.

    >>> plain_name("Profondeur_mm"), plain_name("Teneur en chlorures (% ciment)")
    ('profondeur', 'teneur en chlorures')
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header)
    text = re.sub(r"[(\[][^)\]]*[)\]]?", " ", fold(text))
    text = re.sub(r"((\bma?\.?-)?%|(?<![a-z])(kg|lbs?|ppm|pct|percent|wt)(?![a-z])).*", "", text)
    text = " ".join(re.findall(r"[^\W_]+", text))
    units = "|".join([*LENGTH_WORDS.values(), *TIME_WORDS.values()])
    if re.fullmatch(r"(core|carotte|sample|specimen|profile?|kern|testigo) [a-z]", text):
        return text  # the A of "Core A" is its name, not years
    return re.sub(rf"( (in|en|em))? ({units})$", "", text)


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit and nothing else, as in a row of units under the header."""
    bare = fold(text).strip("()[] .")
    patterns = [*LENGTH_WORDS.values(), *TIME_WORDS.values(), r"-|ft|°c|mpa|(m|ft)2|mv( \S+)?"]
    if re.fullmatch("|".join(patterns), bare):
        return True
    return not looks_numeric(text) and len(bare) < 40 and chloride_unit(bare) is not None


@lru_cache(maxsize=2**16)
def _tidy(text: str) -> str:
    tidy = fold(text).replace("−", "-").replace("‐", "-").lstrip("'")
    tidy = re.sub(r"^[-–‒] ?(?=[.,]?\d)", "-", tidy)  # a word processor's minus
    if more := _OR_MORE.fullmatch(tidy):
        return f">{more[1]}{more[2]}{more[3]}"
    return _LESS_THAN.sub("<", _MORE_THAN.sub(">", tidy))


def _cure(tidy: str) -> str:
    if _EXPOSED.search(tidy):
        return tr("Write 0 for a bar with no cover, or for no carbonation.")
    if re.match(r"(not?|non|un) ?-?carbonat", tidy):
        return tr("Write 0 for no carbonation.")
    if _THROUGH.search(tidy):
        return tr(
            "If it lies beyond what could be measured, write that limit, such as >40 for a core "
            "of 40 mm that is carbonated throughout."
        )
    return tr("Write a number, or a limit such as <1 or >40, or n/a if nothing was measured.")


def _number(token: str, decimal: str, thousands: str) -> float:
    token = re.sub("[ '’]", "", token)
    marks = re.findall("[.,]", token)
    if _GROUPED.fullmatch(token) and marks[0] not in decimal:
        if marks[0] not in thousands:
            whole, part = token.split(marks[0])
            raise ValueError(
                tr(
                    "{cell} may mean {large} or {small}. Write it without a thousands separator, "
                    "or with a fourth decimal ({example}).",
                    cell=CELL,
                    large=whole + part,
                    small=whole + "." + part,
                    example=token + "0",
                )
            )
        token = token.replace(marks[0], "")
    elif len(marks) > 1:
        if not re.fullmatch(r"[-+]?\d{1,3}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?", token):
            raise ValueError(
                tr("{cell} is not a number: it has too many separators. Correct it.", cell=CELL)
            )
        token = token.replace(marks[0], "")
    return float(token.replace(",", "."))
