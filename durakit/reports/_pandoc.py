"""pandoc and typst, the two tools of the pdf extra."""

import importlib.util
import json
import re
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from durakit._translation import tr
from durakit.blocks import Block
from durakit.reports._tex import modern
from durakit.units import InputError

MARKDOWN = (
    "markdown-citations-raw_html-raw_tex-yaml_metadata_block-auto_identifiers-fancy_lists"
    "-example_lists-subscript-superscript-raw_attribute+lists_without_preceding_blankline"
)
Node = dict[str, Any]
# not translated
_BAD_MATH = re.compile(r"Could not convert TeX math (.*?), rendering as TeX", re.DOTALL)


class ToolError(RuntimeError):
    """What a tool said when it refused its input."""


def installed() -> bool:
    return all(importlib.util.find_spec(name) for name in ("pypandoc", "typst"))


def require(output: str) -> None:
    if not installed():
        raise InputError(
            tr(
                "{output} output needs the pdf extra. In the durakit folder, make the report "
                'with `python start.py report`, or run: pip install ".[pdf]"',
                output=output,
            ),
            code="missing_extra",
        )


def pandoc(*arguments: str, source: str = "", warnings: list[str] | None = None) -> bytes:
    """pandoc's output. Equations that it could not set are named in `warnings`."""
    import pypandoc

    command = [pypandoc.get_pandoc_path(), *arguments]
    done = subprocess.run(command, input=source.encode(), capture_output=True)
    said = done.stderr.decode(errors="replace").strip()
    if done.returncode:
        raise ToolError(said)
    if warnings is not None:
        warnings += [
            tr(
                "This equation cannot be typeset, and is shown as typed: {tex}",
                tex=" ".join(tex.split()),
            )
            for tex in _BAD_MATH.findall(said)
        ]
    return done.stdout


def read(blocks: Sequence[Block]) -> tuple[Node, list[list[Node]]]:
    """An empty pandoc document, and the nodes of each block: none unless it is Markdown."""
    texts = [block["text"] if block["kind"] == "markdown" else "" for block in blocks]
    script = Path(__file__).with_name("_cells.lua")
    source = f"```\n{json.dumps([MARKDOWN, *texts])}\n```"
    read = pandoc("-f", "markdown", "-t", "json", f"--lua-filter={script}", source=source)
    tree = json.loads(read, object_hook=_settable)
    return tree | {"blocks": []}, [cell["c"][1] for cell in tree["blocks"]]


def _settable(node: Node) -> Node:
    match node:
        # Pictures are blocks by now. pandoc would fetch any other, so it becomes its description.
        case {"t": "Image", "c": [attributes, words, _]}:
            return {"t": "Span", "c": [attributes, words]}
        # A report has no anchors, and its headings may have been left out.
        case {"t": "Link", "c": [attributes, words, [target, _]]} if target[:1] in ("", "#"):
            return {"t": "Span", "c": [attributes, words]}
        case {"t": "Math", "c": [kind, tex]}:
            return {"t": "Math", "c": [kind, modern(tex)]}
    return node


def lost_picture(block: Block, warnings: list[str]) -> Block:
    """What stands in for a figure whose file is damaged."""
    name = f"{block['label']}{block['caption']}".strip()
    warnings.append(tr("This picture cannot be read, and is left out: {name}", name=name))
    return {"kind": "text", "text": tr("[A picture that cannot be read: {name}]", name=name)}


def svg_to_png(svg: bytes) -> bytes:
    """A drawing as a picture 1200 pixels wide."""
    import typst

    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "drawing.svg").write_bytes(svg)
        source = Path(scratch, "drawing.typ")
        source.write_text(  # not translated
            "#set page(width: auto, height: auto, margin: 0pt, fill: none)\n"
            '#image("drawing.svg", width: 4in)'
        )
        try:
            png = typst.compile(str(source), root=scratch, format="png", ppi=300)
        except RuntimeError as error:
            raise ToolError(str(error)) from None
    return png[0] if isinstance(png, list) else bytes(png or b"")
