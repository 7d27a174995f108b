"""The code page of a text that is not Unicode.

A table has few words, on which charset-normalizer alone takes French for Baltic. So Windows-1252
stands unless its letters make no sense, and the library chooses among the pages whose letters do.
"""

import re
import unicodedata
from collections.abc import Iterable

# The letters beyond ASCII of each language that a code page serves.
_LATIN = {
    "cp1250": ("áčďéěíňóřšťúůýžäôľĺŕ", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıİöşüâî",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_CYRILLIC = "[А-Яа-яЁёІіЇїЄєҐґ]"
# For each other code page, a word of its script.
_SCRIPTS = {
    "cp1253": "(?=.*[Ά-ΐά-ίό-ώ])[Ά-ώ][ά-ρσ-ώ]*ς?|[Ά-ώ][ά-ώ]?|[Ά-Ϋ]+",
    "cp1251": f"{_CYRILLIC}[а-яёіїєґ]*|[А-ЯЁІЇЄҐ]+",
    "cp932": "[ぁ-ヿ一-鿿々]+",
    "cp949": "[가-힣]+",
    "gbk": "[一-鿿]+",
    "cp950": "[一-鿿]+",
    "cp1255": "[א-ת]+",
    "cp1256": "[ء-ي]+",
}
# Pages that are never guessed.
_RARE = ("cp874", "euc_jp", "koi8-r", "cp866", "iso8859-2", "cp852", "cp850", "mac-roman")
# The national standards of everyday characters: misread bytes mostly fall outside them.
_EVERYDAY = {"gbk": ("gb2312", 0xD7), "cp949": ("euc_kr", 0xC8), "cp950": ("big5", 0xC6)}
# Chinese bytes also spell valid Korean, but seldom in its commonest syllables.
_KOREAN = set(
    "이다의는에을하한고가로기지사서은도를대정리자수시으있어구인나제국과그해전부것일적아연라성들상원"
    "여보장화주소동공조스경계용위우게학만개면되관문유선중산치신회발비분생내방무와세니물등할실통었미"
    "모러업교체진재안야명민간단당요년거마금오본했법합식각영행김박최강윤임현준호희은남북측벽판층둥량"
)
_ODD = re.compile(
    r"[ýðþÝÐÞ\ufffd]|[^\W\d_][¹¾¼½¿¡£¥¯¨¸‚„†‡ˆ‰Ÿ¢¤³][a-zß-ÿ]|[a-z][¹¾¿¥‚Ÿ]|(?<![m\W\d])³"
    r"|[£¥¯][a-zó]|[À-ÿ]{4}|ø[íá]|ì[a-z]|[èÈ][aáíkno](?![e])|[a-z][ŽŠŒ]"
)


def decoded(content: bytes, encoding: str) -> str:
    """The text, or none if `content` is not in that encoding."""
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return ""


def code_page(content: bytes) -> str:
    """Windows-1252, unless another page clearly makes more sense."""
    lines = (line for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(list(dict.fromkeys(lines))[:500])
    western = sample.decode("cp1252", "replace")
    foreign = re.findall(r"[^\x00-\x7f]{2,}", western)
    # Other scripts come in runs of such bytes, and Latin letters amid ASCII.
    in_runs = sum(len(run) for run in foreign if len(run) > 3) > len(_high(western)) / 2
    in_runs |= not decoded(sample, "cp1252") and len(foreign) > len(_high(western)) / 6
    if in_runs and (pages := [page for page in _SCRIPTS if _in_script(sample, page)]):
        return _likeliest(sample, pages)
    pages = [page for page in _LATIN if _in_alphabet(sample, page)] if _ODD.search(western) else []
    if pages and re.search(rb"[\xa0-\xff]", sample):  # below those lie an old Mac's accents
        return _likeliest(sample, pages)
    # An old Mac's accents, or those of DOS, are signs in Windows-1252.
    pages = ["cp1252", "mac-roman", "cp850"] if re.search(rb"[\x80-\xa5]", sample) else ["cp1252"]
    return max(pages, key=lambda page: _accents(sample, page))


def page_that_spells(content: bytes, words: Iterable[str]) -> str:
    """The encoding in which most of these words occur, or "" if none beyond ASCII does."""
    parts = (re.findall(r"[^\W\d_]+", unicodedata.normalize("NFC", w).lower()) for w in words)
    telling = {part for each in parts for part in each if not part.isascii()}
    if not telling or content.isascii():
        return ""
    # On a tie the first wins: several pages spell é alike.
    pages = ["utf-8", code_page(content), "cp1252", *_SCRIPTS, *_LATIN, *_RARE]
    texts = (decoded(content, page)[:100_000].lower() for page in pages)
    hits = [sum(word in text for word in telling) for text in texts]
    mixed = any(word.encode() in content.lower() for word in telling)  # UTF-8 with stray bytes
    return pages[hits.index(max(hits))] if max(hits) and not mixed else ""


def _high(text: str) -> list[str]:
    return re.findall(r"[^\x00-\x7f]", text)


def _accents(sample: bytes, page: str) -> int:
    text = sample.decode(page, errors="replace")
    likely = "[a-zA-Z][àâäçéèêëîïôöùûüñáíóúãõåæøìòß]|[àâçéèêÉÂÄÖÜÅ][a-z]|m[²³]|°C"
    # Windows' own quotation marks and dashes are the Mac's í, ì, î and ñ.
    marks = len(re.findall("[a-zA-Z][’”–]", text))
    return len(re.findall(likely, text)) + marks - len(re.findall("[a-z][À-Þ]", text))


def _in_alphabet(sample: bytes, page: str) -> bool:
    """Whether one language has all the letters, and no sign stands inside a word."""
    text = decoded(sample, page)
    letters = {c if c == "İ" else c.lower() for c in _high(text) if c.isalpha() and c not in "µº"}
    if not letters or re.search(r"[^\W\d][^\w\x00-\x7f’–\xa0°·][^\W\d]", text):
        return False
    return any(letters <= set(alphabet) for alphabet in _LATIN[page])


def _in_script(sample: bytes, page: str) -> bool:
    text = decoded(sample, page)
    words = re.findall(r"[^\W\x00-\x7f²³]+", text)
    if re.search(r"[^\W\x00-\x7f][¦§¨©«¬®¶µ±¤]|[¦§¨©¬®¶µ¤][^\W\x00-\x7f]", text):
        return False
    if page in _EVERYDAY and words:
        standard, last = _EVERYDAY[page]
        letters = "".join(words)
        common = sum(0xA0 < letter.encode(standard, "replace")[0] <= last for letter in letters)
        if common < 0.85 * len(letters):
            return False
        if page == "cp949" and sum(letter in _KOREAN for letter in letters) < 0.4 * len(letters):
            return False
    return sum(bool(re.fullmatch(_SCRIPTS[page], word)) for word in words) > 0.85 * len(words)


def _likeliest(sample: bytes, pages: list[str]) -> str:
    if len(pages) == 1:
        return pages[0]
    from charset_normalizer import from_bytes

    matches = from_bytes(sample, cp_isolation=pages, threshold=1.0)
    # Least chaos first, then the letters that best suit a language; a tie goes to the commoner.
    merits = {
        page.replace("_", "-"): (-round(match.chaos, 1), round(match.coherence, 1))
        for match in matches
        for page in match.could_be_from_charset
    }
    return max(pages, key=lambda page: merits.get(page, (-9.0, 0.0)))
