"""How a sheet's feedback looks, and its output in a notebook."""

from collections.abc import Sequence
from html import escape

from durakit._translation import later, tr
from durakit.blocks import MIME, Block

# A word and a sign say the same as each colour.
STYLES = {
    "right": (later("✓ Right."), "#009E73"),
    "wrong": (later("✗ Not right."), "#D55E00"),
    "unreadable": (later("? This answer cannot be checked."), "#E69F00"),
    "blank": ("", "#999999"),
    "written": ("", "#0072B2"),
}


def folded_hints(hints: Sequence[str]) -> str:
    """Each hint folded inside the one before, so that they open one at a time."""
    html = ""
    for number, hint in reversed(list(enumerate(hints, 1))):
        title = escape(tr("Hint {number} of {count}", number=number, count=len(hints)))
        summary = f'<summary style="cursor:pointer">{title}</summary>'
        html = f'<details style="margin-top:.3em">{summary}{escape(tr(hint))}{html}</details>'
    return html


def box(html: str, color: str) -> str:
    """HTML in a tinted box."""
    style = f"border-left:4px solid {color};background:{color}1f"  # not translated
    return f'<div style="{style};padding:.4em .8em;max-width:54em">{html}</div>'


def note(code: str, text: str, state: str) -> None:
    """Show a sentence in the colour of a verdict's state."""
    publish({"kind": "text", "text": text, "code": code}, box(escape(text), STYLES[state][1]), text)


def publish(block: Block, html: str, text: str, picture: str = "") -> None:
    """Show an output, with the block that marking reads."""
    # Not through durakit.display, whose matplotlib and widgets would double a sheet's start.
    from IPython.display import display

    html = f'<div class="mathjax_ignore tex2jax_ignore">{html}</div>'
    bundle = {MIME: block, "text/html": html, "text/plain": text}
    display(bundle | ({"image/png": picture} if picture else {}), raw=True)
