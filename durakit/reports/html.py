"""A document as one HTML file that needs no network and runs no script."""

import base64
import functools
import threading
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from durakit._translation import tr
from durakit.blocks import Block, headline_html, steps_html, table_html, text_html
from durakit.reports._tex import modern
from durakit.reports._title_block import TitleBlock
from durakit.reports.document import Document

# not translated
_STYLE = """
body{font:16px/1.55 system-ui,-apple-system,"Segoe UI",sans-serif;color:#1c2126;background:#fff;
margin:0 auto;padding:2rem 1.2rem 4rem;max-width:52rem;overflow-wrap:break-word}
body.wide{max-width:none}
header{border-bottom:3px solid #0072B2;margin-bottom:1.5rem;padding-bottom:.8rem}
header p{margin:.2rem 0;color:#555}h1{font-size:1.9rem;line-height:1.2;margin:0 0 .4rem}
header b{color:#1c2126}
.logo{float:right;max-width:min(12rem,35%);max-height:4.2rem;margin-left:1rem}
header{display:flow-root}.signers{clear:both;display:flex;flex-wrap:wrap;gap:0 2rem}
.signers p{flex:0 1 24rem;display:flex;align-items:flex-end;gap:.7rem;min-height:2.3rem}
.signers small{flex:1 0 8rem;border-bottom:1px solid #555;font-size:.7rem}
h2{font-size:1.3rem;margin:2.2rem 0 .6rem;color:#005a8d}h3{font-size:1.08rem}
a{color:#005a8d}figure{margin:1.4rem 0}figure img{max-width:100%}
figcaption,small{font-size:.88rem;color:#444}
.scroll,.math.block{overflow-x:auto;margin:1.2rem 0}.math.block{text-align:center}
.math.block svg{max-width:100%;height:auto}
table{border-collapse:collapse;font-size:.88rem;font-variant-numeric:tabular-nums;min-width:60%}
caption{padding-bottom:.35rem}th,td{padding:.28rem .6rem;vertical-align:top;text-align:left}
th{border-top:2px solid #1c2126;border-bottom:1px solid #1c2126;vertical-align:bottom}
td{border-bottom:1px solid #e1e4e8}td.right{white-space:nowrap}td:first-child{min-width:5em}
tbody tr:nth-child(even){background:#f7f8fa}
.note{border-left:4px solid #E69F00;background:#fdf5e3;padding:.5rem .9rem}
pre{background:#f5f6f8;padding:.7rem;overflow-x:auto;font-size:.82rem}
hr{border:0;border-top:1px solid #ccd;margin:2.5rem 0}
@media print{figure,tr,.note{break-inside:avoid}h2,h3{break-after:avoid}
hr.page{break-after:page;border:0}}
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"  # not translated
_TYPESETTING = threading.Lock()  # ziamath keeps state in its shared font


def render(document: Document) -> str:
    """The whole report."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    markdown.use(dollarmath_plugin, renderer=_equation, double_inline=True, allow_labels=False)
    body = "\n".join(_block(block, markdown) for block in document.blocks)
    lines = [document.subtitle, document.byline]
    return page(document.title, lines, body, title_block=document.title_block)


def page(
    title: str,
    lines: list[str],
    body: str,
    *,
    wide: bool = False,
    title_block: TitleBlock | None = None,
) -> str:
    """A page in the reports' style. `title` and `lines` are text; `body` is HTML."""
    header = "".join(f"<p>{escape(line)}</p>" for line in lines if line)
    logo, details = _title_block(title_block or TitleBlock())
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n"
        f'<body class="{"wide" if wide else ""}">\n'
        f"<header>{logo}<h1>{escape(title)}</h1>{header}{details}</header>\n"
        f"<main>\n{body}\n</main></body></html>\n"
    )


def _title_block(block: TitleBlock) -> tuple[str, str]:
    """What goes before the title, and what after."""
    facts, signers = (
        [f"{label}: <b>{escape(text)}</b>" for label, text in pairs]
        for pairs in (block.facts, block.signers)
    )
    details = f"<p>{' &nbsp;·&nbsp; '.join(facts)}</p>" if facts else ""
    if signers:
        sign = escape(tr("Signature"))
        lines = "".join(f"<p><span>{each}</span><small>{sign}</small></p>" for each in signers)
        details += f'<div class="signers">{lines}</div>'
    if not block.logo:
        return "", details
    source = f"data:{block.logo.type};base64,{base64.b64encode(block.logo.data).decode()}"
    return f'<img class="logo" alt="{escape(tr("Logo"))}" src="{source}">', details


def _block(block: Block, markdown: MarkdownIt) -> str:
    text = escape(block.get("text", ""))
    match block["kind"]:
        case "markdown":
            return str(markdown.render(block["text"]))
        case "text":
            return f"<p>{text_html(block['text'])}</p>"
        case "headline":
            return headline_html(block)
        case "steps":
            return steps_html(block)
        case "note":
            return f'<p class="note">{text_html(block["text"])}</p>'
        case "code" | "verbatim":
            return f"<pre><code>{text}</code></pre>"
        case "table" if block["shown"]:
            return f'<div class="scroll">{table_html(block, block["label"])}</div>'
        case "figure":
            source = escape(f"data:{block['type']};base64,{''.join(block['data'].split())}")
            caption = escape(block["caption"])
            return (
                f'<figure><img alt="{caption or block["label"]}" src="{source}"><figcaption>'
                f"<b>{block['label']}</b>{caption} {escape(block['finding'])}</figcaption></figure>"
            )
        case "page-break":
            return '<hr class="page">'
    return ""


def _equation(latex: str, options: dict[str, Any]) -> str:
    with _TYPESETTING:
        return _svg(latex.strip(), not options["display_mode"])


@functools.lru_cache(maxsize=1024)
def _svg(latex: str, inline: bool) -> str:
    import ziamath

    try:
        equation = ziamath.Latex(modern(latex), size=17 if inline else 18, inline=inline)
        svg, depth = equation.svg(), equation.getyofst()
    except Exception:
        # One equation that ziamath cannot set must not cost a user the whole report.
        return f"<code>{escape(latex)}</code>"
    style = f"vertical-align:{depth - 1:.1f}px" if inline else ""
    return str(svg).replace(
        "<svg ", f'<svg role="img" aria-label="{escape(latex)}" style="{style}" ', 1
    )
