"""What pandoc cannot say in Word's terms: tables with set widths, fields and page breaks."""

import re
from collections.abc import Sequence
from html import escape

from durakit.blocks import Block, lines_of
from durakit.reports._word_template import Template

_THIN = '<w:spacing w:before="0" w:after="0" w:line="{}" w:lineRule="exact"/>'
# A break inside a paragraph would leave a blank page after a full one.
PAGE_BREAK = f"<w:p><w:pPr><w:pageBreakBefore/>{_THIN.format(20)}</w:pPr></w:p>"
LINE_BREAK = "<w:r><w:br/></w:r>"
GAP = f"<w:p><w:pPr>{_THIN.format(120)}</w:pPr></w:p>"
RULE = (
    '<w:p><w:pPr><w:pBdr><w:bottom w:val="single" w:sz="12" w:space="1" w:color="auto"/></w:pBdr>'
    '<w:spacing w:before="0" w:after="120" w:line="80" w:lineRule="exact"/></w:pPr></w:p>'
)
_LETTER, _PADDING = 98, 150  # twentieths of a point, in 9-point type
_BOLD = 1.2  # how much wider a header is
_LONGEST_WORD = 24  # a longer one, such as a checksum, may break
_GAP = 140  # in twentieths of a point
_UNBROKEN_ROWS = 12


def clean(text: str) -> str:
    """`text` without the characters that XML forbids."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "", text)


def run(text: str, look: str = "") -> str:
    """Plain text, with its line breaks."""
    lines = (escape(clean(line)) for line in text.splitlines())
    words = "<w:br/>".join(f'<w:t xml:space="preserve">{line}</w:t>' for line in lines)
    return f"<w:r><w:rPr>{look}</w:rPr>{words.replace(chr(9), '    ')}</w:r>"


def paragraph(template: Template, style: str, runs: str, look: str = "") -> str:
    name = escape(template.style_ids[style])
    return f'<w:p><w:pPr><w:pStyle w:val="{name}"/>{look}</w:pPr>{runs}</w:p>'


def label(text: str) -> str:
    """A label such as "Table 2. ", with the number as a field that Word can refer to and renew."""
    kind, number = text.strip(". ").split()
    field = f'<w:fldSimple w:instr="SEQ {kind} \\* ARABIC">{run(number, "<w:b/>")}</w:fldSimple>'
    return run(f"{kind} ", "<w:b/>") + field + run(". ", "<w:b/>")


def grid(widths: Sequence[int], look: str = "", style: str = "") -> str:
    """The start of a table. Without a `style` it only lays things out."""
    flush = '<w:left w:w="0" w:type="dxa"/><w:right w:w="0" w:type="dxa"/>'
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        "<w:tbl><w:tblPr>"
        + (f'<w:tblStyle w:val="{escape(style)}"/>' if style else "")
        + f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        + ("" if style else f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{flush}</w:tblCellMar>')
        + f"{look}</w:tblPr><w:tblGrid>{columns}</w:tblGrid>"
    )


def open_cell(width: int, look: str = "") -> str:
    return f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{look}</w:tcPr>'


def table(template: Template, block: Block) -> str:
    """A table whose header repeats on each page. A short one stays on one page."""
    rows = [block["columns"], *block["shown"]]
    # A number is flush right and a text flush left, so the two would meet.
    after_number = zip([False, *block["numeric"]], block["numeric"], strict=False)
    gaps = [_GAP * (before and not numeric) for before, numeric in after_number]
    widths, shrink = _widths(rows, template.text_width - sum(gaps))
    widths = [width + gap for width, gap in zip(widths, gaps, strict=True)]
    size = f'<w:sz w:val="{max(int(18 * shrink), 10)}"/>' if shrink < 1 else ""
    first_row = '<w:tblLook w:val="0420" w:firstRow="1" w:noVBand="1"/>'
    parts = [grid(widths, first_row, template.style_ids["table"])]
    for index, row in enumerate(rows):
        keep = index < (len(rows) - 1 if len(rows) <= _UNBROKEN_ROWS + 1 else 2)
        parts.append(f"<w:tr><w:trPr><w:cantSplit/>{'' if index else '<w:tblHeader/>'}</w:trPr>")
        for text, width, numeric, gap in zip(row, widths, block["numeric"], gaps, strict=True):
            look = "<w:keepNext/>" * keep + f'<w:ind w:left="{gap}"/>' * bool(gap)
            look += '<w:jc w:val="right"/>' * numeric
            words = run("\n".join(lines_of(text)), size)
            # not translated
            parts += [
                open_cell(width),
                paragraph(template, "table text", words, look),
                "</w:tc>",
            ]
        parts.append("</w:tr>")
    return "".join(parts) + "</w:tbl>"


def _widths(rows: list[list[str]], room: int) -> tuple[list[int], float]:
    """Each column gets its longest word, and spare room goes to those that would wrap.

    Also returns how far the type must shrink for that.
    """
    least, most = [], []
    for cells in zip(*rows, strict=True):
        longest = [max(map(len, cell.split(" "))) for cell in cells]
        word = max(_BOLD * longest[0], *longest)
        least.append((min(word, _LONGEST_WORD) + 1) * _LETTER + _PADDING)
        most.append((max(_BOLD * len(cells[0]), *map(len, cells)) + 1) * _LETTER + _PADDING)
    shrink = min(1, room / sum(least))
    share = min(max((room - sum(least)) / max(sum(most) - sum(least), 1), 0), 1)
    return [int((a + share * (b - a)) * shrink) for a, b in zip(least, most, strict=True)], shrink
