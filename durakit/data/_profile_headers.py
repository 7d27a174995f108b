"""What the headers of a table of chlorides say: a quantity, a depth, an age, a core's name."""

import re
from functools import lru_cache

from durakit import units
from durakit.data import _choice, cells
from durakit.data._replicates import AGE_HEADERS, COVER_HEADERS
from durakit.data._vocabulary import KINDS, english
from durakit.data.table import Columns

DEPTH = r"(depths?|profondeurs?|prof)"
_MIDDLE = r"(mid|middle|mean|average|avg|centre|center|midpoint|mid point|moyenne|moy|milieu)"
FROM = r"(from|start|top|min|de|debut|haut)"
TO = r"(to|end|bottom|max|a|fin|bas)"
_LABEL = r"(id|no|n|nr|num|numero|number|name|nom|ref|reference|label|code)"
_BAR = r"(steel|(re)?bars?|reinforcement|reinforcing( steel| bars?)?|armatures?|aciers?)"
BAR_DEPTH = rf"{DEPTH} ((to|of|the|top|de|des|d|l|a) )*{_BAR}|{_BAR} {DEPTH}"
CHLORIDE = r"(chlorid|chlorur|\bcl\b)"


def _labelled(word: str) -> str:
    return rf"({_LABEL} (de (la )?|d |of )?)?({word})s?( ?{_LABEL})?"


LOCATION = _labelled(
    "((test|sample|sampling|drill) )?(location|hole|point|spot|position)"
    "|emplacement|localisation|repere|trou|forage"
)
COLUMNS: Columns = {
    "depth": (
        rf"{_MIDDLE} ?{DEPTH}|{DEPTH} {_MIDDLE}",
        rf"((slice|sample|layer) )?{DEPTH}( (range|interval|x|(from|below) (the )?surface))?",
        rf"(?!.*\b({FROM}|{TO})$).*\b{DEPTH}\b.*",
        r"x|distance( from (the )?surface)?|tranche|slice",
    ),
    "from": (rf"({DEPTH} )?{FROM}( {DEPTH})?",),
    "to": (rf"({DEPTH} )?{TO}( {DEPTH})?",),
    "chloride": (
        rf".*{CHLORIDE}.*",
        r"content|concentration|conc|teneur|value|valeur|result|resultat",
    ),
    "core": (
        _labelled("core|carotte"),
        _labelled("profile?|specimen|eprouvette|sondage"),
        _labelled("sample|echantillon"),
        r"id|name|nom|ref|reference|label",
    ),
    "age": AGE_HEADERS[:2] + (r"time|temps|duration|duree|years|days|months|ans|jours|mois", r"t"),
    "cover": COVER_HEADERS,
}

# Contents that are not a core's measured total. The first kind that a header names counts.
_KINDS = {
    "computed": r"calc(ulated)?|computed|residuals?|(ajuste|calcule)e?s?|berechnet|calculado",
    "spread": r"cov|cv|min(imum|i)?|max(imum|i)?",
    "bound": r"(?<!north )(?<!south )(?<!east )(?<!west )bound|combined|(lie|fixe)e?s?"
    r"|gebunden\w*|combinados?",
    "free": r"free|libres?|water soluble|solubles? (dans l|a l|in) (eau|water)"
    r"|wasserloslich\w*|((?<=chloride )|(?<=cl ))water(?! (side|line|level))",
    "mean": r"mean(?! (high|low|sea|tide|water))|average|avg|median|moy(enne)?|mediane",
}
_IDLE = re.compile(
    rf"{CHLORIDE}\w*|{DEPTH}|ions?|contents?|conc(entrations?)?|teneurs?|results?|resultats?"
    r"|tota\w+|acide?|solubles?|measured|observed|mesuree?s?|data|curve|at|after|apres|en|cores"
)
# Words that tell two values of one sample apart, and not two cores.
TREATED = re.compile(
    r"\b(raw|brute?s?|net|(un)?corrected|corrigee?s?|adjusted|titration|titrage|xrf|libs|rct"
    r"|volhard|potentiometric|duplicate|repeat|retest|check|c ?[tf])\b"
)

_NUMBER = r"(?:(?:\d+ )?\d+/\d+|\d* ?[¼½¾⅛⅜⅝⅞]|\d*[.,]?\d+)"
_LENGTH = "|".join(cells.LENGTH_WORDS.values())
_TIME = "|".join([*cells.TIME_WORDS.values(), "mths?"])
_INCREMENT = re.compile(
    rf"(?<![\w.,/+-])(?P<depth>[<>≥≤]? ?{_NUMBER}\+?"
    rf"(?P<range> ?(?:{_LENGTH})? ?(?:[-–—~〜～]|to|[aà]|bis) ?{_NUMBER}"
    rf"| {_NUMBER}(?= ?[cm]m))?)"
    rf"(?: ?[(\[]?(?P<unit>{_LENGTH})(?![\w/]))?"
)
_AGE = re.compile(rf"(?<![\w.,/])(?<!\d-)({_NUMBER})([ -]?)({_TIME})(?![\w/])")
_COUNTED_AGE = re.compile(r"\b(year|annee|month|day|jour|week) ?(\d{1,3})\b")


