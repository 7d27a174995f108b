"""A document for Word: pandoc reads the author's Markdown, and writes its equations as Word's own.

Users' text never passes through a Markdown reader: it is spliced into pandoc's tree as strings.
"""

import base64
import io
import itertools
import json
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image

from durakit._translation import tr
from durakit.blocks import TONES, Block, lines_of, table_footnote
from durakit.reports import _pandoc, _word_template
from durakit.reports import _word_xml as xml
from durakit.reports._word_template import Template
from durakit.reports.document import Document
from durakit.reports.runner import NotebookError
from durakit.units import InputError

__all__ = ["prepare", "render"]

_Node = dict[str, Any]
_INCH = 1440
_DETAILS = "title block"  # not translated: it is a style
_LOGO = (2550, 900)  # at most 45 mm by 16 mm
_TALLEST_FIGURE = 7 * _INCH


def prepare(file: str | Path | None = None) -> Template:
    """The look of a Word report: the kit's, or that of a company's .docx or .dotx `file`.

    Refuses at once, not after the run, if the tools are missing or the file will not do.
    """
    _pandoc.require("Word")
    if not file:
        return _word_template.load(None)
    try:
        template = _word_template.load(Path(file).expanduser())
        render(Document("Trial", "", "", []), template)
    except (ValueError, OSError, NotebookError) as error:
        reason = (
            error
            if isinstance(error, ValueError)
            else tr("It cannot be read ({error}).", error=error)
        )
        raise InputError(
            tr(
                "The Word template {file} cannot be used. {reason} Give a file saved by Word "
                "as .docx or .dotx.",
                file=file,
                reason=reason,
            ),
            code="unreadable",
        ) from None
    return template


def render(
    document: Document, template: Template | None = None, warnings: list[str] | None = None
) -> bytes:
    """The whole report. What it cannot show as written is added to `warnings`."""
    template = template or prepare()
    warnings = [] if warnings is None else warnings
    try:
        tree, prose = _pandoc.read(document.blocks)
        # The title has its own style, so the report's sections are Word's first level.
        headings = [node["c"] for cell in prose for node in cell if node["t"] == "Header"]
        top = min((heading[0] for heading in headings), default=1)
        for heading in headings:
            heading[0] -= top - 1
        nodes = _title(document, template)
        for block, cell in zip(document.blocks, prose, strict=True):
            try:
                nodes += _equations_apart(cell) or _block(block, template)
            except (OSError, ValueError, _pandoc.ToolError):
                if block["kind"] != "figure":
                    raise
                nodes += _block(_pandoc.lost_picture(block, warnings), template)
        with tempfile.TemporaryDirectory() as scratch:
            reference = Path(scratch, "reference.docx")
            reference.write_bytes(_word_template.zipped(template.parts))
            options = ("-f", "json", "-t", "docx", "-o", "-", f"--reference-doc={reference}")
            written = _pandoc.pandoc(
                *options, source=json.dumps(tree | {"blocks": nodes}), warnings=warnings
            )
    except _pandoc.ToolError as error:
        raise NotebookError(
            tr("The report cannot be set for Word:\n{error}", error=error)
        ) from None
    return _word_template.finish(written, template, xml.clean(document.title))


def _equations_apart(nodes: list[_Node]) -> list[_Node]:
    """Each displayed equation in a paragraph of its own, or Word would run two into one."""

    def is_equation(node: _Node) -> bool:
        return node["t"] == "Math" and node["c"][0]["t"] == "DisplayMath"

    apart = []
    for node in nodes:
        if node["t"] != "Para" or sum(map(is_equation, node["c"])) < 2:
            apart.append(node)
            continue
        for equations, group in itertools.groupby(node["c"], is_equation):
            inlines = list(group)
            if equations:
                apart += [{"t": "Para", "c": [each]} for each in inlines]
            elif any(each["t"] not in ("Space", "SoftBreak") for each in inlines):
                apart.append({"t": "Para", "c": inlines})
    return apart


