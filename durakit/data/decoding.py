"""From a user's file to bytes, and from bytes to text."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from durakit._translation import tr
from durakit.data._code_pages import code_page, decoded, page_that_spells
from durakit.units import InputError, suggest

MAX_BYTES = 50 * 10**6
_MAX_ON_DISK = 2 * MAX_BYTES  # a million rows of ratings need more than an upload may hold

_STRAY = re.compile(r"[\udc80-\udcff]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    """A file's content, or an error that says why it cannot be had."""
    try:
        if path.is_dir():
            raise InputError(tr("{path} is a folder, not a file.", path=path), code="not_a_file")
        with path.open("rb") as stream:
            content = stream.read(_MAX_ON_DISK + 1)
    except FileNotFoundError:
        neighbours = [p.name for p in path.parent.glob("*")] if path.parent.is_dir() else []
        if path.is_absolute():
            fact = tr("There is no file {path}.", path=path)
        else:
            fact = tr(
                "There is no file {path} (looking from {folder}).", path=path, folder=Path.cwd()
            )
        raise InputError(fact + suggest(path.name, neighbours), code="no_such_file") from None
    except OSError as error:
        raise InputError(
            tr("Cannot read {path}: {reason}.", path=path, reason=error.strerror),
            code="unreadable_file",
        ) from None
    if len(content) > _MAX_ON_DISK:
        raise InputError(
            tr(
                "{path} is larger than the limit of {limit} MB. Split it.",
                path=path,
                limit=_MAX_ON_DISK // 10**6,
            ),
            code="too_large",
        )
    return content


def decode(content: bytes, name: str, words: Iterable[str] = ()) -> tuple[str, str]:
    """The text in `content`, and the name of its encoding. `words` may be expected in it."""
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), "")
    encoding = encoding or page_that_spells(content, words)
    content = content if encoding else _mend_mixed(content)
    head = content[:400]
    if not encoding and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    encoding = encoding or (
        "utf-8" if not content or decoded(content, "utf-8") else code_page(content)
    )
    # DOS ends a file with Ctrl-Z, and some exports pad it with zeros.
    text = decoded(content, encoding)
    if text or not content.lstrip(b"\xff\xfe\x00"):
        text = text.replace("\ufeff", "").rstrip("\x00\x1a")
        if not re.search(r"[\x00-\x08]", text):
            label = re.sub(r"^cp(?=125)", "Windows-", encoding).upper()
            return unicodedata.normalize("NFC", text), label
    raise InputError(
        tr("{file} is neither text nor a spreadsheet. Save it as CSV (UTF-8) or xlsx.", file=name),
        code="unreadable_file",
    )


def is_guess(encoding: str) -> bool:
    """Whether an encoding that `decode` named is doubtful enough to tell the user."""
    return not encoding.startswith(("UTF", "WINDOWS-1252", "MAC"))


def _mend_mixed(content: bytes) -> bytes:
    """UTF-8 into which a few Windows-1252 letters were pasted, as UTF-8 throughout."""
    text = content.decode(errors="surrogateescape")
    strays = len(_STRAY.findall(text))
    if not strays or 0 in content or len(re.findall(r"[^\x00-\x7f]", text)) <= 2 * strays:
        return content
    # Some pairs of Chinese bytes happen to be valid UTF-8, but then the strays stand among them.
    among = re.search(r"[\udc80-\udcff][^\x00-\x7f]|[^\x00-\x7f][\udc80-\udcff]", text)
    if among and not re.search("[À-ÿ]", text):
        return content
    return _STRAY.sub(
        lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252", "replace"), text
    ).encode()