@lru_cache(maxsize=2**12)
def words(header: str) -> str:
    """A header's words in English, without its unit. Unlike `header_name`, it keeps "A"."""
    text = units.fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header)).replace("_", " ")
    text = re.sub(rf"[(\[] ?({_LENGTH}) ?[)\]]|\b(mm|cm)\b", " ", text)
    unit = r"((\bma?\.?-)?%|(?<![a-z])(kg|mg|lbs?|ppm|pcy|pct|percent|wt|mass)(?![a-z]))"
    text = re.sub(rf"[(\[][^(\[,;]*?{unit}[^)\],;]*", " ", text)
    return english(" ".join(re.findall(r"[^\W_]+", re.sub(rf"{unit}[^(\[]*", " ", text))))


@lru_cache(maxsize=2**12)
def meaning(header: str) -> tuple[str, str]:
    """The kind of a column of contents, "" if measured, and the words that say whose they are."""
    text = words(header)
    said = f"{text} {units.fold(header)}"
    kind = next((k for k, pattern in _KINDS.items() if re.search(rf"\b({pattern})\b", said)), "")
    if _choice.is_not_measured(header):
        kind = "computed"
    elif kind:
        text = re.sub(rf"\b({'|'.join(_KINDS.values())})\b", " ", text)
    idle = KINDS["beside"] - {"c"}
    return kind, " ".join(w for w in text.split() if not (w in idle or _IDLE.fullmatch(w)))


def without_method(header: str) -> str:
    """A header without the standard or the method of its test, which name no core."""
    text = re.sub(rf"\b(to |per |selon )?{_choice._STANDARD.pattern}", " ", units.fold(header))
    return re.sub(rf"(\b(by|par) )?{TREATED.pattern}", " ", text)


def number_in(text: str, decimal: str = ".,", thousands: str = "") -> float:
    """The number in a cell or a part of a header, or NaN if it cannot be read."""
    try:
        return cells.parse(cells.in_decimals(text), decimal, thousands).number
    except ValueError:
        return float("nan")


def core_name(header: str) -> str:
    """A wide table's header without its unit."""
    name = re.sub(
        r"[(\[（].*?[)\]）]",
        lambda m: "" if units.chloride_unit(m[0]) and not age(m[0]) else m[0],
        header,
    )
    return name.strip() or header


def increment(header: str) -> tuple[str, str, str] | None:
    """The depth or range that a header states, its unit if it has one, and the other words.

    >>> increment("Cl 5-25 mm (% cement)")[:2], increment("Cl 2 (% cement)")
    (('5-25', 'mm'), None)
    """
    text = re.sub(r"(?<=\d)_(?=\d)", "-", header.lower()).replace("_", " ")
    text = re.sub(r"\b(cl|[cdx])-?(?=\d)", r"\1 ", text)
    for found in _INCREMENT.finditer(text):
        rest = f"{text[: found.start()]} {text[found.end() :]}"
        unit = cells.header_unit(found["unit"] or "", cells.LENGTH_WORDS)
        if unit == "in" and re.match(r" ?(%|kg|ppm|lb)", text[found.end() :]):
            unit = None  # "Cl 2 in % of cement"
        if unit != "m" and (unit or found["range"]):  # metres give a height
            depth = re.sub(rf"(?<=\d) ?({_LENGTH})(?![a-z])", "", found["depth"]).strip()
            depth = re.sub(r"(?<=\d) (?=[\d.,]+$)", "-", depth)  # "5 25 mm" has lost its dash
            return depth, unit or cells.header_unit(rest, cells.LENGTH_WORDS) or "", rest
    return None


def age(header: str) -> tuple[float, str] | None:
    """The age [years] that a header states, and its unit. NaN if it states two.

    >>> age("Cl 18 months (% binder)"), age("Core 2A")
    ((1.5, 'months'), None)
    """
    text = re.sub(r"\b1?\d[A-XZ]\b", "#", header.replace("_", " "))  # "3D" is a name
    text = re.sub(r"à|(?<=\d) a (?=\d)", " to ", text)
    text = re.sub(r"\bcl(?=\d)|\bt(?=\d)", " ", units.fold(text))
    # The time for which a concrete was cured is not that of its exposure.
    text = re.sub(r"\d+[ -]?\w+ (of |de )?(wet |moist )?cur\w+|\bcur\w+ (for |de )?\d+", " ", text)
    found = [(n, unit) for n, gap, unit in _AGE.findall(text) if gap or unit != "a"]
    ages = set()
    for number, word in found or [pair[::-1] for pair in _COUNTED_AGE.findall(text)]:
        unit = cells.header_unit(word, cells.TIME_WORDS) or "months"
        years = number_in(number) * units.YEARS_PER_UNIT[unit]
        if not 0 < years < 4 / 365:  # "Day 2" is a day of coring, and "10 h" a clock time
            ages.add((years, unit))
    if len(ages) > 1:
        return float("nan"), ""
    return ages.pop() if ages else None
