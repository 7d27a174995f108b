"""What the headers and cells of a table of condition ratings say."""

import math
import re
from collections.abc import Callable, Collection

from durakit.data import cells
from durakit.data.table import Table
from durakit.units import fold


def _item(pattern: str) -> str:
    """The US inventory puts an item's number before or after its name."""
    return rf"(\d{{1,3}}[a-z]? )?({pattern})( \d{{1,3}}[a-z]?)?"


_THING = "(structure|bridge|culvert|asset|site|ouvrage|pont|oa|bauwerk|puente)"
_ID = "(id|no|nr|n|num|number|numero|code|ref|reference|identifiant|identifier)"
_OF = "( (of|de|du|d|l|la))*"
_VISIT = "(inspect(ion|ed)?|survey|rating|assessment|visite|evaluation|releve|notation|cotation)"
_DATE = "(year|yr|date|annee|jahr|datum|ano|fecha)"
# These say when, by whom or at what price, or what is only planned.
_PLANNED = (
    "next|planned|proposed|future|predicted|forecast|target|due|need(s|ed)?|required|recommended"
    "|priority|urgency|prochaine?s?|prevue?s?|prevoir|priorite|urgence"
)
_NO_RATING = rf"(?!.*\b({_PLANNED}|{_DATE}|by|inspector|comments?|remarks?|notes|load|operating)\b)"
_NO_WORKS = rf"(?!.*\b({_PLANNED}|costs?|couts?|price|montant|since|depuis|by|budget|length)\b)"
_RATING = (
    r".*\b(bci|bhi|iqoa|ratings?|cond|condition|cotation|zustandsnote)\b.*"
    rf"|(note|classe|indice){_OF}( etat)?|etat( general)?|health index"
)
_VAGUE = "state|score|grade|class|index|deck|superstructure|substructure"

COLUMNS = {
    "structure": [
        _item(rf"{_THING} ?{_ID}|{_ID}{_OF} {_THING}"),
        _THING,
        _ID,
        _item(rf"({_THING} )?name|nom({_OF} {_THING})?"),
    ],
    "year": [
        rf"(year|annee){_OF} {_VISIT}|{_VISIT} (year|yr)|year|yr|annee|jahr|ano",
        _item(rf"{_DATE}{_OF} {_VISIT}|{_VISIT} {_DATE}|inspected( on)?"),
        rf"{_DATE}|{_VISIT}(?<!rating)(?<!cotation)|(last|latest) {_VISIT}( {_DATE})?",
    ],
    "rating": [rf"{_NO_RATING}({_RATING})", _VAGUE],
    "built": [
        _item(
            rf"({_DATE}{_OF} )?(built|constructed|construction|construit( en)?|mise en service)"
            rf"( {_DATE}| in)?|build {_DATE}|yearbuilt|baujahr"
        )
    ],
    "works": [
        rf"{_NO_WORKS}.*\b(works|rehab\w*|reconstruct\w+|repair(s|ed)?|renovat\w+|refurbish\w+"
        r"|replaced|travaux|reparations?|refection|interventions?)\b.*"
    ],
}
DISTRICT = re.compile(
    _item(
        r"(highway )?(district|region|county|province|departement|commune|municipality|owner)"
        rf"( name| {_ID})?|state (code|name)"
    )
)
YEAR = re.compile(r"(?<![\d.,])(?:1[0-9]|20)\d\d(?!\d)|(?<=\d[.,])(?:1[89]|20)\d\d(?!\d)")
NOT_RATED = re.compile(
    r"(n|ne|nv|nc|s\.?/?o\.?|unknown|unrated|inconnue?|sans objet)$|n - |-\d+([.,]0+)?$"
    r"|(not|non) (rated|inspect|applic|assess|evalu|visit|cote|note)"
)
_MONTHS = r"jan,fe[bv],mar,a[pv]r,ma[yi],jui?n,jui?l,aug|aou,sep,oct,nov,dec"
_NO = re.compile(r"0+([.,]0+)?|no?|non|false|faux|never|aucune?s?|neant|unknown|inconnue?")


