"""What the cells of a damage survey say: yes or no, or the defects by name."""

import re

from durakit.data import cells
from durakit.data._condition_words import CRACK, LOOSE, LOSS, RUST
from durakit.units import fold

_YES = re.compile(r"y|yes|true|x|[✓✔☑]|oui|o|vrai|ja|j|wahr|si|sim|present|presente?|seen|observed")
_NO = re.compile(
    r"n|no|false|non|faux|nein|falsch|nao|none|nil|absente?|aucune?|neant|keine?|ras|r\.a\.s\.?"
    r"|sound|solid|intact|ok|good|sain|bon|undamaged|uncracked|unspalled"
    r"|(not|none) (seen|observed|found|detected|present|visible)"
)
_NEGATION = re.compile(r"(no|not|non|sans|pas|aucune?|without|free of|keine?|sin|sem)\b")
_DEGREE = (
    r"minor|major|slight(ly)?|light|moderate|medium|severe(ly)?|heavy|heavily|extensive|small|large"
    r"|local(i[sz]ed)?|some|partial(ly)?|partly|incipient|fine|wide|leger|legere|fort|forte"
    r"|importante?"
)
_FILLER = re.compile(
    rf"{_DEGREE}|concrete|cover|areas?|patch(es)?|stain\w*|marks?|sound(s|ing)?|sonne|beton|zone"
    r"|traces?|taches?|coulures?|of|de|du|d|la|the|at|on|along|over|to|bars?|rebars?|steel"
    r"|reinforcement|longitudinal\w*|transvers\w+|horizontal\w*|vertical\w*|corrosion|induced"
    r"|visible|seen|observed|found|defects?|damaged?|desordres?|defauts?"
)
# Defects that corroding steel does not cause.
_OTHER = (
    r"honeycomb|efflor|leach|leak|damp|wet|water|ponding|scaling|abrasion|crazing|pop ?out|graffiti"
    r"|blow ?hole|nids? de (cailloux|gravier)|humid|infiltration|faiencage|ecaillage"
)
_NOT_CORROSION = r"shrinkage|thermal|flexural|settlement|plastic|retrait|hairline"
_KINDS = {
    "delamination": rf"{LOOSE}|(re)?(bar|steel|inforcement)s? exposed",
    "section loss": LOSS,
    "cracking": rf"{RUST}|{CRACK}|corroded|corroding",
    "": rf"{_OTHER}|{_NOT_CORROSION}",
}


def answer(cell: str) -> bool | None:
    """True for a word that means yes, False for one that means no, and None for any other."""
    text = fold(cell).rstrip(".!")
    if _NO.fullmatch(text):
        return False
    return True if _YES.fullmatch(text) or re.fullmatch(_DEGREE, text) else None


def is_blank(cell: str) -> bool:
    """Whether a cell records nothing. Here "x" and "none" are answers."""
    return cells.is_missing(cell) and answer(cell) is None


def speaks_of_damage(cell: str) -> bool:
    """Whether a remark mentions loose concrete, rust or lost steel, and does not deny it."""
    phrases = re.split(r"[,;.()]|\bbut\b|\bmais\b", fold(cell))
    found = ((each, re.search(rf"\b({LOOSE}|{RUST}|{LOSS})", each)) for each in phrases)
    return any(
        m and not re.search(rf"\b{_NEGATION.pattern}", each[: m.start()]) for each, m in found
    )


def defects(cell: str) -> set[str] | None:
    """The kinds of corrosion damage that a cell names, or None if a word is not understood."""
    kinds: set[str] = set()
    denied = False
    parts = re.split(r"([,;/+&()]|\b(?:and|with|but|et|avec|und|or|nor|ou|ni)\b)", fold(cell))
    for joint, phrase in zip(["", *parts[1::2]], parts[::2], strict=True):
        phrase = " ".join(re.findall(r"[^\W_]+|\?", phrase))
        if not phrase or answer(phrase) is False:
            continue
        # "No cracks or spalls" denies both, but "no cracks, spalled" only the first.
        negation = _NEGATION.match(phrase)
        denied = bool(negation) or (denied and joint in ("or", "nor", "ou", "ni"))
        rest, named = phrase[negation.end() :] if negation else phrase, set()
        for kind, pattern in _KINDS.items():
            rest, count = re.subn(rf"\b(?:{pattern})\w*", "", rest)
            named |= {kind} if count else set()
        if not all(map(_FILLER.fullmatch, rest.split())):
            return None
        if not (named or denied):
            if "corrosion" not in rest:
                return None
            named = {"cracking"}
        if re.search(_NOT_CORROSION, phrase) and not re.search(rf"{RUST}|corro", phrase):
            named.discard("cracking")
        kinds |= set() if denied else named
    return kinds - {""}
