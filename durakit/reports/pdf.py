"""A document as PDF: pandoc turns the author's Markdown into typst, and typst sets the pages.

Users' text never passes through pandoc or typst markup: it goes in as typst string literals.
"""

import base64
import importlib.util
import mimetypes
import re
import subprocess
import tempfile
from pathlib import Path

from durakit.blocks import TONES, Block, lines_of, table_footnote
from durakit.reports.document import Document
from durakit.reports.runner import NotebookError
from durakit.units import InputError

_MARKDOWN = (
    "markdown-citations-raw_html-raw_tex-yaml_metadata_block-auto_identifiers-fancy_lists"
    "-example_lists-subscript-superscript+lists_without_preceding_blankline"
)


def require() -> None:
    """Refuse at once, not after the run, if the PDF tools are missing."""
    if not all(importlib.util.find_spec(name) for name in ("pypandoc", "typst")):
        raise InputError(
            'PDF output needs the pdf extra. In the durakit folder, run: pip install ".[pdf]"'
        )


def render(document: Document) -> bytes:
    """The whole report."""
    import pypandoc
    import typst

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        parts = (_block(block, folder, index) for index, block in enumerate(document.blocks))
        pandoc = subprocess.run(
            [pypandoc.get_pandoc_path(), "-f", _MARKDOWN, "-t", "typst", "--fail-if-warnings"],
            input="\n\n".join(parts).encode(),
            capture_output=True,
        )
        if pandoc.returncode:
            reason = pandoc.stderr.decode(errors="replace")
            raise NotebookError(f"The notebook's text cannot be set as PDF:\n{reason}")
        heading = ", ".join(map(_string, (document.title, document.subtitle, document.byline)))
        template = Path(__file__).with_name("template.typ").read_bytes()
        source = folder / "report.typ"
        source.write_bytes(template + f"\n#show: report.with({heading})\n".encode() + pandoc.stdout)
        try:
            return bytes(typst.compile(str(source), root=scratch) or b"")
        except RuntimeError as error:
            raise NotebookError(f"The report cannot be set as PDF: {error}") from None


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


def _array(cells: list[str]) -> str:
    return f"({''.join(f'{_string(cell)},' for cell in cells)})"


def _string(text: str) -> str:
    """A typst string literal on one line, so that it cannot close the fence around it either."""
    escaped = re.sub(
        r'[\\"`\x00-\x1f\x7f\x85\u2028\u2029]', lambda m: f"\\u{{{ord(m[0]):x}}}", text
    )
    return f'"{escaped}"'
