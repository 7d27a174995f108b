"""Sentences, notes, tables and results. All text is plain: markup in it is shown, never run."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

from IPython.display import DisplayHandle, display

from durakit._translation import later, tr
from durakit.blocks import (
    MIME,
    TONES,
    Block,
    headline_html,
    steps_html,
    strict,
    table_block,
    table_html,
    text_html,
)
from durakit.units import InputError

# not translated
_NOTE_STYLE = "border-left:4px solid #E69F00;background:rgba(230,159,0,.12);padding:.4em .8em"


def say(text: str) -> None:
    """Show a computed sentence. Line breaks are kept.

    Parameters
    ----------
    text : str
        Plain text.
    """
    publish({"kind": "text", "text": text} | _code_of(text), f"<p>{text_html(text)}</p>", text)


def headline(text: str, tone: str) -> None:
    """Show a verdict in one prominent line.

    Parameters
    ----------
    text : str
        Plain text. The index of a batch shows a report's first headline.
    tone : {"bad", "caution", "good"}
        Its sign and colour.
    """
    if tone not in TONES:
        message = tr(
            "tone is {tone}, but must be one of: {tones}.", tone=repr(tone), tones=", ".join(TONES)
        )
        raise InputError(message, code="not_a_choice", parameter="tone")
    line = re.sub(r"[^\S\xa0]+", " ", text).strip()  # a number keeps to its unit
    block = {"kind": "headline", "text": line, "tone": tone} | _code_of(text)
    publish(block, headline_html(block), f"{TONES[tone].sign} {block['text']}")


def steps(items: Sequence[str]) -> None:
    """Show things to do, as a numbered list. An empty list shows nothing.

    Parameters
    ----------
    items : sequence of str
        Plain text, in order.
    """
    items = [items] if isinstance(items, str) else list(items)
    if texts := [str(item) for item in items]:
        block = {"kind": "steps", "items": texts} | _codes_of(items)
        publish(block, steps_html(block), "\n".join(f"{n}. {t}" for n, t in enumerate(texts, 1)))


def note(text: str | Warning) -> None:
    """Show a caution that the reader must not miss.

    Parameters
    ----------
    text : str or Warning
        Plain text.
    """
    publish({"kind": "note", "text": str(text)} | _code_of(text), note_html(str(text)), str(text))


def notes(texts: Sequence[str]) -> None:
    """Show cautions in one box, with bullets if there are several.

    Parameters
    ----------
    texts : sequence of str
        Plain text. An empty list shows nothing.
    """
    if texts:
        text = "\n".join(f"• {each}" if len(texts) > 1 else each for each in texts)
        publish({"kind": "note", "text": text} | _codes_of(texts), note_html(text), text)


def _code_of(text: object) -> Block:
    """The code of a `Message` or a `RangeWarning`, for programs that read a report's blocks."""
    return {"code": code} if (code := getattr(text, "code", None)) else {}


def _codes_of(texts: Sequence[object]) -> Block:
    codes = [getattr(text, "code", None) for text in texts]
    return {"codes": codes} if any(codes) else {}


def table(
    title: str,
    data: Mapping[str, Any] | Sequence[Mapping[str, Any]] | Any,
    *,
    digits: int = 3,
    infinite: str = later("never"),
    limit: int = 150,
    sheet: bool = True,
) -> None:
    """Show a table, and keep its full-precision values for a report's tables.xlsx.

    Parameters
    ----------
    title : str
        Its caption.
    data : mapping, sequence of mappings or DataFrame
        A column for each header, or a mapping for each row. Put units in the headers.
    digits : int, default 3
        Significant digits shown.
    infinite : str, default "never"
        What stands for an infinite value.
    limit : int, default 150
        The most rows shown; 0 keeps the table for the spreadsheet alone.
    sheet : bool, default True
        Whether the spreadsheet has it.
    """
    if isinstance(data, Sequence):
        headers = dict.fromkeys(header for row in data for header in row)
        data = {header: [row.get(header) for row in data] for header in headers}
    block = table_block(title, dict(data.items()), digits=digits, infinite=infinite, limit=limit)
    block |= {} if sheet else {"sheet": False}
    html = f'<div style="max-height:70em;overflow:auto">{table_html(block)}</div>'
    lines = ["\t".join(row) for row in (block["columns"], *block["shown"])]
    publish(block, html if block["shown"] else "", "\n".join([title, *lines]))


def leave_out(tag: str) -> None:
    """Keep the cells that have this tag out of the report of this run.

    Parameters
    ----------
    tag : str
        A tag of the notebook's cells.
    """
    publish({"kind": "leave-out", "tag": tag}, "", "")


def record(**results: Any) -> None:
    """Keep results for a report's results.json. An infinite time is stored as null.

    Parameters
    ----------
    **results
        Numbers, arrays, texts, or lists and mappings of them.
    """
    publish({"kind": "results", "values": strict(results)}, "", "")


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """A progress bar that leaves no trace. Call what it yields with the fraction done.

    Parameters
    ----------
    label : str
        What is being done.
    """

    def bundle(html: str) -> dict[str, Any]:
        return {MIME: {"kind": "live"}, "text/html": html, "text/plain": ""}

    def advance(done: float) -> None:
        bar = f'{escape(label)} <progress value="{done:.3f}"></progress> {done:.0%}'
        handle.update(bundle(bar), raw=True)

    handle = DisplayHandle()
    handle.display(bundle(""), raw=True)
    try:
        yield advance
    finally:
        handle.update(bundle(""), raw=True)


def publish(block: Block, html: str, text: str) -> None:
    """Send a block to the notebook, with its HTML for JupyterLab and its text for a terminal."""
    display({MIME: block, "text/html": inert(html), "text/plain": text}, raw=True)


def inert(html: str) -> str:
    """`html` marked so that JupyterLab does not typeset dollar signs in it as mathematics."""
    return f'<div class="mathjax_ignore tex2jax_ignore">{html}</div>' if html else ""


def note_html(text: str) -> str:
    """A caution as HTML."""
    return f'<div style="{_NOTE_STYLE};max-width:54em">{text_html(text)}</div>'
