"""Font fallback: a glyph that the figure's font lacks is taken from another, or warned of."""

import re
import warnings
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from durakit._translation import tr

MISSING = r"Glyph (\d+) .*missing from"
# These hold placeholders, or other signs than the letters' codes stand for.
_NO_LETTERS = re.compile(r"\.?Last ?Resort|cm[a-z]+10|STIXNonUnicode|STIXSize")


def draw(figure: Figure) -> None:
    """Draw `figure`, with any installed font that has the letters which its own lacks."""
    families = {code: _family_with(code) for code in _draw(figure)}
    if found := list(dict.fromkeys(filter(None, families.values()))):
        for text in figure.findobj(Text):
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *found])))
        _draw(figure)
    lost = [chr(code) for code, family in families.items() if not family]
    if letters := " ".join(filter(str.isprintable, lost)):
        warnings.warn(
            tr(
                "No font that matplotlib knows has {letters}, so a figure shows boxes in "
                "their place. Install a font that has them, such as one of the Noto family, "
                "and delete matplotlib's font cache.",
                letters=letters,
            ),
            stacklevel=2,
        )


def has(font: font_manager.FontProperties, text: str) -> bool:
    """Whether `font` itself has every letter of `text`."""
    return _codes(font_manager.findfont(font)).issuperset(map(ord, text))


def _draw(figure: Figure) -> list[int]:
    """Draw, and return the codes of the letters that were missing."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", MISSING)
        figure.canvas.draw()
    codes = set()
    for each in caught:
        if match := re.match(MISSING, str(each.message)):
            codes.add(int(match[1]))
        else:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
    return sorted(codes)


@cache
def _family_with(code: int) -> str | None:
    upright = (font for font in font_manager.fontManager.ttflist if font.style == "normal")
    for font in sorted(upright, key=lambda font: ("Sans" not in font.name, font.name)):
        # A family's other faces may have letters that the face which is drawn lacks.
        if (
            not _NO_LETTERS.match(font.name)
            and code in _codes(font.fname)
            and code
            in _codes(font_manager.findfont(font_manager.FontProperties(family=[font.name])))
        ):
            return font.name
    return None


@cache
def _codes(file: str) -> frozenset[int]:
    try:
        return frozenset(FT2Font(file).get_charmap())
    except (OSError, RuntimeError):  # removed since matplotlib listed it
        return frozenset()
