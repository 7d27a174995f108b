"""What a number format makes a stored number say: 0.0058 shows as 0.58 %, and 7 as 007."""

import operator
import re
from functools import lru_cache

from durakit.data.cells import Exact

# Quoted or escaped text, padding (_x), filling (*x), a colour or condition, or one sign of code.
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d*\.?\d+)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
# A cell that shows "4.5 cm" must not be read in the unit of its header.
_UNITS = ("cm", "m", "in")

_Section = tuple[str, str, tuple[str, float] | None]  # code, literal text, condition


@lru_cache(maxsize=1024)
def matters(style: str) -> bool:
    """Whether a format can make a cell say something else than its stored number."""
    return any(
        "%" in code or re.fullmatch("00+", code) or text in _UNITS
        for code, text, _ in _sections(style)
    )


def shown(value: float, style: str) -> str | None:
    """The cell's text, unrounded, or None if the format does not change it."""
    sections = _sections(style)
    if any(condition for _, _, condition in sections):
        fitting = (s for s in sections if not s[2] or _COMPARE[s[2][0]](value, s[2][1]))
        code, text, _ = next(fitting, sections[-1])
    else:
        code, text, _ = sections[1 if value < 0 and len(sections) > 1 else 0]
    if "%" in code:
        return Exact(f"{100 * value:.15g}%")
    if text in _UNITS:
        # A fourth decimal shows that the point does not group thousands.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", f"{value:.15g}") + f" {text}"
    if re.fullmatch("00+", code) and float(value).is_integer():
        return Exact(f"{int(value):0{len(code)}d}")
    return None


@lru_cache(maxsize=1024)
def _sections(style: str) -> tuple[_Section, ...]:
    sections: list[_Section] = []
    code, text, condition = "", "", None
    for token in [*_TOKEN.findall(style), ";"]:
        if token == ";":
            sections.append((code.strip(), text.strip(), condition))
            code, text, condition = "", "", None
        elif len(token) == 1:
            code += token
        elif token[0] in '"\\':
            text += token[1:].rstrip('"')
        elif match := _CONDITION.fullmatch(token):
            condition = match[1], float(match[2])
    return tuple(sections)
