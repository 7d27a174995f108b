"""What a cell or a header says: a number, a range, a detection limit, a unit."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from durakit._translation import tr
from durakit.data._vocabulary import MISSING, english, mentions, with_spellings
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
_UNDETECTED = (
    r"(not?|none|non|nicht|nao) ?-?(detect\w+|decel\w+|nachweisbar|nachgewiesen)|undetect\w+"
    r"|(<|below|under|inf\.? a|inferieure? a|unter) ?(the |la )?(l\.?o?\.?[dq]\.?|m?dl|rl|[nb]w?g"
    r"|(detection|reporting|quantification)( limit)?|limite? (of|de) (detection|quantification))"
    r"|b\.?[dq]\.?l\.?|b?lo?[dq]|dl|n\.? ?n\.?|traces?|tr\.?|spuren|trazas"
)
_ND = r"n\.? ?/?d\.?"  # not detected, or not determined
_WITH_LIMIT = re.compile(rf"(?:{_UNDETECTED}|{_ND})[ ,:=]*[(\[]? ?<? ?([\d.,]*\d[^)\]]*)[)\]]?")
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
    rf"(?: ?(?P<early>[a-z\"′]*?) ?(?:[-–—~]|to|a|bis|hasta|ate) ?(?P<last>{_NUMBER}))?"
    r" ?(?P<unit>[a-zμ%‰\"′].*)?"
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
_DASHES = str.maketrans(dict.fromkeys("−‐‒―⁃ー─", "-") | dict.fromkeys("〜〰∼⁓÷→", "~"))
_FRACTION = re.compile(r"(?<![\d/⁄.,])(?:([1-9]\d?)[ -])?([1-9]\d?)[/⁄]([1-9]\d?)(?![\d/⁄]|[.,]\d)")
_IN_INCHES = re.compile(rf"[\d ]({LENGTH_WORDS['in']})\.?$")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


class Exact(str):
    """A number that a spreadsheet stored as one, so its point is certainly a decimal point."""


class Undetected(str):
    """Words such as "not detected", where they are known to mean a reading below some limit."""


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
    return not isinstance(text, Undetected) and bool(_MISSING.fullmatch(_tidy(text)))


def says_undetected(text: str) -> bool:
    """Whether a cell says that too little was found to measure: "BDL", "<LOD" or "trace"."""
    return bool(re.fullmatch(_UNDETECTED, _tidy(text).strip("()* ")))


def says_nd(text: str) -> bool:
    """Whether a cell says "n.d.", which is "not detected" or "not determined"."""
    return bool(re.fullmatch(_ND, _tidy(text).strip("()* ")))


def stands_for_reading(text: str) -> bool:
    """Whether a cell gives a reading in words, as "exposed" and "22: by the joint" do."""
    tidy = _tidy(text)
    if re.match(r"[<>]? ?\d[\d.,]* ?([cm]m)? ?[:(*]", tidy) or says_undetected(text):
        return True
    return len(tidy.split()) < 3 and bool(_EXPOSED.search(tidy) or _THROUGH.search(tidy))


def is_comment(text: str) -> bool:
    """Whether a row's first cell is a comment mark and prose. "#C7" and "// C7" are names."""
    found = re.match(r"(#+|//+)(.*)", text, re.DOTALL)
    if not found:
        return False
    words = found[2].split()
    numbered = any(re.search(r"\d|^[A-Z]$", word) for word in words)
    named = numbered and (len(words) == 1 or mentions(header_name(words[0]), "identity", "place"))
    return len(words) > 2 or (not named and found[2].startswith(" "))


def looks_numeric(text: str) -> bool:
    """Whether a cell holds a number or range, or a date that may once have been a range."""
    tidy = _tidy(text)
    if _CELL.fullmatch(tidy) or _DATE.fullmatch(tidy) or isinstance(text, Undetected):
        return True
    return "/" in tidy and bool(_CELL.fullmatch(in_decimals(tidy)))


