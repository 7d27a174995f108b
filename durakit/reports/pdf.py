"""A document as PDF: pandoc turns the author's Markdown into typst, and typst sets the pages.

Users' text never passes through pandoc or typst markup: it goes in as typst string literals.
"""

import base64
import mimetypes
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from durakit.blocks import TONES, Block, lines_of, table_footnote
from durakit.reports import _pandoc
from durakit.reports.document import Document
from durakit.reports.runner import NotebookError


def require() -> None:
    """Refuse at once, not after the run, if the PDF tools are missing."""
    _pandoc.require("PDF")


def render(document: Document) -> bytes:
    """The whole report."""
    import typst

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        parts = (_block(block, folder, index) for index, block in enumerate(document.blocks))
        try:
            body = _pandoc.pandoc("-f", _pandoc.MARKDOWN, "-t", "typst", source="\n\n".join(parts))
        except _pandoc.ToolError as error:
            raise NotebookError(f"The notebook's text cannot be set as PDF:\n{error}") from None
        template = Path(__file__).with_name("template.typ").read_bytes()
        start = f"\n#show: report.with({_heading(document, folder)})\n"
        source = folder / "report.typ"
        source.write_bytes(template + start.encode() + body)
        try:
            return bytes(typst.compile(str(source), root=scratch) or b"")
        except RuntimeError as error:
            raise NotebookError(f"The report cannot be set as PDF: {error}") from None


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
    return ", ".join([*texts, *pairs])


def _block(block: Block, folder: Path, index: int) -> str:
    match block["kind"]:
        case "markdown":
            return str(block["text"])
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
            call = "#pagebreak(weak: true)"
        case _:
            return ""
    return f"```{{=typst}}\n{call}\n```"


def _lines(text: str) -> str:
    return _string("\n".join(lines_of(text)))


def _array(cells: Sequence[str]) -> str:
    return f"({''.join(f'{_string(cell)},' for cell in cells)})"


def _string(text: str) -> str:
    """A typst string literal on one line, so that it cannot close the fence around it either."""
    escaped = re.sub(
        r'[\\"`\x00-\x1f\x7f\x85\u2028\u2029]', lambda m: f"\\u{{{ord(m[0]):x}}}", text
    )
    return f'"{escaped}"'