def yearly_columns(table: Table) -> dict[int, float]:
    """Each year's column of ratings, with its year. Empty if there is a row for each inspection."""
    series: dict[str, dict[int, float]] = {}
    for column, header in enumerate(table.headers):
        if len(years := YEAR.findall(header)) == 1 and float(years[0]) > 1900:
            stem = cells.plain_name(re.sub(r"\d+", " ", header))
            series.setdefault(stem, {})[column] = float(years[0])
    if named := set(table.named.get("rating", ())):
        found = [each for each in series.values() if len(each) > 1 and named & set(each)]
        return {column: year for each in found for column, year in each.items()}
    for pattern in (rf"{COLUMNS['rating'][0]}|{_VAGUE}|[xy]?|year|annee", rf"{_VISIT}"):
        found = [each for stem, each in series.items() if re.fullmatch(pattern, stem)]
        if found := [each for each in found if len(each) > 1 or not table.find_all("year")]:
            years = [year for each in found for year in each.values()]
            if len(found) > 1 and len(set(years)) < len(years):
                raise table.rivals("rating", [min(each) for each in found])
            return {column: year for each in found for column, year in each.items()}
    return {}


def kind_header(table: Table) -> str:
    """The header of a column of materials, or else of types of structure. Empty if none."""
    materials = r".*\b(materials?|materiaux?)\b.*|" + _item("structure ?kind")  # not translated
    types = _item(rf"({_THING} )?(type|kind)|type{_OF} {_THING}")
    named = list(zip(table.headers, table.names, strict=True))
    return next((h for p in (materials, types) for h, n in named if re.fullmatch(p, n)), "")


def number(text: str) -> float:
    """The number in "72,5", "72 %" or "7 - Good", or else NaN."""
    found = re.fullmatch(r"'?(\d*[.,]?\d+(e[-+]\d\d?)?) ?(%|[-–:(] ?[a-z]{3}.*)?", fold(text))
    return float(found[1].replace(",", ".")) if found else math.nan


def date_reader(header: str, texts: Collection[str]) -> Callable[[str], float]:
    """What reads a column's dates: as a year and a fraction, NaN if empty, and -1 if it is none."""
    month_first = any(re.match(r"\d\d?[-/.](1[3-9]|[23]\d)[-/.]", text) for text in texts)
    us_item = re.search(r"(?<!\d)0?90(?!\d)", header)  # its dates are MMYY

    def read(text: str) -> float:
        text = re.sub(r"[ t]\d\d?:\d\d.*|^'|(?<=^\d{4})[.,]0+$", "", fold(text))
        if cells.is_missing(text) or _NO.fullmatch(text):
            return math.nan
        if re.fullmatch(r"[1-5]\d{4}([.,]\d+)?", text):  # days, as a spreadsheet counts them
            return 1900 + (float(text[:5]) - 1.1) / 365.25
        if re.fullmatch(r"(19|20)\d\d[.,]\d+", text):
            return float(text.replace(",", "."))
        text = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$|^([12])[ ,.](\d{3})$", _spread, text)
        if us_item and re.fullmatch(r"(0?[1-9]|1[012])\d\d", text):
            text = f"{text[:-2]}/1/{text[-2:]}" if month_first else f"1/{text[:-2]}/{text[-2:]}"
        parts = [int(part) for part in re.findall(r"\d+", text)]
        month = next((i for i, m in enumerate(_MONTHS.split(","), 1) if re.search(m, text)), 0)
        if not parts or len(parts) > 3 or not (YEAR.search(text) or len(parts) + bool(month) > 2):
            return -1
        if parts[0] > 999:
            year, *rest = parts
        else:
            year, rest = parts[-1], parts[:-1] if month_first else parts[-2::-1]
            year += 0 if year > 99 else 2000 if year < 50 else 1900
        month, day, *_ = [month, *rest, 0] if month else [*rest, 0, 0]
        return year + (31 * month + day) / 500 if 999 < year < 2100 and max(month, day) < 32 else -1

    return read


def _spread(found: re.Match[str]) -> str:
    """20190630 as a date, and a year without its thousands separator."""
    return "-".join(found.groups()[:3]) if found[1] else found[4] + found[5]


def nth_year(nth: int) -> Callable[[str], float]:
    """What reads one of the years in a cell such as "1995, 2010"."""
    return lambda text: float([*YEAR.findall(text)[nth:], "nan"][0])


def is_flag(text: str) -> bool:
    """Whether a cell says that works were done, but not when."""
    text = fold(text)
    if text in ("1", "1.0", "x"):
        return True
    none = cells.is_missing(text) or _NO.fullmatch(text) or re.match("(not?|pas|sans|aucun) ", text)
    return not (none or re.search(r"\d\d", text) or text.isdecimal())