def in_decimals(text: str) -> str:
    """A cell in inches, with its fractions as decimals. "5/10" is no fraction of an inch.

    >>> in_decimals("1/2 - 1-1/4")
    '0.500000 - 1.250000'
    """

    def decimal(found: re.Match[str]) -> str:
        whole, above, below = (int(part or 0) for part in found.groups())
        usual = below.bit_count() == 1 or math.gcd(above, below) == 1
        return f"{whole + above / below:.6f}" if usual and above < below else found[0]

    return _FRACTION.sub(decimal, text)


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
    if isinstance(text, Undetected):
        return Value(0.0, below_limit=True)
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


UNIT_LABEL = r"units?|unites?|einheit(en)?|unidad(es?)?|uom"
# Units that the readers know to be units, and do not convert.
OTHER_LENGTHS = (
    r"[μundk]m|microns?|(micro|deci|nano|kilo)met(er|re)s?|ft|feet|pieds|yds?|yards?|mils?|thou"
    r"|px|pixels?|(eighth|sixteenth|tenth)s|[cm]?m[23]"
)
OTHER_TIMES = r"s|secs?|seconde?s?|mins?|minutes?|decades?|cycles?|quarters|trimestres?|semest\w+"
_AMOUNT = r"(?:[mμunk]?g|[mμuk]?mole?s?|m?eq|lbs?|oz|grains?|grams?|parts)"
OTHER_CONTENTS = (
    rf"{_AMOUNT}(?: ?cl-?)? ?(?:/|per |par |[ .·]) ?(?:100 ?)?"
    rf"(?:{_AMOUNT}|[mdc]?l|lit(?:er|re)|[cd]?m ?\^?-?[23]|ft\^?3|gal|t|tonne)(?:-1)?"
    r"|[mμuk]?mol(?:es?|ar\w*|al\w*)?|meq|pp[bt]|(?:\[?cl-?\]? ?[/: ] ?\[?)oh-?\]?"
    r"|(?:mass|weight|mole) fraction|coulombs?"
)


def header_unit(header: str, words: dict[str, str]) -> str | None:
    """The unit among `words` that a header or cell names.

    >>> [header_unit(h, LENGTH_WORDS) for h in ("Depth in mm", "depth_in", "x [cm]", "depth")]
    ['mm', 'in', 'cm', None]
    """
    text = fold(header).replace("_", " ").rstrip(" .:*")
    text = re.sub(r"\bcover[ -]met(er|re)\b", "cover", text)  # an instrument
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
    if re.fullmatch("|".join([*patterns, OTHER_LENGTHS]), bare):
        return True
    share = chloride_unit(bare) or re.match(rf"%|({OTHER_CONTENTS})(?!\w)", bare)
    return not looks_numeric(text) and len(bare) < 40 and bool(share)


@lru_cache(maxsize=2**16)
def _tidy(text: str) -> str:
    if text.isascii() and text.isalnum() and text[-1].isdigit():
        return text.lower()  # most cells: a whole number, or a name such as P12
    # Folding would make 11/4 of 1¼.
    tidy = fold(re.sub(r"(?<=\d)[ -]?(?=[¼-¾⅐-⅞]|[¹³⁵⁷]+⁄)(?<!\b0-)(?<!\b0)", " ", text))
    tidy = tidy.translate(_DASHES).replace("”", '"').replace("''", '"').lstrip("'")
    tidy = re.sub(r"(?<=\d) ?(--|\.\.\.?) ?(?=\d)", "-", tidy)
    if "⁄" in tidy or ("/" in tidy and _IN_INCHES.search(tidy)):
        tidy = in_decimals(tidy)
    if re.search(r"[<(\[]", tidy) and (limit := _WITH_LIMIT.fullmatch(tidy)):
        return f"<{limit.groups()[-1]}"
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
