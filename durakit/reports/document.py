"""A run notebook as a document: the blocks of a report, in reading order.

Besides the blocks that notebooks publish, a document holds `markdown` (the author's own cells),
`code`, `verbatim` and `page-break`.
"""

import base64
import datetime
import mimetypes
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from durakit._declaration import Input
from durakit._translation import later, tr
from durakit.blocks import MIME, Block, brief, table_block
from durakit.reports._title_block import PARAMETERS, TitleBlock, title_block
from durakit.reports.project import lessons_taking
from durakit.reports.runner import blocks_of, parameters_of

_PICTURES = ("image/png", "image/jpeg", "image/svg+xml")
_UNSET: tuple[Any, ...] = (None, "", [], {})
_PAGE_BREAK = {"kind": "page-break"}
_SHOWN = ("text", "note", "headline", "steps", "table", "figure")


@dataclass(frozen=True)
class Document:
    """What every format of a report shows."""

    title: str
    subtitle: str
    byline: str
    blocks: list[Block]
    title_block: TitleBlock = TitleBlock()


def compose(
    notebook: NotebookNode, record: Mapping[str, Any], folder: Path, *, show_code: bool = False
) -> Document:
    """Opening, summary, inputs, the rest, then provenance. `record` is the run's results.json.

    Cells tagged `teaching` are left out and those tagged `summary` come first. With cells
    tagged `appendix` the order is summary, opening, the rest, then the appendix, which ends with
    the inputs and provenance. Pictures that Markdown cells name are looked for in `folder`.
    """
    heading = ""
    opening: list[Block] = []
    summary: list[Block] = []
    body: list[Block] = []
    appendix: list[Block] = []
    left_out = {
        "teaching",
        "live-only",
        *(block["tag"] for block in blocks_of(notebook, "leave-out")),
    }
    for index, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags", [])
        if left_out.intersection(tags):
            continue
        place = appendix if "appendix" in tags else body
        target = summary if "summary" in tags else place
        if cell.cell_type == "markdown":
            source = cell.source
            if not heading and (match := re.match(r"\s*# +(.+)\n?", source)):
                heading, source = match[1].strip(), source[match.end() :]
                target = target if index else opening
            target.extend(_prose(source, cell.get("attachments", {}), folder))
        elif cell.cell_type == "code":
            if show_code and cell.source.strip():
                place.append({"kind": "code", "text": cell.source})
            for output in cell.outputs:
                target.extend(_output(output, folder))
        if "page-break" in tags:
            target.append(_PAGE_BREAK)
    heading = heading or record["notebook"]
    title = " ".join(str(_values(record).get("title") or "").split())
    if appendix:
        turn = [] if _PAGE_BREAK in (summary + opening + body)[-1:] else [_PAGE_BREAK]
        ending = [*_inputs(notebook, record, "###"), *_provenance(record, "###")]
        blocks = [*summary, *opening, *body, *turn, *appendix, *ending]
    else:
        inputs = _inputs(notebook, record, "##")
        blocks = [*opening, *summary, *inputs, *body, *_provenance(record, "##")]
    # A model warns in each cell that calls it; a reader needs it once.
    first = {block["text"]: block for block in reversed(blocks) if block["kind"] == "note"}
    blocks = [b for b in blocks if b["kind"] != "note" or first[b["text"]] is b]
    for kind in ("figure", "table"):
        visible = (b for b in blocks if b["kind"] == kind and b.get("shown", True))
        for number, block in enumerate(visible, 1):
            label = later("Figure {number}.") if kind == "figure" else later("Table {number}.")
            block["label"] = f"{tr(label, number=number)} "
    byline = f"{datetime.date.today()} · durakit {record['versions']['durakit']}"  # not translated
    return Document(
        title or heading,
        heading if title else "",
        byline,
        blocks,
        title_block(_values(record)),
    )


def _values(record: Mapping[str, Any]) -> dict[str, Any]:
    """The notebook's parameters, with those that a survey workbook gave."""
    taken = record.get("from_workbook", {})
    return {name: taken.get(name, value) for name, value in record["parameters"].items()}


def _inputs(notebook: NotebookNode, record: Mapping[str, Any], level: str) -> list[Block]:
    given, declared = _values(record), parameters_of(notebook)
    rows: list[tuple[str, Any, str]] = []
    for name, value in given.items():
        if name in PARAMETERS or value in _UNSET:
            continue
        each = declared[name]
        label = each.heading if isinstance(each, Input) else each.description or name
        if name in record.get("assumed", ()):
            label = tr("{label}, assumed", label=label)
        if name in record.get("from_workbook", ()):
            typed = record["parameters"][name] not in _UNSET
            text = (
                later("{label}, partly from the workbook")
                if typed
                else later("{label}, from the workbook")
            )
            label = tr(text, label=label)
        if not (isinstance(value, list) and all(isinstance(each, Mapping) for each in value)):
            rows.append((label, value, name))
        elif not given.get(f"{name}_file"):  # a table of options replaces their list
            rows += [
                (tr("No. {number}", number=n + 1) if n else label, row, name)
                for n, row in enumerate(value)
            ]
    for name, value in record.get("left_to_others", {}).items():
        others = ", ".join(lesson[:2] for lesson in lessons_taking(name))
        rows.append((tr("Not used here: left to lesson {numbers}", numbers=others), value, name))
    if not rows:
        return []
    labels, values, names = zip(*rows, strict=True)
    columns = {tr("Input"): labels, tr("Value"): [*map(brief, values)], tr("Parameter"): names}
    block = table_block(tr("Inputs"), columns)
    for row, value in zip(block["rows"], values, strict=True):
        row[1] = value if isinstance(value, int | float) else row[1]
    return [{"kind": "markdown", "text": f"{level} {block['title']}"}, block]


