"""String types for cells that are merged copies, spreadsheet errors or uncomputed formulas."""

import re

from durakit._translation import tr
from durakit.data import cells

# Excel's errors in English, French, German, Spanish, Portuguese, Italian and Dutch; LibreOffice's.
_ERROR = re.compile(
    r"#[¡¿]?(N/[ADB]|NV|N\.[AB]\.?|GETTING_DATA|[^\W\d_]{3,}(/0)?[!?]|DEEL/0!|#{3,})"
    r"|(Err|Fehler|Erro)\s?:\s?\d{3}",
    re.IGNORECASE,
)
_FORMULA = re.compile(r"=(?=.*\d)[A-Z\d$.,;:!+*/^() -]+")


class Copied(str):
    """The text that a merged cell lends to a cell that it covers: a label, but no new reading."""

    across = False  # lent by a cell to its left, not by one above


class Fault(str):
    """A spreadsheet's error, such as "#DIV/0!", or a formula never computed, such as "=B2+C2"."""

    @property
    def uncomputed(self) -> bool:
        """Whether there is a value, which the file does not hold."""
        return self.startswith("=")

    @property
    def why(self) -> str:
        """What the cell is, as a label."""
        if self.uncomputed:
            return tr("a formula that was never computed")
        return tr("a spreadsheet error")


class _CopiedExact(Copied, cells.Exact):
    pass


class _CopiedFault(Copied, Fault):
    pass


def lend(text: str, *, across: bool) -> Copied:
    """`text` for a covered cell. It stays exact, or faulty."""
    kinds: dict[type, type[Copied]] = {cells.Exact: _CopiedExact, Fault: _CopiedFault}
    copy = kinds.get(type(text), Copied)(text)
    copy.across = across
    return copy


def marked(text: str) -> str:
    """`text` without margins, and as a Fault if it spells an error or a formula."""
    text = text.replace("\u200b", "").strip()
    if text and text[0] in "#EF=" and (_ERROR.fullmatch(text) or _FORMULA.fullmatch(text)):
        return Fault(text)
    return text


def own(row: list[str]) -> list[str]:
    """A row in which a cell merged across stands only once."""
    return ["" if isinstance(cell, Copied) and cell.across else cell for cell in row]
