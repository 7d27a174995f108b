"""The headers of the columns that say what was seen on the steel."""

import re

from durakit.data import cells
from durakit.data.table import Columns

_DERIVED = r"gradient|class\w*|categor\w+|risk|risque|probab\w+|limit|threshold|seuil|interpret\w+"
POTENTIAL = r"poten[tzc]i[ae]l|half ?cell|demi ?pile|\be ?corr\b|\bhcp\b"
_ELECTRODE = r"((ref\w*|half cell) )?(electrode|eletrodo|electrodo)( (type|used|de ref\w*))?"
_ELECTRODE += r"|(reference|half) ?cell type|reference cell|(referenz|bezugs)?elektrode"
_NO_EXTENT = r"(?!.*\b(date|year|method\w*|photo\w*|notes?|remar\w+|comments?|causes?|risk|by)\b)"
# Damage that has been repaired is no longer there.
_NO_EXTENT += r"(?!((previously|already|area) )?(repaired|patched)\b)"
_NO_EXTENT += r"(?!\w+( area| previously| already)? (repaired|patched|repare\w*)$)"

YEAR = r"(?<!\d)(?:19|20)\d\d(?!\d)"
SPALL = r"spall|exposed|eclat|epaufr|apparent|abplatz|desprend|desconch"
REMAINING = r"(remaining|residual) ((cross|bar|rebar|steel) )*(section\w*|(steel|bar) area)"
REMAINING += r"|section (remaining|restante|residuelle)"
PITS = r"\bpit(s|ting)?\b|piqure"
LOOSE = (
    r"delam|spall|hollow(?! ?(core|block|pier|box|section))|drummy|debond"
    r"|loose(?! (sample|powder|dust))|exposed (re)?(bar|steel|inforcement)|eclat|epaufr"
    r"|decoll|creux|(acier|armature)s? apparent|hohl|abplatz|desprend|desplac|desconch"
)
RUST = r"\brust(?!ic)|rouille|\brost(\b|f)|oxido|ferrugem"
CRACK = r"crack|fiss?ur|\briss|grieta|trinca"
LOSS = (
    r"(section\w*|steel|metal|diameter|(re)?bar|reinforcement|corrosion) "
    r"(area )?(loss|lost|reduction)"
    r"|(loss|reduction) (of |in )?(\w+ ){0,2}(section|steel|diameter|(re)?bar|reinforcement)"
    r"|(perte|perdida|perda|reduction) (de )?(la )?(section|seccion|secao|diametre)"
    r"|querschnitts?verlust"
)
_DIAMETER = r"(\bdia(m\w*)?\b|ø|durchmesser)"
_LEFT = r"\b(measured|residual|remaining|actual|mesure|residuel|restant)\b"
_BUILT = r"\b(original|nominal|initial|design|built|origine)\b"

# Beside other readings, a plain crack is where a core was taken, and no sign of corrosion.
BESIDE: Columns = {
    "potential": (rf"(?!.*\b({_DERIVED})\b)(?!({_ELECTRODE})$).*({POTENTIAL}).*", r"mv( .*)?"),
    "electrode": (_ELECTRODE,),
    "delamination": (
        rf"{_NO_EXTENT}.*({LOOSE}).*",
        r"(hammer )?(sounding|tap(ping)?)( (test|survey|result))?|hammer test|chain drag",
    ),
    "cracking": (rf"{_NO_EXTENT}(.*({RUST}).*|(?=.*corro).*({CRACK}).*)",),
    "section loss": (rf"{_NO_EXTENT}.*({LOSS}|{REMAINING}).*",),
    "measured diameter": (rf"(?=.*{_LEFT}).*{_DIAMETER}.*",),
    "original diameter": (rf"(?=.*{_BUILT}).*{_DIAMETER}.*", rf"(bar |rebar )?{_DIAMETER}"),
}
# What a column of potentials may be called if its unit is the volt, or its file holds nothing else.
VAGUE = (r"e|u|v|voltage|tension|spannung", r"values?|valeurs?", r"readings?|mesures?|lectures?")
POTENTIALS: Columns = {
    "potential": (*BESIDE["potential"], *VAGUE),
    "electrode": BESIDE["electrode"],
    "spot": (),
}
DAMAGE: Columns = {
    **{kind: each for kind, each in BESIDE.items() if kind not in POTENTIALS},
    "cracking": (rf"{_NO_EXTENT}.*({RUST}|{CRACK}).*", r"((re)?bars? |visible )?corro(ded|sion)"),
    "section loss": (*BESIDE["section loss"], rf"{_NO_EXTENT}.*({PITS}).*"),
    "defect": (
        r"((type|kind|nature) (of |de |du )?)?(defects?|damage|distress|desordres?|defauts?"
        r"|degradations?|dommages?|schaden|schadensart|danos?)( (type|kind|seen|observed))?",
        r"((area|surface) )?(damaged?|defects?|defective|degradee?|endommagee?)( area)?",
        r"condition|etat|findings?|observations?",
    ),
    "area": (
        r"((surveyed|inspected|tested|sounded|total|element|zone|panel|bay|slab|deck) )+area"
        r"|area (surveyed|inspected|tested|sounded)|surface (totale|\w*(inspect|auscult|sond)ee)",
        r"area|surface|aire|superficie|flache|extent|size",
    ),
    "spot": (),
}
IS_WORDY = re.compile("|".join(DAMAGE["defect"][::2]))
_ANY = re.compile("|".join(p for kind in list(BESIDE)[:5] for p in BESIDE[kind]))
# Whether the start of a file, in lower case, may hold one of the headers of `BESIDE`.
HINTS = {
    "potentials": rf"{POTENTIAL}|mv|\bv\b|volt",
    "damage": rf"{LOOSE}|{RUST}|hammer|sounding|\btap|chain drag|corro"
    rf"|{LOSS}|{REMAINING}|{_DIAMETER}",
}
_VOLTS = {
    "mV": re.compile(r"(?<![a-z])(m ?v(?![a-z])|mv(cse|sce)|milli ?volts?)"),
    "V": re.compile(r"[(\[] ?[-+]?v(?![a-z])|(?<!milli)(?<!milli )\bvolts?\b|(^|[ ,/])v( |$)"),
}


def is_condition(header: str) -> bool:
    """Whether a column holds potentials, their electrode or corrosion damage."""
    return bool(_ANY.fullmatch(cells.header_name(header)) or is_voltage(header))


def is_voltage(header: str) -> bool:
    """Whether a header gives potentials by its unit alone, as "E (V)" does, and "V" does not."""
    name, unit = cells.header_name(header), volts(header.lower())
    if unit == "V":
        return name != "v" and bool(re.fullmatch("|".join(VAGUE), name))
    return bool(unit) and not re.search(rf"{_DERIVED}|mv ?/ ?[cm]?m\b", header.lower())


def volts(folded: str) -> str:
    """The unit, mV or V, that a header, a title or a cell names, if any."""
    text = folded.replace("_", " ")
    return next((unit for unit, pattern in _VOLTS.items() if pattern.search(text)), "")