def _provenance(record: Mapping[str, Any], level: str) -> list[Block]:
    rows = {tr("Notebook"): record["notebook"]}
    if "seed" in record["parameters"]:
        rows[tr("Seed")] = str(record["parameters"]["seed"])
    for name, file in record["inputs"].items():
        rows[tr("SHA-256 of {name}", name=name)] = f"{file['sha256']} ({Path(file['path']).name})"
    rows[tr("Versions")] = ", ".join(
        f"{name} {number}" for name, number in record["versions"].items()
    )
    title = tr("Provenance")
    how = tr("To reproduce this report, pass its `results.json` to `durakit report NOTEBOOK -f`.")
    columns = {tr("Item"): list(rows), tr("Value"): list(rows.values())}
    return [{"kind": "markdown", "text": f"{level} {title}\n\n{how}"}, table_block(title, columns)]


def _prose(source: str, attachments: Mapping[str, Any], folder: Path) -> Iterator[Block]:
    """Markdown, with its pictures embedded and its links to neighbouring files unlinked."""
    parts = re.split(r"!\[([^\]]*)\]\(([^)\s]+)[^)]*\)", source)
    for index in range(0, len(parts), 3):
        text = re.sub(r"\[([^\]]+)\]\((?!https?:)[^)\s]+\.(?:ipynb|md)\)", r"\1", parts[index])
        if text.strip():
            yield {"kind": "markdown", "text": text}
        if index + 1 == len(parts):
            return
        caption, address = parts[index + 1 : index + 3]
        kind = mimetypes.guess_type(address.removeprefix("attachment:"))[0] or ""
        attached = attachments.get(address.removeprefix("attachment:"), {})
        if kind in _PICTURES and kind in attached:
            yield _picture(kind, attached[kind], caption)
        elif kind in _PICTURES and os.path.isfile(folder / address):
            yield _picture(
                kind, base64.b64encode((folder / address).read_bytes()).decode(), caption
            )
        else:
            yield {
                "kind": "text",
                "text": tr("[A picture that is not available offline: {caption}]", caption=caption),
            }


def _output(output: NotebookNode, folder: Path) -> Iterator[Block]:
    data = output.get("data", {})
    if MIME in data:
        block = dict(data[MIME])
        if block["kind"] == "figure":
            block |= next({"type": each, "data": data[each]} for each in _PICTURES if each in data)
        if block["kind"] in _SHOWN:
            yield block
    elif output.output_type == "stream":
        if output.name != "stderr":
            yield {"kind": "verbatim", "text": output.text}
    elif kind := next((kind for kind in _PICTURES if kind in data), None):
        svg = kind.endswith("xml")
        yield _picture(kind, base64.b64encode(data[kind].encode()).decode() if svg else data[kind])
    elif text := data.get("text/markdown") or data.get("text/latex"):
        yield from _prose(text, {}, folder)
    elif table := _HtmlTable.block(data.get("text/html", "")):
        yield table
    elif data.get("text/plain"):
        yield {"kind": "verbatim", "text": data["text/plain"]}


def _picture(kind: str, data: str, caption: str = "") -> Block:
    return {"kind": "figure", "type": kind, "data": data, "caption": caption, "finding": ""}


class _HtmlTable(HTMLParser):
    """The cells of a table that pandas displayed. Foreign HTML is never copied into a report."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._inside = False

    @classmethod
    def block(cls, html: str) -> Block | None:
        parser = cls()
        parser.feed(html)
        rows = [[cell.strip() for cell in row] for row in parser.rows]
        # Merged cells make rows uneven; the plain-text form is then the faithful one.
        if len(rows) < 2 or len({len(row) for row in rows}) > 1:
            return None
        number = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?")
        numeric = [all(map(number.fullmatch, cells)) for cells in zip(*rows[1:], strict=True)]
        values = [[float(c) if n else c for c, n in zip(r, numeric, strict=True)] for r in rows[1:]]
        return table_block("", {}) | {
            "columns": rows[0],
            "numeric": numeric,
            "rows": values,
            "shown": rows[1:],
        }

    def handle_starttag(self, tag: str, attrs: Any) -> None:
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            self.rows[-1].append("")
            self._inside = True

    def handle_endtag(self, tag: str) -> None:
        self._inside = self._inside and tag not in ("td", "th")

    def handle_data(self, data: str) -> None:
        if self._inside:
            self.rows[-1][-1] += data