def _title(document: Document, template: Template) -> list[_Node]:
    def line(style: str, runs: str) -> str:
        return xml.paragraph(template, style, runs)

    def pair(label: str, text: str, between: str = "") -> str:
        return xml.run(f"{label}: ") + between + xml.run(text, "<w:b/>")

    block, room = document.title_block, template.text_width
    names = line("title", xml.run(document.title))
    names += line("subtitle", xml.run(document.subtitle)) if document.subtitle else ""
    names += line(_DETAILS, xml.run(document.byline))
    nodes = [_raw(names)]
    if block.logo:
        side = min(_LOGO[0] + 100, room // 3)
        picture = _image(block.logo.type, block.logo.data, tr("Logo"), side - 100, _LOGO[1])
        start = xml.grid([room - side, side]) + f"<w:tr>{xml.open_cell(room - side)}"
        nodes = [
            _raw(f"{start}{names}</w:tc>{xml.open_cell(side)}"),
            _styled("Report Logo", [picture]),
            _raw("</w:tc></w:tr></w:tbl>"),
        ]
    rest = xml.GAP if block.logo and not block.facts else ""  # or Word joins the two tables
    if block.facts:
        # not translated
        rest += line(_DETAILS, xml.run("  ·  ").join(pair(*fact) for fact in block.facts))
    if block.signers:
        name, blank, gap = int(room * 0.26), int(room * 0.22), int(room * 0.04)
        low = '<w:vAlign w:val="bottom"/>'
        ruled = '<w:tcBorders><w:bottom w:val="single" w:sz="4" w:color="auto"/></w:tcBorders>'
        hint = line(_DETAILS, xml.run(tr("Signature"), '<w:sz w:val="14"/>'))
        cells = [
            f"{xml.open_cell(name, low)}{line(_DETAILS, pair(*signer, xml.LINE_BREAK))}</w:tc>"
            f"{xml.open_cell(blank, ruled + low)}{hint}</w:tc>"
            for signer in block.signers
        ]
        rest += xml.grid([name, blank, gap, name, blank][: 3 * len(cells) - 1])
        rest += '<w:tr><w:trPr><w:trHeight w:val="480"/></w:trPr>'
        rest += f"{xml.open_cell(gap)}{xml.GAP}</w:tc>".join(cells) + "</w:tr></w:tbl>"
    return [*nodes, _raw(rest + xml.RULE)]


def _block(block: Block, template: Template) -> list[_Node]:
    match block["kind"]:
        case "text":
            return [_styled("Body Text", _words(block["text"]))]
        case "note":
            return [_styled("Report Note", _words(block["text"]))]
        case "headline":
            tone = TONES[block["tone"]]
            sign = xml.run(tone.sign, f'<w:color w:val="{tone.colour}"/>') + "<w:r><w:tab/></w:r>"
            words = [_raw(sign, "RawInline"), *_words(block["text"])]
            return [_styled(f"Verdict {block['tone'].title()}", words)]  # not translated
        case "steps":
            items = [[{"t": "Plain", "c": _words(item)}] for item in block["items"]]
            return [{"t": "OrderedList", "c": [[1, {"t": "Decimal"}, {"t": "Period"}], items]}]
        case "code" | "verbatim":
            return [{"t": "CodeBlock", "c": [["", [], []], xml.clean(block["text"]).rstrip()]}]
        case "table" if block["shown"]:
            caption = xml.label(block["label"]) + xml.run(block["title"], "<w:b/>")
            note = table_footnote(block)
            after = xml.paragraph(template, "caption", xml.run(note)) if note else xml.GAP
            before = xml.paragraph(template, "table caption", caption)  # not translated
            return [_raw(before + xml.table(template, block) + after)]
        case "figure":
            described = " ".join(block["caption"].split()) or block["label"]
            data = base64.b64decode(block["data"])
            width = min(int(0.94 * template.text_width), 7 * _INCH)
            picture = _image(block["type"], data, described, width, _TALLEST_FIGURE)
            words = _words(f"{block['caption']} {block['finding']}")
            return [
                _styled("Captioned Figure", [picture]),
                _styled("Image Caption", [_raw(xml.label(block["label"]), "RawInline"), *words]),
            ]
        case "page-break":
            return [_raw(xml.PAGE_BREAK)]
    return []


def _image(kind: str, data: bytes, description: str, width: int, height: int) -> _Node:
    """A picture as large as fits `width` and `height`."""
    if kind == "image/svg+xml":  # Word needs a bitmap beside any drawing
        kind, data = "image/png", _pandoc.svg_to_png(data)
    with Image.open(io.BytesIO(data)) as image:
        scale = min(width / image.width, height / image.height) / _INCH
        size = [["width", f"{image.width * scale:.3f}in"]]
        size += [["height", f"{image.height * scale:.3f}in"]]
    address = f"data:{kind};base64,{base64.b64encode(data).decode()}"
    return {"t": "Image", "c": [["", [], size], _words(description), [address, ""]]}


def _words(text: str) -> list[_Node]:
    nodes: list[_Node] = []
    for line in lines_of(text):
        nodes += [{"t": "LineBreak"}, {"t": "Str", "c": xml.clean(line).replace("\t", "    ")}]
    return nodes[1:]


def _styled(style: str, inlines: list[_Node]) -> _Node:
    return {"t": "Div", "c": [["", [], [["custom-style", style]]], [{"t": "Para", "c": inlines}]]}


def _raw(text: str, kind: str = "RawBlock") -> _Node:
    return {"t": kind, "c": ["openxml", text]}
