"""Text that remembers how it came to stand in its cell."""

import re

# Excel's errors in English, French, German, Spanish, Portuguese, Italian and Dutch; LibreOffice's.
_ERROR = re.compile(
    r"#[¡¿]?(N/[ADB]|NV|N\.[AB]\.?|GETTING_DATA|[^\W\d_]{3,}(/0)?[!?]|DEEL/0!|#{3,})"
    r"|(Err|Fehler|Erro)\s?:\s?\d{3}",
    re.IGNORECASE,
)
_FORMULA = re.compile(r"=(?=.*\w)[\w(+$'.-].*", re.DOTALL)


class Copied(str):
    """The text that a merged cell lends to a cell that it covers: a label, but no new reading."""


class Fault(str):
    """A spreadsheet's error, such as "#DIV/0!", or a formula never computed, such as "=B2+C2"."""

    @property
    def uncomputed(self) -> bool:
        """Whether there is a value, which the file does not hold."""
        return self.startswith("=")

    @property
    def why(self) -> str:
        """What the cell is, to follow "the cell is"."""
        return "a formula that was never computed" if self.uncomputed else "a spreadsheet error"


def marked(text: str) -> str:
    """`text`, as a Fault if it spells a spreadsheet's error."""
    return Fault(text) if text[:1] in "#EF" and _ERROR.fullmatch(text) else text


def is_formula(text: str) -> bool:
    """Whether a text would be taken for a formula."""
    return bool(_FORMULA.fullmatch(text))
