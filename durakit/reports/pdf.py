"""A document as PDF: pandoc turns the author's Markdown into typst, and typst sets the pages.

Users' text never passes through pandoc or typst markup: it goes in as typst string literals.
"""

import base64
import json
import mimetypes
import re
import tempfile
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from durakit._translation import tr
from durakit.blocks import TONES, Block, lines_of, table_footnote
from durakit.reports import _pandoc
from durakit.reports.document import Document
from durakit.reports.runner import NotebookError


def require() -> None:
    """Refuse at once, not after the run, if the PDF tools are missing."""
    _pandoc.require("PDF")


def render(document: Document, warnings: list[str] | None = None) -> bytes:
    """The whole report. What it cannot show as written is added to `warnings`."""
    warnings = [] if warnings is None else warnings
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        start = f"#show: report.with({_heading(document, folder)})\n"  # not translated
        try:
            try:
                source = start + _body(document.blocks, folder, warnings)
                content = _compile(source, folder)
            except RuntimeError:
                blocks = [_settable(block, folder, warnings) for block in document.blocks]
                source = start + _body(blocks, folder, warnings)
                content = _compile(source, folder)
        except RuntimeError as error:
            raise NotebookError(
                tr("The report cannot be set as PDF: {error}", error=error)
            ) from None
        warnings += font_warnings(source, folder)
        return content


def font_warnings(text: str, folder: Path) -> list[str]:
    """A warning if some letters of `text` cannot be printed. `folder` is for scratch files."""
    if not (letters := _without_font(text, folder)):
        return []
    return [
        tr(
            "No font on this computer has {letters}, so the PDF shows boxes in their "
            "place. Install a font that has them, such as one of the Noto family.",
            letters=" ".join(letters),
        )
    ]


def _body(blocks: Sequence[Block], folder: Path, warnings: list[str]) -> str:
    tree, prose = _pandoc.read(blocks)
    for index, (block, cell) in enumerate(zip(blocks, prose, strict=True)):
        tree["blocks"] += cell or [{"t": "RawBlock", "c": ["typst", _block(block, folder, index)]}]
    source = json.dumps(tree)
    return _pandoc.pandoc("-f", "json", "-t", "typst", source=source, warnings=warnings).decode()


def _compile(body: str, folder: Path, **options: Any) -> bytes:
    import typst

    source = folder / "report.typ"
    source.write_bytes(Path(__file__).with_name("template.typ").read_bytes() + f"\n{body}".encode())
    return bytes(typst.compile(str(source), root=str(folder), **options) or b"")


def _settable(block: Block, folder: Path, warnings: list[str]) -> Block:
    """`block`, or a plain stand-in if typst refuses it."""
    if block["kind"] not in ("markdown", "figure"):
        return block
    try:
        _compile(_body([block], folder, []), folder)
    except RuntimeError as error:
        if block["kind"] == "figure":
            return _pandoc.lost_picture(block, warnings)
        opening = textwrap.shorten(block["text"], 60)
        warnings.append(
            tr(
                "The PDF shows this text as typed, since it cannot set it ({error}): {opening}",
                error=error,
                opening=opening,
            )
        )
        return {"kind": "text", "text": block["text"]}
    return block


def _without_font(text: str, folder: Path) -> list[str]:
    """The letters that are in neither typst's fonts nor the system's, to which it falls back."""
    letters = sorted(c for c in set(text) if c > "\u017f" and c.isprintable())
    if letters:
        try:
            # An archival PDF may hold no empty box, so typst then quotes each letter at fault.
            _compile("\n\n".join(f"#{_string(c)}" for c in letters), folder, pdf_standards="a-2b")
        except RuntimeError as error:
            said = f"{error}\n{getattr(error, 'diagnostic', '')}"
            # not translated
            quoted = "".join(re.findall(r"the text (.*?) could not be displayed", said))
            return [c for c in letters if c in quoted or f"\\u{{{ord(c):x}}}" in quoted]
    return []


def _heading(document: Document, folder: Path) -> str:
    """The arguments of the template's `report`."""
    block, logo = document.title_block, ""
    if block.logo:
        logo = f"logo{mimetypes.guess_extension(block.logo.type)}"
        (folder / logo).write_bytes(block.logo.data)
    texts = map(_string, (document.title, document.subtitle, document.byline, logo))
    pairs = (
        f"({''.join(f'{_array(pair)},' for pair in each)})" for each in (block.facts, block.signers)
    )
    return ", ".join([*texts, *pairs, _string(tr("Signature"))])


def _block(block: Block, folder: Path, index: int) -> str:
    match block["kind"]:
        case "text" | "note" as kind:
            call = f"#show-{kind}({_lines(block['text'])})"
        case "code" | "verbatim" as kind:
            call = f"#show-{kind}({_string(block['text'])})"
        case "headline":
            call = f"#show-headline(..{_array([block['text'], *TONES[block['tone']]])})"
        case "steps":
            call = f"#show-steps({', '.join(map(_lines, block['items']))})"
        case "table" if block["shown"]:
            rows = "".join(f"{_array(row)}," for row in block["shown"])
            sides = "".join("right," if numeric else "left," for numeric in block["numeric"])
            call = (
                f"#show-table({_string(block['label'] + block['title'])}, ({sides}), "
                f"{_array(block['columns'])}, ({rows}), {_string(table_footnote(block))})"
            )
        case "figure":
            name = f"{index}{mimetypes.guess_extension(block['type'])}"
            (folder / name).write_bytes(base64.b64decode(block["data"]))
            caption = _string(f"{block['caption']} {block['finding']}")
            call = f"#show-figure({_string(name)}, {_string(block['label'])}, {caption})"
        case "page-break":
            call = "#pagebreak(weak: true)"  # not translated
        case _:
            return ""
    return call


def _lines(text: str) -> str:
    return _string("\n".join(lines_of(text)))


def _array(cells: Sequence[str]) -> str:
    return f"({''.join(f'{_string(cell)},' for cell in cells)})"


def _string(text: str) -> str:
    """A typst string literal on one line."""
    escaped = re.sub(
        r'[\\"`\x00-\x1f\x7f\x85\u2028\u2029]', lambda m: f"\\u{{{ord(m[0]):x}}}", text
    )
    return f'"{escaped}"'
