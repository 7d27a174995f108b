"""The words of vocabulary.toml, and the translation of a header into English."""

import tomllib
from functools import lru_cache
from importlib.resources import files

_LANGUAGES = tomllib.loads(files("durakit.data").joinpath("vocabulary.toml").read_text("utf-8"))
KINDS = {kind: frozenset(words) for kind, words in _LANGUAGES.pop("kinds").items()}
QUANTITIES = {
    quantity: {
        "names": frozenset(each["names"]),
        "words": frozenset(each["names"] + each["words"]),
        "not": frozenset(each["not"]),
    }
    for quantity, each in _LANGUAGES.pop("quantities").items()
}
MISSING = frozenset(word for each in _LANGUAGES.values() for word in each["missing"])
_FILLERS = frozenset(word for each in _LANGUAGES.values() for word in each["fillers"])
_ENGLISH: dict[str, str] = {
    foreign: meaning
    for each in _LANGUAGES.values()
    for meaning, spellings in each["words"].items()
    for foreign in spellings
}
_LONGEST_PHRASE, _LONGEST_WORD = 3, 40


def with_spellings(patterns: dict[str, str]) -> dict[str, str]:
    """The pattern of each unit, with the spellings of the other languages."""
    return {
        unit: "|".join(
            [pattern, *(w for x in _LANGUAGES.values() for w in x["units"].get(unit, ()))]
        )
        for unit, pattern in patterns.items()
    }


@lru_cache(maxsize=2**12)
def english(name: str) -> str:
    """Folded words in English, as far as they are known.

    >>> english("karbonatisierungstiefe"), english("profundidad de carbonatacion")
    ('carbonation depth', 'depth carbonation')
    """
    words, said = name.split(), []
    at = 0
    while at < len(words):
        for size in range(min(_LONGEST_PHRASE, len(words) - at), 0, -1):
            if meaning := _meaning(" ".join(words[at : at + size])):
                break
        said.append(meaning or words[at])
        at += size
    if said == words:
        return name
    return " ".join([word for word in said[:-1] if word not in _FILLERS] + said[-1:])


def mentions(name: str, *kinds: str) -> bool:
    """Whether a name holds a word or phrase of one of these kinds."""
    return any(f" {word} " in f" {name} " for kind in kinds for word in KINDS[kind])


def _meaning(word: str) -> str:
    if word in _ENGLISH or " " in word or len(word) > _LONGEST_WORD:
        return _ENGLISH.get(word, "")
    stem = word.rstrip("0123456789")
    if stem != word:
        return f"{meaning} {word[len(stem) :]}" if (meaning := _meaning(stem)) else ""
    for cut in range(len(word) - 3, 3, -1):
        head = _ENGLISH.get(word[:cut]) or _ENGLISH.get(word[:cut].removesuffix("s"))
        if head and (tail := _meaning(word[cut:])):
            return f"{head} {tail}"
    return ""
